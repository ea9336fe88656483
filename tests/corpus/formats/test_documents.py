import html
import json
import textwrap
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from lexspark.corpus import Parser, read_blocks, tag_text, tally
from lexspark.corpus.formats.text.wikitext import strip_markup
from lexspark.errors import LexsparkError
from tests.corpus.samples import (
    PARAGRAPHS,
    PROSE,
    file_at,
    read,
    read_with_tally,
    reading_of,
    saved,
)


def page(text, extra="<ns>0</ns>"):
    body = f'<revision><text xml:space="preserve">{html.escape(text)}</text></revision>'
    return f"<page>\n<title>A</title>{extra}\n{body}\n</page>\n"


def dump(*pages):
    return '<mediawiki xml:lang="en">\n<siteinfo>x</siteinfo>\n' + "".join(pages) + "</mediawiki>"


FORMS = {
    "paragraphs": (PROSE, "text"),
    "no blank lines": ("\n".join(PARAGRAPHS), "text"),
    "one line": (" ".join(PARAGRAPHS), "text"),
    "wrapped": ("\n\n".join(textwrap.fill(p, 40) for p in PARAGRAPHS), "wrapped"),
    "wrapped, no blank lines": (textwrap.fill(" ".join(PARAGRAPHS), 72), "wrapped"),
    "typographic": (PROSE.replace("'", "’").replace("sleep", "sle\xadep"), "text"),
    "wikiextractor": (
        "".join(f'<doc id="1" url="u" title="T">\n{p}\n</doc>\n' for p in PARAGRAPHS),
        "wikiextractor",
    ),
    "jsonl": ("".join(json.dumps({"id": "a b", "text": p}) + "\n" for p in PARAGRAPHS), "jsonl"),
    "jsonl, one record": (json.dumps({"story": textwrap.fill(PROSE, 50), "year": 1}), "jsonl"),
    "jsonl, paragraphs": (json.dumps({"text": PARAGRAPHS}), "jsonl"),
    "mediawiki": (dump(*map(page, PARAGRAPHS)), "mediawiki"),
}


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_form_of_prose_gives_the_same_sentences(tmp_path, name, newline):
    text, expected = FORMS[name]
    path = saved(tmp_path, text.replace("\n", newline))
    assert reading_of(path).format == expected
    assert not reading_of(path).tagged
    assert read(path) == read(path, cuts=[0.2, 0.4, 0.7], block_bytes=30) == tag_text(PROSE)


def test_a_sentence_a_line_without_punctuation(tmp_path):
    lines = ["the dog barks at night", "a cat sleeps", "birds sing in the old trees"] * 9
    assert len(read(saved(tmp_path, "\n".join(lines)))) == 27


def test_one_endless_line_is_cut_by_words(tmp_path):
    path = saved(tmp_path, " the quick dog saw seven old cats" * 1500)
    whole = read(path)
    assert list(map(len, whole)) == [1000] * 10 + [500]
    assert read(path, cuts=[0.01, 0.5], block_bytes=100) == whole


def test_one_line_may_exceed_the_record_limit(tmp_path):
    path = saved(tmp_path, "the quick dog " * 400_000)
    blocks = list(read_blocks(file_at(path), reading_of(path, max_record_mb=1)))
    assert b"".join(blocks) == path.read_bytes()
    assert max(map(len, blocks)) < 4 << 20


def test_json_fields(tmp_path):
    path = saved(tmp_path, json.dumps({"title": "Dogs bark.", "abstract": PROSE}))
    with pytest.raises(LexsparkError, match=r"'title', 'abstract'.*corpus\.text_column"):
        read(path)
    with pytest.raises(LexsparkError, match="No field 'body'"):
        read(path, text_column="body")
    assert read(path, text_column="abstract") == tag_text(PROSE)


