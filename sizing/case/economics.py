"""Prices and the terms on which a plant is judged."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, SkipValidation, model_validator

from sizing.case.table import MOST_PAST_PRICES, Efficiency, Form, Operating, Share, Table, Vocabulary
from sizing.units import Kind, Price


def _not_negative(price: Price) -> Price:
    if price.amount < 0:
        raise ValueError("a price cannot be below zero")
    return price


_NOT_NEGATIVE = AfterValidator(_not_negative)
Money = Annotated[Price, Kind.MONEY, _NOT_NEGATIVE]
EnergyPrice = Annotated[Price, Kind.ENERGY_PRICE, _NOT_NEGATIVE]
MassPrice = Annotated[Price, Kind.MASS_PRICE, _NOT_NEGATIVE]
LengthPrice = Annotated[Price, Kind.LENGTH_PRICE, _NOT_NEGATIVE]
AreaPrice = Annotated[Price, Kind.AREA_PRICE, _NOT_NEGATIVE]
Currency = Annotated[str, Vocabulary.CURRENCY]
Year = Annotated[int, Field(ge=1900, le=2200)]
Factor = Annotated[float, Kind.NUMBER, Field(gt=0)]
Markup = Annotated[float, Kind.FRACTION, Field(ge=0, le=5)]
Escalation = Annotated[float, Kind.FRACTION, Field(ge=-0.5, le=0.5)]
Depreciation = Literal[
    "none", "straight-line", "declining-balance", "macrs-5", "macrs-7", "macrs-15", "macrs-20"
]


class Uncertainty(Table):
    """Each range runs from P10 to P90 about the case's own value. All the defaults are assumed."""

    cost_below: Share | None = Field(
        default=None, description="How far the installed cost may be under; with none, by its accuracy class"
    )
    cost_above: Markup | None = Field(
        default=None, description="How far the installed cost may be over; with none, by its accuracy class"
    )
    fuel_price: Share = Field(default=0.3, description="Either way, over the whole life; the burner's too")
    power_price: Share = Field(default=0.3, description="Either way, over the whole life")
    carbon_price: Share = Field(default=0.5, description="Either way, over the whole life")
    hours: Share = Field(default=0.1, description="Either way, but never more than a full year")
    heat: Share = Field(default=0.05, description="Of the heat recovered, either way")
    upkeep: Share = Field(default=0.5, description="Either way, as a share of the upkeep itself")
    discount_rate: Share = Field(
        default=0.02, description="Points either way, but not below zero; for the tornado chart only"
    )
    samples: Annotated[int, Field(ge=100, le=100_000)] = Field(default=4000, description="Futures drawn")
    seed: Annotated[int, Field(ge=0)] = Field(default=1, description="The same seed draws the same futures")

    form = Form(labels={"heat": "Heat recovered"})


class SteamValue(Table):
    as_power: bool = Field(default=False, description="By its work in the [steam_turbine], at power_price")
    heat_price: Annotated[EnergyPrice | None, Operating.CASE] = Field(
        default=None, description="Of its heat above the feedwater's"
    )
    mass_price: Annotated[MassPrice | None, Operating.CASE] = Field(
        default=None, description="Of the steam at its outlet"
    )

    form = Form(
        labels={"as_power": "Value as power", "heat_price": "Price of heat", "mass_price": "Price of steam"}
    )

    @property
    def ways(self) -> list[str]:
        """The keys that are given, of which one is allowed."""
        return [key for key, value in self if value]


