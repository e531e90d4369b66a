"""`size` over a table of readings. The readings are made up."""

import csv
import io
import json
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import hrsgkit
from sizing.jobs.representative_points import cluster_rows, find_spikes
from tests.support import as_dict

GAS = "gas.flow [kg/s],gas.temperature [degC]"


def table(folder, headers, rows):
    path = folder / "year.csv"
    path.write_text("\n".join([headers, *(",".join(map(str, row)) for row in rows)]), encoding="utf-8")
    return path


def findings(result, code):
    return [check for check in as_dict(result)["checks"] if check["code"] == code]


def cases(result):
    return {each["name"]: each for each in result.case.to_dict()["operating_case"]}


def number(case, path):
    return float(case["set"][path].split()[0])


@pytest.fixture(scope="module")
def export(starter_folder):
    return starter_folder / "size-year.csv"


@pytest.fixture(scope="module")
def sized(starter_folder, export):
    return hrsgkit.size(hrsgkit.load(starter_folder / "size-year.toml"), points=export)


@pytest.fixture(scope="module")
def cogen(starter_folder):
    return hrsgkit.load(starter_folder / "cogen.toml")


def test_the_points_share_the_hours_running_scaled_to_a_year(sized):
    # Of 365 days, 14 are off and 2 have a bad value.
    year = as_dict(sized)["year"]
    assert (year["hours_running"], year["hours_off"], year["hours_missing"]) == (349 * 24, 14 * 24, 2 * 24)
    hours = [each["hours"] for each in cases(sized).values() if "hours" in each]
    assert len(hours) == 6
    assert sum(hours) == pytest.approx(8760 * 349 / 363, abs=0.01) == sized.economics.hours


def test_the_saved_design_gives_the_year_that_rating_its_export_does(sized, export, run):
    lines = export.read_text(encoding="utf-8").replace(",871,", ",Bad,")
    Path("clean.csv").write_text(lines, encoding="utf-8")
    sized.case.save("built.toml")
    totals = json.loads(run("rate", "built.toml", "--points", "clean.csv", "--json", "-").out)["totals"]
    result = as_dict(sized)
    assert result["year"]["heat_by_rows_MWh"] == pytest.approx(totals["annual"]["heat_MWh"], rel=3e-4)
    assert result["year"]["heat_by_points_MWh"] == pytest.approx(totals["annual"]["heat_MWh"], rel=2e-3)
    assert sized.economics.annual_saving == pytest.approx(totals["economics"]["annual_saving"], rel=2e-3)
    alone = hrsgkit.rate(hrsgkit.load("built.toml"))
    assert alone.economics.annual_saving == pytest.approx(sized.economics.annual_saving, rel=1e-6)


def test_extremes_are_real_rows_with_no_hours_and_the_spike_is_told_of(sized, export):
    rows = [line.split(",") for line in export.read_text(encoding="utf-8").splitlines()[2:]]
    running = [row for row in rows if float(row[1]) > 2 and row[3] != "871" and row[4] != "Bad Input"]
    for name, column, pick in (("hottest gas", 3, max), ("coldest gas", 3, min), ("least gas", 1, min)):
        row, case = pick(running, key=lambda row: float(row[column])), cases(sized)[name]
        assert [number(case, path) for path in case["set"]] == list(map(float, row[1:]))
        assert "hours" not in case
    (spike,) = findings(sized, "year_spike")
    assert spike["status"] == "warn"
    assert "871 °C at 8 Apr 2025" in spike["message"]


def test_the_datasheet_says_where_the_cases_came_from(sized, tmp_path):
    from pypdf import PdfReader

    sized.to_pdf(tmp_path / "sheet.pdf")
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "sheet.pdf").pages).split())
    assert "come from the 365 rows of size-year.csv" in text
    assert "size-year.csv, 26 Jul 2025" in text
    assert cases(sized)["least gas"]["origin"].startswith("size-year.csv, 26 Jul 2025")


