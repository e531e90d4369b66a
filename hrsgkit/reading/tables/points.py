"""The points of a batch: the rows of a table, arrays from Python, or a grid."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from correlations.arrays import Array, Mask
from hrsgkit.reading.document.cells import OVERLONG_ROW, split_header
from hrsgkit.reading.document.paths import Key, all_paths, find_key
from hrsgkit.reading.document.tree import Node, build_tree, type_shape
from hrsgkit.reading.document.validate import raise_problems
from hrsgkit.reading.tables.columns import (
    InputSeries,
    find_decimal_marks,
    listed_values,
    number_text,
    range_values,
    read_series,
)
from hrsgkit.reading.tables.export import read_export, require_unit
from hrsgkit.reading.tables.headers import HeaderMap
from hrsgkit.reading.tables.table import FileColumn, RowsRead, list_headers, read_table
from hrsgkit.reading.values import names
from hrsgkit.reading.values.numbers import UnreadableError, given_twice, listed, quoted
from hrsgkit.reading.values.quantities import Context, is_quantity
from sizing.case.case import HOURS_IN_A_LEAP_YEAR, CaseModel
from sizing.case.economics import Economics
from sizing.case.table import MOST_POINTS
from sizing.errors import InputError, Place, Problem, file_error
from sizing.hints import nearest
from sizing.plant.readings import Measured, Timeline
from sizing.units import figures

_EXAMPLE = '"gas.flow [kg/s]"'
_HOURS = ("", "h", "hr", "hrs", "hours", "h/a", "h/y", "h/yr", "h/year")


@dataclass(frozen=True)
class Inputs:
    """`columns` are in the user's order; those that are no key of the case only pass through.

    `grid` is the number of values of each series, the last of which changes fastest.
    """

    count: int
    columns: tuple[InputSeries | FileColumn, ...]
    place: Callable[[int], str]
    grid: tuple[int, ...] = ()
    problems: Mapping[int, str] = field(default_factory=dict)  # of whole rows
    table_notes: tuple[str, ...] = ()
    timeline: Timeline | None = None  # of a table with times
    off: Mask | None = None  # rows that are not to be rated. No series has a problem at one
    measured: tuple[Measured, ...] = ()
    lines: Sequence[int] = ()  # of each row, in its file
    time_header: str = ""  # of the column that the timeline is from
    used: frozenset[str] = frozenset()  # the headers of columns that are no inputs, but are read

    @property
    def series(self) -> list[InputSeries]:
        return [column for column in self.columns if isinstance(column, InputSeries)]

    @property
    def notes(self) -> Iterator[str]:
        yield from self.table_notes
        yield from (f"{series.key.path}: {series.note}" for series in self.series if series.note)
        unused = [
            each for each in self.columns if isinstance(each, FileColumn) and each.header not in self.used
        ]
        if unused:
            extras = list_headers([column.header for column in unused]) or quoted("")
            measured = any(each.unit for each in unused)
            remedy = ' To use one, map it under [readings]: inputs = { "its header" = "its path" }'
            yield f"Copied to the output, and not used as input: {extras}.{remedy * measured}"


def from_table(path: Path, case: CaseModel, rows_read: RowsRead | None = None) -> Inputs:
    """A point for each row of a CSV file or a workbook."""
    headers = HeaderMap(case, is_path)
    mapped = headers.apply(
        read_table(path, headers.has, _EXAMPLE, remedy=headers.remedy, keep=headers.kept, rows_read=rows_read)
    )
    table = mapped.table
    mistakes = _ColumnProblems(table.place())
    keys: dict[int, Key] = {}
    for at, column in enumerate(table.columns):
        with mistakes.collect(column.name):
            if at in mapped.measured or at in mapped.times:
                continue
            if is_path(column.name):
                keys[at] = mistakes.require_unique(find_key(case, column.name))
            elif not column.name.startswith("#"):
                _check_not_misspelt(column.name, case)
    numeric = [*(at for at, key in keys.items() if key.takes_number), *mapped.measured]
    marks = frozenset[str]().union(*(find_decimal_marks(table.columns[at].cells) for at in numeric))
    context, series = Context(marks, basis=case.gas.basis), {}
    for at, key in keys.items():
        column, own_name = table.columns[at], mapped.own_names[at]
        with mistakes.collect(key.path if column.name == own_name else f"readings.inputs.{own_name}"):
            series[at] = read_series(key, column.unit, list(column.cells), context)
            if column.name != own_name:
                require_unit(series[at])
    mistakes.raise_any()
    export = read_export(mapped, series, case, context)
    return Inputs(
        len(table.lines),
        tuple(export.series.get(at, column) for at, column in enumerate(table.columns)),
        partial(_place, table.source, table.lines),
        problems=dict.fromkeys(table.overlong, OVERLONG_ROW),
        table_notes=(*table.notes, *export.notes),
        timeline=export.timeline,
        off=export.off,
        measured=export.measured,
        lines=table.lines,
        time_header=export.time_header,
        used=frozenset(table.columns[at].header for at in export.used),
    )


def _place(source: Path, lines: Sequence[int], row: int) -> str:
    return Place(source, lines[row])


def is_path(name: str) -> bool:
    """Whether it is meant as one: it starts with a table of the case."""
    first, dot, rest = name.partition(".")
    if not (dot and rest) or name.startswith("#") or any(sign in name for sign in "\t;,"):
        return False
    return names.match(first, type_shape(CaseModel).spellings) is not None


def _check_not_misspelt(name: str, case: CaseModel) -> None:
    """A mistyped input would pass through unused, and the results would look right."""
    paths = {names.normalize(path): path for path in all_paths(case)}
    if get_close_matches(names.normalize(name)[:200], list(paths), n=1, cutoff=0.85):
        meant = paths.get(names.normalize(name)) or nearest(name, paths.values(), shortest=3)
        raise UnreadableError(
            f"That is not a path. Write {meant or 'a key of the case'} to use the column, or start its "
            "name with # to copy it to the output unused."
        )


def is_array(case: CaseModel, header: str, value: object) -> bool:
    """Whether this holds many values of one key, as against one value of a key that takes a list."""
    if isinstance(value, str | Mapping) or not np.iterable(getattr(value, "magnitude", value)):
        return False
    try:
        return find_key(case, split_header(header)[0]).takes_one_value
    except UnreadableError:
        return True


def move_unit_to_value(header: str, value: Any) -> tuple[str, Any]:
    """One value by its path, where the unit may stand behind the path as it does for an array."""
    name, unit = split_header(str(header))
    is_bare = isinstance(value, int | float) and not isinstance(value, bool)
    return (name, number_text(float(value), unit)) if unit and is_bare else (header, value)


def from_arrays(arrays: Mapping[str, Any], case: CaseModel) -> Inputs:
    """A point for each position in arrays of one length, by dotted path."""
    series = _read_all(arrays, case, "at")
    lengths = {each.key.path: len(each.numbers) for each in series}
    if len(set(lengths.values())) > 1:
        found = listed((f"{path} has {length}" for path, length in lengths.items()), "and")
        raise InputError(Problem("at", f"{found} values. Give each one value a point, or sweep their grid."))
    return Inputs(len(series[0].numbers), tuple(series), lambda point: f"point {point + 1}")


def from_grid(vary: Mapping[str, Any], case: CaseModel, place: str) -> Inputs:
    """A point for each combination of the values of some dotted paths."""
    axes = _read_all(vary, case, place)
    if problems := [Problem(axis.key.path, text, place) for axis in axes for text in axis.problems.values()]:
        raise_problems(list(dict.fromkeys(problems)))
    grid = tuple(len(axis.numbers) for axis in axes)
    if (count := math.prod(grid)) > MOST_POINTS:
        message = f"The grid has {count:,} points, past the limit of {MOST_POINTS:,}. Take fewer values."
        raise InputError(Problem("", message, place))
    picks = np.unravel_index(np.arange(count), grid)
    series = tuple(axis.select(pick) for axis, pick in zip(axes, picks, strict=True))
    return Inputs(count, series, lambda point: f"point {point + 1}", grid)


def _read_all(given: Mapping[str, Any], case: CaseModel, place: str) -> list[InputSeries]:
    if not given:
        raise InputError(Problem("", 'Nothing varies. Name a path and its values, as "2 K:10 K:5".', place))
    mistakes, series = _ColumnProblems(place), []
    for header, values in given.items():
        name, unit = split_header(str(header))
        with mistakes.collect(name):
            key = mistakes.require_unique(find_key(case, name))
            context = Context(ambient=case.site.ambient_pressure, basis=case.gas.basis)
            cells: Sequence[object]
            if isinstance(values, str):
                unit, cells = range_values(values, key, unit, context, MOST_POINTS)
            else:
                if unit and is_quantity(values):
                    raise UnreadableError(f"A quantity has its own unit. Remove [{unit}].")
                unit, cells = listed_values(values, key, unit, context, MOST_POINTS)
            series.append(
                read_series(key, unit, cells, Context(find_decimal_marks(cells), basis=context.basis))
            )
    mistakes.raise_any()
    return series


class _ColumnProblems:
    """Collects the problems of every column, to report them together."""

    def __init__(self, place: str) -> None:
        self.place = place
        self.problems: list[Problem] = []
        self.paths: set[str] = set()

    @contextmanager
    def collect(self, path: str) -> Iterator[None]:
        try:
            yield
        except UnreadableError as error:
            self.problems.append(Problem(path, str(error), self.place))

    def require_unique(self, key: Key) -> Key:
        if key.path in self.paths:
            raise UnreadableError(given_twice())
        self.paths.add(key.path)
        return key

    def raise_any(self) -> None:
        if self.problems:
            raise InputError(self.problems)


@dataclass(frozen=True)
class OperatingCaseTable:
    """A table of points as operating cases. `entries` are the case's; `inputs` lack their names and hours."""

    entries: Node
    inputs: Inputs | None  # None where the entries are not the table's rows
    notes: tuple[str, ...]


