"""SCR and CO catalysts: their windows, the split of the evaporator, pressure drop, cost and bids."""

import copy

import numpy as np
import pytest
import tomli_w
from jsonschema import Draft7Validator
from pytest import approx

import hrsgkit
from correlations.gas import FlueGas
from hrsgkit import schema as json_schema
from tests.support import as_dict

SPLIT = "section.evaporator 1.gas_outlet_temperature"


@pytest.fixture(scope="module")
def case(starter_case):
    return starter_case("scr")


@pytest.fixture(scope="module")
def sized(sized_starter):
    return sized_starter("scr")


@pytest.fixture(scope="module")
def single(case):
    return hrsgkit.Case.from_dict({k: v for k, v in case.to_dict().items() if k != "operating_case"})


def named(entries, name):
    return next(each for each in entries if each["name"] == name)


def scr_by_case(result):
    return {each["name"]: named(each["sections"], "SCR") for each in as_dict(result)["operating_cases"]}


def checks(result, code, status):
    return [each for each in as_dict(result)["checks"] if (each["code"], each["status"]) == (code, status)]


@pytest.mark.parametrize("job", [hrsgkit.balance, hrsgkit.rate])
def test_an_open_split_centres_the_cases_in_the_window(case, job):
    gas = [each["gas_in_C"] for each in scr_by_case(job(case)).values()]
    assert min(gas) - 290 == approx(425 - max(gas), abs=1.0)


def test_with_one_case_it_is_mid_window_and_the_steam_is_that_of_one_evaporator(single):
    result = hrsgkit.balance(single).to_dict()
    assert named(result["sections"], "SCR")["gas_in_C"] == approx((290 + 425) / 2, abs=0.1)
    data = single.to_dict()
    whole = hrsgkit.balance(hrsgkit.Case.from_dict(data | {"section": data["section"][3:]})).to_dict()
    assert result["circuits"][0]["flow_kg_s"] == approx(whole["circuits"][0]["flow_kg_s"], rel=1e-8)


def test_sized_with_whole_rows_every_case_is_inside_and_the_saved_design_agrees(sized, tmp_path):
    sized.case.save(tmp_path / "saved.xlsx")
    found, again = scr_by_case(sized), scr_by_case(hrsgkit.rate(hrsgkit.load(tmp_path / "saved.xlsx")))
    assert len(found) == 3
    for name, each in found.items():
        assert 290 < each["gas_in_C"] < 425
        assert again[name] == approx(each)
    assert not [each for each in as_dict(sized)["checks"] if each["status"] == "fail"]


@pytest.mark.parametrize(("limit", "status"), [(None, "warn"), ("425 degC", "fail")])
def test_built_hardware_fails_only_a_window_that_is_given(sized, limit, status):
    built = sized.case.replace({"operating_case": [], "section.SCR.max_temperature": limit})
    result = hrsgkit.rate(built, at={"burner.outlet_temperature": "1000 degC"})
    assert [each["section"] for each in checks(result, "catalyst_temperature", status)] == ["SCR"]


def test_cases_that_no_split_suits_are_named_with_the_excess(case):
    result = hrsgkit.balance(case.replace({"section.SCR.max_temperature": "330 degC"}))
    gas = {name: each["gas_in_C"] for name, each in scr_by_case(result).items()}
    excess = gas["fired"] - gas["part load"] - 40
    message = checks(result, "catalyst_temperature", "fail")[-1]["message"]
    assert message.startswith(f'Cases "fired" and "part load" conflict by {excess:.1f} K')


def test_a_split_that_is_given_is_kept_and_checked_in_every_case(case):
    result = hrsgkit.balance(case.replace({SPLIT: "400 degC"}))
    assert scr_by_case(result)["unfired"]["gas_in_C"] == approx(400)
    failed = checks(result, "catalyst_temperature", "fail")
    assert [(each["section"], each["operating_case"]) for each in failed] == [("SCR", "fired")]


@pytest.mark.parametrize("job", [hrsgkit.balance, hrsgkit.size])
def test_a_design_with_no_gas_in_the_window_is_refused(single, job):
    with pytest.raises(hrsgkit.NoSolutionError, match=r"section\.SCR: it works from 290 °C.* No gas in the"):
        job(single.replace({"gas.temperature": "280 degC"}))


def test_a_cold_point_spoils_only_its_own_row(single, sized):
    points = {"gas.temperature": ["510 degC", "280 degC", "450 degC"]}
    balanced = hrsgkit.sweep(single, points)
    assert ["No gas in the plant" in status for status in balanced.status] == [False, True, False]
    assert balanced.sections["SCR"].gas_in.m_as("degC")[[0, 2]] == approx([357.5, 357.5], abs=0.1)
    rated = hrsgkit.rate(sized.case, at=points)
    assert ["catalyst_temperature" in failed for failed in rated.failed_checks] == [False, True, False]


def test_the_pressure_drop_is_as_stated_at_design_and_laminar_away_from_it(sized):
    found = scr_by_case(sized)
    assert found["unfired"]["gas_pressure_drop_Pa"] == approx(550)
    gas = FlueGas.from_analysis({"N2": 74.9, "O2": 13.9, "H2O": 7.1, "CO2": 3.2, "Ar": 0.9}, "mole")

    def hagen_poiseuille(section):
        state = gas.state(np.array([section["gas_in_C"] + 273.15]), 101325.0)
        return float((section["gas_flow_kg_s"] * state.viscosity / state.density)[0])

    for name in ("fired", "part load"):
        ratio = hagen_poiseuille(found[name]) / hagen_poiseuille(found["unfired"])
        assert found[name]["gas_pressure_drop_Pa"] == approx(550 * ratio, rel=0.005)


