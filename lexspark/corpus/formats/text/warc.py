"""Common Crawl's WET files, and the HTML pages in WARC files."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lexspark.corpus import tally
from lexspark.corpus.formats.base import (
    Claim,
    Document,
    Format,
    Note,
    Piece,
    Sample,
    Sureness,
    with_line_feeds,
)
from lexspark.corpus.formats.cutting import Boundaries, after
from lexspark.corpus.formats.text.html import text_of_page
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose

_OPENING = r"WARC/[01]\.\d{1,2} {0,9}[\r\n]{1,3}[\w-]{1,40}:"
_RECORD = re.compile(rf"(?:\n|\A\ufeff?)(?={_OPENING})")
_GAP = re.compile(r"\n {0,9}\n")
_FIELD = re.compile(r"^([\w-]+):[ \t]*(.*)", re.M)


class Warc(Format):
    name, title = "wet", "WET or WARC"

    def claim(self, sample: Sample) -> Claim | None:
        if re.match(_OPENING, sample.text):
            return Claim(Sureness.CERTAIN, "it begins with a WARC header")
        return None

    def boundaries(self, reading: Reading) -> Boundaries:
        return Boundaries(after(rb"[\r\n](?=%s)" % _OPENING.encode()), "record")

    def pieces(self, text: str, reading: Reading) -> Iterator[Piece]:
        for fields, body in _records(with_line_feeds(text)):
            kind, address = fields.get("WARC-Type"), fields.get("WARC-Target-URI", "")
            answer, _, page = body.partition("\n\n")
            if kind == "conversion":
                yield from (Document(fields), Prose(body))
            elif kind == "response" and _is_bare_html(answer):
                yield from (Document(fields), Prose(text_of_page(page), True))
            else:
                yield Note(tally.NOT_A_PAGE, f"{kind} {address}")


def _records(text: str) -> Iterator[tuple[dict[str, str], str]]:
    for record in filter(str.strip, _RECORD.split(text)):
        head, body, *_ = *_GAP.split(record, 1), ""
        yield {name: value.strip() for name, value in _FIELD.findall(head)}, body


def _is_bare_html(answer: str) -> bool:
    fields = {name.lower(): value.lower() for name, value in _FIELD.findall(answer)}
    packed = fields.get("content-encoding", "identity") != "identity"
    return "html" in fields.get("content-type", "") and not (
        packed or "transfer-encoding" in fields
    )
