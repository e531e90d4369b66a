import pickle

import numpy as np
import pint
import pytest

from hrsgkit.case import (
    add_hardware,
    case_document,
    case_model,
    case_notes,
    case_text,
    load,
    load_and_set,
    locate_error,
)
from sizing.case.plant import BankSpec
from sizing.errors import InputError, NoSolutionError, Problem
from sizing.units import Price

CASE = """format = 1
title = "Żerań <b> & co"
[gas]
flow = "20 kg/s"
temperature = "500 degC"
composition = { N2 = 75, O2 = 15, H2O = 7, CO2 = 3 }
[[circuit]]
name = "steam"
pressure = "9 bar"
inlet_temperature = "90 degC"
[[section]]
name = "evap no. 1"
kind = "evaporator"
circuit = "steam"
pinch = "10 K"
bank = { rows = 12 }
[[section]]
name = "eco"
kind = "economizer"
circuit = "steam"
approach = "10 K"
[bank]
tube_od = "2 in"
"""


@pytest.fixture
def write(tmp_path):
    def write(changes=(), text=CASE, name="case.toml"):
        for old, new in dict(changes).items():
            assert old in text
            text = text.replace(old, new)
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def case(write):
    return load(write())


def problems_of(action, *arguments):
    with pytest.raises(InputError) as caught:
        action(*arguments)
    return [(each.place.rpartition(":")[2], each.path, str(each.message)) for each in caught.value.problems]


def test_a_case_is_read_to_si(case, write):
    model = case_model(case)
    assert (model.gas.temperature, model.circuit[0].pressure) == (773.15, 9e5)
    assert model.gas.composition == pytest.approx({"N2": 0.75, "O2": 0.15, "H2O": 0.07, "CO2": 0.03})
    assert (case.title, case_document(case).source, case_notes(case)) == ("Żerań <b> & co", write(), ())


def test_names_in_any_case_and_by_alias(case, write):
    changes = {
        "[gas]": "[Gas]", "N2": "Nitrogen", "H2O": '"h₂o"', '"economizer"': '"Economiser"',
        'circuit = "steam"': 'Circuit = "STEAM"', "tube_od": "Tube-OD", "[[circuit]]": "[circuit]",
    }  # fmt: skip
    assert (
        load_and_set(write(changes), {"GAS.composition.n2": "75", "circuit.Steam.pressure": "9 bar"}) == case
    )
    bank = case_model(case.replace({"bank.tube_material": "t11", "bank.fin_material": 409})).bank
    assert (bank.tube_material, bank.fin_material) == ("SA-213-T11", "409")


def test_all_mistakes_at_once_and_each_once(write):
    changes = {
        '"20 kg/s"': "20", "\ntemperature": "\ntemprature", "N2 = 75": "N2 = 45", '"9 bar"': '"-3 barg"',
        'kind = "evaporator"': "", "rows = 12": "rows = 0", '"economizer"': '"econmizer"',
    }  # fmt: skip
    expected = [
        ("4", "gas.flow", "Found 20. It has no unit"),
        ("5", "gas.temprature", 'Did you mean "temperature"'),
        ("6", "gas.composition", "sums to 70 %"),
        ("9", "circuit.steam.pressure", "above 0 bar(a)"),
        ("11", "section.evap no. 1.kind", "missing"),
        ("16", "section.evap no. 1.bank.rows", "at least 1"),
        ("19", "section.eco.kind", 'Did you mean "economizer"'),
        ("--set", "section.ecco.approach", 'Did you mean "eco"'),
        ("--set", "gas.heat_loss", "below 100 %"),
    ]
    found = problems_of(
        load_and_set, write(changes), {"section.ecco.approach": "5 K", "gas.heat_loss": "101 %"}
    )
    assert [problem[:2] for problem in found] == [problem[:2] for problem in expected]
    for (*_, message), (*_, words) in zip(found, expected, strict=True):
        assert words in message


def test_a_key_given_twice_is_refused(write):
    ((line, path, message),) = problems_of(load, write({"[gas]": '[gas]\nFlow = "1 kg/s"'}))
    assert (line, path) == ("5", "gas.flow") and "twice" in message


