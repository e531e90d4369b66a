"""What a plant made and saved over a period of readings, by month and year, and the returns of such a year.

Each row is valued by `running_costs` for its own hours. Hours off and hours missing earn and cost nothing,
and upkeep is charged once, on the year.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from math import isclose
from typing import Annotated, Any

import numpy as np

from correlations.arrays import Array, Indices, Mask
from costing.displaced_fuel import uses_source_efficiency
from costing.economics import Output, notes_on_returns, running_costs, useful_output, year_returns
from costing.prices import exchange_rates
from costing.results import Cost, Returns, Running
from costing.steam_value import needs_fuel_price
from sizing.case.case import CaseModel
from sizing.case.economics import Economics
from sizing.plant.readings import Timeline, Times
from sizing.results.plant import Performance
from sizing.units import HOUR, Kind, Measure, Phrase, figures

YEAR = 8760.0  # hours
_DAY = 24.0
# Assumed. With more of the period missing, or less of a month known, the rest is a poor guide to it.
_MOST_MISSING, _LEAST_OF_MONTH = 0.05, 0.25
_RUNNING = tuple(field.name for field in fields(Running))
_SUMMED = ("duty", *Output._fields, *_RUNNING)
_HOURS = ("hours_running", "hours_off", "hours_missing", "hours_unsolved")


@dataclass(frozen=True, kw_only=True)
class Sums:
    hours_running: float
    """Hours of the rows that ran and have a result. The sums are of these alone."""
    hours_off: float
    """Hours of the rows in which the plant was off."""
    hours_missing: float
    """Hours of gaps, and of rows with no result. With those running and off they make up the period."""
    hours_unsolved: float
    """The part of the missing hours whose rows were read, but have no solution."""
    heat: Annotated[float, Kind.ENERGY]
    """Heat absorbed in all sections."""
    useful_heat: Annotated[float, Kind.ENERGY]
    """That heat, less what leaves with the blowdown and a deaerator's vent."""
    steam: Annotated[float | None, Kind.MASS]
    """Steam delivered by the circuits with a drum. None if there are none."""
    displaced_fuel: Annotated[float, Kind.ENERGY]
    """Boiler fuel displaced, on the heating value of the fuel price."""
    burner_fuel: Annotated[float, Kind.ENERGY]
    """Burner fuel, on that heating value."""
    fuel_saved: Annotated[float, Kind.ENERGY]
    """The fuel displaced, less the burner's."""
    power_used: Annotated[float, Kind.ENERGY]
    """Energy used by pumps and fan, and lost to back-pressure."""
    carbon_dioxide_saved: Annotated[float, Kind.MASS]
    """CO₂ of the fuel displaced, less the burner's."""
    heat_value: Annotated[float | None, Kind.MONEY]
    """Value of the heat, with the CO₂ saved at any carbon price. None if the heat has no price."""
    running_cost: Annotated[float | None, Kind.MONEY]
    """Cost of burner fuel, back-pressure, pumping and any fan. None if the heat has no price."""
    saving: Annotated[float | None, Kind.MONEY]
    """The one less the other, before upkeep. None if the heat has no price."""


@dataclass(frozen=True, kw_only=True)
class CalendarSums(Sums):
    name: str
    """The month, as `2025-04`, or the year."""


@dataclass(frozen=True, kw_only=True)
class Totals(Sums):
    start: str
    """When the first row starts, by the plant's clock, as `2025-04-16T00:00:00`."""
    end: str
    """When the last row's duration is over."""
    hours: float
    """Length of the period."""
    rows_unsolved: int
    """Rows that were read, but have no solution."""
    currency: str | None
    """Currency of the money. None if the heat has no price."""
    months: tuple[CalendarSums, ...]
    """Each calendar month's part of the period, not scaled."""
    years: tuple[CalendarSums, ...]
    """Each calendar year's part of the period, not scaled."""
    scale: float | None
    """A year's hours over the hours running and off. None if no row ran."""
    annual: Sums | None
    """The period's sums times `scale`: a year with no hours missing. None if no row ran."""
    installed: Annotated[float | None, Kind.MONEY]
    """Installed cost of the plant. None with no hardware, or if the rows differ in it."""
    economics: Returns | None
    """Savings and returns of that year. None with no installed cost, or no price for the heat."""
    warnings: tuple[Phrase, ...]
    """Why that year may be unlike a real one."""
    notes: tuple[Phrase, ...]
    """How the year was made up, and what is not valued."""


