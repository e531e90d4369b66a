"""`size` designs one casing to the shop's rules, and a small change in the duty leaves it much as it was."""

from itertools import pairwise

import pytest

import hrsgkit
from sizing.case.hardware import build_banks
from sizing.checks.limits import max_fluid_velocity
from sizing.sizer.search import choose_hardware
from tests.support import BAR, ByWeight, C, as_dict, case_model, ordinary_plant, unsized_boiler


def banks_of(case, flux=None):
    return build_banks(choose_hardware(case, ByWeight(), flux=flux))


def distinct(banks, key):
    return {getattr(bank, key) for bank in banks}


@pytest.mark.parametrize(("seed", "drums"), [(3, 1), (3, 2), (1, 3)])
def test_the_banks_share_one_casing_and_few_parts(seed, drums):
    case = ordinary_plant(seed, drums)
    banks = banks_of(case)
    pitch, tubes = min(distinct(banks, "transverse_pitch")), max(distinct(banks, "tubes_per_row"))
    assert 0.076 <= pitch <= 0.115
    assert len(distinct(banks, "tube_length")) == 1
    assert 1 <= banks[0].tube_length / (pitch * tubes) <= 3.01
    water = [bank for bank, section in zip(banks, case.tube_sections, strict=True) if not section.superheats]
    assert len(distinct(water, "tube_od")) <= 2
    assert len(distinct(banks, "tube_od") - distinct(water, "tube_od")) <= 2
    assert distinct(water, "tubes_per_row") == {tubes}
    for bank in banks:
        rows = {(tubes // places, places) for places in (1, 2, 3)}
        assert (bank.tubes_per_row, round(bank.transverse_pitch / pitch, 6)) in rows
        assert bank.transverse_pitch <= 0.3 and bank.tube_od in case.shop.tube_diameters
        assert 0.09 <= bank.longitudinal_pitch <= 0.13
        assert bank.tube_wall >= 0.0026 or "TP3" in bank.tube_material
        assert (bank.fin_height or 0) <= 0.019 and (bank.fin_density or 0) % 10 == 0
        assert min(bank.transverse_pitch, bank.geometry.diagonal_pitch) - bank.geometry.fin_od > 0.01269


def test_another_shop_gets_its_own_stock():
    shop = {
        "shop.tube_diameters": (0.042, 0.057),
        "shop.fin_heights": (0.0127,),
        "shop.fin_density_step": 19.685,
        "shop.min_transverse_pitch": 0.1,
        "shop.max_tube_length": 5.0,
    }
    banks = banks_of(unsized_boiler().replace_values(shop))
    assert distinct(banks, "tube_od") <= {0.042, 0.057} and distinct(banks, "fin_height") <= {0.0127, None}
    for bank in banks:
        assert bank.transverse_pitch >= 0.1 and bank.tube_length <= 5
        steps = (bank.fin_density or 0) / 19.685
        assert steps == pytest.approx(round(steps))


@pytest.mark.parametrize(
    ("key", "value"), [("transverse_pitch", 0.097), ("tubes_per_row", 30), ("tube_length", 7.3)]
)
def test_the_open_banks_take_the_casing_of_a_given_one(key, value):
    banks = banks_of(unsized_boiler().replace_values({f"section.HP evaporator.bank.{key}": value}))
    assert distinct(banks, key) == {value}
    assert len(distinct(banks, "width")) == 1


def test_a_given_wide_pitch_is_every_second_place_of_the_open_banks():
    first, *rest = banks_of(
        unsized_boiler().replace_values({"section.HP superheater.bank.transverse_pitch": 0.2})
    )
    assert first.transverse_pitch == 0.2 and distinct(rest, "transverse_pitch") == {0.1}


def test_a_given_tube_too_large_for_the_shops_pitches_widens_the_casings():
    banks = banks_of(unsized_boiler(bank={"tube_od": 0.0889, "fin_height": 0.025}))
    (pitch,) = distinct(banks, "transverse_pitch")
    assert pitch >= 0.0889 + 2 * 0.025 + 0.0127


def test_a_flux_holds_the_face_area():
    case = unsized_boiler()
    bank = banks_of(case, flux=2.5)[1]
    assert case.gas.flow / (bank.tube_length * bank.width) == pytest.approx(2.5, rel=0.025)


def test_much_low_pressure_steam_leaves_the_duct_taller_than_wide():
    steam = {"circuit.HP.pressure": 8 * BAR, "section.HP superheater.outlet_temperature": 260 + C}
    for bank in banks_of(unsized_boiler({"flow": 500.0}).replace_values(steam)):
        assert bank.tube_length > 1.8 * bank.width and bank.transverse_pitch <= 0.23


def test_low_pressure_and_reheat_steam_may_be_faster_unless_a_limit_is_given(starter_case):
    case = case_model(starter_case("triple-pressure"))
    steam = [each for each in case.tube_sections if each.superheats]
    usual = {each.circuit: max_fluid_velocity(case, each, given=False) for each in steam}
    assert usual == {"HP": 30, "IP": 30, "reheat": 50, "LP": 50}
    assert {max_fluid_velocity(case, each, given=True) for each in steam} == {30}


@pytest.mark.parametrize("name", ["utp", "stack-heater"])
def test_small_steps_in_gas_flow_move_the_cost_little_and_keep_the_tubes(starter_case, name):
    """A sample. benchmarks/campaign.py runs the whole series of 80 steps, on random plants."""
    case = starter_case(name)
    flow = case_model(case).gas.flow
    results = [hrsgkit.size(case.replace({"gas.flow": f"{flow * 1.001**step} kg/s"})) for step in range(6)]
    tubes = [[each.bank.tube_od for each in case_model(result.case).tube_sections] for result in results]
    assert sum(one != two for one, two in pairwise(tubes)) <= 1
    costs = [as_dict(result)["cost"]["equipment"] for result in results]
    assert all(abs(two / one - 1) <= 0.02 for one, two in pairwise(costs))


def test_a_bare_bank_among_finned_ones_does_not_make_the_cost_leap(starter_case):
    """Two rows of bare tubes can push this unit into a roomier casing from one flow to the next."""
    case = starter_case("dual-pressure")
    flows = (f"{137.3 * 1.001**step} kg/s" for step in (6, 7))
    first, second = (as_dict(hrsgkit.size(case.replace({"gas.flow": flow})))["cost"] for flow in flows)
    assert second["equipment"] == pytest.approx(first["equipment"], rel=0.02)
