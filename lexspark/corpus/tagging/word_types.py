"""Every stretch, word and key that a process has met, numbered, so that each is looked up once."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lexspark.corpus.tagging import scanning, segmenting
from lexspark.corpus.tagging.brill import NO_CUE, TAGS, rule_tables
from lexspark.corpus.tagging.entries import KEY_KINDS, entry_of, key_of_word
from lexspark.corpus.tagging.tokens import tokens_of
from lexspark.support.arrays import pieces_of, take
from lexspark.words.keys import MAX_LEMMA_LENGTH

_TAG_NUMBERS = {tag: number for number, tag in enumerate(TAGS)}


class Growing:
    """An array that is cheap to extend."""

    def __init__(self, dtype: type, *row: int) -> None:
        self._room: NDArray = np.empty((256, *row), dtype)
        self.values = self._room[:0]

    def extend(self, values: NDArray | list) -> None:
        size = len(self.values) + len(values)
        if size > len(self._room):
            self._room = np.empty((2 * size, *self._room.shape[1:]), self._room.dtype)
            self._room[: len(self.values)] = self.values
        self._room[len(self.values) : size] = values
        self.values = self._room[:size]


class _Strings:
    """Numbered strings, of which any can be handed to Arrow without a visit to Python."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.strings: list[str] = []
        self._bytes, self._offsets = Growing(np.uint8), Growing(np.int32)
        self._offsets.extend([0])
        self._places = Growing(np.int32)

    def number(self, string: str) -> int:
        number = self.numbers.setdefault(string, len(self.strings))
        if number == len(self.strings):
            self.strings.append(string)
        return number

    def number_all(self, strings: Sequence[str]) -> list[int]:
        numbers, known = self.numbers, len(self.strings)
        found = [numbers.setdefault(string, len(numbers)) for string in strings]
        self.strings += reversed(list(islice(reversed(numbers), len(numbers) - known)))
        return found

    def encoded(self, numbers: NDArray[np.int32]) -> tuple[pa.StringArray, NDArray[np.int32]]:
        """The distinct strings among these, in order of appearance, and an index for each."""
        if new := self.strings[len(self._places.values) :]:
            encoded = [string.encode("utf-8", "replace") for string in new]
            self._offsets.extend(len(self._bytes.values) + np.cumsum(list(map(len, encoded))))
            self._bytes.extend(np.frombuffer(b"".join(encoded), np.uint8))
            self._places.extend(np.full(len(new), -1))
        ids, seen = numbers.copy(), np.empty_like(numbers)
        count = segmenting.renumber(ids, self._places.values, seen)
        everything = pieces_of(self._bytes.values.data, self._offsets.values, pa.string())
        return take(everything, seen[:count]), ids


class Stretches:
    """``parts[offsets[s] : offsets[s + 1]]`` are the words of stretch ``s``."""

    def __init__(self) -> None:
        self.words, self.keys = _Strings(), _Strings()
        self.offsets, self.parts = Growing(np.int32), Growing(np.int32)
        self.offsets.extend([0])
        self._prints = Growing(np.uint64)
        self._slots = np.zeros((1024, 2), np.uint64)
        self.number_words([" "])  # segmenting.SPACE

    def __len__(self) -> int:
        return max(len(self._prints.values), len(self.words.strings))

    def number_stretches(self, data: bytes, spans: NDArray[np.int64]) -> NDArray[np.int32]:
        prints = np.empty(len(spans), np.uint64)
        scanning.fingerprint(np.frombuffer(data, np.uint8), spans, prints)
        self._make_room(len(prints))
        numbers, firsts = np.empty((2, len(prints)), np.int32)
        new = scanning.number(prints, self._slots, len(self._prints.values), numbers, firsts)
        if new:
            starts, stops = spans[firsts[:new]].T.tolist()
            cut = self.tokens_of
            found = [cut(data[a:b].decode()) for a, b in zip(starts, stops, strict=True)]
            self.offsets.extend(len(self.parts.values) + np.cumsum(list(map(len, found))))
            self.parts.extend(self.number_words([word for words in found for word in words]))
            self._prints.extend(prints[firsts[:new]])
        return numbers

    def tokens_of(self, stretch: str) -> list[str]:
        raise NotImplementedError

    def number_words(self, words: list[str]) -> list[int]:
        raise NotImplementedError

    def _make_room(self, more: int) -> None:
        """Even if all that come are new, a quarter of the slots stay free."""
        prints = self._prints.values
        needed = (len(prints) + more) * 4 // 3 + 1
        if needed > len(self._slots):
            self._slots = np.zeros((1 << needed.bit_length(), 2), np.uint64)
            scanning.number(prints, self._slots, 0, *np.empty((2, len(prints)), np.int32))


class WordTypes(Stretches):
    """The arrays have a value for each English word: the fields of its entry, and its cue."""

    def __init__(self) -> None:
        self.guesses, self.possible, self.cues = (Growing(np.uint16) for _ in range(3))
        self.traits, self.openings, self.plain = (Growing(np.int32) for _ in range(3))
        self._key_numbers = Growing(np.int32, len(KEY_KINDS))
        super().__init__()

    def tokens_of(self, stretch: str) -> list[str]:
        return tokens_of(stretch)

    def number_words(self, words: list[str]) -> list[int]:
        number, known, cues = self.words.number, self.words.strings, rule_tables().cues
        done, rows = len(known), list[int]()
        # Cut short, so that the tables hold no giants.
        numbers = self.words.number_all([word[: MAX_LEMMA_LENGTH + 1] for word in words])
        # An entry may name further words.
        while done < len(known):
            word = known[done]
            guess, possible, traits, opening, plain = entry_of(word)
            rows += (
                _TAG_NUMBERS.get(guess, _TAG_NUMBERS["SYM"]),
                possible,
                traits,
                done if opening is word else number(opening),
                done if plain is word else number(plain),
                cues.get(word, NO_CUE),
            )
            done += 1
        columns = (self.guesses, self.possible, self.traits, self.openings, self.plain, self.cues)
        table = np.array(rows, np.int32).reshape(-1, len(columns))
        for column, values in zip(columns, table.T, strict=True):
            column.extend(values)
        self._key_numbers.extend(np.full((len(table), len(KEY_KINDS)), -1, np.int32))
        return numbers

    def number_keys(self, words: NDArray[np.intp], kinds: NDArray[np.uint8]) -> NDArray[np.int32]:
        """The key of each word, given an index into ``KEY_KINDS``."""
        table, cells = self._key_numbers.values.reshape(-1), words * len(KEY_KINDS) + kinds
        keys = table.take(cells)
        if len(missing := np.flatnonzero(keys < 0)):
            new = np.unique(cells[missing])
            known = self.words.strings
            pairs = zip(*(part.tolist() for part in np.divmod(new, len(KEY_KINDS))), strict=True)
            table[new] = self.keys.number_all(
                [key_of_word(known[word], KEY_KINDS[kind]) for word, kind in pairs]
            )
            keys[missing] = table[cells[missing]]
        return keys
