"""A plant with a water loop: the boiler, then the stack exchanger on a slipstream of its gas, and the fan.

The boiler and the stack exchanger are each solved as a plain plant, by the caller's solver. SI units.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from correlations.arrays import Array, Mask
from correlations.gas_tables import SPECIES
from correlations.wet_gas import latent_release
from sizing.case.case import CaseModel
from sizing.case.dirty_gas import BoilerStackGas, dirtiest_gas, dirty_gas, sulphurous_gas
from sizing.case.gas_path import GasStream, fired
from sizing.case.plant import Bypass
from sizing.errors import HrsgkitError, InputError, Problem
from sizing.plant.boiler_gain import add_boiler_gain
from sizing.plant.performance import Solution
from sizing.plant.points import Faults, Points
from sizing.plant.source import supplied_gas
from sizing.plant.stack import drained, stack_figures
from sizing.records import mask_points
from sizing.results.plant import Performance
from sizing.results.water_loop import FanResult
from sizing.units import Kind
from sizing.water_loop.loop import LoopState, fill_loop_keys, loop_result, loop_spec, solve_loop, solve_supply
from sizing.water_loop.secant import report_unconverged, solve_secant

# Both assumed.
_DUCT_VELOCITY = 15.0  # m/s
_DUCT_LOSS = 3.0  # velocity heads, in the offtake, bends, dampers and return

_GUESSED_EFFECTIVENESS = 0.6
# Relative errors in the duty: the one sought, and the most that is accepted, since a rating has its own.
_DUTY_TOLERANCE, _MAX_DUTY_ERROR = 2e-8, 2e-6

Solver = Callable[[Points], Solution]


@dataclass(frozen=True)
class SlipstreamConditions:
    """The stack exchanger's boundary conditions: the boiler's stack gas and the loop's water, both solved."""

    points: Points
    boiler: Performance[Array] | None
    stack: GasStream
    loop: LoopState
    faults: Faults

    @classmethod
    def solve(cls, points: Points, solve_boiler: Solver, *, rated: bool) -> "SlipstreamConditions":
        faults, boiler = Faults(len(points)), None
        if (case := boiler_case(points.case)) is not None:
            tables = ("site.", "source.", "gas.", "burner.", "bypass.", "deaerator.", "steam_turbine.")
            solution = solve_boiler(Points(case, _varied_inputs(points, case, tables)))
            boiler = solution.performance
            faults.adopt(solution.faults)
        loop, stack = solve_loop(points, faults, rated=rated), whole_gas(points, boiler)
        if boiler is not None:
            stack = drained(stack, boiler.summary.condensate, boiler.summary.stack_temperature)
        return cls(points, boiler, stack, loop, faults)

    def designed_exchanger(self) -> Points:
        """The stack exchanger as a plain plant, with the slipstream of its heat balance."""
        return _exchanger_points(self, _design_slipstream(self))


@np.errstate(all="ignore")
def balance_loop_plant(points: Points, solve: Solver) -> Solution:
    """The heat balance of a plant with a loop."""
    upstream = SlipstreamConditions.solve(points, solve, rated=False)
    return _plant_solution(upstream, solve(upstream.designed_exchanger()))


@np.errstate(all="ignore")
def rate_loop_plant(
    design: CaseModel, points: Points, solve_boiler: Solver, solve_exchanger: Solver
) -> Solution:
    """The rating of a plant with a loop. A pump or pipe that the points leave open is that of `design`."""
    case, spec = points.case, loop_spec(points.case)
    if None in (spec.flow, spec.pipe_dn, spec.insulation):
        supply = solve_supply(Points(design if design.loop else case), faults := Faults(1))
        if faults.errors:
            raise faults.errors[0]
        case = fill_loop_keys(case, supply.hardware)
    upstream = SlipstreamConditions.solve(Points(case, points.varied), solve_boiler, rated=True)
    exchanger = _exchanger_points(upstream, _rated_slipstream(upstream, solve_exchanger))
    return replace(_plant_solution(upstream, solve_exchanger(exchanger)), points=points)


