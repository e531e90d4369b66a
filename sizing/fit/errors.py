"""The errors of the readings, as a covariance of their means over groups of like rows.

Rows are grouped because their errors are not independent: a year of them holds each instrument's bias once.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.distance import cdist

from correlations.arrays import Array, Indices
from sizing.fit.instruments import Instrument
from sizing.fit.model import FLOW_FACTOR, USEFUL_HEAT, Model, Trial
from sizing.units import Kind

# Assumed: errors last from one row to the next, so no table counts for more independent rows than this.
MOST_INDEPENDENT_ROWS = 100
# Assumed: beyond its offset, a systematic error changes with the load by this share of its variance. Without
# it, the small changes of the results with load would seem to tell any faults apart, given enough rows.
CHANGING_SHARE = 0.1
# Assumed: a standard deviation of how a bank's true factor changes with load. No correlation follows the load
# exactly, and fouling is a resistance, not a factor.
CHANGING_FACTOR = 0.02
STEP = 0.005  # of a factor's logarithm, for its derivative


@dataclass(frozen=True)
class Groups:
    members: tuple[Indices, ...]
    centres: Indices  # the row of each that is nearest its mean
    changing: Array  # (groups, groups): covariance of the part of a unit error that changes with load


def group_rows(model: Model, rows: Indices, most: int) -> Groups:
    """Halves the group whose inputs spread most, until there are enough."""
    inputs = np.stack([values[rows] for values in model.points.varied.values()], axis=1)
    inputs = inputs[:, np.ptp(inputs, axis=0) > 0]
    scaled = (inputs - inputs.mean(axis=0)) / inputs.std(axis=0) / np.sqrt(max(inputs.shape[1], 1))
    if not scaled.size:
        return Groups((rows,), rows[:1], np.full((1, 1), CHANGING_SHARE))
    parts = [np.arange(len(rows))]
    spreads = [scaled.var(axis=0) * len(rows)]
    while len(parts) < most and spreads[widest := int(np.argmax(np.max(spreads, axis=1)))].max() > 1e-9:
        part, along = parts.pop(widest), spreads.pop(widest).argmax()
        low = scaled[part, along] < scaled[part, along].mean()
        parts += [part[low], part[~low]]
        spreads += [scaled[each].var(axis=0) * len(each) for each in parts[-2:]]
    centres = np.array([each[cdist(scaled[each], [scaled[each].mean(axis=0)]).argmin()] for each in parts])
    changing = CHANGING_SHARE * np.exp(-cdist(scaled[centres], scaled[centres]) / 2)
    return Groups(tuple(rows[each] for each in parts), rows[centres], changing)


@dataclass(frozen=True)
class Sensitivities:
    """At the groups' centres. The last two axes of each array are (groups, results)."""

    results: Sequence[Instrument]
    inputs: Sequence[Instrument]
    groups: Groups
    predicted: Array
    to_factors: Array  # to each factor's logarithm
    to_bias: Array  # to one standard deviation of each input's systematic error
    to_noise: Array  # and of its random error
    heat_to_factors: Array  # (factors,): of the mean useful heat

    def deviations(self, which: str) -> Array:
        """(groups, results): the results' own `systematic` or `random` errors."""
        columns = zip(self.results, self.predicted.T, strict=True)
        own = np.stack([each.deviation(getattr(each, which), values) for each, values in columns], axis=1)
        # A share of a result that is zero throughout, such as a shut spray, would weigh without limit.
        return np.where(own > 0, own, 1e-3 * np.maximum(np.abs(np.nan_to_num(self.predicted)), 1.0))

    def row_scatter(self) -> Array:
        """(results,): the standard deviation of measured less predicted that random errors should give."""
        variance = self.deviations("random") ** 2 + (self.to_noise**2).sum(axis=0)
        scatter: Array = np.sqrt(variance.mean(axis=0))
        return scatter

    def change_with_load(self, first: Indices, second: Indices) -> Array:
        """(results,): the standard deviation of what their loads alone put between two sets of rows."""
        weights = np.array(
            [np.isin(second, each).mean() - np.isin(first, each).mean() for each in self.groups.members]
        )
        banks = CHANGING_FACTOR / CHANGING_SHARE**0.5 * self.to_factors[:-1]
        shapes = np.concatenate([[self.deviations("systematic")], self.to_bias, banks]) * weights[:, None]
        change: Array = np.sqrt(np.einsum("egr,gh,ehr->r", shapes, self.groups.changing, shapes))
        return change


