"""`fit` as a user meets it. The starter's readings are made up, so what it should find is known."""

import csv
import json
import pickle
import tomllib
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pypdf import PdfReader

import hrsgkit
import templates
from hrsgkit.case import case_model
from hrsgkit.diagnosis import fit_report
from hrsgkit.outputs import render
from templates.reports.fit.answer import headline
from tests.contract.observe import run

CASES = Path(templates.__file__).parent / "cases"
CASE, READINGS = CASES / "fit.toml", CASES / "fit.csv"
LINES = READINGS.read_text(encoding="utf-8").splitlines()
EVAPORATOR = "section.evaporator.bank.performance_factor"


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def with_measured(measured):
    values = hrsgkit.load(CASE).to_dict()
    values["readings"] |= {"measured": measured, "uncertainty": {}}
    return hrsgkit.Case.from_dict(values)


@pytest.fixture(scope="module")
def ten_days(tmp_path_factory):
    file = tmp_path_factory.mktemp("readings") / "ten-days.csv"
    file.write_text("\n".join(LINES[:21]), encoding="utf-8")
    return file


@pytest.fixture(scope="module")
def loads(ten_days):
    flow, temperature = np.loadtxt(ten_days, delimiter=",", skiprows=1, usecols=(1, 2), unpack=True)
    return {"gas.flow [kg/s]": flow, "gas.temperature [degC]": temperature}


@pytest.fixture(scope="module")
def found(ten_days):
    return hrsgkit.fit(hrsgkit.load(CASE), ten_days)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The starter's whole table, by the command, in every form."""
    folder = tmp_path_factory.mktemp("fit")
    files = " ".join(f"--{form} '{folder / f'out.{form}'}'" for form in ("json", "csv", "xlsx", "pdf"))
    ending = run(f"fit '{CASE}' '{READINGS}' {files} --save '{folder / 'matched.toml'}' --units us --strict")
    assert ending.status == 0, ending.err
    return folder


def test_the_starter_finds_the_faults_that_were_put_into_its_readings(written):
    result = json.loads((written / "out.json").read_text(encoding="utf-8"))
    fit = result["fit"]
    assert [each["finding"] for each in fit["sections"]] == ["as stated", "lower", "as stated"]
    assert fit["sections"][1]["low"] < 0.8 < fit["sections"][1]["high"]
    assert fit["gas_flow_factor"] == pytest.approx(0.97, abs=0.005)
    by_month = [month["sections"][1]["factor"] for month in fit["months"]]
    assert by_month == pytest.approx([0.833, 0.8, 0.767], abs=0.025)
    assert (result["rows_off"], result["rows_missing"]) == (4, 1)
    assert [(x["row"], x["header"]) for x in fit["set_aside"] if x["reason"] == "outlier"] == [(132, "TT104")]
    stack = next(each for each in fit["instruments"] if each["header"] == "TT104")
    assert (stack["unit"], stack["difference_unit"]) == ("°C", "K")
    assert 185 < stack["mean"] < 200 and stack["rms_after"] < stack["rms_before"] < 10


def test_the_first_page_answers_and_the_rest_gives_the_evidence(written):
    first, *_ = text = pages(written / "out.pdf")
    assert 'Section "evaporator" transfers heat less well' in first and "MMBtu/h" in first
    assert "made-up readings only" in first
    for heading in (
        "Heat balance",
        "each factor equals",
        "Trend by month",
        "set aside",
        "uncertainties used",
    ):
        assert heading in " ".join(text)
    assert "performance_factor" not in " ".join(text)


def test_the_workbook_has_numbers_and_dates_and_the_csv_a_row_a_factor(written):
    book = openpyxl.load_workbook(written / "out.xlsx")
    row, time, flow = (cell.value for cell in book["Rows used"][2][:3])
    tonnes = float(LINES[1].split(",")[3])
    assert (row, time, flow) == (2, datetime(2025, 3, 1), pytest.approx(tonnes * 1000 / 0.45359237))
    with (written / "out.csv").open(encoding="utf-8") as file:
        rows = {row["name"]: row for row in csv.DictReader(file)}
    assert list(rows) == ["superheater", "evaporator", "economizer", "gas flow"]
    assert float(rows["evaporator"]["annual_loss"]) > 0 and rows["gas flow"]["annual_loss"] == ""


