"""The command that compares two corpora, or one by a field."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

import lexspark
from lexspark.cli.flags import Exclude, Master, Set
from lexspark.cli.query import SpaceName
from lexspark.cli.terminal.display import say
from lexspark.cli.terminal.failures import plain_failures
from lexspark.cli.terminal.help import Command
from lexspark.cli.usage import print_blocks, reading_options

if TYPE_CHECKING:
    from lexspark.pipeline.usage.comparing import Steps
    from lexspark.usage.answers import Changes

_ROWS = 15


def compare(
    context: typer.Context,
    run: Annotated[
        str, typer.Argument(metavar="RUN", help="The run that names the dimensions, or english.")
    ],
    first: Annotated[str, typer.Argument(metavar="CORPUS", help="A file, folder or glob.")],
    out: Annotated[
        str, typer.Option(metavar="DIR", help="Gets changes.json, changes.csv, comparison.html.")
    ],
    second: Annotated[
        str | None,
        typer.Argument(metavar="SECOND", help="Another, or the same filtered. Not with --by."),
    ] = None,
    by: Annotated[
        str | None,
        typer.Option(metavar="FIELD", help="Numbers and dates compare over time; others, groups."),
    ] = None,
    control: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD", help="Take this field's effect out first. Repeatable."),
    ] = None,
    cluster: Annotated[
        str | None,
        typer.Option(metavar="FIELD", help="Documents that share it are not independent."),
    ] = None,
    periods: Annotated[
        str | None,
        typer.Option(metavar="N|A,B", help="How many, or where they begin. By default up to 20."),
    ] = None,
    words: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="Words, phrases or immigra*. By default all frequent."),
    ] = None,
    where: Annotated[
        str, typer.Option(metavar="FILTER", help="Only a part of the text, such as 'year>1900'.")
    ] = "",
    first_where: Annotated[
        str, typer.Option(metavar="FILTER", help="Only a part of CORPUS, against SECOND.")
    ] = "",
    second_where: Annotated[
        str, typer.Option(metavar="FILTER", help="Only a part of SECOND.")
    ] = "",
    min_count: Annotated[
        int | None,
        typer.Option(metavar="N", help="Uses that make a word frequent on a side. By default 50."),
    ] = None,
    space: SpaceName = None,
    set_: Set = None,
    master: Master = None,
    exclude: Exclude = None,
) -> None:
    """Tell which words are used differently over time, among groups, or in two corpora.

    `lexspark inspect CORPUS` lists the fields that --by, --control and --cluster may name.

    \b
    Examples:
      lexspark compare english speeches/ --by year --out changes
      lexspark compare english speeches/ --by party --out changes \\
        --control year --cluster speaker
      lexspark compare runs/wiki books/ wiki/ --out changes --words "civil war"
      lexspark compare runs/wiki talks.csv talks.csv --out changes \\
        --first-where "year<1990" --second-where "year>=1990"
    """
    from lexspark.cli.terminal.progress import TerminalObserver
    from lexspark.usage.queries import word_list

    with TerminalObserver() as observer:
        comparison = lexspark.compare(
            run,
            first,
            second,
            out,
            by=by,
            control=control or (),
            cluster=cluster,
            periods=periods,
            words=[word for each in words for word in word_list(each)] if words else None,
            first_where=first_where,
            second_where=second_where,
            min_count=min_count,
            observer=observer,
            steps=context.obj,
            **reading_options(space, where, set_, exclude, master),
        )
    print_comparison(comparison, out, every_word=bool(words))


def comparison_job(steps: Steps) -> None:
    """Run a script's ``steps`` with the flags of ``lexspark compare``."""
    script = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    script.command(cls=Command)(compare)
    with plain_failures():
        script(obj=steps)


def compare_in_demo(run: str, master: str | None = None) -> None:
    """The demo's Wikipedia articles against the 300 news stories that gensim ships beside them."""
    from pathlib import Path

    from lexspark.cli.demo import demo_corpus
    from lexspark.cli.terminal.progress import TerminalObserver

    articles, out = Path(demo_corpus()), f"{run.rstrip('/')}/comparison"
    news, names = articles.with_name("lee_background.cor"), ("Wikipedia", "Australian news")
    with TerminalObserver() as observer:
        comparison = lexspark.compare(
            run, articles, news, out, min_count=20, names=names, master=master, observer=observer
        )
    print_comparison(comparison, out, top=6)


def print_comparison(
    comparison: Changes, out: str, every_word: bool = False, top: int = _ROWS
) -> None:
    """The greatest of the sure changes, or else ``every_word``. The notes have been said."""
    from dataclasses import replace

    from lexspark.usage.presenting.summaries import of_comparison

    say()
    print_blocks(of_comparison(replace(comparison.scene, notes=()), top, every_word))
    say()
    say(f"Open {out.rstrip('/')}/comparison.html. Beside it are changes.json and changes.csv.")
