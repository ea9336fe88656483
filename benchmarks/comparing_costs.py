"""The lines of ``benchmarks.comparing`` that measure its time and its memory."""

from __future__ import annotations

import os
import random
import re
from pathlib import Path
from typing import Any

from benchmarks.by_field import author_of
from benchmarks.harness import NotGivenError, Quiet, show, timed
from benchmarks.planting import YEARS
from benchmarks.processes import LEXSPARK, measure
from benchmarks.trials import Trial
from lexspark.pipeline.execution import execute
from lexspark.pipeline.request import make_request
from lexspark.pipeline.usage.comparing import compare

_GB = 1e9


def time(trial: Trial) -> None:
    """Both ways, on copies of the two halves in which each text has a random year."""
    folders = [
        _with_years(each, trial.scratch / f"dated-{i}") for i, each in enumerate(trial.folders)
    ]

    def build(name: str, corpora: list[Path]) -> None:
        for number, corpus in enumerate(corpora):
            out = str(trial.scratch / f"{name}-{number}")
            execute(make_request([str(corpus)], out, {}), Quiet(), "build_matrix")

    def compared(first: Any, second: Any = None, **asked: Any) -> Any:
        run, out = trial.reader.folder.location, trial.scratch / "changes"
        return compare(run, first, second, out, observer=Quiet(), **asked)

    _, first_files = trial.reader.spark, [min(folder.iterdir()) for folder in folders]
    build("warm-up", first_files)
    compared(first_files, by="year")
    peer = timed(lambda: build("timed", folders))[0]
    for what, (ours, comparison) in (
        ("two sides", timed(lambda: compared(*folders))),
        ("20 periods", timed(lambda: compared(folders, by="year", periods=20))),
    ):
        figures = f"{ours:.1f} s, {peer:.1f} s; {len(comparison):,} words, {os.cpu_count()} cores"
        show(f"compare, {what} / build_matrix on both", figures, ours / peer, most=2)


def memory(trial: Trial) -> None:
    """The whole command, with the authors in five groups: on a third of the books, and on all."""
    if not trial.books:
        raise NotGivenError("--books")
    names, table = sorted(set(map(author_of, trial.books))), trial.scratch / "authors.tsv"
    table.write_text("author\tgroup\n" + "".join(f"{n}\tg{i % 5}\n" for i, n in enumerate(names)))
    costs = []
    for books in (trial.books[::3], trial.books):
        (folder := trial.scratch / f"{len(books)}-books").mkdir()
        for book in books:
            (folder / book.name).symlink_to(book.resolve())
        flags = ["--by", "group", "--cluster", "author", "--out", trial.scratch / "by-group"]
        flags += ["--set", "corpus.path_fields={author}___{title}.txt"]
        flags += ["--set", f"corpus.metadata={table}"]
        run = trial.reader.folder.location
        run = os.path.abspath(run) if os.path.exists(run) else run
        costs.append(measure(*LEXSPARK, "compare", run, folder, *flags))
    third, whole = costs
    figures = f"{len(trial.books):,} books in {whole.seconds:.0f} s, {os.cpu_count()} cores"
    show("compare by group: GB of all processes", figures, whole.memory / _GB, most=5)
    figures = f"{whole.worker / _GB:.2f} GB, {third.worker / _GB:.2f} GB"
    show("  the largest worker / that on a third", figures, whole.worker / third.worker, most=1.3)


def _with_years(folder: Path, out: Path) -> Path:
    out.mkdir()
    draws = random.Random(out.name)
    for file in sorted(folder.iterdir()):
        dated = re.sub(
            rb"<text\b", lambda _: b'<text year="%d"' % draws.choice(YEARS), file.read_bytes()
        )
        (out / file.name).write_bytes(dated)
    return out
