"""Any spaCy pipeline in place of the built-in tagger."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexspark.corpus.sentences import Forms, ProperKey, Sentences
from lexspark.corpus.tagging.prose import passages
from lexspark.corpus.tagging.tokens import is_no_word, tidied
from lexspark.errors import LexsparkError
from lexspark.words.keys import key_of
from lexspark.words.tagsets import TAGSETS, class_of, is_proper

# Memory grows with the length of a document.
_MAX_CHARACTERS = 50_000


def tag_with_spacy(
    texts: Sequence[tuple[str, bool]], name: str, forms: bool = False
) -> tuple[Sentences, NDArray[np.intp]]:
    """The sentences of (text, wrapped) pairs, and how many each text and those before it have."""
    keys, written, counts = [], [], np.zeros(len(texts), np.intp)
    for document, text in _pipeline(name).pipe(_pieces(texts), as_tuples=True, batch_size=64):
        for sentence in document.sents:
            if tokens := [token for token in sentence if not token.is_space]:
                keys.append([_key(token) for token in tokens])
                written.append([token.text for token in tokens])
                counts[text] += 1
    sentences = Sentences.from_lists(keys)
    if forms:
        spelt = Sentences.from_lists(written)
        names = np.array([type(key) is ProperKey for each in keys for key in each], bool)
        sentences = replace(sentences, forms=Forms(spelt.keys, spelt.ids, names))
    return sentences, np.cumsum(counts)


def _pieces(texts: Sequence[tuple[str, bool]]) -> Iterator[tuple[str, int]]:
    for number, (text, wrapped) in enumerate(texts):
        for passage in passages(text.encode("utf-8", "replace").decode(), wrapped):
            passage = " ".join(tidied(passage).split())
            for at in range(0, len(passage), _MAX_CHARACTERS):
                yield passage[at : at + _MAX_CHARACTERS], number


def _key(token: Any) -> str:
    """From the lemma and the Universal tag, or else from a tag of any tagset that is known."""
    tag = token.pos_ or token.tag_
    tagsets = ("universal",) if token.pos_ else ("penn", *TAGSETS)
    tagset = next((each for each in tagsets if class_of(tag, each)), "universal")
    word_class = "x" if is_no_word(token.text) else class_of(tag, tagset) or "x"
    key = key_of(token.lemma_ or token.text, word_class, tagset)
    return ProperKey(key) if is_proper(tag) else key


@lru_cache(maxsize=1)
def _pipeline(name: str) -> Any:
    try:
        import spacy
    except ImportError as error:
        raise LexsparkError(
            f"corpus.tagger=spacy:{name} needs spaCy. Run `pip install 'spacy>=3.8,<4'`, "
            "on every executor too."
        ) from error
    try:
        pipeline = spacy.load(name, exclude=["ner", "parser"])
    except (OSError, ValueError, ImportError, AttributeError) as error:
        raise LexsparkError(
            f"Cannot load the spaCy pipeline {name!r}: {str(error).partition(chr(10))[0]} Install "
            f"it with `python -m spacy download {name}`, or correct --set corpus.tagger."
        ) from error
    # The parser would only find the sentences. The trained pipelines bring a far quicker part for
    # that, which is switched off.
    if "senter" in pipeline.disabled:
        pipeline.enable_pipe("senter")
    metas = [pipeline.get_pipe_meta(component) for component in pipeline.pipe_names]
    assigned = {attribute for meta in metas for attribute in meta.assigns}
    if not assigned & {"token.pos", "token.tag"} and "attribute_ruler" not in pipeline.pipe_names:
        raise LexsparkError(
            f"The spaCy pipeline {name!r} assigns no parts of speech. "
            "Name one with a tagger in --set corpus.tagger=spacy:NAME."
        )
    if "token.is_sent_start" not in assigned:
        pipeline.add_pipe("sentencizer", name="lexspark_sentences")
    return pipeline
