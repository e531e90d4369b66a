"""A process's targets for energy, area and number of exchangers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from correlations.arrays import Array
from correlations.mean_difference import lmtd
from sizing.case.study import Utility
from sizing.pinch.results import CurveLine, Curves, ShiftedStream, Targets, UtilityLoad
from sizing.pinch.streams import DECIMALS, Cascade, Curve, Segments, cascade, contribution, cumulative_curve
from sizing.pinch.utilities import Shortfall, place_utilities
from sizing.results.checks import Check, MethodUsed
from sizing.units import Kind, Measure, Phrase

# As shares of the whole duty: an interval that is float error, and the most that the two sides may differ.
_SLIVER = 1e-9
_IMBALANCE = 1e-4
_TOUCHING = 1e-6  # K

METHODS = (
    MethodUsed("Energy targets", "Problem table of Linnhoff and Flower"),
    MethodUsed("Area target", "Bath formula: vertical, counter-current transfer between balanced composites"),
    MethodUsed("Units target", "Streams and utilities less one, in each region between pinches"),
)
_NAMES_SHOWN = 5
_SHORTFALLS = {
    "hot": "The hot utilities are too cold to give {duty} of the heating. Add one that stays at or above "
    "{reach}, or lower <ΔTmin|process.dt_min>.",
    "cold": "The cold utilities are too warm to take {duty} of the cooling. Add one that stays at or below "
    "{reach}, or lower <ΔTmin|process.dt_min>.",
}


@dataclass(frozen=True)
class Targeting:
    targets: Targets
    curves: Curves
    checks: tuple[Check, ...]
    notes: tuple[Phrase, ...]


def find_targets(process: Segments, utilities: Sequence[Utility], dt_min: float) -> Targeting:
    """Energy, area and units targets at `dt_min`, with the composite curves and the utilities' checks."""
    problem_table, placement = cascade(process, dt_min), place_utilities(process, utilities, dt_min)
    served = process + placement.used
    missing = [each.utility(margin=1.0) for each in placement.shortfalls]  # their exchangers count too
    is_balanced = not placement.shortfalls
    hot, cold = process.where(process.hot), process.where(~process.hot)
    recovery = float(cold.duty.sum()) - problem_table.hot_utility
    pinch = next(iter(problem_table.pinches), None)
    has_contributions = not np.isnan(process.dt_contribution).all()
    targets = Targets(
        dt_min=dt_min,
        hot_utility=problem_table.hot_utility,
        cold_utility=problem_table.cold_utility,
        heat_recovery=recovery if recovery > 1e-9 * cold.duty.sum() else 0.0,
        pinch=pinch,
        pinches=problem_table.pinches,
        utility_pinches=_utility_pinches(problem_table, cascade(served, dt_min)),
        utilities=tuple(
            UtilityLoad(
                name=each.name,
                kind="hot" if each.is_hot else "cold",
                supply=each.supply,
                target=each.target,
                duty=duty,
                dt_contribution=contribution(each.dt_contribution, dt_min),
            )
            for each, duty in zip(utilities, placement.utilities.duty.tolist(), strict=True)
        ),
        area=area_target(served) if is_balanced else None,
        units=units_target(sum(missing, served), dt_min),
        shifted_streams=tuple(_shifted_streams(process, dt_min, pinch)) if has_contributions else None,
    )
    curves = Curves(
        hot=curve_corners(hot.composite()),
        cold=curve_corners(cold.composite(), problem_table.cold_utility),
        grand=curve_corners(problem_table.grand),
        balanced_hot=curve_corners(served.where(served.hot).composite()) if is_balanced else None,
        balanced_cold=curve_corners(served.where(~served.hot).composite()) if is_balanced else None,
        shifted_hot=_shifted_composite(hot, dt_min, 0.0) if has_contributions else None,
        shifted_cold=_shifted_composite(cold, dt_min, targets.cold_utility) if has_contributions else None,
    )
    checks = tuple(_checks(targets, placement.shortfalls))
    return Targeting(targets, curves, checks, tuple(_notes(targets, served, placement.shortfalls)))


def area_target(segments: Segments) -> float | None:
    """The network's area target in m², by the Bath formula: A = Σ_intervals (Σ_streams q/h) / ΔT_lm.

    It assumes vertical, counter-current heat transfer between the composite curves, and is the true minimum
    only where all film coefficients are equal. `segments` are balanced: they hold the utilities. None if a
    film coefficient is missing, or if the curves touch.
    """
    if np.isnan(segments.film_coefficient).any():
        return None
    sides = [segments.where(segments.hot), segments.where(~segments.hot)]
    smaller, larger = sorted(float(side.duty.sum()) for side in sides)
    if larger - smaller > _IMBALANCE * larger:
        raise ValueError("an area target needs balanced composite curves")
    edges = np.unique(np.minimum(np.concatenate([side.composite().heat for side in sides]), smaller))
    wide = np.diff(edges) > _SLIVER * larger
    ends = np.stack([edges[:-1][wide], edges[1:][wide]])
    (hot, hot_load), (cold, cold_load) = (_enthalpy_intervals(side, ends) for side in sides)
    if (hot - cold).min() < _TOUCHING:
        return None
    return float(np.sum((hot_load + cold_load) / lmtd(*(hot - cold))))


