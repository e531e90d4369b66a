import tomllib

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import hrsgkit
from hrsgkit.app import drafts
from hrsgkit.app.new_case import NewCase
from hrsgkit.app.pictures import picture

BOILER = {"steam_flow": "10 t/h", "gas_temperature": "250 °C"}
GAS = {"gas_flow": "20000 Nm³/h", "gas_temperature": "450 °C"}
OWN = {"analysis": "own", "N2": "75", "O2": "15", "H2O": "7", "CO2": "3"}
SHEET = {"known": "sheet", "power": "2 MW", "heat_rate": "43 %", "gas_flow": "10900 kg/h"}


def test_from_a_data_sheet_to_a_datasheet(page, server, folder):
    def field(label):
        return page.get_by_label(label, exact=True)

    page.context.clear_cookies()
    page.goto(server.address)
    expect(page.get_by_text("No cases yet.")).to_be_visible()
    page.locator("[data-source=turbine]").click()
    field("Known by").select_option("Its data sheet")
    field("Power").fill("5526")
    page.get_by_role("button", name="Create the case").click()
    expect(field("Exhaust flow, wet")).to_have_accessible_description("This figure is needed. needed")
    expect(field("Fuel price, on HHV")).to_have_attribute("placeholder", "8")
    expect(page.locator("#new-fuel_price-mark")).to_have_text("assumed")

    field("Heat rate or efficiency, on LHV").fill("31 %")
    field("Exhaust flow, wet").fill("77.6")  # t/h, by a slip
    field("Exhaust temperature").fill("514")
    field("Running hours a year").fill("6000")
    page.get_by_role("radio", name="US").check()  # what was typed keeps its unit
    expect(field("Unit of Steam pressure")).to_have_value("psig")
    page.get_by_role("button", name="Create the case").click()
    expect(page.get_by_role("button", name="Create it anyway")).to_be_enabled()
    expect(field("Exhaust flow, wet")).to_be_focused()
    assert list(folder.iterdir()) == []

    field("Unit of Exhaust flow, wet").select_option("t/h")
    page.get_by_role("button", name="Create the case").click()
    page.wait_for_url("**/edit?file=gas-turbine-hrsg.toml#balance")
    lines = (folder / "gas-turbine-hrsg.toml").read_text("utf-8").splitlines()
    given = {'efficiency = "31 %"', 'flow = "77.6 t/h"', 'temperature = "514 °C"', "hours = 6000"}
    assert given | {'fuel_price = "8 USD/MMBtu"  # assumed'} <= set(lines)
    fields = page.locator(".field")
    expect(fields.filter(has=page.locator("[name='economics.fuel_price']"))).to_contain_text("assumed")
    expect(fields.filter(has=page.locator("[name='economics.hours']")).locator(".assumed")).to_have_count(0)

    with page.expect_download() as download:
        page.get_by_role("button", name="Size and get the datasheet").click()
    assert "Gas turbine HRSG" in PdfReader(download.value.path()).pages[0].extract_text()
    expect(page.get_by_text("The payback assumes")).to_contain_text("fuel price 8 USD/MMBtu")


def test_the_folder_the_gallery_and_an_upload(page, folder, tmp_path):
    (folder / "old").mkdir()
    hrsgkit.new("process", folder / "old" / "study.toml")
    hrsgkit.new("cogen", folder / "book.xlsx")
    (folder / "bid-north.toml").write_text('[bid]\nvendor = "<b>Mine</b>"\n')
    (folder / "broken.toml").write_text("format = 1\n[gas\n")
    (folder / "other.toml").write_text("[tool]\n")
    (folder / "readings.xlsx").write_text("no workbook")
    page.goto("/")
    rows = page.locator("#files tbody tr")
    expect(rows).to_have_count(4)
    for name, says in {"<b>Mine": "Bid", "old/study": "Study", "book": "Case", "broken": "mistake"}.items():
        expect(rows.filter(has_text=name)).to_contain_text(says)

    expect(page.locator(".starter")).to_have_count(len(hrsgkit.starters()))
    page.wait_for_function("() => document.querySelector('.picture img')?.naturalWidth > 0")
    page.get_by_label("Find").fill("three vendors")
    page.locator(".starter:visible").click()
    page.wait_for_url("**/edit?file=bids%2Fbids.toml#bids")  # since a bid of its name is here
    assert "Mine" in (folder / "bid-north.toml").read_text()

    page.goto("/")
    page.locator("input[type=file]").set_input_files(hrsgkit.new("utp", tmp_path / "sent.toml"))
    page.wait_for_url("**/edit?file=sent.toml*")


