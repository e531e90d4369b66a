"""A sample of benchmarks/campaign.py, each kind of plant that once failed it, and the edges."""

import importlib
import sys
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import hrsgkit
from sizing.sizer import search
from templates.fields import plain
from templates.starters import starters
from tests.support import result_report

BOILER = """
format = 1
[gas]
flow = "20 kg/s"
temperature = "500 degC"
composition = { N2 = 75, O2 = 15, H2O = 7, CO2 = 3 }
[[circuit]]
name = "steam"
pressure = "30 bar"
inlet_temperature = "105 degC"
[[section]]
name = "superheater"
kind = "superheater"
circuit = "steam"
outlet_temperature = "350 degC"
[[section]]
name = "evaporator"
kind = "evaporator"
circuit = "steam"
pinch = "15 K"
[[section]]
name = "economizer"
kind = "economizer"
circuit = "steam"
approach = "8 K"
"""
HEATER = """
format = 1
[gas]
flow = "20 kg/s"
temperature = "180 degC"
composition = { N2 = 75, O2 = 15, H2O = 7, CO2 = 3 }
[[circuit]]
name = "water"
pressure = "20 bar"
inlet_temperature = "60 degC"
flow = "5 kg/s"
[[section]]
name = "heater"
kind = "economizer"
circuit = "water"
outlet_temperature = "150 degC"
"""
SAMPLE = (2, 1000, 1056, 1072)
BOILING = 233.858  # °C at 30 bar, IAPWS-IF97


@pytest.fixture(scope="module")
def campaign():
    folder = str(Path(__file__).parents[1] / "benchmarks")
    sys.path.insert(0, folder)
    yield importlib.import_module("campaign")
    sys.path.remove(folder)


@pytest.fixture(scope="module")
def boiler(campaign):
    return hrsgkit.size(campaign.load(BOILER))


def findings(campaign, result, plan=None):
    return list(campaign.audit(result, plan or result, 0.0))


def at_every_load(campaign, case, plan):
    rated = hrsgkit.rate(case, at={"gas.flow [kg/s]": 20 * campaign.LOADS})
    assert findings(campaign, rated, plan) == []
    assert all(status == "ok" or campaign.cause_of(status) for status in rated.status), rated.status
    return rated


def test_a_sample_is_clean(campaign):
    outcomes = [campaign.run(seed) for seed in SAMPLE]
    assert [each.findings for each in outcomes] == [[]] * len(SAMPLE)
    assert all(each.counts["points rated"] for each in outcomes)


def test_a_plant_past_its_limit_of_time_is_a_finding(campaign):
    def endless(_):
        while True:
            pass

    if not hasattr(campaign.signal, "setitimer"):
        pytest.skip("no timer of processor time")
    assert campaign._guarded(0, endless, 0.01).findings == ["load: stopped after 0.01 s of processor time"]


def test_a_value_that_the_plant_jumps_across_is_named(campaign):
    """As the preheater's flow turns turbulent, its inlet leaps from about 45 to 60 °C, past its 58 °C."""
    drawn = campaign.plant(1355)
    built = hrsgkit.size(campaign.load(drawn.text)).case
    rated = hrsgkit.rate(built, at={header: values[5:7] for header, values in drawn.points.items()})
    assert "min_inlet_temperature" in rated.status[0]
    assert "jumps across" in rated.status[0]
    assert rated.sections["preheater"].fluid_in[1].m_as("degC") == pytest.approx(58, abs=1e-3)


def test_the_audit_takes_a_drum_that_delivers_no_steam(campaign):
    balanced = hrsgkit.balance(campaign.load(campaign.plant(1541).text))
    assert balanced.circuits["LP"].outlet_temperature is None
    assert campaign.is_ordinary(balanced)


def test_a_bank_that_its_margin_wets_has_no_dirt_factor(campaign):
    sized = hrsgkit.size(campaign.load(campaign.plant(1976).text))
    assert sized.summary.condensate.m_as("kg/s") > 0
    assert sized.sections[0].u_required is None
    assert list(campaign.differences(sized, hrsgkit.rate(sized.case))) == []


def test_a_drum_whose_steam_all_goes_to_the_deaerator_is_sized(campaign):
    sized = hrsgkit.size(campaign.load(campaign.plant(10376).text))
    assert sized.balance.circuits["LP"].outlet_temperature is None
    assert [each.code for each in sized.checks if each.status == "fail"] == []


