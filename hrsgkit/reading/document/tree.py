"""A document: input as it was given, as a tree with the place of each value. And the shape it must have."""

import math
import os
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import tomli_w
from pydantic import BaseModel

from hrsgkit.reading.values import names
from hrsgkit.reading.values.quantities import is_quantity
from hrsgkit.reading.values.species import AIR
from sizing.case.case import LogoFile
from sizing.case.economics import CaseFile
from sizing.case.runs import RunsFile
from sizing.case.table import DEEPEST_NESTING, LARGEST_DOCUMENT, GivenBySource, Table, Vocabulary
from sizing.checks.inputs import usual_range
from sizing.errors import InputError, Problem
from sizing.units import Kind

Location = tuple[str | int, ...]  # keys, and positions in lists from 0
Form = Literal["table", "list", "row", "mapping", "choice", "either", "scalar"]

TOO_DEEP = f"It is nested past the limit of {DEEPEST_NESTING} levels. Remove the extra brackets or dots."
_BYTES_A_VALUE = 8  # about what a number, or the punctuation round a text, takes in a file
# A document is read once at the standard atmosphere, and again if the site has its own.
_CACHED_READINGS = 2


@dataclass(frozen=True)
class Node:
    """`value` is a dict of nodes, a list of nodes, or a leaf. A node is never changed in place.

    `is_setting`: it was set over the file's own value. `is_plain`: it has been read once, and rewritten so
    that its number needs no convention of decimal marks; `note` is the note of that first reading.
    """

    value: Any
    place: str = ""
    is_setting: bool = False
    is_plain: bool = False
    note: str = ""
    # In a workbook's table: the cell of each key that has no value, or "" if its mistake is already reported.
    blanks: Mapping[str, str] = field(default_factory=dict)

    @property
    def children(self) -> dict[Any, "Node"] | None:
        """A table's nodes by key or a list's by position. None for a leaf."""
        if isinstance(self.value, list):
            return dict(enumerate(self.value))
        return self.value if isinstance(self.value, dict) else None

    @property
    def name(self) -> str | None:
        """What a dotted path calls this entry of a list."""
        if isinstance(self.value, dict):
            for key, node in self.value.items():
                if names.normalize(key) == "name" and isinstance(node.value, str | int):
                    return str(node.value).strip() or None
        return None

    def leaves(self, at: Location = ()) -> Iterator[tuple[Location, "Node"]]:
        if (children := self.children) is None:
            yield at, self
        else:
            for step, child in children.items():
                yield from child.leaves((*at, step))

    def map_leaves(self, change: Callable[[Location, "Node"], "Node"], at: Location = ()) -> "Node":
        if (children := self.children) is None:
            return change(at, self)
        changed = {step: child.map_leaves(change, (*at, step)) for step, child in children.items()}
        return replace(self, value=changed if isinstance(self.value, dict) else list(changed.values()))

    def path(self, at: Location) -> str:
        """The dotted path of a location below this node. An entry with no name has its number from 1."""
        steps, node = [], self
        for step in at:
            node = (node.children or {}).get(step, Node(None))
            steps.append(step if isinstance(step, str) else node.name or str(step + 1))
        return ".".join(steps)

    def updated(self, items: Mapping[str, "Node"]) -> "Node":
        """This table with these keys added or replaced."""
        return replace(self, value={**self.value, **items})

    def data(self, folder: Path | None = None) -> Any:
        """New dicts and lists of the bare values. Files are named from `folder`, or with none in full."""
        if isinstance(self.value, dict):
            return {key: item.data(folder) for key, item in self.value.items()}
        if isinstance(self.value, list):
            return [item.data(folder) for item in self.value]
        return self.value.name_from(folder) if isinstance(self.value, IncludedFile) else self.value


# On another machine, a file of the same name is another file.
ON_A_WORKER = ContextVar("on_a_worker", default=False)


@dataclass(frozen=True)
class IncludedFile:
    """A leaf that names a file: as it was typed, and where that was found."""

    typed: str
    path: Path
    # What it held, by its kind, so that a case needs its files only once.
    runs: RunsFile | None = field(default=None, compare=False, repr=False)
    logo: LogoFile | None = field(default=None, compare=False, repr=False)
    case: CaseFile | None = field(default=None, compare=False, repr=False)
    document: "InputDocument | None" = field(default=None, compare=False, repr=False)

    @property
    def may_have_changed(self) -> bool:
        """Prices and rules are read again wherever that can be done."""
        return not ON_A_WORKER.get() and os.path.lexists(self.path)

    def name_from(self, folder: Path | None) -> str:
        if folder is None or Path(self.typed).is_absolute() or folder.resolve().anchor != self.path.anchor:
            return self.path.as_posix()
        return Path(os.path.relpath(self.path, folder.resolve())).as_posix()


