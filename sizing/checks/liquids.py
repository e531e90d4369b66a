"""Checks of a thermal oil or a glycol. A maker's limit, or the user's, fails; an assumed one warns."""

from collections.abc import Iterator

import numpy as np

from correlations import water
from correlations.liquids import Liquid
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
from sizing.units import Kind, Measure, Phrase

_FILM_KEYS = ("streams", "tube_od", "fin_type", "fin_height", "fin_density")


def bulk_temperature(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each liquid's highest mixed temperature. Ahead of a bypass, that is above the circuit's outlet."""
    for circuit in plant.case.circuit:
        if (liquid := circuit.liquid) is None:
            continue
        own = [each for each in plant.performance.sections if each.circuit == circuit.name]
        hottest = np.max([end for each in own for end in (each.fluid_in, each.fluid_out)], axis=0)
        limit = limits.max_bulk_temperature(circuit, liquid)
        if limit.temperature > liquid.temperature_range[1]:
            continue  # it would leave its properties first, and have no result
        yield Criterion(
            code="bulk_temperature",
            section=own[0].name,
            kind=Kind.TEMPERATURE,
            value=hottest,
            limit=limit.temperature,
            breached=above(hottest, limit.temperature),
            fatal=not limit.assumed,
            finding=Phrase(
                "The {fluid} reaches {value}; its limit in the bulk is {limit} ({source}).",
                fluid=liquid.name,
                source=limit.source,
            ),
            remedy=Phrase(
                "It would break down. Raise its flow, heat it less, or choose a more stable fluid."
            ),
            inputs=("outlet_temperature", f"circuit.{circuit.name}.flow", f"circuit.{circuit.name}.fluid"),
        )


def film_temperature(plant: SolvedPlant) -> Iterator[Criterion]:
    """The liquid at each bank's hottest inner wall, with the tubes clean."""
    for section, liquid in _liquid_banks(plant):
        circuit, film = section.circuit.spec, or_nan(section.transfer.film_temperature)
        limit, top = limits.max_film_temperature(circuit, liquid), liquid.temperature_range[1]
        found = Phrase(
            f"The {liquid.name} reaches {{value}} at the hottest wall; "
            f"its film limit is {{limit}} ({limit.source})."
        )
        held = Phrase(
            found.template + " Its viscosity there is taken at {top}, where its properties end.",
            top=Measure(top, Kind.TEMPERATURE),
        )
        advice = (
            "It would break down on the wall. Speed it up with more flow or fewer <streams|streams>, use "
            "fewer fins or bare tubes, or cool the gas first."
        )
        if limit.assumed:
            advice += " Give its maker's limit<| as circuit.{circuit}.max_film_temperature>."
        yield Criterion(
            code="film_temperature",
            section=section.spec.name,
            kind=Kind.TEMPERATURE,
            value=film,
            limit=limit.temperature,
            breached=above(film, limit.temperature),
            fatal=not limit.assumed,
            finding=either(above(film, top), held, found),
            remedy=plant.remedy(
                advice,
                [section.spec],
                _FILM_KEYS,
                [f"design.{limits.fluid_velocity_key(plant.case, section.spec)}"],
                circuit=circuit.name,
            ),
        )


def vapour_pressure(plant: SolvedPlant) -> Iterator[Criterion]:
    """The liquid's vapour pressure at the hottest wall. One that boils in the bulk has no result."""
    return (_vapour_pressure(section, liquid) for section, liquid in _liquid_banks(plant))


def _vapour_pressure(section: RatedSection, liquid: Liquid) -> Criterion:
    film, pressure = or_nan(section.transfer.film_temperature), section.result.fluid_pressure
    vapour = liquid.vapour_pressure(film)
    extrapolated = above(film, liquid.temperature_range[1]) & (liquid.family == "oil")

    def finding(index: int) -> Phrase:
        return Phrase(
            "At the hottest wall, {film}, the vapour pressure of the {fluid} is {value}{how}; "
            "the circuit holds {limit}.",
            film=measure_at(film, index, Kind.TEMPERATURE),
            fluid=liquid.name,
            how=" (extrapolated)" if number_at(extrapolated, index) else "",
        )

    return Criterion(
        code="vapour_pressure",
        section=section.spec.name,
        kind=Kind.PRESSURE,
        value=vapour,
        limit=pressure,
        breached=above(vapour, pressure),
        finding=finding,
        remedy=Phrase(
            "Bubbles may form on the wall, which is not modelled. Raise the circuit's pressure, or cool the "
            "wall with fewer <streams|streams> or fewer fins."
        ),
    )


def freezing(plant: SolvedPlant) -> Iterator[Criterion]:
    """A liquid that stands idle at the ambient temperature, and frost on tubes that it keeps below 0 °C."""
    for circuit in plant.case.circuit:
        if (liquid := circuit.liquid) is None or liquid.freezing_point is None:
            continue
        ambient = plant.points.values("site.ambient_temperature")
        cure = "Use more glycol, or drain" if liquid.family == "glycol" else "Trace the pipes, or drain"
        yield Criterion(
            code="freezing",
            section=plant.case.outlet_section(circuit.name).name,
            kind=Kind.TEMPERATURE,
            value=ambient,
            limit=liquid.freezing_point,
            breached=below(ambient, liquid.freezing_point),
            finding=Phrase(
                "The air is at {value}, and {fluid} freezes at {limit}.", fluid=liquid.description
            ),
            remedy=Phrase(cure + " the circuit when it stands idle."),
            inputs=(f"circuit.{circuit.name}.fluid",),
        )
    for section, _ in _liquid_banks(plant):
        coldest = section.transfer.min_tube_temperature
        frosts = below(coldest, water.MIN_TEMPERATURE)
        yield Criterion(
            code="frost",
            section=section.spec.name,
            kind=Kind.TEMPERATURE,
            value=coldest,
            limit=water.MIN_TEMPERATURE,
            breached=frosts,
            applies=frosts,
            finding=Phrase("The coldest tube is at {value}, so the gas's moisture freezes on it."),
            remedy=Phrase("Frost is not modelled, and would block the bank. Feed it warmer, or recirculate."),
            inputs=(f"circuit.{section.spec.circuit}.inlet_temperature", "min_inlet_temperature"),
        )


def _liquid_banks(plant: SolvedPlant) -> Iterator[tuple[RatedSection, Liquid]]:
    return ((section, liquid) for section in plant.rated if (liquid := section.circuit.spec.liquid))