@pytest.mark.parametrize(
    ("draw", "seed"),
    [
        pytest.param("boiler", 5056, id="a row moves a drum's steam by a third"),
        pytest.param("plant", 11749, id="a row moves the superheat by 14 K"),
    ],
)
def test_bare_banks_are_trimmed_by_rows_and_keep_one_pitch(campaign, draw, seed):
    sized = plain(result_report(hrsgkit.size(campaign.load(getattr(campaign, draw)(seed).text))))
    assert list(campaign.shop_faults(sized)) == []
    assert [each["code"] for each in sized["checks"] if each["status"] == "fail"] == []


@pytest.mark.parametrize(("failures", "pitches"), [(2, [96, 96]), (1, [96, 85])])
def test_a_bank_leaves_the_pitch_only_to_pass_a_check(monkeypatch, failures, pitches):
    """As in the plant of seed 95, which takes too long to size here."""
    start = SimpleNamespace(failures=2, pitches=[96, 96], rank=(2, 0.3))
    nearer = SimpleNamespace(failures=failures, pitches=[96, 85], rank=(failures, 0.2))
    monkeypatch.setattr(search, "_trim_finely", lambda *_: [nearer])
    monkeypatch.setattr(search, "_trim_by_rows", lambda *_: [])
    monkeypatch.setattr(search, "_back_on_pitch", lambda *_: [])
    assert search._trimmed(None, start).pitches == pitches


def test_a_sliding_plant_with_a_flow_from_two_targets(campaign):
    case = campaign.load(campaign.plant(1011).text)
    fixed = case.replace({"circuit.steam.sliding_pressure": None})
    assert hrsgkit.balance(case).summary.duty == hrsgkit.balance(fixed).summary.duty


@pytest.mark.parametrize(
    ("seed", "is_met"),
    [
        pytest.param(31, True, id="11 K"),
        pytest.param(344, False, id="7 K in hot gas"),
        pytest.param(740, False, id="none, in thin steam"),
    ],
)
def test_fins_asked_for_on_slight_superheat_get_ordinary_hardware(campaign, seed, is_met):
    """Where the fewest stock tubes that pass the steam still overheat it, the target gives way."""
    sized = hrsgkit.size(campaign.load(campaign.plant(seed).text))
    assert list(campaign.shop_faults(sized.to_dict())) == []
    assert sized.sections[0].fluid_velocity.m_as("m/s") <= 150
    failed = {each.code: str(each.message) for each in sized.checks if each.status == "fail"}
    assert list(failed) == ([] if is_met else ["outlet_temperature"])
    assert is_met or all(
        each in failed["outlet_temperature"] for each in ("bank.fin_type", '.spray = "outlet"')
    )


def test_steam_that_the_least_bank_overheats_is_met_by_the_spray_advised(campaign):
    outcome = campaign.run(2284)
    assert outcome.findings == []
    assert outcome.counts["ordinary duties beyond stock hardware, and met as their checks advise"] == 1


def test_the_audit_takes_no_advice_where_a_stock_bank_would_do(campaign, boiler):
    case = boiler.case.replace({"section.superheater.bank.rows": 2 * boiler.sections["superheater"].rows})
    sized = hrsgkit.size(case)
    assert any("section.superheater.spray" in each.inputs for each in sized.checks if each.status == "fail")
    assert campaign.advice(case, hrsgkit.balance(case), sized) == {}


