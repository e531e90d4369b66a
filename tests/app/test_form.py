"""The form, in a browser: every key has a field, and what is typed or chosen reaches the file."""

import re
import tomllib

import pytest
from playwright.sync_api import expect

import hrsgkit

# Mounts a form on data alone, and says which paths it cannot bring into view with the focus.
UNREACHED = """async ([kind, data, paths]) => {
  const { mountForm } = await import("/static/form.js");
  const panel = document.body.appendChild(document.createElement("div"));
  const draft = { kind, data, file: "x.toml", units: "si", assumed: [] };
  const form = mountForm(panel, Object.assign(new EventTarget(), draft));
  await form.reveal("title");
  const openers = "[aria-expanded=false]:is(.toggle, .more), .form-body > .adders .add";
  for (let closed; (closed = panel.querySelectorAll(openers)).length; ) {
    closed.forEach((button) => button.click());
    await new Promise((resolve) => setTimeout(resolve));
  }
  const fields = [...panel.querySelectorAll("[name]")];
  const labelled = fields.filter((each) => each.labels?.[0]?.textContent || each.ariaLabel);
  const drawn = new Set(labelled.map((each) => each.getAttribute("name")));
  panel.remove();
  return paths.filter((path) => !drawn.has(path));
}"""


def filled(schema, path, paths):
    """Data that holds one of each table, entry and name of a schema. Each value's path goes to `paths`."""
    if variants := schema.get("x-form", {}).get("variants"):
        kinds = {each["properties"]["kind"]["enum"][0]: each for each in variants}
        return [
            filled(each, f"{path}.{kind}", paths) | {"name": kind, "kind": kind}
            for kind, each in kinds.items()
        ]
    if schema.get("additionalProperties") is False:
        inner = {
            key: filled(each, f"{path}.{key}".lstrip("."), paths)
            for key, each in schema["properties"].items()
        }
        return {key: value for key, value in inner.items() if value is not None}
    if schema.get("type") == "object":
        value = filled(schema["additionalProperties"], f"{path}.N2", paths)
        return {"N2": "" if value is None else value}
    items = schema.get("items")
    if isinstance(items, list):
        paths += [f"{path}.{place + 1}" for place in range(len(items))]
    elif items and "variants" in items.get("x-form", {}):
        return filled(items, path, paths)
    elif items and "refers" not in items.get("x-form", {}):
        entry = filled(items, f"{path}.1", paths)
        return None if entry is None else [entry]
    elif len(schema.get("enum", "..")) > 1:
        paths.append(path)
    return None


def test_every_key_has_a_labelled_field(page):
    page.goto("/")
    for kind, least in (("case", 400), ("bid", 80), ("study", 90)):
        paths = []
        data = filled(hrsgkit.schema(kind), "", paths)
        assert len(paths) > least
        assert page.evaluate(UNREACHED, [kind, data, paths]) == []


@pytest.fixture
def saved(page, folder):
    def save(name):
        with page.expect_response("**/files/save*"):
            page.keyboard.press("Control+s")
        return tomllib.loads((folder / f"{name}.toml").read_text("utf-8"))

    return save


def field(page, path):
    return page.locator(f'.form [name="{path}"]')


def test_values_units_and_problems(open_starter, saved):
    page = open_starter("cogen")
    form = page.locator(".form")

    # A bare number waits for its unit, and the field's last unit is the first on offer.
    flow = field(page, "gas.flow")
    flow.fill("180")
    offers = form.get_by_role("group", name="Units on offer").get_by_role("button")
    expect(offers).to_have_text(["180 kg/s", "180 t/h", "180 kg/h", "180 Nm³/h"])
    offers.nth(1).click()
    expect(flow).to_have_value("180 t/h")

    # Tab selects the number alone, and the caret outlives the redraw that a pause brings.
    page.keyboard.press("Tab")
    with page.expect_response("**/draft*"):
        page.keyboard.type("52")
    page.keyboard.type("5")
    page.keyboard.press("ArrowUp")
    expect(field(page, "gas.temperature")).to_have_value("526 degC")

    pinch = field(page, "section.evaporator.pinch")
    pinch.fill("9 kg")
    pinch.press("Enter")
    expect(pinch).to_have_attribute("aria-invalid", "true")
    expect(pinch).to_have_accessible_description(re.compile("9 kg.*Gas outlet above saturation"))
    pinch.fill("400 K")  # no solution: the section's problem shows, and the field stays where it is
    expect(form.get_by_role("group", name="evaporator").get_by_text("makes no steam")).to_be_visible()
    expect(form.get_by_role("button", name="evaporator", exact=True)).to_have_attribute(
        "aria-expanded", "false"
    )
    expect(pinch).to_be_focused()
    pinch.fill("9 K")
    expect(form.get_by_role("group", name="evaporator").get_by_text("makes no steam")).to_be_hidden()
    page.keyboard.press("Control+z")
    expect(pinch).to_have_value("400 K")
    page.keyboard.press("Control+Shift+z")
    expect(pinch).to_have_value("9 K")

    field(page, "gas.composition.N2").fill("74.8")
    form.get_by_label("Add species").select_option("SO2")
    page.keyboard.type("0.1")
    expect(form.get_by_text("sum 100", exact=True)).to_be_visible()
    field(page, "gas.heat_loss").fill("0.5")  # which a file would give as 50 %
    flow.focus()
    expect(field(page, "gas.heat_loss")).to_have_accessible_description(re.compile("Not applied"))
    field(page, "gas.heat_loss").fill("")

    form.get_by_label("Find an input").fill("dew point margin")
    expect(field(page, "gas.dew_point_margin")).to_have_attribute("placeholder", "10 K")
    page.get_by_label("US", exact=True).check()
    expect(field(page, "gas.dew_point_margin")).to_have_attribute("placeholder", "18 °F")
    field(page, "gas.dew_point_margin").fill("20 °F")

    case = saved("cogen")
    assert (case["gas"]["flow"], case["gas"]["temperature"]) == ("180 t/h", "526 degC")
    assert case["gas"]["composition"] == {
        "N2": 74.8,
        "O2": 13.9,
        "H2O": 7.1,
        "CO2": 3.2,
        "Ar": 0.9,
        "SO2": 0.1,
    }
    assert case["gas"]["dew_point_margin"] == "20 °F"
    assert "heat_loss" not in case["gas"]
    assert case["section"][1]["pinch"] == "9 K"


