"""From the solved cells to each bank's pressure drops, mean coefficients and extreme temperatures.

Arrays are (points, cells) or (points, banks). A bank's cells have equal areas.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from correlations import fins, gas_side
from correlations.arrays import Array, Mask, Values
from correlations.bank_flow import FluidState
from correlations.two_phase import homogeneous_density
from sizing.plant.state import PlantState
from sizing.rating.cells import CellStates, Grid
from sizing.rating.drying_gas import DryingGasPath
from sizing.rating.heat_transfer import (
    film_temperature,
    fluid_part,
    inside_heat_flux,
    tube_pressure_drop,
    two_phase_multiplier,
    wall_temperatures,
)
from sizing.rating.tube_banks import Banks, CellCoefficients, gas_part, resistances_part
from sizing.rating.wet_cells import wet_fin_tips
from sizing.records import zero_if_absent
from sizing.results.plant import ElementResult, Performance, Transfer

_STEAM_ISENTROPIC_EXPONENT = 1.3
_AS_STEAM = np.array([False, True])[:, None, None]  # a section's inlet, and its outlet


def _mean(grid: Grid, values: Values | list[Values]) -> Array:
    mean: Array = np.add.reduceat(np.asarray(values), grid.bounds[:-1], axis=-1) / grid.counts
    return mean


def _highest(grid: Grid, values: Values) -> Array:
    """Of values at each cell's two faces, shaped (faces, points, cells)."""
    return np.maximum.reduceat(np.maximum(*np.asarray(values)), grid.bounds[:-1], axis=1)


def _lowest(grid: Grid, values: Array) -> Array:
    return np.minimum.reduceat(values, grid.bounds[:-1], axis=1)


def liquid_pressure_drops(banks: Banks, local: CellCoefficients, states: CellStates) -> Array:
    """Tube-side pressure drop of each economizer and evaporator in Pa, with any steam that it holds.

    It is zero for a superheater.
    """
    drops, mass_flux = np.zeros(states.flow.shape), states.flow * banks.flux_shares
    qualities = states.isobar.quality(states.fluid_enthalpy)
    for group, _, geometry, streams in banks.water_filled:
        own, members = np.s_[:, group.cells], [banks.placed[index] for index in group.sections]
        fluid, quality = fluid_part(states.fluid, own), qualities[own]
        drop = tube_pressure_drop(geometry, streams, mass_flux[own] * (streams * geometry.bore_area), fluid)
        if members[0].boils:
            quality = 0.5 / group.columns([each.circulation_ratio(states.duties) for each in members])
        if np.count_nonzero(quality > 0):
            vapours = [states.circuits[each.circuit.index].isobar.saturated_vapour() for each in members]
            vapour = FluidState(
                *(group.columns([getattr(each, name) for each in vapours]) for name in FluidState.__slots__)
            )
            drop = drop * two_phase_multiplier(geometry, mass_flux[own], quality, fluid, vapour)
        drops[own] = drop
    for placed in banks.placed:
        if liquid := placed.circuit.spec.liquid:
            own, path = np.s_[:, placed.cells], resistances_part(local.path, placed.cells)
            fluid, gas = fluid_part(states.fluid, own), states.gas_temperature[own]
            wall = liquid.viscosity(
                fluid.temperature + (gas - fluid.temperature) * path.tube_film / path.total
            )
            drops[own] = tube_pressure_drop(
                placed.bank.geometry, placed.bank.streams, states.flow[own], fluid, wall
            )
    return _mean(banks.grid, drops)


def face_densities(grid: Grid, states: CellStates) -> tuple[Array, Array]:
    """Of the gas that enters each bank and of that which leaves, at ambient pressure."""
    path = states.gas_path
    if isinstance(path, DryingGasPath):
        entering = path.density(states.gas_in, path.drained_ahead)
        leaving = path.density(states.gas_out, path.drained)
    else:
        entering, leaving = (
            path.lookup(
                lambda gas, temperature: gas.density(temperature, path.conditions.ambient_pressure), each
            )
            for each in (states.gas_in, states.gas_out)
        )
    return entering[:, grid.bounds[:-1]], leaving[:, grid.bounds[1:] - 1]


