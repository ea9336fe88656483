"""The running text of printed pages, without their heads, feet and numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

_NUMBER = re.compile(
    r"[-–—\[( ]*(?:(?i:page|p\.) ?)?(?:\d{1,4}|[ivx]{1,6})(?: ?(?:of|/) ?\d{1,4})?[-–—\]) ]*"
)
_DIGITS = re.compile(r"\d+")
_STOPS = tuple('.!?"”’')
# Heads and feet have at most so many rows, which stand further from the text than its lines do.
_ROWS, _APART = 2, 1.4
# As shares of the page's height, and of the text's width.
_MARGIN, _SHORT = 0.15, 0.7


class Line(NamedTuple):
    """``depth`` goes from 0 at the top of the page to 1 at its foot."""

    text: str
    depth: float


def running_text(pages: Sequence[Sequence[Line]]) -> str:
    """Hard-wrapped text, in which a sentence runs on from one page to the next."""
    lengths = sorted(len(line.text) for page in pages for line in page)
    short = _SHORT * lengths[int(0.8 * len(lengths))]
    outer = [set(_outer(page, short)) for page in pages]
    repeats = Counter(shape for lines in outer for shape in set(map(_shape, lines)))
    least = 3 if len(pages) > 4 else 2  # Left and right pages may have different heads.
    # The head of a short chapter is known by the page's number, which keeps in step.
    shifts = Counter(s for n, lines in enumerate(outer) for x in lines for s in _shifts(x, n))
    usual = {shift for shift, count in shifts.most_common(1) if count >= least}
    lines = []
    for number, page in enumerate(pages):
        unread = {
            line
            for line in outer[number]
            if repeats[_shape(line)] >= least
            or _NUMBER.fullmatch(line.text)
            or usual & _shifts(line, number)
        }
        lines += [line.text for line in page if line not in unread]
    # A short line ends a paragraph, or is a heading, unless the next goes on in lower case.
    return "".join(
        line + ("\n\n" if len(line) < short and not after[:1].islower() else "\n")
        for line, after in pairwise([*lines, ""])
    )


def _outer(page: Sequence[Line], short: float) -> Iterator[Line]:
    """The lines that may be a head or a foot: at an edge, and apart or unlike running text."""
    rows = sorted({round(line.depth, 2) for line in page})
    depths = sorted({round(line.depth, 3) for line in page})
    steps = [b - a for a, b in pairwise(depths) if b - a > 0.005]
    gap = _APART * min(0.03, median(steps)) if steps else 1
    for ordered in (rows, rows[::-1]):
        gaps = [abs(b - a) for a, b in pairwise(ordered[: _ROWS + 1])]
        apart = next((n + 1 for n, each in enumerate(gaps) if each > gap + 0.005), 0)
        for line in page:
            row = round(line.depth, 2)
            if row in ordered[: max(1, apart)]:
                small = len(line.text) < short or len(rows) == 1
                unlike = small and not line.text.endswith(_STOPS)
                in_margin = not _MARGIN < row < 1 - _MARGIN
                if unlike or (row in ordered[:apart] and in_margin and len(rows) > _ROWS):
                    yield line


def _shifts(line: Line, page: int) -> set[int]:
    return {int(number) - page for number in re.findall(r"^\d{1,4}\b|\b\d{1,4}$", line.text)}


def _shape(line: Line) -> str:
    return " ".join(_DIGITS.sub(" ", line.text).lower().split())
