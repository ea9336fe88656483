from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexspark import LexsparkError
from lexspark.corpus import Sentences, Tally
from lexspark.corpus.reading import Reading
from lexspark.corpus.tagging.documents import Prose, tag_prose
from lexspark.pipeline.usage.words import taggers_of
from lexspark.usage.queries import word_list
from lexspark.usage.targets import Finder, Target
from tests.usage.world import find, ids_of

CASES = Path(__file__).parent / "cases"


def prose(text):
    return tag_prose([Prose(text)], "builtin", "", Tally(), forms=True)


def found(blocks, *words):
    """Also checks that the targets, looked for together, have the uses that were promised."""
    results = find(blocks, words, taggers_of([Reading("plain")]))
    finder = Finder([each.target for each in results])
    for side, block in enumerate(blocks):
        targets = finder.find(ids_of(block, finder), block.lengths).targets.tolist()
        assert [targets.count(n) for n in range(len(results))] == [r.counts[side] for r in results]
    return results


@pytest.mark.parametrize(
    ("case", "query", "name", "counts", "note"),
    [
        ("apostrophe", "women's rights", "women's rights", [12, 12], ""),
        ("apostrophe", "Women’s Rights", "women's rights", [12, 12], ""),
        ("apostrophe", "Alzheimer's", "alzheimer's", [12, 12], ""),
        ("acronym", "AIDS", "aids-n", [0, 15], ""),
        ("acronym", "aid", "aid-n", [30, 30], ""),
        ("class", "tweet", "tweet-n", [0, 40], ""),
        ("class", "tweet-v", "tweet-v", [1, 1], ""),
        ("spellings", "health care", "health care", [12, 12], "health-care (12)"),
        ("spellings", "health-care", "health-care", [12, 12], "health care (12)"),
        ("spellings", "new york", "new york", [12, 12], "new_york (12)"),
        ("spellings", "healthcare", "healthcare", [0, 0], "also has health care (24)"),
        ("wildcard", "immigra*", "immigra*", [24, 24], "immigrant (24), immigration (24)"),
        ("wildcard", "*migrant-n", "*migrant-n", [12, 12], "immigrant (24)"),
        ("wildcard", "about immigra* with", "about immigra* with", [24, 24], "about immigrant"),
        ("excel", "Łódź", "łódź-n", [12, 12], ""),
        ("excel", "cafe\u0301", "café-n", [12, 12], ""),
        ("excel", "cafe", "cafe", [0, 0], "also has café (24)"),
    ],
)
def test_the_cases(case, query, name, counts, note):
    sides = [prose((CASES / case / side).read_text("utf-8")) for side in ("old.txt", "new.txt")]
    (result,) = found(sides, query)
    assert (result.target.name, result.counts) == (name, counts)
    assert note in " ".join(result.notes)
    assert bool(note) == bool(result.notes)


@pytest.mark.parametrize(
    "query",
    [
        *("C++", "C#", ".NET", "#MeToo", "@someone", "AT&T", "R&D", "U.S.", "Ph.D.", "St. Louis"),
        *("9/11", "COVID-19", "1990s", "3.5%", "US$3.50", "10,000", "B2B", "Web 2.0", "km/h", "A*"),
        *("can't", "cannot", "it's", "O'Neill", "rock'n'roll", "workers' rights", "l'état", "e.g."),
        *(
            "mother-in-law",
            "x-ray",
            "Type-N",
            "and/or",
            "TCP/IP",
            "M*A*S*H",
            "naïve",
            "example.org",
        ),
        *("Americans", "the United States", "😀", "(sic)", "Jay-Z", "vitamin C", "1914–18"),
    ],
)
def test_a_query_is_cut_as_the_text_is(query):
    block = prose(f"They spoke of {query} at length.\nNobody knew that {query} would come.")
    for typed in (query, query.lower()):
        assert [each.counts for each in found([block], typed)] == [[2]], typed


@given(st.text("abAB19é'’.-+#/&$%:() ", min_size=1, max_size=9))
def test_whatever_signs_a_query_holds(signs):
    query = f"zo{signs}ka"
    if len((block := prose(f"we saw {query} there")).lengths) == 1:
        assert found([block], query)[0].counts == [1]


