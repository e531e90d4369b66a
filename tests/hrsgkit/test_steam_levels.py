"""Steam levels on Smith's four streams, the HRSG case that raises them, and the study's PDF."""

from io import BytesIO

import pytest
from CoolProp.CoolProp import PropsSI
from pypdf import PdfReader

import hrsgkit
from templates.starters import starters
from tests.support import as_dict

STREAMS = [(20, 180, 200), (250, 40, 150), (140, 230, 300), (200, 80, 250)]
GAS = """[gas]
temperature = "500 degC"
composition = { N2 = 75, O2 = 15, H2O = 7, CO2 = 3 }
heat_loss = "1 %"
"""
HP, IP, LP = ("HP", 35, 'steam_temperature = "300 degC"'), ("IP", 12, ""), ("LP", 7, "")


def integrated(folder, levels, gas=GAS, streams=STREAMS):
    text = 'format = 1\n[process]\ndt_min = "10 K"\n' + gas
    for place, (supply, target, rate) in enumerate(streams):
        text += f'\n[[stream]]\nname = "s{place}"\nsupply = "{supply} degC"\ntarget = "{target} degC"\n'
        text += f'heat_capacity_flow = "{rate} kW/K"\n'
    for name, bar, more in levels:
        text += f'[[steam_level]]\nname = "{name}"\npressure = "{bar} bar"\n{more}\n'
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return hrsgkit.integrate(hrsgkit.load_study(folder / "study.toml"))


def saved(result, folder, units="si"):
    result.save_hrsg(folder / "hrsg.toml", units)
    return hrsgkit.load(folder / "hrsg.toml")


def pdf_text(result, folder, units="si"):
    result.to_pdf(folder / "study.pdf", units)
    return [page.extract_text() for page in PdfReader(BytesIO((folder / "study.pdf").read_bytes())).pages]


def test_the_lowest_level_takes_what_the_curve_allows(tmp_path):
    """By hand, the curve rises 100 kW/K from its pinch at 145 °C, and the process needs 7,500 kW."""
    low, high = integrated(tmp_path, [HP, LP]).to_dict()["steam"]["levels"]
    assert low["duty_kW"] == pytest.approx(
        100 * (PropsSI("T", "P", 7e5, "Q", 0, "Water") - 278.15 - 145), 1e-3
    )
    assert low["duty_kW"] + high["duty_kW"] == pytest.approx(7500)
    given_up = PropsSI("H", "P", 35e5, "T", 573.15, "Water") - PropsSI("H", "P", 35e5, "Q", 0, "Water")
    assert high["flow_kg_s"] == pytest.approx(1e3 * high["duty_kW"] / given_up, 1e-3)


def test_a_level_stops_at_a_pocket_and_the_rest_is_named(tmp_path):
    """The curve has 4,000 kW at 185 °C and 3,000 kW at 195 °C; it has 7,500 kW from 225 °C."""
    found = integrated(tmp_path, [IP, ("under the pinch", 2, "")]).to_dict()
    assert [level["duty_kW"] for level in found["steam"]["levels"]] == pytest.approx([0, 3000])
    assert found["steam"]["unreached_heat_kW"] == pytest.approx(4500)
    warnings = {check["code"]: check["message"] for check in found["checks"] if check["status"] == "warn"}
    assert "230 °C" in warnings["steam_reach"]
    assert "under the pinch" in warnings["steam_level_unused"]


@pytest.mark.parametrize("levels", [[HP], [HP, LP], [HP, IP, LP]], ids=len)
@pytest.mark.parametrize(("flow", "units"), [(None, "si"), (16, "us"), (45, "si")])
def test_size_runs_the_saved_case(tmp_path, levels, flow, units):
    result = integrated(tmp_path, levels, GAS + (f'flow = "{flow} kg/s"' if flow else ""))
    sized = as_dict(hrsgkit.size(saved(result, tmp_path, units)))
    assert [check for check in sized["checks"] if check["status"] == "fail"] == []
    made = {circuit["name"]: circuit["flow_kg_s"] for circuit in sized["circuits"]}
    assert all(made[each["name"]] > 0.995 * each["flow_kg_s"] for each in result.to_dict()["steam"]["levels"])
    assert ("[burner]" in (tmp_path / "hrsg.toml").read_text("utf-8")) == (flow == 16)


