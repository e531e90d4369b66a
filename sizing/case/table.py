"""What every table of a case has in common, and the limits on an input's size."""

from collections.abc import Mapping
from enum import Enum
from functools import cache
from typing import Annotated, ClassVar, NamedTuple, Self, cast, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field

from sizing.units import Kind

LARGEST_DOCUMENT = 5_000_000  # bytes of a case, bid, study or price book
LARGEST_TABLE = 1_000_000_000  # bytes
LARGEST_UNPACKED = 1_000_000_000  # bytes of a workbook
DEEPEST_NESTING = 32

MOST_ROWS = 1_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 50_000_000
MOST_TITLE_ROWS = 50
MOST_POINTS = 1_000_000  # of an array, a range or a grid

MOST_SECTIONS = 60
MOST_CIRCUITS = 20
MOST_OPERATING_CASES = 100
MOST_PAST_PRICES = 50
MOST_STREAMS = 10_000
MOST_UTILITIES = 20
MOST_STEAM_LEVELS = 6

MOST_PROBLEMS = 100  # that are shown of one table, or of one file's syntax


class Form(NamedTuple):
    """How a form shows a table. Keys are parted by spaces.

    The `common` keys, those of its kind and those that are required come first, and the rest are folded. A
    table that names none shows all. `labels` stand over the keys' usual names. `refers` says what a key's
    text, or a mapping's names, stand for where no Vocabulary does.
    """

    common: str = ""
    by_kind: Mapping[str, str] = {}
    labels: Mapping[str, str] = {}
    refers: Mapping[str, str] = {}


class Table(BaseModel):
    """A table of the case file. A key that is None was left open."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
    form: ClassVar[Form] = Form()

    @classmethod
    @cache
    def left_out(cls) -> Self:
        """The table with no key given. All cases share it, and so what is worked out from it."""
        return cast(Self, cls.model_construct())


class GivenBySource:
    """Marks a key that a case must give unless it has a `[source]`."""


class Operating(Enum):
    """Marks how far a key may change as the plant runs, as in ``Annotated[MassFlow, Operating.LOAD]``.

    A key with no mark takes that of its table, and with none there it is CASE.
    """

    FIXED = "settled once the plant is bought"
    CASE = "may differ between operating cases"
    POINT = "may also differ between the points of one batch"
    LOAD = "as POINT, and any change takes the plant off its design point"

    @property
    def by_point(self) -> bool:
        return self in (Operating.POINT, Operating.LOAD)


@cache
def marked_keys(table: type[Table], *marks: Operating) -> tuple[str, ...]:
    """The keys of a table that carry one of these marks themselves."""
    return tuple(key for key, field in table.model_fields.items() if any(m in field.metadata for m in marks))


def operating_mark(table: type[Table], path: str, inherited: Operating = Operating.CASE) -> Operating | None:
    """The mark of the key at a dotted path. None if the path leads to no key of this table."""
    key, _, rest = path.partition(".")
    if (field := table.model_fields.get(key)) is None:
        return None
    mark = next((each for each in field.metadata if isinstance(each, Operating)), inherited)
    tables = tables_in(field.annotation)
    if not tables or not rest:
        return mark
    if get_origin(field.annotation) not in (tuple, dict):
        return operating_mark(tables[0], rest, mark)
    # An entry's name comes next, and may itself hold dots.
    steps = rest.split(".")
    found = (
        operating_mark(inner, ".".join(steps[start:]), mark)
        for start in range(1, len(steps))
        for inner in tables
    )
    return next(filter(None, found), mark)


def tables_in(annotation: object) -> tuple[type[Table], ...]:
    """The tables that a key may hold: several where `kind` tells them apart."""
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return (annotation,)
    return tuple(table for part in get_args(annotation) for table in tables_in(part))


class Vocabulary(Enum):
    """Tells the reader how to read a key that is not a plain quantity."""

    GAS_ANALYSIS = "flue-gas species, as fractions that sum to one"
    FUEL_ANALYSIS = "fuel-gas species, as fractions that sum to one"
    FUEL = "the name of a fuel, or a gas's species"
    ULTIMATE_ANALYSIS = "a fuel's elements, moisture and ash, as fractions that sum to one"
    GAS_FLOW = "a mass flow, or a normal or actual volume flow of the gas"
    LIQUID_FLOW = "a mass flow, or for a liquid a volume flow at its inlet"
    STEAM_FLOW = "a mass flow, never a volume"
    FUEL_FLOW = "a mass flow, a volume flow of oil, or a normal volume flow of gas"
    CONSUMER_FLOW = "a mass flow, a volume flow of water, or a normal volume flow of gas"
    FUEL_PRICE = "a price of heat, or of a volume or a mass of the fuel"
    FUEL_SULPHUR = "a share by mass, or a mass in a normal volume of fuel gas"
    SO2 = "a share, or a mass of SO₂ in a normal volume"
    SO3 = "a share, or a mass of SO₃ in a normal volume"
    DUST = "a mass in a normal volume, wet or dry as the analysis is"
    DRY_SHARE = "a share of the dry gas, unless it is marked (wet)"
    WET_SHARE = "a share of the wet gas"
    WALL = "a length, or a gauge"
    FLUID = "water, a thermal oil, or a glycol with its strength"
    TUBE_MATERIAL = "a tube grade"
    FIN_MATERIAL = "a fin metal"
    CIRCUIT = "the name of a circuit"
    SECTION = "the name of a section"
    CURRENCY = "an ISO currency code"
    CASE_FILE = "a case file, relative to the file that names it"
    TURBINE = "the name of a turbine or an engine"
    RUNS_FILE = "a CSV file or a workbook of the maker's runs, relative to the case"
    LOGO_FILE = "a PNG or JPEG file, relative to the case"
    INCLUDE = "a TOML file, relative to the case, whose keys lie under those of this table"


Temperature = Annotated[float, Kind.TEMPERATURE, Field(gt=0)]
TemperatureDifference = Annotated[float, Kind.TEMPERATURE_DIFFERENCE, Field(ge=0)]
Pressure = Annotated[float, Kind.PRESSURE, Field(gt=0)]
GasPressureDrop = Annotated[float, Kind.GAS_PRESSURE_DROP, Field(ge=0)]
FluidPressureDrop = Annotated[float, Kind.FLUID_PRESSURE_DROP, Field(ge=0)]
MassFlow = Annotated[float, Kind.MASS_FLOW, Field(gt=0)]
Share = Annotated[float, Kind.FRACTION, Field(ge=0, lt=1)]
Efficiency = Annotated[float, Kind.FRACTION, Field(gt=0, le=1)]
Length = Annotated[float, Kind.LENGTH, Field(gt=0)]
SmallLength = Annotated[float, Kind.SMALL_LENGTH, Field(gt=0)]
Velocity = Annotated[float, Kind.VELOCITY, Field(gt=0)]
Conductivity = Annotated[float, Kind.CONDUCTIVITY, Field(gt=0)]
Fouling = Annotated[float, Kind.RESISTANCE, Field(ge=0)]
Count = Annotated[int, Field(ge=1)]
Name = Annotated[str, Field(min_length=1)]
CircuitName = Annotated[str, Vocabulary.CIRCUIT]
SectionName = Annotated[str, Vocabulary.SECTION]
