"""When a word changed, and whether at once or by degrees."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from lexspark.usage.design.plan import BUNDLES
from lexspark.usage.labelled import dots, rows_at, times_own
from lexspark.usage.method.rows import Rows
from lexspark.usage.regression import Fit

# A drift begins and ends at eighths of the text, and lasts for half of it or more.
_GRID, _SHORTEST_DRIFT = 8, 4
# On fewer values a ramp and a jump fit alike.
_FEWEST_STEPS_OF_A_DRIFT = 4
# For the course of a frequency, n uses in one place count as this power of n.
_BURST_POWER, _ODDS_OF_NO_COURSE = 0.3, 3
# A Bayes factor that about one word in a hundred reaches when the years are random.
_CLEAR_EVIDENCE = 30
# The course's weight in the test, beside 1.7 for a line; and the chance that meaning follows it.
_WEIGHT_OF_HINTS, _TRUST_IN_HINTS = 3, 0.8


class Turns(NamedTuple):
    """By word: the first step after the change, the ends of its 95% interval, and its shape."""

    steps: np.ndarray
    lows: np.ndarray
    highs: np.ndarray
    shapes: list[Literal["step", "drift"] | None]


@dataclass(frozen=True, eq=False)
class Timeline:
    """``tokens`` is by step. A course is a jump at one of those, or one of some ramps."""

    tokens: np.ndarray

    def possible(self, rows: Rows, uses: int, bundles: int) -> np.ndarray:
        """By word, the steps that have so many uses and bundles before them, and from them on."""
        size, pairs = len(self.tokens), rows.words * BUNDLES + rows.bundles
        earliest, latest = np.full(rows.count * BUNDLES, size), np.full(rows.count * BUNDLES, -1)
        np.minimum.at(earliest, pairs, rows.steps)
        np.maximum.at(latest, pairs, rows.steps)
        after = np.sort(earliest.reshape(-1, BUNDLES))[:, [bundles - 1]]
        until = np.sort(latest.reshape(-1, BUNDLES))[:, [-bundles]]
        counts, steps = self._by_step(rows, rows.uses), np.arange(size)
        before = np.cumsum(counts, axis=1) - counts
        totals = counts.sum(axis=1, keepdims=True)
        # A word's first or last few uses are often its oddest, and seldom the turn that matters.
        enough = np.minimum(before, totals - before) >= np.clip(totals / 10, uses, 2 * uses)
        return enough & (after < steps) & (steps <= until)

    @staticmethod
    def has_moved(hints: np.ndarray) -> np.ndarray:
        """By word, whether its frequency clearly took some course."""
        chance = hints.sum(axis=1)
        return _ODDS_OF_NO_COURSE * chance > _CLEAR_EVIDENCE * (1 - chance)

    def hints(self, rows: Rows, counts: np.ndarray) -> np.ndarray:
        """By word and course, the chance that its frequency took that course.

        A new sense brings new uses. So that is a good place to look for a change of meaning, though
        no evidence of one. ``counts`` has all uses by word and part; ``rows`` hold a sample.
        """
        drawn = np.maximum(rows.by_part(rows.uses, counts.shape[1]), 1)
        bursts = rows.uses**_BURST_POWER * (counts / drawn)[rows.words, rows.parts]
        bursts /= np.bincount(rows.words, bursts)[rows.words]
        shares = self.tokens[None] / self.tokens.sum()
        gains = self._gains(shares, self._by_step(rows, bursts) - shares)
        gains /= 2 * np.bincount(rows.words, bursts**2)[:, None]
        best = gains.max(axis=1, keepdims=True)
        odds = self._prior * np.exp(gains - best)
        return odds / (odds.sum(axis=1, keepdims=True) + _ODDS_OF_NO_COURSE * np.exp(-best))

    def columns(self, rows: Rows, fit: Fit, hints: np.ndarray) -> np.ndarray:
        """The paths that the test looks for: smooth ones, and that of the frequency."""
        jumps, ramps = np.split(hints, [len(self.tokens)], axis=1)
        hinted = (np.cumsum(jumps, axis=1) + ramps @ self._ramps)[rows.words, rows.steps, None]
        hinted -= fit.mean(hinted)[rows.words]
        weights = _WEIGHT_OF_HINTS * hints.sum(axis=1, keepdims=True)
        hinted *= (weights / np.sqrt(fit.mean(hinted**2) + 1e-3))[rows.words]
        return np.hstack([fit.trends(rows.parts), hinted])

    def turns(self, rows: Rows, fit: Fit, possible: np.ndarray, hints: np.ndarray) -> Turns:
        """The median and the tails of the chances of one shift of the mean, at each step."""
        values, size = _projected(rows, fit, self.columns(rows, fit, hints)), len(self.tokens)
        masses = self._by_step(rows, fit.weights)
        gains = self._gains(masses, self._by_step(rows, fit.weights * values))
        hints = _TRUST_IN_HINTS * hints
        prior = hints + (1 - hints.sum(axis=1, keepdims=True)) * self._prior

        def chances(gains: np.ndarray, dispersion: np.ndarray) -> np.ndarray:
            odds = np.exp((gains - gains.max(axis=1, keepdims=True)) / (2 * dispersion[:, None]))
            odds *= prior[:, : gains.shape[1]]
            return np.cumsum(odds, axis=1) / odds.sum(axis=1, keepdims=True)

        jumps, ramps = np.where(possible, gains[:, :size], -np.inf), gains[:, size:].argmax(axis=1)
        stepped = _dispersion(rows, fit, values, rows.steps >= jumps.argmax(axis=1)[rows.words])
        drifted = _dispersion(rows, fit, values, self._ramps[ramps[rows.words], rows.steps])
        until = chances(jumps, stepped)
        steps, lows, highs = ((until >= share).argmax(axis=1) for share in (0.5, 0.025, 0.975))
        is_step = chances(gains, np.minimum(stepped, drifted))[:, size - 1] >= 0.5
        shapes = np.where(is_step, "step", "drift").astype(object)
        shapes[np.count_nonzero(masses, axis=1) < _FEWEST_STEPS_OF_A_DRIFT] = None
        return Turns(steps, lows, highs, shapes.tolist())

    def _by_step(self, rows: Rows, weights: np.ndarray) -> np.ndarray:
        size = len(self.tokens)
        return np.bincount(rows.words * size + rows.steps, weights, rows.count * size).reshape(
            -1, size
        )

    def _gains(self, masses: np.ndarray, sums: np.ndarray) -> np.ndarray:
        """The variance that each course explains. A word's masses add up to 1, its sums to 0."""
        before, ramps = np.cumsum(masses, axis=1) - masses, self._ramps.T
        spreads = np.hstack([before * (1 - before), masses @ ramps**2 - (masses @ ramps) ** 2])
        products = np.hstack([np.cumsum(sums, axis=1) - sums, sums @ ramps])
        return products**2 / np.maximum(spreads, 1e-9)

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


