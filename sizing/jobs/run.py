"""The engine's jobs: balance, size and rate, at one point or at each of a batch."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from correlations.arrays import Indices
from sizing.balance import solve_balance
from sizing.case.case import BASE, CONDITION_KEYS, CaseModel
from sizing.case.hardware import has_hardware
from sizing.case.operating_cases import design_case, every_case, install_hardware
from sizing.case.splits import with_splits
from sizing.case.table import Table
from sizing.checks.run import Review, review
from sizing.errors import HrsgkitError, InputError, NoDutyError, Problem
from sizing.jobs.assumptions import Job, defaults_used, methods_used
from sizing.jobs.catalyst import Sizing, place_splits, refuse_unreachable, size_round_catalysts
from sizing.jobs.dew_point import add_choices, choose_recirculation, with_recirculation
from sizing.jobs.found_flows import at_design_flows, with_design_flows
from sizing.jobs.mechanical import add_mechanical, check_in_service
from sizing.jobs.operating_cases import (
    GAS_TABLES,
    add_cases,
    at_design_point,
    by_enthalpy,
    design_inlets,
    errors_in_case,
    off_design,
    solve_cases,
    without_banks,
)
from sizing.jobs.screen_rows import size_with_screen
from sizing.mechanical.design_conditions import DesignConditions
from sizing.plant.performance import Solution
from sizing.plant.points import Points
from sizing.plant.reuse import reusing_solutions
from sizing.plant.sliding_pressure import hold_pressures
from sizing.rating.known_plant import KnownPlant
from sizing.rating.rate import solve_off_design
from sizing.records import replace, select_points
from sizing.results.assessment import Assessment
from sizing.results.mechanical import Mechanical
from sizing.results.plant import Performance, passes_no_heat
from sizing.sizer.casing import OPEN_FLUXES, FaceFluxes
from sizing.sizer.requirements import BankPricer, Steering
from sizing.sizer.search import choose_hardware


@dataclass(frozen=True)
class DesignBasis:
    """A plant rated as designed. It sets the walls, the mechanical design and the cost at any other point."""

    conditions: DesignConditions
    assessment: Assessment


class DesignBasisCache:
    """Keeps one design's latest basis. A point that changes the hardware or the prices has another."""

    def __init__(self) -> None:
        self._kept: tuple[CaseModel, DesignBasis | None] | None = None
        self._asked: tuple[CaseModel, CaseModel, DesignBasis | None] | None = None
        self._known: KnownPlant | None = None

    def known_plant(self, design: CaseModel, point: CaseModel) -> KnownPlant | None:
        """For a point that has the design's banks and another gas. Any other would not repay it."""
        known = self._known or KnownPlant(design)
        gas, own = ([getattr(case, key) for key in GAS_TABLES] for case in (point, design))
        if gas == own or not known.is_built_as(point):
            return None  # and it is not kept: for a point with no banks, `design` has had its splits placed
        self._known = known
        return known

    def get(self, design: CaseModel, point: CaseModel) -> DesignBasis | None:
        """For the hardware of `point`. None with no banks, or no rating of them as `design` runs.

        Both come from `at_design_flows`.
        """
        asked = self._asked
        if asked is not None and asked[0] is design and _differs_in_gas_alone(asked[1], point):
            return asked[2]
        if not has_hardware(point) or (plant := at_design_point(design, point)) is None:
            return None
        kept = self._kept  # read once, as another thread may replace it
        if kept is None or not _written_alike(kept[0], plant):
            kept = self._kept = plant, _basis(design, plant)
        self._asked = design, point, kept[1]
        return kept[1]

    def __reduce__(self) -> tuple[Any, ...]:
        return DesignBasisCache, ()


@dataclass(frozen=True)
class CheckedPoints:
    """The points of a batch that are held to the same targets, with their checks."""

    indices: Indices  # in the batch
    review: Review
    off_design: bool = False
    balance: Solution | None = None  # the targets, where there are any
    mechanical: Mechanical | None = None


def balance(case: CaseModel) -> Assessment:
    """The heat balance that the design case's targets give. Other cases are run on its scaled UA values."""
    name, design = case.design.operating_case or BASE, design_case(case)
    case = with_splits(case, place_splits(case))
    with errors_in_case(name):
        (checked,) = balance_points(Points(design_case(case)))
        assessment = _assessment("balance", design, checked.review)
    case = with_design_flows(case) if case.operating_case else case
    # Scaled UA values take no account of fouling, but an enquiry states each case's.
    solved = solve_cases(case, without_banks(case, keep=CONDITION_KEYS), {name: checked.review.solution})
    return add_cases(assessment, solved, solved.conditions, name)


