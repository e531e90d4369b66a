"""A library of gas turbines and engines: rated points, and their change with ambient and load.

Every figure is indicative. The ratings in `data/turbines.csv` are second-hand, each with its source, and
the maker's own runs for the site stand over them.
"""

import csv
import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from correlations.arrays import Array

CURVES_SOURCE = (
    "Indicative: fits to Solar's curves for ambient and load, second-hand through LBNL's Modelica Buildings "
    "library; site pressure by similarity"
)

ISO_TEMPERATURE = 288.15
ISO_PRESSURE = 101_325.0
AMBIENT_RANGE = (278.15, 308.15)  # K, of the curves
LOAD_RANGE = (0.5, 1.0)
# A historian's load scatters about 100 % at base load, so the curves are continued this far. Assumed.
HIGHEST_LOAD = 1.05

_ZERO_CELSIUS = 273.15
_AMBIENT_SCALE = 20.0  # K
_END_SPAN = 10.0  # K at the end of a curve, whose slope continues it
_QUANTITIES = ("power", "efficiency", "exhaust_flow", "exhaust_temperature")
_RECUPERATED = "Solar Mercury 50 6400R"
_OTHER_NAMES = {
    "Solar": ("Solar Turbines",),
    "Caterpillar": ("Cat",),
    "GE": ("General Electric",),
    "Siemens": ("Siemens Energy",),
    "Jenbacher": ("GE Jenbacher", "INNIO", "INNIO Jenbacher"),
    "PG6581B": ("6581B", "Frame 6B", "6B"),
    "JMS 312": ("J312",),
    "G3616": ("3616",),
}
_MOST_SUGGESTIONS = 4


class Output(NamedTuple):
    """Power and heat input (LHV) in W, exhaust flow in kg/s and exhaust temperature in K, at each point."""

    power: Array
    heat_input: Array
    exhaust_flow: Array
    exhaust_temperature: Array


class Factors(NamedTuple):
    """Ratios to the rated point. That of the exhaust temperature applies to °C."""

    power: Array
    efficiency: Array
    exhaust_flow: Array
    exhaust_temperature: Array

    def over(self, other: "Factors") -> "Factors":
        """The ratios to the point that has the `other` factors."""
        return Factors(*(own / base for own, base in zip(self, other, strict=True)))

    def apply(self, output: Output) -> Output:
        """The output, corrected by these factors."""
        return Output(
            output.power * self.power,
            output.heat_input * self.power / self.efficiency,
            output.exhaust_flow * self.exhaust_flow,
            _ZERO_CELSIUS + (output.exhaust_temperature - _ZERO_CELSIUS) * self.exhaust_temperature,
        )


@dataclass(frozen=True)
class Rating:
    """One machine at full load on one fuel, in SI. `doubt` says why its figures are suspect, if they are."""

    maker: str
    family: str
    version: str
    kind: Literal["turbine", "engine"]
    fuel: str
    power: float
    heat_input: float  # LHV
    exhaust_flow: float
    exhaust_temperature: float
    source: str
    doubt: str

    @property
    def name(self) -> str:
        """In full, as the library lists it."""
        return f"{self.maker} {self.family} {self.version}".strip()

    @property
    def burns_gas(self) -> bool:
        """Whether it is rated on a gaseous fuel."""
        return not self.fuel.endswith("oil")

    @property
    def has_curves(self) -> bool:
        """Whether the library has this model's own curves, which are for natural gas."""
        return self.name in _fits()

    @property
    def curves(self) -> str | None:
        """Its name, if it has curves."""
        return self.name if self.has_curves else None

    @property
    def heat_rate(self) -> float:
        """Heat input over power."""
        return self.heat_input / self.power

    @property
    def spellings(self) -> set[str]:
        """Its names with and without maker and version, less letter case, spaces and punctuation."""
        return {
            _bare(maker + family + version)
            for maker in ("", self.maker, *_OTHER_NAMES.get(self.maker, ()))
            for family in (self.family, *_OTHER_NAMES.get(self.family, ()))
            for version in ("", self.version, self.version.strip("STR"), self.version.lstrip("T"))
        }


def _read(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((Path(__file__).parent / "data" / name).read_text("utf-8").splitlines()))


def _rating(row: dict[str, str]) -> Rating:
    power = 1e3 * float(row["power_kW"])
    return Rating(
        row["maker"],
        row["family"],
        row["version"],
        "engine" if row["kind"] == "engine" else "turbine",
        row["fuel"],
        power,
        power * float(row["heat_rate_lhv_kJ_kWh"]) / 3600,
        float(row["exhaust_kg_s"]),
        _ZERO_CELSIUS + float(row["exhaust_C"]),
        row["source"],
        row["doubt"],
    )


