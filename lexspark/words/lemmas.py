"""English lemmas, from LemmInflect's table and a few rules for the words that it lacks."""

from __future__ import annotations

import gzip
import re
from bisect import bisect_left
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from lexspark.errors import LexsparkError
from lexspark.words.keys import key_of, spelling_of

_CLASSES = {"noun": "n", "verb": "v", "adj": "j", "adv": "r"}
_OLDER_VERBS = {
    "be": "wast wert",
    "have": "hath hast hadst",
    "do": "doth dost didst",
    "say": "saith",
    "speak": "spake",
}
# Clitics, older forms, and entries whose first lemma in the table is not the usual one.
_PREFERRED = {
    "v": {"'ve": "have", "'d": "have"}
    | dict.fromkeys(("'s", "'re", "'m", "am", "ai"), "be")
    | {form: lemma for lemma, forms in _OLDER_VERBS.items() for form in forms.split()},
    "n": {"leaves": "leaf", "lives": "life", "people": "people", "media": "media"},
    "j": {"more": "more", "most": "most", "less": "less", "least": "least"},
    "r": {"n't": "not", "more": "more", "most": "most", "less": "less", "least": "least"},
    "x": {"ca": "can", "wo": "will", "sha": "shall", "'ll": "will", "'d": "would", "an": "a"},
}
_PREFERRED_FORMS = frozenset(form for forms in _PREFERRED.values() for form in forms)
# What a rule matches gives way to its group, if it has one, and then to its ending.
_PLURAL = [(r"(?<=..)ies$", "y"), (r"(ss|sh|ch|x|zz)es$", ""), (r"(?<=..[^sui'])s$", "")]
_VERBAL = [
    (r"(?<=..)ied$", "y"),
    (r"(?<=..)([bdgmnprt])\1(?:ed|ing)$", ""),
    (r"(?<=.)([^aeo]at|[iy][sz]|[^aeo]ur|[^aeiou]l|[aeiou]s|.[cguv])(?:ed|ing)$", "e"),
    (r"(?<=...)(?:ed|ing)$", ""),
]
_SUFFIX_RULES = {
    word_class: [(re.compile(pattern), ending) for pattern, ending in rules]
    for word_class, rules in {"n": _PLURAL, "v": _PLURAL + _VERBAL}.items()
}


def package_file(package: str, *parts: str) -> bytes:
    """Data that a library ships. Importing TextBlob would load NLTK, and LemmInflect spaCy."""
    spec = find_spec(package)
    try:
        return (
            Path(spec.origin if spec and spec.origin else "/").parent.joinpath(*parts).read_bytes()
        )
    except OSError as error:
        raise LexsparkError(
            f"The built-in tagger needs the data of the package {package}. "
            f"Run `pip install {package}`, on every executor too."
        ) from error


@cache
def _rows() -> list[str]:
    """Such as ``"mice,noun,mouse"``; several lemmas are parted by slashes.

    A query finds one by bisection, since it could not wait for ``listed_forms``.
    """
    text = gzip.decompress(package_file("lemminflect", "resources", "lemma_lu.csv.gz")).decode()
    return [*sorted(text.split("\n")), "\U0010ffff"]


@cache
def listed_forms() -> dict[str, int]:
    """Every form that the table has, with its first row."""
    rows = _rows()
    firsts = {rows[at].partition(",")[0]: at for at in reversed(range(len(rows) - 1))}
    return dict.fromkeys(_PREFERRED_FORMS, -1) | firsts


def lemmas_by_class(form: str) -> dict[str, list[str]]:
    """The lemmas that the table gives a lower-case form, the most usual of each class first."""
    rows, prefix, found = _rows(), f"{form},", {}
    indexed = listed_forms.cache_info().currsize
    at = listed_forms().get(form, -1) if indexed else bisect_left(rows, prefix, hi=len(rows) - 1)
    while rows[at].startswith(prefix):
        name, _, lemmas = rows[at][len(prefix) :].partition(",")
        if name in _CLASSES:
            found[_CLASSES[name]] = lemmas.split("/")
        at += 1
    for word_class, preferred in _PREFERRED.items() if form in _PREFERRED_FORMS else ():
        if form in preferred:
            found[word_class] = list(dict.fromkeys([preferred[form], *found.get(word_class, ())]))
    return found


def listed_lemmas(form: str, word_class: str) -> list[str]:
    return lemmas_by_class(form).get(word_class, [])


def verb_of_variant(form: str) -> str | None:
    """The lemma of a verb with an older or a spoken ending.

    >>> [verb_of_variant(form) for form in ("cometh", "knowest", "goin", "teeth")]
    ['come', 'know', 'go', None]
    """
    if len(form) < 4 or not form.endswith(("eth", "est", "in")):
        return None
    participle = f"{form}g" if form.endswith("in") else f"{form[:-3]}ing"
    lemmas = listed_lemmas(participle, "v")
    return lemmas[0] if lemmas and not lemmas_by_class(form) else None


def lemma_of(form: str, word_class: str, inflected: bool) -> str:
    """The lemma of a lower-case form; ``inflected`` is what its tag says."""
    if form in _PREFERRED[word_class]:
        return _PREFERRED[word_class][form]
    if not inflected and word_class != "v":
        return form
    listed = listed_lemmas(form, word_class)
    if word_class == "v" and not listed and (verb := verb_of_variant(form)):
        return verb
    if not inflected:
        # A verb tagged as a base form may be none, but "found" and "lay" can be.
        return listed[0] if listed and form not in listed else form
    if listed:
        return listed[0]
    for pattern, ending in _SUFFIX_RULES.get(word_class, ()):
        if found := pattern.search(form):
            return form[: found.start()] + (found[1] if pattern.groups else "") + ending
    return form


def lemmas_of(form: str) -> list[str]:
    """The keys that an English word form may have.

    >>> lemmas_of("mice")
    ['mouse-n']
    """
    form = spelling_of(form)
    keys = [key_of(lemma, c) for c in "nvjr" for lemma in listed_lemmas(form, c)]
    guesses = [key_of(lemma, c) for c in "nv" if (lemma := lemma_of(form, c, True)) != form]
    return list(dict.fromkeys(keys or guesses))
