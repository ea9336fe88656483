"""Every source of fields gives the same ones to a filter."""

import datetime
import json

import pytest

import lexspark
from lexspark.errors import LexsparkError
from tests.corpus.samples import read, saved
from tests.corpus.shapes import RIGHT, TEXTS, parquet, table, tokens, zipped

YEARS = [1850, 1899, 1950]
RECORDS = [{"year": year, "text": text} for year, text in zip(YEARS, TEXTS, strict=True)]


def dated(content):
    for year in YEARS:
        content = content.replace("YEAR", str(year), 1)
    return content


CORPORA = {
    "csv": table(lambda i, text: [YEARS[i], text], ["year", "text"]),
    "jsonl": "\n".join(map(json.dumps, RECORDS)),
    "json": json.dumps(RECORDS),
    "parquet": parquet(year=[datetime.date(year, 5, 1) for year in YEARS], text=TEXTS),
    "vertical": dated(
        tokens(
            "{word}\t{penn}\t{lemma}", "\n", '<doc year="YEAR">\n<text>\n<s>\n', "\n</s>\n</doc>\n"
        )
    ),
    "conll-u": dated(
        tokens("{i}\t{word}\t{lemma}\t{upos}", "\n", "# newdoc\n# year = YEAR\n", "\n\n")
    ),
    "tokens": tokens("18{s}0\t{word}\t{lemma}\t{upos}", head="year\ttoken\tlemma\tpos\n")
    .replace("1810", "1850")
    .replace("1820", "1899")
    .replace("1830", "1950"),
}


@pytest.mark.parametrize("name", CORPORA)
def test_records_and_documents_are_filtered(tmp_path, name):
    path = saved(tmp_path, CORPORA[name])
    assert read(path, where="year<1900", block_bytes=30) == RIGHT[:2]
    assert read(path, where="year >= 1899 and year!=1950") == RIGHT[1:2]
    with pytest.raises(LexsparkError, match=r"no field 'party'.*'year'"):
        read(path, where="party=Labour")


def test_partition_folders_are_fields(tmp_path):
    for year, text in zip(YEARS, TEXTS, strict=True):
        (tmp_path / f"year={year}").mkdir()
        saved(tmp_path / f"year={year}", parquet(text=[text]))
    assert read(tmp_path, where="year>1850") == RIGHT[1:]


def kept(path, where="", **settings):
    """The number of documents that `inspect` says are kept."""
    chosen = {f"corpus.{key}": value for key, value in {"where": where, **settings}.items()}
    found = lexspark.inspect(path, settings=chosen)
    if found["problem"]:
        raise LexsparkError(found["problem"])
    assert found["documents"]["all"]
    return found["documents"]["kept"]


@pytest.fixture
def speeches(tmp_path):
    (folder := tmp_path / "speeches").mkdir()
    for name, text in zip(("1850_ann_w", "1899_mary_jo_d", "1950_ann_d"), TEXTS, strict=True):
        saved(folder, text, f"{name}.txt")
    return folder


@pytest.mark.parametrize("name", CORPORA)
def test_inspect_lists_types_and_counts_documents(tmp_path, name):
    path = saved(tmp_path, CORPORA[name])
    year = next(each for each in lexspark.inspect(path)["fields"] if each["name"] == "year")
    assert (year["type"], year["documents"]) == ("date" if name == "parquet" else "number", 3)
    assert kept(path, "YEAR>1850") == 2


def test_fields_from_paths(speeches, tmp_path):
    pattern = "{year:d}_{name}_{party:l}.txt"
    assert read(speeches, path_fields=pattern, where="name=mary_jo or year<1860") == RIGHT[:2]
    assert kept(speeches, "party=d", path_fields=f"{{kind}}/{pattern}") == 2
    archive = saved(tmp_path, zipped({f.name: f.read_text() for f in speeches.iterdir()}), "a.zip")
    assert kept(archive, "party=d", path_fields=pattern) == 2
    with pytest.raises(LexsparkError, match=r"No path fits.*1850_ann_w"):
        kept(speeches, path_fields="{year:d}.txt")
    with pytest.raises(LexsparkError, match=r"no field 'year' \(its fields: 'file'\).*path_fields"):
        kept(speeches, "year<1900")


