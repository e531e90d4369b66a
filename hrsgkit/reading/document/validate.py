"""A document to a validated model with its operating cases, or to all of its mistakes at once."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from hrsgkit.reading.document.paths import apply_settings
from hrsgkit.reading.document.stated import StatedValue, settle, with_stand_ins
from hrsgkit.reading.document.toml import read_toml
from hrsgkit.reading.document.tree import InputDocument, Location, Node, Shape, TableCache, type_shape
from hrsgkit.reading.document.walk import AMBIENT_PATH, FAILED, Given, Include, KeyPath, Walk
from hrsgkit.reading.values import names
from hrsgkit.reading.values.numbers import UnreadableError, listed, quoted
from hrsgkit.reading.values.units import MONEY_KINDS
from sizing.case.case import CONDITION_KEYS, CaseModel, OperatingCase
from sizing.case.economics import CaseFile
from sizing.case.operating_cases import ReadOperatingCase, operating_problems
from sizing.case.rules import case_problems
from sizing.case.table import MOST_PROBLEMS, Operating, Table, Vocabulary, operating_mark
from sizing.errors import HrsgkitError, InputError, Place, Problem
from sizing.input_names import key_name, remark_in, remark_on
from sizing.records import replace
from sizing.units import ATMOSPHERE, Kind, Measure, Phrase

_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}

Model = TypeVar("Model", bound=Table)
Error = TypeVar("Error", bound=HrsgkitError)
FORMAT = 1
_REFERENCES = {Vocabulary.CIRCUIT: "circuit", Vocabulary.SECTION: "section"}

_OPERATING_CASE = "operating_case"
_IS_FIXED = (
    "An operating case changes how the plant runs, not what is built or the terms on which it is bought. "
    "Give this in the file's own tables."
)


@dataclass(frozen=True)
class Reading(Generic[Model]):
    """A validated model with the document that it was read from.

    `document` has proper names and plain numbers, and no pint quantity. `places` is by dotted path,
    and so is `stated`: the values whose SI figures follow from others.
    """

    model: Model
    document: InputDocument
    notes: tuple[str, ...]
    places: Mapping[str, str]
    stated: Mapping[str, StatedValue]

    def place(self, path: str) -> str:
        """Where a key was given; else the case-wide bank key that it inherits; else its nearest table."""
        _, in_bank, key = path.rpartition(".bank.")
        if path not in self.places and in_bank and f"bank.{key}" in self.places:
            return self.places[f"bank.{key}"]
        while path not in self.places:
            path = path.rpartition(".")[0]
        return self.places[path]

    def locate(self, error: Error) -> Error:
        """The same error, with the file and line of each problem's path."""
        return type(error)(
            replace(each, place=each.place or self.place(each.path)) for each in error.problems
        )


def read(
    document: InputDocument, model: type[Model], earlier: Iterable[Problem] = (), ambient: float = ATMOSPHERE
) -> Reading[Model]:
    """Validate a document. Raises InputError with every mistake, `earlier` ones included.

    `ambient` is the zero of gauge pressures for a document that has no site of its own.
    """
    _check_format(document.root)
    walk, values, plain = _walk(document, document.root, type_shape(model), KeyPath(), ambient)
    for include in walk.includes:
        if included := _merge_include(include, walk):
            plain = _holding(plain, (*include.where.at, include.key), included)
    problems = [*document.problems, *earlier, *walk.problems]
    values, waiting = with_stand_ins(values, walk.given_at)
    try:
        validated = _validated(model, values, document.cache)
        if not problems:
            settled, notes, problems = settle(validated, values, waiting, walk.given_at)
            walk.notes += notes
            validated = validated if settled is values else model.model_validate(settled)
    except ValidationError as error:
        problems += _validation_problems(error, walk.given_at)
    if problems:
        raise InputError(sorted(problems, key=_file_order))
    places = {given.path: given.node.place for given in walk.given_at.values()}
    rewritten = replace(document, root=plain, marks=walk.marks[False], cache=TableCache())
    return Reading(validated, rewritten, (*document.notes, *walk.notes), places, waiting)


