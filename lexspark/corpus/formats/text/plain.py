"""Plain text, with a paragraph or sentence a line, or hard-wrapped."""

from __future__ import annotations

import re
import string
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from lexspark.corpus.formats.base import (
    Claim,
    Format,
    Note,
    Piece,
    Sample,
    Sureness,
    fault,
    with_line_feeds,
)
from lexspark.corpus.formats.cutting import LINES, Boundaries, after, cut
from lexspark.corpus.formats.text.entities import unescape
from lexspark.corpus.formats.text.gutenberg import has_marks, without_licence
from lexspark.corpus.formats.text.transcribers import note_near, sparing_notes, without_notes
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging import prose
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tally import ADDED, MARKUP

DOUBLE_SPACED, GUTENBERG = "double-spaced", "between Project Gutenberg's marks"

_COUNTED_BYTES = 10_000
# So much may be held in wait for a note's end.
_PATIENT_BYTES = 1 << 20
_LETTERS = string.ascii_letters.encode() + bytes(range(128, 256))
# Rules, rows of stars and the dots of a table of contents say nothing either way.
_NEUTRAL = b" \t\r\n.-*_="
# A tagged corpus appended to a file of prose: word, tag and perhaps more, parted by tabs.
_TAGGED_LINE = re.compile(
    r"(?<![^\r\n])(?:[^\s]{1,50}+\t){1,3}[A-Z]{2,5}[$\d]?(?![^\t\r\n])[^\r\n]*"
)
# JSON after a line of something else.
_JSON_FIELD = re.compile(r'.{0,200}\n[\s\[]*+\{\s*+"\w+"\s*+:')
_MADE_UP = re.compile(r"(?:[A-Za-z]++\d*+[\s.,]++){20}")
_SPACING = re.compile(r"\n[ \t]*\n")
# Between double-spaced paragraphs. The cut leaves each side its own line break.
_GAP = rb"(?<=\S)(?=(?:[ \t]{0,99}\r?\n){3})"


class PlainText(Format):
    """Claims all prose, and leaves it to ``reading`` to tell whether that is wrapped."""

    name, title = "text", "plain text"

    def claim(self, sample: Sample) -> Claim | None:
        if _JSON_FIELD.match(sample.text):
            return None
        head = (
            prose.in_plain_letters(sample.text).encode() if b"\x1b" in sample.head else sample.head
        )
        signs = head[:: 1 + len(head) // _COUNTED_BYTES].translate(None, _NEUTRAL)
        share = 1 - len(signs.translate(None, _LETTERS)) / max(1, len(signs))
        if share >= 0.5 or (len(signs) < 40 and share > 0):
            return Claim(Sureness.PLAUSIBLE, f"it is {share:.0%} letters, and fits no other format")
        if _MADE_UP.match(sample.text) or not sample.settings.check_language:
            return Claim(Sureness.PLAUSIBLE, "it has tokens, and fits no other format")
        return None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        lines, traits = sample.lines, []
        if has_marks(sample.head):
            traits.append(GUTENBERG)
            lines = b"".join(without_licence([sample.text.encode()])).decode().split("\n")
        guessing = sample.settings.format == "auto"
        if (guessing or base.format == WrappedText.name) and _is_double_spaced(lines):
            traits.append(DOUBLE_SPACED)
        if guessing and (DOUBLE_SPACED in traits or _is_wrapped(lines)):
            base = replace(base, format=WrappedText.name, title=WrappedText.title)
        base = replace(base, traits=tuple(traits))
        # Tasks cannot find their own places in text that has no boundary, as text8 has none.
        endless = sample.cut and self.boundaries(base).find(sample.head, 0) < 0
        return replace(base, streamed=GUTENBERG in traits or endless)

    def boundaries(self, reading: Reading) -> Boundaries:
        pattern = prose.BOUNDARY[reading.format == WrappedText.name].pattern.encode()
        if DOUBLE_SPACED in reading.traits:
            # The stops that end a sentence for certain, without the line breaks.
            pattern = rb"%s|(?=[.!?])(?:%s)" % (_GAP, pattern)
        return Boundaries(sparing_notes(after(pattern)), last_resort=partial(_last_cut, pattern))

    def blocks(self, chunks: Iterator[bytes], reading: Reading, size: int) -> Iterator[bytes]:
        if GUTENBERG in reading.traits:
            chunks = without_licence(cut(chunks, LINES, reading, 1 << 20))
        return super().blocks(chunks, reading, size)

    def content(self, block: bytes, reading: Reading) -> Iterator[Piece]:
        block, notes = without_notes(block, reading.format == WrappedText.name)
        yield from (Note(ADDED, note[:200].decode(errors="ignore")) for note in notes)
        yield from super().content(block, reading)

    def pieces(self, text: str, reading: Reading) -> Iterator[Piece]:
        for line in _TAGGED_LINE.findall(text) if "\t" in text else ():
            yield fault(MARKUP, line.replace("\t", " "))
        if DOUBLE_SPACED in reading.traits:
            text = _SPACING.sub("\n", with_line_feeds(text))
        text = unescape(unescape(text))  # as in a record, so that both give the same words
        yield Prose(prose.in_plain_letters(text), reading.format == WrappedText.name)


class WrappedText(PlainText):
    name, title = "wrapped", "plain text, hard-wrapped"

    def claim(self, sample: Sample) -> Claim | None:
        return None


def _is_wrapped(lines: list[str]) -> bool:
    """The last lines of a long sample usually decide, and lie beyond any table of contents."""
    return (len(lines) > 1000 and prose.looks_wrapped(lines[-250:])) or prose.looks_wrapped(lines)


def _is_double_spaced(lines: list[str]) -> bool:
    """Whether a blank line follows every line, and the text is wrapped once those are gone."""
    for some in (lines[-200:], lines):  # The first look is quick, and turns most texts away.
        filled = [bool(line.strip()) for line in some]
        touching = sum(map(bool.__and__, filled, filled[1:]))
        if sum(filled) < 3 or touching > 0.05 * sum(filled):
            return False
    return prose.looks_wrapped(_SPACING.sub("\n", "\n".join(lines)).split("\n"))


def _last_cut(boundary: bytes, data: bytearray) -> int:
    """The last place where the tagger would cut this text by its count of words; or 0."""
    end = 0
    for match in re.finditer(boundary, data):
        end = match.end()
    piece = re.compile(prose.PIECE.pattern.encode())
    while full := piece.match(data, end):
        end = full.end()
    return 0 if len(data) < _PATIENT_BYTES and note_near(data, end) else end
