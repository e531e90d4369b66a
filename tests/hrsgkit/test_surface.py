"""The surface that `size` gives a dirty gas, a hot burner and hot metal, and warnings on given ones."""

from functools import cache

import pytest

import hrsgkit
from tests.support import as_dict

INCH = 0.0254
BOILER = """
format = 1
[gas]
flow = "20 kg/s"
temperature = "520 degC"
composition = { N2 = 74.9, O2 = 13.9, H2O = 7.1, CO2 = 3.2, Ar = 0.9 }
max_pressure_drop = "20 mbar"
[[circuit]]
name = "steam"
pressure = "20 bar"
inlet_temperature = "150 degC"
"""
SUPERHEATER = """
[[section]]
name = "superheater"
kind = "superheater"
circuit = "steam"
outlet_temperature = "330 degC"
"""
EVAPORATOR = """
[[section]]
name = "evaporator"
kind = "evaporator"
circuit = "steam"
pinch = "25 K"
"""
FIRED = """
[[operating_case]]
name = "fired"
[operating_case.set]
"burner.outlet_temperature" = "800 degC"
"section.evaporator.bank.gas_fouling" = "0.0003 m2*K/W"
"""
FINS = {
    "bank.tube_od": "38.1 mm", "bank.tube_wall": "3 mm", "bank.tube_length": "3 m", "bank.tubes_per_row": 20,
    "bank.rows": 8, "bank.transverse_pitch": "90 mm", "bank.longitudinal_pitch": "90 mm",
    "bank.fin_type": "serrated", "bank.fin_height": "16 mm", "bank.fin_thickness": "1 mm",
    "bank.fin_density": "200 1/m", "bank.fin_segment_width": "4 mm",
}  # fmt: skip


@cache
def sized(text, *settings):
    return hrsgkit.size(hrsgkit.loads(text).replace(dict(settings)))


def sections(result):
    return {each["name"]: each for each in as_dict(result)["sections"]}


def flagged(result, prefix="", statuses=("warn", "fail")):
    checks = as_dict(result)["checks"]
    return {c["code"]: c for c in checks if c["status"] in statuses and c["code"].startswith(prefix)}


def is_low_finned(bank):
    return bank["fin_type"] == "none" or (
        bank["fin_type"] == "solid" and bank["fin_height_mm"] <= 10 and bank["fin_density_per_m"] <= 3 / INCH
    )


def test_heavy_dust_gets_bare_tubes_in_line_at_low_speed_and_is_saved_so():
    result = sized(BOILER + EVAPORATOR, ("gas.dust", "70 g/Nm3"), ("section.evaporator.pinch", "60 K"))
    bank = sections(result)["evaporator"]
    assert (bank["fin_type"], bank["layout"]) == ("none", "inline")
    assert 4 < bank["gas_velocity_m_s"] <= 8
    assert not flagged(result, "dirty_gas") and not flagged(result, statuses=["fail"])
    assert sections(hrsgkit.rate(result.case))["evaporator"]["duty_kW"] == pytest.approx(bank["duty_kW"])


@pytest.mark.parametrize(
    ("setting", "per_inch", "fouling"),
    [
        (("gas.dust", "1 g/Nm3"), 2.0, 0.0009),
        (("gas.so2", "500 ppm"), 2.5, 0.00018),
        (("bank.gas_fouling", "0.0007 m2*K/W"), 2.5, 0.0007),
    ],
)
def test_a_dirty_gas_gets_few_solid_fins(setting, per_inch, fouling):
    result = sized(BOILER + EVAPORATOR, setting)
    bank = sections(result)["evaporator"]
    assert bank["fin_type"] == "solid" and bank["fin_density_per_m"] <= per_inch / INCH
    assert bank["gas_fouling_m2K_W"] == pytest.approx(fouling)
    assert not flagged(result, "dirty_gas")


def test_dust_in_one_operating_case_decides_the_surface_for_all():
    dusty = '[[operating_case]]\nname = "kiln"\nset = { "gas.dust" = "70 g/Nm3" }'
    result = sized(BOILER + EVAPORATOR + dusty, ("section.evaporator.pinch", "60 K"))
    bank = sections(result)["evaporator"]
    assert (bank["fin_type"], bank["layout"]) == ("none", "inline")
    assert not flagged(result, "dirty_gas")


def test_given_surface_in_heavy_dust_warns_and_keeps_its_layout():
    result = hrsgkit.rate(hrsgkit.loads(BOILER + EVAPORATOR).replace(FINS | {"gas.dust": "70 g/Nm3"}))
    found = flagged(result, "dirty_gas")
    assert {code: each["status"] for code, each in found.items()} == dict.fromkeys(
        ["dirty_gas_fins", "dirty_gas_layout", "dirty_gas_velocity"], "warn"
    )
    assert 'fin_type = "none"' in found["dirty_gas_fins"]["message"]
    assert sections(result)["evaporator"]["layout"] == "staggered"


