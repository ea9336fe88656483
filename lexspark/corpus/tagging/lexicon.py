"""What is known of an English word before its context is seen: its likely and possible tags."""

from __future__ import annotations

import re
from functools import cache

from lexspark.corpus.tagging.tokens import is_no_word
from lexspark.words.lemmas import lemmas_by_class, listed_forms, package_file, verb_of_variant

_OPEN_CLASSES = {"NN": "n", "VB": "v", "JJ": "j", "RB": "r"}
_GUESS_BY_ENDING = re.compile(
    r"(?:(?P<VBG>ing)|(?P<RB>ly)|(?P<VBN>ed)|(?P<JJ>able|al|ful|ible|ish|ive|less|ic|ous)"
    r"|(?P<NNS>[^sui]s)|(?P<VB>ify|ise|ize))$"
)
_BITS = {tag: 1 << i for i, tag in enumerate(("NN", "NNS", "VB", "VBZ", "VBG", "VBD", "JJ", "RB"))}
_BITS |= {"VBP": _BITS["VB"], "VBN": _BITS["VBD"], "NNP": 1 << 8, "NNPS": 1 << 8, "": 1 << 9}
_UNCHANGED_IN_THE_PAST = ("put", "set", "cut", "hit", "read", "spread", "come")
# Older English, which Brill's lexicon lacks or takes for nouns and verbs.
_OLDER = {
    "MD": "shalt canst couldst wouldst shouldst mightst",
    "VBD": "didst hadst wast wert spake",
    "IN": "whilst betwixt wherewith",
    "PRP$": "thy thine",
    "RB": "yonder",
}
_CORRECTIONS = {"ca": "MD", "wo": "MD", "ai": "NN", "i": "PRP", "US": "NNP"} | {
    word: tag for tag, words in _OLDER.items() for word in words.split()
}
# By class: the tag of a lemma, and of any other form.
_TAGS_OF_CLASS = {"j": ("JJ", "JJR"), "n": ("NN", "NNS"), "r": ("RB", "RBR"), "v": ("VB", "VBN")}
# Addresses and placeholders. No rule changes this tag.
NO_WORD = "ADD"


def class_of_tag(tag: str) -> str:
    return _OPEN_CLASSES.get(tag[:2], "x")


@cache
def bit_of(tag: str) -> int:
    return _BITS.get(tag) or _BITS.get(tag[:2]) or _BITS[""]


@cache
def lexicon() -> dict[str, str]:
    """The most frequent tag of each word in Brill's lexicon, which TextBlob ships."""
    text = package_file("textblob", "en", "en-lexicon.txt").decode()
    return dict(re.findall(r"^(?!;;;)(\S+) ([^\s|]+)", text, re.M)) | _CORRECTIONS


@cache
def any_spelling() -> frozenset[str]:
    """Every word of the lexicon and of the lemma table, in lower case."""
    return frozenset(map(str.lower, [*lexicon(), *listed_forms()]))


def is_common(word: str) -> bool:
    """Whether a lower-case word is known, and not as a name."""
    tag = lexicon().get(word)
    return not tag.startswith("NNP") if tag else word in listed_forms()


def is_broken_word(left: str, right: str) -> bool:
    """Whether a hyphen between these, at the end of a line, is there only for the line's sake.

    >>> is_broken_word("govern", "ment"), is_broken_word("well", "known")
    (True, False)
    """
    if right[0].isupper() and not left.isupper():
        return left in ("Mc", "Mac")
    known, whole = lexicon(), (left + right).lower()
    if whole in listed_forms() or whole.title() in known:
        return True
    if f"{left}-{right}".lower() in known:
        return False
    halves = (left.lower(), right.lower())
    return whole in known or not all(len(half) > 2 and is_common(half) for half in halves)


