"""Columns of a long batch that are kept in a temporary file, and not in memory.

A year of minutes has some hundreds of columns of 4 MB each. Each is an ordinary array, mapped onto the file,
whose pages are handed back to the system after each use.
"""

import mmap
import os
import tempfile
import weakref
from contextlib import suppress
from typing import IO, Any

import numpy as np

from correlations.arrays import Array

MOST_IN_MEMORY = 100_000_000  # bytes of one batch's columns
# A mapping holds a file descriptor, so one serves many columns.
_COLUMNS_A_MAPPING = 32
_BLOCK = bytes(2**20)


class Spill:
    """Makes a batch's columns of floats: the first in memory, and the rest in the file."""

    def __init__(self, count: int) -> None:
        self._count, self._made = count, 0
        self._file: IO[bytes] | None = None
        self._spare: list[Array] = []

    def column(self) -> Array:
        """Filled with NaN. It is in memory too if the temporary folder has no room."""
        self._made += 1
        if 8 * self._count * self._made > MOST_IN_MEMORY and not self._spare:
            with suppress(OSError):
                self._spare = self._mapped()
        values = self._spare.pop() if self._spare else np.empty(self._count)
        values.fill(np.nan)
        release(values)
        return values

    def _mapped(self) -> list[Array]:
        if self._file is None:
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            weakref.finalize(self, self._file.close)  # the mappings keep what they need
        size = 8 * self._count
        blocks = -(-size * _COLUMNS_A_MAPPING // len(_BLOCK))
        start = self._file.seek(0, os.SEEK_END)
        # Written out, since a full disk under a mapping ends the process, where a write only raises.
        if any(self._file.write(_BLOCK) < len(_BLOCK) for _ in range(blocks)) or start % len(_BLOCK):
            raise OSError("no room")
        pages = mmap.mmap(self._file.fileno(), blocks * len(_BLOCK), offset=start)
        return [np.ndarray(self._count, float, pages, place * size) for place in range(_COLUMNS_A_MAPPING)]


def release(values: Any) -> None:
    """Let go of the pages of a column that is in the file. Its values stay as they are."""
    if isinstance(pages := getattr(values, "base", None), mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        pages.madvise(mmap.MADV_DONTNEED)
