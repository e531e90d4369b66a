"""A year of readings as a few operating cases: representative points, and the extreme rows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from correlations.arrays import Array, Indices, Mask
from costing.totals import period_warnings, scale_to_year
from hrsgkit.batch import batch_points, by_plant, operating_values, split_series
from hrsgkit.case import Case, case_document, case_model
from hrsgkit.reading.document.tree import Node, build_tree
from hrsgkit.reading.tables.columns import InputSeries, number_text
from hrsgkit.reading.tables.points import Inputs, OperatingCaseTable, split_hours
from hrsgkit.reading.tables.table import FileColumn
from hrsgkit.reading.values.numbers import UnreadableError, split_number
from sizing.case.case import HOURS_IN_A_LEAP_YEAR, CaseModel
from sizing.case.economics import Economics
from sizing.case.operating_cases import design_case
from sizing.case.table import MOST_OPERATING_CASES
from sizing.errors import HrsgkitError, InputError, Place, Problem, file_error
from sizing.input_names import input_name, remark, the_input
from sizing.jobs.held_inputs import held_inputs, held_note, held_warning
from sizing.jobs.representative_points import cluster_rows, find_spikes
from sizing.plant.points import Faults, Points
from sizing.plant.source import supplied_gas
from sizing.results.year import Spike, YearlyRange, YearOfReadings
from sizing.units import Kind, Measure, Phrase, figures, listed
from templates.formatting import count, date_in_words

_MOST_CAUSES = 5
_TEMPERATURE_SCALE = 100.0  # K that count as a doubling of a flow does, assumed
_STEADY = 1e-3  # a scaled range under this has no extremes worth a case

_FLOW, _TEMPERATURE, _WATER = "gas.flow", "gas.temperature", "gas.composition.H2O"
# The kind, and the names of the highest and the lowest. Dry gas troubles no check.
_OF_GAS = {
    _TEMPERATURE: (Kind.TEMPERATURE, "hottest gas", "coldest gas"),
    _FLOW: (Kind.MASS_FLOW, "most gas", "least gas"),
    _WATER: (Kind.FRACTION, "wettest gas", ""),
}
# Inputs that reach the plant through those three.
_MAKE_THE_GAS = ("source.", "site.", _FLOW, _TEMPERATURE, "gas.moisture", "gas.composition.")


@dataclass(frozen=True)
class _Quantity:
    """What the plant meets, in SI at each row of the table. An end with no name is no extreme."""

    path: str
    kind: Kind
    values: Array
    highest: str
    lowest: str

    def scale(self, rows: Indices) -> float:
        if self.kind is Kind.TEMPERATURE:
            return _TEMPERATURE_SCALE
        sizes = np.abs(self.values[rows])
        return float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0

    def scaled(self, rows: Indices) -> Array:
        return self.values[rows] / self.scale(rows)

    def ends(self) -> Iterator[tuple[str, int]]:
        """Each extreme's name, with the sign that makes it the largest."""
        yield from ((name, sign) for name, sign in ((self.highest, 1), (self.lowest, -1)) if name)


@dataclass(frozen=True)
class Year:
    """`hours` and `scaled` have a line for each row of `table`. Only those in `groups` count."""

    cases: OperatingCaseTable
    record: YearOfReadings
    table: Inputs
    groups: Mapping[str, Indices]  # the rows of each representative point, by rising heat in the gas
    hours: Array  # in a year
    scaled: Array  # what the plant meets
    added: tuple[int, ...] = ()  # rows that became cases because they failed a check


def is_readings(table: Inputs, case: CaseModel) -> bool:
    """Whether its rows are a record of running, and not the operating cases themselves.

    A few cases may well be labelled with dates, so only the case can say that those are times of readings.
    """
    if table.count > MOST_OPERATING_CASES or (table.off is not None and table.off.any()):
        return True
    own = {each.name.casefold() for each in table.columns if isinstance(each, FileColumn)}
    is_mapped = bool(case.readings.time or case.readings.inputs)
    return is_mapped and table.timeline is not None and own.isdisjoint({"name", "hours"})


