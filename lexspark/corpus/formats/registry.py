"""All formats."""

from __future__ import annotations

from lexspark.corpus.formats.base import Format
from lexspark.corpus.formats.records.json_array import JsonArray
from lexspark.corpus.formats.records.json_lines import JsonLines
from lexspark.corpus.formats.records.parquet import Parquet
from lexspark.corpus.formats.records.table import TextTable
from lexspark.corpus.formats.tagged.joined import JoinedTags
from lexspark.corpus.formats.tagged.token_table import TokenTable
from lexspark.corpus.formats.tagged.trees import Trees
from lexspark.corpus.formats.tagged.vertical import Conll, Vertical
from lexspark.corpus.formats.text.chat import Chat
from lexspark.corpus.formats.text.html import Html
from lexspark.corpus.formats.text.mediawiki import MediaWiki
from lexspark.corpus.formats.text.news import News
from lexspark.corpus.formats.text.office import Pdf, Word
from lexspark.corpus.formats.text.plain import PlainText, WrappedText
from lexspark.corpus.formats.text.subtitles import Subtitles
from lexspark.corpus.formats.text.warc import Warc
from lexspark.corpus.formats.text.wikiextractor import WikiExtractor
from lexspark.corpus.formats.text.xml import Xml

FORMATS: dict[str, Format] = {
    kind.name: kind()
    for kind in (
        *(Vertical, Conll, TokenTable, JoinedTags, Trees),
        *(JsonLines, JsonArray, TextTable, Parquet),
        *(PlainText, WrappedText, WikiExtractor, MediaWiki, Xml, Html, Warc, Subtitles),
        *(Chat, News, Pdf, Word),
    )
}
