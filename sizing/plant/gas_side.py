"""The gas side: inlet conditions, temperatures along the gas path, and dew points. SI units."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from correlations import dew_points, water
from correlations import gas as gas_properties
from correlations.arrays import Array, Values
from correlations.fluid import WATER
from correlations.gas import FlueGas, GasState
from correlations.gas_tables import MOLAR_MASSES, SPECIES
from correlations.roots import newton_root
from sizing.case.case import CaseModel
from sizing.case.gas import OwnSpecificHeat
from sizing.case.gas_path import GasStream
from sizing.case.topology import CircuitLayout, Topology
from sizing.plant.bank_condition import bank_conditions
from sizing.plant.deaerator import DeaeratorInputs, deaerator_inputs, refuse_wrong_pressures
from sizing.plant.points import Faults, Points
from sizing.plant.source import supplied_gas
from sizing.records import replace, select_points
from sizing.results.source import SourceResult
from sizing.units import Kind

_SO3_MOLAR_MASS = 0.080063
_SO2_MOLAR_MASS = float(MOLAR_MASSES[SPECIES.index("SO2")])
_SULPHUR_MOLAR_MASS = 0.03206


@dataclass(frozen=True)
class CircuitInputs:
    """The keys of one circuit. NaN stands for a key left open."""

    pressure: Array
    inlet_temperature: Array
    flow: Array
    blowdown: Array
    drum_extraction: Array
    spray_water_temperature: Array


@dataclass(frozen=True)
class Conditions:
    """What the plant runs at. Each stream is the gas as it would be if no heat were passed to tubes."""

    exhaust: GasStream  # as supplied
    inlet: GasStream  # at the first tube section
    changed: dict[int, GasStream]  # at each later tube section that another gas reaches, by its index
    outlet: GasStream  # behind the last element
    heat_loss: Array
    ambient_temperature: Array
    ambient_pressure: Array
    supplies: tuple[CircuitInputs, ...]  # by circuit
    unlisted_so2: Array  # mol in a kg of the exhaust, beyond its analysis
    so3_conversion: Array
    settings: dict[str, Array]  # of the burner, the dampers and the valves, by path
    source: SourceResult[Array] | None = None
    deaerator: DeaeratorInputs | None = None
    banks: dict[str, Array] = field(default_factory=dict)  # from `bank_conditions`

    def stream_at(self, section: int) -> GasStream:
        """The gas that crosses a tube section."""
        stream = self.inlet
        for first in self.changed:
            if first <= section:
                stream = self.changed[first]
        return stream

    def take(self, indices: Any) -> "Conditions":
        streams: dict[str, Any] = {
            name: getattr(self, name).take(indices) for name in ("exhaust", "inlet", "outlet")
        }
        streams["changed"] = {section: stream.take(indices) for section, stream in self.changed.items()}
        return Conditions(
            **streams, **select_points({k: v for k, v in vars(self).items() if k not in streams}, indices)
        )


def inlet_conditions(topology: Topology, points: Points, faults: Faults) -> Conditions:
    """Adds to `faults` the points whose states are outside the property tables, or of the wrong phase."""
    limits = gas_properties.MIN_TEMPERATURE, gas_properties.MAX_TEMPERATURE
    for path in ("gas.temperature", "site.ambient_temperature"):
        refuse_outside(faults, path, points.values(path), limits, Kind.TEMPERATURE, "gas")
    supplied = supplied_gas(points, faults)
    exhaust = supplied.exhaust
    conditions = Conditions(
        source=supplied.source,
        exhaust=exhaust,
        inlet=exhaust,
        changed={},
        outlet=exhaust,
        unlisted_so2=unlisted_so2(points, exhaust.gas),
        so3_conversion=points.values("gas.so3_conversion"),
        settings={},
        banks=bank_conditions(points, topology.sections),
        heat_loss=points.values("gas.heat_loss"),
        ambient_temperature=points.values("site.ambient_temperature"),
        ambient_pressure=points.values("site.ambient_pressure"),
        supplies=tuple(
            CircuitInputs(*(points.values(circuit.path(key)) for key in CircuitInputs.__dataclass_fields__))
            for circuit in topology.circuits
        ),
    )
    if points.case.gas.fuel is not None:
        faults.refuse(
            points.values("gas.fuel.flow") >= exhaust.flow,
            "gas.fuel.flow",
            "{fuel} of fuel cannot make only {gas} of gas. Check both flows and their units.",
            fuel=(points.values("gas.fuel.flow"), Kind.MASS_FLOW),
            gas=(exhaust.flow, Kind.MASS_FLOW),
        )
    for circuit, supply in zip(topology.circuits, conditions.supplies, strict=True):
        _refuse_wrong_supply(faults, circuit, supply)
    if points.case.deaerator is not None:
        deaerator = deaerator_inputs(topology, points, faults)
        refuse_wrong_pressures(topology, deaerator, [each.pressure for each in conditions.supplies], faults)
        supplies = list(conditions.supplies)
        for circuit in topology.circuits:
            if circuit.deaerated or circuit.preheats_makeup:
                fed = deaerator.temperature if circuit.deaerated else deaerator.makeup_temperature
                supplies[circuit.index] = replace(supplies[circuit.index], inlet_temperature=fed)
        conditions = replace(conditions, deaerator=deaerator, supplies=tuple(supplies))
    return set_controls(points.case, conditions, _fixed_settings(topology, points))


def _fixed_settings(topology: Topology, points: Points) -> dict[str, Array]:
    """A control that holds a value starts shut."""
    fixed = {path: points.values(path, 0.0) for each in points.case.gas_path for path in each.setting_paths}
    sprays = {f"section.{each.name}.spray": np.zeros(len(points)) for each in topology.sections if each.spray}
    return fixed | sprays


def set_controls(case: CaseModel, conditions: Conditions, changes: Mapping[str, Array]) -> Conditions:
    """The conditions with these settings, and the gas as each element of its path then leaves it."""
    settings, stream = conditions.settings | dict(changes), conditions.exhaust
    crossing: list[GasStream] = []
    for element in case.gas_path:
        if element.has_tubes:
            crossing.append(stream)
        stream = element.outlet_stream(stream, settings)
    changed = {at: each for at, each in enumerate(crossing) if at and each is not crossing[at - 1]}
    return replace(conditions, inlet=crossing[0], changed=changed, outlet=stream, settings=settings)


def refuse_outside(
    faults: Faults, path: str, values: Array, limits: tuple[float, float], kind: Kind, medium: str
) -> None:
    low, high = limits
    faults.refuse(
        (values < low * (1 - 1e-12)) | (values > high),
        path,
        "{value} is outside the {medium} properties, which run from {low} to {high}. Check it and its unit.",
        value=(values, kind),
        medium=medium,
        low=(low, kind),
        high=(high, kind),
    )


def _refuse_wrong_supply(faults: Faults, circuit: CircuitLayout, supply: CircuitInputs) -> None:
    fluid, pressure, inlet = circuit.fluid, supply.pressure, supply.inlet_temperature
    if fluid is WATER:
        faults.refuse(
            pressure >= water.CRITICAL_PRESSURE,
            circuit.path("pressure"),
            "{pressure} is supercritical, where water does not boil and no drum works. "
            "Keep it under {limit}.",
            pressure=(pressure, Kind.PRESSURE),
            limit=(water.MAX_PRESSURE, Kind.PRESSURE),
        )
    refuse_outside(
        faults, circuit.path("pressure"), pressure, fluid.pressure_range, Kind.PRESSURE, fluid.name
    )
    path = circuit.path("inlet_temperature")
    if (liquid := circuit.spec.liquid) and liquid.freezing_point is not None:
        faults.refuse(
            inlet < liquid.freezing_point - 1e-9,
            path,
            "{fluid} freezes at {freezing}, and would come at {inlet}. Feed it warmer{other}.",
            fluid=liquid.description,
            freezing=(liquid.freezing_point, Kind.TEMPERATURE),
            inlet=(inlet, Kind.TEMPERATURE),
            other=", or use more glycol" if liquid.family == "glycol" else "",
        )
    refuse_outside(faults, path, inlet, fluid.temperature_range, Kind.TEMPERATURE, fluid.name)
    boiling = fluid.at(pressure).boiling_point
    faults.refuse(
        inlet < boiling if circuit.is_reheater else inlet > boiling,
        path,
        "at {inlet} it is not {phase}, since it boils at {boiling} at {pressure}. {remedy}",
        inlet=(inlet, Kind.TEMPERATURE),
        phase="steam" if circuit.is_reheater else fluid.name,
        boiling=(boiling, Kind.TEMPERATURE),
        pressure=(pressure, Kind.PRESSURE),
        remedy="Raise it, or lower the pressure."
        if circuit.is_reheater
        else "Lower it, or raise the pressure.",
    )


class GasPath:
    """The gas in each of a row of columns, which are tube sections or their cells.

    Columns that the same gas crosses form a zone. There h = h₀ − ΣQ/(m·(1 − loss)), with h₀ the enthalpy of
    the zone's stream and ΣQ all the duty upstream. The user's `own` specific heat takes the place of h.

    The cells of a bank that leaks hold only the share of the gas that goes `through` it. The rest mixes in
    behind the bank, where the gas is again that of all the duty upstream.
    """

    def __init__(
        self,
        conditions: Conditions,
        bounds: Sequence[int],
        own: OwnSpecificHeat | None = None,
        *,
        leaks: bool = False,
    ) -> None:
        """`bounds` holds each section's first column, and then the number of columns."""
        self.conditions, self.own = conditions, own
        edges = [0, *[bounds[section] for section in conditions.changed], bounds[-1]]
        streams = conditions.inlet, *conditions.changed.values()
        self._zones = list(zip(edges, edges[1:], streams, strict=False))
        self.flow = self.by_column(lambda stream: stream.flow)
        self.leaks = leaks and "gas_leakage" in conditions.banks
        self.through: Values = 1.0
        if self.leaks:
            counts = np.diff(bounds)
            self.through = 1 - conditions.banks["gas_leakage"].repeat(counts, axis=1)
            self.first_cells = np.repeat(bounds[:-1], counts)
            self.flow = self.flow * self.through
        # The duty to the fluids for each J/kg that the gas cools by.
        self.effective_flow = self.flow * (1 - conditions.heat_loss)[:, None]

    def by_column(self, value: Callable[[GasStream], Array]) -> Array:
        """A value of each zone's stream, shaped to broadcast against (points, columns)."""
        if not self.conditions.changed:
            return value(self.conditions.inlet)[:, None]
        # Unfired gas may have one analysis for all the points, where fired gas has one each.
        zones = np.broadcast_arrays(*(value(stream) for _, _, stream in self._zones))
        return np.stack(zones, axis=1).repeat([stop - start for start, stop, _ in self._zones], axis=1)

    def lookup(self, gas_property: Callable[[FlueGas, Array], Array], values: Array) -> Array:
        """A method of FlueGas, at values shaped (points, columns, …)."""
        if not self.conditions.changed:
            return gas_property(self.conditions.inlet.gas, values)
        return np.hstack([gas_property(each.gas, values[:, start:stop]) for start, stop, each in self._zones])

    def state(self, temperature: Array) -> GasState:
        """Properties at ambient pressure and at temperatures shaped (points, columns)."""
        pressure = self.conditions.ambient_pressure
        parts = [each.gas.state(temperature[:, start:stop], pressure) for start, stop, each in self._zones]
        if not self.conditions.changed:
            return parts[0]
        return GasState(*(np.hstack([getattr(part, name) for part in parts]) for name in GasState.__slots__))

    def ends(self, duties: Array) -> tuple[Array, Array, Array]:
        """Inlet and outlet temperatures, and the fall in enthalpy. `duties` is (…, points, columns)."""
        falls = duties / self.effective_flow
        if self.own is not None:
            return *_inlets_and_outlets(self._own_faces(self.own, falls)), falls
        if self.leaks:
            ends = self.lookup(FlueGas.temperature, np.stack(self.end_enthalpies(duties), axis=-1))
            return ends[..., 0], ends[..., 1], falls
        faces = [
            stream.gas.temperature(enthalpies.swapaxes(0, -2)).swapaxes(0, -2)
            for (_, _, stream), enthalpies in zip(self._zones, self._face_enthalpies(duties), strict=True)
        ]
        return *_inlets_and_outlets(faces), falls

    def totals(self, taken: Array) -> tuple[Array, Array]:
        """What the gas has lost ahead of each column and behind it, of what the columns have `taken`.

        Within a bank that leaks, it is what all the gas would lose to be in the state of that which crosses.
        """
        behind = taken.cumsum(axis=-1)
        ahead = behind - taken
        if not self.leaks:
            return ahead, behind
        at_bank = ahead[..., self.first_cells]
        return at_bank + (ahead - at_bank) / self.through, at_bank + (behind - at_bank) / self.through

    def end_enthalpies(self, duties: Array) -> tuple[Array, Array]:
        """At each column's inlet and outlet, for each kg of the zone's stream, with any condensate."""
        start, whole = self.by_column(lambda stream: stream.enthalpy), self.effective_flow / self.through
        ahead, behind = self.totals(duties)
        return start - ahead / whole, start - behind / whole

    def profiles(self, duties: Array, shares: Array) -> Array:
        """Temperatures (points, columns, nodes) where each column has passed these shares of its duty."""
        inlet, outlet = (
            self.ends(duties)[:2] if self.own else _inlets_and_outlets(self._face_enthalpies(duties))
        )
        along = inlet[..., None] + shares * (outlet - inlet)[..., None]
        return along if self.own else self.lookup(FlueGas.temperature, along)

    def enthalpy_profiles(self, duties: Array, shares: Array) -> Array:
        """Enthalpies at the nodes of `profiles`, for each kg of the zone's stream, with any condensate."""
        inlet, outlet = _inlets_and_outlets(self._face_enthalpies(duties))
        along: Array = inlet[..., None] + shares * (outlet - inlet)[..., None]
        return along

    def _face_enthalpies(self, duties: Array) -> list[Array]:
        """For each zone, at its inlet and behind each of its columns."""
        upstream = np.zeros((*duties.shape[:-1], duties.shape[-1] + 1))
        duties.cumsum(axis=-1, out=upstream[..., 1:])
        return [
            stream.enthalpy[:, None] - upstream[..., start : stop + 1] / self.effective_flow[:, start, None]
            for start, stop, stream in self._zones
        ]

    def _own_faces(self, own: OwnSpecificHeat, falls: Array) -> list[Array]:
        before = self.conditions.inlet
        temperature, zones = np.broadcast_to(before.temperature, falls.shape[:-1]), []
        for start, stop, stream in self._zones:
            if stream is not before:  # what is added between zones mixes in by enthalpy
                given_up = before.flow * (before.enthalpy - before.gas.enthalpy(temperature.T).T)
                temperature = stream.gas.temperature((stream.enthalpy - given_up / stream.flow).T).T
            faces, before = [temperature], stream
            for column in range(start, stop):
                faces.append(temperature := _outlet_temperature(own, temperature, falls[..., column]))
            zones.append(np.stack(faces, axis=-1))
        return zones


