"""Compilation of the numerical kernels."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numba


def compiled(*, reorder_sums: bool = False) -> Callable[[Callable[..., Any]], Any]:
    """Compile a function with numba, on one thread, cached where a folder can be written.

    ``reorder_sums`` lets the compiler vectorise floating-point reductions.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    if reorder_sums:
        options["fastmath"] = {"reassoc", "contract", "nsz"}

    def decorate(function: Callable[..., Any]) -> Any:
        # Executors import the package from a zip and may have a read-only home. numba would
        # then fail only when it saves, so it is not asked to cache there.
        if ".zip" not in function.__code__.co_filename:
            try:
                return numba.njit(cache=True, **options)(function)
            except RuntimeError:  # no cache folder can be written
                pass
        return numba.njit(**options)(function)

    return decorate