class TableCache:
    """What each top-level table was read as. The same node in the same context always reads the same."""

    def __init__(self) -> None:
        self._by_key: dict[str, tuple[tuple[Node, Any, Any], ...]] = {}
        self.tables: dict[str, tuple[Any, Any]] = {}  # by key, the SI values last validated and their model

    def get(self, key: str, node: Node, context: Any) -> Any:
        for own, given, result in self._by_key.get(key, ()):
            if own is node and given == context:
                return result
        return None

    def put(self, key: str, node: Node, context: Any, result: Any) -> None:
        self._by_key[key] = ((node, context, result), *self._by_key.get(key, ()))[:_CACHED_READINGS]

    def __reduce__(self) -> tuple[Any, ...]:
        return TableCache, ()


@dataclass(frozen=True)
class InputDocument:
    """`marks` are the decimal marks that its text showed, and `folder` is where its file names start.

    `problems` are mistakes of syntax that were passed over so that the others can be reported with them.
    `notes` say what was in doubt in reading its file.
    """

    root: Node
    source: Path | None = None
    folder: Path = Path()
    marks: frozenset[str] = frozenset()
    problems: tuple[Problem, ...] = ()
    notes: tuple[str, ...] = ()
    cache: TableCache = field(default_factory=TableCache, compare=False, repr=False)

    def updated(self, items: Mapping[str, Node]) -> "InputDocument":
        """This document with these top-level keys added or replaced."""
        return replace(self, root=self.root.updated(items))

    def without(self, *keys: str) -> "InputDocument":
        """This document less these top-level keys, however they are spelt."""
        known = names.spellings(keys)
        items = {key: node for key, node in self.root.value.items() if not names.match(key, known)}
        return replace(self, root=replace(self.root, value=items))

    def files(self) -> list[Path]:
        """Its own file and those that it has included, in full."""
        included = [leaf.value.path for _, leaf in self.root.leaves() if isinstance(leaf.value, IncludedFile)]
        return [*([self.folder / self.source.name] if self.source else []), *included]

    def text(self, folder: Path | None = None) -> str:
        """A document that has been read, as TOML for a file in `folder`; with none, for a file anywhere."""
        data = self.root.data(folder)
        lists = {key: value for key, value in data.items() if _is_list_of_named_tables(value)}
        blocks = [tomli_w.dumps({key: value for key, value in data.items() if key not in lists})]
        for key, entries in lists.items():
            # The writer would put a short entry on one line, where people expect [[section]].
            blocks += [f"[{tomli_w.dumps({key: entry})}".replace("]", "]]", 1) for entry in entries]
        return "\n".join(blocks)


def _is_list_of_named_tables(value: Any) -> bool:
    return (
        isinstance(value, list)
        and bool(value)
        and all(isinstance(entry, dict) and "name" in entry for entry in value)
    )


def read_dict(data: object, folder: Path) -> InputDocument:
    """The document of a mapping that holds what a file would, within a file's limits."""
    if not isinstance(data, Mapping):
        found = "None" if data is None else f"a value of type {type(data).__name__}"
        remedy = "Give a dict of a case file's keys. For TOML text, use hrsgkit.loads."
        raise InputError(Problem("", f"Found {found}. {remedy}"))
    problems: list[Problem] = []
    size = 0

    def checked(raw: Any, path: str, parents: tuple[int, ...]) -> Any:
        """A copy less the keys that are not text. What is shared counts each time that it is met."""
        nonlocal size
        size += _BYTES_A_VALUE + (len(raw) if isinstance(raw, str | bytes) else 0)
        if size > LARGEST_DOCUMENT:
            limit = f"the limit of {LARGEST_DOCUMENT / 1e6:g} MB"
            raise InputError(Problem(path, f"Here the data grows larger than {limit}. Give less."))
        if not isinstance(raw, Mapping | list | tuple):
            return raw
        if id(raw) in parents:
            raise InputError(Problem(path, "It contains itself. Give a value, or a table of its own."))
        if len(parents) >= DEEPEST_NESTING:
            raise InputError(Problem(path, TOO_DEEP))
        prefix, parents = f"{path}." if path else "", (*parents, id(raw))
        if not isinstance(raw, Mapping):
            return [checked(each, prefix + _label(each, at), parents) for at, each in enumerate(raw)]
        for key in raw:
            size += len(key) if isinstance(key, str) else _BYTES_A_VALUE
            if not isinstance(key, str):
                message = f"Found a key of type {type(key).__name__}. Give each key as text, in quotes."
                problems.append(Problem(path, message))
        return {key: checked(raw[key], prefix + key, parents) for key in raw if isinstance(key, str)}

    root = build_tree(checked(data, "", ()), lambda _: "")
    return InputDocument(root, None, folder, problems=tuple(dict.fromkeys(problems)))


def _label(entry: object, index: int) -> str:
    name = entry.get("name") if isinstance(entry, Mapping) else None
    return (name.strip() if isinstance(name, str) else "") or str(index + 1)


