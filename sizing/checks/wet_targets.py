"""The targets that a rating is held to where its gas condenses.

In a heat balance the gas leaves saturated, with its condensate as cold as itself. A cold wall dries the gas
further, and the condensate drains where it forms. So a gas outlet target does not fix a wet bank's duty.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from correlations.arrays import Array
from correlations.wet_gas import CONDENSATE_SPECIFIC_HEAT
from sizing.case.case import CaseModel
from sizing.case.plant import Section
from sizing.checks.criterion import or_nan
from sizing.results.plant import CircuitResult, Performance, SectionResult


def gas_outlet_target(section: Section) -> float | None:
    """In K. One that only fixes the flow, beside a fluid's outlet temperature, is none."""
    return None if section.has_target_pair else section.gas_outlet_temperature


def heat_to_reach(section: SectionResult[Any], gas_outlet: Any) -> Any:
    """The further heat in W that brings a rated section's gas to this outlet, by its cold end's slope."""
    heat, gas = section.profile.heat, section.profile.gas
    capacity = (heat[..., -1] - heat[..., -2]) / np.maximum(gas[..., -2] - gas[..., -1], 1e-3)
    return capacity * (section.gas_out - gas_outlet)


def wet_targets(
    case: CaseModel, targets: Performance[Any], rated: Performance[Array], built: Performance[Array]
) -> Performance[Any]:
    """`targets`, with each circuit's moved to the duty at which its wet banks would meet their gas outlets.

    A wet section, and each behind it, loses its target UA: Q/LMTD measures no surface there.
    `rated` must meet the targets. `built` has its area margin too, which may wet a bank that was dry.
    """
    if not any(np.any(each.summary.condensate > 0) for each in (rated, built, targets)):
        return targets
    extra: dict[str, Any] = dict.fromkeys((each.name for each in targets.circuits), 0.0)
    beyond: Any = 0.0
    condensed: Any = 0.0
    is_wet: Any = False
    has_no_ua: Any = False
    sections = []
    for spec, target, got, whole in zip(
        case.tube_sections, targets.sections, rated.sections, built.sections, strict=True
    ):
        beyond, condensed = beyond + got.duty - target.duty, condensed + target.condensate
        is_wet = is_wet | (got.condensate > 0) | (target.condensate > 0)
        if gas_outlet_target(spec) is not None:
            # At the least, the balance's condensate drains at the dew point.
            cooling = np.fmax(or_nan(targets.gas.water_dew_point) - target.gas_out, 0.0)
            heat = np.fmax(
                beyond + heat_to_reach(got, target.gas_out), -condensed * CONDENSATE_SPECIFIC_HEAT * cooling
            )
            extra[spec.circuit] += np.where(is_wet, heat, 0.0) - sum(extra.values())
        has_no_ua = has_no_ua | is_wet | (whole.condensate > 0)
        sections.append(replace(target, ua=np.where(has_no_ua, np.nan, or_nan(target.ua))))
    circuits = tuple(_raised(case, each, extra[each.name]) for each in targets.circuits)
    return replace(targets, sections=tuple(sections), circuits=circuits)


def _raised(case: CaseModel, target: CircuitResult[Any], heat: Any) -> CircuitResult[Any]:
    """More heat makes more steam, or warmer liquid."""
    share = heat / np.maximum(target.duty, 1.0)
    if case.has_drum(target.name):
        return replace(target, duty=target.duty + heat, flow=target.flow * (1 + share))
    rise = share * (target.outlet_temperature - target.inlet_temperature)
    return replace(target, duty=target.duty + heat, outlet_temperature=target.outlet_temperature + rise)
