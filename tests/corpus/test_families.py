import gzip
import json

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from lexspark.corpus import CorpusSettings, Parser, Reading, read_blocks, tag_text
from lexspark.corpus.checks.families import examined_in
from lexspark.corpus.checks.survey import Survey
from lexspark.corpus.files.listing import list_corpus
from lexspark.errors import LexsparkError
from tests.corpus.samples import reading_of, saved
from tests.corpus.shapes import RIGHT, TEXTS, parquet, tarred, texts, tokens, zipped

SPEECH = texts("{text}\n")
NUMBERED = texts("{i}\t{text}\n")
SPEAKERS = "file,name,title\n1.txt,Ann B. Example,On the Sale of Horses\n2.txt,Bob,A Day in Town\n"


def folder_of(folder, members):
    for name, content in members.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        saved(folder, content, name)
    return folder


def many(content, suffix=".txt", count=9):
    return {f"{number}{suffix}": content for number in range(count)}


def looked_at(*locations, most=1000, **chosen):
    """The sentences by the name of their file or member, and the survey."""
    chosen = CorpusSettings(**chosen)
    listing = list_corpus(list(map(str, locations)), metadata=chosen.metadata)
    survey, parser, found = (
        Survey(listing, examined_in(listing, chosen, most), chosen),
        Parser(),
        {},
    )
    for finding in survey.readable:
        reading = Reading.from_json(finding.reading.to_json())
        for block in read_blocks(finding.file, reading):
            sentences = parser.parse(block, reading)
            found.setdefault(sentences.source.rpartition("/")[2], []).extend(sentences.to_lists())
    return found, survey


@pytest.mark.parametrize("packing", ["folder", "one by one", "zip", "tar", "gzip"])
@pytest.mark.parametrize(
    "odd", [NUMBERED, "4\tYes\n5\tNo\n", "1790 1791 1792\n", "Agreed\nto\n" * 15], ids=range(4)
)
def test_a_speech_that_looks_like_something_else_is_read_as_the_others(tmp_path, packing, odd):
    members = many(SPEECH) | {"odd.txt": odd}
    packed = {
        "zip": {"all.zip": zipped(members)},
        "tar": {"all.tar.gz": gzip.compress(tarred(members))},
        "gzip": {f"{name}.gz": gzip.compress(text.encode()) for name, text in members.items()},
    }
    folder_of(tmp_path, packed.get(packing, members))
    found = looked_at(*(tmp_path.iterdir() if packing == "one by one" else [tmp_path]))[0]
    assert found["odd.txt.gz" if packing == "gzip" else "odd.txt"] == tag_text(odd)


def test_a_look_at_few_files_knows_the_family_of_all(tmp_path):
    folder_of(tmp_path, many(SPEECH, count=60) | {"0.txt": NUMBERED})
    assert looked_at(tmp_path, most=1)[0] == {"0.txt": tag_text(NUMBERED)}
    assert looked_at(tmp_path / "0.txt")[0] == {"0.txt": RIGHT}


@pytest.mark.parametrize(
    "odd",
    [
        texts("{i}\t{text}\n", "id\ttext\n"),
        tokens("{word}\t{penn}\t{lemma}"),
        json.dumps([{"text": text} for text in TEXTS]),
        texts("<p>{text}</p>", "<TEI><text>", "</text></TEI>"),
        parquet(text=TEXTS),
    ],
    ids=["header", "tags", "json", "xml", "magic"],
)
def test_strong_evidence_sets_a_member_apart(tmp_path, odd):
    assert looked_at(folder_of(tmp_path, many(SPEECH) | {"odd.txt": odd}))[0]["odd.txt"] == RIGHT


def test_each_root_and_each_suffix_has_its_family(tmp_path):
    folder_of(tmp_path / "a", many(SPEECH) | {"other.dat": NUMBERED})
    folder_of(tmp_path / "b", {"rows.txt": NUMBERED, "row.txt": f"1\t{TEXTS[0]}\n"})
    found = looked_at(tmp_path / "a", tmp_path / "b")[0]
    assert (found["other.dat"], found["rows.txt"], found["row.txt"]) == (RIGHT, RIGHT, RIGHT[:1])


def test_a_broken_member_is_not_read_as_prose(tmp_path):
    whole = json.dumps({"text": SPEECH})
    folder_of(tmp_path, many(whole, ".json") | {"odd.json": whole.replace('"', "'")})
    with pytest.raises(LexsparkError, match=r"odd\.json"):
        looked_at(tmp_path)


def test_a_short_member_is_wrapped_if_the_others_are(tmp_path):
    wrapped = SPEECH.replace(" their", "\ntheir").replace(" and", "\nand").replace(" fr", "\nfr")
    short, verse = "They sold it to\nAnn Smith.\n", "The horse is old\nThe hay is sold.\n" * 20
    folder_of(tmp_path, many(wrapped * 5) | {"short.txt": short, "verse.txt": verse})
    found = looked_at(tmp_path)[0]
    assert (len(found["short.txt"]), len(found["verse.txt"])) == (1, 40)
    assert len(looked_at(tmp_path / "short.txt")[0]["short.txt"]) == 2


def test_a_short_vertical_has_the_columns_of_the_others(tmp_path):
    others = many(tokens("{lemma}\t{penn}\t{word}") * 20, ".vert")
    found = looked_at(folder_of(tmp_path, others | {"odd.vert": "go\tVBD\twent\n"}))[0]
    assert (found["0.vert"], found["odd.vert"]) == (RIGHT * 20, [["go-v"]])