@pytest.mark.parametrize(
    ("seed", "what"), [(12527, "a trial leaves a superheater dry"), (12034, "a spray adds to the steam")]
)
def test_a_plant_that_once_failed(campaign, seed, what):
    assert campaign.run(seed).findings == [], what


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(42366, id="every second place overheats the steam, and every third does not"),
        pytest.param(41950, id="a trickle of steam needs more than one row, and less than two"),
        pytest.param(107328, id="the duct that keeps the pressure drop is larger than any near the first"),
        pytest.param(117954, id="a tiny economizer would have a duct of thrice the pressure drop"),
        pytest.param(113677, id="the best design's wall is too thin once its spray works"),
        pytest.param(112067, id="an economizer that steams is better than a dry circuit"),
        pytest.param(116140, id="behind a spray, many rows do not add up"),
        pytest.param(127654, id="every design rated has a wall too thin"),
        pytest.param(170332, id="a bare heater's duty falls between two rows"),
        pytest.param(206059, id="the best design cannot be trimmed, and the next can"),
    ],
)
def test_where_the_first_design_fails_another_is_found(campaign, seed):
    sized = hrsgkit.size(campaign.load(campaign.plant(seed).text))
    assert [each.code for each in sized.checks if each.status == "fail"] == []
    assert list(campaign.shop_faults(sized.to_dict())) == []


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(50232, id="bulky steam would have a duct wider than the longest tube"),
        pytest.param(52492, id="an evaporator sized with a large spray shut can be trimmed off the pitch"),
    ],
)
def test_superheat_that_stock_tubes_overshoot_does_not_cost_the_shop_s_rules(campaign, seed):
    sized = hrsgkit.size(campaign.load(campaign.plant(seed).text))
    assert list(campaign.shop_faults(sized.to_dict())) == []


def test_of_designs_that_all_overheat_the_steam_the_nearest_is_taken(campaign):
    """The fins are given, so the least surface is the sparsest row: every third place, at this pitch."""
    sized = hrsgkit.size(campaign.load(campaign.plant(118827).text))
    pitch = sized.sections["steam evaporator"].transverse_pitch
    superheaters = [each for each in sized.sections if each.kind == "superheater"]
    assert [(each.rows, round(float(each.transverse_pitch / pitch))) for each in superheaters] == [(1, 3)] * 2


def test_a_trickle_of_steam_is_not_sized_for_the_heat_that_a_pressure_drop_passes_on(campaign):
    sized = hrsgkit.size(campaign.load(campaign.plant(116934).text))
    assert float(sized.circuits["IP"].flow / sized.balance.circuits["IP"].flow) == pytest.approx(1, abs=0.03)


def test_an_evaporator_that_one_sparse_row_overshoots_is_advised_a_lower_pinch(campaign):
    case = campaign.load(campaign.plant(108482).text)
    sized = hrsgkit.size(case)
    (failed,) = (each for each in sized.checks if each.status == "fail")
    assert "section.LP evaporator.pinch" in failed.inputs and "take out surface" not in failed.message
    assert campaign.advice(case, sized.balance, sized) == {"section.LP evaporator.pinch": "12.65 K"}
    mended = hrsgkit.size(case.replace({"section.LP evaporator.pinch": "12.65 K"}))
    assert [each.code for each in mended.checks if each.status == "fail"] == []


def test_the_audit_does_not_excuse_an_evaporator_that_could_be_smaller(campaign, boiler):
    stock = importlib.import_module("campaign_stock")
    assert not stock._one_row_makes_too_much(boiler, boiler.balance, boiler.sections["evaporator"], None)


def test_a_circuit_that_loses_heat_to_the_area_margin_is_not_advised_a_larger_one(campaign):
    sized = hrsgkit.size(campaign.load(campaign.plant(32880).text))
    (short,) = (each for each in sized.checks if each.code == "fouling_margin" and each.status != "pass")
    assert short.section == "LP superheater"
    assert "more surface here" in short.message and "design.area_margin" not in short.inputs


def test_a_drum_that_feeds_another_runs_dry_smoothly(campaign):
    """Its steam falls to nothing while its tubes still boil, to heat the other's feedwater."""
    case = campaign.load(campaign.plant(12011).text).replace({"section.HP superheater.spray": None})
    built = hrsgkit.size(case).case
    low, high = 500.0, 700.0
    for _ in range(3):
        gas = np.linspace(low, high, 21)
        rated = hrsgkit.rate(built, at={"gas.temperature [degC]": gas})
        assert rated.ok.all()
        dry = rated.circuits["LP"].flow.magnitude == 0
        low, high = gas[~dry][-1], gas[dry][0]
    steps = np.diff(rated.circuits["LP"].duty.m_as("W"))
    assert np.ptp(steps) < 1e-5 * rated.circuits["LP"].duty.m_as("W").max()


def test_a_tiny_economizer_that_overshoots_does_not_shrink_the_duct(campaign):
    sized = hrsgkit.size(campaign.load(campaign.plant(20064).text))
    assert [each.code for each in sized.checks if each.status == "fail"] == []


