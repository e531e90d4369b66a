"""Sliding pressure, against Stodola's law worked with CoolProp's own steam."""

from itertools import product
from math import sqrt

import pytest
from CoolProp.CoolProp import PropsSI

import hrsgkit
from hrsgkit import InputError, NoSolutionError
from templates.starters import starters
from tests.support import as_dict

SLIDING, FLOOR, PRESSURE = (
    f"circuit.steam.{key}" for key in ("sliding_pressure", "min_pressure", "pressure")
)
LOW = {"gas.flow": "30 kg/s"}


def starter(name, *sliding):
    case = hrsgkit.loads(starters()[name].text)
    return case.replace({f"circuit.{each}.sliding_pressure": True for each in sliding})


def figures(record):
    return {key: value for key, value in (record or {}).items() if isinstance(value, float | int)}


def circuit(result, name="steam"):
    return figures(next(each for each in as_dict(result)["circuits"] if each["name"] == name))


def statuses(result, code):
    return [each["status"] for each in as_dict(result)["checks"] if each["code"] == code]


def swallowing(steam):
    """m/√(p/v), which the law keeps constant."""
    pressure = steam["pressure_bar"] * 1e5
    density = PropsSI("D", "P", pressure, "H", steam["outlet_enthalpy_kJ_kg"] * 1e3, "Water")
    return steam["flow_kg_s"] / sqrt(pressure * density)


def assert_one_turbine(design, point):
    assert swallowing(point) == pytest.approx(swallowing(design), rel=5e-4)


@pytest.fixture(scope="module")
def built():
    return starter("built", "steam")


@pytest.fixture(scope="module")
def sized(sized_starter):
    return sized_starter("sliding-pressure")


@pytest.mark.parametrize("name", ["built", "off-design"])
def test_the_design_point_is_unchanged(name):
    fixed, sliding = (hrsgkit.rate(starter(name, *each)) for each in ((), ("steam",)))
    assert circuit(sliding) == circuit(fixed)
    assert statuses(sliding, "sliding_pressure") == ["pass"]


@pytest.mark.parametrize(
    ("name", "at"),
    [
        ("boiler-and-loop", LOW),
        *product(
            ["built", "off-design"],
            [LOW, {"gas.temperature": "450 degC"}, {"burner.heat_input": "6 MW"}, {"bypass.share": "30 %"}],
        ),
    ],
)
def test_the_turbine_swallows_the_steam(name, at):
    case = starter(name, "steam")
    design, point = circuit(hrsgkit.rate(case)), circuit(hrsgkit.rate(case, at=at))
    assert abs(point["pressure_bar"] - design["pressure_bar"]) > 2
    assert_one_turbine(design, point)


def test_half_the_steam_at_the_same_temperature_by_hand():
    # At 460 °C, v is 0.08134 m³/kg at 40 bar and 0.1660 at 20 bar: p·v is 2.0 % higher at the lower pressure.
    # So half the flow needs p = 20 bar × √1.020 = 20.2 bar.
    case = starter("off-design", "steam").replace({"section.superheater.spray": "outlet"})
    half = circuit(hrsgkit.rate(case))["flow_kg_s"] / 2
    point = circuit(hrsgkit.rate(case, at={"bypass.steam_flow": f"{half} kg/s"}))
    assert point["outlet_temperature_C"] == pytest.approx(460, abs=0.01)
    assert point["pressure_bar"] == pytest.approx(20.2, abs=0.03)


def test_a_burner_that_holds_the_steam_raises_the_pressure_past_the_walls(built):
    fired = hrsgkit.rate(built, at={"burner.steam_flow": "10 kg/s"})
    assert circuit(fired)["flow_kg_s"] == pytest.approx(10, rel=1e-6)
    assert_one_turbine(circuit(hrsgkit.rate(built)), circuit(fired))
    assert statuses(fired, "sliding_pressure") == ["warn"]
    assert statuses(fired, "design_pressure") == ["warn"]


def test_more_steam_than_any_pressure_passes_has_no_solution():
    case = starter("off-design", "steam").replace({PRESSURE: "150 bar"})
    with pytest.raises(NoSolutionError, match="past any drum"):
        hrsgkit.rate(case, at={"gas.flow": "100 kg/s"})


@pytest.mark.parametrize("name", ["built", "off-design"])
def test_a_slid_point_is_the_plant_at_that_pressure(name):
    """So the drum, the turbine and every check see the slid pressure."""
    slid = hrsgkit.rate(starter(name, "steam"), at=LOW)
    held = hrsgkit.rate(starter(name), at=LOW | {PRESSURE: f"{circuit(slid)['pressure_bar']} bar"})
    ours, theirs = as_dict(slid), as_dict(held)
    assert circuit(slid) == pytest.approx(circuit(held), rel=1e-7)
    assert figures(ours.get("steam_turbine")) == pytest.approx(figures(theirs.get("steam_turbine")), rel=1e-7)
    checks = [each for each in ours["checks"] if each["code"] != "sliding_pressure"]
    assert [each["message"] for each in checks] == [each["message"] for each in theirs["checks"]]


def test_the_floor(built):
    least = {"gas.flow": "10 kg/s"}
    usual = hrsgkit.rate(built, at=least)
    assert circuit(usual)["pressure_bar"] == pytest.approx(0.4 * 45)
    assert any("min_pressure" in str(each) for each in as_dict(usual)["defaults"])
    assert circuit(hrsgkit.rate(built, at=least | {FLOOR: "35 bar"}))["pressure_bar"] == pytest.approx(35)