class Ledger:
    """Sums rated rows by month as they come, so that it keeps nothing of any row."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        last = max(timeline.start, timeline.end - np.timedelta64(1, "s"))
        self.months = np.arange(timeline.start.astype("datetime64[M]"), last.astype("datetime64[M]") + 1)
        self.sums = {key: np.zeros(len(self.months)) for key in _SUMMED}
        self.case: CaseModel | None = None  # of the first rows. Their terms serve for the year
        self.cost: Cost | None = None
        self.is_one_plant = True
        self.is_priced = True

    def add(
        self,
        rows: Indices,
        solved: Mask,
        case: CaseModel,
        performance: Performance[Array],
        cost: Cost | None,
    ) -> tuple[Array, Array]:
        """`performance` is at `rows`. Gives each one's heat and saving over its own hours."""
        given = case.economics
        self.is_priced &= given is not None and (given.fuel_price is not None or not needs_fuel_price(case))
        # Fuel and CO₂ need no prices.
        case = case if given else case.model_copy(update={"economics": Economics()})
        self.case = self.case or case
        self.cost = self.cost or cost
        if cost is not None and self.cost is not None:
            self.is_one_plant &= isclose(cost.installed, self.cost.installed)
        with np.errstate(invalid="ignore"):  # a row with no solution is NaN throughout
            hour, output = running_costs(case, performance, 1.0), useful_output(case, performance, 1.0)
        hourly = {"duty": performance.summary.duty * HOUR, **output._asdict(), **vars(hour)}
        hours = self.timeline.hours[rows]
        for among, month, part in self._parts(self.timeline.times[rows], hours * solved):
            for key, rate in hourly.items():
                amounts = np.broadcast_to(rate, len(rows))[among] * part
                self.sums[key] += np.bincount(month, amounts, len(self.months))
        return hourly["duty"] * hours, hour.saving * hours * (1.0 if self.is_priced else np.nan)

    def totals(self, solved: Mask, off: Mask, unsolved: Collection[int]) -> Totals:
        """Once every row is in. The rows that are neither `solved` nor `off` are missing."""
        timeline, failed = self.timeline, np.zeros(len(solved), dtype=bool)
        failed[list(unsolved)] = True
        sums = self.sums | {
            key: self._hours(timeline.times, timeline.hours * rows)
            for key, rows in zip(_HOURS, (solved, off, ~(solved | off), failed), strict=True)
        }
        sums["hours_missing"] += self._hours(timeline.gap_starts, timeline.gap_hours)

        def over(months: Any) -> dict[str, float]:
            return {key: float(values[months].sum()) for key, values in sums.items()}

        def calendar(unit: str) -> tuple[CalendarSums, ...]:
            names = self.months.astype(f"datetime64[{unit}]")
            return tuple(
                CalendarSums(name=str(name), **vars(self._sums(over(names == name))))
                for name in np.unique(names)
            )

        whole, case = over(slice(None)), self.case
        totals = Totals(
            **vars(self._sums(whole)),
            start=str(timeline.start),
            end=str(timeline.end),
            hours=sum(whole[key] for key in _HOURS[:3]),
            rows_unsolved=len(unsolved),
            currency=exchange_rates(case).currency if case and self.is_priced else None,
            months=calendar("M"),
            years=calendar("Y"),
            scale=None,
            annual=None,
            installed=None,
            economics=None,
            warnings=(Phrase("No hour ran with a result, so there is no saving or payback."),),
            notes=(),
        )
        return self._with_year(totals, whole, case) if case and totals.hours_running else totals

    def _with_year(self, totals: Totals, whole: Mapping[str, float], case: CaseModel) -> Totals:
        """The missing hours, and those of the year outside the period, are taken to be like the rest."""
        economics = case.economics
        assert economics is not None
        scale, note = scale_to_year(totals.hours_running, totals.hours_off, totals.hours_missing)
        year = {key: scale * value for key, value in whole.items()}
        annual = self._sums(year | {"hours_missing": 0.0, "hours_unsolved": 0.0})
        installed, returns = self.cost.installed if self.cost and self.is_one_plant else None, None
        if installed is not None and self.is_priced:
            output = Output(*(year[key] for key in Output._fields))
            returns = year_returns(_running(year), output, case, economics, installed)
            returns = replace(
                returns,
                notes=tuple(notes_on_returns(returns, economics)),
                defaults=tuple(each for each in returns.defaults if each.path != "economics.hours"),
            )
        totals = replace(totals, scale=scale, annual=annual, installed=installed, economics=returns)
        notes = (note, *self._notes_on_terms(case, economics, totals))
        return replace(totals, warnings=tuple(_warnings(totals)), notes=notes)

    def _notes_on_terms(self, case: CaseModel, economics: Economics, totals: Totals) -> Iterator[Phrase]:
        if "hours" in economics.model_fields_set:
            yield Phrase(
                "The readings give the year's hours, so <the figure given for running hours|economics.hours>"
                ", {hours}, is not used in the totals.",
                hours=_whole(economics.hours),
            )
        if totals.displaced_fuel:
            yield Phrase(
                "The fuel saved is on {basis}, at a displaced boiler's efficiency {value}.",
                basis=economics.heating_value.upper(),
                value=_efficiency_used(case, economics, self.sums),
            )
        if not self.is_priced:
            yield Phrase("Money and payback need <the price of fuel|economics.fuel_price>.")
        elif self.cost is None:
            yield Phrase(
                "Payback needs the cost of banks. Without banks, their back-pressure and pumping are not "
                "charged either."
            )
        elif not self.is_one_plant:
            yield Phrase("There is no payback, as the rows differ in the plant's cost.")
        elif self.cost.estimated_equipment is None:
            yield Phrase(
                "The payback rests on an estimate of the installed cost, of {accuracy}. If the price is "
                "known, give it as <a quote for the equipment|prices.quotes.Equipment>.",
                accuracy=self.cost.accuracy_class,
            )

    def _sums(self, sums: Mapping[str, float]) -> Sums:
        running = _running(sums)
        value = running.heat_value + running.carbon_saving
        has_drum = self.case is not None and any(self.case.has_drum(each.name) for each in self.case.circuit)
        is_priced = self.is_priced and self.case is not None
        return Sums(
            **{key: round(sums[key], 6) for key in _HOURS},
            heat=sums["duty"],
            useful_heat=sums["heat"],
            steam=sums["steam"] if has_drum else None,
            displaced_fuel=running.displaced_fuel,
            burner_fuel=running.burner_fuel,
            fuel_saved=running.displaced_fuel - running.burner_fuel,
            power_used=running.power_used,
            carbon_dioxide_saved=running.displaced_carbon_dioxide - running.burner_carbon_dioxide,
            heat_value=value if is_priced else None,
            running_cost=value - running.saving if is_priced else None,
            saving=running.saving if is_priced else None,
        )

    def _hours(self, starts: Times, hours: Array) -> Array:
        by_month = np.zeros(len(self.months))
        for _, month, part in self._parts(starts, hours):
            by_month += np.bincount(month, part, len(self.months))
        return by_month

    def _parts(self, starts: Times, hours: Array) -> Iterator[tuple[Indices, Indices, Array]]:
        """Rows, their month, and their hours in it. A row that runs into the next month comes again."""
        ends = np.append((self.months[1:] - self.timeline.start) / np.timedelta64(1, "h"), np.inf)
        rows = np.flatnonzero(hours > 0)
        at, left = (starts[rows] - self.timeline.start) / np.timedelta64(1, "h"), hours[rows]
        while len(rows):
            month = np.searchsorted(ends, at, side="right")
            part = np.minimum(left, ends[month] - at)
            yield rows, month, part
            more = left - part > 1e-9
            rows, at, left = rows[more], ends[month][more], (left - part)[more]


