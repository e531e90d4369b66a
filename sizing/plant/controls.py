"""Burner, damper, spray and valve controls: their set points, their travel and their solution.

The plant is solved afresh at every trial, so the same loop serves the heat balance and the rating.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from correlations.arrays import Array, Indices, Mask
from sizing.case.case import CaseModel
from sizing.case.gas_path import stoichiometric_fuel
from sizing.case.topology import CircuitLayout, Topology
from sizing.plant.gas_side import Conditions, set_controls
from sizing.plant.jacobians import forward_differences, perturbed, solve_each
from sizing.plant.points import Faults, Points
from sizing.plant.state import PlantState, find_overfiring
from sizing.results.plant import Performance
from sizing.units import Kind

# The end of each control's travel (assumed). A control that reaches it has a check that says so.
_MAX_GAS_BYPASS = 0.98
_MAX_WATER_BYPASS = 0.9
_MAX_SPRAY = 0.5  # over the steam that it cools
MAX_RECIRCULATION = 9.0
_RISE = 4e5  # J/kg: only weighs errors of enthalpy against those of flow
_FIRING_RISE = 1e3  # K: and those of the firing temperature

# By mole. A burner that leaves less has run out.
_NO_OXYGEN = 1e-9

# The plant under these conditions, and where it converged. The indices say which point each row is of.
PlantSolver = Callable[[Indices, Conditions], tuple[PlantState, Mask]]

_TOLERANCE = 1e-7
_MAX_ITERATIONS = 60
_PERTURBATION = 1e-5
_MAX_STEP = 0.3
# A control that has no effect yet, as on a dry circuit, is taken to have this slope, and so opens on.
_MIN_SLOPE = 1e-3
# An error has jumped across zero if a step this short changes it by this much, and by this many times
# what its slope on either side would give.
_JUMP_STEP, _JUMP_ERROR, _JUMP_SLOPES = 2e-3, 0.02, 4.0


def settle_controls(
    topology: Topology,
    points: Points,
    conditions: Conditions,
    faults: Faults,
    solve: PlantSolver,
    *,
    designing: bool = False,
    pressure_loops: Sequence["ControlLoop"] = (),
) -> Conditions:
    """The conditions with each control where it holds its value, or at the end of its travel."""
    if loops := (*_control_loops(topology, designing=designing), *pressure_loops):
        _refuse_wrong_demands(topology, points, faults)
        plant = _ControlledPlant(topology, loops, conditions, _set_points(loops, points), solve)
        openings, steady, jumps = _solve_openings(plant, faults.found)
        for loop, jump in zip(loops, jumps.T, strict=True):
            faults.impossible(
                jump,
                loop.set_point,
                "no setting holds this value: the plant jumps across it, as it can where the flow in a "
                "bank's tubes turns from laminar to turbulent. Change the value, or fix the setting.",
            )
        for loop, opening in zip(loops, openings.T, strict=True):
            faults.impossible(
                ~steady & (opening > 0),
                loop.set_point,
                "the controls find no steady setting here. Fix this one's setting, or ease its value.",
            )
        conditions = plant.opened(conditions, openings)
    _find_wrong_firing(topology.case, conditions, faults)
    return conditions


def freeze_controls(case: CaseModel, performance: Performance[float]) -> CaseModel:
    """Each control keeps the setting that it has in `performance`, and sprays are taken out.

    A control would make up for a wrong surface, so the sizer and "what if" ratings work on this.
    """
    values: dict[str, float | None] = {}
    if performance.burner is not None:
        values |= {"burner.heat_input": performance.burner.heat_input}
        values |= {"burner.outlet_temperature": None, "burner.steam_flow": None}
    if performance.gas.bypass_flow is not None:
        share = performance.gas.bypass_flow / performance.gas.flow
        values |= {"bypass.share": share, "bypass.steam_flow": None}
    for section, result in zip(case.tube_sections, performance.sections, strict=True):
        path, bypassed = f"section.{section.name}", result.bypass_flow or 0.0
        passing = result.fluid_flow - (result.recirculation_flow or 0.0)
        if section.spray is not None:
            values[f"{path}.spray"] = None
        if section.min_approach is not None:
            share = bypassed / (passing + bypassed) if bypassed else 0.0
            values |= {f"{path}.bypass": share, f"{path}.min_approach": None}
        if section.min_inlet_temperature is not None:
            ratio = result.recirculation_flow / passing if result.recirculation_flow else 0.0
            values |= {f"{path}.recirculation": ratio, f"{path}.min_inlet_temperature": None}
    return case.replace_values(values)


@dataclass(frozen=True)
class ControlLoop:
    """A control whose opening runs from 0 to 1.

    `setting` turns an opening into the value of `path`. `error` is positive where the control should open
    further, and falls as it does; its second argument holds the values of the case's key `set_point`.
    """

    path: str
    set_point: str
    setting: Callable[[Array, Conditions], Array]
    error: Callable[[PlantState, Array], Array]
    # The path of a control that must be shut before this one opens.
    interlock: str | None = None
    # The index of the circuit whose outlet pressure it sets, if it slides one.
    circuit: int | None = None


def _control_loops(topology: Topology, *, designing: bool) -> tuple[ControlLoop, ...]:
    """At the design point of a heat balance the targets are met with sprays and water bypasses shut."""
    loops = [*_gas_loops(topology)]
    for index, (section, circuit) in enumerate(
        zip(topology.sections, topology.section_circuits, strict=True)
    ):
        if section.min_inlet_temperature is not None:
            loops.append(_recirculation(section.name, index, circuit))
        if section.min_approach is not None and not designing:
            loops.append(_water_bypass(section.name, circuit))
        if section.spray is not None and not designing:
            loops.append(_spray(section.name, topology.sections[circuit.superheaters[-1]].name, circuit))
    return tuple(loops)


def _gas_loops(topology: Topology) -> Iterator[ControlLoop]:
    burner, bypass = topology.case.burner, topology.case.bypass

    def surplus(circuit: str | None, sign: int) -> Callable[[PlantState, Array], Array]:
        index = topology.drum_circuit(circuit).index
        return lambda state, demand: sign * (state.flows.circuits[index].outlet / demand - 1)

    def heat_input(opening: Array, conditions: Conditions) -> Array:
        """Fully open, the burner takes all the oxygen that reaches it."""
        assert burner is not None
        exhaust, fuel = conditions.exhaust, burner.fired_fuel.combustion
        passing = exhaust if bypass is None else bypass.outlet_stream(exhaust, conditions.settings)
        return opening * stoichiometric_fuel(passing, fuel) * fuel.lower_heating_value

    def too_cool(state: PlantState, temperature: Array) -> Array:
        return (temperature - state.firing_temperature) / _FIRING_RISE

    fires_to_steam = burner is not None and burner.steam_flow is not None
    if burner is not None and fires_to_steam:
        error = surplus(burner.circuit, -1)
        yield ControlLoop("burner.heat_input", "burner.steam_flow", heat_input, error, "bypass.share")
    if bypass is not None and bypass.steam_flow is not None:
        error = surplus(bypass.circuit, 1)
        interlock = "burner.heat_input" if fires_to_steam else None
        yield ControlLoop("bypass.share", "bypass.steam_flow", _up_to(_MAX_GAS_BYPASS), error, interlock)
    # After the bypass, whose setting says how much gas there is to fire.
    if burner is not None and burner.outlet_temperature is not None and topology.case.banks_ahead_of_burner:
        yield ControlLoop("burner.heat_input", "burner.outlet_temperature", heat_input, too_cool)


def _up_to(most: float) -> Callable[[Array, Conditions], Array]:
    return lambda opening, _: opening * most


def _spray(name: str, last: str, circuit: CircuitLayout) -> ControlLoop:
    def error(state: PlantState, temperature: Array) -> Array:
        wanted = circuit.fluid.at(state.conditions.supplies[circuit.index].pressure).enthalpy(
            temperature, True
        )
        excess = state.enthalpies.circuits[circuit.index].outlet - wanted
        return _where_flowing(state, state.flows.circuits[circuit.index].outlet, excess)

    return ControlLoop(
        f"section.{name}.spray", f"section.{last}.outlet_temperature", _up_to(_MAX_SPRAY), error
    )


def _water_bypass(name: str, circuit: CircuitLayout) -> ControlLoop:
    def error(state: PlantState, approach: Array) -> Array:
        isobar = state.circuits[circuit.index].isobar
        wanted = isobar.enthalpy(isobar.boiling_point - approach)
        excess = state.enthalpies.circuits[circuit.index].drum_feed - wanted
        return _where_flowing(state, state.flows.circuits[circuit.index].drum_feed, excess)

    return ControlLoop(
        f"section.{name}.bypass", f"section.{name}.min_approach", _up_to(_MAX_WATER_BYPASS), error
    )


def _recirculation(name: str, index: int, circuit: CircuitLayout) -> ControlLoop:
    def ratio(opening: Array, _: Conditions) -> Array:
        """The inlet's temperature is nearly linear in the returned share of the tubes' flow."""
        returned = opening * MAX_RECIRCULATION / (1 + MAX_RECIRCULATION)
        return np.asarray(returned / (1 - returned))

    def error(state: PlantState, temperature: Array) -> Array:
        wanted = state.circuits[circuit.index].isobar.enthalpy(temperature)
        shortfall = wanted - state.enthalpies.section_inlets[:, index]
        return _where_flowing(state, state.flows.circuits[circuit.index].drum_feed, shortfall)

    return ControlLoop(f"section.{name}.recirculation", f"section.{name}.min_inlet_temperature", ratio, error)


def _where_flowing(state: PlantState, flow: Array, error: Array) -> Array:
    """A dry circuit's valves shut."""
    return np.where(state.flowing(flow), error / _RISE, -1.0)


