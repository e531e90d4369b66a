"""Cold-end checks: the coldest metal against the acid and water dew points, and what would warm it.

Metal is warmer than the fluid inside it, so an inlet temperature at the limit passes with any bank.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from correlations import water
from correlations.arrays import Array, Mask, Values
from correlations.dew_points import ACID_NAMES
from correlations.fluid import Isobar
from correlations.materials import MATERIALS, WET_FIN_LADDER, WET_TUBE_LADDER
from sizing.case.plant import Section
from sizing.checks.criterion import (
    Criterion,
    SolvedPlant,
    Wording,
    below,
    either,
    measure_at,
    number_at,
    or_nan,
)
from sizing.input_names import key_name
from sizing.plant.controls import MAX_RECIRCULATION
from sizing.plant.gas_side import DewPoints, gas_dew_points, unlisted_so2
from sizing.plant.points import Points
from sizing.plant.source import supplied_gas
from sizing.results.plant import GasResult, Performance, SectionResult
from sizing.units import ZERO_CELSIUS, Kind, Measure, Phrase, figures
from sizing.water_loop.slipstream import whole_gas

_RECIRCULATION_RATIOS = np.geomspace(1e-3, MAX_RECIRCULATION, 1000)
_LOOP_RANGE = 20.0  # K from a loop's return to its supply that is ample; assumed
# A bank with more of its duty from latent heat is steadily wet, and its saving rests on that; assumed.
_MOST_INCIDENTAL_LATENT = 0.1
_SATURATION_TOLERANCE = 0.5  # K; the rounding of an analysis of saturated gas
_TRACE_SO2 = 20e-6  # by mole; more is the gas of an oil or a sour fuel; assumed
_SCALED_WET = Phrase(
    "It is fed under the gas's water dew point, and its UA is scaled from a dry design point. With no bank "
    "there is no cold wall to condense on, so the duty and the condensate read low."
)
_SCALED_DRY = Phrase(
    "It is fed above the gas's water dew point, and its UA is scaled from a condensing design point. A dry "
    "surface passes less heat, so the duty may read high."
)
_WET_ACID = Phrase(
    "Austenitic steel stands only the trace of sulphur in natural gas, and pits where the acid dries on it. "
    "Have the maker confirm the grade for this gas; oil or sour gas needs a higher alloy or a coating, "
    "which is not included."
)


@dataclass(frozen=True)
class _ColdSurface:
    """A section, its coldest temperature, and the dew points of the gas that it stands in."""

    spec: Section
    result: SectionResult[Array]
    coldest: Array
    dew: DewPoints
    is_plants_coldest: Mask
    # By bank key, its metals that condensate corrodes. None with no bank and no such metal given.
    corrodible: dict[str, str] | None

    @property
    def is_wet(self) -> Mask:
        return below(self.coldest, self.dew.water)

    @property
    def is_condenser(self) -> Mask:
        """Where the gas itself leaves under its dew point, which no plant does by accident."""
        return below(self.result.gas_out, self.dew.water) & (self.result.condensate > 0)

    @property
    def relies_on_latent_heat(self) -> Mask:
        """A condenser, or a bank whose cold wall dries gas that stays above its dew point."""
        incidental = _MOST_INCIDENTAL_LATENT * np.abs(self.result.duty)
        relies: Mask = self.is_condenser | (self.result.latent_heat > incidental)
        return relies

    @property
    def may_run_wet(self) -> bool:
        return self.corrodible == {}


def supersaturated_gas(plant: SolvedPlant) -> Iterator[Criterion]:
    """Gas that is given under its own dew point, where its analysis holds more vapour than it can."""
    performance = plant.performance
    if performance.burner and not plant.case.banks_ahead_of_burner:
        return  # the dew point is that of the fired gas
    given, dew = performance.gas.temperature, or_nan(performance.gas_at(0).water_dew_point)
    if (breached := given < dew - _SATURATION_TOLERANCE).any():
        yield Criterion(
            code="unusual_input",
            kind=Kind.TEMPERATURE,
            value=given,
            limit=dew,
            breached=breached,
            applies=breached,
            finding=lambda index: Phrase(
                "The gas is supplied at {given}, under its water dew point of {dew}, so it cannot hold all "
                "its water as vapour. The excess is taken to condense at the inlet, and any latent heat in "
                "this result includes that of the excess.",
                given=measure_at(given, index, Kind.TEMPERATURE),
                dew=measure_at(dew, index, Kind.TEMPERATURE),
            ),
            remedy=Phrase(
                "If the gas is saturated, as behind a scrubber, give only the vapour in its analysis: "
                "otherwise the duty is too high."
            ),
            inputs=("gas.composition", "gas.temperature"),
        )


def scaled_across_dew_point(plant: SolvedPlant) -> Iterator[Criterion]:
    """With no banks: a section that is fed on the other side of the dew point than at the design point."""
    for place, section in enumerate(plant.performance.sections):
        if section.scaling is None:
            return
        dew = or_nan(plant.performance.gas_at(place).water_dew_point)
        is_wet, was_wet = section.fluid_in < dew, section.scaling.design_fluid_in < dew
        if (breached := (is_wet != was_wet) & ~np.isnan(section.fluid_in)).any():
            yield Criterion(
                code="correlation_range",
                section=section.name,
                kind=Kind.NUMBER,
                value=1.0,
                limit=0.0,
                breached=breached,
                applies=breached,
                finding=either(is_wet, _SCALED_WET, _SCALED_DRY),
                remedy=Phrase("Rate the design that size saves."),
                inputs=(f"circuit.{section.circuit}.inlet_temperature",),
            )


def dew_points(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each section's minimum metal temperature against the acid and water dew points, with the margin."""
    results = plant.performance.sections
    at_banks = dew_points_at_banks(plant.points, plant.performance)
    temperatures = np.array([min_metal_temperature(result) for result in results])
    lowest = np.fmin(temperatures, np.inf).argmin(axis=0)
    surfaces = [
        _ColdSurface(
            spec,
            result,
            temperatures[place],
            at_banks[place],
            lowest == place,
            _corrodible(plant, spec, result),
        )
        for place, (spec, result) in enumerate(zip(plant.case.tube_sections, results, strict=True))
    ]
    if not np.isnan(at_banks[-1].acid).all():
        for each in surfaces:
            yield _acid_check(plant, each)
    for each in surfaces:
        yield _water_check(plant, each)


