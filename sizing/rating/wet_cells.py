"""The cells of a bank that condenses water from the gas.

The surface's balance is solved at each cell's two faces and where its area is centred. The duty is the area
times the log-mean of the two faces' fluxes, corrected by the third. With no water that is the dry cell's
equation, so the duty has no step where the wall passes the dew point.
"""

from typing import NamedTuple

import numpy as np

from correlations import condensation, fins
from correlations.arrays import Array, Mask, Values
from correlations.gas import GasState
from sizing.rating.cells import CellDuties, CellStates, area_centre, curvature
from sizing.rating.drying_gas import Condensing, DryingGasPath, dew_point
from sizing.rating.heat_transfer import Resistances, Surface
from sizing.rating.wet_surface import NODES, Vapour, WetFlux, build_ladder, wet_flux

# A cell's hot face, its cold face and its centre, and their weights in Simpson's rule.
PLACES = 3
_WEIGHTS = np.array([1.0, 1.0, 4.0])[:, None, None] / 6
# Surface temperatures that each cell hands to the next trial.
LAGGED_SURFACES = NODES * PLACES
# K. A temperature difference that is too small to tell shares of heat by.
_NEGLIGIBLE = 1e-4


class WetCells(NamedTuple):
    """One bank's cells. Arrays are (points, cells); the fluxes and temperatures have the places first."""

    wet: Mask
    flux: WetFlux
    gas: Array
    fluid: Array
    dry_u: Array
    condensing: Condensing
    gas_response: Array  # fall in flux for each W taken from the gas ahead
    latent_share: Array  # of the duty
    gain: Array  # the flux over that of a dry surface between the same temperatures

    @property
    def surfaces(self) -> Array:
        """The temperatures to hand on, as (points, nodes and places, cells)."""
        return self.flux.surfaces.reshape(-1, *self.wet.shape).swapaxes(0, 1)


def mean_of_places(values: Values) -> Array:
    mean: Array = (_WEIGHTS * values).sum(axis=0)
    return mean


def wet_cells(
    surface: Surface,
    path: Resistances,
    convection: Values,
    gas: GasState,
    states: CellStates,
    cells: slice,
    lagged: Array,
) -> WetCells | None:
    """None if no fluid in the bank is under the dew point. `path` is that of the dry surface."""
    drying, own = states.gas_path, np.s_[..., cells]
    assert isinstance(drying, DryingGasPath)
    pressure, flow = drying.pressure, drying.drains.flow
    fractions = drying.vapour_fraction(np.array([drying.drained_ahead, drying.drained]))[own]
    fluid = np.array([states.fluid_out[own], states.fluid_in[own]])
    if not (fluid.min(axis=(0, 2)) < dew_point(fractions[0, :, 0], pressure[:, 0])).any():
        return None
    coefficient, analogy = _mass_transfer(drying, convection, gas, states.gas_temperature[own], cells)
    ladder = build_ladder(path, surface.geometry.fin_area_share, surface.geometry.fin_type != "none")
    guesses = lagged[own].swapaxes(0, 1).reshape(NODES, PLACES, *fluid.shape[1:])
    dry_u = np.asarray(1 / path.total)
    negligible = _NEGLIGIBLE * dry_u

    temperatures = np.array([states.gas_in[own], states.gas_out[own]])
    vapour = Vapour(temperatures, fractions, dew_point(fractions, pressure), pressure, coefficient)
    faces = wet_flux(ladder, vapour, fluid, guesses[:, :2])

    # Along the duty, the latent share of the heat is taken to change evenly from face to face.
    centre, capacity = area_centre(*(faces.heat / dry_u)), states.gas_capacity[own]
    shares = faces.latent / (np.maximum(faces.heat, faces.latent) + negligible)
    lead = (shares[0] - shares[1]) / (shares[0] + shares[1] + 1e-9) * centre * (1 - centre)
    latent_heat = (faces.latent.sum(axis=0) + 1e-30) / (faces.water.sum(axis=0) + 1e-36)
    warmed = lead * flow[own] * latent_heat / capacity
    fraction = _between(fractions, centre + lead)
    vapour = Vapour(
        _between(temperatures, centre) + warmed,
        fraction,
        dew_point(fraction, pressure),
        pressure,
        coefficient,
    )
    fluid = np.concatenate([fluid, _between(fluid, centre)])
    temperatures = np.concatenate([temperatures, vapour.temperature])
    flux = _joined(faces, wet_flux(ladder, vapour, fluid[2:], guesses[:, 2:]))

    water, latent, heat = map(mean_of_places, (flux.water, flux.latent, flux.heat))
    heat = np.maximum(heat, latent) + negligible
    share = latent / heat
    condensing = Condensing(
        per_watt=water / heat,
        transfer_units=mean_of_places(flux.wet_share) * convection * analogy / capacity,
        temperature=mean_of_places((flux.water + 1e-15) * flux.water_temperature) / (water + 1e-15),
    )
    response = flux.passed_on * (ladder.film * (1 - share) + convection * analogy * share) / capacity
    added = mean_of_places(flux.heat - dry_u * (temperatures - fluid))
    gain = heat / np.maximum(heat - added, 1e-3 * heat)
    wet = (water > 0) | (flow[own] > 0)
    return WetCells(wet, flux, temperatures, fluid, dry_u, condensing, response, share, gain)


