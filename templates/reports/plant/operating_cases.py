"""The operating cases side by side, or one under another where they are many."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from costing.results import CaseReturns
from sizing.case.case import BASE
from sizing.case.gas import GasSpec
from sizing.plant.catalyst import catalyst_result
from sizing.results.assessment import OperatingResult
from sizing.results.plant import GasResult, Performance
from sizing.units import Kind, UnitSystem, figures
from templates.blocks import (
    Block,
    Chapter,
    Column,
    Group,
    Line,
    Note,
    Pair,
    Paragraph,
    Row,
    Rows,
    SideBySide,
    Table,
    figure_columns,
    value_table,
)
from templates.formatting import money
from templates.report import Report
from templates.reports.checks import select
from templates.reports.plant.condensing import condensate_rows
from templates.reports.plant.deaerator import deaerator_rows
from templates.reports.plant.headline import gas_paths, is_fired, peak_heat_flux, pressure_drop_label
from templates.reports.plant.year import origin, origins, year_basis
from templates.reports.source import analysis_rows, fuel_rows, running_rows

_MOST_ABREAST = 7  # more cases than this take a line each
_MOST_COLUMNS = 11

_Ratings = Sequence[Performance[float] | None]


def operating_cases(report: Report, units: UnitSystem) -> Iterator[Block]:
    if report.assessment.operating_cases:
        yield Chapter(
            "Operating cases",
            [
                *year_basis(report, units),
                Paragraph(_basis(report)),
                *_tables(report, _groups(report, units), brief=False),
                *origins(report),
            ],
        )


def brief_operating_cases(report: Report, units: UnitSystem) -> list[Block]:
    """Only the essential rows."""
    return (
        [
            *_tables(report, _groups(report, units), brief=True),
            Note(_basis(report)),
            *year_basis(report, units),
        ]
        if report.assessment.operating_cases
        else []
    )


def process_data(report: Report, units: UnitSystem) -> list[Block]:
    """Every case, or the only one, with no money and less of each section."""
    assessment = report.assessment
    if not assessment.operating_cases:
        only = OperatingResult(
            name="As rated" if assessment.off_design else "Design",
            hours=0.0,
            case=assessment.case,
            performance=assessment.performance,
            checks=assessment.checks,
        )
        report = replace(report, assessment=replace(assessment, operating_cases=(only,)))
    cases = report.assessment.operating_cases
    ratings = [case.performance for case in cases]
    sources = [each.source if each else None for each in ratings]
    groups = [
        Group("Source", running_rows([c.case for c in cases], sources, units)),
        Group("Gas", _gas(report, ratings, units)),
        Group("Consumer and loop", _loop(ratings, units)),
        *_circuits(report, ratings, units, with_feed=True),
        Group("Deaerator", deaerator_rows(ratings, units)),
        *_catalysts(report, ratings, units),
    ]
    if not assessment.operating_cases:
        return [_two_columns(SideBySide([cases[0].name], groups).filled)]
    if len(cases) <= _MOST_ABREAST:
        groups.append(Group("Sections", _section_duties(report, ratings, units)))
    if any(select(case.checks, "fail") for case in cases):
        groups.append(Group("Checks", _checks(cases, units)[:1]))
    source = f" {origin(report.year)}" if report.year else ""
    return [*_tables(report, groups, brief=False), Note(_basis(replace(report, economics=None)) + source)]


def _two_columns(groups: Sequence[Group]) -> Pair:
    """One case's groups, shared between the halves of a page."""
    ends = list(accumulate(len(group.rows) + 1.5 for group in groups))
    cut = 1 + min(range(len(groups)), key=lambda last: abs(ends[last] - ends[-1] / 2))
    tables = [value_table(group.title, group.rows) for group in groups]
    return Pair(tables[:cut], tables[cut:])


def _section_duties(report: Report, ratings: _Ratings, units: UnitSystem) -> list[Row]:
    duties, outlets = [], []
    for place, section in enumerate(report.assessment.performance.sections):
        rows = Rows([each.sections[place] if each else None for each in ratings], units)
        duties.append(rows.number(f"Duty, {section.name}", Kind.POWER, lambda s: s.duty))
        outlets.append(rows.number(f"Gas out, {section.name}", Kind.TEMPERATURE, lambda s: s.gas_out))
    return [*duties, *outlets]