def test_the_evaporator_is_sized_for_the_spray_that_adds_to_its_steam(campaign):
    case = campaign.load(campaign.plant(20401).text).replace({"section.steam superheater.spray": "outlet"})
    sized = hrsgkit.size(case)
    assert sized.circuits["steam"].spray_flow > 0.05 * sized.circuits["steam"].flow
    assert list(campaign.off_target(sized, sized.balance)) == []


def test_a_burner_that_cannot_make_its_steam_does_not_set_the_sprays_hunting(campaign):
    built = hrsgkit.size(campaign.load(campaign.plant(20810).text)).case
    with pytest.raises(hrsgkit.NoSolutionError, match="runs out of oxygen"):
        hrsgkit.rate(built, at={"gas.flow": "0.966 kg/s", "gas.temperature": "529 degC"})


def test_very_wet_gas_that_touches_its_glycol_is_solved(campaign):
    built = hrsgkit.size(campaign.load(campaign.plant(20644).text)).case
    fired = {"burner.steam_flow": None, "burner.heat_input": "600 kW", "gas.flow": "1.969 kg/s"}
    rated = hrsgkit.rate(built, at=fired)
    assert rated.summary.condensate.m_as("kg/s") > 0
    assert rated.summary.stack_temperature.m_as("degC") == pytest.approx(53.914, abs=0.01)  # the glycol's


def test_the_audit_takes_no_bank_off_the_pitch_that_would_do_on_it(campaign, boiler):
    pitch = boiler.sections["economizer"].transverse_pitch.m_as("mm")
    moved = hrsgkit.size(
        boiler.case.replace({"section.economizer.bank.transverse_pitch": f"{pitch + 1.5} mm"})
    )
    outcome = campaign.Outcome(0)
    assert campaign.with_pitch_restored(moved) is not None
    campaign._judge_hardware(moved, boiler.balance, moved.to_dict(), outcome)
    assert any("in a casing of" in each for each in outcome.findings)


def test_a_drum_slides_no_lower_than_the_deaerator_that_feeds_it(campaign):
    case = campaign.load(campaign.plant(12881).text)
    rated = hrsgkit.rate(case, at={"gas.flow_factor": 0.2})
    assert rated.circuits["steam"].pressure.m_as("bar") == pytest.approx(1.19)
    with pytest.raises(hrsgkit.HrsgkitError, match="no steam can flow into the deaerator"):
        hrsgkit.rate(case, at={"gas.flow_factor": 0.2, "circuit.steam.min_pressure": "1.05 bar"})


def test_a_sprayed_superheater_keeps_the_casing_s_pitch(campaign):
    sized = plain(result_report(hrsgkit.size(campaign.load(campaign.plant(33800).text))))
    assert list(campaign.shop_faults(sized)) == []
    assert [each["code"] for each in sized["checks"] if each["status"] == "fail"] == []


def test_a_design_is_trimmed_with_its_spray_at_work(campaign):
    """The spray's feedwater takes 0.01 kg/s more to the deaerator, of a drum that has 0.007 to spare."""
    sized = hrsgkit.size(campaign.load(campaign.plant(10278).text))
    assert list(campaign.off_target(sized, sized.balance)) == []
    assert [each.code for each in sized.checks if each.status == "fail"] == []


def test_a_drum_whose_steam_is_the_small_rest_of_its_duty(campaign):
    outcome = campaign.run(137)
    assert outcome.findings == []
    assert outcome.counts["ordinary duties sized on target with no failed check"] == 1


@pytest.mark.parametrize("plant", [9, "stack-heater"])
def test_a_short_run_of_gas_flows_is_steady(campaign, plant):
    outcome = campaign.run_steady(plant, steps=8)
    assert outcome.findings == []
    assert outcome.counts["plants stepped"] == 1


