"""Each finding leads to an input that the case has, or could be given."""

import html
import re

import pytest

import hrsgkit
from hrsgkit.case import case_model
from hrsgkit.reading.document.paths import find_key

# A starter, a job, settings that bring out a finding whose words name no input, and where it leads.
PROVOKED = {
    "freezing": ("glycol", "balance", {"site.ambient_temperature": "-40 degC"}, "circuit.glycol.fluid"),
    "oxygen": ("fired", "rate", {"burner.min_oxygen": "14 %"}, "burner"),
    "control_range": (
        "fired", "rate", {"burner.outlet_temperature": "400 degC"}, "burner.outlet_temperature",
    ),
    "drum_extraction": (
        "built", "rate", {"circuit.steam.drum_extraction": "100 kg/s"}, "circuit.steam.drum_extraction",
    ),
    "economizer_steaming": (
        "built", "rate", {"gas.flow": "5 kg/s", "gas.temperature": "300 degC"},
        "circuit.steam.inlet_temperature",
    ),
    "thick_wall": (
        "built", "rate", {"circuit.steam.design_pressure": "900 bar"}, "circuit.steam.design_pressure",
    ),
    "ammonium_bisulphate": ("scr", "balance", {"gas.so2": "20 ppm", "operating_case": None}, "gas.so2"),
    "catalyst_temperature": (
        "scr", "balance",
        {"operating_case": None, "section.evaporator 1.gas_outlet_temperature": "480 degC"},
        "section.evaporator 1",
    ),
    "unusual_input": (
        "cogen", "balance", {"operating_case": [{"name": "leaky", "set": {"gas.heat_loss": "45 %"}}]},
        "operating_case.leaky.set.gas.heat_loss",
    ),
    "outlet_temperature": (
        "cogen", "balance", {"operating_case": [{"name": "cool", "set": {"gas.temperature": "450 degC"}}]},
        "section.superheater",
    ),
}  # fmt: skip


@pytest.mark.parametrize("code", PROVOKED)
def test_a_finding_leads_to_the_input_that_mends_it(starter_case, code):
    kind, job, settings, expected = PROVOKED[code]
    case = starter_case(kind).replace(settings)
    result = getattr(hrsgkit, job)(case)
    amiss = [check for check in result.checks if check.status != "pass"]
    assert expected in [check.inputs[0] for check in amiss if check.code == code]
    for check in amiss:
        assert check.inputs, check.code
        assert [find_key(case_model(case), path).path for path in check.inputs] == list(check.inputs)
    linked = re.findall(r'<tr [^>]*data-path="([^"]*)"', result.html(view="overview"))
    assert expected in map(html.unescape, linked)


def test_fixed_hardware_that_falls_short_leads_to_its_rows_and_not_to_a_limit(sized_starter):
    result = hrsgkit.size(sized_starter("cogen").case.replace({"gas.flow": "75 kg/s"}))
    (check,) = (each for each in result.checks if each.code == "outlet_temperature")
    assert (check.status, check.inputs[0]) == ("fail", "section.superheater.bank.rows")
    assert "gas.max_pressure_drop" not in check.inputs
