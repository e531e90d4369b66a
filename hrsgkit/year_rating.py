"""The rows of a year of readings, rated on the plant that was sized for a few of them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from correlations.arrays import Array, Indices
from hrsgkit.batch import counting, run_batch
from hrsgkit.case import Case, set_section_values
from hrsgkit.reading.tables.points import Inputs
from hrsgkit.year_cases import Year, row_name
from sizing.jobs.representative_points import farthest_from, sample_by_hours
from sizing.results.assessment import Assessment
from sizing.results.year import UncoveredRows, YearOfReadings
from sizing.units import HOUR

_MOST_RATED = 20_000


def rate_rows(
    year: Year, plant: Case, assessment: Assessment, progress: Callable[[int, int], None]
) -> tuple[YearOfReadings, dict[str, int]]:
    """The record with what the rows give, and the worst row of each check that only rows fail."""
    rows, hours = _rows_to_rate(year)
    duties, advance = np.zeros(len(rows)), counting(progress, len(rows))
    failing: dict[str, list[int]] = defaultdict(list)
    for operated, own in _by_set_points(year, plant, assessment, rows):
        rated = run_batch("rate", plant, operated, _selected(year.table, rows[own]), advance)
        for column in rated.results.values():
            if column.steps == ("summary", "duty"):
                duties[own] = np.nan_to_num(column.numbers(rated.ok))
        for at, codes in enumerate(rated.failed):
            for code in ["no_solution"] if at in rated.errors else codes.split():
                failing[code].append(int(own[at]))
    known = {check.code for check in assessment.checks if check.status == "fail"}
    values = year.scaled[rows]
    worst = {
        code: int(rows[farthest_from(values, np.array(places))])
        for code, places in failing.items()
        if code not in known
    }
    by_rows = float(duties @ hours) * HOUR
    timed = [each for each in assessment.operating_cases if each.hours]
    heats = [each.performance.summary.duty * each.hours * HOUR for each in timed if each.performance]
    by_points = sum(heats) if len(heats) == len(timed) else None
    record = replace(
        year.record,
        rows_rated=len(rows),
        is_sampled=sum(map(len, year.groups.values())) > _MOST_RATED,
        heat_by_points=by_points,
        heat_by_rows=by_rows,
        heat_difference=by_points / by_rows - 1 if by_points is not None and by_rows else None,
        uncovered=tuple(
            UncoveredRows(code=code, hours=float(hours[failing[code]].sum()), row=row_name(year.table, row))
            for code, row in worst.items()
        ),
    )
    return record, worst


def _rows_to_rate(year: Year) -> tuple[Indices, Array]:
    """With the hours that each stands for. A long table is sampled evenly through each group."""
    rows = np.concatenate(list(year.groups.values()))
    if len(rows) <= _MOST_RATED:
        rows = np.sort(rows)
        return rows, year.hours[rows]
    sample, draws = np.unique(sample_by_hours(rows, year.hours, _MOST_RATED), return_counts=True)
    return sample, draws * year.hours[rows].sum() / _MOST_RATED


def _by_set_points(
    year: Year, plant: Case, assessment: Assessment, rows: Indices
) -> Iterator[tuple[Case, Indices]]:
    """A row runs with the set points that `size` gave its representative point, as for a standby oil."""
    alike = defaultdict(list)
    for name, group in year.groups.items():
        alike[tuple(assessment.chosen_settings.get(name, {}).items())].append(group)
    for settings, groups in alike.items():
        if (own := np.flatnonzero(np.isin(rows, np.concatenate(groups)))).size:
            yield set_section_values(plant, dict(settings)), own


def _selected(table: Inputs, rows: Indices) -> Inputs:
    series = tuple(each.select(rows) for each in table.series)
    return Inputs(len(rows), series, lambda at: table.place(int(rows[at])))
