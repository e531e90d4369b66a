"""What every job's command does: read the input, run the job, write the outputs, set the exit status."""

import gc
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, cast

import typer

from hrsgkit import api
from hrsgkit.case import Case, case_model, case_text, input_files, load, load_and_set
from hrsgkit.case_tables import over_table
from hrsgkit.cli.outputs import Outputs, Targets
from hrsgkit.cli.streams import (
    FAILED_CHECK,
    NO_SOLUTION,
    errors_reported,
    is_standard_output,
    standard_output_muted,
)
from hrsgkit.files import Content
from hrsgkit.outputs import render
from hrsgkit.result import Result, add_risk, full_report, report_by_case, result_report
from sizing.case.case import CaseModel
from sizing.errors import InputError, Problem
from sizing.results.checks import Check
from sizing.units import UnitSystem
from templates.batch_report import Job
from templates.report import Datasheet
from templates.reports.checks import with_inputs

if TYPE_CHECKING:
    from hrsgkit.reading.tables.points import Inputs
    from hrsgkit.reading.tables.table import RowsRead

Settings = Sequence[str] | None


def run_case(
    job: Callable[[Case], Result],
    case_file: str,
    settings: Settings,
    targets: Targets,
    units: UnitSystem,
    strict: bool,
    table: str | None = None,
    document: str | None = None,
) -> None:
    """A job on one case. The rows of `table` are its operating cases."""
    datasheet = cast(Datasheet, str(document or "full"))

    def content(form: str, file: str) -> Content:
        if form == "save":
            from hrsgkit.forms import input_file

            folder = None if is_standard_output(file) else Path(file).parent
            return input_file(case_text(result.case, folder), CaseModel, file, units)
        if form == "csv":
            return render(report_by_case(result), form)
        is_whole = form in ("json", "xlsx") or (form in ("pdf", "html") and datasheet == "full")
        report = full_report(result) if is_whole else result_report(result)
        return render(report, form, units, file, datasheet)

    with errors_reported(units):
        if document and targets["pdf"] is None and targets["html"] is None:
            raise InputError(Problem("--document", "it chooses what --pdf or --html writes. Add --pdf FILE."))
        with standard_output_muted():
            case = load_and_set(case_file, _values_by_path(settings))
            with _reading_progress() as rows_read:
                tabled = over_table(case, table, rows_read)
            case = tabled.case
        outputs = Outputs(targets, [*input_files(case), *filter(None, [table])])
        with standard_output_muted():
            result = tabled.run(job, _rows_progress)
        outputs.write(content)
    failures = _failures(result_report(result).assessment.checks, units)
    outputs.show(add_risk(result), units, failures)
    if strict and failures:
        raise typer.Exit(FAILED_CHECK)


def run_rate(
    case_file: str,
    settings: Settings,
    targets: Targets,
    units: UnitSystem,
    strict: bool,
    table: str | None,
    document: str | None = None,
) -> None:
    """At the point that `settings` give, or at each row of `table`."""

    def at_one_point(case: Case) -> Result:
        return api.rate_at(load(case_file), case) if settings else api.rate_at(case, None)

    if table is None:
        run_case(at_one_point, case_file, settings, targets, units, strict, document=document)
        return
    with errors_reported():
        if targets["save"] is not None:
            raise InputError(Problem("--save", "it writes the case at one point. Remove it, or --points."))
        if document not in (None, "full"):
            message = (
                "a table of points has one report, and no datasheet. Remove it, or give the points as "
                "[[operating_case]] tables in place of --points."
            )
            raise InputError(Problem("--document", message))

    def rows(case: Case) -> "Inputs":
        from hrsgkit.reading.tables.points import from_table

        with _reading_progress() as rows_read:
            return from_table(Path(table), case_model(case), rows_read)

    _run_points("rate", case_file, rows, settings, targets, units, strict, tables=[table])


def optimize_with_progress(case: Case) -> Result:
    with _progress_bar("designs at most") as show:
        return api.optimize(case, progress=lambda done, most: show(completed=done, total=most))


