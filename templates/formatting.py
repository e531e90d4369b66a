"""Figures rounded to what the methods support, and users' text made fit to show."""

import math
import re
from collections.abc import Iterable

from correlations.pipes import NOMINAL_SIZES
from sizing.units import DECIMALS, HOUR, Kind, UnitSystem, figures, significant_figures

MISSING = "–"
TONNE_AN_HOUR = 1000 / HOUR
# Spelt out, since strftime follows the locale.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_CONTROLS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029], " ")
# Zero-width spaces, and marks of direction, which would turn the figures after them around.
_UNSEEN = dict.fromkeys(
    [0x200B, 0x200E, 0x200F, *range(0x202A, 0x202F), 0x2060, *range(0x2066, 0x206A), 0xFEFF], ""
)
# What Python makes of an argument's or a file name's bytes that are not text.
_UNDECODED = dict.fromkeys(range(0xD800, 0xE000), "\ufffd")
_SHOWN = _CONTROLS | _UNSEEN | _UNDECODED
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(°[CF]|K|%|Hz|mm|m?bar|psi[ag]?|kg/s|lb/h|m/s|ft/s|[kM]W)(?!\w))")


def fixed(number: float, decimals: int) -> str:
    """So many decimals, with thousands grouped and no sign on zero."""
    return f"{round(number, decimals) + 0.0:,.{max(decimals, 0)}f}"


def significant(number: float, digits: int = 3) -> str:
    """So many significant figures. Trailing zeros stay, since they tell the precision."""
    if not math.isfinite(number):
        return MISSING
    rounded = float(f"{round(number, 9):.{digits}g}")
    return fixed(rounded, digits - 1 - math.floor(math.log10(abs(rounded)))) if rounded else "0"


def number(value: float | None, kind: Kind, units: UnitSystem, finer: int = 0) -> str:
    """An SI value in the reader's unit, without its symbol, to `finer` more places than its kind has."""
    if value is None or not math.isfinite(value):
        return MISSING
    shown = kind.unit(units).from_si(float(value))
    if kind in DECIMALS:
        return fixed(shown, DECIMALS[kind] + finer)
    return significant(shown, significant_figures(kind) + finer)


def quantity(value: float | None, kind: Kind, units: UnitSystem, finer: int = 0) -> str:
    """`number` with the symbol of its unit."""
    text = number(value, kind, units, finer)
    return text if text == MISSING else f"{text} {kind.unit(units).symbol}".rstrip()


def exact(value: float | None, kind: Kind, units: UnitSystem) -> str:
    """A value that was chosen and not estimated, such as a dimension, without its symbol."""
    return MISSING if value is None else figures(round(kind.unit(units).from_si(float(value)), 3), 4)


def told_apart(value: float | None, limit: float | None, kind: Kind, units: UnitSystem) -> tuple[str, str]:
    """A value and its limit, with up to two more places where rounding would make them look equal."""
    if kind is Kind.NUMBER and all(each is not None and float(each).is_integer() for each in (value, limit)):
        return exact(value, kind, units), exact(limit, kind, units)
    pairs = [(number(value, kind, units, finer), number(limit, kind, units, finer)) for finer in range(3)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])


def pipe_size(dn: float, units: UnitSystem) -> str:
    """
    >>> pipe_size(65, "si"), pipe_size(65, "us")
    ('DN 65', 'NPS 2.5')
    """
    inches = NOMINAL_SIZES.get(round(dn))
    return f"NPS {inches:g}" if units == "us" and inches else f"DN {dn:.0f}"


def tonnes_an_hour(flow: float | None) -> str:
    return MISSING if flow is None else significant(flow / TONNE_AN_HOUR)


def money(amount: float | None, digits: int = 3) -> str:
    """A sum without its currency, and never with cents."""
    return MISSING if amount is None or not math.isfinite(amount) else figures(round(amount), digits)


def money_scale(amounts: Iterable[float]) -> tuple[float, str]:
    """What to divide these sums by on a chart, and the word for that."""
    return (1e6, "million") if max(map(abs, amounts)) >= 2e6 else (1e3, "thousand")


def payback(years: float | None) -> str:
    return "never" if years is None else f"{significant(years, 2)} years"


def date_in_words(iso: str) -> str:
    """A year, month, day or time, with no doubt as to which is the day and which the month.

    >>> date_in_words("2025-04"), date_in_words("2025-04-06T08:30:00")
    ('Apr 2025', '6 Apr 2025 08:30')
    """
    words = [iso[8:10].lstrip("0"), iso[5:7] and MONTHS[int(iso[5:7]) - 1], iso[:4], iso[11:16]]
    return " ".join(filter(None, words))


def printable(text: str) -> str:
    """Users' text on one line, without the control codes that a terminal obeys and a font lacks."""
    return text.translate(_SHOWN)


def units_tied(text: str) -> str:
    """No line breaks between a figure and a short unit."""
    return _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)


def shortened(text: str, letters: int) -> str:
    """For a place of fixed size. An ellipsis shows the cut."""
    return text if len(text) <= letters else text[: letters - 1].rstrip() + "…"


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def formula(species: str) -> str:
    """A chemical formula with subscripts."""
    return species.translate(_SUBSCRIPTS)
