"""A batched Newton method on the cells' duties and the drums' steam.

Each point is frozen as it converges, so a batch gives what its points give singly.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from correlations.arrays import Array, Mask, clipped
from sizing.case.topology import Topology
from sizing.plant.condensate import Drains
from sizing.plant.gas_side import Conditions, GasPath
from sizing.plant.jacobians import forward_differences, perturbed, solve_each
from sizing.plant.water_side import (
    DRY_FLOW,
    CircuitState,
    circuit_states,
    fluid_enthalpies,
    mass_flows,
)
from sizing.rating.cell_equations import CellEquations, solve_cells
from sizing.rating.cells import CellDuties, CellStates, Grid, WetDuties, cell_duties, cell_states
from sizing.rating.drying_gas import Condensing, DryingGasPath, may_condense, next_drains
from sizing.rating.saturated_gas import SaturatedGasPath
from sizing.records import select_points

# Of the gas's heat above saturation, what a drum is first taken to turn into steam.
_RECOVERY = 0.8

TOLERANCE = 1e-8
MAX_ITERATIONS = 200
_FIRST_RELAXED_ITERATION = 5
# Whole steps can throw a far-fetched plant beyond recovery. Such a point starts again, with half steps.
_CAUTIOUS_RELAXATION = 0.5
# Where gas and fluid touch between two cells, heat can shift from one to the other unnoticed, and the step
# would be endless. This bounds it, and does not move the solution.
_DAMPING = 1e-4
# Condensing gas can touch its fluid along most of a deep bank. Its last start has these dampings in turn.
# Cells with next to no duty may flicker between wet and dry, so the last takes a wider tolerance.
_WETTING_STAGES = ((1.0, 1.0), (0.1, 1.0), (0.01, 30.0))
# For each kg/s of gas: a usual duty in W and steam flow in kg/s. And a usual enthalpy rise in J/kg.
_DUTY, _STEAM, _RISE = 1e5, 0.1, 1e7
# And a usual flow of condensate, in kg/s.
_CONDENSATE = 0.1
# In W for each kg/s of gas that may condense. A duty reverses by this much at first, and may then double.
_FIRST_REVERSED_DUTY = 0.1


class CellTransfer(NamedTuple):
    """UA in W/K and pressure drop of each cell, at trial states. `lagged` is handed to the next trial."""

    conductance: Array
    squared_drop: Array  # p_in² − p_out² in superheater cells, which barely depends on the pressure
    lagged: Array
    # Only where the gas may condense.
    wet_sections: tuple[WetDuties, ...] = ()
    condensing: Condensing | None = None


class UAModel(Protocol):
    """What gives the cells their UA: tube banks, or scaled design values."""

    @property
    def grid(self) -> Grid: ...

    def initial_lagged(self, count: int, wet: bool) -> Array: ...

    def cell_transfer(self, conditions: Conditions, states: CellStates, lagged: Array) -> CellTransfer: ...


@dataclass(frozen=True)
class Iterate:
    """Values of the unknowns, with the points first."""

    duties: Array
    steam: Array
    squared_drops: Array
    lagged: Array
    # (points, 2, cells): the flow and the temperature of the condensate. None where no point can condense.
    drains: Array | None = None

    def arrays(self) -> list[tuple[str, Array]]:
        return [(name, values) for name, values in vars(self).items() if values is not None]

    def dry(self, conditions: Conditions) -> Mask:
        return self.steam <= DRY_FLOW * conditions.inlet.flow[:, None]


@dataclass(slots=True)
class _TubeSide:
    """The tube side, linearised about a trial. Slopes are by section duty or drum steam, on the last axis."""

    circuits: tuple[CircuitState, ...]
    outlet_squares: Array  # of each circuit's pressure
    dry: Mask
    duties: Array
    flows: Array
    inlets: Array
    surplus: Array
    latent_heats: Array
    flows_by_steam: Array
    inlets_by_duty: Array
    inlets_by_steam: Array
    surplus_by_duty: Array
    surplus_by_steam: Array


@dataclass(slots=True)
class _Progress:
    step: Array
    relaxation: Array


def solve(
    topology: Topology, ua_model: UAModel, conditions: Conditions, skip: Mask, guess: Iterate | None = None
) -> tuple[Iterate, Mask]:
    """The solution, and whether each point converged. Points in `skip` are left as they start.

    A `guess` is tried first, where its duties are not NaN and no gas can condense.
    """
    count, grid = len(skip), ua_model.grid
    wet = not grid.saturates and bool(may_condense(conditions).any())

    def start() -> Iterate:
        duties, steam = _starting_values(topology, grid, conditions)
        drains = np.tile(np.array([[0.0], [300.0]]), (count, 1, len(grid.section))) if wet else None
        return Iterate(duties, steam, np.zeros_like(duties), ua_model.initial_lagged(count, wet), drains)

    if guess is None or wet:
        return _solve_from(topology, ua_model, conditions, skip, start())
    if np.count_nonzero(cold := np.isnan(guess.duties[:, 0]) | skip):
        guess = Iterate(*(np.where(cold, own.T, getattr(guess, name).T).T for name, own in start().arrays()))
    solution, converged = _iterated(topology, ua_model, conditions, skip, guess, 1.0)
    if np.count_nonzero(lost := ~(converged | skip)):
        _adopt(solution, converged, *_solve_from(topology, ua_model, conditions, ~lost, start()))
    return solution, converged


def _solve_from(
    topology: Topology, ua_model: UAModel, conditions: Conditions, skip: Mask, start: Iterate
) -> tuple[Iterate, Mask]:
    solution, converged = _iterated(topology, ua_model, conditions, skip, start, 1.0)
    if (lost := ~(converged | skip)).any():
        again = _iterated(topology, ua_model, conditions, ~lost, start, _CAUTIOUS_RELAXATION)
        _adopt(solution, converged, *again)
    if start.drains is not None and (lost := ~(converged | skip)).any():
        _adopt(solution, converged, *_wetted_by_steps(topology, ua_model, conditions, ~lost, start))
    return solution, converged


def _adopt(solution: Iterate, converged: Mask, again: Iterate, found: Mask) -> None:
    for name, values in solution.arrays():
        values[found] = getattr(again, name)[found]
    converged |= found


def _wetted_by_steps(
    topology: Topology, ua_model: UAModel, conditions: Conditions, skip: Mask, start: Iterate
) -> tuple[Iterate, Mask]:
    """The last resort for condensing gas: damped steps from the plant's solution with no condensing."""
    unwetted = replace(start, lagged=ua_model.initial_lagged(len(skip), False), drains=None)
    dry, _ = _solve_from(topology, ua_model, conditions, skip, unwetted)
    trial = replace(dry, lagged=start.lagged, drains=start.drains)
    converged = np.zeros_like(skip)
    for stage in _WETTING_STAGES:
        done = skip | converged
        trial, found = _iterated(topology, ua_model, conditions, done, trial, _CAUTIOUS_RELAXATION, *stage)
        converged |= found
    return trial, converged


