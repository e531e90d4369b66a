"""The cells of a table as spreadsheets save it: CSV in any usual encoding and delimiter, or a workbook."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hrsgkit.confinement import require_inside
from hrsgkit.reading.document.rows import Cell, Row
from hrsgkit.reading.document.text import TextFile, check_size
from hrsgkit.reading.document.workbook import (
    awaits_calculation,
    is_percent_format,
    is_workbook,
    may_be_placeholder,
    opened_archive,
)
from sizing.case.table import LARGEST_TABLE
from sizing.errors import file_error

OVERLONG_ROW = "The row has more cells than the header. Put a value that holds a comma in quotes."
UNCLOSED_CELL = "A cell here never ends. Close its quotes."
# Programs other than spreadsheets write formulas with no value or with 0, which must not pass for one.
_UNCALCULATED = "=… (not calculated: open the workbook, recalculate it and save it)"
# The comma is last, so that a lone column keeps its decimal commas.
_DELIMITERS = "\t;,"
# No text file holds this. It is read after the last line, so a cell that has it never closed its quotes.
END = "\0"
_DIGIT = re.compile("[0-9]")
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


class TableFile:
    """A workbook's first sheet, or a text."""

    def __init__(self, path: Path) -> None:
        require_inside(path)
        self.path = path
        self._text = None if is_workbook(path) else TextFile(path, LARGEST_TABLE)
        if self._text is None:
            check_size(path, path.stat().st_size, LARGEST_TABLE)

    @property
    def notes(self) -> list[str]:
        """What is in doubt in the rows read so far."""
        return self._text.notes if self._text else []

    def readings(self) -> list[Iterator[Row]]:
        """The rows that hold something: of a text, once for each delimiter."""
        if self._text is None:
            return [_non_empty(_sheet_rows(self.path))]
        return [_non_empty(_text_rows(self.path, self._text.lines(), each)) for each in _DELIMITERS]

    def count_rows_of_figures(self, first_line: int, most: int) -> int:
        """Of a long text, up to one more than `most`, without splitting a line. Of any other file, 0."""
        if self._text is None or not self._text.is_long:
            return 0
        count, in_quotes = 0, False
        for line in islice(self._text.lines(), first_line - 1, None):
            count += not in_quotes and _DIGIT.search(line) is not None
            if count > most:
                break
            if '"' in line and line.count('"') % 2:
                in_quotes = not in_quotes
        return count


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
    with opened_archive(path, ".xlsx, or as CSV") as archive:
        content, is_stale = path.read_bytes(), awaits_calculation(archive)
        formulas = _sheet_cells(content, values=False)  # opened only if a cell may be one
        for line, cells in _sheet_cells(content, values=True):
            row = [_cell(cell) for cell in cells]
            if doubtful := [at for at, cell in enumerate(cells) if may_be_placeholder(cell, is_stale)]:
                typed = next(own for number, own in formulas if number == line)
                for at in doubtful:
                    if typed[at].data_type == "f":
                        row[at] = _UNCALCULATED
            yield line, row


def _sheet_cells(content: bytes, values: bool) -> Iterator[tuple[int, Any]]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it does not keep
        sheets = load_workbook(io.BytesIO(content), read_only=True, data_only=values).worksheets
    sheet = next(sheet for sheet in sheets if sheet.sheet_state == "visible")
    sheet.reset_dimensions()  # some writers state them wrongly
    yield from enumerate(sheet.iter_rows(), 1)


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