def test_each_row_counts_for_its_duration_and_a_part_year_is_scaled(cogen, tmp_path):
    # Each day has 18 h at 50 kg/s in rows of 2 h, and 6 h at 40 kg/s in rows of 1.5 h.
    day = [*((hour, 50) for hour in range(0, 18, 2)), *((18 + 1.5 * step, 40) for step in range(4))]
    rows = [(datetime(2025, 3, 1) + timedelta(n, hours=hour), flow) for n in range(3) for hour, flow in day]
    path = table(tmp_path, "time,gas.flow [kg/s]", rows)
    result = hrsgkit.balance(cogen.replace({"readings.time": "time"}), points=path)
    typical = [
        (number(each, "gas.flow"), each["hours"]) for each in cases(result).values() if "hours" in each
    ]
    assert typical == [(50, pytest.approx(6570, rel=0.01)), (40, pytest.approx(2190, rel=0.03))]
    held, short = (check["message"] for check in findings(result, "year_readings"))
    assert "gas.temperature at 530 °C" in held
    assert "not a year" in short


def test_a_long_table_with_no_times_goes_by_its_hours_or_shares_the_year(cogen, tmp_path):
    rows = [(50, 530, 10)] * 100 + [(25, 450, 50)] * 100 + [("Bad", 450, 60)]
    timed = hrsgkit.balance(cogen, points=table(tmp_path, f"{GAS},hours", rows))
    assert [each.get("hours") for each in cases(timed).values()][:2] == [1010, 5050]
    assert "line 202" in " ".join(timed.notes)
    assert len(findings(timed, "year_design_point")) == 2
    shared = hrsgkit.balance(cogen, points=table(tmp_path, GAS, [row[:2] for row in rows]))
    assert [each.get("hours") for each in cases(shared).values()][:2] == [4000, 4000]


def test_a_few_dated_rows_are_a_case_each_unless_the_case_names_their_times(cogen, tmp_path):
    file = table(tmp_path, "time,gas.flow [kg/s]", [("2025-01-15 00:00", 48), ("2025-01-15 12:00", 52)])
    case = cogen.replace({"economics.hours": 6000})
    result = hrsgkit.balance(case, points=file)
    assert {name: each["hours"] for name, each in cases(result).items()} == {"48 kg/s": 3000, "52 kg/s": 3000}
    year = hrsgkit.balance(case.replace({"readings.time": "time"}), points=file)
    assert sum(each.get("hours", 0) for each in cases(year).values()) == pytest.approx(8760)


def test_a_short_table_that_states_its_hours_keeps_them_beside_dates(cogen, tmp_path):
    rows = [("2025-01-15", "winter", 3000, 52), ("2025-07-15", "summer", 2000, 47)]
    result = hrsgkit.balance(cogen, points=table(tmp_path, "date,name,hours,gas.flow [kg/s]", rows))
    assert {name: each["hours"] for name, each in cases(result).items()} == {"winter": 3000, "summer": 2000}


def test_too_few_points_are_warned_of(cogen, tmp_path):
    # A steam demand caps the heat, so the mean of a high and a low load gives more than they do.
    capped = cogen.replace({"bypass.steam_flow": "5 kg/s", "design.representative_points": 1})
    path = table(tmp_path, "gas.flow [kg/s]", [(25,), (50,)] * 60)
    (one,) = findings(hrsgkit.balance(capped, points=path), "year_heat")
    closer = capped.replace({"design.representative_points": 2})
    (two,) = findings(hrsgkit.balance(closer, points=path), "year_heat")
    assert (one["status"], two["status"]) == ("warn", "pass")
    assert one["value"] > 0.1


def test_the_files_own_cases_are_checked_but_lose_their_hours(cogen, tmp_path):
    own = [{"name": name, "hours": 500, "set": {"gas.flow": "55 kg/s"}} for name in ("peak", "most gas")]
    case = hrsgkit.Case.from_dict(cogen.to_dict() | {"operating_case": own})
    result = hrsgkit.balance(case, points=table(tmp_path, "gas.flow [kg/s]", [(45,), (50,)] * 60))
    assert cases(result)["peak"] == {"name": "peak", "set": {"gas.flow": "55 kg/s"}}
    assert number(cases(result)["most gas"], "gas.flow") == 50
    assert 'hours of "peak" are not counted' in " ".join(result.notes)