def test_the_audit_finds_an_unsteady_run(campaign):
    def run(diameters, costs):
        return [
            {"sections": [{"rows": 1, "tube_od_mm": diameter}], "cost": {"equipment": cost}}
            for diameter, cost in zip(diameters, costs, strict=True)
        ]

    assert list(campaign.unsteady(run([38, 51, 38, 51, 51], [100, 101.9, 100, 100, 100]))) == []
    assert list(campaign.unsteady(run([38, 51, 38, 51, 38], [100, 100, 97.9, 98, 98]))) == [
        "the tube size changes 4 times, at steps 1, 2, 3, 4",
        "the cost moves by -2.1 % at step 2",
    ]


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        ({"transverse_pitch_mm": 180, "tubes_per_row": 15}, None),
        ({"transverse_pitch_mm": 95}, "a pitch of 95 mm in a casing of 90 mm"),
        ({"tubes_per_row": 29}, "29 tubes a row in a casing of 30"),
        ({"tubes_per_row": 70}, "6.30 m wide and 6.00 m tall"),
        ({"tube_length_m": 0.2}, "tube_length_m is 0.2"),
        ({"tube_length_m": 5}, "2 tube lengths"),
        ({"tube_od_mm": 50.8}, "3 diameters for water"),
        ({"tube_od_mm": 33}, "not in stock"),
    ],
    ids=str,
)
def test_the_audit_finds_a_broken_shop_rule(campaign, change, finding):
    bank = {"name": "bank", "kind": "economizer", "rows": 2, "tube_length_m": 6, "tubes_per_row": 30}
    bank |= {"transverse_pitch_mm": 90, "longitudinal_pitch_mm": 100, "tube_od_mm": 38.1}
    found = list(campaign.shop_faults({"sections": [bank, bank | {"tube_od_mm": 31.8}, bank | change]}))
    assert any(finding in each for each in found) if finding else found == []


def test_a_drum_pushed_past_the_critical_pressure_is_named(campaign):
    outcome = campaign.run(475)
    assert outcome.findings == []
    assert outcome.counts["rate with 200 rows has no result: end of the steam tables"]


