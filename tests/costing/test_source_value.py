"""What a source means for money, against hand calculations from the fuel, the air and the duty."""

from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import hrsgkit
import templates
from costing.appraisal import pricer
from tests.support import as_dict, case_model, datasheet_pdf, printed, result_report

STARTERS = Path(templates.__file__).parent / "cases"
MMBTU = 1.05505585  # GJ
FIRING = 56 * MMBTU / 3600 * 1e6  # kW, on HHV
HOURS, POWER_PRICE = 8400, 0.10

BOILER = """
format = 1
[source]
kind = "boiler"
fuel = "methane"
heat_input = "56 MMBtu/h"
heating_value = "hhv"
oxygen = "3 %"
[gas]
temperature = "500 degF"
max_pressure_drop = "2 in WC"
[[circuit]]
name = "feed"
pressure = "175 psig"
inlet_temperature = "227 degF"
flow = "45000 lb/h"
[[section]]
name = "economizer"
kind = "economizer"
circuit = "feed"
gas_outlet_temperature = "300 degF"
[economics]
hours = 8400
fuel_price = "8 USD/MMBtu"
power_price = "0.10 USD/kWh"
"""
OIL = {
    "source.fuel": "no6-oil",
    "circuit.feed.inlet_temperature": "290 degF",
    "section.economizer.gas_outlet_temperature": "370 degF",
}
TURBINE = {
    "source.kind": "turbine",
    "source.power": "15 MW",
    "source.efficiency": "35 %",
    "gas.composition": None,
    "economics.turbine_power": None,
}
BIDS = sorted((STARTERS / "bids").glob("*.toml"))


@pytest.fixture(scope="module")
def built():
    return hrsgkit.size(hrsgkit.loads(BOILER)).case


@pytest.fixture(scope="module")
def oil():
    return hrsgkit.size(hrsgkit.loads(BOILER).replace(OIL))


@pytest.fixture(scope="module")
def enquiry():
    cases = [{"name": "full load", "hours": 8000}, {"name": "part load"}]
    return hrsgkit.load(STARTERS / "bids.toml").replace(TURBINE | {"operating_case": cases})


def rated(case, values=None):
    return as_dict(hrsgkit.rate(case.replace(values or {})))


def heat(result):
    """GJ a year."""
    return result["summary"]["duty_kW"] * HOURS * 3600 / 1e6


def carbon(result):
    """kg for each MMBtu of the fuel displaced."""
    year = result["economics"]
    return year["displaced_carbon_dioxide_kg"] / (year["displaced_fuel_MWh"] * 3.6 / MMBTU)


def pascals(result):
    return result["summary"]["gas_pressure_drop_Pa"]


def test_a_boilers_gain_is_the_heat_recovered_over_its_firing(built):
    result = rated(built)
    source = result["source"]
    assert source["efficiency_gain"] == pytest.approx(result["summary"]["duty_kW"] / FIRING)
    assert source["efficiency_after"] == pytest.approx(
        source["efficiency_before"] + source["efficiency_gain"]
    )
    # Of the HHV: latent heat 9.9 %; gas, 6.19 kg/s × 1.13 kJ/(kg·K) × 245 K, 10.4 %; other losses 1 %.
    assert source["efficiency_before"] == pytest.approx(0.787, abs=0.003)


def test_a_boiler_saves_the_fuel_by_which_its_firing_falls_at_the_same_output(built):
    result = rated(built, {"source.efficiency": "80 %"})
    after = 0.80 + result["summary"]["duty_kW"] / FIRING
    assert result["economics"]["fuel_saving"] == pytest.approx(56 * (1 - 0.80 / after) * HOURS * 8)
    assert result["economics"]["displaced_boiler_efficiency"] == pytest.approx(after)


def test_the_saving_is_the_same_on_either_heating_value(built):
    """Methane's are 55.51 and 50.03 MJ/kg."""
    lower = {"economics.heating_value": "lhv", "economics.fuel_price": f"{8 * 55.51 / 50.03} USD/MMBtu"}
    one, other = rated(built)["economics"], rated(built, lower)["economics"]
    for key in ("fuel_saving", "displaced_carbon_dioxide_kg"):
        assert other[key] == pytest.approx(one[key], rel=5e-4)


@pytest.mark.parametrize(("given", "doubted"), [(0.80, False), (0.92, True), (0.70, True)])
def test_a_given_efficiency_stands_and_is_doubted_if_far_from_the_boilers(built, given, doubted):
    result = rated(built, {"economics.displaced_boiler_efficiency": given})
    assert result["economics"]["fuel_saving"] == pytest.approx(heat(result) / MMBTU / given * 8)
    assert ("but the source's is" in str(result["economics"]["notes"])) == doubted


