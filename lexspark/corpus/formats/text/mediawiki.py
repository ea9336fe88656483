"""MediaWiki's XML dumps: the last revision of each article."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from lexspark.corpus import tally
from lexspark.corpus.formats.base import Claim, Document, Format, Note, Piece, Sample, Sureness
from lexspark.corpus.formats.cutting import Boundaries, after
from lexspark.corpus.formats.text.entities import unescape
from lexspark.corpus.formats.text.wikitext import strip_markup
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose

_OPENING = re.compile(r"^\s{0,40}<(mediawiki[\s>]|page>\s*<title>)", re.M)
_NAMESPACE = re.compile(r'<namespace key="(-?\d+)"[^<>]*>([^<>]+)</namespace>')
_MEDIA_FILES_AND_CATEGORIES = ("-2", "6", "14")
_NAMES = {"timestamp": "date", "username": "editor"}
_CATEGORY = re.compile(r"\[\[Category: ?([^\[\]|]{1,200})")
_REDIRECT = re.compile(r"\s*#(?:(?i:REDIRECT)|[^\W\da-z]{2,20}\s*:?\s*\[\[)")


class MediaWiki(Format):
    name, title = "mediawiki", "MediaWiki dump"

    def claim(self, sample: Sample) -> Claim | None:
        if _OPENING.search(sample.text[:999]):
            return Claim(Sureness.CERTAIN, "it begins with <mediawiki> or <page>")
        return None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        """A dump lists its namespaces in its own language."""
        found = _NAMESPACE.findall(sample.text)
        hidden = [name.lower() for key, name in found if key in _MEDIA_FILES_AND_CATEGORIES]
        return replace(base, names=tuple(name for _, name in found), fields=tuple(hidden))

    def boundaries(self, reading: Reading) -> Boundaries:
        return Boundaries(after(rb"</page>"), "page")

    def pieces(self, text: str, reading: Reading) -> Iterator[Piece]:
        for rest in text.split("<page>")[1:]:
            page, closed, _ = rest.partition("</page>")
            title, space = _element(page, "title"), _element(page, "ns").strip()
            # A dump with history lists the revisions oldest first.
            body = page[max(0, page.rfind("<text")) :].partition(">")[2].rpartition("</text>")[0]
            prefixed = ":" in title and title.partition(":")[0] in reading.names
            if not closed:
                yield Note(tally.CUT_PAGE, title, page.count(" ") + 1)
            elif (
                (space != "0" if space else prefixed)
                or "<redirect" in page
                or _REDIRECT.match(body)
            ):
                yield Note(tally.NOT_AN_ARTICLE, title)
            else:
                yield Document(_fields(page) if reading.wanted else {})
                yield Prose(strip_markup(unescape(body), reading.fields))


def _fields(page: str) -> dict[str, str | list[str]]:
    revision = page[max(0, page.rfind("<revision>")) :]
    fields = {"title": page, "id": page, "timestamp": revision, "username": revision}
    found = {_NAMES.get(k, k): unescape(_element(within, k)) for k, within in fields.items()}
    return {**found, "category": [unescape(each) for each in _CATEGORY.findall(revision)]}


def _element(page: str, name: str) -> str:
    return page.partition(f"<{name}>")[2].partition("<")[0]