def factor_trials(model: Model, factors: Array) -> list[Trial]:
    """At these factors, and with each in turn a step higher."""
    return [model.settings(each) for each in (factors, *(factors + STEP * np.eye(len(factors))))]


def sensitivities(
    model: Model, groups: Groups, factors: Array, results: Sequence[Instrument], inputs: Sequence[Instrument]
) -> Sensitivities:
    trials, centres, sizes = factor_trials(model, factors), groups.centres, []
    for each in inputs:
        # The gas flow's error is tried through its factor, since a source may give the flow.
        is_flow = each.path == "gas.flow"
        values = model.gas_flow(centres) if is_flow else model.values(each.path, centres)
        step = 0.5 if each.kind is Kind.TEMPERATURE else np.maximum(0.005 * values, 1e-4)
        shifted = {FLOW_FACTOR: np.exp(factors[-1]) * (1 + step / values)} if is_flow else {}
        trials.append({**trials[0], **(shifted or {each.path: values + step})})
        sizes.append([each.deviation(which, values) / step for which in (each.systematic, each.random)])
    rated = model.predict(centres, trials, [*(each.steps for each in results), USEFUL_HEAT])
    changes = np.nan_to_num(rated[1:] - rated[0])
    to_factors, to_inputs = changes[: len(factors)] / STEP, changes[len(factors) :, :, :-1]
    to_bias, to_noise = np.swapaxes(sizes, 0, 1)[..., None] * to_inputs
    heat = np.average(to_factors[:, :, -1], axis=1, weights=[len(each) for each in groups.members])
    return Sensitivities(
        results, inputs, groups, rated[0, :, :-1], to_factors[..., :-1], to_bias, to_noise, heat
    )


@dataclass(frozen=True)
class Errors:
    """The errors of the groups' means, over the cells (group, result) that have readings, flattened."""

    at: Sensitivities
    counts: Array  # (groups, results): readings in each cell
    extra_scatter: Array  # (results,): variance that the rows show beyond that which was expected
    doubts: dict[Instrument, float] = field(default_factory=dict)  # a suspect's error, in standard deviations
    widening: float = 1.0

    @property
    def cells(self) -> Indices:
        return np.flatnonzero(self.counts > 0)

    def biases(self) -> dict[Instrument, Array]:
        """What one standard deviation too high in each instrument adds to measured less predicted."""
        own, unit = self.at.deviations("systematic"), np.eye(len(self.at.results))
        shapes = [*(own * each for each in unit), *(-self.at.to_bias)]
        every = zip([*self.at.results, *self.at.inputs], shapes, strict=True)
        return {each: shape.ravel()[self.cells] for each, shape in every}

    def covariance(self, *, offsets: bool = True) -> Array:
        """Without `offsets`, only the errors that differ from one set of rows to another."""
        group, result = np.divmod(self.cells, self.counts.shape[1])
        changing = self.at.groups.changing[np.ix_(group, group)]
        total = np.zeros_like(changing)
        for each, shape in self.biases().items():
            # The gas flow's offset is the factor that is being fitted.
            offset = offsets and (each.role == "measured" or each.path != "gas.flow")
            total += np.outer(shape, shape) * (offset + changing) * (1 + self.doubts.get(each, 0.0) ** 2)
        banks = CHANGING_FACTOR * self.at.to_factors[:-1].reshape(-1, self.counts.size)[:, self.cells]
        total += banks.T @ banks * changing / CHANGING_SHARE
        # Rows are grouped by their inputs as read, so the inputs' noise does not average out within a group.
        noise = self.at.to_noise.reshape(len(self.at.inputs), -1)[:, self.cells]
        total += noise.T @ noise * (group[:, None] == group)
        share = np.minimum(1.0, MOST_INDEPENDENT_ROWS / np.maximum(self.counts.sum(axis=0), 1))
        independent = np.maximum(self.counts * share, 1.0)[group, result]
        own = self.at.deviations("random")[group, result] ** 2 + self.extra_scatter[result]
        covariance: Array = (total + np.diag(own / independent)) * self.widening**2
        return covariance
