"""Listing the files of a corpus, and a first look at each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import astuple
from functools import cached_property
from typing import Any

from lexspark.corpus import CorpusFile
from lexspark.corpus.checks.examining import Finding, examine
from lexspark.corpus.checks.survey import Survey
from lexspark.corpus.files import delta
from lexspark.corpus.files.listing import (
    OWN_OUTPUT,
    AbsentCorpusError,
    Listing,
    list_location,
    require_files,
)
from lexspark.corpus.files.names import excluded_by
from lexspark.errors import LexsparkError
from lexspark.settings.schema import Settings
from lexspark.support.storage import scheme_of

_OPENED_BY_PYTHON = ("file", "s3", "gs")
# From so many files on, the executors' look is worth starting Spark before a refusal.
_MANY_LOCAL_FILES, _MANY_REMOTE_FILES = 10_000, 500
# Threads hide the wait for a network; on a local disk they only contend for the interpreter.
_LOCAL_THREADS, _REMOTE_THREADS = 1, 16
_TICK_SECONDS = 0.5


class Look:
    """``spark`` gives the Spark context. ``progress`` is told how many files have been seen."""

    def __init__(
        self,
        locations: Sequence[str],
        settings: Settings,
        spark: Callable[[], Any],
        own_output: str | None,
        progress: Callable[[int, int], None],
    ) -> None:
        self._locations, self._settings, self._spark = locations, settings, spark
        self._own_output, self._progress = own_output, progress
        self.by_hadoop: set[CorpusFile] = set()

    @cached_property
    def survey(self) -> Survey:
        files, findings = self.listing.files, list[Finding]()

        def tick() -> None:
            self._progress(len(findings), len(files))

        for finding in self._findings(files, tick):
            findings.append(finding)
            tick()
        return Survey(self.listing, findings, self._settings.corpus, self.by_hadoop)

    def _findings(self, files: list[CorpusFile], tick: Callable[[], None]) -> Iterator[Finding]:
        settings, direct = self._settings.corpus, [f for f in files if f not in self.by_hadoop]
        remote = sum(scheme_of(file.uri) != "file" for file in direct)
        many = remote >= _MANY_REMOTE_FILES or len(direct) >= _MANY_LOCAL_FILES
        for group, by_hadoop in (
            (direct * many, False),
            (sorted(self.by_hadoop, key=astuple), True),
        ):
            if group:
                from lexspark.spark.reading import examined

                yield from examined(self._spark(), group, settings, by_hadoop, tick)
        pool = ThreadPoolExecutor(_REMOTE_THREADS if remote else _LOCAL_THREADS)
        try:
            for look in [pool.submit(examine, file, settings) for file in direct * (not many)]:
                while not wait([look], _TICK_SECONDS).done:
                    tick()
                yield look.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    @cached_property
    def listing(self) -> Listing:
        listing, absent = Listing(), list[AbsentCorpusError]()
        for location in self._locations or [""]:
            try:
                listing.add(self._list(location))
            except AbsentCorpusError as error:
                absent.append(error)
        if absent:
            raise WhollyAbsent(absent[0]) if len(absent) == len(self._locations) else absent[0]
        require_files(listing)
        return listing

    def _list(self, location: str) -> Listing:
        exclude, scheme = self._settings.corpus.exclude, scheme_of(location)
        if scheme in _OPENED_BY_PYTHON:
            return list_location(location, exclude, self._own_output)
        from lexspark.spark.hadoop import has_connector, list_hadoop_files

        if scheme == "s3a" and not has_connector(self._spark(), "s3a"):
            return list_location("s3" + location[3:], exclude, self._own_output)
        files, ignored = list_hadoop_files(self._spark(), location)
        if log := next((uri for uri, _ in ignored if uri.endswith(f"/{delta.LOG}")), None):
            raise LexsparkError(f"{log} is the log of a Delta table on {scheme}. {delta.MEND}")
        listing = Listing(ignored=dict(ignored))
        for file in files:
            if self._own_output and file.uri.startswith(self._own_output.rstrip("/") + "/"):
                listing.ignored[file.uri] = OWN_OUTPUT
            elif glob := excluded_by(file.uri, exclude, location):
                listing.excluded[file.uri] = glob
            else:
                listing.found[file.uri] = file
                self.by_hadoop.add(file)
        return listing


class WhollyAbsent(AbsentCorpusError):
    """None of the locations is there. With one left, the corpus has changed rather than gone."""
