"""One key's values at many points: a column, a range, a list or an array."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from correlations.arrays import Array, Indices
from hrsgkit.reading.document.cells import Percentage
from hrsgkit.reading.document.paths import Key
from hrsgkit.reading.document.validate import constraint_message
from hrsgkit.reading.document.walk import read_leaf
from hrsgkit.reading.tables.packed import BLOCK
from hrsgkit.reading.tables.table import EMPTY_CELL
from hrsgkit.reading.values.numbers import COMMA, POINT, UnreadableError, quoted, split_number, unambiguous
from hrsgkit.reading.values.quantities import (
    NOTED_SHARE,
    Context,
    Value,
    exact_text,
    is_quantity,
    read_count,
    read_hydrogen_sulphide,
    read_species_amount,
)
from hrsgkit.reading.values.species import species_note
from hrsgkit.reading.values.units import COUNTED_IN_THOUSANDS, MONEY_KINDS, spelling
from hrsgkit.reading.values.volumes import CONVERTED, Form, Stated, column_note, pint_volume_flow
from sizing.units import Kind, Phrase

_REMEMBERED = 2**16
_LARGEST_PLAIN = 1e90
_PLAIN = re.compile(r"-?[0-9]{1,30}(?:([.,])[0-9]{1,30})?")
_AMBIGUOUS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
_POINT_GROUPS = re.compile(r"-?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]+|\.[0-9]{3})")

Cells = tuple[str, Sequence[object]]
_ONE_UNIT = "Give both ends in one unit."
_FORMS = 'Write FROM:TO:COUNT, as "2 K:10 K:5", or a list, as "escoa|kern".'


@dataclass(frozen=True)
class InputSeries:
    """A point has a number in the series' `unit`, or else a text: a word, or a number with its own unit.

    Neither needs a convention of decimal marks any more. A point in `problems` keeps its text as typed.
    """

    key: Key
    unit: str
    numbers: Array
    texts: dict[int, str]
    problems: dict[int, str]
    note: str = ""

    @property
    def header(self) -> str:
        return f"{self.key.path} [{self.unit}]" if self.unit else self.key.path

    def cells(self) -> list[str | float]:
        cells: list[str | float] = self.numbers.tolist()
        for point, text in self.texts.items():
            cells[point] = text
        return cells

    def setting(self, point: int) -> str:
        """One point's value, as `Case.replace` takes it."""
        return (
            self.texts[point] if point in self.texts else number_text(float(self.numbers[point]), self.unit)
        )

    def select(self, picks: Indices) -> "InputSeries":
        """The series whose points are these of this one."""

        def picked(by_point: dict[int, str]) -> dict[int, str]:
            places = np.flatnonzero(np.isin(picks, list(by_point))).tolist()
            return {place: by_point[int(picks[place])] for place in places}

        return replace(
            self, numbers=self.numbers[picks], texts=picked(self.texts), problems=picked(self.problems)
        )


def number_text(number: float, unit: str) -> str:
    """Text that reads the same whatever decimal mark its file has."""
    return f"{unambiguous(repr(number).removesuffix('.0'))} {unit}".strip()


def read_cell(raw: object, key: Key, context: Context) -> Value:
    if key.is_species:
        is_fuel_sulphide = key.path.endswith(".H2S") and not key.path.startswith("gas.")
        if is_fuel_sulphide and (sulphide := read_hydrogen_sulphide(raw, context)):
            return sulphide
        return read_species_amount(raw, context, key.flue_species)
    context = replace(context, usual=key.shape.usual)
    return read_leaf(raw, key.shape, context)


def find_decimal_marks(cells: Iterable[object]) -> frozenset[str]:
    """The decimal marks that these cells prove."""
    marks = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and not isinstance(cell, Percentage)}:
        if plain := _PLAIN.fullmatch(cell):
            if plain[1] and plain[1] not in marks and not _AMBIGUOUS.fullmatch(cell):
                marks.add(plain[1])
        else:
            with suppress(UnreadableError):
                marks.update(split_number(cell)[0].shows)
    return frozenset(marks)


