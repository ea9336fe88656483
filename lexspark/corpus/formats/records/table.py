"""CSV and TSV with a text a row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from lexspark.corpus import tally
from lexspark.corpus.formats.base import SAMPLE_BYTES, Claim, Note, Piece, Sample, Sureness, fault
from lexspark.corpus.formats.delimited import Table, is_text_name, rows_of, table_in
from lexspark.corpus.formats.extraction import Extracted, lines_of, texts_of
from lexspark.corpus.formats.records.fields import (
    SAMPLE_RECORDS,
    is_wordy,
    pieces_of,
    with_fields,
)
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose

_HEADING = re.compile(r"|[^\W\d][\w#%/():.-]*(?<!\.)( [\w#%/():-]+){0,3}|[_#]\w*")
_SEPARATORS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars"}
# Older data sets write a line break in a cell as \n, or as a backslash alone.
_ESCAPED, _BACKSLASHED = "escaped line breaks", "backslashes for spaces"
_UNQUOTED = "with unquoted text at the end of each row"


class TextTable(Extracted):
    name, title = "csv", "table of texts (CSV or TSV)"

    def claim(self, sample: Sample) -> Claim | None:
        if sample.text.startswith(("<", "{", "[")) or not (table := _table(sample)):
            return None
        parted = (
            f"its rows have {len(table.rows[0])} cells, parted by {_SEPARATORS[table.separator]}"
        )
        if _has_header(table.rows, sample.settings.text_column):
            return Claim(Sureness.LIKELY, f"{parted}, under a header")
        regular = [row for row in table.rows if len(row) == len(table.rows[0])]
        columns = [column for column in zip(*regular, strict=True) if any(column)]
        many = len(regular) > 1 or re.search(r"\.[ct]sv\b", sample.base.source)
        if many and len(columns) > 1 and any(map(is_wordy, columns)):
            return Claim(Sureness.LIKELY, parted)
        return None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        table = _table(sample) or Table(",", "doubled", 0, [sample.first_lines[:1]])
        first, chosen = table.rows[0], sample.settings.text_column
        headed = _has_header(table.rows, chosen)
        names = [name.strip() if headed else "" for name in first]
        names = [n if n and n not in names[:i] else str(i + 1) for i, n in enumerate(names)]
        backslashes = sample.text.count("\\")
        escapes = sample.text.count("\\n") + sample.text.count('\\"') >= 0.8 * backslashes
        traits = [_ESCAPED if escapes else _BACKSLASHED] if backslashes else []
        ragged = any(len(row) > len(names) for row in table.rows)
        if ragged and is_text_name(names[-1]) and f'{table.separator}"' not in sample.text:
            traits.append(_UNQUOTED)
        base = replace(
            base,
            separator=table.separator,
            quoting=table.quoting,
            skip=table.skip + headed,
            names=tuple(names),
            traits=tuple(traits),
        )
        records, length = [], 0
        for record in _records(texts_of(sample.stream.ahead(), base), base):
            if isinstance(record, dict):
                records.append(record)
            length += len(str(record))
            if len(records) == SAMPLE_RECORDS or length > SAMPLE_BYTES:
                break
        numbered = [n if n in names else _numbered(n, names) for n in chosen.split(",")]
        return with_fields(records or [dict.fromkeys(names)], base, ",".join(numbered))

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        records = _records(texts, reading)
        each = (pieces_of(r, reading) if isinstance(r, dict) else [r] for r in records)
        for piece in chain.from_iterable(each):
            if isinstance(piece, Prose) and {_ESCAPED, _BACKSLASHED} & set(reading.traits):
                text = piece.text.replace("\\n", "\n") if _ESCAPED in reading.traits else piece.text
                piece = piece._replace(text=text.replace("\\", " "))
            yield piece


def _table(sample: Sample) -> Table | None:
    if table := table_in(sample, "".join(_SEPARATORS)):
        return table
    # One column has no separator to show it, so it needs a heading and a name or quotes.
    lines = sample.first_lines
    if len(lines) > 1 and is_text_name(heading := lines[0].strip('" ')):
        if re.search(r"\.tsv\b", sample.base.source):
            return Table("\t", "doubled" if lines[1][0] == '"' else "none", 0, [[heading]])
        if re.search(r"\.csv\b", sample.base.source) or all(x[0] == '"' for x in lines[1:]):
            return Table(",", "doubled", 0, [[heading]])
    return None


def _has_header(rows: list[list[str]], chosen: str) -> bool:
    """Whether the first row has names, and either a known one or running text below."""
    names = [cell.strip() for cell in rows[0]]
    known = any(is_text_name(n) or (n in chosen.split(",") and not n.isdigit()) for n in names)
    if not all(_HEADING.fullmatch(name[:60]) for name in names):
        return (
            known and all(len(name) < 60 for name in names) and not is_wordy([max(names, key=len)])
        )
    below = [row for row in rows[1:] if len(row) == len(names)]
    columns = list(zip(*below, strict=True))
    repeated = any(name in column for name, column in zip(names, columns, strict=False) if name)
    if known and (not repeated or names in below or not any(map(is_wordy, columns))):
        return True
    return any(
        is_wordy(column) and len(name.split()) < 3 and not repeated
        for name, column in zip(names, columns, strict=False)
    )


def _numbered(name: str, names: list[str]) -> str:
    return names[int(name) - 1] if name.isdecimal() and 0 < int(name) <= len(names) else name


def _records(texts: Iterator[str], reading: Reading) -> Iterator[dict[str, str] | Note]:
    names = list(reading.names)
    rows = rows_of(lines_of(texts, reading), reading.separator, reading.quoting, reading)
    for row in islice(rows, reading.skip, None):
        if isinstance(row, Note):
            yield row
        elif row[1:] == names[1:] and row[0] in (names[0], "" if names[1:] else names[0]):
            yield Note(tally.HEADER, reading.separator.join(row))
        elif len(row) > len(names) and (len(names) == 1 or _UNQUOTED in reading.traits):
            last = f"{reading.separator} ".join(row[len(names) - 1 :])
            yield dict(zip(names, [*row[: len(names) - 1], last], strict=True))
        elif len(row) >= len(names) and not any(row[len(names) :]):
            yield dict(zip(names, row, strict=False))
        else:
            yield fault(tally.BAD_ROW, reading.separator.join(row))
