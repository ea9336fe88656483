import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexspark.corpus import Sentences
from lexspark.corpus.copies import linking
from lexspark.corpus.copies.sketching import BLANK, SIZE, Sketches, likeness, merged

KEYS = st.sampled_from(["a-n", "b-v", "c-j", "d-n", "e-r", "the-x", "rt-n"])
TEXTS = st.lists(st.lists(KEYS, min_size=1, max_size=9), min_size=1, max_size=4)


def sketch(*texts):
    return np.vstack([Sketches.of(Sentences.from_lists(text)).hashes for text in texts])


def runs(text):
    found = set()
    for sentence in text:
        words = [key for key in sentence if key not in ("the-x", "rt-n")]
        found |= {tuple(words[i : i + 3]) for i in range(max(len(words) - 2, bool(words)))}
    return found


@given(TEXTS, TEXTS)
def test_short_texts_have_the_likeness_of_their_sets_of_runs(one, other):
    one, other = one[:2], other[:1] + one[1:2]
    expected = len(runs(one) & runs(other)) / max(1, len(runs(one) | runs(other)))
    assert likeness(sketch(one, other), np.array([0]), np.array([1])) == pytest.approx([expected])
    assert (sketch(one) != BLANK).sum() == min(SIZE, len(runs(one)))


def prose(seed, sentences=30):
    draw = random.Random(seed)
    return [[f"w{int(draw.paretovariate(0.4))}-n" for _ in range(12)] for _ in range(sentences)]


@given(st.integers(0, 99), st.integers(1, 29))
def test_a_sketch_is_that_of_its_parts_together(seed, cut):
    text = prose(seed)
    assert (merged(sketch(text[:cut], text[cut:]), np.array([0])) == sketch(text)).all()


def test_near_copies_join_their_original_and_other_texts_stay_apart():
    draw, texts = random.Random(0), [prose(seed) for seed in range(200)]
    edited = [[[k if draw.random() > 0.04 else "typo-n" for k in s] for s in t] for t in texts[:50]]
    cut = [text[:26] for text in texts[50:100]]
    blocks = [
        Sketches.of(Sentences.from_lists(text))._replace(source=f"{number:03}")
        for number, text in enumerate(texts + edited + cut)
    ]
    origins = linking.origins_of(map(linking.outline_of, blocks))
    table = np.concatenate([linking.sketched(b, origins[b.source, b.place], 0) for b in blocks])
    parts = linking.in_units(table)
    assert parts["unit"].tolist() == [*range(200), *range(100)]
    assert linking.Units.of(parts) == (
        *(300, 200, 100, 12 * 50 * 56),
        50 * 60**2 + 50 * 56**2 + 100 * 30**2,
        (200, 0),
    )


@given(st.lists(st.tuples(st.integers(0, 25), st.integers(0, 25)), max_size=30), st.integers(1, 7))
def test_links_that_are_shared_among_tasks_end_as_the_stars_of_all(pairs, tasks):
    least = list(range(26))
    for _ in least:
        for one, other in pairs:
            least[one] = least[other] = min(least[one], least[other])
    links = np.array([p for a, b in pairs if a != b for p in ((a, b), (b, a))], linking.LINK)
    for _ in range(12):
        shares = [links[links["number"] % tasks == task] for task in range(tasks)]
        if all(map(linking.are_stars, shares)):
            break
        links = np.concatenate(list(map(linking.stars_of, shares)))
    found = {number: other for number, other in links.tolist() if other < number}
    assert found == {number: root for number, root in enumerate(least) if root != number}
