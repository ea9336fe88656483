import numpy as np
import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from lexspark.counting.sampling import Sampler
from lexspark.counting.vocabulary import Frequencies, add_up
from tests import literal

keys = st.builds("{}-{}".format, st.text("abéZ字", min_size=1, max_size=2), st.sampled_from("nvx"))


def frequencies(sentence):
    counts = literal.frequencies([sentence])
    values = np.array(list(counts.values()))
    return Frequencies(pa.array(list(counts)), values, values // 2)


@given(st.lists(st.lists(keys, min_size=1), min_size=1), st.integers(0, 4), st.integers(1, 5))
def test_buckets_and_quotas_give_the_literal_vocabulary(sentences, nouns, n_buckets):
    quotas, buckets = {"n": nouns, "v": 3}, {}
    for sentence in sentences:
        for bucket, part in frequencies(sentence).buckets(n_buckets):
            buckets.setdefault(bucket, []).append(part)
    best = [next(add_up(parts)).most_frequent(quotas) for parts in buckets.values()]
    found = [total.most_frequent(quotas) for total in add_up(best)]
    words = [word for total in found for word in total.keys.to_pylist()]
    assert words == literal.vocabulary(sentences, quotas)
    counts = [count for total in found for count in total.counts]
    assert counts == [literal.frequencies(sentences)[word] for word in words]


def sample(sentences, budget, seed=0, block=1000):
    sampler = Sampler(sum(row >= 0 for s in sentences for row in s), budget, seed)
    pieces = [
        piece
        for first in range(0, len(sentences), block)
        for _, piece in sampler.draw(
            np.concatenate(sentences[first : first + block]),
            np.array([len(s) for s in sentences[first : first + block]]),
        )
    ]
    done = sampler.finish(pieces)
    return [part.tolist() for part in np.split(done.rows, np.cumsum(done.lengths)[:-1])]


SENTENCES = [[-1], *np.random.default_rng(0).integers(-1, 300, (2000, 5)).tolist()]


def test_under_the_budget_the_sample_is_every_sentence_shuffled():
    words = [[row for row in sentence if row >= 0] for sentence in SENTENCES[1:]]
    drawn = sample(SENTENCES, 10**6)
    assert sorted(drawn) == sorted(words)
    assert drawn != words


def test_the_sample_keeps_its_budget_and_depends_on_the_seed_alone():
    drawn = sample(SENTENCES, 3000)
    assert 2700 < sum(map(len, drawn)) <= 3000
    assert drawn == sample(SENTENCES[::-1], 3000, block=7)
    assert len({*map(tuple, drawn)} & {*map(tuple, sample(SENTENCES, 3000, 1))}) < 0.5 * len(drawn)
