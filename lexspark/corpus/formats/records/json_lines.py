"""JSON Lines: a record a line."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from lexspark.corpus.formats.base import SAMPLE_BYTES, Claim, Format, Piece, Sample, Sureness, fault
from lexspark.corpus.formats.extraction import lines_of, texts_of
from lexspark.corpus.formats.records.choice import with_fields
from lexspark.corpus.formats.records.fields import (
    Record,
    as_record,
    pieces_of,
)
from lexspark.corpus.reading import Reading
from lexspark.corpus.tally import BAD_RECORD

_PADDING = "\ufeff\x1a\x1e \t"


class JsonLines(Format):
    name, title = "jsonl", "JSON Lines"

    def claim(self, sample: Sample) -> Claim | None:
        lines = sample.first_lines
        if not lines or lines[0].strip() in ("[", "{") or re.match(r"\[\s*\{", lines[0]):
            return None
        if lines[0].startswith("[") and record_on(lines[0]) is None:
            return None
        if sample.cut and re.fullmatch(r'\{\s*".*', sample.text):
            return Claim(Sureness.CERTAIN, "it begins with a long JSON object")
        # Not the mark of a footnote, [1].
        records = sum('"' in line and record_on(line) is not None for line in lines)
        if 2 * records >= len(lines):
            return Claim(Sureness.CERTAIN, "its lines are JSON records")
        return None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        # A record may be longer than the sample, and its fields show only when it is whole.
        lines = lines_of(texts_of(sample.stream.ahead(), base), base)
        return with_fields(_sized(lines), base, sample.settings.text_column)

    def pieces(self, text: str, reading: Reading) -> Iterator[Piece]:
        # Not splitlines(): U+2028 and its like may stand raw inside a JSON string.
        for line in text.replace("\r", "\n").split("\n"):
            if (record := record_on(line)) is not None:
                yield from pieces_of(record, reading)
            elif line.strip(_PADDING):
                yield fault(BAD_RECORD, line)


def _sized(lines: Iterator[str]) -> Iterator[tuple[Record, int]]:
    """Each record and the length since the last, until too long a stretch has had none."""
    length = 0
    for line in lines:
        length += len(line) + 1
        if (record := record_on(line)) is not None:
            yield record, length
            length = 0
        elif length > 8 * SAMPLE_BYTES:
            return


def record_on(line: str) -> Record | None:
    line = line.strip(_PADDING).removesuffix(",")
    if not line.startswith(("{", "[")):
        return None
    try:
        return as_record(json.loads(line, strict=False))
    except (ValueError, RecursionError):
        return None
