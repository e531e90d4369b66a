"""Whatever a reader is given, it gives a result or an InputError that says why.

These are the same few examples each time. For 200 times as many, at random: HRSGKIT_FUZZ=200 pytest FILE.
"""

import csv
import datetime
import io
import json
import math
import os
import re
import shutil
import tomllib
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import hrsgkit
from hrsgkit.reading.document.paths import all_paths
from hrsgkit.reading.document.runs import read_runs
from hrsgkit.reading.document.tree import type_shape
from hrsgkit.reading.document.walk import read_leaf
from hrsgkit.reading.tables.points import from_grid, from_table
from hrsgkit.reading.tables.streams import read_streams
from hrsgkit.reading.values.numbers import UnreadableError
from hrsgkit.reading.values.quantities import Context
from hrsgkit.reading.values.units import unit_table
from sizing.case.bid import BidModel
from sizing.case.case import CaseModel
from sizing.case.study import StudyModel
from sizing.units import Kind
from tests.support import case_model

CASES = Path(__file__).parents[3] / "templates" / "cases"
TIMES = int(os.environ.get("HRSGKIT_FUZZ", "0"))


def fuzzed(examples):
    return settings(
        max_examples=examples * (TIMES or 1),
        derandomize=not TIMES,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


UNITS = sorted(
    {name for kind in Kind for name in unit_table(kind)} | {"Nm3/h", "USD", "EUR/MWh", "BWG", "% dry"}
)
FIGURES = [
    *("0", "-0", "-1", "1", "100", "1e308", "-1e308", "1e-320", "1e999", "1e15", "nan", "inf", "9" * 400),
    *(
        "1,5",
        "1.000,5",
        "1,000",
        "1 000",
        "1 1/2",
        "1/0",
        "0/0",
        "½",
        "²",
        "٣",
        "1e",
        ".",
        "1_0",
        "−5",
        "0x10",
    ),
]
WORDS = [
    *(
        "",
        "none",
        "air",
        "true",
        "Total",
        "Average",
        "n/a",
        "#REF!",
        "=1",
        "{}",
        "[]",
        "{0}",
        "<a|b>",
        "a.b",
        '"',
    ),
    *(
        "2025-02-30",
        "0001-01-01 00:00+14:00",
        "9999-12-31 24:00",
        "1/2/3",
        "25:61",
        "2025-01-01T00:00Z",
        "\n",
    ),
]
figures = st.sampled_from(FIGURES) | st.floats().map(repr) | st.integers(-5, 2000).map(str)
texts = st.one_of(
    figures,
    st.builds("{} {}".format, figures, st.sampled_from(UNITS)),
    st.sampled_from(WORDS),
    st.text(max_size=12),
)
values = st.recursive(
    texts | st.floats() | st.integers() | st.booleans() | st.dates(),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["N2", "CH4", "C", "name", "kind", ""]), inner, max_size=3)
    ),
    max_leaves=4,
)


@contextmanager
def result_or_named_error():
    try:
        yield
    except hrsgkit.InputError as error:
        assert error.problems and all(each.text(units) for each in error.problems for units in ("si", "us"))


def leaves(shape):
    inner = [*shape.parts, *(shape.keys.values() if shape.form == "table" else ())]
    return [shape] if shape.form == "scalar" else [leaf for each in inner for leaf in leaves(each)]


SHAPES = {
    (each.type, each.kind, each.vocabulary): each
    for model in (CaseModel, BidModel, StudyModel)
    for each in leaves(type_shape(model))
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return shutil.copytree(CASES, tmp_path_factory.mktemp("fuzz") / "cases")


@pytest.fixture(scope="module")
def cases(starter_case):
    return [starter_case(kind) for kind in ("built", "fired", "cogen", "historian")]


@fuzzed(30)
@given(texts | st.floats() | st.integers(), st.frozensets(st.sampled_from(".,")))
def test_a_value_of_any_kind(raw, marks):
    for shape in SHAPES.values():
        try:
            value = read_leaf(raw, shape, Context(marks)).value
        except UnreadableError as error:
            assert str(error)
        else:
            assert not (shape.kind and isinstance(value, float)) or math.isfinite(value)


@fuzzed(30)
@given(st.data())
def test_a_setting_or_a_range_of_any_key(cases, data):
    case = data.draw(st.sampled_from(cases))
    path = data.draw(st.sampled_from(list(all_paths(case_model(case)))))
    with result_or_named_error():
        case.replace({path: data.draw(values)})
    with result_or_named_error():
        span = ":".join(data.draw(st.lists(texts, min_size=1, max_size=3)))
        from_grid({path: data.draw(st.just(span) | st.lists(texts | st.floats()))}, case_model(case), "vary")


@st.composite
def damaged(draw, text):
    """As bytes in some encoding, of which a few may be lost, added or changed."""
    content = text.encode(
        draw(st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1251"])), "replace"
    )
    if draw(st.integers(0, 3)) == 3:
        at = draw(st.integers(0, len(content)))
        content = content[:at] + draw(st.binary(max_size=4)) + content[at + draw(st.integers(0, 9)) :]
    return content


@fuzzed(40)
@given(st.data())
def test_a_case_a_bid_or_a_study_with_a_few_lines_changed(folder, data):
    source = data.draw(st.sampled_from(sorted(CASES.rglob("*.toml"))))
    text = source.read_text(encoding="utf-8")
    tables, lines = tomllib.loads(text), text.splitlines()
    load = (
        hrsgkit.load_bid if "bid" in tables else hrsgkit.load_study if "process" in tables else hrsgkit.load
    )
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.sampled_from([at for at, line in enumerate(lines) if line[:1] not in "#"]))
        key = lines[at].partition("=")[0]
        changes = st.one_of(
            figures.map(lambda figure, at=at: re.sub(r"(?<![\w.])[\d.]+", figure, lines[at], count=1)),
            values.map(
                lambda value, key=key: f"{key}= " + json.dumps(value, default=str).replace('": ', '" = ')
            ),
            st.sampled_from([" ", *lines]),
        )
        lines[at] = data.draw(changes)
    (file := folder / "fuzzed.toml").write_bytes(data.draw(damaged("\n".join(lines))))
    with result_or_named_error():
        load(file)


def workbook(rows):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True, "nan_inf_to_errors": True}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
    return content.getvalue()


