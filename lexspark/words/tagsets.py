"""From a tag to the class of its word."""

from __future__ import annotations

import re
from fnmatch import fnmatchcase
from functools import cache, lru_cache

from lexspark.words.keys import EXCEPTIONAL_LEMMAS as EXCEPTIONAL_LEMMAS
from lexspark.words.keys import MAX_LEMMA_LENGTH as MAX_LEMMA_LENGTH
from lexspark.words.keys import MODALS as MODALS
from lexspark.words.keys import key_of as key_of

_MAX_TAG_LENGTH = 20
# The tagsets of keys such as "dog-n", and of a user's own map.
CLASSES, OWN = "classes", "own"

_PENN_OTHER = (
    r"CC|CDZ?|DT|EX|FW|IN|LS|MD|PDT|POS|RP|SYM|TO|UH|WDT|WP[$Z]?|WRB|HYPH|NFP|ADD|AFX|GW|XX"
    r"|-?[LR][RSC]B-?|-NONE-|_?SP|[^\w\s]{1,3}"
)
# For each tagset, the tags of each class. "aux" is a verb unless it is a modal.
_PATTERNS = {
    "treetagger": {
        "n": r"N[NP]S?Z?",
        "v": r"V[BHVD][DGNPZ]?",
        "j": r"JJ[RS]?",
        "r": r"RB[RS]?",
        "x": rf"SENT|PP[$Z]?|IN/THAT|{_PENN_OTHER}",
    },
    "penn": {
        "n": r"NNP?S?",
        "v": r"VB[DGNPZ]?",
        "j": r"JJ[RS]?",
        "r": r"RB[RS]?",
        "x": rf"PRP\$?|{_PENN_OTHER}",
    },
    "universal": {
        "n": r"NOUN|PROPN",
        "v": r"VERB",
        "aux": r"AUX",
        "j": r"ADJ",
        "r": r"ADV",
        "x": r"ADP|[CS]?CONJ?|DET|INTJ|NUM|PART|PRT|PRON|PUNCT|SYM|SPACE|X|\.",
    },
    # C5, of the British National Corpus, and C7, whose "ditto" tags end in two more digits.
    "claws": {
        "n": r"(ND1|NN[012ABO]?|NN[LOTU][12]?|NP[012]?|NP[DM][12])(\d\d)?",
        "v": r"V[BDHV]([0BDGIMNRZ]|D[RZ]|[GN]K)",
        "j": r"AJ[0CS]|(JJ[RT]?|JK)(\d\d)?",
        "r": r"AV0|XX0?|(RA|REX|RG[RT]?|RL|RR[RT]?|RT)(\d\d)?",
        "x": r"AT0|AV[PQ]|CJ[CST]|CRD|DPS|DT[0Q]|EX0|ITJ|ORD|PN[IPQX]|POS|PR[FP]|PU[LNQR]|TO0|UNC"
        r"|VM[0K]?|ZZ[012]|Y[A-Z]{0,4}|[^\w\s]{1,3}|(APPGE|AT1?|BCL|CCB?|CS[ANTW]?|DA[12RT]?|DA2[RT]"
        r"|DB2?|DD[12]?|DDQ(GE|V)?|EX|F[OUW]|GE|I[FIOW]|MC([12]|GE|MC)?|M[DF]|PN1?|PNQ[OSV]|PNX1"
        r"|PPGE|PPH1|PP[HI][OS][12]|PPX[12]|PPY|R[GR]QV?|RPK?|TO|UH)(\d\d)?",
    },
    "brown": {
        "n": r"(FW-)?N[NPR]S?\$?",
        "v": r"(FW-)?(VB[DGNZ]?|BE(DZ?|[GMNRZ])?|DO[DZ]?|HV[DGNZ]?)\*?",
        "j": r"(FW-)?JJ[RST]?",
        "r": r"RB[RT]?|RN|QLP?|\*",
        "x": r"AB[LNX]|AP\$?|AT|C[CS]|CD\$?|DT[ISX$]?|EX|FW|IN|MD\*?|NIL|OD|PN\$?"
        r"|PP(\$\$?|LS?|O|SS?)|RP|TO|UH|WDT|WP[$OS]|WQL|WRB|[^\w\s]{1,3}",
    },
    # The Stuttgart-Tübingen tagset of deWaC. As in English, modals are no content words.
    "stts": {
        "n": r"NN|NN?E",
        "v": r"V[VA](FIN|IMP|INF|IZU|PP)",
        "j": r"ADJ[AD]",
        "r": r"ADV|PTKNEG",
        "x": r"VM(FIN|INF|PP)|APP(R|RART|O)|APZR|ART|CARD|FM|ITJ|KO(U[IS]|N|KOM)|P(D|I|POS|REL|W)"
        r"(S|AT)|PIDAT|PPER|PRF|P(W|RO)?AV|PTK(ZU|VZ|ANT|A)|TRUNC|XY|\$[,.(\[]|\$\*?LRB\*?|\.",
    },
    # TreeTagger's French tags, of frWaC.
    "french": {
        "n": r"NOM|NAM",
        "v": r"VER:[A-Z]+",
        "j": r"ADJ",
        "r": r"ADV",
        "x": r"ABR|DET:[A-Z]+|INT|KON|NUM|PRO(:[A-Z]+)?|PRP(:DET)?|PUN(:CIT)?|SENT|SYM|\.",
    },
    # TreeTagger's two Italian tagsets: Baroni's, of itWaC, and Stein's.
    "italian": {
        "n": r"NOUN|NOM|NPR",
        "v": r"(VER|AUX)(:[A-Z]+)+",
        "j": r"ADJ",
        "r": r"ADV(:MENTE)?|NEG",
        "x": r"VER2(:[A-Z]+)+|(DET|PRO|PRE)(:[A-Z]+)?|ART(PRE)?|CHE|CLI|CON|NOCAT|NUM|P[OU]N"
        r"|SENT|WH|ABR|FW|INT|LS|SYM|\.",
    },
    # The endings of keys, and of Sketch Engine's function words.
    CLASSES: {"n": "N", "v": "V", "j": "J", "r": "R", "x": "[XCDIMP]"},
}
TAGSET_TITLES = {
    "treetagger": "TreeTagger",
    "penn": "Penn",
    "universal": "Universal",
    "claws": "CLAWS",
    "brown": "Brown",
    "stts": "STTS (German)",
    "french": "French TreeTagger",
    "italian": "Italian TreeTagger",
    CLASSES: "word-class",
    OWN: "corpus.tag_classes",
}
# Those that a file is tried against.
TAGSETS = tuple(name for name in _PATTERNS if name != CLASSES)
ENGLISH_TAGSETS = TAGSETS[:4]


