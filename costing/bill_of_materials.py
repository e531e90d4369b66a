"""The bill of materials of a rated plant: quantities, with no prices yet. Its constants are assumed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, pi
from typing import Literal, NamedTuple

import numpy as np

from correlations.arrays import Values
from correlations.geometry import BankGeometry
from correlations.materials import MATERIALS, header_pipe
from costing import cost_functions
from costing.cost_functions import Publication
from costing.prices import EXTRAPOLATED, PUBLISHED, PriceBook, built_in_book
from sizing.case.case import CaseModel
from sizing.case.economics import Economics
from sizing.case.hardware import Bank
from sizing.case.shop import Shop
from sizing.mechanical.design import DEAERATOR, LINER, STACK, STORAGE_TANK
from sizing.mechanical.headers import Headers, size_headers
from sizing.mechanical.walls import wall_rule
from sizing.mechanical.weights import (
    CASING_WEIGHT,
    LINING_WEIGHT,
    ROUND_DUCT_WEIGHT,
    STEEL_DENSITY,
    WET_LINER_WEIGHT,
    casing_area,
    casing_gauge,
    cavity_area,
    duct_area,
    duct_area_of_face,
    fin_mass_per_length,
    round_duct_area,
    tube_mass_per_length,
    wet_liner_area,
)
from sizing.plant.catalyst import catalyst_result
from sizing.plant.recirculation_pump import VALVE_AND_PIPE_DROP, PumpDuty, pump_duties
from sizing.results.assessment import Assessment
from sizing.results.mechanical import BankDesign, Circulation, Drain, Drum, HeaderSet, Mechanical
from sizing.results.plant import Performance
from sizing.units import Kind, Measure, Phrase

TUBES, FINS, HEADERS = "Tubes", "Fins", "Headers"
DRAIN = "Condensate drain and neutraliser"
RECIRCULATION_PUMP = "Recirculation pump"
DAMPER = "Bypass damper and its stack"
_CATALYSTS = {"scr": "SCR catalyst and ammonia system", "co": "CO catalyst"}
_STACK_EXCHANGER = "Stack exchanger"

# The labour in a weld of each family of steel, with its preheat and heat treatment.
_WELD_FACTORS = {"carbon steel": 1.0, "T11": 1.3, "T22": 1.5, "T91": 2.0, "austenitic": 1.5}
_REFERENCE_JOINT = 50.8e-3 * 3e-3  # m²: diameter × wall of the tube whose weld the price book prices
_FIT_UP_SHARE = 0.3  # of that weld's price: fitting and testing, which any size of tube takes
_BEND_SHARE = 0.2  # a machine bend, over a carbon-steel weld of the same tube
_MILL_LENGTH = 12.0  # m of bare tube that is bent with no weld
_EASY_SERPENTINE = 0.75  # of the longest and widest that the shop builds: up to here it needs no special rigs

# A lump-sum rate of the price book stands at a reference size, and scales as (size/reference)^exponent.
_SIX_TENTHS = 0.6
_DRUM_EXPONENT = 0.85  # as in Towler and Sinnott's vessel cost
_TRIM_EXPONENT = 0.8
_REFERENCE_FIRING = 10e6  # W, on the lower heating value
_REFERENCE_GAS_FLOW = 50.0  # kg/s
_REFERENCE_MOTOR = 10e3  # W
_REFERENCE_LOOP_FLOW = 10.0  # kg/s
_REFERENCE_SLIPSTREAM = 20.0  # m³/s
_REFERENCE_DRUM_WEIGHT = 10e3  # kg
_REFERENCE_STEAM_FLOW = 10.0  # kg/s
_REFERENCE_TRIM_PRESSURE = 40e5  # Pa gauge: above it, valves and pipes grow heavier in step with the pressure
_INDUSTRIAL_STACK_FLOW = 100.0  # kg/s of gas that a shop-built stack takes with no more than its shell
_REFERENCE_CONDENSATE, _MIN_CONDENSATE = 1.0, 0.02  # kg/s
_REFERENCE_FEEDWATER = 10.0  # kg/s
_REFERENCE_STORAGE = 10.0  # m³
_MIN_RECIRCULATION = 0.2  # kg/s: a valve that is shut in every case still has its pump
_MIN_FIRING = 0.5e6  # W: a burner that is off in every case still has its valves and safeguards
_MIN_TRIM_FLOW = 0.1  # kg/s: a drum that makes less, or none, still has its valves

Ratings = Sequence[Performance[float]]
# The parts that published prices take in or leave out. "auxiliary" is a burner, damper or part of a loop.
Account = Literal["boiler", "accessories", "ducts", "stack", "auxiliary"]


class BillLine(NamedTuple):
    """A line of the bill. Its cost is `quantity` × the price book's `rate` × its factors; `weight` is in kg.

    `quantity` is in the rate's SI unit (kg, m, m² or a count), or is the scale factor on a lump sum.
    """

    part: str
    rate: str
    quantity: Values
    weight: Values | None = None
    detail: str = ""
    assembly: str = ""  # what it is bought as a part of
    quoted_as: str = ""
    account: Account = "boiler"
    note: Phrase | None = None  # what qualifies its price
    factor: Values = 1.0  # on any rate, for work that is larger or smaller than the rate's own
    built_in_factor: Values = 1.0  # on a built-in rate only: the user's is for what they build
    counts: str = ""  # what `quantity` is a count of

    def factor_in(self, book: PriceBook) -> Values:
        return self.factor * (1.0 if book.rate(self.rate).basis == "user" else self.built_in_factor)

    def cost(self, book: PriceBook) -> Values:
        return self.quantity * (book[self.rate] * self.factor_in(book))

    @property
    def whole(self) -> str:
        """The name under which it can be quoted together with its like."""
        return self.assembly or self.part

    @property
    def name(self) -> str:
        part = f"{self.assembly}, {self.part.lower()}" if self.assembly else self.part
        return self.quoted_as or (f"{part}, {self.detail}" if self.detail else part)


@dataclass(frozen=True)
class Bill:
    """The lines of each tube section by its name, and those of the rest of the plant."""

    sections: Mapping[str, list[BillLine]]
    others: list[BillLine]
    drums: tuple[Drum, ...]
    notes: tuple[Phrase, ...]

    @property
    def lines(self) -> list[BillLine]:
        return [line for lines in (*self.sections.values(), self.others) for line in lines]


def bill_of_materials(assessment: Assessment) -> Bill | None:
    """The bill of a rated plant, with the weights of its mechanical design. None without hardware."""
    if (design := assessment.mechanical) is None:
        return None
    case = assessment.case
    banks = [section.bank for section in assessment.performance.sections if section.bank]
    built = list(zip(case.tube_sections, design.sections, banks, strict=True))

    def enclosure(in_slipstream: bool) -> Iterator[BillLine]:
        inside = [(each, bank) for section, each, bank in built if section.in_slipstream == in_slipstream]
        cavities = sum(each.casing_length for each in case.section if each.in_slipstream == in_slipstream)
        return _enclosure_lines(inside, cavities)

    others = list(enclosure(in_slipstream=False))
    for drum, circulation in zip(design.drums, design.circulation, strict=True):
        others += _drum_lines(drum, circulation)
    if design.drums:
        stack = next(part.dry for part in design.weights if part.name == STACK)
        others += _stack_lines(stack, max(each.gas.flow for each in _ratings(assessment)))
    if design.drain:
        others += _wet_lines(case, banks, design.drain)
    others += (line._replace(account="auxiliary") for line in burner_and_damper(assessment))
    others += (line._replace(account="auxiliary") for line in _deaerator_lines(_ratings(assessment), design))
    others += _catalyst_lines(assessment)
    others += (line._replace(account="auxiliary") for line in recirculation_lines(assessment))
    notes = [
        _over_temperature_note(each.name) for each in design.sections if each.headers.allowable_stress is None
    ]
    if case.loop is not None:
        others += (line._replace(assembly=_STACK_EXCHANGER) for line in enclosure(in_slipstream=True))
        ratings = _ratings(assessment)
        if (exchanger := _consumer_exchanger_line(ratings)) is None:
            notes.append(Phrase("The consumer's exchanger is not sized, so the cost leaves it out."))
        lines = exchanger, *_loop_lines(ratings), *_slipstream_lines(case, ratings)
        others += (line._replace(account="auxiliary") for line in lines if line)
    sections = {
        section.name: [
            line._replace(assembly=_STACK_EXCHANGER if section.in_slipstream else "")
            for line in _built_bank_lines(case, bank, each)
        ]
        for section, each, bank in built
    }
    return Bill(sections, others, design.drums, tuple(notes))


def _built_bank_lines(case: CaseModel, bank: Bank, design: BankDesign) -> list[BillLine]:
    geometry, headers, weight = bank.geometry, design.headers, design.header_weight
    stress = headers.allowable_stress or header_pipe(bank.tube_material).last_stress

    def headers_in(shop: Shop) -> Headers:
        return size_headers(geometry, bank.streams, headers.design_pressure, stress, shop, wall_rule(case))

    return [
        *bank_lines(geometry, bank.tube_material, bank.fin_material, headers, weight),
        *large_serpentine_lines(geometry, bank.tube_material, headers, weight, case.shop, headers_in),
    ]


def bank_lines(
    geometry: BankGeometry,
    tube_material: str,
    fin_material: str | None,
    headers: Headers | HeaderSet,
    header_weight: Values,
) -> list[BillLine]:
    """A bank's tubes, fins, welds and headers, and its own length of casing. It takes arrays of banks."""
    metal = MATERIALS[tube_material]
    tube_rate = _rate_key("tube", metal.family)
    tube_weight = tube_mass_per_length(geometry, tube_material) * geometry.total_tube_length
    face = geometry.tube_length, geometry.width
    return [
        BillLine(TUBES, tube_rate, tube_weight, tube_weight, tube_material),
        *_fin_lines(geometry, fin_material),
        *_weld_lines(geometry, metal.family, headers),
        BillLine(HEADERS, tube_rate, header_weight, header_weight),
        BillLine(HEADERS, "header_fabrication", header_weight),
        *_casing_lines(casing_area(geometry), casing_gauge(duct_area_of_face(*face))),
    ]