def balance_points(points: Points) -> Iterator[CheckedPoints]:
    """The heat balance at each point of a batch."""
    yield CheckedPoints(
        np.arange(len(points)), review(refuse_unreachable(solve_balance(points)), None, sized=False)
    )


@reusing_solutions()
def size(
    case: CaseModel, worth: BankPricer, fluxes: FaceFluxes = OPEN_FLUXES, steering: Steering | None = None
) -> Assessment:
    """Choose the hardware that the case leaves open, and rate it. The result's case holds it."""
    name, case = case.design.operating_case or BASE, with_design_flows(case)
    choices = choose_recirculation(case)

    def size_plant(plant: CaseModel) -> Sizing:
        return size_round_catalysts(
            with_recirculation(plant, choices), lambda each: _sized(each, worth, fluxes, steering)
        )

    case, (targets, solved) = size_with_screen(case, size_plant)
    given = design_case(case)
    with errors_in_case(name):
        checked = review(
            solved.solutions[name], targets, sized=True, given=given, design_conditions=solved.conditions
        )
        assessment = _assessment("size", given, checked, targets)
    assessment = add_cases(assessment, solved, solved.conditions, name, given)
    return add_mechanical(add_choices(assessment, case, choices))


def _sized(case: CaseModel, worth: BankPricer, fluxes: FaceFluxes, steering: Steering | None) -> Sizing:
    name = case.design.operating_case or BASE
    unsized = {each: by_enthalpy(model) for each, model in every_case(case).items()}
    design = unsized.pop(name)
    with errors_in_case(name):
        _refuse_no_duty(design)
        if design.catalysts:
            refuse_unreachable(solve_balance(Points(design))).at()
        if design.loop is None:
            built = choose_hardware(design, worth, list(unsized.values()), fluxes.main, steering)
        else:
            from sizing.sizer.water_loop import choose_loop_hardware

            built = choose_loop_hardware(design, worth, list(unsized.values()), fluxes, steering)
        # A loop's balance depends on its pump and pipes, which another case may have set.
        targets = solve_balance(Points(design if design.loop is None else built)).at()
    return targets, solve_cases(case, install_hardware(case, built))


def _refuse_no_duty(design: CaseModel) -> None:
    """The sizer would give each section its least bank, and the estimate put a casing round them."""
    if design.loop is not None or has_hardware(design):
        return
    if (targets := _targets(Points(design))) is None or targets.faults:
        return
    if passes_no_heat(targets.at()):
        message = (
            "the targets take no heat from the gas, so there is nothing to build, and nothing to pay. "
            "Ask for a colder gas outlet or a warmer fluid outlet."
        )
        raise NoDutyError(Problem(f"section.{design.tube_sections[0].name}", message))


def rate(case: CaseModel, at: CaseModel | None = None, last: DesignBasisCache | None = None) -> Assessment:
    """What the banks do, or with none the design UA values. `at` is `case` at an operating point.

    This is `rate_points` for a batch of one, with the case's operating cases, messages and methods added.
    `last` belongs to `case`, and spares rating its design point again for each operating point.
    """
    case, given = at_design_flows(case, case if at is None else at)
    case = _as_designed(case, given)
    solved = solve_cases(case, given, known=last.known_plant(case, given) if last else None)
    basis = None if at is None else (last or DesignBasisCache()).get(case, given)
    conditions = (basis or solved).conditions
    (checked,) = _check_rating(case, given, solved.solutions[BASE], conditions)
    assessment = replace(
        _assessment("rate", given, checked.review, checked.balance.at() if checked.balance else None),
        off_design=checked.off_design,
        design_assessment=basis.assessment if basis else None,
    )
    if checked.off_design or not has_hardware(given):
        # With no banks, what stands beside the rating is the design point that gave the UA values.
        targeted = by_enthalpy(
            hold_pressures(given, assessment.performance) if has_hardware(given) else design_case(case)
        )
        assessment = replace(assessment, to_balance=targeted)
        if not checked.off_design or given.loop is not None:  # a loop's balance can raise, so it cannot wait
            assessment = add_balance(assessment)
    return add_mechanical(add_cases(assessment, solved, conditions))


