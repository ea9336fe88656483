"""Web pages: the running text, without scripts, menus and headings."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from lexspark.corpus.files.encoding import decode
from lexspark.corpus.formats.base import Claim, Document, Piece, Sample, Sureness
from lexspark.corpus.formats.extraction import Extracted
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose

_SIGNS = re.compile(r"<(?:!doctype\s+html|html[\s>]|script[\s>]|div\s+class=|a\s+href=)", re.I)
_HIDDEN = re.compile(
    "title|script|style|noscript|template|svg|math|nav|header|footer|aside|menu|select|button"
    "|textarea|label|iframe|h[1-6]"
)
_INLINE = re.compile(
    "[abiqsu]|abbr|acronym|bd[io]|big|cite|code|data|del|dfn|em|font|img|ins|kbd|mark|nobr|samp"
    "|small|span|strike|strong|su[bp]|time|tt|var|wbr"
)
_AFTER_PAGE = re.compile(r"(?<=</html>)", re.I)
_LANGUAGE = re.compile(r"""<html\s[^<>]*?\blang=["']?([\w-]+)""", re.I)
_CHARSET = re.compile(r"""charset=["']?([\w-]{1,30})""", re.I)
# Browsers read these as cp1252, and so does `decode` with bytes that are not UTF-8.
_WESTERN = re.compile(r"iso-?8859-1|latin-?1|(?:us-)?ascii", re.I)
_NAMING = ("name", "property", "itemprop", "rel")
# The last part of a name such as og:url, DC.creator or article:published_time.
_FIELD_OF = {
    **{name: name for name in ("author", "date", "section", "keywords", "url", "site_name")},
    **dict.fromkeys(("published_time", "datepublished", "pubdate", "issued"), "date"),
    **{"creator": "author", "canonical": "url"},
}


class Html(Extracted):
    name, title = "html", "HTML"

    def claim(self, sample: Sample) -> Claim | None:
        if sample.text.startswith("<") and (sign := html_sign(sample.text)):
            return Claim(Sureness.LIKELY, f"it has {sign.strip('> ')}>")
        return None

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        for page in _pages(texts, reading):
            text, fields = read_page(page)
            yield from (Document(fields), Prose(text, True))


def html_sign(text: str) -> str | None:
    """A tag near the start that only HTML has, unless it lies in a document of another kind."""
    sign = _SIGNS.search(text[:2000])
    other = sign and re.search(
        r"<(?i:doc|text|tei\S*|mediawiki|page|rss)[\s>]", text[: sign.start()]
    )
    return sign[0] if sign and not other else None


def decoded_page(page: bytes, media: str) -> str:
    """What is valid UTF-8 is taken as that, since pages often name the wrong encoding."""
    named = _CHARSET.findall(media) + _CHARSET.findall(page[:4096].decode("latin-1"))
    for encoding in ("utf-8", *(name for name in named if not _WESTERN.fullmatch(name))):
        with suppress(LookupError, ValueError):
            return page.decode(encoding)
    return decode(page, "utf-8")[0]


def read_page(page: str) -> tuple[str, dict[str, str]]:
    """The paragraphs, with blank lines between them, and what the page's head says of it."""
    from lxml import etree

    # A target gets events and not a tree, whose depth the parser would limit.
    target = _Paragraphs()
    parser = etree.HTMLParser(target=target, encoding="utf-8", huge_tree=True)
    if language := _LANGUAGE.search(page[:2000]):
        target.fields["language"] = language[1]
    parser.feed(b"<html>" + page.replace("\0", "").encode("utf-8", "replace"))
    return str(parser.close()), {k: " ".join(v.split()) for k, v in target.fields.items()}


def _pages(texts: Iterable[str], reading: Reading) -> Iterator[str]:
    held = ""
    for text in texts:
        # Only the new text is searched, with enough of the old to hold a closing tag.
        first, *others = _AFTER_PAGE.split(held[-6:] + text)
        held += first[len(held[-6:]) :]
        for other in others:
            yield held
            held = other
        if len(held) > reading.max_record_bytes:
            raise reading.too_large("page")
    if held.strip():
        yield held


class _Paragraphs:
    def __init__(self) -> None:
        self._paragraphs: list[list[str]] = [[]]
        self.fields: dict[str, str] = {}
        self._hidden, self._in_title = 0, False
        self._preformatted = self._after_break = False

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self._in_title = tag == "title" and not self._hidden and "title" not in self.fields
        if tag in ("meta", "link"):
            name = next(filter(None, map(attributes.get, _NAMING)), "").lower()
            field = _FIELD_OF.get(re.split("[:.]", name)[-1])
            value = attributes.get("content") or attributes.get("href")
            if field and value and "image" not in name:
                self.fields.setdefault(field, value)
        if self._hidden or _HIDDEN.fullmatch(tag) or attributes.get("role") == "navigation":
            self._hidden += 1
        self._preformatted |= tag == "pre"
        if tag == "br" and not self._after_break:
            self._paragraphs[-1].append(" ")
            self._after_break = True
        elif not _INLINE.fullmatch(tag):
            self._paragraphs.append([])

    def end(self, tag: str) -> None:
        self._hidden, self._in_title = max(0, self._hidden - 1), False
        self._preformatted &= tag != "pre"
        if tag != "br" and not _INLINE.fullmatch(tag):
            self._paragraphs.append([])

    def data(self, text: str) -> None:
        if self._in_title:
            self.fields["title"] = self.fields.get("title", "")[:500] + text
        elif not self._hidden:
            self._paragraphs[-1].append(text if self._preformatted else text.replace("\n", " "))
            self._after_break &= text.isspace()

    def close(self) -> str:
        return "\n\n".join(filter(str.strip, map("".join, self._paragraphs)))
