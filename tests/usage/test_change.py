"""Small, seeded versions of the checks in benchmarks/comparing.py."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.planting import GONE, donor_pairs, moved, one_document_in
from tests.usage.world import WORDS, compare, corpus, topic_of, with_units


def assert_no_more_alarms_than_chance(rows):
    p = np.array([row.p for row in rows])
    assert len(p) > 150
    assert 0.01 < (p < 0.05).mean() < 0.09
    assert sum(row.is_sure for row in rows) <= 1


def test_no_change_in_either_band_of_frequency():
    rows = sorted(compare(corpus(1), corpus(2)).values(), key=lambda row: row.first_count)
    assert_no_more_alarms_than_chance(rows[:400])
    assert_no_more_alarms_than_chance(rows[400:])
    assert np.mean([row.change for row in rows]) < 0.01


def test_one_side_ten_times_the_other():
    rows = compare(corpus(3, 10_000), one_document_in(10, 0, corpus(4, 10_000)))
    assert_no_more_alarms_than_chance(rows.values())


def test_words_that_only_grow_more_frequent():
    thinned = moved(dict.fromkeys(WORDS[::4], (GONE, 0.75)), 0, corpus(3, 10_000))
    rows = compare(thinned, corpus(4, 10_000))
    assert_no_more_alarms_than_chance([rows[word] for word in WORDS[::4]])


def test_planted_changes_are_found_and_the_donor_rises():
    donors = donor_pairs(WORDS[20:400], 25, 0)
    donors = {word: donor for word, donor in donors.items() if topic_of(word) != topic_of(donor)}
    planted = moved({donor: (word, 0.5) for word, donor in donors.items()}, 0, corpus(2))
    rows = compare(corpus(1), planted)
    sure = {word for word, row in rows.items() if row.is_sure}
    assert len(sure & set(donors)) >= 0.9 * len(donors)
    assert len(sure - set(donors)) <= 0.3 * len(donors)
    for word in sure & set(donors):
        assert rows[word].rose[0].dimension == topic_of(donors[word])
        assert rows[word].rose[0].difference > 0 > rows[word].fell[0].difference


def graded(uses, documents=10_000):
    """Words with so many uses a side, a known share of which are another topic's."""
    first, second = corpus(3, documents), corpus(4, documents)
    shares = dict(zip(WORDS[20:140:2], np.linspace(0, 0.7, 60), strict=True))
    counts, before, after = [np.bincount(side.ids) for side in (first, second)], {}, {}
    for word, share in shares.items():
        row = WORDS.index(word)
        before[word] = GONE, 1 - uses / counts[0][row]
        after[word] = GONE, 1 - (1 - share) * uses / counts[1][row]
        after[WORDS[row + 1]] = word, share * uses / counts[1][row + 1]
    rows = compare(moved(before, 0, first), moved(after, 0, second), words=list(shares))
    return np.array(list(shares.values())), np.array([rows[word].change for word in shares])


def test_graded_changes_are_ranked_and_their_size_does_not_grow_as_uses_fall():
    (shares, few), (_, many) = graded(100), graded(1500)
    assert stats.spearmanr(shares, few)[0] > 0.9
    assert few.mean() == pytest.approx(many.mean(), abs=0.02)


def test_a_hundred_sentences_a_side_without_documents():
    def sentences_with(word, block):
        rows = block.ids.reshape(len(block.lengths), -1)
        rows = rows[(rows == WORDS.index(word)).any(axis=1)][:100]
        return replace(
            block, ids=rows.ravel(), lengths=block.lengths[:100], document_starts=np.empty(0, int)
        )

    first, other = sentences_with("w21-n", corpus(1)), sentences_with("w22-n", corpus(2))
    same = compare(first, sentences_with("w21-n", corpus(2)), words=["w21"])["w21-n"]
    changed = compare(first, moved({"w22-n": ("w21-n", 1)}, 0, other), words=["w21"])["w21-n"]
    assert same.change < 0.05 < same.p
    assert changed.change > 0.7
    assert changed.p < 1e-6


def test_too_few_uses_or_documents_get_no_figures():
    block = corpus(2)
    one_document = np.arange(len(block.ids)) < 10 * block.document_starts[1]
    ids = np.where(block.ids == 30, 31, block.ids)
    burst = replace(block, ids=np.where(one_document & (ids % 2 == 0), 30, ids).astype(np.int32))
    rows = compare(
        corpus(1), moved({"w40-n": (GONE, 0.995)}, 0, burst), words=["w30", "w40", "w50", "z"]
    )
    assert list(rows) == ["w50-n", "w30-n", "w40-n", "z"]
    for word, reason in (("w30-n", "few documents"), ("w40-n", "few uses"), ("z", "0 and 0")):
        assert (rows[word].change, rows[word].p, rows[word].q) == (None, None, None)
        assert reason in rows[word].note


def test_more_evidence_never_gives_less_of_an_answer():
    def ten_documents(topic, uses):
        ids = np.random.default_rng(uses).integers(8, size=(10 * uses, 10)) * 20 + topic
        ids[:, 5] = 799
        lengths, starts = np.full(len(ids), 10, np.int32), np.arange(10) * uses
        block = replace(corpus(1), ids=ids.ravel(), lengths=lengths, document_starts=starts)
        return with_units(block, np.arange(-1, 10))

    few, many = (
        compare(ten_documents(1, uses), ten_documents(2, uses), words=["w799"])["w799-n"]
        for uses in (2, 400)
    )
    assert many.p <= few.p < 1e-5
    assert many.high - many.low < few.high - few.low
    assert many.low > 0.7
