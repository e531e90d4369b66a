"""The heat balance: the duties and steam flows that meet the thermal targets, with no hardware."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from correlations.arrays import Array, Indices, Mask, Values
from correlations.caching import cached_property
from correlations.fluid import TubeFluid
from sizing.case.plant import Section
from sizing.case.splits import open_splits
from sizing.case.topology import CircuitLayout, Topology, build_topology
from sizing.errors import InputError, Problem
from sizing.plant.catalyst import split_range, window_margins
from sizing.plant.condensate import below_dew_point, saturated_outlets
from sizing.plant.controls import settle_controls
from sizing.plant.gas_side import Conditions, GasPath, inlet_conditions, refuse_outside
from sizing.plant.jacobians import forward_differences, perturbed, solve_each
from sizing.plant.performance import Solution, build_performance, solve_in_chunks
from sizing.plant.points import Faults, Points
from sizing.plant.reuse import solved_once
from sizing.plant.state import PlantState, Pressures, find_impossible_targets, fluid_pressures
from sizing.plant.water_side import (
    DRY_FLOW,
    CircuitState,
    circuit_states,
    fluid_enthalpies,
    mass_flows,
)
from sizing.units import Kind
from sizing.water_loop.slipstream import balance_loop_plant, boiler_case

# For each kg/s of gas, a usual duty in W and steam flow in kg/s. Unknowns and equations are scaled by them.
_DUTY, _STEAM = 1e5, 0.1
_GAS_SPECIFIC_HEAT = 1100.0  # only weighs the equations of gas temperature against the rest
_LEAST_RISE = 1.0  # J/kg
_TOLERANCE = 1e-11
_MAX_ITERATIONS = 30


def solve_balance(points: Points) -> Solution:
    """Raises InputError where a circuit is over- or under-specified; a cross is a fault of its point."""
    if points.case.loop is not None:
        return balance_loop_plant(points, solve_balance)
    return solved_once(points, "balance", lambda: _solve_with_no_loop(points))


def _solve_with_no_loop(points: Points) -> Solution:
    if open_splits(points.case):
        return replace(solve_balance(centred_splits(points)), points=points)
    topology = build_topology(points.case)
    require_full_specification(topology)
    return solve_in_chunks(points, lambda chunk, faults: build_performance(balanced(topology, chunk, faults)))


def centred_splits(points: Points) -> Points:
    """The points with each open split set to put its catalysts mid-window, or as near as it can.

    A split only shares out one duty, so a balance with any first guess shows the range that it has.
    """
    splits = open_splits(points.case)
    placed = {each.path: np.full(len(points), np.mean(each.catalysts[0].window)) for each in splits}
    case = points.case.replace_values({path: float(values[0]) for path, values in placed.items()})
    boiler = (boiler_case(case) if case.loop else None) or case
    topology = build_topology(boiler)
    require_full_specification(topology)
    for split in splits:
        with np.errstate(all="ignore"):
            guess = Points(boiler, {**points.varied, **placed})
            found = build_performance(balanced(topology, guess, Faults(len(points))))
            cold, hot = window_margins(split, found)
            wanted = np.clip(placed[split.path] + (hot - cold) / 2, *split_range(split, found))
        placed[split.path] = np.where(np.isfinite(wanted), wanted, placed[split.path])
    return Points(case, {**points.varied, **placed})


def balanced(topology: Topology, points: Points, faults: Faults) -> PlantState:
    def trial(rows: Indices, conditions: Conditions) -> tuple[PlantState, Mask]:
        return _solved(topology, points.take(rows), conditions, Faults(len(rows)))

    conditions = inlet_conditions(topology, points, faults)
    conditions = settle_controls(topology, points, conditions, faults, trial, designing=True)
    state, converged = _solved(topology, points, conditions, faults)
    _find_no_flow(state, faults)
    find_impossible_targets(state, faults)
    faults.impossible(
        ~converged, "section", "no heat balance meets these targets together. Ease one of them."
    )
    return state


@dataclass(frozen=True)
class _Targets:
    """Each by the index of its section or circuit, with one value a point."""

    gas_temperatures: dict[int, Array]
    fluid_enthalpies: dict[int, Array]
    steam_flows: dict[int, Array]


def _given_paths(topology: Topology, circuit: CircuitLayout) -> list[str]:
    """The keys that specify a circuit's heat balance."""
    sections = [topology.sections[index] for index in sorted(circuit.sections)]
    paths = [f"section.{section.name}.{target}" for section in sections for target in section.targets]
    demand = circuit.drum is not None and circuit.spec.flow is not None
    return [*paths, circuit.path("flow")] if demand else paths


