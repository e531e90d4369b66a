"""The gas in each cell, once the cells ahead of it have drained some of its water. SI units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from correlations import condensation, dew_points, wet_gas
from correlations.arrays import Array, Mask, clipped
from correlations.gas import FlueGas, GasState
from correlations.gas_tables import GAS_CONSTANT
from correlations.wet_gas import WATER_MOLAR_MASS
from sizing.plant.condensate import Drains, below_dew_point
from sizing.plant.gas_side import Conditions, GasPath


def dew_point(vapour_fraction: Array, pressure: Array) -> Array:
    """In K. Gas too dry to have one above 0 °C is given 100 K, which no surface is under."""
    found: Array = np.fmax(dew_points.water_dew_point(vapour_fraction * pressure), 100.0)
    return found


def may_condense(conditions: Conditions) -> Mask:
    """The points at which some fluid is supplied under the gas's dew point."""
    wettest = conditions.inlet.gas.fraction("H2O")
    for stream in conditions.changed.values():
        wettest = np.maximum(wettest, stream.gas.fraction("H2O"))
    coldest = np.fmin.reduce([supply.inlet_temperature for supply in conditions.supplies])
    cold: Mask = coldest < dew_point(wettest, conditions.ambient_pressure)
    return cold


def inlet_fog(conditions: Conditions) -> Drains:
    """What gas that is supplied under its dew point sheds ahead of the first cell, as a column."""
    gas, pressure = conditions.inlet, conditions.ambient_pressure
    if not below_dew_point(conditions, 0, gas.temperature).any():
        return Drains(np.zeros((len(pressure), 1)), gas.temperature[:, None])
    saturated = wet_gas.saturated_temperature(gas.gas, gas.enthalpy[:, None], pressure)
    flow = gas.flow[:, None] * wet_gas.condensed_at_saturation(gas.gas, saturated, pressure)
    fogs = ~np.isnan(saturated) & may_condense(conditions)[:, None]
    return Drains(np.where(fogs, flow, 0.0), np.where(fogs, saturated, gas.temperature[:, None]))


class DryingGasPath(GasPath):
    """A gas path whose flow and analysis change from cell to cell.

    With W the water drained so far, m·h_gas(T) − W·h_vapour(T) = m·h₀ − ΣQ/(1 − loss) − Σ(w·h of condensate).
    `flow` and `state` are those half way through each cell's condensate.
    """

    def __init__(self, conditions: Conditions, bounds: Sequence[int], drains: Drains) -> None:
        super().__init__(conditions, bounds, leaks=True)
        self._supplied, self.drains = GasPath(conditions, bounds, leaks=True), drains
        self._whole = self.by_column(lambda stream: stream.flow)
        self.pressure = conditions.ambient_pressure[:, None]
        self._molar_mass = self.by_column(lambda stream: stream.gas.molar_mass)
        self._moles = self._whole / self._molar_mass
        self._vapour = self._moles * self.by_column(lambda stream: stream.gas.fraction("H2O"))
        self.fog = inlet_fog(conditions)
        # Ahead of each cell and behind it. These, and `moles`, are as of all the gas: see `totals`.
        self.drained_ahead, self.drained = (self.fog.flow + each for each in self.totals(drains.flow))
        self._midway = self.drained - drains.flow / (2 * self.through)
        self._left = self._whole - self._midway
        self.flow = self._left * self.through
        self.effective_flow = self.flow * (1 - conditions.heat_loss)[:, None]
        self.moles = self._moles - self._midway / WATER_MOLAR_MASS

    @property
    def most_drained(self) -> Array:
        """Nearly all the water that the gas holds, in kg/s. The rest cannot saturate it above 0 °C."""
        others = np.maximum(self._moles - self._vapour, 1e-3 * self._moles)
        most: Array = WATER_MOLAR_MASS * (self._vapour - 1e-3 * np.minimum(self._vapour, others))
        return most

    def gas_at(self, cell: int) -> FlueGas:
        """The gas of a cell, before any of its water is drained."""
        return next(stream.gas for _, stop, stream in self._zones if cell < stop)

    def vapour_fraction(self, drained: Array) -> Array:
        """The mole fraction of water in each cell's gas, once it has lost `drained` kg/s in all."""
        lost = drained / WATER_MOLAR_MASS
        fraction: Array = np.minimum((self._vapour - lost) / (self._moles - lost), condensation.MOST_VAPOUR)
        return fraction

    def radiating_fraction(self) -> Array:
        """Of H₂O and CO₂ together, by mole."""
        carbon = self._moles * self.by_column(lambda stream: stream.gas.fraction("CO2"))
        fraction: Array = self.vapour_fraction(self._midway) + carbon / self.moles
        return fraction

    def ends(self, duties: Array) -> tuple[Array, Array, Array]:
        """Inlet and outlet temperatures, and the fall in the sensible heat of a kg of each cell's gas."""
        inlet, outlet = self._leaking_ends(duties) if self.leaks else self._shared_faces(duties)
        whole = self.lookup(FlueGas.enthalpy, inlet) - self.lookup(FlueGas.enthalpy, outlet)
        vapour = wet_gas.vapour().enthalpy(inlet) - wet_gas.vapour().enthalpy(outlet)
        return inlet, outlet, whole + self._midway / self._left * (whole - vapour)

    def _leaking_ends(self, duties: Array) -> tuple[Array, Array]:
        """Behind a bank that leaks, the next one's inlet is not its outlet."""
        fog, own = (
            each.flow * wet_gas.condensate_enthalpy(each.temperature) for each in (self.fog, self.drains)
        )
        carried = (fog + np.array(self.totals(own))) / self._whole
        enthalpy = np.array(self._supplied.end_enthalpies(duties)) - carried
        removed, ends = (
            np.array([self.drained_ahead, self.drained]) / self._whole,
            np.empty((2, *duties.shape)),
        )
        for start, stop, stream in self._zones:
            for end in range(2):
                zone = np.s_[end, :, start:stop]
                ends[zone] = wet_gas.dried_temperature(stream.gas, removed[zone], enthalpy[zone])
        return ends[0], ends[1]

    def _shared_faces(self, duties: Array) -> tuple[Array, Array]:
        flows, temperatures = (np.hstack(pair) for pair in zip(self.fog, self.drains, strict=True))
        totals = np.array([flows, flows * wet_gas.condensate_enthalpy(temperatures)]).cumsum(axis=-1)
        inlet, outlet = np.empty((2, *duties.shape))
        for (start, stop, stream), dry in zip(
            self._zones, self._supplied._face_enthalpies(duties), strict=True
        ):
            removed, carried = totals[..., start : stop + 1] / stream.flow[:, None]
            faces = wet_gas.dried_temperature(stream.gas, removed, dry - carried)
            inlet[:, start:stop], outlet[:, start:stop] = faces[:, :-1], faces[:, 1:]
        return inlet, outlet

    def state(self, temperature: Array) -> GasState:
        """Viscosity and conductivity are straight in the mole fraction of water.

        That is within 0.2 % of Wilke's rule for gas of 18 % water dried out, and 0.7 % for gas of 70 %.
        """
        gas, vapour = self._supplied.state(temperature), wet_gas.vapour().state(temperature, 1.0)
        by_mass, by_mole = self._midway / self._left, self._midway / (WATER_MOLAR_MASS * self.moles)
        return GasState(
            gas.specific_heat + by_mass * (gas.specific_heat - vapour.specific_heat),
            gas.viscosity + by_mole * (gas.viscosity - vapour.viscosity),
            gas.conductivity + by_mole * (gas.conductivity - vapour.conductivity),
            self.density(temperature, self._midway),
        )

    def density(self, temperature: Array, drained: Array) -> Array:
        """At ambient pressure, of each cell's gas once it has lost `drained` kg/s in all."""
        molar_mass = (self._whole - drained) / (self._moles - drained / WATER_MOLAR_MASS)
        density: Array = molar_mass / GAS_CONSTANT * self.pressure / np.maximum(temperature, 200.0)
        return density


