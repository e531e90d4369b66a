"""The gas as it is supplied: given outright, or derived from its source. SI units, one value a point."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from correlations import air, water
from correlations.arrays import Array, Mask
from correlations.fuel import Fuel
from correlations.gas import FlueGas, mole_fractions_from_mass
from correlations.gas_tables import MOLAR_MASSES, SPECIES
from sizing.case.case import CaseModel
from sizing.case.gas_path import GasStream
from sizing.case.source import AIR_KEYS, Source
from sizing.case.source_rules import FIXED_FLOW, NO_PART_LOAD, feed_circuit
from sizing.plant.points import Faults, Points
from sizing.plant.prime_mover import machine_run
from sizing.records import at_point
from sizing.results.source import SourceResult
from sizing.units import Kind

# On the lower heating value. The best engines and combined cycles reach less.
_MAX_EFFICIENCY = 0.7
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Supply:
    """The gas ahead of any bypass or burner, and what made it."""

    exhaust: GasStream
    nominal_flow: Array  # as it is stated or derived, before `gas.flow_factor`
    source: SourceResult[Array] | None = None


class Run(NamedTuple):
    """What is stated of a source at each point, before its fuel is burnt. None is left to be derived."""

    power: Array | None
    fuel_flow: Array | None
    gas_flow: Array | None
    gas_temperature: Array
    analysis: Array | None = None  # the maker's, by mole; NaN at a point for which it does not hold


def supplied_gas(points: Points, faults: Faults | None = None) -> Supply:
    """The one place that reads `gas.flow`, `gas.temperature` and `gas.composition`, or derives them.

    Adds to `faults` the points at which the source cannot run as it is given.
    """
    if (source := points.case.source) is None:
        flow, temperature = points.values("gas.flow"), points.values("gas.temperature")
        return Supply(_exhaust(points, _given_gas(points), flow, temperature), flow)
    with np.errstate(all="ignore"):  # a faulty point is carried along with the rest
        return _burnt(points, source, Faults(len(points)) if faults is None else faults)


def _exhaust(points: Points, gas: FlueGas, flow: Array, temperature: Array) -> GasStream:
    """The factor changes how much of the gas reaches the plant, and neither its analysis nor its source."""
    return GasStream(gas, flow * points.values("gas.flow_factor"), temperature, gas.enthalpy(temperature))


class StatedGas(NamedTuple):
    """`composition` is wet, and on the case's `gas.basis`."""

    flow: float
    temperature: float
    composition: dict[str, float]


def stated_gas(case: CaseModel) -> StatedGas:
    """The gas at the case's own values, whether given or derived."""
    exhaust = supplied_gas(Points(case)).exhaust
    shares = exhaust.gas.mole_fractions if case.gas.basis == "mole" else exhaust.gas.mass_fractions
    analysis = {name: share for name, share in zip(SPECIES, shares[0].tolist(), strict=True) if share > 0}
    return StatedGas(exhaust.flow.item(), exhaust.temperature.item(), analysis)


def stated_source(case: CaseModel) -> SourceResult[float] | None:
    """How the source runs at the case's own values. Raises its fault, if it cannot run so."""
    if case.source is None:
        return None
    faults = Faults(1)
    source: SourceResult[float] = at_point(supplied_gas(Points(case), faults).source, 0)
    if faults.errors:
        raise faults.errors[0]
    return source


def _given_gas(points: Points) -> FlueGas:
    gas = points.case.gas
    if not any(path.startswith("gas.composition.") for path in points.varied):
        return FlueGas.from_analysis(gas.composition or {}, gas.basis)
    amounts = np.stack([points.values(f"gas.composition.{species}", 0.0) for species in SPECIES], axis=-1)
    return FlueGas(amounts if gas.basis == "mole" else mole_fractions_from_mass(amounts))


def _given(points: Points, path: str) -> Array | None:
    return None if points.case.value(path) is None else points.values(path)


