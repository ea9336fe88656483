"""From what a person types to the ``lemma-pos`` key that they mean."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

from lexspark.errors import LexsparkError
from lexspark.words.keys import CLASSLESS, MODALS, spelling_of
from lexspark.words.lemmas import lemmas_by_class, lemmas_of
from lexspark.words.marks import split_tag

PARTS_OF_SPEECH = {"n": "noun", "v": "verb", "j": "adjective", "r": "adverb"}
_CLASSES = (*PARTS_OF_SPEECH, CLASSLESS)
# A rank. A tagger's slip is rarer than the word that it stands for.
_RARE_FROM = 5000
_FUNCTION_WORDS = {
    "a determiner": "a an the this that these those each every either neither some any no all both "
    "another",
    "a pronoun": "i me my myself you your yours yourself yourselves he him his himself she her "
    "hers herself it its itself we us our ours ourselves they them their theirs themselves who "
    "whom whose which what whoever whatever whichever there mine",
    "a preposition": "about above across after against along amid among amongst around as at "
    "before behind below beneath beside besides between beyond by despite during except for from "
    "in inside into of off on onto out over per since than through throughout till to toward "
    "towards under unlike until up upon via with within without",
    "a conjunction": "and or but nor although though because if unless whether while whilst "
    "whereas how when where why whenever wherever",
    "a modal verb": " ".join(MODALS),
    "a number": "one two three four five six seven eight nine ten hundred thousand million billion",
}
# In English these are never anything else, so a key such as and-v is a tagger's slip.
_ONLY_FUNCTION_WORDS = re.compile(
    "an?|the|this|that|these|those|i|me|my|your?|he|him|his|she|her|its?|we|our|they|them|their"
    "|whom|whose|which|what|of|to|in|at|by|for|from|with|into|and|n?or|but|if|than|because"
)


class UnknownWordError(LexsparkError, LookupError):
    """The space lacks a word or dimension, as ``message`` says; it does have ``suggestions``."""

    def __init__(self, message: str, suggestions: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.suggestions = list(suggestions)


def split_key(key: str) -> tuple[str, str]:
    """The lemma and the part of speech, which is empty if the key has none.

    >>> split_key("x-ray-n"), split_key("x-ray")
    (('x-ray', 'n'), ('x-ray', ''))
    """
    lemma, _, pos = key.rpartition("-")
    return (lemma, pos) if lemma and pos in _CLASSES else (key, "")


def _kind_of_function_word(lemma: str) -> str | None:
    return next((kind for kind, words in _FUNCTION_WORDS.items() if lemma in words.split()), None)


class Lexicon:
    """An index of keys. Where a query fits several, the earlier key wins.

    >>> Lexicon(["run-v", "dog-n", "run-n"]).find("Run")
    'run-v'
    """

    def __init__(self, keys: Sequence[str]) -> None:
        self.positions = {key: position for position, key in enumerate(keys)}

    @cached_property
    def _odd_keys(self) -> dict[str, list[str]]:
        """Keys that an earlier release or a user spelt otherwise, by their lemmas of today."""
        index: dict[str, list[str]] = {}
        for key in self.positions:
            if not (key.isascii() and key.islower()) or " " in key:
                lemma = split_key(key)[0]
                if (spelling := spelling_of(lemma)) != lemma:
                    index.setdefault(spelling, []).append(key)
        return index

    def readings(self, lemma: str, pos: str = "") -> list[str]:
        """The keys of one ``lemma``: all of them, or that of the class ``pos``."""
        lemma = spelling_of(lemma)
        usual = [f"{lemma}-{each}" for each in _CLASSES]
        usual += [] if split_key(lemma)[1] else [lemma]
        keys = [key for key in usual if key in self.positions] + self._odd_keys.get(lemma, [])
        keys = [key for key in keys if not pos or split_key(key)[1] == pos]
        return sorted(keys, key=self.positions.__getitem__)

    def candidates(self, query: str) -> list[str]:
        """The key that ``find`` gives, then the others with its lemma or spelt like the query."""
        if (key := self.find(query)) is None:
            return []
        return list(dict.fromkeys([key, *self.readings(split_key(key)[0]), *self.readings(query)]))

    def find(self, query: str) -> str | None:
        """The key meant by ``query``: a key, a tagged word, a lemma or a form, in any case."""
        if not isinstance(query, str):
            raise LexsparkError(f"{query!r} is not a word. Give one string, such as 'dog'.")
        if query in self.positions:
            return query
        text = spelling_of(query)
        if text in self.positions:
            return text
        is_acronym = len(query) > 1 and query.isupper()
        if _ONLY_FUNCTION_WORDS.fullmatch(text) and "be-v" in self.positions and not is_acronym:
            return None
        # The whole text comes first, since a lemma may itself end in "-n" or "-r".
        if keys := self.readings(text):
            as_typed = [key for key in keys if split_key(key)[0] == query.lower()]
            return self._unless_inflected((as_typed or keys)[0])
        form, pos = split_tag(text)
        keys = self.readings(form, pos) if pos else []
        if keys and not split_key(text)[1]:
            return self._unless_inflected(keys[0], pos or "")
        return next(iter(keys or self._bases(form, pos or "")), None)

    def closest(self, token: str) -> str | None:
        """The key for a token from any tagger: its own, or else another of its lemma.

        Taggers disagree on parts of speech, and the lemma under another is better than nothing.
        """
        if token in self.positions:
            return token
        text = spelling_of(token)
        if not split_key(text)[1] and (keys := self.readings(text)):
            return keys[0]
        lemma, pos = split_tag(text)
        if pos in (None, "x"):
            return None
        return next(iter(self.readings(lemma, pos or "") or self.readings(lemma)), None)

    def unknown_word(self, query: str, title: str) -> UnknownWordError:
        """Why ``find`` gives nothing for a query, in a space that is called ``title``."""
        text = spelling_of(query)
        lemma, pos = split_tag(text.removesuffix("-x"))
        kept = "a space keeps only the frequent nouns, verbs, adjectives and adverbs of its corpus"
        # "give_in" is a phrase, although IN is a tag.
        marked = text.endswith("-x") or (pos == "x" and query[-1:].isupper())
        kind = _kind_of_function_word(lemma if pos != "x" or marked else text)
        if kind or marked:
            others = self.readings(lemma)
            what = f"{kind}, a function word" if kind else "marked as a function word"
            mend = (
                f"For its other uses, ask for {', '.join(others)}."
                if others
                else "Ask about such a word."
            )
            why = f"It is {what}, and function words get no vector: {kept}. {mend}"
        elif text and not any(map(str.isalpha, text)):
            others, why = [], f"Numbers and signs get no vector: {kept}. Ask about such a word."
        elif others := self.suggest(query):
            why = f"Did you mean {', '.join(others)}?"
        else:
            why = f"Try a more common word: {kept}."
        return UnknownWordError(f"{query!r} is not a word of {title}. {why}", others)

    def _unless_inflected(self, key: str, pos: str = "") -> str:
        """Taggers leave strays such as dogs-n, from titles, but whoever types dogs means dog-n."""
        form, position = split_key(key)[0], self.positions[key]
        # Strays are plurals or rare. Other words are spared the loading of the dictionary.
        if not form.endswith(("s", "en")) and position < _RARE_FROM:
            return key
        listed = [lemma for lemmas in lemmas_by_class(form).values() for lemma in lemmas]
        # Names such as "williams" stand, and so do words in their own right, such as "saw".
        if not listed or form in listed:
            return key
        return min([key, *self._bases(form, pos)], key=self.positions.__getitem__)

    def _bases(self, form: str, pos: str = "") -> list[str]:
        """The keys of which this is a form, the most frequent first."""
        keys = [key for base in lemmas_of(form) for key in self.readings(*split_key(base))]
        keys = [key for key in keys if not pos or split_key(key)[1] == pos]
        return sorted(keys, key=self.positions.__getitem__)

    def suggest(self, query: str, count: int = 5) -> list[str]:
        """Up to ``count`` keys that are spelt like ``query``, the closest first."""
        import difflib

        lemma, pos = split_tag(spelling_of(query))
        lemma = spelling_of(query) if pos == "x" else lemma
        if keys := self.readings(lemma):
            return keys[:count]
        firsts = {split_key(key)[0]: key for key in reversed(self.positions)}
        nearby = [other for other in firsts if abs(len(other) - len(lemma)) <= 2]
        matches = difflib.get_close_matches(lemma, nearby, n=20 * count, cutoff=0.65)
        swaps = {lemma[:i] + lemma[i : i + 2][::-1] + lemma[i + 2 :] for i in range(len(lemma))}

        def rank(key: str) -> tuple[bool, float, int]:
            other = split_key(key)[0]
            likeness = difflib.SequenceMatcher(None, other, lemma).ratio()
            # Swapped letters are a common slip, which the ratio punishes twice.
            return other not in swaps, -round(likeness, 1), self.positions[key]

        return sorted((firsts[match] for match in matches), key=rank)[:count]
