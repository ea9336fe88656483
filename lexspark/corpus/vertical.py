"""Blocks of one token a line, parsed with no Python for each token."""

from __future__ import annotations

from itertools import compress
from operator import itemgetter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lexspark.corpus.encoding import decode
from lexspark.corpus.lines import BREAK_AFTER, BREAK_BEFORE, Line, LineReader
from lexspark.corpus.reading import Reading
from lexspark.corpus.sentences import Sentences, string_array
from lexspark.corpus.tally import Tally

# About 150 MB of Python objects. The lines that matter are frequent, and soon return.
_CACHE_LINES = 600_000
_CACHE_BYTES = 32 << 20
_TAB, _NEWLINE = 9, 10


class VerticalParser:
    """Parses the blocks of one reading, and remembers the lines that it has seen."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._reader = LineReader(reading)
        self._cache: dict[bytes, Line] = {}
        self._cached_bytes = 0

    def parse(self, block: bytes, source: str, tally: Tally) -> Sentences:
        encoded = pc.dictionary_encode(self._split(block))
        distinct = encoded.dictionary.to_pylist()
        lines = self._read(distinct)
        codes = _as_numpy(encoded.indices)
        self._account(distinct, lines, codes, source, tally)

        index: dict[str | None, int] = {None: -1}
        key_ids = [index.setdefault(line[0], len(index) - 1) for line in lines]
        ids = np.array(key_ids, np.int32).take(codes)
        breaks = np.frombuffer(bytes(map(itemgetter(1), lines)), np.uint8).take(codes)
        is_token = ids >= 0

        # A break at line i has as many tokens before it as lines, less the lines that are none.
        marked = np.flatnonzero(breaks)
        before, after = (marked[breaks[marked] & flag > 0] for flag in (BREAK_BEFORE, BREAK_AFTER))
        cuts = np.concatenate([[0], before, after + 1, [len(ids)]])
        cuts -= np.searchsorted(np.flatnonzero(~is_token), cuts)
        lengths = np.diff(np.sort(cuts)).astype(np.int32)
        keys = string_array([key for key in index if key is not None])
        return Sentences(keys, ids[is_token], lengths[lengths > 0])

    def _split(self, block: bytes) -> pa.Array:
        """The lines, without the columns that would make nearly every line distinct."""
        if b"\r" in block:
            block = block.replace(b"\r\r\n", b"\n")  # CRLF that was converted twice
            block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if not block.endswith(b"\n"):
            block += b"\n"
        data = np.frombuffer(block, np.uint8)
        newlines = np.flatnonzero(data == _NEWLINE)
        offsets = np.zeros(len(newlines) + 1, np.int32)
        np.add(newlines, 1, out=offsets[1:], casting="unsafe")
        columns, width = self.reading.columns, self._reader.width
        if len(columns) == width and columns[0] != "index":
            return _binary_array(block, offsets)

        starts = offsets[:-1]
        tabs = np.concatenate([np.flatnonzero(data == _TAB), np.full(width, len(data))])
        first = np.searchsorted(tabs, starts)
        ends = np.minimum(tabs[first + width - 1], newlines)
        # Markup, indented lines and lines with empty columns are left whole.
        whole = (data[starts] == ord("<")) | (data[starts] == _TAB) | (data[ends - 1] == _TAB)
        for column in range(1, width - 1):
            whole |= tabs[first + column] == tabs[first + column - 1] + 1
        ends[whole] = newlines[whole]
        if columns[0] == "index":
            starts = np.where(_inner_index(data, starts, tabs[first]), tabs[first], starts)
        pieces = _binary_array(block, np.column_stack([starts, ends]).astype(np.int32).ravel())
        even = np.arange(0, len(pieces), 2, dtype=np.int32)
        return pieces.take(pa.Array.from_buffers(pa.int32(), len(even), [None, pa.py_buffer(even)]))

    def _read(self, distinct: list[bytes]) -> list[Line]:
        if len(self._cache) > _CACHE_LINES or self._cached_bytes > _CACHE_BYTES:
            self._cache.clear()
            self._cached_bytes = 0
        cache, read = self._cache, self._reader.read
        known = len(cache)
        lines = [cache.get(raw) or cache.setdefault(raw, read(raw)) for raw in distinct]
        newest = zip(range(len(cache) - known), reversed(cache), strict=False)
        self._cached_bytes += sum(len(raw) for _, raw in newest)
        return lines

    def _account(
        self,
        distinct: list[bytes],
        lines: list[Line],
        codes: NDArray[np.int32],
        source: str,
        tally: Tally,
    ) -> None:
        noted = list(compress(range(len(lines)), map(itemgetter(2), lines)))
        counts = np.bincount(codes) if noted else codes
        for i in noted:
            example = decode(distinct[i][:400], self.reading.encoding)[0]
            for reason in lines[i][2]:
                tally.note(source, reason, example, int(counts[i]))


def _inner_index(
    data: NDArray[np.uint8], starts: NDArray[np.int32], tabs: NDArray[np.int64]
) -> NDArray[np.bool_]:
    """Which lines begin with a number from 2 to 99 and a tab."""
    first, last = data[starts], data[tabs - 1]
    digits = (first >= ord("1")) & (first <= ord("9")) & (last >= ord("0")) & (last <= ord("9"))
    return digits & ((tabs - starts == 2) | ((tabs - starts == 1) & (first != ord("1"))))


def _binary_array(block: bytes, offsets: NDArray[np.int32]) -> pa.Array:
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(block)]
    return pa.Array.from_buffers(pa.binary(), len(offsets) - 1, buffers)


def _as_numpy(indices: pa.Array) -> NDArray[np.int32]:
    return np.frombuffer(indices.buffers()[1], np.int32, len(indices), 4 * indices.offset)
