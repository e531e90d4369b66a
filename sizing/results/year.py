"""How a table of readings became a plant's operating cases."""

from dataclasses import dataclass
from typing import Annotated

from sizing.records import Show
from sizing.units import Kind, Measure, Phrase


@dataclass(frozen=True, kw_only=True)
class Spike:
    """Readings that stand far from all the others, and for too short a time to be trusted."""

    extreme: str
    """What they would have been, as `hottest gas`."""
    row: str
    """The farthest of them: its time, or else its line."""
    rows: int
    """How many there are."""
    found: Annotated[Measure, Show.HIDDEN]
    kept: Annotated[Measure, Show.HIDDEN]  # the extreme of the other rows


@dataclass(frozen=True, kw_only=True)
class UncoveredRows:
    """Rows that fail a check which every operating case passes, or that have no solution."""

    code: str
    """The check's code, or `no_solution`."""
    hours: float
    """Their hours a year."""
    row: str
    """The worst of them: its time, or else its line."""


@dataclass(frozen=True, kw_only=True)
class YearlyRange:
    """One quantity over the hours running, beside its value at the design point."""

    name: Phrase
    design: Measure
    mean: Measure
    lowest: Measure
    highest: Measure
    distance: float  # from the design value to the mean, as a share of the design value or of 100 K


@dataclass(frozen=True, kw_only=True)
class YearOfReadings:
    file: str
    """The table's name."""
    rows: int
    """Its rows."""
    start: str | None
    """When it starts, as ISO 8601. None with no times."""
    end: str | None
    """When its last row ends."""
    hours_running: float
    """Hours that the table shows the plant running."""
    hours_off: float
    """Hours that it shows it off."""
    hours_missing: float
    """Hours in gaps, and in rows that cannot be used."""
    hours_a_year: float
    """The hours running, scaled to a year. The representative points share them."""
    representative_points: int
    """How many operating cases stand for the hours running."""
    extremes: int
    """How many are single rows, with no hours."""
    spikes: tuple[Spike, ...]
    """Readings that were set aside."""
    rows_rated: int = 0
    """Rows that were rated on the result, to test the representative points."""
    heat_by_points: Annotated[float | None, Kind.ENERGY] = None
    """The year's duty by the representative points. None if one has no solution."""
    heat_by_rows: Annotated[float | None, Kind.ENERGY] = None
    """The same by the rows rated, where one with no solution gives none."""
    heat_difference: Annotated[float | None, Kind.FRACTION] = None
    """The first over the second, less one."""
    uncovered: tuple[UncoveredRows, ...] = ()
    """What the rows rated show, and no operating case does."""
    doubts: Annotated[tuple[Phrase, ...], Show.HIDDEN] = ()  # why the year may be unlike a real one
    is_sampled: Annotated[bool, Show.HIDDEN] = False
    ranges: Annotated[tuple[YearlyRange, ...], Show.HIDDEN] = ()
