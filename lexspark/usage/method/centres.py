"""The shift that frequent words share in each part and bundle, which is no change of theirs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from lexspark.usage.design.plan import BUNDLES
from lexspark.usage.kernel import add_by
from lexspark.usage.method.rows import Rows


@dataclass(frozen=True, eq=False)
class Shifts:
    """The normal equations for mean = word + part, and the bundles' residuals within parts.

    Each word counts alike. ``overall`` and ``shares`` add up the words' means and their parts.
    """

    overall: np.ndarray
    shares: np.ndarray
    gram: np.ndarray
    moments: np.ndarray
    residuals: np.ndarray
    masses: np.ndarray

    @classmethod
    def of(cls, words: Iterable[Rows], parts: int, rank: int) -> Shifts:
        shapes = rank, parts, (parts, parts), (parts, rank), (BUNDLES * parts, rank), BUNDLES * parts
        overall, totals, gram, moments, residuals, masses = map(np.zeros, shapes)
        for rows in words:
            if not len(rows.masses):
                continue
            weights = rows.masses / rows.masses.sum()
            shares = np.bincount(rows.parts, weights, parts)
            sums = add_by(rows.parts, parts, weights[:, None], rows.means)[:, 0]
            mean = sums.sum(axis=0)
            overall += mean
            totals += shares
            gram += np.diag(shares) - np.outer(shares, shares)
            moments += sums - np.outer(shares, mean)
            means = (sums / np.maximum(shares, 1e-30)[:, None]).astype(np.float32)
            places, apart = rows.bundles * parts + rows.parts, rows.means - means[rows.parts]
            residuals += add_by(places, len(masses), weights[:, None], apart)[:, 0]
            masses += np.bincount(places, weights, len(masses))
        return cls(overall, totals, gram, moments, residuals, masses)

    def __add__(self, other: Shifts) -> Shifts:
        return Shifts(*map(np.add, vars(self).values(), vars(other).values()))

    def centres(self) -> np.ndarray:
        """By bundle and part, the mean context of the average frequent word."""
        effects = np.linalg.lstsq(self.gram, self.moments, rcond=1e-9)[0]
        effects += (self.overall - self.shares @ effects) / max(self.shares.sum(), 1)
        # A cell with a few uses in all tells nothing of its bundle's habits.
        own = self.residuals / (self.masses[:, None] + 0.01)
        return (own.reshape(BUNDLES, *effects.shape) + effects).astype(np.float32)
