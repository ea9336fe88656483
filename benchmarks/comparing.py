"""Whether a comparison can be trusted: each line makes a case whose true answer is known.

python -m benchmarks.comparing RUN FIRST SECOND [--books FOLDER] [LINE ...]

FIRST and SECOND are two halves of one corpus, as folders of files. RUN may be any run, also
`english`; one that was built on FIRST makes the hardest case. A book's name is Author___Title.txt.
"""

from __future__ import annotations

import argparse
import random
import tempfile
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import orthogonal_procrustes
from scipy.stats import spearmanr

from benchmarks import by_field, comparing_costs
from benchmarks.harness import NotGivenError, Quiet, show
from benchmarks.planting import GONE, alarms, donor_pairs, moved, one_document_in
from benchmarks.trials import Trial, report_null
from lexspark.pipeline.usage.sides import Reader, Side
from lexspark.spark.plumbing.shuffling import results_of
from lexspark.support.rows import unit_rows

_SHARES = (0, 0.1, 0.2, 0.3, 0.5, 0.7)
_GRADED, _FEW_USES = 120, 100


def no_change(trial: Trial) -> None:
    report_null("the two halves", trial.compare(*trial.sides).changes)


def books(trial: Trial) -> None:
    if not trial.books:
        raise NotGivenError("--books")
    halves = (trial.read(trial.parse(trial.books[first::2])) for first in (0, 1))
    report_null(f"random halves of {len(trial.books):,} books", trial.compare(*halves).changes)


def tenth(trial: Trial) -> None:
    small = trial.read(trial.halves[1], partial(one_document_in, 10, trial.seed))
    report_null("one side ten times the other", trial.compare(trial.sides[0], small).changes)


def frequent(trial: Trial) -> None:
    nouns = random.Random(trial.seed).sample(trial.nouns(trial.sides, 300), 500)
    moves = dict.fromkeys(nouns, (GONE, 0.75))
    thinned = trial.read(trial.halves[0], partial(moved, moves, trial.seed))
    comparison = trial.compare(thinned, trial.sides[1])
    sure, own = sum(row.is_sure for row in comparison), [r for r in comparison if r.word in moves]
    show("500 nouns grow four times as frequent: under q = 0.05", alarms(own), sure, most=10)
    often = [row.frequency for row in own]
    held = np.mean([each.low <= 4 <= each.high for each in often])
    found = sum(each.q < 0.05 for each in often)
    print(f"    frequency: {found} under q = 0.05; the interval holds 4 in {held:.0%}", flush=True)


def planted(trial: Trial) -> None:
    donors = donor_pairs(trial.nouns(trial.sides, 100), 50, trial.seed)
    moves = {donor: (noun, 0.5) for noun, donor in donors.items()}
    second = trial.read(trial.halves[1], partial(moved, moves, trial.seed))
    sure = [row for row in trial.compare(trial.sides[0], second) if row.is_sure]
    found = [row for row in sure if row.word in donors]
    others = [row.word for row in sure if row.word not in donors]
    missed = sorted(set(donors) - {row.word for row in found})
    show("planted changes found, of 50", f"missed: {' '.join(missed)}", len(found), least=40)
    show("  other words under q = 0.05", " ".join(others) or "none", len(others), most=15)

    def shared(rose: Sequence[Any], donor: str) -> int:
        strongest = {name for name, _ in trial.reader.space.describe(donor, 10)}
        return len(strongest & {shift.dimension for shift in rose[:5]})

    hits = np.array([shared(row.rose, donors[row.word]) for row in found])
    mean = f"{hits.mean():.1f} of the five that rose most are among the donor's ten strongest"
    show("  found with a dimension of the donor", mean, int((hits > 0).sum()))


def graded(trial: Trial) -> None:
    """On the first file of each side, since skip-gram is slow."""
    files = [trial.parse(min(folder.iterdir())) for folder in trial.folders]
    sides = list(map(trial.read, files))
    donors = donor_pairs(trial.nouns(sides, 2 * _FEW_USES), 2 * _GRADED, trial.seed)
    nouns = random.Random(trial.seed).sample(list(donors), len(donors))
    shares = {noun: _SHARES[number % len(_SHARES)] for number, noun in enumerate(nouns)}
    counts = [side.survey.frequent for side in sides]
    moves: list[dict[str, Any]] = [{}, {}]
    for noun, share in shares.items():
        most = min(counts[1][noun], counts[1][donors[noun]])
        uses = _FEW_USES if noun in nouns[_GRADED:] else most
        moves[0][noun] = GONE, 1 - uses / counts[0][noun]
        moves[1][noun] = GONE, 1 - (1 - share) * uses / counts[1][noun]
        moves[1][donors[noun]] = noun, share * uses / counts[1][donors[noun]]
    sides = [
        trial.read(file, partial(moved, own, trial.seed))
        for file, own in zip(files, moves, strict=True)
    ]
    ours = {row.word: row.change for row in trial.compare(*sides)}
    peer = _aligned_skip_gram(sides, trial.scratch, trial.seed)
    tokens = sides[0].survey.tokens
    for what, words in (("200 or more", nouns[:_GRADED]), (f"about {_FEW_USES}", nouns[_GRADED:])):
        truth = [shares[word] for word in words]
        own, other = (spearmanr([by[w] for w in words], truth)[0] for by in (ours, peer))
        figures = f"Spearman {own:.2f}, {other:.2f}; {len(words)} nouns, {tokens:,} tokens a side"
        show(f"ranking with {what} uses / skip-gram's", figures, own / other, least=1)


