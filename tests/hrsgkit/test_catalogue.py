"""A case's paths, and the preview of a table against its `[readings]`."""

from pathlib import Path

import pytest

import hrsgkit

STARTERS = Path(__file__).parents[2] / "templates" / "cases"
EXPORT = "Stamp,FT1 [t/h],TT2,TT3 [degF],RUN,site.ambient_temperature [degC]\n" + "".join(
    f"2025-01-0{day} 00:00,170,520,380,1,5\n" for day in range(1, 4)
)


def preview(tmp_path, readings):
    (tmp_path / "export.csv").write_text(EXPORT)
    case = hrsgkit.Case.from_dict(hrsgkit.load(STARTERS / "built.toml").to_dict() | {"readings": readings})
    found = hrsgkit.preview(case, tmp_path / "export.csv")
    return found, {each["name"]: each for each in found["columns"]}


def test_the_loads_come_first_in_the_readers_units():
    inputs = hrsgkit.paths(hrsgkit.load(STARTERS / "built.toml"), "us")["inputs"]
    # 50 kg/s at 0.45359237 kg/lb, and 530 °C
    first = [("gas.flow", "396830 lb/h"), ("gas.temperature", "986 °F")]
    assert [(each["path"], each["value"]) for each in inputs[:2]] == first
    burner = next(each for each in inputs if each["path"] == "burner.heat_input")
    assert (burner["value"], burner["unit"], burner["is_set"]) == (None, "MMBtu/h", False)


@pytest.mark.parametrize("starter", ["turbine", "boiler-and-loop", "scr", "own-prices", "size-year"])
@pytest.mark.parametrize("units", ["si", "us"])
def test_each_value_that_is_shown_reads_back_as_itself(starter, units):
    case = hrsgkit.load(STARTERS / f"{starter}.toml")

    def stated(case):
        return {
            each["path"]: each["value"] for each in hrsgkit.paths(case, units)["inputs"] if each["is_set"]
        }

    assert stated(case.replace(stated(case))) == stated(case)


def test_each_line_of_the_map_finds_its_column_as_a_job_would(tmp_path):
    readings = {
        "time": "stamp",
        "inputs": {"ft1 [t/h]": "Gas.Flow", "TT2": "gas.temperature [degC]", "gone": "gas.heat_loss"},
        "measured": {"TT3": "summary.stack_temperature_C"},
        "off_below": {"gas.flow": "5 kg/s", "run": "0.5", "lost": "1"},
        "uncertainty": {"TT3": "2 K", "circuit.steam.pressure": "1 %"},
    }
    found, columns = preview(tmp_path, readings)
    assert [(each["use"], each["path"], each["keys"]) for each in columns.values()] == [
        ("time", "", {}),
        ("inputs", "gas.flow", {"inputs": "ft1 [t/h]", "off_below": "gas.flow"}),
        ("inputs", "gas.temperature", {"inputs": "TT2"}),
        ("measured", "summary.stack_temperature", {"measured": "TT3", "uncertainty": "TT3"}),
        (None, "", {"off_below": "run"}),
        ("path", "site.ambient_temperature", {}),
    ]
    assert found["absent"] == [["inputs", "gone"], ["off_below", "lost"]]
    assert not any(each["problem"] for each in columns.values())
    assert columns["FT1"]["cells"] == ["170"] * 3
    assert (columns["FT1"]["kinds"], columns["TT2"]["mapped_unit"]) == (["mass flow"], "degC")
    assert (found["suggestion"]["inputs"]["FT1"], found["guesses"]) == ("gas.flow", ["FT1"])


@pytest.mark.parametrize(
    ("group", "header", "path", "words"),
    [
        ("inputs", "FT1", "gas.temperature", "temperature"),
        ("inputs", "FT1", "gas.flow [kg/s]", "Keep one"),
        ("inputs", "TT2", "gas.temperature", "no unit"),
        ("inputs", "TT3", "site.ambient_temperature", "the same input"),
        ("measured", "TT3", "summary.stack_temp", "Did you mean"),
    ],
)
def test_a_column_that_a_job_would_refuse_says_why(tmp_path, group, header, path, words):
    assert words in preview(tmp_path, {group: {header: path}})[1][header]["problem"]


def test_the_header_is_the_row_that_a_job_would_take(tmp_path):
    (tmp_path / "points.csv").write_text(
        "Unit one,Spring survey\ngas.flow [kg/s],gas.temperature [degC]\n40,500\n"
    )
    found = hrsgkit.preview(hrsgkit.load(STARTERS / "built.toml"), tmp_path / "points.csv")
    assert [each["path"] for each in found["columns"]] == ["gas.flow", "gas.temperature"]
