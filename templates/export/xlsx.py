"""A result record, or a batch, as a workbook. Sheets, headings and units follow from the fields' marks."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from io import BytesIO
from itertools import count
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP64_LIMIT, ZIP_DEFLATED, ZipFile

import numpy as np

from sizing.errors import InputError, Problem
from sizing.plant.readings import Times
from sizing.results.checks import Check
from sizing.units import Kind, Phrase, UnitSystem
from templates.batch_report import BatchReport
from templates.export.table import CellFormat, formatted_rows, input_headers, verdict_headers
from templates.export.totals_xlsx import add_totals
from templates.export.workbook import (
    DATE_AND_TIME,
    MONEY,
    Look,
    SheetCell,
    Workbook,
    date_number,
    header,
    measured,
)
from templates.fields import is_record, public_values
from templates.formatting import printable
from templates.report import Report
from templates.reports.checks import check_name, check_subject

Steps = tuple[str, ...]
# Wherever these stand in a result, they are gathered on one sheet each, at the end.
_POOLED = ("notes", "defaults", "methods")
_FIRST = ("summary", "targets", "match", "circuits", "sections", "checks", "cost", "economics")
_HEADLINES = {
    "cost": ("equipment", "installed"),
    "economics": ("annual_saving", "simple_payback_years", "npv", "irr"),
    "targets": ("hot_utility", "cold_utility", "pinch"),
    "match": ("gas_flow", "stack_temperature", "limited_by"),
}
_SHEET_NAMES = {"Economics cash flow": "Cash flow"}
_SPELLINGS = {
    word.lower(): word for word in ("NPV", "IRR", "UA", "U", "LMTD", "OD", "HRSG", "SO2", "Mach", "Reynolds")
}
_STATUS_LOOKS: dict[str, Look] = {"pass": "pass", "warn": "warn", "fail": "fail"}
_LONGEST_NAME = 31  # Excel's, for a sheet
_WIDEST_ROW = 16  # quantities; named entries with more stand side by side

MOST_ROWS, MOST_COLUMNS, _LONGEST_TEXT = 1_048_575, 16_384, 32_767  # Excel's, less the row of headings
_SHEET = "xl/worksheets/sheet1.xml"
_ROWS_AT_ONCE = 1024
_EMPTY = "<c/>"
_BYTES_A_CELL = 40  # at most, on average
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")
_LOOKS_ESCAPED = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class Leaf(NamedTuple):
    """`words` are its steps as they are shown: a field's name in words, and a user's name as typed."""

    words: Steps
    kind: Kind | None
    value: Any


def result_workbook(record: Any, units: UnitSystem = "si") -> bytes:
    return _Writer(record, units).content()


def batch_workbook(report: BatchReport, units: UnitSystem = "si") -> Iterator[bytes]:
    """One row a point. Raises InputError at once for a batch that a sheet cannot hold.

    A year of points is some twenty million cells, which XlsxWriter would write one call at a time. So it
    writes the headings and the notes, and the rows are laid into its first sheet here.
    """
    given = input_headers(report)
    found = [f"{each} (result)" if each in given else each for each in _result_headings(report, units)]
    headings = [*given, *verdict_headers(report), *found]
    if len(report) > MOST_ROWS or len(headings) > MOST_COLUMNS:
        limit = f"{MOST_ROWS:,} points and {MOST_COLUMNS:,} columns"
        raise InputError(Problem("", f"a sheet holds at most {limit}. Write this batch as CSV."))
    return _pieces(report, headings, units)


def _in_words(name: str) -> str:
    return " ".join(_SPELLINGS.get(word, word) for word in name.split("_"))


def _is_table(value: Any) -> bool:
    return isinstance(value, tuple) and bool(value) and is_record(value[0])


def _is_curve(value: Any) -> bool:
    if not is_record(value):
        return False
    columns = [column for _, column in public_values(value)]
    return (
        bool(columns)
        and all(isinstance(column, np.ndarray | tuple) for column in columns)
        and all(isinstance(entry, float) for column in columns for entry in column)
    )


def _leaves(value: Any, words: Steps = (), kind: Kind | None = None, deep: bool = False) -> Iterator[Leaf]:
    """`deep`: lists of records are stepped into as well, where they have no sheet of their own."""
    if _is_curve(value) and not deep:
        return
    if is_record(value):
        for field, entry in public_values(value):
            if deep or field.name not in _POOLED:
                yield from _leaves(entry, (*words, _in_words(field.name)), field.kind or kind, deep)
    elif isinstance(value, Mapping):
        for key, entry in value.items():
            yield from _leaves(entry, (*words, str(key)), kind, deep)
    elif _is_table(value):
        # An entry's checks are on the sheet of all checks.
        if deep and not isinstance(value[0], Check):
            for name, entry in zip(_names(value), value, strict=True):
                inner = _leaves(entry, (*words, name), None, deep)
                yield from (leaf for leaf in inner if leaf.words[len(words) + 1 :] != ("name",))
    elif isinstance(value, tuple | np.ndarray):
        for place, entry in enumerate(value, 1):
            yield from _leaves(entry, (*words, str(place)), kind, deep)
    elif value is not None:
        yield Leaf(words, kind, value.item() if isinstance(value, np.generic) else value)


def _names(entries: Sequence[Any]) -> list[str]:
    names = [str(getattr(entry, "name", "")) for entry in entries]
    is_distinct = all(names) and len(set(names)) == len(names)
    return names if is_distinct else [f"{name} {place}".strip() for place, name in enumerate(names, 1)]


def _parts(record: Any, steps: Steps = ()) -> Iterator[tuple[Steps, Any]]:
    """What gets a sheet: each record at the top, and each list and curve wherever it is."""
    for field, value in public_values(record):
        at = (*steps, field.name)
        if _is_table(value) or _is_curve(value) or field.name in _POOLED:
            yield at, value
        elif is_record(value):
            yield from [] if steps else [(at, value)]
            yield from _parts(value, at)


def _merged(orders: Sequence[Sequence[Steps]]) -> list[Steps]:
    """Every key of several entries, with one that the first lacks after the key that it follows."""
    keys: list[Steps] = []
    for order in dict.fromkeys(map(tuple, orders)):
        place = 0
        for key in order:
            if key not in keys:
                keys.insert(place, key)
            place = keys.index(key) + 1
    return keys


def _label(words: Steps) -> str:
    text = " › ".join(words)
    return text[:1].upper() + text[1:]


class _Writer:
    def __init__(self, record: Any, units: UnitSystem) -> None:
        self.record, self.units = record, units
        self.book = Workbook(record.title)
        self.sheet_names: set[str] = set()
        currencies = (leaf.value for leaf in _leaves(record) if leaf.words[-1] == "currency")
        self.currency = str(next(currencies, ""))

    def content(self) -> bytes:
        parts = sorted(
            _parts(self.record),
            key=lambda part: _FIRST.index(part[0][0]) if part[0][0] in _FIRST else len(_FIRST),
        )
        self._summary()
        for steps, value in parts:
            if steps == ("summary",) or steps[-1] in _POOLED:
                continue
            if _is_curve(value):
                self._curve(steps, value)
            elif is_record(value):
                self._record(steps, value)
            elif isinstance(value[0], Check):
                self._checks(steps, value)
            else:
                self._table(steps, [list(_leaves(entry, deep=True)) for entry in value], _names(value))
        for name in _POOLED:
            self._pool(name, [part for part in parts if part[0][-1] == name])
        return self.book.content()

    def _summary(self) -> None:
        record = self.record
        sheet = self.book.sheet(self._name(("summary",)), (46, 18, 60))
        sheet.add(SheetCell(record.title or "Result", "title"))
        sheet.paragraph(f"hrsgkit {record.version}: {record.job}")
        sheet.add()
        sheet.headers("Quantity", "Value", right=(1,))
        fields = {field.name: value for field, value in public_values(record)}
        leaves = list(_leaves(fields.get("summary")))
        for circuit in fields.get("circuits", ()):
            own = _leaves(circuit, (f"circuit {circuit.name}",))
            leaves += [leaf for leaf in own if leaf.words[1] in ("flow", "outlet temperature")]
        for name, keys in _HEADLINES.items():
            wanted = {(name, _in_words(key)) for key in keys}
            leaves += [leaf for leaf in _leaves(fields.get(name), (name,)) if leaf.words in wanted]
        for leaf in leaves:
            sheet.add(self._heading(leaf), replace(self._cell(leaf), is_right=True))
        checks = fields.get("checks", ())
        sheet.heading("Checks")
        for status, words in (("fail", "Failed"), ("warn", "Warned"), ("pass", "Passed")):
            found = sum(check.status == status for check in checks)
            sheet.add(words, SheetCell(found, _STATUS_LOOKS[status] if found else "plain"))
        for check in (check for check in checks if check.status == "fail"):
            sheet.paragraph(f"{check_name(check)}: {check.message.text(self.units)}", "fail")

    def _record(self, steps: Steps, record: Any) -> None:
        if leaves := list(filter(self._applies, _leaves(record))):
            rows = [[SheetCell(self._heading(leaf)), self._cell(leaf)] for leaf in leaves]
            self._grid(steps, ["Quantity", "Value"], rows)

    def _applies(self, leaf: Leaf) -> bool:
        """A plant that heats only liquids has no line for the steam that it does not make."""
        is_heater = isinstance(self.record, Report) and not self.record.assessment.case.has_steam
        return not (is_heater and "steam" in leaf.words[-1].split() and leaf.value == 0)

    def _curve(self, steps: Steps, curve: Any) -> None:
        columns = [
            [Leaf((_in_words(field.name),), field.kind, float(value)) for value in values]
            for field, values in public_values(curve)
        ]
        self._table(steps, list(zip(*columns, strict=True)))

    def _table(self, steps: Steps, entries: Sequence[Sequence[Leaf]], names: Sequence[str] = ()) -> None:
        by_key = [{leaf.words: leaf for leaf in filter(self._applies, entry)} for entry in entries]
        keys = _merged([list(entry) for entry in by_key])
        headings = {key: self._heading(leaf) for entry in by_key for key, leaf in entry.items()}
        is_named = all(("name",) in entry for entry in by_key)
        if (
            is_named
            and len(keys) > _WIDEST_ROW
            and len({entry["name",].value for entry in by_key}) == len(names)
        ):
            rows = [
                [SheetCell(headings[key]), *(self._cell(entry.get(key)) for entry in by_key)]
                for key in keys
                if key != ("name",)
            ]
            self._grid(steps, ["Quantity", *names], rows)
        elif keys:
            rows = [[self._cell(entry.get(key)) for key in keys] for entry in by_key]
            self._grid(steps, [headings[key] for key in keys], rows)

    def _checks(self, steps: Steps, checks: Sequence[Check]) -> None:
        """The worst first. They measure different things, so the unit has a column."""
        rows = [
            [
                SheetCell(check_subject(check).capitalize()),
                SheetCell(check.status, _STATUS_LOOKS[check.status]),
                SheetCell(check.section),
                SheetCell(check.operating_case),
                measured(check.value, check.kind, self.units),
                measured(check.limit, check.kind, self.units),
                SheetCell(check.kind.unit(self.units).symbol),
                SheetCell(check.message.text(self.units)),
                SheetCell(", ".join(check.inputs) or None),
            ]
            for check in sorted(checks, key=lambda check: ("fail", "warn", "pass").index(check.status))
        ]
        headings = [
            "Check",
            "Status",
            "Section",
            "Operating case",
            "Value",
            "Limit",
            "Unit",
            "Message",
            "Inputs",
        ]
        self._grid(steps, headings, rows)

    def _pool(self, name: str, parts: Sequence[tuple[Steps, Any]]) -> None:
        entries = [
            [
                Leaf(("part",), None, _label(tuple(map(_in_words, steps[:-1]))) or "General"),
                *_leaves(entry, () if is_record(entry) else ("text",), deep=True),
            ]
            for steps, values in parts
            for entry in values or ()
        ]
        self._table((name,), entries)

    def _grid(self, steps: Steps, headings: Sequence[str], rows: Sequence[Sequence[SheetCell]]) -> None:
        widths = []
        for heading, cells in zip(headings, zip(*rows, strict=True), strict=True):
            texts = [len(cell.value) for cell in cells if isinstance(cell.value, str)]
            longest_word = max(map(len, heading.split()), default=0)
            widths.append(min(80.0, 1.1 * max(11, longest_word + 1, *texts) + 2))
        sheet = self.book.sheet(self._name(steps), widths)
        right = {at for row in rows for at, cell in enumerate(row) if isinstance(cell.value, int | float)}
        sheet.headers(*headings, frozen=True, right=right)
        for row in rows:
            sheet.add(*(replace(cell, is_right=at in right) for at, cell in enumerate(row)))

    def _name(self, steps: Steps) -> str:
        """Made of field names only, so never of what a sheet's name may not hold."""
        name = _label((" ".join(map(_in_words, steps)),))
        name = stem = _SHEET_NAMES.get(name, name)[:_LONGEST_NAME].strip()
        while name in self.sheet_names:
            name = f"{stem[: _LONGEST_NAME - 4]} {len(self.sheet_names) + 1}"
        self.sheet_names.add(name)
        return name

    def _heading(self, leaf: Leaf) -> str:
        label = _label(leaf.words)
        return header(label, leaf.kind, self.units, self.currency) if leaf.kind else label

    def _cell(self, leaf: Leaf | None) -> SheetCell:
        if leaf is None:
            return SheetCell(None)
        _, kind, value = leaf
        if isinstance(value, Phrase):
            return SheetCell(value.text(self.units))
        if isinstance(value, bool):
            return SheetCell("yes" if value else "no")
        if isinstance(value, str) or (isinstance(value, int) and kind is None):
            return SheetCell(value)
        if kind is Kind.MONEY:
            return SheetCell(float(value), number_format=MONEY)
        return measured(value, kind or Kind.NUMBER, self.units)


