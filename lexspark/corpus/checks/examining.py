"""A look at one file: how it is read, what is wrong with it, and a print of its content."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, nullcontext
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

from xxhash import xxh3_64_intdigest

from lexspark.corpus.checks.endings import check_ending
from lexspark.corpus.checks.plausibility import doubt_about
from lexspark.corpus.detection import NO_RUNNING_TEXT, LeftOut, Part, parts_of, whole_reading
from lexspark.corpus.files.encoding import decode
from lexspark.corpus.files.names import shown
from lexspark.corpus.files.opening import CorpusFile, ReadFailure, WholeFileError, open_file
from lexspark.corpus.formats.base import SAMPLE_BYTES
from lexspark.corpus.parser import Parser, content_of
from lexspark.corpus.problems import Problem
from lexspark.corpus.reading import PROSE, Families, Reading
from lexspark.corpus.settings import CorpusSettings
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tally import Tally, problems_in
from lexspark.errors import LexsparkError

# Less than a sample, so that the first block needs no further read.
BLOCK_BYTES = 100_000
_ESTIMATE_BYTES = 1 << 14
# Members are looked at until so many are seen or, in a tar file, so much is unpacked.
_MOST_MEMBERS = 5000
_MOST_TAR_BYTES = 128 << 20


class Print(NamedTuple):
    """The digest of a file's first bytes, and its length modulo 2**32 if known, both unpacked."""

    source: str
    head: int
    length: int | None


@dataclass
class Finding:
    """``reading`` is None if no part can be read. ``tokens`` is a rough estimate.

    ``tables`` names the parts that are left out because they have no running text.
    """

    file: CorpusFile
    reading: Reading | None = None
    problems: list[Problem] = field(default_factory=list)
    prints: list[Print] = field(default_factory=list)
    tokens: int = 0
    tables: list[str] = field(default_factory=list)


def examine(
    file: CorpusFile,
    settings: CorpusSettings,
    stream: BinaryIO | None = None,
    families: Families = (),
) -> Finding:
    """``stream`` is the file's bytes, where another system has opened it."""
    finding = Finding(file)
    try:
        with nullcontext(stream) if stream else open_file(file) as handle:
            _look(handle, finding, settings, families)
    except ReadFailure:
        raise
    except LexsparkError as error:
        finding.problems = [Problem(shown(file.uri), str(error))]
    return finding


def _look(stream: BinaryIO, finding: Finding, settings: CorpusSettings, families: Families) -> None:
    file, unpacked, is_tar = finding.file, 0, False
    with closing(parts_of(stream, file.uri, settings, families=families)) as parts:
        for number, part in enumerate(parts):
            if isinstance(part, LeftOut):
                finding.problems += [Problem(part.source, part.reason)] * (part.kind == "bad")
                finding.tables += [part.source] * (part.reason == NO_RUNNING_TEXT)
                continue
            reading = part.reading
            if not finding.reading:
                finding.reading = whole_reading(reading, file.uri, settings)
                finding.tokens, is_tar = _tokens(part, file.size), reading.archive == "tar"
            if problem := _problem(part, file.size, settings):
                finding.problems.append(problem)
            whole = len(part.head) if len(part.head) < SAMPLE_BYTES else None
            stored = part.member_bytes if reading.compression == "none" or is_tar else None
            if part.head.strip():
                finding.prints.append(
                    Print(reading.source, xxh3_64_intdigest(part.head), whole or stored)
                )
            unpacked += part.member_bytes or 0
            if number >= _MOST_MEMBERS or (is_tar and unpacked > _MOST_TAR_BYTES):
                break
    if not (reading_found := finding.reading) or not stream.seekable():
        return
    length = check_ending(stream, file.size, shown(file.uri), settings.max_unpack_ratio)
    if not reading_found.archive:
        finding.prints = [each._replace(length=each.length or length) for each in finding.prints]
        if finding.problems and _goes_on_well(stream, file.size, reading_found, settings):
            finding.problems = []
        finding.problems = [
            each._replace(doubtful=each.doubtful and 1 + finding.tokens)
            for each in finding.problems
        ]


def _problem(part: Part, size: int, settings: CorpusSettings) -> Problem | None:
    reading, parser = part.reading, Parser()
    # Prose can be judged without the search for a place to cut it.
    bare = reading.format in PROSE and reading.splittable
    try:
        block = part.head[:BLOCK_BYTES] if bare else next(part.blocks(BLOCK_BYTES), b"")
    except LexsparkError as error:
        if isinstance(error, WholeFileError) or not reading.archive:
            raise
        return Problem(reading.source, str(error))
    if not block:
        return None
    if reading.tagged:
        doubt = doubt_about(parser.parse(block, reading), reading, settings)
    else:
        texts = content_of(block, reading, parser.tally)[0]
        parser.tally.add(reading.source, sum(len(each.text) // 5 + 1 for each in texts), 0)
        doubt = doubt_about(texts, reading, settings)
    return (
        _misread(parser.tally, len(part.head) < BLOCK_BYTES and reading.tagged, settings) or doubt
    )


def _misread(tally: Tally, is_whole: bool, settings: CorpusSettings) -> Problem | None:
    """A sample condemns its file only if it is all of it, or mostly faults."""
    return next(iter(problems_in(tally, settings, 0 if is_whole else 0.5)), None)


def _goes_on_well(stream: BinaryIO, size: int, reading: Reading, settings: CorpusSettings) -> bool:
    """A book may begin with a long table of contents, or a preface in Latin."""
    if not reading.splittable or reading.format not in PROSE or size < SAMPLE_BYTES:
        return False

    def later() -> Iterator[list[Prose]]:
        for quarter in (1, 2, 3):
            stream.seek(size * quarter // 4)
            text = decode(stream.read(SAMPLE_BYTES // 4), reading.encoding)[0]
            yield [Prose(text, reading.format == "wrapped")]

    return sum(doubt_about(texts, reading, settings) is None for texts in later()) >= 2


def _tokens(part: Part, size: int) -> int:
    reading, head = part.reading, part.head[-_ESTIMATE_BYTES:]
    if reading.format == "parquet":
        return size // 3
    if reading.format in ("vertical", "conll", "tokens"):
        tokens = 0.9 * head.count(b"\n")
    elif reading.tagged:
        tokens = head.count(b"<w ") or head.count(b" ") * (0.4 if reading.format == "trees" else 1)
    else:
        tokens = (head.count(b" ") - head.count(b"  ")) * (
            0.6 if reading.format == "mediawiki" else 1.2
        )
    packed = reading.compression != "none" or reading.archive == "zip"
    return int(
        size * tokens / max(1, len(head)) * ((4.5 if reading.tagged else 3) if packed else 1)
    )