def _tables(report: Report, groups: Sequence[Group], *, brief: bool) -> list[Block]:
    names = [case.name for case in report.assessment.operating_cases]
    whole = SideBySide(names, groups)
    rows = [_label(group, row) for group in whole.filled for row in group.rows if row.essential or not brief]
    if len(names) <= _MOST_ABREAST:
        return [SideBySide(names, [Group("", rows)], label="Operating case") if brief else whole]
    rows.sort(key=lambda row: not row.essential)
    varying = [row for row in rows if len(set(row.cells)) > 1]
    columns = [Column("Case", 1.5 if max(map(len, names)) < 16 else 2.6), *figure_columns(varying)]
    lines = [Line([name, *(row.cells[place] for row in varying)]) for place, name in enumerate(names)]
    same = "; ".join(
        f"{row.label[0].lower()}{row.label[1:]}: {row.cells[0]} {row.unit}".strip()
        for row in rows
        if row not in varying
    )
    return [Table(columns, lines, _MOST_COLUMNS), Note(same and f"The same in every case: {same}.")]


def _label(group: Group, row: Row) -> Row:
    """The row with a label that can stand without its group's title."""
    kind, _, name = group.title.partition(": ")
    label = f"{row.label}, {name}" if name else row.label
    if kind == "Source":
        label = f"Source {label[0].lower()}{label[1:]}"
    return replace(row, label=f"{kind} {label.lower()}" if kind == "Checks" and row.essential else label)


def _groups(report: Report, units: UnitSystem) -> list[Group]:
    cases = report.assessment.operating_cases
    ratings = [case.performance for case in cases]
    sources = [each.source if each else None for each in ratings]
    running = running_rows([each.case for each in cases], sources, units)
    return [
        Group("Source", [*fuel_rows(sources, units), *running]),
        Group("Gas", [*_gas(report, ratings, units), *analysis_rows(ratings, units) * any(sources)]),
        Group("Consumer and loop", _loop(ratings, units)),
        *_circuits(report, ratings, units),
        Group("Deaerator", deaerator_rows(ratings, units)),
        *_sections(report, ratings, units),
        *_catalysts(report, ratings, units),
        *_money(report, units),
        Group("Checks", _checks(cases, units)),
    ]


def _basis(report: Report) -> str:
    """What the columns rest on, and which of them the rest of the report is of."""
    assessment = report.assessment
    others = (
        "The same banks are rated in every case, and their walls are for the governing one."
        if assessment.performance.summary.area is not None
        else "Away from the design case, its UA values are scaled to each case's flows."
    )
    slipstreams = {
        case.name: flow
        for case in assessment.operating_cases
        if case.performance and (flow := case.performance.gas.slipstream)
    }
    if slipstreams:
        others += f' The slipstream is largest in case "{max(slipstreams, key=slipstreams.__getitem__)}".'
    base = any(case.name == BASE for case in assessment.operating_cases)
    own = f' Case "{BASE}" is the one that the others vary from.' if base else ""
    year = (
        ", but savings are the whole year's" if report.economics and report.economics.operating_cases else ""
    )
    return f'{others}{own} The rest of this report is of case "{assessment.operating_case}"{year}.'


