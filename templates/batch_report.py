"""What a job found at many points, as one table of columns."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from correlations.arrays import Array, Indices, Mask
from correlations.caching import cached_property
from sizing.case.case import Project
from sizing.errors import HrsgkitError, NoSolutionError, Problem
from sizing.input_names import as_phrase, remark
from sizing.jobs.held_inputs import HeldInput, held_note, held_warning
from sizing.plant.readings import Timeline
from sizing.results.assessment import OperatingResult
from sizing.results.checks import Check, Status
from sizing.units import Kind, Phrase, UnitSystem
from templates.fields import is_record, public_values
from templates.report import Report
from templates.spill import Spill, release

if TYPE_CHECKING:
    from costing.totals import Totals

# Lists and prose, which have no place in a row.
_LEFT_OUT = frozenset(
    {
        "name",
        "job",
        "title",
        "version",
        "balance",
        "checks",
        "defaults",
        "methods",
        "notes",
        "items",
        "weights",
    }
)

# What a sweep is read for. A loop's consumer has a duty of its own.
LEADING: tuple[tuple[str, ...], ...] = (
    ("summary", "duty"),
    ("consumer", "duty"),
    ("cost", "installed"),
    ("economics", "annual_saving"),
    ("economics", "simple_payback_years"),
    ("economics", "npv"),
)

Job = Literal["balance", "size", "rate", "optimize"]
OK, OFF = "ok", "off"


@dataclass(frozen=True)
class ResultColumn:
    """`values` are SI: an array, or one value that every solved point shares. None or NaN does not exist."""

    steps: tuple[str, ...]  # the path's, with no unit
    kind: Kind | None
    values: Any

    @property
    def key(self) -> str:
        path = ".".join(self.steps)
        return self.kind.key(path) if self.kind else path

    @property
    def is_float(self) -> bool:
        return self.values.dtype == float if isinstance(self.values, np.ndarray) else _is_float(self.values)

    def at(self, ok: Mask, rows: slice = slice(None)) -> Any:
        """An array for these rows, of floats or else of objects, empty where a point is not `ok`."""
        values = self.values[rows] if isinstance(self.values, np.ndarray) else self.values
        if self.is_float:
            numbers = np.where(ok[rows], np.nan if values is None else values, np.nan)
            release(self.values)
            return numbers
        return np.where(ok[rows], np.asarray(values, dtype=object), np.array(None))

    def numbers(self, ok: Mask) -> Array:
        return np.array(self.at(ok), dtype=float)


def _is_float(value: Any) -> bool:
    return value is None or isinstance(value, float)


def result_columns(
    value: Any, steps: tuple[str, ...] = (), kind: Kind | None = None
) -> Iterator[ResultColumn]:
    """Of a record of one point or of many."""
    if is_record(value):
        for field, entry in public_values(value):
            if field.name not in _LEFT_OUT:
                yield from result_columns(entry, (*steps, field.name), field.kind)
    elif isinstance(value, tuple):
        for entry in value:
            if is_record(entry) and hasattr(entry, "name"):
                yield from result_columns(entry, (*steps, entry.name))
    elif isinstance(value, np.ndarray) and value.ndim == 1:
        yield ResultColumn(steps, kind, value)
    elif isinstance(value, np.generic | np.ndarray) and not np.ndim(value):
        yield from result_columns(value.item(), steps, kind)
    elif isinstance(value, str | int | float):
        yield ResultColumn(steps, kind, float(value) if kind else value)
    elif value is None and kind is not None:
        yield ResultColumn(steps, kind, None)


def leading_first(columns: Mapping[str, ResultColumn]) -> dict[str, ResultColumn]:
    """The same columns, with duty, cost, saving and payback ahead of the rest."""
    places = {steps: place for place, steps in enumerate(LEADING)}
    return dict(sorted(columns.items(), key=lambda pair: places.get(pair[1].steps, len(places))))


class Gatherer:
    """A column takes memory only once two points differ in it, and in a long batch lies in a file."""

    def __init__(self, count: int) -> None:
        self.columns: dict[str, ResultColumn] = {}
        self._filled, self._spill = np.zeros(count, dtype=bool), Spill(count)

    def add(self, points: Indices, columns: Iterable[ResultColumn], solved: Mask) -> None:
        """`columns` are at `points`, of which those that are not `solved` are left empty."""
        if not solved.any():
            return
        points, is_first = points[solved], not self._filled.any()
        given = {column.key: column for column in columns}
        for key, column in (self.columns | given).items():
            values = _shared(column.values, solved) if key in given else None
            if key not in self.columns:
                shared = is_first and not isinstance(values, np.ndarray)
                self.columns[key] = replace(column, values=values if shared else None)
            self._put(key, points, values)
        self._filled[points] = True

    def _put(self, key: str, points: Indices, values: Any) -> None:
        held = self.columns[key].values
        is_float = values.dtype == float if isinstance(values, np.ndarray) else _is_float(values)
        if not isinstance(held, np.ndarray):
            if not isinstance(values, np.ndarray) and values == held:
                return
            earlier = held
            are_floats = is_float and _is_float(held)
            held = self._spill.column() if are_floats else np.full(len(self._filled), None, dtype=object)
            held[self._filled] = earlier
        elif held.dtype == float and not is_float:
            held = np.where(np.isnan(held), np.array(None), held.astype(object))
        held[points] = values
        release(held)
        self.columns[key] = replace(self.columns[key], values=held)


def _shared(values: Any, solved: Mask) -> Any:
    """The solved points' values: one, if they all have it."""
    if isinstance(values, np.ndarray):
        values = values if solved.all() else values[solved]
        is_nan = values.dtype == float and math.isnan(values[0])
        if not (np.isnan(values) if is_nan else values == values[0]).all():
            return values
        values = values[:1].tolist()[0]
    return None if isinstance(values, float) and math.isnan(values) else values


