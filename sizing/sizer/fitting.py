"""Fitting whole banks to a general arrangement: tubes a row, tube length, rows, streams and stock fins."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from sizing.sizer.casing import Casings, has_few_banks, recut_casings, stock_diameters, whole_casings
from sizing.sizer.general_arrangement import GeneralArrangement, choose_arrangement, standard_arrangement
from sizing.sizer.requirements import BankPricer, SizingRequirement, gas_pressure_drop_limit
from sizing.sizer.screened_banks import ScreenedBanks
from sizing.sizer.screening import screen_every_place, screen_section
from sizing.sizer.selection import PricedBanks, PricedPlant, Selection, is_sound, select

# Whole banks may bear this much more penalty than the arrangement foresaw: before casings further off are
# tried, and before the tubes and pitch are chosen again. Each is done at most so many times.
_SLIGHT_PENALTY, _SERIOUS_PENALTY = 0.04, 0.3
_MAX_RETRIES = 2
_SPARE_DROP_SHARE = 0.9  # of the limit
_CLEAR_GAIN = 0.015  # share of the cost with its penalties


class BankFitter:
    """Keeps one arrangement from fit to fit, and looks each time round the casing that it last chose.

    `standards` are the standard units on either side, the nearer first.
    `flux` holds the duct to that gas flow per face area, in kg/(m²·s).
    """

    def __init__(
        self,
        requirements: Sequence[SizingRequirement],
        standards: Iterator[Sequence[SizingRequirement]],
        pricer: BankPricer,
        flux: float | None,
    ) -> None:
        self._pricer, self._flux = pricer, flux
        self._arrangement = standard_arrangement(requirements, standards, pricer, flux)
        self._area = self._arrangement.design.face_area
        self._steering = steering = requirements[0].steering
        self._wide_searches = self._rearrangements = _MAX_RETRIES
        self._starts_wide = bool(steering and steering.wide)
        if steering:  # it has other designs to try
            self._wide_searches, self._rearrangements = int(steering.wide), 1

    def fit(self, requirements: Sequence[SizingRequirement], headroom: float) -> Selection:
        """The cheapest design nearby. `headroom` is the share of each limit that is held back."""
        selection = self._select(requirements, self._arrangement, self._area, headroom)
        self._area = selection.face_area
        return selection

    def fit_or_rearrange(self, requirements: Sequence[SizingRequirement], headroom: float) -> Selection:
        """As `fit`, but a poor design is set against other casings, and then against other tubes."""
        if self._starts_wide:
            self._starts_wide = False
            selection = self._select(requirements, self._arrangement, self._area, headroom, wide=True)
            self._adopt(selection, self._arrangement)
        else:
            selection = self._fit_or_widen(requirements, headroom)
        if self._rearrangements and self._is_poor(selection, _SERIOUS_PENALTY):
            self._rearrangements -= 1
            arrangement = choose_arrangement(requirements, self._pricer, self._flux)
            other = self._select(requirements, arrangement, arrangement.design.face_area, headroom, wide=True)
            selection = self._better(selection, other, arrangement)
        return selection

    def refit(
        self,
        requirements: Sequence[SizingRequirement],
        last: Selection,
        adjusted: Collection[str],
        headroom: float,
    ) -> Selection:
        """In the casing of `last`, changing only the banks that are `adjusted` or that no longer serve.

        Each bank's spare surface takes heat from those behind it, so to choose them all again would move the
        steam flows by as much as is to be mended. If that will not do the tubes are cut to another length,
        since a tube more a row moves the cost further. Failing that, the result is of `fit_or_rearrange`.
        """
        if not has_few_banks(requirements[0]):
            screened = []
            # With pressure drop to spare, a bank that serves is hardly ever worth changing.
            limit = gas_pressure_drop_limit(requirements).maximum
            keeps_sound = self._steering and last.gas_pressure_drop < _SPARE_DROP_SHARE * limit
            for each, diameter, bank in zip(
                requirements, self._arrangement.diameters, last.banks, strict=True
            ):
                kept = replace(
                    bank,
                    requirement=each,
                    candidates=replace(bank.candidates, casing=np.zeros(1, int)),
                    is_rated=True,
                )
                if keeps_sound and each.section.name not in adjusted and is_sound(kept, headroom):
                    screened.append([kept])
                    continue
                others = screen_section(each, last.casing, [diameter])
                screened.append(others if each.section.name in adjusted else [kept, *others])
            selection = self._cheapest(screened, last.casing, self._arrangement, headroom)
            if _serves(selection, last):
                return selection
            if self._flux is None and (casings := recut_casings(requirements, last.casing)):
                selection = self._fit_banks(requirements, casings, self._arrangement, headroom)
                if _serves(selection, last):
                    self._area = selection.face_area
                    return selection
        return self.fit_or_rearrange(requirements, headroom)

    def other_banks(
        self, requirement: SizingRequirement, last: Selection, headroom: float
    ) -> Iterator[ScreenedBanks]:
        """Those that might serve in the casing of `last`, cheapest first. No two have the same tubes."""
        (own,) = (each for each in last.banks if each.requirement.section.name == requirement.section.name)
        diameters = _other_diameters(requirement, [each for each in last.banks if each is not own])
        # The rated bank's correction is no guide to others: its steam may be laminar, or off its flow.
        uncorrected = replace(requirement, correction=replace(requirement.correction, ua=1.0))
        if not (screened := screen_every_place(uncorrected, last.casing, diameters)):
            return
        seen = {_tubes(own)}
        for bank in PricedBanks(screened, 1, self._pricer, headroom).ranked(last.banks_cost):
            if _tubes(bank) not in seen:
                seen.add(_tubes(bank))
                yield bank

    def _fit_or_widen(self, requirements: Sequence[SizingRequirement], headroom: float) -> Selection:
        selection = self.fit(requirements, headroom)
        is_bare = _has_bare_bank(selection) and not self._steering
        if self._wide_searches and (is_bare or self._is_poor(selection, _SLIGHT_PENALTY)):
            self._wide_searches -= 1
            other = self._select(requirements, self._arrangement, self._area, headroom, wide=True)
            # Dearer banks are for a real fault: to fill a row or shave a kelvin they make the cost leap.
            if not _is_dearer(other, selection) or self._is_poor(selection, _SERIOUS_PENALTY):
                return self._better(selection, other, self._arrangement)
        return selection

    def _is_poor(self, selection: Selection, allowance: float) -> bool:
        foreseen = self._arrangement.design
        is_sparser = selection.most_places > max(
            foreseen.most_places, 2 if allowance > _SLIGHT_PENALTY else 1
        )
        return is_sparser or selection.penalty > foreseen.penalty + allowance

    def _better(self, selection: Selection, other: Selection, arrangement: GeneralArrangement) -> Selection:
        """`other`, of that arrangement, if it is better: clearly so, where its banks are dearer."""
        gain = _CLEAR_GAIN if other.banks_cost > selection.banks_cost else 0.0
        if other.cost >= (1 - gain) * selection.cost:
            return selection
        self._adopt(other, arrangement)
        return other

    def _adopt(self, selection: Selection, arrangement: GeneralArrangement) -> None:
        """Later fits start from its casing."""
        casing = selection.casing
        row = arrangement.row._replace(
            height_to_width=(casing.length / casing.width).item(), pitch=casing.pitch.item()
        )
        self._arrangement, self._area = arrangement._replace(row=row), selection.face_area

    def _select(
        self,
        requirements: Sequence[SizingRequirement],
        arrangement: GeneralArrangement,
        area: float,
        headroom: float,
        *,
        wide: bool = False,
    ) -> Selection:
        design, held = arrangement.design, self._flux is not None
        casings = whole_casings(
            requirements, arrangement.row, design.face_area if held else area, held=held, wide=wide
        )
        return self._fit_banks(requirements, casings, arrangement, headroom)

    def _fit_banks(
        self,
        requirements: Sequence[SizingRequirement],
        casings: Casings,
        arrangement: GeneralArrangement,
        headroom: float,
    ) -> Selection:
        screened = [
            screen_section(each, casings, [diameter])
            for each, diameter in zip(requirements, arrangement.diameters, strict=True)
        ]
        return self._cheapest(screened, casings, arrangement, headroom)

    def _cheapest(
        self,
        screened: Sequence[Sequence[ScreenedBanks]],
        casings: Casings,
        arrangement: GeneralArrangement,
        headroom: float,
    ) -> Selection:
        held = self._flux is not None
        has_budget = self._pricer.pressure_drop_cost and not (held or self._steering)
        budget = arrangement.design.gas_pressure_drop if has_budget else None
        return select(PricedPlant(screened, casings, self._pricer, headroom, held=held), budget)


def _other_diameters(requirement: SizingRequirement, others: Sequence[ScreenedBanks]) -> list[float]:
    """Those in stock that leave the casing, with the `others`, no more sizes than the shop allows."""
    shop, used = requirement.case.shop, {each.candidates.tube_od.item() for each in others}
    water = {each.candidates.tube_od.item() for each in others if not each.requirement.section.superheats}

    def is_allowed(size: float) -> bool:
        for_water = water if requirement.section.superheats else water | {size}
        for_steam = (used | {size}) - for_water
        return len(for_water) <= shop.max_water_diameters and len(for_steam) <= shop.max_steam_diameters

    stock = stock_diameters(requirement, sorted(used if requirement.section.superheats else water))
    return list(filter(is_allowed, stock)) or [each for each in stock if each in used] or stock


def _tubes(bank: ScreenedBanks) -> tuple[str | float, ...]:
    geometry = bank.geometry
    counts = geometry.tube_od, geometry.tubes_per_row, geometry.rows, bank.streams
    return geometry.fin_type, *(np.asarray(each).item() for each in counts)


def _has_bare_bank(selection: Selection) -> bool:
    """Among finned ones. It has no fins to trim it, so only the casing's pitch and shape can."""
    return len({each.geometry.fin_type == "none" for each in selection.banks}) > 1


def _serves(selection: Selection, last: Selection) -> bool:
    """Whether it keeps the limits and targets about as well as `last`, at about its cost."""
    return selection.penalty <= last.penalty + _SLIGHT_PENALTY and not _is_dearer(selection, last)


def _is_dearer(selection: Selection, other: Selection) -> bool:
    return selection.banks_cost > (1 + _CLEAR_GAIN) * other.banks_cost
