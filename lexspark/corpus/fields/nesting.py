"""The fields of a nested record, by dotted paths."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

MAX_DEPTH = 8
ABSENT = object()


def value_at(value: Any, path: str, depth: int = 0) -> Any:
    """What a dotted path leads to. It passes through lists, and with ``*`` through any keys."""
    if isinstance(value, dict):
        if path in value:
            return value[path]
        if path.partition(".")[0] == "*":
            inner = list(value.values())
            return value_at(inner, path[2:], depth) if path[2:] else inner
        for dot in re.finditer(r"\.", path):
            if path[: dot.start()] in value:
                return value_at(value[path[: dot.start()]], path[dot.end() :], depth + 1)
    elif isinstance(value, list) and depth < MAX_DEPTH:
        if path.partition(".")[0].isdecimal():
            return value_at({str(i): item for i, item in enumerate(value)}, path, depth)
        found = [value_at(item, path, depth + 1) for item in value]
        return [item for item in found if item is not ABSENT] or (ABSENT if value else [])
    return None if value is None else ABSENT


def paths_in(value: object, prefix: str = "", depth: int = 0) -> Iterator[str]:
    if depth > MAX_DEPTH:
        return
    if isinstance(value, dict):
        # pandas, and many who write JSON by hand, put records under their ids.
        alike = len({type(inner) for inner in value.values()}) == 1
        by_id = alike and len(value) > 2 and all(name[-1:].isdigit() for name in value)
        nested = by_id and (depth or isinstance(next(iter(value.values())), dict))
        for name, inner in (
            [("*", v) for v in list(value.values())[:5]] if nested else value.items()
        ):
            yield from paths_in(inner, f"{prefix}.{name}" if depth else name, depth + 1)
    elif isinstance(value, list) and value:
        for inner in value[:5]:
            yield from paths_in(inner, prefix, depth + 1)
    else:
        yield prefix


def plain_name(name: str) -> str:
    """Letter case does not matter to a name, nor whether it has spaces or underscores."""
    return "_".join(name.casefold().split())


def named(record: Mapping[str, Any], name: str) -> Any:
    """The value of a field, by its very name or else by its plain one; or ``ABSENT``."""
    if (value := value_at(record, name)) is not ABSENT:
        return value
    return _loosely(record, plain_name(name), 0)


def _loosely(value: Any, path: str, depth: int) -> Any:
    if depth > MAX_DEPTH:
        return ABSENT
    if isinstance(value, list):
        found = (_loosely(item, path, depth + 1) for item in value)
        return [item for item in found if item is not ABSENT] or ABSENT
    for key, inner in value.items() if isinstance(value, dict) else ():
        if (key := plain_name(key)) == path:
            return inner
        if path.startswith(f"{key}."):
            return _loosely(inner, path[len(key) + 1 :], depth + 1)
    return ABSENT
