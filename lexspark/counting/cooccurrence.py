"""One task's share of the counting, and the adding up of the tasks' shares."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lexspark.counting.kernel import Occurrences, add_rows
from lexspark.counting.weighting import Weighting

BLOCK_ROWS = 256
# Bounds a task's memory. Longer stretches combine more before the shuffle.
STRETCH_TOKENS = 20_000_000


class PartialBlock(NamedTuple):
    """Rows of one matrix from some of the corpus, in the narrowest types that hold them."""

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

    def add_up(self, partials: Iterable[PartialBlock]) -> Iterator[PartialBlock]:
        """The total of each block: integers for whole weights, and float32 for others."""
        sums: dict[tuple[int, int], PartialBlock] = {}
        for block in partials:
            key = block.weighting, block.first
            if key in sums:
                block = PartialBlock(*key, *add_rows(*_wide(sums[key]), *_wide(block)))
            sums[key] = block
        while sums:
            block = sums.popitem()[1]
            weighting = self.weightings[block.weighting]
            if weighting.is_whole:
                yield block._replace(data=_narrow(block.data))
            else:
                data = block.data.astype(np.int64, copy=False).astype(np.float32)
                data *= np.float32(weighting.unit(self.greatest_frequency))
                yield block._replace(data=data)

    def as_matrix(self, total: PartialBlock) -> tuple[str, int, sparse.csr_matrix]:
        """(weighting's name, first row, counts). Totals are widened only after they travelled."""
        weighting, data = self.weightings[total.weighting], total.data
        if weighting.is_whole:
            data = data.astype(np.int32 if data.max(initial=0) < 2**31 else np.int64)
        shape = (len(total.indptr) - 1, weighting.n_columns)
        matrix = sparse.csr_matrix((data, total.indices.astype(np.int32), total.indptr), shape)
        return weighting.name, total.first, matrix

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
            yield PartialBlock(index, first, indptr, indices.astype(index_type), _narrow(data))


def _narrow(counts: np.ndarray) -> np.ndarray:
    """A copy in the narrowest type that holds it."""
    greatest = counts.max(initial=0)
    return counts.astype(np.min_scalar_type(greatest) if greatest < 2**32 else np.int64)


def _wide(block: PartialBlock) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return block.indptr, block.indices, block.data.astype(np.int64, copy=False)
