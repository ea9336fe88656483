"""What the speed benchmarks share: one Spark context, a scratch folder, and the printed line."""

from __future__ import annotations

import shutil
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from pyspark.sql import SparkSession

from lexspark.pipeline.execution import execute
from lexspark.pipeline.observer import Observer
from lexspark.pipeline.request import make_request
from lexspark.spark.session import spark_context

T = TypeVar("T")


class Quiet(Observer):
    def notice(self, text: str) -> None:
        pass


def timed(work: Callable[[], T]) -> tuple[float, T]:
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def median_time(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The median of some runs, after one that warms up the JVM and the workers."""
    work()
    return sorted((timed(work) for _ in range(repeats)), key=lambda run: run[0])[repeats // 2]


def show(
    what: str, figures: str, ratio: float, *, least: float | None = None, most: float | None = None
) -> None:
    limits = {"least": least, "most": most}
    verdict = " and ".join(
        f"at {end} {limit:g}" for end, limit in limits.items() if limit is not None
    )
    if verdict:
        met = (least is None or ratio >= least) and (most is None or ratio <= most)
        verdict = f"target {verdict}: {'met' if met else 'MISSED'}"
    print(f"{what:<52} {ratio:9.2f}  {verdict}\n    {figures}", flush=True)


def agree(what: str, holds: bool) -> None:
    if not holds:
        raise SystemExit(f"The results differ: {what}")
    print(f"    agree: {what}", flush=True)


class NotGivenError(Exception):
    """A line lacks one of its corpora."""


@dataclass
class Bench:
    """``corpus`` and ``second`` are folders of verticals with word, tag and lemma."""

    corpus: Path
    scratch: Path
    resources: ExitStack
    restarts: int
    skip_gram_file: str | None
    second: Path | None = None
    plain: Path | None = None
    benchmarks: Path | None = None
    novels: Sequence[Path] = ()

    @cached_property
    def spark(self) -> SparkSession:
        # The self-join needs more than the default heap, and Java's usual collector and compiler.
        java = {"spark.driver.memory": "4g", "spark.driver.extraJavaOptions": "-XX:+UseG1GC"}
        return SparkSession(self.resources.enter_context(spark_context(None, java)))

    @property
    def tagged(self) -> list[Path]:
        if self.second is None:
            raise NotGivenError("--second (for make, CORPUS2)")
        return [self.corpus, self.second]

    @property
    def books(self) -> Path:
        if self.plain is None:
            raise NotGivenError("--books (for make, BOOKS)")
        return self.plain

    @property
    def sets(self) -> list[object]:
        return ["--benchmarks", self.benchmarks] if self.benchmarks else []

    @cached_property
    def files(self) -> list[Path]:
        return sorted(path for path in self.corpus.iterdir() if path.is_file())

    def build(
        self,
        corpus: Path,
        name: str,
        job: str = "build_matrix",
        spaces: Sequence[str] = (),
        observer: Observer | None = None,
        **chosen: Any,
    ) -> Path:
        """Bring the run ``name`` up to date, as far as ``job``."""
        out, _ = self.scratch / name, self.spark
        execute(make_request([str(corpus)], str(out), chosen, spaces), observer or Quiet(), job)
        return out

    def fresh_matrix(self, corpus: Path, name: str, observer: Observer | None = None) -> Path:
        shutil.rmtree(self.scratch / name, ignore_errors=True)
        return self.build(corpus, name, observer=observer)
