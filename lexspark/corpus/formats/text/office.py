"""PDF and Word files, whose libraries come with the extra named ``documents``."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterator
from contextlib import closing
from importlib import import_module
from typing import Any, BinaryIO
from zipfile import ZipFile

from lexspark.corpus.files.streams import seekable
from lexspark.corpus.formats.base import Claim, Document, Note, Piece, Sample
from lexspark.corpus.formats.extraction import Extracted, packed
from lexspark.corpus.formats.text.news import articles_in, is_news
from lexspark.corpus.formats.text.pages import Line, running_text
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose
from lexspark.corpus.tally import NO_TEXT_LAYER
from lexspark.errors import LexsparkError

# PDFium may not be used by two threads at once.
_PDFIUM = threading.Lock()
# It joins the parts of a word with one of these, in place of the hyphen and the line break.
_PDF_LINE = re.compile(r"([^\r\n\x02\ufffe]+)([\x02\ufffe]?)")
_PDF_DATE = re.compile(r"(?:D:)?(\d{4})(\d\d)(\d\d).*")
_FIRST_PART = re.compile(
    rb"PK\x03\x04.{26}(?:\[Content_Types\]|_rels/|word/|docProps/|customXml/)", re.S
)
_UNREAD_STYLES = re.compile(r"heading|(?:sub)?title|toc|caption|header|footer", re.I)
# Tracked insertions count. Text that was moved, and a text box's copy for old programs, do not.
_WORD_PARAGRAPHS = ".//w:p[not(ancestor::*[local-name()='Fallback'])]"
_WORD_RUNS = "(w:r | */w:r | */*/w:r)[not(ancestor::w:moveFrom or w:rPr/w:vanish)]"


class _Binary(Extracted):
    module: str

    def claim(self, sample: Sample) -> Claim | None:
        return None

    def blocks(self, chunks: Iterator[bytes], reading: Reading, size: int) -> Iterator[bytes]:
        try:
            library = import_module(self.module)
        except ImportError:
            raise LexsparkError(
                f"{reading.source} is a {self.title}, which needs the extra named documents: "
                "pip install 'lexspark[documents]'."
            ) from None
        with seekable(chunks) as file:
            pieces = self.read(library, file, reading)
        yield from packed(pieces, size)

    def read(self, library: Any, file: BinaryIO, reading: Reading) -> list[Piece]:
        raise NotImplementedError

    def unreadable(self, reading: Reading, error: Exception) -> LexsparkError:
        cause, mend = "is damaged", "Download or copy it again"
        if "password" in str(error).lower():
            cause, mend = "needs a password", "Save a copy without one"
        return LexsparkError(f"{reading.source} is a {self.title} that {cause}. {mend}.")


class Pdf(_Binary):
    name, title, module = "pdf", "PDF file", "pypdfium2"

    def signed(self, head: bytes, source: str) -> str | None:
        whole = head[:99].lstrip().startswith(b"%PDF-") and b" obj" in head
        return "it begins with %PDF" if whole else None

    def read(self, library: Any, file: BinaryIO, reading: Reading) -> list[Piece]:
        try:
            with _PDFIUM, closing(library.PdfDocument(file.read())) as pdf:
                about = {name.lower(): text for name, text in pdf.get_metadata_dict().items()}
                pages = [_lines_on(page, library.raw) for page in pdf]
        except (library.PdfiumError, UnicodeError) as error:
            raise self.unreadable(reading, error) from None
        # A scan's pages may be stamped with numbers or an address.
        if not (any(pages) and (text := running_text(pages)).strip()):
            raise LexsparkError(
                f"{reading.source} is a PDF file without text, such as a scan. Give it a text "
                "layer with an OCR program, such as ocrmypdf."
            )
        fields = {name: about.get(name) for name in ("title", "author", "subject", "keywords")}
        for name, key in (("created", "creationdate"), ("modified", "moddate")):
            date = _PDF_DATE.fullmatch(about.get(key, ""))
            fields[name] = "-".join(date.groups()) if date else None
        notes = [Note(NO_TEXT_LAYER, f"page {n}") for n, page in enumerate(pages, 1) if not page]
        return [_described(fields), *notes, Prose(text, True)]


class Word(_Binary):
    name, title, module = "docx", "Word file", "docx"

    def signed(self, head: bytes, source: str) -> str | None:
        whole = _FIRST_PART.match(head) and (b"word/" in head or source.lower().endswith(".docx"))
        return "it is a zip file with Word's parts" if whole else None

    def read(self, library: Any, file: BinaryIO, reading: Reading) -> list[Piece]:
        try:
            # python-docx unpacks every part at once.
            sizes = [(part.file_size, part.compress_size) for part in ZipFile(file).infolist()]
            if sum(size - 2 * stored for size, stored in sizes) > 4 * reading.max_record_bytes:
                raise reading.too_large("document")
            document = library.Document(file)
            unread = {s.style_id for s in document.styles if _UNREAD_STYLES.match(s.name or "")}
            paragraphs = [
                (each.style in unread, "".join(run.text for run in each.xpath(_WORD_RUNS)))
                for each in document.element.xpath(_WORD_PARAGRAPHS)
            ]
            names = "title", "author", "subject", "keywords", "category", "created", "modified"
            owned = any(each.endswith("core.xml") for each in ZipFile(file).namelist())
            fields = {name: getattr(document.core_properties, name) for name in names * owned}
        except LexsparkError:
            raise
        except Exception as error:  # It passes on whatever zipfile, zlib and lxml raise.
            raise self.unreadable(reading, error) from None
        if is_news(whole := "\n".join(text for _, text in paragraphs)):
            return list(articles_in(whole.split("\n"), reading))
        texts = [Prose(text, True) for is_unread, text in paragraphs if not is_unread]
        return [_described(fields), *texts]


def _described(fields: dict[str, Any]) -> Document:
    return Document({name: str(value) for name, value in fields.items() if value})


def _lines_on(page: Any, raw: Any) -> list[Line]:
    with closing(page), closing(page.get_textpage()) as layer:
        _, bottom, _, top = page.get_bbox()
        lines = []
        for found in _PDF_LINE.finditer(layer.get_text_range()):
            if text := found[1].strip():
                index = raw.FPDFText_GetCharIndexFromTextIndex(layer, found.start())
                low = layer.get_charbox(index, loose=True)[1] if index >= 0 else (bottom + top) / 2
                lines.append(Line(text + "-" * len(found[2]), (top - low) / max(1, top - bottom)))
        return lines
