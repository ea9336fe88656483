"""A block's text as the file has it, kept so that sentences can be quoted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import zstandard
from numpy.typing import NDArray


class Written(NamedTuple):
    """Compressed UTF-8, and the start and the stop of each sentence in it.

    Every pass over the corpus carries it along, and only the last one opens it.
    """

    packed: bytes
    spans: NDArray[np.uint32]

    @classmethod
    def of(cls, data: bytes, spans: NDArray[np.integer]) -> Written:
        return cls(zstandard.compress(data, 1), spans.astype(np.uint32).reshape(-1, 2))

    @classmethod
    def of_sentences(cls, sentences: Sequence[str]) -> Written:
        encoded = [sentence.encode("utf-8", "replace") for sentence in sentences]
        edges = np.cumsum([0, *map(len, encoded)])
        return cls.of(b"".join(encoded), np.column_stack([edges[:-1], edges[1:]]))

    def sentences(self, numbers: NDArray[np.integer]) -> list[str]:
        data = zstandard.decompress(self.packed)
        return [data[start:stop].decode() for start, stop in self.spans[numbers].tolist()]
