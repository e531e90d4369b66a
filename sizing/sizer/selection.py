"""Selection: the casing, and one bank for each section, that cost least within the limits.

A broken limit or a missed target carries a penalty of some multiple of the whole plant's cost. So a design
that keeps them all always wins, and where there is none the nearest does. All the weights are assumed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from correlations.arrays import Array, Indices, Mask, Values
from sizing.checks import limits
from sizing.mechanical.weights import duct_area_of_face, stack_weight_of_flow
from sizing.records import select_points
from sizing.sizer.casing import Casings, is_boiler
from sizing.sizer.requirements import UA_ALLOWANCE, BankPricer, Limit, gas_pressure_drop_limit
from sizing.sizer.screened_banks import ScreenedBanks
from sizing.sizer.surface import min_gas_velocity

# Premiums steer the choice toward good practice. These are shares of a bank's cost: for each range of its
# correlation that it leaves, for slow fluid, and for a tube a factor e too slender to handle and support.
_RANGE_PREMIUM, _SLOW_FLUID_PREMIUM, _SLENDER_PREMIUM = 0.2, 0.1, 1.0
_MAX_SLENDERNESS = 660  # length over diameter
# These are shares of the plant's cost: for a duct's aspect a factor e outside the shop's, and for gas a
# factor e under the usual minimum velocity, below which it spreads unevenly.
_ASPECT_PREMIUM, _SLOW_GAS_PREMIUM = 2.0, 0.5
# So are these: for a bank in every second place, and for one in fewer and for each place more.
_SECOND_PLACE_PREMIUM, _SPARSE_PREMIUM, _PLACE_PREMIUM = 0.06, 0.2, 0.01
_UNEVEN_PASS_PREMIUM = 0.02
_EXCESS_PREMIUM = 0.002  # for a section whose excess UA is all that its tolerance allows
_CHANGE_PREMIUM = 0.03  # for changing a bank that has been rated
_BARE_ROW_PREMIUM = 0.08  # over the rows, before they are whole: a bare bank has no fins to trim it

# Penalties, as multiples of the plant's cost.
_FAILURE_PENALTY, _WARNING_PENALTY, _OFF_TARGET_PENALTY, _UNDERSIZE_PENALTY = 5.0, 0.5, 0.1, 0.05
# A miss in UA is counted in tolerances beyond the first; about this many would fail a check.
_FAILING_MISS = 3.0
# For each factor e more, in a fluid that is too hot. It grows slowly, so that a target which one row
# overshoots in any case is not bought with steam at the speed of sound, or with too small a duct.
_TOO_HOT_PENALTY = 4.0
# m/s, about Mach 0.3. Faster steam loses so much pressure that its drum leaves the design state.
_MAX_STEAM_VELOCITY = 150.0
# Prices on gas pressure drop that bring it within its limit, in plant costs for the whole limit.
_PRESSURE_DROP_PRICES = np.concatenate([[0.0], np.geomspace(0.02, 3.0, 22), [6.0, 15.0, 50.0]])
# Pressure drop beyond what is worth having is charged at this multiple of its worth.
_OVER_BUDGET_FACTOR = 5.0


@dataclass(frozen=True)
class Selection:
    """One casing, and one bank for each section."""

    face_area: float
    casing: Casings  # the one
    banks: tuple[ScreenedBanks, ...]
    gas_pressure_drop: float
    penalty: float  # above zero if it breaks a limit or misses a target
    banks_cost: float
    cost: float  # with the pressure drop, the premiums and the penalty

    @property
    def most_places(self) -> int:
        """Of the casing's row to one tube, in any bank: 1 if every row is full."""
        return int(max(_places(each).item() for each in self.banks))


