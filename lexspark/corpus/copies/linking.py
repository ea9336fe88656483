"""From the sketches of the documents' parts to units.

Each step takes a table, and needs only that rows with one value of some column come together. So
a large corpus is shared among tasks, and a small one goes through ``in_units`` in a single task.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lexspark.corpus.copies.sketching import BLANK, SIZE, Sketches, likeness, merged

# Texts that share half of their runs of words are copies: about one word in nine may differ.
_LEAST_LIKENESS = 0.5
# Texts that are just alike enough share one of their four least hashes 94 times in 100.
_PROBES = 4
# A stock phrase brings thousands together. Sorted by their sketches, copies lie close.
_NEIGHBOURS = 6

# Parts are numbered through the corpus. A document has its first part's number, and a unit its
# first document's. ``task`` is the partition that holds the part.
_SIZES = [("task", np.int32), ("sentences", np.int64), ("tokens", np.int64)]
_HASHES = ("hashes", np.uint32, SIZE)
SKETCHED = np.dtype([("key", np.uint64), ("number", np.int64), *_SIZES, _HASHES])
PART = np.dtype([("number", np.int64), ("document", np.int64), ("unit", np.int64), *_SIZES])
PROBE = np.dtype([("key", np.uint32), ("number", np.int64), _HASHES])
LINK = np.dtype([("number", np.int64), ("other", np.int64)])

BlockName = tuple[str, tuple[int, int]]


class Units(NamedTuple):
    """How many documents a corpus has, and how many units those make.

    ``copies`` are the documents that repeat an earlier one, with ``copied_tokens`` in all.
    ``squares`` adds up the square of each unit's number of sentences. ``example`` has the numbers
    of the first copy and its original, if there is one.
    """

    documents: int = 0
    units: int = 0
    copies: int = 0
    copied_tokens: int = 0
    squares: int = 0
    example: tuple[int, ...] = ()

    @classmethod
    def of(cls, parts: np.ndarray) -> Units:
        """Of whole units."""
        units, places = np.unique(parts["unit"], return_inverse=True)
        sizes = np.bincount(places, parts["sentences"]).astype(np.int64).tolist()
        copied = parts[parts["document"] != parts["unit"]]
        first = copied[np.argsort(copied["document"])[:1]]
        documents = int((parts["number"] == parts["document"]).sum())
        return cls(
            documents,
            len(units),
            documents - len(units),
            int(copied["tokens"].sum()),
            sum(size * size for size in sizes),
            (*first["document"].tolist(), *first["unit"].tolist()),
        )

    def plus(self, other: Units) -> Units:
        sums = (one + two for one, two in zip(self[:5], other[:5], strict=True))
        example = min(filter(None, (self.example, other.example)), default=())
        return Units(*sums, example)  # type: ignore[call-arg, arg-type]


class Origin(NamedTuple):
    """The number of a block's first row, and the key of the document that is open there."""

    number: int
    key: int


def outline_of(block: Sketches) -> tuple[BlockName, int, int]:
    return (block.source, block.place), len(block.ids), int(block.ids[-1])


def origins_of(outlines: Iterable[tuple[BlockName, int, int]]) -> dict[BlockName, Origin]:
    """A document's key is its id's hash, or else the number of the row that opens it."""
    origins, source, number, key = {}, None, 0, 0
    for name, rows, last_id in sorted(outlines):
        key, source = key if name[0] == source else number, name[0]
        origins[name] = Origin(number, key)
        number += rows
        key = last_id or (number - 1 if rows > 1 else key)
    return origins


def sketched(block: Sketches, origin: Origin, task: int) -> np.ndarray:
    table = np.empty(len(block.ids), SKETCHED)
    table["key"] = table["number"] = origin.number + np.arange(len(table))
    table["key"][0], table["task"] = origin.key, task
    table["key"] = np.where(block.ids > 0, block.ids, table["key"])
    for name in ("sentences", "tokens", "hashes"):
        table[name] = getattr(block, name)
    return table[block.sentences > 0]


