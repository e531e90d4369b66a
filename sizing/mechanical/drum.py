"""A steam drum, from its hold-up time and steam space, and a deaerator. Every constant here is assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, pi, sqrt
from typing import Any

import numpy as np

from correlations import water
from correlations.arrays import Array, Values
from correlations.bank_flow import FluidState
from correlations.caching import cached_property
from correlations.materials import MATERIALS
from sizing.case.plant import DrumSpec
from sizing.mechanical.walls import MOST_WALL_SHARE, WallRule
from sizing.records import number_or_array, replace
from sizing.results.mechanical import Drum
from sizing.units import ATMOSPHERE

PLATE = MATERIALS["SA-516-70"]
SOUDERS_BROWN_FACTOR = 0.03  # m/s, at the water's surface
LENGTH_IN_DIAMETERS = 4.0
MIN_DIAMETER, MAX_DIAMETER = 0.6, 2.0  # m; a larger drum grows in length
DIAMETER_STEP, LENGTH_STEP, WALL_STEP = 0.05, 0.1, 1e-3  # m
SHELL_EFFICIENCY = 0.9
CORROSION_ALLOWANCE = 1.5e-3  # m
MIN_WALL = 10e-3  # m
HEAD_AREA = 1.084  # a 2:1 ellipsoidal head, in diameters squared
HEAD_VOLUME = pi / 24  # in diameters cubed
FITTINGS_FACTOR = 1.25  # nozzles, internals and saddles
DEAERATOR_LOADING = 15.0  # kg/s of feedwater on each m² of its section
DEAERATOR_HEIGHT = 2.5  # m, of its shell
TANK_FILL = 0.8
DEAERATOR_PRESSURE_FACTOR, MIN_DEAERATOR_PRESSURE = 1.1, 3.5e5  # for design; Pa, gauge


@dataclass(frozen=True)
class DrumLoad:
    """What leaves a drum (kg/s) and its pressure (Pa), at one point or at each of a batch."""

    steam_flow: Values
    pressure: Values
    water_flow: Values = 0.0  # blowdown, and the feed of other circuits

    @property
    def outflow(self) -> Values:
        return self.steam_flow + self.water_flow

    @cached_property
    def phases(self) -> tuple[FluidState, FluidState]:
        """Saturated water and steam."""
        line = water.saturation(self.pressure)
        return water.state(line, line.liquid_enthalpy, False), water.saturated_steam(line)

    @property
    def densities(self) -> tuple[Array, Array]:
        return self.phases[0].density, self.phases[1].density

    @property
    def water_demand(self) -> Values:
        """The water that the drum loses with no feed, m³/s."""
        return self.outflow / self.densities[0]

    @property
    def required_surface(self) -> Values:
        """The water surface at which the steam rises at the Souders–Brown velocity, m²."""
        return self.steam_flow / self.densities[1] / souders_brown_velocity(*self.densities)


def souders_brown_velocity(liquid_density: Values, steam_density: Values) -> Values:
    """Highest steam velocity with no carry-over, m/s: v = K·√((ρl − ρv)/ρv), for densities in kg/m³.

    The Souders–Brown equation, for gravity separation below the critical pressure. K is assumed.
    """
    return SOUDERS_BROWN_FACTOR * np.sqrt((liquid_density - steam_density) / steam_density)


def size_drum(
    name: str, loads: Sequence[DrumLoad], design_pressure: float, spec: DrumSpec, rule: WallRule
) -> Drum:
    """The half-full drum that has the hold-up time and steam space for every load.

    `design_pressure` is gauge, in Pa.
    """
    water_demand = max(float(load.water_demand) for load in loads)
    surface = max(float(load.required_surface) for load in loads)
    diameter, length = _shell(2 * spec.hold_up_time * water_demand, surface, spec)
    temperature, stress = _plate_conditions(design_pressure)
    wall = _wall(diameter, design_pressure, stress, rule)
    return Drum(
        name=name,
        inside_diameter=diameter,
        length=length,
        height=spec.height,
        wall=wall,
        design_pressure=design_pressure,
        material=PLATE.name,
        weight=_weight(diameter, length, wall),
        design_temperature=temperature,
        allowable_stress=stress,
        stress_basis=PLATE.stress_basis,
        volume=_volume(diameter, length),
        **_loading(diameter, length, loads),
    )


def rate_drum(drum: Drum, loads: Sequence[DrumLoad]) -> Drum:
    """The same drum, with its hold-up time and steam-space loading at the highest of these loads."""
    return replace(drum, **_loading(drum.inside_diameter, drum.length, loads))


def deaerator_shells(feedwater: float, storage: float) -> list[tuple[float, float]]:
    """Diameter and length in m of a deaerator and its tank, for `feedwater` in kg/s and `storage` in m³."""
    head = max(sqrt(4 * feedwater / (pi * DEAERATOR_LOADING)), MIN_DIAMETER)
    tank = max((storage / TANK_FILL / _volume(1.0, LENGTH_IN_DIAMETERS)) ** (1 / 3), MIN_DIAMETER)
    return [(head, DEAERATOR_HEIGHT), (tank, LENGTH_IN_DIAMETERS * tank)]


def deaerator_vessels(
    feedwater: float, storage: float, gauge_pressure: float, rule: WallRule
) -> list[tuple[float, float]]:
    """Weight in kg and volume in m³ of a deaerator, and of its tank, each built as a drum is.

    For the greatest `feedwater` in kg/s, `storage` in m³ of water, and working pressure in Pa.
    """
    pressure = max(DEAERATOR_PRESSURE_FACTOR * gauge_pressure, MIN_DEAERATOR_PRESSURE)
    stress = _plate_conditions(pressure)[1]
    return [
        (_weight(diameter, length, _wall(diameter, pressure, stress, rule)), _volume(diameter, length))
        for diameter, length in deaerator_shells(feedwater, storage)
    ]


def _plate_conditions(design_pressure: float) -> tuple[float, float]:
    """Saturation temperature in K at this gauge pressure, and the plate's allowable stress there in Pa."""
    temperature = float(water.saturation(design_pressure + ATMOSPHERE).temperature)
    return temperature, float(PLATE.allowable_stress(temperature))


