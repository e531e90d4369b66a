"""Documents speak to a reader; the terminal and the JSON give the paths to change."""

import dataclasses
import io
import pickle
import re

import openpyxl
import pytest

import hrsgkit
from hrsgkit import outputs
from hrsgkit.bids import comparison_record
from hrsgkit.result import full_report, result_report
from hrsgkit.studies import integration_record
from sizing.input_names import for_reader, remark_on
from sizing.units import Phrase
from templates.blocks import SideBySide
from templates.report import Report

# A key, a dotted path, a table's header, a flag, or a template that was not filled.
TYPED = re.compile(
    r"\b[a-z]+_[a-z_0-9]+|\b[a-z]{3,}\.[a-z*]|\[\[?[a-z_]+\]|--[a-z]|<[^<>]*\||\{(?!first|last)\w"
)
HEATERS = ("stack-heater", "glycol", "thermal-oil", "fuel-preheat", "engine")
BEHIND_BOILERS = ("boiler-economizer", "condensing-economizer")
SIZED = (
    *HEATERS, *BEHIND_BOILERS, "boiler-and-loop", "cogen", "deaerator", "dual-pressure", "investment",
    "mechanical", "own-prices", "seasons", "triple-pressure", "turbine", "utp",
)  # fmt: skip
# A starter, and settings at which its design is rated to bring out findings.
PROVOKED = {
    "too much gas": ("utp", {"gas.flow": "120 kg/s", "gas.temperature": "750 degC"}),
    "sulphur": ("utp", {"gas.so2": "900 ppm", "circuit.steam.inlet_temperature": "20 degC"}),
    "own limits": (
        "utp",
        {
            "design.max_gas_velocity": "5 m/s",
            "design.max_water_velocity": "0.1 m/s",
            "gas.min_stack_temperature": "300 degC",
            "gas.heat_loss": "40 %",
            "circuit.steam.circulation_ratio": 2,
            "shop.max_tube_length": "2 m",
        },
    ),
    "boiling water": ("stack-heater", {"circuit.hot water.flow": "1.5 kg/s", "gas.temperature": "260 degC"}),
    "hot oil": ("thermal-oil", {"gas.temperature": "620 degC"}),
    "tight loop": (
        "fuel-preheat",
        {"consumer.exchanger.max_tube_velocity": "1 m/s", "loop.max_velocity": "0.1 m/s"},
    ),
}


def words(block):
    """All the text that a block prints."""
    if isinstance(block, str):
        yield block
    elif isinstance(block, SideBySide):
        yield from words([block.headings, block.subheadings, block.label, block.filled])
    elif dataclasses.is_dataclass(block):
        yield from words(
            [getattr(block, field.name) for field in dataclasses.fields(block) if field.name != "path"]
        )
    elif getattr(block, "path", ""):
        yield from words(block._replace(path=""))
    elif isinstance(block, list | tuple):
        for each in block:
            yield from words(each)


def printed(report):
    datasheets = ("full", "summary", "technical") if isinstance(report, Report) else ("full",)
    return set(words([outputs.document(report, "si", each).blocks for each in datasheets]))


def cells(report):
    book = openpyxl.load_workbook(io.BytesIO(outputs.render(report, "xlsx")), read_only=True)
    return {cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)}


def is_path(model, path):
    """Of a key that the case has, or that it could be given."""
    table, _, key = path.rpartition(".")
    return key in type(model.value(table)).model_fields


@pytest.fixture(scope="module")
def reports(sized_starter, starter_case):
    found = {}

    def report(name):
        if name not in found:
            if name in PROVOKED:
                kind, settings = PROVOKED[name]
                found[name] = full_report(hrsgkit.rate(sized_starter(kind).case.replace(settings)))
            elif name in SIZED:
                found[name] = result_report(sized_starter(name))
            else:
                found[name] = result_report(hrsgkit.rate(starter_case(name)))
        return found[name]

    return report


@pytest.mark.parametrize("name", [*SIZED, "built", "controls", "fired", *PROVOKED])
def test_a_datasheet_has_no_keys_and_each_finding_has_real_paths(reports, name):
    report = reports(name)
    assert [text for text in printed(report) if TYPED.search(text)] == []
    amiss = [check for check in report.assessment.checks if check.status != "pass"]
    assert amiss or name not in PROVOKED
    assert [check.code for check in amiss if not check.inputs] == []
    assert [p for check in amiss for p in check.inputs if not is_path(report.assessment.case, p)] == []


@pytest.mark.parametrize("name", [*HEATERS, "boiling water", "hot oil", "tight loop"])
def test_a_heater_never_says_steam(reports, name):
    report = reports(name)
    said = {*printed(report), *cells(report), *words(outputs.summary(report, "si"))}
    assert [text for text in said if "steam" in text.lower()] == []


@pytest.mark.parametrize("name", BEHIND_BOILERS)
def test_the_steam_of_a_boilers_economizer_is_the_boilers(reports, name):
    said = {text for text in printed(reports(name)) if "steam" in text.lower()}
    assert said <= {"Steam raised", "Gas source's steam pressure", "Gas source's steam temperature"}


def test_one_finding_in_a_document_the_terminal_and_the_json(sized_utp):
    result = hrsgkit.rate(sized_utp.case.replace({"gas.min_stack_temperature": "300 degC"}))
    report = result_report(result)
    (check,) = (each for each in result.to_dict()["checks"] if each["code"] == "stack_temperature")
    assert check["inputs"] == ["gas.min_stack_temperature"]
    assert check["message"].endswith("or lower gas.min_stack_temperature.")
    assert any("lower gas.min_stack_temperature." in text for text in words(outputs.summary(report, "si")))
    assert any(text.endswith("or lower the minimum stack temperature.") for text in printed(report))


def test_a_users_name_is_never_read_as_an_input():
    phrase = Phrase("{name}: raise <its pressure|circuit.{name}.pressure>.", name="<a|b.c>")
    assert phrase.text() == "<a|b.c>: raise its pressure."
    assert phrase.paths() == ("circuit.<a|b.c>.pressure",)


def test_a_note_keeps_both_wordings_between_processes():
    note = pickle.loads(pickle.dumps(remark_on("gas.so2", "It is read as dry.")))
    assert (note, for_reader(note)) == ("gas.so2: It is read as dry.", "Gas SO₂: It is read as dry.")


def test_a_batch_names_its_inputs_checks_and_causes_in_words(sized_starter):
    at = {
        "circuit.hot water.flow": ["10 kg/s", "1 kg/s", "10 kg/s"],
        "gas.temperature": ["210 degC", "260 degC", "50 degC"],
    }
    said = printed(hrsgkit.rate(sized_starter("stack-heater").case, at=at)._report)
    assert "Boiling at point 2" in said
    assert [text for text in said if TYPED.search(text) or "steam" in text.lower()] == []


def test_a_bid_report_has_no_keys(starter_case, starter_folder):
    bids = [hrsgkit.load_bid(path) for path in sorted((starter_folder / "bids").glob("*.toml"))]
    comparison = comparison_record(hrsgkit.compare(starter_case("bids"), bids))
    assert [text for text in printed(comparison) if TYPED.search(text)] == []


def test_a_pinch_study_has_no_keys(starter_folder):
    study = hrsgkit.integrate(hrsgkit.load_study(starter_folder / "process.toml"))
    assert [text for text in printed(integration_record(study)) if TYPED.search(text)] == []