def gas_pressures(
    banks: Banks,
    local: CellCoefficients,
    states: CellStates,
    elements: Sequence[ElementResult[Array]],
    densities: tuple[Array, Array],
) -> tuple[Array, Array]:
    """Gas pressure in Pa at each bank's two faces, as (2, points, banks), and the drop along the whole path.

    The path ends at ambient pressure. A bank's drop goes inversely with density, so that found at ambient
    pressure counts in p². An element's drop counts as it stands.
    """
    grid, drops = banks.grid, np.empty(states.flow.shape)
    entering, leaving = (each.take(grid.section, axis=1) for each in densities)
    ratios = states.gas_temperature / local.fin_temperature
    for group, method, geometry, _ in banks.surfaces:
        own = np.s_[:, group.cells]
        gas = gas_part(states.gas, own)
        drops[own] = gas_side.pressure_drop(
            method, geometry, local.gas_mass_flux[own], gas, ratios[own], entering[own], leaving[own]
        )
    ambient = pressure = states.gas_path.conditions.ambient_pressure
    squared_drops = 2 * banks.factors.gas_friction * ambient[:, None] * _mean(grid, drops)
    ahead: list[Values] = [0.0] * (len(banks.placed) + 1)  # of each bank, and of the stack
    for element in elements:
        ahead[element.tube_sections_ahead] += element.gas_pressure_drop
    faces = np.empty((2, *squared_drops.shape))
    for index in reversed(range(len(banks.placed))):
        faces[1, :, index] = behind = pressure + ahead[index + 1]
        faces[0, :, index] = pressure = np.sqrt(behind**2 + squared_drops[:, index])
    return faces, pressure + ahead[0] - ambient


def bank_transfers(
    banks: Banks,
    local: CellCoefficients,
    states: CellStates,
    plant: PlantState,
    performance: Performance[Array],
    pressures: Array,
    densities: Array,
) -> list[Transfer[Array]]:
    """Each bank's mean coefficients and resistances, and its extreme velocities and metal temperatures.

    `pressures` are the gas's at the banks' two faces, and `densities` the first of `face_densities`.
    """
    grid, path, firsts = banks.grid, local.path, banks.grid.bounds[:-1]
    conditions = states.gas_path.conditions
    local_u = np.asarray(1 / path.total)
    u, factor = _mean(grid, local_u), conditions.banks.get("performance_factor", 1.0)

    # Weighted by the local U, so that the means add up to 1/U.
    parts = path.gas_film, path.gas_fouling, path.fin, path.wall, path.tube_fouling, path.tube_film
    gas_film, gas_fouling, fin, wall, tube_fouling, tube_film = (
        _mean(grid, [each * local_u for each in parts]) / u
    )
    crossflow, convection, radiation, fin_efficiency, reynolds = _mean(
        grid,
        [
            banks.crossflow(states, local_u, local.wet),
            local.convection,
            local.radiation,
            path.fin_efficiency,
            local.gas_mass_flux / states.gas.viscosity,
        ],
    )

    entering = np.array([conditions.stream_at(each.index).flow for each in banks.placed]).T
    if isinstance(drying := states.gas_path, DryingGasPath):
        entering = entering - drying.drained_ahead[:, firsts]
    entering = entering * (1 - conditions.banks.get("gas_leakage", 0.0))
    gas_density = densities * pressures[0] / conditions.ambient_pressure[:, None]
    areas, outside_diameters = np.array([(each.bank.area, each.bank.tube_od) for each in banks.placed]).T
    columns = {
        "u": u * factor,
        "correction_factor": _columns(performance, "ua") / (u * factor * areas),
        "crossflow_factor": crossflow,
        "h_gas": convection,
        "h_radiation": radiation,
        "h_tube": banks.areas.area_ratio[firsts] / tube_film,
        "fin_efficiency": fin_efficiency,
        "gas_film_resistance": gas_film,
        "gas_fouling_resistance": gas_fouling,
        "fin_resistance": fin,
        "wall_resistance": wall,
        "tube_fouling_resistance": tube_fouling,
        "tube_film_resistance": tube_film,
        "performance_resistance": (1 / factor - 1) / u,
        "bank_gas_flow": entering,
        "gas_pressure_drop": pressures[0] - pressures[1],
        "gas_velocity": entering / (banks.areas.free_area[firsts] * gas_density),
        "gas_reynolds": reynolds * outside_diameters,
        **_tube_flows(banks, states, plant, performance),
        **_metal_figures(banks, local, states, np.isnan(_columns(performance, "fluid_out"))),
    }
    columns["max_inside_heat_flux"] *= factor
    by_bank = np.array([each.T for each in columns.values()]).swapaxes(0, 1)
    transfers = []
    for placed, values in zip(banks.placed, by_bank, strict=True):
        absent = [] if placed.boils else ["circulation_flow", "exit_quality"]
        absent += [] if placed.circuit.spec.liquid else ["film_temperature"]
        own: dict[str, Any] = dict(zip(columns, values, strict=True)) | dict.fromkeys(absent)
        transfers.append(Transfer(**own))
    return transfers


def _columns(performance: Performance[Array], name: str) -> Array:
    return np.array([getattr(section, name) for section in performance.sections]).T