def states_at(topology: Topology, grid: Grid, conditions: Conditions, trial: Iterate) -> CellStates:
    return _states(grid, conditions, trial, _tube_side(topology, grid, conditions, trial))


def _starting_values(topology: Topology, grid: Grid, conditions: Conditions) -> tuple[Array, Array]:
    """Cell duties and drum steam: each evaporator in turn cools the gas toward its saturation."""
    count = len(conditions.inlet.flow)
    duties, steam = np.zeros((count, len(grid.section))), np.empty((count, len(topology.drums)))
    recovered = np.zeros(count)
    for circuit in sorted(topology.drums, key=lambda circuit: circuit.evaporators[0]):
        drum = circuit.fluid.at(conditions.supplies[circuit.index].pressure)
        stream = conditions.stream_at(circuit.evaporators[0])
        above = (
            stream.flow
            * (1 - conditions.heat_loss)
            * (stream.enthalpy - stream.gas.enthalpy(drum.boiling_point))
        )
        heat = _RECOVERY * np.maximum(above - recovered, 0.0)
        recovered += heat
        # The latent heat of a drum near the critical point is no guide to what its steam takes in all.
        rise = np.maximum(drum.vapour_enthalpy - drum.liquid_enthalpy, 2e6)
        steam[:, circuit.drum] = np.maximum(heat / rise, DRY_FLOW * conditions.inlet.flow)
        cells = np.flatnonzero(grid.boiling & (grid.circuit == circuit.index))
        weights = 0.05 ** (np.arange(len(cells)) / len(cells))
        duties[:, cells] = heat[:, None] * weights / weights.sum()
    return duties, steam


