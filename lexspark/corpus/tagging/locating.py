"""Where tokens stand in the text from which they were cut, whose signs may have been tidied."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from lexspark.corpus.sentences import Sentences
from lexspark.corpus.tagging.prose import mended
from lexspark.corpus.tagging.tokens import tidied
from lexspark.corpus.written import Written

# How far ahead a token is looked for. A treebank has tokens, as de and el in del, that are nowhere.
_SLACK = 100
_SPACE = re.compile(r"\s*")
# In pieces, since some scripts have no spaces and a place in a word is found by trial.
_WORDS = re.compile(r"\S{1,40}[\u0300-\u036f]{0,9}|\s+")


def locate(text: str, tokens: Sequence[str]) -> list[tuple[int, int]]:
    """The start and the end of each token.

    >>> locate("“The ﬁn…”", ['"', "The", "fin", "...", '"'])
    [(0, 1), (1, 4), (5, 7), (7, 8), (8, 9)]
    """
    if text.isascii() and "`" not in text and "__label__" not in text:
        return _in_plain(text, tokens)
    if len(plain := tidied(text)) == len(text) and _sizes(plain) == _sizes(text):
        return _in_plain(plain, tokens)
    plain, back = _tidied_by_word(text)
    return [(back(start), back(end)) for start, end in _in_plain(plain, tokens)]


def _sizes(text: str) -> list[int]:
    return list(map(len, text.split()))


def _in_plain(text: str, tokens: Sequence[str]) -> list[tuple[int, int]]:
    spans, at, find = [], 0, text.find
    for token in tokens:
        size = len(token)
        start = find(token, at, at + size + 1)
        if start < 0:
            at = _SPACE.match(text, at).end()  # type: ignore[union-attr]
            start = find(token, at, at + size + _SLACK)
            # What is passed over is the rest of a word, or holds none.
            passed = text[at : max(start, at)].partition(" ")[2]
            if start < 0 or any(map(str.isalnum, passed)):
                start, size = at, 0
        at = start + size
        spans.append((start, at))
    return spans


def _tidied_by_word(text: str) -> tuple[str, Callable[[int], int]]:
    """The tidied text, and the way from a place in it back to ``text``."""
    words = _WORDS.findall(text)
    plain = [word if word.isalnum() and word.isascii() else tidied(word) for word in words]
    starts, plain_starts = ([0, *accumulate(map(len, each))] for each in (words, plain))

    def back(place: int) -> int:
        number = bisect_right(plain_starts, place) - 1
        if not (within := place - plain_starts[number]) or words[number] == plain[number]:
            return starts[number] + within
        word = words[number]
        fitting = bisect_right(range(len(word) + 1), within, key=lambda n: len(tidied(word[:n])))
        return starts[number] + fitting - 1

    return "".join(plain), back


def by_stretches(
    data: bytes,
    stretches: NDArray[np.int64],
    token_ends: NDArray[np.int32],
    edges: NDArray[np.int64],
    tokens_at: Callable[[int, int], list[str]],
) -> Written:
    """The sentences of the built-in tagger, which knows where its ``stretches`` lie in ``data``.

    ``token_ends`` counts the tokens up to each stretch's end, and ``edges`` to each sentence's.
    """
    firsts = np.searchsorted(token_ends, edges[:-1], "right")
    lasts = np.searchsorted(token_ends, edges[1:], "left")
    spans = np.column_stack([stretches[firsts, 0], stretches[lasts, 1]])
    # As in "It ended.The soldiers left", a sentence may begin within a stretch.
    shared = np.flatnonzero(firsts[1:] == lasts[:-1]) + 1
    for stretch in np.unique(firsts[shared]).tolist():
        (start, stop), low = stretches[stretch], int(token_ends[stretch - 1]) if stretch else 0
        text = data[start:stop].decode()
        places = locate(text, tokens_at(low, int(token_ends[stretch])))
        for sentence in shared[slice(*np.searchsorted(firsts[shared], [stretch, stretch + 1]))]:
            cut = start + len(text[: places[edges[sentence] - low][0]].encode())
            spans[sentence - 1, 1] = spans[sentence, 0] = cut
    return Written.of(data, spans)


def by_tokens(
    texts: Sequence[tuple[str, bool]], block: Sentences, text_ends: NDArray[np.intp]
) -> Written:
    """The sentences of any other tagger. ``text_ends`` counts them up to each text's end."""
    assert block.forms is not None
    tokens = np.array(block.forms.spellings.to_pylist(), object)[block.forms.ids].tolist()
    edges, sentences = [0, *np.cumsum(block.lengths).tolist()], []
    for (text, wrapped), (low, high) in zip(texts, pairwise([0, *text_ends]), strict=True):
        text, first = mended(text, wrapped), edges[low]
        places = locate(text, tokens[first : edges[high]])
        for start, end in pairwise(edges[low : high + 1]):
            sentences.append(text[places[start - first][0] : places[end - 1 - first][1]])
    return Written.of_sentences(sentences)
