"""Generalised least squares for the factors, their intervals, and the test for a wrong instrument."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import least_squares
from scipy.stats import chi2

from correlations.arrays import Array, Mask
from correlations.caching import cached_property
from sizing.fit.errors import STEP, Errors, factor_trials
from sizing.fit.instruments import COVERAGE, Instrument
from sizing.fit.model import Model, Trial

# Each pair is for a section's factor, and for the gas flow's.
LOWEST, HIGHEST = (0.1, 0.5), (2.0, 1.5)
# A weak pull to the case's own factors, as a standard deviation of the logarithm. It picks one answer where
# many fit. The intervals are found with a pull this many times weaker, so that it narrows none of them.
_PULL, _WEAKER = (0.5, 0.15), 20.0
# A factor is determined if its interval reaches no further than this, or twice as far and clear of the case.
RESOLUTION = (0.2, 0.05)
SUSPECT = 3.0  # standard deviations
_AS_GOOD = 6.0  # in χ²: a suspect that explains this much less than the best is not one
_UNLIKELY = 10.0  # nor is one that would have to be this many times further out of its tolerance
_CHANCE = 0.001  # of the misfit, under which the model is said not to fit


def for_each_factor(model: Model, pair: tuple[float, float]) -> Array:
    return np.array([pair[0]] * (len(model.names) - 1) + [pair[1]])


def bounds(model: Model) -> tuple[Array, Array]:
    """Of the logarithms. They make room round a case whose own factors are near or past them."""
    low, high = (np.log(for_each_factor(model, pair)) for pair in (LOWEST, HIGHEST))
    return np.minimum(low, model.stated - 0.2), np.maximum(high, model.stated + 0.2)


def flat_covariance(model: Model, jacobian: Array) -> Array:
    """Of the factors' logarithms, from whitened derivatives, with next to no pull."""
    pull = np.diag((_WEAKER * for_each_factor(model, _PULL)) ** -2.0)
    return np.linalg.inv(jacobian.T @ jacobian + pull)


def pulled_covariance(model: Model, jacobian: Array) -> Array:
    return np.linalg.inv(jacobian.T @ jacobian + np.diag(for_each_factor(model, _PULL) ** -2.0))


def unexplained(columns: Array, vectors: Array) -> Array:
    """What is left of each vector, along the last axis, once any mix of the columns is taken off."""
    basis = np.linalg.qr(columns)[0]
    left: Array = vectors - vectors @ basis @ basis.T
    return left


@dataclass(frozen=True)
class Mismatch:
    """Measured less predicted for the groups' means, scaled so that its errors are independent, and one."""

    model: Model
    errors: Errors
    targets: Array  # (groups, results): what each group's centre would read, were it the group's mean

    @cached_property
    def _root(self) -> Array:
        root: Array = cholesky(self.errors.covariance(), lower=True)
        return root

    def whitened(self, cells: Array) -> Array:
        """Along the last axis."""
        scaled: Array = solve_triangular(self._root, cells.T, lower=True, check_finite=False).T
        return scaled

    @cached_property
    def as_written(self) -> Array:
        residuals: Array = self.at([{}])[0]
        return residuals

    def at(self, trials: Sequence[Trial]) -> Array:
        """(trials, cells). NaN for a trial that has no rating."""
        at = self.errors.at
        predicted = self.model.predict(at.groups.centres, trials, [each.steps for each in at.results])
        return self.whitened((self.targets - predicted).reshape(len(trials), -1)[:, self.errors.cells])


