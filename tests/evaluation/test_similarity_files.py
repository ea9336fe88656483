import codecs
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexspark.errors import LexsparkError
from lexspark.evaluation import similarity_files
from lexspark.evaluation.similarity_files import read_similarity_file

ROWS = [("dog", "cat", 7.5), ("null", "nan", 1.25), ("sun", "moon", 6.0), ("car", "road", 4.75)]
PAIRS = tuple(row[:2] for row in ROWS)
HUMAN = tuple(row[2] for row in ROWS)


def table(pattern, before="", after=""):
    lines = (
        pattern.format(a=a, b=b, A=a.upper(), s=s, c=str(s).replace(".", ","), i=i)
        for i, (a, b, s) in enumerate(ROWS)
    )
    return before + "\n".join(lines) + "\n" + after


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "pairs.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_similarity_file(path, **options)

    return read


LAYOUTS = {
    "tabs": table("{a}\t{b}\t{s}"),
    "aligned spaces": table("  {a:8} {b:8} {s}"),
    "comma and space": table("{a}, {b}, {s}"),
    "semicolons and decimal commas": table("{a};{b};{c}", "sep=;\nWort 1;Wort 2;Wert\n"),
    "spaces and decimal commas": table("{a} {b} {c}"),
    "quoted decimal commas": table('"{a}","{b}","{c}"'),
    "single quotes": table("'{a}' '{b}' {s}"),
    "capitals": table("{A},{b},{s}"),
    "title and header": table("{a},{b},{s}", "My ratings,,\n,,\nWord 1,Word 2,Human (mean)\n"),
    "title like a pair": table("{a} {b} {s}", "Word pairs 2024\nword1 word2 score\n"),
    "comments": table("{a}\t{b}\t{s}\n# a b 3", "# Source, year, 2002\n", "// end\n"),
    "index": table("{i},{a},{b},{s}"),
    "pandas index": table("{i},{a},{b},{s}", ",word1,word2,value\n"),
    "pandas default headings": table("{i},{a},{b},{s}", ",0,1,2\n"),
    "R row names": table('"{i}" "{a}" "{b}" 3.5 {s}', '"w1" "w2" "sd" "mean"\n'),
    "identifiers": table("p{i}\t{a}\t{b}\t{s}"),
    "score first": table("{s}\t{a}\t{b}"),
    "columns in another order": table("{s},{b},{a}", "score,word2,word1\n"),
    "raters and their mean": table("{a},{b},3,{s},4,0.5", "a,b,rater 1,mean,rater 2,SD of mean\n"),
    "remark after the score": table("{a}\t{b}\t{s}\tSYNONYMS"),
    "trailing delimiters": table("{a};{b};{s};;"),
    "markdown": table("| {a} | {b} | {s} |", "| word1 | word2 | score |\n|---|---|---|\n"),
    "tabs and spaces": "dog\tcat\t7.5\nnull nan 1.25\nsun\tmoon\t6\ncar\troad\t4.75",
    "repeated header": table("word1,word2,score\n{a},{b},{s}"),
    "line break in a cell": table("{a},{b},{s}").replace("cat", '"cat\n"'),
    "full-width digits": table("{a},{b},{s}").replace("7.5", "７．５"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_clean_set(read, layout):
    found = read(LAYOUTS[layout])
    assert (found.name, found.pairs, found.human, found.notes) == ("pairs", PAIRS, HUMAN, ())


@pytest.mark.parametrize(
    "pattern",
    [
        "{a}-n {b}-j {s}",
        "{a}_NOUN,{b}_ADJ,{s}",
        "{a}/NN\t{b}/JJ\t{s}",
        "{a}#n {b}.a {s}",
        "{a} (n),{b} (adj.),{s}",
        "{a},N,{b},A,{s}",
        "{a},{b},noun,adjective,{s}",
    ],
)
def test_marks_of_part_of_speech(read, pattern):
    assert read(table(pattern)).pairs == tuple((f"{a}-n", f"{b}-j") for a, b in PAIRS)


def test_simlex_layout_with_and_without_its_header(read):
    body = table("{a}\t{b}\tV\t{s}\t2.7\t2.8\t2\t7.2\t1\t0.4")
    header = "word1 word2 POS SimLex999 conc(w1) conc(w2) concQ Assoc(USF) SimAssoc333 SD(SimLex)\n"
    assert read(body) == read(header.replace(" ", "\t") + body)
    assert (read(body).pairs[0], read(body).human) == (("dog-v", "cat-v"), HUMAN)


def test_a_lone_hyphenated_word_carries_no_mark(read):
    found = read("vitamin-a,ice cream,2\ndog,cat,7\n")
    assert found.pairs[0] == ("vitamin-a", "ice_cream")


def test_pos_goes_only_to_words_without_one(read):
    assert read("run-v,dog,2\nsun,moon,7\n", pos="N").pairs[0] == ("run-v", "dog-n")
    with pytest.raises(LexsparkError, match="Use n, v, j or r"):
        read(table("{a},{b},{s}"), pos="x")


def test_rg65_is_known_by_its_pairs_and_read_as_nouns(read):
    rows = ["gem jewel 3.9", "voyage rooster 0.1", "asylum fruit 0.2"] + ["cord smile 1.0"] * 62
    assert read("\n".join(rows)).pairs[0] == ("gem-n", "jewel-n")
    assert read("\n".join(rows[:-1])).pairs[0] == ("gem", "jewel")


def test_rows_left_out_are_reported(read):
    found = read(table("{a},{b},{s}", "w1,w2,score\nup,down,NA\n", "in,out,\nExported today\n"))
    assert found.pairs == PAIRS
    assert found.notes == (
        "pairs.txt: left out 3 of its rows for want of a pair or a score, first at line 2.",
    )


def test_a_title_that_could_be_a_pair_is_left_out_and_reported(read):
    found = read(table("{a} {b} {s}", "Ratings of 4 word pairs\n"))
    assert found.pairs == PAIRS
    assert "first at line 1" in found.notes[0]


@pytest.mark.parametrize("score", ["about 3.5", "inf", "#DIV/0!", "3.5.1", "1e999"])
@pytest.mark.parametrize("line", [1, 3, 5])
def test_a_mistyped_score_is_refused_wherever_it_is(read, score, line):
    lines = table("{a},{b},{s}").splitlines()
    lines.insert(line - 1, f"up,down,{score}")
    with pytest.raises(LexsparkError, match=f"line {line} .*number in column 3"):
        read("\n".join(lines))


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (table("{a},{b},0.5,{s}"), [1, 2, 4]),
        (table("{a},{b},0.5,{s}", "x,y,Ann,Bo\n"), ["x", "y", "bo"]),
        (table("animals,{a},{b},{s}"), ["2", "3", "4"]),
        (table("{a},{s},{b}"), [1, 3, 2]),
    ],
)
def test_ambiguous_columns_need_the_option(read, content, columns):
    with pytest.raises(LexsparkError, match=r"--columns \d,\d,\d"):
        read(content)
    found = read(content, columns=columns)
    assert (found.pairs, found.human) == (PAIRS, HUMAN)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no rows of two words and a score"),
        ("Some prose.\nMore of it, from 1999 on.\nAnd more.\n", {}, "no rows of two words"),
        (b"PK\x03\x04\0\0\x08\0\xff\0\0", {}, "not text"),
        (table("{i},{a},{b}"), {}, "only numbers count the rows"),
        (table("{a},N,{s}"), {}, "two words and a score in the same columns"),
        (table("{a},{b},{c}", "word1,word2,score\n"), {}, "decimal comma"),
        (table("{a},{b},{c}"), {}, "decimal comma.*--columns"),
        ("dog,cat,7\nsun,moon,6,5\ncar,road,4\n", {}, "line 2 .* decimal comma"),
        (table("{a},{b},{s}"), {"columns": [1, 2, 9]}, "no column '9'"),
        (table("{a},{b},{s}"), {"columns": [1, 2]}, "three different columns"),
        (table("{a},{b},{s}"), {"columns": [1, 3, 2]}, "number in column 2"),
        (table("{a},{b},{s}"), {"encoding": "klingon"}, "'klingon' is no encoding"),
    ],
)
def test_refusals_name_the_file_and_the_cause(read, content, options, message):
    with pytest.raises(LexsparkError, match=rf"pairs\.txt.*{message}"):
        read(content, **options)


