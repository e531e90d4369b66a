"""The search for the highest net present value, and the constraints that bind at it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf, isclose, log

from costing.appraisal import appraise, pricer
from costing.estimate import lump_sum
from costing.optimize.constraints import (
    MIN_GAS_VELOCITY,
    NATURAL_CIRCULATION,
    STEAM_DEMAND,
    STEAM_TEMPERATURE,
    Constraints,
    Violation,
    all_checks,
    max_gas_velocities,
    weak_evaporators,
)
from costing.optimize.pattern_search import PatternSearch, Point, Score
from costing.optimize.results import BindingLimit, DesignSummary, Optimization, SectionDesign
from costing.optimize.surrogate import SizedPoint, Surrogate
from costing.optimize.variables import DesignVariable, face_mass_flux, hardware_variables, target_variables
from costing.results import Cost, Returns
from costing.steam_value import needs_fuel_price
from sizing.case.case import CaseModel
from sizing.case.hardware import Bank
from sizing.case.operating_cases import design_case
from sizing.errors import HrsgkitError, InputError, NoSolutionError, Problem
from sizing.jobs import run
from sizing.plant.reuse import reusing_solutions
from sizing.results.assessment import Assessment
from sizing.results.checks import Check
from sizing.sizer.casing import FaceFluxes
from sizing.sizer.requirements import AdjustedPricer, Steering
from sizing.units import Kind, Measure, Phrase

# Gives the case with these SI values set by path, in its operating cases too.
Retarget = Callable[[Mapping[str, float]], CaseModel]
# Is told how many designs have been tried, and the most that will be.
Progress = Callable[[int, int], None]

_FREE_FLUX = -1  # in place of a mass flux's level: the sizer chooses the duct

# The sizer keeps these itself, so no trial breaks them. One binds if this share of it is used.
_KEPT_BY_SIZER = ("gas_pressure_drop", "fluid_pressure_drop", "gas_velocity", "fluid_velocity")
_BINDING_FRACTION = 0.95

_TRIALS_PER_VARIABLE, _MAX_TRIALS = 14, 70
_SCAN = (0.0, 0.33, 0.67, 1.0)  # fractions of the way up the targets' ranges
_CURVE = (0.0, 0.17, 0.33, 0.5, 0.67, 0.83, 1.0)
_LEAPS = 3
# Of the way to the surrogate's optimum: if the design there is no better, and if only a limit rules it out.
_SHORT_LEAPS, _BARRED_LEAPS = (0.5, 0.25), (0.9, 0.75, 0.5, 0.25)
_FLUX_REACH = 3  # levels on each side: whole rows and tubes put the best duct beyond a worse one
_WIDER_TUBE = 1.01  # over a diameter, to rule that one out
# Whole rows and stock fins move the NPV by about this share of the installed cost, which the surrogate cannot
# foresee. Targets that it puts within that of the best are sized too, until so many of them have lost.
_SCATTER, _MAX_LOSSES = 0.01, 6
# A design's time grows about as the square of its sections. So with a surrogate, once a design keeps the
# limits, the search ends when designs × sections² reaches the first, but not before the second's designs.
_ENOUGH_WORK, _ENOUGH_TRIALS = 2000, 12
_NO_DESIGN = Score(-inf, -inf)
_FIXED_SUM = (
    "a lump sum is the price of one design, so optimize would take more surface as free. Remove it, "
    "or give it under [[prices.past]] with the quoted plant's case file, which scales the rates to it."
)
_NO_PRICE = (
    "optimize weighs cost against the fuel saved, so it needs this price. "
    'Add it under [economics], as fuel_price = "8 USD/MMBtu".'
)


@dataclass(frozen=True)
class TrialDesign:
    """A design that has been sized, rated, checked and costed."""

    targets: Mapping[str, float]  # those that differ from the case's
    assessment: Assessment
    cost: Cost
    returns: Returns
    violations: tuple[Violation, ...] = ()
    steering: Steering | None = None  # None if `size` made it

    @property
    def banks(self) -> dict[str, Bank]:
        return {each.name: each.bank for each in self.assessment.performance.sections if each.bank}

    @property
    def score(self) -> Score:
        return Score(-sum(1 + violation.extent for violation in self.violations), self.returns.npv)

    @property
    def design(self) -> DesignSummary:
        performance = self.assessment.performance
        sections = tuple(
            SectionDesign(
                name=own.name,
                pinch=own.pinch,
                approach=own.approach,
                gas_outlet_temperature=own.gas_outlet_temperature,
                tube_od=bank.tube_od,
                rows=bank.rows,
                fin_height=bank.fin_height,
                fin_density=bank.fin_density,
            )
            for own, result in zip(self.assessment.case.tube_sections, performance.sections, strict=True)
            if (bank := result.bank)
        )
        return DesignSummary(
            duty=performance.summary.duty,
            stack_temperature=performance.summary.stack_temperature,
            gas_velocity=max(max_gas_velocities(self.assessment).values()),
            gas_pressure_drop=performance.summary.gas_pressure_drop,
            area=performance.summary.area,
            installed=self.cost.installed,
            annual_saving=self.returns.annual_saving,
            simple_payback_years=self.returns.simple_payback_years,
            npv=self.returns.npv,
            breaks=tuple(dict.fromkeys(violation.code for violation in self.violations)),
            sections=sections,
        )


@dataclass
class _Trials:
    """The designs tried so far, by point. Once `allowed` have been tried, a new point has none."""

    case: CaseModel
    retarget: Retarget
    variables: Sequence[DesignVariable]
    constraints: Constraints
    progress: Callable[[int], None]
    allowed: int
    surrogate: Surrogate | None
    steering: Steering
    count: int = 0  # of the designs sized
    losses: int = 0  # of designs that were sized though the surrogate foresaw no gain
    tried: dict[Point, TrialDesign | None] = field(default_factory=dict)

    def at(self, point: Point) -> TrialDesign | None:
        if point not in self.tried:
            self.size(point)
        return self.tried.get(point)

    def size(self, point: Point) -> None:
        """Keeps the better design, if the point has one. It is sized again while that may mend a gain."""
        before = self.steering
        while self.count < self.allowed:
            trial, old = self._evaluate(point), self.tried.setdefault(point, None)
            if trial and (old is None or trial.score > old.score):
                self.tried[point] = trial
            self.count += 1
            self.progress(self.count)
            if trial is None or not self._widen_tubes(trial):
                break
        if self.steering is not before and self.best != point:
            self.steering = before  # wider tubes did not pay, so later designs need not have them

    @property
    def best(self) -> Point:
        """A design that stands for a held duct is found at that point."""
        return max(self.tried, key=lambda point: (self.score(point), _FREE_FLUX not in point))

    def _widen_tubes(self, trial: TrialDesign) -> bool:
        """Whether weak circulation alone bars a gain that wider tubes may allow."""
        codes = {each.code for each in trial.violations}
        if (
            codes != {NATURAL_CIRCULATION}
            or self.steering.like
            or Score(0.0, trial.returns.npv) <= self.score(self.best)
        ):
            return False
        least, weak = self.steering.min_tube_ods, weak_evaporators(trial.assessment)
        # One that is under its least already has been given, or is the widest in stock.
        wider = {name: _WIDER_TUBE * od for name, od in weak.items() if od > least.get(name, 0.0)}
        self.steering = replace(self.steering, min_tube_ods={**least, **wider})
        return bool(wider)

    def score(self, point: Point) -> Score:
        return trial.score if (trial := self.at(point)) else _NO_DESIGN

    def score_if_promising(self, point: Point) -> Score:
        """As `score`, but a point that is unlikely to beat the best so far is not sized, and has none."""
        if point in self.tried:
            return self.score(point)
        best = self.best
        if self.surrogate is None or (sized := self.sized(best)) is None or self.score(best).feasibility < 0:
            return self.score(point)
        if self.count >= max(_ENOUGH_WORK // len(self.case.tube_sections) ** 2, _ENOUGH_TRIALS):
            self.allowed = self.count
            return _NO_DESIGN
        if self.targets_at(point) != self.targets_at(best):
            (gain,) = self.surrogate.gains([point], sized)
            if gain < (-_SCATTER * sized.cost.installed if self.losses < _MAX_LOSSES else 0.0):
                return _NO_DESIGN
            self.losses += gain < 0 and self.score(point) <= self.score(best)
        return self.score(point)

    def sized(self, point: Point) -> SizedPoint | None:
        return SizedPoint(point, trial.assessment, trial.cost) if (trial := self.at(point)) else None

    def targets_at(self, point: Point) -> dict[str, float]:
        pairs = zip(self.variables, point, strict=True)
        values = {variable.path: variable.levels[level] for variable, level in pairs if variable.is_target}
        return {path: value for path, value in values.items() if value != self.case.value(path)}

    def _steering_at(self, point: Point) -> Steering:
        """New targets keep the tubes of the best design, if this search chose them. That is much quicker."""
        if point in self.tried or not self.tried or self.steering.like:
            return self.steering
        best, trial = self.best, self.at(self.best)
        pairs = zip(self.variables, point, best, strict=True)
        if any(new != old for variable, new, old in pairs if not variable.is_target):
            return self.steering
        if trial is None or trial.violations or trial.steering is None:
            return self.steering
        # A duct that is held leaves few casings to choose from.
        return replace(self.steering, like=trial.banks, wide=_FREE_FLUX not in point)

    def _evaluate(self, point: Point) -> TrialDesign | None:
        settings = {
            (variable.role, variable.slipstream): variable.levels[level]
            for variable, level in zip(self.variables, point, strict=True)
            if level != _FREE_FLUX
        }
        targets, factor = self.targets_at(point), settings.get(("drop_price", False), 1.0)
        steering = self._steering_at(point)
        try:
            case = self.retarget(targets)
            prices = pricer(case)
            prices = AdjustedPricer(prices, factor * prices.pressure_drop_cost, factor * prices.power_cost)
            fluxes = FaceFluxes(settings.get(("flux", False)), settings.get(("flux", True)))
            assessment = run.size(case, prices, fluxes, steering)
            cost, returns = appraise(assessment)
        except HrsgkitError:  # such as a temperature cross
            return None
        if cost is None or returns is None:
            return None
        return TrialDesign(
            targets, assessment, cost, returns, self.constraints.violations(assessment), steering
        )


@reusing_solutions()
def optimize(case: CaseModel, retarget: Retarget, progress: Progress) -> tuple[TrialDesign, Optimization]:
    """The best design found, and how it compares with what `size` makes of the case."""
    given = _size_as_given(case)
    prices, constraints = pricer(case), Constraints(case, given.assessment)
    given = replace(given, violations=constraints.violations(given.assessment))
    priced = bool(prices.pressure_drop_cost or (case.loop and prices.power_cost))
    variables = [
        *target_variables(case, given.assessment),
        *hardware_variables(case, given.assessment, priced),
    ]
    allowed = min(_TRIALS_PER_VARIABLE * len(variables) + len(_SCAN), _MAX_TRIALS)
    total = allowed + len(_CURVE)
    has_surrogate = Surrogate.covers(case, given.assessment) and any(
        variable.is_target for variable in variables
    )
    surrogate = Surrogate(case, variables, prices.pressure_drop_cost) if has_surrogate else None
    trials = _Trials(
        case,
        retarget,
        variables,
        constraints,
        lambda done: progress(done, total),
        allowed,
        surrogate,
        constraints.steering(),
    )
    start = tuple(map(_open_level, variables))
    if outside := trials.targets_at(start):
        given = replace(given, violations=(*given.violations, *_bound_violations(case, variables, outside)))
    else:
        trials.tried[start], trials.count = given, 1
    point = _search(trials, start)
    cut_short = trials.count >= trials.allowed
    trials.allowed += len(_CURVE)
    curve = [point, *_size_curve(trials, point)]
    point = max([*curve, *trials.tried], key=trials.score)
    best = trials.at(point)
    if best is None or best.violations:
        raise _no_feasible_design(best)
    designs = [trial.design for each in dict.fromkeys([point, *curve]) if (trial := trials.at(each))]
    return best, Optimization(
        npv_gain=best.returns.npv - given.returns.npv,
        designs_tried=trials.count,
        given=given.design,
        best=best.design,
        curve=tuple(sorted(designs, key=lambda design: (design.duty, design.installed))),
        binding_limits=_binding_limits(trials, point, best),
        notes=tuple(_notes(given, best, cut_short, _is_fixed(trials, given))),
    )


def _size_as_given(case: CaseModel) -> TrialDesign:
    if case.economics is None or (case.economics.fuel_price is None and needs_fuel_price(case)):
        raise InputError(Problem("economics.fuel_price", _NO_PRICE))
    if quote := lump_sum(case):
        raise InputError(Problem(f"prices.quotes.{quote}", _FIXED_SUM))
    assessment = run.size(case, pricer(case))
    cost, returns = appraise(assessment)
    if cost is None or returns is None:
        unsolved = (each for each in assessment.operating_cases if each.hours and each.performance is None)
        cause = "it has no solution with the hardware that size chooses, so the year has no value."
        raise NoSolutionError(
            Problem(f"operating_case.{each.name}", f"{cause} Run size to see why.") for each in unsolved
        )
    return TrialDesign({}, assessment, cost, returns)


def _bound_violations(
    case: CaseModel, variables: Sequence[DesignVariable], moved: Mapping[str, float]
) -> Iterator[Violation]:
    for variable in variables:
        if variable.bounds and variable.path in moved:
            yield Violation(
                variable.bounds[case.value(variable.path) > moved[variable.path]], variable.section
            )


def _search(trials: _Trials, start: Point) -> Point:
    """The targets in the sizer's own duct, then the hardware, then both together."""
    variables = trials.variables
    search = PatternSearch([len(variable.levels) for variable in variables], trials.score_if_promising)
    targets = [axis for axis, variable in enumerate(variables) if variable.is_target]
    fluxes = [axis for axis, variable in enumerate(variables) if variable.role == "flux"]
    prices = [axis for axis, variable in enumerate(variables) if variable.role == "drop_price"]
    free = _leap(trials, start)
    if trials.surrogate is None or trials.score(free).feasibility < 0:
        point = max([free, *(_scan_point(variables, start, share) for share in _SCAN)], key=trials.score)
        free = search.line_search(point, targets, 4)
    free = search.line_search(search.line_search(free, targets, 2), targets, 1)
    if (trial := trials.at(free)) and (trial.steering is None or trial.steering.like):
        trials.size(free)  # its tubes and pitch were not chosen for the least cost at these targets
    # That design stands for the nearest duct that is held.
    point = _fix_fluxes(trials, free)
    trials.tried[point] = trials.at(free)
    point = search.line_search(search.scan(point, fluxes, _FLUX_REACH), prices, 3)
    return search.converge(point, targets + fluxes)


