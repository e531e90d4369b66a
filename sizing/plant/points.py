"""A case at a batch of operating points, and why some of them have no result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from correlations.arrays import Array, Mask
from sizing.case.case import CaseModel
from sizing.errors import HrsgkitError, InputError, NoDutyError, NoSolutionError, Problem
from sizing.units import Kind, Measure, Phrase

MessageField = Phrase | tuple[Array | float, Kind] | str


@dataclass(frozen=True)
class Points:
    """`varied` holds SI values by operating path, one a point. With none, the case is a batch of one.

    A varied path must be one that the case gives, or has a default for: which keys are given is the
    plant's structure. Species of the analysis are fractions, and are normalised at each point.
    """

    case: CaseModel
    varied: Mapping[str, Array] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(next(iter(self.varied.values()))) if self.varied else 1

    def values(self, path: str, default: float = np.nan) -> Array:
        """The input at each point; `default` where the case leaves it open."""
        if path in self.varied:
            return self.varied[path]
        value = self.case.value(path)
        values = np.empty(len(self))
        values.fill(default if value is None else value)
        return values

    def take(self, indices: Any) -> "Points":
        varied = self.varied or self.counted()
        return Points(self.case, {path: values[indices] for path, values in varied.items()})

    def counted(self) -> dict[str, Array]:
        """An input that every case has, to carry the number of points where nothing else would."""
        return {"gas.heat_loss": self.values("gas.heat_loss")}

    def case_at(self, index: int) -> CaseModel:
        return self.case.replace_values({path: float(values[index]) for path, values in self.varied.items()})


class Faults:
    """The first cause found at each point. A message's field is text, or values by point with their kind."""

    def __init__(self, count: int) -> None:
        self.errors: dict[int, HrsgkitError] = {}
        self.found: Mask = np.zeros(count, dtype=bool)

    def refuse(self, where: Mask, path: str, template: str, /, **fields: MessageField) -> None:
        """The input is wrong at these points."""
        self._add(InputError, where, path, template, fields)

    def impossible(self, where: Mask, path: str, template: str, /, **fields: MessageField) -> None:
        """Physics allows no solution at these points."""
        self._add(NoSolutionError, where, path, template, fields)

    def needless(self, where: Mask, path: str, template: str, /, **fields: MessageField) -> None:
        """The whole plant is asked for no heat at these points."""
        self._add(NoDutyError, where, path, template, fields)

    def adopt(self, errors: Mapping[int, HrsgkitError]) -> None:
        """Take on those of a part that was solved apart."""
        self.errors = dict(errors) | self.errors
        self.found[list(errors)] = True

    def _add(
        self,
        error: Callable[[Problem], HrsgkitError],
        where: Mask,
        path: str,
        template: str,
        fields: dict[str, MessageField],
    ) -> None:
        if not np.count_nonzero(where):
            return
        for point in np.flatnonzero(where & ~self.found).tolist():
            words = {name: _at(field, point) for name, field in fields.items()}
            self.errors[point] = error(Problem(path, Phrase(template, **words)))
        self.found |= where


def _at(field: MessageField, point: int) -> Measure | Phrase | str:
    if isinstance(field, Phrase | str):
        return field
    values, kind = field
    return Measure(float(values[point] if isinstance(values, np.ndarray) else values), kind)