def _set_points(loops: tuple[ControlLoop, ...], points: Points) -> Array:
    """(points, loops)."""
    return np.stack([points.values(loop.set_point) for loop in loops], axis=1)


def _refuse_wrong_demands(topology: Topology, points: Points, faults: Faults) -> None:
    least, most = points.values("burner.steam_flow"), points.values("bypass.steam_flow")
    faults.refuse(
        least > most,
        "burner.steam_flow",
        "the burner would fire for {least} while the bypass opens above {most}. Raise <the bypass's steam "
        "flow|bypass.steam_flow>.",
        least=(least, Kind.MASS_FLOW),
        most=(most, Kind.MASS_FLOW),
    )
    for circuit in topology.circuits:
        if circuit.spray is None:
            continue
        path = f"section.{topology.sections[circuit.superheaters[-1]].name}.outlet_temperature"
        boiling = circuit.fluid.at(points.values(circuit.path("pressure"))).boiling_point
        for key, wrong, advice in (
            (path, points.values(path) < boiling, "below the boiling point, {boiling}. Raise it."),
            (
                circuit.path("spray_water_temperature"),
                points.values(circuit.path("spray_water_temperature")) > boiling,
                "above the boiling point, {boiling}. Lower it.",
            ),
        ):
            faults.refuse(
                wrong,
                key,
                "{value} is " + advice,
                value=(points.values(key), Kind.TEMPERATURE),
                boiling=(boiling, Kind.TEMPERATURE),
            )


