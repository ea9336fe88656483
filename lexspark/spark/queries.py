"""The two light passes that tell what a corpus holds of the words that were asked for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pyspark import RDD

from lexspark.corpus import Sentences, Tally
from lexspark.spark.plumbing.shuffling import results_of
from lexspark.spark.plumbing.tasks import Progress
from lexspark.usage.matching import Census, Counting, Sieve


def sift_keys(corpus: RDD[Sentences | Tally], sieve: Sieve, progress: Progress) -> set[str]:
    def in_task(records: Iterable[Sentences | Tally]) -> Iterator[set[str]]:
        yield {key for block in _blocks(records) for key in sieve.keys_in(block)}

    return set().union(*results_of(corpus.mapPartitions(in_task), progress))


def count_matches(corpus: RDD[Sentences | Tally], counting: Counting, progress: Progress) -> Census:
    def in_task(records: Iterable[Sentences | Tally]) -> Iterator[Census]:
        yield _added(map(counting.census, _blocks(records)))

    return _added(results_of(corpus.mapPartitions(in_task), progress))


def _added(parts: Iterable[Census]) -> Census:
    total = Census()
    for part in parts:
        total.update(part)
    return total


def _blocks(records: Iterable[Sentences | Tally]) -> Iterator[Sentences]:
    return (each for each in records if isinstance(each, Sentences) and len(each.lengths))
