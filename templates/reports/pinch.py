"""The report of a process study: the pinch targets and their curves first, then what they rest on."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from sizing.pinch.match import hot_composite_with_exhaust
from sizing.pinch.results import Integration, Match, Scheme, SchemeComparison, Targets, UtilityLoad
from sizing.pinch.steam_levels import gas_note
from sizing.pinch.streams import stream_segments
from sizing.units import Kind, UnitSystem
from templates.blocks import (
    Banner,
    Block,
    Chapter,
    Column,
    Document,
    Figure,
    Figures,
    Finding,
    Findings,
    Group,
    Line,
    Note,
    Pair,
    Paragraph,
    Row,
    Rows,
    SideBySide,
    Table,
    Title,
)
from templates.formatting import count, exact, money, number, quantity, shortened
from templates.reports import pinch_charts as charts
from templates.reports.checks import (
    check_name,
    check_table,
    first_input,
    provenance,
    select,
    tagged_findings,
    verdict,
    worst_status,
)

_ON_FRONT_PAGE = 3  # notes, and findings
_PINCHES_IN_SUMMARY = 5
_MOST_ROWS, _AROUND_PINCH = 50, 10
_LONGEST_NAME = 60  # letters, on paper
_WHOLE = 1.0  # of a page
_LIMITS = {"stack_limit": "stack limit", "process_pinch": "process pinch", "utility_pinch": "utility pinch"}
_STACK_LIMITS = {
    "min_stack_temperature": "gas.min_stack_temperature",
    "acid_dew_point": "the acid dew point and its margin",
    "water_dew_point": "the water dew point and its margin",
    "ambient": "the ambient temperature",
}
_HEAT, _DEGREES, _FLOW, _GAP = Kind.POWER, Kind.TEMPERATURE, Kind.MASS_FLOW, Kind.TEMPERATURE_DIFFERENCE

_Quantities = Sequence[tuple[str, Kind, Sequence[float | None]]]


def pinch_document(found: Integration, units: UnitSystem) -> Document:
    blocks = [
        *_front_page(found, units),
        *_curves(found, units),
        *_turbine(found, units),
        *_costs(found, units),
        *_steam(found, units),
        *_balanced_curves(found, units),
        Chapter("Streams", _stream_table(found, units)),
        Chapter("Problem table", _problem_table(found, units)),
        Chapter("Checks", [check_table(found.checks, units)]),
        provenance([note.text(units) for note in found.notes], [found], units),
    ]
    kind = f"Process integration · {units.upper()} units"
    return Document(found.title, kind, found.study.project, found.version, blocks)


def pinch_summary(found: Integration, units: UnitSystem) -> list[Block]:
    """For a terminal: the targets, the turbine, the schemes' energy and annual cost, and the steam."""
    targets = found.targets
    figures = [
        *_target_figures(targets, units),
        *_pinch_figures("Next pinch", targets.pinches[1:], _common_shift(targets), units),
        *_pinch_figures(
            "Utility pinch", targets.utility_pinches, _common_shift(targets, targets.utilities), units
        ),
    ]
    blocks: list[Block] = [
        Title(f"{found.title}: integration" if found.title else "Integration", _scope(found, units)),
        Figures(figures),
        *_utilities(targets, units, letters=None),
        *_turbine(found, units),
    ]
    if found.match:
        blocks.append(_limit(found.match, units))
    if comparison := found.comparison:
        energy, capital, annual = _scheme_groups(comparison, units)
        total = Group(capital.title, [row for row in capital.rows if row.essential])
        table = SideBySide([each.name for each in comparison.schemes], [energy, total, annual])
        optima = [
            Note(text) for text in (_best_dt_min(comparison, units), _power_range(comparison, units)) if text
        ]
        blocks.append(Chapter("Schemes", [table, _cheapest(comparison, units), *optima]))
    findings = [*tagged_findings(found.checks, "fail", units), *tagged_findings(found.checks, "warn", units)]
    findings += [Finding("Note", note.with_paths(units)) for note in found.notes]
    return [*blocks, *_steam(found, units, letters=None), Findings(findings)]


