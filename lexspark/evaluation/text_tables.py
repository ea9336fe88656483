"""Bytes to rows of cells, for small tables as people and spreadsheets save them."""

from __future__ import annotations

import codecs
import csv
import math
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from lexspark.errors import LexsparkError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# None stands for runs of white space. It comes last, as words may hold spaces.
_DELIMITERS = ("\t", ";", ",", "|", None, ":")
_LINES_SAMPLED = 500
_NUMBER = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_OPEN_QUOTE = re.compile(r'(?:^|[\t;,|])"[^"\t;,|]*$')
_QUOTES = ('""', "''", "“”", "‘’")


class NotATableError(LexsparkError):
    """The file is something else altogether, and not a similarity file with a fault."""


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def looks_like_a_pair(self) -> bool:
        numbers = [to_number(cell) is not None for cell in self.cells if cell]
        return not self.is_comment and any(numbers) and numbers.count(False) >= 2


def to_number(cell: str) -> float | None:
    """A finite number with a decimal point or comma. The words "nan" and "infinity" stay words."""
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-").removeprefix("'")
    if not _NUMBER.fullmatch(cell):
        return None
    number = float(cell.replace(",", "."))
    return number if math.isfinite(number) else None


def decode(data: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether Windows-1252 had to be assumed."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    named = marked or encoding or _unmarked_utf16(data)
    if not named and b"\0" in data.rstrip(b"\0"):
        raise NotATableError("it is not text. Unpack it, or save it as CSV.")
    try:
        return data.decode(named or "utf-8"), False
    except LookupError:
        raise LexsparkError(f"{encoding!r} is no encoding. Try --encoding cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if not named and (western := _with_western_bytes(data)) is not None:
            return western, True
        raise LexsparkError(
            f"line {line} is not {named or 'UTF-8'}. Save the file as UTF-8, or name its encoding "
            "with --encoding."
        ) from None


def _with_western_bytes(data: bytes) -> str | None:
    """UTF-8 where it is valid and Windows-1252 elsewhere; None if that looks wrong."""
    text = data.decode("utf-8", "surrogateescape")
    # Western text has an accent here and there; other scripts have little but high bytes.
    if any(re.search("[\udc80-\udcff]", run) for run in re.findall(r"[^\x00-\x7f]{4,}", text)):
        return None
    return re.sub(
        "[\udc80-\udcff]", lambda bad: bytes([ord(bad[0]) & 0xFF]).decode("cp1252", "replace"), text
    )


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if len(data) % 2 or max(even, odd) < max(1, len(data) / 8) or min(even, odd) > len(data) / 50:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def split_rows(text: str) -> list[Row]:
    """The rows that are not blank, split by the delimiter that gives the most word pairs."""
    lines = list(_lines(text))

    def pairs_found(delimiter: str | None) -> int:
        return sum(_row(*line, delimiter).looks_like_a_pair for line in lines[:_LINES_SAMPLED])

    found = {delimiter: pairs_found(delimiter) for delimiter in _DELIMITERS}
    marked = max(_DELIMITERS[:4], key=found.__getitem__)
    delimiter = max(found, key=found.__getitem__)
    # "dog, cat, 3" also splits at its spaces, and so may a title or a faulty row besides.
    if marked != "\t" and 2 * found[marked] > found[delimiter]:
        delimiter = marked
    elif 2 * found["\t"] > found[delimiter]:
        return _unaligned([row for line in lines if any((row := _tabs_or_spaces(*line)).cells)])
    return [row for line in lines if any((row := _row(*line, delimiter)).cells)]


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not blank. A quoted cell may run on to the next line."""
    lines = [line.lstrip("\ufeff") for line in re.split(r"\r*\n|\r", text.rstrip("\0\x1a"))]
    for index, line in enumerate(lines):
        # One line only: an open quote must not swallow the pairs up to the next stray one.
        after = lines[index + 1] if index + 1 < len(lines) else ""
        if line.count('"') % 2 and after.count('"') % 2 and _OPEN_QUOTE.search(line):
            line, lines[index + 1] = f"{line} {after}", ""
        if line.strip():
            yield index + 1, line


def _unaligned(rows: list[Row]) -> list[Row]:
    """Three columns may have been lined up with a second tab after the shorter words."""
    filled = [list(filter(None, row.cells)) for row in rows]
    if any(len(cells) > 3 for cells in filled) or all(len(row.cells) > 3 for row in rows):
        return rows
    return [
        Row(row.line, cells, row.is_comment) if len(cells) == 3 else row
        for row, cells in zip(rows, filled, strict=True)
    ]


def _tabs_or_spaces(number: int, line: str) -> Row:
    """Rows that were typed into a tab-separated file often have spaces instead."""
    tabbed, spaced = _row(number, line, "\t"), _row(number, line, None)
    return spaced if len(tabbed.cells) < 3 and spaced.looks_like_a_pair else tabbed


def _row(number: int, line: str, delimiter: str | None) -> Row:
    comment = re.match(r"\s*(?:#+|//|%+)\s*", line)
    if comment:
        line = line[comment.end() :]
    if delimiter is None:
        line = " ".join(line.split())
    try:
        cells = next(csv.reader([line], delimiter=delimiter or " ", skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return Row(number, [_unquote(cell.strip()) for cell in cells], bool(comment))


def _unquote(cell: str) -> str:
    return cell[1:-1].strip() if len(cell) > 1 and cell[0] + cell[-1] in _QUOTES else cell
