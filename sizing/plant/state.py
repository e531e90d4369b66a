"""A solved plant section by section, and the states that physics does not allow."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from correlations import water, wet_gas
from correlations.arrays import Array, Mask, Values
from correlations.caching import cached_property
from correlations.fluid import Isobar, isobar_by_column
from correlations.gas import MAX_TEMPERATURE
from correlations.liquids import Liquid
from sizing.case.plant import Burner
from sizing.case.topology import CircuitLayout, Topology
from sizing.plant.condensate import (
    Condensate,
    Drains,
    at_saturation,
    below_dew_point,
    drained_from_cells,
    heat_between,
)
from sizing.plant.deaerator import refuse_wrong_pressures
from sizing.plant.gas_side import Conditions, GasPath
from sizing.plant.points import Faults, MessageField
from sizing.plant.water_side import (
    TRICKLE,
    CircuitState,
    Enthalpies,
    Flows,
    fluid_enthalpies,
    mass_flows,
)
from sizing.units import Kind, Phrase

PROFILE_NODES = 17
_EVEN_SHARES = np.linspace(0, 1, PROFILE_NODES)

# W for each kg/s of gas: a duty under this is rounding error.
_NO_DUTY = 1e-3

_COOLER_MAKEUP = (
    "preheat less: lower the preheater's target, or off design bypass it with a <minimum "
    "approach|min_approach>"
)

_CROSS_REMEDIES = {
    "superheater": (
        "Lower its <outlet temperature|outlet_temperature>, move it ahead in the gas, or supply hotter gas."
    ),
    "evaporator": "Ask for less steam or a wider pinch, lower the pressure, or supply hotter gas.",
    "economizer": "Widen the pinch or the approach, ask for less heat from it, or feed colder {fluid}.",
}


@dataclass(frozen=True)
class Pressures:
    """Where properties are taken. Economizers and evaporators are at drum pressure throughout."""

    inlets: Array  # (points, sections)
    outlets: Array
    circuits: Array  # (points, circuits): of the drum, or with none of the inlet


def fluid_pressures(topology: Topology, conditions: Conditions, drops: Array) -> Pressures:
    """Add the superheaters' drops to each circuit's outlet pressure."""
    inlets, outlets = np.empty_like(drops), np.empty_like(drops)
    highest = np.empty((len(drops), len(topology.circuits)))
    for circuit in topology.circuits:
        pressure = conditions.supplies[circuit.index].pressure
        for index in reversed(circuit.sections):
            outlets[:, index] = pressure
            if index in circuit.superheaters:
                pressure = pressure + drops[:, index]
            inlets[:, index] = pressure
        highest[:, circuit.index] = pressure
    return Pressures(inlets, outlets, highest)


@dataclass(frozen=True)
class PlantState:
    """Arrays are (points, sections), (points, drums) or (points, sections, nodes from the hot face)."""

    topology: Topology
    gas_path: GasPath
    duties: Array
    steam: Array
    dry: Mask
    fluid_drops: Array
    pressures: Pressures  # that those drops give
    circuits: tuple[CircuitState, ...]  # at those pressures
    condensate: Condensate | None = None  # None where no point condenses

    def with_condensate(
        self, bounds: Sequence[int], duties: Array, drains: Drains, fog: Drains
    ) -> "PlantState":
        """The state once its cells have drained this water. The arguments are `drained_from_cells`'s."""
        if not ((drains.flow > 0).any() or (fog.flow > 0).any()):
            return self
        drained = drained_from_cells(self.gas_path, self.duties, self.shares, bounds, duties, drains, fog)
        return replace(self, condensate=drained)

    def saturated(self) -> "PlantState":
        """The state of a heat balance, in which gas that falls below its dew point is saturated."""
        dry = self.gas_profiles
        # Gas that nothing changes is coldest behind the last section.
        lasts = [index - 1 for index in (*self.conditions.changed, dry.shape[1])]
        if not any(below_dew_point(self.conditions, at, dry[:, at, -1]).any() for at in lasts):
            return self
        return replace(self, condensate=at_saturation(self.gas_path, self.duties, self.shares, dry))

    @cached_property
    def conditions(self) -> Conditions:
        return self.gas_path.conditions

    @cached_property
    def flows(self) -> Flows:
        return mass_flows(self.topology, self.conditions, self.steam, self.circuits, self.duties)

    @cached_property
    def enthalpies(self) -> Enthalpies:
        return fluid_enthalpies(self.topology, self.circuits, self.flows, self.duties, self.dry)

    def flowing(self, flows: Array) -> Mask:
        """False where a flow, by point first, is only the trickle that dry circuits are solved with."""
        trickle = TRICKLE * self.conditions.inlet.flow
        flowing: Mask = np.greater(flows.T, trickle).T
        return flowing

    def pegging_steam(self, circuit: CircuitLayout) -> Array:
        """What a circuit's drum gives to the deaerator, in kg/s."""
        steam = {} if self.flows.deaerator is None else self.flows.deaerator.steam
        return steam.get(circuit.index, np.zeros(len(self.duties)))

    @cached_property
    def wet(self) -> Mask:
        """Whether each section has fluid moving through it, or through its drum."""
        moving = self.flows.sections.copy()
        for circuit in self.topology.drums:
            moving[:, circuit.evaporators] = self.flows.circuits[circuit.index].drum_feed[:, None]
        return self.flowing(moving)

    @cached_property
    def outlet_enthalpies(self) -> Array:
        """For an evaporator, the drum's water."""
        rises = np.where(self.topology.boils, 0.0, self.duties / self.flows.sections)
        return self.enthalpies.section_inlets + rises

    @cached_property
    def outlet_isobar(self) -> Isobar:
        return isobar_by_column(self.topology.section_fluids, self.pressures.outlets)

    @cached_property
    def outlet_qualities(self) -> Array:
        return self.outlet_isobar.quality(self.outlet_enthalpies)

    @cached_property
    def shares(self) -> Array:
        """Of each section's duty at its profile's nodes: even, but for one where water starts to boil."""
        if self.condensate is not None:
            return self.condensate.shares
        shares = np.empty((*self.duties.shape, PROFILE_NODES))
        shares[...] = _EVEN_SHARES
        boiled = self.outlet_enthalpies - self.outlet_isobar.liquid_enthalpy
        rises = self.outlet_enthalpies - self.enthalpies.section_inlets
        kinked = (self.topology.heats_liquid & (boiled > 0) & (boiled < rises)).nonzero()
        if not len(kinked[0]):
            return shares
        share = boiled[kinked] / rises[kinked]
        node = np.rint(share * (PROFILE_NODES - 1)).astype(int).clip(1, PROFILE_NODES - 2)
        shares[(*kinked, node)] = share
        return shares

    @cached_property
    def gas_profiles(self) -> Array:
        if self.condensate is not None:
            return self.condensate.gas_temperatures
        return self.gas_path.profiles(self.duties, self.shares)

    @property
    def firing_temperature(self) -> Array:
        """The gas behind the burner."""
        if ahead := self.topology.case.banks_ahead_of_burner:
            return self.gas_profiles[:, ahead, 0].copy()
        return self.conditions.inlet.temperature

    @cached_property
    def fluid_profiles(self) -> Array:
        def along(outlets: Array, inlets: Array) -> Array:
            return outlets[..., None] + self.shares * (inlets - outlets)[..., None]

        pressures = along(self.pressures.outlets, self.pressures.inlets)
        isobar = isobar_by_column(self.topology.section_fluids, pressures)
        return isobar.temperature(along(self.outlet_enthalpies, self.enthalpies.section_inlets))


