"""One quantity or gas analysis, from text, a number or a pint quantity, to SI."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from math import fsum
from typing import Any, NamedTuple

from correlations.fuel import FUEL_SPECIES, ULTIMATE_PARTS
from correlations.gas_tables import SPECIES
from correlations.tube_standards import wall_from_bwg
from hrsgkit.reading.values import money, species
from hrsgkit.reading.values.names import spellings
from hrsgkit.reading.values.numbers import (
    COMMA,
    POINT,
    Numeral,
    UnreadableError,
    clean_text,
    split_number,
    unambiguous,
)
from hrsgkit.reading.values.thousands import Scale, settle
from hrsgkit.reading.values.units import (
    COUNTED_IN_THOUSANDS,
    MASS_SHARES,
    MOLE_SHARES,
    MONEY_KINDS,
    Conversion,
    concentrations,
    describe_kind,
    find_unit,
    spelling,
    split_wet_or_dry,
)
from sizing.case.table import Vocabulary
from sizing.units import ATMOSPHERE, FOOT, INCH, Kind, Price, figures

_GAUGE_FIRST = re.compile(r"\s*(?:bwg\s*#?|#|no\.?)\s*([0-9]+)\s*(?:bwg\s*)?", re.IGNORECASE)
_FEET_THEN_INCHES = re.compile(r"(?:ft\.?|feet|foot|['′]) ?(?:-|,|and)? ?([0-9].*)", re.IGNORECASE)
# Below this, a bare share is too small to be a slip for a percentage that matters.
NOTED_SHARE = 0.1

# The names of the species of each kind of analysis.
SPECIES_NAMES: dict[Vocabulary | None, dict[str, str]] = {
    Vocabulary.GAS_ANALYSIS: spellings((*SPECIES, species.AIR, *species.TRACES))
    | dict.fromkeys(("unburnt methane", "unburned methane", "methane slip"), "CH4"),
    Vocabulary.FUEL_ANALYSIS: spellings((*FUEL_SPECIES, species.AIR)),
    Vocabulary.FUEL: spellings((*FUEL_SPECIES, species.AIR)),
    Vocabulary.ULTIMATE_ANALYSIS: spellings(ULTIMATE_PARTS),
}
_OTHER_WATER = {
    "wet": "The analysis is wet, as there is no gas.moisture. Give every species dry, with gas.moisture; "
    "or convert this one. Sulphur dioxide may be dry as gas.so2.",
    "dry": "The analysis is dry, as gas.moisture is given. Divide this by 1 − moisture, and remove (wet).",
    "": "A fuel's analysis is as fired, with any water in it. Give it so, and remove ({}).",
}
_TOLERANCE = 0.01
_ROUNDING = 1e-9
_H2S_MOLAR_MASS = 0.034081


@dataclass(frozen=True)
class Context:
    """What a value may refer to. The decimal marks of the numbers read are added to `shown`.

    With `marks` None, numbers are known to be plain. With `ambient` None, gauge pressures are refused.
    `usual` is the key's usual range in SI, which tells a decimal mark from a thousands mark.
    """

    marks: frozenset[str] | None = frozenset()
    ambient: float | None = ATMOSPHERE
    basis: str | None = None
    shown: set[str] = field(default_factory=set)
    water: str | None = None  # an analysis is "wet" or "dry", or "" if it is a fuel's; None if not yet known
    usual: tuple[float, float] | None = None


class Value(NamedTuple):
    """What was read; how to write it so that it reads the same in any file; and what to tell the user."""

    value: Any
    plain: Any
    note: str = ""


def read_quantity(raw: object, kind: Kind, context: Context) -> Value:
    """An SI float, or a Price for the money kinds."""
    if kind in MONEY_KINDS:
        return _read_price(raw, kind, context)
    if is_quantity(raw):
        return _read_pint(raw, kind)
    numeral, unit = _split(raw, kind, context)
    if kind in (Kind.LENGTH, Kind.SMALL_LENGTH) and (feet := _FEET_THEN_INCHES.fullmatch(unit)):
        return _read_feet_and_inches(numeral, feet[1], context)
    entry = find_unit(unit, kind)
    zero = entry.offset + (context.ambient or 0.0) * entry.gauge
    scale = Scale(kind, unit, entry.scale, zero)
    number, note = _resolve(numeral, context, entry.us, spelling(unit) in COUNTED_IN_THOUSANDS, scale)
    value = _finite(float(number) * entry.scale + entry.offset)
    if entry.gauge:
        if context.ambient is None:
            raise UnreadableError("Gauge pressures are measured from this one. Give it as absolute.")
        value += context.ambient
    if kind is Kind.FRACTION:
        note = _check_share(value, unit, context) or note
    return Value(value, f"{number} {unit}".strip() if isinstance(raw, str) else raw, note)


def read_wall(raw: object, context: Context) -> Value:
    """A thickness, or a Birmingham wire gauge."""
    if isinstance(raw, str):
        first = _GAUGE_FIRST.fullmatch(raw) if "bwg" in raw.lower() else None
        numeral, unit = _split(f"{first[1]} BWG" if first else raw, Kind.SMALL_LENGTH, context)
        if spelling(unit) in ("ga", "gauge", "gage", "swg", "awg"):
            raise UnreadableError("Wire gauges differ. Write BWG for the Birmingham gauge, or the thickness.")
        if spelling(unit) == "bwg":
            if not numeral.plain.isdigit():
                raise UnreadableError("A gauge is a whole number, as in 14 BWG.")
            try:
                return Value(wall_from_bwg(int(numeral.plain)), raw)
            except ValueError as error:
                raise UnreadableError(f"{error}.") from None
    return read_quantity(raw, Kind.SMALL_LENGTH, context)


def read_in_unit(raw: str, entry: Conversion, kind: Kind, factor: float, context: Context) -> Value:
    """The SI amount of a text in a unit of another kind, of which one makes about `factor` of this kind."""
    numeral, unit = _split(raw, kind, context)
    scale = Scale(kind, unit, entry.scale * factor)
    number, note = _resolve(numeral, context, entry.us, spelling(unit) in COUNTED_IN_THOUSANDS, scale)
    return Value(_finite(float(number) * entry.scale), f"{number} {unit}", note)


def read_count(raw: object, context: Context) -> Value:
    try:
        number, _, note = read_quantity(raw, Kind.NUMBER, context)
    except UnreadableError:
        numeral, unit = _split(raw, Kind.NUMBER, context)
        if unit or not numeral.ambiguous or float(numeral.plain).is_integer():
            raise
        number, note = (
            float(numeral.thousands),
            f"{numeral.typed} is read as {numeral.thousands}: it is a count.",
        )
    if not number.is_integer() or abs(number) > 2**53:
        raise UnreadableError("Give a whole number.")
    return Value(int(number), int(number), note)


def is_quantity(raw: object) -> bool:
    """Whether it is a pint quantity, of whatever registry."""
    return hasattr(raw, "magnitude") and hasattr(raw, "to_tuple")


def exact_text(value: float, kind: Kind, tolerance: float = 0.0) -> str | float:
    """The shortest text, in the usual SI or US unit, that reads back within a relative tolerance."""
    if kind is Kind.NUMBER:
        return value
    texts = [
        f"{float(f'{unit.from_si(value):.{digits}g}')!r}".removesuffix(".0") + f" {unit.symbol}"
        for digits in (6, 12, 17)
        for unit in (kind.si, kind.us)
    ]
    if kind.pint_unit and kind not in (Kind.GAUGE_PRESSURE, Kind.CONCENTRATION):
        texts.insert(4, f"{value!r} {kind.pint_unit}")
    for text in texts:
        again = read_quantity(text, kind, Context(marks=None))
        if abs(again.value - value) <= tolerance * abs(value):
            return str(again.plain)
    return texts[-2]


def _read_feet_and_inches(feet: Numeral, rest: str, context: Context) -> Value:
    """As on a drawing: 20'-6 1/2"."""
    numeral, unit = split_number(rest)
    is_inches = spelling(unit.replace("′′", "″")) in ("in", "inch", "inches")
    if not (feet.plain.isdigit() and is_inches and float(numeral.plain) < 12):
        raise UnreadableError("Give one length, or whole feet and under 12 inches, as in 20 ft 6 in.")
    context.shown.update(numeral.shows)
    inches = float(numeral.plain)
    return Value(_finite(float(feet.plain) * FOOT + inches * INCH), f"{feet.plain} ft {numeral.plain} in")


