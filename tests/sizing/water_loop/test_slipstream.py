"""The slipstream and its loop, against balances taken from CoolProp and pipe formulas worked by hand."""

from math import log, pi

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import friction_factor

import hrsgkit
from correlations.gas import FlueGas
from sizing.balance import solve_balance
from sizing.plant.points import Points
from sizing.rating.rate import solve_rating
from sizing.water_loop.slipstream import boiler_case
from tests.support import as_dict, case_model


def water(name, pressure, temperature):
    return PropsSI(name, "P", pressure, "T", temperature, "IF97::Water")


def rated(case, values=None):
    return solve_rating(Points(case_model(case.replace(values) if values else case))).at()


@pytest.fixture(scope="module")
def unsized(starter_case):
    return starter_case("fuel-preheat")


@pytest.fixture(scope="module")
def built(sized_starter):
    return sized_starter("fuel-preheat").case


@pytest.fixture(scope="module")
def behind_boiler(sized_starter):
    return sized_starter("boiler-and-loop").case


def test_the_balance_by_hand(unsized):
    case = case_model(unsized)
    result = solve_balance(Points(case)).at()
    gas = FlueGas.from_analysis(case.gas.composition, "mass")
    duty = result.consumer.duty + result.loop.heat_loss
    assert result.loop.flow == pytest.approx(duty / (water("H", 7e5, 399.15) - water("H", 7e5, 379.15)), 1e-4)
    assert result.gas.slipstream == pytest.approx(duty / (gas.enthalpy(438.15) - gas.enthalpy(398.15)), 1e-6)
    cooled = gas.enthalpy(438.15) - gas.enthalpy(result.summary.stack_temperature)
    assert cooled * 475.916 == pytest.approx(duty, rel=1e-6)
    assert result.loop.return_temperature == pytest.approx(379.15, abs=1e-6)


def test_pipes_pump_and_fan_by_hand(built):
    result = rated(built)
    loop, fan, (section,) = result.loop, result.fan, result.sections
    # 11 kg/s would run at 2.4 m/s in DN 80, whose bore is 77.9 mm.
    assert (loop.pipe_dn, loop.pipe_od) == pytest.approx((100, 0.1143))
    outside = 0.1143 + 2 * loop.insulation
    resistance = log(outside / 0.1143) / (2 * pi * 0.045) + 1 / (pi * outside * 15)
    assert loop.heat_loss == pytest.approx(280 * (116 - 25) / resistance, rel=2e-3)
    assert loop.heat_loss < 0.01 * result.consumer.duty or loop.insulation == 0.1

    density, viscosity = water("D", 7e5, 389.15), water("V", 7e5, 389.15)
    velocity = loop.flow / (density * pi / 4 * 0.10226**2)
    friction = friction_factor(density * velocity * 0.10226 / viscosity, 4.5e-5 / 0.10226)
    # Churchill's friction factor is within 1 % of Colebrook's here.
    pipes = 1.3 * friction * 280 / 0.10226 * density * velocity**2 / 2
    assert loop.pipe_pressure_drop == pytest.approx(pipes, rel=0.01)
    head = pipes + section.fluid_pressure_drop + result.consumer.water_pressure_drop + 0.5e5
    assert loop.pump_power == pytest.approx(loop.flow / water("D", 7e5, 379.15) * head / 0.7, rel=0.01)

    volume = section.gas_flow * 293.8 * section.gas_out / 101325
    gas_head = result.summary.gas_pressure_drop + fan.duct_pressure_drop
    assert fan.power == pytest.approx(volume * gas_head / 0.65, rel=1e-3)


def test_a_small_flow_gets_a_pipe_that_keeps_its_pressure(unsized):
    loop = solve_balance(Points(case_model(unsized.replace({"consumer.flow": "0.3 kg/s"})))).at().loop
    assert loop.pipe_pressure_drop < 1.05e5
    assert loop.boiling_margin > 10


