"""Fuel gas against CoolProp, asked directly."""

import numpy as np
import pytest
from pytest import approx

from correlations.fuel import FUEL_SPECIES
from correlations.fuel_gas import fuel_gas

METHANE = {"CH4": 1.0}
NATURAL = {"CH4": 0.87, "C2H6": 0.06, "C3H8": 0.02, "nC4H10": 0.004, "C6H14": 0.001, "N2": 0.03, "CO2": 0.015}
BLEND = {"CH4": 0.7, "H2": 0.3}
SYNGAS = {"H2": 0.4, "CO": 0.45, "CO2": 0.1, "N2": 0.04, "H2S": 0.01}
STATES = [(1.3e5, 288.0), (23e5, 311.15), (38e5, 280.15), (70e5, 291.0), (140e5, 433.0)]


def direct(analysis, pressure, temperature):
    from CoolProp.CoolProp import PT_INPUTS, AbstractState, iphase_gas

    state = AbstractState("HEOS", "&".join(FUEL_SPECIES[name].fluid for name in analysis))
    state.set_mole_fractions(list(analysis.values()))
    state.specify_phase(iphase_gas)
    state.update(PT_INPUTS, pressure, temperature)
    return state


@pytest.mark.parametrize("analysis", [METHANE, NATURAL, BLEND, SYNGAS, {"H2": 1.0}])
def test_the_lattice_holds_the_equation_of_state(analysis):
    for pressure, temperature in STATES:
        own, true = fuel_gas(analysis).state(pressure, temperature), direct(analysis, pressure, temperature)
        assert abs(own.enthalpy - true.hmass()) / true.cpmass() < 0.002  # K
        assert own.specific_heat == approx(true.cpmass(), rel=1e-4)
        assert own.density == approx(true.rhomass(), rel=1e-4)
        assert own.viscosity > 0 and own.conductivity > 0
        found = fuel_gas(analysis).temperature(pressure, own.enthalpy, np.array(350.0))
        assert found == approx(temperature, abs=1e-6)


@pytest.mark.parametrize(
    ("analysis", "within"), [(METHANE, 0.06), ({"N2": 1.0}, 0.06), ({"H2": 1.0}, 0.06), (NATURAL, 0.1)]
)
def test_transport_against_the_reference_correlations(analysis, within):
    """CoolProp's own rule for a mixture is itself an approximation."""
    for pressure, temperature in STATES if len(analysis) == 1 else STATES[:1]:
        own, true = fuel_gas(analysis).state(pressure, temperature), direct(analysis, pressure, temperature)
        assert own.viscosity == approx(true.viscosity(), rel=within)
        assert own.conductivity == approx(true.conductivity(), rel=within)


def test_a_blend_by_hand():
    """At 300 K: 11.12 and 8.94 µPa·s, 34.3 and 186.6 mW/(m·K). Wilke's φ are 0.3263 and 2.087."""
    state = fuel_gas(BLEND).state(1e5, 300.0)
    methane, hydrogen = 0.7 / (0.7 + 0.3 * 0.3263), 0.3 / (0.3 + 0.7 * 2.087)
    assert state.viscosity == approx(1e-6 * (11.12 * methane + 8.94 * hydrogen), rel=0.005)
    assert state.conductivity == approx(1e-3 * (34.3 * methane + 186.6 * hydrogen), rel=0.005)


@pytest.mark.parametrize("name", FUEL_SPECIES)
def test_every_species_can_join_methane(name):
    state = fuel_gas({name: 0.001} | {"CH4": 0.999 + 0.001 * (name == "CH4")}).state(20e5, 320.0)
    assert state.viscosity == approx(direct(METHANE, 20e5, 320.0).viscosity(), rel=0.03)


def test_a_liquid_has_no_state():
    assert np.isnan(fuel_gas({"C3H8": 1.0}).state(38e5, 280.0).enthalpy)
    assert fuel_gas({"C3H8": 1.0}).mixture.dew_pressure(300.0) == approx(9.98e5, rel=0.02)


def test_temperature_extrapolates_beyond_the_range_and_is_nan_for_a_liquid():
    gas = fuel_gas(METHANE)
    edges = gas.state(20e5, np.array([233.15, 573.15]))
    enthalpy = edges.enthalpy + edges.specific_heat * [-3, 3]
    assert gas.temperature(20e5, enthalpy, np.array(300.0)) == approx([230.15, 576.15], abs=1e-6)
    assert np.isnan(fuel_gas({"C3H8": 1.0}).temperature(38e5, np.array(6e5), np.array(280.0)))


@pytest.mark.parametrize("species", sorted(FUEL_SPECIES.keys() - METHANE.keys()))
def test_every_species_has_transport_properties(species):
    """CoolProp 8.0 has no viscosity of ethylene. A trace leaves that of methane nearly as it is."""
    own, pure = (fuel_gas(each).state(1.3e5, 350.0) for each in ({"CH4": 0.999, species: 0.001}, METHANE))
    assert (own.viscosity, own.conductivity) == approx((pure.viscosity, pure.conductivity), rel=0.01)
