"""Sentences as integer arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lexspark.corpus.arrays import string_array


class ProperKey(str):
    """The key of a token that a tagger took for a proper noun."""


@dataclass(frozen=True, eq=False)
class Sentences:
    """The distinct ``keys``, an index into them for every token, and each sentence's length.

    ``proper`` says how often each key was tagged as a proper noun.
    """

    keys: pa.StringArray
    ids: NDArray[np.int32]
    lengths: NDArray[np.int32]
    proper: NDArray[np.int32]

    @classmethod
    def from_lists(cls, sentences: Iterable[list[str]]) -> Sentences:
        index: dict[str, int] = {}
        ids, lengths = [np.empty(0, np.int32)], []
        names: list[int] = []
        for sentence in filter(None, sentences):
            ids.append(np.array([index.setdefault(key, len(index)) for key in sentence], np.int32))
            lengths.append(len(sentence))
            names += [index[key] for key in sentence if type(key) is ProperKey]
        proper = np.bincount(np.array(names, int), minlength=len(index)).astype(np.int32)
        return cls(
            string_array(list(index)), np.concatenate(ids), np.array(lengths, np.int32), proper
        )

    def to_lists(self) -> list[list[str]]:
        tokens = np.array(self.keys.to_pylist(), object)[self.ids].tolist()
        ends = np.cumsum(self.lengths).tolist()
        return [tokens[start:end] for start, end in zip([0, *ends], ends, strict=False)]
