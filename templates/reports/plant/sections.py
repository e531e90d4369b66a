"""One column a section: process, thermal design and construction. Then the spread between methods."""

from collections.abc import Callable, Iterator, Sequence
from typing import get_args

from correlations import gas_side
from correlations.walls import MIN_HEATED_TUBE_TEMPERATURE
from sizing.case.case import AS_NEW
from sizing.case.hardware import Bank
from sizing.input_names import choice_name
from sizing.jobs.method_sensitivity import AS_RATED, CLEAN, Spread, Variant
from sizing.results.plant import ElementResult, SectionResult, Transfer
from sizing.units import Kind, Phrase, UnitSystem
from templates.blocks import (
    Block,
    Chapter,
    Column,
    Group,
    Line,
    Note,
    Record,
    Row,
    Rows,
    SideBySide,
    Table,
    figure_columns,
)
from templates.formatting import fixed, number, quantity
from templates.report import Report
from templates.reports.plant.condensing import WET_FILM_NOTE, WET_LMTD_NOTE, condenses
from templates.reports.plant.headline import (
    Sections,
    fluid_label,
    gas_paths,
    pressure_drop_label,
)

_THERMAL_NOTE = (
    "U, A and every resistance refer to the total outside area, and are means over the bank. "
    "F = F1 × F2. F1, for cross-flow, is at most 1. F2 is the rest: LMTD takes U and the specific heats "
    "as constant, and their variation along the bank can put F2, and so F, above 1. "
    "The fins' resistance is (gas film + gas-side fouling) × [1/(1 − φ·(1 − η)) − 1]. "
    "Products and sums of the printed figures agree within their rounding."
)
_CONDITION_NOTES = (
    "The rating includes the performance factor, which multiplies U. Clean figures leave it out.",
    "Gas that leaks round a bank mixes in behind it. Gas out, pinch and LMTD are those of the mixed gas.",
)
_SCREENING = (
    "Wall thicknesses and allowable stresses are a screening check and not a code calculation. "
    "The manufacturer must design the pressure parts to the code that applies."
)
# The rows of a bank's mechanical design that only the full datasheet has.
_WORKING = (
    "Hottest tube, mid", "Case of the hottest mid", "Coldest", "Allowable", "Mill", "Minimum wall, no assumed"
)  # fmt: skip
_MEANING = (
    "The same banks at the same operating point. The spread shows how far published methods disagree; "
    "it is no confidence interval. Clean has no fouling on either side, and fouling's effect on the gas "
    "passage is not modelled."
)
_FROZEN = (
    "The burner, dampers and valves stay where the rating left them, and sprays are shut, so that no control "
    "hides a difference. With a spray, the first column is therefore the steam without it."
)


def overview(report: Report, units: UnitSystem, *, brief: bool = False) -> Table:
    """One line a section. The `brief` form fits beside the names in 80 characters."""
    performance = report.assessment.performance
    path, has_loop = performance.gas_path, performance.loop is not None
    sections = [each if isinstance(each, SectionResult) else None for each in path]
    gas, process = Rows(path, units), Rows(sections, units)
    banks = Rows([section.bank if section else None for section in sections], units)
    no_hardware = not any(section.bank for section in performance.sections)
    rows = [
        process.number("Duty", Kind.POWER, lambda s: s.duty, True),
        gas.number("Gas flow", Kind.MASS_FLOW, lambda s: s.gas_flow if has_loop else None),
        gas.number("Gas in", Kind.TEMPERATURE, lambda s: s.gas_in, True),
        gas.number("Gas out", Kind.TEMPERATURE, lambda s: s.gas_out, True),
        process.number("Fluid in", Kind.TEMPERATURE, lambda s: s.fluid_in, True),
        process.number("Fluid out", Kind.TEMPERATURE, lambda s: s.fluid_out, True),
        process.number("LMTD", Kind.TEMPERATURE_DIFFERENCE, lambda s: s.lmtd, no_hardware),
        process.number("UA", Kind.CONDUCTANCE, lambda s: s.ua if no_hardware else None, True),
        banks.text("Rows", lambda b: b.rows, essential=True),
        banks.number("Area", Kind.AREA, lambda b: b.area, True),
        gas.number("Gas Δp", Kind.GAS_PRESSURE_DROP, lambda s: None if no_hardware else _gas_drop(s), True),
    ]
    rows = [row for row in rows if not row.empty and (row.essential or not brief)]
    columns = [Column("No.", 0.45, key=True), Column("Section", 2.6, key=True), *figure_columns(rows)]
    numbers = {section.name: str(place) for place, section in enumerate(performance.sections, 1)}
    lines = [
        [numbers.get(section.name, ""), section.name, *(row.cells[place] for row in rows)]
        for place, section in enumerate(path)
    ]
    first = 1 if brief else 0
    return Table(columns[first:], [Line(cells[first:]) for cells in lines])


