"""When a word changed, and whether at once or by degrees."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from lexspark.usage.kernel import add_by, along_own
from lexspark.usage.method.regression import Fit
from lexspark.usage.method.rows import Rows

# A drift begins and ends at eighths of the text, and lasts for three of them or more.
_GRID, _SHORTEST_DRIFT = 8, 3
_FEWEST_STEPS_OF_A_DRIFT = 4


class Turn(NamedTuple):
    """The first step after the change, and the ends of its 95% interval."""

    step: int
    low: int
    high: int
    shape: Literal["step", "drift"] | None


@dataclass(frozen=True, eq=False)
class Timeline:
    """``positions`` has the share of the text before each step."""

    positions: np.ndarray

    def possible(self, rows: Rows, uses: int, bundles: int) -> np.ndarray:
        """The steps that have so many uses and bundles both before them, and from them on."""
        opens = np.flatnonzero(np.diff(rows.bundles, prepend=-1))
        if len(opens) < bundles:
            return np.empty(0, int)
        counts = np.bincount(rows.steps, rows.uses, len(self.positions))
        before = np.cumsum(counts) - counts
        earliest = np.sort(np.minimum.reduceat(rows.steps, opens))[bundles - 1] + 1
        latest = np.sort(np.maximum.reduceat(rows.steps, opens))[-bundles]
        steps = np.arange(earliest, latest + 1)
        return steps[(before[steps] >= uses) & (counts.sum() - before[steps] >= uses)]

    def turn(self, rows: Rows, fit: Fit, possible: np.ndarray) -> Turn:
        """The median and the tails of the likelihood of one shift of the mean, at each step."""
        values, size = _projected(rows, fit), len(self.positions)
        masses = np.bincount(rows.steps, fit.weights, size)
        sums = np.bincount(rows.steps, fit.weights * values, size)
        before, behind = (np.cumsum(each)[possible - 1] for each in (masses, sums))
        step_gains = behind**2 / np.maximum(before * (1 - before), 1e-12)
        spreads = np.maximum(self._squared_ramps @ masses - (self._ramps @ masses) ** 2, 1e-12)
        ramp_gains = (self._ramps @ sums) ** 2 / spreads

        stepped = _dispersion(rows, fit, values, rows.steps >= possible[step_gains.argmax()])
        drifted = _dispersion(rows, fit, values, self._ramps[ramp_gains.argmax()][rows.steps])
        chances = np.cumsum(np.exp((step_gains - step_gains.max()) / (2 * stepped)))
        places = np.searchsorted(chances, chances[-1] * np.array([0.5, 0.025, 0.975]))
        step, low, high = possible[places].tolist()
        if np.count_nonzero(masses) < _FEWEST_STEPS_OF_A_DRIFT:
            return Turn(step, low, high, None)
        best, noise = max(step_gains.max(), ramp_gains.max()), 2 * min(stepped, drifted)
        for_step, for_drift = (np.exp((g - best) / noise).mean() for g in (step_gains, ramp_gains))
        return Turn(step, low, high, "step" if for_step >= for_drift else "drift")

    @cached_property
    def _ramps(self) -> np.ndarray:
        spans = (s for s in combinations(range(_GRID + 1), 2) if s[1] - s[0] >= _SHORTEST_DRIFT)
        return np.array([np.interp(_GRID * self.positions, span, (0, 1)) for span in spans])

    @cached_property
    def _squared_ramps(self) -> np.ndarray:
        return self._ramps**2


def _projected(rows: Rows, fit: Fit) -> np.ndarray:
    """Each row's place along the direction of change, less the mean and the controls' part.

    The direction is the first singular vector of the periods' cumulative sums (Wang and Samworth
    2018). A row is measured along that of the other bundles, as it would else date its own noise.
    """
    weights = fit.weights.astype(np.float32)
    mean = weights @ rows.means
    variances = np.maximum(weights @ np.square(rows.means) - mean**2, 0)
    precision = 1 / (variances + 0.5 * variances.mean() + 1e-12)
    shares = np.bincount(rows.parts, fit.weights)
    before = np.cumsum(shares)[:-1]
    scales = np.where(before * (1 - before) > 1e-9, np.abs(before * (1 - before)) + 1e-12, np.inf)
    contrasts = (np.tri(len(before), len(shares)) - before[:, None]) / np.sqrt(scales)[:, None]
    if len(before) and np.isfinite(scales).any():
        means = fit.adjusted(rows.means).astype(np.float32) if rows.controls.size else rows.means
        sums = contrasts @ add_by(rows.parts, len(shares), fit.weights[:, None], means)[:, 0]
        blend = (np.linalg.eigh((sums * precision) @ sums.T)[1][:, -1] @ contrasts)[rows.parts]
    else:
        blend = rows.steps.astype(float)
    factors = fit.adjusted(blend[:, None]) * fit.weights[:, None]
    own = add_by(fit.bundles, fit.count, factors, rows.means)[:, 0]
    own -= np.bincount(fit.bundles, factors[:, 0]).astype(np.float32)[:, None] * mean
    directions = (own.sum(axis=0) - own) * precision
    values = along_own(rows.means, directions, fit.bundles) - (directions @ mean)[fit.bundles]
    if rows.controls.size:
        # What the controls and time explain alike stays with time.
        both = np.column_stack([np.ones(len(blend)), blend, rows.controls])
        root = np.sqrt(fit.weights)
        values = (
            values - rows.controls @ np.linalg.lstsq(both * root[:, None], values * root)[0][2:]
        )
    return values - fit.weights @ values


def _dispersion(rows: Rows, fit: Fit, values: np.ndarray, path: np.ndarray) -> float:
    """The variance about a path of a mean of weight one: by clusters, or if more by periods."""
    path = path - fit.weights @ path
    slope = (fit.weights * path) @ values / max(fit.weights @ path**2, 1e-12)
    residuals, found = fit.weights * (values - slope * path), [1e-20]
    for labels in (fit.bundles * (rows.parts.max() + 1) + rows.parts, rows.parts):
        masses = np.bincount(labels, fit.weights)
        squares = np.bincount(labels, residuals) ** 2 / np.maximum(masses, 1e-30)
        found.append(squares.sum() / max(np.count_nonzero(masses) - 2, 1))
    return max(found)
