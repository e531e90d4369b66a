"""The public fields of any result record, by the `Kind` and `Show` marks on them."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

import numpy as np

from sizing.records import Show
from sizing.results.checks import Check
from sizing.results.plant import Performance
from sizing.units import Kind, Phrase

if TYPE_CHECKING:
    from sizing.results.fit import FittedInstrument


class PublicField(NamedTuple):
    name: str
    key: str
    kind: Kind | None
    flat: bool = False


@cache
def public_fields(record_class: type) -> tuple[PublicField, ...]:
    """A class's own fields that are not hidden, before any is flattened."""
    hints = get_type_hints(record_class, include_extras=True)
    fields = []
    for field in dataclasses.fields(record_class):
        marks = _marks(hints[field.name])
        if Show.HIDDEN not in marks:
            kind = next((mark for mark in marks if isinstance(mark, Kind)), None)
            key = kind.key(field.name) if kind else field.name
            fields.append(PublicField(field.name, key, kind, Show.FLAT in marks))
    return tuple(fields)


def _marks(hint: Any) -> list[Any]:
    if get_origin(hint) is Annotated:
        return list(hint.__metadata__)
    return [mark for part in get_args(hint) for mark in _marks(part)]


def public_values(record: Any) -> Iterator[tuple[PublicField, Any]]:
    """Each public field of a record with its SI value. A flat field gives its own fields, if it is there."""
    if isinstance(record, Check):
        yield from _check_values(record)
        return
    if hasattr(record, "difference_kind"):  # a fit's instrument, told so to spare other jobs its module
        yield from _instrument_values(record)
        return
    for field in public_fields(record.__class__):
        # Users see one list of sections, with those that have no tubes in their places.
        is_gas_path = field.name == "sections" and isinstance(record, Performance)
        value = getattr(record, "gas_path" if is_gas_path else field.name)
        if not field.flat:
            yield field, value
        elif value is not None:
            yield from public_values(value)


def _check_values(check: Check) -> Iterator[tuple[PublicField, Any]]:
    """Checks share their keys whatever they measure, so the unit has a key of its own."""
    for field in public_fields(Check):
        if field.name == "kind":
            yield PublicField("unit", "unit", None), check.kind.key_unit.symbol
        elif field.name in ("value", "limit"):
            yield field._replace(kind=check.kind), getattr(check, field.name)
        else:
            yield field, getattr(check, field.name)


def _instrument_values(instrument: "FittedInstrument") -> Iterator[tuple[PublicField, Any]]:
    """As for a check, with one unit for its values and another for their differences."""
    record_class: type = type(instrument)
    for field in public_fields(record_class):
        value = getattr(instrument, field.name)
        if isinstance(value, Kind):
            key = field.name.replace("kind", "unit")
            yield PublicField(key, key, None), value.key_unit.symbol
        elif isinstance(value, float):
            is_level = field.name in ("mean", "before", "after")
            yield field._replace(kind=instrument.kind if is_level else instrument.difference_kind), value
        else:
            yield field, value


def is_record(value: object) -> bool:
    return hasattr(value, "__dataclass_fields__")


def tidy(number: float) -> float | None:
    """Drop the last digits' conversion noise (499.99999999999994 °C). JSON has no NaN or infinity."""
    return float(f"{number:.12g}") + 0.0 if math.isfinite(number) else None


def plain(value: Any, kind: Kind | None = None) -> Any:
    """A record, or one of its values, as dicts, lists, text and numbers in the units that their keys name."""
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, float | int):
        if kind is not None:
            return tidy(kind.key_unit.from_si(float(value)))
        return value if isinstance(value, int) else tidy(value)
    if isinstance(value, Phrase):
        return value.with_paths()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist(), kind)
    if isinstance(value, tuple | list):
        return [plain(entry, kind) for entry in value]
    if isinstance(value, Mapping):
        return {key: plain(entry, kind) for key, entry in value.items()}
    if is_record(value):
        return {field.key: plain(entry, field.kind) for field, entry in public_values(value)}
    raise TypeError(f"a result cannot hold a {type(value).__name__}")
