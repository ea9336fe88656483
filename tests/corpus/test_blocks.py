import gzip
import io
import json
import tracemalloc
import unicodedata

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexspark.corpus import CorpusSettings, Parser, read_blocks, stream_blocks, tag_text
from lexspark.errors import LexsparkError
from tests.corpus.samples import (
    COMPRESSORS,
    ENCODINGS,
    KEYS,
    LAYOUTS,
    PARAGRAPHS,
    PROSE,
    SENTENCES,
    WORDS,
    file_at,
    keys_of,
    read,
    read_with_tally,
    reading_of,
    saved,
)

UKWAC = LAYOUTS["ukwac"](SENTENCES).encode()
ARCHIVES = [name for name in COMPRESSORS if name != "none"]

cuts = st.lists(st.floats(0, 1), max_size=5)
block_sizes = st.sampled_from([1, 50, 400, None])
newlines = st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"])
inner_tokens = st.sampled_from([token for word, token in WORDS.items() if word != "."])
corpora = st.lists(st.lists(inner_tokens, max_size=12).map(lambda s: [*s, WORDS["."]]), max_size=6)


@st.composite
def savers(draw):
    """A function from text to the bytes of a file."""
    encoding = draw(st.sampled_from(ENCODINGS))
    form = draw(st.sampled_from(["NFC", "NFD"] if "utf" in encoding else ["NFC"]))
    compress = COMPRESSORS[draw(st.sampled_from(["none", "none", "none", *COMPRESSORS]))]
    newline = draw(newlines)
    return lambda text: compress(
        unicodedata.normalize(form, text).replace("\n", newline).encode(encoding)
    )


@settings(max_examples=150)
@given(corpora, st.sampled_from(list(LAYOUTS)), savers(), cuts, block_sizes)
def test_tagged_sentences_never_change(tmp_path, extra, layout, save, cuts, block_bytes):
    sentences = SENTENCES + extra
    path = saved(tmp_path, save(LAYOUTS[layout](sentences)))
    assert read(path, cuts=cuts, block_bytes=block_bytes) == keys_of(sentences)


@given(st.lists(st.sampled_from(PARAGRAPHS), min_size=1, max_size=4), st.booleans(), savers(), cuts)
def test_untagged_sentences_never_change(tmp_path, paragraphs, as_json, save, cuts):
    lines = [json.dumps({"text": p}, ensure_ascii=False) if as_json else p for p in paragraphs]
    expected = [sentence for paragraph in paragraphs for sentence in tag_text(paragraph)]
    assert read(saved(tmp_path, save("\n".join(lines))), cuts=cuts, block_bytes=99) == expected


_PIECES = ["horses", "The", " ", " ", ".", ". ", "\n", "\r", "\r\n", '"', "é", "。", "a " * 700]


@given(
    st.lists(st.sampled_from(_PIECES), max_size=25),
    st.sampled_from(["text", "wrapped"]),
    cuts,
    block_sizes,
)
def test_cuts_change_neither_odd_prose_nor_its_tally(tmp_path, pieces, form, cuts, block_bytes):
    path = saved(tmp_path, "Dogs " + "".join(pieces))
    whole = read_with_tally(path, format=form)
    assert read_with_tally(path, cuts, block_bytes, format=form) == whole


@pytest.mark.parametrize(
    "layout", ["ukwac", "treetagger", "conll-u", "blank lines between sentences"]
)
def test_a_range_for_every_byte(tmp_path, layout):
    data = LAYOUTS[layout](SENTENCES).replace("\n", "\r\n").encode()
    assert read(saved(tmp_path, data), cuts=[i / len(data) for i in range(len(data))]) == KEYS


def test_ranges_share_out_a_large_file(tmp_path):
    path = saved(tmp_path, UKWAC * 2000)
    file, reading = file_at(path), reading_of(path)
    starts = range(0, file.size, 100_000)
    parts = [b"".join(read_blocks(file, reading, at, at + 100_000)) for at in starts]
    assert b"".join(parts) == UKWAC * 2000
    assert max(map(len, parts)) < 100_500


@pytest.mark.parametrize("name", ARCHIVES)
def test_archives_of_several_members(tmp_path, name):
    compress = COMPRESSORS[name]
    path = saved(tmp_path, compress(UKWAC[:99]) + compress(UKWAC[99:]) + b"\0" * 8)
    assert (reading_of(path).compression, reading_of(path).splittable) == (name, False)
    assert read(path) == KEYS


@pytest.mark.parametrize("name", ARCHIVES)
def test_truncated_and_damaged_archives(tmp_path, name):
    whole = COMPRESSORS[name](UKWAC * 1000)
    with pytest.raises(LexsparkError, match=f"cut.bin is a truncated {name} archive"):
        read(saved(tmp_path, whole + whole[:-9], "cut.bin"))
    with pytest.raises(LexsparkError, match=f"bad.bin is a damaged {name} archive"):
        read(saved(tmp_path, whole + b"damage" + whole[6:], "bad.bin"))


@pytest.mark.parametrize("name", ARCHIVES)
@pytest.mark.parametrize("head", [b"", b'{"text": "', UKWAC * 1000], ids=["text", "json", "tagged"])
def test_a_small_archive_with_one_huge_line(tmp_path, name, head):
    compress = COMPRESSORS[name]
    path = saved(tmp_path, compress(head) + compress(b"a" * (1 << 20)) * 2000)
    tracemalloc.start()
    try:
        with pytest.raises(LexsparkError, match=r"corpus\.max_record_mb"):
            read(path, max_record_mb=1)
        assert tracemalloc.get_traced_memory()[1] < 60 << 20
    finally:
        tracemalloc.stop()


class Trickle(io.RawIOBase):
    """A stream that cannot seek, and gives a few bytes at a time."""

    def __init__(self, data):
        self._source = io.BytesIO(data)

    def read(self, size=-1):
        return self._source.read(3)


def streamed(data):
    blocks = stream_blocks(Trickle(data), "stream", CorpusSettings())
    return [s for reading, block in blocks for s in Parser().parse(block, reading).to_lists()]


@pytest.mark.parametrize("name", COMPRESSORS)
def test_streams(name):
    assert streamed(COMPRESSORS[name](UKWAC.decode().encode("utf-16"))) == KEYS


def test_streams_of_parquet_and_of_nothing():
    sink = io.BytesIO()
    pq.write_table(pa.table({"text": PARAGRAPHS}), sink)
    assert streamed(sink.getvalue()) == tag_text(PROSE)
    assert streamed(b"") == streamed(gzip.compress(b"")) == []


def test_a_file_that_changed_or_vanished(tmp_path):
    path = saved(tmp_path, UKWAC)
    file, reading = file_at(path), reading_of(path)
    path.write_bytes(UKWAC * 2)
    with pytest.raises(LexsparkError, match="changed size"):
        list(read_blocks(file, reading))
    path.unlink()
    with pytest.raises(LexsparkError, match="Cannot read"):
        list(read_blocks(file, reading))
