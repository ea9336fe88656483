"""From the company that a word keeps to its named dimensions.

This is the à la carte embedding of Khodak et al. (2018): one linear map, fitted on the run's own
words, takes a word's mean context to its embedding. The map is folded into the contexts' vectors,
so the weighted mean of those is already the word's vector.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lexspark.counting.blocks import Blocks
from lexspark.errors import LexsparkError
from lexspark.heads.choosing import join_embeddings
from lexspark.heads.svd import singular_vectors
from lexspark.results import counts as results
from lexspark.results.dimensions import Embedding
from lexspark.results.spaces import FittedUsage
from lexspark.runs.folder import RunFolder
from lexspark.space.vectors import Space
from lexspark.support.rows import reciprocal, unit_rows

# The stage in which the ready space keeps its model.
STORED = "usage"
# Every task holds these contexts' vectors, and every use costs as much as their rank.
_CONTEXTS, _RANK = 20_000, 192
# A rare context is embedded from few sentences, so it fits those too well. With many uses of a
# word, a test would see that, and tell the run's own corpus from every other.
_STEADY_USES, _STEADY_CONTEXTS, _STEADY_RANK = 300, (500, 4_000), 64
# A rare word has few contexts, so its test takes rarer ones too, and more of each vector.
_BROAD_USES, _BROAD_RANK = 40, 128
# The maps are fitted on frequent words, whose mean contexts have little noise.
_FITTED_WORDS, _FITTED_CONTEXTS = 6_000, 5_000
# The first map is fitted on means of many uses, and applied to means of few: a strong ridge keeps
# it from magnifying their noise. The second only has to be well posed.
_RIDGE, _READOUT_RIDGE = 3.0, 0.05
# A context with this share of all words counts half (Arora, Liang and Ma 2017).
_COMMON_SHARE = 5e-4


class Contexts(NamedTuple):
    """A weight and a vector for each of the first contexts, in float32."""

    weights: np.ndarray
    vectors: np.ndarray

    def first(self, count: int, rank: int) -> Contexts:
        return Contexts(self.weights[:count], np.ascontiguousarray(self.vectors[:count, :rank]))

    def evened(self) -> Contexts:
        """With weights that fall as the vectors' squared lengths rise, as their noise does."""
        squares = np.square(self.vectors).sum(axis=1)
        usual = np.median(squares[self.weights > 0])
        return self._replace(weights=self.weights * usual / np.maximum(squares, usual / 9))


@dataclass(frozen=True, eq=False)
class UsageModel:
    """``described`` gives a word's vector; ``steady`` tests frequent words, and ``broad`` rare.

    ``keys`` name the contexts, the most frequent first. The run's median word has a vector of
    length one.
    """

    space: Space
    keys: list[str]
    described: Contexts
    steady: Contexts
    broad: Contexts
    readout: np.ndarray
    usual: np.ndarray

    def weights(self, vectors: np.ndarray) -> np.ndarray:
        """The rows, on the scale of length one, that the space would give words with these."""
        return np.maximum(unit_rows(vectors) @ self.readout + self.usual, 0)

    def evidence(self, dimension: str) -> np.ndarray:
        """How much each context speaks for a dimension."""
        if self.space.name == "anchored":
            return self.described.vectors @ self.readout[:, self.space.dimensions.index(dimension)]
        counted = set(self.space.pools.get(dimension, [dimension]))
        return np.array([key in counted for key in self.keys], np.float32)


def load_model(folder: RunFolder, space: Space) -> UsageModel:
    """The model of a run, read off in one of its spaces."""
    if folder.marker(STORED):
        return _from_stored(FittedUsage.open(folder.open(STORED)), space)
    keys, embedding, frequencies = _embedded(folder, space)
    counts = results.Counts.open(folder.open("counts"))
    rows = np.arange(min(len(counts.words), _FITTED_WORDS))
    decay = counts.matrices["decay"].take(rows, lambda block: block[:, :_FITTED_CONTEXTS])
    return fit_model(space, keys, embedding, frequencies, counts.words, decay)


def model_to_store(
    space: Space, embedding: Embedding, frequencies: np.ndarray, wide: Blocks
) -> FittedUsage:
    """The model of a space whose words are the rows of the others, with a byte for a component."""
    rows = np.arange(min(len(space), _FITTED_WORDS))
    counts = wide.take(rows, lambda block: block[:, :_FITTED_CONTEXTS])
    model = fit_model(
        space, space.words[:_CONTEXTS], _joined(embedding), frequencies, space.words, counts
    )
    weights, vectors = model.described
    scales = np.abs(vectors).max(axis=1, keepdims=True) / 127
    parts = {
        "weights": weights,
        "levels": np.rint(vectors * reciprocal(scales)).astype(np.int8),
        "scales": scales,
        "shapes": np.array([model.steady.vectors.shape, model.broad.vectors.shape]),
    }
    return FittedUsage(parts={**parts, "readout": model.readout, "usual": model.usual})


