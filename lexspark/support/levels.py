"""Non-negative rows with a byte for each weight."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from lexspark.support.rows import reciprocal, row_norms

_LEVELS = 255


def as_levels(rows: sparse.csr_matrix) -> tuple[sparse.csr_matrix, np.ndarray]:
    """The weights in 255ths of their row's largest, and the weight of one level in each row."""
    steps = rows.max(axis=1).toarray().ravel() / _LEVELS
    levels = rows.copy()
    levels.data = np.rint(rows.data / np.repeat(steps + (steps == 0), np.diff(rows.indptr)))
    levels.eliminate_zeros()
    return levels.astype(np.uint8), steps


def from_levels(levels: sparse.csr_matrix) -> sparse.csr_matrix:
    """Rows of length one in float32, which ``as_levels`` turns into these levels again.

    >>> from_levels(sparse.csr_matrix(np.array([[0, 255], [0, 0]], np.uint8))).toarray().tolist()
    [[0.0, 1.0], [0.0, 0.0]]
    """
    scales = reciprocal(row_norms(levels)).astype(np.float32)
    weights = np.repeat(scales, np.diff(levels.indptr))
    weights *= levels.data
    return sparse.csr_matrix((weights, levels.indices, levels.indptr), levels.shape)
