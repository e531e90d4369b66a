"""Dotted paths: finding the key that one leads to, and setting or removing its value."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

from hrsgkit.reading.document.keys import key_advice
from hrsgkit.reading.document.tree import (
    TOO_DEEP,
    InputDocument,
    Node,
    Shape,
    air_as_table,
    build_tree,
    type_shape,
)
from hrsgkit.reading.values import names
from hrsgkit.reading.values.numbers import UnreadableError, quoted
from hrsgkit.reading.values.quantities import SPECIES_NAMES
from sizing.case.plant import (
    BYPASS_TARGETS,
    FIRING_TARGETS,
    RECIRCULATION,
    TARGETS,
    WATER_BYPASS,
    Burner,
    Bypass,
    Section,
)
from sizing.case.source import AIR_KEYS, FIRING_KEYS, HEATING_VALUE_KEYS, Source
from sizing.case.table import Table
from sizing.errors import InputError, Problem
from sizing.records import replace

# Keys of which a table takes one, so that setting one replaces another.
_ALTERNATIVES: dict[type[Table], tuple[tuple[str, ...], ...]] = {
    Section: (TARGETS, WATER_BYPASS, RECIRCULATION),
    Burner: (FIRING_TARGETS,),
    Bypass: (BYPASS_TARGETS,),
    Source: (FIRING_KEYS, ("heat_rate", "efficiency"), AIR_KEYS, HEATING_VALUE_KEYS),
}
_LIQUID_TARGETS = ("approach", "outlet_temperature")


class _UnknownKeyError(UnreadableError):
    def __init__(self, typed: str, table: Shape) -> None:
        super().__init__(f"{quoted(typed)} is not a key here.")
        self.typed, self.table = typed, table


def apply_settings(
    document: InputDocument, model: type[Table], settings: Mapping[str, object], place: str
) -> tuple[InputDocument, list[Problem]]:
    """The document with values set, or removed by None, and the paths that lead nowhere."""
    root, problems = document.root, []
    for path, value in settings.items():
        try:
            root = _set(root, type_shape(model), str(path).strip().split("."), value, place) or root
        except _UnknownKeyError as error:
            advice = key_advice(error.typed, error.table, type_shape(model))
            problems.append(Problem(str(path), f"{error} {advice}", place))
        except UnreadableError as error:
            problems.append(Problem(str(path), str(error), place))
    return replace(document, root=root), problems


def _set(node: Node | None, shape: Shape, steps: list[str], value: object, place: str) -> Node | None:
    if not steps:
        return _new_node(value, shape, place)
    if shape.form in ("list", "row"):
        return _set_in_list(node or Node([], place), shape, steps, value, place)
    shape = _as_mapping(shape)
    if shape.form not in ("table", "mapping"):
        raise _past_a_value(steps)
    node = node and air_as_table(node, shape)
    items = dict(node.value) if node and isinstance(node.value, dict) else {}
    shape = shape.of_entry(items)
    is_unknown = shape.form == "table" and not names.match(steps[0], shape.spellings)
    if is_unknown and len(steps) == 1 and steps[0] in items and _is_removal(value, shape):
        del items[steps[0]]  # so that a file can be corrected
    else:
        _set_in_table(items, shape, steps, value, place)
    if node is None:
        return Node(items, place, is_setting=True) if items else None
    return replace(node, value=items)


def _set_in_table(items: dict[str, Node], shape: Shape, steps: list[str], value: object, place: str) -> None:
    if shape.form == "table":
        known = shape.spellings
        key = names.match(steps[0], known)
        if key is None:
            raise _UnknownKeyError(steps[0], shape)
        inner, rest = shape.keys[key], steps[1:]
    else:
        inner = shape.parts[1]
        typed, rest = (steps[0], steps[1:]) if inner.form in ("table", "mapping") else (".".join(steps), [])
        known = SPECIES_NAMES.get(shape.vocabulary) or {key: key for key in items}
        key = names.match(typed, known) or typed
    key_as_typed = next((typed for typed in items if names.match(typed, known) == key), key)
    child = _set(items.get(key_as_typed), inner, rest, value, place)
    if child is None:
        items.pop(key_as_typed, None)
        return
    groups = _alternatives(shape, {names.match(typed, known) for typed in items})
    items[key_as_typed] = child
    for alternatives in (keys for keys in groups if key in keys):
        for typed, other in list(items.items()):
            is_set_with_it = other.is_setting and not other.is_plain
            if names.match(typed, known) in alternatives and not is_set_with_it:
                del items[typed]


def _alternatives(shape: Shape, given: set[str | None]) -> tuple[tuple[str, ...], ...]:
    """A section whose two targets fix a liquid's flow keeps one for the gas and one for the liquid."""
    if shape.type is Section and "gas_outlet_temperature" in given and not given.isdisjoint(_LIQUID_TARGETS):
        return _LIQUID_TARGETS, WATER_BYPASS, RECIRCULATION
    return _ALTERNATIVES.get(shape.type, ())


def _set_in_list(node: Node, shape: Shape, steps: list[str], value: object, place: str) -> Node:
    entries = [node] if isinstance(node.value, dict) else node.value if isinstance(node.value, list) else []
    index, rest = _find_entry([entry.name or str(number) for number, entry in enumerate(entries, 1)], steps)
    child = _set(entries[index], shape.parts[min(index, len(shape.parts) - 1)], rest, value, place)
    return replace(node, value=[*entries[:index], *([child] if child else []), *entries[index + 1 :]])


