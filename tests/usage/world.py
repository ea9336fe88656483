"""A made-up language of topics and bursty documents, and a comparison of it without Spark."""

from collections import Counter
from functools import cache

import numpy as np
from scipy import sparse

from lexspark.corpus import Sentences
from lexspark.space import Space
from lexspark.support.arrays import string_array
from lexspark.support.rows import unit_rows
from lexspark.usage.change import measure
from lexspark.usage.choosing import Survey, choose
from lexspark.usage.documents import Layout, Outline
from lexspark.usage.matching import Counting, Search, Sieve
from lexspark.usage.model import fit_model
from lexspark.usage.rows import changes
from lexspark.usage.sums import Summer, saturations
from lexspark.usage.targets import Finder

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
def corpus(seed, documents=2000):
    """A document has two topics in a mixture of its own, and some documents are long."""
    random = np.random.default_rng(seed)
    sizes = np.ceil(random.lognormal(2, 0.8, documents)).astype(int)
    document = np.repeat(np.arange(documents), sizes)
    which = random.random(len(document)) < random.random(documents)[document]
    topics = random.integers(TOPICS, size=(documents, 2))[document, which * 1]
    ids = np.empty((len(topics), LENGTH), np.int32)
    for topic, chances in enumerate(_CHANCES):
        ids[topics == topic] = random.choice(SIZE, ((topics == topic).sum(), LENGTH), p=chances)
    lengths, starts = np.full(len(ids), LENGTH, np.int32), np.cumsum(sizes) - sizes
    return Sentences(string_array(WORDS), ids.ravel(), lengths, np.zeros(SIZE, np.int32), starts)


def ids_of(block, finder):
    id_of = {key: id_ for id_, key in enumerate(finder.keys)}
    own = [id_of.get(key, len(id_of)) for key in block.keys.to_pylist()]
    return finder.ids_of(block, np.array(own, np.int32))


def find(blocks, words, taggers=()):
    """What the words mean, where each block is a corpus."""
    keys = {key for block in blocks for key in Sieve.of(words).keys_in(block)}
    search = Search(words, taggers, keys)
    return search.found([Counting(search.readings).census(block) for block in blocks])


def survey(block, words=()):
    targets = [found.target for found in find([block], words)]
    finder = Finder(targets)
    found = Counter(finder.find(ids_of(block, finder), block.lengths).targets.tolist())
    counts = dict(zip(block.keys.to_pylist(), np.bincount(block.ids).tolist(), strict=False))
    frequent = {key: count for key, count in counts.items() if count and key[-1] != "x"}
    asked = {target: found[number] for number, target in enumerate(targets)}
    return Survey(len(block.ids), Layout.of([Outline.of(block)]), frequent, asked)


def summed(summer, blocks):
    shares = [s for block in blocks for s in summer.deal(block, ids_of(block, summer.finder))]
    return summer.gather(summer.add_up(shares))


def compare(first, second, words=()):
    """The rows, by word."""
    sides = survey(first, words), survey(second, words)
    choice = choose(model(), sides, words, None, {"n": SIZE})
    finder, tokens = Finder(choice.targets, WORDS), np.array([side.tokens for side in sides])
    sums = [
        summed(Summer(finder, side.layout, choice.trials, model().described, *own), [block])
        for block, side, *own in zip(
            (first, second), sides, saturations(choice.counts, tokens), choice.counts, strict=True
        )
    ]
    measures = measure(*sums, choice.trials, choice.reference)
    rows = changes(model(), choice, measures, [each.units for each in sums], [{}, {}])
    return {row.word: row for row in rows}
