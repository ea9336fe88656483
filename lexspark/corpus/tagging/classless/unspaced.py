"""The words of scripts that are written without spaces. Each segmenter comes with an extra."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

from lexspark.errors import LexsparkError
from lexspark.words.keys import CLASSLESS, key_of
from lexspark.words.languages.catalogue import NAMES

# The words of a text, each with its key if the segmenter knows that too.
Segmenter = Callable[[str], list[tuple[str, str]]]

EXTRAS = {"zh": "chinese", "ja": "japanese"} | dict.fromkeys(("th", "lo", "km", "my"), "thai")
# UniDic's particles, auxiliaries, pronouns, determiners, conjunctions, affixes and signs.
_JAPANESE_GRAMMAR = (
    "助詞",
    "助動詞",
    "代名詞",
    "連体詞",
    "接続詞",
    "接頭辞",
    "接尾辞",
    "補助記号",
    "記号",
)


@cache
def segmenter(code: str) -> Segmenter | None:
    """None for a language with spaces."""
    if code not in EXTRAS:
        return None
    try:
        return {"zh": _chinese, "ja": _japanese}.get(code, partial(_by_icu, code))()
    except ImportError as error:
        raise LexsparkError(
            f"{NAMES[code]} is written without spaces, so it needs a segmenter. Run "
            f"`pip install 'lexspark[{EXTRAS[code]}]'`, on every executor too. If its words are "
            "already parted by spaces, use --set corpus.language=und."
        ) from error


def _chinese() -> Segmenter:
    import rjieba

    return lambda text: [(word, "") for word in rjieba.cut(text)]


def _japanese() -> Segmenter:
    import fugashi
    import unidic_lite

    # Named, or else a larger dictionary that happens to be installed would give other keys.
    tagger = fugashi.Tagger(f'-d "{unidic_lite.DICDIR}" -r "{unidic_lite.DICDIR}/mecabrc"')

    def key(word: fugashi.UnidicNode) -> str:
        known = word.feature
        is_grammar = known.pos1 in _JAPANESE_GRAMMAR or known.pos2 == "数詞"
        return key_of(known.orthBase or word.surface, "x" if is_grammar else CLASSLESS)

    return lambda text: [(word.surface, key(word)) for word in tagger(text)]


def _by_icu(code: str) -> Segmenter:
    from icu4py.breakers import WordBreaker

    return lambda text: [(word, "") for word in WordBreaker(text, code)]