def require_full_specification(topology: Topology) -> None:
    """A circuit needs as many targets as it has sections. A steam demand counts as one.

    A liquid whose flow is to be found needs one more.
    """
    problems = [problem for circuit in topology.circuits for problem in _miscounts(topology, circuit)]
    for name, control in (("burner", topology.case.burner), ("bypass", topology.case.bypass)):
        if control is not None and control.steam_flow is not None:
            circuit = topology.drum_circuit(control.circuit)
            if circuit.spec.flow is not None:
                cause = f"it is over-specified: {circuit.path('flow')} sets the steam too."
                problems.append(
                    Problem(f"{name}.steam_flow", f"{cause} Give the evaporator a pinch instead.")
                )
    if problems:
        raise InputError(problems)


def _miscounts(topology: Topology, circuit: CircuitLayout) -> Iterator[Problem]:
    given, path = _given_paths(topology, circuit), f"circuit.{circuit.spec.name}"
    pair = _paired_section(topology, circuit)
    if pair is not None and not circuit.finds_flow:
        rivals = " and ".join(f"section.{pair.name}.{target}" for target in pair.targets)
        cause = f"it is over-specified: {rivals} fix the flow, and {circuit.path('flow')} gives it too."
        yield Problem(path, f"{cause} Remove one of the three.")
    elif len(given) > len(circuit.sections) + circuit.finds_flow:
        evaporator = topology.sections[circuit.evaporators[0]]
        rival = f"section.{evaporator.name}.{evaporator.targets[0]}"
        cause = f"it is over-specified: {circuit.path('flow')} and {rival} both set the steam."
        yield Problem(path, f"{cause} Remove one.")
    elif missing := len(circuit.sections) + circuit.finds_flow - len(given):
        choices = {
            index: f"section.{each.name}.{each.allowed_targets[0]}"
            for index in sorted(circuit.sections)
            if not (each := topology.sections[index]).targets
        }
        # A demand stands in for a pinch. Beside one, it may leave another section's duty free.
        if circuit.spec.flow is None and (open_ := [at for at in circuit.evaporators if at in choices]):
            choices[open_[0]] += f" (or {circuit.path('flow')})"
        how_many = "" if missing == len(choices) else f"{'one' if missing == 1 else missing} of "
        keys = ", ".join(choices.values())
        yield Problem(path, f"it is under-specified for a heat balance. Give {how_many}{keys}.")


def _paired_section(topology: Topology, circuit: CircuitLayout) -> Section | None:
    sections = (topology.sections[index] for index in circuit.economizers)
    return next((each for each in sections if each.has_target_pair), None)


def _find_no_rise(equations: "_Equations", faults: Faults) -> None:
    """No flow is found for a liquid that is not heated. Its equations are singular, so this comes first."""
    topology = equations.topology
    for circuit in equations.open_flows:
        state = equations.circuits[circuit.index]
        entering = state.inlet_enthalpy if circuit.feed_from is None else np.nan
        for index in circuit.economizers:
            section, leaving = topology.sections[index], equations.targets.fluid_enthalpies.get(index)
            if leaving is None:
                continue
            if section.has_target_pair:
                faults.impossible(
                    leaving - entering < _LEAST_RISE,
                    f"section.{section.name}.{section.targets[0]}",
                    "the {fluid} would leave at {outlet}, no warmer than it comes ({inlet}), so no flow of "
                    "it takes the heat. Ask for a warmer outlet, or feed it colder.",
                    fluid=circuit.fluid.name,
                    outlet=(state.isobar.temperature(leaving), Kind.TEMPERATURE),
                    inlet=(state.isobar.temperature(entering + 0 * leaving), Kind.TEMPERATURE),
                )
            entering = leaving