def boiler_case(case: CaseModel) -> CaseModel | None:
    """The case without its loop; None if that leaves no section."""
    part = _subplant(case, slipstream=False)
    return part if part.section else None


def whole_gas(points: Points, boiler: Performance[Array] | None) -> GasStream:
    """All the gas, with any fuel burnt in it, before it has given any heat."""
    exhaust = supplied_gas(points).exhaust
    if boiler is None or boiler.burner is None or points.case.burner is None:
        return exhaust
    return fired(exhaust, points.case.burner.fired_fuel.combustion, np.nan_to_num(boiler.burner.fuel_flow))


def fan_result(points: Points, stack: GasStream, exchanger: Performance[Array]) -> FanResult[Array]:
    """Fan power in W = volume flow × head/efficiency, for incompressible gas that the fan does not warm."""
    spec, last = loop_spec(points.case), exchanger.sections[-1]
    pressure, flow = points.values("site.ambient_pressure"), exchanger.sections[0].gas_flow
    leaving = drained(replace(stack, flow=flow), exchanger.summary.condensate, last.gas_out)
    hot, cold = (each.gas.state(each.temperature, pressure).density for each in (stack, leaving))
    diameter = np.sqrt(4 * flow / (np.pi * hot * _DUCT_VELOCITY))
    if spec.duct_diameter is not None:
        diameter = np.full(len(flow), spec.duct_diameter)
    ducts = _DUCT_LOSS * (flow / (np.pi / 4 * diameter**2)) ** 2 / (hot + cold)
    head = ducts + exchanger.summary.gas_pressure_drop
    return FanResult(
        stack_flow=stack.flow,
        volume_flow=leaving.flow / cold,
        duct_diameter=diameter,
        duct_pressure_drop=ducts,
        head=head,
        power=leaving.flow / cold * head / spec.fan_efficiency,
    )


def _design_slipstream(upstream: SlipstreamConditions) -> Array:
    """Gas flow in kg/s that gives the loop's duty in cooling to the last section's gas_outlet_temperature."""
    points, stack, loop, faults = upstream.points, upstream.stack, upstream.loop, upstream.faults
    last = points.case.tube_sections[-1]
    path = f"section.{last.name}.gas_outlet_temperature"
    if last.gas_outlet_temperature is None:
        raise InputError(Problem(path, "missing: it sets the slipstream of a heat balance. Give it."))
    outlet, own = points.values(path), points.case.gas.specific_heat
    if own is not None:
        raise InputError(
            Problem("gas.specific_heat", "a slipstream is found from enthalpy. Remove this key.")
        )
    faults.impossible(
        outlet >= stack.temperature,
        path,
        "the gas comes at {inlet}, so it gives no heat in reaching {outlet}. Lower it.",
        inlet=(stack.temperature, Kind.TEMPERATURE),
        outlet=(outlet, Kind.TEMPERATURE),
    )
    latent = latent_release(stack.gas, outlet, points.values("site.ambient_pressure"))
    heat_per_kg = (stack.enthalpy - stack.gas.enthalpy(outlet) + latent) * (
        1 - points.values("gas.heat_loss")
    )
    flow = loop.duty / heat_per_kg
    _report_shortfall(flow > stack.flow, heat_per_kg * stack.flow, loop, faults, f"lower {path}")
    return np.asarray(np.minimum(flow, stack.flow))


