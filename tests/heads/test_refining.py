import math
from collections import Counter

import numpy as np
from scipy import linalg, sparse

from lexspark.heads.families import family_weights, spelling_links, with_rhymes_weakened
from lexspark.heads.refining import partner_weights, refined
from lexspark.support.rows import unit_rows
from tests import literal

WORDS = ["govern-v", "government-n", "governor-n", "corn-n", "corner-n", "govern-n", "a-n", "水-n"]


def test_links_are_the_literal_cosines_of_runs_of_letters():
    def runs(lemma):
        marked = f"<{lemma}>"
        found = [marked[i : i + n] for n in (4, 5, 6) for i in range(len(marked) - n + 1)]
        return Counter(found or [marked])

    lemmas = {word[:-2] for word in WORDS}
    held = Counter(run for lemma in lemmas for run in runs(lemma))
    weights = {run: 1 + math.log((1 + len(lemmas)) / (1 + count)) for run, count in held.items()}
    cosines = literal.cosines(
        np.array([[runs(w[:-2])[r] * weights[r] for r in held] for w in WORDS])
    )
    expected = cosines * (cosines > 0.35) * (1 - np.eye(len(WORDS)))
    assert expected[0, 1] > 0
    np.testing.assert_allclose(spelling_links(WORDS).toarray(), expected, atol=1e-6)


def test_a_rare_word_takes_more_and_nothing_from_one_that_is_unlike_in_use():
    links = sparse.csr_matrix([[0, 0.5, 0.8], [0.5, 0, 0], [0.8, 0, 0]])
    vectors = np.array([[1, 0], [0.2, 0.98], [-0.6, 0.8]], np.float32)
    found = family_weights(links, vectors, np.array([980, 30, 80])).toarray()
    of_the_rare, of_the_frequent = 0.25 * 30 / 50 * 0.5, 0.25 * 0.98 * 0.5
    expected = np.zeros((3, 3))
    expected[0, 1] = (0.5 + 200 / 1030) * of_the_rare / (of_the_rare + 0.3)
    expected[1, 0] = (0.5 + 200 / 80) * of_the_frequent / (of_the_frequent + 0.3)
    np.testing.assert_allclose(found, expected, 1e-5)


def test_the_refined_embedding_has_the_literal_cosines():
    random = np.random.default_rng(0)
    vectors, counts = unit_rows(random.normal(size=(40, 9))), random.poisson(0.2, (40, 25))
    scores = literal.ppmi(counts, 0.75)
    mixed = vectors + 0.3 * scores / np.maximum(scores.sum(1, keepdims=True), 1e-30) @ vectors[:25]
    moments = unit_rows(mixed).T.astype(float) @ unit_rows(mixed)
    whitening = linalg.fractional_matrix_power(
        9 * moments / np.trace(moments) + 0.1 * np.eye(9), -0.2
    )
    found = refined(vectors, partner_weights(sparse.csr_matrix(counts)))
    np.testing.assert_allclose(found @ found.T, literal.cosines(mixed @ whitening), atol=1e-4)


def test_a_rhyme_is_no_family():
    words = ["coffee-n", "toffee-n", "coffeehouse-n", "decoffee-v"]
    links = sparse.csr_matrix(1 - np.eye(4, dtype=np.float32))
    assert with_rhymes_weakened(links, words, 0.25).toarray()[0].tolist() == [0, 0.25, 1, 1]
