"""Steam levels against the grand composite curve: the lowest first, each as large as the curve allows."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from correlations import water
from correlations.gas_tables import SPECIES
from sizing.case.gas import GasSpec
from sizing.case.study import SteamLevel, StudyGas, StudyModel
from sizing.errors import InputError, NoSolutionError, Problem
from sizing.pinch.gas_turbine import TurbineCycle, turbine_cycle
from sizing.pinch.hrsg import hrsg_duty
from sizing.pinch.results import HrsgDuty, Match, PlacedLevel, SteamPlan
from sizing.pinch.streams import Cascade, Curve, contribution
from sizing.results.checks import Check, Default, MethodUsed, Status
from sizing.units import Kind, Measure, Phrase

# A duty under this share of the hot utility is float error.
_NO_DUTY = 1e-9

STEAM_METHODS = (
    MethodUsed(
        "Steam levels",
        "Lowest first, each as large as the grand composite curve allows at its saturation temperature less "
        "ΔTmin/2, or its own ΔT contribution. Superheat and latent heat both count at saturation, and the "
        "condensate leaves saturated.",
    ),
    MethodUsed(
        "Gas for the HRSG",
        "The minimum flow, or the minimum firing of a given flow, that keeps the gas a level's pinch above "
        "the water and steam at both ends of every section, and the stack above its limit.",
    ),
)
_EXAMPLE_LEVEL = 'such as [[steam_level]] with name = "LP" and pressure = "10 bar"'


def steam_plan(study: StudyModel, cascade: Cascade) -> SteamPlan | None:
    """The study's steam levels placed on the cascade, and the HRSG that raises them. None with no levels."""
    if not study.steam_level:
        return None
    levels = _place_levels(study.steam_level, cascade)
    unreached = _unmet_heat(levels, cascade)
    checks = [*_level_checks(levels, unreached, cascade)]
    hrsg, hrsg_error = None, None
    try:
        hrsg = _hrsg(study, [level for level in levels if level.duty])
    except (InputError, NoSolutionError) as error:
        hrsg_error = error
        if isinstance(error, NoSolutionError):
            words = Phrase("There is no HRSG for these levels: {cause}", cause=error.problems[0].message)
            checks.append(_check("steam_from_exhaust", "fail", None, words))
    return SteamPlan(
        levels=levels,
        unreached_heat=unreached,
        hrsg=hrsg,
        hrsg_error=hrsg_error,
        checks=tuple(checks),
        defaults=tuple(_defaults(levels, hrsg)) if hrsg else (),
    )


def hrsg_to_save(plan: SteamPlan | None) -> HrsgDuty:
    """The plan's HRSG. With none, raises an error that says what the study lacks."""
    if plan is None:
        message = f"missing: an HRSG case is written for steam levels. Add at least one, {_EXAMPLE_LEVEL}."
        raise InputError(Problem("steam_level", message))
    if plan.hrsg is None:
        assert plan.hrsg_error is not None
        raise plan.hrsg_error
    return plan.hrsg


def gas_note(hrsg: HrsgDuty, match: Match | None) -> Phrase:
    """A note on what sets the HRSG's gas flow and firing."""
    flow, heat = Kind.MASS_FLOW, Kind.POWER
    if not hrsg.flow_is_given:
        words = "The gas flow, {flow}, is the minimum for which the HRSG's own balance holds at {limit}."
        if match and hrsg.gas_flow > match.gas_flow:
            words += (
                " That is more than the {direct} for heating the process directly, since steam takes most "
                "of its heat at one temperature and needs a second temperature difference."
            )
    elif hrsg.burner_heat:
        words = (
            "The turbine's {flow} of exhaust is too little for the steam, so a burner adds {burner}, "
            "the minimum for which the HRSG's own balance holds at {limit}."
        )
    else:
        words = (
            "The gas is the turbine's {flow} of exhaust. The steam needs {needed} of it, set by {limit}, "
            "so the HRSG's pinches are wider than was asked."
        )
    if match and match.recuperator:
        words += " It comes straight from the turbine: the recuperator was sized for direct heating."
    if hrsg.return_loss > 1e-3 * hrsg.duty:
        words += (
            " Beyond the process's heat, the HRSG makes up {loss} that the condensate loses on its return."
        )
    return Phrase(
        words,
        flow=Measure(hrsg.gas_flow, flow),
        needed=Measure(hrsg.least_gas_flow or 0.0, flow),
        direct=Measure(match.gas_flow if match else 0.0, flow),
        burner=Measure(hrsg.burner_heat, heat),
        loss=Measure(hrsg.return_loss, heat),
        limit=hrsg.limited_by,
    )


