"""The forms that users fill in: an input file as TOML or a workbook, and its JSON Schema for editors."""

import re
import tomllib
from collections.abc import Iterator
from itertools import takewhile
from typing import Annotated, Any, get_args, get_origin

from pydantic.fields import FieldInfo

from hrsgkit.files import AnyPath
from hrsgkit.form_hints import key_hints, key_label, strip_example, table_hints, value_hints
from hrsgkit.reading.document.toml import key_lines
from hrsgkit.reading.document.tree import Location, Shape, type_shape
from hrsgkit.reading.document.walk import MATERIAL_NAMES, describe
from hrsgkit.reading.values import names
from hrsgkit.reading.values.numbers import quoted
from hrsgkit.reading.values.quantities import SPECIES_NAMES, exact_text
from hrsgkit.reading.values.units import MONEY_KINDS
from sizing.case.bid import BidModel
from sizing.case.case import CaseModel
from sizing.case.study import StudyModel
from sizing.case.table import Table
from sizing.errors import InputError, Problem
from sizing.units import Kind, Measure, UnitSystem
from templates.export.workbook import FormRow, form_workbook, names_workbook

Schema = dict[str, Any]

MODELS: dict[str, type[Table]] = {"case": CaseModel, "bid": BidModel, "study": StudyModel}
_NUMBER_OR_TEXT = {"type": ["number", "string"]}
# A digit, and something that is no part of a number. Which units suit is for the reader to say.
_WITH_UNIT = r"^(?=.*[0-9¼-¾⅛-⅞])(?=.*[^0-9\s.,+-])"
_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_LENGTHS = {"min_length": "minItems", "max_length": "maxItems"}

_ANY = Shape("scalar", Any)
_QUANTITY = re.compile(r"(-?[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?) ((?:1/[a-z]|[^0-9 ]).*)")
_THOUSANDS_OF_POUNDS = re.compile(r",(?=[0-9]{3}(?:,[0-9]{3})* lb/h$)")
_REMARK = re.compile(r"""(?:"(?:\\.|[^"\\])*"|'[^']*'|[^#"'])*#\s*(.*)""")
_UNIT_HINT = re.compile(r"(.*) \[(.+)\]")


def input_file(text: str, model: type[Table], path: AnyPath | None, units: UnitSystem = "si") -> bytes:
    """The TOML `text` as bytes, or as a workbook if `path` names one. `units` are for keys left open."""
    if not names_workbook(path):
        return text.encode()
    form, sheet = _Form(text, units), model.__name__.removesuffix("Model")
    return form_workbook(sheet, form.opening(), form.table(form.data, type_shape(model), ()))


def schema(kind: str = "case") -> dict[str, Any]:
    """The JSON Schema (draft 7) of a "case", a "bid" or a "study", as its file is typed.

    Each key has a `title` for its label, and under `x-form` what else a form needs, such as its units.
    """
    if not isinstance(kind, str) or kind not in MODELS:
        raise InputError(Problem("kind", f'Found {quoted(kind)}. Give "case", "bid" or "study".'))
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": f"hrsgkit {kind}"}
    return head | _schema(type_shape(MODELS[kind]))


