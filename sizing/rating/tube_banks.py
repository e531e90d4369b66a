"""Tube banks in the solver: each cell's coefficients and resistances."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from correlations import gas_side, radiation, tube_side
from correlations.arrays import Array, Indices, Values, clipped
from correlations.gas import GasState
from correlations.geometry import BankGeometry
from correlations.materials import MATERIALS
from correlations.mean_difference import crossflow_factor
from sizing.case.hardware import Bank
from sizing.case.topology import CircuitLayout, Topology
from sizing.plant.gas_side import Conditions
from sizing.plant.water_side import steam_shares
from sizing.rating.bank_groups import BankGroup, Metal, conductivities, group_banks
from sizing.rating.cells import CellStates, Grid, WetDuties, build_grid, cell_count
from sizing.rating.drying_gas import Condensing, DryingGasPath
from sizing.rating.heat_transfer import (
    Factors,
    Resistances,
    Surface,
    boiling_coefficient,
    fluid_part,
    passes,
    series_resistances,
    transition_averaged,
    tube_pressure_drop,
    wall_corrected,
)
from sizing.rating.newton import CellTransfer
from sizing.rating.wet_cells import (
    LAGGED_SURFACES,
    WetCells,
    wet_cells,
    wet_duties,
    wet_resistances,
)

# Lagged values of each cell, which settle with the solve: the shares of its temperature difference that lie
# between the fluid and the mid-wall, and the fluid and the mean fin, and its U. Where the gas may condense,
# the temperatures of its surface follow.
_WALL_SHARE, _FIN_SHARE, _U, _SURFACES = range(4)
_INITIAL_LAGGED = np.array([0.15, 0.4, 45.0])[:, None]
_INITIAL_WET = np.vstack([_INITIAL_LAGGED, np.full((LAGGED_SURFACES, 1), 320.0)])

_FOULINGS = ("gas_fouling", "tube_fouling")


class CellCoefficients(NamedTuple):
    """Of all the plant's cells, each array being (points, cells)."""

    gas_mass_flux: Array
    fin_temperature: Array
    convection: Array
    radiation: Array
    tube_coefficient: Array
    tube_conductivity: Array
    fin_conductivity: Array
    path: Resistances  # of a wet surface, those that give its flux from the gas's temperature
    wet: dict[int, WetCells]  # by section, of those that may be wet


class CellAreas(NamedTuple):
    """Of each cell's bank, as `BankGeometry` has them."""

    fin_area_share: Array
    wall_conduction_length: Array
    area_ratio: Array
    free_area: Array
    tube_id: Array


class Alike(NamedTuple):
    """Banks that take the same correlation, with their geometry and their streams by cell."""

    group: BankGroup
    method: gas_side.Method
    geometry: BankGeometry
    streams: Values


@dataclass(frozen=True)
class PlacedBank:
    """A bank, with the section, the circuit and the cells that it belongs to."""

    index: int
    circuit: CircuitLayout
    bank: Bank
    cells: slice
    boils: bool
    superheats: bool
    # Flow in one tube for each kg/s of the section's. An evaporator shares its drum's circulation.
    tube_share: float
    drum_cells: tuple[slice, ...]  # of an evaporator, the cells of all that share its drum

    def circulation_ratio(self, duties: Array) -> Values:
        """An evaporator's flow over its own steam, as a column, from the `duties` of all cells."""
        share: Values = 1.0
        if len(self.drum_cells) > 1:
            each = np.stack([duties[:, cells].sum(axis=1) for cells in self.drum_cells], axis=-1)
            share = steam_shares(each)[:, [self.drum_cells.index(self.cells)]]
        # Under 1 the tubes would dry out. That is not modelled, and a check says so.
        return np.maximum(self.tube_share * self.bank.streams / np.maximum(share, 1e-9), 1.0)

    def steam_mass_flux(self, states: CellStates) -> Array:
        """Of the steam that an evaporator's tubes raise, as a column.

        A drum that heats other circuits' feedwater may condense nearly all of it, but it flows in the tubes.
        """
        drum = states.circuits[self.circuit.index].isobar
        steam = states.duties[:, self.cells].sum(axis=1) / (drum.vapour_enthalpy - drum.liquid_enthalpy)
        return np.asarray(steam[:, None] / (self.bank.streams * self.bank.geometry.bore_area))


