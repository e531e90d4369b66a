"""From solved states to result records, a chunk of operating points at a time."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from correlations import wet_gas
from correlations.arrays import Array, Mask, Values
from correlations.dew_points import water_dew_point
from correlations.fluid import isobar_by_column
from correlations.gas import FlueGas
from correlations.gas_tables import SPECIES
from correlations.mean_difference import lmtd
from sizing.case.gas_path import GasStream, SectionEntry, mixed
from sizing.case.topology import CircuitLayout
from sizing.errors import HrsgkitError
from sizing.plant.boiler_gain import add_boiler_gain
from sizing.plant.export_steam import add_deaerator
from sizing.plant.gas_side import gas_dew_points, safe_temperature
from sizing.plant.points import Faults, Points
from sizing.plant.stack import drained, rejoined, stack_figures
from sizing.plant.state import PROFILE_NODES, PlantState
from sizing.plant.steam_turbine import add_steam_turbine
from sizing.plant.water_side import steam_shares
from sizing.records import at_point, join_points, mask_points
from sizing.results.plant import (
    BurnerResult,
    CircuitResult,
    ElementResult,
    GasResult,
    Performance,
    Profile,
    SectionResult,
    Summary,
)

# K. An end difference under this is below what the property tables resolve, so it is given as zero, and no
# LMTD follows from it.
_LEAST_DIFFERENCE = 1e-6
# And the steam that about as much heat would make of water.
_LEAST_QUALITY = 2e-9
_ENDS = slice(None, None, PROFILE_NODES - 1)  # of a profile

# Points solved at once: enough to hide Python's overhead, and few enough to stay in the processor's cache.
CHUNK = 512

ChunkSolver = Callable[[Points, Faults], Performance[Array]]


@dataclass(frozen=True)
class Solution:
    """`performance` has a value at every point; at a point in `faults` those values are NaN."""

    points: Points
    performance: Performance[Array]
    faults: Mapping[int, HrsgkitError]

    def at(self, index: int = 0) -> Performance[float]:
        """One point's result. Raises its fault if it has one."""
        if index in self.faults:
            raise self.faults[index]
        performance: Performance[float] = at_point(self.performance, index)
        return performance


def solve_in_chunks(points: Points, solve: ChunkSolver) -> Solution:
    """A batch of more than one chunk keeps no profiles, which would outweigh all else."""
    parts = []
    errors: dict[int, HrsgkitError] = {}
    for start in range(0, len(points), CHUNK):
        chunk = points.take(slice(start, start + CHUNK))
        faults = Faults(len(chunk))
        # A faulty point is carried along with the rest, and whatever it computes is thrown away.
        with np.errstate(all="ignore"):
            part = add_boiler_gain(add_steam_turbine(solve(chunk, faults), chunk, faults), chunk)
        if len(points) > CHUNK:
            part = _without_profiles(part, len(chunk))
        parts.append(mask_points(part, faults.found) if faults.errors else part)
        errors |= {start + point: error for point, error in sorted(faults.errors.items())}
    return Solution(points, join_points(parts), errors)


def build_performance(state: PlantState) -> Performance[Array]:
    """All that follows from the heat balance alone."""
    exergy_losses, elements = _exergy_losses(state), _elements(state)
    ends_in_tubes = state.topology.case.section[-1].has_tubes
    leaving = state.gas_profiles[:, -1, -1].copy() if ends_in_tubes else elements[-1].gas_out
    whole, stack = _whole_gas(state, leaving)
    performance = Performance(
        summary=_summary(state, exergy_losses, whole, stack),
        source=state.conditions.source,
        gas=_gas(state, whole, state.conditions.outlet),
        burner=_burner(state, whole),
        circuits=tuple(_circuit(state, circuit) for circuit in state.topology.circuits),
        sections=_sections(state, exergy_losses),
        elements=elements,
    )
    return add_deaerator(performance, state)


def gas_by_section(performance: Performance[Any]) -> list[FlueGas]:
    """The gas that crosses each tube section. Sections and points that share an analysis share its tables."""

    def flue_gas(result: GasResult[Any]) -> FlueGas:
        fractions = np.atleast_2d(result.mole_fractions)
        return FlueGas(
            fractions[:1] if len(fractions) == 1 or (fractions == fractions[0]).all() else fractions
        )

    results = [performance.gas_at(index) for index in range(len(performance.sections))]
    gases = {key: flue_gas(each) for key, each in {id(each): each for each in results}.items()}
    return [gases[id(each)] for each in results]