def _gas_drop(section: SectionResult[float] | ElementResult[float]) -> float | None:
    if isinstance(section, ElementResult):
        return section.gas_pressure_drop
    return section.transfer.gas_pressure_drop if section.transfer else None


def section_tables(report: Report, units: UnitSystem) -> Iterator[Block]:
    sections = report.assessment.performance.sections
    balance = report.assessment.reference
    banks = Rows([section.bank for section in sections], units)
    has_hardware = any(section.bank for section in sections)
    thermal = [
        Group("Process: gas side", _gas_side(sections, units)),
        Group("Process: tube side", _tube_side(sections, balance.sections if balance else (), units)),
        Group(
            "Thermal: Q = U·A·F·LMTD" if has_hardware else "Thermal: Q = UA·LMTD",
            [*_thermal(sections, units), *_fired(report, units)],
        ),
        Group("Film coefficients", _films(sections, units)),
        Group("Resistances in series", _resistances(sections, units)),
        Group("Fouling", _fouling(sections, units)),
        Group("Condition", condition := _condition(report, units)),
    ]
    is_wet = condenses(report.assessment.performance)
    ends = ", with saturation at both ends of an evaporator" * any(each.boils for each in sections)
    notes = [f"LMTD is for counterflow{ends}.", *[WET_LMTD_NOTE] * is_wet, *[_THERMAL_NOTE] * has_hardware]
    notes += [WET_FILM_NOTE] * (is_wet and has_hardware)
    notes += [text for text, row in zip(_CONDITION_NOTES, condition, strict=True) if not row.empty]
    note = " ".join(notes)
    subject = "Sections" if gas_paths(report)[0] else "Stack exchanger"
    yield _chapter(subject, "process and thermal", sections, thermal, note)
    if has_hardware:
        hardware = [
            Group("Tubes", _tubes(banks)),
            Group("Fins", _fins(banks)),
            Group("Mechanical", _mechanical(report, units)),
            Group("Weights", _weights(report, units)),
        ]
        yield _chapter(subject, "construction", sections, hardware, _wall_note(report, units))


def construction(report: Report, units: UnitSystem) -> Iterator[Block]:
    """What a buyer needs of each bank, without the working."""
    sections = report.assessment.performance.sections
    if not any(section.bank for section in sections):
        return
    banks = Rows([section.bank for section in sections], units)
    transfer = Rows([section.transfer for section in sections], units)
    surface = [
        banks.number("Total outside area", Kind.AREA, lambda b: b.area, True),
        transfer.number("Overall coefficient, fouled", Kind.COEFFICIENT, lambda t: t.u),
        banks.number("Fouling, gas side", Kind.RESISTANCE, lambda b: b.gas_fouling),
        banks.number("Fouling, tube side", Kind.RESISTANCE, lambda b: b.tube_fouling),
        *_condition(report, units),
        *(row for row in _weights(report, units) if row.essential),
    ]
    conditions = [row for row in _mechanical(report, units) if not row.label.startswith(_WORKING)]
    groups = [
        Group("Tubes", _tubes(banks)),
        Group("Fins", _fins(banks)),
        Group("Surface", surface),
        Group("Design conditions" + ", for all cases" * bool(report.assessment.operating_cases), conditions),
    ]
    subject = "Sections" if gas_paths(report)[0] else "Stack exchanger"
    yield _chapter(subject, "construction and design conditions", sections, groups, _wall_note(report, units))


