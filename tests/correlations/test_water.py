import pickle
import subprocess
import sys
from dataclasses import astuple

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose, assert_array_equal

from correlations import water

# What the tables promise against CoolProp.
KELVIN, RELATIVE = 0.05, 0.005
ENTROPY = 0.5  # J/(kg·K): 0.15 kJ/kg of exergy at 25 °C

both_phases = pytest.mark.parametrize("steam", [False, True], ids=["liquid", "steam"])


def if97(output, *inputs):
    return PropsSI(output, *inputs, "IF97::Water")


def pressures(count=2000):
    random = np.random.default_rng(1)
    ends = [water.MIN_PRESSURE, water.MAX_PRESSURE]
    return np.hstack([ends, random.uniform(*ends, count), np.exp(random.uniform(*np.log(ends), count))])


def single_phase_points(steam):
    """Across the phase, crowded near saturation, within 0.01 K of it, and on the far edge."""
    pressure = pressures()
    boiling = if97("T", "P", pressure, "Q", 0)
    edge = water.MAX_TEMPERATURE if steam else water.MIN_TEMPERATURE
    share = np.random.default_rng(2).uniform(0.01, 1, pressure.size)
    temperature = [
        boiling + share * (edge - boiling),
        boiling + share**3 * (edge - boiling),
        boiling + share * (0.01 if steam else -0.01),
        np.full(pressure.size, edge),
    ]
    return np.tile(pressure, 4), np.hstack(temperature)


@both_phases
def test_state_matches_coolprop(steam):
    pressure, temperature = single_phase_points(steam)
    enthalpy = if97("H", "P", pressure, "T", temperature)
    sat = water.saturation(pressure)
    state = water.state(sat, enthalpy, steam)
    assert_allclose(state.temperature, temperature, rtol=0, atol=KELVIN)
    assert_allclose(water.temperature(sat, enthalpy), temperature, rtol=0, atol=KELVIN)
    assert_array_equal(water.phase_temperature(sat, enthalpy, steam), state.temperature)
    for output, values in zip("CDVL", astuple(state)[1:], strict=True):
        assert_allclose(values, if97(output, "P", pressure, "T", temperature), rtol=RELATIVE, err_msg=output)
    expected = if97("S", "P", pressure, "T", temperature)
    assert_allclose(water.entropy(pressure, enthalpy), expected, rtol=0, atol=ENTROPY)


def test_saturation_matches_coolprop():
    pressure = pressures()
    sat = water.saturation(pressure)
    boiling = if97("T", "P", pressure, "Q", 0)
    assert_allclose(sat.temperature, boiling, rtol=0, atol=1e-3)
    # IF97's regions meet at 350 °C with a step of some 40 J/kg.
    assert_allclose(sat.liquid_enthalpy, if97("H", "P", pressure, "Q", 0), rtol=0, atol=50)
    assert_allclose(sat.vapour_enthalpy, if97("H", "P", pressure, "Q", 1), rtol=0, atol=50)


def test_vapour_pressure_and_surface_tension_match_coolprop():
    boiling = np.linspace(273.15, 647.0, 500)
    assert_allclose(water.saturation_pressure(boiling), if97("P", "T", boiling, "Q", 0), rtol=1e-5)
    assert_allclose(water.surface_tension(boiling), if97("I", "T", boiling, "Q", 0), rtol=1e-9)


def test_wet_steam():
    pressure = pressures(200)
    quality = np.linspace(0.001, 0.999, pressure.size)
    sat = water.saturation(pressure)
    enthalpy = if97("H", "P", pressure, "Q", quality)
    assert_array_equal(water.temperature(sat, enthalpy), sat.temperature)
    expected = if97("S", "P", pressure, "Q", quality)
    assert_allclose(water.entropy(pressure, enthalpy), expected, rtol=0, atol=ENTROPY)


@both_phases
def test_enthalpy_inverts_temperature_inside_and_beyond_the_tables(steam):
    pressure, temperature = single_phase_points(steam)
    sat = water.saturation(pressure)
    enthalpy = water.steam_enthalpy if steam else water.liquid_enthalpy
    for target in (temperature + (1e-3 if steam else -1e-3), temperature + (100 if steam else -100)):
        assert_allclose(water.temperature(sat, enthalpy(pressure, target)), target, rtol=0, atol=1e-9)


