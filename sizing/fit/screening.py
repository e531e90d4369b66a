"""Rows and readings that a steady model should not be matched to."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter
from scipy.stats import median_abs_deviation

from correlations.arrays import Array, Indices
from sizing.fit.instruments import Instrument
from sizing.fit.model import Model
from sizing.fit.readings import Observations
from sizing.results.fit import Reason
from sizing.units import Kind, Measure, Phrase

# All assumed. A boiler's metal and water take some such time to follow the gas.
SETTLING = np.timedelta64(20, "m")
TEMPERATURE_SWING, FLOW_SWING = 15.0, 0.1
OUTLIER = 4.5  # standard deviations: normal errors pass it once in 150,000 readings
STUCK_ROWS = 6
FEWEST_FOR_SCATTER = 6
_MOVING = 3.0  # standard deviations of a reading's random error


class Aside(NamedTuple):
    rows: Indices
    reason: Reason
    header: str | None
    detail: Phrase


def unsteady(model: Model, readings: Observations) -> Iterator[Aside]:
    """Rows further apart than the settling time say nothing of what lies between them, and are kept."""
    if readings.beside_stop is not None:
        yield Aside(
            np.flatnonzero(readings.beside_stop), "unsteady", None, Phrase("Next to a start or a stop.")
        )
    if readings.times is None:
        return
    order = np.argsort(readings.times, kind="stable")
    times = readings.times[order]
    first = np.searchsorted(times, times - SETTLING)
    swings = (
        ("gas.temperature", model.values("gas.temperature", order), TEMPERATURE_SWING),
        ("gas.flow", np.log(model.gas_flow(order)), np.log1p(FLOW_SWING)),
    )
    limits = Measure(TEMPERATURE_SWING, Kind.TEMPERATURE_DIFFERENCE), Measure(FLOW_SWING, Kind.FRACTION)
    for (path, values, most), limit in zip(swings, limits, strict=True):
        # Against the mean of the time before, and its start, so that a swing there and back is seen.
        places, sums = np.arange(len(values)), np.cumsum(np.nan_to_num(values, nan=np.nanmean(values)))
        mean = (sums - np.append(0.0, sums)[first]) / (places - first + 1)
        swung = (np.abs(values - values[first]) > most) | (np.abs(values - mean) > most)
        words = "The {name} moved by more than {limit} in the 20 minutes before."
        detail = Phrase(words, name=path.replace(".", " "), limit=limit)
        yield Aside(order[swung], "unsteady", readings.input_headers.get(path), detail)


class Shift(NamedTuple):
    row: int  # the first after it, as the table numbers them
    instrument: Instrument
    rise: float  # of measured less predicted


def shift(
    results: Sequence[Instrument],
    readings: Observations,
    residuals: Array,
    expected: Array,
    with_load: Callable[[Indices, Indices], Array],
) -> Shift | None:
    """The clearest lasting change in measured less predicted, as at a cleaning.

    Its shorter side may all pass for outliers, and a fit to both sides describes neither. `with_load`
    gives the change that a sound plant may show between two sets of rows, for their loads alone.
    """
    if readings.times is None:
        return None
    order, found = np.argsort(readings.times, kind="stable"), []
    for index, (each, column, scatter) in enumerate(zip(results, residuals.T, expected, strict=True)):
        rows = order[np.isfinite(column[order])]
        if not len(cuts := np.arange(FEWEST_FOR_SCATTER, len(rows) - FEWEST_FOR_SCATTER + 1)):
            continue
        smooth = median_filter(column[rows], 5)  # so that no spike draws the cut
        gains = np.cumsum(smooth - smooth.mean())[cuts - 1] ** 2 / cuts / (len(rows) - cuts)
        cut = cuts[gains.argmax()]
        rise = float(np.median(smooth[cut:]) - np.median(smooth[:cut]))
        if abs(rise) <= OUTLIER * scatter:
            continue
        if (score := abs(rise) / np.hypot(scatter, with_load(rows[:cut], rows[cut:])[index])) > OUTLIER:
            found.append((score, Shift(int(readings.rows[rows[cut]]), each, rise)))
    return max(found, key=lambda each: each[0])[1] if found else None


def _runs(values: Array) -> list[Indices]:
    """Of one value, repeated exactly."""
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    ends = np.append(starts[1:], len(values))
    long = ends - starts >= STUCK_ROWS
    return [np.arange(start, end) for start, end in zip(starts[long], ends[long], strict=True)]


def _spread(values: Array) -> float:
    values = values[np.isfinite(values)]
    return float(values.std()) if len(values) else 0.0


def stuck_readings(each: Instrument, values: Array, predicted: Array, scatter: float) -> Iterator[Aside]:
    """A reading that stands still while the model moves. One that a control holds in both is not stuck."""
    steps = np.diff(np.unique(values[np.isfinite(values)]))
    resolution = steps.min() if len(steps) > 2 else 0.0
    for run in _runs(values):
        if _spread(predicted[run]) > max(_MOVING * scatter, resolution):
            words = "It stays at {value} for {count} rows while the model moves."
            detail = Phrase(words, value=Measure(values[run[0]], each.kind), count=len(run))
            yield Aside(run, "stuck", each.header, detail)


def stuck_inputs(
    model: Model, inputs: Sequence[Instrument], measured: Array, scatter: Array
) -> Iterator[Aside]:
    """The gas's flow or temperature, standing still as the plant moves, in a column otherwise alive."""
    for each in inputs:
        if each.role != "input" or each.path not in ("gas.flow", "gas.temperature"):
            continue
        values = model.points.varied[each.path]
        runs = _runs(values)
        elsewhere = len(values) - sum(map(len, runs))
        if elsewhere < STUCK_ROWS or np.count_nonzero(np.diff(values)) - len(runs) < 0.8 * elsewhere:
            continue
        for run in runs:
            if any(
                _spread(column) > _MOVING * own for column, own in zip(measured[run].T, scatter, strict=True)
            ):
                words = "It stays at {value} for {count} rows while the plant moves."
                detail = Phrase(words, value=Measure(values[run[0]], each.kind), count=len(run))
                yield Aside(run, "stuck", each.header, detail)


def outliers(
    results: Sequence[Instrument], residuals: Array, periods: Sequence[Indices], expected: Array
) -> Iterator[Aside]:
    """Each reading against the others of its month, so that bias and slow fouling make no outliers."""
    off, scores = np.zeros_like(residuals), np.zeros_like(residuals)
    for rows in periods:
        for index, column in enumerate(residuals[rows].T):
            read = np.isfinite(column)
            if read.sum() >= FEWEST_FOR_SCATTER:
                scatter = max(median_abs_deviation(column[read], scale="normal"), expected[index])
                off[rows[read], index] = column[read] - np.median(column[read])
                scores[rows, index] = np.abs(off[rows, index]) / scatter
    for row in np.flatnonzero(scores.max(axis=1) > OUTLIER):
        worst = int(scores[row].argmax())
        detail = Phrase(
            "It reads {off} {way} than the other rows lead one to expect.",
            off=Measure(float(f"{abs(off[row, worst]):.3g}"), results[worst].difference_kind),
            way="higher" if off[row, worst] > 0 else "lower",
        )
        yield Aside(np.array([row]), "outlier", results[worst].header, detail)
