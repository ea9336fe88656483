"""All that is said of a word, from the sample of its uses. This runs on the executors."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lexspark.usage.answers import Change, Frequency
from lexspark.usage.choosing import FEWEST_USES, Choice
from lexspark.usage.design.plan import FEWEST_CLUSTERS
from lexspark.usage.design.values import Steps
from lexspark.usage.examples import as_picks, telling_uses
from lexspark.usage.kernel import Table
from lexspark.usage.method.dimensions import Readout
from lexspark.usage.method.frequency import frequencies, short
from lexspark.usage.method.regression import LEAST_LEFT, Fit, p_value
from lexspark.usage.method.rows import Rows
from lexspark.usage.method.size import distance
from lexspark.usage.method.turns import Timeline
from lexspark.usage.sample import Batch, Word

# Examples are the best of about so many uses: of all words together, and at least of each.
_USES_LOOKED_AT, _USES_LOOKED_AT_PER_WORD = 500_000, 40
_EXAMPLES, _EXAMPLES_OF_MANY, _MANY_WORDS = 4, 2, 2_000


class Measures(NamedTuple):
    """A row for each word, as yet without q and examples; and the sentences to quote."""

    rows: list[Change]
    picks: np.ndarray


class Split(NamedTuple):
    """Which of a word's rows, and which steps, are on the second side. ``told`` is for its row."""

    rows: np.ndarray
    steps: np.ndarray
    told: dict[str, Any]


class Unmeasurable(Exception):  # noqa: N818 (it is an answer, and no error)
    """Why a word gets no figures."""


