"""The public result of a job, as read-only views of its records with pint quantities."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from os import PathLike
from types import MappingProxyType
from typing import Any

import numpy as np

from costing.risk import assess_risk
from hrsgkit.case import Case, input_files
from hrsgkit.outputs import AnyReport, Reported, require_datasheet, require_units, write
from sizing.hints import nearest
from sizing.jobs.method_sensitivity import method_spread
from sizing.jobs.run import add_balance
from sizing.units import Kind, Measure, UnitSystem
from templates.batch_report import BatchReport, InputColumn, batch_of_cases
from templates.fields import PublicField, is_record, plain, public_values, tidy
from templates.report import Datasheet, Report, View

# Any other symbol is already pint's.
_PINT_NAMES = {
    Kind.TEMPERATURE: "degC",
    Kind.TEMPERATURE_DIFFERENCE: "delta_degC",
    Kind.PRESSURE: "bar",
    Kind.GAUGE_PRESSURE: "bar",
    Kind.CONCENTRATION: "mg/m**3",  # of a normal m³; to pint, Nm is a yarn count
}


def pint_name(kind: Kind) -> str:
    """The kind's SI display unit, as pint spells it."""
    symbol = _PINT_NAMES.get(kind, kind.si.symbol)
    return f"1{symbol}" if symbol.startswith("/") else symbol


@cache
def _pint_unit(registry: Any, kind: Kind) -> Any:
    return registry.Unit(pint_name(kind))


def quantity(value: Any, kind: Kind) -> Any:
    """An SI number or array as a quantity of pint's application registry. NaN alone becomes None."""
    import pint

    magnitude = kind.si.from_si(value)
    if np.ndim(magnitude) == 0 and (magnitude := tidy(float(magnitude))) is None:
        return None
    registry = pint.get_application_registry().get()  # type: ignore[no-untyped-call]
    return registry.Quantity(magnitude, _pint_unit(registry, kind))


def view(value: Any, kind: Kind | None = None) -> Any:
    if is_record(value):
        return Record(value)
    if isinstance(value, tuple):
        entries = tuple(view(entry, kind) for entry in value)
        return NamedRecords(entries) if value and hasattr(value[0], "name") else entries
    if isinstance(value, Mapping):
        return MappingProxyType({key: view(entry, kind) for key, entry in value.items()})
    if value is not None and kind is not None and kind.pint_unit:
        return quantity(value, kind)
    return value.copy() if isinstance(value, np.ndarray) else plain(value, kind)


def _attribute(field: PublicField) -> str:
    """pint has no gauge units, so the name must say what the JSON key's suffix says."""
    is_gauge = field.kind is Kind.GAUGE_PRESSURE and field.key != field.name
    return f"{field.name}_gauge" if is_gauge else field.name


class Record:
    """Part of a result. Its attributes are the JSON keys without their unit."""

    __slots__ = ("_record",)
    _record: Any

    def __init__(self, record: Any) -> None:
        object.__setattr__(self, "_record", record)

    def _fields(self) -> dict[str, tuple[PublicField, Any]]:
        return {_attribute(field): (field, value) for field, value in public_values(self._record)}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        fields = self._fields()
        if name not in fields:
            same = [each for each, (field, _) in fields.items() if name in (field.key, field.name)]
            near = same[0] if same else nearest(name, list(fields))
            hint = f"Did you mean {near!r}?" if near else f"It has {', '.join(fields)}."
            raise AttributeError(f"{self._label()} has no {name!r}. {hint}")
        field, value = fields[name]
        return view(value, field.kind)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a result is read-only. Change the case with replace(), and run the job again.")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._record,)

    def __dir__(self) -> list[str]:
        return [*self._fields(), *(name for name in dir(type(self)) if not name.startswith("_"))]

    def _label(self) -> str:
        label = type(self._record).__name__.removesuffix("Result")
        return f"{label} {self._record.name!r}" if hasattr(self._record, "name") else label

    def __repr__(self) -> str:
        shown = (f"{name}={_brief(value, field.kind)}" for name, (field, value) in self._fields().items())
        return f"{type(self._record).__name__.removesuffix('Result')}({', '.join(shown)})"


