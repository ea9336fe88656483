"""The one spelling of a key such as ``dog-n``, for tagged text, prose, queries and token lists."""

from __future__ import annotations

import re
import unicodedata

MAX_LEMMA_LENGTH = 200
# The one class of all content words, in a language that is lemmatised but not tagged.
CLASSLESS = "w"

MODALS = frozenset(
    ("can", "ca", "could", "may", "might", "must", "ought", "shall", "should", "will", "would")
) | {"wo", "'ll", "'d"}
# Universal tags file these otherwise than Penn's, and the key should not depend on the tagset.
_UNIVERSAL_EXCEPTIONS = {
    **{("r", word): "x" for word in ("how", "when", "where", "why", "whenever", "wherever")},
    **{("aux", word): "x" for word in MODALS},
    ("x", "not"): "r",
    ("x", "n't"): "r",
}
EXCEPTIONAL_LEMMAS = [lemma for _, lemma in _UNIVERSAL_EXCEPTIONS]

# Signs that differ in print and not in meaning. The joiners U+200C and U+200D spell words in
# Persian and in Indic scripts, so they stay.
TYPOGRAPHY = {
    **dict.fromkeys("‘’ʼ", "'"),
    **dict.fromkeys("‐‑﹣－", "-"),
    **dict.fromkeys("\xad\u200b\u200e\u200f\u2060\ufeff\ufe0e\ufe0f", ""),
    **{ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄﬅﬆĳĲ"},
}
_CONTROLS = dict.fromkeys([*range(9), *range(14, 28), *range(127, 160)])
_SPELLING = str.maketrans(TYPOGRAPHY) | _CONTROLS
_SKIN_TONE = re.compile("(?<=.)[\U0001f3fb-\U0001f3ff]")


def spelling_of(lemma: str) -> str:
    """A lemma as keys spell it.

    >>> [spelling_of(word) for word in ("New York", "ﬁeld", "e‑mail", "İzmir")]
    ['new_york', 'field', 'e-mail', 'izmir']
    """
    if lemma.isascii() and lemma.isprintable() and " " not in lemma:
        return lemma.lower()
    # The slice comes first because normalising a long run of accents takes quadratic time.
    lemma = "_".join(lemma.translate(_SPELLING).lower().split())[: 4 * MAX_LEMMA_LENGTH]
    if lemma.isascii():
        return lemma
    # Python lowers the Turkish İ to an i with a second dot.
    return unicodedata.normalize("NFC", _SKIN_TONE.sub("", re.sub("i\u0307+", "i", lemma)))


def key_of(lemma: str, word_class: str, tagset: str = "") -> str:
    """The key of a token.

    >>> key_of("New York", "n"), key_of("1984", "n"), key_of("can", "aux", "universal")
    ('new_york-n', '1984-x', 'can-x')
    """
    if lemma.isascii() and lemma.isalpha() and len(lemma) <= MAX_LEMMA_LENGTH and not tagset:
        return f"{lemma.lower()}-{word_class}"
    lemma = spelling_of(lemma) or "_"
    if not lemma.isalpha() and ("\ufffd" in lemma or not any(map(str.isalpha, lemma))):
        word_class = "x"
    if len(lemma) > MAX_LEMMA_LENGTH:
        lemma, word_class = lemma[:MAX_LEMMA_LENGTH], "x"
    if tagset == "universal":
        usual = "v" if word_class == "aux" else word_class
        word_class = _UNIVERSAL_EXCEPTIONS.get((word_class, lemma), usual)
    return f"{lemma}-{word_class}"
