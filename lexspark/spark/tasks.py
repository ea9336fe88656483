"""Running an RDD so that the driver gets each partition as it is finished."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, TypeVar
from uuid import uuid4

from pyspark import RDD, SparkContext

T = TypeVar("T")
Progress = Callable[[int, int], None]

_POLL_SECONDS = 0.5


def stream(rdd: RDD[T], progress: Progress, in_flight: int) -> Iterator[T]:
    """Yield the records of ``rdd`` by partition, in the order in which those finish.

    Each partition is a job of its own, and ``in_flight`` of them run at once. So the driver holds
    a bounded share of the result, and can save what is finished while the rest runs.
    ``progress`` is told the work done and its total, that of earlier shuffles included.
    """
    context, group = rdd.context, f"lexspark-{uuid4()}"
    total = rdd.getNumPartitions()

    def run(partition: int) -> list[T]:
        context.setJobGroup(group, "lexspark")
        return context.runJob(rdd, iter, [partition])

    waiting, finished, upstream = iter(range(total)), 0, _Upstream(context, group)
    running: set[Future[list[T]]] = set()
    pool = ThreadPoolExecutor(in_flight)
    try:
        while finished < total:
            running |= {pool.submit(run, p) for p in islice(waiting, in_flight - len(running))}
            done, running = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
            while done:
                finished += 1
                yield from done.pop().result()
            progress(*upstream.weighed(finished, total))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        if running:
            context.cancelJobGroup(group)


def fan_out(
    context: SparkContext,
    work: Callable[[Any, T], Any],
    shared: object,
    items: Sequence[T],
    progress: Progress,
) -> Iterator[tuple[T, Any]]:
    """Yield (item, ``work(shared, item)``), one task to an item. ``shared`` is broadcast once."""
    if not items:
        return
    broadcast = context.broadcast(shared)
    tasks = context.parallelize(items, len(items))
    yield from stream(
        tasks.map(lambda item: (item, work(broadcast.value, item))),
        progress,
        in_flight=min(max(8, 2 * context.defaultParallelism), 256),
    )
    broadcast.destroy()


class _Upstream:
    """The progress of the shuffles that the first partition waits for."""

    def __init__(self, context: SparkContext, group: str) -> None:
        self._tracker, self._group = context.statusTracker(), group
        self._done = self._total = 0

    def weighed(self, finished: int, total: int) -> tuple[int, int]:
        """(done, total). The tasks before a shuffle are few and long: about 3/4 of the work."""
        if not finished:
            self._poll()
        if not self._total:
            return finished, total
        before = 3 * total if finished else 3 * total * self._done // self._total
        return before + finished, 4 * total

    def _poll(self) -> None:
        jobs = self._tracker.getJobIdsForGroup(self._group)
        job = self._tracker.getJobInfo(min(jobs)) if jobs else None
        stages = (
            list(filter(None, map(self._tracker.getStageInfo, sorted(job.stageIds)))) if job else []
        )
        self._done = sum(stage.numCompletedTasks for stage in stages[:-1])
        self._total = sum(stage.numTasks for stage in stages[:-1])
