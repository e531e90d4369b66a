"""A bank's performance factor and gas leakage, against hand calculations and the laws of mixing."""

import numpy as np
import pytest

import hrsgkit
from correlations.gas import FlueGas
from sizing.plant.points import Points
from sizing.rating.rate import solve_rating
from tests.support import EXHAUST, case_model, random_points

BOILER_GAS = {"N2": 70.66, "Ar": 0.86, "O2": 1.72, "CO2": 8.62, "H2O": 18.14}
BANK = {
    "tube_od": "38.1 mm", "tube_wall": "3 mm", "tube_length": "3 m", "tubes_per_row": 16, "rows": 8,
    "transverse_pitch": "90 mm", "longitudinal_pitch": "90 mm", "fin_type": "solid", "fin_height": "13 mm",
    "fin_thickness": "1.2 mm", "fin_density": "200 1/m", "tube_material": "SA-213-TP316",
}  # fmt: skip


def plant(gas, circuits, sections):
    return hrsgkit.Case.from_dict(
        {"format": 1, "gas": gas | {"heat_loss": 0}, "circuit": circuits, "section": sections, "bank": BANK}
    )


def rated(case, **bank):
    """In SI, with these keys in the first section's bank."""
    first = case_model(case).section[0].name
    changed = case_model(case).replace_values({f"section.{first}.bank.{k}": v for k, v in bank.items()})
    return solve_rating(Points(changed)).at()


@pytest.fixture(scope="module")
def boiler():
    return plant(
        {"flow": "12 kg/s", "temperature": "400 degC", "composition": EXHAUST},
        [{"name": "steam", "pressure": "10 bar", "inlet_temperature": "105 degC"}],
        [{"name": "boiler", "kind": "evaporator", "circuit": "steam"}],
    )


def condenser(count=1, flow=6.0, temperature=400.0, composition=BOILER_GAS):
    names = ["one", "two"][:count]
    return plant(
        {"flow": f"{flow:.9f} kg/s", "temperature": f"{temperature:.9f} K", "composition": composition},
        [{"name": n, "pressure": "5 bar", "inlet_temperature": "15 degC", "flow": "9 kg/s"} for n in names],
        [{"name": n, "kind": "economizer", "circuit": n} for n in names],
    )


@pytest.mark.parametrize(("factor", "leak"), [(1.0, 0.0), (0.7, 0.0), (1.0, 0.2), (1.2, 0.06)])
def test_an_evaporator_follows_effectiveness_ntu_with_a_bypass(boiler, factor, leak):
    """T_out = T_sat + (T_in − T_sat)·[b + (1 − b)·e^−NTU], with NTU = U·A/((1 − b)·m·cp)."""
    section = rated(boiler, performance_factor=factor, gas_leakage=leak).sections[0]
    gas = FlueGas.from_analysis(EXHAUST, "mole")
    capacity = 12 * float(gas.enthalpy(673.15) - gas.enthalpy(500.0)) / 173.15
    ntu = section.transfer.u * section.bank.area / ((1 - leak) * capacity)
    left = leak + (1 - leak) * np.exp(-ntu)
    assert section.duty == pytest.approx(capacity * (673.15 - section.fluid_in) * (1 - left), rel=0.005)
    assert section.duty == pytest.approx(12 * float(gas.enthalpy(673.15) - gas.enthalpy(section.gas_out)))


def test_the_factor_multiplies_u_and_the_report_adds_up(boiler):
    sound = rated(boiler).sections[0].transfer
    section = rated(boiler, performance_factor=0.7, gas_leakage=0.0).sections[0]
    own = section.transfer
    # The gas stays warmer, which raises the clean U a little.
    assert sound.u_clean < own.u_clean < 1.03 * sound.u_clean
    assert own.u / own.u_clean == pytest.approx(0.7 * sound.u / sound.u_clean, rel=0.002)
    assert own.correction_factor == pytest.approx(1, abs=0.01)
    assert sum(value for key, value in vars(own).items() if key.endswith("_resistance")) == pytest.approx(
        1 / own.u
    )
    assert own.performance_resistance * own.u == pytest.approx(0.3)


@pytest.mark.parametrize("wet", [False, True])
def test_a_leaking_bank_is_a_sealed_one_in_less_gas(boiler, wet):
    case = condenser() if wet else boiler
    flow = case_model(case).gas.flow
    leaking = rated(case, gas_leakage=0.25).sections[0]
    sealed = rated(case.replace({"gas.flow": f"{0.75 * flow} kg/s"})).sections[0]
    assert (sealed.condensate > 0) == wet
    assert (leaking.duty, leaking.condensate) == pytest.approx((sealed.duty, sealed.condensate), rel=1e-5)
    assert leaking.gas_flow == flow and leaking.gas_out > sealed.gas_out + 10
    for key, value in vars(sealed.transfer).items():
        if key != "correction_factor" and value is not None:
            assert getattr(leaking.transfer, key) == pytest.approx(value, rel=1e-5), key
    own = leaking.transfer
    assert leaking.duty == pytest.approx(own.u * leaking.bank.area * own.correction_factor * leaking.lmtd)


