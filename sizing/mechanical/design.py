"""The mechanical design of a rated plant, for all of its operating cases, and its loads at other points."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from correlations.caching import cached_by_identity
from correlations.materials import MATERIALS, header_pipe
from sizing.case.case import CaseModel
from sizing.case.hardware import Bank
from sizing.case.plant import BankSpec, Circuit, Section
from sizing.mechanical import weights
from sizing.mechanical.circulation import CirculationLoop, rate_circulation, size_circulation
from sizing.mechanical.drain import size_drain, wet_sections
from sizing.mechanical.drum import DrumLoad, deaerator_shells, deaerator_vessels, rate_drum, size_drum
from sizing.mechanical.headers import Headers, size_headers
from sizing.mechanical.modules import split_casings
from sizing.mechanical.vibration import check_vibration, crossflow
from sizing.mechanical.walls import wall_rule
from sizing.plant.performance import gas_by_section
from sizing.records import replace, zero_if_absent
from sizing.results.mechanical import (
    BankDesign,
    Circulation,
    Drum,
    HeaderSet,
    Mechanical,
    Stack,
    Vessel,
    Vibration,
    Weight,
)
from sizing.results.plant import Performance, SectionResult

STACK, LINER = "Stack", "Stainless liner"
DEAERATOR, STORAGE_TANK = "Deaerator", "Feedwater storage tank"
OWN_STRESS = "given"
# The same hardware in each operating case; in service, perhaps one rating of a whole batch.
Ratings = Sequence[Performance[Any]]


def design_mechanical(case: CaseModel, ratings: Ratings) -> Mechanical | None:
    """`ratings` are of the same hardware, with their walls filled in. None for a plant without hardware."""
    banks = [section.bank for section in ratings[0].sections if section.bank and section.wall]
    if len(banks) < len(case.tube_sections):
        return None
    vibration = _vibration(case, ratings)
    sections = tuple(_bank_design(case, i, bank, vibration[i], ratings) for i, bank in enumerate(banks))
    boilers = [_boiler(case, circuit, ratings) for circuit in case.circuit if case.has_drum(circuit.name)]
    stack, stack_weights = _stack(case, banks, ratings) if boilers else (None, {})
    vessels, vessel_weights = _deaerator(case, ratings)
    parts = (
        Weight(
            name="Tube banks",
            dry=sum(each.dry_weight for each in sections),
            flooded=sum(each.flooded_weight for each in sections),
        ),
        *(weight for boiler in boilers for weight in _boiler_weights(*boiler)),
        *vessel_weights,
        *_gas_path_weights(case, banks, ratings, stack_weights),
    )
    return Mechanical(
        wall_rule=wall_rule(case).name,
        dry_weight=sum(part.dry for part in parts),
        flooded_weight=sum(part.flooded for part in parts),
        weights=parts,
        drums=tuple(drum for drum, _ in boilers),
        circulation=tuple(circulation for _, circulation in boilers),
        sections=sections,
        drain=size_drain(case, ratings),
        casings=split_casings(case, banks, sections, stack),
        stack=stack,
        deaerator_vessels=vessels,
    )


def fix_design(case: CaseModel, built: Mechanical) -> CaseModel:
    """The case with the drums, supports and baffles of this design given."""
    drums, banks = {each.name: each for each in built.drums}, {each.name: each for each in built.sections}
    circuits = [_with_drum(each, drums[each.name]) if each.name in drums else each for each in case.circuit]
    sections = [
        _with_fittings(each, banks[each.name]) if each.name in banks and isinstance(each, Section) else each
        for each in case.section
    ]
    return case.model_copy(update={"circuit": tuple(circuits), "section": tuple(sections)})


@cached_by_identity
def _with_drum(circuit: Circuit, drum: Drum) -> Circuit:
    sizes = {"inside_diameter": drum.inside_diameter, "length": drum.length}
    return circuit.model_copy(update={"drum": circuit.drum.model_copy(update=sizes)})


@cached_by_identity
def _with_fittings(section: Section, design: BankDesign) -> Section:
    fittings = {"tube_supports": design.vibration.tube_supports, "baffles": design.vibration.baffles}
    return section.model_copy(update={"bank": section.bank.model_copy(update=fittings)})


def rate_mechanical(built: Mechanical, case: CaseModel, ratings: Ratings) -> Mechanical:
    """The same parts and weights, with their loads and margins in these ratings.

    `case` comes from `fix_design`. For a batch, those figures are arrays with one value a point.
    """
    circuits = {circuit.name: circuit for circuit in case.circuit}
    drums, circulation = [], []
    for drum, pipes in zip(built.drums, built.circulation, strict=True):
        circuit = circuits[drum.name]
        loops = [_loop(circuit, rating) for rating in ratings]
        drums.append(rate_drum(drum, [loop.load for loop in loops]))
        circulation.append(
            rate_circulation(drum.name, loops, circuit.circulation_ratio, pipes.downcomers, pipes.risers)
        )
    sections = tuple(
        replace(each, vibration=vibration)
        for each, vibration in zip(built.sections, _vibration(case, ratings), strict=True)
    )
    return replace(built, drums=tuple(drums), circulation=tuple(circulation), sections=sections)


def _vibration(case: CaseModel, ratings: Ratings) -> list[Vibration]:
    """At one point, the banks that the same gas crosses are checked together."""
    gases, found = [gas_by_section(rating) for rating in ratings], []
    specs = [case.bank_spec(section) for section in case.tube_sections]
    is_batch = isinstance(ratings[0].summary.duty, np.ndarray)
    for _, run in groupby(range(len(specs)), lambda at: at if is_batch else [each[at] for each in gases]):
        indices = list(run)
        own = slice(indices[0], indices[-1] + 1)
        results = [rating.sections[own] for rating in ratings]
        flow = crossflow(results, [each[own.start] for each in gases], specs[own])
        found += check_vibration(flow, specs[own], case.mechanical.frequency_margin)
    return found


def _bank_design(
    case: CaseModel, index: int, bank: Bank, vibration: Vibration, ratings: Ratings
) -> BankDesign:
    spec, tube, grade = (
        case.bank_spec(case.tube_sections[index]),
        bank.geometry,
        MATERIALS[bank.tube_material],
    )
    headers, header_set = _headers(case, bank, spec, [rating.sections[index] for rating in ratings])
    metal = {
        "tube_weight": float(weights.tube_mass_per_length(tube, grade.name) * tube.total_tube_length),
        "fin_weight": float(weights.fin_mass_per_length(tube, bank.fin_material) * tube.total_tube_length),
        "header_weight": float(MATERIALS[header_set.material].density * headers.metal_volume),
        "support_weight": weights.support_weight(tube, vibration.tube_supports, vibration.baffles),
    }
    volume = float(tube.bore_area * tube.total_tube_length + headers.inside_volume)
    return BankDesign(
        name=case.tube_sections[index].name,
        stress_basis=OWN_STRESS if spec.allowable_stress else grade.stress_basis,
        headers=header_set,
        vibration=vibration,
        **metal,
        dry_weight=sum(metal.values()),
        flooded_weight=sum(metal.values()) + weights.COLD_WATER_DENSITY * volume,
    )


def _headers(
    case: CaseModel, bank: Bank, spec: BankSpec, results: Sequence[SectionResult[float]]
) -> tuple[Headers, HeaderSet]:
    """They stand outside the gas flow, so they are as hot as their fluid, or when dry as their tubes."""
    walls = [(each, each.wall) for each in results if each.wall]
    pressure = max(wall.design_pressure for _, wall in walls)
    temperature = max(
        max(each.fluid_in, each.fluid_out) + case.shop.header_temperature_margin
        if each.fluid_in and each.fluid_out
        else wall.design_temperature
        for each, wall in walls
    )
    pipe = header_pipe(bank.tube_material)
    stress: float | None = float(pipe.allowable_stress(temperature))
    basis = pipe.stress_basis
    if np.isnan(stress or 0.0):  # beyond the pipe's table, only a stress given for the tubes is left
        stress, basis = spec.allowable_stress, OWN_STRESS if spec.allowable_stress else basis
    headers = size_headers(
        bank.geometry, bank.streams, pressure, stress or pipe.last_stress, case.shop, wall_rule(case)
    )
    return headers, HeaderSet(
        count=int(headers.count),
        outside_diameter=float(headers.outside_diameter),
        wall=float(headers.wall),
        length=float(headers.length),
        material=pipe.name,
        design_pressure=pressure,
        allowable_stress=stress,
        design_temperature=temperature,
        stress_basis=basis,
        construction="serpentine" if headers.serpentine else "harp",
        tube_joints=int(headers.tube_joints),
        return_bends=int(headers.return_bends),
    )


def _boiler(case: CaseModel, circuit: Circuit, ratings: Ratings) -> tuple[Drum, Circulation]:
    loops, rule = [_loop(circuit, rating) for rating in ratings], wall_rule(case)
    pressure = max(
        each.wall.design_pressure for rating in ratings for each in _evaporators(circuit, rating) if each.wall
    )
    drum = size_drum(circuit.name, [loop.load for loop in loops], pressure, circuit.drum, rule)
    velocity = case.mechanical.max_downcomer_velocity
    return drum, size_circulation(drum, loops, circuit.circulation_ratio, velocity, rule)


def _evaporators(circuit: Circuit, rating: Performance[Any]) -> list[SectionResult[Any]]:
    return [each for each in rating.sections if each.circuit == circuit.name and each.boils]


def _loop(circuit: Circuit, rating: Performance[Any]) -> CirculationLoop:
    result = next(each for each in rating.circuits if each.name == circuit.name)
    steam = np.maximum(zero_if_absent(result.drum_steam_flow), 0.0)
    shares = [
        (each.bank.geometry, each.fluid_flow / np.where(steam > 0, steam, np.inf))
        for each in _evaporators(circuit, rating)
        if each.bank
    ]
    pressure = result.pressure if result.drum_pressure is None else result.drum_pressure
    # All that is fed leaves again. The circuit's own spray is taken ahead of the drum.
    feed = result.inlet_flow - zero_if_absent(result.spray_flow)
    load = DrumLoad(steam, pressure, np.maximum(feed - steam, 0.0))
    return CirculationLoop(load, shares, circuit.drum)


def _boiler_weights(drum: Drum, circulation: Circulation) -> Iterator[Weight]:
    down, up = circulation.downcomers, circulation.risers
    for part, dry, volume in (
        ("Drum", drum.weight, drum.volume),
        ("Downcomers and risers", down.weight + up.weight, down.volume + up.volume),
    ):
        yield Weight(name=f"{part}, {drum.name}", dry=dry, flooded=dry + weights.COLD_WATER_DENSITY * volume)


def _deaerator(case: CaseModel, ratings: Ratings) -> tuple[tuple[Vessel, ...], list[Weight]]:
    if not (loads := [rating.deaerator for rating in ratings if rating.deaerator]):
        return (), []
    duty = max(each.feedwater for each in loads), max(each.storage_volume for each in loads)
    pressure = max(each.pressure for each in loads) - case.site.ambient_pressure
    names = DEAERATOR, STORAGE_TANK
    shells = zip(names, deaerator_shells(*duty), strict=True)
    metal = zip(names, deaerator_vessels(*duty, pressure, wall_rule(case)), strict=True)
    return tuple(
        Vessel(name=name, diameter=diameter, length=length) for name, (diameter, length) in shells
    ), [
        Weight(name=name, dry=dry, flooded=dry + weights.COLD_WATER_DENSITY * volume)
        for name, (dry, volume) in metal
    ]


def _stack(case: CaseModel, banks: Sequence[Bank], ratings: Ratings) -> tuple[Stack, dict[str, float]]:
    """The stack, and its weight by name."""
    built = zip(banks, case.tube_sections, strict=True)
    tube_length = max(bank.tube_length for bank, section in built if not section.slipstream)
    flow = max(weights.stack_flow(case, rating) for rating in ratings)
    stack = Stack(diameter=weights.stack_diameter(flow), height=float(weights.stack_height(tube_length)))
    return stack, {STACK: float(weights.stack_weight_of_flow(flow, tube_length))}


def _casing_weight(banks: Sequence[Bank], cavities: float = 0.0) -> float:
    """`cavities` is the length of casing that holds no bank, m."""
    area = sum(float(weights.casing_area(bank.geometry)) for bank in banks)
    area += weights.cavity_area(banks[0].geometry, cavities)
    ducts = weights.duct_area(banks[0].geometry)
    gauge = float(weights.casing_gauge(ducts))
    return gauge * (area + ducts) * (weights.CASING_WEIGHT + weights.LINING_WEIGHT)


def _gas_path_weights(
    case: CaseModel, banks: Sequence[Bank], ratings: Ratings, stack: dict[str, float]
) -> list[Weight]:
    boiler = [bank for bank, section in zip(banks, case.tube_sections, strict=True) if not section.slipstream]
    cavities = sum(each.casing_length for each in case.section)
    parts = {"Casing and ducts, lined": _casing_weight(boiler, cavities)} if boiler else {}
    parts |= stack
    if slipstream := banks[len(boiler) :]:
        parts["Stack exchanger casing, lined"] = _casing_weight(slipstream)
        parts["Slipstream ducts"] = weights.ROUND_DUCT_WEIGHT * weights.round_duct_area(case, ratings)
    wet = wet_sections(ratings)
    if lined := sum(weights.wet_liner_area(case, banks, wet, each) for each in (False, True)):
        parts[LINER] = weights.WET_LINER_WEIGHT * lined
    return [Weight(name=name, dry=weight, flooded=weight) for name, weight in parts.items()]
