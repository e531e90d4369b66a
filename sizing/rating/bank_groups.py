"""Banks that one call of a correlation can rate together, their dimensions being given cell by cell."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import fields
from typing import NamedTuple

import numpy as np

from correlations.arrays import Array, Indices, Values
from correlations.geometry import BankGeometry
from sizing.case.hardware import Bank
from sizing.rating.cells import Grid

_DIMENSIONS = [each.name for each in fields(BankGeometry) if each.name not in ("layout", "fin_type")]


class BankGroup(NamedTuple):
    """`cells` picks the group's columns from arrays shaped (points, cells)."""

    sections: list[int]
    counts: list[int]  # of each section's cells
    cells: slice | Indices

    def by_cell(self, numbers: Sequence[float]) -> Values:
        """A number for each bank, to stand against the group's cells."""
        return (
            numbers[0] if numbers.count(numbers[0]) == len(numbers) else np.array(numbers).repeat(self.counts)
        )

    def columns(self, values: Sequence[Values]) -> Array:
        """A value for each bank at each point, to stand against the group's cells."""
        if len(values) == 1:
            return np.asarray(values[0]).reshape(-1, 1)
        return np.column_stack(np.broadcast_arrays(*map(np.ravel, values))).repeat(self.counts, axis=1)

    def geometry(self, banks: Sequence[Bank], *, bare: bool = False) -> BankGeometry:
        """Of the plant's `banks`, with the layout and fin type of the group's first, or with no fins."""
        own = [banks[index].geometry for index in self.sections]
        if len(own) == 1:
            return own[0]
        dimensions = {name: self.by_cell([getattr(each, name) for each in own]) for name in _DIMENSIONS}
        return BankGeometry(own[0].layout, "none" if bare else own[0].fin_type, **dimensions)


def group_banks(grid: Grid, kinds: Sequence[Hashable]) -> list[BankGroup]:
    """One group for each kind, `kinds` having an entry for each section. Those of None are left out."""
    groups = []
    for kind in dict.fromkeys(each for each in kinds if each is not None):
        sections = [index for index, each in enumerate(kinds) if each == kind]
        spans = [grid.spans[index] for index in sections]
        cells: slice | Indices = slice(spans[0].start, spans[-1].stop)
        if sections[-1] - sections[0] >= len(sections):
            cells = np.array([cell for span in spans for cell in range(span.start, span.stop)])
        groups.append(BankGroup(sections, [span.stop - span.start for span in spans], cells))
    return groups


class Metal(NamedTuple):
    """Cells whose tubes, or whose fins, have one law of conductivity."""

    cells: slice | Indices
    conductivity: Callable[[Array], Values] | float


def conductivities(metals: Sequence[Metal], temperature: Array) -> Array:
    """In W/(m·K), at each cell's metal temperature in K."""
    found = np.empty_like(temperature)
    for cells, law in metals:
        found[:, cells] = law(temperature[:, cells]) if callable(law) else law
    return found
