"""Files as self-contained blocks of whole sentences or records."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import BinaryIO, NamedTuple

from lexspark.corpus.detection import LeftOut, Part, parts_of
from lexspark.corpus.files.archives import Allowance, zip_size
from lexspark.corpus.files.compression import unpack
from lexspark.corpus.files.encoding import transcode
from lexspark.corpus.files.names import shown
from lexspark.corpus.files.opening import CorpusFile, WholeFileError, open_file
from lexspark.corpus.files.streams import CHUNK_BYTES, chunks_of, seekable
from lexspark.corpus.formats.cutting import boundary_after, edge_of
from lexspark.corpus.formats.records import parquet
from lexspark.corpus.formats.registry import FORMATS
from lexspark.corpus.reading import Families, Reading
from lexspark.corpus.settings import CorpusSettings
from lexspark.errors import LexsparkError

TAGGED_BLOCK_BYTES = 8 << 20
UNTAGGED_BLOCK_BYTES = 2 << 20


class MemberBlock(bytes):
    """A block of an archive's member, which has a reading of its own."""

    reading: Reading
    opens: bool


class Placed(NamedTuple):
    """A block, and a key by which the blocks of its source sort into the file's order."""

    reading: Reading
    block: bytes
    place: tuple[int, int]


def read_blocks(
    file: CorpusFile,
    reading: Reading,
    start: int = 0,
    end: int | None = None,
    block_bytes: int | None = None,
) -> Generator[bytes, None, None]:
    """The blocks of ``file`` in the byte range [start, end), unpacked as ``reading`` says.

    A range runs from the first boundary after its start to the first after its end, so ranges that
    tile a file give every sentence once. A file that is not splittable belongs whole to the range
    that starts at 0. A block has about ``block_bytes``: by default 8 MiB, or 2 if it is untagged.
    """
    end = file.size if end is None else min(end, file.size)
    if start >= end or (start > 0 and not reading.splittable):
        return
    if not reading.splittable:
        yield from (placed.block for placed in _strictly(whole_blocks(file, reading, block_bytes)))
        return
    size = block_bytes or usual_size(reading)
    reading = replace(reading, source=shown(file.uri))
    with open_file(file) as handle:
        if reading.format == "parquet":
            yield from parquet.blocks(handle, reading, start / file.size, end / file.size, size)
            return
        find = FORMATS[reading.format].boundaries(reading).find
        if (
            first := boundary_after(handle, find, start, end, file.size) if start else 0
        ) is not None:
            last = boundary_after(handle, find, end, file.size, file.size) or file.size
            yield from FORMATS[reading.format].blocks(_between(handle, first, last), reading, size)


def stream_blocks(
    stream: BinaryIO, name: str, settings: CorpusSettings, block_bytes: int | None = None
) -> Iterator[tuple[Reading, bytes]]:
    """The reading and the blocks of a raw stream that need not be seekable.

    ``name`` is its file's, and ``settings`` may overrule what is detected. ``block_bytes`` is as in
    ``read_blocks``.
    """
    for reading, block, _ in _strictly(streamed_blocks(stream, name, settings, block_bytes)):
        yield reading, block


def usual_size(reading: Reading) -> int:
    return TAGGED_BLOCK_BYTES if reading.tagged else UNTAGGED_BLOCK_BYTES


def grid_blocks(file: CorpusFile, reading: Reading, starts: range) -> Iterator[Placed]:
    """The blocks that begin in some cells of a splittable file, which are ``starts.step`` long.

    They are the same however the cells are shared among tasks.
    """
    cell, size = starts.step, min(usual_size(reading), starts.step)
    with open_file(file) as handle:
        if reading.format == "parquet":
            for start in starts:
                shares = start / file.size, (start + cell) / file.size
                blocks = parquet.blocks(handle, reading, *shares, size)
                yield from (Placed(reading, b, (start, i)) for i, b in enumerate(blocks))
            return
        kind = FORMATS[reading.format]
        boundaries, begun = kind.boundaries(reading), None
        for start in range(starts.start, file.size + cell, cell):
            ended = start >= file.size
            edge = file.size if ended else edge_of(handle, boundaries, start, cell, file.size)
            if edge is not None and begun is not None:
                blocks = kind.blocks(_between(handle, begun, edge, 2 * cell), reading, 2 * cell)
                yield from (Placed(reading, b, (begun, i)) for i, b in enumerate(blocks))
            if start not in starts and (edge is not None or begun is None):
                return
            begun = begun if edge is None else edge


