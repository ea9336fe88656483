"""A table beside the texts, and how its rows are matched with documents."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lexspark.corpus.fields.nesting import plain_name
from lexspark.corpus.fields.paths import FILE, path_ends
from lexspark.corpus.fields.values import MISSING, composed, spelt
from lexspark.errors import LexsparkError

Columns = Mapping[str, Sequence[Any]]

_FILE_COLUMNS = ("file", "filename", "file_name", "path", "filepath", "file_path")
_DEEPEST_PATH = 6
_SETTING = "Name it with --set corpus.metadata_key=COLUMN, or COLUMN=FIELD."


@dataclass(frozen=True)
class Join:
    """``rows`` has the values of ``columns`` by the table's ``column``, which is the ``field``.

    ``names`` are all of the table's columns.
    """

    column: str
    field: str
    names: tuple[str, ...]
    columns: tuple[str, ...]
    rows: Mapping[str, tuple[Any, ...]]

    @classmethod
    def of(cls, table: Columns, column: str, field: str, columns: Sequence[str]) -> Join:
        rows: dict[str, tuple[Any, ...]] = {}
        for key, *values in zip(table[column], *(table[name] for name in columns), strict=True):
            key, row = _key("".join(spelt(key))), tuple(map(spelt, values))
            if key and key not in MISSING and rows.setdefault(key, row) != row:
                raise LexsparkError(
                    f"corpus.metadata has rows that differ for {column} {key!r}. Keep one row for "
                    f"each value, or join on another column. {_SETTING}"
                )
        return cls(column, field, tuple(table), tuple(columns), rows)

    @property
    def notice(self) -> str:
        return f"The table's {self.column!r} is joined on the documents' {self.field!r}."

    def row(self, texts: Sequence[str], source: str) -> dict[str, Any] | None:
        """That of a document in ``source`` with these texts of the field."""
        for key in _keys(texts, source, self.field):
            if (found := self.rows.get(key)) is not None:
                return dict(zip(self.columns, found, strict=True))
        return None


def joined_on(
    table: Columns, values: Mapping[str, Sequence[str]], sources: Sequence[str], chosen: str
) -> tuple[str, str]:
    """The column and the field: those chosen, the one name in common, or else the values in common.

    ``values`` has some of those of each of the documents' fields, and ``sources`` some files.
    """
    columns = {plain_name(name): name for name in table}
    fields = {plain_name(name): name for name in values}
    listed = f"(its columns: {_listed(table)}; their fields: {_listed(values)})"
    if chosen != "auto":
        column, _, field = map(str.strip, chosen.partition("="))
        if (plain := plain_name(column)) not in columns:
            raise LexsparkError(f"corpus.metadata has no column {column!r} {listed}. {_SETTING}")
        if field or plain in fields or plain in _FILE_COLUMNS:
            return columns[plain], field or fields.get(plain, FILE)
        columns = {plain: columns[plain]}
    pairs = [
        (name, fields.get(plain, FILE))
        for plain, name in columns.items()
        if plain in fields or plain in _FILE_COLUMNS
    ]
    if len(pairs) > 1:  # Only a column that names each row once can be the key.
        pairs = [pair for pair in pairs if _is_key(table[pair[0]])] or pairs
    for name in [] if pairs else [name for name in columns.values() if _is_key(table[name])]:
        keys = {_key(text) for value in table[name] for text in spelt(value)}
        for field, texts in values.items():
            asked = (
                [([], each) for each in sources] if field == FILE else [([t], "") for t in texts]
            )
            # Numbers meet by chance: a table's row numbers hold most small ones.
            hits = [next((k for k in _keys(t, s, field) if k in keys), None) for t, s in asked]
            found = [key for key in hits if key and (field == FILE or not key.isdecimal())]
            pairs += [(name, field)] * (2 * len(found) > len(asked))
    if len(pairs) == 1:
        return pairs[0]
    shared = f"several fields ({_listed(dict(pairs))})" if pairs else "no field"
    raise LexsparkError(
        f"corpus.metadata shares {shared} with the documents {listed}, so it is not clear what "
        f"to join on. {_SETTING}"
    )


def _is_key(column: Sequence[Any]) -> bool:
    texts = [text for value in column for text in spelt(value) if text not in MISSING]
    return len(set(texts)) == len(texts) > 0


def _keys(texts: Sequence[str], source: str, field: str) -> list[str]:
    """A table may name a file with some of its folders, and without its suffix."""
    if field == FILE:
        ends = (end for depth in range(_DEEPEST_PATH, 0, -1) for end in path_ends(source, depth))
        texts = [*texts, source, *ends]
    return list(map(_key, texts))


def _key(text: str) -> str:
    """Spreadsheets drop leading zeros and add ".0", and macOS takes accents apart in names."""
    text = composed(text).replace("\\", "/").removeprefix("./")
    whole = text.removesuffix(".0")
    return whole.lstrip("0") or "0" if whole.isdecimal() else text


def _listed(names: Mapping[str, object]) -> str:
    return ", ".join(repr(name[:40]) for name in list(names)[:20])
