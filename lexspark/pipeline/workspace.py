"""What stages may ask for beside each other's results. Each is fetched on first use."""

from __future__ import annotations

from contextlib import ExitStack
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from lexspark.evaluation.similarity_set import SimilaritySet
from lexspark.pipeline.observer import Observer
from lexspark.pipeline.request import Request
from lexspark.pipeline.source import CorpusSource
from lexspark.runs.folder import RunFolder
from lexspark.space.loading import language_of


class Workspace:
    def __init__(self, request: Request, observer: Observer, resources: ExitStack) -> None:
        self.request, self.observer, self._resources = request, observer, resources
        self.settings = request.settings
        self.folder = RunFolder(request.out)
        self.peer = RunFolder(request.peer) if request.peer else None
        self.wanted_spaces = request.spaces
        self.remark = observer.remark
        self.corpus = CorpusSource(
            request.data or request.corpus,
            request.settings,
            lambda: self.spark,
            request.recorded_corpus,
            own_output=request.out,
            notice=observer.notice,
            progress=observer.looking,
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
            spark_context(self.request.master, self.settings.spark, self.observer.notice)
        )

    def require_similarity_sets(self) -> None:
        """Refuse sets that are absent or faulty, though only the last stages read them."""
        _ = self.sets_at_hand

    @cached_property
    def sets_at_hand(self) -> tuple[list[SimilaritySet], str | None]:
        """The similarity sets, whatever the corpus's language turns out to be, and their notice."""
        from lexspark.evaluation.benchmarks import find_benchmarks

        chosen = self.settings.benchmarks
        options = chosen.columns, chosen.encoding, chosen.pos
        return find_benchmarks(self.request.benchmarks, *options)

    @property
    def language(self) -> str:
        """That of the vocabulary, once there is one."""
        return language_of(self.folder)[0]

    @cached_property
    def benchmarks(self) -> list[SimilaritySet]:
        sets, notice = self.sets_at_hand
        if self.language != "en":
            from lexspark.evaluation.languages import sets_for

            self.notice(self.request.benchmarks and notice)
            sets, notice = sets_for(sets, self.language)
        self.notice(notice)
        return sets

    @property
    def provenance(self) -> dict[str, Any]:
        """What a report says of its run."""
        manifest = self.folder.manifest()
        names = ["this run"]
        if self.peer:
            own, other = (_last_part(folder.root) for folder in (self.folder, self.peer))
            names = [own, f"{other} (peer)" if other == own else other]
        return {
            "corpus": [_last_part(location) for location in manifest["corpus"]],
            "versions": manifest["versions"],
            "notices": list(self.notices),
            "names": names,
        }


def _last_part(location: str) -> str:
    """A report gets passed on, so it names files without the folders or hosts that hold them."""
    return PurePosixPath(location).name or location
