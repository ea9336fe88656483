"""Controls: spaces that are scored, to show what a step is worth, but not stored."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from scipy import sparse

from lexspark.pipeline.catalogue import RECIPES
from lexspark.pipeline.stages.spaces import column_space, recipe_columns
from lexspark.pipeline.workspace import Workspace

Build = Callable[[], sparse.csr_matrix]


def controls(work: Workspace, spaces: Sequence[str]) -> Iterator[tuple[str, list[Build]]]:
    """(name, a builder for each draw), for the controls that go with these spaces."""
    draws = range(work.settings.evaluation.draws)

    def builder(space: str, columns: np.ndarray, marginals: str | None = None) -> Build:
        return partial(column_space, work, RECIPES[space], columns, marginals)

    if "random" in spaces:
        size = work.settings.selection.dimensions
        chosen = [work.draw(work.columns("A"), size, index) for index in draws]
        yield "random (mean)", [builder("random", columns) for columns in chosen]
    for space in (name for name in ("SA", "SA+G") if name in spaces):
        columns = recipe_columns(work, RECIPES[space])
        for marginals in ("sliced", "recomputed"):
            yield f"{space} ({marginals})", [builder(space, columns, marginals)]
    for golden in (name for name in ("G", "Gc") if f"SA+{name}" in spaces):
        selected = work.columns("SA")
        # As many words as the golden ones add, from the set that those came from.
        size = len(np.setdiff1d(work.columns(golden), selected))
        others = np.setdiff1d(work.columns("FR"), selected)
        chosen = [np.union1d(selected, work.draw(others, size, index)) for index in draws]
        yield f"SA+random (as {golden})", [builder("SA", columns) for columns in chosen]
