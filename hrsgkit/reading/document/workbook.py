"""A case, bid or study filled in as a workbook, in rows of key, value and unit, to a document."""

import datetime
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from hrsgkit.reading.document.tree import InputDocument, Location, Node
from hrsgkit.reading.values.numbers import UnreadableError, given_twice, quoted
from sizing.case.table import DEEPEST_NESTING, LARGEST_UNPACKED
from sizing.errors import InputError, Place, Problem, file_error

_MOST_ROWS = 50_000
_COLUMNS, _TITLE_ROWS = 12, 30  # within which the headings are looked for
_HEADINGS = {"key": "key", "path": "key", "value": "value", "unit": "unit", "units": "unit"}
_STEP = re.compile(r'\s*(?:"((?:[^"]|"")*)"|([^."\[\]]*[^."\[\]\s]))((?:\[[0-9]{1,6}\])*)\s*(?:\.(?!$)|$)')
_BARE_NUMBER = re.compile(r"[-+−–0-9¼-¾⅛-⅞.,'’/\s]+(?:[eE][-+−]?[0-9]+)?")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].')  # of a number format
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"|calc(OnSave|Completed)="(0|false)"')
_EMPTIES: dict[str, Any] = {"{}": {}, "[]": []}


def is_workbook(path: Path) -> bool:
    return os.path.isfile(path) and zipfile.is_zipfile(path)  # noqa: PTH113, as a bad name must not raise


@contextmanager
def opened_archive(path: Path, formats: str = ".xlsx") -> Iterator[zipfile.ZipFile]:
    """A workbook's archive, within the limit on its size. Any failure in reading it becomes an InputError."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
                limit = f"the limit of {LARGEST_UNPACKED // 10**6:,} MB"
                raise file_error(path, f"It unpacks to more than {limit}. Split it.")
            yield archive
    except InputError:
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise file_error(
            path, f"It is not a workbook that can be read. Save it again as {formats}."
        ) from None


def awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """A program that cannot calculate may store 0 for each formula, and says that they are yet to be done."""
    parts = [name for name in archive.namelist() if re.fullmatch(r"xl/workbook\d*\.xml", name)]
    return any(_NOT_CALCULATED.search(archive.read(name)) for name in parts)


def may_be_placeholder(cell: Any, is_stale: bool) -> bool:
    """Whether a formula in this cell would have no result. One that gave "" has the type of text."""
    if cell.value is None:
        return cell.data_type != "str" and hasattr(cell, "row")  # a cell that the file lacks has no row
    return is_stale and cell.value == 0


def is_percent_format(number_format: str) -> bool:
    """Whether a cell that shows 2 % holds 0.02. It does not if the sign is only a label in its format."""
    return "%" in number_format and "%" in _LITERALS.sub("", number_format)


def read_case_workbook(path: Path) -> InputDocument:
    """Every sheet with the headings Key and Value is read. Other sheets are the user's own."""
    root, mistakes = _Branch(Place(path)), []
    sheets = _sheets(path)
    if not sheets:
        message = 'No sheet has the headings "Key" and "Value". Start from: hrsgkit new KIND FILE.xlsx'
        raise file_error(path, message)
    for rows in sheets:
        table = root
        for row in rows:
            at = (*table.at, row.key) if row.key else table.at
            try:
                if row.key.startswith("["):
                    # After a faulty heading, its rows must not land in the table before.
                    at = (row.key.strip("[] "),)
                    table = _Branch(row.places["key"], at)
                    table = _read_heading(root, row)
                else:
                    at = (*table.at, *_steps(row.key)) if row.key else at
                    _read_entry(table, row)
            except UnreadableError as error:
                mistakes.append((at, str(error), row.places["value" if row.has_value else "key"]))
    # An entry's name may stand below its mistake, so paths wait for the last row.
    problems = tuple(Problem(root.path(at), message, place) for at, message, place in mistakes)
    return InputDocument(root.node(), path, path.absolute().parent, problems=problems)