def _scope(found: Integration, units: UnitSystem) -> str:
    streams = count(len({stream.name for stream in found.study.stream}), "stream")
    if all(stream.dt_contribution is not None for stream in found.study.stream):
        return f"{streams}, each with its own ΔT contribution"
    if found.targets.shifted_streams:
        streams += ", some with their own ΔT contribution and the rest"
    return f"{streams} at a ΔTmin of {quantity(found.targets.dt_min, _GAP, units)}"


def _front_page(found: Integration, units: UnitSystem) -> Iterator[Block]:
    yield Title(shortened(found.title, 200) or "Process integration", _scope(found, units))
    yield Figures([*_target_figures(found.targets, units), *_exhaust_figures(found.match, units)])
    if found.comparison:
        yield _cheapest(found.comparison, units)
    for note in found.notes[:_ON_FRONT_PAGE]:
        yield Note(shortened(note.text(units), 300))
    if checks := found.checks:
        amiss = [*select(checks, "fail"), *select(checks, "warn")][:_ON_FRONT_PAGE]
        remarks = [
            Paragraph(each.message.text(units), f"{check_name(each)}:", path=first_input(each))
            for each in amiss
        ]
        yield Banner(worst_status(checks), verdict(checks), remarks)


def _target_figures(targets: Targets, units: UnitSystem) -> Iterator[Figure]:
    yield Figure("Hot utility", quantity(targets.hot_utility, _HEAT, units), "the minimum")
    yield Figure("Cold utility", quantity(targets.cold_utility, _HEAT, units), "the minimum")
    if targets.pinch is None:
        yield Figure("Pinch", "none", "a threshold problem")
    else:
        name = "Pinch" if len(targets.pinches) == 1 else f"Hottest of {len(targets.pinches)} pinches"
        yield from _pinch_figures(name, [targets.pinch], _common_shift(targets), units)
    yield Figure("Heat recovered", quantity(targets.heat_recovery, _HEAT, units), "between the streams")


def _common_shift(targets: Targets, utilities: Sequence[UtilityLoad] = ()) -> float | None:
    """The ΔT contribution of the streams and these utilities. None if they differ."""
    shifts = {each.dt_contribution for each in targets.shifted_streams or ()} or {targets.dt_min / 2}
    shifts |= {each.dt_contribution for each in utilities}
    return shifts.pop() if len(shifts) == 1 else None


def _pinch_figures(
    name: str, pinches: Sequence[float], shift: float | None, units: UnitSystem
) -> Iterator[Figure]:
    for pinch in pinches[:_PINCHES_IN_SUMMARY]:
        shifted, hot, cold = (quantity(pinch + way * (shift or 0.0), _DEGREES, units) for way in (0, 1, -1))
        real = "± each stream's contribution" if shift is None else f"hot {hot}, cold {cold}"
        yield Figure(f"{name}, shifted", shifted, real)
    if rest := pinches[_PINCHES_IN_SUMMARY:]:
        yield Figure(name, f"{len(rest):,} more", "the JSON result has them all")


def _exhaust_figures(match: Match | None, units: UnitSystem) -> Iterator[Figure]:
    if match is None:
        return
    supply, turbine = quantity(match.supply_temperature, _DEGREES, units), match.turbine
    yield Figure("Gas to the process", quantity(match.gas_flow, _FLOW, units), f"at {supply}")
    surplus = f"{quantity(match.spare_heat, _HEAT, units)} of surplus heat"
    cause = surplus if match.spare_heat else f"set by the {_LIMITS[match.limited_by]}"
    yield Figure("Stack", quantity(match.stack_temperature, _DEGREES, units), cause)
    yield Figure("Stack loss", quantity(match.stack_loss, _HEAT, units), "above the ambient temperature")
    fitted = "with a recuperator" if match.recuperator else "with an afterburner" if match.afterburner else ""
    alone = f"at {quantity(turbine.efficiency, Kind.FRACTION, units)} efficiency"
    yield Figure("Power", quantity(turbine.power, Kind.SHAFT_POWER, units), fitted or alone)


