"""The sizer's search: arrange the casing, fit its banks, rate them in full, correct the screening, repeat."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, product
from math import sqrt

import numpy as np

from sizing.case.case import CaseModel
from sizing.case.hardware import bank_problems
from sizing.case.plant import BankSpec
from sizing.checks.limits import STEAM_FLOW_WINDOW
from sizing.errors import InputError, Problem
from sizing.sizer.fitting import BankFitter
from sizing.sizer.requirements import BankPricer, Steering
from sizing.sizer.selection import Selection
from sizing.sizer.trials import SizingBasis, Trial, fill_banks, rate_trial
from sizing.sizer.trim import FineTrim, pass_rows, target_misses, thicker_walls

# The share of each limit held back: for the screening's error before a rating, and for what is left after.
_UNRATED_HEADROOM, _RATED_HEADROOM = 0.02, 0.004
_MAX_RATINGS = 12
_MAX_OTHER_BANKS, _MAX_SWAPS = 4, 10  # tried in place of one that cannot be trimmed, and of all such
_SHALLOW = 10  # rows, of a bank for water. A deeper one is trimmed finely enough by its rows
_MAX_RUNNERS_UP = 3  # designs that are trimmed in place of the best, if that fails
# A larger duct is tried for a gas pressure drop up to this many times its limit, and aims this share under.
_MAX_EXCESS_DROP, _HELD_HEADROOM = 4.0, 0.05
_AMPLE_SPRAY = -STEAM_FLOW_WINDOW[0]  # of the steam
# Trimming by rows: the banks, the passes added to or taken from each, and the mixes of those that are rated.
_MAX_TRIMMED_BANKS, _MAX_PASSES, _MAX_MIXES = 5, 4, 6
# The miss that each pass changed is worth, as a share of that allowed. The second puts small changes
# first, for where the passes' effects do not add up, as behind a spray.
_PASS_PREMIUMS = (0.01, 0.2)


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
    if trial is None:
        return built
    if circuits := _amply_sprayed(trial):
        # With such a spray shut, the evaporator was sized to make the steam that the spray adds.
        basis = replace(basis, case=basis.with_sprays(circuits))
        _, again = _search(basis, pricer, flux)
        trial = again if again is not None and (not again.failures or again.rank < trial.rank) else trial
    if flux is None and steering is None and (slower := _flux_within_limit(trial)):
        _, again = _search(basis, pricer, slower)
        trial = again if again is not None and again.fails_less_than(trial) else trial
    return _with_controls_free(basis, trial)


def _search(basis: SizingBasis, pricer: BankPricer, flux: float | None) -> tuple[CaseModel, Trial | None]:
    """The design, and its rating with the sprays at work, if it has one."""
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
    latest_first = [(selection, first), *_refine(basis, fitter)][::-1]
    (selection, start), *runners_up = sorted(latest_first, key=lambda each: each[1].rank)
    if (best := _finished(basis, selection, start)) is None:
        return fill_banks(case, selection), None
    if (best.failures and best.off_target) or best.failures > start.failures:
        others = chain(
            islice(_with_other_banks(basis.corrected(selection, start), fitter, selection, best), _MAX_SWAPS),
            (_finished(basis, *each) for each in islice(_distinct(runners_up, start), _MAX_RUNNERS_UP)),
            _trim_by_rows(basis, best),
        )
        for other in filter(None, others):
            if other.fails_less_than(best):
                best = other
            if not best.failures:
                break
    return best.case, best


def _finished(basis: SizingBasis, selection: Selection, held: Trial) -> Trial | None:
    """The design that was rated with its controls `held`, trimmed with its sprays at work.

    They move the flows a little: a spray draws feedwater, and so steam for the deaerator.
    """
    built = fill_banks(basis.with_sprays(), selection)
    acting = _walled(basis, held) if built == held.case else _rate_walled(built, basis)
    return acting and _trimmed(basis, acting)


def _with_controls_free(basis: SizingBasis, held: Trial) -> CaseModel:
    """That hardware in the user's case. It is trimmed again only for what the controls themselves upset."""
    built = basis.given.replace_banks({each.name: each.bank for each in held.case.tube_sections})
    if built == held.case or (acting := _rate_walled(built, basis)) is None:
        return built
    if acting.failures > held.failures and (trimmed := _trimmed(basis, acting)).fails_less_than(acting):
        return trimmed.case
    return acting.case


