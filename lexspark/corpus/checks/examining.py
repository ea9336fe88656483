"""A look at one file: how it is read, what is wrong with it, and a print of its content."""

from __future__ import annotations

from collections import Counter
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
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
from lexspark.corpus.selecting import LANGUAGE
from lexspark.corpus.sentences import Sentences
from lexspark.corpus.settings import CorpusSettings
from lexspark.corpus.tagging.documents import Prose, documents_in
from lexspark.corpus.tagging.language import identify, language_of_tokens, languages_of
from lexspark.corpus.tally import Tally, problems_in
from lexspark.errors import LexsparkError
from lexspark.words.languages.catalogue import ENGLISH

# Less than a sample, so that the first block needs no further read.
BLOCK_BYTES = 100_000
_ESTIMATE_BYTES = 1 << 14
_TELLING_TOKENS, _MOST_BYTES_TO_A_TOKEN = 2000, 6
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

    ``tables`` names the parts that are left out because they have no running text. ``languages``
    shares the tokens out, by the first documents that the filter keeps, and ``unfiltered`` by all
    the first.
    """

    file: CorpusFile
    reading: Reading | None = None
    problems: list[Problem] = field(default_factory=list)
    prints: list[Print] = field(default_factory=list)
    tokens: int = 0
    tables: list[str] = field(default_factory=list)
    languages: Counter[str] = field(default_factory=Counter)
    unfiltered: Counter[str] = field(default_factory=Counter)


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
            problem, kept, unfiltered = _sampled(part, settings)
            finding.problems += [problem] if problem else []
            finding.languages += _scaled(kept, part.member_bytes or file.size)
            finding.unfiltered += _scaled(unfiltered, part.member_bytes or file.size)
            whole = len(part.head) if len(part.head) < SAMPLE_BYTES else None
            stored = part.member_bytes if reading.compression == "none" or is_tar else None
            if part.head.strip():
                finding.prints.append(
                    Print(reading.source, xxh3_64_intdigest(part.head), whole or stored)
                )
            unpacked += part.member_bytes or 0
            if number >= _MOST_MEMBERS or (is_tar and unpacked > _MOST_TAR_BYTES):
                break
    # Chinese has no spaces by which to estimate its tokens.
    weight = max(finding.tokens, file.size // _MOST_BYTES_TO_A_TOKEN, 100)
    finding.languages = _scaled(finding.languages, weight)
    finding.unfiltered = _scaled(finding.unfiltered, weight)
    if not (reading_found := finding.reading) or not stream.seekable():
        return
    length = check_ending(stream, file.size, shown(file.uri), settings.max_unpack_ratio)
    if not reading_found.archive:
        finding.prints = [each._replace(length=each.length or length) for each in finding.prints]
        # A book may begin with a long table of contents, or a preface in Latin.
        is_odd = finding.problems or set(finding.unfiltered) != {ENGLISH}
        if is_odd and (later := _later_texts(stream, file.size, reading_found)):
            if sum(doubt_about([each], reading_found, settings) is None for each in later) >= 2:
                finding.problems = []
            codes = Counter(filter(None, (identify(each.text) for each in later)))
            codes.update(list(finding.languages))
            if finding.languages or not reading_found.where:
                finding.languages = _scaled(codes, weight)
        finding.problems = [
            each._replace(doubtful=each.doubtful and 1 + finding.tokens)
            for each in finding.problems
        ]


def _sampled(
    part: Part, settings: CorpusSettings
) -> tuple[Problem | None, Counter[str], Counter[str]]:
    """What is wrong with the first block, and its languages with and without the filter."""
    reading, parser, none = part.reading, Parser(), Counter[str]()
    try:
        block = next(part.blocks(BLOCK_BYTES), b"")
    except LexsparkError as error:
        if isinstance(error, WholeFileError) or not reading.archive:
            raise
        return Problem(reading.source, str(error)), none, none
    if not block:
        return None, none, none
    sample = _sample_of(block, reading, parser)
    is_whole = len(part.head) < BLOCK_BYTES and reading.tagged
    problem = _misread(parser.tally, is_whole, settings) or doubt_about(sample, reading, settings)
    kept = _languages(sample)
    if not reading.where or (kept and LANGUAGE not in reading.wanted):
        return problem, kept, kept
    everything = _sample_of(block, replace(reading, where="", wanted=()), Parser())
    return problem, kept, _languages(everything)


def _languages(sample: Sentences | list[Prose]) -> Counter[str]:
    if not isinstance(sample, Sentences):
        return languages_of(documents_in(sample))
    keys = sample.keys.to_pylist()
    lemmas = (keys[each][:-2] for each in sample.ids[-_TELLING_TOKENS:].tolist())
    return Counter(filter(None, [language_of_tokens(" ".join(lemmas))]))


def _sample_of(block: bytes, reading: Reading, parser: Parser) -> Sentences | list[Prose]:
    if reading.tagged:
        return parser.parse(block, reading)
    texts = content_of(block, reading, parser.tally)[0]
    parser.tally.add(reading.source, sum(len(each.text) // 5 + 1 for each in texts), 0)
    return texts


def _scaled(sizes: Counter[str], total: int) -> Counter[str]:
    return Counter({code: total * size // sizes.total() for code, size in sizes.items() if size})


def _misread(tally: Tally, is_whole: bool, settings: CorpusSettings) -> Problem | None:
    """A sample condemns its file only if it is all of it, or mostly faults."""
    return next(iter(problems_in(tally, settings, 0 if is_whole else 0.5)), None)


def _later_texts(stream: BinaryIO, size: int, reading: Reading) -> list[Prose]:
    if not reading.splittable or reading.format not in PROSE or size < SAMPLE_BYTES:
        return []
    texts = []
    for quarter in (1, 2, 3):
        stream.seek(size * quarter // 4)
        text = decode(stream.read(SAMPLE_BYTES // 4), reading.encoding)[0]
        texts.append(Prose(text, reading.format == "wrapped"))
    return texts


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
