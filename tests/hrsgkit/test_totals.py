"""Totals of a table with times, against single ratings summed by hand."""

import csv
import io
import json
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

import hrsgkit

HEAD = "time,gas.flow [kg/s],gas.temperature [degC],meter"
# Six hours a row. The second runs from January into February, and 15:00 on the 1st is absent.
ROWS = [
    "2025-01-31 15:00,50,530,1.5",
    "2025-01-31 21:00,40,500,2.25",
    "2025-02-01 03:00,0,20,0",
    "2025-02-01 09:00,Bad,500,007",
    "2025-02-01 21:00,40,500,3",
    "2025-02-02 03:00,50,530,3",
]
FULL, PART = {"gas.flow": "50 kg/s"}, {"gas.flow": "40 kg/s", "gas.temperature": "500 degC"}


@pytest.fixture(scope="module")
def case(starter_case):
    document = starter_case("historian").to_dict()
    document["readings"] = {"off_below": {"gas.flow": "5 kg/s"}}
    return hrsgkit.Case.from_dict(document)


@pytest.fixture(scope="module")
def rated(case, tmp_path_factory):
    def rate(rows, head=HEAD, plant=case, **options):
        table = tmp_path_factory.mktemp("readings") / "export.csv"
        table.write_text("\n".join([head, *rows]) + "\n", encoding="utf-8")
        return hrsgkit.rate(plant, points=table, **options)

    return rate


@pytest.fixture(scope="module")
def result(rated):
    return rated(ROWS)


@pytest.fixture(scope="module")
def alone(case):
    return [hrsgkit.rate(case, at=point).to_dict() for point in (FULL, PART)]


def test_hours_make_up_the_period_and_each_month(result):
    totals = result.to_dict()["totals"]
    hours = [[each[f"hours_{key}"] for key in ("running", "off", "missing")] for each in totals["months"]]
    assert hours == [[9, 0, 0], [15, 6, 12]]
    assert (totals["hours"], totals["start"], totals["end"]) == (
        42,
        "2025-01-31T15:00:00",
        "2025-02-02T09:00:00",
    )


def test_heat_steam_fuel_and_money_by_hand(result, alone):
    totals, (full, part) = result.to_dict()["totals"], alone

    def summed(read):
        return 12 * (read(full) + read(part))

    assert totals["heat_MWh"] == pytest.approx(summed(lambda each: each["summary"]["duty_kW"]) / 1000)
    january = (6 * full["summary"]["duty_kW"] + 3 * part["summary"]["duty_kW"]) / 1000
    assert totals["months"][0]["heat_MWh"] == pytest.approx(january)
    assert totals["steam_kg"] == pytest.approx(3600 * summed(lambda each: each["circuits"][0]["flow_kg_s"]))
    fuel = summed(lambda each: each["circuits"][0]["useful_heat_kW"]) / 1000 / 0.83
    assert totals["fuel_saved_MWh"] == pytest.approx(fuel)
    # Methane: 44.01 kg of CO₂ for 890.6 MJ.
    assert totals["carbon_dioxide_saved_kg"] == pytest.approx(fuel * 3600 * 44.01 / 890.6, rel=2e-3)
    assert totals["saving"] == pytest.approx(fuel * 3.6 * 8 - 100 * totals["power_used_MWh"])
    assert result.totals.heat.m_as("MWh") == pytest.approx(totals["heat_MWh"])


def test_payback_is_that_of_the_same_year_as_operating_cases(case, result):
    """Of the 30 hours that are known, each load ran for 12."""
    document, hours = case.to_dict(), 8760 * 12 / 30
    document["operating_case"] = [
        {"name": name, "hours": hours, "set": point} for name, point in (("full", FULL), ("part", PART))
    ]
    expected = hrsgkit.rate(hrsgkit.Case.from_dict(document)).to_dict()["economics"]
    totals = result.to_dict()["totals"]
    for key in (
        "hours",
        "upkeep_cost",
        "annual_saving",
        "simple_payback_years",
        "npv",
        "levelised_steam_cost_per_t",
    ):
        assert totals["economics"][key] == pytest.approx(expected[key], rel=1e-5), key
    assert "not a year" in totals["warnings"][0]
    assert totals["warnings"][1].startswith("29 % of the period is missing")


