"""Charts and drawings laid out as plain shapes, for any renderer that can draw those and measure text."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from correlations.arrays import Array
from sizing.units import figures
from templates.formatting import shortened
from templates.graphics import (
    Axis,
    Callout,
    Circle,
    Colour,
    ColourMap,
    DateAxis,
    Drawing,
    Graphic,
    Hotspot,
    Label,
    LabelRow,
    LineChart,
    Polygon,
    Polyline,
    Rectangle,
    Series,
    Shape,
    StackedBars,
    Tornado,
)

LABEL_SIZE = 7.5  # points, as are all lengths here
_FOOT = 26.0  # for the ticks' figures and the title of an axis across
_GAP = 6.0
_TICK_ROOM = 42.0

Box = tuple[float, float, float, float]  # left, bottom, right, top
Measure = Callable[[str, bool], float]  # the width of a label's text, and whether it is strong


class Picture(NamedTuple):
    width: float
    height: float
    shapes: Sequence[Shape]
    hotspots: Sequence[Hotspot] = ()


def lay_out(graphic: Graphic, width: float, measure: Measure) -> Picture:
    """A chart is laid out at this width. A drawing keeps its own, and is left to be scaled."""
    match graphic:
        case LineChart():
            return _Plot(graphic, width, measure).picture()
        case ColourMap():
            return _colour_map(graphic, width, measure)
        case StackedBars():
            return _stacked_bars(graphic, width, measure)
        case Tornado():
            return _tornado(graphic, width, measure)
        case Drawing():
            shapes: list[Shape] = []
            for shape in graphic.shapes:
                if isinstance(shape, LabelRow):
                    shapes += _label_row(shape, min(graphic.width, shape.right), measure)
                else:
                    shapes.append(_cut_to_room(shape, measure) if isinstance(shape, Label) else shape)
            return Picture(graphic.width, graphic.height, shapes, graphic.hotspots)


def spread(centres: Sequence[float], widths: Sequence[float], low: float, high: float) -> list[float]:
    """Rising centres, moved as little as keeps things of these widths apart and between two bounds."""
    runs: list[list[int]] = []

    def offsets(run: list[int]) -> list[float]:
        return [sum(widths[run[0] : each]) + widths[each] / 2 for each in run]

    def extent(run: list[int]) -> tuple[float, float]:
        length = sum(widths[each] for each in run)
        start = (sum(centres[each] for each in run) - sum(offsets(run))) / len(run)
        start = max(low, min(start, high - length))
        return start, start + length

    for place in range(len(centres)):
        runs.append([place])
        while len(runs) > 1 and extent(runs[-2])[1] > extent(runs[-1])[0]:
            runs[-2:] = [runs[-2] + runs[-1]]
    return [extent(run)[0] + offset for run in runs for offset in offsets(run)]


def _label_row(row: LabelRow, width: float, measure: Measure) -> Iterator[Shape]:
    widths = [measure(text, False) for text in row.texts]
    gap = min(_GAP, (width - sum(widths)) / len(widths))
    places = spread(row.centres, [each + gap for each in widths], 0, width)
    for text, centre, x in zip(row.texts, row.centres, places, strict=True):
        yield Polyline([centre, row.y, x, row.y + (-9 if row.below else 9)], width=0.4)
        yield Label(x, row.y + (-17 if row.below else 12), text)


def _cut_to_room(label: Label, measure: Measure) -> Label:
    letters = len(label.text)
    # No letter that takes room is narrower than a point, so a very long text is not tried whole.
    if letters > label.room:
        letters = max(int(label.room), 1)
    while letters > 1 and measure(shortened(label.text, letters), label.strong) > label.room:
        letters -= 1
    return label._replace(text=shortened(label.text, letters))


def _widest(texts: Sequence[str], measure: Measure, strong: bool = False) -> float:
    return max(measure(text, strong) for text in texts)


def _tick_texts(axis: Axis) -> Sequence[str]:
    if isinstance(axis, DateAxis):
        return axis.labels
    return axis.names or [figures(tick, 6) for tick in axis.ticks]


class _Plot:
    """A line chart. Its legend and callouts come last, and keep clear of what is already there."""

    def __init__(self, chart: LineChart, width: float, measure: Measure) -> None:
        self.chart, self.width, self.measure = chart, width, measure
        self.left = 20 + _widest(_tick_texts(chart.up), measure)
        self.right, self.bottom, self.top = width - 14, _FOOT, chart.height - (21 if chart.zones else 6)
        self.inked: list[Array] = [np.empty((0, 2))]
        self.labels: list[Box] = []

    def picture(self) -> Picture:
        chart, high = self.chart, self.top - self.bottom
        shapes: list[Shape] = [
            Rectangle(self.x(start), self.bottom, self.x(end) - self.x(start), high, colour)
            for start, end, colour in chart.bands
        ]
        shapes += self.axes()
        for series in chart.series:
            shapes += self.line(series)
        for across, up, colour, shape in chart.markers:
            x, y = self.x(across), self.y(up)
            shapes.append(Circle(x, y, 1.6, colour) if shape == "dot" else Circle(x, y, 3, None, colour))
        shapes += [*self.zones(), *self.legend()]
        for callout in chart.callouts:
            shapes += self.callout(callout)
        return Picture(self.width, chart.height, shapes)

    def x(self, value: float) -> float:
        return self.left + (self.right - self.left) * self.chart.across.share(float(value))

    def y(self, value: float) -> float:
        return self.bottom + (self.top - self.bottom) * self.chart.up.share(float(value))

    def axes(self) -> Iterator[Shape]:
        across, up = self.chart.across, self.chart.up
        if not across.names:
            across = across.sparser(int(self.width / _TICK_ROOM))
        for tick, text in zip(up.ticks, _tick_texts(up), strict=True):
            yield Polyline([self.left, self.y(tick), self.right, self.y(tick)], "grid", 0.4)
            yield Label(self.left - 4, self.y(tick) - 2.5, text, "end", "muted")
        for tick, text in zip(across.ticks, _tick_texts(across), strict=True):
            yield Polyline([self.x(tick), self.bottom, self.x(tick), self.bottom - 3])
            yield Label(self.x(tick), self.bottom - 11, text, colour="muted")
        yield Polyline([self.left, self.top, self.left, self.bottom, self.right, self.bottom])
        yield Label((self.left + self.right) / 2, 3, across.title)
        yield Label(8, (self.bottom + self.top) / 2, up.title, upwards=True)

    def line(self, series: Series) -> Iterator[Shape]:
        pairs = zip(series.across, series.up, strict=True)
        points = np.array([(self.x(across), self.y(up)) for across, up in pairs]).reshape(-1, 2)
        width, dotted = 1.5 if series.style == "solid" else 0.5, series.style == "dotted"
        for piece in np.split(points, np.flatnonzero(~np.isfinite(points).all(axis=1))):
            run = piece[np.isfinite(piece).all(axis=1)]
            if len(run) > 1:
                yield Polyline(run.ravel().tolist(), series.colour, width, dotted, not dotted)
                self.ink(run)

    def zones(self) -> Iterator[Shape]:
        if zones := self.chart.zones:
            texts = [f"{zone.number}  {zone.name}" for zone in zones]
            if sum(self.measure(text, False) + _GAP for text in texts) > 0.7 * self.width:
                texts = [str(zone.number) for zone in zones]
            centres = [self.x((zone.start + zone.end) / 2) for zone in zones]
            yield from _label_row(LabelRow(texts, centres, self.top), self.width, self.measure)

    def legend(self) -> Iterator[Shape]:
        """In the emptiest corner."""
        entries = dict.fromkeys((each.name, each.colour) for each in self.chart.series if each.name)
        if not entries:
            return
        names = [shortened(name, 40) for name, _ in entries]
        width, height = 28 + _widest(names, self.measure), 10 * len(names) + 5
        corners = product((self.right - width - 5, self.left + 5), (self.top - height - 5, self.bottom + 5))
        box = min(((x, y, x + width, y + height) for x, y in corners), key=self.crowding)
        self.labels.append(box)
        yield Rectangle(box[0], box[1], width, height, "white", "grid", 0.5)
        for place, (name, (_, colour)) in enumerate(zip(names, entries, strict=True)):
            y = box[3] - 10 * (place + 1)
            yield Polyline([box[0] + 5, y + 2.5, box[0] + 19, y + 2.5], colour, 1.5)
            yield Label(box[0] + 23, y, name, "start")

    def callout(self, callout: Callout) -> Iterator[Shape]:
        """In the nearest free place above or below its point."""
        x, y, width = self.x(callout.across), self.y(callout.up), self.measure(callout.text, True) + 4
        side = -1 if callout.below else 1
        places = []
        for rise, shift in product(
            (-72, -58, -44, -30, -16, 12, 22, 34, 46, 60, 76, 94), (0, 0.6, -0.6, 1.1, -1.1, 1.7, -1.7)
        ):
            left = max(self.left + 1, min(x + (shift - 0.5) * width, self.right - width - 1))
            bottom = y + side * rise - 5
            box = (left, bottom, left + width, bottom + 10)
            end = (min(max(x, left), left + width), bottom if bottom > y else bottom + 10)
            cost = math.dist((x, y), end) + (60 if rise < 0 else 0) + 3 * abs(shift) - shift * side
            places.append((cost, box, end))
        best = math.inf, box, end
        for cost, box, end in sorted(places):
            if cost > best[0]:  # even if it were free
                break
            leader = np.linspace((x, y), end, 25)
            crossed = sum(_inside(leader, other) > 0 for other in self.labels)
            best = min(best, (cost + 150 * crossed + self.crowding(box), box, end))
        _, box, end = best
        self.ink(np.array([(x, y), end]))
        self.labels.append(box)
        yield Polyline([x, y, *end], callout.colour, 0.4)
        yield Label(box[0] + 2, box[1] + 2.5, callout.text, "start", callout.colour, strong=True)

    def crowding(self, box: Box) -> float:
        """Zero for a free place; more for one on a line, and most for one on a label or off the chart."""
        left, bottom, right, top = box
        outside = left < self.left or right > self.right or bottom < self.bottom or top > self.top
        covered = sum(left < b[2] and b[0] < right and bottom < b[3] and b[1] < top for b in self.labels)
        if len(self.inked) > 1:
            self.inked = [np.concatenate(self.inked)]
        on_lines = _inside(self.inked[0], (left - 2, bottom - 2, right + 2, top + 2))
        return 1e5 * (outside + covered) + 200 * on_lines

    def ink(self, points: Array) -> None:
        """Remember where a line runs, as dots two points apart."""
        along = np.append(0.0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
        steps = np.arange(0.0, along[-1], 2.0)
        self.inked.append(np.column_stack([np.interp(steps, along, values) for values in points.T]))


def _inside(points: Array, box: Box) -> int:
    x, y = points.T
    return int(np.count_nonzero((x > box[0]) & (x < box[2]) & (y > box[1]) & (y < box[3])))


def _colour_map(chart: ColourMap, width: float, measure: Measure) -> Picture:
    across, up, scale, bar = chart.across, chart.up, chart.scale, 8.0
    height, bands = 0.74 * width, len(scale.ticks) - 1
    left, right = 18 + _widest(up.labels, measure), width - bar - 12 - _widest(_tick_texts(scale), measure)
    bottom, top = _FOOT, height - 18
    wide, high = (right - left) / len(across.labels), (top - bottom) / len(up.labels)
    has_room = bool(chart.texts) and high > LABEL_SIZE + 1
    has_room = has_room and all(_widest(texts, measure) < wide - 2 for texts in chart.texts)
    shapes: list[Shape] = []
    for (column, row), value in np.ndenumerate(chart.values):
        x, y = left + column * wide, bottom + row * high
        if math.isnan(value):
            shapes.append(Polyline([x, y, x + wide, y + high], "rule", 0.6))
            continue
        # The middle of the band between ticks that the value is in.
        share = (min(max(math.floor(scale.share(float(value)) * bands), 0), bands - 1) + 0.5) / bands
        shapes.append(Rectangle(x, y, wide, high, share, share, 0.2))
        if has_room:
            ink: Colour = "white" if share > 0.55 else "ink"
            shapes.append(Label(x + wide / 2, y + high / 2 - 2.5, chart.texts[column][row], colour=ink))
    for column, row in np.argwhere(chart.failed).tolist():
        x, y = left + column * wide + 0.6, bottom + row * high + 0.6
        shapes.append(Rectangle(x, y, wide - 1.2, high - 1.2, None, "fail", min(1.2, wide / 8, high / 8)))
    shapes.append(Polyline([left, bottom, right, bottom, right, top, left, top, left, bottom]))
    for place in range(0, len(across.labels), math.ceil((5 + _widest(across.labels, measure)) / wide)):
        shapes.append(Label(left + (place + 0.5) * wide, bottom - 10, across.labels[place], colour="muted"))
    for place in range(0, len(up.labels), math.ceil((LABEL_SIZE + 4) / high)):
        shapes.append(Label(left - 4, bottom + (place + 0.5) * high - 2.5, up.labels[place], "end", "muted"))
    shapes += [
        Label((left + right) / 2, 3, across.title),
        Label(8, (bottom + top) / 2, up.title, upwards=True),
        Label(left, top + 5, scale.title, "start", strong=True),
    ]
    step = (top - bottom) / bands
    for band in range(bands):
        share = (band + 0.5) / bands
        shapes.append(Rectangle(right + 6, bottom + band * step, bar, step, share, share, 0.2))
    for place, text in enumerate(_tick_texts(scale)):
        shapes.append(Label(right + bar + 9, bottom + place * step - 2.5, text, "start", "muted"))
    return Picture(width, height, shapes)


def _stacked_bars(chart: StackedBars, width: float, measure: Measure) -> Picture:
    """Parts below zero lie to the left of the zero line, and a diamond marks each sum."""
    bars, legend_line = chart.bars, 12.0
    pitch = 24.0 if len(bars) <= 6 else 16.0
    names = [_fitted(bar.name, 130.0, measure) for bar in bars]
    left = 8 + _widest(names, measure)
    right = width - 16 - _widest([bar.total for bar in bars], measure, True)
    low = min(sum(min(part, 0.0) for part in bar.parts) for bar in bars)
    high = max(sum(max(part, 0.0) for part in bar.parts) for bar in bars)
    axis = Axis.around(chart.axis_title, low, high)
    used = [each for place, each in enumerate(chart.series) if any(bar.parts[place] for bar in bars)]
    legend = list(_legend_places([name for name, _ in used] + [chart.total_name], width, measure))
    top = _FOOT + pitch * len(bars)
    height = top + 6 + legend_line * (legend[-1][1] + 1)

    def x(value: float) -> float:
        return left + (right - left) * axis.share(value)

    shapes: list[Shape] = [Label((left + right) / 2, 3, axis.title)]
    for tick in axis.ticks:
        shapes.append(Polyline([x(tick), _FOOT - 2, x(tick), top], "grid", 0.4))
        shapes.append(Label(x(tick), _FOOT - 11, figures(tick, 6), colour="muted"))
    for place, (bar, name) in enumerate(zip(bars, names, strict=True)):
        middle = top - pitch * (place + 0.5)
        ends = {True: 0.0, False: 0.0}
        for part, (_, colour) in zip(bar.parts, chart.series, strict=True):
            start = ends[part > 0]
            ends[part > 0] += part
            if part:
                edge, length = min(x(start), x(start + part)), abs(x(start + part) - x(start))
                shapes.append(Rectangle(edge, middle - 0.32 * pitch, length, 0.64 * pitch, colour))
        shapes += [
            _diamond(x(sum(bar.parts)), middle),
            Label(0, middle - 2.5, name, "start"),
            Label(width, middle - 2.5, bar.total, "end", strong=True),
        ]
    shapes.append(Polyline([x(0), _FOOT - 2, x(0), top], "ink", 0.7))
    for (name, fill), (start, line) in zip([*used, (chart.total_name, None)], legend, strict=True):
        y = height - legend_line * (line + 1) + 2
        shapes.append(_diamond(start + 4, y + 2.5) if fill is None else Rectangle(start, y - 1, 8, 7, fill))
        shapes.append(Label(start + 11, y, name, "start"))
    return Picture(width, height, shapes)


def _fitted(text: str, width: float, measure: Measure) -> str:
    cuts = (shortened(text, letters) for letters in range(min(len(text), 80), 1, -1))
    return next((cut for cut in cuts if measure(cut, False) <= width), text)


def _legend_places(names: Sequence[str], width: float, measure: Measure) -> Iterator[tuple[float, int]]:
    """Where each entry starts, and on which line."""
    start, line = 0.0, 0
    for name in names:
        length = 11 + measure(name, False)
        if start + length > width:
            start, line = 0.0, line + 1
        yield start, line
        start += length + 11


def _diamond(x: float, y: float) -> Polygon:
    return Polygon([x - 4, y, x, y + 4, x + 4, y, x, y - 4], "ink", "white", 0.7)


def _tornado(chart: Tornado, width: float, measure: Measure) -> Picture:
    pitch, margin = 15.0, 46.0  # the margin is for the words at a bar's end
    ends = [chart.base, *(each for swing in chart.bars for each in (swing.at_low, swing.at_high))]
    axis = Axis.around(chart.axis_title, min(ends), max(ends))
    top = _FOOT + pitch * len(chart.bars)
    left, right = margin + _widest([swing.name for swing in chart.bars], measure), width - margin

    def x(value: float) -> float:
        return left + (right - left) * axis.share(value)

    base = x(chart.base)
    shapes: list[Shape] = []
    for tick in axis.ticks:
        shapes.append(Polyline([x(tick), _FOOT - 3, x(tick), top], "grid" if tick else "muted", 0.4))
        shapes.append(Label(x(tick), _FOOT - 11, figures(tick, 6), colour="muted"))
    shapes += [Polyline([left, _FOOT, right, _FOOT]), Label((left + right) / 2, 3, axis.title)]
    for place, swing in enumerate(chart.bars):
        y = top - pitch * (place + 1) + 3
        shapes.append(Label(0, y + 2, swing.name, "start"))
        bars: list[tuple[float, str, Colour]] = [
            (x(swing.at_low), swing.low, "blue"),
            (x(swing.at_high), swing.high, "ochre"),
        ]
        for is_right, (end, text, colour) in enumerate(sorted(bars, key=lambda bar: bar[0])):
            shapes.append(Rectangle(min(end, base), y, abs(end - base), pitch - 6, colour))
            shapes.append(
                Label(end + (3 if is_right else -3), y + 2, text, "start" if is_right else "end", colour)
            )
    shapes.append(Polyline([base, _FOOT, base, top + 2], "ink", 0.8))
    shapes.append(Label(base, top + 5, chart.base_name, strong=True))
    return Picture(width, top + 20, shapes)
