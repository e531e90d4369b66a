"""The summary for whoever pays: what the plant is, what it costs and saves, and what to beware of."""

import re
from collections.abc import Iterator
from itertools import groupby

from sizing.results.checks import Check
from sizing.units import Kind, UnitSystem
from templates.blocks import Banner, Block, Chapter, Figures, Paragraph, Title
from templates.formatting import count, quantity
from templates.report import Report
from templates.reports.checks import check_name, check_subject, findings, first_input, verdict, worst_status
from templates.reports.plant.cost import cost_basis
from templates.reports.plant.economics import carbon_figure, cash_flow_chart, savings
from templates.reports.plant.elevation import elevation
from templates.reports.plant.flow_diagram import flow_diagram
from templates.reports.plant.headline import CONSUMERS, gas_paths, headline, is_fired
from templates.reports.plant.year import origin
from templates.reports.source import made_by

_SCOPES = {
    "balance": "Heat balance, with no hardware, of",
    "size": "Design and predicted performance of",
    "optimize": "Optimised design and predicted performance of",
    "rate": "Predicted performance of",
}
_MOST_FINDINGS = 4
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")


def owner_summaries(report: Report, units: UnitSystem) -> list[list[Block]]:
    """The whole summary, and then ever briefer ones for a plant that would not keep to two pages."""
    head: list[Block] = [
        opening(report, units),
        Figures([*headline(report, units, area=True), *carbon_figure(report)]),
    ]
    told, named = _main_findings(report, units, _MOST_FINDINGS), _main_findings(report, units, 0)
    diagram = Chapter("Flow diagram", [flow_diagram(report, units)], keep_whole=1)
    view = [*elevation(report, units)] if shows_elevation(report) else []
    returns, chart = [*savings(report, units)], [*cash_flow_chart(report, units)]
    basis = Chapter("What the figures rest on", [*_basis(report)])
    versions: list[list[Block]] = [
        # With no returns to follow it, the basis would be left alone on the second page.
        [*head, told, diagram, *([*view, *returns, *chart, basis] if returns else [basis, *view])],
        [*head, told, diagram, *returns, *chart, basis],
        [*head, told, diagram, *returns, basis],
        [*head, told, *returns, *chart, basis],
        [*head, named, *returns, basis],
    ]
    return [next(alike) for _, alike in groupby(versions, key=lambda blocks: [*map(id, blocks)])]


def shows_elevation(report: Report) -> bool:
    """Two casings need more room than a summary has."""
    return not all(gas_paths(report))


def opening(report: Report, units: UnitSystem) -> Title:
    return Title(report.title or "Heat recovery datasheet", _scope(report, units))


def which_case(report: Report) -> str:
    year = ", and the savings are the whole year's" if report.economics else ""
    return f'The figures are of case "{report.assessment.operating_case}"{year}.'


def _scope(report: Report, units: UnitSystem) -> str:
    performance = report.assessment.performance
    flow = quantity(performance.gas.flow, Kind.MASS_FLOW, units, -1)
    temperature = quantity(performance.gas.temperature, Kind.TEMPERATURE, units, -1)
    temperature += made_by(performance.source)
    whole, _ = gas_paths(report)
    boils = any(circuit.drum_pressure is not None for circuit in performance.circuits)
    plant = f"a heat recovery {'boiler' if boils else 'exchanger'} of {count(len(whole), 'section')}"
    if is_fired(performance):
        fired = quantity(performance.summary.firing_temperature, Kind.TEMPERATURE, units, -1)
        temperature += f", fired to {fired}"
    job, gas = _SCOPES[report.job], f"{flow} of gas at {temperature}"
    if performance.consumer is None:
        return f"{job} {plant} in {gas}"
    loop = f"a loop that heats {CONSUMERS[performance.consumer.kind]} from"
    return f"{job} {plant} in {gas}, and {loop} its stack" if whole else f"{job} {loop} {gas}"


def _main_findings(report: Report, units: UnitSystem, most: int) -> Banner:
    """Failures first, and each subject once. What finds no room is still named."""
    checks = report.assessment.checks
    alike: dict[tuple[str, str], list[Check]] = {}
    for check in (*findings(checks, "fail"), *findings(checks, "warn")):
        alike.setdefault((check.status, check.code), []).append(check)
    groups = list(alike.values())
    remarks = [_finding(group, units) for group in groups[:most]]
    leads = ("Also failed:", "Other warnings:") if most else ("Failed:", "Warnings:")
    for status, lead in zip(("fail", "warn"), leads, strict=True):
        if rest := [check_subject(first) for first, *_ in groups[most:] if first.status == status]:
            remarks.append(Paragraph(f"{', '.join(rest)}.", lead))
    return Banner(worst_status(checks), verdict(checks), remarks)


def _finding(alike: list[Check], units: UnitSystem) -> Paragraph:
    """What was found, without the remedy that follows it."""
    first = alike[0]
    name = check_name(first) + (f", and {len(alike) - 1} more" if len(alike) > 1 else "")
    lead = f"Failed. {name}:" if first.status == "fail" else f"{name}:"
    return Paragraph(_SENTENCE_END.split(first.message.text(units))[0], lead, path=first_input(first))


def _basis(report: Report) -> Iterator[Paragraph]:
    assessment = report.assessment
    if assessment.operating_cases:
        cases = count(len(assessment.operating_cases), "operating case")
        words = f"The checks cover {cases}. {which_case(report)}"
        yield Paragraph(f"{origin(report.year)} {words}" if report.year else words, "Operation:")
    if report.cost is None:
        yield Paragraph("No hardware has been chosen, so there is no area, cost or payback yet.", "Cost:")
        return
    yield from cost_basis(report.cost)
    if report.economics is None:
        yield Paragraph("No value was given for the heat, so there is no saving or payback.", "Saving:")
