"""The fit, from a plant's readings to its result."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from correlations.arrays import Array, Indices, Mask
from sizing.case.case import CaseModel
from sizing.errors import InputError, Problem
from sizing.fit import rivals, screening
from sizing.fit.checks import fit_checks
from sizing.fit.closure import closure
from sizing.fit.errors import Errors, Sensitivities, group_rows, sensitivities
from sizing.fit.estimate import SUSPECT, Estimate, Mismatch, reconciled, solve
from sizing.fit.instruments import COVERAGE, Instrument, instruments_of
from sizing.fit.model import USEFUL_HEAT, Model, read_result
from sizing.fit.readings import Observations
from sizing.fit.screening import Aside
from sizing.input_names import cause_of
from sizing.plant.performance import CHUNK, Solution
from sizing.records import select_points
from sizing.results.fit import (
    Finding,
    Fit,
    FittedInstrument,
    FittedMonth,
    FittedSection,
    MonthlyFactor,
    RowByRow,
    SetAside,
)
from sizing.results.plant import Performance
from sizing.units import Phrase

Progress = Callable[[float], None]

GROUPS, GROUPS_IN_A_MONTH = 16, 4
_MOST_PASSES = 4
_SETTLED = 0.3  # of a factor's standard deviation, between passes
_SAMPLE = 2 * CHUNK  # rows at which the loss is rated
_UNCHECKED = 30.0  # standard deviations: an error that must be larger to show would not be recognised


@dataclass(frozen=True)
class Matched:
    """The ratings are for pricing the loss, at an even sample of the rows used. None of them is NaN."""

    fit: Fit
    settings: dict[str, float]  # by input path: what makes the case the matched one
    rows: Indices  # that are rated, among those given
    weights: Array  # each rated row's share of the running time; they sum to one
    as_written: Performance[Array]
    matched: Performance[Array]
    restored: Performance[Array]  # at the fitted gas flow, with the case's own performance factors


def fit_readings(
    design: CaseModel, readings: Observations, progress: Progress = lambda share: None
) -> Matched:
    """`design` comes from `at_design_flows`. `progress` is told the share done, and may raise to cancel.

    The case has its banks. Raises InputError for a result that the plant lacks, or too few usable rows.
    """
    _refuse_unfit(readings)
    model = Model(design, readings.points)
    rows = _Rows(model, readings, *instruments_of(readings))
    before = predicted = rows.predict(model.stated, _part(progress, 0.0, 0.15))
    rows.screen(before)
    factors = model.stated
    for count in range(_MOST_PASSES):
        used = rows.usable(predicted, factors)
        first = solve(rows.mismatch(used, predicted, factors, GROUPS), factors)
        final = reconciled(first)
        moved = np.abs(final.factors - factors) / np.sqrt(np.diag(final.pulled))
        factors = final.factors
        predicted = rows.predict(
            factors, _part(progress, 0.7 - 0.55 * 0.4**count, 0.7 - 0.55 * 0.4 ** (count + 1))
        )
        if count and moved.max() < _SETTLED:
            break

    sample = _Sample.of(model, readings, used, factors)
    explanations = tuple(rivals.explanations(final))
    progress(0.8)
    low, high = np.exp(final.intervals)
    fit = Fit(
        gas_flow_factor=float(np.exp(factors[-1])),
        gas_flow_uncertainty=float(high[-1] - low[-1]) / 2,
        gas_flow_low=float(low[-1]),
        gas_flow_high=float(high[-1]),
        gas_flow_stated=float(np.exp(model.stated[-1])),
        gas_flow_finding=_finding(final, -1),
        sections=tuple(_sections(first, final, sample)),
        inseparable=rivals.inseparable(final),
        explanations=explanations,
        next_measurement=rivals.next_measurement(final),
        instruments=tuple(_instruments(rows, used, before, predicted, first, final)),
        closure=closure(
            {
                each.steps: values
                for each, values in zip(rows.results, rows.measured[sample.rows].T, strict=True)
            },
            sample.as_written,
            sample.matched,
        ),
        misfit=first.misfit,
        lost_heat=sample.useful_heat(sample.restored) - sample.useful_heat(sample.matched),
        lost_heat_uncertainty=_lost_heat_uncertainty(final, sample),
        months=tuple(_months(rows, used, predicted, final, _part(progress, 0.8, 1.0))),
        rows_given=len(readings.rows),
        rows_used=len(used),
        set_aside=rows.set_aside(),
        checks=(),
        row_by_row=RowByRow(
            indices=used, measured=rows.measured[used], before=before[used], after=predicted[used]
        ),
    )
    progress(1.0)
    ratings = (each.performance for each in (sample.as_written, sample.matched, sample.restored))
    return Matched(
        replace(fit, checks=fit_checks(fit, first, final, rows.shift(predicted, factors))),
        model.settings(factors),
        sample.rows,
        sample.weights,
        *ratings,
    )


def _part(progress: Progress, start: float, end: float) -> Progress:
    return lambda share: progress(float(start + share * (end - start)))


def _refuse_unfit(readings: Observations) -> None:
    case = readings.points.case
    if not readings.measured:
        cause = 'nothing is measured. Map a column to its result, as TT104 = "summary.stack_temperature".'
        raise InputError(Problem("readings.measured", cause))
    for path in readings.points.varied:
        if path.endswith((".performance_factor", ".flow_factor")):
            raise InputError(
                Problem(path, "the fit finds this, so no column can give it. Leave the column out.")
            )
    _require_enough(case, sum(int(np.isfinite(each.values).sum()) for each in readings.measured))


def _require_enough(case: CaseModel, count: int, why: Phrase | str = "") -> None:
    if count < (needed := len(case.tube_sections) + 1):
        words = (
            "too few readings: {needed} factors need at least {needed} measured values, and {count} can be "
            "used.{why} Give more rows, or map more columns."
        )
        raise InputError(Problem("readings.measured", Phrase(words, needed=needed, count=count, why=why)))


class _Rows:
    """The readings, and which of them are set aside."""

    def __init__(
        self,
        model: Model,
        readings: Observations,
        results: Sequence[Instrument],
        inputs: Sequence[Instrument],
    ) -> None:
        self.model, self.readings, self.results, self.inputs = model, readings, results, inputs
        self.measured = np.stack([each.values for each in readings.measured], axis=1).astype(float)
        self.every = np.arange(len(self.measured))
        self._blanked: list[Aside] = []  # readings, whose rows are kept
        self._lasting: list[Aside] = []  # rows, whatever the factors
        self._latest: list[Aside] = []  # rows, at the latest factors
        self._steady = self.every  # before outliers are set aside
        self._scatter: Array = np.zeros(len(results))  # the latest that was expected
        self._scatter_key = b""
        plant = model.rate(self.every[:1], [{}]).performance
        for each in results:
            if read_result(plant, each.steps) is None:
                cause = f"the plant has no {each.path} for {each.header!r} to measure. Map another result."
                raise InputError(Problem("readings.measured", cause))

    def predict(self, factors: Array, progress: Progress) -> Array:
        return self.model.predict_all(factors, [each.steps for each in self.results], progress)

    def months(self) -> Iterator[tuple[str, Indices]]:
        if self.readings.times is None:
            yield "", self.every
            return
        months = self.readings.times.astype("datetime64[M]")
        for month in np.unique(months):
            yield str(month), np.flatnonzero(months == month)

    def screen(self, predicted: Array) -> None:
        """Set aside what needs no fit to be seen."""
        self._lasting = list(screening.unsteady(self.model, self.readings))
        expected = self._expected_scatter(self._kept(predicted), self.model.stated)
        self._lasting += screening.stuck_inputs(self.model, self.inputs, self.measured, expected)
        for index, each in enumerate(self.results):
            column = self.measured[:, index]
            for aside in list(screening.stuck_readings(each, column, predicted[:, index], expected[index])):
                column[aside.rows] = np.nan
                self._blanked.append(aside)

    def usable(self, predicted: Array, factors: Array) -> Indices:
        """Outliers are judged afresh at each set of factors."""
        kept = self._kept(predicted)
        residuals = np.full_like(predicted, np.nan)
        residuals[kept] = (self.measured - predicted)[kept]
        periods = [rows for _, rows in self.months()]
        expected = self._expected_scatter(kept, factors)
        self._latest += screening.outliers(self.results, residuals, periods, expected)
        self._steady = kept
        return self._left(predicted)

    def shift(self, predicted: Array, factors: Array) -> screening.Shift | None:
        residuals = np.full_like(predicted, np.nan)
        residuals[self._steady] = (self.measured - predicted)[self._steady]
        at = cache(lambda: self._sensitivities(self._steady, factors, GROUPS))  # seldom needed
        return screening.shift(
            self.results,
            self.readings,
            residuals,
            self._scatter,
            lambda *sides: at().change_with_load(*sides),
        )

    def _expected_scatter(self, rows: Indices, factors: Array) -> Array:
        if (key := rows.tobytes() + factors.tobytes()) != self._scatter_key:
            self._scatter_key = key
            self._scatter = self._sensitivities(rows, factors, GROUPS_IN_A_MONTH).row_scatter()
        return self._scatter

    def _sensitivities(self, rows: Indices, factors: Array, most_groups: int) -> Sensitivities:
        groups = group_rows(self.model, rows, most_groups)
        return sensitivities(self.model, groups, factors, self.results, self.inputs)

    def _kept(self, predicted: Array) -> Indices:
        failures = self.model.failures.items()
        self._latest = [
            Aside(np.array([row]), "no rating", None, cause_of(problem)) for row, problem in failures
        ]
        unread = np.flatnonzero(np.isnan(self.measured - predicted).all(axis=1))
        self._latest.append(Aside(unread, "no reading", None, Phrase("No measured value can be used.")))
        return self._left(predicted)

    def _left(self, predicted: Array) -> Indices:
        keep: Mask = np.ones(len(self.every), dtype=bool)
        asides = [each for each in (*self._lasting, *self._latest) if len(each.rows)]
        for aside in asides:
            keep[aside.rows] = False
        why: Phrase | str = ""
        if asides := [*self._blanked, *asides]:
            most = max(asides, key=lambda each: len(each.rows))
            words = " Row {row}, for one, is set aside{column}. {detail}"
            column = f" for {most.header}" if most.header else ""
            why = Phrase(words, row=int(self.readings.rows[most.rows[0]]), column=column, detail=most.detail)
        _require_enough(self.model.case, int(np.isfinite((self.measured - predicted)[keep]).sum()), why)
        return np.flatnonzero(keep)

    def mismatch(self, rows: Indices, predicted: Array, factors: Array, most_groups: int) -> Mismatch:
        """`predicted` is at `factors`. Every row counts through its group's mean."""
        residuals = self.measured - predicted
        at = self._sensitivities(rows, factors, most_groups)
        groups = at.groups
        counts = np.array([np.isfinite(residuals[each]).sum(axis=0) for each in groups.members], dtype=float)
        means = np.array([np.nansum(residuals[each], axis=0) for each in groups.members]) / np.maximum(
            counts, 1
        )
        counts[np.isnan(at.predicted)] = 0
        columns = (column[np.isfinite(column)] for column in residuals[rows].T)
        seen = [each.var(ddof=1) if len(each) >= screening.FEWEST_FOR_SCATTER else 0.0 for each in columns]
        errors = Errors(at, counts, np.maximum(seen - at.row_scatter() ** 2, 0.0))
        return Mismatch(self.model, errors, at.predicted + means)

    def set_aside(self) -> tuple[SetAside, ...]:
        """A row is listed once, by its first reason, and once more for each reading that is stuck in it."""
        found: dict[tuple[int, str | None], Aside] = {}
        for aside in self._blanked:
            found |= {(row, aside.header): aside for row in aside.rows.tolist()}
        blanked = {row for row, _ in found}
        for aside in (*self._lasting, *self._latest):
            for row in aside.rows.tolist():
                if aside.reason != "no reading" or row not in blanked:
                    found.setdefault((row, None), aside)
        times = self.readings.times
        return tuple(
            SetAside(
                row=int(self.readings.rows[row]),
                time=None if times is None else str(times[row].astype("datetime64[m]")).replace("T", " "),
                reason=aside.reason,
                header=aside.header,
                detail=aside.detail,
            )
            for (row, _), aside in sorted(found.items(), key=lambda each: each[0][0])
        )