def _corrodible(plant: SolvedPlant, spec: Section, result: SectionResult[Array]) -> dict[str, str] | None:
    bank = result.bank or plant.case.bank_spec(spec)
    metals = {"tube_material": bank.tube_material}
    if bank.fin_type != "none":
        metals["fin_material"] = bank.fin_material
    found = {key: name for key, name in metals.items() if name and not MATERIALS[name].may_run_wet}
    return found if found or bank.tube_material else None


def _margin_is_limit(plant: SolvedPlant, surface: _ColdSurface) -> Mask | bool:
    """A given margin is a limit, but for a bank that is plainly meant to condense."""
    return plant.gives("gas.dew_point_margin") and ~surface.is_condenser


def _acid_check(plant: SolvedPlant, surface: _ColdSurface) -> Criterion:
    """Acid on the metal fails, unless the bank is built to run wet. No grade here is proof against it."""
    built_wet: Mask | bool = False
    if not surface.corrodible:
        conditions = plant.design_conditions
        built_wet = surface.is_wet | bool(conditions and surface.spec.name in conditions.wet_sections)
    given = next((each for each in plant.given.tube_sections if each.name == surface.spec.name), surface.spec)
    if plant.sized and plant.given.bank_spec(given).tube_material is None:
        # The grade is size's own choice, and it has none for oil or sour gas.
        built_wet = built_wet & ~(surface.dew.so2 > _TRACE_SO2)
    fatal = _margin_is_limit(plant, surface) | (
        below(surface.coldest, surface.dew.acid) & ~np.array(built_wet)
    )
    check = _dew_point_check(plant, surface, "acid", surface.dew.acid, fatal)
    keep_dry = partial(_sized_acid_remedy, surface, check.remedy) if plant.sized else check.remedy
    wet = partial(_wet_acid_remedy, surface, check.remedy) if plant.sized else _WET_ACID
    check.remedy = either(~np.asarray(fatal) & built_wet, wet, keep_dry)
    return check


