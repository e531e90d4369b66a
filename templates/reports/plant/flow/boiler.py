"""The gas path, the circuits and the deaerator, drawn in the places that `layout` gives them."""

from collections.abc import Sequence

from sizing.units import Kind
from templates.formatting import number
from templates.graphics import Circle, Colour, Label, Polygon, Polyline, Rectangle, fitted, widest, wrapped
from templates.reports.plant.flow.layout import CHANNEL, LEFT, LONGEST_NAME, RIGHT, STACK, Layout, Part
from templates.reports.plant.flow.sketch import LINE
from templates.reports.plant.flow.streams import Route, Stage, Stream

_DRUM = 7.0  # half its height
_VESSEL = 52.0  # the deaerator's width


class BoilerDiagram(Layout):
    def draw(self) -> tuple[float, float]:
        """Returns the lowest and the highest level that it has drawn on."""
        top = self.top
        foot = self._gas_path()
        for route in self.routes:
            self._circuit(route)
        for feeder in self.feeders:
            self._feed(feeder)
        if self.performance.deaerator:
            top = self._deaerator(top)
        if self.numbered:
            foot = self.sketch.stream_table(foot - 4, self.width)
            duty = Kind.POWER.unit(self.sketch.units).symbol
            key = [f"In the duct: gas temperature. Under each bank: its duty in {duty}.", *self.sketch.key()]
            lines = wrapped(" ".join(key), self.width - 4, 9)
            self.sketch.text(2, foot - 6, lines, "muted", "start", 0)
            foot -= LINE * len(lines)
        return foot, top

    # The gas.

    def _gas_path(self) -> float:
        """Returns the lowest level of its labels."""
        sketch, duct = self.sketch, self.duct
        start, stack = self.spans[LEFT][1], self.width - STACK - 1
        top = duct + (7 if self.numbered else 24)
        mouth = (duct / 2 - 9, duct / 2 + 9)
        flare = min(start + 22, self.spans["part", "0"][0] - 1)
        outline = [
            start - 8,
            mouth[0],
            flare,
            0,
            stack + STACK,
            0,
            stack + STACK,
            top,
            stack,
            top,
            stack,
            duct,
        ]
        sketch.ground.append(Polygon([*outline, flare, duct, start - 8, mouth[1]], "wash", "muted", 0.7))
        axis = stack + STACK / 2
        sketch.arrow([stack, duct / 2, axis, duct / 2, axis, top + (2 if self.numbered else 8)], "gas", 2)
        self._source(start - 8)
        name, state = self._source_lines()
        sketch.text(1, -9, [*name, *state], "gas", "start", len(name))
        box = 0.0, -LINE * (len(name) + len(state)) - 3, start - 3, duct / 2 + 18
        sketch.hotspot(box, "source" if self.performance.source else "gas", " ".join(name))
        stack_lines = [*filter(None, self._stack_lines())]
        sketch.text(self.width - 1, -9, stack_lines, "gas", "end")
        lines = [len(name) + len(state), len(stack_lines)]
        spans = [self.spans["part", str(place)] for place in range(len(self.parts))]
        for place, part in enumerate(self.parts):
            left, right = spans[place]
            before = spans[place - 1][1] if place else 2 * start - left + 8 + 2 * CHANNEL * self.bypassed
            after = (
                spans[place + 1][0]
                if place + 1 < len(spans)
                else min(stack, right + (24 if self.numbered else 58))
            )
            self._part(part, left, right)
            gap = min(left - before, after - right)
            lines.append(self._caption(part, left, right, gap))
            beside = 2.5 if self.numbered else min(gap / 2 - 1, 14)
            box = left - beside, -LINE * lines[-1] - 3, right + beside, duct + 2
            sketch.hotspot(box, part.path, part.name)
            x, degrees = (right + after) / 2, sketch.degrees(part.gas_out)
            if self.numbered:
                sketch.shapes.append(Label(x + 2.5, duct / 2, degrees, colour="gas", upwards=True))
            else:
                sketch.text(x, duct / 2 + 5, [degrees], "gas", strong=0)
                sketch.arrow([x - 11, duct / 2 - 2, x + 11, duct / 2 - 2], "gas")
        foot = -LINE * max(lines) - 4
        return self._gas_bypass(foot - 6, stack) if self.bypassed else foot

    def _source(self, right: float) -> None:
        sketch, source, y = self.sketch, self.performance.source, self.duct / 2
        if source is None:
            sketch.arrow([1, y, right + 6, y], "gas", 2)
            return
        sketch.arrow([22, y, right + 6, y], "gas", 2)
        if source.kind == "turbine":
            sketch.shapes += [
                Polyline([10, y, 18, y], "gas", 1.5),
                Polyline([10, y + 3, 10, y + 13, 18, y + 13, 18, y + 3], "gas", 0.7),
                Circle(14, y + 13, 2.8, "white", "gas"),
                Polygon([2, y + 8, 10, y + 3, 10, y - 3, 2, y - 8], "white", "gas"),
                Polygon([18, y + 3, 26, y + 10, 26, y - 10, 18, y - 3], "white", "gas"),
            ]
            return
        sketch.shapes.append(Rectangle(2, y - 11, 24, 22, "white", "gas", radius=2))
        if source.kind == "boiler":
            self._flame(8, y, 13)
        else:
            sketch.shapes += [Circle(x, y, 2.6, None, "gas", 0.7) for x in (7.5, 14, 20.5)]

    def _flame(self, x: float, y: float, length: float) -> None:
        corners = [x, y, x + length / 3, y + 3, x + length, y, x + length / 3, y - 3]
        self.sketch.shapes.append(Polygon(corners, "gas"))

    def _part(self, part: Part, left: float, right: float) -> None:
        shapes, duct, middle = self.sketch.shapes, self.duct, (left + right) / 2
        colour: Colour = "gas" if part.kind == "burner" else "muted"
        if part.section is not None:
            colour = next(each.colour for each in self.routes if each.name == part.section.circuit)
        shapes.append(Rectangle(left, 2, right - left, duct - 4, "white", colour, 0.9))
        if self.numbered:
            name = fitted(part.name, LONGEST_NAME)
            shapes.append(Label(middle + 2.3, duct / 2, name, colour=colour, strong=True, upwards=True))
        elif part.kind == "burner":
            shapes.append(Polyline([left + 5, 2, left + 5, duct - 6], colour, 1.2))
            for share in (0.25, 0.5, 0.75):
                self._flame(left + 5, share * duct, right - left - 8)
        elif part.section is None:
            for step in range(6):
                low, high = (2 + (duct - 4) * each / 6 for each in (step, step + 1))
                shapes += [Polyline([left, a, right, b], colour, 0.5) for a, b in ((low, high), (high, low))]
        else:
            near, far = self._legs(part.section)
            if part.section.boils:
                tubes = (near + (far - near) * each / 3 for each in range(4))
                shapes += [Polyline([x, 7, x, duct - 7], colour, 0.8) for x in tubes]
                shapes += [Polyline([near - 1, y, far + 1, y], colour, 1.8) for y in (7, duct - 7)]
            else:
                turns = [(far + (near - far) * each / 4, duct - 8 if each % 2 else 7) for each in range(5)]
                coil = [far, duct - 2, *(value for turn in turns for value in turn), near, duct - 2]
                shapes.append(Polyline(coil, colour, 0.8))

    def _caption(self, part: Part, left: float, right: float, gap: float) -> int:
        """Under a part. Returns its number of lines."""
        sketch, middle, burner = self.sketch, (left + right) / 2, self.performance.burner
        if not self.numbered:
            name = wrapped(part.name, right - left + gap - 4, 2)
            lines = [*name, *self._part_figures(part)]
            sketch.text(middle, -9, lines, strong=len(name))
            return len(lines)
        if part.section is not None:
            sketch.text(middle, -9, [number(part.section.duty, Kind.POWER, sketch.units)], strong=0)
        elif part.kind == "burner" and burner:
            sketch.arrow([middle, -14, middle, 1], "gas")
            fuel = f"Fuel, {sketch.figure(burner.heat_input, Kind.POWER)}"
            sketch.tag(middle, -18, Stream(burner.fuel_flow, name=fuel), "gas")
            return 3
        return 1

    def _gas_bypass(self, y: float, stack: float) -> float:
        sketch, x = self.sketch, self._middle("bypass")
        back = min(stack - 8, self.width - widest(self._stack_lines()) - 6)
        sketch.arrow([x, self.duct / 2 - 10, x, y, back, y, back, 0], "gas", 1.4)
        sketch.valve((x + back) / 2, y, "gas")
        gas = self.performance.gas
        state = ", ".join(sketch.state(Stream(gas.bypass_flow, None, gas.temperature)))
        sketch.text((x + back) / 2, y - 11, [f"Gas bypass: {state}"], "gas", strong=0)
        sketch.hotspot(((x + back) / 2 - 20, y - 14, (x + back) / 2 + 20, y + 4), "bypass", "Gas bypass")
        return y - 14

    # The circuits.

    def _label(self, route: Route, span: tuple[float, float], stream: Stream) -> None:
        x, y = sum(span) / 2, self.lanes[route.key].y
        if self.numbered:
            self.sketch.tag(x, y, stream._replace(name=""), route.colour)
        else:
            self.sketch.above(x, y, self.sketch.state(stream), route.colour, strong=0)

    def _terminal(self, route: Route, x: float, stream: Stream) -> None:
        """Where a circuit enters or leaves the sheet, to the right of `x`."""
        y = self.lanes[route.key].y
        lines, foot = self._lines(stream), y + 3 * self.numbered
        self.sketch.above(x, foot, lines, route.colour, "start")
        box = x - 1, y - 5, x + max(widest(lines), 24) + 1, foot + LINE * len(lines) + 4
        self.sketch.hotspot(box, f"circuit.{route.name}", f"Circuit {route.name}")
        if self.numbered:
            self.sketch.tag(x + 16, y, stream._replace(name=""), route.colour)

    def _branch(
        self, route: Route, span: tuple[float, float], y: float, stream: Stream, shift: float
    ) -> None:
        x = sum(span) / 2
        if self.numbered:
            self.sketch.tag(x + shift, y, stream, route.colour)
        else:
            self.sketch.above(x, y - 1, self._branch_lines(stream), route.colour, strong=0)

    def _circuit(self, route: Route) -> None:
        sketch, colour, y = self.sketch, route.colour, self.lanes[route.key].y
        x, pumped = self.spans[RIGHT][1], route.layout.feed_from is not None or route.layout.deaerated
        if route.leg:
            x = self._middle("return", route.key)
        else:
            supply = self._supply(route)
            self._terminal(route, x - max(widest(self._lines(supply)) + 3, 26), supply)
            if pumped:
                x = self._middle("pump")
                sketch.pump(x, y, colour)
        if self._joining(route):
            self._label(route, self.spans["gap behind join", route.key], route.inlet)
        for stage in route.stages:
            if stage.kind == "bank":
                x, gap = self._bank(route, stage, x), self._column(stage.section, "gap")
            elif stage.kind == "drum":
                x, gap = self._drum(route, stage, x), self._column(stage.section, "gap")
            else:
                x, gap = self._spray(route, stage, x), self.spans["gap behind spray", route.key]
            if stage is not route.stages[-1] or self._stays(route):
                self._label(route, gap, stage.leaving)
        if not self._stays(route):
            sketch.arrow([x, y, 1, y], colour)
            self._terminal(route, 1, route.outlet)
            sketch.text(1, y - 10 - 2 * self.numbered, [fitted(route.destination, 62)], colour, "start", 0)
            return
        turn = self._middle("turn", route.key)
        sketch.pipe([x, y, turn, y], colour)
        if route.continues:
            following, track = (route.name, route.leg + 1), self.lanes[route.key].track + 6 * route.feeds
            back = self._middle("return", following)
            sketch.pipe([turn, y, turn, track, back, track, back, self.lanes[following].y], colour)
        if (into := self.joins.get(route.key)) is not None:
            sketch.arrow([turn, y, turn, self.lanes[into.key].y], colour)

    def _bank(self, route: Route, stage: Stage, x: float) -> float:
        """Takes the fluid from `x` through a bank, and returns where it is back in its lane."""
        sketch, colour, lane = self.sketch, route.colour, self.lanes[route.key]
        left, right = self._legs(stage.section)
        sketch.arrow([x, lane.y, right, lane.y, right, self.duct - 2], colour)
        sketch.pipe([left, self.duct - 2, left, lane.y], colour)
        gap = self._column(stage.section, "gap")
        for place, branch in enumerate(stage.branches):
            y = lane.branches - self._storey * place
            level = y if self.numbered else y + 8
            sketch.pipe([left, level, right, level], colour, 0.7)
            if branch.name == "Bypass":
                sketch.valve((left + right) / 2, level, colour)
            else:
                sketch.pump((left + right) / 2, level, colour, 4, way=1)
            if self.numbered:
                sketch.shapes.append(Polyline([sum(gap) / 2, y, left, y], colour, 0.5, dotted=True))
            self._branch(route, gap, y, branch, 0)
        return left

    def _drum(self, route: Route, stage: Stage, x: float) -> float:
        sketch, colour, lane = self.sketch, route.colour, self.lanes[route.key]
        (left, right), gap = self._column(stage.section), self._column(stage.section, "gap")
        down, up = self._legs(stage.section)
        (sketch.pipe if self.numbered else sketch.arrow)([x, lane.y, right, lane.y], colour)
        sketch.arrow([down, lane.y, down, self.duct - 2], colour)
        sketch.arrow([up, self.duct - 2, up, lane.y - _DRUM], colour)
        for other in route.evaporators[1:]:
            near, far = self._legs(other)
            high, low = lane.y - 14, lane.y - 19
            sketch.arrow([down, high, near, high, near, self.duct - 2], colour, 0.7)
            sketch.pipe([far, self.duct - 2, far, low, up, low], colour, 0.7)
            sketch.junction(down, high, colour)
            sketch.junction(up, low, colour)
        for blowdown in stage.branches:
            end = gap[0] + 1 if self.numbered else max(gap[0] + 2, sum(gap) / 2 - 20)
            sketch.arrow([down, lane.branches, end, lane.branches], colour, 0.7)
            sketch.junction(down, lane.branches, colour)
            self._branch(route, gap, lane.branches, blowdown, 2.5)
        for place, steam in enumerate(route.drum_steam):
            y = lane.over + self._storey * place
            if steam.name == "Extraction":
                sketch.arrow([down, lane.y, down, y, gap[0] + 1, y], colour, 0.7)
                sketch.junction(down, y, colour)
            elif self.numbered:
                sketch.shapes.append(Polyline([sum(gap) / 2, y, down, y], colour, 0.5, dotted=True))
            self._branch(route, gap if self.numbered else (max(gap[0], gap[1] - 50), gap[1]), y, steam, 2.5)
        sketch.shapes.append(
            Rectangle(left, lane.y - _DRUM, right - left, 2 * _DRUM, "white", colour, 1.2, radius=_DRUM)
        )
        box = left - 1, lane.y - _DRUM - 1, right + 1, lane.y + _DRUM + 1
        sketch.hotspot(box, f"circuit.{route.name}", f"Circuit {route.name}")
        several = sum(bool(each.evaporators) for each in self.routes) > 1
        name = (
            route.name
            if several and widest([route.name]) < right - left - 6
            else ""
            if self.numbered
            else "Drum"
        )
        sketch.text((left + right) / 2, lane.y - 2.5, [name], colour)
        return left

    def _spray(self, route: Route, stage: Stage, x: float) -> float:
        sketch, colour, lane = self.sketch, route.colour, self.lanes[route.key]
        middle, gap = self._middle("spray", route.key), self.spans["gap behind spray", route.key]
        sketch.pipe([x, lane.y, middle, lane.y], colour)
        start = sum(gap) / 2 - (0 if self.numbered else 16)
        sketch.arrow([start, lane.over, middle, lane.over, middle, lane.y + 4.5], colour, 0.7)
        sketch.shapes.append(Circle(middle, lane.y, 4.5, "white", colour))
        for reach in (-2.6, 0.0, 2.6):
            sketch.shapes.append(Polyline([middle + 2.5, lane.y, middle - 2.8, lane.y + reach], colour, 0.5))
        self._branch(route, gap, lane.over, stage.branches[0], 0)
        return middle

    def _feed(self, feeder: Route) -> None:
        """From a drum or a preheater, over its lane, to the pumps of the circuits that it feeds."""
        lane, channel = self.lanes[feeder.key], self._middle("channel", feeder.key)
        x = self._legs(feeder.evaporators[0])[1] if feeder.evaporators else self._middle("turn", feeder.key)
        self.sketch.pipe([x, lane.y, x, lane.track, channel, lane.track], feeder.colour)
        fed = [each for each in self.routes if each.layout.feed_from == feeder.layout.index]
        self._header(channel, lane.track, fed, feeder.colour)

    def _header(self, x: float, start: float, fed: Sequence[Route], colour: Colour) -> None:
        levels = [self.lanes[each.key].y for each in fed if not each.leg]
        low, high = min([start, *levels]), max([start, *levels])
        self.sketch.pipe([x, low, x, high], colour)
        for y in levels:
            self.sketch.pipe([x, y, self._middle("pump"), y], colour)
        for y in (start, *levels):
            if low < y < high:
                self.sketch.junction(x, y, colour)

    def _deaerator(self, foot: float) -> float:
        """Over the lanes, where no pipe rises. Returns the top."""
        sketch, vessel, spec = self.sketch, self.performance.deaerator, self.case.deaerator
        assert vessel and spec
        outlet, right = self._middle("deaerator"), self.width - 1
        left, foot = right - _VESSEL, foot + 3
        y = foot + 4
        piped = [
            (self._legs(each.evaporators[0])[0], each)
            for each in self.routes
            if each.evaporators and each.result.pegging_flow
        ]
        piped += [
            (self._middle("turn", each.key), each) for each in self.routes if each.layout.preheats_makeup
        ]
        for x, route in sorted(piped, key=lambda each: -each[0]):
            sketch.arrow([x, self.lanes[route.key].y, x, y, left, y], route.colour)
            y += 7
        supplies = [Stream(vessel.condensate, None, spec.condensate_temperature, "Condensate")]
        if spec.preheater is None:
            supplies.append(Stream(vessel.makeup, None, vessel.makeup_temperature, "Makeup"))
        for stream in (each for each in supplies if each.flow):
            y += 2
            sketch.arrow([left - 24, y, left, y], "accent")
            words = f"{stream.name}: {', '.join(sketch.state(stream))}"
            sketch.text(left - 27, y - 2.5, [words], "accent", "end", 0)
            y += 8
        height = max(y - foot, 33.0)
        sketch.shapes.append(Rectangle(left, foot, _VESSEL, height, "white", "accent", 1.2, radius=5))
        state = sketch.state(Stream(None, vessel.pressure, vessel.temperature))
        sketch.text(left + _VESSEL / 2, foot + height / 2 + 6.5, ["Deaerator", *state], "accent")
        self._header(outlet, foot, [each for each in self.routes if each.layout.deaerated], "accent")
        top = foot + height
        sketch.hotspot((left, foot, right, top), "deaerator", "Deaerator")
        if not vessel.vent:
            return top + 2
        sketch.arrow([right - 10, top, right - 10, top + 11], "accent", 0.7)
        sketch.text(
            right - 15,
            top + 4.5,
            [sketch.figure(vessel.vent, Kind.MASS_FLOW, "Vent: {}")],
            "accent",
            "end",
            0,
        )
        return top + 12
