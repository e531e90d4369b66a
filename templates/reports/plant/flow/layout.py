"""The gas runs from left to right. Each circuit has a lane above it, in which the fluid runs the other way.

Nothing can overlap, because the sheet is cut into columns. Pipes rise only in a column of their own, and
labels stand only in the gaps between those, each of which is as wide as its widest label.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from sizing.results.plant import ElementResult, SectionResult
from sizing.units import Kind, UnitSystem
from templates.formatting import number
from templates.graphics import fitted, widest, wrapped
from templates.report import Report
from templates.reports.plant.flow.sketch import LINE, TAG, WIDTH, Sketch
from templates.reports.plant.flow.streams import Route, Stage, Stream, drawn_case, routes
from templates.reports.plant.headline import gas_paths, has_burner
from templates.reports.source import Naming

_Place = tuple[str, Hashable]  # a column: what it holds, and for which part or route
LEFT: _Place = ("margin", "left")
RIGHT: _Place = ("margin", "right")
LONGEST_NAME = 84.0
STACK = 16.0
CHANNEL = 7.0  # for a pipe between lanes


class Part(NamedTuple):
    """What stands in the gas."""

    name: str
    kind: str
    gas_out: float
    section: SectionResult[float] | None = None
    gas_pressure_drop: float | None = None
    is_listed: bool = True  # among the case's sections, as a burner in the inlet duct is not

    @property
    def path(self) -> str:
        return f"section.{self.name}" if self.is_listed else "burner"


class _Lane(NamedTuple):
    y: float
    branches: float  # the level of the first branch under it
    over: float  # the level of a branch over its labels
    track: float  # the level at which it hands water on


class Layout:
    """With `numbered`, a stream has a number on its pipe, and its state in a table. y = 0 is the floor."""

    def __init__(self, report: Report, units: UnitSystem, numbered: bool) -> None:
        self.sketch, self.numbered = Sketch(units), numbered
        self.case, self.performance = drawn_case(report), report.assessment.performance
        self.aside, self.has_burner = gas_paths(report)[1], has_burner(report)
        self.bypassed = self.performance.gas.bypass_flow is not None
        self.routes = routes(report)
        self.parts = [*self._parts()]
        self.order = {part.name: place for place, part in enumerate(self.parts) if part.section}
        self.joins = {each.key: into for each in self.routes if (into := self._joined_to(each))}
        self.feeders = [each for each in self.routes if each.feeds]
        self.columns = self._columns()
        self.width = max(WIDTH, sum(self.columns.values()))
        longest = min(widest(part.name for part in self.parts), LONGEST_NAME)
        self.duct = max(longest + 10, 48.0) if numbered else 38.0
        self.lanes: dict[Hashable, _Lane] = {}
        self.spans: dict[_Place, tuple[float, float]] = {}
        self._spread()
        self.top = self._stack_lanes()

    # What there is to draw.

    def _parts(self) -> Iterator[Part]:
        performance, aside = self.performance, {each.name for each in self.aside}
        if self.has_burner and self.case.burner_place is None:
            leaving = performance.summary.firing_temperature or performance.gas.temperature
            yield Part("Duct burner", "burner", leaving, is_listed=False)
        for each in performance.gas_path:
            if isinstance(each, ElementResult):
                yield Part(each.name, each.kind, each.gas_out, None, each.gas_pressure_drop or None)
            elif each.name not in aside:
                drop = each.transfer.gas_pressure_drop if each.transfer else None
                yield Part(each.name, each.kind, each.gas_out, each, drop)

    def _joined_to(self, route: Route) -> Route | None:
        """The reheater that its steam can be piped to. Steam that would have to run back is only named."""
        for other in self.routes:
            ahead = self.order[other.stages[0].section.name] < self.order[route.stages[-1].section.name]
            if route.layout.index in other.layout.joined_by and ahead and not route.continues:
                return other
        return None

    def _stays(self, route: Route) -> bool:
        """Whether its outlet is piped to another part of the plant."""
        handed_on = route.layout.preheats_makeup or (route.feeds and not route.evaporators)
        return handed_on or route.continues or route.key in self.joins

    def _joining(self, route: Route) -> list[Route]:
        return [each for each in self.routes if self.joins.get(each.key) is route]

    def _supply(self, route: Route) -> Stream:
        """What enters its lane: for a reheater, ahead of the steam that is piped into it."""
        joining = self._joining(route)
        if not joining:
            mixed = "Reheat, mixed" if route.layout.joined_by else route.inlet.name
            return route.inlet._replace(name=mixed)
        flow = route.result.inlet_flow - sum(each.result.flow for each in joining)
        known = len(joining) == len(route.layout.joined_by)
        return route.inlet._replace(
            flow=flow, temperature=route.layout.spec.inlet_temperature if known else None
        )

    def _lines(self, stream: Stream) -> list[str]:
        name = fitted(stream.name, 62)
        return [*filter(None, [name, *([] if self.numbered else self.sketch.state(stream))])]

    def _branch_lines(self, stream: Stream) -> list[str]:
        """A branch has the state of the stream that it leaves, so its label gives only its flow."""
        return [stream.name, self.sketch.figure(stream.flow, Kind.MASS_FLOW)]

    def _source_lines(self) -> tuple[list[str], list[str]]:
        performance, figure = self.performance, self.sketch.figure
        name = wrapped(Naming.of(performance.source).machine, 66, 3) if performance.source else ["Gas in"]
        return name, [
            figure(performance.gas.flow, Kind.MASS_FLOW),
            self.sketch.degrees(performance.gas.temperature),
        ]

    def _stack_lines(self) -> list[str]:
        summary, figure = self.performance.summary, self.sketch.figure
        if self.aside and (fan := self.performance.fan):
            return [
                "To the stack",
                figure(fan.stack_flow, Kind.MASS_FLOW),
                self.sketch.degrees(self.aside[0].gas_in),
            ]
        lines = [
            "Stack",
            figure(summary.stack_flow, Kind.MASS_FLOW),
            self.sketch.degrees(summary.stack_temperature),
        ]
        return [*lines, figure(summary.condensate or None, Kind.MASS_FLOW, "{} drained")]

    def _part_figures(self, part: Part) -> list[str]:
        figure, burner = self.sketch.figure, self.performance.burner
        lines = [figure(part.section.duty, Kind.POWER)] if part.section else []
        if part.kind == "burner" and not (burner and burner.heat_input):
            lines = ["not lit"]
        elif part.kind == "burner" and burner:
            lines = [
                figure(burner.heat_input, Kind.POWER),
                figure(burner.fuel_flow, Kind.MASS_FLOW, "fuel {}"),
            ]
        return [*filter(None, [*lines, figure(part.gas_pressure_drop, Kind.GAS_PRESSURE_DROP, "Δp {}")])]

    # Where it goes.

    def _columns(self) -> dict[_Place, float]:
        """Each column's least width, from left to right."""
        numbered, columns = self.numbered, {}
        name, state = self._source_lines()
        outlets = [line for each in self.routes if not self._stays(each) for line in self._lines(each.outlet)]
        outlets += [fitted(each.destination, 62) for each in self.routes if not self._stays(each)]
        columns[LEFT] = max(widest([*name, *state, *outlets]) + 5, 44.0)
        if self.bypassed:
            columns["bypass", ""] = CHANNEL
        for place, part in enumerate(self.parts):
            columns |= self._part_columns(part, str(place))
        supplies = [line for each in self.routes if not each.leg for line in self._lines(self._supply(each))]
        columns[RIGHT] = max(widest(supplies) + 8, 32.0 if numbered else 48.0)
        columns["pump", ""] = 12.0 if self.feeders or self.performance.deaerator else 0.0
        columns |= {("channel", each.key): CHANNEL for each in self.feeders}
        if self.performance.deaerator:
            columns["deaerator", ""] = CHANNEL
        columns["stack", ""] = 2.0 if numbered else STACK + 6  # a short one stands under the pumps
        # The stack's label must clear that of the last bank.
        beside = sum([*columns.values()][[*columns].index(RIGHT) :])
        columns[RIGHT] += max(widest(self._stack_lines()) + (6 if numbered else 36) - beside, 0.0)
        return columns

    def _part_columns(self, part: Part, place: str) -> dict[_Place, float]:
        route = next(
            (each for each in self.routes if any(s.section is part.section for s in each.stages)), None
        )
        stages = [each for each in route.stages if each.section is part.section] if route else []
        own = next((each for each in stages if "spray" not in each.kind), None)
        width = 11.0 if self.numbered else 24.0
        if own is not None and (own.kind == "drum" or own.branches):
            width = (20.0 if own.kind == "drum" else 17.0) if self.numbered else 32.0
        gap = self._gap(route, own) if route and own else 0.0
        if self.numbered:
            duty = number(part.section.duty if part.section else None, Kind.POWER, self.sketch.units)
            gap = max(gap, 10.0, widest([duty]) - width + 1)
        else:
            gap = max(gap, 38.0, widest(self._part_figures(part)) - width + 4)
        left: dict[_Place, float] = {}
        right: dict[_Place, float] = {}
        if route is not None:
            if route.stages[-1].section is part.section and self._stays(route):
                left["turn", route.key] = CHANNEL
            for stage in (each for each in stages if "spray" in each.kind):
                side = right if stage.kind == "inlet spray" else left
                side["gap behind spray", route.key] = self._gap(route, stage)
                side["spray", route.key] = 11.0
            if route.stages[0].section is part.section and self._joining(route):
                right["gap behind join", route.key] = self._room(self.sketch.state(route.inlet))
            if route.stages[0].section is part.section and route.leg:
                right["return", route.key] = CHANNEL
        return {**left, ("gap", place): gap, ("part", place): width, **right}

    def _room(self, lines: Sequence[str]) -> float:
        return (TAG + 1) * bool(lines) if self.numbered else widest(lines) + 6

    def _gap(self, route: Route, stage: Stage) -> float:
        """The room for the labels to the left of a stage."""
        last = stage is route.stages[-1]
        lines = [] if last and not self._stays(route) else self.sketch.state(stage.leaving)
        branches = [*stage.branches]
        if stage.kind == "drum":
            branches += route.drum_steam
        extra = 5.0 if self.numbered and branches and stage.kind == "drum" else 0.0  # for an arrow's head
        return self._room([*lines, *(line for each in branches for line in self._branch_lines(each))]) + extra

    def _spread(self) -> None:
        """The gaps share the width that is left over."""
        gaps = [place for place in self.columns if place[0].startswith("gap") or place == RIGHT]
        spare, x = (self.width - sum(self.columns.values())) / len(gaps), 0.0
        for place, least in self.columns.items():
            self.spans[place] = x, x + least + spare * (place in gaps)
            x = self.spans[place][1]

    def _middle(self, holding: str, of: Hashable = "") -> float:
        return sum(self.spans[holding, of]) / 2

    def _column(self, section: SectionResult[float], holding: str = "part") -> tuple[float, float]:
        return self.spans[holding, str(self.order[section.name])]

    def _legs(self, section: SectionResult[float]) -> tuple[float, float]:
        left, right = self._column(section)
        inset = 2.5 if right - left < 20 else 5.0
        return left + inset, right - inset

    @property
    def _storey(self) -> float:
        """The height of a branch with its label."""
        return 13.0 if self.numbered else 2 * LINE + 7

    def _stack_lanes(self) -> float:
        """The circuit with the most banks is the lowest, for the fewest crossings. Returns the top."""
        level = floor = self.duct + (10 if self.numbered else 4)
        for route in sorted(
            self.routes, key=lambda each: (each.layout.is_reheater, -len(each.layout.sections))
        ):
            under = max((len(each.branches) for each in route.stages if "spray" not in each.kind), default=0)
            headers = 10.0 * (len(route.evaporators) > 1)
            # Branches may hang between the labels of the lane below, which stand in other gaps.
            y = max(level, floor + self._storey * under) + headers + 13
            first = y - headers - 9 - self._storey
            over = y + (16.0 if self.numbered else 3 * LINE + 9)
            raised = max(len(route.drum_steam), any("spray" in each.kind for each in route.stages))
            level = over + (self._storey * raised - 3 if raised else 0)
            if not self.numbered:
                level = max(level, y + 4 * LINE + 5)
            self.lanes[route.key] = _Lane(y, first, over, level + 2)
            tracks = route.feeds + route.continues
            level += 6 * tracks
            floor = level if tracks or self.numbered else y + 6
        return level + 1