def test_a_newer_format_is_the_only_problem(write):
    ((line, _, message),) = problems_of(load, write({"format = 1": "format = 2\nnovelty = 1"}))
    assert line == "1" and "newer hrsgkit" in message


def test_rules_between_keys_get_their_line(write):
    found = problems_of(load, write({'"steam"\napproach': '"stem"\napproach'}))
    assert found[0][:2] == ("20", "section.eco.circuit")


def test_settings_mend_and_complete_a_file(case, write):
    path = write({'flow = "20 kg/s"': "flwo = 1", '"9 bar"': '"9 psi"'})
    assert (
        load_and_set(path, {"gas.flwo": "none", "gas.flow": "20 kg/s", "circuit.steam.pressure": "9 bar"})
        == case
    )


def test_gauge_pressure_follows_the_site(case):
    gauge = case.replace({"circuit.steam.pressure": "8 barg"})
    assert case_model(gauge).circuit[0].pressure == 901325
    assert case_model(gauge.replace({"site.ambient_pressure": "850 mbar"})).circuit[0].pressure == 885000
    assert "absolute" in problems_of(case.replace, {"site.ambient_pressure": "0 barg"})[0][2]


@pytest.mark.parametrize(("basis", "molar_mass"), [("mole", 36.012), ("mass", 34.235)])
def test_normal_volume_follows_the_analysis(case, basis, molar_mass):
    # Half N2 (28.013) and half CO2 (44.010): the plain mean by mole, the harmonic by mass. Five figures.
    settings = {"gas.flow": "22.414 Nm3/s", "gas.composition": "{N2 = 50, CO2 = 50}", "gas.basis": basis}
    assert case_model(case.replace(settings)).gas.flow == pytest.approx(molar_mass, rel=5e-5)


def test_an_analysis_near_its_total_is_normalised_with_a_note(case):
    changed = case.replace({"gas.composition.Argon": 0.9, "gas.composition.SO2": "1000 ppm"})
    assert case_model(changed).gas.composition["Ar"] == pytest.approx(0.9 / 101)
    assert "101 %" in case_notes(changed)[0]
    assert "101.1 %" in problems_of(case.replace, {"gas.composition.Ar": 1.1})[0][2]


def test_a_share_by_volume_needs_a_mole_basis(case):
    assert case_model(case.replace({"gas.so2": "10 ppmv"})).gas.so2 == pytest.approx(1e-5)
    assert "basis" in problems_of(case.replace, {"gas.so2": "10 ppmv", "gas.basis": "mass"})[0][2]


def test_the_file_shows_its_decimal_mark(write):
    commas = load(write({"9 bar": "9,5 bar", "20 kg/s": "20,125 kg/s"}))
    assert case_model(commas).gas.flow == 20.125
    assert "1050 or 1.05" in problems_of(commas.replace, {"gas.flow": "1.050 kg/s"})[0][2]
    assert case_model(load(write({"9 bar": "9.5 bar", "20 kg/s": "72,000 kg/h"}))).gas.flow == pytest.approx(
        20
    )
    title_only = write({"Żerań": "9.5 bar", "20 kg/s": "72,000 kg/h"})
    assert problems_of(load, title_only)[0][1] == "gas.flow"


def test_a_setting_casts_no_doubt_on_the_file_even_when_saved(write):
    mixed = load_and_set(write({"20 kg/s": "10.728 kg/s"}), {"circuit.steam.pressure": "7,5 bar"})
    assert case_model(mixed).gas.flow == 10.728
    assert load(write(text=case_text(mixed))) == mixed


def test_a_target_replaces_the_one_before(case):
    changed = case.replace({"section.evap no. 1.gas_outlet_temperature": "200 C"})
    assert case_model(changed).section[0].targets == ("gas_outlet_temperature",)
    assert case_model(case).section[0].targets == ("pinch",)
    assert problems_of(
        case.replace, {"section.eco.approach": "5 K", "section.eco.outlet_temperature": "150 C"}
    )


