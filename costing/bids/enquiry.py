"""What the enquiry asks of every bid, and the enquiry's plant with a bid's hardware in it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from math import isclose
from typing import NamedTuple

from correlations import gas_side
from costing.bids.results import Quantity
from costing.bids.water_loop import loop_notes, missing_exchanger, with_common_loop
from costing.economics import unit_price
from costing.past_prices import price_book
from costing.prices import PriceBook
from costing.steam_value import needs_fuel_price
from sizing.balance import solve_balance
from sizing.case.bid import BidModel, BidSection
from sizing.case.case import AS_NEW, BASE, FOULING_KEYS, CaseModel
from sizing.case.economics import Economics
from sizing.case.hardware import bank_defaults, missing_bank_keys
from sizing.case.operating_cases import every_case, operating_cases
from sizing.case.plant import RECIRCULATION, WATER_BYPASS, BankSpec, Section
from sizing.case.rules import case_problems
from sizing.case.screen_rows import screen_name
from sizing.errors import InputError, Problem
from sizing.input_names import key_names
from sizing.jobs.dew_point import choose_recirculation
from sizing.jobs.found_flows import with_design_flows
from sizing.jobs.operating_cases import by_enthalpy, errors_in_case, without_banks
from sizing.plant.points import Points
from sizing.results.plant import Performance
from sizing.units import Kind, Measure, Phrase

# Keys that are assumptions and not hardware, so that a bidder could gain by choosing them.
_ASSUMPTIONS = {
    "method": None,
    "gas_fouling": Kind.RESISTANCE,
    "tube_fouling": Kind.RESISTANCE,
    "performance_factor": Kind.NUMBER,
    "gas_leakage": Kind.FRACTION,
    "corrosion_allowance": Kind.SMALL_LENGTH,
}
# The enquiry's value of these counts only if it names the same metal.
_METAL_PROPERTIES = {
    "tube_conductivity": "tube_material",
    "allowable_stress": "tube_material",
    "fin_conductivity": "fin_material",
}
_NOT_HARDWARE = (*_ASSUMPTIONS, *_METAL_PROPERTIES, "strouhal_number")
_CONTROLS = ("spray", *WATER_BYPASS, *RECIRCULATION)


class PerformanceItem(NamedTuple):
    """What is required or guaranteed: a quantity of one circuit, or of the whole plant."""

    quantity: Quantity
    circuit: str | None = None


GAS_PRESSURE_DROP = PerformanceItem("gas_pressure_drop")


@dataclass(frozen=True)
class Enquiry:
    """The buyer's case as a basis for evaluating bids: its prices, its year, and its required performance."""

    case: CaseModel
    economics: Economics
    book: PriceBook
    design: str  # the name of the design case
    hours: Mapping[str, float]  # of the cases that make up the year
    required: Mapping[str, Mapping[PerformanceItem, float]]  # by case
    notes: tuple[Phrase, ...]
    priced: bool = True  # if not, `economics` values nothing

    def label(self, name: str) -> str | None:
        """What results call a case."""
        return name if self.case.operating_case else None


def build_enquiry(case: CaseModel) -> Enquiry:
    """The enquiry that a case states. Its own errors are raised here, so that no bid is blamed for them."""
    priced = any(each.economics for each in (case, *every_case(case).values()))
    case = case if priced else _valuing_nothing(case)
    economics, case = _economics(case, priced), with_common_loop(with_design_flows(case))
    name, cases = case.design.operating_case or BASE, every_case(case)
    with errors_in_case(name):
        balance = _balance(cases[name])
    required = {
        each: dict(_stated_requirements(model, cases[name], each == name)) for each, model in cases.items()
    }
    required[name] = dict(_balance_requirements(cases[name], balance)) | required[name]
    notes = [*_unstated_recirculation(case), *loop_notes(case)]
    if balance is None:
        notes.append(
            Phrase("The enquiry's targets give no heat balance, so bids are held only to what it states.")
        )
    hours = {each.name: each.hours for each in operating_cases(case) if each.hours}
    hours = hours or {name: economics.hours}
    return Enquiry(case, economics, price_book(case), name, hours, required, tuple(notes), priced)