def _sized_acid_remedy(surface: _ColdSurface, keep_dry: Wording, index: int) -> Phrase:
    dry = keep_dry(index) if callable(keep_dry) else keep_dry
    if number_at(surface.coldest, index) >= number_at(surface.dew.acid, index):
        return dry
    return Phrase("No grade that size can choose withstands it, not even type 316. {dry}", dry=dry)


def _wet_acid_remedy(surface: _ColdSurface, keep_dry: Wording, index: int) -> Phrase:
    if number_at(surface.is_condenser, index):
        return _WET_ACID
    return Phrase("{wet} {dry}", wet=_WET_ACID, dry=keep_dry(index) if callable(keep_dry) else keep_dry)


def _water_check(plant: SolvedPlant, surface: _ColdSurface) -> Criterion:
    """A grade that may run wet passes. Any other warns, and fails where the duty relies on latent heat."""
    limited = _margin_is_limit(plant, surface)
    fatal = limited | (surface.relies_on_latent_heat & bool(surface.corrodible))
    check = _dew_point_check(plant, surface, "water", surface.dew.water, fatal)
    if surface.may_run_wet:
        check.breached = check.breached & limited
    else:
        check.remedy = either(
            surface.is_wet & ~np.array(limited), partial(_wet_remedy, surface, check.remedy), check.remedy
        )
    return check


def _wet_remedy(surface: _ColdSurface, keep_dry: Wording, index: int) -> Phrase:
    grades = {"tube_material": WET_TUBE_LADDER[0], "fin_material": WET_FIN_LADDER[0]}
    if surface.corrodible:
        keys = " and ".join(
            f'<{grades[key]} {key_name(key)}|{key}><| = "{grades[key]}">' for key in surface.corrodible
        )
        wet = Phrase(
            f"To run it wet, give its bank {keys}, or leave that <to the sizing|for size to choose>."
        )
    else:
        wet = Phrase("To run wet it needs an austenitic grade and a drain, which <the sizing|size> chooses.")
    if number_at(surface.is_condenser, index):
        return wet
    return Phrase("{dry} {wet}", dry=keep_dry(index) if callable(keep_dry) else keep_dry, wet=wet)


def min_metal_temperature(result: SectionResult[Array]) -> Array:
    if result.transfer is not None:
        return result.transfer.min_tube_temperature
    # Tubes with nothing flowing in them stand at the gas's temperature.
    return np.where(np.isnan(result.fluid_in), result.gas_out, np.minimum(result.fluid_in, result.fluid_out))


def _dew_points_of(gas: GasResult[Array]) -> DewPoints:
    return DewPoints(
        so2=np.asarray(gas.so2_by_mole),
        water=np.asarray(gas.water_dew_point),
        okkes=np.asarray(gas.acid_dew_point_okkes),
        verhoff_banchero=np.asarray(gas.acid_dew_point_verhoff_banchero),
        acid=np.asarray(gas.acid_dew_point),
    )


def dew_points_at_banks(points: Points, performance: Performance[Array]) -> list[DewPoints]:
    """Of the gas that each tube section stands in."""
    case = points.case
    # A slipstream is taken where a boiler's bypassed gas has diluted what its burner added.
    stack = _dew_points_at_stack(points, performance) if case.loop and case.burner and case.bypass else None
    return [
        stack if stack and spec.slipstream else _dew_points_of(performance.gas_at(place))
        for place, spec in enumerate(case.tube_sections)
    ]


def _dew_points_at_stack(points: Points, performance: Performance[Array]) -> DewPoints:
    exhaust = supplied_gas(points).exhaust
    return gas_dew_points(
        points.case,
        whole_gas(points, performance),
        unlisted_so2(points, exhaust.gas) * exhaust.flow,
        points.values("gas.so3_conversion"),
        points.values("site.ambient_pressure"),
    )


