"""A comparison of any size with made-up figures, for timing and testing the ways it is shown."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np

from lexspark.usage.answers import (
    Change,
    CorpusSize,
    Example,
    FieldComparison,
    Frequency,
    Part,
    Path,
    Shift,
)

_TOKENS, _SENTENCE, _SHIFTS = 100_000, 30, 8


def periods(count: int, first: int = 1800, years: int = 10) -> list[Part]:
    starts = range(first, first + count * years, years)
    return [Part(f"{at}–{at + years - 1}", _TOKENS, 12, at, at + years - 1) for at in starts]


def comparison(words: int, parts: Sequence[Part], seed: int = 0) -> FieldComparison:
    """Every row is as full as a real one. Word n is ``wn-n``; the first half changed surely."""
    random = np.random.default_rng(seed)
    letters = random.choice(list("eeeaaiioouttnnsrhldcmpg"), (5000, 8))
    vocabulary = np.array(["".join(row[: 2 + n % 7]) for n, row in enumerate(letters)], object)
    kind: Literal["groups", "time"] = "groups" if parts[0].first is None else "time"
    rows = [_row(number, words, parts, vocabulary, random) for number in range(words)]
    corpus = CorpusSize("speeches", _TOKENS * len(parts), 70_000, 12 * len(parts), 0)
    by = "year" if kind == "time" else "party"
    return FieldComparison("anchored", corpus, by, kind, list(parts), rows, [])


def _row(
    number: int,
    words: int,
    parts: Sequence[Part],
    vocabulary: np.ndarray,
    random: np.random.Generator,
) -> Change:
    word, at = f"w{number}", 1 + number % (len(parts) - 1)
    over_time, places = parts[0].first is not None, np.arange(len(parts))
    names = [f"{name}-n" for name in vocabulary[random.choice(1000, 2 * _SHIFTS, replace=False)]]
    sizes = np.sort(random.uniform(0.03, 0.2, _SHIFTS))[::-1].round(3).tolist()
    rose = [Shift(name, size, 0.0, size) for name, size in zip(names, sizes, strict=False)]
    fell = [
        Shift(name, -size, size, 0.0) for name, size in zip(names[_SHIFTS:], sizes, strict=True)
    ]
    second = places >= at if over_time else places == at
    weights = np.array([second * s for s in sizes[:3]] + [~second * s for s in sizes[:3]])
    weights = (weights + random.uniform(0.01, 0.05, weights.shape)).astype(np.float32)
    path = Path([*names[:3], *names[_SHIFTS:][:3]], weights, 0.8 * weights, 1.2 * weights + 0.01)
    ratio = float(random.lognormal(0, 0.8))
    counts = random.poisson(np.where(second, 20 * ratio, 20))
    rates = (1e6 * counts / _TOKENS).tolist()
    group = None if over_time else parts[at].name
    frequency = Frequency(
        counts.tolist(), rates, ratio, ratio / 1.3, ratio * 1.3, 1e-3, 0.01, group
    )

    def example() -> Example:
        text = " ".join([word, *vocabulary[random.zipf(1.2, _SENTENCE) % len(vocabulary)]])
        cue = text.rindex(" ") + 1, len(text)
        return Example(text, f"/texts/{random.integers(200)}.txt", (0, len(word)), (cue,))

    change, q = round(0.9 * (1 - number / words) ** 3, 4), 0.001 if 2 * number < words else 0.5
    return Change(
        f"{word}-n",
        *(change, q / 2, q),
        *(int(counts[~second].sum()), int(counts[second].sum()), 40, 40),
        rose,
        fell,
        [example(), example()],
        [example(), example()],
        low=0.8 * change,
        high=1.2 * change,
        frequency=frequency,
        group=group,
        turn=parts[at].first,
        turn_low=parts[at - 1].last,
        turn_high=parts[at].last,
        shape=("drift" if number % 3 == 2 else "step") if over_time else None,
        path=path,
        first_values=2 * [parts[0].first or parts[0].name],
        second_values=2 * [parts[at].last or parts[at].name],
    )