def choose_cases(case: Case, table: Inputs, path: Path) -> Year:
    """Representative points with the hours running, then the extremes, then the case's own with no hours."""
    model = case_model(case)
    table, hours = _row_hours(table, model, path)
    off = np.zeros(table.count, dtype=bool) if table.off is None else table.off
    quantities, running = _quantities(case, table, ~off & (hours > 0), path)
    record, on_scale = _period(table, path, hours, running, off)
    held = held_inputs(model, [series.key.path for series in table.series])
    rows, spikes = _without_spikes(table, quantities, np.flatnonzero(running), hours)
    # Rows that are set aside did run, so the others share their hours.
    hours = hours * record.hours_a_year / hours[rows].sum()
    cells = [_Cells.of(series) for series in table.series]
    groups = _groups(cells, quantities, rows, hours, model.design.representative_points)
    typical = _typical_entries(table, path, cells, groups, hours)
    extremes = _extreme_entries(table, path, quantities, rows)
    own, notes = _own_entries(case, {*typical, *extremes})
    if len(entries := [*typical.values(), *extremes.values(), *own]) > MOST_OPERATING_CASES:
        message = (
            f"its rows need {len(entries):,} operating cases, and the limit is {MOST_OPERATING_CASES}. Use "
            "fewer columns, or a lower design.representative_points."
        )
        raise file_error(path, message)
    record = replace(
        record,
        representative_points=len(typical),
        extremes=len(extremes),
        spikes=spikes,
        doubts=(*filter(None, [held_warning(held)]), *record.doubts),
        ranges=tuple(_ranges(design_case(model), quantities, rows, hours)),
    )
    notes = [*map(remark, filter(None, [*on_scale, held_note(held)])), *table.notes, *notes]
    scaled = np.stack([each.values / each.scale(rows) for each in quantities], axis=1)
    cases = OperatingCaseTable(Node(entries, Place(path)), None, tuple(notes))
    return Year(cases, record, table, dict(zip(typical, groups, strict=True)), hours, scaled)


def _row_hours(table: Inputs, model: CaseModel, path: Path) -> tuple[Inputs, Array]:
    """By the times, or else an hours column, or else equal shares of the case's running hours."""
    if table.timeline is not None:
        return table, table.timeline.hours
    table, stated = split_hours(table, model, path)
    if stated is not None:
        return table, stated
    year = (model.economics or Economics()).hours
    note = f"The table has no times or hours, so its running rows share {figures(year)} h a year equally."
    running = table.count - (0 if table.off is None else int(table.off.sum()))
    shares = np.full(table.count, year / max(running, 1))
    return replace(table, table_notes=(*table.table_notes, note)), shares


def _period(
    table: Inputs, path: Path, hours: Array, running: Mask, off: Mask
) -> tuple[YearOfReadings, list[Phrase]]:
    """With a note on how it is scaled. Hours that are not from times are a year's already."""
    timeline, known = table.timeline, running | off
    on, stopped, missing = (float(hours[rows].sum()) for rows in (running, off, ~known))
    notes, doubts = list[Phrase](), tuple[Phrase, ...]()
    if timeline is not None:
        missing += float(timeline.gap_hours.sum())
        scale, note = scale_to_year(on, stopped, missing)
        notes.append(note)
        known &= hours > 0
        months = timeline.times[known].astype("datetime64[M]").astype(int) % 12
        doubts = tuple(period_warnings(np.bincount(months, hours[known], 12).astype(float), missing))
    else:
        scale = 1 + missing / (on + stopped)
    if (unused := np.flatnonzero(~known & (hours > 0))).size:
        words = "Left out for a bad value, and taken to be like the rest: {rows}, the first at {row}."
        notes.append(Phrase(words, rows=count(len(unused), "row"), row=row_name(table, int(unused[0]))))
    record = YearOfReadings(
        file=path.name,
        rows=table.count,
        start=str(timeline.start) if timeline else None,
        end=str(timeline.end) if timeline else None,
        hours_running=on,
        hours_off=stopped,
        hours_missing=missing,
        hours_a_year=min(scale * on, HOURS_IN_A_LEAP_YEAR),
        representative_points=0,
        extremes=0,
        spikes=(),
        doubts=doubts,
    )
    return record, notes