@dataclass
class _Branch:
    """A table, or with whole numbers for keys a list. It counts only once it holds a value."""

    place: str
    at: Location = ()  # with entries numbered as they were typed
    items: dict[str | int, "_Branch | Node"] = field(default_factory=dict)
    blanks: dict[str, str] = field(default_factory=dict)

    def inside(self, steps: Location, place: str) -> "_Branch":
        branch = self
        for step in steps:
            branch.require_same_form(step)
            inner = branch.items.setdefault(step, _Branch(place, (*branch.at, step)))
            if isinstance(inner, Node):
                raise UnreadableError(f"{quoted(step)} has a value of its own at {inner.place}. Keep one.")
            branch = inner
        return branch

    def put(self, step: str | int, node: Node) -> None:
        self.require_same_form(step)
        if step in self.items:
            raise UnreadableError(given_twice(self.items[step].place))
        self.items[step] = node

    def require_same_form(self, step: str | int) -> None:
        if self.items and isinstance(step, int) != isinstance(next(iter(self.items)), int):
            raise UnreadableError(f"It is both a list and a table, here and at {self.place}. Keep one form.")

    def path(self, at: Location) -> str:
        """The dotted path of a location below this branch, with each entry by its name."""
        steps = []
        item: _Branch | Node | None = self
        for step in at:
            item = item.items.get(step) if isinstance(item, _Branch) else None
            name = item.node().name if isinstance(step, int) and isinstance(item, _Branch) else None
            steps.append(name or str(step))
        return ".".join(steps)

    def node(self) -> Node:
        nodes, blanks = {}, dict(self.blanks)
        for step, item in self.items.items():
            node = item if isinstance(item, Node) else item.node()
            if isinstance(item, Node) or node.value or "" in node.blanks.values():
                nodes[step] = node
            else:
                blanks[str(step)] = node.place
        if any(isinstance(step, int) for step in nodes):
            return Node([nodes[step] for step in sorted(nodes)], self.place)
        return Node(nodes, self.place, blanks=blanks)


@dataclass(frozen=True)
class _Row:
    """`unstored` names the columns whose formula has no value."""

    key: str
    cell: Any
    unit: str
    places: dict[str, str]
    unstored: tuple[str, ...]

    @property
    def has_value(self) -> bool:
        return "value" in self.unstored or bool(_text(self.cell.value))


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _sheets(path: Path) -> list[list[_Row]]:
    from openpyxl import load_workbook

    with opened_archive(path) as archive:
        is_stale = awaits_calculation(archive)
        with path.open("rb") as first, path.open("rb") as second, warnings.catch_warnings(action="ignore"):
            stored = load_workbook(first, read_only=True, data_only=True).worksheets
            typed = load_workbook(second, read_only=True).worksheets
            sheets = [list(_rows(path, *pair, is_stale)) for pair in zip(stored, typed, strict=True)]
    return [rows for rows in sheets if rows]


def _rows(path: Path, stored: Any, typed: Any, is_stale: bool) -> Iterator[_Row]:
    for sheet in (stored, typed):
        sheet.reset_dimensions()  # some writers state them wrongly
    lines = enumerate(
        zip(stored.iter_rows(max_col=_COLUMNS), typed.iter_rows(max_col=_COLUMNS), strict=True), 1
    )
    for _, (cells, _) in islice(lines, _TITLE_ROWS):
        named = [(_HEADINGS.get(_text(cell.value).lower()), at) for at, cell in enumerate(cells)]
        columns = {name: at for name, at in reversed(named) if name}
        if {"key", "value"} <= set(columns):
            break
    else:
        return
    for line, (cells, formulas) in lines:
        places: dict[str, str] = {
            name: Place(path, line, stored.title, chr(ord("A") + at)) for name, at in columns.items()
        }
        key, unit = (_text(cells[columns[name]].value) if name in columns else "" for name in ("key", "unit"))
        unstored = tuple(
            name
            for name, at in columns.items()
            if formulas[at].data_type == "f" and may_be_placeholder(cells[at], is_stale)
        )
        row = _Row(key, cells[columns["value"]], unit, places, unstored)
        if (key or row.has_value) and not key.startswith("#"):
            if line > _MOST_ROWS:
                message = f"It is past the limit of {_MOST_ROWS:,} rows a sheet. Remove the rows below that."
                raise InputError(Problem("", message, places["key"]))
            yield row


