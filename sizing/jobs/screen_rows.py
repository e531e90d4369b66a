"""Sizing an evaporator that faces a burner, with its first rows bare and a section of their own."""

from collections.abc import Callable, Iterable, Iterator
from math import ceil

from sizing.case.case import BASE, CaseModel
from sizing.case.operating_cases import design_case, every_case, operating_cases
from sizing.case.plant import BankSpec, Section
from sizing.case.screen_rows import added_screen, bank_to_screen, is_low_finned, takes_screen, with_screen
from sizing.checks import limits
from sizing.input_names import remark_on
from sizing.jobs.catalyst import Sizing
from sizing.jobs.operating_cases import SolvedCases, by_enthalpy, design_inlets
from sizing.plant.points import Points
from sizing.rating.rate import solve_off_design
from sizing.results.assessment import Assessment
from sizing.results.plant import Performance, SectionResult
from sizing.units import Phrase

# What the screen shares with the evaporator as first sized. Its wall and grade are chosen for itself.
_SHARED_KEYS = ("layout", "tube_od", "tube_length", "tubes_per_row", "transverse_pitch", "longitudinal_pitch")
_SPARE_UA = 1.006  # over what the screen's target asks, so that rounding never leaves it short
_MAX_DUTY_SHARE = 0.6  # of the evaporator's, that its screen may take
_DROP_HELD_BACK = 1.5  # times the screen's own gas pressure drop


def size_with_screen(case: CaseModel, size: Callable[[CaseModel], Sizing]) -> tuple[CaseModel, Sizing]:
    """The case, with a screen if its firing calls for one, and what `size` gives for it.

    A screen is some rows, and has no duty to meet. So the plant is sized without it, which settles the
    casing; the screen is rated in that casing, which gives its target; and the rest is sized behind it.
    """
    plain = size(case)
    section = bank_to_screen(case)
    if section is None or not takes_screen(case, section) or not _needs_screen(section, plain[1]):
        return case, plain
    if (screened := _size_behind_screen(case, section, plain, size)) is None:
        return case, plain
    solved = screened[1][1]
    if _exceeds_gas_drop(solved) and not _exceeds_gas_drop(plain[1]):
        wider = size(_hold_back_drop(case, solved, case.banks_ahead_of_burner))
        return _size_behind_screen(case, section, wider, size) or screened
    return screened


def _ratings(solved: SolvedCases) -> dict[str, Performance[float]]:
    return {name: each.at() for name, each in solved.solutions.items() if not each.faults}


def _result(performance: Performance[float], name: str) -> SectionResult[float]:
    return next(each for each in performance.sections if each.name == name)


def _is_fired_hot(case: CaseModel, section: Section, ratings: Iterable[Performance[float]]) -> bool:
    fired = (each for each in ratings if each.burner is not None and each.burner.heat_input > 0)
    return any(_result(each, section.name).gas_in > case.shop.screen_gas_temperature for each in fired)


def _needs_screen(section: Section, solved: SolvedCases) -> bool:
    """Not where the whole bank has come out bare or low-finned."""
    plant = solved.plant
    bank = plant.bank_spec(plant.tube_sections[plant.banks_ahead_of_burner])
    return not is_low_finned(plant.shop, bank) and _is_fired_hot(plant, section, _ratings(solved).values())


def _size_behind_screen(
    case: CaseModel, section: Section, plain: Sizing, size: Callable[[CaseModel], Sizing]
) -> tuple[CaseModel, Sizing] | None:
    """It has fewer rows where the shop's would leave the evaporator next to nothing. None if one would."""
    built = plain[1].plant.bank_spec(plain[1].plant.tube_sections[case.banks_ahead_of_burner])
    shared = BankSpec.model_validate({key: getattr(built, key) for key in _SHARED_KEYS})
    for rows in range(case.shop.screen_rows, 0, -1):
        bank = BankSpec(rows=rows, fin_type="none").over(shared)
        if (outlet := _screen_target(section, bank, plain)) is not None:
            given = with_screen(case, section.name, BankSpec(), outlet)
            return given, size(with_screen(case, section.name, bank, outlet))
    return None


def _screen_target(section: Section, bank: BankSpec, plain: Sizing) -> float | None:
    """The gas temperature behind these rows in the design's heat balance, in K."""
    whole, plant = _result(plain[0], section.name), plain[1].plant
    trial = with_screen(plant, section.name, bank, whole.gas_in)
    design = Points(by_enthalpy(design_case(trial)))
    if (rating := solve_off_design(trial, design, design_inlets(trial, trial))).faults:
        return None
    rated = rating.at().sections[plant.banks_ahead_of_burner]
    if rated.duty <= 0:
        return None
    # Against boiling water, the gas's excess temperature falls as exp(−NTU).
    left = (rated.gas_out - rated.fluid_out) / (rated.gas_in - rated.fluid_out)
    left **= 1 / (_SPARE_UA * (1 + plant.design.area_margin))
    outlet = ceil(100 * (whole.fluid_out + left * (whole.gas_in - whole.fluid_out))) / 100
    return outlet if whole.gas_in - outlet < _MAX_DUTY_SHARE * (whole.gas_in - whole.gas_out) else None


def _exceeds_gas_drop(solved: SolvedCases) -> bool:
    cases = every_case(solved.plant)
    return any(
        (rating.summary.gas_pressure_drop or 0.0)
        > (cases[name].gas.max_pressure_drop or limits.usual_gas_pressure_drop(cases[name]))
        for name, rating in _ratings(solved).items()
    )


def _hold_back_drop(case: CaseModel, screened: SolvedCases, place: int) -> CaseModel:
    """The case with the screen's gas pressure drop taken from what the banks may have, in each case."""
    drops = {
        name: transfer.gas_pressure_drop
        for name, rating in _ratings(screened).items()
        if (transfer := rating.sections[place].transfer)
    }

    def held(model: CaseModel, name: str) -> CaseModel:
        other = model.gas.other_pressure_drop + _DROP_HELD_BACK * drops.get(name, 0.0)
        return model.replace_values({"gas.other_pressure_drop": other})

    entries = (each.model_copy(update={"case": held(each.case, each.name)}) for each in operating_cases(case))
    return held(case, BASE).model_copy(update={"operating_case": tuple(entries)})


def notes_on_screen(case: CaseModel, sized: Assessment) -> Iterator[str]:
    """Of a sizing. `case` is as the user gave it."""
    rule = "the burner fires above <the shop's limit for finned rows|shop.screen_gas_temperature>"
    remedy = "<| To choose otherwise, give that bank's fin_type or rows, or set shop.screen_rows = 0.>"
    if added := added_screen(case, sized.case):
        screen, behind = added
        rows = "row is" if screen.bank.rows == 1 else f"{screen.bank.rows} rows are"
        words = f'{rule}, so its first {rows} bare, and listed as "{{screen}}". '
        words += f"The evaporator's duty and area are those of the two together.{remedy}"
        yield remark_on(f"section.{behind.name}", Phrase(words, screen=screen.name))
    elif (section := bank_to_screen(case)) and not takes_screen(case, section):
        ratings = [sized.performance, *filter(None, (each.performance for each in sized.operating_cases))]
        if _is_fired_hot(case, section, ratings):
            note = Phrase(f"{rule}, so this bank is bare or low-finned.{remedy}")
            yield remark_on(f"section.{section.name}", note)
