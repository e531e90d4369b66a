"""The deaerator in all three jobs, against balances of mass and energy by hand with CoolProp's IF97."""

from functools import cache

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import hrsgkit
from tests.support import as_dict

DEAERATOR = {
    "pressure": "1.4 bar",
    "makeup": "60 %",
    "makeup_temperature": "15 degC",
    "condensate_temperature": "80 degC",
    "vent": "0.5 %",
}
TABLES = 1e-3  # the tables' 0.05 K, as a share of the water's rise in the deaerator


def enthalpy(bar, celsius):
    return PropsSI("H", "P", bar * 1e5, "T", celsius + 273.15, "IF97::Water") / 1e3


def liquid(bar):
    return PropsSI("H", "P", bar * 1e5, "Q", 0, "IF97::Water") / 1e3


def vapour(bar):
    return PropsSI("H", "P", bar * 1e5, "Q", 1, "IF97::Water") / 1e3


def density(bar):
    return PropsSI("D", "P", bar * 1e5, "Q", 0, "IF97::Water")


def named(result, table="circuits"):
    return {each["name"]: each for each in as_dict(result)[table]}


def deaerated(case, circuits, **keys):
    """The case with a deaerator that feeds these circuits."""
    tree = case.to_dict() | {"deaerator": DEAERATOR | keys}
    for circuit in tree["circuit"]:
        if circuit["name"] in circuits:
            del circuit["inlet_temperature"]
    return hrsgkit.Case.from_dict(tree)


def assert_closes(result, fed, makeup=15, condensate=80):
    """Mass and energy round the vessel, and round the whole water side. It feeds the circuits `fed`."""
    tree, circuits = as_dict(result), named(result)
    vessel = tree["deaerator"]
    bar, drums = vessel["pressure_bar"], [c for c in circuits.values() if c["drum_pressure_bar"]]
    preheat = circuits["makeup"]["duty_kW"] if "makeup" in circuits else 0.0
    water = vessel["makeup_kg_s"] + vessel["condensate_kg_s"]
    supplied = vessel["makeup_kg_s"] * enthalpy(4 if preheat else bar, makeup)
    supplied += vessel["condensate_kg_s"] * enthalpy(bar, condensate)
    steam = sum(c["pegging_flow_kg_s"] * vapour(c["drum_pressure_bar"]) for c in drums)
    vented = vessel["vent_kg_s"] * vapour(bar)
    assert vessel["feedwater_kg_s"] == pytest.approx(sum(circuits[name]["inlet_flow_kg_s"] for name in fed))
    assert water + vessel["steam_kg_s"] == pytest.approx(vessel["feedwater_kg_s"] + vessel["vent_kg_s"])
    assert supplied + preheat + steam == pytest.approx(
        vessel["feedwater_kg_s"] * liquid(bar) + vented, rel=TABLES
    )
    if preheat:
        assert circuits["makeup"]["flow_kg_s"] == pytest.approx(vessel["makeup_kg_s"])

    leaving = sum(c["flow_kg_s"] + c["blowdown_flow_kg_s"] + c["extraction_flow_kg_s"] for c in drums)
    assert water == pytest.approx(leaving + vessel["vent_kg_s"], rel=1e-6)
    blown = sum(c["blowdown_flow_kg_s"] * (liquid(c["drum_pressure_bar"]) - supplied / water) for c in drums)
    lost = blown + vented - vessel["vent_kg_s"] * supplied / water
    pumped = sum(
        c["inlet_flow_kg_s"] * (c["drum_pressure_bar"] - suction) * 100 / density(suction) / 0.75
        for c in drums
        for suction in [bar if c["name"] in fed else circuits[fed[0]]["drum_pressure_bar"]]
    )
    useful = sum(c["useful_heat_kW"] for c in circuits.values())
    assert useful == pytest.approx(tree["summary"]["duty_kW"] + pumped - lost, rel=5e-5)


@pytest.fixture(scope="module")
def starter(starter_case):
    return starter_case("deaerator")


@pytest.fixture(scope="module")
def sized(sized_starter):
    return sized_starter("deaerator")


@pytest.fixture(scope="module")
def plain(starter):
    """The starter with no preheater."""
    tree = starter.to_dict()
    del tree["deaerator"]["preheater"], tree["circuit"][1], tree["section"][2], tree["operating_case"]
    return hrsgkit.Case.from_dict(tree)


