"""A long column of cells in little memory."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import overload

from hrsgkit.reading.document.cells import END
from hrsgkit.reading.document.rows import Cell

BLOCK = 2048  # rows


class PackedCells(Sequence[Cell]):
    """Each block of texts is held as one text: a string for each cell takes eight times the memory."""

    def __init__(self) -> None:
        self._blocks: list[str | Sequence[Cell]] = []
        self._starts = [0]
        self._open: tuple[int, Sequence[Cell]] = (-1, ())

    def extend(self, cells: Sequence[Cell]) -> None:
        is_text = set(map(type, cells)) == {str}
        text = END.join(cells) if is_text else ""  # type: ignore[arg-type]
        self._blocks.append(text if is_text and text.count(END) == len(cells) - 1 else cells)
        self._starts.append(len(self) + len(cells))

    def whole(self) -> Sequence[Cell]:
        """A plain list, if it is short."""
        return self if self._blocks[1:] else list(self)

    def _block(self, number: int) -> Sequence[Cell]:
        block = self._blocks[number]
        return block.split(END) if isinstance(block, str) else block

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
            return [self[row] for row in range(len(self))[index]]
        row = range(len(self))[index]
        number, (opened, cells) = bisect_right(self._starts, row) - 1, self._open
        if opened != number:
            cells = self._block(number)
            self._open = number, cells
        return cells[row - self._starts[number]]
