"""Screening: each candidate bank's rows, fin density, wall and materials. SI units."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from correlations.arrays import Array, Mask, Values, clipped
from correlations.geometry import BankGeometry, FinType
from correlations.materials import Material
from sizing.case.shop import Shop
from sizing.errors import InputError, Problem
from sizing.records import select_points
from sizing.sizer import surface
from sizing.sizer.candidates import Candidates, Circuiting, bank_candidates, circuiting
from sizing.sizer.casing import Casings
from sizing.sizer.requirements import SizingRequirement
from sizing.sizer.screened_banks import ScreenedBanks, required_wall

_GUESSED_ROWS, _MAX_ROWS = 6.0, 400
_SPARSE_PLACES = (2, 3, 4, 5, 6)  # one tube in so many places of a row, as a last resort
# Rows are set apart in these steps, in m, by at most this share of their closest pitch.
_ROW_PITCH_STEP, _MAX_ROW_SPREAD = 0.005, 0.5
_MIDWALL_MARGIN = 3.0  # K added to the mid-wall temperature for the wall; assumed
# Wall over diameter: the most that can be bent, and that past which a stronger grade is priced too.
_MAX_WALL_RATIO, _THICK_WALL_RATIO = 0.25, 0.1


def screen_section(
    requirement: SizingRequirement, casings: Casings, diameters: Sequence[float]
) -> list[ScreenedBanks]:
    """The section's banks in each casing. Rows are full, unless a full row takes too much heat.

    Such a bank is tried in every second place. Where that is still too much it is tried in fewer, bare if it
    may be. Where nothing serves, the target gives way: no tube or pitch that a shop would refuse is tried.
    """
    given, fin_types, sizes = requirement.given, surface.fin_types(requirement), np.array(diameters)
    groups: list[ScreenedBanks] = []
    # By casing and diameter.
    fits, suits = np.zeros((2, len(casings), len(sizes)), dtype=bool)

    def add(fin_type: FinType, wanted: Mask, places: Sequence[int]) -> list[ScreenedBanks]:
        casing, size = np.nonzero(wanted)
        candidates = bank_candidates(requirement, casings, fin_type, (casing, sizes[size]), places)
        found = list(screen(requirement, candidates))
        groups.extend(found)
        return found

    def add_stock(wanted: Mask, place: int) -> None:
        for fin_type in fin_types:
            found = add(fin_type, wanted, (place,))
            for banks in found:
                casing, size = banks.candidates.casing, np.searchsorted(sizes, banks.candidates.tube_od)
                suitable = ~banks.takes_too_much_heat
                fits[casing, size] = suits[casing[suitable], size[suitable]] = True
            if fits.any(axis=1).all() and not any(banks.suggests_bare_tubes for banks in found):
                return

    add_stock(np.ones_like(fits), 1)
    suits |= ~casings.allows_open_rows[:, None]
    has_own_row = given.transverse_pitch or given.tubes_per_row
    if not has_own_row and (wanted := ~suits & (fits | ~fits.any(axis=1, keepdims=True))).any():
        add_stock(wanted, 2)
    if (unserved := ~suits.any(axis=1)).any():
        add(fin_types[-1], np.outer(unserved, sizes > 0), (1,) if has_own_row else _SPARSE_PLACES)
    if not groups:
        message = (
            "no stock tube fits the pitches, wall and fins given. Give tube_od too, or leave those open."
        )
        raise InputError(Problem(f"section.{requirement.section.name}.bank", message))
    return groups


def screen_every_place(
    requirement: SizingRequirement, casing: Casings, diameters: Sequence[float]
) -> list[ScreenedBanks]:
    """The section's banks in one casing, in full rows and in sparse ones, even if a full row serves."""
    given, tubes = requirement.given, (np.zeros(len(diameters), dtype=np.intp), np.array(diameters))
    patterns = [(1,)] if given.transverse_pitch or given.tubes_per_row else [(1, 2), (1, *_SPARSE_PLACES)]
    return [
        banks
        for fin_type, places in product(surface.fin_types(requirement), patterns)
        for banks in screen(requirement, bank_candidates(requirement, casing, fin_type, tubes, places))
    ]


