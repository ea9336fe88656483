"""The parts that are compared, and the cell of each sentence.

A part is a side, a group or a period. Clusters are dealt at random into a few bundles, whose sums
vary as those of clusters do. A cell is one bundle, one part and one value of each control.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from lexspark.corpus import Sentences
from lexspark.counting.sampling import mixed
from lexspark.errors import LexsparkError
from lexspark.usage.answers import Moment
from lexspark.usage.design.factors import SIDE, Factors, Held
from lexspark.usage.design.values import MOST_VALUES, Labels, Steps, as_moment, as_number
from lexspark.usage.documents import Layout, with_ids
from lexspark.usage.targets import Finder

# Enough signs to flip for a small p, and few enough that a word's sums stay small.
BUNDLES = 64
# With fewer, nothing tells a part from the few clusters that make it up.
FEWEST_CLUSTERS = 3
# Two for each of the four periods that there are at least.
_FEWEST_OVER_TIME = 8
# A word's sums grow with the parts, and a page can show only so many.
_MOST_GROUPS, _MOST_PERIODS, _USUAL_PERIODS = 50, 100, 20
# What a period needs on average, or most words' points on a path would be missing.
_PERIOD_TOKENS, _PERIOD_CLUSTERS = 20_000, 2
# The cells multiply by a control's values, so a number's are joined and a text's bounded.
_CONTROL_STEPS, _CONTROL_LABELS = 128, 300
_STRETCH_TOKENS = 1_000_000


class Stretch(NamedTuple):
    """Sentences from any blocks. All but ``ids`` are by sentence.

    ``numbers`` count on through both sides. ``steps`` are finer than periods, and else the parts.
    """

    ids: np.ndarray
    lengths: np.ndarray
    numbers: np.ndarray
    units: np.ndarray
    clusters: np.ndarray
    steps: np.ndarray
    parts: np.ndarray
    cells: np.ndarray

    @classmethod
    def joined(cls, stretches: Sequence[Stretch]) -> Stretch:
        return cls(*map(np.concatenate, zip(*stretches, strict=True)))


@dataclass(frozen=True, eq=False)
class Plan:
    """``factors`` and ``layouts`` are by side. ``cuts`` has the first step of each part.

    ``scale`` holds the values of the field that is compared, and ``clusters`` lists those, unless
    they are very many.
    """

    factors: Sequence[Factors]
    layouts: Sequence[Layout]
    scale: Steps | Labels | None
    cuts: np.ndarray
    controls: dict[str, Steps | Labels]
    clusters: np.ndarray

    @property
    def kind(self) -> Literal["sides", "groups", "time"]:
        if self.scale is None:
            return "sides"
        return "time" if isinstance(self.scale, Steps) else "groups"

    @property
    def shape(self) -> tuple[int, ...]:
        """Of the table whose cells are numbered."""
        return BUNDLES, len(self.cuts), *map(len, self.controls.values())

    @cached_property
    def moments(self) -> list[Moment]:
        """The name of each step."""
        if isinstance(self.scale, Steps):
            return [as_moment(first, self._kind_of_field) for first in self.scale.firsts]
        return list(self.scale.tokens if self.scale else ("first", "second"))

    def bounds(self) -> list[tuple[Moment, Moment]]:
        """The first and last value of each period."""
        assert isinstance(self.scale, Steps)
        periods, kind = self.scale.joined(self.cuts), self._kind_of_field
        pairs = zip(periods.firsts, periods.lasts, strict=True)
        return [(as_moment(first, kind), as_moment(last, kind)) for first, last in pairs]

    def origin(self, side: int) -> int:
        """The number of a side's first sentence."""
        return sum(layout.sentences for layout in self.layouts[:side])

    def stretches(
        self, blocks: Iterable[Sentences], finder: Finder, side: int
    ) -> Iterator[Stretch]:
        """The sentences of a side's blocks that are compared, many at a time."""
        held, size = [], 0
        for block, ids in with_ids(blocks, finder):
            held.append(self._stretch(block, ids, side))
            if (size := size + len(held[-1].ids)) >= _STRETCH_TOKENS:
                yield Stretch.joined(held)
                held, size = [], 0
        if size:
            yield Stretch.joined(held)

    def _stretch(self, block: Sentences, ids: np.ndarray, side: int) -> Stretch:
        factors, layout = self.factors[side], self.layouts[side]
        coded = factors.read(block, layout, side)
        steps = np.full(len(coded.sentences), side)
        if self.scale is not None:
            steps = self.scale.codes(coded.values[str(factors.by)])[coded.documents]
        own = np.flatnonzero(steps >= 0)
        sentences, steps, clusters = coded.sentences[own], steps[own], coded.clusters[own]
        if len(sentences) < len(block.lengths):
            ids = ids[np.repeat(np.isin(np.arange(len(block.lengths)), sentences), block.lengths)]
        parts = np.searchsorted(self.cuts, steps, "right") - 1
        codes = (
            scale.codes(coded.values[name])[coded.documents[own]]
            for name, scale in self.controls.items()
        )
        hashes = mixed(clusters.astype(np.uint64))
        if len(self.clusters) > MOST_VALUES:
            bundles = (hashes % np.uint64(BUNDLES)).astype(int)
        else:
            bundles = self._dealt[np.searchsorted(self.clusters, clusters)]
        return Stretch(
            ids,
            block.lengths[sentences],
            self.origin(side) + layout.first_sentence(block) + sentences,
            coded.units[own],
            (hashes >> np.uint64(32)).astype(np.uint32),
            steps.astype(np.uint16),
            parts.astype(np.uint8),
            np.ravel_multi_index((bundles, parts, *codes), self.shape),
        )

    @cached_property
    def straddling(self) -> np.ndarray:
        """The units that lie in several blocks, in order."""
        return np.concatenate([own.straddling + i * SIDE for i, own in enumerate(self.layouts)])

    @cached_property
    def _dealt(self) -> np.ndarray:
        """Dealing in turn would part neighbours that are alike, and so understate the variance."""
        return np.argsort(mixed(np.arange(len(self.clusters), dtype=np.uint64))) % BUNDLES

    @property
    def _kind_of_field(self) -> str:
        return self.factors[0].fields[str(self.factors[0].by)].kind


