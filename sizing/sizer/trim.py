"""Trimming a rated design: if a section is off target, its UA is adjusted. SI units."""

from collections.abc import Iterator, Mapping, Sequence
from math import exp, gcd, hypot

import numpy as np

from correlations.arrays import Array
from sizing.balance import solve_balance
from sizing.case.case import CaseModel
from sizing.case.hardware import Bank
from sizing.case.plant import BankSpec, Section
from sizing.checks.limits import STEAM_FLOW_WINDOW, STEAM_TEMPERATURE_WINDOW
from sizing.plant.points import Points
from sizing.results.checks import Check
from sizing.results.plant import CircuitResult, Performance, SectionResult
from sizing.sizer.casing import WIDEST_PITCH
from sizing.sizer.requirements import (
    MIN_END_DIFFERENCE,
    TEMPERATURE_TOLERANCE,
    SizingRequirement,
    duty_sensitivity,
    fluid_capacity_rate,
    gas_capacity_rate,
)
from sizing.sizer.screening import wall_in_stock
from sizing.sizer.surface import fin_density_range

# Errors in steam flow (for a liquid, in duty) as shares of the target, all inside the check's window.
_FLOW_TOLERANCE, _DUTY_TOLERANCE = (-0.005, 0.015), (-0.001, 0.015)
_FLOW_SET_POINT = 0.004  # what an adjustment seeks
_MIN_AS_BUILT_FLOW = -0.012  # with the area margin
_MAX_FLOW = 0.025  # without it

_MIN_APPROACH = 0.3  # K
_MIN_PINCH_SHARE = 0.3  # of the target, that the superheaters' pressure drop must leave
_MAX_ADJUSTMENT = 0.2  # in ln UA
# J/kg, roughly, since they only scale a step: the latent heat, and the heat to make steam from cold water.
_LATENT_HEAT, _HEAT_TO_STEAM = 2e6, 2.7e6

# Roughly d(ln UA) over d(ln fin area), and over −d(ln gap between tubes). The ratings correct both.
_FIN_AREA_EXPONENT, _GAP_EXPONENT = 0.8, 0.6
_GAIN_RANGE = (0.3, 4.0)
_MIN_TIP_GAP = 0.005  # m


def balance_at_rated_pressures(
    case: CaseModel, targets: Performance[float], rated: Performance[float]
) -> Performance[float]:
    """The heat balance that makes the target steam with the hardware's own pressure drops.

    They raise each drum's temperature, so the pinch loses that much and the approach gains it.
    """
    rises = {
        target.name: (got.saturation_temperature or 0.0) - (target.saturation_temperature or 0.0)
        for target, got in zip(targets.circuits, rated.circuits, strict=True)
    }
    drops = {each.name: each.fluid_pressure_drop for each in rated.sections}
    sections = tuple(
        _shift_targets(each, drops[each.name], rises[each.circuit]) if isinstance(each, Section) else each
        for each in case.section
    )
    solution = solve_balance(Points(case.model_copy(update={"section": sections})))
    return targets if solution.faults else solution.at()


def _shift_targets(section: Section, drop: float, rise: float) -> Section:
    changes = {"fluid_pressure_drop": drop} if section.superheats else {}
    if section.pinch is not None:
        changes["pinch"] = max(section.pinch - rise, _MIN_PINCH_SHARE * section.pinch)
    if section.approach is not None:
        changes["approach"] = max(section.approach + rise, 0.0)
    return section.model_copy(update=changes)


def ua_adjustments(
    case: CaseModel, targets: Performance[float], rated: Performance[float], as_built: Performance[float]
) -> Mapping[str, float]:
    """The change in ln UA, by section, that would bring the plant on target. Empty if it is on target.

    `rated` has the area margin taken off and is held to the targets; `as_built` is held to the limits.
    """
    steps: dict[str, float] = {}
    for target, got, built in zip(targets.circuits, rated.circuits, as_built.circuits, strict=True):
        own = [section for section in rated.sections if section.circuit == target.name]
        steps |= _flow_adjustments(target, got, built, own) | _temperature_adjustments(target, got, own)
    for section, excess in _excess_duties(case, targets, as_built):
        steps[section.name] = min(steps.get(section.name, 0.0), -excess / duty_sensitivity(section))
    return {name: float(np.clip(step, -_MAX_ADJUSTMENT, _MAX_ADJUSTMENT)) for name, step in steps.items()}


