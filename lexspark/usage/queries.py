"""What a person may mean by a query, before any corpus is read.

A query is a key, a lemma, an inflected form, an acronym or a phrase. ``*`` stands for any letters
of a lemma and ``?`` for one, and ``labour|labor`` counts two words as one.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from lexspark.corpus.tagging.entries import key_of_word
from lexspark.corpus.tagging.tokens import tidied, tokens_of
from lexspark.errors import LexsparkError
from lexspark.usage.targets import Slots, is_acronym
from lexspark.words.keys import spelling_of
from lexspark.words.lemmas import lemmas_by_class, lemmas_of
from lexspark.words.marks import split_tag

# The tokens that a corpus's tagger makes of a text, each with its key.
Tagger = Callable[[str], list[tuple[str, str]]]

_CLASSES = "nvjrxw"
KEY = re.compile(rf"[^ ]*[^ -]-[{_CLASSES}]|--x")
_COMMA = re.compile(r"(?<!\d),|,(?!\d{3}(?!\d))")
_ACRONYMS_PLURAL = re.compile(r"\b([A-Z]{2,})s\b")
_WILD = re.compile(r"\*|(?<=\w)\?(?=\w)")
_JOINT = re.compile(rf" +|(?<=\w)_(?=\w)|(?<=\w)-(?=\w)(?![{_CLASSES}](?: |$))")
# A longer phrase is looked for with all its joints alike, since the mixtures grow threefold.
_MIXED_JOINTS = 3
# After any other word, 's is the possessive.
_BEFORE_IS = frozenset(("it", "he", "she", "that", "there", "here", "what", "who", "where", "how"))
_BRITISH_AND_AMERICAN = [
    ("our", "or"),
    ("ise", "ize"),
    ("isation", "ization"),
    ("yse", "yze"),
    ("tre", "ter"),
    ("ence", "ense"),
    ("ogue", "og"),
    ("amme", "am"),
]
_SHORTEST_STEM = 3


@dataclass(frozen=True)
class Query:
    """One word or phrase as it was typed, in plain signs."""

    text: str

    @property
    def name(self) -> str:
        return " ".join(map(spelling_of, self.text.split()))

    @property
    def is_wild(self) -> bool:
        """A* is a name, and would match too much to mean anything."""
        return any(map(_is_wild, self.text.split()))

    @property
    def patterns(self) -> list[str]:
        """Regular expressions for the keys that its wildcards stand for."""
        words = (word for text in self._respelt() for word in text.split())
        return list(dict.fromkeys(map(_pattern, filter(_is_wild, words))))

    def readings(self, taggers: Sequence[Tagger] = (), keys: Collection[str] = ()) -> list[Slots]:
        """Every way in which a corpus may hold it. Wildcards are filled from ``keys``.

        >>> Query("women's rights").readings()[1][1]
        ("'s-x",)
        """
        found = []
        for text in self._respelt():
            cuts = [[(token, "") for token in tokens] for tokens in _cuts(text)]
            if not self.is_wild and not any(map(KEY.fullmatch, text.split())):
                cuts += [tagger(text) for tagger in taggers]
            found += [self._slots(tokens, keys) for tokens in cuts]
        if self.is_wild and "*" in self.text.strip("*"):  # M*A*S*H
            found.append(tuple(map(_keys, tokens_of(self.text))))
        form, word_class = split_tag(spelling_of(self.text))
        if word_class and word_class != "x" and " " not in self.text:
            found.append((_keys(f"{form}-{word_class}"),))
        return [slots for slots in dict.fromkeys(found) if slots and all(slots)]

    def neighbours(self, keys: Collection[str] = ()) -> list[Query]:
        """Spellings that may be the same word or another, as greenhouse is to green house.

        Those with other accents are taken from ``keys``.

        >>> [query.text for query in Query("healthcare").neighbours()]
        ['health care']
        >>> [query.text for query in Query("U.S.").neighbours()]
        ['US']
        """
        if self.is_wild:
            return []
        text = self.name[:-2] if KEY.fullmatch(self.name) else self.name
        found = [_JOINT.sub("", text), unaccented(text), *_across_the_atlantic(text)]
        found += [key[:-2] for key in keys if unaccented(key[:-2]) == unaccented(text)]
        if text.isalpha():
            found += _taken_apart(text)
        found = [each for each in found if each != text]
        if re.fullmatch(r"(?:\w\.){2,}", text):
            found.append(text.replace(".", "").upper())
        elif is_acronym(self.text) and text.isalpha():
            found.append("".join(f"{letter}." for letter in self.text))
        return list(map(Query, dict.fromkeys(found)))

    def _respelt(self) -> Iterator[str]:
        """With spaces, hyphens or underscores between its words."""
        yield self.text
        *words, last = _JOINT.split(self.text)
        mixed = product(" -_", repeat=len(words))
        for joints in mixed if len(words) <= _MIXED_JOINTS else (j * len(words) for j in " -_"):
            yield "".join(map(str.__add__, words, joints)) + last

    def _slots(self, tokens: list[tuple[str, str]], keys: Collection[str]) -> Slots:
        # Of a phrase that is all in capitals, no word is singled out.
        shouted = self.text.isupper() and " " in self.text
        slots: list[tuple[str, ...]] = []
        for place, (token, tagged) in enumerate(tokens):
            lower = spelling_of(token)
            if _is_wild(token):
                stem = _keys(token[:-1]) if not _WILD.search(token[:-1]) else ()
                slots.append((*filter(re.compile(_pattern(token)).search, sorted(keys)), *stem))
            elif is_acronym(token) and not shouted:
                slots.append((token, *(f"{lower}-{each}" for each in "nvjrw")))
            elif lower == "'s" and place and tokens[place - 1][0].lower() not in _BEFORE_IS:
                slots.append(("'s-x",))
            else:
                # A lemma without a class may have any in a tagged corpus.
                classes = _CLASSES if tagged.endswith("-w") else tagged[-1:]
                lemmas = (f"{tagged[:-2]}-{each}" for each in classes)
                slots.append(tuple(dict.fromkeys([*_keys(token), *lemmas])))
        return tuple(slots)


def word_list(words: str | Sequence[str] | None) -> list[str]:
    """Queries, checked. A single string may hold several, parted by commas.

    >>> word_list("dog, 10,000 men,1914,1918")
    ['dog', '10,000 men', '1914', '1918']
    """
    if words is None:
        return []
    if isinstance(words, str):
        words = [word.strip() for word in _COMMA.split(words) if word.strip()]
    if not len(words := list(words)):
        raise LexsparkError("--words is empty. Name some words, or leave it out to compare all.")
    for word in words:
        alternatives(word)
    return words


def alternatives(word: str) -> list[Query]:
    """The parts of a query that are to be counted as one."""
    if not isinstance(word, str) or not (text := " ".join(tidied(word).split())):
        raise LexsparkError(f"{word!r} is not a word. Give a word or a phrase, such as 'dog'.")
    parts = [part.strip() for part in _ACRONYMS_PLURAL.sub(r"\1", text).split("|")]
    has_tag = len(parts) == 2 and split_tag(f"a|{parts[1].lower()}")[1] not in (None, "x")
    if has_tag or not all(parts):
        parts = [text]
    if "*" in (token for part in parts for token in part.split()):
        raise LexsparkError(
            f"In {word!r}, * would match every word. Give it two letters or more, as in 'immigra*'."
        )
    return list(map(Query, dict.fromkeys(parts)))


def unaccented(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))


def _cuts(text: str) -> Iterator[list[str]]:
    """The tokens that taggers make of a text. A tagged corpus does not say which was used."""

    def at_hyphens(word: str) -> list[str]:
        return [part for token in tokens_of(word) for part in re.split(r"\b(-)\b", token)]

    def at_signs(word: str) -> list[str]:
        return re.findall(r"(?:\w|[\u0300-\u036f])+|\S", word)

    def at_clitics(word: str) -> list[str]:
        return list(filter(None, re.split(r"(?i)(n't|'s)$", word)))

    def as_title(word: str) -> list[str]:
        """Only with its capital is "st." an abbreviation."""
        return tokens_of(word[0].upper() + word[1:] if word.islower() else word)

    for cut in (lambda word: [word], tokens_of, as_title, at_clitics, at_hyphens, at_signs):
        yield [
            token
            for word in text.split()
            for token in ([word] if KEY.fullmatch(word) or _is_wild(word) else cut(word))
        ]


def _keys(token: str) -> tuple[str, ...]:
    text = spelling_of(token)
    as_lemma = [f"{text}-{each}" for each in _CLASSES]
    if KEY.fullmatch(text):
        bases = [key for key in lemmas_of(text[:-2]) if key[-1] == text[-1]]
        return tuple(dict.fromkeys([text, *as_lemma, *bases]))
    tagged = [key_of_word(text, kind) for kind in ("x", "name") if text]
    return tuple(dict.fromkeys([*as_lemma, *lemmas_of(text), *tagged]))


def _is_wild(word: str) -> bool:
    lemma = word[:-2] if KEY.fullmatch(word) else word
    return bool(_WILD.search(word)) and sum(map(str.isalnum, lemma)) > 1


def _pattern(word: str) -> str:
    """In the syntax that Python and Arrow share. A wildcard does not reach into a second word."""
    word = spelling_of(word)
    lemma, word_class = (word[:-2], word[-1]) if KEY.fullmatch(word) else (word, ".")
    parts = re.split(f"({_WILD.pattern})", lemma)
    parts[::2] = [re.sub(r"([!-/:-@\[-^`{-~])", r"\\\1", part) for part in parts[::2]]
    parts[1::2] = ["[^_]*" if sign == "*" else "[^_]" for sign in parts[1::2]]
    return f"^{''.join(parts)}-{word_class}$"


def _across_the_atlantic(text: str) -> Iterator[str]:
    for pair in _BRITISH_AND_AMERICAN:
        for one, other in (pair, pair[::-1]):
            yield re.sub(rf"(?<=\w{{{_SHORTEST_STEM}}}){one}(?=s?\b)", other, text)


def _taken_apart(word: str) -> Iterator[str]:
    for at in range(1, len(word) - 2):
        left, right = word[:at], word[at:]
        is_prefix = left in ("e", "x", "co", "re", "non", "anti", "pre")
        if lemmas_by_class(right) and (is_prefix or (at > 2 and lemmas_by_class(left))):
            yield f"{left}{'-' if is_prefix else ' '}{right}"
