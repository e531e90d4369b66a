"""A vendor's bid: its price, what it guarantees, and the hardware that it offers."""

from typing import Annotated, Literal

from pydantic import Field

from sizing.case.economics import Money, Year
from sizing.case.plant import BankSpec, SectionKind
from sizing.case.table import (
    MOST_SECTIONS,
    FluidPressureDrop,
    Form,
    GasPressureDrop,
    MassFlow,
    Name,
    Table,
    Temperature,
)
from sizing.units import Kind, Price

Area = Annotated[float, Kind.AREA, Field(gt=0)]


class Guarantee(Table):
    flow: dict[str, MassFlow] = Field(
        default_factory=dict, description='The least of water or steam, by circuit, as { steam = "30 t/h" }'
    )
    outlet_temperature: dict[str, Temperature] = Field(
        default_factory=dict,
        description='The least of the water or steam, by circuit, as { steam = "420 degC" }',
    )
    gas_pressure_drop: Annotated[GasPressureDrop, Field(gt=0)] | None = Field(
        default=None, description="The most, with the enquiry's catalysts and gas.other_pressure_drop"
    )
    slipstream_pressure_drop: Annotated[GasPressureDrop, Field(gt=0)] | None = Field(
        default=None, description="The most on the gas side of a loop's stack exchanger, behind a boiler"
    )
    duty: Annotated[float, Kind.POWER, Field(gt=0)] | None = Field(
        default=None, description="The least heat absorbed in all the sections"
    )
    gas_outlet_temperature: Temperature | None = Field(
        default=None, description="The most, behind the last section"
    )
    fluid_pressure_drop: dict[str, Annotated[FluidPressureDrop, Field(gt=0)]] = Field(
        default_factory=dict,
        description='The most from inlet to outlet, by circuit, as { feed = "0.4 bar" }',
    )

    form = Form(labels={"flow": "Water or steam flow"})


class Guarantees(Guarantee):
    """Its own keys are for the enquiry's design case."""

    operating_case: dict[str, Guarantee] = Field(
        default_factory=dict, description="Guarantees for other operating cases, by name"
    )

    form = Form(labels={"flow": "Water or steam flow", "operating_case": "Other operating cases"})


class Offer(Table):
    vendor: Name = Field(description="What results call the bid")
    reference: str = Field(default="", description="The quotation's number and revision")
    price: Money = Field(description="In any currency for which the enquiry has an exchange rate")
    year: Year | None = Field(
        default=None, description="Of the price and the adjustments; with none, that of the result"
    )
    adjustments: dict[str, Annotated[Price, Kind.MONEY]] = Field(
        default_factory=dict,
        description='Scope that it leaves out, as { Stack = "90000 USD" }; below zero for extra scope',
    )
    exclusions: tuple[Name, ...] = Field(
        default=(), description='Scope that it leaves out and does not price, as ["freight", "insulation"]'
    )
    delivery: str = Field(default="", description='In the vendor\'s words, as "14 weeks ex works"')
    area: Area | None = Field(
        default=None, description="Total outside area of all the sections, fins included"
    )
    guarantee: Guarantees = Field(default_factory=Guarantees)

    form = Form(
        common="reference adjustments exclusions delivery area guarantee",
        labels={"guarantee": "Guarantees", "adjustments": "Price adjustments"},
    )


class BidBank(BankSpec):
    """As much of a bank as the vendor states."""

    area: Area | None = Field(default=None, description="In a bid: its total outside area, fins included")

    def over(self, base: BankSpec) -> BankSpec:
        """The keys of a case's bank, which has no area."""
        keys = dict(base) | {key: value for key, value in self if value is not None}
        return BankSpec().model_copy(update={key: keys[key] for key in BankSpec.model_fields})


class BidSection(Table):
    name: Name = Field(description="The enquiry's name for it, or a new one with kind and circuit")
    kind: Literal[SectionKind, "catalyst", "burner"] | None = Field(
        default=None, description="For a section that the enquiry does not name"
    )
    circuit: str | None = Field(default=None, description="For a section that the enquiry does not name")
    bank: BidBank = Field(default_factory=BidBank, description="Its hardware, or part of it")

    form = Form(common="bank", labels={"bank": "Tube bank"})


class BidModel(Table):
    format: Literal[1] = Field(description="Version of the file format")
    title: str = Field(default="", description="Such as the quotation's number")
    bid: Offer
    bank: BidBank = Field(default_factory=BidBank, description="Bank keys for every section")
    section: tuple[BidSection, ...] = Field(
        default=(),
        max_length=MOST_SECTIONS,
        description="In gas order. Unless each bank can be rated, the bid is ranked on unverified guarantees",
    )

    form = Form(common="title bid section bank", labels={"section": "Sections", "bank": "All tube banks"})
