"""Several circuits and their links, in all three jobs, against hand calculations with CoolProp's IF97."""

from functools import cache

import pytest
from CoolProp.CoolProp import PropsSI

import hrsgkit
from correlations.gas import FlueGas
from tests.support import as_dict

GAS = FlueGas.from_analysis({"N2": 0.743, "O2": 0.12, "H2O": 0.087, "CO2": 0.041, "Ar": 0.009}, "mole")
TABLES = 5e-4  # the tables' 0.05 K, as a share of the enthalpy rises here
SHARED_PREHEATER = """
[[circuit]]
name = "condensate"
pressure = "10 bar"
inlet_temperature = "50 degC"
"""


def enthalpy(bar, celsius):
    return PropsSI("H", "P", bar * 1e5, "T", celsius + 273.15, "IF97::Water")


def saturated(output, bar, quality):
    return PropsSI(output, "P", bar * 1e5, "Q", quality, "IF97::Water")


def boiling(bar):
    return saturated("T", bar, 0) - 273.15


def gas_heat(hot, cold, flow=560):
    """What reaches the fluids of the starter's gas, between two temperatures in °C."""
    return 0.995 * flow * float((GAS.enthalpy(hot + 273.15) - GAS.enthalpy(cold + 273.15)).item())


def pumped(bar):
    """The enthalpy of water from the LP drum, behind a pump that is 75 % efficient."""
    return saturated("H", 4.5, 0) + (bar - 4.5) * 1e5 / saturated("D", 4.5, 0) / 0.75


def named(result, table):
    return {each["name"]: each for each in as_dict(result)[table]}


def flows(result):
    return {name: circuit["flow_kg_s"] for name, circuit in named(result, "circuits").items()}


def amiss(result, status):
    return {check["code"] for check in as_dict(result)["checks"] if check["status"] == status}


@pytest.fixture(scope="module")
def triple(starter_case):
    return starter_case("triple-pressure")


@pytest.fixture(scope="module")
def sized(sized_starter):
    return sized_starter("triple-pressure")


@pytest.fixture(scope="module")
def preheated(starter_folder, tmp_path_factory):
    """The starter with its preheater as a circuit of its own, which feeds all three drums."""
    text = (starter_folder / "triple-pressure.toml").read_text(encoding="utf-8")
    text = text.replace('feed_from = "LP"', 'feed_from = "condensate"')
    text = text.replace('inlet_temperature = "60 degC"', 'feed_from = "condensate"')
    text = text.replace('"LP"\napproach = "10 K"', '"condensate"\noutlet_temperature = "135 degC"')
    file = tmp_path_factory.mktemp("plants") / "preheated.toml"
    file.write_text(text + SHARED_PREHEATER, encoding="utf-8")
    return hrsgkit.load(file)


@cache
def steam_by_hand():
    """One heat balance from the gas inlet to each pinch. The reheater couples HP and IP, so they iterate."""
    hp_pinch, ip_pinch, lp_pinch = boiling(130) + 10, boiling(30) + 12, boiling(4.5) + 12
    hp_feed, ip_feed = enthalpy(130, boiling(130) - 8), enthalpy(30, boiling(30) - 8)
    hp_steam, ip_steam, lp_steam = enthalpy(130, 565), enthalpy(30, 310), enthalpy(4.5, 240)
    hot_reheat, between = enthalpy(28, 560), enthalpy(130, 220)
    lp_liquid, lp_vapour = saturated("H", 4.5, 0), saturated("H", 4.5, 1)
    lp_feed = enthalpy(4.5, boiling(4.5) - 10)
    hp = ip = lp = 0.0
    for _ in range(50):
        hp = (gas_heat(610, hp_pinch) - ip * (hot_reheat - ip_steam)) / (
            hp_steam - hp_feed + hot_reheat - enthalpy(28, 355)
        )
        taken = hp * (hp_feed - between) + lp * (lp_steam - lp_vapour)
        ip = (gas_heat(hp_pinch, ip_pinch) - taken) / (ip_steam - ip_feed)
        taken = ip * (ip_feed - pumped(30)) + hp * (between - pumped(130)) + (hp + ip) * (lp_liquid - lp_feed)
        lp = (gas_heat(ip_pinch, lp_pinch) - taken) / (lp_vapour - lp_feed) - 1  # less the deaerator's steam
    return {"HP": hp, "IP": ip, "LP": lp, "reheat": hp + ip}


