"""The corpus of a run: listed once, looked at, and parsed only if a stage needs it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import astuple
from functools import cached_property
from typing import Any

from lexspark.corpus import CorpusFile, Reading, Tally
from lexspark.corpus.tally import problems_in
from lexspark.pipeline.looking import Look, WhollyAbsent
from lexspark.runs.folder import digest_of
from lexspark.settings.schema import Settings


class CorpusSource:
    """``spark`` gives the Spark context, and starts it if need be.

    ``recorded`` is the digest from an earlier run. With it, a run goes on although its corpus is
    no longer there, for as long as no stage has to read it. Nothing in the folder ``own_output`` is
    read. ``progress`` is told how many of the files have been looked at.
    """

    def __init__(
        self,
        locations: Sequence[str],
        settings: Settings,
        spark: Callable[[], Any],
        recorded: str | None = None,
        *,
        forms: bool = False,
        own_output: str | None = None,
        notice: Callable[[str], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        self._locations, self._settings, self._spark = locations, settings, spark
        self._recorded, self._forms, self._own_output = recorded, forms, own_output
        self._notice, self._progress = notice or (lambda _: None), progress or (lambda *_: None)
        self._look = Look(locations, settings, spark, own_output, self._progress)
        self._said: set[str] = set()

    @cached_property
    def digest(self) -> str:
        """Changes when a file is added, removed or written."""
        try:
            return digest_of([astuple(file) for file in self._look.listing.files])
        except WhollyAbsent:
            if self._recorded is None:
                raise
            self._notice(
                f"The corpus {', '.join(self._locations)} is no longer there. The stages that "
                "read it are taken to be current."
            )
            return self._recorded

    @property
    def ignored(self) -> list[tuple[str, str]]:
        return sorted(self._look.listing.ignored.items())

    @cached_property
    def readings(self) -> dict[CorpusFile, Reading | None]:
        """How each file is read; None where Hadoop opens it. A misread corpus is refused here."""
        readable = self._look.survey.readable
        self._say()
        return {f.file: None if f.file in self._look.by_hadoop else f.reading for f in readable}

    @property
    def estimated_tokens(self) -> int:
        """Rough, from the files' sizes and first bytes."""
        return sum(finding.tokens for finding in self._look.survey.readable)

    @cached_property
    def kept(self) -> Any:
        """The parsed blocks and their tallies, as a ``lexspark.spark.plumbing.scratch.Kept``."""
        readings, settings = self.readings, self._settings.corpus
        from lexspark.spark.reading import Sifted, kept_corpus, parsed_corpus, tally_of

        partitions = self._settings.partitions or None
        kept = kept_corpus(
            parsed_corpus(self._spark(), readings, settings, partitions, self._forms)
        )
        if not settings.skip_bad_files:
            return kept
        # A fault may show only at a file's end, when its start has long been parsed.
        self._look.survey.skip(problems_in(tally_of(kept, self._progress), settings))
        self._say()
        return Sifted(kept, set(self._look.survey.skipped))

    @property
    def parsed(self) -> Any:
        """The RDD of parsed blocks and their tallies."""
        return self.kept.rdd

    def account(self, tally: Tally) -> dict[str, Any]:
        """What was read and what was not. Refuses a corpus that the tally shows to be misread."""
        account = self._look.survey.account(tally)
        self._say()
        return account

    def release(self) -> None:
        """Free the executors' disks."""
        if (kept := vars(self).pop("kept", None)) is not None:
            kept.release()

    def _say(self) -> None:
        for text in self._look.survey.notices():
            if text not in self._said:
                self._said.add(text)
                self._notice(text)
