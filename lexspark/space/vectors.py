"""What users hold: a matrix whose rows and columns are both words."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from lexspark.errors import LexsparkError
from lexspark.space.answers import Dimension, Explanation, Scored, Term, largest
from lexspark.space.ranking import Ranking
from lexspark.support.rows import reciprocal, row_norms
from lexspark.words.keys import CLASSLESS
from lexspark.words.lexicons import lexicon_of
from lexspark.words.lookup import PARTS_OF_SPEECH, Lexicon, UnknownWordError

if TYPE_CHECKING:
    from gensim.models import KeyedVectors


class Space:
    """Word vectors with named dimensions.

    Every query takes a key, a bare lemma or an inflected form, in any case. An unknown one raises
    ``lexspark.lookup.UnknownWordError``, which has ``suggestions``. A rare word may have no weight
    in a small space: ``describe`` then gives an empty list, and a cosine is an error.

    Args:
        words: Keys, ``lemma-pos``, the most frequent first. Those without a class end in ``-w``.
        dimensions: The key that names each column.
        matrix: SciPy CSR of shape (len(words), len(dimensions)).
        name: The space's name within its run.
        title: What headings and messages call it. By default its name.
        pools: In ``pooled``, the context words whose counts each dimension adds up.
        glosses: A few of its words for each dimension whose name alone could mislead.
        ranking: Orders the lists of neighbours. Without one, they go by cosine alone.
        language: The code by which queries and texts are lemmatised.
        tagger: The run's ``corpus.tagger``, if the language is not English.

    Each is also an attribute, to be treated as read-only.

    >>> matrix = sparse.csr_matrix([[3.0, 4.0, 0.0], [0.0, 4.0, 3.0]])
    >>> space = Space(["dog-n", "cat-n"], ["bark-v", "pet-n", "purr-v"], matrix)
    >>> print(space.explain("Dog", "cat"))
    cos(dog-n, cat-n) = 0.640 = 0.640 pet-n
    more in dog-n: bark-v
    more in cat-n: purr-v
    """

    # For spaces that an earlier release pickled.
    glosses: Mapping[str, Sequence[str]] = MappingProxyType({})
    ranking: Ranking | None = None
    language, tagger, _given_title = "en", "builtin", ""

    def __init__(
        self,
        words: Sequence[str],
        dimensions: Sequence[str],
        matrix: sparse.csr_matrix,
        *,
        name: str = "",
        title: str = "",
        pools: Mapping[str, Sequence[str]] | None = None,
        glosses: Mapping[str, Sequence[str]] | None = None,
        ranking: Ranking | None = None,
        language: str = "en",
        tagger: str = "builtin",
    ) -> None:
        self.words = list(words)
        self.dimensions = list(dimensions)
        self.matrix = matrix if sparse.isspmatrix_csr(matrix) else sparse.csr_matrix(matrix)
        self.name, self._given_title = name, title
        self.pools = dict(pools or {})
        self.glosses = dict(glosses or {})
        self.ranking = ranking
        self.language, self.tagger = language, tagger
        if self.matrix.shape != (len(self.words), len(self.dimensions)):
            raise LexsparkError(
                f"A matrix of shape {self.matrix.shape} does not fit {len(self.words)} words and "
                f"{len(self.dimensions)} dimensions. Give one name for each row and each column."
            )

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<Space{name}: {len(self.words):,} words, {len(self.dimensions):,} dimensions>"

    def __len__(self) -> int:
        return len(self.words)

    def __iter__(self) -> Iterator[str]:
        return iter(self.words)

    def __contains__(self, word: object) -> bool:
        """Whether ``resolve`` would find the word."""
        return isinstance(word, str) and self._lexicon.find(word) is not None

    def __sklearn_clone__(self) -> Space:
        # Without this, a grid search would copy the matrix for every fold of every candidate.
        return self

    @property
    def title(self) -> str:
        """What headings and messages call it."""
        return self._given_title or self.name

    @property
    def has_classes(self) -> bool:
        """False if its corpus was lemmatised, but not tagged."""
        return not (self.words and self.words[0].endswith(f"-{CLASSLESS}"))

    def resolve(self, word: str) -> str:
        """The key that ``word`` stands for. A bare lemma takes its most frequent part of speech."""
        if (key := self._lexicon.find(word)) is not None:
            return key
        raise self._lexicon.unknown_word(word, self._called)

    def readings(self, word: str) -> list[str]:
        """The keys that ``word`` might mean, that of ``resolve`` first. Empty if it is unknown."""
        return self._lexicon.candidates(word)

    def vector(self, word: str) -> np.ndarray:
        """The row of ``word`` as a dense array of shape (len(dimensions),)."""
        return self.matrix[self._lexicon.positions[self.resolve(word)]].toarray().ravel()

    def similarity(self, first: str, second: str) -> float:
        """The cosine of the words ``first`` and ``second``."""
        return _cosine(self._unit(first), self._unit(second))

    def neighbours(
        self, word: str, top: int | None = 10, *, pos: str | None = None, by_cosine: bool = False
    ) -> list[Scored]:
        """The words most like this one, with their cosines.

        If the space has a ``ranking``, each word is listed once, in one of its forms, and a common
        word's rare neighbours and names come later than their cosines alone would put them.
        A word that shares no dimension with this one is not a neighbour.

        Args:
            word: A key, a lemma or a form.
            top: How many to list, or None for all.
            pos: Only nouns (``"n"``), verbs (``"v"``), adjectives (``"j"``) or adverbs (``"r"``).
            by_cosine: List every other key, in the order of its cosine alone.
        """
        _check_top(top)
        key = self.resolve(word)
        unit = self._unit(key)
        # A float64 operand would make SciPy copy the whole matrix to float64.
        operand = unit.astype(np.result_type(self.matrix.dtype, np.float32))
        cosines = np.minimum(self.matrix @ operand * self._inverse_norms, 1.0)
        cue = self._lexicon.positions[key]
        cosines[cue] = 0
        cosines = self._only(pos, cosines)
        if by_cosine or self.ranking is None:
            return _ranked(self.words, cosines, top)
        rows = self.ranking.order(cue, cosines, top)
        return [Scored(self.words[row], float(cosines[row])) for row in rows]

    def describe(self, word: str, top: int | None = 10) -> list[Scored]:
        """A word's strongest dimensions, with its weights as the matrix holds them.

        Args:
            word: A key, a lemma or a form.
            top: How many to list, or None for all.
        """
        _check_top(top)
        return _ranked(self.dimensions, self.vector(word), top)

    def explain(self, first: str, second: str, top: int | None = 10) -> Explanation:
        """The dimensions that make up the cosine of two words, and those that set them apart.

        Both vectors are scaled to length one. A dimension's share is the product of the two
        weights, so the shares, with the ``rest`` that is not listed, add up to the cosine.

        Args:
            first: A key, a lemma or a form.
            second: The word to set beside it.
            top: How many dimensions each list has, or None for all.
        """
        _check_top(top)
        first, second = self.resolve(first), self.resolve(second)
        a, b = self._unit(first), self._unit(second)
        shares = a * b

        def terms(columns: np.ndarray) -> list[Term]:
            return [
                Term(self.dimensions[j], float(a[j]), float(b[j]), float(shares[j]))
                for j in columns
            ]

        order = largest(shares, None)
        listed = order[:top]
        return Explanation(
            first=first,
            second=second,
            cosine=_cosine(a, b),
            shared=terms(listed),
            rest=float(shares[order[len(listed) :]].sum()),
            rest_count=len(order) - len(listed),
            more_first=terms(largest(np.maximum(a - b, 0), top)),
            more_second=terms(largest(np.maximum(b - a, 0), top)),
        )

    def dimension(self, name: str, top: int | None = 10, *, pos: str | None = None) -> Dimension:
        """The words that weigh most in a dimension, and its pool.

        Args:
            name: The word that names it. In ``pooled``, any word of its pool will do.
            top: How many to list, or None for all.
            pos: Only words of this part of speech, as in ``neighbours``.
        """
        _check_top(top)
        key = self._resolve_dimension(name)
        weights = self.matrix[:, self.dimensions.index(key)].toarray().ravel()
        words = _ranked(self.words, self._only(pos, weights), top)
        return Dimension(key, words, list(self.pools.get(key, ())))

    def export(self, to: str | os.PathLike[str], format: str = "word2vec") -> list[Path]:
        """Write the vectors for other tools. Every format keeps the float32 values and the pools.

        Args:
            to: A file, which appears whole or not at all; not one of a run's own. ``.gz``,
                ``.bz2`` or ``.xz`` compresses the first three formats, which are dense.
            format: ``"word2vec"`` and ``"word2vec-binary"`` put the dimensions' names in
                ``FILE.dimensions.json``. They end a word at a space, so a space in a key becomes
                one ``_`` or more, and that file lists those under ``renamed``. ``"gensim"`` is a
                pickle, built whole in memory, with the attribute ``dimensions``. ``"npz"`` is
                SciPy's, with the arrays ``words`` and ``dimensions``. ``"parquet"`` has the
                column ``word``, and one for each dimension.

        Returns:
            The files written.
        """
        from lexspark.sharing.export import write_space

        return write_space(self, to, format)

    def explore(self, to: str | os.PathLike[str], *, words: int | None = None) -> Path:
        """Write one offline HTML page in which to browse the space.

        Each weight is rounded to 1/255 of its word's largest, as those of ``anchored`` are already.
        In other spaces, neighbours that are nearly tied may swap.

        Args:
            to: The file to write.
            words: Keep only so many of the most frequent words. By default all.
        """
        from lexspark.sharing.explorer import write_explorer

        return write_explorer(self, to, words)

    def to_gensim(self) -> KeyedVectors:
        """Dense gensim vectors, with the dimensions' names in their attribute ``dimensions``."""
        from lexspark.sharing.export import keyed_vectors

        return keyed_vectors(self)

    @cached_property
    def _lexicon(self) -> Lexicon:
        return lexicon_of(self.words, self.language)

    @cached_property
    def _inverse_norms(self) -> np.ndarray:
        return reciprocal(row_norms(self.matrix))

    @property
    def _called(self) -> str:
        return f"the space {self.title}" if self.title else "this space"

    def _unit(self, word: str) -> np.ndarray:
        vector = self.vector(word).astype(np.float64)
        if not vector.any():
            raise LexsparkError(
                f"{self.resolve(word)} has no weight in any dimension of {self._called}, so it has "
                "no cosine. Try a space with more dimensions, or a larger corpus."
            )
        return vector / np.linalg.norm(vector)

    def _only(self, pos: str | None, scores: np.ndarray) -> np.ndarray:
        if pos is None:
            return scores
        if not self.has_classes:
            raise LexsparkError(
                f"The words of {self._called} have no parts of speech. Leave that option out, or "
                "build a run with --set corpus.tagger=spacy:NAME."
            )
        if pos not in PARTS_OF_SPEECH:
            choices = ", ".join(f"{tag} ({name})" for tag, name in PARTS_OF_SPEECH.items())
            raise LexsparkError(f"{pos!r} is not a part of speech. Choose from {choices}.")
        return scores * np.array([word.endswith(f"-{pos}") for word in self.words])

    def _resolve_dimension(self, name: str) -> str:
        # Columns come in any order, but a bare lemma should mean its most frequent reading.
        ranks = self._lexicon.positions
        names = sorted(self.dimensions, key=lambda key: ranks.get(key, len(ranks)))
        heads = lexicon_of(names, self.language)
        if (key := heads.find(name)) is not None:
            return key
        word = self._lexicon.find(name)
        for head, pool in self.pools.items():
            if word in pool or name in pool:
                return head
        if word is not None and (strongest := self.describe(word, 5)):
            suggestions = [entry.word for entry in strongest]
            mend = f"Try one in which {word} is strong: {', '.join(suggestions)}."
        elif suggestions := heads.suggest(name):
            mend = f"Did you mean {', '.join(suggestions)}?"
        else:
            mend = "Describe a word to see the names of its dimensions."
        raise UnknownWordError(
            f"{name!r} is not a dimension of {self._called}. {mend}", suggestions
        )


def _cosine(a: np.ndarray, b: np.ndarray) -> float:
    return float(np.clip(a @ b, -1.0, 1.0))


def _ranked(names: Sequence[str], scores: np.ndarray, top: int | None) -> list[Scored]:
    return [Scored(names[i], float(scores[i])) for i in largest(scores.astype(np.float64), top)]


def _check_top(top: int | None) -> None:
    if top is not None and not (isinstance(top, int | np.integer) and top >= 1):
        raise LexsparkError(f"top is {top!r}. Give a whole number of 1 or more.")
