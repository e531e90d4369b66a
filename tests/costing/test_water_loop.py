from math import log10, pi

import pytest

import hrsgkit
from costing import cost_functions
from costing.appraisal import appraise
from costing.bill_of_materials import bought_out_line
from sizing.errors import InputError
from sizing.jobs import run
from sizing.units import Kind, Measure
from sizing.water_loop.slipstream import boiler_case
from tests.support import as_dict, case_model

MMBTU = 1.055056e9


@pytest.fixture(scope="module")
def built(sized_starter):
    return sized_starter("fuel-preheat").case.replace({"economics.year": 2023})


def rated(case, **changes):
    return as_dict(hrsgkit.rate(case.replace(changes)))


def costs(result):
    return {item["name"]: item["cost"] for item in result["cost"]["items"]}


def test_the_bill_by_hand(built):
    result = rated(built)
    cost, loop, fan = costs(result), result["loop"], result["fan"]
    area, size = result["consumer"]["exchanger"]["area_m2"], log10(fan["volume_flow_m3_s"])
    assert cost["Consumer exchanger"] == pytest.approx((28_000 + 54 * area**1.2) * 797.9 / 532.9)
    assert cost["Pump"] == pytest.approx(
        (8000 + 240 * (1e3 * loop["volume_flow_m3_s"]) ** 0.9) * 797.9 / 532.9
    )
    assert cost["Fan"] == pytest.approx(10 ** (3.5391 - 0.3533 * size + 0.4477 * size**2) * 797.9 / 397)
    assert cost["Pipe"] == pytest.approx(280 * 16.07 * 10, rel=1e-3)  # DN 100 schedule 40 is 16.07 kg/m
    assert cost["Pipe insulation"] == pytest.approx(110 * 280 * pi * (0.1143 + loop["insulation_mm"] / 500))
    assert cost["Slipstream ducts"] == pytest.approx(510 * 20 * pi * fan["duct_diameter_m"])
    assert result["cost"]["installed"] == pytest.approx(sum(cost.values()))
    assert not any(each.startswith("Pumps") for each in result["cost"]["excluded"])


@pytest.mark.parametrize(("flow", "times", "within"), [(0.25, 0.25**0.6, 1.0), (240.0, 3, 80.0)])
def test_a_function_is_not_read_outside_its_range(flow, times, within):
    line = bought_out_line(
        "Fan", cost_functions.TURTON_FAN, cost_functions.turton_fan, Measure(flow, Kind.VOLUME_FLOW)
    )
    assert line.quantity == pytest.approx(times * cost_functions.turton_fan(within) * 797.9 / 397)
    assert "extrapolated" in line.note.text("si")


def test_the_saving_by_hand_has_no_back_pressure(built):
    result = rated(built, **{"economics.turbine_power": "150 MW"})
    fuel = result["consumer"]["duty_kW"] * 1e3 * 7896 * 3600 / 0.8 / MMBTU * 8
    power = (result["loop"]["pump_power_kW"] + result["fan"]["power_kW"]) * 7896 * 0.10
    saving = fuel - power - 0.02 * result["cost"]["installed"]
    assert result["economics"]["annual_saving"] == pytest.approx(saving, rel=1e-5)
    assert rated(built)["economics"]["notes"] == []


def test_parts_are_bought_for_the_worst_case_and_run_in_each(starter_case):
    year = """[
        {name = "summer", hours = 5000, set = {"consumer.inlet_temperature" = "27 degC"}},
        {name = "frost", hours = 500, set = {"consumer.inlet_temperature" = "0 degC"}},
    ]"""
    case = starter_case("fuel-preheat").replace({"economics.year": 2023, "operating_case": year})
    result = as_dict(hrsgkit.size(case))
    cases = result["operating_cases"]
    powers = [each["fan"]["power_kW"] for each in cases]
    assert min(powers) < 0.8 * max(powers)
    assert costs(result)["Fan motor"] == pytest.approx(4000 * (max(powers) / 10) ** 0.6)
    used = sum(each["hours"] * (each["fan"]["power_kW"] + each["loop"]["pump_power_kW"]) for each in cases)
    assert result["economics"]["power_used_MWh"] == pytest.approx(used / 1e3)


