import random
from functools import reduce
from itertools import permutations

import pytest

from lexspark.corpus import Tally, tally
from lexspark.errors import LexsparkError
from tests.corpus.samples import LAYOUTS, PROSE, SENTENCES, read, saved

UKWAC = LAYOUTS["ukwac"](SENTENCES)


def test_merging_ignores_order_and_survives_json():
    parts = [Tally(), Tally(), Tally()]
    for part, source, example in zip(parts, "aab", ["?", "zebra", "yak"], strict=True):
        part.add(source, 10, 2)
        part.note(source, tally.MALFORMED, example, 2)
    totals = [reduce(Tally.merge, order) for order in permutations(parts)]
    assert len({total.to_json() for total in totals}) == 1
    assert Tally.from_json(totals[0].to_json()) == totals[0]
    assert totals[0].as_dict() == {
        "tokens": 30,
        "sentences": 6,
        "skipped": [{"reason": tally.MALFORMED, "count": 6, "example": "yak"}],
    }


def test_one_misread_file_among_good_ones(tmp_path):
    saved(tmp_path, UKWAC * 500, "good")
    saved(tmp_path, LAYOUTS["pukwac"](SENTENCES), "odd")
    with pytest.raises(LexsparkError, match=r"odd seems to be misread.*corpus\.columns"):
        read(tmp_path, columns="word,tag,lemma")
    assert read(tmp_path, columns="word,tag,lemma", max_skipped_share=1)


@pytest.mark.parametrize(
    ("head", "tail"),
    [
        (UKWAC * 400, LAYOUTS["pukwac"](SENTENCES * 100).encode()),
        (UKWAC * 400, PROSE.encode() * 100),
        (PROSE * 450, UKWAC.encode() * 100),
        (PROSE * 450, random.Random(0).randbytes(40_000)),
    ],
    ids=["other columns", "prose after tags", "tags after prose", "binary after prose"],
)
def test_a_file_that_turns_into_something_else(tmp_path, head, tail):
    with pytest.raises(LexsparkError, match="misread"):
        read(saved(tmp_path, head.encode() + tail))