def _wall_note(report: Report, units: UnitSystem) -> str:
    """It says why a cool tube has a design temperature far above its header's."""
    if report.assessment.case.mechanical.wall_rule != "asme":
        return _SCREENING
    least = quantity(MIN_HEATED_TUBE_TEMPERATURE, Kind.TEMPERATURE, units, -1)
    return f"{_SCREENING} A heated tube's design temperature is taken as at least {least}."


def spread(report: Report, units: UnitSystem) -> Iterator[Block]:
    if report.spread is None:
        return
    variants = report.spread.variants
    used = {
        choice_name(section.bank.method): None
        for section in report.assessment.performance.sections
        if section.bank and section.bank.fin_type != "none"
    }
    own = next(iter(used)) if len(used) == 1 else "Own methods" if used else "Bare tubes"
    headings = [own if each.name in (AS_RATED, CLEAN) else choice_name(each.name) for each in variants]
    sprays = any(each.spray_flow for each in report.assessment.performance.circuits)
    first = "fouled, no spray" if sprays and report.spread.controls_frozen else "fouled, as rated"
    below = [{AS_RATED: first, CLEAN: "clean"}.get(each.name, "fouled") for each in variants]
    table = SideBySide(headings, [Group("", _spread_rows(report, Rows(variants, units)))], below)
    note = Note(" ".join(_spread_notes(report.spread, units)))
    yield Chapter("Spread between methods, and clean against fouled", [table, note])


def _chapter(subject: str, topic: str, sections: Sections, groups: Sequence[Group], note: str) -> Chapter:
    numbers = [f"no. {place + 1}" for place in range(len(sections))]
    table = SideBySide([section.name for section in sections], groups, numbers)
    return Chapter(
        f"{subject}: {topic}", [table, Note(note)], part_title="Sections {first} to {last}: " + topic
    )


def _gas_side(sections: Sections, units: UnitSystem) -> list[Row]:
    rows = Rows(sections, units)
    wet = Rows([section if section.condensate > 0 else None for section in sections], units)
    transfer = Rows([section.transfer for section in sections], units)
    return [
        rows.number("Gas flow", Kind.MASS_FLOW, lambda s: s.gas_flow),
        rows.number("Gas in", Kind.TEMPERATURE, lambda s: s.gas_in),
        rows.number("Gas out", Kind.TEMPERATURE, lambda s: s.gas_out),
        wet.number("Condensate", Kind.MASS_FLOW, lambda s: s.condensate),
        wet.number("Sensible heat", Kind.POWER, lambda s: s.sensible_heat),
        wet.number("Latent heat", Kind.POWER, lambda s: s.latent_heat),
        transfer.number("Gas velocity between tubes", Kind.VELOCITY, lambda t: t.gas_velocity),
        transfer.number("Gas pressure drop", Kind.GAS_PRESSURE_DROP, lambda t: t.gas_pressure_drop),
        rows.number("Exergy lost in the section", Kind.POWER, lambda s: s.exergy_loss),
    ]


