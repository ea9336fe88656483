"""The swarm's objective F: how far cosines move when only some columns are kept."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import ssyrk

from lexspark.compiled import compiled
from lexspark.selection.svd import unit_rows

_CALIBRATION_DRAWS = 48
_MARGIN_IN_DEVIATIONS = 5.0


class Objective:
    """F(kept) = the sum over all ordered pairs of rows of (cos - cos on the kept columns)^2.

    ``training`` has shape (words, columns). A row of zeros has cosine 0 with everything.
    """

    def __init__(self, training: np.ndarray) -> None:
        unit = unit_rows(training)
        # Stored by column, so that keeping some is a copy of whole rows.
        self._columns = np.ascontiguousarray(unit.T)
        self._cosines = unit @ unit.T
        self._gram = np.zeros_like(self._cosines, order="F")
        self.n_columns = training.shape[1]

    def __call__(self, mask: np.ndarray) -> float:
        kept = self._columns[np.flatnonzero(mask)]
        gram = ssyrk(1.0, kept.T, c=self._gram, overwrite_c=True)
        return float(_squared_error(gram.T, self._cosines))


@dataclass(frozen=True)
class Estimate:
    """F to within ``margin``, at about a hundredth of its cost.

    Around "keep every column", the change of a cosine is linear in the mask m to first order,
    so F is close to a quadratic form m'Hm, over the squared mean share of a row's energy that m
    keeps. A line through exact values removes the remaining bias and gives the margin.
    """

    hessian: np.ndarray
    energy: np.ndarray
    slope: float = 1.0
    intercept: float = 0.0
    margin: float = np.inf

    @classmethod
    def fit(cls, training: np.ndarray, n_kept: int) -> Estimate:
        unit = unit_rows(training)
        squares, cosines = unit * unit, unit @ unit.T
        # H = sum over pairs of g g', where g_f = x_if x_jf - cos_ij (x_if^2 + x_jf^2) / 2.
        mixed = (unit * (cosines @ unit)).T @ squares
        cosines *= cosines
        hessian = (unit.T @ unit) ** 2 - mixed - mixed.T
        hessian += 0.5 * squares.T @ (cosines.sum(axis=1)[:, None] * squares + cosines @ squares)
        raw = cls(hessian, squares.mean(axis=0))

        noise = np.random.default_rng(0).random((_CALIBRATION_DRAWS, training.shape[1]))
        masks = keep_largest(noise, n_kept)
        exact = np.array(list(map(Objective(training), masks)))
        design = np.column_stack([raw(masks), np.ones(len(masks))])
        line = np.linalg.lstsq(design, exact)[0]
        deviation = np.std(exact - design @ line, ddof=2)
        margin = _MARGIN_IN_DEVIATIONS * deviation + 1e-5 * exact.mean()
        return cls(raw.hessian, raw.energy, float(line[0]), float(line[1]), float(margin))

    def __call__(self, masks: np.ndarray) -> np.ndarray:
        """The estimates for masks of shape (particles, columns)."""
        kept = masks.astype(np.float32)
        share = np.maximum(kept @ self.energy, 1e-6)
        # H annihilates constant masks; centring keeps float32 from cancelling.
        kept -= kept.mean(axis=1, keepdims=True)
        form = np.einsum("pc,pc->p", kept @ self.hessian, kept, dtype=np.float64)
        return self.slope * form / share**2 + self.intercept


def keep_largest(values: np.ndarray, count: int) -> np.ndarray:
    """Boolean masks with exactly ``count`` ones in each row, at its largest values."""
    masks = np.zeros(values.shape, bool)
    np.put_along_axis(masks, np.argpartition(-values, count - 1)[:, :count], True, axis=1)
    return masks


@compiled(reorder_sums=True)
def _squared_error(gram: np.ndarray, cosines: np.ndarray) -> float:
    """Normalise, subtract and add up in one pass over the lower triangle of ``gram``."""
    scales = np.zeros(len(gram), np.float32)
    total = 0.0
    for i in range(len(gram)):
        if gram[i, i] > 0:
            scales[i] = 1 / np.sqrt(gram[i, i])
        scale, row_total = scales[i], np.float32(0)
        for j in range(i):
            error = gram[i, j] * scale * scales[j] - cosines[i, j]
            row_total += error * error
        total += 2.0 * row_total + (gram[i, i] * scale * scale - cosines[i, i]) ** 2
    return total