def test_a_few_accents_in_a_row_are_in_the_code_page_of_the_others(tmp_path):
    odd = "He wrote «Øää» there.".encode("cp1252")
    folder_of(tmp_path, many("They sold the café.".encode("cp1252")) | {"odd.txt": odd})
    assert looked_at(tmp_path)[0]["odd.txt"] == tag_text(odd.decode("cp1252"))
    with pytest.raises(LexsparkError, match=r"corpus\.encoding"):
        looked_at(tmp_path / "odd.txt")


def test_short_members_say_little_against_the_text(tmp_path):
    numbers = "12 34 56 a " * 20
    others = many(numbers, "-ids.txt", 4)
    survey = looked_at(folder_of(tmp_path, many(SPEECH * 3, count=30) | others))[1]
    assert "0-ids.txt" in survey.notices()[0]
    with pytest.raises(LexsparkError, match="does not look like language"):
        looked_at(folder_of(tmp_path, many(numbers, "-ids.txt", 30)))


@pytest.mark.parametrize("bodies", [[None] * 40 + TEXTS, [None] * 3], ids=["late", "never"])
def test_the_parts_of_a_table_have_one_text_column(tmp_path, bodies):
    def part(texts):
        titles = [f"A note on the title {'x' * i}" for i in range(len(texts))]
        return parquet(title=titles, body=[*texts[:-1], texts[-1] or ""])

    found = looked_at(folder_of(tmp_path, {"0.parquet": part(TEXTS), "1.parquet": part(bodies)}))[0]
    assert found == {"0.parquet": RIGHT, "1.parquet": RIGHT * any(bodies)}


@pytest.mark.parametrize(
    ("members", "name", "table"),
    [
        (many(SPEECH), "speakers.csv", SPEAKERS),
        (many(SPEECH), "years.tsv", "id\tyear\n1\t1990\n2\t1991\n"),
        (many(SPEECH), "metadata.csv", texts('{i}.txt,"{text}"\n', "file,summary\n")),
        (many(SPEECH), "1.json", '{"year": 1990, "title": "On the Sale of Horses"}'),
        (many(SPEECH), "2.json", '{"year": 1990, "author": "Ann"}'),
        (many(SPEECH), "index.txt", SPEAKERS),
        (many(texts('{i},"{text}"\n', "id,text\n"), ".csv", 1), "speakers.csv", SPEAKERS),
    ],
    ids=range(7),
)
@pytest.mark.parametrize("packed", [False, True])
def test_a_table_without_running_text_is_left_out(tmp_path, members, name, table, packed):
    everything = members | {name: table}
    found, survey = looked_at(
        folder_of(tmp_path, {"a.zip": zipped(everything)} if packed else everything)
    )
    assert found == dict.fromkeys(members, RIGHT)
    assert name in survey.notices()[0]
    assert "corpus.metadata" in survey.notices()[0]


def test_titles_are_a_corpus_where_they_are_most_of_it(tmp_path):
    folder_of(tmp_path, many(SPEAKERS, ".csv") | many(SPEECH, count=2))
    assert looked_at(tmp_path)[0]["0.csv"][1] == ["a-x", "day-n", "in-x", "town-n"]


@pytest.mark.parametrize("named", ["about/notes.csv", "about/*.csv", "about"])
def test_the_files_of_corpus_metadata_are_no_part_of_the_corpus(tmp_path, named):
    folder_of(tmp_path, {"a.txt": SPEECH, "about/notes.csv": texts("{i},{text}\n", "id,text\n")})
    assert list(looked_at(tmp_path, metadata=str(tmp_path / named))[0]) == ["a.txt"]


def test_speeches_with_a_table_beside_them(tmp_path):
    speeches = texts("GB.u{i}\t{text}\n").replace(" old", " [[Noise.]] old")
    table = texts("GB.u{i}\tMinutes of the day.\n", "ID\tTitle\n")
    names = ("GB-meta.tsv", "GB-meta-en.tsv")
    folder_of(tmp_path, {"GB.txt": speeches} | dict.fromkeys(names, table))
    found, survey = looked_at(tmp_path)
    assert found == {"GB.txt": RIGHT}
    assert survey.readable[0].reading.names == ("id", "2")
    assert [file.uri for file in list_corpus([str(tmp_path)]).tables] == [str(tmp_path / names[0])]


WORDS = st.sampled_from(
    ["to", "do", "be", "in", "at", "IN", "we", "The", "farm", "$1,200,000", "US"]
)
LINES = st.lists(WORDS, min_size=5, max_size=30).map(
    lambda words: f"We think {' '.join(words)} so."
)


@settings(max_examples=150, deadline=None, derandomize=True, phases=[Phase.generate])
@given(
    st.lists(st.tuples(st.booleans(), LINES), min_size=1, max_size=4),
    st.sampled_from(["4{}.\t", "({})\t", "1.2.{}\t", "•\t", "Mr. Smith:\t", "\t", "{}. "]),
)
def test_prose_alone_is_no_table_and_no_vertical(tmp_path_factory, lines, mark):
    text = "".join(mark.format(i) * marked + f"{line}\n" for i, (marked, line) in enumerate(lines))
    path = saved(tmp_path_factory.getbasetemp(), text, "speech.txt")
    assert reading_of(path, check_language=False).format == "text"