def _only(where: Mask, values: Values) -> Array:
    return np.where(where, values, np.nan)


def _resolved(difference: Array) -> Array:
    """Where two temperatures meet, the solver leaves a trace of either sign between them."""
    return np.where(np.abs(difference) <= _LEAST_DIFFERENCE, 0.0, difference)


def _outlet_pressures(state: PlantState) -> Array:
    """An economizer's outlet stands above the drum by the drops of those that follow it."""
    pressures, drops = state.pressures.outlets.copy(), state.fluid_drops * state.wet
    for circuit in state.topology.circuits:
        economizers = [index for index in circuit.sections if index in circuit.economizers]
        for place, index in enumerate(economizers[:-1]):
            pressures[:, index] += drops[:, economizers[place + 1 :]].sum(axis=1)
    return pressures


def _sections(state: PlantState, exergy_losses: Array) -> tuple[SectionResult[Array], ...]:
    gas, fluid = state.gas_profiles, _only(state.wet[..., None], state.fluid_profiles)
    duties = state.duties * state.wet
    differences = gas[..., _ENDS] - fluid[..., _ENDS]
    ends = _only((np.abs(differences) > _LEAST_DIFFERENCE) & (duties != 0)[..., None], differences)
    mean_difference = np.asarray(lmtd(ends[..., 0], ends[..., 1]))
    condensed, latent = _condensed(state)
    if state.condensate is not None:
        mean_difference = np.where(
            condensed > 0, _weighted_difference(gas - fluid, state.shares), mean_difference
        )
    boiling, economizer = state.outlet_isobar.boiling_point, state.topology.heats_liquid
    flows = state.flows.sections * state.flowing(state.flows.sections)
    for circuit in state.topology.drums:
        flows[:, circuit.evaporators] *= steam_shares(duties[:, circuit.evaporators])
    qualities = np.where(state.outlet_qualities <= _LEAST_QUALITY, 0.0, state.outlet_qualities)
    columns = {
        "duty": duties,
        "gas_in": gas[..., 0],
        "gas_out": gas[..., -1],
        "fluid_in": fluid[..., -1],
        "fluid_out": fluid[..., 0],
        "fluid_flow": flows,
        "fluid_pressure": state.pressures.outlets,
        "fluid_outlet_pressure": _outlet_pressures(state),
        "fluid_pressure_drop": state.fluid_drops * state.wet,
        "lmtd": mean_difference,
        "ua": duties / mean_difference,
        "pinch": _only(state.topology.boils, _resolved(differences[..., 1])),
        "approach": _only(economizer & np.isfinite(boiling), _resolved(boiling - fluid[..., 0])),
        "outlet_quality": _only(economizer & state.wet, qualities),
        "exergy_loss": exergy_losses,
        "condensate": condensed,
        "latent_heat": latent,
        "sensible_heat": duties - latent,
    }
    along = np.zeros(gas.shape) if state.condensate is None else state.condensate.total_flow
    by_section = np.array([each.T for each in columns.values()]).swapaxes(0, 1)
    heat, ahead = state.shares * duties[..., None], condensed.cumsum(axis=1) - condensed
    return tuple(
        SectionResult(
            name=section.name,
            kind=section.kind,
            circuit=section.circuit,
            gas_flow=state.conditions.stream_at(index).flow - ahead[:, index],
            profile=Profile(
                heat=heat[:, index], gas=gas[:, index], fluid=fluid[:, index], condensate=along[:, index]
            ),
            **dict(zip(columns, by_section[index], strict=True)),
            **_valve_flows(state, index),
        )
        for index, section in enumerate(state.topology.sections)
    )


def _weighted_difference(differences: Array, shares: Array) -> Array:
    """Q/Σ(ΔQ/LMTD) over a profile's steps. The LMTD of the ends would overlook the knee at the dew point."""
    apart = _only(differences > _LEAST_DIFFERENCE, differences)
    mean: Array = 1 / (np.diff(shares) / lmtd(apart[..., :-1], apart[..., 1:])).sum(axis=-1)
    return mean


def _condensed(state: PlantState) -> tuple[Array, Array]:
    """Each section's condensate, and the latent heat that reaches its fluid."""
    if state.condensate is None:
        none = np.zeros(state.duties.shape)
        return none, none
    return state.condensate.flows, state.condensate.latent_heats * (1 - state.conditions.heat_loss[:, None])


