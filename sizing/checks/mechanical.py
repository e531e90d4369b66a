"""Checks of walls, drums, circulation and vibration. They rest on assumptions, and only warn."""

import math
from collections.abc import Iterator

from sizing.case.case import CaseModel
from sizing.case.plant import Circuit
from sizing.checks.criterion import Criterion, Wording, above, below, measure_at, number_at, or_nan
from sizing.checks.shop import module_weights
from sizing.input_names import key_name
from sizing.results.mechanical import Circulation, Drum, Mechanical, Vibration
from sizing.units import Kind, Phrase

THICK_WALL = 0.25  # over the outside diameter; assumed


def mechanical_criteria(case: CaseModel, design: Mechanical) -> tuple[Criterion, ...]:
    """At one point, or at each of a batch."""
    circuits, margin = {circuit.name: circuit for circuit in case.circuit}, case.mechanical.frequency_margin
    return (
        *_thick_walls(design),
        *module_weights(case, design),
        *(each for drum in design.drums for each in _drum(drum, circuits[drum.name])),
        *(_natural_circulation(loop) for loop in design.circulation if not loop.pumped),
        *(
            check(bank.name, bank.vibration, margin)
            for check in (_tube_resonance, _fluid_elastic_instability, _acoustic_resonance)
            for bank in design.sections
        ),
    )


def _thick_walls(design: Mechanical) -> Iterator[Criterion]:
    """Reported only where a wall is too thick."""
    for bank in design.sections:
        yield _thick_wall(bank.name, "The headers need", bank.headers.wall / bank.headers.outside_diameter)
    for drum, loop in zip(design.drums, design.circulation, strict=True):
        pipes = max(each.wall / each.outside_diameter for each in (loop.downcomers, loop.risers))
        shell = drum.wall / (drum.inside_diameter + 2 * drum.wall)
        pressure = f"circuit.{drum.name}.design_pressure"
        yield _thick_wall(None, f"The drum of {drum.name} needs", shell, pressure)
        yield _thick_wall(None, f"The downcomers or risers of {drum.name} need", pipes, pressure)


def _thick_wall(section: str | None, part_needs: str, share: float, *inputs: str) -> Criterion:
    return Criterion(
        code="thick_wall",
        section=section,
        kind=Kind.FRACTION,
        value=share,
        limit=THICK_WALL,
        breached=True,
        applies=above(share, THICK_WALL),
        finding=Phrase(
            "{part_needs} a wall of at least {value} of the diameter; the formula is trusted to {limit}.",
            part_needs=part_needs,
        ),
        remedy=Phrase(
            "Lower the <design pressure|design_pressure>"
            + (", or use a stronger <tube material|tube_material>." if section else ".")
        ),
        inputs=inputs,
    )


def _drum(drum: Drum, circuit: Circuit) -> Iterator[Criterion]:
    """A drum whose length is left open is made large enough, so there is nothing to check."""
    if circuit.drum.length is None:
        return
    larger = Phrase(
        "It needs a larger <length|circuit.{name}.drum.length> or "
        "<bore|circuit.{name}.drum.inside_diameter>.",
        name=drum.name,
    )
    yield Criterion(
        code="drum_hold_up",
        kind=Kind.DURATION,
        value=or_nan(drum.hold_up_time),
        limit=circuit.drum.hold_up_time,
        breached=below(or_nan(drum.hold_up_time), circuit.drum.hold_up_time),
        finding=Phrase(
            "The drum of {name} has a hold-up time of {value}; {limit} is required.", name=drum.name
        ),
        remedy=larger,
    )
    yield Criterion(
        code="drum_steam_space",
        kind=Kind.FRACTION,
        value=drum.steam_space_load,
        limit=1.0,
        breached=above(drum.steam_space_load, 1.0),
        finding=Phrase(
            "In the drum of {name}, steam rises at {value} of the carry-over velocity.",
            name=drum.name,
        ),
        remedy=larger,
    )


def _natural_circulation(loop: Circulation) -> Criterion:
    return Criterion(
        code="natural_circulation",
        kind=Kind.NUMBER,
        value=or_nan(loop.natural_ratio),
        limit=loop.circulation_ratio,
        breached=above(or_nan(loop.losses), or_nan(loop.driving_head)),
        finding=Phrase(
            "Circuit {name} has a natural circulation ratio of {value}; it is rated at {limit}.",
            name=loop.name,
        ),
        remedy=Phrase(
            "Raise <the drum|circuit.{name}.drum.height>, use wider evaporator tubes, lower <the circulation "
            "ratio|circuit.{name}.circulation_ratio>, or <pump the circulation|set "
            'circuit.{name}.drum.circulation to "pumped">.',
            name=loop.name,
        ),
    )


def _tube_resonance(section: str, bank: Vibration, margin: float) -> Criterion:
    return Criterion(
        code="tube_resonance",
        section=section,
        kind=Kind.FRACTION,
        value=bank.tube_separation,
        limit=margin,
        breached=(bank.tube_separation == 0) | below(bank.tube_separation, margin),
        finding=lambda index: Phrase(
            "With {supports}, the tubes' natural frequency is {natural}; vortex shedding reaches {shedding}.",
            supports=_counted(bank.tube_supports, "support"),
            natural=measure_at(bank.natural_frequency, index, Kind.FREQUENCY),
            shedding=measure_at(bank.shedding_frequency, index, Kind.FREQUENCY),
        ),
        remedy=_remedy(section, "tube_supports", bank.tube_supports_needed),
    )


def _fluid_elastic_instability(section: str, bank: Vibration, margin: float) -> Criterion:
    limit = (1 - margin) * bank.whirling_velocity
    return Criterion(
        code="tube_whirling",
        section=section,
        kind=Kind.VELOCITY,
        value=bank.gas_velocity,
        limit=limit,
        breached=above(bank.gas_velocity, limit),
        finding=Phrase(
            "With {supports}, the limit for fluid-elastic instability is {limit}; the gas reaches {value}.",
            supports=_counted(bank.tube_supports, "support"),
        ),
        remedy=_remedy(section, "tube_supports", bank.tube_supports_needed),
    )


def _acoustic_resonance(section: str, bank: Vibration, margin: float) -> Criterion:
    limit = (1 + margin) * bank.acoustic_shedding_frequency
    return Criterion(
        code="acoustic_resonance",
        section=section,
        kind=Kind.FREQUENCY,
        value=bank.acoustic_frequency,
        limit=limit,
        breached=below(bank.acoustic_frequency, limit),
        finding=Phrase(
            "With {baffles}, the acoustic frequency is {value}; to clear vortex shedding it needs {limit}.",
            baffles=_counted(bank.baffles, "baffle"),
        ),
        remedy=_remedy(section, "baffles", bank.baffles_needed),
    )


def _counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"


def _remedy(section: str, key: str, needed: int | None) -> Wording:
    def words(index: int) -> Phrase:
        if math.isnan(count := number_at(or_nan(needed), index)):
            return Phrase(
                "No practical number of {parts} is enough: slow the gas with a larger duct.",
                parts=key_name(key),
            )
        return Phrase(
            "Set <the number of {parts}|section.{name}.bank.{key}> to {count}.",
            parts=key_name(key),
            name=section,
            key=key,
            count=int(count),
        )

    return words
