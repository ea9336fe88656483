"""Which fields of some records hold the text, and the text of one record."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from lexspark.corpus import tally
from lexspark.corpus.fields.nesting import ABSENT, MAX_DEPTH, paths_in, plain_name, value_at
from lexspark.corpus.fields.values import MISSING, spelt
from lexspark.corpus.formats.base import Document, Note, Piece, fault
from lexspark.corpus.formats.delimited import TEXT_NAMES, is_text_name
from lexspark.corpus.formats.text.entities import without_html
from lexspark.corpus.formats.text.gutenberg import between_marks
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tagging.prose import looks_wrapped
from lexspark.errors import LexsparkError

Record = dict[str, Any]

SAMPLE_RECORDS = 200
# Records that say what to do with others: Elasticsearch's bulk format, and Twitter's stream.
_INSTRUCTIONS = ({"index"}, {"delete"}, {"limit"})
DOCUMENT_ID = re.compile(
    r"(doc|document|text|article|speech|book|file)[_.]?(id|no|number|name)|doc|document", re.I
)
_WORD = re.compile(r"\W{0,3}[^\W\d_][^\d@/_]*")


def as_record(value: object) -> Record | None:
    """A JSON value as a record. A list of texts is one text; any other has numbered fields."""
    if isinstance(value, list) and not all(isinstance(item, str | list) for item in value):
        return {str(number): item for number, item in enumerate(value, 1)}
    if isinstance(value, list | str):
        return {"text": value}
    return value if isinstance(value, dict) else None


def is_wordy(texts: Sequence[str]) -> bool:
    """Whether the values of a field are running text, rather than ids, dates, names or labels."""
    filled = [text[:300] for text in texts if text.strip()]
    words = " ".join(filled).split()
    closed = sum(text.rstrip()[-1:] in (".", "!", "?", "。") for text in filled)
    # Chinese and Japanese have no spaces.
    unspaced = sum(len(text.encode("utf-8", "replace")) > 2 * len(text) > 20 for text in filled)
    long = len(words) >= 3 * len(filled) or 2 * max(closed, unspaced) > len(filled)
    return long and sum(map(bool, map(_WORD.fullmatch, words))) > 0.6 * len(words)


def with_fields(records: Sequence[Record], base: Reading, chosen: str) -> Reading:
    """The reading with the paths to the text: those that the user chose, or the one that fits."""
    paths = list(dict.fromkeys(path for record in records for path in paths_in(record)))[:500]
    texts: dict[str, list[str]] = defaultdict(list)
    for path in paths:
        for value in (value_at(record, path) for record in records):
            if (text := _text_of(value)) and text.strip():
                texts[path].append(text)
    if chosen == "auto":
        # A field that is empty so far is still a better guess than one of labels.
        blank = [] if any(map(is_wordy, texts.values())) else list(filter(is_text_name, paths))
        fields = blank if len(blank) == 1 else _likeliest(texts)
        problem = "Cannot tell which field holds the text" if len(fields) != 1 else ""
    else:
        whole = chosen in paths
        fields = [chosen] if whole else [_dotted(name) for name in chosen.split(",")]
        unknown = [f for f in fields if all(value_at(r, f) is ABSENT for r in records)]
        problem = f"No field {unknown[0]!r}" if unknown and records else ""
    if problem:
        found = ", ".join(repr(name[:40]) for name in list(texts)[:20]) or "none"
        raise LexsparkError(
            f"{problem} in {base.source} (fields with text: {found}). Name it, or several, with "
            "--set corpus.text_column=NAME,NAME."
        )
    if base.document == "auto":
        ids = (p for p in paths if p not in fields and DOCUMENT_ID.fullmatch(plain_name(p)))
        base = replace(base, id_field=next(ids, ""))
    return replace(base, text_column=", ".join(fields), fields=tuple(fields))


def pieces_of(record: Record, reading: Reading) -> Iterator[Piece]:
    """A record as a document and its text, or the reason why it has none."""
    fields = record if reading.wanted else {}
    if fields and not {*map(plain_name, reading.fields)} & {*map(plain_name, reading.wanted)}:
        fields = {name: value for name, value in record.items() if name not in reading.fields}
    ids = spelt(record.get(reading.id_field)) if reading.id_field else ()
    if isinstance(text := _prose_of(record, reading), Prose):
        yield Document(fields, "" if not ids or ids[0] in MISSING else ids[0])
    yield text


def _prose_of(record: Record, reading: Reading) -> Prose | Note:
    values = [value_at(record, path) for path in reading.fields or [reading.text_column]]
    texts = [text for text in map(_text_of, values) if text is not None]
    if not texts and set(record) not in _INSTRUCTIONS:
        return fault(tally.NO_FIELD, repr(record))
    text = without_html(between_marks("\n\n".join(texts)))
    if not text or text.isspace():
        return Note(tally.NO_TEXT, repr(record)[:200])
    if not text.isascii():
        text = text.encode("utf-8", "replace").decode()  # JSON can spell half a character.
    broken = "\n" in text or "\r" in text
    return Prose(text, broken and looks_wrapped(text[: 1 << 17].splitlines()))


def _dotted(path: str) -> str:
    return re.sub(r"\[(\d+)\]", r".\1", re.sub(r"\[\*?\]", "", path.strip()))


def _text_of(value: object, depth: int = 0) -> str | None:
    """A string, a list of tokens, or a list of such texts. None for anything else."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if not isinstance(value, list) or depth > MAX_DEPTH:
        return None
    parts = [text for item in value if (text := _text_of(item, depth + 1)) is not None]
    if len(parts) < len(value):
        return None
    nested = any(isinstance(item, list) for item in value)
    tokens = not nested and 4 * sum(" " in part.strip() for part in parts) <= len(parts)
    return (" " if tokens else "\n\n").join(parts)


def _last_name(path: str) -> str:
    return path.removesuffix(".*").rpartition(".")[2].strip()


def _likeliest(texts: dict[str, list[str]]) -> list[str]:
    """The fields that have the best claim to be the text, by their content and then their name."""
    wordy = [path for path, values in texts.items() if is_wordy(values) or path.lower() == "text"]
    for depth in range(MAX_DEPTH):
        level = [path for path in wordy or texts if path.removesuffix(".*").count(".") == depth]
        for names in TEXT_NAMES:
            if named := [path for path in level if names.fullmatch(_last_name(path))]:
                return named
        if level and wordy:
            break
    if not wordy:
        return [path for path in texts if len(texts) == 1 and not re.search(r"(?i)(\b|_)id$", path)]
    varied = [path for path in wordy if len(set(texts[path])) > 1]
    return varied or wordy
