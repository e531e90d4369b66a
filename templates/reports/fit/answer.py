"""Why the plant makes less than it did, said no more surely than the readings allow."""

import math
from collections.abc import Callable, Iterator, Sequence

from sizing.fit.model import GAS_FLOW
from sizing.results.checks import Status
from sizing.results.fit import Finding as Verdict
from sizing.results.fit import FittedInstrument
from sizing.units import Kind, Phrase, UnitSystem, listed
from templates.blocks import Banner, Cell, Column, Figure, Figures, Finding, Line, Paragraph, Table, Tone
from templates.fit_report import Factor, FitReport
from templates.formatting import MISSING, date_in_words, fixed, money, quantity, shortened
from templates.graphics import Axis, Circle, Colour, Drawing, Label, Polyline, Shape, fitted, widest
from templates.reports.checks import worst_status

Words = Callable[[Phrase], str]  # for a reader, or with the paths to change
_VERDICTS: dict[Verdict, str] = {
    "lower": "Lower", "higher": "Higher", "as stated": "No change shown", "undetermined": "Cannot be told",
}  # fmt: skip
_TONES: dict[Verdict, Tone] = {
    "lower": "fail",
    "higher": "info",
    "as stated": "plain",
    "undetermined": "warn",
}
_COLOURS: dict[Verdict, Colour] = {
    "lower": "fail",
    "higher": "blue",
    "as stated": "ink",
    "undetermined": "warn",
}
_TOLD_BELOW = ("fit_identifiable", "fit_leakage")  # checks whose parts `limits` words one by one
_MOST_NAMED = 4
_NEARLY_ALL = 0.9
_WIDTH, _FOOT = 519.0, 30.0  # points


def named(name: str) -> str:
    return "the gas flow" if name == GAS_FLOW else f'"{shortened(name, 40)}"'


def _some(words: Sequence[str]) -> str:
    more = len(words) - _MOST_NAMED
    return listed([*words[:_MOST_NAMED], f"{more} more"] if more > 1 else words)


def percent(share: float, decimals: int = 0) -> str:
    return f"{fixed(100 * share, decimals)} %"


def _found(report: FitReport, verdict: Verdict) -> list[Factor]:
    return [each for each in report.factors if each.finding == verdict]


def _suspects(report: FitReport) -> list[FittedInstrument]:
    return [each for each in report.fit.instruments if each.suspect]


def _warns(report: FitReport, code: str) -> bool:
    return any((each.code, each.status) == (code, "warn") for each in report.checks)


def is_in_doubt(report: FitReport) -> bool:
    """Whether no finding is safe: the search failed, or no faulty instrument explains a misfit."""
    misfits = _warns(report, "fit_residuals")
    return worst_status(report.checks) == "fail" or (misfits and not _suspects(report))


def is_matched(report: FitReport) -> bool:
    """Whether the matched case's heat may be taken for the plant's."""
    return not is_in_doubt(report) and not (_suspects(report) and _found(report, "undetermined"))


def has_no_diagnosis(report: FitReport) -> bool:
    return is_in_doubt(report) or not (is_matched(report) or _found(report, "lower"))


def verdict(report: FitReport, factor: Factor) -> str:
    is_doubted = has_no_diagnosis(report) and factor.finding != "undetermined"
    return "In doubt" if is_doubted else _VERDICTS[factor.finding]


def headline(report: FitReport) -> str:
    changed = " The plant or an instrument changed during the readings: fit each period alone."
    return _diagnosis(report) + changed * _warns(report, "fit_shift")


def _diagnosis(report: FitReport) -> str:
    if is_in_doubt(report):
        return "The case cannot be matched to these readings. Check both before drawing any conclusion."
    lower = [named(each.name) for each in _found(report, "lower") if each.multiplies == "U"]
    causes = []
    if lower:
        one, several = f"section {lower[0]} transfers", f"sections {_some(lower)} transfer"
        causes.append(f"{several if lower[1:] else one} heat less well than the case states")
    if report.fit.gas_flow_finding == "lower":
        causes.append("less gas arrives" if lower else "less gas reaches the plant than is read or stated")
    unless = ", unless one instrument is wrong" * _warns(report, "fit_one_instrument")
    if causes:
        said = ", and ".join(causes) + unless
    elif has_no_diagnosis(report):
        return "The readings disagree with each other, and give no diagnosis. Check the instruments."
    elif _found(report, "undetermined") and report.fit.explanations:
        said = "the readings differ from the case, but cannot tell why"
    elif _found(report, "undetermined"):
        said = "these readings cannot show the state of every bank"
    else:
        said = "no bank is shown to have fouled, within the uncertainty of the readings"
    if _suspects(report):
        return f"Some readings disagree: check the instruments first. With that allowed for, {said}."
    return f"{said[0].upper()}{said[1:]}."


