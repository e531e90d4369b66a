"""The banks that the sizer tries in a casing: their tubes, fins, places in the row and streams. SI units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from correlations.arrays import Array, Indices, Mask
from correlations.geometry import FinType
from sizing.case.plant import BankSpec
from sizing.sizer import surface
from sizing.sizer.casing import (
    WIDEST_PITCH,
    Casings,
    closest_pitch,
    has_few_banks,
    highest_fin,
    is_boiler,
    up_to_millimetre,
)
from sizing.sizer.requirements import SizingRequirement

_GIVEN_PITCH_CLEARANCE = 0.0025  # m between fin tips, where the user's pitches leave no room for the shop's

# Fluid velocities are tried as shares of the highest allowed.
_VELOCITY_SHARES = (0.975, 0.6, 0.35)
_SLOW_SHARES = (0.2, 0.1)  # for a pressure drop that the user limits
_FAST_SHARES = (1.5, 2.0, 2.8)  # for steam whose few kelvin of superheat need few tubes
_WHOLE_ROW = -1.0  # in place of a share: one row's tubes in parallel, whatever the velocity
# The user's own streams are given whole passes only if that takes rows in steps no larger than this.
_MAX_ROW_STEP = 6


@dataclass(frozen=True, kw_only=True)
class Candidates:
    """Banks of one fin type whose rows, fin density, streams, wall and materials are still to be found."""

    fin_type: FinType
    whole: bool  # as their casings are
    casing: Indices  # among the `Casings` tried
    casing_width: Array
    casing_pitch: Array
    tube_length: Array
    tube_od: Array
    fin_height: Array
    tubes_per_row: Array
    transverse_pitch: Array
    longitudinal_pitch: Array  # before any trim
    velocity_share: Array
    extra_passes: Array  # beyond the fewest that would do; the fins are then fewer

    def __len__(self) -> int:
        return len(self.casing)


@dataclass(frozen=True, kw_only=True)
class Circuiting:
    """How each candidate's fluid runs through its tubes."""

    streams: Array  # in an evaporator, those of one row
    row_step: Array  # rows come in multiples of this, so that every pass is whole
    min_rows: Array


def bank_candidates(
    requirement: SizingRequirement,
    casings: Casings,
    fin_type: FinType,
    tubes: tuple[Indices, Array],
    places: Sequence[int] = (1,),
) -> Candidates:
    """The banks that fit, for `tubes`: each a casing and a diameter. A tube takes 1 in so many `places`.

    Each tube has the highest fin that its pitch leaves room for, or the lowest in stock, so that a casing of
    many banks has few heights.
    """
    given, (casing, tube_od) = requirement.given, tubes
    pair, place = _grid(np.arange(len(casing)), places)
    casing, tube_od = casing[pair], tube_od[pair]
    count, pitch = _fill_row(given, casings, casing, place)
    fits = (place == 1) | (pitch <= np.minimum(WIDEST_PITCH, casings.width[casing]) + 1e-9)
    fits &= tube_od > (2 if given.tube_od else 4) * (given.tube_wall or 0.0)
    own, fin_height = _fin_heights(requirement, fin_type, tube_od, pitch, casings.pitch[casing], fits)

    shares = _velocity_shares(requirement, sparse=max(places) > 2)
    trims = casings.whole and fin_type != "none" and not (given.rows or given.fin_density)
    extra_passes = range((3 if requirement.section.superheats else 2) if trims else 1)
    bank, share, extra = _grid(np.arange(len(own)), shares, extra_passes)
    row_pitch = _longitudinal_pitch(requirement, tube_od[own], fin_height, pitch[own])
    own = own[bank]
    casing = casing[own]
    return Candidates(
        fin_type=fin_type,
        whole=casings.whole,
        casing=casing,
        casing_width=casings.width[casing],
        casing_pitch=casings.pitch[casing],
        tube_length=np.full(len(own), given.tube_length) if given.tube_length else casings.length[casing],
        tube_od=tube_od[own],
        fin_height=fin_height[bank],
        tubes_per_row=count[own],
        transverse_pitch=pitch[own],
        longitudinal_pitch=row_pitch[bank],
        velocity_share=share,
        extra_passes=extra,
    )


def _grid(*axes: ArrayLike) -> list[Any]:
    """Every combination, with the last axis running fastest."""
    values = [np.array(each) for each in axes]
    places = np.indices([len(each) for each in values])
    return [each[at.ravel()] for each, at in zip(values, places, strict=True)]


def _fill_row(given: BankSpec, casings: Casings, casing: Indices, place: Array) -> tuple[Array, Array]:
    """Tubes per row and their pitch: the casing's, unless the user gave either."""
    width = casings.width[casing]
    pitch = np.round(casings.pitch[casing] * place, 6)
    if given.transverse_pitch:
        pitch = np.full_like(width, given.transverse_pitch)
    elif given.tubes_per_row:
        pitch = np.round(np.floor(width / given.tubes_per_row * 1e4 + 1e-6) / 1e4, 4)
    if given.tubes_per_row:
        return np.full_like(width, given.tubes_per_row), pitch
    count = np.floor(width / pitch + 1e-6) if casings.whole else width / pitch
    return np.maximum(count, 1.0), pitch


