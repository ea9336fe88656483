"""The one layout into which the other tagged formats are turned, for the parser of verticals."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from lexspark.corpus.reading import LEMMATISED, Reading
from lexspark.words.lemmas import lemma_of

# Plural common nouns, verbs other than the base form, and comparisons, in the English tagsets.
_INFLECTED = re.compile(r"NNS|NN\w?2|V[BHVD][DGNZ]|(BE|DO|HV)\w|(JJ|AJ|RB|RR)[RSTC]", re.I)


def sentence_lines(tokens: Iterable[Sequence[str]]) -> bytes:
    """A sentence of (word, tag, lemma). The word stands in for an empty lemma."""
    lines = []
    for word, tag, lemma in tokens:
        line = f"{word}\t{tag}\t{lemma or word}"
        if not word.isalnum() or line.count("\t") > 2 or "\n" in line or "\r" in line:
            word, tag, lemma = (" ".join(field.split()) for field in (word, tag, lemma))
            line = f"{word}\t{tag}\t{lemma or word}"
        if word:
            lines.append(line + "\n")
    return "".join([*lines, "</s>\n"]).encode("utf-8", "replace")


def with_lemmas(tokens: Iterable[Sequence[str]], reading: Reading) -> Iterable[Sequence[str]]:
    """English words that have no lemma get one from the built-in table, by their tags."""
    if LEMMATISED not in reading.traits:
        return tokens
    return [(word, tag, _lemma(word, tag, reading.word_class(tag))) for word, tag, _ in tokens]


def lemmatising(reading: Reading) -> Reading:
    english = reading.tagset in ("treetagger", "penn", "claws", "brown")
    lacking = not {"lemma", "lempos"} & set(reading.columns)
    return replace(reading, traits=(LEMMATISED,)) if english and lacking else reading


@lru_cache(maxsize=1 << 17)
def _lemma(word: str, tag: str, word_class: str | None) -> str:
    if word_class is None or not word.replace("'", "").isalpha():
        return word
    return lemma_of(word.lower(), word_class, bool(_INFLECTED.match(tag)))


def layout_of(reading: Reading) -> Reading:
    """How to parse the lines that a tagged format gives."""
    if reading.format in ("vertical", "conll"):
        return reading
    columns = ("word", "tag", "lemma")
    return replace(reading, encoding="utf-8", columns=columns, sentence_end="markup")
