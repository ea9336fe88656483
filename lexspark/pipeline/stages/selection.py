"""Word selection, on A and on FR."""

from __future__ import annotations

from functools import partial

from lexspark.counting.vocabulary import first_of_each_class
from lexspark.errors import LexsparkError
from lexspark.pipeline.stages import parents
from lexspark.pipeline.workspace import Stage, Workspace
from lexspark.runs.writing import StageWriter


def _select(parent: str, work: Workspace, out: StageWriter) -> None:
    from lexspark.selection.distances import highest
    from lexspark.spark.selecting import score_columns

    chosen, columns = work.settings.selection, work.columns(parent)
    rows = first_of_each_class(work.words, chosen.quotas)
    if len(rows) < 2:
        raise LexsparkError(
            "Word selection needs two training words, and its quotas take "
            f"{len(rows)}. Raise --set selection.nouns or another of them."
        )
    training = parents.training_matrix(work, parent, rows)
    scores = score_columns(work.spark, training, work.observer.progress)
    best = columns[highest(scores, chosen.dimensions)]
    out.json("chosen.json", {f"S{parent}": work.named(best)})
    out.json("scores.json", dict(zip(work.named(columns), scores.tolist(), strict=True)))


STAGES = [
    Stage(
        f"selection-{parent}",
        f"Select words from {parent}",
        partial(_select, parent),
        needs=needs,
        settings=("selection", *parents.SETTINGS[parent]),
    )
    for parent, needs in parents.NEEDS.items()
]
