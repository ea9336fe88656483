"""Telling what a file is from its first bytes, through its compression and archives."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial
from typing import BinaryIO, Literal, NamedTuple

from lexspark.corpus.files import archives
from lexspark.corpus.files.beside import SIDE_TABLE, described_by
from lexspark.corpus.files.compression import compression_of, unpack
from lexspark.corpus.files.encoding import encoding_of, transcode
from lexspark.corpus.files.names import excluded_by, ignored_reason, shown
from lexspark.corpus.files.opening import CorpusFile, WholeFileError, open_file
from lexspark.corpus.files.streams import Lookahead, chunks_of, seekable
from lexspark.corpus.formats.base import SAMPLE_BYTES, Sample
from lexspark.corpus.formats.choosing import recognise
from lexspark.corpus.formats.extraction import Extracted
from lexspark.corpus.formats.records import parquet
from lexspark.corpus.formats.records.choice import NoRunningText
from lexspark.corpus.formats.registry import FORMATS
from lexspark.corpus.reading import Families, Reading
from lexspark.corpus.settings import CorpusSettings
from lexspark.errors import LexsparkError
from lexspark.words.languages.catalogue import ENGLISH

NO_RUNNING_TEXT = "table without running text; corpus.metadata would make fields of it"

_UNPACK = "Unpack it, and name the folder"
_UNREAD = {
    rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18": ("a 7z, RAR or LZ4 archive", _UNPACK),
    rb"%PDF-": ("a PDF file that was cut short", "Download or copy it again"),
    rb"\{\\rtf|\xd0\xcf\x11\xe0": (
        "an RTF file, or an old or encrypted office document",
        "Save it as .docx or plain text",
    ),
    rb"ARROW1|\xff{4}..\0\0|Obj\x01|ORC[\0-\x1f]": (
        "an Arrow, Avro or ORC file",
        "Save it as Parquet",
    ),
    rb"version https://git-lfs": ("a Git LFS pointer", "Fetch the file with `git lfs pull`"),
}
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])


class Part(NamedTuple):
    """A file, or a member of an archive. ``blocks(size)`` serves once, before the next part."""

    reading: Reading
    blocks: Callable[[int], Iterator[bytes]]
    head: bytes = b""
    member_bytes: int | None = None


class LeftOut(NamedTuple):
    source: str
    reason: str
    kind: Literal["ignored", "excluded", "bad"] = "bad"


def detect(file: CorpusFile, settings: CorpusSettings) -> Reading:
    """How to read ``file``, judged from its first 128 KiB and the overrides in ``settings``."""
    with open_file(file) as handle, closing(parts_of(handle, file.uri, settings)) as parts:
        bad = []
        for part in parts:
            if isinstance(part, Part):
                return whole_reading(part.reading, file.uri, settings)
            bad += [part.reason] * (part.kind == "bad")
    raise LexsparkError(bad[0] if bad else f"The archive {shown(file.uri)} holds no text.")


def whole_reading(first: Reading, uri: str, settings: CorpusSettings) -> Reading:
    """The reading of a file, from that of its first part."""
    if not first.archive:
        return first
    return replace(first, source=shown(uri), settings=settings.model_dump_json())


def parts_of(
    stream: BinaryIO,
    name: str,
    settings: CorpusSettings,
    share: tuple[int, int] = (0, 1),
    families: Families = (),
) -> Generator[Part | LeftOut, None, None]:
    """A file as one part, or as its members. A fault of the whole file is raised.

    With ``share``, (i, n), only every n-th member of an archive is given.
    """
    allowance = archives.Allowance(shown(name), settings.max_unpack_ratio)
    chunks = allowance.earning(chunks_of(stream, SAMPLE_BYTES))
    handle = stream if getattr(stream, "seekable", bool)() else None
    base = Reading(
        "text",
        tagger=settings.tagger,
        language=ENGLISH if settings.language == "auto" else settings.language,
        max_record_bytes=settings.max_record_mb << 20,
        tag_classes=settings.tag_classes,
        where=settings.where,
        document=settings.document,
        path_fields=settings.path_fields,
        wanted=settings.wanted,
        max_unpack_ratio=settings.max_unpack_ratio,
        source=shown(name),
        families=families,
    )
    try:
        yield from _Opener(settings, allowance).parts(chunks, base, handle, share)
    except NoRunningText:
        yield LeftOut(base.source, NO_RUNNING_TEXT, "ignored")


class _Opener:
    def __init__(self, settings: CorpusSettings, allowance: archives.Allowance) -> None:
        self._settings, self._allowance, self._depth = settings, allowance, 0

    def parts(
        self,
        chunks: Iterator[bytes],
        base: Reading,
        handle: BinaryIO | None = None,
        share: tuple[int, int] = (0, 1),
    ) -> Iterator[Part | LeftOut]:
        content, source = Lookahead(chunks), base.source
        if (compression := compression_of(content.peek(16))) != "none":
            unpacked = self._allowance.spending(unpack(content.rest(), compression, source))
            content, handle = Lookahead(unpacked), None
            base = replace(base, compression=compression)
        head = content.peek(SAMPLE_BYTES)
        for each in FORMATS.values():
            if self._settings.format in ("auto", each.name) and (why := each.signed(head, source)):
                signed = replace(base, format=each.name, title=each.title, why=why)
                signed = replace(signed, streamed=isinstance(each, Extracted))
                yield Part(signed, partial(each.blocks, content.rest(), signed), head)
                return
        kind = archives.archive_of(head)
        if kind == "tar":
            yield from self._members(
                archives.tar_members(content.rest(), source), base, kind, share
            )
        elif kind or parquet.MAGIC.match(head) or (head and self._settings.format == "parquet"):
            with nullcontext(handle) if handle else seekable(content.rest()) as file:
                if not kind:
                    reading = parquet.reading_of(file, base, self._settings)
                    yield Part(
                        reading, lambda size: parquet.blocks(file, reading, 0, 1, size), head
                    )
                    return
                if handle:
                    self._allowance.packed = handle.seek(0, os.SEEK_END)
                members = archives.zip_members(file, source, self._allowance)
                yield from self._members(members, base, kind, share)
        else:
            yield self._text(content, head, base)

    def _members(
        self, members: Iterator[archives.Member], base: Reading, kind: str, share: tuple[int, int]
    ) -> Iterator[Part | LeftOut]:
        if self._depth == archives.MAX_DEPTH:
            raise LexsparkError(
                f"{base.source} is an archive within {archives.MAX_DEPTH} others, which is the "
                f"limit. {_UNPACK}."
            )
        self._depth += 1
        try:
            for number, member in enumerate(members):
                if number % share[1] == share[0]:
                    source = f"{base.source}!/{member.name}"
                    yield from self._member(member, replace(base, source=source, archive=kind))
        finally:
            self._depth -= 1

    def _member(self, member: archives.Member, base: Reading) -> Iterator[Part | LeftOut]:
        source, folders = base.source, [n for n in member.name.split("/") if n.strip(".")]
        if glob := excluded_by(source, self._settings.exclude, source.removesuffix(member.name)):
            yield LeftOut(source, f"excluded by {glob}", "excluded")
        elif "_delta_log" in folders:
            raise WholeFileError(f"{source} is the log of a Delta table. {_UNPACK}.")
        elif reason := next(filter(None, map(ignored_reason, folders)), None):
            yield LeftOut(source, reason, "ignored")
        elif described_by(member.name):
            yield LeftOut(source, SIDE_TABLE, "ignored")
        else:
            try:
                for part in self.parts(member.chunks, base):
                    sized = isinstance(part, LeftOut) or part.member_bytes
                    yield part if sized else part._replace(member_bytes=member.size)  # type: ignore[call-arg]
            except NoRunningText:
                yield LeftOut(source, NO_RUNNING_TEXT, "ignored")
            except WholeFileError:
                raise
            except LexsparkError as error:
                yield LeftOut(source, str(error))

    def _text(self, content: Lookahead, head: bytes, base: Reading) -> Part:
        for magic, (kind, mend) in _UNREAD.items():
            if re.match(magic, head):
                raise LexsparkError(f"{base.source} is {kind}, not a corpus. {mend}.")
        encoding = encoding_of(head, self._settings.encoding, base.source, base.family.encoding)
        base = replace(base, encoding=encoding)
        text = Lookahead(transcode(content.rest(), base.encoding, base.source))
        sample = Sample(text, base, self._settings)
        controls = len(sample.head) - len(sample.head.translate(None, _CONTROLS))
        if controls + sample.text.count("\ufffd") > max(2, len(sample.text) / 50):
            raise LexsparkError(
                f"{base.source} is a binary file, not text. If it is text, name its encoding with "
                "--set corpus.encoding=NAME."
            )
        blank = replace(base, title=FORMATS["text"].title, why="it is empty")
        reading = recognise(sample) if sample.text or sample.cut else blank
        blocks = FORMATS[reading.format].blocks
        return Part(reading, lambda size: blocks(text.rest(), reading, size), head)
