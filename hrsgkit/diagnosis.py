"""Fitting a plant's case to its readings: the public side of `sizing.fit`.

The module is not named after its function, which it would hide as an attribute of the package.
"""

import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from textwrap import wrap
from typing import Any

import numpy as np

from costing.loss import price_loss
from hrsgkit._version import __version__
from hrsgkit.api import require_case
from hrsgkit.case import Case, case_model, case_notes, case_text, input_files, locate_error
from hrsgkit.files import AnyPath, check_target, write_atomically
from hrsgkit.forms import input_file
from hrsgkit.outputs import require_units
from hrsgkit.reading.tables.points import from_table
from hrsgkit.readings import plant_readings, readings_to_fit
from hrsgkit.result import Tabulation
from sizing.case.case import CaseModel
from sizing.case.hardware import build_banks, has_hardware
from sizing.errors import HrsgkitError, InputError, Problem
from sizing.fit.design_point import design_point_settings
from sizing.fit.job import fit_readings
from sizing.input_names import remark
from sizing.jobs.found_flows import at_design_flows
from sizing.jobs.held_inputs import held_inputs, held_warning
from sizing.plant.sliding_pressure import slides
from sizing.units import UnitSystem, listed
from templates.fit_report import FitReport
from templates.formatting import printable
from templates.reports.fit.answer import headline, is_matched, named, verdict

STEPS = 100  # that `progress` counts up to
_STEPS_TO_PRICE = 5
_SAVED_PLACES = 5
_COMMENT_WIDTH = 108
_NO_HARDWARE = (
    "a fit needs the tube banks as they are built, and this case has none. Give each section's bank, as "
    "`hrsgkit new fit` shows, or fit the design that `size --save` writes."
)
_CASES_NOT_RUN = "The readings are set over the file's own values. Its operating cases are not fitted."
_SLID = (
    "The matched case states each sliding pressure as it is at the design point with the fitted factors. "
    "That keeps the turbine's size."
)
_HELD = (
    "With the fitted factors a sliding pressure is at its floor even at the design point, so the matched "
    "case holds the pressures there. Do not rate it for more steam."
)
_NO_DESIGN_POINT = (
    "With the fitted factors the plant has no rating at its design point, so the matched case cannot keep "
    "the turbine's size or a catalyst's pressure drop. Rate the case as written, with the factors set."
)


class FitResult(Tabulation):
    """What `fit` found. Its attributes are the keys of `to_dict()` without their unit."""

    __slots__ = ("_case",)
    _record: FitReport
    _case: Case

    def __init__(self, report: FitReport, inputs: list[AnyPath], case: Case) -> None:
        super().__init__(report, inputs)
        object.__setattr__(self, "_case", case)

    @property
    def case(self) -> Case:
        """The matched case: the one that was fitted, with each of the factors set."""
        return self._case

    def save_case(self, path: AnyPath, units: UnitSystem = "si") -> None:
        """Write the matched case, headed by how well each factor is known. A name in .xlsx is a workbook."""
        require_units(units)
        check_target(path, self._inputs)
        write_atomically(path, matched_case_file(self, path, units))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._record, self._inputs, self._case)

    def __repr__(self) -> str:
        return f"<Result of fit: {headline(self._record)}>"


def fit(case: Case, readings: AnyPath, *, progress: Callable[[int, int], None] | None = None) -> FitResult:
    """Find each bank's performance factor, and a factor on gas flow, that explain a plant's readings.

    `readings` is a CSV file or a workbook, which the case's `[readings]` maps. `progress` is told the steps
    done and their number, and may raise to cancel. Raises InputError, before any fitting, for a case with no
    banks, a mapping that does not suit the table or the plant, or too few readings.
    """
    require_case(case)
    if not isinstance(readings, str | os.PathLike):
        raise TypeError(f"the readings are a file's name, not a {type(readings).__name__}.")
    tell = progress or (lambda *_: None)
    try:
        report, settings = _fitted(case, Path(readings), lambda done: tell(done, STEPS))
    except HrsgkitError as error:
        raise locate_error(case, error) from None
    matched = case.replace({path: round(value, _SAVED_PLACES) for path, value in settings.items()})
    matched, notes = _with_design_point(case, matched)
    report = replace(report, notes=(*report.notes, *notes))
    tell(STEPS, STEPS)
    return FitResult(report, [*input_files(case), Path(readings).absolute()], matched)


