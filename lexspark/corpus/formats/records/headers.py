"""Telling the header of a table from its rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

from lexspark.corpus.fields.values import MISSING
from lexspark.corpus.formats.base import Sample
from lexspark.corpus.formats.delimited import is_text_name
from lexspark.corpus.formats.records.fields import is_running, is_wordy

_NAME = re.compile(r"|[^\W\d][\w#%/():.-]*(?<!\.)( [\w#%/():-]+){0,5}\??|[_#]\w*")
_UNKNOWN = re.compile(r"(?i)|unknown|undated|none|n\.d\.")
# What shows the further rows of a header in the exports of Qualtrics and SurveyMonkey.
_SURVEY = re.compile(r"\{.?ImportId.*|Open-Ended Response|Start ?Date|Response ?ID")


def header_rows(rows: list[list[str]], sample: Sample) -> int:
    """How many of the first rows name the columns."""
    names = [cell.strip() for cell in rows[0]]
    for last in (2, 1):
        if rows[last:] and rows[last] != rows[0] and any(map(_SURVEY.fullmatch, rows[last])):
            return last + 1
    chosen, usual = sample.settings.text_column.split(","), sample.base.family.names
    known = any(is_text_name(name) or (name in chosen and not name.isdigit()) for name in names)
    if len(usual) == len(names) and not known:
        if tuple(names) == usual:
            return 1
        if usual[-1].isdecimal():  # The family has no header.
            return 0
    return _is_header(names, [row for row in rows[1:] if len(row) == len(names)], known)


def _is_header(names: list[str], below: list[list[str]], known: bool) -> bool:
    """Whether there is a known name, or the row is unlike those below it."""
    columns = list(zip(names, zip(*below, strict=True), strict=False))
    repeated = any(name in column for name, column in columns if name)
    contrasts = [_contrast(name, column) for name, column in columns]
    if not repeated and 0 < contrasts.count(True) >= contrasts.count(False):
        return True
    if not all(_NAME.fullmatch(name[:60]) for name in names):
        longest = max(names, key=len)
        return known and len(longest) < 60 and not is_wordy([longest])
    wordy = [(name, column) for name, column in columns if is_wordy(column)]
    if known and (not repeated or names in below or not wordy):
        return True
    if repeated or any(_is_like(name, column) for name, column in columns):
        return False
    if not wordy:
        return len(names) > 1 and bool(below)
    return any(len(name.split()) < 3 or _has_sentences(column) for name, column in wordy)


def _contrast(name: str, column: Sequence[str]) -> bool | None:
    """Whether a word stands over figures, or a question over labels. None if neither is below."""
    cells = [cell for cell in map(str.strip, column) if cell and cell not in MISSING]
    if not cells or name in MISSING or _UNKNOWN.fullmatch(name):
        return None
    if all(map(_is_figure, cells)):
        return not _is_figure(name) and not _is_like(name, cells)
    asks = name.endswith("?") and len(cells) > 1
    return True if asks and all(cell.count(" ") < 3 and "?" not in cell for cell in cells) else None


def _is_figure(cell: str) -> bool:
    """A number, a date or a time."""
    return len(cell) <= 40 and 3 * sum(map(str.isdigit, cell)) >= len(cell)


def _is_like(name: str, column: Sequence[str]) -> bool:
    """Whether a cell is the id before those below it, as u0 is before u1."""
    return re.sub(r"\d+", "0", name) == re.sub(r"\d+", "0", column[0]) != ""


def _has_sentences(column: Sequence[str]) -> bool:
    return sum(is_running([cell[-100:]]) for cell in column) >= max(3, 0.9 * len(column))