class PricedBanks:
    """All of one section's screened banks, end to end. Penalties and premiums are in plant costs."""

    def __init__(
        self, groups: Sequence[ScreenedBanks], casings: int, pricer: BankPricer, headroom: float
    ) -> None:
        self._groups, self._casings = groups, casings
        self._starts = np.cumsum([0, *(len(banks.candidates) for banks in groups)])
        self.requirement = groups[0].requirement
        self.casing = np.concatenate([banks.candidates.casing for banks in groups])
        self.tube_od = np.concatenate([banks.candidates.tube_od for banks in groups])
        self.gas_pressure_drop = np.concatenate([banks.gas_pressure_drop for banks in groups])
        self.gas_velocity = np.concatenate([banks.gas_velocity for banks in groups])
        self.cost = np.concatenate([_bank_cost(banks, pricer) for banks in groups])
        self.penalty = np.concatenate([_bank_penalty(banks, 1 + headroom) for banks in groups])
        self.premium = np.concatenate([_pinch_premium(banks) + _shop_premium(banks) for banks in groups])
        self.has_bank = np.bincount(self.casing, minlength=casings) > 0  # by casing

    def charged(self, plant_cost: float) -> Array:
        return np.asarray(self.cost + plant_cost * (self.penalty + self.premium))

    def cheapest(self, plant_cost: float, drop_prices: Array) -> Indices:
        """The index of the cheapest bank, by price of pressure drop and by casing; any if none fits."""
        order = np.argsort(self.casing, kind="stable")
        counts = np.bincount(self.casing, minlength=self._casings)
        last = np.cumsum(counts)[:, None] - 1
        # A table of each casing's banks, filled out with its last.
        own = order[np.minimum(last + 1 - counts[:, None] + np.arange(counts.max()), last)]
        costs = self.charged(plant_cost)[own] + drop_prices[:, None, None] * self.gas_pressure_drop[own]
        return np.asarray(own[np.arange(self._casings), costs.argmin(axis=2)])

    def least_cost_by_size(self, sizes: Array, plant_cost: float, drop_prices: Array) -> Array:
        """By tube size, price of pressure drop and casing. Infinite where no bank fits."""
        place = np.searchsorted(sizes, self.tube_od) * self._casings + self.casing
        order = np.argsort(place, kind="stable")
        places, starts = np.unique(place[order], return_index=True)
        costs = self.charged(plant_cost)[order, None] + self.gas_pressure_drop[order, None] * drop_prices
        least = np.full((len(sizes) * self._casings, len(drop_prices)), np.inf)
        least[places] = np.fmin.reduceat(costs, starts)
        return least.reshape(len(sizes), self._casings, -1).transpose(0, 2, 1)

    def ranked(self, plant_cost: float) -> Iterator[ScreenedBanks]:
        """Cheapest first, without those that would fail a check."""
        order = np.argsort(self.charged(plant_cost), kind="stable")
        return map(self.bank, order[self.penalty[order] < _FAILURE_PENALTY].tolist())

    def bank(self, index: int) -> ScreenedBanks:
        group = int(np.searchsorted(self._starts, index, side="right")) - 1
        return self._groups[group].take([index - self._starts[group]])


class PricedPlant:
    """Each section's banks in some casings. `headroom` is the share of each limit that is held back.

    A face area that is `held` is the caller's choice, and is not charged for slow gas.
    """

    def __init__(
        self,
        screened: Sequence[Sequence[ScreenedBanks]],
        casings: Casings,
        pricer: BankPricer,
        headroom: float,
        *,
        held: bool,
    ) -> None:
        self.casings, self.pricer, self.headroom, self._held = casings, pricer, headroom, held
        self.sections = [PricedBanks(groups, len(casings), pricer, headroom) for groups in screened]
        self.limit = gas_pressure_drop_limit([each.requirement for each in self.sections])
        # Roughly, as a scale for the penalties and premiums.
        self.cost = sum(float(each.cost.min()) for each in self.sections)

    def drop_prices(self, drop: float, lowest: float) -> Array:
        """Prices per Pa from `lowest` up, some of which will bring the pressure drop down to `drop`."""
        return np.asarray(lowest + _PRESSURE_DROP_PRICES * self.cost / drop)

    @property
    def usual_gas_velocity(self) -> Array:
        """In the fastest bank of each casing, with each section's cheapest."""
        price = np.array([self.pricer.pressure_drop_cost])
        speeds = [each.gas_velocity[each.cheapest(self.cost, price)[0]] for each in self.sections]
        return np.asarray(np.max(speeds, axis=0))

    def casing_cost(self, gas_velocity: Array) -> Array:
        """The ducts and stack of each casing, with its premiums. Infinite where some bank does not fit."""
        first, casings = self.sections[0].requirement, self.casings
        slowness = 0.0 if self._held else np.log(np.maximum(min_gas_velocity(first) / gas_velocity, 1.0))
        cost = self._enclosure_cost() + self.cost * (
            _ASPECT_PREMIUM * casings.misshape(first.case.shop) + _SLOW_GAS_PREMIUM * slowness
        )
        return np.where(np.all([each.has_bank for each in self.sections], axis=0), cost, np.inf)

    def _enclosure_cost(self) -> Values:
        """The inlet and outlet ducts, and the stack. Only a boiler has a stack of its own."""
        last, casings = self.sections[-1].requirement, self.casings
        stack: Values = 0.0
        if is_boiler(last):
            stack = stack_weight_of_flow(
                last.gas_volume_flow * last.target.gas_out / last.target.gas_in, casings.length
            )
        return self.pricer.enclosure_cost(duct_area_of_face(casings.length, casings.width), stack)