class _Form:
    """The rows of a workbook that reads back to the same model as a TOML text, with its comments."""

    def __init__(self, text: str, units: UnitSystem) -> None:
        self.data, self.units = tomllib.loads(text), units
        self.lines, self.numbers = text.split("\n"), key_lines(text)
        self.remarked: set[int | None] = set()

    def opening(self) -> list[str]:
        comments = [line.lstrip("# ") for line in takewhile(lambda line: line.startswith("#"), self.lines)]
        return [*comments[:2], " ".join(comments[2:]).strip()]

    def table(self, data: dict[str, Any], shape: Shape, at: Location) -> Iterator[FormRow]:
        """Its values, then the keys that it leaves open, then what has headings of its own."""
        shape = shape.of_entry(data)
        below = {
            key: value
            for key, value in data.items()
            if _is_entries(value) or (isinstance(value, dict) and value and self._is_block((*at, key)))
        }
        for key, value in data.items():
            if key not in below:
                yield from self._values(value, _inner_shape(shape, key), (*at, key), len(at), "")
        if shape.form == "table" and data:
            given = {names.match(key, shape.spellings) for key in data}
            for key, inner in shape.keys.items():
                if key not in given and inner.form in ("scalar", "choice", "either"):
                    yield self._open_key(key, inner, shape.type.model_fields[key].default)
        for key, value in below.items():
            inner, name = (
                _inner_shape(shape, key),
                _key_text(tuple(s for s in (*at, key) if isinstance(s, str))),
            )
            if isinstance(value, dict):
                if not all(
                    isinstance(item, dict) and item and self._is_block((*at, key, step))
                    for step, item in value.items()
                ):
                    yield FormRow(f"[{name}]", meaning=self._heading_comment((*at, key)), is_heading=True)
                yield from self.table(value, inner, (*at, key))
                continue
            for place, entry in enumerate(value):
                yield FormRow(
                    f"[[{name}]]", meaning=self._heading_comment((*at, key, place)), is_heading=True
                )
                yield from self.table(entry, _inner_shape(inner, place), (*at, key, place))

    def _is_block(self, at: Location) -> bool:
        """A table at the top, or one that has a heading in the text. In a list's entry, rows are shorter."""
        line = self.lines[self.numbers.get(at, 1) - 1]
        return len(at) == 1 or (line.startswith("[") and all(isinstance(step, str) for step in at))

    def _values(self, value: Any, shape: Shape, at: Location, depth: int, about: str) -> Iterator[FormRow]:
        if isinstance(value, dict | list) and not value:
            yield FormRow(_key_text(at[depth:]), str(value), meaning=shape.description)
        elif isinstance(value, dict | list):
            about = "" if shape.form == "table" else shape.description or about
            for step, item in value.items() if isinstance(value, dict) else enumerate(value):
                yield from self._values(item, _inner_shape(shape, step), (*at, step), depth, about)
                about = ""
        else:
            cell, unit = _split_unit(value, shape)
            remark = self._remark(at)
            if cell is None and (hint := _UNIT_HINT.fullmatch(remark)):
                remark, unit = hint[1], hint[2]
            # A blank's remark says all; a value's only adds to the key's description.
            parts = (
                [remark] if cell is None and remark else [shape.description or strip_example(about), remark]
            )
            yield _form_row(_key_text(at[depth:]), cell, unit, parts, shape)

    def _open_key(self, key: str, shape: Shape, default: Any) -> FormRow:
        kind = shape.kind
        unit = kind.unit(self.units).symbol if kind and kind not in MONEY_KINDS else ""
        unit = "ppm" if key in ("so2", "so3") else unit
        if isinstance(default, float):
            default = Measure(default, kind or Kind.NUMBER).text(self.units, 6)
        is_shown = isinstance(default, str | int) and default != ""
        parts = [shape.description or describe(shape), f"If empty: {default}" if is_shown else ""]
        return _form_row(key, None, unit, parts, shape)._replace(is_optional=True)

    def _remark(self, at: Location) -> str:
        """Of a line with several values, the first has it."""
        number = self.numbers.get(at)
        remark = _REMARK.fullmatch(self.lines[number - 1]) if number else None
        if remark is None or number in self.remarked:
            return ""
        self.remarked.add(number)
        return remark[1]

    def _heading_comment(self, at: Location) -> str:
        own = self._remark(at)
        earlier = reversed(self.lines[: self.numbers.get(at, 1) - 1])
        comments = [line.lstrip("# ") for line in takewhile(lambda line: line.startswith("#"), earlier)]
        return " ".join([*reversed(comments), own]).strip()


