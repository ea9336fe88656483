"""Help pages whose bare flags show no type, and errors of usage that show an example."""

from __future__ import annotations

import re
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

# typer names only this one of its errors of usage.
_UsageError: Any = typer.BadParameter.__base__
_EXAMPLE = re.compile(r"Examples?:\s+(lexspark .*)")


class _BareFlags:
    def get_params(self, ctx: Any) -> list[Any]:
        parameters = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""
        return parameters


class Command(_BareFlags, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """An argument too few or too many is seldom the one that typer blames."""
        try:
            return super().parse_args(ctx, args)
        except _UsageError as error:
            if example := _EXAMPLE.search(self.help or ""):
                ctx.fail(f"{error.format_message()}\nFor example: {example[1]}")
            raise


class Group(_BareFlags, TyperGroup):
    pass
