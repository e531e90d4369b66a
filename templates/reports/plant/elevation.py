"""The side elevation, to scale. Parts carry a tag, and a key beside the drawing names them."""

from collections.abc import Iterator
from itertools import count
from statistics import fmean
from typing import NamedTuple

from sizing.case.hardware import Bank
from sizing.results.mechanical import Casing, Drum, Layout, Mechanical, Place, Stack, Vessel
from sizing.units import Kind, UnitSystem, listed
from templates.blocks import Block, Chapter, Note
from templates.formatting import quantity
from templates.graphics import (
    Circle,
    Colour,
    Drawing,
    Hotspot,
    Label,
    LabelRow,
    Polygon,
    Polyline,
    Rectangle,
    Shape,
    widest,
)
from templates.report import Report
from templates.reports.plant.headline import Sections, gas_paths, has_burner
from templates.reports.plant.temperature_diagram import circuit_colours, elements_among, first_number

# Points.
_WIDTH, _KEY_WIDTH, _KEY_LINE = 520.0, 178.0, 10.0
_TALLEST, _TALLEST_CASING = 122.0, 85.0  # of the plant, with a stack and without, unless its key is longer
_GROUND = 52.0  # over the tags and two lines of dimensions
_LEFT, _RIGHT, _ABOVE = 52.0, 44.0, 24.0  # for the arrows, the heights and the drums' tags
_LEAST_DIMENSION = 30.0  # that has room for its figure
_SUPPORTS = 2.0  # m under a deaerator's tank, which is only to set it off the ground


class _Entry(NamedTuple):
    """A line of the key. Figures stand at its right, so that a long name cannot push them out."""

    tag: str
    name: str
    figures: str = ""
    colour: Colour | None = None
    path: str = ""  # of its inputs


def elevation(report: Report, units: UnitSystem) -> Iterator[Block]:
    """A slipstream has its own casing, and so its own view."""
    if (design := report.assessment.mechanical) is None:
        return
    whole, aside = gas_paths(report)
    for casing in design.casings:
        is_main = casing.name == "main"
        view = _View(report, design, casing, whole if is_main else aside, units)
        of = ": stack exchanger, in the slipstream" if not is_main else ": HRSG" if aside else ""
        yield Chapter(f"Side elevation, to scale{of}", [view.drawing(), Note(view.caption())], keep_whole=1)


