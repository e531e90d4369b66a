"""The figures by which two designs of one plant are told apart, as data."""

import math
from collections.abc import Iterator
from typing import TypedDict

from sizing.results.plant import SectionResult
from sizing.units import Kind, UnitSystem
from templates.formatting import exact, money, number, significant
from templates.report import Report


class KeyFigure(TypedDict):
    part: str
    label: str
    unit: str
    value: float | None  # unrounded, in `unit`; None for a word
    text: str


_Entry = tuple[str, str, float | None, str]  # a `KeyFigure` without its part


def key_figures(report: Report, units: UnitSystem) -> list[KeyFigure]:
    """The plant, its money and its checks, then each circuit and section. What it lacks is left out."""
    performance = report.assessment.performance
    of_case = f', case "{name}"' if (name := report.assessment.operating_case) else ""
    parts = {"Plant" + of_case: _plant(report, units), "Cost and returns": _money(report)}
    parts["Checks"] = _checks(report)
    for circuit in performance.circuits:
        parts[f"Circuit {circuit.name}"] = _estimates(
            units,
            ("Flow", Kind.MASS_FLOW, circuit.flow),
            ("Outlet temperature", Kind.TEMPERATURE, circuit.outlet_temperature),
            ("Pressure", Kind.PRESSURE, circuit.pressure),
        )
    for section in performance.sections:
        parts[f"Section {section.name}"] = _section(section, units)
    return [
        KeyFigure(part=part, label=label, unit=unit, value=value, text=text)
        for part, entries in parts.items()
        for label, unit, value, text in entries
    ]


def _estimates(units: UnitSystem, *figures: tuple[str, Kind, float | None]) -> Iterator[_Entry]:
    for label, kind, value in figures:
        if value is not None and math.isfinite(value):
            unit = kind.unit(units)
            yield label, unit.symbol, unit.from_si(float(value)), number(value, kind, units)


def _chosen(units: UnitSystem, *figures: tuple[str, Kind, float | None]) -> Iterator[_Entry]:
    for label, kind, value in figures:
        if value is not None:
            unit = kind.unit(units)
            yield label, unit.symbol, unit.from_si(float(value)), exact(value, kind, units)


def _plant(report: Report, units: UnitSystem) -> Iterator[_Entry]:
    performance, mechanical = report.assessment.performance, report.assessment.mechanical
    summary, consumer, turbine = performance.summary, performance.consumer, performance.steam_turbine
    return _estimates(
        units,
        ("Duty", Kind.POWER, summary.duty),
        ("Heat to the consumer", Kind.POWER, consumer.duty if consumer else None),
        ("Firing, on LHV", Kind.POWER, performance.burner.heat_input if performance.burner else None),
        ("Steam turbine, estimated", Kind.SHAFT_POWER, turbine.power if turbine else None),
        ("Stack temperature", Kind.TEMPERATURE, summary.stack_temperature),
        ("Condensate", Kind.MASS_FLOW, summary.condensate or None),
        ("Heating surface", Kind.AREA, summary.area),
        ("Gas pressure drop", Kind.GAS_PRESSURE_DROP, summary.gas_pressure_drop),
        ("Fan", Kind.SHAFT_POWER, performance.fan.power if performance.fan else None),
        ("Dry weight", Kind.MASS, mechanical.dry_weight if mechanical else None),
    )


def _money(report: Report) -> Iterator[_Entry]:
    cost, returns = report.cost, report.economics
    if cost is None:
        return
    sums = {"Equipment cost": cost.equipment, "Installed cost": cost.installed}
    if returns is not None:
        sums |= {"Net saving, year 1": returns.annual_saving, "Net present value": returns.npv}
    yield from ((label, cost.currency, float(amount), money(amount)) for label, amount in sums.items())
    if returns is not None:
        years = returns.simple_payback_years
        yield "Payback", "years", years, "never" if years is None else significant(years, 2)
        yield from _estimates("si", ("Rate of return", Kind.FRACTION, returns.irr))


def _checks(report: Report) -> Iterator[_Entry]:
    statuses = [check.status for check in report.assessment.checks]
    failed, warned = statuses.count("fail"), statuses.count("warn")
    return _chosen("si", ("Failed", Kind.NUMBER, failed), ("Warnings", Kind.NUMBER, warned))


def _section(section: SectionResult[float], units: UnitSystem) -> Iterator[_Entry]:
    bank, transfer = section.bank, section.transfer
    yield from _estimates(
        units,
        ("Duty", Kind.POWER, section.duty),
        ("Gas out", Kind.TEMPERATURE, section.gas_out),
        ("Fluid out", Kind.TEMPERATURE, section.fluid_out),
        ("Pinch", Kind.TEMPERATURE_DIFFERENCE, section.pinch),
        ("Approach", Kind.TEMPERATURE_DIFFERENCE, section.approach),
    )
    if bank is None or transfer is None:
        return
    yield from _estimates(
        units,
        ("Area", Kind.AREA, bank.area),
        ("Gas pressure drop", Kind.GAS_PRESSURE_DROP, transfer.gas_pressure_drop),
    )
    yield from _chosen(
        units,
        ("Rows", Kind.NUMBER, bank.rows),
        ("Tubes in a row", Kind.NUMBER, bank.tubes_per_row),
        ("Tube length", Kind.LENGTH, bank.tube_length),
        ("Tube outside diameter", Kind.SMALL_LENGTH, bank.tube_od),
        ("Fin height", Kind.SMALL_LENGTH, bank.fin_height),
        ("Fin density", Kind.PER_LENGTH, bank.fin_density),
    )
    yield "Tube material", "", None, bank.tube_material
    yield "Fins", "", None, f"{bank.fin_type}, {bank.fin_material}" if bank.fin_material else "bare tubes"