def _find_entry(labels: list[str], steps: list[str]) -> tuple[int, list[str]]:
    """The position of the entry that a path starts with, and the rest of the path."""
    # The longest name first, since a name may hold dots.
    for length in range(len(steps), 0, -1):
        typed = ".".join(steps[:length])
        close = (
            [typed] if typed in labels else [each for each in labels if each.casefold() == typed.casefold()]
        )
        if len(close) == 1:
            return labels.index(close[0]), steps[length:]
    advice = names.suggest(steps[0], {label: label for label in labels})
    raise UnreadableError(f"Nothing here is named {quoted(steps[0])}. {advice}")


def _as_mapping(shape: Shape) -> Shape:
    """A key that takes a name or a table of species, as the table."""
    return shape.parts[0] if shape.form == "either" and shape.parts[0].form == "mapping" else shape


def _past_a_value(steps: list[str]) -> UnreadableError:
    return UnreadableError(f"The path goes on past a value. Remove {quoted('.' + '.'.join(steps))}.")


def _is_removal(value: object, shape: Shape) -> bool:
    """None, or the word for it where that cannot be the key's value."""
    takes_the_word = (shape.type is str and shape.vocabulary is None) or "none" in shape.choices
    return value is None or (
        isinstance(value, str) and value.strip().lower() == "none" and not takes_the_word
    )


def _new_node(value: Any, shape: Shape, place: str) -> Node | None:
    if _is_removal(value, shape):
        return None
    is_container = _as_mapping(shape).form in ("table", "mapping", "list", "row")
    if is_container and isinstance(value, str) and value.lstrip().startswith(("{", "[")):
        try:
            value = tomllib.loads(f"value = {value}")["value"]
        except RecursionError:
            raise UnreadableError(TOO_DEEP) from None
        except ValueError:
            remedy = 'Write it as in a file: { key = "text" } or ["a", "b"].'
            raise UnreadableError(f"Found {quoted(value)}. {remedy}") from None
    try:
        return build_tree(value, lambda _: place, is_setting=True)
    except InputError:  # whose path starts at the value
        raise UnreadableError(TOO_DEEP) from None


@dataclass(frozen=True)
class Key:
    """A key of a model. `path` is spelt as the engine spells it. `annotation` carries the key's bounds."""

    path: str
    shape: Shape
    annotation: Any = field(default=None, compare=False)
    is_species: bool = False

    @property
    def flue_species(self) -> str:
        """Its name, if it is a part of the flue gas's analysis."""
        table, _, name = self.path.rpartition(".")
        return name if self.is_species and table == "gas.composition" else ""

    @property
    def takes_one_value(self) -> bool:
        return self.shape.form in ("scalar", "choice", "either")

    @property
    def takes_number(self) -> bool:
        return self.shape.form == "scalar" and (
            self.shape.kind is not None or self.shape.type in (int, float)
        )


def find_key(model: Table, typed: str) -> Key:
    """The key at a dotted path. Raises UnreadableError, with the nearest name, if there is none."""
    node: Any = model
    shape, steps = type_shape(type(model)), typed.strip().split(".")
    found: list[str] = []
    annotation, is_species = None, False
    while steps:
        if shape.form == "table":
            if (step := names.match(steps[0], shape.spellings)) is None:
                advice = key_advice(steps[0], shape, type_shape(type(model)))
                raise UnreadableError(f"That is not a key here. {advice}")
            steps = steps[1:]
            annotation = bounded_annotation(shape.type, step)
            node, shape = getattr(node, step, None), shape.keys[step]
        elif shape.form == "list" and shape.parts[0].form == "table":
            entries = [entry for entry in node or () if hasattr(entry, "name")]
            index, steps = _find_entry([entry.name for entry in entries], steps)
            node, step, shape = entries[index], entries[index].name, shape.parts[0]
            shape = type_shape(type(node)) if shape.parts else shape
        elif (shape := _as_mapping(shape)).form == "mapping":
            species = SPECIES_NAMES.get(shape.vocabulary)
            count = 1 if shape.parts[1].form in ("table", "mapping") else len(steps)
            step, steps = ".".join(steps[:count]), steps[count:]
            step = names.choose(step, species, "a known species") if species else step
            node, shape, annotation, is_species = None, shape.parts[1], None, bool(species)
        else:
            raise _past_a_value(steps)
        found.append(step)
    return Key(".".join(found), shape, annotation, is_species)


def bounded_annotation(table: type[Table], key: str) -> Any:
    """A key's annotation with its bounds, to validate a column of values against."""
    spec = table.model_fields[key]
    return Annotated[spec.annotation, *spec.metadata] if spec.metadata else spec.annotation


def all_paths(table: Table, prefix: str = "") -> Iterator[str]:
    """The dotted path of every key in the tables that the model has."""
    for key, value in table:
        if isinstance(value, Table):
            yield from all_paths(value, f"{prefix}{key}.")
        elif isinstance(value, tuple) and value and isinstance(value[0], Table):
            for entry in value:
                yield from all_paths(entry, f"{prefix}{key}.{getattr(entry, 'name', '')}.")
        elif prefix:
            yield prefix + key
