"""A burner that has a place among the sections."""

import numpy as np
import pytest
from pytest import approx

import hrsgkit
from correlations.fuel import combustion
from correlations.gas import FlueGas
from sizing.balance import solve_balance
from sizing.case.firing_duct import FiringDuct
from sizing.case.plant import Burner, Bypass
from sizing.case.rules import case_problems
from sizing.errors import NoSolutionError
from sizing.jobs import run
from sizing.plant.points import Points
from sizing.rating.rate import solve_off_design, solve_rating
from sizing.sizer.requirements import Correction, sizing_requirements
from tests.support import EXHAUST, ByWeight, C, as_dict, boiler, unsized_boiler

METHANE = combustion({"CH4": 1.0})
DUCT = FiringDuct(name="burner", kind="burner")


def placed(case, index, duct=DUCT, bypass=None, **firing):
    sections = (*case.section[:index], duct, *case.section[index:])
    burner = Burner(**firing) if firing else None
    return case.model_copy(update={"section": sections, "burner": burner, "bypass": bypass})


def scaled_ua(points):
    """Designed unfired."""
    return solve_off_design(points.case.model_copy(update={"burner": None, "bypass": None}), points)


def solved(solve, index, **keys):
    return solve(Points(placed(boiler(built=solve is solve_rating), index, **keys))).at()


SOLVERS = [solve_balance, solve_rating, scaled_ua]
FIRINGS = [{"heat_input": 8e6}, {"outlet_temperature": 650 + C}, {"steam_flow": 11.0}]


@pytest.mark.parametrize("firing", FIRINGS)
def test_listed_first_it_fires_as_with_no_place(firing):
    listed = solved(solve_rating, 0, **firing)
    unlisted = solve_rating(Points(boiler({"burner": Burner(**firing)}))).at()
    assert listed.summary == unlisted.summary
    assert listed.gas_path[0].gas_out == approx(unlisted.summary.firing_temperature)


@pytest.mark.parametrize("solve", SOLVERS)
@pytest.mark.parametrize("firing", FIRINGS)
def test_between_banks_it_holds_its_value_and_mass_and_energy_close(solve, firing):
    result = solved(solve, 1, **firing)
    ahead, duct, behind, _ = result.gas_path
    burner, fuel = result.burner, result.burner.fuel_flow
    held = {
        "heat_input": burner.heat_input,
        "outlet_temperature": behind.gas_in,
        "steam_flow": result.circuits[0].flow,
    }
    assert {key: held[key] for key in firing} == approx(firing, rel=1e-6)
    assert [each.gas_flow for each in result.gas_path] == approx([60, *[60 + fuel] * 3])
    assert ahead.gas_in == approx(540 + C)
    assert [burner.inlet_temperature, duct.gas_in] == approx([ahead.gas_out] * 2)
    assert [result.summary.firing_temperature, duct.gas_out] == approx([behind.gas_in] * 2)

    unfired, fired = FlueGas.from_analysis(EXHAUST, "mole"), FlueGas(result.gas.mole_fractions)
    arriving = 60 * unfired.enthalpy(duct.gas_in)
    assert (60 + fuel) * fired.enthalpy(duct.gas_out) == approx(arriving + burner.heat_input, rel=1e-8)
    stack = (60 + fuel) * fired.enthalpy(result.summary.stack_temperature)
    assert result.summary.duty == approx(60 * unfired.enthalpy(540 + C) + burner.heat_input - stack, rel=1e-8)
    # CH₄ + 2 O₂ → CO₂ + 2 H₂O adds one mole for each of fuel.
    gas, methane = 60 / unfired.molar_mass.item(), fuel / 0.016043
    assert burner.oxygen == approx(
        (gas * unfired.fraction("O2").item() - 2 * methane) / (gas + methane), 1e-4
    )


@pytest.mark.parametrize("solve", SOLVERS)
def test_it_holds_a_temperature_while_the_bypass_holds_the_steam(solve):
    result = solved(solve, 1, bypass=Bypass(steam_flow=3.0), outlet_temperature=600 + C)
    assert result.summary.firing_temperature == approx(600 + C, abs=1e-3)
    assert result.circuits[0].flow == approx(3.0, rel=1e-6)
    assert result.sections[1].gas_flow == approx(60 - result.gas.bypass_flow + result.burner.fuel_flow)


def test_it_fires_to_a_temperature_under_the_exhausts_and_is_off_under_that_which_reaches_it():
    case = placed(boiler(), 1, outlet_temperature=900.0)
    batch = solve_rating(Points(case, {"burner.outlet_temperature": np.array([530, 300, 2500]) + C}))
    assert batch.at(0).summary.firing_temperature == approx(530 + C, abs=1e-3)
    assert batch.at(1).burner.heat_input == 0
    assert batch.at(1).summary.duty == approx(solve_rating(Points(boiler())).at().summary.duty, rel=1e-7)
    with pytest.raises(NoSolutionError, match=r"burner\.outlet_temperature.*oxygen"):
        batch.at(2)


