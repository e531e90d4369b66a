"""The report of a sweep or a table of points: a verdict, charts of the main results, and the points."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import repeat
from typing import Any, NamedTuple, TypeVar

import numpy as np

from correlations.arrays import Array, Indices, Mask
from costing.totals import Totals
from sizing.input_names import cause_of, for_reader, input_heading, input_name
from sizing.jobs.held_inputs import held_note
from sizing.plant.readings import Timeline
from sizing.results.checks import Status
from sizing.units import Kind, UnitSystem
from templates.batch_report import LEADING, BatchReport, InputColumn
from templates.blocks import (
    Banner,
    Block,
    Cell,
    Chapter,
    Column,
    Document,
    Finding,
    Findings,
    Line,
    Note,
    Pair,
    Paragraph,
    Subheading,
    Table,
    Title,
)
from templates.formatting import MISSING, count, date_in_words, money, number, shortened, significant
from templates.graphics import Axis, Band, ColourMap, DateAxis, Graphic, LineChart, Marker, Series, Side, days
from templates.reports.checks import JOBS, code_in_words
from templates.reports.source import Naming, source_note
from templates.reports.time_charts import covered, dated_line, load_duration, uncovered
from templates.reports.totals import answer, monthly_chapter, monthly_table, period_in_words, totals_notes

_ROWS_IN_DOCUMENT, _INPUTS_IN_DOCUMENT, _COLUMNS_ON_PAGE = 200, 4, 11
_ROWS_IN_SUMMARY, _ROWS_AT_EACH_END = 40, 10
_ROWS_AHEAD_OF_CHARTS = 12
_MOST_CAUSES = 8
_MOST_MAPS = 12  # sets of them, one for each value of any third input
_MOST_CELLS, _MOST_LABELLED_CELLS = 60, 24  # along a map's side
_MOST_DOTS, _MOST_NAMES, _MOST_VERTICES = 60, 8, 1000
_CHART_HEIGHT, _DATED_HEIGHT = 141.5, 130.0
_Entry = TypeVar("_Entry")


class _Output(NamedTuple):
    """One main result at every point. `values` are SI. `unit` is for money and years."""

    label: str
    kind: Kind
    values: Array
    unit: str = ""
    essential: bool = True  # shown in the summary

    def symbol(self, units: UnitSystem) -> str:
        return self.unit or self.kind.unit(units).symbol

    def shown(self, units: UnitSystem) -> Array:
        return self.kind.unit(units).from_si(self.values)

    def text(self, value: float, units: UnitSystem) -> str:
        if np.isnan(value):
            return MISSING
        if self.kind is Kind.MONEY:
            return money(value)
        return significant(value, 2) if self.unit else number(value, self.kind, units)


def batch_document(report: BatchReport, units: UnitSystem) -> Document:
    if report.totals is not None and report.timeline is not None:
        return _readings_document(report, report.totals, report.timeline, units)
    heading, outputs, inputs = _heading(report), _outputs(report), _varied(report)
    paths = shortened(", ".join(input_name(column.path) for column in inputs), 400)
    blocks: list[Block] = [
        Title(shortened(report.title, 200) or heading, f"{heading}, over {paths}"),
        *_cautions(report, units, in_words=True),
        *_outcome(report, units, in_words=True),
        *_small_print(report, report.remarks, units),
    ]
    charts = [*_charts(report, [*filter(_varies, outputs)] or outputs, units)] if outputs else []
    points = _points_chapter(report, outputs, units)
    blocks += (
        [*points, *charts] if report.grid and len(report) <= _ROWS_AHEAD_OF_CHARTS else [*charts, *points]
    )
    kind = f"{heading} · {units.upper()} units"
    return Document(report.title, kind, report.project, report.version, blocks)


def _points_chapter(report: BatchReport, outputs: Sequence[_Output], units: UnitSystem) -> list[Chapter]:
    if len(report) > _ROWS_IN_DOCUMENT:
        return []
    given = [*_label(report), *_varied(report)[:_INPUTS_IN_DOCUMENT]]
    columns = _columns(report, given, outputs, units, in_document=True)
    lines = [_line(report, point, given, outputs, units, letters=30) for point in range(len(report))]
    return [Chapter("Points", [Table(columns, lines, _COLUMNS_ON_PAGE + len(_label(report)))])]


def _small_print(report: BatchReport, notes: Sequence[str], units: UnitSystem) -> Iterator[Note]:
    yield from map(Note, [*_source_notes(report), *(for_reader(note, units) for note in notes)])
    yield Note("The datasheet of any one point gives its checks in full, and its methods.")


def _cautions(report: BatchReport, units: UnitSystem, *, in_words: bool = False) -> Iterator[Banner]:
    if texts := [each.text(units) if in_words else each.with_paths(units) for each in report.cautions]:
        yield Banner("warn", "Before you use these figures", [Paragraph(text) for text in texts])


def _readings_document(
    report: BatchReport, totals: Totals, timeline: Timeline, units: UnitSystem
) -> Document:
    """Its first page answers the owner: what was saved, how far to trust that, and when it ran."""
    outputs = _outputs(report)
    blocks: list[Block] = [
        Title(shortened(report.title, 200) or "Totals", f"Totals from readings, {period_in_words(totals)}"),
        *answer(totals, units),
        *_cautions(report, units, in_words=True),
        *_outcome(report, units, in_words=True),
        *([Findings([Finding("Note", held.text(units))])] if (held := held_note(report.held)) else []),
        monthly_chapter(totals, units),
        Note(" ".join(totals_notes(totals, units, in_words=True))),
        *_dated_charts(report, timeline, outputs, units),
        Chapter("Notes", [*_small_print(report, report.notes, units)]),
        *_points_chapter(report, outputs, units),
    ]
    kind = f"Totals from readings · {units.upper()} units"
    return Document(report.title, kind, report.project, report.version, blocks)


def _dated_charts(
    report: BatchReport, timeline: Timeline, outputs: Sequence[_Output], units: UnitSystem
) -> Iterator[Chapter]:
    """The first result across the page and as a load-duration curve, then the others that vary."""
    starts, hours = days(timeline.times), timeline.hours
    if not outputs or not hours[report.ok].any():
        return
    axis = DateAxis.over(*days([timeline.start, timeline.end]).tolist())
    off = covered(axis, starts, hours, report.is_off, "grid")
    missing = uncovered(axis, starts, hours, report.ok | report.is_off, "fail wash")

    def dated(output: _Output, height: float) -> LineChart:
        line, dots = dated_line(axis, starts, hours, np.where(hours > 0, output.shown(units), np.nan))
        return LineChart(axis, _scale(output, units), [line], dots, bands=[*off, *missing], height=height)

    first, *others = outputs
    remarks = ["Grey: off."] * bool(off) + ["Pink: missing."] * bool(missing)
    if len(report) > _MOST_VERTICES:
        remarks.append("Of rows too close to be told apart, the minimum and the maximum are drawn.")
    yield Chapter("Over the period", [dated(first, _DATED_HEIGHT), Note(" ".join(remarks))], keep_whole=1)
    across, curve = load_duration(hours, first.shown(units))
    scale = _scale(first, units)
    chart = LineChart(
        across, Axis.around(scale.title, min(scale.low, 0), scale.high), [curve], height=_DATED_HEIGHT
    )
    caption = Note("The running hours, sorted from the highest load to the lowest.")
    yield Chapter("Load-duration curve", [chart, caption], keep_whole=1)
    if charts := [dated(each, _CHART_HEIGHT) for each in others if _varies(each)]:
        yield _two_abreast("Other results", charts, remarks)


def _readings_summary(report: BatchReport, totals: Totals, units: UnitSystem) -> list[Block]:
    notes = [*totals_notes(totals, units, in_words=False), *report.remarks_in(units), *_source_notes(report)]
    return [
        Title(f"{report.title}: totals" if report.title else "Totals", period_in_words(totals)),
        *answer(totals, units),
        monthly_table(totals, units, brief=True),
        *_cautions(report, units),
        *_outcome(report, units, notes),
    ]


def batch_summary(report: BatchReport, units: UnitSystem) -> list[Block]:
    """For a terminal. Of many points it has the first, the last, and each result's range and mean."""
    if report.totals is not None and len(report) > _ROWS_IN_SUMMARY:
        return _readings_summary(report, report.totals, units)
    heading, total = _heading(report), len(report)
    outputs = [each for each in _outputs(report) if each.essential]
    given = [*_label(report), *_varied(report)]

    def lines(points: range) -> list[Line | Subheading]:
        return [_line(report, point, given, outputs, units) for point in points]

    if total <= _ROWS_IN_SUMMARY:
        rows = lines(range(total))
    else:
        gap = Subheading(f"{total - 2 * _ROWS_AT_EACH_END:,} more points: --csv FILE writes them all.")
        rows = [*lines(range(_ROWS_AT_EACH_END)), gap, *lines(range(total - _ROWS_AT_EACH_END, total))]
        for name, statistic in (("min", np.nanmin), ("mean", np.nanmean), ("max", np.nanmax)):
            cells = [each.text(float(statistic(each.values)), units) for each in outputs]
            rows.append(Line([name, *[""] * len(given), *_with_status(report, cells, "")], total=True))
    points: list[Block] = [
        Title(f"{report.title}: {heading.lower()}" if report.title else heading),
        Table(_columns(report, given, outputs, units), rows),
    ]
    if report.totals is not None:
        return [*points, *_readings_summary(report, report.totals, units)]
    return [
        *points,
        *_cautions(report, units),
        *_outcome(report, units, [*report.remarks_in(units), *_source_notes(report)]),
    ]


