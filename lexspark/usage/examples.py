"""The sentences that show a direction best: first chosen by number, then quoted."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lexspark.corpus.sentences import Sentences
from lexspark.counting.sampling import mixed
from lexspark.usage.documents import Layout
from lexspark.usage.kernel import Company, Table, gather_company, score_uses, sentences_of
from lexspark.usage.model import Contexts
from lexspark.usage.sample import START_BITS, Word
from lexspark.usage.targets import Finder

# ``start`` and ``cues`` are places in the sentence; a missing cue is negative.
PICK = np.dtype(
    [
        ("line", np.int32),
        ("score", np.float32),
        ("unit", np.int64),
        ("sentence", np.int64),
        ("start", np.int32),
        ("width", np.int32),
        ("cues", np.int32, 2),
        ("step", np.int32),
    ]
)
_PICKS_HELD = 500_000


@dataclass(frozen=True, eq=False)
class Picker:
    """Picks the ``top`` uses, of different units, for each line.

    ``directions`` has the shape (kinds, targets, length of a vector); line k * targets + t is that
    of kind k and target t. Of a target's sentences, the share ``chances[t]`` is looked at.
    """

    finder: Finder
    layout: Layout
    contexts: Contexts
    directions: np.ndarray
    chances: np.ndarray
    top: int

    def candidates(self, block: Sentences, ids: np.ndarray) -> Iterator[np.ndarray]:
        uses = self.finder.find(ids, block.lengths)
        edges, sentences = sentences_of(block.lengths, uses.starts)
        numbers = self.layout.first_sentence(block) + np.arange(len(block.lengths))
        lots = mixed(numbers.astype(np.uint64)) / 2.0**64
        drawn = np.flatnonzero(lots[sentences] <= self.chances[uses.targets])
        uses, sentences = uses.take(drawn), sentences[drawn]
        n_contexts = len(self.contexts.weights)
        company = Company(*gather_company(ids, edges, sentences, *uses[:2], n_contexts))
        for kind, directions in enumerate(self.directions):
            scores, cues = score_uses(
                company, uses.targets, self._table, directions * self._table.units
            )
            picks = np.zeros(len(drawn), PICK)
            picks["line"], picks["score"] = kind * self.finder.size + uses.targets, scores
            picks["unit"] = self.layout.units_of(block)[sentences]
            picks["sentence"], picks["width"] = numbers[sentences], uses.widths
            picks["start"], picks["cues"] = uses.starts - edges[sentences], cues
            yield _placed(picks[cues[:, 0] != 0])

    @cached_property
    def _table(self) -> Table:
        return Table.of(*self.contexts)

    def best(self, candidates: Iterable[np.ndarray]) -> np.ndarray:
        """By line, the best first. The best of some candidates' best are the best of all."""
        held, size = [np.empty(0, PICK)], 0
        for picks in candidates:
            held.append(picks)
            if (size := size + len(picks)) > _PICKS_HELD:
                held, size = [self._best(np.concatenate(held))], 0
        return self._best(np.concatenate(held))

    def _best(self, picks: np.ndarray) -> np.ndarray:
        order = np.lexsort((picks["start"], picks["sentence"], -picks["score"], picks["line"]))
        lines, scores = picks["line"][order].astype(np.int64), picks["score"][order]
        # Equal scores are those of a repeated sentence.
        fresh = np.ones(len(order), bool)
        fresh[1:] = (lines[1:] != lines[:-1]) | (scores[1:] != scores[:-1])
        order, lines = order[fresh], lines[fresh]
        units = np.unique(picks["unit"][order], return_inverse=True)[1]
        firsts = np.unique(lines * len(units) + units, return_index=True)[1]
        order, lines = order[np.sort(firsts)], lines[np.sort(firsts)]
        return picks[order[np.arange(len(order)) - np.searchsorted(lines, lines) < self.top]]


def telling_uses(
    word: Word,
    is_second: np.ndarray,
    sides: np.ndarray,
    table: Table,
    toward: np.ndarray,
    looked_at: int,
    top: int,
) -> list[tuple[Any, ...]]:
    """On each side, of different clusters, the uses that lie furthest from the other side's.

    They are rows for ``as_picks``; line 2 t is the first side of target t, and 2 t + 1 the second.
    """
    found = []
    for side, own in enumerate((sides & ~is_second, sides & is_second)):
        uses = np.flatnonzero(own)
        uses = uses[:: max(len(uses) // looked_at, 1)]
        direction = (toward if side else -toward)[None] * table.units
        scores, cues = score_uses(word.company.take(uses), 0 * uses, table, direction)
        seen: set[float] = set()
        for best in np.argsort(-scores, kind="stable").tolist():
            use, score = uses[best], scores[best].item()
            # Equal scores are those of a repeated sentence.
            if cues[best, 0] and seen.isdisjoint(marks := (score, word.clusters[use].item())):
                seen.update(marks)
                place = divmod(word.places[use].item(), 2**START_BITS)
                rest = word.widths[use], cues[best], word.steps[use]
                found.append((2 * word.target + side, *marks, *place, *rest))
                if len(seen) >= 2 * top:
                    break
    return found


def as_picks(rows: list[tuple[Any, ...]]) -> np.ndarray:
    return _placed(np.array(rows, PICK))


def _placed(picks: np.ndarray) -> np.ndarray:
    """Turns the cues from offsets into places."""
    offsets, starts = picks["cues"], picks["start"][:, None]
    places = starts + offsets + (offsets > 0) * (picks["width"][:, None] - 1)
    picks["cues"] = np.where(offsets != 0, places, -1)
    return picks