@dataclass(frozen=True)
class InputColumn:
    """Cells are in `unit`. A column that only passes through has no `path`."""

    header: str
    cells: Sequence[str | float]
    path: str = ""
    unit: str = ""
    # For a form that tells dates and numbers from text, of a column that passes through:
    is_time: bool = False
    decimal_mark: str = ""

    @property
    def numbers(self) -> Array:
        """NaN for a cell that is text."""
        return np.array([np.nan if isinstance(cell, str) else cell for cell in self.cells], dtype=float)

    def text(self, point: int, figures: int = 6) -> str:
        cell = self.cells[point]
        return (
            cell
            if isinstance(cell, str)
            else np.format_float_positional(float(f"{cell:.{figures}g}"), trim="-")
        )


@dataclass(frozen=True, kw_only=True)
class BatchReport:
    job: Job
    title: str
    version: str
    project: Project
    inputs: tuple[InputColumn, ...]
    # For a sweep, the number of values of each input. The last changes fastest.
    grid: tuple[int, ...]
    errors: Mapping[int, HrsgkitError]
    # For each point, the codes of its checks that failed and that warned, joined by spaces.
    failed: Sequence[str]
    warned: Sequence[str]
    results: Mapping[str, ResultColumn]  # by key
    notes: tuple[str, ...]
    liquids: tuple[tuple[str, str], ...] = ()  # each circuit that holds no water, with "oil" or "glycol"
    off: Mask | None = None  # rows in which the plant stood still. They have no result, and no error
    timeline: Timeline | None = None
    totals: "Totals | None" = None
    held: tuple[HeldInput, ...] = ()

    def __len__(self) -> int:
        return len(self.failed)

    @cached_property
    def ok(self) -> Mask:
        solved = np.ones(len(self), dtype=bool)
        solved[list(self.errors)] = False
        return solved & ~self.is_off

    @cached_property
    def is_off(self) -> Mask:
        return np.zeros(len(self), dtype=bool) if self.off is None else self.off

    @property
    def cautions(self) -> tuple[Phrase, ...]:
        """What may make the results as a whole misleading."""
        held = held_warning(self.held)
        return (*([held] if held else ()), *(self.totals.warnings if self.totals else ()))

    @property
    def remarks(self) -> tuple[str, ...]:
        """The notes, opening with the lesser inputs that were held."""
        held = held_note(self.held)
        return (*([remark(held)] if held else ()), *self.notes)

    def remarks_in(self, units: UnitSystem) -> list[str]:
        """With their inputs' paths, and their figures in these units."""
        return [as_phrase(note).with_paths(units) for note in self.remarks]

    @property
    def all_notes(self) -> tuple[str, ...]:
        """For a form that has no more prominent place for the cautions."""
        return (*map(remark, self.cautions), *self.remarks)

    def states(self, rows: slice = slice(None)) -> list[str]:
        """Which hours each row counts among. One with a repeated or unreadable time has none."""
        names, places = ("missing", "running", OFF, "not counted"), self.ok[rows] + 2 * self.is_off[rows]
        if self.timeline is not None:
            places[self.timeline.hours[rows] == 0] = 3
        return [names[place] for place in places.tolist()]

    def status(self, point: int, units: UnitSystem = "si") -> str:
        """ "ok", "off", or why there is no result. It leaves out the place, which is the row itself."""
        if point not in self.errors:
            return OFF if self.is_off[point] else OK
        causes = (
            type(problem)(problem.path, problem.message).text(units)
            for problem in self.errors[point].problems
        )
        return " ".join(causes)


def batch_of_cases(
    report: Report, cases: Sequence[OperatingResult], given: Sequence[InputColumn]
) -> BatchReport:
    """`given` has a cell for each of `cases`, and follows their names and hours."""
    results, errors = Gatherer(len(cases)), {}
    returns = {each.name: each for each in report.economics.operating_cases} if report.economics else {}
    for point, case in enumerate(cases):
        if case.performance is None:
            errors[point] = NoSolutionError(Problem("", check.message) for check in case.checks)
            continue
        money = result_columns(returns.get(case.name), ("economics",))
        results.add(np.array([point]), chain(result_columns(case.performance), money), np.array([True]))
    return BatchReport(
        job=report.job,
        title=report.title,
        version=report.version,
        project=report.assessment.case.project,
        inputs=(
            InputColumn("name", [case.name for case in cases]),
            InputColumn("hours", [case.hours for case in cases]),
            *given,
        ),
        grid=(),
        errors=errors,
        failed=[check_codes(case.checks, "fail") for case in cases],
        warned=[check_codes(case.checks, "warn") for case in cases],
        results=results.columns,
        notes=report.notes,
    )


def check_codes(checks: Sequence[Check], status: Status) -> str:
    """The codes that have this status, joined by spaces."""
    return " ".join(dict.fromkeys(check.code for check in checks if check.status == status))
