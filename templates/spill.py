"""Columns of a long batch that are kept in a temporary file, and not in memory.

A year of minutes has some hundreds of columns of 4 MB each. Each is an ordinary array, mapped onto the file,
whose pages are handed back to the system after each use. The cells of a wide table, which its output repeats,
are spooled to a file likewise.
"""

import mmap
import os
import tempfile
import weakref
from contextlib import suppress
from threading import Lock
from typing import IO, Any, NamedTuple

import numpy as np

from correlations.arrays import Array

MOST_IN_MEMORY = 100_000_000  # bytes of one batch's columns
MOST_CELLS_IN_MEMORY = 20_000_000  # bytes of one table
# A mapping holds a file descriptor, so one serves many columns.
_COLUMNS_A_MAPPING = 32
_BLOCK = bytes(2**20)
_CELLS_AT_ONCE, _FEWEST_ROWS = 100_000, 256


def rows_in_block(most: int, columns: int) -> int:
    """How many rows of a table to hold as separate cells at once: fewer, where it is wide."""
    return min(most, max(_FEWEST_ROWS, _CELLS_AT_ONCE // max(columns, 1)))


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
            self._file = _temporary_file(self)  # the mappings keep what they need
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


class Spool:
    """Keeps pieces of bytes: the first in memory, and the rest in a file. `bytes` gives a piece back."""

    def __init__(self) -> None:
        self._size = 0
        self._file: IO[bytes] | None = None
        self._lock = Lock()

    def keep(self, piece: bytes) -> "bytes | Spooled":
        """It stays in memory too if the temporary folder has no room."""
        self._size += len(piece)
        if self._size > MOST_CELLS_IN_MEMORY:
            with suppress(OSError):
                if self._file is None:
                    self._file = _temporary_file(self)
                start = self._file.seek(0, os.SEEK_END)
                if self._file.write(piece) == len(piece):
                    return Spooled(self, start, len(piece))
        return piece

    def read(self, start: int, size: int) -> bytes:
        assert self._file is not None
        if hasattr(os, "pread"):  # forked processes share the file's position, and this does not use it
            return os.pread(self._file.fileno(), size, start)
        with self._lock:
            self._file.seek(start)
            return self._file.read(size)


class Spooled(NamedTuple):
    spool: Spool
    start: int
    size: int

    def __bytes__(self) -> bytes:
        return self.spool.read(self.start, self.size)


def _temporary_file(owner: object) -> IO[bytes]:
    """Nameless, and closed when its owner goes."""
    file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
    weakref.finalize(owner, file.close)
    return file