def _quantities(case: Case, table: Inputs, wanted: Mask, path: Path) -> tuple[list[_Quantity], Mask]:
    """The gas as supplied and the other inputs, and the rows in which all of them are sound."""
    causes = {row: [Problem("", text)] for row, text in table.problems.items()}
    for series in table.series:
        causes |= {row: [Problem(series.key.path, text)] for row, text in series.problems.items()}
    found: dict[str, Array] = defaultdict(lambda: np.full(table.count, np.nan))
    structural, operating = split_series(case, table.series)
    for rows in by_plant(structural, np.setdiff1d(np.flatnonzero(wanted), list(causes)).astype(int)):
        try:
            plant = case.replace({each.key.path: each.setting(int(rows[0])) for each in structural})
            varied, wrong = operating_values(plant, operating, rows)
            causes |= wrong
            if not (sound := ~np.isin(rows, list(wrong))).any():
                continue
            rows = rows[sound]
            points = batch_points(plant, operating, {key: each[sound] for key, each in varied.items()}, rows)
        except HrsgkitError as error:
            causes |= {row: list(error.problems) for row in rows.tolist()}
            continue
        faults = Faults(len(points))
        for key, values in _met(points, table.series, faults).items():
            found[key][rows] = values
        causes |= {int(rows[at]): list(error.problems) for at, error in faults.errors.items()}
    running = wanted.copy()
    running[list(causes)] = False
    if not running.any():
        first = [row for row in sorted(causes) if wanted[row]][:_MOST_CAUSES]
        if problems := [Problem(p.path, p.message, table.place(row)) for row in first for p in causes[row]]:
            raise InputError(problems)
        raise file_error(path, "the plant runs for no time in it. Check readings.off_below, and its unit.")
    kinds = {series.key.path: series.key.shape.kind or Kind.NUMBER for series in table.series}
    quantities = [
        _Quantity(key, _OF_GAS[key][0], values, *_OF_GAS[key][1:])
        if key in _OF_GAS
        else _Quantity(key, kinds[key], values, *_extreme_names(key, case_model(case)))
        for key, values in found.items()
    ]
    return [each for each in quantities if np.isfinite(each.values[running]).all()], running


def _met(points: Points, series: Sequence[InputSeries], faults: Faults) -> dict[str, Array]:
    """By path, what the plant meets at each point."""
    exhaust = supplied_gas(points, faults).exhaust
    met = {_TEMPERATURE: exhaust.temperature, _FLOW: exhaust.flow, _WATER: exhaust.gas.fraction("H2O")}
    for key in (each.key for each in series):
        if key.flue_species.startswith("SO") and key.path in points.varied:
            met[key.path] = points.varied[key.path]
        elif key.path.startswith(_MAKE_THE_GAS) and key.path != "source.sulphur":
            continue
        elif key.path in points.varied or isinstance(points.case.value(key.path), float):
            met[key.path] = points.values(key.path)
    return met


def _extreme_names(path: str, case: CaseModel) -> tuple[str, str]:
    if path.startswith("economics."):  # no check rests on a price
        return "", ""
    for circuit in case.circuit:
        if path == f"circuit.{circuit.name}.inlet_temperature":
            feed = "feed" if len(case.circuit) == 1 else f"feed, {circuit.name}"
            return f"hottest {feed}", f"coldest {feed}"
    key, _, entry = input_name(path).partition(' of "')
    name = f"{entry[:-1]} {key}".strip() if entry else key.replace("'s ", " ")
    return f"highest {name}", f"lowest {name}"


