"""Whether a turbine or an engine runs within what its table of runs, or the library, knows of it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from correlations import turbines
from correlations.arrays import Array, Mask
from correlations.fuel import NAMED_FUELS, Fuel
from correlations.gas_tables import SPECIES
from correlations.turbines import Rating
from sizing.case.runs import Runs
from sizing.case.source import Source
from sizing.checks.criterion import Criterion, SolvedPlant, above, below, measure_at, number_at
from sizing.plant.points import Faults, Points
from sizing.plant.prime_mover import machine_run, takes_load_curves
from sizing.plant.source import supplied_gas
from sizing.units import Kind, Measure, Phrase

# Assumed: changes too small to need the machine's own figures.
_SAME_TEMPERATURE = 0.5  # K
_SAME_PRESSURE = 0.03
_SAME_HEATING_VALUE = 0.2
_SAME_CARBON = 0.2  # an oil makes a third more CO₂ than natural gas does
_CARBON_IN_AIR = 0.001  # CO₂ by mass, rounded up
# Assumed: an engine holds its rating up to this ambient temperature.
_ENGINE_DERATES = 298.15  # K


class _Doubt(NamedTuple):
    """Points that the data do not cover, and why. The words may use {ambient}, {load} and {pressure}."""

    where: Mask
    words: str
    fields: dict[str, Measure | str]


def _doubt(where: Mask, words: str, **fields: Measure | str) -> _Doubt:
    return _Doubt(where, words, fields)


def source_range(plant: SolvedPlant) -> Iterator[Criterion]:
    """The value is the number of ways in which a point lies outside the data."""
    source, points = plant.case.source, plant.points
    if source is None or not source.has_curves:
        return
    if source.runs is not None:
        doubts = [*_table_doubts(points, source, source.runs), *_analysis_doubts(plant, source, source.runs)]
        sound = "The point lies among the maker's runs."
    else:
        assert source.rating is not None, "the case's rules ask for a model of the library"
        doubts = list(_library_doubts(points, source, source.rating))
        sound = "The point lies within the library's data, which are indicative."
    count = sum((doubt.where.astype(float) for doubt in doubts), start=np.zeros(len(points)))

    def finding(index: int) -> Phrase:
        point = {
            "ambient": measure_at(points.values("site.ambient_temperature"), index, Kind.TEMPERATURE),
            "pressure": measure_at(points.values("site.ambient_pressure"), index, Kind.PRESSURE),
            "load": measure_at(points.values("source.load"), index, Kind.FRACTION),
        }
        found = {
            f"doubt{place}": Phrase(doubt.words, **point, **doubt.fields)
            for place, doubt in enumerate(doubts)
            if number_at(doubt.where, index)
        }
        return Phrase(" ".join(f"{{{name}}}" for name in found) or sound, **found)

    yield Criterion(
        code="source_range",
        kind=Kind.NUMBER,
        value=count,
        limit=0.0,
        breached=count > 0,
        finding=finding,
        remedy=Phrase(
            "Ask the maker for a run at this point, and <add it to the performance data|give it in "
            "source.performance>."
        ),
    )


def _span(values: Array, low: float, high: float, kind: Kind, words: str) -> _Doubt:
    outside = below(values, low) | above(values, high)
    return _doubt(outside, words, low=Measure(low, kind), high=Measure(high, kind))


def _is_rated_fuel(fuel: Fuel, rating: Rating) -> bool:
    """Whether it is the rating's oil, or a gas near enough to the rating's in heating value."""
    if (rated := NAMED_FUELS.get(rating.fuel)) is None:
        return fuel.is_gas == rating.burns_gas
    if not rated.is_gas:
        return fuel.name == rated.name
    ratio = fuel.heating_value("lhv") / rated.heating_value("lhv")
    return fuel.is_gas and abs(ratio - 1) < _SAME_HEATING_VALUE


def _library_doubts(points: Points, source: Source, rating: Rating) -> Iterator[_Doubt]:
    ambient, everywhere = points.values("site.ambient_temperature"), np.ones(len(points), dtype=bool)
    if rating.doubt:
        yield _doubt(
            everywhere, "The library's {model} is in doubt. {why}.", model=rating.name, why=rating.doubt
        )
    if not _is_rated_fuel(source.fired_fuel, rating):
        words = "The library's {model} is rated on {rated}, and is taken to run the same on {fuel}."
        yield _doubt(everywhere, words, model=rating.name, rated=rating.fuel, fuel=source.fired_fuel.name)
    if rating.kind == "engine":
        is_high = points.values("site.ambient_pressure") < (1 - _SAME_PRESSURE) * turbines.ISO_PRESSURE
        words = "The engine's rating is not corrected, and it may be derated at {ambient} and {pressure}."
        yield _doubt(is_high | above(ambient, _ENGINE_DERATES), words)
        return
    if not rating.has_curves:
        yield _doubt(
            np.abs(ambient - turbines.ISO_TEMPERATURE) > _SAME_TEMPERATURE,
            "The library has no curves for the {model}, so it is corrected to {ambient} as the mean of "
            "Solar's turbines is.",
            model=rating.name,
        )
    words = "The library's curves run from {low} to {high}, and are extrapolated to {ambient}."
    yield _span(ambient, *turbines.AMBIENT_RANGE, Kind.TEMPERATURE, words)
    words = "The library's curves run from {low} to {high} load, and are extrapolated to {load}."
    yield _span(points.values("source.load"), *turbines.LOAD_RANGE, Kind.FRACTION, words)


def _analysis_doubts(plant: SolvedPlant, source: Source, runs: Runs) -> Iterator[_Doubt]:
    """The maker's analysis is used whatever the fuel, so its carbon should be that fuel's."""
    result = plant.performance.source
    if not runs.analysis or result is None or plant.case.gas.composition is not None:
        return
    supplied = supplied_gas(plant.points)
    stated = supplied.exhaust.gas.mass_fractions[:, SPECIES.index("CO2")]
    burnt = result.carbon_dioxide / supplied.nominal_flow
    yield _doubt(
        np.abs(stated - burnt) > _SAME_CARBON * burnt + _CARBON_IN_AIR,
        "The maker's analysis is used, but its CO₂ is not that of {fuel}: the runs may be on another fuel.",
        fuel=source.fired_fuel.name,
    )


def _table_doubts(points: Points, source: Source, runs: Runs) -> Iterator[_Doubt]:
    ambient, load, grid = points.values("site.ambient_temperature"), points.values("source.load"), runs.grid
    is_turbine = source.machine == "turbine"
    if len(grid.ambients) > 1:
        words = "The maker's runs are from {low} to {high}, and are extrapolated to {ambient}."
        yield _span(ambient, grid.ambients[0], grid.ambients[-1], Kind.TEMPERATURE, words)
    else:
        if runs.ambient is None:
            words = "The maker's runs state no ambient temperature, and are used uncorrected at {ambient}."
        elif is_turbine:
            words = "The maker's runs are at {own}, and are corrected to {ambient} by the library's curves."
        else:
            words = "The maker's runs are at {own}, and are used uncorrected at {ambient}."
        is_other = np.abs(ambient - grid.ambients[0]) > _SAME_TEMPERATURE
        yield _doubt(is_other, words, own=Measure(grid.ambients[0], Kind.TEMPERATURE))
    words = (
        "The maker's runs are at {low} load, and are corrected to {load} by the library's curves."
        if takes_load_curves(source)
        else "The maker's runs are from {low} to {high} load, and are extrapolated to {load}."
    )
    yield _span(load, grid.loads[0], grid.loads[-1], Kind.FRACTION, words)
    run = machine_run(points, source, Faults(len(points)))
    if run.among_runs is not None:
        words = (
            "Near {ambient} the maker's runs do not reach {load} load, so those at other ambients are scaled."
        )
        yield _doubt(~run.among_runs, words)
    if run.pressure is not None:
        how = "scaled to" if is_turbine else "used uncorrected at"
        yield _doubt(
            np.abs(points.values("site.ambient_pressure") / run.pressure - 1) > _SAME_PRESSURE,
            f"The maker's runs are at another ambient pressure, and are {how} the site's {{pressure}}.",
        )