def screen(requirement: SizingRequirement, candidates: Candidates) -> Iterator[ScreenedBanks]:
    """Every candidate in the cheapest materials, and again in the next grade wherever those fall short."""
    given, tubes = requirement.given, surface.tube_grades(requirement)
    fins = [None] if candidates.fin_type == "none" else surface.fin_materials(requirement)
    waiting: dict[tuple[int, int], Mask] = {(0, 0): np.ones(len(candidates), dtype=bool)}
    for tube, fin in product(range(len(tubes)), range(len(fins))):
        if (tube, fin) not in waiting or not len(indices := np.flatnonzero(waiting[tube, fin])):
            continue
        if not surface.may_weld(requirement, fins[fin], tubes[tube]):
            waiting.setdefault((tube + 1, fin), np.zeros(len(candidates), dtype=bool))[indices] = True
            continue
        own = candidates if len(indices) == len(candidates) else select_points(candidates, indices)
        banks = _size_wall_and_surface(requirement, own, tubes[tube], fins[fin])
        yield banks
        weak = (banks.tube_overheat > 0) | (banks.wall_ratio > 1)
        # Alloys are no stronger when cool, so water is given one only where it must be.
        if given.tube_wall is None and (requirement.section.superheats or tube == 0):
            weak |= banks.geometry.tube_wall > np.maximum(_THICK_WALL_RATIO * banks.candidates.tube_od, 0.003)
        hot_fins = banks.fin_overheat > 0
        if fin + 1 < len(fins) and surface.may_weld(requirement, fins[fin + 1], tubes[tube]):
            weak &= ~hot_fins
        for upgrade, needs_it in (((tube + 1, fin), weak), ((tube, fin + 1), hot_fins)):
            waiting.setdefault(upgrade, np.zeros(len(candidates), dtype=bool))[indices[needs_it]] = True


def _size_wall_and_surface(
    requirement: SizingRequirement, candidates: Candidates, tube: Material, fin: Material | None
) -> ScreenedBanks:
    """The wall sets the bore, and so the film and the temperature that set the wall: hence two passes."""
    if given := requirement.given.tube_wall:
        return _size_surface(requirement, candidates, tube, fin, np.full(len(candidates), given))
    gas, fluid = requirement.target.gas_in, requirement.target.fluid_out
    midwall = fluid + (0.3 if requirement.section.superheats else 0.05) * (gas - fluid)
    first = _stock_wall(requirement, tube, candidates.tube_od, midwall)
    banks = _size_surface(requirement, candidates, tube, fin, first)
    wall = _stock_wall(requirement, tube, candidates.tube_od, banks.temperatures.midwall + _MIDWALL_MARGIN)
    return banks if np.array_equal(wall, first) else _size_surface(requirement, candidates, tube, fin, wall)


def _stock_wall(requirement: SizingRequirement, grade: Material, tube_od: Array, midwall: Values) -> Array:
    shop = requirement.case.shop
    thinnest = 0.0 if grade.family == "austenitic" else shop.min_tube_wall
    required = np.maximum(required_wall(requirement, grade, tube_od, midwall), thinnest)
    return wall_in_stock(shop, tube_od, required)


def wall_in_stock(shop: Shop, tube_od: Values, required: Values) -> Array:
    """The thinnest that is enough, or else the thickest that can be bent."""
    walls = np.sort(shop.tube_walls)
    enough = np.searchsorted(walls, required - 1e-12)
    thickest = np.maximum(np.searchsorted(walls, _MAX_WALL_RATIO * tube_od, side="right") - 1, 0)
    return np.asarray(np.minimum(walls[np.minimum(enough, thickest)], 0.4 * tube_od))


