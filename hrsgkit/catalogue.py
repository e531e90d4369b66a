"""What a form may offer, as plain data: a case's dotted paths, and the columns of a table to map to them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from hrsgkit.api import require_case
from hrsgkit.case import Case, case_document, case_model
from hrsgkit.files import AnyPath
from hrsgkit.outputs import require_units
from hrsgkit.reading.document.cells import split_header
from hrsgkit.reading.document.paths import find_key
from hrsgkit.reading.document.tree import Shape, type_shape
from hrsgkit.reading.tables.columns import find_decimal_marks, read_cell, read_series
from hrsgkit.reading.tables.export import require_unit
from hrsgkit.reading.tables.headers import HeaderMap, column_unit, folded, header_places
from hrsgkit.reading.tables.instruments import key_of_kind
from hrsgkit.reading.tables.measured import USUAL, find_result, result_kinds
from hrsgkit.reading.tables.points import is_path
from hrsgkit.reading.tables.suggestion import suggest
from hrsgkit.reading.tables.table import FileColumn, first_columns
from hrsgkit.reading.values.numbers import UnreadableError, quoted
from hrsgkit.reading.values.quantities import Context
from hrsgkit.reading.values.units import MONEY_KINDS
from sizing.case.case import CaseModel
from sizing.case.table import Operating, operating_mark
from sizing.input_names import key_name
from sizing.units import Kind, Measure, UnitSystem

_NO_INPUTS = ("format", "title", "project", "readings", "operating_case", "name")
_ROWS = 8
_FIGURES = 5
_GAUGED = (
    Kind.TEMPERATURE, Kind.MASS_FLOW, Kind.PRESSURE, Kind.GAS_PRESSURE_DROP, Kind.FLUID_PRESSURE_DROP,
    Kind.POWER, Kind.SHAFT_POWER, Kind.FRACTION,
)  # fmt: skip
# A result's name in an operator's words, where its key is terse.
_RESULTS = {
    "gas_in": "gas inlet temperature",
    "gas_out": "gas outlet temperature",
    "fluid_in": "inlet temperature of the water, steam or other fluid",
    "fluid_out": "outlet temperature of the water, steam or other fluid",
}


def paths(case: Case, units: UnitSystem = "si") -> dict[str, list[dict[str, Any]]]:
    """The dotted paths of its `inputs` that take one value, and of the `results` that can be measured.

    The inputs that the case sets come first, and among them its loads.
    """
    require_case(case)
    require_units(units)
    model, root = case_model(case), case_document(case).root
    written = {}
    for at, leaf in root.leaves():
        with suppress(UnreadableError):
            written[find_key(model, root.path(at)).path] = leaf.value
    inputs = [
        _input(path, shape, value, written.get(path), units)
        for path, shape, value in _keys(type_shape(CaseModel), model, "")
    ]
    inputs.sort(
        key=lambda x: (x["is_set"], x["is_load"] and bool(x["kind"]), x["is_operating"]), reverse=True
    )
    kinds = result_kinds(model)
    usual = sorted(kinds, key=lambda path: path.startswith("gas.") or path.rpartition(".")[2] not in USUAL)
    return {"inputs": inputs, "results": [_result(path, kinds[path], units) for path in usual]}


def _keys(table: Shape, values: Any, prefix: str) -> Iterator[tuple[str, Shape, Any]]:
    """Also those of a table that the case lacks, since a setting makes it."""
    for key, shape in table.keys.items():
        path, value = prefix + key, getattr(values, key, None)
        if key in _NO_INPUTS and not (key == "name" and path.count(".") == 1):
            continue
        if shape.form == "table":
            yield from _keys(type_shape(type(value)) if value else shape, value, f"{path}.")
        elif shape.form == "list" and shape.parts[0].form == "table":
            for entry in (each for each in value or () if hasattr(each, "name")):
                yield from _keys(type_shape(type(entry)), entry, f"{path}.{entry.name}.")
        elif shape.form == "mapping" and shape.parts[1].form == "scalar":
            yield from ((f"{path}.{name}", shape.parts[1], each) for name, each in (value or {}).items())
        elif shape.form in ("scalar", "choice", "either"):
            yield path, shape, value


def _input(path: str, shape: Shape, value: Any, written: Any, units: UnitSystem) -> dict[str, Any]:
    kind, mark = None if shape.kind in MONEY_KINDS else shape.kind, operating_mark(CaseModel, path)
    if kind and isinstance(value, int | float):
        value = Measure(value, kind).text(units, _FIGURES).replace(",", "")
    elif written is not None or shape.kind:
        value = written
    if isinstance(value, bool):
        value = str(value).lower()
    return {
        "path": path,
        "about": shape.description,
        "kind": kind and kind.words,
        "unit": kind.unit(units).symbol if kind else "",
        "value": str(value) if isinstance(value, str | int | float) else None,
        "choices": list(shape.choices),
        "is_set": written is not None,
        "is_load": mark is Operating.LOAD,
        "is_operating": mark is not Operating.FIXED,
    }


def _result(path: str, kind: Kind, units: UnitSystem) -> dict[str, Any]:
    key = path.rpartition(".")[2]
    about = _RESULTS.get(key) or key_name(key)
    about = about[0].upper() + about[1:]
    return {"path": path, "about": about, "kind": kind.words, "unit": kind.unit(units).symbol}


def preview(case: Case, table: AnyPath) -> dict[str, Any]:
    """A table's `columns` with their first cells, and what the case's `[readings]` makes of each.

    `absent` are the keys of `[readings]` that name no column, and `suggestion` is a first `[readings]`.
    Only the first rows are read. Raises InputError for a file that is no table.
    """
    require_case(case)
    model = case_model(case)
    headers = HeaderMap(model, is_path)
    columns = first_columns(Path(table), headers.has)
    readings, found = model.readings, [_column(each) for each in columns]
    kinds, absent = result_kinds(model), list[list[str]]()

    def claim(places: Sequence[int], *key: str) -> list[dict[str, Any]]:
        absent.extend([] if places else [list(key)])
        return [found[at] for at in places]

    for each in (each for each in found if is_path(each["name"])):
        each |= {"use": "path", "path": each["name"]}
    for header in headers.time_headers(columns):
        for each in claim(header_places(columns, header), "time"):
            each["use"] = "time"
    for use, lines in (("inputs", readings.inputs), ("measured", readings.measured)):
        for header, target in lines.items():
            path, unit = split_header(target)
            for each in claim(header_places(columns, header), use, header):
                each |= {"use": use, "path": path, "mapped_unit": unit or split_header(header)[1]}
                each["keys"][use] = header
    context = Context(find_decimal_marks([cell for each in columns for cell in each.cells]))
    for column, each in zip(columns, found, strict=True):
        if each["path"]:
            each |= _checked(column, each, model, kinds, context)
    inputs = [each for each in found if each["use"] in ("inputs", "path")]
    for each in inputs:
        if other := next((x for x in inputs if x is not each and x["path"] == each["path"]), None):
            each["problem"] = f"{quoted(other['name'])} is the same input. Keep one of the two."
    for group in ("off_below", "uncertainty", "scatter"):
        for key in getattr(readings, group):
            path = key
            with suppress(UnreadableError):
                path = find_key(model, key).path
            places = header_places(columns, split_header(key)[0])
            places = places or [at for at, each in enumerate(found) if folded(each["path"]) == folded(path)]
            # An input with no column may have an uncertainty too.
            if places or group == "off_below" or not is_path(key):
                for each in claim(places, group, key):
                    each["keys"][group] = key
    first = suggest([each for each in columns if each.name], model)
    suggestion = {"time": first.time, "off_below": first.off_below, "inputs": first.inputs}
    return {
        "columns": found,
        "absent": absent,
        "suggestion": {key: value for key, value in suggestion.items() if value},
        "guesses": sorted(first.by_size),
    }


def _column(column: FileColumn) -> dict[str, Any]:
    return {
        "name": column.name,
        "unit": column.unit,
        "kinds": list(_kinds_in(column.unit)),
        "cells": [cell if isinstance(cell, str) else f"{cell:.10g}" for cell in column.cells[:_ROWS]],
        "use": None,
        "path": "",
        "mapped_unit": "",
        "keys": {},
        "problem": "",
    }


@lru_cache(256)
def _kinds_in(unit: str) -> tuple[str, ...]:
    """What an instrument that reads in this unit may measure."""
    kinds = []
    for kind in _GAUGED if unit else ():
        with suppress(UnreadableError):
            read_cell(f"10 {unit}", key_of_kind("", kind), Context(None))
            kinds.append(kind.words)
    return tuple(kinds)


def _checked(
    column: FileColumn, use: Mapping[str, Any], model: CaseModel, kinds: dict[str, Kind], context: Context
) -> dict[str, str]:
    """Its path as the engine spells it, or why a job would refuse the column."""
    try:
        if use["use"] == "measured":
            path = find_result(kinds, use["path"])
            key = key_of_kind(path, kinds[path])
        else:
            key = find_key(model, use["path"])
        series = read_series(key, column_unit(column, use["mapped_unit"]), column.cells, context)
    except UnreadableError as error:
        return {"problem": str(error)}
    try:
        require_unit(series)
    except UnreadableError:
        example = key.shape.kind.si.symbol if key.shape.kind else ""
        return {"path": key.path, "problem": f"The table gives no unit. Give the column's own, as {example}."}
    return {"path": key.path}
