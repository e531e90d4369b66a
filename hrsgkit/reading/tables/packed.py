"""A long column of cells in little memory."""

import pickle
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, overload

from hrsgkit.reading.document.cells import END
from hrsgkit.reading.document.rows import Cell
from templates.spill import Spool, Spooled

BLOCK = 2048  # rows


class PackedCells(Sequence[Cell]):
    """Each block of cells is held as bytes, in a spool that a table's columns share.

    A string for each cell would take eight times the memory.
    """

    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._blocks: list[bytes | Spooled] = []
        self._starts = [0]
        self._open: tuple[int, Sequence[Cell]] = (-1, ())

    def extend(self, cells: Sequence[Cell]) -> None:
        is_text = set(map(type, cells)) == {str}
        text = END.join(cells) if is_text else ""  # type: ignore[arg-type]
        block = text if is_text and text.count(END) == len(cells) - 1 else cells
        self._blocks.append(self._spool.keep(pickle.dumps(block)))
        self._starts.append(len(self) + len(cells))

    def whole(self) -> Sequence[Cell]:
        """A plain list, if it is short."""
        return self if self._blocks[1:] else list(self)

    def _block(self, number: int) -> Sequence[Cell]:
        block: str | Sequence[Cell] = pickle.loads(bytes(self._blocks[number]))
        return block.split(END) if isinstance(block, str) else block

    def __getstate__(self) -> dict[str, Any]:
        """The spool's file cannot go with it."""
        return vars(self) | {"_spool": None, "_blocks": list(map(bytes, self._blocks))}

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Cell]:
        return chain.from_iterable(map(self._block, range(len(self._blocks))))

    @overload
    def __getitem__(self, index: int) -> Cell: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Cell]: ...
    def __getitem__(self, index: int | slice) -> Cell | Sequence[Cell]:
        if isinstance(index, slice):
            start, stop, step = index.indices(len(self))
            if step != 1 or start >= stop:
                return [self[row] for row in range(start, stop, step)]
            first, last = (bisect_right(self._starts, row) - 1 for row in (start, stop - 1))
            around = list(chain.from_iterable(map(self._block, range(first, last + 1))))
            return around[start - self._starts[first] : stop - self._starts[first]]
        row = range(len(self))[index]
        number, (opened, cells) = bisect_right(self._starts, row) - 1, self._open
        if opened != number:
            cells = self._block(number)
            self._open = number, cells
        return cells[row - self._starts[number]]
