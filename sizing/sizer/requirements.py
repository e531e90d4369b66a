"""Sizing requirements: each bank's required UA and its limits, and the prices. SI units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, cast

import numpy as np

from correlations import gas_side, water
from correlations.arrays import Array, Values
from correlations.bank_flow import FluidState
from correlations.caching import cached_property
from correlations.fluid import Isobar
from correlations.gas import FlueGas, GasState
from correlations.gas_side import Method
from correlations.geometry import BankGeometry, Layout
from correlations.liquids import Liquid
from correlations.mean_difference import lmtd
from sizing.case.case import CaseModel
from sizing.case.dirty_gas import DirtyGas, dirtiest_gas, dirty_gas, sulphurous_gas
from sizing.case.hardware import FIN_KEYS, Bank, bank_defaults
from sizing.case.plant import BankSpec, Section
from sizing.checks import limits
from sizing.mechanical.design_conditions import section_design_pressure
from sizing.plant.performance import gas_by_section
from sizing.results.plant import Performance, SectionResult
from sizing.sizer.wet_banks import WetPath

# K by which the sizer lets an outlet miss its target: well inside the window of the check.
TEMPERATURE_TOLERANCE = 3.0
# K at either end of a section. With none, the bank would be infinite.
MIN_END_DIFFERENCE = 0.1
# UA required over that of the heat balance, so that the screening's remaining error leaves no section short.
UA_ALLOWANCE = 1.003

# Excess surface may move an outlet by these K: gas that has a target, other gas, steam, and liquid.
_GAS_TARGET_SHIFT, _GAS_SHIFT, _STEAM_SHIFT, _LIQUID_SHIFT = 0.3, 1.0, 2.0, 1.0
_DUTY_SHIFT = 0.008  # share of the steam flow, or of a heater's duty
_UA_TOLERANCE_RANGE = (0.008, 0.3)
# The working pressure for the walls, over the highest known: before the pressure drops are rated, and after.
_UNRATED_PRESSURE_FACTOR, _RATED_PRESSURE_FACTOR = 1.05, 1.005
# The mean fin temperature is assumed to lie this share of the way from the fluid's to the gas's.
_FIN_TEMPERATURE_SHARE = 0.4


class Limit(NamedTuple):
    maximum: float
    given: bool  # by the user, as against usual practice

    def divided_by(self, factor: float) -> "Limit":
        return Limit(self.maximum / factor, self.given)


class OffDesignFactors(NamedTuple):
    """For each limit, the share that the governing operating case uses, over the design case's."""

    gas_pressure_drop: float = 1.0  # of all the banks together
    gas_velocity: float = 1.0
    fluid_velocity: float = 1.0
    fluid_pressure_drop: float = 1.0


class PinchPenalty(NamedTuple):
    """A superheater's pressure drop warms the drum, so the same steam needs a larger evaporator."""

    closing_drop: float  # Pa that would use up this superheater's part of the pinch
    ua_growth: float  # the share of the plant's UA that is added when the pinch falls by a factor e


class LocalState(NamedTuple):
    """The gas and the fluid at one depth of a bank."""

    gas_temperature: float
    fin_temperature: float
    gas: GasState
    fluid: FluidState


@dataclass(frozen=True)
class Correction:
    """The full rating's figure over the screening's. The temperatures are differences, in K."""

    ua: float = 1.0
    gas_pressure_drop: float = 1.0
    fluid_pressure_drop: float = 1.0
    gas_velocity: float = 1.0
    fluid_velocity: float = 1.0
    tube: float = 0.0
    midwall: float = 0.0
    fin_tip: float = 0.0
    heat_flux: float = 1.0
    film: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Steering:
    """What `optimize` asks of the sizer. It wants the cheapest design, where `size` wants a steady one too.

    So there are no standard units, and pressure drop is charged at its worth and not held to a budget.
    """

    wide: bool = False  # whether other pitches and proportions are tried, though the usual ones serve
    keeps_ranges: bool = False  # whether a correlation's range is a limit, and not only a premium
    keeps_fluid_fast: bool = False  # the same of the usual minimum velocity in the tubes
    min_tube_ods: Mapping[str, float] = field(default_factory=dict)  # by section
    like: Mapping[str, Bank] = field(default_factory=dict)  # a design to take the tubes and pitch from


