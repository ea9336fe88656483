"""Word frequencies, and the vocabulary that the quotas cut from them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.counting.strays import is_english, is_stray
from lexspark.support.arrays import flags, integers, take

WORD_CLASSES = {"n": "nouns", "v": "verbs", "j": "adjectives", "r": "adverbs"}
# The class of every other token: function words, punctuation and numbers.
OTHER = "x"
# A tiny corpus keeps so many rows even if they are rare, so that it still gives a space.
FEWEST_WORDS = 1_000


@dataclass(frozen=True, eq=False)
class Frequencies:
    """Distinct keys, their uses, their uses as a proper noun, and the documents that have them."""

    keys: pa.StringArray
    counts: np.ndarray
    proper: np.ndarray
    documents: np.ndarray | None = None

    @property
    def columns(self) -> list[np.ndarray]:
        return [each for each in (self.counts, self.proper, self.documents) if each is not None]

    def __len__(self) -> int:
        return len(self.counts)

    def take(self, places: np.ndarray) -> Frequencies:
        return Frequencies(take(self.keys, places), *(column[places] for column in self.columns))

    def buckets(self, count: int) -> Iterator[tuple[int, Frequencies]]:
        """Cut into parts, such that a key goes to the same part on every machine."""
        _, offsets, text = self.keys.buffers()
        starts = np.frombuffer(offsets, np.int32)[self.keys.offset :][: len(self) + 1]
        content = np.frombuffer(text, np.uint8)[: starts[-1]].astype(np.uint32)
        bucket = np.add.reduceat(content**3, starts[:-1]) % np.uint32(65521) % count
        for index in np.unique(bucket):
            yield int(index), self.take(np.flatnonzero(bucket == index))

    def most_frequent(self, quotas: Mapping[str, int], or_count: int = 0) -> Frequencies:
        """The first ``quotas[class]`` keys of each class, by falling count and then by key.

        With ``or_count``, also every other word that occurs so often.
        """
        chosen = []
        for word_class, quota in quotas.items():
            places = self.of_class(word_class)
            if or_count and word_class != OTHER:
                quota = max(quota, int((self.counts[places] >= or_count).sum()))
            if 0 < quota < len(places):
                least = np.partition(self.counts[places], -quota)[-quota]
                places = places[self.counts[places] >= least]
            chosen.append(self._ranked(places)[:quota])
        return self.take(self._ranked(np.concatenate(chosen)))

    def of_class(self, word_class: str) -> np.ndarray:
        return np.flatnonzero(flags(pc.ends_with(self.keys, f"-{word_class}")))

    def _ranked(self, places: np.ndarray) -> np.ndarray:
        by_key = places[integers(pc.sort_indices(take(self.keys, places)).cast(pa.int32()))]
        return by_key[np.argsort(-self.counts[by_key], kind="stable")]


def add_up(parts: Iterable[Frequencies], limit: float = np.inf) -> Iterator[Frequencies]:
    """The sum of ``parts``; in several pieces, where it would pass ``limit`` keys."""
    held: list[Frequencies] = []
    for part in filter(len, parts):
        held.append(part)
        if sum(map(len, held[1:])) > max(len(held[0]), 1_000_000):
            held = [_merged(held)]
            if len(held[0]) > limit:
                yield held.pop()
    if held:
        yield _merged(held)


def _merged(parts: Sequence[Frequencies]) -> Frequencies:
    encoded = pa.concat_arrays([part.keys for part in parts]).dictionary_encode()
    totals = (
        np.bincount(integers(encoded.indices), np.concatenate(column)).astype(np.int64)
        for column in zip(*(part.columns for part in parts), strict=True)
    )
    return Frequencies(encoded.dictionary, *totals)


def common_words(
    ranked: Frequencies, least_count: int, most: int, tidy: bool = False
) -> Frequencies:
    """The words of our spaces: those with ``least_count`` uses; in a tiny corpus, rarer too.

    ``tidy`` leaves the strays of an English corpus out.
    """
    others = ranked.of_class(OTHER)
    places = np.setdiff1d(np.arange(len(ranked)), others)
    if tidy and is_english(ranked.take(others).keys.to_pylist()):
        # Strays are a few in a hundred, so no word beyond these can move up far enough.
        places = places[: 2 * most]
        words = ranked.take(places)
        places = places[~is_stray(words.keys.to_pylist(), words.counts, words.proper)]
    enough = int((ranked.counts[places] >= least_count).sum())
    return ranked.take(places[: min(max(enough, FEWEST_WORDS), most)])


def first_of_each_class(words: Sequence[str], quotas: Mapping[str, int]) -> np.ndarray:
    """The sorted places of the first ``quotas[class]`` words of each class.

    >>> first_of_each_class(["be-v", "dog-n", "cat-n", "run-v"], {"n": 1, "v": 2})
    array([0, 1, 3])
    """
    classes = np.array([word[-1] for word in words])
    return np.sort(np.concatenate([np.flatnonzero(classes == c)[:n] for c, n in quotas.items()]))
