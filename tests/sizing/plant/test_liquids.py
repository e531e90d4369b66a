"""Thermal oils and glycols, against CoolProp, `ht` and hand calculations."""

import math
import re

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pypdf import PdfReader
from scipy.integrate import quad

import hrsgkit
from correlations import tube_side
from correlations.liquids import OILS, named_fluid

C = 273.15
GLYCOLS = [
    f"{g}-glycol {x} % by {b}"
    for g in ("ethylene", "propylene")
    for x in (10, 60)
    for b in ("mass", "volume")
]


def coolprop(key, temperature, name="T66"):
    """At one atmosphere, where the liquid may boil, so from two above it."""
    low, high = (PropsSI(key, "T", temperature, "P", bar * 1e5, f"INCOMP::{name}") for bar in (50, 60))
    return low + (1.01325 - 50) / 10 * (high - low)


def check(result, code):
    return next(each for each in result.checks if each.code == code)


@pytest.fixture(scope="module")
def oil(starter_case):
    return starter_case("thermal-oil")


@pytest.fixture(scope="module")
def glycol(starter_case):
    return starter_case("glycol")


@pytest.fixture(scope="module")
def built(sized_starter):
    return sized_starter("thermal-oil").case


@pytest.mark.parametrize("key", [*OILS, *GLYCOLS])
def test_tables_agree_with_coolprop(key):
    liquid = named_fluid(key)
    temperatures = np.linspace(*liquid.temperature_range, 23)[1:-1]
    state = liquid.state_at_temperature(temperatures)
    assert state.temperature == pytest.approx(temperatures, abs=1e-9)
    for name, code in {"specific_heat": "C", "density": "D", "viscosity": "V", "conductivity": "L"}.items():
        assert getattr(state, name) == pytest.approx(
            coolprop(code, temperatures, liquid.coolprop_name), rel=1e-3
        )
    beyond = np.array(liquid.temperature_range) + np.array([-50, 50])
    assert liquid.temperature(liquid.enthalpy(beyond)) == pytest.approx(beyond)


def test_vp1_is_as_its_bulletin_says():
    """Solutia's bulletin 7239115B: 1,060 kg/m³ at 25 °C; 2.48 mm²/s at 40 °C and 0.99 at 100 °C."""
    state = OILS["therminol-vp1"].state_at_temperature(C + np.array([25.0, 40.0, 100.0]))
    assert state.density[0] == pytest.approx(1060, rel=0.005)
    assert (state.viscosity / state.density)[1:] == pytest.approx([2.48e-6, 0.99e-6], rel=0.05)


def test_a_glycols_vapour_pressure_is_raoults():
    water = 60 / 18.015 / (60 / 18.015 + 40 / 62.07)
    found = named_fluid("ethylene-glycol 40 % by mass").vapour_pressure(C + 100)
    assert found == pytest.approx(water * 101418, rel=1e-3)


@pytest.mark.parametrize("ratio", [0.3, 4.0])
@pytest.mark.parametrize("reynolds", [500.0, 2e4])
def test_wall_factors_are_those_of_ht(reynolds, ratio):
    turbulent = reynolds > 4000
    heat, friction = (each(ratio, 1.0, turbulent, True) for each in (ht.wall_factor_Nu, ht.wall_factor_fd))
    assert tube_side.wall_factor_on_nusselt(reynolds, ratio) == pytest.approx(heat)
    assert tube_side.wall_factor_on_friction(reynolds, ratio) == pytest.approx(friction)


@pytest.mark.parametrize(
    ("typed", "read"),
    [
        ("Therminol® 66", "therminol-66"),
        ("INCOMP::DowQ", "dowtherm-q"),
        ("Water", "water"),
        ("ethylene-glycol 40 %", "ethylene-glycol 40 % by mass"),
        ("35 vol% MPG", "propylene-glycol 35 % by volume"),
        ("MEG[0.3]", "ethylene-glycol 30 % by mass"),
    ],
)
def test_names_are_forgiving_and_kept_in_full(oil, typed, read):
    assert oil.replace({"circuit.oil.fluid": typed}).to_dict()["circuit"][0]["fluid"] == read


