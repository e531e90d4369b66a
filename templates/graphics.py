"""The blocks that are pictures: charts, which hold values and axes, and drawings, which hold shapes.

Values are in the reader's units. A drawing's lengths are in points, from its lower left corner.
"""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from correlations.arrays import Array, Mask
from templates.formatting import MONTHS, printable

Colour = Literal[
    "white", "ink", "muted", "rule", "grid", "wash", "accent", "gas",
    "blue", "green", "purple", "ochre", "sky", "grey",
    "pass", "warn", "fail", "pass wash", "warn wash", "fail wash",
]  # fmt: skip
# Told apart by most colour-blind readers, and from "gas".
SERIES: tuple[Colour, ...] = ("blue", "green", "purple", "ochre", "sky", "grey")
Anchor = Literal["start", "middle", "end"]


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    step: float
    names: tuple[str, ...] = ()  # in place of the ticks' figures, for an axis across

    @classmethod
    def around(cls, title: str, low: float, high: float, *, tight: bool = False) -> "Axis":
        """An axis with round ticks. It ends on ticks, or if `tight` at the values themselves."""
        if high - low <= 1e-4 * abs(low):  # closer than the ticks' figures can tell
            high = low + max(0.1 * abs(low), 1.0)
        power = 10.0 ** math.floor(math.log10((high - low) / 10))
        step = next(power * each for each in (1, 2, 5, 10) if (high - low) / (power * each) <= 10)
        if not tight:
            low, high = step * math.floor(low / step), step * math.ceil(high / step)
        return cls(title, low, high, step)

    def sparser(self, most: int) -> "Axis":
        """With at most so many steps, and never with more than it has."""
        power = 10.0 ** math.floor(math.log10(self.step) + 1e-9)
        steps = (power * each for each in (1, 2, 5, 10, 20, 50))
        return replace(self, step=max(self.step, next(s for s in steps if self.high - self.low <= most * s)))

    @property
    def ticks(self) -> list[float]:
        first, last = math.ceil(self.low / self.step - 1e-9), math.floor(self.high / self.step + 1e-9)
        return [place * self.step for place in range(first, last + 1)]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


_EPOCH = datetime(1970, 1, 1)
_MONTH = 365.25 / 12  # days
_DATE_STEPS = (
    *(minutes / 1440 for minutes in (1, 5, 15, 30, 60, 120, 180, 360, 720)),
    *(1, 2, 7, 14),
    *(months * _MONTH for months in (1, 2, 3, 6, 12, 24, 60, 120, 600, 12_000)),
)


def days(times: ArrayLike) -> Array:
    """The places of these datetime64 values on a `DateAxis`."""
    found: Array = np.asarray(times, dtype="datetime64[s]").astype(float) / 86400
    return found


@dataclass(frozen=True)
class DateAxis(Axis):
    """An axis across, in `days`. Its ticks fall on the clock's and the calendar's round values."""

    @classmethod
    def over(cls, first: float, last: float) -> "DateAxis":
        """Its title says what the ticks leave out: the years, or the days of a short span."""
        last = max(last, first + _DATE_STEPS[1])
        ends = [_moment(first), _moment(last - 1 / 86400)]
        words = (
            f"{end.day} {MONTHS[end.month - 1]} {end.year}" if last - first <= 5 else str(end.year)
            for end in ends
        )
        return cls(" to ".join(dict.fromkeys(words)), first, last, _DATE_STEPS[0]).sparser(12)

    def sparser(self, most: int) -> "DateAxis":
        fitting = (step for step in _DATE_STEPS if self.high - self.low <= 1.01 * most * step)
        return replace(self, step=max(self.step, next(fitting, _DATE_STEPS[-1])))

    @property
    def ticks(self) -> list[float]:
        if self.step < _MONTH:
            return super().ticks
        first, last = (np.datetime64(_moment(end), "M") for end in (self.low, self.high))
        months = np.arange(first, last + 1)
        starts = days(months[months.astype(int) % round(self.step / _MONTH) == 0])
        return [start for start in starts.tolist() if start >= self.low]

    @property
    def labels(self) -> list[str]:
        return [self._label(_moment(tick)) for tick in self.ticks]

    def _label(self, moment: datetime) -> str:
        month = MONTHS[moment.month - 1]
        if self.step >= _MONTH:
            return str(moment.year) if moment.month == 1 and self.high - self.low > 367 else month
        return f"{moment:%H:%M}" if moment.hour or moment.minute else f"{moment.day} {month}"


def _moment(day: float) -> datetime:
    return _EPOCH + timedelta(seconds=round(day * 86400))


class Series(NamedTuple):
    """A line through points. A NaN leaves a gap."""

    across: Sequence[float] | Array
    up: Sequence[float] | Array
    colour: Colour
    name: str = ""  # for the legend, where series of one name and colour take one entry
    style: Literal["solid", "thin", "dotted"] = "solid"


class Marker(NamedTuple):
    across: float
    up: float
    colour: Colour = "ink"
    shape: Literal["dot", "ring"] = "dot"


class Callout(NamedTuple):
    """A label with a leader to a point."""

    across: float
    up: float
    text: str
    colour: Colour = "ink"
    below: bool = False  # hint


class Band(NamedTuple):
    """Shading between two values across."""

    start: float
    end: float
    colour: Colour = "wash"


class Zone(NamedTuple):
    """A stretch across that is named above the chart, or only numbered where names are crowded."""

    start: float
    end: float
    number: int
    name: str