def _valuing_nothing(case: CaseModel) -> CaseModel:
    """With no prices and no upkeep, a bid's evaluated cost is its adjusted price."""
    terms = {"economics": Economics().model_copy(update={"upkeep": 0.0})}
    entries = (e.model_copy(update={"case": e.case.model_copy(update=terms)}) for e in operating_cases(case))
    return case.model_copy(update={**terms, "operating_case": tuple(entries)})


def _unstated_recirculation(case: CaseModel) -> Iterator[Phrase]:
    """An enquiry sheet from `size` asks for the recirculation that it chose, which the case itself lacks."""
    for choice in choose_recirculation(case):
        if choice.set_points:
            yield Phrase(
                'Bids are rated with no recirculation round "{name}", where <the sizing|size> would hold its '
                "inlet at up to {inlet}. If the enquiry sheet asked for that, give <its minimum inlet "
                "temperature|section.{name}.min_inlet_temperature> as it does there.",
                name=choice.section,
                inlet=Measure(max(choice.set_points.values()), Kind.TEMPERATURE),
            )


def offered_plant(enquiry: CaseModel, bid: BidModel, *, as_quoted: bool = False) -> CaseModel:
    """The enquiry's plant with the bid's hardware, on the enquiry's fouling, method and allowances.

    `as_quoted` takes the bid's own lighter fouling where the enquiry states none. Raises InputError, with the
    bid's paths, for sections that do not fit the enquiry.
    """
    tubes = _with_tubes_only(enquiry, bid)
    require_known_sections(enquiry, bid)

    def offered(case: CaseModel) -> CaseModel:
        return _as_the_bid_places(_substitute_sections(case, tubes, as_quoted), bid)

    entries = tuple(each.model_copy(update={"case": offered(each.case)}) for each in operating_cases(enquiry))
    plant = offered(enquiry).model_copy(update={"operating_case": entries})
    if problems := missing_exchanger(plant) or case_problems(plant):
        raise InputError(problems)
    return plant


def require_known_sections(enquiry: CaseModel, bid: BidModel) -> None:
    """Raises InputError for a section of the bid that has no place in the enquiry."""
    sections = _with_tubes_only(enquiry, bid).section
    if problems := [each for section in sections for each in _section_problems(enquiry, section)]:
        raise InputError(problems)


def deviations(enquiry: CaseModel, bid: BidModel, plant: CaseModel) -> Iterator[Phrase]:
    """Notes on the bid's deviations: its assumptions that are not used, and hardware unlike the enquiry's."""
    unused: dict[Phrase, None] = {}
    overridden: dict[str, None] = {}
    differing: dict[str, None] = {}
    for offered, used in zip(_with_tubes_only(enquiry, bid).section, plant.tube_sections, strict=True):
        stated, asked = offered.bank.over(bid.bank), enquiry.bank_spec(_counterpart(enquiry, offered))
        for key, value in stated:
            assumed = bank_defaults(plant, used).model_copy(update=AS_NEW)
            rated = getattr(used.bank.over(assumed) if key in _ASSUMPTIONS else used.bank, key)
            if value is None:
                continue
            if key in _ASSUMPTIONS and not _agree(value, rated):
                kind = _ASSUMPTIONS[key]
                own, ours = (Measure(each, kind) if kind else each for each in (value, rated))
                unused[
                    Phrase("{key} {ours}, not its own {own}", key=key_names([key]), own=own, ours=ours)
                ] = None
            elif key in _NOT_HARDWARE and not _agree(value, rated):
                overridden[key] = None
            elif key not in _NOT_HARDWARE and not _agree(value, getattr(asked, key) or value):
                differing[key] = None
        method = asked.method or bank_defaults(enquiry, _counterpart(enquiry, offered)).method
        if method and used.bank.method != method:
            message = "{method} does not cover the bank of {name}, which is rated by escoa."
            yield Phrase(message, method=method, name=used.name)
        if stated.tube_material is None:
            message = "It names no <tube material|tube_material> for {name}, which is checked as {grade}."
            yield Phrase(message, name=used.name, grade=bank_defaults(plant, used).tube_material or "")
    yield from (Phrase("It is rated with {what}.", what=what) for what in unused)
    if overridden:
        yield Phrase("Its own {keys}: not used, as no bidder sets these.", keys=key_names(overridden))
    if differing:
        yield Phrase("Its hardware differs from the enquiry's in {keys}.", keys=key_names(differing))
    own_order, asked_order = ([each.name for each in case.tube_sections] for case in (plant, enquiry))
    if [name.lower() for name in own_order] != [name.lower() for name in asked_order]:
        names = ", ".join(each.name for each in plant.section)
        yield Phrase("Its sections are not the enquiry's. In gas order: {names}.", names=names)


