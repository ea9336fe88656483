"""What a comparison, and the questions about a word in a corpus, return."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from lexspark.space.answers import Scored
from lexspark.words.keys import spelling_of
from lexspark.words.lookup import Lexicon, UnknownWordError

SURE = 0.05

# A value of a field of numbers, or of dates in ISO's spelling.
Moment = int | float | str


class Example(NamedTuple):
    """A sentence and its file. ``use`` and ``cues`` are (start, end) in the sentence.

    The use is the word itself, and the cues are the contexts that count most.
    """

    sentence: str
    file: str
    use: tuple[int, int]
    cues: tuple[tuple[int, int], ...]


class Shift(NamedTuple):
    """A dimension, and a word's weight in it on each side. ``difference`` is second less first."""

    dimension: str
    difference: float
    first: float
    second: float


class Path(NamedTuple):
    """A word's weights in a few ``dimensions``, with their 95% intervals.

    The arrays are by dimension and by group or period, and NaN where that has too few uses.
    """

    dimensions: list[str]
    weights: np.ndarray
    low: np.ndarray
    high: np.ndarray


class Frequency(NamedTuple):
    """How often a word is used. ``counts`` and ``per_million`` are by side, group or period.

    ``ratio``, from ``low`` to ``high``, is the second side's rate over the first's; over time, the
    last third of the periods' over the first third's; and among more than two groups, that of
    ``group`` over the rest's. ``p`` and ``q`` test whether the rate differs at all. All of these
    allow for the controls and the clusters, while ``per_million`` is as counted.
    """

    counts: list[int]
    per_million: list[float]
    ratio: float
    low: float
    high: float
    p: float
    q: float
    group: str | None = None


@dataclass(frozen=True)
class Change:
    """One word, in a first and a second body of text.

    Those are the two sides; or over time, the text before the ``turn`` and from it on; or among
    groups, the rest and the ``group`` that stands out, which of two is always the second.

    ``change`` is a cosine distance, less what sampling adds; ``low`` and ``high`` are its 95%
    interval. ``p`` is the chance of so great a difference, among all groups or periods, with no
    change, and ``q`` is p corrected for the number of words. All are None if the word has too few
    uses, and ``note`` then says so.

    ``turn`` is the field's first value after the sharpest change, and lies from ``turn_low`` to
    ``turn_high`` with a chance of 95%. It and ``shape`` mean little unless the change is sure.
    ``first_values`` and ``second_values`` give the field's value for each of the examples.
    ``matched`` has the uses of each word that a wildcard, or of each spelling that a phrase, found.
    """

    word: str
    change: float | None
    p: float | None
    q: float | None
    first_count: int
    second_count: int
    first_documents: int
    second_documents: int
    rose: list[Shift] = field(default_factory=list)
    fell: list[Shift] = field(default_factory=list)
    first_examples: list[Example] = field(default_factory=list, repr=False)
    second_examples: list[Example] = field(default_factory=list, repr=False)
    note: str = ""
    low: float | None = None
    high: float | None = None
    frequency: Frequency | None = field(default=None, repr=False)
    group: str | None = None
    turn: Moment | None = None
    turn_low: Moment | None = None
    turn_high: Moment | None = None
    shape: Literal["step", "drift"] | None = None
    path: Path | None = field(default=None, repr=False, compare=False)
    first_values: list[Moment] = field(default_factory=list, repr=False)
    second_values: list[Moment] = field(default_factory=list, repr=False)
    matched: dict[str, int] = field(default_factory=dict, repr=False)

    @property
    def is_sure(self) -> bool:
        """Whether q is under 0.05."""
        return self.q is not None and self.q < SURE

    def as_dict(self) -> dict[str, Any]:
        """The row of ``changes.json``."""
        return {name: _plain(value) for name, value in vars(self).items()}


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return np.where(np.isnan(value), None, value.astype(float).round(3)).tolist()
    if hasattr(value, "_asdict"):
        return {name: _plain(each) for name, each in value._asdict().items()}
    return list(map(_plain, value)) if isinstance(value, list) else value


class CorpusSize(NamedTuple):
    """``units`` are its documents, or the runs of ``run`` sentences that stand in for those."""

    name: str
    tokens: int
    sentences: int
    units: int
    run: int


class Part(NamedTuple):
    """A group, or a period whose values run from ``first`` to ``last``.

    ``clusters`` are its independent units. Of very many, their number is an estimate.
    """

    name: str
    tokens: int
    clusters: int
    first: Moment | None = None
    last: Moment | None = None


class Changes:
    """``changes`` has the most changed word first. ``comparison["plane"]`` finds one."""

    changes: list[Change]

    def __len__(self) -> int:
        return len(self.changes)

    def __iter__(self) -> Iterator[Change]:
        return iter(self.changes)

    def __getitem__(self, word: str) -> Change:
        by_use = sorted(self.changes, key=lambda row: -min(row.first_count, row.second_count))
        rows = {row.word: row for row in by_use}
        lexicon = Lexicon(list(rows))
        if (key := lexicon.find(word) or lexicon.find(f"{spelling_of(word)}-x")) is None:
            raise UnknownWordError(
                f"{word!r} was not compared. Name it in `words` to have it compared.",
                lexicon.suggest(word),
            )
        return rows[key]


@dataclass(frozen=True)
class Comparison(Changes):
    """Of two sides.

    ``glosses`` are the space's: a few words for each dimension whose name could mislead.
    ``control`` and ``cluster`` name the fields that were allowed for.
    """

    space: str
    first: CorpusSize
    second: CorpusSize
    changes: list[Change] = field(repr=False)
    notes: list[str]
    glosses: Mapping[str, Sequence[str]] = field(default_factory=dict, repr=False)
    control: Sequence[str] = ()
    cluster: str | None = None


@dataclass(frozen=True)
class FieldComparison(Changes):
    """Of the ``parts`` into which the field ``by`` cuts a corpus: groups, or periods in order.

    ``counted`` has the frequent words whose uses lie too much in one part for their meaning to be
    compared, such as new ones. They have only a ``frequency`` and a ``note``.
    """

    space: str
    corpus: CorpusSize
    by: str
    kind: Literal["groups", "time"]
    parts: list[Part] = field(repr=False)
    changes: list[Change] = field(repr=False)
    notes: list[str]
    glosses: Mapping[str, Sequence[str]] = field(default_factory=dict, repr=False)
    control: Sequence[str] = ()
    cluster: str | None = None
    counted: list[Change] = field(default_factory=list, repr=False)


@dataclass(frozen=True)
class Usage:
    """A word's strongest dimensions in one corpus, and the uses on which they rest."""

    space: str
    word: str
    count: int
    documents: int
    dimensions: list[Scored]
    glosses: dict[str, list[str]]


@dataclass(frozen=True)
class Evidence:
    """For some dimensions of a word, the sentences that speak for each, the best first."""

    space: str
    word: str
    count: int
    examples: dict[str, list[Example]]
