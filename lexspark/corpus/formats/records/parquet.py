"""Parquet. Its index lies at the end, so it is read from a seekable file and not from a stream."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any, BinaryIO

import pyarrow as pa

from lexspark.corpus.fields.nesting import plain_name
from lexspark.corpus.files.encoding import decode
from lexspark.corpus.formats.base import Claim, Sample
from lexspark.corpus.formats.delimited import is_text_name
from lexspark.corpus.formats.extraction import Extracted, packed
from lexspark.corpus.formats.records.choice import DOCUMENT_ID, with_fields
from lexspark.corpus.formats.records.fields import CUT, UNCUT, Record, pieces_of
from lexspark.corpus.reading import Reading
from lexspark.corpus.settings import CorpusSettings
from lexspark.errors import LexsparkError

MAGIC = re.compile(rb"PAR1[\x00-\x1f]")
_BATCH_BYTES = 4 << 20


class Parquet(Extracted):
    name, title = "parquet", "Parquet"

    def claim(self, sample: Sample) -> Claim | None:
        """None: ``MAGIC`` tells it before any bytes are taken for text."""
        return None


def reading_of(handle: BinaryIO, base: Reading, settings: CorpusSettings) -> Reading:
    """The reading, from the file's schema and its first rows."""
    base = replace(base, format=Parquet.name, title=Parquet.title, why="it has Parquet's signature")
    with _opened(handle, base.source) as file:
        kinds = {field.name: str(field.type) for field in file.schema_arrow}
        wanted = _columns([settings.text_column, *settings.text_column.split(",")], list(kinds))
        if settings.text_column == "auto" and "string" in kinds.get("text", ""):
            wanted = ["text"]
        wanted = wanted or [
            name
            for name, kind in kinds.items()
            if "string" in kind or ("binary" in kind and (is_text_name(name) or len(kinds) == 1))
        ]
        wanted += [name for name in kinds if DOCUMENT_ID.fullmatch(plain_name(name))]
        # The blank record gives the names of a table without rows.
        records = chain([dict.fromkeys(wanted)], _records(file, base, wanted, 0, 1))
        sized = ((record, len(str(record))) for record in records)
        return with_fields(sized, replace(base, names=tuple(kinds)), settings.text_column)


def blocks(
    handle: BinaryIO, reading: Reading, start: float, end: float, size: int
) -> Iterator[bytes]:
    """The row groups that fall in [start, end), as shares of the file."""
    paths = [*(reading.fields or [reading.text_column]), reading.id_field, *reading.wanted]
    paths += [*UNCUT, *CUT] if {*UNCUT, *CUT} & set(reading.fields) else []
    with _opened(handle, reading.source) as file:
        names = file.schema_arrow.names
        records = _records(file, reading, _columns(paths, names), start, end)
        # The columns that are not read still have their names, for the message of a wrong one.
        unread = dict.fromkeys(names if reading.wanted else ())
        pieces = (piece for record in records for piece in pieces_of(unread | record, reading))
        yield from packed(pieces, size)


def _columns(paths: Sequence[str], names: Sequence[str]) -> list[str]:
    """The columns at which these paths begin."""
    plain = [plain_name(path) for path in paths]
    starts = {name: re.compile(rf"\*$|{re.escape(plain_name(name))}($|[.\[])") for name in names}
    return [name for name, start in starts.items() if any(map(start.match, plain))]


def _records(
    file: Any, reading: Reading, names: list[str], start: float, end: float
) -> Iterator[Record]:
    names = list(dict.fromkeys(names))
    for i in range(file.num_row_groups):
        if not (start <= i / file.num_row_groups < end and file.metadata.row_group(i).num_rows):
            continue
        group = file.metadata.row_group(i)
        columns = map(group.column, range(group.num_columns))
        size = sum(
            c.total_uncompressed_size for c in columns if _columns([c.path_in_schema], names)
        )
        # The index gives a giant cell away before it is unpacked.
        if size / group.num_rows > 2 * reading.max_record_bytes:
            raise reading.too_large("cell")
        # Few rows at a time: with a dictionary, they are larger than the index says.
        rows = max(1, min(64, _BATCH_BYTES * group.num_rows // max(1, size)))
        for batch in file.iter_batches(rows, [i], names, use_threads=False):
            cells = [_cells(column, reading) for column in batch.columns]
            for row in zip(*cells, strict=True):
                yield dict(zip(batch.schema.names, row, strict=True))


def _cells(column: pa.Array, reading: Reading) -> list[Any]:
    kind = column.type.value_type if pa.types.is_dictionary(column.type) else column.type
    if not re.fullmatch(r"(large_)?(string|binary)(_view)?", str(kind)):
        return (column.cast(pa.string()) if pa.types.is_temporal(kind) else column).to_pylist()
    cells = column.cast(pa.large_binary()).to_pylist()
    if any(cell and len(cell) > reading.max_record_bytes for cell in cells):
        raise reading.too_large("cell")
    return [None if cell is None else decode(cell, "utf-8")[0] for cell in cells]


@contextmanager
def _opened(handle: BinaryIO, name: str) -> Iterator[Any]:
    from pyarrow.parquet import ParquetFile

    try:
        yield ParquetFile(handle, buffer_size=1 << 20, pre_buffer=False)
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        cause = str(error).partition("\n")[0]
        raise LexsparkError(
            f"{name} is not a whole Parquet file ({cause}). Download or copy it again."
        ) from error
