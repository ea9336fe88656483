"""Small, seeded versions of the checks in benchmarks/by_field.py; and designs that cannot be."""

from functools import cache, partial

import numpy as np
import pytest

from benchmarks.planting import (
    GONE,
    MIDDLE,
    YEARS,
    Move,
    donor_pairs,
    labelled,
    lots,
    moved,
    random_years,
)
from lexspark import LexsparkError
from tests.usage.test_change import assert_no_more_alarms_than_chance
from tests.usage.world import WORDS, author_of, compare, comparison, corpus, topic_of

AUTHORS = 60
DONORS = {w: d for w, d in donor_pairs(WORDS[20:300], 40, 0).items() if topic_of(w) != topic_of(d)}
UNTOUCHED = [word for word in WORDS[::2] if word not in {*DONORS, *DONORS.values()}]


@cache
def dated(documents=3_000):
    return labelled(partial(random_years, 0), corpus(5, documents))


def with_fields(block, **fields):
    """Each field is a function of the documents' numbers."""
    return labelled(lambda _, units: {name: each(units) for name, each in fields.items()}, block)


def by_authors(group_of):
    author = partial(author_of, authors=AUTHORS)
    places = np.random.default_rng(1).permutation(AUTHORS)
    return with_fields(
        corpus(6, authors=AUTHORS), author=author, group=lambda u: group_of(places[author(u)])
    )


@pytest.mark.parametrize(
    "group_of", [lambda i: i % 2, lambda i: i % 5, lambda i: i < 8], ids=["two", "five", "eight"]
)
def test_authors_dealt_at_random_differ_only_if_taken_for_independent(group_of):
    block, words = by_authors(group_of), WORDS[:240]
    rows = compare(block, words=words, by="group", cluster="author").values()
    assert_no_more_alarms_than_chance([row for row in rows if row.p is not None])
    assert sum(row.frequency.q < 0.05 for row in rows) <= 1
    assert sum(row.is_sure for row in comparison(block, words=words[:40], by="group")) > 4


@pytest.mark.parametrize("cluster", [None, "country"])
def test_random_years_also_with_clusters_that_span_them(cluster):
    years = lambda units: random_years(0, "", units)["year"]  # noqa: E731
    block = with_fields(corpus(7, authors=200), year=years, country=partial(author_of, authors=200))
    rows = compare(block, words=WORDS[:300], by="year", cluster=cluster).values()
    assert_no_more_alarms_than_chance(rows)
    assert np.mean([row.low > 0 for row in rows]) < 0.05


def test_a_change_in_time_is_no_difference_between_groups_once_the_year_is_controlled():
    block = moved({d: Move(w, 1, MIDDLE, MIDDLE) for w, d in DONORS.items()}, 0, dated())
    assert np.mean([row.is_sure for row in comparison(block, words=list(DONORS), by="group")]) > 0.8
    asked = {"words": [*DONORS, *UNTOUCHED[:100]], "by": "group", "control": ["year"]}
    rows, unchanged = compare(block, **asked), comparison(dated(), **asked)
    assert sum(row.is_sure for row in rows.values()) <= sum(row.is_sure for row in unchanged) + 1
    assert sum(rows[word].p < 0.05 for word in DONORS) <= 5
    assert sum(rows[word].frequency.q < 0.05 for word in DONORS) <= 1


@pytest.mark.parametrize("control", [(), ["group"]])
def test_turns_are_dated_and_told_from_drifts(control):
    years = np.random.default_rng(0).integers(1960, 2010, len(DONORS)).tolist()
    turns = dict(zip(list(DONORS)[::2], years, strict=False))
    spans = {w: (turns[w], turns[w]) if w in turns else (YEARS[1], YEARS[-1]) for w in DONORS}
    block = moved({DONORS[word]: Move(word, 1, *span) for word, span in spans.items()}, 0, dated())
    found = comparison(block, words=list(DONORS), by="year", control=control, periods=10)
    rows = {row.word: row for row in found}
    assert np.mean([row.is_sure for row in found]) > 0.8
    assert np.mean([abs(rows[word].turn - year) <= 2 for word, year in turns.items()]) >= 0.9
    assert np.mean([rows[w].turn_low <= y <= rows[w].turn_high for w, y in turns.items()]) >= 0.85
    assert np.mean([(row.shape == "step") == (row.word in turns) for row in found]) >= 0.8
    row, values = rows[next(iter(turns))], np.array(block.documents.values["year"], int)
    uses = np.repeat(block.document_rows(), block.lengths)[block.ids == WORDS.index(row.word)]
    assert (row.first_count, row.second_count) == tuple(np.bincount(values[uses] >= row.turn))
    assert row.second_documents == (values[np.unique(uses)] >= row.turn).sum()
    assert row.path.dimensions[0] == topic_of(DONORS[row.word])
    assert row.path.low[0, -1] > row.path.weights[0, 0]
    assert row.frequency.counts == [
        ((part.first <= values[uses]) & (values[uses] <= part.last)).sum() for part in found.parts
    ]


