"""Tables as spreadsheets save them: CSV in any usual encoding and delimiter, or a workbook.

This finds the header among the cells, and `columns` reads the numbers under it.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, islice, zip_longest
from pathlib import Path

from hrsgkit.reading.document.cells import END, UNCLOSED_CELL, TableFile, split_header
from hrsgkit.reading.document.rows import (
    Cell,
    Row,
    are_all_data,
    find_unknown_header,
    legend_lines,
    may_end_in_summary,
    split_head,
    statistic_lines,
    total_lines,
)
from hrsgkit.reading.document.workbook import is_workbook
from hrsgkit.reading.tables.packed import BLOCK, PackedCells
from hrsgkit.reading.values.numbers import listed, quoted
from hrsgkit.reading.values.units import spelling
from sizing.case.table import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, MOST_TITLE_ROWS
from sizing.errors import InputError, Place, Problem, file_error
from templates.spill import Spool, rows_in_block

EMPTY_CELL = "The cell is empty, and is not taken as zero. Give a value, or remove the row."
_MOST_LISTED = 30
_MOST_RANGES = 12
_CONTEXT = 100  # rows
_DESCRIPTION = "left out, as a description of the columns."
_LEGEND = "left out, as a legend or other text."
_SUMMARY = "left out, as a summary of the rows above (an average, a minimum or the like)."
_TOTALS = "left out, as a row of totals."
_DOUBTFUL = "read as data, since it is not the average of the rows above. Remove it if it only sums them up."


@dataclass(frozen=True)
class FileColumn:
    """An empty cell is "". Only a workbook has cells that are numbers."""

    name: str
    unit: str
    cells: Sequence[Cell]
    header: str  # as typed, with the unit of a units row


@dataclass(frozen=True)
class FileTable:
    """`lines` holds each row's line in the file. `overlong` rows have cells past the header's last."""

    source: Path
    header_line: int
    columns: tuple[FileColumn, ...]
    lines: Sequence[int]
    overlong: frozenset[int]
    notes: tuple[str, ...] = ()
    headers: tuple[str, ...] = ()  # also of the columns that were not kept
    doubts: tuple[str, ...] = ()  # the notes on its encoding, which may be why a header is not found

    def place(self, row: int | None = None) -> str:
        return Place(self.source, self.header_line if row is None else self.lines[row])


# What else can be done with headers of which none is known, and any text to paste.
Remedy = Callable[[Sequence[FileColumn]], tuple[str, str]]
# Is told how many rows of a long file have been read so far. How many it has is not known until its end.
RowsRead = Callable[[int], None]


def read_table(
    path: Path,
    is_known: Callable[[str], bool],
    example: str,
    most_rows: int = MOST_ROWS,
    remedy: Remedy | None = None,
    keep: Callable[[Sequence[FileColumn]], Sequence[int]] | None = None,
    rows_read: RowsRead | None = None,
) -> FileTable:
    """The header is the row that has most names that `is_known`. Rows above it and empty rows are skipped.

    The file is read as a stream, and `keep` chooses the columns to hold, from their headers.
    """
    file = TableFile(path)
    readings = file.readings()
    tops = [list(islice(rows, MOST_TITLE_ROWS + 1)) for rows in readings]
    if (best := _known_header(tops, is_known)) is None:
        raise _no_known_header(file, tops, example, remedy)
    reading, place = best
    rest = chain(tops[reading][place + 1 :], readings[reading])
    return _table(file, tops[reading][place], rest, is_known, most_rows, keep, rows_read)


def _known_header(tops: Sequence[Sequence[Row]], is_known: Callable[[str], bool]) -> tuple[int, int] | None:
    """Which reading of the file has it, and in which of its rows."""
    scores = {
        (reading, place): _score(cells, is_known)
        for reading, top in enumerate(tops)
        for place, (_, cells) in enumerate(top)
    }
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best][0] else None


def _no_known_header(
    file: TableFile,
    tops: Sequence[Sequence[Row]],
    example: str,
    remedy: Remedy | None,
) -> InputError:
    path, advice = file.path, " ".join([*file.notes, f"Head each column like {example}."])
    where = " on its first sheet" if is_workbook(path) else ""
    is_long = any(len(top) > MOST_TITLE_ROWS for top in tops)
    if (header := find_unknown_header(tops, is_long)) is None:
        limit = f" within the limit of {MOST_TITLE_ROWS} title rows" if is_long else ""
        return file_error(path, f"It has no header row{where}{limit}. {advice}")
    found = list_headers([str(cell).rstrip(END) for cell in header[1]])
    other, paste = remedy(_first_columns(path, tops, header)) if remedy else ("", "")
    message = f"None of its headers{where} is known: {found}. {advice} {other}".rstrip()
    return InputError(Problem("", message, Place(path, header[0]), paste=paste))


def list_headers(headers: Sequence[str]) -> str:
    headers = list(filter(None, headers))
    more = [f"{len(headers) - _MOST_LISTED} more"] if headers[_MOST_LISTED:] else []
    return listed([*map(quoted, headers[:_MOST_LISTED]), *more], "and")


def first_columns(path: Path, is_known: Callable[[str], bool]) -> list[FileColumn]:
    """The headers, units and first cells of a table, also if none of its headers is known."""
    tops = [list(islice(rows, MOST_TITLE_ROWS + 1)) for rows in TableFile(path).readings()]
    if best := _known_header(tops, is_known):
        return _first_columns(path, tops, tops[best[0]][best[1]])
    header = find_unknown_header(tops, any(len(top) > MOST_TITLE_ROWS for top in tops))
    if header is None:
        raise file_error(path, "It has no header row. Give each column a name.")
    return _first_columns(path, tops, header)


def _first_columns(path: Path, tops: Sequence[Sequence[Row]], header: Row) -> list[FileColumn]:
    rows = next(top[top.index(header) + 1 :] for top in tops if header in top)
    headers = [str(cell).rstrip(END) for cell in header[1][:MOST_COLUMNS]]
    units, described = split_head(rows, range(min(1, len(headers) - 1), len(headers)))
    rows = [row for row in rows if row is not units and row[0] not in described]
    headers = _with_units(headers, units, path)
    return [FileColumn(*split_header(each), _cells(rows, at), each) for at, each in enumerate(headers)]


def _score(cells: Sequence[Cell], is_known: Callable[[str], bool]) -> tuple[int, int]:
    names = [split_header(str(cell))[0] for cell in cells[:MOST_COLUMNS]]
    return sum(map(is_known, names)), sum(map(bool, names))


def _table(
    file: TableFile,
    header: Row,
    rest: Iterator[Row],
    is_known: Callable[[str], bool],
    most_rows: int,
    keep: Callable[[Sequence[FileColumn]], Sequence[int]] | None,
    rows_read: RowsRead | None,
) -> FileTable:
    path, header_line, headers = file.path, header[0], [str(cell) for cell in header[1]]
    if len(headers) > MOST_COLUMNS:
        raise file_error(path, f"It has more than the limit of {MOST_COLUMNS:,} columns. Remove some.")
    block = rows_in_block(BLOCK, len(headers))
    rows = list(islice(rest, 2 * block))
    known = [at for at, header in enumerate(headers) if is_known(split_header(header)[0])]
    _check_closed(path, rows)
    units, described = split_head(rows, known)
    headers = _with_units(headers, units, path)
    named = [FileColumn(*split_header(header), (), header) for header in headers]
    body = _Body(len(headers), known, range(len(named)) if keep is None else keep(named))
    rows = body.without([row for row in rows if row is not units], described, _DESCRIPTION)
    if rows:  # counting is ten times as quick as reading
        most = min(most_rows, MOST_CELLS // max(len(body.cells), 1))
        _check_limits(path, file.count_rows_of_figures(rows[0][0], most), len(body.cells), most_rows)
    while following := list(islice(rest, block)):
        body.add(rows[:-block], rows[-block:][:_CONTEXT])
        rows = rows[-block:] + following
        _check_limits(path, len(body.lines), len(body.cells), most_rows)
        if rows_read is not None:
            rows_read(len(body.lines) + len(rows))
    _check_closed(path, rows)
    body.add(rows, [])
    _check_limits(path, len(body.lines), len(body.cells), most_rows)
    if not body.lines:
        raise file_error(path, "There are no rows under this header. Add some.", header_line)
    columns = tuple(replace(named[at], cells=cells.whole()) for at, cells in body.cells.items())
    notes = [f"{path.name}:{line_ranges(lines)}: {what}" for what, lines in body.remarks.items() if lines]
    notes += file.notes
    if unread := [header for at, header in enumerate(headers) if header and at not in body.cells]:
        notes.append(f"Not read, as nothing is mapped to them: {list_headers(unread)}.")
    overlong = frozenset(body.overlong)
    return FileTable(path, header_line, columns, body.lines, overlong, (*notes,), (*headers,), (*file.notes,))


def _check_closed(path: Path, rows: Sequence[Row]) -> None:
    if rows and str(rows[-1][1][-1]).endswith(END):
        raise file_error(path, UNCLOSED_CELL, rows[-1][0])


def _with_units(headers: list[str], units: Row | None, path: Path) -> list[str]:
    if units is None:
        return headers
    pairs = zip_longest(headers, units[1][: len(headers)], fillvalue="")
    return [_join_unit(header, str(unit), path, units[0]) for header, unit in pairs]


def _cells(rows: Sequence[Row], place: int) -> list[Cell]:
    return [cells[place] if place < len(cells) else "" for _, cells in rows]


class _Body:
    """The rows that are data, by column, and the lines of every other. Rows are added a block at a time."""

    def __init__(self, width: int, known: Sequence[int], kept: Sequence[int]) -> None:
        self.width, self.known = width, known
        spool = Spool()
        self.cells = {at: PackedCells(spool) for at in kept}
        self.lines = array("q")
        self.overlong: list[int] = []
        self.remarks: dict[str, list[int]] = {
            what: [] for what in (_DESCRIPTION, _LEGEND, _SUMMARY, _TOTALS, _DOUBTFUL)
        }
        self._above: list[Row] = []  # the first rows and the latest, to judge the next by

    def without(self, rows: list[Row], lines: Iterable[int], what: str) -> list[Row]:
        left_out = set(lines)
        self.remarks[what] += (line for line, _ in rows if line in left_out)
        return [row for row in rows if row[0] not in left_out]

    def add(self, rows: list[Row], below: list[Row]) -> None:
        """`below` are some of the rows that follow, and none at the table's end."""
        if not (below and are_all_data(rows)):
            rows = self._data(rows, below)
        self._above = (self._above + rows[:_CONTEXT])[:_CONTEXT] + rows[_CONTEXT:][-1:]
        self.overlong += (
            row for row, (_, cells) in enumerate(rows, len(self.lines)) if len(cells) > self.width
        )
        self.lines.extend(line for line, _ in rows)
        is_whole = len(self.cells) == self.width  # then one transposition is quicker than picking each column
        columns = list(zip_longest(*(cells for _, cells in rows), fillvalue="")) if is_whole else []
        for at, cells in self.cells.items():
            cells.extend(columns[at] if at < len(columns) else _cells(rows, at))

    def _data(self, rows: list[Row], below: list[Row]) -> list[Row]:
        rows = self.without(rows, legend_lines([*self._above, *rows, *below], self.known), _LEGEND)
        statistics, doubtful = statistic_lines([*self._above, *rows, *below], self.known)
        if self.lines and rows and not below and not statistics and may_end_in_summary(rows):
            statistics, doubtful = self._statistics_of_all(rows)
        rows = self.without(rows, statistics, _SUMMARY)
        self.without(rows, doubtful, _DOUBTFUL)
        return self.without(rows, total_lines([*self._above, *rows, *below]), _TOTALS)

    def _statistics_of_all(self, last: list[Row]) -> tuple[list[int], list[int]]:
        """Only the numbers of the whole table show an average. Its labels and inputs are enough."""
        labels = [at for at, cell in enumerate(last[-1][1]) if isinstance(cell, str) and cell[:1].isalpha()]
        places = sorted({0, *labels[:1], *self.known} & self.cells.keys())
        columns = (chain(self.cells[at], _cells(last, at)) for at in places)
        lines = chain(self.lines, (line for line, _ in last))
        rows = [(line, cells) for line, *cells in zip(lines, *columns, strict=True) if any(cells)]
        return statistic_lines(rows, [places.index(at) for at in self.known])


def line_ranges(lines: Sequence[int]) -> str:
    """
    >>> line_ranges([4, 7, 8, 9])
    '4, 7-9'
    """
    runs = [[line for _, line in run] for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0])]
    text = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs[:_MOST_RANGES])
    return f"{text} and {more:,} more" if (more := sum(map(len, runs[_MOST_RANGES:]))) else text


def _check_limits(path: Path, rows: int, width: int, most_rows: int) -> None:
    if rows > most_rows:
        raise file_error(path, f"It has more than the limit of {most_rows:,} rows. Give fewer.")
    if rows * width > MOST_CELLS:
        remedy = "Remove unused columns, or set readings.time, so that only mapped ones are read."
        raise file_error(path, f"It has more than the limit of {MOST_CELLS:,} cells. {remedy}")


def _join_unit(header: str, cell: str, path: Path, line: int) -> str:
    name, own = split_header(header)
    before, inside = split_header(cell)
    unit = "" if cell in ("-", "–") else cell if before else inside
    if own and unit and spelling(own) != spelling(unit):
        raise file_error(path, f"{name} has two units, {own} and {unit}. Keep one.", line)
    return f"{header} [{unit}]" if unit and not own else header
