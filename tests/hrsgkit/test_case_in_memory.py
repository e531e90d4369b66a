"""Cases from dicts and text, and back."""

import json
import pickle
import shutil
import tomllib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pint
import pytest
import tomli_w

import hrsgkit
from hrsgkit import Case, InputError
from tests.support import case_model

FOLDER = Path(__file__).parents[2] / "templates" / "cases"
STARTERS = sorted(file for file in FOLDER.glob("*.toml") if "[[section]]" in file.read_text("utf-8"))
UTP = (FOLDER / "utp.toml").read_text("utf-8")


@pytest.fixture
def data():
    return tomllib.loads(UTP)


def assert_round_trips(case):
    plain = case.to_dict()
    assert json.loads(json.dumps(plain, allow_nan=False)) == plain
    again = Case.from_dict(json.loads(json.dumps(plain, sort_keys=True)))
    assert again == case == hrsgkit.loads(tomli_w.dumps(plain))
    assert again.to_dict() == plain


def problems(read, source):
    with pytest.raises(InputError) as caught:
        read(source)
    return caught.value.problems


@pytest.mark.parametrize("file", STARTERS, ids=lambda file: file.stem)
def test_every_starter_round_trips(file, tmp_path):
    case, text = hrsgkit.load(file), file.read_text("utf-8")
    assert Case.from_dict(tomllib.loads(text), folder=FOLDER) == hrsgkit.loads(text, folder=FOLDER) == case
    assert_round_trips(case)
    case.save(tmp_path / "case.xlsx")
    from_workbook = hrsgkit.load(tmp_path / "case.xlsx")
    assert from_workbook == case
    assert_round_trips(from_workbook)


@pytest.mark.parametrize("kind", ["utp", "fuel-preheat", "seasons"])
def test_a_sized_case_round_trips(kind, starter_case):
    sized = hrsgkit.size(Case.from_dict(starter_case(kind).to_dict())).case
    assert all(section["bank"]["rows"] >= 1 for section in sized.to_dict()["section"])
    assert_round_trips(sized)


def test_quantities_and_numpy_numbers_come_out_plain(data):
    quantity = pint.UnitRegistry().Quantity
    data["gas"] |= {"flow": quantity(np.float32(72), "t/h"), "temperature": quantity(932, "degF")}
    data["economics"] |= {"life": np.int64(20), "hours": np.float64(4380)}
    analysis = {"nitrogen": quantity(76, "percent"), "O2": "14 %", "H2O": np.int8(7), "CO2": 3}
    settings = {"gas.flow": quantity(15, "kg/s"), "gas.composition": analysis}
    data["operating_case"] = ({"name": "part", "set": settings},)
    case = Case.from_dict(MappingProxyType(data))
    gas, plain = case_model(case).gas, case.to_dict()
    assert (gas.flow, gas.temperature) == pytest.approx((20, 773.15))
    assert plain["operating_case"][0]["set"]["gas.composition"]["nitrogen"] == "76 %"
    assert_round_trips(case)


def test_an_operating_cases_analysis_may_list_its_species_in_another_order(data):
    analysis = {"CO2": 4, "H2O": 8, "O2": 14, "N2": 74}
    data["operating_case"] = [{"name": "part", "set": {"gas.composition": analysis}}]
    case = Case.from_dict(data)
    assert case.to_dict()["operating_case"][0]["set"] == {"gas.composition": analysis}
    assert case_model(case.replace({"title": "again"})).operating_case[0].case.gas.composition["N2"] == 0.74


def test_numbers_that_needed_the_files_decimal_mark_round_trip():
    case = hrsgkit.loads(UTP.replace("9 bar", "9,5 bar").replace("20 kg/s", "20,125 kg/s").replace(".", ","))
    assert case_model(case).gas.flow == 20.125
    assert_round_trips(case)


def test_nothing_is_shared_with_the_dict_that_goes_in_or_comes_out(data):
    case, before = Case.from_dict(data), tomllib.loads(UTP)
    assert data == before
    for each in (data, case.to_dict()):
        each["gas"]["composition"]["N2"] = 1
        each["section"].clear()
    assert Case.from_dict(case.to_dict()) == case == Case.from_dict(before)


def test_file_names_start_from_the_folder(data, tmp_path, monkeypatch):
    (tmp_path / "books").mkdir()
    (tmp_path / "books/ours.toml").write_text('rates.weld = "40 USD"')
    shutil.copy(FOLDER / "utp.toml", tmp_path / "old.toml")
    past = {"case": "old.toml", "price": "400000 USD", "year": 2021, "scope": "equipment"}
    data["prices"] = {"book": "books/ours.toml", "past": [past]}
    assert {each.path for each in problems(Case.from_dict, data)} == {"prices.book", "prices.past.1.case"}
    case = Case.from_dict(data, folder=tmp_path)
    assert case_model(case).prices.rates.weld.amount == 40
    assert case.to_dict(folder=tmp_path)["prices"] == data["prices"]
    assert_round_trips(case)

    monkeypatch.chdir(tmp_path)
    here = hrsgkit.loads(tomli_w.dumps(data))
    monkeypatch.chdir(tmp_path / "books")
    assert here.replace({"prices.book": "books/ours.toml"}) == case
    here.save("saved.toml")
    assert hrsgkit.load("saved.toml") == case
    with pytest.raises(InputError, match="this is an input"):
        here.save("ours.toml")


