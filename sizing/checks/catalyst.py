"""Checks of a catalyst: its temperature window, and ammonium bisulphate behind an SCR."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from sizing.case.catalyst import Catalyst
from sizing.checks.cold_end import min_metal_temperature
from sizing.checks.criterion import Criterion, SolvedPlant, above, below, number_at
from sizing.plant.catalyst import catalyst_result, gas_range
from sizing.results.assessment import OperatingResult
from sizing.results.checks import Check
from sizing.units import ZERO_CELSIUS, Kind, Measure, Phrase, Rounded

# Assumed. The true onset rises with the product of the ammonia and SO₃ that leave the catalyst.
BISULPHATE_ONSET = ZERO_CELSIUS + 230.0


def catalyst_temperature(plant: SolvedPlant) -> Iterator[Criterion]:
    """The gas at each catalyst against the nearer end of its window.

    Given hardware is only warned of an end that is assumed.
    """
    for catalyst in plant.case.catalysts:
        gas, (low, high) = catalyst_result(plant.performance, catalyst).gas_in, catalyst.window
        ahead = plant.case.tube_sections[: catalyst_result(plant.performance, catalyst).tube_sections_ahead]
        is_low = gas < (low + high) / 2
        is_given = np.where(
            is_low, catalyst.min_temperature is not None, catalyst.max_temperature is not None
        )
        yield Criterion(
            code="catalyst_temperature",
            section=catalyst.name,
            kind=Kind.TEMPERATURE,
            value=gas,
            limit=np.where(is_low, low, high),
            breached=below(gas, low) | above(gas, high),
            fatal=is_given | (not plant.is_given_hardware),
            finding=Phrase(
                "The gas reaches it at {value}, and its {whose}window is {window}.",
                window=window_words(catalyst),
                whose="" if catalyst.min_temperature or catalyst.max_temperature else "assumed ",
            ),
            remedy=partial(_window_remedy, plant, catalyst),
            inputs=[f"section.{each.name}" for each in (*ahead[-1:], catalyst)],
        )


def window_words(catalyst: Catalyst) -> Phrase:
    low, high = (Measure(each, Kind.TEMPERATURE) for each in catalyst.window)
    return Phrase("{low} to {high}", low=low, high=high)


def _window_remedy(plant: SolvedPlant, catalyst: Catalyst, index: int) -> Phrase:
    result, (low, high) = catalyst_result(plant.performance, catalyst), catalyst.window
    coldest, hottest = (number_at(each, index) for each in gas_range(plant.performance))
    if hottest < low or coldest > high:
        return no_gas_in_window(coldest, hottest, catalyst)
    is_hot = number_at(result.gas_in, index) > high
    burner, place = plant.performance.burner, plant.case.section.index(catalyst)
    is_behind = place >= (plant.case.burner_place or 0)
    fires = burner is not None and is_behind and number_at(burner.heat_input, index) > 0
    return Phrase(
        "Put {amount} surface ahead of it, or {other}. Between two evaporators of one circuit, the first "
        "with no target, size places it where it suits all the cases best.",
        amount="more" if is_hot else "less",
        other="fire less" if is_hot and fires else "choose a catalyst for this gas",
    )


def no_gas_in_window(coldest: float, hottest: float, catalyst: Catalyst) -> Phrase:
    return Phrase(
        "No gas in the plant is in that window: it runs from {hottest} to {coldest}. Choose a catalyst for "
        "this gas, and give its <lowest|section.{name}.min_temperature> and <highest "
        "temperatures|section.{name}.max_temperature>.",
        hottest=Measure(hottest, Kind.TEMPERATURE),
        coldest=Measure(coldest, Kind.TEMPERATURE),
        name=catalyst.name,
    )


def conflicting_cases(catalysts: Sequence[Catalyst], cases: Sequence[OperatingResult]) -> Iterator[Check]:
    """Where one case is too hot for a catalyst and another too cold, no place for it suits both."""
    for catalyst in catalysts:
        low, high = catalyst.window
        found = [
            (catalyst_result(each.performance, catalyst).gas_in, each.name)
            for each in cases
            if each.performance and gas_range(each.performance)[1] >= low
        ]
        if not found or min(found)[0] >= low or max(found)[0] <= high:
            continue
        (cold, cold_case), (hot, hot_case) = min(found), max(found)
        difference = partial(Measure, kind=Kind.TEMPERATURE_DIFFERENCE)
        message = Phrase(
            'Cases "{hot_case}" and "{cold_case}" conflict by {excess}: at {hot} and {cold} they are '
            "{spread} apart, and the window is {width} wide. No split of the surface suits both. Widen the "
            "window, or bring the two cases closer.",
            hot_case=hot_case,
            cold_case=cold_case,
            hot=Measure(hot, Kind.TEMPERATURE),
            cold=Measure(cold, Kind.TEMPERATURE),
            excess=difference(hot - cold - (high - low)),
            spread=difference(hot - cold),
            width=difference(high - low),
        )
        both_fail = {hot_case, cold_case} <= {
            each.name
            for each in cases
            for check in each.checks
            if (check.code, check.section, check.status) == ("catalyst_temperature", catalyst.name, "fail")
        }
        yield Check(
            code="catalyst_temperature",
            section=catalyst.name,
            status="fail" if both_fail else "warn",
            value=hot - cold,
            limit=high - low,
            kind=Kind.TEMPERATURE_DIFFERENCE,
            message=Rounded(message, told_apart=True),
            operating_case=hot_case,
            inputs=tuple(f"section.{catalyst.name}.{end}_temperature" for end in ("max", "min")),
        )


def ammonium_bisulphate(plant: SolvedPlant) -> Iterator[Criterion]:
    """With sulphur in the gas, the coldest metal behind the first SCR against where the salt deposits."""
    scr = next((each for each in plant.case.catalysts if each.catalyst == "scr"), None)
    if scr is None:
        return
    result = catalyst_result(plant.performance, scr)
    behind = plant.performance.sections[result.tube_sections_ahead :]
    surfaces = {scr.name: result.gas_in} | {each.name: min_metal_temperature(each) for each in behind}
    coldest, so2 = np.min([*surfaces.values()], axis=0), np.asarray(plant.performance.gas.so2_by_mole)

    def remedy(index: int) -> Phrase:
        cold = [f'"{name}"' for name, metal in surfaces.items() if number_at(metal, index) < BISULPHATE_ONSET]
        return Phrase(
            "Expect sticky, corrosive deposits in {names}. Keep the ammonia slip low, space the fins widely, "
            "and provide for water washing.",
            names=", ".join(cold),
        )

    yield Criterion(
        code="ammonium_bisulphate",
        section=scr.name,
        kind=Kind.TEMPERATURE,
        value=coldest,
        limit=BISULPHATE_ONSET,
        breached=below(coldest, BISULPHATE_ONSET),
        applies=(so2 > 0) & ~np.isnan(coldest),
        finding=Phrase(
            "With sulphur in the gas, ammonia that slips past it forms ammonium bisulphate on surfaces below "
            "about {limit}. From it to the stack, the coldest is at {value}."
        ),
        remedy=remedy,
    )