def _place_levels(levels: Sequence[SteamLevel], cascade: Cascade) -> tuple[PlacedLevel, ...]:
    """The duty in W and the flow in kg/s of each level, lowest pressure first: m = Q/(h_steam − h_liquid).

    The process takes the superheat and the latent heat, both counted at saturation, which errs on the safe
    side. It returns the condensate saturated.
    """
    if problems := [*_problems(levels)]:
        raise InputError(problems)
    placed, supplied = [], 0.0
    for level in sorted(levels, key=lambda each: (each.pressure, each.name)):
        boiling = water.saturation(level.pressure)
        saturation = float(boiling.temperature)
        steam = level.steam_temperature or saturation
        shifted = saturation - contribution(level.dt_contribution, cascade.dt_min)
        duty = _max_duty_at(cascade.grand, shifted) - supplied
        duty = duty if duty > _NO_DUTY * cascade.hot_utility else 0.0
        supplied += duty
        given_up = float(water.steam_enthalpy(level.pressure, steam) - boiling.liquid_enthalpy)
        placed.append(
            PlacedLevel(
                name=level.name,
                pressure=level.pressure,
                saturation_temperature=saturation,
                steam_temperature=steam,
                shifted_temperature=shifted,
                duty=duty,
                flow=duty / given_up,
                spec=level,
            )
        )
    return tuple(placed)


def _max_duty_at(grand: Curve, shifted: float) -> float:
    """The most heat in W that can enter at or below a shifted temperature: the curve's minimum above it."""
    at = np.interp(shifted, grand.temperature, grand.heat)
    return float(grand.heat[grand.temperature > shifted].min(initial=at))


def _unmet_heat(levels: Sequence[PlacedLevel], cascade: Cascade) -> float:
    """The hot utility in W that no level is hot enough to supply."""
    left = cascade.hot_utility - sum(level.duty for level in levels)
    return left if left > len(levels) * _NO_DUTY * cascade.hot_utility else 0.0


def _hrsg(study: StudyModel, levels: list[PlacedLevel]) -> HrsgDuty:
    if not levels:
        message = "the process can use none of these levels, so there is no HRSG to write. See the checks."
        raise InputError(Problem("steam_level", message))
    if study.gas is None and study.turbine is None:
        message = "missing: an HRSG needs a gas. Add [gas] with the exhaust's temperature and composition."
        raise InputError(Problem("gas", message))
    cycle = turbine_cycle(study)
    return hrsg_duty(levels, _exhaust(study, cycle), study, flow_is_given=cycle.flow is not None)


def _exhaust(study: StudyModel, cycle: TurbineCycle) -> GasSpec:
    """The turbine's exhaust as a case's gas, with whatever else the study says of it."""
    gas = study.gas or StudyGas()
    given = {key: getattr(gas, key) for key in gas.model_fields_set & GasSpec.model_fields.keys()}
    given.pop("moisture", None)  # the analysis is wet by now
    shares = cycle.exhaust.mole_fractions if gas.basis == "mole" else cycle.exhaust.mass_fractions
    composition = dict(zip(SPECIES, shares[0].tolist(), strict=True))
    return GasSpec(
        **given | {"flow": cycle.flow or 1.0, "temperature": cycle.temperature, "composition": composition}
    )


