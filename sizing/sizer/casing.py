"""The casings that the sizer tries: a tube length, a width and one transverse pitch for all banks. SI units.

The limits are those of `case.shop`. A length, pitch or count of tubes that the user gave stands over them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil, floor, log
from typing import NamedTuple

import numpy as np

from correlations.arrays import Array, Mask
from sizing.case.plant import BankSpec
from sizing.case.shop import Shop
from sizing.records import select_points
from sizing.sizer import surface
from sizing.sizer.requirements import SizingRequirement

_MAX_FREE_AREA_RATIO = 0.7  # free area over face area, of the most open bank that is usual
_MIN_BARE_PITCH = 1.4  # tube diameters; assumed
_MILLIMETRE = 0.001
WIDEST_PITCH = 0.3  # m, of a row with empty places; assumed. A wider one would be taken for a slip
_DISTINCT_PITCH = 1.03  # a pitch this near a wider one is not tried
# A pitch that one bank is given is the whole casing's, up to this multiple of the shop's widest.
_MAX_ADOPTED_PITCH = 1.3
LOWER_DUCT = 0.75  # of the usual height over width: as low as a large casing is built
_MIN_TUBES_PER_ROW = 2
_AMPLE_FACE = 4.0  # times the smallest face area: no usual limit on the gas needs more; assumed
# Whole casings lie within these shares of the face area sought: usually, in a wide search, and if held.
_AREA_SPREAD, _WIDE_AREA_SPREAD, _HELD_AREA_SPREAD = 0.07, 0.12, 0.02
_FEW_BANKS, _FEW_BANK_AREA_SPREAD = 2, 0.2
# Their tubes per row lie within these shares of the count sought, and so many counts are tried.
_COUNT_SPREAD, _WIDE_COUNT_SPREAD, _COUNTS = 0.08, 0.2, 4
# Other pitches, over the one sought: in a wide search, and in a row of so few tubes that one more is a leap.
_WIDE_PITCHES, _FEW_TUBE_PITCHES, _FEW_TUBES = (0.96, 1.04, 1.08), (1.04, 1.08, 1.12, 1.17), 12
_LENGTH_RATIO = 1.01  # of one tube length to the next
_RECUT_RATIO, _RECUT_SPREAD = 1.0025, 0.03  # the same in a casing that has been rated, and how far they go
_LONG_TUBE, _LENGTH_STEPS = 6.0, (0.01, 0.05)  # to which shorter and longer tubes are cut


class FaceFluxes(NamedTuple):
    """The gas flow per face area, in kg/(m²·s), at which each casing is held. None leaves it to the sizer."""

    main: float | None = None
    slipstream: float | None = None


OPEN_FLUXES = FaceFluxes()


class TubeRow(NamedTuple):
    """A casing's transverse pitch, its proportions, and its width if the user's keys fix that."""

    pitch: float
    height_to_width: float
    width: float | None = None


@dataclass(frozen=True)
class Casings:
    """Duct cross-sections, one an entry."""

    length: Array  # along the tubes
    width: Array
    pitch: Array
    allows_open_rows: Mask  # False at a pitch that is tried in place of leaving places empty
    whole: bool  # False where tubes, rows, streams and fins may be fractions, so that cost is smooth

    def __len__(self) -> int:
        return len(self.length)

    @property
    def face_area(self) -> Array:
        return self.length * self.width

    def misshape(self, shop: Shop) -> Array:
        """The logarithm of the factor by which each is too tall or too low.

        A large one, too wide for one module, is held nearer to the usual proportions.
        """
        aspect, usual = self.length / self.width, shop.usual_height_to_width
        large = np.clip(2 * (self.width / shop.max_module_width - 1), 0, 1)
        lowest = np.maximum(
            shop.min_height_to_width, large * LOWER_DUCT * min(usual, shop.max_height_to_width)
        )
        return np.asarray(
            np.log(np.maximum(np.maximum(lowest / aspect, aspect / shop.max_height_to_width), 1.0))
        )


def is_boiler(requirement: SizingRequirement) -> bool:
    """Whether the section's casing holds an evaporator. One with none is built smaller and closer."""
    return any(section.boils for section in requirement.case.tube_sections)


