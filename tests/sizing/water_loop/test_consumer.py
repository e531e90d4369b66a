"""The consumer of the fuel-preheat starter: its demand, and its exchanger as sized and as rated."""

from math import log, pi

import ht
import numpy as np
import pytest
from pytest import approx

import hrsgkit
from sizing.case.water_loop import EXCHANGER_HARDWARE
from sizing.errors import InputError, NoSolutionError
from sizing.plant.points import Faults, Points
from sizing.water_loop.loop import solve_loop
from tests.support import as_dict, case_model

X = "consumer.exchanger."
WATER = {
    "consumer.kind": "water",
    "consumer.composition": None,
    "consumer.delivery_pressure": None,
    "consumer.inlet_pressure": "4 bar",
    "consumer.inlet_temperature": "60 degC",
    "consumer.outlet_temperature": "90 degC",
    "consumer.flow": "8 kg/s",
}


def prop(name, bar, celsius, fluid="Methane"):
    from CoolProp.CoolProp import PropsSI

    return PropsSI(name, "P", bar * 1e5, "T", celsius + 273.15, fluid)


def statuses(result):
    return {check["code"]: check["status"] for check in result["checks"]}


@pytest.fixture(scope="module")
def case(starter_case):
    return starter_case("fuel-preheat")


@pytest.fixture(scope="module")
def sized(sized_starter):
    return sized_starter("fuel-preheat")


def rated(sized, values):
    return as_dict(hrsgkit.rate(sized.case.replace(values)))


def test_the_demand_of_methane_includes_its_letdown(sized):
    own = as_dict(sized)["consumer"]
    wanted = prop("H", 23, 38)
    assert own["duty_kW"] == approx(10.258 * (wanted - prop("H", 38, 7)) / 1e3, rel=1e-5)
    leaving = 38 - own["exchanger"]["tube_pressure_drop_bar"]
    assert prop("H", leaving, own["heated_temperature_C"]) == approx(wanted, abs=5)
    assert own["outlet_temperature_C"] == approx(38)


def test_with_no_letdown_the_tubes_own_drop_is_made_up(sized):
    own = rated(sized, {"consumer.delivery_pressure": None})["consumer"]
    leaving = 38 - own["exchanger"]["tube_pressure_drop_bar"]
    assert own["delivery_pressure_bar"] == approx(leaving)
    assert own["heated_temperature_C"] == approx(38)
    assert own["duty_kW"] == approx(10.258 * (prop("H", leaving, 38) - prop("H", 38, 7)) / 1e3, rel=1e-5)


def test_water_by_flow_and_by_duty(case):
    rise = (prop("H", 4, 90, "IF97::Water") - prop("H", 4, 60, "IF97::Water")) / 1e3
    by_flow = hrsgkit.balance(case.replace(WATER)).to_dict()["consumer"]
    by_duty = as_dict(hrsgkit.size(case.replace(WATER | {"consumer.flow": None, "consumer.duty": "1 MW"})))
    assert by_flow["duty_kW"] == approx(8 * rise, rel=2e-4)
    assert by_duty["consumer"]["flow_kg_s"] == approx(1000 / rise, rel=2e-4)
    assert {status for code, status in statuses(by_duty).items() if "consumer" in code} == {"pass"}


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"consumer.inlet_temperature": "30 degC"},
        {X + "tube_length": "1.5 m"},
        {X + "tube_passes": 2, X + "tubes": 54, X + "shell_id": "337 mm", "consumer.flow": "6 kg/s"},
    ],
)
def test_the_figures_can_be_followed_by_hand(sized, values):
    own = rated(sized, values)["consumer"]
    x = own["exchanger"]
    ends = own["water_in_C"], x["water_out_C"], own["inlet_temperature_C"], own["heated_temperature_C"]
    ratio = x["tube_od_mm"] / (x["tube_od_mm"] - 2 * x["tube_wall_mm"])
    clean = (
        ratio / x["tube_coefficient_W_m2K"] + x["wall_resistance_m2K_W"] + 1 / x["shell_coefficient_W_m2K"]
    )
    area = pi * x["tube_od_mm"] / 1e3 * x["tube_length_m"] * x["tubes"]
    factor = 1 if x["tube_passes"] == 1 else ht.F_LMTD_Fakheri(*ends, shells=1)
    design = 1 / (clean + 0.00018 * (1 + ratio))
    keys = "area_m2", "design_coefficient_W_m2K", "correction_factor", "lmtd_K"
    assert [x[key] for key in keys] == approx([area, design, factor, ht.LMTD(*ends)])
    assert own["duty_kW"] == approx(design * area * factor * ht.LMTD(*ends) / 1e3)
    assert own["duty_kW"] == approx(min(own["demand_kW"], x["capacity_kW"]))
    hot, cold = (prop("H", 7, each, "IF97::Water") for each in ends[:2])
    assert own["duty_kW"] == approx(x["water_flow_kg_s"] * (hot - cold) / 1e3, rel=1e-3)
    assert (x["dirt_factor_m2K_W"] > x["required_dirt_factor_m2K_W"]) == (x["capacity_kW"] > own["demand_kW"])


