"""The campaign's own test of every figure of a result: that it is a number, and the same by another way."""

import math
import re
from collections.abc import Mapping
from functools import cache
from typing import get_args, get_type_hints

import numpy as np

import hrsgkit
from sizing.units import Phrase
from templates.batch_report import result_columns
from templates.fields import is_record, public_fields

AGREEMENT = 1e-4  # of a figure
# What does not depend on the job that gave the result.
COMPARED = ("summary", "source", "gas", "burner", "steam_turbine", "deaerator", "circuits", "sections")
COMPARED += ("consumer", "loop", "fan", "cost", "mechanical", "economics")
ABRIDGED = ("cost", "mechanical", "economics")  # of which a batch has only a part


def has_nan(text):
    return bool(re.search(r"\b(nan|inf)\b", text, re.IGNORECASE))


def report_of(result, view="overview"):
    """An overview lacks what is worked out only for a datasheet: the spread of the methods, and the risk."""
    return result._reported(view)


def columns_of(result):
    """Each figure of a result or a batch in SI, by the steps of its path."""
    report = report_of(result)
    columns = report.results.values() if isinstance(result, hrsgkit.BatchResult) else result_columns(report)
    return {each.steps: each.values for each in columns}


@cache
def _fields(record_class):
    """Each public field's name, the steps that it adds to a path, and whether it promises a value."""
    hints = get_type_hints(record_class)
    return [
        (each.name, () if each.flat else (each.name,), type(None) not in get_args(hints[each.name]))
        for each in public_fields(record_class)
    ]


def _leaves(value, found, steps=(), is_needed=True):
    """Adds each value below a record to `found`, with its path and whether it is promised."""
    if isinstance(value, float | int | str | Phrase | None):
        found.append((steps, value, is_needed))
    elif is_record(value):
        for name, step, is_promised in _fields(type(value)):
            _leaves(getattr(value, name), found, steps + step, is_promised)
    elif isinstance(value, tuple | list | Mapping):
        for key, entry in value.items() if isinstance(value, Mapping) else enumerate(value):
            _leaves(entry, found, (*steps, str(getattr(entry, "name", key))), is_needed)
    elif isinstance(value, np.ndarray | np.generic):
        _leaves(value.tolist(), found, steps, is_needed)
    return found


def _is_idle(columns, steps):
    """A circuit or a section with no flow has no state."""
    flow = columns.get((*steps[:-1], "fluid_flow"), columns.get((*steps[:-1], "flow")))
    return np.asarray(flow) == 0


def _listed(finding, paths):
    if paths:
        yield f"{finding} {'; '.join(paths[:4])}" + f" and {len(paths) - 4} more" * (len(paths) > 4)


def missing_figures(result, view="overview"):
    """Yields any NaN or infinity, in the cost and the mechanical design too, and in any text."""
    leaves = _leaves(report_of(result, view), [])
    columns, found = {steps: value for steps, value, _ in leaves}, []
    for steps, value, is_needed in leaves:
        if isinstance(value, Phrase | str):
            is_missing = has_nan(str(value))
        else:
            is_missing = isinstance(value, float) and not math.isfinite(value)
            is_missing = is_missing and (math.isinf(value) or (is_needed and not _is_idle(columns, steps)))
        found += [".".join(steps)] * is_missing
    yield from _listed("no number in", found)


def missing_in_batch(rated, plan):
    """The same of each point with a result. `plan` is a single result, which says what is promised."""
    needed = {steps for steps, _, is_needed in _leaves(report_of(plan), []) if is_needed}
    # Kern's comparison is with a section's target, so only the design point has it.
    needed = {steps for steps in needed if steps[-1] != "dirt_factor_required"}
    columns, ok, found = columns_of(rated), rated.ok, []
    for steps, values in columns.items():
        if values is None or np.asarray(values).dtype == float:
            values = np.array(values, dtype=float)
            is_missing = np.isinf(values) | (np.isnan(values) & (steps in needed) & ~_is_idle(columns, steps))
            found += [".".join(steps)] * bool((is_missing & ok).any())
    yield from _listed("no number in", found)


def differences(single, other, point=0):
    """Yields the figures of a result that another result, or one point of a batch, does not repeat."""
    theirs, found = columns_of(other), []
    is_batch = isinstance(other, hrsgkit.BatchResult)
    compared = set(COMPARED)
    if is_batch and report_of(single).assessment.operating_cases:
        # A single result has the worst loads and the year of all its operating cases. A row has its own.
        compared -= {"mechanical", "economics"}
    for steps, ours in columns_of(single).items():
        if steps[0] in compared and not (is_batch and steps[0] in ABRIDGED and steps not in theirs):
            value = theirs.get(steps)
            value = value[point] if isinstance(value, np.ndarray) else value
            if not _agree(ours, value):
                found.append(f"{'.'.join(steps)} ({ours} and {value})")
    yield from _listed("it differs in", found)
    if is_batch:
        assessment = report_of(single).assessment
        own = (each for each in assessment.checks if each.operating_case in (None, assessment.operating_case))
        failed = {each.code for each in own if each.status == "fail"}
        yield from _listed("only one fails", sorted(failed ^ set(other.failed_checks[point])))


def _agree(one, other):
    if isinstance(one, str) or isinstance(other, str):
        return one == other
    one, other = (math.nan if each is None else float(each) for each in (one, other))
    return math.isclose(one, other, rel_tol=AGREEMENT, abs_tol=1e-6) or (
        math.isnan(one) and math.isnan(other)
    )
