"""The docs' examples run as they stand, from a folder that has the demo's run."""

import re
import shlex
import sys
from pathlib import Path

import pytest
from gensim.test.utils import datapath
from typer.testing import CliRunner

import lexspark
from lexspark.cli import app
from lexspark.settings.loading import fields
from tests.running import ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"
REFERENCE = [page for page in PAGES if page != TUTORIAL]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs")
    (folder / "examples").symlink_to(ROOT / "examples")
    result = command("demo", "--out", "runs/demo", cwd=folder)
    assert result.returncode == 0, result.stderr
    return folder, result


def test_the_demo_tells_its_scores_and_words(demo):
    said = demo[1].stdout
    for part in ("SA+G", "SimLex-999", "Golden words", "Strongest dimensions", "low scores"):
        assert part in said
    assert "the two that gensim ships" in demo[1].stderr
    assert "data:image/svg+xml" in (demo[0] / "runs/demo/report.html").read_text()


@pytest.mark.parametrize(
    "page", [p for p in REFERENCE if blocks(p, "python")], ids=lambda p: p.name
)
def test_python_examples(demo, page):
    script = "\n".join(blocks(page, "python"))
    loopback = {"SPARK_LOCAL_IP": "127.0.0.1"}
    result = command("-c", script, program=[sys.executable], env=loopback, cwd=demo[0])
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    "page", [p for p in REFERENCE if blocks(p, "console")], ids=lambda p: p.name
)
def test_console_examples(demo, page, monkeypatch):
    monkeypatch.chdir(demo[0])
    for line in re.findall(r"(?m)^\$ (.*)", "\n".join(blocks(page, "console"))):
        # The docs show some answers of a large run, for which the demo stands in.
        program, *words = shlex.split(line.replace("runs/wiki", "runs/demo"), comments=True)
        if program == "python":
            assert command(*words, program=[sys.executable]).returncode == 0, line
        else:
            assert program == "lexspark"
            result = CliRunner().invoke(app, words, catch_exceptions=False)
            assert result.exit_code == 0, line


def test_the_tutorial_runs_from_start_to_end(spark, tmp_path, monkeypatch):
    """News stands in for the speeches, and the tests' own Spark for the cluster."""
    monkeypatch.chdir(tmp_path)
    Path("speeches").mkdir()
    news = Path(datapath("lee_background.cor")).read_text().splitlines()
    for number in range(60):
        name = f"{1900 + number}_speaker{number // 3}_{'dr'[number // 3 % 2]}.txt"
        Path("speeches", name).write_text("\n".join(news[number::60]))
    commands = "\n".join(blocks(TUTORIAL, "console")).replace("\\\n", "")
    for line in re.findall(r"(?m)^\$ lexspark (.*)", commands):
        words = shlex.split(line.replace("spark://127.0.0.1:7077", spark.sparkContext.master))
        assert CliRunner().invoke(app, words, catch_exceptions=False).exit_code == 0, line
    exec("\n".join(blocks(TUTORIAL, "python")), {})
    for name in ("by-year/comparison.html", "by-party/changes.csv", "government.pdf"):
        assert Path(name).stat().st_size > 1_000
    assert lexspark.load("runs/large").dimensions == lexspark.load("runs/mine").dimensions


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


def test_links_lead_to_headings_that_exist():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", page.read_text()):
            text = (page.parent / (target or page.name)).read_text().lower()
            headings = (re.sub(r"[^\w -]", "", each) for each in re.findall(r"(?m)^#+ (.*)", text))
            assert anchor in [each.replace(" ", "-") for each in headings], (page.name, anchor)


def test_the_command_explains_every_setting():
    printed = CliRunner().invoke(app, ["settings"]).stdout
    said = " ".join(printed.replace("\n# ", " ").split())
    for key, field in fields():
        assert field.description, key
        assert field.description in said or key == "spark", key