def test_absent_and_oversized_files(read, tmp_path, monkeypatch):
    with pytest.raises(LexsparkError, match="Check the path"):
        read_similarity_file(tmp_path / "absent.txt")
    monkeypatch.setattr(similarity_files, "MAX_BYTES", 10)
    with pytest.raises(LexsparkError, match="it is over"):
        read(table("{a},{b},{s}"))


def test_western_bytes_are_read_with_a_note(read):
    found = read("café,thé,3\n".encode("cp1252") + "naïve,".encode() + b"d\xe9j\xe0,4\n")
    assert found.pairs == (("café", "thé"), ("naïve", "déjà"))
    assert "Windows-1252" in found.notes[0]


def test_other_code_pages_need_the_option(read):
    data = "dog,cat,1\nсобака,кошка,7\n".encode("cp1251")
    with pytest.raises(LexsparkError, match=r"line 2 .*--encoding"):
        read(data)
    assert read(data, encoding="cp1251").pairs[1] == ("собака", "кошка")


def test_digest_follows_the_content_alone(read):
    digest = read(LAYOUTS["tabs"]).digest
    assert read(LAYOUTS["pandas index"], name="other").digest == digest
    assert read(LAYOUTS["tabs"].replace("7.5", "7.6")).digest != digest
    assert read(LAYOUTS["tabs"].replace("dog", "fox")).digest != digest