def first_guess(word: str) -> str:
    """The tag of a word before its context is seen."""
    known = lexicon()
    if not word.isalpha() or word == "UNK":
        if is_no_word(word):
            return NO_WORD
        if not any(map(str.isalpha, word)):
            return "CD" if any(map(str.isdigit, word)) else known.get(word, "SYM")
        if "_" in word:
            return "NNP" if word[0].isupper() else "NN"
    if tag := known.get(word) or (known.get(word.lower()) if word.isupper() else None):
        return tag
    if word[0].isupper():
        return "NNP"
    if word[0].isdigit():
        if word.endswith("0s") and word[:-1].isdigit():
            return "NN"
        return "JJ" if "-" in word or word.endswith(("st", "nd", "rd", "th")) else "CD"
    if known.get(word.capitalize()) in ("NNP", "JJ"):  # A name in lower-cased text.
        return known[word.capitalize()]
    return _unseen_guess(word)


def _unseen_guess(word: str) -> str:
    """The tag of a lower-case word that Brill's lexicon lacks."""
    ending = _GUESS_BY_ENDING.search(word[-4:])
    guess = (ending and ending.lastgroup) or "NN"
    if "-" in word:
        # A "beech-tree" or a "walking-stick" is a thing, and "blue-green" is not.
        first, last = (lexicon().get(part) for part in word.rsplit("-", 1))
        is_thing = first in ("NN", "VBG") and last == "NN"
        return guess if guess == "NNS" else "NN" if is_thing else "JJ"
    if listed := word in listed_forms() and lemmas_by_class(word):
        if class_of_tag(guess) in listed:
            return guess
        word_class = next(each for each in _TAGS_OF_CLASS if each in listed)
        return _TAGS_OF_CLASS[word_class][word not in listed[word_class]]
    if guess in ("VBN", "VBG") and word.startswith("un") and word[2:] in listed_forms():
        return "JJ"  # Nothing can "unappease".
    return "VBZ" if verb_of_variant(word) and word.endswith(("eth", "est")) else guess


def possible_tags(word: str, guess: str) -> int:
    """The tags that a rule may give a word, as bits.

    Brill's rules assume a lexicon of every tag that a word can take. TextBlob's has only the most
    frequent, so the lemma table stands in: without it, "to school" would make a verb of any noun.
    """
    if guess == NO_WORD:
        return 0
    bits, lower = bit_of(guess), word.lower()
    if len(word) < 6:
        bits |= _BITS[""]
    if word[0].isupper():
        bits |= _BITS["NNP"]
        # "Roman" is listed with its capital; "High" within a sentence is part of a name.
        if guess == "NNP" and word.istitle():
            return bits | _BITS["JJ"] * (word in listed_forms() and "j" in lemmas_by_class(word))
    if lower not in listed_forms():
        return bits
    listed = lemmas_by_class(lower)
    for lemma in listed.get("n", ()):
        bits |= _BITS["NN" if lemma == lower else "NNS"]
    # The table has verbs "up" and "over", which "give it up" must not get.
    for lemma in listed.get("v", ()) if guess not in ("IN", "RP") or lower == "like" else ():
        inflection = "VBG" if lower.endswith("ing") else "VBZ" if lower.endswith("s") else "VBD"
        bits |= _BITS["VB" if lemma == lower else inflection]
    if guess.startswith("VB") and lower in _UNCHANGED_IN_THE_PAST:
        bits |= _BITS["VB"] | _BITS["VBD"]
    return bits | ("j" in listed) * _BITS["JJ"] | ("r" in listed) * _BITS["RB"]


def as_opening(word: str) -> str:
    """The first word of a sentence, in lower case unless it is known as a name."""
    known, lower = lexicon(), word.lower()
    if word in known and not known[word].startswith("NNP"):
        return word
    common = lower in known and not known[lower].startswith("NNP")
    if word in known:
        # "Bush" and "Bill" stay, though their keys would be the same; "Birds" is a plural.
        return lower if common and known[lower] != "NN" else word
    return lower if common or "n" in lemmas_by_class(lower) else word


def as_plain(word: str) -> str:
    """A word of a headline or of text in capitals, as ordinary text would have it."""
    if word in ("I", "US") or not (is_common(word.lower()) or word.title() in lexicon()):
        return word
    return word.lower() if is_common(word.lower()) else word.title()
