"""Sliding pressure: a turbine with its valves wide open sets the pressure of the steam that it takes.

Each sliding circuit is one more control loop, so its pressure settles together with the burner, the
dampers and the sprays. The plant is then rated at the pressures found, as if the case had stated them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from correlations import water
from correlations.arrays import Array, Values
from sizing.case.case import CaseModel
from sizing.case.plant import Circuit
from sizing.case.topology import CircuitLayout, Topology, build_topology
from sizing.errors import NoSolutionError, Problem
from sizing.plant.controls import ControlLoop, PlantSolver, settle_controls
from sizing.plant.gas_side import Conditions, inlet_conditions
from sizing.plant.performance import ChunkSolver
from sizing.plant.points import Faults, Points
from sizing.plant.state import PlantState
from sizing.results.plant import Performance
from sizing.units import Kind, Measure, Phrase

SOURCE = "Stodola's law, flow in proportion to √(p/v) at the turbine's inlet, from the design point"

USUAL_FLOOR = 0.4  # of the stated pressure; assumed
_ATMOSPHERE = 101325.0  # Pa
# Pa. The search ends short of the steam tables, to leave room for the superheaters' pressure drop.
_HIGHEST = 0.95 * water.MAX_PRESSURE
# Two pressures this near each other, as a share, are the same: the controls resolve no better.
_SAME = 1e-6
# The law's pressure is taken as at least this share of the trial's, so that a dry drum has a logarithm.
_LEAST_SHARE = 1e-3


@dataclass(frozen=True)
class TurbineInlet:
    """A circuit's outlet at the design point. It fixes how much steam the turbine swallows."""

    flow: float  # kg/s
    pressure: float  # Pa
    enthalpy: float  # J/kg


TurbineInlets = Mapping[str, TurbineInlet]  # by circuit


def swallowed_flow(design: TurbineInlet, pressure: Values, enthalpy: Values) -> Array:
    """Flow in kg/s by Stodola's law, m = m₀·√((p/v)/(p₀/v₀)), with p in Pa and v from the enthalpy in J/kg.

    It leaves out the ellipse's term in the exhaust pressure, and so holds while that is far below p.
    """

    def capacity(pressure: Values, enthalpy: Values) -> Array:
        return np.sqrt(pressure * water.state(water.saturation(pressure), enthalpy, True).density)

    flow: Array = design.flow * capacity(pressure, enthalpy) / capacity(design.pressure, design.enthalpy)
    return flow


def floor_pressure(points: Points, circuit: Circuit) -> Array:
    """In Pa. With no min_pressure, a drum goes neither into vacuum nor under the deaerator that feeds it."""
    given, stated = (points.values(f"circuit.{circuit.name}.{key}") for key in ("min_pressure", "pressure"))
    least: Values = _ATMOSPHERE
    if any(each.deaerated for each in build_topology(points.case).circuits if each.spec.name == circuit.name):
        least = np.maximum(least, points.values("deaerator.pressure"))
    return np.where(np.isnan(given), np.clip(least, USUAL_FLOOR * stated, stated), given)


def slides(case: CaseModel) -> bool:
    return any(each.sliding_pressure for each in case.circuit)


def turbine_inlets(design: Performance[float]) -> TurbineInlets:
    """Of the circuits that deliver anything in this rating of the design point."""
    return {
        each.name: TurbineInlet(each.flow, each.pressure, each.outlet_enthalpy)
        for each in design.circuits
        if each.flow > 0
    }


def hold_pressures(case: CaseModel, performance: Performance[float]) -> CaseModel:
    """The case with each sliding circuit's pressure stated as it is in `performance`."""
    sliding = {each.name for each in case.circuit if each.sliding_pressure}
    return case.replace_values(
        {
            f"circuit.{each.name}.pressure": each.pressure
            for each in performance.circuits
            if each.name in sliding
        }
    )


def solve_sliding(
    topology: Topology,
    inlets: TurbineInlets,
    trial: PlantSolver,
    solve: ChunkSolver,
    points: Points,
    faults: Faults,
) -> Performance[Array]:
    """What `solve` gives at the pressures that `trial` finds."""
    slid = _slide_pressures(topology, points, inlets, faults, trial)
    earlier = faults.found.copy()
    performance = solve(slid, faults)
    # These faults quote a pressure that the user never wrote, so say where it came from.
    for point in np.flatnonzero(faults.found & ~earlier).tolist():
        for circuit in topology.circuits:
            stated, found = (each.values(circuit.path("pressure"))[point] for each in (points, slid))
            if found < stated * (1 - _SAME):
                error = faults.errors[point]
                first, *rest = error.problems
                message = Phrase(
                    "{cause} The pressure of circuit {name} has slid from {stated}. <Its minimum "
                    "pressure|{key}> is its floor.",
                    cause=first.message,
                    name=circuit.spec.name,
                    stated=Measure(float(stated), Kind.PRESSURE),
                    key=circuit.path("min_pressure"),
                )
                faults.errors[point] = type(error)([Problem(first.path, message), *rest])
    return performance


