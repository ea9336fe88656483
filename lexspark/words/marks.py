"""Parts of speech as people and other tools attach them to words."""

from __future__ import annotations

import re

from lexspark.words.keys import CLASSLESS
from lexspark.words.tagsets import TAGSETS, class_of

_MARKS = {
    "n": "n noun nouns nn nns nnp nnps np propn",
    "v": "v verb verbs vb vbd vbg vbn vbp vbz vv",
    "j": "j a adj adjective adjectives jj jjr jjs",
    "r": "r adv adverb adverbs rb rbr rbs",
}
POS_OF_MARK = {mark: pos for pos, marks in _MARKS.items() for mark in marks.split()}
_MARKED = re.compile(r"(.+?)(?:[-_/.#|:]([a-z]+)|_?\(([a-z]+)\.?\))")
_TAGGED = re.compile(r"(.+)[_/|]([a-z][a-z\d$]{1,5})")


def split_mark(word: str) -> tuple[str, str | None]:
    """A folded word's lemma and part of speech, from ``dog-n``, ``dog_noun`` or ``dog/nn``."""
    match = _MARKED.fullmatch(word)
    pos = POS_OF_MARK.get(match[2] or match[3]) if match else None
    if match and word.endswith(f"-{CLASSLESS}"):
        pos = CLASSLESS
    return (match[1], pos) if match and pos else (word, None)


def split_tag(word: str) -> tuple[str, str | None]:
    """Like ``split_mark``, but any tag of a known tagset will do, also that of a function word.

    >>> split_tag("king_noun"), split_tag("ate/vvd"), split_tag("the/dt"), split_tag("ice_cream")
    (('king', 'n'), ('ate', 'v'), ('the', 'x'), ('ice_cream', None))
    """
    lemma, pos = split_mark(word)
    if pos is None and (match := _TAGGED.fullmatch(word)):
        for tagset in TAGSETS:
            if word_class := class_of(match[2], tagset):
                return match[1], "v" if word_class == "aux" else word_class
    return lemma, pos