def _running(sums: Mapping[str, float]) -> Running:
    return Running(**{key: sums[key] for key in _RUNNING})


def _is_year(hours: float) -> bool:
    """365 days or 366, give or take a change of the clocks."""
    return YEAR - 1.5 <= hours <= YEAR + _DAY + 1.5


def _whole(hours: float) -> str:
    return f"{hours:,.0f}" if hours >= 100 else figures(hours, 3)


def _efficiency_used(case: CaseModel, economics: Economics, sums: Mapping[str, Array]) -> Phrase:
    if uses_source_efficiency(case, economics):
        whose = ", this boiler's own with the recovery"
    else:
        whose = "" if "displaced_boiler_efficiency" in economics.model_fields_set else ", which is assumed"
    mean = round(float(sums["displacing_heat"].sum() / sums["displaced_fuel"].sum()), 3)
    return Phrase("of {mean}{whose}", mean=Measure(mean, Kind.FRACTION), whose=whose)


def scale_to_year(running: float, off: float, missing: float) -> tuple[float, Phrase]:
    """The factor that makes a year of a period with these hours, and a note that says so."""
    length = period if _is_year(period := running + off + missing) else YEAR
    if isclose(scale := length / (running + off), 1):
        return scale, Phrase("The readings are a whole year with no hours missing, so nothing is scaled.")
    return scale, Phrase(
        "A year is the period's totals times {scale}: {length} hours over the {known} that were running or "
        "off.{missing} The plant then runs {running} hours a year.",
        scale=figures(scale),
        length=_whole(length),
        known=_whole(running + off),
        missing=" Missing hours are taken to be like those." if missing else "",
        running=_whole(scale * running),
    )


