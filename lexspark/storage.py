"""Paths and URIs, resolved to a file system that Python opens without a JVM."""

from __future__ import annotations

import os
import re
from urllib.parse import unquote, urlsplit

from pyarrow import ArrowException, fs

from lexspark.errors import LexsparkError

_SCHEME = re.compile(r"([a-zA-Z][a-zA-Z0-9+.-]+):/")
_ALIASES = {"s3a": "s3", "s3n": "s3"}


def scheme_of(location: str) -> str:
    """The scheme of a URI in lower case; ``file`` for a plain path."""
    match = _SCHEME.match(location)
    return match[1].lower() if match else "file"


def locate(location: str | os.PathLike[str]) -> tuple[fs.FileSystem, str]:
    """The file system that holds a path or URI, and the path within it."""
    location = os.fspath(location)
    scheme = scheme_of(location)
    if scheme == "file":
        if _SCHEME.match(location):
            location = unquote(urlsplit(location, allow_fragments=False).path)
        return fs.LocalFileSystem(), os.path.abspath(os.path.expanduser(location))
    # Only the authority goes through the URI parser: object keys may hold spaces, '?' and '#'.
    authority, _, key = location.partition("://")[2].partition("/")
    try:
        system, root = fs.FileSystem.from_uri(f"{_ALIASES.get(scheme, scheme)}://{authority}/")
    except (ArrowException, OSError, ValueError) as error:
        raise LexsparkError(
            f"Cannot open {location}: {str(error).splitlines()[0]}. "
            "Check the address and your credentials, or use a local path."
        ) from error
    return system, f"{root.rstrip('/')}/{key}".rstrip("/")