def _tube_side(sections: Sections, targets: Sections, units: UnitSystem) -> list[Row]:
    rows, target = Rows(sections, units), Rows(targets, units)
    transfer = Rows([section.transfer for section in sections], units)
    difference, boils = Kind.TEMPERATURE_DIFFERENCE, any(each.boils for each in sections)
    return [
        rows.text("Service", lambda s: s.kind),
        rows.text("Circuit", lambda s: s.circuit),
        rows.number(
            "Fluid flow" + " (evaporator: generation)" * boils, Kind.MASS_FLOW, lambda s: s.fluid_flow
        ),
        rows.number("Of which recirculated", Kind.MASS_FLOW, lambda s: s.recirculation_flow),
        rows.number("Bypass flow", Kind.MASS_FLOW, lambda s: s.bypass_flow),
        transfer.number("Circulation through the tubes", Kind.MASS_FLOW, lambda t: t.circulation_flow),
        transfer.number("Exit steam quality", Kind.FRACTION, lambda t: t.exit_quality),
        rows.number("Fluid in", Kind.TEMPERATURE, lambda s: s.fluid_in),
        rows.number("Fluid out", Kind.TEMPERATURE, lambda s: s.fluid_out),
        rows.number("Fluid pressure at the outlet", Kind.PRESSURE, lambda s: s.fluid_outlet_pressure),
        transfer.number(
            "Fluid velocity" + " (evaporator: at entry)" * boils, Kind.VELOCITY, lambda t: t.fluid_velocity
        ),
        transfer.number("Film temperature, clean", Kind.TEMPERATURE, lambda t: t.film_temperature),
        rows.number("Fluid pressure drop", Kind.FLUID_PRESSURE_DROP, lambda s: s.fluid_pressure_drop),
        rows.number("Pinch", difference, lambda s: s.pinch),
        target.number("Pinch, target", difference, lambda s: s.pinch),
        rows.number("Approach to saturation", difference, lambda s: s.approach),
        target.number("Approach, target", difference, lambda s: s.approach),
        rows.number("Share boiled at the outlet", Kind.FRACTION, _steaming),
        target.number("Duty, target", Kind.POWER, lambda s: s.duty),
    ]


def _steaming(section: SectionResult[float]) -> float | None:
    return section.outlet_quality if (section.outlet_quality or 0) > 0 else None


def _thermal(sections: Sections, units: UnitSystem) -> list[Row]:
    rows = Rows(sections, units)
    transfer = Rows([section.transfer for section in sections], units)
    scaling = Rows([section.scaling for section in sections], units)
    return [
        rows.number("Duty, Q", Kind.POWER, lambda s: s.duty, True),
        transfer.number("Overall coefficient, fouled, U", Kind.COEFFICIENT, lambda t: t.u),
        rows.number("Total outside area, A", Kind.AREA, lambda s: s.bank.area if s.bank else None),
        transfer.number("Cross-flow factor, F1", Kind.NUMBER, lambda t: t.crossflow_factor),
        transfer.number("Variation of U and cp, F2", Kind.NUMBER, _variation_factor),
        transfer.number("Correction factor, F", Kind.NUMBER, lambda t: t.correction_factor),
        rows.number("LMTD", Kind.TEMPERATURE_DIFFERENCE, lambda s: s.lmtd),
        rows.number("UA, as Q/LMTD", Kind.CONDUCTANCE, lambda s: s.ua),
        scaling.number("UA at the design point", Kind.CONDUCTANCE, lambda s: s.design_ua),
        scaling.number("Ganapathy's scaling factor", Kind.NUMBER, lambda s: s.ua_scale),
    ]


def _fired(report: Report, units: UnitSystem) -> list[Row]:
    sections, burner = report.assessment.performance.sections, report.assessment.performance.burner
    first = burner.tube_sections_ahead if burner else len(sections)
    transfer = Rows([each.transfer if at >= first else None for at, each in enumerate(sections)], units)
    return [
        transfer.number(
            "Peak inside heat flux, behind the burner", Kind.HEAT_FLUX, lambda t: t.max_inside_heat_flux
        )
    ]


def _variation_factor(transfer: Transfer[float]) -> float | None:
    whole = transfer.correction_factor
    return None if whole is None else whole / transfer.crossflow_factor


