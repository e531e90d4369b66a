"""Local heat transfer, metal temperature and tube-side pressure drop in a bank.

SI units; numbers may be arrays. Each correlation's range and source are with it, in `correlations`.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from correlations import fins, gas_side, radiation, tube_side, water
from correlations.arrays import Array, Mask, Values
from correlations.bank_flow import Fluid, FluidState, Gas
from correlations.fluid import TubeFluid
from correlations.gas_side import Method
from correlations.geometry import BankGeometry
from correlations.liquids import Liquid
from sizing.rating.cells import END_FLOOR, CellStates, Grid

# W/(m²·K), assumed: natural convection in water, which is left when circulation and boiling die away.
STILL_WATER_COEFFICIENT = 500.0

_WALL_STEPS = 4
_NODES = 24
# Shares of a cell's duty, from its hot face.
_SHARES = ((np.arange(_NODES) + 0.5) / _NODES)[:, None]


@dataclass(frozen=True)
class Factors:
    """Multipliers that ask "what if" of a rating: a margin, a method's error, clean tubes."""

    conductance: float = 1.0
    gas_coefficient: float = 1.0
    gas_friction: float = 1.0
    fouling: float = 1.0


class Surface(NamedTuple):
    """A bank's geometry, with the gas-side method and the fouling in m²·K/W that it is rated at."""

    method: Method
    geometry: BankGeometry
    gas_fouling: Values
    tube_fouling: Values


class Areas(Protocol):
    """What refers each resistance to the total outside area, as `BankGeometry` has it."""

    @property
    def fin_area_share(self) -> Values: ...
    @property
    def wall_conduction_length(self) -> Values: ...
    @property
    def area_ratio(self) -> Values: ...


class GasFilm(NamedTuple):
    """Clean coefficients on the total outside area, before fin efficiency."""

    convection: Values
    radiation: Values


class Resistances(NamedTuple):
    """In series, in m²·K/W on the total outside area."""

    gas_film: Values
    gas_fouling: Values
    fin: Values
    wall: Values
    tube_fouling: Values
    tube_film: Values
    total: Values
    fin_efficiency: Values

    @property
    def inside(self) -> Values:
        """From the tube's outside surface to the fluid."""
        return self.wall + self.tube_fouling + self.tube_film


class MetalTemperatures(NamedTuple):
    midwall: Values
    tube_surface: Values
    fin_tip: Values


def gas_film(
    surface: Surface,
    gas_flow: Values,
    gas: Gas,
    gas_temperature: Values,
    fin_temperature: Values,
    radiating_pressure: Values,
) -> GasFilm:
    """Gas-side convection and non-luminous radiation coefficients in W/(m²·K), for a `gas_flow` in kg/s.

    `fin_temperature` is the outside surface's mean in K; `radiating_pressure` that of H₂O and CO₂ in Pa.
    """
    geometry = surface.geometry
    on_envelope = radiation.radiation_coefficient(
        gas_temperature, fin_temperature, radiating_pressure, radiation.beam_length(geometry)
    )
    return GasFilm(
        gas_convection(surface, gas_flow, gas, gas_temperature / fin_temperature),
        on_envelope * radiation.envelope_share(geometry),
    )


def gas_convection(surface: Surface, gas_flow: Values, gas: Gas, temperature_ratio: Values) -> Values:
    """Convection coefficient in W/(m²·K) by the bank's method. The ratio is T_gas/T_fin."""
    mass_flux = gas_flow / surface.geometry.free_area
    return gas_side.convection(surface.method, surface.geometry, mass_flux, gas, temperature_ratio)


def resistances(
    surface: Surface,
    film: GasFilm,
    tube_coefficient: Values,
    tube_conductivity: Values,
    fin_conductivity: Values,
) -> Resistances:
    """`series_resistances` of a bank, from coefficients in W/(m²·K) and conductivities in W/(m·K).

    The fin efficiency is taken at the fouled gas-side coefficient.
    """
    method, geometry, gas_fouling, tube_fouling = surface
    gas_film = 1 / (film.convection + film.radiation)
    efficiency = gas_side.fin_efficiency(method, geometry, 1 / (gas_film + gas_fouling), fin_conductivity)
    return series_resistances(
        geometry, gas_film, gas_fouling, efficiency, tube_conductivity, tube_fouling, tube_coefficient
    )