def _problems(levels: Sequence[SteamLevel]) -> Iterator[Problem]:
    for name, count in Counter(level.name for level in levels).items():
        if count > 1:
            yield Problem(f"steam_level.{name}.name", f"{count} levels have this name. Give each its own.")
    for level in levels:
        for key, message in _level_problems(level):
            yield Problem(f"steam_level.{level.name}.{key}", message)


def _level_problems(level: SteamLevel) -> Iterator[tuple[str, Phrase]]:
    if not water.MIN_PRESSURE <= level.pressure <= water.MAX_PRESSURE:
        low, high = (Measure(each, Kind.PRESSURE) for each in (water.MIN_PRESSURE, water.MAX_PRESSURE))
        yield "pressure", Phrase("a level boils and condenses. Give {low} to {high}.", low=low, high=high)
        return
    saturation = float(water.saturation(level.pressure).temperature)
    limits = {"boils": saturation, "hottest": water.MAX_TEMPERATURE, "freezes": water.MIN_TEMPERATURE}
    fields = {name: Measure(value, Kind.TEMPERATURE) for name, value in limits.items()}
    steam, feed = level.steam_temperature, level.feedwater_temperature
    if steam is not None and not saturation < steam <= water.MAX_TEMPERATURE:
        words = "the level boils at {boils}. Give more, up to {hottest}, or remove this for saturated steam."
        yield "steam_temperature", Phrase(words, **fields)
    if feed is not None and not water.MIN_TEMPERATURE < feed < saturation:
        words = "the feed must be liquid. Give a temperature between {freezes} and {boils}."
        yield "feedwater_temperature", Phrase(words, **fields)


def _level_checks(levels: tuple[PlacedLevel, ...], unreached: float, cascade: Cascade) -> Iterator[Check]:
    words = Phrase("The steam levels supply all the heat that the process needs.")
    if unreached:
        words = Phrase(
            "No steam level is hot enough for {heat} of the process's heat, which an HRSG for them does not "
            "supply. Add a level that condenses at {needed} or above, or heat that part directly.",
            heat=Measure(unreached, Kind.POWER),
            needed=Measure(cascade.grand.full_load_temperature() + cascade.dt_min / 2, Kind.TEMPERATURE),
        )
    yield _check("steam_reach", "warn" if unreached else "pass", unreached, words, 0.0)
    for level in (each for each in levels if not each.duty):
        cause = "a pinch lies above it, or lower levels supply all that it could reach"
        words = Phrase(
            'Level "{name}" takes no heat and is left out of the HRSG: {cause}.',
            name=level.name,
            cause=cause if cascade.hot_utility else "the process needs no heating",
        )
        yield _check("steam_level_unused", "warn", 0.0, words)


def _check(
    code: str, status: Status, value: float | None, words: Phrase, limit: float | None = None
) -> Check:
    return Check(
        code=code,
        section=None,
        status=status,
        value=value,
        limit=limit,
        kind=Kind.POWER,
        message=words,
        inputs=() if status == "pass" else ("steam_level",),
    )


def _defaults(levels: tuple[PlacedLevel, ...], hrsg: HrsgDuty) -> Iterator[Default]:
    circuits = {circuit.name: circuit for circuit in hrsg.case.circuit}
    for level in (each for each in levels if each.duty):
        spec, circuit = level.spec, circuits[level.name]
        feed = Measure(circuit.inlet_temperature or 0.0, Kind.TEMPERATURE)
        taken: dict[str, Measure | str] = {
            "feedwater_temperature": f"from the drum of {circuit.feed_from}" if circuit.feed_from else feed,
            "pinch": Measure(spec.pinch, Kind.TEMPERATURE_DIFFERENCE),
            "approach": Measure(spec.approach, Kind.TEMPERATURE_DIFFERENCE),
        }
        for key in (each for each in taken if each not in spec.model_fields_set):
            yield Default(f"steam_level.{level.name}.{key}", Phrase("{value}", value=taken[key]))