def _temperature(values: Values) -> MessageField:
    return values, Kind.TEMPERATURE


def find_impossible_targets(state: PlantState, faults: Faults) -> None:
    """In gas order, since a fault spoils everything behind it."""
    _refuse_steam_against_pressure(state, faults)
    _find_no_steam(state, faults)
    if (preheater := state.topology.preheater) is not None:
        faults.impossible(
            ~state.flowing(state.flows.circuits[preheater.index].outlet),
            "deaerator.makeup",
            "with no makeup, the preheater has no water to be designed for. Design for some makeup, and give "
            "none in an operating case; or remove the preheater.",
        )
    for index, section in enumerate(state.topology.sections):
        gas, fluid = state.gas_profiles[:, index], state.fluid_profiles[:, index]
        faults.impossible(
            state.duties[:, index] < -_NO_DUTY * state.conditions.inlet.flow,
            f"section.{section.name}",
            "the targets have this {kind} cool its fluid ({inlet} to {outlet}) and heat the gas "
            "({gas_in} to {gas_out}). Change its target, or that of the section before it.",
            kind=section.kind,
            inlet=_temperature(fluid[:, -1]),
            outlet=_temperature(fluid[:, 0]),
            gas_in=_temperature(gas[:, 0]),
            gas_out=_temperature(gas[:, -1]),
        )
        _find_cross(state, faults, index)
        _find_wrong_condensate(state, faults, index)
    find_wrong_states(state, faults)


