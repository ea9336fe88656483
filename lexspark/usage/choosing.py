"""Which words are compared, and against which others."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lexspark.errors import LexsparkError
from lexspark.usage.design.cells import Cells
from lexspark.usage.design.census import Census
from lexspark.usage.design.plan import Plan
from lexspark.usage.documents import Layout
from lexspark.usage.method.rows import Trial
from lexspark.usage.model import Contexts, UsageModel
from lexspark.usage.targets import Target

# Fewer uses say nothing of a word.
FEWEST_USES = 10
# The usual least count is lowered until so many words have it, which a common shift needs.
_USUAL_USES, _ENOUGH_WORDS = 50, 200
# So many words give the common shift. With so many uses a side, only steady contexts test one.
_REFERENCE_WORDS, _FREQUENT_USES = 2_000, 300
# So many of the most frequent words are common in any text.
_COMMONEST = 50
# Chance seldom moves a context so far. Rarer ones vary too much to show what is usual.
_STRAY_DEVIATIONS, _USES_OF_A_YARDSTICK = 4.0, 20
_WHERE = {"sides": "on both sides", "groups": "in two groups"}


@dataclass(frozen=True, eq=False)
class Survey:
    """A corpus after one reading: the counts of its frequent words, and of what was asked for."""

    tokens: int
    layout: Layout
    frequent: dict[str, int]
    asked: dict[Target, int]

    def count(self, target: Target) -> int:
        return self.asked[target] if target in self.asked else self.frequent.get(target.name, 0)


@dataclass(frozen=True, eq=False)
class Words:
    """``counts`` and ``documents`` are by target and part."""

    targets: list[Target]
    counts: np.ndarray
    documents: np.ndarray


@dataclass(frozen=True, eq=False)
class Choice:
    """The ``shown`` words get a row, and what the ``reference`` words share is taken out.

    ``trials`` has, for each shown word, the place of its own in ``tested``; or -1, if
    it is only counted.
    """

    plan: Plan
    cells: Cells
    shown: Words
    reference: Words
    trials: np.ndarray
    tested: list[Trial]


def candidates(
    model: UsageModel, sides: Sequence[Survey], quotas: Mapping[str, int]
) -> list[Target]:
    """What must be counted in each part: the contexts first, in their order."""
    first, last = sides[0].frequent, sides[-1].frequent
    least = {key: min(count, last.get(key, 0)) for key, count in first.items()}
    keys = sorted((key for key in least if least[key] >= FEWEST_USES), key=lambda k: -least[k])
    # One more than the quota shows that it was reached.
    kept = [k for c, n in quotas.items() for k in [key for key in keys if key[-1] == c][: n + 1]]
    listed = map(Target.of_key, [*model.keys, *keys[:_REFERENCE_WORDS], *kept])
    return list(dict.fromkeys([*listed, *sides[0].asked]))


def choose(
    model: UsageModel,
    sides: Sequence[Survey],
    design: tuple[Plan, Cells],
    counted: tuple[list[Target], Census],
    min_count: int | None,
    quotas: Mapping[str, int],
    note: Callable[[str], None],
) -> Choice:
    """The words that were asked for, or else all that are frequent enough, within ``quotas``."""
    (plan, cells), (targets, census) = design, counted
    counts, documents = census.counts, census.documents()
    halves = counts.sum(axis=1) // 2
    least = halves if plan.kind == "time" else np.sort(counts[:, cells.tested], axis=1)[:, -2]
    names = [target.name for target in targets]
    is_word = [t == Target.of_key(t.name) and t.name in sides[0].frequent for t in targets]
    words = sorted(np.flatnonzero(is_word).tolist(), key=lambda row: (-least[row], names[row]))
    shared = [row for row in words if least[row] >= FEWEST_USES]
    if sides[0].asked:
        row_of = {target: row for row, target in enumerate(targets)}
        shown, min_count = [row_of[target] for target in sides[0].asked], 0
    else:
        min_count = _min_count(least[words], min_count, plan.kind, note)
        enough = least if plan.kind == "sides" else halves
        shown = _within([row for row in words if enough[row] >= min_count], names, quotas, note)
    if reason := _without_reference(model, sides, [names[row] for row in shared]):
        note(f"{reason}, so a difference in style or subject counts as change too.")
        shared = []

    def listed(rows: list[int]) -> Words:
        return Words([targets[row] for row in rows], counts[rows], documents[rows])

    # A turn seldom falls in the middle, so its smaller side has about a quarter of the uses.
    is_rare = least[shown] < _FREQUENT_USES * (2 if plan.kind == "time" else 1)
    trials = np.where(least[shown] < min_count, -1, is_rare)
    tested = [
        _without_strays(each, counts, plan, len(model.keys)) for each in (model.steady, model.broad)
    ]
    return Choice(plan, cells, listed(shown), listed(shared[:_REFERENCE_WORDS]), trials, tested)


def _min_count(least: np.ndarray, given: int | None, kind: str, note: Callable[[str], None]) -> int:
    """``least`` is in falling order."""
    most, count = int(least.max(initial=0)), given
    if count is None:
        reached = least[_ENOUGH_WORDS] if len(least) > _ENOUGH_WORDS else 0
        count = int(np.clip(reached, FEWEST_USES, _USUAL_USES))

    def uses(number: int) -> str:
        return f"{2 * number:,} uses" if kind == "time" else f"{number:,} uses {_WHERE[kind]}"

    if most < count:
        mend = "Lower --min-count" if most >= FEWEST_USES else "Give more text, in one language"
        greatest = most * (2 if kind == "time" else 1)
        raise LexsparkError(f"No word has {uses(count)}: the most is {greatest:,}. {mend}.")
    if given is None and count < _USUAL_USES:
        fewer = count * (2 if kind == "time" else 1)
        note(
            f"Few words have {uses(_USUAL_USES)}, so those with {fewer} are compared. "
            "Their figures are rough."
        )
    return count


def _within(
    rows: list[int], names: list[str], quotas: Mapping[str, int], note: Callable[[str], None]
) -> list[int]:
    kept = [r for c, n in quotas.items() for r in [row for row in rows if names[row][-1] == c][:n]]
    if len(kept) < len(rows):
        note(
            f"Only the {len(kept):,} most frequent words are compared. For more, raise "
            "vocabulary.nouns, verbs, adjectives and adverbs with --set."
        )
    return kept


def _without_reference(model: UsageModel, sides: Sequence[Survey], shared: list[str]) -> str:
    """In a few sentences, or in those gathered for one word, the common shift is the change."""
    if len(shared) < _ENOUGH_WORDS:
        return f"The {'corpora' if len(sides) > 1 else 'parts'} share few frequent words"
    for key in shared[:_COMMONEST]:
        if key not in model.keys[:_COMMONEST] and all(
            side.frequent.get(key, 0) > 0.8 * side.layout.sentences for side in sides
        ):
            return f"Nearly every sentence has {key}"
    return ""


def _without_strays(contexts: Contexts, counts: np.ndarray, plan: Plan, size: int) -> Trial:
    """The contexts, less any whose own frequency moved far more than that of the rest.

    Else one word that gains or loses a sense would raise an alarm for each of its collocates.
    """
    counts, kept = counts[: len(contexts.weights)], np.zeros(size, np.uint8)
    splits = np.cumsum(counts, axis=1)[:, :-1] if plan.kind == "time" else counts
    splits = splits[:, :1] if counts.shape[1] == 2 else splits
    sides = np.array([splits, counts.sum(axis=1, keepdims=True) - splits]) + 0.5
    ratios, totals = np.log(sides[1] / sides[0]), counts.sum(axis=1)
    # Most contexts may be absent from a small corpus, and those would seem not to move at all.
    usual = totals >= min(_USES_OF_A_YARDSTICK, np.sort(totals)[-_COMMONEST:][0] + 1, totals.max())
    apart = np.abs(ratios - np.median(ratios[usual], axis=0))
    # 1.48 times the median deviation is the standard one; a rare word varies more by chance.
    allowed = np.maximum(1.48 * np.median(apart[usual], axis=0), np.sqrt((1 / sides).sum(axis=0)))
    kept[: len(counts)] = (apart <= _STRAY_DEVIATIONS * allowed).all(axis=1)
    return Trial(kept, contexts.vectors.shape[1])
