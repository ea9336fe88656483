"""The passes over parsed corpora that follow words' uses: by block, by word, and for quotations.

What reaches the driver is bounded by the number of words, and of the corpus's blocks.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import cached_property, partial
from operator import itemgetter
from typing import Any, TypeVar

import numpy as np
from pyspark import RDD

from lexspark.corpus import Sentences, Tally
from lexspark.spark.plumbing.scratch import Shared
from lexspark.spark.plumbing.shuffling import map_reduce, results_of
from lexspark.spark.plumbing.tasks import Progress
from lexspark.usage.answers import Example
from lexspark.usage.design.plan import Plan
from lexspark.usage.documents import Layout, with_ids
from lexspark.usage.examples import Picker
from lexspark.usage.quoting import quote
from lexspark.usage.sample import Batch, Sampler

T = TypeVar("T")
Result = TypeVar("Result")
Parsed = Sentences | Tally
BlockWork = Callable[[T, Iterable[Sentences], int], Iterable[Result]]


class _Loaded(Shared[T]):
    """Read once by each task, however many batches it has."""

    @cached_property
    def value(self) -> T:
        return super().value


def by_block(
    sides: Sequence[RDD[Parsed]], value: T, work: BlockWork[T, Result], progress: Progress
) -> Iterator[Result]:
    """All that ``work(value, a task's blocks, their side)`` yields, in any order."""
    with closing(Shared(sides[0].context, value)) as shared:
        yield from results_of(_on_each_side(sides, shared, work), progress, light=True)


def by_word(
    sides: Sequence[RDD[Parsed]],
    drawing: tuple[Plan, Sampler],
    value: T,
    work: Callable[[T, Batch], Result],
    progress: Progress,
) -> list[Result]:
    """``work(value, batch)`` for each batch of the sampler's words, in their order."""

    def deal(given: tuple[Plan, Sampler], blocks: Iterable[Sentences], side: int) -> Iterator[Any]:
        plan, sampler = given
        for stretch in plan.stretches(blocks, sampler.finder, side):
            yield from sampler.deal(stretch)

    def in_task(shares: Iterable[Any]) -> Iterator[tuple[int, Result]]:
        if batch := dealing.value[1].gather(shares):
            yield batch.sample.targets[0], work(shared.value, batch)

    context, sampler = sides[0].context, drawing[1]
    with closing(_Loaded(context, drawing)) as dealing, closing(_Loaded(context, value)) as shared:
        shares = _on_each_side(sides, dealing, deal)
        results = dict(map_reduce(shares, iter, sampler.tasks, in_task, progress, light=True))
    # Words that are never used reach no task.
    return [
        results[first] if first in results else work(value, sampler.unused(task))
        for task, first in enumerate(sampler.edges[:-1].tolist())
    ]


def quotations(
    sides: Sequence[RDD[Parsed]], layouts: Sequence[Layout], picks: np.ndarray, progress: Progress
) -> dict[int, list[Example]]:
    """The sentences of ``picks``, by line and in order. Their numbers run through the sides."""
    quoted = by_block(sides, (layouts, picks), _quote, progress)
    examples, lines = defaultdict(list), picks["line"].tolist()
    for place, example in sorted((pair for pairs in quoted for pair in pairs), key=itemgetter(0)):
        examples[lines[place]].append(example)
    return dict(examples)


def find_examples(
    corpus: RDD[Parsed], picker: Picker, progress: Progress
) -> dict[int, list[Example]]:
    """The examples of each of the picker's lines, the best first."""

    def pick(picker: Picker, blocks: Iterable[Sentences], _side: int) -> Iterator[np.ndarray]:
        both = with_ids(blocks, picker.finder)
        yield picker.best(picks for block in both for picks in picker.candidates(*block))

    picks = picker.best(by_block([corpus], picker, pick, lambda d, t: progress(d, 2 * t)))
    return quotations([corpus], [picker.layout], picks, lambda d, t: progress(t + d, 2 * t))


def _quote(
    wanted: tuple[Sequence[Layout], np.ndarray], blocks: Iterable[Sentences], side: int
) -> Iterator[list[tuple[int, Example]]]:
    layouts, picks = wanted
    order, origin = np.argsort(picks["sentence"]), sum(each.sentences for each in layouts[:side])
    numbers = picks["sentence"][order]
    for block in blocks:
        first = origin + layouts[side].first_sentence(block)
        own = order[slice(*np.searchsorted(numbers, [first, first + len(block.lengths)]))]
        if len(own):
            yield list(zip(own.tolist(), quote(block, first, picks[own]), strict=True))


def _on_each_side(
    sides: Sequence[RDD[Parsed]], shared: Shared[T], work: BlockWork[T, Result]
) -> RDD[Result]:
    def in_task(side: int, records: Iterable[Parsed]) -> Iterable[Result]:
        blocks = (each for each in records if isinstance(each, Sentences) and len(each.lengths))
        return work(shared.value, blocks, side)

    if len(sides) == 1:
        return sides[0].mapPartitions(partial(in_task, 0))
    # The sides are joined first, as a union of results would send those through the JVM.
    joined, first = sides[0].union(sides[1]), sides[0].getNumPartitions()
    return joined.mapPartitionsWithIndex(lambda index, records: in_task(index >= first, records))