def test_the_bank_behind_a_wet_leak_meets_the_mixed_gas():
    first, second = rated(condenser(2), gas_leakage=0.3).sections
    assert first.condensate > 0.05 and second.condensate > 0.05
    moles = 6 / FlueGas.from_analysis(BOILER_GAS, "mole").molar_mass.item()
    left = BOILER_GAS | {"H2O": BOILER_GAS["H2O"] - 100 * first.condensate / 0.018015 / moles}
    analysis = {name: 100 * share / sum(left.values()) for name, share in left.items()}
    alone = rated(condenser(1, 6 - first.condensate, first.gas_out, analysis)).sections[0]
    assert (second.duty, second.condensate) == pytest.approx((alone.duty, alone.condensate), rel=0.003)


def test_half_the_factor_on_a_wet_bank_is_half_its_rows():
    halved, shorter = rated(condenser(), rows=24, performance_factor=0.5), rated(condenser(), rows=12)
    assert halved.summary.duty == pytest.approx(shorter.summary.duty, rel=0.003)
    assert halved.summary.condensate == pytest.approx(shorter.summary.condensate, rel=0.003)


@pytest.mark.parametrize("seed", [3, 4, 5])
def test_any_plant_converges_with_leaks_and_factors(seed):
    points, draw = random_points(seed, 16), np.random.default_rng(seed).uniform
    varied = dict(points.varied)
    for section in points.case.tube_sections:
        varied[f"section.{section.name}.bank.gas_leakage"] = draw(0, 0.6, 16)
        varied[f"section.{section.name}.bank.performance_factor"] = draw(0.2, 1.5, 16)
    faults = solve_rating(Points(points.case, varied)).faults
    assert len(faults) < 8 and not any("converge" in str(fault) for fault in faults.values())


@pytest.mark.parametrize("kind", ["built", "off-design"])
def test_a_batch_is_one_plant_and_equals_its_points(starter_case, kind):
    at = {
        "bank.performance_factor": [0.9, 1.1, 0.7],
        "section.evaporator.bank.performance_factor": [1.0, 0.6, 0.8],
        "section.superheater.bank.gas_leakage": [0.0, 0.3, 0.05],
        "bank.gas_fouling [m2 K/W]": [0.0, 0.002, 0.0005],
        "section.economizer.bank.tube_fouling [m2 K/W]": [0.0006, 0.0, 0.0002],
    }
    case = starter_case(kind)
    batch = hrsgkit.rate(case, at=at)
    for point in range(3):
        single = hrsgkit.rate(case, at={path: values[point] for path, values in at.items()})
        for section in single.sections:
            own = batch.sections[section.name]
            for key in (
                "duty",
                "gas_out",
                *(("u", "gas_fouling", "tube_fouling") if kind == "built" else ()),
            ):
                assert own[key][point].m == pytest.approx(getattr(section, key).m, rel=1e-6), key
    assert len(set(batch.summary.duty.m)) == 3


def test_with_no_banks_the_factor_multiplies_the_design_ua(starter_case):
    case, path = starter_case("off-design"), "section.evaporator.bank.performance_factor"
    sound, fouled = (hrsgkit.rate(case, at={path: factor}) for factor in (1.0, 0.7))
    ratio = fouled.sections["evaporator"].ua / sound.sections["evaporator"].ua
    assert ratio.m == pytest.approx(0.7, rel=0.02)
    assert not any("does not change" in note for note in fouled.notes)
    assert any(note.startswith(f"{path}: U is taken as 0.7") for note in fouled.notes)


def test_size_builds_the_surface_that_a_factor_takes_away(starter_case, sized_starter, tmp_path):
    case = starter_case("cogen").replace({"section.evaporator.bank.performance_factor": 0.8})
    plain, derated = sized_starter("cogen"), hrsgkit.size(case)
    assert derated.summary.duty.m == pytest.approx(plain.summary.duty.m, rel=0.01)
    assert derated.sections["evaporator"].area > 1.1 * plain.sections["evaporator"].area
    derated.case.save(tmp_path / "design.toml")
    again = hrsgkit.rate(hrsgkit.load(tmp_path / "design.toml"))
    assert again.summary.duty.m == pytest.approx(derated.summary.duty.m)
    assert again.sections["evaporator"].performance_factor == 0.8


def test_size_refuses_to_size_for_a_leak(starter_case):
    with pytest.raises(hrsgkit.InputError, match=r"bank\.gas_leakage: .*sized as sealed"):
        hrsgkit.size(starter_case("cogen").replace({"bank.gas_leakage": "5 %"}))
