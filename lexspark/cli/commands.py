"""The list of commands. Each imports what it needs when it runs, so ``--help`` is quick."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated

import typer

import lexspark
from lexspark.cli import compare, evaluate, inspect, query, run, share, tag
from lexspark.cli.terminal.help import Command, Group

app = typer.Typer(
    cls=Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"lexspark {lexspark.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Print it and end."),
    ] = False,
) -> None:
    """Small, interpretable word vectors in which every dimension is a word.

    `english` is a ready space, and stands wherever a run of your own does.

    \b
    Examples:
      lexspark explain english dog cat
      lexspark compare english speeches/ --by year --out changes
      lexspark run --corpus texts/ --out runs/mine --spaces anchored
      lexspark demo
    """


_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Build": [run.demo, run.run, run.paper, inspect.inspect, tag.tag, run.settings],
    "Ask": [query.neighbours, query.similarity, query.describe, query.explain, query.dimension],
    "Study a corpus": [compare.compare, query.examples],
    "Share": [share.export, share.explore],
    "Score": [evaluate.evaluate, evaluate.download],
}
for _panel, _commands in _COMMANDS.items():
    for _command in _commands:
        app.command(cls=Command, rich_help_panel=_panel)(_command)