@dataclass(frozen=True)
class LineChart:
    across: Axis
    up: Axis
    series: Sequence[Series]
    markers: Sequence[Marker] = ()
    callouts: Sequence[Callout] = ()
    bands: Sequence[Band] = ()
    zones: Sequence[Zone] = ()
    height: float = 185.0  # hint, in points
    fills_page: bool = False  # hint: within `OnePage`, it takes the room that the rest leaves


class Side(NamedTuple):
    title: str
    labels: Sequence[str]  # of each row or column of cells


@dataclass(frozen=True)
class ColourMap:
    """A value over a grid. Arrays are (across, up). A NaN is struck through."""

    across: Side
    up: Side
    scale: Axis
    values: Array
    failed: Mask  # cells that are marked as failing a check
    texts: Sequence[Sequence[str]] = ()  # each cell's figure, written in if all of them fit


class Bar(NamedTuple):
    name: str
    parts: Sequence[float]  # one a series
    total: str


@dataclass(frozen=True)
class StackedBars:
    """One bar a record, with its sum marked. A series that is zero in every bar is left out."""

    bars: Sequence[Bar]
    series: Sequence[tuple[str, Colour]]
    axis_title: str
    total_name: str


class TornadoBar(NamedTuple):
    """The result with one input at each end of its range, and that end in words."""

    name: str
    at_low: float
    low: str
    at_high: float
    high: str


@dataclass(frozen=True)
class Tornado:
    bars: Sequence[TornadoBar]
    base: float
    base_name: str
    axis_title: str


class Polyline(NamedTuple):
    points: Sequence[float]  # x, y, x, y, and so on
    colour: Colour = "muted"
    width: float = 0.5
    dotted: bool = False
    round_ends: bool = False


class Polygon(NamedTuple):
    points: Sequence[float]
    fill: Colour | None
    edge: Colour | None = None
    edge_width: float = 1.0


class Rectangle(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: Colour | float | None  # a number from 0 to 1 is a place on the scale of a colour map
    edge: Colour | float | None = None
    edge_width: float = 1.0
    radius: float = 0.0


class Circle(NamedTuple):
    x: float
    y: float
    radius: float
    fill: Colour | None
    edge: Colour | None = None
    edge_width: float = 1.0


class Label(NamedTuple):
    x: float
    y: float  # of the baseline
    text: str
    anchor: Anchor = "middle"
    colour: Colour = "ink"
    strong: bool = False
    upwards: bool = False
    room: float = math.inf  # a text that is wider is cut, with an ellipsis


class LabelRow(NamedTuple):
    """Labels in the 20 points above `y`, moved apart as they need, each with a leader to its centre."""

    texts: Sequence[str]
    centres: Sequence[float]  # rising
    y: float
    below: bool = False  # in the 20 points under `y` instead
    right: float = math.inf  # that they stay left of


class Hotspot(NamedTuple):
    """An unseen box over a part of a drawing, which on a screen leads to that part's inputs."""

    x: float
    y: float
    width: float
    height: float
    path: str  # such as "section.evaporator"
    name: str


Shape = Polyline | Polygon | Rectangle | Circle | Label
Placed = TypeVar("Placed", Shape, Hotspot)


@dataclass(frozen=True)
class Drawing:
    """Later shapes cover earlier ones. It is scaled as a whole to the width that there is."""

    width: float
    height: float
    shapes: Sequence[Shape | LabelRow]
    name: str = "Drawing"  # for a reader who cannot see it
    hotspots: Sequence[Hotspot] = ()


Graphic = LineChart | ColourMap | StackedBars | Tornado | Drawing

# Points that a bold letter of a label takes, at most. Only a renderer knows its font's own widths.
_LETTERS = {
    letter: width
    for letters, width in {
        " ": 1.6, "ijlI.,:;'|": 2.2, "frt()/-°": 2.85, "0123456789acekszxyv": 3.95, "bdghnopqu": 4.3,
        "ABCEFJKLPRSTVXYZ": 4.6, "DGHNOQUΔ": 5.2, "mwMW%&": 6.5,
    }.items()
    for letter in letters
}  # fmt: skip


def widest(texts: Iterable[str]) -> float:
    """The room to leave in a drawing for any of these labels."""

    def room(letter: str) -> float:
        is_small = letter.islower() and unicodedata.east_asian_width(letter) != "F"
        return _LETTERS.get(letter, 6.0 if is_small else 7.6)

    return max((sum(map(room, printable(text))) for text in texts), default=0.0)


def fitted(text: str, room: float) -> str:
    """A name that is too long loses its middle, since its end often tells it from its neighbours."""
    kept, short = min(len(text), int(room)), text
    while kept and widest([short]) > room:
        kept -= 1
        tail = kept // 3
        short = f"{text[: kept - tail].rstrip()}…{text[len(text) - tail :].lstrip()}"
    return short


def wrapped(text: str, room: float, most: int) -> list[str]:
    """A name on at most so many lines."""
    lines: list[str] = []
    for word in printable(text).split():
        if lines and (len(lines) == most or widest([f"{lines[-1]} {word}"]) <= room):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [fitted(line, room) for line in lines]


def moved(shape: Placed, across: float, up: float) -> Placed:
    if isinstance(shape, Polyline | Polygon):
        return shape._replace(points=[value + (across, up)[at % 2] for at, value in enumerate(shape.points)])
    return shape._replace(x=shape.x + across, y=shape.y + up)