def test_the_group_that_stands_out_and_one_that_only_uses_a_word_less():
    groups = lambda units: np.array(list("abcde"))[(5 * lots(units, 3)).astype(int)]  # noqa: E731
    block = with_fields(corpus(5, 3_000), group=groups, year=lambda u: 1 + (groups(u) == "c"))
    moves = {donor: Move(word, 1, 2, 2) for word, donor in DONORS.items()}
    block = moved(moves | dict.fromkeys(UNTOUCHED[:20], Move(GONE, 0.75, 2, 2)), 0, block)
    rows = compare(block, words=[*DONORS, *UNTOUCHED[:20]], by="group")
    assert {(rows[word].group, rows[word].is_sure) for word in DONORS} == {("c", True)}
    assert all(rows[word].rose[0].dimension == topic_of(DONORS[word]) for word in DONORS)
    often = [rows[word].frequency for word in UNTOUCHED[:20]]
    assert {(each.group, each.q < 0.05) for each in often} == {("c", True)}
    assert np.mean([each.low < 0.25 < each.high for each in often]) >= 0.85


def small(**fields):
    return with_fields(corpus(8, 200), **fields)


@pytest.mark.parametrize(
    ("fields", "asked", "said"),
    [
        ({"g": lambda u: "a"}, {"by": "g"}, "has one value, a"),
        ({"year": lambda u: 1990}, {"by": "year"}, "has one value, 1990"),
        ({"g": lambda u: u}, {"by": "g"}, "200 values in 200 documents"),
        ({"g": lambda u: "NA"}, {"by": "g"}, "No document has"),
        ({"g": lambda u: u % 2}, {"by": "g", "cluster": "g"}, "needs 3 values of g, and 0 has 1"),
        (
            {"g": lambda u: u % 2, "c": lambda u: u % 4},
            {"by": "g", "cluster": "c"},
            "Too few clusters",
        ),
        (
            {"year": lambda u: u, "c": lambda u: u % 7},
            {"by": "year", "cluster": "c"},
            "are 7 values of c",
        ),
        (
            {"g": lambda u: u % 2, "c": lambda u: u % 20},
            {"by": "g", "control": ["c"]},
            "c determines g",
        ),
        (
            {"g": lambda u: u < 90, "year": lambda u: u},
            {"by": "g", "control": ["year"]},
            "year determines g",
        ),
        (
            {"g": lambda u: u // 5, "year": lambda u: u // 5},
            {"by": "year", "control": ["g"]},
            "g determines year",
        ),
        ({"g": lambda u: u % 2}, {"by": "g", "periods": 4}, "holds text"),
        ({"year": lambda u: u}, {"by": "year", "periods": 1900}, "with a comma: '1900,'"),
        ({"year": lambda u: u}, {"by": "year", "periods": ["500"]}, "runs from 0 to 199"),
        ({"year": lambda u: u}, {"by": "year", "periods": ["50", "x"]}, "does not cut"),
    ],
)
def test_a_design_that_can_tell_nothing_is_refused(fields, asked, said):
    with pytest.raises(LexsparkError, match=said):
        comparison(small(**fields), **asked)


def test_documents_that_lack_the_field_and_groups_of_few_are_left_out_with_a_note():
    block = small(g=lambda u: np.select([u < 2, u < 52, u % 2 == 0], ["few", "NA", "a"], "b"))
    found, sizes = (
        comparison(block, words=WORDS[:3], by="g"),
        10 * np.bincount(block.document_rows()),
    )
    assert f"lack g are left out: {sizes[3:53].sum():,} tokens" in found.notes[0]
    assert "counted, but not compared: few has 2" in found.notes[1]
    assert [(part.name, part.clusters) for part in found.parts] == [
        ("a", 74),
        ("b", 74),
        ("few", 2),
    ]
    assert {row.group for row in found} == {"b"}


def test_periods_of_ones_own_and_a_new_word_that_is_only_counted():
    block = moved(
        dict.fromkeys(WORDS[:9], Move("new-n", 1, 150, 150)), 0, small(year=lambda units: units)
    )
    found = comparison(block, by="year", periods=["100", "150"])
    assert [part.name for part in found.parts] == ["0–99", "100–149", "150–199"]
    new = next(row for row in found.counted if row.word == "new-n")
    assert (new.change, new.frequency.counts[:2]) == (None, [0, 0])
    assert "and 0 elsewhere" in new.note
