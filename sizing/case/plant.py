"""The plant as given: sections in gas order, fluid circuits, banks, drums, burner and bypass."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, cast

import numpy as np
from pydantic import Field

from correlations.caching import cached_by_identity
from correlations.fluid import TubeFluid
from correlations.fuel import NAMED_FUELS, Fuel, fuel_from_species
from correlations.gas_side import Method
from correlations.geometry import FinType, Layout
from correlations.liquids import Liquid, named_fluid
from sizing.case.gas_path import (
    GasPathElement,
    GasStream,
    SectionEntry,
    Settings,
    fired,
    fuel_to_reach,
    stoichiometric_fuel,
)
from sizing.case.table import (
    CircuitName,
    Conductivity,
    Count,
    Efficiency,
    FluidPressureDrop,
    Form,
    Fouling,
    Length,
    MassFlow,
    Name,
    Operating,
    Pressure,
    Share,
    SmallLength,
    Table,
    Temperature,
    TemperatureDifference,
    Velocity,
    Vocabulary,
)
from sizing.units import Kind

SectionKind = Literal["superheater", "evaporator", "economizer"]
TARGETS = ("pinch", "approach", "outlet_temperature", "gas_outlet_temperature")
_TARGETS_BY_KIND = {
    "superheater": ("outlet_temperature", "gas_outlet_temperature"),
    "evaporator": ("pinch", "gas_outlet_temperature"),
    "economizer": ("approach", "outlet_temperature", "gas_outlet_temperature"),
}
# Each valve of an economizer has a fixed setting, or a value that it holds.
WATER_BYPASS = ("bypass", "min_approach")
RECIRCULATION = ("recirculation", "min_inlet_temperature")

FIRING_TARGETS = ("heat_input", "outlet_temperature", "steam_flow")
BYPASS_TARGETS = ("share", "steam_flow")


class BankSpec(Table):
    method: Method | None = Field(None, description="Gas-side correlation")
    layout: Layout | None = Field(None, description="Tube layout")
    tube_od: SmallLength | None = Field(None, description="Outside diameter of the tube")
    tube_wall: Annotated[SmallLength, Vocabulary.WALL] | None = Field(None, description="Tube wall")
    tube_length: Length | None = Field(None, description="Heated length of one tube")
    tubes_per_row: Annotated[Count, Field(le=5000)] | None = Field(None, description="Tubes across the duct")
    rows: Annotated[Count, Field(le=1000)] | None = Field(None, description="Rows along the gas path")
    streams: Count | None = Field(None, description="Parallel fluid paths; all the tubes in an evaporator")
    transverse_pitch: SmallLength | None = Field(None, description="Tube to tube within a row")
    longitudinal_pitch: SmallLength | None = Field(None, description="Row to row")
    tube_material: Annotated[str, Vocabulary.TUBE_MATERIAL] | None = Field(None, description="Tube grade")
    tube_conductivity: Conductivity | None = Field(None, description="In place of the grade's own")
    allowable_stress: Annotated[float, Kind.STRESS, Field(gt=0)] | None = Field(
        None, description="At design temperature, in place of the grade's indicative value"
    )
    fin_type: FinType | None = Field(None, description="Kind of fin; none for bare tubes")
    fin_height: SmallLength | None = Field(None, description="Fin height above the tube")
    fin_thickness: SmallLength | None = Field(None, description="Fin thickness")
    fin_density: Annotated[float, Kind.PER_LENGTH, Field(gt=0)] | None = Field(
        None, description="Fins per length of tube"
    )
    fin_segment_width: SmallLength | None = Field(None, description="Width of a serrated fin's segment")
    fin_material: Annotated[str, Vocabulary.FIN_MATERIAL] | None = Field(None, description="Fin metal")
    fin_conductivity: Conductivity | None = Field(None, description="In place of the metal's own")
    gas_fouling: Annotated[Fouling | None, Operating.POINT] = Field(
        None, description="On the total outside area"
    )
    tube_fouling: Annotated[Fouling | None, Operating.POINT] = Field(None, description="On the inside area")
    performance_factor: Annotated[
        Annotated[float, Kind.NUMBER, Field(gt=0, le=10)] | None, Operating.POINT
    ] = Field(None, description="Multiplies the fouled U; with none, 1")
    gas_leakage: Annotated[Annotated[float, Kind.FRACTION, Field(ge=0, le=0.9)] | None, Operating.POINT] = (
        Field(
            None,
            description="Share of the gas that passes round the bank and mixes in behind it; with none, 0",
        )
    )
    corrosion_allowance: Annotated[float, Kind.SMALL_LENGTH, Field(ge=0)] | None = Field(
        None, description="Added to the wall that pressure needs"
    )
    mill_tolerance: Share | None = Field(None, description="Share by which a wall may be delivered thin")
    tube_supports: Annotated[int, Field(ge=0, le=200)] | None = Field(
        None, description="Evenly spaced between the headers; with none, as many as are needed"
    )
    baffles: Annotated[int, Field(ge=0, le=200)] | None = Field(
        None, description="Acoustic plates that divide the duct's width; with none, as many as are needed"
    )
    strouhal_number: Annotated[float, Kind.NUMBER, Field(ge=0.05, le=2)] | None = Field(
        None, description="On the velocity between the tubes, in place of the correlation's"
    )

    form = Form(common="layout tube_od tube_wall tube_length tubes_per_row rows fin_type")

    @cached_by_identity
    def over(self, base: "BankSpec") -> "BankSpec":
        """These keys, and those of `base` where these are left open."""
        return base.model_copy(update={key: value for key, value in vars(self).items() if value is not None})


class MechanicalSpec(Table):
    wall_rule: Literal["asme", "en12952"] = Field(
        "asme", description="ASME Section I or EN 12952-3, for tubes, headers, pipes and drums"
    )
    frequency_margin: Annotated[float, Kind.FRACTION, Field(ge=0, le=0.5)] = Field(
        0.2, description="Kept between vortex shedding and a resonance, and below fluid-elastic instability"
    )
    max_downcomer_velocity: Annotated[Velocity, Field(ge=0.1)] = Field(
        2.5, description="Of the water that leaves a drum"
    )


class DrumSpec(Table):
    hold_up_time: Annotated[float, Kind.DURATION, Field(gt=0, le=7200)] = Field(
        180.0, description="From the centre line to empty, with no feed"
    )
    inside_diameter: Annotated[Length, Field(ge=0.1, le=10)] | None = Field(
        None, description="With none, it is chosen"
    )
    length: Length | None = Field(None, description="Of the shell; with none, it is chosen")
    circulation: Literal["natural", "pumped"] = Field(
        "natural", description="With a pump, buoyancy need not give the circulation_ratio"
    )
    height: Annotated[Length, Field(le=100)] = Field(
        3.0, description="Of the water level above the top of the evaporator's tubes"
    )


class Circuit(Table):
    name: Annotated[Name, Operating.FIXED] = Field(description="What sections and paths call it")
    fluid: Annotated[str, Vocabulary.FLUID, Operating.FIXED] = Field(
        "water",
        description='Water, an oil such as "therminol-66", or a glycol: "ethylene-glycol 40 % by mass"',
    )
    max_film_temperature: Annotated[Temperature | None, Operating.FIXED] = Field(
        None,
        description="Of an oil or a glycol at the hottest wall; with none, its maker's or an assumed one",
    )
    pressure: Annotated[Pressure, Operating.LOAD] = Field(description="At the circuit's outlet")
    sliding_pressure: bool = Field(
        False, description="Away from the design point, the turbine sets the pressure by Stodola's law"
    )
    min_pressure: Annotated[Pressure | None, Operating.POINT] = Field(
        None,
        description="The floor of a sliding pressure; with none, 40 % of pressure, but not under 1 atm or a "
        "deaerator that feeds it",
    )
    inlet_temperature: Annotated[Temperature | None, Operating.LOAD] = Field(
        None, description="Feedwater, cold reheat steam, or the returning oil or glycol"
    )
    blowdown: Annotated[Share, Operating.LOAD] = Field(
        0.0, description="Water let out of the drum, as a share of the steam it makes"
    )
    flow: Annotated[MassFlow | None, Vocabulary.LIQUID_FLOW, Operating.POINT] = Field(
        None,
        description="A steam demand in place of a pinch, or the flow of a circuit with no evaporator. "
        "A liquid's is found if a section has targets for both the gas and the liquid",
    )
    design_pressure: Annotated[Pressure | None, Operating.FIXED] = Field(
        None,
        description="Of its drum and every section that gives none. With none, 1.1 × its highest gauge "
        "pressure, for an oil 10 bar(g) or more, and for economizers the feed pump's shut-off",
    )
    circulation_ratio: Annotated[float, Kind.NUMBER, Field(ge=1)] = Field(
        10.0, description="Flow through the evaporator tubes over the steam they make"
    )
    feed_from: CircuitName | None = Field(
        None, description="The preheater, or the circuit whose drum, supplies the feedwater"
    )
    steam_from: tuple[CircuitName, ...] = Field(
        (), description="Circuits whose steam returns from the turbine to this reheater, at inlet_temperature"
    )
    joined_by: tuple[CircuitName, ...] = Field(
        (), description="Circuits whose steam joins this reheater's inlet as it leaves them"
    )
    drum_extraction: Annotated[float, Kind.MASS_FLOW, Field(ge=0), Vocabulary.STEAM_FLOW, Operating.LOAD] = (
        Field(0.0, description="Saturated steam taken from the drum for a use outside the plant")
    )
    spray_water_temperature: Annotated[Temperature | None, Operating.POINT] = Field(
        None, description="For a reheater's spray; a circuit with a drum sprays its own feedwater"
    )
    drum: Annotated[DrumSpec, Operating.FIXED] = Field(
        default_factory=DrumSpec, description="For a circuit with an evaporator"
    )

    form = Form(common="fluid inlet_temperature flow", labels={"steam_from": "Reheats steam from"})

    @property
    def tube_fluid(self) -> TubeFluid:
        """The fluid that it holds. Nothing else decides this."""
        return named_fluid(self.fluid)

    @property
    def liquid(self) -> Liquid | None:
        """Its oil or glycol; None for water."""
        return None if self.fluid == "water" else cast(Liquid, self.tube_fluid)


class TubeService:
    """What a tube section does to its fluid. Exactly one of these holds, for a section and for its result."""

    __slots__ = ()
    if TYPE_CHECKING:
        kind: SectionKind

    @property
    def heats_liquid(self) -> bool:
        """An economizer, or a heater of any liquid."""
        return self.kind == "economizer"

    @property
    def boils(self) -> bool:
        """An evaporator: it has a drum, every tube is a stream, and its fluid stays at saturation."""
        return self.kind == "evaporator"

    @property
    def superheats(self) -> bool:
        """A superheater or reheater: it holds steam, whose pressure drop raises the pressure upstream."""
        return self.kind == "superheater"


class Section(SectionEntry, TubeService):
    has_tubes: ClassVar[bool] = True

    kind: Annotated[SectionKind, Operating.FIXED] = Field(description="What it does to the fluid")
    circuit: Annotated[CircuitName, Operating.FIXED] = Field(description="The circuit that passes through it")
    pinch: Annotated[TemperatureDifference | None, Operating.POINT] = Field(
        None, description="Gas outlet above saturation"
    )
    approach: Annotated[TemperatureDifference | None, Operating.POINT] = Field(
        None, description="Water outlet below saturation"
    )
    outlet_temperature: Annotated[Temperature | None, Operating.POINT] = Field(
        None, description="Of the fluid in the tubes"
    )
    gas_outlet_temperature: Annotated[Temperature | None, Operating.POINT] = Field(
        None, description="Of the gas"
    )
    fluid_pressure_drop: FluidPressureDrop | None = Field(
        None, description="Assumed where there is no hardware to compute it from"
    )
    max_fluid_pressure_drop: Annotated[FluidPressureDrop, Field(gt=0)] | None = Field(
        None, description="With none, a warning above 5 % of the pressure for steam and 3 bar for a liquid"
    )
    design_pressure: Annotated[Pressure | None, Operating.FIXED] = Field(
        None, description="Of its tubes and headers, in place of the circuit's or the feed pump's shut-off"
    )
    spray: Literal["inlet", "outlet"] | None = Field(
        None, description="Where this superheater has a spray, which holds the circuit's outlet_temperature"
    )
    bypass: Annotated[Share | None, Operating.LOAD] = Field(
        None, description="Share of the water that goes round this economizer"
    )
    min_approach: Annotated[TemperatureDifference | None, Operating.LOAD] = Field(
        None, description="Open this economizer's bypass until the circuit's water ends this far from boiling"
    )
    recirculation: Annotated[Annotated[float, Kind.NUMBER, Field(ge=0, le=20)] | None, Operating.LOAD] = (
        Field(
            None,
            description="Water returned from this economizer's outlet to its inlet, over the water it is fed",
        )
    )
    min_inlet_temperature: Annotated[Temperature | None, Operating.LOAD] = Field(
        None, description="Recirculate until the water enters this economizer's tubes this warm"
    )
    slipstream: Annotated[bool, Operating.FIXED] = Field(
        False, description="It takes only the stack gas that the [loop]'s duty needs"
    )
    bank: Annotated[BankSpec, Operating.FIXED] = Field(default_factory=BankSpec, description="Its hardware")

    form = Form(
        common="bank",
        by_kind={kind: " ".join(keys) for kind, keys in _TARGETS_BY_KIND.items()},
        labels={"bank": "Tube bank", "bypass": "Water bypass"},
    )

    @property
    def in_slipstream(self) -> bool:
        return self.slipstream

    @property
    def setting_paths(self) -> tuple[str, ...]:
        return tuple([f"section.{self.name}.{valve}" for valve in self.valves])

    @property
    def allowed_targets(self) -> tuple[str, ...]:
        """The thermal targets that its kind may have, the usual one first."""
        return _TARGETS_BY_KIND[self.kind]

    @property
    def targets(self) -> tuple[str, ...]:
        """The names of the thermal targets that it is given."""
        return tuple([key for key in TARGETS if getattr(self, key) is not None])

    @property
    def has_target_pair(self) -> bool:
        """It has a target for the gas and one for its liquid, which together can fix the liquid's flow."""
        return self.gas_outlet_temperature is not None and self.heats_liquid and len(self.targets) == 2

    @property
    def valves(self) -> tuple[str, ...]:
        """Which it has of "bypass" and "recirculation", whether fixed or holding a value."""
        bypass = self.bypass is not None or self.min_approach is not None
        recirculation = self.recirculation is not None or self.min_inlet_temperature is not None
        return ("bypass",) * bypass + ("recirculation",) * recirculation


