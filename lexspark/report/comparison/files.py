"""The folder of a comparison."""

from __future__ import annotations

import codecs
import csv
import io
import os
from collections.abc import Iterable, Sequence
from json.encoder import encode_basestring_ascii
from pathlib import Path
from typing import Any

from lexspark.errors import LexsparkError
from lexspark.report.comparison.packing import dumps
from lexspark.report.comparison.page import page, title_in
from lexspark.report.tables.exports import csv_text
from lexspark.runs.folder import RunFolder
from lexspark.runs.writing import remove_file, replace_file, tidy
from lexspark.support.memory import no_collecting
from lexspark.usage.answers import Changes
from lexspark.usage.presenting import frames
from lexspark.usage.presenting.scene import Scene

_PAGE, _FREQUENCIES = "comparison.html", "frequencies.csv"
_FREQUENCY_COLUMNS = ("word", "count", *frames.RATES)
_START_BYTES = 1 << 14
_JSON_ESCAPES = "lexspark.json"
_FORMULA_SIGNS = frozenset(' "=+-@')


def require_writable(out: str) -> None:
    """Refuse a wrong place before the long work, and without leaving anything there."""
    if not out.strip():
        raise LexsparkError("--out is empty. Give it a folder.")
    folder = RunFolder(out)
    if folder.system.get_file_info(folder.root).is_file:
        raise LexsparkError(f"{out} is a file. Give --out a folder.")
    if folder.is_local:
        there = next(path for path in Path(folder.root, "file").parents if path.exists())
        if not there.is_dir() or not os.access(there, os.W_OK | os.X_OK):
            raise LexsparkError(f"Cannot write in {there}. Give --out a folder elsewhere.")


def earlier_title(out: str) -> str | None:
    """That of the comparison which ``out`` holds, if any."""
    return title_in(_start(RunFolder(out), _PAGE).decode(errors="replace"))


def write_comparison(comparison: Changes, out: str) -> None:
    """Each file appears whole or not at all. Other files in ``out`` stay."""
    folder, scene = RunFolder(out), comparison.scene
    with no_collecting():
        files = {
            _PAGE: page(scene).encode(errors="backslashreplace"),
            "changes.csv": _csv(*frames.words(scene)),
            "changes.json": _json(scene),
        }
        if scene.kind != "sides":
            files[_FREQUENCIES] = _csv(*_frequencies(scene))
    for name, content in files.items():
        replace_file(folder, name, content)
    # An earlier comparison's table would pass for this one's.
    ours = ",".join(_FREQUENCY_COLUMNS).encode()
    if _FREQUENCIES not in files and ours in _start(folder, _FREQUENCIES):
        remove_file(folder, _FREQUENCIES)
    tidy(folder)


def _start(folder: RunFolder, name: str) -> bytes:
    if not folder.system.get_file_info(folder.path(name)).is_file:
        return b""
    with folder.system.open_input_stream(folder.path(name), compression=None) as stream:
        return stream.read(_START_BYTES)


def _json(scene: Scene) -> bytes:
    """In ASCII, which reads alike in any locale. ``parts`` names the items of a row's arrays."""
    ending = b"}" if scene.kind == "sides" else b',"parts":%b}' % _in_ascii(scene.names)
    blank, lines = dict.fromkeys(frames.OF_KIND[scene.kind]), []
    for row in scene.changes:
        cells = row.with_arrays()
        lines.append(_in_ascii(cells | blank | cells)[:-1] + ending)
    return b"[\n%b\n]\n" % b",\n".join(lines)


def _in_ascii(value: Any) -> bytes:
    line = dumps(value)
    return line if line.isascii() else line.decode().encode("ascii", _JSON_ESCAPES)


def _escaped(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return encode_basestring_ascii(error.object[error.start : error.end])[1:-1], error.end


codecs.register_error(_JSON_ESCAPES, _escaped)


def _frequencies(scene: Scene) -> frames.Table:
    """Unlike changes.csv, it also has the words whose meaning could not be compared."""
    columns = [*_FREQUENCY_COLUMNS, *(f"per million in {name}" for name in scene.names)]
    rows = (
        (row.word, sum(row.frequency.counts), *frames.rates(row), *row.frequency.per_million)
        for row in scene.rows
        if row.frequency
    )
    return columns, rows


def _csv(columns: list[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """Excel reads UTF-8 only after a byte-order mark, which plain readers take into the first name.

    So a file that needs the mark has its first column once more at the end, under the clean name.
    """
    names, by_column = list(map(_as_text, columns)), list(zip(*rows, strict=True))
    is_ascii = "".join(names).isascii()
    for place, cells in enumerate(by_column):
        if any(issubclass(kind, str) for kind in set(map(type, cells))):
            by_column[place] = tuple(map(_as_text, (cell or "" for cell in cells)))
            is_ascii &= "".join(by_column[place]).isascii()
    if not is_ascii:
        names, by_column = [*names, names[0]], by_column + by_column[:1]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([names, *zip(*by_column, strict=True)])
    return text.getvalue().encode("ascii" if is_ascii else "utf-8-sig")


def _as_text(cell: str) -> str:
    is_harmless = cell[:1] not in _FORMULA_SIGNS and ";" not in cell and cell.isprintable()
    return cell if is_harmless else csv_text(cell)
