"""Write docs/result-keys.md from the result records. Run it after changing a field or its docstring."""

import ast
import inspect
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin, get_type_hints

import numpy as np

from costing.bids.results import Comparison
from costing.options import Options
from costing.totals import Totals
from sizing.pinch.results import Integration
from sizing.results.plant import ElementResult, SectionResult
from sizing.units import Kind, Phrase
from templates.fields import PublicField, public_fields
from templates.fit_report import FitReport
from templates.report import Report

PAGE = Path(__file__).with_name("result-keys.md")
HEAD = """\
# Result keys

<!-- Written by docs/write_result_keys.py from the docstrings of the records' fields. Edit those. -->

Every key of `--json` and `to_dict()`: of [a plant](#balance-size-rate-and-optimize),
[options](#options-beside-doing-nothing), [a fit](#fit-to-readings),
[bids](#compare), [a study](#integrate) and [many points](#sweep-and-rate---points). Keys may be added,
but are never renamed or removed.

- A key ends in its unit, whatever `--units` says. In [Python](python.md#results) it is an attribute without
  that ending. A share is a fraction, so 0.79 is 79 %. Money is in the result's `currency`.
- `[]` marks a list. A value that does not exist is null. A section has the keys of its bank, and a circuit
  those of the steam turbine, only where the plant has one.
- Numbers keep 12 significant figures, which removes the noise of unit conversion and claims no such accuracy.
- In `defaults`, sections that share one share a line, as `bank.KEY` or `section.*.KEY`, and are named unless
  it holds for all. What `size` chose is hardware, not a default.
- A CSV column is a path with names in place of `[]`, as `circuits.steam.flow_kg_s`.\
"""
# A batch is columns, not a record, so its few keys are described here.
BATCH = """\
## sweep and rate --points

| Key | Unit or type | Meaning |
|---|---|---|
| `job` | text | The job run at each point |
| `title` | text | The case's title |
| `version` | text | The release of hrsgkit |
| `notes` | list of text | Remarks on the input |
| `held` | list of text | Paths of the inputs that move as a plant runs, but have no column in the table |
| `totals` | [table](#totals) | Sums over a table with times. Null with no times |
| `columns` | by name: list | Each [column of the CSV](rate.md#the-outputs), with one value a point |\
"""
JOBS = {
    "balance, size, rate and optimize": Report,
    "options beside doing nothing": Options,  # "options" alone is the anchor of its list
    "fit to readings": FitReport,
    "compare": Comparison,
    "integrate": Integration,
}
TYPES = {bool: "true or false", int: "whole number", str: "text", Phrase: "text", Kind: "text"}


@cache
def meanings(record: type) -> dict[str, str]:
    """The docstring under each field of a record, inherited fields included."""
    found = {}
    for base in filter(is_dataclass, reversed(record.__mro__)):
        (definition,) = ast.parse(inspect.cleandoc("\n" + inspect.getsource(base))).body
        for field, below in pairwise(definition.body):
            if isinstance(field, ast.AnnAssign) and isinstance(below, ast.Expr):
                found[field.target.id] = " ".join(below.value.value.split()).removesuffix(".")
    return found


def meaning(record: type, field: PublicField) -> str:
    if field.name not in meanings(record):
        sys.exit(f"{record.__name__}.{field.name} is public, so it needs a one-line docstring under it.")
    return re.sub(r"\bNone\b", "Null", meanings(record)[field.name])


def types_in(hint: Any) -> Iterator[Any]:
    """The classes of a type hint, outermost first, without the keys of a mapping."""
    origin = get_origin(hint) or hint
    if origin is Literal:
        yield str
    elif origin is Annotated:
        yield from types_in(hint.__origin__)
    else:
        yield origin
        if not is_dataclass(origin):
            for inner in get_args(hint)[origin in (dict, Mapping) :]:
                yield from types_in(inner)


def unit(kind: Kind | None, types: list[Any]) -> str:
    if kind is None or kind is Kind.NUMBER:
        return next((words for each, words in TYPES.items() if each in types), "number")
    symbol = {Kind.FRACTION: "share", Kind.MONEY: "money"}.get(kind, kind.key_unit.symbol)
    return f"money{symbol}" if symbol.startswith("/") else symbol


def link(words: str, heading: str) -> str:
    anchor = re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
    return f"[{words}](#{anchor})"


class Tables:
    """The page's tables. A record's keys are listed where it first appears, and linked to from elsewhere."""

    def __init__(self) -> None:
        self.blocks: list[str] = []
        self.headings: dict[type, str] = {}  # of the records that have a table of their own
        self.listed_under: dict[type, str] = {}

    def add(self, record: type, heading: str, path: str) -> None:
        inner: list[tuple[type, str, str]] = []
        rows = list(self._rows(record, heading, path, inner))
        if record is SectionResult:  # catalysts and burners stand in the same list
            listed = {row.split("|")[1] for row in rows}
            others = self._rows(ElementResult, heading, path, inner)
            rows += [row for row in others if row.split("|")[1] not in listed]
        self.blocks.append(f"{'###' if path else '##'} {heading}")
        self.blocks.append("\n".join(["| Key | Unit or type | Meaning |", "|---|---|---|", *rows]))
        for each in inner:
            self.add(*each)

    def _rows(self, record: type, heading: str, path: str, inner: list[Any]) -> Iterator[str]:
        if record in self.listed_under:
            keys = ", ".join(f"`{field.key}`" for field in public_fields(record))
            yield f"| {keys} | {link('as above', self.listed_under[record])} | |"
            return
        self.listed_under[record] = heading
        hints = get_type_hints(record, include_extras=True)
        for field in public_fields(record):
            types = list(types_in(hints[field.name]))
            part = next(filter(is_dataclass, types), None)
            if field.flat:
                yield from self._rows(part, heading, path, inner)
                continue
            is_list = tuple in types or np.ndarray in types
            if part is None:
                is_truth = meaning(record, field).startswith("Whether")  # a batch holds these as `V`
                words = TYPES[bool] if is_truth else unit(field.kind, types)
            else:
                if part not in self.headings:
                    own_path = f"{path}{field.key}{'[]' if is_list else ''}"
                    self.headings[part] = f"`{own_path}`"
                    inner.append((part, self.headings[part], f"{own_path}."))
                words = link("tables" if is_list else "table", self.headings[part])
                words += f" of {unit(field.kind, types)}" if field.kind else ""
            words = f"list of {words}" if is_list else words
            words = f"by name: {words}" if dict in types or Mapping in types else words
            # A check or an instrument gives its kind as the unit's symbol.
            key = field.key.replace("kind", "unit") if Kind in types else field.key
            yield f"| `{key}` | {words} | {meaning(record, field)} |"


def page() -> str:
    tables = Tables()
    for jobs, record in JOBS.items():
        tables.add(record, jobs, "")
    tables.blocks.append(BATCH)
    tables.add(Totals, "`totals`", "totals.")
    return "\n\n".join([HEAD, *tables.blocks]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