def _brief(value: Any, kind: Kind | None) -> str:
    if is_record(value) or isinstance(value, tuple | np.ndarray | Mapping):
        return "…"
    if isinstance(value, float) and kind is not None and kind.pint_unit:
        return f"{kind.si.from_si(value):.6g} {kind.si.symbol}"
    return f"{value:.6g}" if isinstance(value, float) else repr(plain(value))


class NamedRecords(Sequence[Record]):
    """Records in order, which can also be looked up by name."""

    def __init__(self, records: tuple[Record, ...]) -> None:
        self._records = records

    def _names(self) -> list[str]:
        return [record.name for record in self._records]

    def __getitem__(self, key: str | int | slice) -> Any:
        if not isinstance(key, str):
            return self._records[key]
        names = self._names()
        if key not in names:
            raise KeyError(f"there is no {key!r} among {', '.join(map(repr, names))}")
        return self._records[names.index(key)]

    def __contains__(self, key: object) -> bool:
        return key in (self._names() if isinstance(key, str) else self._records)

    def __iter__(self) -> Iterator[Record]:
        return iter(self._records)

    def __len__(self) -> int:
        return len(self._records)

    def __repr__(self) -> str:
        return f"<by name or position: {', '.join(map(repr, self._names()))}>"


class Tabulation(Record, Reported):
    """Bids, options or factors set side by side. It never writes over the files that they came from."""

    __slots__ = ("_inputs",)
    _inputs: list[str | PathLike[str]]

    def __init__(self, record: Any, inputs: list[str | PathLike[str]]) -> None:
        super().__init__(record)
        object.__setattr__(self, "_inputs", inputs)

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints: plain numbers, under keys that end in their unit."""
        return dict(plain(self._record))

    def to_pdf(self, path: str | PathLike[str], units: UnitSystem = "si") -> None:
        """Write the report, in "si" or "us" units."""
        write(self._record, "pdf", path, self._inputs, units)

    def to_xlsx(self, path: str | PathLike[str], units: UnitSystem = "si") -> None:
        """Write the workbook, in "si" or "us" units. That of bids has its evaluation as live formulas."""
        write(self._record, "xlsx", path, self._inputs, units)

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write one row a bid, an option or a factor."""
        write(self._record, "csv", path, self._inputs)

    def _reported(self, view: View = "full") -> AnyReport:
        report: AnyReport = self._record
        return report

    def _sources(self) -> list[str | PathLike[str]]:
        return self._inputs

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._record, self._inputs)