def test_the_slipstream_holds_the_supply_through_the_year(built):
    fuel = np.array([270.0, 280.15, 290.0, 300.0, 325.0])
    points = Points(case_model(built), {"consumer.inlet_temperature": fuel})
    batch = solve_rating(points)
    result = batch.performance
    assert result.circuits[0].outlet_temperature == pytest.approx(399.15, abs=1e-4)
    assert result.summary.duty == pytest.approx(result.consumer.duty + result.loop.heat_loss, rel=1e-6)
    assert (np.diff(result.gas.slipstream) < 0).all()
    assert np.ptp(result.loop.flow) == 0
    assert result.consumer.duty[-1] == 0
    single = solve_rating(Points(points.case_at(2))).at()
    assert single.gas.slipstream == pytest.approx(result.gas.slipstream[2], rel=1e-6)


def test_the_slipstream_is_what_a_plain_heater_would_need(built):
    result, case = rated(built), case_model(built)
    plain = case.model_copy(update={"loop": None, "consumer": None}).replace_values(
        {
            "gas.flow": result.gas.slipstream,
            "circuit.loop.flow": result.loop.flow,
            "circuit.loop.inlet_temperature": result.loop.return_temperature,
        }
    )
    assert solve_rating(Points(plain)).at().circuits[0].outlet_temperature == pytest.approx(399.15, abs=1e-4)


def test_the_stack_exchanger_is_by_esdu_unless_told(unsized, built):
    assert rated(built).sections[0].bank.method == "esdu"
    told = hrsgkit.size(unsized.replace({"bank.method": "escoa"}))
    assert told.to_dict()["sections"][0]["method"] == "escoa"


def test_a_saved_design_rates_the_same(built, tmp_path):
    built.save(tmp_path / "built.toml")
    again = rated(hrsgkit.load(tmp_path / "built.toml"))
    assert again.gas.slipstream == pytest.approx(rated(built).gas.slipstream, rel=1e-9)
    assert case_model(hrsgkit.load(tmp_path / "built.toml")).loop.pipe_dn == 100


def test_with_no_banks_the_design_point_is_the_balance(unsized):
    balance, rating = (as_dict(job(unsized))["gas"] for job in (hrsgkit.balance, hrsgkit.rate))
    assert rating["slipstream_kg_s"] == pytest.approx(balance["slipstream_kg_s"], rel=1e-3)


def test_the_hardware_is_sized_for_the_worst_case(starter_folder, tmp_path):
    text = (starter_folder / "fuel-preheat.toml").read_text(encoding="utf-8")
    winter = '[[operating_case]]\nname = "winter"\nhours = 2000\nset.consumer.inlet_temperature = "-10 degC"'
    (tmp_path / "year.toml").write_text(f"{text}\n{winter}\n", encoding="utf-8")
    base, cold = as_dict(hrsgkit.size(hrsgkit.load(tmp_path / "year.toml")))["operating_cases"]
    assert cold["loop"]["return_temperature_C"] == pytest.approx(106, abs=0.05)
    assert cold["sections"][0]["gas_out_C"] == pytest.approx(125, abs=1.5)
    assert cold["consumer"]["outlet_temperature_C"] == pytest.approx(38, abs=0.01)
    assert base["gas"]["slipstream_kg_s"] < 0.7 * cold["gas"]["slipstream_kg_s"]
    assert [each["code"] for each in cold["checks"] if each["status"] == "fail"] == []


def test_a_cool_part_load_does_not_starve_full_load_of_surface(starter_folder, tmp_path):
    """Part load needs the most gas, but far less UA, so full load's exchanger serves both."""
    text = (starter_folder / "fuel-preheat.toml").read_text(encoding="utf-8")
    low = '[[operating_case]]\nname = "low"\nset.consumer.flow = "3 kg/s"\nset.gas.temperature = "125 degC"'
    (tmp_path / "year.toml").write_text(f"{text}\n{low}\n", encoding="utf-8")
    cooler = {
        "circuit.loop.inlet_temperature": "70 degC",
        "loop.supply_temperature": "90 degC",
        "section.stack exchanger.gas_outlet_temperature": "110 degC",
    }
    full, part = as_dict(hrsgkit.size(hrsgkit.load(tmp_path / "year.toml").replace(cooler)))[
        "operating_cases"
    ]
    assert full["sections"][0]["gas_out_C"] == pytest.approx(110, abs=1.5)
    assert part["sections"][0]["gas_out_C"] < 110