def test_three_pressures_with_reheat_by_hand(triple):
    assert flows(hrsgkit.balance(triple)) == pytest.approx(steam_by_hand(), rel=TABLES)


def test_the_reheater_takes_in_the_mixture(triple):
    steam = steam_by_hand()
    mixed = (steam["HP"] * enthalpy(28, 355) + steam["IP"] * enthalpy(30, 310)) / steam["reheat"]
    reheat = named(hrsgkit.balance(triple), "circuits")["reheat"]
    assert enthalpy(28, reheat["inlet_temperature_C"]) == pytest.approx(mixed, abs=200)


def test_demands_in_place_of_pinches_give_the_pinches_back(triple):
    values = {f"circuit.{name}.flow": f"{steam_by_hand()[name]} kg/s" for name in ("HP", "IP", "LP")}
    values |= {f"section.{name} evaporator.pinch": None for name in ("HP", "IP", "LP")}
    sections = named(hrsgkit.balance(triple.replace(values)), "sections")
    pinches = [sections[f"{name} evaporator"]["pinch_K"] for name in ("HP", "IP", "LP")]
    assert pinches == pytest.approx([10, 12, 12], abs=0.1)


def test_moving_the_split_of_a_superheater_changes_no_flow(triple):
    moved = triple.replace({"section.HP superheater 1.outlet_temperature": "430 degC"})
    assert flows(hrsgkit.balance(moved)) == pytest.approx(steam_by_hand(), rel=TABLES)


def test_size_makes_the_steam_and_its_hardware_rates_the_same(sized):
    assert amiss(sized, "fail") == set()
    assert flows(sized) == pytest.approx(steam_by_hand(), rel=0.03)
    assert flows(hrsgkit.rate(sized.case)) == pytest.approx(flows(sized), rel=1e-6)


@pytest.mark.parametrize(("flow", "temperature"), [(560, 610), (170, 480), (670, 610), (560, 320)])
def test_a_linked_rating_conserves_mass_and_energy(sized, flow, temperature):
    result = hrsgkit.rate(
        sized.case, at={"gas.flow": f"{flow} kg/s", "gas.temperature": f"{temperature} degC"}
    )
    circuits, steam = named(result, "circuits"), flows(result)
    assert steam["reheat"] == pytest.approx(steam["HP"] + steam["IP"], abs=1e-5)
    water = circuits["LP"]["inlet_flow_kg_s"]
    assert water == pytest.approx(steam["HP"] + steam["IP"] + steam["LP"] + 1, abs=1e-5)

    def leaving(name, bar):
        return steam[name] and steam[name] * enthalpy(bar, circuits[name]["outlet_temperature_C"])

    low = circuits["LP"]["drum_pressure_bar"]
    lift = sum(steam[name] * (circuits[name]["drum_pressure_bar"] - low) * 1e5 for name in ("HP", "IP"))
    returned = steam["HP"] * enthalpy(circuits["reheat"]["inlet_pressure_bar"], 355)
    given = water * enthalpy(low, 60) + returned + lift / saturated("D", low, 0) / 0.75
    taken = leaving("HP", 130) + leaving("reheat", 28) + leaving("LP", 4.5) + saturated("H", low, 1)
    stack = as_dict(result)["summary"]["stack_temperature_C"]
    assert taken - given == pytest.approx(gas_heat(temperature, stack, flow), rel=TABLES)


