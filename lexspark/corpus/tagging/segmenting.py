"""Compiled passes over numbered tokens: where sentences end, and what their capitals mean."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lexspark.corpus.tagging.scanning import BREAK, GLUED, SPACED
from lexspark.support.deferred import kernel

# The number of a space within a stretch.
SPACE = 0

# The traits of a word type, as bits.
WORD = 1 << 0  # starts with a letter or a digit
SMALL = 1 << 1  # starts with a small letter
CAPITALISED = 1 << 2
CAPITALS = 1 << 3  # has two letters or more, all of them capitals
NUMBER = 1 << 4
STOP = 1 << 5
ELLIPSIS = 1 << 6
ABBREVIATION = 1 << 7
OPENER = 1 << 8
CLOSER = 1 << 9
ETC = 1 << 10
NUMBER_SIGN = 1 << 11  # "No", as in "No. 10"
INTRODUCER = 1 << 12  # may come before a quoted sentence
MINOR = 1 << 13  # keeps its small letter in a headline
COMMON = 1 << 14  # has a capital, and is an ordinary word without it
NAMELESS = 1 << 15  # the same, and unlikely to be part of a name
UNKNOWN = 1 << 16  # has no capital, and is not English

_MAX_BRACKETS = 4


@kernel
def expand(
    stretches: NDArray[np.int32],
    stretch_gaps: NDArray[np.uint8],
    text_ends: NDArray[np.int64],
    offsets: NDArray[np.int32],
    parts: NDArray[np.int32],
    words: NDArray[np.int32],
    gaps: NDArray[np.uint8],
    token_ends: NDArray[np.int32],
) -> int:
    """Fill in the word and the gap of each token, from its stretch's parts; return their number.

    ``text_ends`` counts stretches before, and tokens afterwards. ``token_ends``, unless it is
    empty, gets the number of tokens up to each stretch's end.
    """
    count = start = 0
    gap = BREAK
    for text in range(len(text_ends)):
        for i in range(start, text_ends[text]):
            gap = max(gap, int(stretch_gaps[i]))
            for part in range(offsets[stretches[i]], offsets[stretches[i] + 1]):
                if parts[part] == SPACE:
                    gap = max(gap, SPACED)
                else:
                    words[count], gaps[count] = parts[part], gap
                    count, gap = count + 1, GLUED
            if len(token_ends):
                token_ends[i] = count
        start, text_ends[text] = text_ends[text], count
    return count


@kernel
def mark_sentences(traits: NDArray[np.int32], gaps: NDArray[np.uint8]) -> None:
    """Turn the gap before each sentence into a ``BREAK``."""
    for i in range(1, len(gaps)):
        if not traits[i - 1] & (STOP | ABBREVIATION | CLOSER) or gaps[i] == BREAK:
            continue
        last = i - 1
        while last >= i - _MAX_BRACKETS and traits[last] & CLOSER and gaps[last] == GLUED:
            last -= 1
        closed = last < i - 1
        before = traits[last - 1] if gaps[last] == GLUED else 0
        if gaps[i] == GLUED:  # "The war ended.The soldiers left."
            plain_stop = traits[last] & (STOP | ELLIPSIS) == STOP and not closed
            if (
                plain_stop
                and before & SMALL
                and traits[i] & (CAPITALISED | CAPITALS) == CAPITALISED
            ):
                gaps[i] = BREAK
            continue
        first = i
        while first < i + _MAX_BRACKETS and first + 1 < len(gaps):
            if not (traits[first] & OPENER and gaps[first + 1] == GLUED):
                break
            first += 1
        if not (traits[last] & STOP or (traits[last] & ABBREVIATION and closed)):
            continue
        if not traits[first] & WORD or (before & NUMBER_SIGN and traits[first] & NUMBER):
            continue
        # Lower case follows "etc.", an ellipsis or a quoted question, unless all is lower case.
        if not (traits[first] & SMALL and (closed or traits[last] & ELLIPSIS or before & ETC)):
            gaps[i] = BREAK


@kernel
def settle_case(
    words: NDArray[np.intp],
    traits: NDArray[np.int32],
    gaps: NDArray[np.uint8],
    edges: NDArray[np.int64],
    as_opening: NDArray[np.int32],
    as_plain: NDArray[np.int32],
) -> None:
    """Replace the words whose capitals are owed to their place, to shouting or to a headline."""
    for sentence in range(len(edges) - 1):
        start, end = edges[sentence], edges[sentence + 1]
        small = capitalised = common = nameless = 0
        for i in range(start, end):
            if traits[i] & (SMALL | MINOR) == SMALL:
                small = 1
                break
            nameless += capitalised > 0 and traits[i] & NAMELESS != 0
            capitalised += traits[i] & CAPITALISED != 0
            common += traits[i] & COMMON != 0
        headline = not small and capitalised + (nameless > 0) > 3 and 2 * common > capitalised
        opening = True
        for i in range(start, end):
            if traits[i] & CAPITALISED:
                beside = (traits[i - 1] if i > start else 0) | (traits[i + 1] if i + 1 < end else 0)
                quoted = i > start + 1 and traits[i - 1] & OPENER and traits[i - 2] & INTRODUCER
                if traits[i] & CAPITALS and (beside & CAPITALS or not small):
                    if traits[i] & NAMELESS or beside & CAPITALISED or headline:
                        words[i] = as_plain[words[i]]
                elif headline:
                    words[i] = as_plain[words[i]]
                elif opening or (quoted and gaps[i] == GLUED):
                    words[i] = as_opening[words[i]]
            opening = opening and not traits[i] & WORD


@kernel
def renumber(numbers: NDArray[np.int32], places: NDArray[np.int32], seen: NDArray[np.int32]) -> int:
    """Number from 0 in order of appearance, list the old numbers in ``seen``, and count them.

    ``places`` is scratch space, which is all -1 before and after.
    """
    count = 0
    for i in range(len(numbers)):
        if places[numbers[i]] < 0:
            places[numbers[i]], seen[count] = count, numbers[i]
            count += 1
        numbers[i] = places[numbers[i]]
    for i in range(count):
        places[seen[i]] = -1
    return count
