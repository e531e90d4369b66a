"""The heat balance of the readings themselves."""

from collections.abc import Mapping

import numpy as np

from correlations.arrays import Array
from correlations.gas import FlueGas
from sizing.case.case import CaseModel
from sizing.fit.model import Steps
from sizing.plant.performance import Solution
from sizing.results.fit import Closure


def closure(measured: Mapping[Steps, Array], as_written: Solution, matched: Solution) -> Closure | None:
    """`measured` is at the points of the two ratings."""
    before, after = _sides(measured, as_written), _sides(measured, matched)
    if before is None or after is None or not (read := np.isfinite(before + after).all(axis=0)).any():
        return None
    (gas, fluid), (gas_after, fluid_after) = before[:, read].mean(axis=1), after[:, read].mean(axis=1)
    if min(gas, gas_after) <= 0:
        return None
    return Closure(
        sections=tuple(each.name for each in matched.performance.sections),
        gas_heat=float(gas),
        fluid_heat=float(fluid),
        imbalance=float(fluid / gas - 1),
        imbalance_after=float(fluid_after / gas_after - 1),
    )


def _rests_on_the_model(case: CaseModel) -> bool:
    """Whether some stream that crosses the balance is known only by rating the plant."""
    controls = ("burner.steam_flow", "bypass.steam_flow", "loop", "deaerator")
    joined = any(
        each.feed_from or each.drum_extraction or each.inlet_temperature is None for each in case.circuit
    )
    return joined or any(case.value(path) is not None for path in controls)


def _sides(measured: Mapping[Steps, Array], rated: Solution) -> Array | None:
    """(2, points): the gas's heat and the fluids'.

    A rating closes exactly. Each side is its duty, moved to the measured states, so no heat transfer is left.
    """
    case, plant = rated.points.case, rated.performance
    stack, last = ("summary", "stack_temperature"), ("sections", plant.gas_path[-1].name, "gas_out")
    leaving = measured.get(stack, measured.get(last) if case.bypass is None else None)
    if leaving is None or _rests_on_the_model(case) or (plant.summary.condensate > 0).any():
        return None
    gas, summary = FlueGas(plant.gas.mole_fractions), plant.summary
    cooled = gas.enthalpy(summary.stack_temperature) - gas.enthalpy(_or(leaving, summary.stack_temperature))
    gas_heat = summary.duty + (1 - rated.points.values("gas.heat_loss")) * summary.stack_flow * cooled
    fluid_heat = np.where(np.isnan(leaving), np.nan, 0.0)
    for given, circuit in zip(case.circuit, plant.circuits, strict=True):
        flow = measured.get(("circuits", given.name, "flow"))
        if flow is None and (feed := measured.get(("circuits", given.name, "inlet_flow"))) is not None:
            flow = feed * circuit.flow / circuit.inlet_flow
        if flow is None and (given.flow is None or case.has_drum(given.name)):
            return None
        outlet = case.outlet_section(given.name)
        rise: Array = np.zeros(len(leaving))
        if not outlet.boils:
            hot = measured.get(("circuits", given.name, "outlet_temperature"))
            if hot is None and (hot := measured.get(("sections", outlet.name, "fluid_out"))) is None:
                return None
            fluid, rated_hot = given.tube_fluid.at(circuit.pressure), circuit.outlet_temperature
            rise = fluid.enthalpy(_or(hot, rated_hot), outlet.superheats)
            rise = np.where(np.isnan(hot), np.nan, rise - fluid.enthalpy(rated_hot, outlet.superheats))
        with np.errstate(all="ignore"):  # a dry drum
            fluid_heat += (circuit.flow if flow is None else flow) * (circuit.duty / circuit.flow + rise)
    return np.array([gas_heat, fluid_heat])


def _or(values: Array, otherwise: Array) -> Array:
    return np.where(np.isnan(values), otherwise, values)
