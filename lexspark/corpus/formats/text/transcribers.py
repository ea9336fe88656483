"""What transcribers add to a book: credits, notes, captions and page numbers.

The forms are those of Project Gutenberg, and stay in its books when the licence is cut off.
"""

from __future__ import annotations

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator

import numpy as np

from lexspark.corpus.formats.cutting import Finder
from lexspark.corpus.tagging.prose import BOUNDARY

# No note is longer, so a cut that lies further from its opening parts none.
_LONGEST = 3000
_OPENING_BYTES = 200

_TRANSCRIBER = r"(?:Transcriber|TRANSCRIBER)\S{0,4} (?i:note|comment|annotation|change|correction)"
_EDITOR = r"(?i:e-?text|project gutenberg) (?i:editor|transcriber)"
_ASIDE = (
    r"(?:Illustration|ILLUSTRATION|Side ?note|Headnote|Decoration|Frontispiece)s?\b"
    rf"|(?:Picture|Image|Music|Map|Plate|Greek|Hebrew|Cyrillic) ?[:\]]|{_TRANSCRIBER}|{_EDITOR}"
)
_CREDIT = (
    r"(?:(?:This )?(?i:e-?text|e-?book|file) (?:was )?(?:prepared|produced)|Produced|Scanned"
    r"|Transcribed) (?:by|from) (?=[A-Z]|the \d{4} |images)"
)
_HEADING = rf"{_TRANSCRIBER}|ETEXT EDITOR|(?i:end of (?:the |this )?project gutenberg)"
_IN_BRACKETS = re.compile(
    rf"""\[(?:(?P<note>(?:{_ASIDE})(?:(?:[^\[\]]|\[[^\[\]]{{0,99}}\]){{0,{_LONGEST // 2}}}+\])?)"""
    # A footnote is part of the book, and its label is not.
    r"|(?:(?:Sub-)?(?i:footnotes?)\b|Variant(?= \d))(?:[ -]{1,2}(?:[\divxlc]{1,9}|[A-Z])\b)?[:.]?"
    r"|(?:[Pp]g\.?|[Pp]age|p\.) ?[\divxlc]{1,6}\]|(?<=[a-z.,;]\[)[A-HJ-Z]\](?![a-z])"
    r"|[=)](?P<accented>[A-Za-z]{1,2})\]|(?P<ligature>[oOaA][eE])\])".encode()
)
_IN_BRACES = re.compile(
    rf"\{{(?:\d{{1,4}}[a-z]?\}}|(?P<note>{_TRANSCRIBER}[^{{}}]{{0,{_LONGEST - 99}}}+\}}))".encode()
)
_OPENER = (
    rf"[ |*]{{0,40}}+(?=[EFPSTe+])(?:\+-{{9,76}}\+\r?\n *\| *)?(?:(?P<credit>{_CREDIT})"
    rf"|(?P<heading>{_HEADING})|(?:FOOTNOTES?|Footnotes?)[:.]?(?= *\r?$))"
)
# By whether lines end with CR LF. A search is quick only if its first bytes are fixed.
_OPENS_PARAGRAPH = [re.compile(f"{gap}{_OPENER}".encode(), re.M) for gap in ("\n\n", "\n\r?\n")]
_OPENING = re.compile(
    rf"[\[{{](?:{_ASIDE})|{_CREDIT}|{_HEADING}|Footnote|FOOTNOTE|Variant".encode()
)
_PARAGRAPH_END = re.compile(rb"\n[ \r]*+\n")
_SECTION_END = re.compile(rb"(?:\n[ \r]*+){2}\n|\n[ *=_-]{9,}+\r?\n")
_MENTION = re.compile(
    rb"(?:(?<=Project\s)|(?<=Project\r\n))Gutenberg|Gutenberg\s+Project"
    rb"|(?:(?<=\b[eE][tT]e)|(?<=\b[eE]-[tT]e))xts?\b"
)
_PASSAGE_END = re.compile(BOUNDARY[True].pattern.encode())

# A start, an end and what takes their place. With None it is a note.
_Edit = tuple[int, int, bytes | None]