@dataclass(frozen=True, kw_only=True, eq=False)
class SizingRequirement:
    """What one section's bank has to do."""

    case: CaseModel
    section: Section
    target: SectionResult[float]  # its duty, flows and temperatures
    gas: FlueGas
    ua: float  # Q/LMTD required in W/K, before any area margin
    design_pressure: float  # gauge
    element_pressure_drop: float  # of all the plant's sections that have no tubes
    is_fired: bool = False  # whether the plant's burner is lit
    so2: float = 0.0  # by mole, in the gas that enters the plant
    pinch_penalty: PinchPenalty
    correction: Correction
    runs_wet: bool = False  # in any operating case
    wet_path: WetPath | None = None  # where it may condense in this one
    others: tuple["SizingRequirement", ...] = ()  # the same section in the other operating cases
    off_design: OffDesignFactors = OffDesignFactors()  # noqa: RUF009
    steering: Steering | None = None

    @property
    def is_dry(self) -> bool:
        return self.target.fluid_flow <= 0

    @property
    def max_gas_temperature(self) -> float:
        return max(each.target.gas_in for each in (self, *self.others))

    @cached_property
    def max_heat_flux(self) -> float | None:
        """The user's limit inside the tubes, where they stand behind a burner that is lit."""
        burner = self.case.burner
        if burner is None or not self.is_fired or self.is_dry or self.section.slipstream:
            return None
        return burner.max_heat_flux if self.case.is_behind_burner(self.section) else None

    @cached_property
    def given(self) -> BankSpec:
        """The bank keys that the user gave."""
        return self.case.bank_spec(self.section)

    @cached_property
    def settings(self) -> BankSpec:
        """The given keys over the defaults, for those that the sizer never chooses."""
        return self.given.over(bank_defaults(self.case, self.section))

    @cached_property
    def dirty_gas(self) -> DirtyGas | None:
        """The dirtiest of any operating case. A heavy fouling factor tells of a dirty gas too."""
        cases, shop = (self, *self.others), self.case.shop
        gases = [dirty_gas(each.case, each.section) for each in cases]
        gases += [sulphurous_gas(each.case) for each in cases if each.so2 > shop.max_clean_so2]
        if (self.given.gas_fouling or 0.0) >= shop.dirty_gas_fouling:
            gases.append(DirtyGas("gas that fouls", None, shop.max_oil_fin_density))
        return dirtiest_gas(gases)

    @property
    def method(self) -> Method:
        return cast(Method, self.settings.method)

    @cached_property
    def layout(self) -> Layout:
        """In line for heavy dust, unless the user's layout, fins and method, or row pitch rule that out."""
        given, dirty = self.given, self.dirty_gas
        if given.layout is None and dirty and dirty.needs_bare_tubes:
            fins = given.fin_type or ("solid" if any(getattr(given, key) for key in FIN_KEYS) else "none")
            # The user's pitches were checked as staggered, and in line the rows may overlap.
            is_close = given.longitudinal_pitch and given.longitudinal_pitch <= 1.25 * (
                (given.tube_od or min(self.case.shop.tube_diameters)) + 2 * (given.fin_height or 0.0)
            )
            if gas_side.covers(self.method, "inline", fins) and not is_close:
                return "inline"
        return cast(Layout, self.settings.layout)

    @cached_property
    def hot_face(self) -> LocalState:
        return self._local_state(self.target.gas_in, self.target.fluid_out)

    @cached_property
    def cold_face(self) -> LocalState:
        return self._local_state(self.target.gas_out, self.target.fluid_in)

    @cached_property
    def liquid(self) -> Liquid | None:
        """The oil or glycol in its tubes."""
        return self.case.section_circuit(self.section).liquid

    @cached_property
    def mean(self) -> LocalState:
        """The state where the temperature difference equals its logarithmic mean."""
        target = self.target
        hot, cold = end_differences(target)
        difference = float(lmtd(hot, cold))
        along = (hot - difference) / (hot - cold) if abs(hot - cold) > 1e-3 else 0.5
        fluid = target.fluid_out + along * (target.fluid_in - target.fluid_out)
        return self._local_state(fluid + difference, fluid)

    @cached_property
    def radiating_pressure(self) -> float:
        """Partial pressure of H₂O and CO₂ together, in Pa."""
        return (self.gas.fraction("H2O") + self.gas.fraction("CO2")).item() * self.case.site.ambient_pressure

    @cached_property
    def vapour_density(self) -> Array:
        """Of an evaporator's saturated steam."""
        return self._fluid.state(self._fluid.vapour_enthalpy, True).density

    @cached_property
    def tube_flow(self) -> float:
        """In kg/s; in an evaporator, all that circulates."""
        circulation = self.case.section_circuit(self.section).circulation_ratio if self.section.boils else 1.0
        return self.target.fluid_flow * circulation

    @property
    def gas_volume_flow(self) -> float:
        return self.target.gas_flow / self.hot_face.gas.density.item()

    @property
    def fluid_volume_flow(self) -> float:
        return self.tube_flow / self.hot_face.fluid.density.item()

    @cached_property
    def max_gas_velocity(self) -> Limit:
        limit = self._design_limit("max_gas_velocity")
        # Of this case's own gas: `off_design` brings in the others'.
        if (dirty := dirty_gas(self.case, self.section)) and not limit.given:
            limit = Limit(min(limit.maximum, dirty.max_velocity), given=False)
        return limit.divided_by(self.off_design.gas_velocity)

    @cached_property
    def max_fluid_velocity(self) -> Limit:
        if self.section.boils:
            return Limit(np.inf, given=False)
        given = limits.fluid_velocity_key(self.case, self.section) in self.case.design.model_fields_set
        limit = Limit(limits.max_fluid_velocity(self.case, self.section, given=given), given)
        return limit.divided_by(self.off_design.fluid_velocity)

    @cached_property
    def max_fluid_pressure_drop(self) -> Limit:
        section = self.section
        if section.max_fluid_pressure_drop or section.boils:
            limit = Limit(section.max_fluid_pressure_drop or np.inf, given=True)
        else:
            limit = Limit(float(limits.usual_fluid_pressure_drop(section, self.target.fluid_pressure)), False)
        return limit.divided_by(self.off_design.fluid_pressure_drop)

    @cached_property
    def ua_tolerance(self) -> float:
        """The share of excess UA that moves no result by much."""
        return float(np.clip(self._harmless_excess, *_UA_TOLERANCE_RANGE))

    def oversurface(self, ua_ratio: Array) -> Array:
        """Excess UA in multiples of the tolerance, from available over required UA. Negative if short.

        A section of very small duty can have several times its required UA with no harm.
        """
        usual: Array = np.log(ua_ratio) / self.ua_tolerance
        if self._harmless_excess < 1:
            return usual
        excess = ua_ratio * self.ua / effective_ua(self.target) - 1
        return np.asarray(np.maximum(excess / self._harmless_excess, np.minimum(usual, 0.0)))

    @cached_property
    def _harmless_excess(self) -> float:
        target = self.target
        if target.boils:
            heat = _DUTY_SHIFT * target.duty
        elif self.section.superheats:
            heat = _STEAM_SHIFT * fluid_capacity_rate(target)
        elif target.approach is None:
            heat = min(_LIQUID_SHIFT * fluid_capacity_rate(target), _DUTY_SHIFT * target.duty)
        else:
            heat = min(_LIQUID_SHIFT, target.approach / 3) * fluid_capacity_rate(target)
        gas_shift = _GAS_SHIFT if self.section.gas_outlet_temperature is None else _GAS_TARGET_SHIFT
        return min(heat, gas_shift * gas_capacity_rate(target)) / duty_sensitivity(target)

    @cached_property
    def _fluid(self) -> Isobar:
        return self.case.tube_fluid(self.section).at(self.target.fluid_pressure)

    def _local_state(self, gas: float, fluid: float) -> LocalState:
        return LocalState(
            gas_temperature=gas,
            fin_temperature=fluid + _FIN_TEMPERATURE_SHARE * (gas - fluid),
            gas=self.gas.state(gas, self.case.site.ambient_pressure),
            fluid=self._fluid.state_at_temperature(fluid, self.section.superheats),
        )

    def _design_limit(self, key: str) -> Limit:
        return Limit(getattr(self.case.design, key), key in self.case.design.model_fields_set)


