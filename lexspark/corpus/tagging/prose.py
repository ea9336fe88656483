"""Where running text may be cut, and the mending of words that typesetting has parted."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from lexspark.corpus.tagging.lexicon import is_broken_word

CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f\ufffd]")
# It parts the documents of text that was prepared for language models.
END_OF_TEXT = "<|endoftext|>"
# Text without any stop is cut here, or one sentence could outgrow a block.
MAX_WORDS = 1000

_ENDINGS = ".!?\"'”’)。！？」।؟"
_SOFT_HYPHEN = "\xad"
_HYPHENS = ("-", _SOFT_HYPHEN, "‐", "¬")
_NEXT_LINE = r"[ \t]{0,9}+(?:\r{0,2}\n|\r)[ \t]{0,40}+(?=[A-Za-z])"
_LINE_END_HYPHENS = [
    (hyphen, re.compile(rf"{hyphen}(?<=[A-Za-z]{hyphen}){_NEXT_LINE}")) for hyphen in _HYPHENS
]
# WikiText writes "well @-@ known" and "1 @,@ 200".
_SPACED_JOINT = re.compile(r" @(?<=[A-Za-z0-9] @)([-,.])@ (?=[A-Za-z0-9])")
# Colours and cursor moves; titles and links; the choice of a character set.
_TERMINAL_CODE = re.compile(
    r"\x1b(?:\[[0-?]{0,40}[@-~]|\][^\a\x1b\r\n]{0,2000}(?:\a|\x1b\\)|[()][0-2AB]|[=>78M])"
)
_LINE_END_BAR = re.compile(r"∣(?<=[^\W\d]∣)(?=[^\W\d]{2})")
_LAST_LETTERS, _FIRST_LETTERS = re.compile(r"[A-Za-z]+\Z"), re.compile(r"[A-Za-z]{1,30}")

# Sentence ends that are certain from a few characters. The reader looks for them in raw bytes and
# the tagger finds the same ones, so a file may be cut at any of them.
_AFTER_STOP = r"(?:(?<=[a-z]{5}.)(?=\s{1,99}[A-Z])|(?<!\S.)(?=\s{1,99}[A-Za-z]))"
_MARKER = re.escape(END_OF_TEXT)
_WIDE_STOP = "。(?=[^.!?])(?!」|』|）|》|〉|】)"
_CERTAIN = rf"\.{_AFTER_STOP}|!{_AFTER_STOP}|\?{_AFTER_STOP}|{_WIDE_STOP}|(?={_MARKER})"
_BLANK_LINE = r"\n(?=[ \t\r]{0,99}\n)|\r(?=[ \t]{0,99}\r{1,99}[^\r\n])"
# The marker stays with the document that it opens.
_NO_MARKER = "".join(rf"(?<!{_MARKER}\s{{{spaces}}})" for spaces in range(1, 9))
# By whether the text is hard-wrapped.
BOUNDARY = {
    False: re.compile(rf"[\r\n]{_NO_MARKER}|{_CERTAIN}", re.A),
    True: re.compile(rf"(?:{_BLANK_LINE}){_NO_MARKER}|{_CERTAIN}", re.A),
}
# Text with no such end is cut after every 1,000 words, as word2vec does.
_WORD = rf"(?:[A-Za-z](?:{'|'.join(_HYPHENS)}){_NEXT_LINE}|\S|{_SPACED_JOINT.pattern})++"
PIECE = re.compile(rf"(?:{_MARKER})?+\s*+(?:{_WORD}\s++){{{MAX_WORDS}}}(?=\S)", re.A)


def looks_wrapped(lines: list[str]) -> bool:
    """Whether lines were broken to fit a width, rather than at the ends of sentences."""
    lines = [line.rstrip() for line in lines]
    pairs = [(line, after.lstrip()) for line, after in pairwise(lines) if line and after]
    if not pairs:
        return False
    lengths = sorted(len(line) for line in lines if line)
    width = lengths[int(0.95 * len(lengths))]
    unfinished = [(line, after) for line, after in pairs if line[-1] not in _ENDINGS]
    if width > 200 or len(unfinished) < 0.4 * len(pairs):
        return False
    broken = sum(
        " " in line and line.endswith(_HYPHENS) and line[-2].isalpha() and after[0].islower()
        for line, after in unfinished
    )
    if broken >= 0.1 * len(pairs):
        return True
    # A line goes on in lower case, in a text that has capitals and full stops.
    continued = sum(after[0].islower() for _, after in unfinished)
    if any(line[0].isupper() for line, _ in pairs) and any("." in line for line in lines):
        return continued >= 0.4 * len(unfinished)
    # Otherwise only the margin tells: the next word would not have fitted.
    full = sum(len(line) + 1 + len(after.split()[0]) > width for line, after in pairs)
    return width >= 50 and len(pairs) >= 5 and full >= 0.9 * len(pairs)


def in_plain_letters(text: str) -> str:
    """The text without a terminal's codes, and without the signs of early print.

    >>> in_plain_letters("\\x1b[1;31mThe hor∣ſe\\x1b[0m")
    'The horse'
    """
    if "\x1b" in text:
        text = _TERMINAL_CODE.sub("", text)
    # Transcriptions of early books mark with U+2223 where a line broke a word.
    text = _LINE_END_BAR.sub("", text) if "∣" in text else text
    return text.replace("ſ", "s")


def mended(text: str, wrapped: bool) -> str:
    """The text with its parted words joined.

    A soft hyphen marks each joint, so that no sentence end is certain here and not in the raw text.
    """
    text = in_plain_letters(text)
    for hyphen, pattern in _LINE_END_HYPHENS if wrapped else ():
        if hyphen in text:
            text = pattern.sub(_joint, text)
    return _SPACED_JOINT.sub(rf"{_SOFT_HYPHEN}\1", text) if "@" in text else text


def _joint(hyphen: re.Match[str]) -> str:
    text, (start, end) = hyphen.string, hyphen.span()
    left = _LAST_LETTERS.search(text, max(0, start - 30), start)
    right = _FIRST_LETTERS.match(text, end)
    assert left is not None
    assert right is not None
    if text[start] in (_SOFT_HYPHEN, "¬") or is_broken_word(left[0], right[0]):
        return _SOFT_HYPHEN
    return f"{_SOFT_HYPHEN}-"


def passages(text: str, wrapped: bool = False) -> Iterator[str]:
    """The mended text between certain sentence ends, in pieces of at most 1,000 words."""
    start = 0
    for end in [*(match.end() for match in BOUNDARY[wrapped].finditer(text)), len(text)]:
        while end - start > 2 * MAX_WORDS and (piece := PIECE.match(text, start, end)):
            yield mended(piece[0], wrapped)
            start = piece.end()
        if text[start:end].strip():
            yield mended(text[start:end], wrapped)
        start = end
