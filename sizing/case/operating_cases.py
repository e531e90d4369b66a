"""The whole case that each operating case stands for, and what must hold between operating cases."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from sizing.case.case import BASE, CONDITION_KEYS, HOURS_IN_A_LEAP_YEAR, CaseModel, OperatingCase
from sizing.case.water_loop import LOOP_HARDWARE
from sizing.errors import Problem
from sizing.units import figures


class ReadOperatingCase(OperatingCase):
    """`case` has the values of `set`, and no operating cases of its own. The reader makes these."""

    case: CaseModel


def operating_cases(case: CaseModel) -> tuple[ReadOperatingCase, ...]:
    read = tuple(each for each in case.operating_case if isinstance(each, ReadOperatingCase))
    assert len(read) == len(case.operating_case), "operating cases come from the reader"
    return read


def design_case(case: CaseModel) -> CaseModel:
    """The case whose thermal targets the surface is to meet."""
    chosen = case.design.operating_case
    return next((each.case for each in operating_cases(case) if each.name == chosen), case)


def every_case(case: CaseModel) -> dict[str, CaseModel]:
    """By name, with the file's own values first."""
    return {BASE: case} | {each.name: each.case for each in operating_cases(case)}


def install_hardware(case: CaseModel, built: CaseModel) -> CaseModel:
    """`case` and its operating cases with the hardware of `built`. Each keeps its own fouling."""
    unfouled = dict.fromkeys(CONDITION_KEYS)
    banks = {each.name: each.bank.model_copy(update=unfouled) for each in built.tube_sections}
    entries = tuple(
        each.model_copy(update={"case": install_hardware(each.case, built)}) for each in operating_cases(case)
    )
    whole = case.replace_banks(banks).replace_values(loop_hardware(built))
    return whole.model_copy(update={"operating_case": entries})


def install_loop(case: CaseModel, built: CaseModel) -> CaseModel:
    """`case` and its operating cases with what `built` has of the loop, and their own banks."""
    entries = (
        each.model_copy(update={"case": install_loop(each.case, built)}) for each in operating_cases(case)
    )
    return case.replace_values(loop_hardware(built)).model_copy(update={"operating_case": tuple(entries)})


def loop_hardware(built: CaseModel) -> dict[str, Any]:
    """What is given of it, by path."""
    return {path: built.value(path) for path in LOOP_HARDWARE if built.value(path) is not None}


def operating_problems(case: CaseModel) -> Iterator[Problem]:
    names = [each.name for each in case.operating_case]
    for name, count in Counter(names).items():
        path = f"operating_case.{name}.name"
        if count > 1:
            yield Problem(path, f"{count} operating cases have this name. Give each its own.")
        if name == BASE:
            yield Problem(path, f'results call the file\'s own values "{BASE}". Give it another name.')
    if (chosen := case.design.operating_case) not in (None, *names):
        choices = " or ".join(f'"{name}"' for name in names)
        remedy = f"Name {choices}." if names else "Add it as an [[operating_case]], or remove this key."
        yield Problem("design.operating_case", f'there is no operating case "{chosen}". {remedy}')
    if (hours := sum(each.hours for each in case.operating_case)) > HOURS_IN_A_LEAP_YEAR * (1 + 1e-12):
        yield Problem(
            f"operating_case.{max(case.operating_case, key=lambda each: each.hours).name}.hours",
            f"the operating cases add up to {figures(hours, 6)} hours, and a year has 8,760 (a leap year, "
            "8,784). Lower their hours.",
        )