class _Library:
    """Looks ratings up by name. A model's first rating is on its usual fuel."""

    @property
    def ratings(self) -> tuple[Rating, ...]:
        return _ratings()

    def named(self, text: str) -> list[Rating]:
        """The ratings of every model that goes by this name."""
        return list(_by_spelling().get(_bare(text), ()))

    def containing(self, text: str) -> list[Rating]:
        """Those of that name; or else those whose name, kind or fuel holds every word of the text."""
        words = [_bare(word) for word in text.split()]
        return self.named(text) or [
            each
            for each in self.ratings
            if all(
                any(word in own for own in (*each.spellings, each.kind, _bare(each.fuel))) for word in words
            )
        ]

    def suggestions(self, text: str) -> list[str]:
        """The full names of the models that the text may have been meant for."""
        close = get_close_matches(_bare(text)[:100], list(_by_spelling()), n=12, cutoff=0.7)
        near = self.containing(text) or [each for spelling in close for each in _by_spelling()[spelling]]
        if not near and (word := re.search(r"[^\W\d_]{3,}", text)):
            near = self.containing(word[0])
        return list(dict.fromkeys(each.name for each in near))[:_MOST_SUGGESTIONS]


LIBRARY = _Library()


@cache
def _ratings() -> tuple[Rating, ...]:
    return tuple(map(_rating, _read("turbines.csv")))


@cache
def _by_spelling() -> dict[str, list[Rating]]:
    found: dict[str, list[Rating]] = {}
    for rating in _ratings():
        for spelling in sorted(rating.spellings):
            found.setdefault(spelling, []).append(rating)
    return found


def _bare(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", re.sub("[™®]", "", name)).casefold()))


@cache
def _fits() -> dict[str, dict[tuple[str, str], list[float]]]:
    fits: dict[str, dict[tuple[str, str], list[float]]] = {}
    for row in _read("turbine_curves.csv"):
        terms = [float(row[key]) for key in ("a", "b", "c", "break")]
        fits.setdefault(row["model"], {})[row["against"], row["quantity"]] = terms
    return fits


def _fit(x: Array, a: float, b: float, c: float, at: float) -> Array:
    """A parabola through (0, 1), whose slope breaks where the turbine's control changes its limit."""
    factor: Array = 1 + a * x + b * x**2 + c * (np.maximum(x - at, 0) - max(-at, 0))
    return factor


def ambient_factors(model: str | None, temperature: Array) -> Factors:
    """Full-load factors of a turbine that has curves, at an ambient temperature in K.

    Each is 1 + a·x + b·x² + c·[max(x − k, 0) − max(−k, 0)], with x = (T − 15 °C)/20 K. With no model,
    they are the mean of the library's simple-cycle turbines.

    Range: 5 to 35 °C. Beyond that, each continues at the mean slope of its last 10 K.
    Source: least squares on Solar's curves, second-hand through LBNL's Modelica Buildings library.
    """
    inside = np.clip(temperature, *AMBIENT_RANGE)
    beyond = temperature - inside
    back = inside - np.sign(beyond) * _END_SPAN
    x = (np.stack([inside, back]) - ISO_TEMPERATURE) / _AMBIENT_SCALE
    models = [model] if model else [name for name in _fits() if name != _RECUPERATED]
    curves = (sum(_fit(x, *_fits()[name]["ambient", key]) for name in models) for key in _QUANTITIES)
    ends = (np.asarray(total) / len(models) for total in curves)
    return Factors(*(end + (end - before) * np.abs(beyond) / _END_SPAN for end, before in ends))


def load_factors(model: str, load: Array) -> Factors:
    """Part-load factors of a turbine that has curves. Load is a share of full power at the same ambient.

    Each is 1 + a·x + b·x² + c·max(x − k, 0), with x = 1 − load.

    Range: half to full load, extrapolated to 105 %, and NaN outside: below half load the exhaust jumps.
    Known at 15 °C only.
    Source: least squares on Solar's curves, second-hand through LBNL's Modelica Buildings library.
    """
    load = np.where((load >= LOAD_RANGE[0]) & (load <= HIGHEST_LOAD), load, np.nan)
    return Factors(load, *(_fit(1 - load, *_fits()[model]["load", key]) for key in _QUANTITIES[1:]))


def pressure_factors(pressure: Array, reference: Array | float = ISO_PRESSURE) -> Factors:
    """A gas turbine's power, fuel and exhaust flow go as the ambient pressure in Pa. The rest is unchanged.

    Range: a turbine at its temperature limit, not one held by its generator; nor an engine.
    Source: similarity, at the same corrected speed and temperature ratio.
    """
    ratio = pressure / reference
    return Factors(ratio, np.ones_like(ratio), ratio, np.ones_like(ratio))
