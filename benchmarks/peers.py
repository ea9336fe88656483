"""The peers' word vectors, from the same sentences as a run's."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np

from lexspark.runs.folder import RunFolder
from lexspark.selection.word2vec import train_word2vec


def sample_parts(run: str | Path) -> list[tuple[np.ndarray, np.ndarray]]:
    """Every sentence of the corpus as vocabulary rows, if it is within the token budget."""
    sample = RunFolder(run).open("sample")
    return [(part["rows"], part["lengths"]) for part in map(sample.arrays, sample.names("part-"))]


def skip_gram(parts: list[tuple[np.ndarray, np.ndarray]], n_words: int) -> np.ndarray:
    """300 dimensions and 5 epochs, by gensim's quickest path; otherwise its defaults."""
    options = {"vector_size": 300, "sg": 1, "epochs": 5, "workers": os.cpu_count(), "seed": 7}
    return train_word2vec(parts, n_words, np.inf, lambda *_: None, **options)


def hyperhyper_bunch(sentences: list[list[str]], words: list[str], folder: Path) -> Any:
    """hyperhyper's corpus over exactly ``words``. Their rows are in ``corpus.vocab.token2id``."""
    import hyperhyper
    from hyperhyper.corpus import Vocab

    vocabulary = Vocab([words], keep_n=len(words))
    corpus = hyperhyper.Corpus.from_sents(sentences, vocabulary, preproc_func=list)
    return hyperhyper.Bunch(folder, corpus, force_overwrite=True)


def hyperhyper_svd(
    parts: list[tuple[np.ndarray, np.ndarray]], words: list[str], folder: Path
) -> np.ndarray:
    """500 dimensions from a dynamic window of 5; otherwise its defaults."""
    spelled = np.array(words, object)
    sentences = [
        sentence.tolist()
        for rows, lengths in parts
        for sentence in np.split(spelled[rows], np.cumsum(lengths)[:-1])
    ]
    bunch = hyperhyper_bunch(sentences, words, folder)
    vectors = bunch.svd(impl="scikit", pair_args={"window": 5}, evaluate=False).m
    return vectors[[bunch.corpus.vocab.token2id[word] for word in words]]
