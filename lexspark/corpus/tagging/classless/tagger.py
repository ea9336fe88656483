"""Texts to sentences of keys. Only a word's first use in a process is seen by Python."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from lexspark.corpus.sentences import Forms, Sentences
from lexspark.corpus.tagging import scanning, segmenting
from lexspark.corpus.tagging.classless import sentences as marking
from lexspark.corpus.tagging.classless.tokens import GUILLEMET, mended
from lexspark.corpus.tagging.classless.word_types import KEYED, WordTypes
from lexspark.corpus.tagging.locating import by_stretches
from lexspark.support.deferred import compile_kernels

# Beyond this many types a process starts afresh.
_MAX_TYPES = 1_500_000
# Up to here, numba and an unpacked dictionary would take longer to start than they save.
_FEW_BYTES = 40_000

_lock = threading.Lock()
_idle: dict[tuple[str, bool], WordTypes] = {}
_bytes_seen = 0


def lemmatise_texts(
    texts: Sequence[tuple[str, bool]], code: str, forms: bool = False
) -> tuple[Sentences, NDArray[np.intp], int]:
    """The sentences of (text, wrapped) pairs, and how many each text and those before it have.

    The last is the number of tokens that the dictionary lacks, names aside.

    >>> lemmatise_texts([("Il dort. L'homme aimait les chiens.", False)], "fr")[0].to_lists()[1]
    ['le-x', 'homme-w', 'aimer-w', 'le-x', 'chien-w', '.-x']
    """
    with _word_types(code, sum(len(text) for text, _ in texts)) as types:
        encoded = [mended(*each, types.lemmatiser).encode("utf-8", "replace") for each in texts]
        data, ends = b"".join(encoded), np.fromiter(accumulate(map(len, encoded)), np.int64)
        wrapped = np.array([wrapped for _, wrapped in texts], bool)
        spans, gaps = np.empty((len(data), 2), np.int64), np.empty(len(data), np.uint8)
        count = scanning.cut(np.frombuffer(data, np.uint8), ends, wrapped, spans, gaps)
        stretches = types.number_stretches(data, spans[:count])
        parts, token_ends = (types.offsets.values, types.parts.values), np.empty(count, np.int32)
        words, word_gaps = np.empty(2 * len(data), np.int32), np.empty(2 * len(data), np.uint8)
        count = segmenting.expand(stretches, gaps, ends, *parts, words, word_gaps, token_ends)
        words, gaps = words[:count], word_gaps[:count]
        traits = types.entries.values[:, 0].take(words)
        marking.mark_sentences(traits, gaps, ends)
        edges = np.append(np.flatnonzero(gaps == scanning.BREAK), count)
        opens = (gaps == scanning.BREAK) | _follows(traits, marking.OPENER | marking.STOP)
        keys, ids = types.keys.encoded(types.entries.values.reshape(-1).take(3 * words + 1 + opens))
        names = traits & np.where(opens, marking.OPENING_NAME, marking.NAME) != 0
        if code == "de":  # Few names take an article.
            names &= ~(
                _follows(traits, marking.DETERMINER) | _follows(traits, marking.DETERMINER, 2)
            )
        written = None
        if forms:
            spellings, places = types.words.encoded(words)
            spellings = pc.list_element(pc.split_pattern(spellings, KEYED), 0)
            spellings = pc.replace_substring(spellings, GUILLEMET, '"')

            def tokens_at(low: int, high: int) -> list[str]:
                return [spellings[place].as_py() for place in places[low:high].tolist()]

            text = by_stretches(data, spans, token_ends, edges, tokens_at)
            written = Forms(spellings, places, names, text)
    proper = np.bincount(ids[names], minlength=len(keys)).astype(np.int32)
    block = Sentences(keys, ids, np.diff(edges).astype(np.int32), proper, forms=written)
    return block, np.searchsorted(edges, ends), int(np.count_nonzero(traits & marking.UNKNOWN))


def _follows(traits: NDArray[np.int32], wanted: int, distance: int = 1) -> NDArray[np.bool_]:
    found = np.zeros(len(traits), bool)
    found[distance:] = traits[:-distance] & wanted != 0
    return found


@contextmanager
def _word_types(code: str, size: int) -> Iterator[WordTypes]:
    """The process's tables, to read so much text. An error drops them, as they may be torn."""
    global _bytes_seen
    with _lock, np.errstate(over="ignore"):  # Fingerprints are meant to overflow.
        if _bytes_seen <= _FEW_BYTES < _bytes_seen + size:
            compile_kernels(scanning, segmenting, marking)
        _bytes_seen += size
        which = code, _bytes_seen <= _FEW_BYTES
        types = _idle.pop(which, None) or WordTypes(*which)
        yield types
        if len(types) < _MAX_TYPES:
            _idle[which] = types