def test_the_tube_side_and_the_walls_by_hand(sized):
    own = as_dict(sized)["consumer"]
    x = own["exchanger"]
    od, bore = x["tube_od_mm"] / 1e3, (x["tube_od_mm"] - 2 * x["tube_wall_mm"]) / 1e3
    mean = 38 - x["tube_pressure_drop_bar"] / 2, (7 + own["heated_temperature_C"]) / 2
    flux = 10.258 * x["tube_passes"] / (x["tubes"] * pi / 4 * bore**2)
    reynolds = flux * bore / prop("V", *mean)
    nusselt = ht.turbulent_Gnielinski(reynolds, prop("Prandtl", *mean), (0.79 * log(reynolds) - 1.64) ** -2)
    assert x["tube_coefficient_W_m2K"] == approx(nusselt * prop("L", *mean) / bore, rel=0.03)
    rough = (2 * log(3.7 * bore / 45e-6, 10)) ** -2  # von Kármán
    heads = x["tube_passes"] * (rough * x["tube_length_m"] / bore + 4)
    assert x["tube_pressure_drop_bar"] == approx(heads * flux**2 / 2 / prop("D", *mean) / 1e5, rel=0.02)
    assert x["tube_design_pressure_barg"] == approx(41)  # 1.1 × 36.99, rounded up
    assert x["required_tube_wall_mm"] == approx(4.1 * 500 * od / (92.4 + 0.4 * 4.1) + 0.5)
    shell = 0.7 * (x["shell_id_mm"] / 2 + 3) / (137.9 * 0.85 - 0.6 * 0.7) + 3
    assert x["required_shell_wall_mm"] == approx(shell)


def test_a_small_exchanger_gives_what_it_can(sized):
    result = rated(sized, {X + "tube_length": "1.5 m"})
    assert statuses(result)["consumer_duty"] == "fail"
    assert result["consumer"]["outlet_temperature_C"] < 30


def test_a_batch_from_no_demand_to_too_much_agrees_with_its_points(sized):
    model, inlets = case_model(sized.case), np.array([250.0, 280.0, 300.0, 316.5, 330.0])
    with np.errstate(all="ignore"):
        batch, *singles = (
            solve_loop(
                Points(model, {"consumer.inlet_temperature": some}), Faults(len(some)), rated=True
            ).consumer
            for some in (inlets, *inlets[:, None])
        )
    assert batch.duty == approx([each.duty[0] for each in singles], rel=1e-8)
    assert batch.exchanger.water_flow == approx([each.exchanger.water_flow[0] for each in singles], rel=1e-6)
    assert batch.duty[0] < batch.demand[0]
    assert batch.duty[-1] == batch.exchanger.water_flow[-1] == 0
    assert (np.diff(batch.exchanger.water_flow) < 0).all()


def test_size_keeps_what_is_given_and_meets_its_limits(case):
    given = {"tube_passes": 2, "tube_od": "19.05 mm", "layout": "square", "max_tube_pressure_drop": "0.2 bar"}
    result = as_dict(hrsgkit.size(case.replace({X + key: value for key, value in given.items()})))
    x = result["consumer"]["exchanger"]
    assert (x["tube_passes"], x["tube_od_mm"], x["layout"]) == (2, 19.05, "square")
    assert x["tube_pressure_drop_bar"] <= 0.2
    assert {status for code, status in statuses(result).items() if "consumer" in code} == {"pass"}