def _dew_point_check(
    plant: SolvedPlant, surface: _ColdSurface, name: str, dew_point: Array, fatal: Mask | bool
) -> Criterion:
    margin, coldest = plant.case.gas.dew_point_margin, surface.coldest
    breached = below(coldest, dew_point + margin)
    # Hot sections would only add passes that say nothing.
    reported = breached | surface.is_plants_coldest | surface.spec.heats_liquid

    def remedy(index: int) -> Phrase:
        # One remedy for both checks, so that following either passes the other.
        highest = np.fmax(number_at(surface.dew.acid, index), number_at(surface.dew.water, index))
        if name == "water" and highest > number_at(dew_point, index):
            return Phrase("The acid dew point is higher, and its check gives the remedy for both.")
        return _dew_point_remedy(plant, surface.spec, surface.result, float(highest) + margin, index)

    return Criterion(
        code=f"{name}_dew_point",
        section=surface.spec.name,
        kind=Kind.TEMPERATURE,
        value=coldest,
        limit=dew_point + margin,
        breached=breached,
        fatal=fatal,
        applies=reported & ~np.isnan(coldest + dew_point),
        finding=partial(_finding, plant, surface, name, dew_point),
        remedy=remedy,
    )


def _finding(plant: SolvedPlant, surface: _ColdSurface, name: str, dew_point: Values, index: int) -> Phrase:
    gas, dew = plant.case.gas, surface.dew
    words = (
        "The coldest metal is at {value}"
        if surface.result.transfer is not None
        else "With no bank, the coldest metal is taken at the fluid's inlet, {value}"
    )
    words += "; the {name} dew point, {dew}{method}, and a margin of {margin} ask for {limit}"
    method = gas.acid_dew_point_method
    wet = number_at(surface.coldest, index) < number_at(dew_point, index)
    if name == "acid" and method == "okkes" and np.isnan(number_at(dew.okkes, index)):
        method = "verhoff-banchero"
        words += " (Okkes's equation has no value for so little SO₃)"
    if name == "acid" and wet:
        words += ": sulphuric acid will condense on the tubes and corrode them"
    if name == "water" and wet:
        words += ": water will condense"
    if name == "water" and wet and surface.corrodible:
        words += f", and its acid will corrode the {_metals(surface.corrodible)}"
    is_near = number_at(surface.coldest, index) < number_at(dew_point, index) + gas.dew_point_margin
    if name == "water" and is_near and surface.may_run_wet:
        words += ", which its austenitic grade stands" if wet else ", but its austenitic grade may run wet"
    if name == "water" and np.isnan(number_at(dew.so2, index)):
        words += "; with no sulphur given, the acid dew point was not checked"
    is_fitted = name == "acid" and number_at(dew.acid, index) != number_at(dew.water, index)
    return Phrase(
        words + ".",
        name=name,
        dew=measure_at(dew_point, index, Kind.TEMPERATURE),
        method=f" by {ACID_NAMES[method]}" if is_fitted else "",
        margin=measure_at(gas.dew_point_margin, index, Kind.TEMPERATURE_DIFFERENCE),
        value=measure_at(surface.coldest, index, Kind.TEMPERATURE),
        limit=measure_at(dew_point + gas.dew_point_margin, index, Kind.TEMPERATURE),
    )


def _metals(corrodible: dict[str, str]) -> str:
    parts = {"tube_material": "tubes", "fin_material": "fins"}
    return " and ".join(f"{name} {parts[key]}" for key, name in corrodible.items())


