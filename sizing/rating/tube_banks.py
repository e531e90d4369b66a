"""Tube banks in the solver: each cell's coefficients, and each bank's mean results."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from correlations import gas_side, radiation, tube_side
from correlations.arrays import Array, Values, clipped
from correlations.bank_flow import FluidState
from correlations.fluid import Isobar
from correlations.gas import GasState
from correlations.materials import MATERIALS
from correlations.mean_difference import crossflow_factor
from sizing.case.case import FOULING_KEYS
from sizing.case.hardware import Bank
from sizing.case.topology import CircuitLayout, Topology
from sizing.plant.gas_side import Conditions
from sizing.plant.water_side import steam_shares
from sizing.rating.cells import CellStates, Grid, WetDuties, build_grid, cell_count
from sizing.rating.drying_gas import Condensing, DryingGasPath
from sizing.rating.heat_transfer import (
    Factors,
    GasFilm,
    Resistances,
    Surface,
    boiling_coefficient,
    film_temperature,
    fluid_part,
    gas_convection,
    inside_heat_flux,
    metal_temperatures,
    passes,
    resistances,
    transition_averaged,
    tube_pressure_drop,
    two_phase_multiplier,
    wall_corrected,
)
from sizing.rating.newton import CellTransfer
from sizing.rating.wet_cells import (
    LAGGED_SURFACES,
    WetCells,
    wet_cells,
    wet_duties,
    wet_fin_tips,
    wet_resistances,
)
from sizing.records import zero_if_absent
from sizing.results.plant import ElementResult, SectionResult, Transfer

# Lagged values of each cell, which settle with the solve: the shares of its temperature difference that lie
# between the fluid and the mid-wall, and the fluid and the mean fin, and its U. Where the gas may condense,
# the temperatures of its surface follow.
_WALL_SHARE, _FIN_SHARE, _U, _SURFACES = range(4)
_INITIAL_LAGGED = np.array([0.15, 0.4, 45.0])[:, None]
_INITIAL_WET = np.vstack([_INITIAL_LAGGED, np.full((LAGGED_SURFACES, 1), 320.0)])

_STEAM_ISENTROPIC_EXPONENT = 1.3


class BankCells(NamedTuple):
    """One bank's cells, each array being (points, its cells)."""

    surface: Surface  # with the fouling of each point
    gas: GasState
    fluid: FluidState
    fin_temperature: Array
    film: GasFilm
    tube_coefficient: Values
    tube_conductivity: Values
    fin_conductivity: Values
    path: Resistances  # of a wet surface, those that give its flux from the gas's temperature
    wet: WetCells | None


@dataclass(frozen=True)
class PlacedBank:
    """A bank, with the section, the circuit and the cells that it belongs to."""

    index: int
    circuit: CircuitLayout
    bank: Bank
    surface: Surface
    cells: slice
    boils: bool
    superheats: bool
    # Flow in one tube for each kg/s of the section's. An evaporator shares its drum's circulation.
    tube_share: float
    drum_cells: tuple[slice, ...]  # of an evaporator, the cells of all that share its drum

    def mass_flux(self, flow: Array) -> Array:
        return flow * (self.tube_share / self.surface.geometry.bore_area)

    def circulation_ratio(self, duties: Array) -> Values:
        """An evaporator's flow over its own steam, as a column, from the `duties` of all cells."""
        share: Values = 1.0
        if len(self.drum_cells) > 1:
            each = np.stack([duties[:, cells].sum(axis=1) for cells in self.drum_cells], axis=-1)
            share = steam_shares(each)[:, [self.drum_cells.index(self.cells)]]
        # Under 1 the tubes would dry out. That is not modelled, and a check says so.
        return np.maximum(self.tube_share * self.bank.streams / np.maximum(share, 1e-9), 1.0)