@pytest.fixture(scope="module")
def two_drums(plain):
    """A low-pressure drum behind the starter's, whose pinch decides how much steam it has."""

    @cache
    def build(pinch, **keys):
        tree = plain.to_dict()
        tree["deaerator"] |= keys
        tree["circuit"].append({"name": "LP", "pressure": "2 bar"})
        tree["section"].append(
            {"name": "LP evaporator", "kind": "evaporator", "circuit": "LP", "pinch": pinch}
        )
        return hrsgkit.Case.from_dict(tree)

    return build


def test_one_drum_by_hand(plain):
    result = hrsgkit.balance(plain)
    steam, vessel = named(result)["steam"], as_dict(result)["deaerator"]
    made, cold = steam["drum_steam_flow_kg_s"], 0.6 * enthalpy(1.4, 15) + 0.4 * enthalpy(1.4, 80)
    pegging = 1.03 * made * (liquid(1.4) + 0.002 * vapour(1.4) - 1.002 * cold) / (vapour(12) - cold)
    assert vessel["steam_kg_s"] == pytest.approx(pegging, rel=TABLES)
    assert steam["flow_kg_s"] == pytest.approx(made - pegging, rel=TABLES)
    assert steam["useful_heat_kW"] == pytest.approx((made - pegging) * (vapour(12) - cold), rel=TABLES)
    assert vessel["storage_volume_m3"] == pytest.approx(600 * 1.03 * made / density(1.4), rel=TABLES)
    assert_closes(result, ["steam"])


def test_the_preheater_spares_steam_in_every_job(starter, plain, sized):
    balanced = hrsgkit.balance(starter)
    away = {"gas.flow": "40 kg/s", "deaerator.makeup": "90 %"}
    for result in (balanced, sized, hrsgkit.rate(starter, at=away), hrsgkit.rate(sized.case, at=away)):
        assert_closes(result, ["steam"])
        assert named(result)["makeup"]["useful_heat_kW"] == 0
    # The drum makes the same steam, and each kJ of preheat frees its worth of it.
    before, after = named(hrsgkit.balance(plain))["steam"], named(balanced)["steam"]
    gained = after["useful_heat_kW"] - before["useful_heat_kW"]
    assert gained == pytest.approx(named(balanced)["makeup"]["duty_kW"], rel=2e-3)


def test_a_demand_is_for_export(plain):
    case = plain.replace({"circuit.steam.flow": "7 kg/s", "section.evaporator.pinch": None})
    result = hrsgkit.balance(case)
    assert named(result)["steam"]["flow_kg_s"] == pytest.approx(7)
    assert named(result)["steam"]["drum_steam_flow_kg_s"] > 7.8
    assert_closes(result, ["steam"])


def test_a_burner_fires_to_the_export_and_the_spray_is_deaerated(starter_case):
    result = hrsgkit.rate(deaerated(starter_case("fired"), ["steam"]))
    steam = named(result)["steam"]
    assert steam["flow_kg_s"] == pytest.approx(42 / 3.6, rel=1e-5)
    assert steam["spray_flow_kg_s"] > 0.05
    assert_closes(result, ["steam"])


def test_the_lowest_drum_gives_the_steam(two_drums):
    result = hrsgkit.balance(two_drums("5 K", makeup="5 %"))
    circuits = named(result)
    assert circuits["steam"]["pegging_flow_kg_s"] == 0
    assert circuits["LP"]["flow_kg_s"] > 0
    assert_closes(result, ["steam", "LP"])


def test_the_next_drum_makes_up_a_shortfall(two_drums):
    case = two_drums("20 K")
    for result in (hrsgkit.balance(case), hrsgkit.size(case), hrsgkit.rate(case, at={"gas.flow": "35 kg/s"})):
        low, high = named(result)["LP"], named(result)["steam"]
        assert low["flow_kg_s"] == 0
        assert low["pegging_flow_kg_s"] == pytest.approx(low["drum_steam_flow_kg_s"], rel=1e-5)
        assert high["pegging_flow_kg_s"] > 0
        assert not [each for each in as_dict(result)["checks"] if each["status"] == "fail"]
        assert_closes(result, ["steam", "LP"])


def test_a_named_drum(two_drums):
    circuits = named(hrsgkit.balance(two_drums("20 K", steam_from="steam")))
    assert circuits["LP"]["pegging_flow_kg_s"] == 0 < circuits["steam"]["pegging_flow_kg_s"]
    with pytest.raises(hrsgkit.NoSolutionError, match=r"gets only .* Remove steam_from"):
        hrsgkit.balance(two_drums("20 K", steam_from="LP"))
    with pytest.raises(hrsgkit.InputError, match=r"above circuit\.LP\.pressure.*no steam can flow"):
        hrsgkit.balance(two_drums("20 K", steam_from="LP", pressure="3 bar"))