@dataclass(frozen=True)
class Banks:
    """All the cells are rated at once, but for correlations that differ from one kind of bank to another."""

    grid: Grid
    placed: tuple[PlacedBank, ...]
    factors: Factors
    surfaces: tuple[Alike, ...]  # by gas-side method, layout and fin type
    superheaters: tuple[Alike, ...]  # by layout
    evaporators: tuple[Alike, ...]  # all in one, or none
    water_filled: tuple[Alike, ...]  # evaporators, and economizers that hold water, each by layout
    tube_metals: tuple[Metal, ...]
    fin_metals: tuple[Metal, ...]
    # By cell.
    areas: CellAreas
    cell_areas: Array
    counts: Array  # of the cells in its bank
    cells_per_pass: Array
    beam_lengths: Array
    envelope_shares: Array
    fouling: dict[str, Array]  # by key
    flux_shares: Array  # mass flux in the tubes for each kg/s of the section's flow
    # Along which laminar flow develops: infinite for water, and None in a plant that holds nothing else.
    entry_lengths: Array | None

    def initial_lagged(self, count: int, wet: bool) -> Array:
        return np.tile(_INITIAL_WET if wet else _INITIAL_LAGGED, (count, 1, len(self.cell_areas)))

    def cell_transfer(self, conditions: Conditions, states: CellStates, lagged: Array) -> CellTransfer:
        return self.transfer(states, lagged, self.coefficients(conditions, states, lagged))

    def transfer(self, states: CellStates, lagged: Array, local: CellCoefficients) -> CellTransfer:
        """`cell_transfer`, from the cells' `coefficients`."""
        updated, squared_drop, path = lagged.copy(), np.zeros(states.flow.shape), local.path
        updated[:, _U] = u = np.asarray(1 / path.total)
        updated[:, _WALL_SHARE] = (path.wall / 2 + path.tube_fouling + path.tube_film) * u
        updated[:, _FIN_SHARE] = 1 - (path.gas_film + path.gas_fouling) * u
        for group, _, geometry, streams in self.superheaters:
            own = np.s_[:, group.cells]
            drop = tube_pressure_drop(geometry, streams, states.flow[own], fluid_part(states.fluid, own))
            squared_drop[own] = drop * states.pressure[own] * (2 / self.counts[group.cells])
        areas = self.working_areas(states) * self.factors.conductance * self.crossflow(states, u, local.wet)
        transfer = CellTransfer(u * areas, squared_drop, updated)
        if not isinstance(states.gas_path, DryingGasPath):
            return transfer
        condensing, sections = Condensing.nothing(states.gas_out), []
        for index, wet in local.wet.items():
            cells, surfaces = self.grid.spans[index], wet.surfaces
            area = areas[:, cells]
            updated[:, _SURFACES : _SURFACES + surfaces.shape[1], cells] = surfaces
            transfer.conductance[:, cells] = wet.dry_u * area
            sections.append(WetDuties(cells, wet.wet, wet_duties(wet, states, cells, area)))
            for values, own_values in zip(condensing, wet.condensing, strict=True):
                values[:, cells] = own_values
            condensing.transfer_units[:, cells] *= area
        return transfer._replace(wet_sections=tuple(sections), condensing=condensing)

    def working_areas(self, states: CellStates) -> Array:
        """Each cell's area times its performance factor, which so bears on heat and condensate alike."""
        factors = states.gas_path.conditions.banks.get("performance_factor")
        return self.cell_areas if factors is None else self.cell_areas * factors[:, self.grid.section]

    def fouled(self, key: str, conditions: Conditions) -> Array:
        """One side's fouling by cell, and by point too if it varies."""
        if key not in conditions.banks:
            return self.fouling[key]
        varied = conditions.banks[key][:, self.grid.section] * self.factors.fouling
        return np.where(np.isnan(varied), self.fouling[key], varied)

    def surface(self, placed: PlacedBank, conditions: Conditions) -> Surface:
        """One bank's, with its fouling by cell."""
        gas, tube = (self.fouled(key, conditions)[..., placed.cells] for key in _FOULINGS)
        return Surface(placed.bank.method, placed.bank.geometry, gas, tube)

    def crossflow(self, states: CellStates, u: Array, wet: dict[int, WetCells]) -> Array:
        """Each cell's factor on UA for crossing the gas, not running against it.

        Gas that condenses has the capacity rate of all the heat that it gives for each K.
        """
        capacity = states.gas_capacity.copy() if wet else states.gas_capacity
        for index, own in wet.items():
            capacity[:, self.grid.spans[index]] /= 1 - own.latent_share
        gas_ntu = u * (self.working_areas(states) * self.cells_per_pass) / capacity
        factor = crossflow_factor(gas_ntu, states.fluid_capacity / capacity)
        return np.where(self.grid.boiling, 1.0, factor)

    def coefficients(self, conditions: Conditions, states: CellStates, lagged: Array) -> CellCoefficients:
        """Coefficients and resistances in every cell."""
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
        fins = fluid_temperature + lagged[:, _FIN_SHARE] * difference
        radiated = radiation.radiation_coefficient(gas_temperature, fins, radiating, self.beam_lengths)
        radiated = np.asarray(radiated * self.envelope_shares)
        inside = self._tube_coefficients(states, lagged[:, _U] * difference * self.areas.area_ratio)
        tube = conductivities(self.tube_metals, fluid_temperature + lagged[:, _WALL_SHARE] * difference)
        metal = conductivities(self.fin_metals, fins)

        mass_flux, ratios = states.gas_path.flow / self.areas.free_area, gas_temperature / fins
        convection = np.empty_like(fins)
        for group, method, geometry, _ in self.surfaces:
            own = np.s_[:, group.cells]
            gas = gas_part(states.gas, own)
            convection[own] = gas_side.convection(method, geometry, mass_flux[own], gas, ratios[own])
        convection *= self.factors.gas_coefficient
        fouling = (self.fouled(key, conditions) for key in _FOULINGS)
        path = self.resistances(convection + radiated, inside, tube, metal, *fouling)
        wet: dict[int, WetCells] = {}
        if drying is not None:
            path, wet = self._wetted(conditions, states, path, convection, lagged[:, _SURFACES:])
        return CellCoefficients(mass_flux, fins, convection, radiated, inside, tube, metal, path, wet)

    def resistances(
        self,
        outside: Array,
        inside: Array,
        tube: Array,
        fin: Array,
        gas_fouling: Values,
        tube_fouling: Values,
    ) -> Resistances:
        """Of dry cells, from the coefficients on either side and the two metals' conductivities."""
        gas_film = 1 / outside
        fouled, efficiency = 1 / (gas_film + gas_fouling), np.empty_like(outside)
        for group, method, geometry, _ in self.surfaces:
            own = np.s_[:, group.cells]
            efficiency[own] = gas_side.fin_efficiency(method, geometry, fouled[own], fin[own])
        return series_resistances(self.areas, gas_film, gas_fouling, efficiency, tube, tube_fouling, inside)

    def _tube_coefficients(self, states: CellStates, heat_flux: Array) -> Array:
        """On the inside area, as `heat_flux` is."""
        # A steaming economizer keeps its water's coefficient: the gas side controls, and it errs low.
        mass_flux, bores = states.flow * self.flux_shares, self.areas.tube_id
        at_centre = tube_side.single_phase_coefficient(mass_flux, bores, states.fluid, self.entry_lengths)
        inside = transition_averaged(
            np.asarray(at_centre), self.grid, states, mass_flux, bores, self.entry_lengths
        )
        for group, _, geometry, _ in self.evaporators:
            own, boilers = np.s_[:, group.cells], [self.placed[index] for index in group.sections]
            drums = [states.circuits[each.circuit.index] for each in boilers]
            circulating = mass_flux[own]
            if any(each.circuit.feeds for each in boilers):
                raised = group.columns([each.steam_mass_flux(states) for each in boilers])
                circulating = np.maximum(circulating, raised)
            inside[own] = boiling_coefficient(
                geometry,
                circulating,
                group.columns([each.circulation_ratio(states.duties) for each in boilers]),
                heat_flux[own],
                fluid_part(states.fluid, own),
                group.columns([drum.isobar.saturated_vapour().density for drum in drums]),
                group.columns([drum.pressure for drum in drums]),
            )
        for placed in () if self.entry_lengths is None else self.placed:
            if liquid := placed.circuit.spec.liquid:
                own, bore = np.s_[:, placed.cells], placed.bank.geometry.tube_id
                bulk = fluid_part(states.fluid, own)
                inside[own] = wall_corrected(inside[own], liquid, bulk, mass_flux[own] * bore, heat_flux[own])
        return inside

    def _wetted(
        self, conditions: Conditions, states: CellStates, dry: Resistances, convection: Array, lagged: Array
    ) -> tuple[Resistances, dict[int, WetCells]]:
        """The resistances with those of wet banks put in, and the cells of those banks."""
        path, wet = [np.array(np.broadcast_to(each, convection.shape)) for each in dry], {}
        for placed in self.placed:
            own, surface = np.s_[:, placed.cells], self.surface(placed, conditions)
            part, gas = resistances_part(dry, placed.cells), gas_part(states.gas, own)
            cells = wet_cells(surface, part, convection[own], gas, states, placed.cells, lagged)
            if cells is not None:
                wet[placed.index] = cells
                for values, wetted in zip(path, wet_resistances(surface, part, cells), strict=True):
                    values[own] = wetted
        return Resistances(*path), wet


