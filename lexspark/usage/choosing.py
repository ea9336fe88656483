"""Which words are compared, and against which others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lexspark.errors import LexsparkError
from lexspark.usage.documents import Layout
from lexspark.usage.model import Contexts, UsageModel
from lexspark.usage.sums import Trial
from lexspark.usage.targets import Target

FEWEST_USES = 10
_USUAL_USES, _ENOUGH_WORDS = 50, 200
_REFERENCE_WORDS, _FREQUENT_USES = 2_000, 300
# More uses would show no change that matters; and a rare word's other side needs few.
_ENOUGH_IF_FREQUENT, _ENOUGH_IF_RARE = 20_000, 1_000
_COMMONEST = 50
_STRAY_DEVIATIONS = 4.0


@dataclass(frozen=True, eq=False)
class Survey:
    """A corpus after one reading: the counts of its frequent words, and of what was asked for."""

    tokens: int
    layout: Layout
    frequent: dict[str, int]
    asked: dict[Target, int]

    def count(self, target: Target) -> int:
        return self.asked.get(target) or self.frequent.get(target.name, 0)


@dataclass(frozen=True, eq=False)
class Choice:
    """The first ``shown`` of ``targets`` get a row. ``counts`` is by side and target.

    ``reference`` lists the targets whose common shift is taken out.
    """

    targets: list[Target]
    shown: int
    counts: np.ndarray
    reference: np.ndarray
    trials: list[Trial]
    notes: list[str]


def choose(
    model: UsageModel,
    sides: tuple[Survey, Survey],
    words: Sequence[str],
    min_count: int | None,
    quotas: Mapping[str, int],
) -> Choice:
    """``words``, or else all that are frequent enough on both sides, within ``quotas``."""
    first, second = (side.frequent for side in sides)
    least = {key: min(count, second[key]) for key, count in first.items() if key in second}
    shared = sorted((key for key in least if least[key] >= FEWEST_USES), key=lambda k: -least[k])
    notes: list[str] = []
    if words:
        shown = list(sides[0].asked)
    else:
        shown = list(map(Target.of_key, _frequent(shared, least, min_count, quotas, notes)))
    reference = list(map(Target.of_key, _reference(model, sides, shared, notes)))
    targets = list(dict.fromkeys([*shown, *reference]))
    number_of = {target: number for number, target in enumerate(targets)}
    counts = np.array([[side.count(target) for target in targets] for side in sides])
    usual = np.array([number_of[target] for target in reference], int)
    frequent = counts.min(axis=0)[: len(shown)] >= _FREQUENT_USES
    trials = [
        Trial(_without_strays(contexts, model.keys, sides), np.flatnonzero(own), usual, enough)
        for contexts, own, enough in (
            (model.steady, frequent, _ENOUGH_IF_FREQUENT),
            (model.broad, ~frequent, _ENOUGH_IF_RARE),
        )
        if own.any()
    ]
    return Choice(targets, len(shown), counts, usual, trials, notes)


def _frequent(
    shared: list[str],
    least: Mapping[str, int],
    min_count: int | None,
    quotas: Mapping[str, int],
    notes: list[str],
) -> list[str]:
    if min_count is None:
        reached = least[shared[_ENOUGH_WORDS]] if len(shared) > _ENOUGH_WORDS else FEWEST_USES
        min_count = min(reached, _USUAL_USES)
        if min_count < _USUAL_USES and shared:
            notes.append(
                f"Few words have {_USUAL_USES} uses on both sides, so those with {min_count} are "
                "compared. Their figures are rough."
            )
    keys = [key for key in shared if least[key] >= min_count]
    if not keys:
        most = max(least.values(), default=0)
        mend = "Lower --min-count" if most >= FEWEST_USES else "Give more text, in one language"
        raise LexsparkError(
            f"No word has {min_count:,} uses on both sides: the most is {most:,}. {mend}."
        )
    kept = [k for c, n in quotas.items() for k in [key for key in keys if key[-1] == c][:n]]
    if len(kept) < len(keys):
        notes.append(
            f"Only the {len(kept):,} most frequent words are compared. For more, raise "
            "vocabulary.nouns, verbs, adjectives and adverbs with --set."
        )
    return kept


def _reference(
    model: UsageModel, sides: Sequence[Survey], shared: list[str], notes: list[str]
) -> list[str]:
    """In a few sentences, or in those gathered for one word, the common shift is the change."""
    if len(shared) < _ENOUGH_WORDS:
        reason = "The corpora share few frequent words"
    elif everywhere := [
        key
        for key in shared[:_COMMONEST]
        if key not in model.keys[:_COMMONEST]
        and all(side.frequent[key] > 0.8 * side.layout.sentences for side in sides)
    ]:
        reason = f"Nearly every sentence has {everywhere[0]}"
    else:
        return shared[:_REFERENCE_WORDS]
    notes.append(f"{reason}, so a difference in style or subject counts as change too.")
    return []


def _without_strays(contexts: Contexts, keys: list[str], sides: Sequence[Survey]) -> Contexts:
    """The contexts, less any whose own frequency moved far more than that of the rest.

    Else one word that gains or loses a sense would raise an alarm for each of its collocates.
    """
    (weights, vectors), keys = contexts, keys[: len(contexts.weights)]
    counts = np.array([[side.frequent.get(key, 0) for key in keys] for side in sides]) + 0.5
    ratios = np.log(counts[1] / counts[0])
    apart = np.abs(ratios - np.median(ratios))
    # 1.48 times the median deviation is the standard one; a rare word varies more by chance.
    allowed = np.maximum(1.48 * np.median(apart), np.sqrt((1 / counts).sum(axis=0)))
    return Contexts(weights * (apart <= _STRAY_DEVIATIONS * allowed), vectors)