def batch_problems(report: BatchReport, units: UnitSystem) -> Iterator[str]:
    """What must still be said when standard output holds a file."""
    lines = [f"no result: {cause}" for cause in _causes(report, units)]
    lines += [f"failed check: {tally}" for tally in _tallies(report, report.failed)]
    yield from [*lines, _verdict(report)] if lines else []
    yield from (f"warning: {each.with_paths(units)}" for each in report.cautions)
    yield from (f"note: {note}" for note in report.remarks_in(units))


def _heading(report: BatchReport) -> str:
    return f"{JOBS[report.job]} at {len(report):,} point{'' if len(report) == 1 else 's'}"


def _label(report: BatchReport) -> list[InputColumn]:
    """The first column that is only copied, which is usually the time or a name."""
    return [column for column in report.inputs if not column.path][:1]


def _varied(report: BatchReport) -> list[InputColumn]:
    return [column for column in report.inputs if column.path]


def _source_notes(report: BatchReport) -> list[str]:
    """What makes the gas, at the points that have a result."""
    if "source.kind" not in report.results:
        return []
    columns = (report.results.get(f"source.{name}") for name in Naming._fields)
    cells: list[Any] = [
        each.at(report.ok) if each and not each.is_float else repeat(None) for each in columns
    ]
    found = dict.fromkeys(zip(*cells, strict=False))
    return [source_note(Naming(*fields) for fields in found if fields[0])]


