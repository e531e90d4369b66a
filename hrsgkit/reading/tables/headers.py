"""A table's own headers, and what `[readings]` maps them to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from hrsgkit.reading.document.cells import split_header
from hrsgkit.reading.document.paths import find_key
from hrsgkit.reading.tables.measured import find_result, result_kinds
from hrsgkit.reading.tables.suggestion import suggest
from hrsgkit.reading.tables.table import FileColumn, FileTable, list_headers
from hrsgkit.reading.values.numbers import UnreadableError, quoted
from hrsgkit.reading.values.units import spelling
from sizing.case.case import CaseModel
from sizing.errors import InputError, Problem
from sizing.hints import nearest
from sizing.units import Kind

# What `size` reads of an operating case.
_OF_A_CASE = ("name", "hours")


def folded(name: str) -> str:
    return " ".join(name.casefold().split())


@dataclass(frozen=True)
class MappedTable:
    """In `table`, each input's column is named by its path. The rest are places among its columns."""

    table: FileTable
    times: tuple[int, ...]  # one, or a date's and a time's
    measured: dict[int, tuple[str, Kind]]  # with each one's result
    own_names: tuple[str, ...]
    is_mapped: bool  # False for a table that is headed by paths alone


class HeaderMap:
    """A header is matched in any letter case, with or without its unit."""

    def __init__(self, case: CaseModel, is_path: Callable[[str], bool]) -> None:
        self._case, self._readings, self._is_path = case, case.readings, is_path
        mapped = (*case.readings.inputs, *case.readings.measured)
        self._names = {folded(split_header(header)[0]) for header in mapped} - {""}

    def has(self, name: str) -> bool:
        return self._is_path(name) or folded(name) in self._names

    def kept(self, columns: Sequence[FileColumn]) -> list[int]:
        """Of an export, whose time the case names, only the columns in use. Of any other table, all."""
        times = [at for header in self.time_headers(columns) for at in header_places(columns, header)]
        wanted = {*_OF_A_CASE, *(folded(split_header(each)[0]) for each in self._readings.off_below)}
        return [
            at
            for at, name in enumerate(column.name for column in columns)
            if not times or at in times or self.has(name) or folded(name) in wanted or name.startswith("#")
        ]

    def time_headers(self, columns: Sequence[FileColumn]) -> list[str]:
        if (time := self._readings.time) is None:
            return []
        return [time] if header_places(columns, time) else [part.strip() for part in time.split(" + ", 1)]

    def apply(self, table: FileTable) -> MappedTable:
        """Raises InputError for every line of the map that does not suit the table or the plant."""
        columns, problems = list(table.columns), list[Problem]()
        absent: dict[str, str] = {}  # headers, by their key in the case
        readings, kinds = self._readings, result_kinds(self._case) if self._readings.measured else {}
        measured, times = {}, []
        paths = {column.name for column in columns if self._is_path(column.name)}

        def find(key: str, header: str, is_needed: bool = True) -> list[int]:
            places = header_places(table.columns, header)
            if places[1:]:
                raise UnreadableError("The table has this header twice. Rename one of the two.")
            if not places and is_needed:
                absent[key] = header
            return places

        lines = [("inputs", *pair) for pair in readings.inputs.items()]
        lines += [("measured", *pair) for pair in readings.measured.items()]
        for group, header, target in (*lines, *(("time", each, "") for each in self.time_headers(columns))):
            key = "readings.time" if group == "time" else f"readings.{group}.{header}"
            typed, unit = split_header(target)[0], split_header(target)[1] or split_header(header)[1]
            try:
                if group == "time":
                    times += find(key, header)
                elif group == "inputs":
                    path = find_key(self._case, typed).path
                    for at in find(key, header, path not in paths):
                        columns[at] = replace(columns[at], name=path, unit=column_unit(columns[at], unit))
                else:
                    path = find_result(kinds, typed)
                    for at in find(key, header):
                        if columns[at].name != table.columns[at].name:
                            raise UnreadableError("It is an input too. Keep one of the two lines.")
                        columns[at] = replace(columns[at], unit=column_unit(columns[at], unit))
                        measured[at] = path, kinds[path]
            except UnreadableError as error:
                problems.append(Problem(key, str(error), table.place()))

        own_names = tuple(column.name for column in table.columns)
        is_mapped, notes = any(folded(name) in self._names for name in own_names), table.notes
        if is_mapped or not self._names:
            problems += [
                Problem(key, _absent(header, table), table.place()) for key, header in absent.items()
            ]
        else:
            notes += (
                f"{table.source.name} has none of the headers that [readings] maps, so it is not used.",
            )
        if problems:
            raise InputError(problems)
        if "readings.time" in absent:
            times = []
        mapped = replace(table, columns=tuple(columns), notes=notes)
        return MappedTable(mapped, tuple(times), measured, own_names, is_mapped or not self._names)

    def remedy(self, columns: Sequence[FileColumn]) -> tuple[str, str]:
        """What to do and a block for the case, from the table's first rows."""
        has_own = self._readings != type(self._readings)()
        where = "in place of the case's [readings]" if has_own else "at the end of the case"
        mapped = [*self._readings.inputs, *self._readings.measured]
        lacks = f"Or correct the case, which maps other headers: {list_headers(mapped)}. " if mapped else ""
        return f"{lacks}Or paste this {where}, and check each line:", suggest(columns, self._case).block()


def _absent(header: str, table: FileTable) -> str:
    meant = nearest(split_header(header)[0], [split_header(each)[0] for each in table.headers])
    advice = f"Did you mean {quoted(meant)}?" if meant else "Correct this line, or remove it."
    advice = " ".join([advice, *table.doubts])
    return f"The table has no such header as {quoted(header)}. It has {list_headers(table.headers)}. {advice}"


def header_places(columns: Sequence[FileColumn], header: str) -> list[int]:
    name, unit = split_header(header)
    return [
        at
        for at, column in enumerate(columns)
        if name and folded(name) == folded(column.name)
        if not (unit and column.unit and spelling(unit) != spelling(column.unit))
    ]


def column_unit(column: FileColumn, mapped: str) -> str:
    if column.unit and mapped and spelling(column.unit) != spelling(mapped):
        raise UnreadableError(f"It gives the unit {mapped}, and the table {column.unit}. Keep one.")
    return column.unit or mapped
