import json

import numpy as np
import pytest
import typer
from scipy import sparse, stats
from typer.testing import CliRunner

import lexspark
from lexspark.cli.evaluate import evaluate
from lexspark.errors import LexsparkError
from lexspark.space import Space

WORDS = ["sun", "moon", "star", "sky", "dog", "cat", "car"]
ANGLES = np.arange(len(WORDS)) / 5
MATRIX = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
HUMAN = [9, 7, 8, 3, 2, 1]
PAIRS = "".join(f"Sun,{w},{s}\n" for w, s in zip(WORDS[1:], HUMAN, strict=True)) + "sun,[/b],5\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LEXSPARK_CACHE", str(tmp_path / "cache"))
    rows = (f"{word} {x} {y}\n" for word, (x, y) in zip(WORDS, MATRIX, strict=True))
    (tmp_path / "vectors.txt").write_text("7 2\n" + "".join(rows))
    (tmp_path / "[red]pairs.csv").write_text(PAIRS)
    (tmp_path / "few.csv").write_text("sun,moon,1\nsun,comet,2\n")
    (tmp_path / "flat.csv").write_text("".join(f"sun,{word},1\n" for word in WORDS))
    (tmp_path / "wide.csv").write_text(PAIRS.replace("\n", ",0.5\n"))


def run(*arguments):
    app = typer.Typer()
    app.command()(evaluate)
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.mark.parametrize(("policy", "scored"), [("skip", 6), ("zero", 7)])
def test_json_has_the_literal_score_under_each_policy(policy, scored):
    (row,) = json.loads(run("vectors.txt", "[red]pairs.csv", "--missing", policy, "--json").stdout)
    literal = stats.spearmanr([*np.cos(ANGLES[1:]), 0][:scored], [*HUMAN, 5][:scored])[0]
    assert row["spearman"] == pytest.approx(literal)
    assert row["low"] <= row["spearman"] <= row["high"]
    assert (row["pairs_scored"], row["pairs_covered"], row["pairs_total"]) == (scored, 6, 7)
    assert (row["dimensions"], row["missing_words"]) == (2, ["[/b]"])


def test_the_table_shows_names_as_they_are_and_explains_a_missing_score():
    result = run("vectors.txt", "[red]pairs.csv", "few.csv")
    lines = [line.split() for line in result.stdout.splitlines()]
    assert lines[3][:2] == ["[red]pairs", "0.943"]
    assert lines[4] == ["few", "-", "-", "1", "of", "2"]
    assert "few: only 1 of 2 pairs" in result.stderr


def test_a_run_is_opened_with_the_space_named(tmp_path, monkeypatch):
    def load(run, space):
        words = [f"{word}-n" for word in WORDS]
        return Space(words, ["x-n", "y-n"], sparse.csr_matrix(MATRIX), name=f"{run}:{space}")

    monkeypatch.setattr(lexspark, "load", load, raising=False)
    (tmp_path / "run").mkdir()
    (row,) = json.loads(run("run", "wide.csv", "--space=SA", "--columns=1,2,3", "--json").stdout)
    assert (row["space"], round(row["spearman"], 3)) == ("run:SA", 0.943)


def test_with_no_files_the_default_sets_are_used_and_announced(tmp_path):
    words = ["tiger", "cat", "jaguar", "feline", "carnivore", "mammal", "animal", "zoo"]
    (tmp_path / "zoo.txt").write_text("".join(f"{w} 1 {i}\n" for i, w in enumerate(words)))
    result = run("zoo.txt", "--json")
    rows = json.loads(result.stdout)
    assert [(row["benchmark"], row["spearman"] is None) for row in rows] == [
        ("SimLex-999", True),
        ("WordSim-353", False),
    ]
    assert "gensim" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["vectors.txt", "few.csv", "--missing", "error"], "1 of 2 pairs .* 'comet'"),
        (["vectors.txt", "few.csv", "--missing", "zero"], "only 1 of 2 pairs"),
        (["vectors.txt", "flat.csv"], "same human score"),
        (["vectors.txt", "wide.csv"], "--columns 1,2,3"),
        (["vectors.txt", "absent.csv"], "absent.csv does not exist"),
        (["absent", "few.csv"], "Name a run folder or a word2vec file"),
        (["vectors.txt", "few.csv", "--space", "SA"], "Leave out --space"),
        (["vectors.txt", "--pos", "n"], "your own similarity files"),
        (["few.csv", "flat.csv"], "not in word2vec's"),
    ],
)
def test_mistakes_get_a_message(arguments, message):
    with pytest.raises(LexsparkError, match=message):
        run(*arguments)