def _outputs(report: BatchReport) -> list[_Output]:
    """The main results that exist at some point."""
    by_steps = {column.steps: column for column in report.results.values()}
    found, main = [], list(_main_results(report))
    if report.grid:
        main.sort(key=lambda each: each[1] not in LEADING)
    for label, steps, unit, essential in main:
        if (column := by_steps.get(steps)) and np.isfinite(values := column.numbers(report.ok)).any():
            found.append(_Output(label, column.kind or Kind.NUMBER, values, unit, essential))
    return found


def _main_results(report: BatchReport) -> Iterator[tuple[str, tuple[str, ...], str, bool]]:
    """Each one's label, path, unit if it has no kind, and whether the summary shows it."""
    steps = [column.steps for column in report.results.values()]
    circuits = list(dict.fromkeys(each[1] for each in steps if each[0] == "circuits"))
    alone, sized = len(circuits) == 1, report.job in ("size", "optimize")
    steam, has_loop = _steam_circuits(report), ("loop", "flow") in steps
    only_loop = has_loop and alone
    if has_loop:
        yield "Consumer duty", ("consumer", "duty"), "", True
        yield "Slipstream", ("gas", "slipstream"), "", True
        yield "Loop return", ("loop", "return_temperature"), "", only_loop and not sized
        yield "Fan power", ("fan", "power"), "", only_loop and not sized
    # With nothing but a loop, the consumer's duty stands for the plant's.
    if not only_loop:
        yield "Duty", ("summary", "duty"), "", True
    # A sweep may vary the fluid itself.
    varied = {column.path for column in report.inputs}
    liquids = dict(report.liquids) | {name: "fluid" for name in circuits if f"circuit.{name}.fluid" in varied}
    for name in circuits:
        of = "" if alone else f", {name}"
        yield (
            f"{'Steam' if name in steam else liquids.get(name, 'water').capitalize()}{of}",
            ("circuits", name, "flow"),
            "",
            name in steam or not has_loop,
        )
        yield f"Outlet{of}", ("circuits", name, "outlet_temperature"), "", alone and not (sized or has_loop)
    yield "Pegging steam", ("deaerator", "steam"), "", True
    yield "Stack", ("summary", "stack_temperature"), "", True
    condensate = report.results.get("summary.condensate_kg_s")
    condenses = condensate is not None and (condensate.numbers(report.ok) > 0).any()
    if condenses:
        yield "Condensate", ("summary", "condensate"), "", True
        yield "Latent heat", ("summary", "latent_heat"), "", False
    yield "Sensible efficiency" if condenses else "Efficiency", ("summary", "efficiency"), "", False
    # A terminal has no room for it beside a sweep's money.
    has_money = bool(report.grid) and ("cost", "installed") in steps
    yield "Boiler efficiency", ("source", "efficiency_after"), "", not has_money
    yield "Burner", ("burner", "heat_input"), "", True
    yield (
        "HRSG gas drop" if has_loop and not alone else "Gas drop",
        ("summary", "gas_pressure_drop"),
        "",
        not sized,
    )
    if ("source", "kind") in steps:
        yield from _source_results(report)
    # Of given hardware, the surface and the cost are shown only where the points differ in it.
    area = report.results.get("summary.area_m2")
    differs = sized or (area is not None and np.ndim(area.values) > 0)
    if differs:
        yield "Surface", ("summary", "area"), "", sized
    # Sums in different currencies share no axis.
    if (column := report.results.get("cost.currency")) and isinstance(currency := column.values, str):
        priced = any(each.path.startswith("prices.") for each in _varied(report))
        swept = bool(report.grid)
        if differs or priced or swept:
            yield "Installed cost", ("cost", "installed"), currency, True
        if swept:
            yield "Saving a year", ("economics", "annual_saving"), currency, True
        if report.totals is not None:  # one row's payback would contradict theirs
            return
        yield "Payback", ("economics", "simple_payback_years"), "years", sized or priced or swept
        yield "Net present value", ("economics", "npv"), currency, False


