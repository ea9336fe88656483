"""One word in one corpus: its dimensions there, and the sentences behind them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from lexspark.corpus.files.listing import AbsentCorpusError
from lexspark.errors import LexsparkError
from lexspark.pipeline import given
from lexspark.pipeline.observer import Observer
from lexspark.pipeline.source import CorpusSource
from lexspark.pipeline.usage.designing import mean_context
from lexspark.pipeline.usage.sides import Corpus, Location, Reader, Side, name_of
from lexspark.pipeline.usage.words import find_words
from lexspark.settings.loading import flattened
from lexspark.space.answers import Scored, largest
from lexspark.usage.answers import Evidence, Usage
from lexspark.usage.choosing import FEWEST_USES
from lexspark.usage.examples import Picker
from lexspark.usage.model import Contexts
from lexspark.usage.queries import word_list
from lexspark.usage.targets import Finder, Target, is_acronym
from lexspark.words.lookup import UnknownWordError

_DIMENSIONS_SHOWN = 3


def describe(
    run: Location,
    word: str,
    corpus: Corpus,
    *,
    top: int | None = 10,
    space: str | None = None,
    where: str = "",
    settings: Mapping[str, Any] | None = None,
    master: str | None = None,
    observer: Observer | None = None,
) -> Usage:
    """The strongest dimensions of a word or phrase, as ``corpus`` uses it.

    The run need not have the word. Weights are those of a row of length one.

    Args:
        run: The run, or the ready space, that names the dimensions.
        word: A key, a word in any form, an acronym, a phrase, or a wildcard such as ``immigra*``.
        corpus: Paths, a Spark or pandas DataFrame, or an iterable of strings.
        top: How many dimensions to give, or None for all that have weight.
        space: One of the run's spaces. By default its best.
        where: A filter for the corpus's documents, such as ``"year>2000"``.
        settings: Settings by name, as ``{"corpus.text_column": "body"}``.
        master: Spark's master, if a context has to be started.
        observer: Is told of steps, progress and notes. By default notes are logged.

    Returns:
        A ``Usage``, which has ``summary()``, ``to_pandas()`` and ``plot()``.
    """
    _require_some(top)
    word_list([word])
    corpus = given.as_corpus(corpus)
    with Reader(run, space, flattened(settings or {}), master, observer) as reader:
        # Only an acronym needs the tokens as they are written.
        source = reader.open(corpus, where, forms=word != word.lower())
        side, target = _look_for(reader, source, name_of(corpus, where), word)
        return _usage(reader, side, target, top)


def examples(
    run: Location,
    word: str,
    *,
    dimension: str | None = None,
    corpus: Corpus | None = None,
    top: int = 3,
    space: str | None = None,
    where: str = "",
    settings: Mapping[str, Any] | None = None,
    master: str | None = None,
    observer: Observer | None = None,
) -> Evidence:
    """The ``top`` sentences behind a word's weight in ``dimension``, or in its three strongest.

    Args:
        run: The run, or the ready space, that names the dimensions.
        word: A key, a word in any form, an acronym, a phrase, or a wildcard such as ``immigra*``.
        dimension: The word that names a dimension. Any other stands for its own strongest.
        corpus: Paths, a Spark or pandas DataFrame, or an iterable of strings. By default the
            run's own files, which must still exist.
        top: How many sentences to give for each dimension. Each is from another document.
        space: One of the run's spaces. By default its best.
        where: A filter for the corpus's documents, such as ``"year>2000"``.
        settings: Settings by name, as ``{"corpus.text_column": "body"}``.
        master: Spark's master, if a context has to be started.
        observer: Is told of steps, progress and notes. By default notes are logged.

    Returns:
        An ``Evidence``, which has ``summary()`` and ``to_pandas()``.
    """
    _require_some(top)
    word_list([word])
    corpus = None if corpus is None else given.as_corpus(corpus)
    with Reader(run, space, flattened(settings or {}), master, observer) as reader:
        names = [] if dimension is None else [_dimension(reader, dimension)]
        if corpus is None and not where and word in reader.space:
            key = reader.space.resolve(word)
            names = names or [name for name, _ in reader.space.describe(key, _DIMENSIONS_SHOWN)]
            # The key would lose an acronym's capitals, and a phrase's other spellings.
            word = word if is_acronym(word) or " " in word else key
        source = _own_corpus(reader, where) if corpus is None else reader.open(corpus, where)
        name = name_of(corpus or reader.folder.manifest()["corpus"], where)
        side, target = _look_for(reader, source, name, word)
        if not names and side.survey.count(target) < FEWEST_USES and target.name in reader.space:
            reader.note(f"{name} has few uses of {target.name}, so its dimensions are the run's.")
            names = [n for n, _ in reader.space.describe(target.name, _DIMENSIONS_SHOWN)]
        names = names or [n for n, _ in _usage(reader, side, target, _DIMENSIONS_SHOWN).dimensions]
        return _evidence(reader, side, target, names, top)


def _dimension(reader: Reader, name: str) -> str:
    """Which words name dimensions differs from run to run, and the user cannot know."""
    try:
        return reader.space.dimension(name, 1).name
    except UnknownWordError:
        if name not in reader.space or not (strongest := reader.space.describe(name, 1)):
            raise
    reader.note(f"{name} names no dimension, so its strongest, {strongest[0].word}, stands in.")
    return strongest[0].word


def _require_some(top: int | None) -> None:
    if top is not None and not (isinstance(top, int | np.integer) and top >= 1):
        raise LexsparkError(f"top is {top!r}. Give a whole number of 1 or more.")


def _own_corpus(reader: Reader, where: str) -> CorpusSource:
    manifest = reader.folder.manifest()
    if not manifest["corpus"]:
        raise LexsparkError(
            f"The ready space {reader.folder.location} comes without its sentences. "
            "Give a corpus of your own with --in."
        )
    if all(at.startswith(f"{given.SCHEME}://") for at in manifest["corpus"]):
        raise LexsparkError(
            "The run was not made from files, and a run keeps no sentences. "
            "Give the text with --in, or in Python as corpus=."
        )
    try:
        source = reader.open(manifest["corpus"], where)
        digest = source.digest
    except AbsentCorpusError as error:
        raise LexsparkError(
            f"The run's corpus has gone, and a run keeps no sentences. {error} "
            "If it has moved, give its new place with --in."
        ) from error
    if digest != manifest.get("corpus_digest", digest):
        reader.note("The corpus's files have changed since the run, so its sentences may have too.")
    return source


def _look_for(reader: Reader, source: CorpusSource, name: str, word: str) -> tuple[Side, Target]:
    reader.require_usable(source)
    target = find_words(reader, [source], [word])[0].target
    with reader.step("Read the corpus"):
        side = reader.survey(name, source, [target])
    if not side.survey.count(target):
        raise LexsparkError(
            f"{name} never uses {word!r}. Check its spelling and its class, or try another corpus."
        )
    return side, target


def _usage(reader: Reader, side: Side, target: Target, top: int | None) -> Usage:
    model, count = reader.model, side.survey.count(target)
    if count < FEWEST_USES:
        raise LexsparkError(
            f"Too few uses: {side.name} has {count} of {target.name}, and {FEWEST_USES} are needed "
            "to tell its dimensions. Give more text; `examples --dimension NAME` needs only one."
        )
    with reader.step("Add up its contexts"):
        vector, documents = mean_context(reader, side, target)
    if vector is None:
        raise LexsparkError(
            f"No word that the run knows stands near {target.name} in {side.name}. "
            "Use a run in that corpus's language."
        )
    (weights,), space = model.weights(vector[None]), model.space
    strongest = [Scored(space.dimensions[j], float(weights[j])) for j in largest(weights, top)]
    glosses = {name: list(space.glosses[name]) for name, _ in strongest if name in space.glosses}
    return Usage(space.name, target.name, count, documents, strongest, glosses)


def _evidence(reader: Reader, side: Side, target: Target, names: list[str], top: int) -> Evidence:
    from lexspark.spark.usage import find_examples

    model, found = reader.model, {}
    if names:
        evidence = np.column_stack([model.evidence(name) for name in names])
        picker = Picker(
            Finder([target], model.keys),
            side.survey.layout,
            Contexts(model.described.weights, evidence),
            directions=np.eye(len(names), dtype=np.float32)[:, None],
            chances=np.ones(1),
            top=top,
        )
        with reader.step("Find its sentences"):
            found = find_examples(side.blocks, picker, reader.observer.progress)
    by_name = {name: found.get(line, []) for line, name in enumerate(names)}
    return Evidence(model.space.name, target.name, side.survey.count(target), by_name)
