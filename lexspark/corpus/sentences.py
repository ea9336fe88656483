"""Sentences as integer arrays."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lexspark.corpus.written import Written
from lexspark.support.arrays import string_array

_ESCAPE = 2**16 - 1


class ProperKey(str):
    """The key of a token that a tagger took for a proper noun."""


@dataclass(frozen=True, eq=False)
class Forms:
    """The tokens as written: an index into ``spellings`` for each, and whether it is a name.

    ``written`` has the sentences with their own spaces and signs, unless the file has only tokens.
    """

    spellings: pa.StringArray
    ids: NDArray[np.int32]
    proper: NDArray[np.bool_]
    written: Written | None = None

    def __getstate__(self) -> dict[str, Any]:
        return _narrowed(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(_widened(state))


class Marks(NamedTuple):
    """The sentence at which each document opens, empty ones too, and if a format announced it."""

    starts: np.ndarray
    announced: NDArray[np.bool_]

    def distinct(self, sentences: int) -> NDArray[np.int32]:
        return np.unique(self.starts[self.starts < sentences]).astype(np.int32)


@dataclass(frozen=True, eq=False)
class Documents:
    """A row for the sentences before a block's first document, and one for each document.

    ``values`` has the text of each field that was asked for. ``ids`` are hashes, equal for the
    parts of a document that has an id, and else 0. ``units`` and ``copied`` are there once the
    whole corpus has been searched for copies: the number of the first document with this id or
    text, and whether an earlier one has this text.
    """

    values: dict[str, list[str | None]]
    ids: NDArray[np.uint64]
    units: NDArray[np.int64] | None = None
    copied: NDArray[np.bool_] | None = None


@dataclass(frozen=True, eq=False)
class Sentences:
    """The distinct ``keys``, the tokens' ``ids`` among them, and the sentences' ``lengths``.

    ``proper`` says how often each key was tagged as a proper noun. ``document_starts`` lists the
    sentences that open a document which the file marks; those before the first go on with what
    came before in ``source``. ``forms`` is there only if it was asked for. Sorting the blocks of
    a source by ``place`` gives the order of the file. ``documents`` is there if any has an id, or
    if fields or units were asked for.
    """

    keys: pa.StringArray
    ids: NDArray[np.int32]
    lengths: NDArray[np.int32]
    proper: NDArray[np.int32]
    document_starts: NDArray[np.int32] = field(default_factory=lambda: np.empty(0, np.int32))
    source: str = ""
    forms: Forms | None = None
    place: tuple[int, int] = (0, 0)
    documents: Documents | None = None

    def __getstate__(self) -> dict[str, Any]:
        return _narrowed(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(_widened(state))

    @classmethod
    def from_lists(cls, sentences: Iterable[list[str]]) -> Sentences:
        """From ``sentences`` that are lists of keys. Empty ones are left out."""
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

    def document_rows(self) -> NDArray[np.intp]:
        """Each sentence's row in ``documents``."""
        return np.searchsorted(self.document_starts, np.arange(len(self.lengths)), "right")

    def to_lists(self) -> list[list[str]]:
        """Each sentence as a list of keys."""
        tokens = np.array(self.keys.to_pylist(), object)[self.ids].tolist()
        ends = np.cumsum(self.lengths).tolist()
        return [tokens[start:end] for start, end in zip([0, *ends], ends, strict=False)]


class _Narrow(NamedTuple):
    """Numbers in one byte or two. Those of ``_ESCAPE`` or more are in ``large``, in order."""

    small: np.ndarray
    large: np.ndarray

    @classmethod
    def of(cls, numbers: np.ndarray) -> _Narrow:
        if numbers.max(initial=0) < _ESCAPE:
            return cls(numbers.astype(np.min_scalar_type(numbers.max(initial=0))), numbers[:0])
        return cls(np.minimum(numbers, _ESCAPE).astype(np.uint16), numbers[numbers >= _ESCAPE])

    def widened(self) -> np.ndarray:
        numbers = self.small.astype(np.int32)
        if len(self.large):
            numbers[np.flatnonzero(self.small == _ESCAPE)] = self.large
        return numbers


def _narrowed(state: dict[str, Any]) -> dict[str, Any]:
    """Pickled blocks are most of a run's scratch disk, and two bytes hold nearly every number."""
    return {
        name: _Narrow.of(value)
        if isinstance(value, np.ndarray) and value.dtype == np.int32
        else value
        for name, value in state.items()
    }


def _widened(state: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value.widened() if isinstance(value, _Narrow) else value
        for name, value in state.items()
    }