def test_sulphur_warns_of_given_fins_and_leaves_their_rating_alone():
    case = hrsgkit.loads(BOILER + EVAPORATOR).replace(FINS)
    clean, sour = (hrsgkit.rate(case.replace({"gas.so2": so2})) for so2 in ("10 ppm", "500 ppm"))
    assert not flagged(clean, "dirty_gas") and list(flagged(sour, "dirty_gas")) == ["dirty_gas_fins"]
    assert sections(sour)["evaporator"]["duty_kW"] == sections(clean)["evaporator"]["duty_kW"]


def test_pinned_fins_stand_in_heavy_dust_with_a_warning():
    result = sized(BOILER + EVAPORATOR, ("gas.dust", "70 g/Nm3"), ("bank.fin_type", "solid"))
    assert sections(result)["evaporator"]["fin_density_per_m"] <= 2 / INCH
    assert list(flagged(result, "dirty_gas")) == ["dirty_gas_fins"]
    assert "shop.max_finned_dust" in flagged(result)["dirty_gas_fins"]["message"]


def test_an_evaporator_behind_a_hot_burner_gets_a_bare_screen():
    result = sized(BOILER + EVAPORATOR + FIRED)
    (name, screen), (_, rest) = sections(result).items()
    assert (name, screen["fin_type"], screen["rows"]) == ("evaporator screen", "none", 3)
    assert rest["fin_type"] == "serrated" and rest["pinch_K"] == pytest.approx(25, abs=3)
    assert screen["tube_length_m"] == rest["tube_length_m"]
    assert 0 < screen["max_inside_heat_flux_kW_m2"] < rest["max_inside_heat_flux_kW_m2"]
    assert not flagged(result, statuses=["fail"])
    assert any('"evaporator screen"' in note for note in result.notes)


def test_a_saved_screen_rates_the_same_in_every_case_and_is_not_screened_again():
    result = sized(BOILER + EVAPORATOR + FIRED)
    saved = hrsgkit.Case.from_dict(result.case.to_dict())
    assert saved.to_dict()["operating_case"][0]["set"].keys() >= {
        "section.evaporator screen.bank.gas_fouling"
    }

    def duties(each):
        return [s["duty_kW"] for case in as_dict(each)["operating_cases"] for s in case["sections"]]

    assert duties(hrsgkit.rate(saved)) == pytest.approx(duties(result), rel=1e-6)
    assert duties(hrsgkit.size(saved)) == pytest.approx(duties(result), rel=1e-6)


@pytest.mark.parametrize(
    "setting",
    [
        ("shop.screen_gas_temperature", "850 degC"),
        ("shop.screen_rows", 0),
        ("section.evaporator.bank.fin_type", "serrated"),
    ],
)
def test_no_screen_for_mild_firing_or_against_the_users_keys(setting):
    result = sized(BOILER + EVAPORATOR + FIRED, setting)
    assert list(sections(result)) == ["evaporator"]
    assert not any("screen" in note for note in result.notes)


def test_a_screen_that_the_user_lists_is_low_finned_and_not_split():
    own = EVAPORATOR.replace('name = "evaporator"', 'name = "first"').replace(
        'pinch = "25 K"', 'gas_outlet_temperature = "450 degC"'
    )
    banks = sections(sized(BOILER + own + EVAPORATOR + FIRED))
    assert list(banks) == ["first", "evaporator"] and is_low_finned(banks["first"])


def test_a_superheater_behind_a_hot_burner_is_low_finned_throughout():
    result = sized(BOILER + SUPERHEATER + EVAPORATOR + FIRED)
    banks = sections(result)
    assert list(banks) == ["superheater", "evaporator"] and is_low_finned(banks["superheater"])
    assert any(note.startswith("section.superheater: the burner") for note in result.notes)
    for bank in banks.values():
        assert bank.get("fin_material") not in ("304", "316") or "TP3" in bank["tube_material"]


@pytest.mark.parametrize(("steam", "grades"), [(430, ("T11", "T22", "T91")), (550, ("T91", "TP304H"))])
def test_hot_steam_takes_an_alloy(steam, grades):
    result = sized(
        BOILER + SUPERHEATER + EVAPORATOR,
        ("gas.temperature", f"{steam + 25} degC"),
        ("section.superheater.outlet_temperature", f"{steam} degC"),
    )
    assert sections(result)["superheater"]["tube_material"].endswith(grades)


def test_a_trickle_of_water_in_hot_gas_gets_a_grade_that_stands_it():
    economizer = '[[section]]\nname = "economizer"\nkind = "economizer"\ncircuit = "steam"\napproach = "8 K"'
    result = sized(
        BOILER + EVAPORATOR + economizer,
        ("gas.flow", "7 kg/s"),
        ("gas.temperature", "600 degC"),
        ("section.evaporator.pinch", None),
        ("circuit.steam.flow", "0.006 kg/s"),
        ("section.economizer.bank.tube_od", "63.5 mm"),
    )
    bank = sections(result)["economizer"]
    assert bank["max_tube_temperature_C"] > 454 and "-T" in bank["tube_material"]
    assert not flagged(result, "tube_temperature")