def _without_spikes(
    table: Inputs, quantities: Sequence[_Quantity], rows: Indices, hours: Array
) -> tuple[Indices, tuple[Spike, ...]]:
    """A row is set aside whole, and told of once."""
    found = [rows[find_spikes(each.scaled(rows), hours[rows])] for each in quantities]
    kept = np.setdiff1d(rows, np.concatenate(found))
    spikes, told = [], set[int]()
    for each, own in zip(quantities, found, strict=True):
        for name, sign in ((each.highest, 1), (each.lowest, -1)):
            furthest = (sign * each.values[kept]).max()
            if beyond := [
                row for row in own.tolist() if sign * each.values[row] > furthest and row not in told
            ]:
                worst = beyond[int(np.argmax(sign * each.values[beyond]))]
                spike = Spike(
                    extreme=name or f"{'highest' if sign > 0 else 'lowest'} {input_name(each.path)}",
                    row=row_name(table, worst),
                    rows=len(beyond),
                    found=Measure(each.values[worst], each.kind),
                    kept=Measure(sign * furthest, each.kind),
                )
                spikes.append(spike)
                told.update(beyond)
    return kept, tuple(spikes)


def row_name(table: Inputs, row: int) -> str:
    if table.timeline is not None:
        return date_in_words(str(table.timeline.times[row]))
    return f"line {table.lines[row]}"


@dataclass(frozen=True)
class _Cells:
    """A column as numbers that can be averaged among the rows that have the same unit, or the same word."""

    path: str
    numbers: Array  # NaN for a word
    forms: Indices  # each row's place in `words`
    words: tuple[str, ...]

    @classmethod
    def of(cls, series: InputSeries) -> "_Cells":
        numbers, forms = series.numbers.copy(), np.zeros(len(series.numbers), dtype=int)
        words = {series.unit: 0}
        for row, text in series.texts.items():
            if series.key.takes_number and row not in series.problems:
                with suppress(UnreadableError):
                    numeral, unit = split_number(text)
                    numbers[row], text = float(numeral.plain), unit
            forms[row] = words.setdefault(text, len(words))
        return cls(series.key.path, numbers, forms, tuple(words))

    def mean(self, rows: Indices, hours: Array) -> str:
        word, numbers = self.words[int(self.forms[rows[0]])], self.numbers[rows]
        if np.isnan(numbers[0]):
            return word
        mean = float(f"{np.average(numbers, weights=hours[rows]):.5g}")
        return number_text(float(np.clip(mean, numbers.min(), numbers.max())), word)


def _groups(
    cells: Sequence[_Cells], quantities: Sequence[_Quantity], rows: Indices, hours: Array, wanted: int
) -> list[Indices]:
    """Like rows, the most heat in the gas first. Rows of two fuels are never averaged."""
    forms = np.stack([np.zeros(len(rows), dtype=int), *(each.forms[rows] for each in cells)], axis=1)
    kinds = np.unique(forms, axis=0, return_inverse=True)[1].ravel() if forms.any() else forms[:, 0]
    values = np.stack([each.scaled(rows) for each in quantities], axis=1)
    groups = []
    for kind in range(kinds.max() + 1):
        own = np.flatnonzero(kinds == kind)
        share = max(1, round(wanted * hours[rows[own]].sum() / hours[rows].sum()))
        groups += [rows[own[each]] for each in cluster_rows(values[own], hours[rows[own]], share)]
    gas = {each.path: each.values for each in quantities}
    heat = gas[_FLOW] * gas[_TEMPERATURE]
    groups.sort(key=lambda group: -np.average(heat[group], weights=hours[group]))
    return [group[np.argsort(heat[group], kind="stable")] for group in groups]


def _entry(name: str, origin: str, hours: float, settings: Mapping[str, str], place: str) -> Node:
    timed = {"hours": hours} if hours else {}
    return build_tree({"name": name, **timed, "origin": origin, "set": dict(settings)}, lambda _: place)


def _row_entry(name: str, origin: str, table: Inputs, row: int) -> Node:
    settings = {series.key.path: series.setting(row) for series in table.series}
    return _entry(name, origin, 0.0, settings, table.place(row))


