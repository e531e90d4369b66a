"""The public result of a job at many points."""

from collections.abc import Iterator, Sequence
from os import PathLike
from typing import Any

import numpy as np

from correlations.arrays import Mask
from hrsgkit.case import Case, input_files
from hrsgkit.outputs import Reported, write
from hrsgkit.result import Record, quantity
from sizing.hints import nearest
from sizing.units import Kind, UnitSystem
from templates.batch_report import BatchReport, ResultColumn
from templates.export.json import plain_batch
from templates.export.table import input_headers
from templates.report import View


class Part:
    """Part of a batch's result. It has the attributes of that part of a `Result`, each an array by point."""

    def __init__(self, report: BatchReport, steps: tuple[str, ...] = ()) -> None:
        self._report, self._steps = report, steps

    def _columns(self) -> dict[str, ResultColumn]:
        """A column under each name that leads on from here."""
        depth = len(self._steps)
        return {
            _name(column, depth): column
            for column in self._report.results.values()
            if column.steps[:depth] == self._steps
        }

    def __getitem__(self, name: str | int) -> Any:
        columns = self._columns()
        if not isinstance(name, str):
            name = list(columns)[name]
        if name not in columns:
            near = nearest(name, list(columns))
            hint = f"Did you mean {near!r}?" if near else f"It has {', '.join(columns)}."
            hint = hint if columns else f"No point has a result. {self._report.status(0)}"
            raise KeyError(f"{'.'.join(self._steps) or 'The batch'} has no {name!r}. {hint}")
        column = columns[name]
        if len(column.steps) > len(self._steps) + 1:
            return Part(self._report, (*self._steps, name))
        return _array(column, self._report.ok)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name == "name" and self._steps:
            return self._steps[-1]
        try:
            return Part.__getitem__(self, name)
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __iter__(self) -> Iterator[Any]:
        return (self[name] for name in self._columns())

    def __contains__(self, name: object) -> bool:
        return name in self._columns()

    def __dir__(self) -> list[str]:
        return [*self._columns(), *(name for name in dir(type(self)) if not name.startswith("_"))]

    def __repr__(self) -> str:
        return f"<{'.'.join(self._steps)}: {', '.join(self._columns())}>"


def _name(column: ResultColumn, depth: int) -> str:
    is_gauge = column.kind is Kind.GAUGE_PRESSURE and depth == len(column.steps) - 1
    return column.steps[depth] + ("_gauge" if is_gauge else "")


def _array(column: ResultColumn, ok: Mask) -> Any:
    values = column.at(ok)
    if column.is_float:
        return quantity(values, column.kind) if column.kind and column.kind.pint_unit else values
    types = set(map(type, values.tolist())) - {type(None)}
    return values.astype(bool) if types == {bool} else values.astype(float) if str not in types else values


class BatchResult(Reported):
    """What a job found at many points. It comes from `sweep`, or from `rate` with arrays.

    `summary`, `gas`, `circuits`, `sections` and so on are as in a `Result`, with one value a point in each
    array, and NaN where a point has none.
    """

    def __init__(self, report: BatchReport, case: Case, tables: Sequence[str | PathLike[str]] = ()) -> None:
        self._report, self._files = report, [*input_files(case), *tables]

    @property
    def status(self) -> list[str]:
        """For each point "ok", "off", or why it has no result."""
        return [self._report.status(point) for point in range(len(self))]

    @property
    def ok(self) -> Mask:
        """Whether each point has a result, which may still fail a check."""
        return self._report.ok.copy()

    @property
    def failed_checks(self) -> list[tuple[str, ...]]:
        """For each point, the codes of the checks that failed."""
        return [tuple(codes.split()) for codes in self._report.failed]

    @property
    def warnings(self) -> list[tuple[str, ...]]:
        """For each point, the codes of the checks that warned."""
        return [tuple(codes.split()) for codes in self._report.warned]

    @property
    def inputs(self) -> dict[str, list[str | float]]:
        """Each point's values, by a header such as "gas.flow [kg/s]"."""
        columns = zip(input_headers(self._report), self._report.inputs, strict=True)
        return {header: list(column.cells) for header, column in columns}

    @property
    def shape(self) -> tuple[int, ...]:
        """What to reshape an array to, for one axis a varied path."""
        return self._report.grid or (len(self),)

    @property
    def notes(self) -> tuple[str, ...]:
        return self._report.all_notes

    @property
    def totals(self) -> Any:
        """The sums over a table with times, as a record with the keys of the JSON's "totals"; or None."""
        return None if self._report.totals is None else Record(self._report.totals)

    @property
    def times(self) -> Any:
        """When each row of a table with times starts, as datetime64; or None."""
        return None if self._report.timeline is None else self._report.timeline.times.copy()

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints. Its "columns" are those of the CSV, as a DataFrame takes them."""
        return plain_batch(self._report)

    def to_frame(self) -> Any:
        """The rows and columns of the CSV, as a pandas DataFrame. Raises ImportError without pandas."""
        try:
            import pandas
        except ImportError as error:
            message = "to_frame() needs pandas. Install it with `pip install pandas`, or use to_dict()."
            raise ImportError(message, name="pandas") from error
        return pandas.DataFrame(self.to_dict()["columns"])

    def to_csv(self, path: str | PathLike[str]) -> None:
        """Write one row a point."""
        write(self._report, "csv", path, self._files)

    def to_xlsx(self, path: str | PathLike[str], units: UnitSystem = "si") -> None:
        """Write one row a point as a workbook, in "si" or "us" units."""
        write(self._report, "xlsx", path, self._files, units)

    def to_pdf(self, path: str | PathLike[str], units: UnitSystem = "si") -> None:
        """Write the charts, in "si" or "us" units."""
        write(self._report, "pdf", path, self._files, units)

    def _reported(self, view: View = "full") -> BatchReport:
        return self._report

    def _sources(self) -> Sequence[str | PathLike[str]]:
        return self._files

    def __len__(self) -> int:
        return len(self._report)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(Part(self._report), name)

    def __dir__(self) -> list[str]:
        return [*dir(Part(self._report)), *(name for name in dir(type(self)) if not name.startswith("_"))]

    def __repr__(self) -> str:
        report = self._report
        return (
            f"<BatchResult of {report.job} {report.title!r}: {np.count_nonzero(report.ok)} of {len(self)} "
            f"points have a result; {sum(map(bool, report.failed))} fail a check>"
        )