def select(plant: PricedPlant, budget: float | None = None) -> Selection:
    """The cheapest design. The sections share the gas pressure drop, so each is chosen at a range of prices.

    With a `budget` in Pa, pressure drop is free up to that and dear beyond. Designs of equal worth can trade
    much surface for pressure drop, and the budget keeps the choice from leaping between them.
    """
    sections, worth = plant.sections, plant.pricer.pressure_drop_cost
    prices = plant.drop_prices(min(plant.limit.maximum, budget or np.inf), 0.0 if budget else worth)
    cheapest = [each.cheapest(plant.cost, prices) for each in sections]

    def by_section(name: str) -> Array:
        return np.stack([getattr(each, name)[at] for each, at in zip(sections, cheapest, strict=True)])

    def total(name: str) -> Array:
        return np.asarray(by_section(name).sum(axis=0))

    drop = total("gas_pressure_drop")
    penalty = total("penalty") + _limit_penalty(drop * (1 + plant.headroom), plant.limit)
    charged_drop = _OVER_BUDGET_FACTOR * np.maximum(drop - budget, 0.0) if budget else drop
    cost = (
        total("cost")
        + plant.casing_cost(by_section("gas_velocity").max(axis=0))
        + worth * charged_drop
        + plant.cost * (penalty + total("premium"))
    )
    price, casing = np.unravel_index(np.argmin(cost), cost.shape)
    return Selection(
        face_area=float(plant.casings.face_area[casing]),
        casing=select_points(plant.casings, [casing]),
        banks=tuple(each.bank(int(at[price, casing])) for each, at in zip(sections, cheapest, strict=True)),
        gas_pressure_drop=float(drop[price, casing]),
        penalty=float(penalty[price, casing]),
        banks_cost=float(total("cost")[price, casing]),
        cost=float(cost[price, casing]),
    )


def is_sound(bank: ScreenedBanks, headroom: float) -> bool:
    """Whether one bank keeps its own limits and meets its target."""
    return not _bank_penalty(bank, 1 + headroom).any()


def _bank_cost(banks: ScreenedBanks, pricer: BankPricer) -> Array:
    """Installed cost, with the premiums."""
    geometry, fin = banks.geometry, banks.fin_material
    cost = pricer.bank_cost(geometry, banks.tube_material.name, fin.name if fin else None, banks.streams)
    slow = _is_slow(banks)
    slender = np.log(np.maximum(geometry.tube_length / (_MAX_SLENDERNESS * geometry.tube_od), 1.0))
    premium = _RANGE_PREMIUM * banks.ranges_exceeded + _SLOW_FLUID_PREMIUM * slow + _SLENDER_PREMIUM * slender
    return np.asarray(cost * (1 + premium))


def _is_slow(banks: ScreenedBanks, allowance: float = 1.0) -> Mask:
    case, section = banks.requirement.case, banks.requirement.section
    return np.asarray(banks.fluid_velocity < allowance * limits.usual_min_fluid_velocity(case, section))


def _places(banks: ScreenedBanks) -> Array:
    """The places in the casing's row to each tube."""
    return np.rint(banks.candidates.transverse_pitch / banks.candidates.casing_pitch)


