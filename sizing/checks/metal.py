"""Checks of the metal: walls, design pressure, and tube and fin temperatures.

Given hardware fails only against the code or the user's own figure. An assumed margin or limit warns.
"""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from correlations.arrays import Array, Values
from correlations.materials import FIN_MATERIALS, MATERIALS, TUBE_MATERIALS, Material
from sizing.checks import limits
from sizing.checks.criterion import (
    Criterion,
    RatedSection,
    SolvedPlant,
    above,
    below,
    either,
    measure_at,
    number_at,
    or_nan,
)
from sizing.mechanical.design_conditions import (
    circuit_design_pressure,
    given_design_pressure,
    holds_feedwater,
    section_design_pressure,
    shut_off_pressure,
)
from sizing.mechanical.walls import WallRule, code_rule, wall_rule
from sizing.records import zero_if_absent
from sizing.results.plant import Wall
from sizing.units import Kind, Measure, Phrase, listed


def required_tube_wall(subject: SolvedPlant, section: RatedSection) -> Wall[Array]:
    """The wall that a section's tubes need: with every margin, and with none that is assumed."""
    case, bank, ambient = subject.case, section.bank, subject.ambient_pressure
    spec = section.spec
    owner = f"section.{spec.name}" if spec.design_pressure else f"circuit.{spec.circuit}"
    if (given := given_design_pressure(case, spec)) is not None:
        pressure: Values = np.maximum(_stated(subject, owner, given) - ambient, 0.0)
    else:
        pressure = section_design_pressure(case, spec, _design_basis(subject, spec.circuit), ambient)
    rule, code = wall_rule(case), code_rule(case)
    temperature = _design_temperature(subject, section, rule)
    stress = _allowable_stress(subject, section, temperature)
    code_wall = limits.required_wall(
        _code_pressure(subject, section, pressure),
        bank.tube_od,
        _allowable_stress(subject, section, _design_temperature(subject, section, code)),
        case.bank_spec(section.spec).corrosion_allowance or 0.0,
        bank.mill_tolerance,
        code,
    )
    wall = limits.required_wall(
        pressure, bank.tube_od, stress, bank.corrosion_allowance, bank.mill_tolerance, rule
    )
    return Wall(
        design_pressure=np.asarray(pressure),
        design_temperature=np.asarray(temperature),
        allowable_stress=np.asarray(stress),
        min_wall=np.asarray(wall),
        code_min_wall=np.asarray(code_wall),
    )


def _stated(subject: SolvedPlant, owner: str, given: float) -> Values:
    """A circuit's or a section's own design pressure, absolute. One given as gauge follows a barometer."""
    return subject.points.varied.get(f"{owner}.design_pressure", given)


def _design_basis(subject: SolvedPlant, circuit: str) -> Values:
    """A circuit's highest absolute pressure in the cases that the plant is designed for."""
    own, conditions = subject.circuits[circuit].result.inlet_pressure, subject.design_conditions
    if conditions is None or circuit not in conditions.gauge_pressures:
        return own
    return conditions.gauge_pressures[circuit] + subject.ambient_pressure + 0 * own


def _code_pressure(subject: SolvedPlant, section: RatedSection, design_pressure: Values) -> Values:
    """The user's design pressure; with none, the least that there could be: the highest working pressure."""
    if given_design_pressure(subject.case, section.spec) is not None:
        return design_pressure
    highest = np.maximum(_design_basis(subject, section.spec.circuit), section.circuit.result.inlet_pressure)
    return np.maximum(highest - subject.ambient_pressure, 0.0)


def _design_temperature(subject: SolvedPlant, section: RatedSection, rule: WallRule) -> Values:
    midwall = section.transfer.max_midwall_temperature
    fluid = zero_if_absent(section.result.fluid_out)  # a dry section has none
    if conditions := subject.design_conditions:
        midwall = np.maximum(midwall, conditions.midwall_temperatures.get(section.spec.name, 0.0))
        fluid = np.maximum(fluid, conditions.fluid_temperatures.get(section.spec.name, 0.0))
    return rule.design_temperature(midwall, fluid, steam=section.spec.superheats)


def _allowable_stress(subject: SolvedPlant, section: RatedSection, temperature: Values) -> Values:
    own = subject.case.bank_spec(section.spec).allowable_stress
    # Adding zero × temperature spreads one figure over the points, and keeps a faulted point NaN.
    return own + 0 * temperature if own else _grade(section).allowable_stress(temperature)


def wall_thickness(subject: SolvedPlant) -> Iterator[Criterion]:
    for section in subject.rated:
        if section.result.wall is not None:
            yield _wall_thickness(subject, section, section.result.wall)


