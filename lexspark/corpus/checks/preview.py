"""How a file would be read, for ``lexspark inspect``."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace
from itertools import islice
from typing import Any

from lexspark.corpus.blocks import Placed, whole_blocks
from lexspark.corpus.checks.examining import Finding, examine
from lexspark.corpus.checks.plausibility import most_frequent
from lexspark.corpus.files.names import shown
from lexspark.corpus.files.opening import CorpusFile
from lexspark.corpus.parser import Parser
from lexspark.corpus.problems import refusal
from lexspark.corpus.selecting import Selector
from lexspark.corpus.settings import CorpusSettings
from lexspark.corpus.tally import check_files
from lexspark.errors import LexsparkError

_BLOCK_BYTES = 1 << 16
_MAX_BLOCKS = 64
_SHOWN_TOKENS = 60
_SHOWN_KEYS = 12


def preview(
    file: CorpusFile,
    settings: CorpusSettings,
    finding: Finding | None = None,
    selector: Selector | None = None,
) -> dict[str, Any]:
    """The reading of a file and why, and what its first block with text holds.

    ``problem`` is None, or the message with which a run would stop. ``top_keys`` are the most
    frequent keys, and ``top_words`` the most frequent of those that could get a vector.
    """
    finding = finding or examine(file, settings)
    found: dict[str, Any] = {"uri": shown(file.uri), "bytes": file.size, "problem": None}
    if reading := finding.reading:
        language = next(iter(selector.languages if selector else ()), reading.language)
        found |= replace(reading, language=language).describe() | {"why": reading.why}
        found["language"] = next((code for code, _ in finding.languages.most_common(1)), None)
        found |= {"sentence_end": reading.sentence_end or "punctuation"}
        found |= {"first_sentence": [], "top_keys": [], "top_words": []}
        try:
            _add_sample(found, finding, settings, selector or Selector())
        except LexsparkError as error:
            found["problem"] = str(error)
    elif not finding.problems:
        found["problem"] = f"The archive {found['uri']} holds no text."
    if finding.problems:
        found["problem"] = str(refusal(finding.problems, alone=True))
    return found


def _add_sample(
    found: dict[str, Any], finding: Finding, settings: CorpusSettings, selector: Selector
) -> None:
    assert finding.reading
    parser = Parser(selector=selector)
    reading = replace(finding.reading, wanted=(*finding.reading.wanted, *selector.keys))
    with closing(whole_blocks(finding.file, reading, _BLOCK_BYTES)) as items:
        for item in islice((item for item in items if isinstance(item, Placed)), _MAX_BLOCKS):
            if len((sentences := parser.parse(item.block, item.reading)).lengths):
                ranked = [key for key, _ in most_frequent(sentences, len(sentences.keys))]
                found["first_sentence"] = sentences.to_lists()[0][:_SHOWN_TOKENS]
                found["top_keys"] = ranked[:_SHOWN_KEYS]
                found["top_words"] = [key for key in ranked if key[-1] != "x"][:_SHOWN_KEYS]
                break
    found["sample"] = parser.tally.as_dict()
    check_files(parser.tally, settings)
