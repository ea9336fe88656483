"""XML and SGML as a stream of tags and text.

Corpora have many roots, unclosed tags and entities from DTDs that are long lost. An XML parser
stops at those or, told to recover, drops text in silence. Here nothing is fetched or expanded.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lexspark.corpus.formats.text.entities import unescape
from lexspark.corpus.reading import Reading

_MARKUP = re.compile(
    r"<(?:(/?)(?:[\w.-]{1,40}+:)?+([^\W\d][\w.-]*+)"
    # An attribute's value may hold ">", unless its quotation mark is never closed.
    r"""((?:[^<>=]++|=\s*+(?:"[^"<]*+"|'[^'<]*+')?+)*+|[^<>]*+)>"""
    r"|!\[CDATA\[(.*?)(?:\]\]>|\Z)|!--.*?(?:-->|\Z)|!DOCTYPE[^<>\[]*+\[.*?(?:\]\s*+>|\Z)"
    r"|[!?][^<>]*+>)",
    re.S,
)
_ATTRIBUTE = re.compile(r"""(?<![\w:.-])([\w:.-]++)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'/]+))""")
# Entities that only a DTD could resolve.
_UNRESOLVED = re.compile(r"&[A-Za-z][\w.]{0,20};")


class Tag(NamedTuple):
    """``name`` is in lower case. An empty element both opens and closes."""

    name: str
    opens: bool
    closes: bool
    rest: str

    def attributes(self) -> dict[str, str]:
        found = _ATTRIBUTE.findall(self.rest)
        return {name.lower(): unescape("".join(values)) for name, *values in found}


def names(spaced: str) -> frozenset[str]:
    return frozenset(spaced.split())


def events_of(texts: Iterable[str], reading: Reading) -> Iterator[Tag | str]:
    """The tags, and the text between them with its entities resolved."""
    held, patience = "", 0
    for text in texts:
        held += text
        if len(held) < patience:
            continue
        at, last = 0, held.rfind("<")
        for match in _MARKUP.finditer(held):
            if match.end() > last:
                break
            yield from _events(held[at : match.start()], match)
            at = match.end()
        held = held[at:]
        patience = 2 * len(held)
        if len(held) > reading.max_record_bytes:
            raise reading.too_large("paragraph")
    at = 0
    for match in _MARKUP.finditer(held):
        yield from _events(held[at : match.start()], match)
        at = match.end()
    yield _resolved(held[at:])


def _events(before: str, match: re.Match[str]) -> Iterator[Tag | str]:
    if before:
        yield _resolved(before)
    closing, name, rest, literal = match.groups()
    if name:
        yield Tag(name.lower(), not closing, bool(closing) or rest.endswith("/"), rest)
    elif literal:
        yield literal


def _resolved(text: str) -> str:
    if "&" not in text:
        return text
    return _UNRESOLVED.sub(" ", unescape(unescape(text.replace("&AMP;", "&"))))