def test_a_row_that_fails_though_no_extreme_does_is_designed_for(cogen, tmp_path):
    # Pressure drop grows with both flow and temperature, and the last row is nearly the highest in both.
    rows = [(50, 530), (60, 350), (45, 600)] * 40 + [(59.9, 599)]
    case = cogen.replace({"gas.max_pressure_drop": "9 mbar", "design.representative_points": 1})
    result = hrsgkit.size(case, points=table(tmp_path, GAS, rows))
    assert number(cases(result)["worst row 1"], "gas.flow") == 59.9
    assert as_dict(result)["year"]["uncovered"] == []
    assert "fail" not in {check["status"] for check in findings(result, "gas_pressure_drop")}


def test_the_terminal_gives_what_was_held_in_the_readers_units(run):
    run("new", "cogen", "plant.toml")
    table(Path(), GAS, [(48 + row % 3, 530) for row in range(101)])
    done = run("balance", "plant.toml", "--points", "year.csv", "--units", "us")
    assert "circuit.steam.inlet_temperature at 221 °F" in " ".join(done.out.split())


def test_two_fuels_are_never_averaged_and_each_has_its_set_point(run):
    run("new", "boiler-economizer", "plant.toml")
    rows = [("no2-oil" if row < 12 else "natural-gas", f"{18 + row % 3} t/h") for row in range(120)]
    table(Path(), "source.fuel,source.steam_flow", rows)
    done = run("size", "plant.toml", "--points", "year.csv", "--csv", "-", "--save", "built.toml", "--strict")
    assert done.status == 0
    built = hrsgkit.load("built.toml").to_dict()["operating_case"]
    oil = [each for each in built if each["set"]["source.fuel"] == "no2-oil" and "hours" in each]
    assert [(each["hours"], each["set"]["source.steam_flow"]) for each in oil] == [(800, "19 t/h")]
    assert [row["name"] for row in csv.DictReader(io.StringIO(done.out))] == [each["name"] for each in built]


@pytest.mark.parametrize(
    ("rows", "settings", "words"),
    [
        ([("Bad", 1)] * 101, {}, "Bad"),
        ([(50, 100)] * 101, {}, "10,100"),
        ([(50, 1)] * 100 + [(50, -1)], {}, "0 or more"),
        ([(1, 1)] * 3, {"readings": {"off_below": {"gas.flow": "5 kg/s"}}}, "off_below"),
    ],
)
def test_a_table_with_no_year_in_it_is_refused(cogen, tmp_path, rows, settings, words):
    case = hrsgkit.Case.from_dict(cogen.to_dict() | settings)
    with pytest.raises(hrsgkit.InputError, match=words):
        hrsgkit.size(case, points=table(tmp_path, "gas.flow [kg/s],hours", rows))


def test_the_groups_do_not_depend_on_the_order_of_the_rows():
    random = np.random.default_rng(0)
    values, hours, order = random.random((500, 3)), random.random(500), random.permutation(500)
    shuffled = cluster_rows(values[order], hours[order], 6)
    assert {frozenset(order[each]) for each in shuffled} == set(
        map(frozenset, cluster_rows(values, hours, 6))
    )


@pytest.mark.parametrize(
    ("peak", "spikes"), [([9.0], 1), ([9.0, 0.0, 5.0], 3), ([2.2, 2.4, 2.6], 0), ([9.0] * 20, 0)]
)
def test_a_spike_is_both_brief_and_far_from_the_rest(peak, spikes):
    values = np.array([*np.linspace(1, 2, 8000), *peak])
    assert find_spikes(values, np.ones(len(values))).sum() == spikes
