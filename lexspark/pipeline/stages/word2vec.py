"""The two word2vec models: the one behind WS and NZ, and the judge of interpretability."""

from __future__ import annotations

import os
from typing import Any

from lexspark.errors import LexsparkError
from lexspark.pipeline.workspace import Stage, Workspace
from lexspark.runs.writing import StageWriter
from lexspark.selection.word2vec import train_word2vec

_JUDGE = {"vector_size": 100, "window": 5, "sg": 1, "sample": 1e-4}
_JUDGE_WORDS = 20_000_000
_JUDGE_UPDATES = 50_000_000


def _train(work: Workspace, out: StageWriter, budget: float, **options: Any) -> None:
    sample = work.folder.open("sample")
    if not (names := sample.names("part-")):
        raise LexsparkError("The sample holds no sentence. Raise --set word2vec.token_budget.")
    vectors = train_word2vec(
        ((part["rows"], part["lengths"]) for part in map(sample.arrays, names)),
        len(work.words),
        budget,
        work.observer.progress,
        workers=work.settings.word2vec.threads or os.cpu_count() or 1,
        **options,
    )
    out.arrays("vectors.npz", {"vectors": vectors})
    out.json("words.json", work.words)


def _features(work: Workspace, out: StageWriter) -> None:
    chosen = work.settings.word2vec
    _train(
        work,
        out,
        chosen.token_budget,
        vector_size=chosen.dimensions,
        window=chosen.window,
        epochs=chosen.epochs,
        sg=int(chosen.model == "skip-gram"),
        seed=work.settings.seed,
    )


def _judge(work: Workspace, out: StageWriter) -> None:
    # After too few updates all of a model's vectors point one way, and it judges nothing.
    enough = min(max(round(_JUDGE_UPDATES / int(work.frequencies.sum())), 3), 15)
    epochs = work.settings.evaluation.judge_epochs or enough
    _train(work, out, _JUDGE_WORDS, epochs=epochs, seed=work.settings.seed + 1, **_JUDGE)


_MODEL = tuple(f"word2vec.{key}" for key in ("dimensions", "window", "epochs", "model", "threads"))
FEATURES = Stage("word2vec", "Train word2vec", _features, ("sample",), ("seed", *_MODEL))
JUDGE = Stage(
    "judge",
    "Train the judge of interpretability",
    _judge,
    needs=("sample",),
    settings=("seed", "evaluation.judge_epochs", "word2vec.threads"),
)
