"""Trials: a design rated and checked in full, and the basis for the next that it corrects. SI units."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import exp, log
from typing import Any

import numpy as np

from correlations.arrays import Array
from correlations.materials import MATERIALS
from sizing.balance import solve_balance
from sizing.case.case import CaseModel
from sizing.case.hardware import FIN_KEYS, TUBE_KEYS
from sizing.case.operating_cases import install_hardware
from sizing.case.plant import BankSpec
from sizing.checks.limits import STEAM_FLOW_WINDOW
from sizing.checks.run import review
from sizing.errors import HrsgkitError
from sizing.mechanical.design_conditions import find_design_conditions
from sizing.plant.catalyst import with_design_gas
from sizing.plant.controls import freeze_controls
from sizing.plant.points import Points
from sizing.plant.sliding_pressure import slides, turbine_inlets
from sizing.plant.source import stated_gas
from sizing.rating.heat_transfer import Factors
from sizing.rating.rate import solve_rating
from sizing.results.checks import Check
from sizing.results.plant import Performance, SectionResult
from sizing.sizer.fitting import BankFitter
from sizing.sizer.general_arrangement import standard_gas_flows
from sizing.sizer.operating_cases import (
    RatedCase,
    fill_dry_sections,
    governing_requirements,
    off_design_requirements,
)
from sizing.sizer.requirements import (
    UA_ALLOWANCE,
    BankPricer,
    Correction,
    SizingRequirement,
    Steering,
    effective_ua,
    sizing_requirements,
)
from sizing.sizer.screened_banks import ScreenedBanks
from sizing.sizer.selection import Selection
from sizing.sizer.trim import (
    balance_at_rated_pressures,
    steams,
    target_misses,
    ua_adjustments,
)
from sizing.sizer.wet_banks import Aim, aim_at_gas_outlets, wet_paths

# The checks whose usual limits the sizer keeps, though they only warn.
_FLOW_CHECKS = (
    "gas_pressure_drop",
    "fluid_pressure_drop",
    "gas_velocity",
    "dirty_gas_velocity",
    "fluid_velocity",
)
_LIMIT_WINDOW = 0.01  # a limit broken by this share is as bad as a target missed by its window; assumed


@dataclass(frozen=True)
class Trial:
    """A design and its ratings. `rated` has the area margin taken off, and `as_built` has not."""

    case: CaseModel
    rated: Performance[float]
    as_built: Performance[float]
    failures: int  # of checks, economizers that steam unasked, and wet banks in a grade chosen for a dry one
    failed: Sequence[Check]  # the checks among those
    steaming: int  # the economizers among those
    exceeds_usual_limit: bool  # of a pressure drop or a velocity
    adjustments: Mapping[str, float]  # in ln UA, that would bring it on target
    undersized: bool  # some section has less UA than its target needs
    others: Sequence[RatedCase]  # the other operating cases that have a solution
    wet: frozenset[str]  # the sections that run wet in any case, here or in an earlier trial
    aim: Aim  # the targets as this rating revises them

    @property
    def off_target(self) -> float:
        return sum(map(abs, self.adjustments.values()))

    @property
    def misses(self) -> Array:
        return target_misses(self.aim.balance, self.rated)

    @property
    def pitches(self) -> list[float]:
        return [each.bank.transverse_pitch for each in self.as_built.sections if each.bank]

    @property
    def is_acceptable(self) -> bool:
        return not (self.failures or self.off_target or self.undersized)

    @property
    def rank(self) -> tuple[int, int, float, float, bool, bool]:
        """The best is least. Adjustments are capped, so they cannot tell the nearest of some poor designs."""
        nearness = self._shortfall if self.failed else 0.0, self.off_target
        return self.failures, -self.steaming, *nearness, self.exceeds_usual_limit, self.undersized

    @property
    def _shortfall(self) -> float:
        """By how far it misses the targets' windows and the limits on flow, on a logarithmic scale."""
        limits = (each for each in self.failed if each.code in _FLOW_CHECKS)
        excess = [
            (each.value / each.limit - 1) / _LIMIT_WINDOW for each in limits if each.value and each.limit
        ]
        return float(np.log1p(np.maximum([*(np.abs(self.misses) - 1), *excess], 0.0)).sum())

    def fails_less_than(self, other: "Trial") -> bool:
        """Of as many failures, an economizer that steams is the least: its check only warns."""
        return self.rank[:2] < other.rank[:2]

    def corrections(self, selection: Selection) -> list[Correction]:
        paths = wet_paths(self.case, self.rated, self.wet)
        sections = zip(selection.banks, self.rated.sections, self.as_built.sections, paths, strict=True)
        return [bank.correction(rated, as_built, path) for bank, rated, as_built, path in sections]

    def agrees_with(self, selection: Selection) -> bool:
        """Whether the screening predicted each UA, so that any miss lies in the requirements."""
        return all(
            abs(log(new.ua / bank.requirement.correction.ua)) < bank.requirement.ua_tolerance
            for bank, new in zip(selection.banks, self.corrections(selection), strict=True)
        )


