"""How the circuits run through the tube sections, and into each other."""

from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from typing import Any

import numpy as np

from correlations.arrays import Mask
from correlations.caching import cached_by_identity, cached_property
from correlations.fluid import TubeFluid
from sizing.case.case import CaseModel
from sizing.case.deaerator import Deaerator
from sizing.case.plant import Circuit, Section


@dataclass(frozen=True)
class CircuitLayout:
    """A circuit's sections and links. Sections are indices, in the fluid's order: against the gas."""

    index: int
    spec: Circuit
    fluid: TubeFluid
    economizers: tuple[int, ...]
    evaporators: tuple[int, ...]
    superheaters: tuple[int, ...]
    drum: int | None  # its index among the drums
    # Indices of other circuits, named as the case's keys are.
    feed_from: int | None
    feeds: tuple[int, ...]
    steam_from: tuple[int, ...]
    joined_by: tuple[int, ...]
    # The superheater that has its spray, and how many superheaters the steam has passed by then.
    spray: tuple[int, int] | None
    finds_flow: bool  # it is a liquid's, and two targets of one section stand in for it
    deaerated: bool = False  # the deaerator feeds it
    preheats_makeup: bool = False  # the deaerator's makeup passes through it

    @property
    def sections(self) -> tuple[int, ...]:
        return self.economizers + self.evaporators + self.superheaters

    @property
    def is_reheater(self) -> bool:
        """Whether steam, not liquid, enters it."""
        return self.drum is None and bool(self.superheaters)

    def path(self, key: str) -> str:
        return f"circuit.{self.spec.name}.{key}"


@dataclass(frozen=True)
class Topology:
    """A section's index counts tube sections only, in gas order."""

    case: CaseModel
    circuits: tuple[CircuitLayout, ...]
    drums: tuple[CircuitLayout, ...]
    flow_order: tuple[CircuitLayout, ...]  # each after those that set its flow
    heat_order: tuple[CircuitLayout, ...]  # each after those that set its inlet enthalpy
    # By section.
    sections: tuple[Section, ...]
    section_circuits: tuple[CircuitLayout, ...]
    section_fluids: tuple[TubeFluid, ...]
    heats_liquid: Mask
    boils: Mask
    superheats: Mask

    @cached_property
    def preheater(self) -> CircuitLayout | None:
        """The circuit that heats the deaerator's makeup."""
        return next((circuit for circuit in self.circuits if circuit.preheats_makeup), None)

    @cached_property
    def pegging(self) -> tuple[CircuitLayout, ...]:
        """The circuits whose drums may give the deaerator its steam."""
        spec = self.case.deaerator
        return tuple([each for each in self.drums if spec and spec.steam_from in (None, each.spec.name)])

    def first_fed(self, circuit: CircuitLayout) -> CircuitLayout:
        """The circuit by which this one's water enters the plant: itself, unless it has a feed_from."""
        return circuit if circuit.feed_from is None else self.first_fed(self.circuits[circuit.feed_from])

    def drum_circuit(self, name: str | None) -> CircuitLayout:
        """The circuit with a drum and this name; with no name, the first."""
        return next(circuit for circuit in self.drums if name in (None, circuit.spec.name))


def build_topology(case: CaseModel) -> Topology:
    """Raises graphlib.CycleError where circuits supply each other."""
    return Topology(case=case, **_layout(case.deaerator, *case.circuit, *case.tube_sections))


@cached_by_identity
def _layout(deaerator: Deaerator | None, *tables: Circuit | Section) -> dict[str, Any]:
    """The other fields of `Topology`, which stay as they are from one operating point to the next."""
    specs = [each for each in tables if isinstance(each, Circuit)]
    sections = tuple([each for each in tables if isinstance(each, Section)])
    indices = {spec.name: index for index, spec in enumerate(specs)}
    services = [(each.heats_liquid, each.boils, each.superheats) for each in sections]
    circuits: list[CircuitLayout] = []
    drums: list[CircuitLayout] = []
    for index, spec in enumerate(specs):
        own = [at for at, each in enumerate(sections) if each.circuit == spec.name][::-1]
        economizers, evaporators, superheaters = [
            tuple([at for at in own if services[at][service]]) for service in range(3)
        ]
        sprays = [
            (at, passed + (sections[at].spray == "outlet"))
            for passed, at in enumerate(superheaters)
            if sections[at].spray
        ]
        circuit = CircuitLayout(
            index=index,
            spec=spec,
            fluid=spec.tube_fluid,
            economizers=economizers,
            evaporators=evaporators,
            superheaters=superheaters,
            drum=len(drums) if evaporators else None,
            feed_from=None if spec.feed_from is None else indices[spec.feed_from],
            feeds=tuple([at for at, other in enumerate(specs) if other.feed_from == spec.name]),
            steam_from=tuple([indices[name] for name in spec.steam_from]),
            joined_by=tuple([indices[name] for name in spec.joined_by]),
            spray=sprays[0] if sprays else None,
            finds_flow=spec.flow is None and any(sections[at].has_target_pair for at in economizers),
        )
        if deaerator is not None:
            preheats = spec.name == deaerator.preheater
            has_feed = preheats or spec.inlet_temperature is not None or spec.feed_from is not None
            deaerated = bool(evaporators or circuit.feeds) and not has_feed
            circuit = replace(circuit, deaerated=deaerated, preheats_makeup=preheats)
        circuits.append(circuit)
        if evaporators:
            drums.append(circuit)

    def ordered(earlier: dict[int, tuple[int, ...]]) -> tuple[CircuitLayout, ...]:
        return tuple([circuits[index] for index in TopologicalSorter(earlier).static_order()])

    section_circuits = tuple([circuits[indices[each.circuit]] for each in sections])
    heats_liquid, boils, superheats = np.array(services).T
    return {
        "circuits": tuple(circuits),
        "drums": tuple(drums),
        "flow_order": ordered(
            {each.index: each.feeds + each.steam_from + each.joined_by for each in circuits}
        ),
        "heat_order": ordered(
            {
                each.index: each.joined_by + (() if each.feed_from is None else (each.feed_from,))
                for each in circuits
            }
        ),
        "sections": sections,
        "section_circuits": section_circuits,
        "section_fluids": tuple([each.fluid for each in section_circuits]),
        "heats_liquid": heats_liquid,
        "boils": boils,
        "superheats": superheats,
    }
