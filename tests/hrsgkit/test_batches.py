import pickle

import numpy as np
import pint
import pytest

import hrsgkit
from hrsgkit import batch as batches
from templates.batch_report import result_columns
from tests.support import result_report

Quantity = pint.UnitRegistry().Quantity


def assert_as_alone(batch, point, alone):
    """Every figure, and every check."""
    ours, assessment = batch._report, result_report(alone).assessment
    for column in result_columns(assessment.performance):
        found = ours.results[column.key].at(ours.ok)[point]
        if column.is_float:
            wanted = np.nan if column.values is None else column.values
            assert found == pytest.approx(wanted, rel=1e-6, abs=1e-6, nan_ok=True), column.key
        else:
            assert found == column.values, column.key
    for status, codes in (("fail", batch.failed_checks), ("warn", batch.warnings)):
        wanted = {check.code for check in assessment.checks if check.status == status}
        assert set(codes[point]) == wanted


@pytest.mark.parametrize(
    ("kind", "shared", "at"),
    [
        ("built", {}, {"gas.flow": ["20 kg/s", "200 t/h"], "gas.temperature": ["330 degC", "1150 degF"]}),
        (
            "built",
            {},
            {"circuit.steam.pressure": ["30 barg", "900 psig"], "circuit.steam.blowdown": [0, 0.05]},
        ),
        ("built", {}, {"burner.heat_input": ["0 MW", "9 MW"]}),
        ("built", {}, {"gas.composition.O2": [13.9, 12.0], "gas.composition.water": [7.1, 9.0]}),
        ("built", {}, {"gas.flow": ["120000 Nm3/h", "130000 Nm3/h"], "gas.composition.N2": [74.1, 75.7]}),
        ("built", {"circuit.steam.pressure": "40 barg"}, {"site.ambient_pressure": ["0.8 bar", "1 bar"]}),
        (
            "built",
            {},
            {"section.evaporator.bank.rows": [8, 12, 8], "gas.flow": ["30 kg/s", "40 kg/s", "50 kg/s"]},
        ),
        ("built", {}, {"bank.method": ["escoa", "Revised ESCOA"], "bank.tube_wall": ["12 BWG", "3 mm"]}),
        ("cogen", {}, {"gas.flow": ["30 kg/s", "55 kg/s"], "gas.temperature": ["200 degC", "520 degC"]}),
    ],
)
def test_a_batch_agrees_with_its_points_rated_alone(starter_case, kind, shared, at):
    case = starter_case(kind).replace(shared)
    batch = hrsgkit.rate(case, at=at)
    assert set(batch.status) == {"ok"}
    for point in range(len(batch)):
        assert_as_alone(batch, point, hrsgkit.rate(case, at={path: at[path][point] for path in at}))


def test_a_point_whose_targets_cross_is_still_rated(sized_utp):
    hot = ["500 degC", "820 degC"]
    batch = hrsgkit.rate(sized_utp.case, at={"gas.temperature": hot})
    for point, value in enumerate(hot):
        assert_as_alone(batch, point, hrsgkit.rate(sized_utp.case, at={"gas.temperature": value}))


def test_a_grid_is_in_order_across_chunks(starter_case, monkeypatch):
    monkeypatch.setattr(batches, "_POINTS_AT_ONCE", 4)
    case = starter_case("utp")
    swept = hrsgkit.sweep(case, {"gas.flow": "10:30 kg/s:3", "section.evaporator.pinch": "5 K:25 K:5"})
    steam = swept.circuits["steam"].flow.m_as("kg/s").reshape(swept.shape)
    assert steam[2] == pytest.approx(3 * steam[0])  # a heat balance is in proportion to the gas
    assert (np.diff(steam, axis=1) < 0).all()
    alone = case.replace({"gas.flow": "20 kg/s", "section.evaporator.pinch": "20 K"})
    assert_as_alone(swept, 8, hrsgkit.balance(alone))


def test_a_varied_target_replaces_the_sections_own(starter_case):
    swept = hrsgkit.sweep(
        starter_case("utp"), {"section.evaporator.gas_outlet_temperature": "190:210 degC:2"}
    )
    assert swept.sections["evaporator"].gas_out.m_as("degC") == pytest.approx([190, 210])


@pytest.mark.parametrize(
    "at",
    [
        {"gas.temperature": Quantity(np.array([896.0, 932.0]), "degF")},
        {"gas.temperature": [Quantity(480, "degC"), Quantity(773.15, "K")]},
        {"gas.temperature [degC]": np.array([480, 500]), "gas.flow [kg/s]": 50},
        {"gas.temperature": ("480 degC", "932 degF"), "gas.flow": "50 kg/s"},
    ],
)
def test_arrays_in_any_form(starter_case, at):
    assert hrsgkit.rate(starter_case("built"), at=at).gas.temperature.m_as("degC") == pytest.approx(
        [480, 500]
    )


