"""Word pairs with human scores."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, field


@dataclass(frozen=True)
class SimilaritySet:
    """Pairs of words, ``dog-n`` or plain ``dog``, and the score that people gave to each.

    ``notes`` tells the user what the reader assumed or left out. The words are looked up as those
    of ``language``.
    """

    name: str
    pairs: tuple[tuple[str, str], ...]
    human: tuple[float, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)
    language: str = field(default="en", compare=False)

    def __len__(self) -> int:
        return len(self.pairs)

    @property
    def digest(self) -> str:
        """A fingerprint of the pairs and scores, however the file was named or saved."""
        content = json.dumps([self.pairs, [float(score) for score in self.human]])
        return hashlib.sha256(content.encode()).hexdigest()
