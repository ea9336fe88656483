"""Chats, news, crawls, captions and wikis: what is text in each, and what is a field."""

import gzip
import zlib
from pathlib import Path

import pytest

from lexspark.corpus import tag_text, tally
from lexspark.errors import LexsparkError
from tests.corpus.formats.reading import documents_in, text_in
from tests.corpus.formats.test_documents import dump
from tests.corpus.samples import read, read_with_tally, reading_of, saved

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    ("name", "tokens", "present", "absent", "skipped"),
    [
        ("alto.xml", 57, "horse-n", "pixel-n", {}),
        ("attribute.xml", 300, "farmer-n", "b-n", {}),
        ("long_s.xml", 16, "sell-v", "ſold-n", {}),
        ("chat.txt", 57, "horse-n", "ann-n", {tally.NOT_A_MESSAGE: 3}),
        ("news_export.txt", 114, "horse-n", "bugle-n", {}),
        ("chunked.warc", 3000, "pilot-n", "2e8-x", {}),
        ("not_found.warc", 150, "farmer-n", "pilot-n", {tally.FAILED_REQUEST: 19}),
        ("with_image.warc", 3000, "farmer-n", "jfif-n", {tally.NOT_A_PAGE: 1}),
        ("rolling.vtt", 28, "pilot-n", "c-n", {}),
    ],
)
def test_cases(name, tokens, present, absent, skipped):
    sentences, counts = read_with_tally(CASES / name, cuts=[0.3], block_bytes=50)
    keys = [key for sentence in sentences for key in sentence]
    assert (len(keys), present in keys, absent in keys) == (tokens, True, False)
    assert {reason: count for reason, (count, _) in counts.skipped.items()} == skipped


@pytest.mark.parametrize(
    ("stamp", "date"),
    [
        ("25/10/2020, 09:10 - ", "25/10/2020 09:10"),
        ("10/25/20, 9:10\u202fPM - ", "10/25/20 9:10 pm"),
        ("25.10.20 9.10 p. m. - ", "25.10.20 9:10 pm"),
        ("\u200e[25/10/2020, 09:10:11] ", "25/10/2020 09:10:11"),
        ("[09:10, 25/10/2020] ", "25/10/2020 09:10"),
        ("25/10/2020,\xa009:10\xa0-\xa0", "25/10/2020 09:10"),
        ("[2020-10-25 09:10] ", "2020-10-25 09:10"),
    ],
)
def test_chats(tmp_path, stamp, date):
    lines = [
        "Messages and calls are end-to-end encrypted.",
        "A. One: Note: dogs bark\n\nand cats sleep",
        "+44 20 7946 0000: <Medien ausgeschlossen>",
        "B: \u200eimage omitted",
        'B changed the subject to "Pets: all"',
        "B: This message was deleted",
        "B: Mice run. <This message was edited>",
    ]
    assert documents_in(tmp_path, "".join(f"{stamp}{x}\n" for x in lines), "sender", "date") == [
        ("Note: dogs bark and cats sleep", "A. One", date),
        ("Mice run.", "B", date),
    ]


def test_irc_but_not_a_transcript(tmp_path):
    log = "--- Log opened\n09:10 <@a> dogs bark\n09:11 -!- c has joined\n[09:12] <b> cats sleep\n"
    assert documents_in(tmp_path, log, "sender") == [("dogs bark", "a"), ("cats sleep", "b")]
    assert reading_of(saved(tmp_path, "9:10 - Welcome: tea for all\n" * 3)).format == "text"


BODY = "Dogs bark at night.\n\nSMITH: They do.\n\nSubject: dogs, he wrote.\n\nCats sleep."
NEWS = {
    "lexisnexis": "  1 of 2 DOCUMENTS\n\n  The Bugle\n\n  January 4, 2010 Monday\n  Late\n\n"
    "Village\nnews\n\nBYLINE: A. Writer\n\nSECTION: NEWS; Pg. 2\n\nLENGTH: 30 words\n\n{}\n\n"
    "GRAPHIC: A dog\n\nLOAD-DATE: May 5, 2011\n\nCopyright 2010 Bugle\nAll Rights Reserved\n\n",
    "nexis uni": "Village news\nThe Bugle\nJanuary 4, 2010 Monday\n\nCopyright 2010 Bugle\n"
    "Section:\xa0NEWS; Pg. 2\nLength:\xa030 words\nByline:\xa0A. Writer\nBody\n\n{}\n\n"
    "Load-Date:\xa0May 5, 2011\n\nEnd of Document\n",
    "proquest": "_"
    * 60
    + "\n\nVillage news\n\nByline: A. Writer\n\nFull text: {}\n\nTitle: Village "
    "news\n\nPublication title: The Bugle\n\nPublication date: January 4, 2010\n\n",
    "factiva": "Village news\n\nBy A. Writer\n30 words\nJanuary 4, 2010\n\nThe Bugle\n\nEnglish\n"
    "(c) 2010 Bugle\n\n{}\n\nDocument BUGLE00020100104e61400001\n\n",
}