def test_size_meets_the_worst_of_every_case(starter_folder, tmp_path):
    text = (starter_folder / "fuel-preheat.toml").read_text(encoding="utf-8")
    extra = """
[[operating_case]]
name = "hard"
hours = 100
set = { "consumer.inlet_temperature" = "-10 degC", "consumer.inlet_pressure" = "50 bar" }
"""
    (tmp_path / "case.toml").write_text(text + extra, encoding="utf-8")
    result = as_dict(hrsgkit.size(hrsgkit.load(tmp_path / "case.toml")))
    x = result["consumer"]["exchanger"]
    assert x["tube_design_pressure_barg"] == approx(54)
    assert x["capacity_kW"] > 1.2 * result["consumer"]["demand_kW"]
    assert {check["status"] for check in result["checks"] if "consumer" in check["code"]} == {"pass"}


def test_with_no_exchanger_the_demand_is_taken_as_met(sized):
    result = rated(sized, {X + key: None for key in EXCHANGER_HARDWARE})
    assert result["consumer"]["duty_kW"] == result["consumer"]["demand_kW"]
    assert statuses(result)["consumer_unrated"] == "warn"


@pytest.mark.parametrize(
    ("values", "code", "status"),
    [
        ({}, "tube_rupture", "warn"),
        (WATER | {"consumer.inlet_pressure": "1.5 bar"}, "consumer_boiling", "warn"),
        # At 41 bar(g) and 92 MPa, the code needs 2.2 % of the tube's diameter: 0.35 to 0.56 mm.
        ({X + "tube_wall": "0.3 mm"}, "consumer_tube_wall", "fail"),
        ({X + "tube_wall": "0.8 mm"}, "consumer_tube_wall", "warn"),
        ({X + "tube_wall": "0.8 mm", X + "corrosion_allowance": "1 mm"}, "consumer_tube_wall", "fail"),
        ({X + "shell_wall": "3 mm"}, "consumer_shell_wall", "warn"),
        ({X + "shell_wall": "3 mm", X + "shell_design_pressure": "60 barg"}, "consumer_shell_wall", "fail"),
        ({"consumer.inlet_pressure": "45 bar"}, "consumer_tube_design_pressure", "fail"),
        ({X + "max_tube_pressure_drop": "0.01 bar"}, "consumer_tube_pressure_drop", "fail"),
        ({X + "baffles": 45}, "consumer_shell_pressure_drop", "warn"),
        ({X + "baffles": 45}, "consumer_shell_velocity", "warn"),
        ({X + "baffles": 1}, "consumer_tube_span", "warn"),
        ({X + "baffles": 1}, "consumer_correlation_range", "warn"),
        ({X + "tubes": 25}, "consumer_tube_velocity", "warn"),
        ({"consumer.delivery_pressure": "37.99 bar"}, "consumer_delivery_pressure", "fail"),
        (
            {
                X + "tube_passes": 2,
                X + "tubes": 50,
                "consumer.flow": "3.5 kg/s",
                "consumer.outlet_temperature": "112 degC",
            },
            "consumer_correction_factor",
            "warn",
        ),
        ({"consumer.composition": {"CH4": 99, "C6H14": 1}}, "fuel_condensation", "warn"),
    ],
)
def test_checks(sized, values, code, status):
    assert statuses(rated(sized, values))[code] == status


@pytest.mark.parametrize(
    ("values", "error", "words"),
    [
        ({"consumer.composition": {"CH4": 80, "C2H4": 5, "H2": 15}}, InputError, "C2H4 with H2"),
        ({"consumer.composition": {"C3H8": 100}}, InputError, "liquid"),
        ({X + "tubes": 500}, InputError, "this shell holds"),
        ({X + "tube_passes": 3}, InputError, "1, 2, 4, 6 or 8"),
        ({X + "pitch": "10 mm"}, InputError, "no gap"),
        ({X + "baffles": None}, InputError, "rating needs baffles"),
        ({X + "tubes": 2}, NoSolutionError, "cannot pass"),
    ],
)
def test_refusals(sized, values, error, words):
    with pytest.raises(error, match=words):
        rated(sized, values)
