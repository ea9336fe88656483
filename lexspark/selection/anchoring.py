"""The cells of ``anchored``: how close each word stands to each head word."""

from __future__ import annotations

import numpy as np
from scipy import sparse

_RIDGE = 0.05
_ROWS_AT_ONCE = 4096


def anchor(embedding: np.ndarray, heads: np.ndarray, non_zeros: int) -> sparse.csr_matrix:
    """Non-negative rows of shape (words, heads), with at most ``non_zeros`` cells each.

    Cosines to the heads are decorrelated by (G + ridge I)^(-1/2), G being the heads' Gram matrix,
    so that similar heads do not count one meaning twice. Of all ways to decorrelate, this moves
    each axis least from its own head. A row keeps what exceeds its (non_zeros + 1)-th largest cell.
    """
    anchors = embedding[heads].astype(np.float64)
    values, vectors = np.linalg.eigh(anchors.T @ anchors)
    axes = ((vectors / np.sqrt(values + _RIDGE)) @ vectors.T @ anchors.T).astype(np.float32)
    blocks = []
    for first in range(0, len(embedding), _ROWS_AT_ONCE):
        cells = embedding[first : first + _ROWS_AT_ONCE] @ axes
        if non_zeros < len(heads):
            cells -= np.partition(cells, -non_zeros - 1, axis=1)[:, [-non_zeros - 1]].clip(0)
        blocks.append(sparse.csr_matrix(cells.clip(0)))
    return sparse.vstack(blocks, format="csr")
