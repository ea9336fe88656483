"""One space of several runs, on the pairs that all of them cover; and how short its answers are.

python -m benchmarks.readability RUN [RUN ...] --sets FOLDER_OR_FILE ... [--associations FILE]
"""

from __future__ import annotations

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np

import lexspark
from lexspark.evaluation.benchmarks import read_benchmarks
from lexspark.evaluation.scoring import WordIndex, match_pairs, pair_cosines, shared_pairs, spearman
from lexspark.evaluation.similarity_set import SimilaritySet

_RELATED_IN_MEN = 35


def top_five(space: lexspark.Space, men: SimilaritySet) -> float:
    """The mean share of a cosine that five dimensions give, over MEN's related pairs."""
    pairs = match_pairs(men, space.words)
    related = pairs.human >= _RELATED_IN_MEN
    terms = space.matrix[pairs.left[related]].multiply(space.matrix[pairs.right[related]]).toarray()
    terms = np.sort(terms[terms.any(axis=1)], axis=1)
    return float(np.mean(terms[:, -5:].sum(axis=1) / terms.sum(axis=1)))


def read_associations(norms: Path) -> dict[str, set[str]]:
    """For each cue, the words that people linked with it."""
    listed = defaultdict(set)
    for line in norms.read_text().splitlines():
        cue, _, answer = line.partition("\t")
        listed[cue].add(answer)
    return dict(listed)


def association(space: lexspark.Space, norms: Path) -> float:
    """The share of a cue's three strongest dimensions, its own lemma aside, that people named."""
    index, named = WordIndex(space.words), []
    for cue, answers in read_associations(norms).items():
        if (row := index.find(cue)) is not None:
            lemmas = [name[:-2] for name, _ in space.describe(space.words[row], 7)]
            named += [lemma in answers for lemma in [each for each in lemmas if each != cue][:3]]
    return float(np.mean(named))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+")
    parser.add_argument("--space", default="anchored")
    parser.add_argument("--sets", nargs="+", required=True)
    parser.add_argument("--associations", type=Path, help="lines of a cue, a tab and an answer")
    asked = parser.parse_args()
    spaces = [lexspark.load(run, asked.space) for run in asked.runs]
    indices = [WordIndex(space.words) for space in spaces]

    def row(label: str, cells: list[str]) -> None:
        print("|", " | ".join([label, *cells]), "|", flush=True)

    row("", asked.runs)
    row("words", [f"{len(space):,}" for space in spaces])
    row("cells a word, at most", [f"{space.matrix.getnnz(axis=1).max()}" for space in spaces])
    for whole in read_benchmarks(asked.sets)[0]:
        own = [match_pairs(whole, index) for index in indices]
        kept = shared_pairs(whole, indices)
        cells = []
        for space, index, covered in zip(spaces, indices, own, strict=True):
            shared = match_pairs(kept, index)
            scores = (spearman(pair_cosines(space.matrix, m), m.human) for m in (shared, covered))
            on_shared, on_own = (100 * (score or 0) for score in scores)
            cells.append(f"{on_shared:.1f} ({on_own:.1f} on its own {len(covered):,})")
        row(f"{whole.name}, {len(kept):,} of {len(whole):,} pairs", cells)
        if whole.name == "MEN":
            row("top five, %", [f"{100 * top_five(space, whole):.1f}" for space in spaces])
    if asked.associations:
        row("association", [f"{100 * association(s, asked.associations):.1f}" for s in spaces])


if __name__ == "__main__":
    main()