@dataclass(frozen=True)
class SizingBasis:
    """The targets, and the corrections that the ratings so far have given."""

    given: CaseModel
    case: CaseModel  # with its controls held as in the heat balance
    targets: Performance[float]
    aim: Aim  # the same, with the latent heat that a cold wall adds to them
    balance: Performance[float]  # the same steam, with the hardware's pressure drops
    adjustments: Mapping[str, float]  # added to each section's ln UA
    corrections: Sequence[Correction]
    others: Sequence[CaseModel]  # the other operating cases, with no hardware yet
    as_built: Performance[float] | None = None
    off_design: Sequence[Sequence[SizingRequirement]] = ()  # by section, then by operating case
    # The sections found to run wet. One stays so, or a grade that warms its wall could be chosen and dropped.
    wet: frozenset[str] = frozenset()
    steering: Steering | None = None

    @classmethod
    def from_case(cls, case: CaseModel, others: Sequence[CaseModel]) -> "SizingBasis":
        targets = solve_balance(Points(case)).at()
        adjustments = {section.name: 0.0 for section in targets.sections}
        frozen = freeze_controls(case, targets)
        return cls(
            case,
            frozen,
            targets,
            Aim(frozen, targets, {}),
            targets,
            adjustments,
            [Correction()] * len(adjustments),
            others,
            wet=frozenset(each.name for each in targets.sections if each.condensate > 0),
        )

    def with_sprays(self, circuits: Collection[str] | None = None) -> CaseModel:
        """`case` with the sprays of those circuits at work, or of all. The other controls stay held."""
        sprayed = (each for each in self.given.tube_sections if each.spray)
        sections = (each for each in sprayed if circuits is None or each.circuit in circuits)
        return self.case.replace_values({f"section.{each.name}.spray": each.spray for each in sections})

    def fitter(self, pricer: BankPricer, flux: float | None, **found: Any) -> BankFitter:
        """One that is arranged for these targets, with any fields that a rating has `found`."""
        units = map(self._at_gas_flow, standard_gas_flows(stated_gas(self.case).flow))
        standards = (replace(each, **found).requirements() for each in units)
        return BankFitter(replace(self, **found).requirements(), standards, pricer, flux)

    def _at_gas_flow(self, flow: float) -> "SizingBasis":
        """The same targets in that flow; this basis if they have no balance there."""
        try:
            values = {"gas.flow": flow / self.given.gas.flow_factor}
            return self.from_case(self.given.replace_values(values), self.others)
        except HrsgkitError:
            return self

    def corrected(self, selection: Selection, trial: Trial) -> "SizingBasis":
        return replace(
            self,
            aim=trial.aim,
            balance=balance_at_rated_pressures(trial.aim.case, trial.aim.balance, trial.rated),
            corrections=trial.corrections(selection),
            as_built=trial.as_built,
            off_design=off_design_requirements(trial.others, selection.banks),
            wet=trial.wet,
        )

    def adjusted(self, selection: Selection, trial: Trial) -> "SizingBasis":
        """Each step is from the UA that the bank has, which whole rows and fins put above that required."""
        totals = dict(self.adjustments)
        for bank in selection.banks:
            if step := trial.adjustments.get(name := bank.requirement.section.name):
                spare = min(log(bank.ua_ratio.item()), bank.requirement.ua_tolerance)
                totals[name] += step + (min(max(spare, 0.0), -step / 2) if step < 0 else max(spare, 0.0))
        return replace(self, adjustments=totals)

    def requirements(self) -> list[SizingRequirement]:
        required_ua = [
            _required_ua(aim, revised) * UA_ALLOWANCE * exp(self.adjustments[aim.name])
            for aim, revised in zip(self.aim.balance.sections, self.balance.sections, strict=True)
        ]
        design = sizing_requirements(self.case, self.balance, required_ua, self.corrections, self.as_built)
        design = [
            replace(each, runs_wet=True, wet_path=path) if each.section.name in self.wet else each
            for each, path in zip(design, wet_paths(self.case, self.balance, self.wet), strict=True)
        ]
        if self.steering:
            design = [replace(each, steering=self.steering) for each in design]
        if self.as_built is None or not any(self.off_design):
            return design
        return list(governing_requirements(design, self.off_design, self.as_built))


