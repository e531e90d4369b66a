"""A gas turbine matched to a process: the minimum exhaust flow, or a recuperator, or an afterburner.

The exhaust line is laid against the grand composite curve, as in Mohanty's lecture (after Sarabchi and
Polley), but with the gas's real enthalpy. SI units.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from correlations import brayton, dew_points, fuel
from correlations.arrays import Array
from correlations.brayton import enthalpy, temperature_at
from correlations.gas import MAX_TEMPERATURE
from correlations.gas_tables import SPECIES
from correlations.roots import newton_root
from sizing.case.gas_path import GasStream, fired, fuel_to_reach, stoichiometric_fuel
from sizing.case.study import StudyGas, StudyModel, Turbine
from sizing.case.table import Table
from sizing.errors import NoSolutionError, Problem
from sizing.input_names import the_input
from sizing.pinch.exhaust import ColdEnd, ExhaustDemand, exhaust_demand, firing_limits
from sizing.pinch.gas_turbine import (
    ASSUMED_EFFICIENCY,
    CYCLE_KEYS,
    gas_stream,
    max_recuperator_duty,
    size_recuperator,
    turbine_cycle,
)
from sizing.pinch.results import Afterburner, CurveLine, ExhaustLine, Match, StackLimit
from sizing.pinch.streams import Cascade, Segments, contribution, stream_segments
from sizing.pinch.targets import curve_corners
from sizing.plant.gas_side import DewPoints
from sizing.results.checks import Check, Default, MethodUsed
from sizing.units import Kind, Measure, Phrase

_NEGLIGIBLE_HEAT = 1e-3  # J/kg of surplus or shortfall: a millionth of a kelvin
_LINE_POINTS = 25
_FUEL_TOLERANCE = 1e-12  # kg per kg of exhaust: under 1e-7 K of firing
# The flow may grow without bound as the supply falls to the hottest need, so the range stops this far above.
_SUPPLY_MARGIN = 10.0

_MOHANTY = "Mohanty's lecture on integrating a gas turbine with a process, after Sarabchi and Polley"
_UNUSED_GAS_KEYS = ("specific_heat", "max_pressure_drop", "other_pressure_drop")


class TurbineMatcher:
    """A study's turbine, to be matched to any cascade that needs a hot utility."""

    def __init__(self, study: StudyModel) -> None:
        self.study, self.cycle = study, turbine_cycle(study)
        self.gas, self.turbine = study.gas or StudyGas(), study.turbine or Turbine()
        self.max_firing_temperature, self.min_oxygen = firing_limits(study)
        # Every stream here is what 1 kg/s of exhaust has become.
        self._exhaust = gas_stream(self.cycle.exhaust, 1.0, self.cycle.temperature)
        gas = self.gas.model_copy(update={"composition": self.gas.composition or {}})
        self._cold_end = ColdEnd(gas, study.site, self.cycle.exhaust, 1.0)

    def match(self, cascade: Cascade, flow: float | None = None, *, recuperate: bool = True) -> Match:
        """The match at an exhaust `flow` in kg/s: by default the study's, or else the minimum that serves.

        A surplus of heat goes to a recuperator, and a shortfall is made up by an afterburner.
        """
        cycle, stream = self.cycle, self._exhaust
        demand = self._demand(cascade, stream)
        flow = flow or cycle.flow or self._min_flow(demand)
        spare = float(stream.enthalpy[0] - demand.supply_enthalpies(stream.gas, flow).max())
        recuperator = afterburner = None
        if spare < -_NEGLIGIBLE_HEAT:
            stream, demand = self._fire_afterburner(cascade, flow)
            burnt = flow * (float(stream.flow[0]) - 1)
            afterburner = Afterburner(
                fuel_added=burnt * cycle.fuel.lower_heating_value,
                fuel_flow=burnt,
                gas_out=float(stream.temperature[0]),
                oxygen=float(stream.gas.fraction("O2")[0]),
            )
        elif spare > _NEGLIGIBLE_HEAT and recuperate:
            recuperator = size_recuperator(cycle, flow, spare, self.turbine.max_effectiveness)
        turbine, gas, total = cycle.at(flow), stream.gas, flow * float(stream.flow[0])
        saved = recuperator.fuel_saved if recuperator else 0.0
        fuel_heat = turbine.fuel_heat - saved + (afterburner.fuel_added if afterburner else 0.0)
        supply = float(stream.enthalpy[0]) - saved / flow
        stack = supply - float(demand.heat[0]) / total
        left = spare - saved / flow
        limited_by, touching = demand.limit(gas, total)
        dew = self._cold_end.dew_points(stream)
        lowest = self._cold_end.min_stack_temperature(dew)
        ends = temperature_at(gas, stack), temperature_at(gas, supply)
        temperatures = _line_temperatures(*ends, demand)
        heat = (gas.enthalpy(temperatures) - stack) * total * (1 - self.gas.heat_loss)
        heat[[0, -1]] = 0.0, cascade.hot_utility
        shift = self._shift(cascade)
        return Match(
            gas_flow=total,
            supply_temperature=ends[1],
            stack_temperature=ends[0],
            dt_contribution=shift,
            limited_by=limited_by,
            limit_temperature=touching,
            lowest_stack_temperature=lowest,
            stack_limit_from=self._stack_limit_from(dew, lowest),
            water_dew_point=_or_none(dew.water),
            acid_dew_point=_or_none(dew.acid),
            duty=cascade.hot_utility,
            casing_loss=float(demand.heat[0]) * self.gas.heat_loss,
            stack_loss=total * (stack - enthalpy(gas, cycle.ambient)),
            spare_heat=flow * left if left > _NEGLIGIBLE_HEAT else 0.0,
            fuel_heat=fuel_heat,
            total_efficiency=(turbine.power + cascade.hot_utility) / fuel_heat,
            composition={
                name: x for name, x in zip(SPECIES, gas.mole_fractions[0].tolist(), strict=True) if x
            },
            turbine=turbine,
            recuperator=recuperator,
            afterburner=afterburner,
            exhaust_line=ExhaustLine(shifted_temperature=temperatures - shift, heat=heat),
        )

    def supply_range(self, cascade: Cascade) -> tuple[float, float] | None:
        """Supply temperatures in K at full recuperation and at full firing. None if both are too cold."""
        cycle, stream = self.cycle, self._exhaust
        returned = max_recuperator_duty(cycle, self.turbine.max_effectiveness)
        coldest = temperature_at(cycle.exhaust, float(stream.enthalpy[0]) - returned)
        need = self._demand(cascade, stream).min_supply_temperature
        floor = (
            min(need + _SUPPLY_MARGIN, cycle.temperature)
            if cycle.temperature > need
            else need + _SUPPLY_MARGIN
        )
        # The fuel at which the oxygen, over all the moles, is down to its limit.
        surplus = (stream.gas.fraction("O2") - self.min_oxygen) / stream.gas.molar_mass
        products = cycle.fuel.products
        burnt = np.maximum(surplus, 0) / (self.min_oxygen * products.sum() - products[SPECIES.index("O2")])
        by_oxygen = float(fired(stream, cycle.fuel, burnt).temperature[0])
        low, high = max(coldest, floor), max(min(by_oxygen, self.max_firing_temperature), cycle.temperature)
        return (low, high) if low <= high else None

    def required_flow(self, cascade: Cascade, supply: float) -> float:
        """The turbine's exhaust flow in kg/s that just heats the process, fired or cooled to `supply` K."""
        stream = self._exhaust
        if supply > self.cycle.temperature:
            fuel = self.cycle.fuel
            stream = fired(stream, fuel, fuel_to_reach(stream, fuel, np.array([supply])))
        demand = self._demand(cascade, stream)
        if supply <= demand.min_supply_temperature:
            raise _exhaust_too_cold(supply, demand, self.turbine)
        return demand.min_flow(stream.gas, supply) / float(stream.flow[0])

    def segments(self, match: Match) -> Segments:
        """The exhaust as a hot stream of the process."""
        line = match.exhaust_line
        real, count = line.shifted_temperature + match.dt_contribution, len(line.heat) - 1
        film, shift = np.full(count, self.gas.film_coefficient), np.full(count, match.dt_contribution)
        return Segments(
            ("\0exhaust",) * count, np.full(count, True), real[:-1], real[1:], np.diff(line.heat), film, shift
        )

    def _min_flow(self, demand: ExhaustDemand) -> float:
        if self.cycle.temperature <= demand.min_supply_temperature:
            raise _exhaust_too_cold(self.cycle.temperature, demand, self.turbine)
        return demand.min_flow(self.cycle.exhaust, self.cycle.temperature)

    def _demand(self, cascade: Cascade, stream: GasStream) -> ExhaustDemand:
        lowest = self._cold_end.min_stack_temperature(self._cold_end.dew_points(stream))
        return exhaust_demand(cascade, self._shift(cascade), lowest, self.gas.heat_loss)

    def _shift(self, cascade: Cascade) -> float:
        return contribution(self.gas.dt_contribution, cascade.dt_min)

    def _stack_limit_from(self, dew: DewPoints, lowest: float) -> StackLimit:
        if lowest == self.gas.min_stack_temperature:
            return "min_stack_temperature"
        if lowest == self.cycle.ambient:
            return "ambient"
        return "acid_dew_point" if dew.acid[0] > np.nan_to_num(dew.water[0]) else "water_dew_point"

    def _fire_afterburner(self, cascade: Cascade, flow: float) -> tuple[GasStream, ExhaustDemand]:
        """The exhaust with the minimum firing that heats the process, and the demand on it.

        The heat available above each temperature is linear in the fuel, so a demand gives the fuel directly.
        But firing raises the dew points, which can move the demand: the fuel is a fixed point.
        """
        fuel, exhaust = self.cycle.fuel, self._exhaust
        stoichiometric = stoichiometric_fuel(exhaust, fuel)
        spent = fired(exhaust, fuel, stoichiometric)

        @cache
        def fire(fuel_flow: float) -> tuple[GasStream, ExhaustDemand]:
            stream = fired(exhaust, fuel, np.array([fuel_flow])) if fuel_flow else exhaust
            return stream, self._demand(cascade, stream)

        def excess_fuel(fuel_flow: Array) -> tuple[Array, Array]:
            demand = fire(fuel_flow.item())[1]
            unfired = exhaust.enthalpy - exhaust.gas.enthalpy(demand.temperature)
            short = demand.heat / flow - unfired
            gained = spent.flow * (spent.enthalpy - spent.gas.enthalpy(demand.temperature)) - unfired
            if (short > np.maximum(gained, 0.0)).any():
                raise _turbine_too_small(
                    "all the exhaust's oxygen cannot burn enough fuel to heat the process"
                )
            needed = stoichiometric * np.max(short[short > 0] / gained[short > 0], initial=0.0)
            return fuel_flow - needed, np.ones(1)

        root = newton_root(excess_fuel, 0.0, 0.0, stoichiometric, absolute=_FUEL_TOLERANCE)
        if not root.converged.all():
            raise _turbine_too_small("the afterburner's fuel flow did not converge")
        stream, demand = fire(root.value.item())
        if stream.temperature[0] > MAX_TEMPERATURE:
            raise _turbine_too_small(
                "to heat the process, an afterburner would take the gas beyond its tables"
            )
        return stream, demand


