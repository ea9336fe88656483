"""What the commands that read a corpus for one word take, and what they print."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from rich.console import Console

from lexspark.cli.flags import Exclude, Master, Set
from lexspark.cli.terminal.display import plain, print_json

if TYPE_CHECKING:
    from lexspark.usage.answers import Evidence, Usage
    from lexspark.usage.presenting.showing import Block


def reading_options(
    space: str | None, where: str, set_: Set, exclude: Exclude, master: Master
) -> dict[str, Any]:
    from lexspark.pipeline.execution import excluding
    from lexspark.settings.loading import chosen_values

    settings = chosen_values((), set_ or ()) | excluding(exclude or ())
    return {"space": space, "where": where, "settings": settings, "master": master}


def print_usage(usage: Usage, as_json: bool) -> None:
    if as_json:
        rows = [{"dimension": name, "weight": weight} for name, weight in usage.dimensions]
        print_json({**vars(usage), "dimensions": rows})
        return
    print_blocks(usage.summary().blocks)


def print_evidence(found: Evidence, as_json: bool) -> None:
    if as_json:
        rows = [
            {"dimension": name, **example._asdict()}
            for name, each in found.examples.items()
            for example in each
        ]
        print_json({**vars(found), "examples": rows})
        return
    print_blocks(found.summary().blocks)


def print_blocks(blocks: Sequence[Block]) -> None:
    from lexspark.usage.presenting.showing import show

    show(Console(), blocks, plain)
