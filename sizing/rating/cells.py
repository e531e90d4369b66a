"""The cells into which sections are cut along the gas path: their grid, their states and their duties."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from correlations.arrays import Array, Indices, Mask, clipped
from correlations.bank_flow import FluidState
from correlations.caching import cached_property
from correlations.fluid import Isobar, TubeFluid, isobar_by_column
from correlations.gas import GasState
from correlations.mean_difference import counterflow_effectiveness
from sizing.case.topology import Topology
from sizing.plant.gas_side import GasPath
from sizing.plant.water_side import TRICKLE, CircuitState

# Fewer than six stall in deep economizers above 150 bar.
MIN_CELLS = 6
ROWS_PER_CELL = 8
# An evaporator's fluid is given this many times the gas's capacity rate: it does not warm.
_ISOTHERMAL = 1e12
# K. Keeps the weighting of a cell's centre smooth as an end difference vanishes.
END_FLOOR = 0.05
_CAPACITY_STEP = 1e-5
_BOTH_CAPACITIES = np.array([1.0, 1 + _CAPACITY_STEP])[:, None, None]
_SPLIT_ITERATIONS = 7
_MAX_EXPONENT = 200.0
_NO_SURFACE = 1e-9  # W/K


@dataclass(frozen=True)
class Grid:
    """Vectors have one entry a cell, in gas order. In a matrix, [i, j] is the bearing of cell j on cell i."""

    spans: tuple[slice, ...]  # by section
    bounds: Indices  # each section's first cell, and then the number of cells
    section: Indices
    circuit: Indices
    fluids: tuple[TubeFluid, ...]
    steam: Mask
    boiling: Mask
    economizer: Mask
    # Liquid in a circuit with no drum. A dry drum's trickle must be heated, to show whether it would start.
    may_stop: Mask
    gas_upstream: Array  # 1 where the gas has been through j
    fluid_upstream: Array  # 1 where the fluid has been through j, in the same section
    # How much of j's pressure drop lies between the middle of i and the circuit's outlet.
    downstream_drop: Array
    circuit_drop: Array  # [circuit, j]: 1 for its superheater cells
    # Whether the gas condenses only as it saturates, there being no walls to condense on.
    saturates: bool = False

    @cached_property
    def patterns(self) -> Array:
        """[i, k, j]: how j can bear on i. Through the gas, through the fluid, and as part of each section."""
        cells, sections = len(self.section), np.arange(len(self.spans))
        members = np.broadcast_to(sections[:, None] == self.section, (cells, len(sections), cells))
        return np.concatenate([self.gas_upstream[:, None], self.fluid_upstream[:, None], members], axis=1)

    @cached_property
    def counts(self) -> Indices:
        """Of each section's cells."""
        return np.diff(self.bounds)

    def by_section(self, values: Array) -> Array:
        """Sums over each section's cells."""
        return np.add.reduceat(values, self.bounds[:-1], axis=1)


