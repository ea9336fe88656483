"""Automatic measures of how readable a space's dimensions are. No person takes part.

The judge is a set of word vectors that played no part in building the space.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

# As in the word intrusion test of Chang et al. (2009).
TOP = 5
# Several to a dimension, so that its score does not hang on one draw.
_INTRUDERS = 10
_COLUMNS_AT_ONCE = 256


@dataclass(frozen=True)
class Interpretability:
    """Means over the dimensions that have at least five positive cells.

    ``intrusion``: how often the judge spots one word from a dimension's lower half among its top
    five, as the one least like the rest. Chance is 1/6. (Chang et al. 2009.)
    ``dist_ratio``: that intruder's mean distance to the five, over theirs to each other. Chance
    is 1. (Sun et al. 2016.)
    ``name_fit``: the mean cosine of the dimension's name to its top five words, the name's own
    lemma left out. None for a space whose dimensions have no names.
    """

    intrusion: float
    dist_ratio: float
    name_fit: float | None
    dimensions_judged: int


def interpretability(
    matrix: sparse.csr_matrix | np.ndarray,
    words: Sequence[str],
    names: Sequence[str] | None,
    judge: np.ndarray,
    seed: int,
) -> Interpretability | None:
    """Judge each dimension by ``words``, which are the first rows of ``matrix`` and of ``judge``.

    The judge's vectors of rare words are too poor to judge by, so give it frequent ones.
    """
    vectors = judge[: len(words)].astype(np.float64)
    vectors /= np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-30)
    rows, lemmas = {word: row for row, word in enumerate(words)}, [word[:-2] for word in words]
    random = np.random.default_rng(seed)
    spotted, ratios, fits = [], [], []
    for column, cells in enumerate(_columns(matrix[: len(words)])):
        positive = np.flatnonzero(cells > 0)
        if len(positive) < TOP or len(words) < 2 * TOP:
            continue
        ranked = positive[np.argsort(-cells[positive], kind="stable")]
        lower_half = np.setdiff1d(np.flatnonzero(cells <= np.median(cells)), ranked[:TOP], True)
        top, intruders = vectors[ranked[:TOP]], vectors[random.choice(lower_half, _INTRUDERS)]
        among, across = top @ top.T, intruders @ top.T
        pairs = ~np.eye(TOP, dtype=bool)
        least_alike = ((among * pairs).sum(axis=1) + across).min(axis=1)
        spotted.append(np.mean(across.sum(axis=1) < least_alike))
        ratios.append(_distances(across).mean() / max(_distances(among[pairs]).mean(), 1e-9))
        if names is not None and (name := rows.get(names[column])) is not None:
            # A lemma has at most four classes.
            others = [row for row in ranked[: TOP + 4] if lemmas[row] != lemmas[name]][:TOP]
            fits.append(np.mean(vectors[others] @ vectors[name]))
    if not spotted:
        return None
    fit = float(np.mean(fits)) if fits else None
    return Interpretability(float(np.mean(spotted)), float(np.mean(ratios)), fit, len(spotted))


def _columns(matrix: sparse.csr_matrix | np.ndarray) -> Iterator[np.ndarray]:
    by_column = sparse.csr_matrix(matrix.T)
    for first in range(0, by_column.shape[0], _COLUMNS_AT_ONCE):
        yield from by_column[first : first + _COLUMNS_AT_ONCE].toarray()


def _distances(cosines: np.ndarray) -> np.ndarray:
    return np.sqrt(np.maximum(2 - 2 * cosines, 0))
