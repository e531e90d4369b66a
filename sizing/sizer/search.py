"""The sizer's search: arrange the casing, fit its banks, rate them in full, correct the screening, repeat."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, product
from math import exp, log
from typing import Any

import numpy as np

from correlations.materials import MATERIALS
from sizing.balance import solve_balance
from sizing.case.case import CaseModel
from sizing.case.hardware import FIN_KEYS, TUBE_KEYS, bank_problems
from sizing.case.operating_cases import install_hardware
from sizing.case.plant import BankSpec
from sizing.checks.limits import STEAM_FLOW_WINDOW
from sizing.checks.run import review
from sizing.errors import HrsgkitError, InputError, Problem
from sizing.mechanical.design_conditions import find_design_conditions
from sizing.plant.catalyst import with_design_gas
from sizing.plant.controls import freeze_controls
from sizing.plant.points import Points
from sizing.plant.sliding_pressure import slides, turbine_inlets
from sizing.plant.source import stated_gas
from sizing.rating.heat_transfer import Factors
from sizing.rating.rate import solve_rating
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
    FineTrim,
    balance_at_rated_pressures,
    pass_rows,
    steams,
    target_misses,
    ua_adjustments,
)
from sizing.sizer.wet_banks import Aim, aim_at_gas_outlets, wet_paths

# The share of each limit held back: for the screening's error before a rating, and for what is left after.
_UNRATED_HEADROOM, _RATED_HEADROOM = 0.02, 0.004
# The checks whose usual limits the sizer keeps, though they only warn.
_FLOW_CHECKS = (
    "gas_pressure_drop",
    "fluid_pressure_drop",
    "gas_velocity",
    "dirty_gas_velocity",
    "fluid_velocity",
)
_MAX_RATINGS = 12
_MAX_SUPERHEATERS = 4  # tried in place of one that cannot be trimmed
_AMPLE_SPRAY = -STEAM_FLOW_WINDOW[0]  # of the steam
# Trimming by rows: the banks, the passes added to or taken from each, and the mixes of those that are rated.
_MAX_TRIMMED_BANKS, _MAX_PASSES, _MAX_MIXES = 5, 4, 6
_PASS_PREMIUM = 0.01  # the miss that each pass changed is worth, as a share of that allowed


def choose_hardware(
    case: CaseModel,
    pricer: BankPricer,
    others: Sequence[CaseModel] = (),
    flux: float | None = None,
    steering: Steering | None = None,
) -> CaseModel:
    """The case with every bank complete: the cheapest found that keeps the limits, or else the nearest.

    The surface meets the targets of `case`. Walls, materials and limits hold in the `others` too.
    `flux` holds the duct to that gas flow per face area, in kg/(m²·s).
    """
    if problems := [problem for section in case.tube_sections for problem in bank_problems(case, section)]:
        raise InputError(dict.fromkeys(problems))
    if problems := [*_leaks_to_size_for(case)]:
        raise InputError(dict.fromkeys(problems))
    basis = replace(_SizingBasis.from_case(case, others), steering=steering)
    built, trial = _search(basis, pricer, flux)
    if trial is not None and trial.failures and trial.off_target and (sprays := _sprays_at_work(case, trial)):
        # With such a spray shut, the evaporator was sized to make the steam that the spray adds.
        other, again = _search(replace(basis, case=basis.case.replace_values(sprays)), pricer, flux)
        built = other if again is not None and again.rank < trial.rank else built
    return built


def _search(
    basis: "_SizingBasis", pricer: BankPricer, flux: float | None
) -> tuple[CaseModel, "_Trial | None"]:
    """The design, and its rating with the controls free, if it has one."""
    case, fitter = basis.given, basis.fitter(pricer, flux)
    selection = fitter.fit(basis.requirements(), _UNRATED_HEADROOM)
    if (first := _rate(_fill_banks(basis.case, selection), basis)) is None:
        return _fill_banks(case, selection), None
    unrated, basis = basis, basis.corrected(selection, first)
    if first.others or first.wet != unrated.wet:
        # The rating has shown what governs. Its corrections follow whole rows, and are left out.
        fitter = unrated.fitter(
            pricer, flux, as_built=basis.as_built, off_design=basis.off_design, wet=basis.wet
        )
    fitted = [(selection, first), *_refine(basis, fitter)]
    selection, start = min(reversed(fitted), key=lambda each: each[1].rank)
    # Controls that act move the flows a little: a spray draws feedwater, and so steam for the deaerator.
    built = _fill_banks(case, selection)
    if (acting := start if built == start.case else _rate(built, basis)) is None:
        return built, None
    best = _trimmed(basis, acting)
    if best.failures and best.off_target:
        others = _with_other_superheaters(basis.corrected(selection, start), fitter, selection, best)
        best = next((each for each in others if each.failures < best.failures), best)
    return best.case, best


def _sprays_at_work(case: CaseModel, trial: "_Trial") -> dict[str, Any]:
    """By path, those that add more steam than its flow may be off by."""
    adding = {
        each.name for each in trial.rated.circuits if (each.spray_flow or 0.0) > _AMPLE_SPRAY * each.flow
    }
    sections = (each for each in case.tube_sections if each.spray and each.circuit in adding)
    return {f"section.{each.name}.spray": each.spray for each in sections}


def _leaks_to_size_for(case: CaseModel) -> Iterator[Problem]:
    """A leak of a few per cent leaves the mixed gas hotter than a usual pinch, however deep the bank."""
    for section in case.tube_sections:
        bank = case.bank_spec(section)
        if bank.gas_leakage and bank.rows is None:
            yield Problem(
                f"section.{section.name}.bank.gas_leakage"
                if section.bank.gas_leakage
                else "bank.gas_leakage",
                "new banks are sized as sealed, since surface cannot win back heat from gas that goes round "
                "it. Remove it. To see what a leak would cost, set it in an [[operating_case]], or rate the "
                "saved design with it.",
            )


@dataclass(frozen=True)
class _Trial:
    """A design and its ratings. `rated` has the area margin taken off, and `as_built` has not."""

    case: CaseModel
    rated: Performance[float]
    as_built: Performance[float]
    failures: int  # of checks, economizers that steam unasked, and wet banks in a grade chosen for a dry one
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
    def pitches(self) -> list[float]:
        return [each.bank.transverse_pitch for each in self.as_built.sections if each.bank]

    @property
    def is_acceptable(self) -> bool:
        return not (self.failures or self.off_target or self.undersized)

    @property
    def rank(self) -> tuple[int, float, bool, bool]:
        return self.failures, self.off_target, self.exceeds_usual_limit, self.undersized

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
class _SizingBasis:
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
    def from_case(cls, case: CaseModel, others: Sequence[CaseModel]) -> "_SizingBasis":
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

    def fitter(self, pricer: BankPricer, flux: float | None, **found: Any) -> BankFitter:
        """One that is arranged for these targets, with any fields that a rating has `found`."""
        units = map(self._at_gas_flow, standard_gas_flows(stated_gas(self.case).flow))
        standards = (replace(each, **found).requirements() for each in units)
        return BankFitter(replace(self, **found).requirements(), standards, pricer, flux)

    def _at_gas_flow(self, flow: float) -> "_SizingBasis":
        """The same targets in that flow; this basis if they have no balance there."""
        try:
            values = {"gas.flow": flow / self.given.gas.flow_factor}
            return self.from_case(self.given.replace_values(values), self.others)
        except HrsgkitError:
            return self

    def corrected(self, selection: Selection, trial: _Trial) -> "_SizingBasis":
        return replace(
            self,
            aim=trial.aim,
            balance=balance_at_rated_pressures(trial.aim.case, trial.aim.balance, trial.rated),
            corrections=trial.corrections(selection),
            as_built=trial.as_built,
            off_design=off_design_requirements(trial.others, selection.banks),
            wet=trial.wet,
        )

    def adjusted(self, selection: Selection, trial: _Trial) -> "_SizingBasis":
        """Each step is from the UA that the bank has, which whole rows and fins put above that required."""
        totals = dict(self.adjustments)
        for bank in selection.banks:
            if step := trial.adjustments.get(name := bank.requirement.section.name):
                spare = min(log(bank.ua_ratio.item()), bank.requirement.ua_tolerance)
                totals[name] += step + (min(max(spare, 0.0), -step / 2) if step < 0 else max(spare, 0.0))
        return replace(self, adjustments=totals)

    def requirements(self) -> list[SizingRequirement]:
        required_ua = [
            max(map(effective_ua, pair)) * UA_ALLOWANCE * exp(self.adjustments[pair[0].name])
            for pair in zip(self.aim.balance.sections, self.balance.sections, strict=True)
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


def _refine(basis: _SizingBasis, fitter: BankFitter) -> Iterator[tuple[Selection, _Trial]]:
    """Fit, rate and correct, until a design is on target and keeps its limits, or the designs repeat."""
    rated: list[CaseModel] = []
    selection = fitter.fit_or_rearrange(basis.requirements(), _RATED_HEADROOM)
    for _ in range(_MAX_RATINGS):
        built = _fill_banks(basis.case, selection)
        if rated.count(built) > 1 or (trial := _rate(built, basis)) is None:
            return
        yield selection, trial
        # A target that has moved already makes up the miss.
        settled = not trial.aim.differs_from(basis.aim)
        if (settled and trial.is_acceptable and not trial.exceeds_usual_limit) or (
            built in rated and not trial.off_target
        ):
            return
        rated.append(built)
        predicted = settled and trial.agrees_with(selection)
        basis = (basis.adjusted(selection, trial) if predicted else basis).corrected(selection, trial)
        adjusted = trial.adjustments if predicted else ()
        selection = fitter.refit(basis.requirements(), selection, adjusted, _RATED_HEADROOM)


def _trimmed(basis: _SizingBasis, start: _Trial) -> _Trial:
    """A bank leaves the casing's pitch only to pass a check, and only where nothing else will."""
    useful = (
        each
        for each in _trim_finely(basis, start)
        if each.failures < start.failures or each.pitches == start.pitches
    )
    best = min([start, *useful], key=lambda trial: trial.rank)
    if best.pitches == start.pitches:
        return best
    on_pitch = chain(_back_on_pitch(basis, best, start), _trim_by_rows(basis, start))
    return next((each for each in on_pitch if each.failures <= best.failures), best)