def _validated(model: type[Model], values: Any, cache: TableCache) -> Model:
    """A table that the walk took from the cache is the very one that was validated then."""
    if not isinstance(values, dict):
        return model.model_validate(values)
    known = {
        key: table for key, value in values.items() if (table := cache.tables.get(key)) and table[0] is value
    }
    validated = model.model_validate(values | {key: table for key, (_, table) in known.items()})
    cache.tables = {
        key: (value, getattr(validated, key))
        for key, value in values.items()
        if isinstance(value, dict | tuple)
    }
    return validated


def read_case(document: InputDocument, earlier: Iterable[Problem] = ()) -> Reading[CaseModel]:
    """As `read`, then the rules between a case's keys, then its operating cases."""
    reading = read(document, CaseModel, earlier)
    if problems := [*case_problems(reading.model), *operating_problems(reading.model)]:
        raise reading.locate(InputError(problems))
    notes = (*reading.notes, *_shadowed_bank_notes(reading), *_model_notes(reading.model))
    return read_operating_cases(replace(reading, notes=notes))


def _walk(
    document: InputDocument, root: Node, shape: Shape, where: KeyPath, ambient: float
) -> tuple[Walk, Any, Node]:
    """Walks again for as long as it learns what values depend on: decimal marks, then the ambient."""
    known: dict[Vocabulary | None, list[str]] = {
        vocabulary: _entry_names(root, key) for vocabulary, key in _REFERENCES.items()
    }
    marks = {False: document.marks, True: document.marks}
    is_case = shape.type is CaseModel and isinstance(root.value, dict)
    lacks_source = is_case and not any(names.match(key, shape.spellings) == "source" for key in root.value)
    while True:
        walk = Walk(
            document.folder, ambient, known, marks, _read_past_case, lacks_source, cache=document.cache
        )
        values, plain = walk.read(root, shape, where, {})
        # A setting follows its file's convention, but cannot cast doubt on the file.
        in_file = marks[False] | walk.shown[False]
        marks = {False: in_file, True: in_file | marks[True] | walk.shown[True]}
        ambient = _own_ambient(values) or ambient
        if (marks, ambient) == (walk.marks, walk.ambient):
            return walk, values, plain


def _own_ambient(values: Any) -> float | None:
    for key in AMBIENT_PATH.split("."):
        values = values.get(key) if isinstance(values, dict) else None
    return values if isinstance(values, float) and values > 0 else None


def _item(table: Node, key: str) -> Node | None:
    known = names.spellings([key])
    return next((node for typed, node in table.value.items() if names.match(typed, known)), None)


def _entry_names(root: Node, key: str) -> list[str]:
    entries = _item(root, key)
    if entries is None:
        return []
    nodes = entries.value if isinstance(entries.value, list) else [entries]
    return [name for node in nodes if (name := node.name)]


def _check_format(root: Node) -> None:
    """Its other mistakes would only mislead."""
    node = _item(root, "format")
    if node and re.fullmatch("[0-9]{1,9}", str(node.value)) and int(node.value) > FORMAT:
        message = (
            f"This file has format {node.value}, and this hrsgkit reads format {FORMAT}. "
            "Upgrade to a newer hrsgkit to open it."
        )
        raise InputError(Problem("format", message, node.place))