def _leap(trials: _Trials, point: Point) -> Point:
    """To the surrogate's optimum, or part of the way, and again from the design there while that gains."""
    for _ in range(_LEAPS):
        if trials.surrogate is None or (sized := trials.sized(point)) is None:
            break
        optimum = trials.surrogate.optimum(sized)
        is_barred = trials.score(optimum).objective > trials.score(point).objective
        shares, pairs = _BARRED_LEAPS if is_barred else _SHORT_LEAPS, list(zip(point, optimum, strict=True))
        steps = (tuple(old + round(share * (new - old)) for old, new in pairs) for share in (1.0, *shares))
        if (
            ahead := next((each for each in steps if trials.score(each) > trials.score(point)), None)
        ) is None:
            break
        point = ahead
    return point


def _size_curve(trials: _Trials, best: Point) -> list[Point]:
    """With the best design's tubes. Where they break a limit the sizer chooses others, if trials are left."""
    points = list(dict.fromkeys(_scan_point(trials.variables, best, share) for share in _CURVE))
    new, own = [each for each in points if each not in trials.tried], replace(trials.steering, wide=False)
    found = trials.at(best)
    trials.steering = replace(own, like=found.banks if found else {})
    broken = [each for each in new if trials.score(each).feasibility < 0]
    trials.steering = own
    if not all(trials.case.bank_spec(section).tube_od for section in trials.case.tube_sections):
        for each in broken:
            trials.size(each)
    return points


