"""The pools of ``pooled``: which contexts' counts each head word adds up."""

from __future__ import annotations

import numpy as np
from scipy import sparse

# Contexts that resemble no head blur the pool that they would join.
_DROPPED_SHARE = 0.2


def assign_pools(embedding: np.ndarray, heads: np.ndarray, n_contexts: int) -> sparse.csr_matrix:
    """A 0/1 matrix of shape (contexts, heads). A context is in its nearest head's pool, or in none.

    The contexts are the first ``n_contexts`` rows, and every head must be among them.
    """
    cosines = embedding[:n_contexts] @ embedding[heads].T
    nearest, closeness = cosines.argmax(axis=1), cosines.max(axis=1)
    kept = (closeness >= np.quantile(closeness, _DROPPED_SHARE)) & (closeness > 0)
    nearest[heads], kept[heads] = np.arange(len(heads)), True
    cells = np.ones(kept.sum(), np.float32), (np.flatnonzero(kept), nearest[kept])
    return sparse.csr_matrix(cells, shape=cosines.shape)