def _gas(report: Report, ratings: _Ratings, units: UnitSystem) -> list[Row]:
    inputs, plant = Rows(report.assessment.operating_cases, units), Rows(ratings, units)
    has_boiler = bool(gas_paths(report)[0])
    burner = Rows([each.burner if each else None for each in ratings], units)
    return [
        inputs.text("Running time", lambda c: figures(c.hours) if c.hours else None, "h a year", True),
        inputs.number("Ambient", Kind.TEMPERATURE, lambda c: c.case.site.ambient_temperature),
        inputs.number("Gas flow", Kind.MASS_FLOW, lambda c: _supplied(c).flow, True),
        inputs.number("Gas inlet", Kind.TEMPERATURE, lambda c: _supplied(c).temperature, True),
        plant.number("Gas bypassed", Kind.MASS_FLOW, lambda p: p.gas.bypass_flow, True),
        burner.number("Burner, on LHV", Kind.POWER, lambda b: b.heat_input, True),
        plant.number(
            "Firing temperature",
            Kind.TEMPERATURE,
            lambda p: p.summary.firing_temperature if is_fired(p) else None,
            True,
        ),
        burner.number("Residual oxygen", Kind.FRACTION, lambda b: b.oxygen),
        plant.number("Peak inside heat flux", Kind.HEAT_FLUX, _heat_flux, True),
        plant.number("Stack", Kind.TEMPERATURE, lambda p: p.summary.stack_temperature, True),
        plant.number(
            "Boiler efficiency, with recovery",
            Kind.FRACTION,
            lambda p: p.source.boiler.efficiency_after if p.source and p.source.boiler else None,
            True,
        ),
        plant.number(
            pressure_drop_label(report),
            Kind.GAS_PRESSURE_DROP,
            lambda p: p.summary.gas_pressure_drop,
            has_boiler,
        ),
        plant.number("Duty", Kind.POWER, lambda p: p.summary.duty, has_boiler),
        *condensate_rows([each.summary if each else None for each in ratings], units),
    ]


def _heat_flux(performance: Performance[float]) -> float | None:
    return peak[0] if (peak := peak_heat_flux(performance)) else None


def _supplied(case: OperatingResult) -> GasResult[float] | GasSpec:
    """A case with no result has only what it gives."""
    is_derived = case.case.source or case.case.gas.flow_factor != 1
    return case.performance.gas if case.performance and is_derived else case.case.gas


def _loop(ratings: _Ratings, units: UnitSystem) -> list[Row]:
    plant = Rows(ratings, units)
    consumer = Rows([each.consumer if each else None for each in ratings], units)
    loop = Rows([each.loop if each else None for each in ratings], units)
    fan = Rows([each.fan if each else None for each in ratings], units)
    return [
        consumer.number("Consumer duty", Kind.POWER, lambda c: c.duty, True),
        plant.number("Slipstream", Kind.MASS_FLOW, lambda p: p.gas.slipstream, True),
        consumer.number("Consumer flow", Kind.MASS_FLOW, lambda c: c.flow),
        consumer.number("Consumer inlet", Kind.TEMPERATURE, lambda c: c.inlet_temperature),
        consumer.number("Delivered at", Kind.TEMPERATURE, lambda c: c.outlet_temperature),
        loop.number("Loop supply", Kind.TEMPERATURE, lambda x: x.supply_temperature),
        loop.number("Loop return", Kind.TEMPERATURE, lambda x: x.return_temperature, True),
        fan.number("Fan power", Kind.SHAFT_POWER, lambda f: f.power and round(f.power)),
        loop.number("Pump power", Kind.SHAFT_POWER, lambda x: x.pump_power),
    ]


def _circuits(
    report: Report, ratings: _Ratings, units: UnitSystem, *, with_feed: bool = False
) -> Iterator[Group]:
    loop = report.assessment.case.loop
    for place, circuit in enumerate(report.assessment.performance.circuits):
        if loop and circuit.name == loop.circuit:
            continue
        rows = Rows([each.circuits[place] if each else None for each in ratings], units)
        sliding = any(each.case.circuit[place].sliding_pressure for each in report.assessment.operating_cases)
        pinches = Rows([_pinch(each, circuit.name) if each else None for each in ratings], units)
        feed = [
            pinches.number("Pinch", Kind.TEMPERATURE_DIFFERENCE, float),
            rows.number("Inlet", Kind.TEMPERATURE, lambda c: c.inlet_temperature),
            rows.number("Inlet pressure", Kind.PRESSURE, lambda c: c.inlet_pressure),
            rows.number("Drum pressure", Kind.PRESSURE, lambda c: c.drum_pressure),
            rows.number("Blowdown", Kind.MASS_FLOW, lambda c: c.blowdown_flow or None),
        ]
        yield Group(
            f"Circuit: {circuit.name}",
            [
                rows.number("Flow", Kind.MASS_FLOW, lambda c: c.flow, True),
                rows.number("Outlet pressure", Kind.PRESSURE, lambda c: c.pressure, sliding),
                rows.number(
                    "Outlet", Kind.TEMPERATURE, lambda c: None if c.dry else c.outlet_temperature, True
                ),
                rows.number("Spray", Kind.MASS_FLOW, lambda c: c.spray_flow, True),
                rows.number("Approach", Kind.TEMPERATURE_DIFFERENCE, lambda c: c.approach),
                *feed * with_feed,
            ],
        )


