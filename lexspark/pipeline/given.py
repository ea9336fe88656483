"""What a program may give as a corpus: paths, a DataFrame of Spark or pandas, or strings."""

from __future__ import annotations

import glob
import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from lexspark.errors import LexsparkError
from lexspark.support.lines import in_blocks

if TYPE_CHECKING:
    import pandas

    from lexspark.spark.data import DataFrame

Location = str | os.PathLike[str]
Corpus: TypeAlias = (
    "Location | Iterable[Location] | Iterable[str] | pandas.DataFrame | DataFrame | Data"
)

SCHEME = "data"
_PEEKED = 50
_FRAME_ROWS = 2_000
_PATH = re.compile(r"\w+://\S+|(?:\.{0,2}|~)/.*|[^\n]*(?:/|[\w*]\.[a-z]\w{1,6})")


class Data(Protocol):
    """Documents that lie in no file, as lines of JSON."""

    name: str

    @property
    def digest(self) -> str:
        """Changes with the content."""

    @property
    def size(self) -> int:
        """Of all lines, in bytes."""

    @property
    def head(self) -> bytes:
        """The first lines."""

    def blocks(self, context: Any, id_field: str) -> Any:
        """An RDD of (place, lines)."""


class HeldData:
    """Data of the driver's, which is held compressed."""

    def __init__(self, name: str, lines: Iterable[bytes]) -> None:
        import xxhash
        import zstandard

        digest, self._packed = xxhash.xxh3_128(), list[bytes]()
        self.name, self.size, self.head = name, 0, b""
        for block in in_blocks(lines):
            digest.update(block)
            self.size, self.head = self.size + len(block), self.head or block
            self._packed.append(zstandard.compress(block, 1))
        self.digest = digest.hexdigest()

    def blocks(self, context: Any, id_field: str) -> Any:
        from lexspark.spark.data import spread

        return spread(context, self._packed, self.size)


def as_corpus(corpus: Corpus) -> list[str] | Data:
    """The locations of a corpus's files, or its data. An iterator is used up."""
    if isinstance(corpus, str | os.PathLike):
        return [os.fspath(corpus)]
    given: Any = corpus
    if is_data(given):
        return given
    if type(given).__module__.startswith("pyspark") or hasattr(type(given), "sparkSession"):
        from lexspark.spark.data import FrameData

        return FrameData(given)
    if "pandas" in sys.modules and isinstance(given, sys.modules["pandas"].DataFrame):
        return HeldData("pandas DataFrame", _lines_of_frame(given))
    if not isinstance(given, Iterable) or isinstance(given, bytes | Mapping):
        raise LexsparkError(
            f"A corpus cannot be of type {type(given).__name__}. Give paths, a DataFrame of Spark "
            "or pandas, or an iterable of strings."
        )
    items = iter(given)
    first = list(islice(items, _PEEKED))
    if _are_locations(first, isinstance(given, list | tuple)):
        return [os.fspath(each) for each in chain(first, items)]
    return HeldData("strings", map(_line_of, chain(first, items)))


def is_data(corpus: object) -> bool:
    """Of what ``as_corpus`` gives."""
    return hasattr(type(corpus), "blocks") and hasattr(corpus, "digest")


def locations_of(corpus: Sequence[str] | Data) -> list[str]:
    """What a run's manifest says of its corpus."""
    return list(corpus) if isinstance(corpus, Sequence) else [f"{SCHEME}://{corpus.name}"]


def name_of(corpus: Sequence[str] | Data) -> str:
    """Of what ``as_corpus`` gives."""
    return ", ".join(corpus) if isinstance(corpus, Sequence) else corpus.name


def _are_locations(items: list[Any], listed: bool) -> bool:
    """A list has always meant paths, so it still does unless most of it reads as text."""
    if not all(isinstance(item, str | os.PathLike) for item in items):
        return False
    others = [item for item in items if isinstance(item, str) and not _is_location(item)]
    if listed:
        others = [text for text in others if _is_prose(text)]
    return 2 * len(others) <= len(items)


def _is_location(text: str) -> bool:
    if len(text) > 1000 or "\n" in text or "\0" in text or not text.strip():
        return False
    if os.path.exists(os.path.expanduser(text)):
        return True
    is_glob = "*" in text and not _is_prose(text) and any(glob.iglob(text))
    # A text may end in an address, but a path with many spaces has a slash in its first part.
    return is_glob or (
        bool(_PATH.fullmatch(text)) and (text.count(" ") < 4 or "/" in text.split()[0])
    )


def _is_prose(text: str) -> bool:
    unspaced = len(text.encode("utf-8", "replace")) > 2 * len(text) > 20
    return len(text.split()) > 3 or unspaced or bool(re.search(r"\w[.!?]\s*$", text))


def _line_of(item: object) -> bytes:
    if isinstance(item, Mapping):
        record = dict(item)
    elif isinstance(item, str | list | tuple):
        record = {"text": item}
    elif item is None or str(item) in ("nan", "<NA>"):
        record = {"text": None}
    else:
        raise LexsparkError(
            f"The corpus holds {repr(item)[:60]}, of type {type(item).__name__}. Give only "
            "strings, or only paths."
        )
    return json.dumps(record, ensure_ascii=False, default=str).encode("utf-8", "replace")


def _lines_of_frame(frame: Any) -> Iterator[bytes]:
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    names = list(map(str, frame.columns))
    if twice := [name for name in names if names.count(name) > 1]:
        raise LexsparkError(f"The DataFrame has two columns named {twice[0]!r}. Rename one.")
    for start in range(0, len(frame), _FRAME_ROWS):
        part = frame.iloc[start : start + _FRAME_ROWS].astype(object)
        for row in part.where(part.notna(), None).itertuples(index=False, name=None):
            cells = (cell.tolist() if hasattr(cell, "tolist") else cell for cell in row)
            cells = (c.decode("utf-8", "replace") if isinstance(c, bytes) else c for c in cells)
            yield _line_of(dict(zip(names, cells, strict=True)))