def _split(raw: object, kind: Kind, context: Context) -> tuple[Numeral, str]:
    if isinstance(raw, bool) or not isinstance(raw, str | int | float):
        raise UnreadableError(f"Give {describe_kind(kind)}.")
    if not isinstance(raw, str):
        return Numeral(str(raw), repr(_finite(raw))), ""
    if not re.search("[0-9¼-¾⅛-⅞]", clean_text(raw)):
        raise UnreadableError(f"It has no number. Give {describe_kind(kind)}.")
    numeral, unit = split_number(raw)
    context.shown.update(numeral.shows)
    return numeral, unit


def _resolve(
    numeral: Numeral, context: Context, us_unit: bool, large: bool, scale: Scale | None = None
) -> tuple[str, str]:
    if context.marks is None:
        number, note = numeral.plain, ""
    else:
        number, note = settle(numeral, context.marks, us_unit, large, scale, context.usual)
        if us_unit and numeral.ambiguous == COMMA and number == numeral.thousands:
            context.shown.add(POINT)  # whoever groups by commas writes a decimal point
    # What settled it may not be in the file that it is saved to.
    return unambiguous(number) if large else number, note


def _finite(number: float) -> float:
    if not abs(number) < 1e100:
        raise UnreadableError("Give a finite number of ordinary size.")
    return float(number)


