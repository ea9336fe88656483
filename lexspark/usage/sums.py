"""The contexts of each target, added up by group of documents.

A group's sentences are brought together and taken in the corpus's order, so the sums do not depend
on how the corpus was cut.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lexspark.corpus.sentences import Sentences
from lexspark.usage.documents import GROUPS, Layout
from lexspark.usage.kernel import add_contexts, document_shares, every_nth
from lexspark.usage.model import Contexts
from lexspark.usage.targets import Finder

# The long vectors need groups only to tell the size of their noise, for which a few suffice.
_COARSE_GROUPS = 8
# One document counts for at most about this share of a word's uses, or else for one use.
_GREATEST_SHARE = 1 / 300
# More uses of a word would hardly move its vector.
_ENOUGH_TO_DESCRIBE = 1_500


class Sums(NamedTuple):
    """``vectors`` has one more axis than ``masses``, their weights."""

    vectors: np.ndarray
    masses: np.ndarray

    def take(self, rows: np.ndarray | slice) -> Sums:
        return Sums(self.vectors[rows], self.masses[rows])

    def means(self) -> np.ndarray:
        """Over the groups, which are the second axis."""
        totals = np.maximum(self.masses.sum(axis=1, keepdims=True), 1e-30)
        return (self.vectors.sum(axis=1) / totals).astype(np.float32)


_Listed = tuple[np.ndarray, Sums]


class Share(NamedTuple):
    """The sentences that one block adds to one group."""

    group: int
    order: int
    ids: np.ndarray
    lengths: np.ndarray
    units: np.ndarray


class Trial(NamedTuple):
    """The contexts by which the targets in ``rows`` are tested, on ``enough`` uses of each."""

    contexts: Contexts
    rows: np.ndarray
    reference: np.ndarray
    enough: int


class GroupSums(NamedTuple):
    """``units`` is by target. The sums are of only those targets, listed, that have any."""

    group: int
    units: np.ndarray
    tested: list[_Listed]
    described: _Listed


class SideSums(NamedTuple):
    """By target and group, for each trial; and the number of units in which each target occurs."""

    tested: list[Sums]
    described: Sums
    units: np.ndarray


@dataclass(frozen=True, eq=False)
class Summer:
    """``saturation`` and ``counts`` are by target. Of very many uses, an even sample counts."""

    finder: Finder
    layout: Layout
    trials: Sequence[Trial]
    described: Contexts
    saturation: np.ndarray
    counts: np.ndarray

    def deal(self, block: Sentences, ids: np.ndarray) -> Iterator[Share]:
        """The sentences of a block that may hold a use, by group."""
        units, lengths = self.layout.units_of(block), block.lengths.astype(np.int32)
        groups = np.where(self.finder.may_hold(ids, lengths), self.layout.groups_of(units), GROUPS)
        ids = ids.astype(np.min_scalar_type(len(self.finder.keys)))
        ids = ids[np.argsort(np.repeat(groups, lengths), kind="stable")]
        order, start = self.layout.first_sentence(block), 0
        for group in np.unique(groups[groups < GROUPS]).tolist():
            own = groups == group
            end = start + lengths[own].sum()
            yield Share(group, order, ids[start:end], lengths[own], units[own])
            start = end

    def add_up(self, shares: Iterable[Share]) -> Iterator[GroupSums]:
        groups = defaultdict(list)
        for share in shares:
            groups[share.group].append(share)
        while groups:
            yield self._group(sorted(groups.popitem()[1], key=lambda share: share.order))

    def gather(self, groups: Iterable[GroupSums]) -> SideSums:
        def zeros(count: int, contexts: Contexts, kind: type) -> Sums:
            shape = (self.finder.size, count)
            return Sums(np.zeros((*shape, contexts.vectors.shape[1]), kind), np.zeros(shape))

        tested = [zeros(GROUPS, trial.contexts, np.float32) for trial in self.trials]
        # In float64 the order in which the groups arrive leaves no trace.
        described = zeros(_COARSE_GROUPS, self.described, np.float64)
        units = np.zeros(self.finder.size, int)
        for each in groups:
            units += each.units
            for totals, (rows, sums) in zip(tested, each.tested, strict=True):
                totals.vectors[rows, each.group], totals.masses[rows, each.group] = sums
            rows, sums = each.described
            for total, part in zip(described, sums, strict=True):
                total[rows, each.group % _COARSE_GROUPS] += part
        return SideSums(tested, Sums(*(each.astype(np.float32) for each in described)), units)

    def _group(self, shares: list[Share]) -> GroupSums:
        ids = np.concatenate([share.ids for share in shares], dtype=np.int32)
        lengths = np.concatenate([share.lengths for share in shares])
        uses = self.finder.find(ids, lengths)
        edges, sentences = sentences_of(lengths, uses.starts)
        units = np.concatenate([share.units for share in shares])[sentences]
        weights, spread = document_shares(uses.targets, units, self.saturation)

        def added(contexts: Contexts, rows: np.ndarray, enough: int) -> _Listed:
            rows, lines = rows[spread[rows] > 0], np.full(len(spread), -1)
            lines[rows] = np.arange(len(rows))
            own = uses.starts, uses.widths, lines[uses.targets]
            sample = every_nth(uses.targets, np.maximum(self.counts // enough, 1))
            taken = weights * (sample & (own[2] >= 0))
            return rows, Sums(
                *add_contexts(ids, edges, sentences, own, taken, *contexts, len(rows))
            )

        tested = [added(t.contexts, np.union1d(t.rows, t.reference), t.enough) for t in self.trials]
        described = added(self.described, np.arange(len(spread)), _ENOUGH_TO_DESCRIBE)
        return GroupSums(shares[0].group, spread, tested, described)


def sentences_of(lengths: np.ndarray, tokens: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The edges of all sentences, and the sentence in which each of ``tokens`` stands."""
    edges = np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
    return edges, np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)[tokens]


def saturations(counts: np.ndarray, tokens: np.ndarray) -> np.ndarray:
    """For ``counts`` by side and target, how soon more uses in one document stop counting.

    Uses come in bursts, and a burst is one writer's habit. On the side where a word is k times as
    frequent, it saturates k times as slowly: so thinning a word's uses moves no mean.
    """
    counts = np.maximum(counts, 1)
    rates = counts / tokens[:, None]
    soonest = np.minimum(1, 1 / (_GREATEST_SHARE * counts.min(axis=0)))
    return soonest * rates.min(axis=0) / rates
