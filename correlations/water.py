"""Water and steam, interpolated in tables. Arguments broadcast, and are in Pa, K, J/kg and J/(kg·K).

Lookups are continuous and accept any finite input. Beyond the temperature range, temperature and enthalpy
extrapolate linearly and the other properties hold their edge value. Beyond the pressure range, the nearest
pressure of the tables is used.

Range: 0 to 800 °C and 0.02 to 210 bar. Callers check it with the constants here.
Source: IAPWS-IF97, as CoolProp implements it.
"""

from dataclasses import dataclass

import numpy as np

from correlations.arrays import ONE, ZERO, Array, Indices, Mask, Values, clipped, constant
from correlations.bank_flow import FluidState
from correlations.roots import newton_root
from correlations.water_tables import (
    COLUMN_SCALE,
    COLUMNS,
    CRITICAL_PRESSURE,
    CRITICAL_TEMPERATURE,
    CROWDING,
    FIRST_ROW,
    LAST_ROW,
    MAX_PRESSURE,
    MAX_TEMPERATURE,
    MIN_PRESSURE,
    MIN_TEMPERATURE,
    ROWS,
    SATURATION_NODES,
    fill_rows,
    water_tables,
)

__all__ = [
    "CRITICAL_PRESSURE",
    "CRITICAL_TEMPERATURE",
    "MAX_PRESSURE",
    "MAX_TEMPERATURE",
    "MIN_PRESSURE",
    "MIN_TEMPERATURE",
    "MOLAR_MASS",
    "Saturation",
    "enthalpy_at_entropy",
    "entropy",
    "entropy_on_isobar",
    "liquid_enthalpy",
    "phase_temperature",
    "saturated_steam",
    "saturation",
    "saturation_pressure",
    "state",
    "steam_enthalpy",
    "subcooled_enthalpy",
    "surface_tension",
    "temperature",
]

MOLAR_MASS = 0.018015268

# Of the span from saturation to the far edge. The step from an error this small leaves about its square.
_NEWTON_TOLERANCE = constant(1e-7)

_MIN_PRESSURE, _MAX_PRESSURE = constant(MIN_PRESSURE), constant(MAX_PRESSURE)
_MIN_TEMPERATURE, _MAX_TEMPERATURE = constant(MIN_TEMPERATURE), constant(MAX_TEMPERATURE)
_CRITICAL_PRESSURE = constant(CRITICAL_PRESSURE)
_FIRST_ROW, _ROW_SCALE = constant(FIRST_ROW), constant(1 / (LAST_ROW - FIRST_ROW))
_ROW_STEPS, _SATURATION_STEPS = constant(ROWS - 1.0), constant(SATURATION_NODES - 1.0)
_CROWDING, _COLUMN_SCALE, _COLUMNS = constant(CROWDING), constant(COLUMN_SCALE), constant(COLUMNS)
_FIRST_STEAM_CELL = constant(ROWS * COLUMNS)


