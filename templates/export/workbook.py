"""Workbooks. A number stays a number, text is never a formula, and a formula carries its present value.

XlsxWriter writes them because openpyxl cannot store a value beside a formula, and a viewer that does not
calculate, such as a mail preview, would then show empty cells. It is imported late, for a quick start.
"""

import math
import os
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from textwrap import wrap
from typing import Any, Literal, NamedTuple

from numpy.typing import ArrayLike

from correlations.arrays import Array
from sizing.units import Kind, UnitSystem
from templates.formatting import printable
from templates.graphics import days

Look = Literal[
    "plain", "title", "heading", "header", "note", "input", "total", "answer", "pass", "warn", "fail"
]
MONEY, PERCENT, FACTOR = "#,##0", "0.00%", "0.0000"
TEXT, DATE_AND_TIME = "@", "yyyy-mm-dd hh:mm"
_DAY_OF_1970 = 25569  # as a spreadsheet counts
_LOOKS: dict[Look, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 15, "font_color": "#17466e", "text_wrap": False},
    "heading": {"bold": True, "font_size": 12, "font_color": "#17466e", "text_wrap": False},
    "header": {"bold": True, "font_color": "#ffffff", "bg_color": "#17466e"},
    "note": {"font_color": "#5a6673"},
    "input": {"font_color": "#0000ff", "bg_color": "#fffbe6"},
    "total": {"bold": True, "bg_color": "#f1f4f7"},
    "answer": {"bold": True, "text_wrap": False},
    "pass": {"font_color": "#1d6b3c"},
    "warn": {"font_color": "#8a5a00", "bg_color": "#fdf5e1"},
    "fail": {"bold": True, "font_color": "#b01e1e", "bg_color": "#fcebea"},
}
_FONT_SIZE, _LINE_HEIGHT, _TALLEST_ROW = 11, 15.0, 409.0
# A fixed date, so that the same input gives the same bytes.
_CREATED = datetime(2000, 1, 1)

_HELP = (
    "Fill in the shaded cells: a number under Value, and any usual unit under Unit. An empty value is left "
    "open, and is never zero. Add a row for another key, and copy a [[block]] for another entry. A row whose "
    "key starts with # is passed over."
)


@dataclass(frozen=True)
class SheetCell:
    """With a `formula`, which must hold no users' text, `value` is what that gives as the workbook stands."""

    value: str | float | datetime | None
    look: Look = "plain"
    number_format: str = "General"
    formula: str = ""
    is_right: bool = False  # text that stands in a column of numbers


Entry = SheetCell | str | float | None


def header(name: str, kind: Kind, units: UnitSystem, currency: str = "") -> str:
    """A heading with its unit, as the table reader takes it."""
    symbol = kind.unit(units).symbol
    if kind is Kind.MONEY or symbol.startswith("/"):
        symbol = currency + symbol
    return f"{name} [{symbol}]" if symbol else name


def measured(value: float | None, kind: Kind, units: UnitSystem, look: Look = "plain") -> SheetCell:
    """An SI value in the reader's unit: stored whole, and shown to four figures."""
    if value is None or not math.isfinite(value):
        return SheetCell(None, look)
    shown = kind.unit(units).from_si(float(value))
    decimals = max(0, 3 - math.floor(math.log10(abs(shown)))) if round(shown, 9) % 1 else 0
    return SheetCell(shown, look, f"#,##0.{'0' * decimals}".rstrip("."))


def date_number(times: ArrayLike) -> Array:
    """The numbers that a spreadsheet shows as these times."""
    return days(times) + _DAY_OF_1970


class Workbook:
    def __init__(self, title: str) -> None:
        import xlsxwriter

        self._output = BytesIO()
        self._book = xlsxwriter.Workbook(self._output, {"in_memory": True})
        self._book.set_properties({"title": printable(title), "created": _CREATED})
        self._formats: dict[tuple[Look, str, bool], Any] = {}

    def sheet(self, name: str, widths: Sequence[float]) -> "Worksheet":
        """`widths` are those of the columns, in letters."""
        return Worksheet(self, self._book.add_worksheet(name), widths)

    def format(self, cell: SheetCell) -> Any:
        key = cell.look, cell.number_format, cell.is_right
        if key not in self._formats:
            padded = TEXT if cell.number_format == TEXT else f"{cell.number_format}_)"
            common = {"num_format": padded, "valign": "top", "text_wrap": True}
            common |= {"align": "right"} if cell.is_right else {}
            self._formats[key] = self._book.add_format(common | _LOOKS[cell.look])
        return self._formats[key]

    def content(self) -> bytes:
        self._book.close()
        return self._output.getvalue()


