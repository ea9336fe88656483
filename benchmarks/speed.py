"""Each line runs lexspark beside a peer, on the same work and cores, and prints their ratio.

python -m benchmarks.speed --corpus FOLDER [LINE ...]
"""

from __future__ import annotations

import argparse
import os
import tempfile
from pathlib import Path

import numpy as np
from pyspark.sql import SparkSession
from threadpoolctl import threadpool_info

from benchmarks import counting, scaling, selecting
from benchmarks.harness import Bench
from lexspark.spark.session import spark_context

# Memory is measured first, before the peers have made this process and the JVM large.
LINES = {
    "scale": scaling.scale,
    "empty-pass": counting.empty_pass,
    "one-archive": scaling.one_archive,
    "hyperhyper": counting.hyperhyper,
    "self-join": counting.self_join,
    "selection": selecting.selection,
    "swarm": selecting.swarm,
    "vectors": selecting.vectors,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", required=True, help="a folder of files: word, tag, lemma")
    parser.add_argument("--restarts", type=int, default=4 * (os.cpu_count() or 1))
    parser.add_argument("--skip-gram", metavar="FILE.npy", help="keep its vectors, for quality")
    parser.add_argument("lines", nargs="*", metavar="LINE", help=f"of {', '.join(LINES)}")
    asked = parser.parse_args()
    if not asked.corpus or not Path(asked.corpus).is_dir():
        parser.error("--corpus (for make, CORPUS) must name a folder of unpacked, tagged files")
    if unknown := set(asked.lines) - set(LINES):
        parser.error(f"there is no line {min(unknown)}; choose from {', '.join(LINES)}")

    blas = next(pool for pool in threadpool_info() if pool["user_api"] == "blas")
    kernel = f"{blas['internal_api']} {blas['version']} ({blas.get('architecture')})"
    print(f"{os.cpu_count()} cores, NumPy {np.__version__}, {kernel}", flush=True)
    # The self-join needs more than Spark's default heap. Both sides get the same.
    heap = {"spark.driver.memory": "4g"} if "self-join" in (asked.lines or LINES) else {}
    with tempfile.TemporaryDirectory() as scratch, spark_context(None, heap) as context:
        corpus = Path(asked.corpus).resolve()
        bench = Bench(corpus, Path(scratch), SparkSession(context), asked.restarts, asked.skip_gram)
        for name, line in LINES.items():
            if name in (asked.lines or LINES):
                line(bench)


if __name__ == "__main__":
    main()
