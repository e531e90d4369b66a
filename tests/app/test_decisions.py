"""Sweeps, the optimum, options, bids and process studies, each from its tab to the API's own answer."""

import json
import tomllib

import openpyxl
import pytest
from playwright.sync_api import expect

import hrsgkit


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def whole_result(page):
    """The JSON of the job that is shown, once it has ended."""
    panel = page.locator("#results [role=tabpanel]:visible")
    expect(panel.locator(".job-status")).to_contain_text("Done")
    panel.get_by_text("Downloads", exact=True).click()
    with page.expect_download() as download:
        panel.get_by_role("button", name="Whole result").click()
    return json.loads(download.value.path().read_text("utf-8"))


def save(page):
    button(page, "Save").click()
    expect(page.locator("#saved")).to_have_text("Saved")


def test_a_sweep_starts_as_its_starter_says_and_keeps_its_choices(open_starter, folder):
    page = open_starter("sweep", "sweep")
    expect(page.get_by_text("49 in all")).to_be_visible()
    page.get_by_label("approach: range or list").select_option("List")
    values = page.get_by_label("approach: values")
    values.fill("5; 12")
    values.press("Enter")
    expect(values).to_have_attribute("aria-invalid", "true")
    button(page, "Change it in its line above").first.click()
    expect(values).to_be_focused()
    page.locator(".axes").get_by_role("button", name="Use K").click()
    page.get_by_label("pinch: points").fill("3")

    page.reload()
    button(page, "Sweep").click()
    vary = {"section.evaporator.pinch": "2 K:20 K:3", "section.economizer.approach": ["5 K", "12 K"]}
    assert whole_result(page) == hrsgkit.sweep(hrsgkit.load(folder / "sweep.toml"), vary).to_dict()


def test_the_optimum_that_is_taken_sizes_to_the_same_value(open_starter, folder):
    page = open_starter("options", "optimize")
    # Equal bounds fix the target, which makes the search short.
    for label in ("Minimum gas outlet temperature", "Maximum gas outlet temperature"):
        button(page, "Edit the bounds").click()
        page.get_by_label(label).fill("190 degC")
        page.keyboard.press("Enter")
    expect(page.get_by_text("Gas outlet from 190 °C up to 190 °C")).to_be_visible()
    button(page, "Optimize").click()
    best = whole_result(page)["optimization"]["best"]
    button(page, "What it gains").click()
    expect(page.get_by_role("heading", name="The design with the highest")).to_be_in_viewport()
    button(page, "Take the optimum").click()
    expect(button(page, "Go to Design")).to_be_focused()
    save(page)

    text = (folder / "options.toml").read_text("utf-8")
    assert "# the fan's spare draught" in text
    assert tomllib.loads(text)["section"][0]["gas_outlet_temperature"] == "190 °C"
    assert hrsgkit.size(hrsgkit.loads(text)).economics.npv == pytest.approx(best["npv"], rel=1e-8)


def test_a_copy_is_compared_as_edited_and_is_named_while_unsaved(open_starter, folder):
    page = open_starter("options", "options")
    for name in ("Medium economizer", "Large economizer"):
        expect(page.get_by_role("checkbox", name=name)).to_be_checked()
        page.get_by_role("checkbox", name=name).uncheck()
    button(page, "Copy this case as another option…").click()
    page.get_by_label("Title of the option").fill("To 170 / deeper")
    page.keyboard.press("Enter")
    page.wait_for_url("**/edit?file=option-to-170-deeper.toml#options")
    page.locator("#inputs").get_by_label("Gas outlet temperature", exact=True).fill("170 degC")
    button(page, "Compare options").click()

    duties = {each["name"]: each["duty_kW"] for each in whole_result(page)["options"]}
    assert list(duties) == ["Small economizer", "To 170 / deeper"]
    # The gas cools from 260 °C by 90 K in place of 60 K, give or take a row of tubes.
    assert duties["To 170 / deeper"] / duties["Small economizer"] == pytest.approx(1.5, rel=0.1)
    page.get_by_role("link", name="Edit options.toml").click()
    expect(page.get_by_text("Edits to option-to-170-deeper.toml count only once")).to_be_visible()


