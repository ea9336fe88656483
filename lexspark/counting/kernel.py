"""The co-occurrence kernel: sentences of integer ids in, blocks of sparse rows out.

Occurrences are first grouped by target word. One row is then summed at a time in a dense
accumulator that fits the processor's cache, so no pair is ever stored or sorted.
Weights are integers: their sums are exact, whatever the order and the partitioning.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from lexspark.compiled import compiled

# A context token is one int64, its position above its column, so a visit reads one cache line.
_COLUMN_BITS = 20
_COLUMN_MASK = (1 << _COLUMN_BITS) - 1
_FAR = 1 << 41


class Occurrences:
    """Where each target word and each context word stands in a stretch of the corpus.

    ``rows`` and ``columns`` give every token's row and column, or -1 where it has none.
    ``lengths`` cuts the tokens into sentences. ``reach`` is the greatest distance to be asked for.
    """

    def __init__(
        self, rows: np.ndarray, columns: np.ndarray, lengths: np.ndarray, n_rows: int, reach: int
    ) -> None:
        self.n_rows = n_rows
        self._index = _index(rows, columns, lengths, n_rows, reach + 1)

    def count(
        self, weights: np.ndarray, n_columns: int, block_rows: int, directed: bool = False
    ) -> Iterator[tuple[int, sparse.csr_matrix]]:
        """Yield (first row, block): the sums of ``weights[distance - 1]``, as int64.

        A directed count has two columns for a context: 2c when it stands to the left of the
        target, 2c + 1 when to the right. ``n_columns`` is the width of the result.
        """
        by_distance = np.concatenate([[0], weights]).astype(np.int64)
        indices = np.empty(block_rows * n_columns + 1, np.int32)
        data = np.empty(len(indices), np.int64)
        for first in range(0, self.n_rows, block_rows):
            last = min(first + block_rows, self.n_rows)
            indptr = _count_rows(
                *self._index, by_distance, int(directed), n_columns, first, last, indices, data
            )
            size = indptr[-1]
            block = (data[:size].copy(), indices[:size].copy(), indptr)
            yield first, sparse.csr_matrix(block, shape=(last - first, n_columns))


@compiled()
def _index(
    rows: np.ndarray, columns: np.ndarray, lengths: np.ndarray, n_rows: int, gap: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    row_starts = np.zeros(n_rows + 1, np.int64)
    n_tokens = 0
    for token in range(len(rows)):
        row_starts[rows[token] + 1] += rows[token] >= 0
        n_tokens += (rows[token] >= 0) | (columns[token] >= 0)
    row_starts = np.cumsum(row_starts)

    # Two sentinels, and a gap after each sentence, spare the inner loops every bounds check.
    tokens = np.empty(n_tokens + 2, np.int64)
    tokens[0] = -_FAR << _COLUMN_BITS
    places = np.empty(row_starts[-1], np.int32)
    next_free = row_starts[:-1].copy()
    token, position, place = 0, 0, 1
    for length in lengths:
        for _ in range(length):
            row, column = rows[token], columns[token]
            if row >= 0:
                places[next_free[row]] = place
                next_free[row] += 1
            # Column 0 is a sink for targets that are not contexts.
            tokens[place] = (position << _COLUMN_BITS) | (column + 1)
            place += (row >= 0) | (column >= 0)
            token += 1
            position += 1
        position += gap
    tokens[place] = _FAR << _COLUMN_BITS
    return tokens, places, row_starts


@compiled()
def _count_rows(
    tokens: np.ndarray,
    places: np.ndarray,
    row_starts: np.ndarray,
    weights: np.ndarray,
    directed: int,
    n_columns: int,
    first: int,
    last: int,
    indices: np.ndarray,
    data: np.ndarray,
) -> np.ndarray:
    # Unsigned indices skip numba's check for negative ones.
    index = np.uint64
    reach = len(weights) - 1
    sink = 1 << directed
    sums = np.zeros(n_columns + sink, np.int64)
    indptr = np.zeros(last - first + 1, np.int32)
    size = 0
    for row in range(first, last):
        for place in places[row_starts[row] : row_starts[row + 1]]:
            position = tokens[index(place)] >> _COLUMN_BITS
            other = np.int64(place)
            while True:
                other -= 1
                token = tokens[index(other)]
                distance = position - (token >> _COLUMN_BITS)
                if distance > reach:
                    break
                sums[index((token & _COLUMN_MASK) << directed)] += weights[index(distance)]
            other = np.int64(place)
            while True:
                other += 1
                token = tokens[index(other)]
                distance = (token >> _COLUMN_BITS) - position
                if distance > reach:
                    break
                column = ((token & _COLUMN_MASK) << directed) + directed
                sums[index(column)] += weights[index(distance)]
        if row_starts[row + 1] > row_starts[row]:
            for column in range(n_columns):
                total = sums[index(column + sink)]
                indices[index(size)] = column
                data[index(size)] = total
                size += total != 0
            sums[:] = 0
        indptr[row - first + 1] = size
    return indptr
