"""The terms of an enquiry that only the buyer knows."""

from pydantic import Field

from sizing.case.table import Form, Name, Table, Temperature


class EnquiryTerms(Table):
    """Printed on the enquiry sheet, and used in no calculation. What is left out is the bidder's to state."""

    code: str = Field("", description='Of design and construction, as "ASME Section I, stamped"')
    design_temperature: dict[str, Temperature] = Field(
        default_factory=dict,
        description='The least for the pressure parts, by circuit, as { feed = "200 degC" }',
    )
    fuel: str = Field("", description="What is burnt to make the gas; with none, the source's fuel")
    scope: tuple[Name, ...] = Field(
        (),
        description='To be priced beyond the plant that the case describes, as ["Ladders and platforms"]',
    )
    by_buyer: tuple[Name, ...] = Field((), description='What bidders are to leave out, as ["Foundations"]')
    delivery: str = Field("", description='The time or date wanted, as "30 weeks from order"')
    delivery_terms: str = Field("", description='The place and terms, as "DAP Leeds, Incoterms 2020"')
    bids_due: str = Field("", description="Printed as typed")
    contact: str = Field("", description="Where bids and questions go")
    notes: tuple[Name, ...] = Field((), description="Further requirements, each a paragraph")
    show_prices: bool = Field(
        True, description="Whether bidders are told the prices and discount rate of [economics]"
    )

    form = Form(
        common="code delivery bids_due contact",
        labels={"code": "Design code", "scope": "Further scope", "by_buyer": "Supplied by the buyer"},
        refers={"design_temperature": "circuit"},
    )
