"""What a finished run prints: its scores, and for the demo a look at its words."""

from __future__ import annotations

import shlex

from rich.console import Console
from rich.table import Column, Table

from lexspark.cli.terminal.display import plain, say
from lexspark.runs.folder import RunFolder
from lexspark.space.loading import load

_DEMO_WORDS = ("war-n", "music-n", "water-n", "king-n")
# Halves of MEN, which results.json has too.
_NOT_SHOWN = ("MEN-dev", "MEN-test")


def print_scores(run: str) -> None:
    folder = RunFolder(run)
    files = folder.open("evaluation")
    rows, spaces = files.json("/results.json"), files.json("summary.json")["spaces"]
    benchmarks = {row["benchmark"]: row for row in rows}
    if "MEN" in benchmarks:
        benchmarks = {name: row for name, row in benchmarks.items() if name not in _NOT_SHOWN}
    scores = {(row["space"], row["benchmark"]): f"{100 * row['spearman']:.1f}" for row in rows}
    judged = any("intrusion" in facts for facts in spaces.values())

    table = Table(box=None, pad_edge=False, header_style="bold", collapse_padding=True)
    table.add_column("space", no_wrap=True)
    for heading in ("dims", *benchmarks, *["intrusion"] * judged):
        table.add_column(plain(heading), justify="right", overflow="fold")
    for space, facts in spaces.items():
        intrusion = f"{facts['intrusion']:.2f}" if "intrusion" in facts else "-"
        cells = [scores.get((space, benchmark), "-") for benchmark in benchmarks]
        table.add_row(space, f"{facts['dimensions']:,}", *cells, *[intrusion] * judged)
    covered = (f"{row['pairs_scored']}/{row['pairs_total']}" for row in benchmarks.values())
    if benchmarks:
        table.add_row("pairs", "", *covered, style="dim")
    say()
    if not benchmarks:
        say("Word intrusion as judged by a model" if judged else "Spaces", "bold")
    else:
        say("Spearman × 100" + ("; word intrusion as judged by a model" if judged else ""), "bold")
    Console().print(table)
    say()
    say(f"Scores and intervals: {folder.shown('results.json')}")
    if folder.exists("report.html"):
        say(f"Report:               {folder.shown('report.html')}")


def print_demo(run: str) -> None:
    folder = RunFolder(run)
    if folder.marker("golden"):
        files = folder.open("golden")
        golden, chance = files.json("chosen.json")["G"], files.json("evidence.json")["chance"]
        say()
        say(f"Golden words: {len(golden)}, where chance gives {chance['expected']:.0f}", "bold")
        Console().print(plain(", ".join(golden)))
    space = load(run)
    table = Table(Column(no_wrap=True), Column(), box=None, pad_edge=False, show_header=False)
    for word in (word for word in _DEMO_WORDS if word in space.words):
        table.add_row(word, plain(", ".join(name for name, _ in space.describe(word, 6))))
    say()
    say(f"Strongest dimensions in the space {space.name}", "bold")
    Console().print(table)
    say()
    say("A corpus this small gives low scores: they show that the method runs, not its worth.")
    say(f"Next: lexspark explain {shlex.quote(run)} war battle")