class Condensing(NamedTuple):
    """What the surface of each cell condenses, at a trial."""

    per_watt: Array  # kg/s for each W of the cell's duty
    transfer_units: Array  # of mass transfer, on the wet area
    temperature: Array  # of the condensate

    @classmethod
    def nothing(cls, gas_out: Array) -> "Condensing":
        """Dry surfaces. Any fog is at the temperature of the gas that leaves."""
        return cls(np.zeros_like(gas_out), np.zeros_like(gas_out), gas_out.copy())


def next_drains(
    path: DryingGasPath, surface: Condensing, gas_out: Array, capacity: Array, duties: Array, change: Array
) -> Array:
    """Each cell's condensate in kg/s once its duty has changed to `duties`, marching with the gas.

    It is what the surface condenses, or if that is more, what leaves the gas just saturated: gas that would
    be supersaturated fogs, and the fog is taken to drain in the same cell. `capacity` is the gas's, in W/K.
    """
    fraction, through = path.vapour_fraction(path.drained), path.through
    capacity = capacity / through  # as of all the gas, like the totals
    dew = dew_point(fraction, path.pressure)
    # Each kg/s condensed warms the gas and lowers its dew point.
    warming = wet_gas.latent_heat(dew) * (1 - path.conditions.heat_loss)[:, None] / capacity
    lowering = (1 - fraction) / (
        condensation.vapour_pressure_growth(dew) * np.maximum(fraction, 1e-6) * path.moles * WATER_MOLAR_MASS
    )
    saturating = path.drained + (dew - gas_out + path.totals(change / capacity)[1]) / (warming + lowering)
    # The totals behind each cell if every cell kept its present share of latent heat.
    foreseen = surface.per_watt * change
    expected = path.drained + path.totals(foreseen)[1]
    half = surface.transfer_units / 2
    kept = np.maximum(1 - half, 0.0) / (1 + half)
    added = (surface.per_watt * duties - path.drains.flow - foreseen) / ((1 + half) * through)
    saturating *= may_condense(path.conditions)[:, None]
    most = np.broadcast_to(path.most_drained, duties.shape)
    wet = (surface.per_watt > 0) & (duties > 0)

    flows, total, surplus = np.zeros_like(duties), path.fog.flow[:, 0], np.zeros(len(duties))
    for cell in range(duties.shape[1]):
        if path.leaks and cell and path.first_cells[cell] == cell:  # what leaked has mixed in
            total = path.fog.flow[:, 0] + (flows * through)[:, :cell].sum(axis=1)
            surplus = total - path.drained_ahead[:, cell] - foreseen[:, :cell].sum(axis=1)
        on_surface = np.where(wet[:, cell], expected[:, cell] + kept[:, cell] * surplus + added[:, cell], 0.0)
        behind = np.maximum(clipped(on_surface, saturating[:, cell], most[:, cell]), total)
        flows[:, cell], total, surplus = behind - total, behind, behind - expected[:, cell]
    return flows * through
