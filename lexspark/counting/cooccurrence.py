"""One task's share of the counting, and the adding up of the tasks' shares."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lexspark.counting.kernel import Occurrences
from lexspark.counting.weighting import Weighting

BLOCK_ROWS = 256
# Bounds a task's memory. Longer stretches combine more before the shuffle.
STRETCH_TOKENS = 20_000_000


class PartialBlock(NamedTuple):
    """Rows of one matrix from one stretch of the corpus, in the narrowest types that hold them."""

    weighting: int
    first: int
    indptr: np.ndarray
    indices: np.ndarray
    data: np.ndarray


@dataclass(frozen=True)
class Counter:
    """Counts sentences of ids: below ``n_words`` a vocabulary row, then the others, else -1."""

    weightings: Sequence[Weighting]
    n_words: int
    greatest_frequency: int

    def count(
        self, blocks: Iterable[tuple[np.ndarray, np.ndarray]], stretch: int = STRETCH_TOKENS
    ) -> Iterator[PartialBlock]:
        """The partial counts of blocks of (ids, sentence lengths)."""
        held, tokens = [], 0
        for block in blocks:
            held.append(block)
            tokens += len(block[0])
            if tokens >= stretch:
                yield from self._count_stretch(held)
                tokens = 0
        if held:
            yield from self._count_stretch(held)

    def add_up(
        self, partials: Iterable[PartialBlock]
    ) -> Iterator[tuple[str, int, sparse.csr_matrix]]:
        """(weighting's name, first row, counts). Whole weights give integers, others float32."""
        sums: dict[tuple[int, int], sparse.csr_matrix] = {}
        for index, first, indptr, indices, data in partials:
            shape = (len(indptr) - 1, self.weightings[index].n_columns)
            block = sparse.csr_matrix(
                (data.astype(np.int64, copy=False), indices.astype(np.int32), indptr), shape=shape
            )
            sums[index, first] = sums[index, first] + block if (index, first) in sums else block
        while sums:
            (index, first), block = sums.popitem()
            weighting = self.weightings[index]
            unit = weighting.unit(self.greatest_frequency)
            if not weighting.is_whole:
                block.data = block.data.astype(np.float32) * np.float32(unit)
            elif block.data.max(initial=0) < 2**31:
                block.data = block.data.astype(np.int32)
            yield weighting.name, first, block

    def _count_stretch(self, held: list[tuple[np.ndarray, np.ndarray]]) -> Iterator[PartialBlock]:
        ids, lengths = (np.concatenate(arrays) for arrays in zip(*held, strict=True))
        held.clear()
        for contexts, members in groupby(enumerate(self.weightings), lambda w: w[1].contexts):
            group, context_ids = list(members), np.concatenate(contexts).astype(int)
            # The last entry is that of the id -1.
            columns = np.full(max(ids.max(), context_ids.max(), self.n_words) + 2, -1, np.int32)
            columns[context_ids] = np.arange(len(context_ids))
            reach = max(len(weighting.weights) for _, weighting in group)
            occurrences = Occurrences(ids, lengths, self.n_words, columns, reach)
            for index, weighting in group:
                yield from self._partials(occurrences, index, weighting)
            del occurrences

    def _partials(
        self, occurrences: Occurrences, index: int, weighting: Weighting
    ) -> Iterator[PartialBlock]:
        weights = np.rint(np.array(weighting.weights) / weighting.unit(self.greatest_frequency))
        index_type = np.min_scalar_type(weighting.n_columns)
        for first, indptr, indices, data in occurrences.count(
            weights, weighting.n_columns, BLOCK_ROWS, weighting.directed
        ):
            data_type = np.min_scalar_type(data.max(initial=0))
            yield PartialBlock(
                index, first, indptr, indices.astype(index_type), data.astype(data_type)
            )
