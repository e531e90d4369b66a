"""What speed may not cost, on seeded plants with arbitrary hardware at 10 to 120 % of their gas."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import hrsgkit
import templates
from correlations import water
from correlations.fluid import WATER
from sizing.plant.points import Points
from sizing.rating import cell_equations, newton, warm_starts
from sizing.rating.rate import solve_rating
from sizing.units import Kind
from tests.support import case_model, random_points

POINTS = 10
# Steam below this share of the gas flow makes a drum nearly dry.
NEARLY_DRY = 1e-3
# In these the water turns turbulent within an economizer's cell.
TRANSITION_SEEDS = [3, 115, 125]


@pytest.fixture(scope="module", params=[*range(20, 27), *TRANSITION_SEEDS])
def rated(request):
    return solve_rating(random_points(request.param, POINTS))


def sound(*solutions):
    return [at for at in range(POINTS) if not any(at in each.faults for each in solutions)]


def figures(solution):
    """By point: what a user takes from a rating. Temperatures are absolute."""
    performance = solution.performance
    summary = performance.summary
    return np.column_stack(
        [
            summary.duty,
            summary.stack_temperature,
            summary.gas_pressure_drop,
            *(circuit.flow for circuit in performance.circuits),
            *(section.duty for section in performance.sections),
            *(section.gas_out for section in performance.sections),
        ]
    )


def test_a_batch_agrees_with_its_points_solved_singly(rated):
    for at in (0, POINTS - 1):
        alone = solve_rating(rated.points.take([at]))
        assert str(alone.faults.get(0)) == str(rated.faults.get(at))
        np.testing.assert_allclose(figures(alone)[0], figures(rated)[at], rtol=1e-6, atol=1e-6)


def test_a_tighter_tolerance_changes_nothing(rated, monkeypatch):
    monkeypatch.setattr(newton, "TOLERANCE", newton.TOLERANCE / 30)
    tight = solve_rating(rated.points)
    both = sound(rated, tight)
    for name in ("duty", "stack_temperature", "gas_pressure_drop"):
        usual, exact = (getattr(each.performance.summary, name)[both] for each in (rated, tight))
        np.testing.assert_allclose(usual, exact, rtol=1e-6)


def test_doubling_the_cells_barely_moves_the_duty(rated):
    fine = solve_rating(rated.points, refinement=2)
    for at in sound(rated, fine):
        result = rated.at(at)
        if sum(circuit.flow for circuit in result.circuits) < NEARLY_DRY * result.gas.flow:
            continue
        steams = any(each.kind == "economizer" and each.outlet_quality for each in result.sections)
        assert result.summary.duty == pytest.approx(fine.at(at).summary.duty, rel=5e-3 if steams else 5e-4)


def test_the_bound_on_viscosity_holds_for_all_liquid_water():
    saturation = water.saturation(np.geomspace(water.MIN_PRESSURE, water.MAX_PRESSURE, 40))
    liquid = water.state(saturation, np.linspace(0, 1, 60)[:, None] * saturation.liquid_enthalpy, False)
    assert (liquid.viscosity < WATER.at(1e5).max_viscosity(liquid.temperature)).all()


def test_a_point_that_whole_steps_throw_off_is_solved_by_half_steps(monkeypatch):
    points, iterated = random_points(20, 4), newton._iterated
    usual = solve_rating(points)

    def lost_at_whole_steps(*arguments):
        solution, converged = iterated(*arguments)
        if arguments[-1] == 1:
            solution.duties[::2], converged[::2] = np.nan, False
        return solution, converged

    monkeypatch.setattr(newton, "_iterated", lost_at_whole_steps)
    again = solve_rating(points)
    assert again.faults.keys() == usual.faults.keys() != {0, 2}
    np.testing.assert_allclose(again.performance.summary.duty, usual.performance.summary.duty, rtol=1e-6)


@pytest.mark.parametrize("burner", [{}, {"burner.heat_input": "5 MW"}], ids=["unfired", "fired"])
def test_a_batch_whose_source_changes_the_gas_agrees_with_single_points(burner):
    derived = dict.fromkeys(("gas.flow", "gas.temperature", "gas.composition"))
    built = hrsgkit.load(Path(templates.__file__).parent / "cases/built.toml")
    case = built.replace(derived | {"source.model": "Solar Titan 130"} | burner)
    paths = "source.load", "site.ambient_temperature", "site.relative_humidity"
    hours = [(60, -5, 30), (100, 35, 95), (83, 12, 55)]
    units = "%", "degC", "%"
    columns = zip(paths, units, zip(*hours, strict=True), strict=True)
    batch = hrsgkit.rate(case, at={f"{path} [{unit}]": list(values) for path, unit, values in columns})
    assert np.ptp(batch.gas.water_dew_point.m_as("K")) > 5
    for point, hour in enumerate(hours):
        at = {path: f"{value} {unit}" for path, value, unit in zip(paths, hour, units, strict=True)}
        alone = hrsgkit.rate(case, at=at)
        for key, unit in (("duty", "W"), ("stack_temperature", "K"), ("gas_pressure_drop", "Pa")):
            together, single = (getattr(each.summary, key).m_as(unit) for each in (batch, alone))
            assert together[point] == pytest.approx(single, rel=1e-6)


@pytest.mark.parametrize("leakage", [0.0, 0.1])
def test_the_sweep_solves_the_cells_equations_as_their_matrix_does(rated, leakage, monkeypatch):
    solve, compared = cell_equations._by_matrix, []

    def both(*arguments):
        changes = solve(*arguments)
        if np.isfinite(changes).all():
            miss = np.abs(cell_equations._by_sweep(*arguments) - changes).max(axis=1)
            compared.append((miss <= 1e-7 * np.abs(changes).max(axis=1)).all())
        return changes

    monkeypatch.setattr(cell_equations, "_by_matrix", both)
    monkeypatch.setattr(cell_equations, "LEAST_SWEPT", np.inf)
    points = rated.points.take([0, 1])
    solve_rating(Points(points.case.replace_values({"bank.gas_leakage": leakage}), points.varied))
    assert compared
    assert all(compared)


@pytest.fixture(scope="module")
def long_batch(starter_case):
    """Down to gas that is too cool to raise steam, with a few points that are refused."""
    draw, count = np.random.default_rng(0).uniform, warm_starts.LEAST_BATCH
    temperatures = draw(700, 850, count)
    temperatures[::40], temperatures[7::100] = 480, 2500
    varied = {"gas.flow": draw(25, 55, count), "gas.temperature": temperatures}
    return Points(case_model(starter_case("built")), varied)


def test_a_long_batch_started_from_its_sample_gives_the_same_in_fewer_steps(long_batch, monkeypatch):
    proposal, rows = newton.next_trial, []

    def counted(topology, ua_model, conditions, trial, damping):
        rows.append(len(trial.duties))
        return proposal(topology, ua_model, conditions, trial, damping)

    monkeypatch.setattr(newton, "next_trial", counted)
    warm, steps = solve_rating(long_batch), sum(rows)
    monkeypatch.setattr(warm_starts, "LEAST_BATCH", np.inf)
    cold = solve_rating(long_batch)
    assert steps < sum(rows) - steps
    assert warm.faults.keys() == cold.faults.keys() == {7, 107, 207, 307}
    np.testing.assert_allclose(figures(warm), figures(cold), rtol=1e-7, atol=1e-6)


def test_a_long_batch_on_sliding_pressure_agrees_with_a_point_alone(starter_case):
    case, flows = starter_case("sliding-pressure"), np.linspace(55, 80, warm_starts.LEAST_BATCH)
    batch = hrsgkit.rate(case, at={"gas.flow": [f"{flow} kg/s" for flow in flows]})
    alone = hrsgkit.rate(case, at={"gas.flow": "55 kg/s"})
    assert batch.summary.duty[0].m_as("W") == pytest.approx(alone.summary.duty.m_as("W"), rel=1e-6)


def test_a_guess_that_leads_nowhere_costs_no_point(long_batch, monkeypatch):
    usual, guess = solve_rating(long_batch), warm_starts.SampleFit.guess

    def spoilt(fit, conditions):
        values = guess(fit, conditions)
        values.lagged[::3] = np.nan
        return values

    monkeypatch.setattr(warm_starts.SampleFit, "guess", spoilt)
    np.testing.assert_allclose(figures(solve_rating(long_batch)), figures(usual), rtol=1e-7, atol=1e-6)


def test_temperatures_that_meet_differ_by_zero_and_no_zero_has_a_sign(starter_case):
    case = starter_case("built").replace(
        {f"section.{name}.bank.rows": 200 for name in ("superheater", "evaporator", "economizer")}
    )
    for flow in (2, 10, 50):
        document = hrsgkit.rate(case.replace({"gas.flow": f"{flow} kg/s"})).to_dict()
        _, evaporator, economizer = document["sections"]
        assert (evaporator["pinch_K"], evaporator["lmtd_K"]) == (0, None)
        assert economizer["approach_K"] == document["circuits"][0]["approach_K"] == 0
        assert economizer["outlet_quality"] == 0
    cold = hrsgkit.rate(case, at={"gas.temperature": "90 degC"})
    assert not re.search(r"-0\.0\b", json.dumps(cold.to_dict()))
    assert not np.signbit(Kind.POWER.si.from_si(-0.0))
