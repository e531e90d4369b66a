"""A historian's export: its times, each row's hours, hours off, bad values and measured results.

Every expected time and duration is worked by hand from the rows of its test.
"""

import tomllib
from datetime import datetime, time, timedelta

import numpy as np
import pytest
import typer
from openpyxl import Workbook

import hrsgkit
from hrsgkit import InputError
from hrsgkit.case import case_model
from hrsgkit.cli.streams import errors_reported
from hrsgkit.reading.document import text
from hrsgkit.reading.tables import table
from hrsgkit.reading.tables.points import from_table
from hrsgkit.readings import plant_readings

MAP = {"time": "Stamp", "inputs": {"FT1": "gas.flow"}}
HEAD = ["Stamp", "FT1 [kg/s]"]
OFF = {"gas.flow": "18 t/h"}  # 5 kg/s


@pytest.fixture(scope="module")
def case(starter_case):
    return starter_case("built")


@pytest.fixture
def saved(tmp_path):
    def saved(rows, workbook=False, encoding="utf-8"):
        file = tmp_path / "log"
        if workbook:
            book = Workbook()
            for row in rows:
                book.active.append(row)
            book.save(file)
        else:
            file.write_text("\r\n".join(";".join(map(str, row)) for row in rows), encoding, newline="")
        return file

    return saved


@pytest.fixture
def read(case, saved):
    def read(rows, workbook=False, **keys):
        mapped = case.replace({"readings": MAP | keys})
        return plant_readings(mapped, from_table(saved(rows, workbook), case_model(mapped)))

    return read


@pytest.fixture
def timed(read):
    return lambda stamps, **keys: read([HEAD, *([stamp, 40] for stamp in stamps)], **keys).timeline


def at(minutes, start="2025-01-20 00:00"):
    return [str(datetime.fromisoformat(start) + timedelta(minutes=each)) for each in minutes]


@pytest.mark.parametrize(
    "stamps",
    [
        ("2025-04-16 13:30", "2025-04-17 00:00"),
        ("2025-04-16T13:30:00Z", "2025-04-17T00:00:00.000Z"),
        ("2025-04-16T13:30:00-05:00", "2025-04-17 00:00:00 -0500"),
        ("2025/4/16 13:30 UTC", "2025/4/17 0:00 UTC"),
        ("16/04/2025 13:30", "17/04/2025"),
        ("4/16/25 1:30 PM", "4/17/25 12:00 AM"),
        ("4/16/2025, 1:30:00\u202fp.m.", "4/17/2025 12 am"),
        ("16.04.2025 13.30", "17.04.2025 00.00.00"),
        ("16-Apr-25 13:30:00", "17-APR-25 00:00:00"),
        ("16APR2025:13:30:00", "17APR2025:00:00:00"),
        ("Wednesday, April 16, 2025 1:30 PM", "Apr 17th 2025 0:00"),
        ("Wed Apr 16 13:30:00 2025", "00:00 17 avril 2025"),
        ("25-04-16 13:30", "25-04-17 00:00"),
        ("20250416T133000", "202504170000"),
        ("45763.5625", "45764"),
        ("45763,56251", "45763,99999"),
        ("1744810200", "1744848000000"),
    ],
)
def test_the_usual_spellings(timed, stamps):
    assert timed(stamps).times.tolist() == [datetime(2025, 4, 16, 13, 30), datetime(2025, 4, 17)]


@pytest.mark.parametrize(
    ("workbook", "first", "second"),
    [
        (False, ["16/04/2025", "11:30 PM"], ["17/04/2025", "12:00 AM"]),
        (True, [datetime(2025, 4, 16), time(23, 30)], [datetime(2025, 4, 17), time(0)]),
        (True, [45763, 23.5 / 24], [45764, 0]),
    ],
)
def test_a_date_and_a_time_in_two_columns(read, workbook, first, second):
    found = read([["Day", "Hour", HEAD[1]], [*first, 40], [*second, 41]], workbook, time="Day + Hour")
    assert found.timeline.times.tolist() == [datetime(2025, 4, 16, 23, 30), datetime(2025, 4, 17)]