def _shop_premium(banks: ScreenedBanks) -> Array:
    """For what a shop avoids if it can: an open row, uneven passes and spare surface."""
    candidates, geometry, places = banks.candidates, banks.geometry, _places(banks)
    premium = _SECOND_PLACE_PREMIUM * (places > 1) + (_SPARSE_PREMIUM + _PLACE_PREMIUM * places) * (
        places > 2
    )
    if candidates.whole:
        premium += _UNEVEN_PASS_PREMIUM * (geometry.rows * geometry.tubes_per_row % banks.streams > 0)
        premium += _EXCESS_PREMIUM * np.clip(banks.oversurface, 0, 1) ** 2 - _CHANGE_PREMIUM * banks.is_rated
    elif candidates.fin_type == "none":
        premium += _BARE_ROW_PREMIUM / geometry.rows
    return np.asarray(premium)


def _pinch_premium(banks: ScreenedBanks) -> Array:
    """An evaporator's UA goes as ln(1/pinch), and the plant's cost about as its UA."""
    closing_drop, ua_growth = banks.requirement.pinch_penalty
    used = banks.fluid_pressure_drop / closing_drop
    within = np.minimum(used, 0.5)
    return np.asarray(ua_growth * (-np.log1p(-within) + 4 * (used - within)))


def _bank_penalty(banks: ScreenedBanks, allowance: float) -> Array:
    """For the flow limits, the wall, the metal temperatures, the fit in the duct, and the UA."""
    requirement, geometry = banks.requirement, banks.geometry
    misfit = (geometry.width - banks.candidates.casing_width) / geometry.transverse_pitch
    flow = (
        _limit_penalty(allowance * banks.gas_velocity, requirement.max_gas_velocity)
        + _limit_penalty(allowance * banks.fluid_velocity, requirement.max_fluid_velocity)
        + _limit_penalty(allowance * banks.fluid_pressure_drop, requirement.max_fluid_pressure_drop)
    )
    if steering := requirement.steering:
        ranges, slow = banks.ranges_exceeded, _is_slow(banks, allowance)
        flow = flow + _WARNING_PENALTY * (steering.keeps_ranges * ranges + steering.keeps_fluid_fast * slow)
    failures = (
        _violation(banks.wall_ratio)
        + _violation(1 + banks.tube_overheat / 100)
        + _violation(1 + banks.fin_overheat / 100)
        + _violation(allowance * banks.heat_flux_ratio)
        + _violation(banks.fluid_velocity / max(_MAX_STEAM_VELOCITY, requirement.max_fluid_velocity.maximum))
        + _violation(np.maximum(1 + misfit - 1e-6, -misfit))
    )
    if requirement.liquid:
        failures = failures + _violation(1 + banks.film_overheat / 100)
    excess = banks.oversurface
    miss = np.maximum(excess - 1, 0) + np.maximum(-excess - 0.5, 0)
    undersized = banks.candidates.whole & (banks.ua_ratio < 1 / UA_ALLOWANCE)
    off_target = _OFF_TARGET_PENALTY * miss * (1 + miss)
    failing = _OFF_TARGET_PENALTY * _FAILING_MISS * (1 + _FAILING_MISS)
    beyond = _TOO_HOT_PENALTY * np.log(np.maximum(miss / _FAILING_MISS, 1.0))
    off_target = np.where(excess > 0, np.minimum(off_target, failing + beyond), off_target)
    off_target = off_target + _UNDERSIZE_PENALTY * undersized
    return np.asarray(flow + _FAILURE_PENALTY * (failures + (miss > _FAILING_MISS)) + off_target)


def _limit_penalty(value: Array, limit: Limit) -> Values:
    return (_FAILURE_PENALTY if limit.given else _WARNING_PENALTY) * _violation(value / limit.maximum)


def _violation(ratio: Values) -> Values:
    """Zero within a limit; beyond it a step, and then more the further out."""
    if not np.count_nonzero(beyond := ratio > 1):
        return 0.0
    return np.where(beyond, 1 + 2 * np.log(np.maximum(ratio, 1)), 0.0)