def _find_no_flow(state: PlantState, faults: Faults) -> None:
    for circuit in (each for each in state.topology.circuits if each.finds_flow):
        index = next(at for at in circuit.economizers if state.topology.sections[at].has_target_pair)
        gas, path = state.gas_profiles[:, index], f"section.{state.topology.sections[index].name}"
        faults.impossible(
            gas[:, 0] - gas[:, -1] < 1e-6,
            f"{path}.gas_outlet_temperature",
            "the gas comes at {inlet}, so to leave at {outlet} it gives no heat, and no flow of {fluid} is "
            "found. Lower this target, or supply hotter gas.",
            inlet=(gas[:, 0], Kind.TEMPERATURE),
            outlet=(gas[:, -1], Kind.TEMPERATURE),
            fluid=circuit.fluid.name,
        )
        faults.impossible(
            state.conditions.supplies[circuit.index].flow <= DRY_FLOW * state.conditions.inlet.flow,
            path,
            "no flow of {fluid} meets both its targets. Ask for an outlet that is warmer than its inlet.",
            fluid=circuit.fluid.name,
        )


def _thermal_targets(topology: Topology, points: Points, pressures: Pressures, faults: Faults) -> _Targets:
    demanding = [circuit for circuit in topology.drums if circuit.spec.flow is not None]
    targets = _Targets({}, {}, {circuit.index: points.values(circuit.path("flow")) for circuit in demanding})
    for index, section in enumerate(topology.sections):
        for key in section.targets:
            fluid = topology.section_fluids[index]
            isobar = fluid.at(pressures.outlets[:, index])
            boiling = isobar.boiling_point
            path = f"section.{section.name}.{key}"
            value = points.values(path)
            if key in ("pinch", "gas_outlet_temperature"):
                targets.gas_temperatures[index] = boiling + value if key == "pinch" else value
                continue
            outlet = boiling - value if key == "approach" else value
            _refuse_wrong_phase(faults, path, fluid, outlet, boiling, section.superheats)
            targets.fluid_enthalpies[index] = isobar.enthalpy(outlet, section.superheats)
    return targets


def _refuse_wrong_phase(
    faults: Faults, path: str, fluid: TubeFluid, outlet: Array, boiling: Values, steam: bool
) -> None:
    refuse_outside(faults, path, outlet, fluid.temperature_range, Kind.TEMPERATURE, fluid.name)
    faults.refuse(
        np.less(outlet, boiling) if steam else np.greater(outlet, boiling),
        path,
        "{outlet} is {side} the boiling point here, {boiling}. {remedy}",
        outlet=(outlet, Kind.TEMPERATURE),
        side="below" if steam else "above",
        boiling=(boiling, Kind.TEMPERATURE),
        remedy="Raise it, or remove the superheater." if steam else "Lower it, or give an approach instead.",
    )


def _solved(
    topology: Topology, points: Points, conditions: Conditions, faults: Faults
) -> tuple[PlantState, Mask]:
    drops = np.tile([section.fluid_pressure_drop or 0.0 for section in topology.sections], (len(points), 1))
    pressures = fluid_pressures(topology, conditions, drops)
    equations = _Equations(
        topology,
        GasPath(conditions, range(len(topology.sections) + 1), topology.case.gas.specific_heat),
        circuit_states(topology, conditions, pressures.circuits),
        _thermal_targets(topology, points, pressures, faults),
    )
    _find_no_rise(equations, faults)
    unknowns, converged = _newton(equations, faults)
    duties, steam, conditions = equations.unscaled(unknowns)
    gas_path = equations.gas_path
    if equations.open_flows:
        gas_path = GasPath(conditions, range(len(topology.sections) + 1), topology.case.gas.specific_heat)
    dry = np.zeros(steam.shape, dtype=bool)
    state = PlantState(topology, gas_path, duties, steam, dry, drops, pressures, equations.circuits)
    return state.saturated(), converged


