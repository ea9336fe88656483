import numpy as np
import pytest
from scipy import sparse, stats

from lexspark.evaluation import scoring
from lexspark.evaluation.scoring import (
    MIN_PAIRS,
    bootstrap_spearman,
    interval,
    match_pairs,
    pair_cosines,
    spearman,
)
from lexspark.evaluation.similarity_set import SimilaritySet


def pairs(*texts):
    scores = tuple(map(float, range(len(texts))))
    return SimilaritySet("test", tuple(tuple(text.split()) for text in texts), scores)


def test_a_plain_word_takes_its_most_frequent_part_of_speech():
    words = ["run-v", "dog-n", "run-n", "ice cream-n", "vitamin-n"]
    matched = match_pairs(pairs("run dog", "dog-v run", "run-n ice_cream", "vitamin-a dog"), words)
    assert (matched.left.tolist(), matched.right.tolist()) == ([0, 2], [1, 3])
    assert (matched.human.tolist(), matched.missing_human.tolist()) == ([0, 2], [1, 3])
    assert (len(matched), matched.total) == (2, 4)
    assert matched.missing_words == ("dog-v", "vitamin-a")


def test_a_vocabulary_without_marks_answers_for_every_part_of_speech():
    words = ["vitamin-a", "Paris", "run", "paris", "vitamin"]
    matched = match_pairs(pairs("run-v paris-n", "vitamin vitamin-a"), words)
    assert (matched.left.tolist(), matched.right.tolist()) == ([2, 4], [1, 0])


def test_a_vocabulary_with_other_marks():
    matched = match_pairs(pairs("run-n red", "run red-j"), ["run_VERB", "Red_ADJ", "run_NOUN"])
    assert (matched.left.tolist(), matched.right.tolist()) == ([2, 0], [1, 1])


@pytest.mark.parametrize("kind", [np.array, sparse.csr_matrix, sparse.csr_array])
def test_cosines_that_can_be_checked_on_paper(kind):
    matrix = kind(np.array([[3, 4], [4, 3], [0, 0], [-3, -4]], dtype=np.float32))
    words = ["a", "b", "zero", "d"]
    cosines = pair_cosines(matrix, match_pairs(pairs("a b", "a zero", "a d", "b b"), words))
    assert cosines == pytest.approx([24 / 25, 0, -1, 1])
    assert pair_cosines(matrix, match_pairs(pairs("x y"), words)).shape == (0,)


def test_spearman_equals_scipy_with_ties():
    generator = np.random.default_rng(0)
    human = generator.integers(6, size=200)
    cosines = np.round(human / 10 + generator.random(200), 1)
    assert spearman(cosines, human) == pytest.approx(stats.spearmanr(cosines, human)[0], abs=1e-12)


def test_spearman_is_none_where_it_has_no_meaning():
    rising = np.arange(MIN_PAIRS)
    assert spearman(-rising, rising) == -1
    assert spearman(rising[1:], rising[1:]) is None
    assert spearman(rising[:0], rising[:0]) is None
    assert spearman(rising * 0, rising) is None
    assert spearman(rising, rising * 0) is None
    assert spearman(np.append(rising[1:], np.nan), rising) is None


@pytest.mark.parametrize("cells_per_batch", [1, 500, 10**6])
def test_bootstrap_equals_scipy_on_each_resample(monkeypatch, cells_per_batch):
    monkeypatch.setattr(scoring, "_CELLS_PER_BATCH", cells_per_batch)
    generator = np.random.default_rng(1)
    human = generator.integers(8, size=60).astype(float)
    spaces = {"fine": human + generator.normal(size=60), "tied": generator.integers(3, size=60)}
    samples = bootstrap_spearman(spaces, human, resamples=25, seed=7)
    draws = np.random.default_rng(7).integers(60, size=(25, 60))
    for name, cosines in spaces.items():
        literal = [stats.spearmanr(cosines[draw], human[draw])[0] for draw in draws]
        assert samples[name] == pytest.approx(literal, abs=1e-12)


def test_resamples_with_no_correlation_count_as_zero():
    values = np.array([0.0, 0, 0, 0, 1])
    assert set(bootstrap_spearman({"a": values}, values, 100, seed=0)["a"].round(9)) == {0, 1}
    assert bootstrap_spearman({"a": values[:0]}, values[:0], 2, seed=0)["a"].tolist() == [0, 0]


def test_interval_holds_the_middle_95_percent():
    assert interval(np.arange(1001)) == pytest.approx((25, 975))