@dataclass(slots=True)
class Saturation:
    """The saturation state at some pressures. The fields after the first four locate them in the tables."""

    pressure: Array
    temperature: Array
    liquid_enthalpy: Array
    vapour_enthalpy: Array
    liquid_scale: Array  # table distance per J/kg; negative
    steam_scale: Array
    position: Array
    row_start: Indices
    row_fraction: Array

    def __setstate__(self, state: tuple[None, dict[str, Array]]) -> None:
        """Unpickled in another process, whose tables may lack these rows."""
        for name, values in state[1].items():
            setattr(self, name, values)
        fill_rows(self.row_start // COLUMNS)


def saturation(pressure: Values) -> Saturation:
    """Return the saturation state at a pressure in Pa."""
    pressures = np.asarray(pressure, dtype=float)
    position = _pressure_position(pressures)
    boiling, liquid, vapour, liquid_scale, steam_scale = _linear("saturation", position)
    rows = position * _ROW_STEPS
    row = rows.astype(np.intp)
    fill_rows(row)
    return Saturation(
        pressures, boiling, liquid, vapour, liquid_scale, steam_scale, position, row * _COLUMNS, rows - row
    )


def saturation_pressure(temperature: Values) -> Array:
    """Return the vapour pressure in Pa, from 0 °C to the critical point."""
    position = (_liquid_range(temperature) - MIN_TEMPERATURE) / (CRITICAL_TEMPERATURE - MIN_TEMPERATURE)
    return np.exp(_linear("log_saturation_pressure", position))


def surface_tension(temperature: Values) -> Array:
    """Surface tension in N/m: σ = 0.2358 τ^1.256 (1 − 0.625 τ), with τ = 1 − T/T_crit.

    Range: 0 °C to the critical point.
    Source: the IAPWS equation, second-hand.
    """
    tau = 1 - _liquid_range(temperature) / CRITICAL_TEMPERATURE
    return 0.2358 * tau**1.256 * (1 - 0.625 * tau)


def temperature(sat: Saturation, enthalpy: Values) -> Array:
    """Return the temperature in K of liquid, wet steam or superheated steam."""
    return phase_temperature(sat, enthalpy, enthalpy > sat.vapour_enthalpy)


def phase_temperature(sat: Saturation, enthalpy: Values, steam: bool | Mask) -> Array:
    """Return the temperature in K that `state` gives, without the other properties."""
    distance = _distance(sat, enthalpy, steam)
    return _temperature(sat, steam, distance, _bilinear("temperature", sat, steam, distance))


def state(sat: Saturation, enthalpy: Values, steam: bool | Mask) -> FluidState:
    """Return the properties of steam where `steam` is true, and of liquid elsewhere.

    An enthalpy on the wrong side of saturation gives that phase's saturated properties.
    """
    distance = _distance(sat, enthalpy, steam)
    values = _bilinear("state", sat, steam, distance)
    logarithms = values[1:]
    return FluidState(_temperature(sat, steam, distance, values[0]), *np.exp(logarithms, out=logarithms))


def saturated_steam(sat: Saturation) -> FluidState:
    """Return the `state` of saturated steam, which is the first column of its table."""
    logarithms = _between_rows(water_tables()["state"], 0, sat, sat.row_start + _FIRST_STEAM_CELL)[1:]
    return FluidState(sat.temperature, *np.exp(logarithms))


def liquid_enthalpy(pressure: Values, temperature: Values) -> Array:
    """Return the enthalpy in J/kg of liquid; above the boiling point, that of saturated liquid."""
    return subcooled_enthalpy(saturation(pressure), temperature)


def subcooled_enthalpy(sat: Saturation, temperature: Values) -> Array:
    """Return `liquid_enthalpy` at a pressure whose saturation state is at hand."""
    share = (temperature - sat.temperature) / (MIN_TEMPERATURE - sat.temperature)
    return sat.liquid_enthalpy + _distance_at("temperature", sat, False, share) / sat.liquid_scale


def steam_enthalpy(pressure: Values, temperature: Values) -> Array:
    """Return the enthalpy in J/kg of steam; below the boiling point, that of saturated vapour."""
    sat = saturation(pressure)
    share = (temperature - sat.temperature) / (MAX_TEMPERATURE - sat.temperature)
    return sat.vapour_enthalpy + _distance_at("temperature", sat, True, share) / sat.steam_scale


def entropy(pressure: Values, enthalpy: Values) -> Array:
    """Return the entropy in J/(kg·K) of liquid, wet steam or superheated steam."""
    return entropy_on_isobar(saturation(pressure), enthalpy)


def entropy_on_isobar(sat: Saturation, enthalpy: Values) -> Array:
    """Return `entropy` at a pressure whose saturation state is at hand."""
    liquid, vapour, liquid_span, steam_span = _linear("saturation_entropy", sat.position)
    steam = enthalpy > sat.vapour_enthalpy
    quality = clipped((enthalpy - sat.liquid_enthalpy) / (sat.vapour_enthalpy - sat.liquid_enthalpy))
    distance = _distance(sat, enthalpy, steam)
    share = distance * _bilinear("entropy", sat, steam, distance)
    result: Array = liquid + quality * (vapour - liquid) + share * np.where(steam, steam_span, liquid_span)
    return result


def enthalpy_at_entropy(pressure: Values, entropy: Values) -> Array:
    """Return the enthalpy in J/kg at an entropy in J/(kg·K): the end of an isentropic expansion."""
    sat = saturation(pressure)
    liquid, vapour, liquid_span, steam_span = _linear("saturation_entropy", sat.position)
    steam = entropy > vapour
    quality = clipped((entropy - liquid) / (vapour - liquid))
    share = np.where(steam, (entropy - vapour) / steam_span, (entropy - liquid) / liquid_span)
    beyond = _distance_at("entropy", sat, steam, share) / _by_phase(steam, sat.steam_scale, sat.liquid_scale)
    return sat.liquid_enthalpy + quality * (sat.vapour_enthalpy - sat.liquid_enthalpy) + beyond


def _liquid_range(temperature: Values) -> Array:
    return clipped(temperature, MIN_TEMPERATURE, CRITICAL_TEMPERATURE)


def _pressure_position(pressure: Values) -> Array:
    """From 0 at the lowest pressure of the tables to 1 at the highest."""
    held = clipped(pressure, _MIN_PRESSURE, _MAX_PRESSURE)
    position: Array = np.log(held / (_CRITICAL_PRESSURE - held))
    position -= _FIRST_ROW
    position *= _ROW_SCALE
    return position


def _by_phase(steam: bool | Mask, of_steam: Values, of_liquid: Values) -> Values:
    if isinstance(steam, bool):
        return of_steam if steam else of_liquid
    return np.where(steam, of_steam, of_liquid)


def _distance(sat: Saturation, enthalpy: Values, steam: bool | Mask) -> Array:
    """From 0 at saturation, and on its wrong side, through 1 at the phase's far edge."""
    distance = enthalpy - _by_phase(steam, sat.vapour_enthalpy, sat.liquid_enthalpy)
    distance *= _by_phase(steam, sat.steam_scale, sat.liquid_scale)
    held: Array = np.maximum(distance, ZERO)
    return held


def _temperature(sat: Saturation, steam: bool | Mask, distance: Array, chord: Array) -> Array:
    result = distance * chord
    result *= _by_phase(steam, _MAX_TEMPERATURE, _MIN_TEMPERATURE) - sat.temperature
    result += sat.temperature
    return result


def _linear(name: str, position: Array) -> Array:
    table = water_tables()[name]
    fraction = position * _SATURATION_STEPS
    node = fraction.astype(np.intp)
    fraction -= node
    values: Array = table[1].take(node, -1, mode="clip")
    values *= fraction
    values += table[0].take(node, -1, mode="clip")
    return values


def _cell(sat: Saturation, steam: bool | Mask, distance: Array) -> tuple[Indices, Array]:
    """The flat index of a cell, and the fraction of the way across its columns."""
    fraction = np.log1p(np.minimum(distance, ONE) * _CROWDING)
    fraction *= _COLUMN_SCALE
    cell = fraction.astype(np.intp)
    fraction -= cell
    cell += sat.row_start if steam is False else sat.row_start + steam * _FIRST_STEAM_CELL
    return cell, fraction


def _between_rows(table: Array, order: int, sat: Saturation, cell: Indices) -> Array:
    """At the cell's first column, the value (order 0) or its rise to the next column (order 1)."""
    values: Array = table[order + 2].take(cell, -1, mode="clip")
    values *= sat.row_fraction
    values += table[order].take(cell, -1, mode="clip")
    return values


def _bilinear(name: str, sat: Saturation, steam: bool | Mask, distance: Array) -> Array:
    table = water_tables()[name]
    cell, fraction = _cell(sat, steam, distance)
    values = _between_rows(table, 1, sat, cell)
    values *= fraction
    values += _between_rows(table, 0, sat, cell)
    return values


def _distance_at(name: str, sat: Saturation, steam: bool | Mask, share: Array) -> Array:
    """Solve distance × chord = share by Newton's method. Beyond the far edge the chord is 1."""
    tables, inside = water_tables(), clipped(share)

    def chord_and_rise(table: Array, distance: Array) -> tuple[Array, Array]:
        cell, fraction = _cell(sat, steam, distance)
        coefficients = table.take(cell, -1, mode="clip")
        in_row = coefficients[2:] * sat.row_fraction
        in_row += coefficients[:2]
        rise = in_row[1]
        return in_row[0] + rise * fraction, rise

    def excess(distance: Array) -> tuple[Array, Array]:
        chord, rise = chord_and_rise(tables[name], distance)
        return distance * chord - inside, chord + rise * _COLUMN_SCALE * distance / (distance + 1 / CROWDING)

    distance: Array = inside * chord_and_rise(tables[f"inverse_{name}"], inside)[0]
    for _ in range(2):  # nearly always enough, and quicker than keeping a bracket
        step = np.divide(*excess(distance))
        distance = clipped(distance - step)
    if np.count_nonzero(far := abs(step) > _NEWTON_TOLERANCE):
        found = newton_root(excess, distance, ZERO, ONE, absolute=_NEWTON_TOLERANCE).value
        distance = np.where(far, found, distance)
    beyond: Array = np.maximum(share - ONE, ZERO)
    return distance + beyond