def run_sweep(
    job: str,
    case_file: str,
    vary: Sequence[str],
    settings: Settings,
    targets: Targets,
    units: UnitSystem,
    strict: bool,
    processes: int,
    scheduler: str | None,
) -> None:
    with errors_reported():
        if scheduler is not None and job not in ("size", "optimize"):
            cause = f"it shares out --run size or optimize, and {job} solves its points together. Remove it."
            raise InputError(Problem("--scheduler", cause))
        if scheduler is not None and processes > 1:
            raise InputError(
                Problem("--jobs", "the cluster's workers do the work. Remove it, or --scheduler.")
            )

    from hrsgkit.batch import job_named
    from hrsgkit.reading.tables.points import from_grid

    def grid(case: Case) -> "Inputs":
        return from_grid(_ranges_by_path(vary), case_model(case), "--vary")

    _run_points(job_named(job), case_file, grid, settings, targets, units, strict, (), processes, scheduler)


def run_compare(
    enquiry: str,
    files: Sequence[str],
    settings: Settings,
    targets: Targets,
    units: UnitSystem,
    strict: bool,
    table: str | None = None,
) -> None:
    from hrsgkit import bids
    from templates.reports.bids import bid_problems

    with errors_reported(units):
        with standard_output_muted():
            case = load_and_set(enquiry, _values_by_path(settings))
        outputs = Outputs(targets, [*input_files(case), *files, *filter(None, [table])])
        with standard_output_muted():
            comparison = bids.comparison_record(bids.compare(case, files, points=table))
        outputs.write(lambda form, _: render(comparison, form, units))
    outputs.show(comparison, units, bid_problems(comparison, units))
    if strict and (comparison.rejected or any(bid.standing == "fails" for bid in comparison.bids)):
        raise typer.Exit(FAILED_CHECK)


def run_options(
    files: Sequence[str], settings: Settings, targets: Targets, units: UnitSystem, strict: bool
) -> None:
    from hrsgkit import schemes
    from templates.reports.options import option_problems

    with errors_reported(units):
        with standard_output_muted():
            entries = schemes.read_options(files, _values_by_path(settings))
        outputs = Outputs(targets, schemes.option_files(entries))
        with standard_output_muted():
            found = schemes.solve_options(entries)
        outputs.write(lambda form, _: render(found, form, units))
    outputs.show(found, units, option_problems(found, units))
    if strict and (found.rejected or any(each.fails or each.rank is None for each in found.options)):
        raise typer.Exit(FAILED_CHECK)


def run_fit(
    case_file: str, table: str, settings: Settings, targets: Targets, units: UnitSystem, strict: bool
) -> None:
    from hrsgkit import diagnosis
    from templates.reports.fit import fit_problems

    def content(form: str, file: str) -> Content:
        if form == "save":
            return diagnosis.matched_case_file(result, None if is_standard_output(file) else file, units)
        return render(report, form, units)

    _collect_garbage_as_usual()
    with errors_reported(units):
        with standard_output_muted():
            case = load_and_set(case_file, _values_by_path(settings))
        outputs = Outputs(targets, [*input_files(case), table])
        with standard_output_muted(), _progress_bar("per cent", diagnosis.STEPS) as show:
            result = diagnosis.fit(case, table, progress=lambda done, _: show(completed=done))
        report = diagnosis.fit_report(result)
        outputs.write(content)
    failures = _failures(report.checks, units)
    outputs.show(report, units, [*failures, *fit_problems(report, units)])
    if strict and failures:
        raise typer.Exit(FAILED_CHECK)


def run_integrate(
    study_file: str, settings: Settings, targets: Targets, units: UnitSystem, strict: bool
) -> None:
    from hrsgkit import studies

    def content(form: str, file: str) -> Content:
        return studies.hrsg_case_file(result, file, units) if form == "save" else render(found, form, units)

    with errors_reported(units):
        with standard_output_muted():
            study = studies.load_study_with(study_file, _values_by_path(settings))
        outputs = Outputs(targets, studies.study_files(study))
        with standard_output_muted():
            result = studies.integrate(study)
        found = studies.integration_record(result)
        outputs.write(content)
    failures = _failures(found.checks, units)
    outputs.show(found, units, failures)
    if strict and failures:
        raise typer.Exit(FAILED_CHECK)


