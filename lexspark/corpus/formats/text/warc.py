"""Common Crawl's WET files, and the HTML pages in WARC files.

Records are told by their openings and not by their lengths, so that tasks can share a file, and so
that one whose line ends were changed is still read. warcio takes each apart.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from io import BytesIO
from typing import Any

from lexspark.corpus import tally
from lexspark.corpus.files.encoding import decode
from lexspark.corpus.formats.base import Claim, Document, Format, Note, Piece, Sample, Sureness
from lexspark.corpus.formats.cutting import Boundaries, after
from lexspark.corpus.formats.text.html import decoded_page, read_page
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose

_OPENING = r"WARC/[01]\.\d{1,2} {0,9}[\r\n]{1,3}[\w-]{1,40}:"
_RECORD = re.compile(_OPENING.encode())
_WHY = "it begins with a WARC header"
_SHORT_NAMES = {
    "url": "WARC-Target-URI",
    "date": "WARC-Date",
    "language": "WARC-Identified-Content-Language",
}
_HOST = re.compile(r"(?<=://)[^/:?#>]+")


class Warc(Format):
    name, title = "wet", "WET or WARC"

    def signed(self, head: bytes, source: str) -> str | None:
        return _WHY if _RECORD.match(head) else None

    def claim(self, sample: Sample) -> Claim | None:
        return Claim(Sureness.CERTAIN, _WHY) if re.match(_OPENING, sample.text) else None

    def boundaries(self, reading: Reading) -> Boundaries:
        return Boundaries(after(rb"[\r\n](?=%s)" % _OPENING.encode()), "record")

    def content(self, block: bytes, reading: Reading) -> Iterator[Piece]:
        found = (match.start() for match in _RECORD.finditer(block))
        starts = [0, *(at for at in found if at and block[at - 1] in b"\r\n")]
        for start, end in zip(starts, [*starts[1:], len(block)], strict=True):
            if record := block[start:end].removeprefix(b"\xef\xbb\xbf").lstrip():
                whole_lines = record if b"\n" in record else record.replace(b"\r", b"\n")
                yield from _pieces(whole_lines, reading)


def _pieces(record: bytes, reading: Reading) -> Iterator[Piece]:
    from warcio.statusandheaders import StatusAndHeadersParser

    stream, parser = BytesIO(record), StatusAndHeadersParser([], verify=False)
    header = parser.parse(stream)
    kind, address = header.get_header("WARC-Type"), header.get_header(_SHORT_NAMES["url"], "")
    length, rest = header.get_header("Content-Length", ""), len(record) - stream.tell()
    if length.isdecimal() and rest < float(length) and not record.endswith(b"\n"):
        yield Note(tally.BAD_WARC, address, 1 + rest // 50)
        return
    fields = dict(header.headers)
    fields |= {
        short: header.get_header(name, "").strip("<>") for short, name in _SHORT_NAMES.items()
    }
    fields["host"] = "".join(_HOST.findall(address)[:1])
    if kind == "conversion":
        text, repaired = decode(stream.read(), reading.encoding)
        yield from (Note(tally.STRAY_BYTES, word) for word in repaired)
        yield from (Document(fields), Prose(text))
        return
    answer = parser.parse(stream) if kind == "response" and rest else header
    status = answer.get_statuscode() if answer is not header else "200"
    media = answer.get_header("Content-Type", "")
    if not status.startswith("2"):
        yield Note(tally.FAILED_REQUEST, f"{status} {address}")
    elif "html" in media.lower() and (body := _body(answer, stream, reading)) is not None:
        text, own = read_page(decoded_page(body, media))
        yield from (Document(own | {k: v for k, v in fields.items() if v}), Prose(text, True))
    else:
        yield Note(tally.NOT_A_PAGE, f"{kind} {address}")


def _body(answer: Any, stream: BytesIO, reading: Reading) -> bytes | None:
    """What was sent, unpacked; or None if it is packed in a way that warcio lacks."""
    from warcio.bufferedreaders import BufferedReader, ChunkedDataReader

    packing = answer.get_header("Content-Encoding", "").lower().removeprefix("x-")
    known = packing in BufferedReader.get_supported_decompressors()
    if not known and packing in ("br", "zstd", "compress"):
        return None
    chunked = "chunked" in answer.get_header("Transfer-Encoding", "").lower()
    reader = (ChunkedDataReader if chunked else BufferedReader)(
        stream, decomp_type=packing if known else None
    )
    body: bytes = reader.read(reading.max_record_bytes + 1)
    if len(body) > reading.max_record_bytes:
        raise reading.too_large("page")
    return body