def _find_no_steam(state: PlantState, faults: Faults) -> None:
    sections = state.topology.sections
    drums = sorted(state.topology.drums, key=lambda circuit: circuit.evaporators[-1])
    for circuit in drums:
        flows, name = state.flows.circuits[circuit.index], sections[circuit.evaporators[0]].name
        # A drum may serve the deaerator alone, unless it has a superheater to design.
        pegs = state.flowing(state.pegging_steam(circuit))
        faults.impossible(
            ~state.flowing(flows.outlet) & pegs & bool(circuit.superheaters),
            "deaerator",
            'it takes all the {made} that the drum of "{name}" has to give, so none is left for the '
            "superheater. Name a higher drum<| in steam_from>, lower its pressure, or preheat the makeup.",
            made=(state.pegging_steam(circuit), Kind.MASS_FLOW),
            name=circuit.spec.name,
        )
        idle = ~state.flowing(flows.outlet) & ~pegs
        faults.impossible(
            idle & state.flowing(flows.steam),
            circuit.path("drum_extraction"),
            "the drum makes only {made}, so none is left to deliver. Take less, or lower the pinch.",
            made=(flows.steam, Kind.MASS_FLOW),
        )
        # A section ahead that cools the gas past its own fluid is what starves this drum.
        for index in range(circuit.evaporators[-1]):
            starves = idle & (state.duties[:, index] > 0)
            if state.topology.section_circuits[index] is not circuit:
                _find_cross(state, faults, index, starves[:, None])
        heat = state.duties[:, circuit.evaporators].sum(axis=1)
        faults.impossible(
            idle & (heat > 0) & bool(circuit.feeds),
            f"section.{name}",
            "the evaporator makes no steam: its heat all goes to warm the water that its drum feeds to other "
            "circuits. Narrow its pinch or its approach, or lower its pressure.",
        )
        # A balance with less than no steam has its superheaters warm the gas, which no plant does.
        reaching = np.minimum(
            state.gas_profiles[:, circuit.evaporators[-1], 0],
            state.conditions.stream_at(circuit.evaporators[-1]).temperature,
        )
        faults.impossible(
            idle,
            f"section.{name}",
            "the evaporator makes no steam: the gas reaches it at {gas}, and the water boils at {boiling}, "
            "so that its target has the gas leave at {leaving}. Lower the pressure or the pinch, {remedy}.",
            leaving=_temperature(state.gas_profiles[:, circuit.evaporators[0], -1]),
            gas=_temperature(reaching),
            boiling=_temperature(state.circuits[circuit.index].isobar.boiling_point),
            remedy="or supply hotter gas" if circuit is drums[0] else "or take less heat ahead of it",
        )
        # Too great a demand here is what would starve the drums behind.
        for index in () if circuit is drums[-1] else reversed(circuit.evaporators):
            _find_cross(state, faults, index)


def _refuse_steam_against_pressure(state: PlantState, faults: Faults) -> None:
    supplies = state.conditions.supplies
    if (deaerator := state.conditions.deaerator) is not None:
        refuse_wrong_pressures(state.topology, deaerator, [each.pressure for each in supplies], faults)
    for circuit in state.topology.circuits:
        for source in circuit.steam_from + circuit.joined_by:
            faults.refuse(
                supplies[circuit.index].pressure > supplies[source].pressure * (1 + 1e-9),
                circuit.path("pressure"),
                "{own} is above <the pressure upstream|{path}>, {theirs}, whose steam must flow into it. "
                "Lower it.",
                own=(supplies[circuit.index].pressure, Kind.PRESSURE),
                path=state.topology.circuits[source].path("pressure"),
                theirs=(supplies[source].pressure, Kind.PRESSURE),
            )