def has_few_banks(requirement: SizingRequirement) -> bool:
    """Whether one row is so large a step in the casing's cost that more lengths and fins must be tried."""
    return len(requirement.case.tube_sections) <= _FEW_BANKS


def closest_pitch(shop: Shop, tube_od: Array, fin_height: Array) -> Array:
    """The least distance between the centres of two tubes, in whole millimetres."""
    finned = tube_od + 2 * fin_height + shop.min_tip_clearance
    return up_to_millimetre(np.maximum(finned, _MIN_BARE_PITCH * tube_od))


def up_to_millimetre(length: Array) -> Array:
    return np.round(np.ceil(length / _MILLIMETRE - 1e-6) * _MILLIMETRE, 3)


def stock_diameters(requirement: SizingRequirement, also: Sequence[float] = ()) -> list[float]:
    """The user's tube, or the shop's for this service with any that are `also` in the casing."""
    if given := requirement.given.tube_od:
        return [given]
    shop = requirement.case.shop
    smallest = shop.min_boiler_tube_diameter if is_boiler(requirement) else 0.0
    largest = np.inf if requirement.section.superheats else shop.max_water_tube_diameter
    suited = [each for each in shop.tube_diameters if smallest - 1e-4 <= each <= largest + 1e-4]
    stock = sorted({*(suited or shop.tube_diameters), *also})
    least = (
        requirement.steering.min_tube_ods.get(requirement.section.name, 0.0) if requirement.steering else 0.0
    )
    return [each for each in stock if each >= least] or stock[-1:]


def tube_rows(requirements: Sequence[SizingRequirement], aspect: float) -> list[TubeRow]:
    """Each pitch that is worth trying. A bank with given tubes may take every second or third place."""
    specs = [each.given for each in requirements]
    pitches = _given_pitches(requirements) or _stock_pitches(requirements)
    if width := max((spec.tubes_per_row or 0) * (spec.transverse_pitch or 0.0) for spec in specs):
        return [TubeRow(pitch, aspect, width) for pitch in pitches]
    if count := max(spec.tubes_per_row or 0 for spec in specs):
        places = (1,) if all(spec.tubes_per_row for spec in specs) else (1, 2, 3)
        return [TubeRow(pitch, aspect, pitch * count * each) for each in places for pitch in pitches]
    return [TubeRow(pitch, aspect) for pitch in pitches]


def _pitch_range(requirement: SizingRequirement) -> tuple[float, float]:
    shop = requirement.case.shop
    closest = shop.min_transverse_pitch if is_boiler(requirement) else shop.min_economizer_pitch
    return closest, max(closest, shop.max_transverse_pitch)


def _given_pitches(requirements: Sequence[SizingRequirement]) -> list[float]:
    """The closest that the user gave, or a whole fraction of it; none if the open banks cannot share it."""
    given = [each.given.transverse_pitch for each in requirements if each.given.transverse_pitch]
    if not given:
        return []
    pitch, (closest, widest) = min(given), _pitch_range(requirements[0])
    if len(given) == len(requirements) or closest <= pitch <= _MAX_ADOPTED_PITCH * widest:
        return [pitch]
    return [round(pitch / places, 6) for places in range(2, 7) if closest <= pitch / places <= widest]


def _stock_pitches(requirements: Sequence[SizingRequirement]) -> list[float]:
    """The closest for each tube with its highest fin, and the ends of the shop's range."""
    closest, widest = _pitch_range(requirements[0])
    needs = [np.concatenate(list(_closest_pitches(each))) for each in requirements]
    # Only the user's own tubes or fins can need more than the shop's widest.
    least = max(closest, *(each.min() for each in needs))
    pitches = np.clip(np.concatenate([*needs, [widest]]), least, max(widest, least)).tolist()
    pitches += [
        need.max() for need, each in zip(needs, requirements, strict=True) if _is_oversize(each, widest)
    ]
    kept: list[float] = []
    for pitch in sorted(pitches, reverse=True):
        if not kept or pitch * _DISTINCT_PITCH < kept[-1]:
            kept.append(float(pitch))
    return kept[::-1]