def has_hardware(bid: BidModel) -> bool:
    """Whether every bank that it lists can be rated."""
    has_rows = any(section.bank.over(bid.bank).rows is not None for section in bid.section)
    return has_rows and not missing_hardware(bid)


def missing_hardware(bid: BidModel) -> dict[str, list[str]]:
    """The keys that a rating still needs, by section. An entry with no bank may be a catalyst's place."""
    found = {}
    for section in bid.section:
        has_bank = any(value is not None for _, value in section.bank) or len(bid.section) == 1
        if has_bank and (keys := missing_bank_keys(section.bank.over(bid.bank))):
            found[section.name] = keys
    return found


def flow_set_points(case: CaseModel, circuit: str) -> list[str]:
    """The paths of the set points, of a burner or a bypass, that hold this circuit's steam flow."""
    first = next((each.name for each in case.circuit if case.has_drum(each.name)), None)
    return [
        f"{name}.steam_flow"
        for name, control in (("burner", case.burner), ("bypass", case.bypass))
        if control and control.steam_flow and (control.circuit or first) == circuit
    ]


def match_name(name: str, names: list[str]) -> str | None:
    """The enquiry's spelling of a name, whatever its case."""
    return name if name in names else next((each for each in names if each.lower() == name.lower()), None)


def _economics(case: CaseModel, priced: bool) -> Economics:
    if case.economics is None or (priced and case.economics.fuel_price is None and needs_fuel_price(case)):
        cause = "missing: bids are ranked by the worth of their heat, which needs it."
        raise InputError(Problem("economics.fuel_price", f'{cause} Give it, such as "8 USD/GJ".'))
    for each in every_case(case).values():
        for key in ("fuel_price", "burner_fuel_price", "power_price", "carbon_price"):
            unit_price(each, each.economics or case.economics, key)
    return case.economics


def _balance(design: CaseModel) -> Performance[float] | None:
    try:
        solution = solve_balance(Points(by_enthalpy(without_banks(design))))
    except InputError:
        return None
    return solution.at()


def _balance_requirements(
    design: CaseModel, balance: Performance[float] | None
) -> Iterator[tuple[PerformanceItem, float]]:
    """The steam and hot water of the design heat balance. Feedwater to another circuit is left out."""
    for circuit in balance.circuits if balance else ():
        outlet = design.outlet_section(circuit.name)
        if design.has_drum(circuit.name) and circuit.flow > 0:
            yield PerformanceItem("flow", circuit.name), circuit.flow
        if outlet.superheats or (outlet.heats_liquid and circuit.name not in design.feeders):
            yield PerformanceItem("outlet_temperature", circuit.name), circuit.outlet_temperature


def _stated_requirements(
    case: CaseModel, design: CaseModel, is_design: bool
) -> Iterator[tuple[PerformanceItem, float]]:
    """Away from the design case, a target binds only if that case sets it or a control holds it."""
    for circuit in case.circuit:
        if circuit.name == case.value("deaerator.preheater"):
            continue  # what it does shows in the export
        name, outlet = circuit.name, case.outlet_section(circuit.name)
        binds = is_design or circuit.flow != design.value(f"circuit.{name}.flow")
        # A bypass's set point is a ceiling, and asks for nothing.
        if held := [path for path in flow_set_points(case, name) if path.startswith("burner")]:
            yield PerformanceItem("flow", name), case.value(held[0])
        elif case.has_drum(name) and circuit.flow is not None and binds:
            yield PerformanceItem("flow", name), circuit.flow
        sprayed = any(each.spray for each in case.sections_in(name))
        own = outlet.outlet_temperature != design.outlet_section(name).outlet_temperature
        if outlet.outlet_temperature is not None and (is_design or sprayed or own):
            yield PerformanceItem("outlet_temperature", name), outlet.outlet_temperature
    if case.gas.max_pressure_drop is not None:
        yield GAS_PRESSURE_DROP, case.gas.max_pressure_drop


