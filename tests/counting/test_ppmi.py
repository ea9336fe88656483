import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import sparse

from lexspark.counting.ppmi import column_factors, ppmi, soft_pmi_rows
from tests import literal

tables = arrays(
    np.float32, array_shapes(min_dims=2, max_dims=2), elements=st.sampled_from([0, 0, 0.25, 1, 900])
)


@given(tables, st.sampled_from([1, 0.75]), st.sampled_from([0.5, 1, 5]))
def test_ppmi_equals_the_literal_formula(table, smoothing, shift):
    counts = sparse.csr_matrix(table)
    scores = ppmi(counts, smoothing, shift)
    np.testing.assert_allclose(scores.toarray(), literal.ppmi(table, smoothing, shift), atol=1e-5)
    assert (scores.data > 0).all()
    np.testing.assert_array_equal(counts.toarray(), table)


def test_blocks_of_rows_share_the_marginals(monkeypatch):
    monkeypatch.setattr("lexspark.counting.ppmi._BLOCK_CELLS", 7)
    table = np.random.default_rng(0).poisson(0.8, (30, 9))
    table[[0, 11, 29]] = 0
    np.testing.assert_allclose(ppmi(sparse.csr_matrix(table)).toarray(), literal.ppmi(table), 1e-5)


@pytest.mark.parametrize("least", [0, 0.5])
def test_soft_scores_equal_the_literal_formula(least):
    counts = np.random.default_rng(0).poisson(1.0, (30, 20))
    contexts = counts.sum(axis=0) ** 0.75
    ratios = counts / counts.sum(axis=1, keepdims=True) / (contexts / contexts.sum())
    expected = np.log(1 + ratios)
    factors = column_factors(counts.sum(axis=0), 0.75, 1)
    found = soft_pmi_rows(sparse.csr_matrix(counts), factors, least)
    assert found.dtype == np.float32
    np.testing.assert_allclose(found.toarray(), expected * (expected >= least), 1e-5)
