"""HTML, JSON files and frames, from every kind of result and from the command."""

import json
import sys
from inspect import signature
from pathlib import Path
from xml.etree import ElementTree

import pytest

import hrsgkit
from hrsgkit.cli.commands import COMMANDS


@pytest.fixture(scope="module")
def grid(starter_case):
    return hrsgkit.sweep(starter_case("utp"), {"section.evaporator.pinch": ["5 K", "15 K", "900 K"]})


@pytest.mark.parametrize(
    ("command", "job"),
    [
        (["balance"], hrsgkit.balance),
        (
            ["sweep", "--vary", "gas.flow=15 kg/s:25 kg/s:3"],
            lambda case: hrsgkit.sweep(case, {"gas.flow": "15 kg/s:25 kg/s:3"}),
        ),
    ],
    ids=["plant", "batch"],
)
def test_python_writes_the_command_s_bytes(run, utp_file, command, job):
    run(command[0], utp_file.name, *command[1:], "--html", "a.html", "--json", "a.json", "--units", "us")
    result = job(hrsgkit.load(utp_file))
    result.to_html("b.html", "us")
    result.to_json("b.json")
    assert Path("a.html").read_bytes() == Path("b.html").read_bytes()
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes()
    assert json.loads(Path("b.json").read_bytes()) == result.to_dict()
    assert "MMBtu/h" in Path("b.html").read_text("utf-8")
    for write in (result.to_html, result.to_json):
        with pytest.raises(hrsgkit.InputError, match="input"):
            write(utp_file)


def test_every_command_with_a_pdf_has_html():
    options = [signature(each).parameters for each in COMMANDS]
    assert ["html" in each for each in options] == ["pdf" in each for each in options]


def test_the_command_chooses_the_datasheet(run, utp_file):
    run("balance", utp_file.name, "--html", "a.html", "--document", "summary")
    assert "Summary · Heat balance" in Path("a.html").read_text("utf-8")


def test_the_technical_view_shows_no_money(sized_starter):
    result = sized_starter("cogen")
    assert "USD" in result.html(view="summary")
    assert "USD" not in result.html(view="technical")


def test_bids_are_reported_whatever_the_view(starter_case, starter_folder):
    result = hrsgkit.compare(starter_case("bids"), [starter_folder / "bids" / "bid-west.toml"])
    assert result.html(view="overview") == result.html()
    assert "Ranking" in [each.text for each in ElementTree.fromstring(result.html()).iter("h2")]


def test_a_wrong_view_or_system_is_named(sized_utp):
    with pytest.raises(hrsgkit.InputError, match="'brief' is not a view"):
        sized_utp.html(view="brief")
    with pytest.raises(hrsgkit.InputError, match="'metric' is not a system"):
        sized_utp.html("metric")


def test_a_notebook_gets_the_overview_with_its_styles(sized_utp):
    styles, _, report = sized_utp._repr_html_().partition("</style>")
    assert report == sized_utp.html(view="overview")
    assert "@font-face" in styles
    assert len(styles) < 100_000


def test_a_frame_has_a_row_a_point(grid):
    frame = grid.to_frame()
    duty = frame["summary.duty_kW"]
    assert duty.dtype == float
    assert duty.isna().tolist() == [False, False, True]
    assert duty[:2].tolist() == pytest.approx(grid.summary.duty.to("kW").magnitude[:2])


def test_a_frame_without_pandas_says_what_to_install(grid, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        grid.to_frame()
