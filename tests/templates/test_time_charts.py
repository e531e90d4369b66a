"""Dates on an axis, gaps that stay gaps, and charts that stay small."""

import numpy as np
import pytest

from templates.graphics import DateAxis, days
from templates.reports.time_charts import dated_line, load_duration, uncovered


def axis_over(first, last):
    return DateAxis.over(*days([first, last]).tolist())


@pytest.mark.parametrize(
    ("first", "last", "title", "labels"),
    [
        ("2025-01-01", "2026-01-01", "2025", ["Jan", "Apr", "Jul", "Oct", "Jan"]),
        ("2024-06-10", "2026-02-01", "2024 to 2026", ["Jul", "2025", "Jul", "2026"]),
        ("2025-04-16", "2025-04-19", "16 Apr 2025 to 18 Apr 2025", ["16 Apr", "17 Apr", "18 Apr", "19 Apr"]),
        ("2025-04-16", "2025-04-17", "16 Apr 2025", ["16 Apr", "06:00", "12:00", "18:00", "17 Apr"]),
    ],
)
def test_ticks_fall_on_the_calendar(first, last, title, labels):
    axis = axis_over(first, last).sparser(4)
    assert (axis.title, axis.labels) == (title, labels)


def test_a_line_breaks_at_a_gap_and_at_a_row_with_no_value():
    starts, values = np.array([0, 1, 2, 3, 4, 8.0]) / 24, np.array([1, 2, np.nan, 4, 5, 6])
    line, dots = dated_line(DateAxis.over(0, 9 / 24), starts, np.ones(6), values)
    np.testing.assert_array_equal(line.up, [1, 2, np.nan, 4, 5, np.nan, 6])
    assert [dot.up for dot in dots] == [6]


def test_a_year_of_minutes_keeps_its_peak_and_its_gap_in_few_vertices():
    starts = np.arange(525_600) / 1440
    values, hours, axis = np.sin(starts), np.full(len(starts), 1 / 60), DateAxis.over(0, 365)
    values[123_456], values[(starts >= 200) & (starts < 203)] = 9, np.nan
    line, _ = dated_line(axis, starts, hours, values)
    assert len(line.up) < 700
    assert (np.nanmax(line.up), np.isnan(line.up).sum()) == (9, 1)
    (band,) = uncovered(axis, starts, hours, np.isfinite(values), "wash")
    assert band[:2] == pytest.approx((200, 203))


def test_a_load_duration_curve_gives_each_row_its_own_hours():
    _, curve = load_duration(np.array([1, 3, 2.0, 5]), np.array([10, 30, 20, np.nan]))
    assert (list(curve.across), list(curve.up)) == ([0, 3, 3, 5, 5, 6], [30, 30, 20, 20, 10, 10])
