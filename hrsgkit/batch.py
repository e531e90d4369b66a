"""Running a job at many points. A point that has no result keeps its cause, and stops no other."""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from os import PathLike
from pathlib import Path
from typing import Any, get_args, overload

import numpy as np

from correlations.arrays import Array, Indices
from correlations.gas_tables import SPECIES
from costing.appraisal import appraise_points
from costing.estimate import LUMP_SUM_NOTE
from costing.prices import exchange_rates
from costing.results import Cost, Returns
from costing.totals import Ledger
from hrsgkit._version import __version__
from hrsgkit.api import balance, optimize, rate_at, require_case, size
from hrsgkit.batch_conversions import converted_values, follow_barometer, gauge_design_pressures
from hrsgkit.batch_result import BatchResult
from hrsgkit.case import (
    Case,
    case_document,
    case_model,
    case_notes,
    design_basis_cache,
    locate_error,
    stated_values,
)
from hrsgkit.reading.document.tree import Node
from hrsgkit.reading.document.walk import AMBIENT_PATH, FILES
from hrsgkit.reading.tables.columns import InputSeries, find_decimal_marks, series_to_si
from hrsgkit.reading.tables.points import (
    Inputs,
    from_arrays,
    from_grid,
    from_table,
    is_array,
    move_unit_to_value,
)
from hrsgkit.reading.tables.table import FileColumn
from hrsgkit.reading.values.numbers import UnreadableError
from hrsgkit.reading.values.quantities import (
    Context,
    SpeciesAmount,
    normalize_analysis,
    read_species_amount,
)
from hrsgkit.reading.values.species import SO3
from hrsgkit.reading.values.volumes import CONVERTED
from hrsgkit.result import Result, result_report
from hrsgkit.workers import share_out
from sizing.case.case import CONDITION_KEYS, CaseModel
from sizing.case.hardware import has_hardware
from sizing.case.table import operating_mark
from sizing.errors import HrsgkitError, InputError, NoDutyError, Problem
from sizing.input_names import remark
from sizing.jobs.found_flows import at_design_flows, notes_on_flows
from sizing.jobs.held_inputs import held_inputs
from sizing.jobs.run import CheckedPoints, balance_points, rate_points
from sizing.jobs.source import notes_on_flow_factor, notes_on_held_inputs
from sizing.plant.bank_condition import varied_in_bank
from sizing.plant.performance import CHUNK, Solution
from sizing.plant.points import Points
from sizing.rating.rate import notes_on_condition, notes_on_design_keys
from sizing.units import Kind
from templates.batch_report import (
    BatchReport,
    Gatherer,
    InputColumn,
    Job,
    ResultColumn,
    check_codes,
    leading_first,
    result_columns,
)

_ANALYSIS = "gas.composition"
# Keys that are one for all of a plant's points, and the starts of the paths that their SI values may follow.
_MEASURED_BY = {"loop.flow": ("loop.", "circuit."), "gas.so3": (_ANALYSIS, "gas.moisture")}

# Is told how many more points are done.
Progress = Callable[[int], None]

_POINTS_AT_ONCE = 9 * CHUNK  # half a year of hours, which share one sample for their starting values
_MOST_CAUSES, _ROWS_FOR_MARK = 5, 500
_CASES_NOT_RUN = "The points are set over the file's own values. Its operating cases are not run at each."
_NO_DUTY = "A point that asks for no heat has nothing to build, so it costs and saves nothing."
_NO_BASIS = (
    "There is no mechanical design or cost, as these banks have no rating at the file's own values. "
    "Rate a point alone for those."
)


