"""A run in the terminal: a line for each stage, and a bar with the time left while it runs."""

from __future__ import annotations

import time
from collections.abc import Mapping

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from lexspark.cli.terminal.display import plain
from lexspark.pipeline.observer import Observer

# Without a terminal, as under spark-submit or in a log, progress is a line so often.
_SECONDS_BETWEEN_LINES = 20
_SECONDS_WORTH_A_LINE = 1
# A spinner turns between the stages too: checking large files, or starting Java, takes a while.
_BETWEEN, _LOOKING = "Check the run", "Look at the files"


def duration(seconds: float) -> str:
    """
    >>> duration(4.26), duration(200)
    ('4.3 s', '3 min 20 s')
    """
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest:02d} s" if minutes else f"{seconds:.1f} s"


def amount(count: float) -> str:
    """
    >>> amount(34_806_120), amount(2.1e9), amount(950)
    ('34.8M', '2.10B', '950')
    """
    for size, letter in ((1e9, "B"), (1e6, "M"), (1e3, "k")):
        if count >= size:
            return f"{count / size:.{2 if letter == 'B' else 1}f}{letter}"
    return f"{count:.0f}"


class TerminalObserver(Observer):
    """Use as a context manager, so that a failure takes the bar away."""

    def __init__(self) -> None:
        self._console = Console(stderr=True, soft_wrap=True)
        self._bar: Progress | None = None
        self._title, self._started, self._last_line = "", 0.0, 0.0
        self._done, self._due = 0, 0.0
        self._first: tuple[float, int] | None = None
        self._current, self._resumed = 0, ""

    def __enter__(self) -> TerminalObserver:
        self._begin(_BETWEEN)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._stop_bar()
        self._tell_of_current_stages()
        if kind is KeyboardInterrupt:
            self.notice("Interrupted. Finished stages are kept: give the command again to go on.")

    def started(self, stage: str, title: str) -> None:
        self._tell_of_current_stages()
        self._begin(title)

    def looking(self, done: int, total: int) -> None:
        if self._title != _LOOKING:
            self._resumed = self._title
            self._begin(_LOOKING)
        self._show(done, total, f"{done:,} of {total:,}")
        if done >= total:
            self._begin(self._resumed)

    def progress(self, done: int, total: int) -> None:
        self._show(done, total, f"{done / total:.0%}")

    def tokens_done(self, done: int, total: int) -> None:
        rate = done / max(time.monotonic() - self._started, 1e-3)
        self._show(done, total, f"{amount(done)} tokens, {amount(rate)}/s")

    def _begin(self, title: str) -> None:
        self._stop_bar()
        self._title, self._done, self._first = title, 0, None
        self._started = self._last_line = time.monotonic()
        if self._console.is_terminal:
            self._bar = Progress(
                SpinnerColumn(),
                TextColumn("{task.description}", markup=False),
                BarColumn(None),
                TimeElapsedColumn(),
                TextColumn("{task.fields[left]}", style="dim"),
                console=self._console,
                transient=True,
                refresh_per_second=4,
            )
            self._bar.add_task(title, total=None, left="")
            self._bar.start()

    def _show(self, done: int, total: int, left: str) -> None:
        now = time.monotonic()
        if done != self._done:
            # The pace is taken from the first progress on, since a stage may prepare for a while.
            since, before = self._first = self._first or (now, done)
            self._done = done
            self._due = now + (now - since) * (total - done) / max(done - before, 1)
        if done and self._due > now + 1:
            left += f", {duration(round(self._due - now))} left".replace(".0 s", " s")
        if bar := self._bar:
            bar.update(bar.task_ids[0], completed=done, total=total, left=left)
        elif now - self._last_line > _SECONDS_BETWEEN_LINES:
            self._last_line = now
            self._print(f"     {self._title}: {left}", "dim")

    def finished(self, stage: str, title: str, usage: Mapping[str, float] | None) -> None:
        if usage is None:
            self._current += 1
            return
        self._begin(_BETWEEN)
        if usage["seconds"] < _SECONDS_WORTH_A_LINE and stage.startswith(("spaces/", "final-")):
            return
        cost = f"{duration(usage['seconds']):>12}  {usage['total_mb'] / 1000:4.1f} GB"
        self._console.print(plain("done ", "green") + plain(f"{title:<44}") + plain(cost, "dim"))

    def entered(self, run: str) -> None:
        self._tell_of_current_stages()
        super().entered(run)

    def usable(self, run: str) -> None:
        self._tell_of_current_stages()
        super().usable(run)

    def remark(self, text: str) -> None:
        for line in text.splitlines():
            self._print(f"     {line}", "dim")

    def notice(self, text: str) -> None:
        for line in text.splitlines():
            self._console.print(plain("note ", "yellow") + plain(line))

    def _tell_of_current_stages(self) -> None:
        if self._current:
            stages = "1 stage that is" if self._current == 1 else f"{self._current} stages that are"
            self._print(f"kept {stages} current", "dim")
            self._current = 0

    def _print(self, text: str, style: str) -> None:
        self._console.print(plain(text, style))

    def _stop_bar(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None
