"""A comparison as the page's script reads it: an index of all words, and their details in chunks.

Only the index is unpacked when the page opens, so the time that takes hardly grows with periods
and sentences.
"""

from __future__ import annotations

import base64
import zlib
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import orjson

from lexspark.usage.presenting.frames import rates
from lexspark.usage.presenting.scene import Scene, gist, without_common_folders
from lexspark.usage.records import SURE, Change, Example, Shift

_CHUNK = 200
# Weights travel as whole thousandths, and a gap as a negative number.
_SCALE, _GAP = 1000, -1


def packed(scene: Scene) -> list[str]:
    """The index, then the chunks. In base64, no sentence can close the element that holds it."""
    rows, files = scene.rows, dict[str, int]()
    details = (
        dumps([_details(row, files) for row in rows[start : start + _CHUNK]])
        for start in range(0, len(rows), _CHUNK)
    )
    with ThreadPoolExecutor(1) as beside:  # zlib leaves Python free to make the next chunk.
        chunks = list(beside.map(_squeezed, details))
    index = {
        "kind": scene.kind,
        "by": scene.by,
        "sure": SURE,
        "compared": len(scene.changes),
        "chunk": _CHUNK,
        "scale": _SCALE,
        "units": [scene.unit(corpus) for corpus in scene.corpora],
        "parts": [
            part._replace(name=name)._asdict()
            for part, name in zip(scene.parts, scene.names, strict=True)
        ],
        "files": without_common_folders(list(files)),
        "glosses": list(scene.glosses.items()),
        "rows": [_entry(scene, row) for row in rows],
    }
    return [_squeezed(dumps(index)), *chunks]


def dumps(value: Any) -> bytes:
    """JSON, with arrays as lists and NaN as null."""
    try:
        return orjson.dumps(value, _listed, orjson.OPT_SERIALIZE_NUMPY)
    except orjson.JSONEncodeError:  # A file's name may hold bytes that are not UTF-8.
        return orjson.dumps(_encodable(value), _listed, orjson.OPT_SERIALIZE_NUMPY)


def _listed(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else list(value)


def _encodable(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _encodable(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_encodable, value))
    return value.encode(errors="backslashreplace").decode() if isinstance(value, str) else value


def _entry(scene: Scene, row: Change) -> list[Any]:
    ratio, low, high, _, q = rates(row)
    return [
        *(row.word, row.change, row.low, row.high, row.p, row.q, row.note),
        *(row.first_count, row.second_count, gist(row.fell), gist(row.rose)),
        *(scene.part_of(row), row.turn, row.turn_low, row.turn_high, row.shape),
        *(ratio, low, high, q, row.frequency and row.frequency.group),
    ]


def _details(row: Change, files: dict[str, int]) -> list[Any]:
    def side(units: int, shifts: list[Shift], examples: list[Example], values: list[Any]) -> Any:
        quotes = [
            (e.sentence, files.setdefault(e.file, len(files)), e.use, e.cues) for e in examples
        ]
        return units, [(name, first, second) for name, _, first, second in shifts], quotes, values

    path = None
    if row.path:
        weights = np.array(row.path[1:]).clip(0) * _SCALE
        path = (
            row.path.dimensions,
            np.where(np.isnan(weights), _GAP, weights + 0.5).astype(np.int16),
        )
    return [
        side(row.first_documents, row.fell, row.first_examples, row.first_values),
        side(row.second_documents, row.rose, row.second_examples, row.second_values),
        row.frequency and row.frequency.counts,
        path,
        list(row.matched.items()),
    ]


def _squeezed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data, 1)).decode()
