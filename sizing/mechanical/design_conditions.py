"""Design pressures and temperatures: the highest in any operating case, with their margins."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from correlations.arrays import Values
from sizing.case.case import CaseModel
from sizing.case.plant import Circuit, Section
from sizing.mechanical.drain import wet_sections
from sizing.results.plant import Performance

DESIGN_PRESSURE_FACTOR = 1.1
MIN_OIL_DESIGN_PRESSURE = 10e5  # gauge, assumed: an oil runs at little pressure, but its pump can be shut in


@dataclass(frozen=True)
class DesignConditions:
    """The highest of all cases, with no margin."""

    gauge_pressures: Mapping[str, float]  # by circuit
    midwall_temperatures: Mapping[str, float] = field(default_factory=dict)  # by section
    fluid_temperatures: Mapping[str, float] = field(default_factory=dict)  # at each section's outlet
    wet_sections: frozenset[str] = frozenset()  # those that run wet in any case


def find_design_conditions(ratings: Iterable[tuple[CaseModel, Performance[float]]]) -> DesignConditions:
    """Each circuit's highest gauge pressure in Pa, and each section's highest temperatures in K."""
    pressures: dict[str, float] = {}
    midwalls: dict[str, float] = {}
    fluids: dict[str, float] = {}
    wet: set[str] = set()
    for case, performance in ratings:
        wet.update(wet_sections([performance]))
        for circuit in performance.circuits:
            gauge = circuit.inlet_pressure - case.site.ambient_pressure
            pressures[circuit.name] = max(gauge, pressures.get(circuit.name, gauge))
        for section in performance.sections:
            if section.transfer is not None:
                name = section.name
                midwalls[name] = max(section.transfer.max_midwall_temperature, midwalls.get(name, 0.0))
                fluids[name] = max(section.fluid_out or 0.0, fluids.get(name, 0.0))
    return DesignConditions(pressures, midwalls, fluids, frozenset(wet))


def circuit_design_pressure(circuit: Circuit, highest_pressure: Values, ambient: Values) -> Values:
    """Design pressure in Pa, gauge: the circuit's own, or 1.1 × its highest gauge pressure; never below zero.

    The circuit's own, `highest_pressure` and `ambient` are all absolute.
    """
    if circuit.design_pressure is not None:
        return _gauge(circuit.design_pressure + 0.0 * highest_pressure, ambient)
    holds_oil = circuit.liquid is not None and circuit.liquid.family == "oil"
    least = MIN_OIL_DESIGN_PRESSURE if holds_oil else 0.0
    return np.maximum(DESIGN_PRESSURE_FACTOR * (highest_pressure - ambient), least)


def section_design_pressure(
    case: CaseModel, section: Section, highest_pressure: Values, ambient: Values
) -> Values:
    """Design pressure of a section's tubes in Pa, gauge, from its circuit's highest absolute pressure.

    It is the section's own, or the circuit's own. With neither, an economizer that a feed pump supplies
    takes that pump's shut-off pressure, and any other section the circuit's default.
    """
    if (given := given_design_pressure(case, section)) is not None:
        return _gauge(given + 0.0 * highest_pressure, ambient)
    if holds_feedwater(case, section):
        return shut_off_pressure(case, highest_pressure, ambient)
    return circuit_design_pressure(case.section_circuit(section), highest_pressure, ambient)


def given_design_pressure(case: CaseModel, section: Section) -> float | None:
    """The user's figure for a section in Pa, absolute: its own, or else its circuit's."""
    return section.design_pressure or case.section_circuit(section).design_pressure


def shut_off_pressure(case: CaseModel, feed_pressure: Values, ambient: Values) -> Values:
    """What the feed pump gives against a shut valve in Pa, gauge, from its highest absolute delivery."""
    return case.shop.feed_pump_shut_off * _gauge(feed_pressure, ambient)


def holds_feedwater(case: CaseModel, section: Section) -> bool:
    """Whether it is an economizer ahead of a drum or a deaerator, whose level valve can shut behind it."""
    return section.heats_liquid and _reaches_vessel(case, section.circuit)


def _reaches_vessel(case: CaseModel, circuit: str) -> bool:
    return (
        case.has_drum(circuit)
        or (case.deaerator is not None and case.deaerator.preheater == circuit)
        or any(_reaches_vessel(case, each.name) for each in case.circuit if each.feed_from == circuit)
    )


def _gauge(pressure: Values, ambient: Values) -> Values:
    return np.maximum(pressure - ambient, 0.0)