def _pinch(performance: Performance[float], circuit: str) -> float | None:
    own = (each.pinch for each in performance.sections if each.circuit == circuit)
    return min((pinch for pinch in own if pinch is not None), default=None)


def _sections(report: Report, ratings: _Ratings, units: UnitSystem) -> Iterator[Group]:
    has_loop = report.assessment.performance.loop is not None
    for place, section in enumerate(report.assessment.performance.sections):
        results = [each.sections[place] if each else None for each in ratings]
        rows = Rows(results, units)
        metal = Rows([each.transfer if each else None for each in results], units)
        yield Group(
            f"Section: {section.name}",
            [
                rows.number("Duty", Kind.POWER, lambda s: s.duty),
                rows.number("Gas out", Kind.TEMPERATURE, lambda s: s.gas_out),
                rows.number("Pinch", Kind.TEMPERATURE_DIFFERENCE, lambda s: s.pinch),
                metal.number("Hottest tube", Kind.TEMPERATURE, lambda t: t.max_tube_temperature),
                metal.number(
                    "Coldest tube", Kind.TEMPERATURE, lambda t: t.min_tube_temperature if has_loop else None
                ),
                metal.number("Hottest fin tip", Kind.TEMPERATURE, lambda t: t.max_fin_tip_temperature),
                rows.number(
                    "Minimum required thickness",
                    Kind.SMALL_LENGTH,
                    lambda s: s.wall.min_wall if s.wall else None,
                ),
            ],
        )


def _catalysts(report: Report, ratings: _Ratings, units: UnitSystem) -> Iterator[Group]:
    for catalyst in report.assessment.case.catalysts:
        rows = Rows([catalyst_result(each, catalyst) if each else None for each in ratings], units)
        yield Group(
            f"Catalyst: {catalyst.name}",
            [
                rows.number("Gas", Kind.TEMPERATURE, lambda c: c.gas_in, True),
                rows.number("Pressure drop", Kind.GAS_PRESSURE_DROP, lambda c: c.gas_pressure_drop),
            ],
        )


def _money(report: Report, units: UnitSystem) -> Iterator[Group]:
    if report.cost is None or report.economics is None:
        return
    by_name = {each.name: each for each in report.economics.operating_cases}
    rows: Rows[CaseReturns] = Rows(
        [by_name.get(each.name) for each in report.assessment.operating_cases], units
    )
    currency = report.cost.currency
    yield Group(
        "Annual savings and costs",
        [
            rows.text("Fuel displaced", lambda r: money(r.fuel_saving), currency),
            rows.text("Steam, as power", lambda r: money(r.steam_power_value or None), currency),
            rows.text("Steam, at its own price", lambda r: money(r.steam_sales or None), currency),
            rows.text("Burner fuel", lambda r: money(r.burner_fuel_cost or None), currency),
            rows.text(
                "Back-pressure and pumping", lambda r: money(r.back_pressure_cost + r.pumping_cost), currency
            ),
            rows.text("Running the fan", lambda r: money(r.fan_cost or None), currency),
            rows.text("CO₂ saved, at its price", lambda r: money(r.carbon_saving or None), currency),
            rows.text("Saving before upkeep", lambda r: money(r.saving), currency, True),
        ],
    )


def _checks(cases: Sequence[OperatingResult], units: UnitSystem) -> list[Row]:
    rows = Rows(cases, units)
    return [
        rows.text("Failed", lambda case: len(select(case.checks, "fail")), essential=True),
        rows.text("Warnings", lambda case: len(select(case.checks, "warn"))),
    ]