def _weight(diameter: float, length: float, wall: float) -> float:
    mean_diameter = diameter + wall
    plate_area = pi * mean_diameter * length + 2 * HEAD_AREA * mean_diameter**2
    return FITTINGS_FACTOR * PLATE.density * plate_area * wall


def _volume(diameter: float, length: float) -> float:
    return pi / 4 * diameter**2 * length + 2 * HEAD_VOLUME * diameter**3


def _loading(diameter: float, length: float, loads: Sequence[DrumLoad]) -> dict[str, Any]:
    steam, outflow, demand, surface = np.array(
        [(load.steam_flow, load.outflow, load.water_demand, load.required_surface) for load in loads]
    ).max(axis=0)
    half_volume = pi / 4 * diameter**2 * length / 2
    return {
        "steam_flow": number_or_array(steam),
        "outflow": number_or_array(outflow),
        "hold_up_time": number_or_array(half_volume / np.where(demand > 0, demand, np.nan)),
        "steam_space_load": number_or_array(surface / (diameter * length)),
    }


def _shell(volume: float, surface: float, spec: DrumSpec) -> tuple[float, float]:
    """The diameter and length that have this volume and water surface, as far as they are left open."""
    if spec.length:
        needed = max(sqrt(4 * volume / (pi * spec.length)), surface / spec.length)
    else:
        needed = max((4 * volume / pi / LENGTH_IN_DIAMETERS) ** (1 / 3), sqrt(surface / LENGTH_IN_DIAMETERS))
    diameter = spec.inside_diameter or min(max(_round_up(needed, DIAMETER_STEP), MIN_DIAMETER), MAX_DIAMETER)
    length = max(LENGTH_IN_DIAMETERS * MIN_DIAMETER, 4 * volume / (pi * diameter**2), surface / diameter)
    return diameter, spec.length or _round_up(length, LENGTH_STEP)


def _wall(inside_diameter: float, gauge_pressure: float, stress: float, rule: WallRule) -> float:
    """Plate thickness, m. The code formula is on the outside diameter, the corroded bore and two walls."""
    per_diameter = min(float(rule.shell_wall(gauge_pressure, 1.0, stress, SHELL_EFFICIENCY)), MOST_WALL_SHARE)
    corroded_bore = inside_diameter + 2 * CORROSION_ALLOWANCE
    needed = per_diameter * corroded_bore / (1 - 2 * per_diameter) + CORROSION_ALLOWANCE
    return _round_up(max(needed, MIN_WALL), WALL_STEP)


def _round_up(size: float, step: float) -> float:
    return round(ceil(size / step - 1e-9) * step, 9)
