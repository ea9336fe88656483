"""Which fields of some records hold the text."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from lexspark.corpus.fields.nesting import ABSENT, MAX_DEPTH, paths_in, plain_name, value_at
from lexspark.corpus.formats.base import SAMPLE_BYTES
from lexspark.corpus.formats.delimited import TEXT_NAMES, is_text_name
from lexspark.corpus.formats.records.fields import Record, is_running, is_wordy, text_of
from lexspark.corpus.reading import Reading
from lexspark.errors import LexsparkError

DOCUMENT_ID = re.compile(
    r"(doc|document|text|article|speech|book|file)[_.]?(id|no|number|name)|doc|document", re.I
)
_SAMPLE_RECORDS = 200
# So far a text field is sought that the first records lack.
_SOUGHT_BYTES = 8 << 20
_METADATA = re.compile(r"(?i).*/meta(data)?\.\w+")

Texts = dict[str, list[str]]


class NoRunningText(LexsparkError):
    """Records that describe the texts beside them, rather than hold any."""


def with_fields(sized: Iterable[tuple[Record, int]], base: Reading, chosen: str) -> Reading:
    """The reading with the paths to the text: those that the user chose, or the one that fits.

    ``sized`` is all records, each with its length. No more are taken than are needed.
    """
    records, ended = _sample(iter(sized), base, chosen)
    paths, texts = _texts_in(records)
    wordy = [path for path in texts if is_wordy(texts[path]) and not _is_label(path, texts)]
    if chosen == "auto":
        fields = _chosen_among(paths, texts, wordy, base)
        problem = "Cannot tell which field holds the text" if len(fields) != 1 else ""
    else:
        fields = _named(chosen, paths)
        unknown = [f for f in fields if all(value_at(r, f) is ABSENT for r in records)]
        # It may yet come in JSON, unless the text is plainly elsewhere.
        awaited = not ended and not base.names and not any(map(is_named_text, wordy))
        problem = f"No field {unknown[0]!r}" if unknown and records and not awaited else ""
    guess = "" if problem else fields[0]
    if paths and (problem or chosen == "auto") and _only_describes(guess, texts, wordy, base):
        raise NoRunningText(base.source)
    if problem:
        found = ", ".join(repr(name[:40]) for name in list(texts)[:20]) or "none"
        raise LexsparkError(
            f"{problem} in {base.source} (fields with text: {found}). Name it, or several, with "
            "--set corpus.text_column=NAME,NAME."
        )
    if base.document == "auto":
        ids = (p for p in paths if p not in fields and DOCUMENT_ID.fullmatch(plain_name(p)))
        base = replace(base, id_field=next(ids, ""))
    others = tuple(path for path in wordy if path not in fields)
    return replace(base, text_column=", ".join(fields), fields=tuple(fields), passed_over=others)


def is_named_text(path: str) -> bool:
    return is_text_name(_last_name(path))


def _sample(
    sized: Iterator[tuple[Record, int]], base: Reading, chosen: str
) -> tuple[list[Record], bool]:
    """The first records and, until the text has shown, later ones of other shapes.

    The second value says whether the search has come to the file's end.
    """
    records, length = list[Record](), 0
    for record, size in sized:
        records.append(record)
        length += size
        if len(records) == _SAMPLE_RECORDS or length > SAMPLE_BYTES * (1 if records[2:] else 8):
            break
    else:
        return records, True
    paths, texts = _texts_in(records)
    wanted = base.family.fields if chosen == "auto" else _named(chosen, paths)

    def shows(record: Record) -> bool:
        names = wanted or [name for name in record if is_text_name(name)]
        return any(text_of(value_at(record, name)) for name in names)

    running = (is_named_text(p) or (is_wordy(t) and is_running(t)) for p, t in texts.items())
    if any(map(shows, records)) or (not wanted and any(running)):
        return records, False
    shapes = set()
    for record, size in sized:
        shape = tuple(name for name, value in record.items() if value)
        if (wanted or shape not in shapes) and shows(record):
            return [*records, record], False
        shapes.add(shape)
        if (length := length + size) > _SOUGHT_BYTES:
            return records, False
    return records, True


def _texts_in(records: Sequence[Record]) -> tuple[list[str], Texts]:
    paths = list(dict.fromkeys(path for record in records for path in paths_in(record)))[:500]
    texts: Texts = defaultdict(list)
    for path in paths:
        for value in (value_at(record, path) for record in records):
            if (text := text_of(value)) and text.strip():
                texts[path].append(text)
    return paths, texts


def _is_label(path: str, texts: Texts) -> bool:
    """Whether a field of a wide table has answers from a list, which are wordy but repeat."""
    values = texts[path]
    repeats = len(texts) > 3 and 2 * len(set(values)) <= len(values)
    return repeats and not (is_named_text(path) or is_running(values))


def _named(chosen: str, paths: list[str]) -> list[str]:
    names = [re.sub(r"\[\*?\]", "", name.strip()) for name in chosen.split(",")]
    return [chosen] if chosen in paths else [re.sub(r"\[(\d+)\]", r".\1", name) for name in names]


def _chosen_among(paths: list[str], texts: Texts, wordy: list[str], base: Reading) -> list[str]:
    """The family's field, unless these records have their text under another usual name."""
    # A field that is empty so far is still a better guess than one of labels.
    blank = [] if wordy else list(filter(is_text_name, paths))
    own = blank if len(blank) == 1 else _likeliest(texts, wordy)
    own = [field for field in own if is_named_text(field) or field not in base.family.passed_over]
    usual = [field for field in base.family.fields if field in paths]
    elsewhere = len(own) == 1 and own[0] in wordy and is_named_text(own[0])
    return own if not usual or (elsewhere and usual[0] not in wordy) else usual


def _only_describes(guess: str, texts: Texts, wordy: list[str], base: Reading) -> bool:
    """Whether these are ids, names and titles, in a corpus whose text is in other files."""
    own = [path for path in wordy if path == guess or path not in base.family.passed_over]
    running = any(is_named_text(path) or is_running(texts[path]) for path in own)
    # The text may be short, or empty in one part of a table.
    declared = guess.lower() == "text" or (is_named_text(guess) and guess not in texts)
    if (running or declared) and not _METADATA.fullmatch(base.source):
        return False
    others = [family for family in base.families if family.fields != (guess,)]
    if not guess or any(is_named_text(field) for family in others for field in family.fields):
        return bool(others)
    # Titles are a corpus too, unless most of the files have something better.
    alike = sum(family.members for family in base.families if family not in others)
    return sum(family.members for family in others) >= max(2, alike)


def _last_name(path: str) -> str:
    return path.removesuffix(".*").rpartition(".")[2].strip()


def _likeliest(texts: Texts, wordy: list[str]) -> list[str]:
    """The fields that have the best claim to be the text, by their content and then their name."""
    wordy = [path for path in texts if path in wordy or path.lower() == "text"]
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
    free = [path for path in varied if 2 * len(set(texts[path])) > len(texts[path])]
    return free or varied or wordy