def _place_named(case: CaseModel, section: BidSection) -> str | None:
    """The catalyst or burner whose place an entry of a bid gives: by name, else the only one of its kind."""
    tubeless = [each for each in case.section if not each.has_tubes]
    alike = [each.name for each in tubeless if each.kind == section.kind]
    named = match_name(section.name, [each.name for each in tubeless if section.kind in (None, each.kind)])
    return named or (alike[0] if len(alike) == 1 else None)


def _with_tubes_only(enquiry: CaseModel, bid: BidModel) -> BidModel:
    tubes = tuple(each for each in bid.section if _place_named(enquiry, each) is None)
    return bid.model_copy(update={"section": tubes})


def _as_the_bid_places(plant: CaseModel, bid: BidModel) -> CaseModel:
    """Each catalyst or burner that the bid lists is moved behind the entry that it follows there."""
    by_name = {each.name: each for each in plant.section}
    order, listed = list(by_name), [_place_named(plant, each) or each.name for each in bid.section]
    for ahead, name in pairwise([None, *listed]):
        if name is not None and name != ahead and not by_name[name].has_tubes:
            order.remove(name)
            order.insert(order.index(ahead) + 1 if ahead else 0, name)
    is_moved = order != list(by_name) and len(by_name) == len(plant.section)
    return plant.model_copy(update={"section": tuple(by_name[name] for name in order)}) if is_moved else plant


def _same_name(enquiry: CaseModel, section: BidSection) -> Section | None:
    """A screen that is named as `size` names one counts as part of the evaporator behind it."""
    names = {screen_name(enquiry, each.name): each.name for each in enquiry.tube_sections if each.boils}
    names |= {each.name: each.name for each in enquiry.tube_sections}
    name = names.get(match_name(section.name, list(names)) or "")
    return next((each for each in enquiry.tube_sections if each.name == name), None)


def _circuit(enquiry: CaseModel, section: BidSection) -> str | None:
    circuits = [each.name for each in enquiry.circuit]
    if section.circuit is not None:
        return match_name(section.circuit, circuits)
    same_name = _same_name(enquiry, section)
    return same_name.circuit if same_name else circuits[0] if len(circuits) == 1 else None


def _section_problems(enquiry: CaseModel, section: BidSection) -> Iterator[Problem]:
    path = f"section.{section.name}"
    if section.kind in ("catalyst", "burner"):
        names = " or ".join(f'"{each.name}"' for each in enquiry.section if each.kind == section.kind)
        remedy = f"Name {names}." if names else "Remove it, and state its price as an adjustment."
        yield Problem(path, f"the enquiry has no such {section.kind} among its sections. {remedy}")
    elif section.kind is None and _same_name(enquiry, section) is None:
        names = ", ".join(f'"{each.name}"' for each in enquiry.tube_sections)
        yield Problem(
            path, f"the enquiry has no such section. Name one of {names}, or give its kind and circuit."
        )
    elif _circuit(enquiry, section) is None:
        names = " or ".join(f'"{each.name}"' for each in enquiry.circuit)
        yield Problem(f"{path}.circuit", f"it needs a circuit of the enquiry. Give {names}.")


def _counterpart(enquiry: CaseModel, section: BidSection) -> Section:
    """The enquiry's section whose terms it takes: by name, else the first of its kind and circuit."""
    same_name, circuit = _same_name(enquiry, section), _circuit(enquiry, section)
    kind = section.kind or (same_name.kind if same_name else None)
    assert kind is not None and kind != "catalyst" and kind != "burner" and circuit is not None
    alike = (each for each in (same_name, *enquiry.tube_sections) if each)
    found = next((each for each in alike if (each.kind, each.circuit) == (kind, circuit)), None)
    return found or Section(name=section.name, kind=kind, circuit=circuit)


