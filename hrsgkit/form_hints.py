"""What the schema tells a form beyond what is valid: labels, help, units, defaults and what to offer."""

import re
from typing import Any

from correlations.fuel import NAMED_FUELS
from correlations.liquids import GLYCOLS, OILS
from hrsgkit.reading.document.tree import Shape
from hrsgkit.reading.values.units import MONEY_KINDS
from sizing.case.table import Form, Operating, Vocabulary
from sizing.input_names import choice_name, key_name
from sizing.units import Kind, Measure, UnitSystem, figures

Hints = dict[str, Any]

_SYSTEMS: tuple[UnitSystem, ...] = ("si", "us")
# What data sheets use beside a kind's own unit: in SI, and in US units.
_OTHER_UNITS: dict[Kind | Vocabulary | None, tuple[tuple[str, ...], tuple[str, ...]]] = {
    Kind.PRESSURE: (("bar(g)",), ("psig",)),
    Kind.GAS_PRESSURE_DROP: (("Pa", "mm WC"), ()),
    Kind.FLUID_PRESSURE_DROP: (("kPa",), ()),
    Kind.MASS_FLOW: (("t/h", "kg/h"), ("klb/h",)),
    Kind.POWER: (("MW",), ("Btu/h",)),
    Kind.SHAFT_POWER: (("MW",), ("MW",)),
    Kind.DURATION: (("min", "h"), ("min", "h")),
    Kind.ENERGY_PRICE: (("/GJ", "/kWh"), ("/MWh", "/kWh")),
    Kind.MASS_PRICE: (("/kg",), ("/lb",)),
    Vocabulary.GAS_FLOW: (("Nm³/h",), ("scfm",)),
    Vocabulary.LIQUID_FLOW: (("m³/h",), ("gpm",)),
    Vocabulary.FUEL_FLOW: (("Nm³/h",), ("scfh",)),
    Vocabulary.WALL: ((), ("BWG",)),
    Vocabulary.SO2: (("ppm", "mg/Nm³"), ("ppm",)),
    Vocabulary.SO3: (("ppm", "mg/Nm³"), ("ppm",)),
    Vocabulary.FUEL_SULPHUR: (("ppm",), ("ppm",)),
}
_REFERS = {
    Vocabulary.CIRCUIT: "circuit",
    Vocabulary.SECTION: "section",
    Vocabulary.TURBINE: "turbine",
    Vocabulary.CASE_FILE: "toml",
    Vocabulary.INCLUDE: "toml",
    Vocabulary.RUNS_FILE: "table",
    Vocabulary.LOGO_FILE: "picture",
}
_FUEL_GAS = ("CH4", "C2H6", "C3H8", "N2", "CO2")
_SPECIES: dict[Vocabulary | None, tuple[str, ...]] = {
    Vocabulary.GAS_ANALYSIS: ("N2", "O2", "H2O", "CO2", "Ar"),
    Vocabulary.FUEL_ANALYSIS: _FUEL_GAS,
    Vocabulary.FUEL: _FUEL_GAS,
    Vocabulary.ULTIMATE_ANALYSIS: ("C", "H", "O", "N", "S"),
}
_SUGGESTIONS = {
    Vocabulary.FLUID: ("water", *OILS, *(f"{glycol} 40 % by mass" for glycol in GLYCOLS)),
    Vocabulary.FUEL: tuple(NAMED_FUELS),
    Vocabulary.CURRENCY: ("USD", "EUR", "GBP", "CAD", "AUD", "CHF", "CNY", "INR", "JPY"),
}
_KEY_IN_TEXT = re.compile(r"\[([a-z_]+)\]|\b([a-z][a-z0-9]+(?:[_.][a-z0-9]+)+|so[23])\b")


def strip_example(description: str) -> str:
    """Without an example in TOML."""
    return re.sub(r",? as \{.*\}", "", description)


