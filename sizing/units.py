"""The kinds of quantity: the unit in which each is shown, and the figures that it is good for.

Inside the engine every value is a float in coherent SI. A field states its kind with
``Annotated[float, Kind.MASS_FLOW]``; reading, JSON keys, pint output and display all follow from that.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import combinations
from typing import Literal, NamedTuple, TypeVar

from correlations.arrays import Array
from correlations.caching import cached_property

UnitSystem = Literal["si", "us"]
Number = TypeVar("Number", float, Array)

ZERO_CELSIUS = 273.15
ATMOSPHERE = 101_325.0
GRAVITY = 9.80665
HOUR = 3600.0
INCH = 0.0254
FOOT = 0.3048
POUND = 0.45359237
RANKINE = 5 / 9
BTU = 1055.05585262  # International Table
PSI = POUND * GRAVITY / INCH**2
INCH_OF_WATER = 1000 * GRAVITY * INCH


class Unit(NamedTuple):
    """SI value = number × scale + offset."""

    symbol: str
    scale: float = 1.0
    offset: float = 0.0

    def from_si(self, value: Number) -> Number:
        return (value - self.offset) / self.scale + 0.0  # the sum turns −0.0 into 0.0

    def to_si(self, number: Number) -> Number:
        return number * self.scale + self.offset


class Kind(Enum):
    """Each member: its name in words, its SI unit for pint, its JSON key suffix, its SI and US units."""

    NUMBER = "number", "", "", Unit(""), Unit("")
    FRACTION = "share", "", "", Unit("%", 0.01), Unit("%", 0.01), Unit("")
    TEMPERATURE = (
        "temperature", "K", "C", Unit("°C", 1, ZERO_CELSIUS), Unit("°F", RANKINE, 459.67 * RANKINE),
    )  # fmt: skip
    TEMPERATURE_DIFFERENCE = "temperature difference", "delta_degC", "K", Unit("K"), Unit("°F", RANKINE)
    PRESSURE = "absolute pressure", "Pa", "bar", Unit("bar(a)", 1e5), Unit("psia", PSI)
    # Results only: a pressure that is read in as gauge is stored as absolute.
    GAUGE_PRESSURE = "gauge pressure", "Pa", "barg", Unit("bar(g)", 1e5), Unit("psig", PSI)
    GAS_PRESSURE_DROP = (
        "gas pressure drop", "Pa", "Pa", Unit("mbar", 100), Unit("in WC", INCH_OF_WATER), Unit("Pa"),
    )  # fmt: skip
    FLUID_PRESSURE_DROP = "pressure drop", "Pa", "bar", Unit("bar", 1e5), Unit("psi", PSI)
    STRESS = "stress", "Pa", "MPa", Unit("MPa", 1e6), Unit("ksi", 1000 * PSI)
    MASS_FLOW = "mass flow", "kg/s", "kg_s", Unit("kg/s"), Unit("lb/h", POUND / HOUR)
    VOLUME_FLOW = "volume flow", "m**3/s", "m3_s", Unit("m³/s"), Unit("ft³/min", FOOT**3 / 60)
    # In a normal m³ (0 °C, 1 atm). A grain is 1/7,000 lb, and a standard cubic foot is at 60 °F.
    CONCENTRATION = (
        "concentration", "kg/m**3", "mg_Nm3",
        Unit("mg/Nm³", 1e-6), Unit("gr/scf", POUND / 7000 / FOOT**3 * 519.67 / 491.67),
    )  # fmt: skip
    POWER = "heat flow", "W", "kW", Unit("kW", 1e3), Unit("MMBtu/h", 1e6 * BTU / HOUR)
    SHAFT_POWER = "power", "W", "kW", Unit("kW", 1e3), Unit("kW", 1e3)
    ENERGY = "energy", "J", "MWh", Unit("MWh", 1e6 * HOUR), Unit("MMBtu", 1e6 * BTU)
    SPECIFIC_ENERGY = "specific energy", "J/kg", "kJ_kg", Unit("kJ/kg", 1e3), Unit("Btu/lb", BTU / POUND)
    HEAT_RATE = "heat rate", "", "kJ_kWh", Unit("kJ/kWh", 1 / HOUR), Unit("Btu/kWh", BTU / 1e3 / HOUR)
    SPECIFIC_HEAT = (
        "specific heat", "J/kg/K", "kJ_kgK",
        Unit("kJ/(kg·K)", 1e3), Unit("Btu/(lb·°F)", BTU / POUND / RANKINE),
    )  # fmt: skip
    CONDUCTANCE = (
        "heat flow per degree", "W/K", "kW_K", Unit("kW/K", 1e3), Unit("Btu/(h·°F)", BTU / HOUR / RANKINE),
    )  # fmt: skip
    COEFFICIENT = (
        "heat-transfer coefficient", "W/m**2/K", "W_m2K",
        Unit("W/(m²·K)"), Unit("Btu/(h·ft²·°F)", BTU / HOUR / FOOT**2 / RANKINE),
    )  # fmt: skip
    HEAT_FLUX = "heat flux", "W/m**2", "kW_m2", Unit("kW/m²", 1e3), Unit("Btu/(h·ft²)", BTU / HOUR / FOOT**2)
    RESISTANCE = (
        "thermal resistance", "m**2*K/W", "m2K_W",
        Unit("m²·K/W"), Unit("h·ft²·°F/Btu", HOUR * FOOT**2 * RANKINE / BTU),
    )  # fmt: skip
    CONDUCTIVITY = (
        "thermal conductivity", "W/m/K", "W_mK",
        Unit("W/(m·K)"), Unit("Btu/(h·ft·°F)", BTU / HOUR / FOOT / RANKINE),
    )  # fmt: skip
    LENGTH = "length", "m", "m", Unit("m"), Unit("ft", FOOT)
    SMALL_LENGTH = "tube or fin dimension", "m", "mm", Unit("mm", 1e-3), Unit("in", INCH)
    PER_LENGTH = "number per length", "1/m", "per_m", Unit("1/m"), Unit("1/in", 1 / INCH)
    AREA = "area", "m**2", "m2", Unit("m²"), Unit("ft²", FOOT**2)
    VOLUME = "volume", "m**3", "m3", Unit("m³"), Unit("ft³", FOOT**3)
    MASS = "mass", "kg", "kg", Unit("kg"), Unit("lb", POUND)
    VELOCITY = "velocity", "m/s", "m_s", Unit("m/s"), Unit("ft/s", FOOT)
    FREQUENCY = "frequency", "Hz", "Hz", Unit("Hz"), Unit("Hz")
    DURATION = "time", "s", "s", Unit("s"), Unit("s")
    # In a case these are a Price. In a result they are plain numbers in the result's currency.
    MONEY = "sum of money", "", "", Unit(""), Unit("")
    ENERGY_PRICE = "price of energy", "1/J", "per_MWh", Unit("/MWh", 1e-6 / HOUR), Unit("/MMBtu", 1e-6 / BTU)
    MASS_PRICE = "price per mass", "1/kg", "per_t", Unit("/t", 1e-3), Unit("/klb", 1e-3 / POUND)
    LENGTH_PRICE = "price per length", "1/m", "per_m", Unit("/m"), Unit("/ft", 1 / FOOT)
    AREA_PRICE = "price per area", "1/m**2", "per_m2", Unit("/m²"), Unit("/ft²", 1 / FOOT**2)
    POWER_PRICE = "price per kilowatt", "1/W", "per_kW", Unit("/kW", 1e-3), Unit("/kW", 1e-3)

    def __init__(
        self, words: str, pint_unit: str, suffix: str, si: Unit, us: Unit, key_unit: Unit | None = None
    ) -> None:
        self.words = words
        self.pint_unit = pint_unit
        self.suffix = suffix
        self.si = si
        self.us = us
        self.key_unit = key_unit or si

    def unit(self, system: UnitSystem) -> Unit:
        return self.si if system == "si" else self.us

    def key(self, name: str) -> str:
        """The JSON key of a result field of this kind."""
        return f"{name}_{self.suffix}" if self.suffix else name


@dataclass(frozen=True)
class Price:
    """An amount of a currency (ISO code), per SI unit where its kind has one."""

    amount: float
    currency: str


def listed(words: Sequence[str]) -> str:
    """As in a sentence: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def figures(number: float, significant: int = 4) -> str:
    """A number to so many significant figures, with thousands grouped and no exponent.

    >>> figures(8523.7, 3), figures(0.00018), figures(50.8)
    ('8,520', '0.00018', '50.8')
    """
    if number == 0 or not math.isfinite(number):
        return "0" if number == 0 else "–"
    decimals = significant - 1 - math.floor(math.log10(abs(number)))
    text = f"{round(number, decimals):,.{max(decimals, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