def test_enthalpy_at_entropy_inverts_entropy_in_every_phase():
    pressure, enthalpy = pressures(50), np.linspace(-1e5, 4.5e6, 300)[:, None]
    found = water.enthalpy_at_entropy(pressure, water.entropy(pressure, enthalpy))
    assert_allclose(found - enthalpy, 0, atol=1e-5)


@pytest.mark.parametrize("exhaust", [2e3, 1e4, 1e5, 1e6])
def test_turbine_expansion_matches_coolprop(exhaust):
    inlet = water.entropy(60e5, water.steam_enthalpy(60e5, 773.15))
    expected = if97("H", "P", exhaust, "S", if97("S", "P", 60e5, "T", 773.15))
    # 0.05 K of steam is about 100 J/kg.
    assert water.enthalpy_at_entropy(exhaust, inlet) == pytest.approx(expected, abs=100)


@both_phases
def test_the_wrong_side_of_saturation_gives_the_saturated_phase(steam):
    pressure = pressures(100)
    sat = water.saturation(pressure)
    state = water.state(sat, 2.1e6, steam)
    assert_array_equal(state.temperature, sat.temperature)
    for output, values in zip("CDVL", astuple(state)[1:], strict=True):
        assert_allclose(values, if97(output, "P", pressure, "Q", int(steam)), rtol=RELATIVE)
    if steam:
        assert_array_equal(water.steam_enthalpy(pressure, 280.0), sat.vapour_enthalpy)
    else:
        assert_array_equal(water.liquid_enthalpy(pressure, 700.0), sat.liquid_enthalpy)


def test_a_mixed_lookup_with_a_leading_axis_equals_its_single_points():
    pressure, steam = np.array([[2e5, 40e5, 150e5]]), np.array([False, True, True])
    enthalpy = np.array([[[3e5, 3.0e6, 3.4e6]], [[4e5, 3.2e6, 2.0e6]]])
    batch = np.array(astuple(water.state(water.saturation(pressure), enthalpy, steam)))
    for end, column in np.ndindex(2, 3):
        sat = water.saturation(float(pressure[0, column]))
        single = water.state(sat, float(enthalpy[end, 0, column]), bool(steam[column]))
        assert_allclose(batch[:, end, 0, column], astuple(single), rtol=1e-13)


def test_temperature_is_continuous_and_never_falls_with_enthalpy():
    enthalpy = np.arange(-2e5, 4.6e6, 200.0)[:, None]
    steps = np.diff(water.temperature(water.saturation(pressures(5)), enthalpy), axis=0)
    assert steps.min() >= 0
    assert steps.max() < 200 / 1800  # cp is above 1,800 J/(kg·K) everywhere


@both_phases
def test_wild_input_gives_finite_values_held_at_the_edge(steam):
    wild = np.array([-1e30, -1.0, 0.0, 1e5, water.CRITICAL_PRESSURE, 1e30])
    column = wild[:, None]
    results = [
        *astuple(water.state(water.saturation(wild), column, steam)),
        *(lookup(wild, column) for lookup in (water.liquid_enthalpy, water.steam_enthalpy)),
        *(lookup(wild, column) for lookup in (water.entropy, water.enthalpy_at_entropy)),
        water.saturation_pressure(wild),
        water.surface_tension(wild),
    ]
    assert all(np.isfinite(values).all() for values in results)
    beyond = water.state(water.saturation(1e6), 1e9 if steam else -1e9, steam)
    edge = water.MAX_TEMPERATURE if steam else water.MIN_TEMPERATURE
    assert beyond.viscosity == pytest.approx(if97("V", "P", 1e6, "T", edge), rel=RELATIVE)


def test_saturated_steam_is_the_state_at_the_vapour_enthalpy():
    line = water.saturation(np.geomspace(1e3, 230e5, 50))
    quick, full = water.saturated_steam(line), water.state(line, line.vapour_enthalpy, True)
    for name in full.__slots__:
        assert getattr(quick, name) == pytest.approx(getattr(full, name), rel=1e-14)


def test_a_saturation_state_serves_in_a_process_that_has_not_met_its_pressure():
    script = (
        "import pickle, sys; from correlations import water; "
        "print(water.temperature(pickle.load(sys.stdin.buffer), 3.2e6)[0])"
    )
    sent = pickle.dumps(water.saturation(np.array([40e5])))
    printed = subprocess.run([sys.executable, "-c", script], input=sent, capture_output=True, check=True)
    assert float(printed.stdout.split()[-1]) == pytest.approx(if97("T", "P", 40e5, "H", 3.2e6), abs=KELVIN)
