"""A quick estimate of what other targets would be worth, from their heat balances and one sized design.

It only chooses which designs are sized: no figure of it is reported. Money is present worth.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from correlations.arrays import Array
from correlations.mean_difference import lmtd
from costing.economics import net, running_costs
from costing.estimate import ENGINEERING
from costing.finance import present_worth
from costing.optimize.pattern_search import Point
from costing.optimize.variables import DesignVariable
from costing.results import Cost
from sizing.balance import solve_balance
from sizing.case.case import BASE, CaseModel
from sizing.case.operating_cases import design_case, operating_cases
from sizing.jobs.operating_cases import by_enthalpy
from sizing.plant.points import Points
from sizing.results.assessment import Assessment
from sizing.sizer.requirements import MIN_END_DIFFERENCE

_MAX_ROUNDS = 40


class SizedPoint(NamedTuple):
    point: Point
    assessment: Assessment
    cost: Cost


class Surrogate:
    """NPV = worth of the heat − Σ (a section's cost and gas pressure drop) × UA / its UA as sized.

    `drop_cost` is the outlay that 1 Pa of gas pressure drop is worth. Only a point's targets are read.
    """

    def __init__(self, case: CaseModel, variables: Sequence[DesignVariable], drop_cost: float) -> None:
        assert case.economics is not None, "optimize needs prices"
        self._case = by_enthalpy(design_case(case))
        self._targets = {axis: each for axis, each in enumerate(variables) if each.is_target}
        self._hours = sum(each.hours for each in operating_cases(case)) or case.economics.hours
        self._worth, self._drop_cost = present_worth(case.economics), drop_cost
        self._outlay_worth = self._worth.capital + case.economics.upkeep * self._worth.upkeep
        self._balances: dict[Point, tuple[float, Array]] = {}

    @staticmethod
    def covers(case: CaseModel, sized: Assessment) -> bool:
        """Not where UA is no measure of the cost, or the design case none of the year.

        So not a loop with its pipes, a wet bank, rows that are given, or hours in other operating cases.
        """
        design = case.design.operating_case or BASE
        return not (
            case.loop
            or any(each.condensate > 0 for each in sized.performance.sections)
            or any(case.bank_spec(section).rows for section in case.tube_sections)
            or any(each.hours and each.name != design for each in operating_cases(case))
        )

    def gains(self, points: Sequence[Point], over: SizedPoint) -> Array:
        """In NPV, at each point. Minus infinity where its targets have no heat balance."""
        heat, ends = self._solved([over.point, *points])
        if np.isnan(heat[0]):  # with nothing to compare them with, none is ruled out
            return np.zeros(len(points))
        duty, hot, cold = ends.transpose(1, 0, 2)
        rise = self._drum_rises(over.assessment)
        ua = np.maximum(duty, 1.0) / lmtd(
            *(np.maximum(end - rise, MIN_END_DIFFERENCE) for end in (hot, cold))
        )
        gains = heat[1:] - heat[0] - (ua[1:] / ua[0] - 1) @ self._section_costs(over)
        return np.asarray(np.where(np.isnan(gains), -np.inf, gains))

    def optimum(self, start: SizedPoint) -> Point:
        """By coordinate ascent: every level of every target is one batch, and the best move is taken."""
        point = start.point
        for _ in range(_MAX_ROUNDS):
            moves = [point] + [
                (*point[:axis], level, *point[axis + 1 :])
                for axis, variable in self._targets.items()
                for level in range(len(variable.levels))
            ]
            if (best := moves[int(np.argmax(self.gains(moves, start)))]) == point:
                break
            point = best
        return point

    def _solved(self, points: Sequence[Point]) -> tuple[Array, Array]:
        """The worth of each point's heat; and by point, its sections' duties and hot and cold differences."""
        keys = [tuple(point[axis] for axis in self._targets) for point in points]
        if new := [key for key in dict.fromkeys(keys) if key not in self._balances]:
            columns = zip(self._targets.values(), np.array(new).T, strict=True)
            varied = {variable.path: np.array(variable.levels)[levels] for variable, levels in columns}
            balance = solve_balance(Points(self._case, varied)).performance
            with np.errstate(invalid="ignore"):  # a point with no balance is NaN throughout
                year = running_costs(self._case, balance, self._hours)
            heat = np.asarray(net(year, 0.0).worth(self._worth))
            ends = [
                (each.duty, each.gas_in - each.fluid_out, each.gas_out - each.fluid_in)
                for each in balance.sections
            ]
            self._balances.update(zip(new, zip(heat.tolist(), np.array(ends).T, strict=True), strict=True))
        heats, by_point = zip(*(self._balances[key] for key in keys), strict=True)
        return np.array(heats), np.array(by_point)

    def _drum_rises(self, sized: Assessment) -> Array:
        """By section, the K by which the superheaters' pressure drop warms an evaporator's water."""
        assert sized.balance is not None, "a sized plant has targets"
        pairs = zip(sized.performance.sections, sized.balance.sections, strict=True)
        rises = {got.name: got.fluid_out - target.fluid_out for got, target in pairs if got.boils}
        return np.array([rises.get(each.name, 0.0) for each in self._case.tube_sections])

    def _section_costs(self, sized: SizedPoint) -> Array:
        """What each section takes from the NPV, installed and with its upkeep and gas pressure drop."""
        cost = sized.cost
        parts = cost.equipment - sum(item.cost for item in cost.items if item.name == ENGINEERING)
        outlays = {each.name: each.cost * cost.installed / parts for each in cost.sections}
        for each in sized.assessment.performance.sections:
            outlays[each.name] += self._drop_cost * (
                each.transfer.gas_pressure_drop if each.transfer else 0.0
            )
        return np.array([self._outlay_worth * outlays[each.name] for each in self._case.tube_sections])