def _key_text(steps: Location) -> str:
    def spelt(step: str | int) -> str:
        if isinstance(step, int):
            return f"[{step + 1}]"
        is_bare = re.fullmatch(r'[^\s."\[\]#]([^."\[\]]*[^\s."\[\]])?', step)
        return f".{step}" if is_bare else '."' + step.replace('"', '""') + '"'

    return "".join(map(spelt, steps)).removeprefix(".")


def _inner_shape(shape: Shape, step: str | int) -> Shape:
    if shape.form == "table":
        return shape.keys.get(names.match(str(step), shape.spellings) or "", _ANY)
    if shape.form in ("list", "row") and isinstance(step, int):
        return shape.parts[min(step, len(shape.parts) - 1)]
    return shape.parts[1] if shape.form == "mapping" else _ANY


def _is_entries(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(entry, dict) for entry in value)


def _cell_number(number: float) -> float | str:
    """A cell keeps 15 figures, so a number that needs more stays text."""
    return number if float(f"{number:.15g}") == number else repr(number)


def _split_unit(value: Any, shape: Shape) -> tuple[str | float | None, str]:
    """A value and its unit."""
    if isinstance(value, bool):
        return str(value).lower(), ""
    if isinstance(value, int | float):
        return _cell_number(value), ""
    text = str(value)
    is_quantity = shape.kind is not None or shape.type in (float, Any)
    parts = _QUANTITY.fullmatch(_THOUSANDS_OF_POUNDS.sub("", text)) if is_quantity else None
    # An operating case keeps its settings as text, so they must come back letter for letter.
    if parts and (shape.type is not Any or text == f"{float(parts[1]):.15g} {parts[2]}"):
        return _cell_number(float(parts[1])), parts[2]
    return text or None, ""


def _form_row(key: str, value: str | float | None, unit: str, meaning: list[str], shape: Shape) -> FormRow:
    choices = ("true", "false") if shape.type is bool else tuple(map(str, shape.choices))
    words = ". ".join(part[:1].upper() + part[1:].rstrip(".") for part in meaning if part)
    return FormRow(key, value, unit, words, choices if len(choices) > 1 else (), is_text=shape.type is str)


def _schema(shape: Shape) -> Schema:
    """Our own, since the models' would ask for bare SI numbers."""
    return _with_hints(_value_schema(shape), value_hints(shape))


def _with_hints(rules: Schema, hints: Schema) -> Schema:
    return rules | {"x-form": rules.get("x-form", {}) | hints} if hints else rules


def _value_schema(shape: Shape) -> Schema:
    if shape.form == "table" and shape.parts:
        return _schema_by_kind(shape)
    if shape.form == "table":
        return _table_schema(shape)
    if shape.form == "list":
        return {"type": "array", "items": _schema(shape.parts[0])}
    if shape.form == "row":
        count = len(shape.parts)
        return {"type": "array", "items": [*map(_schema, shape.parts)], "minItems": count, "maxItems": count}
    if shape.form == "mapping":
        return _mapping_schema(shape)
    if shape.form == "either":
        return {"anyOf": [*map(_schema, shape.parts)]}
    if shape.form == "choice":
        return {"enum": list(shape.choices)}
    return _scalar_schema(shape)


def _schema_by_kind(shape: Shape) -> Schema:
    """Conditions in place of anyOf, so that an editor marks the key at fault and not the whole entry."""
    schemas = [_table_schema(part) for part in shape.parts]
    keys: Schema = {}
    for schema in schemas:
        keys |= {key: own for key, own in schema["properties"].items() if key not in keys}
    keys["kind"] = keys["kind"] | {"enum": list(shape.kinds)}
    conditions = [
        {
            "if": {"properties": {"kind": _schema(part.keys["kind"])}, "required": ["kind"]},
            "then": {"propertyNames": {"enum": list(part.keys)}, "required": schema["required"]},
        }
        for part, schema in zip(shape.parts, schemas, strict=True)
    ]
    required = [key for key in schemas[0]["required"] if all(key in each["required"] for each in schemas)]
    return schemas[0] | {
        "properties": keys,
        "required": required,
        "allOf": conditions,
        "x-form": {"variants": schemas},
    }


