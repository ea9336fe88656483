"""What a run tells whoever watches it."""

from __future__ import annotations

import logging
import shlex
from collections.abc import Mapping

_log = logging.getLogger("lexspark")


class Observer:
    """Writes to the ``lexspark`` logger. The command line shows the same events as it goes."""

    def started(self, stage: str, title: str) -> None:
        """The ``stage`` with this ``title`` has begun."""
        _log.info("%s: %s", stage, title)

    def progress(self, done: int, total: int) -> None:
        """Of its ``total`` pieces of work, ``done`` are finished."""
        _log.debug("%d of %d", done, total)

    def tokens_done(self, done: int, total: int) -> None:
        """``done`` tokens of the corpus. While it is first read, ``total`` is an estimate."""
        self.progress(done, total)

    def looking(self, done: int, total: int) -> None:
        """The formats of ``done`` of the ``total`` files have been told."""
        _log.debug("Looked at %d of %d files", done, total)

    def usable(self, run: str) -> None:
        """The spaces of ``run`` are built, and only their scores and the report are to come."""
        self.remark(f"The vectors are ready to use: lexspark neighbours {shlex.quote(run)} WORD")

    def finished(self, stage: str, title: str, usage: Mapping[str, float] | None) -> None:
        """The ``stage`` with this ``title`` is done. ``usage`` is None if it was current."""
        _log.info("%s: %s", stage, f"{usage['seconds']:.1f} s" if usage else "current")

    def entered(self, run: str) -> None:
        """The stages that follow are those of another run folder."""
        self.remark(f"In {run}:")

    def remark(self, text: str) -> None:
        """``text`` tells what was found, and calls for nothing."""
        _log.info("%s", text)

    def notice(self, text: str) -> None:
        """``text`` tells of something that may change how the results should be read."""
        _log.warning("%s", text)
