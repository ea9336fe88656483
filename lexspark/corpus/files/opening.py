"""A file of a corpus, and its bytes. A failure to read them says nothing about the file."""

from __future__ import annotations

import errno
import io
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import BinaryIO, TypeVar, cast

import pyarrow as pa

from lexspark.corpus.files.names import shown
from lexspark.errors import LexsparkError
from lexspark.support.storage import locate, scheme_of

T = TypeVar("T")

_PAUSE_SECONDS = (0.2, 1.0)
_LASTING = (errno.EACCES, errno.EPERM, errno.ELOOP, errno.ENAMETOOLONG)


@dataclass(frozen=True)
class CorpusFile:
    """A path or ``uri``, ``size`` in bytes, and time ``modified`` in nanoseconds."""

    uri: str
    size: int
    modified: int


class WholeFileError(LexsparkError):
    """It may show while one member of an archive is read, and is not that member's fault."""


class ReadFailure(WholeFileError):
    """The disk or the network has failed. That fails the task, and never makes a file bad.

    It is no OSError, which the readers of zip and Parquet would take for damage.
    """


@contextmanager
def open_file(file: CorpusFile) -> Iterator[BinaryIO]:
    """The raw bytes of a file, seekable. Failures to read it name the file."""
    with explained(file.uri), _Reopening(file) as handle:
        handle.read(0)
        yield cast(BinaryIO, handle)


def patiently(action: Callable[[], T], location: str) -> T:
    """The result of an action on a file system, which is tried up to three times."""
    for pause in _PAUSE_SECONDS:
        try:
            return action()
        except OSError as error:
            if not is_lasting(error):
                time.sleep(pause)
    with explained(location):
        return action()


@contextmanager
def explained(location: str) -> Iterator[None]:
    try:
        yield
    except (OSError, UnicodeError, pa.ArrowInvalid) as error:
        passing = isinstance(error, OSError) and not is_lasting(error)
        raise (ReadFailure if passing else LexsparkError)(cannot_read(location, error)) from error


def cannot_read(location: str, error: Exception) -> str:
    cause = getattr(error, "strerror", None) or str(error).partition("\n")[0] or repr(error)
    passing = isinstance(error, OSError) and not is_lasting(error)
    what = "the disk or the network, and run again" if passing else "the path and its permissions"
    return shown(
        f"Cannot read {location}: {cause}. Check {what}; "
        "on a cluster, every executor must reach it."
    )


def is_lasting(error: OSError) -> bool:
    """Whether no further attempt would fare better."""
    denied = isinstance(error, PermissionError) or "ACCESS_DENIED" in str(error)
    return denied or error.errno in _LASTING


class _Reopening(io.BufferedIOBase):
    """A file that is opened again where a read has failed."""

    def __init__(self, file: CorpusFile) -> None:
        self._file, self._at = file, 0
        self._handle: BinaryIO | None = None

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if (at := offset + (0, self._at, self._file.size)[whence]) < 0:
            raise OSError(errno.EINVAL, "a place before the file's start")
        self._at = at
        return at

    def read(self, size: int | None = -1) -> bytes:
        left = max(0, self._file.size - self._at)
        wanted = left if size is None or size < 0 else min(size, left)
        data = patiently(lambda: self._attempt(wanted), self._file.uri)
        self._at += len(data)
        return data

    def close(self) -> None:
        self._drop()
        super().close()

    def _attempt(self, size: int) -> bytes:
        try:
            handle = self._handle or self._open()
            handle.seek(min(self._at, self._file.size))
            if len(data := handle.read(size)) < size:
                raise OSError(errno.EIO, "fewer bytes came than it has")
        except OSError:
            self._drop()
            raise
        return data

    def _open(self) -> BinaryIO:
        file = self._file
        system, path = locate(file.uri)
        local = scheme_of(file.uri) == "file"
        self._handle = handle = open(path, "rb") if local else system.open_input_file(path)  # noqa: SIM115
        if (size := handle.seek(0, os.SEEK_END)) != file.size:
            raise WholeFileError(
                f"{shown(file.uri)} changed size after the run began ({file.size:,} bytes, now "
                f"{size:,}). Run again once it is completely written."
            )
        return handle

    def _drop(self) -> None:
        handle, self._handle = self._handle, None
        with suppress(OSError):
            if handle:
                handle.close()