def test_an_oil_burner_in_one_case_fouls_and_opens_the_banks_behind_it_alone():
    duct = '[[section]]\nname = "burner"\nkind = "burner"'
    oil = '[[operating_case]]\nname = "oil"\n'
    oil += 'set = { "burner.fuel" = "no2-oil", "burner.heat_input" = "1.5 MW" }'
    result = sized(BOILER + SUPERHEATER + duct + EVAPORATOR + oil)
    banks, fired = sections(result), as_dict(result)["operating_cases"][-1]
    assert banks["superheater"]["fin_type"] == "serrated"
    assert (
        banks["evaporator"]["fin_type"] == "solid" and banks["evaporator"]["fin_density_per_m"] <= 2.5 / INCH
    )
    assert [each.get("gas_fouling_m2K_W") for each in fired["sections"]] == [0.00018, None, 0.0004]
    # No. 2 oil gives some 42.7 MJ/kg on its lower heating value.
    assert fired["burner"]["fuel_flow_kg_s"] == pytest.approx(1.5 / 42.7, rel=0.02)
    assert not flagged(result, "dirty_gas")


def test_pinned_metals_stand_and_a_warning_names_the_rule_that_gave_way():
    result = sized(
        BOILER + SUPERHEATER + EVAPORATOR,
        ("gas.temperature", "450 degC"),
        ("section.superheater.outlet_temperature", "420 degC"),
        ("section.superheater.bank.tube_material", "SA-192"),
        ("section.evaporator.bank.fin_material", "304"),
    )
    said = " ".join(c["message"] for c in as_dict(result)["checks"] if c["code"] == "shop_rule")
    assert "shop.max_carbon_steel_temperature" in said and "austenitic fins on ferritic" in said
    assert not flagged(result, statuses=["fail"])


@pytest.mark.parametrize(
    ("setting", "key"),
    [
        (("section.evaporator.bank.fin_type", "serrated"), "section.evaporator.bank.fin_type"),
        (("bank.fin_height", "16 mm"), "bank.fin_height"),
    ],
)
def test_pinned_fins_that_face_the_flame_say_which_rule_gave_way(setting, key):
    result = sized(BOILER + EVAPORATOR + FIRED, setting)
    message = flagged(result, "shop_rule", ["warn"])["shop_rule"]["message"]
    assert "shop.screen_gas_temperature" in message and f"gave way to {key}." in message


def test_given_fins_face_the_flame_unremarked_unless_the_user_has_that_rule():
    case = hrsgkit.loads(BOILER + EVAPORATOR + FIRED).replace(FINS)
    assert not flagged(hrsgkit.rate(case), "shop_rule")
    assert flagged(hrsgkit.rate(case.replace({"shop.screen_rows": 2})), "shop_rule")
    assert not flagged(sized(BOILER + EVAPORATOR + FIRED), "shop_rule")


LOOP = """
[[circuit]]
name = "loop"
pressure = "10 bar"
inlet_temperature = "70 degC"
[[section]]
name = "stack exchanger"
kind = "economizer"
circuit = "loop"
slipstream = true
gas_outlet_temperature = "150 degC"
[loop]
circuit = "loop"
supply_temperature = "100 degC"
pipe_length = "50 m"
[consumer]
kind = "water"
duty = "0.4 MW"
inlet_temperature = "40 degC"
outlet_temperature = "70 degC"
"""


def test_a_slipstream_behind_a_boiler_is_bare_and_slow_in_heavy_dust():
    bank = sections(sized(BOILER + EVAPORATOR + LOOP, ("gas.dust", "70 g/Nm3")))["stack exchanger"]
    assert (bank["fin_type"], bank["layout"]) == ("none", "inline")
    assert bank["gas_velocity_m_s"] <= 8 and bank["gas_fouling_m2K_W"] == pytest.approx(0.0009)


@pytest.mark.parametrize(
    ("setting", "per_inch"),
    [
        ('"gas.so2" = "300 ppm"', 2.5),
        ('"burner.fuel" = "no2-oil", "burner.heat_input" = "0.5 MW"', 2.5),
    ],
)
def test_a_slipstream_is_finned_for_the_dirtiest_operating_case(setting, per_inch):
    result = sized(BOILER + EVAPORATOR + LOOP + f'[[operating_case]]\nname = "dirty"\nset = {{ {setting} }}')
    bank = sections(result)["stack exchanger"]
    assert bank["fin_type"] != "serrated" and (bank["fin_density_per_m"] or 0) <= per_inch / INCH
    assert not flagged(result, "dirty_gas_fins")
