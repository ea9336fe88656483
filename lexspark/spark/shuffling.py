"""A shuffle of large arrays, whose results stream to the driver.

On a cluster the records go through Spark. In local mode all tasks share a disk, so they leave the
records in Spark's scratch folder and shuffle only their addresses: copying them through the JVM
would take longer than counting them.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from tempfile import NamedTemporaryFile, TemporaryDirectory
from typing import Any, TypeVar

from pyspark import RDD

from lexspark.spark.session import is_local
from lexspark.spark.tasks import Progress, stream

Record = TypeVar("Record")
Share = TypeVar("Share")
Result = TypeVar("Result")
_Address = tuple[str, int]

_MOST_IN_FLIGHT = 8


def map_reduce(
    rdd: RDD[Record],
    split: Callable[[Iterable[Record]], Iterable[tuple[int, Share]]],
    partitions: int,
    combine: Callable[[Iterable[Share]], Iterable[Result]],
    progress: Progress,
) -> Iterator[Result]:
    """``combine`` gets the shares whose numbers from ``split`` are equal modulo ``partitions``."""
    in_flight = min(rdd.context.defaultParallelism + 1, _MOST_IN_FLIGHT)
    if not is_local(str(rdd.context.master)):
        shares = rdd.mapPartitions(split).partitionBy(partitions, int).values()
        yield from stream(shares.mapPartitions(combine), progress, in_flight)
        return

    # A cancelled task may still be writing. Spark removes what is left when it stops.
    with TemporaryDirectory(dir=rdd.context._temp_dir, ignore_cleanup_errors=True) as folder:

        def split_to_disk(records: Iterable[Record]) -> Iterator[tuple[int, _Address]]:
            return _store(folder, split(records))

        def combine_to_disk(addresses: Iterable[_Address]) -> Iterator[tuple[int, _Address]]:
            return _store(folder, enumerate(combine(_fetch(addresses))))

        addresses = rdd.mapPartitions(split_to_disk).partitionBy(partitions, int).values()
        results = addresses.mapPartitions(combine_to_disk).values()
        yield from _fetch(stream(results, progress, in_flight))


def _store(folder: str, records: Iterable[tuple[int, Any]]) -> Iterator[tuple[int, _Address]]:
    """Every attempt at a task has a file of its own, so a retried one spoils nothing."""
    with NamedTemporaryFile(dir=folder, delete=False) as file:
        for number, record in records:
            address = file.name, file.tell()
            pickle.dump(record, file, protocol=5)  # which writes arrays without a copy
            yield number, address


def _fetch(addresses: Iterable[_Address]) -> Iterator[Any]:
    for path, in_file in groupby(addresses, itemgetter(0)):
        with open(path, "rb") as file:
            for _, offset in in_file:
                file.seek(offset)
                yield pickle.load(file)
