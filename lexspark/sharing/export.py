"""A space in the formats of other tools, with the dimensions' names kept."""

from __future__ import annotations

import bz2
import gzip
import json
import lzma
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import zstandard

from lexspark.errors import LexsparkError
from lexspark.sharing.output import staged
from lexspark.support.rows import row_blocks

if TYPE_CHECKING:
    from gensim.models import KeyedVectors

    from lexspark.sharing.vectors import NamedVectors

SIDECAR_SUFFIX = ".dimensions.json"

# gensim decompresses by the file's suffix, so the suffix has to be true.
_OPENERS: dict[str, Callable[..., Any]] = {
    ".gz": lambda path, mode: gzip.open(path, mode, compresslevel=4),  # noqa: SIM115
    ".bz2": bz2.open,
    ".xz": lzma.open,
    ".zst": zstandard.open,
}


def write_space(space: NamedVectors, to: str | os.PathLike[str], format: str) -> list[Path]:
    """Write ``space`` to the file ``to``, in a ``format`` of ``Space.export``; return the files."""
    if format not in _WRITERS:
        raise LexsparkError(f"{format!r} is not a format. Choose from {', '.join(_WRITERS)}.")
    targets = [os.fspath(to)]
    if format.startswith("word2vec"):
        targets.append(targets[0] + SIDECAR_SUFFIX)
    opener = open if format in ("npz", "parquet") else _OPENERS.get(Path(to).suffix, open)
    with staged(*targets) as (draft, *sidecars):
        with opener(draft, "wb") as file:
            _WRITERS[format](space, file)
        for sidecar in sidecars:
            content = {**_metadata(space), "renamed": word2vec_renames(space.words)}
            sidecar.write_text(json.dumps(content, ensure_ascii=False, indent=1), encoding="utf-8")
    return [Path(target).expanduser() for target in targets]


def word2vec_renames(words: Sequence[str]) -> dict[str, str]:
    """New names for the words with white space, at which word2vec's formats end a word.

    Each space becomes as many underscores as it takes to differ from every other word.

    >>> word2vec_renames(["ice cream-n", "new york-n", "new_york-n"])
    {'ice cream-n': 'ice_cream-n', 'new york-n': 'new__york-n'}
    """
    taken = set(words)
    renames = {}
    for word in words:
        parts = re.split(r"\s", word)
        if len(parts) > 1:
            joint = "_"
            while joint.join(parts) in taken:
                joint += "_"
            renames[word] = joint.join(parts)
            taken.add(renames[word])
    return renames


def keyed_vectors(space: NamedVectors) -> KeyedVectors:
    """The space as dense gensim vectors of shape (words, dimensions)."""
    from gensim.models import KeyedVectors

    vectors = KeyedVectors(len(space.dimensions))
    # add_vectors would hold two dense copies at once.
    vectors.vectors = space.matrix.astype(np.float32, copy=False).toarray()
    vectors.index_to_key = list(space.words)
    vectors.key_to_index = {word: row for row, word in enumerate(space.words)}
    vectors.next_index = len(space.words)
    vectors.dimensions = list(space.dimensions)
    vectors.pools = _metadata(space)["pools"]
    return vectors


def _metadata(space: NamedVectors) -> dict[str, Any]:
    pools = {head: list(pool) for head, pool in space.pools.items()}
    return {"space": space.name, "dimensions": space.dimensions, "pools": pools}


def _start_word2vec(space: NamedVectors, file: IO[bytes]) -> list[str]:
    """Write the header, and return the name to write for each row."""
    file.write(f"{len(space.words)} {len(space.dimensions)}\n".encode())
    renames = word2vec_renames(space.words)
    return [renames.get(word, word) for word in space.words]


def _write_word2vec_text(space: NamedVectors, file: IO[bytes]) -> None:
    names = _start_word2vec(space, file)
    for rows, block in row_blocks(space.matrix, 256):
        # Arrow prints the shortest digits that read back as the same float32, and does so fast.
        digits = pa.array(block.data, pa.float32()).cast(pa.string())
        cells = np.empty(block.shape, dtype=object)
        cells.fill("0")
        cells[block.tocoo().coords] = digits.to_numpy(zero_copy_only=False)
        for name, row in zip(names[rows], cells.tolist(), strict=True):
            file.write(f"{name} {' '.join(row)}\n".encode())


def _write_word2vec_binary(space: NamedVectors, file: IO[bytes]) -> None:
    names = _start_word2vec(space, file)
    for rows, block in row_blocks(space.matrix):
        for name, row in zip(names[rows], block.toarray().astype("<f4"), strict=True):
            file.write(f"{name} ".encode() + row.tobytes() + b"\n")


def _write_gensim(space: NamedVectors, file: IO[bytes]) -> None:
    # Given an open file, gensim keeps the array inside it; protocol 5 writes it without a copy.
    keyed_vectors(space).save(file, pickle_protocol=5)


def _write_npz(space: NamedVectors, file: IO[bytes]) -> None:
    # The first five arrays are those of scipy.sparse.save_npz; load_npz ignores the others.
    np.savez(
        file,
        format=b"csr",
        shape=space.matrix.shape,
        data=space.matrix.data,
        indices=space.matrix.indices,
        indptr=space.matrix.indptr,
        words=np.array(space.words, dtype=str),
        dimensions=np.array(space.dimensions, dtype=str),
        metadata=json.dumps(_metadata(space)),
    )


def _write_parquet(space: NamedVectors, file: IO[bytes]) -> None:
    # A column for each dimension keeps the names visible in pandas, R, DuckDB and Spark alike.
    fields = [("word", pa.string()), *((name, pa.float32()) for name in space.dimensions)]
    schema = pa.schema(fields, metadata={"lexspark": json.dumps(_metadata(space))})
    with pq.ParquetWriter(file, schema, compression="zstd", use_dictionary=False) as writer:
        for rows, block in row_blocks(space.matrix, 4096):
            columns = block.astype(np.float32, copy=False).toarray(order="F").T
            writer.write_table(pa.table([space.words[rows], *columns], schema=schema))


_WRITERS: dict[str, Callable[[NamedVectors, IO[bytes]], None]] = {
    "word2vec": _write_word2vec_text,
    "word2vec-binary": _write_word2vec_binary,
    "gensim": _write_gensim,
    "npz": _write_npz,
    "parquet": _write_parquet,
}
