import csv
import io
import json
from pathlib import Path

import pytest

import hrsgkit

FUEL = "consumer.inlet_temperature [degC]"


@pytest.fixture
def size(run):
    run("new", "fuel-preheat", "plant.toml")

    def size(table, *words):
        Path("year.csv").write_text(table, encoding="utf-8")
        return run("size", "plant.toml", "--points", "year.csv", *words)

    return size


def test_each_row_is_a_case_and_the_hardware_meets_the_worst(size):
    table = f"name,hours,{FUEL},remark\nsummer,4000,25,dry\nfrost,1000,-5,wet\n"
    done = size(table, "--csv", "-", "--json", "out.json", "--save", "sized.toml")
    summer, frost = csv.DictReader(io.StringIO(done.out))
    assert [(row["name"], row["hours"], row["remark"], row["status"]) for row in (summer, frost)] == [
        ("summer", "4000", "dry", "ok"),
        ("frost", "1000", "wet", "ok"),
    ]
    # The frost is colder than the file's own 7 °C, so only sizing for it delivers the fuel at 38 °C.
    assert float(frost["consumer.outlet_temperature_C"]) == pytest.approx(38, abs=0.05)
    assert "loop_return" not in frost["failed_checks"] + frost["warnings"]
    assert float(frost["gas.slipstream_kg_s"]) > 2 * float(summer["gas.slipstream_kg_s"])
    # By hand: kWh over the boiler's 80 %, at 8 USD for each 293.071 kWh.
    heat = sum(float(row["consumer.duty_kW"]) * float(row["hours"]) for row in (summer, frost))
    economics = json.loads(Path("out.json").read_text(encoding="utf-8"))["economics"]
    assert economics["fuel_saving"] == pytest.approx(heat / 0.8 * 8 / 293.071, rel=1e-4)
    saved = hrsgkit.rate(hrsgkit.load("sized.toml")).to_dict()
    assert saved["economics"]["hours"] == 5000
    assert saved["operating_cases"][-1]["gas"]["slipstream_kg_s"] == pytest.approx(
        float(frost["gas.slipstream_kg_s"]), rel=1e-5
    )


def test_rows_with_no_name_or_hours_go_by_their_values_and_share_the_year(size):
    Path("three.csv").write_text(f"{FUEL}\n7\n12.5\n12.5\n")
    result = hrsgkit.size(hrsgkit.load("plant.toml"), points="three.csv").to_dict()
    assert [(each["name"], each["hours"]) for each in result["operating_cases"]] == [
        ("7 degC", 7896 / 3),
        ("12.5 degC", 7896 / 3),
        ("12.5 degC (2)", 7896 / 3),
    ]


def test_many_cases_take_a_row_each_and_a_shared_failure_is_told_once(size):
    table = "\n".join([FUEL, *map(str, range(3, 28, 3))])
    corroding = "--set", "circuit.loop.inlet_temperature=70 degC", "--set", "loop.supply_temperature=90 degC"
    lines = size(table, *corroding, "--pdf", "year.pdf").out.splitlines()
    rows = [line.split() for line in lines if line.split()[1:2] == ["degC"] and line[0].isdigit()]
    assert [row[0] for row in rows] == list(map(str, range(3, 28, 3)))
    assert max(map(len, lines)) <= 80
    assert sum("Acid dew point, stack exchanger" in line for line in lines) == 1
    assert any("Acid dew point, stack exchanger (3 degC)" in line for line in lines)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (f"{FUEL},hours\n7,100\nwarm,100\n", ["year.csv", "3", "warm"]),
        (f"{FUEL},hours\n7,100\n9,\n", ["hours", "empty"]),
        (f"{FUEL},hours [d]\n7,100\n", ["hours", "unit"]),
        (f"{FUEL},hours\n7,5000\n9,5000\n", ["10,000 hours"]),
        (f"name,{FUEL}\na,7\na,9\n", ["have this name"]),
        ("loop.pipe_length [m]\n100\n", ["not what is built"]),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(size, table, words):
    done = size(table)
    assert done.status == 2
    assert [word for word in words if word not in " ".join(done.err.split())] == []


def test_the_table_is_never_overwritten(size):
    assert size(f"{FUEL}\n7\n", "--csv", "year.csv").status == 2
    assert Path("year.csv").read_text() == f"{FUEL}\n7\n"


def test_with_no_points_the_csv_is_one_row(size, run):
    headers, _ = run("size", "plant.toml", "--csv", "-").out.splitlines()
    assert "consumer.duty_kW" in headers.split(",")


def test_a_sweep_of_a_loop_shows_the_consumer_and_the_slipstream(size, run):
    out = run("sweep", "plant.toml", "--vary", "consumer.inlet_temperature=7 degC:27 degC:3").out
    assert "Consumer" in out
    assert "Slipstream" in out
