"""A made-up language of topics and bursty documents, and a comparison of it without Spark."""

from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
from scipy import sparse

from benchmarks.planting import lots
from lexspark.corpus import Sentences
from lexspark.corpus.fields.values import Field
from lexspark.corpus.sentences import Documents
from lexspark.pipeline.usage import comparing
from lexspark.pipeline.usage.sides import Side
from lexspark.space import Space
from lexspark.support.arrays import string_array
from lexspark.support.rows import unit_rows
from lexspark.usage import passes
from lexspark.usage.choosing import Survey
from lexspark.usage.design.factors import Factors
from lexspark.usage.documents import Layout
from lexspark.usage.matching import Counting, Search, Sieve
from lexspark.usage.model import fit_model
from lexspark.usage.targets import Finder
from tests.usage.memory import MemoryReader

TOPICS, SIZE, LENGTH = 20, 800, 10
WORDS = [f"w{number}-n" for number in range(SIZE)]
_OWN = np.arange(SIZE) % TOPICS == np.arange(TOPICS)[:, None]
_CHANCES = (0.03 + _OWN) / (np.arange(SIZE) + 80)
_CHANCES /= _CHANCES.sum(axis=1, keepdims=True)


def topic_of(word):
    """The dimension of a word's topic, which its most frequent word names."""
    return WORDS[WORDS.index(word) % TOPICS]


@cache
def model():
    noise = np.random.default_rng(0).normal(0, 0.08, (SIZE, 2 * TOPICS))
    embedding = unit_rows(noise + np.hstack([_OWN.T, 0 * _OWN.T]))
    space = Space(WORDS, WORDS[:TOPICS], sparse.csr_matrix(_OWN.T * 1.0), name="anchored")
    counts = sparse.csr_matrix(_CHANCES.T @ _CHANCES)
    return fit_model(space, WORDS, embedding, 1e7 * _CHANCES.mean(axis=0), WORDS, counts)


@cache
def corpus(seed, documents=2000, authors=0):
    """A document has two topics in a mixture of its own, and some documents are long.

    With ``authors``, document i is by ``author_of(i)``, who gives each topic's words a company of
    their own.
    """
    random = np.random.default_rng(seed)
    sizes = np.ceil(random.lognormal(2, 0.8, documents)).astype(int)
    document = np.repeat(np.arange(documents), sizes)
    which = random.random(len(document)) < random.random(documents)[document]
    topics = random.integers(TOPICS, size=(documents, 2))[document, which * 1]
    ids = np.empty((len(topics), LENGTH), np.int32)
    for topic, chances in enumerate(_CHANCES):
        ids[topics == topic] = random.choice(SIZE, ((topics == topic).sum(), LENGTH), p=chances)
    if authors:
        habits = random.integers(SIZE, size=(authors, TOPICS, 3))
        ids[:, 2::3] = habits[author_of(document, authors), topics]
    lengths, starts = np.full(len(ids), LENGTH, np.int32), np.cumsum(sizes) - sizes
    block = Sentences(string_array(WORDS), ids.ravel(), lengths, np.zeros(SIZE, np.int32), starts)
    return with_units(block, np.arange(-1, documents))


def author_of(documents, authors):
    """Some write thirty times as much as others."""
    sizes = np.cumsum(np.geomspace(1, 30, authors))
    return np.searchsorted(sizes / sizes[-1], lots(documents, 99))


def with_units(block, units, **values):
    return replace(block, documents=Documents(values, np.zeros(len(units), np.uint64), units))


def ids_of(block, finder):
    id_of = {key: id_ for id_, key in enumerate(finder.keys)}
    own = [id_of.get(key, len(id_of)) for key in block.keys.to_pylist()]
    return finder.ids_of(block, np.array(own, np.int32))


def find(blocks, words, taggers=()):
    """What the words mean, where each block is a corpus."""
    keys = {key for block in blocks for key in Sieve.of(words).keys_in(block)}
    search = Search(words, taggers, keys)
    return search.found([Counting(search.readings).census(block) for block in blocks])


def side(blocks, targets=(), factors=None, runs=True):
    reader, counts = MemoryReader(None), Counter()
    outlines, found = zip(*reader.by_block([blocks], Finder(targets), passes.outline), strict=True)
    for block in blocks:
        counts.update(
            dict(zip(block.keys.to_pylist(), np.bincount(block.ids).tolist(), strict=False))
        )
    units = np.concatenate([block.documents.units[block.document_rows()] for block in blocks])
    sizes = np.unique(units, return_counts=True)[1]
    layout = Layout.of(outlines, len(sizes), np.square(sizes).sum() * runs)
    frequent = {key: count for key, count in counts.items() if count and key[-1] != "x"}
    asked = dict(zip(targets, np.sum(found, axis=0).tolist(), strict=True))
    survey = Survey(counts.total(), layout, frequent, asked)
    return Side("", blocks, survey, factors or Factors())


def comparison(*blocks, words=(), **asked):
    """Of two blocks, or of one ``by`` a field."""
    factors, reader = Factors(**asked), MemoryReader(model())
    forms = {name: Field(name, "point" if name == "year" else "text") for name in factors.names}
    targets = [found.target for found in find(blocks, words)]
    runs = not (factors.by or factors.cluster)
    sides = [side([block], targets, replace(factors, fields=forms), runs) for block in blocks]
    choice = comparing.choose_words(reader, sides)
    sums = comparing.sum_contexts(reader, sides, choice)
    measures = comparing.measure_change(reader, sums, choice)
    return comparing.rank(reader, sides, choice, sums, measures, [{}, {}])


def compare(*blocks, **asked):
    """The rows, by word."""
    return {row.word: row for row in comparison(*blocks, **asked)}