def _cheapest(comparison: SchemeComparison, units: UnitSystem) -> Paragraph:
    best = next(each for each in comparison.schemes if each.name == comparison.cheapest)
    text = (
        f"“{best.name}”, with a ΔTmin of "
        f"{quantity(best.dt_min, _GAP, units)}: "
        f"{money(best.annual.total)} {comparison.currency} a year, net of any power made."
    )
    if comparison.saving is not None:
        gap = f"{money(abs(comparison.saving))} {comparison.currency} a year"
        side = "less" if comparison.saving >= 0 else "more"
        text += f" The matched turbine costs {gap} {side} than a boiler and bought power."
    return Paragraph(text, "Cheapest scheme:")


def _curves(found: Integration, units: UnitSystem) -> Iterator[Block]:
    caption = f"Hot streams and utilities are shifted down by {_shift_words(found)}, and cold ones up."
    if found.match and found.steam:
        caption += " The exhaust heats the process directly; the steam levels are the other way to do so."
    yield Chapter("Grand composite curve", [charts.grand_composite(found, units), Note(caption)], _WHOLE)
    yield Chapter("Composite curves", [charts.composite_curves(found, units)], _WHOLE)
    if (hot := found.curves.shifted_hot) and (cold := found.curves.shifted_cold):
        chart = charts.shifted_curves(hot, cold, found.targets.pinch, units)
        note = Note("Where ΔT contributions differ, only the shifted curves show the pinch.")
        yield Chapter("Shifted composite curves", [chart, note], _WHOLE)


def _shift_words(found: Integration) -> str:
    return "their ΔT contributions" if found.study.has_contributions else "ΔTmin/2"


def _turbine(found: Integration, units: UnitSystem) -> Iterator[Block]:
    if (match := found.match) is None:
        return
    turbine, recuperator, burner = match.turbine, match.recuperator, match.afterburner
    machine = [
        ("Power", Kind.SHAFT_POWER, turbine.power),
        ("Efficiency", Kind.FRACTION, turbine.efficiency),
        ("Fuel heat, lower heating value", _HEAT, turbine.fuel_heat),
        ("Exhaust flow", _FLOW, turbine.exhaust_flow),
        ("Exhaust temperature", _DEGREES, turbine.exhaust_temperature),
        ("Compressor delivery", _DEGREES, turbine.compressor_outlet_temperature),
        ("Recuperator effectiveness", Kind.FRACTION, recuperator and recuperator.effectiveness),
        ("Recuperator UA", Kind.CONDUCTANCE, recuperator and recuperator.ua),
        ("Fuel saved by the recuperator", _HEAT, recuperator and recuperator.fuel_saved),
        ("Fuel added by the afterburner", _HEAT, burner and burner.fuel_added),
        ("Oxygen after the afterburner", Kind.FRACTION, burner and burner.oxygen),
    ]
    gas = [
        ("Flow", _FLOW, match.gas_flow),
        ("Supply temperature", _DEGREES, match.supply_temperature),
        ("Stack temperature", _DEGREES, match.stack_temperature),
        ("Minimum stack temperature", _DEGREES, match.lowest_stack_temperature),
        ("ΔT contribution", _GAP, match.dt_contribution if found.study.has_contributions else None),
        ("Acid dew point", _DEGREES, match.acid_dew_point),
        ("Heat to the process", _HEAT, match.duty),
        ("Casing loss", _HEAT, match.casing_loss or None),
        ("Stack loss", _HEAT, match.stack_loss),
        ("Surplus heat", _HEAT, match.spare_heat or None),
        ("Total efficiency, power and heat", Kind.FRACTION, match.total_efficiency),
    ]
    tables = Pair([_values("Turbine", machine, units)], [_values("Gas to the process", gas, units)])
    yield Chapter("Turbine and exhaust", [tables], _WHOLE)


def _limit(match: Match, units: UnitSystem) -> Note:
    degrees = quantity(match.limit_temperature, _DEGREES, units)
    limit = f"the {_LIMITS[match.limited_by]}, with the gas at {degrees}"
    if match.limited_by == "stack_limit":
        limit += f", set by {_STACK_LIMITS[match.stack_limit_from]}"
    limit += ", which is not reached" if match.spare_heat else ""
    fuel = quantity(match.fuel_heat, _HEAT, units)
    return Note(f"Heat recovery is limited by {limit}. The net fuel heat is {fuel}, on LHV.")