def _wall_thickness(subject: SolvedPlant, section: RatedSection, wall: Wall[Array]) -> Criterion:
    """The limit is the code's where that is broken, and otherwise the one with every margin."""
    actual, needed, least = section.bank.tube_wall, or_nan(wall.min_wall), or_nan(wall.code_min_wall)
    breaks_code = np.isnan(least) | below(actual, least)
    misses_margin = np.isnan(needed) | below(actual, needed)
    limit = np.where(breaks_code, least, needed)
    too_hot = np.isnan(limit)

    def finding(index: int) -> Phrase:
        pressure: Values = wall.design_pressure
        temperature: Values = wall.design_temperature
        words = "The wall is {value}; {grade} needs {limit} at {pressure} and {temperature}."
        if number_at(breaks_code, index):
            pressure = _code_pressure(subject, section, pressure)
            temperature = _design_temperature(subject, section, code_rule(subject.case))
            words = words[:-1] + ", with no assumed margin."
            if number_at(too_hot, index):
                words = "The wall cannot be checked: {grade} has no allowable stress at {temperature}."
        elif number_at(misses_margin, index):
            words = "The wall is {value} and meets the code's {least}. With the assumed {margins}, {grade} "
            words += (
                "has no allowable stress at {temperature}."
                if number_at(too_hot, index)
                else "needs {limit} at {pressure} and {temperature}."
            )
        return Phrase(
            words,
            grade=section.bank.tube_material,
            pressure=measure_at(pressure, index, Kind.GAUGE_PRESSURE),
            temperature=measure_at(temperature, index, Kind.TEMPERATURE),
            least=measure_at(least, index, Kind.SMALL_LENGTH),
            margins=_assumed_margins(subject, section) if "{margins}" in words else "",
        )

    hotter = (
        "Use a <tube material|tube_material> for hotter service, or give the bank's <allowable "
        "stress|allowable_stress>."
    )
    thicker = (
        "Use a thicker <tube wall|tube_wall>, a smaller <tube diameter|tube_od> or a stronger <tube "
        "material|tube_material>."
    )
    own = "Give the figures that it was designed to, or use a thicker <tube wall|tube_wall>."
    keys = ["tube_wall", "tube_od", "tube_material"]
    chosen = subject.must_keep_margin(section.spec, "tube_wall")
    return Criterion(
        code="wall_thickness",
        section=section.spec.name,
        kind=Kind.SMALL_LENGTH,
        value=actual,
        limit=limit,
        breached=breaks_code | misses_margin,
        fatal=breaks_code
        | np.where(too_hot, subject.must_keep_margin(section.spec, "tube_material"), chosen),
        applies=True,
        finding=finding,
        remedy=either(
            too_hot,
            subject.remedy(hotter, [section.spec], ["tube_material"]),
            either(
                breaks_code | chosen,
                subject.remedy(thicker, [section.spec], keys),
                subject.remedy(own, [section.spec], keys),
            ),
        ),
    )


def _assumed_margins(subject: SolvedPlant, section: RatedSection) -> Phrase:
    """Those that stand between the code's minimum and the design's, by the keys that would replace them."""
    case, words = subject.case, []
    if case.bank_spec(section.spec).corrosion_allowance is None:
        words.append("<corrosion allowance|corrosion_allowance> of {corrosion}")
    if given_design_pressure(case, section.spec) is None:
        words.append("<design pressure|design_pressure>")
    designed, code = (_design_temperature(subject, section, rule(case)) for rule in (wall_rule, code_rule))
    if np.any(designed > code) or not words:
        words.append("design temperature")
    return Phrase(
        listed(words),
        corrosion=Measure(section.bank.corrosion_allowance, Kind.SMALL_LENGTH),
    )


def design_pressure(subject: SolvedPlant) -> Iterator[Criterion]:
    """A design pressure that the case leaves open is reported only where a point exceeds it, and warns."""
    ambient = subject.ambient_pressure
    inlets = {
        each.name: each.fluid_outlet_pressure + (0.0 if each.boils else each.fluid_pressure_drop)
        for each in subject.performance.sections
    }
    for name, circuit in subject.circuits.items():
        for section in circuit.sections:
            if own := section.design_pressure:
                path = f"section.{section.name}"
                yield _design_pressure(
                    section.name, path, inlets[section.name], _stated(subject, path, own), True
                )
        given = circuit.spec.design_pressure
        if given is None and not (subject.design_conditions and subject.rated):
            continue
        covered = [inlets[each.name] for each in circuit.sections if each.design_pressure is None]
        if not covered:
            continue
        highest = circuit.result.inlet_pressure
        if len(covered) < len(circuit.sections):
            highest = reduce(np.maximum, covered)
        if given is None:
            assumed = circuit_design_pressure(circuit.spec, _design_basis(subject, name), ambient)
            limit: Values = assumed + ambient
        else:
            limit = _stated(subject, f"circuit.{name}", given)
        yield _design_pressure(None, f"circuit.{name}", highest, limit, given is not None)


