"""Put a space, the styles and the scripts together in one file."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Sequence
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2

from lexspark.errors import LexsparkError
from lexspark.sharing.explorer.packing import cosine_error, deflate, pack
from lexspark.sharing.output import staged
from lexspark.words.keys import TYPOGRAPHY
from lexspark.words.lookup import Lexicon, split_key

if TYPE_CHECKING:
    from lexspark.sharing.vectors import NamedVectors

_UNIVERSAL_TAGS = {"n": "NOUN", "v": "VERB", "j": "ADJ", "r": "ADV"}
_MOST_FORMS = 200_000


def write_explorer(
    space: NamedVectors, to: str | os.PathLike[str], words: int | None = None
) -> Path:
    """Write the page of ``space`` to the file ``to``: for all, or the ``words`` most frequent."""
    if words is not None and words < 1:
        raise LexsparkError(f"words is {words}. Give 1 or more, or leave it out to keep them all.")
    if 0 in space.matrix.shape:
        raise LexsparkError(f"{space!r} is empty. Choose another space to explore.")
    kept = space.words[:words]
    matrix = space.matrix if len(kept) == len(space.words) else space.matrix[:words]
    with staged(to) as (draft,):
        glosses = getattr(space, "glosses", {})
        ranking = getattr(space, "ranking", None)
        language = getattr(space, "language", "en")
        names = {
            "words": kept,
            "dimensions": space.dimensions,
            "pools": [list(space.pools.get(name, ())) for name in space.dimensions],
            "glosses": [list(glosses.get(name, ())) for name in space.dimensions],
            "forms": _inflected_forms(kept) if language == "en" else _listed_forms(kept, language),
            "language": language,
            "typography": TYPOGRAPHY,
            "ranking": ranking and ranking.for_page(len(kept)),
        }
        error, sampled = cosine_error(matrix)
        template = jinja2.Template(_asset("page.html"), autoescape=True)
        template.stream(
            space=space,
            title=getattr(space, "title", space.name),
            has_classes=getattr(space, "has_classes", True),
            kept=len(kept),
            # Rounded up, so that the page never understates it.
            error=math.ceil(error * 10_000) / 10_000,
            sampled=sampled,
            # In base64, no word can close the element that holds it.
            data={"names": deflate(json.dumps(names).encode()), **pack(matrix)},
            asset=_asset,
        ).dump(str(draft), encoding="utf-8")
    return Path(to).expanduser()


def _asset(name: str) -> str:
    return (resources.files("lexspark.sharing.explorer") / "assets" / name).read_text(
        encoding="utf-8"
    )


def _listed_forms(words: Sequence[str], language: str) -> list[tuple[str, int]]:
    """Those of the most frequent words, since a verb of another language may have hundreds."""
    from lexspark.words.languages.lemmatiser import forms_of

    rows = {split_key(word)[0]: row for row, word in reversed(list(enumerate(words)))}
    forms = forms_of(rows, language)
    found = sorted({(rows[lemma], form) for form, lemma in forms if form not in rows})
    return [(form, row) for row, form in reversed(found[:_MOST_FORMS])]


def _inflected_forms(words: Sequence[str]) -> list[tuple[str, int]]:
    """Forms such as "mice", each with the row of the word that the library takes it for."""
    from lemminflect import getAllInflections

    forms = {
        form
        for lemma, pos in map(split_key, words)
        if pos in _UNIVERSAL_TAGS
        for spellings in getAllInflections(lemma, _UNIVERSAL_TAGS[pos]).values()
        for form in spellings
        if form != lemma
    }
    lexicon = Lexicon(words)
    return [(form, lexicon.positions[key]) for form in sorted(forms) if (key := lexicon.find(form))]