def test_a_drum_below_the_deaerator_is_passed_over(two_drums):
    case = two_drums("10 K", pressure="2.5 bar")
    with pytest.raises(hrsgkit.InputError, match="feedwater would flash"):
        hrsgkit.balance(case)
    circuits = named(hrsgkit.balance(case.replace({"circuit.LP.inlet_temperature": "90 degC"})))
    assert circuits["LP"]["pegging_flow_kg_s"] == 0 < circuits["steam"]["pegging_flow_kg_s"]


def test_three_pressures_with_reheat_and_a_turbine(starter_case):
    case = deaerated(starter_case("triple-pressure"), ["LP"], makeup="3 %")
    case = case.replace(
        {"steam_turbine.isentropic_efficiency": "88 %", "steam_turbine.exhaust_pressure": "0.1 bar"}
    )
    for result in (hrsgkit.balance(case), hrsgkit.rate(case, at={"gas.flow": "400 kg/s"})):
        circuits = named(result)
        assert circuits["LP"]["pegging_flow_kg_s"] > 0
        exported = sum(circuits[name]["flow_kg_s"] for name in ("HP", "IP", "LP"))
        assert as_dict(result)["steam_turbine"]["exhaust_flow_kg_s"] == pytest.approx(exported)
        assert_closes(result, ["LP"])


@pytest.mark.parametrize("hardware", [True, False])
def test_a_bad_point_spoils_only_its_own_row(starter, sized, hardware):
    case = sized.case if hardware else starter
    points = {
        "deaerator.pressure [bar]": [1.4, 13, 1.4, 2, 1.4],
        "deaerator.makeup [%]": [60, 60, 20, 100, 0],
        "deaerator.condensate_temperature [degC]": [80, 80, 140, 80, 80],
    }
    batch = hrsgkit.rate(case, at=points)
    assert "no steam can flow" in batch.status[1]
    assert "too hot" in batch.status[2]
    assert batch.ok.tolist() == [True, False, False, True, True]
    for row in (0, 3, 4):
        alone = hrsgkit.rate(case, at={path: values[row] for path, values in points.items()})
        assert batch.deaerator.steam[row].m == pytest.approx(alone.deaerator.steam.m, rel=1e-6)
        assert_closes(alone, ["steam"])
    # With no makeup the preheater takes no heat, though the gas is above its boiling point.
    preheater = named(alone, "sections")["preheater"]
    assert preheater["gas_out_C"] == pytest.approx(preheater["gas_in_C"], abs=1e-3)


def test_a_water_bypass_keeps_the_makeup_cool_enough(sized):
    cold = {"gas.temperature": "300 degC", "deaerator.makeup": "100 %"}
    with pytest.raises(hrsgkit.NoSolutionError, match="too hot"):
        hrsgkit.rate(sized.case, at=cold)
    result = hrsgkit.rate(sized.case, at=cold | {"section.preheater.min_approach": "45 K"})
    assert as_dict(result)["deaerator"]["makeup_temperature_C"] == pytest.approx(143.6 - 45, abs=0.1)
    assert_closes(result, ["steam"])


def test_cold_makeup_condenses_the_gas(sized):
    wet = {"gas.composition": {"N2": 72, "O2": 3, "H2O": 17, "CO2": 8}, "section.preheater.recirculation": 0}
    case = sized.case.replace(wet | {"section.preheater.bank.streams": 4})
    result = hrsgkit.rate(case)
    assert named(result, "sections")["preheater"]["condensate_kg_s"] > 0
    assert_closes(result, ["steam"])
    idle = hrsgkit.rate(case, at={"deaerator.makeup": "0 %"})
    preheater = named(idle, "sections")["preheater"]
    assert preheater["gas_out_C"] == pytest.approx(preheater["gas_in_C"], abs=1e-3)
    assert preheater["condensate_kg_s"] == pytest.approx(0, abs=1e-6)


def test_too_little_heating_is_a_warning(plain):
    for condensate, status in (("95 degC", "pass"), ("102 degC", "warn")):
        case = plain.replace({"deaerator.makeup": "0 %", "deaerator.condensate_temperature": condensate})
        checks = {each["code"]: each["status"] for each in hrsgkit.balance(case).to_dict()["checks"]}
        assert checks["deaerator_heating"] == status


def test_gas_too_cold_to_boil_leaves_it_idle(starter):
    tree = as_dict(hrsgkit.rate(starter, at={"gas.temperature": "150 degC"}))
    assert tree["deaerator"]["steam_kg_s"] == tree["deaerator"]["feedwater_kg_s"] == 0
    assert tree["summary"]["stack_temperature_C"] == pytest.approx(150, abs=1e-3)


