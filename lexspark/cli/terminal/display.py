"""Answers in the terminal. Words come from a corpus, so they are never read as markup."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

if TYPE_CHECKING:
    from lexspark.space.answers import Explanation, Scored, Term

_BAR_WIDTH = 20


def plain(text: str, style: str = "") -> Text:
    """Literal text, with escapes for control codes and for what the terminal cannot encode."""
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
    encoding = Console().encoding
    return Text(text.encode(encoding, "backslashreplace").decode(encoding), style)


def say(text: str = "", style: str = "") -> None:
    """Print one line."""
    Console().print(plain(text, style), soft_wrap=True)


def print_json(answer: object) -> None:
    """Print JSON in ASCII, which survives any pipe and locale."""
    sys.stdout.write(json.dumps(answer, indent=2, allow_nan=False) + "\n")


def print_ranking(entries: Sequence[Scored], label: str, measure: str) -> None:
    """Print words with their scores, as figures and as bars."""
    table = _table(label, measure, "")
    longest = max(entry.score for entry in entries)
    for word, score in entries:
        table.add_row(plain(word), f"{score:.3f}", _bar(score, longest))
    Console().print(table)


def print_explanation(answer: Explanation) -> None:
    """Print a cosine as a sum over dimensions, then what sets the two words apart."""
    say(f"{answer.first} and {answer.second}: cosine {answer.cosine:.3f}", "bold")
    say()
    if answer.shared:
        table = _table("shared dimension", answer.first, answer.second, "share", "")
        for term in answer.shared:
            figures = (f"{value:.3f}" for value in (term.first, term.second, term.share))
            table.add_row(plain(term.dimension), *figures, _bar(term.share, answer.shared[0].share))
        if answer.rest_count:
            table.add_row(f"{answer.rest_count:,} more", "", "", f"{answer.rest:.3f}", style="dim")
        table.add_row("cosine", "", "", f"{answer.cosine:.3f}", style="bold")
        Console().print(table)
    else:
        say("They share no dimension.")
    _print_differences(answer, answer.first, answer.more_first)
    _print_differences(answer, answer.second, answer.more_second)


def print_glosses(glosses: Mapping[str, Sequence[str]], names: Iterable[str]) -> None:
    """Print what each of these dimensions stands for, if its name alone could mislead."""
    from lexspark.space.answers import gloss_line

    if doubtful := [name for name in dict.fromkeys(names) if name in glosses]:
        say()
    for name in doubtful:
        say(gloss_line(name, glosses[name]), "dim")


def _print_differences(answer: Explanation, word: str, terms: Sequence[Term]) -> None:
    if terms:
        table = _table(f"more in {word}", answer.first, answer.second)
        for term in terms:
            table.add_row(plain(term.dimension), f"{term.first:.3f}", f"{term.second:.3f}")
        say()
        Console().print(table)


def _table(label: str, *headings: str) -> Table:
    """A column of words, then columns of figures; an empty heading makes a column of bars."""
    columns = [Column(plain(label), overflow="fold", min_width=16)]
    for heading in headings:
        if heading:
            columns.append(Column(plain(heading), justify="right", overflow="fold", min_width=5))
        else:
            columns.append(Column(style="cyan", overflow="crop"))
    return Table(*columns, box=None, pad_edge=False, header_style="dim")


def _bar(value: float, longest: float) -> str:
    eighths = round(8 * _BAR_WIDTH * value / longest) if value > 0 else 0
    if Console().options.ascii_only:
        return "#" * (eighths // 8)
    return "█" * (eighths // 8) + " ▏▎▍▌▋▊▉"[eighths % 8].strip()