def test_the_usual_floor_is_no_vacuum():
    case = starter("off-design", "steam").replace(
        {
            PRESSURE: "2 bar",
            "circuit.steam.inlet_temperature": "60 degC",
            "section.superheater.fluid_pressure_drop": "0.1 bar",
        }
    )
    assert circuit(hrsgkit.rate(case, at={"gas.flow": "10 kg/s"}))["pressure_bar"] == pytest.approx(1.01325)


def test_a_batch_agrees_with_its_points(built):
    at = {
        "gas.flow": ["50 kg/s", "30 kg/s", "8 kg/s", "60 kg/s", "40 kg/s"],
        "gas.temperature": ["530 degC", "500 degC", "530 degC", "560 degC", "150 degC"],
        FLOOR: ["20 bar", "20 bar", "15 bar", "20 bar", "25 bar"],
    }
    batch = hrsgkit.rate(built, at=at).circuits["steam"]
    for point in range(5):
        alone = circuit(hrsgkit.rate(built, at={path: values[point] for path, values in at.items()}))
        assert batch.pressure.m_as("bar")[point] == pytest.approx(alone["pressure_bar"], rel=1e-6)
        assert batch.flow.m_as("kg/s")[point] == pytest.approx(alone["flow_kg_s"], rel=1e-6)
    assert batch.pressure.m_as("bar")[[2, 4]] == pytest.approx([15, 25])


def test_three_pressures_with_reheat():
    case = starter("triple-pressure", "HP", "IP", "LP", "reheat")
    design, point = hrsgkit.rate(case), hrsgkit.rate(case, at={"gas.flow": "380 kg/s"})
    for name in ("HP", "LP", "reheat"):
        assert_one_turbine(circuit(design, name), circuit(point, name))
    joining, reheat = (circuit(point, name)["pressure_bar"] for name in ("IP", "reheat"))
    assert reheat < 21
    assert joining / reheat == pytest.approx(30 / 28, rel=1e-6)


def test_feedwater_that_would_flash_spoils_its_own_row(built):
    hot = built.replace({"circuit.steam.inlet_temperature": "215 degC"})  # it boils at 21.06 bar
    kept, spoilt = hrsgkit.rate(hot, at={"gas.flow": ["35 kg/s", "12 kg/s"]}).status
    assert kept == "ok"
    assert "would flash. Raise this floor above 21.06 bar" in spoilt


def test_a_deaerator_s_steam_is_not_the_turbine_s_and_needs_its_pressure():
    case = starter("deaerator", "steam").replace({"deaerator.pressure": "3 bar", FLOOR: "2 bar"})
    design, point = circuit(hrsgkit.rate(case)), circuit(hrsgkit.rate(case, at=LOW))
    assert point["flow_kg_s"] < 0.95 * point["drum_steam_flow_kg_s"]
    assert_one_turbine(design, point)
    kept, spoilt = hrsgkit.rate(case, at={"gas.flow": ["30 kg/s", "8 kg/s"]}).status
    assert kept == "ok"
    assert spoilt.startswith("deaerator.pressure")
    assert f"has slid from 12 bar(a). {FLOOR} is its floor" in spoilt


@pytest.mark.parametrize(
    ("at", "words"),
    [({PRESSURE: "30 bar"}, "cannot also be set to 30 bar"), ({FLOOR: "50 bar"}, "must lie between")],
)
def test_a_point_that_contradicts_the_design_is_refused(built, at, words):
    with pytest.raises(InputError, match=words):
        hrsgkit.rate(built, at=at)


def test_what_cannot_slide_is_refused():
    with pytest.raises(InputError, match="makes no steam"):
        starter("stack-heater", "hot water")
    with pytest.raises(InputError, match="cannot slide alone"):
        starter("triple-pressure", "IP")


def by_case(result):
    return {each["name"]: figures(each["circuits"][0]) for each in as_dict(result)["operating_cases"]}


def test_operating_cases_slide_in_every_job(sized, tmp_path):
    sized.case.save(tmp_path / "design.toml")
    again = hrsgkit.rate(hrsgkit.load(tmp_path / "design.toml"))
    for cases in map(by_case, (sized, again, hrsgkit.balance(starter("sliding-pressure")))):
        assert cases["full load"]["pressure_bar"] == 60
        assert_one_turbine(cases["full load"], cases["part load"])
        assert cases["night"]["pressure_bar"] == pytest.approx(30)
    assert by_case(again)["part load"] == pytest.approx(by_case(sized)["part load"], rel=1e-6)


def test_a_named_design_case_fixes_the_turbine():
    case = starter("sliding-pressure").replace({"design.operating_case": "part load"})
    cases = by_case(hrsgkit.balance(case))
    assert cases["part load"]["pressure_bar"] == 60
    assert cases["full load"]["pressure_bar"] > 75
    assert_one_turbine(cases["part load"], cases["full load"])


@pytest.mark.parametrize("held", ["", f', "{SLIDING}" = false, "{PRESSURE}" = "70 bar"'])
def test_walls_keep_the_highest_pressure(held):
    fired = f'\n[[operating_case]]\nname = "fired"\nset = {{ "burner.heat_input" = "8 MW"{held} }}\n'
    case = hrsgkit.loads(starters()["built"].text + fired).replace({SLIDING: True})
    highest = by_case(hrsgkit.rate(case))["fired"]["inlet_pressure_bar"]
    assert highest > 60
    for section in hrsgkit.rate(case, at=LOW).sections:
        gauge = section.design_pressure_gauge.m_as("bar")
        factor = 1.3 if section.kind == "economizer" else 1.1
        assert gauge == pytest.approx(factor * (highest - 1.01325), rel=1e-6)


def test_a_result_s_own_case_gives_that_result(built):
    slid = hrsgkit.rate(built, at=LOW)
    assert circuit(hrsgkit.rate(slid.case)) == pytest.approx(circuit(slid), rel=1e-7)
