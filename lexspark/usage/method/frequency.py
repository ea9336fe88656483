"""Whether a word is used more often in some parts. All words share one regression."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.special import chdtrc

from lexspark.usage.answers import Frequency
from lexspark.usage.design.cells import Cells
from lexspark.usage.design.plan import Plan
from lexspark.usage.method.chances import flipped_tail, short
from lexspark.usage.regression import LEAST_LEFT, Contrast, Fit

_CELLS_AT_ONCE, _MOST_WORDS_AT_ONCE = 2_000_000, 256
# Added to both counts of a ratio, so that a new word has one (Haldane 1956).
_HALF_USE = 0.5


def frequencies(counts: sparse.csr_matrix, cells: Cells, plan: Plan) -> Iterator[Frequency]:
    """``counts`` is by word and cell. ``q`` is left equal to ``p``."""
    own = np.flatnonzero(cells.tested[cells.parts])
    fit, parts = _fit(cells, own), cells.parts[own]
    columns = fit.trends(parts) if plan.kind == "time" else fit.groups(parts)
    by_part = (counts @ np.eye(len(cells.tested))[cells.parts]).astype(int)
    per_million = (1e6 * by_part / np.maximum(cells.part_tokens, 1)).round(2)
    size = int(np.clip(_CELLS_AT_ONCE // len(cells.parts), 1, _MOST_WORDS_AT_ONCE))
    for first in range(0, counts.shape[0], size):
        words = slice(first, first + size)
        rates = np.ascontiguousarray(counts[words].toarray().T / cells.tokens[:, None], np.float32)
        rates *= 1e6
        p, (ratios, groups) = _p_values(fit, columns, rates[own]), _ratios(rates, cells, plan, fit)
        figures = (by_part[words], per_million[words], *ratios, p)
        for *row, chance, group in zip(*(each.tolist() for each in figures), groups, strict=True):
            yield Frequency._make((*row[:2], *map(short, (*row[2:], chance, chance)), group))


def _fit(cells: Cells, own: np.ndarray) -> Fit:
    return Fit(cells.tokens[own], cells.bundles[own], cells.controls[own])


def _p_values(fit: Fit, columns: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """The greater of two: by flips of sign, and by the variance pooled over all bundles.

    Most clusters lack a bursty word. So a few that all lack it would pass for a sure difference by
    the first alone, as would one that is full of it by the second.
    """
    total, null, noise, sizes, rank, possible = (each[0] for each in fit.scores(columns, rates))
    if not possible:
        return np.ones(rates.shape[1])
    square = np.square(total, dtype=float).sum(axis=0)
    told = sizes > 1e-9 * sizes.sum()
    null = np.ascontiguousarray(null[told].transpose(2, 0, 1))
    pooled = (np.square(null, dtype=float).sum(axis=2) / sizes[told]).mean(axis=1) * sizes.sum()
    by_pool = chdtrc(rank, rank * square / np.maximum(pooled, 1e-30))
    return np.maximum(flipped_tail(square, null, noise[told]), by_pool)


def _ratios(
    rates: np.ndarray, cells: Cells, plan: Plan, fit: Fit
) -> tuple[np.ndarray, list[str | None]]:
    """Each word's ratio and its interval; and among several groups, the one that it is of."""
    tested, words = np.flatnonzero(cells.tested), rates.shape[1]
    if plan.kind == "time":
        third = max(len(tested) // 3, 1)
        late = cells.parts >= len(tested) - third
        return _ratio(rates, cells, late | (cells.parts < third), late), [None] * words
    own, chosen = cells.tested[cells.parts], np.full(words, tested[-1])
    if len(tested) > 2:
        members = cells.parts[own, None] == tested
        apart = fit.adjusted(members)
        gains = np.abs((apart.T * fit.weights) @ rates[own])
        gains /= np.sqrt(fit.weights @ apart**2 + 1e-30)[:, None]
        gains[fit.left(members)[0] < LEAST_LEFT] = -np.inf
        chosen = tested[gains.argmax(axis=0)]
    ratios = np.empty((3, words))
    for part in np.unique(chosen):
        ratios[:, chosen == part] = _ratio(
            rates[:, chosen == part], cells, own, cells.parts == part
        )
    return ratios, [None if plan.kind == "sides" else str(plan.moments[part]) for part in chosen]


def _ratio(rates: np.ndarray, cells: Cells, own: np.ndarray, is_second: np.ndarray) -> np.ndarray:
    contrast = _fit(cells, own).contrast(is_second[own], np.ascontiguousarray(rates[own]))
    found = Contrast(*(each[0] for each in contrast))
    millions = np.bincount(is_second[own], cells.tokens[own])[:, None] / 1e6
    a, b = sides = np.maximum(found[:2], 0) + _HALF_USE / millions
    variance = np.square(found.second_errors / b - found.first_errors / a).sum(axis=0)
    # No count varies less than by chance alone, though its residuals may, as when it is 0.
    margin = found.reach * np.sqrt(np.maximum(variance, (1 / (sides * millions)).sum(axis=0)))
    return b / a * np.exp(np.minimum(margin, 20) * np.array([[0], [-1], [1]]))
