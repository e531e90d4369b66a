"""The jobs that can take their operating cases from a table: its rows, or a few that stand for a year."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from hrsgkit import api
from hrsgkit.case import Case, case_model, set_operating_cases
from hrsgkit.result import Result, result_report, with_table
from sizing.checks.year import check_year
from sizing.errors import HrsgkitError
from sizing.input_names import remark
from templates.reports.plant.year import origin

# What reads and rates a table is imported only for a job that has one.
if TYPE_CHECKING:
    from hrsgkit.reading.tables.points import Inputs
    from hrsgkit.reading.tables.table import RowsRead
    from hrsgkit.year_cases import Year

Table = str | PathLike[str] | None
Progress = Callable[[int, int], None]
# Is entered each time that the rows are rated.
Watch = Callable[[], AbstractContextManager[Progress | None]]

_MOST_REPEATS = 2


def balance(case: Case, *, points: Table = None, progress: Progress | None = None) -> Result:
    """The heat balance that the case's thermal targets give, with no hardware.

    Raises InputError for a case that is wrong or incomplete, and NoSolutionError for a temperature cross.
    `points` and `progress` are as in `size`.
    """
    return over_table(case, points).run(api.balance, lambda: nullcontext(progress))


def size(case: Case, *, points: Table = None, progress: Progress | None = None) -> Result:
    """Choose the hardware that the case leaves open, then rate, check and cost it.

    A limit that cannot be kept is a failed check in the result, not an error. `result.case` has the hardware.
    `points` is a CSV file or a workbook, whose rows become the operating cases. An export that `[readings]`
    maps, or over 100 rows, gives a few representative points and its extremes instead: see `result.year`. Its
    rows are then rated on the hardware, and `progress` is told how many are done, and of how many.
    """
    return over_table(case, points).run(api.size, lambda: nullcontext(progress))


def optimize(case: Case, *, points: Table = None, progress: Progress | None = None) -> Result:
    """As `size`, at the targets, gas velocity, tubes and fins that give the highest net present value.

    `result.optimization` has the gain, the curve and the limits that bind, and `result.case` the targets and
    hardware. `progress` is told how many designs have been tried, and the most that will be.
    """
    return over_table(case, points).run(partial(api.optimize, progress=progress), nullcontext)


@dataclass(frozen=True)
class TabledCase:
    """`inputs` has a row for each operating case of `case`, unless they stand for a `year`."""

    case: Case
    inputs: "Inputs | None" = None
    year: "Year | None" = None

    def case_with_findings(self) -> Case:
        """For a job with no checks of its own on a year: its notes say what they would."""
        if (year := self.year) is None:
            return self.case
        notes = (origin(year.record), *(remark(check.message) for check in check_year(year.record)))
        return set_operating_cases(self.case, replace(year.cases, notes=(*notes, *year.cases.notes)))

    def run(self, job: Callable[[Case], Result], watch: Watch) -> Result:
        """For a year, the job is done again with any row that fails a check which no case does.

        No one input need be extreme in such a row: a high flow may meet a cold feed.
        """
        result, year = job(self.case), self.year
        if year is None:
            return _with_rows(result, self.inputs) if self.inputs else result
        from hrsgkit.year_cases import add_rows
        from hrsgkit.year_rating import rate_rows

        for repeats in range(_MOST_REPEATS + 1):
            report = result_report(result)
            with watch() as progress:
                record, worst = rate_rows(year, result.case, report.assessment, progress or (lambda *_: None))
            if repeats == _MOST_REPEATS or set(worst.values()) <= set(year.added):
                break
            year = add_rows(year, worst)
            try:
                result = job(set_operating_cases(self.case, year.cases))
            except HrsgkitError:  # the last design stands, and `year_rows` fails
                break
        assessment = replace(report.assessment, checks=(*report.assessment.checks, *check_year(record)))
        return Result(replace(report, assessment=assessment, year=record), result.case)


def _with_rows(result: Result, inputs: "Inputs") -> Result:
    from hrsgkit.batch import input_columns

    return with_table(result, input_columns(inputs))


def over_table(case: Case, points: Table, rows_read: "RowsRead | None" = None) -> TabledCase:
    """The case with its operating cases from a table, if there is one."""
    api.require_case(case)
    if points is None:
        return TabledCase(case)
    from hrsgkit.reading.tables.points import from_table, operating_case_table
    from hrsgkit.year_cases import choose_cases, is_readings

    path = Path(points)
    table = from_table(path, case_model(case), rows_read)
    if is_readings(table, case_model(case)):
        year = choose_cases(case, table, path)
        return TabledCase(set_operating_cases(case, year.cases), year=year)
    cases = operating_case_table(table, path, case_model(case))
    return TabledCase(set_operating_cases(case, cases), cases.inputs)