class Measure(NamedTuple):
    """An SI value with its kind, to be written in the reader's units."""

    value: float
    kind: Kind
    currency: str = ""  # of a price

    def text(self, system: UnitSystem = "si", significant: int = 4) -> str:
        unit = self.kind.unit(system)
        # Rounding first keeps 0 °C from showing the float error of its offset.
        number = figures(round(unit.from_si(float(self.value)), 10), significant)
        return f"{number} {self.currency}{unit.symbol}".rstrip()


_INPUT = re.compile(r"<(?P<words>[^<>|]*)\|(?P<typed>[^<>]*)>")
# In a template: a dotted path, whose parts may be fields, or the field that holds a whole one.
_PATH = re.compile(r"(?<!\[)(?:[a-z_]+|\{\w+\})(?:\.(?:\w+|\{\w+\}))+|\{path\}")


class Phrase:
    """A sentence whose quantities follow the reader's units. Put users' names in fields, not the template.

    >>> print(Phrase("Raise it to {limit}.", limit=Measure(373.15, Kind.TEMPERATURE)).text("us"))
    Raise it to 212 °F.

    The template names an input as `<a reader's words|what is typed>`. Documents print `text`; the terminal,
    the JSON and errors print `with_paths`. Either side may be empty. A field's own text is never read so.

    >>> advice = Phrase("Raise <the drum's pressure|circuit.{name}.pressure>.", name="HP")
    >>> advice.text(), advice.with_paths(), advice.paths()
    ("Raise the drum's pressure.", 'Raise circuit.HP.pressure.', ('circuit.HP.pressure',))
    """

    def __init__(self, template: str, /, **fields: "Measure | Phrase | str | int") -> None:
        self.template = template
        self.fields = fields

    def given(self, fields: "dict[str, Measure | Phrase | str | int]") -> "Phrase":
        """The same words, with these fields where it has none of its own."""
        phrase = Phrase(self.template)
        phrase.fields = fields | self.fields
        return phrase

    def text(self, system: UnitSystem = "si") -> str:
        """For a reader, who has no case file."""
        return self._written(system, "words")

    def with_paths(self, system: UnitSystem = "si") -> str:
        """For whoever will change the input."""
        return self._written(system, "typed")

    def paths(self) -> tuple[str, ...]:
        """The inputs that it names, in order. One that it names by its key alone is given so."""
        found = []
        for _, typed in _INPUT.findall(self.template):
            named = [typed] if typed.isidentifier() else _PATH.findall(typed)
            found += [path.format(**self.fields) for path in named]
        for name, field in self.fields.items():
            if isinstance(field, Phrase) and f"{{{name}}}" in self.template:
                found += field.paths()
        return tuple(dict.fromkeys(found))

    def _written(self, system: UnitSystem, side: str) -> str:
        def written(field: Measure | Phrase | str | int) -> str | int:
            if isinstance(field, Phrase):
                return field._written(system, side)
            return field.text(system) if isinstance(field, Measure) else field

        return self._filled(side, written)

    def _filled(self, side: str, written: "Callable[[Measure | Phrase | str | int], str | int]") -> str:
        template = _INPUT.sub(lambda found: found[side], self.template)
        return template.format(**{name: written(field) for name, field in self.fields.items()})

    def __str__(self) -> str:
        return self.with_paths()

    def __repr__(self) -> str:
        return f"Phrase({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Phrase) and self._typed == other._typed

    def __hash__(self) -> int:
        return hash(self._typed)

    @cached_property
    def _typed(self) -> str:
        return str(self)


