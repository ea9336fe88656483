"""Products of matrices whose rows have labels, such as their word: one product for each label."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from lexspark.support.compiled import compiled

# From so many products a row on, a call to BLAS for each label is faster than a plain loop.
_WIDE = 256
# Unsigned indices skip numba's check for negative ones.
_at = np.uint64


def dots(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("...k,...k->...", a, b)


def add_by(labels: np.ndarray, count: int, factors: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each of ``count`` labels, ``factors.T @ values`` over its rows, in the type of those."""
    sums = np.zeros((count, factors.shape[1], values.shape[1]), values.dtype)
    factors = np.ascontiguousarray(factors, values.dtype)
    _add_by(labels, factors, np.ascontiguousarray(values), sums)
    return sums


def add_by_run(
    labels: np.ndarray, count: int, factors: np.ndarray, values: np.ndarray
) -> np.ndarray:
    """``add_by``, for labels that rise."""
    if factors.shape[1] * values.shape[1] < _WIDE:
        return add_by(labels, count, factors, values)
    factors = factors.astype(values.dtype, copy=False)
    return np.array([factors[run].T @ values[run] for run in _runs(labels, count)])


def times_own(values: np.ndarray, tables: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """For each row, ``tables[label] @ row``, in the type of ``values``."""
    products = np.empty((len(values), tables.shape[1]), values.dtype)
    tables = np.ascontiguousarray(tables, values.dtype)
    _times_own(np.ascontiguousarray(values), tables, labels, products)
    return products


def times_by_run(values: np.ndarray, tables: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """``times_own``, for labels that rise."""
    if tables[0].size < _WIDE:
        return times_own(values, tables, labels)
    runs, tables = _runs(labels, len(tables)), tables.astype(values.dtype, copy=False)
    return np.concatenate([values[run] @ table.T for run, table in zip(runs, tables, strict=True)])


def rows_at(table: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """``table[labels]``, which NumPy does several times as slowly for short rows."""
    return table.take(labels, axis=0)


@compiled()
def subtract_rows(values: np.ndarray, table: np.ndarray, i: np.ndarray, j: np.ndarray) -> None:
    """``values -= table[i, j]``, without the copy."""
    for line in range(len(values)):
        target, row = values[_at(line)], table[_at(i[line]), _at(j[line])]
        for k in range(len(row)):
            target[k] -= row[k]


@compiled(reorder_sums=True)
def _add_by(labels: np.ndarray, factors: np.ndarray, values: np.ndarray, sums: np.ndarray) -> None:
    for row, label in enumerate(labels):
        for j in range(factors.shape[1]):
            factor = factors[_at(row), j]
            for k in range(values.shape[1]):
                sums[_at(label), j, k] += factor * values[_at(row), k]


@compiled(reorder_sums=True)
def _times_own(values: np.ndarray, tables: np.ndarray, labels: np.ndarray, out: np.ndarray) -> None:
    for row, label in enumerate(labels):
        for j in range(tables.shape[1]):
            total = out.dtype.type(0)
            for k in range(values.shape[1]):
                total += values[_at(row), k] * tables[_at(label), j, k]
            out[_at(row), j] = total


def _runs(labels: np.ndarray, count: int) -> list[slice]:
    return [slice(*ends) for ends in pairwise(np.searchsorted(labels, range(count + 1)).tolist())]
