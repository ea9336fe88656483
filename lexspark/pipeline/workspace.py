"""What a stage is, and what it has to work with."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from lexspark.counting.ppmi import ppmi
from lexspark.evaluation.similarity_set import SimilaritySet
from lexspark.pipeline.catalogue import STAGE_OF_SET
from lexspark.pipeline.observer import Observer
from lexspark.pipeline.request import Request
from lexspark.pipeline.source import CorpusSource
from lexspark.runs.folder import RunFolder
from lexspark.runs.writing import StageWriter


@dataclass(frozen=True)
class Stage:
    """A step that is committed whole.

    It is current while the results of the stages that it ``needs``, the ``settings`` that it names
    and what ``outside`` returns stay the same. Raise ``version`` when its own result changes.
    ``then`` runs once the stage is done, whether now or before.
    """

    name: str
    title: str
    run: Callable[[Workspace, StageWriter], None]
    needs: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    outside: Callable[[Workspace], object] = field(default=lambda _: None)
    then: Callable[[Workspace], None] = field(default=lambda _: None)
    version: int = 1


class Workspace:
    """The request, Spark, and the results of earlier stages, each fetched on first use."""

    def __init__(self, request: Request, observer: Observer, resources: ExitStack) -> None:
        self.request, self.observer, self._resources = request, observer, resources
        self.settings = request.settings
        self.folder = RunFolder(request.out)
        self.peer = RunFolder(request.peer) if request.peer else None
        self.corpus = CorpusSource(
            request.corpus, request.settings, lambda: self.spark, request.recorded_corpus
        )
        self.notices: list[str] = []

    def notice(self, text: str | None) -> None:
        """Tell the user now, and the report's reader later."""
        if text and text not in self.notices:
            self.notices.append(text)
            self.observer.notice(text)

    @cached_property
    def spark(self) -> Any:
        from lexspark.spark.session import spark_context

        return self._resources.enter_context(
            spark_context(self.request.master, self.settings.spark)
        )

    @cached_property
    def benchmarks(self) -> list[SimilaritySet]:
        from lexspark.evaluation.benchmarks import find_benchmarks

        sets, notice = find_benchmarks(self.request.benchmarks)
        self.notice(notice)
        return sets

    @cached_property
    def words(self) -> list[str]:
        return self.folder.open("vocabulary").json("words.json")

    @cached_property
    def frequencies(self) -> np.ndarray:
        return np.array(self.folder.open("vocabulary").json("frequencies.json"))

    @cached_property
    def decay_counts(self) -> sparse.csr_matrix:
        return self.folder.open("counts").stacked("decay/")

    def counts(self, weighting: str) -> sparse.csr_matrix:
        if weighting == "decay":
            return self.decay_counts
        return self.folder.open("counts").stacked(f"{weighting}/")

    def ppmi(self, counts: sparse.csr_matrix, smoothing: float = 1.0) -> sparse.csr_matrix:
        """PPMI as the user set it, or else with the space's own ``smoothing``."""
        chosen = self.settings.ppmi
        return ppmi(counts, chosen.smoothing or smoothing, chosen.shift or 1.0)

    def named(self, columns: Iterable[int]) -> list[str]:
        return [self.words[column] for column in columns]

    def columns(self, word_set: str) -> np.ndarray:
        """The sorted columns of a named set of context words."""
        if word_set == "A":
            return np.arange(self.settings.vocabulary.set_a)
        if word_set == "top":
            return np.arange(self.settings.selection.dimensions)
        if word_set == "random":
            return self.draw(self.columns("A"), self.settings.selection.dimensions, 0)
        chosen = set(self.folder.open(STAGE_OF_SET[word_set]).json("chosen.json")[word_set])
        return np.flatnonzero([word in chosen for word in self.words])

    def draw(self, columns: np.ndarray, size: int, index: int) -> np.ndarray:
        """The ``index``-th seeded random choice from ``columns``."""
        random = np.random.default_rng((self.settings.seed, index, len(columns)))
        return np.sort(random.choice(columns, size, replace=False))