def _with_design_point(written: Case, matched: Case) -> tuple[Case, list[str]]:
    """The matched case with the turbine and the catalysts that were fitted, and what to say of that."""
    try:
        kept = matched.replace(design_point_settings(case_model(written), case_model(matched)))
    except HrsgkitError:
        return matched, [_NO_DESIGN_POINT]
    if not slides(case_model(written)):
        return kept, []
    return kept, [_SLID if slides(case_model(kept)) else _HELD]


def _fitted(case: Case, file: Path, progress: Callable[[int], None]) -> tuple[FitReport, dict[str, float]]:
    model = case_model(case)
    if not has_hardware(model):
        raise InputError(Problem("section", _NO_HARDWARE))
    build_banks(model)  # raises with all that they lack, before a long table is read
    table = from_table(file, model)
    plant = plant_readings(case, table)
    design, given = at_design_flows(model, plant.case)
    plant = replace(plant, case=given)
    found = fit_readings(
        design,
        readings_to_fit(case, table, plant),
        lambda share: progress(int(share * (STEPS - _STEPS_TO_PRICE))),
    )
    used, timeline = np.flatnonzero(plant.running)[found.fit.row_by_row.indices], plant.timeline
    notes = [*case_notes(case), *plant.notes, *[_CASES_NOT_RUN] * bool(model.operating_case)]
    if unread := held_warning(held_inputs(model, plant.inputs)):
        notes.insert(0, remark(unread))
    report = FitReport(
        title=case.title,
        version=__version__,
        readings=printable(file.name),
        fit=found.fit,
        loss=price_loss(design, plant, found),
        checks=found.fit.checks,
        rows_off=int(plant.off.sum()),
        rows_missing=int(plant.missing.sum()),
        notes=tuple(notes),
        project=model.project,
        lines=plant.lines[used],
        times=None if timeline is None else timeline.times[used],
    )
    return report, found.settings


def fit_report(result: FitResult) -> FitReport:
    return result._record


def matched_case_file(result: FitResult, path: AnyPath | None, units: UnitSystem = "si") -> bytes:
    """With no `path` it is TOML for a file anywhere."""
    lines = (line for text in _heading(result._record) for line in wrap(printable(text), _COMMENT_WIDTH))
    heading = "".join(f"# {line}\n" for line in lines)
    text = case_text(result.case, None if path is None else Path(path).parent)
    return input_file(heading + text, CaseModel, path, units)


def _heading(report: FitReport) -> Iterator[str]:
    """The file outlives its report, so it must not pass an undetermined factor off as a finding."""
    yield f"Matched to {report.readings} by hrsgkit fit"
    yield headline(report)
    for each in report.factors:
        interval = f"95 % interval {each.low:.3f} to {each.high:.3f}"
        yield f"Factor of {named(each.name)}: {each.factor:.3f}, {interval}. {verdict(report, each)}."
    for group in report.fit.inseparable:
        yield f"Not separable: {listed([named(name) for name in group])}."
    if not is_matched(report):
        yield "This case does not reproduce all the readings. Do not rely on it until that is explained."
    elif any(each.finding == "undetermined" for each in report.factors):
        yield (
            "A factor that cannot be told is one of many values that fit as well. This case reproduces what "
            "was measured, at those loads. Do not rely on it for anything else."
        )
    yield from (each for each in report.notes if each in (_SLID, _HELD, _NO_DESIGN_POINT))
    yield "gas.flow_factor multiplies any gas flow: that below, a table's column, --set, or a source's."