@dataclass(frozen=True)
class Estimate:
    mismatch: Mismatch
    factors: Array  # logarithms
    residuals: Array  # whitened
    jacobian: Array  # of those, (cells, factors)
    converged: bool

    @property
    def model(self) -> Model:
        return self.mismatch.model

    @cached_property
    def covariance(self) -> Array:
        return flat_covariance(self.model, self.jacobian)

    @cached_property
    def pulled(self) -> Array:
        return pulled_covariance(self.model, self.jacobian)

    @property
    def chi_square(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def factors_fixed(self) -> float:
        """How many of the factors, or mixes of them, the readings fix."""
        return float(np.trace(self.pulled @ self.jacobian.T @ self.jacobian))

    @property
    def spare_readings(self) -> float:
        return len(self.residuals) - self.factors_fixed

    @property
    def misfit(self) -> float | None:
        """The Birge ratio. None with no reading to spare."""
        return None if self.spare_readings < 0.5 else float(np.sqrt(self.chi_square / self.spare_readings))

    @property
    def fits(self) -> bool:
        return bool(chi2.sf(self.chi_square, max(self.spare_readings, 1.0)) > _CHANCE)

    @property
    def at_bounds(self) -> Mask:
        low, high = bounds(self.model)
        return (self.factors < low + 0.01) | (self.factors > high - 0.01)

    def with_pull(self, residuals: Array, factors: Array) -> Array:
        pull = (factors - self.model.stated) / for_each_factor(self.model, _PULL)
        return np.concatenate(
            [residuals, np.broadcast_to(pull, (*residuals.shape[:-1], len(pull.T)))], axis=-1
        )

    @property
    def pulled_jacobian(self) -> Array:
        return np.vstack([self.jacobian, np.diag(1 / for_each_factor(self.model, _PULL))])

    def instrument_tests(self) -> dict[Instrument, tuple[float, float]]:
        """Each one's error as the other readings show it, and that figure's standard deviation.

        Both are in the instrument's own standard deviations. One that no other reading checks is left out.
        """
        biases = self.mismatch.errors.biases()
        shapes = self.mismatch.whitened(np.array(list(biases.values())))
        seen = unexplained(self.pulled_jacobian, np.pad(shapes, ((0, 0), (0, len(self.factors)))))
        residuals = self.with_pull(self.residuals, self.factors)
        return {
            each: (float(shape @ residuals / weight), float(weight**-0.5))
            for each, shape, weight in zip(biases, seen, (seen**2).sum(axis=1), strict=True)
            if weight > 1e-3 and (each.role == "measured" or each.path != "gas.flow")
        }

    def suspects(self) -> dict[Instrument, float]:
        """Those of which any one, by this error in its standard deviations, would reconcile the readings."""
        tests = self.instrument_tests()
        scores = {each: (error / deviation) ** 2 for each, (error, deviation) in tests.items()}
        if (best := max(scores.values(), default=0.0)) < SUSPECT**2:
            return {}
        found = {
            each: tests[each][0] for each, score in scores.items() if score > min(best - _AS_GOOD, 0.8 * best)
        }
        least = min(map(abs, found.values()))
        return {each: error for each, error in found.items() if abs(error) < _UNLIKELY * least}

    @cached_property
    def intervals(self) -> tuple[Array, Array]:
        """Of the logarithms, within the bounds."""
        reach = COVERAGE * np.sqrt(np.diag(self.covariance))
        unpulled = self.factors - self.covariance @ self.jacobian.T @ self.residuals
        down, up = self._stretches(reach)
        low, high = bounds(self.model)
        ends = (
            np.minimum(self.factors, unpulled) - down * reach,
            np.maximum(self.factors, unpulled) + up * reach,
        )
        return np.maximum(ends[0], low), np.minimum(ends[1], high)

    def _stretches(self, reach: Array) -> Array:
        """(2, factors): how much further, down and up, than a straight line says before χ² has risen enough.

        A large bank passes nearly all the heat that it can, so a higher factor changes ever less.
        """
        stretches = np.ones((2, len(reach)))
        ends = [(side, index) for side in range(2) for index in np.flatnonzero(reach < 1.0)]
        start = self.with_pull(self.residuals, self.factors)
        for _ in range(3):
            if not ends:
                break
            steps = [
                (2 * side - 1)
                * stretches[side, index]
                * self.pulled[index]
                / np.sqrt(self.pulled[index, index])
                for side, index in ends
            ]
            tried = self.factors + COVERAGE * np.array(steps)
            found = self.with_pull(self.mismatch.at([self.model.settings(each) for each in tried]), tried)
            unsettled = []
            for (side, index), residuals in zip(ends, found, strict=True):
                others = np.delete(self.pulled_jacobian, index, axis=1)
                rise = np.linalg.norm(unexplained(others, residuals - start))
                if rise < COVERAGE:
                    stretches[side, index] *= min(COVERAGE / rise, 2.0)
                if rise < 0.9 * COVERAGE:
                    unsettled.append((side, index))
            ends = unsettled
        return stretches

    @cached_property
    def determined(self) -> Mask:
        (low, high), (lowest, highest) = self.intervals, bounds(self.model)
        reach = np.maximum(self.factors - low, high - self.factors)
        allowed = np.log1p(for_each_factor(self.model, RESOLUTION))
        is_clear = (high < self.model.stated) | (low > self.model.stated)
        is_narrow = (reach <= allowed) | (is_clear & (reach <= 2 * allowed))
        # With one factor held at a bound, the others have taken up what it could not.
        is_sound = self.converged and not self.at_bounds.any()
        determined: Mask = is_narrow & (low > lowest) & (high < highest) & is_sound
        return determined

    def repeatability(self) -> Array:
        """The ± of each logarithm from the errors that are not the instruments' offsets."""
        whitened = self.mismatch.whitened
        errors = whitened(whitened(self.mismatch.errors.covariance(offsets=False)).T)
        gain = self.covariance @ self.jacobian.T
        # What the readings do not fix at all is not repeatable either.
        unfixed = self.covariance - gain @ gain.T
        reach: Array = COVERAGE * np.sqrt(np.abs(np.diag(gain @ errors @ gain.T + unfixed)))
        return reach


def solve(mismatch: Mismatch, start: Array) -> Estimate:
    model, count = mismatch.model, len(mismatch.errors.cells)
    pull = for_each_factor(model, _PULL)

    @lru_cache(maxsize=2)  # one batch gives the residuals and their derivatives
    def rated(factors: tuple[float, ...]) -> tuple[Array, Array]:
        found = mismatch.at(factor_trials(model, np.array(factors)))
        slopes = np.nan_to_num(found[1:] - found[0]).T / STEP
        residuals = np.concatenate([found[0], (factors - model.stated) / pull])
        return residuals, np.vstack([slopes, np.diag(1 / pull)])

    # In steps from the start, so that the first trust region is as wide as the pull.
    low, high = bounds(model)
    start = np.clip(start, low + 1e-6, high - 1e-6)
    found = least_squares(
        lambda step: rated(tuple(start + step))[0],
        np.zeros(len(start)),
        jac=lambda step: rated(tuple(start + step))[1],
        bounds=(low - start, high - start),
        x_scale=pull,
        ftol=1e-3,
        xtol=0.02,  # of the way come; its square, 0.04 % of a factor, ends a search that starts there
        gtol=1e-3,
        max_nfev=40,
    )
    return Estimate(mismatch, start + found.x, found.fun[:count], found.jac[:count], found.status > 0)


def reconciled(first: Estimate) -> Estimate:
    """With each suspect trusted no further than its error, and all errors widened by any misfit left."""

    def again(estimate: Estimate, errors: Errors) -> Estimate:
        return solve(replace(estimate.mismatch, errors=errors), estimate.factors)

    estimate = first
    for _ in range(3):  # more than one instrument may be wrong
        errors = estimate.mismatch.errors
        if not (suspects := estimate.suspects()).keys() - errors.doubts.keys():
            break
        estimate = again(estimate, replace(errors, doubts=suspects | errors.doubts))
    if (misfit := estimate.misfit) is not None and misfit > 1:
        estimate = again(estimate, replace(estimate.mismatch.errors, widening=misfit))
    return estimate
