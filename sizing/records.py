"""Result records are frozen dataclasses: the marks on their fields, and their points picked or joined."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from enum import Enum
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar, get_type_hints

import numpy as np

from correlations.arrays import Array, Mask

# A record holds one number a field for a single point, and an array of them for a batch.
V = TypeVar("V", float, Array)


class Show(Enum):
    """How a field appears in the public result, as in ``Annotated[Bank, Show.FLAT]``."""

    FLAT = "its fields stand among its parent's"
    HIDDEN = "for reports and later steps only"


def at_point(record: Any, index: int) -> Any:
    """One point of a batch record. A NaN, which marks a value that does not exist there, becomes None."""
    kind: type = type(record)
    if isinstance(record, np.ndarray):
        if record.ndim > 1:
            return record[index]
        number = record.item(index)
        return number if number == number else None
    if kind is tuple:
        return tuple([at_point(entry, index) for entry in record])
    if kind is dict:
        return {key: at_point(entry, index) for key, entry in record.items()}
    if names := _point_fields(kind):
        return _built(kind, {name: at_point(getattr(record, name), index) for name in names})
    return record


def _built(kind: type, fields: dict[str, Any]) -> Any:
    """`kind(**fields)`, of every field. A frozen dataclass's own `__init__` takes several times as long."""
    if not _is_plain(kind):
        return kind(**fields)
    record: Any = object.__new__(kind)
    record.__dict__.update(fields)
    return record


@cache
def _is_plain(kind: type) -> bool:
    """Whether its `__init__` does no more than put the fields in its `__dict__`."""
    return not (hasattr(kind, "__post_init__") or "__slots__" in vars(kind))


if TYPE_CHECKING:
    from dataclasses import replace as replace
else:

    def replace(record, /, **changes):
        """As `dataclasses.replace`, in a fraction of its time."""
        kind = type(record)
        fields = getattr(record, "__dict__", {}) | changes
        # The keys differ where it holds a cached property, or a change names no field.
        if not _is_plain(kind) or fields.keys() != kind.__dataclass_fields__.keys():
            return dataclasses.replace(record, **changes)
        return _built(kind, fields)


def as_batch(record: Any) -> Any:
    """One point's record as a batch of one: the inverse of `at_point`."""
    kind: type = type(record)
    if kind is float:
        return np.array([record])
    if kind is tuple:
        return tuple(map(as_batch, record))
    if kind is dict:
        return {key: as_batch(entry) for key, entry in record.items()}
    if not (names := _point_fields(kind)):
        return record
    types, fields = get_type_hints(kind), {name: getattr(record, name) for name in names}
    absent = (name for name in names if fields[name] is None and types[name] in (V, V | None))
    return kind(**as_batch(fields | dict.fromkeys(absent, math.nan)))


def number_or_array(values: Any) -> Any:
    """A batch's array as it is; one point's value as a plain number, or None for NaN."""
    if isinstance(values, np.ndarray) and values.ndim:
        return values
    number = np.asarray(values).item()
    return None if isinstance(number, float) and math.isnan(number) else number


def zero_if_absent(values: Any) -> Any:
    """A field of one point or of a batch, with zero where it has no value."""
    return np.where(np.isnan(values), 0.0, values) if isinstance(values, np.ndarray) else values or 0.0


def join_points(records: Sequence[Any]) -> Any:
    """Batch records of the same plant, end to end."""
    first = records[0]
    if len(records) == 1:
        return first
    if isinstance(first, np.ndarray):
        return np.concatenate(records)
    if type(first) is tuple:
        return tuple(join_points(entries) for entries in zip(*records, strict=True))
    if type(first) is dict:
        return {key: join_points([each[key] for each in records]) for key in first}
    kind: type = type(first)
    if names := _point_fields(kind):
        return kind(**{name: join_points([getattr(each, name) for each in records]) for name in names})
    return first


def select_points(record: Any, indices: Any) -> Any:
    """Some points of a batch record."""
    return _map_arrays(record, lambda values: values[indices])


def mask_points(record: Any, where: Mask) -> Any:
    """A batch record with NaN, or False, at these points."""

    def blank(values: Any) -> Any:
        return np.where(where, False if values.dtype == bool else np.nan, values.T).T

    return _map_arrays(record, blank)


def _map_arrays(record: Any, change: Callable[[Any], Any]) -> Any:
    if isinstance(record, np.ndarray):
        return change(record)
    kind: type = type(record)
    if kind is tuple:
        return tuple([_map_arrays(entry, change) for entry in record])
    if kind is dict:
        return {key: _map_arrays(entry, change) for key, entry in record.items()}
    if names := _point_fields(kind):
        fields = {}
        for name in names:  # most fields are arrays or None, which need no descent
            value = getattr(record, name)
            if value is not None:
                value = change(value) if type(value) is np.ndarray else _map_arrays(value, change)
            fields[name] = value
        return kind(**fields)
    return record


@cache
def _point_fields(kind: type) -> tuple[str, ...]:
    """Empty unless this is a kind of record that may hold a value for each point."""
    return (
        () if getattr(kind, "SAME_AT_ALL_POINTS", False) else tuple(getattr(kind, "__dataclass_fields__", ()))
    )
