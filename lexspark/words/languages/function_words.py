"""Which words of a language are grammar.

The lists of stopwordsiso hold verbs and nouns too, such as *trabajar* and *Gott*. So they only keep
a word from naming a dimension. To get no vector, it must be in the short lists beside this file.
"""

from __future__ import annotations

import re
from functools import cache
from importlib.resources import files

_IN_STOPWORDS_ISO = {"nb": "no", "nn": "no", "hbs": "hr"}


@cache
def _sections() -> dict[str, str]:
    text = files(__package__).joinpath("function_words.txt").read_text("utf-8")
    return dict(re.findall(r"^\[(\w+)\]([^\[]+)", text, re.M))


@cache
def function_words(code: str) -> frozenset[str]:
    """In lower case. Empty for a language that has no list."""
    return frozenset(_sections().get(code, "").replace("*", "").split())


@cache
def function_lemmas(code: str) -> frozenset[str]:
    """Those of which every form is a function word. Turkish *de* is "too", but *dedi* "said"."""
    return function_words(code) & frozenset(_sections().get(code, "").split())


@cache
def stop_words(code: str) -> frozenset[str]:
    """The function words, and those that are too general to name a dimension."""
    import stopwordsiso

    return function_words(code) | stopwordsiso.stopwords(_IN_STOPWORDS_ISO.get(code, code))
