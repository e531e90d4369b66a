"""Results as CSV: one row a point, a bid or a job."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from sizing.case.case import Project
from sizing.errors import HrsgkitError, InputError, Problem
from sizing.results.checks import Check
from sizing.units import Phrase
from templates.batch_report import (
    BatchReport,
    Gatherer,
    InputColumn,
    ResultColumn,
    check_codes,
    result_columns,
)
from templates.export.table import CellFormat, formatted_rows, input_headers, verdict_headers
from templates.fields import public_values

if TYPE_CHECKING:
    from costing.bids.results import BidResult, Comparison
    from costing.options import Option, Options
    from templates.fit_report import FitReport

_ROWS_AT_ONCE = 2048
_FORMULA = re.compile(r"[\t\r]|\s*[=+@＝＋＠－-]")
_is_plain_number = re.compile(r"-?[0-9][0-9.]*").fullmatch
# A lone sign, or a number in any convention with perhaps its unit. "-1/x" is neither.
_SIGNED_NUMBER = re.compile(
    r" *[+-](?:[.,]?[0-9](?:[0-9.,]|[ \xa0\u202f](?=[0-9]))*(?:[eE][+-]?[0-9]+)?"
    r"(?: ?(?:%|°?[A-Za-z][A-Za-z/]*))?)? *"
)


def batch_csv(report: BatchReport) -> Iterator[bytes]:
    headers = [*input_headers(report), *verdict_headers(report), *report.results]
    yield (",".join(map(_cell, headers)) + "\n").encode()
    for rows in formatted_rows(report, CellFormat(_cell, "%.9g", ","), _ROWS_AT_ONCE):
        yield ("\n".join(rows) + "\n").encode()


def record_csv(record: Any) -> bytes:
    return _csv([record], InputColumn("title", [record.title]), {})


def comparison_csv(comparison: "Comparison") -> bytes:
    """By rank, then the rejected bids with their causes."""
    bids, rejected = comparison.bids, comparison.rejected
    errors: dict[int, HrsgkitError] = {
        place: InputError(Problem("", cause) for cause in bid.causes)
        for place, bid in enumerate(rejected, len(bids))
    }
    names = [*(bid.name for bid in bids), *(bid.name for bid in rejected)]
    currency = ResultColumn(("currency",), None, comparison.currency)
    decision = [
        ResultColumn(("recommended",), None, comparison.recommended or ""),
        ResultColumn(("decision",), None, comparison.headline),
    ]

    def in_words(bid: "BidResult") -> list[ResultColumn]:
        lists = {"exclusions": "; ".join(bid.exclusions), "questions": " ".join(map(str, bid.questions))}
        return [ResultColumn((key,), None, text) for key, text in lists.items()]

    return _csv(bids, InputColumn("name", names), errors, currency, *decision, more=in_words)


def options_csv(found: "Options") -> bytes:
    """Doing nothing has no row. The rejected options come last, with their causes."""
    errors: dict[int, HrsgkitError] = {
        place: InputError(Problem("", cause) for cause in each.causes)
        for place, each in enumerate(found.rejected, len(found.options))
    }
    names = [*(each.name for each in found.options), *(each.name for each in found.rejected)]

    def columns(option: "Option") -> list[ResultColumn]:
        """Every file has the same columns, whichever of them its options leave empty."""
        cells = [(field, value) for field, value in public_values(option) if not isinstance(value, tuple)]
        return [
            ResultColumn(("recommended",), None, option.name == found.recommended),
            *(
                ResultColumn(
                    (field.name,), field.kind, value.with_paths() if isinstance(value, Phrase) else value
                )
                for field, value in cells
                if field.name != "name"
            ),
        ]

    return _csv(found.options, InputColumn("name", names), errors, own=columns)


def fit_csv(report: "FitReport") -> bytes:
    """One row a factor, the gas flow's last."""

    def columns(factor: Any) -> list[ResultColumn]:
        cells = ((field, value) for field, value in public_values(factor) if field.name != "checks")
        return [ResultColumn((field.name,), field.kind, value) for field, value in cells]

    factors, currency = report.factors, ResultColumn(("currency",), None, report.loss.currency or "")
    return _csv(factors, InputColumn("name", [each.name for each in factors]), {}, currency, own=columns)


def _csv(
    records: Sequence[Any],
    names: InputColumn,
    errors: Mapping[int, HrsgkitError],
    *shared: ResultColumn,
    more: Callable[[Any], Sequence[ResultColumn]] = lambda record: (),
    own: Callable[[Any], Sequence[ResultColumn]] | None = None,
) -> bytes:
    results = Gatherer(len(names.cells))
    for row, record in enumerate(records):
        results.add(
            np.array([row]), [*shared, *(own or _distinct_columns)(record), *more(record)], np.array([True])
        )
    checks = [*map(_checks, records), *([()] * len(errors))]
    # A CSV shows nothing of a batch's heading.
    batch = BatchReport(
        job="rate",
        title="",
        version="",
        project=Project(),
        inputs=(names,),
        grid=(),
        errors=errors,
        failed=[check_codes(each, "fail") for each in checks],
        warned=[check_codes(each, "warn") for each in checks],
        results=results.columns,
        notes=(),
    )
    return b"".join(batch_csv(batch))


def _cell(value: Any) -> str:
    if type(value) is str and _is_plain_number(value):  # as most of a wide table's copied cells are
        return value
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    if not isinstance(value, str):
        return f"{value + 0.0:.15g}"
    # A spreadsheet would run it.
    text = f"'{value}" if _FORMULA.match(value) and not _SIGNED_NUMBER.fullmatch(value) else str(value)
    return '"' + text.replace('"', '""') + '"' if re.search('[",;\t\r\n]', text) else text


def _distinct_columns(record: Any) -> Iterator[ResultColumn]:
    """Entries that share a name, such as the points of a scan, have no path; a curve fits no cell."""
    columns = [column for column in result_columns(record) if not isinstance(column.values, np.ndarray)]
    counts = Counter(column.key for column in columns)
    return (column for column in columns if counts[column.key] == 1)


def _checks(record: Any) -> Sequence[Check]:
    return next((value for field, value in public_values(record) if field.name == "checks"), ())
