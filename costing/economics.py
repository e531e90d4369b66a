"""Yearly savings and running costs, cash flow with escalation and tax, returns and levelised cost.

A performance may be of one point or of a batch, and its money then has one value a point.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields, replace
from math import isclose
from typing import Any, NamedTuple, cast

import numpy as np

from costing import finance
from costing.displaced_fuel import (
    carbon_intensity,
    displaced_efficiency,
    displaced_fuel_defaults,
    displaced_fuel_notes,
    notes_on_other_fuels,
    uses_source_efficiency,
)
from costing.draught import (
    TEN_MILLIBAR,
    draught_defaults,
    draught_notes,
    driver,
    fan_power_added,
    has_back_pressure,
    has_draught_fan,
    loses_output,
    output_lost,
)
from costing.finance import PresentWorth, allowances, changes_of_sign, growth, present_worth
from costing.prices import exchange_rates
from costing.results import CaseReturns, CashYear, Returns, Running
from costing.steam_value import Period, deliveries, plant_efficiency, steam_notes
from sizing.case.case import CaseModel
from sizing.case.economics import Economics
from sizing.plant.recirculation_pump import pump_duties
from sizing.records import number_or_array, zero_if_absent
from sizing.results.assessment import Assessment
from sizing.results.checks import Default, MethodUsed
from sizing.results.plant import Performance
from sizing.units import HOUR, Kind, Measure, Phrase

ESCALATIONS = ("fuel_escalation", "power_escalation", "carbon_escalation", "upkeep_escalation")

METHODS = (
    MethodUsed(
        "Annual saving",
        "Useful heat over the displaced boiler's efficiency, less burner fuel, back-pressure, pumping, "
        "any fan and upkeep",
    ),
    MethodUsed("CO₂ saved", "The displaced fuel's carbon less the burner fuel's, each by its analysis"),
    MethodUsed("NPV and IRR", "Cash flows at each year's end, in constant money and at real rates"),
    MethodUsed("Levelised cost", "The constant price of heat that repays the outlay and the running costs"),
)
STEAM_VALUE_METHOD = MethodUsed(
    "Steam with a value of its own", "At its price, or its shaft power at the power price, in place of fuel"
)
EFFICIENCY_METHOD = MethodUsed(
    "Plant efficiency", "Net output less the power used, over the plant's fuel less that saved, on LHV"
)
DEFAULT_KINDS = {
    "hours": Kind.NUMBER,
    "displaced_boiler_efficiency": Kind.FRACTION,
    "back_pressure_loss": Kind.FRACTION,
    "pump_efficiency": Kind.FRACTION,
    "upkeep": Kind.FRACTION,
    "discount_rate": Kind.FRACTION,
    "life": Kind.NUMBER,
}
# What a reader needs after the bare figure that a case writes.
_DEFAULT_UNITS = {"hours": "< h a year|>", "life": "< years|>", "back_pressure_loss": "< for each {step}|>"}
_LOSS_STEP = Measure(TEN_MILLIBAR, Kind.GAS_PRESSURE_DROP)


class Streams(NamedTuple):
    """A year's sums before tax, by the price that each follows. What is earned is positive."""

    fuel: float = 0.0
    power: float = 0.0
    carbon: float = 0.0
    upkeep: float = 0.0

    def worth(self, of: PresentWorth) -> float:
        """Today, after tax, if this is the first year."""
        return self.fuel * of.fuel + self.power * of.power + self.carbon * of.carbon + self.upkeep * of.upkeep


def earnings(year: Running) -> Streams:
    """What the recovered heat is worth. Steam with a price of its own follows the fuel's."""
    carbon = year.carbon_saving + year.burner_carbon_cost
    return Streams(year.fuel_saving + year.steam_sales, year.steam_power_value, carbon)


def expenses(year: Running, upkeep: float) -> Streams:
    """What it costs to run, as negative sums."""
    power = year.back_pressure_cost + year.pumping_cost + year.fan_cost
    return Streams(-year.burner_fuel_cost, -power, -year.burner_carbon_cost, -upkeep)


