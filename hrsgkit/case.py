"""The public `Case`: from a file, a text or a dict, and back. And what the jobs may ask of one."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hrsgkit.files import AnyPath, check_target, write_atomically
from hrsgkit.outputs import require_units
from hrsgkit.reading.document.paths import apply_settings
from hrsgkit.reading.document.stated import StatedValue
from hrsgkit.reading.document.toml import read_toml, read_toml_text
from hrsgkit.reading.document.tree import InputDocument, Node, Shape, read_dict, type_shape
from hrsgkit.reading.document.validate import Error, Reading, read, read_case, read_operating_cases
from hrsgkit.reading.values.quantities import exact_text
from sizing.case.case import BASE, CONDITION_KEYS, CaseModel
from sizing.case.operating_cases import loop_hardware, operating_cases
from sizing.case.plant import BankSpec, Section
from sizing.case.screen_rows import added_screen
from sizing.case.splits import open_splits
from sizing.errors import InputError, Problem
from sizing.jobs.run import DesignBasisCache
from sizing.units import UnitSystem

if TYPE_CHECKING:
    from hrsgkit.reading.tables.points import OperatingCaseTable

_SAVED_TOLERANCE = 1e-13


class Case:
    """A validated case, from `load`, `loads` or `from_dict`. It never changes: `replace` makes another."""

    __slots__ = ("_last_basis", "_reading")

    def __init__(self, reading: Reading[CaseModel]) -> None:
        self._reading = reading
        self._last_basis = DesignBasisCache()

    @classmethod
    def from_dict(cls, mapping: Mapping[str, Any], *, folder: AnyPath = ".") -> "Case":
        """The case of a dict that holds what a case file does: text with units, numbers or pint quantities.

        Relative file names in it start from `folder`. Raises InputError with every mistake.
        """
        return cls(read_case(read_dict(mapping, Path(folder).absolute())))

    def to_dict(self, *, folder: AnyPath | None = None) -> dict[str, Any]:
        """What its case file would hold, as new dicts and lists of text, numbers and booleans.

        A price book, a past case or a table of runs is named in full, or relative to `folder`.
        """
        return dict(self._reading.document.root.data(None if folder is None else Path(folder)))

    @property
    def title(self) -> str:
        return self._reading.model.title

    def replace(self, values: Mapping[str, object]) -> "Case":
        """This case with values set by dotted path: text, numbers or pint quantities. None removes a key.

        Raises InputError with every mistake.
        """
        if not hasattr(values, "items"):
            message = 'Give a dict of values by dotted path, as {"gas.flow": "25 kg/s"}.'
            raise InputError(Problem("", message, "replace()"))
        return Case(read_case(*apply_settings(self._reading.document, CaseModel, values, "replace()")))

    def save(self, path: AnyPath, units: UnitSystem = "si") -> None:
        """Write it as TOML, or as a workbook if the name ends in .xlsx, whole or not at all.

        A file that it was read from is refused. A workbook offers the keys that are left open in `units`.
        """
        from hrsgkit.forms import input_file

        require_units(units)
        check_target(path, input_files(self))
        write_atomically(path, input_file(case_text(self, Path(path).parent), CaseModel, path, units))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and case_model(self) == case_model(other)

    def __hash__(self) -> int:
        return hash(self.title)

    def __repr__(self) -> str:
        return f"<hrsgkit.Case {self.title!r}>"


def load(path: AnyPath, *, text: str | None = None) -> Case:
    """Read a case file, or `text` as if the file held it. Raises InputError with every mistake in it."""
    return load_and_set(path, {}, text)


def loads(text: str, *, folder: AnyPath = ".") -> Case:
    """Read the TOML text of a case. Relative file names in it start from `folder`.

    Raises InputError with every mistake in it, each with its line.
    """
    return Case(read_case(read_toml_text(text, Path(folder).absolute())))


def load_and_set(path: AnyPath, settings: Mapping[str, str], text: str | None = None) -> Case:
    """A file and its --set values, validated together so that they can correct or complete it."""
    return Case(read_case(*apply_settings(read_toml(Path(path), text), CaseModel, settings, "--set")))


def case_model(case: Case) -> CaseModel:
    return case._reading.model


def design_basis_cache(case: Case) -> DesignBasisCache:
    return case._last_basis


def case_document(case: Case) -> InputDocument:
    return case._reading.document


def stated_values(case: Case) -> Mapping[str, StatedValue]:
    """By path, the volumes and dry figures, whose SI values follow from others."""
    return case._reading.stated


def case_notes(case: Case) -> tuple[str, ...]:
    """What the reader did that the user should know of."""
    return case._reading.notes


def input_files(case: Case) -> list[AnyPath]:
    """The files that a case was read from, in full, which no output may replace."""
    past = [each.case for each in case_model(case).prices.past if each.case]
    return [*case_document(case).files(), *past]


def case_text(case: Case, folder: Path | None = None) -> str:
    """TOML that loads to the same model. A price book is named from `folder`, or with none in full."""
    return case._reading.document.text(folder)


def locate_error(case: Case, error: Error) -> Error:
    """The same error, with the file and line of each problem's path."""
    return case._reading.locate(error)


def set_operating_cases(case: Case, year: "OperatingCaseTable") -> Case:
    """The case with a table's points as its operating cases."""
    reading = read_case(case_document(case).updated({"operating_case": year.entries}))
    return Case(dataclasses.replace(reading, notes=(*reading.notes, *year.notes)))


