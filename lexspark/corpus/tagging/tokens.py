"""The tokens in a stretch of text without spaces. The tagger asks once about each such stretch."""

from __future__ import annotations

import re
import unicodedata

from lexspark.words.keys import TYPOGRAPHY

_TITLES = (
    "Mr|Mrs|Ms|Dr|Prof|Rev|Hon|St|Mt|Ft|Gen|Col|Capt|Lt|Sgt|Gov|Sen|Rep|Jr|Sr|Inc|Ltd|Co|Corp|Bros"
    "|Jan|Feb|Aug|Sept|Sep|Oct|Nov|Dec|Fig|Vol|vol|vs|cf|ca|pp|al|viz|mr|mrs|dr|MR|MRS|DR"
)
_ABBREVIATION = rf"(?:[A-Za-z]\.){{2,9}}|(?:{_TITLES}|Ph\.D|[A-HJ-Zcv])\."
# Not "it", "in", "us" and their like, which follow a stop that lacks its space.
_DOMAINS = "com|org|net|edu|gov|mil|int|info|biz|io|ai|co|tv|ly|eu|uk|de|fr|nl|ru|jp|cn|au|nz|ch|ca"
_PATH = r"""[^\s<>"]*[^\s<>".,;:!?)\]']"""
_ADDRESS = rf"""(?:(?i:https?|ftp)://|www\.){_PATH}
    |(?:mailto:)?[^\W_][\w.+-]{{0,63}}+@[^\W_][\w-]{{0,63}}+(?:\.[^\W_][\w-]{{0,63}}+){{1,9}}
    |(?:[^\W_][\w-]{{0,63}}+\.){{1,6}}(?:{_DOMAINS})(?![\w-])(?:/(?:{_PATH})?)?
    |(?<![\w@])@\w{{1,30}}+"""
_PLACEHOLDER = r"""</?[A-Za-z_]{1,20}/?>|<\|\w{1,30}\|>|@[-,.]@|-[LR][RSC]B-|UNK(?![\w-])
    |\[(?:\d{1,3}|deleted|removed|edit|sic|UNK|CLS|SEP|MASK|PAD|URL|USER)\]"""
_LETTERS = r"[^\W_]++(?:[\u0300-\u036f]++[^\W_]*+)*+"
_CLITIC = r"(?i:'(?:s|re|ve|ll|d|m)(?![^\W_]))"
_NOT = r"(?i:n't)(?![^\W_])"
_WORD = rf"{_LETTERS}(?:(?:[-&]|(?!{_CLITIC})'){_LETTERS})*+"
_EMOJI = r"[^\w\s][\U0001f3fb-\U0001f3ff\u20e3\U000e0020-\U000e007f]*+"
_TOKEN = re.compile(
    rf"""(?i:can(?=not(?![^\W_])))
    |[A-Za-z]++(?=[ ,]|$)  # most tokens
    |{_ADDRESS}|{_PLACEHOLDER}
    |(?:{_ABBREVIATION})(?![^\W_])
    |\d++(?:[.,:]\d++)++
    |[A-Za-z]{{1,9}}?(?={_NOT})|{_NOT}
    |(?<=[\w.]){_CLITIC}|{_CLITIC}(?!')
    |(?<!_){_WORD}(?:_{_WORD}){{1,9}}+(?!_)  # a joined phrase, and not _italics_
    |{_WORD}
    |\.{{2,}}|-{{2,}}|[\U0001f1e6-\U0001f1ff]{{2}}|{_EMOJI}(?:\u200d{_EMOJI})*+|[^_]""",
    re.X,
)
NO_WORD = re.compile(f"{_ADDRESS}|{_PLACEHOLDER}", re.X)
_LABEL = re.compile(r"__label__\S*\w")

_SIGNS = str.maketrans(
    {
        **dict.fromkeys(map(chr, [*range(9), *range(14, 32), *range(127, 160)]), " "),
        **TYPOGRAPHY,
        **dict.fromkeys("“”„«»", '"'),
        **{"…": "...", "\x1a": ""},
    }
)
_ACCENT_AS_APOSTROPHE = re.compile(r"[´`′](?<=[^\W\d_].)(?=[^\W\d_])")
# Normalising sorts each run of accents, in quadratic time; no script needs thirty.
_MARK_FLOOD = re.compile(r"([^\w\s\x00-\x7f]{30})[^\w\s\x00-\x7f]+")
# How two bytes of one UTF-8 character look in cp1252 or Latin-1, and in Mac OS Roman.
_TWICE_ENCODED = re.compile("[Â-ÅÎ-Ñâïð][\x80-¿€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]|‚Ä|√[^\x00-\x7f]")
_UNUSUAL_SPACE = re.compile(r"[^\S ]")


def tidied(text: str) -> str:
    """Text without labels, in plain signs, and decoded again where it was encoded twice.

    >>> tidied("The cafÃ© wasnâ€™t ﬁne, I don´t think")
    "The café wasn't fine, I don't think"
    """
    if "__label__" in text:
        text = _LABEL.sub("", text)
    if text.isascii() and text.isprintable() and "`" not in text:
        return text
    if _TWICE_ENCODED.search(text):
        import ftfy

        text = re.sub(r"[^ ]{1,999}", lambda word: ftfy.fix_encoding(word[0]), text)
    text = _ACCENT_AS_APOSTROPHE.sub("'", text.translate(_SIGNS))
    return unicodedata.normalize("NFC", _MARK_FLOOD.sub(r"\1", _UNUSUAL_SPACE.sub(" ", text)))


def tokens_of(text: str) -> list[str]:
    """The tokens, with clitics split off as in the Penn Treebank. Each space is a token too.

    >>> tokens_of("(can't)"), tokens_of("_U.S._,ann@example.org")
    (['(', 'ca', "n't", ')'], ['U.S.', ',', 'ann@example.org'])
    """
    if text.isascii() and text.isalnum() and text.lower() != "cannot":
        return [text]
    return _TOKEN.findall(tidied(text))


def is_no_word(token: str) -> bool:
    """Whether a token is an address or a placeholder."""
    return token == "UNK" if token.isalnum() else bool(NO_WORD.fullmatch(token))
