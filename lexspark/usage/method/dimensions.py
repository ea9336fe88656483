"""How a word changed: the dimensions that rose and fell, and their weights in each part."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from lexspark.support.rows import unit_rows
from lexspark.usage.answers import Path
from lexspark.usage.labelled import add_by, add_by_run, dots, rows_at, times_by_run
from lexspark.usage.method.rows import Rows
from lexspark.usage.regression import Contrast

_LISTED, _FOLLOWED = 8, 3
# Weights are shown to three places.
_LEAST_SHIFT = 0.001
# With fewer, a point's interval would itself be a guess.
_FEWEST_USES_OF_A_POINT = 5

# The fields of a ``Shift``. Plain tuples reach the driver several times as fast.
Moved = tuple[str, float, float, float]
Shifts = tuple[list[Moved], list[Moved]]


@dataclass(frozen=True, eq=False)
class Readout:
    """The part of a ``UsageModel`` that names a vector's dimensions."""

    names: list[str]
    matrix: np.ndarray
    usual: np.ndarray

    def shifts(self, words: Sequence[str], contrast: Contrast) -> list[Shifts]:
        """What rose and what fell. A word's own dimension would tell nothing."""
        a, b = (np.maximum(unit_rows(side) @ self.matrix + self.usual, 0) for side in contrast[:2])
        for line, word in enumerate(words):
            if (own := self._column_of.get(word)) is not None:
                b[line, own] = a[line, own]
        return list(zip(self._greatest(b - a, a, b), self._greatest(a - b, a, b), strict=True))

    def paths(self, rows: Rows, parts: int, contrast: Contrast, shifts: list[Shifts]) -> list[Path]:
        """In the dimensions that moved most."""
        names = [[s[0] for s in rose[:_FOLLOWED] + fell[:_FOLLOWED]] for rose, fell in shifts]
        columns = np.zeros((len(names), 2 * _FOLLOWED), int)
        for line, own in enumerate(names):
            columns[line, : len(own)] = [self._column_of[name] for name in own]
        lengths = np.linalg.norm(contrast[:2], axis=2).mean(axis=0)[:, None, None] + 1e-20
        values = times_by_run(rows.means, self._by_dimension[columns] / lengths, rows.words)
        means, margins = part_means(rows, values.astype(float), parts)
        means += self.usual[columns][:, None]
        means[rows.by_part(rows.uses, parts) < _FEWEST_USES_OF_A_POINT] = np.nan
        ends = np.array([means, means - margins, means + margins], np.float32).clip(0, 1)
        ends = np.ascontiguousarray(ends.transpose(1, 0, 3, 2))
        return [Path(own, *each[:, : len(own)]) for own, each in zip(names, ends, strict=True)]

    def _greatest(self, gains: np.ndarray, a: np.ndarray, b: np.ndarray) -> Iterator[list[Moved]]:
        top, lines = min(_LISTED, len(self.names)), np.arange(len(gains))[:, None]
        columns = np.argpartition(-gains, top - 1, axis=1)[:, :top]
        columns = columns[lines, np.argsort(-gains[lines, columns], axis=1, kind="stable")]
        a, b = (side[lines, columns].astype(float).round(3) for side in (a, b))
        counts = (gains[lines, columns] > _LEAST_SHIFT).sum(axis=1).tolist()
        cells = (each.tolist() for each in (self._names[columns], (b - a).round(3), a, b))
        for count, *line in zip(counts, *cells, strict=True):
            yield list(zip(*line, strict=True))[:count]

    @cached_property
    def _column_of(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.names)}

    @cached_property
    def _names(self) -> np.ndarray:
        return np.array(self.names, object)

    @cached_property
    def _by_dimension(self) -> np.ndarray:
        return np.ascontiguousarray(self.matrix.T)


def part_means(rows: Rows, values: np.ndarray, parts: int) -> tuple[np.ndarray, np.ndarray]:
    """By word and part, the means of ``values`` at like controls; and half of their 95% intervals.

    A part may have one cluster, so the spread of clusters is pooled over all parts.
    """
    weights, labels = rows.weights()[:, None], rows.words * parts + rows.parts
    shares = rows.by_part(weights[:, 0], parts)
    variances, spent = 1 / np.maximum(shares, 1e-30), np.count_nonzero(shares, axis=1)

    def centred(columns: np.ndarray) -> np.ndarray:
        return columns - add_by(rows.words, rows.count, weights, columns)[rows.words, 0]

    def means_of(columns: np.ndarray) -> np.ndarray:
        sums = add_by(labels, shares.size, weights, columns).reshape(*shares.shape, -1)
        return sums / np.maximum(shares, 1e-30)[:, :, None]

    if rows.controls.size:
        controls = centred(rows.controls.astype(float))
        between = means_of(controls)
        within = controls - between[rows.words, rows.parts]
        gram = add_by_run(rows.words, rows.count, within * weights, within)
        # The ridge leaves a part that a control explains with a wide interval.
        inverse = np.linalg.inv(gram + 1e-6 * np.eye(gram.shape[1]))
        slopes = add_by_run(rows.words, rows.count, values * weights, within) @ inverse
        values = values - times_by_run(controls, slopes, rows.words)
        variances += dots(between @ inverse, between)
        spent += np.rint((inverse * gram).sum(axis=(1, 2))).astype(int)
    means, opens = means_of(values), rows.opens(parts)
    cells, owners = np.cumsum(opens) - 1, rows.words[opens]
    freedom = np.bincount(owners) - spent
    apart = values - rows_at(means.reshape(shares.size, -1), labels)
    if (few := freedom < 2).any():
        apart = np.where(few[rows.words, None], centred(values), apart)
        freedom = np.where(few, np.maximum(np.bincount(owners) - 1, 1), freedom)
    squares = np.square(add_by(cells, len(owners), weights, apart)[:, 0])
    spread = add_by(owners, rows.count, 1 / np.bincount(cells, weights[:, 0])[:, None], squares)
    scales = (stdtrit(freedom, 0.975) / np.sqrt(freedom))[:, None, None]
    return means, scales * np.sqrt(spread * variances[:, :, None])