class _View:
    """One casing with what stands on it and behind it. `x` and `y` take metres from its inlet duct's foot."""

    def __init__(
        self,
        report: Report,
        design: Mechanical,
        casing: Casing,
        sections: Sections,
        units: UnitSystem,
    ) -> None:
        performance = report.assessment.performance
        self.performance, self.casing, self.sections, self.units = performance, casing, sections, units
        is_main = casing.name == "main"
        self.layout: Layout = casing.layout
        self.places = {place.name: place for place in self.layout.places}
        self.stack = design.stack if is_main else None
        self.drums = design.drums if is_main else ()
        self.vessels = design.deaerator_vessels if casing is design.casings[0] else ()
        self.elements = elements_among(performance, sections)
        self.fires_in_inlet = bool(
            casing is design.casings[0]
            and has_burner(report)
            and not any(each.kind == "burner" for each in self.elements)
        )
        self.colours = circuit_colours(performance)
        self.header_box = (self.layout.casing_height - casing.tube_length) / 2
        self.shapes: list[Shape | LabelRow] = []
        self.hotspots: list[Hotspot] = []
        self.key: list[_Entry] = []
        self.tags: list[tuple[float, str]] = []  # under the ground line, by their place across
        self.letters = (chr(ord("A") + place % 26) * (1 + place // 26) for place in count())
        self.scale, self.left = self._fit()

    def _fit(self) -> tuple[float, float]:
        """Points to a metre, and where the inlet duct begins."""
        lines = (
            sum(map(len, (self.places, self.drums, self.vessels))) + self.fires_in_inlet + bool(self.stack)
        )
        tallest = max(_TALLEST if self.stack else _TALLEST_CASING, _KEY_LINE * lines - _GROUND - _ABOVE)
        length = self.layout.overall_length + max((each.diameter for each in self.vessels), default=0.0)
        room = _WIDTH - _KEY_WIDTH - _LEFT - _RIGHT - 8 * bool(self.vessels)
        scale = min(tallest / self.highest, room / length)
        return scale, _LEFT + (room - scale * length) / 2

    @property
    def highest(self) -> float:
        tops = [self._drum_level(drum) + drum.inside_diameter / 2 for drum in self.drums]
        if self.vessels:
            head, tank = self.vessels
            tops.append(_SUPPORTS + tank.diameter + head.length)
        return max(self.layout.casing_height, self.stack.height if self.stack else 0.0, *tops)

    def x(self, along: float) -> float:
        return self.left + self.scale * along

    def y(self, up: float) -> float:
        return _GROUND + self.scale * up

    def middle(self, place: Place) -> float:
        return self.x(self.layout.duct_length + place.start + place.length / 2)

    def length(self, metres: float) -> str:
        return quantity(metres, Kind.LENGTH, self.units)

    def size(self, diameter: float, length: float) -> str:
        return f"Ø {self.length(diameter).rsplit(maxsplit=1)[0]} × {self.length(length)}"

    def drawing(self) -> Drawing:
        self._enclosure()
        self._gas_path()
        self._drums()
        if self.stack:
            self._stack(self.stack)
        end = self.x(self.layout.overall_length) + (_RIGHT - 22 if self.stack else _RIGHT - 8)
        if self.vessels:
            end = self._deaerator(end, *self.vessels)
        self.shapes.append(Polyline([self.left - 44, _GROUND, end + 4, _GROUND], "ink", 0.8))
        centres, texts = zip(*sorted(self.tags), strict=True)
        self.shapes.append(LabelRow(texts, centres, _GROUND - 1, below=True, right=_WIDTH - _KEY_WIDTH))
        self._dimensions()
        height = max(self.y(self.highest) + _ABOVE, _KEY_LINE * len(self.key) + 4)
        shapes = [*self.shapes, *self._key(height)]
        return Drawing(_WIDTH, height, shapes, "Side elevation", self.hotspots)

    def _enclosure(self) -> None:
        """The ducts have a level floor, and the outlet's runs on into the stack."""
        layout = self.layout
        inlet, outlet = layout.duct_length, layout.duct_length + layout.casing_length
        for face, end in ((inlet, 0.0), (outlet, outlet + layout.duct_length)):
            near, far = self.x(face), self.x(end)
            corners = [near, _GROUND, near, self.y(layout.casing_height)]
            corners += [far, self.y(layout.duct_end_height), far, _GROUND]
            self.shapes.append(Polygon(corners, "wash", "muted", 0.6))
        width, height = self.scale * layout.casing_length, self.scale * layout.casing_height
        self.shapes.append(Rectangle(self.x(inlet), _GROUND, width, height, "wash", "muted", 0.6))
        level = self.y(layout.duct_end_height / 2)
        self._arrow(self.left - 28, level, "Gas in")
        if not self.stack:
            self._arrow(self.x(layout.overall_length) + 5, level, "Gas out")

    def _arrow(self, x: float, y: float, words: str) -> None:
        self.shapes.append(Polyline([x, y, x + 19, y], "gas", 1.5))
        self.shapes.append(Polygon([x + 25, y, x + 18, y + 3, x + 18, y - 3], "gas"))
        self.shapes.append(Label(x + 12, y + 6, words, colour="gas"))

    def _gas_path(self) -> None:
        layout = self.layout
        if self.fires_in_inlet:
            start = self.x(layout.duct_length / 4)
            self._burner(start, self.scale * layout.duct_length / 2, layout.duct_end_height)
            self._tag(start, _Entry(next(self.letters), "Burner, in the inlet duct", "", "gas", "burner"))
        numbered = enumerate(self.sections, first_number(self.performance, self.sections))
        sections = {section.name: (number, section) for number, section in numbered}
        kinds = {element.name: element.kind for element in self.elements}
        for name, place in self.places.items():
            if name in kinds:
                self._cavity(place, kinds[name])
                entry = _Entry(next(self.letters), name, self.length(place.length), "gas")
            else:
                number, section = sections[name]
                assert section.bank is not None
                self._bank(section.bank, place, self.colours[section.circuit])
                entry = _Entry(str(number), name, self.length(place.length), self.colours[section.circuit])
            path, middle, width = f"section.{name}", self.middle(place), self.scale * place.length + 2
            self._tag(middle, entry._replace(path=path))
            height = self.scale * layout.casing_height
            self.hotspots.append(Hotspot(middle - width / 2, _GROUND, width, height, path, name))

    def _tag(self, x: float, entry: _Entry) -> None:
        self.tags.append((x, entry.tag))
        self.key.append(entry)

    def _bank(self, bank: Bank, place: Place, colour: Colour) -> None:
        """One line a row of tubes, between its headers."""
        left = self.x(self.layout.duct_length + place.start)
        foot, top = self.y(self.header_box), self.y(self.header_box + bank.tube_length)
        for row in range(bank.rows):
            x = left + self.scale * (row + 0.5) * bank.longitudinal_pitch
            self.shapes.append(Polyline([x, foot, x, top], colour, max(self.scale * bank.tube_od, 0.25)))
        for y in (foot, top):
            self.shapes.append(Polyline([left, y, left + self.scale * place.length, y], colour, 1.5))

    def _cavity(self, place: Place, kind: str) -> None:
        left, width = self.x(self.layout.duct_length + place.start), self.scale * place.length
        foot, height = self.y(self.header_box), self.scale * self.casing.tube_length
        self.shapes.append(Rectangle(left, foot, width, height, "white", "gas", 0.6))
        if kind == "burner":
            self._burner(left + 0.1 * width, 0.7 * width, self.casing.tube_length, self.header_box)
            return
        for layer in range(6):
            low, high = foot + height * layer / 6, foot + height * (layer + 1) / 6
            self.shapes.append(
                Polyline([left, low, left + width, high, left, high, left + width, low], "gas", 0.3)
            )

    def _burner(self, x: float, reach: float, height: float, foot: float = 0.0) -> None:
        """A symbol: its flames are not to scale."""
        half = min(self.scale * height / 14, reach / 4)
        self.shapes.append(Polyline([x, self.y(foot), x, self.y(foot + height)], "gas", 1))
        for share in (0.2, 0.4, 0.6, 0.8):
            y, belly = self.y(foot + share * height), x + reach / 4
            self.shapes.append(Polygon([x, y, belly, y + half, x + reach, y, belly, y - half], "gas"))

    def _evaporators(self, drum: Drum) -> list[tuple[Place, Bank]]:
        own = (each for each in self.sections if each.circuit == drum.name and each.boils)
        return [(self.places[each.name], each.bank) for each in own if each.bank]

    def _drum_level(self, drum: Drum) -> float:
        return self.header_box + max(bank.tube_length for _, bank in self._evaporators(drum)) + drum.height

    def _drums(self) -> None:
        """Each lies across the casing, over its evaporators or as near as the drum before it allows."""
        over = {
            drum: fmean(self.middle(place) for place, _ in self._evaporators(drum)) for drum in self.drums
        }
        centres, tags, taken, top = [], [], 0.0, 0.0
        for drum in sorted(over, key=over.__getitem__):
            radius, colour = self.scale * drum.inside_diameter / 2, self.colours[drum.name]
            x, y = max(over[drum], taken + radius), self.y(self._drum_level(drum))
            for place, bank in self._evaporators(drum):
                riser = [self.middle(place), self.y(self.header_box + bank.tube_length), x, y]
                self.shapes.append(Polyline(riser, colour, 0.8))
            self.shapes.append(Circle(x, y, radius, "white", colour, 1))
            taken, top = x + radius + 2, max(top, y + radius)
            centres.append(x)
            tags.append(next(self.letters))
            size = self.size(drum.inside_diameter, drum.length)
            self.key.append(_Entry(tags[-1], f"Drum, {drum.name}", size, colour, f"circuit.{drum.name}"))
        if centres:
            outlet = self.x(2 * self.layout.duct_length + self.layout.casing_length)
            self.shapes.append(LabelRow(tags, centres, top + 1, right=outlet))

    def _stack(self, stack: Stack) -> None:
        right, width, top = (
            self.x(self.layout.overall_length),
            self.scale * stack.diameter,
            self.y(stack.height),
        )
        axis = right - width / 2
        self.shapes.append(Rectangle(right - width, _GROUND, width, top - _GROUND, "wash", "muted", 0.6))
        self.shapes.append(Polyline([axis, top + 2, axis, top + 11], "gas", 1.5))
        self.shapes.append(Polygon([axis, top + 17, axis - 3, top + 10, axis + 3, top + 10], "gas"))
        self.shapes.append(Label(axis + 6, top + 8, "Gas out", "start", "gas"))
        self._height(right + 14, stack.height, right + 2)
        self._tag(axis, _Entry(next(self.letters), "Stack", self.size(stack.diameter, stack.height)))

    def _deaerator(self, left: float, head: Vessel, tank: Vessel) -> float:
        """Upright on its tank, which is seen end on. Gives its right edge."""
        radius, half = self.scale * tank.diameter / 2, self.scale * head.diameter / 2
        x, y = left + max(radius, half), self.y(_SUPPORTS) + radius
        for side in (x - 0.7 * radius, x + 0.7 * radius):
            self.shapes.append(Polyline([side, _GROUND, side, y]))
        height = radius + self.scale * head.length
        self.shapes.append(Rectangle(x - half, y, 2 * half, height, "white", "accent", 0.8, half / 2))
        self.shapes.append(Circle(x, y, radius, "white", "accent", 0.8))
        self._tag(x, _Entry(next(self.letters), head.name, self.size(head.diameter, head.length), "accent"))
        self.key.append(_Entry("", "on its tank", self.size(tank.diameter, tank.length)))
        return x + max(radius, half)

    def _dimensions(self) -> None:
        layout = self.layout
        inlet, outlet = layout.duct_length, layout.duct_length + layout.casing_length
        self._height(self.left - 36, layout.casing_height, self.x(inlet) - 2)
        self._span(16, inlet, outlet, self.length(layout.casing_length))
        self._span(3, 0.0, layout.overall_length, f"{self.length(layout.overall_length)} overall")
        if self.scale * min(layout.duct_length, layout.casing_length) >= _LEAST_DIMENSION:
            for start in (0.0, outlet):
                self._span(16, start, start + layout.duct_length, self.length(layout.duct_length))

    def _span(self, y: float, start: float, end: float, words: str) -> None:
        left, right = self.x(start), self.x(end)
        self.shapes.append(Polyline([left, y, right, y], width=0.4))
        self.shapes += (Polyline([x, y - 2.5, x, y + 5], width=0.4) for x in (left, right))
        if right - left < widest([words]) + 3:  # it would run into the ticks
            self.shapes.append(Label(right + 3, y, words, "start"))
        else:
            self.shapes.append(Label((left + right) / 2, y + 2.5, words))

    def _height(self, x: float, height: float, measured_at: float) -> None:
        top, past = self.y(height), 2.5 if x > measured_at else -2.5
        self.shapes.append(Polyline([x, _GROUND, x, top], width=0.4))
        self.shapes.append(Polyline([measured_at, top, x + past, top], "rule", 0.4))
        self.shapes.append(Label(x - 2.5, (_GROUND + top) / 2, self.length(height), upwards=True))

    def _key(self, height: float) -> Iterator[Shape]:
        left, top = _WIDTH - _KEY_WIDTH + 14, (height + _KEY_LINE * len(self.key)) / 2 + 2
        for line, (tag, name, figures, colour, path) in enumerate(self.key, 1):
            y = top - _KEY_LINE * line
            if path:
                self.hotspots.append(Hotspot(left - 9, y - 2.5, _WIDTH - left + 10, _KEY_LINE, path, name))
            if tag:
                yield Label(left, y, tag, "end", strong=True)
            if colour:
                yield Polyline([left + 3, y + 2.5, left + 10, y + 2.5], colour, 3)
            # No figure or sign is as wide as 3.8 points.
            yield Label(left + 14, y, name, "start", room=_WIDTH - left - 18 - 3.8 * len(figures))
            if figures:
                yield Label(_WIDTH, y, figures, "end", "muted")

    def caption(self) -> str:
        assumed = [
            "upright tubes",
            "access lanes",
            "header boxes",
            f"ducts of {self.length(self.layout.duct_length)}",
        ]
        assumed += ["the stack"] * bool(self.stack)
        sentences = [
            f"The casing is {self.length(self.casing.width)} wide inside.",
            "The key gives each part's length along the gas path"
            + (", or its diameter and length." if self.stack or self.vessels else "."),
            "Drums lie across the casing." * bool(self.drums),
            "The deaerator's place is for illustration." * bool(self.vessels),
            f"Assumed, as in the weights: {listed(assumed)}.",
        ]
        if self.casing.name != "main":
            sentences.append("The round ducts from the stack and back are not shown.")
        elif not self.stack:
            sentences.append("No stack is included.")
        return " ".join(filter(None, sentences))
