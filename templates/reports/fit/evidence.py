"""What a fit rests on: its heat balance, predictions, fouling, trend, rows set aside and instruments."""

from collections import Counter

import numpy as np

from sizing.fit.model import GAS_FLOW
from sizing.results.fit import FittedInstrument, MonthlyFactor
from sizing.units import Kind, UnitSystem, listed
from templates.blocks import Block, Cell, Chapter, Column, Line, Note, Pair, Paragraph, Subheading, Table
from templates.fit_report import FitReport
from templates.formatting import (
    MISSING,
    count,
    date_in_words,
    fixed,
    number,
    quantity,
    shortened,
    significant,
)
from templates.graphics import SERIES, Axis, DateAxis, LineChart, Marker, Series, days
from templates.reports.checks import STATUSES, check_name, select
from templates.reports.fit.answer import Words, has_no_diagnosis, named, percent

_MOST_DOTS, _MOST_CHARTS, _MOST_LISTED = 150, 8, 12
_ROLES = {"measured": "Measured results", "input": "Inputs that are read", "held": "Held at the case's value"}


def instrument_name(instrument: FittedInstrument) -> str:
    label = instrument.label[:1].upper() + instrument.label[1:]
    has_tag = instrument.header not in ("", instrument.path)
    return f"{shortened(instrument.header, 40)}: {instrument.label}" if has_tag else label


def measured(report: FitReport) -> list[FittedInstrument]:
    return [each for each in report.fit.instruments if each.role == "measured"]


def _difference(value: float | None, instrument: FittedInstrument, units: UnitSystem) -> str:
    return MISSING if value is None else significant(instrument.difference_kind.unit(units).from_si(value), 2)


def closure(report: FitReport, units: UnitSystem) -> Paragraph:
    if (found := report.fit.closure) is None:
        text = (
            "None is drawn. Either the readings do not give both the gas's heat and the fluid's, or some "
            "stream is known only from the model: a controlled burner or damper, a deaerator, or condensate."
        )
        return Paragraph(text, "Heat balance.")
    gas, fluid = (quantity(each, Kind.POWER, units, -1) for each in (found.gas_heat, found.fluid_heat))
    is_whole = len(found.sections) == len(report.fit.sections)
    part = "the whole plant" if is_whole else listed([named(name) for name in found.sections])

    def gap(share: float) -> str:
        if round(share, 3) == 0:
            return "as much"
        return f"{percent(abs(share), 1)} {'less' if share < 0 else 'more'}"

    return Paragraph(
        f"By the readings alone, over {part}, "
        f"the gas gives up {gas} after the casing's loss, and the fluid takes up {fluid}: "
        f"{gap(found.imbalance)}. At the fitted gas flow it takes up {gap(found.imbalance_after)}.",
        "Heat balance.",
    )


def predictions(report: FitReport, units: UnitSystem) -> Table:
    columns = [
        Column("Reading", 3.4),
        Column("Unit", 0.6),
        Column("Measured", 0.9, "right", "mean"),
        Column("Before", 0.9, "right", "mean"),
        Column("After", 0.9, "right", "mean"),
        Column("Before", 0.9, "right", "rms error"),
        Column("After", 0.9, "right", "rms error"),
    ]
    lines = [
        Line(
            [
                instrument_name(each),
                each.kind.unit(units).symbol,
                *(number(value, each.kind, units) for value in (each.mean, each.before, each.after)),
                *(_difference(value, each, units) for value in (each.rms_before, each.rms_after)),
            ]
        )
        for each in measured(report)
    ]
    return Table(columns, lines)


def _parity_chart(report: FitReport, column: int, units: UnitSystem) -> LineChart | None:
    instrument, rows = measured(report)[column], report.fit.row_by_row
    unit = instrument.kind.unit(units)
    values = np.stack([unit.from_si(each[:, column]) for each in (rows.measured, rows.before, rows.after)])
    values = values[:, np.isfinite(values).all(axis=0)]
    if not values.size:
        return None
    kept = np.unique(np.linspace(0, values.shape[1] - 1, _MOST_DOTS).astype(int))
    read, before, after = values = values[:, np.argsort(values[0])[kept]]
    title = f"{shortened(instrument_name(instrument), 56)}, {unit.symbol}"
    across, up = (Axis.around(each, values.min(), values.max()).sparser(6) for each in (title, "Predicted"))
    dots = [Marker(x, y, "ochre") for x, y in zip(read, before, strict=True)]
    dots += [Marker(x, y, "blue") for x, y in zip(read, after, strict=True)]
    lines = [Series([up.low, up.high], [up.low, up.high], "muted", style="thin")]
    lines += [Series([], [], "ochre", "Before"), Series([], [], "blue", "After")] if not column else []
    return LineChart(across, up, lines, dots, height=120.0)


