"""The fluid inside the tubes, as the heat balance, the rating, the sizer and the checks see it.

SI units; arguments broadcast. A solver's trials may leave a fluid's range, so lookups must be continuous and
take any finite input. Callers check the range.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from correlations import water
from correlations.arrays import Array, Mask, Values
from correlations.bank_flow import FluidState

__all__ = ["WATER", "Isobar", "TubeFluid", "isobar_by_column"]


class Isobar(Protocol):
    """A fluid's properties at given pressures.

    The defaults are those of a liquid with no saturation state: it is always below boiling, which is at
    infinity. Such a liquid ignores `vapour`.
    """

    boiling_point: Values = math.inf  # K
    liquid_enthalpy: Values = math.inf  # J/kg, saturated
    vapour_enthalpy: Values = math.inf

    def enthalpy(self, temperature: Values, vapour: bool = False) -> Array:
        """Enthalpy of one phase in J/kg. On the wrong side of boiling, that of the saturated phase."""

    def entropy(self, enthalpy: Values) -> Array:
        """Entropy in J/(kg·K), from any datum."""

    def state(self, enthalpy: Values, vapour: bool | Mask = False) -> FluidState:
        """Temperature and transport properties of one phase; past saturation, of the saturated phase."""

    def phase_temperature(self, enthalpy: Values, vapour: bool | Mask) -> Array:
        """The temperature of `state` alone, in K."""
        return self.state(enthalpy, vapour).temperature

    def temperature(self, enthalpy: Values) -> Array:
        """Temperature in K of liquid, wet vapour or superheated vapour."""
        return self.phase_temperature(enthalpy, np.greater(enthalpy, self.vapour_enthalpy))

    def state_at_temperature(self, temperature: Values, vapour: bool = False) -> FluidState:
        """Transport properties of one phase at a temperature in K."""
        return self.state(self.enthalpy(temperature, vapour), vapour)

    def saturated_vapour(self) -> FluidState:
        """Transport properties of the vapour at the boiling point."""
        return self.state(self.vapour_enthalpy, True)

    def quality(self, enthalpy: Array) -> Array:
        """Equilibrium vapour share by mass: under 0 subcooled, over 1 superheated, NaN with no saturation."""
        return (enthalpy - self.liquid_enthalpy) / (self.vapour_enthalpy - self.liquid_enthalpy)

    def max_viscosity(self, temperature: Array) -> Array:
        """An upper bound in Pa·s on the liquid's viscosity, at this temperature and above it."""
        return self.state_at_temperature(temperature).viscosity


class TubeFluid(Protocol):
    """A fluid that a circuit can hold.

    A liquid whose properties do not depend on pressure is one class, which is also its own `Isobar`.
    """

    name: str  # as messages call the liquid
    temperature_range: tuple[float, float]  # K
    pressure_range: tuple[float, float] = (0.0, math.inf)  # Pa
    boils: bool = False  # whether it has a saturation state, as an evaporator or a superheater needs

    def at(self, pressure: Values) -> Isobar:
        """Its properties at a pressure in Pa."""


class _WaterIsobar(Isobar):
    def __init__(self, pressure: Values) -> None:
        self._saturation = saturation = water.saturation(pressure)
        self.boiling_point = saturation.temperature
        self.liquid_enthalpy = saturation.liquid_enthalpy
        self.vapour_enthalpy = saturation.vapour_enthalpy

    def enthalpy(self, temperature: Values, vapour: bool = False) -> Array:
        if vapour:
            return water.steam_enthalpy(self._saturation.pressure, temperature)
        return water.subcooled_enthalpy(self._saturation, temperature)

    def entropy(self, enthalpy: Values) -> Array:
        return water.entropy_on_isobar(self._saturation, enthalpy)

    def state(self, enthalpy: Values, vapour: bool | Mask = False) -> FluidState:
        return water.state(self._saturation, enthalpy, vapour)

    def saturated_vapour(self) -> FluidState:
        return water.saturated_steam(self._saturation)

    def phase_temperature(self, enthalpy: Values, vapour: bool | Mask) -> Array:
        return water.phase_temperature(self._saturation, enthalpy, vapour)

    def max_viscosity(self, temperature: Array) -> Array:
        """Our own envelope of the tables at any pressure, which spares a lookup."""
        return 0.06 / (np.maximum(temperature, water.MIN_TEMPERATURE) - 250.0)


class _Water(TubeFluid):
    """Water and steam by IAPWS-IF97, from the tables of `correlations.water`."""

    name = "water"
    temperature_range = (water.MIN_TEMPERATURE, water.MAX_TEMPERATURE)
    pressure_range = (water.MIN_PRESSURE, water.MAX_PRESSURE)
    boils = True

    def at(self, pressure: Values) -> Isobar:
        return _WaterIsobar(pressure)


WATER: TubeFluid = _Water()


def isobar_by_column(fluids: Sequence[TubeFluid], pressure: Array) -> Isobar:
    """Properties at pressures shaped (points, columns, …), each column holding its own fluid."""
    if fluids.count(fluids[0]) == len(fluids):
        return fluids[0].at(pressure)
    return _SeveralFluids(fluids, pressure)


class _SeveralFluids(Isobar):
    def __init__(self, fluids: Sequence[TubeFluid], pressure: Array) -> None:
        self._shape = pressure.shape
        self._parts = []
        for fluid in dict.fromkeys(fluids):
            # Indexed from the end, since an argument may have more axes in front.
            columns: Any = (
                ...,
                np.array([each == fluid for each in fluids]),
                *[slice(None)] * (pressure.ndim - 2),
            )
            self._parts.append((columns, fluid.at(pressure[columns])))
        self.boiling_point, self.liquid_enthalpy, self.vapour_enthalpy = self._gather(
            lambda part: (part.boiling_point, part.liquid_enthalpy, part.vapour_enthalpy)
        )

    def _gather(self, lookup: Callable[..., Sequence[Values]], *arguments: Any) -> list[Array]:
        """What `lookup` gives for each fluid's columns of the arguments, put side by side again."""
        shape = np.broadcast_shapes(self._shape, *map(np.shape, arguments))
        whole: list[Array] = []
        for columns, part in self._parts:
            found = lookup(part, *(np.broadcast_to(each, shape)[columns] for each in arguments))
            whole = whole or [np.empty(shape) for _ in found]
            for values, own in zip(whole, found, strict=True):
                values[columns] = own
        return whole

    def enthalpy(self, temperature: Values, vapour: bool = False) -> Array:
        return self._gather(lambda part, own: [part.enthalpy(own, vapour)], temperature)[0]

    def entropy(self, enthalpy: Values) -> Array:
        return self._gather(lambda part, own: [part.entropy(own)], enthalpy)[0]

    def state(self, enthalpy: Values, vapour: bool | Mask = False) -> FluidState:
        def properties(part: Isobar, own: Array, phase: Mask) -> list[Array]:
            state = part.state(own, phase)
            return [getattr(state, name) for name in state.__slots__]

        return FluidState(*self._gather(properties, enthalpy, vapour))

    def max_viscosity(self, temperature: Array) -> Array:
        return self._gather(lambda part, own: [part.max_viscosity(own)], temperature)[0]