@pytest.mark.parametrize(
    ("place", "key", "change", "finding"),
    [
        (1, "duty", lambda value: value * 1.001, "gas energy is open"),
        (0, "fluid_flow", lambda value: value * 1.001, "fluid energy is open"),
        (1, "gas_flow", lambda value: value * 1.001, "gas is lost"),
        (1, "fluid_out", lambda value: value + 20, "cross"),
        (2, "gas_out", lambda value: np.nan, "gas energy is open"),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_the_audit_finds_a_spoiled_result(campaign, boiler, place, key, change, finding):
    report = result_report(boiler)
    performance = report.assessment.performance
    sections = list(performance.sections)
    sections[place] = replace(sections[place], **{key: change(getattr(sections[place], key))})
    assessment = replace(report.assessment, performance=replace(performance, sections=tuple(sections)))
    spoiled = hrsgkit.Result(replace(report, assessment=assessment), boiler.case)
    assert any(finding in each for each in findings(campaign, spoiled))


def test_the_audit_finds_a_cost_that_is_no_number(campaign, boiler):
    report = result_report(boiler)
    spoiled = hrsgkit.Result(replace(report, cost=replace(report.cost, installed=np.nan)), boiler.case)
    assert list(campaign.missing_figures(boiler)) == []
    assert list(campaign.missing_figures(spoiled)) == ["no number in cost.installed"]


def test_the_audit_finds_a_batch_that_differs(campaign, boiler):
    batch = hrsgkit.rate(boiler.case, at={"gas.flow [kg/s]": [15, 15.02]})
    alone = hrsgkit.rate(boiler.case, at={"gas.flow": "15 kg/s"})
    assert list(campaign.differences(alone, batch, 0)) == []
    assert "summary.duty" in next(campaign.differences(alone, batch, 1))


@pytest.mark.parametrize("message", ["the rating did not converge", "temperature cross: gas at nan °C"])
def test_a_failure_of_the_solver_is_no_physical_cause(campaign, message):
    assert campaign.cause_of(message) is None


@pytest.mark.parametrize(
    "edge",
    [
        {"section.economizer.approach": "0 K"},
        {"section.economizer.approach": "0.005 K"},
        {"section.superheater.outlet_temperature": f"{BOILING + 0.008} degC"},
        {"circuit.steam.inlet_temperature": "0 degC", "site.ambient_temperature": "0 degC"},
        {"bank.gas_fouling": "0 m2*K/W", "bank.tube_fouling": "0 m2*K/W"},
    ],
    ids=str,
)
def test_an_edge_is_sized_on_target_and_rated(campaign, edge):
    case = campaign.load(BOILER).replace(edge)
    balanced, sized = hrsgkit.balance(case), hrsgkit.size(case)
    assert findings(campaign, balanced) == findings(campaign, sized) == []
    assert list(campaign.off_target(sized, balanced)) == []
    assert [check.code for check in sized.checks if check.status == "fail"] == []
    assert at_every_load(campaign, sized.case, sized).ok.all()


@pytest.mark.parametrize("rows", [1, 200])
@pytest.mark.parametrize("name", ["superheater", "evaporator", "economizer"])
def test_one_row_and_two_hundred(campaign, boiler, name, rows):
    bank, section = f"section.{name}.bank", boiler.sections[name]
    streams = {} if name == "evaporator" else {f"{bank}.streams": section.tubes_per_row}
    rated = at_every_load(campaign, boiler.case.replace({f"{bank}.rows": rows} | streams), boiler)
    assert rated.ok.all()
    at_design = rated.sections[name].duty[list(campaign.LOADS).index(1.0)]
    assert (at_design > section.duty) == (rows == 200)


@pytest.mark.parametrize(
    "point",
    [
        {"gas.temperature": f"{BOILING + 0.005} degC"},
        {"gas.temperature": f"{BOILING - 0.005} degC"},
        {"circuit.steam.inlet_temperature": f"{BOILING - 0.005} degC"},
        {"gas.temperature": "0 degC", "circuit.steam.inlet_temperature": "0 degC"},
    ],
    ids=str,
)
def test_a_built_plant_at_the_edge_of_boiling_and_freezing(campaign, boiler, point):
    assert at_every_load(campaign, boiler.case.replace(point), boiler).ok.all()


def test_equal_heat_capacity_rates(campaign):
    """Both streams change by 90 K, so both ends differ by 30 K, and so does their logarithmic mean."""
    case = campaign.load(HEATER)
    by_gas = {"section.heater.outlet_temperature": None, "section.heater.gas_outlet_temperature": "90 degC"}
    flow = 5 * hrsgkit.balance(case.replace(by_gas)).summary.duty / hrsgkit.balance(case).summary.duty
    case = case.replace({"circuit.water.flow": f"{float(flow)!r} kg/s"})
    assert hrsgkit.balance(case).sections[0].lmtd.m_as("K") == pytest.approx(30, abs=1e-4)
    sized = hrsgkit.size(case)
    assert sized.sections[0].fluid_out.m_as("degC") == pytest.approx(150, abs=1.5)
    assert findings(campaign, sized) == []
    assert at_every_load(campaign, sized.case, sized).ok.all()


@pytest.mark.parametrize("job", [hrsgkit.balance, hrsgkit.size, hrsgkit.rate])
@pytest.mark.parametrize("pressure", ["220.64 bar", "250 bar"])
def test_supercritical_pressure_is_refused(boiler, job, pressure):
    with pytest.raises(hrsgkit.InputError, match=r"circuit\.steam\.pressure.*critical"):
        job(boiler.case.replace({"circuit.steam.pressure": pressure}))


@pytest.mark.parametrize(
    ("seed", "cause"),
    [
        (6, "reaches it at 190.6 °C.* leave at 193.7 °C"),
        (23, "HP economizer: temperature cross"),
        (35, "warm the water that its drum feeds"),
    ],
)
def test_a_drum_with_no_steam_is_told_why(campaign, seed, cause):
    """Regression pins: a pinch wider than the gas allows, a cross ahead, and a drum that feeds others."""
    with pytest.raises(hrsgkit.NoSolutionError, match=cause):
        hrsgkit.balance(campaign.load(campaign.plant(seed).text))


def test_a_burner_is_not_left_to_make_up_for_fins_that_a_trim_took_off():
    pins = {"bank.tube_length": "6.5 m", "bank.tubes_per_row": 36, "section.evaporator.bank.rows": 5}
    fired = {"burner.fuel": {"CH4": 100}, "burner.steam_flow": "30 t/h"}
    sized = hrsgkit.size(hrsgkit.loads(starters()["cogen"].text).replace(pins | fired))
    assert float(sized.burner.heat_input / sized.balance.burner.heat_input) == pytest.approx(1, abs=0.05)
