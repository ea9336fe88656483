import json
import shlex

import pytest
import typer
from typer.testing import CliRunner

from lexspark.cli import query, share


@pytest.fixture
def ask(run):
    app = typer.Typer()
    for name in ("neighbours", "similarity", "describe", "explain", "dimension"):
        app.command()(getattr(query, name))
    app.command()(share.export)
    app.command()(share.explore)

    def ask(line, charset="utf-8"):
        command, *arguments = shlex.split(line)
        result = CliRunner(charset).invoke(app, [command, run, *arguments], catch_exceptions=False)
        assert result.exit_code == 0
        return result.stdout

    return ask


def test_explain_prints_a_sum(ask):
    lines = [line.split()[:4] for line in ask("explain café dogs --top 1").splitlines()]
    assert ["pet-n", "0.500", "0.800", "0.400"] in lines
    assert ["1", "more", "0.300"] in lines
    assert ["cosine", "0.700"] in lines
    assert "They share no dimension." in ask("explain dog run-n")


def test_json(ask):
    answer = json.loads(ask("explain café dog --top 1 --json"))
    assert answer["shared"][0]["share"] + answer["rest"] == pytest.approx(answer["cosine"])
    assert json.loads(ask("similarity Dog cat --json")) == {
        "space": "toy",
        "first": "dog-n",
        "second": "cat-n",
        "cosine": pytest.approx(0.64),
    }
    described = json.loads(ask("describe dog --top 1 --json"))
    assert described["dimensions"] == [{"dimension": "pet-n", "weight": 4}]
    (neighbour,) = json.loads(ask("neighbours dog --pos v --json"))["neighbours"]
    assert neighbour["word"] == "run-v"
    assert json.loads(ask("dimension pet --json"))["pool"] == ["pet-n", "mouse-n"]


def test_tables(ask):
    assert ask("similarity dog cat") == "dog-n and cat-n: cosine 0.640\n"
    assert "Also in this space: run-n" in ask("describe run")
    assert "no weight" in ask("describe void")
    assert "counts of: pet-n, mouse-n" in ask("dimension pet")


def test_words_are_never_markup_or_control_codes(ask):
    output = ask("neighbours dog")
    assert "[red]<script>alert(1)</script>-n" in output
    assert r"\x1b[2Jbark-r" in output


def test_an_ascii_terminal_gets_escapes(ask):
    output = ask("describe café", "ascii")
    assert r"citt\xe0-n" in output
    assert "####" in output


def test_written_files_are_listed(ask, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    output = ask("export --to v.txt") + ask("explore --to page.html --words 3")
    names = [line.split()[1] for line in output.splitlines()]
    assert sorted(names) == sorted(path.name for path in tmp_path.iterdir())
    assert "only the 3 most" in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize("line", ["describe dog", "explain dog cat", "dimension pet"])
def test_a_doubtful_dimension_is_glossed(ask, space, line, monkeypatch):
    space.glosses = {"pet-n": ["cat-n", "dog-n"], "unshown-n": ["cat-n"]}
    monkeypatch.setattr("lexspark.load", lambda *_: space)
    assert "pet-n has words such as cat-n, dog-n" in ask(line)
    assert json.loads(ask(f"{line} --json"))["glosses"] == {"pet-n": ["cat-n", "dog-n"]}
