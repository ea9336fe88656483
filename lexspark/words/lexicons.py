"""The index of keys that suits a language."""

from __future__ import annotations

from collections.abc import Sequence

from lexspark.words.lookup import Lexicon


def lexicon_of(keys: Sequence[str], language: str = "en") -> Lexicon:
    if language == "en":
        return Lexicon(keys)
    from lexspark.words.foreign import LanguageLexicon

    return LanguageLexicon(keys, language)
