"""A sheet for a flow diagram: pipes that cross, labels, symbols and numbered streams. Lengths are points."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from sizing.units import Kind, UnitSystem
from templates.formatting import MISSING, number, quantity
from templates.graphics import (
    Anchor,
    Circle,
    Colour,
    Hotspot,
    Label,
    Polygon,
    Polyline,
    Rectangle,
    Shape,
    widest,
)
from templates.reports.plant.flow.streams import Stream

WIDTH = 520.0  # of a page's text, so that labels keep their size
LINE = 9.0
TAG = 11.0  # the width of a stream's number
_BREAK = 2.2  # either side of a pipe that is crossed
_STATE = (("Flow", Kind.MASS_FLOW), ("Pressure", Kind.PRESSURE), ("Temperature", Kind.TEMPERATURE))


class _Pipe(NamedTuple):
    points: Sequence[tuple[float, float]]
    colour: Colour
    width: float


class Sketch:
    """Shapes cover the pipes. Where two pipes cross without meeting, the upright one is broken."""

    def __init__(self, units: UnitSystem) -> None:
        self.units = units
        self.ground: list[Shape] = []  # under the pipes
        self.shapes: list[Shape] = []
        self.hotspots: list[Hotspot] = []
        self.numbered: list[tuple[Stream, Colour]] = []
        self._pipes: list[_Pipe] = []

    def drawn(self) -> list[Shape]:
        level = [
            (min(x0, x1), max(x0, x1), y0)
            for pipe in self._pipes
            for (x0, y0), (x1, y1) in pairwise(pipe.points)
            if y0 == y1
        ]
        return [*self.ground, *(part for pipe in self._pipes for part in _broken(pipe, level)), *self.shapes]

    def figure(self, value: float | None, kind: Kind, words: str = "{}") -> str:
        """Empty for a value that does not exist, so that its line is left out."""
        text = quantity(value, kind, self.units)
        return "" if text == MISSING else words.format(text)

    def degrees(self, value: float | None) -> str:
        return self.figure(value, Kind.TEMPERATURE)

    def state(self, stream: Stream) -> list[str]:
        """Flow, pressure and temperature, as far as they are known."""
        figures = (self.figure(value, kind) for value, (_, kind) in zip(stream.state, _STATE, strict=True))
        return [*filter(None, figures)]

    def text(
        self,
        x: float,
        top: float,
        lines: Sequence[str],
        colour: Colour = "ink",
        anchor: Anchor = "middle",
        strong: int = 1,
    ) -> None:
        """`top` is the first baseline, and so many lines are `strong`."""
        for place, line in enumerate(filter(None, lines)):
            self.shapes.append(Label(x, top - LINE * place, line, anchor, colour, strong=place < strong))

    def above(
        self,
        x: float,
        y: float,
        lines: Sequence[str],
        colour: Colour = "ink",
        anchor: Anchor = "middle",
        strong: int = 1,
    ) -> None:
        self.text(x, y + 5.5 + LINE * (sum(map(bool, lines)) - 1), lines, colour, anchor, strong)

    def hotspot(self, box: tuple[float, float, float, float], path: str, name: str) -> None:
        """Over the left, foot, right and top of what the inputs at `path` describe."""
        left, foot, right, top = box
        self.hotspots.append(Hotspot(left, foot, right - left, top - foot, path, name))

    def pipe(self, path: Sequence[float], colour: Colour, width: float = 1.0) -> None:
        self._pipes.append(_Pipe([*zip(path[::2], path[1::2], strict=True)], colour, width))

    def arrow(self, path: Sequence[float], colour: Colour, width: float = 1.0) -> None:
        *start, x, y = path
        angle = math.atan2(y - start[-1], x - start[-2])
        along, across = round(math.cos(angle), 9), round(math.sin(angle), 9)
        half, length = 1.2 + width, 3.5 + 1.5 * width
        foot_x, foot_y = x - length * along, y - length * across
        self.pipe([*start, foot_x, foot_y], colour, width)
        corners = [
            value for side in (-half, half) for value in (foot_x + side * across, foot_y - side * along)
        ]
        self.shapes.append(Polygon([x, y, *corners], colour))

    def junction(self, x: float, y: float, colour: Colour) -> None:
        self.shapes.append(Circle(x, y, 1.6, colour))

    def pump(self, x: float, y: float, colour: Colour, radius: float = 5.0, way: int = -1) -> None:
        """Or a fan. It drives to the left unless `way` is 1."""
        self.shapes.append(Circle(x, y, radius, "white", colour))
        back, half = x - way * 0.5 * radius, 0.85 * radius
        self.shapes.append(Polygon([x + way * radius, y, back, y + half, back, y - half], colour))

    def valve(self, x: float, y: float, colour: Colour) -> None:
        corners = [x - 4, y - 2.8, x - 4, y + 2.8, x + 4, y - 2.8, x + 4, y + 2.8]
        self.shapes.append(Polygon(corners, "white", colour, 0.8))

    def tag(self, x: float, y: float, stream: Stream, colour: Colour) -> None:
        """Numbers a stream on its pipe, for `stream_table`."""
        self.numbered.append((stream, colour))
        self.shapes.append(Rectangle(x - TAG / 2, y - 5, TAG, 10, "white", colour, 0.6, radius=3))
        self.shapes.append(Label(x, y - 2.5, str(len(self.numbered)), colour=colour))

    def key(self) -> list[str]:
        """What the numbered branches are, since no pipe's ends tell."""
        numbers: dict[str, list[str]] = {}
        for place, (stream, _) in enumerate(self.numbered, 1):
            numbers.setdefault(stream.name, []).append(str(place))
        return [f"{name}: {', '.join(places)}." for name, places in numbers.items() if name]

    def stream_table(self, top: float, width: float) -> float:
        """A column for each numbered stream, in as many strips as they need. Returns its foot."""
        heads = ["Stream", *(f"{name}, {kind.unit(self.units).symbol}" for name, kind in _STATE)]
        columns = [
            [
                str(place),
                *(number(v, kind, self.units) for v, (_, kind) in zip(stream.state, _STATE, strict=True)),
            ]
            for place, (stream, _) in enumerate(self.numbered, 1)
        ]
        left = widest(heads) + 4
        fit = int((width - left - 2) // (widest(cell for each in columns for cell in each) + 4))
        across = math.ceil(len(columns) / math.ceil(len(columns) / fit))
        for start in range(0, len(columns), across):
            self.shapes.append(Rectangle(0, top - 10, width, 10, "wash"))
            self.text(2, top - 7.5, heads[:1], anchor="start")
            self.text(2, top - 18, heads[1:], "muted", "start", 0)
            for place, cells in enumerate(columns[start : start + across]):
                x = left + (place + 1) * (width - left - 2) / across
                self.text(x, top - 7.5, cells[:1], self.numbered[start + place][1], "end")
                self.text(x, top - 18, cells[1:], "ink", "end", 0)
            top -= 41
        return top


def _broken(pipe: _Pipe, level: Sequence[tuple[float, float, float]]) -> Iterator[Polyline]:
    points = [*pipe.points[0]]
    for (x0, y0), (x1, y1) in pairwise(pipe.points):
        low, high, way = min(y0, y1) + _BREAK, max(y0, y1) - _BREAK, math.copysign(_BREAK, y1 - y0)
        crossed = {y for left, right, y in level if x0 == x1 and left + 1 < x0 < right - 1 and low < y < high}
        for y in sorted(crossed, reverse=y1 < y0):
            yield Polyline([*points, x0, y - way], pipe.colour, pipe.width)
            points = [x0, y + way]
        points += [x1, y1]
    yield Polyline(points, pipe.colour, pipe.width)
