"""Each archive in stored/ is what `program.py` saved under a release. Never write one again."""

import importlib
import json
import runpy
import sys
import tarfile
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

import lexspark
from lexspark.cli import job
from lexspark.moved import MOVED
from lexspark.settings.released import FORMAT_2
from tests import toy
from tests.released import program, surface
from tests.running import ROOT, build, command

QUICK = {"evaluation.interpretability": False, "evaluation.agreement": False}
ARCHIVES = sorted((Path(__file__).parent / "stored").glob("*.tar.xz"))


@pytest.fixture(params=ARCHIVES, ids=lambda path: path.name.partition(".")[0])
def saved(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


@pytest.fixture
def released(saved):
    return json.loads((saved / "surface.json").read_text())


def assert_holds(now, then, where=""):
    """Later releases may add keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value, f"{where}/{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for one, other in zip(now, then, strict=True):
            assert_holds(one, other, where)
    else:
        assert now == (pytest.approx(then, rel=1e-5) if isinstance(then, float) else then), where


def test_the_program_gets_the_same_answers_from_the_stored_run_and_model(saved):
    assert_holds(program.answers(saved), json.loads((saved / "answers.json").read_text()))


def test_every_name_takes_the_arguments_that_it_took(released):
    for path, then in released["python"].items():
        module, _, name = path.partition(":")
        value = reduce(getattr, name.split("."), importlib.import_module(module))
        if then is None:
            continue
        now = surface.parameters(value)
        placed = [each for each in then if each[1] != "KEYWORD_ONLY"]
        # A parameter that had to be given may have gained a default.
        required = {name for name, _, default in then if default is None}
        now = [[name, kind, None if name in required else default] for name, kind, default in now]
        assert now[: len(placed)] == placed, path
        assert all(each in now for each in then), path
        assert all(each in then or each[2] or "VAR" in each[1] for each in now), path


def test_every_command_flag_job_target_and_preset_is_there(released):
    commands = surface.commands()
    for name, then in released["commands"].items():
        assert commands[name]["arguments"][: len(then["arguments"])] == then["arguments"], name
        assert set(then["flags"]) <= set(commands[name]["flags"]), name
        assert set(commands[name]["required"]) <= set(then["required"]), name
    assert all((ROOT / "jobs" / name).is_file() for name in released["jobs"])
    assert set(released["make"]) <= set(surface.make_targets(ROOT))
    assert all(surface.settings("--config", preset) for preset in released["presets"])


def test_every_setting_is_still_taken(released, tmp_path):
    (tmp_path / "mine.toml").write_text(released["settings"])
    now = surface.settings("--config", str(tmp_path / "mine.toml"))
    assert set(surface.setting_names(released["settings"])) <= set(surface.setting_names(now))
    values = [line for line in released["settings"].splitlines() if not line.startswith("#")]
    assert set(values) <= set(now.splitlines())


def test_the_stored_run_goes_on_without_its_corpus_and_keeps_its_vectors(saved):
    before = program.answers(saved)["spaces"]
    told = build(None, saved / "run", "write_report", benchmarks=saved / "sets")
    assert set(told.ran) <= {"report"}
    assert program.answers(saved)["spaces"] == before


def test_the_jobs_one_by_one_give_the_stored_counts_and_scores(spark, saved, released, monkeypatch):
    order = ("build_matrix", "count_contexts", "train_word2vec", "extract_rules", "embed_words")
    order += ("run_swarms", "select_words", "build_spaces", "evaluate", "write_report", "run_all")
    assert {f"{name}.py" for name in order} == set(released["jobs"]) - {"compare_corpora.py"}
    flags = ["--corpus", saved / "toy.vert", "--out", saved / "new", "--benchmarks", saved / "sets"]
    flags += ["--spaces", "baseline,A,SA,SFR+G,pooled,anchored", *toy.FLAGS]
    for name in order:
        monkeypatch.setattr(sys, "argv", [f"{name}.py", *map(str, flags)])
        runpy.run_path(str(ROOT / f"jobs/{name}.py"), run_name="__main__")
    assert (saved / "new/report.html").is_file()
    for weighting in ("decay", "window"):
        old, new = (lexspark.load_counts(saved / run, weighting) for run in ("run", "new"))
        assert old.words == new.words
        assert (old.matrix != new.matrix).nnz == 0
    for name in ("baseline", "A", "SA"):
        old, new = (lexspark.load(saved / run, name) for run in ("run", "new"))
        assert old.dimensions == new.dimensions
        np.testing.assert_allclose(new.matrix.toarray(), old.matrix.toarray(), atol=1e-5)


def test_a_releases_own_settings_give_its_stored_spaces_of_ours(spark, saved):
    ours = ["pooled", "anchored"]
    options = {"config": "classic", "settings": toy.SETTINGS | QUICK, "spaces": ours}
    if json.loads((saved / "run/manifest.json").read_text())["format_version"] == 2:
        options |= {"config": None, "settings": toy.SETTINGS | QUICK | FORMAT_2}
    lexspark.run(saved / "toy.vert", saved / "new", **options)
    for name in ours:
        old, new = (lexspark.load(saved / run, name) for run in ("run", "new"))
        assert (old.words, old.dimensions) == (new.words, new.dimensions)
        np.testing.assert_allclose(new.matrix.toarray(), old.matrix.toarray(), atol=1e-3)


def test_a_stored_run_keeps_its_settings_when_its_first_command_is_given_again(spark, saved):
    before = lexspark.load(saved / "run")
    told = build(saved / "toy.vert", saved / "run", "build_spaces")
    assert told.ran == ["vocabulary", "counts", "sample", "contexts"]
    assert (lexspark.load(saved / "run").matrix != before.matrix).nnz == 0
    build(None, saved / "run", "build_spaces", ["anchored"], changes={"anchored.cells": 2})
    assert lexspark.load(saved / "run").matrix.getnnz(axis=1).max() == 2


def test_a_copy_of_a_released_job_script_runs(saved, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["mine.py", "--out", str(saved / "run")])
    job("build_spaces")
    assert "current" in capsys.readouterr().err


def test_old_paths_work_in_a_fresh_python_and_in_released_launchers():
    code = "import lexspark; print(lexspark.lookup.UnknownWordError, lexspark.answers.Scored)"
    assert command("-c", code, program=[sys.executable]).returncode == 0
    result = command("-m", "lexspark.java", program=[sys.executable], env={"JAVA_HOME": "/absent"})
    assert (result.returncode, "Spark needs Java" in result.stderr) == (2, True)


@pytest.mark.parametrize("old", MOVED)
def test_every_old_path_leads_to_the_very_module(old):
    assert importlib.import_module(f"lexspark.{old}").__name__ == f"lexspark.{MOVED[old]}"
