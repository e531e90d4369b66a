"""How long each row of a table counts for, from the times of all the rows."""

from collections.abc import Callable, Iterator
from datetime import date

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from correlations.arrays import Array, Indices, Mask
from hrsgkit.reading.values.times import DAY, Stamps, date_text
from sizing.plant.readings import Timeline, Times
from sizing.units import HOUR, figures

# A wait of more than so many steps is a gap. Among even steps, one row that is absent must show as one.
_GAP_IF_EVEN, _GAP_IF_UNEVEN = 1.5, 4.0
_EVEN_SHARE, _JITTER = 0.6, 0.1
_NEIGHBOURS = 2  # on each side, so three like waits together are a new step

# When clocks change, in North America, Europe, Australia and New Zealand: the month, the earliest day of its
# Sunday, and the hours that may be skipped or repeated.
_FORWARD = ((3, 8, (2,)), (3, 25, (1, 2, 3)), (10, 1, (2,)), (9, 24, (2,)))
_BACK = ((11, 1, (1,)), (10, 25, (1, 2, 3)), (4, 1, (2,)))


def find_timeline(
    stamps: Stamps, sound: Mask, longest_step: float | None, name_rows: Callable[[Indices], str]
) -> tuple[Timeline | None, list[str]]:
    """The timeline, if there are two times to take a step from, and notes on all that was decided.

    Of the rows that share a time, the first `sound` one counts. `longest_step` is in seconds.
    """
    rows = np.flatnonzero(~np.isnan(stamps.seconds))
    notes = [stamps.note] if stamps.note else []
    if untimed := np.flatnonzero(np.isnan(stamps.seconds)).tolist():
        notes.append(f"{name_rows(np.array(untimed))}: no time can be read, so no hours are counted.")
    if np.sign(np.diff(stamps.seconds[rows])).sum() < 0:  # newest first
        rows = rows[::-1]
    clock = stamps.seconds[rows]
    steady = _steady(clock, notes) if stamps.offsets is None else clock - stamps.offsets[rows]
    order = np.lexsort((~sound[rows], steady))
    is_first = np.diff(steady[order], prepend=-np.inf) > 0
    if not is_first.all():
        again = name_rows(np.sort(rows[order[~is_first]]))
        notes.append(f"{again}: another row has the same time, and counts in its place.")
    counted = order[is_first]
    if len(counted) < 2:
        return None, ["All the rows have one time, so they have no durations and there are no totals."]

    waits = np.diff(steady[counted])
    steps, limits = _steps(waits, longest_step)
    is_gap = waits > limits
    own = np.append(np.where(is_gap, steps, waits), steps[-1])
    hours = np.zeros(len(stamps.seconds))
    hours[rows[counted]] = own / HOUR
    usual = float(np.median(own))
    back = usual if stamps.ends_periods else 0.0
    if back:
        notes.append("The days end at 24:00, so each time is taken as the end of its row, not the start.")
    gap_starts, gaps = (clock[counted][:-1] + steps - back)[is_gap], (waits - steps)[is_gap]
    notes.append(_rule(usual, gap_starts, gaps))
    return Timeline(_times(stamps.seconds - back), hours, _times(gap_starts), gaps / HOUR), notes


def _times(seconds: Array) -> Times:
    times = np.nan_to_num(seconds).astype(np.int64).astype("datetime64[s]")
    times[np.isnan(seconds)] = np.datetime64("NaT", "s")
    return times


def _steps(waits: Array, longest: float | None) -> tuple[Array, Array]:
    """The usual step about each wait, and the longest wait there that is no gap."""
    usual = float(np.quantile(waits, 0.5, method="lower"))
    around = sliding_window_view(np.pad(waits, _NEIGHBOURS, constant_values=usual), 2 * _NEIGHBOURS + 1)
    # Lone readings in a long outage are not a slower rate of logging.
    steps = np.minimum(np.median(around, axis=1), max(usual, HOUR))
    if longest is not None:
        return np.minimum(steps, longest), np.full(len(waits), longest)
    if np.mean(abs(waits - steps) <= _JITTER * steps) >= _EVEN_SHARE:
        # A few extra rows, as at a trip, do not make the next ordinary wait a gap.
        return steps, _GAP_IF_EVEN * np.where(abs(waits - usual) <= _JITTER * usual, usual, steps)
    steps = np.maximum(steps, usual)
    return steps, _GAP_IF_UNEVEN * steps


def _steady(clock: Array, notes: list[str]) -> Array:
    """The times with the clock's changes taken out. `clock` is in the order of logging."""
    steady = clock.copy()

    def within(start: float) -> Indices:
        return np.flatnonzero((clock >= start) & (clock < start + HOUR))

    def repeated(start: float) -> Indices:
        """The rows of this hour that are no later than one above them."""
        rows = within(start)
        return rows[1:][clock[rows[1:]] <= np.maximum.accumulate(clock[rows])[:-1]]

    for start in _hours_of_change(clock, _BACK):
        second = repeated(start)
        is_whole_hour = 3 * len(second) >= len(within(start)) > 0
        if is_whole_hour and not len(repeated(start - HOUR)) and not len(repeated(start + HOUR)):
            steady[second] += HOUR
            steady[clock >= start + HOUR] += HOUR
            notes.append(f"The clocks went back on {date_text(start / DAY)}: the repeated hour counts twice.")
    for start in _hours_of_change(clock, _FORWARD):
        # Rows that are two hours apart all along skip nothing.
        before, after = (all(len(within(start + side * n * HOUR)) for n in (1, 2)) for side in (-1, 1))
        is_between = len(within(start - HOUR)) and len(within(start + HOUR))
        if is_between and (before or after) and not len(within(start)):
            steady[clock >= start] -= HOUR
            notes.append(f"The clocks went forward on {date_text(start / DAY)}: the skipped hour is no gap.")
    return steady


def _hours_of_change(clock: Array, rules: tuple[tuple[int, int, tuple[int, ...]], ...]) -> Iterator[float]:
    for year in np.unique(_times(clock).astype("datetime64[Y]")).tolist():
        for month, earliest, hours in rules:
            day = date(year.year, month, earliest)
            sunday = (day - date(1970, 1, 1)).days + 6 - day.weekday()
            yield from (sunday * DAY + hour * HOUR for hour in hours)


def _rule(step: float, gap_starts: Array, gaps: Array) -> str:
    rule = f"Each row counts until the next, which is usually {_duration(step)}."
    if not len(gaps):
        return f"{rule} There are no gaps."
    longest = int(np.argmax(gaps))
    when = date_text(gap_starts[longest] / DAY)
    found = (
        f"{len(gaps):,} gaps leave {_duration(gaps.sum())} missing, the longest {_duration(gaps[longest])}"
        if len(gaps) > 1
        else f"One gap leaves {_duration(gaps[0])} missing,"
    )
    return f"{rule} A row before a gap counts for one step only. {found} from {when}."


def _duration(seconds: float) -> str:
    size, unit = (HOUR, "h") if seconds >= HOUR else (60, "min") if seconds >= 60 else (1, "s")
    return f"{figures(seconds / size)} {unit}"