@overload
def rate(case: Case, *, at: Mapping[str, str | float | None] | None = None) -> Result: ...
@overload
def rate(
    case: Case,
    *,
    points: str | PathLike[str],
    at: Mapping[str, Any] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> BatchResult: ...
@overload
def rate(case: Case, *, at: Mapping[str, Any], progress: Callable[[int, int], None] | None = None) -> Any: ...
def rate(
    case: Case,
    *,
    at: Mapping[str, Any] | None = None,
    points: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result | BatchResult:
    """What the case's banks do. With no banks, the case is a design point whose UA values are scaled.

    `at` is an operating point, as values by dotted path: ``at={"gas.flow": "15 kg/s"}``. If any is a list or
    an array, as in ``at={"gas.flow [kg/s]": [15, 20]}``, it holds one value a point, and the result is a
    `BatchResult`. So it is with `points`, a CSV file or a workbook; if that has times, the result has
    `totals`. `progress` is told the points done and their number, and may raise to cancel.
    """
    require_case(case)
    given = {} if at is None else dict(at.items())
    arrays = {path: value for path, value in given.items() if is_array(case_model(case), path, value)}
    if arrays and points is not None:
        raise InputError(Problem("at", "Beside a table of points it takes one value a path. Add a column."))
    shared = dict(move_unit_to_value(path, value) for path, value in given.items() if path not in arrays)
    point = case.replace(shared) if shared else None
    if not arrays and points is None:
        return rate_at(case, point)
    point = point or case
    model = case_model(point)
    inputs = from_arrays(arrays, model) if points is None else from_table(Path(points), model)
    report = run_batch("rate", case, point, inputs, counting(progress, inputs.count))
    return BatchResult(report, case, [] if points is None else [points])


def counting(progress: Callable[[int, int], None] | None, total: int) -> Progress:
    """Adds up the points for a caller's `progress`, which is told those done and their number."""
    done = 0

    def advance(more: int) -> None:
        nonlocal done
        done += more
        if progress is not None:
            progress(done, total)

    return advance


def sweep(
    case: Case,
    vary: Mapping[str, Any],
    *,
    run: Job = "balance",
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> BatchResult:
    """A job at every combination of some values, of which the last path's change fastest.

    `vary` holds by dotted path a range, as ``"2 K:10 K:5"``, a list, or a pint array.
    `executor` is any `concurrent.futures.Executor`, to share out the points of "size" or "optimize".
    `progress` is as in `rate`.
    """
    require_case(case)
    job, inputs = job_named(run), from_grid(vary, case_model(case), "vary")
    return BatchResult(run_batch(job, case, case, inputs, counting(progress, inputs.count), executor), case)


def job_named(name: str) -> Job:
    jobs: tuple[Job, ...] = get_args(Job)
    if name not in jobs:
        raise InputError(
            Problem("run", f"{name!r} is not a job. Use 'balance', 'size', 'rate' or 'optimize'.")
        )
    return jobs[jobs.index(name)]


def run_batch(
    job: Job,
    design: Case,
    case: Case,
    inputs: Inputs,
    progress: Progress = lambda done: None,
    executor: Executor | None = None,
) -> BatchReport:
    """`case` is `design` with the values that all the points share.

    `executor` shares out the points of size and optimize. Raises InputError if every point's input is wrong.
    """
    tally = _Tally(inputs, case, progress)
    tally.refuse({point: each for point, each in _unreadable(inputs).items() if not tally.off[point]})
    paths = [series.key.path for series in inputs.series]
    tally.note(notes_on_held_inputs(case_model(design), case_model(case), paths))
    tally.note(notes_on_flow_factor(case_model(case)) if "gas.flow_factor" not in paths else ())
    readable = np.setdiff1d(np.flatnonzero(~tally.off), list(tally.errors)).astype(int)
    if job in ("size", "optimize"):
        _size_each(job, case, inputs.series, readable, tally, executor)
    else:
        if case_model(case).operating_case:
            tally.note([_CASES_NOT_RUN])
        structural, operating = split_series(case, inputs.series)
        for points in by_plant(structural, readable):
            try:
                settings = _settings(structural, int(points[0]))
                plant = case.replace(settings) if settings else case
                tally.note(case_notes(plant))
                if job == "rate":
                    varied = [series.key.path for series in operating]
                    tally.note(notes_on_design_keys(case_model(design), case_model(plant), varied))
                    tally.note(notes_on_condition(case_model(case), paths))
                    tally.note(notes_on_flows(case_model(plant), varied))
                _solve_plant(design if job == "rate" else None, plant, operating, points, tally)
            except HrsgkitError as error:
                tally.fail({point: error for point in points.tolist() if point not in tally.errors})
    return tally.report(job)


def input_columns(inputs: Inputs) -> tuple[InputColumn, ...]:
    """A copied column has a decimal mark only where the first rows prove one, and no other."""
    copied = [each for each in inputs.columns if isinstance(each, FileColumn)]
    marks = find_decimal_marks(
        cell for each in copied if each.header != inputs.time_header for cell in each.cells[:_ROWS_FOR_MARK]
    )
    mark = next(iter(marks)) if len(marks) == 1 else ""
    return tuple(
        InputColumn(column.header, column.cells(), column.key.path, column.unit)
        if isinstance(column, InputSeries)
        else InputColumn(
            column.header, column.cells, is_time=column.header == inputs.time_header, decimal_mark=mark
        )
        for column in inputs.columns
    )


def _unreadable(inputs: Inputs) -> dict[int, list[Problem]]:
    problems: dict[int, list[Problem]] = {}
    problem = cache(Problem)  # a logger has few words for no value, and may write them all year
    for series in inputs.series:
        for point, message in series.problems.items():
            problems.setdefault(point, []).append(problem(series.key.path, message))
    return problems | {point: [Problem("", message)] for point, message in inputs.problems.items()}


def _settings(series: Sequence[InputSeries], point: int) -> dict[str, str]:
    return {each.key.path: each.setting(point) for each in series}


def _solve_plant(
    design: Case | None, plant: Case, operating: Sequence[InputSeries], points: Indices, tally: "_Tally"
) -> None:
    """Rate the points of one plant against `design`, or with none solve their heat balance."""
    varied, problems = operating_values(plant, operating, points)
    tally.refuse(problems)
    sound = ~np.isin(points, list(problems))
    del problems  # the tally has them in less memory
    followers = (stated_values(plant).keys() & varied.keys()) - {series.key.path for series in operating}
    tally.note(
        f"{path}, at the points: It is held as stated, and converted at each." for path in sorted(followers)
    )
    if not sound.any():
        return
    points = points[sound]
    if AMBIENT_PATH in varied:
        varied |= gauge_design_pressures(plant, varied[AMBIENT_PATH])
    batch = batch_points(plant, operating, {path: values[sound] for path, values in varied.items()}, points)
    basis = None
    solve: Callable[[Points], Iterator[CheckedPoints]] = balance_points
    if design is not None:
        designed, given = at_design_flows(case_model(design), batch.case)
        batch = Points(given, batch.varied)
        basis = design_basis_cache(design).get(designed, given)
        solve = partial(rate_points, designed, basis)
        if basis is None and has_hardware(batch.case):
            tally.note([_NO_BASIS])
    for start in range(0, len(points), _POINTS_AT_ONCE):
        part = slice(start, start + _POINTS_AT_ONCE)
        for checked in solve(batch.take(part)):
            review = checked.review
            columns = _performance_columns(review.solution)
            rows, cost = points[part][checked.indices], None
            if len(review.solution.faults) < len(rows):
                if basis is not None:
                    cost, returns = appraise_points(basis.assessment, batch.case, review.solution.performance)
                    tally.note(remark(note) for each in (cost, returns) if each for note in each.notes)
                    columns += _design_columns(checked, cost, returns)
                if tally.ledger is not None:
                    columns += _add_to_totals(tally.ledger, rows, review.solution, cost)
            failed, warned = review.codes("fail"), review.codes("warn")
            tally.add(rows, columns, failed, warned, review.solution.faults)


def _performance_columns(solution: Solution) -> list[ResultColumn]:
    """A bank's record is one for all the points, so those of its keys that vary are taken from the inputs."""
    points = solution.points
    varied = {
        ("sections", section.name, key): values
        for section in points.case.tube_sections
        for key in CONDITION_KEYS
        if (values := varied_in_bank(points, section, key)) is not None
    }
    return [
        ResultColumn(column.steps, column.kind, varied[column.steps]) if column.steps in varied else column
        for column in result_columns(solution.performance)
    ]


def _add_to_totals(
    ledger: Ledger, rows: Indices, solution: Solution, cost: Cost | None
) -> list[ResultColumn]:
    """Gives what each row adds."""
    solved = ~np.isin(np.arange(len(rows)), list(solution.faults))
    heat, saving = ledger.add(rows, solved, solution.points.case, solution.performance, cost)
    return [
        ResultColumn(("row", "heat"), Kind.ENERGY, heat),
        ResultColumn(("row", "saving"), Kind.MONEY, saving),
    ]


def _design_columns(
    checked: CheckedPoints, cost: Cost | None, economics: Returns | None
) -> Iterator[ResultColumn]:
    """Mechanical loads, cost totals and returns. The parts and their prices are the same at every point."""
    loads = result_columns(checked.mechanical, ("mechanical",))
    yield from (column for column in loads if isinstance(column.values, np.ndarray))
    yield from (column for column in result_columns(cost, ("cost",)) if len(column.steps) == 2)
    yield from result_columns(economics, ("economics",))


@dataclass(frozen=True)
class SizedPoint:
    columns: tuple[ResultColumn, ...]
    failed: str
    warned: str
    notes: tuple[str, ...]


def size_point(case: Case, settings: Mapping[str, str], job: Job = "size") -> SizedPoint | HrsgkitError:
    """All the work of one point. It, its arguments and its outcome can be sent to another process."""
    try:
        report = result_report((optimize if job == "optimize" else size)(case.replace(settings)))
    except NoDutyError:
        return _nothing_to_build(case.replace(settings))
    except HrsgkitError as error:
        return error

    checks, notes = report.assessment.checks, report.notes
    if report.cost and report.cost.estimated_equipment is not None:
        notes = (*notes, remark(LUMP_SUM_NOTE))
    return SizedPoint(
        tuple(result_columns(report)), check_codes(checks, "fail"), check_codes(checks, "warn"), notes
    )


def _nothing_to_build(case: Case) -> SizedPoint:
    """Doing nothing: no surface, cost or saving, and the heat balance if the targets have one."""
    model = case_model(case)
    zeros = {
        ("summary", "duty"): Kind.POWER,
        ("summary", "area"): Kind.AREA,
        ("cost", "equipment"): Kind.MONEY,
        ("cost", "installed"): Kind.MONEY,
    }
    if model.consumer is not None:
        zeros["consumer", "duty"] = Kind.POWER
    if model.economics is not None:
        zeros |= {("economics", "annual_saving"): Kind.MONEY, ("economics", "npv"): Kind.MONEY}
    columns: list[ResultColumn] = []
    with suppress(HrsgkitError):
        columns += result_columns(result_report(balance(case)))
    columns += (ResultColumn(steps, kind, 0.0) for steps, kind in zeros.items())
    columns.append(ResultColumn(("cost", "currency"), None, exchange_rates(model).currency))
    return SizedPoint(tuple(columns), "", "", (_NO_DUTY,))


def _size_each(
    job: Job,
    case: Case,
    series: Sequence[InputSeries],
    points: Indices,
    tally: "_Tally",
    executor: Executor | None,
) -> None:
    settings = [_settings(series, point) for point in points.tolist()]
    work, names_files = (
        partial(size_point, job=job),
        any(each.key.shape.vocabulary in FILES for each in series),
    )
    outcomes = (
        (work(case, each) for each in settings)
        if executor is None
        else share_out(executor, work, case, settings, names_files)
    )
    for point, outcome in zip(points.tolist(), outcomes, strict=True):
        if isinstance(outcome, HrsgkitError):
            tally.fail({point: outcome})
        else:
            tally.note(outcome.notes)
            tally.add(np.array([point]), outcome.columns, [outcome.failed], [outcome.warned], {})


class _Tally:
    """The outcome of each point so far."""

    def __init__(self, inputs: Inputs, case: Case, progress: Progress) -> None:
        self.inputs, self.case, self.progress = inputs, case, progress
        self.errors: dict[int, HrsgkitError] = {}
        self.results = Gatherer(inputs.count)
        self.failed, self.warned = (np.full(inputs.count, "", dtype=object) for _ in range(2))
        self.notes: dict[str, str] = {}
        self.note(case_notes(case))
        self.off = np.zeros(inputs.count, dtype=bool) if inputs.off is None else inputs.off
        self.ledger = None if inputs.timeline is None else Ledger(inputs.timeline)
        if self.off.any():
            progress(int(self.off.sum()))

    def note(self, notes: Iterable[str]) -> None:
        """One for each path, or a varied key would have one for each of its values."""
        for note in notes:
            self.notes.setdefault(note.partition(": ")[0], note)

    def refuse(self, problems: Mapping[int, Sequence[Problem]]) -> None:
        """Points with the same causes share one error, or a year of bad rows would not fit in memory."""
        shared: dict[tuple[tuple[str, int], ...], InputError] = {}
        errors = {}
        for point, found in problems.items():
            # By identity, since a phrase is compared by writing it out.
            causes = tuple((each.path, id(each.message)) for each in found)
            if causes not in shared:
                shared[causes] = InputError(found)
            errors[point] = shared[causes]
        self.fail(errors)

    def fail(self, errors: Mapping[int, HrsgkitError]) -> None:
        self.errors |= errors
        self.progress(len(errors))

    def add(
        self,
        points: Indices,
        columns: Iterable[ResultColumn],
        failed: Sequence[str],
        warned: Sequence[str],
        faults: Mapping[int, HrsgkitError],
    ) -> None:
        self.results.add(points, columns, ~np.isin(np.arange(len(points)), list(faults)))
        # Few points differ in their codes, so they share the texts.
        self.failed[points], self.warned[points] = (list(map(sys.intern, each)) for each in (failed, warned))
        self.errors |= {int(points[place]): error for place, error in faults.items()}
        self.progress(len(points))

    def report(self, job: Job) -> BatchReport:
        errors = dict(sorted(self.errors.items()))
        unsolved = [point for point, error in errors.items() if not isinstance(error, InputError)]
        if errors and not unsolved and len(errors) == np.count_nonzero(~self.off):
            raise self._refusal(errors)
        varied = [series.key.path for series in self.inputs.series]
        report = BatchReport(
            job=job,
            title=self.case.title,
            version=__version__,
            project=case_model(self.case).project,
            inputs=input_columns(self.inputs),
            grid=self.inputs.grid,
            liquids=tuple(
                (each.name, each.liquid.family) for each in case_model(self.case).circuit if each.liquid
            ),
            errors=errors,
            failed=self.failed.tolist(),
            warned=self.warned.tolist(),
            results=leading_first(self.results.columns) if self.inputs.grid else self.results.columns,
            notes=(*self.notes.values(), *self.inputs.notes),
            off=self.inputs.off,
            timeline=self.inputs.timeline,
            # Only a file's rows are taken for a record of how the plant ran.
            held=held_inputs(case_model(self.case), varied) if len(self.inputs.lines) else (),
        )
        return (
            replace(report, totals=self.ledger.totals(report.ok, self.off, unsolved))
            if self.ledger
            else report
        )

    def _refusal(self, errors: Mapping[int, HrsgkitError]) -> InputError:
        """The first mistake of each path, placed at its point if that gave the value, or else in the case."""
        paths = {"", *(series.key.path for series in self.inputs.series)}
        first: dict[str, Problem] = {}
        for point in list(errors)[:_MOST_CAUSES]:
            for problem in errors[point].problems:
                is_own = problem.path in paths or problem.place == "replace()"
                first.setdefault(
                    problem.path, replace(problem, place=self.inputs.place(point)) if is_own else problem
                )
        return locate_error(self.case, InputError(first.values()))


def split_series(case: Case, series: Sequence[InputSeries]) -> tuple[list[InputSeries], list[InputSeries]]:
    """Those that make another plant, and those that only move its operating point.

    Where other values are measured by one that cannot vary with it (the pump's volume by its water), the
    case must be read again for each of its values.
    """
    stated = {*stated_values(case), *(each.key.path for each in series)}
    measured_by = tuple(start for path, starts in _MEASURED_BY.items() if path in stated for start in starts)

    def is_operating(each: InputSeries) -> bool:
        if each.key.path.startswith(measured_by):
            return False
        if each.key.path.startswith(_ANALYSIS):
            return each.key.flue_species != SO3 and case_model(case).gas.composition is not None
        mark = operating_mark(CaseModel, each.key.path)
        return mark is not None and mark.by_point

    return [each for each in series if not is_operating(each)], list(filter(is_operating, series))


def by_plant(structural: Sequence[InputSeries], points: Indices) -> list[Indices]:
    """The points that agree in all these series."""
    if not structural:
        return [points] if len(points) else []
    values = list(zip(*(series.cells() for series in structural), strict=True))
    groups = defaultdict(list)
    for point in points.tolist():
        groups[values[point]].append(point)
    return [np.array(group) for group in groups.values()]


def operating_values(
    plant: Case, operating: Sequence[InputSeries], points: Indices
) -> tuple[dict[str, Array], dict[int, list[Problem]]]:
    """SI values by path at these points, and what is wrong with them at some."""
    model = case_model(plant)
    is_dry = model.gas.moisture is not None or any(each.key.path == "gas.moisture" for each in operating)
    context = Context(None, model.site.ambient_pressure, model.gas.basis, water="dry" if is_dry else "wet")
    problems: dict[int, list[Problem]] = defaultdict(list)
    varied = {}
    for series in operating:
        if not series.key.is_species and series.key.shape.vocabulary not in CONVERTED:
            varied[series.key.path], wrong = series_to_si(series, points, context)
            for point, message in wrong.items():
                problems[point].append(Problem(series.key.path, message))
    if AMBIENT_PATH in varied:
        varied |= follow_barometer(plant, operating, points, varied, problems)
    if species := [series for series in operating if series.key.is_species]:
        varied |= _analyses(plant, species, points, context, problems)
    return varied | converted_values(plant, operating, points, context, varied, problems), problems


def _analyses(
    plant: Case,
    species: Sequence[InputSeries],
    points: Indices,
    context: Context,
    problems: dict[int, list[Problem]],
) -> dict[str, Array]:
    """Each point's species stand over the case's, and the whole must sum as any analysis must."""

    @cache
    def part(raw: object, name: str, water: str | None = context.water) -> SpeciesAmount:
        found: SpeciesAmount = read_species_amount(raw, replace(context, water=water), name).value
        return found

    def amount(series: InputSeries, point: int) -> SpeciesAmount:
        """A plain share is only scaled: reading each from text would take half as long as its rating."""
        name = series.key.flue_species
        (scale, has_unit), number = part(f"1 {series.unit}".strip(), name), float(series.numbers[point])
        if 0 <= number * scale <= (1 if has_unit else 100):
            return SpeciesAmount(number * scale, has_unit)
        return part(series.setting(point), name)

    gas = case_document(plant).root.value.get("gas", Node({}))
    nodes = gas.value.get("composition", Node({})).value
    own = {name: part(node.value, name, None) for name, node in nodes.items()}
    shares = np.full((len(points), len(SPECIES)), np.nan)
    for place, point in enumerate(points.tolist()):
        try:
            given = {series.key.path.rpartition(".")[2]: amount(series, point) for series in species}
            analysis, _ = normalize_analysis(own | given, context.basis, is_flue_gas=True)
            shares[place] = [analysis.get(name, 0.0) for name in SPECIES]
        except UnreadableError as error:
            problems[point].append(Problem(_ANALYSIS, str(error)))
    return {f"{_ANALYSIS}.{name}": shares[:, place] for place, name in enumerate(SPECIES)}


def batch_points(
    plant: Case, operating: Sequence[InputSeries], varied: Mapping[str, Array], points: Indices
) -> Points:
    """Which keys are given is part of a plant, so it is read once with a value of each varied key.

    The largest stands in for them all, since a zero may pass where the key does not belong. The ambient
    pressure needs none.
    """
    stand_ins = {
        series.key.path: series.setting(int(points[np.argmax(varied[series.key.path])]))
        for series in operating
        if not series.key.is_species and series.key.path != AMBIENT_PATH
    }
    batch = Points(case_model(plant.replace(stand_ins) if stand_ins else plant), varied)
    return batch if varied else batch.take(np.zeros(len(points), dtype=int))