def _back_on_pitch(basis: _SizingBasis, trimmed: _Trial, start: _Trial) -> Iterator[_Trial]:
    """The fins that were trimmed in other banks at the same time may be enough."""
    sections = zip(start.case.tube_sections, start.pitches, trimmed.pitches, strict=True)
    banks = {each.name: each.bank for each, before, after in sections if before != after}
    yield from filter(None, [_rate(trimmed.case.replace_banks(banks), basis)])


def _trim_finely(basis: _SizingBasis, trial: _Trial) -> Iterator[_Trial]:
    """While the plant is off target and fails a check, adjust only the sections at fault."""
    trim = FineTrim(basis.requirements(), trial.as_built)
    for _ in range(_MAX_RATINGS):
        if not (trial.failures and trial.off_target):
            return
        built = trim.adjust(trial.case, trial.as_built, trial.adjustments)
        if built == trial.case or (rated := _rate(built, basis)) is None:
            return
        yield (trial := rated)


def _trim_by_rows(basis: _SizingBasis, trial: _Trial) -> Iterator[_Trial]:
    """A pass more in one bank and fewer in another move the steam by less than either alone.

    The banks at fault and the deepest are each rated with one more, and then the most promising mixes.
    """
    passes = pass_rows(basis.case, trial.as_built)
    passes = sorted(passes, key=lambda each: each[0] not in trial.adjustments)[:_MAX_TRIMMED_BANKS]

    def with_passes(counts: Sequence[int]) -> _Trial | None:
        banks = {
            section: BankSpec(rows=max(rows + count * step, step))
            for (section, rows, step), count in zip(passes, counts, strict=True)
        }
        return _rate(trial.case.replace_banks(banks), basis)

    start = target_misses(trial.aim.balance, trial.rated)
    probes = [with_passes(each.tolist()) for each in np.eye(len(passes), dtype=int)]
    # A bank whose extra pass leaves no solution stays as it is.
    effects = [target_misses(trial.aim.balance, each.rated) - start if each else 0 * start for each in probes]
    if not (passes and len(start)):
        return
    mixes = np.array(list(product(range(-_MAX_PASSES, _MAX_PASSES + 1), repeat=len(passes))))
    misses = np.abs(start + mixes @ effects).max(axis=1) + _PASS_PREMIUM * np.abs(mixes).sum(axis=1)
    yield from filter(None, (with_passes(each.tolist()) for each in mixes[np.argsort(misses)[:_MAX_MIXES]]))


