"""Sentences as integer arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lexspark.corpus.arrays import string_array


@dataclass(frozen=True, eq=False)
class Sentences:
    """The distinct ``keys``, an index into them for every token, and each sentence's length."""

    keys: pa.StringArray
    ids: NDArray[np.int32]
    lengths: NDArray[np.int32]

    @classmethod
    def from_lists(cls, sentences: Iterable[list[str]]) -> Sentences:
        index: dict[str, int] = {}
        ids, lengths = [np.empty(0, np.int32)], []
        for sentence in filter(None, sentences):
            ids.append(np.array([index.setdefault(key, len(index)) for key in sentence], np.int32))
            lengths.append(len(sentence))
        return cls(string_array(list(index)), np.concatenate(ids), np.array(lengths, np.int32))

    def to_lists(self) -> list[list[str]]:
        tokens = np.array(self.keys.to_pylist(), object)[self.ids].tolist()
        ends = np.cumsum(self.lengths).tolist()
        return [tokens[start:end] for start, end in zip([0, *ends], ends, strict=False)]