def _merge_include(include: Include, walk: Walk) -> InputDocument | None:
    """Adds the file's values to those of the table that names it, which win. Returns the file as read."""
    naming = walk.given_at[include.where.inside(include.key).at]
    try:
        held = include.file.document
        document = read_toml(include.file.path) if held is None or include.file.may_have_changed else held
        _check_format(document.root)
    except InputError as error:
        walk.problems += [
            Problem(naming.path, each.text(), naming.node.place, origin=each) for each in error.problems
        ]
        return None
    items = {key: node for key, node in document.root.value.items() if key != "format"}
    # Its keys may stand bare, or under the table's own header.
    if list(items) == [include.where.path] and isinstance(items[include.where.path].value, dict):
        items = items[include.where.path].value
    inner, values, plain = _walk(
        document, replace(document.root, value=items), include.shape, include.where, walk.ambient
    )
    for nested in inner.includes:
        path, node, _ = inner.given_at[nested.where.inside(nested.key).at]
        inner.problems.append(
            Problem(path, "An included file cannot name another. Copy its keys in.", node.place)
        )
    walk.problems += [*document.problems, *inner.problems]
    walk.notes += [*document.notes, *inner.notes]
    walk.given_at = inner.given_at | walk.given_at
    _merge_under(include.values, values)
    return replace(document, root=plain, cache=TableCache())


def _holding(root: Node, at: Location, included: InputDocument) -> Node:
    """The tree, in which the leaf that names a file holds its document."""
    return root.map_leaves(
        lambda own, leaf: replace(leaf, value=replace(leaf.value, document=included)) if own == at else leaf
    )


def _merge_under(own: dict[str, Any], under: Mapping[str, Any]) -> None:
    for key, value in under.items():
        if isinstance(own.setdefault(key, value), dict) and isinstance(value, dict):
            _merge_under(own[key], value)


def _read_past_case(path: Path) -> CaseFile:
    """The plant of a past price. Its money is left out, as it may name the very book that names it."""
    file = CaseFile(path)
    try:
        file.model = read_case(read_toml(path).without("prices", "economics")).model
    except InputError as error:
        first = error.problems[0]
        raise UnreadableError(f"That case does not open: {first.text()}", origin=first) from None
    return file


def _model_notes(case: CaseModel) -> Iterator[str]:
    if (source := case.source) is None or source.model is None:
        return
    if source.runs is None:
        note = Phrase(
            "the library's figures for the {model} are indicative. Before ordering, give the maker's runs "
            "for the site<| as source.performance>.",
            model=source.model,
        )
        yield remark_on("source.model", note)
    elif source.rating is None:
        yield remark_on(
            "source.model", "it names no one model of the library, so it is only a label for the runs."
        )


def _shadowed_bank_notes(reading: Reading[CaseModel]) -> Iterator[str]:
    """A setting of the case-wide bank does not reach a section that has its own value."""
    for key, node in reading.document.root.value.get("bank", Node({})).value.items():
        own = [
            section.name for section in reading.model.tube_sections if getattr(section.bank, key) is not None
        ]
        if node.is_setting and own:
            note = Phrase(
                "This does not change {sections}, where the section's own <{name}|{key}> holds.<| To change "
                "that too, set section.{first}.bank.{key}.>",
                sections=listed(map(quoted, own), "and"),
                name=key_name(key),
                key=key,
                first=own[0],
            )
            yield remark_on(f"bank.{key}", note)


def read_operating_cases(reading: Reading[CaseModel]) -> Reading[CaseModel]:
    """Each operating case gets the whole case that it stands for. Raises InputError with every mistake."""
    if not reading.model.operating_case:
        return reading
    root = reading.document.root
    base = replace(reading, document=reading.document.without(_OPERATING_CASE))
    cases, nodes, notes, problems = [], [], [*reading.notes], list[Problem]()
    for entry, node in zip(reading.model.operating_case, root.value[_OPERATING_CASE].value, strict=True):
        try:
            whole, settings = _read_operating_case(base, node)
        except InputError as error:
            problems += [
                replace(each, path=f"{_OPERATING_CASE}.{entry.name}.set.{each.path}".rstrip("."))
                for each in error.problems
            ]
            continue
        plain = {path: value.data() for path, value in settings.items()}
        cases.append(
            ReadOperatingCase.model_construct(
                name=entry.name, hours=entry.hours, origin=entry.origin, set=plain, case=whole.model
            )
        )
        nodes.append(node.updated({"set": Node(settings, node.place)}) if plain else node)
        notes += [remark_in(f'"{entry.name}"', note) for note in whole.notes if note not in base.notes]
        notes += [
            *_shadowed_setting_notes(base.document, whole.document, entry),
            *_shadowed_fouling_notes(base.model, whole.model, entry),
        ]
    if problems:
        raise InputError(problems)
    document = reading.document.updated({_OPERATING_CASE: replace(root.value[_OPERATING_CASE], value=nodes)})
    model = reading.model.model_copy(update={_OPERATING_CASE: tuple(cases)})
    return replace(reading, model=model, document=document, notes=tuple(notes))


