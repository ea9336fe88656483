"""Finding the files of a corpus."""

from __future__ import annotations

import os
import posixpath
import re
import stat
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from pyarrow import fs

from lexspark.corpus.files import delta
from lexspark.corpus.files.beside import set_tables_aside
from lexspark.corpus.files.names import excluded_by, ignored_reason, matches, shown
from lexspark.corpus.files.opening import CorpusFile, cannot_read, is_lasting, patiently
from lexspark.errors import LexsparkError
from lexspark.support.storage import locate, scheme_of

OWN_OUTPUT = "this run's own output"

_WILDCARD = re.compile(r"[*?\[{]")


class AbsentCorpusError(LexsparkError):
    """Nothing is at a location, as opposed to something that cannot be read."""


@dataclass
class Listing:
    """The files of a corpus by their identity; and by name those left out, with the reason.

    ``roots`` has the folder by which each file's URI was found. ``tables`` hold the fields of the
    texts that they lie beside.
    """

    found: dict[str, CorpusFile] = field(default_factory=dict)
    ignored: dict[str, str] = field(default_factory=dict)
    excluded: dict[str, str] = field(default_factory=dict)
    unreadable: dict[str, str] = field(default_factory=dict)
    roots: dict[str, str] = field(default_factory=dict)
    tables: list[CorpusFile] = field(default_factory=list)

    @property
    def files(self) -> list[CorpusFile]:
        return sorted(self.found.values(), key=lambda file: file.uri)

    def add(self, other: Listing) -> None:
        for identity, file in other.found.items():
            self.found[identity] = min(file, self.found.get(identity, file), key=lambda f: f.uri)
        for uri, root in other.roots.items():
            self.roots[uri] = max(root, self.roots.get(uri, root))
        self.ignored |= other.ignored
        self.excluded |= other.excluded
        self.unreadable |= other.unreadable
        if self.ignored:
            named = {shown(file.uri) for file in self.found.values()}
            self.ignored = {uri: why for uri, why in self.ignored.items() if uri not in named}


def list_files(locations: Sequence[str]) -> tuple[list[CorpusFile], list[tuple[str, str]]]:
    """The files at ``locations`` (paths, folders, globs), and (uri, reason) for each left out."""
    listing = list_corpus(locations)
    if listing.unreadable:
        raise LexsparkError(listing.unreadable[min(listing.unreadable)])
    return listing.files, sorted(listing.ignored.items())


def list_corpus(
    locations: Sequence[str], exclude: Sequence[str] = (), metadata: str = ""
) -> Listing:
    if not locations:
        raise LexsparkError("No corpus was given. Name a file, folder or glob with --corpus.")
    listing = Listing()
    for location in map(os.fspath, locations):
        listing.add(list_location(location, exclude))
    return completed(listing, metadata)


def list_location(
    location: str, exclude: Sequence[str] = (), own_output: str | None = None
) -> Listing:
    """Nothing in the folder ``own_output`` is part of a corpus, by whatever link it is reached."""
    return patiently(lambda: _Walk(location, exclude, own_output).listing, location)


def completed(listing: Listing, metadata: str) -> Listing:
    """The listing of all locations, without the tables of fields. It must have a file left."""
    found = bool(listing.found)
    listing.tables = set_tables_aside(listing.found, listing.ignored, metadata)
    if found and not listing.found:
        raise LexsparkError(f"corpus.metadata ({metadata}) names every file of the corpus.")
    if listing.excluded and not listing.unreadable and not any(f.size for f in listing.files):
        raise LexsparkError(
            f"Every file of the corpus is excluded, such as {min(listing.excluded)}. "
            "Check --exclude and corpus.exclude."
        )
    return listing


class _Entry(NamedTuple):
    path: str
    type: fs.FileType
    size: int = 0
    modified: int = 0
    error: OSError | None = None

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