@dataclass(frozen=True)
class Banks:
    grid: Grid
    placed: tuple[PlacedBank, ...]
    factors: Factors
    cell_areas: Array
    cells_per_pass: Array
    # By cell, for what is the same in every bank and so is worked out for all at once.
    beam_lengths: Array
    envelope_shares: Array
    bores: Array
    flux_shares: Array  # mass flux in the tubes for each kg/s of the section's flow
    # Along which laminar flow develops: infinite for water, and None in a plant that holds nothing else.
    entry_lengths: Array | None

    def initial_lagged(self, count: int, wet: bool) -> Array:
        return np.tile(_INITIAL_WET if wet else _INITIAL_LAGGED, (count, 1, len(self.cell_areas)))

    def cell_transfer(self, conditions: Conditions, states: CellStates, lagged: Array) -> CellTransfer:
        updated, squared_drop = lagged.copy(), np.zeros(states.flow.shape)
        by_bank = self.bank_cells(conditions, states, lagged)
        for placed, local in zip(self.placed, by_bank, strict=True):
            path, cells = local.path, placed.cells
            u = 1 / path.total
            updated[:, _WALL_SHARE, cells] = (path.inside - path.wall / 2) * u
            updated[:, _FIN_SHARE, cells] = 1 - (path.gas_film + path.gas_fouling) * u
            updated[:, _U, cells] = u
            if placed.superheats:
                drop = tube_pressure_drop(
                    placed.surface.geometry, placed.bank.streams, states.flow[:, cells], local.fluid
                )
                squared_drop[:, cells] = drop * states.pressure[:, cells] * (2 / (cells.stop - cells.start))
        areas = (
            self.working_areas(states) * self.factors.conductance * self.crossflow(states, updated, by_bank)
        )
        transfer = CellTransfer(updated[:, _U] * areas, squared_drop, updated)
        if not isinstance(states.gas_path, DryingGasPath):
            return transfer
        condensing, sections = Condensing.nothing(states.gas_out), []
        for placed, local in zip(self.placed, by_bank, strict=True):
            if (wet := local.wet) is not None:
                cells, surfaces = placed.cells, wet.surfaces
                area = areas[:, cells]
                updated[:, _SURFACES : _SURFACES + surfaces.shape[1], cells] = surfaces
                transfer.conductance[:, cells] = wet.dry_u * area
                sections.append(WetDuties(cells, wet.wet, wet_duties(wet, states, cells, area)))
                for values, own in zip(condensing, wet.condensing, strict=True):
                    values[:, cells] = own
                condensing.transfer_units[:, cells] *= area
        return transfer._replace(wet_sections=tuple(sections), condensing=condensing)

    def working_areas(self, states: CellStates) -> Array:
        """Each cell's area times its performance factor, which so bears on heat and condensate alike."""
        factors = states.gas_path.conditions.banks.get("performance_factor")
        return self.cell_areas if factors is None else self.cell_areas * factors[:, self.grid.section]

    def fouled(self, placed: PlacedBank, conditions: Conditions) -> Surface:
        """A bank's surface, with a column for any fouling that varies from point to point."""
        surface = placed.surface
        for key in FOULING_KEYS:
            if key in conditions.banks:
                varied = conditions.banks[key][:, placed.index, None] * self.factors.fouling
                fouling: dict[str, Any] = {key: np.where(np.isnan(varied), getattr(surface, key), varied)}
                surface = surface._replace(**fouling)
        return surface

    def crossflow(self, states: CellStates, lagged: Array, by_bank: Sequence[BankCells]) -> Array:
        """Each cell's factor on UA for crossing the gas, not running against it.

        Gas that condenses has the capacity rate of all the heat that it gives for each K.
        """
        capacity = states.gas_capacity
        for placed, local in zip(self.placed, by_bank, strict=True):
            if local.wet is not None:
                capacity = capacity.copy()
                capacity[:, placed.cells] /= 1 - local.wet.latent_share
        gas_ntu = lagged[:, _U] * (self.working_areas(states) * self.cells_per_pass) / capacity
        factor = crossflow_factor(gas_ntu, states.fluid_capacity / capacity)
        return np.where(self.grid.boiling, 1.0, factor)

    def bank_cells(self, conditions: Conditions, states: CellStates, lagged: Array) -> list[BankCells]:
        """Coefficients and resistances in each bank's cells."""
        drying = states.gas_path if isinstance(states.gas_path, DryingGasPath) else None
        radiating = conditions.ambient_pressure[:, None] * (
            states.gas_path.by_column(lambda stream: stream.gas.fraction("H2O") + stream.gas.fraction("CO2"))
            if drying is None
            else drying.radiating_fraction()
        )
        # A trial may leave the tables; the metal between gas and fluid must still have a temperature.
        gas_temperature = np.maximum(states.gas_temperature, 200.0)
        fluid_temperature = clipped(states.fluid.temperature, 200.0, 2000.0)
        difference = gas_temperature - fluid_temperature
        walls = fluid_temperature + lagged[:, _WALL_SHARE] * difference
        fins = fluid_temperature + lagged[:, _FIN_SHARE] * difference
        fluxes = lagged[:, _U] * difference
        ratios = gas_temperature / fins
        radiated = radiation.radiation_coefficient(gas_temperature, fins, radiating, self.beam_lengths)
        radiated = radiated * self.envelope_shares
        # A steaming economizer keeps its water's coefficient: the gas side controls, and it errs low.
        mass_flux = states.flow * self.flux_shares
        at_centre = np.asarray(
            tube_side.single_phase_coefficient(mass_flux, self.bores, states.fluid, self.entry_lengths)
        )
        one_phase = transition_averaged(
            at_centre, self.grid, states, mass_flux, self.bores, self.entry_lengths
        )

        def local(placed: PlacedBank) -> BankCells:
            bank, cells, surface = placed.bank, placed.cells, self.fouled(placed, conditions)
            own = (slice(None), cells)
            gas_state, fluid, fin = _gas_part(states.gas, own), fluid_part(states.fluid, own), fins[own]
            gas_flow = _gas_flow(placed, states)
            convection = gas_convection(surface, gas_flow, gas_state, ratios[:, cells])
            film = GasFilm(convection * self.factors.gas_coefficient, radiated[:, cells])
            inside = (
                _boiling(placed, states, fluid, fluxes[:, cells]) if placed.boils else one_phase[:, cells]
            )
            if liquid := placed.circuit.spec.liquid:
                flux = fluxes[:, cells] * bank.geometry.area_ratio
                inside = wall_corrected(
                    inside, liquid, fluid, mass_flux[:, cells] * bank.geometry.tube_id, flux
                )
            tube = bank.tube_conductivity or MATERIALS[bank.tube_material].conductivity(walls[:, cells])
            metal = bank.fin_conductivity or MATERIALS[bank.fin_material or bank.tube_material].conductivity(
                fin
            )
            path = resistances(surface, film, inside, tube, metal)
            wet = None
            if drying is not None:
                wet = wet_cells(
                    surface, path, film.convection, gas_state, states, cells, lagged[:, _SURFACES:]
                )
            if wet is not None:
                path = wet_resistances(surface, path, wet)
            return BankCells(surface, gas_state, fluid, fin, film, inside, tube, metal, path, wet)

        return [local(placed) for placed in self.placed]