def predictions_chapter(report: FitReport, units: UnitSystem) -> list[Block]:
    shown = range(min(len(measured(report)), _MOST_CHARTS) if report.fit.rows_used > 1 else 0)
    charts = [chart for column in shown if (chart := _parity_chart(report, column, units))]
    note = Note(
        "Before is the case as written, and after is the matched case."
        + " In the charts each dot is a row, with its measured value across: a perfect prediction lies on the"
        " line."
        * bool(charts)
        + (f" At most {_MOST_DOTS} rows are drawn." if report.fit.rows_used > _MOST_DOTS else "")
    )
    return [
        Chapter("Measured against predicted", [closure(report, units), predictions(report, units), note]),
        *(Pair(charts[at : at + 1], charts[at + 1 : at + 2]) for at in range(0, len(charts), 2)),
    ]


def fouling_chapter(report: FitReport, units: UnitSystem) -> Chapter:
    def resistance(value: float) -> str:
        return number(value, Kind.RESISTANCE, units)

    symbol = Kind.RESISTANCE.unit(units).symbol
    lines = [
        Line(
            [
                each.name,
                resistance(each.fouling_resistance),
                f"{resistance(each.fouling_resistance_low)} to {resistance(each.fouling_resistance_high)}",
                resistance(each.inside_fouling_resistance),
                MISSING if each.equal_leakage is None else percent(each.equal_leakage, 1),
            ]
        )
        for each in report.fit.sections
        if each.finding != "undetermined" and not has_no_diagnosis(report)
    ]
    columns = [
        Column("Section", 1.4),
        Column("On the gas side", 1, "right", symbol),
        Column("95 % interval", 1.5, "right", symbol),
        Column("Or in the tubes", 1, "right", symbol),
        Column("Or gas leakage", 1, "right"),
    ]
    note = Note(
        "Beyond the fouling that the case allows for: on the total outside area, or on the inside area. "
        "Below zero, the bank is cleaner than allowed for. A factor that cannot be told is left out."
    )
    return Chapter("The fouling that each factor equals", [Table(columns, lines), note] if lines else [])


def trend_table(report: FitReport) -> Table:
    def cell(each: MonthlyFactor, places: int) -> str:
        return (
            f"{fixed(each.factor, places)} ± {fixed(each.repeatability, places)}"
            if each.determined
            else MISSING
        )

    columns = [Column("Month", 0.8), Column("Rows", 0.5, "right")]
    columns += [Column(shortened(each.name, 30), 1, "right") for each in report.factors]
    lines = [
        Line([date_in_words(x.month), f"{x.rows:,}", *(cell(each, 3) for each in (*x.sections, x.gas_flow))])
        for x in report.fit.months
    ]
    return Table(columns, lines, most_columns=8)


def has_trend(report: FitReport) -> bool:
    return any(each.determined for month in report.fit.months for each in (*month.sections, month.gas_flow))


def trend_chapter(report: FitReport) -> Chapter:
    months = report.fit.months
    if not has_trend(report):
        none = [Paragraph("No month's readings determine any factor, so there is no trend to show.")]
        return Chapter("Trend by month", none if months else [])
    starts = np.array([each.month for each in months], dtype="datetime64[M]")
    middles = (days(starts) + days(starts + 1)) / 2
    by_month = [(*each.sections, each.gas_flow) for each in months]
    values = np.array(
        [[each.factor if each.determined else np.nan for each in month] for month in by_month]
    ).T
    # As many as there are colours, and those that moved most.
    known = [place for place, own in enumerate(values) if np.isfinite(own).any()]
    drawn = sorted(sorted(known, key=lambda at: np.nanmin(values[at]) - np.nanmax(values[at]))[: len(SERIES)])
    series, dots = [], []
    for place, colour in zip(drawn, SERIES, strict=False):
        series.append(Series(middles, values[place], colour, by_month[0][place].name))
        dots += [Marker(x, y, colour) for x, y in zip(middles, values[place], strict=True) if np.isfinite(y)]
    low, high = min(np.nanmin(values), 0.95), max(np.nanmax(values), 1.02)
    up = Axis.around("Factor", low - 0.02, high + 0.8 * (high - low))  # with room for the legend
    across = DateAxis.over(days(starts)[0], days(starts + 1)[-1]).sparser(len(months) + 1)
    chart = LineChart(across, up, series, dots, height=170.0)
    note = Note(
        "Each month is fitted alone. Its ± is for comparing months, and holds only if no instrument has "
        "drifted; the level of all months together is as uncertain as its interval above says."
    )
    return Chapter("Trend by month", [note, chart, trend_table(report)], keep_whole=0.5)


