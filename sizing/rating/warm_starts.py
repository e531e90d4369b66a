"""Starting values from solutions that are at hand: a sample of points, and a control's last trial.

They only save iterations. Every point still meets the solver's tolerance, and one that does not converge
from here starts again from the solver's own starting values.
"""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np

from correlations.arrays import Array, Indices, Mask
from sizing.case.topology import Topology
from sizing.plant.gas_side import Conditions, inlet_conditions, set_controls
from sizing.plant.jacobians import solve_each
from sizing.plant.points import Faults, Points
from sizing.rating import newton
from sizing.rating.drying_gas import may_condense
from sizing.rating.newton import Iterate, UAModel
from sizing.records import select_points

SAMPLE = 96
# A shorter batch does not repay its sample.
LEAST_BATCH = 4 * SAMPLE
_DEGREE = 6
_FIRST, _SECOND = np.array(list(combinations_with_replacement(range(_DEGREE + 1), 2))).T
# A plant's usual loads, as shares of its design point's gas flow, and of that gas's temperature over ambient.
_USUAL_LOADS = (0.45, 1.15), (0.8, 1.06)
_CORRECTED_LOADS = np.array([[-0.4, 0.1], [0.6, -0.2], [0.4, 0.7]])  # from −1 to 1 across those
# Unknowns, at five a cell. The corrections' cost grows with their square, and saves one step a point.
_MOST_CORRECTED = 160
_LARGEST_CORRECTED_STEP = 1e-3
# Of an input's range in the sample: how far beyond it the fit is used.
_MARGIN = 0.1
# Of each unknown's largest value. A fit that misses its own sample by more is no better than none.
_WORST_MISS = 0.05


@dataclass(frozen=True)
class SampleFit:
    """The unknowns as polynomials in the inputs, by least squares on a sample of points."""

    settings: tuple[str, ...]  # the sample's, by path; a trial may add others, as a pressure's floor
    varying: Mask  # by input
    middle: Array
    half_range: Array
    coefficients: Array  # (terms, unknowns)
    like: Iterate
    # (3 × unknowns, unknowns): what turns a step into a true Newton step, linear in the first two inputs.
    corrections: Array | None = None

    def scaled_inputs(self, conditions: Conditions) -> Array:
        """From −1 to 1 across the sample."""
        if np.count_nonzero(self.varying[2:]):
            inputs = _inputs(conditions, self.settings)[:, self.varying]
        else:
            inputs = np.array([conditions.inlet.flow, conditions.inlet.temperature]).T
        return (inputs - self.middle) / self.half_range

    def start(self, topology: Topology, ua_model: UAModel, conditions: Conditions) -> Iterate:
        """The `guess`, and where there are `corrections` one step on from it."""
        guess = self.guess(conditions)
        if self.corrections is None or np.count_nonzero(np.isnan(guess.duties)):
            return guess
        trial, step = newton.next_trial(topology, ua_model, conditions, guess)
        if not np.abs(step).max() < _LARGEST_CORRECTED_STEP:
            return trial
        values, terms = _flattened(guess), _linear_terms(self.scaled_inputs(conditions))
        change = terms[:, :, None] * (_flattened(trial) - values)[:, None]
        return _unflattened(values + change.reshape(len(values), -1) @ self.corrections, self.like)

    def guess(self, conditions: Conditions) -> Iterate:
        """NaN at a point beyond the sample, or where the fit gives a drum no steam."""
        scaled = self.scaled_inputs(conditions)
        values = _terms(scaled) @ self.coefficients
        guess = _unflattened(values, self.like)
        unfit = (np.abs(scaled) > 1 + 2 * _MARGIN).any(axis=1) | guess.dry(conditions).any(axis=1)
        guess.duties[unfit] = np.nan
        np.maximum(guess.squared_drops, 0.0, out=guess.squared_drops)
        return guess


def fit_sample(topology: Topology, ua_model: UAModel, points: Points) -> SampleFit | None:
    """With the controls shut, as in their first trial. None for a batch that is short, wet or not smooth."""
    if len(points) < LEAST_BATCH:
        return None
    sample = points.take(_sampled(points))
    faults = Faults(len(sample))
    with np.errstate(all="ignore"):
        return _fitted(topology, ua_model, inlet_conditions(topology, sample, faults), faults.found)


