"""Which keys are one word to a reader: its classes, its plural and its other spellings."""

from __future__ import annotations

import re
from collections.abc import Container, Sequence

from lexspark.words.keys import CLASSLESS
from lexspark.words.lemmas import lemma_of, listed_lemmas
from lexspark.words.lookup import split_key

# Toward one spelling, which is only compared and never shown.
_VARIANTS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in (
        (r"(?<=\w)[-_.'](?=\w)|\.$", ""),
        (r"(?<=\w\w[^\Waeou])our", "or"),
        (r"(?<=\w\wward)s$", ""),
        (r"(?<=\w{3}[iy])s(?=e$|e[dr]$|ing$|ation)", "z"),
        (r"(?<=\w\w[bt])re$", "er"),
        (r"(?<=\w{3}e)ll(?=e[dr]$|ing$|ous$)", "l"),
        (r"(?<=\w{3})ogue$", "og"),
        (r"(?<=\w\w[fc])ence$", "ense"),
        (r"(?<=\w)ae(?=\w\w)", "e"),
        (r"^grey", "gray"),
    )
]


def stem_numbers(keys: Sequence[str]) -> list[int]:
    """For each key, the place of the first key that is the same word.

    >>> stem_numbers(["colour-n", "jew-n", "color-v", "jews-n", "to-day-r", "today-n", "tour-n"])
    [0, 1, 0, 1, 4, 4, 6]
    """
    parts = [split_key(key) for key in keys]
    if parts and parts[0][1] == CLASSLESS:  # The rules here are those of English.
        return list(range(len(keys)))
    nouns, firsts = {lemma for lemma, pos in parts if pos == "n"}, dict[str, int]()
    stems = (_singular(lemma, nouns) if pos == "n" else lemma for lemma, pos in parts)
    spellings = list(map(_one_spelling, stems))
    # A lemma's other classes follow its most frequent one, which may have been a plural.
    by_lemma: dict[str, int] = {}
    return [
        by_lemma.setdefault(lemma, firsts.setdefault(spelling, place))
        for place, ((lemma, _), spelling) in enumerate(zip(parts, spellings, strict=True))
    ]


def _singular(form: str, known: Container[str]) -> str:
    guesses = [*listed_lemmas(form, "n")]
    if form.endswith("s") and not form.endswith("ss") and len(form) > 3:
        guesses += [lemma_of(form, "n", True), form[:-1]]
    if form.endswith("men"):
        guesses.append(f"{form[:-3]}man")
    return next((lemma for lemma in guesses if lemma != form and lemma in known), form)


def _one_spelling(lemma: str) -> str:
    for pattern, spelling in _VARIANTS:
        lemma = pattern.sub(spelling, lemma)
    return lemma
