"""Run every check on a solved batch."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from correlations.arrays import Array
from sizing.case.case import CaseModel
from sizing.checks import (
    catalyst,
    cold_end,
    controls,
    dirty_gas,
    hydraulic,
    inputs,
    liquids,
    metal,
    prime_mover,
    shop,
    source,
    steam_turbine,
    thermal,
    water_loop,
)
from sizing.checks import steam_turbine as links
from sizing.checks.criterion import Criterion, SolvedPlant
from sizing.checks.sliding_pressure import sliding_pressure
from sizing.checks.wet_targets import wet_targets
from sizing.errors import HrsgkitError
from sizing.mechanical.design_conditions import DesignConditions
from sizing.plant.performance import Solution
from sizing.rating.heat_transfer import Factors
from sizing.rating.rate import solve_rating
from sizing.records import replace
from sizing.results.checks import Check, Status
from sizing.results.plant import Performance

# In the order in which they are reported. Each yields nothing for a plant or a job that it does not fit.
CHECKS: tuple[Callable[[SolvedPlant], Iterable[Criterion]], ...] = (
    inputs.unusual_inputs,
    cold_end.supersaturated_gas,
    source.energy_balance,
    source.stated_gas_agrees,
    prime_mover.source_range,
    thermal.targets_unchecked,
    thermal.steam_flow,
    thermal.outlet_temperature,
    thermal.fouling_margin,
    controls.control_range,
    sliding_pressure,
    controls.firing,
    controls.heat_flux,
    controls.spray_superheat,
    controls.drum_extraction,
    controls.deaerator_heating,
    links.reheat_pressure,
    links.cold_reheat_throttling,
    water_loop.loop,
    water_loop.consumer,
    thermal.dry_circuit,
    thermal.economizer_steaming,
    thermal.subcooled_boiling,
    liquids.bulk_temperature,
    liquids.film_temperature,
    liquids.vapour_pressure,
    liquids.freezing,
    thermal.circulation,
    thermal.stack_temperature,
    cold_end.dew_points,
    catalyst.catalyst_temperature,
    catalyst.ammonium_bisulphate,
    thermal.suggested_pinch,
    thermal.suggested_approach,
    steam_turbine.exhaust_wetness,
    steam_turbine.admission,
    steam_turbine.cold_reheat,
    metal.design_pressure,
    metal.feed_pump_shut_off,
    metal.wall_thickness,
    metal.tube_temperature,
    metal.fin_tip_temperature,
    hydraulic.gas_pressure_drop,
    hydraulic.fluid_pressure_drop,
    hydraulic.gas_velocity,
    hydraulic.fluid_velocity,
    hydraulic.steam_mach,
    dirty_gas.dirty_gas_fins,
    dirty_gas.dirty_gas_layout,
    dirty_gas.dirty_gas_velocity,
    hydraulic.whole_passes,
    hydraulic.common_duct,
    shop.shop_rules,
    inputs.correlation_range,
    cold_end.scaled_across_dew_point,
    inputs.own_specific_heat,
)


@dataclass(frozen=True)
class Review:
    """`solution` has its sections' `wall` and `dirt` filled in. A faulted point has no checks."""

    solution: Solution
    criteria: tuple[Criterion, ...]

    def checks_at(self, index: int = 0) -> tuple[Check, ...]:
        if index in self.solution.faults:
            return ()
        return tuple(check for criterion in self.criteria if (check := criterion.at(index)))

    def codes(self, status: Status) -> list[str]:
        """For each point, the codes that have this status in any section, joined by spaces."""
        count = len(self.solution.points)
        found = {criterion.code: np.zeros(count, dtype=bool) for criterion in self.criteria}
        for criterion in self.criteria:
            found[criterion.code] |= criterion.where(status)
        words = np.full(count, "", dtype=object)
        for code, where in found.items():
            words[where] += f" {code}"
        words[list(self.solution.faults)] = ""
        return [text[1:] for text in words]


@np.errstate(invalid="ignore")  # a point with no solution is NaN throughout
def review(
    solution: Solution,
    targets: Performance[float] | Performance[Array] | None,
    *,
    sized: bool,
    given: CaseModel | None = None,
    no_balance: HrsgkitError | None = None,
    design_conditions: DesignConditions | None = None,
    trial: bool = False,
    unsized: CaseModel | None = None,
) -> Review:
    """Check a heat balance (no hardware and no targets) or a rating.

    `targets` is the heat balance to hold a rating to: one for all points, or a batch of the same points.
    `sized` says that the hardware was chosen to meet it, and `given` is then the case before that choice,
    so that a remedy can name the keys that the user fixed. `no_balance` is why there are no `targets`,
    where the case gives them in full. `design_conditions` is what the walls are designed for. A `trial`
    design of the sizer fails on a margin that given hardware would only be warned of. So does what `size`
    chose: in its other operating cases, `unsized` is the case before that choice.
    """
    points, derated = solution.points, _without_margin(solution) if sized else None
    if solution.performance.sections[0].scaling is not None:
        # With no banks the pinch and approach have made the surface, and are no targets at another point.
        targets = no_balance = None
    if targets is not None:
        targets = wet_targets(points.case, targets, derated or solution.performance, solution.performance)
    subject = SolvedPlant(
        points,
        solution.performance,
        targets,
        sized,
        given or points.case,
        derated,
        no_balance,
        design_conditions,
        trial,
        (given or points.case) if sized else unsized,
    )
    subject = replace(subject, performance=_with_walls_and_dirt(subject))
    criteria = tuple(criterion for check in CHECKS for criterion in check(subject))
    return Review(replace(solution, performance=subject.performance), criteria)


def _without_margin(solution: Solution) -> Performance[Array] | None:
    """None if there is no margin, or no rating without it: the plant is then judged as built."""
    if not (margin := solution.points.case.design.area_margin):
        return None
    derated = solve_rating(solution.points, Factors(conductance=1 / (1 + margin)))
    return derated.performance if derated.faults.keys() <= solution.faults.keys() else None


def _with_walls_and_dirt(subject: SolvedPlant) -> Performance[Array]:
    filled = {
        section.spec.name: replace(
            section.result, wall=metal.required_tube_wall(subject, section), dirt=thermal.dirt_factor(section)
        )
        for section in subject.rated
    }
    sections = tuple(filled.get(section.name, section) for section in subject.performance.sections)
    return replace(subject.performance, sections=sections)
