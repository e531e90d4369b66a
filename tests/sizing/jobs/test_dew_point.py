"""Design to the dew point. Enthalpies and densities are from the IAPWS-IF97 tables, at 5 bar."""

import pytest
from pypdf import PdfReader

import hrsgkit
from hrsgkit.case import case_model, case_text
from sizing.jobs.dew_point import choose_recirculation
from tests.support import as_dict

# 8 % of an atmosphere is 8.106 kPa, at which water boils at 41.8 °C. With 10 K, the inlet is 52 °C.
HEATER = hrsgkit.loads("""
format = 1
[gas]
flow = "20 kg/s"
temperature = "280 degC"
composition = { N2 = 75, O2 = 13, H2O = 8, CO2 = 4 }
[[circuit]]
name = "water"
pressure = "5 bar"
inlet_temperature = "30 degC"
flow = "10 kg/s"
[[section]]
name = "heater"
kind = "economizer"
circuit = "water"
outlet_temperature = "90 degC"
[economics]
year = 2023
hours = 8000
fuel_price = "8 USD/GJ"
power_price = "0.1 USD/kWh"
pump_efficiency = "70 %"
""")
FEED, OUTLET = "circuit.water.inlet_temperature", "section.heater.outlet_temperature"
# 10 ppm of SO₂ puts the acid dew point near 95 °C.
SOUR = {"gas.so2": "10 ppm", "gas.so3_conversion": "1 %"}
DENSITY = 965.5  # kg/m³ at 90 °C


@pytest.fixture(scope="module")
def sized():
    return hrsgkit.size(HEATER)


def set_points(case):
    """In °C, by section and operating case."""
    return {
        (choice.section, name): round(value - 273.15, 6)
        for choice in choose_recirculation(case_model(case))
        for name, value in choice.set_points.items()
    }


def with_cases(case, **cases):
    entries = [{"name": name, "set": values} for name, values in cases.items()]
    return hrsgkit.Case.from_dict(case.to_dict() | {"operating_case": entries})


def items(result):
    return {each["name"]: each["cost"] for each in as_dict(result)["cost"]["items"]}


def reason(result, key):
    return next(e["value"] for e in as_dict(result)["defaults"] if e["path"] == f"section.heater.{key}")


def statuses(result):
    return {(check.code, check.status) for check in result.checks if check.code.endswith("dew_point")}


def test_cold_water_is_recirculated_by_the_mixing_balance(sized):
    (balance,), (rated,) = as_dict(sized)["balance"]["sections"], as_dict(sized)["sections"]
    assert balance["recirculation_flow_kg_s"] == pytest.approx(
        10 * (218.1 - 126.2) / (377.3 - 218.1), rel=0.003
    )
    assert balance["duty_kW"] == pytest.approx(10 * (377.3 - 126.2), rel=0.002)
    assert rated["fluid_in_C"] == pytest.approx(52, abs=0.01)
    assert "TP3" not in rated["tube_material"]
    assert statuses(sized) == {("water_dew_point", "pass")}
    assert reason(sized, "min_inlet_temperature").startswith("52 °C, by recirculation")


def test_the_saved_design_rates_and_costs_the_same(sized):
    rated = hrsgkit.rate(hrsgkit.loads(case_text(sized.case)))
    assert as_dict(rated)["summary"] == pytest.approx(as_dict(sized)["summary"])
    assert items(rated) == pytest.approx(items(sized))


def test_the_pump_is_billed_for_the_returned_flow(sized):
    (section,) = as_dict(sized)["sections"]
    litres = 1000 * section["recirculation_flow_kg_s"] / DENSITY
    # Towler and Sinnott, from a plant cost index of 532.9 to 2023's 797.9.
    pump = (8000 + 240 * litres**0.9) * 797.9 / 532.9
    assert items(sized)["Recirculation pump"] == pytest.approx(pump, rel=0.002)
    assert items(sized)["Recirculation valves and pipes"] == pytest.approx(
        25000 * (section["recirculation_flow_kg_s"] / 10) ** 0.6
    )


def test_its_power_is_a_running_cost(sized):
    (section,) = as_dict(sized)["sections"]
    drop = section["fluid_pressure_drop_bar"] * 1e5
    watts = (10 / 995.8 * drop + section["recirculation_flow_kg_s"] / DENSITY * (drop + 1e5)) / 0.7
    assert as_dict(sized)["economics"]["pumping_cost"] == pytest.approx(watts / 1000 * 8000 * 0.1, rel=0.003)


