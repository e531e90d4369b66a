"""What a historian's export has besides inputs: times, hours off, and measured results."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from correlations.arrays import Indices, Mask
from hrsgkit.reading.document.cells import split_header
from hrsgkit.reading.document.paths import find_key
from hrsgkit.reading.tables.columns import InputSeries, find_decimal_marks, read_series
from hrsgkit.reading.tables.durations import find_timeline
from hrsgkit.reading.tables.headers import MappedTable, folded
from hrsgkit.reading.tables.instruments import (
    amounts,
    in_column_unit,
    is_below,
    key_of_kind,
    without_stand_ins,
)
from hrsgkit.reading.tables.measured import find_result, result_kinds
from hrsgkit.reading.tables.suggestion import time_columns
from hrsgkit.reading.tables.table import FileColumn, FileTable, line_ranges
from hrsgkit.reading.values.numbers import UnreadableError, listed, quoted, toml_string
from hrsgkit.reading.values.quantities import Context
from hrsgkit.reading.values.times import DAY, UnreadableTimesError, join_date_and_time, read_times
from sizing.case.case import CaseModel
from sizing.case.readings import DateOrder, Readings
from sizing.errors import InputError, Problem
from sizing.plant.readings import Measured, Timeline
from sizing.units import HOUR, Kind

_ORDER_IN_HEADER: dict[DateOrder, str] = {
    "ymd": r"y+\W*m+\W*d+", "dmy": r"(d+|tt)\W*m+\W*[yj]+", "mdy": r"m+\W*d+\W*y+",
}  # fmt: skip
_NO_RATE = (
    "In the table, multiply a volume flow by its density, or divide a totaliser's rise to the next row by "
    "the time between them. Or leave the column unmapped."
)


@dataclass(frozen=True)
class Export:
    """`series` and `used` are by place among the table's columns. `used` are those that are no inputs."""

    series: dict[int, InputSeries]
    timeline: Timeline | None
    time_header: str
    off: Mask | None
    measured: tuple[Measured, ...]
    used: frozenset[int]
    notes: tuple[str, ...]


def read_export(
    mapped: MappedTable, series: dict[int, InputSeries], case: CaseModel, context: Context
) -> Export:
    """A table with no times, in a case that says nothing of them, comes back as it is."""
    table, readings, notes = mapped.table, case.readings, list[str]()
    others = [column for at, column in enumerate(table.columns) if at not in series]
    times = [table.columns[at] for at in mapped.times] or time_columns(others)
    if not (times or readings.off_below or mapped.measured):
        return Export(series, None, "", None, (), frozenset(), ())

    plain = Context(None, case.site.ambient_pressure, case.gas.basis)
    series = {at: without_stand_ins(_as_logged(each)) for at, each in series.items()}
    instruments = _measured_series(mapped, context)
    off, switches = _off_rows(mapped, series | instruments, case, context)
    sound = np.ones(len(table.lines), dtype=bool)
    sound[list(chain(table.overlong, *(each.problems for each in series.values())))] = False
    timeline = None
    try:
        if times:
            timeline, notes = _timeline(table, times, readings, sound if off is None else sound | off)
    except UnreadableTimesError as error:
        if mapped.times:
            raise InputError(Problem(f"readings.{error.key}", str(error), table.place(error.row))) from None
        notes = [f"There are no totals, as the times cannot be read. {error}"]
    if timeline and not mapped.times and np.median(timeline.hours) * HOUR > DAY:
        header = toml_string(times[0].name)
        remedy = f"If each stands for the time until the next, set readings.time = {header}."
        timeline, notes = None, [f"There are no totals, as the rows are days apart. {remedy}"]

    measured = []
    for at, each in instruments.items():
        values, (path, kind) = amounts(each, plain), mapped.measured[at]
        values[list(table.overlong)] = np.nan
        if kind is Kind.MASS_FLOW:
            values[values < 0] = np.nan
        if len(bad := np.flatnonzero(np.isnan(values) & (True if off is None else ~off))):
            notes.append(f"{_name_rows(table, bad)}: {mapped.own_names[at]} has no good value.")
        notes += [f"{mapped.own_names[at]}: {each.note}"] if each.note else []
        measured.append(Measured(path, mapped.own_names[at], kind, values))
    if off is not None:
        series = {
            at: replace(each, problems={row: why for row, why in each.problems.items() if not off[row]})
            for at, each in series.items()
        }
    timed = [at for at, column in enumerate(table.columns) if timeline and any(column is t for t in times)]
    used = frozenset((*timed, *instruments, *switches))
    return Export(
        series, timeline, times[0].header if timeline else "", off, tuple(measured), used, (*notes,)
    )


