"""Whether there is text enough: how far two halves of a corpus agree on a word's neighbours.

Each half gets a small embedding of its own. This needs no ratings, so it serves any language.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from lexspark.counting.kernel import Occurrences
from lexspark.counting.ppmi import ppmi
from lexspark.counting.sampling import first_sentences
from lexspark.counting.weighting import decay_weights
from lexspark.heads.svd import singular_vectors
from lexspark.support.rows import unit_rows
from lexspark.support.threads import in_threads

NEIGHBOURS = 10
BAND_EDGES = (1, 10, 30, 100, 300, 1_000, 3_000, np.inf)
# Neighbours are sought among the most frequent words, which are the contexts too.
_FREQUENT = 3_000
# With so many, a band's mean share has a standard error of at most 0.035.
_PROBES_PER_BAND = 200
# A small space from a sample: the check is to take seconds, and only to compare bands.
_RANK = 100
_MOST_WORDS = 16_000_000
# The sample holds no function words, so its distances are about half as long.
_WEIGHTS = np.rint(1000 * np.array(decay_weights(0.2, 15)))


def agreement_by_frequency(
    parts: Iterable[tuple[np.ndarray, np.ndarray]], n_words: int, seed: int
) -> list[dict[str, Any]]:
    """For each band of uses, the share of a word's nearest neighbours that both halves name.

    ``parts`` are (rows, sentence lengths) in a random order. ``chance`` is what guessing gives.
    """
    rows, lengths = first_sentences(parts, _MOST_WORDS)
    uses, frequent = np.bincount(rows, minlength=n_words), min(_FREQUENT, n_words)
    if frequent <= 2 * NEIGHBOURS or len(lengths) < 2:
        return []
    random = np.random.default_rng(seed)
    probes = {
        low: random.permutation(np.flatnonzero((uses >= low) & (uses < high)))[:_PROBES_PER_BAND]
        for low, high in pairwise(BAND_EDGES)
    }
    kept = np.union1d(np.arange(frequent), np.concatenate(list(probes.values())))
    ids = np.full(n_words, -1, np.int32)
    ids[kept] = np.arange(len(kept))
    # Repeated sentences lie side by side in the sample, so they fall into the same half.
    cut = int(lengths[: len(lengths) // 2].sum())
    halves = (rows[:cut], lengths[: len(lengths) // 2]), (rows[cut:], lengths[len(lengths) // 2 :])
    one, other = in_threads(
        lambda h: _neighbours(ids[h[0]], h[1], len(kept), frequent, seed), halves
    )
    shared = (one[:, :, None] == other[:, None, :]).any(axis=2).mean(axis=1) * (one[:, 0] >= 0)
    return [
        {
            "least_uses": int(low),
            "words": len(words),
            "agreement": float(shared[ids[words]].mean()),
            "chance": NEIGHBOURS / frequent,
        }
        for low, words in probes.items()
        if len(words)
    ]


def _neighbours(
    ids: np.ndarray, lengths: np.ndarray, n_rows: int, frequent: int, seed: int
) -> np.ndarray:
    """Each row's nearest frequent words in this text; -1 for a word that has no context in it."""
    places = np.arange(n_rows + 1, dtype=np.int32)
    columns = np.where(places < frequent, places, np.int32(-1))
    occurrences = Occurrences([(ids, lengths)], len(ids), places < n_rows, columns, len(_WEIGHTS))
    counts = sparse.csr_matrix(
        occurrences.count(_WEIGHTS, frequent, 0, n_rows)[::-1], (n_rows, frequent)
    )
    rank = min(_RANK, max(2, frequent // 10))
    vectors = unit_rows(singular_vectors(ppmi(counts, 0.75), rank, seed)[0])
    cosines = vectors @ vectors[:frequent].T
    np.fill_diagonal(cosines, -2)
    nearest = np.argpartition(-cosines, NEIGHBOURS, axis=1)[:, :NEIGHBOURS]
    return np.where(vectors.any(axis=1, keepdims=True), nearest, -1)