def hot_composite_with_exhaust(study: StudyModel, match: Match) -> CurveLine:
    """The hot composite curve of the process streams and the matched exhaust."""
    process = stream_segments(study.stream)
    exhaust = TurbineMatcher(study).segments(match)
    return curve_corners((process.where(process.hot) + exhaust).composite())


def match_checks(matcher: TurbineMatcher, match: Match) -> Iterator[Check]:
    """The afterburner against its limits. It fails one that the user gave, and warns of a usual one."""
    burner, given = match.afterburner, matcher.study.afterburner
    if burner is None:
        return

    def check(
        code: str, kind: Kind, value: float, limit: float, sign: int, is_given: bool, words: str
    ) -> Check:
        violated = sign * (value - limit) > 1e-7 * limit
        remedy = " Choose a turbine with more exhaust." if violated else ""
        return Check(
            code=code,
            section=None,
            status="pass" if not violated else "fail" if is_given else "warn",
            value=value,
            limit=limit,
            kind=kind,
            message=Phrase(words + remedy, value=Measure(value, kind), limit=Measure(limit, kind)),
            inputs=("gas" if matcher.study.turbine is None else "turbine", "afterburner") if violated else (),
        )

    words = "The afterburner leaves {value} oxygen in the wet gas; it needs {limit}."
    limit, is_given = matcher.min_oxygen, given.min_oxygen is not None
    yield check("oxygen", Kind.FRACTION, burner.oxygen, limit, -1, is_given, words)
    words = "The afterburner takes the gas to {value}; its limit is {limit}."
    limit, is_given = matcher.max_firing_temperature, given.max_temperature is not None
    yield check("firing_temperature", Kind.TEMPERATURE, burner.gas_out, limit, 1, is_given, words)


