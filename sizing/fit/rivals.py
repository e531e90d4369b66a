"""What the readings cannot tell apart, and the measurement that would help most."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import cholesky, solve_triangular
from scipy.sparse.csgraph import connected_components
from scipy.stats import chi2

from correlations.arrays import Array
from sizing.fit.errors import Errors, sensitivities
from sizing.fit.estimate import (
    RESOLUTION,
    Estimate,
    bounds,
    flat_covariance,
    for_each_factor,
    pulled_covariance,
    unexplained,
)
from sizing.fit.instruments import COVERAGE, Instrument, further_instruments
from sizing.fit.model import Trial
from sizing.results.fit import Cause, Explanation, NextMeasurement
from sizing.units import Kind, Measure, Phrase

_LEAKS = np.array([0.0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5])  # of the gas that does not leak already
_RULED_OUT = 0.999  # a rival is dropped only when it is clearly wrong: leaving one out misleads the most
_TRADING = 0.5  # the correlation from which two factors are said to trade against each other
# Assumed, in standard deviations: a reading may be off by much, and an input by less before it is noticed.
_MOST_WRONG = {"measured": 30.0, "input": 10.0, "held": 10.0}
_MOST_INSTRUMENTS = 3
_WORTH_MEASURING = 0.8  # of an interval's width


def inseparable(estimate: Estimate) -> tuple[tuple[str, ...], ...]:
    deviations = np.sqrt(np.diag(estimate.covariance))
    is_open = ~estimate.determined
    trades = np.abs(estimate.covariance / np.outer(deviations, deviations)) > _TRADING
    count, labels = connected_components(trades & np.outer(is_open, is_open))
    groups = (np.flatnonzero(labels == label) for label in range(count))
    return tuple(tuple(estimate.model.names[index] for index in each) for each in groups if len(each) > 1)


def _least(grid: Array, residuals: Array) -> tuple[float, float]:
    """The least χ² between the ends of a grid of trials, and where it is."""
    rated = np.isfinite(residuals).all(axis=1)
    if rated.sum() < 3:
        return np.inf, np.nan
    fine = np.linspace(grid[rated][0], grid[rated][-1], 1001)
    sums = (CubicSpline(grid[rated], residuals[rated])(fine) ** 2).sum(axis=1)
    return float(sums.min()), float(fine[sums.argmin()])


def _leaking(estimate: Estimate, sections: Sequence[int], share: float) -> Trial:
    model = estimate.model
    return {model.leak_paths[each]: 1 - (1 - model.stated_leaks[each]) * (1 - share) for each in sections}


def explanations(estimate: Estimate) -> Iterator[Explanation]:
    """Each single change that fits about as well as all the factors together."""
    model, fixed = estimate.model, max(estimate.factors_fixed, 1.0)
    if float((estimate.mismatch.as_written**2).sum()) - estimate.chi_square < chi2.ppf(0.95, fixed):
        return
    limit = estimate.chi_square + chi2.ppf(_RULED_OUT, max(fixed - 1, 1.0))
    count = len(model.leak_paths)
    grids = list(np.linspace(*bounds(model), 11).T)
    leaking = [*([each] for each in range(count)), *[list(range(count))] * (count > 1)]
    trials: list[Trial] = [
        {path: np.exp(each)} for path, grid in zip(model.paths, grids, strict=True) for each in grid
    ]
    trials += [_leaking(estimate, sections, each) for sections in leaking for each in _LEAKS]
    grids += [_LEAKS] * len(leaking)
    # In one batch: with controls, a rating costs nearly as much for one point as for a hundred.
    rated = np.split(estimate.mismatch.at(trials), np.cumsum([len(each) for each in grids[:-1]]))
    best = list(map(_least, grids, rated))
    for index, (least, at) in enumerate(best[: count + 1]):
        if least < limit and index < count:
            yield _explanation("performance_factor", model.names[index], np.exp(at))
        elif least < limit:
            yield _explanation("gas_flow_factor", None, np.exp(at))
    for index, (least, at) in enumerate(best[count + 1 :]):
        if least < limit and index < count:
            yield _explanation(
                "gas_leakage", model.names[index], 1 - (1 - model.stated_leaks[index]) * (1 - at)
            )
        elif least < limit:
            yield _explanation("gas_leakage", None, at)


def _explanation(cause: Cause, section: str | None, value: float) -> Explanation:
    words = {
        "performance_factor": 'a performance factor of {factor} in "{section}"',
        "gas_flow_factor": "a factor of {factor} on the gas flow",
        "gas_leakage": "{share} of the gas leaking round " + ('"{section}"' if section else "every bank"),
    }
    factor, share = Measure(round(value, 2), Kind.NUMBER), Measure(round(value, 3), Kind.FRACTION)
    phrase = Phrase(words[cause], factor=factor, share=share, section=section or "")
    return Explanation(cause=cause, section=section, value=float(value), words=phrase)


def lone_errors(estimate: Estimate) -> dict[Instrument, float]:
    """The instruments of which any one, too high by this amount, would make a sound plant read as it does.

    The readings need not disagree for that: the factors may have taken up the whole error.
    """
    mismatch, errors = estimate.mismatch, estimate.mismatch.errors
    as_written = mismatch.as_written
    limit = estimate.chi_square + chi2.ppf(0.95, max(estimate.factors_fixed - 1, 1.0))
    rows, found = errors.at.groups.centres, []
    for each, bias in errors.biases().items():
        shape = mismatch.whitened(bias)
        if each.path == "gas.flow" or not shape.any():  # that meter's error is a factor already
            continue
        size = shape @ as_written / (shape @ shape)
        left = float(((as_written - size * shape) ** 2).sum())
        if left < limit and abs(size) < _MOST_WRONG[each.role]:
            if each.role == "measured":
                values = errors.at.predicted[:, errors.at.results.index(each)]
            else:
                values = estimate.model.values(each.path, rows)
            found.append((left, each, float(size * each.deviation(each.systematic, values).mean())))
    return {each: error for _, each, error in sorted(found, key=lambda x: x[0])[:_MOST_INSTRUMENTS]}


def equal_leakage(estimate: Estimate, index: int, *, better: bool = False) -> float | None:
    """The leakage round a bank that fits as well as its factor does, or clearly `better`.

    The other factors are free.
    """
    model, factors = estimate.model, estimate.factors.copy()
    factors[index] = model.stated[index]
    trials = [{**model.settings(factors), **_leaking(estimate, [index], each)} for each in _LEAKS]
    others = np.delete(estimate.pulled_jacobian, index, axis=1)
    allowed = -chi2.ppf(0.99, 1) if better else chi2.ppf(_RULED_OUT, 1)
    best = unexplained(others, estimate.with_pull(estimate.residuals, factors))
    least, at = _least(_LEAKS, unexplained(others, estimate.with_pull(estimate.mismatch.at(trials), factors)))
    return 1 - (1 - model.stated_leaks[index]) * (1 - at) if least < best @ best + allowed else None


def next_measurement(estimate: Estimate) -> NextMeasurement | None:
    """The one that fixes the most factors, and among those the one that narrows the intervals most."""
    model, errors = estimate.model, estimate.mismatch.errors
    count = len(errors.at.results)
    every = [*errors.at.results, *further_instruments(model.case)]
    at = sensitivities(model, errors.at.groups, estimate.factors, every, errors.at.inputs)
    allowed = np.log1p(for_each_factor(model, RESOLUTION))
    is_read = errors.counts.sum(axis=0) > 0

    def widths(added: list[int]) -> tuple[Array, Array]:
        """With next to no pull, and with it."""
        counts = np.pad(errors.counts, ((0, 0), (0, len(every) - count)))
        counts[:, added] = errors.counts.max(axis=1, keepdims=True)
        extra = np.pad(errors.extra_scatter, (0, len(every) - count))
        wider: Errors = replace(errors, at=at, counts=counts, extra_scatter=extra)
        slopes = at.to_factors.reshape(len(allowed), -1)[:, wider.cells].T
        jacobian = solve_triangular(cholesky(wider.covariance(), lower=True), slopes, lower=True)
        flat, pulled = (each(model, jacobian) for each in (flat_covariance, pulled_covariance))
        return COVERAGE * np.sqrt(np.diag(flat)), COVERAGE * np.sqrt(np.diag(pulled))

    (_, now), ranked = widths([]), []
    seen = list(at.predicted[:, :count].T[is_read])
    for index in range(count, len(every)):
        values = at.predicted[:, index]
        if np.isnan(values).any() or any(np.allclose(values, each, rtol=1e-6) for each in seen):
            continue
        seen.append(values)
        flat, pulled = widths([index])
        fixes, ratios = (flat <= allowed) & ~estimate.determined, pulled / now
        if fixes.any() or ratios.min() < _WORTH_MEASURING:
            found = NextMeasurement(
                path=every[index].path,
                label=every[index].label,
                determines=tuple(name for name, fixed in zip(model.names, fixes, strict=True) if fixed),
                narrows=model.names[ratios.argmin()],
                narrows_to=float(ratios.min()),
            )
            ranked.append(((int(fixes.sum()), -float(np.log(ratios).sum())), found))
    return max(ranked, key=lambda each: each[0])[1] if ranked else None
