"""Every kind of file, however it was saved; its mistakes together; and the limits on its size."""

import shutil
import zipfile
from pathlib import Path

import pytest

import hrsgkit
from hrsgkit import InputError
from hrsgkit.reading.document import cells, workbook
from hrsgkit.reading.document.text import read_text
from hrsgkit.reading.tables import table
from hrsgkit.reading.tables.points import from_grid, from_table, operating_case_table
from hrsgkit.reading.tables.streams import read_streams
from sizing.case import table as limits
from tests.support import case_model

ROOT = Path(__file__).resolve().parents[3]
CASES = ROOT / "templates/cases"
UTP = (CASES / "utp.toml").read_text(encoding="utf-8")
STREAMS = "name,Ts [C],Tt [C],CP [kW/K]\n"


@pytest.fixture(scope="module")
def model(starter_case):
    return case_model(starter_case("built"))


@pytest.fixture
def saved(tmp_path):
    def saved(content, name="file"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return saved


def problems(load, *arguments):
    with pytest.raises(InputError) as caught:
        load(*arguments)
    return [problem.text() for problem in caught.value.problems]


@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("cp1252", "\r\n")])
@pytest.mark.parametrize(
    ("load", "names"),
    [
        (hrsgkit.load, ["cogen.toml"]),
        (hrsgkit.load_bid, ["bids/bid-north.toml"]),
        (hrsgkit.load_study, ["process.toml", "process.csv"]),
    ],
)
def test_each_kind_of_file_in_each_encoding(saved, load, names, encoding, end):
    for name in reversed(names):
        text = (CASES / name).read_text(encoding="utf-8").replace("degC", "°C").replace("\n", end)
        file = saved(text.encode(encoding, "replace"), Path(name).name)
    assert load(file)._reading.model == load(CASES / names[0])._reading.model


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_price_book_in_each_encoding(saved, encoding):
    saved('[quotes]\r\n"Gebläse" = "9000 USD"\r\n'.encode(encoding), "book.toml")
    case = hrsgkit.load(shutil.copy(CASES / "utp.toml", saved(""))).replace({"prices.book": "book.toml"})
    assert list(case_model(case).prices.quotes) == ["Gebläse"]


def test_a_file_that_two_editors_have_had(saved):
    assert (
        read_text(saved("Łódź 5 °C\n".encode("utf-8-sig") + "6 °C\r\n\x1a".encode("cp1252")))
        == "Łódź 5 °C\n6 °C\n"
    )


def test_an_old_workbook_is_named(saved):
    assert "Save it as .xlsx" in problems(read_text, saved(b"\xd0\xcf\x11\xe0\0\0"))[0]


def test_slips_of_syntax_come_with_the_other_mistakes(saved):
    file = saved(
        'format = 1\n[gas]\nflow = 20 kg/s\n\u00a0heat_loss = "2 %"\ntemperature = "500 bar"\nbsis = "mole"\n'
    )
    found = "\n".join(problems(hrsgkit.load, file))
    assert f'{file}:3: Found "flow = 20 kg/s"' in found
    assert f"{file}:4: " in found and "no-break" in found
    assert f'{file}:5: gas.temperature: Found "500 bar"' in found
    assert f"{file}:6: gas.bsis" in found


def test_a_mended_slip_is_still_refused(saved):
    (found,) = problems(hrsgkit.load, saved(UTP + "\n[project]\nclient = Acme Ltd\n"))
    assert 'client = "Acme Ltd"' in found
    saved("[quotes]\nPump = 9000 USD", "book.toml")
    (found,) = problems(hrsgkit.load, saved(UTP + '\n[prices]\nbook = "book.toml"\n'))
    assert "book.toml:2" in found


def test_every_line_that_is_not_toml_is_reported(saved):
    file = saved('a = { N2 = 75 O2 = 25 }\nb = "C:\\Users\\me"\nc = 1\nc = 2\n')
    first, second, third = problems(hrsgkit.load, file)
    assert f"{file}:1" in first and "between folders" in second and f"{file}:4" in third


def test_the_mistakes_that_are_not_shown_are_counted(saved, model):
    file = saved("gas.flow [kg/s],gas.temperature [C]\n" + "x,y\n" * 60)
    found = problems(operating_case_table, from_table(file, model), file, model)
    assert (len(found), found[-1]) == (101, "And 20 more. Correct these first.")


def test_a_row_of_totals_is_no_stream(saved):
    _, streams, notes = read_streams(saved(STREAMS + "a,20,180,200\nb,250,40,150\nTotal,270,220,350\n"))
    assert [stream.name for stream in streams] == ["a", "b"]
    assert "row of totals" in notes[0]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: "#" * 5_000_001, "limit of 5 MB"),
        (lambda: "a = " + "[" * 40 + "]" * 40, "limit of 32 levels"),
        (lambda: "a = " + "[" * 5000, "limit of 32 levels"),
        (lambda: "a." * 100_000 + "a = 1", "limit of 32 levels"),
        (
            lambda: (
                UTP
                + "".join(
                    f'[[section]]\nname = "s{n}"\nkind = "economizer"\ncircuit = "x"\n' for n in range(61)
                )
            ),
            "past the limit of 60",
        ),
    ],
)
def test_the_limits_of_a_case(saved, make, words):
    assert words in problems(hrsgkit.load, saved(make()))[0]


def test_a_value_that_holds_itself_is_refused(starter_case):
    endless = {}
    endless["N2"] = endless
    assert "limit of 32 levels" in problems(starter_case("built").replace, {"gas.composition": endless})[0]


def test_the_limits_of_a_table(saved, model, monkeypatch):
    flow = "gas.flow [kg/s]"
    assert "limit of 1,000 columns" in problems(from_table, saved(flow + ",x" * 1000 + "\n1"), model)[0]
    assert "limit of 50 title rows" in problems(from_table, saved("x\n" * 51 + flow + "\n1"), model)[0]
    assert from_table(saved("x\n" * 50 + flow + "\n1"), model).count == 1
    assert "limit of 10,000 rows" in problems(read_streams, saved(STREAMS + "a,1,2,3\n" * 10_001))[0]
    monkeypatch.setattr(table, "MOST_CELLS", 3)
    assert "limit of 3 cells" in problems(from_table, saved(flow + ",x\n1\n2"), model)[0]
    monkeypatch.setattr(cells, "LARGEST_TABLE", 1_000_000)
    assert "limit of 1 MB" in problems(from_table, saved("1\n" * 500_001), model)[0]


def test_the_limit_of_an_unpacked_workbook(tmp_path, model, monkeypatch):
    monkeypatch.setattr(workbook, "LARGEST_UNPACKED", 1_000_000)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 1_000_001)
    assert "limit of 1 MB" in problems(from_table, tmp_path / "a.xlsx", model)[0]


def test_the_limits_of_a_sweep(model):
    grid = {"gas.flow": "1 kg/s:2 kg/s:1001", "gas.temperature": "400 C:500 C:1000"}
    assert "limit of 1,000,000" in problems(from_grid, grid, model, "--vary")[0]
    assert "1,000,000" in problems(from_grid, {"gas.flow": "1 kg/s:2 kg/s:1000001"}, model, "--vary")[0]


def test_the_docs_state_every_limit():
    rows = (ROOT / "docs/commands.md").read_text(encoding="utf-8").splitlines()
    for name in filter(str.isupper, vars(limits)):
        value = getattr(limits, name)
        stated = f"{value // 10**6:,} MB" if name.startswith("LARGEST") else f"{value:,}"
        assert any(row.endswith(f"| {stated} | `{name}` |") for row in rows), name
