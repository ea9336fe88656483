"""The traits of tokens, and a compiled pass that finds the ends of sentences by them."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lexspark.corpus.tagging.scanning import BREAK, GLUED
from lexspark.support.deferred import kernel

WORD = 1 << 0  # starts with a letter or a digit
SMALL = 1 << 1  # starts with a small letter
SHORT = 1 << 2  # may be an abbreviation, if a full stop follows
ORDINAL = 1 << 3  # a number or a letter that may take a full stop, as in "am 3. Mai"
GRAMMAR = 1 << 4  # a function word
DETERMINER = 1 << 5
NAME = 1 << 6  # within a sentence
OPENING_NAME = 1 << 7  # even at its start
STOP = 1 << 8
DOT = 1 << 9
SURE = 1 << 10  # a stop that needs no space or capital after it
OPENER = 1 << 11
CLOSER = 1 << 12
FINAL = 1 << 13  # a closer that may stand after a space
NEVER_FIRST = 1 << 14
UNKNOWN = 1 << 15  # has no capital, and is not in the dictionary

_MOST_SIGNS = 6


@kernel
def mark_sentences(
    traits: NDArray[np.int32], gaps: NDArray[np.uint8], text_ends: NDArray[np.int64]
) -> None:
    """Turn the gap before each sentence into a ``BREAK``. ``text_ends`` counts tokens."""
    begin = 0
    for end in text_ends:
        for stop in range(begin, end - 1):
            if not traits[stop] & STOP:
                continue
            after = stop + 1
            # The scanner ends a sentence at every 。, even within its quotation marks.
            if traits[stop] & SURE and traits[after] & NEVER_FIRST:
                gaps[after] = GLUED
            while after < end and gaps[after] != BREAK and traits[after] & CLOSER:
                opens = after + 1 < end and gaps[after + 1] == GLUED and traits[after + 1] & WORD
                if gaps[after] != GLUED and (opens or not traits[after] & FINAL):
                    break
                after += 1
            first = after
            while first < min(end, after + _MOST_SIGNS) and traits[first] & OPENER:
                first += 1
            if first == end or not traits[first] & WORD:
                continue
            dotted = traits[stop] & DOT and stop > begin and gaps[stop] == GLUED
            before = traits[stop - 1] if dotted else 0
            if traits[stop] & SURE:
                ends = True
            elif traits[first] & SMALL:  # Only a text that is all in lower case goes on so.
                ends = before & (WORD | SHORT) == WORD and first == stop + 1
                ends = ends and gaps[first] != GLUED
            else:
                ends = not before & ORDINAL or traits[first] & GRAMMAR != 0
            if ends:
                gaps[after] = BREAK
        begin = end
