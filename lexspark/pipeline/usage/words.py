"""From the words that were asked for to what these corpora hold of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from lexspark.corpus import Tally
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.classless.unspaced import EXTRAS
from lexspark.corpus.tagging.documents import Prose, tag_prose
from lexspark.pipeline.source import CorpusSource
from lexspark.usage.matching import Counting, Found, Search, Sieve
from lexspark.usage.queries import Tagger
from lexspark.words.languages.catalogue import ENGLISH

if TYPE_CHECKING:
    from lexspark.pipeline.usage.sides import Reader


def find_words(
    reader: Reader, sources: Sequence[CorpusSource], words: Sequence[str]
) -> list[Found]:
    """One for each distinct meaning. The user is told of any choice that was made."""
    from lexspark.spark.queries import count_matches, sift_keys

    if not words:
        return []
    sieve, progress = Sieve.of(words), reader.observer.progress
    with reader.step("Look for the words" if len(words) > 1 else "Look for the word"):
        keys = {key for source in sources for key in sift_keys(source.parsed, sieve, progress)}
        readings = (reading for source in sources for reading in source.readings.values())
        search = Search(words, taggers_of(readings), keys, "n" if reader.space.has_classes else "w")
        counting = Counting(search.readings)
        found = search.found([count_matches(each.parsed, counting, progress) for each in sources])
    for note in (note for each in found for note in each.notes):
        reader.note(note)
    return found


def taggers_of(readings: Iterable[Reading | None]) -> list[Tagger]:
    """Those that cut the corpus's prose into tokens, so that they may cut a query too."""
    ways = {
        ("builtin" if each.tagged else each.tagger, each.language)
        for each in filter(None, readings)
        # A tagged corpus has no tagger to ask, so the lemmatiser of its language stands in.
        if not each.tagged or each.language not in (ENGLISH, *EXTRAS)
    }
    return [partial(_tagged, *way) for way in sorted(ways)]


def _tagged(tagger: str, language: str, text: str) -> list[tuple[str, str]]:
    block = tag_prose([Prose(text)], tagger, "", Tally(), forms=True, language=language)
    assert block.forms is not None
    spellings, keys = block.forms.spellings.to_pylist(), block.keys.to_pylist()
    return [
        (spellings[form], keys[key]) for form, key in zip(block.forms.ids, block.ids, strict=True)
    ]