@dataclass(frozen=True)
class _Equations:
    """The unknowns are the sections' duties, then the drums' steam, then the liquids' open flows."""

    topology: Topology
    gas_path: GasPath
    circuits: tuple[CircuitState, ...]
    targets: _Targets

    @property
    def open_flows(self) -> list[CircuitLayout]:
        return [circuit for circuit in self.topology.circuits if circuit.finds_flow]

    @cached_property
    def condenses(self) -> bool:
        """Whether any target puts the gas below its dew point. No other equation holds its temperature."""
        targets = self.targets.gas_temperatures.items()
        return any(below_dew_point(self.gas_path.conditions, *target).any() for target in targets)

    def unscaled(self, unknowns: Array) -> tuple[Array, Array, Conditions]:
        """The duties, the steam, and the conditions with the open flows filled in."""
        conditions, sections, drums = (
            self.gas_path.conditions,
            len(self.topology.sections),
            len(self.topology.drums),
        )
        gas_flow = conditions.inlet.flow[:, None]
        flows = unknowns[..., sections:] * (_STEAM * gas_flow)
        for column, circuit in enumerate(self.open_flows, drums):
            supplies = list(conditions.supplies)
            supplies[circuit.index] = replace(supplies[circuit.index], flow=flows[..., column])
            conditions = replace(conditions, supplies=tuple(supplies))
        return unknowns[..., :sections] * (_DUTY * gas_flow), flows[..., :drums], conditions

    def start(self) -> Array:
        """No duty, and enough steam to cover what is taken from each drum."""
        conditions = self.gas_path.conditions
        sections = len(self.topology.sections)
        flows = len(self.topology.drums) + len(self.open_flows)
        unknowns = np.ones((len(conditions.inlet.flow), sections + flows))
        unknowns[:, :sections] = 0.0
        for column, circuit in enumerate(self.topology.drums, sections):
            extraction = conditions.supplies[circuit.index].drum_extraction
            unknowns[:, column] = 1 + extraction / (_STEAM * conditions.inlet.flow)
        return unknowns

    def residuals(self, unknowns: Array) -> Array:
        """Each is a heat flow, which makes those of the fluid side linear."""
        (duties, steam, conditions), targets = self.unscaled(unknowns), self.targets
        flows = mass_flows(self.topology, conditions, steam, self.circuits, duties)
        enthalpies = fluid_enthalpies(self.topology, self.circuits, flows, duties)
        gas_out = (
            saturated_outlets(self.gas_path, duties) if self.condenses else self.gas_path.ends(duties)[1]
        )
        heat_flows = [
            *np.moveaxis(enthalpies.drum_surplus, -1, 0),
            *(
                (gas_out[..., index] - target) * conditions.inlet.flow * _GAS_SPECIFIC_HEAT
                for index, target in targets.gas_temperatures.items()
            ),
            *(
                duties[..., index]
                - flows.sections[..., index] * (target - enthalpies.section_inlets[..., index])
                for index, target in targets.fluid_enthalpies.items()
            ),
            *(
                (flows.circuits[index].outlet - target) * (_DUTY / _STEAM)
                for index, target in targets.steam_flows.items()
            ),
        ]
        residuals: Array = np.stack(heat_flows, axis=-1) / (_DUTY * conditions.inlet.flow[:, None])
        return residuals


def _newton(equations: _Equations, faults: Faults) -> tuple[Array, Mask]:
    unknowns = equations.start()
    steps = np.full(unknowns.shape, 1e-6)
    for iteration in range(_MAX_ITERATIONS):
        residuals = equations.residuals(perturbed(unknowns, steps))
        converged = np.abs(residuals[0]).max(axis=1) < _TOLERANCE
        if (converged | faults.found).all():
            break
        jacobians = forward_differences(residuals, steps)
        if iteration == 0 and (sound := ~faults.found & np.isfinite(jacobians).all(axis=(1, 2))).any():
            _require_independent_targets(equations.topology, jacobians[np.argmax(sound)])
        change = solve_each(jacobians, -residuals[0][..., None])[..., 0]
        unknowns = np.where(converged[:, None], unknowns, unknowns + change)
    return unknowns, converged


def _require_independent_targets(topology: Topology, jacobian: Array) -> None:
    """Enough targets may still fix one thing twice and leave another free."""
    _, sizes, directions = np.linalg.svd(jacobian)
    if sizes[-1] > 1e-7:
        return
    untargeted = np.array([not section.targets for section in topology.sections])
    moving = np.abs(directions[-1, : len(topology.sections)])
    free = int(np.argmax(moving * (1e-3 + untargeted)))
    circuit, section = topology.section_circuits[free], topology.sections[free]
    raise InputError(
        Problem(
            f"circuit.{circuit.spec.name}",
            f"{', '.join(_given_paths(topology, circuit))} over-specify one part of it and leave the duty of "
            f'"{section.name}" free. Move a target to the section that has none.',
        )
    )
