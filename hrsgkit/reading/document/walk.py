"""A document walked against its model's shape: every value converted to SI, and every mistake collected."""

import datetime
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from correlations.fuel import NAMED_FUELS
from correlations.materials import FIN_MATERIALS, TUBE_MATERIALS
from hrsgkit.reading.document.keys import key_advice
from hrsgkit.reading.document.logo import read_logo
from hrsgkit.reading.document.tree import IncludedFile, Location, Node, Shape, TableCache, air_as_table
from hrsgkit.reading.values import names, quantities, species
from hrsgkit.reading.values.liquids import read_fluid
from hrsgkit.reading.values.numbers import UnreadableError, given_twice, listed, quoted
from hrsgkit.reading.values.quantities import (
    Context,
    Value,
    read_count,
    read_quantity,
    read_wall,
)
from hrsgkit.reading.values.units import describe_kind
from hrsgkit.reading.values.volumes import CONVERTED, read_stated
from sizing.case.economics import CaseFile
from sizing.case.table import Vocabulary
from sizing.case.turbine_library import model_names
from sizing.errors import InputError, Problem
from sizing.hints import nearest
from sizing.input_names import remark_on
from sizing.records import replace
from sizing.units import Kind

MATERIAL_NAMES: dict[Vocabulary | None, Mapping[str, str]] = {
    Vocabulary.TUBE_MATERIAL: TUBE_MATERIALS,
    Vocabulary.FIN_MATERIAL: FIN_MATERIALS,
}
_BOOLEANS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "0"), False
)
_YEARS = re.compile(r"(?<=[0-9])\s?(years?|yrs?|y|a)\s*$", re.IGNORECASE)
_HOURS = re.compile(r"(?<=[0-9])\s?(hours?|hrs?|h)(\s?(/|per)\s?(year|yr|y|a|annum))?\s*$", re.IGNORECASE)
# A comma between two digits is a decimal mark.
_LIST_SEPARATOR = re.compile(r";|(?<![0-9]),|,(?![0-9])")
_LEADING_NUMBER = re.compile(r"^[-+0-9¼-¾⅛-⅞.,/\s]+")
_IMPLIED_UNITS: dict[object, re.Pattern[str]] = {
    "hours": _HOURS,
    "life": _YEARS,
    "depreciation_years": _YEARS,
}
FILES = Vocabulary.INCLUDE, Vocabulary.CASE_FILE, Vocabulary.RUNS_FILE, Vocabulary.LOGO_FILE
# Shares whose basis goes without saying.
_OWN_BASIS = {
    "gas.moisture": "mole",
    "source.sulphur": "mass",
    "source.fuel": "mole",
    "source.oxygen": "mole",
    "source.ultimate_analysis": "mass",
}
_LISTED_SO3 = "SO3 in the analysis"  # on its way to the table's so3
_OR_LEAVE_OUT = ", or leave the key out"

AMBIENT_PATH = "site.ambient_pressure"
# Stands for a value whose mistake has been reported.
FAILED: Any = object()


def _strip_implied_unit(raw: object, key: object) -> object:
    """Some keys hold a plain number whose unit goes without saying, but may be said: hours = "8000 h"."""
    return _IMPLIED_UNITS[key].sub("", raw) if key in _IMPLIED_UNITS and isinstance(raw, str) else raw


def _listed_quantities(raw: object) -> list[object]:
    """Those of a list typed as one text. Bare numbers take the unit at its end.

    >>> _listed_quantities("31,8; 38,1 mm"), _listed_quantities("1.5 in,2 in")
    (['31,8 mm', '38,1 mm'], ['1.5 in', '2 in'])
    """
    if not isinstance(raw, str):
        return [raw]
    entries = [entry.strip() for entry in _LIST_SEPARATOR.split(raw) if entry.strip()]
    units = [_LEADING_NUMBER.sub("", entry) for entry in entries]
    if any(units[:-1]):
        return [*entries]
    return [f"{entry} {units[-1]}".strip() for entry in entries[:-1]] + [*entries[-1:]]


