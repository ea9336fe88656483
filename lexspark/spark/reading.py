"""The corpus as an RDD of parsed blocks.

Executors open the files themselves, by byte range. So the text never crosses from the JVM to
Python, and every compression and encoding is read by the same code as in ``lexspark inspect``.
"""

from __future__ import annotations

import heapq
import pickle
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from math import ceil
from typing import Any, BinaryIO, NamedTuple, TypeVar

import zstandard
from pyspark import RDD, SparkContext

from lexspark.corpus import CorpusFile, CorpusSettings, Reading, Sentences, Tally
from lexspark.corpus.blocks import Placed, grid_blocks, streamed_blocks, usual_size, whole_blocks
from lexspark.corpus.detection import LeftOut
from lexspark.corpus.files.names import shown
from lexspark.corpus.harvest import guarded, harvest, without
from lexspark.corpus.reading import Families
from lexspark.corpus.selecting import Selector
from lexspark.spark.hadoop import hadoop_map
from lexspark.spark.plumbing.scratch import Kept
from lexspark.spark.plumbing.tasks import Progress, cores, stream

# Work is measured in bytes of tagged text. One task's worth is about 18 million tokens.
_TASK_WORK = 256 << 20
# A smaller task would take longer to start than to run.
_LEAST_WORK = 1 << 20
# Rough factors on a file's size: if it is compressed, or tagged by us or by spaCy.
_UNPACKING = 4
_TAGGING = 5
_SPACY = 200
# Several pieces to a task let tasks be packed evenly.
_PIECES_PER_TASK = 8
# A small corpus is cut into this many blocks, so that several cores can share it.
_LEAST_BLOCKS, _LEAST_BLOCK_BYTES = 16, 1 << 14
_PARQUET_CELL_BYTES = 16 << 20
# With more, unpacking would outweigh parsing in each.
_MOST_READERS = 16
_FILES_PER_LOOK = 250

T = TypeVar("T")
Parsed = Sentences | Tally
Item = Placed | LeftOut


class Piece(NamedTuple):
    """Some cells of a file or, if it is not splittable, share i of n of its blocks."""

    file: CorpusFile
    reading: Reading
    work: float
    cells: range | None = None
    share: tuple[int, int] = (0, 1)