def _normalized_bank(
    enquiry: CaseModel, counterpart: Section, offered: BankSpec, as_quoted: bool
) -> BankSpec:
    """The offered hardware, with the enquiry's assumptions in place of the bidder's."""
    asked, defaults = enquiry.bank_spec(counterpart), bank_defaults(enquiry, counterpart)
    if as_quoted:
        lighter = {
            key: min(getattr(offered.over(defaults), key), getattr(defaults, key)) for key in FOULING_KEYS
        }
        defaults = defaults.model_copy(update=lighter)
    keys = dict.fromkeys(_NOT_HARDWARE) | {key: getattr(asked.over(defaults), key) for key in _ASSUMPTIONS}
    # Left open, it stays an assumption, which cannot fail a bid.
    keys["corrosion_allowance"] = asked.corrosion_allowance
    for key, metal in _METAL_PROPERTIES.items():
        if getattr(asked.over(defaults), metal) == getattr(offered.over(defaults), metal):
            keys[key] = getattr(asked, key)
    method = asked.method or defaults.method or "escoa"
    if not gas_side.covers(method, offered.layout or "staggered", offered.fin_type or "solid"):
        keys["method"] = "escoa"
    return offered.model_copy(update=keys)


def _places_taken(enquiry: CaseModel, bid: BidModel) -> list[str]:
    """For each of the bid's sections, the enquiry's whose place it takes beside a burner or a catalyst.

    With the enquiry's kinds and circuits in the same order they match one for one, whatever their names.
    """
    alike, asked = [_counterpart(enquiry, each) for each in bid.section], enquiry.tube_sections
    is_same = [(each.kind, each.circuit) for each in alike] == [(each.kind, each.circuit) for each in asked]
    return [each.name for each in (asked if is_same else alike)]


def _substitute_sections(enquiry: CaseModel, bid: BidModel, as_quoted: bool) -> CaseModel:
    """The enquiry with the bid's tube sections. Its other elements stay ahead of the same sections."""
    places = {each.name: place for place, each in enumerate(enquiry.section)}
    elements = [each for each in enquiry.section if not each.has_tubes]
    sections = []
    for offered, stands_for in zip(bid.section, _places_taken(enquiry, bid), strict=True):
        like, hardware = _counterpart(enquiry, offered), offered.bank.over(bid.bank)
        while elements and places[elements[0].name] < places.get(stands_for, 0):
            sections.append(elements.pop(0))
        if like.boils:  # the bid's streams for all banks are for its others
            hardware = hardware.model_copy(update={"streams": offered.bank.streams})
        sections.append(
            Section(
                name=offered.name,
                kind=like.kind,
                circuit=like.circuit,
                slipstream=like.circuit == enquiry.value("loop.circuit"),
                max_fluid_pressure_drop=like.max_fluid_pressure_drop,
                design_pressure=like.design_pressure,
                bank=_normalized_bank(enquiry, like, hardware, as_quoted),
            )
        )
    plant = enquiry.model_copy(update={"section": (*sections, *elements), "bank": BankSpec()})
    return plant.replace_values(dict(_controls(enquiry, plant)))


def _controls(enquiry: CaseModel, plant: CaseModel) -> Iterator[tuple[str, object]]:
    """Each spray and valve, on the section of the same name, else on the first of its kind and circuit."""
    for asked in enquiry.tube_sections:
        alike = [
            each.name
            for each in plant.tube_sections
            if (each.kind, each.circuit) == (asked.kind, asked.circuit)
        ]
        if not alike:
            continue
        name = match_name(asked.name, alike) or alike[0]
        for key in _CONTROLS:
            if (value := getattr(asked, key)) is not None:
                yield f"section.{name}.{key}", value
        if asked.spray:
            held = enquiry.outlet_section(asked.circuit).outlet_temperature
            yield f"section.{plant.outlet_section(asked.circuit).name}.outlet_temperature", held


def _agree(one: object, other: object) -> bool:
    """Whether two values are the same, to the rounding of one that was typed in other units."""
    if isinstance(one, float) and isinstance(other, float):
        return isclose(one, other, rel_tol=0.025)
    return one == other