def _inlets_and_outlets(faces: list[Array]) -> tuple[Array, Array]:
    if len(faces) == 1:
        return faces[0][..., :-1], faces[0][..., 1:]
    return np.concatenate([each[..., :-1] for each in faces], -1), np.concatenate(
        [each[..., 1:] for each in faces], -1
    )


def _outlet_temperature(own: OwnSpecificHeat, inlet: Array, enthalpy_fall: Array) -> Array:
    """T_out in K from Δh = cp·(T_in − T_out), with cp at the inlet or at the mean; NaN if none is found.

    cp is straight between the user's points, and level beyond the first and the last.
    """
    temperatures, values = np.array(sorted(own.points)).T

    def excess(fall: Array) -> tuple[Array, Array]:
        mean = inlet - fall / 2
        here, near = np.interp([mean, mean - 5e-4], temperatures, values)
        return fall * here - enthalpy_fall, here + fall * (near - here) / 1e-3

    fall: Array = enthalpy_fall / np.interp(inlet, temperatures, values)
    if own.at == "mean":
        limit = np.abs(enthalpy_fall) / values.min() + 1.0
        fall = newton_root(excess, fall, -limit, limit, absolute=1e-7).value
    return inlet - fall


@dataclass(frozen=True)
class DewPoints:
    """`acid` is the one that is checked. NaN marks a dew point that does not exist."""

    so2: Array  # by mole
    water: Array
    okkes: Array
    verhoff_banchero: Array
    acid: Array


