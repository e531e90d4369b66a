"""A batch as a table of one row a point, as CSV, JSON and workbooks all lay it out.

Rows are formatted some thousands at a time, so that a long table is never whole in memory as text.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from correlations.arrays import Array
from sizing.plant.readings import Times
from sizing.units import UnitSystem
from templates.batch_report import BatchReport, InputColumn, ResultColumn
from templates.spill import rows_in_block

VERDICTS = ("status", "failed_checks", "warnings")
_OF_TIMED_ROW = ("row.start", "row.hours", "row.state")


def iso_times(times: Times) -> list[str]:
    """With a space for the T, as spreadsheets read them. Empty where there is none."""
    return [
        text.replace("T", " ") if text != "NaT" else "" for text in np.datetime_as_string(times, "s").tolist()
    ]


class CellFormat(NamedTuple):
    """How a kind of file spells its cells."""

    cell: Callable[[Any], str]
    number: str  # a %-template, which gives floats far faster than `cell`
    separator: str
    dates: Callable[[Times], list[str]] | None = None  # None where every cell is text


def verdict_headers(report: BatchReport) -> tuple[str, ...]:
    """Of the columns between the inputs and the results."""
    return VERDICTS if report.timeline is None else (*VERDICTS, *_OF_TIMED_ROW)


def input_headers(report: BatchReport) -> list[str]:
    """As typed, but told apart from each other and from the results."""
    taken, headers = {*verdict_headers(report), *report.results}, []
    for place, column in enumerate(report.inputs, 1):
        header = column.header if column.header and column.header not in taken else ""
        headers.append(header or f"{column.header} (column {place})".strip())
        taken.add(headers[-1])
    return headers


def verdict_columns(
    report: BatchReport, rows: slice = slice(None), units: UnitSystem | None = None
) -> tuple[Sequence[str], ...]:
    statuses = [report.status(point, units or "si") for point in range(len(report))[rows]]
    return statuses, report.failed[rows], report.warned[rows]


def result_values(
    column: ResultColumn, report: BatchReport, rows: slice = slice(None), units: UnitSystem | None = None
) -> Any:
    """An array in `units`, or with None in the unit that the column's key names."""
    values = column.at(report.ok, rows)
    if not column.is_float:
        return values
    if column.kind:
        values = (column.kind.unit(units) if units else column.kind.key_unit).from_si(values)
    return np.where(np.isfinite(values), values + 0.0, np.nan)


def formatted_rows(
    report: BatchReport, spelling: CellFormat, rows_at_once: int, units: UnitSystem | None = None
) -> Iterator[list[str]]:
    """The text of each row below the headings, a chunk of rows at a time."""
    runs = [(floats, list(run)) for floats, run in groupby(report.results.values(), lambda c: c.is_float)]
    rows_at_once = rows_in_block(rows_at_once, len(report.inputs))
    for start in range(0, len(report), rows_at_once):
        rows = slice(start, start + rows_at_once)
        parts = [_given_cells(column, report, rows, spelling) for column in report.inputs]
        parts += [_cells(column, spelling) for column in verdict_columns(report, rows, units)]
        if (timeline := report.timeline) is not None:
            parts.append((spelling.dates or iso_times)(timeline.times[rows]))
            parts += [_cells(each, spelling) for each in (timeline.hours[rows].tolist(), report.states(rows))]
        for floats, run in runs:
            values = [result_values(column, report, rows, units) for column in run]
            if floats:
                parts.append(_numbers(np.stack(values, axis=1), spelling))
            else:
                parts += [_cells(column, spelling) for column in values]
        yield list(map(spelling.separator.join, zip(*parts, strict=True)))


def _given_cells(column: InputColumn, report: BatchReport, rows: slice, spelling: CellFormat) -> list[str]:
    """As typed; but a spreadsheet gets a date or a number where the text is one."""
    cells = column.cells[rows]
    if spelling.dates is None or report.timeline is None:
        return _cells(cells, spelling)
    if column.is_time:
        times = report.timeline.times[rows]
        found = zip(spelling.dates(times), np.isnat(times).tolist(), cells, strict=True)
        return [spelling.cell(typed) if is_bad else date for date, is_bad, typed in found]
    if not column.path:
        # With a leading zero it is a name, such as batch 007.
        decimals = rf"({re.escape(column.decimal_mark)}\d+)?" if column.decimal_mark else ""
        is_number = re.compile(r"-?(0|[1-9]\d{0,14})" + decimals, re.ASCII).fullmatch
        cells = [float(x.replace(",", ".")) if isinstance(x, str) and is_number(x) else x for x in cells]
    return _cells(cells, spelling)


def _numbers(values: Array, spelling: CellFormat) -> list[str]:
    """Neighbouring columns are formatted in one call a row, with those that do not change written in."""
    number, nan, empty = spelling.number, spelling.number % math.nan, spelling.cell(None)
    same = (values == values[0]).all(axis=0) | np.isnan(values).all(axis=0)
    template = spelling.separator.join(
        number % first if fixed else number for first, fixed in zip(values[0], same, strict=True)
    )
    varying = values[:, ~same]
    template = template.replace(nan, empty)
    rows = [template % row for row in zip(*varying.T.tolist(), strict=True)] or [template] * len(values)
    return [row.replace(nan, empty) for row in rows] if np.isnan(varying).any() else rows


def _cells(values: Sequence[Any], spelling: CellFormat) -> list[str]:
    texts = {value: spelling.cell(value) for value in set(values)}
    return [texts[value] for value in values]