class Economics(Table):
    currency: Currency = Field("USD", description="Of every sum in the result")
    year: Year | None = Field(None, description="Of the prices in the result; with none, the index's last")
    hours: Annotated[float, Kind.NUMBER, Field(gt=0, le=8784)] = Field(
        8000.0, description="Running hours a year, unless operating cases give theirs"
    )
    fuel_price: Annotated[EnergyPrice | None, Vocabulary.FUEL_PRICE, Operating.CASE] = Field(
        None, description="Of the fuel that the recovered heat displaces; with none, only the cost is given"
    )
    burner_fuel_price: Annotated[EnergyPrice | None, Vocabulary.FUEL_PRICE, Operating.CASE] = Field(
        None, description="Of the duct burner's fuel; with none, fuel_price"
    )
    carbon_price: Annotated[MassPrice | None, Operating.CASE] = Field(
        None, description="Of CO₂: credited for the fuel displaced, and charged for the burner's"
    )
    steam: dict[Annotated[str, Vocabulary.CIRCUIT], SteamValue] = Field(
        default_factory=dict, description="One key of these values a circuit's steam, in place of fuel_price"
    )
    heating_value: Literal["hhv", "lhv"] = Field(
        "hhv", description="The basis of both the fuel price and the displaced boiler's efficiency"
    )
    displaced_fuel: Annotated[dict[str, float] | str | None, Vocabulary.FUEL, Operating.CASE] = Field(
        None, description="For the CO₂ saved: a name or species, as source.fuel; with none, that or methane"
    )
    displaced_boiler_efficiency: Annotated[Efficiency, Operating.CASE] = Field(
        0.85,
        description="Of the boiler that would otherwise make the heat; with none, a source boiler's",
    )
    power_price: Annotated[EnergyPrice | None, Operating.CASE] = Field(
        None, description="Values back-pressure, pumps and fan"
    )
    turbine_power: Annotated[Annotated[float, Kind.SHAFT_POWER, Field(ge=0)] | None, Operating.CASE] = Field(
        None, description="Output of the gas turbine or engine whose exhaust this is; with none, the source's"
    )
    back_pressure_loss: Share = Field(
        0.0045, description="Share of output lost for each 10 mbar of gas pressure drop; for an engine, 0.2 %"
    )
    draught_fan: Literal["forced", "induced"] = Field(
        "forced",
        description="The fan of a source boiler that takes the added draught",
    )
    fan_efficiency: Efficiency = Field(0.65, description="Of that fan and its motor together")
    plant_output: Annotated[float, Kind.SHAFT_POWER, Field(gt=0)] | None = Field(
        None, description="Net electric output of the whole plant, for its gain in efficiency"
    )
    plant_efficiency: Efficiency | None = Field(
        None,
        description="Net, before the recovery, and on LHV whatever heating_value says; "
        "with none, from a fuel-gas consumer's flow",
    )
    pump_efficiency: Efficiency = Field(0.70, description="Of pump and motor together")
    upkeep: Share = Field(0.02, description="A year's upkeep, as a share of the installed cost")
    discount_rate: Share = Field(0.08, description="A year, in real terms, and after any tax")
    life: Annotated[int, Field(ge=1, le=100)] = Field(20, description="Years over which savings count")
    fuel_escalation: Escalation = Field(0.0, description="Yearly rise of fuel prices, over inflation")
    power_escalation: Escalation = Field(0.0, description="Yearly rise of the power price, over inflation")
    carbon_escalation: Escalation = Field(0.0, description="Yearly rise of the carbon price, over inflation")
    upkeep_escalation: Escalation = Field(0.0, description="Yearly rise of upkeep, over inflation")
    tax_rate: Share = Field(0.0, description="On the net saving less depreciation")
    depreciation: Depreciation = Field("none", description="How the installed cost is set against tax")
    depreciation_years: Annotated[int, Field(ge=1, le=100)] | None = Field(
        None, description="For a straight line or a declining balance; with none, the life"
    )
    inflation: Share = Field(
        0.0, description="A year. It only wears down depreciation, as every other rate is real"
    )
    uncertainty: Uncertainty = Field(
        default_factory=Uncertainty,
        description="Assumed ranges, from P10 to P90, for the tornado chart and the odds of cost and payback",
    )

    form = Form(
        common="currency hours fuel_price heating_value power_price discount_rate life",
        labels={"steam": "Value of steam", "hours": "Running hours a year", "life": "Plant life, years"},
    )


