"""A stage's result: named parts, each of which is a file, and is read on first use."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

import numpy as np
from scipy import sparse

from lexspark.runs.folder import StageFiles

if TYPE_CHECKING:
    from lexspark.runs.writing import StageWriter

T = TypeVar("T")


class Part(Generic[T]):
    """An attribute of a ``Result`` that is stored as the file ``name``.

    ``read`` takes it from a stage's files, and ``write`` gives it to a stage's writer.
    """

    def __init__(
        self,
        name: str,
        read: Callable[[StageFiles], T],
        write: Callable[[StageWriter, Any], None],
    ) -> None:
        self.name, self.read, self.write = name, read, write

    def __set_name__(self, _owner: type, attribute: str) -> None:
        self._attribute = attribute

    def __get__(self, result: Result, _owner: type | None = None) -> T:
        return vars(result).setdefault(self._attribute, self.read(result.files))


class Result:
    """Made from its parts by a stage, and opened from its files for the stages that follow.

    A part that is not given, or is None, gets no file.
    """

    files: StageFiles

    def __init__(self, **parts: Any) -> None:
        if unknown := parts.keys() - self._parts().keys():
            raise TypeError(f"{type(self).__name__} has no part {min(unknown)!r}")
        vars(self).update(parts)

    @classmethod
    def open(cls, files: StageFiles) -> Self:
        """The result in a finished stage's ``files``. Nothing is read yet."""
        result = cls()
        result.files = files
        return result

    def save(self, out: StageWriter) -> None:
        """Write the parts that it has to ``out``."""
        for attribute, part in self._parts().items():
            if (value := vars(self).get(attribute)) is not None:
                part.write(out, value)

    @classmethod
    def _parts(cls) -> dict[str, Part[Any]]:
        members = (item for base in reversed(cls.__mro__) for item in vars(base).items())
        return {name: member for name, member in members if isinstance(member, Part)}


def json_file(name: str, optional: bool = False) -> Part[Any]:
    """Any value that JSON holds, in the file ``name``. If ``optional``, an absent one is None."""
    return Part(
        name,
        lambda files: None if optional and not files.names(name) else files.json(name),
        lambda out, value: out.json(name, value),
    )


def json_numbers(name: str) -> Part[np.ndarray]:
    """An array, as a JSON list in the file ``name``."""
    return Part(
        name,
        lambda files: np.array(files.json(name)),
        lambda out, value: out.json(name, np.asarray(value).tolist()),
    )


def text_file(name: str) -> Part[str]:
    """A string, as UTF-8 in the file ``name``."""
    return Part(name, lambda files: files.content(name).decode(), lambda out, v: out.text(name, v))


def arrays_file(name: str, optional: bool = False) -> Part[dict[str, np.ndarray]]:
    """Named arrays, in the npz file ``name``. If ``optional``, an absent file has none."""
    return Part(
        name,
        lambda files: {} if optional and not files.names(name) else files.arrays(name),
        lambda out, value: out.arrays(name, value),
    )


def array_file(name: str, key: str) -> Part[np.ndarray]:
    """One array, under ``key`` in the npz file ``name``."""
    return Part(name, lambda f: f.arrays(name)[key], lambda out, v: out.arrays(name, {key: v}))


def matrix_file(name: str) -> Part[sparse.csr_matrix]:
    """A CSR matrix, in the npz file ``name``."""
    return Part(name, lambda files: files.matrix(name), lambda out, v: out.matrix(name, v))