def gas_part(state: GasState, index: Any) -> GasState:
    return GasState(
        state.specific_heat[index], state.viscosity[index], state.conductivity[index], state.density[index]
    )


def resistances_part(path: Resistances, cells: slice | Indices) -> Resistances:
    return Resistances(*(np.asarray(each)[..., cells] for each in path))


def _water_kind(placed: PlacedBank) -> Hashable:
    return None if placed.superheats or placed.circuit.spec.liquid else (placed.boils, placed.bank.layout)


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
        drum_cells = tuple(grid.spans[at] for at in circuit.evaporators if section.boils)
        return PlacedBank(
            index, circuit, bank, grid.spans[index], section.boils, section.superheats, share, drum_cells
        )

    def alike(kinds: Sequence[Hashable], *, bare: bool = False) -> tuple[Alike, ...]:
        return tuple(
            Alike(
                group,
                banks[group.sections[0]].method,
                group.geometry(banks, bare=bare),
                group.by_cell([banks[index].streams for index in group.sections]),
            )
            for group in group_banks(grid, kinds)
        )

    def metals(kinds: Sequence[float | str]) -> tuple[Metal, ...]:
        """Each kind is a material's name, or a conductivity that the case gives."""
        laws = (
            MATERIALS[each].conductivity if isinstance(each, str) else each for each in dict.fromkeys(kinds)
        )
        return tuple(
            Metal(group.cells, law) for group, law in zip(group_banks(grid, kinds), laws, strict=True)
        )

    def by_cell(values: Sequence[Values]) -> Array:
        return np.array(values)[grid.section]

    # Passes that lie side by side in one row cross the gas only once between them.
    crossings = [min(bank.rows, float(passes(bank.geometry, bank.streams))) for bank in banks]
    in_place = tuple(placed(index, bank) for index, bank in enumerate(banks))
    lengths = [each.bank.tube_length if each.circuit.spec.liquid else np.inf for each in in_place]
    geometries, cells = [bank.geometry for bank in banks], by_cell(counts)
    return Banks(
        grid=grid,
        placed=in_place,
        factors=factors,
        surfaces=alike([(bank.method, bank.layout, bank.fin_type) for bank in banks]),
        superheaters=alike([each.bank.layout if each.superheats else None for each in in_place], bare=True),
        evaporators=alike([each.boils or None for each in in_place], bare=True),
        water_filled=alike([_water_kind(each) for each in in_place], bare=True),
        tube_metals=metals([bank.tube_conductivity or bank.tube_material for bank in banks]),
        fin_metals=metals(
            [bank.fin_conductivity or bank.fin_material or bank.tube_material for bank in banks]
        ),
        areas=CellAreas(
            *(by_cell([getattr(each, name) for each in geometries]) for name in CellAreas._fields)
        ),
        cell_areas=by_cell([bank.area for bank in banks]) / cells,
        counts=cells,
        cells_per_pass=cells / by_cell(crossings),
        beam_lengths=by_cell([radiation.beam_length(each) for each in geometries]),
        envelope_shares=by_cell([radiation.envelope_share(each) for each in geometries]),
        fouling={key: by_cell([getattr(bank, key) * factors.fouling for bank in banks]) for key in _FOULINGS},
        flux_shares=by_cell([each.tube_share / each.bank.geometry.bore_area for each in in_place]),
        entry_lengths=by_cell(lengths) if min(lengths) < np.inf else None,
    )
