"""The tables of ``corpus.metadata``: CSV, TSV or Parquet, as columns."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Sequence
from typing import Any

from lexspark.corpus.files.compression import compression_of, unpack
from lexspark.corpus.files.encoding import decode, encoding_of, transcode
from lexspark.corpus.files.names import shown
from lexspark.corpus.files.opening import CorpusFile, open_file
from lexspark.corpus.formats.base import SAMPLE_BYTES, Note, with_line_feeds
from lexspark.corpus.formats.delimited import rows_of
from lexspark.corpus.formats.records import parquet
from lexspark.corpus.reading import Reading
from lexspark.errors import LexsparkError

_MEND = "corpus.metadata must be CSV, TSV or Parquet, with a header."
_SAMPLE_LINES = 200


def columns_of(files: Sequence[CorpusFile], encoding: str = "auto") -> dict[str, list[Any]]:
    """The rows of all files, under the columns of any."""
    table, count = dict[str, list[Any]](), 0
    for file in files:
        columns = _columns(file, encoding)
        added = len(next(iter(columns.values())))
        for name in table | columns:
            table.setdefault(name, [None] * count).extend(columns.get(name) or [None] * added)
        count += added
    return table


def _columns(file: CorpusFile, encoding: str) -> dict[str, list[Any]]:
    name = shown(file.uri)
    with open_file(file) as handle:
        data = bytes(handle.read())
    data = b"".join(unpack(iter([data]), compression_of(data[:16]), name))
    if parquet.MAGIC.match(data):
        return _of_parquet(data, name)
    encoding = encoding_of(data[:SAMPLE_BYTES], encoding, name)
    text = decode(b"".join(transcode(iter([data]), encoding, name)), encoding)[0]
    if "\0" in text:
        raise LexsparkError(f"{name} is no table of text; a spreadsheet must be exported. {_MEND}")
    lines, reading = (
        with_line_feeds(text.replace("\ufeff", "")).split("\n"),
        Reading("csv", source=name),
    )

    def rows(some: list[str], way: tuple[str, str]) -> list[list[str] | Note]:
        return list(rows_of(some, *way, reading))

    def usual(way: tuple[str, str]) -> tuple[int, int]:
        """How many rows have the usual number of cells, and that number."""
        found = (len(row) for row in rows(lines[:_SAMPLE_LINES], way) if isinstance(row, list))
        return max(((n, width) for width, n in Counter(found).items() if width > 1), default=(0, 0))

    ways = [("\t", "doubled"), ("\t", "none"), *((sign, "doubled") for sign in ";|,")]
    # A comma in a cell is common, and a tab or a semicolon in every row is not.
    way = max(ways, key=lambda way: usual(way)[0])
    width, found = usual(way)[1], rows(lines, way)
    # Title rows have one cell that is filled.
    headers = (
        i for i, row in enumerate(found) if isinstance(row, list) and sum(map(bool, row)) > 1
    )
    if (start := next(headers, None)) is None or start + 1 == len(found):
        raise LexsparkError(f"{name} has no rows of two or more columns. {_MEND}")
    # R leaves the heading of its row names out.
    header = [""] * (len(found[start]) == width - 1) + [str(cell).strip() for cell in found[start]]
    cells = []
    for row in found[start + 1 :]:
        if isinstance(row, Note) or any(row[len(header) :]):
            example = row.example if isinstance(row, Note) else way[0].join(row)
            raise LexsparkError(
                f"{name} has a row that does not fit its header: {example[:80]!r}. Check its "
                "quotation marks."
            )
        if row != found[start]:
            cells.append(row + [""] * (len(header) - len(row)))
    return {key or str(i + 1): [row[i] for row in cells] for i, key in enumerate(header)}


def _of_parquet(data: bytes, name: str) -> dict[str, list[Any]]:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    try:
        return ParquetFile(io.BytesIO(data)).read().to_pydict()
    except (pa.ArrowException, OSError, ValueError) as error:
        raise LexsparkError(f"{name} is not a whole Parquet file. Copy it again.") from error