def test_carbon_saved_is_that_of_the_fuel_displaced(built, oil):
    """40 CFR 98, Table C-1, second-hand: No. 6 oil 75.1, No. 2 oil 73.96, natural gas 53.06 kg/MMBtu."""
    assert carbon(oil.to_dict()) == pytest.approx(75.1, rel=0.02)
    assert carbon(rated(built)) == pytest.approx(44.01 / 890.6e-3 * MMBTU, rel=1e-3)  # CH₄, 890.6 kJ/mol
    assert carbon(rated(built, {"economics.displaced_fuel": "no2-oil"})) == pytest.approx(73.96, rel=0.02)
    assert carbon(rated(oil.case, {"economics.displaced_fuel": "natural-gas"})) == pytest.approx(
        53.06, rel=0.02
    )
    assert carbon(rated(built, {"economics.displaced_fuel": {"H2": 100}})) == 0


def test_another_fuel_is_another_boilers_so_the_sources_efficiency_is_not_used(built):
    result = rated(built, {"economics.displaced_fuel": "no2-oil"})
    assert result["economics"]["fuel_saving"] == pytest.approx(heat(result) / MMBTU / 0.85 * 8)


def test_an_operating_case_may_displace_another_fuel(built):
    case = {"name": "winter", "hours": 1000, "set": {"economics.displaced_fuel": "no2-oil"}}
    assert carbon(rated(built, {"operating_case": [case]})) == pytest.approx(73.96, rel=0.02)


@pytest.mark.parametrize(
    ("values", "is_noted"),
    [({}, True), ({"economics.fuel_price": "20 USD/MMBtu"}, False), ({"source.fuel": "methane"}, False)],
)
def test_oil_saved_at_the_price_of_gas_is_noted(built, values, is_noted):
    case = {"name": "winter", "hours": 1000, "set": {"source.fuel": "no2-oil"} | values}
    notes = str(rated(built, {"operating_case": [case]})["economics"]["notes"])
    assert ('"winter" saves no2-oil at the price of methane' in notes) is is_noted


def test_a_displaced_fuel_needs_no_source_and_is_refused_if_unknown():
    case = hrsgkit.load(STARTERS / "built.toml").replace({"economics.fuel_price": "8 USD/MMBtu"})
    assert carbon(rated(case, {"economics.displaced_fuel": "no6-oil"})) == pytest.approx(75.1, rel=0.02)
    with pytest.raises(hrsgkit.InputError, match=r"economics\.displaced_fuel"):
        case.replace({"economics.displaced_fuel": "whale oil"})


def test_added_draught_is_fan_power(built):
    """Air at 15 °C and 60 % humidity weighs 1.220 kg/m³, and this flue gas has 27.8 g/mol."""
    forced = rated(built)
    air = forced["gas"]["flow_kg_s"] - FIRING / 55_510
    cost = pascals(forced) / 1000 * HOURS * POWER_PRICE
    assert forced["economics"]["fan_cost"] == pytest.approx(air / 1.220 * cost / 0.65, rel=2e-3)
    assert forced["economics"]["back_pressure_cost"] == 0
    assert "not valued" not in str(forced["economics"]["notes"])

    induced = rated(built, {"economics.draught_fan": "induced", "economics.fan_efficiency": "75 %"})
    density = 101_325 * 0.0278 / (8.3145 * (induced["summary"]["stack_temperature_C"] + 273.15))
    volume = induced["gas"]["flow_kg_s"] / density
    assert induced["economics"]["fan_cost"] == pytest.approx(volume * cost / 0.75, rel=5e-3)


def test_the_sizer_prices_draught_as_the_saving_does(built):
    """With no upkeep or tax, a yearly cost is worth 9.818 times itself at 8 % over 20 years."""
    case = built.replace({"economics.upkeep": 0})
    result = rated(case)
    by_pascal = result["economics"]["fan_cost"] / pascals(result)
    assert pricer(case_model(case)).pressure_drop_cost == pytest.approx(9.818 * by_pascal, rel=1e-3)


def test_operating_cases_and_batches_are_valued_as_single_points_are(built):
    rates = ["56 MMBtu/h", "35 MMBtu/h"]
    alone = [rated(built, {"source.heat_input": rate}) for rate in rates]
    batch = hrsgkit.rate(built, at={"source.heat_input": [*rates, "-1 MW"]})
    cases = [
        {"name": f"c{n}", "hours": HOURS / 2, "set": {"source.heat_input": r}} for n, r in enumerate(rates)
    ]
    year = rated(built, {"operating_case": cases})["economics"]
    for key in ("fuel_saving", "fan_cost"):
        each = [result["economics"][key] for result in alone]
        assert getattr(batch.economics, key)[:2] == pytest.approx(each, rel=1e-5)
        assert year[key] == pytest.approx(np.mean(each), rel=1e-5)
    assert batch.ok.tolist() == [True, True, False]