def test_the_export_is_what_is_valued(sized):
    case = sized.case.to_dict()
    del case["operating_case"]
    case["economics"] |= {"hours": 1000, "displaced_boiler_efficiency": "80 %", "heating_value": "lhv"}
    case = hrsgkit.Case.from_dict(case)
    result = hrsgkit.rate(case)
    export, cold = named(result)["steam"]["flow_kg_s"], 0.6 * enthalpy(4, 15) + 0.4 * enthalpy(1.4, 80)
    gigajoules = export * (vapour(12) - cold) * 3.6
    assert as_dict(result)["economics"]["fuel_saving"] == pytest.approx(7 * gigajoules / 0.8, rel=TABLES)
    for key, price, worth in (
        ("mass_price", "20 USD/t", 72e3 * export),
        ("heat_price", "9 USD/GJ", 9 * gigajoules),
    ):
        sold = as_dict(hrsgkit.rate(case.replace({f"economics.steam.steam.{key}": price})))["economics"]
        assert (sold["steam_sales"], sold["fuel_saving"]) == pytest.approx((worth, 0), rel=TABLES)


def test_it_is_priced_for_its_largest_case(sized):
    def items(result):
        return {each["name"]: each["cost"] for each in as_dict(result)["cost"]["items"]}

    assert not any("deaerator" in each for each in as_dict(sized)["cost"]["excluded"])
    tree = sized.case.to_dict()
    tree["deaerator"]["storage_time"] = "20 min"
    tree["operating_case"].append({"name": "peak", "set": {"gas.flow": "60 kg/s"}})
    larger = hrsgkit.rate(hrsgkit.Case.from_dict(tree))
    flows = [each["deaerator"]["feedwater_kg_s"] for each in as_dict(larger)["operating_cases"]]
    growth = flows[-1] / max(flows[:-1])
    for name, ratio in (("Deaerator", growth), ("Feedwater storage tank", 2 * growth)):
        assert items(larger)[name] / items(sized)[name] == pytest.approx(ratio**0.6)


def test_with_a_loop_behind_it(starter_case):
    case = deaerated(starter_case("boiler-and-loop"), ["steam"])
    steam = hrsgkit.sweep(case, {"deaerator.makeup [%]": [30, 60]}).deaerator.steam.m
    assert steam[1] == pytest.approx(hrsgkit.balance(case).deaerator.steam.m)
    assert np.diff(steam) > 0


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"circuit.steam.inlet_temperature": "105 degC"}, r"feeds no circuit.*circuit\.steam\.inlet_temp"),
        ({"deaerator.condensate_temperature": None}, "40 % of the water is condensate"),
        ({"deaerator.steam_from": "makeup"}, 'has no drum. Name "steam"'),
        ({"deaerator.steam_from": "stem"}, "steam"),
        ({"deaerator.preheater": "steam"}, "cannot carry the makeup"),
        ({"deaerator.makeup": "0 %"}, "no water to be designed for"),
        ({"circuit.makeup.flow": "3 kg/s"}, "over-specified"),
        ({"circuit.steam.feed_from": "makeup"}, "all goes to the deaerator"),
        ({"circuit.makeup.pressure": "1.2 bar"}, "makeup cannot flow"),
        ({"deaerator.makeup_temperature": "-5 degC"}, "outside the properties"),
        ({"section.preheater.outlet_temperature": "135 degC"}, "too hot"),
    ],
)
def test_refusals(starter, values, words):
    with pytest.raises(hrsgkit.HrsgkitError, match=words):
        hrsgkit.balance(starter.replace(values))


def test_bids_guarantee_the_export(starter, sized, tmp_path):
    export = named(sized)["steam"]["flow_kg_s"]
    head = '[bid]\nvendor = "{}"\nprice = "2e6 USD"\n[bid.guarantee]\nflow = {{ steam = "{} kg/s" }}\n'
    bids = []
    for vendor, flow in (("Met", export), ("Short", 0.95 * export)):
        bids.append(tmp_path / f"{vendor}.toml")
        bids[-1].write_text("format = 1\n" + head.format(vendor, flow) + 'gas_pressure_drop = "10 mbar"\n')
    found = {each["name"]: each for each in hrsgkit.compare(starter, bids).to_dict()["bids"]}
    fuel = {
        name: next(term["quantity"] for term in bid["terms"] if term["name"] == "steam")
        for name, bid in found.items()
    }
    assert fuel["Short"] / fuel["Met"] == pytest.approx(0.95)
    assert (found["Met"]["standing"], found["Short"]["standing"]) == ("unverified", "fails")
    assert not any("makeup" in each["message"] for each in found["Met"]["checks"])
