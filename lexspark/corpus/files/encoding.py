"""Bytes to characters.

Web corpora mix UTF-8 with Latin-1, and the first sign of either may come gigabytes in. So both are
decoded by rules that look only at the bytes at hand, which no cutting of a file can change.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator

from lexspark.corpus.files.code_pages import code_page_of
from lexspark.errors import LexsparkError

# These stay as they are in blocks; every other encoding is turned into UTF-8 while it is read.
BYTEWISE = ("utf-8", "cp1252")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_ALIASES = {"ascii": "utf-8", "utf-8-sig": "utf-8", "iso8859-1": "cp1252"}
# As in browsers, the five bytes that cp1252 leaves out keep their Latin-1 meaning.
_CP1252 = [bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)]
_FROM_ESCAPES = {0xDC00 + byte: _CP1252[byte] for byte in range(128, 256)}
_STRAY = re.compile("[\udc80-\udcff]")
# Pairs such as "ß“" are valid UTF-8 by chance. These are UTF-8's Latin letters, punctuation and
# byte-order mark, which real cp1252 text does not produce.
_UTF8_ISLAND = re.compile(rb"([\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\x84][\x80-\xbf]|\xef\xbb\xbf)")
_DECLARED = re.compile(rb"<\?xml[^>]{0,80}encoding=[\"']([\w-]{1,30})")


def encoding_of(head: bytes, chosen: str, name: str, usual: str = "") -> str:
    """The encoding of a file that starts with these bytes.

    ``chosen`` is the user's setting, and ``usual`` the encoding of the file's family.
    """
    marked = next((each for mark, each in _MARKS.items() if head.startswith(mark)), None)
    if marked:
        return marked
    if chosen in ("utf-16", "utf-32"):
        return chosen + ("-be" if head.startswith(b"\0") else "-le")
    if chosen != "auto":
        return _ALIASES.get(chosen, chosen)
    if b"\x1b$B" in head and head.isascii():
        return "iso2022_jp"
    if b"\0" not in head and _is_utf8(head):
        return "utf-8"
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 100:
        return "utf-16-le" if odd > even else "utf-16-be"
    # Chinese in UTF-16 has few zeros, and only its line ends show them.
    if usual.startswith("utf-16") and even + odd:
        return usual
    text = codecs.utf_8_decode(head, "surrogateescape", False)[0]
    stray = len(_STRAY.findall(text))
    sound = len(text) - len(text.encode("ascii", "ignore")) - stray
    if stray <= sound or head.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if declared := _declared(head):
        return declared
    return "cp1252" if b"\0" in head else code_page_of(head, name, usual)


def _is_utf8(head: bytes) -> bool:
    try:
        return head.isascii() or bool(codecs.utf_8_decode(head, "strict", False)[1])
    except UnicodeDecodeError:
        return False


def _declared(head: bytes) -> str | None:
    if not (match := _DECLARED.match(head)):
        return None
    try:
        name = codecs.lookup(match[1].decode()).name
        return _ALIASES.get(name, name) if b"<?xml".decode(name) == "<?xml" else None
    except (LookupError, ValueError):
        return None


def transcode(chunks: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    """The chunks in a form that ``decode`` takes, in which ASCII stands for itself."""
    if encoding in BYTEWISE:
        yield from chunks
        return
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    try:
        for chunk in chunks:
            yield decoder.decode(chunk).encode("utf-8", "replace")
        yield decoder.decode(b"", True).encode("utf-8", "replace")
    except UnicodeError as error:
        raise LexsparkError(
            f"{name} is not in {encoding}. Name its encoding with --set corpus.encoding=NAME."
        ) from error


def decode(data: bytes, encoding: str) -> tuple[str, list[str]]:
    """The text, and its words that had bytes outside UTF-8, which were read as cp1252."""
    if encoding == "cp1252":
        parts = _UTF8_ISLAND.split(data)
        return "".join(
            part.decode() if i % 2 else part.decode("latin-1").translate(_CP1252)
            for i, part in enumerate(parts)
        ), []
    try:
        return data.decode(), []
    except UnicodeDecodeError:
        text = data.decode("utf-8", "surrogateescape")
        repaired = [word.translate(_FROM_ESCAPES) for word in text.split() if _STRAY.search(word)]
        return text.translate(_FROM_ESCAPES), repaired