def _read_operating_case(base: Reading[CaseModel], entry: Node) -> tuple[Reading[CaseModel], dict[str, Node]]:
    """The whole case, and its settings in a form that needs no convention of decimal marks to be read."""
    settings = dict(_flatten_settings(entry.value.get("set", Node({})), ""))
    document, problems, written = base.document, [], {}
    after = dict(document.root.leaves())
    for path, node in settings.items():
        document, rejected = apply_settings(document, CaseModel, {path: node.data()}, node.place)
        before, after = after, dict(document.root.leaves())
        changed = [at for at in before | after if before.get(at) is not after.get(at)]
        written[path] = [at for at in after if at in changed]  # in the order that they were typed
        if any(operating_mark(CaseModel, base.document.root.path(at)) is Operating.FIXED for at in changed):
            rejected = [Problem(path, _IS_FIXED, node.place)]
        problems += rejected
    read_before = {
        at
        for path, node in settings.items()
        if all(leaf.is_plain for _, leaf in node.leaves())
        for at in written[path]
    }
    root = document.root.map_leaves(
        lambda at, leaf: replace(leaf, is_plain=True) if at in read_before else leaf
    )
    whole = read(replace(document, root=root), CaseModel, problems)
    model = whole.model.replace_values({"design.operating_case": None})
    if violations := case_problems(model):
        raise InputError(
            replace(each, place=settings[each.path].place if each.path in settings else entry.place)
            for each in violations
        )
    return replace(whole, model=model), {
        path: _rewritten(node, [_leaf_at(whole.document.root, at) for at in written[path]])
        for path, node in settings.items()
    }