def _run_points(
    job: Job,
    case_file: str,
    read_points: Callable[[Case], "Inputs"],
    settings: Settings,
    targets: Targets,
    units: UnitSystem,
    strict: bool,
    tables: Sequence[str] = (),
    processes: int = 1,
    scheduler: str | None = None,
) -> None:
    """A job at many points. `tables` are input files too, which no output may replace."""
    from hrsgkit.batch import run_batch
    from templates.reports.batch import batch_problems

    _collect_garbage_as_usual()
    with errors_reported(units):
        with standard_output_muted():
            case = load_and_set(case_file, _values_by_path(settings))
            design = load(case_file) if settings and job == "rate" else case
        outputs = Outputs(targets, [*input_files(case), *tables])
        with standard_output_muted():
            inputs = read_points(case)
            processes = min(processes, inputs.count) if job in ("size", "optimize") else 1
            with _workers(processes, scheduler) as executor, _progress_bar("points", inputs.count) as show:
                report = run_batch(job, design, case, inputs, lambda done: show(advance=done), executor)
        outputs.write(lambda form, _: render(report, form, units))
    outputs.show(report, units, batch_problems(report, units))
    if not report.ok.any():
        raise typer.Exit(NO_SOLUTION)
    if strict and (report.errors or any(report.failed)):
        raise typer.Exit(FAILED_CHECK)


def _collect_garbage_as_usual() -> None:
    """Unlike one job, a batch leaves garbage at every chunk, so Python's usual threshold comes back."""
    gc.freeze()
    gc.set_threshold(700)


def _failures(checks: Sequence[Check], units: UnitSystem) -> list[str]:
    lines = []
    for check in checks:
        if check.status == "fail":
            name = f"{check.code} ({check.operating_case})" if check.operating_case else check.code
            lines.append(f"failed check: {name}: {with_inputs(check, units)}")
    return lines


def _values_by_path(settings: Settings) -> dict[str, str]:
    """A path that is set twice keeps its last value, as a repeated option does."""
    if malformed := [setting for setting in settings or () if "=" not in setting]:
        remedy = 'Write PATH=VALUE, in quotes if it has spaces: --set "gas.flow=25 kg/s".'
        raise InputError(Problem("", f"{setting!r} has no value. {remedy}", "--set") for setting in malformed)
    return {path: value for path, _, value in map(_path_and_value, settings or ())}


def _ranges_by_path(vary: Sequence[str]) -> dict[str, str]:
    ranges: dict[str, str] = {}
    for text in vary:
        path, equals, values = _path_and_value(text)
        if not equals:
            remedy = 'Write PATH=FROM:TO:COUNT, in quotes: --vary "gas.flow=10 kg/s:30 kg/s:5".'
            raise InputError(Problem("", f"{text!r} has no values. {remedy}", "--vary"))
        if path in ranges:
            raise InputError(Problem(path, "It is given twice. Keep one.", "--vary"))
        ranges[path] = values
    return ranges


def _path_and_value(argument: str) -> tuple[str, str, str]:
    """As `partition("=")`, but a sign just after a dot starts a name, as in `section.=E1.pinch=8 K`."""
    sign = re.search(r"(?<!\.)=", argument) or re.search("=", argument)
    if sign is None:
        return argument.strip(), "", ""
    return argument[: sign.start()].strip(), "=", argument[sign.end() :].strip()


@contextmanager
def _progress_bar(counted: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """On standard error, and only if that is a terminal. It takes the arguments of rich's `update`."""
    if not sys.stderr.isatty():
        yield lambda **_: None
        return
    from rich import progress
    from rich.console import Console

    clock = progress.TimeElapsedColumn() if total is None else progress.TimeRemainingColumn()
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), counted, clock
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=total)
        yield lambda **change: bar.update(task, **change)


@contextmanager
def _rows_progress() -> Iterator[Callable[[int, int], None]]:
    with _progress_bar("rows") as show:
        yield lambda done, rows: show(completed=done, total=rows)


@contextmanager
def _reading_progress() -> Iterator["RowsRead"]:
    """The bar appears at the first count, which a short table never gives."""
    with ExitStack() as stack:
        bar = cache(lambda: stack.enter_context(_progress_bar("rows read")))
        yield lambda rows: bar()(completed=rows)


@contextmanager
def _workers(count: int, scheduler: str | None) -> Iterator[Executor | None]:
    """A cluster, or the processes of --jobs; None for one. On Ctrl-C, this process stops them."""
    if scheduler is not None:
        from hrsgkit.cli.cluster import cluster_at

        with cluster_at(scheduler) as cluster:
            yield cluster
        return
    if count <= 1:
        yield None
        return
    import multiprocessing
    import signal
    from concurrent.futures import ProcessPoolExecutor

    # A forked process would inherit the progress bar's thread and its locks.
    fresh = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(count, fresh, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        try:
            yield pool
        except BrokenExecutor:
            cause = "a worker process was stopped, perhaps for want of memory. Use fewer."
            raise InputError(Problem("--jobs", cause)) from None
        except BaseException:
            for process in multiprocessing.active_children():
                process.terminate()
            raise
