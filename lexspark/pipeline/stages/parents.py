"""The sets A and FR, from which the swarm and word selection choose."""

from __future__ import annotations

import numpy as np
from scipy import sparse

from lexspark.pipeline.workspace import Workspace

# What the matrix of each parent set depends on.
NEEDS = {"A": ("counts",), "FR": ("counts", "final-rule")}
_PPMI = ("ppmi.smoothing", "ppmi.shift")
SETTINGS = {"A": (*_PPMI, "vocabulary.set_a"), "FR": _PPMI}


def training_matrix(work: Workspace, parent: str, rows: np.ndarray) -> sparse.csr_matrix:
    """Rows of the parent's own space, so with the marginals of the whole vocabulary."""
    return work.ppmi(work.decay_counts[:, work.columns(parent)])[rows]
