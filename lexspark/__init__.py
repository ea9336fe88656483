"""Small, interpretable word vectors in which every dimension is a word."""

import sys

# `python -m lexspark` puts the working folder first, where a random.py would hide the library's.
if (
    sys.argv[:1] == ["-m"]
    and sys.orig_argv[-len(sys.argv)] == "lexspark"
    and not sys.flags.safe_path
):
    del sys.path[0]

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lexspark.errors import LexsparkError
from lexspark.moved import MOVED, keep_old_paths

if TYPE_CHECKING:
    from lexspark.pipeline.execution import run
    from lexspark.pipeline.inspecting import inspect
    from lexspark.pipeline.tagging import tag
    from lexspark.pipeline.usage.asking import describe, examples
    from lexspark.pipeline.usage.comparing import compare
    from lexspark.space.loading import list_spaces, load, load_counts
    from lexspark.space.transformer import SpaceVectorizer
    from lexspark.space.vectors import Space

__version__ = "0.1.0"
__all__ = [
    "LexsparkError",
    "Space",
    "SpaceVectorizer",
    "compare",
    "describe",
    "examples",
    "inspect",
    "list_spaces",
    "load",
    "load_counts",
    "run",
    "tag",
]

# Imported on first use, so that the command line and the executors start quickly.
_MODULES = {
    "Space": "space.vectors",
    "SpaceVectorizer": "space.transformer",
    "list_spaces": "space.loading",
    "load": "space.loading",
    "load_counts": "space.loading",
    "run": "pipeline.execution",
    "compare": "pipeline.usage.comparing",
    "describe": "pipeline.usage.asking",
    "examples": "pipeline.usage.asking",
    "inspect": "pipeline.inspecting",
    "tag": "pipeline.tagging",
}


keep_old_paths()


def __getattr__(name: str) -> Any:
    if name in MOVED:
        return import_module(f"lexspark.{name}")
    if name not in _MODULES:
        raise AttributeError(f"module 'lexspark' has no attribute {name!r}")
    return getattr(import_module(f"lexspark.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