def class_of(tag: str, tagset: str, tag_classes: str = "") -> str | None:
    """``n``, ``v``, ``j``, ``r``, ``aux`` or ``x``; None for a tag outside the tagset.

    Of an undecided tag such as ``NN;VV`` or ``NN1-VVB``, the first part counts. The user's own
    ``tag_classes`` come before the tagset.
    """
    if tag_classes and (chosen := own_class(tag[:_MAX_TAG_LENGTH], tag_classes)):
        return chosen
    if tagset == OWN:
        return "x" if tag.lower() not in ("", "tag", "pos") else None
    return _class_of(tag[:_MAX_TAG_LENGTH].upper(), tagset)


@lru_cache(maxsize=4096)
def _class_of(tag: str, tagset: str) -> str | None:
    for candidate in (tag, re.split(r"[;|_@%+-]", tag, maxsplit=1)[0]):
        if found := _any_tag(tagset).fullmatch(candidate):
            return found.lastgroup
    return None


@cache
def _any_tag(tagset: str) -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<{name}>{tags})" for name, tags in _PATTERNS[tagset].items()))


@lru_cache(maxsize=4096)
def own_class(tag: str, tag_classes: str) -> str | None:
    """The class of the first rule that matches.

    >>> own_class("Ncms", "Np=x N*=n"), own_class("Sp", "Np=x N*=n")
    ('n', None)
    """
    rules = own_rules(tag_classes)
    return next((name for glob, name in rules if tag == glob or fnmatchcase(tag, glob)), None)


@lru_cache
def own_rules(tag_classes: str) -> list[tuple[str, str]]:
    """Raises ValueError, which the settings explain."""
    rules = [rule.rpartition("=") for rule in re.split(r"(?<==\w),|\s", tag_classes) if rule]
    if any(not glob or name not in ("n", "v", "j", "r", "x") for glob, _, name in rules):
        raise ValueError("write TAG=CLASS with a class from n, v, j, r and x, as in 'N*=n V*=v'")
    return [(glob, name) for glob, _, name in rules]


def is_proper(tag: str) -> bool:
    """Whether a tag of any tagset is that of a proper noun."""
    return tag in ("NE", "NAM") or tag[:_MAX_TAG_LENGTH].upper().startswith(("NP", "NNP", "PROPN"))


def ends_sentence(word: str, tag: str) -> bool:
    """Whether a token is the punctuation that closes a sentence."""
    return tag == "SENT" or (word in (".", "!", "?") and tag not in ("SYM", "LS"))
