"""Reads the vectors of chosen words from a word2vec, GloVe or fastText text file.

gensim's loader would hold every row, 3.6 GB for the Google News vectors, of which a few thousand
are scored. This one streams the file and parses only those.
"""

from __future__ import annotations

import bz2
import codecs
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from typing import IO, Any, NamedTuple

import numpy as np

from lexspark.errors import LexsparkError
from lexspark.evaluation.scoring import WORDS_SAMPLED
from lexspark.evaluation.similarity_set import fold, split_mark

_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_HEADER = re.compile(rb"\s*([0-9]{1,12})\s+([0-9]{1,7})\s*")
_MAX_LINE = 2**24
_MAX_WORD = 2**16
_CHUNK = 2**20


class Vectors(NamedTuple):
    """The words kept, in the file's order, their rows, and how many words the file has."""

    words: list[str]
    matrix: np.ndarray
    total: int


def read_vectors(path: str | os.PathLike[str], wanted: Iterable[str]) -> Vectors:
    """The rows that may match the wanted words, from a text or binary file, compressed or not.

    The file's first rows are kept too, since they show whether it marks parts of speech.
    """
    lemmas = {form for word in wanted for form in (fold(word), split_mark(fold(word))[0])}
    try:
        with ExitStack() as stack:
            file: IO[bytes] = stack.enter_context(open(path, "rb"))
            start = file.peek(8)  # type: ignore[attr-defined]
            for magic, unpack in _UNPACKERS.items():
                if start.startswith(magic):
                    file = stack.enter_context(unpack(file))
            return _read(file, lemmas)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        reason = getattr(error, "strerror", None) or error
        raise LexsparkError(
            f"Cannot read {os.fspath(path)}: {reason}. Check the path, and that the file is whole."
        ) from error
    except LexsparkError as error:
        raise LexsparkError(f"Cannot read {os.fspath(path)} as word vectors: {error}") from None


def _read(file: IO[bytes], lemmas: set[str]) -> Vectors:
    first = file.readline(_MAX_LINE).removeprefix(codecs.BOM_UTF8)
    promised = None
    if header := _HEADER.fullmatch(first):
        promised, width = int(header[1]), int(header[2])
        first = file.readline(_MAX_LINE)
    else:
        width = len(first.split()) - 1
    is_text = _is_text_row(first, width)
    if width < 1 or not first or not (is_text or header):
        raise LexsparkError(
            "it is not in word2vec's text or binary format, or GloVe's. Name a run folder or such "
            "a file first, then the similarity files. gensim writes one with save_word2vec_format."
        )

    words, rows, total = [], [], 0
    for word, values in (_text_rows if is_text else _binary_rows)(file, first, width):
        total += 1
        text = word.decode("utf-8", "replace")
        key = fold(text)
        if total > WORDS_SAMPLED and key not in lemmas and split_mark(key)[0] not in lemmas:
            continue
        if is_text:
            if not _is_text_row(word + b" " + values, width):
                raise LexsparkError(
                    f"row {total:,} ({text[:40]!r}) is not a word and {width} numbers. "
                    "Correct the row, or write the file again."
                )
            # A few of GloVe's words hold spaces, so the numbers are counted from the right.
            fields = values.split()
            text = b" ".join([word, *fields[:-width]]).decode("utf-8", "replace")
            row = np.array(fields[-width:], dtype=np.float64)
        else:
            row = np.frombuffer(values, dtype="<f4")
        if not np.isfinite(row).all():
            raise LexsparkError(f"the vector of {text[:40]!r} is not finite. Remove or retrain it.")
        words.append(text)
        rows.append(row)
    if promised is not None and total != promised:
        raise LexsparkError(
            f"its first line promises {promised:,} words, but it holds {total:,}. "
            "Fetch it again if it was cut short, or correct that line."
        )
    return Vectors(words, np.array(rows).reshape(len(rows), width), total)


def _is_text_row(line: bytes, width: int) -> bool:
    fields = line.split()
    try:
        numbers = [float(field) for field in fields[1:][-width:]]
    except ValueError:
        return False
    return len(numbers) == width


def _text_rows(file: IO[bytes], first: bytes, width: int) -> Iterator[tuple[bytes, bytes]]:
    for line in chain([first], iter(lambda: file.readline(_MAX_LINE), b"")):
        if fields := line.split(None, 1):
            yield fields[0], b"".join(fields[1:])


def _binary_rows(file: IO[bytes], first: bytes, width: int) -> Iterator[tuple[bytes, bytes]]:
    buffer, size = b"", 4 * width
    for chunk in chain([first], iter(lambda: file.read(_CHUNK), b"")):
        buffer, start = buffer + chunk, 0
        while (space := buffer.find(b" ", start)) >= 0 and space + 1 + size <= len(buffer):
            # The C tool ends each row with a newline, and gensim does not.
            yield buffer[start:space].lstrip(b"\n"), buffer[space + 1 : space + 1 + size]
            start = space + 1 + size
        buffer = buffer[start:]
        if len(buffer) > _MAX_WORD + size:
            break
    if buffer.strip():
        raise LexsparkError(
            f"its rows are not each a word and {width} numbers, as its first line says. "
            "Fetch it again if it was cut short, or correct that line."
        )
