"""Reading a run folder. Every file is checked against the marker of the stage that wrote it."""

from __future__ import annotations

import io
import json
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
import xxhash
from scipy import sparse

from lexspark.errors import LexsparkError
from lexspark.runs.npz import read_arrays, read_matrix
from lexspark.support.storage import local_path, locate, scheme_of

if TYPE_CHECKING:
    from pyarrow import fs

FORMAT_VERSION = 3
MANIFEST = "manifest.json"
MARKERS = "stages"


class DamagedError(LexsparkError):
    """A file of the run is missing, or is not what its stage wrote."""

    def __init__(self, fault: str, mend: str = "") -> None:
        super().__init__(f"{fault} {mend}".strip())
        self.fault = fault


@dataclass(frozen=True)
class Marker:
    """The proof that a stage finished.

    ``fingerprint`` covers what went in. ``inputs`` has the digest of each stage that it read.
    ``files`` maps paths within the run to their size and checksum. ``usage`` is time and memory.
    """

    fingerprint: str
    inputs: dict[str, str]
    files: dict[str, dict[str, Any]]
    usage: dict[str, float]

    @property
    def digest(self) -> str:
        """Covers what came out, so a stage that is redone to the same bytes outdates nothing."""
        return digest_of(self.files)


def digest_of(value: object) -> str:
    return checksum(json.dumps(value, sort_keys=True).encode())


def checksum(content: bytes | memoryview) -> str:
    return xxhash.xxh3_128_hexdigest(content)


def checksum_of_file(file: BinaryIO) -> str:
    """Reads a piece at a time, and leaves the file at its start."""
    file.seek(0)
    digest = xxhash.xxh3_128()
    while piece := file.read(1 << 18):
        digest.update(piece)
    file.seek(0)
    return digest.hexdigest()


class RunFolder:
    """A local folder or a URI. Nothing here writes, and no path in it is absolute.

    It pickles as its address, so a task that gets one opens it with its own node's credentials.
    """

    def __init__(self, location: str | os.PathLike[str]) -> None:
        self.location = os.fspath(location)
        self.is_local = scheme_of(self.location) == "file"
        self.root = local_path(self.location) if self.is_local else locate(location)[1]

    @property
    def system(self) -> fs.FileSystem:
        """Arrow's view of the folder's file system. A local run is read without it."""
        return locate(self.root if self.is_local else self.location)[0]

    def path(self, name: str) -> str:
        return f"{self.root}/{name}"

    def shown(self, name: str) -> str:
        """A file's address as the user would type it."""
        return f"{self.location.rstrip('/')}/{name}"

    def exists(self, name: str) -> bool:
        if self.is_local:
            try:
                os.stat(self.path(name))  # unlike os.path.exists, it tells of a refusal
            except (FileNotFoundError, NotADirectoryError):
                return False
            return True
        from pyarrow import fs

        return self.system.get_file_info(self.path(name)).type != fs.FileType.NotFound

    def listing(self, name: str = "", recursive: bool = False) -> list[fs.FileInfo]:
        from pyarrow import fs

        selector = fs.FileSelector(self.path(name).rstrip("/"), True, recursive)
        return self.system.get_file_info(selector)

    def read_unchecked(self, name: str) -> bytes:
        if self.is_local:  # saves a copy
            with open(self.path(name), "rb") as file:
                return file.read()
        with self.system.open_input_stream(self.path(name), compression=None) as stream:
            return stream.read()

    def manifest(self) -> dict[str, Any]:
        """The manifest, if this is a run that this release can read."""
        if not self.exists(MANIFEST):
            is_absent = self.is_local and not os.path.exists(self.root)
            fault = "it does not exist" if is_absent else f"it has no {MANIFEST}"
            raise LexsparkError(
                f"{self.location} is not a run folder: {fault}. "
                "Give the --out folder of `lexspark run` or `lexspark demo`."
            )
        try:
            manifest = json.loads(self.read_unchecked(MANIFEST))
        except ValueError as error:
            raise DamagedError(
                f"{self.shown(MANIFEST)} is damaged: it is not JSON.",
                "If this folder is a run, delete that file and give the run's first command again: "
                "finished stages are kept.",
            ) from error
        version = manifest.get("format_version") if isinstance(manifest, dict) else None
        if not isinstance(version, int) or manifest.get("format") != "lexspark-run":
            raise LexsparkError(
                f"{self.location} is not a run folder: its {MANIFEST} is not lexspark's. "
                "Give another folder."
            )
        if version > FORMAT_VERSION:
            raise LexsparkError(
                f"{self.location} has format version {version}, and this lexspark reads up to "
                f"version {FORMAT_VERSION}. Upgrade lexspark to open it."
            )
        return manifest

    def stages(self) -> list[str]:
        """The names of the finished stages."""
        start = len(self.path(MARKERS)) + 1
        if self.is_local:
            walked = os.walk(self.path(MARKERS))
            paths = [f"{folder}/{name}" for folder, _, names in walked for name in names]
        else:
            paths = [info.path for info in self.listing(MARKERS, recursive=True) if info.is_file]
        return sorted(path[start:-5] for path in paths if path.endswith(".json"))

    def marker(self, stage: str) -> Marker | None:
        name = marker_name(stage)
        if not self.exists(name):
            return None
        try:
            return Marker(**json.loads(self.read_unchecked(name)))
        except (ValueError, TypeError) as error:
            raise self.damage(name, "is not a stage's marker") from error

    def open(self, stage: str) -> StageFiles:
        marker = self.marker(stage)
        if marker is None:
            raise LexsparkError(
                f"The run {self.location} has not finished the stage '{stage}'. "
                f"Finish it with `lexspark run --out {self.location}`."
            )
        return StageFiles(self, stage, marker)

    def damage(self, name: str, fault: str) -> DamagedError:
        return DamagedError(
            f"{self.shown(name)} is damaged: it {fault}.",
            f"`lexspark run --out {self.location}` makes it again.",
        )