def rate_points(design: CaseModel, basis: DesignBasis | None, points: Points) -> Iterator[CheckedPoints]:
    """The rating at each point of a batch. With no `basis`, each point's walls are for that point alone.

    `design` and the points' case come from `at_design_flows`.
    """
    given, built = points.case, basis.assessment.mechanical if basis else None
    design = _as_designed(design, given)
    solution = solve_off_design(
        design, Points(by_enthalpy(given), points.varied), design_inlets(design, given)
    )
    for checked in _check_rating(design, given, solution, basis.conditions if basis else None):
        if built is not None:
            with np.errstate(all="ignore"):  # a point with no solution is NaN throughout
                loaded, criteria = check_in_service(built, given, [checked.review.solution.performance])
            checks = replace(checked.review, criteria=(*checked.review.criteria, *criteria))
            checked = replace(checked, review=checks, mechanical=loaded)
        yield checked


def _as_designed(design: CaseModel, plant: CaseModel) -> CaseModel:
    """With no banks the surfaces are those of the heat balance, so its splits must be placed."""
    return design if has_hardware(plant) else with_splits(design, place_splits(design))


def add_balance(assessment: Assessment) -> Assessment:
    """A rating off design, with the heat balance that stands beside it."""
    if assessment.to_balance is None:
        return assessment
    targets = _targets(Points(assessment.to_balance))
    found = None if targets is None or targets.faults else targets.at()
    return replace(assessment, balance=found, to_balance=None)


def _check_rating(
    design: CaseModel, given: CaseModel, solution: Solution, conditions: DesignConditions | None
) -> Iterator[CheckedPoints]:
    """A pinch or an approach is a target at the design point alone, so only there is a balance solved."""

    def checked(
        indices: Indices, targets: Solution | None = None, no_balance: HrsgkitError | None = None
    ) -> CheckedPoints:
        checks = review(
            _take(solution, indices),
            targets.performance if targets else None,
            sized=False,
            given=given,
            no_balance=no_balance,
            design_conditions=conditions,
        )
        return CheckedPoints(indices, checks, bool(away[indices[0]]), targets)

    away = off_design(design, solution.points)
    if (held := np.flatnonzero(~away)).size:
        points = solution.points if held.size == away.size else solution.points.take(held)
        if (targets := _targets(points) if has_hardware(given) else None) is None:
            yield checked(held)
        else:
            unbalanced = sorted(targets.faults)
            if (balanced := np.delete(np.arange(held.size), unbalanced)).size:
                yield checked(held[balanced], _take(targets, balanced))
            if unbalanced:
                yield checked(held[unbalanced], no_balance=targets.faults[unbalanced[0]])
    if away.any():
        yield checked(np.flatnonzero(away))


def _targets(points: Points) -> Solution | None:
    """None where the case has no full set of targets. A rating needs none: they only feed its checks."""
    try:
        return solve_balance(points)
    except InputError:
        return None


def _take(solution: Solution, indices: Indices) -> Solution:
    if len(indices) == len(solution.points):
        return solution
    faults = {new: solution.faults[old] for new, old in enumerate(indices.tolist()) if old in solution.faults}
    return Solution(solution.points.take(indices), select_points(solution.performance, indices), faults)


def _basis(design: CaseModel, plant: CaseModel) -> DesignBasis | None:
    solved = solve_cases(design, plant)
    if solved.solutions[BASE].faults:
        return None
    checks = review(
        solved.solutions[BASE], None, sized=False, given=plant, design_conditions=solved.conditions
    )
    assessment = add_cases(_assessment("rate", plant, checks), solved, solved.conditions)
    return DesignBasis(solved.conditions, add_mechanical(assessment))


def _assessment(
    job: Job, given: CaseModel, checks: Review, targets: Performance[float] | None = None
) -> Assessment:
    """Of a batch of one. Raises its fault if it has one."""
    performance = checks.solution.at()
    return Assessment(
        case=checks.solution.points.case.model_copy(update={"gas": given.gas}),
        performance=performance,
        balance=targets,
        checks=checks.checks_at(0),
        defaults=defaults_used(given, performance, job),
        methods=methods_used(given, performance, job),
    )


def _differs_in_gas_alone(one: CaseModel, other: CaseModel) -> bool:
    return one.model_fields_set == other.model_fields_set and all(
        key in GAS_TABLES or _written_alike(value, getattr(other, key)) for key, value in vars(one).items()
    )


def _written_alike(one: Any, other: Any) -> bool:
    """Equal, and with the same keys left to their defaults, which a result lists."""
    if one is other:
        return True
    if isinstance(one, Table):
        return (
            type(one) is type(other)
            and one.model_fields_set == other.model_fields_set
            and all(map(_written_alike, vars(one).values(), vars(other).values()))
        )
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_written_alike, one, other))
    return bool(one == other)
