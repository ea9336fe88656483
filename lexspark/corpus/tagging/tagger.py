"""The built-in English tagger and lemmatiser."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexspark.corpus.sentences import Forms, Sentences
from lexspark.corpus.tagging import brill, scanning, segmenting
from lexspark.corpus.tagging.entries import KEY_KINDS, kind_of_tag
from lexspark.corpus.tagging.locating import by_stretches
from lexspark.corpus.tagging.prose import END_OF_TEXT, looks_wrapped, mended
from lexspark.corpus.tagging.word_types import WordTypes
from lexspark.corpus.written import Written
from lexspark.support.deferred import compile_kernels

# Beyond this many types, about 400 MB, a process starts afresh.
_MAX_TYPES = 1_000_000
# Python tags this much in the time that numba takes to start.
_FEW_BYTES = 40_000
_BATCH_CHARACTERS = 1 << 20
_KIND_OF_TAG = np.array([KEY_KINDS.index(kind_of_tag(tag)) for tag in brill.TAGS], np.uint8)
_NAME = KEY_KINDS.index("name")

_lock = threading.Lock()
_idle: list[WordTypes] = []
_bytes_seen = 0


class Tagged(NamedTuple):
    """Sentences, how many each text and those before it have, and the foreign ones among them.

    Of a foreign sentence there are its first words and its length.
    """

    sentences: Sentences
    text_ends: NDArray[np.intp]
    foreign: list[tuple[str, int]]


def tag_text(text: str) -> list[list[str]]:
    """The sentences of English text, as keys.

    >>> tag_text("The mice were sleeping.")
    [['the-x', 'mouse-n', 'be-v', 'sleep-v', '.-x']]
    """
    return next(tag_each([text]))


def tag_each(texts: Sequence[str]) -> Iterator[list[list[str]]]:
    """What ``tag_text`` gives for each text, but much sooner if they are short."""
    start = size = 0
    for end, text in enumerate(texts, 1):
        size += len(text)
        if size >= _BATCH_CHARACTERS or end == len(texts):
            batch = texts[start:end]
            wrapped = [looks_wrapped(each[: 1 << 17].splitlines()) for each in batch]
            parts = [each.split(END_OF_TEXT) for each in batch]
            tagged = tag_texts([(p, w) for ps, w in zip(parts, wrapped, strict=True) for p in ps])
            sentences = tagged.sentences.to_lists()
            ends = [int(tagged.text_ends[n - 1]) for n in accumulate(map(len, parts))]
            yield from (sentences[a:b] for a, b in pairwise([0, *ends]))
            start, size = end, 0


def tag_texts(texts: Sequence[tuple[str, bool]], forms: bool = False) -> Tagged:
    """Tag texts, each given with whether it is hard-wrapped."""
    encoded = [mended(text, wrapped).encode("utf-8", "replace") for text, wrapped in texts]
    data, ends = b"".join(encoded), np.fromiter(accumulate(map(len, encoded)), np.int64)
    wrapped = np.array([wrapped for _, wrapped in texts], bool)
    spans, gaps = np.empty((len(data), 2), np.int64), np.empty(len(data), np.uint8)
    with _word_types(len(data)) as types:
        count = scanning.cut(np.frombuffer(data, np.uint8), ends, wrapped, spans, gaps)
        stretches = types.number_stretches(data, spans[:count])
        # No byte gives more than one token, but for the few characters that NFC takes apart.
        words, word_gaps = np.empty(2 * len(data), np.int32), np.empty(2 * len(data), np.uint8)
        parts, token_ends = (
            (types.offsets.values, types.parts.values),
            np.empty(forms * count, np.int32),
        )
        count = segmenting.expand(stretches, gaps, ends, *parts, words, word_gaps, token_ends)
        words, gaps = words[:count], word_gaps[:count]
        traits = types.traits.values.take(words)
        segmenting.mark_sentences(traits, gaps)
        edges = np.append(np.flatnonzero(gaps == scanning.BREAK), count)
        text = None
        if forms:

            def tokens_at(low: int, high: int) -> list[str]:
                return [types.words.strings[word] for word in words[low:high]]

            text = by_stretches(data, spans, token_ends, edges, tokens_at)
        sentences = _tag(types, words, traits, gaps, edges, text)
        foreign = _foreign(types, words, traits, edges)
    return Tagged(sentences, np.searchsorted(edges, ends), foreign)


def tag_tokens(sentences: Sequence[Sequence[str]]) -> list[list[str]]:
    """The keys of sentences that are already cut into tokens, none of them empty."""
    edges = np.array([0, *accumulate(map(len, sentences))], np.int64)
    with _word_types(5 * int(edges[-1])) as types:
        words = np.array(types.number_words([t for tokens in sentences for t in tokens]), np.int32)
        gaps = np.full(len(words), scanning.SPACED, np.uint8)
        return _tag(types, words, types.traits.values[words], gaps, edges, None).to_lists()


@contextmanager
def _word_types(size: int) -> Iterator[WordTypes]:
    """The process's tables, to tag so many bytes. An error drops them, as they may be torn."""
    global _bytes_seen
    with _lock, np.errstate(over="ignore"):  # Fingerprints are meant to overflow.
        if _bytes_seen <= _FEW_BYTES < _bytes_seen + size:
            compile_kernels(scanning, segmenting, brill)
        _bytes_seen += size
        types = _idle.pop() if _idle else WordTypes()
        yield types
        if len(types) < _MAX_TYPES:
            _idle.append(types)


def _tag(
    types: WordTypes,
    written: NDArray[np.int32],
    traits: NDArray[np.int32],
    gaps: NDArray[np.uint8],
    edges: NDArray[np.int64],
    text: Written | None,
) -> Sentences:
    """With the ``text``, the sentences get their forms."""
    words = written.astype(np.intp)
    segmenting.settle_case(words, traits, gaps, edges, types.openings.values, types.plain.values)
    tags, cues, possible = (
        c.values.take(words) for c in (types.guesses, types.cues, types.possible)
    )
    brill.apply_rules(tags, cues, possible, edges, *brill.rule_tables()[1:])
    kinds = _KIND_OF_TAG.take(tags)
    keys, ids = types.keys.encoded(types.number_keys(words, kinds))
    names = kinds == _NAME
    return Sentences(
        keys,
        ids,
        np.diff(edges).astype(np.int32),
        np.bincount(ids[names], minlength=len(keys)).astype(np.int32),
        forms=Forms(*types.words.encoded(written), names, text) if text else None,
    )


def _foreign(
    types: WordTypes, words: NDArray[np.int32], traits: NDArray[np.int32], edges: NDArray[np.int64]
) -> list[tuple[str, int]]:
    """The sentences of which many common words are missing from the English lexicon."""
    unknown = np.diff(np.searchsorted(np.flatnonzero(traits & segmenting.UNKNOWN != 0), edges))
    found = np.flatnonzero((unknown >= 3) & (unknown > 0.3 * np.diff(edges)))
    return [
        (" ".join(types.words.strings[word] for word in words[start:end][:20]), end - start)
        for start, end in zip(edges[found].tolist(), edges[found + 1].tolist(), strict=True)
    ]
