"""The commands that score word vectors against human judgements, and fetch those judgements."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import lexspark
from lexspark.cli.query import AsJson, SpaceName
from lexspark.cli.terminal.display import plain, print_json, say
from lexspark.errors import LexsparkError

if TYPE_CHECKING:
    from lexspark.evaluation.scoring import WordIndex
    from lexspark.evaluation.similarity_set import SimilaritySet

_RESAMPLES = 1000
_WORDS_SHOWN = 5


class Missing(StrEnum):
    """What becomes of a pair with a word that has no vector."""

    SKIP = "skip"
    ZERO = "zero"
    ERROR = "error"


def evaluate(
    vectors: Annotated[
        str,
        typer.Argument(
            metavar="RUN_OR_FILE",
            help="A run folder, a file from `export`, or a GloVe or CSV file.",
        ),
    ],
    files: Annotated[
        list[str] | None,
        typer.Argument(help="Similarity files, or folders of them. By default, the downloaded."),
    ] = None,
    space: SpaceName = None,
    missing: Annotated[
        Missing,
        typer.Option(help="For a pair with an unknown word: skip it, give it cosine 0, or stop."),
    ] = Missing.SKIP,
    columns: Annotated[
        str | None,
        typer.Option(metavar="1,2,4", help="The words' and the score's columns, or headings."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The similarity files' encoding.")
    ] = None,
    pos: Annotated[
        str | None,
        typer.Option(metavar="n|v|j|r", help="The part of speech of words that have none."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Score a space, or anyone's word vectors, on word similarity.

    Example: lexspark evaluate runs/demo my_pairs.csv --space SA --missing zero
    """
    from lexspark.evaluation.benchmarks import find_benchmarks, read_benchmarks
    from lexspark.evaluation.scoring import WordIndex

    if files:
        chosen = columns.split(",") if columns else None
        sets, notice = read_benchmarks(files, columns=chosen, encoding=encoding, pos=pos)
    elif columns or encoding or pos:
        raise LexsparkError(
            "--columns, --encoding and --pos describe your own similarity files. "
            "Name those files after the vectors, or leave the option out."
        )
    else:
        sets, notice = find_benchmarks(None)
    name, words, matrix, language = _open(vectors, space, sets)
    if language != "en":
        from lexspark.evaluation.languages import sets_for

        sets, left_out = sets_for(sets, language, "their files after the run")
        if not sets:
            raise LexsparkError(left_out)
        notice = "\n".join(filter(None, [notice, left_out]))
    _warn(notice or "")

    index = WordIndex(words, language)
    about = {"space": name, "dimensions": matrix.shape[1]}
    rows = [about | _score(found, index, matrix, missing) for found in sets]
    problems = "\n".join(row["problem"] for row in rows if row["problem"])
    if all(row["problem"] for row in rows):
        raise LexsparkError(problems)
    if as_json:
        print_json(rows)
    else:
        _print_table(rows, missing)
    _warn(problems)


def download(
    to: Annotated[
        str | None,
        typer.Option(metavar="FOLDER", help="Where to keep them. By default, the cache."),
    ] = None,
    base_url: Annotated[
        str | None, typer.Option(metavar="URL", help="A mirror with the same files.")
    ] = None,
) -> None:
    """Fetch MEN, RG-65, SimLex-999, WordSim-353 and SimVerb, and verify their checksums.

    Example: lexspark download --to similarity-sets
    """
    from lexspark.evaluation import benchmarks

    paths = benchmarks.download(base_url or benchmarks.BASE_URL, to)
    for known in benchmarks.BENCHMARKS:
        say(f"{known.name:<16} {known.credit}")
    folder = next(iter(paths.values())).parent
    use = "Runs now use them." if to is None else "Give that folder to --benchmarks."
    say(f"The sets are in {folder}. {use}")