def _source_results(report: BatchReport) -> Iterator[tuple[str, tuple[str, ...], str, bool]]:
    """The source and its gas, where they change from point to point and are not themselves the inputs."""
    given = {column.path for column in _varied(report)}
    changing = {each.steps for each in report.results.values() if np.ndim(each.values)}
    for label, steps, essential in (
        ("Power", ("source", "power"), True),
        ("Heat input, LHV", ("source", "heat_input"), False),
        ("Gas flow", ("gas", "flow"), True),
        ("Gas inlet", ("gas", "temperature"), True),
        ("Oxygen, dry", ("source", "oxygen"), False),
        ("Water dew point", ("gas", "water_dew_point"), False),
    ):
        if steps in changing and ".".join(steps) not in given:
            yield label, steps, "", essential


def _steam_circuits(report: BatchReport) -> set[str]:
    """Those that have more than economizers, at the first point with a result."""
    first = slice(int(report.ok.argmax()), int(report.ok.argmax()) + 1)
    kinds, circuits = (
        {
            column.steps[1]: column.at(report.ok, first)[0]
            for column in report.results.values()
            if column.steps[::2] == ("sections", key)
        }
        for key in ("kind", "circuit")
    )
    # Only tube sections have a circuit.
    return {circuit for name, circuit in circuits.items() if kinds[name] != "economizer"}