@pytest.fixture(scope="module")
def form(folder):
    """The rows of a case's workbook that are filled in."""
    [file] = hrsgkit.new("utp", folder / "form.xlsx")
    rows = [row[:3] for row in openpyxl.load_workbook(file).worksheets[0].values]
    return [row for row in rows if row[1] is not None or str(row[0]).startswith("[")]


@fuzzed(10)
@given(st.data())
def test_a_workbook_to_fill_in_with_a_few_cells_changed(folder, form, data):
    rows, file = [list(row) for row in form], folder / "fuzzed.xlsx"
    keys = st.sampled_from([str(row[0]) for row in form])
    cells = (
        texts | st.floats() | keys | st.builds("{}{}{}".format, keys, st.sampled_from([".", "[1]."]), keys)
    )
    for _ in range(data.draw(st.integers(1, 3))):
        data.draw(st.sampled_from(rows[1:]))[data.draw(st.integers(0, 2))] = data.draw(cells)
    file.write_bytes(workbook(rows))
    with result_or_named_error():
        hrsgkit.load(file)
    with result_or_named_error():
        tomllib.loads(hrsgkit.toml_text(file))


POINTS = """time,name,gas.flow [kg/s],gas.temperature [degC],gas.composition.O2,remark
2025-01-20 00:00,a,30,480,14,x
2025-01-20 01:00,b,35,490,15,y
2025-01-20 02:00,c,40,500,13,z"""
RUNS = """ambient [degC],load [%],power [kW],heat rate [kJ/kWh],exhaust flow [kg/s],exhaust temperature [degC]
0,100,5500,11300,21,495
15,100,5000,11500,20,500
0,50,2750,14500,17,440
15,50,2500,15000,16,450"""


@st.composite
def tables(draw, text):
    rows = list(csv.reader(text.splitlines()[:8]))
    cells = (
        texts | st.floats(allow_nan=False, allow_infinity=False) | st.datetimes(datetime.datetime(1900, 1, 1))
    )
    for _ in range(draw(st.integers(1, 4))):
        row = draw(st.sampled_from(rows))
        at = draw(st.integers(0, len(row)))
        match draw(st.integers(0, 5)):
            case 0 | 1 | 2:
                row[at : at + 1] = [draw(cells)]
            case 3:
                row[at : at + 1] = [
                    f"{str([*row, ''][at]).partition(' [')[0]} [{draw(st.sampled_from(UNITS))}]"
                ]
            case 4:
                rows.insert(draw(st.integers(0, len(rows))), [*draw(st.lists(cells, max_size=1)), *row[1:at]])
            case 5:
                cell = draw(cells)
                for each in rows[1:]:
                    each[at : at + 1] = [cell]
    if draw(st.integers(0, 4)) == 4:
        return workbook(rows)
    csv.writer(written := io.StringIO(), delimiter=draw(st.sampled_from(",;\t")), escapechar="\\").writerows(
        rows
    )
    return draw(damaged(written.getvalue()))


@pytest.mark.parametrize("kind", ["points", "readings", "streams", "runs"])
@fuzzed(15)
@given(data=st.data())
def test_a_table_with_a_few_cells_changed(folder, cases, kind, data):
    built, logged = cases[0], cases[-1]
    text, read = {
        "points": (POINTS, lambda file: list(from_table(file, case_model(built)).notes)),
        "readings": (
            (CASES / "historian.csv").read_text("utf-8").replace("\n0", "\n2"),  # days that are no months
            lambda file: from_table(file, case_model(logged)),
        ),
        "streams": ((CASES / "process.csv").read_text("utf-8"), read_streams),
        "runs": (RUNS, read_runs),
    }[kind]
    (file := folder / "fuzzed.csv").write_bytes(data.draw(tables(text)))
    with result_or_named_error():
        read(file)
    with result_or_named_error():
        hrsgkit.preview(built, file)