@pytest.mark.parametrize(("year", "days"), [(2025, 365), (2024, 366)])
def test_a_whole_year_is_not_scaled(rated, year, days):
    rows = [f"{datetime(year, 1, 1) + timedelta(day):%Y-%m-%d},50,530,1" for day in range(days)]
    totals = rated(rows).totals
    assert (totals.scale, totals.warnings, totals.economics.hours) == (1, (), pytest.approx(24 * days))


def test_a_row_with_no_solution_is_missing_and_said(case, rated):
    fired = case.replace({"burner.steam_flow": "7.5 kg/s"})
    rows = [f"2025-03-01 0{hour}:00,50,530,{steam}" for hour, steam in enumerate([7.5, 500, 8])]
    totals = rated(rows, HEAD.replace("meter", "burner.steam_flow [kg/s]"), fired).totals
    assert (totals.hours_running, totals.hours_missing, totals.hours_unsolved) == (2, 1, 1)
    assert any(each.startswith("1 row has no solution") for each in totals.warnings)
    assert totals.steam.m_as("kg") == pytest.approx(3600 * 15.5, rel=1e-4)
    assert totals.fuel_saved.m == pytest.approx(totals.displaced_fuel.m - totals.burner_fuel.m)
    assert totals.burner_fuel.m > 0


def test_a_plant_that_never_ran_saves_nothing(rated, tmp_path):
    found = rated(["2025-03-01 00:00,0,20,1", "2025-03-01 01:00,0,20,1"])
    assert (found.totals.hours_off, found.totals.heat.m, found.totals.economics) == (2, 0, None)
    found.to_pdf(tmp_path / "off.pdf")
    assert "No hour ran" in PdfReader(tmp_path / "off.pdf").pages[0].extract_text()


def test_with_no_prices_there_is_fuel_but_no_money(case, rated):
    document = case.to_dict()
    del document["economics"]
    totals = rated(ROWS, plant=hrsgkit.Case.from_dict(document)).totals
    assert (totals.saving, totals.economics, totals.fuel_saved.m > 0) == (None, None, True)
    assert any("which is assumed" in note for note in totals.notes)


def test_a_table_with_no_gas_flow_says_so_first(starter_case, rated):
    found = rated(["480", "500"], "gas.temperature [degC]", starter_case("points"))
    assert "gas.flow at 50 kg/s" in found.notes[0]
    assert (found.to_dict()["held"][0], found.totals) == ("gas.flow", None)


def test_the_csv_gives_each_rows_time_state_and_share(result, tmp_path):
    result.to_csv(tmp_path / "rows.csv")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "rows.csv").read_text(encoding="utf-8"))))
    assert [row["row.state"] for row in rows] == [
        "running",
        "running",
        "off",
        "missing",
        "running",
        "running",
    ]
    assert (rows[2]["row.start"], rows[2]["row.hours"], rows[2]["status"]) == (
        "2025-02-01 03:00:00",
        "6",
        "off",
    )
    assert sum(float(row["row.saving"] or 0) for row in rows) == pytest.approx(result.totals.saving)


def test_the_workbook_has_dates_numbers_and_totals(result, tmp_path):
    result.to_xlsx(tmp_path / "rows.xlsx")
    book = openpyxl.load_workbook(tmp_path / "rows.xlsx", data_only=True)
    _, *rows = book["Points"].values
    assert rows[1][:4] == (datetime(2025, 1, 31, 21), 40, 500, 2.25)
    assert (len(rows), rows[3][3]) == (6, "007")
    lines = {row[0]: row for row in book["Totals"].values}
    assert lines[datetime(2025, 2, 1)][1:4] == (15, 6, 12)
    assert lines["Period"][4] == pytest.approx(result.totals.heat.m_as("MWh"))


def test_progress_counts_every_row(rated):
    seen = []
    rated(ROWS, progress=lambda done, total: seen.append((done, total)))
    assert seen[-1] == (6, 6)


def test_the_starters_first_page_answers_the_owner(run):
    run("new", "historian")
    done = run("rate", "historian.toml", "--points", "historian.csv", "--pdf", "a.pdf", "--json", "a.json")
    totals = json.loads(Path("a.json").read_text(encoding="utf-8"))["totals"]
    # Stops of 18 days and 2, and a gap of 5 days.
    assert (totals["hours"], totals["hours_off"], totals["hours_missing"]) == (8760, 480, 120)
    page = PdfReader("a.pdf").pages[0].extract_text()
    for words in ("Net saving a year", "Simple payback", "Dec 2025", "times 1.014"):
        assert words in page
        assert words in " ".join(done.out.split())
