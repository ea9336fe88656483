"""What the queries of a space return."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Scored(NamedTuple):
    """A ``word``, or one that names a dimension, with its cosine or weight as ``score``."""

    word: str
    score: float


@dataclass(frozen=True)
class Term:
    """One dimension in a comparison of two words.

    ``first`` and ``second`` are the words' weights once their vectors have length one.
    ``share`` is their product: what this dimension adds to the cosine.
    """

    dimension: str
    first: float
    second: float
    share: float


@dataclass(frozen=True)
class Explanation:
    """Why the words ``first`` and ``second`` have the cosine that they have.

    The shares in ``shared``, with ``rest`` for the ``rest_count`` shared dimensions that are not
    listed, add up to ``cosine``. ``more_first`` and ``more_second`` hold the dimensions in which
    each word most outweighs the other.
    """

    first: str
    second: str
    cosine: float
    shared: list[Term]
    rest: float
    rest_count: int
    more_first: list[Term]
    more_second: list[Term]

    def __str__(self) -> str:
        parts = [f"{term.share:.3f} {term.dimension}" for term in self.shared]
        if self.rest_count:
            parts.append(f"{self.rest:.3f} from {self.rest_count} more")
        total = f"cos({self.first}, {self.second}) = {self.cosine:.3f}"
        lines = [f"{total} = {' + '.join(parts)}" if parts else total]
        for word, terms in ((self.first, self.more_first), (self.second, self.more_second)):
            if terms:
                lines.append(f"more in {word}: {', '.join(term.dimension for term in terms)}")
        return "\n".join(lines)


@dataclass(frozen=True)
class Dimension:
    """A dimension's ``name``, the ``words`` that weigh most in it, and its ``pool`` of contexts."""

    name: str
    words: list[Scored]
    pool: list[str]


def largest(scores: np.ndarray, top: int | None) -> np.ndarray:
    """Positions of the ``top`` largest scores that are not zero. Ties go to the earlier one.

    >>> largest(np.array([0.2, 0.0, 0.7, 0.2]), None).tolist()
    [2, 0, 3]
    """
    positions = np.flatnonzero(scores)
    return positions[np.argsort(-scores[positions], kind="stable")][:top]


def gloss_line(dimension: str, words: Sequence[str]) -> str:
    """Tells what a ``dimension`` whose name could mislead stands for, by some of its ``words``."""
    return f"The dimension {dimension} has words such as {', '.join(words)}."