def _valve_flows(state: PlantState, index: int) -> dict[str, Any]:
    if index not in state.flows.passing:
        return {}
    fed, passing = (
        state.flows.circuits[state.topology.section_circuits[index].index].drum_feed,
        state.flows.passing,
    )
    flows = {"bypass": fed - passing[index], "recirculation": state.flows.sections[:, index] - passing[index]}
    valves = state.topology.sections[index].valves
    return {f"{valve}_flow": flows[valve] * state.flowing(fed) for valve in valves}


def _exergy_losses(state: PlantState) -> Array:
    """Exergy loss of each section in W: Q_gas·(1 − T₀/T_gas) − (Q − T₀·ΔS_fluid), with T₀ the ambient."""
    conditions, pressures = state.conditions, state.pressures
    dead = conditions.ambient_temperature[:, None]
    ends = state.gas_profiles[..., _ENDS]
    # The mean temperature Δh/Δs at which the gas gives its heat; it serves a user's specific heat too.
    at_ends = (state.gas_path.lookup(each, ends) for each in (FlueGas.enthalpy, FlueGas.entropy))
    heat, entropy = (each[..., 1] - each[..., 0] for each in at_ends)
    mean = np.where(np.abs(heat) > 1, heat / np.where(entropy == 0, 1, entropy), ends[..., 0])
    given_up = state.duties / (1 - conditions.heat_loss[:, None]) * (1 - dead / mean)
    if state.condensate is not None:
        given_up = np.where(state.condensate.flows > 0, _wet_exergy(state), given_up)
    isobar = isobar_by_column(state.topology.section_fluids, _paired(pressures.outlets, pressures.inlets))
    fluid = isobar.entropy(_paired(state.outlet_enthalpies, state.enthalpies.section_inlets))
    entropy_gains = state.flows.sections * (fluid[..., 0] - fluid[..., 1])
    for circuit in state.topology.drums:
        shares = steam_shares(state.duties[:, circuit.evaporators])
        entropy_gains[:, circuit.evaporators] = shares * _drum_entropy_gain(state, circuit)[:, None]
    losses: Array = (given_up - (state.duties - dead * entropy_gains)) * state.wet
    return losses


def _paired(first: Array, second: Array) -> Array:
    return np.concatenate([first[..., None], second[..., None]], axis=-1)


def _wet_exergy(state: PlantState) -> Array:
    """Σ ΔQ·(1 − T₀/T) along each section in W: sensible heat at the gas's T, and latent at its dew point."""
    assert state.condensate is not None
    conditions, gas, path = state.conditions, state.gas_profiles, state.gas_path
    moles = path.by_column(lambda stream: stream.flow / stream.gas.molar_mass)[..., None]
    vapour = path.by_column(lambda stream: stream.flow / stream.gas.molar_mass * stream.gas.fraction("H2O"))[
        ..., None
    ]
    removed = state.condensate.total_flow / wet_gas.WATER_MOLAR_MASS
    dew = water_dew_point((vapour - removed) / (moles - removed) * conditions.ambient_pressure[:, None, None])
    latent = state.condensate.latent_steps[..., 1:]
    heat = np.diff(state.shares) * (state.duties / (1 - conditions.heat_loss[:, None]))[..., None]
    entropy = sum(
        2 * part / (at[..., 1:] + at[..., :-1])
        for part, at in ((heat - latent, gas), (latent, np.fmin(dew, gas)))
    )
    exergy: Array = (heat - conditions.ambient_temperature[:, None, None] * entropy).sum(axis=-1)
    return exergy


def _drum_entropy_gain(state: PlantState, circuit: CircuitLayout) -> Array:
    flows, enthalpies = state.flows.circuits[circuit.index], state.enthalpies.circuits[circuit.index]
    drum = state.circuits[circuit.index].isobar
    feed, liquid, vapour = drum.entropy(
        np.array([enthalpies.drum_feed, enthalpies.liquid, drum.vapour_enthalpy])
    )
    gain: Array = flows.drum_feed * (liquid - feed) + flows.steam * (vapour - liquid)
    return gain