def build_tree(
    raw: Any, place: Callable[[Location], str], is_setting: bool = False, at: Location = ()
) -> Node:
    """Nested dicts and lists as nodes. In a setting, a key whose value is None is left out."""
    if len(at) > DEEPEST_NESTING:
        raise InputError(Problem(str(at[0]), TOO_DEEP, place(at)))
    if isinstance(raw, Mapping):
        raw = {
            str(key): build_tree(item, place, is_setting, (*at, key))
            for key, item in raw.items()
            if item is not None or not is_setting
        }
    elif isinstance(raw, list | tuple):
        raw = [build_tree(item, place, is_setting, (*at, index)) for index, item in enumerate(raw)]
    elif isinstance(raw, int) and raw.bit_length() > 1000:  # too long for Python to print
        raw = math.inf
    elif isinstance(raw, os.PathLike):
        raw = os.fspath(raw)
    elif not is_quantity(raw) and getattr(raw, "ndim", None) == 0:
        raw = raw.item()
    return Node(raw, place(at), is_setting)


@dataclass(frozen=True)
class Shape:
    """What a key takes, from its annotation in the model.

    `parts` are a list's item, a row's items, a mapping's key and value, or the members of a union.
    A table with parts is one of those tables, as its `kind` says, and the first until that is known.
    """

    form: Form
    type: Any = None
    parts: tuple["Shape", ...] = ()
    choices: tuple[Any, ...] = ()
    kind: Kind | None = None
    vocabulary: Vocabulary | None = None
    required: bool = False
    given_by_source: bool = False
    description: str = ""
    usual: tuple[float, float] | None = None

    @property
    def keys(self) -> dict[str, "Shape"]:
        """A table's keys."""
        return _keys(self.type)

    @property
    def spellings(self) -> dict[str, str]:
        """A table's keys and their aliases, each with the key that it stands for."""
        return _key_spellings(self.type)

    @property
    def kinds(self) -> dict[str, "Shape"]:
        """Each `kind` of a table that has parts, with the table that it makes it."""
        return {kind: part for part in self.parts for kind in part.keys["kind"].choices}

    def of_entry(self, entry: Any) -> "Shape":
        """The table that an entry's `kind` chooses. `entry` is a dict, of nodes or of bare values."""
        if self.form != "table" or not self.parts or not isinstance(entry, dict):
            return self
        spelt = names.spellings(["kind"])
        typed = next((item for name, item in entry.items() if names.match(name, spelt)), "")
        typed, known = str(typed.value if isinstance(typed, Node) else typed), names.spellings(self.kinds)
        if kind := names.match(typed, known):
            return replace(self.kinds[kind], parts=self.parts)
        # The table that has the most of its keys, so that a wrong kind is the only mistake reported.
        fitting = max(self.parts, key=lambda part: sum(bool(names.match(k, part.spellings)) for k in entry))
        return replace(fitting, parts=self.parts)


def air_as_table(node: Node, shape: Shape) -> Node:
    """The analysis that the word air stands for. Any other node is left as it is."""
    is_word = shape.vocabulary is Vocabulary.GAS_ANALYSIS and isinstance(node.value, str)
    if is_word and names.match(node.value, names.spellings([AIR])):
        return replace(node, value={AIR: replace(node, value=100)})
    return node


def type_shape(annotation: Any, metadata: tuple[Any, ...] = ()) -> Shape:
    """The shape of a model, or of a field's annotation."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return type_shape(arguments[0], (*metadata, *arguments[1:]))
    if origin in (Union, UnionType):
        members = tuple(type_shape(member, metadata) for member in arguments if member is not NoneType)
        if len(members) > 1 and all(each.form == "table" and "kind" in each.keys for each in members):
            return replace(members[0], parts=members)
        return members[0] if len(members) == 1 else Shape("either", parts=members)
    if origin is Literal:
        return Shape("choice", choices=arguments)
    if origin is list or (origin is tuple and arguments[-1] is Ellipsis):
        return Shape("list", parts=(type_shape(arguments[0], metadata),))
    if origin is tuple:
        return Shape("row", parts=tuple(type_shape(item) for item in arguments))
    kind = next((each for each in metadata if isinstance(each, Kind)), None)
    vocabulary = next((each for each in metadata if isinstance(each, Vocabulary)), None)
    if origin is dict:
        parts = type_shape(arguments[0]), type_shape(arguments[1], (kind,))
        return Shape("mapping", parts=parts, vocabulary=vocabulary)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return Shape("table", annotation)
    return Shape("scalar", annotation, kind=kind, vocabulary=vocabulary)


@cache
def _keys(model: type[Table]) -> dict[str, Shape]:
    return {
        key: replace(
            _with_range(type_shape(field.annotation, tuple(field.metadata)), usual_range(model, key)),
            required=field.is_required(),
            given_by_source=GivenBySource in field.metadata,
            description=field.description or "",
        )
        for key, field in model.model_fields.items()
    }


def _with_range(shape: Shape, usual: tuple[float, float] | None) -> Shape:
    """The range of a mapping is that of its values."""
    if shape.form == "mapping":
        return replace(shape, parts=(shape.parts[0], _with_range(shape.parts[1], usual)))
    return replace(shape, usual=usual)


@cache
def _key_spellings(model: type[Table]) -> dict[str, str]:
    return names.spellings(_keys(model))
