"""The report."""

from __future__ import annotations

from lexspark.pipeline.workspace import Stage


def stage(behind: list[str]) -> Stage:
    return Stage("report", "Write the report", lambda work, out: None, ("evaluation", *behind))
