"""Which similarity sets can score a space that is not English."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from lexspark.evaluation.similarity_set import SimilaritySet
from lexspark.words.keys import spelling_of
from lexspark.words.languages.catalogue import NAMES
from lexspark.words.lemmas import listed_forms
from lexspark.words.marks import split_mark

# The English dictionary has most words of an English set, and under a third of a French one's.
_ENGLISH_SHARE = 0.6


def sets_for(
    sets: Sequence[SimilaritySet], language: str, how: str = "a folder of them with --benchmarks"
) -> tuple[list[SimilaritySet], str | None]:
    """The sets that are not English, and a notice for the user. ``how`` says how to give some."""
    english = [each.name for each in sets if _is_english(each)]
    kept, name = [each for each in sets if each.name not in english], NAMES[language]
    kept = [replace(each, language=language) for each in kept]
    if kept:
        return kept, f"Not scored, as they are English: {', '.join(english)}." if english else None
    return kept, (
        f"There are no similarity scores, since the space is in {name} and the sets at hand are "
        f"English. To score it on your own sets, give {how}: each is a file of rows with two "
        "words and a rating."
    )


def _is_english(found: SimilaritySet) -> bool:
    words = {split_mark(spelling_of(word))[0] for pair in found.pairs for word in pair}
    return sum(word in listed_forms() for word in words) > _ENGLISH_SHARE * len(words)
