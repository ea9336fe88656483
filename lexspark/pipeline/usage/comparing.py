"""The steps of a comparison: of two corpora, or of the parts of one."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from lexspark.errors import LexsparkError
from lexspark.pipeline.observer import Observer
from lexspark.pipeline.usage.designing import design
from lexspark.pipeline.usage.question import Question, period_list
from lexspark.pipeline.usage.reading import read_sides
from lexspark.pipeline.usage.sides import Corpus, Location, Reader, Side
from lexspark.report.comparison import earlier_title, write_comparison
from lexspark.settings.loading import flattened
from lexspark.spark.installation import is_submitted
from lexspark.spark.runtime.deploying import require_lasting
from lexspark.spark.stores import adopt_s3a_settings
from lexspark.support.memory import no_collecting
from lexspark.usage import passes
from lexspark.usage.analysis import Analyst, Measures
from lexspark.usage.answers import Comparison, Example, FieldComparison
from lexspark.usage.choosing import Choice, candidates, choose
from lexspark.usage.kernel import Table
from lexspark.usage.method.centres import Shifts
from lexspark.usage.method.dimensions import Readout
from lexspark.usage.queries import word_list
from lexspark.usage.ranking import changes, parts_of, sizes_of

_PART = {"groups": "group", "time": "period"}

Result = Comparison | FieldComparison
Steps = Callable[[Reader, Question], Result]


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
        A ``Comparison`` of two sides, or a ``FieldComparison``, with a ``Change`` for each word.
    """
    adopt_s3a_settings(flattened(settings or {}))
    question = Question(
        (first,) if second is None else (first, second),
        None if out is None else os.fspath(out),
        [_both(where, own) for own in (first_where, second_where)],
        word_list(words),
        min_count,
        names,
        by,
        (control,) if isinstance(control, str) else tuple(control or ()),
        cluster,
        period_list(periods),
    )
    with Reader(run, space, flattened(settings or {}), master, observer) as reader:
        if is_submitted():
            require_lasting(reader.spark.getConf(), out)
        if question.out is not None and (title := earlier_title(question.out)):
            reader.observer.notice(
                f"{question.out} holds the comparison “{title}”, which this one replaces when it "
                "ends. To keep that, stop now and give another --out."
            )
        return (steps or answer)(reader, question)


def answer(reader: Reader, question: Question) -> Result:
    """All the steps for one ``question``. Each works in the space and Spark of ``reader``."""
    sides = read_sides(reader, question)
    choice = choose_words(reader, sides, question.words, question.min_count)
    sums = sum_contexts(reader, sides, choice)
    with no_collecting():
        measures = measure_change(reader, sums, choice)
        examples = find_examples(reader, sides, choice, measures)
        comparison = rank(reader, sides, choice, sums, measures, examples)
        write(reader, comparison, question.out)
    return comparison


class Sums(NamedTuple):
    """The ``sides``, the ``table`` of the contexts' vectors, and frequent words' ``centres``."""

    sides: Sequence[Side]
    table: Table
    centres: list[np.ndarray]


def choose_words(
    reader: Reader, sides: Sequence[Side], words: Sequence[str] = (), min_count: int | None = None
) -> Choice:
    """Cut the text into parts, and count the words in each.

    Args:
        reader: The run and Spark.
        sides: From ``read_sides``.
        words: Not read, since the sides have found them.
        min_count: As in ``lexspark.compare``.
    """
    surveys, quotas = [side.survey for side in sides], reader.settings.vocabulary.quotas
    targets = candidates(reader.model, surveys, quotas)
    with reader.step("Count the words in each part"):
        plan, census, cells = design(reader, sides, targets)
    counted = targets, census
    return choose(reader.model, surveys, (plan, cells), counted, min_count, quotas, reader.note)


