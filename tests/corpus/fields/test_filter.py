import operator
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from pydantic import ValidationError

import lexspark
from lexspark.corpus import CorpusSettings, Reading
from lexspark.corpus.fields.census import Census
from lexspark.corpus.fields.dates import moment_of
from lexspark.corpus.fields.profiles import Profile
from lexspark.corpus.formats.base import Document
from lexspark.corpus.selecting import Selector
from lexspark.errors import LexsparkError

CASES = Path(__file__).parent / "cases"
MARKERS = {name[0]: f"{name}-n" for name in "apple bottle candle donkey engine forest".split()}  # noqa: SIM905


def inspected(name, where):
    return lexspark.inspect(CASES / name, settings={"corpus.where": where})


def selection(where, records, **chosen):
    """Which records are kept, and what is said of them."""
    settings, census = CorpusSettings(where=where, **chosen), Census()
    reading = Reading("jsonl", where=where, wanted=settings.wanted)
    documents = list(map(Document, records))
    Selector().select(documents, reading, census)
    types = {n: census.field(n, settings.date_order, settings.decimal) for n in settings.wanted}
    found = Selector(types=types).select(documents, reading, census := Census())
    return [each.kept for each in found], lambda: settings.check(census)


@pytest.mark.parametrize(
    ("name", "where", "kept"),
    [
        ("booleans.jsonl", "is_retweet=False", "ac"),
        ("booleans.jsonl", "is_retweet!=True", "ac"),
        ("decimal_commas.csv", "rating>=3", "def"),
        ("decimal_commas.csv", "rating<3", "abc"),
        ("decimal_commas.csv", "rating=4,5 or rating=1.5", "be"),
        ("iso_dates.csv", "date>=2020-03-11T12:00", "cde"),
        ("iso_dates.csv", "date>=2020/03/11", "bcde"),
        ("iso_dates.csv", "date<2020-3-11", "a"),
        ("iso_dates.csv", "date=March 2020", "bc"),
        ("letter_case.csv", "PARTY=Labour", "ac"),
        ("missing.csv", "date>=2000-01-01", "e"),
        ("missing.csv", "party!=Lab", "be"),
        ("missing.csv", "not party=Lab or party is missing", "bce"),
        ("named_months.jsonl", "created_at>=2017-01-01", "cd"),
        ("named_months.jsonl", "created_at<2017", "ab"),
        ("number_dates.txt", "date>=1994", "bcde"),
        ("number_dates.txt", "date<1994-06-01", "abc"),
        ("number_dates.txt", "date<=19940510", "abc"),
        ("operators.csv", "year>=1990 & year<2000", "bc"),
        ("operators.csv", "(year<1990) | (party == 'Con')", "acd"),
        ("operators.csv", "party in (Lab, Con) and not (year>1990 and year<2010)", "ae"),
        ("operators.csv", "year not in [1985, 1992]", "cde"),
        ("spaced_names.csv", "Date received>=2016 and Date received<2020", "bcd"),
        ("spaced_names.csv", "Product=Mortgage and Date received>=2016", "bd"),
        ("spaced_names.csv", "Product=Bank account or service and date_received<2020", "c"),
        ("us_dates.csv", "publish_date<2016-11-08", "abc"),
        ("us_dates.csv", "publish_date>=2017", "def"),
        ("us_dates.csv", "publish_date<11/8/2016", "abc"),
        ("late_field.jsonl", "place.country_code=GB", "b"),
        ("speeches.vert", "speaker_party=LAB", "ac"),
    ],
)
def test_the_rows_that_are_kept(name, where, kept):
    found = inspected(name, where)
    assert found["problem"] is None
    assert set(found["files"][0]["top_words"]) & {*MARKERS.values()} == set(map(MARKERS.get, kept))
    assert found["documents"]["kept"] == len(kept)