def _check_share(share: float, unit: str, context: Context) -> str:
    name = spelling(unit)
    basis = "mole" if name in MOLE_SHARES else "mass" if name in MASS_SHARES else None
    if basis and basis != context.basis:
        if context.basis is None:
            raise UnreadableError(f"{unit} is for a gas analysis. Write % or ppm.")
        raise UnreadableError(
            f'{unit} is by {basis}, but the basis is "{context.basis}". Convert the value, or change basis.'
        )
    if unit:
        return ""
    if share > 1:
        raise UnreadableError(f"That could be {share:g} % or {share * 100:g} %. Write the unit, % or ppm.")
    return f"{share:g} has no unit, and is read as {figures(share * 100)} %." if share >= NOTED_SHARE else ""


def _read_price(raw: object, kind: Kind, context: Context) -> Value:
    if not isinstance(raw, str):
        raise UnreadableError(f"It has no currency. Give text: {describe_kind(kind)}.")
    before, text = money.split_currency(clean_text(raw))
    numeral, after = _split(text, kind, context)
    written = money.read_denomination(before, after)
    currency, per = written.currency, written.per
    entry = find_unit(per, kind)
    number, note = _price_number(numeral, written, kind, context)
    price = Price(_finite(float(number) * entry.scale), currency)
    return Value(price, f"{number} {currency}{per}", f"{note} {written.note}".strip())


def _price_number(
    numeral: Numeral, written: money.Denomination, kind: Kind, context: Context
) -> tuple[str, str]:
    # A price per MMBtu or per pound is quoted to three decimals far more often than in thousands.
    is_sum = kind is Kind.MONEY and not written.power
    # A key that takes no large sums is a rate, such as that of a weld.
    is_large = is_sum and context.usual is not None and context.usual[1] >= 1e6
    grouped = numeral.thousands, f"{numeral.typed} is read as {numeral.thousands}."
    try:
        number, note = _resolve(numeral, context, us_unit=False, large=is_sum)
    except UnreadableError:
        if (
            written.groups_by_comma
            and numeral.ambiguous == COMMA
            and (is_sum or COMMA not in (context.marks or ()))
        ):
            return grouped if not written.power else _scaled(numeral, numeral.thousands, written)
        if is_large and written.currency not in money.THOUSANDTHS:
            return numeral.thousands, f"{grouped[1][:-1]}: a sum of money has no third decimal."
        raise
    if is_sum and numeral.ambiguous and context.marks is not None and float(number) < 1000:
        if written.note and numeral.ambiguous == COMMA:  # $78,500, whatever the file's other values show
            return grouped
        if is_large:
            note += f" If {numeral.thousands} was meant, which is likelier, write it so."
    return _scaled(numeral, number, written) if written.power else (number, note)


def _scaled(numeral: Numeral, number: str, written: money.Denomination) -> tuple[str, str]:
    _finite(float(number))
    full = f"{Decimal(number).scaleb(written.power).normalize():f}"
    return unambiguous(full), f"It is read as {full} {written.currency}{written.per}."


def _read_pint(quantity: Any, kind: Kind) -> Value:
    names = [name for name, _ in quantity.to_tuple()[1]]
    if getattr(quantity.magnitude, "ndim", 0):
        raise UnreadableError("Give one value, not an array.")
    if kind is Kind.TEMPERATURE and any(name.startswith("delta_") for name in names):
        raise UnreadableError("That is a temperature difference. Give a temperature, in degC, degF or K.")
    if kind is Kind.TEMPERATURE_DIFFERENCE and {"degree_Celsius", "degree_Fahrenheit"} & set(names):
        raise UnreadableError("That is a temperature. Give a difference, in K, delta_degC or delta_degF.")
    try:
        value = float(quantity.to(kind.pint_unit).magnitude)
    except (TypeError, ValueError, ArithmeticError, AttributeError):  # the bases of pint's own errors
        raise UnreadableError(f"Its dimension is wrong. Give {describe_kind(kind)}.") from None
    if not math.isfinite(value):
        raise UnreadableError("Give a finite number.")
    note = ""
    if kind is Kind.FRACTION and not names:
        note = _check_share(value, "", Context())
    if kind is Kind.CONCENTRATION:
        note = "Its volume is taken as a normal one, at 0 °C and 1 atm."
    if kind is Kind.PRESSURE and names == ["pound_force_per_square_inch"]:
        note = f'A pint quantity in psi is absolute. For gauge, give text: "{quantity.magnitude:g} psig".'
    return Value(value, exact_text(value, kind), note)