def _scan_point(variables: Sequence[DesignVariable], point: Point, share: float) -> Point:
    """The point with the targets that set the duty this far up their ranges, and the hardware left free."""
    roles = ("pinch", "gas_outlet_temperature")
    moving = [variable for variable in variables if variable.role in roles]
    moving = moving or [variable for variable in variables if variable.is_target]
    if not moving:
        return point
    return tuple(
        round(share * (len(variable.levels) - 1))
        if variable in moving
        else (level if variable.is_target else _open_level(variable))
        for variable, level in zip(variables, point, strict=True)
    )


def _open_level(variable: DesignVariable) -> int:
    return _FREE_FLUX if variable.role == "flux" else variable.start


def _fix_fluxes(trials: _Trials, point: Point) -> Point:
    """The point with each mass flux at the level nearest to the duct that the sizer chose there."""
    trial = trials.at(point)

    def nearest(variable: DesignVariable) -> int:
        if trial is None:
            return variable.start
        flux = face_mass_flux(trial.assessment, variable.slipstream)
        return min(range(len(variable.levels)), key=lambda level: abs(log(variable.levels[level] / flux)))

    pairs = zip(trials.variables, point, strict=True)
    return tuple(nearest(variable) if variable.role == "flux" else level for variable, level in pairs)


