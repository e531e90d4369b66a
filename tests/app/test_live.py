"""The balance that follows each edit, the design, its pin, and the hardware that is kept."""

import re

import pytest
from playwright.sync_api import expect

import hrsgkit
from hrsgkit.app import drafts, live


def enter(field, text):
    field.fill(text)
    field.press("Enter")


def cells(table, label):
    return table.get_by_role("row").filter(has_text=label).first.get_by_role("cell")


def test_from_an_edit_to_a_datasheet_and_a_pinned_difference(open_starter, folder):
    page = open_starter("utp")
    balance, design = (page.get_by_role("tabpanel", name=name, exact=True) for name in ("Balance", "Design"))
    pinch = page.get_by_role("textbox", name="Pinch")
    case = hrsgkit.load(folder / "utp.toml")

    balance.get_by_role("button", name="Edit section evaporator").press("Enter")
    expect(page.locator("#inputs :focus")).to_be_visible()
    enter(pinch, "3 K")
    expect(balance).to_contain_text(re.compile(r"Pinch 3\.0\sK"))
    balance.get_by_role("button", name="1 warning").click()
    balance.get_by_role("button", name="Edit evaporator › pinch").click()
    expect(pinch).to_be_focused()

    enter(pinch, "400 K")
    expect(balance.get_by_role("status")).to_contain_text(re.compile("Stale.*makes no steam"))
    expect(page.locator("#inputs")).to_contain_text("makes no steam")
    expect(balance).to_contain_text(re.compile(r"Pinch 3\.0\sK"))
    enter(pinch, "10 K")
    expect(balance.get_by_role("status")).to_be_hidden()
    expect(page.locator("#inputs")).not_to_contain_text("makes no steam")

    with page.expect_download() as download:
        balance.get_by_role("button", name="Size and get the datasheet").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    design.get_by_role("button", name="Pin", exact=True).click()
    pinned = design.get_by_role("region", name="Pinned design")
    expect(pinned).to_contain_text("This design is pinned")

    enter(pinch, "20 K")
    expect(design.get_by_role("button", name="Keep this hardware")).to_be_disabled()
    page.reload()
    design.get_by_role("button", name="Size", exact=True).click()
    expect(cells(pinned, "evaporator › pinch")).to_have_text(["10 K", "20 K"])
    page.get_by_role("radio", name="US").check()
    before, after = (
        hrsgkit.size(case.replace({"section.evaporator.pinch": each})).summary.stack_temperature.m_as("degF")
        for each in ("10 K", "20 K")
    )
    expected = ["°F", f"{before:.1f}", f"{after:.1f}", f"+{round(after - before, 1):g}", ""]
    expect(cells(pinned, "Stack temperature")).to_have_text(expected)
    expect(design.get_by_role("heading", name="Checks")).to_be_attached()

    design.get_by_role("button", name="Keep this hardware").click()
    expect(design).to_contain_text("The hardware is now in the case")
    pinned.get_by_text("inputs changed").click()
    expect(cells(pinned, "evaporator › bank › rows")).to_have_text(["not given", re.compile(r"^\d+$")])
    expect(cells(pinned, "Stack temperature")).to_have_text(expected)

    design.get_by_role("button", name="Clear the hardware").click()
    expect(design).to_contain_text("are sized afresh")
    page.get_by_role("tab", name="Text").click()
    cleared = hrsgkit.loads(page.locator("#inputs textarea").input_value())
    assert cleared.to_dict() == case.replace({"section.evaporator.pinch": "20 K"}).to_dict()


def test_hardware_with_no_targets_is_rated(open_starter):
    page = open_starter("built")
    expect(page.get_by_text("Rating of the given hardware")).to_be_visible()
    with page.expect_download():
        page.get_by_role("button", name="Rate and get the datasheet").click()
    expect(page.get_by_text(re.compile("^Predicted performance of"))).to_be_visible()


@pytest.mark.parametrize("kind", ["cogen", "fuel-preheat", "scr"])  # scr gains a section
def test_kept_hardware_makes_the_sized_case_and_keeps_the_comments(sized_starter, starter_folder, kind):
    text, sized = (starter_folder / f"{kind}.toml").read_text("utf-8"), sized_starter(kind)
    kept = drafts.apply(text, live.describe_design(sized, text, starter_folder)["hardware"])
    assert hrsgkit.loads(kept) == sized.case
    assert re.findall("#.*", kept) == re.findall("#.*", text)


def test_key_figures_are_the_results_own_in_either_units(sized_starter):
    result = sized_starter("cogen")
    si, us = ({(x["part"], x["label"]): x for x in result.key_figures(units)} for units in ("si", "us"))
    area, stack = result.sections["evaporator"].area, result.summary.stack_temperature
    assert si.keys() == us.keys()
    assert si["Section evaporator", "Area"]["value"] == pytest.approx(area.m_as("m**2"))
    assert us["Section evaporator", "Area"]["value"] == pytest.approx(area.m_as("ft**2"))
    assert us["Plant", "Stack temperature"]["value"] == pytest.approx(stack.m_as("degF"))
    assert us["Cost and returns", "Installed cost"]["value"] == pytest.approx(result.cost.installed)
    with pytest.raises(hrsgkit.InputError, match="imperial"):
        result.key_figures("imperial")