def _stated_run(points: Points, source: Source, fuel: Fuel, faults: Faults) -> Run:
    """From a data sheet's figures, or a boiler's firing rate."""
    power, load = _given(points, "source.power"), points.values("source.load")
    if not source.is_boiler or points.case.gas.flow is not None:
        faults.refuse(load != 1, "source.load", FIXED_FLOW if source.is_boiler else NO_PART_LOAD)
    heat = _given(points, "source.heat_input")
    if power is not None and source.heat_rate is not None:
        heat = power * points.values("source.heat_rate")
    elif power is not None and source.efficiency is not None:
        heat = power / points.values("source.efficiency")
    burnt = _given(points, "source.fuel_flow") if heat is None else heat / fuel.heating_value(source.basis)
    return Run(
        power,
        None if burnt is None else burnt * load,
        _given(points, "gas.flow"),
        points.values("gas.temperature"),
    )


def _run_on_curves(points: Points, source: Source, fuel: Fuel, faults: Faults) -> Run:
    """From a model or a table of runs. `gas.flow` and `gas.temperature`, where given, stand over them."""
    run = machine_run(points, source, faults)
    output, flow, temperature = run.output, _given(points, "gas.flow"), _given(points, "gas.temperature")
    return Run(
        output.power,
        output.heat_input / fuel.combustion.lower_heating_value,
        output.exhaust_flow if flow is None else flow,
        output.exhaust_temperature if temperature is None else temperature,
        run.analysis,
    )


def _with_analysis(products: FlueGas, analysis: Array | None) -> FlueGas:
    """The maker's analysis where there is one, with the SO₂ of the fuel."""
    if analysis is None:
        return products
    stated = analysis.copy()
    stated[:, SPECIES.index("SO2")] = products.fraction("SO2")
    return FlueGas(np.where(np.isnan(analysis[:, :1]), products.mole_fractions, stated))


def _burnt(points: Points, source: Source, faults: Faults) -> Supply:
    """Any two of the fuel, the air for each kg of it, and the gas's flow give the third."""
    fuel = source.fired_fuel
    run = (_run_on_curves if source.has_curves else _stated_run)(points, source, fuel, faults)
    burning = _Burning(points, fuel, _site_air(points, faults), run.gas_temperature)
    fuel_flow, dry_air = run.fuel_flow, _stated_air(points, source, fuel)
    if source.steam_flow is not None:
        fuel_flow = _fuel_for_steam(burning, source, dry_air, run.gas_flow, faults)
    if dry_air is None:
        assert fuel_flow is not None and run.gas_flow is not None, "the case's rules ask for two"
        dry_air = burning.air_in(run.gas_flow / fuel_flow)
        _refuse_rich(burning, dry_air, fuel_flow, run.gas_flow, faults)
    elif fuel_flow is None:
        assert run.gas_flow is not None, "the case's rules ask for two"
        fuel_flow = run.gas_flow / burning.gas_mass(dry_air)
    made = fuel_flow * burning.gas_mass(dry_air)
    flow = made if run.gas_flow is None else run.gas_flow
    products = _with_analysis(burning.products(dry_air), run.analysis)
    gas = products if points.case.gas.composition is None else _given_gas(points)
    exhaust = _exhaust(points, gas, flow, run.gas_temperature)

    heating = fuel.combustion
    heat, unknown = fuel_flow * fuel.heating_value(source.basis), np.full(len(points), np.nan)
    power = unknown if run.power is None else run.power
    _refuse_efficiency(source, power, fuel_flow * heating.lower_heating_value, faults)
    efficiency = _boiler_efficiency(burning, source, dry_air, products) if source.is_boiler else power / heat
    _refuse_no_output(burning, efficiency <= 0, faults)
    result = SourceResult(
        kind=source.machine,
        model=source.rating.name if source.rating else source.model,
        indicative=source.has_curves and source.runs is None,
        credit=source.credit,
        fuel=fuel.name,
        heating_value=source.basis,
        power=power,
        heat_input=fuel_flow * heating.lower_heating_value,
        gross_heat_input=fuel_flow * heating.higher_heating_value,
        fuel_flow=fuel_flow,
        lower_heating_value=np.full(len(points), heating.lower_heating_value),
        higher_heating_value=np.full(len(points), heating.higher_heating_value),
        efficiency=efficiency,
        heat_rate=heat / power,
        air_flow=made - fuel_flow * (1 - fuel.ash),
        excess_air=dry_air / air.stoichiometric_air(heating) - 1,
        oxygen=np.broadcast_to(air.dry_oxygen(products.mole_fractions), flow.shape),
        exhaust_heat=flow * (exhaust.enthalpy - gas.enthalpy(points.values("site.ambient_temperature"))),
        carbon_dioxide=fuel_flow * heating.added_mass("CO2"),
    )
    return Supply(exhaust, flow, result)


