"""A sparse matrix in about ten bits a cell. ``assets/space.js`` unpacks it."""

from __future__ import annotations

import base64
import zlib

import numpy as np
from scipy import sparse

from lexspark.errors import LexsparkError
from lexspark.support.levels import as_levels
from lexspark.support.rows import reciprocal, row_blocks, row_norms

_SKIP = 255
_SAMPLE_WORDS = 1000


def quantise(block: sparse.csr_matrix) -> tuple[sparse.csr_matrix, np.ndarray]:
    """Byte codes of shape (rows, columns), and the weight of one step in each row.

    A row's largest weight gets code 255. Weights that round to zero are dropped.

    >>> codes, steps = quantise(sparse.csr_matrix([[510.0, 0.5, 5.5]]))
    >>> codes.toarray().tolist(), steps.tolist()
    ([[255, 0, 3]], [2.0])
    """
    if block.nnz and block.data.min() < 0:
        raise LexsparkError("The explorer cannot draw negative weights. Use a space without any.")
    return as_levels(block)


def column_gaps(block: sparse.csr_matrix) -> np.ndarray:
    """For each cell, how many columns lie empty before it; 255 means "255, and read on".

    >>> column_gaps(sparse.csr_matrix(([1, 1, 1], [2, 3, 304], [0, 3]))).tolist()
    [2, 0, 255, 45]
    """
    gaps = np.diff(block.indices, prepend=-1) - 1
    firsts = block.indptr[:-1][np.diff(block.indptr) > 0]
    gaps[firsts] = block.indices[firsts]
    lengths = gaps // _SKIP + 1
    stream = np.full(lengths.sum(), _SKIP, np.uint8)
    stream[np.cumsum(lengths) - 1] = gaps % _SKIP
    return stream


def pack(matrix: sparse.csr_matrix) -> dict[str, str]:
    """The four arrays that the page reads, each deflated and in base64."""
    arrays: dict[str, list[bytes]] = {"lengths": [], "steps": [], "gaps": [], "codes": []}
    for _, block in row_blocks(matrix):
        codes, steps = quantise(block)
        arrays["lengths"].append(np.diff(codes.indptr).astype("<u4").tobytes())
        arrays["steps"].append(steps.astype("<f4").tobytes())
        arrays["gaps"].append(column_gaps(codes).tobytes())
        arrays["codes"].append(codes.data.tobytes())
    # These bytes hardly repeat, so a search for matches is slow and gains nothing.
    return {name: deflate(b"".join(parts), zlib.Z_HUFFMAN_ONLY) for name, parts in arrays.items()}


def deflate(content: bytes, strategy: int = zlib.Z_DEFAULT_STRATEGY) -> str:
    """Base64 of a zlib stream, which browsers can inflate without a library."""
    compressor = zlib.compressobj(strategy=strategy)
    return base64.b64encode(compressor.compress(content) + compressor.flush()).decode("ascii")


def cosine_error(matrix: sparse.csr_matrix) -> tuple[float, int]:
    """The most that quantising moves a cosine among evenly spaced rows, and how many rows."""
    count = min(_SAMPLE_WORDS, matrix.shape[0])
    sample = matrix[np.linspace(0, matrix.shape[0] - 1, count).astype(int)]

    def cosines(rows: sparse.csr_matrix) -> np.ndarray:
        unit = rows.toarray() * reciprocal(row_norms(rows))[:, None]
        return unit @ unit.T

    return float(np.abs(cosines(sample) - cosines(quantise(sample)[0])).max()), count
