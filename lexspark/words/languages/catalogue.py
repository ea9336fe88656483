"""The languages that have a name here, by their ISO 639 codes."""

from __future__ import annotations

import re
from difflib import get_close_matches

ENGLISH, UNNAMED = "en", "und"

# Each entry is a code, its other codes, and a name. Languages that share a dictionary, or that
# cannot be told apart from a paragraph, are one.
_ENTRIES = """
af afr Afrikaans, am amh Amharic, ar ara ary arz Arabic, as asm Assamese, ast Asturian,
az aze Azerbaijani, ba bak Bashkir, be bel Belarusian, bg bul Bulgarian, bn ben Bengali,
br bre Breton, ca cat Catalan, cs ces cze Czech, cy cym wel Welsh, da dan Danish, de deu ger German,
el ell gre Greek, en eng English, enm Middle English, eo epo Esperanto, es spa Spanish,
et est Estonian, eu eus baq Basque, fa fas per Persian, fi fin Finnish, fo fao Faroese,
fr fra fre French, fy fry Frisian, ga gle Irish, gd gla Scottish Gaelic, gl glg Galician,
grc Ancient Greek, gu guj Gujarati, gv glv Manx, ha hau Hausa,
hbs sh hr hrv sr srp bs bos Serbo-Croatian, he heb hbo Hebrew, hi hin Hindi, ht hat Haitian,
hu hun Hungarian, hy hye arm Armenian, id ind Indonesian, ig ibo Igbo, is isl ice Icelandic,
it ita Italian, ja jpn Japanese, jv jav Javanese, ka kat geo Georgian, kk kaz Kazakh, km khm Khmer,
kn kan Kannada, ko kor Korean, ku kur Kurdish, ky kir Kyrgyz, la lat Latin, lb ltz Luxembourgish,
lg lug Ganda, ln lin Lingala, lo lao Lao, lt lit Lithuanian, lv lav Latvian, mg mlg Malagasy,
mk mkd mac Macedonian, ml mal Malayalam, mn mon Mongolian, mr mar Marathi, ms msa may Malay,
mt mlt Maltese, my mya bur Burmese, nb no nob nor Norwegian, ne nep Nepali, nl nld dut Dutch,
nn nno Nynorsk, oc oci Occitan, om orm Oromo, or ori Odia, pa pan Punjabi, pl pol Polish,
ps pus Pashto, pt por Portuguese, qu que Quechua, ro ron rum Romanian, ru rus Russian,
rw kin Kinyarwanda, sa san Sanskrit, se sme Northern Sami, si sin Sinhala, sk slk slo Slovak,
sl slv Slovene, sn sna Shona, so som Somali, sq sqi alb Albanian, st sot Sotho, sv swe Swedish,
sw swa Swahili, ta tam Tamil, te tel Telugu, tg tgk Tajik, th tha Thai, tk tuk Turkmen,
tl tgl Tagalog, tr tur Turkish, tt tat Tatar, ug uig Uyghur, uk ukr Ukrainian, ur urd Urdu,
uz uzb uzs Uzbek, vi vie Vietnamese, xh xho Xhosa, yo yor Yoruba, zh zho chi wuu yue Chinese,
zu zul Zulu
"""
_ROWS = [(c.split(), name) for c, name in re.findall(r"((?:[a-z]+ )+)([A-Z][^,\n]+)", _ENTRIES)]
NAMES = {codes[0]: name for codes, name in _ROWS} | {UNNAMED: "an unnamed language"}
CODES = {each: codes[0] for codes, name in _ROWS for each in (*codes, name.lower())}
CODES |= dict.fromkeys(("croatian", "serbian", "bosnian"), "hbs") | {"slovenian": "sl"}
CODES |= {UNNAMED: UNNAMED}


def code_of(name: str) -> str:
    """The code that a user means. Raises ValueError, which the settings explain.

    >>> [code_of(name) for name in ("es", "pt-BR", "German", "fra", "hr")]
    ['es', 'pt', 'de', 'fr', 'hbs']
    """
    text = name.strip().lower()
    if code := CODES.get(text) or CODES.get(re.split("[-_]", text)[0]):
        return code
    near = get_close_matches(text, [each for each in CODES if len(each) > 3], 1, 0.7)
    guess = f"did you mean {titled(CODES[near[0]])}? " if near else ""
    raise ValueError(
        f"{name!r} is not a known language; {guess}give a code such as es or de, "
        f"or {UNNAMED} for any other language that is written with spaces"
    )


def titled(code: str) -> str:
    """As in "Spanish (es)"."""
    return f"{NAMES[code]} ({code})"
