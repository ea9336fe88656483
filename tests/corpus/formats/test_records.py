import csv
import io
import json

import pytest

from lexspark.errors import LexsparkError
from tests.corpus.samples import read, reading_of, saved
from tests.corpus.shapes import RIGHT, TEXTS, json_lines, parquet, texts

IMPORT_IDS = [json.dumps({"ImportId": name}) for name in ("startDate", "QID1", "QID2_TEXT")]
QUESTIONS = ["Start Date", "Which party do you support?", "Please say why, in your own words."]


def answers(*header, **dialect):
    rows = [*header, *([f"2020-0{i}-01", "Red", text] for i, text in enumerate(TEXTS, 1))]
    sink = io.StringIO()
    csv.writer(sink, **dialect).writerows(rows)
    return sink.getvalue()


@pytest.mark.parametrize("name", ["corpus", "corpus.csv"])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "header",
    [
        [["Date received", "Product", "Consumer complaint narrative"]],
        [["Date sent to company", "Timely response?", "What the customer told us"]],
        [QUESTIONS],
        [["StartDate", "Q1", "Q2"], QUESTIONS, IMPORT_IDS],
        [["V1", "Q1", "Q2"], QUESTIONS],
        [["Date", "Party", "Why?"], ["", "Response", "Open-Ended Response"]],
    ],
    ids=["long", "marks", "questions", "three rows", "two rows", "subheadings"],
)
def test_a_header_is_no_text_and_names_the_fields(tmp_path, header, delimiter, name):
    path = saved(tmp_path, answers(*header, delimiter=delimiter), name)
    assert read(path) == RIGHT
    assert reading_of(path).names == tuple(header[0])


@pytest.mark.parametrize(
    ("first", "row", "is_header"),
    [
        ("Which party do you support?,Please say why.", 'Red,"{text}"', True),
        ("Timestamp,1. Party,2. Say why.", '2020/01/0{i} 10:00 AM GMT+1,Red,"{text}"', True),
        ("id,2020,What they said", '{i},7{i},"{text}"', True),
        ("Full name, Party, Remark", 'Ann, Labour, "{text}"', True),
        ("unknown,Bob,They left.", '199{i},Ann,"{text}"', False),
        ("u0,Thank you", 'u{i},"{text}"', False),
    ],
)
def test_a_first_row_is_a_header_if_it_is_unlike_the_others(tmp_path, first, row, is_header):
    sentences = read(saved(tmp_path, texts(f"{row}\n", f"{first}\n"), "corpus.csv"))
    assert sentences[not is_header :] == RIGHT


def test_answers_from_a_list_are_not_the_text(tmp_path):
    issues = ["Trouble with a payment", "Closing of an account"]
    rows = [f'{i},{issues[i % 2]},"{TEXTS[i % 3]}{" " * i}"\n' for i in range(6)]
    assert read(saved(tmp_path, "".join(["No,Issue,What happened\n", *rows]))) == RIGHT * 2


def test_answers_from_a_list_do_not_stand_in_for_a_missing_text(tmp_path):
    rows = "".join(f"{i},NY,Web,Closed with an explanation\n" for i in range(6))
    with pytest.raises(LexsparkError, match="Cannot tell which field"):
        read(saved(tmp_path, f"No,State,Via,Response\n{rows}"))


@pytest.mark.parametrize("name", ["corpus.txt", "corpus.csv"])
@pytest.mark.parametrize("chosen", ["auto", "text"])
def test_a_table_without_its_text_column_is_not_prose(tmp_path, name, chosen):
    path = saved(tmp_path, "name,party,town\nAnn,Labour,Leeds\nBob,Green,York\n", name)
    with pytest.raises(LexsparkError, match=r"'party'.*corpus\.text_column"):
        read(path, text_column=chosen)


@pytest.mark.parametrize("chosen", ["auto", "body"])
@pytest.mark.parametrize("early", [{}, {"body": None}, {"title": "A link to a page"}])
def test_a_text_field_that_first_shows_late(tmp_path, early, chosen):
    records = [{"id": i, **early} for i in range(3000)] + [{"id": 0, "body": t} for t in TEXTS]
    for content in (json_lines(dict, records), json.dumps(records)):
        assert read(saved(tmp_path, content), text_column=chosen) == RIGHT
    with pytest.raises(LexsparkError, match="No field 'bdoy'"):
        read(saved(tmp_path, content), text_column="bdoy")


def test_a_late_remark_does_not_displace_running_text(tmp_path):
    content = json_lines(lambda t: {"abstract": t}) * 100 + '{"message": "Too many requests."}\n'
    assert read(saved(tmp_path, content)) == RIGHT * 100


def test_text_under_another_name_is_a_fault(tmp_path):
    content = json_lines(lambda t: {"text": t}) + json_lines(lambda t: {"body": t})
    with pytest.raises(LexsparkError, match="without the text field"):
        read(saved(tmp_path, content))


@pytest.mark.parametrize("chosen", ["auto", "extended_tweet.full_text"])
def test_a_cut_tweet_is_read_whole(tmp_path, chosen):
    records = [
        {"text": "The farmers so…", "extended_tweet": {"full_text": TEXTS[0]}},
        {"text": TEXTS[1]},
        {
            "text": "RT @ann: A bak…",
            "retweeted_status": {"extended_tweet": {"full_text": TEXTS[2]}},
        },
    ]
    columns = {name: [each.get(name) for each in records] for name in records[0] | records[2]}
    for content in (json_lines(dict, records), parquet(**columns)):
        assert read(saved(tmp_path, content), text_column=chosen) == RIGHT


def test_one_record_on_one_line(tmp_path):
    record = {"year": 1901, "text": "We do what we can. " * 30}
    path = saved(tmp_path, json.dumps(record, separators=",:"))
    assert read(path) == [["we-x", "do-v", "what-x", "we-x", "can-x", ".-x"]] * 30