def large_serpentine_lines(
    geometry: BankGeometry,
    tube_material: str,
    headers: Headers | HeaderSet,
    header_weight: Values,
    shop: Shop,
    headers_in: Callable[[Shop], Headers],
) -> list[BillLine]:
    """The handling of a serpentine near the shop's limits, as a share of what it saves over harps.

    The share reaches 1 at the limit, where the shop turns to harps, so the price has no step there.
    `headers_in` gives the bank's headers under any shop's rules. It takes arrays of banks.
    """
    longest = max(shop.max_serpentine_length, 1e-9)
    size = np.maximum(geometry.tube_length / longest, geometry.width / shop.max_module_width)
    share = np.clip((size - _EASY_SERPENTINE) / (1 - _EASY_SERPENTINE), 0, 1) * (headers.return_bends > 0)
    if not np.any(share):
        return []
    harps = headers_in(shop.model_copy(update={"max_serpentine_length": 0.0}))
    family = MATERIALS[tube_material].family
    harp_welds, own_welds = (
        sum(line.quantity * line.factor for line in _weld_lines(geometry, family, each))
        for each in (harps, headers)
    )
    metal = header_pipe(tube_material).density * harps.metal_volume - header_weight
    part = "Handling of large serpentines"
    return [
        BillLine(part, "weld", harp_welds - own_welds, factor=share, counts="welds"),
        BillLine(part, _rate_key("tube", family), metal, factor=share),
        BillLine(part, "header_fabrication", metal, factor=share),
    ]


