"""The opening lines. They call a difference real only if its paired interval excludes zero."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from lexspark.report.data import Evaluation, Report
from lexspark.report.intervals import difference, points
from lexspark.report.paper import published
from lexspark.report.paper.best_chance import best_chance_lines
from lexspark.report.paper.claims import CLAIMS, outcome, own_verdicts
from lexspark.report.tables.table import Estimate

# The most complete form of the paper's method comes first.
_METHOD = ("SA+Gc", "SFR+G", "SA+G", "SA", "SFR", "BA", "BFR")
_TONES = {"holds": "supported", "partly": "smaller than claimed", "fails": "not supported"}


def lead_benchmark(run: Evaluation) -> str | None:
    """MEN, as in the paper, or else the largest of ``run``: never that with the nicest result."""
    pairs = {name: run.pairs[name][0] for space, name in run.scores if space in run.spaces}
    return "MEN" if "MEN" in pairs else max(pairs, key=pairs.__getitem__, default=None)


def finding(report: Report) -> list[str]:
    """What ``report`` found, in a few lines."""
    benchmark = lead_benchmark(report.run)
    if benchmark is None:
        lines = ["No benchmark could be scored, so this report says nothing about quality."]
    else:
        lines = [_best(report.run, benchmark), _method(report, benchmark)]
    lines += [*_golden(report, benchmark), *best_chance_lines(report, benchmark), _claims(report)]
    return [line for line in lines if line]


def _against(gap: Estimate, other: str) -> str:
    side = {1: "above", -1: "below", 0: "not clearly different from"}[gap.sign]
    return f"{side} {other}: {gap}"


def _sized(run: Evaluation, space: str) -> str:
    return f"{space} ({run.spaces[space]:,} dimensions)"


def _best(run: Evaluation, benchmark: str) -> str:
    scores = {name: score for name in run.spaces if (score := points(run, name, benchmark))}
    best, *rest = sorted(scores, key=lambda name: -scores[name].value)
    verb = "has the highest score" if rest else "scores"
    line = f"On {benchmark} ({run.pairs[benchmark][0]:,} pairs), {_sized(run, best)} {verb}"
    line += f"{':' if rest else ''} {scores[best]}."
    if not scores[best].trusted:
        return f"{line} So few pairs can decide nothing."
    if scores[best].sign <= 0:
        return f"{line} That is not clearly better than chance."
    if best != "baseline" and (gap := difference(run, best, "baseline", benchmark)):
        line += f" It is {_against(gap, 'the ' + _sized(run, 'baseline'))}."
    if rest and rest[0] != "baseline":
        lead = difference(run, best, rest[0], benchmark)
        if lead and lead.sign == 0:
            line += f" Its lead over {rest[0]} is within the noise."
    return line


def _method(report: Report, benchmark: str) -> str:
    run = report.run
    for space in _METHOD:
        if gap := difference(run, space, "baseline", benchmark):
            line = f"The paper's {_sized(run, space)} is {_against(gap, 'the baseline')}."
            if report.peer and (again := difference(report.peer, space, "baseline", benchmark)):
                line += f" In the run “{report.peer.name}” it is {_against(again, 'it')}."
            for claim in CLAIMS:
                same = (claim.space, claim.other) == (space, "baseline")
                if same and benchmark in claim.benchmarks:
                    claimed = outcome(claim, run, 0, benchmark).paper
                    line += f" The paper reports {claimed} on {published.CORPORA[0]}."
            return line
    return ""


def _golden(report: Report, benchmark: str | None) -> Iterator[str]:
    for suffix, golden in (("", report.golden), ("-annealed", report.annealed_golden)):
        if golden is None:
            continue
        chance, space = golden.chance, f"SA+G{suffix}"
        line = (
            f"Golden words{' by annealing' * bool(suffix)}: {chance.observed:,}, where chance "
            f"alone gives {chance.expected:,.0f} ({chance.low:,} to {chance.high:,})."
        )
        if common := golden.common_chance:
            line += f" The peer has {common.observed:,} of them too, where chance gives "
            line += f"{common.expected:,.0f} ({common.low:,} to {common.high:,})."
        gap = difference(report.run, space, f"SA+random (as G{suffix})", benchmark or "")
        if gap and chance.observed:
            line += f" {space} is {_against(gap, 'SA with as many random words')}."
        yield line


def _claims(report: Report) -> str:
    tones = Counter(verdict.tone for verdict in own_verdicts(report))
    if not tones:
        return ""
    labels = _TONES | {"open": "undecided"}
    counts = ", ".join(f"{tones[tone]} {label}" for tone, label in labels.items() if tones[tone])
    return f"The paper's claims, counted once for each benchmark that tests them here: {counts}."