def without_notes(text: bytes, wrapped: bool) -> tuple[bytes, list[bytes]]:
    """The text, and the notes that were taken from it. Mere labels are not listed.

    A sentence that speaks of the e-text goes only from hard-wrapped text, as these books are.

    >>> without_notes(b"A f[oe]tus.{3} [Illustration: A dog.][Footnote 3: Or not.]", False)
    (b'\\n\\nA foetus.     Or not.]', [b'[Illustration: A dog.]'])
    """
    notes: list[bytes] = []
    if note_near(text, 0):
        text = b"\n\n" + text.removeprefix(BOM_UTF8)
    openings = _OPENS_PARAGRAPH[b"\r" in text].finditer(text)
    text = _edited(text, [(found.start() + 2, _end_of(found), None) for found in openings], notes)
    for bracket, pattern in ((b"[", _IN_BRACKETS), (b"{", _IN_BRACES)):
        text = _edited(text, _bracketed(text, bracket, pattern), notes, b" ")
    mentions = _mentions(text) if wrapped else ()
    return _edited(text, _passages_at(text, sorted(mentions)), notes), notes


def note_near(data: bytes | bytearray, place: int) -> re.Match[bytes] | None:
    return _OPENING.search(data, max(0, place - _LONGEST), place + _OPENING_BYTES)


def sparing_notes(find: Finder) -> Finder:
    """The finder of those boundaries that can lie in no note."""

    def spare(data: bytes | bytearray, offset: int) -> int:
        while (end := find(data, offset)) >= 0 and (near := note_near(data, end)):
            offset = near.start() + _LONGEST + 1
        return end

    return spare


def _end_of(opening: re.Match[bytes]) -> int:
    """A heading's note runs to the section's end. A credit is a short section of its own."""
    text, at = opening.string, opening.end()
    limit = min(len(text), opening.start() + _LONGEST)

    def end(pattern: re.Pattern[bytes], start: int, otherwise: int) -> int:
        found = pattern.search(text, start, limit)
        return found.start() if found else otherwise

    if not opening.lastgroup:
        return at
    line = text.find(b"\n", at, limit) % (limit + 1)
    if opening["credit"]:
        paragraph = end(_PARAGRAPH_END, at, limit)
        alone = paragraph - at < 500 and _SECTION_END.match(text, paragraph)
        return paragraph if alone or b"Proofread" in text[at:paragraph] else 0
    if opening["heading"].startswith((b"ETEXT", b"T")) and len(text[at:line].strip(b" |*")) < 20:
        body = limit - len(text[line:limit].lstrip())
        return end(_SECTION_END, body, end(_PARAGRAPH_END, body, line))
    return end(_PARAGRAPH_END, at, line)


def _passages_at(text: bytes, places: list[int]) -> list[_Edit]:
    spans: list[_Edit] = [(0, 0, None)]
    for place in places:
        if place >= spans[-1][1]:
            low = max(spans[-1][1], place - _LONGEST)
            starts = [each.end() for each in _PASSAGE_END.finditer(text, low, place + 3)]
            end = _PASSAGE_END.search(text, place, place + _LONGEST)
            start = max((each for each in starts if each <= place), default=low)
            spans.append((start, end.end() if end else min(len(text), place + _LONGEST), None))
    return spans


def _bracketed(text: bytes, bracket: bytes, pattern: re.Pattern[bytes]) -> Iterator[_Edit]:
    """Brackets are rare, and ``find`` skips to them much faster than a pattern does."""
    at = -1
    while (at := text.find(bracket, at + 1)) >= 0:
        if found := pattern.match(text, at):
            kept = found[found.lastgroup] if found.lastgroup else b" "
            yield at, found.end(), None if found.lastgroup == "note" else kept


def _mentions(text: bytes) -> Iterator[int]:
    """NumPy finds their first two letters faster than the pattern's own search does."""
    codes = np.frombuffer(text, np.uint8)
    places = np.flatnonzero((codes[:-1] == ord("G")) | (codes[:-1] == ord("x")))
    seconds = codes[places + 1]
    places = places[(seconds == ord("u")) | (seconds == ord("t"))]
    return (place for place in places.tolist() if _MENTION.match(text, place))


def _edited(text: bytes, edits: Iterable[_Edit], notes: list[bytes], gap: bytes = b"\n\n") -> bytes:
    kept, at = list[bytes](), 0
    for start, end, stand_in in edits:
        if at <= start < end:
            kept += [text[at:start], stand_in or gap]
            notes += [] if stand_in else [text[start:end]]
            at = end
    return b"".join([*kept, text[at:]]) if kept else text