def operating_case_table(table: Inputs, path: Path, case: CaseModel) -> OperatingCaseTable:
    named, timed = (_column(table, name, path) for name in ("name", "hours"))
    inputs = replace(table, columns=tuple(c for c in table.columns if c is not named and c is not timed))
    hours = None if timed is None else _hours(timed, case, path)
    _check_all_rows(inputs, hours)
    year, notes = (case.economics or Economics()).hours, list(inputs.notes)
    if hours is None:
        notes.append(f"The table has no hours column, so its points share {figures(year)} h a year equally.")
    if case.operating_case:
        notes.append("The table's points take the place of the file's own operating cases.")
    shares = [year / table.count] * table.count if hours is None else hours.cells()
    entries = [_entry(inputs, point, name, shares[point]) for point, name in enumerate(_names(inputs, named))]
    return OperatingCaseTable(Node(entries, Place(path)), inputs, tuple(notes))


def split_hours(table: Inputs, case: CaseModel, path: Path) -> tuple[Inputs, Array | None]:
    """The table without its column of hours, and those hours if it has one."""
    if (timed := _column(table, "hours", path)) is None:
        return table, None
    hours, rows = _hours(timed, case, path), np.arange(table.count)
    wrong = hours.problems or dict.fromkeys(rows[~(hours.numbers >= 0)].tolist(), "It must be 0 or more.")
    raise_problems([Problem("hours", text, table.place(row)) for row, text in wrong.items()])
    if (total := hours.numbers.sum()) > HOURS_IN_A_LEAP_YEAR * (1 + 1e-9):
        message = f"its hours add up to {figures(total, 6)}, and a year has 8,760. Scale them to a year."
        raise file_error(path, message)
    return replace(table, columns=tuple(each for each in table.columns if each is not timed)), hours.numbers