def _tube_flows(
    banks: Banks, states: CellStates, plant: PlantState, performance: Performance[Array]
) -> dict[str, Array]:
    """An evaporator's tubes carry their share of the circulation of all the steam that their drum makes."""
    grid, firsts = banks.grid, banks.grid.bounds[:-1]
    own = _columns(performance, "fluid_flow")
    flow = own.copy()
    for placed in banks.placed:
        if placed.boils:
            flow[:, placed.index] = zero_if_absent(performance.circuits[placed.circuit.index].drum_steam_flow)
    circulation = flow * [each.tube_share * each.bank.streams for each in banks.placed]
    mass_flux, pressure = flow * banks.flux_shares[firsts], plant.pressures.outlets
    inlets = np.where(plant.wet, plant.enthalpies.section_inlets, plant.outlet_isobar.liquid_enthalpy)
    liquid, steam = plant.outlet_isobar.state(np.array([inlets, plant.outlet_enthalpies]), _AS_STEAM).density
    density = _lowest_densities(grid, states, performance, steam)
    velocity, sound = mass_flux / density, np.sqrt(_STEAM_ISENTROPIC_EXPONENT * pressure / density)
    viscosity = np.maximum.reduceat(states.fluid.viscosity, firsts, axis=1)
    return {
        "inlet_density": liquid,
        "fluid_velocity": velocity,
        "circulation_flow": circulation,
        "exit_quality": own / np.where(flow > 0, circulation, np.nan),
        "fluid_mach": np.where(grid.steam[firsts], velocity / sound, np.nan),
        "tube_reynolds": mass_flux * banks.areas.tube_id[firsts] / viscosity,
    }


def _lowest_densities(grid: Grid, states: CellStates, performance: Performance[Array], steam: Array) -> Array:
    """Steam, and water that boils, are lightest at the outlet, where the vapour has the density `steam`."""
    inside, quality = _lowest(grid, states.fluid.density), _columns(performance, "outlet_quality")
    liquid = np.where(quality > 0, homogeneous_density(quality, inside, steam), inside)
    return np.where(grid.steam[grid.bounds[:-1]], np.minimum(inside, steam), liquid)


def _metal_figures(
    banks: Banks, local: CellCoefficients, states: CellStates, empty: Mask
) -> dict[str, Array]:
    """The clean U, and the extremes over the cells' faces. `empty` banks have nothing flowing in them."""
    grid, path = banks.grid, local.path
    outside = local.convection + local.radiation
    clean = banks.resistances(
        outside, local.tube_coefficient, local.tube_conductivity, local.fin_conductivity, 0.0, 0.0
    )
    clean_u = np.asarray(1 / clean.total)
    gas = np.array([states.gas_in, states.gas_out])
    # Tubes with nothing flowing in them stand at the gas's temperature.
    fluid = np.where(empty[:, grid.section], gas, np.array([states.fluid_out, states.fluid_in]))
    tip_ratios, fouled = np.empty(outside.shape), np.asarray(1 / (path.gas_film + path.gas_fouling))
    for group, _, geometry, _ in banks.surfaces:
        own: Any = np.s_[..., group.cells]
        tip_ratios[own] = fins.tip_excess_ratio(geometry, fouled[own], local.fin_conductivity[own])
    metal = wall_temperatures(path, gas, fluid, tip_ratios)
    tips = np.asarray(metal.fin_tip)
    for index, wet in local.wet.items():
        placed = banks.placed[index]
        own, part = np.s_[..., placed.cells], resistances_part(path, placed.cells)
        surface, here = banks.surface(placed, states.gas_path.conditions), wet.wet & ~empty[:, index, None]
        tips[own] = np.where(here, wet_fin_tips(surface, part, wet, local.fin_conductivity[own]), tips[own])
        # From here on, the temperature at which the gas would give each face its flux through the cell's U.
        gas[own] = np.where(here, fluid[own] + wet.flux.heat[:2] * part.total, gas[own])
        fouling = 1 / wet.dry_u - 1 / clean_u[own]
        clean_u[own] = 1 / np.maximum(part.total - fouling, part.wall + part.tube_film)
    if local.wet:
        metal = wall_temperatures(path, gas, fluid, tip_ratios)
    # Scale inside a tube warms its wall, so the coldest metal is that of a tube clean inside.
    unscaled = (path.wall + path.tube_film) / (path.total - path.tube_fouling)
    finned = [1.0 if each.bank.fin_type != "none" else np.nan for each in banks.placed]
    difference = gas - fluid
    figures = {
        "u_clean": _mean(grid, clean_u),
        "max_inside_heat_flux": _highest(grid, inside_heat_flux(banks.areas, path, gas, fluid)),
        "max_wetted_temperature": _highest(grid, fluid + difference * (path.tube_film / path.total)),
        "max_tube_temperature": _highest(grid, metal.tube_surface),
        "max_midwall_temperature": _highest(grid, metal.midwall),
        "min_tube_temperature": _lowest(grid, np.minimum(*(fluid + difference * unscaled))),
        "max_fin_tip_temperature": _highest(grid, tips) * finned,
    }
    if banks.entry_lengths is not None:
        figures["film_temperature"] = _highest(grid, film_temperature(path, gas, fluid))
    return figures
