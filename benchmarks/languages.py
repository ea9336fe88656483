"""Another language from untagged text: beside skip-gram, beside its tagged text, beside English.

python -m benchmarks.languages RUN SETS [--tagged RUN]
"""

from __future__ import annotations

import argparse
import statistics
import sys
from pathlib import Path
from typing import Any

import numpy as np

import lexspark
from benchmarks.harness import Bench, NotGivenError, show
from benchmarks.peers import sample_parts, skip_gram
from benchmarks.plain import choose_books
from benchmarks.processes import fresh_run, measure
from lexspark.evaluation import scoring
from lexspark.evaluation.benchmarks import read_benchmarks
from lexspark.results.counts import Vocabulary
from lexspark.runs.folder import RunFolder

# The text is taken out of its files first, so that only its way to keys is timed, with the start.
_READING = """
import sys, time
from lexspark.corpus import *
from lexspark.corpus.parser import content_of
from lexspark.corpus.tagging.documents import tag_prose
blocks = []
for file in list_files([sys.argv[1]])[0]:
    reading = detect(file, CorpusSettings())
    blocks += [content_of(block, reading, Tally()).texts for block in read_blocks(file, reading)]
started = time.process_time()
read = (tag_prose(texts, "builtin", "a file", Tally(), language=sys.argv[2]) for texts in blocks)
print(sum(len(block.ids) for block in read) / (time.process_time() - started))
"""
_BYTES_OF_AN_ENGLISH_TOKEN = 4.65


def beside_english(bench: Bench) -> None:
    """Each folder of novels, beside English books with as many tokens."""
    if not bench.novels:
        raise NotGivenError("--novels")
    for novels in bench.novels:
        run, books = bench.scratch / f"run-{novels.name}", bench.scratch / f"as-{novels.name}"
        ours = _whole_run(run, novels)
        tokens = _tokens(run)
        choose_books(bench.books, books, tokens * _BYTES_OF_AN_ENGLISH_TOKEN)
        english = _whole_run(bench.scratch / "run-english", books)
        figures = f"{ours:,.0f} and {english:,.0f} tokens a second; {tokens:,} tokens"
        show(f"{novels.name}: a run / English", figures, ours / english, least=0.5)
        ours, english = (
            float(measure(sys.executable, "-c", _READING, *each).printed)
            for each in ((novels, lexspark.load(run).language), (books, "en"))
        )
        figures = f"{ours:,.0f} and {english:,.0f} tokens a CPU second"
        show(f"{novels.name}: text to keys / English", figures, ours / english, least=0.5)


def _whole_run(run: Path, corpus: Path) -> float:
    seconds = fresh_run(run, "--corpus", corpus, "--spaces", "anchored").seconds
    return _tokens(run) / seconds


def _tokens(run: Path) -> int:
    return Vocabulary.open(RunFolder(run).open("vocabulary")).corpus["tokens"]


def scores(spaces: dict[str, tuple[list[str], Any]], folder: str, language: str) -> None:
    """Print the scores of (words, matrix) pairs, on the word pairs that all of them cover."""
    indices = {name: scoring.WordIndex(words, language) for name, (words, _) in spaces.items()}
    found: dict[str, list[float]] = {name: [] for name in spaces}
    for whole in read_benchmarks([folder])[0]:
        shared, cells = scoring.shared_pairs(whole, indices.values()), []
        for name, (_, matrix) in spaces.items():
            pairs = scoring.match_pairs(shared, indices[name])
            score = scoring.spearman(scoring.pair_cosines(matrix, pairs), pairs.human)
            found[name].append(np.nan if score is None else 100 * score)
            covered = len(scoring.match_pairs(whole, indices[name]))
            cells.append(f"{name} {found[name][-1]:.1f} (covers {covered})")
        print(f"{whole.name}, {len(shared)} of {len(whole)} pairs: {', '.join(cells)}")
    print("mean:", ", ".join(f"{n} {statistics.mean(each):.1f}" for n, each in found.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", help="a run on untagged text")
    parser.add_argument("sets", help="a folder of similarity sets in its language")
    parser.add_argument("--tagged", help="a run on the same text, tagged; or else skip-gram")
    asked = parser.parse_args()
    ours = lexspark.load(asked.run, "anchored")
    spaces = {"untagged": (ours.words, ours.matrix)}
    if asked.tagged:
        tagged = lexspark.load(asked.tagged, "anchored")
        spaces["tagged"] = tagged.words, tagged.matrix
    else:
        words = RunFolder(asked.run).open("sample").json("words.json")
        spaces["skip-gram"] = words, skip_gram(sample_parts(asked.run), len(words))
    scores(spaces, asked.sets, ours.language)


if __name__ == "__main__":
    main()
