import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from lexspark.selection.distances import DistanceScorer, frobenius_scores, highest, row_ranges
from tests import literal


def scores(matrix, size=512):
    scorer = DistanceScorer(sparse.csr_matrix(matrix))
    return frobenius_scores(scorer.partial_sums(*rows) for rows in row_ranges(len(matrix), size))


def test_a_triangle_that_can_be_checked_on_paper():
    # The distance 5 becomes 4 without the first column, and 3 without the second.
    np.testing.assert_allclose(scores(np.array([[0, 0], [3, 4]])), np.sqrt([2 * 1, 2 * 4]))


@given(
    st.integers(2, 30),
    st.integers(1, 150),
    st.sampled_from([0.03, 0.3, 1]),
    st.integers(1, 20),
    st.integers(0, 100),
)
def test_scores_equal_the_literal_algorithm(rows, columns, density, size, seed):
    random = np.random.default_rng(seed)
    matrix = random.uniform(0.1, 3, (rows, columns)) * (random.random((rows, columns)) < density)
    matrix = matrix.astype(np.float32)
    np.testing.assert_allclose(scores(matrix, size), literal.selection_scores(matrix), 2e-5, 1e-7)


def test_equal_nearly_equal_and_empty_rows():
    matrix = np.random.default_rng(0).random((12, 200)).astype(np.float32)
    matrix[1], matrix[2], matrix[3:5], matrix[:, 7] = matrix[0], matrix[0] * 1.0001, 0, 0
    matrix[5] = matrix[0]
    matrix[5, 9] = 30
    np.testing.assert_allclose(scores(matrix, 5), literal.selection_scores(matrix), 2e-5, 1e-12)


def test_ties_go_to_the_more_frequent_word():
    assert highest(np.array([1.0, 2, 3, 2]), 2).tolist() == [1, 2]


def test_negative_cells_are_refused():
    with pytest.raises(ValueError, match=r"-1\.0"):
        scores(np.array([[-1, 0], [3, 4]]))