def _mass_transfer(
    path: DryingGasPath, convection: Values, gas: GasState, temperature: Array, cells: slice
) -> tuple[Array, Array]:
    """The coefficient in mol/(m²·s), and its ratio to what a Lewis number of 1 would give."""
    analysis = path.gas_at(cells.start).mole_fractions[:, None]
    diffusivity = condensation.vapour_diffusivity(analysis, np.maximum(temperature, 200.0), path.pressure)
    lewis = gas.conductivity / (gas.density * gas.specific_heat * diffusivity)
    molar_mass = (path.flow / (path.moles * path.through))[:, cells]
    coefficient = np.asarray(
        condensation.mass_transfer_coefficient(convection, gas.specific_heat, molar_mass, lewis)
    )
    return coefficient, coefficient * gas.specific_heat * molar_mass / convection


def _between(faces: Array, share: Array) -> Array:
    values: Array = faces[:1] + share * (faces[1:] - faces[:1])
    return values


def _joined(faces: WetFlux, centre: WetFlux) -> WetFlux:
    """The places are on the third axis from the end."""
    return WetFlux(*(np.concatenate(pair, axis=-3) for pair in zip(faces, centre, strict=True)))


def wet_duties(wet: WetCells, states: CellStates, cells: slice, area: Array) -> CellDuties:
    """Each cell's duty in W at its inlet states. `area` carries the factors for cross-flow and margin.

    The flux is written U·(T* − T_fluid), with U the wet surface's own slope. The cell is then in plain
    counterflow, with gas at T* whose capacity rate is Q/ΔT*. The solution does not depend on U.
    """
    own = np.s_[:, cells]
    flux, u = wet.flux.heat, mean_of_places(wet.flux.conductance)
    duty, per_fluid = states.duties[own], 1 / states.fluid_capacity[own]
    differences = flux / wet.dry_u
    chord = _between(differences[:2], area_centre(*differences[:2]))[0]
    conductance = u * area * curvature(chord, differences[2] - chord) * states.curvature[own]

    hot, cold = wet.fluid[:2] + flux[:2] / u
    tangent, small = mean_of_places(wet.gas_response) / u, (_NEGLIGIBLE * states.gas_capacity[own]) ** 2
    limit = 10 * (tangent + per_fluid)
    per_gas = np.clip(((hot - cold) * duty + tangent * small) / (duty**2 + small), -limit, limit)
    difference = hot - wet.fluid[1]
    per_kelvin = _per_kelvin(conductance, per_gas, per_fluid)
    stepped = _per_kelvin(conductance, per_gas, per_fluid / (1 + 1e-5))
    return CellDuties(
        duty=per_kelvin * difference,
        by_gas_temperature=per_kelvin * tangent * states.gas_capacity[own],
        by_fluid_enthalpy=-per_kelvin / states.fluid_specific_heat[own],
        by_flow=(stepped - per_kelvin) * difference * states.fluid_specific_heat[own] * per_fluid / 1e-5,
    )


def _per_kelvin(conductance: Array, per_gas: Array, per_fluid: Array) -> Array:
    """ε·C_min of counterflow, from each stream's change in K for each W. The gas's may have either sign."""
    exponent = np.maximum(conductance * (per_gas - per_fluid), -200.0)
    exponent += np.copysign(1e-12, exponent)
    per_kelvin: Array = 1 / (per_fluid - exponent / (conductance * np.expm1(-exponent)))
    return per_kelvin


def wet_resistances(surface: Surface, dry: Resistances, wet: WetCells) -> Resistances:
    """Those that give the wet surface's flux, latent heat included, from the gas's own temperature.

    The gas film's is less by the latent share. The fin's efficiency is (T_gas − T_fin)/(T_gas − T_root).
    """
    film = dry.gas_film * (1 - wet.latent_share)
    fouled = film + dry.gas_fouling
    if surface.geometry.fin_type == "none":
        return dry._replace(gas_film=film, total=fouled + dry.inside)
    fin = np.maximum(dry.total / wet.gain - fouled - dry.inside, 0.0)
    efficiency = np.where(
        wet.wet, 1 - fin / ((fouled + fin) * surface.geometry.fin_area_share), dry.fin_efficiency
    )
    return dry._replace(gas_film=film, fin=fin, total=fouled + fin + dry.inside, fin_efficiency=efficiency)


def wet_fin_tips(surface: Surface, path: Resistances, wet: WetCells, fin_conductivity: Values) -> Array:
    """At each cell's two faces, in K: that of a dry fin on the same root, or of the last node if warmer."""
    gas, root = wet.gas[:2], wet.fluid[:2] + wet.flux.heat[:2] * path.inside
    dry_film = path.gas_film / (1 - wet.latent_share)
    ratio = fins.tip_excess_ratio(surface.geometry, 1 / (dry_film + path.gas_fouling), fin_conductivity)
    tips: Array = np.maximum(gas - ratio * (gas - root), wet.flux.outermost[:2])
    return tips