def read_leaf(raw: object, shape: Shape, context: Context) -> Value:
    """One value, as the key's shape takes it. Raises UnreadableError."""
    context = replace(context, usual=shape.usual)
    if shape.form == "choice":
        known = names.spellings(str(choice) for choice in shape.choices)
        name = names.choose(str(raw), known, "one of the choices")
        choice = next(choice for choice in shape.choices if str(choice) == name)
        return Value(choice, choice)
    if shape.vocabulary in CONVERTED and shape.vocabulary and shape.kind:
        return read_stated(raw, shape.vocabulary, shape.kind, context)
    if shape.vocabulary is Vocabulary.WALL:
        return read_wall(raw, context)
    if shape.type is int:
        return read_count(raw, context)
    if shape.kind or shape.type is float:
        return read_quantity(raw, shape.kind or Kind.NUMBER, context)
    if shape.type is bool:
        truth = _BOOLEANS.get(str(raw).strip().lower())
        if truth is None:
            raise UnreadableError("Give true or false.")
        return Value(truth, truth)
    if shape.type is str:
        text = _read_text(raw, shape.vocabulary)
        return read_fluid(text) if shape.vocabulary is Vocabulary.FLUID else Value(text, text)
    return Value(raw, raw)


def _dotted(table: Node, start: str = "") -> list[tuple[str, Node]]:
    """TOML nests a name with a dot in it, such as the tag FT100.PV, unless it is in quotes."""
    return [
        pair
        for key, node in table.value.items()
        for pair in (
            _dotted(node, f"{start}{key}.")
            if node.value and isinstance(node.value, dict)
            else [(f"{start}{key}", node)]
        )
    ]


def describe(shape: Shape) -> str:
    """What a key of this shape takes, in words."""
    if shape.form == "choice":
        return listed(str(choice) for choice in shape.choices)
    if shape.form == "table":
        required = [key for key, inner in shape.keys.items() if inner.required]
        return f"a table with {listed(required, 'and')}" if required else "a table"
    if shape.form == "list":
        return f"a list, each entry {describe(shape.parts[0])}"
    if shape.form == "row":
        return f"a list of {len(shape.parts)}: {'; then '.join(describe(part) for part in shape.parts)}"
    if shape.form == "either":
        return listed(describe(part) for part in shape.parts)
    if shape.vocabulary is Vocabulary.GAS_ANALYSIS:
        return "a table such as { N2 = 75, O2 = 15, H2O = 7, CO2 = 3 }, or air"
    if shape.vocabulary is Vocabulary.ULTIMATE_ANALYSIS:
        return "a table such as { C = 86, H = 11, S = 2, O = 1 }"
    if shape.vocabulary is Vocabulary.FUEL and shape.form == "scalar":
        return 'a name such as "natural-gas"'
    if shape.vocabulary in (Vocabulary.FUEL_ANALYSIS, Vocabulary.FUEL):
        return "a table such as { CH4 = 92, C2H6 = 5, N2 = 3 }"
    if shape.form == "mapping":
        return f"a table of names, each with {describe(shape.parts[1])}"
    if shape.kind and shape.type is not int:
        return describe_kind(shape.kind)
    if shape.vocabulary:
        return str(shape.vocabulary.value)
    return {int: "a whole number", float: "a number", bool: "true or false"}.get(shape.type, "text")


def _missing(shape: Shape) -> str:
    if shape.given_by_source:
        return f"It is missing. Give {describe(shape)}, or give a [source]."
    about = f" ({shape.description})" if shape.description else ""
    return f"It is missing{about}. Give {describe(shape)}."


def _read_text(raw: object, vocabulary: Vocabulary | None) -> str:
    # Not a float: revision 1.10 would come out as 1.1.
    if isinstance(raw, bool) or not isinstance(raw, str | int | datetime.date):
        raise UnreadableError("Give text, in quotes.")
    text = str(raw).strip()
    if any("\ud800" <= letter <= "\udfff" for letter in text):
        raise UnreadableError("It holds bytes that are not text. Type it as UTF-8.")
    if vocabulary and vocabulary in MATERIAL_NAMES:
        known = MATERIAL_NAMES[vocabulary]
        return names.match(names.bare_grade(text), known) or names.choose(
            text, known, f"{vocabulary.value} that is known"
        )
    if vocabulary is Vocabulary.TURBINE:  # in full, so that a saved case stays clear as the library grows
        return found[0] if len(found := model_names(text)) == 1 else text
    if vocabulary is Vocabulary.FUEL:
        return names.choose(text, names.spellings(NAMED_FUELS), "a fuel that is known by name")
    return names.currency_code(text) if vocabulary is Vocabulary.CURRENCY else text


def _runs_value(file: IncludedFile) -> Value:
    if file.runs is not None:
        return Value(file.runs, file)
    from hrsgkit.reading.document.runs import read_runs

    try:
        runs, note = read_runs(file.path)
    except InputError as error:
        first = error.problems[0]
        raise UnreadableError(first.text(), origin=first) from None
    return Value(runs, replace(file, runs=runs), note)


