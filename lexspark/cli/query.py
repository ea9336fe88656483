"""The commands that ask a space about its words."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

import lexspark
from lexspark.cli.display import print_explanation, print_json, print_ranking, say

if TYPE_CHECKING:
    from lexspark.space import Space

Run = Annotated[str, typer.Argument(metavar="RUN", help="The folder of a run.")]
Word = Annotated[str, typer.Argument(help="A word, in any form: dog, Dogs or dog-n.")]
SpaceName = Annotated[
    str | None,
    typer.Option("--space", metavar="NAME", help="Which space. By default, the run's best."),
]
Top = Annotated[int, typer.Option("--top", metavar="N", help="How many rows to list.")]
Pos = Annotated[
    str | None,
    typer.Option("--pos", metavar="n|v|j|r", help="Only nouns, verbs, adjectives or adverbs."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of a table.")]


def neighbours(
    run: Run,
    word: Word,
    space: SpaceName = None,
    top: Top = 10,
    pos: Pos = None,
    as_json: AsJson = False,
) -> None:
    """List the words most like a word.

    Example: lexspark neighbours runs/demo king --top 5
    """
    vectors = lexspark.load(run, space)
    key = vectors.resolve(word)
    found = vectors.neighbours(key, top, pos=pos)
    if as_json:
        rows = [{"word": other, "cosine": cosine} for other, cosine in found]
        print_json({"space": vectors.name, "word": key, "neighbours": rows})
        return
    say(f"Neighbours of {key} in {vectors.name}", "bold")
    say()
    if found:
        print_ranking(found, "word", "cosine")
    else:
        say("No such word shares a dimension with it.")
    _mention_other_readings(vectors, word)


def similarity(
    run: Run, first: Word, second: Word, space: SpaceName = None, as_json: AsJson = False
) -> None:
    """Give the cosine of two words.

    Example: lexspark similarity runs/demo king queen
    """
    vectors = lexspark.load(run, space)
    first, second = vectors.resolve(first), vectors.resolve(second)
    cosine = vectors.similarity(first, second)
    if as_json:
        print_json({"space": vectors.name, "first": first, "second": second, "cosine": cosine})
    else:
        say(f"{first} and {second}: cosine {cosine:.3f}")


def describe(
    run: Run, word: Word, space: SpaceName = None, top: Top = 10, as_json: AsJson = False
) -> None:
    """List a word's strongest dimensions.

    Example: lexspark describe runs/demo water
    """
    vectors = lexspark.load(run, space)
    key = vectors.resolve(word)
    found = vectors.describe(key, top)
    if as_json:
        rows = [{"dimension": name, "weight": weight} for name, weight in found]
        print_json({"space": vectors.name, "word": key, "dimensions": rows})
        return
    say(f"Dimensions of {key} in {vectors.name}", "bold")
    say()
    if found:
        print_ranking(found, "dimension", "weight")
    else:
        say("It has no weight in any. Try a space with more dimensions, or a larger corpus.")
    _mention_other_readings(vectors, word)


def explain(
    run: Run,
    first: Word,
    second: Word,
    space: SpaceName = None,
    top: Top = 8,
    as_json: AsJson = False,
) -> None:
    """Show why two words are alike, and what sets them apart.

    A dimension's share is the product of the words' weights; the shares add up to the cosine.

    Example: lexspark explain runs/demo king queen
    """
    vectors = lexspark.load(run, space)
    answer = vectors.explain(first, second, top)
    if as_json:
        print_json({"space": vectors.name, **asdict(answer)})
    else:
        print_explanation(answer)


def dimension(
    run: Run,
    name: Annotated[str, typer.Argument(help="The word that names the dimension.")],
    space: SpaceName = None,
    top: Top = 10,
    pos: Pos = None,
    as_json: AsJson = False,
) -> None:
    """List the words that weigh most in a dimension, and its pool if it has one.

    Example: lexspark dimension runs/demo music --space pooled
    """
    vectors = lexspark.load(run, space)
    answer = vectors.dimension(name, top, pos=pos)
    if as_json:
        rows = [{"word": word, "weight": weight} for word, weight in answer.words]
        print_json(
            {"space": vectors.name, "dimension": answer.name, "words": rows, "pool": answer.pool}
        )
        return
    say(f"Dimension {answer.name} of {vectors.name}", "bold")
    say()
    if answer.words:
        print_ranking(answer.words, "word", "weight")
    else:
        say("No such word has any weight in it.")
    if answer.pool:
        say()
        say(f"It adds up the counts of: {', '.join(answer.pool)}")


def _mention_other_readings(vectors: Space, word: str) -> None:
    key, *others = vectors.readings(word)
    if others and word != key:
        say()
        say(f"Also in this space: {', '.join(others)}", "dim")
