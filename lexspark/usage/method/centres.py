"""The shift that frequent words share in each part and bundle, which is no change of theirs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lexspark.usage.design.plan import BUNDLES
from lexspark.usage.labelled import add_by
from lexspark.usage.method.rows import Rows

# In words' weights. A cell with fewer uses in all tells little of its bundle's habits.
_PRIOR = 0.01


@dataclass(frozen=True, eq=False)
class Shifts:
    """Sums by bundle and part for the model mean = word + part + bundle. Each word counts alike.

    ``apart`` adds up the rows less their word's mean, and ``shares`` their word's shares of the
    parts. ``means`` adds up those means.
    """

    apart: np.ndarray
    shares: np.ndarray
    means: np.ndarray

    @classmethod
    def none(cls, parts: int, rank: int) -> Shifts:
        return cls(
            np.zeros((BUNDLES, parts, rank)), np.zeros((BUNDLES, parts, parts)), np.zeros(rank)
        )

    def include(self, rows: Rows) -> None:
        parts, weights = self.shares.shape[1], rows.weights()[:, None]
        means = add_by(rows.words, rows.count, weights, rows.means)[:, 0]
        shares, cells = rows.by_part(weights[:, 0], parts), rows.bundles * parts + rows.parts
        for total, own in (
            (self.apart, rows.means - means[rows.words]),
            (self.shares, shares[rows.words]),
        ):
            total += add_by(cells, BUNDLES * parts, weights, own).reshape(total.shape)
        self.means[:] += means.sum(axis=0)

    def __add__(self, other: Shifts) -> Shifts:
        return Shifts(
            self.apart + other.apart, self.shares + other.shares, self.means + other.means
        )

    def centres(self) -> np.ndarray:
        """By bundle and part, the mean context of the average frequent word."""
        masses = self.shares.sum(axis=2, keepdims=True)
        by_part = masses.sum(axis=0)[:, 0]
        gram = np.diag(by_part) - self.shares.sum(axis=0)
        # Only the differences of the effects are determined.
        ridge = (1e-6 * by_part.mean() + 1e-9) * np.eye(len(gram))
        effects = np.linalg.solve(gram + ridge, self.apart.sum(axis=0))
        effects -= by_part @ effects / max(by_part.sum(), 1e-9)
        own = (self.apart + self.shares @ effects - masses * effects) / (masses + _PRIOR)
        return (own + effects + self.means / max(by_part.sum(), 1)).astype(np.float32)