def gives_sulphur(case: CaseModel) -> bool:
    """Whether the case says anything of sulphur, if only that there is none."""
    gas, in_burner = case.gas, case.burner is not None and case.burner.fired_fuel.sulphur > 0
    in_source = (source := case.source) is not None and (source.sulphur == 0 or source.fired_fuel.sulphur > 0)
    in_gas = gas.so2 is not None or gas.fuel is not None or (gas.composition or {}).get("SO2", 0) > 0
    return in_gas or gas.so3 is not None or in_source or in_burner


def unlisted_so2(points: Points, exhaust: FlueGas) -> Array:
    """SO₂ in mol per kg of the exhaust, beyond that in its analysis.

    `gas.so2`, `gas.fuel`, the source and the analysis all describe the same gas, so the largest counts.
    """
    per_mole = _SO2_MOLAR_MASS if points.case.gas.basis == "mass" else exhaust.molar_mass
    stated = points.values("gas.so2", 0.0) / per_mole
    gas, source = points.case.gas, points.case.source
    sulphur = points.values("gas.fuel.sulphur", 0.0) * points.values("gas.fuel.flow", 0.0)
    flow = points.values("gas.flow")
    # A derived analysis already lists the source's own.
    if source is not None and (gas.fuel is not None or gas.composition is not None):
        supplied = supplied_gas(points)
        assert supplied.source is not None
        sulphur = np.maximum(sulphur, source.fired_fuel.sulphur * supplied.source.fuel_flow)
        flow = supplied.nominal_flow
    stated = np.fmax(stated, sulphur / _SULPHUR_MOLAR_MASS / flow)
    unlisted: Array = np.maximum(stated - exhaust.fraction("SO2") / exhaust.molar_mass, 0.0)
    return unlisted