def _slide_pressures(
    topology: Topology, points: Points, inlets: TurbineInlets, faults: Faults, solve: PlantSolver
) -> Points:
    """The points, with each sliding circuit at the pressure at which the turbine takes its steam."""
    sliding = [each for each in topology.circuits if each.spec.sliding_pressure]
    if not sliding:
        return points
    floors = {each.path("min_pressure"): floor_pressure(points, each.spec) for each in sliding}
    for circuit in sliding:
        _refuse_wrong_range(circuit, points, inlets, faults)
    conditions = inlet_conditions(topology, points, faults)
    conditions = replace(conditions, settings=conditions.settings | floors)
    loops = [_pressure_loop(topology, circuit, inlets) for circuit in sliding]
    settled = settle_controls(topology, points, conditions, faults, solve, pressure_loops=loops)

    varied = dict(points.varied)
    for circuit in sliding:
        stated, found = inlets[circuit.spec.name].pressure, settled.supplies[circuit.index].pressure
        pressure = np.where(faults.found | (np.abs(found / stated - 1) < _SAME), stated, found)
        _find_wrong_pressure(circuit, points, pressure, stated, faults)
        varied[circuit.path("pressure")] = pressure
    return Points(points.case, varied)


def _highest(stated: float) -> float:
    return max(_HIGHEST, (stated + water.MAX_PRESSURE) / 2)


def _pressure_loop(topology: Topology, circuit: CircuitLayout, inlets: TurbineInlets) -> ControlLoop:
    """It is shut at the floor. Its travel is even in ln p, in which the law is nearly straight."""
    design = inlets[circuit.spec.name]
    reheater = next((each for each in topology.circuits if circuit.index in each.joined_by), None)

    def pressure(opening: Array, conditions: Conditions) -> Array:
        floor = conditions.settings[circuit.path("min_pressure")]
        return np.asarray(floor * (_highest(design.pressure) / floor) ** opening)

    def error(state: PlantState, _: Array) -> Array:
        supplies = state.conditions.supplies
        own = supplies[circuit.index].pressure
        if reheater is not None:
            # Its steam meets the reheater before any turbine, so the two pressures keep their ratio.
            share = supplies[reheater.index].pressure / inlets[reheater.spec.name].pressure
            return np.asarray(np.log(share * design.pressure / own))
        flow = state.flows.circuits[circuit.index].outlet
        swallowed = swallowed_flow(design, own, state.enthalpies.circuits[circuit.index].outlet)
        return np.log(np.where(state.flowing(flow), np.maximum(flow / swallowed, _LEAST_SHARE), _LEAST_SHARE))

    return ControlLoop(
        circuit.path("pressure"), circuit.path("pressure"), pressure, error, circuit=circuit.index
    )


def _refuse_wrong_range(
    circuit: CircuitLayout, points: Points, inlets: TurbineInlets, faults: Faults
) -> None:
    if (design := inlets.get(circuit.spec.name)) is None:
        cause = "the circuit delivers no steam at the design point, so nothing fixes the turbine's size."
        raise NoSolutionError(Problem(circuit.path("sliding_pressure"), f"{cause} Remove this key."))
    stated, floor = points.values(circuit.path("pressure")), floor_pressure(points, circuit.spec)
    faults.refuse(
        np.abs(stated / design.pressure - 1) > _SAME,
        circuit.path("pressure"),
        "it slides from the design point's {design}, so it cannot also be set to {stated}. To hold it there, "
        "<stop it sliding|set {key} = false> too. To slide from it, change the design point.",
        design=(design.pressure, Kind.PRESSURE),
        stated=(stated, Kind.PRESSURE),
        key=circuit.path("sliding_pressure"),
    )
    faults.refuse(
        (floor > stated * (1 + _SAME)) | (floor < water.MIN_PRESSURE),
        circuit.path("min_pressure"),
        "a floor of {floor} must lie between {least} and the {stated} from which the pressure slides.",
        floor=(floor, Kind.PRESSURE),
        least=(water.MIN_PRESSURE, Kind.PRESSURE),
        stated=(stated, Kind.PRESSURE),
    )


def _find_wrong_pressure(
    circuit: CircuitLayout, points: Points, pressure: Array, stated: float, faults: Faults
) -> None:
    faults.impossible(
        pressure > max(_highest(stated) * (1 - _SAME), stated),
        circuit.path("sliding_pressure"),
        "the turbine would need more than {limit} to take this much steam, which is past any drum. Make "
        "less steam, or take this point as the design point.",
        limit=(_highest(stated), Kind.PRESSURE),
    )
    key = "spray_water_temperature" if circuit.is_reheater else "inlet_temperature"
    supplied, boiling = points.values(circuit.path(key)), water.saturation(pressure).temperature
    faults.impossible(
        supplied > boiling,
        circuit.path("min_pressure"),
        "the pressure slides to {pressure}, where water boils at {boiling}, so the {water} at {supplied} "
        "would flash. Raise this floor above {needed}, or lower <that temperature|{key}>.",
        pressure=(pressure, Kind.PRESSURE),
        boiling=(boiling, Kind.TEMPERATURE),
        water="spray water" if circuit.is_reheater else "feedwater",
        supplied=(supplied, Kind.TEMPERATURE),
        needed=(water.saturation_pressure(np.fmax(supplied, boiling)), Kind.PRESSURE),
        key=circuit.path(key),
    )
