"""The jobs at one point: a public case in, a public result out."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal

from costing.appraisal import appraise, pricer
from hrsgkit._version import __version__
from hrsgkit.case import (
    Case,
    add_hardware,
    add_settings,
    case_model,
    case_notes,
    design_basis_cache,
    locate_error,
    set_section_values,
)
from hrsgkit.result import Result
from sizing.case.hardware import has_hardware
from sizing.errors import HrsgkitError
from sizing.jobs import run as jobs
from sizing.jobs.assumptions import notes_on_firing_duct
from sizing.jobs.found_flows import notes_on_flows, open_flows
from sizing.jobs.screen_rows import notes_on_screen
from sizing.jobs.source import (
    notes_on_feedwater,
    notes_on_flow_factor,
    notes_on_held_inputs,
    notes_on_operating_cases,
)
from sizing.rating.rate import notes_on_condition, notes_on_design_keys
from sizing.records import replace
from sizing.results.assessment import Assessment
from templates.report import Report


def balance(case: Case) -> Result:
    with _working_on(case):
        return Result(_report("balance", case, jobs.balance(case_model(case))), case)


def size(case: Case) -> Result:
    with _working_on(case):
        model = case_model(case)
        assessment = jobs.size(model, pricer(model))
        return Result(_report("size", case, assessment), _as_built(case, assessment))


def optimize(case: Case, *, progress: Callable[[int, int], None] | None = None) -> Result:
    from costing.optimize import search

    with _working_on(case):
        best, found = search.optimize(
            case_model(case),
            lambda targets: case_model(set_section_values(case, targets)),
            progress or (lambda *_: None),
        )
        report = replace(_report("size", case, best.assessment), job="optimize", optimization=found)
        return Result(report, _as_built(set_section_values(case, best.targets), best.assessment))


def _as_built(case: Case, sized: Assessment) -> Case:
    return add_settings(add_hardware(case, sized.case), sized.chosen_settings)


def rate_at(design: Case, point: Case | None) -> Result:
    """`point` is `design` with an operating point's values set."""
    operating = design if point is None else point
    with _working_on(operating):
        at = None if point is None else case_model(point)
        assessment = jobs.rate(case_model(design), at, design_basis_cache(design))
        # With no banks the design point is all that defines the plant, so the result keeps it.
        plant = operating if has_hardware(assessment.case) else design
        report = _report("rate", operating, assessment)
        unused = notes_on_design_keys(case_model(design), case_model(operating))
        held = notes_on_flows(case_model(operating))
        if plant is point and open_flows(case_model(plant)):
            plant = _with_rated_flows(plant, assessment)
        if plant is point:
            plant = _with_design_gas(_with_slid_pressures(plant, assessment), assessment)
        unmoved = notes_on_held_inputs(case_model(design), case_model(operating))
        return Result(replace(report, notes=(*report.notes, *unused, *held, *unmoved)), plant)


def _with_rated_flows(point: Case, rated: Assessment) -> Case:
    """On its own, an operating point would find another flow from its two targets."""
    model, values = case_model(point), dict[str, str | None]()
    for section in model.tube_sections:
        if section.has_target_pair and section.circuit in open_flows(model):
            path = f"circuit.{section.circuit}.flow"
            values[path] = f"{rated.case.value(path)!r} kg/s"
            values[f"section.{section.name}.gas_outlet_temperature"] = None
    return point.replace(values)


def _with_slid_pressures(point: Case, rated: Assessment) -> Case:
    """On its own, an operating point would be a design point, and run at the stated pressure."""
    values: dict[str, str | bool] = {}
    for spec, result in zip(case_model(point).circuit, rated.performance.circuits, strict=True):
        if spec.sliding_pressure and result.pressure != spec.pressure:
            values[f"circuit.{spec.name}.pressure"] = f"{result.pressure!r} Pa"
            values[f"circuit.{spec.name}.sliding_pressure"] = False
    return point.replace(values) if values else point


def _with_design_gas(point: Case, rated: Assessment) -> Case:
    """On its own, an operating point would be a design point, and each catalyst have its full drop there."""
    values = {
        f"section.{spec.name}.{key}": f"{value!r} {unit}"
        for spec, used in zip(case_model(point).catalysts, rated.case.catalysts, strict=True)
        for key, unit in (("design_gas_flow", "kg/s"), ("design_gas_temperature", "K"))
        if getattr(spec, key) is None and (value := getattr(used, key)) is not None
    }
    return point.replace(values) if values and rated.off_design else point


def require_case(case: object) -> None:
    if not isinstance(case, Case):
        raise TypeError(f"a job takes a Case, not a {type(case).__name__}. Get one from hrsgkit.load(path).")


@contextmanager
def _working_on(case: Case) -> Iterator[None]:
    """Give the engine's errors their file and line."""
    require_case(case)
    try:
        yield
    except HrsgkitError as error:
        raise locate_error(case, error) from None


def _report(job: Literal["balance", "size", "rate"], case: Case, assessment: Assessment) -> Report:
    cost, economics = appraise(assessment)
    return Report(
        job=job,
        title=case.title,
        version=__version__,
        assessment=assessment,
        cost=cost,
        economics=economics,
        notes=(
            *case_notes(case),
            *notes_on_flow_factor(case_model(case)),
            *dict.fromkeys(notes_on_condition(case_model(case), is_balance=job == "balance")),
            *notes_on_feedwater(assessment),
            *notes_on_firing_duct(case_model(case)),
            *(notes_on_screen(case_model(case), assessment) if job == "size" else ()),
            *notes_on_operating_cases(case_model(case)),
        ),
    )