@pytest.mark.parametrize(
    ("name", "where", "message"),
    [
        ("letter_case.csv", "party=labour", "Did you mean 'Labour'"),
        ("letter_case.csv", "party!=labour", "Did you mean 'Labour'"),
        ("letter_case.csv", "party!=Labor", "Did you mean 'Labour'"),
        ("letter_case.csv", "party in (Green, Whig)", "'Whig'.*holds 'Labour', 'Conservative'"),
        ("letter_case.csv", "prty=Green", "no field 'prty'.*Did you mean 'party'"),
        ("operators.csv", "party=Lab,Con", r"party in \(A, B\)"),
        ("operators.csv", "party!=Lab year<2000", "Join conditions"),
        ("operators.csv", "party>A; party<D", "Join conditions"),
        ("operators.csv", "year>2020", "keeps none of the 5.*numbers from 1985 to 2015"),
        ("operators.csv", "year>199O", "'199O' is not a number.*from 1985"),
        ("iso_dates.csv", "date<3/5/2020", "day or the month comes first"),
        ("iso_dates.csv", "date<2020-13-01", "not a date.*from 2020-01-15 08:00:00"),
    ],
)
def test_a_filter_that_cannot_be_meant_is_refused(name, where, message):
    with pytest.raises(LexsparkError, match=message):
        raise LexsparkError(inspected(name, where)["problem"])


@pytest.mark.parametrize(
    "where",
    [
        "year",
        "year<",
        "year>=1990 and <2000",
        "(a=1",
        "1990<=year<2000",
        "a=1)",
        "a in 1",
        "not " * 50 + "a=1",
    ],
)
def test_what_cannot_be_parsed_shows_how_to_write_it(where):
    with pytest.raises(ValidationError, match="year<1900"):
        CorpusSettings(where=where)


@pytest.mark.parametrize(
    ("where", "value", "kept"),
    [
        ("a<10", "9", True),
        ("a=1900", 1900.0, True),
        ("a<1900", "n.d.", False),
        ("a!=1900", "n.d.", True),
        ("a!=b", None, False),
        ("a<=1900-05", "1900-05-31", True),
        ("a=Law and Justice", "Law and Justice", True),
        ("a='b c'", ["x", "b c"], True),
        ("a!=x", ["x", "b c"], False),
        ("a=true", True, True),
        ("a=true", 1, True),
        ("a>=2017-01-01", "3 octobre 2015", False),
        ("a<2020-04", "2020-03-11 (about)", True),
        ("a<2016", "20151014201924", True),
        ("a<2001-06", "Mon, 14 May 2001 16:39:00 -0700 (PDT)", True),
        ("a>20%", "100%", True),
        ("a<0", "−2", True),
        ("a=“Pérez”", "Pe\u0301rez", True),
        ("a=null", None, True),
        ("a!=''", "x", True),
        ("a=NA", "NA", True),
        ("a=O'Brien", "O'Brien", True),
        ("a=AT&T", "AT&T", True),
        ("a=Labour (Co-op)", "Labour (Co-op)", True),
        ("(a=Labour (Co-op))", "Labour (Co-op)", True),
        ("a=http://x/?b=1&c=2", "http://x/?b=1&c=2", True),
        ("a=not known", "not known", True),
        ("a!=[deleted]", "[deleted]", False),
        ("a=1234567890123456789", 1234567890123456788, False),
        ("a>1000", "1,200.50", True),
        ("a>=2020-01-02T00:00Z", "2020-01-01T23:00:00-05:00", True),
        ("a>=2020-01-02", "2020-01-01T23:00:00-05:00", False),
    ],
)
def test_comparisons(where, value, kept):
    assert selection(where, [{"a": value}])[0] == [kept]


@pytest.mark.parametrize(
    "name", ["Born in", "Timely response?", "Length (words)", "is", "notes", "año"]
)
def test_names(name):
    assert selection(f"b=1 and {name} = 2", [{"b": 1, name: 2}])[0] == [True]


def test_seconds_since_1970_are_dates_under_a_name_of_time():
    records = [{"created_utc": 1_400_000_000, "n": 1_400_000_000}, {"created_utc": 1_500_000_000}]
    assert selection("created_utc>=2017-01-01", records)[0] == [False, True]
    assert selection("created_utc>1450000000", records)[0] == [False, True]
    assert selection("month>=1995", [{"month": 199412}, {"month": 199501}])[0] == [False, True]
    assert selection("n>2017", records)[0] == [True, False]


