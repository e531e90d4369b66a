"""The fit, on made-up readings whose faults are known. benchmarks/fit_coverage.py is the long run."""

import re
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.fit_coverage import (
    EVERY,
    SCENARIOS,
    Scenario,
    intervals,
    made_up,
    priced_boiler,
    starter,
    trial,
)
from hrsgkit.reading.tables.uncertainties import read_tolerances
from sizing.errors import InputError
from sizing.fit.job import fit_readings
from sizing.fit.readings import Measured, Observations, Tolerance
from sizing.plant.points import Points
from sizing.units import Kind
from tests.support import find, heater, rating

EVAPORATOR = "section.evaporator.bank.performance_factor"
FAULTS = {EVAPORATOR: 0.7, "gas.flow_factor": 0.94}
UNBIASED = Scenario(bias=0.0)
CASE = starter("built")


def fitted(readings):
    return fit_readings(readings.points.case, readings).fit


def column(readings, path):
    return next(each.values for each in readings.measured if each.path == path)


def holds(fit, truth):
    return all(low <= true <= high for true, (low, high, _) in zip(truth, intervals(fit), strict=True))


def aside(fit, reason):
    return [each.row - 2 for each in fit.set_aside if each.reason == reason]


@pytest.fixture(scope="module")
def exact():
    shares = []
    matched = fit_readings(CASE, made_up(CASE, Scenario(bias=0.0, noise=0.0), FAULTS, 1), shares.append)
    return matched, shares


def test_exact_readings_give_their_faults(exact):
    fit = exact[0].fit
    assert [each.performance_factor for each in fit.sections] == pytest.approx([1, 0.7, 1], abs=0.01)
    assert fit.gas_flow_factor == pytest.approx(0.94, abs=0.003)
    assert [finding for *_, finding in intervals(fit)] == ["as stated", "lower", "as stated", "lower"]
    assert find(fit.checks, "fit_identifiable").status == find(fit.checks, "fit_residuals").status == "pass"
    assert not fit.set_aside and not fit.inseparable and not fit.explanations


def test_progress_rises_to_one(exact):
    assert exact[1] == sorted(exact[1]) and exact[1][-1] == 1


def test_closure_shows_the_gas_that_is_missing_and_not_the_fouling(exact):
    closure = exact[0].fit.closure
    assert closure.imbalance == pytest.approx(0.94 - 1, abs=0.001)
    assert closure.imbalance_after == pytest.approx(0, abs=0.003)


def test_the_loss_is_that_of_the_banks_alone(exact):
    matched = exact[0]
    assert matched.restored.gas.flow == pytest.approx(matched.matched.gas.flow)
    gain = matched.restored.circuits[0].useful_heat - matched.matched.circuits[0].useful_heat
    assert matched.fit.lost_heat == pytest.approx(gain.mean()) and (gain > 0).all()


def test_the_fouling_resistance_is_the_rise_in_one_over_u():
    fouled = {"section.evaporator.bank.gas_fouling": 0.006}
    steady = Scenario(rows=2, flows=(1, 1), temperatures=(0, 0), bias=0.0, noise=0.0)
    clean, dirty = (rating(case).at().sections[1] for case in (CASE, CASE.replace_values(fouled)))
    found = fitted(made_up(CASE, steady, fouled, 1)).sections[1]
    assert found.fouling_resistance == pytest.approx(1 / dirty.transfer.u - 1 / clean.transfer.u, rel=0.1)


def test_intervals_are_neither_too_narrow_nor_too_wide():
    """At 95 %, more than 5 of 32 miss about once in 200 sets of seeds. A plant's four errors go together,
    so their root mean square, in claimed standard deviations, is of about 16 values: 0.55 to 1.5 at 99 %.
    """
    trials = [trial(priced_boiler(), SCENARIOS["A day"], seed) for seed in range(8)]
    held, determined, errors = (np.concatenate(each) for each in list(zip(*trials, strict=True))[:3])
    assert held.sum() >= 27 and determined.mean() > 0.8
    assert 0.55 < np.mean(errors**2) ** 0.5 < 1.5