def duct_lines(area: Values) -> tuple[BillLine, ...]:
    """The inlet and outlet ducts, of `area` m² together, and their lining."""
    plate, lining = _casing_lines(area, casing_gauge(area))
    return plate._replace(part="Ducts", rate="duct", account="ducts"), lining._replace(account="ducts")


def _weld_lines(geometry: BankGeometry, family: str, headers: Headers | HeaderSet) -> list[BillLine]:
    """A bank's welds and bends, each with its factor on the price book's reference weld.

    Finned tube is bent at one end and welded to the next length. Bare tube is bent from mill lengths.
    """
    section = geometry.tube_od * geometry.tube_wall / _REFERENCE_JOINT
    size = _FIT_UP_SHARE + (1 - _FIT_UP_SHARE) * section
    per_bend = np.minimum(geometry.tube_length / _MILL_LENGTH, 1.0) if geometry.fin_type == "none" else 1.0
    welds = headers.tube_joints + per_bend * headers.return_bends
    return [
        BillLine("Tube welds", "weld", welds, factor=size * _WELD_FACTORS[family], counts="welds"),
        BillLine("Tube welds", "weld", headers.return_bends, factor=size * _BEND_SHARE, counts="bends"),
    ]


def burner_and_damper(assessment: Assessment) -> Iterator[BillLine]:
    """The duct burner and the bypass damper, each for its largest case, by the six-tenths rule."""
    cases = _ratings(assessment)
    if firing := [case.burner.heat_input for case in cases if case.burner]:
        yield BillLine(
            "Duct burner", "burner", (max(*firing, _MIN_FIRING) / _REFERENCE_FIRING) ** _SIX_TENTHS
        )
    if any(case.gas.bypass_flow is not None for case in cases):
        # A damper that is fitted can be opened in any case, so it takes the whole of the largest flow.
        flow = max(case.gas.flow for case in cases)
        yield BillLine(DAMPER, "bypass_damper", (flow / _REFERENCE_GAS_FLOW) ** _SIX_TENTHS)


