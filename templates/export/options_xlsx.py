"""The workbook of `options`: one row an option, with its findings, and the basis."""

from costing.options import DO_NOTHING, Option, Options
from sizing.units import Kind, UnitSystem
from templates.export.workbook import MONEY, PERCENT, Entry, Look, SheetCell, Workbook, header, measured
from templates.reports.checks import worst_status
from templates.reports.options import basis, grounds, remarks

_HEADINGS = (
    "Currency", "Installed cost", "Saving a year", "Payback [years]", "NPV", "IRR", "Rank by NPV", "Checks",
    "Step from", "Extra cost", "Extra saving a year", "Step's payback [years]",
)  # fmt: skip
_YEARS = "0.00"


def options_workbook(found: Options, units: UnitSystem) -> bytes:
    book = Workbook(found.title)
    sheet = book.sheet("Options", (36, 12, 10, 14, 14, 10, 14, 10, 8, 8, 30, 14, 14, 11))
    sheet.add(SheetCell(found.title, "title"))
    sheet.paragraph(found.verdict.text(units), "total")
    for ground in grounds(found):
        sheet.paragraph(ground, "plain")
    sheet.add()
    sheet.headers(
        "Option", header("Duty", Kind.POWER, units), *_HEADINGS, right=(1, 3, 4, 5, 6, 7, 8, 11, 12, 13)
    )
    zero = SheetCell(0.0, number_format=MONEY)
    sheet.add(DO_NOTHING, zero, found.currency, zero, zero, None, zero)
    for each in found.options:
        sheet.add(*_row(each, "total" if each.name == found.recommended else "plain", units))
    if listed := remarks(found, lambda phrase: phrase.with_paths(units), in_full=True):
        sheet.heading("Findings")
    for tag, text, tone, _ in listed:
        sheet.paragraph(f"{tag}: {text}", "fail" if tone == "fail" else "warn" if tone == "warn" else "note")
    sheet.add()
    for text in basis(found, units):
        sheet.paragraph(text)
    return book.content()


def _row(option: Option, look: Look, units: UnitSystem) -> list[Entry]:
    def money(amount: float | None) -> SheetCell:
        return SheetCell(amount, look, MONEY)

    def years(payback: float | None, applies: bool) -> SheetCell:
        never = applies and payback is None
        return SheetCell("never", look, is_right=True) if never else SheetCell(payback, look, _YEARS)

    status = worst_status(option.checks)
    return [
        SheetCell(option.name, look),
        measured(option.duty, Kind.POWER, units, look),
        SheetCell(option.currency, look),
        money(option.installed),
        money(option.annual_saving),
        years(option.simple_payback_years, option.npv is not None),
        money(option.npv),
        SheetCell(option.irr, look, PERCENT),
        SheetCell(option.rank or "none", look, is_right=True),
        SheetCell(status, status),
        SheetCell(option.step_from, look),
        money(option.incremental_installed),
        money(option.incremental_saving),
        years(option.incremental_payback_years, option.rank is not None),
    ]
