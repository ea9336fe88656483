"""Sentences as integer arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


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


def string_array(keys: list[str]) -> pa.StringArray:
    """Keys in Arrow. ``pyarrow.array`` would import pandas, which takes half a second."""
    encoded = [key.encode("utf-8", "replace") for key in keys]
    offsets = np.zeros(len(keys) + 1, np.int32)
    np.cumsum(np.fromiter(map(len, encoded), np.int32, len(keys)), out=offsets[1:])
    buffers = pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))
    return pa.StringArray.from_buffers(len(keys), *buffers)
