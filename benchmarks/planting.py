"""Seeded edits of a parsed corpus, whose effect on each word is known."""

from __future__ import annotations

import random
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lexspark.corpus import Sentences
from lexspark.corpus.sentences import Documents
from lexspark.counting.sampling import mixed
from lexspark.support.arrays import string_array
from lexspark.usage.answers import Change

GONE = "gone-x"
YEARS, MIDDLE = range(1950, 2020), 1983
_BANDS = (0, 100, 300, 1_000, 5_000, 10**10)


class Move(NamedTuple):
    """A use is given to the key ``to``, with a chance that is 0 until the year before ``start``.

    It then rises evenly, and is ``chance`` from the year ``end`` on.
    """

    to: str
    chance: float
    start: int = 0
    end: int = 0


def moved(moves: Mapping[str, tuple[Any, ...]], seed: int, block: Any) -> Any:
    """``moves`` has a ``Move`` for some keys."""
    if not isinstance(block, Sentences):
        return block
    own = block.keys.to_pylist()
    keys = list(dict.fromkeys([*own, *(move[0] for move in moves.values())]))
    id_of = {key: id_ for id_, key in enumerate(keys)}
    moving = {id_of[key]: Move(*move) for key, move in moves.items() if key in id_of}
    table = np.zeros((len(keys), 4))
    for id_, move in moving.items():
        table[id_] = id_of[move.to], *move[1:]
    tokens = np.flatnonzero(table[:, 1].astype(bool)[block.ids])
    others, chances, starts, ends = table[block.ids[tokens]].T
    if starts.any():
        assert block.documents is not None
        years = np.array(block.documents.values["year"], float)[block.document_rows()]
        years = np.repeat(years, block.lengths)[tokens]
        chances = chances * np.clip((years - starts + 1) / (ends - starts + 1), 0, 1)
    ids, goes = block.ids.copy(), _random(block, seed).random(len(block.ids))[tokens] < chances
    ids[tokens[goes]] = others[goes]
    return replace(block, keys=string_array(keys), ids=ids, proper=np.zeros(len(keys), np.int32))


def labelled(fields: Callable[[str, np.ndarray], Mapping[str, Any]], block: Any) -> Any:
    """Gives the documents the values that ``fields`` finds for their file and their units."""
    if not isinstance(block, Sentences):
        return block
    assert block.documents is not None
    assert block.documents.units is not None
    units = block.documents.units
    values: dict[str, list[str | None]] = {
        name: list(map(str, np.broadcast_to(each, units.shape).tolist()))
        for name, each in fields(block.source, units).items()
    }
    return replace(block, documents=replace(block.documents, values=values))


def lots(units: np.ndarray, seed: int) -> np.ndarray:
    """For each unit, a number from 0 to 1."""
    return mixed(mixed(units.astype(np.uint64)) + np.uint64(seed)) / 2.0**64


def random_years(seed: int, _source: str, units: np.ndarray) -> dict[str, np.ndarray]:
    """A year, and a group that has a fifth of the documents until ``MIDDLE``, and then four."""
    years = YEARS.start + (len(YEARS) * lots(units, 2 * seed)).astype(int)
    is_late = lots(units, 2 * seed + 1) < np.where(years < MIDDLE, 0.2, 0.8)
    return {"year": years, "group": np.where(is_late, "late", "early")}


def one_document_in(count: int, seed: int, record: Any) -> Any:
    """Keeps each document with a chance of one in ``count``."""
    if not isinstance(record, Sentences):
        return replace(record, tokens=record.tokens // count)
    assert record.documents is not None
    assert record.documents.units is not None
    rows, units = record.document_rows(), record.documents.units
    kept = (lots(units, seed) < 1 / count)[rows]
    starts = np.flatnonzero(np.diff(rows[kept], prepend=-1))
    own = np.append(0, rows[kept][starts])
    return replace(
        record,
        ids=record.ids[np.repeat(kept, record.lengths)],
        lengths=record.lengths[kept],
        document_starts=starts.astype(np.int32),
        documents=Documents({}, record.documents.ids[own], units[own]),
    )


def donor_pairs(nouns: Sequence[str], count: int, seed: int) -> dict[str, str]:
    """Random nouns, each with a donor that is among the nearest in frequency of those drawn."""
    draws = random.Random(seed)
    drawn = [nouns[place] for place in sorted(draws.sample(range(len(nouns)), 2 * count))]
    return dict(draws.sample(drawn[first : first + 2], 2) for first in range(0, len(drawn), 2))


def alarms(rows: Sequence[Change]) -> str:
    """The share of words under p = 0.05, by their uses on the side that has fewer."""
    uses = np.array([min(row.first_count, row.second_count) for row in rows])
    low = np.array([row.p for row in rows]) < 0.05
    bands = [
        f"{low[band].mean():.1%} of {band.sum():,} from {uses[band].min():,}"
        for least, most in pairwise(_BANDS)
        if (band := (least <= uses) & (uses < most)).any()
    ]
    return f"under p = 0.05: {low.mean():.1%} of {len(rows):,} words; {', '.join(bands)}"


def _random(block: Sentences, seed: int) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(block.lengths.tobytes())])