def _varies(output: _Output) -> bool:
    low, high = np.nanmin(output.values), np.nanmax(output.values)
    return bool(high - low > 1e-6 * max(abs(low), abs(high)))


def _outcome(
    report: BatchReport, units: UnitSystem, notes: Sequence[str] = (), *, in_words: bool = False
) -> list[Block]:
    """The verdict, why points have no result, and the checks that failed or warned."""
    # Any export has some bad cells. They are missing hours, of which the totals warn if there are many.
    lacking: Status = "fail" if report.totals is None else "warn"
    worst: Status = (
        "fail"
        if any(report.failed)
        else lacking
        if report.errors
        else "warn"
        if any(report.warned)
        else "pass"
    )
    name = partial(_check_name, report) if in_words else str
    findings = [
        *(Finding("NO RESULT", cause, lacking) for cause in _causes(report, units, in_words)),
        *(Finding("FAIL", tally, "fail") for tally in _tallies(report, report.failed, name)),
        *(Finding("Warning", tally, "warn") for tally in _tallies(report, report.warned, name)),
        *(Finding("Note", note) for note in notes),
    ]
    return [Paragraph(_verdict(report), tone=worst, strong=True), Findings(findings)]


def _verdict(report: BatchReport) -> str:
    """One sentence on all the points."""
    failed, warned = sum(map(bool, report.failed)), sum(map(bool, report.warned))
    solved, off = int(report.ok.sum()), int(report.is_off.sum())
    text = f"{solved:,} of {len(report):,} {_noun(report)}s {'has' if solved == 1 else 'have'} a result"
    text += f", and {off:,} {'is' if off == 1 else 'are'} off" if off else ""
    if not solved:
        return f"{text}."
    failures = f"{failed:,} failed a check" if failed else "none failed a check"
    return f"{text}; {failures}{f', and {warned:,} gave a warning' if warned else ''}."


def _noun(report: BatchReport) -> str:
    return "point" if report.timeline is None else "row"


def _place(report: BatchReport, point: int) -> str:
    """A row is known by its time, where it has one."""
    if report.timeline is None or np.isnat(time := report.timeline.times[point]):
        return f"{_noun(report)} {point + 1}"
    return date_in_words(str(time))


def _check_name(report: BatchReport, code: str) -> str:
    is_heater = code == "economizer_steaming" and not _steam_circuits(report)
    return "Boiling" if is_heater else code_in_words(code).capitalize()


def _tallies(report: BatchReport, codes: Sequence[str], name: Callable[[str], str] = str) -> list[str]:
    """Each check, with the number of points that it names and the first of them."""
    counts: Counter[str] = Counter()
    first: dict[str, int] = {}
    for words, times in Counter(codes).items():
        for code in words.split():
            counts[code] += times
            first.setdefault(code, codes.index(words))
    return [
        f"{name(code)} at {_place(report, first[code])}" + (f" and {times - 1:,} more" if times > 1 else "")
        for code, times in counts.most_common()
    ]


def _causes(report: BatchReport, units: UnitSystem, in_words: bool = False) -> list[str]:
    """Why points have no result: the first at each path, with the number of others there."""
    by_path: dict[tuple[object, ...], list[int]] = {}
    for point, error in report.errors.items():
        by_path.setdefault((type(error), *(problem.path for problem in error.problems)), []).append(point)

    def told(point: int) -> str:
        if in_words:
            return " ".join(cause_of(each).text(units) for each in report.errors[point].problems)
        return report.status(point, units)

    lines = [
        f"{_place(report, first)[:1].upper()}{_place(report, first)[1:]}: {told(first)}"
        + (f" ({count(len(rest), f'more {_noun(report)}')} stopped here too.)" if rest else "")
        for first, *rest in list(by_path.values())[:_MOST_CAUSES]
    ]
    return lines + ["There are more causes, which the CSV gives."] * (len(by_path) > _MOST_CAUSES)


def _with_status(report: BatchReport, results: Sequence[_Entry], status: _Entry) -> list[_Entry]:
    """A sweep's status comes before its results, as in its CSV."""
    return [status, *results] if report.grid else [*results, status]


