"""From the measures to the rows of a comparison."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lexspark.usage.answers import Change, Example, Shift
from lexspark.usage.change import Measures, q_values
from lexspark.usage.choosing import FEWEST_USES, Choice
from lexspark.usage.model import UsageModel

_DIMENSIONS = 8
_ROWS_AT_ONCE = 1024


def measurable(choice: Choice, measures: Measures) -> np.ndarray:
    """The targets that get figures."""
    enough = measures.spread & (choice.counts.min(axis=0) >= FEWEST_USES)
    return np.flatnonzero(enough[: choice.shown])


def changes(
    model: UsageModel,
    choice: Choice,
    measures: Measures,
    units: Sequence[np.ndarray],
    examples: Sequence[Mapping[int, list[Example]]],
) -> list[Change]:
    """The most changed first, and those without figures last. The last two are given by side."""
    rows = measurable(choice, measures)
    q = dict(zip(rows.tolist(), q_values(measures.p[rows]), strict=True))
    shifts = dict(zip(q, _shifts(model, choice, measures, rows), strict=True))
    found = []
    for row, target in enumerate(choice.targets[: choice.shown]):
        a, b = choice.counts[:, row].tolist()
        sizes = a, b, int(units[0][row]), int(units[1][row])
        if row not in q:
            found.append(Change(target.name, None, None, None, *sizes, note=_why_not(*sizes)))
            continue
        change, p = round(float(measures.change[row]), 4), _short(measures.p[row])
        rose, fell = shifts[row]
        first, second = (side.get(row, []) for side in examples)
        found.append(
            Change(target.name, change, p, _short(q[row]), *sizes, rose, fell, first, second)
        )
    return sorted(found, key=lambda r: (r.change is None, -(r.change or 0), r.p or 0, r.word))


def _shifts(
    model: UsageModel, choice: Choice, measures: Measures, rows: np.ndarray
) -> Iterator[tuple[list[Shift], list[Shift]]]:
    """What rose and what fell, for each of ``rows``. A word's own dimension would tell nothing."""
    names = np.array(model.space.dimensions, object)
    column_of = {name: column for column, name in enumerate(names)}

    def greatest(gains: np.ndarray, first: np.ndarray, second: np.ndarray) -> Iterator[list[Shift]]:
        top = min(_DIMENSIONS, len(names))
        columns = np.argpartition(-gains, top - 1, axis=1)[:, :top]
        lines = np.arange(len(gains))[:, None]
        columns = columns[lines, np.argsort(-gains[lines, columns], axis=1, kind="stable")]
        a, b = (side[lines, columns].astype(float).round(3) for side in (first, second))
        counts = (gains[lines, columns] > 0.001).sum(axis=1).tolist()
        cells = (each.tolist() for each in (names[columns], (b - a).round(3), a, b))
        for count, *line in zip(counts, *cells, strict=True):
            yield list(map(Shift, *line))[:count]

    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = rows[start : start + _ROWS_AT_ONCE]
        a, b = model.weights(measures.first[part]), model.weights(measures.second[part])
        for line, row in enumerate(part):
            if (own := column_of.get(choice.targets[row].name)) is not None:
                b[line, own] = a[line, own]
        yield from zip(greatest(b - a, a, b), greatest(a - b, a, b), strict=True)


def _why_not(first: int, second: int, first_units: int, second_units: int) -> str:
    if min(first, second) < FEWEST_USES:
        return f"Too few uses: {first:,} and {second:,}, and each side needs {FEWEST_USES}."
    return (
        f"Too few documents use it among words that the run knows: it occurs in {first_units:,} "
        f"and {second_units:,}."
    )


def _short(chance: float) -> float:
    return float(f"{chance:.4g}")
