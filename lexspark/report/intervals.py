"""Scores and paired differences in points: Spearman × 100."""

from __future__ import annotations

import numpy as np

from lexspark.evaluation.scoring import interval
from lexspark.report.data import Evaluation
from lexspark.report.table import Estimate


def points(run: Evaluation, space: str, benchmark: str) -> Estimate | None:
    score = run.scores.get((space, benchmark))
    return _estimate(score.spearman, score.samples, signed=False) if score else None


def difference(run: Evaluation, space: str, other: str, benchmark: str) -> Estimate | None:
    """``space`` less ``other``, resample by resample, so that the luck of the pairs cancels."""
    one, two = (run.scores.get((name, benchmark)) for name in (space, other))
    if one is None or two is None:
        return None
    return _estimate(one.spearman - two.spearman, one.samples - two.samples, signed=True)


def _estimate(value: float, samples: np.ndarray, signed: bool) -> Estimate:
    low, high = interval(samples)
    return Estimate(100 * value, 100 * low, 100 * high, signed)