def test_a_glycol_with_no_basis_is_noted(glycol):
    result = hrsgkit.balance(glycol.replace({"circuit.glycol.fluid": "ethylene glycol 40 %"}))
    assert any("taken by mass" in note for note in result.notes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"circuit.oil.fluid": "terminol 66"}, 'Did you mean "therminol-66"'),
        ({"circuit.oil.fluid": "therminol 55"}, "known. Choose water"),
        ({"circuit.oil.fluid": "glycol 30 %"}, "which glycol"),
        ({"circuit.oil.fluid": "ethylene glycol"}, "one share"),
        ({"circuit.oil.fluid": "ethylene glycol, 30 % water"}, "one share"),
        ({"circuit.oil.fluid": "MEG 80 %"}, "from 10 to 60 %"),
        ({"circuit.oil.fluid": "MEG 40 %"}, "outside the glycol properties"),
        ({"circuit.oil.fluid": "MEG 20 %", "circuit.oil.inlet_temperature": "-20 degC"}, "freezes at"),
        ({"circuit.oil.fluid": "dowtherm-j"}, "would boil"),
        ({"circuit.oil.fluid": "water", "circuit.oil.max_film_temperature": "300 degC"}, "only an oil"),
        ({"section.heater.outlet_temperature": "390 degC"}, "outside the Therminol 66 properties"),
        ({"section.heater.kind": "evaporator"}, "does not boil"),
        ({"section.heater.kind": "superheater"}, "does not boil"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(oil, changes, cause):
    with pytest.raises(hrsgkit.HrsgkitError, match=cause):
        hrsgkit.balance(oil.replace(changes))


def test_a_found_flow_is_the_duty_over_the_integral_of_specific_heat(oil):
    result = hrsgkit.balance(oil)
    rise = quad(lambda t: coolprop("C", t), C + 200, C + 270)[0]
    assert result.circuits["oil"].flow.m_as("kg/s") == pytest.approx(
        result.summary.duty.m_as("W") / rise, rel=1e-5
    )


def test_a_volume_flow_is_at_the_liquids_own_density(glycol):
    flow = hrsgkit.balance(glycol).circuits["glycol"].flow.m_as("kg/s")
    assert flow == pytest.approx(40 / 3600 * coolprop("D", C + 70, "MEG[0.4]"), rel=1e-4)


@pytest.mark.parametrize(("inlet", "laminar"), [(20, True), (150, False)])
def test_one_row_agrees_with_a_hand_calculation(oil, inlet, laminar):
    """So little surface that both streams stay near one state."""
    bank = {
        "tube_od": "38 mm",
        "tube_wall": "3 mm",
        "tube_length": "3 m",
        "tubes_per_row": 10,
        "rows": 1,
        "fin_type": "none",
    }
    bank |= {
        "transverse_pitch": "80 mm",
        "longitudinal_pitch": "80 mm",
        "tube_fouling": "0 m2K/W",
        "gas_fouling": "0 m2K/W",
    }
    changes = {f"bank.{key}": value for key, value in bank.items()}
    changes |= {"circuit.oil.flow": "12 kg/s", "circuit.oil.inlet_temperature": f"{inlet} degC"}
    result = hrsgkit.rate(oil.replace(changes | {"section.heater.gas_outlet_temperature": None}))
    got = result.to_dict()["sections"][0]
    bore, bulk = 0.032, C + (got["fluid_in_C"] + got["fluid_out_C"]) / 2
    cp, density, viscosity, conductivity = (coolprop(key, bulk) for key in "CDVL")
    mass_flux, flux = 1.2 / (math.pi / 4 * bore**2), 1e3 * got["duty_kW"] / (math.pi * bore * 30)
    reynolds, prandtl = mass_flux * bore / viscosity, cp * viscosity / conductivity
    assert (reynolds < 2300) == laminar
    graetz = reynolds * prandtl * bore / 3
    nusselt = 3.66 + 0.0668 * graetz / (1 + 0.04 * graetz ** (2 / 3))
    if not laminar:
        nusselt = ht.turbulent_Gnielinski(reynolds, prandtl, (0.79 * math.log(reynolds) - 1.64) ** -2)
    ratio = 1.0
    for _ in range(20):
        h = nusselt * conductivity / bore * ratio ** (0.14 if laminar else 0.11)
        ratio = viscosity / coolprop("V", bulk + flux / h)
    assert got["h_tube_W_m2K"] == pytest.approx(h, rel=0.01)
    assert got["film_temperature_C"] + C - bulk == pytest.approx(flux / h, rel=0.1)
    friction = fluids.Churchill_1977(reynolds, 4.5e-5 / bore) * ratio ** (-0.58 if laminar else -0.25)
    drop = (friction * 3 / bore + 1.5) * mass_flux**2 / (2 * density)
    assert 1e5 * got["fluid_pressure_drop_bar"] == pytest.approx(drop, rel=0.01)


def test_duty_rises_smoothly_from_laminar_to_turbulent_flow(built):
    flows = np.geomspace(1.0, 30.0, 340)
    at = {"circuit.oil.inlet_temperature": "40 degC", "gas.temperature": "120 degC", "gas.flow": "2 kg/s"}
    dry = built.replace({"gas.composition": {"N2": 79, "O2": 21}})
    columns = hrsgkit.rate(dry, at=at | {"circuit.oil.flow [kg/s]": flows}).to_dict()["columns"]
    reynolds = columns["sections.heater.tube_reynolds"]
    assert reynolds[0] < 1000 < 5000 < reynolds[-1]
    steps = np.diff(np.log(columns["summary.duty_kW"]))
    assert 0 < steps.min() < steps.max() < 0.03
    assert np.abs(np.diff(np.log(columns["sections.heater.fluid_pressure_drop_bar"]))).max() < 0.06


def test_size_keeps_the_film_under_its_limit(oil, built):
    assert check(hrsgkit.rate(built), "film_temperature").value.m_as("degC") > 300
    limited = {"circuit.oil.max_film_temperature": "295 degC"}
    assert check(hrsgkit.rate(built.replace(limited)), "film_temperature").status == "fail"
    assert check(hrsgkit.size(oil.replace(limited)), "film_temperature").status == "pass"


def test_size_keeps_the_film_under_its_limit_at_low_flow_too(oil, built):
    low = {"circuit.oil.flow": "6 kg/s", "gas.temperature": "480 degC"}
    assert check(hrsgkit.rate(built, at=low), "film_temperature").status == "fail"
    values = oil.to_dict()
    del values["economics"]
    values["operating_case"] = [{"name": "full", "hours": 4000}, {"name": "low", "hours": 500, "set": low}]
    sized = hrsgkit.size(hrsgkit.Case.from_dict(values))
    assert {each.status for each in sized.checks if each.code == "film_temperature"} == {"pass"}
    plant = {key: value for key, value in sized.case.to_dict().items() if key != "operating_case"}
    assert check(hrsgkit.rate(hrsgkit.Case.from_dict(plant), at=low), "film_temperature").status == "pass"


def test_a_makers_limit_fails_and_an_assumed_one_warns(oil):
    hot = oil.replace({"section.heater.outlet_temperature": "355 degC", "circuit.oil.pressure": "9 bar"})
    assert check(hrsgkit.balance(hot), "bulk_temperature").status == "fail"
    other = hot.replace({"circuit.oil.fluid": "therminol-72"})
    assert check(hrsgkit.balance(other), "bulk_temperature").status == "warn"


def test_boiling_at_the_wall_warns(built):
    volatile = built.replace({"circuit.oil.fluid": "therminol-vp1", "circuit.oil.pressure": "1.5 bar"})
    assert check(hrsgkit.rate(volatile), "vapour_pressure").status == "warn"
    assert check(hrsgkit.rate(built), "vapour_pressure").status == "pass"


def test_glycol_that_would_freeze_when_idle_warns(glycol):
    assert check(hrsgkit.balance(glycol), "freezing").status == "pass"
    weak = glycol.replace({"circuit.glycol.fluid": "MEG 15 wt%"})
    assert check(hrsgkit.balance(weak), "freezing").status == "warn"


def test_a_point_past_the_range_spoils_only_its_own_row(built):
    at = {
        "circuit.oil.flow [kg/s]": [11, 1, 11, 11],
        "circuit.oil.inlet_temperature [degC]": [200, 200, -5, 180],
    }
    first, starved, cold, last = hrsgkit.rate(built, at=at).status
    assert (first, last) == ("ok", "ok")
    assert "passes 380" in starved
    assert "outside the Therminol 66 properties" in cold


def test_with_no_banks_another_flow_of_oil_is_noted(oil):
    notes = hrsgkit.rate(oil, at={"circuit.oil.flow": "8 kg/s"}).notes
    assert any("UA follows the gas alone" in note for note in notes)


@pytest.mark.parametrize(
    "valve", [{"bypass": "10 %"}, {"recirculation": 0.3}], ids=["bypass", "recirculation"]
)
def test_no_report_calls_the_oil_water_or_steam(built, tmp_path, valve):
    changes = {f"section.heater.{key}": value for key, value in valve.items()}
    hrsgkit.rate(built.replace(changes | {"circuit.oil.flow": "11 kg/s"})).to_pdf(tmp_path / "oil.pdf")
    text = " ".join(" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "oil.pdf").pages)
    assert "Film temperature" in text
    assert (
        re.findall(
            r"(?i).{0,20}(?<!cold )(?:water(?! dew| by mole| vapour)|steam(?! generator)).{0,20}", text
        )
        == []
    )


LOOP = {
    "circuit.loop.fluid": "MEG 40 wt%",
    "circuit.loop.inlet_temperature": "75 degC",
    "loop.supply_temperature": "95 degC",
    "gas.so2": None,
}


def test_a_loop_on_glycol_carries_its_duty_by_glycols_specific_heat(starter_case):
    result = hrsgkit.size(starter_case("fuel-preheat").replace(LOOP))
    loop = result.loop
    ends = loop.return_temperature.m_as("K"), loop.supply_temperature.m_as("K")
    rise = quad(lambda t: coolprop("C", t, "MEG[0.4]"), *ends)[0]
    assert result.summary.duty.m_as("W") == pytest.approx(loop.flow.m_as("kg/s") * rise, rel=2e-3)
    assert not [each.code for each in result.checks if each.status == "fail"]


def test_a_loop_on_oil_is_refused(starter_case):
    with pytest.raises(hrsgkit.InputError, match="holds water or glycol"):
        hrsgkit.balance(starter_case("fuel-preheat").replace({"circuit.loop.fluid": "therminol-66"}))


def test_a_sweep_may_vary_the_fluid(built):
    swept = hrsgkit.sweep(built, {"circuit.oil.fluid": ["therminol-66", "paratherm-hr"]})
    flows, duty = swept.circuits["oil"].flow.m_as("kg/s"), swept.summary.duty.m_as("W")
    rises = [
        quad(lambda t, code=code: coolprop("C", t, code), C + 200, C + 270)[0] for code in ("T66", "PHR")
    ]
    assert flows * rises == pytest.approx(duty, rel=1e-4)
