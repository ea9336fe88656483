"""Rows of cells, as spreadsheets, R, pandas and Spark write them.

Python's reader serves rather than Arrow's, which must be told the longest row in advance.
"""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from lexspark.corpus.formats.base import Note, Sample, fault
from lexspark.corpus.reading import Reading
from lexspark.corpus.tally import BAD_ROW

_QUOTINGS: dict[str, dict[str, Any]] = {
    "doubled": {},
    "backslash": {"escapechar": "\\"},
    "none": {"quoting": csv.QUOTE_NONE},
}
_TITLE_ROWS = 8
_SHORT_NAME = re.compile(r"[^\W\d][\w-]*( [\w-]+){0,3}\??")
# A sum within a sentence, as in "it cost $1,200,000 a year".
_THOUSANDS = re.compile(r" [$£€]?\d{1,3}(?:,\d{3})+(?=[.,;]? )")
# The usual names of the text, the surest first.
TEXT_NAMES = [
    re.compile(names, re.I)
    for names in (
        "text",
        "content|body|raw_content|article|document|sentence",
        r"(\w+[_ ]|self|full|review|plain)?(text|content|body)s?|review|comment|tweet|message|post"
        "|speech|story|transcript|utterance|passage|paragraphs?|sentences|tokens|words"
        r"|(\w+[_ ]){0,2}narrative",
    )
]


class Table(NamedTuple):
    """How a sample is parted into cells, and its rows after ``skip`` rows of titles."""

    separator: str
    quoting: str
    skip: int
    rows: list[list[str]]


def is_text_name(name: str) -> bool:
    return any(names.fullmatch(name.strip()) for names in TEXT_NAMES)


def rows_of(
    lines: Iterable[str], separator: str, quoting: str, reading: Reading, keep_blank: bool = False
) -> Iterator[list[str] | Note]:
    """The rows that are not empty, and a note for each that cannot be parted."""
    taken: list[str] = []
    length = 0

    def source() -> Iterator[str]:
        nonlocal length
        for line in lines:
            taken.append(line)
            if (length := length + len(line) + 1) > reading.max_record_bytes:
                raise reading.too_large("row (is a quotation mark never closed?)")
            yield line + "\n"

    csv.field_size_limit(max(csv.field_size_limit(), reading.max_record_bytes))
    reader = csv.reader(
        source(), delimiter=separator, strict=True, skipinitialspace=True, **_QUOTINGS[quoting]
    )
    while True:
        taken.clear()
        length = 0
        try:
            if any(row := next(reader)) or keep_blank:
                yield row
        except StopIteration:
            return
        except csv.Error:
            yield fault(BAD_ROW, " ".join(taken))


def table_in(sample: Sample, separators: str, declared: bool) -> Table | None:
    """The most regular way to part the sample into columns, if there is one.

    ``declared`` says that the file's suffix is that of a table.
    """
    first, best, found = sample.first_lines, 0.0, None
    for separator in separators:
        loose = _is_heading(first[0], separator, declared) if first else False
        if not (loose or _may_part(sample, separator)):
            continue
        quoted = '"' in sample.text
        for quoting in _QUOTINGS if quoted else ["none" if separator == "\t" else "doubled"]:
            table, regularity = _parted(sample, separator, quoting, loose)
            if regularity > best and (loose or _is_tight(sample, table)):
                best, found = regularity, table
    # Under a header, ragged rows are faults of a table rather than a sign of prose.
    headed = found and _is_heading(first[0], found.separator, False)
    return found if best >= 0.75 or headed else None


def _may_part(sample: Sample, separator: str) -> bool:
    """A quick test that turns prose away, in which a space follows a comma."""
    tight = re.compile(
        r"\S\t" if separator == "\t" else rf'\{separator}(?!\s|$|["\'](\s|$))'
    ).search
    if not any(map(tight, sample.first_lines[:_TITLE_ROWS])):
        return False
    # A quoted cell may have many lines.
    quoted = sample.text.startswith('"') or re.search(rf'\{separator}"\S', sample.text[:9999])
    return bool(quoted) or 2 * sum(map(bool, map(tight, sample.first_lines))) >= len(
        sample.first_lines
    )


def _is_heading(line: str, separator: str, declared: bool) -> bool:
    cells = [cell.strip(' "') for cell in line[:2000].split(separator)]
    named = all(cell.isidentifier() and cell == cell.lower() for cell in cells)
    spaced = declared and f"{separator} " in line and all(map(_SHORT_NAME.fullmatch, cells))
    return len(cells) > 1 and (spaced or (named and any(map(is_text_name, cells))))


def _is_tight(sample: Sample, table: Table) -> bool:
    if table.separator == "\t":
        return True
    tight = sample.text.count(table.separator) - sample.text.count(table.separator + " ")
    tight -= "".join(_THOUSANDS.findall(sample.text)).count(table.separator)
    return tight >= 0.8 * sum(len(row) - 1 for row in table.rows)


def _parted(sample: Sample, separator: str, quoting: str, headed: bool) -> tuple[Table, float]:
    """The table, and the share of its rows that have the usual number of cells."""
    rows: list[list[str]] = []
    for row in rows_of(sample.text.split("\n"), separator, quoting, sample.base):
        rows.append([] if isinstance(row, Note) else row)
        if len(rows) > 1500:
            break
    if sample.cut and len(rows) > 1:
        rows.pop()
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    if (
        headed
        and rows
        and not all(row[0].isdigit() and len(row) == width for row in rows[1:] if row)
    ):
        width = len(rows[0])
    skip = 0
    # R leaves the heading of its row names out.
    while skip < min(_TITLE_ROWS, len(rows) - 1) and (
        sum(map(bool, rows[skip])) < min(2, width - 1)
        or not (len(rows[skip]) == width or 1 < len(rows[skip]) == width - 1)
        or (len(rows[skip]) > 1 and sum(map(bool, rows[skip])) < 2 and rows[skip][0])
    ):
        skip += 1
    rows = rows[skip:]
    if rows and len(rows[0]) == width - 1:
        rows[0] = ["", *rows[0]]
    regular = sum(len(row) == width for row in rows) if width and skip <= 2 * len(rows) else 0
    return Table(separator, quoting, skip, rows), regular / max(1, len(rows))
