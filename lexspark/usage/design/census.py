"""How much text each cell has, and how often each part uses each word."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lexspark.usage.design.plan import Plan, Stretch
from lexspark.usage.design.values import least_distinct
from lexspark.usage.kernel import sentences_of, tally
from lexspark.usage.targets import Finder


@dataclass(frozen=True, eq=False)
class Census:
    """``counts`` is by target and part; ``tokens`` by ``cells``, which lists those with text.

    A document that several blocks share must count once, so its targets are listed in ``shared``,
    and only other documents are counted in ``whole``. ``clusters`` has each part's least hashes.
    """

    counts: np.ndarray
    whole: np.ndarray
    shared: list[np.ndarray]
    cells: np.ndarray
    tokens: np.ndarray
    clusters: list[np.ndarray]

    @classmethod
    def of(cls, stretch: Stretch, finder: Finder, plan: Plan) -> Census:
        uses, parts = finder.find(stretch.ids, stretch.lengths), len(plan.cuts)
        opens = (np.diff(stretch.units, prepend=-1) != 0) | (np.diff(stretch.parts, prepend=0) != 0)
        straddling = plan.straddling
        places = np.where(
            np.isin(stretch.units, straddling), np.searchsorted(straddling, stretch.units), -1
        )
        counts, whole, shared = tally(
            uses.targets,
            sentences_of(stretch.lengths, uses.starts)[1],
            (stretch.parts, np.cumsum(opens), places),
            (finder.size, parts),
        )
        cells, inverse = np.unique(stretch.cells, return_inverse=True)
        firsts = np.flatnonzero(opens | (np.diff(stretch.clusters, prepend=0) != 0))
        own, clusters = stretch.parts[firsts], stretch.clusters[firsts]
        least = [least_distinct(clusters[own == part]) for part in range(parts)]
        return cls(counts, whole, [shared], cells, np.bincount(inverse, stretch.lengths), least)

    def __add__(self, other: Census) -> Census:
        cells, inverse = np.unique(np.concatenate([self.cells, other.cells]), return_inverse=True)
        return Census(
            self.counts + other.counts,
            self.whole + other.whole,
            self.shared + other.shared,
            cells,
            np.bincount(inverse, np.concatenate([self.tokens, other.tokens])),
            list(map(least_distinct, self.clusters, other.clusters)),
        )

    def documents(self) -> np.ndarray:
        """By target and part, those that use it."""
        places = np.unique(np.concatenate(self.shared)) % self.whole.size
        return self.whole + np.bincount(places, minlength=self.whole.size).reshape(self.whole.shape)
