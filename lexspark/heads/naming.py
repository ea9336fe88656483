"""Which words make good names for dimensions, and which names need a few words beside them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse

from lexspark.counting.weighting import NEAR_WEIGHTS
from lexspark.heads.choosing import LAST_RESORT, is_clear
from lexspark.support.rows import unit_rows
from lexspark.support.threads import in_threads, spans
from lexspark.words.languages.function_words import function_words, stop_words

# A word twice as long must be four times as frequent to be as good a name.
_FREQUENCY_POWER, _LENGTH_POWER, _SHORT = 0.25, 0.5, 4
# Shares of a word's uses as a proper noun: from the first it is a name, from the second it may
# not name a dimension, and from the third it may mislead.
_NAME, _TOO_OFTEN_A_NAME, _SOMETIMES_A_NAME = 0.5, 0.3, 0.2
# Company counts about in proportion, and steeply among this share of the loneliest words.
_NEAREST, _COMPANY_POWER, _LONELY = 5, 1.1, 0.43
_MARKUP, _JOINTS = set("<>/=|{}\\_#*@~^[]"), ("--x", ".-x")
# Shares of its uses. Ordinary words seldom touch markup, but often stand in compounds.
_BY_MARKUP, _BY_A_JOINT = 0.3, 0.8
# A word comes from few documents if it has this share of those of words about as frequent.
_FEW_DOCUMENTS, _ALIKE_IN_FREQUENCY = 0.25, 100
# Of the most frequent words, so many are grammar: with a list of function words, and without.
_AUXILIARIES, _FUNCTION_WORDS = 10, 150
# A name is judged and glossed by words that a reader will know, and a gloss must fit in a line.
_FREQUENT_ROWS, _TOP_WORDS, _GLOSS_WORDS = 10_000, 10, 3


def is_name(frequencies: np.ndarray, proper: np.ndarray) -> np.ndarray:
    return proper >= _NAME * frequencies


def name_quality(
    words: Sequence[str], frequencies: np.ndarray, proper: np.ndarray, unfit: np.ndarray
) -> np.ndarray:
    """Frequent, short words are those that people name things by. Unfit ones are a last resort."""
    lengths = np.maximum([len(word) - 2 for word in words], _SHORT)
    fit = np.array([is_clear(word) for word in words]) & (proper < _TOO_OFTEN_A_NAME * frequencies)
    return (
        frequencies**_FREQUENCY_POWER
        / lengths**_LENGTH_POWER
        * np.where(fit & ~unfit, 1, LAST_RESORT)
    )


def company(embeddings: Sequence[np.ndarray], rows: np.ndarray) -> np.ndarray:
    """A factor for each of ``rows``: how close its nearest frequent words are, in all embeddings.

    A word such as *time* or *make* has none that are close, so its dimension would be led by
    chance ones. For the loneliest words the factor falls steeply.
    """

    def closeness(vectors: np.ndarray, some: slice) -> np.ndarray:
        cosines = unit_rows(vectors[rows[some]]) @ unit_rows(vectors[:_FREQUENT_ROWS]).T
        nearest = min(_NEAREST + 1, cosines.shape[1])
        # The nearest of all is the word itself.
        return (np.partition(cosines, -nearest)[:, -nearest:].sum(axis=1) - 1) / (nearest - 1)

    each = [
        np.concatenate(list(in_threads(partial(closeness, vectors), spans(len(rows), 1024))))
        for vectors in embeddings
    ]
    mean = np.exp(np.log(np.maximum(each, 0.01)).mean(axis=0))
    return mean**_COMPANY_POWER * np.maximum(
        np.minimum(mean / np.quantile(mean, _LONELY), 1) ** 6, 0.01
    )


def is_fragment(
    beside: sparse.csr_matrix, others: Sequence[str], frequencies: np.ndarray
) -> np.ndarray:
    """Whether each word is mostly markup, as *ref*, or part of a longer one, as *com* and *non*.

    ``beside`` has the words' ``near`` counts with each of ``others``, to the left and to the right.
    """
    shares = beside.toarray().reshape(len(frequencies), len(others), 2) / NEAR_WEIGHTS[0]
    shares /= frequencies[:, None, None]
    markup = [not _MARKUP.isdisjoint(other[:-2]) for other in others]
    hyphen, stop = (
        shares[:, [other == joint for other in others]].sum(axis=1) for joint in _JOINTS
    )
    # A stop after a word ends a sentence; only one before it, in the same sentence, joins.
    joined = np.maximum(hyphen.max(axis=1), stop[:, 0])
    return (shares[:, markup].sum(axis=(1, 2)) > _BY_MARKUP) | (joined > _BY_A_JOINT)


def is_grammar(words: Sequence[str], rows: np.ndarray, language: str) -> np.ndarray:
    """Whether each of ``rows`` may be a function word or an auxiliary, in another language.

    Where no list has taken the function words out, they are most of the first ``words``.
    """
    listed = stop_words(language)
    most_frequent = _AUXILIARIES if function_words(language) else _FUNCTION_WORDS
    is_listed = np.array([words[row][:-2] in listed for row in rows], bool)
    return is_listed | (rows < min(most_frequent, len(words) // 20))


def is_from_few_documents(documents: np.ndarray) -> np.ndarray:
    """``documents`` counts those of each word, the most frequent word first."""
    padded = np.pad(documents, _ALIKE_IN_FREQUENCY, mode="symmetric")
    usual = np.median(sliding_window_view(padded, 2 * _ALIKE_IN_FREQUENCY + 1), axis=1)
    return documents < _FEW_DOCUMENTS * usual


def glosses(
    matrix: sparse.csr_matrix,
    words: Sequence[str],
    heads: np.ndarray,
    frequencies: np.ndarray,
    proper: np.ndarray,
) -> dict[str, list[str]]:
    """A few of its words for each dimension whose name may mislead.

    That is one whose head is at times a name, or weighs more in another dimension, or whose
    strongest words are mostly names, as *trade* is when they are hockey teams.
    """
    columns, names = matrix[:_FREQUENT_ROWS].tocsc(), is_name(frequencies, proper)
    strongest = np.asarray(matrix[heads].argmax(axis=1)).ravel()
    found = {}
    for column, head in enumerate(heads):
        cells = slice(*columns.indptr[column : column + 2])
        ranked = columns.indices[cells][np.argsort(-columns.data[cells], kind="stable")]
        top = [
            row for row in ranked[: _TOP_WORDS + 4] if not words[row].startswith(words[head][:-2])
        ]
        if top and (
            proper[head] >= _SOMETIMES_A_NAME * frequencies[head]
            or strongest[column] != column
            or names[top[:_TOP_WORDS]].mean() >= 0.7
        ):
            found[words[head]] = [words[row] for row in top[:_GLOSS_WORDS]]
    return found