class Worksheet:
    """Filled from the top down. Rows and columns count from zero."""

    def __init__(self, book: Workbook, sheet: Any, widths: Sequence[float]) -> None:
        self._book, self._sheet, self._widths = book, sheet, widths
        self.next_row = 0
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def add(self, *entries: Entry) -> int:
        """Write the next row, and give its place."""
        return self._row(
            [each if isinstance(each, SheetCell) else SheetCell(each) for each in entries], self._widths
        )

    def headers(self, *names: str, frozen: bool = False, right: Container[int] = ()) -> None:
        """`right` holds the columns of numbers."""
        self.add(*(SheetCell(name, "header", is_right=at in right) for at, name in enumerate(names)))
        if frozen:
            self._sheet.freeze_panes(self.next_row, 1)

    def offer(self, row: int, column: int, choices: Sequence[str]) -> None:
        """A list to pick from. Other spellings can still be typed."""
        rule = {"validate": "list", "source": list(choices), "show_error": False}
        self._sheet.data_validation(row, column, row, column, rule)

    def heading(self, text: str) -> None:
        self.add()
        self.add(SheetCell(text, "heading"))

    def paragraph(self, text: str, look: Look = "note") -> None:
        """Text across all the columns."""
        cell, row = SheetCell(text, look), self.next_row
        self._sheet.merge_range(row, 0, row, len(self._widths) - 1, "", self._book.format(cell))
        self._row([cell], [sum(self._widths)])

    def at(self, row: int, column: int, last: tuple[int, int] | None = None) -> str:
        """A cell, or a range up to `last`, as a formula on any sheet names it."""
        from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

        corners = [(row, column), *([last] if last else [])]
        cells = ":".join(xl_rowcol_to_cell(*corner, True, True) for corner in corners)
        return f"{quote_sheetname(self._sheet.name)}!{cells}"

    def _row(self, cells: Sequence[SheetCell], widths: Sequence[float]) -> int:
        """It is given a height, since not every viewer finds one for text that wraps."""
        for column, cell in enumerate(cells):
            self._write(column, cell)
        lines = max(map(_lines, cells, widths), default=1)
        self._sheet.set_row(self.next_row, min(_LINE_HEIGHT * lines + 1, _TALLEST_ROW))
        self.next_row += 1
        return self.next_row - 1

    def _write(self, column: int, cell: SheetCell) -> None:
        place, look, value = (self.next_row, column), self._book.format(cell), cell.value
        if isinstance(value, str):
            value = printable(value)
        if cell.formula:
            self._sheet.write_formula(*place, f"={cell.formula}", look, value)
        elif isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for its own markup; as two runs it is escaped.
            self._sheet.write_rich_string(*place, value[:1], value[1:2], value[2:], look)
        elif isinstance(value, str) and value:
            self._sheet.write_string(*place, value, look)
        elif isinstance(value, datetime):
            self._sheet.write_datetime(*place, value, look)
        elif isinstance(value, int | float) and math.isfinite(value):
            self._sheet.write_number(*place, value, look)
        else:
            self._sheet.write_blank(*place, None, look)


def _lines(cell: SheetCell, width: float) -> float:
    look = _LOOKS[cell.look]
    if not isinstance(cell.value, str) or look.get("text_wrap") is False:
        return float(look.get("font_size", _FONT_SIZE) / _FONT_SIZE)
    return max(1, len(wrap(cell.value, max(1, int(width * (0.85 if look.get("bold") else 0.95))))))


def address(row: int, column: int) -> str:
    """A cell, as a formula on its own sheet names it."""
    from xlsxwriter.utility import xl_rowcol_to_cell

    return str(xl_rowcol_to_cell(row, column))


class FormRow(NamedTuple):
    key: str
    value: str | float | None = None
    unit: str = ""
    meaning: str = ""
    choices: tuple[str, ...] = ()
    is_text: bool = False
    is_optional: bool = False
    is_heading: bool = False


def names_workbook(path: str | os.PathLike[str] | None) -> bool:
    return path is not None and os.fspath(path).lower().endswith(".xlsx")


def form_workbook(name: str, opening: Sequence[str], rows: Iterable[FormRow]) -> bytes:
    """An input file as a sheet of keys and values to fill in."""
    title, *paragraphs = [line for line in opening if line] or [name]
    book = Workbook(title)
    sheet = book.sheet(name, (38, 30, 15, 80))
    sheet.add(SheetCell(title, "title"))
    for paragraph in (*paragraphs, _HELP):
        sheet.paragraph(paragraph)
    sheet.headers("Key", "Value", "Unit", "Meaning")
    for row in rows:
        if row.is_heading:
            sheet.add()
            sheet.add(*(SheetCell(text, "total") for text in (row.key, None, None, row.meaning)))
            continue
        # As text, a spreadsheet leaves revision 1.10 and the unit 1/m as they are typed.
        place = sheet.add(
            SheetCell(row.key, "note" if row.is_optional else "plain"),
            SheetCell(row.value, "input", TEXT if row.is_text else "General"),
            SheetCell(row.unit, "input", TEXT),
            SheetCell(row.meaning, "note"),
        )
        if row.choices:
            sheet.offer(place, 1, row.choices)
    return book.content()
