"""How far a rating moves with the gas-side method, and with fouling."""

from dataclasses import dataclass
from typing import Annotated, get_args

import numpy as np

from correlations import gas_side
from correlations.gas_side import Method
from sizing.case.case import CaseModel
from sizing.case.hardware import Bank
from sizing.case.plant import BankSpec
from sizing.checks.criterion import RatedSection, SolvedPlant, above, below
from sizing.checks.inputs import correlation_ranges
from sizing.plant.controls import freeze_controls
from sizing.plant.points import Points
from sizing.plant.sliding_pressure import hold_pressures
from sizing.rating.heat_transfer import Factors
from sizing.rating.rate import AS_BUILT, solve_rating
from sizing.results.plant import Performance
from sizing.units import Kind, Phrase

AS_RATED, CLEAN = "as rated", "clean"


@dataclass(frozen=True, kw_only=True)
class Output:
    """What one circuit delivers."""

    name: str
    """The circuit's name."""
    flow: Annotated[float, Kind.MASS_FLOW]
    """Flow at its outlet."""
    outlet_temperature: Annotated[float | None, Kind.TEMPERATURE]
    """Temperature at its outlet."""


@dataclass(frozen=True, kw_only=True)
class Variant:
    """The same banks rated another way. Where that has no result, `no_result` says why."""

    name: str
    """`as rated`, a gas-side method, or `clean`."""
    duty: Annotated[float | None, Kind.POWER] = None
    """Heat absorbed in all sections."""
    stack_temperature: Annotated[float | None, Kind.TEMPERATURE] = None
    """Gas at the stack."""
    gas_pressure_drop: Annotated[float | None, Kind.GAS_PRESSURE_DROP] = None
    """Gas-side pressure drop of the plant."""
    slipstream: Annotated[float | None, Kind.MASS_FLOW] = None
    """The slipstream that holds a loop's duty."""
    circuits: tuple[Output, ...] = ()
    """What each circuit delivers."""
    extrapolated: tuple[str, ...] = ()
    """Sections outside the method's range."""
    no_result: Phrase | str | None = None
    """Why this variant has no result. None if it has one."""


@dataclass(frozen=True, kw_only=True)
class Spread:
    """`variants` are the plant as rated, then by each other method, then clean."""

    variants: tuple[Variant, ...]
    """The plant as rated, then by each other method, then clean."""
    methods_not_covering: tuple[Method, ...]
    """Methods with no constants for the layout or the fins of some bank."""
    controls_frozen: bool
    """Whether any control was fixed or shut for these ratings."""


def method_spread(case: CaseModel, performance: Performance[float]) -> Spread | None:
    """Of `performance`, the rating of `case`. None with no banks."""
    banks = [section.bank for section in performance.sections if section.bank]
    if not banks:
        return None
    case = case.replace_values({"gas.specific_heat": None})
    plant = freeze_controls(hold_pressures(case, performance), performance)
    finned = [bank for bank in banks if bank.fin_type != "none"]
    covering = [method for method in get_args(Method) if _covers(method, finned)]
    # Bare tubes have one correlation whatever the method, so only the finned banks can differ.
    others = [method for method in covering if any(bank.method != method for bank in finned)]
    return Spread(
        variants=(
            _variant(AS_RATED, plant),
            *(_variant(method, _by_method(plant, method)) for method in others),
            _variant(CLEAN, _with_no_factor(plant), Factors(fouling=0.0)),
        ),
        methods_not_covering=tuple(method for method in get_args(Method) if method not in covering),
        controls_frozen=dict(plant) != dict(case),
    )


def _covers(method: Method, banks: list[Bank]) -> bool:
    return all(gas_side.covers(method, bank.layout, bank.fin_type) for bank in banks)


def _by_method(case: CaseModel, method: Method) -> CaseModel:
    return case.replace_banks({section.name: BankSpec(method=method) for section in case.tube_sections})


def _variant(name: str, case: CaseModel, factors: Factors = AS_BUILT) -> Variant:
    solution = solve_rating(Points(case), factors)
    if solution.faults:
        return Variant(name=name, no_result=solution.faults[0].problems[0].message)
    rated = solution.at()
    sections = SolvedPlant(solution.points, solution.performance, None, False, case).rated
    return Variant(
        name=name,
        duty=rated.summary.duty,
        stack_temperature=rated.summary.stack_temperature,
        gas_pressure_drop=rated.summary.gas_pressure_drop,
        slipstream=rated.gas.slipstream,
        circuits=tuple(
            Output(name=each.name, flow=each.flow, outlet_temperature=each.outlet_temperature)
            for each in rated.circuits
        ),
        extrapolated=tuple(section.spec.name for section in sections if _is_extrapolated(section)),
    )


def _is_extrapolated(section: RatedSection) -> bool:
    return any(
        np.any(below(limits.value, limits.low) | above(limits.value, limits.high))
        for limits in correlation_ranges(section)
    )


def _with_no_factor(case: CaseModel) -> CaseModel:
    """A performance factor stands for fouling, as it does in the clean U."""
    return case.replace_banks({each.name: BankSpec(performance_factor=1.0) for each in case.tube_sections})
