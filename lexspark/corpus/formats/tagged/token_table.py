"""Tables with a token a row, in CSV or with leading ids: spacyr, udpipe, COCA, OntoNotes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from lexspark.corpus import tally
from lexspark.corpus.fields.nesting import plain_name
from lexspark.corpus.formats.base import Claim, Document, Note, Piece, Sample, Sureness, fault
from lexspark.corpus.formats.delimited import rows_of
from lexspark.corpus.formats.extraction import Extracted, lines_of
from lexspark.corpus.formats.tagged.columns import evidence_of_tokens, with_columns
from lexspark.corpus.formats.tagged.lines import (
    BREAK_AFTER,
    DOCUMENT,
    DOCUMENT_START,
    SUBWORD,
    LineReader,
    is_header,
    is_markup,
    stripped,
)
from lexspark.corpus.formats.tagged.writing import sentence_lines
from lexspark.corpus.reading import Reading
from lexspark.words.tagsets import ends_sentence

_LONGEST_SENTENCE = 100_000


class TokenTable(Extracted):
    name, title = "tokens", "table of tokens"

    def claim(self, sample: Sample) -> Claim | None:
        """Only CSV. Tabs and spaces are claimed as a vertical, whose reading finds the ids."""
        if not sample.text.startswith(("{", "[")) and (separator := _separator(sample)):
            lines = list(islice(_tabbed(iter(sample.lines), separator, sample.base), 600))
            claim = evidence_of_tokens(lines, sample.settings)
            return claim if claim and claim.sureness == Sureness.CERTAIN else None
        return None

    def reading(self, sample: Sample, base: Reading) -> Reading:
        separator = _separator(sample) or "\t"
        lines = list(_tabbed(iter(sample.lines), separator, base))
        return self.completed(with_columns(lines, base, sample.settings), separator)

    @classmethod
    def completed(cls, base: Reading, separator: str) -> Reading:
        return replace(base, format=cls.name, title=cls.title, separator=separator, streamed=True)

    def extract(self, texts: Iterator[str], reading: Reading) -> Iterator[Piece]:
        tokens: list[tuple[str, str, str]] = []
        for item in _items(_tabbed(lines_of(texts, reading), reading.separator, reading), reading):
            if isinstance(item, Note):
                yield item
            elif not isinstance(item, int | Document):
                tokens.append(item)
            if isinstance(item, int | Document) or len(tokens) == _LONGEST_SENTENCE:
                if tokens:
                    yield sentence_lines(tokens)
                tokens = []
            if isinstance(item, Document):
                yield item
        yield sentence_lines(tokens)


def is_csv(sample: Sample) -> bool:
    """Whether the first line shows it, by a header of tokens or by quoted cells."""
    return any(
        _has_header(sample, each) or re.match(f'"[^\t\n]*"{each}"[^\t]', sample.text[:500])
        for each in ",;"
    )


def _has_header(sample: Sample, separator: str) -> bool:
    line = "".join(sample.first_lines[:1])[:500]
    return is_header([name.strip(' "') for name in line.split(separator)])


def _separator(sample: Sample) -> str | None:
    lines = [line for line in sample.first_lines if not line.startswith(("<", '"<'))]
    for separator in ",;":
        tight = sum(line.count(separator) > line.count(separator + " ") for line in lines)
        regular = tight > 0.7 * len(lines) > sum("\t" in line for line in lines)
        if regular or _has_header(sample, separator):
            return separator
    return None


def _tabbed(lines: Iterator[str], separator: str, reading: Reading) -> Iterator[str]:
    """Rows of CSV as lines with tabs."""
    if separator == "\t":
        yield from lines
        return
    for row in rows_of(lines, separator, "doubled", reading, keep_blank=True):
        if isinstance(row, Note):
            yield row.example
        else:
            yield "\t".join([cell if cell.isalnum() else " ".join(cell.split()) for cell in row])


def _items(
    lines: Iterator[str], reading: Reading
) -> Iterator[tuple[str, str, str] | int | Document | Note]:
    """Tokens, the documents and the mark ``BREAK_AFTER`` between them, and notes."""
    reader, names, ending = LineReader(reading), list(reading.names), reading.sentence_end
    place = {role: i for i, role in enumerate(reading.columns)}
    ids = [
        (place[r], mark)
        for r, mark in (("document", DOCUMENT), ("sentence", BREAK_AFTER))
        if r in place
    ]
    latest = {column: "" for column, _ in ids}
    wanted = set(map(plain_name, reading.wanted))
    roles = {i for role, i in place.items() if role != "_"}
    others = [i for i, name in enumerate(names) if name and i not in roles]
    watched = [i for i, name in enumerate(names) if plain_name(name) in wanted]
    watched += others * ("*" in wanted)
    documents, opens, values = 0, bool(wanted), list[str]()
    for line in lines:
        bare = stripped(line)
        comment = bare[:1] == "#" and "\t" not in bare
        if not bare or comment or is_markup(bare) or DOCUMENT_START.match(bare):
            if marks := reader.read(bare.encode())[1]:
                opens |= bool(marks & DOCUMENT)
                yield BREAK_AFTER
            continue
        fields = reader.fields(line, bare)
        word, tag, lemma = fields[reader.word], fields[reader.tag], fields[reader.lemma]
        index = "" if reader.index is None else fields[reader.index].removesuffix(".0")
        if names and fields[1:] in (names[1:], names[2:], [*names[2:], ""]):
            yield Note(tally.HEADER, bare)
        elif not index.isdigit() and SUBWORD.fullmatch(index):
            yield Note(tally.NOT_A_WORD, bare)
        elif not tag:
            yield fault(tally.MALFORMED, bare)
        else:
            for column, mark in ids:
                # Some tables give an id only in its first row.
                if fields[column] and fields[column] != latest[column]:
                    latest[column] = fields[column]
                    opens |= mark == DOCUMENT
                    yield BREAK_AFTER
            before, values = values, [fields[i] for i in watched if i < len(fields)]
            if opens or values != before:
                # Where no column names the documents, rows that differ in a field are taken apart.
                documents += opens or "document" not in place
                row = dict(zip(names, fields, strict=False)) if wanted else {}
                yield Document(row, f"{reading.source}#{documents}")
                opens = False
            if ending == "index" and index == "1":
                yield BREAK_AFTER
            if reader.lempos and lemma[-2:-1] == "-":
                lemma = lemma[:-2]
            yield word, tag, "" if lemma == "NA" else lemma  # R's missing value
            if ending == "stop" and ends_sentence(word, tag):
                yield BREAK_AFTER