def _circuit(state: PlantState, circuit: CircuitLayout) -> CircuitResult[Array]:
    flows, enthalpies = state.flows.circuits[circuit.index], state.enthalpies.circuits[circuit.index]
    supply = state.conditions.supplies[circuit.index]
    pressure, isobar = state.circuits[circuit.index].pressure, state.circuits[circuit.index].isobar
    delivering, fed = state.flowing(flows.outlet), state.flowing(flows.inlet)
    steam = flows.steam * state.flowing(flows.steam)
    blowdown = steam * supply.blowdown
    duty = (state.duties * state.wet)[:, circuit.sections].sum(axis=1)
    drum = np.full(len(duty), circuit.drum is not None)
    rise = _only(delivering & drum, enthalpies.outlet - enthalpies.inlet)
    inlet, feed = isobar.temperature(np.array([enthalpies.inlet, enthalpies.drum_feed]))
    return CircuitResult(
        name=circuit.spec.name,
        flow=flows.outlet * delivering,
        outlet_temperature=_only(
            delivering, circuit.fluid.at(supply.pressure).temperature(enthalpies.outlet)
        ),
        pressure=supply.pressure,
        inlet_flow=flows.inlet * fed,
        inlet_temperature=inlet,
        inlet_pressure=pressure + (state.fluid_drops * state.wet)[:, circuit.economizers].sum(axis=1),
        duty=duty,
        useful_heat=duty - blowdown * (enthalpies.liquid - enthalpies.inlet),
        inlet_enthalpy=enthalpies.inlet,
        outlet_enthalpy=_only(delivering, enthalpies.outlet),
        drum_pressure=_only(drum, pressure),
        saturation_temperature=_only(drum, isobar.boiling_point),
        drum_steam_flow=_only(drum, steam),
        blowdown_flow=_only(drum, blowdown),
        ganapathy_k=(enthalpies.outlet - enthalpies.drum_feed) / rise,
        dry=drum & (steam == 0),
        extraction_flow=_only(drum, flows.extraction * state.flowing(flows.extraction)),
        approach=_only(
            fed & (bool(circuit.economizers) and circuit.fluid.boils),
            _resolved(isobar.boiling_point - feed),
        ),
        spray_flow=flows.spray * delivering if circuit.spray else None,
        superheat_after_spray=_only(delivering, _superheat_after_spray(state, circuit))
        if circuit.spray
        else None,
    )


def _superheat_after_spray(state: PlantState, circuit: CircuitLayout) -> Array:
    assert circuit.spray is not None
    index = circuit.spray[0]
    at_inlet = state.topology.sections[index].spray == "inlet"
    isobar = circuit.fluid.at((state.pressures.inlets if at_inlet else state.pressures.outlets)[:, index])
    sprayed = isobar.temperature(state.enthalpies.circuits[circuit.index].sprayed)
    return _resolved(sprayed - isobar.boiling_point)


def _elements(state: PlantState) -> tuple[ElementResult[Array], ...]:
    """Of the sections that have no tubes, each with the gas as it truly arrives."""
    case, conditions = state.topology.case, state.conditions
    if len(case.section) == len(state.topology.sections):
        return ()
    results, stream, ahead, condensed = [], conditions.exhaust, 0, _condensed(state)[0]
    for element in case.gas_path:
        if element.has_tubes:
            condensate = condensed[:, : ahead + 1].sum(axis=1)
            stream = drained(conditions.stream_at(ahead), condensate, state.gas_profiles[:, ahead, -1].copy())
            ahead += 1
            continue
        arriving, stream = stream, element.outlet_stream(stream, conditions.settings)
        if isinstance(element, SectionEntry):
            drop = element.pressure_drop(arriving, conditions.settings)
            result = ElementResult(
                name=element.name,
                kind=element.kind,
                gas_in=arriving.temperature,
                gas_out=stream.temperature,
                gas_flow=stream.flow,
                gas_pressure_drop=np.full(stream.flow.shape, drop),
                casing_length=np.full(stream.flow.shape, element.casing_length),
                tube_sections_ahead=ahead,
            )
            results.append(result)
    return tuple(results)


def _whole_gas(state: PlantState, leaving: Array) -> tuple[GasStream, Array]:
    """All the gas with all the fuel burnt in it, and its temperature once the bypass has rejoined it."""
    conditions, main = state.conditions, state.conditions.outlet
    if state.topology.case.bypass is None:
        return main, leaving
    exhaust = conditions.exhaust
    whole = mixed(main, replace(exhaust, flow=exhaust.flow * conditions.settings["bypass.share"]))
    condensate = _condensed(state)[0].sum(axis=1)
    return whole, rejoined(main, whole, condensate, leaving, conditions.ambient_pressure)


