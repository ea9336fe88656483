"""Telling the columns, tagset and sentence ends of a tagged corpus from its first lines."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from lexspark.corpus.formats.base import Claim, Sureness
from lexspark.corpus.formats.tagged.headings import headings_in, places_of
from lexspark.corpus.formats.tagged.lines import (
    DOCUMENT_START,
    SENTENCE_TAG,
    is_header,
    is_markup,
    split_fields,
    stripped,
)
from lexspark.corpus.formats.tagged.roles import (
    Columns,
    find_tags,
    guess_roles,
    is_numeric,
    likeness,
    without_suffixes,
)
from lexspark.corpus.formats.tagged.tagsets import best_tagset, known_tagset
from lexspark.corpus.reading import Family, Reading
from lexspark.corpus.settings import CorpusSettings
from lexspark.errors import LexsparkError
from lexspark.words.tagsets import TAGSET_TITLES, class_of, ends_sentence

_SAMPLE_ROWS = 1500
_MAX_COLUMNS = 24
# Less than these may be chance.
_TELLING_TAGS, _TELLING_ROWS = 5, 200


def evidence_of_tokens(lines: list[str], settings: CorpusSettings) -> Claim | None:
    """Why these lines are taken for one token a line; None if they are something else."""
    if not (rows := _rows(lines, 300)):
        marked = any(SENTENCE_TAG.match(stripped(line)) for line in lines)
        return Claim(Sureness.PLAUSIBLE, "it has only markup") if marked else None
    table, regularity = _table(rows)
    tabbed = sum(line.count("\t") >= len(table) - 1 for line in lines[:900]) > len(rows) / 2
    if regularity < 0.5 or (len(table) == _MAX_COLUMNS and not tabbed):
        return None
    tag, tagset = find_tags(table, settings)
    # Texts may be labelled POS and NEG, or Q and A, which are also tags.
    texts = any(sum(cell.count(" ") > 1 for cell in cells) > len(cells) / 2 for cells in table)
    if tag is not None and not (texts and (len(set(table[tag])) <= 3 or len(table) == 2)):
        why = f"it has a token a line, with {TAGSET_TITLES[tagset]} tags in column {tag + 1}"
        if tabbed or _is_marked(lines[:600]) or len(set(table[tag])) >= _TELLING_TAGS:
            return Claim(Sureness.CERTAIN, why)
        # Some word of a few lines of prose is always a tag, such as "to", "do" or "IN".
        if len(table) <= 4 and {class_of(each, tagset) for each in table[tag]} - {None, "x"}:
            return Claim(Sureness.PLAUSIBLE, why) if table[tag][0].isupper() else None
    if _is_table(lines[:600], table, regularity, tabbed):
        sure = len(rows) >= _TELLING_ROWS or _is_marked(lines[:600])
        return Claim(Sureness.LIKELY if sure else Sureness.PLAUSIBLE, "it has a token a line")
    return None


def with_columns(lines: list[str], base: Reading, settings: CorpusSettings) -> Reading:
    """What the user says comes first, then what the file says, and then a guess."""
    rows = _rows(lines, _SAMPLE_ROWS) or [["word", "NN", "word"]]  # Any layout reads bare markup.
    table, names = _table(rows)[0], headings_in(lines)
    if settings.columns != "auto":
        columns, why = settings.columns.split(","), "corpus.columns names the columns"
        tag = columns.index("tag")
        tagset = best_tagset([row[tag] for row in rows if len(row) > tag], settings)[0]
        columns += ["_"] * (len(table) - len(columns))
    elif names and (declared := _declared(lines, names, settings)):
        (columns, tagset), why = declared, "its header names the columns"
        names = [""] * (len(columns) - len(names)) + names
    elif len(rows) < _TELLING_ROWS and _fits(table, base.family, settings):
        columns, tagset = list(base.family.columns), base.family.tagset
        why = "its columns are those of its family"
    else:
        found, tagset = find_tags(table, settings)
        if found is None:
            raise LexsparkError(
                f"{base.source} has columns or one token a line, as in {' '.join(rows[0])[:80]!r}, "
                "but no tags of a known tagset. Say what its tags mean, as in --set "
                "corpus.tag_classes='N*=n V*=v A*=j R*=r', and if need be name the columns, as in "
                "--set corpus.columns=word,tag,lemma. For untagged text, use "
                "--set corpus.format=text (or wrapped)."
            )
        if len(table) == 10 and is_numeric(table[0]) and found in (3, 4) and _counts(table[0]):
            columns, why = ["index", "word", "lemma", *"_" * 7], "CoNLL fixes the columns"
            columns[found] = "tag"
        else:
            columns, why = guess_roles(table, found, base.source), "the columns are guessed"
    ending: str = settings.sentence_end
    return replace(
        base,
        columns=tuple(columns),
        names=tuple(names),
        tagset=tagset,
        sentence_end=_sentence_end(lines, columns) if ending == "auto" else ending,
        why=f"{base.why}; {why}",
    )


def _fits(table: Columns, family: Family, settings: CorpusSettings) -> bool:
    """Whether the family's tags are in the family's place, and no other tagset knows more."""
    if len(table) != len(family.columns) or "tag" not in family.columns or family.names:
        return False
    tags = table[family.columns.index("tag")]
    return known_tagset(tags, [family.tagset])[1] >= max(0.6, best_tagset(tags, settings)[1])


def _is_marked(lines: list[str]) -> bool:
    return sum(bool(SENTENCE_TAG.fullmatch(stripped(line))) for line in lines) >= 2


def _counts(numbers: list[str]) -> bool:
    return sum(a == b for a, b in pairwise(numbers)) < len(numbers) / 2


def _declared(
    lines: list[str], names: list[str], settings: CorpusSettings
) -> tuple[list[str], str] | None:
    """The roles that a header gives the columns, and the tagset; None if the rows belie it."""
    rows = [split_fields(line) for line in lines[:_SAMPLE_ROWS] if _is_row(stripped(line))]
    if not (rows := [row for row in rows if row != names]):
        return None
    table = _table(rows)[0]
    if len(table) == len(names) + 1 and is_numeric(table[0]):
        names = ["", *names]  # R leaves the heading of its row names out.
    names = names[: len(table)]
    tag, tagset = find_tags(table, settings, places_of("tag", names))
    if tag is None or not places_of("word", names) + places_of("lemma", names):
        return None
    roles = ["_"] * len(table)
    roles[tag] = "tag"
    for role in ("word", "lemma", "sentence", "document"):
        for place in places_of(role, names)[:1]:
            suffixed = role == "lemma" and without_suffixes(table[place]) is not table[place]
            roles[place] = "lempos" if suffixed else role
    for place in places_of("index", names)[:1]:
        if is_numeric(table[place]) and (place == 0 or {"sentence", "document"} & set(roles)):
            roles[place] = "index" if _counts(table[place]) or "sentence" in roles else "sentence"
    return roles, tagset


def _rows(lines: list[str], count: int) -> list[list[str]]:
    rows = []
    for bare in map(stripped, lines):
        if _is_row(bare):
            fields = [field for field in split_fields(bare) if field]
            if len(fields) > _MAX_COLUMNS or not is_header(fields):
                rows.append(fields)
        if len(rows) == count:
            break
    return rows


def _is_row(bare: str) -> bool:
    comment = bare.startswith("#") and "\t" not in bare
    return bool(bare) and not (comment or is_markup(bare) or DOCUMENT_START.match(bare))


def _table(rows: list[list[str]]) -> tuple[Columns, float]:
    """The columns of the rows that have the usual width, and the share of those rows."""
    total = len(rows)
    width, usual = Counter(map(len, rows)).most_common(1)[0]
    # OntoNotes and PropBank add a column for each predicate of a sentence.
    if usual < len(rows) and sum(len(row) > 10 and "*" in row[5] for row in rows) > 0.9 * len(rows):
        rows, width = [row[:11] for row in rows], 11
    rows = [row for row in rows if len(row) == width]
    table = [list(column) for column in zip(*rows, strict=True)][:_MAX_COLUMNS]
    return table, len(rows) / total


def _is_table(lines: list[str], table: Columns, regularity: float, tabbed: bool) -> bool:
    """Whether lines without known tags are still tokens, which must not be read as prose."""
    cells = [cell for column in table for cell in column]
    if sum(" " in cell for cell in cells) > 0.05 * len(cells):
        return False
    marked = _is_marked(lines)
    if not table or marked:
        return marked
    if len(table) == 1:
        # Scripts without spaces also give one field a line, but a long one.
        short = sum(map(len, cells)) < 12 * len(cells)
        rows = 2 * sum("," in cell[1:-1] for cell in cells) > len(cells)
        return regularity >= 0.8 and len(cells) >= 20 and short and not rows
    varied = regularity >= 0.8 and len(set(table[0])) >= 10
    lemmatised = varied and any(likeness(table[0], other) > 0.7 for other in table[1:3])
    return (tabbed and len(table[0]) > 1) or lemmatised


def _sentence_end(lines: list[str], columns: list[str]) -> str:
    if "sentence" in columns:
        return "id"
    bares = [stripped(line) for line in lines]
    if any(is_markup(bare) and SENTENCE_TAG.search(bare) for bare in bares):
        return "markup"
    rows = [split_fields(bare) if bare else [] for bare in bares if not bare or _is_row(bare)]
    while rows and not rows[-1]:
        rows.pop()
    tokens = [row for row in rows if row]
    gaps = sum(bool(row) and not following for row, following in pairwise(rows))
    if "index" in columns:
        place = columns.index("index")
        indices = [row[place] for row in tokens if len(row) > place]
        if "0" not in indices and indices.count("1") > (1 if gaps else 0):
            return "index"
    word, tag = columns.index("word" if "word" in columns else "tag"), columns.index("tag")
    stops = [
        not following
        for row, following in pairwise(rows)
        if len(row) > max(word, tag) and ends_sentence(row[word], row[tag])
    ]
    double_spaced = gaps > 0.9 * (len(tokens) - 1)
    return "blank" if gaps and not double_spaced and 2 * sum(stops) >= len(stops) else "stop"
