"""The scores of every space and control, with intervals, and their interpretability."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from lexspark.evaluation.interpretability import interpretability
from lexspark.evaluation.scoring import (
    MIN_PAIRS,
    Matched,
    WordIndex,
    bootstrap_spearman,
    interval,
    match_pairs,
    pair_cosines,
    spearman,
)
from lexspark.pipeline.stages.controls import controls
from lexspark.pipeline.workspace import Stage, Workspace
from lexspark.runs.writing import StageWriter


@dataclass
class _Scored:
    """A space, or a control with several draws: the pairs' cosines by benchmark, for each draw."""

    dimensions: int = 0
    draws: list[dict[str, np.ndarray]] = field(default_factory=list)
    readability: dict[str, Any] = field(default_factory=dict)

    def add(self, matrix: sparse.csr_matrix, pairs: dict[str, Matched]) -> None:
        self.dimensions = matrix.shape[1]
        self.draws.append({name: pair_cosines(matrix, matched) for name, matched in pairs.items()})


def _evaluate(spaces: list[str], work: Workspace, out: StageWriter) -> None:
    index = WordIndex(work.words)
    pairs = {benchmark.name: match_pairs(benchmark, index) for benchmark in work.benchmarks}
    scored = _score_all(spaces, work, pairs)

    rows, samples, unscored = [], {}, []
    for benchmark, matched in pairs.items():
        if len(matched) < MIN_PAIRS:
            unscored.append(
                f"{benchmark} has no score: the vocabulary covers {len(matched)} of its "
                f"{matched.total} pairs, and a score needs {MIN_PAIRS}."
            )
            continue
        resampled = _resampled(work, scored, benchmark, matched)
        for name, entry in scored.items():
            values = [spearman(draw[benchmark], matched.human) for draw in entry.draws]
            if None in values:
                unscored.append(f"{name} has no score on {benchmark}: all pairs rank alike.")
                continue
            samples[f"{name}|{benchmark}"] = resampled[name].astype(np.float32)
            rows.append(_row(name, entry, benchmark, matched, np.array(values), resampled[name]))

    rows.sort(key=lambda row: list(scored).index(row["space"]))
    out.json("/results.json", [row for row in rows if row["space"] in spaces])
    out.json("controls.json", [row for row in rows if row["space"] not in spaces])
    summary = {
        name: {"dimensions": scored[name].dimensions, **scored[name].readability} for name in spaces
    }
    out.json("summary.json", {"spaces": summary, "unscored": unscored})
    out.arrays("bootstrap.npz", samples)


def _score_all(spaces: list[str], work: Workspace, pairs: dict[str, Matched]) -> dict[str, _Scored]:
    builders = dict(controls(work, spaces))
    scored = {name: _Scored() for name in (*spaces, *builders)}
    total = len(spaces) + sum(map(len, builders.values()))
    judged = work.settings.evaluation.interpretability
    judge = work.folder.open("judge").arrays("vectors.npz")["vectors"] if judged else None
    candidates = work.words[: work.settings.vocabulary.candidates]

    def add(name: str, matrix: sparse.csr_matrix) -> None:
        scored[name].add(matrix, pairs)
        work.observer.progress(sum(len(entry.draws) for entry in scored.values()), total)

    for name in spaces:
        files = work.folder.open(f"spaces/{name}")
        matrix = files.matrix("matrix.npz")
        add(name, matrix)
        if judge is not None:
            labels = files.json("dimensions.json")
            measures = interpretability(matrix, candidates, labels, judge, work.settings.seed)
            scored[name].readability = asdict(measures) if measures else {}
    for name, draws in builders.items():
        for build in draws:
            add(name, build())
    return scored


def _resampled(
    work: Workspace, scored: dict[str, _Scored], benchmark: str, matched: Matched
) -> dict[str, np.ndarray]:
    """Each entry's mean over its draws, on the same resamples of the pairs."""
    cosines = {
        f"{name}|{index}": draw[benchmark]
        for name, entry in scored.items()
        for index, draw in enumerate(entry.draws)
    }
    resamples, seed = work.settings.evaluation.resamples, work.settings.seed
    samples = bootstrap_spearman(cosines, matched.human, resamples, seed)
    return {
        name: np.mean([samples[f"{name}|{index}"] for index in range(len(entry.draws))], axis=0)
        for name, entry in scored.items()
    }


def _row(
    name: str,
    entry: _Scored,
    benchmark: str,
    matched: Matched,
    values: np.ndarray,
    samples: np.ndarray,
) -> dict[str, Any]:
    low, high = interval(samples)
    row = {
        "space": name,
        "dimensions": entry.dimensions,
        "benchmark": benchmark,
        "spearman": float(values.mean()),
        "low": low,
        "high": high,
        "pairs_scored": len(matched),
        "pairs_total": matched.total,
        **entry.readability,
    }
    if len(values) > 1:
        row |= {"draws": values.tolist(), "draws_sd": float(values.std(ddof=1))}
    return row


def _tell_what_is_unscored(work: Workspace) -> None:
    for text in work.folder.open("evaluation").json("summary.json")["unscored"]:
        work.notice(text)


def stage(work: Workspace, spaces: list[str]) -> Stage:
    judge = ("judge",) if work.settings.evaluation.interpretability else ()
    return Stage(
        "evaluation",
        "Score the spaces and the controls",
        partial(_evaluate, spaces),
        needs=("counts", *judge, *(f"spaces/{name}" for name in spaces)),
        settings=("seed", "evaluation", "ppmi", "vocabulary.set_a"),
        outside=lambda work: [(each.name, each.digest) for each in work.benchmarks],
        then=_tell_what_is_unscored,
    )