@pytest.mark.parametrize("job", [hrsgkit.balance, hrsgkit.size])
def test_a_preheater_carries_the_water_of_all_the_drums(preheated, job):
    result = job(preheated)
    steam, water = flows(result), named(result, "circuits")["condensate"]
    assert amiss(result, "fail") == set()
    assert steam["condensate"] == pytest.approx(steam["HP"] + steam["IP"] + steam["LP"] + 1)
    rise = enthalpy(10, water["outlet_temperature_C"]) - enthalpy(10, 50)
    assert 1e3 * water["duty_kW"] == pytest.approx(steam["condensate"] * rise, rel=TABLES)


def test_size_survives_a_drum_that_has_almost_no_steam_to_spare(starter_folder, tmp_path):
    text = (starter_folder / "triple-pressure.toml").read_text(encoding="utf-8")
    kept = [table for table in text.split("[[section]]") if "LP superheater" not in table]
    (tmp_path / "spare.toml").write_text("[[section]]".join(kept), encoding="utf-8")
    values = {
        "section.LP evaporator.pinch": None,
        "circuit.LP.flow": "0.01 kg/s",
        "circuit.LP.drum_extraction": "4 kg/s",
    }
    low = named(hrsgkit.size(hrsgkit.load(tmp_path / "spare.toml").replace(values)), "circuits")["LP"]
    assert low["extraction_flow_kg_s"] == pytest.approx(4)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"circuit.IP.flow": "9 kg/s"}, "over-specified: circuit.IP.flow and section.IP evaporator.pinch"),
        (
            {"section.HP superheater 1.outlet_temperature": None},
            r"under-specified.*Give section.HP superheater 1.outlet_temperature\.$",
        ),
        ({"section.IP evaporator.pinch": None}, r"Give section.IP evaporator.pinch \(or circuit.IP.flow\)"),
        (
            {"section.HP superheater 1.outlet_temperature": None, "circuit.HP.flow": "66 kg/s"},
            'circuit.HP.flow over-specify.*"HP superheater 1" free',
        ),
        ({"circuit.reheat.pressure": "40 bar"}, "circuit.reheat.pressure.*above circuit.IP.pressure"),
    ],
)
@pytest.mark.parametrize("job", [hrsgkit.balance, hrsgkit.size])
def test_a_circuit_that_cannot_be_solved_as_given_is_refused_by_its_keys(triple, job, values, words):
    with pytest.raises(hrsgkit.InputError, match=words):
        job(triple.replace(values))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (
            {"circuit.HP.flow": "90 kg/s", "section.HP evaporator.pinch": None},
            "HP evaporator: temperature cross",
        ),
        ({"circuit.LP.drum_extraction": "30 kg/s"}, "circuit.LP.drum_extraction: the drum makes only"),
    ],
)
def test_an_impossible_demand_is_blamed_on_its_own_circuit(triple, values, words):
    with pytest.raises(hrsgkit.NoSolutionError, match=words):
        hrsgkit.balance(triple.replace(values))


def test_steam_cannot_enter_a_reheater_against_the_pressure(sized):
    assert not {"reheat_pressure", "cold_reheat"} & amiss(sized, "warn")
    assert "reheat_pressure" in amiss(
        hrsgkit.rate(sized.case, at={"circuit.IP.pressure": "28.1 bar"}), "warn"
    )
    with pytest.raises(hrsgkit.InputError, match=r"above circuit\.IP\.pressure"):
        hrsgkit.rate(sized.case, at={"circuit.IP.pressure": "20 bar"})


def test_steam_that_would_gain_heat_in_the_turbine_is_flagged(sized):
    result = hrsgkit.rate(sized.case, at={"gas.temperature": "420 degC"})
    circuits = named(result, "circuits")
    check = next(check for check in as_dict(result)["checks"] if check["code"] == "cold_reheat")
    leaving = enthalpy(130, circuits["HP"]["outlet_temperature_C"])
    assert check["status"] == "warn"
    assert enthalpy(circuits["reheat"]["inlet_pressure_bar"], check["limit"]) == pytest.approx(
        leaving, abs=200
    )