def _closest_pitches(requirement: SizingRequirement) -> Iterator[Array]:
    diameters, shop = np.array(stock_diameters(requirement)), requirement.case.shop
    along = requirement.given.longitudinal_pitch
    for fin_type in surface.fin_types(requirement):
        heights = [0.0] if fin_type == "none" else surface.fin_heights(requirement)
        if is_boiler(requirement) and fin_type == "none" and len(surface.fin_types(requirement)) > 1:
            continue  # a boiler's few bare banks take the pitch of its finned ones
        pitch = closest_pitch(shop, diameters, np.minimum(heights[-1], highest_fin(requirement, diameters)))
        if along and requirement.layout == "staggered":
            # Rows that are given close together keep their clearance on the diagonal.
            pitch = np.maximum(pitch, up_to_millimetre(2 * np.sqrt(np.maximum(pitch**2 - along**2, 0.0))))
        yield pitch
    if requirement.given.fin_height is None and surface.fin_types(requirement)[0] != "none":
        yield closest_pitch(shop, diameters[:1], np.array(surface.fin_heights(requirement)[:1]))


def _is_oversize(requirement: SizingRequirement, widest: float) -> bool:
    """Whether the user's own tube leaves no room for fins at the shop's widest pitch."""
    tube_od, lowest = requirement.given.tube_od, surface.fin_heights(requirement)[0]
    return bool(tube_od and tube_od + 2 * lowest + requirement.case.shop.min_tip_clearance > widest)


def highest_fin(requirement: SizingRequirement, tube_od: Array) -> Array:
    """The user's, or the highest in stock that can be wound on each tube."""
    heights = np.array(surface.fin_heights(requirement))
    limit = requirement.case.shop.max_fin_height_ratio * tube_od
    return np.asarray(heights[np.maximum(np.searchsorted(heights, limit + 1e-9) - 1, 0)])


def smallest_face(requirements: Sequence[SizingRequirement]) -> float:
    """In m², about the least that keeps the gas within its velocity."""
    free_area = max(each.gas_volume_flow / each.max_gas_velocity.maximum for each in requirements)
    return free_area / _MAX_FREE_AREA_RATIO


def _largest_face(requirements: Sequence[SizingRequirement]) -> float:
    """In m², about the most that the longest tubes allow. The gas, or the user's keys, may need more."""
    shop, specs = requirements[0].case.shop, [each.given for each in requirements]
    largest = (1 - _WIDE_AREA_SPREAD) * shop.max_tube_length**2 / shop.min_height_to_width
    is_open = not any(spec.tube_length or spec.tubes_per_row for spec in specs)
    return largest if is_open and largest > _AMPLE_FACE * smallest_face(requirements) else np.inf


def fractional_casings(
    requirements: Sequence[SizingRequirement], rows: Sequence[TubeRow], areas: Array
) -> Casings:
    """Each face area at each pitch, in that row's proportions. The areas run fastest."""
    sides = [_sides(requirements, row, areas) for row in rows]
    length, width = np.concatenate(sides, axis=1)
    pitch = np.repeat([row.pitch for row in rows], len(areas))
    return Casings(length, width, pitch, np.full(len(pitch), True), whole=False)