def test_more_rows_do_not_average_a_bias_away(exact):
    many = fitted(made_up(CASE, Scenario(rows=700, bias=0.0), FAULTS, 2))
    # Of the superheater. More rows do tell more of the evaporator: the load at which the economizer steams.
    if_independent = exact[0].fit.sections[0].uncertainty * (24 / 700) ** 0.5
    assert many.sections[0].uncertainty > 3 * if_independent
    assert many.gas_flow_uncertainty > 0.02  # the steam meter's own


def test_steam_flow_alone_gives_no_diagnosis_however_many_rows():
    fit = fitted(
        made_up(CASE, Scenario(rows=700, measured=EVERY[:1], bias=0.0), {"gas.flow_factor": 0.94}, 3)
    )
    assert {finding for *_, finding in intervals(fit)} == {"undetermined"}
    assert {"evaporator", "economizer", "gas flow"} <= set(fit.inseparable[0])
    rivals = {(each.cause, each.section) for each in fit.explanations}
    assert {("performance_factor", "evaporator"), ("gas_flow_factor", None), ("gas_leakage", None)} <= rivals
    assert fit.next_measurement.path not in EVERY[:1] and fit.closure is None
    assert find(fit.checks, "fit_identifiable").status == "warn"


def test_leakage_is_named_beside_the_factor_that_stands_for_it():
    fit = fitted(made_up(CASE, UNBIASED, {"section.evaporator.bank.gas_leakage": 0.06}, 4))
    assert fit.sections[1].equal_leakage == pytest.approx(0.06, abs=0.015)
    assert find(fit.checks, "fit_leakage", "evaporator").status == "warn"


def test_a_wrong_instrument_is_suspected_and_blames_no_bank():
    readings = made_up(CASE, UNBIASED, {}, 5)
    column(readings, "sections.evaporator.gas_out")[:] += 20
    fit = fitted(readings)
    suspects = {each.path: each.error for each in fit.instruments if each.suspect}
    assert suspects["sections.evaporator.gas_out"] == pytest.approx(20, abs=4)
    assert holds(fit, [1, 1, 1, 1]) and find(fit.checks, "fit_residuals").status == "warn"


def test_an_error_that_the_factors_take_up_whole_is_named_beside_them(exact):
    readings = made_up(CASE, Scenario(rows=8, bias=0.0, noise=0.0), {}, 5)
    readings.points.varied["gas.temperature"][:] += 12
    fit, code = fitted(readings), "fit_one_instrument"
    assert not any(each.suspect for each in fit.instruments)
    said = re.search(r"\(gas temperature\) reading (\d+) K too high", str(find(fit.checks, code).message))
    assert int(said[1]) == pytest.approx(12, abs=1)  # it is found along a straight line
    assert code not in {each.code for each in exact[0].fit.checks}


def test_a_late_fault_does_not_pass_for_outliers_unsaid():
    readings = made_up(CASE, Scenario(rows=28), {EVAPORATOR: np.where(np.arange(28) < 21, 1.0, 0.6)}, 8)
    fit = fitted(replace(readings, times=np.datetime64("2025-01-01") + np.arange(28)))
    assert f"row {readings.rows[21]} on" in str(find(fit.checks, "fit_shift").message)


def test_bad_rows_are_listed_and_leave_the_factors_alone():
    readings = made_up(CASE, Scenario(rows=60, bias=0.0), FAULTS, 6)
    column(readings, "summary.stack_temperature")[7] += 40
    column(readings, "circuits.steam.flow")[20:32] = 6.0
    readings.points.varied["gas.flow"][40:50] = 45.0
    readings.points.varied["gas.temperature"][55] = 5000.0
    fit = fitted(replace(readings, beside_stop=np.arange(60) == 3))
    assert (aside(fit, "outlier"), aside(fit, "unsteady"), aside(fit, "no rating")) == ([7], [3], [55])
    assert aside(fit, "stuck") == [*range(20, 32), *range(40, 50)]
    assert fit.rows_used == 60 - 13 and fit.sections[1].performance_factor == pytest.approx(0.7, abs=0.03)


def test_rows_after_a_step_are_unsteady():
    readings = made_up(CASE, Scenario(rows=30, flows=(1, 1), temperatures=(0, 0), measured=EVERY[:1]), {}, 7)
    readings.points.varied["gas.flow"][10:] *= 0.8
    column(readings, EVERY[0])[10:] *= 0.8
    minutes = np.datetime64("2025-01-01T00:00") + np.arange(30) * np.timedelta64(5, "m")
    assert aside(fitted(replace(readings, times=minutes)), "unsteady") == [10, 11, 12, 13]


