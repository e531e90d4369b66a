"""The turbine, engine or boiler that makes the gas."""

from pathlib import PurePath
from typing import Annotated, Literal

from pydantic import Field, SkipValidation

from correlations.air import OXYGEN_IN_AIR
from correlations.fuel import NAMED_FUELS, Fuel, fuel_from_analysis, fuel_from_species
from correlations.turbines import Rating
from sizing.case.runs import Runs, RunsFile
from sizing.case.table import (
    Efficiency,
    Form,
    MassFlow,
    Operating,
    Pressure,
    Share,
    Table,
    Temperature,
    Vocabulary,
)
from sizing.case.turbine_library import find_rating
from sizing.units import Kind

SourceKind = Literal["turbine", "engine", "boiler"]
HeatingValue = Literal["lhv", "hhv"]

USUAL_FUEL = "natural-gas"
# Keys of which a source takes one.
FIRING_KEYS = ("heat_input", "fuel_flow", "steam_flow", "heat_rate")
AIR_KEYS = ("oxygen", "excess_air")
HEATING_VALUE_KEYS = ("higher_heating_value", "lower_heating_value")

_SpecificEnergy = Annotated[float, Kind.SPECIFIC_ENERGY, Field(gt=0)]


class Source(Table):
    kind: Annotated[SourceKind | None, Operating.FIXED] = Field(
        None, description="What makes the gas; with none, the model's kind, or a turbine for a table of runs"
    )
    model: Annotated[str | None, Vocabulary.TURBINE, Operating.FIXED] = Field(
        None, description="A turbine or an engine of the library, which `hrsgkit turbines` lists"
    )
    performance: Annotated[str | None, Vocabulary.RUNS_FILE, SkipValidation, Operating.FIXED] = Field(
        None, description="The maker's table of runs, a CSV or a workbook; it stands over the model"
    )
    load: Annotated[float, Kind.FRACTION, Field(gt=0), Operating.LOAD] = Field(
        1.0, description="Of a model or a table of runs; or a boiler's share of the firing or steam given"
    )
    power: Annotated[Annotated[float, Kind.SHAFT_POWER, Field(gt=0)] | None, Operating.LOAD] = Field(
        None, description="Output of a turbine or an engine"
    )
    heat_rate: Annotated[Annotated[float, Kind.HEAT_RATE, Field(gt=0)] | None, Operating.LOAD] = Field(
        None, description="Heat input over power, on heating_value"
    )
    efficiency: Annotated[Efficiency | None, Operating.LOAD] = Field(
        None, description="On heating_value. A boiler's is without this plant; with none, by its heat losses"
    )
    heat_input: Annotated[Annotated[float, Kind.POWER, Field(gt=0)] | None, Operating.LOAD] = Field(
        None, description="Firing rate, on heating_value"
    )
    fuel_flow: Annotated[MassFlow | None, Vocabulary.FUEL_FLOW, Operating.LOAD] = Field(
        None, description="Fuel burnt"
    )
    heating_value: HeatingValue | None = Field(
        None,
        description="Basis of heat_input, heat_rate and efficiency. A boiler that gives one of them must "
        "say; otherwise lhv for a turbine or an engine, and hhv for a boiler",
    )
    oxygen: Annotated[
        Annotated[float, Kind.FRACTION, Field(ge=0, lt=OXYGEN_IN_AIR)] | None,
        Vocabulary.DRY_SHARE,
        Operating.LOAD,
    ] = Field(None, description="In the dry gas, by volume")
    excess_air: Annotated[Annotated[float, Kind.FRACTION, Field(ge=0)] | None, Operating.LOAD] = Field(
        None, description="Air beyond what the fuel needs, in place of oxygen"
    )
    fuel: Annotated[dict[str, float] | str | None, Vocabulary.FUEL] = Field(
        None, description=f"{', '.join(NAMED_FUELS)}, or a gas's species by mole; with none, {USUAL_FUEL}"
    )
    ultimate_analysis: Annotated[dict[str, float] | None, Vocabulary.ULTIMATE_ANALYSIS] = Field(
        None, description="C, H, O, N, S, moisture and ash, by mass as fired; it stands over a named oil's"
    )
    sulphur: Annotated[
        Annotated[float, Kind.FRACTION, Field(ge=0, lt=0.5)] | None, Vocabulary.FUEL_SULPHUR, Operating.CASE
    ] = Field(None, description="In the fuel, by mass; it stands over that of the fuel's analysis")
    higher_heating_value: _SpecificEnergy | None = Field(
        None, description="Of the fuel as fired; with neither heating value, from its analysis"
    )
    lower_heating_value: _SpecificEnergy | None = Field(None, description="In place of the higher")
    steam_flow: Annotated[MassFlow | None, Vocabulary.STEAM_FLOW, Operating.LOAD] = Field(
        None, description="A boiler's steam, in place of its firing rate"
    )
    steam_pressure: Annotated[Pressure | None, Operating.LOAD] = Field(
        None, description="Of steam_flow; with none, the pressure of the one water circuit"
    )
    steam_temperature: Annotated[Temperature | None, Operating.LOAD] = Field(
        None, description="Of steam_flow; with none, saturated"
    )
    feedwater_temperature: Annotated[Temperature | None, Operating.LOAD] = Field(
        None, description="Of steam_flow, ahead of this plant; with none, the one water circuit's inlet"
    )
    blowdown: Annotated[Share, Operating.LOAD] = Field(
        0.0, description="The boiler's, as a share of steam_flow"
    )
    radiation_loss: Annotated[Share, Operating.LOAD] = Field(
        0.01, description="A boiler's losses other than its flue gas, as a share of its heat input"
    )

    form = Form(
        common="kind",
        by_kind={
            "": "model load performance",
            "turbine": "model load performance power heat_rate",
            "engine": "model load performance power heat_rate",
            "boiler": "fuel steam_flow heat_input heating_value oxygen load",
        },
        labels={"performance": "Maker's runs"},
    )

    @property
    def machine(self) -> SourceKind:
        """Its kind, given or implied."""
        return self.kind or (self.rating.kind if self.rating else "turbine")

    @property
    def rating(self) -> Rating | None:
        """The library's rating of its model, on the fuel most like its own."""
        return None if self.model is None else find_rating(self.model, self.fired_fuel.is_gas)

    @property
    def runs(self) -> Runs | None:
        """What its table of runs holds."""
        return self.performance.runs if isinstance(self.performance, RunsFile) else None

    @property
    def credit(self) -> str | None:
        """Where the figures of its model or its table come from."""
        if self.performance is not None:
            return f"The maker's runs in {PurePath(self.performance).name}"
        return f"Indicative, from the library: {self.rating.source}" if self.rating else None

    @property
    def is_boiler(self) -> bool:
        return self.kind == "boiler"

    @property
    def has_curves(self) -> bool:
        """Whether its power, fuel and exhaust follow from its load and the ambient."""
        return self.model is not None or self.performance is not None

    @property
    def basis(self) -> HeatingValue:
        """Its heating_value, given or usual."""
        return self.heating_value or ("hhv" if self.is_boiler else "lhv")

    @property
    def fired_fuel(self) -> Fuel:
        """The fuel that its keys describe."""
        if self.ultimate_analysis is not None:
            fuel = fuel_from_analysis(
                self.ultimate_analysis, self.fuel if isinstance(self.fuel, str) else None
            )
        elif isinstance(self.fuel, dict):
            fuel = fuel_from_species(self.fuel)
        else:
            fuel = NAMED_FUELS[self.fuel or USUAL_FUEL]
        if self.sulphur is not None:
            fuel = fuel.with_sulphur(self.sulphur)
        return fuel.measured(self.higher_heating_value, self.lower_heating_value)

    def given(self, *keys: str) -> list[str]:
        """Those of these keys that the case sets."""
        return [key for key in keys if key in self.model_fields_set and getattr(self, key) is not None]
