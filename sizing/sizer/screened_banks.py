"""What candidate banks would do, estimated at one mean state.

The estimate uses the rating's own correlations, without its march along the bank. It only ranks candidates:
every figure that is reported comes from a full rating. SI units.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from correlations import gas_side, radiation, tube_side
from correlations.arrays import Array, Mask, Values, clipped
from correlations.caching import cached_property
from correlations.geometry import BankGeometry
from correlations.materials import Material
from correlations.mean_difference import crossflow_factor
from sizing.checks import limits
from sizing.mechanical.walls import wall_rule
from sizing.rating import heat_transfer
from sizing.rating.heat_transfer import (
    GasFilm,
    Resistances,
    Surface,
    gas_convection,
    gas_film,
    metal_temperatures,
    resistances,
)
from sizing.records import select_points
from sizing.results.plant import SectionResult
from sizing.sizer import surface
from sizing.sizer.candidates import Candidates
from sizing.sizer.requirements import (
    MIN_END_DIFFERENCE,
    Correction,
    LocalState,
    SizingRequirement,
    effective_ua,
    end_differences,
    fluid_capacity_rate,
    gas_capacity_rate,
)
from sizing.sizer.wet_banks import WetPath

# In Pa. Gas that cools and slows in a nearly empty duct would otherwise gain pressure.
_MIN_GAS_PRESSURE_DROP = 1e-3

_FILM_MARGIN = 5.0  # K kept below an oil's or a glycol's film temperature limit


class HottestRow(NamedTuple):
    """Of the hottest row, in K."""

    tube: Array
    midwall: Array
    fin_tip: Array


@dataclass(frozen=True, eq=False)
class ScreenedBanks:
    """Complete banks of one tube grade and fin material. Every figure has the requirement's correction."""

    requirement: SizingRequirement
    candidates: Candidates
    geometry: BankGeometry
    arranged_streams: Array
    tube_material: Material
    fin_material: Material | None
    is_rated: bool = False  # whether it is part of the design that was last rated in full

    def take(self, indices: Any) -> "ScreenedBanks":
        return replace(
            self,
            candidates=select_points(self.candidates, indices),
            geometry=select_points(self.geometry, indices),
            arranged_streams=self.arranged_streams[indices],
        )

    def resized(self, *, rows: Array | None = None, fin_density: Array | None = None) -> "ScreenedBanks":
        other = self._with_geometry(self.geometry.resized(rows=rows, fin_density=fin_density))
        vars(other)["_envelope_radiation"] = self._envelope_radiation
        return other

    def spaced(self, longitudinal_pitch: Values) -> "ScreenedBanks":
        return self._with_geometry(replace(self.geometry, longitudinal_pitch=longitudinal_pitch))

    def _with_geometry(self, geometry: BankGeometry) -> "ScreenedBanks":
        """The same tubes and streams. What depends on those alone is not worked out again."""
        requirement, metals = self.requirement, (self.tube_material, self.fin_material)
        other = ScreenedBanks(
            requirement, self.candidates, geometry, self.arranged_streams, *metals, self.is_rated
        )
        vars(other)["_mean_conductivities"] = self._mean_conductivities
        if not (requirement.section.boils or requirement.liquid):
            vars(other)["_mean_tube_coefficient"] = self._mean_tube_coefficient
        return other

    @cached_property
    def streams(self) -> Array:
        if self.requirement.section.boils:
            return np.asarray(self.geometry.rows * self.geometry.tubes_per_row)
        return self.arranged_streams

    @cached_property
    def ua_ratio(self) -> Array:
        """Available over required UA: U·A·F/(1 + area margin), over Q/LMTD."""
        requirement, target = self.requirement, self.requirement.target
        ua = self.geometry.area / self._mean_resistance / (1 + requirement.case.design.area_margin)
        if not target.boils:
            gas = gas_capacity_rate(target)
            passes = clipped(heat_transfer.passes(self.geometry, self.streams), 1, self.geometry.rows)
            ua = ua * crossflow_factor(ua / (gas * passes), fluid_capacity_rate(target) / gas)
        return np.asarray(ua * (requirement.correction.ua / requirement.ua))

    @cached_property
    def oversurface(self) -> Array:
        """Excess UA in multiples of the tolerance. Rows that are a fraction are just enough."""
        rows = self.geometry.rows
        return np.where(rows > np.floor(rows), 0.0, self.requirement.oversurface(self.ua_ratio))

    @property
    def takes_too_much_heat(self) -> Mask:
        """For its target, for its liquid's film, or for the user's limit on heat flux."""
        return np.asarray((self.oversurface > 1) | (self.film_overheat > 0) | (self.heat_flux_ratio > 1))

    @cached_property
    def gas_pressure_drop(self) -> Array:
        requirement, mean = self.requirement, self.requirement.mean
        inlet_density = requirement.hot_face.gas.density
        drop = gas_side.pressure_drop(
            requirement.method,
            self.geometry,
            self._gas_flux,
            mean.gas,
            mean.gas_temperature / mean.fin_temperature,
            inlet_density,
            inlet_density * requirement.target.gas_in / requirement.target.gas_out,
        )
        return np.asarray(np.maximum(drop, _MIN_GAS_PRESSURE_DROP) * requirement.correction.gas_pressure_drop)

    @cached_property
    def fluid_pressure_drop(self) -> Array:
        """An evaporator's is that of water alone, until the correction adds the steam."""
        requirement = self.requirement
        flow, fluid = requirement.tube_flow, requirement.mean.fluid
        drop = heat_transfer.tube_pressure_drop(self.geometry, self.streams, flow, fluid)
        return np.asarray(drop * requirement.correction.fluid_pressure_drop)

    @cached_property
    def gas_velocity(self) -> Array:
        face, correction = self.requirement.hot_face, self.requirement.correction
        return np.asarray(self._gas_flux / face.gas.density * correction.gas_velocity)

    @cached_property
    def fluid_velocity(self) -> Array:
        face, correction = self.requirement.hot_face, self.requirement.correction
        return np.asarray(self._fluid_flux / face.fluid.density * correction.fluid_velocity)

    @cached_property
    def ranges_exceeded(self) -> Values:
        """How many of its correlation's ranges each bank is outside."""
        ranges = gas_side.ranges(
            self.requirement.method, self.geometry, self._gas_flux, self.requirement.mean.gas
        )
        return sum(1.0 * ((each.value < each.low) | (each.value > each.high)) for each in ranges)

    @cached_property
    def temperatures(self) -> HottestRow:
        """The highest of any operating case."""
        if not self.requirement.others:
            return self._own_temperatures
        cases = [each._own_temperatures for each in self._in_other_cases]
        return HottestRow(*np.fmax.reduce([self._own_temperatures, *cases]))

    @property
    def tube_overheat(self) -> Array:
        """K by which the tube is hotter than the sizer lets its grade be."""
        metal = self.temperatures
        return surface.tube_overheat(self.requirement, self.tube_material, metal.tube, metal.midwall)

    @property
    def fin_overheat(self) -> Array:
        return surface.fin_overheat(self.fin_material, self.temperatures.fin_tip)

    @cached_property
    def heat_flux_ratio(self) -> Values:
        """Peak inside heat flux over the user's limit, in the worst operating case; zero with no limit."""
        ratios = [
            each._own_heat_flux / limit
            for each in (self, *self._in_other_cases)
            if (limit := each.requirement.max_heat_flux)
        ]
        return np.asarray(np.max(ratios, axis=0)) if ratios else 0.0

    @cached_property
    def film_overheat(self) -> Array:
        """K by which an oil or a glycol, in any operating case, is too hot at the wall."""
        requirement = self.requirement
        if requirement.liquid is None:
            return np.full_like(self.streams, -np.inf, dtype=float)
        limit = limits.max_film_temperature(
            requirement.case.section_circuit(requirement.section), requirement.liquid
        )
        cases = [each._own_film_temperature for each in self._in_other_cases]
        hottest = np.fmax.reduce([self._own_film_temperature, *cases])
        return np.asarray(hottest - (limit.temperature - _FILM_MARGIN))

    @cached_property
    def wall_ratio(self) -> Array:
        """Minimum required thickness over actual thickness."""
        tube_od, midwall = self.candidates.tube_od, self.temperatures.midwall
        return required_wall(self.requirement, self.tube_material, tube_od, midwall) / self.geometry.tube_wall

    @property
    def suggests_bare_tubes(self) -> bool:
        """Whether some of these finned banks are oversized at their smallest, or overheat the best fins.

        Behind a burner bare tubes are always worth pricing, since fins draw more heat into the tube.
        """
        requirement, fin = self.requirement, self.fin_material
        if any(each.case.is_behind_burner(each.section) for each in (requirement, *requirement.others)):
            return True
        fins = surface.fin_materials(requirement)
        best_fin = (
            fin is [each for each in fins if surface.may_weld(requirement, each, self.tube_material)][-1]
        )
        return bool(self.takes_too_much_heat.any() or (best_fin and (self.fin_overheat > 0).any()))

    def correction(
        self, rated: SectionResult[float], as_built: SectionResult[float], wet: WetPath | None
    ) -> Correction:
        """The correction that makes one bank agree with its full rating, without and with the area margin.

        `wet` is the path of `rated`, for a bank that is screened as wet from now on.
        """
        old, transfer = self.requirement.correction, as_built.transfer
        assert transfer is not None, "a rating has hardware"

        def ratio(full: float, screened: Array) -> float:
            return full / screened.item() if full > 0 else 1.0

        # With no temperature difference left at one end, Q/LMTD does not measure the surface.
        ua = rated.ua if rated.ua and min(end_differences(rated)) > MIN_END_DIFFERENCE else 0.0
        screened = self
        if wet is not None:
            screened = replace(self, requirement=replace(self.requirement, target=rated, wet_path=wet))
            ua = 0.0 if wet.is_pinched else effective_ua(rated)
        return replace(
            self.temperature_correction(as_built),
            ua=old.ua * ratio(ua, screened.ua_ratio * self.requirement.ua),
            gas_pressure_drop=old.gas_pressure_drop
            * ratio(transfer.gas_pressure_drop, self.gas_pressure_drop),
            fluid_pressure_drop=old.fluid_pressure_drop
            * ratio(as_built.fluid_pressure_drop, self.fluid_pressure_drop),
            gas_velocity=old.gas_velocity * ratio(transfer.gas_velocity, self.gas_velocity),
            fluid_velocity=old.fluid_velocity * ratio(transfer.fluid_velocity, self.fluid_velocity),
        )

    def temperature_correction(self, as_built: SectionResult[float]) -> Correction:
        """The correction of one bank's metal temperatures and heat flux alone."""
        old, metal, transfer = self.requirement.correction, self._own_temperatures, as_built.transfer
        assert transfer is not None, "a rating has hardware"
        tip, is_limited = transfer.max_fin_tip_temperature, self.requirement.max_heat_flux is not None
        flux = transfer.max_inside_heat_flux / self._own_heat_flux.item() if is_limited else 1.0
        film = old.film
        if transfer.film_temperature is not None:
            film += transfer.film_temperature - self._own_film_temperature.item()
        return Correction(
            film=film,
            tube=old.tube + transfer.max_tube_temperature - metal.tube.item(),
            midwall=old.midwall + transfer.max_midwall_temperature - metal.midwall.item(),
            fin_tip=old.fin_tip + (0.0 if tip is None else tip - metal.fin_tip.item()),
            heat_flux=old.heat_flux * flux,
        )

    @cached_property
    def _in_other_cases(self) -> list["ScreenedBanks"]:
        return [replace(self, requirement=other) for other in self.requirement.others]

    @cached_property
    def _own_temperatures(self) -> HottestRow:
        requirement = self.requirement
        if requirement.is_dry:
            return HottestRow(*[np.full_like(self.streams, requirement.target.gas_in, dtype=float)] * 3)
        face, correction = requirement.hot_face, requirement.correction
        metal = metal_temperatures(
            self._surface,
            self._hot_face_resistances,
            face.gas_temperature,
            face.fluid.temperature,
            self._fin_conductivity(face),
        )
        return HottestRow(
            tube=np.asarray(metal.tube_surface + correction.tube),
            midwall=np.asarray(metal.midwall + correction.midwall),
            fin_tip=np.asarray(metal.fin_tip + correction.fin_tip),
        )

    @property
    def _own_heat_flux(self) -> Array:
        face = self.requirement.hot_face
        flux = heat_transfer.inside_heat_flux(
            self.geometry, self._hot_face_resistances, face.gas_temperature, face.fluid.temperature
        )
        return np.asarray(flux * self.requirement.correction.heat_flux)

    @cached_property
    def _own_film_temperature(self) -> Array:
        """At either face: a liquid that comes in laminar can have its hottest wall at the inlet."""
        requirement = self.requirement
        hot, cold = (
            heat_transfer.film_temperature(
                self._resistances(face), face.gas_temperature, face.fluid.temperature
            )
            for face in (requirement.hot_face, requirement.cold_face)
        )
        return np.asarray(np.maximum(hot, cold) + requirement.correction.film)

    @cached_property
    def _surface(self) -> Surface:
        method, settings = self.requirement.method, self.requirement.settings
        return Surface(method, self.geometry, settings.gas_fouling or 0.0, settings.tube_fouling or 0.0)

    @cached_property
    def _gas_flux(self) -> Values:
        return self.requirement.target.gas_flow / self.geometry.free_area

    @cached_property
    def _fluid_flux(self) -> Values:
        return self.requirement.tube_flow / (self.streams * self.geometry.bore_area)

    def _fin_conductivity(self, local: LocalState) -> Values:
        material = self.fin_material or self.tube_material
        return self.requirement.given.fin_conductivity or material.conductivity(local.fin_temperature)

    def _conductivities(self, local: LocalState) -> tuple[Values, Values]:
        """The wall's and the fins'."""
        given = self.requirement.given.tube_conductivity
        wall = given or self.tube_material.conductivity(local.fluid.temperature)
        return wall, self._fin_conductivity(local)

    @cached_property
    def _mean_conductivities(self) -> tuple[Values, Values]:
        return self._conductivities(self.requirement.mean)

    @cached_property
    def _envelope_radiation(self) -> Values:
        """At the mean state. The rows and the fin density leave the beam length, and so this, unchanged."""
        mean, pressure = self.requirement.mean, self.requirement.radiating_pressure
        beam = radiation.beam_length(self.geometry)
        return radiation.radiation_coefficient(mean.gas_temperature, mean.fin_temperature, pressure, beam)

    @cached_property
    def _mean_tube_coefficient(self) -> Values:
        return self._tube_coefficient(self.requirement.mean)

    @property
    def _mean_resistance(self) -> Values:
        """1/U in m²·K/W. A wet bank's is that which gives its duty from the LMTD, latent heat included."""
        requirement, mean = self.requirement, self.requirement.mean
        convection = gas_convection(
            self._surface, requirement.target.gas_flow, mean.gas, mean.gas_temperature / mean.fin_temperature
        )
        film = GasFilm(convection, self._envelope_radiation * radiation.envelope_share(self.geometry))
        dry = resistances(self._surface, film, self._mean_tube_coefficient, *self._mean_conductivities)
        factor = requirement.given.performance_factor or 1.0
        if requirement.wet_path is None:
            return dry.total / factor
        area = requirement.wet_path.required_area(
            self.geometry, dry, convection, mean.gas, mean.gas_temperature
        )
        return area / (factor * effective_ua(requirement.target))

    @cached_property
    def _hot_face_resistances(self) -> Resistances:
        return self._resistances(self.requirement.hot_face)

    def _resistances(self, local: LocalState) -> Resistances:
        requirement = self.requirement
        film = gas_film(
            self._surface,
            requirement.target.gas_flow,
            local.gas,
            local.gas_temperature,
            local.fin_temperature,
            requirement.radiating_pressure,
        )
        return resistances(self._surface, film, self._tube_coefficient(local), *self._conductivities(local))

    def _tube_coefficient(self, local: LocalState) -> Values:
        """In W/(m²·K), on the inside area. Any heat flux is what the required UA would give."""
        requirement, geometry = self.requirement, self.geometry
        if not (requirement.section.boils or requirement.liquid):
            return tube_side.single_phase_coefficient(self._fluid_flux, geometry.tube_id, local.fluid)
        heat = requirement.ua * (local.gas_temperature - local.fluid.temperature)
        flux = heat / (geometry.inside_area_per_length * geometry.total_tube_length)
        if requirement.liquid:
            bore, mass_flux = geometry.tube_id, self._fluid_flux
            plain = tube_side.single_phase_coefficient(mass_flux, bore, local.fluid, geometry.tube_length)
            return heat_transfer.wall_corrected(
                plain, requirement.liquid, local.fluid, mass_flux * bore, flux
            )
        return heat_transfer.boiling_coefficient(
            geometry,
            self._fluid_flux,
            requirement.case.section_circuit(requirement.section).circulation_ratio,
            flux,
            local.fluid,
            requirement.vapour_density,
            requirement.target.fluid_pressure,
        )


def required_wall(requirement: SizingRequirement, grade: Material, tube_od: Array, midwall: Values) -> Array:
    """Minimum required thickness in m, by the case's code; the diameter if the grade has no strength."""
    rule, settings = wall_rule(requirement.case), requirement.settings
    fluid_out = max(each.target.fluid_out for each in (requirement, *requirement.others))
    temperature = rule.design_temperature(midwall, fluid_out, steam=requirement.section.superheats)
    stress = settings.allowable_stress or grade.allowable_stress(temperature)
    corrosion, mill = settings.corrosion_allowance or 0.0, settings.mill_tolerance or 0.0
    required = limits.required_wall(requirement.design_pressure, tube_od, stress, corrosion, mill, rule)
    return np.where(np.isnan(required), tube_od, required)