def _gas_flow(placed: PlacedBank, states: CellStates) -> Array:
    """In kg/s, to stand against a bank's cells."""
    if isinstance(states.gas_path, DryingGasPath):
        return states.gas_path.flow[:, placed.cells]
    conditions = states.gas_path.conditions
    return (conditions.stream_at(placed.index).flow * _through(placed, conditions))[:, None]


def _through(placed: PlacedBank, conditions: Conditions) -> Values:
    """The share of the gas that crosses a bank's tubes."""
    return 1 - conditions.banks["gas_leakage"][:, placed.index] if "gas_leakage" in conditions.banks else 1.0


def _face_densities(placed: PlacedBank, states: CellStates) -> Array:
    """Of the gas that enters a bank and of that which leaves, (points, 2), at ambient pressure."""
    path, first, last = states.gas_path, placed.cells.start, placed.cells.stop - 1
    if isinstance(path, DryingGasPath):
        entering = path.density(states.gas_in, path.drained_ahead)
        return np.array([entering[:, first], path.density(states.gas_out, path.drained)[:, last]]).T
    ends = np.array([states.gas_in[:, first], states.gas_out[:, last]]).T
    return path.conditions.stream_at(placed.index).gas.density(ends, path.conditions.ambient_pressure)


def _gas_part(state: GasState, index: Any) -> GasState:
    return GasState(
        state.specific_heat[index], state.viscosity[index], state.conductivity[index], state.density[index]
    )