def _films(sections: Sections, units: UnitSystem) -> list[Row]:
    transfer = Rows([section.transfer for section in sections], units)
    banks = Rows([section.bank for section in sections], units)
    finned = Rows([s.transfer if s.bank and s.bank.fin_type != "none" else None for s in sections], units)
    return [
        banks.text("Gas-side method", _method),
        banks.number("Kern's equivalent diameter", Kind.SMALL_LENGTH, lambda b: b.equivalent_diameter),
        transfer.number("Gas Reynolds number, on tube OD", Kind.NUMBER, lambda t: t.gas_reynolds),
        transfer.number("Gas convection", Kind.COEFFICIENT, lambda t: t.h_gas),
        transfer.number("Gas radiation", Kind.COEFFICIENT, lambda t: t.h_radiation),
        finned.number("Fin efficiency, η", Kind.FRACTION, lambda t: t.fin_efficiency),
        transfer.number("Tube side, on the inside area", Kind.COEFFICIENT, lambda t: t.h_tube),
        banks.number("Fins' share of the area, φ", Kind.FRACTION, _fin_share),
        banks.number("Outside area over inside area", Kind.NUMBER, _area_ratio),
    ]


def _method(bank: Bank) -> str:
    """Bare tubes have a correlation of their own, whichever method the bank names."""
    return "bare tube" if bank.fin_type == "none" else choice_name(bank.method)


def _fin_share(bank: Bank) -> float | None:
    return float(bank.geometry.fin_area_per_length / bank.geometry.area_per_length) or None


def _area_ratio(bank: Bank) -> float:
    return float(bank.geometry.area_per_length / bank.geometry.inside_area_per_length)


def _resistances(sections: Sections, units: UnitSystem) -> list[Row]:
    rows: Rows[Transfer[float]] = Rows([section.transfer for section in sections], units)
    return [
        rows.number("Gas film", Kind.RESISTANCE, lambda t: t.gas_film_resistance),
        rows.number("Gas-side fouling", Kind.RESISTANCE, lambda t: t.gas_fouling_resistance),
        rows.number("Fins", Kind.RESISTANCE, lambda t: t.fin_resistance),
        rows.number("Tube wall", Kind.RESISTANCE, lambda t: t.wall_resistance),
        rows.number("Tube-side fouling", Kind.RESISTANCE, lambda t: t.tube_fouling_resistance),
        rows.number("Tube-side film", Kind.RESISTANCE, lambda t: t.tube_film_resistance),
        rows.number("Of the performance factor", Kind.RESISTANCE, lambda t: t.performance_resistance or None),
        rows.number("Sum, 1/U", Kind.RESISTANCE, lambda t: 1 / t.u if t.u else None, True),
    ]


def _fouling(sections: Sections, units: UnitSystem) -> list[Row]:
    banks = Rows([section.bank for section in sections], units)
    transfer = Rows([section.transfer for section in sections], units)
    dirt = Rows([section.dirt for section in sections], units)
    return [
        banks.number("Gas-side factor, on outside area", Kind.RESISTANCE, lambda b: b.gas_fouling),
        banks.number("Tube-side factor, on inside area", Kind.RESISTANCE, lambda b: b.tube_fouling),
        transfer.number("U, clean", Kind.COEFFICIENT, lambda t: t.u_clean),
        dirt.number("U required for the target", Kind.COEFFICIENT, lambda d: d.u_required),
        dirt.number("Dirt factor achieved", Kind.RESISTANCE, lambda d: d.dirt_factor_achieved),
        dirt.number("Dirt factor required", Kind.RESISTANCE, lambda d: d.dirt_factor_required),
    ]


def _condition(report: Report, units: UnitSystem) -> list[Row]:
    """Each row only if some section is not as new in it. A heat balance reads neither key."""
    case, sections = report.assessment.case, report.assessment.performance.sections
    specs = {each.name: case.bank_spec(each) for each in case.tube_sections}

    def row(label: str, kind: Kind, key: str) -> Row:
        given = [getattr(specs[each.name], key) if each.bank or each.scaling else None for each in sections]
        values = [AS_NEW[key] if value is None else value for value in given]
        is_shown = any(value != AS_NEW[key] for value in values)
        return Rows(values, units).number(label, kind, lambda value: value if is_shown else None, True)

    return [
        row("Performance factor, on U", Kind.NUMBER, "performance_factor"),
        row("Gas leakage round the bank", Kind.FRACTION, "gas_leakage"),
    ]