@pytest.mark.parametrize(("kind", "shows"), [("utp", "Drum"), ("built", "Pinch"), ("process", "Process")])
def test_a_picture_is_of_its_starter(kind, shows):
    assert shows in picture(kind)


def test_every_model_of_the_library_balances_with_no_doubts():
    for each in hrsgkit.turbines():
        text, doubts = NewCase(each["kind"], {"model": each["name"], "fuel": each["fuel"]}, "si").check()
        assert (tomllib.loads(text)["source"]["model"], doubts) == (each["name"], [])


@pytest.mark.parametrize(
    ("source", "answers", "units"),
    [
        ("turbine", {"model": "Solar Saturn 20", "want": "superheated"}, "us"),
        ("turbine", {"model": "GE PG6581B", "fuel": "no2-oil", "currency": "EUR"}, "si"),
        ("engine", SHEET | {"gas_temperature": "420 °C", "fuel": "biogas"}, "si"),
        ("boiler", BOILER, "us"),
        ("boiler", BOILER | {"fuel": "no6-oil"}, "si"),
        ("boiler", BOILER | {"meter": "hhv", "firing": "30 MMBtu/h"}, "us"),
        ("boiler", BOILER | {"want": "make-up", "make-up flow": "10 t/h"}, "si"),
        ("gas", GAS | OWN | {"want": "oil"}, "si"),
    ],
)
def test_a_new_case_sizes_and_pays_back(source, answers, units):
    result = hrsgkit.size(hrsgkit.loads(NewCase(source, answers, units).check()[0]))
    assert [check.message for check in result.checks if check.status == "fail"] == []
    assert 0 < result.economics.simple_payback_years < 10


@pytest.mark.parametrize(
    ("source", "answers", "name", "says"),
    [
        ("turbine", {}, "model", "Choose one"),
        ("boiler", BOILER | {"steam_flow": "10 kg"}, "steam_flow", "That is a mass"),
        ("gas", GAS | {"fuel_price": "30 €/MWh"}, "fuel_price", "Give it in USD"),
        ("gas", GAS | {"want": "oil", "oil inlet": "225 °C"}, "oil stack", "Temperature cross"),
    ],
)
def test_a_mistake_is_traced_to_its_question(source, answers, name, says):
    with pytest.raises(hrsgkit.InputError) as caught:
        NewCase(source, answers, "si").check()
    (problem,) = caught.value.problems
    assert problem.path == name
    assert says in problem.cause()


def test_a_figure_is_marked_as_assumed_until_it_is_changed():
    text, _ = NewCase("gas", GAS | {"currency": "EUR"}, "si").check()
    changes = [{"set": ["economics", "hours"], "value": 4000}]
    changes.append({"set": ["prices", "exchange", "EUR"], "value": 0.9})
    before, after = set(text.splitlines()), set(drafts.apply(text, changes).splitlines())
    assert before - after == {"hours = 8000  # assumed", "exchange = { EUR = 0.92 }  # assumed"}
    assert after - before == {"hours = 4000", "exchange = { EUR = 0.9 }"}


def test_a_doubt_is_worded_in_the_users_units():
    answers = BOILER | {"fuel": "no6-oil", "boiler_feed": "60 °C"}
    (doubt,) = NewCase("boiler", answers, "us").check()[1]
    assert "140 °F" in doubt.cause()
    assert "°C" not in doubt.cause()