@np.errstate(all="ignore")
def fit_loads(topology: Topology, ua_model: UAModel) -> SampleFit | None:
    """As `fit_sample`, on a grid of gas flows and temperatures round those of the topology's own case."""
    faults = Faults(1)
    design = inlet_conditions(topology, Points(topology.case), faults)
    if faults.errors:
        return None
    # Chebyshev's nodes, on which a polynomial does not swing near the ends.
    nodes = np.cos(np.linspace(0, np.pi, _DEGREE + 1))
    grid = np.array(np.meshgrid(nodes, nodes)).reshape(2, -1).T
    fit = _fitted(topology, ua_model, _at_loads(topology, design, grid), np.zeros(len(grid), dtype=bool))
    if fit is None or fit.coefficients.shape[1] > _MOST_CORRECTED:
        return fit
    return replace(fit, corrections=_corrections(topology, ua_model, fit, design))


def _at_loads(topology: Topology, design: Conditions, loads: Array) -> Conditions:
    """`loads` is (points, 2): the gas's flow and temperature, from −1 to 1 across their usual ranges."""
    flows, warmth = (np.interp(at, (-1, 1), ends) for at, ends in zip(loads.T, _USUAL_LOADS, strict=True))
    spread = design.take(np.zeros(len(loads), dtype=np.intp))
    gas, ambient = spread.exhaust, spread.ambient_temperature
    gas = replace(gas, flow=gas.flow * flows).at_temperature(ambient + (gas.temperature - ambient) * warmth)
    return set_controls(topology.case, replace(spread, exhaust=gas), {})


def _corrections(topology: Topology, ua_model: UAModel, fit: SampleFit, design: Conditions) -> Array | None:
    """`SampleFit.corrections`, by finite differences at three loads.

    A step from x leads to G(x), with properties and coefficients held. With J the derivative of G, the
    solution is at x + (G(x) − x)·(I − J)⁻¹.
    """
    scales = np.maximum(_scales(fit.like), 1e-9)
    count, steps = len(scales), 1e-6 * scales
    conditions = _at_loads(topology, design, _CORRECTED_LOADS.repeat(count + 1, axis=0))
    trials = _flattened(fit.guess(conditions)) + np.tile(np.eye(count + 1, count, -1) * steps, (3, 1))
    led = _flattened(newton.next_trial(topology, ua_model, conditions, _unflattened(trials, fit.like))[0])
    led = led.reshape(3, count + 1, count)
    matrices = np.eye(count) - (led[:, 1:] - led[:, :1]) / steps
    inverses = solve_each(matrices, np.broadcast_to(np.eye(count), matrices.shape)) * scales / scales[:, None]
    at_loads = _linear_terms(fit.scaled_inputs(conditions)[:: count + 1])
    corrections = solve_each(at_loads[None], inverses.reshape(1, 3, -1)).reshape(-1, count)
    return corrections if np.isfinite(corrections).all() else None


def _linear_terms(scaled: Array) -> Array:
    return np.concatenate([np.ones((len(scaled), 1)), scaled[:, :2]], axis=1)


def _fitted(topology: Topology, ua_model: UAModel, conditions: Conditions, skip: Mask) -> SampleFit | None:
    if may_condense(conditions).any():
        return None
    found, converged = newton.solve(topology, ua_model, conditions, skip)
    sound = converged & ~found.dry(conditions).any(axis=1)
    if sound.sum() < len(sound) / 2:
        return None
    settings = tuple(conditions.settings)
    inputs, values = _inputs(conditions, settings)[sound], _flattened(found)[sound]
    low, high = inputs.min(axis=0), inputs.max(axis=0)
    varying = high - low > 1e-9 * np.abs(high)
    varying[:2] = True
    middle, half_range = (high + low)[varying] / 2, np.maximum(high - low, 1e-9 * np.abs(high))[varying] / 2
    terms = _terms((inputs[:, varying] - middle) / half_range)
    if not np.isfinite(terms).all():
        return None
    coefficients = np.linalg.lstsq(terms, values, rcond=1e-6)[0]
    if (np.abs(terms @ coefficients - values) > _WORST_MISS * _scales(select_points(found, sound))).any():
        return None
    return SampleFit(settings, varying, middle, half_range, coefficients, found)


