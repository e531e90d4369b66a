"""The plant as the fit sees it: factors in, chosen results out, for many rows and trials in one batch."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from correlations.arrays import Array, Indices, Values
from sizing.case.case import CaseModel
from sizing.errors import Problem
from sizing.jobs.operating_cases import by_enthalpy, design_inlets
from sizing.plant.performance import CHUNK, Solution
from sizing.plant.points import Points
from sizing.plant.source import supplied_gas
from sizing.rating.rate import solve_off_design
from sizing.results.plant import Performance

Steps = tuple[str, ...]
# Inputs by path, each one number or one for each row.
Trial = Mapping[str, Values]

GAS_FLOW = "gas flow"
FLOW_FACTOR = "gas.flow_factor"
USEFUL_HEAT: Steps = ("useful_heat",)

# The fields of a section or a circuit whose own fields the public result shows among its own.
_FLAT = ("transfer", "expansion")


def read_result(performance: Performance[Array], steps: Steps) -> Array | None:
    """None if the plant has no such result, or it is no number that changes from point to point."""
    if steps == USEFUL_HEAT:
        return np.sum([each.useful_heat for each in performance.circuits], axis=0)  # type: ignore[no-any-return]
    node: Any = performance.gas_path if steps[0] == "sections" else getattr(performance, steps[0], None)
    for step in steps[1:]:
        if isinstance(node, tuple):
            node = next((each for each in node if each.name == step), None)
        elif isinstance(node, dict):
            node = node.get(step)
        else:
            holders = (node, *(getattr(node, name, None) for name in _FLAT))
            node = next((getattr(each, step) for each in holders if hasattr(each, step)), None)
    return node if isinstance(node, np.ndarray) and node.ndim == 1 and node.dtype == float else None


class Model:
    """The factors are each tube section's in gas order, and then the gas flow's, as logarithms."""

    def __init__(self, design: CaseModel, points: Points) -> None:
        case = by_enthalpy(points.case)
        self.design, self.inlets = design, design_inlets(design, points.case)
        self.points = Points(case, points.varied or points.counted())
        self.case = case
        sections = case.tube_sections
        self.names = (*(each.name for each in sections), GAS_FLOW)
        self.paths = (*(f"section.{each.name}.bank.performance_factor" for each in sections), FLOW_FACTOR)
        self.leak_paths = tuple(f"section.{each.name}.bank.gas_leakage" for each in sections)
        banks = [case.bank_spec(each) for each in sections]
        factors = [*(bank.performance_factor or 1.0 for bank in banks), case.gas.flow_factor]
        self.stated: Array = np.log(factors)
        self.stated_leaks = [bank.gas_leakage or 0.0 for bank in banks]
        self._unset = dict(zip(self.paths + self.leak_paths, factors + self.stated_leaks, strict=True))
        self.failures: dict[int, Problem] = {}
        if case.gas.temperature is None:
            # The source's own temperature, given outright so that its error can be tried.
            temperature = supplied_gas(self.points).exhaust.temperature
            given = case.replace_values({"gas.temperature": float(np.nanmean(temperature))})
            self.points = Points(given, {**self.points.varied, "gas.temperature": temperature})

    def settings(self, factors: Array) -> dict[str, float]:
        return dict(zip(self.paths, np.exp(factors).tolist(), strict=True))

    def values(self, path: str, rows: Indices) -> Array:
        """An input at these rows, as the case and the table give it."""
        for given in (path, f"bank.{path.rpartition('.')[2]}" if path in self._unset else path):
            if given in self.points.varied:
                return self.points.varied[given][rows]
        return np.full(len(rows), self._unset[path] if path in self._unset else self.points.case.value(path))

    def gas_flow(self, rows: Indices) -> Array:
        """As it is read, stated or derived, before its factor."""
        points = self.points.take(rows)
        return supplied_gas(points).exhaust.flow / points.values(FLOW_FACTOR)

    def rate(self, rows: Indices, trials: Sequence[Trial]) -> Solution:
        """Each trial at each of the rows, trial by trial."""
        varied = dict(self.points.take(np.tile(rows, len(trials))).varied)
        for path in dict.fromkeys(path for trial in trials for path in trial):
            given = self.values(path, rows)
            varied[path] = np.concatenate(
                [np.broadcast_to(each.get(path, given), len(rows)) for each in trials]
            )
        return solve_off_design(self.design, Points(self.points.case, varied), self.inlets)

    def predict(self, rows: Indices, trials: Sequence[Trial], results: Sequence[Steps]) -> Array:
        """(trials, rows, results). NaN where there is no rating."""
        at_once = max(1, 4 * CHUNK // len(rows))
        parts = [
            _results(self.rate(rows, trials[start : start + at_once]), results)
            for start in range(0, len(trials), at_once)
        ]
        return np.concatenate(parts).reshape(len(trials), len(rows), len(results))

    def predict_all(
        self, factors: Array, results: Sequence[Steps], progress: Callable[[float], None]
    ) -> Array:
        """(rows, results) at every row, keeping nothing else. Notes in `failures` why a row has no rating."""
        count = len(self.points)
        predicted = np.empty((count, len(results)))
        self.failures = {}
        for start in range(0, count, 2 * CHUNK):
            rows = np.arange(start, min(start + 2 * CHUNK, count))
            solution = self.rate(rows, [self.settings(factors)])
            predicted[rows] = _results(solution, results)
            self.failures |= {start + place: error.problems[0] for place, error in solution.faults.items()}
            progress((rows[-1] + 1) / count)
        return predicted


def _results(solution: Solution, results: Sequence[Steps]) -> Array:
    absent = np.full(len(solution.points), np.nan)
    found = (read_result(solution.performance, steps) for steps in results)
    return np.stack([absent if each is None else each for each in found], axis=1)
