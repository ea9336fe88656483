"""The tokens in a stretch of text without spaces, as the language cuts them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator

import regex

from lexspark.corpus.tagging.prose import in_plain_letters
from lexspark.corpus.tagging.tokens import NO_WORD, tidied
from lexspark.words.languages.lemmatiser import Lemmatiser, lower

# The only quotation mark that closes from after a space, as in French.
GUILLEMET = "»"
# None of these is a word in any language that would end a sentence with it.
_TITLES = (
    "Sr|Sra|Srta|Sres|Snr|Dr|Dra|Dña|Ud|Uds|Vd|Vds|Excmo|Prof|prof|Mr|Mrs|Mme|Mlle|MM|Mgr|St|Sta|Sto"
    "|Ste|Hr|Hrn|Fr|Frl|Nr|nr|Sig|Dott|Dhr|Mevr|dr|bzw|vgl|ggf|sog|tzw|np|tj|tzv|např|pp|pág|cf"
    "|núm|ул|гг|стр|проф|тов"
)
_WHOLE = ("rendez-vous", "au-delà", "chez-soi")
# With its marks, and the joiners of Persian and of Indic scripts.
_LETTERS = r"[\p{L}\p{N}][\p{L}\p{N}\p{M}\u200c\u200d]*+"
# Catalan has l·l, and Hebrew puts a quotation mark into its acronyms.
_JOINT = r"""[-'&·]|(?<=\p{Hebrew})["״׳](?=\p{Hebrew})"""
_TOKEN = regex.compile(
    rf"""(?:(?:\p{{Cased}}\.){{2,9}}|(?:{_TITLES}|\p{{Lu}})\.)(?![\p{{L}}.])
    |\d++(?:[.,:]\d++)++
    |{_LETTERS}(?:(?:{_JOINT}){_LETTERS})*+'?
    |\.{{2,}}|-{{2,}}|(?!_)\X""",
    regex.X,
)
# Most stretches that are not one word. A shorter word might be an abbreviation.
_SIMPLE = re.compile(r"([¿¡—]?)([^\W\d_ʼ]{6,})([.—]?)")
_ADDRESS = regex.compile(rf"(?<!\w)({NO_WORD.pattern})", regex.X)
_MAY_HOLD_AN_ADDRESS = regex.compile(r"[@<\[]|\.[a-z]{2}")
_NEXT_LINE = r"[ \t]{0,9}+(?:\r{0,2}\n|\r)[ \t]{0,40}+(?=[^\W\d_])"
_LINE_END_HYPHENS = {hyphen: re.compile(hyphen + _NEXT_LINE) for hyphen in "-\xad‐¬"}
_BEFORE, _AFTER = regex.compile(r"(?r)[\p{L}\p{M}]{1,40}"), regex.compile(r"[\p{L}\p{M}]{1,40}")


def tokens_of(stretch: str, words: Lemmatiser) -> list[str]:
    """Clitics are split off. Each space is a token too.

    >>> french = Lemmatiser("fr", few=True)
    >>> [tokens_of(text, french) for text in ("l’homme,", "a-t-il", "aujourd'hui")]
    [["l'", 'homme', ','], ['a', '-t', '-il'], ["aujourd'hui"]]
    """
    if stretch.isalpha() and unicodedata.is_normalized("NFKC", stretch):
        return [stretch]
    if (simple := _SIMPLE.fullmatch(stretch)) and unicodedata.is_normalized("NFKC", stretch):
        return list(filter(None, simple.groups()))
    if GUILLEMET in stretch and "Ã»" not in stretch and "Â»" not in stretch:
        first, *others = (tokens_of(part, words) for part in stretch.split(GUILLEMET))
        return first + [token for tokens in others for token in (GUILLEMET, *tokens)]
    text = tidied(stretch)
    found: list[str] = []
    for number, part in enumerate(
        _ADDRESS.split(text) if _MAY_HOLD_AN_ADDRESS.search(text) else [text]
    ):
        for token in [part] if number % 2 else _TOKEN.findall(part):
            is_joined = not number % 2 and len(token) > 1 and ("'" in token or "-" in token)
            found += _apart(token, words) if is_joined and token[0] != "-" else [token]
    return found


def _apart(token: str, words: Lemmatiser) -> Iterator[str]:
    def is_grammar(part: str) -> bool:
        return lower(part, words.code) in words.function_words

    while (at := token.find("'") + 1) and is_grammar(token[:at]) and not is_grammar(token):
        yield token[:at]
        token = token[at:]
    if is_grammar(token):
        yield token
        return
    after = ["'"] if token.endswith("'") else []
    token = token.removesuffix("'")
    stem, sign, clitic = token.rpartition("'")
    if stem and is_grammar(sign + clitic):  # geht's
        token, after = stem, [sign + clitic, *after]
    parts = token.split("-")
    if len(parts) > 1 and not (words.knows(small := lower(token, words.code)) or small in _WHOLE):
        while len(parts) > 1 and parts[-1].islower() and is_grammar(parts[-1]):
            after.insert(0, f"-{parts.pop()}")
        if words.code == "ro" and len(parts) > 1 and is_grammar(parts[0]):  # l-am
            yield f"{parts.pop(0)}-"
        # Before its pronoun a Portuguese verb may change, as in fazê-lo. The dictionary has both.
        if words.code == "pt" and not words.knows("-".join(parts).lower()):
            parts, after = token.split("-"), [each for each in after if each == "'"]
    yield from filter(None, ["-".join(parts), *after])


def mended(text: str, wrapped: bool, words: Lemmatiser) -> str:
    """The text with the words joined that a line's end has parted, by a soft hyphen."""

    def joint(hyphen: re.Match[str]) -> str:
        text, (start, end) = hyphen.string, hyphen.span()
        before, after = _BEFORE.match(text, 0, start), _AFTER.match(text, end)
        if not (before and after):
            return hyphen[0]
        left, right = before[0], after[0]
        whole = left + right
        if text[start] in "\xad¬" or words.knows(whole) or words.knows(lower(whole, words.code)):
            return "\xad"
        is_compound = right[0].isupper() or right in words.function_words
        return "\xad-" if is_compound or words.knows(f"{left}-{right}".lower()) else "\xad"

    text = in_plain_letters(text)
    for hyphen, pattern in _LINE_END_HYPHENS.items() if wrapped else ():
        text = pattern.sub(joint, text) if hyphen in text else text
    return text
