"""Project Gutenberg's books without the header and the licence around them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from lexspark.corpus.formats.text.transcribers import without_notes

_MARK = re.compile(
    rb"(?<![^\r\n])(?:\xef\xbb\xbf)?[ *]{0,9}(?:"
    rb"(?P<start>START OF TH(?:E|IS) (?:COPYRIGHTED )?PROJECT GUTENBERG(?:[^*]{0,300}\*\*\*)?"
    rb"|END[ *]{1,2}THE SMALL PRINT)"
    rb"|(?i:END OF (?:THE |THIS )?(?:COPYRIGHTED )?PROJECT GUTENBERG))[^\r\n]*"
)
_NAME = re.compile(rb"G(?:UTENBERG|utenberg)")
# A licence has about 19 KB. What is much longer is a book that lacks its opening mark.
_MOST_BYTES = 40_000


def has_marks(data: bytes) -> bool:
    return bool(_NAME.search(data) and _MARK.search(data))


def without_licence(parts: Iterable[bytes]) -> Iterator[bytes]:
    """The text between the marks of one book or many, from parts that end with whole lines."""
    # What is held may be a header or a licence. It is dropped if a book's start soon follows.
    held: bytes | None = b""
    after_end = False
    for part in parts:
        at = 0
        for mark in [*(_MARK.finditer(part) if has_marks(part) else ()), None]:
            text, at = part[at : mark.start() if mark else None], mark.end() if mark else 0
            if held is not None and len(held) + len(text) <= _MOST_BYTES:
                held += text
            else:
                yield (held or b"") + text
                held = None
            if mark and mark["start"]:
                held = None
                yield b"\n\n"
            elif mark:
                if held and not after_end:
                    yield held
                held, after_end = b"", True
    if held and not after_end:
        yield held


def between_marks(text: str) -> str:
    """A record's text without the licence and, if it may be a book, without transcribers' notes."""
    if len(text) < _MOST_BYTES // 4 and "GUTENBERG" not in text and "Gutenberg" not in text:
        return text
    book = b"".join(without_licence([text.encode("utf-8", "replace")]))
    wrapped = book.count(b"\n") > len(book) / 100
    return without_notes(book, wrapped)[0].decode(errors="ignore")
