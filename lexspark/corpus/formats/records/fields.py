"""The text of one record."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from lexspark.corpus import tally
from lexspark.corpus.fields.nesting import MAX_DEPTH, paths_in, plain_name, value_at
from lexspark.corpus.fields.values import MISSING, spelt
from lexspark.corpus.formats.base import Document, Note, Piece, fault
from lexspark.corpus.formats.delimited import is_text_name
from lexspark.corpus.formats.text.entities import without_html
from lexspark.corpus.formats.text.gutenberg import between_marks
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tagging.prose import looks_wrapped

Record = dict[str, Any]

# Twitter cuts the field "text" short, and then has all of it in one of these.
UNCUT = (
    "retweeted_status.extended_tweet.full_text",
    "retweeted_status.full_text",
    "extended_tweet.full_text",
    "note_tweet.text",
)
CUT = ("full_text", "text")
_UNCUT_KEYS = frozenset([*UNCUT, *(path.partition(".")[0] for path in UNCUT)])
_WORD = re.compile(r"\W{0,3}[^\W\d_][^\d@/_]*")
_CLOSED = re.compile(r"(?<![A-Z][a-z])(?<![A-Z][a-z]{2})(?<![A-Z])\.\W?$|[!?。]\W?$")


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


def is_running(texts: Sequence[str]) -> bool:
    """Whether wordy values are sentences or longer, rather than titles or names."""
    # Not the stop of "Jr." or "Inc."
    closed = sum(bool(_CLOSED.search(text.rstrip()[-8:])) for text in texts)
    return 2 * closed > len(texts) or sum(map(len, texts)) > 100 * len(texts)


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
    paths = reading.fields or (reading.text_column,)
    values = [value_at(record, path) for path in paths]
    if paths[-1] in UNCUT or (paths[-1] in CUT and not _UNCUT_KEYS.isdisjoint(record)):
        found = (value_at(record, path) for path in (*UNCUT, paths[-1], *CUT))
        values[-1] = next((value for value in found if value and isinstance(value, str)), "")
    texts = [text for text in map(text_of, values) if text is not None]
    if not texts and _has_other_text(record, reading):
        return fault(tally.NO_FIELD, repr(record))
    text = without_html(between_marks("\n\n".join(texts)))
    if not text or text.isspace():
        return Note(tally.NO_TEXT, repr(record)[:200])
    if not text.isascii():
        text = text.encode("utf-8", "replace").decode()  # JSON can spell half a character.
    broken = "\n" in text or "\r" in text
    return Prose(text, broken and looks_wrapped(text[: 1 << 17].splitlines()))


def _has_other_text(record: Record, reading: Reading) -> bool:
    """A field may be optional. Its absence is a fault only if the text seems to be elsewhere."""
    for path in set(paths_in(record)):
        if (text := text_of(value_at(record, path))) and is_wordy([text]):
            unknown = path not in reading.passed_over and is_running([text])
            if unknown or is_text_name(path):
                return True
    return False


def text_of(value: object, depth: int = 0) -> str | None:
    """A string, a list of tokens, or a list of such texts. None for anything else."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if not isinstance(value, list) or depth > MAX_DEPTH:
        return None
    parts = [text for item in value if (text := text_of(item, depth + 1)) is not None]
    if len(parts) < len(value):
        return None
    nested = any(isinstance(item, list) for item in value)
    tokens = not nested and 4 * sum(" " in part.strip() for part in parts) <= len(parts)
    return (" " if tokens else "\n\n").join(parts)
