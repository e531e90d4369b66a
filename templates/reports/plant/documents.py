"""The documents on one plant: which chapters each has, and in what order."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from sizing.input_names import as_phrase, for_reader
from sizing.units import UnitSystem
from templates.blocks import (
    Banner,
    Block,
    Chapter,
    Document,
    Figures,
    Finding,
    Findings,
    Note,
    Paragraph,
    Title,
)
from templates.report import Report, View
from templates.reports.checks import (
    JOBS,
    Step,
    check_subject,
    check_table,
    checks_chapter,
    findings,
    provenance,
    tagged_findings,
    verdict,
    worst_status,
)
from templates.reports.plant.condensing import condensing_figures
from templates.reports.plant.conditions import (
    conditions,
    control_figures,
    dew_point_figures,
    heat_flux_figures,
    steam_turbine,
)
from templates.reports.plant.cost import cost_estimate, cost_figures, exclusions
from templates.reports.plant.deaerator import deaerator, deaerator_figures
from templates.reports.plant.economics import cash_flow, returns_figures, uncertainty
from templates.reports.plant.elevation import elevation
from templates.reports.plant.flow_diagram import flow_diagram
from templates.reports.plant.headline import gas_paths, headline
from templates.reports.plant.mechanical import mechanical, mechanical_figures
from templates.reports.plant.operating_cases import brief_operating_cases, operating_cases
from templates.reports.plant.optimum import brief_optimum, optimum
from templates.reports.plant.owner_summary import owner_summaries, shows_elevation, which_case
from templates.reports.plant.sections import overview, section_tables, spread
from templates.reports.plant.technical import technical
from templates.reports.plant.temperature_diagram import temperature_diagram, temperature_diagrams
from templates.reports.plant.water_loop import consumer_exchanger, loop_figures, loop_tables
from templates.reports.source import source_chapter, source_figures

_KINDS = {"full": "Thermal datasheet", "summary": "Summary", "technical": "Technical datasheet"}
_PROFILE, _FOR_A_CIRCUIT = 105.0, 45.0  # points of height, in the overview


def datasheet(report: Report, units: UnitSystem = "si", which: View = "full") -> Document:
    blank = Document(report.title, "", report.assessment.case.project, report.version, ())
    if which == "overview":
        return replace(blank, blocks=[*_glance(report, units)])
    blank = replace(blank, kind=f"{_KINDS[which]} · {JOBS[report.job]} · {units.upper()} units")
    if which == "technical":
        return replace(blank, blocks=_floating(technical(report, units)), to_sign=True)
    whole, *briefer = owner_summaries(report, units)
    if which == "summary":
        return replace(blank, blocks=whole, most_pages=2, briefer=briefer)
    return replace(blank, blocks=[*whole, *_working(report, units)])


def _glance(report: Report, units: UnitSystem) -> Iterator[Block]:
    """The headline and the pictures, which a simple plant fits on one screen, and then the findings."""
    assessment, checks = report.assessment, report.assessment.checks
    amiss = [*findings(checks, "fail"), *findings(checks, "warn")]
    status = worst_status(checks)
    if amiss:  # the findings themselves are out of sight, under the pictures
        subjects = dict.fromkeys(check_subject(each) for each in amiss if each.status == status)
        lead = "Failed" if status == "fail" else "Warning"
        yield Banner(status, f"{lead}: {', '.join(subjects)}. See the findings below.")
    yield Figures(headline(report, units))
    if assessment.operating_cases:
        yield Note(which_case(report))
    yield flow_diagram(report, units)
    for sections in gas_paths(report):
        if any(each.duty for each in sections):
            height = _PROFILE + _FOR_A_CIRCUIT * len({each.circuit for each in sections})
            yield temperature_diagram(assessment.performance, sections, units, height)
    said = Paragraph(verdict(checks), tone=status, strong=True)
    notes = Findings([Finding("Note", for_reader(note, units)) for note in report.notes])
    yield Chapter("Findings", [said, check_table(amiss, units), notes])
    yield from _sections_in_brief(report, units)
    yield Chapter("Operating cases", brief_operating_cases(report, units))


def _working(report: Report, units: UnitSystem) -> list[Block]:
    """All that the summary leaves out."""
    assessment = report.assessment
    chapters = (
        optimum,
        _sections_in_brief,
        temperature_diagrams,
        loop_tables,
        _source,
        conditions,
        deaerator,
        steam_turbine,
        section_tables,
        *[elevation] * (not shows_elevation(report)),
        spread,
        mechanical,
        consumer_exchanger,
        operating_cases,
        cost_estimate,
        cash_flow,
        uncertainty,
    )
    steps: list[Step] = [assessment, *filter(None, [report.cost]), *filter(None, [report.economics])]
    return [
        *_floating(block for chapter in chapters for block in chapter(report, units)),
        *_floating([checks_chapter(assessment.checks, assessment.operating_case, units)]),
        provenance(report.notes, steps, units),
    ]


def _floating(blocks: Iterable[Block]) -> list[Block]:
    """Chapters that can be read in any order."""
    return [replace(block, floats=True) if isinstance(block, Chapter) else block for block in blocks]


def summary(report: Report, units: UnitSystem = "si") -> list[Block]:
    """For a terminal: the headline, the sections and a few figures of each chapter, and then the findings."""
    assessment, job = report.assessment, JOBS[report.job]
    blocks: list[Block] = [
        Title(f"{report.title}: {job.lower()}" if report.title else job),
        *brief_optimum(report, units),
        Figures(headline(report, units)),
        overview(report, units, brief=True),
        Figures([*source_figures(assessment.performance, units)]),
        Figures([*deaerator_figures(report, units)]),
        Figures([*loop_figures(report, units)]),
        Figures([*condensing_figures(assessment.performance, units)]),
        Figures([*dew_point_figures(assessment, units)]),
        Figures(
            [
                *control_figures(assessment.performance, units),
                *heat_flux_figures(assessment.performance, units),
            ]
        ),
    ]
    if assessment.mechanical:
        blocks.append(Figures([*mechanical_figures(assessment.mechanical, units)]))
    if report.cost:
        blocks.append(Figures([*cost_figures(report.cost)]))
        blocks.append(Findings([Finding("Excluded", exclusions(report.cost), "muted")]))
    blocks += [Figures([*returns_figures(report, units)]), *brief_operating_cases(report, units)]
    checks = assessment.checks
    if failures := tagged_findings(checks, "fail", units):
        blocks.append(Banner("fail", verdict(checks), [Findings(failures)]))
    else:
        blocks.append(Paragraph(verdict(checks), tone=worst_status(checks)))
    on_money = [
        note.with_paths(units) for part in (report.cost, report.economics) if part for note in part.notes
    ]
    notes = [
        Finding("Chosen", f"{e.path}: {e.value.with_paths(units)}.") for e in assessment.cold_end_choices
    ]
    on_input = [as_phrase(note).with_paths(units) for note in report.notes]
    notes += [Finding("Note", note) for note in (*on_input, *on_money)]
    if (source := assessment.performance.source) is not None and source.credit:
        notes.append(Finding("Source", f"{source.credit}.", "muted"))
    return [*blocks, Findings(tagged_findings(checks, "warn", units)), Findings(notes)]


def _source(report: Report, units: UnitSystem) -> Iterator[Block]:
    return source_chapter(report.assessment.case, report.assessment.performance, units)


def _sections_in_brief(report: Report, units: UnitSystem) -> Iterator[Block]:
    idle = [] if report.assessment.performance.summary.duty else [Paragraph("No heat passes.")]
    yield Chapter("Sections in gas order", [*idle, overview(report, units)])
