"""How a word changed: the dimensions that rose and fell, and their weights in each part."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from lexspark.usage.answers import Path, Shift
from lexspark.usage.kernel import add_by
from lexspark.usage.method.regression import Contrast
from lexspark.usage.method.rows import Rows

_LISTED, _FOLLOWED = 8, 3
_LEAST_SHIFT = 0.001
_FEWEST_USES_OF_A_POINT = 3


@dataclass(frozen=True, eq=False)
class Readout:
    """The part of a ``UsageModel`` that names a vector's dimensions."""

    names: list[str]
    matrix: np.ndarray
    usual: np.ndarray

    def shifts(self, word: str, contrast: Contrast) -> tuple[list[Shift], list[Shift]]:
        """What rose and what fell. A word's own dimension would tell nothing."""
        a, b = (
            np.maximum(side / max(np.sqrt(side @ side), 1e-20) @ self.matrix + self.usual, 0)
            for side in contrast[:2]
        )
        gains = b - a
        if word in self._column_of:
            gains[self._column_of[word]] = 0
        order = np.argsort(gains)
        columns = np.concatenate([order[::-1][:_LISTED], order[:_LISTED]])
        first, second = np.array([a[columns], b[columns]], float).round(3)
        figures = (each.tolist() for each in ((second - first).round(3), first, second))
        found = list(map(Shift, map(self.names.__getitem__, columns.tolist()), *figures))
        rose, fell = found[: len(found) // 2], found[len(found) // 2 :]
        return (
            rose[: np.count_nonzero(gains > _LEAST_SHIFT)],
            fell[: np.count_nonzero(gains < -_LEAST_SHIFT)],
        )

    def path(
        self, rows: Rows, parts: int, contrast: Contrast, rose: list[Shift], fell: list[Shift]
    ) -> Path:
        """The means of the parts at like controls.

        A part may have one cluster, so the spread of clusters is pooled over all parts.
        """
        names = [shift.dimension for shift in rose[:_FOLLOWED] + fell[:_FOLLOWED]]
        columns = [self._column_of[name] for name in names]
        length = max(np.linalg.norm(contrast[:2], axis=1).mean(), 1e-20)
        values = rows.means @ (self.matrix[:, columns] / length)
        masses = np.bincount(rows.parts, rows.masses, parts)
        variances, spent = 1 / np.maximum(masses, 1e-30), np.count_nonzero(masses)

        def means_of(values: np.ndarray) -> np.ndarray:
            sums = add_by(rows.parts, parts, rows.masses[:, None], values)[:, 0]
            return sums / np.maximum(masses, 1e-30).astype(np.float32)[:, None]

        if rows.controls.size:
            controls = rows.controls[:, rows.controls.any(axis=0)]
            controls = controls - (rows.masses @ controls / masses.sum()).astype(np.float32)
            between = means_of(np.ascontiguousarray(controls))
            within = controls - between[rows.parts]
            gram = (within.T * rows.masses) @ within
            # The ridge leaves a part that a control explains with a wide interval.
            inverse = np.linalg.inv(gram + 1e-6 * masses.sum() * np.eye(len(gram)))
            values -= controls @ (inverse @ ((within.T * rows.masses) @ values)).astype(np.float32)
            variances += ((between @ inverse) * between).sum(axis=1)
            spent += round(np.vdot(inverse, gram))
        means, labels = means_of(values), rows.bundles * parts + rows.parts
        weights = np.bincount(labels, rows.masses)
        freedom = np.count_nonzero(weights) - spent
        apart = values - means[rows.parts]
        if freedom < 2:
            apart = values - (rows.masses @ values / masses.sum()).astype(np.float32)
            freedom = max(np.count_nonzero(weights) - 1, 1)
        sums = add_by(labels, len(weights), rows.masses[:, None], apart)[:, 0]
        spread = (1 / np.maximum(weights, 1e-30)) @ np.square(sums) / freedom
        margins = stdtrit(freedom, 0.975) * np.sqrt(np.outer(spread, variances))
        means = (means + self.usual[columns]).T
        means[:, np.bincount(rows.parts, rows.uses, parts) < _FEWEST_USES_OF_A_POINT] = np.nan
        return Path(
            names, *np.array([means, means - margins, means + margins], np.float32).clip(0, 1)
        )

    @cached_property
    def _column_of(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.names)}
