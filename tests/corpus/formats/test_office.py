import io
import sys

import pytest

from lexspark.corpus import tag_text, tally
from lexspark.errors import LexsparkError
from tests.corpus.formats.reading import documents_in
from tests.corpus.formats.test_exports import NEWS
from tests.corpus.samples import read, read_with_tally, saved
from tests.corpus.shapes import zipped

docx = pytest.importorskip("docx", reason="needs the extra named documents")
pytest.importorskip("pypdfium2", reason="needs the extra named documents")

PAGES = [
    ["The farmers sold their old horses to the well-", "known baker, and the children were run-"],
    [
        "ning in the garden until it was dark. A storm",
        "broke the bridge over the river last ni-",
        "ght.",
    ],
    ["Nobody in the village wanted to pay the tax."],
]
TEXT = (
    "The farmers sold their old horses to the well-known baker, and the children were running in "
    "the garden until it was dark. A storm broke the bridge over the river last night. Nobody in "
    "the village wanted to pay the tax."
)


def pdf(pages, head="", foot=""):
    """The least that PDFium opens. It finds the objects without their table."""
    objects = []
    for number, lines in enumerate(pages, 1):
        rows = [(700 - 14 * n, line) for n, line in enumerate(lines)]
        rows += [(760, head.format(number)), (40, foot.format(number))]
        shown = "".join(f"BT /F 11 Tf 72 {y} Td ({text}) Tj ET\n" for y, text in rows if text)
        objects += [
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents {2 * number + 3} 0 R"
            "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>",
            f"<</Length {len(shown)}>>stream\n{shown}endstream",
        ]
    kids = " ".join(f"{2 * n + 4} 0 R" for n in range(len(pages)))
    objects[:0] = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {len(pages)}/Kids[{kids}]>>",
        "<</Author(A. One)/CreationDate(D:20200102030405Z)>>",
    ]
    body = "".join(f"{n} 0 obj\n{each}\nendobj\n" for n, each in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer<</Root 1 0 R/Info 3 0 R>>\n%%EOF".encode()


def bytes_of(document):
    document.save(file := io.BytesIO())
    return file.getvalue()


def word(*paragraphs):
    document = docx.Document()
    for text in paragraphs:
        document.add_paragraph(text)
    return document


@pytest.mark.parametrize(
    ("head", "foot"), [("", ""), ("The Bugle, vol. 3.", "- {} -"), ("{} Bugle", "Page {} of 3")]
)
def test_a_pdf_gives_its_running_text(tmp_path, head, foot):
    assert read(saved(tmp_path, pdf(PAGES, head, foot))) == tag_text(TEXT)


def test_a_pdfs_properties_are_fields(tmp_path):
    (found,) = documents_in(tmp_path, pdf(PAGES), "author", "created")
    assert found[1:] == ("A. One", "2020-01-02")


def test_scans_are_named(tmp_path):
    for foot in ("", "Scanned for the library, {}"):
        with pytest.raises(LexsparkError, match=r"without text, such as a scan.*OCR"):
            read(saved(tmp_path, pdf([[], []], foot=foot)))
    _, counts = read_with_tally(saved(tmp_path, pdf([*PAGES, []])))
    assert counts.skipped[tally.NO_TEXT_LAYER] == (1, "page 4")


def test_a_word_file_gives_its_running_text(tmp_path):
    document = word("Dogs ")
    document.core_properties.author = "A. One"
    paragraph = document.paragraphs[0]
    for change, text in (("ins", "bark."), ("moveFrom", "Moved.")):
        tracked = docx.oxml.OxmlElement(f"w:{change}")
        tracked.append(paragraph.add_run(text).element)
        paragraph._p.append(tracked)
    document.add_heading("Pets")
    document.sections[0].header.add_paragraph("The Bugle")
    document.add_table(1, 1).cell(0, 0).text = "Cats sleep."
    found = documents_in(tmp_path, bytes_of(document), "author")
    assert found == [("Dogs bark. Cats sleep.", "A. One")]


def test_news_in_a_word_file(tmp_path):
    document = word(*(NEWS["nexis uni"].format("Dogs bark.") * 2).split("\n"))
    assert documents_in(tmp_path, bytes_of(document), "section") == [("Dogs bark.", "NEWS")] * 2


def test_both_in_an_archive(tmp_path):
    members = {"a.docx": bytes_of(word(TEXT)), "b.pdf": pdf(PAGES)}
    assert read(saved(tmp_path, zipped(members))) == tag_text(TEXT) * 2


def test_damaged_files(tmp_path):
    for content in (b"%PDF-1.4\n1 0 obj\n<<", bytes_of(word(TEXT))[:-99]):
        with pytest.raises(LexsparkError, match="file that is damaged"):
            read(saved(tmp_path, content))


def test_the_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    with pytest.raises(LexsparkError, match=r"lexspark\[documents\]"):
        read(saved(tmp_path, pdf(PAGES)))