def series_resistances(
    areas: Areas,
    gas_film: Values,
    gas_fouling: Values,
    fin_efficiency: Values,
    tube_conductivity: Values,
    tube_fouling: Values,
    tube_coefficient: Values,
) -> Resistances:
    """Thermal resistances in m²·K/W, `gas_film` being 1/h_gas.

    1/U = (1/h_gas + R_gas)/η_surface + R_wall + (R_tube + 1/h_tube)·A/A_inside, where
    η_surface = 1 − (1 − η_fin)·A_fin/A.
    """
    fouled = gas_film + gas_fouling
    outside = fouled / (1 - (1 - fin_efficiency) * areas.fin_area_share)
    wall = areas.wall_conduction_length / tube_conductivity
    scale = tube_fouling * areas.area_ratio
    tube_film = areas.area_ratio / tube_coefficient
    total = outside + wall + scale + tube_film
    return Resistances(gas_film, gas_fouling, outside - fouled, wall, scale, tube_film, total, fin_efficiency)


def metal_temperatures(
    surface: Surface, path: Resistances, gas: Values, fluid: Values, fin_conductivity: Values
) -> MetalTemperatures:
    """Metal temperatures in K between this gas and fluid temperature. A bare tube's "tip" is its surface."""
    tip_ratio = fins.tip_excess_ratio(
        surface.geometry, 1 / (path.gas_film + path.gas_fouling), fin_conductivity
    )
    return wall_temperatures(path, gas, fluid, tip_ratio)


def wall_temperatures(path: Resistances, gas: Values, fluid: Values, tip_ratio: Values) -> MetalTemperatures:
    """`metal_temperatures`, given the fins' `tip_excess_ratio`."""
    flux = (gas - fluid) / path.total
    tube_surface = fluid + flux * path.inside
    return MetalTemperatures(
        tube_surface - flux * path.wall / 2, tube_surface, gas - tip_ratio * (gas - tube_surface)
    )


def inside_heat_flux(geometry: Areas, path: Resistances, gas: Values, fluid: Values) -> Values:
    """Heat flux on the tube's inner surface in W/m², q = U·(T_gas − T_fluid)·A/A_inside."""
    return (gas - fluid) / path.total * geometry.area_ratio


def film_temperature(path: Resistances, gas: Values, fluid: Values) -> Values:
    """Temperature in K of the liquid at the wall, in a clean tube, which passes the most heat."""
    outside = (
        (path.gas_film + path.gas_fouling + path.fin) * path.gas_film / (path.gas_film + path.gas_fouling)
    )
    return fluid + (gas - fluid) * path.tube_film / (outside + path.wall + path.tube_film)


def wall_corrected(
    coefficient: Values, liquid: Liquid, bulk: FluidState, flux_times_bore: Values, heat_flux: Values
) -> Values:
    """An oil's or a glycol's coefficient in W/(m²·K), corrected for its viscosity at the wall.

    The wall is q/h above the bulk, with `heat_flux` q in W/m² on the inside area. Each step cuts the error
    in h threefold or more. A wall beyond the liquid's range has the viscosity of that range's end.
    """
    reynolds, corrected = flux_times_bore / bulk.viscosity, coefficient
    for _ in range(_WALL_STEPS):
        wall = liquid.viscosity(bulk.temperature + heat_flux / corrected)
        corrected = coefficient * tube_side.wall_factor_on_nusselt(reynolds, bulk.viscosity / wall)
    return corrected


def passes(geometry: BankGeometry, streams: Values) -> Values:
    """Tube lengths that each stream runs through."""
    return geometry.rows * geometry.tubes_per_row / streams


def tube_pressure_drop(
    geometry: BankGeometry, streams: Values, flow: Values, fluid: Fluid, wall_viscosity: Values | None = None
) -> Values:
    """Tube-side pressure drop in Pa from header to header, for a `flow` in kg/s (Darcy–Weisbach).

    Δp = (f·L/d + K_entry + K_exit + K_bend·bends)·G²/(2ρ).
    The whole bank is taken to hold fluid in this one state. Static head is left out. A `wall_viscosity`
    in Pa·s corrects the friction along the heated tubes.
    """
    bore = geometry.tube_id
    mass_flux = flow / (streams * geometry.bore_area)
    friction = tube_side.darcy_friction(mass_flux * bore / fluid.viscosity, tube_side.ROUGHNESS / bore)
    lengths = passes(geometry, streams)
    bend = tube_side.return_bend_loss(bore, geometry.diagonal_pitch / 2, friction)
    if wall_viscosity is not None:
        reynolds = mass_flux * bore / fluid.viscosity
        friction = friction * tube_side.wall_factor_on_friction(reynolds, fluid.viscosity / wall_viscosity)
    heads = friction * (lengths * geometry.tube_length / bore) + bend * (lengths - 1)
    return (heads + (tube_side.ENTRY_LOSS + tube_side.EXIT_LOSS)) * mass_flux**2 / (2 * fluid.density)


