"""Where the runs stand in a maker's table, one to a row or one to a column, and what its headers mean."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product
from pathlib import Path
from typing import Literal, NamedTuple

from hrsgkit.reading.document.cells import (
    END,
    OVERLONG_ROW,
    UNCLOSED_CELL,
    TableFile,
    split_header,
)
from hrsgkit.reading.document.rows import Cell, Row, statistic_lines, total_lines
from hrsgkit.reading.values import names
from hrsgkit.reading.values.numbers import listed
from hrsgkit.reading.values.units import normal_flows, spelling, unit_table
from sizing.case.runs import MOST_RUNS
from sizing.case.table import MOST_TITLE_ROWS
from sizing.errors import InputError, Place, Problem, file_error
from sizing.units import Kind


def _all(*parts: str) -> list[str]:
    """Every phrase of one choice from each part. | stands between choices, and one may be empty."""
    return [" ".join(words) for words in product(*(part.split("|") for part in parts))]


_TEMPERATURE = "temperature|temp|t"
_FLOW = "flow|mass flow|flow rate|mass flow rate|massflow"
_EXHAUST = "exhaust|exhaust gas|exh|flue gas"
ANALYSED = ("N2", "O2", "CO2", "H2O", "Ar")
_HEADERS = {
    "ambient": [
        *_all("ambient|amb|ambient air|air|outdoor|dry bulb|ambient dry bulb", f"{_TEMPERATURE}|"),
        *("temperature ambient", "t amb", "t ambient", "ta"),
    ],
    "inlet": [*_all("inlet|inlet air|air inlet|compressor inlet|intake|intake air", _TEMPERATURE), "cit"],
    "load": _all("|percent|part|specified|relative", "load|load condition|load level|load factor|load point"),
    "pressure": [*_all("ambient|amb|barometric|atmospheric", "pressure|press"), "barometer"],
    "power": _all("|electric|electrical|generator|shaft", "power|output|power output|output power"),
    "heat_input": [
        *_all("heat|energy|fuel|fuel heat|fuel energy|thermal", "input|consumption|cons"),
        *_all("fuel|fuel gas", _FLOW),
        *("fuel", "fuel rate", "fuel power"),
    ],
    "heat_rate": _all("|electrical|generator", "heat rate"),
    "efficiency": _all("|electric|electrical|thermal|therm", "efficiency|eff"),
    "exhaust_flow": [*_all(_EXHAUST, f"{_FLOW}|mass"), "gas flow", "mass flow"],
    "exhaust_temperature": [*_all(_EXHAUST, _TEMPERATURE), "gas temperature", "t exh", "t exhaust", "egt"],
    "exhaust": ["exhaust", "exhaust gas"],  # its unit says which
} | {
    species: _all("|exhaust|exhaust gas|gas composition", "|".join(names.spellings([species])))
    for species in ANALYSED
}
_KEYS = {names.normalize(header): key for key, headers in _HEADERS.items() for header in headers}
EXAMPLES = {
    "power": '"power [kW]"',
    "fuel": '"heat rate [kJ/kWh]", "heat input [kW]" or "fuel flow [kg/h]"',
    "exhaust_flow": '"exhaust flow [kg/s]"',
    "exhaust_temperature": '"exhaust temperature [degC]"',
}
_MOST_LINES = 2 * MOST_RUNS + MOST_TITLE_ROWS

_BASIS = re.compile(r"(?<![a-z])(lhv|ncv|hhv|gcv)(?![a-z])", re.IGNORECASE)
WET_OR_DRY = re.compile(r"(?<![a-z])(wet|dry(?![ _-]?bulb))(?![a-z])", re.IGNORECASE)
_QUALIFIER = re.compile(
    r"(?<![a-z])((gas )?turbine|engine|gtg?|ctg?|gross|net|total|nominal|site|source)(?![a-z])", re.IGNORECASE
)
_NO_UNIT = ("", "-", "–")


class _Header(NamedTuple):
    key: str
    name: str  # less its unit and basis
    unit: str


@dataclass(frozen=True)
class Series:
    """One quantity of every run. `typed` is its header with its unit, and `places` are those of its cells."""

    header: _Header
    typed: str
    place: Place
    cells: Sequence[Cell]
    places: Sequence[tuple[Place, str]]

    @property
    def heating_value(self) -> Literal["lhv", "hhv"] | None:
        found = _BASIS.search(self.typed)
        return None if found is None else "lhv" if found[1].lower() in ("lhv", "ncv") else "hhv"

    def error(self, message: str, run: int | None = None) -> InputError:
        place, where = (self.place, "") if run is None else self.places[run]
        return InputError(Problem(f"{self.typed}{where}", message, place))


class Sheet(NamedTuple):
    """`unknown` are the headers of figures that are not read."""

    series: list[Series]
    unknown: list[str]
    notes: list[str]


def _plain(text: str) -> str:
    """Without the words for a basis or for electric power, and the brackets that they leave empty."""
    text = WET_OR_DRY.sub("", _BASIS.sub("", text))
    text = re.sub(r"(?<=[kM]W) ?el\b\.?", "", text)
    text = re.sub(r"(?<=[(\[])[\s,;]+|[\s,;]+(?=[)\]])", "", text)
    return re.sub(r"\(\)|\[\]", "", text).strip(" ,:_*")


def _header(cell: Cell) -> _Header | None:
    """Its unit may be in brackets, or follow a comma, a space or an underscore."""
    if (
        not isinstance(cell, str)
        or len(cell) > 100
        or cell.startswith("#")
        or not re.search("[A-Za-z]", cell)
    ):
        return None
    text = _plain(cell)
    splits = [split_header(text)]
    for gap in reversed(list(re.finditer(r"[\s,_]+(in )?", text))):
        unit = text[gap.end() :]
        splits += [(text[: gap.start()], each) for each in (unit.replace("_", "/"), unit) if _is_unit(each)]
    for name, unit in splits:
        if key := _KEYS.get(names.normalize(_QUALIFIER.sub("", name))):
            return _Header(key, names.normalize(name), unit or ("%" if "%" in name else ""))
    return None


def _is_unit(text: str) -> bool:
    name = spelling(text)
    return bool(name) and (name in normal_flows() or any(name in unit_table(kind) for kind in Kind))


def is_value(cell: Cell) -> bool:
    """A unit may start with a figure too, as "1000 lb/h" does, but no run has only such cells."""
    return not isinstance(cell, str) or bool(re.match(r"[-+−–.,]?[0-9]", cell))


def _is_run(known: list[Cell], cells: list[Cell]) -> bool:
    """A lone figure starts a numbered note, but one with other cells beside it is a run that lacks values."""
    values = [cell for cell in known if is_value(cell)]
    is_bare = len(values) == 1 and not re.search(r"[^\W\d]", str(values[0]))
    return len(values) > 1 or (is_bare and sum(cell != "" for cell in cells) > 2)


def find_series(path: Path) -> Sheet:
    """The headers are the row or the column that names most quantities."""
    file = TableFile(path)
    layouts = [layout for rows in file.readings() for layout in _layouts(path, rows)]
    scores = {
        (which, at): len({header.key for cell in cells if (header := _header(cell))})
        for which, layout in enumerate(layouts)
        for at, cells in enumerate(layout.cells[: MOST_TITLE_ROWS + 1])
    }
    best = max(scores, key=scores.__getitem__, default=None)
    if best is None or scores[best] < 2:
        example = f'"ambient [degC]", "load [%]", {", ".join(EXAMPLES.values())}'
        raise file_error(path, f"No row or column of it names what runs hold. Head them like {example}.")
    sheet = layouts[best[0]].series(best[1])
    return sheet._replace(notes=[*file.notes, *sheet.notes])


class _Layout(NamedTuple):
    """The file's cells, turned if need be so that a run is one list. `lines` are those of the file's rows."""

    path: Path
    cells: list[list[Cell]]
    lines: list[int]
    is_turned: bool

    def place(self, row: int, column: int) -> tuple[Place, str]:
        if self.is_turned:
            return Place(self.path, self.lines[column]), f", column {row + 1}"
        return Place(self.path, self.lines[row]), ""

    def series(self, top: int) -> Sheet:
        labels = self.cells[top]
        known = {at: header for at, cell in enumerate(labels) if (header := _header(cell))}
        runs, notes = self._runs(top, list(known))
        if not 1 <= len(runs) <= MOST_RUNS:
            message = f"It has {len(runs):,} runs. Give from 1 to {MOST_RUNS}."
            raise file_error(self.path, message, self.place(top, min(known))[0].line)
        self._check_width(top, runs)
        found = []
        for at, header in known.items():
            texts = (str(self.cells[row][at]) for row in range(top + 1, runs[0]))
            extra = [text for text in texts if text not in _NO_UNIT]
            typed = " ".join([str(labels[at]), *extra])
            cells, places = [self.cells[row][at] for row in runs], [self.place(row, at) for row in runs]
            series = Series(header, typed, self.place(top, at)[0], cells, places)
            found.append(_add_unit(series, extra))
        others = (at for at, cell in enumerate(labels) if at not in known and str(cell)[:1] not in ("", "#"))
        unknown = [str(labels[at]) for at in others if any(is_value(self.cells[r][at]) for r in runs)]
        return Sheet(found, unknown, notes)

    def _runs(self, top: int, known: list[int]) -> tuple[list[int], list[str]]:
        """The rows that are runs, and a note on those that only sum them up."""
        below = [(row, self.cells[row]) for row in range(top + 1, len(self.cells))]
        rows = [(row, cells) for row, cells in below if _is_run([cells[at] for at in known], cells)]
        statistics, _ = statistic_lines(rows, known) if rows else ([], [])
        sums = {*statistics, *total_lines(rows)}
        where = [f"column {row + 1}" if self.is_turned else f"line {self.lines[row]}" for row in sorted(sums)]
        notes = [f"Left out, as a summary of the runs: {listed(where, 'and')}."] if sums else []
        return [row for row, _ in rows if row not in sums], notes

    def _check_width(self, top: int, runs: list[int]) -> None:
        """A bare comma in a number moves every cell after it."""
        width = max(at for at, cell in enumerate(self.cells[top]) if cell != "") + 1
        for row in [] if self.is_turned else runs:
            if any(map(is_value, self.cells[row][width:])):
                raise file_error(self.path, OVERLONG_ROW, self.lines[row])


def _layouts(path: Path, rows: Iterator[Row]) -> Iterator[_Layout]:
    kept = list(islice(rows, _MOST_LINES + 1))
    width = max((len(cells) for _, cells in kept), default=0)
    if max(len(kept), width) > _MOST_LINES:
        raise file_error(path, f"It is longer than the limit of {MOST_RUNS} runs. Give fewer.")
    for line, cells in kept:
        if str(cells[-1]).endswith(END) and any(map(_header, (c for _, own in kept for c in own))):
            raise file_error(path, UNCLOSED_CELL, line)
    lines, full = [line for line, _ in kept], [[*cells, *[""] * (width - len(cells))] for _, cells in kept]
    yield _Layout(path, full, lines, False)
    yield _Layout(path, [list(column) for column in zip(*full, strict=True)], lines, True)


def _add_unit(series: Series, texts: list[str]) -> Series:
    """With the unit that stands between its header and its first run."""
    header = series.header
    units = [unit for text in texts if (unit := _plain(re.sub(r"^[(\[](.*)[)\]]$", r"\1", _plain(text))))]
    if unit := next(filter(_is_unit, units), "" if header.unit else next(reversed(units), "")):
        if header.unit not in ("", "%") and spelling(header.unit) != spelling(unit):
            raise series.error(f"It has two units, {header.unit} and {unit}. Keep one.")
        header = header._replace(unit=unit)
    if header.key == "exhaust":
        is_temperature = spelling(header.unit) in unit_table(Kind.TEMPERATURE)
        key = "exhaust_temperature" if is_temperature else "exhaust_flow"
        header = header._replace(key=key)
    return replace(series, header=header)