WORDS = st.text("bcdeéöß", min_size=1, max_size=6)
ENCODINGS = [("utf-8", b""), ("utf-8", codecs.BOM_UTF8), ("utf-16", b""), ("utf-32", b"")]
ENCODINGS += [("utf-16-le", b""), ("utf-16-be", b""), ("utf-16-be", codecs.BOM_UTF16_BE)]


@settings(max_examples=120)
@given(
    rows=st.lists(st.tuples(WORDS, WORDS, st.integers(-500, 5000)), min_size=1, max_size=8),
    delimiter=st.sampled_from(["\t", ",", ";", " ", ", ", "|"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(ENCODINGS),
    form=st.sampled_from(["NFC", "NFD"]),
    extras=st.sets(st.sampled_from(["header", "title", "index", "quotes", "decimal comma"])),
)
def test_how_a_file_was_saved_never_changes_the_set(
    read, rows, delimiter, newline, encoding, form, extras
):
    point = (
        "," if "decimal comma" in extras and ("quotes" in extras or "," not in delimiter) else "."
    )
    cells = [[a, b, str(score / 100).replace(".", point)] for a, b, score in rows]
    cells = [["word1", "word2", "score"]] * ("header" in extras) + cells
    if "index" in extras:
        cells = [["id" if row[0] == "word1" else str(i), *row] for i, row in enumerate(cells)]
    quote = '"' * ("quotes" in extras)
    lines = [delimiter.join(quote + cell + quote for cell in row) for row in cells]
    text = unicodedata.normalize(form, newline.join(["Ratings"] * ("title" in extras) + lines))
    found = read(encoding[1] + text.encode(encoding[0]))
    assert found.pairs == tuple(row[:2] for row in rows)
    assert found.human == tuple(row[2] / 100 for row in rows)


PIECES = ["dog", "N", "word1", "word2", "1", "2.5", "NA", '"', "#", "\t", ",", " ", ";", "\n", "é"]


@settings(max_examples=150)
@given(st.binary(max_size=40) | st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_bytes_give_a_set_or_a_message(read, content):
    try:
        found = read(content)
    except LexsparkError as error:
        message = str(error)
    else:
        assert len(found.pairs) == len(found.human) > 0
        assert all(all(pair) for pair in found.pairs)
        return
    assert "pairs.txt" in message