def make_plan(
    factors: Sequence[Factors], layouts: Sequence[Layout], held: Held, note: Callable[[str], None]
) -> Plan:
    """``held`` is that of all sides."""
    asked, documents = factors[0], sum(layout.documents for layout in layouts)
    total = held.tokens + max(held.lacking.values(), default=0)
    if not held.tokens:
        raise LexsparkError(
            f"No document has all of the fields {', '.join(asked.names)}. "
            "`lexspark inspect` lists the fields, and what they hold."
        )
    for name, tokens in held.lacking.items():
        if tokens:
            share = f"{tokens / total:.0%}" if tokens > total / 100 else "under 1%"
            note(
                f"Documents that lack {name} are left out: {tokens:,} tokens, {share} of the text."
            )
    controls = {}
    for name in asked.control:
        if len(values := held.values[name]) == 1:
            note(f"The control {name} has one value, so it changes nothing.")
        else:
            controls[name] = _control(name, values)
    scale, cuts = None, np.arange(len(layouts))
    if asked.by is not None:
        scale = held.values[asked.by]
        if len(scale) == 1:
            kind = asked.fields[asked.by].kind
            only = (
                as_moment(scale.firsts[0], kind)
                if asked.is_ordered(asked.by)
                else min(scale.tokens)
            )
            raise LexsparkError(
                f"The field {asked.by} has one value, {only}, so there is nothing to compare. "
                "Give --by a field that parts the documents."
            )
        if isinstance(scale, Steps):
            cuts = _periods(asked, scale, len(held.clusters))
        else:
            scale = _groups(asked, scale, documents, note)
            cuts = np.arange(len(scale))
    return Plan(factors, layouts, scale, cuts, controls, held.clusters)