def test_a_suction_under_vacuum_is_told(built):
    def found(at):
        return [each.status for each in hrsgkit.rate(built, at=at).checks if each.code == "loop_vacuum"]

    throttled = {"circuit.loop.pressure": "4 bar", "loop.valve_pressure_drop": "2.5 bar"}
    assert (found(None), found(throttled)) == ([], ["warn"])


@pytest.mark.parametrize("values", [None, {"burner.heat_input": "5 MW", "bypass.share": "10 %"}])
def test_behind_a_boiler(behind_boiler, values):
    case = case_model(behind_boiler.replace(values) if values else behind_boiler)
    whole, boiler = (solve_rating(Points(each)).at() for each in (case, boiler_case(case)))
    assert whole.circuits[0].flow == boiler.circuits[0].flow
    assert whole.summary.gas_pressure_drop == boiler.summary.gas_pressure_drop
    assert whole.sections[-1].gas_in == pytest.approx(boiler.summary.stack_temperature)
    assert whole.consumer.flow == pytest.approx(
        1.5e6 / (water("H", 4e5, 343.15) - water("H", 4e5, 313.15)), 1e-4
    )
    taken = (1.5e6 + whole.loop.heat_loss) / 0.99
    cooled = boiler.summary.stack_temperature - whole.summary.stack_temperature
    # The stack gas holds 1.06 to 1.08 kJ/(kg·K).
    assert cooled == pytest.approx(taken / (whole.fan.stack_flow * 1070), rel=0.012)
    assert whole.summary.duty == pytest.approx(boiler.summary.duty + 0.99 * taken)


@pytest.mark.parametrize(
    ("values", "code", "status"),
    [
        ({"circuit.loop.pressure": "4 bar"}, "loop_boiling", "warn"),
        ({"loop.pipe_dn": 50}, "loop_boiling", "fail"),
        ({"loop.pipe_dn": 80}, "pipe_velocity", "warn"),
        ({"loop.flow": "8 kg/s"}, "loop_return", "warn"),
    ],
)
def test_the_checks_of_the_loop(built, values, code, status):
    def found(at):
        return [
            each["status"] for each in as_dict(hrsgkit.rate(built, at=at))["checks"] if each["code"] == code
        ]

    assert (found(None), found(values)) == (["pass"], [status])


@pytest.mark.parametrize(
    ("job", "values", "message"),
    [
        (hrsgkit.balance, {"gas.flow": "10 kg/s"}, "all the gas gives only"),
        (hrsgkit.size, {"gas.flow": "10 kg/s"}, "all the gas gives only"),
        (hrsgkit.size, {"consumer.inlet_temperature": "60 degC"}, "needs no heat"),
        (hrsgkit.size, {"consumer.outlet_temperature": "125 degC"}, "cross"),
        (hrsgkit.size, {"section.stack exchanger.gas_outlet_temperature": "170 degC"}, "gives no heat"),
        (hrsgkit.size, {"section.stack exchanger.gas_outlet_temperature": "100 degC"}, "stack exchanger"),
    ],
)
def test_what_cannot_be_done_names_its_cause(unsized, job, values, message):
    with pytest.raises(hrsgkit.NoSolutionError, match=message):
        job(unsized.replace(values))


@pytest.mark.parametrize(
    ("values", "message"),
    [({"gas.flow": "10 kg/s"}, "gives only"), ({"gas.temperature": "120 degC"}, "cannot heat")],
)
def test_hardware_that_cannot_hold_the_supply_says_so(built, values, message):
    with pytest.raises(hrsgkit.NoSolutionError, match=message):
        hrsgkit.rate(built, at=values)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"section.stack exchanger.slipstream": False}, "slipstream = true"),
        ({"circuit.loop.flow": "10 kg/s"}, "loop.flow"),
        ({"loop.pipe_dn": 90}, "not a standard size"),
        ({"loop.supply_temperature": "100 degC"}, "must lie above the return"),
        ({"loop.supply_temperature": "170 degC"}, "boiling point"),
        ({"burner.heat_input": "1 MW"}, "ahead of a boiler"),
        ({"section.stack exchanger.outlet_temperature": "120 degC"}, "gas_outlet_temperature instead"),
    ],
)
def test_a_loop_that_makes_no_sense_is_refused(unsized, values, message):
    with pytest.raises(hrsgkit.InputError, match=message):
        hrsgkit.balance(unsized.replace(values))
