"""A word's uses, added up into the rows of a regression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexspark.usage.design.cells import Cells
from lexspark.usage.kernel import Table, mean_contexts, subtract_rows
from lexspark.usage.method.regression import Fit
from lexspark.usage.sample import Word


class Trial(NamedTuple):
    """The contexts by which a word is tested, and how much of their vectors."""

    contexts: np.ndarray
    rank: int


class Rows(NamedTuple):
    """For each step of each cell: the mean context there, its weight, and the number of uses."""

    means: np.ndarray
    masses: np.ndarray
    uses: np.ndarray
    steps: np.ndarray
    bundles: np.ndarray
    parts: np.ndarray
    controls: np.ndarray

    @classmethod
    def of(
        cls,
        word: Word,
        cells: Cells,
        table: Table,
        trial: Trial,
        centres: Sequence[np.ndarray] = (),
    ) -> tuple[Rows, Rows]:
        """Of all contexts, and of the trial's. Each of ``centres`` is by bundle and part."""
        firsts, *means, masses = mean_contexts(word.company, word.shares, word.rows, table, *trial)
        own, uses = word.cells[firsts], np.append(firsts[1:], len(word.rows)) - firsts
        bundles, parts = cells.bundles[own], cells.parts[own]
        for each, centre in zip(means, centres, strict=False):
            subtract_rows(each, centre, bundles, parts)
        about = uses, word.steps[firsts].astype(int), bundles, parts, cells.controls[own]
        whole, tested = (cls(m, w, *about).where(w > 0) for m, w in zip(means, masses, strict=True))
        return whole, tested

    def where(self, kept: np.ndarray) -> Rows:
        return self if kept.all() else Rows(*(each[kept] for each in self))

    def fit(self) -> Fit:
        return Fit(self.masses, self.bundles, self.controls)

    def spread(self, parts: int) -> np.ndarray:
        """By part, the bundles that have the word."""
        pairs = self.bundles * parts + self.parts
        opens = np.ones(len(pairs), bool)
        opens[1:] = pairs[1:] != pairs[:-1]
        return np.bincount(self.parts[opens], minlength=parts)
