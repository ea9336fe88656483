"""CSV and TSV with a text a row."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from lexspark.corpus import tally
from lexspark.corpus.files.names import suffix_of
from lexspark.corpus.formats.base import Claim, Note, Piece, Sample, Sureness, fault
from lexspark.corpus.formats.delimited import Table, is_text_name, rows_of, table_in
from lexspark.corpus.formats.extraction import Extracted, lines_of, texts_of
from lexspark.corpus.formats.records.choice import with_fields
from lexspark.corpus.formats.records.fields import is_wordy, pieces_of
from lexspark.corpus.formats.records.headers import header_rows
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose

_SEPARATORS = {",": "commas", "\t": "tabs", ";": "semicolons", "|": "bars"}
# Older data sets write a line break in a cell as \n, or as a backslash alone.
_ESCAPED, _BACKSLASHED = "escaped line breaks", "backslashes for spaces"
_UNQUOTED = "with unquoted text at the end of each row"
# ParlaMint's shape, an id and a speech a line, has "[[Applause.]]" in its speeches.
_REMARKS = "without remarks in [[ ]]"
_REMARK = re.compile(r"\[\[[^\[\]]*\]\]")
_ID = re.compile(r"(?=\S*[^\W\d])(?=\S*\d)[\w.:#-]+")
# What stands before the tab of a paragraph: 40. or (b) or 4.1.2, a bullet, or a speaker.
_LEAD_IN = re.compile(r"[(\[]?(\d+\w?|[A-Za-z]|[ivxlIVXL]+)[.)\]]+|(\d+\.){2,}\d*|§.*|\W|.*:")
# No speech has so many numbered paragraphs, or so many in several columns.
_MANY_ROWS, _MANY_WIDE_ROWS = 500, 10


class TextTable(Extracted):
    name, title = "csv", "table of texts (CSV or TSV)"

    def claim(self, sample: Sample) -> Claim | None:
        """Only plausible, unless the file's suffix, its header or its size shows a table."""
        if sample.text.startswith(("<", "{", "[")) or not (table := _table(sample)):
            return None
        rows, width, declared = table.rows, len(table.rows[0]), _is_declared(sample)
        why = f"its rows have {width} cells, parted by {_SEPARATORS[table.separator]}"
        regular = [row for row in rows if len(row) == width]
        columns = [column for column in zip(*regular, strict=True) if any(column)]
        numbered = 2 * sum(map(_is_paragraph, regular)) > len(regular)
        named = any(map(is_text_name, rows[0][1:])) and not _is_paragraph(rows[0])
        if numbered and (width == 2 or table.separator == "\t") and not (declared or named):
            return None
        if header_rows(rows, sample) and (len(columns) > 1 or declared or width == 1):
            sure = declared or width > 2 or any(map(is_text_name, rows[0]))
            return Claim(Sureness.LIKELY if sure else Sureness.PLAUSIBLE, f"{why}, under a header")
        if sample.base.family.format == self.name and width == len(sample.base.family.names):
            return Claim(Sureness.PLAUSIBLE, f"{why}, as those of its family have")
        if declared and not any(map(is_wordy, columns)):
            return Claim(Sureness.LIKELY, why)
        if len(columns) < 2 or not any(map(is_wordy, columns)):
            return None
        if declared or len(regular) >= (_MANY_ROWS if width == 2 else _MANY_WIDE_ROWS):
            return Claim(Sureness.LIKELY, why)
        # A table would lose the lines of a speech that have no number.
        whole = not table.skip and len(regular) >= 0.98 * len(rows) if width == 2 else True
        many = len(regular) > 1 or (table.separator == "\t" and _ID.fullmatch(rows[0][0]))
        return Claim(Sureness.PLAUSIBLE, why) if whole and many else None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        table = _table(sample) or Table(",", "doubled", 0, [sample.first_lines[:1]])
        chosen, headed = sample.settings.text_column, header_rows(table.rows, sample)
        names = [name.strip() if headed else "" for name in table.rows[0]]
        names = [n if n and n not in names[:i] else str(i + 1) for i, n in enumerate(names)]
        backslashes = sample.text.count("\\")
        escapes = sample.text.count("\\n") + sample.text.count('\\"') >= 0.8 * backslashes
        traits = [_ESCAPED if escapes else _BACKSLASHED] if backslashes else []
        if names == ["1", "2"] and all(_ID.fullmatch(row[0]) for row in table.rows):
            names[0] = "1" if "1" in base.wanted else "id"
            traits += [_REMARKS] * (table.separator == "\t")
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
        rows = chain([dict.fromkeys(names)], _records(texts_of(sample.stream.ahead(), base), base))
        records = ((row if isinstance(row, dict) else {}, len(str(row))) for row in rows)
        numbered = [n if n in names else _numbered(n, names) for n in chosen.split(",")]
        return with_fields(records, base, ",".join(numbered))

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        records = _records(texts, reading)
        each = (pieces_of(r, reading) if isinstance(r, dict) else [r] for r in records)
        for piece in chain.from_iterable(each):
            if isinstance(piece, Prose) and {_ESCAPED, _BACKSLASHED} & set(reading.traits):
                text = piece.text.replace("\\n", "\n") if _ESCAPED in reading.traits else piece.text
                piece = piece._replace(text=text.replace("\\", " "))
            if isinstance(piece, Prose) and _REMARKS in reading.traits:
                piece = piece._replace(text=_REMARK.sub(" ", piece.text))
            yield piece


def _table(sample: Sample) -> Table | None:
    if table := table_in(sample, "".join(_SEPARATORS), _is_declared(sample)):
        return table
    # One column has no separator to show it, so it needs a heading and a name or quotes.
    lines = sample.first_lines
    heading = "".join(lines[:1]).strip('" ')
    asked = sample.settings.text_column != "auto" and heading.isidentifier()
    if len(lines) > 1 and (asked or is_text_name(heading)):
        if re.search(r"\.tsv\b", sample.base.source):
            return Table("\t", "doubled" if lines[1][0] == '"' else "none", 0, [[heading]])
        if re.search(r"\.csv\b", sample.base.source) or all(x[0] == '"' for x in lines[1:]):
            return Table(",", "doubled", 0, [[heading]])
    return None


def _is_declared(sample: Sample) -> bool:
    return suffix_of(sample.base.source) in (".csv", ".tsv")


def _is_paragraph(row: list[str]) -> bool:
    return bool(_LEAD_IN.fullmatch(row[0])) or not any(row[:-1])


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
