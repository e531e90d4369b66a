"""A plant's readings, once read. Every array has a value for each row of the table, in the table's order."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from correlations.arrays import Array, Mask
from sizing.case.case import CaseModel
from sizing.plant.points import Points
from sizing.units import Kind

Times = NDArray[np.datetime64]


@dataclass(frozen=True)
class Timeline:
    """When each row starts, by the plant's clock, and the hours that it counts for.

    The rows need not be in order. A duplicate has no hours, and a row whose time cannot be read has NaT and
    no hours. The rows' hours and the gaps' together are the whole period.
    """

    times: Times  # in seconds
    hours: Array
    gap_starts: Times
    gap_hours: Array

    @property
    def start(self) -> np.datetime64:
        first: np.datetime64 = np.nanmin(self.times)
        return first

    @property
    def end(self) -> np.datetime64:
        """When the last row's duration is over."""
        last: np.datetime64 = np.nanmax(self.times + np.rint(3600 * self.hours).astype("timedelta64[s]"))
        return last


@dataclass(frozen=True)
class Measured:
    """A result as an instrument read it: in SI, and NaN where the cell is bad or cannot be true."""

    path: str  # of the result, with no unit, as "sections.evaporator.gas_out"
    header: str  # the table's, with no unit
    kind: Kind
    values: Array


@dataclass(frozen=True)
class PlantReadings:
    """A row is running, off, or else missing: an input or its time cannot be read, or it is a duplicate."""

    case: CaseModel  # with a value for each key of `inputs`
    inputs: Mapping[str, Array]  # SI by path, as `Points.varied`; NaN in a row that is not running
    measured: tuple[Measured, ...]
    running: Mask
    off: Mask
    timeline: Timeline | None  # None for a table with no times
    lines: NDArray[np.int64]  # in the file
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.running)

    @property
    def missing(self) -> Mask:
        return ~(self.running | self.off)

    def points(self, rows: Mask | NDArray[np.intp]) -> Points:
        """These rows, which must all be running, as a batch."""
        if self.inputs:
            return Points(self.case, self.inputs).take(rows)
        return Points(self.case).take(np.zeros(len(self), dtype=int)[rows])
