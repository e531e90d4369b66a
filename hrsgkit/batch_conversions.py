"""Volumes, dry figures and gauge pressures in a batch: each point has its own densities, analysis and air."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from correlations.arrays import Array, Indices, Mask
from hrsgkit.case import Case, case_model, stated_values
from hrsgkit.reading.document.conversions import ANALYSIS, MOISTURE, Amounts, convert, wet_analysis
from hrsgkit.reading.document.stated import LISTS_WATER
from hrsgkit.reading.document.tree import type_shape
from hrsgkit.reading.document.walk import AMBIENT_PATH
from hrsgkit.reading.tables.columns import InputSeries, number_text, out_of_bounds, series_amounts
from hrsgkit.reading.values.numbers import UnreadableError, quoted, split_number
from hrsgkit.reading.values.quantities import Context
from hrsgkit.reading.values.units import GAUGE_PRESSURES, spelling
from hrsgkit.reading.values.volumes import CONVERTED
from sizing.case.case import CaseModel
from sizing.case.table import Table, operating_mark
from sizing.errors import Problem
from sizing.units import Kind, Phrase

_BELOW_VACUUM = "At this point's ambient pressure it is below a perfect vacuum. Check both, and their units."


def converted_values(
    plant: Case,
    operating: Sequence[InputSeries],
    points: Indices,
    context: Context,
    varied: Mapping[str, Array],
    problems: dict[int, list[Problem]],
) -> dict[str, Array]:
    """SI values by path: of the series that may be volumes, and of the case's own that follow any series.

    `varied` holds the other series' values. Adds to `problems`, by point.
    """

    def refuse(path: str, causes: Mapping[int, Phrase | str]) -> None:
        for point, cause in causes.items():
            if all(each.path != path for each in problems[point]):
                problems[point].append(Problem(path, cause))

    own = {each.key.path: each for each in operating if each.key.shape.vocabulary in CONVERTED}
    stated: dict[str, Amounts] = {}
    for path, series in own.items():
        by_form, unreadable = series_amounts(series, points, context)
        assert series.key.shape.vocabulary is not None
        stated[path] = Amounts(series.key.shape.vocabulary, by_form)
        refuse(path, out_of_bounds(series, points, stated[path].rough + np.zeros(len(points))) | unreadable)
    sound = ~np.isin(points, list(problems))
    if not operating or not sound.any():
        return dict.fromkeys(own, np.full(len(points), np.nan))

    plant = _with_new_keys(plant, operating, points, sound)
    model = case_model(plant)
    set_here = {each.key.path for each in operating}
    followers = {
        path: each.amounts
        for path, each in stated_values(plant).items()
        if path not in set_here and (mark := operating_mark(CaseModel, path)) and mark.by_point
    }
    with np.errstate(all="ignore"):  # a refused point is carried along with the rest
        found = convert(model, stated | followers, varied)
        values = {path: np.broadcast_to(each, len(points)).copy() for path, each in found.values.items()}
        if MOISTURE in own or (model.gas.moisture is not None and f"{ANALYSIS}.H2O" in varied):
            lists_water = varied.get(f"{ANALYSIS}.H2O", np.zeros(len(points))) > 0
            refuse(MOISTURE, dict.fromkeys(points[lists_water].tolist(), LISTS_WATER))
            wet = wet_analysis(model, {**varied, **values})
            values |= {f"{ANALYSIS}.{name}": shares for name, shares in wet.items()}
    for (path, form), cause in found.refused.items():
        if path in own:
            its = points[stated[path].by_form[form] != 0].tolist()
            refuse(path, {point: f"Found {quoted(own[path].setting(point))}. {cause}" for point in its})
    sound = ~np.isin(points, list(problems))
    for path, series in own.items():
        if found.what.get(path):
            refuse(path, out_of_bounds(series, points[sound], values[path][sound]))
    return {
        path: each
        for path, each in values.items()
        if path not in followers or (each != model.value(path)).any()
    }


def follow_barometer(
    plant: Case,
    operating: Sequence[InputSeries],
    points: Indices,
    varied: Mapping[str, Array],
    problems: dict[int, list[Problem]],
) -> dict[str, Array]:
    """Absolute values of the operating pressures that are given as gauge, in a series or in the case.

    `varied` has them as measured from the case's own ambient pressure. Adds to `problems`, by point.
    """
    model = case_model(plant)
    rise = varied[AMBIENT_PATH] - model.site.ambient_pressure
    moved = {}
    for series in operating:
        path = series.key.path
        if series.key.shape.kind is Kind.PRESSURE and path != AMBIENT_PATH:
            is_gauge = np.full(len(series.numbers), spelling(series.unit) in GAUGE_PRESSURES)
            is_gauge[list(series.texts)] = [_is_gauge(text) for text in series.texts.values()]
            moved[path] = varied[path] + rise * is_gauge[points]
    moved |= _own_gauges(plant, (path for path in _operating_pressures(model) if path not in varied), rise)
    for path, values in moved.items():
        for point in points[values <= 0].tolist():
            if not problems[point]:
                problems[point].append(Problem(path, _BELOW_VACUUM))
    return moved


def gauge_design_pressures(plant: Case, ambient: Array) -> dict[str, Array]:
    """Absolute values, under these ambient pressures, of the tubes' design pressures that are in gauge."""
    model = case_model(plant)
    paths = [
        f"{table}.{each.name}.design_pressure"
        for table, entries in (("circuit", model.circuit), ("section", model.tube_sections))
        for each in entries
        if each.design_pressure is not None
    ]
    return _own_gauges(plant, paths, ambient - model.site.ambient_pressure) if paths else {}


def _own_gauges(plant: Case, paths: Iterable[str], rise: Array) -> dict[str, Array]:
    """The case's own gauge pressures are those that move when it is read under another ambient pressure."""
    model = case_model(plant)
    other = case_model(plant.replace({AMBIENT_PATH: number_text(model.site.ambient_pressure + 1.0, "Pa")}))
    return {path: model.value(path) + rise for path in paths if model.value(path) != other.value(path)}


def _operating_pressures(table: Table, start: str = "") -> Iterator[str]:
    """The paths of the pressures that a case holds and that may differ from point to point."""
    for key, value in table:
        if isinstance(value, Table):
            yield from _operating_pressures(value, f"{start}{key}.")
        elif isinstance(value, tuple) and key == "circuit":
            for circuit in value:
                yield from _operating_pressures(circuit, f"{key}.{circuit.name}.")
        elif isinstance(value, float) and (mark := operating_mark(CaseModel, start + key)) and mark.by_point:
            shape = type_shape(type(table)).keys[key]
            if shape.kind is Kind.PRESSURE:
                yield start + key


def _is_gauge(text: object) -> bool:
    try:
        return isinstance(text, str) and spelling(split_number(text)[1]) in GAUGE_PRESSURES
    except UnreadableError:
        return False


def _with_new_keys(plant: Case, operating: Sequence[InputSeries], points: Indices, sound: Mask) -> Case:
    """With each key that only a series gives: it may replace another, or change how the gas is found."""
    model, first = case_model(plant), int(points[sound][0])
    new = {
        each.key.path: each.setting(first)
        for each in operating
        if not each.key.is_species and model.value(each.key.path) is None
    }
    has_use = model.source is not None or MOISTURE in new
    return plant.replace(new) if new and has_use else plant
