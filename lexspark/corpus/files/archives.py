"""The members of zip and tar archives, as streams. None is written to disk under its name."""

from __future__ import annotations

import copy
import io
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO, NamedTuple, cast

from lexspark.corpus.files.names import shown
from lexspark.corpus.files.opening import WholeFileError
from lexspark.corpus.files.streams import ChunkReader, chunks_of
from lexspark.errors import LexsparkError

# Archives may hold archives, which may not.
MAX_DEPTH = 2
# So much may be unpacked from any file, however small.
FREE_BYTES = 256 << 20

_MAGIC = {"zip": rb"PK\x03\x04|PK\x05\x06", "tar": rb"(?s:.{257})ustar[\0 ][\0 0]"}
_OFFICE = ("[Content_Types].xml", "mimetype")
_HEADER_BYTES = 1 << 20
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, OverflowError)
_MEND = "Download or copy it again."


class Member(NamedTuple):
    name: str
    size: int
    chunks: Iterator[bytes]


class Allowance:
    """The limit on how far one file of the corpus unpacks, over all its layers and members."""

    def __init__(self, source: str, ratio: int) -> None:
        self._source, self._ratio = source, ratio
        self.packed = self.unpacked = 0

    def earning(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """The file's own bytes."""
        for chunk in chunks:
            self.packed += len(chunk)
            yield chunk

    def spending(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self.unpacked += len(chunk)
            self.require(0)
            yield chunk

    def require(self, size: int) -> None:
        if self.unpacked + size > FREE_BYTES + self._ratio * self.packed:
            raise WholeFileError(
                f"{self._source} unpacks to over {FREE_BYTES >> 20} MiB and {self._ratio} times "
                "its size, which text does not. If you trust it, raise "
                "--set corpus.max_unpack_ratio."
            )


def archive_of(head: bytes) -> str:
    """The kind of archive that these first bytes announce, or an empty string."""
    return next((kind for kind, magic in _MAGIC.items() if re.match(magic, head)), "")


def zip_size(stream: BinaryIO) -> int:
    """The number of members, which a zip file's index tells at once; 0 for any other file."""
    if not stream.seekable():
        return 0
    try:
        size = len(zipfile.ZipFile(stream).namelist()) if stream.read(2) == b"PK" else 0
    except (*_ZIP_FAULTS, NotImplementedError, struct.error):
        size = 0
    stream.seek(0)
    return size


def zip_members(handle: BinaryIO, source: str, allowance: Allowance) -> Iterator[Member]:
    try:
        archive = zipfile.ZipFile(handle)
    except (*_ZIP_FAULTS, NotImplementedError, struct.error) as error:
        raise LexsparkError(f"{source} is a damaged zip archive ({error}). {_MEND}") from error
    if set(_OFFICE) & set(archive.namelist()):
        raise LexsparkError(
            f"{source} is an office document or an e-book, not a corpus. Save it as plain text."
        )
    allowance.require(sum(info.file_size for info in archive.infolist()))
    for info in archive.infolist():
        if info.file_size and not info.filename.endswith("/"):
            name = shown(info.filename)
            chunks = _zipped(archive, info, f"{source}!/{name}")
            yield Member(name, info.file_size, allowance.spending(chunks))


def _zipped(archive: zipfile.ZipFile, info: zipfile.ZipInfo, source: str) -> Iterator[bytes]:
    if info.compress_type == zipfile.ZIP_BZIP2:
        # zipfile would unpack it without a bound on memory. Raw, it is a bzip2 file like any other.
        info = copy.copy(info)
        info.compress_type, info.file_size = zipfile.ZIP_STORED, info.compress_size
        del info.CRC
    if info.flag_bits & 0x41 or info.compress_type not in (
        zipfile.ZIP_STORED,
        zipfile.ZIP_DEFLATED,
    ):
        raise LexsparkError(
            f"{source} is encrypted, or packed by an unusual method. Unpack the archive, and name "
            "the folder."
        )
    try:
        with archive.open(info) as member:
            yield from chunks_of(cast(BinaryIO, member), 1 << 17)
    except (*_ZIP_FAULTS, NotImplementedError) as error:
        raise LexsparkError(f"{source} is damaged ({error}). {_MEND}") from error


def tar_members(chunks: Iterator[bytes], source: str) -> Iterator[Member]:
    """``tarfile`` takes a cut or damaged header for the end, so headers are checked here."""
    closed = False

    def broken(cause: object) -> WholeFileError:
        return WholeFileError(f"{source} is a truncated or damaged tar archive ({cause}). {_MEND}")

    class Header(tarfile.TarInfo):
        @classmethod
        def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> Any:
            nonlocal closed
            if not buf.strip(b"\0"):
                closed |= bool(buf)
                return super().frombuf(buf, encoding, errors)
            try:
                header, closed = super().frombuf(buf, encoding, errors), False
            except tarfile.HeaderError as error:
                raise broken(error) from error
            if header.size < 0 or (not header.isreg() and header.size > _HEADER_BYTES):
                raise broken("a header has an impossible size")
            return header

    def content(info: tarfile.TarInfo) -> Iterator[bytes]:
        if info.issparse():
            raise LexsparkError(f"{source}!/{shown(info.name)} is a sparse file, not text.")
        try:
            yield from chunks_of(cast(BinaryIO, archive.extractfile(info)), 1 << 17)
        except tarfile.TarError as error:
            raise broken(error) from error

    def guarded() -> Iterator[bytes]:
        try:
            yield from chunks
        except WholeFileError:
            raise
        except LexsparkError as error:
            raise WholeFileError(str(error)) from error

    file = io.BufferedReader(ChunkReader(guarded()))
    try:
        with tarfile.open(None, "r|", file, 1 << 16, tarinfo=Header, ignore_zeros=True) as archive:
            while info := archive.next():
                archive.members.clear()  # type: ignore[attr-defined]
                if info.isreg() and info.size:
                    yield Member(shown(info.name.removeprefix("./")), info.size, content(info))
                    _pass_over(archive, broken)
    except (tarfile.TarError, ValueError, RecursionError, IndexError) as error:
        raise broken(error) from error
    if not closed:
        raise broken("its end is missing")


def _pass_over(archive: Any, broken: Any) -> None:
    """Go to the next header. A stream's own ``seek`` would go on for as long as a header says."""
    while (left := archive.offset - archive.fileobj.tell()) > 0:
        if not archive.fileobj.read(min(left, 1 << 16)):
            raise broken("unexpected end of data")