def period_warnings(known: Array, missing: float) -> Iterator[Phrase]:
    """Why a period may be unlike a year. `known` has the hours running or off in each of twelve months."""
    hours = float(known.sum()) + missing
    days, seen = hours / _DAY, int((known >= _LEAST_OF_MONTH * YEAR / 12).sum())
    span = f"{_whole(days)} days" if days >= 2 else f"{_whole(hours)} h"
    if days < 350:
        yield Phrase(
            "The readings cover {span}, not a year. The yearly figures hold only if the other seasons have "
            "the same load, weather and stops.",
            span=span,
        )
    elif seen < 12:
        yield Phrase(
            "Only {seen} of the twelve months have a week or more of readings. The yearly figures hold only "
            "if the others are like them.",
            seen=seen,
        )
    elif abs(days - 365.25 * round(days / 365.25)) > 31:
        yield Phrase(
            "The readings cover {span}, so some seasons count more often than others in the yearly figures. "
            "Use whole years.",
            span=span,
        )
    if (share := missing / hours) > _MOST_MISSING:
        yield Phrase(
            "{share} of the period is missing. If the plant was off then, the yearly heat and fuel are that "
            "much too high. A stop counts as off only with <a limit that marks it|readings.off_below>. A log "
            "that records only changes needs <a longest step|readings.longest_step>, or its steady spells "
            "are gaps.",
            share=Measure(round(share, 2), Kind.FRACTION),
        )


def _warnings(totals: Totals) -> Iterator[Phrase]:
    known = np.zeros(12)
    for month in totals.months:
        known[int(month.name[-2:]) - 1] += month.hours_running + month.hours_off
    yield from period_warnings(known, totals.hours_missing)
    if totals.rows_unsolved:
        yield Phrase(
            "{rows} no solution. Those {hours} h count as missing, though the plant may have run unlike in "
            "the rest.",
            rows="1 row has" if totals.rows_unsolved == 1 else f"{totals.rows_unsolved:,} rows have",
            hours=_whole(totals.hours_unsolved),
        )