def _columns(
    report: BatchReport,
    given: Sequence[InputColumn],
    outputs: Sequence[_Output],
    units: UnitSystem,
    in_document: bool = False,
) -> list[Column]:
    """In a document, each part of a table that is split has the inputs and the checks too."""

    def heading(column: InputColumn) -> str:
        if in_document:
            return shortened(input_heading(column.path) if column.path else column.header, 60)
        return " ".join(column.path.split(".")[-2:]).replace("_", " ") or column.header

    return [
        Column("Point", 0.55, "right", key=True),
        *(Column(heading(each), 1.2, "right", _unit(each), in_document) for each in given),
        *_with_status(
            report,
            [Column(each.label, 1, "right", each.symbol(units)) for each in outputs],
            Column("Checks", 0.9, "centre", key=in_document),
        ),
    ]


def _line(
    report: BatchReport,
    point: int,
    given: Sequence[InputColumn],
    outputs: Sequence[_Output],
    units: UnitSystem,
    letters: int | None = None,
) -> Line:
    """`letters` is the most that an input's cell may take."""
    if report.is_off[point]:
        status = Cell("off", "muted")
    elif point in report.errors or report.failed[point]:
        status = Cell("no result" if point in report.errors else "FAIL", "fail", True)
    else:
        status = Cell("warn", "warn", True) if report.warned[point] else Cell("pass", "pass", True)
    inputs = [shortened(each.text(point), letters) if letters else each.text(point) for each in given]
    results: list[str | Cell] = [each.text(each.values[point], units) for each in outputs]
    return Line(
        [str(point + 1), *inputs, *_with_status(report, results, status)],
        "fail" if status.tone == "fail" else "plain",
    )


def _charts(report: BatchReport, outputs: Sequence[_Output], units: UnitSystem) -> Iterator[Chapter]:
    """Lines over one input, maps over two, and otherwise lines over the points' order."""
    inputs, failing = _varied(report), np.array([bool(codes) for codes in report.failed])
    if len(report.grid) < 2 or math.prod(report.grid[:-2]) > _MOST_MAPS:
        yield _line_charts(report, outputs, failing, units)
        return
    for points in np.arange(len(report)).reshape(-1, *report.grid[-2:]):
        fixed = (
            f"{input_heading(each.path)} = {each.text(points[0, 0])} {_unit(each)}".strip()
            for each in inputs[:-2]
        )
        yield _maps(", ".join(fixed) or "Maps", points, inputs[-2:], outputs, failing, units)


def _two_abreast(title: str, charts: Sequence[Graphic], remarks: Sequence[str]) -> Chapter:
    pairs = [Pair(charts[at : at + 1], charts[at + 1 : at + 2]) for at in range(0, len(charts), 2)]
    return Chapter(title, [*pairs, Note(" ".join(remarks))])


def _unit(column: InputColumn) -> str:
    """As it was typed, but with the degree sign that the results beside it have."""
    return {"degC": "°C", "degF": "°F"}.get(column.unit, column.unit)


def _axis_title(column: InputColumn) -> str:
    return shortened(input_heading(column.path), 44) + (
        f", {shortened(_unit(column), 14)}" if column.unit else ""
    )


def _scale(output: _Output, units: UnitSystem) -> Axis:
    values, symbol = output.shown(units), output.symbol(units)
    title = f"{shortened(output.label, 28)}, {symbol}"
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = max(0.01 * abs(low), 1e-3) if high - low <= 1e-4 * abs(low) else 0.0
    return Axis.around(title, low - margin, high + margin)


