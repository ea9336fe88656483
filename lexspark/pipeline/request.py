"""What the user asked for, checked, and completed from the run's manifest."""

from __future__ import annotations

import os
import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from typing import Any

import lexspark
from lexspark.errors import LexsparkError
from lexspark.pipeline.catalogue import OWN, choose_spaces
from lexspark.pipeline.given import Data, locations_of
from lexspark.runs.folder import FORMAT_VERSION, MANIFEST, RunFolder
from lexspark.runs.writing import require_run_or_empty
from lexspark.settings.loading import build_settings
from lexspark.settings.released import inherited_from
from lexspark.settings.schema import Settings
from lexspark.spark.installation import spark_version
from lexspark.spark.stores import adopt_s3a_settings
from lexspark.support.storage import local_path, scheme_of

_LIBRARIES = ("gensim", "numba", "numpy", "pyarrow", "scikit-learn", "scipy")


@dataclass(frozen=True)
class Request:
    corpus: list[str]
    out: str
    chosen: dict[str, Any]
    settings: Settings
    spaces: list[str]
    benchmarks: str | None = None
    peer: str | None = None
    master: str | None = None
    recorded_corpus: str | None = None
    inherited: Mapping[str, Any] = field(default_factory=dict)
    data: Data | None = None

    def manifest(self, corpus_digest: str) -> dict[str, Any]:
        return {
            "format": "lexspark-run",
            "format_version": FORMAT_VERSION,
            "corpus": self.corpus,
            "corpus_digest": corpus_digest,
            "spaces": self.spaces,
            "benchmarks": self.benchmarks,
            "peer": self.peer,
            "seed": self.settings.seed,
            # Spark's properties change no result, and may hold credentials.
            "chosen": {k: v for k, v in self.chosen.items() if not k.startswith("spark.")},
            "inherited": dict(self.inherited),
            "settings": self.settings.model_dump(mode="json", exclude={"spark"}),
            "versions": {
                "lexspark": lexspark.__version__,
                "python": platform.python_version(),
                **{name: _version(name) for name in _LIBRARIES},
                "pyspark": spark_version(),
            },
        }


def make_request(
    corpus: Sequence[str] | Data,
    out: str,
    chosen: Mapping[str, Any],
    spaces: Sequence[str] = (),
    benchmarks: str | None = None,
    peer: str | None = None,
    master: str | None = None,
) -> Request:
    """Without a corpus, the run in ``out`` goes on as it was last asked for, with these changes."""
    if not out.strip():
        raise LexsparkError("--out is empty. Give it a new or empty folder.")
    adopt_s3a_settings(chosen)
    folder = RunFolder(out)
    require_run_or_empty(folder)
    recorded: dict[str, Any] = {}
    data, corpus = None if isinstance(corpus, Sequence) else corpus, locations_of(corpus)
    inherited = inherited_from(folder.manifest()) if folder.exists(MANIFEST) else {}
    if not corpus:
        if not folder.exists(MANIFEST):
            raise LexsparkError(f"{out} holds no run to go on with. Name a corpus with --corpus.")
        recorded = folder.manifest()
    gives_words = "added.words" in chosen
    chosen = {**recorded.get("chosen", {}), **chosen}
    if table := chosen.get("corpus.metadata"):  # The run may go on from another folder.
        chosen["corpus.metadata"] = _absolute(str(table))
    if peer and not recorded.get("peer"):  # a new peer is given for the spaces that need one
        recorded.pop("spaces", None)
    peer = peer or recorded.get("peer")
    benchmarks = benchmarks or recorded.get("benchmarks")
    settings = build_settings(_with_inherited(chosen, inherited))
    has_words = bool(settings.added.words)
    earlier = [name for name in recorded.get("spaces", ()) if has_words or not name.endswith(OWN)]
    wanted = choose_spaces(spaces or earlier, bool(peer), has_words)
    # Words that are only remembered wait for a space that can take them.
    if gives_words and has_words and not any(name.endswith(OWN) for name in wanted):
        raise LexsparkError(
            "Words are added to one of the paper's spaces, such as --spaces SA. For pooled and "
            "anchored, make them head words with --set heads.require=WORDS."
        )
    request = Request(
        corpus=[_absolute(location) for location in corpus or recorded["corpus"]],
        out=out,
        chosen=chosen,
        settings=settings,
        inherited=inherited,
        spaces=wanted,
        benchmarks=benchmarks and _absolute(benchmarks),
        peer=peer and _absolute(peer),
        master=master,
        recorded_corpus=recorded.get("corpus_digest"),
        data=data,
    )
    _require_apart(request)
    return request


def _with_inherited(chosen: Mapping[str, Any], inherited: Mapping[str, Any]) -> dict[str, Any]:
    # A density would overrule the cells that the user has asked for.
    overruled = "anchored.density" if "anchored.cells" in chosen else None
    return {**{key: value for key, value in inherited.items() if key != overruled}, **chosen}


def _require_apart(request: Request) -> None:
    out = _absolute(request.out)
    if request.peer == out:
        raise LexsparkError("--peer names this run itself. Give it a run on another corpus.")
    for location in request.corpus:
        if f"{out}/".startswith(f"{location}/"):
            raise LexsparkError(
                f"--out lies inside the corpus {location}, so the run would be read as text. "
                "Give --out a folder elsewhere."
            )


def _absolute(location: str) -> str:
    if not location.strip():
        raise LexsparkError("A path is empty. Name a file or folder.")
    return (
        local_path(location) if scheme_of(location) == "file" else os.fspath(location).rstrip("/")
    )


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None
