"""The general arrangement: the one pitch, the few tube sizes and the face area that cost least.

They are chosen with rows, tubes, streams and fins in fractions. The cost then follows the duty smoothly,
so that a small change in the duty leaves the choice as it was.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from math import log, sqrt
from typing import NamedTuple

import numpy as np

from correlations.arrays import Array
from sizing.sizer.casing import (
    LOWER_DUCT,
    TubeRow,
    fractional_casings,
    has_few_banks,
    smallest_face,
    stock_diameters,
    tube_rows,
)
from sizing.sizer.requirements import BankPricer, SizingRequirement
from sizing.sizer.screening import screen_section
from sizing.sizer.selection import PricedPlant, Selection, select

# Face areas: over the smallest that the gas velocity allows, and then over the best of those.
_AREAS = 1.2 ** np.arange(15)
_NEARBY_AREAS = 1.015 ** np.arange(-14, 15)
_FURTHER_AREAS = 1.03 ** np.arange(-20, 21)  # over that of a design for other targets
_SIZE_RATIO = 1.07  # of one standard unit's gas flow to the next
_HEADROOM = 0.02  # the share of each limit that is held back for the screening's error
_MAX_DROP_PRICE = 3.0  # plant costs for the whole allowable pressure drop; a dearer limit cannot be kept
_MAX_SIZES = 8  # of a long stock list, those that suit some bank best are combined


class GeneralArrangement(NamedTuple):
    row: TubeRow
    diameters: tuple[float, ...]  # by section
    design: Selection  # in fractions. Its pressure drop is that which is worth having


def standard_gas_flows(flow: float) -> tuple[float, float]:
    """Those of the standard units on either side, in kg/s, the nearer first."""
    place = log(flow, _SIZE_RATIO)
    nearest = round(place)
    return _SIZE_RATIO**nearest, _SIZE_RATIO ** (nearest + (1 if place > nearest else -1))


def standard_arrangement(
    requirements: Sequence[SizingRequirement],
    standards: Iterator[Sequence[SizingRequirement]],
    pricer: BankPricer,
    flux: float | None,
) -> GeneralArrangement:
    """The pitch and tubes of the nearer of the two `standards`, with the face area that suits this unit.

    Among many banks, many sets of tubes cost nearly the same, and each step in a header or a pass would
    reorder them. One or two banks have few such ties, and their streams must suit the flow itself.
    """
    if requirements[0].steering or has_few_banks(requirements[0]):
        return _kept_arrangement(requirements, pricer, flux) or choose_arrangement(requirements, pricer, flux)
    near = next(standards)
    row, diameters, design = choose_arrangement(near, pricer, flux)
    ratio = requirements[0].target.gas_flow / near[0].target.gas_flow
    area, drop = design.face_area * ratio, design.gas_pressure_drop
    if pricer.pressure_drop_cost and flux is None and ratio != 1:
        # The pressure drop that is worth having sets the first cost, so it must not leap with the tubes.
        other = choose_arrangement(next(standards), pricer, flux).design.gas_pressure_drop
        change = (other / drop) ** abs(log(ratio, _SIZE_RATIO))
        area, drop = area / sqrt(change), drop * change
    return GeneralArrangement(row, diameters, replace(design, face_area=area, gas_pressure_drop=drop))


def _kept_arrangement(
    requirements: Sequence[SizingRequirement], pricer: BankPricer, flux: float | None
) -> GeneralArrangement | None:
    """The tubes, pitch and proportions of the design that it is steered to be like, if there is one.

    None too where the user's keys shape the row, or that design has a tube that is no longer allowed.
    """
    like = requirements[0].steering.like if requirements[0].steering else {}
    given = [each.given.tube_od for each in requirements if each.given.tube_od]
    for each in requirements:
        bank, spec = like.get(each.section.name), each.given
        if (
            not bank
            or spec.transverse_pitch
            or spec.tubes_per_row
            or bank.tube_od not in stock_diameters(each, given)
        ):
            return None
    banks = [like[each.section.name] for each in requirements]
    length, width = banks[0].tube_length, max(bank.width for bank in banks)
    row = TubeRow(min(bank.transverse_pitch for bank in banks), length / width)
    areas = (
        length * width * _FURTHER_AREAS
        if flux is None
        else np.array([requirements[0].target.gas_flow / flux])
    )
    diameters = tuple(bank.tube_od for bank in banks)
    return _choose_face_area(requirements, pricer, row, diameters, areas, held=flux is not None)


def choose_arrangement(
    requirements: Sequence[SizingRequirement], pricer: BankPricer, flux: float | None
) -> GeneralArrangement:
    """`flux` holds the duct to that gas flow per face area, in kg/(m²·s)."""
    shop = requirements[0].case.shop
    usual = min(max(shop.usual_height_to_width, shop.min_height_to_width), shop.max_height_to_width)
    tried = [_arrange(requirements, pricer, flux, usual)]
    if tried[0].design.most_places > 1:
        # Steam that needs many tubes for a small duty is better served by shorter ones.
        tried.append(_arrange(requirements, pricer, flux, max(LOWER_DUCT * usual, shop.min_height_to_width)))
    return min(tried, key=lambda each: each.design.cost)


def _arrange(
    requirements: Sequence[SizingRequirement], pricer: BankPricer, flux: float | None, height_to_width: float
) -> GeneralArrangement:
    held = None if flux is None else np.array([requirements[0].target.gas_flow / flux])
    areas = smallest_face(requirements) * _AREAS if held is None else held
    rows = tube_rows(requirements, height_to_width)
    casings = fractional_casings(requirements, rows, areas)
    given = [each.given.tube_od for each in requirements if each.given.tube_od]
    screened = [screen_section(each, casings, stock_diameters(each, given)) for each in requirements]
    plant = PricedPlant(screened, casings, pricer, _HEADROOM, held=held is not None)
    best, diameters = _choose_tubes(plant, len(rows))
    row, area = rows[best // len(areas)], areas[best % len(areas)]
    nearby = area * _NEARBY_AREAS if held is None else held
    return _choose_face_area(requirements, pricer, row, diameters, nearby, held=held is not None)


def _choose_face_area(
    requirements: Sequence[SizingRequirement],
    pricer: BankPricer,
    row: TubeRow,
    diameters: tuple[float, ...],
    areas: Array,
    *,
    held: bool,
) -> GeneralArrangement:
    casings = fractional_casings(requirements, [row], areas)
    screened = [
        screen_section(each, casings, [diameter])
        for each, diameter in zip(requirements, diameters, strict=True)
    ]
    return GeneralArrangement(
        row, diameters, select(PricedPlant(screened, casings, pricer, _HEADROOM, held=held))
    )


def _choose_tubes(plant: PricedPlant, pitches: int) -> tuple[int, tuple[float, ...]]:
    """The best casing, and each section's diameter in it.

    A pitch and a set of sizes are valued at the price on pressure drop that just keeps its limit (the
    Lagrangian dual). That value does not depend on whether one of the face areas just meets the limit.
    """
    requirements = [each.requirement for each in plant.sections]
    prices = plant.drop_prices(plant.limit.maximum, plant.pricer.pressure_drop_cost)
    surcharges = prices - prices[0]
    prices = prices[surcharges * plant.limit.maximum <= _MAX_DROP_PRICE * plant.cost * (1 + 1e-9)]
    allowed = (prices - prices[0]) * plant.limit.maximum / (1 + _HEADROOM)

    sizes = np.unique(np.concatenate([each.tube_od for each in plant.sections]))
    # By section, size, price and casing.
    costs = np.stack([each.least_cost_by_size(sizes, plant.cost, prices) for each in plant.sections])
    steam = np.array([each.section.superheats for each in requirements])
    common = plant.casing_cost(plant.usual_gas_velocity) - allowed[:, None]
    sums: dict[tuple[bool, tuple[int, ...]], Array] = {}

    def banks_cost(of_steam: bool, kit: tuple[int, ...]) -> Array:
        if (of_steam, kit) not in sums:
            own = costs[np.ix_(np.flatnonzero(steam == of_steam), np.array(kit, dtype=int))]
            sums[of_steam, kit] = own.min(axis=1, initial=np.inf).sum(axis=0)
        return sums[of_steam, kit]

    def by_pitch(water: tuple[int, ...], every: tuple[int, ...]) -> Array:
        total = common + banks_cost(False, water) + banks_cost(True, every)
        return np.asarray(total.reshape(len(prices), pitches, -1))

    kits = list(_size_sets(requirements, sizes, costs))
    premium = requirements[0].case.shop.tube_size_premium * plant.cost
    values = np.array([by_pitch(*kit).min(axis=2).max(axis=0) + premium * len(kit[1]) for kit in kits])
    kit, pitch = np.unravel_index(np.argmin(values), values.shape)
    totals = by_pitch(*kits[kit])[:, pitch]
    price = int(np.argmax(totals.min(axis=1)))
    casing = int(pitch * totals.shape[1] + np.argmin(totals[price]))
    choices = [np.array(kits[kit][int(of_steam)], dtype=int) for of_steam in steam]
    return casing, tuple(
        float(sizes[own[np.argmin(cost[own, price, casing])]])
        for own, cost in zip(choices, costs, strict=True)
    )


def _size_sets(
    requirements: Sequence[SizingRequirement], sizes: Array, costs: Array
) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """The sizes for water, and all the sizes, of each set that the shop allows. The user's are in all."""
    shop, least = requirements[0].case.shop, costs[:, :, 0].min(axis=2)
    regret = (least / least.min(axis=1, keepdims=True)).min(axis=0)
    useful = sorted(np.argsort(regret, kind="stable").tolist()[:_MAX_SIZES])

    def extended(kit: set[int], of_steam: bool, most: int) -> Iterator[set[int]]:
        own = [at for at, each in enumerate(requirements) if each.section.superheats == of_steam]
        given = {requirements[at].given.tube_od for at in own}
        pinned = {at for at, size in enumerate(sizes) if size in given} - kit
        others = [at for at in useful if at not in kit | pinned and np.isfinite(least[own, at]).any()]
        # One more than the shop allows, only where the user's own sizes fit none of the open banks.
        stranded = any(np.isinf(least[at, list(kit | pinned)]).all() for at in own)
        for count in range(max(most - len(pinned), stranded) + 1):
            yield from (kit | pinned | set(more) for more in combinations(others, count))

    for water in extended(set(), False, shop.max_water_diameters):
        for every in extended(water, True, shop.max_steam_diameters):
            yield tuple(sorted(water)), tuple(sorted(every))
