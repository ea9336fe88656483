"""Leading left singular vectors of a large sparse matrix, by randomised subspace iteration."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import linalg, sparse
from threadpoolctl import threadpool_info

from lexspark.compiled import compiled

_PANEL = 64


def singular_vectors(
    matrix: sparse.csr_matrix, rank: int, seed: int, iterations: int = 3
) -> tuple[np.ndarray, np.ndarray]:
    """(U, S): U of shape (rows, at most ``rank``) in float32, the largest singular value first.

    scikit-learn's ``randomized_svd`` does the same, but its sparse products run on one thread
    and miss the cache.
    """
    matrix = matrix.astype(np.float32, copy=False)
    transposed = matrix.T.tocsr()
    width = min(-(-(rank + rank // 4) // _PANEL) * _PANEL, *matrix.shape)
    basis = np.random.default_rng(seed).standard_normal((matrix.shape[1], width), np.float32)
    for _ in range(iterations):
        basis = _product(transposed, _product(matrix, basis))
        basis = linalg.qr(basis, mode="economic", overwrite_a=True, check_finite=False)[0]
    image = _product(matrix, basis)
    squares, rotation = linalg.eigh((image.T @ image).astype(np.float64))
    # Directions beyond the matrix's rank hold rounding noise only.
    kept = np.flatnonzero(squares > 1e-6 * squares[-1])[::-1][:rank]
    values = np.sqrt(squares[kept])
    return image @ (rotation[:, kept] / values).astype(np.float32), values


def _product(matrix: sparse.csr_matrix, dense: np.ndarray) -> np.ndarray:
    """``matrix @ dense``, by panels of columns that stay in the cache, on BLAS's share of cores."""
    result = np.empty((matrix.shape[0], dense.shape[1]), np.float32)

    def multiply(first: int) -> None:
        part = dense[:, first : first + _PANEL]
        panel = np.zeros((len(dense), _PANEL), np.float32)
        panel[:, : part.shape[1]] = part
        product = _panel_product(matrix.indptr, matrix.indices, matrix.data, panel)
        result[:, first : first + _PANEL] = product[:, : part.shape[1]]

    threads = max((pool["num_threads"] for pool in threadpool_info()), default=1)
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(multiply, range(0, dense.shape[1], _PANEL)))
    return result


@compiled(reorder_sums=True)
def _panel_product(
    indptr: np.ndarray, indices: np.ndarray, data: np.ndarray, panel: np.ndarray
) -> np.ndarray:
    result = np.zeros((len(indptr) - 1, _PANEL), np.float32)
    for row in range(len(result)):
        total = result[row]
        cell, end = indptr[row], indptr[row + 1]
        # Four cells at a time: the running total is read and written a quarter as often.
        while cell + 4 <= end:
            a, b = panel[indices[cell]], panel[indices[cell + 1]]
            c, d = panel[indices[cell + 2]], panel[indices[cell + 3]]
            wa, wb, wc, wd = data[cell], data[cell + 1], data[cell + 2], data[cell + 3]
            for k in range(len(total)):
                total[k] += wa * a[k] + wb * b[k] + wc * c[k] + wd * d[k]
            cell += 4
        for rest in range(cell, end):
            a, wa = panel[indices[rest]], data[rest]
            for k in range(len(total)):
                total[k] += wa * a[k]
    return result