def two_phase_multiplier(
    geometry: BankGeometry, mass_flux: Values, quality: Values, liquid: Fluid, vapour: Fluid
) -> Values:
    """Pressure drop at this quality over that with all the flow as liquid (Müller-Steinhagen and Heck)."""
    both = np.zeros((2, *np.broadcast_shapes(np.shape(quality), np.shape(mass_flux))))
    both[0] = quality
    gradients = np.asarray(
        tube_side.muller_steinhagen_heck(mass_flux, both, geometry.tube_id, liquid, vapour)
    )
    multiplier: Array = gradients[0] / gradients[1]
    return multiplier


def boiling_coefficient(
    geometry: BankGeometry,
    mass_flux: Values,
    circulation_ratio: Values,
    heat_flux: Values,
    liquid: Fluid,
    vapour_density: Values,
    pressure: Values,
) -> Values:
    """Flow-boiling coefficient of water in W/(m²·K), half way up an evaporator tube (Liu and Winterton).

    It is on the inside area, as is `heat_flux` in W/m². It falls no lower than that of still water.
    """
    boiling = tube_side.liu_winterton(
        mass_flux,
        0.5 / circulation_ratio,
        geometry.tube_id,
        heat_flux,
        liquid,
        vapour_density,
        # A trial may pass the critical pressure, where nothing boils. It is held as the steam tables hold it.
        np.minimum(pressure, water.MAX_PRESSURE) / water.CRITICAL_PRESSURE,
    )
    return np.hypot(boiling, STILL_WATER_COEFFICIENT)


def transition_averaged(
    coefficient: Array,
    grid: Grid,
    states: CellStates,
    mass_flux: Array,
    bores: Array,
    lengths: Array | None = None,
) -> Array:
    """Tube-side coefficient of each cell in W/(m²·K), where a liquid's flow may be laminar in part of it.

    The film coefficient then changes several-fold across the cell, and `coefficient`, that at its centre,
    does not stand for the whole. Since dA = dQ/(U·ΔT), the resistance beyond that of turbulent flow is
    averaged with weights 1/ΔT. A cell that is turbulent throughout is unchanged. `lengths` are the tubes',
    for laminar flow that is still developing.
    """
    viscosity = states.isobar.max_viscosity(np.minimum(states.fluid_in, states.fluid_out))
    slow = grid.economizer & (mass_flux * bores < tube_side.TURBULENT_LIMIT * viscosity)
    if not np.count_nonzero(slow):
        return coefficient
    averaged = coefficient.copy()
    for fluid in dict.fromkeys(grid.fluids):
        cells = slow & np.array([each == fluid for each in grid.fluids])
        bore = np.broadcast_to(bores, cells.shape)[cells]
        length = None if lengths is None else np.broadcast_to(lengths, cells.shape)[cells]
        correction = _transition_resistance(fluid, states, cells, mass_flux[cells], bore, length)
        averaged[cells] = 1 / (1 / coefficient[cells] + correction)
    return averaged


def _transition_resistance(
    fluid: TubeFluid, states: CellStates, cells: Mask, flux: Array, bore: Array, length: Array | None
) -> Array:
    """Film resistance beyond that of turbulent flow: its mean over each cell, less that at the centre."""

    def along(hot_face: Array, cold_face: Array) -> Array:
        values: Array = hot_face[cells] + _SHARES * (cold_face - hot_face)[cells]
        return values

    def added_resistance(state: FluidState) -> Array:
        share = tube_side.turbulent_share(flux, bore, state, length)
        return np.asarray((1 - share) / tube_side.single_phase_coefficient(flux, bore, state, length))

    nodes = fluid.at(states.pressure[cells]).state(
        along(states.fluid_outlet_enthalpy, states.fluid_inlet_enthalpy)
    )
    weights = 1 / (np.abs(along(states.gas_in, states.gas_out) - nodes.temperature) + END_FLOOR)
    mean: Array = (weights * added_resistance(nodes)).sum(axis=0) / weights.sum(axis=0)
    return mean - added_resistance(fluid_part(states.fluid, cells))


def fluid_part(state: FluidState, index: Any) -> FluidState:
    """The properties at an index of their arrays."""
    return FluidState(
        state.temperature[index],
        state.specific_heat[index],
        state.density[index],
        state.viscosity[index],
        state.conductivity[index],
    )
