"""Bringing stages up to date: what is current is skipped, and what is stale is redone."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter, signature
from threading import Event, Thread
from typing import Any

from lexspark.pipeline.meter import metered
from lexspark.pipeline.stage import NamedSettings, Progress, Stage
from lexspark.pipeline.workspace import Workspace
from lexspark.results.parts import Result
from lexspark.runs.folder import DamagedError, digest_of
from lexspark.runs.writing import StageWriter
from lexspark.settings.released import fingerprinted
from lexspark.support.memory import give_back_memory

_SERVICES = ("corpus", "spark", "benchmarks", "peer", "provenance", "wanted_spaces")
_POLL_SECONDS = 0.2


class Scheduler:
    def __init__(self, work: Workspace, check_lock: Callable[[], None]) -> None:
        self._work, self._check_lock = work, check_lock
        self._digests: dict[str, str] = {}
        self._done: set[str] = set()
        self._stale: set[str] = set()

    def update(self, stages: Sequence[Stage]) -> None:
        """Run those that are not current, in this order as far as their inputs are there."""
        waiting = [stage for stage in stages if stage.name not in self._done]
        alongside: dict[Stage, _Alongside] = {}
        try:
            while waiting:
                if not any(stage.reads_the_corpus for stage in waiting):
                    self._work.corpus.release()
                ready = [s for s in waiting if all(n.name in self._done for n in s.needs())]
                for stage in ready:
                    if stage.alongside and stage not in alongside and not self.is_current(stage):
                        alongside[stage] = _Alongside(lambda p, s=stage: self._result(s, p))  # type: ignore[misc]
                free = (s for s in ready if s not in alongside or alongside[s].is_over())
                stage = next(free, ready[0])
                self._update(stage, alongside.get(stage))
                waiting.remove(stage)
        finally:
            for thread in alongside.values():
                thread.cancel()
            self._work.corpus.release()

    def is_current(self, stage: Stage) -> bool:
        if stage.name in self._digests or stage.name in self._stale:
            return stage.name in self._digests
        folder = self._work.folder
        try:
            marker = folder.marker(stage.name)
            if marker is None or not all(map(self.is_current, stage.needs())):
                return False
            if marker.fingerprint != self._fingerprint(stage):
                return False
            folder.open(stage.name).verify()
        except DamagedError as error:
            self._work.observer.notice(f"{error.fault} The stage {stage.name} counts as not done.")
            self._stale.add(stage.name)
            return False
        self._digests[stage.name] = marker.digest
        return True

    def outdate(self, stage: Stage) -> None:
        """Have it run again. Those that need it stay current if its result is the same."""
        self._stale.add(stage.name)
        self._digests.clear()

    def call(self, function: Callable[..., Any], stage: Stage, **given: Any) -> Any:
        """``function`` with the arguments that its parameters name."""
        work = self._work

        def argument(name: str) -> Any:
            if name in given:
                return given[name]
            if name in stage.inputs:
                wanted = stage.inputs[name]
                if isinstance(wanted, Stage):
                    return self._opened(wanted)
                return {each.name: self._opened(each) for each in wanted}
            if name in (*_SERVICES, "notice", "remark"):
                return getattr(work, name)
            if name == "settings":
                return NamedSettings(work.settings, stage)
            raise TypeError(f"The stage {stage.name} has no input {name!r}.")

        parameters = signature(function).parameters.values()
        names = [each.name for each in parameters if each.default is Parameter.empty]
        return function(**{name: argument(name) for name in names})

    def _update(self, stage: Stage, alongside: _Alongside | None) -> None:
        work, usage = self._work, None
        if alongside or not self.is_current(stage):
            work.observer.started(stage.name, stage.title)
            writer = StageWriter(work.folder, stage.name, self._fingerprint(stage))
            try:
                if alongside:
                    result, usage = alongside.wait(work.observer.progress)
                    result.save(writer)
                else:
                    with metered() as usage:
                        self._result(stage, work.observer.progress, writer).save(writer)
                self._check_lock()
                writer.commit(self._input_digests(stage), usage)
            except BaseException:
                writer.discard()
                raise
            self._digests[stage.name] = work.folder.open(stage.name).marker.digest
            give_back_memory()
        work.observer.finished(stage.name, stage.title, usage)
        self._done.add(stage.name)
        changed = self.call(stage.then, stage, result=self._opened(stage), settings=work.settings)
        work.settings = changed or work.settings

    def _result(
        self, stage: Stage, progress: Progress, writer: StageWriter | None = None
    ) -> Result:
        tokens_done = self._work.observer.tokens_done
        return self.call(
            stage.run, stage, progress=progress, tokens_done=tokens_done, checkpoints=writer
        )

    def _opened(self, stage: Stage) -> Result:
        return stage.result.open(self._work.folder.open(stage.name))

    def _input_digests(self, stage: Stage) -> dict[str, str]:
        return {need.name: self._digests[need.name] for need in stage.needs(implied=False)}

    def _fingerprint(self, stage: Stage) -> str:
        return digest_of(
            {
                "version": stage.version,
                "needs": self._input_digests(stage),
                "settings": fingerprinted(self._work.settings, stage.settings),
                "outside": self.call(stage.outside, stage),
            }
        )


class _CancelledError(Exception):
    pass


class _Alongside:
    """Work on a thread of its own. A daemon, so that Ctrl-C need not wait for it."""

    def __init__(self, work: Callable[[Progress], Result]) -> None:
        self._cancelled, self._progress = Event(), (0, 1)
        self._outcome: tuple[Result, Mapping[str, float]] | BaseException = _CancelledError()
        self._thread = Thread(target=self._run, args=[work], daemon=True)
        self._thread.start()

    def is_over(self) -> bool:
        return not self._thread.is_alive()

    def wait(self, progress: Progress) -> tuple[Result, Any]:
        """The result and its usage. ``progress`` is told of the work that was left."""
        before = self._progress[0]
        while not self.is_over():
            done, total = self._progress
            progress(done - before, max(1, total - before))
            time.sleep(_POLL_SECONDS)
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        return self._outcome

    def cancel(self) -> None:
        """The work ends when it next tells of its progress."""
        self._cancelled.set()

    def _run(self, work: Callable[[Progress], Result]) -> None:
        def progress(done: int, total: int) -> None:
            if self._cancelled.is_set():
                raise _CancelledError
            self._progress = done, total

        try:
            with metered() as usage:
                result = work(progress)
            self._outcome = result, usage
        except BaseException as error:
            self._outcome = error
