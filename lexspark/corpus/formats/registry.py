"""All formats, and the choice among them."""

from __future__ import annotations

from dataclasses import replace

from lexspark.corpus.formats.base import Format, Sample
from lexspark.corpus.formats.extraction import Extracted
from lexspark.corpus.formats.records.json_array import JsonArray
from lexspark.corpus.formats.records.json_lines import JsonLines
from lexspark.corpus.formats.records.parquet import Parquet
from lexspark.corpus.formats.records.table import TextTable
from lexspark.corpus.formats.tagged.joined import JoinedTags
from lexspark.corpus.formats.tagged.token_table import TokenTable
from lexspark.corpus.formats.tagged.trees import Trees
from lexspark.corpus.formats.tagged.vertical import Conll, Vertical
from lexspark.corpus.formats.text.html import Html
from lexspark.corpus.formats.text.mediawiki import MediaWiki
from lexspark.corpus.formats.text.plain import PlainText, WrappedText
from lexspark.corpus.formats.text.subtitles import Subtitles
from lexspark.corpus.formats.text.warc import Warc
from lexspark.corpus.formats.text.wikiextractor import WikiExtractor
from lexspark.corpus.formats.text.xml import Xml
from lexspark.corpus.reading import Reading
from lexspark.errors import LexsparkError

FORMATS: dict[str, Format] = {
    kind.name: kind()
    for kind in (
        *(Vertical, Conll, TokenTable, JoinedTags, Trees),
        *(JsonLines, JsonArray, TextTable, Parquet),
        *(PlainText, WrappedText, WikiExtractor, MediaWiki, Xml, Html, Warc, Subtitles),
    )
}


def recognise(sample: Sample) -> Reading:
    """The reading by the format that the user named, or else by the one that is surest."""
    name, why = sample.settings.format, "corpus.format says so"
    if name == "auto":
        name, why = _surest(sample)  # type: ignore[assignment]
    chosen = FORMATS[name]
    streamed = isinstance(chosen, Extracted)
    base = replace(sample.base, format=name, title=chosen.title, why=why, streamed=streamed)
    return chosen.reading(sample, base)


def _surest(sample: Sample) -> tuple[str, str]:
    source = sample.base.source
    claims = {name: claim for name, each in FORMATS.items() if (claim := each.claim(sample))}
    if not claims:
        raise LexsparkError(
            f"{source} is in no known format, and has too few words to be prose: it begins "
            f"{sample.text[:80]!r}. Name its format with --set corpus.format=NAME, from "
            f"{', '.join(FORMATS)}."
        )
    most = max(claim.sureness for claim in claims.values())
    surest = [(name, claim.why) for name, claim in claims.items() if claim.sureness == most]
    if len(surest) > 1:
        candidates = " or ".join(f"{name} ({why})" for name, why in surest)
        raise LexsparkError(
            f"{source} could be {candidates}. Say which with --set corpus.format=NAME."
        )
    return surest[0]