def net(year: Running, upkeep: float) -> Streams:
    return Streams(*map(sum, zip(earnings(year), expenses(year, upkeep), strict=True)))


def price_paths(economics: Economics) -> list[list[float]]:
    """For each of the streams, each year's price over the first year's."""
    return [growth(getattr(economics, key), economics.life) for key in ESCALATIONS]


def is_level(economics: Economics) -> bool:
    """Whether every year's cash flow is just the first year's net saving."""
    return not any(getattr(economics, key) for key in (*ESCALATIONS, "tax_rate"))


def cash_years(first: Streams, installed: float, economics: Economics) -> tuple[CashYear, ...]:
    """Year 0 is the outlay. A loss earns a tax credit at once, as for an owner with other profits."""
    paths = zip(*price_paths(economics), strict=True)
    yearly = [Streams(*(amount * rise for amount, rise in zip(first, each, strict=True))) for each in paths]
    shares = [0.0, *allowances(economics)]
    years, total, worth = [], 0.0, 0.0
    for year, (streams, share) in enumerate(zip([Streams(), *yearly], shares, strict=True)):
        tax = economics.tax_rate * (sum(streams) - share * installed) + 0.0
        flow = sum(streams) - tax if year else -installed
        discounted = flow * (1 + economics.discount_rate) ** -year
        total, worth = total + flow, worth + discounted
        years.append(
            CashYear(
                year=year,
                **streams._asdict(),
                depreciation=share * installed,
                tax=tax,
                net=flow,
                cumulative=total,
                discounted=discounted,
                cumulative_discounted=worth,
            )
        )
    return tuple(years)


def notes(economics: Economics, years: tuple[CashYear, ...]) -> Iterator[Phrase]:
    """On terms that do nothing, and on a cash flow that the usual measures would flatter."""
    method, taxed = economics.depreciation, economics.tax_rate > 0
    if taxed and method == "none":
        yield Phrase(
            "The saving is taxed, but none of the cost is set against it. Give <a method of "
            "depreciation|economics.depreciation>."
        )
    if method != "none" and not taxed:
        yield Phrase("Depreciation saves nothing without tax. Give <the tax rate|economics.tax_rate>.")
    if economics.depreciation_years and method not in ("straight-line", "declining-balance"):
        yield Phrase(
            "<The depreciation period|economics.depreciation_years> is not used, as depreciation is "
            '"{name}".',
            name=method,
        )
    if economics.inflation and not (taxed and method != "none"):
        yield Phrase(
            "<Inflation|economics.inflation> changes nothing without tax and depreciation: "
            "the discount rate and the escalations are real rates, over inflation."
        )
    if economics.carbon_escalation and economics.carbon_price is None:
        yield Phrase(
            "<The carbon price's escalation|economics.carbon_escalation> is not used. Give <a carbon "
            "price|economics.carbon_price>."
        )
    if changes_of_sign([each.net for each in years]) > 1:
        earning = next(each.year for each in years if each.net > 0)
        yield Phrase(
            "The cash flow turns negative in year {year}, and the plant is taken to run on at a loss. "
            "Judge it by its net present value.",
            year=next(each.year for each in years[earning:] if each.net < 0),
        )
    if years and years[-1].cumulative < 0 <= max(each.cumulative for each in years):
        yield Phrase(
            "Its cost is recovered in year {year}, but lost again. Try a shorter <plant "
            "life|economics.life>.",
            year=next(each.year for each in years if each.cumulative >= 0),
        )


def yearly_cost(installed: float, expenses: Streams, worth: PresentWorth) -> float:
    """The level income that, after tax, is worth as much as the outlay and all the running costs."""
    return (installed * worth.capital - expenses.worth(worth)) / worth.level


class Output(NamedTuple):
    """What some hours of running deliver, in J and kg."""

    heat: float  # useful
    displacing_heat: float  # the part that stands in for a boiler's
    steam_heat: float  # the part that raises steam
    steam: float


