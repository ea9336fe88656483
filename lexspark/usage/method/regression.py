"""Weighted least squares whose errors are judged by bundles of clusters, and its test."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack
from scipy.special import chdtrc, eval_legendre, stdtrit

from lexspark.usage.kernel import add_by

# A difference of which the controls leave less is taken to be theirs.
LEAST_LEFT = 0.1
# The least skew assumed, which is that of a χ² with 200 degrees of freedom.
_LEAST_SKEW = 0.2
# Only a direction with about this share of all the variance is damped: more would fit the noise.
_RIDGE = 0.15
# Smooth paths are looked for: a step or a drift lies almost wholly in the first few polynomials.
_DEGREES, _BUNDLES_PER_DEGREE = 3, 5
_LEAST_SEEN = 0.1


class Contrast(NamedTuple):
    """Two means at like controls, and by bundle what it adds to the error of each.

    ``reach`` times a standard error is half of a 95% interval.
    """

    first: np.ndarray
    second: np.ndarray
    first_errors: np.ndarray
    second_errors: np.ndarray
    reach: float


class Scores(NamedTuple):
    """By bundle, what it adds to the tested coefficients: under the null, and as their error.

    Both are scaled up by what a bundle hides of its own residual (Bell and McCaffrey 2002).
    ``sizes`` has each bundle's part of the variance, were all rows alike, and ``rank`` is then
    the degrees of freedom of the squared ``total``.
    """

    total: np.ndarray
    null: np.ndarray
    errors: np.ndarray
    sizes: np.ndarray
    rank: float


class Fit:
    """Rows with their weights, their bundles in rising order, and their controls."""

    def __init__(self, weights: np.ndarray, bundles: np.ndarray, controls: np.ndarray) -> None:
        self.weights = weights / weights.sum()
        self.bundles = np.zeros(len(bundles), np.int64)
        np.cumsum(bundles[1:] != bundles[:-1], out=self.bundles[1:])
        self.count = int(self.bundles[-1]) + 1
        self._root = np.sqrt(self.weights)[:, None]
        self._basis = self._root
        if controls.shape[1]:
            own = self._apart(controls[:, controls.any(axis=0)])
            self._basis = np.hstack([self._root, _axes(own, 1e-9)[0]])

    def left(self, columns: np.ndarray) -> np.ndarray:
        """The share of each column's variance that the controls do not explain."""
        whole = self.weights @ np.square(columns - self.weights @ columns)
        return np.square(self._apart(columns)).sum(axis=0) / np.maximum(whole, 1e-30)

    def adjusted(self, columns: np.ndarray) -> np.ndarray:
        """Less their mean and what the controls explain."""
        return self._apart(columns) / self._root

    def groups(self, parts: np.ndarray) -> np.ndarray:
        """The columns whose test is the analysis of variance."""
        shares = np.bincount(parts, self.weights)
        present = np.flatnonzero(shares)
        return (parts[:, None] == present) / np.sqrt(shares[present])

    def trends(self, parts: np.ndarray) -> np.ndarray:
        """Legendre's polynomials in the rank of time, the higher counting less (Neyman 1937)."""
        shares = np.bincount(parts, self.weights)
        most = min(
            _DEGREES, np.count_nonzero(shares) - 1, max(self.count // _BUNDLES_PER_DEGREE, 1)
        )
        degrees, ranks = np.arange(1, most + 1), 2 * np.cumsum(shares) - shares - 1
        return (eval_legendre(degrees, ranks[:, None]) * np.sqrt(2 + 1 / degrees))[parts]

    def scores(
        self, columns: np.ndarray, values: np.ndarray, whiten: bool = False
    ) -> Scores | None:
        """For the regression of ``values`` on ``columns``; None if the controls leave no room."""
        axes, lengths = _axes(self._apart(columns), LEAST_LEFT / 4)
        if not len(lengths) or len(axes) <= len(lengths) + self._basis.shape[1]:
            return None
        tested = axes * lengths
        null, hidden = self._summed(tested, values, self._basis)
        if whiten:
            null = _whitened(null)
        total, own = null.sum(axis=0), self._by_bundle(tested, axes)
        errors = null - own @ (total / lengths[:, None]).astype(np.float32)
        sizes = np.bincount(self.bundles, np.square(tested).sum(axis=1))
        scale = _inflation(sizes, hidden + np.square(own).sum(axis=(1, 2)))[:, None, None]
        rank = float(np.square(lengths).sum() ** 2 / (lengths**4).sum())
        return Scores(total, null * scale, errors * scale, sizes, rank)

    def excess(self, columns: np.ndarray, values: np.ndarray) -> np.ndarray:
        """For each column alone, the variance that it explains and that no one bundle brings."""
        tested = self._apart(columns)
        null = self._summed(tested, values, self._basis)[0]
        shared = np.square(null.sum(axis=0)).sum(axis=1) - np.einsum("gjk,gjk->j", null, null)
        return shared / np.maximum(np.square(tested).sum(axis=0), 1e-30)

    def contrast(self, is_second: np.ndarray, values: np.ndarray) -> Contrast:
        share, tested = self.weights @ is_second, self._apart(is_second[:, None])
        length = max(float(np.linalg.norm(tested)), 1e-9)
        axis = tested / length
        both = self._root + axis / length * [-share, 1 - share]
        first, second = (both * self._root).astype(np.float32).T @ values
        errors, hidden = self._summed(both, values, np.hstack([self._basis, axis]))
        sizes = np.bincount(self.bundles, np.square(both).sum(axis=1))
        errors *= _inflation(sizes, hidden)[:, None, None]
        freedom = max(sizes.sum() ** 2 / np.square(sizes).sum() - 1, 1)  # Satterthwaite's
        return Contrast(first, second, errors[:, 0], errors[:, 1], float(stdtrit(freedom, 0.975)))

    def _apart(self, columns: np.ndarray) -> np.ndarray:
        scaled = columns * self._root
        return scaled - self._basis @ (self._basis.T @ scaled)

    def _summed(
        self, factors: np.ndarray, values: np.ndarray, basis: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """By bundle, ``factors`` times the residuals from ``basis``; and the variance so lost."""
        fitted = (basis * self._root).astype(np.float32).T @ values
        overlap = self._by_bundle(factors, basis)
        sums = add_by(self.bundles, self.count, factors * self._root, values)
        sums -= np.dot(overlap.reshape(-1, basis.shape[1]), fitted).reshape(sums.shape)
        return sums, np.square(overlap).sum(axis=(1, 2))

    def _by_bundle(self, factors: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return add_by(self.bundles, self.count, factors, columns.astype(np.float32))


def p_value(scores: Scores) -> float:
    """The chance of so great a sum of squared coefficients, if they are all 0."""
    null = scores.null.reshape(len(scores.null), -1)
    excess = np.vdot(scores.total, scores.total) - np.vdot(scores.errors, scores.errors)
    return float(flipped_tail((null @ null.T)[None], np.array([excess]))[0])


def flipped_tail(products: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """By word, the chance of ``excess`` when the bundles' scores take random signs.

    ``excess`` is the squared sum of the scores, less what noise would give (Chen and Qin 2010). The
    flips are a wild cluster bootstrap (Cameron, Gelbach and Miller 2008), but none is drawn: three
    moments follow from the scores' ``products``, and a scaled χ² that has the same gives p.
    """
    squares = np.einsum("wii->wi", products)
    unit = np.maximum(squares.sum(axis=1), 1e-30)
    products /= unit[:, None, None]
    squares[:] = 0
    deviation = np.sqrt(2 * np.einsum("wij,wij->w", products, products), dtype=float) + 1e-9
    third = 8 * np.einsum("wij,wij->w", products @ products, products)
    freedom = 8 / np.maximum(third / deviation**3, _LEAST_SKEW) ** 2
    p = chdtrc(freedom, np.maximum(freedom + excess / unit / deviation * np.sqrt(2 * freedom), 0))
    # No p can be less than the chance of one pattern of signs, or of its opposite.
    return np.maximum(p, 0.5 ** (products.shape[1] - 1))


def q_values(p: np.ndarray) -> np.ndarray:
    """The false discovery rates of Benjamini and Hochberg (1995).

    >>> q_values(np.array([0.04, 0.01, 0.9])).round(2).tolist()
    [0.06, 0.03, 0.9]
    """
    order, q = np.argsort(-p), np.empty(len(p))
    q[order] = np.minimum.accumulate(p[order] * len(p) / np.arange(len(p), 0, -1))
    return q


def _axes(columns: np.ndarray, least: float) -> tuple[np.ndarray, np.ndarray]:
    """The principal axes along which ``columns`` have over ``least`` variance, and their lengths."""
    if not columns.shape[1]:
        return columns, np.empty(0)
    squares, turned, _ = lapack.dsyevd(columns.T @ columns)
    lengths = np.sqrt(squares[squares > least])
    return columns @ (turned[:, squares > least] / lengths), lengths


def _inflation(sizes: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    seen = 1 - hidden / np.maximum(sizes, 1e-30)
    return (np.maximum(seen, _LEAST_SEEN) ** -0.5).astype(np.float32)


def _whitened(scores: np.ndarray) -> np.ndarray:
    """Under (V + ridge)^-1, where V is the sum of the scores' outer products.

    Else the direction in which a word's documents differ most, as between its senses, would hide
    a change in any other. No flip of a sign changes V.
    """
    flat = scores.reshape(-1, scores.shape[2]).T
    spread = blas.ssyrk(1, flat, lower=1)
    np.einsum("ii->i", spread)[:] += _RIDGE * spread.trace() + 1e-20
    root = lapack.spotrf(spread, lower=1, overwrite_a=1, clean=0)[0]
    return blas.strsm(1, root, flat, lower=1).T.reshape(scores.shape)
