"""The fields that a comparison names, and their values in each block."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from xxhash import xxh3_64_intdigest

from lexspark.corpus import Sentences
from lexspark.corpus.fields.values import Field
from lexspark.usage.design.values import Labels, Steps, as_number, least_distinct
from lexspark.usage.documents import Layout

ORDERED = ("number", "date")
# The units of the second side are numbered from here on.
SIDE = 2**48


class Coded(NamedTuple):
    """The ``sentences`` of a block that are compared, and for each its unit, cluster and values.

    ``documents`` has each one's place in the arrays of ``values``. ``lacking`` has the tokens
    that are left out for want of each field.
    """

    sentences: np.ndarray
    units: np.ndarray
    clusters: np.ndarray
    documents: np.ndarray
    values: dict[str, np.ndarray]
    lacking: dict[str, int]


@dataclass(frozen=True, eq=False)
class Factors:
    """``fields`` reads each of those that are named, as one side spells them."""

    by: str | None = None
    control: Sequence[str] = ()
    cluster: str | None = None
    periods: int | Sequence[Any] | None = None
    fields: Mapping[str, Field] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (self.by, *self.control, self.cluster))))

    @property
    def compared(self) -> list[str]:
        """The fields whose values matter, and not only whether they are the same."""
        return list(filter(None, (self.by, *self.control)))

    def is_ordered(self, name: str) -> bool:
        return self.fields[name].kind in ORDERED

    def read(self, block: Sentences, layout: Layout, side: int) -> Coded:
        assert block.documents is not None
        rows, units = block.document_rows(), layout.units_of(block) + side * SIDE
        tokens = np.bincount(rows, block.lengths, len(block.document_starts) + 1)
        kept, read, lacking = tokens > 0, {}, {}
        for name in self.names:
            raw = block.documents.values[name]
            value_of = {each: self.fields[name].read(each) for each in set(raw)}
            read[name] = np.array([value_of[each] for each in raw], object)
            missing = np.array([each is None for each in read[name]])
            lacking[name] = int(tokens[missing].sum())
            kept &= ~missing
        if self.cluster and block.documents.copied is not None:
            # A copy would tie its cluster to that of the original.
            kept &= ~block.documents.copied
        sentences = np.flatnonzero(kept[rows])
        documents = (np.cumsum(kept) - 1)[rows[sentences]]
        values = {
            name: np.array(list(map(as_number, read[name][kept])), float)
            if self.is_ordered(name)
            else np.array(list(map(str, read[name][kept])), object)
            for name in self.compared
        }
        clusters = units = units[sentences]
        if self.cluster:
            hashes = [
                xxh3_64_intdigest(str(each).encode()) >> 1 for each in read[self.cluster][kept]
            ]
            clusters = np.array(hashes, np.int64)[documents]
        return Coded(sentences, units, clusters, documents, values, lacking)


@dataclass(frozen=True, eq=False)
class Held:
    """What the documents hold of the fields that are compared or controlled, and their clusters."""

    values: dict[str, Any]
    clusters: np.ndarray
    lacking: dict[str, int]
    tokens: int

    @classmethod
    def of(cls, block: Sentences, factors: Factors, layout: Layout, side: int) -> Held:
        coded = factors.read(block, layout, side)
        tokens = np.bincount(coded.documents, block.lengths[coded.sentences]).astype(int)
        values = {
            name: (Steps if factors.is_ordered(name) else Labels).of(coded.values[name], tokens)
            for name in factors.compared
        }
        return cls(values, least_distinct(coded.clusters), coded.lacking, int(tokens.sum()))

    def __add__(self, other: Held) -> Held:
        return Held(
            {name: own + other.values[name] for name, own in self.values.items()},
            least_distinct(self.clusters, other.clusters),
            {name: own + other.lacking[name] for name, own in self.lacking.items()},
            self.tokens + other.tokens,
        )
