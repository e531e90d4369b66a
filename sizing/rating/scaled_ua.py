"""A design point's UA values as the solver's surface, for a plant that has no banks."""

from dataclasses import dataclass, replace

import numpy as np

from correlations import ua_scaling
from correlations.arrays import Array
from correlations.roots import find_root
from sizing.errors import NoSolutionError, Problem
from sizing.plant.gas_side import Conditions
from sizing.plant.state import PlantState
from sizing.plant.water_side import DRY_FLOW
from sizing.rating.cells import MIN_CELLS, CellStates, Grid, build_grid, cell_duties
from sizing.rating.newton import CellTransfer, Iterate, states_at
from sizing.rating.saturated_gas import dew_point_cells

# A cell's UA over its smaller capacity rate lies between these: as good as no surface, and endless surface.
_NTU_RANGE = (1e-12, 1e3)


@dataclass(frozen=True)
class ScaledUA:
    """Each array holds the design point's value in each cell."""

    grid: Grid
    conductance: Array
    gas_factor: Array
    flow: Array
    # p_in² − p_out² is proportional to flow²·p/ρ at a fixed friction factor. This is the constant.
    resistance: Array

    def initial_lagged(self, count: int, wet: bool) -> Array:
        return np.empty((count, 0))

    def cell_transfer(self, conditions: Conditions, states: CellStates, lagged: Array) -> CellTransfer:
        conductance = self.conductance * self.scale(conditions, states)
        knees = tuple(dew_point_cells(states, conductance * states.curvature))
        return CellTransfer(conductance, self.resistance * _friction_term(states), lagged, knees)

    def scale(self, conditions: Conditions, states: CellStates) -> Array:
        """Each cell's UA over its design value."""
        gas = ua_scaling.gas_factor(states.gas_path.flow, states.gas) / self.gas_factor
        flow = np.maximum(states.flow, DRY_FLOW * conditions.inlet.flow[:, None])
        if (factors := conditions.banks.get("performance_factor")) is not None:
            gas = gas * factors[:, self.grid.section]
        return gas * np.where(self.grid.steam, ua_scaling.steam_factor(flow / self.flow), 1.0)


def match_design_ua(design: PlantState) -> ScaledUA:
    """The surface with which the rating's own equations give this heat balance, a batch of one, exactly."""
    # It is that of sound banks. A performance factor or a leak then takes from it.
    topology, conditions, pressures = design.topology, replace(design.conditions, banks={}), design.pressures
    grid = replace(build_grid(topology, [MIN_CELLS] * len(topology.sections)), saturates=True)
    duties = design.duties[:, grid.section] / MIN_CELLS
    squared_drops = (pressures.inlets**2 - pressures.outlets**2)[:, grid.section] / MIN_CELLS
    states = states_at(topology, grid, conditions, Iterate(duties, design.steam, squared_drops, np.empty(0)))
    return ScaledUA(
        grid=grid,
        conductance=_conductance_for(grid, states, duties) / states.curvature,
        gas_factor=ua_scaling.gas_factor(states.gas_path.flow, states.gas),
        flow=states.flow,
        resistance=squared_drops / _friction_term(states),
    )


def _friction_term(states: CellStates) -> Array:
    return states.flow**2 * states.pressure / states.fluid.density


def _conductance_for(grid: Grid, states: CellStates, duties: Array) -> Array:
    """Each cell's UA in W/K for these duties, by the rating's own cell equations, steaming included."""

    def excess(log_ua: Array) -> Array:
        conductance = np.exp(log_ua)
        return (
            cell_duties(grid, states, conductance, tuple(dew_point_cells(states, conductance))).duty - duties
        )

    capacity = np.minimum(states.gas_capacity, states.fluid_capacity)
    low, high = (np.log(capacity * ntu) for ntu in _NTU_RANGE)
    # A duty beyond what either end gives takes that end.
    at_low, at_high = np.minimum(excess(low), 0.0), np.maximum(excess(high), 0.0)
    root = find_root(
        excess, low, high, at_low=at_low, at_high=at_high, guess=np.log(capacity), absolute=1e-11
    )
    if not root.converged.all():
        raise NoSolutionError(
            Problem("section", "no UA was found that gives the design point. Give the banks.")
        )
    return np.exp(np.where(at_low == 0, low, root.value))
