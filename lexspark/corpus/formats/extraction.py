"""Formats that must be read from their start, such as CSV with line breaks in its cells."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from lexspark.corpus.files.encoding import decode
from lexspark.corpus.formats.base import Document, Format, Note, Piece, with_line_feeds
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tally import STRAY_BYTES

# A character or a line end that the next chunk may complete.
_UNFINISHED = re.compile(rb"(?:[\xc0-\xff][\x80-\xbf]{0,3}|\r{1,2})?\Z")
_STEP_BYTES = 1 << 16


class Extracted(Format):
    """A format whose content is extracted as the file is read. Blocks hold it as JSON."""

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        """What a file holds. ``texts`` is all of it, cut anywhere, with line feeds."""
        raise NotImplementedError

    def blocks(self, chunks: Iterator[bytes], reading: Reading, size: int) -> Iterator[bytes]:
        notes: list[Note] = []

        def pieces() -> Iterator[Piece]:
            for piece in self.extract(texts_of(chunks, reading, notes), reading):
                yield piece
                while notes:
                    yield notes.pop()

        return packed(pieces(), size)

    def content(self, block: bytes, reading: Reading) -> Iterator[Piece]:
        for kind, *values in json.loads(block):
            if kind == "tokens":
                yield "".join(values[0]).encode()
            elif kind == "prose":
                yield Prose("\n\n".join(values[0]), *values[1:])
            else:
                yield (Document if kind == "document" else Note)(*values)


def packed(pieces: Iterable[Piece], size: int) -> Iterator[bytes]:
    """Blocks that end before a document, unless that is far off. The next then names it again."""
    held: list[list[Any]] = []
    entry: list[Any]
    length, document = 0, None
    for piece in pieces:
        text, opens = "", False
        if isinstance(piece, Document):
            opens = not (piece.id and document and piece.id == document.id)
            entry, document = ["document", *piece], piece
        elif isinstance(piece, bytes):
            entry = ["tokens", [text := piece.decode()]]
        elif isinstance(piece, Prose):
            entry = ["prose", [text := piece.text], piece.wrapped]
        else:
            text, entry = piece.example, ["note", *piece]
        if length >= size * (1 if opens else 1.25) and held[-1][0] != "document":
            yield _encoded(held)
            held, length = [], 0
            if document and not opens:
                held.append(["document", *document._replace(continued=True)])
                if piece is document:
                    continue
        length += len(text) + 1
        # Taggers are faster on long stretches.
        if held and held[-1][0] == entry[0] in ("prose", "tokens") and held[-1][2:] == entry[2:]:
            held[-1][1].append(text)
        else:
            held.append(entry)
    if held:
        yield _encoded(held)


def _encoded(entries: object) -> bytes:
    return json.dumps(entries, ensure_ascii=False, default=str).encode("utf-8", "replace")


def texts_of(
    chunks: Iterator[bytes], reading: Reading, notes: list[Note] | None = None
) -> Iterator[str]:
    """A stream as text with line feeds. What had to be repaired is added to ``notes``."""

    def decoded(data: bytes) -> str:
        text, repaired = decode(data, reading.encoding)
        if notes is not None:
            notes.extend(Note(STRAY_BYTES, word[:200]) for word in repaired)
        return with_line_feeds(text.replace("\ufeff", ""))

    rest = b""
    for chunk in chunks:
        for at in range(0, len(chunk), _STEP_BYTES):
            data = rest + chunk[at : at + _STEP_BYTES]
            unfinished = _UNFINISHED.search(data, max(0, len(data) - 4))
            assert unfinished
            rest = unfinished[0]
            yield decoded(data[: unfinished.start()])
    yield decoded(rest)


def lines_of(texts: Iterator[str], reading: Reading) -> Iterator[str]:
    """The lines, without their ends."""
    held: list[str] = []
    length = 0
    for text in texts:
        first, *others = text.split("\n")
        held.append(first)
        if (length := length + len(first)) > reading.max_record_bytes:
            raise reading.too_large("line")
        if others:
            yield "".join(held)
            held, length = [others.pop()], 0
            yield from others
    if last := "".join(held):
        yield last