def _as_logged(series: InputSeries) -> InputSeries:
    """A logger's word is no slip of the user's, so its row is not told to give a value."""
    texts = {row: series.texts[row] for row in series.problems if series.key.takes_number}
    causes = {
        text: f"The table has {quoted(text)} in place of a reading." if text else "The table has no reading."
        for text in set(texts.values())
        if not any(map(str.isdigit, text))
    }
    reworded = {row: causes[text] for row, text in texts.items() if text in causes}
    return replace(series, problems=series.problems | reworded)


def _name_rows(table: FileTable, rows: Indices) -> str:
    return f"{table.source.name}:{line_ranges([table.lines[row] for row in rows.tolist()])}"


def _timeline(
    table: FileTable, columns: Sequence[FileColumn], readings: Readings, sound: Mask
) -> tuple[Timeline | None, list[str]]:
    cells: Iterable[object] = columns[0].cells
    if columns[1:]:
        cells = map(join_date_and_time, cells, columns[1].cells)
    stated = (order for order, form in _ORDER_IN_HEADER.items() if re.search(form, columns[0].header.lower()))
    stamps = read_times(cells, readings.date_order or next(stated, None))
    unread = np.flatnonzero(np.isnan(stamps.seconds))
    if 2 * len(unread) > len(stamps.seconds):
        found = " ".join(str(column.cells[int(unread[0])]) for column in columns)
        message = (
            f"Found {quoted(found)}, which is no date and time. Write them as 2025-04-16 13:00. "
            'If the date has a column of its own, name both, as "Date + Time".'
        )
        raise UnreadableTimesError(message, int(unread[0]))
    return find_timeline(stamps, sound, readings.longest_step, lambda rows: _name_rows(table, rows))


def _measured_series(mapped: MappedTable, context: Context) -> dict[int, InputSeries]:
    found, problems = {}, []
    for at, (path, kind) in mapped.measured.items():
        column = mapped.table.columns[at]
        try:
            series = read_series(key_of_kind(path, kind), column.unit, list(column.cells), context)
            require_unit(series)
            found[at] = without_stand_ins(series)
        except UnreadableError as error:
            message = f"{error} {_NO_RATE}" if kind is Kind.MASS_FLOW and column.unit else str(error)
            problems.append(Problem(f"readings.measured.{column.name}", message, mapped.table.place()))
    if problems:
        raise InputError(problems)
    return found


def require_unit(series: InputSeries) -> None:
    """Of a mapped column, whose header the user may not be free to change."""
    kind = series.key.shape.kind
    if kind not in (None, Kind.NUMBER) and not series.unit and len(series.problems) == len(series.numbers):
        assert kind is not None
        example = f"{series.key.path} [{kind.si.symbol}]"
        raise UnreadableError(f'The column has no unit. Give its own behind the path, as in "{example}".')


def _off_rows(
    mapped: MappedTable, series: dict[int, InputSeries], case: CaseModel, context: Context
) -> tuple[Mask | None, list[int]]:
    """The rows in which the plant is off, and the columns that say so."""
    table, places, problems = mapped.table, [], []
    off = np.zeros(len(table.lines), dtype=bool)
    context = replace(context, ambient=case.site.ambient_pressure)
    for typed, limit in case.readings.off_below.items():
        try:
            at = _switch(typed, mapped, series, case)
            if at is None:
                continue
            if (column := series.get(at)) is None:
                cells, limit = list(table.columns[at].cells), in_column_unit(limit, table.columns[at].unit)
                own = Context(find_decimal_marks(cells))
                column = without_stand_ins(read_series(key_of_kind(typed, Kind.NUMBER), "", cells, own))
            off |= is_below(column, limit, replace(context, marks=frozenset()))
            places.append(at)
        except UnreadableError as error:
            problems.append(Problem(f"readings.off_below.{typed}", str(error), table.place()))
    if problems:
        raise InputError(problems)
    off[list(table.overlong)] = False  # its cells may be under the wrong headers
    return off if places else None, places


def _switch(typed: str, mapped: MappedTable, series: dict[int, InputSeries], case: CaseModel) -> int | None:
    """The column that a key of `off_below` names: by its header, or by the path of its input or result."""
    names = [folded(name) for name in mapped.own_names]
    if (name := folded(split_header(typed)[0])) in names:
        return names.index(name)
    path = typed
    with suppress(UnreadableError):
        path = find_result(result_kinds(case), typed)
    with suppress(UnreadableError):
        path = find_key(case, typed).path
    at = next((at for at, each in series.items() if each.key.path == path), None)
    if at is None and mapped.is_mapped:
        paths = listed(dict.fromkeys(each.key.path for each in series.values()))
        raise UnreadableError(f"No column of the table holds this. Name one of its headers, or {paths}.")
    return at