def match_notes(matcher: TurbineMatcher, match: Match) -> Iterator[Phrase]:
    spec, delivery = matcher.turbine, matcher.cycle.compressor_outlet
    if _efficiency_is_assumed(matcher):
        yield Phrase(
            "Power, fuel and costs rest on an assumed efficiency of {assumed}. Give <the turbine's "
            "efficiency|turbine.efficiency>.",
            assumed=Measure(ASSUMED_EFFICIENCY, Kind.FRACTION),
        )
    elif spec.inlet_temperature is None and not (spec.power and spec.efficiency and matcher.gas.flow):
        yield Phrase(
            "All the fuel's heat is taken to leave as power or exhaust. Give <the turbine's power, "
            "efficiency and exhaust flow|turbine.power, turbine.efficiency and gas.flow> together to count "
            "the turbine's other losses."
        )
    if match.spare_heat:
        if spec.max_effectiveness == 0:
            cause = "<The limit on effectiveness|turbine.max_effectiveness> allows no recuperator."
        elif delivery is None:
            cause = (
                "To size a recuperator, give <the compressor's outlet "
                "temperature|turbine.compressor_outlet_temperature> or its <pressure ratio|pressure_ratio>."
            )
        elif match.recuperator is None:
            cause = "The compressor's air is already as hot as the exhaust, so no recuperator can work."
        else:
            cause = "The recuperator is at its greatest effectiveness."
        spare = Measure(match.spare_heat, Kind.POWER)
        yield Phrase("{spare} of heat to spare goes up the stack. {cause}", spare=spare, cause=cause)
    for key in (key for key in _UNUSED_GAS_KEYS if key in matcher.gas.model_fields_set):
        yield Phrase("The match does not use {input}.", input=the_input(f"gas.{key}"))