def sizing_requirements(
    case: CaseModel,
    balance: Performance[float],
    required_ua: Sequence[float],
    corrections: Sequence[Correction],
    as_built: Performance[float] | None,
) -> list[SizingRequirement]:
    """One for each tube section, at the states of `balance`. `as_built` is the last rating, if any."""
    gases, ambient = gas_by_section(balance), case.site.ambient_pressure
    factor = _RATED_PRESSURE_FACTOR if as_built else _UNRATED_PRESSURE_FACTOR
    highest = {circuit.name: factor * circuit.inlet_pressure for circuit in (as_built or balance).circuits}
    return [
        SizingRequirement(
            case=case,
            section=section,
            target=target,
            gas=gas,
            ua=ua,
            design_pressure=float(section_design_pressure(case, section, highest[section.circuit], ambient)),
            element_pressure_drop=sum(each.gas_pressure_drop for each in balance.elements),
            is_fired=balance.burner is not None and balance.burner.heat_input > 0,
            so2=balance.gas.so2_by_mole or 0.0,
            pinch_penalty=_pinch_penalty(target, balance),
            correction=correction,
        )
        for section, target, gas, ua, correction in zip(
            case.tube_sections, balance.sections, gases, required_ua, corrections, strict=True
        )
    ]


def gas_pressure_drop_limit(requirements: Sequence[SizingRequirement]) -> Limit:
    """Allowable gas pressure drop of all the banks together, in Pa: the plant's, less all that is no bank."""
    first, gas = requirements[0], requirements[0].case.gas
    whole, given = (
        gas.max_pressure_drop or limits.usual_gas_pressure_drop(first.case),
        bool(gas.max_pressure_drop),
    )
    left = whole - gas.other_pressure_drop - first.element_pressure_drop
    if left <= 0 or (not given and left < whole / 2):
        # No banks of a sensible size could keep the limit, so they are allowed half of it.
        left, given = whole / 2, False
    return Limit(left, given).divided_by(first.off_design.gas_pressure_drop)


