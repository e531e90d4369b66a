"""Tables of points as people keep them: with legends, summaries, descriptions and their own headers."""

import pytest
from openpyxl import Workbook

from hrsgkit import InputError
from hrsgkit.reading.tables.points import from_table
from tests.support import case_model

HEAD = ["time", "gas.flow [kg/s]", "gas.temperature [degC]"]
BARE = ["time", "gas.flow", "gas.temperature"]
OWN = ["Time", "Exhaust Flow (kg/s)", "TT-101 (degC)"]
DATA = [["00:00", 58.5, 535], ["01:00", 55.5, 529]]
VALUES = [[58.5, 55.5], [535, 529]]


@pytest.fixture(params=["plain", "windows", "unicode text", "workbook"])
def read(request, starter_case, tmp_path):
    def read(rows, inputs=None):
        file, case = tmp_path / "points", starter_case("built")
        if request.param == "workbook":
            book = Workbook()
            for row in rows:
                book.active.append(row)
            book.save(file)
        else:
            delimiter, mark, encoding = {
                "plain": (",", ".", "utf-8"),
                "windows": (";", ",", "cp1252"),
                "unicode text": ("\t", ".", "utf-16"),
            }[request.param]
            width = 0 if request.param == "plain" else max(map(len, rows))  # a spreadsheet pads its rows
            texts = [[c if isinstance(c, str) else str(c).replace(".", mark) for c in row] for row in rows]
            lines = (delimiter.join(row + [""] * (width - len(row))) for row in texts)
            file.write_bytes("\r\n".join(lines).encode(encoding))
        return from_table(file, case_model(case.replace({"readings.inputs": inputs}) if inputs else case))

    return read


def cells(inputs):
    return [series.cells() for series in inputs.series]


@pytest.mark.parametrize(
    ("below", "note"),
    [
        ([[], ["T2m: air temperature"], ["Logged by the plant historian"]], ":5-6: left out, as a legend"),
        ([["Note: flows are wet"]], ":4: left out, as a legend"),
        ([[], ["Legend"], ["GT", "gas turbine"]], ":5-6: left out, as a legend"),
        ([[], ["(c) The Weather Office", "2001-2024"]], ":5: left out, as a legend"),
        ([["* estimated"], ["1) at the stack"], ["End of report"]], ":4-6: left out, as a legend"),
        ([[], ["Rows", 2]], ":5: left out, as a legend"),
        ([["Average", 57, 532]], ":4: left out, as a summary"),
        ([["Average of the day", 57, 532]], ":4: left out, as a summary"),
        ([["", 57, 532]], ":4: left out, as a summary"),
        ([[], ["Min", 55.5, 529], ["Max", 58.5, 535], ["Std dev", 2.1, 4.2]], ":5-7: left out, as a summary"),
        ([["Mittelwert", 57, 532], [], ["Source: site log"]], ":4: left out, as a summary"),
    ],
)
def test_what_stands_under_a_table_is_left_out_with_a_note(read, below, note):
    inputs = read([HEAD, *DATA, *below])
    assert cells(inputs) == VALUES
    assert any(note in each for each in inputs.notes)


def test_each_days_average_is_left_out(read):
    day = [*DATA, ["Average", 57, 532]]
    assert cells(read([HEAD, *day, *day])) == [each * 2 for each in VALUES]


def test_an_average_may_stand_under_its_label(read):
    assert cells(read([HEAD[1:], *(row[1:] for row in DATA), ["Average"], [57, 532]])) == VALUES


def test_a_copyright_line_is_no_value_of_the_only_input(read):
    assert cells(read([HEAD[:2], *(row[:2] for row in DATA), [], ["(c) A mill", "2001-2024"]])) == VALUES[:1]


def test_headers_that_are_numbers_are_still_headers(read):
    with pytest.raises(InputError, match=r'None of its headers.*"Time", "101" and "102"'):
        read([["Time", 101, 102], *DATA])


def test_named_points_are_kept_unless_their_numbers_sum_up_the_rest(read):
    named = [["name", *HEAD[1:]], ["Winter", 62, 520], ["Summer", 54, 550]]
    assert read([*named, ["Max", 65, 560]]).count == 3
    assert read([*named, ["Average", 58, 535]]).count == 2
    inputs = read([*named, ["Average", 59, 533]])
    assert inputs.count == 3
    assert any("read as data" in note for note in inputs.notes)


@pytest.mark.parametrize("bad", [["02:00"], ["02:00", "Bad", "Bad"], ["02:00", "trip", ""]])
def test_a_point_with_no_values_is_no_legend(read, bad):
    inputs = read([HEAD, *DATA, [], bad])
    assert inputs.count == 3
    assert list(inputs.series[0].problems) == [2]


def test_a_description_above_the_units_is_skipped(read):
    inputs = read(
        [BARE, ["Local time", "Exhaust flow (wet)", "Behind the turbine"], ["", "kg/s", "°C"], *DATA]
    )
    assert cells(inputs) == VALUES
    assert [series.unit for series in inputs.series] == ["kg/s", "°C"]
    assert any(":2: left out, as a description" in note for note in inputs.notes)


@pytest.mark.parametrize("first", [["23:00", "(n/a)", "[-11059] No Good Data"], ["23:00", "-", "K"]])
def test_a_bad_first_point_is_not_taken_for_units(read, first):
    inputs = read([HEAD, first, *DATA])
    assert inputs.count == 3
    assert list(inputs.series[0].problems) == [0]


def test_unknown_headers_are_listed_with_how_to_map_them(read):
    with pytest.raises(InputError) as caught:
        read([["Unit 2 log"], OWN, *DATA])
    (problem,) = caught.value.problems
    assert problem.line == 2
    assert '"Time", "Exhaust Flow (kg/s)" and "TT-101 (degC)"' in problem.cause()
    assert '[readings.inputs]\n"Exhaust Flow" = "gas.flow"\n' in problem.paste
    assert "no header row" not in problem.cause()


@pytest.mark.parametrize("title", [[], [["Log"]]])
def test_a_table_with_no_header_is_told_so(read, title):
    with pytest.raises(InputError, match="It has no header row"):
        read([*title, *DATA])


@pytest.mark.parametrize(
    ("head", "inputs"),
    [
        ([OWN], {"exhaust flow": "gas.flow", "TT-101 (degC)": "gas.temperature"}),
        ([["Time", "F.1", "T"], ["", "kg/s", "degC"]], {"F.1": "gas.flow", "T": "gas.temperature"}),
        ([["Time", "F", "T"]], {"F": "gas.flow [kg/s]", "T": "gas.temperature [degC]"}),
    ],
)
def test_the_case_maps_headers_to_inputs(read, head, inputs):
    found = read([*head, *DATA], inputs)
    assert cells(found) == VALUES
    assert [series.header for series in found.series] == HEAD[1:]


@pytest.mark.parametrize(
    ("inputs", "says"),
    [
        ({"Exhaust Flow": "gas.flwo"}, "readings.inputs.Exhaust Flow.*flow"),
        ({"Exhaust Flow": "gas.flow", "TT-102": "gas.temperature"}, "TT-102: The table has no such header"),
        ({"Exhaust Flow": "gas.flow [t/h]"}, "the unit t/h, and the table kg/s"),
        ({"Exhaust Flow": "gas.flow", "TT-101": "gas.flow"}, "twice"),
    ],
)
def test_a_wrong_map_is_refused(read, inputs, says):
    with pytest.raises(InputError, match=says):
        read([OWN, *DATA], inputs)