def match_defaults(matcher: TurbineMatcher, match: Match) -> Iterator[Default]:
    spec, gas = matcher.turbine, matcher.gas
    yield from assumed_defaults("site", matcher.study.site, Kind.TEMPERATURE, "ambient_temperature")
    yield from assumed_defaults("gas", gas, Kind.FRACTION, "heat_loss")
    yield from assumed_defaults("gas", gas, Kind.TEMPERATURE_DIFFERENCE, "dew_point_margin")
    if match.acid_dew_point is not None:
        yield from assumed_defaults("gas", gas, Kind.FRACTION, "so3_conversion")
    if _efficiency_is_assumed(matcher):
        yield assumed_default("turbine.efficiency", Measure(ASSUMED_EFFICIENCY, Kind.FRACTION))
    if "fuel" not in spec.model_fields_set:
        yield Default("turbine.fuel", Phrase("methane"))
    if spec.pressure_ratio and spec.compressor_outlet_temperature is None:
        yield from assumed_defaults("turbine", spec, Kind.FRACTION, "compressor_efficiency")
    if spec.inlet_temperature:
        yield from assumed_defaults("turbine", spec, Kind.FRACTION, *CYCLE_KEYS)
    if matcher.cycle.compressor_outlet:
        yield from assumed_defaults("turbine", spec, Kind.FRACTION, "max_effectiveness")


def match_methods(matcher: TurbineMatcher, match: Match) -> Iterator[MethodUsed]:
    yield MethodUsed("Exhaust line", f"{_MOHANTY}; with the gas's real enthalpy")
    if match.acid_dew_point is not None:
        method = matcher.gas.acid_dew_point_method
        yield MethodUsed("Acid dew point", dew_points.ACID_SOURCES[method])
    if matcher.turbine.inlet_temperature:
        yield MethodUsed("Gas turbine", brayton.SOURCE)
    if matcher.cycle.compressor_outlet:
        words = "Counter-current; the fuel saved is its duty, with the turbine's power and exhaust unchanged"
        yield MethodUsed("Recuperator", words)
    yield MethodUsed("Combustion", fuel.SOURCE)


def assumed_default(path: str, value: Measure | Phrase | str) -> Default:
    return Default(path, Phrase("{value}, assumed", value=value))


def assumed_defaults(name: str, table: Table, kind: Kind, *keys: str) -> Iterator[Default]:
    """A default for each of these keys that the table leaves open."""
    for key in keys:
        if key not in table.model_fields_set:
            yield assumed_default(f"{name}.{key}", Measure(getattr(table, key), kind))


def _line_temperatures(stack: float, supply: float, demand: ExhaustDemand) -> Array:
    """Points of the exhaust line. They include the curve's corners, so that no chord cuts one."""
    inner = np.unique(np.round([*np.linspace(stack, supply, _LINE_POINTS), *demand.temperature], 9))
    return np.concatenate([[stack], inner[(inner > stack + 1e-6) & (inner < supply - 1e-6)], [supply]])


def _or_none(values: Array) -> float | None:
    return None if np.isnan(values[0]) else float(values[0])


def _turbine_too_small(cause: str) -> NoSolutionError:
    return NoSolutionError(Problem("turbine", f"{cause}. Raise gas.flow or turbine.power."))


def _exhaust_too_cold(supply: float, demand: ExhaustDemand, turbine: Turbine) -> NoSolutionError:
    message = Phrase(
        "no flow of exhaust at {supply} can heat the process: ΔTmin and the stack's limit ask for gas above "
        "{need}. Give a hotter one, or give <the gas flow|gas.flow> to have an afterburner sized.",
        supply=Measure(supply, Kind.TEMPERATURE),
        need=Measure(demand.min_supply_temperature, Kind.TEMPERATURE),
    )
    path = "turbine.inlet_temperature" if turbine.inlet_temperature else "gas.temperature"
    return NoSolutionError(Problem(path, message))


def _efficiency_is_assumed(matcher: TurbineMatcher) -> bool:
    spec = matcher.turbine
    return not (spec.efficiency or spec.inlet_temperature or spec.power)