def marker_name(stage: str) -> str:
    return f"{MARKERS}/{stage}.json"


def path_in_run(stage: str, name: str) -> str:
    """A stage's files lie in its own folder; a name that starts with '/' lies at the top."""
    return name[1:] if name.startswith("/") else f"{stage}/{name}"


class StageFiles:
    """The files of one finished stage."""

    def __init__(self, folder: RunFolder, stage: str, marker: Marker) -> None:
        self._folder, self._stage, self.marker = folder, stage, marker

    def names(self, prefix: str = "") -> list[str]:
        start = len(self._stage) + 1
        paths = sorted(self.marker.files)
        return [path[start:] for path in paths if path.startswith(f"{self._stage}/{prefix}")]

    def content(self, name: str) -> bytes:
        with self._checked(name) as file:
            return file.read()

    def json(self, name: str) -> Any:
        return json.loads(self.content(name))

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        with self._checked(name) as file:
            return read_arrays(file)

    def matrix(self, name: str) -> sparse.csr_matrix:
        with self._checked(name) as file:
            return read_matrix(file)

    def stacked(self, prefix: str) -> sparse.csr_matrix:
        """The matrix whose row blocks are the files under ``prefix``."""
        return sparse.vstack([self.matrix(name) for name in self.names(prefix)], format="csr")

    def verify(self) -> None:
        """Raise if a file is damaged. Remote files are checked by size now, and fully when read."""
        for path, written in self.marker.files.items():
            if self._folder.is_local:
                self._checked(f"/{path}").close()
            elif self._folder.system.get_file_info(self._folder.path(path)).size != written["size"]:
                raise self._folder.damage(path, "is missing or has changed its size")

    def _checked(self, name: str) -> BinaryIO:
        """The open file, if it is what the stage wrote. A local one is never held in memory."""
        folder, path = self._folder, path_in_run(self._stage, name)
        if path not in self.marker.files:
            raise folder.damage(marker_name(self._stage), f"does not list {path}")
        try:
            file: BinaryIO = (
                open(folder.path(path), "rb")  # noqa: SIM115
                if folder.is_local
                else io.BytesIO(folder.read_unchecked(path))
            )
        except OSError as error:  # Arrow does not always say FileNotFoundError
            if folder.exists(path):
                raise
            raise folder.damage(path, "is missing") from error
        if checksum_of_file(file) != self.marker.files[path]["xxh3_128"]:
            file.close()
            raise folder.damage(path, "has changed since it was written")
        return file