def _no_feasible_design(nearest: TrialDesign | None) -> NoSolutionError:
    cause = f"The nearest breaks {', '.join(nearest.design.breaks)}." if nearest else "None has a solution."
    message = f"no design was found within these bounds that keeps the limits. {cause} Widen the bounds."
    return NoSolutionError(Problem("optimize", message))


def _is_fixed(trials: _Trials, given: TrialDesign) -> bool:
    """Whether every trial gave the design as given, as where the case fixes all the hardware."""
    solved = [trial.design for trial in trials.tried.values() if trial]
    own = given.design
    return len(solved) >= min(len(trials.tried), 2) and all(
        isclose(each.installed, own.installed) and isclose(each.duty, own.duty, rel_tol=1e-6)
        for each in solved
    )


def _notes(given: TrialDesign, best: TrialDesign, cut_short: bool, is_fixed: bool) -> Iterator[Phrase]:
    if given.violations:
        yield Phrase(
            "The design as given is outside {bounds}, so the optimum may be worth less than it.",
            bounds=", ".join(given.design.breaks),
        )
    elif is_fixed:
        yield Phrase(
            "Nothing is free to move, so this is the design as given. Leave its banks' rows or sizes open, "
            "and leave room between the bounds<| in [optimize]>."
        )
    elif best is given:
        yield Phrase("Nothing was found that is worth more than the design as given.")
    if best.returns.npv < 0:
        yield Phrase("Even the best design loses money at these prices.")
    if cut_short:
        yield Phrase("The search used all its trials, so a slightly better design may remain.")