def _values(title: str, rows: Sequence[tuple[str, Kind, object]], units: UnitSystem) -> Table:
    lines = [
        Line([name, number(value, kind, units), kind.unit(units).symbol])
        for name, kind, value in rows
        if isinstance(value, float)
    ]
    return Table([Column(title, 3), Column("", 1, "right"), Column("", 1)], lines)


def _costs(found: Integration, units: UnitSystem) -> Iterator[Block]:
    if (comparison := found.comparison) is None:
        return
    table = SideBySide([each.name for each in comparison.schemes], _scheme_groups(comparison, units))
    yield Chapter("Schemes side by side", [table], _WHOLE)
    if max(len(comparison.scan.points), len(comparison.scan.boiler)) > 1:
        held = " ΔT contributions that the study gives are held." if found.study.has_contributions else ""
        note = Note(f"Total annual cost = fuel − power + cooling + annualised capital.{held}")
        yield Chapter(
            "Annual cost against ΔTmin", [charts.cost_against_dt_min(comparison, units), note], _WHOLE
        )
    if (span := comparison.power_range) and span.points:
        chart = charts.cost_against_power(span, comparison.currency, units)
        yield Chapter("Range of power", [chart, Note(_power_range(comparison, units))], _WHOLE)


def _best_dt_min(comparison: SchemeComparison, units: UnitSystem) -> str:
    if len(points := comparison.scan.points or comparison.scan.boiler) < 2:
        return ""
    gaps = comparison.scan.best_dt_min, points[0].dt_min, points[-1].dt_min
    best, first, last = (quantity(each, _GAP, units) for each in gaps)
    if len({round(each.annual.total, 2) for each in points}) == 1:
        return f"The cost is the same at any ΔTmin between {first} and {last}."
    return f"The optimum ΔTmin between {first} and {last} is {best}."


def _power_range(comparison: SchemeComparison, units: UnitSystem) -> str:
    if not (span := comparison.power_range):
        return ""
    least, most, best = (
        quantity(each, Kind.SHAFT_POWER, units)
        for each in (span.least_power, span.most_power, span.best_power)
    )
    return (
        f"Turbines like the study's can meet this heat demand while making {least} to {most}. "
        f"The most economic makes {best}."
    )


def _scheme_groups(comparison: SchemeComparison, units: UnitSystem) -> list[Group]:
    rows, currency = Rows(comparison.schemes, units), comparison.currency

    def sums(unit: str, lines: dict[str, Callable[[Scheme], float]]) -> list[Row]:
        amounts = {
            name: Rows([read(each) or None for each in comparison.schemes], units)
            for name, read in lines.items()
        }
        return [row.text(name, lambda x: money(x, 4), unit, name == "Total") for name, row in amounts.items()]

    energy = [
        rows.text(
            "ΔTmin",
            lambda each: exact(each.dt_min, _GAP, units),
            _GAP.unit(units).symbol,
        ),
        rows.number("Heat to the process", _HEAT, lambda each: each.hot_utility),
        rows.number("Cooling", _HEAT, lambda each: each.cold_utility),
        rows.number("Power", Kind.SHAFT_POWER, lambda each: each.power or None),
        rows.number("Fuel heat, lower heating value", _HEAT, lambda each: each.fuel_heat),
        rows.number("Saved by the recuperator", _HEAT, lambda each: each.fuel_saved or None),
        rows.number("Added by the afterburner", _HEAT, lambda each: each.fuel_added or None),
        rows.number("Gas flow", _FLOW, lambda each: each.gas_flow),
        rows.number("Gas to the process", _DEGREES, lambda each: each.supply_temperature),
        rows.number("Stack", _DEGREES, lambda each: each.stack_temperature),
        rows.number("Stack loss", _HEAT, lambda each: each.stack_loss),
        rows.text("Limit, with no surplus heat", lambda each: _LIMITS.get(each.limited_by or "")),
        rows.number("Network area", Kind.AREA, lambda each: each.area),
        rows.text("Exchangers", lambda each: each.units),
    ]
    capital: dict[str, Callable[[Scheme], float]] = {
        "Turbine": lambda each: each.capital.turbine,
        "Recuperator": lambda each: each.capital.recuperator,
        "Afterburner": lambda each: each.capital.burner,
        "Boiler": lambda each: each.capital.boiler,
        "Network": lambda each: each.capital.network,
        "Total": lambda each: each.capital.total,
    }
    annual: dict[str, Callable[[Scheme], float]] = {
        "Fuel": lambda each: each.annual.fuel,
        "Power made": lambda each: -each.annual.power,
        "Cooling": lambda each: each.annual.cooling,
        "Annualised capital": lambda each: each.annual.capital,
        "Total": lambda each: each.annual.total,
    }
    return [
        Group("Energy and area", energy),
        Group("Installed capital", sums(currency, capital)),
        Group("Annual cost", sums(f"{currency}/year", annual)),
    ]


