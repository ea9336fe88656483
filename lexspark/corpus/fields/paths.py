"""The fields in a file's path: its name, ``key=value`` folders, and ``corpus.path_fields``."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

FILE = "file"

_FOLDER = re.compile(r"/([^\W\d][\w .%-]*)=([^/]*)(?=/)")
_PACKING = re.compile(r"\.(gz|bz2|xz|zst)$", re.I)
_NO_PARTITION = "__HIVE_DEFAULT_PARTITION__"


@lru_cache
def path_parser(pattern: str) -> Any:
    """Raises ValueError, which the settings explain."""
    import parse

    how = "write it as {year:d}_{name}.txt, where :d is for digits and :l for letters"
    try:
        parser = parse.compile(pattern.strip("/").replace("*", "{}"))
        parser.parse("")
    except (ValueError, NotImplementedError, KeyError, re.error) as error:
        raise ValueError(f"{error}; {how}") from None
    if not parser.named_fields:
        raise ValueError(f"it names no field; {how}")
    return parser


def folder_fields(source: str) -> dict[str, str]:
    """The file's name, and what Spark and Hive keep in folders such as ``year=1900/``."""
    found = {unquote(name): unquote(value) for name, value in _FOLDER.findall(source)}
    found = {name: "" if value == _NO_PARTITION else value for name, value in found.items()}
    return {FILE: source.rpartition("/")[2]} | found


def pattern_fields(source: str, pattern: str) -> dict[str, Any] | None:
    """None if the end of the path does not fit the pattern.

    >>> pattern_fields("/talks/1790_george_washington_n.txt.gz", "{year:d}_{name}_{party:l}.txt")
    {'year': 1790, 'name': 'george_washington', 'party': 'n'}
    """
    depth = pattern.strip("/").count("/") + 1
    for path in path_ends(source, depth):
        try:
            if found := path_parser(pattern).parse(path):
                return dict(found.named)
        except ValueError:  # such as a thirteenth month
            continue
    return None


def path_ends(source: str, depth: int) -> list[str]:
    """The last so many parts of a path: whole, as if unpacked, and without a suffix."""
    end = "/".join(source.replace("!/", "/").split("/")[-depth:])
    unpacked = _PACKING.sub("", end)
    return [end, unpacked, re.sub(r"\.\w+$", "", unpacked)]
