"""The folder of a comparison."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from lexspark.errors import LexsparkError
from lexspark.report.comparison.packing import dumps
from lexspark.report.comparison.page import page
from lexspark.report.tables.exports import csv_text
from lexspark.runs.folder import RunFolder
from lexspark.runs.writing import replace_file, tidy
from lexspark.usage.answers import Changes
from lexspark.usage.presenting import frames
from lexspark.usage.presenting.scene import Scene

_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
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


def write_comparison(comparison: Changes, out: str) -> None:
    """Each file appears whole or not at all. Other files in ``out`` stay."""
    folder, scene = RunFolder(out), comparison.scene
    files = {
        "comparison.html": page(scene).encode(errors="backslashreplace"),
        "changes.csv": _csv(*frames.words(scene)),
        "changes.json": _json(scene),
    }
    if scene.kind != "sides":
        files["frequencies.csv"] = _csv(*_frequencies(scene))
    for name, content in files.items():
        replace_file(folder, name, content)
    tidy(folder)


def _json(scene: Scene) -> bytes:
    """In ASCII, which reads alike in any locale. ``parts`` names the items of a row's arrays."""
    blank: dict[str, Any] = {} if scene.kind == "sides" else {"parts": scene.names}
    blank |= dict.fromkeys(frames.OF_KIND[scene.kind])
    lines = []
    for row in scene.changes:
        cells = row.with_arrays()
        line = dumps(cells | blank | cells)
        if not line.isascii():
            line = _NOT_ASCII.sub(lambda text: json.dumps(text[0])[1:-1], line.decode()).encode()
        lines.append(line)
    return b"[\n%b\n]\n" % b",\n".join(lines)


def _frequencies(scene: Scene) -> frames.Table:
    """Unlike changes.csv, it also has the words whose meaning could not be compared."""
    columns = ["word", "count", *frames.RATES, *(f"per million in {name}" for name in scene.names)]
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
    lines = [
        [_as_text(cell) if isinstance(cell, str) else cell for cell in row]
        for row in (columns, *rows)
    ]
    is_ascii = all(cell.isascii() for line in lines for cell in line if isinstance(cell, str))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(lines if is_ascii else ([*line, line[0]] for line in lines))
    return text.getvalue().encode("ascii" if is_ascii else "utf-8-sig")


def _as_text(cell: str) -> str:
    is_harmless = cell[:1] not in _FORMULA_SIGNS and ";" not in cell and cell.isprintable()
    return cell if is_harmless else csv_text(cell)
