"""What every report says of its checks, and of the defaults and methods that its figures rest on."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from sizing.input_names import for_reader, input_heading
from sizing.jobs.hottest_metal import METAL_CHECKS
from sizing.results.checks import Check, Default, MethodUsed, Status
from sizing.units import Kind, Phrase, UnitSystem
from templates.blocks import Block, Cell, Chapter, Column, Finding, Line, Note, Paragraph, Table
from templates.formatting import count, told_apart

JOBS = {"balance": "Heat balance", "size": "Sized design", "rate": "Rating", "optimize": "Optimised design"}
STATUSES: dict[Status, str] = {"fail": "FAIL", "warn": "Warn", "pass": "Pass"}  # the worst first
# Where the code is not the trade's term.
_SUBJECTS = {
    "tube_whirling": "fluid-elastic instability",
    "steam_mach": "Mach number",
    "year_heat": "representative points",
    "year_design_point": "design point",
    "year_spike": "spike in the readings",
    "year_rows": "rows of the readings",
    "year_readings": "readings",
}
_CASES_IN_FULL, _CASES_NAMED, _SECTIONS_IN_FULL = 3, 5, 4
_INPUTS_NAMED = 2
_COLUMNS = (
    Column("Result", 30),
    Column("Check", 140, key=True),
    Column("Value", 36, "right"),
    Column("Limit", 36, "right"),
    Column("Unit", 50),
    Column("Finding and remedy", 230),
)


class Step(Protocol):
    """A result that lists what it assumed and how it was found."""

    @property
    def defaults(self) -> Sequence[Default]: ...

    @property
    def methods(self) -> Sequence[MethodUsed]: ...


def select(checks: Sequence[Check], status: Status) -> list[Check]:
    return [check for check in checks if check.status == status]


def worst_status(checks: Sequence[Check]) -> Status:
    return next((status for status in STATUSES if select(checks, status)), "pass")


def verdict(checks: Sequence[Check]) -> str:
    """One sentence on all the checks."""
    failed, warned = len(select(checks, "fail")), len(select(checks, "warn"))
    warnings = f", and {warned} gave a warning" if warned else ""
    if failed:
        return f"{failed} of {count(len(checks), 'check')} failed{warnings}."
    if warned:
        return f"No check failed; {warned} of {len(checks)} gave a warning."
    return f"{len(checks)} of {count(len(checks), 'check')} passed." if checks else "No check applies."


def check_subject(check: Check) -> str:
    """The check's code in words."""
    return check.subject or code_in_words(check.code)


def code_in_words(code: str) -> str:
    return _SUBJECTS.get(code, code.replace("_", " "))


def check_name(check: Check) -> str:
    """What was checked, and where."""
    name = check_subject(check).capitalize()
    name = f"{name}, {check.section}" if check.section else name
    return f"{name} ({check.operating_case})" if check.operating_case else name


def first_input(check: Check) -> str:
    """The path that a finding leads to on a screen. A pass has none."""
    return next(iter(check.inputs), "")


def findings(checks: Sequence[Check], status: Status) -> list[Check]:
    """Failures or warnings as readers see them: one that many operating cases share is told once."""
    found = select(checks, status)
    groups: dict[tuple[str, str | None], list[Check]] = {}
    for check in found:
        groups.setdefault((check.code, check.section), []).append(check)
    kept = []
    for check in found:
        alike = groups[check.code, check.section]
        if len({each.operating_case for each in alike}) <= _CASES_IN_FULL:
            kept.append(check)
        # One case may have several such findings, as of two circuits.
        elif check.operating_case == max(alike, key=_excess).operating_case:
            kept.append(_name_others(check, alike))
    return kept


def _excess(check: Check) -> float:
    return 0.0 if check.value is None or check.limit is None else abs(check.value - check.limit)


def _name_others(worst: Check, alike: Sequence[Check]) -> Check:
    others = list(dict.fromkeys(e.operating_case for e in alike if e.operating_case != worst.operating_case))
    names = ", ".join(f'"{name}"' for name in others[:_CASES_NAMED])
    names += " and so on" if len(others) > _CASES_NAMED else ""
    template = "{own} Also in {count} more cases: {names}."
    return replace(worst, message=Phrase(template, own=worst.message, count=len(others), names=names))


