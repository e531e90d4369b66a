"""Burners, sprays, dampers and valves, against energy balances taken from CoolProp."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import hrsgkit
from correlations.gas import FlueGas
from sizing.balance import solve_balance
from sizing.plant.controls import freeze_controls
from sizing.plant.points import Points
from sizing.rating.rate import solve_rating
from tests.support import as_dict, case_model


def enthalpy(pressure, temperature):
    return PropsSI("H", "P", pressure, "T", temperature, "IF97::Water")


def rated(case, **values):
    return solve_rating(Points(case_model(case.replace(values) if values else case))).at()


def statuses(result, code):
    return {check["status"] for check in as_dict(result)["checks"] if check["code"] == code}


@pytest.fixture(scope="module")
def fired(starter_case):
    return starter_case("fired")


@pytest.fixture(scope="module")
def controlled(starter_case):
    return starter_case("controls")


def test_fuel_and_exhaust_heat_the_steam_and_the_stack(fired):
    case, result = case_model(fired), rated(fired)
    exhaust, products = (
        FlueGas.from_analysis(case.gas.composition, "mole"),
        FlueGas(result.gas.mole_fractions),
    )
    heat_in = case.gas.flow * exhaust.enthalpy(case.gas.temperature) + result.burner.heat_input
    stack = (case.gas.flow + result.burner.fuel_flow) * products.enthalpy(result.summary.stack_temperature)
    assert heat_in - stack == pytest.approx(result.summary.duty + result.summary.heat_loss, rel=1e-6)


def test_the_three_ways_to_fire_agree(fired):
    by_demand = rated(fired)
    assert by_demand.circuits[0].flow == pytest.approx(42 / 3.6, rel=1e-6)
    by_heat = rated(fired, **{"burner.heat_input": f"{by_demand.burner.heat_input} W"})
    by_temperature = rated(
        fired, **{"burner.outlet_temperature": f"{by_demand.summary.firing_temperature} K"}
    )
    for other in (by_heat, by_temperature):
        assert other.circuits[0].flow == pytest.approx(42 / 3.6, rel=1e-5)
        assert other.burner.fuel_flow == pytest.approx(by_demand.burner.fuel_flow, rel=1e-5)


@pytest.mark.parametrize("end", ["inlet", "outlet"])
def test_spray_holds_the_steam_and_its_water_is_feedwater(fired, end):
    steam = rated(fired, **{"section.final superheater.spray": end}).circuits[0]
    assert steam.outlet_temperature == pytest.approx(673.15, abs=1e-3)
    assert steam.spray_flow > 0
    assert steam.flow == pytest.approx(steam.drum_steam_flow + steam.spray_flow)
    assert steam.inlet_flow == pytest.approx(steam.flow + steam.blowdown_flow)
    blown_down = steam.blowdown_flow * PropsSI("H", "P", steam.drum_pressure, "Q", 0, "IF97::Water")
    fed = steam.inlet_flow * enthalpy(steam.inlet_pressure, 378.15)
    # The economizer's pressure drop moves the feed's enthalpy a little.
    assert steam.flow * enthalpy(45e5, 673.15) + blown_down - fed == pytest.approx(steam.duty, rel=1e-4)


def test_spray_shuts_on_cool_steam(fired):
    steam = rated(fired, **{"burner.heat_input": "0 MW", "gas.temperature": "420 degC"}).circuits[0]
    assert steam.spray_flow == 0
    assert steam.outlet_temperature < 673.15


def test_a_bypassed_plant_is_a_plant_with_less_gas(starter_case):
    built = starter_case("built")
    bypassed, smaller = rated(built, **{"bypass.share": "30 %"}), rated(built, **{"gas.flow": "35 kg/s"})
    assert bypassed.summary.duty == pytest.approx(smaller.summary.duty, rel=1e-7)
    gas = FlueGas.from_analysis(case_model(built).gas.composition, "mole")
    mixed = 0.3 * gas.enthalpy(803.15) + 0.7 * gas.enthalpy(smaller.summary.stack_temperature)
    assert gas.enthalpy(bypassed.summary.stack_temperature) == pytest.approx(mixed, rel=1e-6)


def test_damper_and_valves_hold_their_values_together(controlled):
    result = rated(controlled)
    steam, (_, hot, cold) = result.circuits[0], result.sections
    assert steam.flow == pytest.approx(14 / 3.6, rel=1e-6)
    assert steam.approach == pytest.approx(20, abs=1e-3)
    assert cold.fluid_in == pytest.approx(333.15, abs=1e-3)

    def heat(flow, temperature):
        return flow * enthalpy(16e5, temperature)

    returned = heat(steam.inlet_flow, 303.15) + heat(cold.recirculation_flow, cold.fluid_out)
    assert returned == pytest.approx(heat(cold.fluid_flow, 333.15), rel=1e-3)
    rejoined = heat(hot.fluid_flow, hot.fluid_out) + heat(hot.bypass_flow, hot.fluid_in)
    assert rejoined == pytest.approx(heat(steam.inlet_flow, steam.saturation_temperature - 20), rel=1e-3)


@pytest.mark.parametrize(("gas_flow", "fires"), [("20 kg/s", True), ("60 kg/s", False)])
def test_burner_and_damper_never_work_against_each_other(controlled, gas_flow, fires):
    result = rated(controlled, **{"burner.steam_flow": "14 t/h", "gas.flow": gas_flow})
    assert result.circuits[0].flow == pytest.approx(14 / 3.6, rel=1e-6)
    assert (result.burner.fuel_flow > 0, result.gas.bypass_flow > 0) == (fires, not fires)


def test_frozen_controls_give_the_same_plant(controlled):
    result = rated(controlled)
    again = solve_rating(Points(freeze_controls(case_model(controlled), result))).at()
    assert [each.duty for each in again.sections] == pytest.approx([each.duty for each in result.sections])


@pytest.mark.parametrize("kind", ["fired", "controls"])
def test_a_batch_agrees_with_its_points(starter_case, kind):
    case = case_model(starter_case(kind))
    points = Points(case, {"gas.flow": case.gas.flow * np.array([0.5, 0.8, 1.2])})
    batch = solve_rating(points)
    for index in range(3):
        single = solve_rating(Points(points.case_at(index))).at()
        assert batch.at(index).summary.duty == pytest.approx(single.summary.duty, rel=1e-6)


def test_a_balance_fires_to_its_steam_demand(starter_case):
    """At a fixed pinch the stack cools as the steam grows, so the fuel is used at over 100 % of its LHV."""
    unfired = starter_case("cogen")
    before = solve_balance(Points(case_model(unfired))).at()
    demand = 1.5 * before.circuits[0].flow
    after = solve_balance(Points(case_model(unfired.replace({"burner.steam_flow": f"{demand} kg/s"})))).at()
    assert after.circuits[0].flow == pytest.approx(demand, rel=1e-6)
    assert after.summary.duty == pytest.approx(1.5 * before.summary.duty, rel=1e-6)
    assert 1 < (after.summary.duty - before.summary.duty) / after.burner.heat_input < 1.3


@pytest.mark.parametrize(
    ("kind", "values", "code", "status"),
    [
        ("fired", {"burner.min_oxygen": "13 %"}, "oxygen", "fail"),
        ("fired", {"burner.outlet_temperature": "950 degC"}, "firing_temperature", "warn"),
        ("fired", {"burner.max_temperature": "700 degC"}, "firing_temperature", "fail"),
        ("fired", {"burner.steam_flow": "10 t/h"}, "control_range", "warn"),
        ("fired", {"section.final superheater.outlet_temperature": "330 degC"}, "spray_superheat", "warn"),
        ("controls", {"bypass.steam_flow": "40 t/h"}, "control_range", "warn"),
    ],
)
def test_a_limit_that_is_passed_is_flagged(starter_case, kind, values, code, status):
    case = starter_case(kind)
    assert statuses(hrsgkit.rate(case), code) == {"pass"}
    assert status in statuses(hrsgkit.rate(case, at=values), code)


@pytest.mark.parametrize("values", [{"burner.heat_input": "200 MW"}, {"burner.steam_flow": "400 t/h"}])
def test_firing_past_the_oxygen_has_no_solution(fired, values):
    with pytest.raises(hrsgkit.NoSolutionError, match=r"burner\..*(oxygen|properties end)"):
        hrsgkit.rate(fired, at=values)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"burner.fuel": {"N2": 100}}, "nothing in it burns"),
        ({"burner.circuit": "LP"}, "burner.circuit"),
        ({"section.economizer.spray": "inlet"}, "only a superheater"),
        ({"section.first superheater.spray": "inlet"}, "Keep one"),
        ({"section.evaporator.bypass": "10 %"}, "only an economizer"),
        ({"bypass.steam_flow": "30 t/h"}, "Raise bypass.steam_flow"),
        ({"section.final superheater.outlet_temperature": "200 degC"}, "below the boiling point"),
    ],
)
def test_a_control_that_cannot_work_is_refused(fired, values, message):
    with pytest.raises(hrsgkit.InputError, match=message):
        hrsgkit.rate(fired, at=values)