def read_series(key: Key, unit: str, cells: Sequence[object], context: Context) -> InputSeries:
    """A bad cell spoils only its point. Raises UnreadableError for a unit that does not suit the key."""
    if not key.takes_one_value:
        raise UnreadableError("That is a table or a list. Name one key in it.")
    if unit and not key.takes_number:
        raise UnreadableError(f"It takes no unit. Remove [{unit}].")
    if unit:
        read_cell(f"10 {unit}", key, context)
    cells, grouping = _strip_thousands_points(cells, context) if key.takes_number else (cells, "")
    needs_unit = not (unit or key.is_species or key.shape.kind in (None, Kind.NUMBER))
    is_quick = key.takes_number and not needs_unit
    is_large = spelling(unit) in COUNTED_IN_THOUSANDS
    numbers = _plain_numbers(cells, context, is_large) if is_quick else np.full(len(cells), np.nan)
    if needs_unit and key.shape.kind is Kind.FRACTION and key.shape.vocabulary is None:
        numbers = _plain_shares(cells, context)
    texts, problems, note = {}, {}, grouping
    known: dict[object, tuple[str | float, str, str]] = {}
    for point in np.flatnonzero(np.isnan(numbers)).tolist():
        cell = cells[point]
        name = cell if isinstance(cell, str) else repr(cell) if isinstance(cell, int | float) else point
        if name not in known:
            known[name] = _parse_cell(cell, key, unit, context)
        value, problem, remark = known[name]
        note = note or remark
        if isinstance(value, float):
            numbers[point] = value
        else:
            texts[point] = value
        if problem:
            problems[point] = problem
    if is_quick and not note:
        note = _doubt_of_quick_cells(key, unit, cells, numbers, context)
    note = f"{note} {species_note(key.flue_species)}".strip()
    if key.shape.vocabulary in CONVERTED:
        own = {_written_unit(text) or "" for point, text in texts.items() if point not in problems}
        units = filter(None, sorted({unit, *own}))
        notes = (column_note(each, read_cell(f"1 {each}", key, context).value) for each in units)
        note = " ".join(filter(None, (note, *notes)))
    return InputSeries(key, unit, numbers, texts, problems, note)


def _doubt_of_quick_cells(
    key: Key, unit: str, cells: Sequence[object], numbers: Array, context: Context
) -> str:
    """The note on the least number such as 1.013, which is the first to be likelier in thousands."""
    doubtful = [
        point
        for point in np.flatnonzero((numbers >= 1) & (numbers < 1000)).tolist()
        if isinstance(cell := cells[point], str) and cell[-4:-3] == POINT
    ]
    return _parse_cell(cells[min(doubtful, key=numbers.item)], key, unit, context)[2] if doubtful else ""


def _strip_thousands_points(cells: Sequence[object], context: Context) -> tuple[Sequence[object], str]:
    """A column that has 216.000,5 shows what the point of its 151.200 is. With a note, if it has both."""
    texts = [cell for cell in cells if isinstance(cell, str)] if context.marks == frozenset(COMMA) else []
    proof = next(filter(_POINT_GROUPS.fullmatch, texts), "")
    whole = {
        text: text.replace(POINT, "")
        for text in texts
        if proof and POINT in text and _AMBIGUOUS.fullmatch(text)
    }
    if not whole:
        return cells, ""
    typed, plain = next(iter(whole.items()))
    note = f"{typed} is read as {plain}: the column has {proof}."
    return [whole.get(cell, cell) if isinstance(cell, str) else cell for cell in cells], note


def _plain_numbers(cells: Sequence[object], context: Context, is_large: bool) -> Array:
    """The cells that are plain numbers, read quickly. NaN where a cell needs the full reader."""
    types = set(map(type, cells))
    if types <= {float, np.float64}:
        numbers = np.array(cells, dtype=float)
        return np.where(np.abs(numbers) < _LARGEST_PLAIN, numbers, np.nan)
    marks = context.marks or frozenset()

    def is_decimal(ambiguous: str) -> bool:
        """With no other mark to go by, 72.000 earns a note."""
        return POINT in ambiguous and COMMA not in marks and (POINT in marks or not ambiguous.endswith("000"))

    def number(cell: object) -> float:
        if not isinstance(cell, str):
            is_number = isinstance(cell, int | float) and not isinstance(cell, bool)
            return float(cell) if is_number and abs(cell) < _LARGEST_PLAIN else math.nan  # type: ignore[arg-type]
        if not _PLAIN.fullmatch(cell):
            return math.nan
        if _AMBIGUOUS.fullmatch(cell) and (is_large or not is_decimal(cell)):
            return math.nan
        return float(cell.replace(COMMA, POINT))

    # An instrument repeats its values. Only among texts, since True and 1 are one key of a cache.
    read = lru_cache(_REMEMBERED)(number) if types == {str} else number
    return np.fromiter(map(read, cells), float, len(cells))


def _plain_shares(cells: Sequence[object], context: Context) -> Array:
    """As `_plain_numbers`, for shares with no unit. The first that earns a note is left to give it."""
    shares = _plain_numbers(cells, context, is_large=False)
    shares[(shares < 0) | (shares >= 1)] = np.nan
    shares[np.flatnonzero(shares >= NOTED_SHARE)[:1]] = np.nan
    return shares


