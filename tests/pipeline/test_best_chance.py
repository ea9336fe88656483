"""The annealed spaces and added words, from the request to the report."""

import csv
import json
import shutil

import numpy as np
import pytest

import lexspark
from lexspark.pipeline.catalogue import choose_spaces
from lexspark.pipeline.request import make_request
from lexspark.pipeline.stages.paper import checks
from lexspark.spark.selecting import AnnealingProblem
from tests import literal
from tests.pipeline.test_spaces import cells, counts_of, dimensions
from tests.running import build

QUICK = {"annealing.restarts": 4, "annealing.sweeps": 30, "added.draws": 5}


def stored(run, name):
    return json.loads((run / name).read_text())


@pytest.fixture(scope="module")
def words(toy_run):
    """Two candidates outside A, and one word that SA has."""
    return [*lexspark.load(toy_run, "A").words[70:72], min(dimensions(toy_run, "SA"))]


@pytest.fixture(scope="module")
def run(toy_run, words, tmp_path_factory):
    out = shutil.copytree(toy_run, tmp_path_factory.mktemp("chance") / "run")
    listed = f"{words[0][:-2].upper()}, {words[1]},{words[2]}"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checks, "_SEARCHED_ON", "topics")
        lexspark.run(None, out, spaces="annealed,SA+printed,SA", settings=QUICK, add_words=listed)
    return out


@pytest.mark.parametrize(
    ("names", "has_words", "expected"),
    [
        ("ba-Annealed", False, ["BA-annealed"]),
        ("A,SA", True, ["A", "SA", "SA+own"]),
        ("BA,anchored", True, ["BA", "BA+own", "anchored"]),
        ("SA,top+own", True, ["SA", "top", "top+own"]),
    ],
)
def test_which_spaces_a_request_names(names, has_words, expected):
    assert choose_spaces([names], False, has_words) == expected


def test_the_swarm_stays_the_default():
    assert not [name for name in choose_spaces(["all"], True) if "annealed" in name]
    assert "SA+Gc-annealed" in set(choose_spaces(["annealed"], True)) - set(
        choose_spaces(["annealed"], False)
    )


def test_restarts_on_the_executors_are_those_of_this_process(run):
    space = lexspark.load(run, "FR")
    problem = AnnealingProblem(space.matrix[:50], 24, 30, 0)
    found = [problem.restart(index) for index in range(4)]
    restarts = np.load(run / "annealing-FR/restarts.npz")
    assert restarts["curve"].tolist() == [each.curve for each in found]
    found.sort(key=lambda each: each.cost)
    best = [{space.dimensions[column] for column in each.columns} for each in found[:3]]
    assert dimensions(run, "BFR-annealed") == best[0]
    assert dimensions(run, "SA+G-annealed") == dimensions(run, "SA") | set.intersection(*best)
    sizes = {row["space"]: row["dimensions"] for row in stored(run, "evaluation/controls.json")}
    assert sizes["SA+random (as G-annealed)"] == len(dimensions(run, "SA+G-annealed"))


def test_the_costs_on_both_sets_of_words_are_literal(run):
    rows = {(row["parent"], row["search"]): row for row in stored(run, "untrained/rows.json")}
    for parent in ("A", "FR"):
        space = lexspark.load(run, parent)
        for search, name in (("swarm", f"B{parent}"), ("annealing", f"B{parent}-annealed")):
            mask = np.isin(space.dimensions, list(dimensions(run, name)))
            expected = [literal.objective(cells(space)[at : at + 50], mask) for at in (0, 50)]
            row = rows[parent, search]
            assert [row["trained"], row["untrained"]] == pytest.approx(expected, 1e-3)
        trained = [rows[parent, search]["trained"] for search in ("annealing", "swarm", "random")]
        assert trained == sorted(trained)


def test_added_words_are_dimensions_and_their_trial_gives_the_spaces_gain(run, words):
    space = lexspark.load(run, "SA+own")
    assert set(space.dimensions) == dimensions(run, "SA") | set(words)
    expected = literal.ppmi(counts_of(run, space.dimensions))
    np.testing.assert_allclose(cells(space), expected, atol=1e-5)
    scores = {row["space"]: row["spearman"] for row in stored(run, "results.json")}
    trials = {trial["name"]: trial for trial in stored(run, "trials/rows.json")}
    own, best = (trials[name]["gains"]["topics"] for name in ("SA+own", "best"))
    assert trials["SA+own"]["words"] == words[:2]
    assert own["before"] + own["gain"] == pytest.approx(scores["SA+own"], abs=2e-3)
    assert len(set(own["random"])) == 5
    assert len(trials["best"]["words"]) == len(trials["SA+printed"]["missing"]) == 20
    assert best["gain"] > max(best["random"])


def test_the_report_sets_them_beside_the_swarms(run):
    def table(name):
        return list(csv.reader((run / f"tables/{name}.csv").open(encoding="utf-8-sig")))[1:]

    assert [row[1] for row in table("costs")][:3] == [
        "random sets (mean)",
        "the swarm",
        "annealing",
    ]
    assert [row[0].partition(":")[0] for row in table("golden-overlap")] == ["G", "G-annealed"]
    assert "SA+G-annealed − SA+random (as G-annealed)" in [row[1] for row in table("controls")]
    page = (run / "report.html").read_text()
    for said in ("annealing reaches", "Golden words by annealing", "Your words, added to SA"):
        assert said in page


def test_without_the_words_their_space_leaves_the_results(run, tmp_path):
    told = build(None, shutil.copytree(run, tmp_path / "run"), changes={"added.words": ""})
    assert told.ran == ["evaluation"]
    assert "SA+own" not in {row["space"] for row in stored(tmp_path / "run", "results.json")}


def test_words_that_cannot_be_added_are_refused_with_the_mend(own_run):
    rare = lexspark.load(own_run, "A").words[130]
    for spaces, added, mend in (
        ("SA", "skyaa", "closest: skya-n"),
        ("SA", rare, "vocabulary.candidates=131"),
        ("anchored", "skya", "heads.require"),
        ("SA+own", (), "--add-words"),
    ):
        with pytest.raises(lexspark.LexsparkError, match=mend):
            lexspark.run(None, own_run, spaces=spaces, settings={"added.words": added})


def test_remembered_words_wait_for_a_space_that_takes_them(run, tmp_path):
    out = shutil.copytree(run, tmp_path / "run")
    for spaces, expected in (("anchored", ["anchored"]), ("SA", ["SA", "SA+own"])):
        assert make_request((), str(out), {}, [spaces]).spaces == expected


def test_a_space_that_a_change_does_not_reach_is_named(own_run):
    head = lexspark.load(own_run, "anchored").dimensions[0]
    told = build(None, own_run, spaces=["SA"], changes={"heads.forbid": head})
    assert any("`--spaces pooled,anchored` builds them" in each for each in told.notices)
    told = build(None, own_run, spaces=["pooled,anchored"])
    assert head not in lexspark.load(own_run, "anchored").dimensions
    assert not any("builds them" in each for each in told.notices)