@dataclass(frozen=True)
class Economizer:
    """An economizer at one point. `flow` and `feed_enthalpy` are those ahead of any recirculation."""

    fluid: Isobar
    fluid_name: str
    feed_enthalpy: float
    outlet_enthalpy: float
    flow: float
    outlet: float
    gas_in: float
    gas_out: float
    duty: float
    ua: float

    @classmethod
    def at(cls, fluid: Isobar, fluid_name: str, result: SectionResult[Array], index: int) -> "Economizer":
        duty, in_tubes, inlet, outlet, gas_in, gas_out, ua = (
            number_at(or_nan(getattr(result, name)), index)
            for name in ("duty", "fluid_flow", "fluid_in", "fluid_out", "gas_in", "gas_out", "ua")
        )
        flow = in_tubes - float(np.nan_to_num(number_at(or_nan(result.recirculation_flow), index)))
        leaving = float(fluid.enthalpy(inlet)) + duty / in_tubes
        return cls(fluid, fluid_name, leaving - duty / flow, leaving, flow, outlet, gas_in, gas_out, duty, ua)

    def ratio_at_same_duty(self, inlet: float) -> float:
        """Recirculation ratio (h_inlet − h_feed)/(h_outlet − h_inlet); infinite if none gives this inlet."""
        wanted = float(self.fluid.enthalpy(inlet))
        rise = self.outlet_enthalpy - wanted
        return (wanted - self.feed_enthalpy) / rise if rise > 0 else math.inf

    @np.errstate(all="ignore")
    def ratio_at_same_surface(self, inlet: float) -> float:
        """The lowest recirculation ratio for this inlet at the same UA, by the counterflow effectiveness.

        A warmer inlet takes less heat, so it is above that at the same duty. It is found to about 1 %.
        """
        if not (self.ua > 0 and self.gas_in > self.gas_out):
            return self.ratio_at_same_duty(inlet)
        wanted = float(self.fluid.enthalpy(inlet))
        specific_heat = float(self.fluid.state(wanted).specific_heat)
        gas, tubes = (
            self.duty / (self.gas_in - self.gas_out),
            self.flow * (1 + _RECIRCULATION_RATIOS) * specific_heat,
        )
        c_min, c_max = np.minimum(gas, tubes), np.maximum(gas, tubes)
        decay = np.exp(-self.ua * (1 / c_min - 1 / c_max))
        duties = (1 - decay) / (1 - decay * c_min / c_max) * c_min * (self.gas_in - inlet)
        enough = duties >= self.flow * (wanted - self.feed_enthalpy) * (1 + 1 / _RECIRCULATION_RATIOS)
        return float(_RECIRCULATION_RATIOS[enough][0]) if enough.any() else math.inf


def _degrees(temperature: float) -> Measure:
    return Measure(temperature, Kind.TEMPERATURE)


def _dew_point_remedy(
    plant: SolvedPlant, spec: Section, result: SectionResult[Array], limit: float, index: int
) -> Phrase:
    """How to bring the inlet up to `limit`, in K: by pressure, by recirculation or by warmer feed."""
    # Up to a whole degree, so that the figure still passes as it is printed.
    inlet = ZERO_CELSIUS + math.ceil(limit - ZERO_CELSIUS + 0.01)
    path, tube_fluid = f"circuit.{spec.circuit}", plant.case.tube_fluid(spec)
    if number_at(result.gas_in, index) <= inlet:
        return Phrase(
            "The gas reaches it at only {gas}, so no {fluid} that it can heat is warm enough. "
            "Bring it hotter gas, take it out, or build it of a material that resists the condensate.",
            gas=_degrees(number_at(result.gas_in, index)),
            fluid=tube_fluid.name,
        )
    fluid = tube_fluid.at(number_at(result.fluid_pressure, index))
    boiling = float(fluid.boiling_point)
    if not spec.heats_liquid or boiling <= inlet:
        pressure = math.ceil(float(water.saturation_pressure(inlet)) / 1e4) * 1e4
        return Phrase(
            "Water at {inlet} would pass, but here it boils at {boiling}, which recirculation cannot change. "
            "Raise <the circuit's pressure|{path}.pressure> above {pressure}{feed}.",
            inlet=_degrees(inlet),
            boiling=_degrees(boiling),
            path=path,
            pressure=Measure(pressure, Kind.PRESSURE),
            feed="" if spec.boils else ", and feed it that warm",
        )
    economizer = Economizer.at(fluid, tube_fluid.name, result, index)
    # Targets hold the duty, and so does a loop's slipstream. Only banks that are given do not.
    by_targets = result.bank is None or plant.sized
    same_duty = by_targets or spec.slipstream
    ratio = economizer.ratio_at_same_duty(inlet) if same_duty else economizer.ratio_at_same_surface(inlet)
    is_supply = spec.name == next((each.name for each in plant.case.tube_sections if each.slipstream), None)
    return Phrase(
        "{fluid} entering at {inlet} would pass. {recirculate} {feed}",
        fluid=tube_fluid.name[:1].upper() + tube_fluid.name[1:],
        inlet=_degrees(inlet),
        recirculate=_recirculation_advice(spec, economizer, inlet, ratio, by_targets, is_supply),
        feed=_feed_temperature_advice(plant, spec, economizer, inlet, index, by_targets),
    )