def test_the_notes_and_the_result_are_those_of_the_file(tmp_path):
    text = UTP.replace("N2 = 75", "N2 = 75.5")
    (tmp_path / "case.toml").write_text(text, "utf-8")
    cases = hrsgkit.load(tmp_path / "case.toml"), hrsgkit.loads(text), Case.from_dict(tomllib.loads(text))
    from_file, *in_memory = (hrsgkit.balance(case).to_dict() for case in cases)
    assert "normalised" in str(from_file["notes"])
    assert in_memory == [from_file, from_file]


def test_it_is_pickled_rated_and_shared_among_workers(sized_utp):
    case = pickle.loads(pickle.dumps(Case.from_dict(sized_utp.case.to_dict())))
    at, vary = {"gas.flow": "15 kg/s"}, {"gas.flow": ["18 kg/s", "20 kg/s"]}
    assert hrsgkit.rate(case, at=at).summary.duty == hrsgkit.rate(sized_utp.case, at=at).summary.duty
    with ProcessPoolExecutor(1) as workers:
        swept = hrsgkit.sweep(hrsgkit.loads(UTP), vary, run="size", executor=workers)
    assert swept.summary.duty[1].m_as("kW") == pytest.approx(sized_utp.summary.duty.m_as("kW"), rel=1e-9)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_text_has_its_mistakes_by_line(end):
    text = '\ufeffformat = 1\n[gas]\nflow = 20 kg/s\ntemperature = "500 kg"\ncolour = 1\n'.replace("\n", end)
    found = problems(hrsgkit.loads, text)
    assert [(each.line, each.path) for each in found[1:4]] == [
        (3, ""),
        (4, "gas.temperature"),
        (5, "gas.colour"),
    ]
    assert {each.file for each in found} == {None}
    assert found[2].text().startswith('line 4: gas.temperature: Found "500 kg".')


@pytest.mark.parametrize("source", [None, [], b"format = 1", "format = 1", 1.5, FOLDER])
def test_only_a_mapping_is_a_dict(source):
    (problem,) = problems(Case.from_dict, source)
    assert "Give a dict" in problem.cause()


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (b"format = 1", "Decode"),
        (FOLDER / "utp.toml", "hrsgkit.load"),
        (None, "not TOML text"),
        ("#" + "é" * 2_500_000, "limit of 5 MB"),
        ("a = " + "[" * 5000, "nested"),
        ("a = " + "[" * 40 + "]" * 40, "nested"),
        ("a." * 5000 + "b = 1", "nested"),
    ],
    ids=lambda each: str(each)[:12],
)
def test_text_that_cannot_be_read(source, words):
    (problem,) = problems(hrsgkit.loads, source)
    assert words in problem.cause()


@pytest.mark.parametrize(
    "value",
    [None, float("nan"), np.inf, 10**5000, b"solid", [[1]], {1}, 1j, np.ones(2), np.bytes_(b"1"), object()],
    ids=lambda value: type(value).__name__,
)
def test_a_value_of_the_wrong_type_is_named_at_every_kind_of_key(data, value):
    data["gas"]["flow"] = data["gas"]["composition"]["N2"] = data["economics"]["fuel_price"] = value
    data["title"] = data["site"] = data["economics"]["life"] = value
    data["section"][1]["bank"] = {"fin_type": value}
    assert {each.path for each in problems(Case.from_dict, data)} == {
        "gas.flow", "gas.composition.N2", "economics.fuel_price", "title", "site", "economics.life",
        "section.economizer.bank.fin_type",
    }  # fmt: skip


def test_none_in_an_operating_case_is_not_dropped(data):
    data["operating_case"] = [{"name": "part", "set": {"gas.heat_loss": None, "gas": {"flow": None}}}]
    paths = [each.path for each in problems(Case.from_dict, data)]
    assert paths == ["operating_case.part.set.gas.heat_loss", "operating_case.part.set.gas.flow"]


def test_keys_that_are_not_text_are_reported_with_the_other_mistakes(data):
    data["section"][0][None] = data["gas"][1] = 0
    data["gas"]["flow"] = 20
    found = problems(Case.from_dict, data)
    assert [each.path for each in found] == ["gas", "section.evaporator", "gas.flow"]
    assert "key of type int" in found[0].cause()


def nested(levels, width):
    value = "x" * 200
    for _ in range(levels):
        value = [value] * width
    return value


@pytest.mark.parametrize(
    ("value", "words"),
    [(nested(5000, 1), "32 levels"), ("x" * 5_000_001, "5 MB"), (nested(20, 10), "5 MB")],
    ids=["deep", "long", "shared"],
)
def test_a_files_limits_hold(data, value, words):
    data["gas"]["flow"] = value
    (problem,) = problems(Case.from_dict, data)
    assert problem.path.startswith("gas.flow") and words in problem.cause()


def test_data_that_contains_itself(data):
    case = Case.from_dict(data)
    data["section"][0]["bank"] = data
    (problem,) = problems(Case.from_dict, data)
    assert problem.path == "section.evaporator.bank" and "contains itself" in problem.cause()
    assert [each.path for each in problems(case.replace, {"bank": data})] == ["bank"]