def parsed_corpus(
    context: SparkContext,
    readings: Mapping[CorpusFile, Reading | None],
    settings: CorpusSettings,
    partitions: int | None = None,
    forms: bool = False,
    selector: Selector | None = None,
    families: Mapping[CorpusFile, Families] | None = None,
) -> RDD[Parsed]:
    """Each partition's sentences and tallies. A file whose reading is None is opened by Hadoop.

    It is then recognised as it is read, with its ``families``.
    """
    whole = [Piece(f, r, _work(f, r)) for f, r in readings.items() if r and f.size]
    remote = [file for file, reading in readings.items() if reading is None]
    remote_work = sum(file.size for file in remote) * _UNPACKING
    total = sum(piece.work for piece in whole) + remote_work
    count = partitions or _task_count(total, cores(context))
    # Blocks depend on the corpus alone, so that what is counted by document always repeats.
    most = max(_LEAST_BLOCK_BYTES, sum(map(_unpacked, readings.items())) // _LEAST_BLOCKS)
    sources = []
    if whole:
        readers = partitions or min(count, cores(context))
        if settings.tagger == "builtin" and not partitions:
            readers = min(readers, _MOST_READERS)
        size = total / (count * _PIECES_PER_TASK)
        pieces = [piece for file in whole for piece in _cut(file, size, total / readers, most)]
        tasks = _packed(pieces, max(1, round(count * (total - remote_work) / total)))
        sources.append(context.parallelize(tasks, len(tasks)).flatMap(partial(_items, most=most)))
    if remote:
        sources += _from_hadoop(context, remote, settings, total / count, most, families or {})
    if not sources:
        sources.append(context.parallelize([], 1))
    items = context.union(sources) if len(sources) > 1 else sources[0]
    return items.mapPartitions(partial(harvest, settings=settings, forms=forms, selector=selector))


def kept_corpus(parsed: RDD[Parsed], sketch: bool = False) -> Kept[Parsed]:
    """Its asides are the tallies and, with ``sketch``, the blocks' sketches."""

    def aside(record: Parsed) -> object:
        if isinstance(record, Tally) or not sketch:
            return record if isinstance(record, Tally) else None
        from lexspark.corpus.copies.sketching import Sketches

        return Sketches.of(record)

    return Kept(parsed, lambda each: len(each.ids) if isinstance(each, Sentences) else 0, aside)


def tally_of(kept: Kept[Parsed], progress: Progress) -> Tally:
    """Parses the corpus, if that is not yet done."""
    total = Tally()
    tallies = kept.asides.filter(lambda record: isinstance(record, Tally))
    for tally in stream(tallies, progress, 2 * cores(kept.context)):
        assert isinstance(tally, Tally)
        total.absorb(tally)
    return total


class Sifted(Kept[Parsed]):
    """A kept corpus without its bad files. Nothing is copied."""

    def __init__(self, whole: Kept[Parsed], bad: set[str]) -> None:
        self._whole, self._sift = whole, partial(without, bad=bad)
        self.context, self.gauge = whole.context, whole.gauge
        self.rdd = whole.rdd.mapPartitions(self._sift)
        self.asides = whole.asides.filter(bool).mapPartitions(self._sift)

    def beside(
        self, others: RDD[Any], work: Callable[[Iterable[Parsed], Any], Iterable[Parsed]]
    ) -> RDD[Parsed]:
        sift = self._sift
        return self._whole.beside(others, lambda records, other: work(sift(records), other))

    def in_tasks(self, count: int) -> RDD[Parsed]:
        return self._whole.in_tasks(count).mapPartitions(self._sift)

    def converted(
        self,
        name: Hashable,
        work: Callable[[Iterable[Parsed]], Iterable[T]],
        progress: Progress,
        make_room: bool = False,
    ) -> Kept[T]:
        sift = self._sift
        return self._whole.converted(name, lambda own: work(sift(own)), progress, make_room)

    def release(self) -> None:
        self._whole.release()


def examined(
    context: SparkContext,
    files: Mapping[CorpusFile, Families],
    look: Callable[[CorpusFile, BinaryIO | None, Families], Any],
    by_hadoop: bool,
    progress: Callable[[], None],
) -> Iterator[Any]:
    """What the executors' look at each file gives. It is handed the stream if Hadoop opens it."""
    count = min(len(files), max(cores(context), ceil(len(files) / _FILES_PER_LOOK)))
    if by_hadoop:
        found = hadoop_map(context, list(files), lambda f, data: [look(f, data, files[f])], count)
    else:
        found = context.parallelize(list(files.items()), count).map(
            lambda f: look(f[0], None, f[1])
        )
    return stream(found, lambda *_: progress(), 2 * cores(context))


def _unpacked(entry: tuple[CorpusFile, Reading | None]) -> int:
    file, reading = entry
    packed = not reading or reading.compression != "none" or reading.archive == "zip"
    return file.size * (_UNPACKING if packed else 1)


def _work(file: CorpusFile, reading: Reading) -> float:
    size = _unpacked((file, reading)) * (2 if reading.format == "parquet" else 1)
    return size * (1 if reading.tagged else _TAGGING if reading.tagger == "builtin" else _SPACY)


def _task_count(work: float, cores: int) -> int:
    """Whole rounds of all cores."""
    return max(1, min(cores * ceil(work / (_TASK_WORK * cores)), ceil(work / _LEAST_WORK)))


def _cut(whole: Piece, work: float, work_of_a_reader: float, most: int) -> list[Piece]:
    """A file in pieces of about so much work."""
    file, reading = whole.file, whole.reading
    if not reading.splittable:
        count = max(1, ceil(whole.work / work_of_a_reader - 0.25))
        return [whole._replace(work=whole.work / count, share=(i, count)) for i in range(count)]
    cell = min(most, _PARQUET_CELL_BYTES if reading.format == "parquet" else usual_size(reading))
    cells = range(0, file.size, cell)
    count = min(ceil(whole.work / work), len(cells))
    runs = [cells[len(cells) * i // count : len(cells) * (i + 1) // count] for i in range(count)]
    spans = [min(file.size, run[-1] + cell) - run[0] for run in runs]
    return [
        whole._replace(work=whole.work * span / file.size, cells=run)
        for run, span in zip(runs, spans, strict=True)
    ]


def _packed(pieces: Sequence[Piece], count: int) -> list[list[Piece]]:
    """Deal the pieces into tasks of about equal work, the longest first."""
    tasks: list[tuple[float, int, list[Piece]]] = [(0, index, []) for index in range(count)]
    for piece in sorted(pieces, key=lambda piece: -piece.work):
        work, index, held = tasks[0]
        held.append(piece)
        heapq.heapreplace(tasks, (work + piece.work, index, held))
    return [held for _, _, held in sorted(tasks, key=lambda task: -task[0]) if held]


def _items(pieces: Iterable[Piece], most: int) -> Iterator[Item]:
    for file, reading, _, cells, share in pieces:
        items: Iterable[Item] = (
            grid_blocks(file, reading, cells) if cells else whole_blocks(file, reading, most, share)
        )
        yield from guarded(items, shown(file.uri))


def _from_hadoop(
    context: SparkContext,
    files: list[CorpusFile],
    settings: CorpusSettings,
    work: float,
    most: int,
    families: Mapping[CorpusFile, Families],
) -> list[RDD[Item]]:
    """One task must read a long file, but all can then parse it."""

    def items(file: CorpusFile, data: BinaryIO) -> Iterator[Item]:
        blocks = streamed_blocks(data, file.uri, settings, most, families=families.get(file, ()))
        return guarded(blocks, shown(file.uri))

    def tasks_for(some: list[CorpusFile]) -> int:
        return max(1, round(sum(file.size for file in some) * _UNPACKING / work))

    sources = []
    if short := [file for file in files if file.size * _UNPACKING <= 1.25 * work]:
        sources.append(hadoop_map(context, short, items, tasks_for(short)))
    if long := [file for file in files if file.size * _UNPACKING > 1.25 * work]:
        # Spark holds ten records for each partition before it sends any, so few are asked for.
        count = min(tasks_for(long), max(cores(context), _MOST_READERS))
        dealt = hadoop_map(context, long, items).mapPartitionsWithIndex(_numbered)
        sent = dealt.partitionBy(count, int).values()
        sources.append(sent.map(lambda packed: pickle.loads(zstandard.decompress(packed))))
    return sources


def _numbered(partition: int, items: Iterable[Item]) -> Iterator[tuple[int, bytes]]:
    """Keys that a retried task gives again, as those of ``repartition`` need not be."""
    return enumerate((zstandard.compress(pickle.dumps(item), 1) for item in items), partition)