def _flow_adjustments(
    target: CircuitResult[float],
    got: CircuitResult[float],
    built: CircuitResult[float],
    sections: list[SectionResult[float]],
) -> dict[str, float]:
    evaporators = [section for section in sections if section.boils]
    if not evaporators or target.flow <= 0:
        return {}
    error, built_error = got.flow / target.flow - 1, built.flow / target.flow - 1
    if got.flow <= 0:  # its deaerator takes it all, and lacks more than the flow can show
        error = min(((got.drum_steam_flow or 0.0) - (target.drum_steam_flow or 0.0)) / target.flow, -1.0)
    # A drum that warms other circuits' feedwater spends only part of its duty on steam.
    duty = min(sum(section.duty for section in evaporators), _HEAT_TO_STEAM * target.flow)
    if error < _FLOW_TOLERANCE[0] or error > _MAX_FLOW or min(error, built_error) > _FLOW_TOLERANCE[1]:
        # Near the pinch a little more steam takes much more surface, so aim just within the tolerance.
        aim = _FLOW_TOLERANCE[0] / 2 if error < 0 else _FLOW_SET_POINT
        return _adjustments_for_duty((aim - error) * duty, evaporators)
    # The area margin of the banks upstream takes heat from this circuit. Recover it, if the pinch allows.
    heat = min(_MIN_AS_BUILT_FLOW / 2 - built_error, _MAX_FLOW - _FLOW_SET_POINT - error) * duty
    recoverable = sum(map(duty_sensitivity, evaporators)) / 2
    if built_error < _MIN_AS_BUILT_FLOW and _FLOW_SET_POINT * duty < heat < recoverable:
        return _adjustments_for_duty(heat, evaporators)
    return {}


def _temperature_adjustments(
    target: CircuitResult[float], got: CircuitResult[float], sections: list[SectionResult[float]]
) -> dict[str, float]:
    if min(got.flow, target.flow) <= 0:  # a circuit that delivers nothing has no outlet temperature
        return {}
    last, error = sections[0], got.outlet_temperature - target.outlet_temperature
    low, high = ((1 + share) * target.duty for share in _DUTY_TOLERANCE)
    if all(each.heats_liquid for each in sections) and not low <= got.duty <= high:
        return _adjustments_for_duty((1 + _FLOW_SET_POINT) * target.duty - got.duty, sections)
    if last.boils or abs(error) <= TEMPERATURE_TOLERANCE:
        return {}
    alike = [each for each in sections if each.kind == last.kind]
    return _adjustments_for_duty(-error * fluid_capacity_rate(last), alike)


def _adjustments_for_duty(heat: float, sections: list[SectionResult[float]]) -> dict[str, float]:
    """The one change in ln UA with which these sections together pass `heat` W more."""
    step = heat / sum(map(duty_sensitivity, sections))
    return {section.name: step for section in sections}


def steams(section: SectionResult[float]) -> bool:
    """Whether water boils in an economizer."""
    return (section.outlet_quality or 0.0) > 0


def _excess_duties(
    case: CaseModel, targets: Performance[float], as_built: Performance[float]
) -> Iterator[tuple[SectionResult[float], float]]:
    """The heat in W by which an economizer steams, or the last section overcools the stack."""
    for section, target in zip(as_built.sections, targets.sections, strict=True):
        # Where the targets themselves make it steam, they are met and the check says so.
        if section.approach is not None and section.approach < _MIN_APPROACH and not steams(target):
            boiling = max(section.outlet_quality or 0.0, 0.0) * section.fluid_flow * _LATENT_HEAT
            yield section, boiling + (2 * _MIN_APPROACH - section.approach) * fluid_capacity_rate(section)
    limit, stack = case.gas.min_stack_temperature, as_built.summary.stack_temperature
    # Where the targets themselves break the limit, they are met and the check says so.
    if limit is not None and stack < limit <= targets.summary.stack_temperature + MIN_END_DIFFERENCE:
        last = as_built.sections[-1]
        yield last, (limit - stack + MIN_END_DIFFERENCE) * gas_capacity_rate(last)


class FineTrim:
    """Adjusts the fin density, or else the pitch, of sections whose targets fall between whole rows.

    Each section's gain is updated from its last two adjustments, as in the secant method.
    """

    def __init__(self, requirements: Sequence[SizingRequirement], start: Performance[float]) -> None:
        self._requirements = {each.section.name: each for each in requirements}
        self._widths = {name: bank.width for name, bank in _banks(start).items()}
        self._gains = dict.fromkeys(self._requirements, 1.0)
        self._last: Mapping[str, float] = {}

    def adjust(self, built: CaseModel, rated: Performance[float], steps: Mapping[str, float]) -> CaseModel:
        """`built` with each named section's ln UA moved by about its step, and all else as it was."""
        for name, step in steps.items():
            if (last := self._last.get(name)) and step / last < 1:
                self._gains[name] = float(np.clip(self._gains[name] / (1 - step / last), *_GAIN_RANGE))
        self._last, banks = steps, _banks(rated)
        return built.replace_banks(
            {name: self._keys(name, banks[name], step * self._gains[name]) for name, step in steps.items()}
        )

    def _keys(self, name: str, bank: Bank, step: float) -> BankSpec:
        requirement, width = self._requirements[name], self._widths[name]
        return (
            _adjust_fins(requirement, bank, step)
            or _adjust_pitch(requirement, bank, step, width)
            or BankSpec()
        )


