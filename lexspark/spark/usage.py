"""The passes over a parsed corpus that follow a word's uses: outline, sums and examples.

What reaches the driver is bounded by the number of words, and of the corpus's blocks.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from math import ceil
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark import RDD, Broadcast

from lexspark.corpus import Sentences, Tally
from lexspark.spark.plumbing.shuffling import map_reduce, results_of
from lexspark.spark.plumbing.tasks import Progress
from lexspark.support.arrays import flags, integers, string_array
from lexspark.usage.answers import Example
from lexspark.usage.documents import GROUPS, Layout, Outline, sum_of_hashes
from lexspark.usage.examples import Picker
from lexspark.usage.quoting import quote
from lexspark.usage.sums import GroupSums, Share, SideSums, Summer
from lexspark.usage.targets import Finder, Target

T = TypeVar("T")
Result = TypeVar("Result")
Parsed = Sentences | Tally

# Spark's default memory must hold what one task sends: about 1 KB for each target and group.
_TOKENS_PER_TASK = 1_000_000
_BLOCKS_PER_LOOKUP = 16


def outline(
    corpus: RDD[Parsed], targets: Sequence[Target], progress: Progress
) -> tuple[Layout, dict[Target, int]]:
    """Where the documents lie, and how often each target is used."""

    def in_task(
        finder: Finder, records: Iterable[Parsed]
    ) -> Iterator[tuple[list[Outline], np.ndarray]]:
        outlines, counts = [], np.zeros(finder.size, np.int64)
        for block, ids in _with_ids(records, finder):
            outlines.append(Outline.of(block))
            counts += np.bincount(finder.find(ids, block.lengths).targets, minlength=finder.size)
        yield outlines, counts

    parts = list(_each_task(corpus, Finder(targets), in_task, progress))
    counts = np.sum([counts for _, counts in parts], axis=0).tolist()
    layout = Layout.of(each for outlines, _ in parts for each in outlines)
    return layout, dict(zip(targets, counts, strict=True))


def fingerprint(corpus: RDD[Parsed], progress: Progress) -> int:
    """Equal for two corpora that have the same sentences, in whatever order and files."""
    sums = corpus.mapPartitions(lambda records: [sum(map(sum_of_hashes, _blocks(records)))])
    return sum(results_of(sums, progress)) % 2**64


def sum_contexts(corpus: RDD[Parsed], summer: Summer, tokens: int, progress: Progress) -> SideSums:
    """Shuffles the sentences that hold a target, so that a task has whole groups of documents."""
    with _broadcast(corpus, summer) as shared:

        def deal(records: Iterable[Parsed]) -> Iterator[tuple[int, Share]]:
            for block, ids in _with_ids(records, shared.value.finder):
                yield from ((share.group, share) for share in shared.value.deal(block, ids))

        def add_up(shares: Iterable[Share]) -> Iterator[GroupSums]:
            return shared.value.add_up(shares)

        tasks = min(GROUPS, ceil(tokens / _TOKENS_PER_TASK))
        return summer.gather(map_reduce(corpus, deal, tasks, add_up, progress))


def find_examples(
    corpus: RDD[Parsed], picker: Picker, progress: Progress
) -> dict[int, list[Example]]:
    """The examples of each of the picker's lines, the best first."""

    def pick(picker: Picker, records: Iterable[Parsed]) -> Iterator[np.ndarray]:
        blocks = _with_ids(records, picker.finder)
        yield picker.best(picks for block in blocks for picks in picker.candidates(*block))

    def fetch(
        wanted: tuple[Layout, np.ndarray], records: Iterable[Parsed]
    ) -> Iterator[list[tuple[int, Example]]]:
        layout, picks = wanted
        order = np.argsort(picks["sentence"])
        numbers = picks["sentence"][order]
        for block in _blocks(records):
            first = layout.first_sentence(block)
            own = order[slice(*np.searchsorted(numbers, [first, first + len(block.lengths)]))]
            if len(own):
                yield list(zip(own.tolist(), quote(block, first, picks[own]), strict=True))

    picks = picker.best(_each_task(corpus, picker, pick, lambda d, t: progress(d, 2 * t)))
    quoted = _each_task(corpus, (picker.layout, picks), fetch, lambda d, t: progress(t + d, 2 * t))
    examples, lines = defaultdict(list), picks["line"].tolist()
    for place, example in sorted(pair for pairs in quoted for pair in pairs):
        examples[lines[place]].append(example)
    return dict(examples)


def _each_task(
    corpus: RDD[Parsed],
    value: T,
    work: Callable[[T, Iterable[Parsed]], Iterator[Result]],
    progress: Progress,
) -> Iterator[Result]:
    with _broadcast(corpus, value) as shared:
        results = corpus.mapPartitions(lambda records: work(shared.value, records))
        yield from results_of(results, progress)


@contextmanager
def _broadcast(corpus: RDD[Parsed], value: T) -> Iterator[Broadcast[T]]:
    shared = corpus.context.broadcast(value)
    yield shared
    shared.destroy()


def _blocks(records: Iterable[Parsed]) -> Iterator[Sentences]:
    return (each for each in records if isinstance(each, Sentences) and len(each.lengths))


def _with_ids(records: Iterable[Parsed], finder: Finder) -> Iterator[tuple[Sentences, np.ndarray]]:
    blocks, lexicon = _blocks(records), string_array(finder.keys)
    while batch := list(islice(blocks, _BLOCKS_PER_LOOKUP)):
        found = pc.index_in(pa.concat_arrays([block.keys for block in batch]), lexicon)
        places = np.where(flags(found.is_valid()), integers(found), np.int32(len(lexicon)))
        ends = np.cumsum([len(block.keys) for block in batch])
        for block, own in zip(batch, np.split(places, ends[:-1]), strict=True):
            yield block, finder.ids_of(block, own)