def _entry(inputs: Inputs, point: int, name: str, hours: str | float) -> Node:
    settings = {series.key.path: series.setting(point) for series in inputs.series}
    return build_tree({"name": name, "hours": hours, "set": settings}, lambda _: inputs.place(point))


def _column(table: Inputs, name: str, path: Path) -> FileColumn | None:
    found = [each for each in table.columns if isinstance(each, FileColumn) and each.name.casefold() == name]
    if len(found) > 1:
        raise InputError(Problem(name, given_twice(), Place(path)))
    return found[0] if found else None


def _hours(column: FileColumn, case: CaseModel, path: Path) -> InputSeries:
    if column.unit.casefold() not in _HOURS:
        message = f"Found the unit {quoted(column.unit)}. Give each point's hours a year, with no unit."
        raise InputError(Problem("hours", message, Place(path)))
    key = find_key(case, "economics.hours")
    return read_series(key, "", column.cells, Context(find_decimal_marks(column.cells)))


def _check_all_rows(inputs: Inputs, hours: InputSeries | None) -> None:
    """A batch goes on past a bad row, but hardware that was sized without one could be too small."""
    by_path = {"": inputs.problems} | {series.key.path: series.problems for series in inputs.series}
    by_path |= {"hours": hours.problems} if hours else {}
    found = sorted((point, path, text) for path, each in by_path.items() for point, text in each.items())
    raise_problems([Problem(path, text, inputs.place(at)) for at, path, text in found])


def _names(inputs: Inputs, named: FileColumn | None) -> list[str]:
    """A point with no name of its own is called by its values, and numbered if they come again."""
    names, seen = [], Counter[str]()
    for point in range(inputs.count):
        cell = "" if named is None else named.cells[point]
        if own := (cell if isinstance(cell, str) else number_text(float(cell), "")).strip():
            names.append(own)
            continue
        values = ", ".join(series.setting(point) for series in inputs.series)
        seen[values] += 1
        names.append(values if seen[values] == 1 else f"{values} ({seen[values]})")
    return names
