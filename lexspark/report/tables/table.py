"""A table of typed cells, so that every format can tell numbers from text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Number:
    """A ``value`` shown to so many ``digits``; if ``signed``, with a plus where it is positive."""

    value: float
    digits: int = 0
    signed: bool = False

    def __str__(self) -> str:
        return f"{self.value:{'+' if self.signed else ''}z,.{self.digits}f}".replace("-", "−")


class Chance(Number):
    """A probability, which is never shown as zero.

    >>> print(Chance(0.0149, 3), Chance(1e-9, 3))
    0.015 < 0.001
    """

    def __str__(self) -> str:
        least = 10.0**-self.digits
        return f"< {least:.{self.digits}f}" if self.value < least else super().__str__()


@dataclass(frozen=True)
class Estimate:
    """A value and its 95% interval. ``signed`` marks a difference.

    An interval that is not ``trusted`` is shown, but decides nothing.
    """

    value: float
    low: float
    high: float
    signed: bool = False
    trusted: bool = True
    digits: int = 2

    @property
    def is_exactly_zero(self) -> bool:
        """Whether the value and both ends are zero, but for rounding."""
        return max(abs(self.value), abs(self.low), abs(self.high)) < 1e-4

    @property
    def sign(self) -> int:
        """The side of zero on which the whole interval lies, or 0."""
        if not self.trusted or self.is_exactly_zero:
            return 0
        return int(self.low > 0) - int(self.high < 0)

    @property
    def point(self) -> str:
        """The value, as text."""
        return str(Number(self.value, self.digits, self.signed))

    @property
    def interval(self) -> str:
        """From ``low`` to ``high``, as text in brackets."""
        return f"[{Number(self.low, self.digits)}, {Number(self.high, self.digits)}]"

    def __str__(self) -> str:
        return f"{self.point} {self.interval}"


@dataclass(frozen=True)
class Badge:
    """Text that the page colours by its ``tone``."""

    text: str
    tone: str

    def __str__(self) -> str:
        return self.text


Cell = str | Number | Estimate | Badge | None


class Paper(str):
    """The heading of a column that holds the paper's figures."""


@dataclass(frozen=True)
class Table:
    """``name`` names its files. The first ``grouped`` columns are not shown while they repeat.

    If it is ``headed``, the page saves width by setting the first column as headings of rows.
    """

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    grouped: int = 0
    headed: bool = False

    def without_first_column(self) -> Table:
        """For when that column would say the same in every row."""
        rows = [row[1:] for row in self.rows]
        return replace(self, columns=self.columns[1:], rows=rows, grouped=max(self.grouped - 1, 0))

    def holds(self, column: int, *kinds: type) -> bool:
        """Whether ``column`` has a cell of one of these ``kinds``."""
        return any(isinstance(row[column], kinds) for row in self.rows)

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it has numbers."""
        return [self.holds(column, Number, Estimate) for column in range(len(self.columns))]

    @property
    def shown_rows(self) -> list[list[Cell]]:
        """The rows, with blanks where the grouped columns repeat."""
        shown: list[list[Cell]] = []
        for above, row in zip([(), *self.rows], self.rows, strict=False):
            shown.append(
                [
                    "" if index < self.grouped and above[: index + 1] == row[: index + 1] else cell
                    for index, cell in enumerate(row)
                ]
            )
        return shown


def number(value: float | None, digits: int = 0, signed: bool = False) -> Number | None:
    """A `Number` of this ``value``, ``digits`` and ``signed``; None for no value."""
    return None if value is None else Number(value, digits, signed)


def text(cell: Cell) -> str:
    """A cell on one line, with control characters and undecodable bytes spelt out."""
    if cell is None:
        return "–"
    line = " ".join(str(cell).split())
    if line.isprintable():
        return line
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in line)
