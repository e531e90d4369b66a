import json
from itertools import product
from pathlib import Path

import pytest
from typer.testing import CliRunner

import hrsgkit
from costing.appraisal import pricer
from costing.optimize import search
from costing.optimize.pattern_search import PatternSearch, Score
from costing.optimize.surrogate import Surrogate
from hrsgkit.cli.app import app
from sizing.jobs.run import size as size_model
from sizing.sizer import fitting
from sizing.sizer.requirements import Steering
from tests.support import case_model

STARTER = Path(__file__).resolve().parents[2] / "templates/cases/optimize.toml"
TUBES = {
    "bank.tube_od": "38.1 mm",
    "bank.tube_wall": "2.6 mm",
    "bank.tube_material": "SA-192",
    "bank.tube_length": "4 m",
    "bank.transverse_pitch": "85 mm",
    "bank.longitudinal_pitch": "85 mm",
    "bank.fin_type": "serrated",
    "bank.fin_height": "15 mm",
    "bank.fin_thickness": "1 mm",
    "bank.fin_segment_width": "4 mm",
    "bank.fin_material": "carbon steel",
}
# Leaves only the pinch to search, so that the tests are quick.
NARROW = TUBES | {
    "bank.tubes_per_row": 26,
    "optimize.min_pinch": "10 K",
    "optimize.min_approach": "15 K",
    "optimize.max_approach": "15 K",
    "economics.turbine_power": None,
}
PRICES = {
    "economics.hours": 8000,
    "economics.fuel_price": "7 USD/GJ",
    "economics.power_price": "90 USD/MWh",
    "economics.turbine_power": "70 MW",
    "economics.discount_rate": "8 %",
    "economics.life": 20,
    "economics.year": 2026,
}


@pytest.fixture(scope="module")
def case():
    return hrsgkit.load(STARTER)


@pytest.fixture(scope="module")
def best(case):
    return hrsgkit.optimize(case.replace(NARROW))


def failed(result):
    return {check.code for check in result.checks if check.status == "fail"}


def binding(result):
    return {limit["code"] for limit in result.to_dict()["optimization"]["binding_limits"]}


def test_it_comes_within_half_a_percent_of_rating_every_bank(tmp_path):
    """The exhaustive search uses neither the optimiser nor the sizer."""
    text = STARTER.read_text(encoding="utf-8")
    economizer = text[text.index('[[section]]\nname = "economizer"') : text.index("[optimize]")]
    (path := tmp_path / "boiler.toml").write_text(text.replace(economizer, ""), encoding="utf-8")
    boiler = hrsgkit.load(path).replace(TUBES | {"section.evaporator.pinch": "45 K"})
    unaimed, worths = boiler.replace({"section.evaporator.pinch": None}), {}
    for bank in product((11, 13, 15, 18), (12, 14, 16, 18, 20, 23), (200, 236)):
        keys = {"bank.tubes_per_row": bank[0], "bank.rows": bank[1], "bank.fin_density": f"{bank[2]} 1/m"}
        rated = hrsgkit.rate(unaimed.replace(keys))
        if not failed(rated) and rated.sections["evaporator"].gas_velocity.m_as("m/s") <= 30:
            worths[bank] = rated.economics.npv
    tubes, rows, _ = max(worths, key=worths.get)
    assert tubes < 18 and 12 < rows < 23, "the best lies inside the space"
    found = hrsgkit.optimize(boiler)
    assert found.optimization.given.npv < 0.98 * max(worths.values()), "there is something to find"
    assert found.economics.npv >= 0.995 * max(worths.values())


def test_it_beats_size_and_keeps_the_keys_given(case, best):
    sized = hrsgkit.size(case.replace(NARROW))
    assert best.economics.npv > sized.economics.npv
    assert best.optimization.npv_gain == pytest.approx(best.economics.npv - sized.economics.npv)
    assert not failed(best)
    for section in best.to_dict()["sections"]:
        assert (section["tubes_per_row"], section["tube_od_mm"]) == (26, 38.1)
    assert best.optimization.best.npv == max(each.npv for each in best.optimization.curve if not each.breaks)


@pytest.mark.parametrize("job", [hrsgkit.rate, hrsgkit.size])
def test_the_saved_case_agrees(best, job, tmp_path):
    best.case.save(tmp_path / "best.toml")
    saved = hrsgkit.load(tmp_path / "best.toml")
    assert case_model(saved).section[0].pinch != 25
    assert job(saved).economics.npv == pytest.approx(best.economics.npv, rel=1e-9)
    assert not failed(job(saved))


