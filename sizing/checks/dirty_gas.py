"""Checks of the surface against the gas's soot and dust. They are good practice, so they never fail."""

from collections.abc import Iterator
from math import isfinite

import numpy as np

from sizing.case.dirty_gas import dirty_gas, sulphurous_gas
from sizing.checks.criterion import Criterion, SolvedPlant, above, or_nan
from sizing.units import Kind, Phrase

# The limits are round figures by the inch, and 100 fins a metre are sold as 2.5 an inch.
_ROUNDING = 1.02


def dirty_gas_fins(plant: SolvedPlant) -> Iterator[Criterion]:
    """Whether soot or ash would block the fins."""
    is_sulphurous = above(or_nan(plant.performance.gas.so2_by_mole), plant.case.shop.max_clean_so2)
    for section in plant.rated:
        dirty, applies = dirty_gas(plant.case, section.spec), None
        if dirty is None and np.count_nonzero(is_sulphurous):
            dirty, applies = sulphurous_gas(plant.case), is_sulphurous
        if dirty is None or (density := section.bank.fin_density) is None:
            continue
        usual, advice = "solid fins, at most {limit}", "use fewer, solid fins, or bare tubes."
        if dirty.needs_bare_tubes:
            usual, advice = "bare tubes", 'use <bare tubes|fin_type><| = "none">.'
        elif applies is not None:
            advice += (
                " If the gas has no soot, raise <the shop's SO₂ limit for clean gas|shop.max_clean_so2>."
            )
        yield Criterion(
            code="dirty_gas_fins",
            section=section.spec.name,
            kind=Kind.PER_LENGTH,
            value=density,
            limit=dirty.max_fin_density,
            breached=section.bank.fin_type == "serrated" or density > _ROUNDING * dirty.max_fin_density,
            applies=applies,
            finding=Phrase(
                "The fins are {fins}, at {value}; on {firing} usual practice is "
                + usual
                + "<| (shop.{rule})>.",
                rule=dirty.fin_rule,
                fins=section.bank.fin_type,
                firing=dirty.firing,
            ),
            remedy=plant.remedy(
                f"Deposits will block them: {advice}",
                [section.spec],
                ("fin_type", "fin_density", "fin_segment_width"),
            ),
        )


def dirty_gas_layout(plant: SolvedPlant) -> Iterator[Criterion]:
    """Staggered tubes in heavy dust. The value is the rows that the dust has to fall through."""
    if (dirty := dirty_gas(plant.case)) is None or not dirty.needs_bare_tubes:
        return
    for section in plant.rated:
        if section.bank.layout != "inline":
            yield Criterion(
                code="dirty_gas_layout",
                section=section.spec.name,
                kind=Kind.NUMBER,
                value=section.bank.rows,
                limit=1,
                breached=section.bank.rows > 1,
                finding=Phrase(
                    "The tubes are staggered; on {firing} they usually stand in line.", firing=dirty.firing
                ),
                remedy=plant.remedy(
                    "Dust will bridge them, and there is no lane to clean: use <an in-line layout|layout><| "
                    '= "inline">.',
                    [section.spec],
                    ("layout",),
                ),
            )


def dirty_gas_velocity(plant: SolvedPlant) -> Iterator[Criterion]:
    """Whether dust or ash would wear the tubes."""
    if (dirty := dirty_gas(plant.case)) is None or not isfinite(dirty.max_velocity):
        return
    for section in plant.rated:
        yield Criterion(
            code="dirty_gas_velocity",
            section=section.spec.name,
            kind=Kind.VELOCITY,
            value=section.transfer.gas_velocity,
            limit=dirty.max_velocity,
            breached=above(section.transfer.gas_velocity, dirty.max_velocity),
            finding=Phrase(
                "The gas passes the tubes at {value}; on {firing} usual practice is at most {limit}.",
                firing=dirty.firing,
            ),
            remedy=plant.remedy(
                "Its solids will wear the tubes: enlarge the duct (<tube length|tube_length>, <tubes per "
                "row|tubes_per_row>) or the <transverse pitch|transverse_pitch>.",
                [section.spec],
                ("tube_length", "tubes_per_row", "transverse_pitch"),
                ["design.max_gas_velocity"],
            ),
        )