def _recirculation_advice(
    spec: Section, economizer: Economizer, inlet: float, ratio: float, by_targets: bool, is_supply: bool
) -> Phrase:
    if economizer.outlet <= inlet:
        source = (
            "the loop's supply is itself only" if is_supply else f"the {economizer.fluid_name} leaves at only"
        )
        return Phrase(
            "Recirculation cannot reach that, since {source} {outlet}.",
            source=source,
            outlet=_degrees(economizer.outlet),
        )
    if ratio > MAX_RECIRCULATION:
        return Phrase(
            "Recirculation cannot reach that, even at {maximum} times the {fluid} fed.",
            fluid=economizer.fluid_name,
            maximum=f"{MAX_RECIRCULATION:g}",
        )
    words = (
        "Recirculating about {ratio} times the {fluid} fed gives that: set <its minimum inlet "
        "temperature|{path}> to {inlet}"
    )
    if spec.recirculation is not None:
        words += " in place of its recirculation"
    if by_targets and economizer.gas_out <= inlet:
        words += ", and ask for less heat, since the gas must leave warmer than that and not at {gas}"
    return Phrase(
        words + ".",
        fluid=economizer.fluid_name,
        ratio=figures(ratio, 2),
        path=f"section.{spec.name}.min_inlet_temperature",
        inlet=_degrees(inlet),
        gas=_degrees(economizer.gas_out),
    )


def _feed_temperature_advice(
    plant: SolvedPlant, spec: Section, economizer: Economizer, inlet: float, index: int, by_targets: bool
) -> Phrase:
    circuit, path = plant.circuits[spec.circuit], f"circuit.{spec.circuit}"
    if circuit.spec.feed_from is not None:
        return Phrase('To warm its feed instead, heat circuit "{name}" further.', name=circuit.spec.feed_from)
    if plant.case.value("deaerator.preheater") == spec.circuit:
        return Phrase(
            "To warm the feed instead, raise <the makeup temperature|deaerator.makeup_temperature> to "
            "{inlet}.",
            inlet=_degrees(inlet),
        )
    if plant.case.deaerator is not None and circuit.spec.inlet_temperature is None:
        return Phrase(
            "To warm the feed instead, raise <the deaerator's pressure|deaerator.pressure> to {pressure}, "
            "where water boils at {inlet}.",
            pressure=Measure(float(water.saturation_pressure(inlet)), Kind.PRESSURE),
            inlet=_degrees(inlet),
        )
    rise = math.ceil(inlet - number_at(circuit.result.inlet_temperature, index) - 1e-6)
    words = (
        "To warm the feed instead, raise <the circuit's inlet temperature|{path}.inlet_temperature> to "
        "{inlet}"
    )
    supply = number_at(circuit.result.outlet_temperature, index) if spec.slipstream else economizer.outlet
    if spec.slipstream:
        # A wide range, shifted whole, could pass the gas or the boiling point.
        rise = min(rise, math.ceil(inlet + _LOOP_RANGE - supply - 1e-6))
        words += (
            " and <the loop's supply temperature|loop.supply_temperature> to {supply}" if rise > 0 else ""
        )
    elif by_targets and spec.outlet_temperature is not None and economizer.outlet <= inlet:
        words += " and <its outlet temperature|section.{name}.outlet_temperature> to {supply}"
    if by_targets and spec.gas_outlet_temperature is not None and economizer.gas_out <= inlet:
        words += ", with <the gas outlet temperature|section.{name}.gas_outlet_temperature> above that inlet"
    return Phrase(
        words + ".", path=path, name=spec.name, inlet=_degrees(inlet), supply=_degrees(supply + rise)
    )