def test_the_command_gives_the_same_answer(case, best, tmp_path):
    case.replace(NARROW).save(tmp_path / "case.toml")
    files = ["--json", str(tmp_path / "out.json"), "--pdf", str(tmp_path / "out.pdf")]
    run = CliRunner().invoke(app, ["optimize", str(tmp_path / "case.toml"), *files, "--units", "us"])
    assert run.exit_code == 0
    assert "optimum" in run.output and "as given" in run.output
    assert json.loads((tmp_path / "out.json").read_text(encoding="utf-8")) == best.to_dict()
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


def test_the_stack_limit_holds_and_is_named(case):
    dear = case.replace(NARROW | {"economics.fuel_price": "20 USD/GJ"})
    limit = hrsgkit.size(dear).summary.stack_temperature.m_as("degC") - 6
    found = hrsgkit.optimize(dear.replace({"gas.min_stack_temperature": f"{limit} degC"}))
    assert limit <= found.summary.stack_temperature.m_as("degC") < limit + 4
    assert "stack_temperature" in binding(found)


def test_a_steam_demand_is_kept(case):
    demand = {"section.evaporator.pinch": None, "circuit.steam.flow": "2.5 kg/s"}
    found = hrsgkit.optimize(case.replace(NARROW | {"optimize.min_approach": "10 K"} | demand))
    assert found.circuits["steam"].flow.m_as("kg/s") == pytest.approx(2.5, rel=0.015)
    assert "circuit.steam.flow" in binding(found)


def test_a_bound_outranks_the_design_as_given(case):
    found = hrsgkit.optimize(case.replace(NARROW | {"optimize.min_pinch": "45 K"}))
    assert case_model(found.case).section[0].pinch == 45
    assert found.to_dict()["optimization"]["given"]["breaks"] == ["optimize.min_pinch"]
    assert "optimize.min_pinch" in binding(found)


def test_a_sweep_optimizes_each_point(case):
    few = case.replace(NARROW | {"optimize.min_pinch": "15 K", "optimize.max_pinch": "25 K"})
    swept = hrsgkit.sweep(few, {"economics.fuel_price": ["2 USD/GJ", "20 USD/GJ"]}, run="optimize")
    cheap, dear = swept.summary.duty
    assert dear > cheap


@pytest.mark.parametrize(
    ("values", "error", "words"),
    [
        ({"economics.fuel_price": None}, hrsgkit.InputError, "economics.fuel_price: optimize weighs"),
        ({"optimize.min_pinch": "60 K"}, hrsgkit.InputError, "optimize.min_pinch: 60 K is above"),
        (
            {"optimize.min_gas_velocity": "29 m/s"},
            hrsgkit.NoSolutionError,
            "breaks optimize.min_gas_velocity",
        ),
    ],
)
def test_refusals(case, values, error, words):
    with pytest.raises(error, match=words):
        hrsgkit.optimize(case.replace(NARROW | values))


def test_the_surrogate_saves_designs_and_loses_nothing(case, best, monkeypatch):
    monkeypatch.setattr(Surrogate, "covers", lambda *_: False)
    plain = hrsgkit.optimize(case.replace(NARROW)).optimization
    assert best.optimization.designs_tried < plain.designs_tried
    assert best.optimization.best.npv >= plain.best.npv


def test_the_surrogate_foresees_what_sizing_finds(case, monkeypatch):
    """From the design as given, over pinches of 6 to 50 K, across which the cost changes by half."""
    kept = []
    monkeypatch.setattr(search, "_search", lambda trials, start: kept.append(trials) or start)
    hrsgkit.optimize(case)
    (trials,) = kept
    start, *others = trials.tried
    given = trials.at(start)
    found = [trials.at(each).returns.npv - given.returns.npv for each in others]
    foreseen = trials.surrogate.gains(others, trials.sized(start))
    assert min(found) < -0.15 * given.cost.installed
    assert foreseen == pytest.approx(found, abs=0.05 * given.cost.installed)


def test_a_search_that_ends_early_says_so(case, best, monkeypatch):
    monkeypatch.setattr(search, "_ENOUGH_WORK", 0)
    monkeypatch.setattr(search, "_ENOUGH_TRIALS", 1)
    assert "used all its trials" in json.dumps(hrsgkit.optimize(case.replace(NARROW)).to_dict())
    assert "used all its trials" not in json.dumps(best.to_dict())