def cell_count(rows: int) -> int:
    return max(MIN_CELLS, -(-rows // ROWS_PER_CELL))


def build_grid(topology: Topology, counts: Sequence[int]) -> Grid:
    section = np.repeat(np.arange(len(counts)), counts)
    circuit = np.array([each.index for each in topology.section_circuits])[section]
    steam, boiling = topology.superheats[section], topology.boils[section]
    bounds = np.cumsum([0, *counts])
    earlier = np.tri(len(section), k=-1)
    circuit_drop = ((np.arange(len(topology.circuits))[:, None] == circuit) & steam).astype(float)
    no_drum = np.array([each.drum is None for each in topology.section_circuits])
    return Grid(
        spans=tuple(starmap(slice, pairwise(bounds.tolist()))),
        bounds=bounds,
        section=section,
        circuit=circuit,
        fluids=tuple([topology.section_fluids[at] for at in section]),
        steam=steam,
        boiling=boiling,
        economizer=topology.heats_liquid[section],
        may_stop=(topology.heats_liquid & no_drum)[section],
        gas_upstream=earlier,
        fluid_upstream=earlier.T * (section[:, None] == section) * ~boiling,
        downstream_drop=circuit_drop[circuit]
        * np.where(steam[:, None], earlier + np.eye(len(section)) / 2, 1),
        circuit_drop=circuit_drop,
    )


@dataclass(slots=True)
class CellStates:
    """Arrays are (points, cells), in SI."""

    circuits: tuple[CircuitState, ...]
    gas_path: GasPath
    duties: Array
    pressure: Array
    isobar: Isobar
    flow: Array
    fluid_inlet_enthalpy: Array
    fluid_outlet_enthalpy: Array
    gas_in: Array
    gas_out: Array
    # Temperatures within the cell's own phase. Wet steam counts as vapour cooled below saturation.
    fluid_in: Array
    fluid_out: Array
    # Secant values across the cell. The gas's capacity rate is net of the casing's loss.
    fluid_specific_heat: Array
    gas_capacity: Array
    fluid_capacity: Array
    # Where the cell's area is centred.
    gas_temperature: Array
    gas: GasState
    fluid_enthalpy: Array
    fluid: FluidState
    # Factor on UA for a fluid temperature that is not straight in the duty.
    curvature: Array


def cell_states(
    grid: Grid,
    gas_path: GasPath,
    circuits: tuple[CircuitState, ...],
    duties: Array,
    flow: Array,
    inlet: Array,
    pressure: Array,
) -> CellStates:
    """`flow`, the `inlet` enthalpy and the `pressure` are those of each cell's fluid."""
    gas_in, gas_out, enthalpy_fall = gas_path.ends(duties)
    isobar = isobar_by_column(grid.fluids, pressure)
    ends = np.array([inlet, inlet + ~grid.boiling * duties / flow])
    in_phase = np.where(
        grid.steam, np.maximum(ends, isobar.vapour_enthalpy), np.minimum(ends, isobar.liquid_enthalpy)
    )
    fluid_in, fluid_out = isobar.phase_temperature(in_phase, grid.steam)

    centre = area_centre(gas_in - fluid_out, gas_out - fluid_in)
    gas_fall, fluid_rise, enthalpy_rise = gas_in - gas_out, fluid_out - fluid_in, in_phase[1] - in_phase[0]
    gas_temperature = gas_in - centre * gas_fall
    gas = gas_path.state(gas_temperature)
    fluid = isobar.state(in_phase[1] - centre * enthalpy_rise, grid.steam)
    chord = fluid_out - centre * fluid_rise

    specific_heat = _secant(enthalpy_rise, fluid_rise, fluid.specific_heat)
    gas_capacity = gas_path.effective_flow * _secant(enthalpy_fall, gas_fall, gas.specific_heat)
    return CellStates(
        circuits=circuits,
        gas_path=gas_path,
        duties=duties,
        pressure=pressure,
        isobar=isobar,
        flow=flow,
        fluid_inlet_enthalpy=inlet,
        fluid_outlet_enthalpy=ends[1],
        gas_in=gas_in,
        gas_out=gas_out,
        fluid_in=fluid_in + grid.steam * (inlet - in_phase[0]) / specific_heat,
        fluid_out=fluid_out,
        fluid_specific_heat=specific_heat,
        gas_capacity=gas_capacity,
        fluid_capacity=np.where(grid.boiling, _ISOTHERMAL * gas_capacity, flow * specific_heat),
        gas_temperature=gas_temperature,
        gas=gas,
        fluid_enthalpy=ends[1] - centre * (ends[1] - inlet),
        fluid=fluid,
        curvature=curvature(gas_temperature - chord, chord - fluid.temperature),
    )


def area_centre(hot_end: Array, cold_end: Array) -> Array:
    """Share of the duty, from the hot face, at which the area is centred.

    It is 1/(1 − e^−z) − 1/z, with z = ln(ΔT₁/ΔT₂).
    """
    z = np.log((np.abs(hot_end) + END_FLOOR) / (np.abs(cold_end) + END_FLOOR))
    z += np.copysign(1e-6, z)
    return -1 / np.expm1(-z) - 1 / z


def _secant(enthalpy_change: Array, temperature_change: Array, tangent: Array) -> Array:
    """Δh/ΔT, passing smoothly into the tangent as the changes vanish."""
    secant: Array = (np.abs(enthalpy_change) + 1e-4 * tangent) / (np.abs(temperature_change) + 1e-4)
    return secant


def curvature(chord_difference: Array, bulge: Array) -> Array:
    """1 + ⅔(true ΔT/chord ΔT − 1), the mean of a parabola over its chord, within bounds."""
    excess = (2 / 3) * bulge * chord_difference / (chord_difference**2 + END_FLOOR**2)
    factor: Array = 1 + clipped(excess, -0.25, 0.25)
    return factor


class CellDuties(NamedTuple):
    """The derivatives hold the properties and UA fixed."""

    duty: Array
    by_gas_temperature: Array
    by_fluid_enthalpy: Array
    by_flow: Array


class WetDuties(NamedTuple):
    """The duties of one section's cells, to take the place of the dry ones where they are `wet`."""

    cells: slice
    wet: Mask
    duties: CellDuties


def cell_duties(
    grid: Grid, states: CellStates, conductance: Array, wet_sections: Sequence[WetDuties] = ()
) -> CellDuties:
    """Duty of each cell in W, at its inlet states and its dry UA in W/K."""
    stopped = grid.may_stop & (states.flow <= TRICKLE * states.gas_path.flow)
    if np.count_nonzero(stopped):
        # Water that does not flow boils dry, where the cell equations would boil on without end.
        conductance = np.where(stopped, _NO_SURFACE, conductance)
        wet_sections = [each._replace(wet=each.wet & ~stopped[:, each.cells]) for each in wet_sections]
    duties = _counterflow(states, conductance)
    # What the water adds is kept apart, since a cell may also steam.
    added = [
        (values[:, cells], np.where(wet, own - values[:, cells], 0.0))
        for cells, wet, wet_duties in wet_sections
        for values, own in zip(duties, wet_duties, strict=True)
    ]
    to_boil = states.flow * (states.isobar.liquid_enthalpy - states.fluid_inlet_enthalpy)
    steaming = grid.economizer & (duties.duty > np.maximum(to_boil, 0.0))
    if np.count_nonzero(steaming):
        for values, boiling in zip(duties, _steaming(states, conductance, steaming), strict=True):
            values[steaming] = boiling
    for values, more in added:
        values += more
    # An evaporator's circulation stops before it would heat the gas.
    idle = grid.boiling & (duties.duty < 0)
    if np.count_nonzero(idle):
        for values in duties:
            values[idle] = 0.0
    return duties


def _counterflow(states: CellStates, conductance: Array) -> CellDuties:
    """Effectiveness–NTU in counterflow: Q = ε·C_min·(T_gas,in − T_fluid,in)."""
    fluid, gas = states.fluid_capacity * _BOTH_CAPACITIES, states.gas_capacity
    least = np.minimum(fluid, gas)
    per_kelvin, stepped = least * counterflow_effectiveness(
        conductance / least, least / np.maximum(fluid, gas)
    )
    difference = states.gas_in - states.fluid_in
    return CellDuties(
        duty=per_kelvin * difference,
        by_gas_temperature=per_kelvin,
        by_fluid_enthalpy=-per_kelvin / states.fluid_specific_heat,
        by_flow=(stepped - per_kelvin)
        * difference
        * states.fluid_specific_heat
        / (_CAPACITY_STEP * fluid[0]),
    )


def _steaming(states: CellStates, conductance: Array, cells: Mask) -> CellDuties:
    """A boiling zone at the gas inlet, then a zone that brings the water to saturation.

    With θ the pinch between them, θ₁ the gas's inlet above saturation and θ₂ the difference at the cold end,
    UA = C_gas·ln(θ₁/θ) + Q_water/LMTD(θ, θ₂), and Q = Q_water + C_gas·(θ₁ − θ).
    A trial may boil more than all its water: stopping there would hide from the drum that it needs more.
    """
    flow, inlet, gas = states.flow[cells], states.fluid_inlet_enthalpy[cells], states.gas_capacity[cells]
    boiling = np.asarray(states.isobar.boiling_point)[cells]
    to_boil = np.maximum(np.asarray(states.isobar.liquid_enthalpy)[cells] - inlet, 0.0)
    water_duty = flow * to_boil
    hot_end = np.maximum(states.gas_in[cells] - boiling, 1e-12)
    widening = boiling - states.fluid_in[cells] - water_duty / gas
    widening += np.copysign(1e-7, widening)
    pinch, cold_end = _boiling_split(conductance[cells], gas, water_duty, hot_end, widening)

    inverse_mean = np.log(cold_end / pinch) / widening
    by_cold_end = water_duty * (1 / cold_end - inverse_mean) / widening
    # The duty that one more W/K would add.
    gain = gas * pinch / (gas + water_duty / cold_end)
    by_water_duty = 1 - gain * (inverse_mean - by_cold_end / gas)
    by_subcooling = -gain * by_cold_end
    by_enthalpy = -(flow * by_water_duty + by_subcooling / states.fluid_specific_heat[cells])
    return CellDuties(
        duty=water_duty + gas * (hot_end - pinch),
        by_gas_temperature=gas * (1 - gain / hot_end),
        by_fluid_enthalpy=by_enthalpy * (to_boil > 0),
        by_flow=by_water_duty * to_boil,
    )


def _boiling_split(
    conductance: Array, gas: Array, water_duty: Array, hot_end: Array, widening: Array
) -> tuple[Array, Array]:
    """θ and θ₂ = θ + widening, by Newton's method on the logarithm of the smaller.

    It runs in every iteration of the rating, where a fixed count of steps is faster than `newton_root`.
    """
    to_pinch, to_cold_end, gap = np.maximum(-widening, 0.0), np.maximum(widening, 0.0), np.abs(widening)
    widest = np.maximum(hot_end - to_pinch, 1e-13)
    # Either zone alone, given all the area, bounds it from below; from there Newton does not overshoot.
    boiling_alone = hot_end * np.exp(-np.minimum(conductance / gas, _MAX_EXPONENT)) - to_pinch
    water_alone = gap / np.expm1(np.minimum(gap * conductance / (water_duty + 1e-100), _MAX_EXPONENT))
    least = clipped(boiling_alone, water_alone, widest)
    smaller = least
    for _ in range(_SPLIT_ITERATIONS):
        pinch = smaller + to_pinch
        needed = gas * np.log(hot_end / pinch) + water_duty * np.log1p(gap / smaller) / gap
        slope = gas * smaller / pinch + water_duty / (smaller + gap)
        step = np.minimum((needed - conductance) / slope, _MAX_EXPONENT)
        smaller = clipped(smaller * np.exp(step), least, widest)
    return smaller + to_pinch, smaller + to_cold_end