@pytest.mark.parametrize("flow", ["", 'flow = "18 kg/s"'])
def test_the_least_gas_or_firing_leaves_just_the_pinch(tmp_path, flow):
    result = integrated(tmp_path, [HP, LP], GAS + flow)
    sections = hrsgkit.balance(saved(result, tmp_path)).to_dict()["sections"]
    assert min(each["pinch_K"] for each in sections if each["kind"] == "evaporator") == pytest.approx(
        10, abs=0.01
    )


def test_steam_needs_more_gas_than_direct_heating_and_the_case_says_so(tmp_path):
    result = integrated(tmp_path, [HP])
    assert result.steam.hrsg.gas_flow > result.match.gas_flow
    saved(result, tmp_path)
    assert "directly" in (tmp_path / "hrsg.toml").read_text("utf-8")


@pytest.mark.parametrize(
    ("levels", "gas", "words"),
    [
        ([], GAS, r"\[\[steam_level\]\]"),
        ([HP], "", r"Add \[gas\]"),
        ([("LP", 2, "")], GAS, "none of these levels"),
        ([HP], GAS.replace("500", "290"), "hot end of the HP superheater"),
        ([("HP", 35, 'steam_temperature = "200 degC"')], GAS, "boils at 242.6"),
        ([("HP", 35, 'feedwater_temperature = "250 degC"')], GAS, "must be liquid"),
        ([("HP", 300, "")], GAS, "boils and condenses"),
        ([HP, HP], GAS, "Give each its own"),
    ],
)
def test_what_cannot_be_saved_says_why(tmp_path, levels, gas, words):
    with pytest.raises((hrsgkit.InputError, hrsgkit.NoSolutionError), match=words):
        saved(integrated(tmp_path, levels, gas), tmp_path)
    assert not (tmp_path / "hrsg.toml").exists()


def test_the_starter_fills_every_part_of_the_pdf_and_its_hrsg_sizes(tmp_path):
    starter = starters()["process"]
    (tmp_path / "process.toml").write_text(starter.text, encoding="utf-8")
    (tmp_path / "process.csv").write_text(starter.table, encoding="utf-8")
    result = hrsgkit.integrate(hrsgkit.load_study(tmp_path / "process.toml"))
    text = " ".join(pdf_text(result, tmp_path, "us"))
    for heading in (
        "Grand composite",
        "Schemes side",
        "Annual cost against",
        "Range of power",
        "Steam levels",
    ):
        assert heading in text
    assert "°C" not in text.partition("Methods and sources")[0]
    assert all(
        check["status"] != "fail" for check in as_dict(hrsgkit.size(saved(result, tmp_path)))["checks"]
    )


@pytest.mark.parametrize("streams", [[(200, 50, 10)], [(50, 200, 10)], [(200, 50, 10), (20, 100, 5)]])
def test_a_threshold_problem_has_a_pdf(tmp_path, streams):
    assert "a threshold problem" in pdf_text(integrated(tmp_path, [LP], streams=streams), tmp_path)[0]


def test_the_command_line_takes_a_renamed_starter_through_to_size(run):
    run("new", "process", "my plant.toml")
    assert run("integrate", "my plant.toml", "--set", "turbine.power=4 MW", "--save", "hrsg.toml").status == 0
    done = run("size", "hrsg.toml", "--strict")
    assert (done.status, "normalised" in done.out) == (0, False)


def test_firing_leaves_the_stack_its_margin_above_the_fired_gas_dew_point(tmp_path):
    """Firing moves the dew point that sets the firing, so the two must be solved together."""
    gas = GAS + 'flow = "10 kg/s"\nso2 = "20 ppm"\ndew_point_margin = "45 K"\n'
    result = integrated(tmp_path, [("LP", 3, "")], gas, [(20, 110, 90)])
    hrsg = result.to_dict()["steam"]["hrsg"]
    assert hrsg["limited_by"] == "the stack temperature"
    assert hrsg["burner_heat_kW"] > 0
    acid = hrsgkit.balance(saved(result, tmp_path)).to_dict()["gas"]["acid_dew_point_C"]
    assert hrsg["stack_temperature_C"] == pytest.approx(acid + 45, abs=1e-5)
