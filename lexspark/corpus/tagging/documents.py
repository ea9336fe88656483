"""Prose to sentences of keys, with the built-in tagger or a spaCy pipeline."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lexspark.corpus.sentences import Marks, Sentences
from lexspark.corpus.tagging.locating import by_tokens
from lexspark.corpus.tagging.prose import CONTROL, END_OF_TEXT, in_plain_letters
from lexspark.corpus.tagging.spacy_tagger import tag_with_spacy
from lexspark.corpus.tally import GARBLED, NOT_ENGLISH, Tally

_ORDINARY_BYTES = bytes(byte for byte in range(256) if not CONTROL.match(chr(byte)))


class Prose(NamedTuple):
    """Running text. No sentence runs from one into the next.

    In ``wrapped`` text a line break is a space; otherwise it ends the sentence.
    """

    text: str
    wrapped: bool = False
    starts_document: bool = False


def tag_prose(
    texts: Iterable[Prose], tagger: str, source: str, tally: Tally, forms: bool = False
) -> Sentences:
    """The sentences of some prose. Its faults are noted in ``tally``; its size is not."""
    return marked_prose(texts, tagger, source, tally, forms)[0]


def marked_prose(
    texts: Iterable[Prose], tagger: str, source: str, tally: Tally, forms: bool = False
) -> tuple[Sentences, Marks]:
    parts, opens, announced = [], [], []
    for text, wrapped, starts_document in texts:
        _note_garbled(text, source, tally)
        for n, part in enumerate(text.split(END_OF_TEXT) if "|" in text else [text]):
            parts.append((part, wrapped))
            opens.append(starts_document or n > 0)
            announced += [n == 0] * opens[-1]
    if tagger == "builtin":
        # Imported here because it loads numba, which looking at files does not need.
        from lexspark.corpus.tagging.tagger import tag_texts

        sentences, ends, foreign = tag_texts(parts, forms)
        for example, length in foreign:
            tally.note(source, NOT_ENGLISH, example, tokens=length)
    else:
        sentences, ends = tag_with_spacy(parts, tagger.removeprefix("spacy:"), forms)
    if sentences.forms and not sentences.forms.written:
        located = replace(sentences.forms, written=by_tokens(parts, sentences, ends))
        sentences = replace(sentences, forms=located)
    marks = Marks(np.append(0, ends)[:-1][np.array(opens, bool)], np.array(announced, bool))
    starts = marks.distinct(len(sentences.lengths))
    return replace(sentences, document_starts=starts, source=source), marks


def _note_garbled(text: str, source: str, tally: Tally) -> None:
    # Several times as fast as the pattern's own search.
    if "\ufffd" in text or text.encode("latin-1", "ignore").translate(None, _ORDINARY_BYTES):
        for word in filter(CONTROL.search, in_plain_letters(text).split()):
            tally.note(source, GARBLED, word, tokens=len(CONTROL.findall(word)))
