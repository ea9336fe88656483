"""The stages, in the order in which they run, and the jobs that group them."""

from __future__ import annotations

from lexspark.pipeline.stages import (
    evaluation,
    golden,
    heads,
    matrix,
    report,
    rules,
    selection,
    spaces,
    swarm,
    word2vec,
)
from lexspark.pipeline.workspace import Stage, Workspace

# The rules come before the long stages, so that one which passes too few words stops a run early.
_BY_JOB = {
    "build_matrix": matrix.STAGES,
    "count_contexts": [matrix.CONTEXTS],
    "train_word2vec": [word2vec.FEATURES],
    "extract_rules": rules.STAGES,
    "embed_words": heads.STAGES,
    "run_swarms": [*swarm.STAGES, *golden.STAGES],
    "select_words": selection.STAGES,
    "build_spaces": [*spaces.STAGES, *heads.SPACES],
}
BUILDING = {
    stage.name: stage for stages in (*_BY_JOB.values(), [word2vec.JUDGE]) for stage in stages
}
JOBS = {job: tuple(stage.name for stage in stages) for job, stages in _BY_JOB.items()} | {
    "evaluate": ("evaluation",),
    "write_report": ("report",),
}


def reporting_stages(work: Workspace, names: list[str], behind: list[str]) -> list[Stage]:
    """The last two stages, for the spaces ``names`` and the stages ``behind`` them."""
    return [evaluation.stage(work, names), report.stage(behind)]
