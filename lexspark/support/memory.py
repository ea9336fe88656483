"""Giving freed memory back to the system."""

from __future__ import annotations

import ctypes
import sys


def give_back_memory() -> None:
    """glibc keeps freed arrays of up to 32 MB for later, and they count as memory in use."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
