"""How plants with several circuits, a burner or controls read."""

import re
from dataclasses import replace
from functools import cache
from io import BytesIO

import pytest
from pypdf import PdfReader

import hrsgkit
from sizing.units import Kind
from templates.formatting import quantity
from templates.render.pdf.fonts import missing_glyphs
from templates.reports.checks import select
from templates.reports.plant.headline import headline
from tests.support import datasheet_pdf, printed, result_report


def pages(report, units="si"):
    pdf = PdfReader(BytesIO(datasheet_pdf(report, units)))
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def on_paper(report, paper):
    case = report.assessment.case.replace_values({"project.paper": paper})
    return replace(report, assessment=replace(report.assessment, case=case))


def figures(report):
    return {figure.label: figure for figure in headline(report, "si")}


@pytest.fixture(scope="module")
def triple(solved):
    return solved("size", "triple-pressure")


@pytest.fixture(scope="module")
def triple_on(triple):
    return cache(lambda paper, units: pages(on_paper(triple, paper), units))


@pytest.fixture(scope="module")
def triple_pages(triple_on):
    return triple_on("a4", "si")


@pytest.mark.parametrize(("paper", "units"), [("a4", "si"), ("letter", "us")])
def test_a_large_plants_datasheet_holds_every_section_and_pinch(triple, triple_on, paper, units):
    first = " ".join(triple_on(paper, units)[:4])
    assert all(f"{name} {mark}" in first for name in ("HP", "IP", "LP") for mark in ("pinch", "approach"))
    for place, section in enumerate(triple.assessment.performance.sections, 1):
        assert f"{place} {section.name} " in first
    assert missing_glyphs(first) == ""


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_each_table_of_sections_starts_under_its_heading(triple_on, paper):
    triple_pages = triple_on(paper, "si")
    for group in ("1 to 7", "8 to 13"):
        for topic, first_row in (
            ("process and thermal", "Gas flow"),
            ("construction", "Outside diameter"),
        ):
            (page,) = (page for page in triple_pages if f"Sections {group}: {topic}" in page)
            assert first_row in page.split(f"Sections {group}: {topic}")[1]


def test_the_elevation_keeps_its_key_and_caption(triple_pages):
    (page,) = (page for page in triple_pages if "Side elevation, to scale" in page)
    assert re.search("Side elevation.*13 preheater.*Assumed, as in the weights", page)


def test_a_check_that_many_sections_pass_takes_one_line_for_the_closest(triple, triple_pages):
    text = " ".join(triple_pages)
    walls = [check for check in triple.assessment.checks if check.code == "wall_thickness"]
    closest = min(walls, key=lambda check: check.value / check.limit)
    assert text.count("Wall thickness, ") == 1
    assert re.search(f"Wall thickness, 13 sections .{{0,30}}Closest, {closest.section}: ", text)
    assert all(check.message.text() in text for check in select(triple.assessment.checks, "warn"))


def test_reheated_steam_names_its_sources(triple, triple_pages):
    assert "Steam, reheat (HP + IP)" in figures(triple)
    assert "Feedwater from LP LP – –" in " ".join(triple_pages)


def test_a_fired_plant_says_so_wherever_it_gives_the_inlet(solved):
    report = solved("rate", "fired", ("burner.steam_flow", None), ("burner.outlet_temperature", "700 degC"))
    assert figures(report)["Stack"].detail == "from 700 °C, fired"
    assert figures(report)["Firing, on LHV"].detail == "gas from 530 °C to 700 °C"
    text = " ".join(pages(report))
    assert "at 530 °C, fired to 700 °C" in text
    assert re.search(r"Unfired, wet .{0,30}% by mole 74.90 13.90", text)
    assert f"{100 * report.assessment.performance.burner.oxygen:.2f}" in text.split("Fired, wet")[1][:60]


def test_a_burner_that_is_off_is_no_headline(solved):
    report = solved("rate", "fired", ("burner.steam_flow", "10 t/h"))
    assert "Firing, on LHV" not in figures(report)
    assert figures(report)["Stack"].detail == "from 530 °C"
    assert re.search("Burner fuel +off", printed(report))


@pytest.mark.parametrize("units", ["si", "us"])
def test_every_open_control_shows_its_flow(solved, units):
    fired, throttled = solved("rate", "fired"), solved("rate", "controls")
    burning, bypassing = fired.assessment.performance, throttled.assessment.performance
    terminal = " ".join((printed(fired, units) + printed(throttled, units)).split())
    datasheet = " ".join(pages(fired, units) + pages(throttled, units))
    for control, flow in (
        ("Burner fuel", burning.burner.fuel_flow),
        ("Spray, steam", burning.circuits[0].spray_flow),
        ("Gas bypass", bypassing.gas.bypass_flow),
        ("Water bypass, hot economizer", bypassing.sections[1].bypass_flow),
        ("Recirculation, cold economizer", bypassing.sections[2].recirculation_flow),
    ):
        line = f"{control} {quantity(flow, Kind.MASS_FLOW, units, -1)}"
        assert line in terminal
        assert line in datasheet


def test_a_reheater_that_no_steam_reaches_is_said_to_have_none(sized_starter):
    built = sized_starter("triple-pressure").case
    report = result_report(hrsgkit.rate(built, at={"gas.temperature": "200 degC"}))
    assert figures(report)["Steam, reheat (HP + IP)"][1:] == ("none", "no steam reaches it")
    assert "LP pinch" in " ".join(pages(report))


def test_the_diagram_gives_the_approach_that_a_bypass_holds(solved):
    assert "(20.0 K with the bypass)" in " ".join(pages(solved("rate", "controls")))


def test_the_mechanical_checks_are_listed_beside_those_of_an_operating_case(solved):
    text = " ".join(pages(solved("size", "seasons"), "us"))
    assert "Pass Tube resonance, evaporator" in text
    assert "Pass Natural circulation" in text
    assert "Carbon price 60 USD/t" in text  # the unit of the CO₂ saved


def test_a_minimum_stack_temperature_is_not_called_the_dew_point(solved):
    def text(*settings):
        return " ".join(pages(solved("balance", "utp", *settings)))

    assert "Dew point plus margin 49.2" in text()
    held = text(("gas.min_stack_temperature", "120 degC"))
    assert "Minimum stack temperature, which governs 120.0" in held
    assert "Dew point plus margin" not in held


def test_steam_sold_at_its_own_price_is_not_called_fuel(solved):
    text = " ".join(pages(solved("size", "own-prices")))
    assert "Year Steam Power Upkeep" in text
    assert "displacing no fuel" in text