def _typical_entries(
    table: Inputs, path: Path, cells: Sequence[_Cells], groups: Sequence[Indices], hours: Array
) -> dict[str, Node]:
    # Rounded as running totals, so that the sum is kept.
    shares = np.diff(np.round(np.cumsum([0.0, *(hours[group].sum() for group in groups)]), 2)).round(2)
    entries = {}
    for number, (group, share) in enumerate(zip(groups, shares.tolist(), strict=True), 1):
        name, origin = f"typical {number}", f"Mean of {count(len(group), 'row')} of {path.name}"
        settings = {each.path: each.mean(group, hours) for each in cells}
        entries[name] = _entry(name, origin, share, settings, table.place(int(group.min())))
    return entries


def _extreme_entries(
    table: Inputs, path: Path, quantities: Sequence[_Quantity], rows: Indices
) -> dict[str, Node]:
    """One row may be the extreme of several quantities, and is then named for the first."""
    names: dict[int, list[str]] = {}
    for each in quantities:
        if np.ptp(each.scaled(rows)) < _STEADY:
            continue
        for name, sign in each.ends():
            values = sign * each.values[rows]
            ties = rows[values == values.max()]
            row = next((row for row in names if row in ties), int(ties[0]))
            names.setdefault(row, []).append(name)
    entries = {}
    for row, (name, *others) in names.items():
        origin = f"{path.name}, {row_name(table, row)}" + (f"; also {listed(others)}" if others else "")
        entries[name] = _row_entry(name, origin, table, row)
    return entries


def _own_entries(case: Case, taken: set[str]) -> tuple[list[Node], list[str]]:
    """The case's own are still checked, as a standby fuel must be, but the readings have all the hours."""
    cases = case_model(case).operating_case
    nodes = case_document(case).root.value["operating_case"].value if cases else []
    kept = [(each, node) for each, node in zip(cases, nodes, strict=True) if each.name not in taken]
    notes = []
    if timed := [f'"{each.name}"' for each, _ in kept if each.hours]:
        notes.append(f"The readings make up the year, so the hours of {listed(timed)} are not counted.")
    if replaced := [f'"{each.name}"' for each in cases if each.name in taken]:
        notes.append(f"Cases from the readings take the place of the file's own {listed(replaced)}.")
    unhoured = [
        replace(node, value={key: value for key, value in node.value.items() if key.casefold() != "hours"})
        for _, node in kept
    ]
    return unhoured, notes


def _ranges(
    design: CaseModel, quantities: Sequence[_Quantity], rows: Indices, hours: Array
) -> Iterator[YearlyRange]:
    """Of the flows, temperatures and pressures that the design point has a value for."""
    gas = _met(Points(design), (), Faults(1))
    for each in quantities:
        own = gas[each.path].item() if each.path in gas else design.value(each.path)
        if not own or each.kind not in (Kind.TEMPERATURE, Kind.MASS_FLOW, Kind.PRESSURE, Kind.POWER):
            continue
        values = each.values[rows]
        mean = float(np.average(values, weights=hours[rows]))
        yield YearlyRange(
            name=the_input(each.path),
            design=Measure(own, each.kind),
            mean=Measure(mean, each.kind),
            lowest=Measure(values.min(), each.kind),
            highest=Measure(values.max(), each.kind),
            distance=abs(mean - own) / (_TEMPERATURE_SCALE if each.kind is Kind.TEMPERATURE else own),
        )


def add_rows(year: Year, rows: Mapping[str, int]) -> Year:
    """The year with a case for each of these rows, by the code of the check that it fails."""
    codes = defaultdict(list)
    for code, row in rows.items():
        if row not in year.added:
            codes[row].append(code.replace("_", " "))
    entries = list(year.cases.entries.value)
    taken = {node.value["name"].value for node in entries if "name" in node.value}
    for row, words in codes.items():
        names = (f"worst row {number}" for number in range(1, len(taken) + 2))
        taken.add(name := next(each for each in names if each not in taken))
        origin = f"{year.record.file}, {row_name(year.table, row)}; added for {listed(words)}"
        entries.append(_row_entry(name, origin, year.table, row))
    return replace(
        year,
        cases=replace(year.cases, entries=replace(year.cases.entries, value=entries)),
        record=replace(year.record, extremes=year.record.extremes + len(codes)),
        added=(*year.added, *codes),
    )