def _saturated_vapour(isobar: Isobar) -> FluidState:
    """As a column, to stand against a bank's cells."""
    return fluid_part(isobar.saturated_vapour(), np.s_[:, None])


def _boiling(placed: PlacedBank, states: CellStates, fluid: FluidState, flux: Array) -> Values:
    geometry, drum = placed.surface.geometry, states.circuits[placed.circuit.index]
    return boiling_coefficient(
        geometry,
        placed.mass_flux(states.flow[:, placed.cells]),
        placed.circulation_ratio(states.duties),
        flux * geometry.area_ratio,
        fluid,
        np.asarray(drum.isobar.saturated_vapour().density)[:, None],
        drum.pressure[:, None],
    )


def place_banks(topology: Topology, banks: tuple[Bank, ...], factors: Factors, refinement: int = 1) -> Banks:
    """`refinement` multiplies the number of cells, to show what the grid costs in accuracy."""
    counts = [refinement * cell_count(bank.rows) for bank in banks]
    grid = build_grid(topology, counts)

    def placed(index: int, bank: Bank) -> PlacedBank:
        circuit, section = topology.section_circuits[index], topology.sections[index]
        ratio = circuit.spec.circulation_ratio
        share = (
            ratio / sum(banks[at].streams for at in circuit.evaporators)
            if section.boils
            else 1 / bank.streams
        )
        fouling = bank.gas_fouling * factors.fouling, bank.tube_fouling * factors.fouling
        surface = Surface(bank.method, bank.geometry, *fouling)
        drum_cells = tuple(grid.spans[at] for at in circuit.evaporators if section.boils)
        return PlacedBank(
            index,
            circuit,
            bank,
            surface,
            grid.spans[index],
            section.boils,
            section.superheats,
            share,
            drum_cells,
        )

    # Passes that lie side by side in one row cross the gas only once between them.
    crossings = [min(bank.rows, float(passes(bank.geometry, bank.streams))) for bank in banks]
    in_place = tuple(placed(index, bank) for index, bank in enumerate(banks))
    lengths = np.array([each.bank.tube_length if each.circuit.spec.liquid else np.inf for each in in_place])
    return Banks(
        grid=grid,
        placed=in_place,
        factors=factors,
        cell_areas=(np.array([bank.area for bank in banks]) / counts)[grid.section],
        cells_per_pass=(np.array(counts) / crossings)[grid.section],
        beam_lengths=np.array([radiation.beam_length(bank.geometry) for bank in banks])[grid.section],
        envelope_shares=np.array([radiation.envelope_share(bank.geometry) for bank in banks])[grid.section],
        bores=np.array([bank.geometry.tube_id for bank in banks])[grid.section],
        entry_lengths=lengths[grid.section] if np.isfinite(lengths).any() else None,
        flux_shares=np.array([each.mass_flux(np.ones(())) for each in in_place])[grid.section],
    )


def _highest(values: Values) -> Array:
    """Of values shaped (faces, points, cells), at each point."""
    highest: Array = np.maximum.reduce(values, axis=(0, 2))
    return highest


def _lowest(values: Values) -> Array:
    lowest: Array = np.minimum.reduce(values, axis=(0, 2))
    return lowest


def _mean(values: Values) -> Array:
    """Over a bank's cells, which have equal areas."""
    cells = np.asarray(values)
    mean: Array = cells.sum(axis=1) / cells.shape[1]
    return mean


def liquid_pressure_drop(placed: PlacedBank, local: BankCells, states: CellStates) -> Array:
    """Tube-side pressure drop of an economizer or evaporator in Pa, with any steam that it holds."""
    geometry, streams = placed.surface.geometry, placed.bank.streams
    flow = states.flow[:, placed.cells]
    if liquid := placed.circuit.spec.liquid:
        bulk, gas = local.fluid.temperature, states.gas_temperature[:, placed.cells]
        wall = liquid.viscosity(bulk + (gas - bulk) * local.path.tube_film / local.path.total)
        return _mean(tube_pressure_drop(geometry, streams, flow, local.fluid, wall))
    drop = tube_pressure_drop(geometry, streams, flow * (placed.tube_share * streams), local.fluid)
    isobar = states.circuits[placed.circuit.index].isobar
    quality: Values = isobar.quality(states.fluid_enthalpy[:, placed.cells].T).T
    if placed.boils:
        quality = 0.5 / placed.circulation_ratio(states.duties)
    if np.any(quality > 0):
        vapour = _saturated_vapour(isobar)
        drop = drop * two_phase_multiplier(geometry, placed.mass_flux(flow), quality, local.fluid, vapour)
    return _mean(drop)


