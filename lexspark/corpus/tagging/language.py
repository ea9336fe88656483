"""Telling the language of some prose."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache
from itertools import accumulate
from typing import Any

from lexspark.corpus.tagging.lexicon import lexicon
from lexspark.words.languages.catalogue import CODES, ENGLISH, UNNAMED
from lexspark.words.languages.function_words import stop_words

_WINDOWS, _WINDOW_CHARACTERS = 8, 400
_MOST_WINDOWS, _CHARACTERS_TO_A_WINDOW = 48, 20_000
# With fewer letters than the first, only a document that is known to stand among other languages
# is judged. With more than the last, one that fits no language is taken to be in an unnamed one.
_FEW_LETTERS, _FEWEST_LETTERS, _MANY_LETTERS = 100, 8, 1000
# How much likelier a language is if the corpus is known to hold it. A line of Spanish may
# otherwise pass for Galician.
_EXPECTED = 20
_WORD = re.compile(r"(?<![^\s\"'“‘«„»(¿¡—])[^\W\d_]+(?![\w@/<>=])")
_ADDRESS = re.compile(r"\S*(?:://|www\.)\S*")
# Frequent in English, and rare in other languages: not "a", "in", "is", "to", "was" or "of".
_TELLING = frozenset(
    re.split(" ", "the and that with it you she they his this from which have were are not but be")
)
# Running text has 30 to 50% of stop words.
_LEAST_STOP_WORDS, _LEAST_STOP_SIGNS = 0.1, 0.05
_UNSPACED = ("zh", "ja", "ko", "th")


def identify(sample: str, expected: Collection[str] = ()) -> str | None:
    """The code of the language of some prose, or None if it is too short to tell.

    English passes on its function words alone. Lists and text without stop words need the lexicon,
    and only what fails there too is shown to the language identifier, which is slow to load.

    >>> identify("Die Kinder spielen im Garten.", expected=["de", "nl"])
    'de'
    """
    step = max(_WINDOW_CHARACTERS, len(sample) // _WINDOWS)
    text = "".join(sample[at : at + _WINDOW_CHARACTERS] for at in range(0, len(sample), step))
    if "://" in text or "www." in text:
        text = _ADDRESS.sub("", text)
    words = _WORD.findall(text.lower())
    letters, few = sum(map(len, words)), _FEWEST_LETTERS if expected else _FEW_LETTERS
    spaced = letters < 15 * len(words)
    # Marks split the words of Indic scripts, and Chinese has no spaces, so letters are counted.
    unlatin = 0 if text.isascii() else sum(sign > "\u036f" and sign.isalpha() for sign in text)
    if unlatin < max(few / 3, letters / 2):
        if letters < few or not spaced:
            return None
        telling = sum(word in _TELLING for word in words)
        if telling > max(0.07 * len(words), 1):
            return ENGLISH
        if letters >= _FEW_LETTERS and _is_in_the_lexicon(words):
            return ENGLISH
    odds = Counter[str]()
    for label, probability in _identifier().rank(text)[:20]:
        code = ENGLISH if label == "pcm" else CODES.get(label, UNNAMED)
        odds[code] += probability * (_EXPECTED if code in expected else 1)
    # The identifier has labels for many small languages, which take a share of any short text.
    unnamed = odds.pop(UNNAMED, 0) * (letters + unlatin > _MANY_LETTERS)
    for code, best in odds.most_common(1):
        if code == ENGLISH or best >= 0.5 * (odds.total() + unnamed):
            return code
    return UNNAMED if letters + unlatin > _MANY_LETTERS else None


def languages_of(documents: Sequence[str], closely: bool = False) -> Counter[str]:
    """How many characters each language has, by windows from all over some documents.

    Unless they are looked at ``closely``, one document has one language, and so have short ones
    that together pass for English.
    """
    ends = list(accumulate(map(len, documents)))
    if not ends or not (total := ends[-1]):
        return Counter()
    if len(documents) == 1 and not closely:
        return Counter({code: total} if (code := identify(documents[0])) else {})
    count = min(_MOST_WINDOWS, max(total // _CHARACTERS_TO_A_WINDOW, len(documents), _WINDOWS))
    windows = []
    for place in range(count):
        # By the golden ratio, since even steps would fall in with languages that take turns.
        at = int(total * (place + (place * 0.618034 + 0.5) % 1) / count)
        text = documents[number := bisect_right(ends, at)]
        start = max(0, len(text) - max(_WINDOW_CHARACTERS, ends[number] - at))
        windows.append(text[start : start + _WINDOW_CHARACTERS])
    main = identify("\n".join(dict.fromkeys(windows))) or ""
    expected = [main] if main and (closely or main != ENGLISH) else []
    doubted = {window for window in windows if main != ENGLISH or " the " not in window}
    codes = {window: identify(window, expected) for window in doubted}
    found = Counter(filter(None, (codes.get(window) or main for window in windows)))
    return Counter({code: total * times // count for code, times in found.items()})


def language_of_tokens(text: str) -> str | None:
    """A language that its stop words confirm. Made-up or misread words have none."""
    if (code := identify(text)) in (None, ENGLISH):
        return code
    tokens = [token for token in text.lower().split() if token[0].isalpha()]
    listed = stop_words(code or "")
    if code in _UNSPACED:  # Their grammar is in single signs, or is written onto a word.
        signs = [sign for sign in text if sign.isalpha()]
        grammar = sum(sign in listed for sign in signs) >= _LEAST_STOP_SIGNS * len(signs)
        return code if grammar or code == "th" else None
    stops = sum(token in listed for token in tokens) >= _LEAST_STOP_WORDS * len(tokens)
    return code if code != UNNAMED and (stops or not (listed or text.isascii())) else None


def _is_in_the_lexicon(words: list[str]) -> bool:
    known, long = lexicon(), [word for word in words if len(word) > 3]
    return sum(word in known or word.title() in known for word in long) >= 0.6 * len(long)


@cache
def _identifier() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    return LanguageIdentifier.from_model_file(MODEL_FILE, norm_probs=True)
