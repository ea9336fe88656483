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

# A drift begins and ends at eighths of the text, and lasts for half of it or more.
_GRID, _SHORTEST_DRIFT = 8, 4
_FEWEST_STEPS_OF_A_DRIFT = 4
_ROWS_FOR_A_VARIANCE = 500
# For the course of a frequency, n uses in one place count as this power of n.
_BURST_POWER, _ODDS_OF_A_STEADY_FREQUENCY = 0.3, 3
# Its weight in the test, beside 1.7 for a straight line; and the chance that the meaning follows it.
_WEIGHT_OF_HINTS, _TRUST_IN_HINTS = 3, 0.8


class Turn(NamedTuple):
    """The first step after the change, and the ends of its 95% interval."""

    step: int
    low: int
    high: int
    shape: Literal["step", "drift"] | None


@dataclass(frozen=True, eq=False)
class Timeline:
    """``tokens`` is by step. A course is a jump at one of those, or one of some ramps."""

    tokens: np.ndarray

    def hints(self, rows: Rows, counts: np.ndarray) -> np.ndarray:
        """For each course, the chance that the word's frequency took it.

        A new sense brings new uses. So that is a good place to look for a change of meaning, though
        no evidence of one. ``counts`` has all uses by part, of which ``rows`` hold a sample.
        """
        drawn = np.maximum(np.bincount(rows.parts, rows.uses, len(counts)), 1)
        bursts = rows.uses**_BURST_POWER * (counts / drawn)[rows.parts]
        bursts /= bursts.sum()
        shares = self.tokens / self.tokens.sum()
        gains = self._gains(shares, np.bincount(rows.steps, bursts, len(shares)) - shares)
        gains /= 2 * (bursts @ bursts)
        odds = self._prior * np.exp(gains - gains.max())
        return odds / (odds.sum() + _ODDS_OF_A_STEADY_FREQUENCY * np.exp(-gains.max()))

    def columns(self, rows: Rows, fit: Fit, hints: np.ndarray) -> np.ndarray:
        """The paths that the test looks for: smooth ones, and that of the frequency."""
        size = len(self.tokens)
        hinted = (np.cumsum(hints[:size]) + hints[size:] @ self._ramps)[rows.steps]
        hinted -= fit.weights @ hinted
        hinted *= _WEIGHT_OF_HINTS * hints.sum() / np.sqrt(fit.weights @ hinted**2 + 1e-3)
        return np.column_stack([fit.trends(rows.parts), hinted])

    def possible(self, rows: Rows, uses: int, bundles: int) -> np.ndarray:
        """The steps that have so many uses and bundles both before them, and from them on."""
        opens = np.flatnonzero(np.diff(rows.bundles, prepend=-1))
        if len(opens) < bundles:
            return np.empty(0, int)
        counts = np.bincount(rows.steps, rows.uses, len(self.tokens))
        before = np.cumsum(counts) - counts
        earliest = np.sort(np.minimum.reduceat(rows.steps, opens))[bundles - 1] + 1
        latest = np.sort(np.maximum.reduceat(rows.steps, opens))[-bundles]
        steps = np.arange(earliest, latest + 1)
        return steps[(before[steps] >= uses) & (counts.sum() - before[steps] >= uses)]

    def turn(self, rows: Rows, fit: Fit, possible: np.ndarray, hints: np.ndarray) -> Turn:
        """The median and the tails of the likelihood of one shift of the mean, at each step."""
        columns, size = self.columns(rows, fit, hints), len(self.tokens)
        values = _projected(rows, fit, columns)
        if rows.controls.size:
            # What the controls and time explain alike stays with time.
            root, both = np.sqrt(fit.weights), np.c_[rows.controls, columns, np.ones(len(values))]
            slopes = np.linalg.lstsq(both * root[:, None], values * root, rcond=1e-5)[0]
            values -= rows.controls @ slopes[: rows.controls.shape[1]]
            values -= fit.weights @ values
        masses = np.bincount(rows.steps, fit.weights, size)
        gains = self._gains(masses, np.bincount(rows.steps, fit.weights * values, size))
        prior = _TRUST_IN_HINTS * hints + (1 - _TRUST_IN_HINTS * hints.sum()) * self._prior
        jumps, ramps = gains[possible], gains[size:]

        stepped = _dispersion(rows, fit, values, rows.steps >= possible[jumps.argmax()])
        chances = np.cumsum(prior[possible] * np.exp((jumps - jumps.max()) / (2 * stepped)))
        places = np.searchsorted(chances, chances[-1] * np.array([0.5, 0.025, 0.975]))
        step, low, high = possible[places].tolist()
        if np.count_nonzero(masses) < _FEWEST_STEPS_OF_A_DRIFT:
            return Turn(step, low, high, None)
        drifted = _dispersion(rows, fit, values, self._ramps[ramps.argmax()][rows.steps])
        chances = prior * np.exp((gains - gains.max()) / (2 * min(stepped, drifted)))
        return Turn(
            step, low, high, "drift" if chances[size:].sum() > chances.sum() / 2 else "step"
        )

    def _gains(self, masses: np.ndarray, sums: np.ndarray) -> np.ndarray:
        """The variance that each course explains. By step, ``masses`` add up to 1, ``sums`` to 0."""
        before = np.cumsum(masses) - masses
        spreads = before * (1 - before), self._squared_ramps @ masses - (self._ramps @ masses) ** 2
        products = np.concatenate([np.cumsum(sums) - sums, self._ramps @ sums])
        return products**2 / np.maximum(np.concatenate(spreads), 1e-9)

    @cached_property
    def _prior(self) -> np.ndarray:
        """A jump is as likely as a ramp, and none is before the first step."""
        jumps, ramps = len(self.tokens) - 1, len(self._ramps)
        return np.repeat([0, 0.5 / jumps, 0.5 / ramps], [1, jumps, ramps])

    @cached_property
    def _ramps(self) -> np.ndarray:
        spans = (s for s in combinations(range(_GRID + 1), 2) if s[1] - s[0] >= _SHORTEST_DRIFT)
        positions = (np.cumsum(self.tokens) - self.tokens / 2) / self.tokens.sum()
        return np.array([np.interp(_GRID * positions, span, (0, 1)) for span in spans])

    @cached_property
    def _squared_ramps(self) -> np.ndarray:
        return self._ramps**2


def _projected(rows: Rows, fit: Fit, columns: np.ndarray) -> np.ndarray:
    """Each row's place along the direction of change, less the mean.

    The direction is the first singular vector of the regression on ``columns``. A row is measured
    along that of the other bundles, as it would else date its own noise.
    """
    weights = fit.weights.astype(np.float32)
    mean = weights @ rows.means
    sample = rows.means[:: len(weights) // _ROWS_FOR_A_VARIANCE + 1] - mean
    variances = np.einsum("ik,ik->k", sample, sample)
    precision = 1 / (variances + 0.5 * variances.mean() + 1e-12)
    columns = fit.adjusted(columns)
    slopes = (columns.T * weights).astype(np.float32) @ rows.means
    path = columns @ np.linalg.eigh((slopes * precision) @ slopes.T)[1][:, -1]
    own = add_by(fit.bundles, fit.count, (path * weights)[:, None], rows.means)[:, 0]
    own -= np.bincount(fit.bundles, path * weights).astype(np.float32)[:, None] * mean
    directions = (own.sum(axis=0) - own) * precision
    values = along_own(rows.means, directions, fit.bundles) - (directions @ mean)[fit.bundles]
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
