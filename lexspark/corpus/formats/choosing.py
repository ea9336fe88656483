"""The choice among the formats, by what a file shows and by what its family is."""

from __future__ import annotations

from dataclasses import replace

from lexspark.corpus.formats.base import Sample, Sureness
from lexspark.corpus.formats.extraction import Extracted
from lexspark.corpus.formats.registry import FORMATS
from lexspark.corpus.reading import PROSE, Reading
from lexspark.errors import LexsparkError

# A member that begins so is of its family's format, if perhaps broken, and is not prose.
_OPENINGS = {"jsonl": ("{", '["'), "json": ("{", "["), "xml": ("<",), "html": ("<",)}
# Fewer lines than these do not show whether they are wrapped, unless one is wider than any page.
TELLING_LINES, _WIDEST = 20, 200


def recognise(sample: Sample) -> Reading:
    """The reading by the format that the user named, or else by the one that is surest."""
    guessing = sample.settings.format == "auto"
    name, why = _surest(sample) if guessing else (sample.settings.format, "corpus.format says so")
    chosen, family = FORMATS[name], sample.base.family
    streamed = isinstance(chosen, Extracted)
    base = replace(sample.base, format=name, title=chosen.title, why=why, streamed=streamed)
    reading = chosen.reading(sample, base)
    if guessing and {reading.format, family.format} == set(PROSE) and not reading.traits:
        lines = sample.first_lines
        if len(lines) < TELLING_LINES and max(map(len, lines)) <= _WIDEST:
            why += "; too short to show whether it is wrapped, it is read as its family is"
            title = FORMATS[family.format].title
            return replace(reading, format=family.format, title=title, why=why)
    return reading


def _surest(sample: Sample) -> tuple[str, str]:
    """A claim that is only plausible, as that of a table without a header, yields to the family."""
    source, family = sample.base.source, sample.base.family
    claims = {name: claim for name, each in FORMATS.items() if (claim := each.claim(sample))}
    most = max((claim.sureness for claim in claims.values()), default=Sureness.PLAUSIBLE)
    surest = {name: claim.why for name, claim in claims.items() if claim.sureness == most}
    usual = "text" if family.format in PROSE else family.format
    fits = usual == "text" or sample.text.startswith(_OPENINGS.get(usual, ()))
    if most == Sureness.PLAUSIBLE and fits and list(surest) != [usual]:
        return usual, f"so are the other {family.suffix} files".replace("  ", " ")
    if usual != "text" and usual in surest:
        return usual, surest[usual]
    if not surest:
        raise LexsparkError(
            f"{source} is in no known format, and has too few words to be prose: it begins "
            f"{sample.text[:80]!r}. Name its format with --set corpus.format=NAME, from "
            f"{', '.join(FORMATS)}."
        )
    if len(names := [name for name in surest if name != "text"] or ["text"]) > 1:
        candidates = " or ".join(f"{name} ({surest[name]})" for name in names)
        raise LexsparkError(
            f"{source} could be {candidates}. Say which with --set corpus.format=NAME."
        )
    return names[0], surest[names[0]]