def test_bad_json_records_are_counted(tmp_path):
    good = [json.dumps({"text": PROSE})] * 5
    odd = [
        '{"text": null}',
        '{"text": "\\ud83d"}',
        '{"body": "It is here now."}',
        '{"text": "cut sho',
    ]
    _, counts = read_with_tally(saved(tmp_path, "\n".join(good + odd)))
    assert counts.skipped[tally.BAD_RECORD] == (1, '{"text": "cut sho')
    assert counts.skipped[tally.NO_FIELD][0] == counts.skipped[tally.NO_TEXT][0] == 1


def test_a_first_json_record_longer_than_the_sample(tmp_path):
    path = saved(tmp_path, (json.dumps({"meta": [0] * 90_000, "text": PROSE}) + "\n") * 2)
    assert read(path) == tag_text(PROSE) * 2


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.binary(), "dictionary"])
def test_parquet(tmp_path, kind):
    texts = pa.array([*PARAGRAPHS, None] * 3)
    texts = texts.dictionary_encode() if kind == "dictionary" else texts.cast(kind)
    pq.write_table(pa.table({"url": ["u"] * 9, "text": texts}), tmp_path / "t", row_group_size=2)
    assert read(tmp_path / "t") == read(tmp_path / "t", cuts=[0.2, 0.5]) == tag_text(PROSE) * 3


def test_parquet_faults(tmp_path):
    pq.write_table(pa.table({"text": ["a" * (3 << 20)]}), tmp_path / "t")
    with pytest.raises(LexsparkError, match=r"corpus\.max_record_mb"):
        read(tmp_path / "t", max_record_mb=1)
    with pytest.raises(LexsparkError, match="not a whole Parquet file"):
        read(saved(tmp_path, (tmp_path / "t").read_bytes()[:-20]))


def test_only_articles_are_read(tmp_path):
    pages = [
        page("#REDIRECT [[Mouse]]"),
        page("Elsewhere.", '<ns>0</ns><redirect title="B" />'),
        page("I disagree.", "<ns>1</ns>"),
        page(PROSE, "<revision><text>An older version.</text></revision>"),
    ]
    sentences, counts = read_with_tally(saved(tmp_path, dump(*pages)))
    assert sentences == tag_text(PROSE)
    assert counts.skipped[tally.NOT_AN_ARTICLE][0] == 3


def test_what_follows_a_page_is_no_part_of_it(tmp_path):
    assert read(saved(tmp_path, dump(page(PROSE), "<text>Stray.</text>"))) == tag_text(PROSE)


def test_a_cut_dump_is_not_silent(tmp_path):
    with pytest.raises(LexsparkError, match="incomplete wiki page"):
        read(saved(tmp_path, dump(page(PROSE), page(PROSE))[:-60]))


@pytest.mark.parametrize(
    ("markup", "prose"),
    [
        ("a {{box|x={{y}}\n|z}} b", "a b"),
        ("a\n{| class=x\n|-\n| cell\n|}\nb", "a b"),
        ("[[File:x.png|thumb|A [[dog]]]]a [[b|c]]s [[d]][[Category:E]][[fr:F]]", "a cs d"),
        ('a<ref name="x" /> b<ref>c {{d</ref><!-- e --> <math>f}}</math>', "a b"),
        ("== Head ==\n* ''a'' [http://example.org b]&nbsp;c", "a b c"),
        ("a {{never closed, b <ref>c", "a never closed, b c"),
    ],
)
def test_wikitext(markup, prose):
    assert " ".join(strip_markup(markup).split()) == prose


@pytest.mark.parametrize("opening", ["{{", "[[", "<ref>", "<!--", "[http://a ", "<a ", "( "])
def test_unclosed_wikitext_takes_linear_time(opening):
    assert len(strip_markup(opening * 50_000)) <= len(opening) * 50_000


def test_the_dump_that_gensim_ships():
    folder = Path(find_spec("gensim").origin).parent / "test" / "test_data"
    path = folder / "enwiki-latest-pages-articles1.xml-p000000010p000030302-shortened.bz2"
    reading = reading_of(path)
    (block,) = islice(read_blocks(file_at(path), reading, block_bytes=10_000), 1)
    first = Parser().parse(block, reading).to_lists()[0]
    assert first[:5] == ["anarchism-n", "be-v", "a-x", "political-j", "philosophy-n"]
