"""A case keeps some work between ratings. None of it may show in a result."""

import pickle

import numpy as np
import pytest

import hrsgkit
from sizing.jobs import run
from sizing.rating import newton, warm_starts

PART_LOAD = {"gas.flow": "35 kg/s"}
TARGETS = {
    "section.superheater.outlet_temperature": "400 degC",
    "section.evaporator.pinch": "12 K",
    "section.economizer.approach": "8 K",
}


@pytest.fixture(scope="module")
def used(starter_case):
    return starter_case("built")


@pytest.mark.parametrize(
    "change",
    [
        {"gas.temperature": "480 degC"},
        {"gas.basis": "mass"},
        {"gas.composition.SO3": "5 ppmv"},
        {"bank.fin_thickness": "0.1 mm"},
        {"prices.location_factor": 9},
        {"section.evaporator.bank.rows": 9},
        {"mechanical.frequency_margin": "20 %"},
        {"circuit.steam.pressure": "40 barg", "site.ambient_pressure": "0.8 bar"},
    ],
)
def test_a_rating_does_not_depend_on_those_before_it(used, starter_case, change):
    hrsgkit.rate(used, at=PART_LOAD)
    again, fresh = (hrsgkit.rate(case, at=PART_LOAD | change) for case in (used, starter_case("built")))
    assert again.to_dict() == fresh.to_dict()


def figures(result):
    rated = result.to_dict()
    parts = [rated["summary"], *rated["circuits"], *rated["sections"]]
    return [value for part in parts for value in part.values() if isinstance(value, float)]


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"gas.flow": "8 kg/s"},  # beyond the usual loads
        {"circuit.steam.pressure": "150 bar", "circuit.steam.inlet_temperature": "250 degC"},
        {"circuit.steam.inlet_temperature": "20 degC"},  # wet
        {"circuit.steam.pressure": "200 bar", "gas.temperature": "360 degC"},  # dry
    ],
)
def test_an_operating_point_gives_the_same_from_the_solvers_own_start(used, change, monkeypatch):
    at = PART_LOAD | change
    warm = hrsgkit.rate(used, at=at)
    monkeypatch.setattr(run.DesignBasisCache, "known_plant", lambda *_: None)
    cold = hrsgkit.rate(used, at=at)
    assert figures(warm) == pytest.approx(figures(cold), rel=1e-7)


@pytest.mark.parametrize(
    "change", [{"burner": None}, {"burner.outlet_temperature": "700 degC"}, {"bypass": None}]
)
def test_an_operating_point_may_lack_a_control_that_the_case_has(starter_case, change):
    fired = starter_case("fired").replace({"burner.heat_input": "10 MW", "bypass.share": "10 %"})
    point, own_case = hrsgkit.rate(fired, at=change), hrsgkit.rate(fired.replace(change))
    assert point.summary.duty.m == pytest.approx(own_case.summary.duty.m, rel=1e-7)


def test_a_usual_load_takes_two_steps_and_a_start_that_fails_costs_no_result(used, monkeypatch):
    usual, steps = hrsgkit.rate(used, at=PART_LOAD), []
    next_trial, guess = newton.next_trial, warm_starts.SampleFit.guess
    monkeypatch.setattr(newton, "next_trial", lambda *given: steps.append(1) or next_trial(*given))
    hrsgkit.rate(used, at={"gas.flow": "41 kg/s", "gas.temperature": "505 degC"})
    assert len(steps) == 2

    def spoilt(fit, conditions):
        values = guess(fit, conditions)
        values.lagged[:] = np.nan
        return values

    monkeypatch.setattr(warm_starts.SampleFit, "guess", spoilt)
    assert figures(hrsgkit.rate(used, at=PART_LOAD)) == pytest.approx(figures(usual), rel=1e-7)
    assert len(steps) > 7


def test_so3_among_the_species_is_read_at_every_point(used):
    case = used.replace({"gas.composition.SO3": "5 ppmv"})
    first, second = (hrsgkit.rate(case, at=PART_LOAD) for _ in range(2))
    assert second.to_dict() == first.to_dict()
    assert second.gas.acid_dew_point.m_as("degC") > 100


def test_the_design_point_is_rated_once_for_one_plant(starter_case, monkeypatch):
    case, rated, basis = starter_case("built"), [], run._basis
    monkeypatch.setattr(run, "_basis", lambda *cases: rated.append(1) or basis(*cases))
    for flow in (30, 40, 45):
        hrsgkit.rate(case, at={"gas.flow": f"{flow} kg/s"})
    assert len(rated) == 1
    hrsgkit.rate(case, at={"section.evaporator.bank.rows": 9})
    assert len(rated) == 2


def test_a_table_that_was_read_before_still_has_its_lines(used, starter_case):
    def refusal(case):
        with pytest.raises(hrsgkit.InputError) as caught:
            case.replace({"circuit.steam.name": "other"})
        return str(caught.value)

    used.replace(PART_LOAD)
    assert refusal(used) == refusal(starter_case("built"))
    used.replace(PART_LOAD)
    with pytest.raises(hrsgkit.InputError, match=r"built\.toml:\d+"):
        hrsgkit.rate(used, at={"bank.tube_od": "89 mm"})


def test_the_balance_beside_a_part_load_is_that_of_its_targets(used):
    case = used.replace(TARGETS)
    duty = hrsgkit.balance(case.replace(PART_LOAD)).summary.duty.m_as("kW")
    for result in (
        hrsgkit.rate(case, at=PART_LOAD),
        pickle.loads(pickle.dumps(hrsgkit.rate(case, at=PART_LOAD))),
    ):
        assert result.balance.summary.duty.m_as("kW") == pytest.approx(duty)
    assert hrsgkit.rate(case, at=PART_LOAD).to_dict()["balance"]["summary"]["duty_kW"] == pytest.approx(duty)
