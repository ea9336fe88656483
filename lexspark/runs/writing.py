"""Writing a run folder, so that a kill at any moment leaves every finished stage whole."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from tempfile import TemporaryFile
from typing import Any, BinaryIO

import numpy as np
from pyarrow import fs
from scipy import sparse

from lexspark.errors import LexsparkError
from lexspark.runs.folder import (
    MANIFEST,
    MARKERS,
    DamagedError,
    Marker,
    RunFolder,
    checksum,
    checksum_of_file,
    marker_name,
    path_in_run,
)
from lexspark.runs.locking import LOCK
from lexspark.support.storage import is_object_store

PARTIAL = ".partial"
# What a run leaves before its manifest is written, and what file managers leave anywhere.
_HARMLESS = {LOCK, PARTIAL, ".DS_Store", "lost+found"}


def require_run_or_empty(folder: RunFolder) -> None:
    """Refuse a folder that holds anything but a run."""
    if folder.system.get_file_info(folder.root).is_file:
        raise LexsparkError(f"{folder.location} is a file. Give --out a new or empty folder.")
    if folder.exists(MANIFEST):
        folder.manifest()
        return
    names = sorted({info.base_name for info in folder.listing()} - _HARMLESS)
    lost_its_manifest = MARKERS in names and folder.exists("vocabulary/words.json")
    if names and not lost_its_manifest:
        raise LexsparkError(
            f"{folder.location} is not a run folder, and is not empty (it holds {names[0]}). "
            "Nothing was written. Give --out a new or empty folder."
        )


def json_bytes(value: object) -> bytes:
    text = json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
    # A file name that is not UTF-8 arrives with lone surrogates, which JSON can escape.
    return text.encode(errors="backslashreplace")


def replace_file(folder: RunFolder, name: str, content: bytes) -> None:
    """Write a small file in one step."""
    draft = f"{PARTIAL}/{name.replace('/', '_')}.draft"
    _write(folder, draft, content, durable=True)
    _move(folder, draft, name)


def remove_file(folder: RunFolder, name: str) -> None:
    """Delete a file, if it is there."""
    _remove(folder, name, folder.system.delete_file)


def tidy(folder: RunFolder) -> None:
    """Remove the folder of unfinished work, if it holds none."""
    if not any(info.is_file for info in folder.listing(PARTIAL, recursive=True)):
        _remove_tree(folder, PARTIAL)


class StageWriter:
    """Takes a stage's files under temporary names; ``commit`` puts them in place."""

    def __init__(self, folder: RunFolder, stage: str, fingerprint: str) -> None:
        self._folder, self._stage, self._fingerprint = folder, stage, fingerprint
        self._work = f"{PARTIAL}/{stage}"
        self._files: dict[str, dict[str, Any]] = {}
        for info in folder.listing(self._work):
            if info.base_name != fingerprint:
                _remove_tree(folder, f"{self._work}/{info.base_name}")

    def content(self, name: str, content: bytes | memoryview) -> None:
        path = path_in_run(self._stage, name)
        _write(self._folder, f"{self._work}/files/{path}", content)
        self._files[path] = {"size": len(content), "xxh3_128": checksum(content)}

    def text(self, name: str, text: str) -> None:
        self.content(name, text.encode(errors="backslashreplace"))

    def json(self, name: str, value: object) -> None:
        self.content(name, json_bytes(value))

    def arrays(self, name: str, arrays: dict[str, Any]) -> None:
        self._streamed(name, lambda file: np.savez(file, **arrays))

    def matrix(self, name: str, matrix: sparse.csr_matrix) -> None:
        self._streamed(name, lambda file: sparse.save_npz(file, matrix, compressed=False))

    def _streamed(self, name: str, write: Callable[[BinaryIO], None]) -> None:
        """With no copy in memory. A zip's writer seeks, so a remote file is first a local one."""
        folder, path = self._folder, path_in_run(self._stage, name)
        draft = f"{self._work}/files/{path}"
        _make_parent(folder, draft)
        with open(folder.path(draft), "w+b") if folder.is_local else TemporaryFile() as file:
            write(file)
            written = {"size": file.seek(0, os.SEEK_END), "xxh3_128": checksum_of_file(file)}
            if not folder.is_local:
                with folder.system.open_output_stream(folder.path(draft), None) as stream:
                    shutil.copyfileobj(file, stream, 8 << 20)
        self._files[path] = written

    def save_checkpoint(self, name: str, value: object) -> None:
        """Keep a finished piece of this stage for a rerun with the same fingerprint."""
        content = json_bytes(value)
        _write(
            self._folder, f"{self._work}/{self._fingerprint}/{name}.{checksum(content)}", content
        )

    def checkpoints(self) -> dict[str, Any]:
        """The pieces that earlier attempts kept. One that was cut short fails its checksum."""
        kept = {}
        for info in self._folder.listing(f"{self._work}/{self._fingerprint}"):
            name, _, expected = info.base_name.rpartition(".")
            content = self._folder.read_unchecked(info.path[len(self._folder.root) + 1 :])
            if checksum(content) == expected:
                kept[name] = json.loads(content)
        return kept

    def commit(self, inputs: dict[str, str], usage: dict[str, float]) -> None:
        """The old marker goes first and the new one comes last, so none describes mixed files."""
        folder, outdated = self._folder, []
        with suppress(DamagedError):
            if old := folder.marker(self._stage):
                # A marker is only data: it may not send us outside the stage's own places.
                outdated = [path for path in old.files if ".." not in path.split("/")]
        for name in [marker_name(self._stage), *outdated]:
            remove_file(folder, name)
        for path in self._files:
            _move(folder, f"{self._work}/files/{path}", path)
        marker = Marker(self._fingerprint, inputs, dict(sorted(self._files.items())), usage)
        replace_file(folder, marker_name(self._stage), json_bytes(asdict(marker)))
        _remove_tree(folder, self._work)

    def discard(self) -> None:
        """Give back the space of a failed attempt. Checkpoints stay."""
        with suppress(OSError):
            _remove_tree(self._folder, f"{self._work}/files")


def _write(
    folder: RunFolder, name: str, content: bytes | memoryview, durable: bool = False
) -> None:
    _make_parent(folder, name)
    if not folder.is_local:
        with folder.system.open_output_stream(folder.path(name), compression=None) as stream:
            stream.write(content)
        return
    with open(folder.path(name), "wb") as file:
        file.write(content)
        if durable:  # other files that a power cut spoils fail their checksums, and are redone
            file.flush()
            os.fsync(file.fileno())


def _move(folder: RunFolder, source: str, target: str) -> None:
    _make_parent(folder, target)
    folder.system.move(folder.path(source), folder.path(target))


def _make_parent(folder: RunFolder, name: str) -> None:
    if not is_object_store(folder.location):
        folder.system.create_dir(folder.path(name).rpartition("/")[0])


def _remove_tree(folder: RunFolder, name: str) -> None:
    if folder.system.get_file_info(folder.path(name)).type == fs.FileType.Directory:
        _remove(folder, name, folder.system.delete_dir)


def _remove(folder: RunFolder, name: str, delete: Callable[[str], None]) -> None:
    """What counts is that it is gone.

    HDFS answers EIO for a file that was never there. GCS empties a folder, and then fails to
    delete the marker that only its own ``create_dir`` would have made.
    """
    try:
        delete(folder.path(name))
    except OSError:
        if folder.exists(name):
            raise