def test_a_shut_valve_has_its_pump_and_no_recirculation_has_none(sized):
    shut = hrsgkit.rate(sized.case.replace({FEED: "60 degC"}))
    assert 0 < items(shut)["Recirculation pump"] < items(sized)["Recirculation pump"]
    none = hrsgkit.rate(sized.case.replace({"section.heater.recirculation": 0}))
    assert not [name for name in items(none) if "Recirculation" in name]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({FEED: "60 degC"}, None),
        ({FEED: "51 degC"}, None),  # the metal makes up so little
        ({FEED: "51 degC", "gas.dew_point_margin": "10 K"}, 52),
        ({FEED: "45 degC"}, 52),
        ({"gas.dew_point_margin": "20 K"}, 62),
        ({"section.heater.recirculation": 0}, None),
        ({"section.heater.min_inlet_temperature": "45 degC"}, None),
        ({"section.heater.bypass": "10 %"}, 52),
        ({"bank.tube_material": "SA-213-TP316"}, None),
        ({"bank.tube_material": "SA-192"}, 52),
        ({"bank.rows": 6}, None),
        ({"shop.max_recirculation": 0.3}, None),
        # (52 − 30)/(54 − 52) is 11, so it runs wet; carbon steel gets (49 − 30)/(54 − 49), under 4.
        ({OUTLET: "54 degC"}, None),
        ({OUTLET: "54 degC", "bank.tube_material": "SA-192"}, 49),
        (
            {
                OUTLET: None,
                "section.heater.gas_outlet_temperature": "58 degC",
                "circuit.water.flow": "20 kg/s",
            },
            None,
        ),
    ],
)
def test_what_is_chosen(values, expected):
    assert set_points(HEATER.replace(values)).get(("heater", "base")) == expected


def test_the_set_point_holds_still_as_the_gas_flow_moves():
    flows = (f"{20 * 1.01**step} kg/s" for step in range(8))
    assert {set_points(HEATER.replace({"gas.flow": each}))["heater", "base"] for each in flows} == {52}


def test_split_economizers_are_decided_one_by_one():
    document = HEATER.to_dict()
    cold = document["section"][0] | {"name": "cold", "outlet_temperature": "40 degC"}
    case = hrsgkit.Case.from_dict(document | {"section": [*document["section"], cold]})
    assert set_points(case) == {("heater", "base"): 52}


def test_each_case_has_its_own_set_point_and_keeps_it_when_saved():
    hot = HEATER.replace({FEED: "70 degC", OUTLET: "130 degC"})
    result = hrsgkit.size(with_cases(hot, sour=SOUR, cold={FEED: "20 degC"}))
    assert {status for _, status in statuses(result)} == {"pass"}
    acid = hrsgkit.balance(hot.replace(SOUR)).to_dict()["gas"]["acid_dew_point_C"]
    for each in (result, hrsgkit.rate(hrsgkit.loads(case_text(result.case)))):
        inlets = {c["name"]: c["sections"][0]["fluid_in_C"] for c in as_dict(each)["operating_cases"]}
        assert (inlets["base"], inlets["cold"]) == pytest.approx((70, 52), abs=0.01)
        assert acid + 10 < inlets["sour"] < acid + 11.1


def test_with_no_room_the_bank_runs_wet_and_says_why():
    result = hrsgkit.size(HEATER.replace({OUTLET: "50 degC", FEED: "20 degC", "gas.temperature": "130 degC"}))
    assert "leaves at only 50 °C" in reason(result, "min_inlet_temperature")
    assert reason(result, "bank.tube_material").startswith("SA-213-TP316")
    assert "Recirculation pump" not in items(result)


def test_acid_out_of_reach_fails_with_what_would_pass():
    result = hrsgkit.size(HEATER.replace(SOUR | {FEED: "70 degC", "gas.temperature": "165 degC"}))
    (check,) = (each for each in result.checks if each.code == "acid_dew_point")
    assert check.status == "fail"
    assert "not even type 316" in check.message
    assert "raise circuit.water.inlet_temperature" in check.message


@pytest.mark.parametrize(("so2", "status"), [("2 ppm", "warn"), ("500 ppm", "fail")])
def test_a_wet_grade_is_no_remedy_for_an_oils_acid(so2, status):
    wet = {OUTLET: "50 degC", FEED: "20 degC", "gas.temperature": "130 degC", "gas.so2": so2}
    result = hrsgkit.size(HEATER.replace(wet))
    assert ("acid_dew_point", status) in statuses(result)
    assert "not sulphuric acid" in reason(result, "bank.tube_material")


def test_a_heat_balance_chooses_nothing():
    result = hrsgkit.balance(HEATER)
    assert as_dict(result)["sections"][0]["recirculation_flow_kg_s"] is None
    assert statuses(result) == {("water_dew_point", "warn")}


def test_the_enquiry_sheet_states_the_chosen_inlet_and_asks_for_the_pump(sized, tmp_path):
    def sheet(result):
        result.to_enquiry(tmp_path / "enquiry.pdf")
        pages = PdfReader(tmp_path / "enquiry.pdf").pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())

    text = sheet(sized)
    assert "Minimum inlet, heater °C 52.0" in text and "recirculation pump" in text
    assert "recirculation" not in sheet(hrsgkit.balance(HEATER))