def _tubes(banks: Rows[Bank]) -> list[Row]:
    return [
        banks.text("Material", lambda b: b.tube_material),
        banks.exact("Conductivity, as given", Kind.CONDUCTIVITY, lambda b: b.tube_conductivity),
        banks.exact("Outside diameter", Kind.SMALL_LENGTH, lambda b: b.tube_od),
        banks.exact("Wall", Kind.SMALL_LENGTH, lambda b: b.tube_wall),
        banks.exact("Heated length", Kind.LENGTH, lambda b: b.tube_length),
        banks.text("Tubes in a row", lambda b: b.tubes_per_row),
        banks.text("Rows", lambda b: b.rows),
        banks.text("Parallel streams", lambda b: b.streams),
        banks.text("Layout", lambda b: "in-line" if b.layout == "inline" else b.layout),
        banks.exact("Transverse pitch", Kind.SMALL_LENGTH, lambda b: b.transverse_pitch),
        banks.exact("Longitudinal pitch", Kind.SMALL_LENGTH, lambda b: b.longitudinal_pitch),
        banks.number("Bank width", Kind.LENGTH, lambda b: b.width),
        banks.number("Bank depth", Kind.LENGTH, lambda b: b.depth),
    ]


def _fins(banks: Rows[Bank]) -> list[Row]:
    return [
        banks.text("Type", lambda b: "bare tubes" if b.fin_type == "none" else b.fin_type),
        banks.text("Material", lambda b: b.fin_material),
        banks.exact("Conductivity, as given", Kind.CONDUCTIVITY, lambda b: b.fin_conductivity),
        banks.exact("Height", Kind.SMALL_LENGTH, lambda b: b.fin_height),
        banks.exact("Thickness", Kind.SMALL_LENGTH, lambda b: b.fin_thickness),
        banks.exact("Density", Kind.PER_LENGTH, lambda b: b.fin_density),
        banks.exact("Segment width", Kind.SMALL_LENGTH, lambda b: b.fin_segment_width),
    ]


def _mechanical(report: Report, units: UnitSystem) -> list[Row]:
    sections = report.assessment.performance.sections
    by_name = {each.name: each for each in report.assessment.hottest_metal}
    hottest = Rows([by_name.get(section.name) for section in sections], units)
    banks = Rows([section.bank for section in sections], units)
    walls = Rows([section.wall for section in sections], units)
    metal = Rows([section.transfer for section in sections], units)
    case = report.assessment.operating_case
    coldest = f'Coldest tube, outside, in "{case}"' if case else "Coldest tube, outside"
    return [
        hottest.number("Hottest fin tip", Kind.TEMPERATURE, lambda h: h.fin_tip_temperature),
        hottest.text("Case of the hottest fin tip", lambda h: h.fin_tip_case),
        hottest.number("Hottest tube, outside", Kind.TEMPERATURE, lambda h: h.tube_temperature),
        hottest.text("Case of the hottest tube", lambda h: h.tube_case),
        hottest.number("Hottest tube, mid-wall", Kind.TEMPERATURE, lambda h: h.midwall_temperature),
        hottest.text("Case of the hottest mid-wall", lambda h: h.midwall_case),
        metal.number(coldest, Kind.TEMPERATURE, lambda t: t.min_tube_temperature),
        walls.number("Design pressure", Kind.GAUGE_PRESSURE, lambda w: w.design_pressure),
        walls.number("Design temperature", Kind.TEMPERATURE, lambda w: w.design_temperature),
        walls.text(
            "Allowable stress",
            lambda w: (
                "too hot" if w.allowable_stress is None else number(w.allowable_stress, Kind.STRESS, units)
            ),
            Kind.STRESS.unit(units).symbol,
        ),
        banks.exact("Corrosion allowance", Kind.SMALL_LENGTH, lambda b: b.corrosion_allowance),
        banks.exact("Mill tolerance", Kind.FRACTION, lambda b: b.mill_tolerance),
        walls.number("Minimum wall, with allowances", Kind.SMALL_LENGTH, lambda w: w.min_wall),
        walls.number("Minimum wall, no assumed margin", Kind.SMALL_LENGTH, lambda w: w.code_min_wall),
    ]


