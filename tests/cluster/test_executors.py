"""Getting executors: how many, what is said when none comes, and nodes that have no Python."""

import shutil
import subprocess
import sys
from threading import Timer

import numpy as np
import pytest

import lexspark
from lexspark.runs.folder import RunFolder
from tests import literal, toy
from tests.cluster.standalone import LOOPBACK, finish, kill_tree
from tests.running import ROOT, command

pytestmark = pytest.mark.cluster

CORES = """
import sys
from lexspark.spark.session import spark_context
from lexspark.spark.plumbing.tasks import cores
with spark_context(sys.argv[1]) as context:
    print(context.defaultParallelism, cores(context))
"""


def cores_at_once(master):
    result = command("-c", CORES, master, program=[sys.executable], env=LOOPBACK)
    assert result.returncode == 0, result.stderr
    return tuple(map(int, result.stdout.split()))


def flags(toy_inputs, out):
    return "--corpus", toy_inputs[0], "--out", out, *toy.FLAGS


def digest(run, stage):
    return RunFolder(run).marker(stage).digest


def test_cores_are_known_before_the_executors_have_registered(cluster):
    assert cores_at_once("local-cluster[1,32,1024]") == (2, 32)
    cluster.add_a_worker(cores=30)
    try:
        assert cores_at_once(cluster.url) == (2, 32)
    finally:
        cluster.kill_a_worker()


def test_long_sentences_reach_a_small_driver_in_small_results(tmp_path):
    """Each token fills hundreds of cells. Spark aborts a job whose results pass its limit."""
    nouns = np.random.default_rng(0).integers(20_000, size=(400, 1000))
    names = np.array([f"w{number}x-n" for number in range(20_000)])
    (tmp_path / "long.vert").write_text(toy.vertical(names[nouns].tolist()))
    asked = ("--corpus", tmp_path / "long.vert", "--out", tmp_path / "run", "--until=build_matrix")
    limits = ("--master", "local-cluster[1,2,1024]", "--set", "spark.driver.maxResultSize=32m")
    result = command("run", *asked, *limits, env=LOOPBACK)
    assert result.returncode == 0, result.stderr
    counts = lexspark.load_counts(tmp_path / "run")
    is_context = np.isin(names, counts.dimensions)[nouns]
    expected = sum(
        literal.decay(distance) * (is_context[:, distance:].sum() + is_context[:, :-distance].sum())
        for distance in range(1, 101)
    )
    assert counts.matrix.nnz > 30_000_000
    assert counts.matrix.data.sum(dtype=float) == pytest.approx(expected, 1e-6)


def test_a_run_that_no_worker_can_serve_says_so(cluster, toy_inputs, tmp_path):
    asked = (*flags(toy_inputs, tmp_path), "--set", "spark.executor.cores=4")
    job = cluster.submit("build_matrix.py", *asked)
    deadline = Timer(180, kill_tree, [job])
    deadline.start()
    told = next((line for line in job.stdout if "No executor has come" in line), "")
    deadline.cancel()
    kill_tree(job)
    job.communicate()
    assert cluster.url in told


def test_the_preset_from_a_zip_runs_on_small_workers(cluster, toy_inputs, toy_run, tmp_path):
    archive = shutil.make_archive(tmp_path / "package", "zip", ROOT, "lexspark")
    options = ("--py-files", archive, f"--conf=spark.pyspark.driver.python={cluster.python}")
    asked = (*flags(toy_inputs, tmp_path / "run"), "--config", "cluster", "--spaces", "anchored")
    finish(cluster.submit("run_all.py", *asked, options=options))
    assert digest(tmp_path / "run", "counts") == digest(toy_run, "counts")
    assert (tmp_path / "run/report.html").exists()


def test_the_recipe_for_nodes_with_nothing_installed(cluster, toy_inputs, toy_run, tmp_path):
    """As docs/clusters.md gives it. The workers' own Python is taken away meanwhile."""
    archive = tmp_path / "environment.tar.gz"
    subprocess.run([sys.executable, ROOT / "scripts/pack-environment", archive], check=True)
    options = (
        f"--archives={archive}#environment",
        "--conf=spark.pyspark.python=./environment/bin/python",
        f"--conf=spark.pyspark.driver.python={sys.executable}",
        "--total-executor-cores=1",
    )
    away = cluster.python.rename(tmp_path / "python")
    try:
        asked = (
            *flags(toy_inputs, tmp_path / "run"),
            "--config",
            "cluster",
            "--spaces",
            "anchored",
        )
        finish(cluster.submit("run_all.py", *asked, options=options))
    finally:
        away.rename(cluster.python)
        archive.unlink()
        for unpacked in cluster.folder.glob("worker*/work/app-*"):
            shutil.rmtree(unpacked, ignore_errors=True)
    assert digest(tmp_path / "run", "spaces/anchored") == digest(toy_run, "spaces/anchored")
