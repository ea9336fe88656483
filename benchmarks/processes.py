"""Whole processes, measured from outside."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]
RELEASE = "17fbe85"
LEXSPARK = (sys.executable, "-m", "lexspark")
_SAMPLE_SECONDS = 0.5


@dataclass
class Cost:
    """Peaks are in bytes: the resident size of all processes, of the largest, and the scratch.

    ``worker`` is that of the largest of Spark's Python workers.
    """

    seconds: float = 0
    memory: int = 0
    largest: int = 0
    scratch: int = 0
    printed: str = ""
    worker: int = 0


def measure(*command: object, checkout: Path = ROOT) -> Cost:
    """Run a command with the lexspark of ``checkout``, and with a scratch folder of its own."""
    cost = Cost()
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+") as log:
        python = dict.fromkeys(("PYSPARK_PYTHON", "PYSPARK_DRIVER_PYTHON"), sys.executable)
        own = {"PYTHONPATH": str(checkout), "SPARK_LOCAL_DIRS": scratch, "TMPDIR": scratch}
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=checkout,
            env={**os.environ, **python, **own, "SPARK_LOCAL_IP": "127.0.0.1"},
            stdout=log,
            stderr=log,
        )
        while not _ends_soon(process):
            sizes, workers = _resident_sizes(process.pid)
            cost.worker = max(cost.worker, *workers)
            cost.memory, cost.largest = max(cost.memory, sum(sizes)), max(cost.largest, *sizes)
            cost.scratch = max(cost.scratch, folder_size(scratch))
        cost.seconds = time.perf_counter() - started
        log.seek(0)
        cost.printed = log.read()
    if process.returncode:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{cost.printed}")
    return cost


def fresh_run(out: Path, *flags: object, checkout: Path = ROOT) -> Cost:
    shutil.rmtree(out, ignore_errors=True)
    return measure(*LEXSPARK, "run", "--out", out, *flags, checkout=checkout)


def released(scratch: Path, release: str = RELEASE) -> Path:
    """A checkout of the release that some lines are measured beside."""
    folder = scratch / release
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", release], cwd=ROOT)
        folder.mkdir()
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
    return folder


def folder_size(folder: str | Path) -> int:
    size = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):
                size += os.stat(os.path.join(parent, name)).st_size
    return size


def _ends_soon(process: subprocess.Popen[bytes]) -> bool:
    deadline = time.monotonic() + _SAMPLE_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        time.sleep(0.005)
    return process.poll() is not None


def _resident_sizes(pid: int) -> tuple[list[int], list[int]]:
    """Of all processes, and of the workers among them."""
    sizes, workers = [0], [0]
    with suppress(psutil.Error):
        for process in (psutil.Process(pid), *psutil.Process(pid).children(recursive=True)):
            with suppress(psutil.Error):
                sizes.append(process.memory_info().rss)
                if any(part.endswith(".daemon") and "=" not in part for part in process.cmdline()):
                    workers.append(sizes[-1])
    return sizes, workers