@pytest.mark.parametrize("name", ["matched.toml", "matched.xlsx"])
def test_rating_the_saved_case_gives_the_fits_predictions(found, loads, tmp_path, name):
    found.save_case(tmp_path / name)
    rated = hrsgkit.rate(hrsgkit.load(tmp_path / name), at=loads)
    flow, *_, stack = (each for each in found.fit.instruments if each.role == "measured")
    assert found.fit.rows_used == len(rated)
    assert rated.circuits["steam"].flow.magnitude.mean() == pytest.approx(flow.after.magnitude, rel=1e-4)
    assert rated.summary.stack_temperature.magnitude.mean() == pytest.approx(stack.after.magnitude, abs=0.01)


@pytest.mark.parametrize("floor", [None, "44.9 bar"])
def test_the_saved_case_slides_as_the_fit_did(floor, tmp_path):
    values = with_measured({"FT300": "circuits.steam.flow"}).to_dict()
    values["circuit"][0] |= {"sliding_pressure": True} | ({"min_pressure": floor} if floor else {})
    values["operating_case"] = [{"name": "held", "set": {"circuit.steam.sliding_pressure": False}}]
    case, file = hrsgkit.Case.from_dict(values), tmp_path / "readings.csv"
    file.write_text("\n".join([LINES[0], *LINES[1:5]]), encoding="utf-8")
    result = hrsgkit.fit(case, file)
    result.save_case(tmp_path / "matched.toml")
    saved = hrsgkit.load(tmp_path / "matched.toml")
    factors = {f"section.{x.name}.bank.performance_factor": x.performance_factor for x in result.fit.sections}
    loads = {"gas.flow [kg/s]": [15.0, 35.0, 50.0]}  # the first is at the floor
    factors = {
        path: [x] * 3 for path, x in (factors | {"gas.flow_factor": result.fit.gas_flow_factor}).items()
    }
    fitted, rated = (
        hrsgkit.rate(x, at=at).circuits["steam"] for x, at in ((case, loads | factors), (saved, loads))
    )
    assert rated.pressure.magnitude == pytest.approx(fitted.pressure.magnitude, rel=1e-4)
    assert rated.flow.magnitude == pytest.approx(fitted.flow.magnitude, rel=1e-4)
    assert case_model(saved).circuit[0].sliding_pressure == (floor is None)
    assert case_model(saved).operating_case[0].case.circuit[0].pressure == 45e5


def test_a_second_fit_replaces_the_factors_and_finds_no_further_loss(found, ten_days):
    again = hrsgkit.fit(found.case, ten_days)
    assert again.fit.gas_flow_factor == pytest.approx(found.fit.gas_flow_factor, abs=0.002)
    assert again.case.to_dict()["gas"]["flow_factor"] == pytest.approx(0.97, abs=0.006)
    assert {each.finding for each in again.fit.sections} == {"as stated"}
    assert abs(again.loss.annual_loss) < 0.1 * found.loss.annual_loss


def test_the_loss_is_the_difference_of_the_savings_that_rate_gives(found, loads):
    def saving(case):
        economics = hrsgkit.rate(case, at=loads).economics
        return np.mean(economics.annual_saving + economics.upkeep_cost)

    case, loss = hrsgkit.load(CASE), found.loss
    stated, matched = saving(case), saving(found.case)
    clean = saving(case.replace({"gas.flow_factor": found.fit.gas_flow_factor}))
    assert loss.annual_loss == pytest.approx(clean - matched, rel=0.002)
    assert loss.gas_flow_shortfall == pytest.approx(stated - clean, rel=0.002)
    assert loss.annual_shortfall == pytest.approx(stated - matched, rel=0.002)
    own = loss.sections["evaporator"]
    assert own.annual_loss == pytest.approx(saving(found.case.replace({EVAPORATOR: 1})) - matched, rel=0.002)
    assert own.annual_loss_low < own.annual_loss < own.annual_loss_high
    assert loss.annual_loss_low < loss.annual_loss < loss.annual_loss_high


