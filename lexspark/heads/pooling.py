"""The pools of ``pooled``: which contexts' counts each head word adds up."""

from __future__ import annotations

import numpy as np
from scipy import sparse

# A rank and not a count, so that the discount follows the size of the corpus.
_HALF_WEIGHT_RANK = 10_000


def assign_pools(embedding: np.ndarray, heads: np.ndarray, n_contexts: int) -> sparse.csr_matrix:
    """A 0/1 matrix of shape (contexts, heads). A context is in its nearest head's pool.

    The contexts are the first ``n_contexts`` rows, and every head must be among them. One that has
    no positive cosine to any head is in no pool.
    """
    cosines = embedding[:n_contexts] @ embedding[heads].T
    nearest, kept = cosines.argmax(axis=1), cosines.max(axis=1) > 0
    nearest[heads], kept[heads] = np.arange(len(heads)), True
    cells = np.ones(kept.sum(), np.float32), (np.flatnonzero(kept), nearest[kept])
    return sparse.csr_matrix(cells, shape=cosines.shape)


def discounted(scores: sparse.csr_matrix, frequencies: np.ndarray) -> sparse.csr_matrix:
    """Each row times f / (f + k), where k is the frequency of the 10,000th word, or of the last.

    PMI overrates rare words, which would lead every dimension. No cosine changes.
    """
    half = frequencies[:_HALF_WEIGHT_RANK][-1]
    shares = (frequencies / (frequencies + half)).astype(np.float32)
    scores.data *= np.repeat(shares, np.diff(scores.indptr))
    return scores
