"""The results that users take away: spaces, scores and the report."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from lexspark.results.parts import Part, Result, arrays_file, json_file
from lexspark.runs.folder import StageFiles
from lexspark.support.levels import as_levels

if TYPE_CHECKING:
    from lexspark.runs.writing import StageWriter


_PACKED = "levels.npz"


def _read_matrix(files: StageFiles) -> sparse.csr_matrix:
    if not files.names(_PACKED):
        return files.matrix("matrix.npz")
    packed = files.arrays(_PACKED)
    indptr = packed["indptr"]
    weights = np.repeat(packed["scales"], np.diff(indptr))
    weights *= packed["levels"]
    shape = len(indptr) - 1, len(files.json("dimensions.json"))
    return sparse.csr_matrix((weights, packed["columns"].astype(np.int32), indptr), shape)


def _write_packed(out: StageWriter, matrix: sparse.csr_matrix) -> None:
    levels, scales = as_levels(matrix)
    columns = levels.indices.astype(np.min_scalar_type(matrix.shape[1]))
    cells = {"indptr": levels.indptr, "columns": columns, "levels": levels.data}
    out.arrays(_PACKED, {**cells, "scales": scales.astype(np.float32)})


class Vectors(Result):
    """A space holds its own words, so it stays whole when earlier stages are redone."""

    words = json_file("words.json")
    dimensions = json_file("dimensions.json")
    matrix = Part("matrix.npz", _read_matrix, lambda out, cells: out.matrix("matrix.npz", cells))
    pools = json_file("pools.json", optional=True)
    glosses = json_file("glosses.json", optional=True)
    ranking = arrays_file("ranking.npz", optional=True)


class PackedVectors(Vectors):
    """Three bytes a cell, for the ready space. It opens as ``Vectors`` do."""

    matrix = Part(_PACKED, _read_matrix, _write_packed)


class FittedUsage(Result):
    """A usage model, for a run that has no counts to fit one to. See ``usage/model.py``."""

    parts = arrays_file("model.npz")


class Agreement(Result):
    """How far two halves of the corpus agree on a word's neighbours, by its frequency."""

    bands = json_file("bands.json")


class Scores(Result):
    """``bootstrap`` has the resampled scores under ``SPACE|BENCHMARK``."""

    rows = json_file("/results.json")
    controls = json_file("controls.json")
    summary = json_file("summary.json")
    bootstrap = arrays_file("bootstrap.npz")


def _write_pages(out: StageWriter, pages: Mapping[str, str]) -> None:
    for path, content in pages.items():
        out.text(f"/{path}", content)


class Pages(Result):
    """``pages`` maps a path from the top of the run to its text."""

    pages = Part(
        "/report.html, /tables/",
        lambda files: {path: files.content(f"/{path}").decode() for path in files.marker.files},
        _write_pages,
    )
