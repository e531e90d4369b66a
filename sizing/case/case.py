"""The whole case, with its design choices, title block and operating cases."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, cast, get_args

from pydantic import Field, PlainValidator, SkipValidation

from correlations.fluid import TubeFluid
from sizing.case.catalyst import Catalyst
from sizing.case.deaerator import Deaerator
from sizing.case.economics import Economics, Prices
from sizing.case.enquiry import EnquiryTerms
from sizing.case.firing_duct import FiringDuct
from sizing.case.gas import GasSpec, Site
from sizing.case.gas_path import GasPathElement, SectionEntry
from sizing.case.plant import BankSpec, Burner, Bypass, Circuit, MechanicalSpec, Section, SteamTurbine
from sizing.case.readings import Readings
from sizing.case.shop import Shop
from sizing.case.source import Source
from sizing.case.table import (
    MOST_CIRCUITS,
    MOST_OPERATING_CASES,
    MOST_SECTIONS,
    Form,
    Name,
    Operating,
    Table,
    Temperature,
    TemperatureDifference,
    Velocity,
    Vocabulary,
    marked_keys,
)
from sizing.case.water_loop import Consumer, Loop
from sizing.units import Kind

HOURS_IN_A_LEAP_YEAR = 8784.0
# What results call the file's own values, where they stand beside named cases.
BASE = "base"
# The only bank keys that change as a plant runs.
CONDITION_KEYS = marked_keys(BankSpec, Operating.POINT)
# Those of them that a sound bank has no need of, with the values that it has.
AS_NEW = {"performance_factor": 1.0, "gas_leakage": 0.0}
FOULING_KEYS = tuple(key for key in CONDITION_KEYS if key not in AS_NEW)

_Gap = Annotated[TemperatureDifference, Field(gt=0)]

# What a `[[section]]` may be, told apart by `kind`. With a wrong kind, its keys decide.
AnySection = Section | Catalyst | FiringDuct


def _section_of_its_kind(entry: Any) -> Any:
    if isinstance(entry, SectionEntry):
        return entry
    keys = entry if isinstance(entry, dict) else {}

    def fit(table: type[Table]) -> tuple[bool, int]:
        fields = table.model_fields
        return keys.get("kind") in get_args(fields["kind"].annotation), len(keys.keys() & fields.keys())

    return max(get_args(AnySection), key=fit).model_validate(entry)


class DesignSpec(Table):
    operating_case: str | None = Field(
        None, description="The operating case that size designs for; with none, the file's own values"
    )
    representative_points: Annotated[int, Field(ge=1, le=50)] = Field(
        6, description="How many operating cases stand for the hours of a year of readings"
    )
    area_margin: Annotated[float, Kind.FRACTION, Field(ge=0, le=1)] = Field(
        0.0, description="Surface that size adds beyond what the duty needs"
    )
    max_gas_velocity: Velocity = Field(30.0, description="Between the tubes")
    max_water_velocity: Velocity = Field(2.0, description="In economizer tubes")
    max_oil_velocity: Velocity = Field(3.0, description="In tubes that hold a thermal oil")
    max_glycol_velocity: Velocity = Field(2.0, description="In tubes that hold a glycol")
    max_steam_velocity: Velocity = Field(
        30.0,
        description="In superheater tubes. Left out, low-pressure and reheat steam have the shop's limit",
    )

    form = Form(
        common="operating_case area_margin max_gas_velocity",
        labels={"operating_case": "Design case"},
        refers={"operating_case": "operating_case"},
    )


class LogoFile(str):
    """A file's full name, with the picture that the reader found in it."""

    png: bytes


class Project(Table):
    name: str = Field("", description="Project, for the title block")
    tag: str = Field("", description="Item number, or equipment tag")
    revision: str = Field("", description="Revision of the datasheet")
    client: str = Field("", description="Whom it is for")
    date: str = Field("", description="Printed as typed")
    document_number: str = Field("", description="Number of the document")
    prepared_by: str = Field("", description="Name or initials of its author")
    checked_by: str = Field("", description="Name or initials of whoever checked it")
    logo: Annotated[str | None, Vocabulary.LOGO_FILE, SkipValidation] = Field(
        None, description="A picture for the title block"
    )
    paper: Literal["a4", "letter"] = Field("a4", description="Paper size of PDFs")

    form = Form(common="name tag revision client")


class OperatingCase(Table):
    name: Name = Field(description="What results and paths call it")
    hours: Annotated[float, Kind.NUMBER, Field(ge=0, le=HOURS_IN_A_LEAP_YEAR)] = Field(
        0.0, description="A year's running; with none it is checked, but earns nothing"
    )
    origin: str = Field("", description="Where its values came from, for the datasheet")
    set: dict[str, Any] = Field(
        default_factory=dict, description='Values by dotted path, as { "gas.flow" = "35 kg/s" }'
    )

    form = Form(common="hours set", labels={"set": "What differs"}, refers={"set": "input"})