def _fin_heights(
    requirement: SizingRequirement,
    fin_type: FinType,
    tube_od: Array,
    pitch: Array,
    casing_pitch: Array,
    fits: Mask,
) -> tuple[Indices, Array]:
    """Which tubes have room, and a fin height for each. A tube is listed once for each of its heights."""
    given, shop = requirement.given, requirement.case.shop
    heights = np.array([0.0] if fin_type == "none" else surface.fin_heights(requirement))
    diameter, room = tube_od[:, None], _room(requirement, pitch, given.longitudinal_pitch)[:, None]
    allowed = fits[:, None] & (heights <= highest_fin(requirement, tube_od)[:, None])
    clear = allowed & (closest_pitch(shop, diameter, heights) <= room + 1e-9)
    if not clear.any() and (given.transverse_pitch or given.longitudinal_pitch or given.tubes_per_row):
        all_given = given.tube_od and (given.fin_height or fin_type == "none")
        clear = allowed & (diameter + 2 * heights + (-1e-9 if all_given else _GIVEN_PITCH_CLEARANCE) <= room)
    if has_few_banks(requirement):
        own, height = np.nonzero(clear)
        return own, heights[height]
    # Tubes in every second place keep the fins that they have in the other banks.
    usual = clear & (closest_pitch(shop, diameter, heights) <= casing_pitch[:, None] + 1e-9)
    usual = clear if given.transverse_pitch or given.tubes_per_row else usual
    if not given.longitudinal_pitch:  # higher fins must not push the rows beyond the shop's widest
        widest_rows = _room(requirement, pitch, shop.max_longitudinal_pitch)[:, None]
        usual = usual & (closest_pitch(shop, diameter, heights) <= widest_rows + 1e-9)
    top = usual.sum(axis=1) - 1
    lowest, higher = np.flatnonzero(clear[:, 0]), np.flatnonzero(top > 0)
    return np.concatenate([higher, lowest]), np.concatenate([heights[top[higher]], heights[0 * lowest]])


def _room(requirement: SizingRequirement, pitch: Array, along: float | None) -> Array:
    """The distance to the nearest tube. An open row pitch, `along`, is chosen not to lessen it."""
    if not along:
        return pitch
    staggered = requirement.layout == "staggered"
    return np.minimum(pitch, np.minimum(np.hypot(pitch / 2, along), 2 * along) if staggered else along)


def _velocity_shares(requirement: SizingRequirement, *, sparse: bool) -> Sequence[float]:
    """Steam in a few sparse tubes may be faster than usual, since slight superheat leaves no other way."""
    if requirement.given.streams or requirement.section.boils:
        return (1.0,)
    if sparse:
        return (_VELOCITY_SHARES[0], _WHOLE_ROW, *(_FAST_SHARES if requirement.section.superheats else ()))
    if requirement.section.max_fluid_pressure_drop:
        return (*_VELOCITY_SHARES, *_SLOW_SHARES)
    return _VELOCITY_SHARES


def _longitudinal_pitch(
    requirement: SizingRequirement, tube_od: Array, fin_height: Array, across: Array
) -> Array:
    """The shop's closest, or more where the fin tips need it."""
    if given := requirement.given.longitudinal_pitch:
        return np.full(len(tube_od), given)
    shop = requirement.case.shop
    pitch = closest_pitch(shop, tube_od, fin_height)
    if requirement.layout == "staggered":
        pitch = np.sqrt(pitch**2 - np.minimum(across, pitch) ** 2 / 4)
    closest = shop.min_longitudinal_pitch if is_boiler(requirement) else shop.min_economizer_pitch
    return np.maximum(up_to_millimetre(pitch), closest)


def circuiting(requirement: SizingRequirement, candidates: Candidates, bore_area: Array) -> Circuiting:
    """Enough streams to keep each candidate's fluid velocity."""
    given, tubes, share = requirement.given, candidates.tubes_per_row, candidates.velocity_share
    if requirement.section.boils:
        streams = tubes
    elif given.streams:
        streams = np.full_like(tubes, given.streams)
    else:
        velocity = share * requirement.max_fluid_velocity.maximum / requirement.correction.fluid_velocity
        needed = np.maximum(requirement.fluid_volume_flow / (velocity * bore_area), 1.0)
        streams = np.where(share == _WHOLE_ROW, tubes, needed)
        if candidates.whole:
            streams = _whole_passes(given, tubes, np.ceil(streams))
        else:
            whole_rows = np.minimum(np.ceil(streams / tubes - 1e-9), given.rows or np.inf) * tubes
            streams = np.where(streams > tubes, whole_rows, streams)
    step = np.ones_like(tubes)
    if candidates.whole:
        step = streams / np.gcd(streams.astype(int), tubes.astype(int))
        step = np.where(step > _MAX_ROW_STEP, 1.0, step) if given.streams else step
    return Circuiting(streams=streams, row_step=step, min_rows=np.ceil(streams / tubes - 1e-9))


def _whole_passes(given: BankSpec, tubes: Array, needed: Array) -> Array:
    """Streams no fewer than needed: whole rows, or a whole fraction of one."""
    passes_per_row = _largest_divisor(tubes, np.maximum(tubes // needed, 1))
    rows_per_pass = np.ceil(needed / tubes)
    if rows := given.rows:
        rows_per_pass = rows / _largest_divisor(
            np.full_like(tubes, rows), np.maximum(rows // rows_per_pass, 1)
        )
    return np.asarray(tubes // passes_per_row * rows_per_pass)


def _largest_divisor(number: Array, limit: Array) -> Array:
    """The largest divisor of each number that is no more than `limit`."""
    divisor = np.minimum(limit, number)
    while (remainder := number % divisor > 0).any():
        divisor = divisor - remainder
    return divisor
