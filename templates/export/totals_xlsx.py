"""The totals of a period of readings, as a sheet of a batch's workbook."""

from collections.abc import Sequence

from costing.totals import Sums, Totals
from sizing.units import UnitSystem
from templates.export.workbook import MONEY, PERCENT, Look, SheetCell, Workbook, address, date_number
from templates.reports.totals import named_sums, period_in_words, total_columns, totals_notes


def add_totals(
    book: Workbook, title: str, totals: Totals, warnings: Sequence[str], units: UnitSystem
) -> None:
    """The period's line sums the months by formula, so a reader can follow it."""
    columns = total_columns(totals, units)
    sheet = book.sheet("Totals", [26, *[13] * len(columns)])
    sheet.add(SheetCell(title or "Totals", "title"))
    sheet.paragraph(period_in_words(totals))
    for warning in warnings:
        sheet.paragraph(warning, "warn")
    sheet.add()
    headings = [f"{each.label} [{each.unit}]" for each in columns]
    sheet.headers("Month", *headings, right=range(1, len(columns) + 1))
    first = sheet.next_row
    last = first + len(totals.months) - 1

    def cells(sums: Sums, look: Look) -> list[SheetCell]:
        return [
            SheetCell(
                each.read(sums),
                look,
                MONEY if each.unit == totals.currency else "#,##0.0",
                f"SUM({address(first, at)}:{address(last, at)})" if sums is totals else "",
            )
            for at, each in enumerate(columns, 1)
        ]

    for month in totals.months:
        sheet.add(SheetCell(float(date_number(month.name)), number_format="mmm yyyy"), *cells(month, "plain"))
    for name, sums in named_sums(totals):
        sheet.add(SheetCell(name, "total", is_right=True), *cells(sums, "total"))
    if (returns := totals.economics) is not None:
        sheet.heading("Returns of that year")
        for label, value, number_format in (
            (f"Installed cost [{totals.currency}]", totals.installed, MONEY),
            (f"Upkeep a year [{totals.currency}]", returns.upkeep_cost, MONEY),
            (f"Net saving a year [{totals.currency}]", returns.annual_saving, MONEY),
            ("Simple payback [years]", returns.simple_payback_years or "never", "0.0"),
            (f"Net present value [{totals.currency}]", returns.npv, MONEY),
            ("Rate of return", returns.irr, PERCENT),
        ):
            sheet.add(label, SheetCell(value, number_format=number_format, is_right=True))
    sheet.add()
    for note in totals_notes(totals, units, in_words=True):
        sheet.paragraph(note)
