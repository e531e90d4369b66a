"""Each job's report in each form. The command line and the results' `to_*` methods both come here.

A writer is imported on first use, so that a job pays only for the forms that it is asked for.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias, get_args

from hrsgkit.files import AnyPath, Content, check_not_filled_bid, check_target, write_atomically
from sizing.errors import InputError, Problem
from sizing.units import UnitSystem
from templates.batch_report import BatchReport
from templates.blocks import Block, Document
from templates.report import Datasheet, Report, View

if TYPE_CHECKING:
    from typing_extensions import TypeIs

    from costing.bids.results import Comparison
    from costing.options import Options
    from sizing.pinch.results import Integration
    from templates.fit_report import FitReport

AnyReport: TypeAlias = "Report | BatchReport | Comparison | Options | FitReport | Integration"


def _is_comparison(report: AnyReport) -> "TypeIs[Comparison]":
    """A plant's report is told first, which spares it loading the bids."""
    if isinstance(report, Report | BatchReport):
        return False
    from costing.bids.results import Comparison

    return isinstance(report, Comparison)


def _is_options(report: AnyReport) -> "TypeIs[Options]":
    if isinstance(report, Report | BatchReport):
        return False
    from costing.options import Options

    return isinstance(report, Options)


def _is_fit(report: AnyReport) -> "TypeIs[FitReport]":
    return getattr(report, "job", None) == "fit"


class Reported:
    """What every result offers alike: its JSON, and its report as HTML."""

    __slots__ = ()

    def _reported(self, view: View = "full") -> AnyReport:
        """The report, with as much worked out as this view shows."""
        raise NotImplementedError

    def _sources(self) -> Iterable[AnyPath]:
        """The files that it came from, which no output may replace."""
        raise NotImplementedError

    def to_json(self, path: AnyPath) -> None:
        """Write what ``--json`` does."""
        write(self._reported(), "json", path, self._sources())

    def to_html(self, path: AnyPath, units: UnitSystem = "si") -> None:
        """Write the report as one file that needs no other, in "si" or "us" units."""
        write(self._reported(), "html", path, self._sources(), units)

    def html(self, units: UnitSystem = "si", view: View = "full") -> str:
        """The report as one element, for a page that has `hrsgkit.stylesheet()`.

        A plant's `view` is one of its datasheets, or "overview": the headline, two pictures and the findings.
        Any other result has one report, whatever the view.
        """
        from templates.render.html import render_fragment

        require_units(units)
        if view not in get_args(View):
            message = f"{view!r} is not a view. Use 'full', 'summary', 'technical' or 'overview'."
            raise InputError(Problem("view", message))
        return render_fragment(document(self._reported(view), units, view))

    def _repr_html_(self) -> str:
        from templates.render.html import render_styled

        return render_styled(document(self._reported("overview"), "si", "overview"))


def write(
    report: AnyReport,
    form: str,
    path: AnyPath,
    inputs: Iterable[AnyPath],
    units: UnitSystem = "si",
    datasheet: Datasheet = "full",
) -> None:
    """Write one form of a report, whole or not at all, and never over one of `inputs`."""
    require_units(units)
    check_target(path, inputs)
    if form == "blank-bid":
        check_not_filled_bid(path)
    write_atomically(path, render(report, form, units, path, datasheet))


def render(
    report: AnyReport,
    form: str,
    units: UnitSystem = "si",
    path: AnyPath | None = None,
    datasheet: Datasheet = "full",
) -> Content:
    """`form` is the name of an output option. A blank bid is a workbook if `path` names one."""
    match form, report:
        case "json", _:
            return _json(report)
        case "csv", _:
            return _csv(report)
        case "xlsx", _:
            return _xlsx(report, units)
        case "pdf", _:
            return _pdf(document(report, units, datasheet))
        case "html", _:
            from templates.render.html import render_page

            return render_page(document(report, units, datasheet))
        case "enquiry", Report() as plant:
            return _pdf(_enquiry(plant, units))
        case "blank-bid", Report() as plant:
            return _blank_bid(plant, units, path)
    raise ValueError(f"a {type(report).__name__} has no form {form!r}")