class Result(Record, Reported):
    """What a job found. It is read-only, and comes from `balance`, `size` or `rate`.

    Its attributes are the keys of `to_dict()` without their unit: `summary`, `gas`, `circuits`, `sections`,
    `checks`, `cost`, `economics` and so on. Dimensional values are pint quantities.
    """

    __slots__ = ("_case", "_table")
    _record: Report
    _case: Case
    _table: tuple[InputColumn, ...]  # whose rows were the operating cases

    def __init__(self, report: Report, case: Case, table: tuple[InputColumn, ...] = ()) -> None:
        super().__init__(report)
        object.__setattr__(self, "_case", case)
        object.__setattr__(self, "_table", table)

    @property
    def case(self) -> Case:
        """The case that was solved; after `size`, with the hardware that it chose."""
        return self._case

    @property
    def balance(self) -> Any:
        """Beside a rating, what the thermal targets ask for, if anything. Off design, solved on first use."""
        return view(result_report(self).assessment.balance)

    @property
    def spread(self) -> Any:
        """The same banks by each other gas-side method, and clean; None with none. Rated on first use."""
        return view(full_report(self).spread)

    @property
    def risk(self) -> Any:
        """The tornado of NPV, and P10, P50 and P90; None with no returns. Drawn on first use."""
        return view(add_risk(self).risk)

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints: plain numbers, under keys that end in their unit."""
        return dict(plain(full_report(self)))

    def key_figures(self, units: UnitSystem = "si") -> list[dict[str, Any]]:
        """The figures by which designs are compared, in "si" or "us" units.

        Each has its `part` of the plant, `label`, `unit`, unrounded `value` and rounded `text`.
        """
        from templates.reports.plant.key_figures import key_figures

        require_units(units)
        return [dict(each) for each in key_figures(self._record, units)]

    def check_messages(self, units: UnitSystem = "si") -> list[str]:
        """The `message` of each of `checks`, in their order, with its quantities in "si" or "us" units."""
        require_units(units)
        _, checks = self._fields()["checks"]
        return [check.message.with_paths(units) for check in checks]

    def to_pdf(
        self, path: str | PathLike[str], units: UnitSystem = "si", *, document: Datasheet = "full"
    ) -> None:
        """Write the datasheet, in "si" or "us" units.

        `document` is "full", "summary" (for whoever pays) or "technical" (with no money in it).
        """
        require_datasheet(document)
        write(self._reported(document), "pdf", path, self._sources(), units, document)

    def to_html(
        self, path: str | PathLike[str], units: UnitSystem = "si", *, document: Datasheet = "full"
    ) -> None:
        """Write the datasheet as one HTML file that needs no other. The arguments are those of `to_pdf`."""
        require_datasheet(document)
        write(self._reported(document), "html", path, self._sources(), units, document)

    def to_xlsx(self, path: str | PathLike[str], units: UnitSystem = "si") -> None:
        """Write the whole result as a workbook, in "si" or "us" units."""
        write(full_report(self), "xlsx", path, self._sources(), units)

    def to_csv(self, path: str | PathLike[str], *, by_case: bool = False) -> None:
        """Write one row, in columns named by path; `by_case`, one for each operating case, like ``--csv``."""
        write(report_by_case(self) if by_case else result_report(self), "csv", path, self._sources())

    def to_enquiry(self, path: str | PathLike[str], units: UnitSystem = "si") -> None:
        """Write an enquiry sheet for vendors, as a PDF. It shows no estimate, and none of the hardware."""
        write(result_report(self), "enquiry", path, self._sources(), units)

    def to_blank_bid(self, path: str | PathLike[str], units: UnitSystem = "si") -> None:
        """Write a bid file for vendors to fill in, which `compare` then reads."""
        write(result_report(self), "blank-bid", path, self._sources(), units)

    def _reported(self, view: View = "full") -> Report:
        if view == "overview":
            return self._record
        return full_report(self) if view == "full" else result_report(self)

    def _sources(self) -> Sequence[str | PathLike[str]]:
        return input_files(self._case)

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self._record, self._case, self._table)

    def _label(self) -> str:
        return f"The result of {self._record.job}"

    def __repr__(self) -> str:
        report = self._record
        summary = report.assessment.performance.summary
        statuses = [check.status for check in report.assessment.checks]
        return (
            f"<Result of {report.job} {report.title!r}: duty {Measure(summary.duty, Kind.POWER).text()}, "
            f"stack {Measure(summary.stack_temperature, Kind.TEMPERATURE).text()}; "
            f"checks: {statuses.count('fail')} fail, {statuses.count('warn')} warn>"
        )


def result_report(result: Result) -> Report:
    """The report with any heat balance that was left for later, which the result then keeps."""
    report = result._record
    if report.assessment.to_balance is not None:
        report = replace(report, assessment=add_balance(report.assessment))
        object.__setattr__(result, "_record", report)
    return report


def with_table(result: Result, table: tuple[InputColumn, ...]) -> Result:
    return Result(result._record, result._case, table)


def report_by_case(result: Result) -> Report | BatchReport:
    """A row for each named operating case, if there are any, in the order of the file or the table."""
    report = result_report(result)
    if not (by_name := {each.name: each for each in report.assessment.operating_cases}):
        return report
    cases = [by_name[each.name] for each in report.assessment.case.operating_case]
    return batch_of_cases(report, cases, result._table)


def add_risk(result: Result) -> Report:
    """The report with the uncertainty of any returns, which the result then keeps."""
    report = result._record
    terms = report.assessment.case.economics
    if report.risk is None and report.cost and report.economics and terms:
        report = replace(report, risk=assess_risk(report.cost, report.economics, terms))
        object.__setattr__(result, "_record", report)
    return report


def full_report(result: Result) -> Report:
    """The report with its spread and its risk, which the result then keeps."""
    add_risk(result)
    report = result_report(result)
    if report.spread is None:
        spread = method_spread(report.assessment.case, report.assessment.performance)
        report = replace(report, spread=spread)
    object.__setattr__(result, "_record", report)
    return report