@pytest.mark.parametrize(
    ("content", "settings"),
    [
        ("name,born\nann,1801\nmary_jo,1860\n", {"path_fields": "{year:d}_{name}_{party:l}.txt"}),
        (
            "Speakers\n\nName;Born\r\nann;1801\r\nmary_jo;1860",
            {"path_fields": "{}_{name}_{:l}.txt"},
        ),
        ("filename\tborn\n1850_ann_w.txt\t1801\nspeeches/1950_ann_d.txt\t1801\n", {}),
        ("code,born\n1850_ann_w,1801\n1899_mary_jo_d,1860\n1950_ann_d,1801\n", {}),
        (
            "when,born\n1850.0,1801\n1950.0,1801\n",
            {"path_fields": "{y:d}_*", "metadata_key": "when=y"},
        ),
        (parquet(year=[1850, 1899, 1950], born=[1801, None, 1801]), {"path_fields": "{year:d}_*"}),
    ],
)
def test_fields_from_a_table(speeches, content, settings):
    table = saved(speeches, content, "speakers.csv")
    assert kept(speeches, "born<1850", metadata=str(table), **settings) == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("year,party,born\n1850,w,1\n1950,d,2\n", "several fields.*corpus.metadata_key"),
        ("who,born\nx,1\ny,2\n", "no field.*'who'.*corpus.metadata_key"),
        ("name,born\nann,1\nann,2\n", "rows that differ for name 'ann'"),
        ("name,born\nAnn Lee,1\n", "No document has a row.*name 'ann'"),
        ("name,born\nann,1,2\nx,1\ny,1\n", "does not fit its header"),
    ],
)
def test_a_table_that_cannot_be_joined_says_why(speeches, tmp_path, content, message):
    table, pattern = saved(tmp_path, content, "t.csv"), "{year:d}_{name}_{party:l}.txt"
    with pytest.raises(LexsparkError, match=message):
        kept(speeches, "born=1", metadata=str(table), path_fields=pattern)


def test_tables_beside_texts_are_joined_unasked(tmp_path):
    saved(tmp_path, "".join(f"GB.u{i}\t{text}\n" for i, text in enumerate(TEXTS)), "GB.txt")
    rows = "".join(f"GB\tGB.u{i}\t{party}\n" for i, party in enumerate(("LAB", "CON", "LAB")))
    saved(tmp_path, f"Text_ID\tID\tSpeaker_party\n{rows}", "GB-meta.tsv")
    assert kept(tmp_path, "Speaker_party=LAB") == 2


@pytest.mark.parametrize("block_bytes", [10, 60, None])
def test_any_element_of_a_vertical_gives_fields_however_it_is_cut(tmp_path, block_bytes):
    one, two, three = tokens("{word}\t{penn}\t{lemma}", "\n", "", "\n|").split("|")[:3]
    content = (
        f'<sitting house="a>b">\n<text id="1">\n<u who="A" id="x">\n{one}</u>\n'
        f"<u who='B'>\n{two}</u>\n</text>\n</sitting>\n<text id=\"2\">\n{three}</text>\n"
    )
    path = saved(tmp_path, content)
    for where, rows in {
        "who=B": [1],
        'house="a>b"': [0, 1],
        "who is missing": [2],
        "id=1": [0, 1],
        "u.id=x or id=2": [0, 2],
    }.items():
        assert read(path, where=where, block_bytes=block_bytes) == [RIGHT[i] for i in rows], where


def test_a_text_gives_the_same_words_as_a_file_and_as_a_record(tmp_path):
    text = "He said &quot;no&quot;&mdash;and left AT&T."
    plain, record = saved(tmp_path, text, "a"), saved(tmp_path, json.dumps({"text": text}), "b")
    assert read(plain) == read(record) == read(saved(tmp_path, 'He said "no"—and left AT&T.'))
