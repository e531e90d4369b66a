"""Checks of the burner, sprays and drum extraction, and of controls that cannot hold their set points."""

from collections.abc import Iterator

import numpy as np

from correlations.arrays import Values
from sizing.checks import limits
from sizing.checks.criterion import Criterion, SolvedCircuit, SolvedPlant, above, below, or_nan
from sizing.units import ZERO_CELSIUS, Kind, Phrase

# All three are assumed. Burner and attemperator makers state their own.
USUAL_MIN_OXYGEN = 0.03
USUAL_MAX_FIRING_TEMPERATURE = ZERO_CELSIUS + 925
USUAL_SUPERHEAT_AFTER_SPRAY = 10.0
_LEAST_DEAERATOR_RISE = 10.0
# A control this near its set point holds it: as a share of a flow, and in K.
_FLOW_TOLERANCE, _TEMPERATURE_TOLERANCE = 1e-5, 0.01


def firing(plant: SolvedPlant) -> Iterator[Criterion]:
    """Oxygen left in the gas, and gas temperature behind the burner."""
    spec, burner = plant.case.burner, plant.performance.burner
    if spec is None or burner is None:
        return
    minimum = USUAL_MIN_OXYGEN if spec.min_oxygen is None else spec.min_oxygen
    yield Criterion(
        code="oxygen",
        kind=Kind.FRACTION,
        value=burner.oxygen,
        limit=minimum,
        breached=below(burner.oxygen, minimum) & (burner.heat_input > 0),
        fatal=spec.min_oxygen is not None,
        finding=Phrase("The burner leaves {value} oxygen in the wet gas; it needs {limit}."),
        remedy=Phrase("Fire less. Combustion is taken as complete, and no air is added."),
    )
    temperature = or_nan(plant.performance.summary.firing_temperature)
    maximum = spec.max_temperature or USUAL_MAX_FIRING_TEMPERATURE
    yield Criterion(
        code="firing_temperature",
        kind=Kind.TEMPERATURE,
        value=temperature,
        limit=maximum,
        breached=above(temperature, maximum),
        fatal=spec.max_temperature is not None,
        finding=Phrase("The gas leaves the burner at {value}; the limit is {limit}."),
        remedy=Phrase("Fire less. Hotter gas needs a water-cooled furnace, which is not modelled."),
    )


def heat_flux(plant: SolvedPlant) -> Iterator[Criterion]:
    """The peak inside heat flux of each bank behind a burner that is lit."""
    spec, burner = plant.case.burner, plant.performance.burner
    if spec is None or burner is None:
        return
    maximum = spec.max_heat_flux or limits.USUAL_HEAT_FLUX
    advice = "Fire less, or put bare or low-finned rows first."
    advice += (
        ""
        if spec.max_heat_flux
        else " Give <a limit on the heat flux|burner.max_heat_flux>, and <the sizing|size> keeps to it."
    )
    whose = "the limit" if spec.max_heat_flux else "an assumed limit"
    for each in plant.rated:
        if plant.case.is_behind_burner(each.spec) and not each.spec.slipstream:
            yield Criterion(
                code="heat_flux",
                section=each.spec.name,
                kind=Kind.HEAT_FLUX,
                value=each.transfer.max_inside_heat_flux,
                limit=maximum,
                breached=above(each.transfer.max_inside_heat_flux, maximum),
                fatal=spec.max_heat_flux is not None,
                applies=np.greater(burner.heat_input, 0),
                finding=Phrase(f"The heat flux inside the tubes peaks at {{value}}; {whose} is {{limit}}."),
                remedy=plant.remedy(
                    advice,
                    [each.spec],
                    ("fin_type", "fin_height", "fin_density"),
                    ["burner.max_heat_flux"] if spec.max_heat_flux else [],
                ),
            )