def _change(factor: Factor) -> str:
    """Against the case, with its interval."""
    value, *ends = (abs(each / factor.stated - 1) for each in (factor.factor, factor.low, factor.high))
    side = "below" if factor.finding == "lower" else "above"
    return f"{percent(value)} {side} the case's ({fixed(100 * min(ends), 0)} to {percent(max(ends))})"


def grounds(report: FitReport) -> Iterator[str]:
    """What each finding means, and what it does not."""
    changed = [each for each in report.factors if each.finding in ("lower", "higher")]
    if has_no_diagnosis(report):
        yield "A faulty instrument, swapped columns, or a case unlike the plant can each look like fouling."
        return
    banks = [each for each in changed if each.multiplies == "U"]
    if banks:
        each_one = _some([f"{_change(each)} in {named(each.name)}" for each in banks])
        yield f"The heat-transfer coefficient is {each_one}."
    if any(each.finding == "lower" for each in banks):
        yield (
            "Fouling on either side of the tubes, damaged fins or gas passing round the bank would each do "
            "that. So would a case that rated it too high when new."
        )
    for gas in (each for each in changed if each.multiplies != "U"):
        causes = "a meter that reads high, or a leak or an open bypass ahead of the plant"
        causes = causes if gas.finding == "lower" else "a meter that reads low, or air leaking in"
        yield f"The gas flow is {_change(gas)}: {causes}."
    missing, in_banks = report.loss.expected_heat - report.loss.heat, report.fit.lost_heat
    if report.loss.sections and 0 < in_banks < _NEARLY_ALL * missing:
        share, rest = percent(in_banks / missing, -1), "Cleaning cannot recover the rest."
        if report.fit.gas_flow_finding != "lower":
            rest = "The rest may be less gas, or an instrument's error."
        yield f"At the best fit the banks account for about {share} of the missing heat. {rest}"
    if report.loss.sections and in_banks <= 0 < (report.loss.annual_loss or 0.0):
        yield "The plant makes up the heat, so the loss is in what it costs to run."
    if gains := [named(each.name) for each in report.loss.sections if each.lost_heat < 0]:
        yield (
            f"Restoring {_some(gains)} gains no heat, as the other banks take up what is passed on. "
            "The loss counts heat alone, and not how hot it is delivered."
        )
    if unknown := _found(report, "undetermined"):
        yield f"The readings do not determine the factor of {_some([named(each.name) for each in unknown])}."


def banner(report: FitReport) -> Banner:
    is_sound = all(each.finding in ("as stated", "higher") for each in report.factors)
    status: Status = worst_status(report.checks)
    status = "warn" if status == "pass" and not is_sound else status
    return Banner(status, headline(report), [Paragraph(each) for each in grounds(report)])


def _sums(value: float, low: float, high: float) -> tuple[str, str, str]:
    """To the place that the interval supports, and never more than two figures."""
    places = 1 - math.floor(math.log10(max(abs(value), abs(high - low) / 2, 10.0)))
    return fixed(value, places), fixed(low, places), fixed(high, places)


def is_loss_shown(report: FitReport) -> bool:
    """A best value is given only where the readings put some of the loss in a bank."""
    return bool(report.loss.sections) and not is_in_doubt(report)