class _Walk:
    """What one location holds. Local files are listed by Python, as Arrow takes only UTF-8."""

    def __init__(self, location: str, exclude: Sequence[str], own_output: str | None) -> None:
        if not location.strip():
            raise LexsparkError("The corpus path is empty. Name a file, folder or glob.")
        self.listing, self._exclude = Listing(), exclude
        self._seen: set[str] = set()
        self._live = cache(self._live_files)
        self._system, self._root = locate(location)
        self._scheme = scheme_of(location)
        self._local = self._scheme == "file"
        own = own_output and (scheme_of(own_output) == "file") == self._local
        self._own = self._identity(locate(own_output)[1]) + "/" if own_output and own else None
        location, literal = shown(location), self._entry(self._root)
        if literal.error:
            raise literal.error
        if literal.type != fs.FileType.NotFound:
            self._add(literal)
        else:
            self._add_matches(location)
        found = self.listing
        if not (any(file.size for file in found.files) or found.excluded or found.unreadable):
            first = min(found.ignored, default="")
            aside = f" ({len(found.ignored)} ignored, such as {first}: {found.ignored.get(first)})"
            raise LexsparkError(
                f"The corpus {location} is empty{aside if first else ''}. "
                "Name files that hold text."
            )

    def _add_matches(self, location: str) -> None:
        parts = self._root.split("/")
        fixed = next((i for i, part in enumerate(parts) if _WILDCARD.search(part)), None)
        if fixed is None:
            raise AbsentCorpusError(f"The corpus {location} does not exist. Check the path.")
        self._root = "/".join(parts[:fixed]) or "/"
        if (root := self._entry(self._root)).error:
            raise root.error
        for entry in self._glob(root, parts[fixed:]):
            self._add(entry)
        if self.listing == Listing():
            raise AbsentCorpusError(f"No file matches {location}. Check the path and the pattern.")

    def _glob(self, entry: _Entry, parts: list[str]) -> Iterator[_Entry]:
        if not parts:
            yield entry
        elif entry.type == fs.FileType.Directory:
            children = self._children(entry)
            if parts[0] == "**":
                yield from self._glob(entry, parts[1:])
                for child in children:
                    is_link = self._local and os.path.islink(child.path)
                    if child.type == fs.FileType.Directory and not is_link and self._wanted(child):
                        yield from self._glob(child, parts)
                return
            literal = [child for child in children if child.name == parts[0]]
            matching = (c for c in children if matches(c.name, parts[0]) and self._wanted(c))
            for child in literal or matching:
                yield from self._glob(child, parts[1:])

    def _add(self, entry: _Entry) -> None:
        # Links may lead to a file twice, or round in a circle.
        uri, identity, found = self._uri(entry.path), self._identity(entry.path), self.listing
        is_top = entry.path == self._root and entry.type == fs.FileType.Directory
        if self._own and f"{identity}/".startswith(self._own):
            found.ignored[shown(uri)] = OWN_OUTPUT
        elif not is_top and (glob := excluded_by(uri, self._exclude, self._uri(self._root))):
            found.excluded[shown(uri)] = glob
        elif identity in self._seen:
            return
        elif entry.type == fs.FileType.Directory:
            self._seen.add(identity)
            for child in filter(self._wanted, self._children(entry)):
                self._add(child)
        elif entry.error:
            found.unreadable[shown(uri)] = cannot_read(uri, entry.error)
        elif entry.type != fs.FileType.File:
            found.unreadable[shown(uri)] = (
                f"{shown(uri)} is a pipe, a device or a broken link. "
                "Put a regular file in its place."
            )
        elif self._is_dead(entry.path):
            found.ignored[shown(uri)] = "not in the Delta table's latest version"
        else:
            self._seen.add(identity)
            found.found[identity] = CorpusFile(uri, entry.size, entry.modified)
            alone = entry.path == self._root
            found.roots[uri] = posixpath.dirname(uri) if alone else self._uri(self._root)

    def _is_dead(self, path: str) -> bool:
        if not path.endswith(".parquet"):
            return False
        folder, name = posixpath.split(path)
        folder = os.path.realpath(folder) if self._local else folder
        return (live := self._live(folder)) is not None and f"{folder}/{name}" not in live

    def _live_files(self, folder: str) -> set[str] | None:
        """Those of the Delta table that a folder lies in, however far up its log is."""
        try:
            logged = self._entry(f"{folder}/{delta.LOG}").type == fs.FileType.Directory
        except OSError as error:  # A user may be let into only one folder of a bucket.
            if not is_lasting(error):
                raise
            return None
        if logged:
            return delta.live_files(self._system, folder)
        parent = posixpath.dirname(folder)
        return self._live(parent) if parent.strip("/") else None

    def _entry(self, path: str) -> _Entry:
        if not self._local:
            return _remote(self._system.get_file_info(path))
        try:
            status = os.stat(path)
        except (FileNotFoundError, NotADirectoryError):
            return _Entry(path, fs.FileType.NotFound)
        except OSError as error:
            if not is_lasting(error):
                raise
            return _Entry(path, fs.FileType.Unknown, error=error)
        kinds = {stat.S_IFREG: fs.FileType.File, stat.S_IFDIR: fs.FileType.Directory}
        kind = kinds.get(stat.S_IFMT(status.st_mode), fs.FileType.Unknown)
        return _Entry(path, kind, status.st_size, status.st_mtime_ns)

    def _children(self, folder: _Entry) -> list[_Entry]:
        if not self._local:
            return sorted(map(_remote, self._system.get_file_info(fs.FileSelector(folder.path))))
        try:
            names = sorted(os.listdir(folder.path))
        except OSError as error:
            if not is_lasting(error):
                raise
            self.listing.unreadable[shown(folder.path)] = cannot_read(folder.path, error)
            return []
        return [self._entry(os.path.join(folder.path, name)) for name in names]

    def _wanted(self, entry: _Entry) -> bool:
        if reason := ignored_reason(entry.name):
            self.listing.ignored[shown(self._uri(entry.path))] = reason
        return reason is None

    def _identity(self, path: str) -> str:
        return os.path.realpath(path) if self._local else self._uri(path)

    def _uri(self, path: str) -> str:
        return path if self._local else f"{self._scheme}://{path}"


def _remote(info: fs.FileInfo) -> _Entry:
    return _Entry(info.path, info.type, info.size or 0, info.mtime_ns or 0)
