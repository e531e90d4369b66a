"""What a plant that falls short of its case loses in a year, by the valuation of `running_costs`.

The loss is told apart by cause. The banks' part is what cleaning or repair could recover. The rest is gas
that does not arrive, or never did.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np

from correlations.arrays import Array
from costing.economics import running_costs, term_defaults
from costing.prices import exchange_rates
from costing.steam_value import needs_fuel_price
from sizing.case.case import CaseModel
from sizing.fit.job import Matched
from sizing.fit.model import Model
from sizing.plant.readings import PlantReadings
from sizing.records import number_or_array
from sizing.results.checks import Default
from sizing.results.fit import FittedSection
from sizing.results.plant import Performance
from sizing.units import Kind, Phrase

_YEAR = 8760.0  # hours
_WHOLE_YEAR = 0.95  # of a year's hours that the rows must account for, to give its running hours
_NO_PRICE = "The loss has no value in money without <the price of fuel|economics.fuel_price>."
_UNUSED_TERMS = ("upkeep", "discount_rate", "life", "back_pressure_loss")


@dataclass(frozen=True, kw_only=True)
class SectionLoss:
    name: str
    """The section's name."""
    lost_heat: Annotated[float, Kind.POWER]
    """Mean useful heat that the plant would gain if this bank alone were restored."""
    annual_loss: Annotated[float | None, Kind.MONEY]
    """What that is worth a year. The banks make up for each other, so these do not add up to the whole."""
    annual_loss_low: Annotated[float | None, Kind.MONEY]
    """The same at the upper end of the factor's interval."""
    annual_loss_high: Annotated[float | None, Kind.MONEY]
    """The same at its lower end."""


@dataclass(frozen=True, kw_only=True)
class Loss:
    """Against the case as written, at the loads of the rows used. Money is None with no value for heat."""

    expected_heat: Annotated[float, Kind.POWER]
    """Mean useful heat of the case as written."""
    heat: Annotated[float, Kind.POWER]
    """Mean useful heat of the matched case."""
    currency: str | None
    """Of the sums. None where the case gives the heat no value, as is each sum."""
    hours: float | None
    """Running hours a year."""
    hours_from_readings: bool
    """Whether the readings cover a year, and so gave those hours in place of `economics.hours`."""
    annual_shortfall: Annotated[float | None, Kind.MONEY]
    """The yearly saving of the case as written, less that of the matched case."""
    annual_loss: Annotated[float | None, Kind.MONEY]
    """The banks' part: what restoring every performance factor would recover, at the fitted gas flow."""
    annual_loss_low: Annotated[float | None, Kind.MONEY]
    """Lower end of its 95 % interval. None if the plant has no rating at an end of the factors' own."""
    annual_loss_high: Annotated[float | None, Kind.MONEY]
    """Upper end of that interval."""
    gas_flow_shortfall: Annotated[float | None, Kind.MONEY]
    """The gas flow's part, which no cleaning recovers."""
    sections: tuple[SectionLoss, ...]
    """Each section that the readings show to be lower than stated."""
    notes: tuple[Phrase, ...]
    """Remarks on the valuation."""
    defaults: tuple[Default, ...]
    """Terms that were used because the case gave none."""


class _Output(NamedTuple):
    """By row, and NaN where there is no rating: W of useful heat, and the year's saving at that load."""

    heat: Array
    saving: Array


def price_loss(design: CaseModel, readings: PlantReadings, found: Matched) -> Loss:
    """`found` is the fit to the running rows of `readings`. The cases come from `at_design_flows`."""
    case, economics, fit = readings.case, readings.case.economics, found.fit
    is_priced = economics is not None and not (economics.fuel_price is None and needs_fuel_price(case))
    own_hours = _running_hours(readings)
    hours = (own_hours or economics.hours) if economics and is_priced else None
    model = Model(design, readings.points(readings.running))

    def output(performance: Performance[Array]) -> _Output:
        heat = np.sum([circuit.useful_heat for circuit in performance.circuits], axis=0)
        with np.errstate(invalid="ignore"):
            saving = np.nan if hours is None else running_costs(case, performance, hours).saving
        return _Output(heat, np.broadcast_to(saving, heat.shape))

    def rated(factors: Mapping[str, float]) -> _Output:
        """The matched case, but for these sections' factors."""
        changed = {
            path: factors[name]
            for name, path in zip(model.names[:-1], model.paths, strict=False)
            if name in factors
        }
        return output(model.rate(found.rows, [found.settings | changed]).performance)

    def mean(values: Array) -> float:
        known = np.isfinite(values)
        return float(np.average(values[known], weights=found.weights[known])) if known.any() else np.nan

    written, matched, restored = map(output, (found.as_written, found.matched, found.restored))
    loss = mean(restored.saving - matched.saving)
    low = high = np.nan
    if is_priced:
        best = rated({each.name: each.high for each in fit.sections})
        worst = rated({each.name: each.low for each in fit.sections})
        low, high = _span(mean(restored.saving - each.saving) for each in (best, worst))
        # Every factor at one end is a bound. Where only heat is lost, its own interval is closer, since
        # the banks' errors offset each other. A burner that makes up the steam loses fuel, and no heat.
        if case.burner is None and (gained := mean(best.heat - worst.heat)) > 0:
            within = fit.lost_heat_uncertainty * (high - low) / gained
            low, high = max(low, loss - within), min(high, loss + within)

    def section_loss(section: FittedSection) -> SectionLoss:
        clean, ends = rated({section.name: section.stated}), (np.nan, np.nan)
        if is_priced:
            ends = _span(
                mean(clean.saving - rated({section.name: x}).saving) for x in (section.high, section.low)
            )
        return SectionLoss(
            name=section.name,
            lost_heat=mean(clean.heat - matched.heat),
            annual_loss=number_or_array(mean(clean.saving - matched.saving)),
            annual_loss_low=number_or_array(ends[0]),
            annual_loss_high=number_or_array(ends[1]),
        )

    return Loss(
        expected_heat=mean(written.heat),
        heat=mean(matched.heat),
        currency=exchange_rates(case).currency if is_priced else None,
        hours=hours,
        hours_from_readings=is_priced and own_hours is not None,
        annual_shortfall=number_or_array(mean(written.saving - matched.saving)),
        annual_loss=number_or_array(loss),
        annual_loss_low=number_or_array(low),
        annual_loss_high=number_or_array(high),
        gas_flow_shortfall=number_or_array(mean(written.saving - restored.saving)),
        sections=tuple(section_loss(each) for each in fit.sections if each.finding == "lower"),
        notes=() if is_priced else (Phrase(_NO_PRICE),),
        defaults=tuple(_defaults(case, own_hours)) if is_priced else (),
    )


def _span(ends: Iterable[float]) -> tuple[float, float]:
    """The least and the greatest. Neither is known if one end has no rating."""
    values = list(ends)
    return float(np.min(values)), float(np.max(values))


def _running_hours(readings: PlantReadings) -> float | None:
    """In a year, where the rows say for nearly all of one whether the plant ran."""
    if readings.timeline is None:
        return None
    running, off = (float(readings.timeline.hours[rows].sum()) for rows in (readings.running, readings.off))
    return _YEAR * running / (running + off) if running + off >= _WHOLE_YEAR * _YEAR else None


def _defaults(case: CaseModel, own_hours: float | None) -> Iterator[Default]:
    assert case.economics is not None
    yield from term_defaults(case, case.economics, (*_UNUSED_TERMS, *(["hours"] if own_hours else [])))
