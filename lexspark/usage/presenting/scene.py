"""A comparison of any kind, and the words in which every view speaks of it."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from itertools import takewhile
from math import isfinite
from pathlib import PurePosixPath
from typing import Any, Literal

from lexspark.corpus.fields.filter import is_filter
from lexspark.usage.records import SURE, Change, CorpusSize, Moment, Part

# So many dimensions tell a change in one cell of a table.
IN_GIST = 3
_SECONDS_A_DAY = 86_400
_CLASS = re.compile(r"(?<=\S)-[nvjrxw]$")


@dataclass(frozen=True)
class Scene:
    """``parts`` are the sides, groups or periods of the ``corpora``, of which sides have two."""

    kind: Literal["sides", "groups", "time"]
    space: str
    corpora: Sequence[CorpusSize]
    parts: Sequence[Part]
    changes: Sequence[Change]
    notes: Sequence[str]
    glosses: Mapping[str, Sequence[str]]
    control: Sequence[str] = ()
    cluster: str | None = None
    by: str = ""
    counted: Sequence[Change] = ()

    @property
    def rows(self) -> list[Change]:
        """Also the words that have only a frequency."""
        return [*self.changes, *self.counted]

    @cached_property
    def corpus_names(self) -> list[str]:
        names = [_short(corpus.name, len(self.corpora) > 1) for corpus in self.corpora]
        distinct = len(set(names)) == len(names)
        return names if distinct else without_common_folders([c.name for c in self.corpora])

    @cached_property
    def names(self) -> list[str]:
        """Of the parts."""
        return self.corpus_names if self.kind == "sides" else [part.name for part in self.parts]

    @property
    def is_pair(self) -> bool:
        """Whether every word has the same first and second."""
        return self.kind != "time" and len(self.parts) == 2

    @property
    def title(self) -> str:
        if self.kind == "sides":
            return f"From {self.names[0]} to {self.names[1]}"
        return f"{self.corpus_names[0]} by {self.by}"

    @property
    def extent(self) -> str:
        """The text's size and parts, and what was allowed for."""
        sizes = [
            f"{corpus.tokens:,} tokens in {corpus.units:,} "
            f"{'cluster' if self.cluster else self.unit(corpus)}s"
            for corpus in self.corpora
        ]
        said = [" against ".join(sizes)]
        if self.kind == "time":
            span = f"{self.parts[0].first} to {self.parts[-1].last}"
            said.insert(0, f"{span}, in {len(self.parts)} periods")
        elif self.kind == "groups":
            said.insert(0, f"{len(self.parts):,} groups")
        if self.control:
            said.append(f"allowing for {' and '.join(self.control)}")
        if self.cluster:
            said.append(f"clustered by {self.cluster}")
        return "; ".join(said)

    @staticmethod
    def unit(corpus: CorpusSize) -> str:
        return "sentence run" if corpus.run else "document"

    def sides_of(self, row: Change) -> tuple[str, str]:
        """What a row's first and second are."""
        if self.is_pair:
            return self.names[0], self.names[1]
        if self.kind == "time":
            return f"before {row.turn}", f"from {row.turn} on"
        return "the rest", str(row.group)

    def part_of(self, row: Change) -> int | None:
        """The period in which a word turned, or the group that stands out."""
        if row.turn is not None:
            return max(bisect_right(self._starts, position(row.turn)) - 1, 0)
        return None if row.group is None else self.names.index(row.group)

    @cached_property
    def _starts(self) -> list[float]:
        return [start for start, _ in self.spans]

    @property
    def spans(self) -> list[tuple[float, float]]:
        """Where each period lies on an axis."""
        return [(position(part.first or 0), position(part.last or 0)) for part in self.parts]

    def by_growth(self, rows: Iterable[Change], up: bool) -> list[Change]:
        """Those whose rate surely rose, or fell, by the end of the interval that claims least."""
        sure = [(f, row) for row in rows if (f := row.frequency) and f.q < SURE]
        scored = [(f.low if up else 1 / max(f.high, 1e-9), row) for f, row in sure]
        return [row for score, row in sorted(scored, key=lambda each: -each[0]) if score > 1]


def position(moment: Moment) -> float:
    """A number as it is, and a date in days since 1970, as matplotlib counts them."""
    if not isinstance(moment, str):
        return float(moment)
    when = datetime.fromisoformat(moment)
    return when.replace(tzinfo=when.tzinfo or UTC).timestamp() / _SECONDS_A_DAY


def lemma(key: str) -> str:
    return _CLASS.sub("", key)


def gist(shifts: Sequence[Sequence[Any]], most: int = IN_GIST) -> str:
    """The first dimensions' lemmas, each once.

    >>> gist([("vote-n", 0.3), ("vote-v", 0.2), ("law-n", 0.1), ("bill-n", 0.1)], 2)
    'vote, law'
    """
    return ", ".join(list(dict.fromkeys(lemma(shift[0]) for shift in shifts[: most + 1]))[:most])


def between(low: object, high: object) -> str:
    return str(low) if low == high else f"{low} to {high}"


def times(ratio: float) -> str:
    """A ratio of rates.

    >>> times(2411), times(1.5), times(0.25)
    ('×2,400', '×1.5', '÷4.0')
    """
    if not (isfinite(ratio) and ratio > 0):
        return "–"
    sign, size = ("×", ratio) if ratio >= 1 else ("÷", 1 / ratio)
    return f"{sign}{float(f'{size:.2g}'):,.0f}" if size >= 9.95 else f"{sign}{size:.1f}"


def without_common_folders(paths: list[str]) -> list[str]:
    """Results get passed on, so they keep of a path only what tells it from the others."""
    parts = [path.rstrip("/").split("/") for path in paths]
    levels = zip(*(each[:-1] for each in parts), strict=False)
    common = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    return ["/".join(each[common:]) for each in parts]


def _short(name: str, is_side: bool = True) -> str:
    """A corpus's last name. A side that has a filter is called by that alone.

    >>> _short("texts/books/"), _short("talks.csv (year<1990)"), _short("/home/old/*.txt")
    ('books', 'year<1990', 'old/*.txt')
    """
    for opening in re.finditer(r" \(", name if name.endswith(")") else ""):
        path, where = name[: opening.start()], name[opening.end() : -1]
        if is_filter(where):
            return where if is_side else f"{_short(path)} ({where})"
    parts = PurePosixPath(name).parts
    if not parts or ", " in name.partition(" (")[0]:
        return name
    return "/".join(parts[-2:] if "*" in parts[-1] else parts[-1:])
