"""Reading a corpus, beside the last release that knew no fields and looked for no copies."""

from __future__ import annotations

import statistics
import sys

from benchmarks.harness import Bench, agree, show
from benchmarks.processes import ROOT, measure, released

_RELEASE = "fafbc23"
_ROUNDS = {"tagged": 3, "books": 1}
# The look at the files and the first stage, in a Spark that has started. Both have these names.
_READING = """
import sys, tempfile, time
from lexspark.pipeline.execution import execute
from lexspark.pipeline.observer import Observer
from lexspark.pipeline.request import make_request
from lexspark.pipeline.stages.matrix import VOCABULARY
from lexspark.results.counts import Vocabulary
from lexspark.runs.folder import RunFolder
from lexspark.spark.session import spark_context

import lexspark.pipeline.execution as execution
execution._targets = lambda *_: []
with spark_context(), tempfile.TemporaryDirectory() as out:
    started = time.perf_counter()
    execute(make_request([sys.argv[1]], out, {}, ["anchored"]), Observer(), [VOCABULARY])
    seconds = time.perf_counter() - started
    print(seconds, Vocabulary.open(RunFolder(out).open("vocabulary")).corpus["tokens"])
"""


def reading(bench: Bench) -> None:
    checkouts = ROOT, released(bench.scratch, _RELEASE)

    def both(corpus: object) -> list[list[float]]:
        runs = (measure(sys.executable, "-c", _READING, corpus, checkout=c) for c in checkouts)
        return [list(map(float, run.printed.split()[-2:])) for run in runs]

    for name, corpus in (("tagged", bench.corpus), ("books", bench.books)):
        both(max(corpus.iterdir(), key=lambda file: file.stat().st_size))  # compiles the kernels
        rounds = [both(corpus) for _ in range(_ROUNDS[name])]
        ours, before = (statistics.median(each[side][0] for each in rounds) for side in (0, 1))
        figures = f"{ours:.1f} s, {before:.1f} s"
        show(f"reading, {name} / {_RELEASE}'s", figures, ours / before, most=1.05)
        (_, tokens), (_, then) = rounds[0]
        agree(f"{tokens:,.0f} and {then:,.0f} tokens", abs(tokens / then - 1) < 0.02)
