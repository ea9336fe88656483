"""What users hold: a matrix whose rows and columns are both words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from scipy import sparse


class Space:
    """Word vectors with named dimensions."""

    def __init__(
        self,
        words: Sequence[str],
        dimensions: Sequence[str],
        matrix: sparse.csr_matrix,
        *,
        name: str = "",
        pools: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        self.words = list(words)
        self.dimensions = list(dimensions)
        self.matrix = matrix
        self.name = name
        self.pools = dict(pools or {})