def figures(report: FitReport, units: UnitSystem) -> Figures:
    fit, loss = report.fit, report.loss
    change = round(loss.heat / loss.expected_heat - 1, 3) if loss.expected_heat else 0.0
    against = f"{percent(abs(change), 1)} {'below' if change < 0 else 'above'} the case" if change else ""
    heat = Figure("Mean useful heat", quantity(loss.heat, Kind.POWER, units, -1), against)
    shown = [heat] if is_matched(report) else []
    if is_loss_shown(report) and fit.lost_heat > 0:
        within = quantity(fit.lost_heat_uncertainty, Kind.POWER, units, -2)
        shown.append(
            Figure("Heat lost in the banks", quantity(fit.lost_heat, Kind.POWER, units, -2), f"± {within}")
        )
    label = "Loss a year in the banks"
    sums = loss.annual_loss, loss.annual_loss_low, loss.annual_loss_high
    if sums[0] is not None and sums[1] is not None and sums[2] is not None:
        value, low, high = _sums(sums[0], sums[1], sums[2])
        if is_loss_shown(report):
            shown.append(Figure(label, f"{value} {loss.currency}", f"{low} to {high}"))
        else:
            most = f"up to {high} {loss.currency}" if sums[2] > 0 and is_matched(report) else ""
            shown.append(Figure(label, "Not shown", most))
    elif sums[0] is not None and is_loss_shown(report):
        shown.append(Figure(label, f"{money(sums[0], 1)} {loss.currency}", "with no interval"))
    period = " to ".join(dict.fromkeys(map(date_in_words, report.period or ())))
    return Figures([*shown, Figure("Rows used", f"{fit.rows_used:,} of {fit.rows_given:,}", period)])


def factor_chart(report: FitReport) -> Drawing:
    """Each factor's interval beside the case's value. One that is not fixed has no dot, and may run off."""
    factors = report.factors
    fixed_ends = [end for x in factors if x.finding != "undetermined" for end in (x.low, x.high)]
    spans = [*fixed_ends, *(each.stated for each in factors)]
    spans += [min(max(end, 0.2), 1.8) for each in factors for end in (each.low, each.high)]
    axis = Axis.around("", max(min(spans) - 0.02, 0.0), max(spans) + 0.02)
    names = [fitted(each.name, 130.0) for each in factors]
    left, right, pitch = widest(names) + 10, _WIDTH - 10, 17.0 if len(factors) <= 8 else 10.0
    top = _FOOT + pitch * len(factors)

    def x(value: float) -> float:
        return left + (right - left) * min(max(axis.share(value), 0.0), 1.0)

    shapes: list[Shape] = []
    for tick in axis.ticks:
        shapes.append(Polyline([x(tick), _FOOT - 2, x(tick), top], "grid", 0.4))
        shapes.append(Label(x(tick), _FOOT - 11, f"{tick:.4g}", colour="muted"))
    for place, (factor, name) in enumerate(zip(factors, names, strict=True)):
        y, colour = (
            top - pitch * (place + 0.5),
            _COLOURS["undetermined" if has_no_diagnosis(report) else factor.finding],
        )
        is_open = factor.finding == "undetermined"
        shapes.append(Label(left - 8, y - 2.5, name, "end"))
        shapes.append(
            Polyline([x(factor.stated), y - pitch / 2, x(factor.stated), y + pitch / 2], "ink", 0.8)
        )
        shapes.append(
            Polyline([x(factor.low), y, x(factor.high), y], colour, 0.8 if is_open else 2.0, is_open)
        )
        for end in (factor.low, factor.high):
            if axis.low <= end <= axis.high:
                shapes.append(Polyline([x(end), y - 3, x(end), y + 3], colour, 1.0))
        if not is_open:
            shapes.append(Circle(x(factor.factor), y, 3.0, colour, "white", 0.5))
    title = "Each factor, with its 95 % interval. The upright line is the case as written"
    return Drawing(
        _WIDTH, top + 6, [*shapes, Label((left + right) / 2, 7, title)], "Each factor, with its interval"
    )


def factor_table(report: FitReport) -> Table:
    has_money = is_loss_shown(report) and report.loss.currency is not None

    def line(factor: Factor) -> Line:
        tone = "warn" if has_no_diagnosis(report) else _TONES[factor.finding]
        places = 2 if factor.multiplies == "U" else 3
        cells: list[str | Cell] = [
            shortened(factor.name, 60),
            MISSING if factor.finding == "undetermined" else fixed(factor.factor, places),
            f"{fixed(factor.low, places)} to {fixed(factor.high, places)}",
            Cell(verdict(report, factor), tone, tone == "fail"),
        ]
        value, low, high = factor.annual_loss, factor.annual_loss_low, factor.annual_loss_high
        if value is None or low is None or high is None:
            return Line([*cells, *[MISSING] * has_money])
        return Line([*cells, *["{} ({} to {})".format(*_sums(value, low, high))] * has_money])

    columns = [
        Column("Factor on", 1.6),
        Column("Best fit", 0.7, "right"),
        Column("95 % interval", 1.1, "right"),
        Column("Against the case", 1.3, "centre"),
        *[Column("Restoring it alone saves", 2, "right", f"{report.loss.currency} a year")] * has_money,
    ]
    return Table(columns, [line(each) for each in report.factors])


