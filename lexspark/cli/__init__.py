"""The ``lexspark`` command."""

from __future__ import annotations

import gc
import sys
from typing import TYPE_CHECKING, Any

from lexspark.cli.terminal.failures import plain_failures

if TYPE_CHECKING:
    from lexspark.cli.commands import app as app

_INTERRUPTED = 130
# The arguments of the commonest queries, and their flags beside --top and --json.
_QUICK = {
    "neighbours": (("run", "word"), ("--space", "--pos")),
    "explain": (("run", "first", "second"), ("--space",)),
}


def main() -> None:
    """Run the command in ``sys.argv``. A mistake ends it with a message and status 2."""
    with plain_failures():
        if query := _plain_query(sys.argv[1:]):
            _answer(*query)
        else:
            from lexspark.cli.commands import app

            app(prog_name="lexspark")


def job(name: str) -> None:
    """The whole of a script in ``jobs/``: ``lexspark run``, as far as the job of this ``name``."""
    import typer

    from lexspark.cli.run import run
    from lexspark.cli.terminal.help import Command

    script = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    script.command(cls=Command)(run)
    with plain_failures():
        script(default_map={"until": name})


def _plain_query(arguments: list[str]) -> tuple[str, dict[str, Any]] | None:
    """The name and arguments of a well-formed query, as typer's start would be a third of its time.

    Anything else, and so every mistake, is left to typer.
    """
    name, *rest = arguments or [""]
    if name not in _QUICK:
        return None
    placed, flags = _QUICK[name]
    values, options = rest[: len(placed)], rest[len(placed) :]
    if len(values) < len(placed) or any(value.startswith("-") for value in values):
        return None
    asked: dict[str, Any] = dict(zip(placed, values, strict=True))
    while options:
        match options:
            case ["--json", *options]:
                asked["as_json"] = True
            case ["--top", value, *options] if value.isdecimal() and len(value) < 10:
                asked["top"] = int(value)
            case [flag, value, *options] if flag in flags:
                asked[flag[2:]] = value
            case _:
                return None
    return name, asked


def _answer(name: str, asked: dict[str, Any]) -> None:
    gc.disable()  # Nearly all that it makes is modules.
    try:
        from lexspark.cli import query

        getattr(query, name)(**asked)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    finally:
        gc.enable()


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from lexspark.cli.commands import app

    return app
