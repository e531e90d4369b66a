"""A first `[readings]` for a table whose headers are its own, as data and as a block to paste."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from hrsgkit.reading.document.paths import find_key
from hrsgkit.reading.tables.columns import find_decimal_marks, read_series
from hrsgkit.reading.tables.instruments import amounts, without_stand_ins
from hrsgkit.reading.tables.table import FileColumn
from hrsgkit.reading.values.numbers import UnreadableError, toml_string
from hrsgkit.reading.values.quantities import Context
from hrsgkit.reading.values.times import is_dated
from sizing.case.case import CaseModel
from sizing.units import Kind

# Only headers that can mean little else: a plain "Gas flow" may be the fuel's, and "Gas out" is a result.
_LIKELY = {
    "gas.flow": r"(gt |turbine |engine )?(exhaust|flue)( gas)?( mass)? flow( rate)?",
    "gas.temperature": r"(gt |turbine |engine )?(exhaust( gas)?|(flue )?gas)( inlet| in)? temp(erature)?",
    "site.ambient_temperature": r"(ambient|outdoor|outside)( air)? temp(erature)?",
    "site.ambient_pressure": r"(ambient|barometric|atmospheric)( air)? pressure",
}
_LOADS = ("gas.flow", "source.heat_input", "source.power", "source.fuel_flow", "source.steam_flow")
_TIME_HEADER = re.compile(
    r"(local |utc )?(date|datum|time|zeit|date ?time|time ?stamp|zeitstempel)", re.IGNORECASE
)
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[AP]M)?", re.IGNORECASE)
_MIDNIGHT_OR_NONE = re.compile(r"[^:]*( 00:00:00)?")
_SAMPLE = 50
_MOST_UNMAPPED = 30
# The logarithm of a column's high readings over the case's own value, for it to be taken as that input.
_NEAR_TEMPERATURE, _NEAR = 0.08, 0.7
_OFF_SHARE = 0.1


@dataclass(frozen=True)
class Suggestion:
    """`time`, `inputs` and `off_below` are as in `[readings]`. `by_size` are the headers that are guesses."""

    headers: tuple[str, ...]
    units: tuple[str, ...]
    time: str | None
    inputs: dict[str, str]
    off_below: dict[str, str]
    by_size: frozenset[str]

    def block(self) -> str:
        """As TOML. What cannot be told is a comment, to fill in."""
        lines = ["[readings]", *([f"time = {toml_string(self.time)}"] if self.time else [])]
        lines += (
            f"off_below = {{ {toml_string(path)} = {toml_string(at)} }}"
            for path, at in self.off_below.items()
        )
        lines += ["", "[readings.inputs]"]
        for header, path in self.inputs.items():
            remark = "  # a guess" if header in self.by_size else ""
            remark = remark if self.units[self.headers.index(header)] else '  # add its unit: "path [unit]"'
            lines.append(f"{toml_string(header)} = {toml_string(path)}{remark}")
        used = {"", *self.inputs, self.time, *(self.time or "").split(" + ")}
        others = [header for header in self.headers if header not in used][:_MOST_UNMAPPED]
        if others:
            lines += ["# Any other input goes here, and a measured result below.", "", "[readings.measured]"]
        return "\n".join([*lines, *(f'# {toml_string(header)} = "its path"' for header in others)])


def suggest(columns: Sequence[FileColumn], case: CaseModel) -> Suggestion:
    """From each header's words, or else from its unit and how near its values are to the case's own."""
    times = time_columns(columns) or [each for each in columns if _TIME_HEADER.fullmatch(each.name)][:1]
    inputs: dict[str, str] = {}
    for column in columns:
        words = " ".join(re.sub(r"[\W_]+", " ", column.name).casefold().split())
        for path, form in _LIKELY.items():
            if re.fullmatch(form, words) and path not in inputs.values():
                inputs[column.name] = path
    named = set(inputs)
    for _, header, path in sorted(_near_inputs(columns, case)):
        if header not in inputs and path not in inputs.values():
            inputs[header] = path
    off_below: dict[str, str] = {}
    for column in columns if times else ():
        if (path := inputs.get(column.name, "")) in _LOADS and not off_below and (own := case.value(path)):
            kind = find_key(case, path).shape.kind or Kind.NUMBER
            unit = kind.us if re.search("btu|lb|pph", column.unit, re.IGNORECASE) else kind.si
            off_below[path] = f"{float(f'{unit.from_si(_OFF_SHARE * own):.1g}'):g} {unit.symbol}"
    return Suggestion(
        tuple(column.name for column in columns),
        tuple(column.unit for column in columns),
        " + ".join(column.name for column in times) or None,
        {column.name: inputs[column.name] for column in columns if column.name in inputs},
        off_below,
        frozenset(inputs.keys() - named),
    )


def _near_inputs(columns: Sequence[FileColumn], case: CaseModel) -> Iterator[tuple[float, str, str]]:
    flows = (f"circuit.{each.name}.flow" for each in case.circuit)
    for path in (*_LOADS, "gas.temperature", "source.oxygen", *flows):
        if not (own := case.value(path)):
            continue
        key = find_key(case, path)
        near = _NEAR_TEMPERATURE if key.shape.kind is Kind.TEMPERATURE else _NEAR
        for column in (each for each in columns if each.unit and each.name):
            with suppress(UnreadableError):
                series = read_series(
                    key, column.unit, column.cells, Context(find_decimal_marks(column.cells))
                )
                values = amounts(without_stand_ins(series), Context(None))
                if len(values := values[values > 0]):
                    distance = abs(math.log(np.quantile(values, 0.75) / own)) / near
                    yield from [(distance, column.name, path)] if distance < 1 else ()


def time_columns(columns: Sequence[FileColumn]) -> list[FileColumn]:
    """The first column of dates, and if they have no time of day, a column that has."""

    def mostly(column: FileColumn, is_so: Callable[[str], object]) -> bool:
        cells = column.cells[:_SAMPLE]
        return 2 * sum(bool(is_so(str(cell))) for cell in cells) > len(cells)

    dates = next((each for each in columns if mostly(each, is_dated)), None)
    if dates is None or not all(_MIDNIGHT_OR_NONE.fullmatch(str(cell)) for cell in dates.cells[:_SAMPLE]):
        return [dates] if dates else []
    return [dates, *[each for each in columns if mostly(each, _TIME_OF_DAY.fullmatch)][:1]]
