"""What a period of readings adds up to: the answer for a plant's owner, then the months and the years."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from costing.totals import CalendarSums, Sums, Totals
from sizing.units import Kind, UnitSystem, figures
from templates.blocks import Block, Chapter, Column, Figure, Figures, Line, Note, Paragraph, Table
from templates.formatting import MISSING, date_in_words, fixed, money, payback, significant

_MOST_MONTHS = 36  # in a terminal


class Total(NamedTuple):
    """One column of the totals, in the reader's unit."""

    label: str
    unit: str
    read: Callable[[Sums], float | None]
    essential: bool = True  # a page or a terminal has room for it

    def text(self, sums: Sums) -> str:
        if (value := self.read(sums)) is None or not (sums.hours_running or self.unit == "h"):
            return MISSING
        return _hours(value) if self.unit == "h" else figures(value, 3)


def total_columns(totals: Totals, units: UnitSystem) -> list[Total]:
    """Those that this plant has."""
    energy, currency = Kind.ENERGY.unit(units), totals.currency or ""
    mass, kilograms = ("t", 1e3) if units == "si" else ("klb", Kind.MASS.us.to_si(1e3))
    fires = bool(totals.burner_fuel)
    columns = [
        Total("Running", "h", lambda sums: sums.hours_running),
        Total("Off", "h", lambda sums: sums.hours_off),
        Total("Missing", "h", lambda sums: sums.hours_missing),
        Total("Heat", energy.symbol, lambda sums: energy.from_si(sums.heat)),
        Total("Useful heat", energy.symbol, lambda sums: energy.from_si(sums.useful_heat), False),
        Total("Steam", mass, lambda sums: None if sums.steam is None else sums.steam / kilograms),
        Total(
            "Burner fuel",
            energy.symbol,
            lambda sums: energy.from_si(sums.burner_fuel) if fires else None,
            False,
        ),
        Total("Fuel saved", energy.symbol, lambda sums: energy.from_si(sums.fuel_saved)),
        # As on a datasheet, power is by the MWh and CO₂ by the tonne everywhere.
        Total("Power used", "MWh", lambda sums: Kind.ENERGY.si.from_si(sums.power_used), False),
        Total("CO₂ saved", "t", lambda sums: sums.carbon_dioxide_saved / 1e3),
        Total("Value of the heat", currency, lambda sums: sums.heat_value, False),
        Total("Running cost", currency, lambda sums: sums.running_cost, False),
        Total("Saving", currency, lambda sums: sums.saving),
    ]
    return [each for each in columns if each.read(totals) is not None]


def period_in_words(totals: Totals) -> str:
    start, end = (date_in_words(each) for each in (totals.start, totals.end))
    return f"{start} to {end}"


def answer(totals: Totals, units: UnitSystem) -> Iterator[Block]:
    """In a sentence, and then as headline figures."""
    columns, year = {each.label: each for each in total_columns(totals, units)}, totals.annual

    def amount(label: str, sums: Sums) -> str:
        return f"{columns[label].text(sums)} {columns[label].unit}"

    hours = (
        f"Of the {_hours(totals.hours)} hours, {_hours(totals.hours_running)} were running, "
        f"{_hours(totals.hours_off)} off and {_hours(totals.hours_missing)} missing."
    )
    if year is None:
        yield Paragraph(hours)
        return
    lead = f"At these readings the plant recovers {amount('Heat', totals)} of heat"
    if totals.saving is not None:
        verb = "saves" if totals.saving >= 0 else "loses"
        lead += f" and {verb} {money(abs(totals.saving))} {totals.currency} before upkeep"
    yield Paragraph(hours, f"{lead}.")
    shown = [
        Figure(f"{label} a year", amount(label, year), f"{amount(label, totals)} in the period")
        for label in ("Heat", "Steam", "Fuel saved", "CO₂ saved")
        if label in columns
    ]
    running = Figure(
        "Running a year", f"{year.hours_running:,.0f} h", f"{amount('Running', totals)} in the period"
    )
    yield Figures([*_money_figures(totals, year), *shown, running])


def _money_figures(totals: Totals, year: Sums) -> Iterator[Figure]:
    returns, currency = totals.economics, totals.currency
    if returns is not None:
        upkeep = f"after {money(returns.upkeep_cost)} of upkeep"
        yield Figure("Net saving a year", f"{money(returns.annual_saving)} {currency}", upkeep)
        cost = f"on {money(totals.installed)} {currency} installed"
        yield Figure("Simple payback", payback(returns.simple_payback_years), cost)
        rate = "" if returns.irr is None else f"rate of return {significant(100 * returns.irr, 2)} %"
        yield Figure("Net present value", f"{money(returns.npv)} {currency}", rate)
    elif year.saving is not None:
        yield Figure("Saving a year", f"{money(year.saving)} {currency}", "before upkeep")


def totals_notes(totals: Totals, units: UnitSystem, *, in_words: bool) -> list[str]:
    notes = (*totals.notes, *(totals.economics.notes if totals.economics else ()))
    return [note.text(units) if in_words else note.with_paths(units) for note in notes]


def named_sums(totals: Totals) -> Iterator[tuple[str, Sums]]:
    """The lines under the months."""
    yield from ((each.name, each) for each in totals.years if len(totals.years) > 1)
    yield "Period", totals
    if totals.annual is not None and totals.scale != 1:
        yield "Scaled to a year", totals.annual


def monthly_table(totals: Totals, units: UnitSystem, *, brief: bool = False) -> Table:
    columns = [each for each in total_columns(totals, units) if each.essential]
    months: Sequence[CalendarSums] = () if brief and len(totals.months) > _MOST_MONTHS else totals.months

    def line(name: str, sums: Sums, total: bool = False) -> Line:
        return Line([name, *(each.text(sums) for each in columns)], total=total)

    return Table(
        [Column("Month", 1.6), *(Column(each.label, 1, "right", each.unit) for each in columns)],
        [
            *(line(date_in_words(each.name), each) for each in months),
            *(line(name, sums, True) for name, sums in named_sums(totals)),
        ],
    )


def monthly_chapter(totals: Totals, units: UnitSystem) -> Chapter:
    basis = (
        "These are the model's ratings of the rows, not metered figures. Each row counts for its own "
        "duration, and hours off or missing count for nothing."
    )
    if totals.saving is not None:
        basis += " The saving is the value of the heat less fuel and power used, before upkeep."
    return Chapter("Month by month", [monthly_table(totals, units), Note(basis)], keep_whole=0.5)


def _hours(hours: float) -> str:
    return fixed(hours, 0 if hours >= 1000 or round(hours, 1).is_integer() else 1)