def whole_blocks(
    file: CorpusFile,
    reading: Reading,
    most_bytes: int | None = None,
    share: tuple[int, int] = (0, 1),
) -> Generator[Placed | LeftOut, None, None]:
    """The blocks of a file that is read from its start. ``share``, (i, n), is one task's of n.

    Each of the n tasks unpacks the file. That takes no longer than waiting for one to do it, and
    no text has to be sent or kept on disk.
    """
    source = shown(file.uri)
    with open_file(file) as handle:
        if reading.archive:
            settings = CorpusSettings.model_validate_json(reading.settings).asking(reading.wanted)
            families = reading.families
            yield from streamed_blocks(handle, file.uri, settings, most_bytes, share, families)
            return
        reading = replace(reading, source=source)
        size = min(usual_size(reading), most_bytes or usual_size(reading))
        allowance = Allowance(source, reading.max_unpack_ratio)
        chunks = unpack(allowance.earning(chunks_of(handle)), reading.compression, source)
        for number, block in enumerate(_blocks_in(allowance.spending(chunks), reading, size)):
            if number % share[1] == share[0]:
                yield Placed(reading, block, (0, number))


def streamed_blocks(
    stream: BinaryIO,
    name: str,
    settings: CorpusSettings,
    most_bytes: int | None = None,
    share: tuple[int, int] = (0, 1),
    families: Families = (),
) -> Iterator[Placed | LeftOut]:
    """The blocks of a stream, which is recognised on the way.

    Tasks share an archive by its members if it has many, and otherwise by its blocks.
    """
    by_member = share[1] > 1 and zip_size(stream) >= 8 * share[1]
    turn, turns = (0, 1) if by_member else share
    given = 0
    for part in parts_of(stream, name, settings, share if by_member else (0, 1), families):
        for item in [part] if isinstance(part, LeftOut) else _of_part(part, most_bytes):
            if given % turns == turn:
                yield item
            given += 1


def _of_part(part: Part, most_bytes: int | None) -> Iterator[Placed | LeftOut]:
    reading, usual = part.reading, usual_size(part.reading)
    try:
        for number, block in enumerate(part.blocks(min(usual, most_bytes or usual))):
            if reading.archive:
                block = member = MemberBlock(block)
                member.reading, member.opens = reading, number == 0
            yield Placed(reading, block, (0, number))
    except LexsparkError as error:
        if isinstance(error, WholeFileError) or not reading.archive:
            raise
        yield LeftOut(reading.source, str(error))


def _blocks_in(chunks: Iterator[bytes], reading: Reading, size: int) -> Iterator[bytes]:
    if reading.format == "parquet":
        with seekable(chunks) as handle:
            yield from parquet.blocks(handle, reading, 0, 1, size)
    else:
        chunks = transcode(chunks, reading.encoding, reading.source)
        yield from FORMATS[reading.format].blocks(chunks, reading, size)


def _strictly(items: Iterator[Placed | LeftOut]) -> Iterator[Placed]:
    for item in items:
        if isinstance(item, Placed):
            yield item
        elif item.kind == "bad":
            raise LexsparkError(item.reason)


def _between(handle: BinaryIO, first: int, last: int, step: int = CHUNK_BYTES) -> Iterator[bytes]:
    handle.seek(first)
    while first < last and (chunk := handle.read(min(step, last - first))):
        first += len(chunk)
        yield chunk