@dataclass(frozen=True)
class _Sample:
    """Whole ratings at some of the rows used."""

    rows: Indices
    weights: Array
    as_written: Solution
    matched: Solution
    restored: Solution

    @classmethod
    def of(cls, model: Model, readings: Observations, used: Indices, factors: Array) -> "_Sample":
        # Steps of the golden ratio fall in with no daily or weekly round, as even steps could.
        places = (np.arange(_SAMPLE) * (5**0.5 - 1) / 2 % 1 * len(used)).astype(int)
        rows = used if len(used) <= _SAMPLE else used[np.unique(places)]
        restored = np.append(model.stated[:-1], factors[-1])
        rated = [model.rate(rows, [model.settings(each)]) for each in (model.stated, factors, restored)]
        sound = np.delete(np.arange(len(rows)), [place for each in rated for place in each.faults])
        if not len(sound):
            raise next(error for each in rated for error in each.faults.values())
        hours = np.ones(len(sound)) if readings.hours is None else readings.hours[rows[sound]]
        hours = hours if hours.sum() > 0 else np.ones(len(sound))
        kept = (
            Solution(each.points.take(sound), select_points(each.performance, sound), {}) for each in rated
        )
        return cls(rows[sound], hours / hours.sum(), *kept)

    def useful_heat(self, rated: Solution) -> float:
        heat = read_result(rated.performance, USEFUL_HEAT)
        assert heat is not None
        return float(self.weights @ heat)