def _find_wrong_firing(case: CaseModel, conditions: Conditions, faults: Faults) -> None:
    if case.burner is None:
        return
    path = f"burner.{case.burner.target}"
    fired = conditions.stream_at(case.banks_ahead_of_burner)
    heat = np.asarray(fired.fuel_flow) * case.burner.fired_fuel.combustion.lower_heating_value
    if case.banks_ahead_of_burner:
        # Its temperature is not known until the banks ahead are solved: `find_wrong_states` checks that.
        asked = (conditions.settings["burner.heat_input"] > 0) | (case.burner.target != "heat_input")
        faults.impossible(
            (fired.gas.fraction("O2") < _NO_OXYGEN) & asked,
            path,
            "the gas runs out of oxygen at a heat input of {heat}. Ask for less.",
            heat=(heat, Kind.POWER),
        )
        return
    # A gas with no oxygen at all burns no fuel, and is at fault only where the burner is asked for heat.
    if case.burner.target == "outlet_temperature":
        asked = conditions.settings[path] > conditions.exhaust.temperature
    else:
        asked = conditions.settings.get("burner.heat_input", heat) > 0
    faults.impossible(
        (fired.gas.fraction("O2") < _NO_OXYGEN) & (asked | (case.burner.target == "steam_flow")),
        path,
        "the gas runs out of oxygen at a heat input of {heat} and {temperature}. Ask for less.",
        heat=(heat, Kind.POWER),
        temperature=(fired.temperature, Kind.TEMPERATURE),
    )
    find_overfiring(case.burner, fired.temperature, faults)


