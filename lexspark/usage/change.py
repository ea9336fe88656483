"""How much each word changed, and how surely. The two are kept apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from lexspark.usage.sums import SideSums, Sums, Trial

_ROWS_AT_ONCE = 256
_FEWEST_GROUPS = 3
_LEAST_RELIABILITY = 0.5
# A word that keeps no company of its own has a short vector, which any trifle would turn.
_LEAST_LENGTH = 0.3
# The least skew assumed, which is that of a χ² with 200 degrees of freedom.
_LEAST_SKEW = 0.2
_RIDGE = 0.15


class Measures(NamedTuple):
    """By word. ``first`` and ``second`` are its vectors; the figures hold only where ``spread``."""

    spread: np.ndarray
    change: np.ndarray
    p: np.ndarray
    first: np.ndarray
    second: np.ndarray


def measure(
    first: SideSums, second: SideSums, trials: Sequence[Trial], reference: np.ndarray
) -> Measures:
    """What the words in ``reference`` share on each side is taken out, unless it is empty."""
    sizes = first.described, second.described
    sized = _in_enough_groups(sizes, 2)
    (a, noise_a), (b, noise_b) = (_vectors(sums, reference[sized[reference]]) for sums in sizes)
    spread, p = np.zeros(len(a), bool), np.ones(len(a))
    for trial, one, other in zip(trials, first.tested, second.tested, strict=True):
        fit = sized & _in_enough_groups((one, other), _FEWEST_GROUPS)
        rows, usual = (each[fit[each]] for each in (trial.rows, trial.reference))
        spread[rows], p[rows] = True, p_values(one, other, rows, usual)
    return Measures(spread, distance(a, b, noise_a, noise_b), p, a, b)


def distance(a: np.ndarray, b: np.ndarray, noise_a: np.ndarray, noise_b: np.ndarray) -> np.ndarray:
    """The cosine distance that endless text would give: Spearman's correction for attenuation.

    ``noise_a`` and ``noise_b`` are the squared lengths that sampling adds to the vectors.
    """
    square_a, square_b, product = (
        _dots(one, other) + _LEAST_LENGTH**2 for one, other in ((a, a), (b, b), (a, b))
    )
    cosines = product / np.sqrt(square_a * square_b)
    true_a, true_b = np.maximum([square_a - noise_a, square_b - noise_b], _LEAST_LENGTH**2)
    reliability = np.sqrt(true_a * true_b / (square_a * square_b))
    return ((reliability - cosines) / np.maximum(reliability, _LEAST_RELIABILITY)).clip(0, 2)


def p_values(first: Sums, second: Sums, rows: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """For ``rows``, the chance of so great a distance if both sides used the word alike.

    The difference of the two means is a sum of one residual for each group. With no change, a
    residual is as likely to have the other sign. Under such flips the squared distance has three
    known moments, and a scaled χ² that has the same gives p.
    """
    if not len(rows):
        return np.empty(0)
    centres = _centre(first, reference), _centre(second, reference)

    def residuals(part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return _residuals(first.take(part), second.take(part), *centres)

    # The centres come from the same groups, and so share their noise.
    shared = sum(residuals(part)[0].sum(axis=0) / len(reference) for part in _parts(reference))
    p = []
    for part in _parts(rows):
        each, leverage = residuals(part)
        each -= shared
        p.append(_tail(_whitened((each @ each.transpose(0, 2, 1)).astype(np.float64)), leverage))
    return np.concatenate(p)


def q_values(p: np.ndarray) -> np.ndarray:
    """The false discovery rates of Benjamini and Hochberg (1995).

    >>> q_values(np.array([0.04, 0.01, 0.9])).round(2).tolist()
    [0.06, 0.03, 0.9]
    """
    order, q = np.argsort(-p), np.empty(len(p))
    q[order] = np.minimum.accumulate(p[order] * len(p) / np.arange(len(p), 0, -1))
    return q


def _in_enough_groups(sides: Sequence[Sums], least: int) -> np.ndarray:
    return np.min([np.count_nonzero(sums.masses, axis=1) for sums in sides], axis=0) >= least


def _vectors(sums: Sums, reference: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each word's mean less the side's centre, and that mean's variance between the groups."""
    means, noise = sums.means(), np.zeros(len(sums.masses))
    for part in _parts(np.arange(len(means))):
        vectors, masses = sums.take(part)
        apart = vectors - masses[:, :, None] * means[part, None]
        pairs = masses.sum(axis=1, dtype=float) ** 2 - np.square(masses, dtype=float).sum(axis=1)
        noise[part] = _dots(apart, apart).sum(axis=1) / np.maximum(pairs, 1e-20)
    return means - _centre(sums, reference), noise


def _centre(sums: Sums, reference: np.ndarray) -> np.ndarray:
    return sums.take(reference).means().sum(axis=0) / max(len(reference), 1)


def _residuals(
    first: Sums, second: Sums, first_centre: np.ndarray, second_centre: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """By word and group: its part of second mean less first mean, and its share of the weight."""
    masses = np.hstack([first.masses, second.masses]).astype(np.float32)
    vectors = np.hstack([first.vectors, second.vectors])
    halves = np.s_[:, : first.masses.shape[1]], np.s_[:, first.masses.shape[1] :]
    for half, centre in zip(halves, (first_centre, second_centre), strict=True):
        vectors[half] -= masses[half][:, :, None] * centre
    vectors -= masses[:, :, None] * Sums(vectors, masses).means()[:, None]
    for half, sign in zip(halves, (-1, 1), strict=True):
        vectors[half] *= sign / masses[half].sum(axis=1)[:, None, None]
    return vectors, masses / masses.sum(axis=1, keepdims=True)


def _whitened(products: np.ndarray) -> np.ndarray:
    """The residuals' products under (V + ridge)^-1, where V is the sum of their outer products.

    Else the direction in which a word's documents differ most, as between its senses, would hide
    a change in any other. No flip of a sign changes V.
    """
    ridge = _RIDGE * np.einsum("wii->w", products)[:, None, None] + 1e-30
    identity = np.eye(products.shape[1])
    return identity - np.linalg.inv(products / ridge + identity)


def _tail(products: np.ndarray, leverage: np.ndarray) -> np.ndarray:
    squares = np.einsum("wii->wi", products)
    # A heavy group draws the common mean toward itself, which hides some of its residual.
    excess = products.sum(axis=(1, 2)) - (squares / (1 - leverage) ** 2).sum(axis=1)
    squares[:] = 0
    deviation = np.maximum(np.sqrt(2 * _dots(products, products).sum(axis=1)), 1e-30)
    third = 8 * _dots(products @ products, products).sum(axis=1)
    freedom = 8 / np.maximum(third / deviation**3, _LEAST_SKEW) ** 2
    p = chdtrc(freedom, np.maximum(freedom + excess / deviation * np.sqrt(2 * freedom), 0))
    # No p can be less than the chance of one pattern of signs, or of its opposite.
    return np.maximum(p, 0.5 ** (np.count_nonzero(leverage, axis=1) - 1))


def _dots(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("...k,...k->...", a, b)


def _parts(rows: np.ndarray) -> list[np.ndarray]:
    return [rows[start : start + _ROWS_AT_ONCE] for start in range(0, len(rows), _ROWS_AT_ONCE)]