def _rated_slipstream(upstream: SlipstreamConditions, solve_exchanger: Solver) -> Array:
    """Gas flow in kg/s with which the stack exchanger gives the loop's duty, solved in logarithms."""
    stack, loop, faults = upstream.stack, upstream.loop, upstream.faults
    required, supply = loop.duty, loop.supply.temperature
    faults.impossible(
        stack.temperature <= supply,
        "loop.supply_temperature",
        "gas at {gas} cannot heat the loop to {supply}. Lower it.",
        gas=(stack.temperature, Kind.TEMPERATURE),
        supply=(supply, Kind.TEMPERATURE),
    )
    exchanger = _exchanger_points(upstream, stack.flow)
    ideal = stack.flow * (stack.enthalpy - stack.gas.enthalpy(loop.return_temperature))
    duty, rated_at = required.copy(), np.full_like(required, np.nan)

    def evaluate(log_share: Array) -> tuple[Array, Array]:
        # A rating is dear, so only the points that have moved are rated again.
        moved = np.flatnonzero((log_share != rated_at) & ~faults.found)
        if len(moved):
            trial = exchanger.take(moved)
            trial = Points(trial.case, {**trial.varied, "bypass.share": 1 - np.exp(log_share[moved])})
            duty[moved], rated_at[moved] = solve_exchanger(trial).performance.summary.duty, log_share[moved]
        error = np.log(duty / required)
        return np.where(np.abs(error) <= _DUTY_TOLERANCE, 0.0, error), log_share

    log_share, _ = solve_secant(
        evaluate,
        np.log(required / (_GUESSED_EFFECTIVENESS * ideal)),
        high=0.0,
        tolerance=_DUTY_TOLERANCE / 10,
        first_slope=0.8,
        slopes=(0.01, 1.1),
        max_step=1.5,
    )
    # The duty is NaN where a trial had no rating. The last rating, at the same flow, then names the cause.
    missed = np.abs(np.log(duty / required)) > _MAX_DUTY_ERROR
    short = missed & (log_share == 0) & (duty < required)
    _report_shortfall(short, duty, loop, faults, "give the exchanger more rows")
    report_unconverged(faults, missed, "loop", "the slipstream's flow")
    return stack.flow * np.exp(log_share)


def _report_shortfall(where: Mask, given: Array, loop: LoopState, faults: Faults, remedy: str) -> None:
    faults.impossible(
        where,
        "consumer",
        "the loop needs {wanted}, and all the gas gives only {given}. Ask for less, or {remedy}.",
        wanted=(loop.duty, Kind.POWER),
        given=(given, Kind.POWER),
        remedy=remedy,
    )


def _subplant(case: CaseModel, *, slipstream: bool) -> CaseModel:
    """The slipstream's sections and circuit, or all the others, as a case with no loop."""
    name = loop_spec(case).circuit
    return case.model_copy(
        update={
            "section": tuple(each for each in case.section if each.in_slipstream == slipstream),
            "circuit": tuple(each for each in case.circuit if (each.name == name) == slipstream),
            "loop": None,
            "consumer": None,
            "operating_case": (),
        }
    )


def _varied_inputs(points: Points, part: CaseModel, tables: tuple[str, ...]) -> dict[str, Array]:
    """Those varied inputs that belong to this part's sections and circuits, or to these tables."""
    own = [f"section.{each.name}" for each in part.section] + [
        f"circuit.{each.name}" for each in part.circuit
    ]
    return points.counted() | {
        path: values
        for path, values in points.varied.items()
        if path.startswith((*tables, "bank.")) or path.rpartition(".")[0].removesuffix(".bank") in own
    }


