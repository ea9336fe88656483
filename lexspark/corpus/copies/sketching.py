"""A sketch of each document, from which its likeness to any other can be estimated.

A text is the set of its runs of three content words, so punctuation, numbers, addresses and
mentions make no difference. Its sketch is the least few of their hashes (Broder 1997). That of a
document follows from those of its parts, in whatever blocks they lie.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexspark.corpus.sentences import Sentences
from lexspark.support.compiled import compiled

# With so many, the estimate of a likeness near one half has a standard error of 0.09.
SIZE = 32
BLANK = 2**32 - 1
# Unrelated texts share pairs of content words, and one edit breaks as many runs as a run is long.
_RUN = 3
_RETWEET = b"rt-"


class Sketches(NamedTuple):
    """For each row of a block's documents: its id's hash or 0, its size, and its sketch."""

    source: str
    place: tuple[int, int]
    ids: np.ndarray
    sentences: np.ndarray
    tokens: np.ndarray
    hashes: np.ndarray

    @classmethod
    def of(cls, block: Sentences) -> Sketches:
        edges = np.concatenate([[0], block.document_starts, [len(block.lengths)]]).astype(np.int64)
        _, offsets, text = block.keys.buffers()
        bounds = np.frombuffer(offsets, np.int32, len(block.keys) + 1, 4 * block.keys.offset)
        words = _word_hashes(np.frombuffer(text, np.uint8).copy(), bounds.copy())
        hashes, tokens = _sketched(words, block.ids, block.lengths, edges)
        ids = block.documents.ids if block.documents else np.zeros(len(tokens), np.uint64)
        return cls(block.source, block.place, ids, np.diff(edges), tokens, hashes)


@compiled()
def _word_hashes(text: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """FNV-1a of each key's lemma, or 0 where it is no content word."""
    hashes = np.zeros(len(bounds) - 1, np.uint64)
    for key in range(len(hashes)):
        start, end = bounds[key], bounds[key + 1]
        marks_a_retweet = end - start == len(_RETWEET) + 1
        value = np.uint64(0xCBF29CE484222325)
        for at in range(start, end - 1):
            value = (value ^ np.uint64(text[at])) * np.uint64(0x100000001B3)
            marks_a_retweet = marks_a_retweet and text[at] == _RETWEET[at - start]
        if end > start and text[end - 1] != ord("x") and not marks_a_retweet:
            hashes[key] = value
    return hashes


@compiled()
def _insert(hashes: np.ndarray, row: int, value: np.uint32) -> np.uint32:
    """In order, unless it is there. The greatest falls out, and the new greatest is returned."""
    place = 0
    for each in range(SIZE):
        place += hashes[row, each] < value
    if hashes[row, place] != value:
        for later in range(SIZE - 1, place, -1):
            hashes[row, later] = hashes[row, later - 1]
        hashes[row, place] = value
    return hashes[row, SIZE - 1]


@compiled()
def _sketched(
    words: np.ndarray, ids: np.ndarray, lengths: np.ndarray, edges: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """No run crosses a sentence's end, and a sentence that is too short for one is one itself."""
    hashes, tokens = np.full((len(edges) - 1, SIZE), BLANK, np.uint32), np.zeros_like(edges[1:])
    held = np.zeros(lengths.max() + _RUN, np.uint64)
    # Unsigned places spare the test for a negative index.
    token, one = np.uint64(0), np.uint64(1)
    for row in range(len(tokens)):
        limit = hashes[row, SIZE - 1]
        for sentence in range(edges[row], edges[row + 1]):
            count, end = np.uint64(_RUN - 1), token + np.uint64(lengths[sentence])
            while token < end:
                held[count] = word = words[np.uint32(ids[token])]
                count, token = count + np.uint64(word != 0), token + one
            tokens[row] += lengths[sentence]
            last = max(np.uint64(_RUN - 1), min(np.uint64(2 * _RUN - 2), count - one))
            while last < count:
                mixed = held[last] + np.uint64(3) * held[last - one]
                mixed += np.uint64(11) * held[last - one - one]
                mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
                value, last = np.uint32(mixed >> np.uint64(32)), last + one
                if value < limit:
                    limit = _insert(hashes, row, value)
    return hashes, tokens


@compiled()
def merged(hashes: np.ndarray, firsts: np.ndarray) -> np.ndarray:
    """The sketch of each stretch of rows that begins at one of ``firsts``."""
    whole, both = hashes[firsts], np.empty(SIZE, np.uint32)
    for number, first in enumerate(firsts):
        end = firsts[number + 1] if number + 1 < len(firsts) else len(hashes)
        for row in range(first + 1, end):
            i = j = 0
            for place in range(SIZE):
                one, other = whole[number, i], hashes[row, j]
                both[place] = min(one, other)
                i, j = i + (one <= other), j + (other <= one)
            for place in range(SIZE):
                whole[number, place] = both[place]
    return whole


@compiled()
def likeness(hashes: np.ndarray, ones: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For pairs of rows, the share of the least hashes of either that both have."""
    shares = np.zeros(len(ones))
    for pair in range(len(ones)):
        i = j = taken = shared = 0
        while taken < SIZE:
            one, other = hashes[ones[pair], i], hashes[others[pair], j]
            if min(one, other) == BLANK:
                break
            taken, shared = taken + 1, shared + (one == other)
            i, j = i + (one <= other), j + (other <= one)
        shares[pair] = shared / max(1, taken)
    return shares
