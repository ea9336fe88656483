import numpy as np
import pytest
from scipy import sparse

from lexspark.evaluation.interpretability import interpretability

GROUPS = np.repeat(np.arange(20), 10)
WORDS = [f"w{row}-n" for row in range(200)]
NAMES = WORDS[::10]
# Within a group the cosine is 1/2, and across groups 0.
JUDGE = np.hstack([np.eye(20)[GROUPS], np.eye(200)])


def test_dimensions_that_are_the_judges_groups():
    measures = interpretability(sparse.csr_matrix(np.eye(20)[GROUPS]), WORDS, NAMES, JUDGE, 0)
    assert measures.intrusion == 1
    assert measures.dist_ratio == pytest.approx(np.sqrt(2))
    assert measures.name_fit == pytest.approx(0.5)  # 0.6 if the name itself counted
    assert measures.dimensions_judged == 20


def test_noise_is_at_chance():
    random = np.random.default_rng(0)
    measures = interpretability(
        random.normal(size=(200, 400)), WORDS, None, random.normal(size=(200, 30)), 0
    )
    assert measures.intrusion == pytest.approx(1 / 6, abs=0.03)
    assert measures.dist_ratio == pytest.approx(1, abs=0.02)
    assert measures.name_fit is None


def test_dimensions_with_too_few_words_are_not_judged():
    assert interpretability(sparse.csr_matrix(np.eye(200, 3)), WORDS, NAMES, JUDGE, 0) is None