def intervals(trial: Trial) -> None:
    """Does the interval from a tenth of a noun's uses hold the change that all of them show?"""
    donors = donor_pairs(trial.nouns(trial.sides, 10 * _FEW_USES), _GRADED, trial.seed)
    shares = {noun: _SHARES[number % len(_SHARES)] for number, noun in enumerate(donors)}
    planted = {donors[noun]: (noun, share) for noun, share in shares.items()}
    plant = partial(moved, planted, trial.seed)
    thin = partial(moved, dict.fromkeys(donors, (GONE, 0.9)), trial.seed + 1)
    full = trial.compare(trial.sides[0], trial.read(trial.halves[1], plant))
    few = trial.compare(trial.read(trial.halves[0], thin), trial.read(trial.halves[1], plant, thin))
    truth, rows = {row.word: row.change for row in full}, [r for r in few if r.word in donors]
    held = np.mean([row.low <= truth[row.word] <= row.high for row in rows])
    figures = f"{len(rows)} nouns; median width {np.median([r.high - r.low for r in rows]):.2f}"
    show("intervals of the change that hold, %", figures, 100 * held, least=85)


def _aligned_skip_gram(sides: Sequence[Side], scratch: Path, seed: int) -> Mapping[str, float]:
    """Cosine distances after orthogonal Procrustes (Hamilton, Leskovec and Jurafsky 2016)."""
    from gensim.models import Word2Vec

    models, path = [], scratch / "sentences.txt"
    for side in sides:
        with path.open("w", encoding="utf-8") as file:
            blocks = results_of(side.blocks.filter(lambda r: hasattr(r, "ids")), lambda *_: None)
            for block in sorted(blocks, key=lambda block: block.place):
                for sentence in block.to_lists():
                    print(*(key for key in sentence if key[-1] != "x"), file=file)
        options = {"sg": 1, "vector_size": 100, "window": 5, "min_count": 10, "epochs": 5}
        models.append(Word2Vec(corpus_file=str(path), seed=seed, workers=1, **options).wv)
    shared = [key for key in models[0].index_to_key if key in models[1]]
    first, second = (unit_rows(model[shared]) for model in models)
    first, second = (unit_rows(each - each.mean(axis=0)) for each in (first, second))
    rotation = orthogonal_procrustes(first, second)[0]
    return dict(zip(shared, 1 - (first @ rotation * second).sum(axis=1), strict=True))


# The whole command comes first, before this process has started a JVM of its own.
LINES: dict[str, Callable[[Trial], None]] = {
    "memory": comparing_costs.memory,
    "time": comparing_costs.time,
    "no-change": no_change,
    "tenth": tenth,
    "frequent": frequent,
    "planted": planted,
    "intervals": intervals,
    "years": by_field.years,
    "control": by_field.controlled,
    "turns": by_field.turns,
    "shapes": by_field.shapes,
    "books": books,
    "two-groups": partial(by_field.authors, groups=2),
    "five-groups": partial(by_field.authors, groups=5),
    "eight-authors": partial(by_field.authors, groups=2, few=8),
    "graded": graded,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run")
    parser.add_argument("folders", nargs=2, type=Path, metavar="FOLDER")
    parser.add_argument("--books", type=Path, help="a folder of books, one to a file")
    parser.add_argument("--sample", type=int, metavar="N", help="only so many of the books")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("lines", nargs="*", metavar="LINE", help=f"of {', '.join(LINES)}")
    asked = parser.parse_intermixed_args()
    if not all(folder.is_dir() for folder in filter(None, [*asked.folders, asked.books])):
        parser.error("the corpora must be folders of files")
    if unknown := set(asked.lines) - set(LINES):
        parser.error(f"there is no line {min(unknown)}; choose from {', '.join(LINES)}")
    titles = sorted(asked.books.iterdir()) if asked.books else []
    titles = random.Random(asked.seed).sample(titles, min(asked.sample or len(titles), len(titles)))
    with tempfile.TemporaryDirectory() as scratch, Reader(asked.run, observer=Quiet()) as reader:
        trial = Trial(reader, tuple(asked.folders), titles, Path(scratch), asked.seed)
        for name, line in LINES.items():
            try:
                if name in (asked.lines or LINES):
                    line(trial)
            except NotGivenError as missing:
                print(f"{name}: not run, as it needs {missing}", flush=True)


if __name__ == "__main__":
    main()