def thicker_walls(case: CaseModel, rated: Performance[float], failed: Sequence[Check]) -> dict[str, BankSpec]:
    """By section, where the wall is open and a check finds it too thin."""
    walls, banks = {}, _banks(rated)
    for section in case.tube_sections:
        own = (each for each in failed if (each.code, each.section) == ("wall_thickness", section.name))
        required, bank = max((each.limit or 0.0 for each in own), default=0.0), banks[section.name]
        wall = wall_in_stock(case.shop, bank.tube_od, required).item()
        if case.bank_spec(section).tube_wall is None and bank.tube_wall < required <= wall:
            walls[section.name] = BankSpec(tube_wall=wall)
    return walls


def pass_rows(case: CaseModel, rated: Performance[float]) -> list[tuple[str, int, int]]:
    """Of each bank whose rows are open, deepest first: its name, its rows, and those of one whole pass."""
    found = [
        (each.name, bank.rows, 1 if each.boils else bank.streams // gcd(bank.streams, bank.tubes_per_row))
        for each, bank in zip(case.tube_sections, _banks(rated).values(), strict=True)
        if case.bank_spec(each).rows is None
    ]
    return sorted(found, key=lambda each: -each[1])


def target_misses(targets: Performance[float], rated: Performance[float]) -> Array:
    """Each circuit's errors, in steam flow or a liquid's duty and in superheat. Beyond ±1 a check fails."""
    under, over = STEAM_FLOW_WINDOW
    misses = []
    for target, got in zip(targets.circuits, rated.circuits, strict=True):
        last = next(each for each in targets.sections if each.circuit == target.name)
        if min(target.flow, target.duty) <= 0:
            continue
        share = got.duty / target.duty if last.heats_liquid else got.flow / target.flow
        misses.append((2 * (share - 1) - under - over) / (over - under))
        if last.superheats:
            error = got.outlet_temperature - target.outlet_temperature if got.flow > 0 else 0.0
            misses.append(error / STEAM_TEMPERATURE_WINDOW)
    return np.array(misses)


def _banks(rated: Performance[float]) -> dict[str, Bank]:
    return {section.name: section.bank for section in rated.sections if section.bank}


def _adjust_fins(requirement: SizingRequirement, bank: Bank, step: float) -> BankSpec | None:
    """None for bare tubes, and where the fin density is at the end of its range."""
    if not bank.fin_density:
        return None
    finned = float(bank.geometry.fin_area_per_length / bank.geometry.area_per_length)
    wanted = round(bank.fin_density * exp(step / (_FIN_AREA_EXPONENT * finned)), 2)
    density = float(np.clip(wanted, *fin_density_range(requirement)))
    return None if density == bank.fin_density else BankSpec(fin_density=density)


def _adjust_pitch(requirement: SizingRequirement, bank: Bank, step: float, width: float) -> BankSpec | None:
    """Closer tubes speed the gas up. The bank stays within half a pitch of `width`.

    An evaporator, whose streams need not divide its tubes, may gain or lose tubes too.
    """
    if requirement.given.transverse_pitch:
        return None
    tubes, blocked = bank.tubes_per_row, float(bank.geometry.blocked_width)
    gap = bank.transverse_pitch - blocked
    if requirement.section.boils and not requirement.given.tubes_per_row:
        tubes = max(round(tubes * exp(step / (1 + _GAP_EXPONENT * blocked / gap))), 1)
    # At the same free area, UA is in proportion to the tubes.
    more = tubes / bank.tubes_per_row
    wanted = blocked + gap / more * (more / exp(step)) ** (1 / _GAP_EXPONENT)
    pitch = round(float(np.clip(wanted, width / (tubes + 0.5), width / max(tubes - 0.5, 1))), 5)
    if pitch > max(bank.transverse_pitch, WIDEST_PITCH):
        return None
    nearest = min(pitch, hypot(pitch / 2, bank.longitudinal_pitch)) if bank.layout == "staggered" else pitch
    if pitch < bank.transverse_pitch and nearest < float(bank.geometry.fin_od) + _MIN_TIP_GAP:
        return None
    return BankSpec(transverse_pitch=pitch, tubes_per_row=None if more == 1 else tubes)
