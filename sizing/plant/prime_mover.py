"""A turbine's or an engine's run at each point: from the maker's table of runs, or else from the library."""

from typing import NamedTuple

import numpy as np

from correlations import turbines
from correlations.arrays import Array, Mask
from correlations.fuel import Fuel
from correlations.gas_tables import SPECIES
from correlations.turbines import Output, Rating
from sizing.case.runs import Runs
from sizing.case.source import Source
from sizing.plant.points import Faults, Points
from sizing.units import Kind

# How far past its last runs a table is continued, with a warning. Assumed.
_AMBIENT_REACH = 15.0  # K
_LOAD_REACH = 0.1
# No machine runs outside these, so a value there has the wrong unit.
_AMBIENT_LIMITS = (213.15, 333.15)  # K
_PRESSURE_LIMITS = (4e4, 1.2e5)  # Pa
_ROUNDING = 1e-6


class MachineRun(NamedTuple):
    """`analysis` is by mole, one row a point, where the table has one.

    `among_runs` is false where a table lacks the runs around a point. `pressure` is that of its runs.
    """

    output: Output
    analysis: Array | None = None
    among_runs: Mask | None = None
    pressure: Array | None = None


def machine_run(points: Points, source: Source, faults: Faults) -> MachineRun:
    """Adds to `faults` the points for which there is no value."""
    for key, kind, (low, high) in (
        ("site.ambient_temperature", Kind.TEMPERATURE, _AMBIENT_LIMITS),
        ("site.ambient_pressure", Kind.PRESSURE, _PRESSURE_LIMITS),
    ):
        faults.refuse(
            _outside(points.values(key), low, high),
            key,
            "the {machine}'s output is not known at {value}, outside {low} to {high}. Check it and its unit.",
            machine=source.machine,
            value=(points.values(key), kind),
            low=(low, kind),
            high=(high, kind),
        )
    if source.runs is not None:
        return _from_table(points, source, source.runs, faults)
    assert source.rating is not None, "the case's rules ask for a model of the library"
    return MachineRun(_from_library(points, source.rating, faults))


def _outside(values: Array, low: float, high: float) -> Mask:
    return (values < low - _ROUNDING) | (values > high + _ROUNDING)


def _from_library(points: Points, rating: Rating, faults: Faults) -> Output:
    rated = (rating.power, rating.heat_input, rating.exhaust_flow, rating.exhaust_temperature)
    output = Output(*(np.full(len(points), value) for value in rated))
    if rating.has_curves:
        output = turbines.load_factors(rating.name, _load_on_curves(points, rating, faults)).apply(output)
    else:
        load = points.values("source.load")
        faults.refuse(
            _outside(load, 1.0, 1.0),
            "source.load",
            "the library has the {model} at full load only, not at {load}. Give the maker's runs<| as "
            "source.performance>.",
            model=rating.name,
            load=(load, Kind.FRACTION),
        )
    if rating.kind == "engine":
        return output
    output = turbines.ambient_factors(rating.curves, points.values("site.ambient_temperature")).apply(output)
    return turbines.pressure_factors(points.values("site.ambient_pressure")).apply(output)


def _load_on_curves(points: Points, rating: Rating, faults: Faults) -> Array:
    """The load at each point, and full load at one that is refused."""
    load, low, high = points.values("source.load"), turbines.LOAD_RANGE[0], turbines.HIGHEST_LOAD
    faults.refuse(
        load < low - _ROUNDING,
        "source.load",
        "the library has no value for the {model} at {load}: below half load its exhaust jumps. "
        "Give 50 % or more, or the maker's runs<| as source.performance>.",
        model=rating.name,
        load=(load, Kind.FRACTION),
    )
    faults.refuse(
        load > high + _ROUNDING,
        "source.load",
        '{load} is more than full load. Give a share of the full power at this ambient, such as "75 %".',
        load=(load, Kind.FRACTION),
    )
    return np.where(_outside(load, low, high), 1.0, np.clip(load, low, high))