def useful_output(case: CaseModel, performance: Performance[Any], hours: float) -> Output:
    boilers = {each.name for each in case.circuit if case.has_drum(each.name)}
    raising, circuits = _steam_circuits(case, boilers), performance.circuits
    rates = (
        sum(each.useful_heat for each in circuits),
        deliveries(case, performance).heat,
        sum(each.useful_heat for each in circuits if each.name in raising),
        sum(each.flow + zero_if_absent(each.extraction_flow) for each in circuits if each.name in boilers),
    )
    return Output(*(rate * hours * HOUR for rate in rates))


def _total_output(periods: Sequence[Period]) -> Output:
    parts = (useful_output(each.case, each.performance, each.running.hours) for each in periods)
    return Output(*map(sum, zip(*parts, strict=True)))


def levelised_costs(cost: float, periods: Sequence[Period]) -> tuple[float | None, float | None]:
    """A year's cost per joule of useful heat, and per kilogram of steam; None where none is made.

    Steam bears the share of the cost that its heat has, so hot water made beside it is not charged to it.
    """
    return _unit_costs(cost, _total_output(periods))


def _unit_costs(cost: float, output: Output) -> tuple[float | None, float | None]:
    per_joule = cost / np.where(output.heat > 0, output.heat, np.nan)
    per_kilogram = per_joule * output.steam_heat / np.where(output.steam > 0, output.steam, np.nan)
    return number_or_array(per_joule), number_or_array(per_kilogram)


def _steam_circuits(case: CaseModel, boilers: set[str]) -> set[str]:
    """Those with a drum, their reheaters, and the preheaters that feed them."""
    names = boilers | {each.name for each in case.circuit if each.steam_from or each.joined_by}
    while feeders := {c.feed_from for c in case.circuit if c.name in names and c.feed_from} - names:
        names |= feeders
    return names


def unit_price(case: CaseModel, economics: Economics, key: str) -> float:
    """That price of [economics], per joule or kilogram; zero if it is not given."""
    price = getattr(economics, key)
    return 0.0 if price is None else exchange_rates(case).amount(price, f"economics.{key}")


def hydraulic_power(case: CaseModel, performance: Performance[Any]) -> float:
    """Hydraulic power to pump each liquid through its sections, W: volume flow × pressure drop.

    The lift to delivery pressure is left out: the displaced boiler would need it too. So is a loop, whose
    pump has a power of its own. Each economizer's recirculation pump is counted.
    """
    pumped = {section.circuit for section in performance.sections if not section.superheats}
    if performance.loop is not None:
        pumped.discard(performance.sections[-1].circuit)
    power: Any = sum(
        number_or_array(each.hydraulic_power) for each in pump_duties(case, performance).values()
    )
    for spec, circuit in zip(case.circuit, performance.circuits, strict=True):
        if circuit.name in pumped:
            feed = spec.tube_fluid.at(circuit.inlet_pressure).state(circuit.inlet_enthalpy)
            power += (
                circuit.inlet_flow
                / number_or_array(feed.density)
                * (circuit.inlet_pressure - circuit.pressure)
            )
    return cast(float, power)