def _finding(estimate: Estimate, index: int) -> Finding:
    (low, high), stated = (each[index] for each in estimate.intervals), estimate.model.stated[index]
    if not estimate.determined[index]:
        return "undetermined"
    return "lower" if high < stated else "higher" if low > stated else "as stated"


def _sections(first: Estimate, estimate: Estimate, sample: _Sample) -> Iterator[FittedSection]:
    values = np.exp([estimate.factors, *estimate.intervals, estimate.model.stated])
    for index, section in enumerate(sample.matched.performance.sections):
        assert section.transfer is not None and section.bank is not None, "a fit needs banks"
        factor, low, high, stated = values[:, index].tolist()
        # 1/U with no factor on it. A factor f adds (1/f − 1) of this.
        plain = factor / float(sample.weights @ section.transfer.u)
        geometry, finding = section.bank.geometry, _finding(estimate, index)
        leakage = None
        if estimate.mismatch.errors.doubts or not first.fits:  # a leak may be why the readings disagree
            leakage = rivals.equal_leakage(first, index, better=True)
        if leakage is None and finding == "lower":
            leakage = rivals.equal_leakage(estimate, index)
        yield FittedSection(
            name=section.name,
            performance_factor=factor,
            uncertainty=(high - low) / 2,
            low=low,
            high=high,
            stated=stated,
            finding=finding,
            fouling_resistance=plain * (1 / factor - 1),
            fouling_resistance_low=plain * (1 / high - 1),
            fouling_resistance_high=plain * (1 / low - 1),
            inside_fouling_resistance=plain * (1 / factor - 1) / float(geometry.area_ratio),
            equal_leakage=leakage,
        )


