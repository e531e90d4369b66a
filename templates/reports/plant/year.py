"""Where the operating cases came from, when that is a table of readings."""

from collections.abc import Iterator

from sizing.results.year import YearOfReadings
from sizing.units import Kind, Measure, UnitSystem, figures
from templates.blocks import Block, Column, Line, Paragraph, Table
from templates.formatting import count, date_in_words
from templates.report import Report


def origin(year: YearOfReadings) -> str:
    period = f", {date_in_words(year.start)} to {date_in_words(year.end)}" if year.start and year.end else ""
    extremes = f", and {count(year.extremes, 'extreme row')} for the checks alone" if year.extremes else ""
    return (
        f"The operating cases come from the {year.rows:,} rows of {year.file}{period}: "
        f"{count(year.representative_points, 'representative point')} for "
        f"{figures(year.hours_a_year)} h a year{extremes}."
    )


def year_basis(report: Report, units: UnitSystem) -> Iterator[Block]:
    if (year := report.year) is None:
        return
    hours = (
        f" The table has {figures(year.hours_running)} h running, {figures(year.hours_off)} h off and "
        f"{figures(year.hours_missing)} h missing."
    )
    yield Paragraph(
        origin(year) + hours * bool(year.start or year.hours_off or year.hours_missing), "Readings:"
    )
    if year.heat_by_points is None or year.heat_by_rows is None or year.heat_difference is None:
        return
    apart = f"{share:.2f}" if (share := 100 * abs(year.heat_difference)) >= 0.01 else "under 0.01"
    rows = f"a sample of {year.rows_rated:,} rows" if year.is_sampled else "every running row"
    yield Paragraph(
        f"{Measure(year.heat_by_points, Kind.ENERGY).text(units, 5)} by the representative points, and "
        f"{Measure(year.heat_by_rows, Kind.ENERGY).text(units, 5)} by rating {rows}"
        f"{' but the spikes' * bool(year.spikes)}: {apart} % apart.",
        "The year's heat:",
    )


def origins(report: Report) -> Iterator[Table]:
    """Each case's own account of itself, which a saved design keeps."""
    stated = [Line([each.name, each.origin]) for each in report.assessment.operating_cases if each.origin]
    if stated:
        yield Table([Column("Case", 2), Column("Taken from", 5)], stated)
