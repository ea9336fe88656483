"""The units of the test: documents, or runs of sentences, dealt at random into a few groups.

Sums over groups vary as sums over documents do, and take the same room for any corpus.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

import numpy as np
from xxhash import xxh3_64_intdigest

from lexspark.corpus.sentences import Sentences
from lexspark.counting.sampling import mixed

GROUPS = 32
# Counted as if of equal length, so that one large document and many tiny ones are few.
_FEWEST_DOCUMENTS = 8
_RUNS = 4 * GROUPS

BlockName = tuple[str, tuple[int, int]]


class Outline(NamedTuple):
    """A block's sentences: all, those before its first mark, and those from its last one on."""

    name: BlockName
    sentences: int
    marks: int
    head: int
    tail: int
    squares_between: float

    @classmethod
    def of(cls, block: Sentences) -> Outline:
        sizes = np.diff([0, *block.document_starts.tolist(), len(block.lengths)])
        squares = float(np.square(sizes[1:-1], dtype=float).sum())
        head, tail = int(sizes[0]), int(sizes[-1])
        name = block.source, block.place
        return cls(name, len(block.lengths), len(sizes) - 1, head, tail, squares)


@dataclass(frozen=True)
class Layout:
    """``origins`` has, for each block, the number of its first sentence and of the open document.

    ``run`` is the length of the runs that stand in for too few documents, or else 0.
    """

    origins: dict[BlockName, tuple[int, int]]
    sentences: int
    documents: int
    run: int

    @classmethod
    def of(cls, outlines: Iterable[Outline]) -> Layout:
        origins, source = {}, None
        sentences, document, open_size, squares = 0, -1, 0, 0.0
        for block in sorted(outlines):
            if block.name[0] != source:
                source, squares, open_size = block.name[0], squares + open_size**2, 0
                document += block.head > 0
            origins[block.name] = sentences, document
            sentences, open_size = sentences + block.sentences, open_size + block.head
            if block.marks:
                squares += open_size**2 + block.squares_between
                document, open_size = document + block.marks, block.tail
        too_few = sentences**2 < _FEWEST_DOCUMENTS * (squares + open_size**2)
        return cls(origins, sentences, document + 1, ceil(sentences / _RUNS) if too_few else 0)

    @property
    def units(self) -> int:
        return ceil(self.sentences / self.run) if self.run else self.documents

    def first_sentence(self, block: Sentences) -> int:
        return self.origins[block.source, block.place][0]

    def units_of(self, block: Sentences) -> np.ndarray:
        """The unit of each of a block's sentences."""
        first, document = self.origins[block.source, block.place]
        sentences = np.arange(len(block.lengths))
        if self.run:
            return (first + sentences) // self.run
        return document + np.searchsorted(block.document_starts, sentences, "right")

    def groups_of(self, units: np.ndarray) -> np.ndarray:
        """Dealing in turn would part neighbours that are alike, and so understate the variance."""
        if self.units <= GROUPS:
            return units.astype(np.uint8)
        return (mixed(units.astype(np.uint64)) % np.uint64(GROUPS)).astype(np.uint8)


def sum_of_hashes(block: Sentences) -> int:
    """Of a block's sentences, each taken as a bag of keys."""
    keys = np.array([xxh3_64_intdigest(key.encode()) for key in block.keys.to_pylist()], np.uint64)
    starts = np.cumsum(block.lengths, dtype=np.int64) - block.lengths
    return int(mixed(np.add.reduceat(keys[block.ids], starts)).sum())