def _with_other_superheaters(
    basis: _SizingBasis, fitter: BankFitter, selection: Selection, trial: _Trial
) -> Iterator[_Trial]:
    """Each with one other superheater in a circuit at fault, and trimmed afresh.

    A bank of a row or two has no fine trim, and the screening may misjudge it by the few kelvin that count.
    """
    at_fault = {each.circuit for each in trial.rated.sections if each.name in trial.adjustments}
    for place, requirement in enumerate(basis.requirements()):
        section, is_bare = requirement.section, selection.banks[place].geometry.fin_type == "none"
        if (
            section.superheats
            and section.circuit in at_fault
            and (is_bare or section.name in trial.adjustments)
        ):
            others = fitter.other_superheaters(requirement, selection, _RATED_HEADROOM)
            for bank in islice(others, _MAX_SUPERHEATERS):
                banks = (*selection.banks[:place], bank, *selection.banks[place + 1 :])
                if rated := _rate(_fill_banks(basis.given, replace(selection, banks=banks)), basis):
                    yield _trimmed(basis, rated)


def _rate(built: CaseModel, basis: _SizingBasis) -> _Trial | None:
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
    statuses = [check.status for check in checks]
    statuses += ["fail" for run in runs if run.faults]
    statuses += ["fail" for name in envelope.wet_sections if _chose_dry_grade(basis.case, built, name)]
    steaming = sum(
        steams(got) and not steams(target)
        for got, target in zip(as_built.sections, targets.sections, strict=True)
    )
    as_built, rated = (fill_dry_sections(each, targets.sections) for each in (as_built, rated))
    aim = aim_at_gas_outlets(basis.case, basis.aim, rated)
    pairs = zip(rated.sections, aim.balance.sections, strict=True)
    return _Trial(
        case=built,
        rated=rated,
        as_built=as_built,
        failures=statuses.count("fail") + steaming,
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


def _fill_banks(case: CaseModel, selection: Selection) -> CaseModel:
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