def _design_pressure(
    section: str | None, path: str, highest: Values, limit: Values, given: bool
) -> Criterion:
    breached = above(highest, limit)
    table, _, name = path.partition(".")
    return Criterion(
        code="design_pressure",
        section=section,
        kind=Kind.PRESSURE,
        value=highest,
        limit=limit,
        breached=breached,
        fatal=given,
        applies=None if given else breached,
        finding=Phrase(
            "{table} {name} runs at up to {value} and is designed for {limit}.",
            table=table.capitalize(),
            name=name,
        ),
        remedy=Phrase(
            "Raise <its design pressure|{path}.design_pressure>, or leave it out."
            if given
            else (
                "That is assumed, from the case as written. Give <its design "
                "pressure|{path}.design_pressure>."
            ),
            path=path,
        ),
    )


def feed_pump_shut_off(subject: SolvedPlant) -> Iterator[Criterion]:
    """Appears only where an economizer takes its circuit's design pressure, and the pump may exceed it."""
    case, ambient = subject.case, subject.ambient_pressure
    for section in subject.rated:
        spec, given = section.spec, section.circuit.spec.design_pressure
        if given is None or spec.design_pressure is not None or not holds_feedwater(case, spec):
            continue
        shut_off = shut_off_pressure(case, _design_basis(subject, spec.circuit), ambient)
        limit = _stated(subject, f"circuit.{spec.circuit}", given)
        yield Criterion(
            code="feed_pump_shut_off",
            section=spec.name,
            kind=Kind.GAUGE_PRESSURE,
            value=shut_off,
            limit=limit - ambient,
            breached=True,
            applies=above(shut_off + ambient, limit),
            finding=Phrase(
                "It takes its circuit's design pressure of {limit}; the feed pump is assumed to reach "
                "{value} against a shut valve."
            ),
            remedy=Phrase(
                "Give <it a design pressure of its own|section.{name}.design_pressure>.", name=spec.name
            ),
        )


def tube_temperature(subject: SolvedPlant) -> Iterator[Criterion]:
    """The grade's limit is usual practice. Beyond its stress table, the code does not allow it."""
    advice = "Use a <tube material|tube_material> for hotter service, fewer fins, or cooler gas."
    for section in subject.rated:
        hottest, limit = section.transfer.max_tube_temperature, or_nan(_grade(section).max_tube_temperature)
        no_stress = np.isnan(_allowable_stress(subject, section, section.transfer.max_midwall_temperature))
        yield Criterion(
            code="tube_temperature",
            section=section.spec.name,
            kind=Kind.TEMPERATURE,
            value=hottest,
            limit=limit,
            breached=above(hottest, limit),
            fatal=no_stress | subject.must_keep_margin(section.spec, "tube_material"),
            finding=Phrase(
                "The hottest tube reaches {value}; {grade} usually serves to {limit}.",
                grade=section.bank.tube_material,
            ),
            remedy=subject.remedy(advice, [section.spec], ["tube_material", "fin_type", "fin_density"]),
        )


def fin_tip_temperature(subject: SolvedPlant) -> Iterator[Criterion]:
    """A fin holds no pressure, so no code limits it."""
    advice = "Use a <fin material|fin_material> for hotter service, or lower or thicker fins."
    for section in subject.rated:
        if (metal := section.bank.fin_material) is None:
            continue
        hottest = or_nan(section.transfer.max_fin_tip_temperature)
        limit = or_nan(MATERIALS[FIN_MATERIALS[metal]].max_fin_temperature)
        yield Criterion(
            code="fin_tip_temperature",
            section=section.spec.name,
            kind=Kind.TEMPERATURE,
            value=hottest,
            limit=limit,
            breached=above(hottest, limit),
            fatal=subject.must_keep_margin(section.spec, "fin_material"),
            finding=Phrase(
                "The hottest fin tip reaches {value}; {metal} usually serves to {limit}.", metal=metal
            ),
            remedy=subject.remedy(advice, [section.spec], ["fin_material", "fin_height", "fin_thickness"]),
        )


def _grade(section: RatedSection) -> Material:
    return MATERIALS[TUBE_MATERIALS[section.bank.tube_material]]
