"""What a year of readings asks of a batch: a barometer column, and results that outgrow memory."""

import gc
import mmap
import pickle
import tempfile

import numpy as np
import pytest

import hrsgkit
from hrsgkit.reading.tables import columns, table
from sizing.checks.criterion import SolvedPlant
from templates import spill

AIR = "site.ambient_pressure [kPa]"


def test_gauge_pressures_follow_the_barometer(starter_case):
    case = starter_case("built").replace({"circuit.steam.pressure": "40 barg"})
    held = hrsgkit.rate(case, at={AIR: [80.0, 100.0, 104.0]})
    assert held.circuits.steam.pressure.m_as("bar") == pytest.approx([40.8, 41.0, 41.04])
    at = {AIR: [80.0, 100.0, 104.0], "circuit.steam.pressure": ["30 barg", "31 bar", "3000 kPa(g)"]}
    assert hrsgkit.rate(case, at=at).circuits.steam.pressure.m_as("bar") == pytest.approx([30.8, 31.0, 31.04])


def test_a_design_pressure_in_gauge_keeps_its_figure_under_any_barometer(starter_case):
    stated = {"circuit.steam.design_pressure": "52 barg", "section.economizer.design_pressure": "70 bar"}
    found = hrsgkit.rate(starter_case("built").replace(stated), at={AIR: [80.0, 104.0]}).to_dict()["columns"]
    assert found["sections.evaporator.design_pressure_barg"] == pytest.approx([52.0, 52.0])
    assert found["sections.economizer.design_pressure_barg"] == pytest.approx([69.2, 68.96])


def test_a_drum_just_under_its_design_pressure_passes_under_a_high_barometer(starter_case):
    stated = {"circuit.steam.pressure": "40 barg", "section.evaporator.design_pressure": "45 barg"}
    case = starter_case("built").replace(stated)
    drum = hrsgkit.rate(case).circuits["steam"].drum_pressure.m_as("bar") - 1.01325
    case = case.replace({"section.evaporator.design_pressure": f"{drum + 0.03:.4f} barg"})
    assert (
        "design_pressure"
        not in hrsgkit.rate(case, at={AIR: [110.0]}).to_dict()["columns"]["failed_checks"][0]
    )


def test_an_absolute_pressure_does_not(starter_case):
    batch = hrsgkit.rate(starter_case("built"), at={AIR: [80.0, 104.0]})
    assert batch.circuits.steam.pressure.m_as("bar") == pytest.approx([45.0, 45.0])


def test_a_gauge_pressure_below_vacuum_spoils_only_its_point(starter_case):
    turbine = {"steam_turbine.exhaust_pressure": "-0.9 barg", "steam_turbine.isentropic_efficiency": "80 %"}
    case = starter_case("built").replace(turbine)
    status = hrsgkit.rate(case, at={AIR: [101.0, 85.0]}).status
    assert status[0] == "ok" and "below a perfect vacuum" in status[1]


def test_bad_rows_that_share_a_cause_each_keep_their_own_value(starter_case, monkeypatch):
    monkeypatch.setattr(columns, "BLOCK", 2)
    flows = [-1.0, 50.0, -2.0, -1.0, 50.0, -3.0, "Bad", "Bad"]
    status = hrsgkit.rate(starter_case("built"), at={"gas.flow [kg/s]": flows}).status
    for flow, said in zip(flows, status, strict=True):
        assert said == "ok" if flow == 50 else f'Found "{str(flow).removesuffix(".0")}' in said


@pytest.mark.parametrize("has_room", [True, False])
def test_columns_in_a_file_are_those_in_memory(starter_case, monkeypatch, tmp_path, has_room):
    case, at = starter_case("built"), {"gas.flow [kg/s]": [30.0, -1.0, 50.0]}
    in_memory = hrsgkit.rate(case, at=at).to_dict()
    monkeypatch.setattr(spill, "MOST_IN_MEMORY", 100)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path if has_room else tmp_path / "absent"))
    assert hrsgkit.rate(case, at=at).to_dict() == in_memory
    column = spill.Spill(1000).column()
    assert isinstance(column.base, mmap.mmap) == has_room and np.isnan(column).all()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("has_room", [True, False])
def test_copied_cells_come_back_from_a_file_as_typed(starter_case, monkeypatch, tmp_path, has_room):
    tags = [f"0{row}.50 µ" for row in range(30)]
    points, output = tmp_path / "points.csv", tmp_path / "results.csv"
    points.write_text("gas.flow [kg/s],tag\n" + "".join(f"45,{tag}\n" for tag in tags), encoding="utf-8")
    monkeypatch.setattr(table, "BLOCK", 4)
    monkeypatch.setattr(spill, "MOST_CELLS_IN_MEMORY", 100)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path if has_room else tmp_path / "absent"))
    batch = hrsgkit.rate(starter_case("built"), points=points)
    batch.to_csv(output)
    assert [line.split(",")[1] for line in output.read_text(encoding="utf-8").splitlines()[1:]] == tags
    assert pickle.loads(pickle.dumps(batch)).to_dict()["columns"]["tag"] == tags
    cells = table.read_table(points, "tag".__eq__, "").columns[1].cells
    assert (cells[5:18], cells[-3:99], cells[::-7]) == (tags[5:18], tags[-3:], tags[::-7])
    assert isinstance(spill.Spool().keep(bytes(101)), spill.Spooled) == has_room


def test_a_batch_leaves_no_solved_plant_for_the_garbage_collector(starter_case):
    def solved_plants():
        return sum(isinstance(each, SolvedPlant) for each in gc.get_objects())

    case, at = starter_case("built"), {"gas.flow [kg/s]": [30.0, 50.0]}
    hrsgkit.rate(case, at=at)
    gc.disable()
    try:
        before = solved_plants()
        hrsgkit.rate(case, at=at)
        assert solved_plants() == before
    finally:
        gc.enable()
