"""Prose to sentences of keys, with the built-in tagger, a lemmatiser or a spaCy pipeline."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lexspark.corpus.sentences import Marks, Sentences
from lexspark.corpus.tagging.language import languages_of
from lexspark.corpus.tagging.locating import by_tokens
from lexspark.corpus.tagging.prose import CONTROL, END_OF_TEXT, in_plain_letters, looks_wrapped
from lexspark.corpus.tagging.spacy_tagger import tag_with_spacy
from lexspark.corpus.tally import GARBLED, NOT_ENGLISH, Tally
from lexspark.words.languages.catalogue import ENGLISH

# A block is worth the language identifier's time with more of its tokens in foreign sentences, or
# missing from the dictionary.
_FOREIGN_SHARE, _UNKNOWN_SHARE = 0.2, 0.06
_ORDINARY_BYTES = bytes(byte for byte in range(256) if not CONTROL.match(chr(byte)))


class Prose(NamedTuple):
    """Running text. No sentence runs from one into the next.

    In ``wrapped`` text a line break is a space; otherwise it ends the sentence.
    """

    text: str
    wrapped: bool = False
    starts_document: bool = False


def tag_prose(
    texts: Iterable[Prose],
    tagger: str,
    source: str,
    tally: Tally,
    forms: bool = False,
    language: str = ENGLISH,
) -> Sentences:
    """The sentences of some prose. Its faults are noted in ``tally``; its size is not."""
    return marked_prose(texts, tagger, source, tally, forms, language)[0]


def marked_prose(
    texts: Iterable[Prose],
    tagger: str,
    source: str,
    tally: Tally,
    forms: bool = False,
    language: str = ENGLISH,
) -> tuple[Sentences, Marks]:
    parts, opens, announced = [], [], []
    for text, wrapped, starts_document in texts:
        _note_garbled(text, source, tally)
        for n, part in enumerate(text.split(END_OF_TEXT) if "|" in text else [text]):
            parts.append((part, wrapped))
            opens.append(starts_document or n > 0)
            announced += [n == 0] * opens[-1]
    is_as_expected = False
    if tagger == "builtin" and language == ENGLISH:
        # Imported here because it loads numba, which looking at files does not need.
        from lexspark.corpus.tagging.tagger import tag_texts

        sentences, ends, foreign = tag_texts(parts, forms)
        for example, length in foreign:
            tally.note(source, NOT_ENGLISH, example, tokens=length)
        is_as_expected = sum(length for _, length in foreign) <= _FOREIGN_SHARE * len(sentences.ids)
    elif tagger == "builtin":
        from lexspark.corpus.tagging.classless.tagger import lemmatise_texts

        sentences, ends, unknown = lemmatise_texts(parts, language, forms)
        is_as_expected = unknown <= _UNKNOWN_SHARE * len(sentences.ids)
    else:
        sentences, ends = tag_with_spacy(parts, tagger.removeprefix("spacy:"), forms)
    if is_as_expected:
        tally.languages[language] += sum(len(text) for text, _ in parts)
    elif source:
        opening = (Prose(text, False, new) for (text, _), new in zip(parts, opens, strict=True))
        tally.languages += languages_of(documents_in(opening), closely=True)
    if sentences.forms and not sentences.forms.written:
        located = replace(sentences.forms, written=by_tokens(parts, sentences, ends))
        sentences = replace(sentences, forms=located)
    marks = Marks(np.append(0, ends)[:-1][np.array(opens, bool)], np.array(announced, bool))
    starts = marks.distinct(len(sentences.lengths))
    return replace(sentences, document_starts=starts, source=source), marks


def tag_each(texts: Sequence[str], language: str, tagger: str) -> Iterator[list[list[str]]]:
    """The sentences of each text, as keys."""
    if (language, tagger) == (ENGLISH, "builtin"):
        from lexspark.corpus.tagging import tagger as english

        yield from english.tag_each(texts)
        return
    prose = [Prose(text, looks_wrapped(text[: 1 << 17].splitlines()), True) for text in texts]
    block, marks = marked_prose(prose, tagger, "", Tally(), language=language)
    sentences, starts = block.to_lists(), marks.starts[marks.announced].tolist()
    yield from (sentences[start:end] for start, end in pairwise([*starts, len(sentences)]))


def documents_in(texts: Iterable[Prose]) -> list[str]:
    documents: list[list[str]] = [[]]
    for each in texts:
        documents += [[]] * each.starts_document
        documents[-1].append(each.text)
    return [text for text in map("\n".join, documents) if text.strip()]


def _note_garbled(text: str, source: str, tally: Tally) -> None:
    # Several times as fast as the pattern's own search.
    if "\ufffd" in text or text.encode("latin-1", "ignore").translate(None, _ORDINARY_BYTES):
        for word in filter(CONTROL.search, in_plain_letters(text).split()):
            tally.note(source, GARBLED, word, tokens=len(CONTROL.findall(word)))
