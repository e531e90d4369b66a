"""Charts of a plant's readings: a value against the date, and against the hours for which it is reached.

However many rows there are, a chart keeps a few hundred vertices.
"""

from collections.abc import Iterator

import numpy as np

from correlations.arrays import Array, Indices, Mask
from templates.graphics import Axis, Band, Colour, DateAxis, Marker, Series

_SLOTS = 300  # across a chart: about as many as the eye tells apart
_STEPS = 200  # of a load-duration curve
_SECOND = 1 / 86400  # days


def dated_line(
    axis: DateAxis, starts: Array, hours: Array, values: Array, colour: Colour = "blue", name: str = ""
) -> tuple[Series, list[Marker]]:
    """A line that breaks where a value is NaN or no row covers the time, and a dot for a row left alone.

    `starts` are the rows' times in `days`. Of rows too close to be told apart, the least and the greatest
    are drawn.
    """
    rows = np.flatnonzero(np.isfinite(values))
    rows = rows[np.argsort(starts[rows], kind="stable")]
    across, up, is_dense = starts[rows], values[rows], len(rows) > 2 * _SLOTS
    if not len(rows):
        return Series([], [], colour, name), []
    opens = _opens_run(across, across + hours[rows] / 24, _slot(axis) / 2 if is_dense else _SECOND)
    runs = np.cumsum(opens.astype(int))
    if is_dense:
        kept = _extremes(up, runs, np.floor((across - axis.low) / _slot(axis)))
        across, up, runs = across[kept], up[kept], runs[kept]
    alone = np.bincount(runs)[runs] == 1
    dots = [Marker(x, y, colour) for x, y in zip(across[alone].tolist(), up[alone].tolist(), strict=True)]
    breaks = np.flatnonzero(np.diff(runs)) + 1
    across, up = (np.insert(each, breaks, np.nan) for each in (across, up))
    return Series(across, up, colour, name, "thin" if len(rows) > _SLOTS / 2 else "solid"), dots


def covered(axis: DateAxis, starts: Array, hours: Array, where: Mask, colour: Colour) -> list[Band]:
    """Shading over the time of these rows. Stretches too short to see are left out."""
    return [Band(start, end, colour) for start, end in _stretches(axis, starts, hours, where)]


def uncovered(axis: DateAxis, starts: Array, hours: Array, where: Mask, colour: Colour) -> list[Band]:
    """Shading over all the time that is not of these rows."""
    edges = [axis.low, *(edge for pair in _stretches(axis, starts, hours, where) for edge in pair), axis.high]
    pairs = zip(edges[::2], edges[1::2], strict=True)
    return [Band(start, end, colour) for start, end in pairs if end - start > _slot(axis) / 8]


def load_duration(hours: Array, values: Array) -> tuple[Axis, Series]:
    """Each value against the hours for which it was reached or passed, highest first."""
    rows = np.flatnonzero(np.isfinite(values) & (hours > 0))
    rows = rows[np.argsort(-values[rows], kind="stable")]
    ends = np.cumsum(hours[rows])
    if len(rows) <= _STEPS:
        across, up = np.repeat(np.append(0.0, ends), 2)[1:-1], np.repeat(values[rows], 2)
    else:
        across = np.linspace(0, ends[-1], 2 * _STEPS)
        up = values[rows][np.searchsorted(ends, across)]
    return Axis.around("Hours at or above", 0, float(ends[-1]), tight=True), Series(across, up, "blue")


def _slot(axis: DateAxis) -> float:
    return (axis.high - axis.low) / _SLOTS


def _opens_run(starts: Array, ends: Array, least_gap: float) -> Mask:
    return np.append(True, starts[1:] - np.maximum.accumulate(ends)[:-1] > least_gap)


def _stretches(axis: DateAxis, starts: Array, hours: Array, where: Mask) -> Iterator[tuple[float, float]]:
    rows = np.flatnonzero(where & (hours > 0))
    if len(rows):
        rows = rows[np.argsort(starts[rows], kind="stable")]
        ends, least = starts[rows] + hours[rows] / 24, _slot(axis) / 8
        firsts = np.flatnonzero(_opens_run(starts[rows], ends, least))
        pairs = zip(starts[rows][firsts].tolist(), np.maximum.reduceat(ends, firsts).tolist(), strict=True)
        yield from ((start, min(end, axis.high)) for start, end in pairs if end - start > least)


def _extremes(values: Array, runs: Indices, slots: Array) -> Indices:
    """The ends of each run, and its least and greatest value in each slot."""
    opens = np.append(True, (np.diff(runs) != 0) | (np.diff(slots) != 0))
    firsts, order = np.flatnonzero(opens), np.lexsort((values, np.cumsum(opens)))
    lasts = np.append(firsts[1:], len(values)) - 1
    breaks = np.flatnonzero(np.diff(runs))
    return np.unique(np.concatenate([order[firsts], order[lasts], breaks, breaks + 1, [0, len(values) - 1]]))
