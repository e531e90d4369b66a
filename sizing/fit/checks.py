"""How far a fit may be believed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sizing.fit.estimate import Estimate
from sizing.fit.instruments import Instrument
from sizing.fit.model import GAS_FLOW
from sizing.fit.rivals import lone_errors
from sizing.fit.screening import Shift
from sizing.results.checks import Check, Status
from sizing.results.fit import Fit
from sizing.units import Kind, Measure, Phrase, listed

MOST_SET_ASIDE = 0.25


def fit_checks(fit: Fit, first: Estimate, final: Estimate, shift: Shift | None) -> tuple[Check, ...]:
    """`first` is the estimate with the uncertainties as stated, before any was widened."""
    return (
        _identifiable(fit, final),
        _agreement(fit, first, final),
        *_one_instrument(fit, first, final),
        *_bounds(first, final),
        _rows(fit),
        *_shift(shift),
        *_leakage(fit),
        *_trend(fit),
    )


def _check(
    code: str, subject: str, status: Status, *sentences: Phrase | str, section: str | None = None
) -> Check:
    fields = {f"part{place}": each for place, each in enumerate(sentences)}
    message = Phrase(" ".join(f"{{{name}}}" for name in fields), **fields)
    return Check(
        code=code, subject=subject, section=section, status=status, value=None, limit=None,
        kind=Kind.NUMBER, message=message,
    )  # fmt: skip


def _named(names: Sequence[str]) -> str:
    return listed([f"the {each}" if each == GAS_FLOW else f'"{each}"' for each in names])


def _joined(phrases: list[Phrase], between: str) -> Phrase:
    fields = {f"part{place}": each for place, each in enumerate(phrases)}
    return Phrase(between.join(f"{{{name}}}" for name in fields), **fields)


def _identifiable(fit: Fit, final: Estimate) -> Check:
    code, subject = "fit_identifiable", "Faults told apart"
    unfixed = [name for name, fixed in zip(final.model.names, final.determined, strict=True) if not fixed]
    if not unfixed:
        return _check(code, subject, "pass", "The readings fix each factor apart from the others.")
    said: list[Phrase | str] = [
        f"The readings do not fix the factor of {_named(unfixed)}: take no diagnosis from it."
    ]
    if len(unfixed) > 1:
        said = [f"The readings do not fix the factors of {_named(unfixed)}: take no diagnosis from them."]
    said += [f"They cannot separate {_named(group)}." for group in fit.inseparable]
    if len(fit.explanations) > 1:
        rivals = _joined([each.words for each in fit.explanations], "; ")
        said.append(Phrase("Each of these fits alone: {rivals}.", rivals=rivals))
    if more := fit.next_measurement:
        words = "The measurement that would help most is the {label}<| ({path})>."
        said.append(Phrase(words, label=more.label, path=more.path))
    return replace(_check(code, subject, "warn", *said), inputs=("readings.measured",))


def _agreement(fit: Fit, first: Estimate, final: Estimate) -> Check:
    code, subject = "fit_residuals", "Readings agree with the model"
    errors = final.mismatch.errors
    if errors.doubts:
        sizes = {each.header or each.path: each.error for each in fit.instruments}
        wrong = [_wrong_by(each, sizes[each.header or each.path] or 0.0) for each in errors.doubts]
        wrong[:0] = [
            Phrase('gas leaking round "{name}"', name=each.name)
            for each in fit.sections
            if each.equal_leakage is not None
        ]
        words = (
            "The readings disagree with each other beyond their uncertainties. Look for: {wrong}. "
            "The intervals are widened to allow for {any}, but not for a plant that differs from its case."
        )
        phrase = Phrase(words, wrong=_joined(wrong, "; or "), any="these" if len(wrong) > 1 else "it")
        return _check(code, subject, "warn", phrase)
    if not first.fits:
        words = (
            "No factors explain these readings: {misfit} times as much is left as the uncertainties allow, "
            "and the intervals are widened by that. Look for a control, a leak or a burner that the case "
            "lacks, an input that changed but was not read, or a wrong unit."
        )
        misfit = Measure(round(errors.widening, 1), Kind.NUMBER)
        return _check(code, subject, "warn", Phrase(words, misfit=misfit))
    said = ["What the fit leaves unexplained is within the instruments' uncertainties."]
    measured = (each for each in fit.instruments if each.role == "measured" and np.isfinite(each.mean))
    if unchecked := [each.header for each in measured if each.detectable_error is None]:
        said.append(f"No other reading checks {listed(unchecked)}, so an error there would pass for a fault.")
    return _check(code, subject, "pass", *said)


def _wrong_by(each: Instrument, error: float) -> Phrase:
    return Phrase(
        "{name} {verb} {error} too {way}",
        name=each.name,
        verb="being stated" if each.role == "held" else "reading",
        error=Measure(float(f"{abs(error):.2g}"), each.difference_kind),
        way="high" if error > 0 else "low",
    )


def _one_instrument(fit: Fit, first: Estimate, final: Estimate) -> Iterator[Check]:
    findings = {fit.gas_flow_finding, *(each.finding for each in fit.sections)}
    differs = fit.explanations or findings & {"lower", "higher"}
    if differs and first.fits and not final.mismatch.errors.doubts and (errors := lone_errors(final)):
        words = "A sound plant would give these readings too, with {wrong}. Check that before any other work."
        wrong = _joined([_wrong_by(each, error) for each, error in errors.items()], "; or ")
        yield _check("fit_one_instrument", "Fault or instrument", "warn", Phrase(words, wrong=wrong))


def _shift(shift: Shift | None) -> Iterator[Check]:
    if shift is None:
        return
    phrase = Phrase(
        "From about row {row} on, {name} reads {rise} {way} against the model than before. A cleaning, a new "
        "fault or a drifting instrument would do that. Fit the rows before and after it apart.",
        row=shift.row,
        name=shift.instrument.name,
        rise=Measure(float(f"{abs(shift.rise):.2g}"), shift.instrument.difference_kind),
        way="higher" if shift.rise > 0 else "lower",
    )
    yield _check("fit_shift", "No lasting change in the readings", "warn", phrase)


def _bounds(first: Estimate, final: Estimate) -> Iterator[Check]:
    code, subject = "fit_bounds", "Factors within bounds"
    held = [name for name, at in zip(final.model.names, final.at_bounds, strict=True) if at]
    if held:
        yield _check(
            code, subject, "fail",
            f"The factor of {_named(held)} stops at the end of the range searched, so no factor can be "
            "trusted. Check the columns' units, what each is mapped to, and the banks in the case.",
        )  # fmt: skip
    elif not final.converged:
        words = "The search did not settle, so no factor can be trusted. Fit a steadier period."
        yield _check(code, subject, "fail", words)
    elif pressed := [name for name, at in zip(first.model.names, first.at_bounds, strict=True) if at]:
        words = (
            f"If every instrument is right, the factor of {_named(pressed)} is beyond the range searched. "
            "So a fault that severe may be the cause, in place of a wrong instrument."
        )
        yield _check(code, subject, "warn", words)


def _rows(fit: Fit) -> Check:
    code, subject = "fit_rows", "Rows used"
    said = [f"{fit.rows_used:,} of {fit.rows_given:,} rows are used."]
    stuck = Counter(each.header for each in fit.set_aside if each.reason == "stuck")
    said += [
        f"{header} stands still in {count:,} rows, where it is left out: it is stuck, or a control that the "
        "case lacks holds it."
        for header, count in stuck.items()
    ]
    is_thin = fit.rows_used < (1 - MOST_SET_ASIDE) * fit.rows_given
    if is_thin:
        said.append("So many are set aside that the rest may not stand for the plant.")
    return _check(code, subject, "warn" if stuck or is_thin else "pass", *said)


def _leakage(fit: Fit) -> Iterator[Check]:
    for each in fit.sections:
        if each.equal_leakage is not None:
            words = (
                "It need not be fouled: {share} of the gas leaking round the bank fits these "
                "readings too. Look at its baffles and seals before cleaning it."
            )
            phrase = Phrase(words, share=Measure(round(each.equal_leakage, 3), Kind.FRACTION))
            yield _check("fit_leakage", "Fouling or leakage", "warn", phrase, section=each.name)


def _trend(fit: Fit) -> Iterator[Check]:
    if not fit.months:
        return
    moved = []
    for series in zip(*((*month.sections, month.gas_flow) for month in fit.months), strict=True):
        fixed = [each for each in series if each.determined]
        if fixed and max(x.factor - x.repeatability for x in fixed) > min(
            x.factor + x.repeatability for x in fixed
        ):
            moved.append(series[0].name)
    if moved:
        words = (
            f"The factor of {_named(moved)} changes from month to month, and the fit gives its mean. For the "
            "plant as it is now, fit the latest rows alone."
        )
        yield _check("fit_trend", "Factors steady over time", "warn", words)