class KeyPath(NamedTuple):
    """Where a value goes in the model, and its dotted path."""

    at: Location = ()
    path: str = ""

    def inside(self, step: str | int, label: str | None = None) -> "KeyPath":
        return KeyPath((*self.at, step), f"{self.path}.{label or step}" if self.path else f"{label or step}")


class Given(NamedTuple):
    """What the document gave for one place in the model."""

    path: str
    node: Node
    shape: Shape


class Include(NamedTuple):
    """A file named by a key of the table at `where`, whose own SI values are `values`."""

    file: IncludedFile
    key: str
    where: KeyPath
    shape: Shape
    values: dict[str, Any]


def _is_cacheable(node: Node) -> bool:
    """Whether it needs no decimal convention, and names no file but a table of runs."""
    if isinstance(node.value, dict | list):
        return all(map(_is_cacheable, node.value.values() if isinstance(node.value, dict) else node.value))
    return node.is_plain and (not isinstance(node.value, IncludedFile) or node.value.runs is not None)


@dataclass
class Walk:
    """One pass over a document.

    `marks` and `shown` are the decimal marks assumed and met: in the file (False), and in settings (True).
    `names` holds the circuits and the sections that a key may refer to.
    """

    folder: Path
    ambient: float
    names: dict[Vocabulary | None, list[str]]
    marks: dict[bool, frozenset[str]]
    read_case_file: Callable[[Path], CaseFile]
    lacks_source: bool
    shown: dict[bool, set[str]] = field(default_factory=lambda: {False: set(), True: set()})
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    given_at: dict[Location, Given] = field(default_factory=dict)
    includes: list[Include] = field(default_factory=list)
    cache: TableCache = field(default_factory=TableCache)

    def read(self, node: Node, shape: Shape, where: KeyPath, table: dict[str, Any]) -> tuple[Any, Node]:
        """The SI value and the plain node. `table` holds what has been read of the enclosing table."""
        context: tuple[object, ...]
        if len(where.at) == 1 and shape.form in ("table", "list") and "basis" not in table:
            context = shape, self.ambient, self.names, self.lacks_source
        elif where.at == ("gas", "composition"):  # which stays while the gas's flow and temperature are set
            context = shape, self.ambient, table.get("basis"), "moisture" in table
        else:
            return self._read(node, shape, where, table)
        if cached := self.cache.get(where.path, node, context):
            result, given_at, notes = cached
            self.given_at |= given_at
            self.notes += notes
            return result  # type: ignore[no-any-return]
        problem_count, given_count, note_count = len(self.problems), len(self.given_at), len(self.notes)
        result = self._read(node, shape, where, table)
        if len(self.problems) == problem_count and _is_cacheable(node) and _LISTED_SO3 not in table:
            given_at = dict(list(self.given_at.items())[given_count:])
            self.cache.put(where.path, node, context, (result, given_at, self.notes[note_count:]))
        return result

    def _read(self, node: Node, shape: Shape, where: KeyPath, table: dict[str, Any]) -> tuple[Any, Node]:
        self.given_at[where.at] = Given(where.path, node, shape)
        try:
            if shape.type is Any:
                return self._any(node, where), node
            if node.value is None:
                raise UnreadableError(f"Give {describe(shape)}{'' if shape.required else _OR_LEAVE_OUT}.")
            if shape.form == "table":
                return self._table(node, shape, where)
            if shape.form == "mapping":
                return self._mapping(node, shape, where, table)
            if shape.form in ("list", "row"):
                return self._list(node, shape, where, table)
            if shape.form == "either":
                return self._either(node, shape, where, table)
            return self._accept(self._leaf(node, shape, where, table), node, where)
        except UnreadableError as error:
            return self._fail(node, where, f"Found {quoted(node.value)}. {error}", error.origin), node

    def _fail(self, node: Node, where: KeyPath, message: str, origin: Problem | None = None) -> Any:
        self.problems.append(Problem(where.path, message, node.place, origin))
        return FAILED

    def _any(self, node: Node, where: KeyPath) -> Any:
        """An operating case's setting, which is read later against the key that it sets."""
        for at, leaf in node.leaves():
            if leaf.value is None:
                inside = where.inside(node.path(at)) if at else where
                self._fail(leaf, inside, 'Found None. Give a value, or "none" to remove the key.')
        return node.data()

    def _file(self, file: IncludedFile, shape: Shape) -> Value:
        if shape.vocabulary is Vocabulary.CASE_FILE:
            case = self.read_case_file(file.path) if file.case is None or file.may_have_changed else file.case
            return Value(case, replace(file, case=case))
        if shape.vocabulary is Vocabulary.RUNS_FILE:
            return _runs_value(file)
        if shape.vocabulary is Vocabulary.LOGO_FILE:
            logo = file.logo or read_logo(file.path)
            return Value(logo, replace(file, logo=logo))
        # Without its folder, so that a case is the same wherever its book is named from.
        return Value(file.path.name, file)

    def _accept(self, value: Value, node: Node, where: KeyPath) -> tuple[Any, Node]:
        # A plain node keeps the note on how it was first typed.
        note = value.note or node.note
        if note:
            self.notes.append(remark_on(where.path, note))
        return value.value, replace(node, value=value.plain, is_plain=True, note=note)

    def _context(self, node: Node, where: KeyPath, table: dict[str, Any]) -> Context:
        basis = _OWN_BASIS.get(where.path.rpartition(".")[0]) or _OWN_BASIS.get(
            where.path, table.get("basis")
        )
        return Context(
            None if node.is_plain else self.marks[node.is_setting],
            None if where.path == AMBIENT_PATH else self.ambient,
            basis if isinstance(basis, str) else None,
            set() if node.is_plain else self.shown[node.is_setting],
            water=("dry" if "moisture" in table else "wet") if where.at[:1] == ("gas",) else "",
        )

    def _leaf(self, node: Node, shape: Shape, where: KeyPath, table: dict[str, Any]) -> Value:
        if isinstance(node.value, dict | list):
            raise UnreadableError(f"Give {describe(shape)}.")
        if isinstance(node.value, IncludedFile):
            return self._file(node.value, shape)
        context = self._context(node, where, table)
        value = read_leaf(_strip_implied_unit(node.value, where.at[-1]), shape, context)
        if shape.vocabulary in FILES:
            if not value.value.isprintable():
                raise UnreadableError("Give a file's name, with / between folders.")
            return self._file(
                IncludedFile(value.value, Path(os.path.realpath(self.folder / value.value))), shape
            )
        if shape.vocabulary in self.names and value.value not in self.names[shape.vocabulary]:
            same = [name for name in self.names[shape.vocabulary] if name.lower() == value.value.lower()]
            return Value(same[0], same[0]) if len(same) == 1 else value
        return value

    def _named_items(
        self, node: Node, known: dict[str, str], where: KeyPath, what: str, table: Shape | None = None
    ) -> dict[str, Node | None]:
        """The items by their proper names. None stands for one that an unknown name was likely meant as."""
        items: dict[str, Node | None] = {}
        for typed, item in node.value.items():
            key = names.match(typed, known)
            if key is None:
                root = next(iter(self.given_at.values())).shape
                advice = key_advice(typed, table, root) if table else names.suggest(typed, known)
                self._fail(item, where.inside(typed), f"That is not {what}. {advice}")
                items.setdefault(nearest(typed, known) or "", None)
            elif first := items.get(key):
                self._fail(item, where.inside(key), given_twice(first.place))
            else:
                items[key] = item
        return items

    def _table(self, node: Node, shape: Shape, where: KeyPath) -> tuple[Any, Node]:
        if not isinstance(node.value, dict):
            raise UnreadableError(f"Give {describe(shape)}.")
        shape = shape.of_entry(node.value)
        keys = shape.keys
        if shape.parts:
            keys = keys | {"kind": replace(keys["kind"], choices=tuple(shape.kinds))}
        items = self._named_items(node, shape.spellings, where, "a key here", shape)
        given = {key: item for key, item in items.items() if item}
        values: dict[str, Any] = {}
        if "basis" in keys and not keys["basis"].required:
            values["basis"] = shape.type.model_fields["basis"].default
        defaults, plain = set(values) - set(given), dict(given)
        for key in sorted(given, key=lambda key: key not in ("basis", "moisture")):  # shares need them
            values[key], plain[key] = self.read(given[key], keys[key], where.inside(key), values)
        values = {key: value for key, value in values.items() if key not in defaults}
        if (so3 := values.pop(_LISTED_SO3, None)) is not None:
            if "so3" in given:
                self._fail(given["so3"], where.inside("so3"), given_twice("SO3 in the analysis"))
            values["so3"] = so3
        for key, inner in keys.items():
            if key not in given and (inner.required or (inner.given_by_source and self.lacks_source)):
                values[key] = FAILED
                if key not in items and node.blanks.get(key) != "":
                    blank = Node(None, node.blanks.get(key, node.place))
                    self._fail(blank, where.inside(key), _missing(inner))
            elif (
                key in given
                and inner.vocabulary is Vocabulary.INCLUDE
                and isinstance(plain[key].value, IncludedFile)
            ):
                self.includes.append(Include(plain[key].value, key, where, shape, values))
        return values, replace(node, value=plain)

    def _mapping(self, node: Node, shape: Shape, where: KeyPath, table: dict[str, Any]) -> tuple[Any, Node]:
        node = air_as_table(node, shape)
        if not isinstance(node.value, dict):
            raise UnreadableError(f"Give {describe(shape)}.")
        if shape.vocabulary in quantities.SPECIES_NAMES:
            return self._analysis(node, shape, where, table)
        values: dict[Any, Any] = {}
        plain: dict[Any, Node] = {}
        for typed, item in _dotted(node) if shape.parts[1].type is str else node.value.items():
            key, _ = self.read(
                replace(item, value=typed, note=""), shape.parts[0], where.inside(typed), table
            )
            if key in values:
                self._fail(item, where.inside(key), given_twice(plain[key].place))
            elif key is not FAILED:
                values[key], plain[key] = self.read(item, shape.parts[1], where.inside(key), table)
        return values, replace(node, value=plain)

    def _analysis(self, node: Node, shape: Shape, where: KeyPath, table: dict[str, Any]) -> tuple[Any, Node]:
        problems_before = len(self.problems)
        parts, plain = {}, {}
        known, is_flue_gas = (
            quantities.SPECIES_NAMES[shape.vocabulary],
            shape.vocabulary is Vocabulary.GAS_ANALYSIS,
        )
        for name, item in self._named_items(node, known, where, "a known species").items():
            if item is None:
                continue
            inside = where.inside(name)
            self.given_at[inside.at] = Given(inside.path, item, Shape("scalar"))
            try:
                context = self._context(item, inside, table)
                in_fuel = name == "H2S" and not is_flue_gas
                part = quantities.read_hydrogen_sulphide(item.value, context) if in_fuel else None
                part = part or quantities.read_species_amount(
                    item.value, context, name if is_flue_gas else ""
                )
                if (is_flue_gas or name == species.AIR) and (use := species.species_note(name)):
                    self.notes.append(remark_on(inside.path, use))
                parts[name], plain[name] = self._accept(part, item, inside)
            except UnreadableError as error:
                self._fail(item, inside, f"Found {quoted(item.value)}. {error}")
        if len(self.problems) > problems_before:
            return FAILED, node
        try:
            shares, note = quantities.normalize_analysis(parts, table.get("basis"), is_flue_gas)
        except UnreadableError as error:
            at_fault = next((item for item in plain.values() if item.is_setting), node)
            return self._fail(at_fault, where, str(error)), node
        if note:
            self.notes.append(remark_on(where.path, note))
        if is_flue_gas and species.SO3 in parts:
            table[_LISTED_SO3] = quantities.stated_shares(parts, is_flue_gas)[0][species.SO3]
        return shares, replace(node, value=plain)

    def _list(self, node: Node, shape: Shape, where: KeyPath, table: dict[str, Any]) -> tuple[Any, Node]:
        entries, item = node.value, shape.parts[0]
        if shape.form == "list" and isinstance(entries, str) and item.type is str:
            entries = [replace(node, value=word) for word in entries.split(",") if word.strip()]
        elif shape.form == "list" and item.kind and not isinstance(entries, dict | list):
            entries = [replace(node, value=each) for each in _listed_quantities(entries)]
        elif shape.form == "list" and isinstance(entries, dict) and item.form == "table":
            entries = [node]  # [circuit] for [[circuit]]
        if not isinstance(entries, list) or (shape.form == "row" and len(entries) != len(shape.parts)):
            raise UnreadableError(f"Give {describe(shape)}.")
        read = [
            self.read(
                entry,
                shape.parts[index] if shape.form == "row" else item,
                where.inside(index, entry.name or str(index + 1)),
                table,
            )
            for index, entry in enumerate(entries)
        ]
        return tuple(value for value, _ in read), replace(node, value=[plain for _, plain in read])

    def _either(self, node: Node, shape: Shape, where: KeyPath, table: dict[str, Any]) -> tuple[Any, Node]:
        problems_before = len(self.problems)
        if shape.parts[0].vocabulary is Vocabulary.FUEL:  # each form has its own mistakes to tell of
            species, name = shape.parts
            return self.read(node, species if isinstance(node.value, dict) else name, where, table)
        for member in shape.parts:
            read = self.read(node, member, where, table)
            if len(self.problems) == problems_before:
                return read
            del self.problems[problems_before:]
        raise UnreadableError(f"Give {describe(shape)}.")