def test_the_search_slides_along_a_limit():
    """The most of 2x + y with x + y ≤ 9 is at (9, 0), and no single step from (3, 6) gains."""
    pattern = PatternSearch([10, 10], lambda at: Score(-max(sum(at) - 9, 0), 2 * at[0] + at[1]))
    assert pattern.converge((3, 6), [0, 1]) == (9, 0)


def test_a_scan_crosses_worse_neighbours():
    worths = [0, 5, 1, 1, 6, 2, 2, 7, 0, 0, 0, 9]
    pattern = PatternSearch([len(worths)], lambda at: Score(0, worths[at[0]]))
    assert pattern.line_search((1,), [0], 1) == (1,)
    assert pattern.scan((1,), [0], 3) == (7,)


def test_its_hardware_is_worth_more_at_the_same_targets():
    """`size` keeps to a duct of the usual proportions, which is not the cheapest here."""
    cogen = hrsgkit.load(STARTER.with_name("cogen.toml"))
    held = {
        key: value
        for section, target, value in (("evaporator", "pinch", "18 K"), ("economizer", "approach", "5 K"))
        for key in (f"section.{section}.{target}", f"optimize.min_{target}", f"optimize.max_{target}")
    }
    found = hrsgkit.optimize(cogen.replace(held | {"economics.fuel_price": "2 USD/GJ"}))
    assert found.optimization.npv_gain > 0.015 * found.cost.installed
    assert hrsgkit.rate(found.case).economics.npv == pytest.approx(found.economics.npv, rel=1e-9)


def test_wider_tubes_mend_weak_circulation(case, monkeypatch):
    """A wider pinch takes fewer rows, so each tube makes more steam and circulates less."""
    values = {"economics.fuel_price": "3 USD/GJ", "section.evaporator.pinch": "6 K"}
    weak = case.replace(values | {"circuit.steam.circulation_ratio": 85})
    monkeypatch.setattr(search, "_ENOUGH_WORK", 0)
    monkeypatch.setattr(search, "_ENOUGH_TRIALS", 1)
    found = hrsgkit.optimize(weak)
    assert found.mechanical.circulation[0].natural_ratio >= 85
    assert found.optimization.best.sections[0].tube_od > found.optimization.given.sections[0].tube_od


def test_a_steered_sizer_keeps_the_correlations_ranges():
    """At these pinches the cheapest LP superheater is one bare row, where the correlation needs three."""
    values = PRICES | {"circuit.HP.flow": None, "circuit.LP.flow": None}
    values |= {"section.HP evaporator.pinch": "25 K", "section.LP evaporator.pinch": "25 K"}
    model = case_model(hrsgkit.load(STARTER.with_name("dual-pressure.toml")).replace(values))
    for keeps in (False, True):
        sized = size_model(model, pricer(model), steering=Steering(keeps_ranges=keeps))
        assert (
            all(each.status == "pass" for each in sized.checks if each.code == "correlation_range") == keeps
        )


def test_a_steered_wide_search_tries_the_usual_tube_counts_too(monkeypatch):
    """Round 10.5 tubes a row, 8, 9, 10 and 12 divide better than 11, which can be the cheapest."""
    whole_casings, asked = fitting.whole_casings, []
    monkeypatch.setattr(
        fitting, "whole_casings", lambda *given, **how: asked.append(given) or whole_casings(*given, **how)
    )
    model = case_model(hrsgkit.load(STARTER.with_name("thermal-oil.toml")))
    size_model(model, pricer(model), steering=Steering(wide=True))
    requirements, row, _ = asked[0]
    for tubes in (10.5, 23.0, 37.0):
        area = (tubes * row.pitch) ** 2 * row.height_to_width
        usual, wide = (whole_casings(requirements, row, area, held=True, wide=each) for each in (False, True))
        assert set(usual.width[usual.pitch == row.pitch]) <= set(wide.width[wide.pitch == row.pitch])


def test_says_when_nothing_is_free_to_move(case, best):
    rows = {f"section.{each.name}.bank.rows": each.rows for each in best.sections}
    fixed = NARROW | rows | {"bank.fin_density": "200 1/m"}
    fixed |= {"optimize.min_pinch": "20 K", "optimize.max_pinch": "20 K", "section.evaporator.pinch": "20 K"}
    assert "Nothing is free to move" in json.dumps(hrsgkit.optimize(case.replace(fixed)).to_dict())
    assert "Nothing is free to move" not in json.dumps(best.to_dict())
