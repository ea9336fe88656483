"""SubRip, WebVTT and SubStation subtitles: what is said, without times and styles."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from lexspark.corpus.formats.base import Claim, Piece, Sample, Sureness
from lexspark.corpus.formats.extraction import Extracted, lines_of
from lexspark.corpus.formats.text.entities import unescape
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tagging.prose import in_plain_letters

_TIME = r"\d{1,2}:\d\d(?::\d\d)?[,.:]\d{1,3}"
_TIMES = re.compile(rf"\s*{_TIME}(?: *--> *|,){_TIME}(?:\s|$)")
_DIALOGUE = re.compile(r"Dialogue:(?:[^,]*,){9}(.*)")
# Styles, sounds in square brackets, music, and the dash of a new speaker.
_UNSPOKEN = re.compile(r"<[^<>]{0,200}>|\{[^{}]{0,200}\}|\[[^\[\]]{0,80}\]|[♪♫]")
_SPEAKER = re.compile(r"^\s*(?:[-–]|>>)\s*")
# Captions without punctuation are cut where a cue ends.
_LONGEST_PASSAGE = 200
# Live and automatic captions scroll, so that a line is in several cues.
_ROLLING, _MOST_ROWS = "rolling", 4


class Subtitles(Extracted):
    name, title = "subtitles", "subtitles"

    def claim(self, sample: Sample) -> Claim | None:
        if sample.text.startswith(("WEBVTT", "[Script Info]")):
            return Claim(Sureness.CERTAIN, f"it begins with {sample.first_lines[0][:13]}")
        if any(map(_TIMES.match, sample.first_lines[:4])):
            return Claim(Sureness.CERTAIN, "it has cues with times")
        return None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        cues = list(_cues(iter(sample.lines[:2000])))
        repeats = sum(_new_in(cue, last) != " ".join(cue) for last, cue in pairwise(cues))
        rolling = repeats > max(0 if "><c>" in sample.text else 2, 0.4 * len(cues))
        return replace(base, traits=(_ROLLING,) * rolling)

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        """A sentence may run on from one cue into the next."""
        held, last = list[str](), list[str]()
        for cue in _cues(lines_of(texts, reading)):
            if said := _new_in(cue, last):
                if held and len(held) > (_LONGEST_PASSAGE, 50)[held[-1][-1] in "!?"]:
                    yield Prose(" ".join(held), True)
                    held = []
                held.append(said)
            last = cue[-_MOST_ROWS:] if _ROLLING in reading.traits else []
        yield Prose(" ".join(held), True)


def _new_in(cue: list[str], last: list[str]) -> str:
    """A cue's text without the lines of the last that are still on the screen."""
    text = " ".join(cue)
    for start in range(len(last))[-_MOST_ROWS:]:
        if f"{text} ".startswith(shown := " ".join([*last[start:], ""])):
            return text[len(shown) :]
    return text


def _cues(lines: Iterator[str]) -> Iterator[list[str]]:
    """The spoken lines of each cue that has some."""
    cue: list[str] = []
    in_cue = said = False
    for line in lines:
        times, dialogue = _TIMES.match(line), _DIALOGUE.match(line)
        if cue and (times or dialogue or len(cue) > _LONGEST_PASSAGE):
            yield cue
            cue = []
        if times:
            in_cue, said = True, False
        elif dialogue:
            cue = _spoken(re.sub(r"\\[Nnh]", " ", dialogue[1]))
        elif not line.strip():
            in_cue &= not said
        elif in_cue and (said or not line.strip().isdigit()):
            cue, said = cue + _spoken(line), True
    yield from filter(None, [cue])


def _spoken(line: str) -> list[str]:
    words = _SPEAKER.sub("", unescape(_UNSPOKEN.sub("", in_plain_letters(line)))).split()
    return [" ".join(words)] if words else []
