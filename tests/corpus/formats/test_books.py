import json
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexspark.corpus import CorpusSettings, tag_text, tally
from lexspark.corpus.checks.preview import preview
from tests.corpus.samples import PARAGRAPHS, PROSE, file_at, read, read_with_tally, saved

FIRST, SECOND = (textwrap.fill(each, 40) for each in PARAGRAPHS)
NOTES = [
    "[Illustration]",
    "[Illustration: Their garden. The dog [left] is asleep.\n\n_Page_ 34.]",
    "[Sidenote: Great commotion.]",
    "[Transcriber's note: a word is missing\nhere in the original]",
    "[Pg 12] {12a}",
    "FOOTNOTES:",
    "Produced by A. Reader and the Online\nDistributed Proofreading Team",
    "E-text prepared by A. Reader\n\n",
    "Transcriber’s Notes:\n\nSpelling is retained.\n\nSo are the hyphens.\n\n\n",
    "+----------+\n|Transcriber's note: |\n|A page is missing. |\n+----------+\n\n\n",
    "Italics have been dropped in this Project\nGutenberg edition.",
    "Re-created as an e-Text in 2003.",
]


@pytest.mark.parametrize("note", NOTES)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_what_a_transcriber_added_is_not_read(tmp_path, note, newline):
    book = f"{FIRST}\n\n{note}\n\n{SECOND}\n".replace("\n", newline)
    path = saved(tmp_path, book)
    whole = read(path, format="wrapped")
    assert whole == read(path, format="wrapped", cuts=[0.4, 0.6], block_bytes=9) == tag_text(PROSE)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.lists(st.sampled_from([*NOTES, FIRST, "Old horses. They", " ", "\n", "\n\n"]), min_size=1)
)
def test_notes_go_alike_wherever_a_book_is_cut(tmp_path_factory, parts):
    path = saved(tmp_path_factory.mktemp("book"), "Dogs " + "".join(parts))
    assert read(path, format="wrapped") == read(path, format="wrapped", cuts=[0.5], block_bytes=7)


def test_notes_are_counted_and_a_footnote_keeps_its_text(tmp_path):
    book = "Dogs bark.[B] [Illustration: A dog.]\n[Footnote B: Cats do not.\n"
    sentences, counts = read_with_tally(saved(tmp_path, book))
    assert sentences == tag_text("Dogs bark. Cats do not.")
    assert counts.skipped[tally.ADDED] == (1, "[Illustration: A dog.]")


@pytest.mark.parametrize(
    "text",
    [
        "Project Gutenberg is a library, and each of its books is an e-text.",
        "Produced by Cells in the liver, it is stored.\n\nIt is then used.",
        "On some pretext [illustrating it] the transcriber's note was lost. [T]he end came.",
    ],
)
def test_ordinary_prose_stays(tmp_path, text):
    assert read(saved(tmp_path, text)) == tag_text(text)


def test_a_book_in_a_record(tmp_path):
    book = f"{FIRST}\n\n[Illustration: A dog.]\n\n{SECOND}\n\n" * 100
    assert read(saved(tmp_path, json.dumps({"text": book}) + "\n")) == tag_text(PROSE) * 100


@pytest.mark.parametrize(
    "written",
    [
        "The farmers ſold their old horſes.",
        "The far∣mers sold their old horses.",
        "\x1b[1;32mThe\x1b[0m farmers \x1b]8;;file:a\x07sold their old\x1b(B horses.\x1b[K",
    ],
)
@pytest.mark.parametrize("form", ["{}\n", "<TEI><text><p>{}</p></text></TEI>", "id,text\n1,{}\n"])
def test_old_letters_and_colour_codes(tmp_path, written, form):
    assert read(saved(tmp_path, form.format(written))) == tag_text(
        "The farmers sold their old horses."
    )


def test_text_that_is_mostly_colour_codes_is_prose(tmp_path):
    line = " ".join(f"\x1b[38;5;101m{word}\x1b[0m" for word in PARAGRAPHS[0].split())
    path = saved(tmp_path, f"{line}\n" * 9)
    assert preview(file_at(path), CorpusSettings())["problem"] is None
    assert read(path) == tag_text(PARAGRAPHS[0]) * 9
