"""The three passes over the parsed corpus: frequencies, co-occurrences and the sample.

Tasks combine what they count and shuffle whole arrays, never words or pairs. What reaches the
driver is bounded by the vocabulary or by the token budget, and arrives a partition at a time.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import islice
from math import ceil
from typing import TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark import RDD
from scipy import sparse

from lexspark.corpus import Sentences, Tally
from lexspark.counting.cooccurrence import BLOCK_ROWS, Counter, PartialBlock
from lexspark.counting.sampling import SampledSentences, Sampler
from lexspark.counting.vocabulary import Frequencies, add_up
from lexspark.spark.shuffling import map_reduce
from lexspark.spark.tasks import Progress

T = TypeVar("T")
Parsed = Sentences | Tally
Part = tuple[int, SampledSentences]

_KEYS_PER_TASK = 2_000_000
# A partition of the result must pass through a driver with Spark's default memory.
_CELLS_PER_PARTITION = 5_000_000
_CELLS_PER_TOKEN = 1
_BLOCKS_PER_LOOKUP = 16


def count_frequencies(
    corpus: RDD[Parsed], quotas: Mapping[str, int], progress: Progress
) -> tuple[Frequencies | None, Tally]:
    """The most frequent keys of each class (None if there is none), and the tally."""
    buckets = min(ceil(corpus.getNumPartitions() / 4), 256)

    def in_task(records: Iterable[Parsed]) -> Iterator[tuple[int, Frequencies | Tally]]:
        tallies: list[Tally] = []
        own = (
            Frequencies(block.keys, np.bincount(block.ids, minlength=len(block.keys)), block.proper)
            for block in _without_tallies(records, tallies)
        )
        for total in add_up(own, _KEYS_PER_TASK):
            yield from total.take(np.flatnonzero(total.counts)).buckets(buckets)
        yield from ((0, tally) for tally in tallies)

    def in_bucket(records: Iterable[Frequencies | Tally]) -> Iterator[Frequencies | Tally]:
        tallies: list[Tally] = []
        for total in add_up(_without_tallies(records, tallies)):
            yield total.most_frequent(quotas)
        yield reduce(Tally.merge, tallies, Tally())

    tallies: list[Tally] = []
    results = map_reduce(corpus, in_task, buckets, in_bucket, progress)
    totals = list(add_up(_without_tallies(results, tallies)))
    return totals[0].most_frequent(quotas) if totals else None, reduce(Tally.merge, tallies)


def count_cooccurrences(
    corpus: RDD[Parsed], keys: Sequence[str], counter: Counter, tokens: int, progress: Progress
) -> Iterator[tuple[str, int, sparse.csr_matrix]]:
    """(weighting's name, first row, counts) for every block of rows, in any order.

    ``keys`` are the vocabulary's words and then the other tokens that are contexts.
    """
    lexicon = corpus.context.broadcast(pa.array(keys, pa.string()))
    n_blocks = ceil(counter.n_words / BLOCK_ROWS)
    cells = sum(
        min(counter.n_words * weighting.n_columns, tokens * _CELLS_PER_TOKEN)
        for weighting in counter.weightings
    )
    partitions = min(ceil(cells / _CELLS_PER_PARTITION), n_blocks * len(counter.weightings))

    def in_task(records: Iterable[Parsed]) -> Iterator[tuple[int, PartialBlock]]:
        # Dealt round, so that every partition gets frequent, full rows and rare, empty ones.
        for partial in counter.count(_as_ids(records, lexicon.value)):
            yield partial.weighting * n_blocks + partial.first // BLOCK_ROWS, partial

    for total in map_reduce(corpus, in_task, partitions, counter.add_up, progress):
        yield counter.as_matrix(total)


def sample_sentences(
    corpus: RDD[Parsed], words: Sequence[str], sampler: Sampler, progress: Progress
) -> Iterator[Part]:
    """(part's number, sentences) for every part of the sample, in any order."""
    lexicon = corpus.context.broadcast(pa.array(words, pa.string()))

    def in_task(records: Iterable[Parsed]) -> Iterator[tuple[int, Part]]:
        for ids, lengths in _as_ids(records, lexicon.value):
            yield from ((part, (part, piece)) for part, piece in sampler.draw(ids, lengths))

    def in_part(records: Iterable[Part]) -> Iterator[Part]:
        parts = defaultdict(list)
        for part, piece in records:
            parts[part].append(piece)
        return ((part, sampler.finish(pieces)) for part, pieces in parts.items())

    yield from map_reduce(corpus, in_task, sampler.n_parts, in_part, progress)


def _as_ids(
    records: Iterable[Parsed], lexicon: pa.StringArray
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    blocks = _without_tallies(records, [])
    # Arrow hashes the whole lexicon for every call, so one call serves several blocks.
    while batch := list(islice(blocks, _BLOCKS_PER_LOOKUP)):
        keys = pa.concat_arrays([block.keys for block in batch])
        places = np.asarray(pc.index_in(keys, lexicon).fill_null(-1))
        for block in batch:
            yield places[block.ids], block.lengths
            places = places[len(block.keys) :]


def _without_tallies(records: Iterable[T | Tally], tallies: list[Tally]) -> Iterator[T]:
    for record in records:
        if isinstance(record, Tally):
            tallies.append(record)
        else:
            yield record