def set_section_values(case: Case, values: Mapping[str, float]) -> Case:
    """The case with SI values of its sections' own keys set by path, written as a user would write them."""
    texts = _section_texts(values)
    return Case(dataclasses.replace(case.replace(texts)._reading, notes=case_notes(case))) if texts else case


def _section_texts(values: Mapping[str, float]) -> dict[str, str | float]:
    kinds = {path: type_shape(Section).keys[path.rpartition(".")[2]].kind for path in values}
    return {path: exact_text(values[path], kind, _SAVED_TOLERANCE) for path, kind in kinds.items() if kind}


def add_settings(case: Case, settings: Mapping[str, Mapping[str, float]]) -> Case:
    """The case with SI values of its sections' keys, by operating case and path, as `size` chose them."""
    case = set_section_values(case, settings.get(BASE, {}))
    if not settings.keys() - {BASE}:
        return case
    document = case_document(case)
    entries, nodes = document.root.value["operating_case"], []
    for each, node in zip(case_model(case).operating_case, entries.value, strict=True):
        texts = _section_texts(settings.get(each.name, {}))
        added = {path: Node(text, node.place, is_plain=True) for path, text in texts.items()}
        own = node.value.get("set", Node({}, node.place))
        nodes.append(node.updated({"set": own.updated(added)}) if added else node)
    reading = read_case(document.updated({"operating_case": dataclasses.replace(entries, value=nodes)}))
    return Case(dataclasses.replace(reading, notes=case_notes(case)))


def add_hardware(case: Case, sized: CaseModel) -> Case:
    """The user's case, with the hardware that `sized` adds to it or changes."""
    if added := added_screen(case_model(case), sized):
        case = _add_screen(case, *added)
    own, document = case_model(case), case._reading.document
    banks = {section.name: sized.bank_spec(section) for section in sized.tube_sections}
    entries = document.root.value["section"]
    sections = [
        _set_bank(entry, own.bank_spec(section), banks[section.name])
        if isinstance(section, Section)
        else entry
        for entry, section in zip(entries.value, own.section, strict=True)
    ]
    for split in open_splits(own):
        if (target := sized.value(split.path)) is not None:
            place, keys = own.section.index(split.evaporator), ["gas_outlet_temperature"]
            sections[place] = _set_leaf(sections[place], type_shape(Section), keys, target)
    root = document.root.updated({"section": dataclasses.replace(entries, value=sections)})
    for path, value in loop_hardware(sized).items():
        if own.value(path) is None:
            root = _set_leaf(root, type_shape(CaseModel), path.split("."), value)
    reading = read(dataclasses.replace(document, root=root), CaseModel)
    return Case(dataclasses.replace(read_operating_cases(reading), notes=case_notes(case)))


def _add_screen(case: Case, screen: Section, behind: Section) -> Case:
    """The case with a screen ahead of an evaporator, fouled as that is in each operating case."""
    own, root = case_model(case), case_document(case).root
    entries, place = root.value["section"], own.section.index(behind)
    nodes, at = list(entries.value), entries.value[place].place
    node = Node(
        {key: Node(getattr(screen, key), at, is_plain=True) for key in ("name", "kind", "circuit")}, at
    )
    node = _set_leaf(node, type_shape(Section), ["gas_outlet_temperature"], screen.gas_outlet_temperature)
    for key in CONDITION_KEYS:
        if (value := getattr(behind.bank, key)) is not None:
            node = _set_leaf(node, type_shape(Section), ["bank", key], value)
    root = root.updated(
        {"section": dataclasses.replace(entries, value=[*nodes[:place], node, *nodes[place:]])}
    )
    if own.operating_case:
        entries, nodes = root.value["operating_case"], []
        for each, node in zip(operating_cases(own), entries.value, strict=True):
            fouled = {
                f"section.{screen.name}.bank.{key}": _set_leaf(
                    node, type_shape(BankSpec).keys[key], [], value
                )
                for key in CONDITION_KEYS
                if (value := each.case.value(f"section.{behind.name}.bank.{key}"))
                not in (None, getattr(behind.bank, key))
            }
            nodes.append(node.updated({"set": node.value["set"].updated(fouled)}) if fouled else node)
        root = root.updated({"operating_case": dataclasses.replace(entries, value=nodes)})
    reading = read_case(dataclasses.replace(case_document(case), root=root))
    return Case(dataclasses.replace(reading, notes=case_notes(case)))


def _set_bank(section: Node, given: BankSpec, chosen: BankSpec) -> Node:
    for key, value in chosen:
        if value is not None and value != getattr(given, key) and key not in CONDITION_KEYS:
            section = _set_leaf(section, type_shape(Section), ["bank", key], value, section.place)
    return section


def _set_leaf(node: Node, shape: Shape, keys: list[str], value: Any, place: str | None = None) -> Node:
    """The table with an SI value set below it, as a user would write it, at `place` or that of its table."""
    if keys:
        inner = node.value.get(keys[0], Node({}, node.place))
        return node.updated({keys[0]: _set_leaf(inner, shape.keys[keys[0]], keys[1:], value, place)})
    if shape.kind:
        value = exact_text(float(value), shape.kind, _SAVED_TOLERANCE)
    return Node(value.item() if hasattr(value, "item") else value, place or node.place, is_plain=True)