def _lost_heat_uncertainty(estimate: Estimate, sample: _Sample) -> float:
    slopes = np.append(estimate.mismatch.errors.at.heat_to_factors[:-1], 0.0)
    reach = COVERAGE * float(np.sqrt(slopes @ estimate.covariance @ slopes))
    restored = sample.useful_heat(sample.restored)
    if not estimate.determined.any():  # too far from the truth, it may be, for its slopes to hold
        reach = max(reach, abs(restored - sample.useful_heat(sample.matched)))
    return min(reach, restored)


def _mean(values: Array) -> float:
    values = values[np.isfinite(values)]
    return float(values.mean()) if len(values) else np.nan


def _instruments(
    rows: _Rows, used: Indices, before: Array, after: Array, first: Estimate, final: Estimate
) -> Iterable[FittedInstrument]:
    errors, tests = final.mismatch.errors, first.instrument_tests()
    for index, each in enumerate((*rows.results, *rows.inputs)):
        means: list[float | None] = [None, None]
        rms: list[float | None] = [None, None]
        extra = 0.0
        if each.role == "measured":
            values, extra = rows.measured[used, index], errors.extra_scatter[index]
            if np.isfinite(values).any():
                means = [_mean(rated[used, index] + 0 * values) for rated in (before, after)]
                rms = [_mean((values - rated[used, index]) ** 2) ** 0.5 for rated in (before, after)]
            else:  # stuck throughout
                values = rows.readings.measured[index].values[used]
        else:
            values = (
                rows.model.gas_flow(used) if each.path == "gas.flow" else rows.model.values(each.path, used)
            )
        mean = _mean(values)
        systematic, random = (
            each.deviation(x, np.array([mean])).item() for x in (each.systematic, each.random)
        )
        # The tests count in standard deviations at the predicted value, which a wrong reading is far from.
        scale = each.deviation(each.systematic, np.array([means[1] or mean])).item()
        least = SUSPECT * tests[each][1] if each in tests else np.inf
        yield FittedInstrument(
            header=each.header,
            path=each.path,
            label=each.label,
            role=each.role,
            kind=each.kind,
            difference_kind=each.difference_kind,
            mean=mean,
            before=means[0],
            after=means[1],
            rms_before=rms[0],
            rms_after=rms[1],
            systematic=COVERAGE * systematic,
            random=COVERAGE * float(np.sqrt(random**2 + extra)),
            assumed=each.assumed,
            suspect=each in errors.doubts,
            error=errors.doubts[each] * scale if each in errors.doubts else None,
            detectable_error=least * scale if least < _UNCHECKED else None,
        )