class Burner(GasPathElement):
    fuel: Annotated[dict[str, float] | str, Vocabulary.FUEL] = Field(
        default_factory=lambda: {"CH4": 1.0},
        description=f"A gas's species by mole, or {', '.join(NAMED_FUELS)}; with none, methane",
    )
    heat_input: Annotated[Annotated[float, Kind.POWER, Field(ge=0)] | None, Operating.LOAD] = Field(
        None, description="Fire to this heat, on the lower heating value"
    )
    outlet_temperature: Annotated[Temperature | None, Operating.LOAD] = Field(
        None, description="Fire to this gas temperature"
    )
    steam_flow: Annotated[MassFlow | None, Vocabulary.STEAM_FLOW, Operating.LOAD] = Field(
        None, description="Fire until the circuit delivers this"
    )
    circuit: CircuitName | None = Field(None, description="Of steam_flow; with none, the first with a drum")
    min_oxygen: Annotated[Share | None, Vocabulary.WET_SHARE] = Field(
        None, description="Least left in the wet gas, by mole; with none, a warning under 3 %"
    )
    max_temperature: Temperature | None = Field(
        None, description="Limit behind the burner; with none, a warning above 925 °C"
    )
    max_heat_flux: Annotated[float, Kind.HEAT_FLUX, Field(gt=0)] | None = Field(
        None, description="Inside the tubes of the banks behind it; with none, a warning above 300 kW/m²"
    )

    form = Form(common="heat_input outlet_temperature steam_flow fuel")

    @property
    def fired_fuel(self) -> Fuel:
        if isinstance(self.fuel, str):
            return NAMED_FUELS[self.fuel]
        return fuel_from_species(self.fuel, "the burner's gas")

    @property
    def target(self) -> str:
        """The name of the key that it fires to."""
        return next(key for key in FIRING_TARGETS if getattr(self, key) is not None)

    @property
    def setting_paths(self) -> tuple[str, ...]:
        return ("burner.heat_input" if self.outlet_temperature is None else "burner.outlet_temperature",)

    def outlet_stream(self, stream: GasStream, settings: Settings) -> GasStream:
        """Fuel beyond what the oxygen can burn is left out."""
        fuel = self.fired_fuel.combustion
        if self.outlet_temperature is None:
            fuel_flow = settings["burner.heat_input"] / fuel.lower_heating_value
        else:
            fuel_flow = fuel_to_reach(stream, fuel, settings["burner.outlet_temperature"])
        return fired(stream, fuel, np.minimum(fuel_flow, stoichiometric_fuel(stream, fuel)))