class Rates(Table):
    """A rate that is left open comes from the built-in price book."""

    tube_carbon_steel: MassPrice | None = Field(default=None, description="Carbon-steel tube and header pipe")
    tube_t11: MassPrice | None = Field(default=None, description="1¼Cr-½Mo tube and header pipe")
    tube_t22: MassPrice | None = Field(default=None, description="2¼Cr-1Mo tube and header pipe")
    tube_t91: MassPrice | None = Field(default=None, description="9Cr-1Mo-V tube and header pipe")
    tube_austenitic: MassPrice | None = Field(default=None, description="Austenitic tube and header pipe")
    fin_carbon_steel: MassPrice | None = Field(default=None, description="Carbon-steel fin strip")
    fin_409: MassPrice | None = Field(default=None, description="Type 409 fin strip")
    fin_austenitic: MassPrice | None = Field(default=None, description="Austenitic fin strip")
    fin_aluminium: MassPrice | None = Field(default=None, description="Aluminium fin strip")
    fin_copper: MassPrice | None = Field(default=None, description="Copper fin strip")
    finning: LengthPrice | None = Field(
        default=None, description="Winding and welding, per length of fin root"
    )
    weld: Money | None = Field(
        default=None, description="One end of a carbon-steel tube of 50.8 × 3 mm, fitted, welded and tested"
    )
    header_fabrication: MassPrice | None = Field(default=None, description="Making a header, beyond its pipe")
    drum: MassPrice | None = Field(default=None, description="A drum of 10 t with its internals")
    casing: AreaPrice | None = Field(default=None, description="Casing plate, with its frame")
    lining: AreaPrice | None = Field(default=None, description="Insulation and liner of casing and ducts")
    duct: AreaPrice | None = Field(default=None, description="Plate and stiffeners of inlet and outlet ducts")
    supports: MassPrice | None = Field(default=None, description="Tube support plates and acoustic baffles")
    stack: MassPrice | None = Field(default=None, description="Self-supporting steel stack")
    stack_fittings: Money | None = Field(
        default=None, description="Damper, platforms and field joints, per 100 kg/s of gas beyond the first"
    )
    wet_liner: AreaPrice | None = Field(default=None, description="Stainless liner of a casing that runs wet")
    condensate_drain: Money | None = Field(
        default=None, description="Drain, trap and neutraliser for 1 kg/s of condensate"
    )
    trim: Money | None = Field(
        default=None, description="Valves, piping and instruments of a drum making 10 kg/s"
    )
    burner: Money | None = Field(default=None, description="A duct burner of 10 MW, with its fuel train")
    bypass_damper: Money | None = Field(
        default=None, description="Damper and bypass stack for 50 kg/s of gas"
    )
    deaerator: Money | None = Field(
        default=None, description="A deaerator for 10 kg/s of feedwater, with its valves and stand"
    )
    deaerator_storage: Money | None = Field(default=None, description="Its tank, for 10 m³ of water")
    scr_catalyst: Money | None = Field(
        default=None, description="An SCR for 50 kg/s of gas, with its ammonia grid and skid"
    )
    co_catalyst: Money | None = Field(default=None, description="A CO catalyst for 50 kg/s of gas")
    pipe: MassPrice | None = Field(default=None, description="A loop's pipe, with its fittings and supports")
    insulation: AreaPrice | None = Field(
        default=None, description="Of a loop's pipe and a slipstream's ducts, by the area of its jacket"
    )
    loop_trim: Money | None = Field(
        default=None, description="Valves, expansion vessel and instruments of a loop of 10 kg/s"
    )
    recirculation_trim: Money | None = Field(
        default=None, description="Valves and pipes that return 10 kg/s round an economizer"
    )
    motor: Money | None = Field(default=None, description="A pump's or fan's motor of 10 kW, with its drive")
    slipstream_duct: AreaPrice | None = Field(default=None, description="Round duct, with its supports")
    slipstream_dampers: Money | None = Field(
        default=None, description="The two that shut off a slipstream of 20 m³/s"
    )
    engineering: Money | None = Field(default=None, description="For a plant with 1 million USD of hardware")
    freight: Markup | None = Field(default=None, description="Share of the equipment cost")
    erection: Markup | None = Field(default=None, description="Share of the equipment cost")
    contingency: Markup | None = Field(default=None, description="Share of equipment, freight and erection")


class CaseFile(str):
    """A file's full name, with the case that the reader found in it."""

    model: Any


class PastPrice(Table):
    name: str = Field("", description="What the result calls it")
    duty: Annotated[float, Kind.POWER, Field(gt=0)] | None = Field(
        None, description="Of a boiler of 1 to 300 MW, which is then taken as typical of its size"
    )
    case: Annotated[str, Vocabulary.CASE_FILE, SkipValidation] | None = Field(
        None, description="In place of duty: the plant itself, which is sized if it has no banks"
    )
    price: Money = Field(description="What was paid")
    year: Year = Field(description="Of that price")
    scope: Literal["equipment", "erected", "installed"] = Field(
        description="Equipment as bought; with freight and erection; or with contingency too"
    )

    form = Form(common="name duty")

    @model_validator(mode="after")
    def _is_one_purchase(self) -> "PastPrice":
        if (self.duty is None) == (self.case is None):
            raise ValueError("give its duty or its case file, and only one of them")
        if self.price.amount == 0:
            raise ValueError("its price must be above zero")
        return self


class Prices(Table):
    book: Annotated[str, Vocabulary.INCLUDE] | None = Field(
        default=None, description="A file with the keys of this table; keys given here stand over it"
    )
    rates: Rates = Field(default_factory=Rates, description="Your own rates, in place of the built-in ones")
    quotes: dict[str, Money] = Field(
        default_factory=dict,
        description='Prices in place of items of the bill, as { Pump = "9000 EUR" }, or of all "Equipment"',
    )
    past: tuple[PastPrice, ...] = Field(
        default=(),
        max_length=MOST_PAST_PRICES,
        description="What you have paid before, to which the built-in rates are scaled",
    )
    year: Year | None = Field(
        default=None, description="Of your own rates and quotes; with none, the year of the result"
    )
    exchange: dict[Currency, Factor] = Field(
        default_factory=dict, description="How much of each currency one US dollar buys, as { EUR = 0.92 }"
    )
    index: Literal["plant", "us-boiler"] = Field(
        default="plant",
        description="Moves rates between years: the plant cost index, or US boiler producer prices",
    )
    index_values: dict[str, Factor] = Field(
        default_factory=dict,
        description="Your own index, from its first year on, as { 2026 = 100, 2028 = 107 }",
    )
    location_factor: Factor = Field(
        default=1.0, description="Multiplies the built-in rates, which are for the USA"
    )

    form = Form(
        common="book quotes exchange location_factor",
        labels={
            "book": "Price book",
            "exchange": "Exchange rates",
            "index": "Cost index",
            "past": "Past prices",
        },
    )
