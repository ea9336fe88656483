"""The spaces whose dimensions are columns of a count matrix: the paper's, and the controls."""

from __future__ import annotations

from functools import partial, reduce

import numpy as np
from scipy import sparse

from lexspark.pipeline.catalogue import RECIPES, STAGE_OF_SET, Recipe
from lexspark.pipeline.workspace import Stage, Workspace
from lexspark.runs.writing import StageWriter

_SETTINGS_OF_SET = {
    "A": ("vocabulary.set_a",),
    "top": ("selection.dimensions",),
    "random": ("selection.dimensions", "seed"),
}


def recipe_columns(work: Workspace, recipe: Recipe) -> np.ndarray:
    return reduce(np.union1d, map(work.columns, recipe.sets))


def column_space(
    work: Workspace, recipe: Recipe, columns: np.ndarray, marginals: str | None = None
) -> sparse.csr_matrix:
    """PPMI over ``columns``. Golden words from outside the parent join it, for ``sliced``."""
    counts = work.counts(recipe.weighting)
    if recipe.parent is None or (marginals or work.settings.ppmi.marginals) == "recomputed":
        return work.ppmi(counts[:, columns])
    parent = np.union1d(work.columns(recipe.parent), columns)
    return work.ppmi(counts[:, parent])[:, np.searchsorted(parent, columns)]


def write_space(
    work: Workspace, out: StageWriter, columns: np.ndarray, matrix: sparse.csr_matrix
) -> None:
    """A space holds its own words, so it stays whole when earlier stages are redone."""
    out.json("words.json", work.words)
    out.json("dimensions.json", work.named(columns))
    out.matrix("matrix.npz", matrix)


def _build(recipe: Recipe, work: Workspace, out: StageWriter) -> None:
    columns = recipe_columns(work, recipe)
    write_space(work, out, columns, column_space(work, recipe, columns))


def _stage(name: str, recipe: Recipe) -> Stage:
    sets = (*recipe.sets, *filter(None, [recipe.parent]))
    return Stage(
        f"spaces/{name}",
        f"Build the space {name}",
        partial(_build, recipe),
        needs=("counts", *(STAGE_OF_SET[each] for each in sets if each in STAGE_OF_SET)),
        settings=("ppmi", *(key for each in sets for key in _SETTINGS_OF_SET.get(each, ()))),
    )


STAGES = [_stage(name, recipe) for name, recipe in RECIPES.items()]
