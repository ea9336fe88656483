"""The SVD of a count matrix's PPMI, with its passes on the executors.

The rows are dealt to tasks by their cells alone, and the tasks' sums are added in order. So the
result has the same bits on any number of cores.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from itertools import count, pairwise
from math import ceil, sqrt
from typing import Any

import numpy as np
from pyspark import RDD, Broadcast, SparkContext
from scipy import sparse

from lexspark.counting.blocks import BLOCK_ROWS, Blocks
from lexspark.counting.ppmi import Scoring, ppmi_rows
from lexspark.heads.bands import Band, as_bands, gram_product, row_product
from lexspark.heads.svd import ITERATIONS, subspace_iteration
from lexspark.spark.plumbing.scratch import Kept, Shared, shares_a_disk
from lexspark.spark.plumbing.shuffling import results_of
from lexspark.spark.plumbing.tasks import Progress

# Each task returns a sum as large as the basis, so their number grows only as a square root.
_CELLS_OF_TWO_TASKS = 16_000_000
_Numbered = tuple[int, sparse.csr_matrix]


def ppmi_singular_vectors(
    context: SparkContext,
    counts: Blocks,
    factors: np.ndarray,
    weights: np.ndarray,
    rank: int,
    seed: int,
    progress: Progress,
    score: Scoring = ppmi_rows,
) -> np.ndarray:
    """U, of shape (rows, at most ``rank``). ``factors`` are PPMI's ``column_factors``.

    ``score`` makes the matrix's rows of a block of counts and the factors.

    The SVD is that of the first rows, times their ``weights``; those must fill whole blocks, or be
    all. Later rows are projected onto it.
    """
    fitted = range(ceil(len(weights) / BLOCK_ROWS))
    later = range(len(fitted), len(counts))
    passes, total_passes = count(), ITERATIONS + 1 + bool(later)

    def as_ppmi_bands(blocks: range, for_gram: bool) -> RDD[Band]:
        scored = _on_executors(context, counts, blocks, stack).map(
            partial(_scored, score, factors, weights)
        )
        return scored.mapPartitions(lambda own: as_bands(own, for_gram))

    def terms(
        bands: RDD[Band], product: Callable[..., np.ndarray], basis: np.ndarray
    ) -> Iterator[np.ndarray]:
        before = next(passes)
        with closing(Shared(context, basis)) as shared:
            results = results_of(
                bands.mapPartitionsWithIndex(partial(_term, product, shared)),
                lambda done, total: progress(before * total + done, total_passes * total),
            )
            yield from _in_order(results)

    def gram(basis: np.ndarray) -> np.ndarray:
        total = np.zeros_like(basis)
        for term in terms(kept.rdd, gram_product, basis):
            total += term
        return total

    def rows(basis: np.ndarray) -> np.ndarray:
        whole, first = np.empty((counts.shape[0], basis.shape[1]), np.float32), 0
        for bands in [kept.rdd, as_ppmi_bands(later, False)] if later else [kept.rdd]:
            for term in terms(bands, row_product, basis):
                whole[first : first + len(term)] = term
                first += len(term)
        return whole

    with ExitStack() as stack:
        kept = Kept(as_ppmi_bands(fitted, True))
        stack.callback(kept.release)
        return subspace_iteration(gram, rows, (len(weights), counts.shape[1]), rank, seed)[0]


def task_ranges(cells: Sequence[int], blocks: range) -> list[range]:
    """Consecutive runs of ``blocks``, with about as many cells in each."""
    ends = np.cumsum(cells[blocks.start : blocks.stop])
    tasks = 2 * ceil(sqrt(max(ends[-1], 1) / _CELLS_OF_TWO_TASKS))
    cuts = np.searchsorted(ends, ends[-1] * np.arange(1, tasks) / tasks) + 1
    return [blocks[a:b] for a, b in pairwise(np.unique([0, *cuts, len(ends)]).tolist())]


def _on_executors(
    context: SparkContext, counts: Blocks, blocks: range, stack: ExitStack
) -> RDD[_Numbered]:
    ranges, read = task_ranges(counts.cells, blocks), counts.read
    if shares_a_disk(context):
        tasks = context.parallelize(ranges, len(ranges))
        return tasks.flatMap(lambda own: ((index, read(index)) for index in own))
    # The run folder may lie on the driver's disk. A broadcast waits there, on disk too, for the one
    # executor that asks, and is there again if that executor is lost.
    parts = []
    for own in ranges:
        shared = context.broadcast([(index, read(index)) for index in own])
        stack.callback(shared.destroy)
        parts.append(context.parallelize([None], 1).flatMap(partial(_loaded, shared)))
    return context.union(parts)


def _scored(
    score: Scoring, factors: np.ndarray, weights: np.ndarray, block: _Numbered
) -> sparse.csr_matrix:
    scores, own = score(block[1], factors), weights[block[0] * BLOCK_ROWS :][:BLOCK_ROWS]
    if len(own):
        scores.data *= np.repeat(own.astype(np.float32), np.diff(scores.indptr))
    return scores


def _loaded(shared: Broadcast[list[_Numbered]], _: None) -> list[_Numbered]:
    return shared.value


def _term(
    product: Callable[..., np.ndarray], basis: Shared[np.ndarray], task: int, own: Iterable[Band]
) -> Iterator[tuple[int, np.ndarray]]:
    yield task, product(own, basis.value)


def _in_order(numbered: Iterable[tuple[int, Any]]) -> Iterator[Any]:
    early, wanted = {}, 0
    for number, value in numbered:
        early[number] = value
        del value
        while wanted in early:
            yield early.pop(wanted)
            wanted += 1