class Bypass(GasPathElement):
    share: Annotated[Share | None, Operating.LOAD] = Field(
        None, description="Of the gas, sent past the burner and all the sections"
    )
    steam_flow: Annotated[MassFlow | None, Vocabulary.STEAM_FLOW, Operating.LOAD] = Field(
        None, description="Open until the circuit delivers no more than this"
    )
    circuit: CircuitName | None = Field(None, description="Of steam_flow; with none, the first with a drum")

    @property
    def setting_paths(self) -> tuple[str, ...]:
        return ("bypass.share",)

    def outlet_stream(self, stream: GasStream, settings: Settings) -> GasStream:
        return replace(stream, flow=stream.flow * (1 - settings["bypass.share"]))


class SteamTurbine(Table):
    isentropic_efficiency: Annotated[Efficiency, Operating.POINT] = Field(
        description="Of each expansion, from its inlet to its exhaust"
    )
    exhaust_pressure: Annotated[Pressure, Operating.POINT] = Field(
        description="The condenser's, or the back pressure"
    )
    max_wetness: Share | None = Field(
        None, description="Water in the exhaust, by mass; with none, a warning above 12 %"
    )
    process_steam: tuple[CircuitName, ...] = Field(
        (), description="Circuits whose steam goes elsewhere; all other steam enters the turbine"
    )

    form = Form(common="process_steam")