def _months(
    rows: _Rows, used: Indices, predicted: Array, final: Estimate, progress: Progress
) -> Iterator[FittedMonth]:
    """Each month is fitted alone, with the doubts that the whole table raised."""
    model, whole = rows.model, final.mismatch.errors
    is_read = np.isfinite(rows.measured - predicted)
    rated = used[is_read[used].any(axis=1)]
    months = [(name, np.intersect1d(each, rated)) for name, each in rows.months()]
    months = [(name, each) for name, each in months if is_read[each].sum() >= len(model.names)]
    for place, (name, own) in enumerate(months if len(months) > 1 else []):
        mismatch = rows.mismatch(own, predicted, final.factors, GROUPS_IN_A_MONTH)
        errors = replace(mismatch.errors, doubts=whole.doubts)
        estimate = reconciled(solve(replace(mismatch, errors=errors), final.factors))
        values, (low, high) = np.exp(estimate.factors), np.exp(estimate.intervals)
        repeatability = np.minimum(values * estimate.repeatability(), (high - low) / 2)
        factors = [
            MonthlyFactor(
                name=each,
                factor=float(values[index]),
                low=float(low[index]),
                high=float(high[index]),
                repeatability=float(repeatability[index]),
                determined=bool(estimate.determined[index]),
            )
            for index, each in enumerate(model.names)
        ]
        yield FittedMonth(month=name, rows=len(own), gas_flow=factors[-1], sections=tuple(factors[:-1]))
        progress((place + 1) / len(months))
