"""The commands that ask a space about its words."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

import lexspark
from lexspark.cli.flags import Exclude, Master, Set
from lexspark.cli.terminal.display import (
    print_explanation,
    print_glosses,
    print_json,
    print_ranking,
    say,
)
from lexspark.cli.usage import print_evidence, print_usage, reading_options
from lexspark.errors import LexsparkError

if TYPE_CHECKING:
    from lexspark.space import Space

Run = Annotated[
    str, typer.Argument(metavar="RUN", help="The folder of a run, or english for the ready space.")
]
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
Phrase = Annotated[
    str,
    typer.Argument(help="A word in any form, such as Dogs or dog-n; in a corpus, a phrase too."),
]
In = Annotated[
    list[str] | None,
    typer.Option("--in", metavar="CORPUS", help="A file, folder or glob to read. Repeatable."),
]
Where = Annotated[
    str, typer.Option(metavar="FILTER", help="Only a part of the corpus, such as 'year<1900'.")
]


def neighbours(
    run: Run,
    word: Word,
    space: SpaceName = None,
    top: Top = 10,
    pos: Pos = None,
    as_json: AsJson = False,
    by_cosine: Annotated[
        bool, typer.Option("--by-cosine", help="List every key, in the order of its cosine alone.")
    ] = False,
) -> None:
    """List the words most like a word.

    Each is listed once, and a common word's rare neighbours come later than by cosine alone.

    Example: lexspark neighbours english king --top 5
    """
    vectors = lexspark.load(run, space)
    key = vectors.resolve(word)
    found = vectors.neighbours(key, top, pos=pos, by_cosine=by_cosine)
    if as_json:
        rows = [{"word": other, "cosine": cosine} for other, cosine in found]
        print_json({"space": vectors.name, "word": key, "neighbours": rows})
        return
    say(f"Neighbours of {key} in {vectors.title}", "bold")
    say()
    if found:
        print_ranking(found, "word", "cosine")
        if found != sorted(found, key=lambda entry: -entry.score):
            say()
            say("Well-attested words come first. --by-cosine gives the plain order.", "dim")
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
    run: Run,
    word: Phrase,
    space: SpaceName = None,
    top: Top = 10,
    as_json: AsJson = False,
    corpus: In = None,
    where: Where = "",
    set_: Set = None,
    master: Master = None,
    exclude: Exclude = None,
) -> None:
    """List a word's strongest dimensions.

    With --in they come from its uses in that corpus, so the run need not have the word.

    \b
    Examples:
      lexspark describe runs/demo water
      lexspark describe runs/wiki "climate change" --in speeches.csv --where "year>2000"
    """
    if corpus:
        from lexspark.cli.terminal.progress import TerminalObserver
        from lexspark.pipeline.usage import asking

        with TerminalObserver() as observer:
            options = reading_options(space, where, set_, exclude, master)
            usage = asking.describe(run, word, corpus, top=top, observer=observer, **options)
        print_usage(usage, as_json)
        return
    if where or set_ or master or exclude:
        raise LexsparkError("One of these flags says how to read a corpus. Give --in CORPUS too.")
    vectors = lexspark.load(run, space)
    key = vectors.resolve(word)
    found = vectors.describe(key, top)
    glosses = _glosses(vectors, [name for name, _ in found])
    if as_json:
        rows = [{"dimension": name, "weight": weight} for name, weight in found]
        print_json({"space": vectors.name, "word": key, "dimensions": rows, "glosses": glosses})
        return
    say(f"Dimensions of {key} in {vectors.title}", "bold")
    say()
    if found:
        print_ranking(found, "dimension", "weight")
    else:
        say("It has no weight in any. Try a space with more dimensions, or a larger corpus.")
    print_glosses(glosses, glosses)
    _mention_other_readings(vectors, word)


def examples(
    run: Run,
    word: Phrase,
    dimension: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Which dimension. By default, the three strongest."),
    ] = None,
    corpus: In = None,
    where: Where = "",
    space: SpaceName = None,
    top: Annotated[int, typer.Option(metavar="N", help="Sentences for each dimension.")] = 3,
    as_json: AsJson = False,
    set_: Set = None,
    master: Master = None,
    exclude: Exclude = None,
) -> None:
    """Show the sentences behind a word's weights, with their files.

    They come from the run's own corpus, or from that of --in.

    \b
    Examples:
      lexspark examples runs/wiki nurse --dimension fish
      lexspark examples runs/wiki plane --in books/
    """
    from lexspark.cli.terminal.progress import TerminalObserver
    from lexspark.pipeline.usage import asking

    with TerminalObserver() as observer:
        options = reading_options(space, where, set_, exclude, master)
        options.update(top=top, observer=observer)
        found = asking.examples(run, word, dimension=dimension, corpus=corpus or None, **options)
    print_evidence(found, as_json)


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

    Example: lexspark explain english king queen
    """
    vectors = lexspark.load(run, space)
    answer = vectors.explain(first, second, top)
    glosses = _glosses(vectors, [term.dimension for term in answer.shared])
    if as_json:
        print_json({"space": vectors.name, **asdict(answer), "glosses": glosses})
    else:
        print_explanation(answer)
        print_glosses(glosses, glosses)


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
    glosses = _glosses(vectors, [answer.name])
    if as_json:
        rows = [{"word": word, "weight": weight} for word, weight in answer.words]
        head = {"space": vectors.name, "dimension": answer.name}
        print_json({**head, "words": rows, "pool": answer.pool, "glosses": glosses})
        return
    say(f"Dimension {answer.name} of {vectors.title}", "bold")
    say()
    if answer.words:
        print_ranking(answer.words, "word", "weight")
    else:
        say("No such word has any weight in it.")
    print_glosses(glosses, glosses)
    if answer.pool:
        say()
        say(f"It adds up the counts of: {', '.join(answer.pool)}")


def _glosses(vectors: Space, names: list[str]) -> dict[str, list[str]]:
    return {name: list(vectors.glosses[name]) for name in names if name in vectors.glosses}


def _mention_other_readings(vectors: Space, word: str) -> None:
    key, *others = vectors.readings(word)
    if others and word != key:
        say()
        say(f"Also in this space: {', '.join(others)}", "dim")