def _size_surface(
    requirement: SizingRequirement, candidates: Candidates, tube: Material, fin: Material | None, wall: Array
) -> ScreenedBanks:
    """The rows that give the required UA with the densest fins; then the density that just does."""
    given, finned = requirement.given, candidates.fin_type != "none"
    lowest, highest = surface.fin_density_range(requirement) if finned else (0.0, 0.0)
    step = requirement.case.shop.fin_density_step
    if (stepped := np.floor(highest / step + 1e-9) * step) >= lowest:
        lowest, highest = np.ceil(lowest / step - 1e-9) * step, stepped
    circuits = circuiting(requirement, candidates, np.pi / 4 * (candidates.tube_od - 2 * wall) ** 2)
    geometry = BankGeometry(
        layout=requirement.layout,
        fin_type=candidates.fin_type,
        tube_od=candidates.tube_od,
        tube_wall=wall,
        tube_length=candidates.tube_length,
        tubes_per_row=candidates.tubes_per_row,
        rows=np.full(len(candidates), given.rows or _GUESSED_ROWS, dtype=float),
        transverse_pitch=candidates.transverse_pitch,
        longitudinal_pitch=candidates.longitudinal_pitch,
        fin_height=candidates.fin_height,
        fin_thickness=surface.fin_thickness(requirement) if finned else 0.0,
        fin_density=np.full(len(candidates), highest),
        fin_segment_width=surface.fin_segment_width(requirement),
    )
    banks = ScreenedBanks(requirement, candidates, geometry, circuits.streams, tube, fin)
    if given.rows is None:
        banks = _choose_rows(banks, circuits, density_is_open=lowest < highest)
    if lowest < highest and (candidates.whole or (banks.oversurface > 0).any()):
        density = _exact_fin_density(banks, lowest, highest)
        if candidates.whole:
            density = np.minimum(np.ceil(density / step - 1e-6) * step, highest)
        banks = banks.resized(fin_density=density.round(6))
    return _trim_row_pitch(banks) if candidates.whole and not given.longitudinal_pitch else banks


def _trim_row_pitch(banks: ScreenedBanks) -> ScreenedBanks:
    """Where whole rows and stock fins miss the UA, rows set further apart move it by a few per cent."""
    requirement, closest, ratio = banks.requirement, banks.geometry.longitudinal_pitch, banks.ua_ratio
    misses = (banks.oversurface > 1) | (ratio < 1)
    if not misses.any():
        return banks
    room = np.clip(requirement.case.shop.max_longitudinal_pitch - closest, 0.0, _MAX_ROW_SPREAD * closest)
    change = banks.spaced(closest + room).ua_ratio - ratio
    wanted = 1 + requirement.ua_tolerance * np.where(ratio < 1, 0.1, 0.7) - ratio
    share = np.where(misses & (change * wanted > 0), wanted / np.where(change == 0, 1.0, change), 0.0)
    added = np.minimum(np.ceil(share * room / _ROW_PITCH_STEP), np.floor(room / _ROW_PITCH_STEP + 1e-9))
    return banks.spaced(np.round(closest + added * _ROW_PITCH_STEP, 6))


def _choose_rows(banks: ScreenedBanks, circuits: Circuiting, *, density_is_open: bool) -> ScreenedBanks:
    """Whole passes, rounded up. Where the fin density cannot take up the excess, a little short will do."""
    step, minimum, candidates = circuits.row_step, circuits.min_rows, banks.candidates

    def exact_rows(trial: ScreenedBanks) -> Array:
        return clipped(trial.geometry.rows / trial.ua_ratio, minimum, _MAX_ROWS)

    def whole(rows: Array) -> Array:
        passes = np.ceil(rows / step - (1e-9 if density_is_open else 0.25))
        return np.maximum(np.maximum(passes, 1) * step, minimum) + candidates.extra_passes * step

    # The coefficient of a shallow bank depends on its rows, so the count is found in steps.
    banks = banks.resized(rows=exact_rows(banks))
    if not candidates.whole:
        return banks.resized(rows=exact_rows(banks))
    banks = banks.resized(rows=whole(exact_rows(banks)))
    short = banks.ua_ratio < (1 if density_is_open else 1 - banks.requirement.ua_tolerance)
    if not short.any():
        return banks
    return banks.resized(rows=np.where(short, whole(exact_rows(banks)), banks.geometry.rows))


def _exact_fin_density(banks: ScreenedBanks, lowest: float, highest: float) -> Array:
    """Fins per metre for the required UA, from three secant steps.

    It need not converge: the bank's UA is estimated afresh, and the selection penalises any miss.
    """
    last, last_ratio = np.full_like(banks.ua_ratio, highest), banks.ua_ratio
    slope = 0.7 * last_ratio / highest
    for _ in range(2):
        density = clipped(last + (1 - last_ratio) / slope, lowest, highest)
        ratio = banks.resized(fin_density=density).ua_ratio
        moved = np.abs(density - last) > 0.01
        secant = (ratio - last_ratio) / np.where(moved, density - last, 1.0)
        slope = np.where(moved & (secant > 0), secant, slope)
        last, last_ratio = density, ratio
    return clipped(last + (1 - last_ratio) / slope, lowest, highest)