def running_costs(case: CaseModel, performance: Performance[Any], hours: float) -> Running:
    """The value of the heat of these hours at one point, and what they cost, by the case's own [economics].

    Its `saving` is the one less the other, before upkeep.
    """
    economics, burner, seconds = case.economics, performance.burner, hours * HOUR
    assert economics is not None
    delivered = deliveries(case, performance)
    displaced = delivered.heat / displaced_efficiency(case, economics, performance) * seconds
    fired = emitted = 0.0
    if burner is not None:
        fired = (burner.gross_heat_input if economics.heating_value == "hhv" else burner.heat_input) * seconds
        emitted = burner.carbon_dioxide * seconds
    burner_price = "fuel_price" if economics.burner_fuel_price is None else "burner_fuel_price"
    pumped = hydraulic_power(case, performance) / economics.pump_efficiency * seconds
    pumped += performance.loop.pump_power * seconds if performance.loop else 0.0
    blown = zero_if_absent(performance.fan.power) * seconds if performance.fan else 0.0
    drop = zero_if_absent(performance.summary.gas_pressure_drop)
    lost = drop * output_lost(case, economics, performance) * seconds
    drawn = drop * fan_power_added(case, economics, performance) * seconds if has_draught_fan(case) else 0.0
    power_price = unit_price(case, economics, "power_price")
    avoided = displaced * carbon_intensity(case, economics)
    return Running(
        hours=hours,
        fuel_saving=displaced * unit_price(case, economics, "fuel_price"),
        burner_fuel_cost=fired * unit_price(case, economics, burner_price),
        back_pressure_cost=lost * power_price,
        pumping_cost=pumped * power_price,
        fan_cost=(blown + drawn) * power_price,
        draught_cost=drawn * power_price,
        carbon_saving=(avoided - emitted) * unit_price(case, economics, "carbon_price") + 0.0,
        steam_power_value=delivered.power * seconds * power_price,
        steam_sales=delivered.sales * seconds,
        steam_power=delivered.power * seconds,
        burner_carbon_cost=emitted * unit_price(case, economics, "carbon_price"),
        displaced_fuel=displaced,
        burner_fuel=fired,
        power_used=pumped + blown + drawn + lost,
        burner_carbon_dioxide=emitted,
        displaced_carbon_dioxide=avoided,
    )


def returns(assessment: Assessment, economics: Economics, installed: float) -> Returns:
    """Operating cases that have hours make up the year, and each of those must have a solution."""
    case, performance = assessment.case, assessment.performance
    named = {
        each.name: Period(each.case, each.performance, running_costs(each.case, each.performance, each.hours))
        for each in assessment.operating_cases
        if each.hours and each.performance
    }
    cases = tuple(CaseReturns(name=name, **vars(period.running)) for name, period in named.items())
    periods = list(named.values()) or [
        Period(case, performance, running_costs(case, performance, economics.hours))
    ]
    result = _returns(periods, case, economics, installed)
    return replace(
        result,
        operating_cases=cases,
        notes=(
            *_notes_on_hours(assessment, economics),
            *_notes_on_terms(case, economics, performance),
            *notes_on_other_fuels(case, {name: period.case for name, period in named.items()}),
            *notes_on_returns(result, economics),
            *result.notes,
        ),
        defaults=tuple(each for each in result.defaults if not (cases and each.path == "economics.hours")),
    )


@np.errstate(invalid="ignore")  # a point with no solution is NaN throughout
def returns_by_point(case: CaseModel, performance: Performance[Any], installed: float) -> Returns:
    """For each point of a batch, the returns of a plant that runs there for all of `economics.hours`."""
    economics = case.economics
    assert economics is not None
    period = Period(case, performance, running_costs(case, performance, economics.hours))
    result = _returns([period], case, economics, installed)
    return replace(result, notes=(*_notes_on_terms(case, economics, performance), *result.notes))


def _returns(periods: Sequence[Period], case: CaseModel, economics: Economics, installed: float) -> Returns:
    parts = [period.running for period in periods]
    efficiency, efficiency_notes = plant_efficiency(periods)
    year = Running(**{key.name: sum(getattr(part, key.name) for part in parts) for key in fields(Running)})
    result = year_returns(year, _total_output(periods), case, economics, installed)
    methods = (*result.methods, *([EFFICIENCY_METHOD] if efficiency else []))
    return replace(result, plant_efficiency=efficiency, notes=efficiency_notes, methods=methods)


