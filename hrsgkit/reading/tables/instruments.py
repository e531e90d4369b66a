"""An instrument's column as numbers: which of them cannot be true, and which say that the plant is off."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from correlations.arrays import Array, Mask
from hrsgkit.reading.document.paths import Key
from hrsgkit.reading.document.tree import Shape
from hrsgkit.reading.tables.columns import InputSeries, number_text, read_cell
from hrsgkit.reading.values.numbers import UnreadableError, quoted, split_number
from hrsgkit.reading.values.quantities import Context, SpeciesAmount
from hrsgkit.reading.values.units import spelling
from hrsgkit.reading.values.volumes import Measured, Stated
from sizing.units import Kind

# What loggers write for no value: all nines, or the end of a 16-bit range.
_NINES = [10.0**digits - last for digits in range(3, 10) for last in (1, 0.1, 0.01)]
_STAND_INS = np.array([*_NINES, 999.25, 32767, 32768, 65535])
_HUGE = 1e15
_ABOVE_ZERO = (Kind.TEMPERATURE, Kind.PRESSURE)
# A meter at rest wanders about zero. One with a broken loop reads a quarter of its span below it.
_MOST_DRIFT = 0.1


def key_of_kind(path: str, kind: Kind) -> Key:
    """To read a column that is no input as one is read."""
    return Key(path, Shape("scalar", float, kind=kind))


def without_stand_ins(series: InputSeries) -> InputSeries:
    """A number such as -9999 is a bad value, unless another reading of the column comes half way to it."""
    numbers = series.numbers
    suspect = np.isin(abs(numbers), _STAND_INS) | (abs(numbers) > _HUGE)
    others = numbers[~suspect & ~np.isnan(numbers)]
    highest = 2 * others.max() if len(others) else _HUGE
    rows = np.flatnonzero(suspect & ((numbers < 2 * others.min(initial=0)) | (numbers > highest)))
    texts = {row: number_text(float(numbers[row]), "") for row in rows.tolist()}
    causes = {text: f"Found {quoted(text)}, which a logger writes for no value." for text in texts.values()}
    numbers = numbers.copy()
    numbers[rows] = np.nan
    problems = series.problems | {row: causes[text] for row, text in texts.items()}
    return replace(series, numbers=numbers, texts=series.texts | texts, problems=problems)


def amount(text: str, key: Key, context: Context) -> tuple[float, Measured]:
    """In SI, and what it counts: a volume stays one."""
    value = read_cell(text, key, context).value
    if isinstance(value, Stated):
        return value.amount, value.form.measured
    if not isinstance(value, SpeciesAmount | int | float):
        raise UnreadableError("That is no reading of an instrument. Name a flow, a temperature or the like.")
    return (value.amount if isinstance(value, SpeciesAmount) else value), Measured.AS_KEY


def amounts(series: InputSeries, context: Context, counts: Measured = Measured.AS_KEY) -> Array:
    """In SI, whatever the key's bounds. NaN for a bad cell, or for one that `counts` something else."""
    values = series.numbers.copy()
    if series.unit:
        (zero, own), (ten, _) = (amount(f"{number} {series.unit}", series.key, context) for number in (0, 10))
        if own is not counts:
            raise UnreadableError(f"The column is in {series.unit}. Give this in a unit of the same kind.")
        values = zero + values * ((ten - zero) / 10)
    known: dict[str, float] = {}
    for row, text in series.texts.items():
        if row not in series.problems:
            if text not in known:
                known[text] = np.nan
                with suppress(UnreadableError):
                    value, own = amount(text, series.key, context)
                    known[text] = value if own is counts else np.nan
            values[row] = known[text]
    if series.key.shape.kind in _ABOVE_ZERO:
        values[values <= 0] = np.nan
    return values


def is_below(series: InputSeries, limit: str, context: Context) -> Mask:
    """The rows that read less than the limit. One that reads far below zero has failed, and says nothing."""
    least, counts = amount(limit, series.key, context)
    values = amounts(series, context, counts)
    drift = max(_MOST_DRIFT * float(np.nanmax(values, initial=0)), abs(least))
    return (values < least) & (values >= min(least, 0) - drift)


def in_column_unit(limit: str, unit: str) -> str:
    """The bare number of a limit on a column whose kind is not known."""
    numeral, own = split_number(limit)
    if own and spelling(own) != spelling(unit):
        wanted = f"in the column's own unit, {unit}" if unit else "with no unit, as the column has none"
        raise UnreadableError(f"Found {quoted(limit)}. Give it {wanted}.")
    return numeral.typed