def _result_headings(report: BatchReport, units: UnitSystem) -> Iterator[str]:
    stated = report.results.get("cost.currency")
    currency = stated.values if stated and isinstance(stated.values, str) else ""
    for column in report.results.values():
        path = ".".join(column.steps)
        yield header(path, column.kind, units, currency) if column.kind else path


def _pieces(report: BatchReport, headings: Sequence[str], units: UnitSystem) -> Iterator[bytes]:
    with TemporaryFile() as file:
        _pack(file, report, headings, units)
        file.seek(0)
        while piece := file.read(1 << 20):
            yield piece


def _pack(file: IO[bytes], report: BatchReport, headings: Sequence[str], units: UnitSystem) -> None:
    is_vast = len(report) * len(headings) * _BYTES_A_CELL > ZIP64_LIMIT
    with (
        ZipFile(BytesIO(_frame(report, headings, units))) as frame,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for entry in frame.infolist():
            if entry.filename != _SHEET:
                book.writestr(entry, frame.read(entry))
                continue
            before, end, after = frame.read(entry).partition(b"</sheetData>")
            before, _, sample = before.partition(b'<row r="2"')
            date_style = int(re.findall(rb'<c r="A2" s="(\d+)"', sample)[0])
            before = re.sub(rb'(<dimension ref="A1:[A-Z]+)2"', rb'\g<1>%d"' % (len(report) + 1), before)
            with book.open(_SHEET, "w", force_zip64=is_vast) as sheet:
                sheet.write(before)
                for block in _sheet_rows(report, units, date_style):
                    sheet.write(block.encode())
                sheet.write(end + after)


def _frame(report: BatchReport, headings: Sequence[str], units: UnitSystem) -> bytes:
    """Its one row of points is a date, from which the real rows take their style."""
    book = Workbook(report.title)
    least = 14.0 if report.timeline is None else 18.0
    points = book.sheet("Points", [min(30.0, max(least, len(heading) / 2 + 4)) for heading in headings])
    points.headers(*headings, frozen=True)
    points.add(SheetCell(1.0, number_format=DATE_AND_TIME))
    if report.totals is not None:
        add_totals(book, report.title, report.totals, [each.text(units) for each in report.cautions], units)
    notes = book.sheet("Notes", (70, 30))
    notes.add(SheetCell(report.title or "Result", "title"))
    notes.paragraph(f"hrsgkit {report.version}: {report.job} at {len(report):,} points")
    for caution in report.cautions:
        notes.paragraph(caution.with_paths(units), "warn")
    for note in report.remarks_in(units):
        notes.paragraph(note, "plain")
    return book.content()


def _sheet_rows(report: BatchReport, units: UnitSystem, date_style: int) -> Iterator[str]:
    def dates(times: Times) -> list[str]:
        found = zip(date_number(times).tolist(), np.isnat(times).tolist(), strict=True)
        return [_EMPTY if is_bad else f'<c s="{date_style}"><v>{day!r}</v></c>' for day, is_bad in found]

    numbers, spelling = count(2), CellFormat(_cell, "<c><v>%.9g</v></c>", "", dates)
    for rows in formatted_rows(report, spelling, _ROWS_AT_ONCE, units):
        yield "".join(f'<row r="{next(numbers)}">{row}</row>' for row in rows)


def _cell(value: Any) -> str:
    if value is None or value == "":
        return _EMPTY
    if isinstance(value, bool | np.bool_):
        return f'<c t="b"><v>{int(value)}</v></c>'
    if not isinstance(value, str):
        return f"<c><v>{value:.15g}</v></c>" if math.isfinite(value) else _EMPTY
    text = _LOOKS_ESCAPED.sub("_x005F_", _NOT_IN_XML.sub("\ufffd", printable(value[:_LONGEST_TEXT])))
    return f'<c t="inlineStr"><is><t xml:space="preserve">{escape(text)}</t></is></c>'