def year_returns(
    year: Running, output: Output, case: CaseModel, economics: Economics, installed: float
) -> Returns:
    """The returns of a year's sums, however that year was made up. It alone charges the upkeep."""
    upkeep = economics.upkeep * installed
    years = cash_years(net(year, upkeep), installed, economics)
    flows = tuple(each.net for each in years)
    level_cost = yearly_cost(installed, expenses(year, upkeep), present_worth(economics))
    heat_cost, steam_cost = _unit_costs(level_cost, output)
    displaced = np.where(year.displaced_fuel != 0, year.displaced_fuel, np.nan)
    return Returns(
        **vars(year),
        displaced_boiler_efficiency=number_or_array(output.displacing_heat / displaced),
        upkeep_cost=upkeep,
        annual_saving=year.saving - upkeep,
        simple_payback_years=finance.simple_payback(flows),
        npv=finance.net_present_value(flows, economics.discount_rate),
        irr=finance.internal_rate_of_return(flows),
        discounted_payback_years=finance.discounted_payback(flows, economics.discount_rate),
        levelised_heat_cost=heat_cost,
        levelised_steam_cost=steam_cost,
        cash_flow=years,
        cash_flows=flows,
        defaults=tuple(_defaults(case, economics)),
        methods=(
            *METHODS,
            *([STEAM_VALUE_METHOD] if year.steam_sales or year.steam_power_value else []),
        ),
    )


def _notes_on_hours(assessment: Assessment, economics: Economics) -> Iterator[Phrase]:
    hours = sum(each.hours for each in assessment.operating_cases)
    if assessment.operating_cases and not hours:
        yield Phrase(
            'No operating case has hours, so the whole year is taken as case "{name}".',
            name=assessment.operating_case or "",
        )
    elif hours and "hours" in economics.model_fields_set and not isclose(hours, economics.hours):
        yield Phrase(
            "The year is the operating cases' {hours} hours, so <the figure given for running "
            "hours|economics.hours> is not used.",
            hours=Measure(hours, Kind.NUMBER),
        )


def _notes_on_terms(case: CaseModel, economics: Economics, performance: Performance[Any]) -> Iterator[Phrase]:
    yield from steam_notes(case)
    if economics.power_price is None:
        losses = "Back-pressure and pumping"
        if has_draught_fan(case):
            losses = "Pump and fan power"
        elif case.loop is not None:
            losses = "Back-pressure, pumping and the fan" if has_back_pressure(case) else "Pump and fan power"
        yield Phrase(
            "{losses} are not valued, so the saving is overstated. Give <the price of "
            "power|economics.power_price>.",
            losses=losses,
        )
    yield from draught_notes(case, economics)
    yield from displaced_fuel_notes(case, economics, performance)


def notes_on_returns(result: Returns, economics: Economics) -> Iterator[Phrase]:
    payback = result.simple_payback_years
    if result.annual_saving <= 0 and payback is None:
        yield Phrase("It never pays back: it costs more to run than the fuel it saves.")
    elif payback is None:
        yield Phrase("It never pays back within its life of {life} years.", life=economics.life)
    yield from notes(economics, result.cash_flow)


def term_defaults(case: CaseModel, economics: Economics, unused: Collection[str] = ()) -> Iterator[Default]:
    """The terms that the case leaves out, but for the `unused`."""
    skipped = {*economics.model_fields_set, *unused}
    if uses_source_efficiency(case, economics):
        skipped.add("displaced_boiler_efficiency")
    if case.source is not None and (driver(case) == "engine" or not loses_output(case, economics)):
        skipped.add("back_pressure_loss")
    for key, kind in DEFAULT_KINDS.items():
        if key not in skipped:
            value, per = Measure(getattr(economics, key), kind), _DEFAULT_UNITS.get(key, "")
            yield Default(f"economics.{key}", Phrase("{value}" + per, value=value, step=_LOSS_STEP))
    yield from displaced_fuel_defaults(case, economics)
    yield from draught_defaults(case, economics)


def _defaults(case: CaseModel, economics: Economics) -> Iterator[Default]:
    yield from term_defaults(case, economics, () if has_back_pressure(case) else ("back_pressure_loss",))
    if "heating_value" not in economics.model_fields_set:
        yield Default("economics.heating_value", Phrase("higher, for fuel price and boiler efficiency alike"))
    needed = ("power_price", *(["turbine_power"] if has_back_pressure(case) and case.source is None else []))
    for key in needed:
        if getattr(economics, key) is None:
            yield Default(f"economics.{key}", Phrase("none, so the losses that need it are not valued"))