def with_inputs(check: Check, units: UnitSystem) -> str:
    """A finding for the terminal, with the first of its inputs unless its words already give a path."""
    words = check.message.with_paths(units)
    tables = (path.rpartition(".")[0] for path in check.inputs if "." in path)
    if not check.inputs or any(f"{table}." in words or f"of {table} (" in words for table in tables):
        return words
    more = " and others" if len(check.inputs) > _INPUTS_NAMED else ""
    return f"{words} See {', '.join(check.inputs[:_INPUTS_NAMED])}{more}."


def tagged_findings(checks: Sequence[Check], status: Status, units: UnitSystem) -> list[Finding]:
    """The failures or the warnings, a sentence each, as the terminal gives them."""
    tag = "FAIL" if status == "fail" else "Warning"
    return [
        Finding(tag, f"{check_name(check)}: {with_inputs(check, units)}", status)
        for check in findings(checks, status)
    ]


def check_table(checks: Sequence[Check], units: UnitSystem) -> Table:
    """Every check, the worst first."""
    return Table(_COLUMNS, [_line(check, units) for status in STATUSES for check in select(checks, status)])


def checks_chapter(checks: Sequence[Check], operating_case: str | None, units: UnitSystem) -> Chapter:
    """Every case's findings, and what one case passes: the others' passes would repeat the table.

    A metal temperature is that of its hottest case. The mechanical design's checks are of no one case.
    """
    amiss = [*findings(checks, "fail"), *findings(checks, "warn")]
    passed = [
        check
        for check in select(checks, "pass")
        if check.operating_case in (operating_case, None) or check.code in METAL_CHECKS
    ]
    # A code's checks of sections stand apart from its checks of the plant and its circuits.
    groups: dict[tuple[str, bool], list[Check]] = {}
    for check in passed:
        groups.setdefault((check.code, check.section is None), []).append(check)
    lines = [_line(check, units) for check in amiss]
    lines += [line for alike in groups.values() for line in _passes(alike, units)]
    note = Note(
        "A check that many sections pass takes one line, for the section closest to its limit. "
        "The JSON result holds every one."
    )
    return Chapter("Checks", [Table(_COLUMNS, lines), *[note] * (len(lines) < len(amiss) + len(passed))])


def _passes(alike: Sequence[Check], units: UnitSystem) -> list[Line]:
    sections = {check.section for check in alike}
    if len(sections) <= _SECTIONS_IN_FULL:
        return [_line(check, units) for check in alike]
    closest = min(alike, key=_margin)
    name = check_name(replace(closest, section=count(len(sections), "section")))
    same = len({check.message for check in alike}) == 1
    return [_line(closest, units, name, "Each: " if same else f"Closest, {closest.section}: ")]


def _margin(check: Check) -> float:
    """How far a value is from its limit: in kelvin, or as a share of a limit that is not zero."""
    if check.value is None or check.limit is None:
        return math.inf
    gap = abs(check.value - check.limit)
    return gap / abs(check.limit) if check.limit and check.kind is not Kind.TEMPERATURE else gap


def _line(check: Check, units: UnitSystem, name: str = "", opening: str = "") -> Line:
    # Its value only counts the ranges that are left, and would read as a measurement.
    counts = check.code == "correlation_range"
    cells: list[str | Cell] = [
        Cell(STATUSES[check.status], check.status, strong=True),
        name or check_name(check),
        *(("", "") if counts else told_apart(check.value, check.limit, check.kind, units)),
        check.kind.unit(units).symbol,
        opening + check.message.text(units),
    ]
    return Line(cells, "plain" if check.status == "pass" else check.status, path=first_input(check))


def default_line(default: Default, units: UnitSystem) -> tuple[str, str]:
    """What was not given, and what it was taken as."""
    return input_heading(default.path), default.value.text(units)


def provenance(notes: Sequence[str], steps: Sequence[Step], units: UnitSystem) -> Block:
    """The close of a document. It stays in one piece, so that the last page is never a few stray lines."""
    defaults = dict.fromkeys(default_line(each, units) for step in steps for each in step.defaults)
    methods = dict.fromkeys((each.topic, each.source) for step in steps for each in step.methods)
    taken = Table([Column("Not given in the case", 2), Column("Taken as", 3)], [Line(x) for x in defaults])
    sources = Table([Column("Topic", 1), Column("Method and source", 3)], [Line(x) for x in methods])
    chapters = [
        Chapter("Notes on the input", [Paragraph(for_reader(note, units)) for note in notes]),
        Chapter("Defaults used", [taken]),
        Chapter("Methods and sources", [sources], keep_whole=0.7),
    ]
    return Chapter("", chapters, keep_whole=0.52)