def test_none_removes_and_absent_tables_are_made(case):
    model = case_model(
        case.replace({"bank.tube_od": None, "economics.life": None, "section.eco.bank.rows": "4"})
    )
    assert (model.bank.tube_od, model.economics, model.section[1].bank.rows) == (None, None, 4)


def test_a_default_that_a_section_overrides_is_noted(case):
    (note,) = case_notes(case.replace({"bank.rows": np.int64(5)}))
    assert "section.evap no. 1.bank.rows" in note


def test_quantities_are_pickled_and_saved(case, tmp_path):
    units = pint.UnitRegistry()
    changed = case.replace({"gas.flow": 1e5 * units("lb/h"), "gas.temperature": units.Quantity(932, "degF")})
    assert case_model(changed).gas.flow == pytest.approx(12.59979, rel=1e-6)
    changed.save(tmp_path / "saved.toml")
    assert load(tmp_path / "saved.toml") == pickle.loads(pickle.dumps(changed)) == changed != case


def test_save_spares_the_source(case):
    with pytest.raises(InputError, match="input"):
        case.save(case_document(case).source)
    assert case_document(case).source.read_text(encoding="utf-8") == CASE


def test_chosen_hardware_is_written_with_units(case, write):
    chosen = BankSpec(rows=4, tube_length=10 / 3, tube_wall=0.0029, fin_density=5 / 0.0254, layout="inline")
    text = case_text(add_hardware(case, case_model(case).replace_banks({"eco": chosen})))
    assert 'tube_wall = "2.9 mm"' in text and "[[section]]" in text and text.count("tube_od") == 1
    saved = case_model(load(write(text=text))).section[1].bank
    assert (saved.rows, saved.layout) == (4, "inline")
    assert (saved.tube_length, saved.fin_density) == pytest.approx((10 / 3, 5 / 0.0254), rel=1e-12)


def test_the_engines_problems_get_their_line(case):
    paths = ["section.evap no. 1.pinch", "section.eco.bank.tube_od", "section.eco.bank.rows", "site.nothing"]
    error = locate_error(case, NoSolutionError(Problem(path, "no") for path in paths))
    assert isinstance(error, NoSolutionError)
    lines = [problem.place.removeprefix(str(case_document(case).source)) for problem in error.problems]
    assert lines == [":15", ":23", ":17", ""]


def test_a_price_book_lies_under_the_cases_own_prices(write, tmp_path):
    write(text='year = 2024\n[rates]\nweld = "40 EUR"\ndrum = "9,5 EUR/kg"', name="book.toml")
    case = load(write(text=CASE + '[prices]\nbook = "book.toml"\nrates.weld = "50 EUR"'))
    (tmp_path / "out").mkdir()
    case.save(tmp_path / "out/saved.toml")
    for each in (
        case,
        load(tmp_path / "out/saved.toml"),
        load(write(text=case_text(case), name="out/b.toml")),
    ):
        prices = case_model(each).prices
        assert (prices.year, prices.rates.weld, prices.rates.drum) == (
            2024,
            Price(50, "EUR"),
            Price(9.5, "EUR"),
        )


def test_replace_takes_in_a_changed_price_book(case, write):
    write(text='rates.weld = "40 EUR"', name="book.toml")
    priced = case.replace({"prices.book": "book.toml"})
    write(text='rates.weld = "60 EUR"', name="book.toml")
    later = priced.replace({"title": "Later"})
    assert [case_model(each).prices.rates.weld.amount for each in (priced, later)] == [40, 60]


def test_mistakes_in_a_price_book_name_its_own_lines(case, write):
    book = write(text='[prices]\nyear = 24\nrates.weld = "-4 EUR"\nbook = "book.toml"', name="book.toml")
    with pytest.raises(InputError) as caught:
        case.replace({"prices.book": "book.toml"})
    assert [problem.place for problem in caught.value.problems] == [f"{book}:{line}" for line in (2, 3, 4)]
    assert "no such file" in problems_of(case.replace, {"prices.book": "other.toml"})[0][2]