class _Burning:
    """A kg of fuel in the site's air. `dry_air` is in mol for each kg of fuel."""

    def __init__(self, points: Points, fuel: Fuel, humid: Array, temperature: Array) -> None:
        self.points, self.fuel, self.temperature = points, fuel, temperature
        # Humid air for each mol of dry air: in mol by species, and in kg.
        self._air = humid / (1 - humid[:, SPECIES.index("H2O"), None])
        self._air_mass = self._air @ MOLAR_MASSES

    def gas_mass(self, dry_air: Array | float) -> Array:
        mass: Array = dry_air * self._air_mass + 1 - self.fuel.ash
        return mass

    def air_in(self, gas_mass: Array) -> Array:
        dry_air: Array = (gas_mass - 1 + self.fuel.ash) / self._air_mass
        return dry_air

    def products(self, dry_air: Array) -> FlueGas:
        """One analysis for all the points where they agree, as that is faster."""
        moles = np.maximum(dry_air[:, None] * self._air + self.fuel.combustion.products, 0.0)
        moles[~np.isfinite(moles).all(axis=1)] = air.DRY_AIR  # at a faulty point
        return FlueGas(moles[:1] if (moles == moles[:1]).all() else moles)

    def flue_loss(self, dry_air: Array, gas: FlueGas) -> Array:
        """Sensible heat in J that the gas carries off above the ambient temperature."""
        ambient = self.points.values("site.ambient_temperature")
        return self.gas_mass(dry_air) * (gas.enthalpy(self.temperature) - gas.enthalpy(ambient))


def _site_air(points: Points, faults: Faults) -> Array:
    temperature = points.values("site.ambient_temperature")
    pressure = points.values("site.relative_humidity") * air.vapour_pressure(temperature)
    vapour = pressure / points.values("site.ambient_pressure")
    faults.refuse(
        vapour >= 1,
        "site.ambient_temperature",
        "air at {temperature} and this humidity would be all steam. Check it, and <the ambient "
        "pressure|site.ambient_pressure>.",
        temperature=(temperature, Kind.TEMPERATURE),
    )
    return air.humid_air(np.where(vapour < 1, vapour, 0.0))


def _stated_air(points: Points, source: Source, fuel: Fuel) -> Array | None:
    if source.oxygen is not None:
        return air.air_for_oxygen(fuel.combustion, points.values("source.oxygen"))
    if source.excess_air is not None:
        return (1 + points.values("source.excess_air")) * air.stoichiometric_air(fuel.combustion)
    return None


def _refuse_rich(burning: _Burning, dry_air: Array, fuel_flow: Array, flow: Array, faults: Faults) -> None:
    least = air.stoichiometric_air(burning.fuel.combustion)
    faults.refuse(
        dry_air < least * (1 - _ROUNDING),
        "gas.flow",
        "{flow} of gas holds too little air to burn the source's {fuel} of fuel ({heat}), which makes at "
        "least {least}. Check this flow, the source's figures and their units.",
        flow=(flow, Kind.MASS_FLOW),
        fuel=(fuel_flow, Kind.MASS_FLOW),
        heat=(fuel_flow * burning.fuel.combustion.lower_heating_value, Kind.POWER),
        least=(fuel_flow * burning.gas_mass(least), Kind.MASS_FLOW),
    )


def _refuse_efficiency(source: Source, power: Array, heat: Array, faults: Faults) -> None:
    key = next(iter(source.given("heat_rate", "efficiency", "heat_input", "fuel_flow")), "power")
    faults.refuse(
        power > _MAX_EFFICIENCY * heat,
        f"source.{key}",
        "{power} from {heat} of fuel is an efficiency of {efficiency}, which no {kind} reaches. "
        "Check the figure and its unit.",
        power=(power, Kind.SHAFT_POWER),
        heat=(heat, Kind.POWER),
        efficiency=(power / heat, Kind.FRACTION),
        kind=source.machine,
    )


def _refuse_no_output(burning: _Burning, where: Mask, faults: Faults) -> None:
    """An idle boiler's records read so: nearly the oxygen of air, in a stack that is still hot."""
    faults.refuse(
        where,
        "gas.temperature",
        "at {temperature} the gas would carry off all the fuel's heat, and raise no steam. "
        "Check it, and {air}.",
        temperature=(burning.temperature, Kind.TEMPERATURE),
        air=next(
            (f"source.{key}" for key in AIR_KEYS if burning.points.case.value(f"source.{key}") is not None),
            "gas.flow",
        ),
    )


