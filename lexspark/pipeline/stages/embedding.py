"""The embedding from which ``pooled`` and ``anchored`` take their heads."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from lexspark.counting.blocks import BLOCK_ROWS
from lexspark.counting.ppmi import column_factors, ppmi_rows, soft_pmi_rows
from lexspark.heads.lists import listed_rows
from lexspark.pipeline.alongside import Alongside
from lexspark.pipeline.stage import Progress, Stage
from lexspark.pipeline.stages.matrix import CONTEXTS, COUNTS
from lexspark.results.counts import Contexts, Counts
from lexspark.results.dimensions import Embedding
from lexspark.settings.schema import Settings

PPMI = ("ppmi.smoothing", "ppmi.shift")
# word2vec's power, which keeps PMI from favouring rare contexts.
SMOOTHING = 0.75
# The near counts have fewer pairs, and so support fewer vectors.
RANKS = {"wide": 400, "near": 300}
# A vector for so many words with so many uses, which was chosen on Spanish and French novels.
_WORDS_TO_A_VECTOR, _WELL_ATTESTED, _FEWEST_VECTORS = 25, 50, 100
# Names and rare words are most of a vocabulary, and would take most of the singular vectors.
_WEIGHT_OF_A_NAME, _FITTED_ROWS = 0.35, 88 * BLOCK_ROWS
# Without its least scores a matrix is as good, and has about as few cells to multiply as its PPMI.
_SOFT_PMI = partial(soft_pmi_rows, least=0.5)


def row_weights(contexts: Contexts) -> np.ndarray:
    """Of the first rows, to which the singular vectors are fitted."""
    from lexspark.heads.naming import is_name

    names = is_name(contexts.frequencies, contexts.proper)
    return np.where(names, _WEIGHT_OF_A_NAME, 1)[:_FITTED_ROWS]


def rank_of(name: str, contexts: Contexts) -> int:
    """In a small vocabulary most singular vectors are noise, which sparse cells cannot follow.

    Other languages count only their well-attested words. English keeps its released results.
    """
    rank = min(RANKS[name], max(2, len(contexts.words) // _WORDS_TO_A_VECTOR))
    if not contexts.languages:
        return rank
    attested = int((contexts.frequencies >= _WELL_ATTESTED).sum())
    wide = max(attested // _WORDS_TO_A_VECTOR, _FEWEST_VECTORS)
    return min(rank, wide * RANKS[name] // RANKS["wide"])


def embed(
    counts: Counts, contexts: Contexts, spark: Any, settings: Settings, progress: Progress
) -> Embedding:
    from lexspark.spark.embedding import ppmi_singular_vectors

    heads, ppmi = settings.heads, settings.ppmi
    # A misspelt head word is refused before the long work.
    listed_rows(contexts.words[: heads.contexts], heads.require, heads.forbid)
    matrices = {"wide": contexts.wide(counts), "near": contexts.matrices["near"]}
    work = {name: sum(matrix.cells) * RANKS[name] for name, matrix in matrices.items()}
    weights = np.ones(len(contexts.words)) if heads.method == "plain" else row_weights(contexts)

    def vectors(name: str, tell: Progress) -> np.ndarray:
        smoothing, shift = ppmi.smoothing or SMOOTHING, ppmi.shift or 1.0
        factors = column_factors(matrices[name].column_sums, smoothing, shift)
        rank = rank_of(name, contexts)
        score = _SOFT_PMI if heads.method == "trusted" else ppmi_rows
        return ppmi_singular_vectors(
            spark, matrices[name], factors, weights, rank, settings.seed, tell, score
        )

    def tell(done: int, total: int) -> None:
        other = work["near"] * near.progress[0] // near.progress[1]
        progress(work["wide"] * done // total + other, sum(work.values()))

    # The executors work on one matrix while the driver works on the other.
    near = Alongside(partial(vectors, "near"))
    try:
        wide = vectors("wide", tell)
        return Embedding(parts={"wide": wide, "near": near.wait(lambda *_: tell(1, 1))})
    finally:
        near.cancel()


EMBEDDING = Stage(
    "embedding",
    "Embed the words",
    embed,
    Embedding,
    {"counts": COUNTS, "contexts": CONTEXTS},
    ("seed", *PPMI, "heads.method"),
    implied=("heads",),
)
