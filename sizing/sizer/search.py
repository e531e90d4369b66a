"""The sizer's search: arrange the casing, fit its banks, rate them in full, correct the screening, repeat."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, product
from typing import Any

import numpy as np

from sizing.case.case import CaseModel
from sizing.case.hardware import bank_problems
from sizing.case.plant import BankSpec
from sizing.checks.limits import STEAM_FLOW_WINDOW
from sizing.errors import InputError, Problem
from sizing.sizer.fitting import BankFitter
from sizing.sizer.requirements import (
    BankPricer,
    Steering,
)
from sizing.sizer.selection import Selection
from sizing.sizer.trials import SizingBasis, Trial, fill_banks, rate_trial
from sizing.sizer.trim import (
    FineTrim,
    pass_rows,
    target_misses,
)

# The share of each limit held back: for the screening's error before a rating, and for what is left after.
_UNRATED_HEADROOM, _RATED_HEADROOM = 0.02, 0.004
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
    basis = replace(SizingBasis.from_case(case, others), steering=steering)
    built, trial = _search(basis, pricer, flux)
    if trial is not None and trial.failures and trial.off_target and (sprays := _sprays_at_work(case, trial)):
        # With such a spray shut, the evaporator was sized to make the steam that the spray adds.
        other, again = _search(replace(basis, case=basis.case.replace_values(sprays)), pricer, flux)
        built = other if again is not None and again.rank < trial.rank else built
    return built


def _search(basis: SizingBasis, pricer: BankPricer, flux: float | None) -> tuple[CaseModel, Trial | None]:
    """The design, and its rating with the controls free, if it has one."""
    case, fitter = basis.given, basis.fitter(pricer, flux)
    selection = fitter.fit(basis.requirements(), _UNRATED_HEADROOM)
    if (first := rate_trial(fill_banks(basis.case, selection), basis)) is None:
        return fill_banks(case, selection), None
    unrated, basis = basis, basis.corrected(selection, first)
    if first.others or first.wet != unrated.wet:
        # The rating has shown what governs. Its corrections follow whole rows, and are left out.
        fitter = unrated.fitter(
            pricer, flux, as_built=basis.as_built, off_design=basis.off_design, wet=basis.wet
        )
    fitted = [(selection, first), *_refine(basis, fitter)]
    selection, start = min(reversed(fitted), key=lambda each: each[1].rank)
    # Controls that act move the flows a little: a spray draws feedwater, and so steam for the deaerator.
    built = fill_banks(case, selection)
    if (acting := start if built == start.case else rate_trial(built, basis)) is None:
        return built, None
    best = _trimmed(basis, acting)
    if best.failures and best.off_target:
        others = _with_other_superheaters(basis.corrected(selection, start), fitter, selection, best)
        best = next((each for each in others if each.failures < best.failures), best)
    return best.case, best


def _sprays_at_work(case: CaseModel, trial: Trial) -> dict[str, Any]:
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


def _refine(basis: SizingBasis, fitter: BankFitter) -> Iterator[tuple[Selection, Trial]]:
    """Fit, rate and correct, until a design is on target and keeps its limits, or the designs repeat."""
    rated: list[CaseModel] = []
    selection = fitter.fit_or_rearrange(basis.requirements(), _RATED_HEADROOM)
    for _ in range(_MAX_RATINGS):
        built = fill_banks(basis.case, selection)
        if rated.count(built) > 1 or (trial := rate_trial(built, basis)) is None:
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


def _trimmed(basis: SizingBasis, start: Trial) -> Trial:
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


def _back_on_pitch(basis: SizingBasis, trimmed: Trial, start: Trial) -> Iterator[Trial]:
    """The fins that were trimmed in other banks at the same time may be enough."""
    sections = zip(start.case.tube_sections, start.pitches, trimmed.pitches, strict=True)
    banks = {each.name: each.bank for each, before, after in sections if before != after}
    yield from filter(None, [rate_trial(trimmed.case.replace_banks(banks), basis)])


def _trim_finely(basis: SizingBasis, trial: Trial) -> Iterator[Trial]:
    """While the plant is off target and fails a check, adjust only the sections at fault."""
    trim = FineTrim(basis.requirements(), trial.as_built)
    for _ in range(_MAX_RATINGS):
        if not (trial.failures and trial.off_target):
            return
        built = trim.adjust(trial.case, trial.as_built, trial.adjustments)
        if built == trial.case or (rated := rate_trial(built, basis)) is None:
            return
        yield (trial := rated)


def _trim_by_rows(basis: SizingBasis, trial: Trial) -> Iterator[Trial]:
    """A pass more in one bank and fewer in another move the steam by less than either alone.

    The banks at fault and the deepest are each rated with one more, and then the most promising mixes.
    """
    passes = pass_rows(basis.case, trial.as_built)
    passes = sorted(passes, key=lambda each: each[0] not in trial.adjustments)[:_MAX_TRIMMED_BANKS]

    def with_passes(counts: Sequence[int]) -> Trial | None:
        banks = {
            section: BankSpec(rows=max(rows + count * step, step))
            for (section, rows, step), count in zip(passes, counts, strict=True)
        }
        return rate_trial(trial.case.replace_banks(banks), basis)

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
    basis: SizingBasis, fitter: BankFitter, selection: Selection, trial: Trial
) -> Iterator[Trial]:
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
                if rated := rate_trial(fill_banks(basis.given, replace(selection, banks=banks)), basis):
                    yield _trimmed(basis, rated)