def _flatten_settings(table: Node, prefix: str) -> Iterator[tuple[str, Node]]:
    """TOML nests a path that is not in quotes. An analysis stays whole, since it replaces the file's."""
    for key, node in table.value.items():
        is_whole = names.normalize(key.rpartition(".")[2]) in _mapping_keys(type_shape(CaseModel))
        if isinstance(node.value, dict) and node.value and not is_whole:
            yield from _flatten_settings(node, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", node


@cache
def _mapping_keys(shape: Shape) -> frozenset[str]:
    keys = shape.keys if shape.form == "table" else {}
    own = frozenset(names.normalize(key) for key, inner in keys.items() if inner.form == "mapping")
    return own.union(*map(_mapping_keys, (*keys.values(), *shape.parts)))


def _rewritten(typed: Node, plain: list[Node | None]) -> Node:
    """`plain` holds the leaves that `typed` became, in their order."""
    locations = [at for at, _ in typed.leaves()]
    if len(plain) != len(locations):
        return typed
    leaves = dict(zip(locations, plain, strict=True))
    return typed.map_leaves(lambda at, leaf: replace(leaf, value=(leaves[at] or leaf).value, is_plain=True))


def _leaf_at(node: Node | None, at: Location) -> Node | None:
    """In a document that has been read, by a location whose keys are spelt as they were typed."""
    for step in at:
        children = (node.children if node else None) or {}
        is_alias = isinstance(step, str) and step not in children
        node = children.get(names.match(str(step), names.spellings(children)) if is_alias else step)
    return node if node and node.children is None else None


def _shadowed_setting_notes(base: InputDocument, whole: InputDocument, entry: OperatingCase) -> Iterator[str]:
    """A setting does not reach an operating case that sets the same key."""
    own = dict(whole.root.leaves())
    for at, leaf in base.root.leaves():
        if leaf.is_setting and (at not in own or own[at].place != leaf.place):
            path = base.root.path(at)
            yield remark_on(path, f'This does not change operating case "{entry.name}", which sets its own.')


def _shadowed_fouling_notes(base: CaseModel, whole: CaseModel, entry: OperatingCase) -> Iterator[str]:
    """A case's fouling for all banks does not reach a section that has its own."""
    for key in CONDITION_KEYS:
        if getattr(whole.bank, key) != getattr(base.bank, key):
            for before, section in zip(base.tube_sections, whole.tube_sections, strict=True):
                if getattr(section.bank, key) == getattr(before.bank, key) is not None:
                    note = Phrase(
                        'This does not change "{name}", which has its own.<| To change that too, set '
                        "section.{name}.bank.{key}.>",
                        name=section.name,
                        key=key,
                    )
                    yield remark_in(f'"{entry.name}"', remark_on(f"bank.{key}", note))


def _validation_problems(error: ValidationError, given_at: Mapping[Location, Given]) -> Iterator[Problem]:
    """pydantic's errors in our words, less those that only repeat a mistake already reported."""
    for detail in error.errors(include_url=False):
        at, context, found = detail["loc"], detail.get("ctx", {}), detail["input"]
        # pydantic counts only the entries that passed.
        is_repeat = detail["type"] == "too_short" and len(found) >= context["min_length"]
        if found is FAILED or is_repeat:
            continue
        while at not in given_at:
            at = at[:-1]
        path, node, shape = given_at[at]
        remedy = constraint_message(detail["msg"], context, shape.kind, isinstance(found, str))
        if detail["type"] == "too_long" and shape.form == "list":
            remedy = (
                f"It has {len(found):,} entries, past the limit of {context['max_length']:,}. Give fewer."
            )
        is_leaf = not isinstance(node.value, dict | list)
        message = Phrase("Found {found}. {remedy}", found=quoted(node.value), remedy=remedy)
        yield Problem(path, message if is_leaf else remedy, node.place)


def raise_problems(problems: list[Problem]) -> None:
    """Raise InputError if there are any. One slip can spoil every row, so past a limit they are counted."""
    if (more := len(problems) - MOST_PROBLEMS) > 0:
        problems = [*problems[:MOST_PROBLEMS], Problem("", f"And {more:,} more. Correct these first.")]
    if problems:
        raise InputError(problems)


def constraint_message(
    message: str, context: Mapping[str, Any], kind: Kind | None, is_text: bool
) -> Phrase | str:
    """What a value must be, from the message and the context of a pydantic error."""
    for name, words in _BOUNDS.items():
        if name in context:
            return Phrase("It must be {words} {bound}.", words=words, bound=_bound(context[name], kind))
    if context.get("min_length") == 1:
        return "It must not be empty."
    for name, words in (("min_length", "at least"), ("max_length", "at most")):
        if name in context:
            return f"It must have {words} {context[name]} {'characters' if is_text else 'entries'}."
    message = str(context.get("error", message)).replace("Input should", "It must").rstrip(".")
    return f"{message[:1].upper()}{message[1:]}."


def _bound(bound: float, kind: Kind | None) -> Measure | str:
    if kind is Kind.TEMPERATURE and bound == 0:
        return "absolute zero"
    return (
        f"{bound:g}"
        if kind in (None, Kind.NUMBER) or kind in MONEY_KINDS
        else Measure(bound, kind or Kind.NUMBER)
    )


def _file_order(problem: Problem) -> tuple[bool, str, str, int]:
    place = problem.place
    if isinstance(place, Place) and place.line is not None:
        return False, place.file or "", place.sheet, place.line
    return True, "", "", 0