def gas_pressures(
    banks: Banks, by_bank: list[BankCells], states: CellStates, elements: Sequence[ElementResult[Array]]
) -> tuple[Array, Array]:
    """Gas pressure in Pa at each bank's two faces, as (points, banks, 2), and the drop along the whole path.

    The path ends at ambient pressure. A bank's drop goes inversely with density, so that found at ambient
    pressure counts in p². An element's drop counts as it stands.
    """
    conditions = states.gas_path.conditions
    ambient = pressure = conditions.ambient_pressure
    ahead: list[Values] = [0.0] * (len(banks.placed) + 1)  # of each bank, and of the stack
    for element in elements:
        ahead[element.tube_sections_ahead] += element.gas_pressure_drop
    faces = np.empty((len(ambient), len(banks.placed), 2))
    for placed, local in zip(reversed(banks.placed), reversed(by_bank), strict=True):
        geometry, cells, densities = placed.surface.geometry, placed.cells, _face_densities(placed, states)
        drop = gas_side.pressure_drop(
            placed.bank.method,
            geometry,
            _gas_flow(placed, states) / geometry.free_area,
            local.gas,
            states.gas_temperature[:, cells] / local.fin_temperature,
            densities[:, :1],
            densities[:, 1:],
        )
        behind = pressure + ahead[placed.index + 1]
        pressure = np.sqrt(behind**2 + 2 * ambient * banks.factors.gas_friction * _mean(drop))
        faces[:, placed.index, 0], faces[:, placed.index, 1] = pressure, behind
    return faces, pressure + ahead[0] - ambient


