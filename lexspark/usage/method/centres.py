"""The shift that frequent words share in each part and bundle, which is no change of theirs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lexspark.usage.design.plan import BUNDLES
from lexspark.usage.method.labelled import add_by, subtract_rows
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
        parts, weights = len(self.shares), rows.weights()
        shares, labels = rows.by_part(weights, parts), rows.words * parts + rows.parts
        sums = add_by(labels, shares.size, weights[:, None], rows.means).reshape(*shares.shape, -1)
        means = sums.sum(axis=1)
        self.overall += means.sum(axis=0)
        self.shares += shares.sum(axis=0)
        self.gram += np.diag(shares.sum(axis=0)) - shares.T @ shares
        self.moments += sums.sum(axis=0) - shares.T @ means
        means = (sums / np.maximum(shares, 1e-30)[:, :, None]).astype(np.float32)
        apart, cells = rows.means.copy(), rows.bundles * parts + rows.parts
        subtract_rows(apart, means, rows.words, rows.parts)
        residuals = add_by(cells, self.masses.size, weights[:, None], apart)
        self.residuals += residuals.reshape(self.residuals.shape)
        self.masses += np.bincount(cells, weights, self.masses.size).reshape(self.masses.shape)

    def __add__(self, other: Shifts) -> Shifts:
        return Shifts(*map(np.add, vars(self).values(), vars(other).values()))

    def centres(self) -> np.ndarray:
        """By bundle and part, the mean context of the average frequent word."""
        effects = np.linalg.lstsq(self.gram, self.moments, rcond=1e-9)[0]
        effects += (self.overall - self.shares @ effects) / max(self.shares.sum(), 1)
        # A cell with a few uses in all tells nothing of its bundle's habits.
        own = self.residuals / (self.masses[:, :, None] + 0.01)
        return (own + effects).astype(np.float32)