def test_each_bad_point_has_its_cause_and_stops_no_other(starter_case):
    flows, pressures = [50, -5, np.nan, None, "n/a", 50, 40], [45, 45, 45, 45, 45, 300, 45]
    batch = hrsgkit.rate(
        starter_case("built"), at={"gas.flow [kg/s]": flows, "circuit.steam.pressure [bar]": pressures}
    )
    causes = ["ok", "above 0", "empty", "empty", "no number", "supercritical", "ok"]
    assert all(cause in status for cause, status in zip(causes, batch.status, strict=True))
    assert np.isnan(batch.summary.area.magnitude).tolist() == (~batch.ok).tolist()
    assert np.isnan(batch.sections["evaporator"].rows).tolist() == (~batch.ok).tolist()


def test_a_column_of_a_species_is_scaled_by_its_unit_and_checked_at_each_point(starter_case):
    case = starter_case("built")
    batch = hrsgkit.rate(case, at={"gas.composition.SO2 [ppm]": [500, -5, 2e6, "0.05 %"]})
    assert ["at least 0" in batch.status[1], "sums to" in batch.status[2]] == [True, True]
    for point in (0, 3):
        assert_as_alone(batch, point, hrsgkit.rate(case, at={"gas.composition.SO2": "500 ppm"}))


def test_a_bad_plant_or_analysis_spoils_only_its_points(starter_case):
    at = {"section.evaporator.bank.rows": [0, 10, 10], "gas.composition.O2": [13.9, 13.9, 20]}
    statuses = hrsgkit.rate(starter_case("built"), at=at).status
    assert ["at least 1" in statuses[0], statuses[1], "sums to" in statuses[2]] == [True, "ok", True]


@pytest.mark.parametrize(
    ("at", "words"),
    [
        ({"gas.flow": [40, 50]}, "no unit"),
        ({"gas.flow [kg/s]": [40, 50], "gas.temperature [degC]": [500]}, "one value a point"),
        ({"gas.flow [kg/s]": []}, "0 values"),
        ({"gas.flow [kg/s]": np.ones((2, 2))}, "flat"),
        ({"gas.flow": Quantity([1, 2], "m")}, "dimension"),
        ({"gas.flwo [kg/s]": [40]}, "Did you mean"),
    ],
)
def test_arrays_that_are_wrong_throughout_are_refused(starter_case, at, words):
    with pytest.raises(hrsgkit.InputError, match=words):
        hrsgkit.rate(starter_case("built"), at=at)


@pytest.mark.parametrize(
    ("path", "values", "words"),
    [
        ("gas.flow", "10 kg/s:30 kg/s", "FROM:TO:COUNT"),
        ("gas.flow", "10 kg/s:30 kg/s:5 kg/s", "not a step"),
        ("gas.flow", "10:30:5", "no unit"),
        ("gas.flow", "10,000 kg/h:30,000 kg/h:5", "could be"),
        ("gas.flow", "10 kg/s:30 kg/s:1e9", "1,000,000"),
        ("bank.rows", "4:9:3", "not all whole"),
        ("bank.method", "1:2:2", "a list"),
        ("gas", "1|2", "one key"),
    ],
)
def test_a_wrong_range_is_refused(starter_case, path, values, words):
    with pytest.raises(hrsgkit.InputError, match=words):
        hrsgkit.sweep(starter_case("utp"), {path: values})


def test_the_ends_of_a_range_may_differ_in_unit(starter_case):
    swept = hrsgkit.sweep(starter_case("utp"), {"gas.temperature": "400 degC:932 degF:3"})
    assert swept.inputs == {"gas.temperature [degC]": [400, 450, 500]}


def test_a_sweep_of_size_is_size_at_each_point(starter_case, sized_utp):
    swept = hrsgkit.sweep(starter_case("utp"), {"gas.temperature": ["150 degC", "500 degC"]}, run="size")
    assert "no steam" in swept.status[0]
    assert swept.cost.installed[1] == pytest.approx(sized_utp.cost.installed)
    assert swept.sections["evaporator"].rows[1] == sized_utp.sections["evaporator"].rows


def test_one_points_work_can_go_to_another_process(starter_case):
    for value, outcome in (("500 degC", batches.SizedPoint), ("150 degC", hrsgkit.NoSolutionError)):
        work = batches.size_point, starter_case("utp"), {"gas.temperature": value}
        function, *arguments = pickle.loads(pickle.dumps(work))
        assert isinstance(pickle.loads(pickle.dumps(function(*arguments))), outcome)


def test_a_column_of_bare_shares_reads_as_its_percentages(starter_case):
    case, path = starter_case("built"), "section.evaporator.bank.gas_leakage"
    bare = hrsgkit.rate(case, at={path: [0.02, 0.15, 0.2, 6.0, -0.1]})
    stated = hrsgkit.rate(case, at={f"{path} [%]": [2, 15, 20]})
    assert bare.ok.tolist() == [True, True, True, False, False] and "6 % or 600 %" in bare.status[3]
    assert bare.summary.duty.magnitude[:3] == pytest.approx(stated.summary.duty.magnitude)
    assert any("0.15 has no unit" in note for note in bare.notes)
