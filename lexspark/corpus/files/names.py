"""The names of files: those that are no part of a corpus, globs, and how a name is shown."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

_IGNORED = {
    "hidden file": r"\..*|__MACOSX|thumbs\.db|desktop\.ini|~\$.*",
    "documentation": r"read_?me([._-].*)?|(changelog|citation|contributing)(\.(txt|md|rst|cff))?",
    "licence": r"licen[cs]e(\..*)?|(copying|notice)(\.(txt|md))?|.*[._-]licen[cs]e\.(txt|md)",
    "job marker": r"_(success|temporary|(common_|spark_)?metadata|delta_log|(started|committed)_.*)"
    r"|.*_\$folder\$",
    "checksum": r".*\.(crc|md5|sha1|sha256|sha512)|(md5|sha\d+|check)sums?(\.txt)?",
    "schema or style sheet": r".*\.(rnc|rng|xsd|dtd|xslt?|sch|css)",
    "editor's backup": r".*~",
}
_RULES = {why: re.compile(rule, re.I) for why, rule in _IGNORED.items()}
_SUFFIX = re.compile(r"(\.(?![gx]z$|bz2$|zstd?$)[a-z][a-z0-9]{0,7})(\.([gx]z|bz2|zstd?))?$")
_BRACES = re.compile(r"\{([^{}]*,[^{}]*)\}")


def ignored_reason(name: str) -> str | None:
    """Why a file or folder of this name is no part of a corpus; None if it is one."""
    name = name.rstrip("/").rpartition("/")[2]
    return next((why for why, rule in _RULES.items() if rule.fullmatch(name)), None)


def suffix_of(name: str) -> str:
    """In lower case, and without that of a compression. A number, as in ``sitting.12``, is none."""
    return match[1] if (match := _SUFFIX.search(name[-16:].lower())) else ""


def shown(name: str) -> str:
    r"""A name that can be printed and saved. A byte that is not UTF-8 appears as ``\xe9``."""
    try:
        return name.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")
    except UnicodeError:
        return name.encode("utf-8", "backslashreplace").decode()


def matches(name: str, pattern: str) -> bool:
    """Shell matching, with the ``{a,b}`` of Hadoop's globs."""
    if name == pattern:
        return True
    if braces := _BRACES.search(pattern):
        before, after = pattern[: braces.start()], pattern[braces.end() :]
        return any(matches(name, before + each + after) for each in braces[1].split(","))
    return fnmatchcase(name, pattern)


def excluded_by(path: str, globs: Sequence[str], root: str = "") -> str | None:
    """The glob that matches the end of a path, or of one of its folders below ``root``."""
    if not globs:
        return None
    parts = _parts(path)
    first = len(_parts(root)) + 1 if path.startswith(root) else 1
    for glob in globs:
        pattern = ["**", *_parts(glob.removeprefix("file:"))]
        if pattern[1:] and any(
            _matches_all(parts[:end], pattern)
            for end in range(min(first, len(parts)), len(parts) + 1)
        ):
            return glob
    return None


def _parts(path: str) -> list[str]:
    return [p for p in shown(path).replace("!/", "/").split("/") if p not in ("", ".", "..", "~")]


def _matches_all(parts: list[str], pattern: list[str]) -> bool:
    if not pattern:
        return not parts
    if pattern[-1] == "**":
        return any(_matches_all(parts[:end], pattern[:-1]) for end in range(len(parts) + 1))
    return (
        bool(parts) and matches(parts[-1], pattern[-1]) and _matches_all(parts[:-1], pattern[:-1])
    )
