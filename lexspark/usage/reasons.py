"""Why a word gets no figures."""

from __future__ import annotations

from lexspark.usage.choosing import FEWEST_USES, Choice
from lexspark.usage.design.plan import FEWEST_CLUSTERS

_WHERE = {"sides": "on each side", "groups": "in two groups", "time": "before and after a turn"}


def too_few_uses(choice: Choice, target: int) -> str:
    kind, counts = choice.plan.kind, choice.shown.counts[target]
    if kind == "sides":
        return f"Too few uses: {counts[0]:,} and {counts[1]:,}, and each side needs {FEWEST_USES}."
    if kind == "time":
        return (
            f"Too few uses outside one period: it has {counts.max():,} there and "
            f"{counts.sum() - counts.max():,} elsewhere, and needs {FEWEST_USES} {_WHERE[kind]}."
        )
    second, most = sorted(counts[choice.cells.tested])[-2:]
    return f"Too few uses in all but one group: the most are {most:,} and {second:,}."


def too_few_clusters(choice: Choice, target: int) -> str:
    plan, documents = choice.plan, choice.shown.documents[target]
    if cluster := plan.factors[0].cluster:
        return (
            f"Too few values of {cluster} use it: it needs {FEWEST_CLUSTERS} {_WHERE[plan.kind]}."
        )
    found = " and ".join(f"{n:,}" for n in (documents if len(documents) == 2 else [sum(documents)]))
    return (
        f"Too few documents use it among words that the run knows: it occurs in {found}, and needs "
        f"{FEWEST_CLUSTERS} {_WHERE[plan.kind]}."
    )


def confounded(choice: Choice, target: int) -> str:
    if not choice.plan.controls:
        return too_few_clusters(choice, target)
    return f"Too few of its uses can be compared at like {' and '.join(choice.plan.controls)}."
