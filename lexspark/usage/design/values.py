"""What a field holds, in a room that does not grow with the corpus.

Each summary adds up to the same, however the corpus is cut.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np

from lexspark.usage.answers import Moment

MOST_VALUES = 4096
_NARROWEST = 2.0**-20
_EPOCH = datetime(1970, 1, 1)
_DAY = 86_400


@dataclass(frozen=True, eq=False)
class Steps:
    """Numbers in order, each with its tokens. Of too many, those within a ``width`` are one step.

    >>> Steps.of(np.array([1990.0, 1980, 1990]), np.array([1, 2, 3])).tokens.tolist()
    [2.0, 4.0]
    """

    firsts: np.ndarray
    lasts: np.ndarray
    tokens: np.ndarray
    width: float = 0

    @classmethod
    def of(cls, values: np.ndarray, tokens: np.ndarray) -> Steps:
        return cls(values, values, tokens)._merged()

    def __len__(self) -> int:
        return len(self.firsts)

    def __add__(self, other: Steps) -> Steps:
        firsts, lasts, tokens = (
            np.concatenate([getattr(each, name) for each in (self, other)])
            for name in ("firsts", "lasts", "tokens")
        )
        return Steps(firsts, lasts, tokens, max(self.width, other.width))._merged()

    def codes(self, values: np.ndarray) -> np.ndarray:
        return np.searchsorted(self.firsts, values, "right") - 1

    @property
    def positions(self) -> np.ndarray:
        """The share of the text that comes before the middle of each step."""
        return (np.cumsum(self.tokens) - self.tokens / 2) / self.tokens.sum()

    def cuts(self, count: int) -> np.ndarray:
        """The first steps of at most ``count`` stretches that hold about as much text."""
        if count >= len(self):
            return np.arange(len(self))
        before, cuts = np.cumsum(self.tokens) - self.tokens, [0]
        for left in range(count, 1, -1):
            start = cuts[-1] + 1
            if start < len(self):
                wanted = before[cuts[-1]] + (self.tokens.sum() - before[cuts[-1]]) / left
                cuts.append(start + int(np.abs(before[start:] - wanted).argmin()))
        return np.array(cuts)

    def joined(self, cuts: np.ndarray) -> Steps:
        lasts = np.maximum.reduceat(self.lasts, cuts)
        return Steps(self.firsts[cuts], lasts, np.add.reduceat(self.tokens, cuts), self.width)

    def _merged(self) -> Steps:
        if not len(self):
            return self
        order, width = np.argsort(self.firsts), self.width
        firsts = self.firsts[order]
        while True:
            bins = np.floor(firsts / width) if width else firsts
            cuts = np.flatnonzero(np.diff(bins, prepend=-np.inf))
            if len(cuts) <= MOST_VALUES:
                tokens = self.tokens[order].astype(float)
                return Steps(firsts, self.lasts[order], tokens, width).joined(cuts)
            width = max(2 * width, _NARROWEST)


@dataclass(frozen=True, eq=False)
class Labels:
    """Names, each with its tokens. Of too many, only the first in the alphabet are kept."""

    tokens: dict[str, int]

    @classmethod
    def of(cls, values: np.ndarray, tokens: np.ndarray) -> Labels:
        counted = Counter[str]()
        for value, count in zip(values.tolist(), tokens.tolist(), strict=True):
            counted[value] += count
        return cls(counted)

    def __len__(self) -> int:
        return len(self.tokens)

    def __add__(self, other: Labels) -> Labels:
        counted = Counter(self.tokens) + Counter(other.tokens)
        return Labels({name: counted[name] for name in sorted(counted)[: MOST_VALUES + 1]})

    def codes(self, values: np.ndarray) -> np.ndarray:
        """A value that is not listed gets -1."""
        code_of = {name: code for code, name in enumerate(self.tokens)}
        return np.array([code_of.get(value, -1) for value in values.tolist()], int)

    def largest(self, count: int) -> Labels:
        names = sorted(self.tokens, key=lambda name: (-self.tokens[name], name))[:count]
        return Labels({name: self.tokens[name] for name in sorted(names)})


def least_distinct(*numbers: np.ndarray) -> np.ndarray:
    """All distinct numbers in order, unless they are more than ``MOST_VALUES``."""
    return np.unique(np.concatenate(numbers))[: MOST_VALUES + 1]


def count_of(hashes: np.ndarray) -> int:
    """How many 32-bit hashes there were, from the least of them (Bar-Yossef et al. 2002)."""
    if len(hashes) <= MOST_VALUES:
        return len(hashes)
    return int(float(f"{MOST_VALUES * 2**32 / int(hashes[-1]):.2g}"))


def as_number(value: float | datetime) -> float:
    """Dates count seconds."""
    if not isinstance(value, datetime):
        return float(value)
    naive = value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value
    return (naive - _EPOCH).total_seconds()


def as_moment(number: float, kind: str) -> Moment:
    """As a person would write it.

    >>> as_moment(1990.0, "number"), as_moment(-86400.0, "date"), as_moment(60.0, "date")
    (1990, '1969-12-31', '1970-01-01T00:01:00')
    """
    if kind != "date":
        return int(number) if number == int(number) else float(number)
    moment = _EPOCH + timedelta(seconds=float(number))
    return (moment if number % _DAY else moment.date()).isoformat()