def test_each_bank_has_its_own_gas_in_the_checks_and_the_sizer():
    fuel = {"CH4": 0.99, "H2S": 0.01}
    case = placed(boiler(), 2, heat_input=5e6, fuel=fuel)
    rated, unfired = run.rate(case), solve_rating(Points(boiler())).at()
    result = rated.performance
    assert result.gas_at(1).water_dew_point == approx(unfired.gas.water_dew_point)
    assert result.gas_at(1).acid_dew_point is None
    assert result.gas_at(2).water_dew_point > unfired.gas.water_dew_point + 1
    assert [each.section for each in rated.checks if each.code == "acid_dew_point"] == [case.section[3].name]
    screened = sizing_requirements(case, result, [1.0] * 3, [Correction()] * 3, None)
    oxygen = [each.gas.fraction("O2").item() for each in screened]
    assert oxygen == approx([unfired.gas.by_mole["O2"]] * 2 + [result.burner.oxygen])


def test_the_peak_heat_flux_is_the_hot_faces_on_the_inner_surface():
    evaporator = solved(solve_rating, 1, heat_input=8e6).sections[1]
    bank, transfer = evaporator.bank, evaporator.transfer
    inside = np.pi * (bank.tube_od - 2 * bank.tube_wall) * bank.tube_length * bank.rows * bank.tubes_per_row
    by_mean_u = transfer.u * (evaporator.gas_in - evaporator.fluid_in) * bank.area / inside
    # U is higher in the hottest gas than on average.
    assert by_mean_u < transfer.max_inside_heat_flux < 1.2 * by_mean_u


def flux_checks(assessment):
    return {each.section: each for each in assessment.checks if each.code == "heat_flux"}


def test_the_heat_flux_is_checked_behind_a_lit_burner_alone():
    names = [each.name for each in boiler().section]
    checks = flux_checks(run.rate(placed(boiler(), 1, heat_input=8e6, max_heat_flux=1e5)))
    assert {name: each.status for name, each in checks.items()} == {names[1]: "fail", names[2]: "pass"}
    assert not flux_checks(run.rate(placed(boiler(), 1, heat_input=0.0)))


def test_size_keeps_to_a_given_heat_flux():
    def peak(**limit):
        sized = run.size(placed(unsized_boiler(), 1, heat_input=8e6, **limit), ByWeight())
        return max(each.value for each in flux_checks(sized).values())

    limit = 0.8 * peak()
    assert peak(max_heat_flux=limit) <= limit


def test_a_wrong_place_is_refused():
    (last,) = case_problems(placed(boiler(), 3, heat_input=1e6))
    assert last.path == "section.burner" and "only the stack" in last.cause()
    second = FiringDuct(name="second", kind="burner")
    (twice,) = case_problems(placed(placed(boiler(), 0), 2, second, heat_input=1e6))
    assert twice.path == "section.second" and "one burner" in twice.cause()


def test_the_firing_duct_is_in_the_cost_and_a_saved_design_keeps_it(sized_starter, tmp_path):
    sized = sized_starter("interstage-burner")
    assert not [each for each in sized.checks if each.status == "fail"]
    sized.case.save(tmp_path / "design.toml")
    case = hrsgkit.load(tmp_path / "design.toml")
    short, long = (
        as_dict(hrsgkit.rate(case.replace({"section.burner.cavity_length": length})))
        for length in ("4.5 m", "9 m")
    )
    assert short["summary"]["duty_kW"] == approx(as_dict(sized)["summary"]["duty_kW"], rel=1e-6)
    assert long["summary"] == short["summary"]
    assert long["cost"]["installed"] > short["cost"]["installed"]
    assert [each["kind"] for each in short["sections"]][:3] == ["superheater", "burner", "superheater"]
    assert not short["sections"][1].get("duty_kW")


def test_a_duct_that_nothing_fires_in_is_noted(starter_case):
    def noted(changes):
        data = starter_case("interstage-burner").to_dict() | {"operating_case": changes}
        del data["burner"]
        notes = hrsgkit.balance(hrsgkit.Case.from_dict(data)).to_dict()["notes"]
        return any("nothing is fired" in note for note in notes)

    assert noted([])
    assert not noted([{"name": "fired", "set": {"burner.heat_input": "5 MW"}}])


def test_a_bid_with_its_own_names_keeps_the_burner_between_its_superheaters(starter_case, tmp_path):
    sections = {"SH2": "superheater", "SH1": "superheater", "EV": "evaporator", "EC": "economizer"}
    rows = {"superheater": 2, "evaporator": 14, "economizer": 10}
    (tmp_path / "bid.toml").write_text(
        'format = 1\nbid = { vendor = "A", price = "3000000 USD" }\n'
        '[bank]\ntube_od = "38.1 mm"\ntube_wall = "3 mm"\ntube_length = "7 m"\ntubes_per_row = 36\n'
        'transverse_pitch = "90 mm"\nlongitudinal_pitch = "90 mm"\nstreams = 36\nfin_type = "solid"\n'
        'fin_height = "12 mm"\nfin_thickness = "1 mm"\nfin_density = "150 1/m"\n'
        + "".join(
            f'[[section]]\nname = "{name}"\nkind = "{kind}"\nbank.rows = {rows[kind]}\n'
            for name, kind in sections.items()
        )
    )
    compared = hrsgkit.compare(starter_case("interstage-burner"), [tmp_path / "bid.toml"])
    assert "In gas order: SH2, burner, SH1, EV, EC." in str(compared.to_dict())