def _steam(found: Integration, units: UnitSystem, letters: int | None = _LONGEST_NAME) -> Iterator[Block]:
    if not (plan := found.steam):
        return
    levels = plan.levels
    figures: _Quantities = [
        ("Pressure", Kind.PRESSURE, [each.pressure for each in levels]),
        ("Condenses at", _DEGREES, [each.saturation_temperature for each in levels]),
        ("Steam at", _DEGREES, [each.steam_temperature for each in levels]),
        ("Duty", _HEAT, [each.duty for each in levels]),
        ("Flow", _FLOW, [each.flow for each in levels]),
    ]
    if found.study.has_contributions:
        shifts = [each.saturation_temperature - each.shifted_temperature for each in levels]
        figures = [*figures, ("ΔT contribution", _GAP, shifts)]
    blocks: list[Block] = [_table({"Level": [each.name for each in levels]}, figures, units, letters)]
    if plan.unreached_heat:
        blocks.append(Paragraph(quantity(plan.unreached_heat, _HEAT, units), "Too hot for any level:"))
    if plan.hrsg:
        duty, gas = quantity(plan.hrsg.duty, _HEAT, units), gas_note(plan.hrsg, found.match).text(units)
        order = ", ".join(section.name for section in plan.hrsg.case.section)
        blocks += [Paragraph(gas, f"HRSG, {duty}."), Paragraph(f"{order}.", "In gas order:")]
    yield Chapter("Steam levels", blocks, _WHOLE)


def _balanced_curves(found: Integration, units: UnitSystem) -> Iterator[Block]:
    hot, cold = found.curves.balanced_hot, found.curves.balanced_cold
    if found.match and cold is not None:
        chart = charts.balanced_curves(hot_composite_with_exhaust(found.study, found.match), cold, units)
        yield Chapter("Balanced curves, with the exhaust", [chart], _WHOLE)
    drawn = [] if hot is None or cold is None else [charts.balanced_curves(hot, cold, units)]
    title = "Balanced curves, with the study's utilities" if drawn else "Network targets"
    yield Chapter(title, [*drawn, *_utilities(found.targets, units)], _WHOLE)


def _utilities(targets: Targets, units: UnitSystem, letters: int | None = _LONGEST_NAME) -> Iterator[Block]:
    loads = targets.utilities
    figures: _Quantities = [
        ("Supply", _DEGREES, [each.supply for each in loads]),
        ("Target", _DEGREES, [each.target for each in loads]),
        ("Duty", _HEAT, [each.duty for each in loads]),
    ]
    if _common_shift(targets, loads) != targets.dt_min / 2:
        figures = [*figures, ("ΔT contribution", _GAP, [each.dt_contribution for each in loads])]
    yield _table(
        {"Utility": [x.name for x in loads], "Kind": [x.kind for x in loads]}, figures, units, letters
    )
    area = "" if targets.area is None else f" and {quantity(targets.area, Kind.AREA, units)}"
    yield Paragraph(f"With no exhaust, the network needs at least {count(targets.units, 'exchanger')}{area}.")