def test_the_trend_follows_a_bank_that_fouls():
    readings = made_up(CASE, Scenario(rows=59), {EVAPORATOR: np.where(np.arange(59) < 31, 0.9, 0.7)}, 8)
    fit = fitted(replace(readings, times=np.datetime64("2025-01-01") + np.arange(59)))
    january, february = (month.sections[1] for month in fit.months)
    assert [(month.month, month.rows) for month in fit.months] == [("2025-01", 31), ("2025-02", 28)]
    assert february.factor / january.factor == pytest.approx(0.7 / 0.9, abs=0.04)
    assert january.repeatability < (january.high - january.low) / 2
    assert '"evaporator"' in str(find(fit.checks, "fit_trend").message)


def test_a_factor_replaces_the_one_that_the_case_has():
    case = CASE.replace_values({EVAPORATOR: 0.8, "gas.flow_factor": 0.94})
    fit = fitted(made_up(case, UNBIASED, {EVAPORATOR: 0.6}, 9))
    assert (fit.sections[1].stated, fit.gas_flow_finding) == (pytest.approx(0.8), "as stated")
    assert fit.sections[1].performance_factor == pytest.approx(0.6, abs=0.02)


def test_a_factor_beyond_its_bound_is_said_to_be():
    fit = fitted(made_up(CASE, UNBIASED, {"section.superheater.bank.performance_factor": 0.085}, 10))
    assert '"superheater"' in str(find(fit.checks, "fit_bounds").message)
    assert fit.sections[0].finding == "undetermined"


def test_a_third_of_the_gas_that_is_read_gives_no_diagnosis():
    fit = fitted(made_up(CASE, UNBIASED, {"gas.flow_factor": 0.35}, 10))
    assert find(fit.checks, "fit_residuals").status == "warn"
    assert {finding for *_, finding in intervals(fit)} == {"undetermined"}


def test_a_bank_so_large_that_u_hardly_matters_is_undetermined():
    case = heater({"bank.rows": 40})
    scenario = Scenario(measured=("summary.stack_temperature", "circuits.water.outlet_temperature"), bias=0.0)
    fit = fitted(made_up(case, scenario, {"section.coil.bank.performance_factor": 0.8}, 11))
    assert fit.sections[0].finding == "undetermined" and holds(fit, [0.8, 1]) and fit.sections[0].high > 1


def test_too_few_readings_and_a_result_that_the_plant_lacks_are_refused():
    with pytest.raises(InputError, match="4 factors need at least 4 measured values, and 3"):
        fitted(made_up(CASE, Scenario(rows=3, measured=EVERY[:1]), {}, 12))
    spray = Measured("FT1", ("circuits", "steam", "spray_flow"), Kind.MASS_FLOW, np.ones(4))
    with pytest.raises(InputError, match="spray_flow"):
        fitted(Observations(Points(CASE, {"gas.flow": np.full(4, 50.0)}), (spray,), np.arange(4)))


def test_stated_uncertainties_are_amounts_or_shares_of_the_reading():
    kinds = {"TT1 [degF]": Kind.TEMPERATURE, "FT1": Kind.MASS_FLOW}
    read = read_tolerances("uncertainty", {"TT1": "±9 degF", "FT1": "0.5 %"}, kinds)
    assert read == {"TT1 [degF]": pytest.approx(Tolerance(5.0)), "FT1": Tolerance(share=0.005)}
    for wrong in ({"TT2": "1 K"}, {"TT1": "0 K"}, {"TT1": "1 kg/s"}):
        with pytest.raises(InputError, match=r"readings\.uncertainty\.TT"):
            read_tolerances("uncertainty", wrong, kinds)


def test_a_stated_uncertainty_and_scatter_replace_the_defaults(exact):
    readings = made_up(CASE, Scenario(bias=0.0, noise=0.0), FAULTS, 1)
    for key in ("systematic", "random"):
        header = readings.measured[0].header
        doubted = replace(readings, **{key: {header: Tolerance(share=0.1)}})
        assert fitted(doubted).gas_flow_uncertainty > 1.1 * exact[0].fit.gas_flow_uncertainty