def _iterated(
    topology: Topology,
    ua_model: UAModel,
    conditions: Conditions,
    skip: Mask,
    start: Iterate,
    max_relaxation: float,
    damping: float = _DAMPING,
    slack: float = 1.0,
) -> tuple[Iterate, Mask]:
    """`max_relaxation` is the largest share of a Newton step that is taken. `slack` widens the tolerance."""
    count = len(skip)
    converged = np.zeros(count, dtype=bool)
    active = np.flatnonzero(~skip)
    solution, trial = select_points(start, np.arange(count)), start
    if skip.any():
        trial, conditions = select_points(start, active), conditions.take(active)
    progress = None
    for iteration in range(MAX_ITERATIONS):
        if not len(active):
            break
        proposal, step = next_trial(topology, ua_model, conditions, trial, damping)
        progress = _relaxed(step, progress if iteration >= _FIRST_RELAXED_ITERATION else None, max_relaxation)
        size = np.abs(step).max(axis=1)
        trial = _between(trial, proposal, progress.relaxation, conditions)
        finished = ~(size > slack * TOLERANCE) | (iteration == MAX_ITERATIONS - 1)
        if (done := np.count_nonzero(finished)) == count:
            return trial, size <= slack * TOLERANCE
        if done:
            for name, values in solution.arrays():
                values[active[finished]] = getattr(trial, name)[finished]
            converged[active] = size <= slack * TOLERANCE
            if finished.all():
                break
            active, conditions = active[~finished], conditions.take(~finished)
            trial, progress = select_points(trial, ~finished), select_points(progress, ~finished)
    return solution, converged


def _tube_side(topology: Topology, grid: Grid, conditions: Conditions, trial: Iterate) -> _TubeSide:
    outlet_squares = np.array([supply.pressure for supply in conditions.supplies]).T ** 2
    dry = trial.dry(conditions)
    pressures = np.sqrt(outlet_squares + trial.squared_drops @ grid.circuit_drop.T)
    states = circuit_states(topology, conditions, pressures)
    duties = grid.by_section(trial.duties)
    sections = duties.shape[1]
    # Enthalpies are linear in the duties, so any step serves for those.
    steps = np.concatenate([conditions.inlet.flow[:, None].repeat(sections, 1), 1e-6 * trial.steam], axis=1)
    trials = perturbed(np.concatenate([duties, trial.steam], axis=1), steps)
    flows = mass_flows(topology, conditions, trials[..., sections:], states, trials[..., :sections])
    enthalpies = fluid_enthalpies(topology, states, flows, trials[..., :sections], dry)
    inlets, surplus = (
        forward_differences(enthalpies.section_inlets, steps),
        forward_differences(enthalpies.drum_surplus, steps),
    )
    latent_heats = np.empty_like(trial.steam)
    for circuit in topology.drums:
        drum = states[circuit.index].isobar
        latent_heats[:, circuit.drum] = drum.vapour_enthalpy - drum.liquid_enthalpy
    return _TubeSide(
        circuits=states,
        outlet_squares=outlet_squares,
        dry=dry,
        duties=duties,
        flows=flows.sections[0],
        inlets=enthalpies.section_inlets[0],
        surplus=enthalpies.drum_surplus[0],
        latent_heats=latent_heats,
        flows_by_steam=forward_differences(flows.sections, steps)[..., sections:],
        inlets_by_duty=inlets[..., :sections],
        inlets_by_steam=inlets[..., sections:],
        surplus_by_duty=surplus[..., :sections],
        surplus_by_steam=surplus[..., sections:],
    )


