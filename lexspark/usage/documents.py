"""Where a corpus's sentences lie, and the units that are taken to be independent."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from math import ceil
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xxhash import xxh3_64_intdigest

from lexspark.corpus.sentences import Sentences
from lexspark.counting.sampling import mixed
from lexspark.support.arrays import flags, integers, string_array
from lexspark.usage.targets import Finder

# Counted as if of equal length, so that one large document and many tiny ones are few.
_FEWEST_DOCUMENTS = 8
# Two to a bundle: long, so that neighbouring runs are nearly independent.
_RUNS = 128
_BLOCKS_PER_LOOKUP = 16

BlockName = tuple[str, tuple[int, int]]


class Outline(NamedTuple):
    """A block's sentences, and the units of its first and last."""

    name: BlockName
    sentences: int
    ends: frozenset[int]

    @classmethod
    def of(cls, block: Sentences) -> Outline:
        ends = frozenset(_documents_of(block)[[0, -1]].tolist())
        return cls((block.source, block.place), len(block.lengths), ends)


@dataclass(frozen=True, eq=False)
class Layout:
    """``origins`` has the number of each block's first sentence.

    A unit is a document with its copies; or if those are too few, a ``run`` of sentences, which is
    else 0. ``straddling`` lists the units that go on from one block into another.
    """

    origins: dict[BlockName, int]
    sentences: int
    documents: int
    run: int
    straddling: np.ndarray

    @classmethod
    def of(cls, outlines: Iterable[Outline], documents: int, squares: float = 0) -> Layout:
        """``squares`` adds up each document's sentences squared. With 0, no runs stand in."""
        origins, sentences, ends = {}, 0, Counter[int]()
        for block in sorted(outlines, key=lambda block: block.name):
            origins[block.name] = sentences
            sentences += block.sentences
            ends.update(block.ends)
        run = ceil(sentences / _RUNS) if sentences**2 < _FEWEST_DOCUMENTS * squares else 0
        straddling = range(_RUNS) if run else sorted(unit for unit in ends if ends[unit] > 1)
        return cls(origins, sentences, documents, run, np.array(straddling, np.int64))

    @property
    def units(self) -> int:
        return ceil(self.sentences / self.run) if self.run else self.documents

    def first_sentence(self, block: Sentences) -> int:
        return self.origins[block.source, block.place]

    def units_of(self, block: Sentences) -> np.ndarray:
        """The unit of each of a block's sentences."""
        if self.run:
            return (self.first_sentence(block) + np.arange(len(block.lengths))) // self.run
        return _documents_of(block)


def _documents_of(block: Sentences) -> np.ndarray:
    assert block.documents is not None
    assert block.documents.units is not None
    return block.documents.units[block.document_rows()]


def with_ids(blocks: Iterable[Sentences], finder: Finder) -> Iterator[tuple[Sentences, np.ndarray]]:
    """Each block, and its tokens as the finder numbers them."""
    blocks, lexicon = iter(blocks), string_array(finder.keys)
    while batch := list(islice(blocks, _BLOCKS_PER_LOOKUP)):
        found = pc.index_in(pa.concat_arrays([block.keys for block in batch]), lexicon)
        places = np.where(flags(found.is_valid()), integers(found), np.int32(len(lexicon)))
        ends = np.cumsum([len(block.keys) for block in batch])
        for block, own in zip(batch, np.split(places, ends[:-1]), strict=True):
            yield block, finder.ids_of(block, own)


def sum_of_hashes(block: Sentences) -> int:
    """Of a block's sentences, each taken as a bag of keys."""
    keys = np.array([xxh3_64_intdigest(key.encode()) for key in block.keys.to_pylist()], np.uint64)
    starts = np.cumsum(block.lengths, dtype=np.int64) - block.lengths
    return int(mixed(np.add.reduceat(keys[block.ids], starts)).sum())