def bank_transfer(
    placed: PlacedBank,
    local: BankCells,
    section: SectionResult[Array],
    conditions: Conditions,
    states: CellStates,
    pressures: Array,
    crossflow: Array,
    drum_steam: Array | None,
) -> Transfer[Array]:
    """A bank's mean coefficients and resistances, and its extreme velocities and metal temperatures.

    `pressures` are the gas's at the bank's two faces, and `crossflow` has a factor for every cell.
    `drum_steam` is all that its circuit's drum makes, in kg/s.
    """
    surface, path, cells = local.surface, local.path, placed.cells
    geometry = surface.geometry
    local_u = 1 / path.total
    u = _mean(local_u)
    factors = conditions.banks.get("performance_factor")
    factor = 1.0 if factors is None else factors[:, placed.index]

    def mean_resistance(resistance: Values) -> Array:
        """Weighted by the local U, so that the means add up to 1/U."""
        return _mean(resistance * local_u) / u

    clean_surface = surface._replace(gas_fouling=0.0, tube_fouling=0.0)
    clean = resistances(
        clean_surface, local.film, local.tube_coefficient, local.tube_conductivity, local.fin_conductivity
    )
    gas = np.array([states.gas_in[:, cells], states.gas_out[:, cells]])
    fluid = np.array([states.fluid_out[:, cells], states.fluid_in[:, cells]])
    # Tubes with nothing flowing in them stand at the gas's temperature.
    fluid = np.where(np.isnan(section.fluid_out)[:, None], gas, fluid)
    metal, clean_u = metal_temperatures(surface, path, gas, fluid, local.fin_conductivity), 1 / clean.total
    if (wet := local.wet) is not None:
        here = wet.wet & ~np.isnan(section.fluid_out)[:, None]
        tips = np.where(here, wet_fin_tips(surface, path, wet, local.fin_conductivity), metal.fin_tip)
        # From here on, the temperature at which the gas would give each face its flux through the cell's U.
        gas = np.where(here, fluid + wet.flux.heat[:2] * path.total, gas)
        metal = metal_temperatures(surface, path, gas, fluid, local.fin_conductivity)._replace(fin_tip=tips)
        fouling = 1 / wet.dry_u - clean.total
        clean_u = 1 / np.maximum(path.total - fouling, path.wall + path.tube_film)
    # Scale inside a tube warms its wall, so the coldest metal is that of a tube clean inside.
    unscaled = (path.wall + path.tube_film) / (path.total - path.tube_fouling)
    entering = conditions.stream_at(placed.index).flow
    if isinstance(drying := states.gas_path, DryingGasPath):
        entering = entering - drying.drained_ahead[:, cells.start]
    entering = entering * _through(placed, conditions)
    gas_density = _face_densities(placed, states)[:, 0] * pressures[:, 0] / conditions.ambient_pressure
    tube_film = mean_resistance(path.tube_film)
    finned = placed.bank.fin_type != "none"
    density = _lowest_density(placed, local, section)
    flow, circulation = section.fluid_flow, None
    if placed.boils:
        flow = zero_if_absent(drum_steam)
        circulation = flow * (placed.tube_share * placed.bank.streams)
    velocity = placed.mass_flux(flow) / density
    sound = np.sqrt(_STEAM_ISENTROPIC_EXPONENT * section.fluid_pressure / density)
    film = _highest(film_temperature(path, gas, fluid)) if placed.circuit.spec.liquid else None
    return Transfer(
        u=u * factor,
        u_clean=_mean(clean_u),
        correction_factor=section.ua / (u * factor * placed.bank.area),
        crossflow_factor=_mean(crossflow[:, cells]),
        h_gas=_mean(local.film.convection),
        h_radiation=_mean(local.film.radiation),
        h_tube=geometry.area_ratio / tube_film,
        fin_efficiency=_mean(path.fin_efficiency),
        gas_film_resistance=mean_resistance(path.gas_film),
        gas_fouling_resistance=mean_resistance(path.gas_fouling),
        fin_resistance=mean_resistance(path.fin),
        wall_resistance=mean_resistance(path.wall),
        tube_fouling_resistance=mean_resistance(path.tube_fouling),
        tube_film_resistance=tube_film,
        performance_resistance=(1 / factor - 1) / u,
        bank_gas_flow=entering,
        gas_pressure_drop=pressures[:, 0] - pressures[:, 1],
        gas_velocity=entering / (geometry.free_area * gas_density),
        gas_reynolds=_mean(
            gas_side.reynolds(geometry, _gas_flow(placed, states) / geometry.free_area, local.gas)
        ),
        fluid_velocity=velocity,
        circulation_flow=circulation,
        exit_quality=None
        if circulation is None
        else section.fluid_flow / np.where(flow > 0, circulation, np.nan),
        fluid_mach=velocity / sound * (1.0 if placed.superheats else np.nan),
        tube_reynolds=placed.mass_flux(flow) * geometry.tube_id / local.fluid.viscosity.max(axis=1),
        max_inside_heat_flux=_highest(inside_heat_flux(geometry, path, gas, fluid)) * factor,
        max_wetted_temperature=_highest(fluid + (gas - fluid) * path.tube_film * local_u),
        film_temperature=film,
        max_tube_temperature=_highest(metal.tube_surface),
        max_midwall_temperature=_highest(metal.midwall),
        min_tube_temperature=_lowest(fluid + (gas - fluid) * unscaled),
        max_fin_tip_temperature=_highest(metal.fin_tip) * (1.0 if finned else np.nan),
    )


def _lowest_density(placed: PlacedBank, local: BankCells, section: SectionResult[Array]) -> Array:
    """Steam, and water that boils, are lightest at the outlet itself, past the last cell's centre."""
    lowest: Array = local.fluid.density.min(axis=1)
    quality = zero_if_absent(section.outlet_quality)
    if not placed.superheats and not np.any(quality):
        return lowest
    outlet = placed.circuit.fluid.at(section.fluid_pressure)
    steam = outlet.state_at_temperature(zero_if_absent(section.fluid_out), True).density
    if placed.superheats:
        return np.minimum(lowest, steam)
    mixture: Array = 1 / (quality / steam + (1 - quality) / lowest)
    return mixture