def _binding_limits(trials: _Trials, point: Point, best: TrialDesign) -> tuple[BindingLimit, ...]:
    found: dict[tuple[str, str | None], BindingLimit] = {}
    for limit in (
        *_active_bounds(trials, point),
        *_steam_demands(trials),
        *_active_constraints(trials, best),
        *_limits_nearly_reached(best),
    ):
        found.setdefault((limit.code, limit.section), limit)
    return tuple(found.values())


def _active_bounds(trials: _Trials, point: Point) -> Iterator[BindingLimit]:
    for variable, level in zip(trials.variables, point, strict=True):
        if variable.bounds and level in (0, len(variable.levels) - 1):
            message = Phrase(
                'The {target} of "{section}" is at its {end} bound, {value}.',
                target=variable.role.replace("_", " "),
                section=variable.section or "",
                end="upper" if level else "lower",
                value=Measure(variable.levels[level], variable.kind),
            )
            yield BindingLimit(code=variable.bounds[level > 0], section=variable.section, message=message)


def _steam_demands(trials: _Trials) -> Iterator[BindingLimit]:
    case = design_case(trials.case)
    for circuit in case.circuit:
        if circuit.flow is not None and case.has_drum(circuit.name):
            message = Phrase(
                "The steam is held at its demand, {flow}, which sets the pinch.",
                flow=Measure(circuit.flow, Kind.MASS_FLOW),
            )
            yield BindingLimit(code=f"circuit.{circuit.name}.flow", section=None, message=message)


def _active_constraints(trials: _Trials, best: TrialDesign) -> Iterator[BindingLimit]:
    """The constraints that rule out the neighbouring designs of higher NPV."""
    points = [point for point, trial in trials.tried.items() if trial is best]
    for other, trial in trials.tried.items():
        steps = min(sum(abs(a - b) for a, b in zip(point, other, strict=True)) for point in points)
        if trial is None or steps != 1 or trial.returns.npv <= best.returns.npv:
            continue
        for code, section, _ in trial.violations:
            if code == MIN_GAS_VELOCITY:
                constraints = trials.constraints
                shares = {
                    k: v / constraints.min_gas_velocity(k)
                    for k, v in max_gas_velocities(trial.assessment).items()
                }
                limit = constraints.min_gas_velocity(min(shares, key=shares.__getitem__))
                message = Phrase(
                    "A design worth more has gas slower than {limit}.", limit=Measure(limit, Kind.VELOCITY)
                )
                yield BindingLimit(code=code, section=None, message=message)
            elif code not in (STEAM_DEMAND, STEAM_TEMPERATURE):
                broken = next(
                    check
                    for check in all_checks(trial.assessment)
                    if (check.code, check.section) == (code, section) and check.status != "pass"
                )
                message = Phrase("A design worth more breaks it{where}: {finding}", **_check_fields(broken))
                yield BindingLimit(code=code, section=section, message=message)


def _limits_nearly_reached(best: TrialDesign) -> Iterator[BindingLimit]:
    for check in all_checks(best.assessment):
        if check.code not in _KEPT_BY_SIZER or check.status != "pass" or not (check.value and check.limit):
            continue
        if _BINDING_FRACTION <= check.value / check.limit <= 1:
            message = Phrase("Nearly all used{where}: {finding}", **_check_fields(check))
            yield BindingLimit(code=check.code, section=check.section, message=message)


def _check_fields(check: Check) -> dict[str, str | Phrase]:
    where = f' in case "{check.operating_case}"' if check.operating_case else ""
    return {"where": where, "finding": check.message}