def _parse_cell(cell: object, key: Key, unit: str, context: Context) -> tuple[str | float, str, str]:
    """The cell as a number or a text, why it cannot be read, and a note on how it was."""
    if (
        cell is None
        or (isinstance(cell, str) and not cell.strip())
        or (isinstance(cell, float) and cell != cell)
    ):
        return "", EMPTY_CELL, ""
    try:
        if not key.takes_number:
            return str(cell).strip(), "", ""
        if is_quantity(cell):
            value, plain, note = read_cell(cell, key, context)
            if isinstance(value, Stated) and value.form != Form():
                return _number_or_text(plain, unit), "", note
            amount = value.amount if key.is_species or isinstance(value, Stated) else value
            kind = Kind.FRACTION if key.is_species and value.has_unit else key.shape.kind or Kind.NUMBER
            return _number_or_text(str(exact_text(float(amount), kind, 1e-13)), unit), "", note
        raw = number_text(cell, "") if isinstance(cell, float) and math.isfinite(cell) else str(cell)
        is_bare = bool(re.search(r"[\d¼-¾⅛-⅞]", raw)) and _written_unit(raw) == ""
        _, plain, note = read_cell(f"{raw} {unit}".strip() if is_bare else raw, key, context)
        return _number_or_text(str(plain), unit), "", note
    except UnreadableError as error:
        return str(cell), f"Found {quoted(cell)}. {error}", ""


def _written_unit(text: str) -> str | None:
    try:
        return split_number(text)[1]
    except UnreadableError:
        return None


def _number_or_text(plain: str, unit: str) -> str | float:
    own = _written_unit(plain)
    if own is None:
        return plain
    number = float(split_number(plain)[0].plain)
    return number if spelling(own) == spelling(unit) else number_text(number, own)


def series_to_si(
    series: InputSeries, points: Indices, context: Context
) -> tuple[Array, dict[int, Phrase | str]]:
    """The values at these points, none of which has a problem yet, and the points that are out of bounds."""

    def read(text: str) -> float:
        return float(read_cell(text, series.key, context).value)

    values = series.numbers[points]
    if series.unit:
        span = 2**20  # long, so that an offset costs the scale no digits
        offset = read(f"0 {series.unit}")
        values = offset + values * ((read(f"{span} {series.unit}") - offset) / span)
    problems: dict[int, Phrase | str] = {}
    for place in np.flatnonzero(np.isnan(values)).tolist():
        try:
            values[place] = read(series.texts[int(points[place])])
        except UnreadableError as error:
            problems[int(points[place])] = str(error)
    return values, out_of_bounds(series, points, values) | problems


def series_amounts(
    series: InputSeries, points: Indices, context: Context
) -> tuple[dict[Form, Array], dict[int, Phrase | str]]:
    """As `series_to_si`, for a key whose values may wait for a density. Each has 0 under others' forms."""
    numbers, problems = series.numbers[points], dict[int, Phrase | str]()
    by_form: dict[Form, Array] = defaultdict(lambda: np.zeros(len(points)))
    if not np.isnan(numbers).all():
        one: Stated = read_cell(f"1 {series.unit}".strip(), series.key, context).value
        by_form[one.form] = np.nan_to_num(numbers) * one.amount
    for place in np.flatnonzero(np.isnan(numbers)).tolist():
        try:
            own: Stated = read_cell(series.texts[int(points[place])], series.key, context).value
            by_form[own.form][place] = own.amount
        except UnreadableError as error:
            problems[int(points[place])] = str(error)
    return dict(by_form), problems


def out_of_bounds(series: InputSeries, points: Indices, values: Array) -> dict[int, Phrase | str]:
    """What is wrong with each SI value that the key does not allow, by point.

    A failed meter may spoil a year of rows, so they are validated a block at a time, and share their words.
    """
    problems: dict[int, Phrase | str] = {}
    allowed = TypeAdapter(list[series.key.annotation])  # type: ignore[name-defined]
    remedies: dict[str, Phrase | str] = {}

    @lru_cache(_REMEMBERED)
    def message(setting: str, broken: str) -> Phrase:
        return Phrase("Found {found}. {remedy}", found=quoted(setting), remedy=remedies[broken])

    for start in range(0, len(values), BLOCK):
        try:
            allowed.validate_python(values[start : start + BLOCK].tolist())
        except ValidationError as error:
            for detail in error.errors(include_url=False):
                point, broken = int(points[start + int(detail["loc"][0])]), detail["msg"]
                if broken not in remedies:
                    kind = series.key.shape.kind
                    remedies[broken] = constraint_message(broken, detail.get("ctx", {}), kind, False)
                problems.setdefault(point, message(series.setting(point), broken))
    return problems


