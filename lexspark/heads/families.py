"""Word families: a word borrows from words that are spelt like it and used somewhat like it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from lexspark.support.threads import in_threads, spans

# Lemmas that are less alike mostly share letters by chance.
_LEAST_LIKENESS = 0.35
# A run of letters in more lemmas than this is an ending, not a stem, and would link thousands.
_MOST_LEMMAS_OF_A_STEM = 300
# From this cosine on two words are alike in use, and their link counts in full.
_ENOUGH_COSINE = 0.4
# In letters. A shorter stem or prefix is shared by chance, as by "happy" and "shappy".
_SHORTEST_STEM, _SHORTEST_PREFIX, _LONGEST_ENDING = 4, 2, 3
_ROWS_AT_ONCE = 4096


def spelling_links(words: Sequence[str]) -> sparse.csr_matrix:
    """The cosines of lemmas in tf-idf of their runs of 4 to 6 letters, where those are high."""
    from sklearn.feature_extraction.text import TfidfVectorizer

    lemmas, places = np.unique(np.array([word[:-2] for word in words], object), return_inverse=True)
    tfidf = TfidfVectorizer(analyzer=_runs_of_letters, dtype=np.float32).fit_transform(lemmas)
    holders = tfidf.getnnz(axis=0)
    stems = tfidf[:, holders <= _MOST_LEMMAS_OF_A_STEM][places]
    by_stem = stems.T.tocsr()

    def links(rows: slice) -> sparse.csr_matrix:
        cosines = (stems[rows] @ by_stem).tocoo()
        kept = (cosines.data > _LEAST_LIKENESS) & (cosines.row + rows.start != cosines.col)
        cells = cosines.data[kept], (cosines.row[kept], cosines.col[kept])
        return sparse.csr_matrix(cells, cosines.shape)

    return sparse.vstack(list(in_threads(links, spans(len(words), _ROWS_AT_ONCE))), format="csr")


def with_rhymes_weakened(
    links: sparse.csr_matrix, words: Sequence[str], factor: float
) -> sparse.csr_matrix:
    """The links, times ``factor`` between lemmas that are spelt alike but share no stem."""
    lemmas, pairs = [word[:-2] for word in words], links.tocoo()
    both = zip(pairs.row.tolist(), pairs.col.tolist(), strict=True)
    kin = np.array([share_a_stem(lemmas[one], lemmas[other]) for one, other in both], bool)
    likeness = np.where(kin, pairs.data, pairs.data * np.float32(factor))
    return sparse.csr_matrix((likeness, (pairs.row, pairs.col)), links.shape)


def share_a_stem(one: str, other: str) -> bool:
    """Whether the shorter lemma's start also starts the longer, or follows a prefix in it.

    >>> [share_a_stem("happy", w) for w in ("happiness", "unhappy", "shappy", "nappy")]
    [True, True, False, False]
    """
    shorter, longer = (one, other) if len(one) <= len(other) else (other, one)
    stem = shorter[: max(_SHORTEST_STEM, len(shorter) - _LONGEST_ENDING)]
    return longer.startswith(shorter[:_SHORTEST_STEM]) or stem in longer[_SHORTEST_PREFIX:]


def family_weights(
    links: sparse.csr_matrix, embedding: np.ndarray, frequencies: np.ndarray
) -> sparse.csr_matrix:
    """What each word takes of each other word's vector.

    A link weighs its likeness squared, more if the other word is frequent, and nothing if the two
    are unalike in use: that keeps *corn* from *corner*. The rarer a word, the more it takes in all.
    """
    pairs = links.tocoo()

    def cosines(some: slice) -> np.ndarray:
        return np.einsum("ij,ij->i", embedding[pairs.row[some]], embedding[pairs.col[some]])

    in_use = np.concatenate([[], *in_threads(cosines, spans(pairs.nnz, _ROWS_AT_ONCE))])
    # A lender with 20 uses counts half, as its own vector is unsure.
    uses = frequencies[pairs.col]
    weights = pairs.data**2 * uses / (uses + 20) * np.clip(in_use / _ENOUGH_COSINE, 0, 1)
    totals = np.bincount(pairs.row, weights, len(embedding))
    # A frequent word takes half its own weight, and one with 50 uses five times as much. The 0.3
    # makes a family that is only one weak link count for little.
    weights *= ((0.5 + 200 / (frequencies + 50)) / (totals + 0.3))[pairs.row]
    return sparse.csr_matrix((weights.astype(np.float32), (pairs.row, pairs.col)), links.shape)


def _runs_of_letters(lemma: str) -> list[str]:
    marked = f"<{lemma}>"
    runs = [marked[i : i + size] for size in (4, 5, 6) for i in range(len(marked) - size + 1)]
    return runs or [marked]
