"""The cells of ``anchored``: how close each word stands to each head word."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse

from lexspark.counting.blocks import stacked
from lexspark.heads.bands import as_panels, joined, product, sparse_product, untiled
from lexspark.support.rows import unit_rows
from lexspark.support.threads import in_threads, spans

# Keeps the directions that few heads have from being blown up as they are decorrelated.
_RIDGE = 0.05
# The words that are fitted to each other, unless others are named.
_ROWS_AT_ONCE = 10_000
_PIECE_ROWS = 1024
# The gradient steps of the preset `classic`. Later methods name their own.
_REFINEMENTS = 6
# Both sides of a product move in a step, so one above a half would overshoot.
_STEP = np.float32(0.5)
# Each step goes on in the last one's direction, so that a few steps are enough.
_MOMENTUM = np.float32(0.6)
# In units of a head's mean weight. Undamped, a step would be huge where few words have cells.
_DAMPING = 1.3
Step = tuple[np.ndarray, np.ndarray]


def anchor(
    embedding: np.ndarray,
    heads: np.ndarray,
    non_zeros: int,
    refinements: int = _REFINEMENTS,
    landmarks: np.ndarray | None = None,
    floor: float | None = None,
    progress: Callable[[int, int], None] = lambda *_: None,
    damping: float = _DAMPING,
) -> sparse.csr_matrix:
    """Non-negative unit rows of shape (words, heads), with at most ``non_zeros`` cells each.

    A cell starts as the word's decorrelated cosine to the head, less the row's
    (non_zeros + 1)-th largest. Cutting off the rest distorts the cosines between words, so a few
    projected gradient steps bring those back toward the embedding's. The ``landmarks`` are fitted
    to each other, and all words then take the same steps against them.

    ``floor`` is the cosine that unrelated words are to have. Non-negative rows cannot have a mean
    cosine of 0, so by default it is the mean that they start with. Less ``damping`` takes longer
    steps in the directions that few words have.
    """
    axes = decorrelated_axes(embedding[heads])
    vectors = embedding[:_ROWS_AT_ONCE] if landmarks is None else embedding[landmarks]
    pieces = spans(len(vectors), _PIECE_ROWS)
    cells = previous = np.vstack(
        list(in_threads(lambda r: _start(vectors[r], axes, non_zeros), pieces))
    )
    level = np.square(cells.mean(axis=0)).sum() if floor is None else floor
    targets, steps = _targets(vectors, level), list[Step]()
    for _ in range(refinements if cells.any() else 0):
        ahead, previous = cells + _MOMENTUM * (cells - previous), cells
        steps.append(_gradient_step(ahead, targets, damping))
        taken = ((ahead[rows], targets[rows], steps[-1], non_zeros) for rows in pieces)
        cells = np.vstack(list(in_threads(lambda arguments: _moved(*arguments), taken)))

    def fitted(rows: slice) -> sparse.csr_matrix:
        cells = previous = _start(embedding[rows], axes, non_zeros)
        targets = _targets(embedding[rows], level)
        for step in steps:
            ahead, previous = cells + _MOMENTUM * (cells - previous), cells
            cells = _moved(ahead, targets, step, non_zeros)
        progress(rows.start, len(embedding))
        return _as_sparse(cells)

    return stacked(in_threads(fitted, spans(len(embedding), _PIECE_ROWS)))


def _start(vectors: np.ndarray, axes: np.ndarray, non_zeros: int) -> np.ndarray:
    cells = vectors @ axes
    return unit_rows(np.maximum(cells - _cut_off(cells, non_zeros), 0))


def _targets(vectors: np.ndarray, floor: float) -> np.ndarray:
    seen = vectors.any(axis=1, keepdims=True)
    parts = [vectors * np.sqrt(max(1 - floor, 0)), seen * np.sqrt(floor)]
    return np.hstack(parts, dtype=np.float32)


def _moved(cells: np.ndarray, targets: np.ndarray, step: Step, non_zeros: int) -> np.ndarray:
    moved = targets @ step[1]
    moved += joined(product(untiled(_as_sparse(cells)), step[0]), cells.shape[1])
    moved *= moved > _cut_off(moved, non_zeros)
    return unit_rows(moved)


def _as_sparse(cells: np.ndarray) -> sparse.csr_matrix:
    """Several times quicker than SciPy's own conversion."""
    places = np.flatnonzero(cells != 0)
    indptr = np.searchsorted(places, np.arange(len(cells) + 1) * cells.shape[1])
    return sparse.csr_matrix((cells.ravel()[places], places % cells.shape[1], indptr), cells.shape)


def decorrelated_axes(anchors: np.ndarray) -> np.ndarray:
    """The heads' vectors times (G + ridge I)^(-1/2), as columns; G is their Gram matrix.

    So similar heads do not count one meaning twice. Of all ways to decorrelate, this one moves
    each axis least from its own head.
    """
    anchors = anchors.astype(np.float64)
    values, vectors = np.linalg.eigh(anchors.T @ anchors)
    return ((vectors / np.sqrt(values + _RIDGE)) @ vectors.T @ anchors.T).astype(np.float32)


def _gradient_step(cells: np.ndarray, targets: np.ndarray, damping: float) -> Step:
    """(A, B) such that ZA + TB is a damped Newton step on |ZZ' - TT'|^2, for cells Z.

    A is in panels.
    """
    by_head = _as_sparse(cells).T.tocsr()
    gram, identity = sparse_product(by_head, cells), np.eye(cells.shape[1], dtype=np.float32)
    scaling = _STEP * np.linalg.inv(gram + damping * gram.diagonal().mean() * identity)
    return as_panels(identity - gram @ scaling), sparse_product(by_head, targets).T @ scaling


def _cut_off(cells: np.ndarray, non_zeros: int) -> np.ndarray:
    """The value that a row's cells must exceed to be kept."""
    if non_zeros >= cells.shape[1]:
        return np.zeros((len(cells), 1), np.float32)
    return np.partition(cells, -non_zeros - 1, axis=1)[:, [-non_zeros - 1]].clip(0)