def control_range(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each damper, valve and spray against its set point."""
    yield from _gas_controls(plant)
    for spec, result in zip(plant.case.tube_sections, plant.performance.sections, strict=True):
        circuit, path = plant.circuits[spec.circuit], f"section.{spec.name}"
        feed = f"circuit.{spec.circuit}.inlet_temperature"
        if spec.min_inlet_temperature is not None:
            set_point = plant.points.values(f"{path}.min_inlet_temperature")
            fluid = plant.case.fluid_name(spec)
            finding = f"With recirculation the {fluid} enters at {{value}}; the set point is {{limit}}."
            remedy = f"The section does not heat its {fluid} enough to return. Feed warmer {fluid}."
            inlet = result.fluid_in
            yield _set_point(spec.name, Kind.TEMPERATURE, inlet, set_point, -1, finding, remedy, feed)
        if plant.is_balance:
            continue
        if spec.min_approach is not None:
            set_point, approach = plant.points.values(f"{path}.min_approach"), circuit.result.approach
            finding = "With the bypass the water ends {value} below saturation; the set point is {limit}."
            remedy = "The bypass is fully open. Put it round a larger economizer, or feed colder water."
            yield _set_point(
                spec.name, Kind.TEMPERATURE_DIFFERENCE, or_nan(approach), set_point, -1, finding, remedy, feed
            )
        if spec.spray is not None:
            set_point = plant.points.values(f"section.{circuit.sections[0].name}.outlet_temperature")
            finding = "With the spray the steam leaves at {value}; it may reach {limit}."
            remedy = "The spray is fully open. Move it toward the outlet, or take out superheater surface."
            steam = circuit.result.outlet_temperature
            yield _set_point(spec.name, Kind.TEMPERATURE, steam, set_point, 1, finding, remedy, "spray")


def _gas_controls(plant: SolvedPlant) -> Iterator[Criterion]:
    burner, bypass, values = plant.case.burner, plant.case.bypass, plant.points.values
    fires_to_steam = burner is not None and burner.steam_flow is not None
    if burner is not None and burner.outlet_temperature is not None:
        temperature = or_nan(plant.performance.summary.firing_temperature)
        finding = "The gas leaves the burner at {value}; the set point is {limit}."
        remedy = "The burner is off, as the gas is hotter already."
        path = "burner.outlet_temperature"
        yield _set_point(None, Kind.TEMPERATURE, temperature, values(path), 1, finding, remedy, path)
    finding = "The steam flow is {value}; the demand is {limit}."
    if bypass is not None and bypass.steam_flow is not None:
        flow, demand = _steam_circuit(plant, bypass.circuit).result.flow, values("bypass.steam_flow")
        held = "The steam flow is {value}; the bypass must hold it down to {limit}."
        yield _set_point(
            None,
            Kind.MASS_FLOW,
            flow,
            demand,
            1,
            held,
            "The bypass is fully open. Ask for more.",
            "bypass.steam_flow",
        )
        if not fires_to_steam:
            remedy = (
                "The bypass is shut. Give <the burner a steam flow to fire for,|burner.steam_flow> to make "
                "up the rest."
            )
            yield _set_point(None, Kind.MASS_FLOW, flow, demand, -1, finding, remedy)
    elif burner is not None and fires_to_steam:
        flow = _steam_circuit(plant, burner.circuit).result.flow
        remedy = "The burner is off. Give <the bypass a steam flow to hold,|bypass.steam_flow> to make less."
        yield _set_point(None, Kind.MASS_FLOW, flow, values("burner.steam_flow"), 1, finding, remedy)


def _steam_circuit(plant: SolvedPlant, name: str | None) -> SolvedCircuit:
    return next(each for each in plant.circuits.values() if each.has_drum and name in (None, each.spec.name))


def _set_point(
    section: str | None,
    kind: Kind,
    value: Values,
    set_point: Values,
    side: int,
    finding: str,
    remedy: str,
    *inputs: str,
) -> Criterion:
    """`side` is 1 where the value must not be over its set point, and −1 where it must not be under it."""
    tolerance = _FLOW_TOLERANCE * set_point if kind is Kind.MASS_FLOW else _TEMPERATURE_TOLERANCE
    return Criterion(
        code="control_range",
        section=section,
        kind=kind,
        value=value,
        limit=set_point,
        breached=np.greater(side * (value - set_point), tolerance),
        finding=Phrase(finding),
        remedy=Phrase(remedy),
        inputs=inputs,
    )


def spray_superheat(plant: SolvedPlant) -> Iterator[Criterion]:
    """Superheat of the steam behind a spray that is open."""
    for spec in plant.case.tube_sections:
        if spec.spray is not None and not plant.is_balance:
            result = plant.circuits[spec.circuit].result
            superheat = or_nan(result.superheat_after_spray)
            yield Criterion(
                code="spray_superheat",
                section=spec.name,
                kind=Kind.TEMPERATURE_DIFFERENCE,
                value=superheat,
                limit=USUAL_SUPERHEAT_AFTER_SPRAY,
                breached=below(superheat, USUAL_SUPERHEAT_AFTER_SPRAY),
                applies=np.greater(or_nan(result.spray_flow), 0),
                finding=Phrase("The superheat after the spray is {value}; the usual minimum is {limit}."),
                remedy=Phrase("Water may be carried over. Move the spray to where the steam is hotter."),
            )


def deaerator_heating(plant: SolvedPlant) -> Iterator[Criterion]:
    """The steam that heats the water is also what strips its gases, so some heating must be left to it."""
    if (result := plant.performance.deaerator) is not None:
        rise = result.temperature - result.water_temperature
        yield Criterion(
            code="deaerator_heating",
            section=None,
            kind=Kind.TEMPERATURE_DIFFERENCE,
            value=rise,
            limit=_LEAST_DEAERATOR_RISE,
            breached=rise < _LEAST_DEAERATOR_RISE,
            applies=result.feedwater > 0,
            finding=Phrase(
                "Steam heats the deaerator's water by {value}; {limit} is assumed to strip its gases."
            ),
            remedy=Phrase("Raise <the deaerator's pressure|deaerator.pressure>, or preheat the makeup less."),
        )


def drum_extraction(plant: SolvedPlant) -> Iterator[Criterion]:
    """Saturated steam taken from each drum, against the demand."""
    for name, circuit in plant.circuits.items():
        demand = plant.points.values(f"circuit.{name}.drum_extraction")
        if circuit.has_drum and demand.any():
            taken = or_nan(circuit.result.extraction_flow)
            yield Criterion(
                code="drum_extraction",
                kind=Kind.MASS_FLOW,
                value=taken,
                limit=demand,
                breached=np.less(taken, demand * (1 - _FLOW_TOLERANCE)),
                fatal=plant.sized,
                finding=Phrase(
                    "The drum of circuit {name} gives {value} of the {limit} asked for.", name=name
                ),
                remedy=Phrase("It makes no more. Take the rest from another circuit, or lower its pressure."),
                inputs=(f"circuit.{name}.drum_extraction", f"circuit.{name}.pressure"),
            )
