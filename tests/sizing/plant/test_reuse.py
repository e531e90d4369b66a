"""Within a job a plant is solved once, and never mistaken for another."""

import numpy as np

from sizing.balance import solve_balance
from sizing.plant.points import Points
from sizing.plant.reuse import reusing_solutions
from sizing.rating.heat_transfer import Factors
from sizing.rating.rate import solve_rating
from tests.support import boiler


def test_an_equal_plant_is_solved_once_and_nothing_outlasts_the_job():
    again = Points(boiler())
    with reusing_solutions():
        first = solve_rating(Points(boiler()))
        with reusing_solutions():
            second = solve_rating(again)
    assert second.performance is first.performance
    assert second.points is again
    with reusing_solutions():
        assert solve_rating(again).performance is not first.performance


def test_another_input_factor_or_solver_gets_its_own_solution():
    case = boiler()

    def duties():
        solutions = (
            solve_rating(Points(case)),
            solve_rating(Points(case.replace_values({"gas.heat_loss": 0.05}))),
            solve_rating(Points(case, {"gas.heat_loss": np.array([0.1])})),
            solve_rating(Points(case), Factors(conductance=0.8)),
            solve_rating(Points(case), refinement=2),
            solve_balance(Points(case)),
        )
        return [each.at().summary.duty for each in solutions]

    alone = duties()
    assert len(set(alone)) == len(alone)
    with reusing_solutions():
        assert duties() == alone
