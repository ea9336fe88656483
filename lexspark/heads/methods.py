"""The constants in which the values of ``heads.method`` differ."""

from __future__ import annotations

from typing import NamedTuple


class Method(NamedTuple):
    """How ``anchored`` is fitted. ``families``, ``refining`` and ``anchoring`` use the values.

    The words among the first ``common_rows`` that are not names are those that the heads cover, and
    that are fitted to each other.
    """

    near_share: float
    rhymes: float
    partners_share: float
    whitening: float
    common_rows: int
    refinements: int
    damping: float


# A run keeps its method when it goes on, so a released one may never change.
METHODS = {
    "focused": Method(
        near_share=0.45,
        rhymes=1,
        partners_share=0.3,
        whitening=0.2,
        common_rows=10_000,
        refinements=3,
        damping=1.3,
    ),
    "trusted": Method(
        near_share=0.38,
        rhymes=0.15,
        partners_share=0.45,
        whitening=0.15,
        common_rows=5_500,
        refinements=4,
        damping=0.6,  # less gives better neighbours, but spreads a cosine over more dimensions
    ),
}
