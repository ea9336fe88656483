"""Words' uses, added up into the rows of their regressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexspark.usage.design.cells import Cells
from lexspark.usage.design.plan import BUNDLES
from lexspark.usage.kernel import Table, mean_contexts
from lexspark.usage.labelled import rows_at, subtract_rows
from lexspark.usage.regression import Fit
from lexspark.usage.sample import Sample

# A test on so small a share of a word's company would miss a change in the rest.
_LEAST_TESTED, _TELLING_USES = 0.15, 10


class Trial(NamedTuple):
    """Which contexts test a word, and how much of their vectors."""

    contexts: np.ndarray
    rank: int


class Rows(NamedTuple):
    """For each step of each cell of ``count`` words: the mean context, its weight and the uses."""

    count: int  # type: ignore[assignment]
    means: np.ndarray
    masses: np.ndarray
    words: np.ndarray
    uses: np.ndarray
    steps: np.ndarray
    bundles: np.ndarray
    parts: np.ndarray
    controls: np.ndarray

    @classmethod
    def of(
        cls,
        sample: Sample,
        cells: Cells,
        table: Table,
        trial: Trial,
        centres: Sequence[np.ndarray] = (),
    ) -> tuple[Rows, Rows]:
        """Of all contexts, and of the trial's. Each of ``centres`` is by bundle and part."""
        firsts, *means, masses = mean_contexts(
            sample.company, sample.shares, sample.rows, table, *trial
        )
        own, uses = sample.cells[firsts], np.diff(firsts, append=len(sample.rows))
        bundles, parts, steps = cells.bundles[own], cells.parts[own], sample.steps[firsts]
        for each, centre in zip(means, centres, strict=False):
            subtract_rows(each, centre, bundles, parts)
        controls = rows_at(cells.controls, own)
        about = sample.words[firsts], uses, steps.astype(int), bundles, parts, controls
        whole, tested = (
            cls(len(sample.targets), *own, *about) for own in zip(means, masses, strict=True)
        )
        # A word whose company in some part is nearly all left out of the trial is tested on all.
        all_, kept, counts = (whole.by_part(each, len(cells.tested)) for each in (*masses, uses))
        if (lost := ((kept < _LEAST_TESTED * all_) & (counts >= _TELLING_USES)).any(axis=1)).any():
            own = lost[whole.words]
            tested.means[own] = (whole.means[own] / np.sqrt(table.units))[:, : trial.rank]
            tested.masses[own] = whole.masses[own]
        return whole.where(whole.masses > 0), tested.where(tested.masses > 0)

    def where(self, kept: np.ndarray) -> Rows:
        if kept.all():
            return self
        places = np.flatnonzero(kept)
        return Rows(self.count, *(rows_at(each, places) for each in self[1:]))

    def within(self, parts: np.ndarray) -> Rows:
        """Only these ``parts``, which are by word. Words that have none lose their numbers."""
        kept = parts.take(self.words * parts.shape[1] + self.parts)
        rows, has_any = self.where(kept), parts.any(axis=1)
        return rows._replace(count=int(has_any.sum()), words=(np.cumsum(has_any) - 1)[rows.words])

    def fit(self) -> Fit:
        return Fit(self.masses, self.bundles, self.controls, self.words)

    def weights(self) -> np.ndarray:
        """Each word's add up to 1."""
        return self.masses / np.bincount(self.words, self.masses)[self.words]

    def by_part(self, weights: np.ndarray, parts: int) -> np.ndarray:
        """By word and part."""
        sums = np.bincount(self.words * parts + self.parts, weights, self.count * parts)
        return sums.reshape(-1, parts)

    def opens(self, parts: int) -> np.ndarray:
        """Which rows are a word's first in a bundle and part."""
        return np.diff((self.words * BUNDLES + self.bundles) * parts + self.parts, prepend=-1) > 0
