"""WikiExtractor's output: plain text between ``<doc ...>`` and ``</doc>``."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lexspark.corpus.formats.base import Claim, Document, Format, Piece, Sample, Sureness
from lexspark.corpus.formats.cutting import Boundaries, after
from lexspark.corpus.formats.text.entities import unescape
from lexspark.corpus.formats.text.tags import Tag
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose

_DOC_TAG = re.compile(r"(?<![^\r\n])\ufeff?(<doc\s[^\r\n]*|</doc>)")
_INLINE_TAG = re.compile(r"</?(?:a|br|ref|templatestyles|onlyinclude|nowiki)\b[^<>\r\n]{0,999}>")


class WikiExtractor(Format):
    name, title = "wikiextractor", "WikiExtractor output"

    def claim(self, sample: Sample) -> Claim | None:
        if is_extract(sample.text):
            return Claim(Sureness.LIKELY, "it has plain text in <doc> elements")
        return None

    def boundaries(self, reading: Reading) -> Boundaries:
        documents = after(rb"[\r\n](?=<doc\s)")
        if reading.wanted:
            return Boundaries(documents, "document")
        # A document's tag stays with its first line.
        return Boundaries(after(rb"(?<![>\r\n])[\r\n]"), document=documents)

    def pieces(self, text: str, reading: Reading) -> Iterator[Piece]:
        parts = ["", *_DOC_TAG.split(text)]
        for tag, part in zip(parts[::2], parts[1::2], strict=True):
            if tag.startswith("<doc"):
                yield Document(Tag("doc", True, False, tag).attributes() if reading.wanted else {})
            if part.strip():
                yield Prose(_INLINE_TAG.sub("", unescape(part)))


def is_extract(text: str) -> bool:
    return bool(re.match(r"<doc\s[^\n]*>\n(?!\s*<(?i:text|p|s|head\w*|title|body)[\s>])", text))
