"""Sizing a plant with a water loop: the boiler, the pump and pipes, and both exchangers, in that order.

Each step takes the operating cases, with the design first, and returns them with more of their hardware.
"""

from collections.abc import Sequence
from math import ceil, floor, log10
from typing import TypeVar

import numpy as np

from sizing.balance import solve_balance
from sizing.case.case import CaseModel
from sizing.case.dirty_gas import DirtyGas, dirty_gas
from sizing.case.operating_cases import design_case, every_case, install_hardware, install_loop
from sizing.plant.points import Faults, Points
from sizing.plant.source import stated_gas
from sizing.rating.rate import solve_rating
from sizing.sizer.casing import OPEN_FLUXES, FaceFluxes
from sizing.sizer.requirements import AdjustedPricer, BankPricer, Steering
from sizing.sizer.search import choose_hardware
from sizing.sizer.shell_and_tube import choose_exchanger
from sizing.water_loop.loop import fill_loop_keys, loop_spec, solve_loop, solve_supply
from sizing.water_loop.slipstream import SlipstreamConditions, boiler_case, fan_result

_DUCT_STEP = 0.05  # m

T = TypeVar("T")


@np.errstate(all="ignore")
def choose_loop_hardware(
    design: CaseModel,
    pricer: BankPricer,
    others: Sequence[CaseModel] = (),
    fluxes: FaceFluxes = OPEN_FLUXES,
    steering: Steering | None = None,
) -> CaseModel:
    """`design` with all its hardware. A boiler is sized for `design`, as it is with no loop."""
    cases = [design, *others]
    if (boiler := boiler_case(design)) is not None:
        built = choose_hardware(
            boiler, pricer, [each for each in map(boiler_case, others) if each], fluxes.main, steering
        )
        cases = [install_hardware(case, built) for case in cases]
    cases = _size_consumer_exchanger(_size_pump_and_pipes(cases))
    return _size_stack_exchanger(cases, pricer, fluxes.slipstream, steering)[0]


@np.errstate(all="ignore")
def with_loop_hardware(case: CaseModel, *, consumer: bool = True) -> CaseModel:
    """`case` and its operating cases with the pump, pipes and consumer's exchanger that `size` chooses.

    None of these depends on the stack exchanger.
    """
    design = design_case(case)
    cases = _size_pump_and_pipes(
        [design, *(each for each in every_case(case).values() if each is not design)]
    )
    built = (_size_consumer_exchanger(cases) if consumer else cases)[0]
    return install_loop(case, built)


def stock_duct(diameter: float) -> float:
    """The next stock diameter up, in m."""
    return round(ceil(diameter / _DUCT_STEP) * _DUCT_STEP, 2)


def _solvable(solved: Sequence[tuple[T, Faults]]) -> list[T]:
    """Those with no fault. Raises the first one's if all have one."""
    if all(faults.errors for _, faults in solved):
        raise solved[0][1].errors[0]
    return [each for each, faults in solved if not faults.errors]


def _size_pump_and_pipes(cases: Sequence[CaseModel]) -> list[CaseModel]:
    """For the largest flow, rounded up so that no case returns its water colder than it asks."""
    supplies = _solvable([(solve_supply(Points(case), faults := Faults(1)), faults) for case in cases])
    chosen = max(supplies, key=lambda supply: (supply.hot.flow[0], supply.demand.duty[0])).hardware
    decimals = 4 - floor(log10(chosen["flow"]))
    chosen["flow"] = round(ceil(chosen["flow"] * 10**decimals) / 10**decimals, decimals)
    return [fill_loop_keys(case, chosen) for case in cases]


def _size_consumer_exchanger(cases: Sequence[CaseModel]) -> list[CaseModel]:
    """For the cases whose demand some exchanger could meet."""
    services = []
    for case in cases:
        supply = solve_loop(Points(case), faults := Faults(1), rated=False).supply
        services.append(((supply, case.site.ambient_pressure), faults))
    chosen = choose_exchanger(_solvable(services), cases[0].design.area_margin)
    values = {f"consumer.exchanger.{key}": value for key, value in chosen.items()}
    return [case.replace_values(values) for case in cases]


