"""Results as rows of plain values, for pandas and for spreadsheets."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from lexspark.errors import LexsparkError
from lexspark.usage.presenting.scene import Scene
from lexspark.usage.records import Change, Example, Shift

if TYPE_CHECKING:
    from pandas import DataFrame

Table = tuple[list[str], Iterable[Sequence[Any]]]

QUOTED = ["sentence", "file", "use", "cues"]
RATES = ["frequency_ratio", "frequency_low", "frequency_high", "frequency_p", "frequency_q"]
_FIGURES = [
    "change",
    "p",
    "q",
    "first_count",
    "second_count",
    "first_documents",
    "second_documents",
]
OF_KIND = {"sides": [], "groups": ["group"], "time": ["turn", "turn_low", "turn_high", "shape"]}
_NULLABLE = ["change", "p", "q", "low", "high", *RATES]


def frame(columns: list[str], rows: Iterable[Sequence[Any]]) -> DataFrame:
    import pandas as pd

    return pd.DataFrame(list(rows), columns=columns)


def of_comparison(scene: Scene, name: str) -> DataFrame:
    if name not in _TABLES:
        raise LexsparkError(f"There is no table {name!r}. Give one of {', '.join(_TABLES)}.")
    table = frame(*_TABLES[name](scene))
    kinds: dict[str, Any] = {column: float for column in _NULLABLE if column in table}
    if name == "words" and scene.kind == "time" and isinstance(scene.parts[0].first, int):
        # Else one word without a turn would make every year a float.
        kinds |= dict.fromkeys(OF_KIND["time"][:3], "Int64")
    return table.astype(kinds)


def words(scene: Scene) -> Table:
    """Programs may read these columns by their places, so new ones go at the end."""
    later = ["note", "low", "high", *OF_KIND[scene.kind]]
    figures, others = attrgetter("word", *_FIGURES), attrgetter(*later)
    has_matches = any(row.matched for row in scene.changes)
    among_many = scene.kind == "groups" and not scene.is_pair

    def cells(row: Change) -> list[Any]:
        quotes = (each[0].sentence if each else "" for each in _examples_of(row))
        line = [*figures(row), _listed(row.rose), _listed(row.fell), *quotes, *others(row)]
        line += rates(row)
        if among_many:
            line.append(row.frequency and row.frequency.group)
        if has_matches:
            line.append(", ".join(f"{word} ({count})" for word, count in row.matched.items()))
        return line

    columns = ["word", *_FIGURES, "rose", "fell", "first_example", "second_example", *later, *RATES]
    columns += ["frequency_group"] * among_many + ["matched"] * has_matches
    return columns, map(cells, scene.changes)


def rates(row: Change) -> Sequence[float | None]:
    return row.frequency[2:7] if row.frequency else [None] * len(RATES)


def quoted(example: Example) -> tuple[str, str, str, str]:
    sentence, file, use, cues = example
    return sentence, file, sentence[slice(*use)], ", ".join(sentence[slice(*cue)] for cue in cues)


def _shifts(scene: Scene) -> Table:
    rows = ((row.word, *shift) for row in scene.changes for shift in (*row.rose, *row.fell))
    return ["word", *Shift._fields], rows


def _paths(scene: Scene) -> Table:
    def lines(row: Change) -> Iterator[Sequence[Any]]:
        if row.path:
            for name, *arrays in zip(*row.path, strict=True):
                by_part = zip(scene.names, *(each.tolist() for each in arrays), strict=True)
                yield from ((row.word, name, *cells) for cells in by_part)
        elif scene.is_pair:
            for name, _, *weights in (*row.rose, *row.fell):
                by_side = zip(scene.names, weights, strict=True)
                yield from ((row.word, name, *cells, None, None) for cells in by_side)

    columns = ["word", "dimension", _part(scene), "weight", "low", "high"]
    return columns, (line for row in scene.changes for line in lines(row))


def _frequencies(scene: Scene) -> Table:
    rows = (
        (row.word, *cells)
        for row in scene.rows
        if row.frequency
        for cells in zip(scene.names, *row.frequency[:2], strict=True)
    )
    return ["word", _part(scene), "count", "per_million"], rows


def _examples(scene: Scene) -> Table:
    def lines(row: Change) -> Iterator[Sequence[Any]]:
        values = row.first_values, row.second_values
        for side, examples, own in zip(scene.sides_of(row), _examples_of(row), values, strict=True):
            for number, example in enumerate(examples):
                yield row.word, side, own[number] if own else None, *quoted(example)

    return ["word", "side", "value", *QUOTED], (each for r in scene.changes for each in lines(r))


def _part(scene: Scene) -> str:
    return {"sides": "side", "groups": "group", "time": "period"}[scene.kind]


def _examples_of(row: Change) -> tuple[list[Example], list[Example]]:
    return row.first_examples, row.second_examples


def _listed(shifts: list[Shift]) -> str:
    return ", ".join([f"{shift[0]} ({shift[1]:+.3f})" for shift in shifts])


_TABLES: dict[str, Callable[[Scene], Table]] = {
    "words": words,
    "shifts": _shifts,
    "paths": _paths,
    "frequencies": _frequencies,
    "examples": _examples,
}