def sum_contexts(reader: Reader, sides: Sequence[Side], choice: Choice) -> Sums:
    """Find the shift that frequent words share, which is no change of any one.

    ``reader`` has the run and Spark. ``sides`` and ``choice`` are the earlier steps' results.
    """
    contexts, parts = reader.model.described, len(choice.plan.cuts)
    # A turn may leave few uses on one side, and a rare subject's words would then decide it.
    table = Table.of(*(contexts.evened() if choice.plan.kind == "time" else contexts))
    ranks = [*(trial.rank for trial in choice.tested), len(table.units)]
    found = [[Shifts.none(parts, rank) for rank in ranks]]
    if choice.reference.targets:
        drawing = choice.plan, passes.sampler(reader.model, choice, choice.reference)
        with reader.step("Find what all words share"):
            given = choice.cells, table, choice.tested
            found = reader.by_word([side.blocks for side in sides], drawing, given, passes.shifts)
    centres = [sum(rest, first).centres() for first, *rest in zip(*found, strict=True)]
    return Sums(sides, table, centres)


def measure_change(reader: Reader, sums: Sums, choice: Choice) -> Measures:
    """Bring a sample of each word's uses to one task, which measures, tests and dates it.

    ``reader`` has the run and Spark. ``sums`` and ``choice`` are the earlier steps' results.
    """
    model, blocks = reader.model, [side.blocks for side in sums.sides]
    readout = Readout(list(model.space.dimensions), model.readout, model.usual)
    analyst = Analyst(choice, sums.table, sums.centres, readout)
    with reader.step("Measure and test the changes"):
        drawing = choice.plan, passes.sampler(model, choice, choice.shown)
        found = reader.by_word(blocks, drawing, analyst, Analyst.measure)
    rows = [row for each in found for row in each.rows]
    return Measures(rows, np.concatenate([each.picks for each in found]))


def find_examples(
    reader: Reader, sides: Sequence[Side], choice: Choice, measures: Measures
) -> list[dict[int, list[Example]]]:
    """On each side, and by word, the uses that lie furthest from the other side's.

    ``reader`` has Spark. ``sides``, ``choice`` and ``measures`` are the earlier steps' results.
    """
    from lexspark.spark.usage import quotations

    blocks, progress = [side.blocks for side in sides], reader.observer.progress
    with reader.step("Fetch sentences that show them"):
        found = quotations(blocks, choice.plan.layouts, measures.picks, progress)
    return [{line // 2: each for line, each in found.items() if line % 2 == i} for i in (0, 1)]


def rank(
    reader: Reader,
    sides: Sequence[Side],
    choice: Choice,
    sums: Sums,
    measures: Measures,
    examples: Sequence[Mapping[int, list[Example]]],
) -> Any:
    """The comparison, the most changed word first. One that was asked for always keeps its row.

    ``reader`` has the space and the notes. ``sides``, ``choice``, ``sums``, ``measures`` and
    ``examples`` are the earlier steps' results.
    """
    rows, counted = changes(choice, measures, examples, sides[0].matched), []
    kind, asked, space = choice.plan.kind, sides[0].factors, reader.space
    if not sides[0].survey.asked and (bare := sum(row.p is None for row in rows)):
        if bare == len(rows):
            raise LexsparkError(
                f"No frequent word can be compared. Of {rows[0].word}, for one: {rows[0].note} "
                "Give more text, or a run in the corpus's language."
            )
        rows, counted = rows[:-bare], rows[-bare:]
        units, part = "clusters" if asked.cluster else "documents", _PART.get(kind)
        reader.note(
            f"Of {bare:,} words only the frequency is compared, since too few uses or {units} lie "
            f"outside one {part}."
            if part
            else f"Words left out, since too few {units} use them: {bare:,}."
        )
    told = rows, list(reader.notes), dict(space.glosses), asked.control, asked.cluster
    sizes = sizes_of(choice, [side.size for side in sides])
    if kind == "sides":
        return Comparison(space.title, sizes[0], sizes[1], *told, space.language)
    parts = parts_of(choice)
    by = str(asked.by)
    return FieldComparison(space.title, sizes[0], by, kind, parts, *told, counted, space.language)


def write(reader: Reader, comparison: Result, out: str | None) -> None:
    """Write ``comparison`` to the folder ``out``, if there is one, as a step of ``reader``."""
    if out is not None:
        with reader.step("Write the table and the page"):
            write_comparison(comparison, out)


def _both(one: str, other: str) -> str:
    return f"({one}) and ({other})" if one and other else one or other