class SpeciesAmount(NamedTuple):
    """A species' amount: a fraction, or with no unit a number whose scale only the total tells."""

    amount: float
    has_unit: bool


def read_species_amount(raw: object, context: Context, name: str = "") -> Value:
    """`name` is that of a flue gas's species, some of which come in the units of an emissions report."""
    if isinstance(raw, str) and (marked := split_wet_or_dry(raw))[1]:
        text, water = marked
        if context.water not in (None, water) and (name not in species.TRACES or name == species.SO3):
            raise UnreadableError(_OTHER_WATER[context.water].format(water))
        amount, plain, note = read_species_amount(text, context, name)
        return Value(amount, f"{plain} ({water})", note)
    if isinstance(raw, str) and name:
        numeral, unit = split_number(raw)
        if emission := species.emission_share(name, unit, context.basis):
            context.shown.update(numeral.shows)
            number, note = _resolve(numeral, context, us_unit=False, large=False)
            if (share := _finite(float(number)) * emission[0]) < 0:
                raise UnreadableError("It must be at least 0.")
            return Value(SpeciesAmount(share, True), f"{number} {unit}", f"{note} {emission[1]}".strip())
    if is_quantity(raw):
        has_unit = not raw.unitless or bool(raw.to_tuple()[1])  # type: ignore[attr-defined]
    else:
        has_unit = isinstance(raw, str) and bool(split_number(raw)[1])
    amount, plain, note = read_quantity(raw, Kind.FRACTION if has_unit else Kind.NUMBER, context)
    if amount < 0:
        raise UnreadableError("It must be at least 0.")
    return Value(SpeciesAmount(amount, has_unit), plain, note)


def read_hydrogen_sulphide(raw: object, context: Context) -> Value | None:
    """A fuel gas's H₂S as a mass in a normal volume, such as gr/100scf. None for any other unit."""
    if not isinstance(raw, str) or not (found := concentrations().get(spelling(split_number(raw)[1]))):
        return None
    mass, plain, note = read_in_unit(raw, found[0], Kind.FRACTION, 1 / _H2S_MOLAR_MASS, context)
    if (share := mass / _H2S_MOLAR_MASS) < 0:
        raise UnreadableError("It must be at least 0.")
    reading = f"{plain} of H2S at {found[1]} is {figures(1e6 * share)} ppm by mole."
    return Value(SpeciesAmount(share, True), plain, f"{note} {reading}".strip())


def normalize_analysis(
    parts: Mapping[str, SpeciesAmount], basis: str | None = None, is_flue_gas: bool = False
) -> tuple[dict[str, float], str]:
    """Fractions that sum to one, and a note if they had to be scaled to. A flue gas loses its traces."""
    shares, words = stated_shares(parts, is_flue_gas)
    kept = {name: share for name, share in shares.items() if not (is_flue_gas and name in species.TRACES)}
    total = fsum(kept.values())
    # Traces may stand within the 100 %, or on top of it.
    is_whole = min(abs(total - 1), abs(fsum(shares.values()) - 1)) <= _ROUNDING
    note = "" if is_whole else f"The analysis sums to {words}, and was normalised."
    return species.with_air_split({name: share / total for name, share in kept.items()}, basis), note


def stated_shares(parts: Mapping[str, SpeciesAmount], is_flue_gas: bool) -> tuple[dict[str, float], str]:
    """Each part as a fraction, and their sum in words. Raises UnreadableError if they make no whole."""
    stated = fsum(part.amount for part in parts.values() if part.has_unit)
    bare = fsum(part.amount for part in parts.values() if not part.has_unit)
    fits = [scale for scale in (0.01, 1.0) if abs(stated + bare * scale - 1) <= _TOLERANCE + _ROUNDING]
    if len(fits) == 2 and bare:
        raise UnreadableError("The values with no unit could be percent or fractions. Give each its unit.")
    scale = fits[0] if fits else 0.01 if bare > 2 or stated else 1.0
    total = stated + bare * scale
    words = f"{figures(100 * total, 6)} %" if scale < 1 else figures(total, 6)
    shares = {name: part.amount * (1 if part.has_unit else scale) for name, part in parts.items()}
    if is_flue_gas:
        species.check_traces(shares, {name: part.has_unit for name, part in parts.items()})
    if not fits:
        raise UnreadableError(
            f"The analysis sums to {words}. It must be within 1 % of 100 %, or of 1 in fractions: "
            "look for a missing or mistyped species."
        )
    return shares, words
