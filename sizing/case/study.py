"""A process study: streams, utilities, steam levels, the gas turbine and the prices."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from sizing.case.case import Project
from sizing.case.economics import Currency, EnergyPrice, Factor, Money
from sizing.case.gas import GasSpec, Site
from sizing.case.table import (
    MOST_STEAM_LEVELS,
    MOST_STREAMS,
    MOST_UTILITIES,
    Efficiency,
    Form,
    MassFlow,
    Name,
    Pressure,
    Share,
    Table,
    Temperature,
    TemperatureDifference,
    Vocabulary,
)
from sizing.units import Kind

MOST_EFFECTIVENESS = 0.9
_Exponent = Annotated[float, Kind.NUMBER, Field(gt=0, le=2)]

Side = Literal["hot", "cold"]
FilmCoefficient = Annotated[float, Kind.COEFFICIENT, Field(gt=0)]


def _at_most_ninety(effectiveness: float) -> float:
    if effectiveness > MOST_EFFECTIVENESS:
        raise ValueError("a recuperator is at most 90 % effective. Give that or less")
    return effectiveness


_STREAM_LABELS = {
    "supply": "Supply temperature",
    "target": "Target temperature",
    "dt_contribution": "ΔT contribution",
}


class Turbine(Table):
    """With `inlet_temperature` it is a simple cycle. Otherwise `[gas]` is its exhaust."""

    power: Annotated[float, Kind.SHAFT_POWER, Field(gt=0)] | None = Field(
        default=None, description="Electric output; with neither this nor gas.flow, the least flow is found"
    )
    efficiency: Annotated[float, Kind.FRACTION, Field(gt=0, lt=0.7)] | None = Field(
        default=None,
        description="On LHV, whatever heating_value says; with none, from power and gas.flow, or else 30 %",
    )
    compressor_outlet_temperature: Temperature | None = Field(
        default=None, description="For a recuperator; with none, from pressure_ratio"
    )
    pressure_ratio: Annotated[float, Kind.NUMBER, Field(gt=1, le=60)] | None = Field(
        default=None, description="Of the compressor"
    )
    inlet_temperature: Temperature | None = Field(
        default=None, description="Of the expander; with pressure_ratio, a simple cycle gives the exhaust"
    )
    compressor_efficiency: Efficiency = Field(default=0.86, description="Isentropic")
    turbine_efficiency: Efficiency = Field(default=0.88, description="Isentropic, of the cycle's expander")
    generator_efficiency: Efficiency = Field(default=0.97, description="Of the cycle, with gear and bearings")
    pressure_loss: Share = Field(
        default=0.07, description="Share of the cycle's pressure ratio lost in inlet, combustor and exhaust"
    )
    fuel: Annotated[dict[str, float], Vocabulary.FUEL_ANALYSIS] = Field(
        default_factory=lambda: {"CH4": 1.0},
        description="By mole, for the afterburner and the boiler too; with none, methane",
    )
    max_effectiveness: Annotated[Share, AfterValidator(_at_most_ninety)] = Field(
        default=MOST_EFFECTIVENESS, description="Of a recuperator, up to 90 %; 0 % for none"
    )

    form = Form(common="power efficiency")


class AfterburnerLimits(Table):
    min_oxygen: Share | None = Field(
        default=None, description="Least left in the wet gas, by mole; with none, a warning under 3 %"
    )
    max_temperature: Temperature | None = Field(
        default=None, description="Limit behind the afterburner; with none, a warning above 925 °C"
    )


class StudyEconomics(Table):
    currency: Currency = Field(default="USD", description="Of every sum in the result")
    hours: Annotated[float, Kind.NUMBER, Field(gt=0, le=8784)] = Field(
        default=8000.0, description="Running hours a year"
    )
    fuel_price: Annotated[EnergyPrice | None, Vocabulary.FUEL_PRICE] = Field(
        default=None, description="With none, 27 USD/MWh is assumed"
    )
    power_price: EnergyPrice | None = Field(
        default=None, description="Of all the power made; with none, 90 USD/MWh is assumed"
    )
    cooling_price: EnergyPrice | None = Field(
        default=None, description="Of the heat to cold utilities; with none, 2 USD/MWh is assumed"
    )
    heating_value: Literal["hhv", "lhv"] = Field(
        default="hhv", description="The basis of both the fuel price and the displaced boiler's efficiency"
    )
    displaced_boiler_efficiency: Efficiency = Field(
        default=0.85, description="Of the boiler that would otherwise make the heat"
    )
    discount_rate: Share = Field(default=0.08, description="A year, in real terms")
    life: Annotated[int, Field(ge=1, le=100)] = Field(default=20, description="Years to repay the capital")

    form = Form(
        common="currency hours fuel_price power_price",
        labels={"hours": "Running hours a year", "life": "Plant life, years"},
    )


class StudyPrices(Table):
    """Each price is of the size that it names, and follows the size to the power of its exponent."""

    turbine: Money | None = Field(default=None, description="Installed, of 10 MW; with none, 15 million USD")
    turbine_exponent: _Exponent = Field(default=0.75, description="Of its power")
    recuperator: Money | None = Field(
        default=None, description="Installed, with a UA of 100 kW/K; with none, 1.5 million USD"
    )
    recuperator_exponent: _Exponent = Field(default=0.6, description="Of its UA")
    burner: Money | None = Field(default=None, description="Installed, of 10 MW; with none, 400,000 USD")
    burner_exponent: _Exponent = Field(default=0.6, description="Of its heat input")
    boiler: Money | None = Field(default=None, description="Installed, of 10 MW; with none, 1.5 million USD")
    boiler_exponent: _Exponent = Field(default=0.75, description="Of its duty")
    exchanger_fixed: Money | None = Field(
        default=None, description="a in an exchanger's price a + b·(A/m²)^c; with none, Towler and Sinnott's"
    )
    exchanger_area: Money | None = Field(default=None, description="b; with none, Towler and Sinnott's")
    exchanger_exponent: _Exponent = Field(default=1.2, description="c")
    largest_exchanger: Annotated[float, Kind.AREA, Field(gt=0)] = Field(
        default=1000.0, description="A larger unit is priced as several of this size"
    )
    installation_factor: Factor = Field(
        default=3.2, description="An exchanger's installed cost over its price"
    )
    exchange: dict[Currency, Factor] = Field(
        default_factory=dict, description="How much of each currency one US dollar buys, as { EUR = 0.92 }"
    )

    form = Form(labels={"exchange": "Exchange rates"})


class SteamLevel(Table):
    name: Name = Field(description="What results, paths and the saved HRSG case call it")
    pressure: Pressure = Field(description="At which it is raised and condenses")
    steam_temperature: Temperature | None = Field(None, description="With none, the steam is saturated")
    feedwater_temperature: Temperature | None = Field(
        None, description="With none, the drum of the level below feeds it, and the lowest is fed at 105 °C"
    )
    pinch: Annotated[TemperatureDifference, Field(gt=0)] = Field(
        10.0, description="The closest that the gas may come to this level's water and steam in the HRSG"
    )
    approach: Annotated[TemperatureDifference, Field(gt=0)] = Field(
        8.0, description="Its economizer's outlet below saturation"
    )
    dt_contribution: TemperatureDifference | None = Field(
        default=None,
        description="Its share of the difference to the process; with none, half of process.dt_min",
    )

    form = Form(common="steam_temperature pinch", labels={"dt_contribution": "ΔT contribution"})


class Process(Table):
    streams: Name | None = Field(
        default=None, description="A table of streams, CSV or workbook, relative to the study"
    )
    dt_min: TemperatureDifference = Field(
        description="The least temperature difference in an exchanger; a dt_contribution replaces its half"
    )

    form = Form(labels={"streams": "Table of streams"}, refers={"streams": "table"})


class Stream(Table):
    """Its heat is given one way: `heat_capacity_flow`, `duty`, or `mass_flow` with `specific_heat`."""

    name: Name = Field(description="Entries that share a name are the segments of one stream")
    supply: Temperature = Field(description="Where it starts")
    target: Temperature = Field(description="Where it must end; the same as supply if it boils or condenses")
    kind: Side | None = Field(
        default=None, description="A hot stream gives heat; needed where target is supply"
    )
    heat_capacity_flow: Annotated[float, Kind.CONDUCTANCE, Field(gt=0)] | None = Field(
        default=None, description="Mass flow times specific heat"
    )
    duty: Annotated[float, Kind.POWER, Field(gt=0)] | None = Field(
        default=None, description="The heat that it gives or takes"
    )
    mass_flow: MassFlow | None = Field(default=None, description="With specific_heat")
    specific_heat: Annotated[float, Kind.SPECIFIC_HEAT, Field(gt=0)] | None = Field(
        default=None, description="With mass_flow"
    )
    film_coefficient: FilmCoefficient | None = Field(
        default=None, description="With fouling and wall; for the area target"
    )
    dt_contribution: TemperatureDifference | None = Field(
        default=None,
        description="Its share of an exchanger's least difference; with none, half of process.dt_min",
    )

    form = Form(common="heat_capacity_flow duty", labels=_STREAM_LABELS)


class Utility(Table):
    name: Name = Field(description="What results call it")
    supply: Temperature = Field(description="Where it starts")
    target: Temperature = Field(description="Where it ends; the same as supply if it boils or condenses")
    kind: Side | None = Field(
        default=None, description="A hot utility gives heat; needed where target is supply"
    )
    film_coefficient: FilmCoefficient | None = Field(
        default=None, description="With fouling and wall; for the area target"
    )
    dt_contribution: TemperatureDifference | None = Field(
        default=None,
        description="Its share of an exchanger's least difference; with none, half of process.dt_min",
    )

    form = Form(common="kind", labels=_STREAM_LABELS)

    @property
    def is_hot(self) -> bool:
        return self.kind == "hot" if self.kind else self.supply > self.target


class StudyGas(GasSpec):
    flow: Annotated[MassFlow, Vocabulary.GAS_FLOW] | None = Field(
        default=None, description="Exhaust flow; with none, the least that heats the process is found"
    )
    flow_factor: Literal[1] = Field(default=1, description="A study takes its exhaust flow as it is given")
    temperature: Temperature | None = Field(
        default=None, description="Of the exhaust; left out where a cycle gives it"
    )
    composition: Annotated[dict[str, float], Vocabulary.GAS_ANALYSIS] | None = Field(
        default=None,
        description="In percent or fractions; wet, unless moisture is given. Left out where a cycle gives it",
    )
    film_coefficient: FilmCoefficient = Field(default=60.0, description="With fouling; for the area target")
    dt_contribution: TemperatureDifference | None = Field(
        default=None,
        description="Its share of the difference to the process; with none, half of process.dt_min",
    )


class StudyModel(Table):
    """Once loaded, `stream` holds the rows of `process.streams` too."""

    format: Literal[1] = Field(description="Version of the file format")
    title: str = Field(default="", description="Printed at the head of every report")
    project: Project = Field(default_factory=Project)
    site: Site = Field(default_factory=Site)
    process: Process
    stream: tuple[Stream, ...] = Field(
        default=(), max_length=MOST_STREAMS, description="Streams beside, or in place of, process.streams"
    )
    utility: tuple[Utility, ...] = Field(
        default=(), max_length=MOST_UTILITIES, description="Hot and cold, in any order"
    )
    gas: StudyGas | None = None
    turbine: Turbine | None = None
    afterburner: AfterburnerLimits = Field(default_factory=AfterburnerLimits)
    economics: StudyEconomics = Field(default_factory=StudyEconomics)
    prices: StudyPrices = Field(default_factory=StudyPrices)
    steam_level: tuple[SteamLevel, ...] = Field(
        default=(), max_length=MOST_STEAM_LEVELS, description="Steam for an HRSG to raise, in any order"
    )

    form = Form(
        common="title process stream utility gas turbine afterburner steam_level economics",
        labels={
            "project": "Title block",
            "stream": "Streams",
            "utility": "Utilities",
            "steam_level": "Steam levels",
            "prices": "Equipment prices",
        },
    )

    @property
    def contributions(self) -> dict[str, list[float | None]]:
        """The ΔT contribution of all that exchanges heat, by group. None where it is left to ΔTmin."""
        groups: dict[str, Sequence[Stream | Utility | StudyGas | SteamLevel]] = {
            "streams": self.stream,
            "utilities": self.utility,
            "exhaust": [self.gas or StudyGas()] if self.gas or self.turbine else [],
            "steam levels": self.steam_level,
        }
        return {name: [each.dt_contribution for each in group] for name, group in groups.items()}

    @property
    def has_contributions(self) -> bool:
        return any(each is not None for group in self.contributions.values() for each in group)
