"""The ready space ``english``: a small run folder inside the package."""

from __future__ import annotations

import atexit
import os
from functools import cache
from typing import Any

from lexspark.errors import LexsparkError
from lexspark.runs.folder import MANIFEST, DamagedError, RunFolder

ENGLISH = "english"
_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


def open_run(run: str | os.PathLike[str]) -> RunFolder:
    """The run at this address. ``english`` is the ready space, unless a folder has that name."""
    folder = RunFolder(run)
    if folder.location.casefold() != ENGLISH or folder.exists(MANIFEST):
        return folder
    if folder.location != ENGLISH:
        raise LexsparkError(f"{folder.location} is not a run folder. The ready space is {ENGLISH}.")
    if os.path.isdir(ENGLISH):
        raise LexsparkError(
            f"The folder {folder.root} is not a run: it has no {MANIFEST}. It hides the ready "
            f"space {ENGLISH}, so rename it, or work from another folder."
        )
    return ReadyRun()


class ReadyRun(RunFolder):
    """It has one space and a usage model, but no corpus and no counts."""

    def __init__(self) -> None:
        super().__init__(_on_disk())
        self.location = ENGLISH

    def manifest(self) -> dict[str, Any]:
        if not self.exists(MANIFEST):
            raise self.damage(MANIFEST, "is missing")
        return super().manifest()

    def damage(self, name: str, fault: str) -> DamagedError:
        return DamagedError(f"{self.path(name)} is damaged: it {fault}.", "Install lexspark again.")


@cache
def _on_disk() -> str:
    if os.path.isdir(_PACKAGE):
        return os.path.join(_PACKAGE, ENGLISH)
    # Under --py-files the package lies in a zip.
    import shutil
    import tempfile
    import zipfile

    archive, package = os.path.split(_PACKAGE)
    copy, inner = tempfile.mkdtemp(prefix="lexspark-"), f"{package}/{ENGLISH}/"
    atexit.register(shutil.rmtree, copy, ignore_errors=True)
    with zipfile.ZipFile(archive) as zipped:
        zipped.extractall(copy, [name for name in zipped.namelist() if name.startswith(inner)])
    return os.path.join(copy, package, ENGLISH)
