"""The jobs that can take their operating cases from a table: its rows, or a few that stand for a year."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from hrsgkit import api
from hrsgkit.case import Case, case_model, set_operating_cases
from hrsgkit.reading.tables.points import Inputs, from_table, operating_case_table
from hrsgkit.result import Result, result_report
from hrsgkit.year import Year, choose_cases, is_readings, rate_rows
from sizing.checks.year import check_year

Table = str | PathLike[str] | None
Progress = Callable[[int, int], None]


def balance(case: Case, *, points: Table = None, progress: Progress | None = None) -> Result:
    """The heat balance that the case's thermal targets give, with no hardware.

    Raises InputError for a case that is wrong or incomplete, and NoSolutionError for a temperature cross.
    `points` and `progress` are as in `size`.
    """
    tabled = over_table(case, points)
    return tabled.checked(api.balance(tabled.case), progress)


def size(case: Case, *, points: Table = None, progress: Progress | None = None) -> Result:
    """Choose the hardware that the case leaves open, then rate, check and cost it.

    A limit that cannot be kept is a failed check in the result, not an error. `result.case` has the hardware.
    `points` is a CSV file or a workbook, whose rows become the operating cases. One with times, or with over
    100 rows, gives a few representative points and its extremes instead: see `result.year`. Its rows are
    then rated on the hardware, and `progress` is told how many are done, and of how many.
    """
    tabled = over_table(case, points)
    return tabled.checked(api.size(tabled.case), progress)


def optimize(case: Case, *, points: Table = None, progress: Progress | None = None) -> Result:
    """As `size`, at the targets, gas velocity, tubes and fins that give the highest net present value.

    `result.optimization` has the gain, the curve and the limits that bind, and `result.case` the targets and
    hardware. `progress` is told how many designs have been tried, and the most that will be.
    """
    tabled = over_table(case, points)
    return tabled.checked(api.optimize(tabled.case, progress=progress))


@dataclass(frozen=True)
class TabledCase:
    """`inputs` has a row for each operating case of `case`, unless they stand for a `year`."""

    case: Case
    inputs: Inputs | None = None
    year: Year | None = None

    def checked(self, result: Result, progress: Progress | None = None) -> Result:
        """The result of a job on `case`, with how well its operating cases stand for the year."""
        if self.year is None:
            return result
        report = result_report(result)
        year = rate_rows(self.year, result.case, report.assessment, progress or (lambda *_: None))
        assessment = replace(report.assessment, checks=(*report.assessment.checks, *check_year(year)))
        return Result(replace(report, assessment=assessment, year=year), result.case)


def over_table(case: Case, points: Table) -> TabledCase:
    """The case with its operating cases from a table, if there is one."""
    api.require_case(case)
    if points is None:
        return TabledCase(case)
    path = Path(points)
    table = from_table(path, case_model(case))
    if is_readings(table):
        year = choose_cases(case, table, path)
        return TabledCase(set_operating_cases(case, year.cases), year=year)
    cases = operating_case_table(table, path, case_model(case))
    return TabledCase(set_operating_cases(case, cases), cases.inputs)