@pytest.mark.parametrize(
    ("values", "where", "setting", "kept"),
    [
        (["3/5/2015", "4/2/2015"], "a<2015-04", {"date_order": "day-first"}, [False, True]),
        (
            ["13/5/2015", "4/22/2015", "1/2/2015"],
            "a<2015-05",
            {"date_order": "month-first"},
            [False, True, True],
        ),
        (["1,200", "900"], "a>2", {"decimal": "comma"}, [False, True]),
    ],
)
def test_an_ambiguous_field_is_refused_until_a_setting_tells(values, where, setting, kept):
    records = [{"a": value} for value in values]
    with pytest.raises(LexsparkError, match=f"{values[0]}.*corpus.{next(iter(setting))}"):
        selection(where, records)[1]()
    assert selection(where, records, **setting)[0] == kept


def test_lesser_doubts_are_told():
    records = [{"a": "x", "b": 1}, {"a": "X", "b": 2}, {"b": "n.d."}]
    said = " ".join(selection("a=x and a!=zzz and b<5", records)[1]())
    for part in ("also holds 'X'", "missing in 1 of 3", "No document has 'zzz'", "one has 'n.d.'"):
        assert part in said


@given(
    st.datetimes(datetime(1500, 1, 1), datetime(2100, 1, 1)),
    st.sampled_from(
        [
            *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %B %Y", "%b %d, %Y", "%d-%b-%Y", "%d.%m.%Y"),
            *("%Y-%m-%dT%H:%M:%S.%fZ", "%d/%m/%Y %I:%M %p", "%a, %d %b %Y %H:%M:%S GMT", "%B %Y"),
            *("%B %d, %Y %A", "%Y-%m-%d %H:%M:%S+02:00", "%A, %B %d, %Y at %I:%M %p"),
        ]
    ),
)
@hypothesis_settings(max_examples=300)
def test_dates_are_read_as_strptime_reads_them(moment, spelling):
    text = moment.strftime(spelling)
    expected = datetime.strptime(text, spelling).replace(microsecond=0)
    assert moment_of(text, day_first=True).start == expected


SIGNS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, ">=": operator.ge}
TREES = st.recursive(
    st.tuples(st.sampled_from(["a", "b c"]), st.sampled_from(list(SIGNS)), st.integers(0, 3)),
    lambda inner: (
        st.tuples(st.just("not"), inner) | st.tuples(st.sampled_from(["and", "or"]), inner, inner)
    ),
    max_leaves=6,
)


def written(tree, within="or"):
    if tree[0] == "not":
        return f"not {written(tree[1], 'not')}"
    if tree[0] not in ("and", "or"):
        return "".join(map(str, tree))
    text = f" {tree[0]} ".join(written(part, tree[0]) for part in tree[1:])
    return text if within in ("or", tree[0]) else f"({text})"


def truth(tree, record):
    """Kleene's logic, with one half for unknown."""
    if tree[0] == "not":
        return 1 - truth(tree[1], record)
    if tree[0] in ("and", "or"):
        return (min if tree[0] == "and" else max)(truth(part, record) for part in tree[1:])
    return 0.5 if record[tree[0]] is None else SIGNS[tree[1]](record[tree[0]], tree[2])


@given(TREES)
@hypothesis_settings(max_examples=150)
def test_any_filter_keeps_what_three_valued_logic_keeps(tree):
    records = [{"a": a, "b c": b} for a in (0, 2, None) for b in (1, 3, None)]
    assert selection(written(tree), records)[0] == [truth(tree, each) == 1 for each in records]


@given(st.lists(st.sampled_from([*"ab1 ()'\",=<!&|[]-/", " and ", " or ", "not ", " in ", "2020"])))
@hypothesis_settings(max_examples=300)
def test_any_text_is_a_filter_or_is_refused(parts):
    with suppress(ValidationError, LexsparkError):
        kept, check = selection("".join(parts), [{"a": "1", "b": "2020-01-01"}])
        check()
        assert kept == [True]


@given(
    st.lists(st.sampled_from(["1", "2,5", "1,200", "3/4/2020", "13/4/2020", "NA", "x"])),
    st.integers(0, 9),
)
def test_profiles_add_up_however_they_are_cut(values, cut):
    documents = [(value,) for value in values]
    total = Profile.of(documents[cut:])
    total.absorb(Profile.of(documents[:cut]))
    assert total == Profile.of(documents)
