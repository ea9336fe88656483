from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexspark.corpus import Sentences
from lexspark.usage.documents import Layout, Outline
from lexspark.usage.examples import Picker
from lexspark.usage.kernel import every_nth
from lexspark.usage.model import Contexts
from lexspark.usage.sums import Summer, Trial
from lexspark.usage.targets import Finder, Target
from tests.usage.world import ids_of, summed

KEYS = ["a-n", "b-n", "c-v", "d-n", "the-x"]
TARGETS = [Target.of_key("a-n"), Target.of_key("d-n"), Target("a b", (("a-n",), ("b-n", "c-v")))]
CONTEXTS = Contexts(
    np.array([0.2, 0.5, 1], np.float32), np.array([[1, 0], [2, -3], [0.5, 7]], np.float32)
)
FINDER, SATURATION = Finder(TARGETS, KEYS[:3]), np.array([1, 0.3, 0.5])
FEW, TRIALS = np.ones(3, int), [Trial(CONTEXTS, np.arange(2), np.array([2]), 10)]
SENTENCES = st.lists(st.sampled_from(KEYS), min_size=1, max_size=45)
DOCUMENTS = st.lists(st.lists(SENTENCES, min_size=1, max_size=3), min_size=1, max_size=12)


def blocks_of(documents, cuts=(), source=""):
    sentences = [sentence for document in documents for sentence in document]
    starts = np.cumsum([0, *map(len, documents)])[:-1]
    edges = sorted({0, len(sentences), *(cut for cut in cuts if cut < len(sentences))})
    return [
        replace(
            Sentences.from_lists(sentences[low:high]),
            document_starts=starts[(low <= starts) & (starts < high)] - low,
            source=source,
            place=(low, 0),
        )
        for low, high in pairwise(edges)
    ]


def literal_uses(sentence, target):
    """For each use, the weight of each context token."""
    width = len(target.slots)
    for start in range(len(sentence) - width + 1):
        if all(sentence[start + i] in slot for i, slot in enumerate(target.slots)):
            distances = [max(start - i, i - start - width + 1) for i in range(len(sentence))]
            yield [
                (KEYS.index(key), np.exp(-0.15 * distance) * CONTEXTS.weights[KEYS.index(key)])
                for key, distance in zip(sentence, distances, strict=True)
                if key in KEYS[:3] and key != target.name and 1 <= distance <= 30
            ]


@given(DOCUMENTS, st.sets(st.integers(1, 30)))
def test_sums_follow_the_formula_however_the_corpus_is_cut(documents, cuts):
    def sums_of(blocks):
        layout = replace(Layout.of(map(Outline.of, blocks)), run=0)
        return summed(Summer(FINDER, layout, TRIALS, CONTEXTS, SATURATION, FEW), blocks)

    sums, whole = sums_of(blocks_of(documents, cuts)[::-1]), sums_of(blocks_of(documents))
    assert np.array_equal(sums.tested[0].vectors, whole.tested[0].vectors)
    assert np.array_equal(sums.described.vectors, whole.described.vectors)
    for row, (target, s) in enumerate(zip(TARGETS, SATURATION, strict=True)):
        spread = 0
        for number, document in enumerate(documents):
            uses = [use for sentence in document for use in literal_uses(sentence, target)]
            vector, mass, spread = np.zeros(2), 0, spread + bool(uses)
            for use in filter(None, uses):
                own = sum(weight for _, weight in use)
                scale = (1 - (1 - s) ** len(uses)) / s / len(uses) / own**0.5
                vector += scale * sum(weight * CONTEXTS.vectors[id_] for id_, weight in use)
                mass += scale * own
            assert sums.tested[0].vectors[row, number] == pytest.approx(vector, rel=1e-4, abs=1e-4)
            assert sums.tested[0].masses[row, number] == pytest.approx(mass, rel=1e-4)
        assert sums.units[row] == spread
    assert sums.described.means() == pytest.approx(sums.tested[0].means(), rel=1e-4, abs=1e-4)


@given(DOCUMENTS, st.sets(st.integers(1, 30)))
def test_the_best_use_is_picked(documents, cuts):
    blocks, direction = blocks_of(documents, cuts), np.array([1, 0.5], np.float32)
    layout = Layout.of(map(Outline.of, blocks))
    picker = Picker(FINDER, layout, CONTEXTS, np.tile(direction, (1, 3, 1)), np.ones(3), 2)
    picks = picker.best(picker.best(picker.candidates(b, ids_of(b, FINDER))) for b in blocks)
    along = CONTEXTS.vectors @ direction
    for line, target in enumerate(TARGETS):
        scores = [
            sum(weight * along[id_] for id_, weight in use) / (sum(w for _, w in use) + 2)
            for document in documents
            for sentence in document
            for use in literal_uses(sentence, target)
            if use
        ]
        own = picks[picks["line"] == line]
        assert own["score"][:1].tolist() == pytest.approx(sorted(scores)[-1:], rel=1e-4)
        assert len(set(own["unit"])) == len(own) <= 2


def test_a_sample_takes_every_nth_use_of_each_target():
    taken = every_nth(np.array([0, 1] * 7), np.array([1, 3]))
    assert taken[::2].all()
    assert np.flatnonzero(taken[1::2]).tolist() == [0, 3, 6]


def test_files_are_documents_and_runs_stand_in_for_too_few():
    def layout_of(*sizes):
        blocks = [
            replace(block, document_starts=np.empty(0, int))
            for number, size in enumerate(sizes)
            for block in blocks_of([[["a-n"]] * size], [7], f"{number:02d}.txt")
        ]
        layout = Layout.of(map(Outline.of, blocks[::-1]))
        return layout.run, Counter(np.concatenate([layout.units_of(b) for b in blocks]).tolist())

    assert layout_of(*[10] * 8) == (0, dict.fromkeys(range(8), 10))
    assert layout_of(256) == layout_of(200, *[2] * 28) == (2, dict.fromkeys(range(128), 2))
