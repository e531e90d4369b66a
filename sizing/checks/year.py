"""Whether the operating cases that were taken from a table of readings stand for it."""

from collections.abc import Iterator
from dataclasses import replace

from sizing.results.checks import Check, Status
from sizing.results.year import YearOfReadings
from sizing.units import Kind, Phrase, figures

# Both assumed.
_MOST_HEAT_DIFFERENCE = 0.01
_FAR_FROM_DESIGN = 0.4


def check_year(year: YearOfReadings) -> Iterator[Check]:
    yield from _heat(year)
    yield from (_check("year_readings", "warn", doubt) for doubt in year.doubts)
    yield from _design_point(year)
    yield from _spikes(year)
    yield from _uncovered(year)


def _check(
    code: str, status: Status, message: Phrase, value: float | None = None, limit: float | None = None
) -> Check:
    kind = Kind.NUMBER if value is None else Kind.FRACTION
    check = Check(
        code=code, section=None, status=status, value=value, limit=limit, kind=kind, message=message
    )
    if status == "pass" or check.inputs:
        return check
    return replace(check, inputs=("operating_case" if code in ("year_spike", "year_rows") else "readings",))


def _heat(year: YearOfReadings) -> Iterator[Check]:
    if (difference := year.heat_difference) is None:
        return
    words = "The representative points give a year's heat within {share} % of the rows'."
    is_close = abs(difference) <= _MOST_HEAT_DIFFERENCE
    if not is_close:
        words = (
            "The representative points give {share} % {more} heat in a year than the rows do, and the saving "
            "is out by about as much. Take <more of them|more design.representative_points>."
        )
    message = Phrase(
        words, share=f"{max(100 * abs(difference), 0.01):.2f}", more="more" if difference > 0 else "less"
    )
    yield _check("year_heat", "pass" if is_close else "warn", message, abs(difference), _MOST_HEAT_DIFFERENCE)


def _design_point(year: YearOfReadings) -> Iterator[Check]:
    for each in year.ranges:
        if each.distance > _FAR_FROM_DESIGN:
            message = Phrase(
                "The surface is designed with {name} at {design}, but the readings average {mean}, from "
                "{lowest} to {highest}. Check that the design point is the one meant.",
                name=each.name,
                design=each.design,
                mean=each.mean,
                lowest=each.lowest,
                highest=each.highest,
            )
            yield _check("year_design_point", "warn", message)


def _spikes(year: YearOfReadings) -> Iterator[Check]:
    for spike in year.spikes:
        message = Phrase(
            "The {extreme}, {found} at {row}, is set aside as an instrument's spike{others}: the rest go no "
            "further than {kept}. If it was real, add it as an <operating case|[[operating_case]]>.",
            extreme=spike.extreme,
            found=spike.found,
            row=spike.row,
            others=f", with {spike.rows - 1} more" if spike.rows > 1 else "",
            kept=spike.kept,
        )
        yield _check("year_spike", "warn", message)


def _uncovered(year: YearOfReadings) -> Iterator[Check]:
    for each in year.uncovered:
        finding = Phrase(
            "fails the check <of {words}|{code}>", words=each.code.replace("_", " "), code=each.code
        )
        message = Phrase(
            "For {hours} h a year, as at {row}, the plant {finding}, which no operating case shows. Add "
            "such a row as an <operating case|[[operating_case]]>, and size again.",
            hours=figures(each.hours, 3),
            row=each.row,
            finding="has no solution" if each.code == "no_solution" else finding,
        )
        yield _check("year_rows", "fail", message)
