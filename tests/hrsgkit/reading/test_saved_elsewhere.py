"""Files from other code pages and from scripts, and tables past a limit."""

import locale
import os
from pathlib import Path

import pytest
import xlsxwriter

import hrsgkit
from hrsgkit.app.files import _encode
from hrsgkit.case import case_notes
from hrsgkit.reading.document import text
from hrsgkit.reading.document.runs import read_runs
from hrsgkit.reading.tables import table
from hrsgkit.reading.tables.points import from_table
from tests.support import case_model

FLOW = "gas.flow [kg/s]"


@pytest.fixture(scope="module")
def model(starter_case):
    return case_model(starter_case("built"))


@pytest.fixture
def titled(tmp_path, starter_folder):
    """Loads a case with this title, saved in this encoding."""

    def load(title, encoding):
        lines = (starter_folder / "utp.toml").read_text(encoding="utf-8").splitlines()
        lines = [f'title = "{title}"', *(each for each in lines if not each.startswith("title"))]
        (tmp_path / "a.toml").write_bytes("\r\n".join(lines).encode(encoding))
        case = hrsgkit.load(tmp_path / "a.toml")
        return case_model(case).title, [each for each in case_notes(case) if "encoding" in each]

    return load


@pytest.mark.parametrize(
    ("title", "encoding", "is_noted"),
    [
        ("Kocioł odzysknicowy, Łódź", "cp1250", True),
        ("Źródło", "cp1250", True),  # whose first byte is not in Windows-1252
        ("Košice, Šaľa", "cp1250", True),
        ("Котёл-утилизатор № 2, 500 °C", "cp1251", True),
        ("Теплоелектроцентраль, Київ", "cp1251", True),
        ("Chaudière à côté", "cp1252", True),
        ("Caldera nº 2, España", "cp1252", True),
        ("Kessel Süd, 500 °C, 9 Nm³/h, 2 m², 5 €, £3, 4 k£, ½ in", "cp1252", False),
        ("500 °C", "cp1252", False),
        ("Łódź, Котёл", "utf-8", False),
    ],
)
def test_a_code_page_is_told_from_the_words(titled, title, encoding, is_noted):
    read, notes = titled(title, encoding)
    assert read == title
    assert [f"Windows-{encoding[2:]}" in each for each in notes] == [True] * is_noted


def test_words_that_suit_two_code_pages_are_named_with_both_readings(titled):
    _, [note] = titled("Přerov", "cp1250")
    assert note.startswith("a.toml:1: ") and '"Pøerov", and not "Přerov"' in note and "UTF-8" in note


def test_the_computers_own_code_page_settles_a_tie(titled, monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1250")
    assert titled("Přerov", "cp1250")[0] == "Přerov"
    assert titled("Süd, 9 Nm³/h", "cp1252")[0] == "Süd, 9 Nm³/h"
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1253")
    assert titled("Λέβητας", "cp1253")[0] == "Λέβητας"


@pytest.mark.parametrize("is_long", [False, True])
def test_a_table_keeps_one_code_page_and_says_which(model, tmp_path, monkeypatch, is_long):
    names = ["a"] * 40 + ["Łódź"] + ["a"] * 40 + ["Gdańsk"]
    (file := tmp_path / "a.csv").write_bytes(
        f"name;{FLOW}\r".encode() + "".join(f"{name};30\r" for name in names).encode("cp1250")
    )
    if is_long:
        monkeypatch.setattr(text, "_BLOCK", 50)
        monkeypatch.setattr(text, "LARGEST_DOCUMENT", 100)
    read = from_table(file, model)
    assert list(read.columns[0].cells) == names
    assert sum(each.startswith("a.csv:42: ") and "Windows-1250" in each for each in read.notes) == 1


@pytest.mark.parametrize("other", ["x", "T"])
def test_a_header_that_is_not_found_is_told_of_the_doubt(starter_case, tmp_path, other):
    case = starter_case("built").replace({"readings.inputs": {"Průtok": FLOW, "T": "gas.temperature [degC]"}})
    (file := tmp_path / "a.csv").write_text(f"Průtok,{other}\n30,480\n", encoding="cp1250")
    with pytest.raises(hrsgkit.InputError, match='"Prùtok", and not "Průtok"'):
        from_table(file, case_model(case))


def test_the_workbench_saves_in_a_code_page_only_what_will_open_the_same():
    old = 'title = "Łódź"  # 5'
    assert _encode(old + "0", old.encode("cp1250")) == (old + "0").encode("cp1250")
    assert _encode('title = "Gdańsk"', old.encode("cp1250")) == 'title = "Gdańsk"'.encode()


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_a_formula_that_a_script_stored_as_0_is_no_value(model, tmp_path, mode):
    def saved(*rows):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            book.set_calc_mode(mode)
            sheet = book.add_worksheet()
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        return tmp_path / "a.xlsx"

    [series] = from_table(saved(["gas.temperature [degC]"], [0], ["=400+80"], [480]), model).series
    assert list(series.problems) == [1] and "not calculated" in series.problems[1]
    headers = ["ambient [degC]", "power [kW]", "heat rate [kJ/kWh]", "exhaust flow [kg/s]", "egt [degC]"]
    with pytest.raises(hrsgkit.InputError, match="not calculated"):
        read_runs(saved(headers, ["=10+5", 5000, 11500, 20, 500], [30, 4500, 12000, 19, 510]))


def test_a_long_table_past_a_limit_is_refused_before_its_rows_are_read(model, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "LARGEST_DOCUMENT", 100)
    monkeypatch.setattr(table, "BLOCK", 10)
    monkeypatch.setattr(table, "MOST_CELLS", 2000)
    # A title, blank lines and the second line of a cell are no rows.
    (file := tmp_path / "a.csv").write_text(f"Unit 1\n{FLOW},x\n" + '30,"a\n2"\n\n' * 1000)
    assert from_table(file, model).count == 1000
    file.write_text(file.read_text() + "30,a\n")
    counts = []
    with pytest.raises(hrsgkit.InputError, match="limit of 2,000 cells"):
        from_table(file, model, counts.append)
    assert not counts


def test_an_endless_line_names_its_limit(model, tmp_path):
    (file := tmp_path / "a.csv").write_text(f"{FLOW}\n" + "1," * 3_500_000)
    with pytest.raises(hrsgkit.InputError, match=r"a\.csv:2: The line is longer than the limit of 5 MB"):
        from_table(file, model)


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd")
def test_a_table_may_come_through_a_pipe(model):
    source, sink = os.pipe()
    with os.fdopen(source), os.fdopen(sink, "w") as pipe:
        pipe.write(f"{FLOW};x\n30,5;a\n")
        pipe.close()
        assert from_table(Path(f"/dev/fd/{source}"), model).series[0].cells() == [30.5]


def test_deep_nesting_names_its_limit_wherever_it_is_met(starter_case):
    with pytest.raises(hrsgkit.InputError, match="limit of 32 levels"):
        hrsgkit.loads("x = 1 kg\na = " + "[" * 4000 + "]" * 4000)
    with pytest.raises(hrsgkit.InputError, match="limit of 32 levels"):
        starter_case("utp").replace({"gas.composition": "{a=" * 4000 + "1" + "}" * 4000})
