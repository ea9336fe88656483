"""A word's uses, added up into the rows of a regression."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lexspark.usage.design.cells import Cells
from lexspark.usage.kernel import mean_contexts, subtract_rows
from lexspark.usage.method.regression import Fit
from lexspark.usage.model import Contexts
from lexspark.usage.sample import Word

_STEP_BITS = 16


class Rows(NamedTuple):
    """For each cell, or each step of one: the mean context there, its weight, and the uses."""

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
        contexts: Contexts,
        centres: np.ndarray | None = None,
        by_step: bool = False,
    ) -> Rows:
        """``centres`` is by bundle and part, and is taken out."""
        if by_step:
            keys = word.cells.astype(np.int64) << _STEP_BITS | word.steps
            keys, rows, uses = np.unique(keys, return_inverse=True, return_counts=True)
            own, steps = keys >> _STEP_BITS, keys & (2**_STEP_BITS - 1)
        else:
            uses = np.bincount(word.cells)
            own, rows = np.flatnonzero(uses), (np.cumsum(uses > 0) - 1)[word.cells]
            uses, steps = uses[own], cells.parts[own]
        means, masses = mean_contexts(word.company, word.shares, rows, len(own), *contexts)
        bundles, parts = cells.bundles[own], cells.parts[own]
        if centres is not None:
            table = centres.reshape(-1, centres.shape[2])
            subtract_rows(means, table, bundles * centres.shape[1] + parts)
        found = cls(means, masses, uses, steps, bundles, parts, cells.controls[own])
        return found.where(masses > 0)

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