def _states(grid: Grid, conditions: Conditions, trial: Iterate, fluid: _TubeSide) -> CellStates:
    flow = fluid.flows.take(grid.section, axis=1)
    inlet = fluid.inlets.take(grid.section, axis=1) + trial.duties @ grid.fluid_upstream.T / flow
    squares = fluid.outlet_squares.take(grid.circuit, axis=1) + trial.squared_drops @ grid.downstream_drop.T
    bounds = grid.bounds.tolist()
    if trial.drains is None:
        gas_path = (SaturatedGasPath if grid.saturates else GasPath)(conditions, bounds, leaks=True)
    else:
        gas_path = DryingGasPath(conditions, bounds, Drains(*trial.drains.swapaxes(0, 1)))
    return cell_states(grid, gas_path, fluid.circuits, trial.duties, flow, inlet, np.sqrt(squares))


def next_trial(
    topology: Topology, ua_model: UAModel, conditions: Conditions, trial: Iterate, damping: float = _DAMPING
) -> tuple[Iterate, Array]:
    """The next trial by a full Newton step, and that step scaled to the order of one."""
    grid = ua_model.grid
    fluid = _tube_side(topology, grid, conditions, trial)
    states = _states(grid, conditions, trial, fluid)
    transfer = ua_model.cell_transfer(conditions, states, trial.lagged)
    cells = cell_duties(grid, states, transfer.conductance * states.curvature, transfer.wet_sections)
    held, by_steam = _duty_changes(grid, trial, fluid, states, cells, damping)
    steam = _next_steam(grid, conditions, trial, fluid, held, by_steam)
    more_steam = np.where(fluid.dry, 0.0, steam - trial.steam)[..., None]
    change = held + (by_steam @ more_steam)[..., 0]

    # Step in enthalpy rise where a flow falls or starts, or a small flow would be left with a large duty.
    flows = mass_flows(topology, conditions, steam, fluid.circuits, fluid.duties)
    flow = flows.sections.take(grid.section, axis=1)
    expected = states.flow + (fluid.flows_by_steam @ more_steam)[..., 0].take(grid.section, axis=1)
    rise_change = (change - trial.duties * (expected / states.flow - 1)) / np.maximum(expected, states.flow)
    rise_change *= ~grid.boiling
    duties = np.where(
        grid.boiling,
        np.maximum(trial.duties + change, 0.0),
        (trial.duties / states.flow + rise_change) * flow,
    )
    squared_drops = transfer.squared_drop * np.minimum(flow / states.flow, 2.0) ** 2
    gas_flow = conditions.inlet.flow[:, None]
    step = np.concatenate(
        [
            (duties - trial.duties) / (_DUTY * gas_flow) + rise_change / _RISE,
            (steam - trial.steam) / (_STEAM * gas_flow),
            (squared_drops - trial.squared_drops) @ grid.circuit_drop.T / (10 * fluid.outlet_squares),
        ],
        axis=1,
    )
    if transfer.condensing is None:
        return Iterate(duties, steam, squared_drops, transfer.lagged), step
    path = states.gas_path
    assert isinstance(path, DryingGasPath)
    # Where wet gas touches its fluid, a cell that overshoots to a reversed duty throws all those behind it.
    least = np.minimum(2 * trial.duties, 0.0) - _FIRST_REVERSED_DUTY * gas_flow
    duties = np.where(grid.economizer, np.maximum(duties, least), duties)
    water = next_drains(
        path, transfer.condensing, states.gas_out, states.gas_capacity, duties, duties - trial.duties
    )
    drains = np.stack([water, transfer.condensing.temperature], axis=1)
    step = np.concatenate([step, (water - path.drains.flow) / (_CONDENSATE * gas_flow)], axis=1)
    return Iterate(duties, steam, squared_drops, transfer.lagged, drains), step