def _summary(state: PlantState, exergy_losses: Array, whole: GasStream, stack: Array) -> Summary[Array]:
    conditions = state.conditions
    duty = (state.duties * state.wet).sum(axis=1)
    unknown = np.full(len(duty), np.nan)
    condensed, latent = (each.sum(axis=1) for each in _condensed(state))
    return Summary(
        **stack_figures(
            whole,
            stack,
            duty=duty,
            latent_heat=latent,
            condensate=condensed,
            ambient=conditions.ambient_temperature,
            pressure=conditions.ambient_pressure,
        ),
        duty=duty,
        heat_loss=duty * conditions.heat_loss / (1 - conditions.heat_loss),
        exergy_loss=exergy_losses.sum(axis=1),
        gas_pressure_drop=unknown,
        area=unknown,
        firing_temperature=None if state.topology.case.burner is None else state.firing_temperature,
    )


def _burner(state: PlantState, whole: GasStream) -> BurnerResult[Array] | None:
    if state.topology.case.burner is None:
        return None
    conditions, ahead = state.conditions, state.topology.case.banks_ahead_of_burner
    fired = conditions.stream_at(ahead)
    fuel, flow = state.topology.case.burner.fired_fuel.combustion, np.asarray(fired.fuel_flow)
    return BurnerResult(
        heat_input=flow * fuel.lower_heating_value,
        gross_heat_input=flow * fuel.higher_heating_value,
        fuel_flow=flow,
        carbon_dioxide=flow * fuel.added_mass("CO2"),
        oxygen=np.broadcast_to(fired.gas.fraction("O2"), flow.shape),
        inlet_temperature=state.gas_profiles[:, ahead - 1, -1].copy()
        if ahead
        else conditions.exhaust.temperature,
        tube_sections_ahead=ahead,
        unfired=_gas(state, whole, conditions.inlet) if ahead else None,
    )


def _gas(state: PlantState, whole: GasStream, stream: GasStream) -> GasResult[Array]:
    """With the analysis and the dew points of `stream`."""
    conditions, exhaust = state.conditions, state.conditions.exhaust
    gas, inlet, dead = exhaust.gas, exhaust.temperature, conditions.ambient_temperature
    crossing, bypass = stream.gas, conditions.settings.get("bypass.share")
    exergy = gas.enthalpy(inlet) - gas.enthalpy(dead) - dead * (gas.entropy(inlet) - gas.entropy(dead))
    case, shape = state.topology.case, (len(inlet), len(SPECIES))
    by_mole, by_mass = _spread(crossing.mole_fractions, shape), _spread(crossing.mass_fractions, shape)
    unlisted = conditions.unlisted_so2 * (stream.flow - stream.fuel_flow)
    dew = gas_dew_points(case, stream, unlisted, conditions.so3_conversion, conditions.ambient_pressure)
    safe = safe_temperature(case, dew, dead)
    return GasResult(
        flow=exhaust.flow,
        temperature=inlet,
        molar_mass=_spread(crossing.molar_mass, inlet.shape),
        mole_fractions=by_mole,
        exergy=exhaust.flow * exergy,
        dead_state_temperature=dead,
        by_mole=dict(zip(SPECIES, by_mole.T, strict=True)),
        by_mass=dict(zip(SPECIES, by_mass.T, strict=True)),
        so2_by_mole=dew.so2,
        water_dew_point=dew.water,
        acid_dew_point=dew.acid,
        acid_dew_point_okkes=dew.okkes,
        acid_dew_point_verhoff_banchero=dew.verhoff_banchero,
        safe_temperature=safe,
        available_heat=whole.flow * np.maximum(whole.enthalpy - whole.gas.enthalpy(safe), 0.0),
        bypass_flow=None if bypass is None else bypass * exhaust.flow,
    )


def _spread(values: Array, shape: tuple[int, ...]) -> Array:
    return values if values.shape == shape else np.broadcast_to(values, shape)


def _without_profiles(performance: Performance[Array], count: int) -> Performance[Array]:
    empty = np.empty((count, 0))
    profile = Profile(heat=empty, gas=empty, fluid=empty, condensate=empty)
    return replace(
        performance, sections=tuple(replace(each, profile=profile) for each in performance.sections)
    )