@pytest.mark.parametrize("name", NEWS)
def test_news(tmp_path, name):
    found = documents_in(
        tmp_path, NEWS[name].format(BODY) * 2, "title", "publication", "date", "byline"
    )
    text = " ".join(BODY.split())
    assert found == [(text, "Village news", "The Bugle", "January 4, 2010", "A. Writer")] * 2


def warc(answer, body, kind="response"):
    block = answer.encode() + b"\r\n\r\n" + body
    header = f"WARC/1.1\r\nWARC-Type: {kind}\r\nWARC-Target-URI: <http://example.org/a>\r\n"
    return f"{header}Content-Length: {len(block)}\r\n\r\n".encode() + block + b"\r\n\r\n"


OK, PAGE = "HTTP/1.1 200 OK\r\nContent-Type: text/html", "<title>T</title><p>The café’s dog."
ZIPPED = gzip.compress(PAGE.encode(), mtime=0)
ANSWERS = {
    "gzip in chunks": warc(
        f"{OK}\r\ncontent-encoding: gzip\r\ntransfer-encoding: Chunked",
        b"%x\r\n%s\r\n0\r\n\r\n" % (len(ZIPPED), ZIPPED),
    ),
    "deflate": warc(f"{OK}\r\nContent-Encoding: deflate", zlib.compress(PAGE.encode())),
    "already unpacked": warc(
        f"{OK}\r\nContent-Encoding: gzip\r\nTransfer-Encoding: chunked", PAGE.encode()
    ),
    "named encoding": warc(f"{OK}; charset=macintosh", PAGE.encode("mac-roman")),
    "wrong encoding": warc(f"{OK}; charset=iso-8859-1", PAGE.encode("cp1252")),
    "unknown encoding": warc(f"{OK}; charset=hex", PAGE.encode("cp1252")),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_answers_of_servers(tmp_path, name):
    content = warc("HTTP/1.1 301 Moved\r\nContent-Type: text/html", b"Moved.") + ANSWERS[name]
    found = documents_in(tmp_path, content, "url", "host", "title")
    assert found == [("The café’s dog.", "http://example.org/a", "example.org", "T")]
    assert reading_of(saved(tmp_path, content)).splittable


def test_a_crawl_that_is_cut_or_unpacks_without_end(tmp_path):
    with pytest.raises(LexsparkError, match="cut short"):
        read(saved(tmp_path, warc(OK, b"Dogs bark. " * 99)[:-50]))
    bomb = warc(f"{OK}\r\nContent-Encoding: gzip", gzip.compress(b" " * (2 << 20)))
    with pytest.raises(LexsparkError, match=r"corpus\.max_record_mb"):
        read(saved(tmp_path, bomb), max_record_mb=1)


def test_fields_of_pages(tmp_path):
    page = (
        '<html lang="en"><title>A &amp; B</title><meta name="DC.creator" content="C">'
        '<meta property="article:published_time" content="2020-01-02"><p>Dogs bark.</html>'
    )
    found = documents_in(tmp_path, page, "title", "author", "date", "language")
    assert found == [("Dogs bark.", "A & B", "C", "2020-01-02", "en")]


def test_fields_of_wikis(tmp_path):
    page = "<page><title>A</title><id>7</id><revision><id>8</id><timestamp>2020</timestamp>"
    page += "<text>Dogs bark.[[Category:Pets|a]]</text></revision></page>"
    found = documents_in(tmp_path, dump(page), "title", "id", "date", "category")
    assert found == [("Dogs bark.", "A", "7", "2020", "Pets")]
    extract = (
        '<doc id="7" title="A">\nDogs bark.\nCats sleep.\n</doc>\n<doc title="B">\nNo.\n</doc>'
    )
    path = saved(tmp_path, extract)
    kept = read(path, where="title=A", cuts=[0.4], block_bytes=1)
    assert kept == tag_text("Dogs bark. Cats sleep.")


def cues(*texts):
    return "".join(f"1\n00:00:01,000 --> 00:00:02,000\n{text}\n\n" for text in texts)


def test_only_captions_that_roll_lose_their_repeats(tmp_path):
    assert text_in(tmp_path, cues("a b", "a b\nc", "c\nd", "d\ne", "d\ne f")) == "a b c d e f"
    assert text_in(tmp_path, cues("No.", "No.", "Why not?")) == "No. No. Why not?"