def _duty_changes(
    grid: Grid,
    trial: Iterate,
    fluid: _TubeSide,
    states: CellStates,
    cells: CellDuties,
    damping: float,
) -> tuple[Array, Array]:
    """The change in each cell's duty with the steam flows held, and its response to each of them."""
    by_enthalpy, path = cells.by_fluid_enthalpy, states.gas_path
    equations = CellEquations(
        by_gas=cells.by_gas_temperature / states.gas_capacity,
        by_fluid=by_enthalpy / -states.flow,
        by_inlet=-by_enthalpy,
        inlets_by_duty=fluid.inlets_by_duty,
        through=np.asarray(path.through) if path.leaks else None,
        damping=damping,
    )
    warmed = states.fluid_inlet_enthalpy - fluid.inlets.take(grid.section, axis=1)
    by_flow = cells.by_flow + equations.by_fluid * warmed
    # With the sides first in memory, each is a plain array of cells.
    sides = np.empty((1 + trial.steam.shape[1], *warmed.shape))
    sides[0] = cells.duty - trial.duties
    sides[1:] = by_enthalpy * fluid.inlets_by_steam.transpose(2, 0, 1).take(grid.section, axis=2)
    sides[1:] += by_flow * fluid.flows_by_steam.transpose(2, 0, 1).take(grid.section, axis=2)
    changes = solve_cells(grid, equations, sides.transpose(1, 2, 0))
    return changes[..., 0], changes[..., 1:]


def _next_steam(
    grid: Grid, conditions: Conditions, trial: Iterate, fluid: _TubeSide, held: Array, by_steam: Array
) -> Array:
    """The steam that balances each drum. A dry drum stays out of the solve until it has heat to spare."""
    if not trial.steam.size:
        return trial.steam
    dry, gas_flow = fluid.dry, conditions.inlet.flow[:, None]
    surplus = fluid.surplus + (fluid.surplus_by_duty @ grid.by_section(held)[..., None])[..., 0]
    slope = fluid.surplus_by_steam + fluid.surplus_by_duty @ grid.by_section(by_steam)
    if np.count_nonzero(dry):
        alone = -fluid.latent_heats[..., None] * np.eye(dry.shape[1])
        slope = np.where(dry[:, :, None] | dry[:, None, :], alone, slope)
    steam = trial.steam - solve_each(slope, surplus[..., None])[..., 0]
    # Fall by steps, unless next to nothing is left, and never boil more water than there is gas.
    least = np.where(trial.steam > 1e-5 * gas_flow, 0.05 * trial.steam, DRY_FLOW * gas_flow)
    return clipped(steam, least, gas_flow)


def _relaxed(step: Array, before: _Progress | None, max_relaxation: float) -> _Progress:
    """Aitken's rule, between 0.1 and `max_relaxation`."""
    if before is None:
        return _Progress(step, np.full(len(step), max_relaxation))
    change = step - before.step
    ratio = np.einsum("ij,ij->i", before.step, change) / (np.einsum("ij,ij->i", change, change) + 1e-300)
    # Steps that grow in one direction are not an oscillation: damping them would only crawl.
    relaxation = np.where(ratio < 0, -before.relaxation * ratio, 1.0)
    return _Progress(step, clipped(relaxation, 0.1, max_relaxation))


def _between(trial: Iterate, proposal: Iterate, relaxation: Array, conditions: Conditions) -> Iterate:
    if relaxation.min() == 1:
        return proposal
    # A drum goes dry in one whole step, or it would never get there.
    share = np.where((proposal.dry(conditions) != trial.dry(conditions)).any(axis=1), 1.0, relaxation)[
        :, None
    ]
    blended: dict[str, Any] = {
        name: getattr(proposal, name) + (1 - share) * (getattr(trial, name) - getattr(proposal, name))
        for name in ("duties", "steam", "squared_drops")
    }
    if proposal.drains is not None and trial.drains is not None:
        blended["drains"] = proposal.drains + (1 - share[..., None]) * (trial.drains - proposal.drains)
    return replace(proposal, **blended)
