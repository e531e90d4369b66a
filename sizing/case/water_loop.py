"""The water loop that carries heat from a slipstream of stack gas, and its consumer."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from correlations.pipes import NOMINAL_SIZES
from correlations.shell_and_tube import TubeLayout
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
    Operating,
    Pressure,
    SmallLength,
    Table,
    Temperature,
    Velocity,
    Vocabulary,
)
from sizing.units import Kind

# What a rating needs, and all that `size` chooses.
GEOMETRY_KEYS = (
    "shell_id",
    "tubes",
    "tube_od",
    "tube_wall",
    "tube_length",
    "tube_passes",
    "pitch",
    "baffles",
)
EXCHANGER_HARDWARE = (*GEOMETRY_KEYS, "shell_wall", "tube_design_pressure", "shell_design_pressure")

# The paths of what `size` chooses beside the banks.
LOOP_HARDWARE = (
    "loop.flow",
    "loop.pipe_dn",
    "loop.insulation",
    "loop.duct_diameter",
    *(f"consumer.exchanger.{key}" for key in EXCHANGER_HARDWARE),
)


def _usual_passes(passes: int) -> int:
    if passes not in (1, 2, 4, 6, 8):
        raise ValueError(f"{passes} passes are not rated. Use 1, 2, 4, 6 or 8")
    return passes


class ExchangerSpec(Table):
    """One shell pass, with the consumer's fluid in the tubes."""

    shell_id: Annotated[SmallLength, Field(ge=0.04, le=2.5)] | None = Field(
        None, description="Bore of the shell"
    )
    tubes: Count | None = Field(None, description="In all passes together")
    tube_od: Annotated[SmallLength, Field(ge=0.008, le=0.08)] | None = Field(
        None, description="Outside diameter of the tube"
    )
    tube_wall: Annotated[SmallLength, Vocabulary.WALL] | None = Field(None, description="Tube wall")
    tube_length: Annotated[Length, Field(ge=0.1, le=30)] | None = Field(
        None, description="Between the tubesheets"
    )
    tube_passes: Annotated[int, AfterValidator(_usual_passes)] | None = Field(
        None, description="1 (counterflow), 2, 4, 6 or 8"
    )
    pitch: SmallLength | None = Field(None, description="Tube to tube; size takes 1.25 × tube_od")
    layout: TubeLayout = Field("triangular", description="Of the tubes")
    baffles: Annotated[Count, Field(le=500)] | None = Field(
        None, description="Segmental, cut 25 %, evenly spaced"
    )
    tube_material: Annotated[str, Vocabulary.TUBE_MATERIAL] = Field("SA-192", description="Tube grade")
    corrosion_allowance: Annotated[float, Kind.SMALL_LENGTH, Field(ge=0)] = Field(
        0.5e-3, description="Added to the tube wall that pressure needs"
    )
    shell_wall: SmallLength | None = Field(None, description="With none, the plate that its pressure needs")
    tube_design_pressure: Annotated[Pressure, Field(le=400e5)] | None = Field(
        None, description="With none, 1.1 × the consumer's highest gauge pressure"
    )
    shell_design_pressure: Annotated[Pressure, Field(le=400e5)] | None = Field(
        None, description="With none, 1.1 × the loop's highest gauge pressure"
    )
    tube_fouling: Fouling = Field(0.00018, description="On the inside area")
    shell_fouling: Fouling = Field(0.00018, description="On the outside area")
    max_tube_pressure_drop: Annotated[FluidPressureDrop, Field(gt=0)] | None = Field(
        None, description="With none, a warning above 10 psi, or 5 % of a gas's pressure (water's, 25 %)"
    )
    max_shell_pressure_drop: Annotated[FluidPressureDrop, Field(gt=0)] | None = Field(
        None, description="With all the loop's water; with none, a warning above 10 psi"
    )
    max_tube_velocity: Velocity | None = Field(
        None, description="With none, a warning above 30 m/s for gas and 2.5 m/s for water"
    )

    form = Form(
        common="shell_id tubes tube_od tube_length tube_passes", labels={"shell_id": "Shell inside diameter"}
    )


class Consumer(Table):
    kind: Annotated[Literal["fuel_gas", "water"], Operating.FIXED] = Field(
        description="Fuel gas, or a plain duty to water"
    )
    composition: Annotated[dict[str, float], Vocabulary.FUEL_ANALYSIS] = Field(
        default_factory=lambda: {"CH4": 1.0}, description="Of fuel gas, by mole; with none, methane"
    )
    flow: Annotated[MassFlow | None, Vocabulary.CONSUMER_FLOW, Operating.LOAD] = Field(
        None, description="Through its exchanger"
    )
    duty: Annotated[Annotated[float, Kind.POWER, Field(gt=0)] | None, Operating.LOAD] = Field(
        None, description="For water, in place of flow"
    )
    inlet_pressure: Annotated[Pressure | None, Operating.LOAD] = Field(
        None, description="For water, 4 bar(a) if left out"
    )
    inlet_temperature: Annotated[Temperature, Operating.LOAD] = Field(description="Ahead of its exchanger")
    delivery_pressure: Annotated[Pressure | None, Operating.LOAD] = Field(
        None, description="Of fuel gas, behind its letdown; with none, there is no letdown"
    )
    outlet_temperature: Annotated[Temperature, Operating.LOAD] = Field(
        description="Wanted; for fuel gas, at delivery_pressure"
    )
    exchanger: Annotated[ExchangerSpec, Operating.FIXED] = Field(
        default_factory=ExchangerSpec, description="Its shell-and-tube exchanger"
    )

    form = Form(
        common="flow inlet_pressure", by_kind={"fuel_gas": "composition delivery_pressure", "water": "duty"}
    )


def _standard(size: int) -> int:
    if size not in NOMINAL_SIZES:
        raise ValueError(f"DN {size} is not a standard size. Use one of {', '.join(map(str, NOMINAL_SIZES))}")
    return size


class Loop(Table):
    circuit: CircuitName = Field(description="The circuit of the slipstream sections")
    supply_temperature: Annotated[Temperature, Operating.LOAD] = Field(
        description="Leaving those sections; the slipstream holds it"
    )
    pipe_length: Length = Field(description="Supply and return together")
    flow: Annotated[MassFlow | None, Vocabulary.LIQUID_FLOW] = Field(
        None,
        description="Of the pump; with none, that which returns the water at the circuit's inlet_temperature",
    )
    pipe_dn: Annotated[int, AfterValidator(_standard)] | None = Field(
        None,
        description="Nominal size of schedule 40 pipe, as 100; with none, by velocity and pressure drop",
    )
    max_velocity: Velocity = Field(2.0, description="In the pipe")
    insulation: Annotated[float, Kind.SMALL_LENGTH, Field(ge=0)] | None = Field(
        None, description="Thickness; with none, the least standard one that loses under 1 % of the duty"
    )
    insulation_conductivity: Conductivity = Field(0.045, description="Of the insulation, as laid")
    fittings: Annotated[float, Kind.FRACTION, Field(ge=0, le=10)] = Field(
        0.3, description="Pressure lost in bends and valves, as a share of that in the straight pipe"
    )
    valve_pressure_drop: FluidPressureDrop = Field(0.5e5, description="Of the consumer's three-way valve")
    duct_diameter: Length | None = Field(
        None, description="Of the slipstream's ducts; with none, that which gives 15 m/s"
    )
    duct_length: Length = Field(20.0, description="Of those ducts, out and back, for their weight and cost")
    fan_efficiency: Efficiency = Field(0.65, description="Of the slipstream's fan and motor together")

    form = Form(common="flow")