def test_a_bid_that_is_entered_ranks_as_its_file_does(open_starter, folder, tmp_path):
    page = open_starter("bids", "bids")
    with page.expect_download() as download:
        button(page, "Blank bid (TOML)").click()
    hrsgkit.balance(hrsgkit.load(folder / "bids.toml")).to_blank_bid(tmp_path / "blank.toml")
    assert download.value.path().read_bytes() == (tmp_path / "blank.toml").read_bytes()
    for name in ("North", "South"):
        page.get_by_role("checkbox", name=name).uncheck()

    button(page, "Enter a bid…").click()
    dialog, sheet = page.get_by_role("dialog"), page.locator("#panel-bid")
    dialog.get_by_label("Vendor").fill("East")
    dialog.get_by_label("Price").fill("2700000")
    button(page, "Continue").click()
    expect(dialog.get_by_label("Price")).to_have_accessible_description(
        'Found "2700000". It has no currency. Write the ISO code, such as USD or EUR.'
    )
    dialog.get_by_label("Price").fill("2700000 USD")
    button(page, "Continue").click()
    expect(sheet).to_contain_text("It cannot be ranked yet.")
    # West's guarantees. A bare figure takes the unit beside its field, or that of the figure before it.
    drop = sheet.get_by_label("Gas pressure drop")
    drop.fill("2 kPa")
    sheet.get_by_label("Flow, steam").fill("24.2")
    sheet.get_by_label("Outlet temperature, steam").fill("400")
    expect(sheet).to_contain_text("Unverified.")
    expect(sheet).to_contain_text("What is the delivery time?")
    drop.fill("1.8")
    button(page, "Save and compare").click()

    page.wait_for_url("**#bids")
    values = {each["name"]: each["npv"] for each in whole_result(page)["bids"]}
    assert values == pytest.approx({"West": values["West"], "East": values["West"]}, rel=1e-9)

    page.locator("#panel-bids [type=file]").first.set_input_files(tmp_path / "blank.toml")
    page.get_by_role("link", name="Edit blank.toml").click()
    button(page, "Leave them unstated").click()
    expect(sheet.get_by_role("status").get_by_role("listitem")).to_have_count(2)  # the vendor and the price


def test_uploaded_streams_are_integrated_and_lead_to_the_hrsg(open_starter, folder, tmp_path):
    page = open_starter("process")
    with page.expect_download() as download:
        page.get_by_role("link", name="Blank table").click()
    rows = (folder / "process.csv").read_text("utf-8").split("\n", 1)[1].replace(",4000,", ",4500,")
    (tmp_path / "mine.csv").write_text(download.value.path().read_text("utf-8") + rows, "utf-8")
    page.locator("#panel-integrate [type=file]").set_input_files(tmp_path / "mine.csv")
    expect(page.locator("#saved")).to_contain_text("Unsaved")
    button(page, "Integrate").click()

    # The reboiler lies above the pinch, so its 500 kW more are all hot utility.
    before = hrsgkit.integrate(hrsgkit.load_study(folder / "process.toml")).to_dict()["targets"]
    assert whole_result(page)["targets"]["hot_utility_kW"] == pytest.approx(before["hot_utility_kW"] + 500)
    button(page, "Open the HRSG case").click()
    page.wait_for_url("**/edit?file=process-hrsg.toml*")
    hrsg = hrsgkit.balance(hrsgkit.load(folder / "process-hrsg.toml"))
    assert {each.name for each in hrsg.circuits} == {"HP", "LP"}


def test_a_blank_workbook_opens_as_a_bid(page, folder):
    enquiry = hrsgkit.loads(hrsgkit.starters()["bids"].text)
    hrsgkit.balance(enquiry).to_blank_bid(folder / "blank.xlsx")
    assert page.request.get("/files/open?file=blank.xlsx").json()["kind"] == "bid"


def test_a_bid_is_checked_at_the_table_and_an_edited_workbook_gives_way_to_its_copy(page, folder):
    page.goto("/")
    page.get_by_role("button", name="An enquiry and three vendors' bids").click()
    expect(page.get_by_role("checkbox", checked=True)).to_have_count(3)
    # Less gas at part load than North's guarantee was given for.
    rows = "name,hours,gas.flow [kg/s],gas.temperature [degC]\nfull load,5000,50,530\npart load,3000,35,510\n"
    (folder / "loads.csv").write_text(rows)
    hrsgkit.balance(hrsgkit.load(folder / "bids.toml")).to_blank_bid(folder / "east.xlsx")
    book = openpyxl.load_workbook(folder / "east.xlsx")
    filled = {"vendor": "East", "price": 2_100_000, "gas_pressure_drop": 15, "duty": 18_000}
    for key, value, *_ in book.active.iter_rows():
        if key.value in filled:
            value.value = filled.pop(key.value)
    book.save(folder / "east.xlsx")

    page.reload()
    page.get_by_text("Take the operating cases from a table").click()
    page.get_by_label("Table of operating cases", exact=True).select_option("loads.csv")
    for name in ("North", "South", "West"):
        page.get_by_role("checkbox", name=name).uncheck()
    page.get_by_role("checkbox", name="east.xlsx").check()
    page.get_by_role("link", name="Edit bid-north.toml").click()
    expect(page.locator("#panel-bid")).to_contain_text("It fails a check.")

    page.goto("/edit?file=east.xlsx")
    page.locator("#panel-bid").get_by_label("Price").fill("2500000")
    button(page, "Save and compare").click()
    page.get_by_role("dialog").get_by_role("button", name="Save").click()
    page.wait_for_url("**#bids")
    assert [each["name"] for each in whole_result(page)["bids"]] == ["East"]
    expect(page.locator("#panel-bids .job-report")).to_contain_text("2,500,000")
