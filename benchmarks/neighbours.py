"""What a person sees in the lists of neighbours, for several runs and the same cues.

python -m benchmarks.neighbours RUN [RUN ...] --associations FILE [--skip-gram]
python -m benchmarks.neighbours english --time
"""

from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np

import lexspark
from benchmarks import peers
from benchmarks.harness import show, timed
from benchmarks.readability import read_associations
from lexspark.evaluation.scoring import WordIndex
from lexspark.runs.folder import RunFolder
from lexspark.space.ranking import Ranking
from lexspark.support.rows import unit_rows
from lexspark.words.lemmas import lemmas_of

Lister = Callable[[str], list[str]]
_COMMON, _LISTED, _REPEATS = 14_000, 10, 11


def associates(lists: Mapping[str, Sequence[str]], named: Mapping[str, set[str]]) -> float:
    """The share of the cues' ten neighbours whose lemma people linked with the cue."""
    hits = sum(key[:-2] in named[cue] for cue, keys in lists.items() for key in keys)
    return hits / (_LISTED * len(lists))


def itself_first(lists: Mapping[str, Sequence[str]]) -> float:
    """The share of cues whose first neighbour is their own lemma, or differs by a plural."""

    def singulars(lemma: str) -> set[str]:
        return {lemma, *(key[:-2] for key in lemmas_of(lemma) if key.endswith("-n"))}

    firsts = ((cue, keys[0][:-2]) for cue, keys in lists.items() if keys)
    return sum(cue in singulars(key) or key in singulars(cue) for cue, key in firsts) / len(lists)


def _of_space(space: lexspark.Space, by_cosine: bool) -> Lister:
    index = WordIndex(space.words)

    def listed(cue: str) -> list[str]:
        found = space.neighbours(space.words[index.rows[cue]], _LISTED, by_cosine=by_cosine)
        return [key for key, _ in found]

    return listed


def _of_skip_gram(run: str) -> Iterator[tuple[str, Lister]]:
    """As gensim lists them, and with our ranking."""
    vocabulary = RunFolder(run).open("vocabulary")
    words = vocabulary.json("words.json")
    uses = (np.array(vocabulary.json(f"{name}.json")) for name in ("frequencies", "proper"))
    vectors = unit_rows(peers.skip_gram(peers.sample_parts(run), len(words)))
    index, ranking = WordIndex(words), Ranking.of(words, *uses)

    def listed(ranked: bool, cue: str) -> list[str]:
        row = index.rows[cue]
        cosines = vectors @ vectors[row]
        cosines[row] = 0
        rows = ranking.order(row, cosines, _LISTED) if ranked else np.argsort(-cosines)[:_LISTED]
        return [words[each] for each in rows]

    yield "skip-gram, by cosine", partial(listed, False)
    yield "skip-gram, with our ranking", partial(listed, True)


def table(runs: Sequence[str], norms: Path, skip_gram: bool) -> None:
    """The cues are those among the first run's most frequent words that every run has."""
    spaces, named = [lexspark.load(run) for run in runs], read_associations(norms)
    indices = [WordIndex(spaces[0].words[:_COMMON]), *(WordIndex(s.words) for s in spaces[1:])]
    cues = [cue for cue in named if all(cue in index.rows for index in indices)]
    print(f"| {len(cues):,} cues | associates | itself first |\n| --- | ---: | ---: |")

    def row(label: str, lister: Lister) -> None:
        lists = {cue: lister(cue) for cue in cues}
        figures = f"{100 * associates(lists, named):.1f} | {itself_first(lists):.1%}"
        print(f"| {label} | {figures} |", flush=True)

    for run, space in zip(runs, spaces, strict=True):
        if space.ranking is not None:
            row(run, _of_space(space, False))
        row(f"{run}, by cosine", _of_space(space, True))
    for label, lister in _of_skip_gram(runs[0]) if skip_gram else ():
        row(label, lister)


def first_answers(run: str) -> None:
    """From a new process to the answer. The commands take turns, so that a busy spell hits all."""
    python = (sys.executable, "-c")
    command = (*python, "from lexspark.cli import main; main()")
    commands = {
        "": (*python, "import scipy.sparse"),
        "neighbours": (*command, "neighbours", run, "dog"),
        "explain": (*command, "explain", run, "king", "queen"),
        "load": (*python, f"import lexspark; lexspark.load({run!r}).neighbours('dog')"),
    }
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    for name, words in [*commands.items()] * _REPEATS:
        seconds[name].append(
            timed(partial(subprocess.run, words, check=True, capture_output=True))[0]
        )
    peer = statistics.median(seconds.pop(""))
    for name, own in seconds.items():
        ours = statistics.median(own)
        show(f"{name} / import scipy.sparse", f"{ours:.2f} s, {peer:.2f} s", ours / peer, most=2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+")
    parser.add_argument("--associations", type=Path, help="lines of a cue, a tab and an answer")
    parser.add_argument("--skip-gram", action="store_true", help="on the first run's sentences")
    parser.add_argument("--time", action="store_true", help="time the first run's first answers")
    asked = parser.parse_args()
    if not (asked.associations or asked.time):
        parser.error("give --associations or --time")
    if asked.associations:
        table(asked.runs, asked.associations, asked.skip_gram)
    if asked.time:
        first_answers(asked.runs[0])


if __name__ == "__main__":
    main()