def _required_ua(aim: SectionResult[float], revised: SectionResult[float]) -> float:
    """The greater, of the targets' balance and of that with the hardware's pressure drops.

    The second keeps a later circuit's pinch, so half a kelvin more in its gas can multiply a tiny duty.
    """
    most = np.inf if aim.superheats else (1 + STEAM_FLOW_WINDOW[1]) * aim.duty
    return max(effective_ua(aim), effective_ua(revised) * min(most / max(revised.duty, 1.0), 1.0))


def rate_trial(built: CaseModel, basis: SizingBasis) -> Trial | None:
    """Rate and check a design in every operating case. None if the design case has no solution."""
    points, margin, targets = Points(built), built.design.area_margin, basis.targets
    solution = solve_rating(points)
    derated = solve_rating(points, Factors(conductance=1 / (1 + margin))) if margin else solution
    if solution.faults or derated.faults:
        return None
    as_built, rated = solution.at(), derated.at()
    inlets = turbine_inlets(as_built) if any(map(slides, basis.others)) else None
    plants = [with_design_gas(install_hardware(other, built), as_built) for other in basis.others]
    runs = [solve_rating(Points(plant), inlets=inlets) for plant in plants]
    others = [(run.points.case, run.at()) for run in runs if not run.faults]
    envelope = find_design_conditions([(built, as_built), *others])
    reviews = [review(solution, targets, sized=True, design_conditions=envelope, trial=True)]
    reviews += [review(run, None, sized=False, design_conditions=envelope, trial=True) for run in runs]
    checks = [check for each in reviews for check in each.checks_at(0)]
    failed = [check for check in checks if check.status == "fail"]
    dry_grades = sum(_chose_dry_grade(basis.case, built, name) for name in envelope.wet_sections)
    steaming = sum(
        steams(got) and not steams(target)
        for got, target in zip(as_built.sections, targets.sections, strict=True)
    )
    as_built, rated = (fill_dry_sections(each, targets.sections) for each in (as_built, rated))
    aim = aim_at_gas_outlets(basis.case, basis.aim, rated)
    pairs = zip(rated.sections, aim.balance.sections, strict=True)
    return Trial(
        case=built,
        rated=rated,
        as_built=as_built,
        failures=len(failed) + len(runs) - len(others) + dry_grades + steaming,
        failed=failed,
        steaming=steaming,
        exceeds_usual_limit=any(
            each.code in _FLOW_CHECKS and (each.value or 0.0) > (each.limit or np.inf) for each in checks
        ),
        adjustments=ua_adjustments(built, aim.balance, rated, as_built),
        undersized=any(_is_undersized(got, target) for got, target in pairs),
        others=others,
        wet=basis.wet | envelope.wet_sections,
        aim=aim,
    )


def _is_undersized(got: SectionResult[float], target: SectionResult[float]) -> bool:
    """A cold wall leaves the gas warmer than its balance does, so a wet bank is judged by its duty."""
    if got.condensate > 0:
        return got.duty < target.duty
    return effective_ua(got) < effective_ua(target)


def _chose_dry_grade(case: CaseModel, built: CaseModel, name: str) -> bool:
    """Whether a metal that the user left open was filled with one that may not run wet."""
    given, chosen = (
        next(model.bank_spec(each) for each in model.tube_sections if each.name == name)
        for model in (case, built)
    )
    metals = (getattr(chosen, key) for key in ("tube_material", "fin_material") if not getattr(given, key))
    return any(metal and not MATERIALS[metal].may_run_wet for metal in metals)


def fill_banks(case: CaseModel, selection: Selection) -> CaseModel:
    return case.replace_banks({bank.requirement.section.name: _chosen_keys(bank) for bank in selection.banks})


def _chosen_keys(bank: ScreenedBanks) -> BankSpec:
    """One bank's values of the keys that the user left open."""
    geometry, requirement = bank.geometry, bank.requirement
    fin_keys = {"none": (), "solid": FIN_KEYS[:3], "serrated": FIN_KEYS}[geometry.fin_type]
    keys: dict[str, float | str | None] = {
        key: np.asarray(getattr(geometry, key)).item() for key in (*TUBE_KEYS, *fin_keys)
    }
    keys |= {
        "layout": None if geometry.layout == requirement.settings.layout else geometry.layout,
        "fin_type": geometry.fin_type,
        "streams": None if requirement.section.boils else int(bank.streams[0]),
        "tube_material": bank.tube_material.name,
        "fin_material": bank.fin_material.name if bank.fin_material else None,
    }
    return BankSpec.model_validate(
        {key: value for key, value in keys.items() if getattr(requirement.given, key) is None}
    )