def test_steam_flow_alone_gets_no_diagnosis_in_the_report_or_the_saved_case(ten_days, tmp_path):
    result = hrsgkit.fit(with_measured({"FT300": "circuits.steam.flow"}), ten_days)
    result.to_pdf(tmp_path / "fit.pdf")
    result.save_case(tmp_path / "matched.toml")
    first, saved = pages(tmp_path / "fit.pdf")[0], (tmp_path / "matched.toml").read_text(encoding="utf-8")
    assert "cannot tell why" in first and "Measure next" in first and "Lower" not in first
    assert not result.loss.sections
    assert "# Not separable: " in saved and "flow_factor" in tomllib.loads(saved)["gas"]


def test_a_wrong_unit_gets_no_diagnosis_and_no_money(tmp_path):
    table = tmp_path / "readings.csv"
    table.write_text("\n".join(LINES[:11]).replace("[t/h]", "[kg/s]"), encoding="utf-8")
    result = hrsgkit.fit(hrsgkit.load(CASE), table)
    result.to_pdf(tmp_path / "fit.pdf")
    result.save_case(tmp_path / "matched.toml")
    first = pages(tmp_path / "fit.pdf")[0]
    assert "USD" not in first and "Lower" not in first and "Equally good" not in first
    assert "does not reproduce" in (tmp_path / "matched.toml").read_text(encoding="utf-8")


def test_a_failed_check_puts_every_finding_in_doubt(found, tmp_path):
    report = fit_report(found)
    failed = replace(report, checks=(replace(report.checks[0], code="fit_bounds", status="fail"),))
    (tmp_path / "fit.pdf").write_bytes(render(failed, "pdf"))
    first = pages(tmp_path / "fit.pdf")[0]
    assert "cannot be matched" in first and first.count("In doubt") == 4 and "USD" not in first


def test_the_headline_carries_a_doubt_of_one_instrument_and_a_shift(found):
    report = fit_report(found)
    warnings = (replace(report.checks[0], code=x, status="warn") for x in ("fit_one_instrument", "fit_shift"))
    said = headline(replace(report, checks=tuple(warnings)))
    assert "unless one instrument is wrong" in said and "fit each period alone" in said
    assert "instrument" not in headline(report)


def test_with_no_economics_the_loss_is_heat_alone(ten_days):
    loss = hrsgkit.fit(hrsgkit.load(CASE).replace({"economics": None}), ten_days).loss
    assert loss.annual_loss is None and loss.currency is None
    assert loss.sections["evaporator"].lost_heat.magnitude > 0


def test_progress_can_cancel_and_a_result_pickles_and_spares_its_inputs(found, ten_days):
    def cancel(done, steps):
        assert 0 <= done <= steps
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hrsgkit.fit(hrsgkit.load(CASE), ten_days, progress=cancel)
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()
    with pytest.raises(hrsgkit.InputError):
        found.to_csv(ten_days)


@pytest.mark.parametrize(
    ("case", "rows", "words"),
    [
        (lambda: hrsgkit.load(CASES / "utp.toml"), 20, "tube banks as they are built"),
        (lambda: with_measured({"FT999": "circuits.steam.flow"}), 20, "FT999"),
        (lambda: with_measured({"FT300": "circuits.hp.flow"}), 20, "circuits.hp.flow"),
        (lambda: with_measured({}), 20, "readings.measured"),
        (lambda: with_measured({"FT300": "circuits.steam.flow"}), 2, "too few readings"),
    ],
)
def test_bad_input_is_refused_before_any_work(case, rows, words, tmp_path):
    table = tmp_path / "readings.csv"
    table.write_text("\n".join(LINES[: rows + 1]), encoding="utf-8")
    with pytest.raises(hrsgkit.InputError, match=words):
        hrsgkit.fit(case(), table, progress=lambda *_: pytest.fail("work had started"))
