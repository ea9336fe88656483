"""Whether what was read looks like language. A misread file gives ids, numbers or fragments."""

from __future__ import annotations

import re
import string
from collections import Counter

import numpy as np

from lexspark.corpus.problems import Problem
from lexspark.corpus.reading import Reading
from lexspark.corpus.sentences import Sentences
from lexspark.corpus.settings import CorpusSettings
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tagging.prose import in_plain_letters

# Less than this shows nothing.
_FEW_TOKENS = 50
_SAMPLE_CHARACTERS = 1 << 17
_WINDOWS, _WINDOW_CHARACTERS = 10, 400
_SHOWN_KEYS = 8
_ID = re.compile(r"\d|://|\w@\w")
_WORD = re.compile(r"[\W_]{0,6}+[^\W\d_][^=<>{}\\|()]*+[\W_]*+")


def doubt_about(
    sample: Sentences | list[Prose], reading: Reading, settings: CorpusSettings
) -> Problem | None:
    """Why a file should not be read as it is, judged by some of its sentences or its prose."""
    if isinstance(sample, Sentences):
        size = len(sample.ids)
        seen = _of_tokens(sample) if settings.check_language else None
    else:
        text = _joined(sample)
        size, wrapped = 1 + len(text) // 5, any(each.wrapped for each in sample[:100])
        seen = _of_prose(text, wrapped) if settings.check_language else None
    if seen:
        columns = reading.describe()["columns"]
        layout = f"{reading.title}{'' if columns == 'none' else f' ({columns})'}"
        setting = "corpus.columns" if reading.tagged else "corpus.text_column"
        return Problem(
            reading.source,
            f"{reading.source} does not look like language when read as {layout}: {seen}. Check "
            f"corpus.format and {setting}; to read it so all the same, use "
            "--set corpus.check_language=false.",
            doubtful=size,
        )
    return None


def most_frequent(sentences: Sentences, count: int) -> list[tuple[str, int]]:
    counts = np.bincount(sentences.ids, minlength=len(sentences.keys))
    keys = sentences.keys.to_pylist()
    return [
        (keys[i], int(counts[i])) for i in np.argsort(-counts, kind="stable")[:count] if counts[i]
    ]


def _of_tokens(sentences: Sentences) -> str | None:
    """Made-up corpora have words such as ``w17``, so here a digit alone proves nothing."""
    ids = sentences.ids
    if len(ids) < _FEW_TOKENS:
        return None
    counts = dict(most_frequent(sentences, len(sentences.keys)))
    numbers = sum(n for key, n in counts.items() if re.fullmatch(r"[\W_]*\d[\W\d_]*-x", key))
    content = sum(n for key, n in counts.items() if key[-1] != "x")
    if numbers > 0.6 * len(ids):
        cause = f"{numbers / len(ids):.0%} of its tokens are numbers"
    elif (same := np.mean(ids[1:] == ids[:-1])) > 0.8 and _ID.search(next(iter(counts))):
        cause = f"{same:.0%} of its tokens repeat the one before, as ids do"
    elif content < 0.05 * len(ids):
        cause = (
            f"only {content / len(ids):.0%} of its tokens are nouns, verbs, adjectives or adverbs"
        )
    elif len(ids) < 1.2 * len(sentences.lengths):
        cause = "its sentences are one token long"
    else:
        return None
    return f"{cause}, and its most frequent keys are {' '.join(list(counts)[:_SHOWN_KEYS])[:200]}"


def _of_prose(text: str, wrapped: bool) -> str | None:
    step = max(_WINDOW_CHARACTERS, len(text) // _WINDOWS)
    some = "".join(text[at : at + _WINDOW_CHARACTERS] for at in range(0, len(text), step))
    tokens = some.split()
    # Made-up words such as "w17" pass.
    others = [token for token in tokens if not token.rstrip(string.digits).isalpha()]
    ids = sum(bool(_ID.search(token)) for token in others)
    odd = sum(not _WORD.fullmatch(t) and any(map(str.isalnum, t)) for t in others)
    # Scripts without spaces have long tokens, in which a digit is no id.
    if len(tokens) < _FEW_TOKENS or len(some.encode("utf-8", "replace")) > 2 * len(some):
        return None
    if ids > 0.3 * len(tokens):
        cause = f"{ids / len(tokens):.0%} of its tokens are numbers, dates, ids or addresses"
    elif odd > 0.4 * len(tokens):
        cause = f"{odd / len(tokens):.0%} of its tokens are code or markup"
    elif not wrapped and len(tokens) < 1.2 * sum(map(bool, some.split("\n"))):
        cause = "its sentences are one token long"
    else:
        return None
    top = " ".join(token[:24] for token, _ in Counter(tokens).most_common(_SHOWN_KEYS))
    return f"{cause}, and its most frequent tokens are {top}"


def _joined(texts: list[Prose]) -> str:
    parts, room = [], _SAMPLE_CHARACTERS
    for each in texts:
        parts.append(each.text[:room])
        if (room := room - len(each.text)) <= 0:
            break
    return in_plain_letters("\n".join(parts))
