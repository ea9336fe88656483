"""The steps of a comparison of two corpora."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lexspark.errors import LexsparkError
from lexspark.pipeline.observer import Observer
from lexspark.pipeline.usage.sides import Corpus, Location, Reader, Side, absolute, listed, name_of
from lexspark.pipeline.usage.words import find_words
from lexspark.report.comparison import require_writable, write_comparison
from lexspark.settings.loading import flattened
from lexspark.support.rows import unit_rows
from lexspark.usage.answers import Comparison, Example
from lexspark.usage.change import Measures, measure
from lexspark.usage.choosing import FEWEST_USES, Choice, choose
from lexspark.usage.examples import Picker
from lexspark.usage.queries import word_list
from lexspark.usage.rows import changes, measurable
from lexspark.usage.sums import SideSums, Summer, saturations
from lexspark.usage.targets import Finder

_ORDINALS = ("first", "second")
# Examples are the best of about so many uses: of all words together, and at least of each.
_USES_LOOKED_AT, _USES_LOOKED_AT_PER_WORD = 500_000, 40
_EXAMPLES, _EXAMPLES_OF_MANY, _MANY_WORDS = 4, 2, 2_000


@dataclass(frozen=True)
class Question:
    """What is to be compared. ``filters`` has one for each side, which may be empty.

    ``names`` are shown in place of the corpora's paths.
    """

    corpora: Sequence[Corpus]
    out: str | None = None
    filters: Sequence[str] = ("", "")
    words: Sequence[str] = ()
    min_count: int | None = None
    names: Sequence[str] | None = None
    by: str | None = None
    control: Sequence[str] = ()
    cluster: str | None = None
    periods: int | str | Sequence[Any] | None = None

    def __post_init__(self) -> None:
        if self.min_count is not None and self.min_count < FEWEST_USES:
            raise LexsparkError(
                f"--min-count is {self.min_count}. Give {FEWEST_USES} or more: "
                "fewer uses say nothing of a word."
            )
        if self.out is not None:
            require_writable(self.out)
            for location in (*listed(self.corpora[0]), *listed(self.corpora[1])):
                if f"{absolute(self.out)}/".startswith(f"{absolute(location)}/"):
                    raise LexsparkError(
                        f"--out lies inside the corpus {location}, so the results would be read "
                        "as text next time. Give --out a folder elsewhere."
                    )


Steps = Callable[[Reader, Question], Any]


def compare(
    run: Location,
    first: Corpus,
    second: Corpus | None = None,
    out: Location | None = None,
    *,
    by: str | None = None,
    control: str | Sequence[str] = (),
    cluster: str | None = None,
    periods: int | str | Sequence[Any] | None = None,
    words: str | Sequence[str] | None = None,
    space: str | None = None,
    first_where: str = "",
    second_where: str = "",
    where: str = "",
    min_count: int | None = None,
    names: Sequence[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    master: str | None = None,
    observer: Observer | None = None,
    steps: Steps | None = None,
) -> Any:
    """Tell which words are used differently in two corpora, among groups, or over time.

    This is ``lexspark compare``. It works in the Spark context that is running, or in a new one.

    Args:
        run: The run, or the ready space, that names the dimensions.
        first: A corpus: paths, a Spark or pandas DataFrame, or an iterable of strings.
        second: The corpus to compare it with. Leave it out to compare ``by`` a field.
        out: A folder for changes.json, changes.csv and comparison.html. By default none is written.
        by: A field of the documents. Numbers and dates compare over time, and others groups.
        control: Fields whose own effect on a word is taken out first, such as the year.
        cluster: A field whose documents are not independent, such as the speaker. By default each
            document stands alone, with its copies.
        periods: Over time, how many periods of like size to make, or the values at which periods
            begin, as ``[1900, 1945]`` or ``"1900,1945"``. By default up to 20, as the text allows.
        words: Keys, lemmas or phrases. By default all words that are frequent enough.
        space: One of the run's spaces. By default its best.
        first_where: A filter for ``first`` alone, such as ``"year<1900"``.
        second_where: A filter for ``second`` alone.
        where: A filter for all the text.
        min_count: The uses that make a word frequent: on each side, or in two groups, or twice as
            many in all over time. By default 50, or fewer in a small corpus.
        names: What to call each corpus in the results, in place of its path.
        settings: Settings by name, as ``{"corpus.text_column": "body"}``.
        master: Spark's master, if a context has to be started.
        observer: Is told of steps, progress and notes. By default notes are logged.
        steps: A job script's own steps, in place of ``answer``.

    Returns:
        A ``Comparison`` of two sides, or a ``FieldComparison``. Each has a ``Change`` for each word.
    """
    corpora = (first,) if second is None else (first, second)
    filters = tuple(_both(where, own) for own in (first_where, second_where))
    question = Question(
        corpora,
        None if out is None else os.fspath(out),
        filters,
        word_list(words),
        min_count,
        names,
        by,
        (control,) if isinstance(control, str) else tuple(control or ()),
        cluster,
        periods,
    )
    with Reader(run, space, flattened(settings or {}), master, observer) as reader:
        return (steps or answer)(reader, question)


def _both(one: str, other: str) -> str:
    return f"({one}) and ({other})" if one and other else one or other


def answer(reader: Reader, question: Question) -> Comparison:
    sides = read_sides(reader, question)
    choice = choose_words(reader, sides, question.words, question.min_count)
    sums = sum_contexts(reader, sides, choice)
    measures = measure_change(reader, sums, choice)
    examples = find_examples(reader, sides, choice, measures)
    comparison = rank(reader, sides, choice, sums, measures, examples)
    write(reader, comparison, question.out)
    return comparison


def read_sides(reader: Reader, question: Question) -> tuple[Side, Side]:
    """Every mistake that shows in the files' beginnings is found before Spark starts."""
    given = list(zip(question.corpora, question.filters, strict=True))
    sources = [reader.open(*side, out=question.out) for side in given]
    if question.filters[0] == question.filters[1]:
        one, other = (set(source.readings) for source in sources)
        if one == other:
            raise _same_corpus("are the same corpus")
        if shared := one & other:
            reader.note(
                f"Some files are on both sides ({len(shared):,}), so changes look smaller and less "
                "sure than they are."
            )
    _ = [source.readings for source in sources], reader.model
    sides, targets = [], [each.target for each in find_words(reader, sources, question.words)]
    names = question.names or [name_of(*side) for side in given]
    for ordinal, source, name in zip(_ORDINALS, sources, names, strict=True):
        with reader.step(f"Read the {ordinal} corpus"):
            sides.append(reader.survey(name, source.parsed, targets, source.account))
        size = sides[-1].size
        reader.observer.remark(f"Read {size.tokens:,} tokens in {size.sentences:,} sentences.")
        if size.run:
            reader.note(
                f"The {ordinal} corpus has too few documents, so runs of {size.run:,} "
                f"sentence{'s' * (size.run > 1)} stand in for them."
            )
    first, second = sides
    if first.size.run or second.size.run:
        reader.note("With runs, p compares these very texts, and not texts of their kind.")
    if (
        first.survey.tokens == second.survey.tokens
        and first.survey.frequent == second.survey.frequent
        and _same_sentences(reader, first, second)
    ):
        raise _same_corpus("hold the same sentences")
    return first, second