def _pinch_penalty(section: SectionResult[float], balance: Performance[float]) -> PinchPenalty:
    own = [other for other in balance.sections if other.circuit == section.circuit]
    evaporators = [other for other in own if other.boils]
    if not (section.superheats and evaporators):
        return PinchPenalty(np.inf, 0.0)
    last, superheaters = evaporators[-1], sum(other.superheats for other in own)
    per_kelvin = last.fluid_pressure - float(water.saturation_pressure(last.fluid_out - 1))
    _, pinch = end_differences(last)
    plant_ua = sum(map(effective_ua, balance.sections))
    return PinchPenalty(per_kelvin * pinch / superheaters, gas_capacity_rate(last) / plant_ua / superheaters)


def end_differences(section: SectionResult[float]) -> tuple[float, float]:
    """Terminal temperature differences in K for counterflow, hot end first, and never quite zero."""
    hot, cold = section.gas_in - section.fluid_out, section.gas_out - section.fluid_in
    return max(hot, MIN_END_DIFFERENCE), max(cold, MIN_END_DIFFERENCE)


def effective_ua(section: SectionResult[float]) -> float:
    """U·A·F = Q/LMTD, in W/K."""
    return max(section.duty, 1.0) / float(lmtd(*end_differences(section)))


def duty_sensitivity(section: SectionResult[float]) -> float:
    """dQ/d(ln UA) = UA·ΔT₁·ΔT₂/(gas inlet − fluid inlet), in W.

    It is the derivative of the counterflow effectiveness, with both inlets and both capacity rates held.
    """
    hot, cold = end_differences(section)
    return effective_ua(section) * hot * cold / max(section.gas_in - section.fluid_in, hot, cold)


def fluid_capacity_rate(section: SectionResult[float]) -> float:
    """Mean m·cp of the fluid in W/K, for a section that heats one phase."""
    return max(section.duty, 1.0) / max(section.fluid_out - section.fluid_in, 0.01)


def gas_capacity_rate(section: SectionResult[float]) -> float:
    """Mean m·cp of the gas in W/K, net of heat loss."""
    return max(section.duty, 1.0) / max(section.gas_in - section.gas_out, 0.01)


class BankPricer(Protocol):
    """The prices that the sizer minimises, all in one currency."""

    def bank_cost(
        self, geometry: BankGeometry, tube_material: str, fin_material: str | None, streams: Values
    ) -> Values:
        """Installed tubes, fins, welds, headers and length of casing of each bank of an array geometry.

        `fin_material` is None for bare tubes.
        """
        ...

    def enclosure_cost(self, duct_area: Values, stack_weight: Values) -> Values:
        """Installed inlet and outlet ducts with their lining, and the stack."""
        ...

    @property
    def pressure_drop_cost(self) -> float:
        """Present worth of 1 Pa of gas pressure drop; zero for a case with no economics."""
        ...

    @property
    def power_cost(self) -> float:
        """Present worth of 1 W of electric power through the running hours; zero with no price for it."""
        ...


@dataclass(frozen=True)
class AdjustedPricer:
    """The same hardware prices, with other prices on pressure drop and power."""

    hardware: BankPricer
    pressure_drop_cost: float
    power_cost: float

    def bank_cost(
        self, geometry: BankGeometry, tube_material: str, fin_material: str | None, streams: Values
    ) -> Values:
        return self.hardware.bank_cost(geometry, tube_material, fin_material, streams)

    def enclosure_cost(self, duct_area: Values, stack_weight: Values) -> Values:
        return self.hardware.enclosure_cost(duct_area, stack_weight)