@dataclass(frozen=True)
class _ControlledPlant:
    topology: Topology
    loops: tuple[ControlLoop, ...]
    conditions: Conditions
    set_points: Array
    solve: PlantSolver

    def opened(self, conditions: Conditions, openings: Array) -> Conditions:
        """Each control sees the settings of those before it."""
        for loop, opening in zip(self.loops, openings.T, strict=True):
            setting = loop.setting(opening, conditions)
            if loop.circuit is None:
                conditions = replace(conditions, settings=conditions.settings | {loop.path: setting})
            else:
                supplies = list(conditions.supplies)
                supplies[loop.circuit] = replace(supplies[loop.circuit], pressure=setting)
                conditions = replace(conditions, supplies=tuple(supplies))
        return set_controls(self.topology.case, conditions, {})

    def errors(self, points: Indices, trials: Array) -> Array:
        """`trials` is (trials, points, loops), solved as one batch. NaN where there is no solution."""
        rows = np.tile(points, len(trials))
        conditions = self.opened(self.conditions.take(rows), trials.reshape(len(rows), -1))
        state, converged = self.solve(rows, conditions)
        errors = [
            loop.error(state, set_point)
            for loop, set_point in zip(self.loops, self.set_points[rows].T, strict=True)
        ]
        return np.where(converged[:, None], np.stack(errors, axis=1), np.nan).reshape(trials.shape)

    def free(self, openings: Array, errors: Array) -> Mask:
        """Where a control can move the way it needs to."""
        free: Mask = np.where(errors > 0, openings < 1, openings > 0)
        paths = [loop.path for loop in self.loops]
        for index, loop in enumerate(self.loops):
            if loop.interlock in paths:
                free[:, index] &= openings[:, paths.index(loop.interlock)] == 0
        return free


def _solve_openings(plant: _ControlledPlant, skip: Mask) -> tuple[Array, Mask, Mask]:
    """The openings, whether each point is steady, and which controls' values the plant jumps across."""
    openings = np.zeros(plant.set_points.shape)
    jumps = np.zeros(openings.shape, dtype=bool)
    last_errors, last_slopes = np.full_like(openings, np.nan), np.zeros_like(openings)
    last, step_limit = np.zeros_like(openings), np.full_like(openings, _MAX_STEP)
    steady = np.zeros(len(skip), dtype=bool)
    active = np.flatnonzero(~skip)
    for _ in range(_MAX_ITERATIONS):
        if not len(active):
            break
        here, before = openings[active], last[active]
        perturbations = np.where(here > 0.5, -_PERTURBATION, _PERTURBATION)
        errors = plant.errors(active, perturbed(here, perturbations))
        free, lost = plant.free(here, errors[0]), np.asarray(np.isnan(errors).any(axis=(0, 2)))
        jacobians = forward_differences(errors, perturbations)
        step = _newton_step(errors[0], jacobians, free)
        slopes = np.abs(np.diagonal(jacobians, axis1=1, axis2=2))
        jumps[active] = _jumped(
            before, last_errors[active], errors[0], np.maximum(slopes, last_slopes[active])
        )
        last_errors[active], last_slopes[active] = errors[0], slopes
        # A control that swings back by more than half its last step is closing in too slowly: rein it in.
        swings = (step * before < 0) & (np.abs(step) > np.abs(before) / 2)
        eased = np.where(
            step * before > 0, np.minimum(1.5 * step_limit[active], _MAX_STEP), step_limit[active]
        )
        step_limit[active] = np.where(swings, np.abs(before) / 2, eased)
        step = np.clip(here + np.clip(step, -step_limit[active], step_limit[active]), 0.0, 1.0) - here
        # With no solution at the start, the plant's own fault is the one to report.
        done = np.where(lost, ~before.any(axis=1), np.abs(errors[0] * free).max(axis=1) < _TOLERANCE)
        step = np.where(lost[:, None], -before / 2, step) * ~done[:, None]
        openings[active] = here + step
        last[active] = np.where(lost[:, None], before / 2, step)
        steady[active] = done
        jumps[active[done]] = False
        active = active[~(done | jumps[active].any(axis=1))]
    return openings, steady, jumps


def _jumped(step: Array, before: Array, after: Array, slopes: Array) -> Mask:
    """Where a control moved alone and barely, yet its error leapt across zero. No search would close it."""
    alone = np.count_nonzero(step, axis=1)[:, None] == 1
    short = (step != 0) & (np.abs(step) < _JUMP_STEP)
    leap = np.abs(after - before) > np.maximum(_JUMP_ERROR, _JUMP_SLOPES * slopes * np.abs(step))
    jumped: Mask = alone & short & leap & (before * after < 0)
    return jumped


def _newton_step(errors: Array, jacobians: Array, free: Mask) -> Array:
    own = np.minimum(np.diagonal(jacobians, axis1=1, axis2=2), -_MIN_SLOPE)
    diagonal = np.eye(errors.shape[1], dtype=bool)
    coupled = np.where(diagonal, own[..., None], jacobians * (free[:, :, None] & free[:, None, :]))
    alone = -errors * free / own
    # One that is far from its setting takes its longest step, and the others answer only to that much.
    far = np.abs(alone) > _MAX_STEP
    sides = np.where(far, np.sign(alone) * _MAX_STEP, -errors * free)
    step = solve_each(np.where(far[..., None], diagonal, coupled), sides[..., None])[..., 0]
    return np.where(np.isfinite(step), step, alone)