@pytest.mark.parametrize(
    ("query", "name", "count"),
    [
        ("Run", "run-v", 2),
        ("run-n", "run-n", 1),
        ("run_NN", "run-n", 1),
        ("run|n", "run-n", 1),
        ("dogs", "dog-n", 1),
        ("DOG", "dog-n", 1),
        ("the", "the-x", 1),
        ("Dogs run", "dogs run", 1),
        ("dog-n run-n", "dog-n run-n", 0),
        ("x-ray", "x-ray", 1),
        ("New York", "new_york-n", 1),
        ("C++", "c++-n", 1),
        ("#tags", "#tags-n", 1),
        ("women's rights", "women's rights", 2),
        ("don't", "don't", 1),
        ("dog|ray", "dog|ray", 2),
        ("r?n", "r?n", 3),
        ("cat", "cat", 0),
        ("cat-n", "cat-n", 0),
    ],
)
def test_a_tagged_corpus_may_have_cut_its_text_otherwise(query, name, count):
    text = (
        "the-x dog-n run-v run-v run-n x-n --x ray-n new_york-n c++-n #tags-n do-v not-r "
        "woman-n 's-x right-n women's-n right-n woman-n be-v right-j"
    )
    (result,) = found([Sentences.from_lists([text.split()])], query)
    assert (result.target.name, result.counts) == (name, [count])


def test_acronyms_are_told_by_their_capitals():
    block = prose(
        "The WHO asked who came and who sat the SAT in the US with us.\n"
        "A ram ate the RAM of two NGOs and one NGO near the U.S. border."
    )
    results = found(
        [block], "WHO", "who", "SAT", "sit", "US", "RAM", "ram", "NGO", "the WHO", "AIDS"
    )
    assert {each.target.name: each.counts[0] for each in results} == {
        **{"who-n": 1, "who-x": 2, "sat-n": 1, "sit-v": 1, "us-n": 1, "RAM": 1, "ram-n": 2},
        **{"ngo-n": 2, "the who": 1, "aids": 0},
    }
    assert "ask for 'US|U.S.'" in results[4].notes[0]
    assert found([block], "NGOs")[0].counts == [2]
    assert found([block], "US|U.S.")[0].counts == [2]


def test_a_choice_of_class_or_spelling_is_told():
    block = prose("The labour was hard.\nThe labor was long.\nThey will labor.\nHis labor ended.")
    assert found([block], "labor")[0].notes == [
        "labor is taken as labor-n (2), and not as labor-v (1).",
        "The text also has labour (1), which labor does not include. To count them as one, ask "
        "for 'labor|labour'.",
    ]
    (both,) = found([block], "labor|labour")
    assert both.matched == {"labor-n": 2, "labour-n": 1}


def test_a_slip_of_the_tagger_is_taken_only_if_it_is_named():
    block = Sentences.from_lists([["saw-v"], *[["see-v"]] * 300])
    assert [each.target.name for each in found([block], "saw", "saw-v")] == ["see-v", "saw-v"]


def test_targets_may_overlap_and_no_phrase_crosses_sentences():
    block = Sentences.from_lists([["a-n", "b-n"], ["a-n"], ["b-n"]])
    either, phrase = Target("*", (("a-n", "b-n"),)), Target("a b", (("a-n",), ("b-n",)))
    finder = Finder([Target.of_key("a-n"), either, phrase])
    uses = finder.find(ids_of(block, finder), block.lengths)
    assert sorted(zip(*uses, strict=True)) == [
        *((0, 1, 0), (0, 1, 1), (0, 2, 2), (1, 1, 1), (2, 1, 0), (2, 1, 1), (3, 1, 1))
    ]


@pytest.mark.parametrize(
    ("words", "said"),
    [(",", "is empty"), ([" "], "not a word"), ([3], "not a word"), ("civil *", "every word")],
)
def test_what_is_no_query_is_refused(words, said):
    with pytest.raises(LexsparkError, match=said):
        word_list(words)
