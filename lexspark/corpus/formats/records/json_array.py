"""JSON that is not a record a line: an array of records, or indented objects."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from lexspark.corpus.formats.base import Claim, Piece, Sample, Sureness, fault
from lexspark.corpus.formats.extraction import Extracted, texts_of
from lexspark.corpus.formats.records.choice import with_fields
from lexspark.corpus.formats.records.fields import as_record, pieces_of
from lexspark.corpus.reading import Reading
from lexspark.corpus.tally import BAD_RECORD
from lexspark.errors import LexsparkError

_OPENING = re.compile(
    r'\[\s*(\[\s*)*(\{\s*)?"(?:[^"\\\n]|\\.)*+("\s*[,:\]]|\\?\Z)|\{\s*"[^"\n]*"\s*:'
)
# Prose may begin with a title in brackets.
_ASIDE = re.compile(r'\["[^"\n]*"\]\s*[^\W\d]')
_BETWEEN = re.compile(r"[\s,\x1a]*")
_DECODER = json.JSONDecoder(strict=False)


class JsonArray(Extracted):
    name, title = "json", "JSON"

    def claim(self, sample: Sample) -> Claim | None:
        if _OPENING.match(sample.text) and not _ASIDE.match(sample.text):
            return Claim(Sureness.LIKELY, "it begins as a JSON array or object")
        return None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        values = _values(texts_of(sample.stream.ahead(), base), base)
        records = ((as_record(value) or {}, size) for value, size in values)
        return with_fields(records, base, sample.settings.text_column)

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        for value, _ in _values(texts, reading):
            if (record := as_record(value)) is None:
                yield fault(BAD_RECORD, str(value))
            else:
                yield from pieces_of(record, reading)


def _values(texts: Iterator[str], reading: Reading) -> Iterator[tuple[object, int]]:
    """Each item of the outermost arrays, or value outside them, and its length as text."""
    held, at, inside, ended = "", 0, False, False
    while True:
        at = _BETWEEN.match(held, at).end()  # type: ignore[union-attr]
        if held[at : at + 1] == ("]" if inside else "["):
            at, inside = at + 1, not inside
            continue
        try:
            value, end = _DECODER.raw_decode(held, at)
            if end < len(held) or ended:
                yield value, end - at
                at = end
                continue
        except json.JSONDecodeError as error:
            if ended and not inside and at == len(held):
                return
            cut_short = error.pos > len(held) - 12 or error.msg.startswith("Unterminated")
            if ended or not cut_short:
                place = "it ends too soon" if cut_short else f"at {held[error.pos :][:40]!r}"
                raise _broken(reading, place) from None
        except (ValueError, RecursionError):
            raise _broken(reading, "it is nested too deeply, or has a giant number") from None
        if len(held) - at > reading.max_record_bytes:
            raise reading.too_large("record")
        # Doubling what is held keeps the attempts at a long record linear.
        parts, wanted = [held[at:]], len(held) - at + 1
        while wanted > 0 and not (ended := (text := next(texts, None)) is None):
            parts.append(text or "")
            wanted -= len(parts[-1])
        held, at = "".join(parts), 0


def _broken(reading: Reading, place: str) -> LexsparkError:
    return LexsparkError(
        f"{reading.source} is not valid JSON: {place}. Mend it, or download or copy it again."
    )