def _catalyst_lines(assessment: Assessment) -> Iterator[BillLine]:
    """Each for the most gas that it meets in any case, by the six-tenths rule. Its casing is apart."""
    for each in assessment.case.catalysts:
        flow = max(catalyst_result(rating, each).gas_flow for rating in _ratings(assessment))
        scale = (flow / _REFERENCE_GAS_FLOW) ** _SIX_TENTHS
        yield BillLine(_CATALYSTS[each.catalyst], f"{each.catalyst}_catalyst", scale, account="auxiliary")


def bought_out_line(
    part: str,
    source: Publication,
    function: Callable[[float], float],
    size: Measure,
    weight: float | None = None,
) -> BillLine:
    """A bought-out item at a published cost function's price, in dollars of the built-in book.

    A fit can turn the wrong way outside its range. So below it the smallest size is scaled by the six-tenths
    rule, and above it the item is split into equal units; the line then carries a note.
    """
    if size.value < source.smallest:
        dollars = function(source.smallest) * (size.value / source.smallest) ** _SIX_TENTHS
        how = "scaled down from the smallest, by size to the power 0.6"
    else:
        units = ceil(size.value / source.largest)
        dollars, how = units * function(size.value / units), f"that of {units} equal units"
    line = BillLine(part, PUBLISHED, source.in_year(dollars, built_in_book().year), weight)
    if source.covers(size.value):
        return line
    note = Phrase(
        "{part}: {size} is outside the {smallest} to {largest} of its cost function, "
        "so the price is extrapolated: it is {how}.",
        part=part,
        size=size,
        smallest=Measure(source.smallest, size.kind),
        largest=Measure(source.largest, size.kind),
        how=how,
    )
    return line._replace(rate=EXTRAPOLATED, note=note)


def _fin_lines(geometry: BankGeometry, fin_material: str | None) -> list[BillLine]:
    if fin_material is None or geometry.fin_type == "none":
        return []
    metal = MATERIALS[fin_material]
    weight = fin_mass_per_length(geometry, fin_material) * geometry.total_tube_length
    root_length = pi * geometry.tube_od * geometry.fin_density * geometry.total_tube_length
    return [
        BillLine(FINS, _rate_key("fin", metal.family), weight, weight, fin_material),
        BillLine("Finning", "finning", root_length),
    ]


def _rate_key(part: str, family: str) -> str:
    return f"{part}_{family.lower().replace(' ', '_')}"


def _casing_lines(area: Values, gauge: Values) -> tuple[BillLine, BillLine]:
    return (
        BillLine("Casing", "casing", area, CASING_WEIGHT * gauge * area, built_in_factor=gauge),
        BillLine("Lining", "lining", area, LINING_WEIGHT * gauge * area, built_in_factor=gauge),
    )