def _from_stored(stored: FittedUsage, space: Space) -> UsageModel:
    parts = stored.parts
    described = Contexts(parts["weights"], parts["levels"] * parts["scales"])
    steady, broad = (described.first(*shape) for shape in parts["shapes"])
    keys = space.words[: len(described.weights)]
    return UsageModel(space, keys, described, steady, broad, parts["readout"], parts["usual"])


def fit_model(
    space: Space,
    keys: list[str],
    embedding: np.ndarray,
    frequencies: np.ndarray,
    counted: list[str],
    counts: sparse.csr_matrix,
) -> UsageModel:
    """``keys`` name the rows of ``embedding``; ``counted``, the rows and columns of ``counts``."""
    weights = _COMMON_SHARE / (_COMMON_SHARE + frequencies / frequencies.sum())
    weights = (weights[: len(keys)] * embedding.any(axis=1)).astype(np.float32)
    row_of, in_space = ({k: i for i, k in enumerate(names)} for names in (keys, space.words))
    rows = np.array([row_of.get(key, -1) for key in counted[: max(counts.shape)]])
    columns = rows[: counts.shape[1]]

    company = counts.astype(np.float32).toarray()
    np.fill_diagonal(company, 0)
    company *= weights[columns] * (columns >= 0)
    masses = company.sum(axis=1)
    known = (rows[: len(masses)] >= 0) & [key in in_space for key in counted[: len(masses)]]
    fitted = np.flatnonzero(known & (masses > 0))
    if len(fitted) < 3:
        raise LexsparkError(
            "The run has too few words that occur together to say what a context means. "
            "Use a run on a larger corpus."
        )
    means = (company @ embedding[columns])[fitted] / masses[fitted, None]
    centre = means.mean(axis=0)
    lengths, means = np.linalg.norm(means - centre, axis=1), unit_rows(means - centre)

    mapping = _ridge(means, embedding[rows[fitted]], _RIDGE)
    predicted = means @ mapping
    axes = np.linalg.eigh((predicted.T @ predicted).astype(np.float64))[1][:, ::-1][:, :_RANK]
    mapping = (mapping @ axes).astype(np.float32)
    vectors = (embedding - centre) @ mapping
    vectors /= max(np.median(lengths * np.linalg.norm(means @ mapping, axis=1)), 1e-9)

    cells = unit_rows(space.matrix[[in_space[counted[row]] for row in fitted]].toarray())
    usual = cells.mean(axis=0)
    readout = _ridge(unit_rows(means @ mapping), cells - usual, _READOUT_RIDGE)
    described, few = Contexts(weights, vectors), (frequencies >= _STEADY_USES).sum()
    steady = described.first(np.clip(few, *_STEADY_CONTEXTS), _STEADY_RANK)
    broad = described.first(
        max((frequencies >= _BROAD_USES).sum(), len(steady.weights)), _BROAD_RANK
    )
    return UsageModel(space, keys, described, steady, broad, readout, usual)


def _embedded(folder: RunFolder, space: Space) -> tuple[list[str], np.ndarray, np.ndarray]:
    """The contexts, their embedding, and the frequencies of those and all rarer words.

    A run that has only the paper's spaces has no embedding, so the space itself stands in.
    """
    listed: results.Contexts | results.Vocabulary
    embedded, counted = folder.marker("embedding"), folder.marker("contexts")
    if embedded and counted and embedded.inputs.get("contexts") == counted.digest:
        listed = results.Contexts.open(folder.open("contexts"))
        keys, embedding = listed.words, _joined(Embedding.open(folder.open("embedding")))
    else:
        listed, keys = results.Vocabulary.open(folder.open("vocabulary")), space.words
        rank = min(2 * _RANK, max(2, len(keys) // 25))
        embedding = unit_rows(singular_vectors(space.matrix[:_CONTEXTS], rank, seed=0)[0])
    uses = dict(zip(listed.words, listed.frequencies, strict=True))
    return keys[:_CONTEXTS], embedding, np.array([uses.get(key, 1) for key in keys], float)


def _joined(embedding: Embedding) -> np.ndarray:
    return join_embeddings(embedding.parts["wide"][:_CONTEXTS], embedding.parts["near"][:_CONTEXTS])


def _ridge(inputs: np.ndarray, outputs: np.ndarray, strength: float) -> np.ndarray:
    """``strength`` is relative to the inputs' mean eigenvalue."""
    gram = (inputs.T @ inputs).astype(np.float64)
    gram += (strength * gram.diagonal().mean() + 1e-9) * np.eye(len(gram))
    return np.linalg.solve(gram, inputs.T @ outputs).astype(np.float32)
