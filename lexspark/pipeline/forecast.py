"""What a run will take of disk and memory, estimated before it starts.

The constants are fitted to the line ``scale`` of the benchmarks; those for cells, to real text.
"""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

import psutil

from lexspark.counting.rounds import NUMBERED_PER_TOKEN, PARSED_PER_TOKEN, is_large, scratch_budget
from lexspark.pipeline.catalogue import RECIPES
from lexspark.pipeline.workspace import Workspace
from lexspark.settings.schema import Settings
from lexspark.spark.installation import is_local

_GB = 1e9
_BYTES_PER_CELL = 8
# Cells over 30,000 contexts from 35 million tokens, and the power of the tokens at which they grow.
_CELLS, _TOKENS, _GROWTH = 55e6, 35e6, 0.65
# Each matrix's cells, as a share of those.
_SHARES = {"counts": 0.85, "contexts": 1.45, "space": 0.2}
# Bytes of partial counts, if one round held them all.
_PARTIALS_PER_TOKEN = 15.0
# The parsed text, and the tables of the search for copies.
_WHILE_READING_PER_TOKEN = 6.4
_DRIVER, _WORKER = 1.7 * _GB, 1.1 * _GB


@dataclass(frozen=True)
class Forecast:
    """In bytes. ``memory`` is that of all processes on one machine."""

    folder: float
    scratch: float
    memory: float


def forecast(tokens: float, stages: Collection[str], settings: Settings, workers: int) -> Forecast:
    cells = _CELLS * min(tokens / _TOKENS, (tokens / _TOKENS) ** _GROWTH)
    words, vocabulary = settings.vocabulary.total, settings.vocabulary
    most = {
        "counts": 2 * words * vocabulary.candidates,
        "contexts": 3 * max(words, vocabulary.most_words) * settings.heads.contexts,
        "space": words * vocabulary.set_a / 2,
    }
    size = {
        name: _BYTES_PER_CELL * min(share * cells, most[name]) for name, share in _SHARES.items()
    }
    # Most of the paper's spaces have a fifth of A's columns; those of a rule have nearly as many.
    recipes = [RECIPES[name[7:]] for name in stages if name.removeprefix("spaces/") in RECIPES]
    spaces = sum(0.25 if recipe.parent else 1 for recipe in recipes)
    folder = sum(size.get(name, 0) for name in stages) + spaces * size["space"]
    text = NUMBERED_PER_TOKEN + (0 if is_large(tokens) else PARSED_PER_TOKEN)
    scratch = text * tokens + min(_PARTIALS_PER_TOKEN * tokens, scratch_budget(tokens))
    scratch = max(scratch, _WHILE_READING_PER_TOKEN * tokens)
    full_size = min(1.0, 0.3 + tokens / _TOKENS)
    # The driver stacks a space from its blocks while the workers are idle.
    beside = max(full_size * workers * _WORKER, 2 * bool(recipes) * size["space"])
    return Forecast(folder, scratch, full_size * _DRIVER + beside)


def shortages(work: Workspace, stages: Collection[str]) -> Iterator[str]:
    """A warning for each thing of which this machine seems to have too little."""
    tokens, workers = work.corpus.estimated_tokens, _local_workers(work)
    needs = forecast(tokens, stages, work.settings, workers)
    about = f"For about {tokens / 1e6:,.0f} million tokens, this run needs roughly"
    if needs.folder + needs.scratch > 5 * _GB:
        work.observer.remark(
            f"{about} {needs.folder / _GB:.0f} GB in --out, {needs.scratch / _GB:.0f} GB of "
            f"scratch disk and {needs.memory / _GB:.0f} GB of memory."
        )
    places = [(work.folder.root, needs.folder, "give another --out")] * work.folder.is_local
    if workers:
        scratch = os.environ.get("SPARK_LOCAL_DIRS") or work.settings.spark.get("spark.local.dir")
        folder = (scratch or tempfile.gettempdir()).partition(",")[0]
        places.append((folder, needs.scratch, "move the scratch with --set spark.local.dir=FOLDER"))
    disks: dict[int, list[tuple[Path, float, str]]] = {}
    for name, size, mend in places:
        path = next(each for each in (Path(name), *Path(name).absolute().parents) if each.exists())
        disks.setdefault(path.stat().st_dev, []).append((path, size, mend))
    for paths, parts, mends in (zip(*on_disk, strict=True) for on_disk in disks.values()):
        if sum(parts) > (free := shutil.disk_usage(paths[0]).free):
            yield (
                f"{about} {sum(parts) / _GB:.1f} GB on the disk of {paths[0]}, which has "
                f"{free / _GB:.1f} GB free. Free some space, or {', or '.join(mends)}."
            )
    if needs.memory > (memory := _free_memory()):
        mend = "Use fewer cores, as in --master 'local[2]'" if workers > 1 else "Give it more"
        sizes = f"{needs.memory / _GB:.1f} GB of memory, and {memory / _GB:.1f} GB are free"
        yield f"{about} {sizes}. {mend}."


def _local_workers(work: Workspace) -> int:
    """The Python workers on this machine. Under spark-submit only the context knows the master."""
    master = work.request.master or work.settings.spark.get("spark.master", "local[*]")
    if "spark" in vars(work):
        master = str(work.spark.master)
    if not is_local(master):
        return 0
    threads = master[6:-1].partition(",")[0] or "1"
    return int(threads) if threads.isdigit() else os.cpu_count() or 1


def _free_memory() -> float:
    """In a container, its own limit counts too."""
    limit = Path("/sys/fs/cgroup/memory.max")
    text = limit.read_text().strip() if limit.is_file() else ""
    return min(psutil.virtual_memory().available, int(text) if text.isdigit() else float("inf"))
