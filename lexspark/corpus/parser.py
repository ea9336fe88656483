"""Blocks to sentences, whatever the format."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from xxhash import xxh3_64_intdigest

from lexspark.corpus.blocks import MemberBlock
from lexspark.corpus.files.encoding import decode
from lexspark.corpus.formats.base import Document, Note
from lexspark.corpus.formats.registry import FORMATS
from lexspark.corpus.formats.tagged.lines import ANNOUNCEMENT
from lexspark.corpus.formats.tagged.parsing import VerticalParser
from lexspark.corpus.formats.tagged.writing import layout_of
from lexspark.corpus.reading import Reading
from lexspark.corpus.selecting import Selected, Selector
from lexspark.corpus.sentences import Documents, Marks, Sentences
from lexspark.corpus.tagging.documents import Prose, marked_prose
from lexspark.corpus.tally import FILTERED, Tally

_ANNOUNCEMENT = f"\n{ANNOUNCEMENT}\n".encode()
_TELLING_BYTES = 1 << 14


class Content(NamedTuple):
    """The prose of a block's documents that are kept, or their tokens one a line.

    ``documents`` has the one that was open at the block's start, and each that the text announces.
    """

    texts: list[Prose]
    lines: bytes
    documents: list[Selected]


class Parser:
    """Parses blocks of any readings, and keeps their tally. One serves a whole task.

    With ``forms``, the sentences also have their tokens as written. ``selector`` has what is known
    of the corpus's fields.
    """

    def __init__(self, forms: bool = False, selector: Selector | None = None) -> None:
        self.tally = Tally()
        self._forms, self._selector = forms, selector or Selector()
        self._vertical: VerticalParser | None = None

    def parse(self, block: bytes, reading: Reading, opens: bool = True) -> Sentences:
        """The sentences in one ``block`` from ``read_blocks`` or ``stream_blocks``.

        ``reading`` is its file's. ``opens`` says that it is that file's first, so that a file is
        counted as one document.
        """
        reading = block.reading if isinstance(block, MemberBlock) else reading
        source, tally, forms = reading.source, self.tally, self._forms
        content = content_of(block, reading, tally, self._selector, opens)
        if reading.tagged:
            layout = layout_of(reading)
            if self._vertical is None or self._vertical.reading != layout:
                self._vertical = VerticalParser(layout)
            sentences, marks = self._vertical.marked(content.lines, source, tally, forms)
        else:
            language = next(iter(self._selector.languages), reading.language)
            sentences, marks = marked_prose(
                content.texts, reading.tagger, source, tally, forms, language
            )
        tally.add(source, len(sentences.ids), len(sentences.lengths))
        if isinstance(block, MemberBlock) and block.opens and len(sentences.lengths):
            starts = np.union1d([0], sentences.document_starts).astype(np.int32)
            sentences = replace(sentences, document_starts=starts)
        carried = self._selector.carried
        if carried or any(each.id for each in content.documents):
            documents = _documents(sentences, marks, content.documents, carried)
            return replace(sentences, documents=documents)
        return sentences


def content_of(
    block: bytes,
    reading: Reading,
    tally: Tally,
    selector: Selector | None = None,
    opens: bool = True,
) -> Content:
    """What is skipped on the way is tallied."""
    documents = [Document({}, continued=not opens)]
    parts: list[list[Prose | bytes]] = [[]]
    for piece in FORMATS[reading.format].content(block, reading):
        if isinstance(piece, Note):
            tally.note(reading.source, piece.reason, piece.example, tokens=piece.tokens)
        elif not isinstance(piece, Document):
            parts[-1].append(piece)
        elif piece.continued and len(parts) == 1:
            documents[0] = piece
        else:
            documents.append(piece)
            parts.append([])
    filled = [number for number, own in enumerate(parts) if any(map(_has_text, own))]
    selected = (selector or Selector()).select(
        [documents[n] for n in filled],
        reading,
        tally.census,
        lambda place: _text_of(parts[filled[place]], reading),
    )
    texts, lines = list[Prose](), list[bytes]()
    kept = [Selected(False, "")]
    for number, document in zip(filled, selected, strict=True):
        if not document.kept:
            if not documents[number].continued:
                tally.note(reading.source, FILTERED, reading.where)
            continue
        if not number:
            kept[0] = document
        elif not (document.id and document == kept[-1]):
            kept.append(document)
            texts += [Prose("", starts_document=True)] * (not reading.tagged)
            lines += [_ANNOUNCEMENT] * reading.tagged
        elif reading.tagged:
            lines.append(b"\n</s>\n")
        for piece in parts[number]:
            (texts if isinstance(piece, Prose) else lines).append(piece)  # type: ignore[arg-type]
    return Content(texts, b"".join(lines), kept)


def _has_text(piece: Prose | bytes) -> bool:
    text = piece.text if isinstance(piece, Prose) else piece
    return bool(text) and not text.isspace() and text != b"</s>\n"


def _text_of(pieces: list[Prose | bytes], reading: Reading) -> str:
    if not reading.tagged:
        return "\n".join(piece.text for piece in pieces if isinstance(piece, Prose))
    columns = layout_of(reading).columns
    at = next(columns.index(name) for name in ("word", "lemma", "lempos") if name in columns)
    lines = b"".join(piece for piece in pieces if isinstance(piece, bytes))[:_TELLING_BYTES]
    rows = (line.split() for line in decode(lines, layout_of(reading).encoding)[0].splitlines())
    return " ".join(row[at] for row in rows if len(row) > max(at, 1) and row[0][0] not in "<#")


def _documents(
    sentences: Sentences, marks: Marks, announced: list[Selected], carried: tuple[str, ...]
) -> Documents:
    """A mark within an announced document, such as ``<|endoftext|>``, has that one's fields."""
    numbers = np.append(0, np.cumsum(marks.announced)).clip(max=len(announced) - 1)
    last = np.searchsorted(marks.starts, sentences.document_starts, "right")
    rows = [announced[number] for number in [0, *numbers[last].tolist()]]
    ids = [xxh3_64_intdigest(row.id.encode("utf-8", "replace")) if row.id else 0 for row in rows]
    values = {
        name: [row.values[place] if row.values else None for row in rows]
        for place, name in enumerate(carried)
    }
    return Documents(values, np.array(ids, np.uint64))
