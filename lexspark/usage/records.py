"""The rows of a comparison, and the parts of the text that they speak of."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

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
    """A word's ``weights`` in a few ``dimensions``, with 95% intervals from ``low`` to ``high``.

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
    change, and ``q`` is p corrected for the number of words; over time it favours those whose
    frequency moved. All are None if the word has too few uses, and ``note`` then says so.

    ``first_count`` and ``second_count`` are its uses, in ``first_documents`` and
    ``second_documents``. ``rose`` and ``fell`` have the dimensions that moved most, and ``path``
    follows a few through the parts. ``first_examples`` and ``second_examples`` are the sentences
    that show the change best.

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
        """The row of ``changes.json``, without the fields of other kinds of comparison."""
        row = self.with_arrays()
        for name in ("weights", "low", "high") if self.path else ():
            values = row["path"][name]
            cells = values.astype(object)
            cells[np.isnan(values)] = None
            row["path"][name] = cells.tolist()
        return row

    def with_arrays(self) -> dict[str, Any]:
        """The same, but the path is left as arrays, which are written much sooner."""
        row = vars(self).copy()
        for name in ("rose", "fell"):
            row[name] = [
                {"dimension": dimension, "difference": difference, "first": first, "second": second}
                for dimension, difference, first, second in row[name]
            ]
        for name in ("first_examples", "second_examples"):
            row[name] = [example._asdict() for example in row[name]]
        if self.frequency:
            row["frequency"] = self.frequency._asdict()
        if self.path:
            rounded = np.array(self.path[1:], float).round(3)
            row["path"] = Path(self.path.dimensions, *rounded)._asdict()
        for name in _OF_SOME_KINDS:
            if row[name] in (None, [], {}):
                del row[name]
        return row


_OF_SOME_KINDS = (
    *("group", "turn", "turn_low", "turn_high", "shape"),
    *("path", "first_values", "second_values", "matched"),
)


class CorpusSize(NamedTuple):
    """A corpus's ``name``, ``tokens`` and ``sentences``.

    ``units`` are its documents, or the runs of ``run`` sentences that stand in for those.
    """

    name: str
    tokens: int
    sentences: int
    units: int
    run: int


class Part(NamedTuple):
    """The ``name`` and ``tokens`` of a group, or of a period from ``first`` to ``last``.

    ``clusters`` are its independent units. Of very many, their number is an estimate.
    """

    name: str
    tokens: int
    clusters: int
    first: Moment | None = None
    last: Moment | None = None
