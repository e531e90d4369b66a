"""The cells of a table as spreadsheets save it: CSV in any usual encoding and delimiter, or a workbook."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from hrsgkit.confinement import require_inside
from hrsgkit.reading.document.rows import Cell, Row
from hrsgkit.reading.document.toml import check_size, read_lines, read_text
from hrsgkit.reading.document.workbook import is_percent_format, is_workbook, opened_archive
from sizing.case.table import LARGEST_DOCUMENT, LARGEST_TABLE
from sizing.errors import file_error

OVERLONG_ROW = "The row has more cells than the header. Put a value that holds a comma in quotes."
UNCLOSED_CELL = "A cell here never ends. Close its quotes."
# Programs other than spreadsheets write formulas with no value, which must not pass for empty cells.
_UNCALCULATED = "=… (not calculated: open the workbook and save it)"
# The comma is last, so that a lone column keeps its decimal commas.
_DELIMITERS = "\t;,"
# No text file holds this. It is read after the last line, so a cell that has it never closed its quotes.
END = "\0"
_WET_OR_DRY = re.compile(r"(\w+\.\w.*?)\s*(\((?:wet|dry)\))\s*(\[[^\[\]]*\]|)", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))", re.DOTALL)


class Percentage(str):
    """Text that was made from a number, so its decimal point says nothing of what people typed."""


def split_header(header: str) -> tuple[str, str]:
    """A name, and the unit in brackets that ends it.

    >>> split_header("circuit.hp.pressure (bar(g))")
    ('circuit.hp.pressure', 'bar(g)')
    """
    header = header.strip()
    if len(header) < 500 and (marked := _WET_OR_DRY.fullmatch(header)):  # it belongs with the unit
        name, unit = split_header(f"{marked[1]} {marked[3]}")
        if unit:
            return name, f"{unit} {marked[2]}"
    match = _WITH_UNIT.fullmatch(header) if len(header) < 500 else None
    if match is None:
        return header, ""
    unit = (match[2] or match[3] or "").strip()
    return match[1], "" if unit in ("-", "–") else unit


def read_rows(path: Path) -> list[Iterator[Row]]:
    """The rows that hold something: of a workbook's first sheet, or of a text once for each delimiter."""
    require_inside(path)
    if is_workbook(path):
        check_size(path, path.stat().st_size, LARGEST_TABLE)
        return [_non_empty(_sheet_rows(path))]
    # A pipe can be read only once, and a small file's encoding is best judged whole.
    is_long = False
    with suppress(OSError):  # `read_text` says why
        is_long = path.is_file() and path.stat().st_size > LARGEST_DOCUMENT
    text = "" if is_long else read_text(path, LARGEST_TABLE)
    return [
        _non_empty(_text_rows(path, read_lines(path, LARGEST_TABLE) if is_long else io.StringIO(text), each))
        for each in _DELIMITERS
    ]


def _text_rows(path: Path, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader(chain(lines, [END]), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells != [END]:
                yield line, list(map(str.strip, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise file_error(path, UNCLOSED_CELL, line) from None


def _sheet_rows(path: Path) -> Iterator[Row]:
    """The rows of the first visible sheet. A formula gives the value that was last saved for it."""
    with opened_archive(path, ".xlsx, or as CSV"):
        content = path.read_bytes()
        formulas = _sheet_cells(content, values=False)  # opened only if a cell may be one
        for line, cells in _sheet_cells(content, values=True):
            row = [_cell(cell) for cell in cells]
            if any(map(_lacks_value, cells)):
                typed = next(own for number, own in formulas if number == line)
                for at, cell in enumerate(cells):
                    if _lacks_value(cell) and typed[at].data_type == "f":
                        row[at] = _UNCALCULATED
            yield line, row


def _sheet_cells(content: bytes, values: bool) -> Iterator[tuple[int, Any]]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it does not keep
        sheets = load_workbook(io.BytesIO(content), read_only=True, data_only=values).worksheets
    sheet = next(sheet for sheet in sheets if sheet.sheet_state == "visible")
    sheet.reset_dimensions()  # some writers state them wrongly
    yield from enumerate(sheet.iter_rows(), 1)


def _lacks_value(cell: Any) -> bool:
    """It is in the file, so it has a style or a formula. A formula that gave "" has the type of text."""
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "row")


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if not is_percent_format(cell.number_format):
        return value
    return Percentage(f"{100 * value:.12g} %")


def _non_empty(rows: Iterable[Row]) -> Iterator[Row]:
    """Those that hold something, less the empty cells at their ends."""
    for line, cells in rows:
        while cells and cells[-1] == "":
            cells.pop()
        if cells and cells != ["```"]:
            yield line, cells