def test_a_workbooks_dates_and_serial_numbers(timed):
    line = timed(
        [datetime(2025, 4, 16), datetime(2025, 4, 16, 0, 59, 59, 999000), 45763 + 2 / 24], workbook=True
    )
    assert (line.start, line.hours.tolist()) == (np.datetime64("2025-04-16"), [1, 1, 1])


def test_days_that_end_at_24_00_stay_in_their_year(timed):
    line = timed([f"31/12/2025 {hour}:00" for hour in range(1, 25)])
    assert (line.start, line.end) == (np.datetime64("2025-12-31"), np.datetime64("2026-01-01"))


def test_one_date_settles_the_order_of_all(timed):
    assert timed(["01/02/2025", "13/02/2025"]).start == np.datetime64("2025-02-01")
    assert timed(["01/02/2025", "01/13/2025"]).start == np.datetime64("2025-01-02")


def test_an_open_order_is_asked_for(timed, read):
    stamps = ["01/02/2025 23:00", "02/02/2025 00:00"]
    with pytest.raises(InputError, match=r'log:2: readings.date_order.*"dmy".*1 Feb 2025 to 2 Feb 2025'):
        timed(stamps)
    assert timed(stamps, date_order="mdy").start == np.datetime64("2025-01-02T23:00")
    told = read([HEAD, ["dd/mm/yyyy", "kg/s"], *([stamp, 40] for stamp in stamps)])
    assert told.timeline.hours.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("stamps", "keys", "says"),
    [
        (["13/01/2025", "14/01/2025", "01/15/2025"], {}, "log:4.*Write them all one way"),
        (["12/01/2025", "13/01/2025"], {"date_order": "mdy"}, "log:3: readings.date_order"),
        (["2025-12-01 23:00", "13/01/2025 00:00"], {}, "swapped the day and month"),
        (["00:00", "01:00"], {}, "no date and time"),
    ],
)
def test_times_that_cannot_be_trusted_are_refused(timed, stamps, keys, says):
    with pytest.raises(InputError, match=says):
        timed(stamps, **keys)


@pytest.mark.parametrize(
    ("minutes", "keys", "own", "missing"),
    [
        ([0, 60, 120, 240, 300], {}, [60] * 5, 60),
        ([0, 60, 120, 600], {}, [60] * 4, 420),
        ([0, 61, 119, 180], {}, [61, 58, 61, 61], 0),
        ([0, 15, 60, 90, 180], {}, [15, 45, 30, 90, 30], 0),
        ([0, 15, 60, 90, 180], {"longest_step": "1 h"}, [15, 45, 30, 30, 30], 60),
        ([0, 30, 60, 120, 180, 540, 600], {}, [30, 30, 60, 60, 60, 60, 60], 300),
        ([*range(0, 60, 5), *range(60, 400, 60)], {}, [5] * 12 + [60] * 6, 0),
        ([*range(0, 360, 60), 2000, 4000, 6000], {}, [60] * 9, 5520),
    ],
)
@pytest.mark.parametrize("way", [1, -1])
def test_each_row_counts_until_the_next_unless_that_is_a_gap(timed, minutes, keys, own, missing, way):
    line = timed(at(minutes)[::way], **keys)
    assert 60 * line.hours[::way] == pytest.approx(own)
    assert 60 * line.gap_hours.sum() == pytest.approx(missing)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("step", [60, 15])
@pytest.mark.parametrize(
    ("day", "hours"),
    [
        ("2025-11-02", [0, 1, 1, 2, 3]),
        ("2025-10-26", [0, 1, 2, 2, 3]),
        ("2025-03-09", [0, 1, 3, 4, 5]),
        ("2025-03-30", [0, 2, 3, 4, 5]),
    ],
)
def test_a_change_of_the_clock_is_neither_a_gap_nor_a_duplicate(timed, day, hours, step, way):
    line = timed(at([60 * hour + minute for hour in hours for minute in range(0, 60, step)], day)[::way])
    assert set(line.hours) == {step / 60}
    assert not len(line.gap_hours)


def test_on_any_other_night_they_are(timed):
    assert timed(at([0, 60, 60, 120])).hours.tolist() == [1, 1, 0, 1]
    assert timed(at([0, 60, 180, 240])).gap_hours.tolist() == [1]