def test_a_boiler_keeps_its_bill_and_weights_with_a_loop_behind_it(sized_starter):
    case = case_model(sized_starter("boiler-and-loop").case)
    both, alone = run.rate(case), run.rate(boiler_case(case))
    (cost, returns), (own_cost, own_returns) = appraise(both), appraise(alone)
    items = {item.name: item.cost for item in cost.items}
    own = {n.name: n.cost for n in own_cost.items if n.group == "equipment" and n.name != "Engineering"}
    assert {name: items[name] for name in own} == pytest.approx(own)
    weights = {part.name: part.dry for part in both.mechanical.weights}
    own = {part.name: part.dry for part in alone.mechanical.weights[1:]}
    assert {name: weights[name] for name in own} == pytest.approx(own)
    apart = sum(item.weight for item in cost.items if item.name in ("Pipe", "Consumer exchanger"))
    assert sum(item.weight or 0 for item in cost.items) - apart == pytest.approx(both.mechanical.dry_weight)
    assert returns.back_pressure_cost == pytest.approx(own_returns.back_pressure_cost)


def test_quotes_replace_items_in_any_currency(built):
    quotes = '{"stack-exchanger" = "90000 EUR", Pump = "7000 USD", Erection = "50000 USD"}'
    result = rated(built, **{"prices.quotes": quotes, "prices.exchange.EUR": 0.9})
    given = {item["name"]: item["cost"] for item in result["cost"]["items"] if item["basis"] == "user"}
    assert given == pytest.approx({"Stack exchanger": 100_000, "Pump": 7000, "Erection": 50_000})
    assert not any(name.startswith("Stack exchanger,") for name in costs(result))
    assert result["cost"]["installed"] == pytest.approx(1.15 * (1.05 * result["cost"]["equipment"] + 50_000))


def test_every_item_can_be_quoted(built):
    names = list(costs(rated(built)))
    quotes = "{" + ", ".join(f'"{name}" = "1000 USD"' for name in names) + "}"
    cost = rated(built, **{"prices.quotes": quotes})["cost"]
    assert cost["installed"] == pytest.approx(1000 * len(names))
    assert "class 4" in cost["accuracy_class"]


@pytest.mark.parametrize(
    ("quotes", "message"),
    [
        ('{Pmup = "1 USD"}', 'Did you mean "Pump"'),
        ('{Pump = "1 USD", pump = "2 USD"}', "twice"),
        ('{"Stack exchanger" = "1 USD", "Stack exchanger, casing" = "2 USD"}', "quoted too"),
        ('{Pump = "1 GBP"}', "prices.exchange.GBP"),
    ],
)
def test_a_bad_quote_is_refused(built, quotes, message):
    with pytest.raises(InputError, match=message):
        rated(built, **{"prices.quotes": quotes})


@pytest.mark.parametrize(("basis", "to_lower"), [("lhv", 1.0), ("hhv", 50.03 / 55.51)])
def test_plant_efficiency_is_on_the_lower_heating_value(built, basis, to_lower):
    terms = {"plant_output": "450 MW", "plant_efficiency": "45 %", "heating_value": basis}
    result = rated(built, **{f"economics.{key}": value for key, value in terms.items()})
    output = 450e3 - result["loop"]["pump_power_kW"] - result["fan"]["power_kW"]
    fuel = 1000e3 - result["consumer"]["duty_kW"] / 0.8 * to_lower
    assert result["economics"]["plant_efficiency"]["gain"] == pytest.approx(output / fuel - 0.45, rel=1e-3)


def test_the_consumer_s_fuel_stands_for_the_plant_s_only_where_it_could(built):
    half, whole = (rated(built, **{"economics.plant_output": f"{n} MW"})["economics"] for n in (225, 450))
    assert half["plant_efficiency"]["before"] == pytest.approx(225 / (10.258 * 50.03 + 1.05), rel=1e-3)
    assert whole["plant_efficiency"] is None
    assert "economics.plant_efficiency" in whole["notes"][0]