def test_entries_are_added_moved_renamed_and_removed(open_starter, saved):
    page = open_starter("cogen")
    form = page.locator(".form")

    form.get_by_label("Add section").select_option("superheater")
    expect(field(page, "section.superheater 2.name")).to_be_focused()
    page.keyboard.type("evaporator\n")
    expect(form.get_by_text("Another has this name")).to_be_visible()
    field(page, "section.superheater 2.name").fill("<b>SH 1.5")
    field(page, "section.superheater 2.outlet_temperature").focus()
    field(page, "section.<b>SH 1.5.outlet_temperature").fill("300 degC")
    form.get_by_role("button", name="Move <b>SH 1.5 down").click()
    expect(form.get_by_role("group", name="Sections").locator(".entry > .head .name")).to_have_text(
        ["superheater", "evaporator", "<b>SH 1.5", "economizer"]
    )
    expect(form.get_by_role("button", name="Move <b>SH 1.5 down")).to_be_focused()
    field(page, "section.<b>SH 1.5.kind").select_option("catalyst")
    field(page, "section.<b>SH 1.5.catalyst").select_option("scr")

    form.get_by_role("button", name="economizer", exact=True).click()
    form.get_by_role("button", name="Remove economizer").click()
    field(page, "circuit.steam.name").fill("HP")

    form.get_by_role("button", name="Add operating case").click()
    form.get_by_label("Add to what differs").fill("gas.flow")
    page.keyboard.press("Enter")
    setting = field(page, "operating_case.operating case.set.gas.flow")
    expect(setting).to_be_focused()
    expect(setting).to_have_attribute("placeholder", "50 kg/s")
    setting.fill("40 kg/s")

    form.get_by_role("button", name="Add duct burner").click()
    field(page, "burner.fuel").select_option("By analysis")
    field(page, "burner.fuel.CH4").fill("100")
    field(page, "burner.heat_input").fill("2 MW")

    form.get_by_label("Find an input").fill("enquiry scope")
    field(page, "enquiry.scope.1").fill("Ladders")
    field(page, "enquiry.scope.2").fill("Spares")
    page.keyboard.press("Enter")
    expect(field(page, "enquiry.scope.3")).to_be_visible()

    case = saved("cogen")
    assert [each.get("circuit") for each in case["section"]] == ["HP", "HP", None]
    assert case["section"][2] == {"name": "<b>SH 1.5", "kind": "catalyst", "catalyst": "scr"}
    assert case["operating_case"] == [{"name": "operating case", "set": {"gas.flow": "40 kg/s"}}]
    assert case["burner"] == {"fuel": {"CH4": 100}, "heat_input": "2 MW"}
    assert case["enquiry"] == {"scope": ["Ladders", "Spares"]}


def test_a_file_with_aliases_strays_and_blanks_can_be_mended(open_starter, folder, saved):
    page = open_starter("stack-heater")
    text = (folder / "stack-heater.toml").read_text("utf-8").replace("\ntemperature =", "\nTemp =")
    (folder / "odd.toml").write_text(
        f'bank = 3\n{text}\n[design]\ncolour = "red"\narea_margin = ""\n', "utf-8"
    )
    page.goto("/edit?file=odd.toml")

    expect(field(page, "design.colour")).to_have_accessible_description(re.compile("not a key here"))
    page.get_by_role("button", name="Remove colour").click()
    page.get_by_role("button", name="Remove Area margin").click()
    page.get_by_role("button", name="Remove All tube banks").click()
    field(page, "gas.temperature").fill("200 degC")
    case = saved("odd")
    assert case["gas"]["Temp"] == "200 degC"
    assert not {"bank", "design"} & set(case)
    expect(page.locator(".form .problem")).to_have_count(0)
