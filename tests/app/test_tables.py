"""Off-design points, and a historian's export from its upload to the totals and the fit."""

import json
import tomllib
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import hrsgkit

BUILT = Path(__file__).parents[2] / "templates" / "cases" / "built.toml"
ROWS, STOP, BAD_ROW, FACTOR = 48, range(10, 14), 20, 0.75
MEASURED = {
    "11LBA10CF001": "circuits.steam.flow",
    "11LBA10CT001": "circuits.steam.outlet_temperature",
    "11HNA20CT001": "sections.evaporator.gas_out",
    "11HAC10CT002": "sections.economizer.fluid_out",
    "11HNE10CT001": "summary.stack_temperature",
}


def write_export(path):
    """Made-up hourly readings of a fouled evaporator, in a German export. One column has no unit."""
    flow, hot = 44 + 7 * np.sin(np.arange(ROWS) / 5), 520 + 12 * np.cos(np.arange(ROWS) / 7)
    fouled = hrsgkit.load(BUILT).replace({"section.evaporator.bank.performance_factor": FACTOR})
    plant = hrsgkit.rate(fouled, at={"gas.flow [kg/s]": flow, "gas.temperature [degC]": hot})
    steam, sections = plant.circuits["steam"], plant.sections
    temperatures = steam.outlet_temperature, sections["evaporator"].gas_out, sections["economizer"].fluid_out
    columns = [3.6 * flow, hot, steam.flow.m_as("t/h"), *(each.m_as("degC") for each in temperatures)]
    columns.append(plant.summary.stack_temperature.m_as("degC"))
    lines = [
        "Kraftwerk Nord",
        ";".join(["Tag", "Uhr", "11MBR10CF901", "11MBR10CT901", *MEASURED, "<b>Zähler"]),
    ]
    lines.append(";;t/h;;t/h;°C;°C;°C;°C;h")
    for row, values in enumerate(zip(*columns, strict=True)):
        cells = [f"{0 if row in STOP else each:.2f}".replace(".", ",") for each in values]
        cells[1] = "Bad" if row == BAD_ROW else cells[1]
        time = datetime(2025, 3, 3) + timedelta(hours=row)
        lines.append(";".join([f"{time:%d.%m.%Y;%H:%M}", *cells, str(row)]))
    path.write_text("\n".join(lines), encoding="cp1252")
    return path


def downloaded_json(page, panel):
    panel.get_by_text("Downloads", exact=True).click()
    with page.expect_download() as download:
        panel.get_by_role("button", name="JSON").click()
    return json.loads(download.value.path().read_text(encoding="utf-8"))


def map_column(panel, header, use, search):
    panel.get_by_label(f"Use of {header}").select_option(label=use)
    panel.get_by_label(f"Meaning of {header}").fill(search)
    panel.get_by_label(f"Meaning of {header}").press("Enter")


def test_an_export_with_its_own_tags_is_mapped_totalled_and_fitted(open_starter, folder, tmp_path):
    page = open_starter("built", "points")
    panel = page.locator("#panel-points")
    panel.locator("input[type=file]").set_input_files(write_export(tmp_path / "nord.csv"))
    expect(panel.get_by_label("Meaning of 11MBR10CF901")).to_have_value("gas.flow")
    expect(panel.get_by_label("Use of Uhr")).to_have_value("time")
    expect(panel.get_by_role("rowheader", name="<b>Zähler")).to_be_visible()
    panel.get_by_label("Confirm 11MBR10CF901").click()

    map_column(panel, "11MBR10CT901", "Input", "gas temp")
    expect(panel.get_by_text("The table gives no unit")).to_be_visible()
    panel.get_by_label("Unit of 11MBR10CT901").fill("degC")
    panel.get_by_label("Off limit of 11MBR10CF901").fill("20")
    panel.get_by_role("button", name="Rate the rows").click()
    expect(panel.get_by_label("Order of day and month")).to_have_attribute("aria-invalid", "true")
    panel.get_by_label("Order of day and month").select_option(label="Day first")
    panel.get_by_role("button", name="Rate the rows").click()
    totals = downloaded_json(page, panel)["totals"]
    hours = [totals[f"hours_{state}"] for state in ("running", "off", "missing")]
    assert hours == [ROWS - len(STOP) - 1, len(STOP), 1]

    page.get_by_role("tab", name="Fit").click()
    panel = page.locator("#panel-fit")
    for header, path in MEASURED.items():
        map_column(panel, header, "Measured", path)
    panel.get_by_label("Uncertainty of 11LBA10CF001").fill("1 %")
    panel.get_by_role("button", name="Fit", exact=True).click()
    found = {each["name"]: each for each in downloaded_json(page, panel)["fit"]["sections"]}
    assert found["evaporator"]["finding"] == "lower"
    assert found["evaporator"]["performance_factor"] == pytest.approx(FACTOR, abs=0.02)

    page.keyboard.press("Control+s")
    expect(page.locator("#saved")).to_have_text("Saved")
    panel.get_by_role("button", name="Open the matched case").click()
    expect(page.locator("#file")).not_to_have_text("built.toml")
    assert tomllib.loads((folder / "built.toml").read_text(encoding="utf-8"))["readings"] == {
        "time": "Tag + Uhr",
        "date_order": "dmy",
        "off_below": {"gas.flow": "20 t/h"},
        "inputs": {"11MBR10CF901": "gas.flow", "11MBR10CT901": "gas.temperature [degC]"},
        "measured": MEASURED,
        "uncertainty": {"11LBA10CF001": "1 %"},
    }


def test_an_off_design_point_is_rated_and_kept_as_an_operating_case(open_starter, folder):
    page = open_starter("off-design", "off-design")
    panel = page.locator("#panel-off-design")
    flow = panel.get_by_label("gas.flow at this point")
    expect(flow).to_have_value("35 kg/s")  # the starter's own point
    flow.fill("35")
    flow.press("Enter")
    expect(flow).to_have_attribute("aria-invalid", "true")
    panel.get_by_role("button", name="Use 35 kg/s").click()
    panel.get_by_role("button", name="Add an input").click()
    page.keyboard.type("burner heat input")
    page.keyboard.press("Enter")
    panel.get_by_label("burner.heat_input at this point").fill("5 MW")
    panel.get_by_role("button", name="Rate", exact=True).click()
    at = {"gas.flow": "35 kg/s", "gas.temperature": "490 degC", "burner.heat_input": "5 MW"}
    expected = hrsgkit.rate(hrsgkit.load(folder / "off-design.toml"), at=at).to_dict()
    assert downloaded_json(page, panel)["summary"] == expected["summary"]

    panel.get_by_label("Name of the operating case").fill("fired")
    panel.get_by_role("button", name="Keep as an operating case").click()
    expect(panel.get_by_text("“fired” is now in the case")).to_be_visible()
    page.get_by_role("tab", name="Text").click()
    text = page.get_by_label("Text of the file").input_value()
    assert tomllib.loads(text)["operating_case"] == [{"name": "fired", "set": at}]
