"""The commands that build runs."""

from __future__ import annotations

from typing import Annotated

import typer

from lexspark.cli.flags import (
    Benchmarks,
    Columns,
    Config,
    Corpus,
    Encoding,
    Exclude,
    Master,
    Out,
    Peer,
    Pos,
    Set,
    Spaces,
)
from lexspark.errors import LexsparkError


def run(
    out: Out,
    corpus: Corpus = None,
    config: Config = None,
    set_: Set = None,
    spaces: Spaces = None,
    benchmarks: Benchmarks = None,
    peer: Peer = None,
    master: Master = None,
    until: Annotated[
        str, typer.Option(metavar="JOB", help="Stop after this job, such as build_matrix.")
    ] = "write_report",
    exclude: Exclude = None,
    columns: Columns = None,
    encoding: Encoding = None,
    pos: Pos = None,
    add_words: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WORDS",
            help="Add these, parted by commas, to the dimensions of SA, as the space SA+own; "
            "or to those of the paper's spaces in --spaces.",
        ),
    ] = None,
) -> None:
    """Turn a corpus into scored word vectors.

    Stages that are current are skipped. Without --corpus, the run in --out goes on with the
    corpus and settings that it was last given.

    \b
    Examples:
      lexspark run --corpus texts/ --out runs/mine --spaces anchored
      lexspark run --corpus ukwac1.xml.gz --out runs/ukwac1
      lexspark run --out runs/mine --set anchored.dimensions=300
      lexspark run --out runs/mine --spaces SA --add-words justice,run-v
    """
    from lexspark.cli.terminal.progress import TerminalObserver
    from lexspark.cli.terminal.summary import print_scores
    from lexspark.pipeline.execution import adding, excluding, execute, steps_of
    from lexspark.pipeline.request import make_request
    from lexspark.settings.loading import chosen_values

    chosen = chosen_values(config or (), set_ or ()) | excluding(exclude or ())
    chosen |= _of_benchmarks(columns=columns, encoding=encoding, pos=pos) | adding(add_words or ())
    request = make_request(corpus or (), out, chosen, spaces or (), benchmarks, peer, master)
    with TerminalObserver() as observer:
        execute(request, observer, until)
    if {"evaluation", "report"} & {step.name for step in steps_of(until)}:
        print_scores(out)


def demo(
    out: Out = "runs/demo", set_: Set = None, benchmarks: Benchmarks = None, master: Master = None
) -> None:
    """Run every stage on 106 Wikipedia articles, with no network.

    \b
    Example:
      lexspark demo --out runs/demo
    """
    from lexspark.cli.compare import compare_in_demo
    from lexspark.cli.demo import demo_corpus, require_no_other_run
    from lexspark.cli.terminal.summary import print_demo

    require_no_other_run(out)
    run(out, [demo_corpus()], ["demo"], set_, benchmarks=benchmarks, master=master)
    print_demo(out)
    compare_in_demo(out, master)


def paper(
    out: Annotated[
        str, typer.Option(metavar="FOLDER", help="Gets the two runs, `first` and `second`.")
    ],
    corpus1: Corpus = None,
    corpus2: Corpus = None,
    config: Config = None,
    set_: Set = None,
    benchmarks: Benchmarks = None,
    master: Master = None,
    exclude: Exclude = None,
    columns: Columns = None,
    encoding: Encoding = None,
    pos: Pos = None,
) -> None:
    """Make every table and figure of the paper, from two corpora.

    The rules of the first corpus are carried to the second. Each run is the other's peer.
    The annealed spaces, and the golden words that the paper prints, are tried too.

    \b
    Example:
      lexspark paper --corpus1 ukwac1.xml.gz --corpus2 ukwac4.xml.gz --out runs/paper
    """
    from lexspark.cli.terminal.progress import TerminalObserver
    from lexspark.cli.terminal.summary import print_scores
    from lexspark.pipeline.execution import excluding
    from lexspark.pipeline.paper import run_paper
    from lexspark.settings.loading import chosen_values

    if not corpus1 or not corpus2:
        raise LexsparkError("The paper needs two corpora. Give both --corpus1 and --corpus2.")
    chosen = chosen_values(config or (), set_ or ()) | excluding(exclude or ())
    chosen |= _of_benchmarks(columns=columns, encoding=encoding, pos=pos)
    with TerminalObserver() as observer:
        runs = run_paper(corpus1, corpus2, out, chosen, benchmarks, master, observer)
    for finished in runs:
        print_scores(finished)


def settings(config: Config = None, set_: Set = None) -> None:
    """Print every setting with its meaning, as a TOML file to start from.

    \b
    Examples:
      lexspark settings > mine.toml
      lexspark settings --config demo
    """
    from lexspark.settings.loading import build_settings, chosen_values, settings_toml

    text = settings_toml(build_settings(chosen_values(config or (), set_ or ())))
    # TOML is UTF-8, whatever the terminal's encoding.
    typer.echo(text.encode(errors="backslashreplace"), nl=False)


def _of_benchmarks(**options: str | None) -> dict[str, str]:
    return {f"benchmarks.{name}": value for name, value in options.items() if value}
