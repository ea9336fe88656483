"""One task's share of the counting, and the adding up of the tasks' shares."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lexspark.counting.blocks import BLOCK_ROWS
from lexspark.counting.kernel import Occurrences, add_rows
from lexspark.counting.weighting import Weighting

# Bounds a task's memory. Longer stretches combine more before the shuffle.
STRETCH_TOKENS = 36_000_000
# A piece must pass through a driver with Spark's default memory, several at once.
PIECE_CELLS = 4_000_000


class Piece(NamedTuple):
    """Rows of one matrix that are counted and travel together, and the most cells they can fill."""

    weighting: int
    first: int
    last: int
    most_cells: int


class PartialBlock(NamedTuple):
    """A piece from some of the corpus, in the narrowest types that hold it."""

    weighting: int
    first: int
    indptr: np.ndarray
    indices: np.ndarray
    data: np.ndarray


@dataclass(frozen=True, eq=False)
class Counter:
    """Counts sentences of ids: below ``n_words`` a vocabulary row, then the others, else -1.

    ``frequencies`` are those of the rows; without them, each may have the greatest.
    """

    weightings: Sequence[Weighting]
    n_words: int
    greatest_frequency: int
    frequencies: np.ndarray | None = None

    @property
    def uses(self) -> np.ndarray:
        """Of each row."""
        uses = self.greatest_frequency if self.frequencies is None else self.frequencies
        return np.broadcast_to(uses, self.n_words)

    @cached_property
    def pieces(self) -> list[Piece]:
        """The blocks of rows, cut further where they could pass ``PIECE_CELLS``."""
        pieces = []
        for index, weighting in enumerate(self.weightings):
            most = np.minimum(self.uses * 2 * len(weighting.weights), weighting.n_columns)
            for first in range(0, self.n_words, BLOCK_ROWS):
                block = most[first : first + BLOCK_ROWS]
                step = max(1, PIECE_CELLS // max(1, int(block.max())))
                cuts = -(-len(block) // step)
                edges = [first + len(block) * cut // cuts for cut in range(cuts + 1)]
                pieces += [Piece(index, a, b, int(most[a:b].sum())) for a, b in pairwise(edges)]
        return pieces

    def count(
        self,
        blocks: Iterable[tuple[np.ndarray, np.ndarray]],
        stretch: int = STRETCH_TOKENS,
        pieces: Sequence[Piece] | None = None,
        advance: Callable[[float], None] = lambda _: None,
    ) -> Iterator[PartialBlock]:
        """The partial counts of blocks of (ids, sentence lengths), for these or all ``pieces``.

        ``advance`` is told how many more tokens' worth of work is done.
        """
        pieces = self.pieces if pieces is None else pieces
        held, tokens = [], 0
        for block in blocks:
            held.append(block)
            tokens += len(block[0])
            if tokens >= stretch:
                yield from self._count_stretch(held, pieces, advance)
                tokens = 0
        if held:
            yield from self._count_stretch(held, pieces, advance)

    def add_up(self, partials: Iterable[PartialBlock]) -> Iterator[PartialBlock]:
        """The total of each piece: integers for whole weights, and float32 for others."""
        sums: dict[tuple[int, int], list[PartialBlock]] = defaultdict(list)
        for block in partials:
            # Sums of like size are merged first, so that a long total is not copied for each part.
            smaller_last = sums[block.weighting, block.first]
            while smaller_last and len(smaller_last[-1].data) < 2 * len(block.data):
                block = _added(smaller_last.pop(), block)
            smaller_last.append(block)
        while sums:
            block = reduce(_added, reversed(sums.popitem()[1]))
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

    def _count_stretch(
        self,
        held: list[tuple[np.ndarray, np.ndarray]],
        pieces: Sequence[Piece],
        advance: Callable[[float], None],
    ) -> Iterator[PartialBlock]:
        ids, lengths = (np.concatenate(arrays) for arrays in zip(*held, strict=True))
        held.clear()
        total = sum(map(self._work, pieces))

        def view(piece: Piece) -> object:
            return self.weightings[piece.weighting].contexts, self.weightings[piece.weighting].pairs

        for _, alike in groupby(pieces, view):
            group = list(alike)
            occurrences = self._occurrences(ids, lengths, group)
            for piece in group:
                yield self._partial(occurrences, piece)
                advance(len(ids) * self._work(piece) / total)
            del occurrences

    def _work(self, piece: Piece) -> int:
        """Roughly: for progress alone."""
        uses = int(self.uses[piece.first : piece.last].sum())
        return 1 + uses * min(len(self.weightings[piece.weighting].weights), 10)

    def _occurrences(self, ids: np.ndarray, lengths: np.ndarray, group: list[Piece]) -> Occurrences:
        weighting = self.weightings[group[0].weighting]
        if weighting.pairs:
            ids, lengths = weighting.pairs(ids, lengths)
        context_ids = np.concatenate(weighting.contexts).astype(int)
        # The last entry is that of the id -1.
        size = max(ids.max(initial=0), context_ids.max(), self.n_words) + 2
        columns, targets = np.full(size, -1, np.int32), np.zeros(size, bool)
        columns[context_ids] = np.arange(len(context_ids))
        for piece in group:
            targets[piece.first : piece.last] = True
        reach = max(len(self.weightings[piece.weighting].weights) for piece in group)
        return Occurrences(ids, lengths, targets, columns, reach)

    def _partial(self, occurrences: Occurrences, piece: Piece) -> PartialBlock:
        weighting = self.weightings[piece.weighting]
        weights = np.rint(np.array(weighting.weights) / weighting.unit(self.greatest_frequency))
        indptr, indices, data = occurrences.count(
            weights, weighting.n_columns, piece.first, piece.last, weighting.directed
        )
        indices = indices.astype(np.min_scalar_type(weighting.n_columns))
        return PartialBlock(piece.weighting, piece.first, indptr, indices, _narrow(data))


def _added(one: PartialBlock, other: PartialBlock) -> PartialBlock:
    return PartialBlock(one.weighting, one.first, *add_rows(*_wide(one), *_wide(other)))


def _narrow(counts: np.ndarray) -> np.ndarray:
    """A copy in the narrowest type that holds it."""
    greatest = counts.max(initial=0)
    return counts.astype(np.min_scalar_type(greatest) if greatest < 2**32 else np.int64)


def _wide(block: PartialBlock) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    return block.indptr, block.indices, block.data.astype(np.int64, copy=False)
