"""A summary's blocks, set as text for a terminal and as HTML for a notebook."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator, Sequence
from html import escape
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Column, Table
from rich.text import Text

from lexspark.usage.records import Example

# Each role's style in a terminal and in a notebook, whose background may be light or dark.
_STYLES = {
    "": ("", ""),
    "title": ("bold", "font-weight:700;font-size:1.15em"),
    "heading": ("bold", "font-weight:700"),
    "faint": ("dim", "opacity:0.65"),
    "note": ("yellow", "border-left:3px solid #c8682f;padding-left:0.6em"),
    "first": ("cyan", "color:#3584c0"),
    "second": ("yellow", "color:#c8682f"),
    "figure": ("", "text-align:right;white-space:nowrap"),
    "word": ("", "white-space:nowrap"),
    "bars": ("cyan", "color:#3584c0;font-family:monospace;white-space:pre"),
    "use": ("bold", "font-weight:700"),
    "cue": ("cyan", "text-decoration:underline dotted"),
}
_ASCII_SIGNS = str.maketrans("×÷–", "x/-")
_WIDTH, _LONGEST_KEY = 100, 20


class Line(NamedTuple):
    """One with a role of ``heading`` has room above it."""

    text: str
    role: str = ""


class Grid(NamedTuple):
    """``columns`` are headings with their roles. The rows in ``faint`` could be chance."""

    columns: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[str]]
    faint: Sequence[int] = ()


Block = Line | Grid | Example


class Summary(str):
    """Text that shows itself as it would print, and in a notebook as tables."""

    blocks: Sequence[Block]

    def __new__(cls, blocks: Sequence[Block]) -> Summary:
        text = io.StringIO()
        console = Console(file=text, width=_WIDTH, color_system=None, force_jupyter=False)
        show(console, blocks, Text)
        summary = super().__new__(cls, "\n".join(map(str.rstrip, text.getvalue().splitlines())))
        summary.blocks = blocks
        return summary

    def __getnewargs__(self) -> tuple[Any]:
        return (self.blocks,)

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        # The classes keep MathJax from reading a sentence's dollars as a formula.
        inner = "\n".join(map(_html, self.blocks))
        return f'<div class="tex2jax_ignore mathjax_ignore">\n{inner}\n</div>'


def show(console: Console, blocks: Sequence[Block], literal: Callable[[str, str], Text]) -> None:
    """``literal`` makes styled text that is never read as markup."""
    for block in blocks:
        if isinstance(block, Grid):
            console.print(_table(block, literal, console.options.ascii_only))
        elif isinstance(block, Line):
            if block.role == "heading":
                console.print()
            console.print(literal(block.text, _STYLES[block.role][0]), soft_wrap=True)
        else:
            pieces = (literal(text, _STYLES[role][0]) for text, role in _pieces(block))
            console.print(Text.assemble("  ", *pieces), soft_wrap=True)
            console.print(literal(f"    {block.file}", "dim"), soft_wrap=True)


def _table(grid: Grid, literal: Callable[[str, str], Text], ascii_only: bool) -> RenderableType:
    kept = [i for i, (_, role) in enumerate(grid.columns) if not (ascii_only and role == "bars")]
    columns = (
        Column(
            literal(heading, ""),
            style=_STYLES[role][0],
            justify="right" if role == "figure" else "left",
            no_wrap=role in ("figure", "bars") or (role == "word" and _has_keys(grid, place)),
            overflow="fold",
        )
        for place, (heading, role) in ((i, grid.columns[i]) for i in kept)
    )
    table = Table(*columns, box=None, pad_edge=False, header_style="dim")
    for number, row in enumerate(grid.rows):
        cells = (row[i].translate(_ASCII_SIGNS) if ascii_only else row[i] for i in kept)
        table.add_row(*(literal(cell, "") for cell in cells), style="dim" * (number in grid.faint))
    return table


def _has_keys(grid: Grid, place: int) -> bool:
    """A key broken in two cannot be read, but a long phrase may wrap."""
    return all(cell_len(row[place]) <= _LONGEST_KEY for row in grid.rows)


def _html(block: Block) -> str:
    def element(tag: str, role: str, text: str, more: str = "") -> str:
        return f'<{tag} style="{more}{_STYLES[role][1]}">{escape(text)}</{tag}>'

    if isinstance(block, Line):
        above = "1em" if block.role == "heading" else "0.2em"
        return element("p", block.role, block.text, f"margin:{above} 0 0.2em;")
    if isinstance(block, Example):
        pieces = "".join(element("span", role, text) for text, role in _pieces(block))
        source = element("small", "faint", PurePosixPath(block.file).name)
        return f"<blockquote>{pieces} {source}</blockquote>"
    cell, roles = "text-align:left;padding:0.1em 0.6em;", [role for _, role in block.columns]
    lines = ["".join(element("th", role, heading, cell) for heading, role in block.columns)]
    for number, row in enumerate(block.rows):
        style = f"{cell}{_STYLES['faint'][1]};" if number in block.faint else cell
        lines.append("".join(element("td", *each, style) for each in zip(roles, row, strict=True)))
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _pieces(example: Example) -> Iterator[tuple[str, str]]:
    sentence, _, use, cues = example
    done = 0
    for start, end in sorted([use, *cues]):
        yield sentence[done:start], ""
        yield sentence[max(start, done) : end], "use" if (start, end) == use else "cue"
        done = max(end, done)
    yield sentence[done:], ""