def _find_cross(state: PlantState, faults: Faults, index: int, among: Mask | bool = True) -> None:
    gas, fluid = state.gas_profiles[:, index], state.fluid_profiles[:, index]
    crossed = among & (gas - fluid <= 1e-7)  # K: to touch would take endless surface
    if not crossed.any():
        return
    section = state.topology.sections[index]
    fluid_name = state.topology.case.fluid_name(section)
    points, worst = np.arange(len(gas)), np.argmin(gas - fluid, axis=1)
    if state.condensate is not None:
        _find_wet_cross(state, faults, index, crossed & ~crossed[:, :1])
    for where, at, node in (
        (crossed[:, 0], "at its hot end", 0),
        (crossed[:, -1], "at its cold end", -1),
        (np.asarray(crossed.any(axis=1)), "inside it", worst),
    ):
        faults.impossible(
            where,
            f"section.{section.name}",
            "temperature cross in the {kind}, {at}: gas at {gas} cannot heat {fluid} at {fluid_at}. {remedy}",
            kind=section.kind,
            at=at,
            gas=_temperature(gas[points, node]),
            fluid=fluid_name,
            fluid_at=_temperature(fluid[points, node]),
            remedy=Phrase(_CROSS_REMEDIES[section.kind], fluid=fluid_name),
        )


def _find_unbalanced_deaerator(state: PlantState, faults: Faults) -> None:
    inputs, flows = state.conditions.deaerator, state.flows.deaerator
    if inputs is None or flows is None:
        return
    unmet = flows.unmet_heat * state.flowing(flows.feedwater) / state.conditions.inlet.flow
    preheater = state.topology.preheater
    faults.impossible(
        unmet < -_NO_DUTY,
        "deaerator",
        "the water arrives too hot: with no steam at all it brings {excess} more than the deaerator can take "
        "at {boiling}, so its pressure would rise. Raise <the deaerator's pressure|deaerator.pressure>, or "
        "{remedy}.",
        excess=(-flows.unmet_heat, Kind.POWER),
        boiling=_temperature(inputs.temperature),
        remedy="supply cooler water" if preheater is None else Phrase(_COOLER_MAKEUP),
    )
    faults.impossible(
        unmet > _NO_DUTY,
        "deaerator",
        "it gets only {steam} of steam, all that {drums} to give, and lacks {lack} to reach {boiling}. "
        "{remedy}, lower <the deaerator's pressure|deaerator.pressure>, or supply warmer water.",
        steam=(np.sum(list(flows.steam.values()), axis=0), Kind.MASS_FLOW),
        drums="its drum has" if len(flows.steam) == 1 else "the drums have",
        lack=(flows.unmet_heat, Kind.POWER),
        boiling=_temperature(inputs.temperature),
        remedy=Phrase(
            "<Let it take steam from any drum|Remove steam_from>"
            if len(flows.steam) < len(state.topology.drums)
            else "Take less <steam from the drum|as drum_extraction>"
        ),
    )


def find_overfiring(burner: Burner, temperature: Array, faults: Faults) -> None:
    faults.impossible(
        temperature > MAX_TEMPERATURE,
        f"burner.{burner.target}",
        "the burner would heat the gas to {temperature}, and its properties end at {limit}. Ask for less.",
        temperature=_temperature(temperature),
        limit=_temperature(MAX_TEMPERATURE),
    )


def _find_wet_cross(state: PlantState, faults: Faults, index: int, crossed: Mask) -> None:
    """A cross in gas that is cooled below its dew point: too little heat in all, or too little above it."""
    assert state.condensate is not None
    section, conditions = state.topology.sections[index], state.conditions
    gas, fluid, duty = state.gas_profiles[:, index], state.fluid_profiles[:, index], state.duties[:, index]
    stream, pressure = conditions.stream_at(index), conditions.ambient_pressure
    wet, dew = state.condensate.flows[:, index] > 0, wet_gas.dew_point(stream.gas, pressure)
    name, path = state.topology.case.fluid_name(section), f"section.{section.name}"

    # With a target on the gas, the cold end's own two temperatures are the cause.
    if section.gas_outlet_temperature is None and section.pinch is None:
        faults.impossible(
            wet & crossed[:, -1],
            path,
            "temperature cross in the {kind}, at its cold end: it is asked for {duty}, and the gas gives "
            "only {most}, with any latent heat, in cooling all the way to the {fluid} at {inlet}. {remedy}",
            kind=section.kind,
            duty=(duty, Kind.POWER),
            most=(heat_between(state.gas_path, index, gas[:, 0], fluid[:, -1]), Kind.POWER),
            fluid=name,
            inlet=_temperature(fluid[:, -1]),
            remedy=f"Ask for less heat from it, or lower the {name}'s flow."
            if section.heats_liquid
            else Phrase(_CROSS_REMEDIES[section.kind], fluid=name),
        )
    points, knee = np.arange(len(gas)), np.argmin(np.abs(gas - dew[:, None]), axis=1)
    faults.impossible(
        wet & crossed[points, knee] & ~crossed[:, -1] & (gas[:, 0] > dew),
        path,
        "temperature cross in the {kind}, at the gas's dew point: {below} of its {duty} comes from gas "
        "below {dew}, and would have to warm the {fluid} to {fluid_at}. Ask for less heat from it, or pass "
        "more {fluid} or colder.",
        kind=section.kind,
        below=(duty * (1 - state.shares[points, index, knee]), Kind.POWER),
        duty=(duty, Kind.POWER),
        dew=_temperature(dew),
        fluid=name,
        fluid_at=_temperature(fluid[points, knee]),
    )