def _open(
    location: str, space: str | None, sets: list[SimilaritySet]
) -> tuple[str, list[str], Any, str]:
    """The name, words, matrix and language of a run's space or of a file of vectors."""
    from lexspark.evaluation.vector_files import read_vectors
    from lexspark.space.ready import ENGLISH

    path = Path(location).expanduser()
    if path.is_dir() or "://" in location or (location == ENGLISH and not path.exists()):
        loaded = lexspark.load(location, space=space)
        return loaded.name, list(loaded.words), loaded.matrix, loaded.language
    if not path.exists():
        raise LexsparkError(f"{location} does not exist. Name a run folder or a word2vec file.")
    if space is not None:
        raise LexsparkError(f"{location} is a file, which holds one space. Leave out --space.")
    read = read_vectors(path, (word for found in sets for pair in found.pairs for word in pair))
    return path.name, read.words, read.matrix, "en"


def _score(found: SimilaritySet, index: WordIndex, matrix: Any, missing: Missing) -> dict[str, Any]:
    import numpy as np

    from lexspark.evaluation import scoring

    matched = scoring.match_pairs(found, index)
    examples = ", ".join(map(repr, matched.missing_words[:_WORDS_SHOWN]))
    if missing == Missing.ERROR and matched.missing_words:
        raise LexsparkError(
            f"{found.name}: {matched.total - len(matched):,} of {matched.total:,} pairs have a "
            f"word with no vector, such as {examples}. Use --missing skip or --missing zero."
        )
    cosines, human = scoring.pair_cosines(matrix, matched), matched.human
    if missing == Missing.ZERO:
        cosines = np.concatenate([cosines, np.zeros(len(matched.missing_human))])
        human = np.concatenate([human, matched.missing_human])

    score = scoring.spearman(cosines, human) if len(matched) >= scoring.MIN_PAIRS else None
    low = high = problem = None
    if score is not None:
        samples = scoring.bootstrap_spearman({"": cosines}, human, _RESAMPLES, seed=0)
        low, high = scoring.interval(samples[""])
    elif len(matched) < scoring.MIN_PAIRS:
        problem = (
            f"{found.name}: only {len(matched)} of {matched.total:,} pairs have both words in the "
            f"vectors, and a correlation needs {scoring.MIN_PAIRS}. "
        ) + (f"Use vectors that have words such as {examples}." if examples else "Add more pairs.")
    else:
        side = "human score" if np.ptp(human) == 0 else "cosine"
        problem = (
            f"{found.name}: every pair has the same {side}, so there is nothing to rank. "
            "Check the vectors, and the column of scores (--columns)."
        )
    return {
        "benchmark": found.name,
        "spearman": score,
        "low": low,
        "high": high,
        "pairs_scored": len(human),
        "pairs_covered": len(matched),
        "pairs_total": matched.total,
        "missing_words": list(matched.missing_words),
        "problem": problem,
    }


def _print_table(rows: list[dict[str, Any]], missing: Missing) -> None:
    from rich.console import Console
    from rich.table import Column, Table

    say(f"{rows[0]['space']}, {rows[0]['dimensions']:,} dimensions", "bold")
    say()
    figures = (Column(h, justify="right") for h in ("Spearman", "95% interval", "pairs covered"))
    table = Table(Column("set", overflow="fold"), *figures, box=None, pad_edge=False)
    for row in rows:
        scored = row["spearman"] is not None
        table.add_row(
            plain(row["benchmark"]),
            f"{row['spearman']:.3f}" if scored else "-",
            f"{row['low']:.3f} to {row['high']:.3f}" if scored else "-",
            f"{row['pairs_covered']:,} of {row['pairs_total']:,}",
        )
    Console().print(table)
    if any(row["missing_words"] for row in rows):
        fate = "count as cosine 0" if missing == Missing.ZERO else "were skipped"
        say()
        say(f"Pairs with a missing word {fate}; --json lists the words.", "dim")


def _warn(text: str) -> None:
    """Print to standard error, so that the JSON on standard output stays whole."""
    from rich.console import Console

    for line in text.splitlines():
        Console(stderr=True).print(plain(line), soft_wrap=True)