def _exchanger_points(upstream: SlipstreamConditions, slipstream: Array) -> Points:
    """The stack exchanger as a water heater whose gas bypass takes all but the slipstream."""
    points, stack, loop = upstream.points, upstream.stack, upstream.loop
    case, path = points.case, f"circuit.{loop_spec(points.case).circuit}"
    part = _subplant(case, slipstream=True).model_copy(
        update={"burner": None, "deaerator": None, "steam_turbine": None, "bypass": Bypass(share=0.0)}
    )
    own: Mapping[str, Array] = {
        "bypass.share": 1 - slipstream / stack.flow,
        f"{path}.flow": loop.flow,
        f"{path}.inlet_temperature": loop.return_temperature,
    }
    part = part.replace_values({f"{path}.flow": 1.0})  # each point has its own
    if upstream.boiler is None:
        return Points(part, _varied_inputs(points, part, ("site.", "source.", "gas.")) | dict(own))
    fractions = np.broadcast_to(stack.gas.mole_fractions, (len(points), len(SPECIES)))
    so2 = upstream.boiler.gas.so2_by_mole
    is_sulphurous = so2 is not None and np.any(so2 > case.shop.max_clean_so2)
    gas = BoilerStackGas(
        dirty=dirtiest_gas([dirty_gas(case), sulphurous_gas(case) if is_sulphurous else None]),
        flow=1.0,  # each point has its own, and its own temperature
        temperature=case.site.ambient_temperature,
        composition=dict(zip(SPECIES, fractions[0].tolist(), strict=True)),
        heat_loss=case.gas.heat_loss,
        min_stack_temperature=case.gas.min_stack_temperature,
    )
    varied = _varied_inputs(points, part, ("site.", "gas.heat_loss")) | dict(own)
    varied |= {"gas.flow": stack.flow, "gas.temperature": stack.temperature}
    if np.ptp(fractions, axis=0).any():
        varied |= {
            f"gas.composition.{name}": column for name, column in zip(SPECIES, fractions.T, strict=True)
        }
    return Points(part.model_copy(update={"gas": gas, "source": None}), varied)


def _plant_solution(upstream: SlipstreamConditions, solved: Solution) -> Solution:
    """One solution of the boiler, the loop and the stack exchanger, which is `solved`."""
    points, exchanger, consumer = upstream.points, solved.performance, upstream.loop.consumer
    upstream.faults.adopt(solved.faults)
    (circuit,) = exchanger.circuits
    main = upstream.boiler or exchanger
    circuits = {each.name: each for each in (*main.circuits, replace(circuit, useful_heat=consumer.duty))}
    performance = replace(
        main if upstream.boiler is None else _combined_performance(points, main, exchanger),
        gas=replace(
            main.gas,
            bypass_flow=None if upstream.boiler is None else main.gas.bypass_flow,
            slipstream=exchanger.sections[0].gas_flow,
        ),
        circuits=tuple(circuits[each.name] for each in points.case.circuit),
        consumer=consumer,
        loop=loop_result(points.case, upstream.loop, circuit.inlet_pressure - circuit.pressure),
        fan=fan_result(points, upstream.stack, exchanger),
    )
    performance = add_boiler_gain(performance, points)
    errors: Mapping[int, HrsgkitError] = dict(sorted(upstream.faults.errors.items()))
    return Solution(
        points, mask_points(performance, upstream.faults.found) if errors else performance, errors
    )


def _combined_performance(
    points: Points, boiler: Performance[Array], exchanger: Performance[Array]
) -> Performance[Array]:
    """Boiler and stack exchanger. The gas pressure drop is the boiler's: the slipstream has its own fan."""
    first, second, whole = boiler.summary, exchanger.summary, whole_gas(points, boiler)
    duty = first.duty + second.duty
    figures = stack_figures(
        whole,
        second.stack_temperature,
        duty=duty,
        latent_heat=first.latent_heat + second.latent_heat,
        condensate=first.condensate + second.condensate,
        ambient=points.values("site.ambient_temperature"),
        pressure=points.values("site.ambient_pressure"),
    )
    summary = replace(
        first,
        duty=duty,
        heat_loss=first.heat_loss + second.heat_loss,
        **figures,
        exergy_loss=first.exergy_loss + second.exergy_loss,
        area=np.asarray(first.area) + np.asarray(second.area),
    )
    behind = tuple(
        replace(each, tube_sections_ahead=each.tube_sections_ahead + len(boiler.sections))
        for each in exchanger.elements
    )
    return replace(
        boiler,
        summary=summary,
        sections=boiler.sections + exchanger.sections,
        elements=boiler.elements + behind,
    )
