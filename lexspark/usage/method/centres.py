"""The shift that frequent words share in each part and bundle, which is no change of theirs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lexspark.usage.design.plan import BUNDLES
from lexspark.usage.kernel import add_by, add_residuals
from lexspark.usage.method.rows import Rows


@dataclass(eq=False)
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
    def none(cls, parts: int, rank: int) -> Shifts:
        cells = BUNDLES, parts
        return cls(
            *map(np.zeros, (rank, parts, (parts, parts), (parts, rank), (*cells, rank), cells))
        )

    def include(self, rows: Rows) -> None:
        """Add one word."""
        if not len(rows.masses):
            return
        weights = rows.masses / rows.masses.sum()
        shares = np.bincount(rows.parts, weights, len(self.shares))
        sums = add_by(rows.parts, len(shares), weights[:, None], rows.means)[:, 0]
        mean, means = sums.sum(axis=0), sums / np.maximum(shares, 1e-30)[:, None]
        self.overall += mean
        self.shares += shares
        self.gram += np.diag(shares) - np.outer(shares, shares)
        self.moments += sums - np.outer(shares, mean)
        add_residuals(self.residuals, rows.bundles, rows.parts, weights, rows.means, means)
        np.add.at(self.masses, (rows.bundles, rows.parts), weights)

    def __add__(self, other: Shifts) -> Shifts:
        return Shifts(*map(np.add, vars(self).values(), vars(other).values()))

    def centres(self) -> np.ndarray:
        """By bundle and part, the mean context of the average frequent word."""
        effects = np.linalg.lstsq(self.gram, self.moments, rcond=1e-9)[0]
        effects += (self.overall - self.shares @ effects) / max(self.shares.sum(), 1)
        # A cell with a few uses in all tells nothing of its bundle's habits.
        own = self.residuals / (self.masses[:, :, None] + 0.01)
        return (own + effects).astype(np.float32)
