"""A finished run's spaces beside opaque peers: the same corpus, words, pairs and judge.

python -m benchmarks.quality RUN
"""

from __future__ import annotations

import argparse
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import lexspark
from benchmarks import peers
from benchmarks.harness import Quiet
from lexspark.counting.ppmi import ppmi
from lexspark.evaluation.benchmarks import find_benchmarks
from lexspark.evaluation.interpretability import interpretability
from lexspark.evaluation.scoring import WordIndex, match_pairs, pair_cosines, shared_pairs, spearman
from lexspark.heads.svd import singular_vectors
from lexspark.pipeline.execution import execute
from lexspark.pipeline.request import make_request
from lexspark.results.counts import Vocabulary
from lexspark.runs.folder import RunFolder

_SPACES = ("baseline", "A", "FR", "BA", "SA", "SA+G", "top", "pooled", "anchored")


def _contenders(
    run: str, scratch: Path, trained: str | None
) -> Iterator[tuple[str, list[str], Any, list[str] | None]]:
    """(name, words, matrix, the dimensions' names)."""
    for name in (name for name in _SPACES if name in lexspark.list_spaces(run)):
        space = lexspark.load(run, name)
        yield name, space.words, space.matrix, space.dimensions
    copy = str(shutil.copytree(run, scratch / "run", ignore=shutil.ignore_patterns("spaces")))
    for size in (100, 300, 2000):
        sizes = {"pooled.dimensions": size, "anchored.dimensions": size}
        execute(make_request((), copy, sizes, ["pooled", "anchored"]), Quiet(), "build_spaces")
        for name in ("pooled", "anchored"):
            space = lexspark.load(copy, name)
            yield name, space.words, space.matrix, space.dimensions
    counts, parts = lexspark.load_counts(run), peers.sample_parts(run)
    words, scores = counts.words, ppmi(counts.matrix, 0.75)
    yield "PPMI-SVD", words, singular_vectors(scores, 400, 0, iterations=5)[0], None
    skip_gram = np.load(trained) if trained else peers.skip_gram(parts, len(words))
    yield "gensim skip-gram", words, skip_gram, None
    yield "hyperhyper SVD", words, peers.hyperhyper_svd(parts, words, scratch / "bunch"), None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", help="a local run with the spaces pooled and anchored")
    parser.add_argument("--skip-gram", metavar="FILE.npy", help="kept by speed, on this corpus")
    asked = parser.parse_args()
    folder = RunFolder(asked.run)
    manifest, words = folder.manifest(), Vocabulary.open(folder.open("vocabulary")).words
    judge = folder.open("judge").arrays("vectors.npz")["vectors"]
    judged = words[: manifest["settings"]["vocabulary"]["candidates"]]
    # Our spaces have other rows than the paper's and the peers'.
    ours = lexspark.load(asked.run, "anchored").words
    indices, kept = [WordIndex(words), WordIndex(ours)], set(ours)
    sets = [shared_pairs(each, indices) for each in find_benchmarks(manifest["benchmarks"])[0]]
    known = [row for row, word in enumerate(judged) if word in kept]
    judged, judge = [judged[row] for row in known], judge[known]

    headings = [
        "space",
        "dimensions",
        *(each.name for each in sets),
        "intrusion",
        "DistRatio",
        "name fit",
    ]
    print(
        "|", " | ".join(headings), "|\n|", " | ".join(["---"] + ["---:"] * len(headings[1:])), "|"
    )
    print("| pairs | |", " | ".join(f"{len(each.pairs):,}" for each in sets), "| | | |")
    with tempfile.TemporaryDirectory() as scratch:
        for name, own, matrix, names in _contenders(asked.run, Path(scratch), asked.skip_gram):
            index, rows = WordIndex(own), {word: row for row, word in enumerate(own)}
            pairs = [match_pairs(each, index) for each in sets]
            scores = [spearman(pair_cosines(matrix, each), each.human) for each in pairs]
            their_rows = matrix[[rows[word] for word in judged]]
            read = interpretability(their_rows, judged, names, judge, manifest["seed"])
            measures = (read.intrusion, read.dist_ratio, read.name_fit) if read else [None] * 3
            cells = [name, f"{matrix.shape[1]:,}"]
            cells += ["" if score is None else f"{100 * score:.1f}" for score in scores]
            cells += ["" if measure is None else f"{measure:.3f}" for measure in measures]
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