def _projected(rows: Rows, fit: Fit, columns: np.ndarray) -> np.ndarray:
    """Each row's place along the direction of change, less the mean and the controls' part.

    The direction is the first singular vector of the regression on ``columns``. A row is measured
    along that of the other bundles, as it would else date its own noise.
    """
    adjusted, weights = fit.adjusted(columns), fit.weights[:, None]
    sums = fit.by_word(np.hstack([adjusted * weights, weights]), rows.means)
    slopes, means = sums[:, :-1], sums[:, -1:]
    blends = np.linalg.eigh(slopes @ slopes.transpose(0, 2, 1))[1][:, :, -1]
    path = dots(adjusted, rows_at(blends, rows.words))[:, None] * weights
    own = fit.by_bundle(path, rows.means)[:, :, 0]
    own -= fit.by_bundle(path, np.ones((len(path), 1), np.float32))[:, :, 0] * means
    directions = own.sum(axis=1, keepdims=True) - own
    values = times_own(rows.means, directions.reshape(-1, 1, own.shape[2]), fit.pairs).astype(float)
    values -= dots(directions, means).reshape(-1, 1)[fit.pairs]
    if rows.controls.size:
        # What the controls and time explain alike stays with time.
        inverse = np.linalg.pinv(fit.by_word(adjusted * weights, adjusted), 1e-6, hermitian=True)
        timed = dots(columns, (inverse @ fit.by_word(adjusted * weights, values))[rows.words, :, 0])
        values = timed[:, None] + fit.adjusted(values - timed[:, None])
    return (values - fit.mean(values)[rows.words])[:, 0]


def _dispersion(rows: Rows, fit: Fit, values: np.ndarray, path: np.ndarray) -> np.ndarray:
    """The variance about a path of a mean of weight one: by clusters, or if more by periods."""
    path = path - np.bincount(rows.words, fit.weights * path)[rows.words]
    product, square = (np.bincount(rows.words, fit.weights * path * x) for x in (values, path))
    residuals = fit.weights * (values - (product / np.maximum(square, 1e-12))[rows.words] * path)
    parts, found = int(rows.parts.max()) + 1, np.full(rows.count, 1e-20)
    for labels, size in ((fit.pairs, fit.shape[1] * parts), (rows.words, parts)):
        masses, sums = (
            np.bincount(labels * parts + rows.parts, each, rows.count * size).reshape(-1, size)
            for each in (fit.weights, residuals)
        )
        freedom = np.maximum(np.count_nonzero(masses, axis=1) - 2, 1)
        found = np.maximum(found, (sums**2 / np.maximum(masses, 1e-30)).sum(axis=1) / freedom)
    return found