def whole_casings(
    requirements: Sequence[SizingRequirement], row: TubeRow, area: float, *, held: bool, wide: bool
) -> Casings:
    """Those near one face area with a whole count of tubes. Their lengths take up what whole rows leave.

    A `wide` search goes further from that area, unless `held`, and from the row's pitch and proportions.
    """
    shop, specs = requirements[0].case.shop, [each.given for each in requirements]
    spread = _HELD_AREA_SPREAD if held else _WIDE_AREA_SPREAD if wide else _AREA_SPREAD
    if has_few_banks(requirements[0]) and not held:
        spread = _FEW_BANK_AREA_SPREAD
    if not held:
        area = min(area, _largest_face(requirements))
    exact_width, given = _sides(requirements, row, np.array([area]))[1].item(), _given_length(specs)
    reach = (spread, 4 * _COUNTS) if given else (_WIDE_COUNT_SPREAD if wide else _COUNT_SPREAD, _COUNTS)
    pitches = np.array([row.pitch])
    if not (row.width or any(spec.transverse_pitch for spec in specs)):
        factors = _FEW_TUBE_PITCHES if exact_width < _FEW_TUBES * row.pitch else _WIDE_PITCHES if wide else ()
        others = up_to_millimetre(row.pitch * np.array(factors))
        closest, widest = _pitch_range(requirements[0])
        pitches = np.union1d(pitches, np.clip(others, min(closest, row.pitch), max(widest, row.pitch)))

    def counts(pitch: float) -> set[int]:
        found = set(_tube_counts(specs, exact_width / pitch, *reach))
        # Counts further off can crowd out the nearest, and a steered search tries those nowhere else.
        if requirements[0].steering and pitch == row.pitch and not given:
            found.update(_tube_counts(specs, exact_width / pitch, _COUNT_SPREAD, _COUNTS))
        return found

    sizes = [
        (length, width, pitch)
        for pitch in pitches.tolist()
        for width in ([row.width] if row.width else [count * pitch for count in counts(pitch)])
        for length in ([given] if given else _lengths(shop, area / width, spread))
    ]
    if not (given or row.width):
        # No gain in the banks is worth a duct that is lower than the shop builds.
        sizes = [each for each in sizes if each[0] >= shop.min_height_to_width * (each[1] - each[2])] or sizes
    length, width, pitch = np.unique(np.array(sizes), axis=0).T
    return Casings(length, width, pitch, pitch <= row.pitch, whole=True)


def recut_casings(requirements: Sequence[SizingRequirement], casing: Casings) -> Casings | None:
    """The one casing with its tubes a little shorter and longer. None if the user gave their length."""
    if _given_length([each.given for each in requirements]):
        return None
    shop, exact = requirements[0].case.shop, casing.length.item()
    length = np.unique(_lengths(shop, exact, _RECUT_SPREAD, _RECUT_RATIO))
    lowest = min(exact, shop.min_height_to_width * (casing.width - casing.pitch).item())
    length = length[length >= lowest]
    copies: Casings = select_points(casing, np.zeros(len(length), dtype=int))
    return replace(copies, length=length)


def _given_length(specs: Sequence[BankSpec]) -> float | None:
    return next((spec.tube_length for spec in specs if spec.tube_length), None)


def _sides(requirements: Sequence[SizingRequirement], row: TubeRow, areas: Array) -> Array:
    """Lengths and widths, as far as the user's own leave them open."""
    shop = requirements[0].case.shop
    if given := _given_length([each.given for each in requirements]):
        length = np.full_like(areas, given)
    else:
        exact = areas / row.width if row.width else np.sqrt(areas * row.height_to_width)
        length = np.clip(exact, shop.min_tube_length, shop.max_tube_length)
    width = np.maximum(areas / length, _MIN_TUBES_PER_ROW * row.pitch)
    return np.array([length, np.full_like(areas, row.width) if row.width else width])


def _tube_counts(specs: Sequence[BankSpec], exact: float, spread: float, most: int) -> list[int]:
    """Of those near `exact`, the counts that divide into streams best: the user's own, and then any."""
    reach = max(spread * exact, 1.5)
    counts = range(max(ceil(exact - reach), _MIN_TUBES_PER_ROW), floor(exact + reach) + 1)
    streams = [spec.streams for spec in specs if spec.streams]

    def drawbacks(count: int) -> tuple[int, int, float]:
        uneven = sum(bool(count % each and each % count) for each in streams)
        return uneven, -sum(count % each == 0 for each in range(1, count + 1)), abs(count - exact)

    return sorted(counts, key=drawbacks)[:most]


def _lengths(shop: Shop, exact: float, spread: float, ratio: float = _LENGTH_RATIO) -> list[float]:
    """Those near `exact`, from a fixed series, so that a small change in the duty tries the same ones."""
    low, high = (log(exact * share, ratio) for share in (1 - spread, 1 + spread))
    lengths = ratio ** np.arange(ceil(low), high)
    cut = np.where(lengths < _LONG_TUBE, *_LENGTH_STEPS)
    return list(np.clip(np.rint(lengths / cut) * cut, shop.min_tube_length, shop.max_tube_length).round(3))
