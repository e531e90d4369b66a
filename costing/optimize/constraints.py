"""The constraints on a design, relative to the one that `size` makes of the same case."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sizing.case.case import CaseModel
from sizing.case.operating_cases import design_case
from sizing.results.assessment import Assessment
from sizing.results.checks import Check
from sizing.sizer.requirements import TEMPERATURE_TOLERANCE, Steering

MIN_GAS_VELOCITY, STEAM_TEMPERATURE, STEAM_DEMAND = (
    "optimize.min_gas_velocity",
    "steam_temperature",
    "steam_demand",
)
NATURAL_CIRCULATION = "natural_circulation"
# These compare the targets with a rule of thumb, which the search is there to replace.
_RULES_OF_THUMB = ("suggested_pinch", "suggested_approach")
_COLD_END = ("water_dew_point", "acid_dew_point", "stack_temperature")
_DEMAND_BAND = (0.998, 1.005)
_EXCESS_TOLERANCE = 1.02  # on how far a check that `size` breaks too is from its limit


class Violation(NamedTuple):
    code: str
    section: str | None = None
    extent: float = 0.0  # as a share of the limit; it leads the search back within it


@dataclass(frozen=True)
class Constraints:
    """A design may warn or fail only where `sized` does, and must keep its steam and gas velocity."""

    case: CaseModel
    sized: Assessment

    def min_gas_velocity(self, slipstream: bool) -> float:
        """In m/s. The default limit yields to a `sized` design that is already slower."""
        table = self.case.optimize
        if "min_gas_velocity" in table.model_fields_set:
            return table.min_gas_velocity
        return min(table.min_gas_velocity, max_gas_velocities(self.sized)[slipstream])

    def violations(self, design: Assessment) -> tuple[Violation, ...]:
        slow = [
            Violation(MIN_GAS_VELOCITY, None, 1 - velocity / limit)
            for slipstream, velocity in max_gas_velocities(design).items()
            if velocity < (limit := self.min_gas_velocity(slipstream))
        ]
        return tuple(dict.fromkeys([*self._check_violations(design), *self._steam_violations(design), *slow]))

    def steering(self) -> Steering:
        """The sizer lets itself have two warnings that rule a design out here, unless `sized` has them."""
        warned = {check.code for check in all_checks(self.sized) if check.status != "pass"}
        return Steering(
            wide=True,
            keeps_ranges="correlation_range" not in warned,
            keeps_fluid_fast="fluid_velocity" not in warned,
        )

    def _check_violations(self, design: Assessment) -> Iterator[Violation]:
        before: dict[tuple[str, str | None, str | None], list[Check]] = {}
        for check in all_checks(self.sized):
            if check.status != "pass":
                before.setdefault(_identity(check), []).append(check)
        warned = {check.code for checks in before.values() for check in checks}
        for check in all_checks(design):
            if check.status == "pass" or (check.status == "warn" and check.code in _RULES_OF_THUMB):
                continue
            if check.status == "fail" or check.code in _COLD_END:
                allowed = any(_no_worse(check, old) for old in before.get(_identity(check), ()))
            else:
                allowed = check.code in warned
            if not allowed:
                yield Violation(check.code, check.section, _excess(check) / (abs(check.limit or 0.0) or 1.0))

    def _steam_violations(self, design: Assessment) -> Iterator[Violation]:
        """Steam temperature and flow, held tighter than the checks, whose margins a search would exploit."""
        case, sized = design_case(self.case), self.sized
        assert sized.balance is not None, "a sized plant has targets"
        superheated = {each.circuit for each in case.tube_sections if each.superheats}
        for own, target, old, new in zip(
            case.circuit,
            sized.balance.circuits,
            sized.performance.circuits,
            design.performance.circuits,
            strict=True,
        ):
            low, high = sorted((target.outlet_temperature, old.outlet_temperature))
            if own.name in superheated and not (
                low - TEMPERATURE_TOLERANCE <= new.outlet_temperature <= high + TEMPERATURE_TOLERANCE
            ):
                yield Violation(STEAM_TEMPERATURE)
            low, high = sorted((target.flow, old.flow))
            demanded = case.has_drum(own.name) and own.flow is not None
            if demanded and not _DEMAND_BAND[0] * low <= new.flow <= _DEMAND_BAND[1] * high:
                yield Violation(STEAM_DEMAND)


def max_gas_velocities(assessment: Assessment) -> dict[bool, float]:
    """The highest gas velocity in each casing in m/s, keyed by whether it is the slipstream's."""
    fastest: dict[bool, float] = {}
    for own, result in zip(assessment.case.tube_sections, assessment.performance.sections, strict=True):
        assert result.transfer is not None, "a sized plant has hardware"
        fastest[own.slipstream] = max(fastest.get(own.slipstream, 0.0), result.transfer.gas_velocity)
    return fastest


def weak_evaporators(design: Assessment) -> dict[str, float]:
    """By section, the tube diameter of each evaporator whose drum circulates too little by itself."""
    loops = design.mechanical.circulation if design.mechanical else ()
    weak = {
        each.name for each in loops if not each.pumped and (each.losses or 0.0) > (each.driving_head or 0.0)
    }
    sections = design.performance.sections
    return {
        each.name: each.bank.tube_od for each in sections if each.bank and each.boils and each.circuit in weak
    }


def all_checks(assessment: Assessment) -> list[Check]:
    return [*assessment.checks, *(check for each in assessment.operating_cases for check in each.checks)]


def _identity(check: Check) -> tuple[str, str | None, str | None]:
    return check.code, check.section, check.operating_case


def _excess(check: Check) -> float:
    return 0.0 if check.value is None or check.limit is None else abs(check.value - check.limit)


def _no_worse(check: Check, old: Check) -> bool:
    if check.status != old.status:
        return old.status == "fail"
    return _excess(check) <= _EXCESS_TOLERANCE * _excess(old)