def _size_stack_exchanger(
    cases: Sequence[CaseModel], pricer: BankPricer, flux: float | None, steering: Steering | None
) -> list[CaseModel]:
    """For the case with the largest slipstream, or that with the largest UA, whichever serves all better.

    Cool gas can need the largest flow for a small duty, and so too little surface for the other cases.
    """
    upstream = [SlipstreamConditions.solve(Points(case), solve_rating, rated=False) for case in cases]
    designed = _solvable([((each, each.designed_exchanger()), each.faults) for each in upstream])
    exchangers = [points.case_at(0) for _, points in designed]

    def slipstream(exchanger: CaseModel) -> float:
        return stated_gas(exchanger).flow * (1 - float(exchanger.value("bypass.share")))

    def required_ua(exchanger: CaseModel) -> float:
        return float(np.nansum([each.ua for each in solve_balance(Points(exchanger)).performance.sections]))

    governing = {exchangers.index(max(exchangers, key=need)) for need in (slipstream, required_ua)}
    designs = [
        _size_for_case(designed[index][0], exchangers[index], exchangers, cases, pricer, flux, steering)
        for index in sorted(governing)
    ]
    return designs[0] if len(designs) == 1 else min(designs, key=_faults_and_fan_power)


def _size_for_case(
    upstream: SlipstreamConditions,
    exchanger: CaseModel,
    exchangers: Sequence[CaseModel],
    cases: Sequence[CaseModel],
    pricer: BankPricer,
    flux: float | None,
    steering: Steering | None,
) -> list[CaseModel]:
    """`cases`, with the banks and ducts that `exchanger` needs. `exchangers` has every case's."""
    balance = solve_balance(Points(exchanger))
    balance.at()  # raises if there is none
    fan = fan_result(upstream.points, upstream.stack, balance.performance)
    # The walls and materials must also hold for the hottest gas, and for the highest water pressure.
    hottest = max([exchanger, *exchangers], key=lambda each: stated_gas(each).temperature)
    highest = max([exchanger, *exchangers], key=lambda each: each.circuit[0].pressure)
    # And the surface for each kind of dirty gas: the first case that has it stands for the rest.
    dirty = {_dirt(each): each for each in reversed([exchanger, *exchangers])}.values()
    extremes = {id(each): each for each in (hottest, highest, *dirty) if each is not exchanger}
    # The pressure drop costs the fan's power, and not a turbine's.
    per_pascal = float(fan.volume_flow[0]) / loop_spec(cases[0]).fan_efficiency * pricer.power_cost
    built = choose_hardware(
        exchanger,
        AdjustedPricer(pricer, per_pascal, pricer.power_cost),
        list(extremes.values()),
        flux,
        steering,
    )
    cases = [install_hardware(case, built) for case in cases]
    rated = [solve_rating(Points(case)).performance.fan for case in cases] if len(cases) > 1 else []
    widest = np.nanmax([each.duct_diameter for each in (fan, *rated) if each])
    return [fill_loop_keys(case, {"duct_diameter": stock_duct(float(widest))}) for case in cases]


def _dirt(exchanger: CaseModel) -> tuple[DirtyGas | None, bool]:
    """What soot and dust its gas has, and whether it has an oil's sulphur."""
    so2 = solve_balance(Points(exchanger)).performance.gas.so2_by_mole
    return dirty_gas(exchanger), so2 is not None and bool(np.any(so2 > exchanger.shop.max_clean_so2))


def _faults_and_fan_power(cases: Sequence[CaseModel]) -> tuple[int, float]:
    """How many cases this hardware cannot serve, and its fan's highest power in the rest."""
    solved = [solve_rating(Points(case)) for case in cases]
    powers = [
        np.asarray(each.performance.fan.power).item()
        for each in solved
        if each.performance.fan and not each.faults
    ]
    return len(cases) - len(powers), max(powers, default=0.0)