def _weights(report: Report, units: UnitSystem) -> list[Row]:
    design = report.assessment.mechanical
    weighed = {section.name: section for section in design.sections} if design else {}
    rows = Rows([weighed.get(section.name) for section in report.assessment.performance.sections], units)
    return [
        rows.number("Tubes", Kind.MASS, lambda s: s.tube_weight),
        rows.number("Fins", Kind.MASS, lambda s: s.fin_weight),
        rows.number("Headers", Kind.MASS, lambda s: s.header_weight),
        rows.number("Supports and baffles", Kind.MASS, lambda s: s.support_weight),
        rows.number("Bank, dry", Kind.MASS, lambda s: s.dry_weight, True),
        rows.number("Bank, flooded", Kind.MASS, lambda s: s.flooded_weight),
    ]


def _spread_rows(report: Report, rows: Rows[Variant]) -> list[Row]:
    circuits, found = report.assessment.performance.circuits, []
    for place, circuit in enumerate(circuits):
        suffix = f", {circuit.name}" if len(circuits) > 1 else ""
        outputs = Rows(
            [each.circuits[place] if each and each.circuits else None for each in rows.records], rows.units
        )
        if circuit.drum_pressure is not None:
            found.append(outputs.number(f"Steam flow{suffix}", Kind.MASS_FLOW, lambda o: o.flow, True))
            found.append(_change(outputs, lambda o: o.flow))
        label = f"{fluid_label(report, circuit)} temperature{suffix}"
        found.append(outputs.number(label, Kind.TEMPERATURE, lambda o: o.outlet_temperature))
    return [
        *found,
        rows.number("Duty", Kind.POWER, lambda v: v.duty),
        _change(rows, lambda v: v.duty),
        rows.number("Slipstream for the consumer's duty", Kind.MASS_FLOW, lambda v: v.slipstream, True),
        _change(rows, lambda v: v.slipstream),
        rows.number("Stack temperature", Kind.TEMPERATURE, lambda v: v.stack_temperature),
        rows.number(pressure_drop_label(report), Kind.GAS_PRESSURE_DROP, lambda v: v.gas_pressure_drop, True),
        _change(rows, lambda v: v.gas_pressure_drop),
        rows.text("Banks outside the method's range", lambda v: None if v.no_result else len(v.extrapolated)),
    ]


def _change(rows: Rows[Record], read: Callable[[Record], float | None]) -> Row:
    first = rows.records[0]
    base = None if first is None else read(first)

    def percent(record: Record) -> str | None:
        value = read(record)
        if record is first or value is None or not base:
            return None
        change = round(100 * (value / base - 1), 1)
        return ("+" if change > 0 else "") + fixed(change, 1)

    return rows.text("Change from the first column", percent, "%")


def _spread_notes(found: Spread, units: UnitSystem) -> Iterator[str]:
    yield _MEANING
    run = {variant.name for variant in found.variants}
    if sources := [gas_side.source(method, "solid") for method in get_args(gas_side.Method) if method in run]:
        yield f"The other methods: {'. '.join(sources)}."
    if found.methods_not_covering:
        names = ", ".join(choice_name(method) for method in found.methods_not_covering)
        yield f"Left out, having no constants for this layout or these fins: {names}."
    if found.controls_frozen:
        yield _FROZEN
    for variant in found.variants:
        if (cause := variant.no_result) is not None:
            words = cause.text(units) if isinstance(cause, Phrase) else cause
            yield f"No result, {choice_name(variant.name)}: {words}"
