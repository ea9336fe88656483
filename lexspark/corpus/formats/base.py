"""What every format provides: how sure it is of a file, and how to read it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from enum import IntEnum
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from lexspark.corpus.files.encoding import decode
from lexspark.corpus.files.streams import Lookahead
from lexspark.corpus.formats.cutting import LINES, Boundaries, cut
from lexspark.corpus.reading import Reading
from lexspark.corpus.settings import CorpusSettings
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tally import STRAY_BYTES

SAMPLE_BYTES = 1 << 17
_FIRST_LINES = 60


class Sureness(IntEnum):
    PLAUSIBLE = 1  # as any text of words is plausibly prose
    LIKELY = 2  # it has the format's shape
    CERTAIN = 3  # it says what it is, or has what no other format has


class Claim(NamedTuple):
    sureness: Sureness
    why: str


class Note(NamedTuple):
    """Something skipped or repaired, and the number of tokens that it touched."""

    reason: str
    example: str
    tokens: int = 1


class Document(NamedTuple):
    """Opens a document, whose text is the pieces up to the next one.

    ``fields`` may be nested, and may be left empty unless ``Reading.wanted`` names some. Those with
    the same ``id``, in whatever files, are parts of one. One that is ``continued`` was opened in an
    earlier block.
    """

    fields: Mapping[str, Any]
    id: str = ""
    continued: bool = False


# Bytes are whole sentences, one token a line.
Piece = Document | Prose | Note | bytes


class Sample:
    """The start of a file as text, with the user's settings and the reading so far."""

    def __init__(self, stream: Lookahead, base: Reading, settings: CorpusSettings) -> None:
        self.stream, self.base, self.settings = stream, base, settings
        self.head = stream.peek(SAMPLE_BYTES)
        self.cut = len(self.head) == SAMPLE_BYTES
        text = decode(self.head, base.encoding)[0].replace("\ufeff", "")
        self.text = with_line_feeds(text).lstrip()

    @cached_property
    def lines(self) -> list[str]:
        """The whole lines, unless the first fills the sample."""
        lines = self.text.split("\n")
        return lines[:-1] if self.cut and len(lines) > 1 else lines

    @cached_property
    def first_lines(self) -> list[str]:
        """Enough lines that are not blank to tell most formats by."""
        return list(islice(filter(str.strip, self.lines), _FIRST_LINES))


class Format:
    """A format whose bytes are cut into blocks as they are, so that tasks can share a file."""

    name: str
    title: str

    def signed(self, head: bytes, source: str) -> str | None:
        """Why raw bytes are surely of this format. It then reads them as they are, undecoded."""
        return None

    def claim(self, sample: Sample) -> Claim | None:
        """The evidence that a file is of this format, if there is any."""
        raise NotImplementedError

    def reading(self, sample: Sample, base: Reading) -> Reading:
        """``base``, completed with what the sample tells, such as the columns."""
        return base

    def boundaries(self, reading: Reading) -> Boundaries:
        return LINES

    def blocks(self, chunks: Iterator[bytes], reading: Reading, size: int) -> Iterator[bytes]:
        """A stream as blocks of about this size, each of which can be read alone."""
        return cut(chunks, self.boundaries(reading), reading, size)

    def content(self, block: bytes, reading: Reading) -> Iterator[Piece]:
        text, repaired = decode(block, reading.encoding)
        yield from (Note(STRAY_BYTES, word) for word in repaired)
        yield from self.pieces(text, reading)

    def pieces(self, text: str, reading: Reading) -> Iterator[Piece]:
        """What the text of one block holds."""
        raise NotImplementedError


def with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def fault(reason: str, text: str) -> Note:
    """The note of some text that is lost."""
    return Note(reason, text[:200], text.count(" ") + 1)