def _from_table(points: Points, source: Source, runs: Runs, faults: Faults) -> MachineRun:
    """Interpolated. The library's curves stand in only where the table has one ambient, or one load."""
    ambient, load = points.values("site.ambient_temperature"), points.values("source.load")
    grid, rating = runs.grid, source.rating
    if len(grid.ambients) > 1:
        ambient = _within_reach(
            ambient, grid.ambients, _AMBIENT_REACH, "site.ambient_temperature", Kind.TEMPERATURE, faults
        )
    by_curves = takes_load_curves(source)
    if not by_curves:
        reach = _LOAD_REACH if len(grid.loads) > 1 else 0.0
        load = _within_reach(load, grid.loads, reach, "source.load", Kind.FRACTION, faults)
    values, among_runs = grid.at(ambient, load)
    power, burnt, flow, temperature, *rest = values.T
    faults.refuse(
        values[:, :4].min(axis=1) <= 0,
        "source.performance",
        "its runs, continued to this point, fall below zero. Add a run near it.",
    )
    output = Output(power, burnt * _heat_of_one(runs, source.fired_fuel, source), flow, temperature)
    as_tabled = output.heat_input / output.exhaust_flow
    if rating is not None and by_curves:
        here = turbines.load_factors(rating.name, _load_on_curves(points, rating, faults))
        output = here.over(turbines.load_factors(rating.name, grid.loads)).apply(output)
    pressure = rest.pop() if runs.pressure else None
    if source.machine == "turbine":
        if runs.ambient and len(grid.ambients) == 1:
            curves = rating.curves if rating else None
            here, there = (turbines.ambient_factors(curves, each) for each in (ambient, grid.ambients))
            output = here.over(there).apply(output)
        if pressure is not None:
            output = turbines.pressure_factors(points.values("site.ambient_pressure"), pressure).apply(output)
    analysis = None
    if runs.analysis:
        analysis = np.zeros((len(points), len(SPECIES)))
        analysis[:, [SPECIES.index(name) for name in runs.analysis]] = np.maximum(np.stack(rest, axis=1), 0)
        # A run that the curves have moved burns another share of its air, so its analysis does not hold.
        analysis[~np.isclose(output.heat_input / output.exhaust_flow, as_tabled, rtol=1e-6)] = np.nan
    return MachineRun(output, analysis, among_runs, pressure)


def takes_load_curves(source: Source) -> bool:
    """Whether its table has one load, from which its model's curves can lead to others."""
    if source.runs is None or source.rating is None or not source.rating.has_curves:
        return False
    loads = source.runs.grid.loads
    return len(loads) == 1 and turbines.LOAD_RANGE[0] <= loads[0] <= turbines.LOAD_RANGE[1]


def _within_reach(values: Array, nodes: Array, reach: float, path: str, kind: Kind, faults: Faults) -> Array:
    """The values, and the first node in place of one that is refused."""
    too_far = _outside(values, nodes[0] - reach, nodes[-1] + reach)
    span = "run from {low} to {high}" if len(nodes) > 1 else "are all at {low}"
    faults.refuse(
        too_far,
        path,
        f"{{value}} is too far from the runs<| of source.performance>, which {span}. Add a run near it.",
        value=(values, kind),
        low=(float(nodes[0]), kind),
        high=(float(nodes[-1]), kind),
    )
    return np.where(too_far, nodes[0], values)


def _heat_of_one(runs: Runs, fuel: Fuel, source: Source) -> float:
    """The heat on the lower heating value of one SI unit of the table's fuel column."""
    lower = fuel.combustion.lower_heating_value
    match runs.fuel_measure:
        case "heat":
            return lower / fuel.heating_value(runs.heating_value or source.basis)
        case "mass":
            return lower
        case "moles":
            return lower * fuel.combustion.molar_mass
        case "volume":
            return lower * (fuel.density or np.nan)