def _stream_table(found: Integration, units: UnitSystem) -> list[Block]:
    streams = found.study.stream
    segments = stream_segments(streams)
    shown = np.sort(np.argsort(-segments.duty, kind="stable")[:_MOST_ROWS]).tolist()
    spans = np.where(segments.high > segments.low, segments.high - segments.low, np.nan)
    words: dict[str, Sequence[str]] = {
        "Stream": [streams[each].name for each in shown],
        "Kind": ["hot" if segments.hot[each] else "cold" for each in shown],
    }
    figures: _Quantities = [
        ("Supply", _DEGREES, [streams[each].supply for each in shown]),
        ("Target", _DEGREES, [streams[each].target for each in shown]),
        ("Heat capacity flow", Kind.CONDUCTANCE, (segments.duty / spans)[shown].tolist()),
        ("Duty", _HEAT, segments.duty[shown].tolist()),
        ("Film coefficient", Kind.COEFFICIENT, segments.film_coefficient[shown].tolist()),
    ]
    content: list[Block] = [_table(words, figures, units)]
    if found.targets.shifted_streams:
        shifted = [found.targets.shifted_streams[each] for each in shown]
        figures = [
            ("ΔT contribution", _GAP, [each.dt_contribution for each in shifted]),
            ("Shifted supply", _DEGREES, [each.shifted_supply for each in shifted]),
            ("Shifted target", _DEGREES, [each.shifted_target for each in shifted]),
            ("Real, at the pinch", _DEGREES, [each.pinch_temperature for each in shifted]),
        ]
        content.append(_table(words, figures, units))
    if len(shown) < len(streams):
        share = segments.duty[shown].sum() / segments.duty.sum()
        note = f"The {len(shown)} largest of {len(streams):,} rows, with {100 * share:.0f} % of all the duty."
        content.append(Note(note))
    return content


def _problem_table(found: Integration, units: UnitSystem) -> list[Block]:
    """Hottest interval first. A stream that boils or condenses is an interval of no width."""
    temperature, heat = found.curves.grand.temperature[::-1], found.curves.grand.heat[::-1]
    every = np.flatnonzero((np.diff(temperature) != 0) | (np.diff(heat) != 0))
    shown, note = (
        every,
        f"Temperatures are shifted: hot streams down and cold streams up, by {_shift_words(found)}.",
    )
    if len(every) > _MOST_ROWS:
        places = np.arange(len(every))
        centres = np.array([0, np.argmin(heat[every + 1]), len(every) - 1])
        shown = every[np.abs(places[:, None] - centres).min(axis=1) < _AROUND_PINCH]
        note += (
            f" Of {len(every):,} intervals, these are at the two ends and where least heat flows. "
            "The JSON result holds the whole curve."
        )
    figures: _Quantities = [
        ("From", _DEGREES, temperature[shown].tolist()),
        ("To", _DEGREES, temperature[shown + 1].tolist()),
        ("Heat in", _HEAT, heat[shown].tolist()),
        ("Surplus", _HEAT, np.diff(heat)[shown].tolist()),
        ("Heat out", _HEAT, heat[shown + 1].tolist()),
    ]
    pinched = np.isin(temperature, found.targets.pinches) & (heat == 0)
    names = [
        f"{np.searchsorted(every, each) + 1}{', down to a pinch' if pinched[each + 1] else ''}"
        for each in shown
    ]
    return [_table({"Interval": names}, figures, units), Note(note)]


def _table(
    words: dict[str, Sequence[str]],
    figures: _Quantities,
    units: UnitSystem,
    letters: int | None = _LONGEST_NAME,
) -> Table:
    """Columns of words, the first of them wide, and then columns of figures. Words are cut to `letters`."""
    columns = [Column(name, 0.6 if place else 1.9) for place, name in enumerate(words)]
    columns += [Column(name, 1, "right", kind.unit(units).symbol) for name, kind, _ in figures]
    cells = [[shortened(x, letters) if letters else x for x in texts] for texts in words.values()]
    cells += [[number(value, kind, units) for value in values] for _, kind, values in figures]
    return Table(columns, [Line(row) for row in zip(*cells, strict=True)])