def test_a_design_saved_at_part_load_keeps_the_drop_that_it_had_there(sized):
    part = hrsgkit.rate(sized.case, at={"gas.flow": "30 kg/s"})
    drop = part.sections["SCR"].gas_pressure_drop.m_as("Pa")
    assert drop < 0.6 * 550
    assert hrsgkit.rate(part.case).sections["SCR"].gas_pressure_drop.m_as("Pa") == approx(drop)


@pytest.mark.parametrize(("burner_place", "advised"), [(0, True), (1, False)])
def test_less_firing_is_advised_only_behind_the_burner(single, burner_place, advised):
    data = single.to_dict() | {"burner": {"heat_input": "2 MW"}}
    data["section"] = data["section"][2:]
    data["section"].insert(burner_place, {"name": "burner", "kind": "burner"})
    (failed,) = checks(hrsgkit.balance(hrsgkit.Case.from_dict(data)), "catalyst_temperature", "fail")
    assert ("fire less" in failed["message"]) is advised


def test_its_drop_counts_toward_the_limit_and_the_back_pressure(sized):
    clean = as_dict(hrsgkit.rate(sized.case))
    plugged = hrsgkit.rate(sized.case.replace({"section.SCR.gas_pressure_drop": "25.5 mbar"}))
    rise = as_dict(plugged)["summary"]["gas_pressure_drop_Pa"] - clean["summary"]["gas_pressure_drop_Pa"]
    assert rise == approx(2000, abs=5)
    assert checks(plugged, "gas_pressure_drop", "fail")
    assert as_dict(plugged)["economics"]["back_pressure_cost"] > 2 * clean["economics"]["back_pressure_cost"]


def test_it_is_priced_and_its_cavity_lengthens_the_casing(sized):
    rates = {"prices.rates.scr_catalyst": "400000 USD", "section.SCR.cavity_length": "8 m"}
    cost = hrsgkit.rate(sized.case.replace(rates)).cost
    most = scr_by_case(sized)["fired"]["gas_flow_kg_s"]
    assert cost.items["SCR catalyst and ammonia system"].cost == approx(400000 * (most / 50) ** 0.6)
    assert cost.items["Casing"].cost > sized.cost.items["Casing"].cost
    assert not any("catalyst" in each for each in cost.excluded)


def test_bisulphate_needs_sulphur_and_an_scr(single):
    def warnings(values):
        return checks(hrsgkit.balance(single.replace(values)), "ammonium_bisulphate", "warn")

    (warning,) = warnings({"gas.so2": "2 ppm"})
    assert 'in "evaporator 2", "economizer"' in warning["message"]
    assert not warnings({})
    assert not warnings({"gas.so2": "2 ppm", "section.SCR.catalyst": "co"})


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"section.SCR.kind": "scr"}, "Choose superheater, evaporator, economizer, catalyst or burner"),
        ({"section.SCR.pinch": "10 K"}, "not a key here"),
        ({"section.SCR.catalyst": None}, "It is missing"),
        ({"section.SCR.min_temperature": "500 degC"}, "window would run from 500 °C up to 425 °C"),
        ({"section.SCR.cavity_length": "0 m"}, "must be above"),
    ],
)
def test_a_mistake_is_the_only_one_reported(single, values, words):
    with pytest.raises(hrsgkit.InputError) as raised:
        single.replace(values)
    (problem,) = raised.value.problems
    assert problem.path.startswith("section.SCR.")
    assert words in problem.text()


def test_a_plant_needs_some_tubes(single):
    data = single.to_dict()
    with pytest.raises(hrsgkit.InputError, match="none has tubes"):
        hrsgkit.Case.from_dict(data | {"section": data["section"][1:3]})


def test_the_schema_holds_each_kind_to_its_own_keys(single):
    data = copy.deepcopy(single.to_dict())
    validator = Draft7Validator(json_schema("case"))
    assert validator.is_valid(data)
    data["section"][2]["pinch"] = "10 K"
    assert not validator.is_valid(data)


def test_a_bid_may_leave_its_place_to_the_enquiry_or_give_it(case, sized, tmp_path):
    def standing(name, order):
        entries = sized.case.to_dict()["section"]
        sections = [{key: entries[at][key] for key in ("name", "bank") if key in entries[at]} for at in order]
        offer = {"format": 1, "bid": {"vendor": name, "price": "3000000 USD"}, "section": sections}
        (tmp_path / f"{name}.toml").write_text(tomli_w.dumps(offer), encoding="utf-8")
        return tmp_path / f"{name}.toml"

    # The first is the screen that size has put ahead of evaporator 1, which the enquiry does not list.
    orders = {"silent": [0, 1, 4, 5], "same": range(6), "late": [0, 1, 2, 4, 3, 5]}
    files = [standing(name, order) for name, order in orders.items()]
    bids = hrsgkit.compare(case, files).to_dict()["bids"]
    failed = {bid["name"]: {c["code"] for c in bid["checks"] if c["status"] == "fail"} for bid in bids}
    assert failed == {"silent": set(), "same": set(), "late": {"catalyst_temperature"}}
