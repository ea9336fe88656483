"""The two word2vec models: the one behind WS and NZ, and the judge of interpretability."""

from __future__ import annotations

import os
from typing import Any

from lexspark.errors import LexsparkError
from lexspark.pipeline.stage import Progress, Stage
from lexspark.pipeline.stages.matrix import SAMPLE
from lexspark.results.counts import Sample
from lexspark.results.dimensions import WordVectors
from lexspark.selection.word2vec import train_word2vec
from lexspark.settings.schema import Settings

_JUDGE = {"vector_size": 100, "window": 5, "sg": 1, "sample": 1e-4}
# These bound the thorough judge's time, whatever the corpus.
_JUDGE_WORDS = 20_000_000
_JUDGE_UPDATES = 50_000_000


def train_features(sample: Sample, settings: Settings, progress: Progress) -> WordVectors:
    chosen = settings.word2vec
    return _train(
        sample,
        chosen.token_budget,
        chosen.threads,
        progress,
        vector_size=chosen.dimensions,
        window=chosen.window,
        epochs=chosen.epochs,
        sg=int(chosen.model == "skip-gram"),
        seed=settings.seed,
    )


def train_judge(sample: Sample, settings: Settings, progress: Progress) -> WordVectors:
    chosen, seed = settings.evaluation, settings.seed + 1
    words = int(sample.frequencies.sum())
    if chosen.judge == "quick":
        from lexspark.evaluation.judge import train_quick_judge

        _require_sentences(sample)
        judged = sample.frequencies[: settings.vocabulary.candidates]
        vectors = train_quick_judge(sample.sentences(), judged, chosen.judge_epochs, seed, progress)
        return WordVectors(vectors=vectors, words=sample.words[: len(judged)])
    # After too few updates all of a model's vectors point one way, and it judges nothing.
    epochs = chosen.judge_epochs or min(max(round(_JUDGE_UPDATES / words), 3), 15)
    threads = settings.word2vec.threads
    return _train(sample, _JUDGE_WORDS, threads, progress, epochs=epochs, seed=seed, **_JUDGE)


def _require_sentences(sample: Sample) -> None:
    if not sample.parts:
        raise LexsparkError("The sample holds no sentence. Raise --set word2vec.token_budget.")


def _train(
    sample: Sample, budget: float, threads: int, progress: Progress, /, **options: Any
) -> WordVectors:
    _require_sentences(sample)
    workers = threads or os.cpu_count() or 1
    vectors = train_word2vec(
        sample.sentences(), len(sample.words), budget, progress, workers=workers, **options
    )
    return WordVectors(vectors=vectors, words=sample.words)


_MODEL = tuple(f"word2vec.{key}" for key in ("dimensions", "window", "epochs", "model", "threads"))
WORD2VEC = Stage(
    "word2vec",
    "Train word2vec",
    train_features,
    WordVectors,
    {"sample": SAMPLE},
    ("seed", *_MODEL),
    implied=("word2vec.token_budget",),
    alongside=True,
)
JUDGE = Stage(
    "judge",
    "Train the judge of interpretability",
    train_judge,
    WordVectors,
    {"sample": SAMPLE},
    ("seed", "evaluation.judge", "evaluation.judge_epochs", "word2vec.threads"),
    implied=("vocabulary.candidates",),
    # The thorough judge learns all words, and its fingerprint has never held their number.
    outside=lambda settings: (
        settings.vocabulary.candidates if settings.evaluation.judge == "quick" else None
    ),
)