def _find_wrong_condensate(state: PlantState, faults: Faults, index: int) -> None:
    if state.condensate is None:
        return
    wet, gas = state.condensate.total_flow[:, index, -1] > 0, state.gas_profiles[:, index, -1]
    path = f"section.{state.topology.sections[index].name}"
    faults.impossible(
        wet & (gas < water.MIN_TEMPERATURE),
        path,
        "the gas would leave it at {gas}, where its condensate freezes. Take less heat from it.",
        gas=_temperature(gas),
    )
    faults.impossible(
        wet & (index + 1 in state.conditions.changed),
        path,
        "water condenses from the gas ahead of the burner, which cannot fire wet gas. Move this section "
        "behind the burner, or keep it above the dew point.",
    )


def find_wrong_states(state: PlantState, faults: Faults) -> None:
    """A fluid that leaves its range or its section's phase, or would flow against the pressure."""
    if (burner := state.topology.case.burner) is not None:
        find_overfiring(burner, state.firing_temperature, faults)
    _refuse_steam_against_pressure(state, faults)
    for index in range(len(state.topology.sections)):
        _find_wrong_condensate(state, faults, index)
    _find_unbalanced_deaerator(state, faults)
    for circuit in (each for each in state.topology.circuits if each.superheaters):
        limit = circuit.fluid.pressure_range[1]
        faults.impossible(
            state.pressures.circuits[:, circuit.index] > limit,
            circuit.path("pressure"),
            "the superheaters' pressure drop raises the pressure ahead of them past {limit}, the end of the "
            "steam tables. Give them more streams, or lower the pressure.",
            limit=(limit, Kind.PRESSURE),
        )
    for index, section in enumerate(state.topology.sections):
        if section.boils:
            continue
        path, wet, quality = f"section.{section.name}", state.wet[:, index], state.outlet_qualities[:, index]
        outlet, fluid = state.fluid_profiles[:, index, 0], state.topology.section_fluids[index]
        coldest, hottest = fluid.temperature_range
        if section.heats_liquid:
            faults.impossible(
                wet & (quality > 1 - 1e-6),
                path,
                "the water boils dry in this economizer. Raise its flow, or give it less surface or heat.",
            )
            frozen = wet & (outlet < coldest - 1e-6)
            faults.impossible(
                frozen, path, "the gas would freeze the {name}. Supply hotter gas.", name=fluid.name
            )
            faults.impossible(
                wet & (outlet > hottest + 1e-6),
                path,
                "the {name} passes {limit}, the end of its properties. Raise its flow, or give it less "
                "surface or heat.",
                name=fluid.name,
                limit=_temperature(hottest),
            )
            if isinstance(fluid, Liquid):
                hotter_end = np.fmax(outlet, state.fluid_profiles[:, index, -1])
                vapour, pressure = fluid.vapour_pressure(hotter_end), state.pressures.outlets[:, index]
                faults.impossible(
                    wet & (vapour > pressure),
                    path,
                    "the {name} would boil: at {outlet} its vapour pressure is {vapour}, and the circuit "
                    "holds {pressure}. Raise the circuit's pressure, or heat it less.",
                    name=fluid.name,
                    outlet=_temperature(hotter_end),
                    vapour=(vapour, Kind.PRESSURE),
                    pressure=(pressure, Kind.PRESSURE),
                )
            continue
        faults.impossible(
            wet & (quality < 1) & (state.duties[:, index] < 0),
            path,
            "steam would condense in this superheater: the gas is at {gas} and the steam boils at {boiling}. "
            "Supply hotter gas, or lower the pressure.",
            gas=_temperature(state.gas_profiles[:, index, 0]),
            boiling=_temperature(outlet),
        )
        faults.impossible(
            wet & (outlet > hottest + 1e-6),
            path,
            "the steam passes {limit}, the end of the steam tables and of any tube steel. Raise its flow, "
            "give it less surface, or supply cooler gas.",
            limit=_temperature(hottest),
        )
