"""The golden words' best chance: a search that does lower the cost, and words added by name."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from lexspark.report.data import Report
from lexspark.report.intervals import FEWEST_PAIRS, difference, points
from lexspark.report.paper import published
from lexspark.report.tables.table import Cell, Estimate, Number, Table, number

_SEARCHES = {"random": "random sets (mean)", "swarm": "the swarm", "annealing": "annealing"}
_WORDS = ("trained", "untrained")
_PRINTED, _BEST = "SA+printed", "best"
_TRIALS = {_PRINTED: "The paper's printed Gc", _BEST: "The best words found on MEN-dev"}


def costs_table(report: Report, benchmark: str | None) -> Table:
    """Each search's best set in ``report``: its two costs, and its score on ``benchmark``."""
    rows: list[list[Cell]] = []
    for cost in report.costs:
        parent, search = cost["parent"], cost["search"]
        spaces = {"swarm": f"B{parent}", "annealing": f"B{parent}-annealed"}
        space = spaces.get(search, "random (mean)" if parent == "A" else "")
        row: list[Cell] = [parent, _SEARCHES[search], *(number(cost[k], 1) for k in _WORDS)]
        rows.append([*row, *[points(report.run, space, benchmark or "")] * bool(benchmark)])
    columns = ["Chosen from", "By", "F on the training words", "F on other words"]
    note = (
        "The other words are as many, and come next in frequency. What a search gains only on its "
        "training words is fitted to them alone."
    )
    title = "The swarm against annealing"
    return Table("costs", title, [*columns, *filter(None, [benchmark])], rows, [note], grouped=1)


def trials_table(report: Report) -> Table:
    """What each set of added words in ``report`` gains, beside random sets of its size."""
    rows: list[list[Cell]] = []
    notes = [
        "Gains in Spearman × 100, on the pairs that the paper's spaces cover, with paired 95% "
        "bootstrap intervals. Each random set has as many words, drawn from A, or from all that "
        "are as frequent as the rarest added one."
    ]
    for trial in report.trials:
        name, words = _TRIALS.get(trial["name"], f"Your words, {trial['name']}"), trial["words"]
        for benchmark, found in trial["gains"].items():
            random = 100 * np.array(found["random"])
            rows.append(
                [
                    f"{name}: {len(words):,} more than {trial['base']}",
                    benchmark,
                    Number(100 * found["before"], 2),
                    _gain(found),
                    *(Number(of(random), 2, signed=True) for of in (np.min, np.mean, np.max)),
                    _matched(found),
                ]
            )
        notes.append(f"{name}, less any that {trial['base']} has: {', '.join(words) or 'none'}.")
        if trial["missing"]:
            notes[-1] += f" Too rare here to be counted as contexts: {', '.join(trial['missing'])}."
        if trial["name"] == _BEST:
            notes[-1] += (
                " They were taken greedily from the candidates that do best alone, and then "
                "exchanged one by one, so better sets may exist. The search saw the ratings of "
                "MEN-dev, which is two thirds of MEN. MEN-test has other pairs of the same words."
            )
    columns = ["Added words", "Benchmark", "Without them", "Gain"]
    columns += ["Random: least", "mean", "most", "Random sets that gain as much"]
    return Table("added-words", "Added words", columns, rows, notes, grouped=1, headed=True)


def best_chance_lines(report: Report, benchmark: str | None) -> list[str]:
    """A sentence or two on each of these checks that ``report`` has, by ``benchmark``."""
    trials = (_trial(trial, benchmark) for trial in report.trials)
    return [line for line in (_annealing(report, benchmark), *trials) if line]


def _annealing(report: Report, benchmark: str | None) -> str:
    costs = {(cost["parent"], cost["search"]): cost for cost in report.costs}
    for parent in ("A", "FR"):
        swarm, annealing = (costs.get((parent, search)) for search in ("swarm", "annealing"))
        if not swarm or not annealing or not swarm["trained"]:
            continue
        line = f"On {parent}, annealing reaches {annealing['trained'] / swarm['trained']:.2f} of "
        line += "the swarm's cost"
        if swarm["untrained"]:
            line += f", and {annealing['untrained'] / swarm['untrained']:.2f} on other words"
        spaces = f"B{parent}-annealed", f"B{parent}", benchmark or ""
        if gap := difference(report.run, *spaces):
            line += f". That changes {benchmark} by {gap}"
            if report.peer and (again := difference(report.peer, *spaces)):
                line += f", and in the run “{report.peer.name}” by {again}"
        return f"{line}."
    return ""


def _trial(trial: Mapping[str, Any], benchmark: str | None) -> str:
    benchmark = "MEN-test" if trial["name"] == _BEST else benchmark
    if not trial["words"] or (found := trial["gains"].get(benchmark)) is None:
        return ""
    line = (
        f"{_TRIALS.get(trial['name'], 'Your words')}, added to {trial['base']}: {_gain(found)} on "
        f"{benchmark}; {_matched(found)} random sets of {len(trial['words']):,} gain as much."
    )
    claimed = [published.score(0, space, benchmark or "") for space in ("SA+Gc", "SA")]
    if trial["name"] == _PRINTED and claimed[0] and claimed[1]:
        line += f" The paper reports {Number(claimed[0] - claimed[1], 2, signed=True)}."
    return line


def _gain(found: Mapping[str, Any]) -> Estimate:
    low, high = found["interval"]
    return Estimate(
        100 * found["gain"], 100 * low, 100 * high, True, found["pairs"] >= FEWEST_PAIRS
    )


def _matched(found: Mapping[str, Any]) -> str:
    return f"{sum(gain >= found['gain'] for gain in found['random'])} of {len(found['random'])}"