@pytest.mark.parametrize(("summer", "winter"), [("-03:00", "-04:00"), (" EDT", " EST")])
def test_offsets_show_any_change_of_the_clock(timed, summer, winter):
    line = timed([f"2025-05-07 0{hour}:00{zone}" for hour, zone in ((0, summer), (1, summer), (1, winter))])
    assert line.hours.tolist() == [1, 1, 1]


def test_of_two_rows_with_one_time_the_good_one_counts(read):
    found = read([HEAD, *zip(at([0, 60, 60, 120]), [40, "Bad", 41, 42], strict=True), ["soon", 43]])
    assert found.timeline.hours.tolist() == [1, 0, 1, 1, 0]
    assert found.running.tolist() == [True, False, True, True, False]


@pytest.mark.parametrize(
    "bad", ["Bad", "I/O Timeout", "#N/A", "Shutdown", "", -9999, -999.9, 99999, 3.4e38, -15]
)
def test_a_bad_value_is_missing_time_and_not_an_hour_off(read, bad):
    found = read([HEAD, *zip(at([0, 60, 120]), [bad, 40, -0.2], strict=True)], off_below=OFF)
    assert [found.missing.tolist(), found.off.tolist()] == [[True, False, False], [False, False, True]]


def test_all_nines_among_its_like_is_a_reading(read):
    rows = [["Stamp", "FT1 [kg/h]"], *zip(at([0, 60]), [99999, 120000], strict=True)]
    assert read(rows).running.all()


@pytest.mark.parametrize("off_below", [OFF, {"FT1": "5 kg/s"}, {"Running": "0.5"}, {"GT": "1 MW"}])
def test_an_hour_off_is_no_error_whatever_its_other_cells(case, saved, off_below):
    head = [*HEAD, "gas.temperature [degC]", "Running", "GT [MW]"]
    rows = [head, [*at([0]), 40, 500, 1, 12], [*at([60]), 0, "Bad", 0, -0.1]]
    mapped = case.replace({"readings": MAP | {"off_below": off_below}})
    found = from_table(saved(rows), case_model(mapped))
    assert found.off.tolist() == [False, True]
    assert not any(series.problems for series in found.series)


def test_a_bad_measurement_spoils_only_itself(read):
    values = [212, "Bad", -9999, "100 degC"]
    rows = [[*HEAD, "TT9"], *zip(at([0, 60, 120, 180]), [40] * 4, values, strict=True)]
    found = read(rows, measured={"tt9": "summary.stack_temperature [degF]"})
    assert found.running.all()
    assert found.measured[0].values == pytest.approx([373.15, np.nan, np.nan, 373.15], nan_ok=True)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ({"time": "When"}, 'readings.time: The table has no such header as "When"'),
        ({"measured": {"TT8": "summary.stack_temperature"}}, 'measured.TT8: .*It has.*"Spare"'),
        ({"measured": {"TT9": "sections.reheater.gas_out"}}, "no result.*sections.evaporator"),
        ({"measured": {"TT9": "burner.fuel_flow"}}, "This plant has no result"),
        ({"measured": {"TT9": "summary.stack_temprature"}}, 'Did you mean "summary.stack_temperature"'),
        ({"measured": {"TT9": "summary.duty"}}, "That is a temperature"),
        ({"measured": {"Spare": "summary.duty"}}, r"no unit.*summary.duty \[kW\]"),
        ({"inputs": {"Spare": "gas.flow"}}, r"readings.inputs.Spare: .*no unit"),
        ({"off_below": {"gas.temperature": "90 degC"}}, "No column of the table holds this"),
        ({"off_below": {"gas.flow": "5"}}, "readings.off_below.gas.flow: .*unit"),
        ({"off_below": {"gas.flow": "5000 Nm3/h"}}, "The column is in kg/s"),
        ({"off_below": {"gas.flow": "50 kg/s"}}, "off in every row"),
    ],
)
def test_a_map_that_suits_neither_table_nor_plant_is_refused(read, keys, says):
    with pytest.raises(InputError, match=says):
        read([[*HEAD, "TT9 [degC]", "Spare"], *([stamp, 40, 150, 1] for stamp in at([0, 60]))], **keys)


