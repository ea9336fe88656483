"""Leading left singular vectors of a large sparse matrix P, by randomised subspace iteration.

A pass goes over bands of rows, so no one needs all of P. scikit-learn's ``randomized_svd`` does
the same on a whole matrix, with sparse products that are several times slower.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from lexspark.heads import bands
from lexspark.support.rows import unit_rows as unit_rows
from lexspark.support.threads import in_threads, spans

Product = Callable[[np.ndarray], np.ndarray]
# Each is a pass over the matrix. Cosines need only the span of the vectors, which settles early.
ITERATIONS = 3
# A multiple of the panels in which `bands` multiplies, so that none is padded with zeros.
_WIDTH_STEP = 128
_ROWS_AT_ONCE = 4096


def singular_vectors(
    matrix: sparse.csr_matrix, rank: int, seed: int, iterations: int = ITERATIONS
) -> tuple[np.ndarray, np.ndarray]:
    """(U, S): U of shape (rows, at most ``rank``) in float32, the largest singular value first."""
    held = list(bands.as_bands(matrix[rows] for rows in spans(matrix.shape[0], 256)))
    return subspace_iteration(
        partial(bands.gram_product, held, transposes=[bands.transposed(b)[0] for b in held]),
        partial(bands.row_product, held),
        matrix.shape,
        rank,
        seed,
        iterations,
    )


def subspace_iteration(
    gram_product: Product,
    row_product: Product,
    shape: tuple[int, int],
    rank: int,
    seed: int,
    iterations: int = ITERATIONS,
) -> tuple[np.ndarray, np.ndarray]:
    """As ``singular_vectors``, given the products P'PB and PB for any B.

    PB may have further rows after the ``shape[0]`` of P. They are projected as P's are.
    """
    width = min(-(-(rank + rank // 4) // _WIDTH_STEP) * _WIDTH_STEP, *shape)
    basis = np.random.default_rng(seed).standard_normal((shape[1], width), np.float32)
    for _ in range(iterations):
        basis = _principal_axes(gram_product(basis), width, shape[1])[0]
    return _principal_axes(row_product(basis), rank, shape[0])


def _principal_axes(tall: np.ndarray, most: int, fitted: int) -> tuple[np.ndarray, np.ndarray]:
    """U and S of the first ``fitted`` rows, by their Gram matrix, which is far quicker than QR."""

    def gram(rows: slice) -> np.ndarray:
        block = tall[rows].astype(np.float64)
        return block.T @ block

    pieces = spans(len(tall), _ROWS_AT_ONCE)
    squares, rotation = np.linalg.eigh(sum(in_threads(gram, spans(fitted, _ROWS_AT_ONCE))))
    # Directions beyond the matrix's rank hold rounding noise only.
    kept = np.flatnonzero(squares > 1e-10 * squares.max(initial=0))[::-1][:most]
    values = np.sqrt(squares[kept])
    rotation = (rotation[:, kept] / values).astype(np.float32)
    vectors = np.empty((len(tall), len(kept)), np.float32)
    list(in_threads(lambda rows: np.matmul(tall[rows], rotation, out=vectors[rows]), pieces))
    return vectors, values