@pytest.mark.parametrize(
    ("values", "kilowatts", "loss"),
    [
        ({}, 15_000, 0.0045),
        ({"economics.turbine_power": "9 MW"}, 9_000, 0.0045),
        ({"source.kind": "engine"}, 15_000, 0.002),
        ({"source.kind": "engine", "economics.back_pressure_loss": "0.1 %"}, 15_000, 0.001),
    ],
)
def test_back_pressure_is_charged_on_the_sources_power(values, kilowatts, loss):
    prices = {"economics.fuel_price": "8 USD/MMBtu", "economics.power_price": "0.10 USD/kWh"}
    case = hrsgkit.load(STARTERS / "built.toml").replace(TURBINE | prices | {"economics.hours": HOURS})
    result = rated(case, values)
    lost = kilowatts * loss * pascals(result) / 1000
    assert result["economics"]["back_pressure_cost"] == pytest.approx(lost * HOURS * POWER_PRICE)
    assert ("assumed for an engine" in str(result)) == (loss == 0.002)


def test_bids_are_charged_for_the_sources_power(enquiry):
    def lost(case):
        bids = hrsgkit.compare(case, BIDS[:1]).to_dict()["bids"]
        return sum(term["annual"] for term in bids[0]["terms"] if term["name"] == "back_pressure")

    assert lost(enquiry) == pytest.approx(2 * lost(enquiry.replace({"economics.turbine_power": "7.5 MW"})))
    assert lost(enquiry) > 0


def test_a_bid_for_a_boiler_is_valued_as_its_rating_is(built, tmp_path):
    bank = {"layout": "staggered"} | built.to_dict()["section"][0]["bank"]
    keys = "\n".join(f"{key} = {value!r}" for key, value in bank.items())
    bid = tmp_path / "bid.toml"
    bid.write_text(
        'format = 1\n[bid]\nvendor = "A"\nprice = "60000 USD"\n'
        f'[[section]]\nname = "economizer"\n[section.bank]\n{keys}',
        encoding="utf-8",
    )
    terms = hrsgkit.compare(hrsgkit.loads(BOILER), [bid]).to_dict()["bids"][0]["terms"]
    annual, year = {term["label"]: term["annual"] for term in terms}, rated(built)["economics"]
    assert annual["Boiler fan power"] == pytest.approx(year["fan_cost"], rel=1e-4)
    assert annual["Fuel displaced"] == pytest.approx(-year["fuel_saving"], rel=1e-4)


def test_oil_gets_few_solid_fins_and_its_own_fouling(oil):
    (section,) = oil.to_dict()["sections"]
    assert section["fin_type"] == "solid"
    assert section["fin_density_per_m"] <= 2.5 / 0.0254
    assert section["gas_fouling_m2K_W"] == pytest.approx(0.0009)
    assert [c["status"] for c in oil.to_dict()["checks"] if c["code"] == "dirty_gas_fins"] == ["pass"]


def test_a_dual_fuel_boiler_has_fins_for_its_oil_and_each_fuels_carbon():
    cases = [
        {"name": "gas", "hours": 6000},
        {"name": "oil", "hours": 1000, "set": {"source.fuel": "no2-oil"}},
    ]
    sized = hrsgkit.size(
        hrsgkit.loads(BOILER).replace(OIL | {"source.fuel": "methane", "operating_case": cases})
    )
    result = sized.to_dict()
    assert result["sections"][0]["fin_type"] == "solid"
    by_case = [carbon({"economics": each}) for each in result["economics"]["operating_cases"]]
    assert by_case == pytest.approx([52.1, 73.96], rel=0.02)
    assert "methane and No. 2 oil" in printed(result_report(sized))


def test_a_stack_exchanger_behind_a_boiler_keeps_the_oils_fouling():
    source = {
        "source.kind": "turbine",
        "source.fuel": "no2-oil",
        "source.oxygen": "15 %",
        "gas.composition": None,
    }
    result = as_dict(hrsgkit.size(hrsgkit.load(STARTERS / "boiler-and-loop.toml").replace(source)))
    assert {(each["fin_type"], each["gas_fouling_m2K_W"]) for each in result["sections"]} == {
        ("solid", 0.0004)
    }


def test_given_fins_and_fouling_stand_on_oil_with_a_warning(built):
    result = rated(built, OIL | {"section.economizer.bank.gas_fouling": "0.0002 m2*K/W"})
    assert result["sections"][0]["gas_fouling_m2K_W"] == pytest.approx(0.0002)
    assert [c["status"] for c in result["checks"] if c["code"] == "dirty_gas_fins"] == ["warn"]
    assert "dirty_gas_fins" not in [c["code"] for c in rated(built)["checks"]]


def test_the_terminal_and_the_datasheet_show_it(oil):
    report = result_report(oil)
    pages = " ".join(page.extract_text() for page in PdfReader(BytesIO(datasheet_pdf(report))).pages)
    for text in (printed(report), pages):
        assert "Boiler efficiency" in text and "saved, net" in text
        assert "turbine power lost" not in text
    assert "Added draught" in printed(report) and "Less fan power" in pages