def summary(report: AnyReport, units: UnitSystem) -> Sequence[Block]:
    """The brief selection that a terminal shows."""
    if isinstance(report, Report):
        from templates.reports import plant

        return plant.summary(report, units)
    if isinstance(report, BatchReport):
        from templates.reports.batch import batch_summary

        return batch_summary(report, units)
    if _is_fit(report):
        from templates.reports.fit import fit_summary

        return fit_summary(report, units)
    if _is_comparison(report):
        from templates.reports.bids import bid_summary

        return bid_summary(report, units)
    if _is_options(report):
        from templates.reports.options import options_summary

        return options_summary(report, units)
    from templates.reports.pinch import pinch_summary

    return pinch_summary(report, units)


def document(report: AnyReport, units: UnitSystem, datasheet: View = "full") -> Document:
    """The whole report. Only a plant has a choice of datasheets."""
    if isinstance(report, Report):
        from templates.reports import plant

        return plant.datasheet(report, units, datasheet)
    if isinstance(report, BatchReport):
        from templates.reports.batch import batch_document

        return batch_document(report, units)
    if _is_fit(report):
        from templates.reports.fit import fit_document

        return fit_document(report, units)
    if _is_comparison(report):
        from templates.reports.bids import bid_document

        return bid_document(report, units)
    if _is_options(report):
        from templates.reports.options import options_document

        return options_document(report, units)
    from templates.reports.pinch import pinch_document

    return pinch_document(report, units)


def require_units(units: str) -> None:
    if units not in get_args(UnitSystem):
        raise InputError(Problem("units", f"{units!r} is not a system of units. Use 'si' or 'us'."))


def require_datasheet(name: str) -> None:
    if name not in get_args(Datasheet):
        message = f"{name!r} is not a datasheet. Use 'full', 'summary' or 'technical'."
        raise InputError(Problem("document", message))


def _json(report: AnyReport) -> Content:
    from templates.export.json import batch_json, json_text

    return batch_json(report) if isinstance(report, BatchReport) else json_text(report).encode()


def _csv(report: AnyReport) -> Content:
    from templates.export.csv import batch_csv, comparison_csv, fit_csv, options_csv, record_csv

    if isinstance(report, BatchReport):
        return batch_csv(report)
    if _is_fit(report):
        return fit_csv(report)
    if _is_options(report):
        return options_csv(report)
    return comparison_csv(report) if _is_comparison(report) else record_csv(report)


def _xlsx(report: AnyReport, units: UnitSystem) -> Content:
    if _is_fit(report):
        from templates.export.fit_xlsx import fit_workbook

        return fit_workbook(report, units)
    if _is_comparison(report):
        from templates.export.bid_xlsx import bid_workbook

        return bid_workbook(report, units)
    if _is_options(report):
        from templates.export.options_xlsx import options_workbook

        return options_workbook(report, units)
    from templates.export.xlsx import batch_workbook, result_workbook

    if isinstance(report, BatchReport):
        return batch_workbook(report, units)
    return result_workbook(report, units)


def _pdf(pages: Document) -> bytes:
    from templates.render.pdf import render_pdf

    return render_pdf(pages)


def _enquiry(report: Report, units: UnitSystem) -> Document:
    from templates.reports.enquiry import enquiry_document
    from templates.specification import specify

    return enquiry_document(specify(report), units)


def _blank_bid(report: Report, units: UnitSystem, path: AnyPath | None) -> bytes:
    from hrsgkit.forms import input_file
    from sizing.case.bid import BidModel
    from templates.export.workbook import names_workbook
    from templates.input_files import blank_bid_text
    from templates.specification import specify

    return input_file(blank_bid_text(specify(report), units, names_workbook(path)), BidModel, path, units)
