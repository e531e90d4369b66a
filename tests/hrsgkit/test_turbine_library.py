"""Turbines by name. Expected values are Solar's figures, as LBNL's Modelica Buildings library has them."""

import pytest

import hrsgkit
from correlations.turbines import LIBRARY

POWER, FLOW, EXHAUST, HEAT = 14_631, 49.3, 506, 14_631 * 10_375 / 3600  # of the Titan 130, in kW, kg/s and °C


@pytest.fixture(scope="module")
def titan(starter_case):
    return starter_case("turbine")


def point(case, values):
    result = hrsgkit.balance(case.replace(values)).to_dict()
    source, gas = result["source"], result["gas"]
    return source["power_kW"], source["heat_input_kW"], gas["flow_kg_s"], gas["temperature_C"]


def range_check(case, values):
    return next(each for each in hrsgkit.balance(case.replace(values)).checks if each.code == "source_range")


def test_the_rated_point_is_credited_and_called_indicative(titan):
    assert point(titan, {}) == pytest.approx((POWER, HEAT, FLOW, EXHAUST))
    result = hrsgkit.balance(titan).to_dict()
    assert (result["source"]["model"], result["source"]["indicative"]) == ("Solar Titan 130 20501S", True)
    assert "LBNL" in result["source"]["credit"]
    assert any("Indicative" in each["source"] and "LBNL" in each["source"] for each in result["methods"])
    assert any("indicative" in note for note in result["notes"])


@pytest.mark.parametrize(
    ("values", "power", "efficiency", "flow", "exhaust"),
    [
        ({"site.ambient_temperature": "5 degC"}, 1.044, 1.0065, 1.0279, 0.9895),
        ({"site.ambient_temperature": "30 degC"}, 0.893, 0.9607, 0.9412, 1.0291),
        ({"source.load": "50 %"}, 0.5, 0.7578, 0.6327, 1.1525),
        ({"source.load": "90 %"}, 0.9, 0.9808, 0.9325, 0.9964),
        ({"site.ambient_pressure": "91192.5 Pa"}, 0.9, 1, 0.9, 1),  # by similarity
    ],
)
def test_the_fit_gives_back_the_curves(titan, values, power, efficiency, flow, exhaust):
    expected = POWER * power, HEAT * power / efficiency, FLOW * flow, EXHAUST * exhaust
    assert point(titan, values) == pytest.approx(expected, rel=0.005)
    assert range_check(titan, values).status == "pass"


def test_oil_takes_the_rating_on_oil(titan):
    expected = 13_505, 13_505 * 10_619 / 3600, 49.36, 493
    assert point(titan, {"source.fuel": "diesel"}) == pytest.approx(expected)


def test_the_gas_table_stands_over_the_library(titan):
    assert point(titan, {"gas.flow": "48 kg/s", "gas.temperature": "500 degC"})[2:] == pytest.approx(
        (48, 500)
    )


def test_a_load_off_the_curves_spoils_only_its_own_row(titan):
    batch = hrsgkit.rate(titan, at={"source.load [%]": [100, 49, 50, 106]})
    assert list(batch.ok) == [True, False, True, False]
    assert "below half load" in batch.status[1]
    assert batch.source.power.m_as("kW")[2] == pytest.approx(POWER / 2)


def test_a_reading_just_over_full_load_is_rated_with_a_warning(titan):
    power, heat, *_ = point(titan, {"source.load": "101 %"})
    assert power == pytest.approx(1.01 * POWER)
    assert HEAT < heat < 1.02 * HEAT
    assert range_check(titan, {"source.load": "101 %"}).status == "warn"


@pytest.mark.parametrize(
    "name", ["Solar Titan 130", "titan130", "TITAN-130", "Solar Turbines Titan™ 130", "Solar Titan130 20501S"]
)
def test_spellings_of_one_name(titan, name):
    assert titan.replace({"source.model": name}) == titan


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({"source.model": "Solar Titen 130"}, 'Did you mean "Solar Titan 130 20501S"'),
        ({"source.model": "Solar Titan 250"}, "is not in the library"),
        ({"source.model": "Titan 350"}, '"Solar Titan 350 47000" or "Solar Titan 350 53000"'),
        ({"source.model": "LM2500"}, "hrsgkit turbines"),
        ({"source.model": ""}, "is not in the library"),
        ({"source.model": "Jenbacher JMS 312"}, "rated on biogas"),
        ({"source.model": "Saturn 20", "source.load": "80 %"}, "full load only"),
        ({"source.kind": "engine"}, 'as "turbine"'),
        ({"site.ambient_temperature": "86 degC"}, "Check it and its unit"),
    ],
)
def test_what_is_refused(titan, values, says):
    with pytest.raises(hrsgkit.InputError, match=says):
        point(titan, values)


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({"site.ambient_temperature": "-10 degC"}, "extrapolated to -10 °C"),
        ({"source.model": "Saturn 20", "site.ambient_temperature": "25 degC"}, "no curves"),
        ({"source.model": "Cat G3616", "site.ambient_temperature": "40 degC"}, "derated"),
        ({"source.model": "Taurus 65", "source.fuel": "diesel"}, "rated on natural-gas"),
        ({"source.fuel": "no6-oil"}, "rated on no2-oil"),
        ({"source.fuel": "hydrogen"}, "rated on natural-gas"),
        ({"source.model": "SGT5-8000H"}, "in doubt"),
    ],
)
def test_what_the_data_do_not_cover_is_a_warning(titan, values, says):
    check = range_check(titan, values)
    assert check.status == "warn"
    assert says in check.message


def test_every_rating_is_reached_by_its_listed_name_and_conserves_energy(titan):
    for rating in LIBRARY.ratings:
        fuel = {"CH4": 60, "CO2": 40} if rating.fuel == "biogas" else rating.fuel
        source = hrsgkit.balance(titan.replace({"source.model": rating.name, "source.fuel": fuel})).source
        assert (source.kind, source.power.m_as("W")) == (rating.kind, pytest.approx(rating.power))
        low, high = (0.93, 1.0) if rating.kind == "turbine" else (0.6, 0.8)
        share = float((source.power + source.exhaust_heat) / source.heat_input)
        assert rating.doubt or low < share < high, rating.name


def test_the_command_lists_the_library(run):
    everything, titans = run("turbines").out, run("turbines", "titan", "--units", "us").out
    assert all(rating.name in everything for rating in LIBRARY.ratings)
    assert all(word in titans for word in ("Titan 350", "Btu/kWh", "Indicative", "LBNL"))
    assert "Taurus" not in titans
    missed = run("turbines", "Tarus 60")
    assert missed.status == 2
    assert "Solar Taurus 60" in missed.err


@pytest.mark.parametrize("kind", ["turbine", "engine", "boiler-economizer"])
def test_a_starter_with_a_source_gives_a_cost_and_a_payback(sized_starter, kind):
    result = sized_starter(kind).to_dict()
    assert {check["status"] for check in result["checks"]} == {"pass"}
    assert result["cost"]["installed"] > 0
    assert 0 < result["economics"]["simple_payback_years"] < 5