def _sampled(points: Points) -> Indices:
    """Each input's two extremes, and points spread by the golden ratio, which no daily cycle repeats."""
    spread = np.arange(SAMPLE) * 0.6180339887498949 % 1 * len(points)
    extremes = [end(values) for values in points.varied.values() for end in (np.argmin, np.argmax)]
    return np.unique(np.concatenate([spread, extremes]).astype(np.intp))


def _inputs(conditions: Conditions, settings: tuple[str, ...]) -> Array:
    """(points, inputs). The gas's flow and temperature come first, as they matter most.

    A point may lack a burner or a bypass that the sample had, and then that setting is zero.
    """
    gas = conditions.inlet
    columns = [
        gas.flow,
        gas.temperature,
        gas.gas.fraction("H2O"),
        gas.gas.fraction("CO2"),
        conditions.heat_loss,
        conditions.ambient_pressure,
        *(values for supply in conditions.supplies for values in vars(supply).values()),
        *(conditions.settings.get(path, 0.0) for path in settings),
        *(values for by_bank in conditions.banks.values() for values in by_bank.T),
    ]
    inputs = np.empty((len(gas.flow), len(columns)))
    for index, values in enumerate(columns):
        inputs[:, index] = values
    return np.where(np.isnan(inputs), 0.0, inputs)


def _terms(scaled: Array) -> Array:
    """Of a high degree in the first two inputs. Any other has its square, and its products with those two."""
    flow, temperature = np.vander(scaled.T[:2].ravel(), _DEGREE + 1, increasing=True).reshape(
        2, len(scaled), -1
    )
    main: Array = flow.take(_FIRST, axis=1) * temperature.take(_SECOND - _FIRST, axis=1)
    others = scaled[:, 2:]
    if not others.size:
        return main
    return np.hstack([main, others, others * others, others * scaled[:, :1], others * scaled[:, 1:2]])


def _flattened(solution: Iterate) -> Array:
    return np.concatenate([values.reshape(len(values), -1) for _, values in solution.arrays()], axis=1)


def _scales(solution: Iterate) -> Array:
    """For each column of `_flattened`, the largest value of its kind."""
    return np.concatenate(
        [np.full(values[0].size, np.abs(values).max(initial=0.0)) for _, values in solution.arrays()]
    )


def _unflattened(values: Array, like: Iterate) -> Iterate:
    parts, start = [], 0
    for _, each in like.arrays():
        stop = start + each[0].size
        parts.append(values[:, start:stop].reshape(len(values), *each.shape[1:]))
        start = stop
    return Iterate(*parts)


class WarmSolver:
    """Solves one chunk's points as often as their controls ask, each from its own last solution."""

    def __init__(self, topology: Topology, ua_model: UAModel, count: int, fit: SampleFit | None) -> None:
        self.topology, self.ua_model, self._count, self._fit = topology, ua_model, count, fit
        self._last: Iterate | None = None

    def solve(self, conditions: Conditions, skip: Mask) -> tuple[Iterate, Mask]:
        """At every point of the chunk."""
        return self._solved(np.arange(self._count), conditions, skip)

    def trial(self, rows: Indices, conditions: Conditions) -> tuple[Iterate, Mask]:
        """`rows` says which point each row is of. A point's first row is kept for its next trial."""
        found, converged = self._solved(rows, conditions, np.zeros(len(rows), dtype=bool))
        if found.drains is None:
            if self._last is None:
                shapes = ((self._count, *values.shape[1:]) for _, values in found.arrays())
                self._last = Iterate(*(np.full(shape, np.nan) for shape in shapes))
            points, first = np.unique(rows, return_index=True)
            for name, values in self._last.arrays():
                values[points] = getattr(found, name)[first]
            # A dry drum starts more surely from the solver's own values.
            self._last.duties[points[(~converged | found.dry(conditions).any(axis=1))[first]]] = np.nan
        return found, converged

    def _solved(self, rows: Indices, conditions: Conditions, skip: Mask) -> tuple[Iterate, Mask]:
        guess = None
        if self._last is not None:
            guess = select_points(self._last, rows)
        elif self._fit is not None:
            guess = self._fit.start(self.topology, self.ua_model, conditions)
        return newton.solve(self.topology, self.ua_model, conditions, skip, guess)