def _across(report: BatchReport) -> tuple[Axis, Array]:
    """The horizontal axis, and each point's place on it."""
    inputs, order = _varied(report), np.arange(1.0, len(report) + 1)
    if len(inputs) == 1:
        (column,) = inputs
        if np.isfinite(values := column.numbers).all():
            return Axis.around(_axis_title(column), values.min(), values.max(), tight=True).sparser(6), values
        if report.grid and len(report) <= _MOST_NAMES:
            names = tuple(shortened(column.text(point), 64 // len(report)) for point in range(len(report)))
            return Axis(_axis_title(column), 0.5, len(report) + 0.5, 1, names), order
    axis = Axis.around("Point", 0.5, len(report) + 0.5, tight=True).sparser(6)
    return Axis(axis.title, axis.low, axis.high, max(axis.step, 1)), order


def _line_charts(
    report: BatchReport, outputs: Sequence[_Output], failing: Mask, units: UnitSystem
) -> Chapter:
    axis, across = _across(report)
    order = np.argsort(across, kind="stable")
    across, failing, missing = across[order], failing[order], ~(report.ok | report.is_off)[order]
    edges = np.concatenate([[axis.low], (across[1:] + across[:-1]) / 2, [axis.high]])
    # One mark does for all the points that are too close to be told apart.
    slots = np.round(400 * (across - axis.low) / (axis.high - axis.low))
    gaps = [np.flatnonzero(missing & (slots == slot)) for slot in np.unique(slots[missing])]
    bands = [Band(edges[gap[0]], edges[gap[-1] + 1], "fail wash") for gap in gaps]
    charts = []
    for output in outputs:
        values = output.shown(units)[order]
        kept = _extremes(values, np.arange(len(values)))
        line = Series(
            across[kept], values[kept], "blue", style="solid" if len(values) < _MOST_VERTICES else "thin"
        )
        # Among many points, only one that no line reaches gets a dot.
        drawn = np.pad(np.isfinite(values[kept]), 1)
        is_dotted = drawn[1:-1] & ((len(values) <= _MOST_DOTS) | ~(drawn[:-2] | drawn[2:]))
        markers = [Marker(across[at], values[at], "blue") for at in kept[is_dotted]]
        failed = _extremes(values, np.flatnonzero(failing & np.isfinite(values)))
        markers += [Marker(across[at], values[at], "fail", "ring") for at in failed]
        series = [] if axis.names else [line]
        charts.append(
            LineChart(axis, _scale(output, units), series, markers, bands=bands, height=_CHART_HEIGHT)
        )
    remarks = ["Shaded: no result."] * bool(missing.any()) + ["Ringed: a check failed."] * bool(failing.any())
    if len(report) > _MOST_VERTICES:
        remarks.append("Of points too close to be told apart, the minimum and the maximum are drawn.")
    return _two_abreast("Charts", charts, remarks)


def _extremes(values: Array, points: Indices) -> Indices:
    """All these points if they are few; else the minimum and the maximum of each short run of them."""
    if len(points) <= _MOST_VERTICES:
        return points
    kept = set()
    for run in np.array_split(points, _MOST_VERTICES // 2):
        found = run[np.isfinite(values[run])]
        kept |= {found[values[found].argmin()], found[values[found].argmax()]} if len(found) else {run[0]}
    return np.array(sorted(kept))


def _maps(
    title: str,
    points: Indices,
    inputs: Sequence[InputColumn],
    outputs: Sequence[_Output],
    failing: Mask,
    units: UnitSystem,
) -> Chapter:
    picks = [np.linspace(0, size - 1, min(size, _MOST_CELLS)).round().astype(int) for size in points.shape]
    shown = points[np.ix_(*picks)]
    across, up = (
        Side(_axis_title(column), [shortened(column.text(point, 4), 14) for point in line])
        for column, line in zip(inputs, (shown[:, 0], shown[0]), strict=True)
    )

    def colour_map(output: _Output) -> ColourMap:
        values = output.values[shown] if max(shown.shape) <= _MOST_LABELLED_CELLS else ()
        texts = [[output.text(value, units) for value in column] for column in values]
        return ColourMap(across, up, _scale(output, units), output.shown(units)[shown], failing[shown], texts)

    remarks = ["Struck through: no value."] * any(np.isnan(each.values[shown]).any() for each in outputs)
    remarks += ["Red edge: a check failed."] * bool(failing[shown].any())
    remarks += [f"At most {_MOST_CELLS} values of each input are drawn."] * (shown.size < points.size)
    return _two_abreast(title, [colour_map(output) for output in outputs], remarks)