def rows_in_words(report: FitReport) -> str:
    """What became of every row of the table."""
    reasons = Counter(each.reason for each in report.fit.set_aside)
    aside = ", ".join(f"{number:,} {reason}" for reason, number in reasons.items())
    parts = [f"{count(report.fit.rows_used, 'row')} used", f"set aside: {aside or 'none'}"]
    parts += [f"{report.rows_off:,} with the plant off"] * bool(report.rows_off)
    parts += [f"{report.rows_missing:,} unreadable or repeated"] * bool(report.rows_missing)
    return "; ".join(parts) + "."


def set_aside_chapter(report: FitReport, words: Words) -> Chapter:
    aside = report.fit.set_aside
    # A few of each reason, so that a long run of one does not hide the others.
    each_reason, seen, lines = _MOST_LISTED // max(len({x.reason for x in aside}), 1), Counter[str](), []
    for each in aside:
        seen[each.reason] += 1
        if seen[each.reason] <= each_reason or len(aside) <= _MOST_LISTED:
            time = date_in_words(each.time) if each.time else MISSING
            lines.append(Line([str(each.row), time, each.reason, each.header or MISSING, words(each.detail)]))
    columns = [Column("Row", 0.5), Column("Time", 1.3), Column("Reason", 0.8), Column("Column", 1)]
    blocks: list[Block] = [Paragraph(rows_in_words(report))]
    blocks += [Table([*columns, Column("What was seen", 3.6)], lines)] if lines else []
    if len(lines) < len(aside):
        blocks.append(Note(f"The workbook and the JSON result list all {len(aside):,}."))
    return Chapter("Rows set aside", blocks)


def checks_chapter(report: FitReport, words: Words) -> Chapter:
    """The worst first. None of them has a value or a limit."""
    lines = [
        Line([Cell(word, status, True), check_name(check), words(check.message)])
        for status, word in STATUSES.items()
        for check in select(report.checks, status)
    ]
    return Chapter(
        "Checks", [Table([Column("Result", 0.5), Column("Check", 2), Column("Finding", 5)], lines)]
    )


def instruments_chapter(report: FitReport, units: UnitSystem) -> Chapter:
    columns = [
        Column("Instrument", 3.4),
        Column("Unit", 0.6),
        Column("Systematic", 0.9, "right", "±"),
        Column("Basis", 0.8, "centre"),
        Column("Random", 0.8, "right", "± a row"),
        Column("Least error", 0.9, "right", "that shows"),
    ]

    def line(each: FittedInstrument) -> Line:
        name = instrument_name(each)
        return Line(
            [
                Cell(f"{name} (suspect)", "warn", True) if each.suspect else name,
                each.difference_kind.unit(units).symbol,
                _difference(each.systematic, each, units),
                "assumed" if each.assumed else "given",
                _difference(each.random or None, each, units),
                "unchecked"
                if each.detectable_error is None
                else _difference(each.detectable_error, each, units),
            ]
        )

    lines: list[Line | Subheading] = []
    for role, heading in _ROLES.items():
        own = [line(each) for each in report.fit.instruments if each.role == role]
        lines += [Subheading(heading), *own] if own else []
    note = Note(
        "Each ± is for 95 %. No number of rows averages a systematic error away. An error smaller than that "
        f"of the last column passes unseen into the factors of the banks and the {GAS_FLOW}."
    )
    return Chapter("Instrument uncertainties used", [Table(columns, lines), note], keep_whole=0.4)
