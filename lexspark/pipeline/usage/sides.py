"""Opening a corpus beside a run, and the first reading of it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lexspark.errors import LexsparkError
from lexspark.pipeline import given
from lexspark.pipeline.given import Corpus, Location
from lexspark.pipeline.meter import metered
from lexspark.pipeline.observer import Observer
from lexspark.pipeline.source import CorpusSource
from lexspark.settings.loading import build_settings
from lexspark.space.loading import load, open_run
from lexspark.spark.installation import is_submitted
from lexspark.spark.stores import adopt_s3a_settings
from lexspark.support.storage import locate, scheme_of
from lexspark.usage import passes
from lexspark.usage.answers import CorpusSize
from lexspark.usage.choosing import Survey
from lexspark.usage.design.factors import Factors
from lexspark.usage.documents import Layout
from lexspark.usage.model import UsageModel, load_model
from lexspark.usage.targets import Finder, Target

__all__ = ["Corpus", "Location", "Reader", "Side", "absolute", "listed", "name_of"]

# A word that is frequent on a small side may rank far lower on a large one.
_RANKED_PER_QUOTA = 5


@dataclass(frozen=True, eq=False)
class Side:
    """A corpus that has been read once. ``blocks`` is the RDD of its sentences.

    ``matched`` has, for each word that was asked for, the uses of the spellings that it stood for.
    """

    name: str
    blocks: Any
    survey: Survey
    factors: Factors = field(default_factory=Factors)
    matched: Mapping[str, dict[str, int]] = field(default_factory=dict)

    @property
    def size(self) -> CorpusSize:
        layout = self.survey.layout
        return CorpusSize(self.name, self.survey.tokens, layout.sentences, layout.units, layout.run)


class Reader(ExitStack):
    """A run's space, the user's settings and Spark, which starts on first use and stops on exit."""

    def __init__(
        self,
        run: Location,
        space: str | None = None,
        chosen: Mapping[str, Any] | None = None,
        master: str | None = None,
        observer: Observer | None = None,
    ) -> None:
        super().__init__()
        self._chosen, self._master = dict(chosen or {}), master
        self.observer, self.notes = observer or Observer(), list[str]()
        self._sources: list[CorpusSource] = []
        self.settings = build_settings(self._chosen)
        adopt_s3a_settings(self._chosen)
        try:
            if is_submitted():  # a cluster takes a job that makes no context soon for a failed one
                _ = self.spark
            self.folder, self.space = open_run(run), load(run, space)
        except BaseException:
            self.close()
            raise

    @cached_property
    def spark(self) -> Any:
        from lexspark.spark.session import spark_context

        starting = spark_context(self._master, self.settings.spark, self.observer.notice)
        context = self.enter_context(starting)
        self.callback(self._release)  # before Spark stops
        return context

    def _release(self) -> None:
        for source in self._sources:
            source.release()

    @cached_property
    def model(self) -> UsageModel:
        with self.step("Learn from the run what contexts mean"):
            return load_model(self.folder, self.space)

    def require_usable(self, *sources: CorpusSource) -> None:
        """Before Spark starts, refuse a misread corpus, or a run that knows too few contexts."""
        for source in sources:
            source.require_readable()
        _ = self.model

    @contextmanager
    def step(self, title: str) -> Iterator[None]:
        self.observer.started("usage", title)
        with metered() as usage:
            yield
        self.observer.finished("usage", title, usage)

    def note(self, text: str) -> None:
        """Tell the user now, and the page's reader later."""
        if text not in self.notes:
            self.notes.append(text)
            self.observer.notice(text)

    def open(
        self,
        corpus: Corpus,
        where: str = "",
        *,
        forms: bool = True,
        out: str | None = None,
        fields: Sequence[str] = (),
    ) -> CorpusSource:
        """The run's own corpus is read as the run read it, and any other with the run's tagger."""
        locations, manifest = given.as_corpus(corpus), self.folder.manifest()
        if isinstance(locations, list):
            locations = [absolute(each) for each in listed(locations)]
        is_own = locations == manifest["corpus"]
        inherited = {
            key: value
            for key, value in manifest.get("chosen", {}).items()
            if key == "corpus.tagger" or (is_own and key.startswith("corpus."))
        }
        if where:
            if common := self._chosen.get("corpus.where"):
                raise LexsparkError(
                    "Both corpus.where and a filter of one corpus are given. "
                    f"Join them in each corpus's filter, as '{common} and {where}'."
                )
            inherited["corpus.where"] = where
        settings = build_settings(inherited | self._chosen)
        source = CorpusSource(
            locations,
            settings,
            lambda: self.spark,
            forms=forms,
            fields=fields,
            units=True,
            own_output=out,
            notice=self.observer.notice,
            progress=self.observer.looking,
            usual_language=self.space.language,
        )
        # A run that names no language is English, or has the tags of whatever language it is in.
        space, language = self.space, source.language
        if space.language != "en" or "be-v" in space.words or language.classless:
            language.require_like(space.language, not space.has_classes, str(self.folder.location))
        self._sources.append(source)
        return source

    def survey(
        self, name: str, source: CorpusSource, targets: Sequence[Target] = (), runs: bool = True
    ) -> Side:
        """Count a corpus's words, its documents and its ``targets``. A misread one is refused.

        With ``runs``, runs of sentences stand in for documents that are too few.
        """
        from lexspark.spark.counting import count_frequencies

        quotas = {c: _RANKED_PER_QUOTA * n for c, n in self.settings.vocabulary.quotas.items()}
        ranked, tally = count_frequencies(source.parsed, quotas, self.observer.progress)
        try:
            source.account(tally)
        except LexsparkError as error:
            raise LexsparkError(f"{name}: {error}") from error
        outlines, counts = [], np.zeros(len(targets), int)
        for outline, own in self.by_block([source.parsed], Finder(targets), passes.outline):
            outlines.append(outline)
            counts += own
        layout = Layout.of(outlines, source.units.units, source.units.squares * runs)
        frequent = {}
        if ranked is not None:
            frequent = dict(zip(ranked.keys.to_pylist(), ranked.counts.tolist(), strict=True))
        asked = dict(zip(targets, counts.tolist(), strict=True))
        return Side(name, source.parsed, Survey(tally.tokens, layout, frequent, asked))

    def by_block(self, blocks: Sequence[Any], value: Any, work: Any) -> Iterator[Any]:
        """A pass of ``lexspark.usage.passes`` over each side's ``blocks``."""
        from lexspark.spark.usage import by_block

        return by_block(blocks, value, work, self.observer.progress)

    def by_word(self, blocks: Sequence[Any], drawing: Any, value: Any, work: Any) -> list[Any]:
        """A pass over the words that a plan and a sampler draw from each side's ``blocks``."""
        from lexspark.spark.usage import by_word

        return by_word(blocks, drawing, value, work, self.observer.progress)


def listed(corpus: Corpus) -> list[str]:
    """A corpus's paths. Data has none."""
    locations = given.as_corpus(corpus)
    if not isinstance(locations, list):
        return []
    if not locations or not all(location.strip() for location in locations):
        raise LexsparkError("A corpus's path is empty. Name a file or folder.")
    return locations


def absolute(location: str) -> str:
    return locate(location)[1] if scheme_of(location) == "file" else location.rstrip("/")


def name_of(corpus: Corpus, where: str = "") -> str:
    """A corpus as the user gave it."""
    return given.name_of(given.as_corpus(corpus)) + (f" ({where})" if where else "")