def choose_words(
    reader: Reader, sides: Sequence[Side], words: Sequence[str] = (), min_count: int | None = None
) -> Choice:
    surveys = sides[0].survey, sides[1].survey
    choice = choose(reader.model, surveys, words, min_count, reader.settings.vocabulary.quotas)
    for note in choice.notes:
        reader.note(note)
    return choice


def sum_contexts(reader: Reader, sides: Sequence[Side], choice: Choice) -> list[SideSums]:
    from lexspark.spark import usage

    finder, described = Finder(choice.targets, reader.model.keys), reader.model.described
    saturation = saturations(choice.counts, np.array([side.survey.tokens for side in sides]))
    sums, progress = [], reader.observer.progress
    for number, (ordinal, side) in enumerate(zip(_ORDINALS, sides, strict=True)):
        own = saturation[number], choice.counts[number]
        summer = Summer(finder, side.survey.layout, choice.trials, described, *own)
        with reader.step(f"Add up the contexts in the {ordinal} corpus"):
            sums.append(usage.sum_contexts(side.blocks, summer, side.survey.tokens, progress))
    return sums


def measure_change(reader: Reader, sums: Sequence[SideSums], choice: Choice) -> Measures:
    with reader.step("Measure and test the changes"):
        return measure(sums[0], sums[1], choice.trials, choice.reference)


def find_examples(
    reader: Reader, sides: Sequence[Side], choice: Choice, measures: Measures
) -> list[dict[int, list[Example]]]:
    """On each side, the uses that lie furthest from the other side's."""
    from lexspark.spark import usage

    rows, model = measurable(choice, measures), reader.model
    if not len(rows):
        return [{}, {}]
    finder = Finder([choice.targets[row] for row in rows], model.keys)
    toward = unit_rows(measures.second[rows]) - unit_rows(measures.first[rows])
    looked_at = max(_USES_LOOKED_AT / len(rows), _USES_LOOKED_AT_PER_WORD)
    top, examples = _EXAMPLES_OF_MANY if len(rows) > _MANY_WORDS else _EXAMPLES, []
    with reader.step("Find sentences that show them"):
        for side, counts, sign in zip(sides, choice.counts[:, rows], (-1, 1), strict=True):
            layout, chances = side.survey.layout, looked_at / counts
            picker = Picker(finder, layout, model.described, sign * toward[None], chances, top)
            found = usage.find_examples(side.blocks, picker, reader.observer.progress)
            examples.append({int(rows[line]): each for line, each in found.items()})
    return examples


def rank(
    reader: Reader,
    sides: Sequence[Side],
    choice: Choice,
    sums: Sequence[SideSums],
    measures: Measures,
    examples: Sequence[Mapping[int, list[Example]]],
) -> Comparison:
    """A word that was asked for keeps its row, also if it has no figures."""
    rows = changes(reader.model, choice, measures, [side.units for side in sums], examples)
    if not sides[0].survey.asked and (bare := sum(row.p is None for row in rows)):
        if bare == len(rows):
            raise LexsparkError(
                "No frequent word occurs in enough documents among words that the run knows. "
                "Give more text, or a run in the corpora's language."
            )
        reader.note(f"Words left out, since too few documents use them: {bare:,}.")
        rows = rows[:-bare]
    space, sizes = reader.space, (sides[0].size, sides[1].size)
    return Comparison(space.name, *sizes, rows, list(reader.notes), dict(space.glosses))


def write(reader: Reader, comparison: Comparison, out: str | None) -> None:
    if out is not None:
        with reader.step("Write the table and the page"):
            write_comparison(comparison, out)


def _same_sentences(reader: Reader, first: Side, second: Side) -> bool:
    from lexspark.spark.usage import fingerprint

    one, other = (fingerprint(side.blocks, reader.observer.progress) for side in (first, second))
    return one == other


def _same_corpus(how: str) -> LexsparkError:
    return LexsparkError(
        f"The two sides {how}, so nothing can differ. Give two corpora, or part one with "
        "--first-where and --second-where."
    )
