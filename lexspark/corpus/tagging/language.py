"""Telling prose in a language that the built-in tagger does not know."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from lexspark.corpus.tagging.lexicon import lexicon
from lexspark.corpus.tagging.prose import in_plain_letters

_WINDOWS, _WINDOW_CHARACTERS = 8, 400
_FEW_LETTERS = 100
_WORD = re.compile(r"(?<![^\s\"'“‘«(¿¡])[^\W\d_]+(?![\w@/<>=])")
_ADDRESS = re.compile(r"\S*(?:://|www\.)\S*")
# Frequent in English, and rare in other languages: not "a", "in", "is", "to", "was" or "of".
_TELLING = frozenset(
    re.split(" ", "the and that with it you she they his this from which have were are not but be")
)
_NAMES = dict(
    re.findall(
        r"(\w+):(\w+)",
        "af:Afrikaans ar:Arabic bg:Bulgarian bn:Bengali ca:Catalan cs:Czech cy:Welsh da:Danish "
        "de:German el:Greek eo:Esperanto es:Spanish et:Estonian eu:Basque fa:Persian fi:Finnish "
        "fr:French ga:Irish gl:Galician he:Hebrew hi:Hindi hr:Croatian hu:Hungarian id:Indonesian "
        "is:Icelandic it:Italian ja:Japanese ko:Korean la:Latin lt:Lithuanian lv:Latvian ms:Malay "
        "nb:Norwegian nl:Dutch nn:Norwegian no:Norwegian pl:Polish pt:Portuguese ro:Romanian "
        "ru:Russian sk:Slovak sl:Slovene sq:Albanian sr:Serbian sv:Swedish sw:Swahili ta:Tamil "
        "th:Thai tl:Tagalog tr:Turkish uk:Ukrainian ur:Urdu vi:Vietnamese zh:Chinese",
    )
)


def foreign_language(sample: str) -> str | None:
    """The language of some prose, or None if it is English, or too short to tell.

    English passes on its function words alone. Lists and text without stop words need the lexicon,
    and only what fails there too is shown to the language identifier, which is slow to load.
    """
    step = max(_WINDOW_CHARACTERS, len(sample) // _WINDOWS)
    text = "".join(sample[at : at + _WINDOW_CHARACTERS] for at in range(0, len(sample), step))
    text = in_plain_letters(text)
    if "://" in text or "www." in text:
        text = _ADDRESS.sub("", text)
    words = _WORD.findall(text.lower())
    letters = sum(map(len, words))
    spaced = letters < 15 * len(words)
    # Marks split the words of Indic scripts, and Chinese has no spaces, so letters are counted.
    unlatin = 0 if text.isascii() else sum(sign > "\u036f" and sign.isalpha() for sign in text)
    if unlatin < max(_FEW_LETTERS / 3, letters / 2):
        if letters < _FEW_LETTERS or not spaced:
            return None
        if sum(word in _TELLING for word in words) > 0.07 * len(words):
            return None
        known = lexicon()
        long = [word for word in words if len(word) > 3]
        if sum(word in known or word.title() in known for word in long) >= 0.6 * len(long):
            return None
    code, probability = _identifier().classify(text)
    if code == "en" or probability < 0.5:
        return None
    return _NAMES.get(code, f"the language with the code {code!r}")


def language_problem(sample: str, source: str) -> str | None:
    """Why the built-in tagger should not be given this prose, or None if it may."""
    if (language := foreign_language(sample)) is None:
        return None
    return (
        f"{source or 'The corpus'} does not look English: it seems to be in {language}. "
        "The built-in tagger knows only English: use --set corpus.tagger=spacy:NAME, or tag the "
        "text yourself. To tag it as English all the same, use --set corpus.max_skipped_share=1."
    )


@cache
def _identifier() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    # The method's name depends on the release.
    load = getattr(LanguageIdentifier, "from_model_file", None)
    return (load or LanguageIdentifier.from_pickled_model)(MODEL_FILE, norm_probs=True)