def key_label(table: Shape, key: str) -> str:
    form: Form = table.type.form
    name = form.labels.get(key) or key_name(key)
    return name[:1].upper() + name[1:]


def table_hints(table: Shape) -> Hints:
    form: Form = table.type.form
    required = [key for key, inner in table.keys.items() if inner.required]
    common = list(dict.fromkeys([*required, *form.common.split()])) if form.common else list(table.keys)
    hints: Hints = {"common": common, "aliases": {a: key for a, key in table.spellings.items() if a != key}}
    if "format" in required:  # a whole file, whose tables keep the order that it gives them
        hints["common"] = form.common.split()
    hints["by_kind"] = {kind: keys.split() for kind, keys in form.by_kind.items()}
    return {name: value for name, value in hints.items() if value}


def key_hints(table: Shape, key: str) -> Hints:
    shape, field = table.keys[key], table.type.model_fields[key]
    default = None if shape.required else field.get_default(call_default_factory=True)
    hints: Hints = {
        "help": _help(shape.description),
        "given_by": "source" if shape.given_by_source else None,
        "refers": table.type.form.refers.get(key),
        "optional": shape.form == "table" and not shape.required and default is None,
    }
    if _shown_default(default, shape, "si"):
        hints["default"] = {units: _shown_default(default, shape, units) for units in _SYSTEMS}
    hints = {name: value for name, value in hints.items() if value}
    if mark := next((each for each in field.metadata if isinstance(each, Operating)), None):
        hints["fixed"] = mark is Operating.FIXED
    return hints


def value_hints(shape: Shape) -> Hints:
    vocabulary = (
        shape.parts[0].vocabulary or shape.vocabulary if shape.form == "mapping" else shape.vocabulary
    )
    hints: Hints = {}
    if vocabulary in _REFERS:
        hints["refers"] = _REFERS[vocabulary]
    if shape.form == "mapping" and vocabulary in _SPECIES:
        hints["common"] = list(_SPECIES[vocabulary])
    elif vocabulary in _SUGGESTIONS:
        hints["suggestions"] = list(_SUGGESTIONS[vocabulary])
    if shape.form == "choice":
        hints["choices"] = {str(each): _choice_label(str(each)) for each in shape.choices}
    if shape.form == "scalar" and shape.kind not in (None, Kind.NUMBER) and shape.type is not int:
        hints["units"] = {units: _units(shape, units) for units in _SYSTEMS}
    return hints


def _help(description: str) -> str:
    """Without TOML's examples and brackets or commands, and with other keys in words."""
    text = re.sub(r',? as \[".*\]|, which `.*', "", strip_example(description))
    return _KEY_IN_TEXT.sub(lambda key: " ".join(map(key_name, (key[1] or key[2]).split("."))), text)


def _choice_label(choice: str) -> str:
    name = choice_name(choice).replace("_", " ")
    name = name.upper() if re.fullmatch(r"scr|co|[dmy]{3}|macrs-\d+", name) else name
    return name[:1].upper() + name[1:]


def _units(shape: Shape, units: UnitSystem) -> list[str]:
    """Those of a price follow its currency, which is ¤."""
    assert shape.kind
    others = (
        _OTHER_UNITS.get(each, ((), ()))[_SYSTEMS.index(units)] for each in (shape.kind, shape.vocabulary)
    )
    symbols = [shape.kind.unit(units).symbol, *(symbol for each in others for symbol in each)]
    return [f"¤{symbol}" if shape.kind in MONEY_KINDS else symbol for symbol in symbols]


def _shown_default(default: Any, shape: Shape, units: UnitSystem) -> str:
    if isinstance(default, tuple) and shape.form == "list":
        return ", ".join(_shown_default(each, shape.parts[0], units) for each in default)
    if isinstance(default, float):
        return Measure(default, shape.kind).text(units, 5) if shape.kind else figures(default, 5)
    return str(default) if isinstance(default, str | int) and not isinstance(default, bool) else ""
