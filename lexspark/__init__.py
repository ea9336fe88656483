"""Small, interpretable word vectors in which every dimension is a word."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lexspark.errors import LexsparkError

if TYPE_CHECKING:
    from lexspark.pipeline.running import run
    from lexspark.runs.loading import list_spaces, load, load_counts
    from lexspark.space import Space
    from lexspark.transformer import SpaceVectorizer

__version__ = "0.1.0"
__all__ = ["LexsparkError", "Space", "SpaceVectorizer", "list_spaces", "load", "load_counts", "run"]

# Imported on first use, so that the command line and the executors start quickly.
_MODULES = {
    "Space": "space",
    "SpaceVectorizer": "transformer",
    "list_spaces": "runs.loading",
    "load": "runs.loading",
    "load_counts": "runs.loading",
    "run": "pipeline.running",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'lexspark' has no attribute {name!r}")
    return getattr(import_module(f"lexspark.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
