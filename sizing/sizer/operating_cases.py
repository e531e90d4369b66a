"""Sizing for several operating cases: walls, materials and limits that hold in all of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sizing.case.case import CaseModel
from sizing.results.plant import Performance, SectionResult
from sizing.sizer.requirements import (
    Correction,
    OffDesignFactors,
    SizingRequirement,
    effective_ua,
    gas_pressure_drop_limit,
    sizing_requirements,
)
from sizing.sizer.screened_banks import ScreenedBanks

RatedCase = tuple[CaseModel, Performance[float]]


def off_design_requirements(
    others: Sequence[RatedCase], banks: Sequence[ScreenedBanks]
) -> list[list[SizingRequirement]]:
    """For each section, its state in each other case, with metal temperatures corrected to that rating."""
    by_section: list[list[SizingRequirement]] = [[] for _ in banks]
    for case, rated in others:
        rating = fill_dry_sections(rated, (bank.requirement.target for bank in banks))
        ua = [effective_ua(section) for section in rating.sections]
        requirements = sizing_requirements(case, rating, ua, [Correction()] * len(banks), rating)
        for found, each, bank in zip(by_section, requirements, banks, strict=True):
            if not each.is_dry:
                each = replace(
                    each, correction=replace(bank, requirement=each).temperature_correction(each.target)
                )
            found.append(each)
    return by_section


def governing_requirements(
    design: Sequence[SizingRequirement],
    others: Sequence[Sequence[SizingRequirement]],
    as_built: Performance[float],
) -> Iterator[SizingRequirement]:
    """Each design requirement with the highest design pressure, and limits tightened for the governing case.

    `others` is by section, then by operating case. `as_built` is the rating of the design case.
    """
    gas_drop = max(
        (_gas_drop_used([each.target for each in case], case) for case in zip(*others, strict=True)),
        default=0.0,
    ) / _gas_drop_used(as_built.sections, design)
    for requirement, cases, built in zip(design, others, as_built.sections, strict=True):
        own = _limits_used(replace(requirement, target=built))
        highest = [max(shares) for shares in zip(own, *map(_limits_used, cases), strict=True)]
        factors = (high / share if share > 0 else 1.0 for high, share in zip(highest, own, strict=True))
        yield replace(
            requirement,
            design_pressure=max(each.design_pressure for each in (requirement, *cases)),
            others=tuple(cases),
            off_design=OffDesignFactors(max(gas_drop, 1.0), *factors),
        )


def fill_dry_sections(
    rated: Performance[float], design: Iterable[SectionResult[float]]
) -> Performance[float]:
    """A dry section has no fluid temperatures, and borrows the design's. Its metal is taken at the gas's."""
    sections = tuple(
        own if own.fluid_flow > 0 else replace(own, fluid_in=target.fluid_in, fluid_out=target.fluid_out)
        for own, target in zip(rated.sections, design, strict=True)
    )
    return replace(rated, sections=sections)


def _gas_drop_used(
    sections: Sequence[SectionResult[float]], requirements: Sequence[SizingRequirement]
) -> float:
    """The banks' gas pressure drop as a share of their limit."""
    drop = max(sum(each.transfer.gas_pressure_drop for each in sections if each.transfer), 1e-3)
    return drop / gas_pressure_drop_limit(requirements).maximum


def _limits_used(requirement: SizingRequirement) -> tuple[float, float, float]:
    """Gas velocity, fluid velocity and fluid pressure drop, each as a share of its limit."""
    transfer = requirement.target.transfer
    assert transfer is not None, "a rating has hardware"
    return (
        transfer.gas_velocity / requirement.max_gas_velocity.maximum,
        transfer.fluid_velocity / requirement.max_fluid_velocity.maximum,
        requirement.target.fluid_pressure_drop / requirement.max_fluid_pressure_drop.maximum,
    )