def units_target(segments: Segments, dt_min: float) -> int:
    """The minimum number of exchangers: streams and utilities less one, in each region between pinches.

    `segments` are balanced: they hold the utilities.
    """
    grand = cascade(segments, dt_min).grand
    # Piece 2i of the curve is the step at its i-th temperature, and piece 2i + 1 the slope above that.
    region = np.cumsum(grand.heat == 0)[:-1]
    firsts, lasts = (
        np.searchsorted(grand.temperature[::2], np.round(each, DECIMALS)).tolist()
        for each in segments.shifted(dt_min)
    )
    sloped, slope_region = np.unique(region[1::2], return_inverse=True)
    present: set[tuple[str, int]] = set()
    for name, first, last in zip(segments.names, firsts, lasts, strict=True):
        own = (
            region[[2 * first]] if first == last else sloped[slope_region[first] : slope_region[last - 1] + 1]
        )
        present.update((name, each) for each in own.tolist())
    return len(present) - len({each for _, each in present})


def curve_corners(curve: Curve, start: float = 0.0) -> CurveLine:
    """The curve as results give it: each corner once, and its heat offset by `start` W."""
    is_new = np.ones(len(curve.heat), bool)
    is_new[1::2] = curve.heat[1::2] != curve.heat[::2]
    return CurveLine(curve.temperature[is_new], curve.heat[is_new] + start)


def _shifted_composite(side: Segments, dt_min: float, start: float) -> CurveLine:
    low, high = side.shifted(dt_min)
    return curve_corners(replace(side, low=low, high=high).composite(), start)


def _shifted_streams(process: Segments, dt_min: float, pinch: float | None) -> Iterator[ShiftedStream]:
    arrays = (process.hot, process.shifts(dt_min), *process.shifted(dt_min))
    slack = 10.0**-DECIMALS
    for name, is_hot, shift, low, high in zip(process.names, *(x.tolist() for x in arrays), strict=True):
        yield ShiftedStream(
            name=name,
            kind="hot" if is_hot else "cold",
            dt_contribution=abs(shift),
            shifted_supply=high if is_hot else low,
            shifted_target=low if is_hot else high,
            pinch_temperature=pinch - shift if pinch and low - slack <= pinch <= high + slack else None,
        )


def _enthalpy_intervals(side: Segments, ends: Array) -> tuple[Array, Array]:
    """The temperatures at both ends of each interval, and its Σ q/h.

    An interval is placed by its middle, so an end that lies on a jump takes the value on its own side.
    """
    curve = side.composite()
    load = cumulative_curve(side.low, side.high, side.duty / side.film_coefficient).heat
    piece = np.searchsorted(curve.heat, ends.mean(axis=0)) - 1
    along = (ends - curve.heat[piece]) / np.diff(curve.heat)[piece]
    temperatures = curve.temperature[piece] + along * np.diff(curve.temperature)[piece]
    return temperatures, (along[1] - along[0]) * np.diff(load)[piece]


def _utility_pinches(process: Cascade, served: Cascade) -> tuple[float, ...]:
    """Shifted temperatures at which the utilities stop a flow of heat that the process alone has."""
    no_flow = process.grand.temperature[process.grand.heat == 0]
    if not len(no_flow):
        return served.pinches
    return tuple(each for each in served.pinches if not no_flow.min() <= each <= no_flow.max())


def _checks(targets: Targets, shortfalls: Sequence[Shortfall]) -> Iterator[Check]:
    for side, need in (("hot", targets.hot_utility), ("cold", targets.cold_utility)):
        loads = [each.duty for each in targets.utilities if each.kind == side]
        if not (loads and need):
            continue
        short = next((each for each in shortfalls if each.side == side), None)
        message = Phrase("The {side} utilities meet all {need}.", side=side, need=Measure(need, Kind.POWER))
        yield Check(
            code=f"{side}_utility_reach",
            section=None,
            status="fail" if short else "pass",
            value=sum(loads),
            limit=need,
            kind=Kind.POWER,
            message=_shortfall_message(_SHORTFALLS[side], short) if short else message,
            inputs=("utility",) if short else (),
        )


def _notes(targets: Targets, served: Segments, shortfalls: Sequence[Shortfall]) -> Iterator[Phrase]:
    for short in shortfalls:
        if not any(each.kind == short.side for each in targets.utilities):
            yield _shortfall_message(
                "With no {side} utility named, the targets have no area. Add a <utility|[[utility]]> for "
                "{duty} that stays at or {beyond} {reach}.",
                short,
            )
    lacking = list(dict.fromkeys(served.where(np.isnan(served.film_coefficient)).names))
    if lacking:
        names = ", ".join(f'"{name}"' for name in lacking[:_NAMES_SHOWN])
        more = f" and {len(lacking) - _NAMES_SHOWN:,} more" if len(lacking) > _NAMES_SHOWN else ""
        yield Phrase("There is no area target. Give a film coefficient for {names}.", names=names + more)
    elif targets.area is None and not shortfalls:
        own = "" if np.isnan(served.dt_contribution).all() else ", or the ΔT contributions of zero"
        yield Phrase(
            "The composite curves touch, so the area has no limit. Raise <ΔTmin|process.dt_min>{own}.",
            own=own,
        )


def _shortfall_message(template: str, short: Shortfall) -> Phrase:
    return Phrase(
        template,
        side=short.side,
        beyond="above" if short.side == "hot" else "below",
        duty=Measure(short.duty, Kind.POWER),
        reach=Measure(short.temperature, Kind.TEMPERATURE),
    )
