import json

import numpy as np
import pytest
from scipy import sparse
from typer.testing import CliRunner

import lexspark
from lexspark.cli import app
from lexspark.counting.vocabulary import Frequencies, common_words
from lexspark.space import Space
from lexspark.space.ranking import Ranking
from lexspark.support.arrays import string_array
from lexspark.words.stems import stem_numbers
from tests import literal

# Uses, uses as a name, and the angle to the first.
WORDS = {
    "dog-n": (5000, 0, 0),
    "cat-n": (4000, 0, 40),
    "lassie-n": (3000, 3000, 35),
    "hound-n": (2000, 0, 44),
    "dog-v": (60, 0, 5),
    "hounds-n": (50, 50, 45),
    "dogs-n": (40, 40, 4),
    "cat-v": (30, 0, 38),
    "basenji-n": (10, 0, 75),
    "saluki-n": (10, 0, 79),
}


@pytest.fixture
def kennel():
    uses, names, angles = np.array(list(WORDS.values())).T
    cells = np.column_stack([np.cos(np.radians(angles)), np.sin(np.radians(angles))])
    ranking = Ranking.of(list(WORDS), uses, names)
    return Space(list(WORDS), ["bark-v", "purr-v"], sparse.csr_matrix(cells), ranking=ranking)


def names(found):
    return [word for word, _ in found]


def test_a_common_word_gets_other_common_words_each_once(kennel):
    found = kennel.neighbours("dog", None)
    assert names(found) == ["cat-n", "hound-n", "lassie-n", "basenji-n", "saluki-n"]
    assert dict(found) == pytest.approx({w: kennel.similarity("dog", w) for w in names(found)})
    assert kennel.neighbours("dog", 2) == found[:2]
    assert names(kennel.neighbours("dog", pos="v")) == ["cat-v"]


def test_a_rare_word_keeps_its_rare_kin(kennel):
    assert names(kennel.neighbours("basenji", 2)) == ["saluki-n", "hound-n"]


def test_the_plain_order_has_every_key(kennel):
    by_angle = sorted(WORDS, key=lambda word: WORDS[word][2])[1:]
    assert names(kennel.neighbours("dog", None, by_cosine=True)) == by_angle


def test_a_runs_lists_follow_the_literal_formula(toy_run):
    space = lexspark.load(toy_run)
    uses = np.array(json.loads((toy_run / "contexts/frequencies.json").read_text()))
    cosines = literal.cosines(space.matrix.toarray().astype(float))
    for cue in (0, 70, len(space) - 1):
        enough = min(2 * uses[cue] ** 2 / 100, 100)
        scores = cosines[cue] * (uses / (uses + enough)) ** 0.75
        expected = [space.words[row] for row in np.argsort(-scores) if row != cue][:5]
        assert names(space.neighbours(space.words[cue], 5)) == expected


@pytest.mark.parametrize("by_cosine", [False, True])
def test_the_command_gives_the_librarys_list(toy_run, by_cosine):
    asked = ["neighbours", str(toy_run), "farma", "--json", *["--by-cosine"] * by_cosine]
    rows = json.loads(CliRunner().invoke(app, asked).stdout)["neighbours"]
    expected = lexspark.load(toy_run).neighbours("farma", by_cosine=by_cosine)
    assert [(row["word"], row["cosine"]) for row in rows] == expected


def test_the_papers_spaces_go_by_cosine(toy_run):
    space = lexspark.load(toy_run, "A")
    assert space.neighbours("farma", None) == space.neighbours("farma", None, by_cosine=True)


@pytest.mark.parametrize(
    ("keys", "same"),
    [
        ("mouse-n mice-n", True),
        ("roman-n romans-n", True),
        ("organise-v organize-v", True),
        ("behavior-n behaviour-n", True),
        ("toward-r towards-r", True),
        ("theatre-n theater-n", True),
        ("sea-shore-n seashore-n", True),
        ("new-j news-n", False),
        ("jam-n james-n", False),
        ("morning-n mourning-n", False),
        ("four-n for-n", False),
    ],
)
def test_which_keys_are_one_word(keys, same):
    assert stem_numbers(keys.split()) == [0, 0 if same else 1]


@pytest.mark.parametrize("function_words", ["the of and", "der die und"])
def test_only_english_loses_its_strays(function_words):
    uses = {f"{word}-x": (9000, 0) for word in function_words.split()}
    uses |= {"book-n": (900, 0), "easy-j": (800, 0), "freedom-n": (700, 0), "wales-n": (600, 600)}
    uses |= {"books-n": (200, 200), "easy-n": (100, 100), "wale-n": (40, 0), "book-v": (20, 0)}
    uses |= {"freedom-v": (15, 0)}
    ranked = Frequencies(string_array(list(uses)), *np.array(list(uses.values())).T)
    untidy, tidy = (common_words(ranked, 10, 99, each).keys.to_pylist() for each in (False, True))
    strays = {"books-n", "easy-n", "freedom-v"} if "the" in function_words else set()
    assert set(untidy) - set(tidy) == strays