def _rate_walled(built: CaseModel, basis: SizingBasis) -> Trial | None:
    trial = rate_trial(built, basis)
    return trial and _walled(basis, trial)


def _walled(basis: SizingBasis, trial: Trial) -> Trial:
    """With a wall that is enough wherever the rating finds one too thin."""
    walls = thicker_walls(basis.given, trial.as_built, trial.failed)
    return (rate_trial(trial.case.replace_banks(walls), basis) if walls else None) or trial


def _distinct(fitted: Sequence[tuple[Selection, Trial]], first: Trial) -> Iterator[tuple[Selection, Trial]]:
    seen = [first.case]
    for selection, trial in fitted:
        if trial.case not in seen:
            seen.append(trial.case)
            yield selection, trial


def _flux_within_limit(trial: Trial) -> float | None:
    """The gas flow per face area that would keep the limit on pressure drop, if this design breaks it.

    The screening takes any large miss in UA for a failure, and may have shrunk the duct to spare a tiny bank.
    """
    fixed = trial.case.gas.other_pressure_drop + sum(
        each.gas_pressure_drop for each in trial.as_built.elements
    )
    drops = (
        (each.value or 0.0, each.limit or 0.0) for each in trial.failed if each.code == "gas_pressure_drop"
    )
    excess = max(((drop - fixed) / (limit - fixed) for drop, limit in drops if limit > fixed), default=0.0)
    if not 1 < excess <= _MAX_EXCESS_DROP:
        return None
    sections = trial.as_built.sections
    face = max(each.bank.tube_length * each.bank.width for each in sections if each.bank)
    return sections[0].gas_flow / face / sqrt(excess * (1 + _HELD_HEADROOM))


def _amply_sprayed(trial: Trial) -> set[str]:
    """The circuits whose sprays add more steam than their flow may be off by."""
    return {each.name for each in trial.rated.circuits if (each.spray_flow or 0.0) > _AMPLE_SPRAY * each.flow}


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
    yield from filter(None, [_rate_walled(trimmed.case.replace_banks(banks), basis)])


def _trim_finely(basis: SizingBasis, trial: Trial) -> Iterator[Trial]:
    """While the plant is off target and fails a check, adjust only the sections at fault."""
    trim = FineTrim(basis.requirements(), trial.as_built)
    for _ in range(_MAX_RATINGS):
        if not (trial.failures and trial.off_target):
            return
        built = trim.adjust(trial.case, trial.as_built, trial.adjustments)
        if built == trial.case or (rated := _rate_walled(built, basis)) is None:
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
        return _rate_walled(trial.case.replace_banks(banks), basis)

    start = trial.misses
    probes = [with_passes(each.tolist()) for each in np.eye(len(passes), dtype=int)]
    # A bank whose extra pass leaves no solution stays as it is.
    effects = [target_misses(trial.aim.balance, each.rated) - start if each else 0 * start for each in probes]
    if not (passes and len(start)):
        return
    mixes = np.array(list(product(range(-_MAX_PASSES, _MAX_PASSES + 1), repeat=len(passes))))
    misses, changes = np.abs(start + mixes @ effects).max(axis=1), np.abs(mixes).sum(axis=1)
    promising = (np.argsort(misses + premium * changes)[:_MAX_MIXES].tolist() for premium in _PASS_PREMIUMS)
    yield from filter(None, (with_passes(mixes[each].tolist()) for each in dict.fromkeys(chain(*promising))))


def _with_other_banks(
    basis: SizingBasis, fitter: BankFitter, selection: Selection, trial: Trial
) -> Iterator[Trial]:
    """Each with one other superheater or shallow bank in a circuit at fault, and trimmed afresh.

    A bank of a row or two has no fine trim, and the screening may misjudge it by the few kelvin that count.
    """
    at_fault = {each.circuit for each in trial.rated.sections if each.name in trial.adjustments}
    for place, requirement in enumerate(basis.requirements()):
        section, own = requirement.section, selection.banks[place].geometry
        if (
            section.circuit in at_fault
            and (section.superheats or np.all(own.rows <= _SHALLOW))
            and (own.fin_type == "none" or section.name in trial.adjustments)
        ):
            for bank in islice(fitter.other_banks(requirement, selection, _RATED_HEADROOM), _MAX_OTHER_BANKS):
                banks = (*selection.banks[:place], bank, *selection.banks[place + 1 :])
                built = fill_banks(basis.with_sprays(), replace(selection, banks=banks))
                if rated := _rate_walled(built, basis):
                    yield _trimmed(basis, rated)
