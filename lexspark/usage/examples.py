"""The sentences that show a direction best: first chosen by number, then quoted."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from lexspark.corpus.sentences import Sentences
from lexspark.counting.sampling import mixed
from lexspark.usage.documents import Layout
from lexspark.usage.kernel import score_uses
from lexspark.usage.model import Contexts
from lexspark.usage.sums import sentences_of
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
        for kind, directions in enumerate(self.directions):
            scores, cues = score_uses(
                ids, edges, sentences, tuple(uses), *self.contexts, directions
            )
            picks = np.empty(len(drawn), PICK)
            picks["line"], picks["score"] = kind * self.finder.size + uses.targets, scores
            picks["unit"] = self.layout.units_of(block)[sentences]
            picks["sentence"], picks["width"] = numbers[sentences], uses.widths
            picks["start"] = uses.starts - edges[sentences]
            picks["cues"] = cues - edges[sentences, None]
            yield picks[cues[:, 0] >= 0]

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
        firsts = np.unique(lines * self.layout.units + picks["unit"][order], return_index=True)[1]
        order, lines = order[np.sort(firsts)], lines[np.sort(firsts)]
        return picks[order[np.arange(len(order)) - np.searchsorted(lines, lines) < self.top]]