def limits(report: FitReport, words: Words) -> list[Finding]:
    """What the readings leave open, and what to do about it."""
    fit, found = report.fit, []
    for check in report.checks:
        if check.status != "pass" and check.code not in _TOLD_BELOW:
            tag = "FAIL" if check.status == "fail" else "Warning"
            found.append(Finding(tag, words(check.message), check.status))
    for group in (group for group in fit.inseparable if len(group) > 1):
        text = f"The readings cannot tell {listed([named(name) for name in group])} apart."
        found.append(Finding("Not separable", text, "warn"))
    told: set[str | None] = set()  # sections whose leakage is among the rival explanations
    if len(fit.explanations) > 1 and _found(report, "undetermined") and is_matched(report):
        told = {each.section for each in fit.explanations if each.cause == "gas_leakage"}
        each_one = "; ".join(words(each.words).rstrip(".") for each in fit.explanations)
        found.append(
            Finding("Equally good", f"Any one of these alone fits the readings: {each_one}.", "warn")
        )
    if leaks := [each for each in fit.sections if each.equal_leakage and each.name not in told]:
        each_one = _some([f"{percent(x.equal_leakage or 0.0)} round {named(x.name)}" for x in leaks])
        found.append(Finding("Or leakage", f"In place of fouling, gas leakage fits as well: {each_one}."))
    unchecked = [x.header for x in fit.instruments if x.role == "measured" and x.detectable_error is None]
    if unchecked and (_found(report, "lower") or _found(report, "higher")):
        text = f"No other reading checks {_some(unchecked)}: a large error there would pass for a fault."
        found.append(Finding("Unchecked", text))
    if (best := fit.next_measurement) is not None:
        gain = f"narrow the interval of {named(best.narrows)} to {percent(best.narrows_to)} of its width"
        if best.determines:
            gain = f"determine the factor of {_some([named(name) for name in best.determines])}"
        what = words(Phrase("{label}<| ({path})>", label=best.label, path=best.path))
        found.append(Finding("Measure next", f"{what[:1].upper()}{what[1:]}. It would {gain}."))
    return found


def basis(report: FitReport, words: Words) -> Iterator[str]:
    """What the first page's figures rest on, in small print."""
    loss, sums = report.loss, (report.loss.annual_shortfall, report.loss.gas_flow_shortfall)
    differs = report.fit.explanations or _found(report, "lower") or _found(report, "higher")
    is_told = differs and is_matched(report)
    if is_told and loss.hours is not None and sums[0] is not None and sums[1] is not None:
        whose = "as the readings show" if loss.hours_from_readings else "as its payback is reckoned"
        text = (
            f"As matched, the plant saves about {money(abs(sums[0]), 2)} {loss.currency} a year "
            f"{'less' if sums[0] >= 0 else 'more'} than its case, at the loads of these readings for "
            f"{loss.hours:,.0f} running hours, {whose}."
        )
        if report.fit.gas_flow_finding == "lower":
            text += (
                f" Of that, some {money(sums[1], 2)} is for the lower gas flow: it is as uncertain as that "
                "factor, and no cleaning recovers it."
            )
        elif is_loss_shown(report):
            text += " What is not the banks' part of that may be only an instrument's error."
        if len(loss.sections) > 1:
            text += " The banks make up for each other, so their own sums do not add up to the whole."
        yield text
    yield from map(words, loss.notes)
    if any(each.stated != 1 for each in report.factors):
        yield "The case already has factors other than 1. Findings and losses are against those."
    assumed = any(each.assumed for each in report.fit.instruments)
    yield (
        f"The intervals rest on the instruments' uncertainties{', some of them assumed' if assumed else ''}. "
        "They leave out the error of the heat-transfer correlations, so the surest test is a change from "
        "a fit of the same plant when clean. The method has been tested on made-up readings only."
    )