class OptimizeBounds(Table):
    min_pinch: _Gap = Field(6.0, description="Least pinch target of any evaporator")
    max_pinch: _Gap = Field(80.0, description="Greatest pinch target")
    min_approach: _Gap = Field(6.0, description="Least approach target of any economizer")
    max_approach: _Gap = Field(40.0, description="Greatest approach target")
    min_gas_outlet_temperature: Temperature | None = Field(
        None, description="For a section with that target; with none, min_pinch above the fluid that it meets"
    )
    max_gas_outlet_temperature: Temperature | None = Field(
        None, description="With none, max_pinch above that fluid"
    )
    min_gas_velocity: Velocity = Field(
        8.0, description="In the fastest bank of a casing. The greatest is design.max_gas_velocity"
    )


class CaseModel(Table):
    format: Annotated[Literal[1], Operating.FIXED] = Field(description="Version of the file format")
    title: Annotated[str, Operating.FIXED] = Field("", description="Printed at the head of every report")
    project: Annotated[Project, Operating.FIXED] = Field(default_factory=Project.left_out)
    site: Site = Field(default_factory=Site.left_out)
    source: Source | None = None
    gas: GasSpec = Field(default_factory=GasSpec.left_out)
    burner: Burner | None = None
    bypass: Bypass | None = None
    circuit: tuple[Circuit, ...] = Field(min_length=1, max_length=MOST_CIRCUITS)
    section: tuple[Annotated[AnySection, PlainValidator(_section_of_its_kind)], ...] = Field(
        min_length=1, max_length=MOST_SECTIONS, description="In gas order"
    )
    bank: Annotated[BankSpec, Operating.FIXED] = Field(
        default_factory=BankSpec.left_out, description="Bank keys for every section"
    )
    deaerator: Deaerator | None = None
    loop: Annotated[Loop | None, Operating.FIXED] = None
    consumer: Consumer | None = None
    design: Annotated[DesignSpec, Operating.FIXED] = Field(default_factory=DesignSpec.left_out)
    shop: Annotated[Shop, Operating.FIXED] = Field(default_factory=Shop.left_out)
    steam_turbine: SteamTurbine | None = None
    mechanical: Annotated[MechanicalSpec, Operating.FIXED] = Field(default_factory=MechanicalSpec.left_out)
    economics: Annotated[Economics | None, Operating.FIXED] = None
    prices: Annotated[Prices, Operating.FIXED] = Field(default_factory=Prices.left_out)
    enquiry: Annotated[EnquiryTerms, Operating.FIXED] = Field(default_factory=EnquiryTerms.left_out)
    optimize: Annotated[OptimizeBounds, Operating.FIXED] = Field(default_factory=OptimizeBounds.left_out)
    readings: Annotated[Readings, Operating.FIXED] = Field(default_factory=Readings.left_out)
    operating_case: Annotated[tuple[OperatingCase, ...], Operating.FIXED] = Field(
        (), max_length=MOST_OPERATING_CASES, description="Other ways of running"
    )

    form = Form(
        common="title source gas burner bypass circuit section bank deaerator loop consumer steam_turbine "
        "economics operating_case",
        labels={
            "project": "Title block",
            "source": "Gas source",
            "burner": "Duct burner",
            "bypass": "Gas bypass",
            "circuit": "Circuits",
            "section": "Sections",
            "bank": "All tube banks",
            "loop": "Water loop",
            "consumer": "Heat consumer",
            "design": "Design limits",
            "shop": "Shop rules",
            "mechanical": "Mechanical design",
            "prices": "Equipment prices",
            "optimize": "Bounds of the optimum",
            "readings": "Plant readings",
            "operating_case": "Operating cases",
        },
    )

    @property
    def gas_path(self) -> tuple[GasPathElement, ...]:
        """All that the gas passes through, in order."""
        if self.burner is None or (place := self.burner_place) is None:
            return (*filter(None, (self.bypass, self.burner)), *self.section)
        duct = cast(FiringDuct, self.section[place]).holding(self.burner, self.banks_ahead_of_burner > 0)
        return (*filter(None, [self.bypass]), *self.section[:place], duct, *self.section[place + 1 :])

    @property
    def burner_place(self) -> int | None:
        """The index of the firing duct among the sections. With none, a burner is ahead of them all."""
        return next((at for at, each in enumerate(self.section) if isinstance(each, FiringDuct)), None)

    @property
    def banks_ahead_of_burner(self) -> int:
        """How many tube sections the gas crosses unfired, in a case that has a burner."""
        return sum(each.has_tubes for each in self.section[: self.burner_place or 0])

    def is_behind_burner(self, section: Section) -> bool:
        ahead = self.tube_sections[: self.banks_ahead_of_burner] if self.burner else self.tube_sections
        return all(each.name != section.name for each in ahead)

    @property
    def tube_sections(self) -> tuple[Section, ...]:
        """The sections that have a circuit and a bank, in gas order, as in `Performance.sections`."""
        return tuple([each for each in self.section if isinstance(each, Section)])

    @property
    def catalysts(self) -> tuple[Catalyst, ...]:
        return tuple([each for each in self.section if isinstance(each, Catalyst)])

    @property
    def feeders(self) -> set[str]:
        """The circuits that hand their water on: to another circuit, or to the deaerator."""
        names = (*(each.feed_from for each in self.circuit), self.value("deaerator.preheater"))
        return {name for name in names if name is not None}

    def sections_in(self, circuit: str) -> tuple[Section, ...]:
        """A circuit's tube sections, in gas order."""
        return tuple([each for each in self.tube_sections if each.circuit == circuit])

    def has_drum(self, circuit: str) -> bool:
        return any(each.boils for each in self.sections_in(circuit))

    def delivers_steam(self, circuit: str) -> bool:
        return not all(each.heats_liquid for each in self.sections_in(circuit))

    def outlet_section(self, circuit: str) -> Section:
        """The section by which a circuit's fluid leaves."""
        return min(self.sections_in(circuit), key=lambda each: (each.heats_liquid, each.boils))

    def tube_fluid(self, section: Section) -> TubeFluid:
        return self.section_circuit(section).tube_fluid

    @property
    def has_steam(self) -> bool:
        """In the plant's own tubes: a boiler that is only the gas's source does not count."""
        return not all(section.heats_liquid for section in self.tube_sections)

    @property
    def holds_water(self) -> bool:
        return any(circuit.liquid is None for circuit in self.circuit)

    @property
    def loop_fluid_name(self) -> str:
        """What messages call the liquid in the [loop]."""
        own = (each for each in self.circuit if self.loop and each.name == self.loop.circuit)
        return next((each.tube_fluid.name for each in own), "water")

    def fluid_name(self, section: Section) -> str:
        """What messages call the fluid in a section."""
        return "steam" if section.superheats else self.tube_fluid(section).name

    def section_circuit(self, section: Section) -> Circuit:
        return next(circuit for circuit in self.circuit if circuit.name == section.circuit)

    def bank_spec(self, section: Section) -> BankSpec:
        """The section's own bank keys over the case's."""
        return section.bank.over(self.bank)

    def replace_banks(self, banks: Mapping[str, BankSpec]) -> "CaseModel":
        """This case with the keys of `banks`, by section name, laid over those sections' own."""
        sections = tuple(
            section.model_copy(update={"bank": banks[section.name].over(section.bank)})
            if section.name in banks and isinstance(section, Section)
            else section
            for section in self.section
        )
        return self.model_copy(update={"section": sections})

    def replace_values(self, values: Mapping[str, Any]) -> "CaseModel":
        """This case with SI values set by dotted path. They are the caller's to validate."""
        case = self
        for path, value in values.items():
            case = _replaced(case, path, value)
        return case

    def value(self, path: str) -> Any:
        """The SI value at a dotted path; None where it, or a table on the way to it, is left open."""
        node: Any = self
        while path and node is not None:
            if type(node) is tuple:
                index, path = _named_entry(node, path)
                node = node[index]
            else:
                key, _, path = path.partition(".")
                node = node.get(key) if type(node) is dict else getattr(node, key)
        return node


def _named_entry(entries: tuple[Any, ...], path: str) -> tuple[int, str]:
    """The index of the entry whose name starts the path, and the rest of it. A name may itself hold dots."""
    dotted = f"{path}."
    name = max([entry.name for entry in entries if dotted.startswith(f"{entry.name}.")], key=len)
    return [entry.name for entry in entries].index(name), path[len(name) + 1 :]


def _replaced(node: Any, path: str, value: Any) -> Any:
    if not path:
        return value
    if isinstance(node, tuple):
        index, rest = _named_entry(node, path)
        return (*node[:index], _replaced(node[index], rest, value), *node[index + 1 :])
    key, _, rest = path.partition(".")
    if isinstance(node, dict):
        return node | {key: _replaced(node.get(key), rest, value)}
    return node.model_copy(update={key: _replaced(getattr(node, key), rest, value)})
