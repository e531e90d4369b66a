"""What a matched case must state, to keep what the case as written takes from its design point.

With other factors the design point is another, but the turbine and the catalysts are the same.
"""

import numpy as np

from sizing.case.case import CaseModel
from sizing.case.operating_cases import design_case, operating_cases
from sizing.jobs.found_flows import at_design_flows
from sizing.jobs.operating_cases import by_enthalpy, design_inlets
from sizing.plant.points import Points
from sizing.plant.sliding_pressure import floor_pressure, slides
from sizing.rating.rate import solve_off_design


def design_point_settings(written: CaseModel, matched: CaseModel) -> dict[str, str | bool]:
    """By path. Raises the error of rating `matched` at its design point, if it needs that and has one."""
    if not (slides(written) or written.catalysts):
        return {}
    design, point = at_design_flows(written, matched)
    point = by_enthalpy(design_case(point))
    solution = solve_off_design(design, Points(point), design_inlets(design, design))
    values: dict[str, str | bool] = {
        f"section.{stated.name}.{key}": f"{float(value)!r} {unit}"
        for stated, used in zip(written.catalysts, solution.points.case.catalysts, strict=True)
        for key, unit in (("design_gas_flow", "kg/s"), ("design_gas_temperature", "K"))
        if getattr(stated, key) is None and (value := getattr(used, key)) is not None
    }
    if slides(written):
        values |= _same_turbine(written, {each.name: each.pressure for each in solution.at().circuits})
    return values


def _same_turbine(written: CaseModel, slid: dict[str, float]) -> dict[str, str | bool]:
    """Any point on Stodola's line gives the same line. One at the floor is off it, so that is held."""
    sliding = [each for each in written.circuit if each.sliding_pressure]
    floors = {each.name: floor_pressure(Points(written), each).item() for each in sliding}
    is_held = any(np.isclose(slid[name], floor) for name, floor in floors.items())
    values: dict[str, str | bool] = {}
    for each in sliding:
        path = f"circuit.{each.name}"
        values[f"{path}.pressure"] = f"{slid[each.name]:.0f} Pa"
        if is_held:
            values[f"{path}.sliding_pressure"] = False
        elif each.min_pressure is None:
            values[f"{path}.min_pressure"] = f"{floors[each.name]:.0f} Pa"
        for other in operating_cases(written):
            if not other.case.value(f"{path}.sliding_pressure"):  # it holds the pressure that was stated
                held = other.case.value(f"{path}.pressure")
                values[f"operating_case.{other.name}.set.{path}.pressure"] = f"{held:.0f} Pa"
    return values