def _boiler_efficiency(burning: _Burning, source: Source, dry_air: Array, gas: FlueGas) -> Array:
    """As given, or by the heat-loss method: η = (LHV − flue loss)/heating value − other losses."""
    if source.efficiency is not None:
        return burning.points.values("source.efficiency")
    net = burning.fuel.combustion.lower_heating_value - burning.flue_loss(dry_air, gas)
    return net / burning.fuel.heating_value(source.basis) - burning.points.values("source.radiation_loss")


def _fuel_for_steam(
    burning: _Burning, source: Source, dry_air: Array | None, gas_flow: Array | None, faults: Faults
) -> Array:
    """Fuel flow in kg/s that raises the steam in the boiler as it runs without this plant."""
    output = steam_heat(burning.points, faults)

    def useful(dry_air: Array) -> Array:
        """In J for each kg of fuel."""
        efficiency = _boiler_efficiency(burning, source, dry_air, burning.products(dry_air))
        return efficiency * burning.fuel.heating_value(source.basis)

    if dry_air is not None:
        fuel_flow = output / useful(dry_air)
    else:
        assert gas_flow is not None, "the case's rules ask for it"
        # At a given gas flow the heat raised is linear in the fuel, so two firing rates give the line.
        least = np.full(len(output), air.stoichiometric_air(burning.fuel.combustion))
        high, low = (gas_flow / burning.gas_mass(each) for each in (least, 2 * least))
        at_high, at_low = high * useful(least), low * useful(2 * least)
        fuel_flow = low + (output - at_low) * (high - low) / (at_high - at_low)
    _refuse_no_output(burning, fuel_flow <= 0, faults)
    return fuel_flow


def steam_paths(case: CaseModel) -> tuple[str, str]:
    """The keys that hold a source boiler's steam pressure and feedwater temperature."""
    feed = feed_circuit(case)
    pressure, temperature = (
        f"circuit.{feed.name}.{theirs}" if feed and case.value(f"source.{own}") is None else f"source.{own}"
        for own, theirs in (("steam_pressure", "pressure"), ("feedwater_temperature", "inlet_temperature"))
    )
    return pressure, temperature


def steam_heat(points: Points, faults: Faults) -> Array:
    """A source boiler's output in W: m·(h_steam − h_feed + blowdown·(h_liquid − h_feed))."""
    pressure_path, feed_path = steam_paths(points.case)
    pressure, feed = points.values(pressure_path), points.values(feed_path)
    faults.refuse(
        (pressure < water.MIN_PRESSURE) | (pressure > water.MAX_PRESSURE),
        pressure_path,
        "{pressure} is outside the water properties, which run from {low} to {high}. Check it and its unit.",
        pressure=(pressure, Kind.PRESSURE),
        low=(water.MIN_PRESSURE, Kind.PRESSURE),
        high=(water.MAX_PRESSURE, Kind.PRESSURE),
    )
    drum = water.saturation(pressure)

    def refuse_outside(path: str, what: str, low: Array | float, high: Array | float) -> None:
        temperature = points.values(path)
        faults.refuse(
            (temperature < low) | (temperature > high),
            path,
            "the boiler's {what} at {pressure} lies between {low} and {high}, not at {value}. Correct one.",
            what=what,
            pressure=(pressure, Kind.PRESSURE),
            low=(low, Kind.TEMPERATURE),
            high=(high, Kind.TEMPERATURE),
            value=(temperature, Kind.TEMPERATURE),
        )

    refuse_outside(feed_path, "feedwater", water.MIN_TEMPERATURE, drum.temperature)
    refuse_outside("source.steam_temperature", "steam", drum.temperature, water.MAX_TEMPERATURE)
    superheated = _given(points, "source.steam_temperature")
    steam = drum.vapour_enthalpy if superheated is None else water.steam_enthalpy(pressure, superheated)
    fed = water.subcooled_enthalpy(drum, feed)
    rise = steam - fed + points.values("source.blowdown") * (drum.liquid_enthalpy - fed)
    heat: Array = points.values("source.load") * points.values("source.steam_flow") * rise
    return heat