@pytest.mark.parametrize("unit", ["m3/h", "t"])
def test_a_measured_volume_or_totaliser_is_refused_with_a_remedy(read, unit):
    rows = [[*HEAD, f"FQ2 [{unit}]"], *([stamp, 40, 150] for stamp in at([0, 60]))]
    with pytest.raises(InputError, match=r"measured\.FQ2: .*mass flow.*density.*totaliser"):
        read(rows, measured={"FQ2": "circuits.steam.flow"})


def test_a_long_table_counts_its_rows_as_they_are_read(case, saved, monkeypatch):
    monkeypatch.setattr(table, "BLOCK", 10)
    counts = []
    from_table(saved([["gas.flow [kg/s]"], *[[40]] * 45]), case_model(case), counts.append)
    assert counts == [30, 40, 45]


def test_a_tag_or_a_path_needs_no_quotes(case):
    typed = tomllib.loads('off_below = { gas.flow = "2 kg/s" }\ninputs = { B1.FT1.PV = "gas.flow" }')
    readings = case_model(case.replace({"readings": typed})).readings
    assert (readings.off_below, readings.inputs) == ({"gas.flow": "2 kg/s"}, {"B1.FT1.PV": "gas.flow"})


def test_the_block_that_is_offered_pastes_and_reads(case, saved, capsys):
    model = case_model(case)
    flow, hot = round(3.6 * model.gas.flow), round(model.gas.temperature - 273.15)
    rows = [["Log"], ["Stamp", 'FT"1.PV', "TT2", "TT1"], ["", "t/h", "°C", "°C"]]
    file = saved([*rows, *([stamp, flow, 150, hot] for stamp in at([0, 60]))])
    with pytest.raises(typer.Exit), errors_reported():
        from_table(file, model)
    block = capsys.readouterr().err.partition("\n")[2]
    guessed = {'FT"1.PV': "gas.flow", "TT1": "gas.temperature"}
    assert tomllib.loads(block)["readings"]["inputs"] == guessed
    assert hrsgkit.preview(case, file)["suggestion"]["inputs"] == guessed
    mapped = hrsgkit.Case.from_dict(case.to_dict() | tomllib.loads(block))
    found = plant_readings(mapped, from_table(file, case_model(mapped)))
    assert found.inputs["gas.flow"] == pytest.approx([flow / 3.6] * 2)
    assert found.timeline.hours.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("stamps", "has_times"),
    [
        (at([0, 60]), True),
        (["00:00", "03:00"], False),
        (["01/02/2025 00:00", "01/02/2025 01:00"], False),
        (["2025-01-15", "2025-07-15"], False),
    ],
)
def test_a_table_headed_by_paths_is_never_refused_for_its_times(case, saved, stamps, has_times):
    found = from_table(
        saved([["when", "gas.flow [kg/s]"], *([each, 40] for each in stamps)]), case_model(case)
    )
    assert (found.count, found.timeline is not None) == (2, has_times)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("is_timed", [True, False])
def test_a_long_table_reads_as_a_short_one_does(case, saved, monkeypatch, encoding, is_timed):
    labels = at(range(60)) if is_timed else [f"Läuf {n}" for n in range(60)]
    rows = [[label, 30 + n, "a"] for n, label in enumerate(labels)]
    rows[25:25] = [[], ["Note: meter changed"]]
    file = saved([["Stamp", "gas.flow [kg/s]", "x"], *rows, ["Average", 59.5]], encoding=encoding)
    short = from_table(file, case_model(case))
    monkeypatch.setattr(table, "BLOCK", 7)
    monkeypatch.setattr(text, "_BLOCK", 100)
    monkeypatch.setattr(text, "LARGEST_DOCUMENT", 200)
    long = from_table(file, case_model(case))
    assert long.series[0].cells() == list(range(30, 90))
    assert list(long.columns[0].cells) == labels
    assert long.columns[0].cells[5:30:3] == labels[5:30:3]
    assert (list(long.notes), long.place(59)) == (list(short.notes), short.place(59))
