"""Results as JSON: plain numbers, under keys that end in their unit."""

import json
from collections.abc import Iterator
from typing import Any

from templates.batch_report import BatchReport
from templates.export.table import input_headers, iso_times, result_values, verdict_columns, verdict_headers
from templates.fields import plain, tidy


def json_text(record: Any) -> str:
    return json.dumps(plain(record), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def plain_batch(report: BatchReport) -> dict[str, Any]:
    return _heading(report) | {"columns": dict(_columns(report))}


def batch_json(report: BatchReport) -> Iterator[bytes]:
    """`plain_batch`, with one line a column."""

    def text(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    heading = "".join(f"  {text(key)}: {text(value)},\n" for key, value in _heading(report).items())
    yield f'{{\n{heading}  "columns": {{'.encode()
    for place, (key, values) in enumerate(_columns(report)):
        yield f"{',' if place else ''}\n    {text(key)}: {text(values)}".encode()
    yield b"\n  }\n}\n"


def _heading(report: BatchReport) -> dict[str, Any]:
    return {
        "job": report.job,
        "title": report.title,
        "version": report.version,
        "notes": list(report.all_notes),
        "held": [each.path for each in report.held],
        "totals": plain(report.totals),
    }


def _columns(report: BatchReport) -> Iterator[tuple[str, list[Any]]]:
    """The columns of the CSV, with None for an empty cell."""
    for header, given in zip(input_headers(report), report.inputs, strict=True):
        yield header, [None if cell == "" else cell for cell in given.cells]
    verdicts: list[list[Any]] = [list(each) for each in verdict_columns(report)]
    if (timeline := report.timeline) is not None:
        starts = [each or None for each in iso_times(timeline.times)]
        verdicts += [starts, list(map(tidy, timeline.hours.tolist())), report.states()]
    yield from zip(verdict_headers(report), verdicts, strict=True)
    for key, column in report.results.items():
        values = result_values(column, report).tolist()
        yield key, list(map(tidy, values)) if column.is_float else values