def documents_of(table: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From rows by ``key``: the parts, links between equal texts, and the others' probes."""
    table = table[np.lexsort((table["number"], table["key"]))]
    firsts, places = np.unique(table["key"], return_index=True, return_inverse=True)[1:]
    parts = np.empty(len(table), PART)
    for name in ("number", "task", "sentences", "tokens"):
        parts[name] = table[name]
    numbers, hashes = table["number"][firsts], merged(table["hashes"].copy(), firsts)
    parts["unit"] = parts["document"] = numbers[places]
    numbers, hashes = numbers[hashes[:, 0] != BLANK], hashes[hashes[:, 0] != BLANK]
    as_bytes = hashes.view(f"V{4 * SIZE}")[:, 0]
    distinct, places = np.unique(as_bytes, return_index=True, return_inverse=True)[1:]
    equal = _links(numbers, numbers[distinct][places])
    rows, columns = np.nonzero(hashes[distinct, :_PROBES] != BLANK)
    probes = np.empty(len(rows), PROBE)
    probes["number"], probes["hashes"] = numbers[distinct][rows], hashes[distinct[rows]]
    probes["key"] = hashes[distinct[rows], columns]
    return parts, equal, probes


def links_among(probes: np.ndarray) -> np.ndarray:
    """From probes by ``key``: links between texts that are alike."""
    _, places, counts = np.unique(probes["key"], return_inverse=True, return_counts=True)
    probes = probes[counts[places] > 1]
    probes = probes[np.lexsort((probes["number"], *probes["hashes"][:, 7::-1].T, probes["key"]))]
    keys, numbers, hashes = (probes[name].copy() for name in ("key", "number", "hashes"))
    links = []
    for step in range(1, _NEIGHBOURS + 1):
        rows = np.flatnonzero(keys[step:] == keys[:-step])
        rows = rows[likeness(hashes, rows, rows + step) >= _LEAST_LIKENESS]
        links.append(_links(numbers[rows], numbers[rows + step]))
    return np.unique(np.concatenate(links))


def stars_of(links: np.ndarray) -> np.ndarray:
    """Links from each number to the least that it is joined with, and back.

    On links by ``number``, again and again, this ends with the stars of all links together.
    """
    if not len(links):
        return links
    numbers, ends = np.unique([links["number"], links["other"]], return_inverse=True)
    # SciPy has connected components, but takes longer to import than most searches do in all.
    ends, least = ends.reshape(2, -1), np.arange(len(numbers))
    while ((roots := least[ends])[0] != roots[1]).any():
        np.minimum.at(least, roots.max(axis=0), roots.min(axis=0))
        while (least != (further := least[least])).any():
            least = further
    return _links(numbers, numbers[least])


def are_stars(links: np.ndarray) -> bool:
    """Of links by ``number``: whether each that has a lesser partner has no other."""
    links = np.unique(links)
    _, places, counts = np.unique(links["number"], return_inverse=True, return_counts=True)
    return bool((counts[places][links["other"] < links["number"]] == 1).all())


def with_units(parts: np.ndarray, stars: np.ndarray) -> np.ndarray:
    """From parts by ``document``, and stars by ``number``."""
    parts, stars = parts.copy(), np.unique(stars[stars["other"] < stars["number"]])
    copied = np.isin(parts["document"], stars["number"])
    found = np.searchsorted(stars["number"], parts["document"][copied])
    parts["unit"][copied] = stars["other"][found]
    return parts


def in_units(table: np.ndarray) -> np.ndarray:
    """All steps, on all rows."""
    parts, equal, probes = documents_of(table)
    return with_units(parts, stars_of(np.concatenate([equal, links_among(probes)])))


def _links(ones: np.ndarray, others: np.ndarray) -> np.ndarray:
    """In both directions."""
    links = np.empty(2 * len(ones), LINK)
    links["number"], links["other"] = np.append(ones, others), np.append(others, ones)
    return links[links["number"] != links["other"]]
