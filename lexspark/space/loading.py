"""Opening the spaces and counts of a run. No JVM starts, and the folder may be read-only."""

from __future__ import annotations

import os
import warnings
from collections.abc import Collection

from scipy import sparse

from lexspark.errors import LexsparkError
from lexspark.results.counts import Contexts, Counts, Vocabulary
from lexspark.results.spaces import Vectors
from lexspark.runs.folder import RunFolder
from lexspark.space.ranking import Ranking
from lexspark.space.ready import ReadyRun
from lexspark.space.ready import open_run as open_run
from lexspark.space.vectors import Space

# The first of these that a run has is its default space.
_BY_PREFERENCE = ("anchored", "pooled", "SA+Gc", "SA+G", "SA", "A")
_SPACES = "spaces/"


def load(run: str | os.PathLike[str], space: str | None = None) -> Space:
    """Open a space, which has ``.words``, ``.dimensions`` and a SciPy ``.matrix``.

    Args:
        run: A run's folder or URI, or ``"english"`` for the ready space.
        space: One of the run's spaces. By default ``anchored``, or else the best that it has.
    """
    folder = _opened(run)
    names = _space_names(folder)
    if space is None and names:
        ranked = by_preference(names)
        space = next((name for name in ranked if not _outdated(folder, _SPACES + name)), ranked[0])
    if space not in names and isinstance(folder, ReadyRun):
        raise LexsparkError(
            f"The ready space {folder.location} comes only as {', '.join(names)}. "
            f"For {space}, build a run of your own with `lexspark run`."
        )
    if space not in names:
        has = f"It has {', '.join(names)}" if names else "It has no space yet"
        raise LexsparkError(
            f"The run {folder.location} has no space {space or 'to open'}. {has}. "
            f"`lexspark run --out {folder.location} --spaces NAME` builds one."
        )
    if _outdated(folder, _SPACES + space):
        warnings.warn(
            f"The space {space} is whole, but older than the stages it was built from. "
            f"`lexspark run --out {folder.location} --spaces {space}` builds it again.",
            stacklevel=2,
        )
    stored = Vectors.open(folder.open(_SPACES + space))
    title = folder.location if isinstance(folder, ReadyRun) else ""
    return as_space(space, stored, *language_of(folder), title)


def language_of(folder: RunFolder) -> tuple[str, str]:
    """A run's language and tagger. Those of formats 1 and 2 are taken as English."""
    marker = folder.marker("vocabulary")
    if marker and "vocabulary/language.json" in marker.files:
        stored = Vocabulary.open(folder.open("vocabulary")).language
        return stored["language"], stored["tagger"]
    return "en", "builtin"


def by_preference(names: Collection[str]) -> list[str]:
    return [*(name for name in _BY_PREFERENCE if name in names), *names]


def as_space(
    name: str, stored: Vectors, language: str = "en", tagger: str = "builtin", title: str = ""
) -> Space:
    # An initial, as in "Charles I.", tells a reader nothing about a dimension.
    glosses = {
        dimension: told
        for dimension, words in (stored.glosses or {}).items()
        if (told := [word for word in words if word[1:-2] != "."])
    }
    return Space(
        stored.words,
        stored.dimensions,
        stored.matrix,
        name=name,
        title=title,
        pools=stored.pools,
        glosses=glosses,
        ranking=Ranking(**stored.ranking) if stored.ranking else None,
        language=language,
        tagger=tagger,
    )


def load_counts(run: str | os.PathLike[str], weighting: str = "decay") -> Space:
    """Open the raw co-occurrence counts of a run, of shape (words, candidates).

    ``weighting`` is ``"decay"``, for exp(-0.1 distance), or ``"window"``, for the fixed window.
    ``"pooled"`` gives the counts, over more contexts, that the space ``pooled`` adds up.
    """
    if weighting not in ("decay", "window", "pooled"):
        raise LexsparkError(
            f"There is no weighting {weighting!r}. Give 'decay', 'window' or 'pooled'."
        )
    folder = _opened(run)
    if isinstance(folder, ReadyRun):
        raise LexsparkError(
            f"The ready space {folder.location} comes without its counts. "
            "Build a run of your own with `lexspark run`."
        )
    if weighting != "pooled":
        counts = Counts.open(folder.open("counts"))
        words, matrix = counts.words, counts.matrices[weighting].whole()
    elif folder.marker("spaces/pooled") and not _outdated(folder, "spaces/pooled"):
        words, matrix = Contexts.open(folder.open("contexts")).words, counts_to_pool(folder)
    else:
        raise LexsparkError(
            f"The run {folder.location} has no current space pooled. "
            f"`lexspark run --out {folder.location} --spaces pooled` builds it."
        )
    name, language = f"{weighting} counts", language_of(folder)[0]
    return Space(words, words[: matrix.shape[1]], matrix, name=name, language=language)


def wide_counts(folder: RunFolder) -> sparse.csr_matrix:
    """The decay counts of our spaces' words, over all their contexts."""
    return Contexts.open(folder.open("contexts")).wide(Counts.open(folder.open("counts"))).whole()


def counts_to_pool(folder: RunFolder) -> sparse.csr_matrix:
    return (
        Contexts.open(folder.open("contexts")).to_pool(Counts.open(folder.open("counts"))).whole()
    )


def list_spaces(run: str | os.PathLike[str]) -> list[str]:
    """The names of the spaces that ``run``, a folder or URI, has finished."""
    return _space_names(_opened(run))


def _opened(run: str | os.PathLike[str]) -> RunFolder:
    folder = open_run(run)
    folder.manifest()
    return folder


def _space_names(folder: RunFolder) -> list[str]:
    return [stage.removeprefix(_SPACES) for stage in folder.stages() if stage.startswith(_SPACES)]


def _outdated(folder: RunFolder, stage: str) -> bool:
    """Whether a stage that this one rests on has since been redone with another result."""
    waiting, seen = [stage], {stage}
    while waiting:
        for name, digest in folder.open(waiting.pop()).marker.inputs.items():
            marker = folder.marker(name)
            if marker is None or marker.digest != digest:
                return True
            if name not in seen:
                seen.add(name)
                waiting.append(name)
    return False