def _table_schema(shape: Shape) -> Schema:
    schema: Schema = {
        "type": "object",
        "properties": {key: _key_schema(shape, key) for key in shape.keys},
        "additionalProperties": False,
        "x-form": table_hints(shape),
    }
    required = [key for key, inner in shape.keys.items() if inner.required]
    return schema | {"required": required} if required else schema


def _mapping_schema(shape: Shape) -> Schema:
    if shape.vocabulary and shape.vocabulary in SPECIES_NAMES:
        species = dict.fromkeys(SPECIES_NAMES[shape.vocabulary].values(), _NUMBER_OR_TEXT)
        return {"type": "object", "properties": species, "additionalProperties": _NUMBER_OR_TEXT}
    name, value = shape.parts[0], _schema(shape.parts[1])
    if name.form == "choice":
        properties = dict.fromkeys(map(str, name.choices), value)
        return {"type": "object", "properties": properties, "additionalProperties": False}
    return {"type": "object", "additionalProperties": value}


def _scalar_schema(shape: Shape) -> Schema:
    if shape.vocabulary and shape.vocabulary in MATERIAL_NAMES:
        # The proper names are offered, and their many aliases are let through.
        names = list(dict.fromkeys(MATERIAL_NAMES[shape.vocabulary].values()))
        return {"anyOf": [{"enum": names}, {"type": "string"}]}
    if shape.type is int:
        return {"type": "integer"}
    if shape.kind not in (None, Kind.NUMBER, Kind.FRACTION):
        return {"type": "string", "pattern": _WITH_UNIT}
    if shape.kind or shape.type is float:
        return dict(_NUMBER_OR_TEXT)
    if shape.type is bool:
        return {"type": "boolean"}
    return {} if shape.type is Any else {"type": ["string", "integer"]}


def _key_schema(table: Shape, key: str) -> Schema:
    shape, field = table.keys[key], table.type.model_fields[key]
    schema = _with_hints({"title": key_label(table, key)} | _schema(shape), key_hints(table, key))
    is_self_evident = shape.form in ("table", "choice") or (
        shape.form == "list" and shape.parts[0].form == "table"
    )
    sentences = (shape.description.rstrip("."), "" if is_self_evident else f"Give {describe(shape)}")
    if description := " ".join(f"{sentence}." for sentence in sentences if sentence):
        schema["description"] = description
    if (
        not shape.required
        and (default := _typed_default(field.get_default(call_default_factory=True), shape)) != ""
    ):
        schema["default"] = default
    is_number = schema.get("type") in ("integer", _NUMBER_OR_TEXT["type"])
    words = _LENGTHS if shape.form == "list" else _BOUNDS if is_number else {}
    for rule in _constraints(field):
        schema |= {word: getattr(rule, name) for name, word in words.items() if hasattr(rule, name)}
    return schema


def _constraints(field: FieldInfo) -> Iterator[Any]:
    """Its bounds, those inside `X | None` among them."""
    yield from field.metadata
    for member in get_args(field.annotation) if type(None) in get_args(field.annotation) else ():
        for mark in member.__metadata__ if get_origin(member) is Annotated else ():
            yield from mark.metadata if isinstance(mark, FieldInfo) else [mark]


def _typed_default(default: Any, shape: Shape) -> Any:
    """A default as it would be typed, or "" where there is none to show."""
    if isinstance(default, float):
        return default if shape.kind in (None, Kind.NUMBER) else exact_text(default, shape.kind, 1e-9)
    if isinstance(default, tuple) and default and shape.form in ("list", "row"):
        parts = shape.parts if shape.form == "row" else shape.parts * len(default)
        entries = [_typed_default(entry, part) for entry, part in zip(default, parts, strict=True)]
        return "" if "" in entries else entries
    return default if isinstance(default, str | int) else ""