def _enclosure_lines(built: Sequence[tuple[BankDesign, Bank]], cavities: float) -> Iterator[BillLine]:
    """What the banks of one casing share. `cavities` is the length of its elements without tubes, in m."""
    if not built:
        return
    first = built[0][1].geometry
    ducts = duct_area(first)
    if cavities:
        yield from _casing_lines(cavity_area(first, cavities), casing_gauge(ducts))
    yield from duct_lines(ducts)
    if supports := sum(section.support_weight for section, _ in built):
        yield BillLine("Tube supports and baffles", "supports", supports, supports)


def _wet_lines(case: CaseModel, banks: Sequence[Bank], drain: Drain) -> Iterator[BillLine]:
    """The drain, and a liner for each casing from its first wet bank to the end of its outlet duct."""
    for in_slipstream in (False, True):
        if area := wet_liner_area(case, banks, drain.sections, in_slipstream):
            assembly = _STACK_EXCHANGER if in_slipstream else ""
            yield BillLine(LINER, "wet_liner", area, WET_LINER_WEIGHT * area, assembly=assembly)
    size = max(drain.flow, _MIN_CONDENSATE) / _REFERENCE_CONDENSATE
    yield BillLine(DRAIN, "condensate_drain", size**_SIX_TENTHS, account="auxiliary")


def _drum_lines(drum: Drum, circulation: Circulation) -> Iterator[BillLine]:
    scale = (drum.weight / _REFERENCE_DRUM_WEIGHT) ** (_DRUM_EXPONENT - 1)
    yield BillLine("Drum", "drum", drum.weight, drum.weight, drum.name, factor=scale)
    pipes = circulation.downcomers.weight + circulation.risers.weight
    yield BillLine("Downcomers and risers", "tube_carbon_steel", pipes, pipes)
    steam_flow = max(drum.steam_flow, _MIN_TRIM_FLOW)
    size = (steam_flow / _REFERENCE_STEAM_FLOW) ** _TRIM_EXPONENT
    rating = max(drum.design_pressure / _REFERENCE_TRIM_PRESSURE, 1.0)
    yield BillLine("Valves and trim", "trim", size, account="accessories", built_in_factor=rating)


def _stack_lines(weight: float, gas_flow: float) -> Iterator[BillLine]:
    """The shell, and what a utility stack adds to it: a damper, platforms, test ports and field joints."""
    yield BillLine(STACK, "stack", weight, weight, account="stack")
    if (excess := gas_flow / _INDUSTRIAL_STACK_FLOW - 1) > 0:
        yield BillLine(STACK, "stack_fittings", excess, detail="fittings", account="stack")


def _deaerator_lines(ratings: Ratings, design: Mechanical) -> Iterator[BillLine]:
    """The deaerator and its storage tank, each for its largest case."""
    if vessels := [each.deaerator for each in ratings if each.deaerator]:
        flow = max(_MIN_TRIM_FLOW, *(each.feedwater for each in vessels))
        volume = max(each.storage_volume for each in vessels)
        dry = {part.name: part.dry for part in design.weights}
        yield BillLine(DEAERATOR, "deaerator", (flow / _REFERENCE_FEEDWATER) ** _SIX_TENTHS, dry[DEAERATOR])
        yield BillLine(
            STORAGE_TANK, "deaerator_storage", (volume / _REFERENCE_STORAGE) ** _SIX_TENTHS, dry[STORAGE_TANK]
        )


def _consumer_exchanger_line(ratings: Ratings) -> BillLine | None:
    """The largest that any case needs. None where it is not sized."""
    rated = [each.consumer.exchanger for each in ratings if each.consumer and each.consumer.exchanger]
    if not rated:
        return None
    largest = max(rated, key=lambda each: each.area)
    is_carbon_steel = MATERIALS[largest.tube_material].family == "carbon steel"
    factor = 1.0 if is_carbon_steel else cost_functions.TOWLER_STAINLESS_FACTOR
    return bought_out_line(
        "Consumer exchanger",
        cost_functions.TOWLER_U_TUBE,
        lambda area: factor * cost_functions.towler_u_tube_exchanger(area),
        Measure(largest.area, Kind.AREA),
        weight=max(each.weight for each in rated),
    )


