"""Tables of how the dimensions were chosen: rules, the swarm, golden words, word selection."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

import numpy as np
from scipy import stats

from lexspark.report.data import Golden, Rules, Search
from lexspark.report.paper import published
from lexspark.report.tables.table import Cell, Chance, Estimate, Number, Paper, Table, number
from lexspark.selection.rules.published import PUBLISHED, UKWAC_NORMS
from lexspark.selection.swarm.golden import Overlap

_SETS = {
    "S": "highest word similarity (WS)",
    "F": "highest frequency (WF)",
    "Z": "most near-zero components (NZ)",
    "Triple": "in S, F or Z",
    "A": "the most frequent candidates",
    "Common": "in both A and Triple",
    "IN": "in Triple only",
    "OUT": "in A only",
}
# Enough to show what kind of word is preferred; the page lists the rest.
_BEST_WORDS = 20


def sets_table(rules: Rules) -> Table:
    """The sizes of the sets that ``rules`` were learned from."""
    rows: list[list[Cell]] = [
        [name, meaning, number(rules.set_sizes.get(name))] for name, meaning in _SETS.items()
    ]
    title = f"Sets among the {len(rules.features):,} candidates"
    return Table("sets", title, ["Set", "Meaning", "Words"], rows)


def rules_table(rules: Rules) -> Table:
    """Table 3: each of ``rules`` beside the paper's."""
    rows: list[list[Cell]] = []
    for name, rule in rules.rules.items():
        theirs = str(PUBLISHED[name]).splitlines() if name in PUBLISHED else []
        counts = [Number(rule["passed"]), number(published.dimensions(0, name))]
        raw = [" AND ".join(map(_raw, clause["conditions"])) for clause in rule["clauses"]]
        lines = zip_longest(_lines(rule), raw, theirs, fillvalue="")
        rows += ([name, *counts, *line] for line in lines)
    ours = ", ".join(f"{name} {rules.features.norm(name):,.0f}" for name in UKWAC_NORMS)
    implied = ", ".join(f"{name} {norm:,.0f}" for name, norm in UKWAC_NORMS.items())
    columns = ["Rule", "Words", Paper("Paper: words"), "Normalised", "In raw units"]
    return Table(
        "table-03",
        "Table 3: The rules",
        [*columns, Paper("Paper: normalised")],
        rows,
        [
            f"The mode is “{rules.mode}”; a rule given in the settings overrides it. The rule "
            "“learned” is the one that the five trees share. A normalised bound is a share of the "
            f"feature's greatest value: here {ours}. Pakzad and Analoui's rules, from ukWaC1, are "
            f"divided by the values that their final rule implies: {implied}."
        ],
        grouped=3,
    )


def _lines(rule: Mapping[str, Any]) -> list[str]:
    def bound(condition: Mapping[str, Any]) -> str:
        return f"{condition['feature']} {condition['operator']} {condition['normalised']:.4g}"

    clauses = (" AND ".join(map(bound, clause["conditions"])) for clause in rule["clauses"])
    return [f"{'ELSE ' * bool(at)}IF {clause} THEN select" for at, clause in enumerate(clauses)]


def _raw(condition: Mapping[str, Any]) -> str:
    return f"{condition['feature']} {condition['operator']} {condition['raw']:,.6g}"


def swarm_table(searches: Mapping[str, Search]) -> Table:
    """The final costs of ``searches``, which are named by the set that they chose from."""
    rows: list[list[Cell]] = []
    for parent, search in searches.items():
        swarm, random = search.swarm[:, -1], search.random[:, -1]
        costs = [Number(float(f(each)), 2) for f in (np.min, np.mean) for each in (swarm, random)]
        wins = Number(int((swarm < random).sum()))
        rows.append([parent, Number(len(swarm)), *costs, _mean(swarm - random), wins])
    columns = [f"{which} F, {by}" for which in ("Least", "Mean") for by in ("swarm", "random")]
    return Table(
        "swarm",
        "The swarm against random search",
        ["Chosen from", "Restarts", *columns, "Swarm − random", "Restarts won by the swarm"],
        rows,
        [
            "F is how far the cosines move when only the chosen columns are kept; lower is better. "
            "Random search gets as many evaluations as the swarm. The interval is Student's 95% "
            "interval of the mean difference over the restarts."
        ],
    )


def _mean(gaps: np.ndarray) -> Cell:
    mean = float(gaps.mean())
    if len(gaps) < 2:
        return Number(mean, 2, signed=True)
    half = float(stats.t.ppf(0.975, len(gaps) - 1) * gaps.std(ddof=1) / np.sqrt(len(gaps)))
    return Estimate(mean, mean - half, mean + half, signed=True)


def overlap_table(golden: Golden | None, annealed: Golden | None = None) -> Table:
    """The number of ``golden`` words, and of ``annealed`` ones, beside what chance gives."""
    sets: dict[str, tuple[Overlap | None, Cell]] = {}
    for suffix, found in (("", golden), ("-annealed", annealed)):
        if found:
            best = f"G{suffix}: in the {found.intersected} best of {found.restarts} restarts"
            sets[best] = found.chance, " and ".join(map(str, published.GOLDEN))
            common = f"Gc{suffix}: in the peer's G{suffix} too"
            sets[common] = found.common_chance, Number(published.COMMON_GOLDEN)
    rows: list[list[Cell]] = [
        [
            name,
            Number(o.observed),
            Estimate(o.expected, o.low, o.high, digits=1),
            Chance(o.p_value, 3),
            paper,
        ]
        for name, (o, paper) in sets.items()
        if o
    ]
    return Table(
        "golden-overlap",
        "Golden words against chance",
        ["Set", "Words", "Expected by chance", "p", Paper("Paper: words, on ukWaC")],
        rows,
        [
            "Chance is the overlap of independent random choices of the same sizes, with the range "
            "that holds 95% of them; p is the share that overlap at least as much as was seen."
        ],
    )


def golden_words_table(golden: Golden, suffix: str = "") -> Table:
    """How often each ``golden`` word was chosen. ``suffix`` marks the annealing's table."""
    shared = golden.common is not None
    rows: list[list[Cell]] = [
        [word, Number(golden.times_chosen[word])]
        for word in sorted(golden.words, key=lambda word: -golden.times_chosen[word])
    ]
    if shared:
        rows = [[*row, "yes" if row[0] in (golden.common or ()) else "no"] for row in rows]
    certain = min(golden.intersected, golden.restarts)
    expected = certain + (golden.restarts - certain) * golden.share
    return Table(
        f"golden-words{suffix}",
        "The annealing's golden words" if suffix else "The golden words",
        ["Word", f"Chosen in so many of {golden.restarts} restarts", *["In Gc"] * shared],
        rows,
        [f"A word that is golden by luck alone is chosen {expected:.1f} times on average."],
    )


def selection_table(scores: Mapping[str, Mapping[str, float]]) -> Table:
    """The words with the highest ``scores``, in each set that they were selected from."""
    ranked = [sorted(each.items(), key=lambda item: -item[1]) for each in scores.values()]
    rows: list[list[Cell]] = [
        [Number(rank), *(cell for word, score in words for cell in (word, Number(score, 1)))]
        for rank, *words in zip(range(1, _BEST_WORDS + 1), *ranked, strict=False)
        if words
    ]
    columns = [name for parent in scores for name in (f"From {parent}", f"Score in {parent}")]
    note = "A word's score is how far the distances between words move when its column is removed."
    return Table("selection", "Word selection's first choices", ["Rank", *columns], rows, [note])