def _steps(key: str) -> Location:
    steps: list[str | int] = []
    at = 0
    while at < len(key) and len(steps) <= DEEPEST_NESTING and (step := _STEP.match(key, at)):
        steps += [step[2] or step[1].replace('""', '"'), *map(int, re.findall("[0-9]+", step[3]))]
        at = step.end()
    if len(steps) > DEEPEST_NESTING:
        raise UnreadableError(f"The key is past the limit of {DEEPEST_NESTING} steps. Shorten it.")
    if at < len(key) or not steps:
        raise UnreadableError(
            f'{quoted(key)} is not a key. Write it as bank.rows, with a name that has dots in "quotes". '
            "Start a remark with #."
        )
    return tuple(steps)


def _read_heading(root: _Branch, row: _Row) -> _Branch:
    """[gas] opens a table, and [[section]] adds an entry. A step into a list takes its last entry."""
    heading = re.fullmatch(r"\[\[(.+)\]\]|\[(.+)\]", row.key)
    if heading is None or row.has_value:
        raise UnreadableError("A heading stands alone in its row, as [gas] or [[section]].")
    table, place = root, row.places["key"]
    steps = _steps(heading[1] or heading[2])
    for count, step in enumerate(steps, 1):
        table = table.inside((step,), place)
        last = max((entry for entry in table.items if isinstance(entry, int)), default=0)
        if heading[1] and count == len(steps):
            table = table.inside((last + 1,), place)
        elif last and count == len(steps):
            raise UnreadableError(f"It is a list. Write [{row.key}] to add an entry.")
        elif last:
            table = table.inside((last,), place)
    return table


def _read_entry(table: _Branch, row: _Row) -> None:
    if not row.key:
        raise UnreadableError("This value has no key. Name it in the Key column, or start that with #.")
    steps, place = _steps(row.key), row.places["value"]
    inner = table.inside(steps[:-1], row.places["key"])
    if not row.has_value:
        inner.blanks[str(steps[-1])] = place
        return
    try:
        inner.put(steps[-1], _read_cell(row, steps))
    except UnreadableError:
        inner.blanks[str(steps[-1])] = ""
        raise


def _read_cell(row: _Row, steps: Location) -> Node:
    value, unit, place = row.cell.value, row.unit, row.places["value"]
    if row.unstored:
        raise UnreadableError(
            f"The {row.unstored[0]} is a formula with no stored result. Open the workbook in a spreadsheet "
            "program, recalculate it and save it, or type the value."
        )
    if row.cell.data_type == "e":
        raise UnreadableError(f"The cell shows the error {value}. Correct its formula, or type the value.")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        if isinstance(value, datetime.date) and str(steps[-1]).lower() == "date":
            return Node(f"{value:%Y-%m-%d}", place)
        raise UnreadableError(
            f"The cell holds a date or a time, {str(value).removesuffix(' 00:00:00')}. A spreadsheet "
            "makes one of 3/8 or 1.5. Set the cell's format to Text, and type the value again."
        )
    if isinstance(value, bool):
        return Node(value, place)
    if isinstance(value, str):
        text = value.strip()
        return Node(_EMPTIES[text] if text in _EMPTIES else _join_unit(text, unit), place)
    value, unit = _shown_value(value, row.cell.number_format, unit)
    value = int(value) if float(value).is_integer() and abs(value) < 1e15 else value
    if not unit:
        return Node(value, place)
    return Node(f"{value!r} {unit}", place, is_plain=True)


def _shown_value(number: float, number_format: str, unit: str) -> tuple[float, str]:
    """The number and the unit that a cell formatted as a percentage shows."""
    if "%" not in number_format:
        return number, unit
    if is_percent_format(number_format):
        number = float(f"{100 * number:.15g}")
    if unit and "%" not in unit:
        raise UnreadableError(
            f"The cell shows {number:g} %, but its unit is {quoted(unit)}. Set its format to General and "
            "type the value again, or clear the unit."
        )
    return number, unit or "%"


def _join_unit(text: str, unit: str) -> str:
    if not unit:
        return text
    if _BARE_NUMBER.fullmatch(text):
        return f"{text} {unit}"
    own = text.removesuffix(unit)
    if own != text and _BARE_NUMBER.fullmatch(own):
        return text
    raise UnreadableError(
        f"Found {quoted(text)}, and the unit {quoted(unit)} beside it. "
        "Give the number alone, or clear the unit."
    )