def range_values(text: str, key: Key, unit: str, context: Context, most: int) -> Cells:
    """The unit and the values of FROM:TO:COUNT, or of values with | between them."""
    if "|" in text:
        return listed_values([value.strip() for value in text.split("|")], key, unit, context, most)
    parts = [part.strip() for part in text.split(":")]
    if len(parts) != 3 or not key.takes_number:
        raise UnreadableError(f"Found {quoted(text)}. {_FORMS}")
    try:
        count = read_count(parts[2], context).value
    except UnreadableError:
        count = 0
    if not 2 <= count <= most:
        raise UnreadableError(
            f"Found {quoted(text)}. The last part is the number of values, not a step: give a whole number "
            f"from 2 to {most:,}."
        )
    try:
        unit, first, last = _ends(parts[:2], key, unit, replace(context, marks=find_decimal_marks(parts[:2])))
    except UnreadableError as error:
        raise UnreadableError(f"Found {quoted(text)}. {error}") from None
    if key.shape.type is int and (last - first) % (count - 1):
        raise UnreadableError(
            f"{count} values from {first:g} to {last:g} are not all whole. Change the count; "
            f"{abs(last - first) + 1:.0f} takes every one."
        )
    return unit, _rounded(np.linspace(first, last, count))


def _ends(ends: list[str], key: Key, unit: str, context: Context) -> tuple[str, float, float]:
    """A range's ends, in the first one's unit. An end with no unit has the other's."""
    own = [split_number(end)[1] for end in ends]
    unit = unit or own[0] or own[1]
    numbers = []
    for end, its_unit in zip(ends, own, strict=True):
        value, plain, _ = read_cell(end if its_unit else f"{end} {unit}".strip(), key, context)
        if not its_unit or spelling(its_unit) == spelling(unit):
            numbers.append(float(split_number(str(plain))[0].plain))
        elif spelling(unit) == "bwg":  # a wire gauge is not linear
            raise UnreadableError(_ONE_UNIT)
        else:
            zero, one = (read_cell(f"{number} {unit}", key, context).value for number in (0, 1))
            numbers.append(_position(value, zero, one))
    return unit, numbers[0], numbers[1]


def _position(value: Any, zero: Any, one: Any) -> float:
    """The number of a value in the unit that has this zero and this one."""
    if isinstance(value, Stated) and not value.currency and value.form[:2] == one.form[:2]:
        return float(value.amount / one.amount)
    if not isinstance(value, float):  # a price, or a volume beside a mass
        raise UnreadableError(_ONE_UNIT)
    return float((value - zero) / (one - zero))


def _rounded(numbers: Any) -> list[float]:
    """Without the noise of arithmetic: 0.30000000000000004."""
    return [float(f"{number:.13g}") for number in numbers.tolist()]


def listed_values(values: Any, key: Key, unit: str, context: Context, most: int) -> Cells:
    """The unit and the values of a pint array, or any sequence of texts, numbers and quantities."""
    bare = values.magnitude if is_quantity(values) else values
    if isinstance(bare, Mapping) or not np.iterable(bare) or getattr(bare, "ndim", 1) != 1:
        raise UnreadableError('Give a flat list or array of values, or a range as "2 K:10 K:5".')
    cells = list(bare.tolist() if hasattr(bare, "tolist") else bare)
    if not 1 <= len(cells) <= most:
        raise UnreadableError(f"It has {len(cells):,} values. Give from 1 to {most:,}.")
    if is_quantity(values):
        return _from_pint(values, key, context)
    cells = [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
    return unit or _shared_unit(cells, key), cells


def _from_pint(values: Any, key: Key, context: Context) -> Cells:
    kind = Kind.FRACTION if key.is_species and values.to_tuple()[1] else key.shape.kind or Kind.NUMBER
    if not key.takes_number or kind in MONEY_KINDS:
        raise UnreadableError("It takes no pint quantity. Give a list of texts.")
    read_cell(type(values)(1.0, values.units), key, context)
    if key.shape.vocabulary in CONVERTED and (flows := pint_volume_flow(values)) is not None:
        return "m3/h", _rounded(np.asarray(flows, dtype=float))
    if not values.to_tuple()[1]:
        return "", values.magnitude.tolist()
    return kind.si.symbol, _rounded(kind.si.from_si(np.asarray(values.m_as(kind.pint_unit), dtype=float)))


def _shared_unit(cells: Sequence[object], key: Key) -> str:
    """Only where every value has one, so that a bare number is never given a unit that was not meant."""
    if not key.takes_number:
        return ""
    if all(map(is_quantity, cells)) and key.shape.kind not in (None, *MONEY_KINDS):
        return key.shape.kind.si.symbol if key.shape.kind else ""
    try:
        units = {split_number(cell)[1] if isinstance(cell, str) else "" for cell in cells}
    except UnreadableError:
        return ""
    return units.pop() if len(units) == 1 else ""
