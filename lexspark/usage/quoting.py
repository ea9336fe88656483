"""Sentences as the file has them, with the places of a use and of its cues."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lexspark.corpus.sentences import Sentences
from lexspark.corpus.tagging.locating import locate
from lexspark.support.arrays import take
from lexspark.usage.answers import Example

# Of a longer sentence, only so many tokens on each side of the use are shown.
_LONGEST_WHOLE, _BESIDE = 70, 20
_LINE_BREAK = re.compile(r"\s*[\n\r\v\f\x85\u2028\u2029]\s*")
_CLOSING = re.compile(r"[-,.;:!?%)\]}”’»…]+|''|(?i:n['’]t|['’](?:s|re|ve|ll|d|m))")
_OPENING = frozenset((*"([{“‘«$£€¿¡-", "``"))


def quote(block: Sentences, first: int, picks: np.ndarray) -> Iterator[Example]:
    """The text of ``picks``, which lie in this block. Its first sentence is number ``first``."""
    assert block.forms is not None
    numbers, written = picks["sentence"] - first, block.forms.written
    sizes = block.lengths[numbers].astype(np.int64)
    origins, ends = np.cumsum(block.lengths)[numbers] - sizes, np.cumsum(sizes)
    shown = block.forms.ids[np.repeat(origins - ends + sizes, sizes) + np.arange(sizes.sum())]
    distinct, places = np.unique(shown, return_inverse=True)
    forms = np.array(take(block.forms.spellings, distinct).to_pylist(), object)[places].tolist()
    texts = written.sentences(numbers) if written else [None] * len(picks)
    columns = (picks[name].tolist() for name in ("start", "width", "cues"))
    for text, (low, high), *pick in zip(
        texts, pairwise([0, *ends.tolist()]), *columns, strict=True
    ):
        yield _example(text, forms[low:high], block.source, *pick)


def _example(
    text: str | None, tokens: list[str], source: str, start: int, width: int, cues: list[int]
) -> Example:
    low, high = 0, len(tokens)
    if high > _LONGEST_WHOLE:
        low, high = max(low, start - _BESIDE), min(high, start + width + _BESIDE)
        while 0 < low < start and _CLOSING.fullmatch(tokens[low]):
            low += 1
    if text is None:
        text = joined(tokens)
    elif not text.isprintable():
        # A soft hyphen marks where the reader joined a word that a line's end had parted.
        text = _LINE_BREAK.sub(" ", text.replace("\xad", ""))
    marked = [cue for cue in sorted(cues) if low <= cue < high]
    needed = high if high < len(tokens) else max([start + width - 1, *marked]) + 1
    spans = locate(text, tokens[:needed])
    before, after = "… " * (low > 0), " …" * (high < len(tokens))
    left, right = spans[low][0] if before else 0, spans[high - 1][1] if after else len(text)

    def span(one: int, last: int) -> tuple[int, int]:
        return spans[one][0] - left + len(before), spans[last][1] - left + len(before)

    use, sentence = span(start, start + width - 1), before + text[left:right] + after
    return Example(sentence, source, use, tuple(span(cue, cue) for cue in marked))


def joined(tokens: list[str]) -> str:
    """A tagged file has only tokens, so these are spaced as a typist would.

    >>> joined('" It is n\\'t self - made , " he said .'.split())
    '"It isn\\'t self-made," he said.'
    """
    pieces, glued, quoting = [], True, False
    for token in tokens:
        closes = token == '"' and quoting
        quoting ^= token == '"'
        pieces.append(token if glued or closes or _CLOSING.fullmatch(token) else f" {token}")
        glued = token in _OPENING or (token == '"' and quoting)
    return "".join(pieces)