# Resistances share their decimals so that a column of them can be added by eye.
DECIMALS = {Kind.TEMPERATURE: 1, Kind.TEMPERATURE_DIFFERENCE: 1, Kind.FRACTION: 1, Kind.RESISTANCE: 5}
_FOUR_FIGURES = {Kind.POWER, Kind.MASS_FLOW, Kind.PRESSURE, Kind.SPECIFIC_ENERGY, Kind.HEAT_RATE}
_MOST_EXTRA_PLACES = 3


def significant_figures(kind: Kind) -> int:
    """A heat balance is good to four figures. What rests on a correlation gets three."""
    return 4 if kind in _FOUR_FIGURES else 3


class Unrounded(Phrase):
    """Keeps its own figures inside a `Rounded` sentence."""


class Rounded(Phrase):
    """A sentence with its quantities rounded as their kinds are.

    Two that differ keep enough places to show it if they are `told_apart`, as a value past its limit must be.

    >>> wall = {"has": Measure(0.0023, Kind.SMALL_LENGTH), "needs": Measure(0.0023041, Kind.SMALL_LENGTH)}
    >>> [Rounded(Phrase("{has}, {needs}", **wall), told_apart=so).text() for so in (False, True)]
    ['2.3 mm, 2.3 mm', '2.3 mm, 2.304 mm']
    """

    def __init__(self, phrase: Phrase, *, told_apart: bool) -> None:
        self.template, self.fields, self.told_apart = phrase.template, phrase.fields, told_apart

    def _written(self, system: UnitSystem, side: str) -> str:
        finer: dict[Measure, int] = {}
        for one, other in combinations(set(_measures(self)), 2) if self.told_apart else ():
            if one.kind is other.kind:
                tries = range(_MOST_EXTRA_PLACES + 1)
                places = next(
                    (n for n in tries if _rounded_text(one, system, n) != _rounded_text(other, system, n)), 0
                )
                finer |= {each: max(places, finer.get(each, 0)) for each in (one, other)}

        def written(field: Measure | Phrase | str | int) -> str | int:
            if isinstance(field, Unrounded):
                return field._written(system, side)
            if isinstance(field, Phrase):
                return field._filled(side, written)
            return _rounded_text(field, system, finer.get(field, 0)) if isinstance(field, Measure) else field

        return str(written(self))


def _measures(phrase: Phrase) -> Iterator[Measure]:
    """Those that the sentence prints."""
    for name, field in phrase.fields.items():
        if f"{{{name}}}" in phrase.template and isinstance(field, Phrase):
            yield from _measures(field)
        elif f"{{{name}}}" in phrase.template and isinstance(field, Measure):
            yield field


def _rounded_text(measure: Measure, system: UnitSystem, finer: int) -> str:
    kind, unit = measure.kind, measure.kind.unit(system)
    shown = round(unit.from_si(float(measure.value)), 10)
    if kind in DECIMALS:
        text = figures(round(shown, DECIMALS[kind] + finer), 12)
    elif kind is Kind.NUMBER and shown.is_integer():  # a count
        text = figures(shown, 12)
    else:
        text = figures(shown, significant_figures(kind) + finer)
    return f"{text} {unit.symbol}".rstrip()