def _control(name: str, values: Steps | Labels) -> Steps | Labels:
    if isinstance(values, Steps):
        return values.joined(values.cuts(_CONTROL_STEPS))
    if len(values) > _CONTROL_LABELS:
        raise LexsparkError(
            f"The control {name} has over {_CONTROL_LABELS} values, which is too many to allow for "
            f"one by one. If its documents belong together, give --cluster {name} instead."
        )
    return values.largest(len(values))


def _groups(asked: Factors, values: Labels, documents: int, note: Callable[[str], None]) -> Labels:
    if asked.periods is not None:
        raise LexsparkError(
            f"--periods needs a field of numbers or dates, and {asked.by} holds text, such as "
            f"{min(values.tokens)!r}. Leave --periods out to compare groups."
        )
    if len(values) > min(MOST_VALUES, documents / 2):
        count = f"over {MOST_VALUES:,}" if len(values) > MOST_VALUES else f"{len(values):,}"
        raise LexsparkError(
            f"The field {asked.by} has {count} values in {documents:,} documents, and each group "
            f"needs {FEWEST_CLUSTERS} documents or more. Give --by a field that many documents "
            "share; or, to compare two texts, give them as FIRST and SECOND."
        )
    if len(values) > _MOST_GROUPS:
        note(
            f"Of the {len(values):,} values of {asked.by}, the {_MOST_GROUPS} with most text are "
            "compared. Choose others with --where."
        )
    return values.largest(_MOST_GROUPS)


def _periods(asked: Factors, steps: Steps, clusters: int) -> np.ndarray:
    if clusters < _FEWEST_OVER_TIME:
        what = f"values of {asked.cluster}" if asked.cluster else "independent documents"
        raise LexsparkError(
            f"Too few clusters: there are {clusters} {what}, and a change over time needs "
            f"{_FEWEST_OVER_TIME}. Give more documents"
            + (
                ", or a finer --cluster."
                if asked.cluster
                else ", or two of them as FIRST and SECOND."
            )
        )
    if asked.periods is None:
        fit = min(steps.tokens.sum() // _PERIOD_TOKENS, clusters // _PERIOD_CLUSTERS)
        return steps.cuts(int(np.clip(fit, 4, _USUAL_PERIODS)))
    if isinstance(asked.periods, int):
        if not 2 <= asked.periods <= _MOST_PERIODS:
            raise LexsparkError(
                f"--periods is {asked.periods}. Give a number from 2 to {_MOST_PERIODS}, "
                f"or the values at which periods begin, with a comma: '{asked.periods},'."
            )
        return steps.cuts(asked.periods)
    field = asked.fields[str(asked.by)]
    first, last = (as_moment(end, field.kind) for end in (steps.firsts[0], steps.lasts[-1]))
    starts = [_start(str(each), asked) for each in asked.periods]
    cuts = np.unique([0, *np.searchsorted(steps.firsts, [s for s in starts if s is not None])])
    cuts = cuts[cuts < len(steps)]
    if None in starts or not 2 <= len(cuts) <= _MOST_PERIODS:
        raise LexsparkError(
            f"--periods {','.join(map(str, asked.periods))} does not cut {asked.by} into 2 to "
            f"{_MOST_PERIODS} periods. It runs from {first} to {last}: give values between those."
        )
    return cuts


def _start(text: str, asked: Factors) -> float | None:
    """A date may be given as its year or month alone, or as the corpus spells it."""
    field = asked.fields[str(asked.by)]
    try:
        if field.kind == "date":
            return float(np.datetime64(text, "s").astype(int))
        return float(text)
    except ValueError:
        value = field.read(text)
        return None if value is None or isinstance(value, str) else as_number(value)
