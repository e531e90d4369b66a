"""The pump that returns an economizer's outlet water to its inlet. SI units."""

from typing import Any, NamedTuple

import numpy as np

from correlations.arrays import Array
from sizing.case.case import CaseModel
from sizing.results.plant import Performance

VALVE_AND_PIPE_DROP = 1e5  # Pa; assumed


class PumpDuty(NamedTuple):
    """At one point or at each of a batch. All are zero while the valve is shut."""

    flow: Array
    volume_flow: Array  # at the economizer's outlet, where the pump draws
    head: Array  # in Pa: the economizer's pressure drop, and that of the valve and pipes

    @property
    def hydraulic_power(self) -> Array:
        return self.volume_flow * self.head


def pump_duties(case: CaseModel, performance: Performance[Any]) -> dict[str, PumpDuty]:
    """By section, for each one that has a pump. A `recirculation` of zero is no pump."""
    duties = {}
    for spec, result in zip(case.tube_sections, performance.sections, strict=True):
        if result.recirculation_flow is None and spec.min_inlet_temperature is None:
            continue
        flow = np.asarray(0.0 if result.recirculation_flow is None else result.recirculation_flow)
        runs = flow > 0
        if runs.any():
            fluid = case.tube_fluid(spec).at(result.fluid_pressure)
            # The pump draws only the liquid of an economizer that steams.
            outlet = np.fmin(np.asarray(result.fluid_out, dtype=float), fluid.boiling_point)
            volume = np.where(runs, flow / fluid.state(fluid.enthalpy(outlet)).density, 0.0)
            head = np.where(runs, result.fluid_pressure_drop + VALVE_AND_PIPE_DROP, 0.0)
            duties[spec.name] = PumpDuty(flow, volume, head)
        elif spec.min_inlet_temperature is not None:
            duties[spec.name] = PumpDuty(*[np.zeros(flow.shape)] * 3)
    return duties
