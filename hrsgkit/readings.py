"""A table of a plant's readings, in SI, for the jobs that take all its rows as one batch."""

from dataclasses import replace

import numpy as np

from correlations.arrays import Mask
from hrsgkit.batch import batch_points, operating_values, split_series
from hrsgkit.case import Case, case_model
from hrsgkit.reading.document.cells import split_header
from hrsgkit.reading.document.paths import find_key
from hrsgkit.reading.tables.points import Inputs
from hrsgkit.reading.tables.uncertainties import read_tolerances
from sizing.errors import InputError, Problem
from sizing.fit import readings as fitted
from sizing.fit.instruments import instrument_kinds
from sizing.plant.readings import PlantReadings, Times

_MOST_CAUSES = 5


def plant_readings(case: Case, table: Inputs) -> PlantReadings:
    """`table` is from `from_table`. Raises InputError if no row is running, or a column changes the plant."""
    structural, operating = split_series(case, table.series)
    if structural:
        message = "It makes another plant at each value, so it cannot be a reading here. Set it in the case."
        raise InputError(Problem(series.key.path, message, table.place(0)) for series in structural)
    off = np.zeros(table.count, dtype=bool) if table.off is None else table.off
    causes = {row: [Problem("", text)] for row, text in table.problems.items()}
    for series in operating:
        causes |= {row: [Problem(series.key.path, text)] for row, text in series.problems.items()}
    running = ~off
    running[list(causes)] = False
    rows = np.flatnonzero(running)
    varied, wrong = operating_values(case, operating, rows) if len(rows) else ({}, {})
    running[list(wrong)] = False
    if not running.any():
        causes |= wrong
        first = [row for row in sorted(causes) if not off[row]][:_MOST_CAUSES]
        problems = [
            Problem(each.path, each.message, table.place(row)) for row in first for each in causes[row]
        ]
        all_off = "The plant is off in every row. Check this value and its unit."
        raise InputError(problems or [Problem("readings.off_below", all_off, table.place(0))])
    if table.timeline is not None:
        running &= table.timeline.hours > 0
    sound = running[rows]
    batch = batch_points(case, operating, {path: each[sound] for path, each in varied.items()}, rows[sound])
    inputs = {path: np.full(table.count, np.nan) for path in varied}
    for path, values in inputs.items():
        values[running] = batch.varied[path]
    lines = np.asarray(table.lines or range(1, table.count + 1), dtype=np.int64)
    return PlantReadings(
        batch.case, inputs, table.measured, running, off, table.timeline, lines, tuple(table.notes)
    )


def readings_to_fit(case: Case, table: Inputs, plant: PlantReadings) -> fitted.Observations:
    """The running rows of `plant`, which is `table` as `plant_readings` reads it."""
    model, running, timeline = case_model(case), plant.running, plant.timeline
    headers = {series.key.path: series.key.path for series in table.series}
    for header, path in model.readings.inputs.items():
        headers[find_key(model, split_header(path)[0]).path] = split_header(header)[0]
    observed = fitted.Observations(
        points=plant.points(running),
        measured=tuple(
            fitted.Measured(each.header, _steps(each.path), each.kind, each.values[running])
            for each in plant.measured
        ),
        rows=plant.lines[running],
        input_headers=headers,
        times=None if timeline is None else timeline.times[running],
        hours=None if timeline is None else timeline.hours[running],
        beside_stop=None if timeline is None else _beside_stop(plant.off, timeline.times)[running],
    )
    kinds = instrument_kinds(observed)
    return replace(
        observed,
        systematic=read_tolerances("uncertainty", model.readings.uncertainty, kinds),
        random=read_tolerances("scatter", model.readings.scatter, kinds),
    )


def _steps(path: str) -> tuple[str, ...]:
    """Of a result. A section's or a circuit's name may itself hold dots."""
    first, *name, last = path.split(".")
    return (first, ".".join(name), last) if name else (first, last)


def _beside_stop(off: Mask, times: Times) -> Mask:
    order = np.argsort(times, kind="stable")
    stopped, beside = np.pad(off[order], 1), np.empty_like(off)
    beside[order] = stopped[:-2] | stopped[2:]
    return beside