def gas_dew_points(
    case: CaseModel, stream: GasStream, unlisted: Array, conversion: Array, pressure: Array
) -> DewPoints:
    """Water and acid dew points in K at a total `pressure` in Pa, by `correlations.dew_points`.

    `unlisted` is the SO₂ that the stream carries beyond its analysis, in mol/s. `conversion` is the share of
    all its SO₂ that becomes SO₃; `gas.so3` counts where it is more.
    """
    gas = stream.gas
    so2 = gas.fraction("SO2") + unlisted * gas.molar_mass / stream.flow
    stated = (case.gas.so3 or 0.0) * (gas.molar_mass / _SO3_MOLAR_MASS if case.gas.basis == "mass" else 1.0)
    vapour, so3 = gas.fraction("H2O") * pressure, np.maximum(so2 * conversion, stated) * pressure
    water = dew_points.water_dew_point(vapour)
    okkes, verhoff = dew_points.okkes(vapour, so3), dew_points.verhoff_banchero(vapour, so3)
    by_okkes = ~np.isnan(okkes) & (case.gas.acid_dew_point_method == "okkes")
    # Acid only ever raises the dew point; a fit taken to a mere trace of it can say otherwise.
    acid = np.maximum(np.where(by_okkes, okkes, verhoff), np.fmax(water, 0.0))
    return DewPoints(np.where((so2 > 0) | gives_sulphur(case), so2, np.nan), water, okkes, verhoff, acid)


def safe_temperature(case: CaseModel, dew: DewPoints, ambient: Array) -> Array:
    """In K: the highest of each dew point plus the margin, the lowest stack allowed, and ambient."""
    wet = np.fmax(dew.acid, dew.water) + case.gas.dew_point_margin
    safe: Array = np.fmax(wet, np.maximum(ambient, case.gas.min_stack_temperature or 0.0))
    return safe