def _loop_lines(ratings: Ratings) -> Iterator[BillLine]:
    """The water loop's pipe, valves and pump, each for its largest case."""
    loops = [each.loop for each in ratings if each.loop]
    steel = max(pi * (n.pipe_od - n.pipe_wall) * n.pipe_wall * n.pipe_length for n in loops) * STEEL_DENSITY
    yield BillLine("Pipe", "pipe", steel, steel)
    if jackets := [pi * (n.pipe_od + 2 * n.insulation) * n.pipe_length for n in loops if n.insulation]:
        yield BillLine("Pipe insulation", "insulation", max(jackets))
    flow = max(each.flow for each in loops)
    yield BillLine("Loop valves and vessel", "loop_trim", (flow / _REFERENCE_LOOP_FLOW) ** _SIX_TENTHS)
    volume = Measure(max(each.volume_flow for each in loops), Kind.VOLUME_FLOW)
    yield bought_out_line("Pump", cost_functions.TOWLER_PUMP, cost_functions.towler_pump, volume)
    yield _motor_line("Pump motor", max(each.pump_power for each in loops))


def _slipstream_lines(case: CaseModel, ratings: Ratings) -> Iterator[BillLine]:
    """The slipstream's fan, ducts and dampers, each for its largest case."""
    fans = [each.fan for each in ratings if each.fan]
    volume = max(each.volume_flow for each in fans)
    yield bought_out_line(
        "Fan", cost_functions.TURTON_FAN, cost_functions.turton_fan, Measure(volume, Kind.VOLUME_FLOW)
    )
    yield _motor_line("Fan motor", max(each.power or 0.0 for each in fans))
    area = round_duct_area(case, ratings)
    yield BillLine("Slipstream ducts", "slipstream_duct", area, ROUND_DUCT_WEIGHT * area)
    yield BillLine("Slipstream ducts", "insulation", area)
    yield BillLine(
        "Slipstream dampers", "slipstream_dampers", (volume / _REFERENCE_SLIPSTREAM) ** _SIX_TENTHS
    )


def recirculation_lines(assessment: Assessment) -> Iterator[BillLine]:
    """Each economizer's recirculation pump, motor, valves and pipes, for the most of any case."""
    solved = [(assessment.case, assessment.performance)]
    solved += [(each.case, each.performance) for each in assessment.operating_cases if each.performance]
    duties: dict[str, list[PumpDuty]] = {}
    for case, performance in solved:
        for name, duty in pump_duties(case, performance).items():
            duties.setdefault(name, []).append(duty)
    efficiency = (assessment.case.economics or Economics.left_out()).pump_efficiency
    for name, cases in duties.items():
        flow, volume, head = (max(map(float, each)) for each in zip(*cases, strict=True))
        volume, head = max(volume, cost_functions.TOWLER_PUMP.smallest), max(head, VALVE_AND_PIPE_DROP)
        trim = (max(flow, _MIN_RECIRCULATION) / _REFERENCE_LOOP_FLOW) ** _SIX_TENTHS
        size = Measure(volume, Kind.VOLUME_FLOW)
        lines = (
            bought_out_line(RECIRCULATION_PUMP, cost_functions.TOWLER_PUMP, cost_functions.towler_pump, size),
            _motor_line("Recirculation pump motor", volume * head / efficiency),
            BillLine("Recirculation valves and pipes", "recirculation_trim", trim),
        )
        yield from (line._replace(detail=name if len(duties) > 1 else "") for line in lines)


def _motor_line(part: str, power: float) -> BillLine:
    return BillLine(part, "motor", (power / _REFERENCE_MOTOR) ** _SIX_TENTHS)


def _ratings(assessment: Assessment) -> list[Performance[float]]:
    return [assessment.performance, *filter(None, (each.performance for each in assessment.operating_cases))]


def _over_temperature_note(section: str) -> Phrase:
    return Phrase(
        "{section} is too hot for its grade, so its headers are weighed at the grade's last listed stress.",
        section=section,
    )
