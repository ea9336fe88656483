"""Word pairs with human scores, and the one spelling in which their words are compared."""

from __future__ import annotations

import hashlib
import json
import re
import unicodedata
from dataclasses import dataclass, field

_MARKS = {
    "n": "n noun nouns nn nns nnp nnps np propn",
    "v": "v verb verbs vb vbd vbg vbn vbp vbz vv",
    "j": "j a adj adjective adjectives jj jjr jjs",
    "r": "r adv adverb adverbs rb rbr rbs",
}
POS_OF_MARK = {mark: pos for pos, marks in _MARKS.items() for mark in marks.split()}
_MARKED = re.compile(r"(.+?)(?:[-_/.#|:]([a-z]+)|_?\(([a-z]+)\.?\))")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad")) | {ord("’"): ord("'")}


def fold(word: str) -> str:
    """Lower case, composed accents, and underscores for spaces, as word2vec files have them."""
    if not word.isascii():
        word = unicodedata.normalize("NFC", word.translate(_INVISIBLE))
    return "_".join(word.lower().split())


def split_mark(word: str) -> tuple[str, str | None]:
    """A folded word's lemma and part of speech, from ``dog-n``, ``dog_noun`` or ``dog/nn``."""
    match = _MARKED.fullmatch(word)
    pos = POS_OF_MARK.get(match[2] or match[3]) if match else None
    return (match[1], pos) if match and pos else (word, None)


@dataclass(frozen=True)
class SimilaritySet:
    """Pairs of words, ``dog-n`` or plain ``dog``, and the score that people gave to each.

    ``notes`` tells the user what the reader assumed or left out.
    """

    name: str
    pairs: tuple[tuple[str, str], ...]
    human: tuple[float, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __len__(self) -> int:
        return len(self.pairs)

    @property
    def digest(self) -> str:
        """A fingerprint of the pairs and scores, however the file was named or saved."""
        content = json.dumps([self.pairs, [float(score) for score in self.human]])
        return hashlib.sha256(content.encode()).hexdigest()
