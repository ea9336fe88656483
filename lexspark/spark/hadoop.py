"""Corpus files on file systems that only Spark's Hadoop client reaches, such as HDFS."""

from __future__ import annotations

import io
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
from py4j.protocol import Py4JJavaError
from pyspark import RDD, SparkContext
from pyspark.sql import SparkSession
from pyspark.sql.functions import col

from lexspark.corpus import CorpusFile, CorpusSettings, Reading, ignored_reason, stream_blocks
from lexspark.errors import LexsparkError

_BLOCKS = "reading string, block binary"
_WHOLE_FILE = str(1 << 62)


def has_connector(context: SparkContext, scheme: str) -> bool:
    jvm: Any = context._jvm
    try:
        jvm.org.apache.hadoop.fs.FileSystem.getFileSystemClass(
            scheme, context._jsc.hadoopConfiguration()
        )
    except Py4JJavaError:
        return False
    return True


def list_hadoop_files(
    context: SparkContext, location: str
) -> tuple[list[CorpusFile], list[tuple[str, str]]]:
    """As ``lexspark.corpus.list_files``, for one file, folder or glob."""
    jvm: Any = context._jvm
    path = jvm.org.apache.hadoop.fs.Path(location)
    files, ignored = [], []
    try:
        system = path.getFileSystem(context._jsc.hadoopConfiguration())
        waiting = [system.getFileStatus(path)] if system.exists(path) else system.globStatus(path)
        waiting = list(waiting or [])
        while waiting:
            status = waiting.pop()
            uri = status.getPath().toString()
            if uri != path.toString() and (reason := ignored_reason(uri)):
                ignored.append((uri, reason))
            elif status.isDirectory():
                waiting += list(system.listStatus(status.getPath()))
            elif status.getPath().getName().startswith(("_", ".")):
                ignored.append((uri, "Spark does not read a name that begins with _ or ."))
            elif status.getLen():
                files.append(CorpusFile(uri, status.getLen(), status.getModificationTime() * 10**6))
    except Py4JJavaError as error:
        raise LexsparkError(
            f"Spark cannot open {location}: {error.java_exception.getMessage()}. Check the "
            "address, and that Spark has the connector for it (--set spark.jars.packages=...)."
        ) from error
    if not files:
        raise LexsparkError(
            f"The corpus {location} does not exist, is empty, or has only names that "
            "begin with _ or a dot, which Spark does not read. Check the path."
        )
    return sorted(files, key=lambda file: file.uri), sorted(ignored)


def hadoop_blocks(
    context: SparkContext, file: CorpusFile, settings: CorpusSettings
) -> RDD[tuple[Reading, bytes]]:
    """A file's blocks, from one task. Spark reads its lines as bytes, and they are joined again.

    So the formats and encodings are read by the same code as on any other file system.
    """
    session = SparkSession(context).newSession()
    session.conf.set("spark.sql.files.maxPartitionBytes", _WHOLE_FILE)
    session.conf.set("spark.sql.files.minPartitionNum", "1")

    def cut(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        raw = io.BufferedReader(_JoinedLines(batches, file.size))
        for reading, block in stream_blocks(raw, file.uri, settings):
            yield pa.record_batch({"reading": [reading.to_json()], "block": [block]})

    literal = "".join(f"\\{char}" if char in "*?[]{}\\" else char for char in file.uri)
    lines = session.read.text(literal, lineSep="\n").select(col("value").cast("binary"))
    rows = lines.mapInArrow(cut, _BLOCKS).rdd  # type: ignore[arg-type, unused-ignore]
    return rows.map(lambda row: (Reading.from_json(row.reading), bytes(row.block)))


class _JoinedLines(io.RawIOBase):
    """The bytes that batches of lines were cut from."""

    def __init__(self, batches: Iterator[pa.RecordBatch], size: int) -> None:
        self._chunks, self._ready = self._joined(batches, size), memoryview(b"")

    @staticmethod
    def _joined(batches: Iterator[pa.RecordBatch], size: int) -> Iterator[bytes]:
        given, start = 0, list[bytes]()
        for batch in filter(len, batches):
            chunk = b"\n".join(start + batch.column(0).to_pylist())
            given, start = given + len(chunk), [b""]
            yield chunk
        # Lines do not tell whether the last was ended, and an archive must arrive byte for byte.
        if given != size:
            yield b"\n"

    def readable(self) -> bool:
        return True

    def readinto(self, target: Any) -> int:
        while not self._ready and (chunk := next(self._chunks, None)) is not None:
            self._ready = memoryview(chunk)
        count = min(len(target), len(self._ready))
        target[:count], self._ready = self._ready[:count], self._ready[count:]
        return count