@dataclass(frozen=True, eq=False)
class Analyst:
    """``centres`` are by bundle and part: for each of ``choice.tested``, then for all contexts."""

    choice: Choice
    table: Table
    centres: list[np.ndarray]
    readout: Readout

    def measure(self, batch: Batch) -> Measures:
        rows, picks = [], list[tuple[Any, ...]]()
        often = frequencies(batch.counts, self.choice.cells, self.choice.plan)
        for word, frequency in zip(batch.words, often, strict=True):
            try:
                rows.append(self._measured(word, frequency, picks))
            except Unmeasurable as reason:
                rows.append(self._counted(word, frequency, str(reason)))
        return Measures(rows, as_picks(picks))

    def _measured(self, word: Word, frequency: Frequency, picks: list[tuple[Any, ...]]) -> Change:
        plan, cells = self.choice.plan, self.choice.cells
        name, over_time = self.choice.shown.targets[word.target].name, plan.kind == "time"
        p, parts, rows, hints = self._tested(word)
        fit = rows.fit()
        split = self._turn(word, rows, fit, hints) if over_time else self._group(rows, fit, parts)
        if rows.controls.size and fit.left(split.rows[:, None])[0] < LEAST_LEFT / 4:
            raise Unmeasurable(self._confounded)
        contrast = fit.contrast(split.rows, rows.means)
        change, low, high = (round(each, 4) for each in distance(contrast))
        rose, fell = self.readout.shifts(name, contrast)
        path = None
        if plan.kind != "sides":
            path = self.readout.path(rows, len(parts), contrast, rose, fell)
        a, b = (side / max(np.sqrt(side @ side), 1e-20) for side in contrast[:2])
        is_second, compared = split.steps[word.steps], parts[cells.parts[word.cells]]
        picks += telling_uses(word, is_second, compared, self.table, b - a, *self._examples)
        sizes = self._sizes(word, split.steps)
        figures = {"low": low, "high": high, "frequency": frequency, "path": path, **split.told}
        return Change(name, change, p, None, *sizes, rose, fell, **figures)

    def _counted(self, word: Word, frequency: Frequency, reason: str) -> Change:
        plan, name = self.choice.plan, self.choice.shown.targets[word.target].name
        steps = np.arange(len(plan.moments))
        if plan.kind == "time":
            second = steps >= plan.cuts[len(plan.cuts) // 2]
        else:
            second = steps == plan.moments.index(frequency.group or plan.moments[-1])
        sizes = self._sizes(word, second)
        return Change(name, None, None, None, *sizes, note=reason, frequency=frequency)

    def _tested(self, word: Word) -> tuple[float, np.ndarray, Rows, np.ndarray]:
        """p, the parts that have enough of the word to be compared, its rows in those, and hints of a turn."""
        choice, counts = self.choice, self.choice.shown.counts[word.target]
        over_time, trial = choice.plan.kind == "time", choice.trials[word.target]
        parts = counts > 0 if over_time else choice.cells.tested & (counts >= FEWEST_USES)
        if trial < 0 or parts.sum() < 2 or counts.sum() < 2 * FEWEST_USES:
            raise Unmeasurable(self._too_few_uses(word))
        centres = self.centres[-1], self.centres[trial]
        whole, rows = Rows.of(word, choice.cells, self.table, choice.tested[trial], centres)
        spread = rows.spread(len(parts))
        parts &= spread >= (1 if over_time else FEWEST_CLUSTERS)
        if parts.sum() < 2:
            raise Unmeasurable(self._too_few_clusters(word))
        rows = rows.where(parts[rows.parts])
        fit = rows.fit()
        hints = self._timeline.hints(whole, counts) if over_time else np.empty(0)
        columns = self._timeline.columns(rows, fit, hints) if over_time else fit.groups(rows.parts)
        if (scores := fit.scores(columns, rows.means, whiten=True)) is None:
            raise Unmeasurable(
                self._confounded if rows.controls.size else self._too_few_clusters(word)
            )
        return short(p_value(scores)), parts, whole.where(parts[whole.parts]), hints

    def _group(self, rows: Rows, fit: Fit, parts: np.ndarray) -> Split:
        """Of more than two, the one that differs most from the rest."""
        plan, present = self.choice.plan, np.flatnonzero(parts)
        group = present[-1]
        if len(present) > 2:
            members = rows.parts[:, None] == present
            excess = fit.excess(members, rows.means)
            group = present[np.where(fit.left(members) < LEAST_LEFT, -np.inf, excess).argmax()]
        told = {"group": plan.moments[group]} if plan.kind == "groups" else {}
        return Split(rows.parts == group, np.arange(len(parts)) == group, told)

    def _turn(self, word: Word, rows: Rows, fit: Fit, hints: np.ndarray) -> Split:
        possible = self._timeline.possible(rows, FEWEST_USES, FEWEST_CLUSTERS)
        if not len(possible):
            spread = fit.count >= 2 * FEWEST_CLUSTERS
            raise Unmeasurable(self._too_few_uses(word) if spread else self._too_few_clusters(word))
        turn, moments = self._timeline.turn(rows, fit, possible, hints), self.choice.plan.moments
        when = zip(
            ("turn", "turn_low", "turn_high"), (moments[step] for step in turn[:3]), strict=True
        )
        later = np.arange(len(moments)) >= turn.step
        return Split(later[rows.steps], later, {**dict(when), "shape": turn.shape})

    def _sizes(self, word: Word, is_second: np.ndarray) -> tuple[int, int, int, int]:
        """Uses and documents, first and second. A period that a turn cuts is shared as its sample."""
        shown, cuts = self.choice.shown, self.choice.plan.cuts
        later = np.array([np.logical_and.reduceat(is_second, cuts)] * 2, float)
        for part in np.flatnonzero(np.logical_or.reduceat(is_second, cuts) != later[0]):
            own = self.choice.cells.parts[word.cells] == part
            if own.any():
                steps = word.steps[own]
                documents = np.unique(word.clusters[own].astype(np.int64) << 16 | steps) & 0xFFFF
                later[:, part] = is_second[steps].mean(), is_second[documents].mean()
        totals = np.array([shown.counts[word.target], shown.documents[word.target]])
        uses, documents = totals.sum(axis=1).tolist()
        later_uses, later_documents = map(round, (totals * later).sum(axis=1).tolist())
        return uses - later_uses, later_uses, documents - later_documents, later_documents

    def _too_few_uses(self, word: Word) -> str:
        kind, counts = self.choice.plan.kind, self.choice.shown.counts[word.target]
        if kind == "sides":
            return (
                f"Too few uses: {counts[0]:,} and {counts[1]:,}, and each side needs {FEWEST_USES}."
            )
        if kind == "time":
            return (
                f"Too few uses, or too close in time: it has {counts.sum():,}, and needs "
                f"{FEWEST_USES} both before and after some turn, and more than one period."
            )
        second, most = np.sort(counts[self.choice.cells.tested])[-2:]
        return f"Too few uses in all but one group: the most are {most:,} and {second:,}."

    def _too_few_clusters(self, word: Word) -> str:
        plan, documents = self.choice.plan, self.choice.shown.documents[word.target]
        if cluster := plan.factors[0].cluster:
            where = {"sides": "on each side", "groups": "in two groups", "time": "before and after"}
            return f"Too few values of {cluster} use it: it needs {FEWEST_CLUSTERS} {where[plan.kind]}."
        found = " and ".join(
            f"{n:,}" for n in (documents if len(documents) == 2 else [sum(documents)])
        )
        return f"Too few documents use it among words that the run knows: it occurs in {found}."

    @cached_property
    def _confounded(self) -> str:
        controls = " and ".join(self.choice.plan.controls)
        return f"Too few of its uses can be compared at like values of {controls}."

    @cached_property
    def _timeline(self) -> Timeline:
        assert isinstance(self.choice.plan.scale, Steps)
        return Timeline(self.choice.plan.scale.tokens)

    @cached_property
    def _examples(self) -> tuple[int, int]:
        """How many uses are looked at on each side, and how many are quoted."""
        words = len(self.choice.trials)
        looked_at = max(_USES_LOOKED_AT // words, _USES_LOOKED_AT_PER_WORD)
        return looked_at, _EXAMPLES_OF_MANY if words > _MANY_WORDS else _EXAMPLES
