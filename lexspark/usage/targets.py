"""Words and phrases as keys, and the places where a corpus uses them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from lexspark.corpus.sentences import Sentences
from lexspark.support.arrays import flags, integers, string_array
from lexspark.words.keys import spelling_of

# For each token, the keys that may stand there.
Slots = tuple[tuple[str, ...], ...]


class Target(NamedTuple):
    """A word or phrase. ``others`` are its further spellings, such as one with a hyphen.

    A slot may also hold an acronym, which stands for the tokens that are written so.
    """

    name: str
    slots: Slots
    others: tuple[Slots, ...] = ()

    @classmethod
    def of_key(cls, key: str) -> Target:
        return cls(key, ((key,),))


class Uses(NamedTuple):
    """The first token, the number of tokens and the target of each use, in the text's order."""

    starts: np.ndarray
    widths: np.ndarray
    targets: np.ndarray

    def take(self, places: np.ndarray) -> Uses:
        return Uses(*(column[places] for column in self))


def is_acronym(token: str) -> bool:
    """Whether a token has two capitals or more, and no small letter.

    >>> [is_acronym(token) for token in ("WHO", "AT&T", "U.S.", "B2", "NGOs", "dog-n")]
    [True, True, False, False, False, False]
    """
    return token.isupper() and sum(map(str.isupper, token)) > 1 and not {".", "-"} & set(token)


class Finder:
    """Finds targets in sentences of ids. One token may be a use of several.

    An id is a place in ``keys``, which begin with the ``contexts``; ``len(keys)`` is any other.
    """

    def __init__(self, targets: Sequence[Target], contexts: Sequence[str] = ()) -> None:
        spelt = [(n, slots) for n, t in enumerate(targets) for slots in (t.slots, *t.others)]
        wanted = dict.fromkeys(key for _, slots in spelt for slot in slots for key in slot)
        self.keys = list(dict.fromkeys([*contexts, *wanted]))
        self.size = len(targets)
        id_of = {key: id_ for id_, key in enumerate(self.keys)}
        self._acronyms = {key: id_of[key] for key in wanted if is_acronym(key)}
        # That an acronym is looked for must not take its uses from the noun.
        also = {f"{spelling_of(key)}-{c}": id_ for key, id_ in self._acronyms.items() for c in "nw"}
        self._word_at = np.full(len(self.keys) + 1, -1, np.int32)
        self._opens_phrase = np.zeros(len(self.keys) + 1, bool)
        self._phrases: list[tuple[int, list[list[int]]]] = []
        for number, spelling in spelt:
            slots = [
                list({*(id_of[key] for key in slot), *(also[key] for key in slot if key in also)})
                for slot in spelling
            ]
            if len(slots) == 1 and all(self._word_at[id_] < 0 for id_ in slots[0]):
                self._word_at[slots[0]] = number
            else:
                self._phrases.append((number, slots))
                self._opens_phrase[slots[0]] = True

    def ids_of(self, block: Sentences, key_ids: np.ndarray) -> np.ndarray:
        """The id of each of a block's tokens, given that of each of its keys.

        Acronyms are told by their capitals, since a tagger may take WHO for a pronoun.
        """
        ids = key_ids[block.ids]
        if self._acronyms and block.forms is not None:
            written = [*self._acronyms, *(f"{acronym}s" for acronym in self._acronyms)]
            found = pc.index_in(block.forms.spellings, string_array(written))
            tokens = np.flatnonzero(flags(found.is_valid())[block.forms.ids])
            own = np.array(2 * list(self._acronyms.values()))
            ids[tokens] = own[integers(found)[block.forms.ids[tokens]]]
        return ids

    def may_hold(self, ids: np.ndarray, lengths: np.ndarray) -> np.ndarray:
        """For each sentence, whether a use could begin in it."""
        opens = (self._word_at >= 0) | self._opens_phrase
        return np.logical_or.reduceat(opens[ids], np.cumsum(lengths) - lengths)

    def find(self, ids: np.ndarray, lengths: np.ndarray) -> Uses:
        targets = self._word_at[ids]
        starts = np.flatnonzero(targets >= 0)
        words = Uses(starts, np.ones(len(starts), np.int32), targets[starts])
        if not self._phrases:
            return words
        ends, openings = np.cumsum(lengths), np.flatnonzero(self._opens_phrase[ids])
        openings = openings[np.argsort(ids[openings], kind="stable")]
        bounds = np.searchsorted(ids[openings], np.arange(len(self.keys) + 1)).tolist()
        found = [words]
        for number, (first, *rest) in self._phrases:
            starts = np.concatenate([openings[bounds[id_] : bounds[id_ + 1]] for id_ in first])
            starts = starts[ends[np.searchsorted(ends, starts, "right")] - starts > len(rest)]
            for offset, slot in enumerate(rest if len(starts) else (), 1):
                starts = starts[np.isin(ids[starts + offset], slot)]
            same = np.ones(len(starts), np.int32)
            found.append(Uses(starts, (1 + len(rest)) * same, number * same))
        uses = Uses(*map(np.concatenate, zip(*found, strict=True)))
        return uses.take(np.argsort(uses.starts, kind="stable"))
