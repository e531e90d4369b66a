"""The site and the gas that enters the plant."""

from typing import Annotated, Literal

from pydantic import Field

from sizing.case.table import (
    Form,
    GasPressureDrop,
    GivenBySource,
    MassFlow,
    Operating,
    Pressure,
    Share,
    Table,
    Temperature,
    TemperatureDifference,
    Vocabulary,
)
from sizing.units import ATMOSPHERE, ZERO_CELSIUS, Kind


class Site(Table):
    ambient_temperature: Annotated[Temperature, Operating.POINT] = Field(
        ZERO_CELSIUS + 15, description="Air temperature; the dead state for exergy and efficiency"
    )
    ambient_pressure: Annotated[Pressure, Operating.POINT] = Field(
        ATMOSPHERE, description="Air pressure; the zero of gauge pressures"
    )
    relative_humidity: Annotated[float, Kind.FRACTION, Field(ge=0, le=1), Operating.POINT] = Field(
        0.6, description="Of the air that a source burns its fuel in"
    )


class OwnSpecificHeat(Table):
    at: Literal["inlet", "mean"] = Field("mean", description="The gas temperature of a section to take it at")
    points: tuple[tuple[Temperature, Annotated[float, Kind.SPECIFIC_HEAT, Field(gt=0)]], ...] = Field(
        min_length=1, description="Pairs of temperature and specific heat, joined by straight lines"
    )

    form = Form(labels={"at": "Taken at"})


class TurbineFuel(Table):
    flow: Annotated[MassFlow, Vocabulary.FUEL_FLOW, Operating.POINT] = Field(
        description="Fuel burnt to make the whole of gas.flow"
    )
    sulphur: Annotated[Share, Vocabulary.FUEL_SULPHUR, Operating.POINT] = Field(
        description="Sulphur in that fuel, all of which burns to the dioxide"
    )
    basis: Literal["mass"] = Field("mass", description="Basis of sulphur, whatever that of the gas")

    form = Form(labels={"basis": "Basis"})


class GasSpec(Table):
    flow: Annotated[MassFlow | None, Vocabulary.GAS_FLOW, Operating.LOAD, GivenBySource] = Field(
        None, description="Gas flow into the plant. Needed unless the source gives it"
    )
    flow_factor: Annotated[float, Kind.NUMBER, Field(gt=0, le=10), Operating.LOAD] = Field(
        1.0, description="Multiplies the gas flow, whether the case, a table or the source gives it"
    )
    temperature: Annotated[Temperature | None, Operating.LOAD, GivenBySource] = Field(
        None, description="Gas temperature at the inlet. Needed unless the source gives it"
    )
    composition: Annotated[
        dict[str, float] | None, Vocabulary.GAS_ANALYSIS, Operating.LOAD, GivenBySource
    ] = Field(
        None, description="In percent or fractions; wet, unless moisture is given. Needed with no source"
    )
    # Once a case is read, its analysis and its impurities are those of the wet gas.
    moisture: Annotated[Share | None, Vocabulary.WET_SHARE, Operating.LOAD] = Field(
        None, description="Water in the wet gas, by volume. It marks composition, so2 and dust as dry"
    )
    basis: Literal["mole", "mass"] = Field("mole", description="Basis of the analysis and of so2")
    heat_loss: Annotated[Share, Operating.POINT] = Field(
        0.0, description="Share of each section's gas-side heat lost through the casing"
    )
    so2: Annotated[Share | None, Vocabulary.SO2, Operating.POINT] = Field(
        None, description="Sulphur dioxide in the gas"
    )
    fuel: TurbineFuel | None = Field(None, description="The turbine's or boiler's fuel, in place of so2")
    so3: Annotated[Share | None, Vocabulary.SO3] = Field(
        None, description="Sulphur trioxide in the gas; counts where so2 and so3_conversion give less"
    )
    so3_conversion: Annotated[Share, Operating.POINT] = Field(
        0.01, description="Share of the sulphur dioxide that becomes trioxide"
    )
    dust: Annotated[Annotated[float, Kind.CONCENTRATION, Field(ge=0)] | None, Vocabulary.DUST] = Field(
        None,
        description="Solids in the gas. Above 150 mg/Nm³ they limit fins and speed, and add fouling",
    )
    acid_dew_point_method: Literal["okkes", "verhoff-banchero"] = Field(
        "okkes", description="Correlation for the acid dew point"
    )
    dew_point_margin: TemperatureDifference = Field(
        10.0, description="How far the coldest metal must stay above the acid and water dew points"
    )
    max_pressure_drop: Annotated[GasPressureDrop, Field(gt=0)] | None = Field(
        None, description="Limit on the whole gas-side pressure drop"
    )
    other_pressure_drop: Annotated[GasPressureDrop, Operating.POINT] = Field(
        0.0,
        description="Ducts, stack and all else that is not a section; counts toward the limit and the cost",
    )
    min_stack_temperature: Temperature | None = Field(None, description="Lowest stack temperature allowed")
    specific_heat: OwnSpecificHeat | None = Field(None, description="Your own specific heat, for balance")

    form = Form(
        common="flow temperature composition max_pressure_drop",
        labels={"other_pressure_drop": "Other pressure drop"},
    )
