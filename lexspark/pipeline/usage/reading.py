"""The one parse of what is compared, and the notes on whether its documents are independent."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lexspark.errors import LexsparkError
from lexspark.pipeline.source import CorpusSource
from lexspark.pipeline.usage.question import Question
from lexspark.pipeline.usage.sides import Reader, Side, listed, name_of
from lexspark.pipeline.usage.words import find_words
from lexspark.usage import passes

# Any large corpus has a few copies.
_MANY_COPIES = 0.02


def read_sides(reader: Reader, question: Question) -> tuple[Side, ...]:
    """Every mistake that shows in the files' beginnings is found before Spark starts."""
    asked, given = question.factors, list(zip(question.corpora, question.filters, strict=False))
    sources = [reader.open(*side, out=question.out, fields=asked.names) for side in given]
    overlap = len(sources) > 1 and _may_overlap(reader, question, sources)
    reader.require_usable(*sources)
    found = find_words(reader, sources, question.words)
    targets, matched = [each.target for each in found], {f.target.name: f.matched for f in found}
    titles = ["The corpus"] if asked.by else ["The first corpus", "The second corpus"]
    names, sides = question.names or [name_of(*side) for side in given], []
    for title, source, name in zip(titles, sources, names, strict=True):
        with reader.step(f"Read {title.lower()}"):
            side = reader.survey(name, source, targets, runs=not (asked.by or asked.cluster))
        factors = replace(asked, fields={field: source.field(field) for field in asked.names})
        sides.append(replace(side, factors=factors, matched=matched))
        _tell_of_units(reader, title, sides[-1], source)
    if any(side.size.run for side in sides):
        reader.note("With runs, p compares these very texts, and not texts of their kind.")
    if len(sides) > 1:
        _require_different(reader, sides)
    if overlap and (shared := sources[0].shared_with(sources[1])):
        reader.note(
            f"Some documents are on both sides ({shared:,}), so changes look smaller and less sure "
            "than they are. Give filters that no document passes both of."
        )
    return tuple(sides)


def _may_overlap(reader: Reader, question: Question, sources: Sequence[CorpusSource]) -> bool:
    """Whether two filters draw on the same documents. The same files on both sides get a note."""
    first, second = question.corpora
    same_filter = question.filters[0] == question.filters[1]
    if not (listed(first) and listed(second)):
        if first is second and same_filter:
            raise _same_corpus("are the same corpus")
        return True
    one, other = (set(source.readings) for source in sources)
    if same_filter and one == other:
        raise _same_corpus("are the same corpus")
    if same_filter and one & other:
        reader.note(
            f"Some files are on both sides ({len(one & other):,}), so changes look smaller and "
            "less sure than they are."
        )
    return not same_filter and bool(one & other)


def _tell_of_units(reader: Reader, title: str, side: Side, source: CorpusSource) -> None:
    size, units = side.size, source.units
    reader.observer.remark(f"Read {size.tokens:,} tokens in {size.sentences:,} sentences.")
    if size.run:
        reader.note(
            f"{title} has too few documents, so runs of {size.run:,} "
            f"sentence{'s' * (size.run > 1)} stand in for them."
        )
    elif units.copied_tokens >= _MANY_COPIES * size.tokens:
        fate = "counts as one with the text that it repeats"
        if side.factors.cluster or reader.settings.corpus.copies == "drop":
            fate = "is left out"
        reader.note(
            f"{title} has {units.copies:,} copies or near copies among its {units.documents:,} "
            f"documents. Each {fate}."
        )


def _require_different(reader: Reader, sides: Sequence[Side]) -> None:
    first, second = sides
    for name in first.factors.control:
        one, other = (side.factors.fields[name].kind for side in sides)
        if one != other:
            raise LexsparkError(
                f"The control {name} holds a {one} in the first corpus, and a {other} in the "
                "second. Give it one form in both."
            )
    if (
        first.survey.tokens == second.survey.tokens
        and first.survey.frequent == second.survey.frequent
        and not sum(reader.by_block([s.blocks for s in sides], None, passes.fingerprint)) % 2**64
    ):
        raise _same_corpus("hold the same sentences")


def _same_corpus(how: str) -> LexsparkError:
    return LexsparkError(
        f"The two sides {how}, so nothing can differ. Give two corpora, or part one with "
        "--first-where and --second-where."
    )
