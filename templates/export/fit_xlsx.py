"""The workbook of `fit`: the answer, then a sheet for each part of the evidence."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from sizing.input_names import for_reader
from sizing.units import Kind, UnitSystem
from templates.export.workbook import MONEY, Entry, SheetCell, Workbook, header, measured
from templates.fit_report import FitReport
from templates.reports.checks import check_name, default_line
from templates.reports.fit import answer, evidence

_FACTOR = "0.000"
_MOST_ROWS = 10_000  # of measured against predicted: more than a year of hours


def fit_workbook(report: FitReport, units: UnitSystem) -> bytes:
    book = Workbook(report.title)
    _answer(book, report, units)
    _instruments(book, report, units)
    _months(book, report)
    _rows(book, report, units)
    _set_aside(book, report, units)
    _checks(book, report, units)
    return book.content()


def _factor(value: float) -> SheetCell:
    return SheetCell(value, number_format=_FACTOR)


def _money(value: float | None) -> SheetCell:
    return SheetCell(value, number_format=MONEY)


def _table(book: Workbook, name: str, columns: dict[str, float], rows: Sequence[Sequence[Entry]]) -> None:
    """`columns` are widths by heading. With no rows there is no sheet."""
    if rows:
        sheet = book.sheet(name, list(columns.values()))
        values = [each.value if isinstance(each, SheetCell) else each for each in rows[0]]
        sheet.headers(
            *columns, frozen=True, right=[at for at, x in enumerate(values) if not isinstance(x, str)]
        )
        for row in rows:
            sheet.add(*row)


def _answer(book: Workbook, report: FitReport, units: UnitSystem) -> None:
    sheet, fit, loss = (
        book.sheet("Fit", (40, 12, 12, 12, 12, 18, 18, 14, 14, 14, 14)),
        report.fit,
        report.loss,
    )
    sheet.add(SheetCell(report.title or "Fit", "title"))
    sheet.paragraph(f"hrsgkit {report.version}: fit to {report.readings}")
    sheet.paragraph(answer.headline(report), "total")
    for ground in answer.grounds(report):
        sheet.paragraph(ground, "plain")
    sheet.add()
    sums = [header(name, Kind.MONEY, units, loss.currency or "") for name in ("Loss a year", "Low", "High")]
    sheet.headers(
        *("Factor on", "Best fit", "Low", "High", "In the case", "Against the case"),
        header("Equal fouling", Kind.RESISTANCE, units),
        header("Lost heat", Kind.POWER, units),
        *sums,
        right=(1, 2, 3, 4, 6, 7, 8, 9, 10),
    )
    for each in report.factors:
        sheet.add(
            each.name,
            *map(_factor, (each.factor, each.low, each.high, each.stated)),
            SheetCell(answer.verdict(report, each), "warn" if each.finding == "undetermined" else "plain"),
            measured(each.fouling_resistance, Kind.RESISTANCE, units),
            measured(each.lost_heat, Kind.POWER, units),
            *map(_money, (each.annual_loss, each.annual_loss_low, each.annual_loss_high)),
        )
    is_shown = answer.is_loss_shown(report)
    sheet.add(
        SheetCell("All the banks together", "answer"),
        *[None] * 6,
        measured(fit.lost_heat if is_shown else None, Kind.POWER, units),
        *map(_money, (loss.annual_loss if is_shown else None, loss.annual_loss_low, loss.annual_loss_high)),
    )
    sheet.add()
    for tag, text, tone, _ in answer.limits(report, lambda phrase: phrase.text(units)):
        sheet.paragraph(f"{tag}: {text}", "fail" if tone == "fail" else "warn" if tone == "warn" else "plain")
    sheet.paragraph(f"Heat balance: {evidence.closure(report, units).text}", "plain")
    sheet.paragraph(evidence.rows_in_words(report), "plain")
    sheet.add()
    for text in answer.basis(report, lambda phrase: phrase.text(units)):
        sheet.paragraph(text)
    for note in report.notes:
        sheet.paragraph(for_reader(note, units))
    for default in loss.defaults:
        sheet.paragraph("{}: not given, and taken as {}.".format(*default_line(default, units)))


def _instruments(book: Workbook, report: FitReport, units: UnitSystem) -> None:
    headings = (
        "Role", "Unit", "Mean reading", "Predicted before", "Predicted after", "Unit of errors",
        "Rms error before", "Rms error after", "Systematic ±", "Random ±", "Least error that shows", "Basis",
        "Suspect",
    )  # fmt: skip
    rows: list[list[Entry]] = [
        [
            evidence.instrument_name(each),
            each.role,
            each.kind.unit(units).symbol,
            *(measured(value, each.kind, units) for value in (each.mean, each.before, each.after)),
            each.difference_kind.unit(units).symbol,
            *(
                measured(value, each.difference_kind, units)
                for value in (
                    each.rms_before,
                    each.rms_after,
                    each.systematic,
                    each.random,
                    each.detectable_error,
                )
            ),
            "assumed" if each.assumed else "given",
            SheetCell("yes", "warn") if each.suspect else "no",
        ]
        for each in report.fit.instruments
    ]
    _table(book, "Instruments", {"Instrument": 50, **dict.fromkeys(headings, 13)}, rows)


def _months(book: Workbook, report: FitReport) -> None:
    rows: list[list[Entry]] = [
        [
            SheetCell(datetime.fromisoformat(f"{month.month}-01"), number_format="mmm yyyy"),
            month.rows,
            each.name,
            *map(_factor, (each.factor, each.low, each.high, each.repeatability)),
            "yes" if each.determined else SheetCell("no", "warn"),
        ]
        for month in report.fit.months
        for each in (*month.sections, month.gas_flow)
    ]
    rest = dict.fromkeys(("Best fit", "Low", "High", "± between months", "Determined"), 13.0)
    _table(book, "Months", {"Month": 12, "Rows": 8, "Factor on": 30, **rest}, rows)


def _time(time: datetime | None) -> SheetCell:
    return SheetCell(time, number_format="yyyy-mm-dd hh:mm")


def _rows(book: Workbook, report: FitReport, units: UnitSystem) -> None:
    found, instruments = report.fit.row_by_row, evidence.measured(report)
    kept = np.unique(np.linspace(0, len(report.lines) - 1, _MOST_ROWS).round().astype(int))
    columns = {"Row": 8.0, "Time": 18.0}
    for each in instruments:
        names = (f"{each.header} {what}" for what in ("measured", "before", "after"))
        columns |= {header(name, each.kind, units): 13 for name in names}
    rows: list[list[Entry]] = [
        [
            int(report.lines[row]),
            _time(None if report.times is None else report.times[row].item()),
            *(
                measured(values[row, column], each.kind, units)
                for column, each in enumerate(instruments)
                for values in (found.measured, found.before, found.after)
            ),
        ]
        for row in kept.tolist()
    ]
    _table(book, "Rows used" if len(kept) == len(report.lines) else "Sample of rows used", columns, rows)


def _set_aside(book: Workbook, report: FitReport, units: UnitSystem) -> None:
    rows: list[list[Entry]] = [
        [
            each.row,
            _time(datetime.fromisoformat(each.time) if each.time else None),
            each.reason,
            each.header or "",
            each.detail.text(units),
        ]
        for each in report.fit.set_aside
    ]
    _table(book, "Set aside", {"Row": 8, "Time": 18, "Reason": 12, "Column": 20, "What was seen": 90}, rows)


def _checks(book: Workbook, report: FitReport, units: UnitSystem) -> None:
    rows: list[list[Entry]] = [
        [check_name(each), SheetCell(each.status, each.status), each.message.text(units)]
        for each in report.checks
    ]
    _table(book, "Checks", {"Check": 30, "Status": 8, "Finding and remedy": 110}, rows)
