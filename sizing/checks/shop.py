"""The finished hardware against the shop's rules. A rule that gave way is a warning, never a failure."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import hypot
from typing import NamedTuple

import numpy as np

from correlations.arrays import Values
from correlations.materials import MATERIALS
from sizing.case.case import CaseModel
from sizing.case.hardware import FIN_KEYS, Bank
from sizing.case.screen_rows import is_low_finned
from sizing.checks.criterion import Criterion, RatedSection, SolvedPlant, above, or_nan
from sizing.input_names import key_name
from sizing.mechanical.design_conditions import DesignConditions
from sizing.results.mechanical import Mechanical
from sizing.units import Kind, Measure, Phrase

_CODE = "shop_rule"
# A size this near to another is the same one: 38 mm and 1½ in, or 7 fins an inch and 276 a metre.
_SAME_SIZE = 0.005
_SAME_TEMPERATURE = 2.0  # K; whole rows leave steam about this far from its target
# The built-in rules that hardware is held to even where `size` did not choose it.
_FOR_ANY_HARDWARE = ("max_tube_length",)
_SCREEN_RULES = ("screen_rows", "screen_gas_temperature", "max_screen_fin_height", "max_screen_fin_density")

_WITH_NO_EVAPORATOR = dict.fromkeys(
    ("min_transverse_pitch", "min_longitudinal_pitch"), "min_economizer_pitch"
)
_EXTENT = {1: "up to ", -1: "down to "}

_WIDTH_KEYS = ("tubes_per_row", "transverse_pitch")
_DUCT_KEYS = ("tube_length", *_WIDTH_KEYS)
_TIP_KEYS = ("tube_od", "fin_height")


def _tip_clearance(bank: Bank) -> float:
    pitch, along = bank.transverse_pitch, bank.longitudinal_pitch
    if bank.rows > 1:
        pitch = min(pitch, along if bank.layout == "inline" else hypot(pitch / 2, along))
    return pitch - bank.tube_od - 2 * (bank.fin_height or 0.0)


def _ferritic_wall(section: RatedSection) -> float | None:
    is_ferritic = MATERIALS[section.bank.tube_material].family in ("carbon steel", "T11", "T22", "T91")
    return section.bank.tube_wall if is_ferritic else None


class _Limit(NamedTuple):
    """A figure of each bank, None where it has none, and the bank keys that decide it."""

    rules: tuple[str, ...]  # each starts with min_ or max_
    words: str
    kind: Kind
    keys: tuple[str, ...]
    figure: Callable[[RatedSection], float | None]


_LIMITS = (
    _Limit(
        ("min_tube_length", "max_tube_length"), "tube length", Kind.LENGTH, _DUCT_KEYS,
        lambda each: each.bank.tube_length,
    ),
    _Limit(
        ("min_transverse_pitch",), "transverse pitch", Kind.SMALL_LENGTH, _WIDTH_KEYS,
        lambda each: each.bank.transverse_pitch,
    ),
    _Limit(
        ("max_transverse_pitch",), "transverse pitch", Kind.SMALL_LENGTH, (*_WIDTH_KEYS, *_TIP_KEYS),
        lambda each: each.bank.transverse_pitch,
    ),
    _Limit(
        ("min_longitudinal_pitch",), "longitudinal pitch", Kind.SMALL_LENGTH, ("longitudinal_pitch",),
        lambda each: each.bank.longitudinal_pitch,
    ),
    _Limit(
        ("max_longitudinal_pitch",), "longitudinal pitch", Kind.SMALL_LENGTH,
        ("longitudinal_pitch", *_TIP_KEYS), lambda each: each.bank.longitudinal_pitch,
    ),
    _Limit(
        ("min_tip_clearance",), "gap between tubes or fin tips", Kind.SMALL_LENGTH,
        ("transverse_pitch", "longitudinal_pitch", *_TIP_KEYS), lambda each: _tip_clearance(each.bank),
    ),
    _Limit(("min_tube_wall",), "wall", Kind.SMALL_LENGTH, ("tube_wall",), _ferritic_wall),
    _Limit(
        ("max_fin_height_ratio",), "fin height over the tube diameter", Kind.NUMBER, _TIP_KEYS,
        lambda each: each.bank.fin_height and each.bank.fin_height / each.bank.tube_od,
    ),
    _Limit(
        ("min_fin_density", "max_fin_density"), "fin density", Kind.PER_LENGTH, ("fin_density",),
        lambda each: each.bank.fin_density,
    ),
    _Limit(
        ("max_superheater_fin_density",), "fin density", Kind.PER_LENGTH, ("fin_density",),
        lambda each: each.bank.fin_density if each.spec.superheats else None,
    ),
)  # fmt: skip
# Each bank key, and the rule that gives its size or sizes in stock.
_STOCK = {
    "tube_od": "tube_diameters",
    "tube_wall": "tube_walls",
    "fin_height": "fin_heights",
    "fin_thickness": "fin_thickness",
    "fin_segment_width": "fin_segment_width",
}


def shop_rules(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each rule that the hardware does not keep. Given hardware is held to few but the user's own."""
    for slipstream in (False, True):
        if casing := [each for each in plant.rated if each.spec.slipstream == slipstream]:
            yield from _proportions(plant, casing)
            yield from _limits(plant, casing)
            yield from _variety(plant, casing)
    yield from _stock(plant)
    yield from _screen(plant)
    for section in plant.rated:
        yield from _metals(plant, section)


def module_weights(case: CaseModel, design: Mechanical) -> Iterator[Criterion]:
    """A module is never less than one row of tubes, which may still be too heavy."""
    limit = case.shop.max_module_weight
    for casing in design.casings:
        if above(casing.heaviest_module, limit):
            finding = (
                "One row of a module weighs {value}, and <the shop's limit|shop.max_module_weight> is "
                "{limit}."
            )
            remedy = Phrase("Lower <the module width|shop.max_module_width>, or use shorter tubes.")
            yield _warning(Kind.MASS, casing.heaviest_module, limit, Phrase(finding), remedy)


def _holds(plant: SolvedPlant, rule: str) -> bool:
    return plant.sized or rule in _FOR_ANY_HARDWARE or rule in plant.case.shop.model_fields_set


def _proportions(plant: SolvedPlant, casing: Sequence[RatedSection]) -> Iterator[Criterion]:
    """Tubes are whole, so the width may be out by one."""
    shop, widest = plant.case.shop, max((each.bank for each in casing), key=lambda bank: bank.width)
    length, width, pitch = widest.tube_length, widest.width, widest.transverse_pitch
    for rule, is_beyond in (
        ("min_height_to_width", length < shop.min_height_to_width * (width - pitch)),
        ("max_height_to_width", length > shop.max_height_to_width * (width + pitch)),
    ):
        if is_beyond and _holds(plant, rule):
            finding = Phrase(
                "The tube length over the casing's width is {value}, and <the shop's limit|shop.{rule}> is "
                "{limit}.",
                rule=rule,
            )
            cause = _cause(plant, _DUCT_KEYS, casing)
            yield _warning(Kind.NUMBER, length / width, getattr(shop, rule), finding, cause)


def _limits(plant: SolvedPlant, casing: Sequence[RatedSection]) -> Iterator[Criterion]:
    is_boiler = any(each.spec.boils for each in casing)
    for limit in _LIMITS:
        rules = limit.rules if is_boiler else [_WITH_NO_EVAPORATOR.get(rule, rule) for rule in limit.rules]
        for rule in (rule for rule in rules if _holds(plant, rule)):
            bound, sign = getattr(plant.case.shop, rule), 1 if rule.startswith("max_") else -1
            figures = [(limit.figure(each), each) for each in casing]
            beyond = [
                (figure, each)
                for figure, each in figures
                if figure is not None and sign * (figure - bound) > _SAME_SIZE * bound
            ]
            if rule == "max_transverse_pitch":
                beyond = [pair for pair in beyond if _places(pair[1], casing) != 2]
            if not beyond:
                continue
            sections = [each for _, each in beyond]
            finding = Phrase(
                "The {words} of {banks} is {extent}{value}, and <the shop's limit|shop.{rule}> is {limit}.",
                extent="" if len({figure for figure, _ in beyond}) == 1 else _EXTENT[sign],
                words=limit.words,
                banks=_names(sections, plant),
                rule=rule,
            )
            worst = sign * max(sign * figure for figure, _ in beyond)
            yield _warning(limit.kind, worst, bound, finding, _cause(plant, limit.keys, sections, casing))


def _places(section: RatedSection, casing: Sequence[RatedSection]) -> int | None:
    """A screen or a lightly loaded bank takes 1 in so many places of the closest bank's. None if neither."""
    ratio = section.bank.transverse_pitch / min(each.bank.transverse_pitch for each in casing)
    return round(ratio) if _is_among(ratio, (round(ratio),)) else None


def _variety(plant: SolvedPlant, casing: Sequence[RatedSection]) -> Iterator[Criterion]:
    """How many different tube diameters and pitches one casing has."""
    water = [each for each in casing if not each.spec.superheats]
    water_tubes = _sizes(water, "tube_od")
    steam = [each for each in casing if not _is_among(each.bank.tube_od, water_tubes)]
    for rule, words, sections in (
        ("max_water_diameters", "tube diameters for water", water),
        ("max_steam_diameters", "further tube diameters for steam", steam),
    ):
        limit = getattr(plant.case.shop, rule)
        if _holds(plant, rule) and (count := len(_sizes(sections, "tube_od"))) > limit:
            finding = Phrase(
                "The casing has {value} {words}, and <the shop's limit|shop.{rule}> is {limit}.",
                words=words,
                rule=rule,
            )
            yield _warning(Kind.NUMBER, count, limit, finding, _cause(plant, ("tube_od",), sections))
    if plant.sized:
        full = [each for each in casing if _places(each, casing) in (1, None)]
        # To the micron: a pitch that is trimmed by a hair needs other holes in its headers too.
        pitches = {round(each.bank.transverse_pitch / (_places(each, casing) or 1), 6) for each in casing}
        if (count := len(pitches)) > 1:
            finding = Phrase("The casing has {value} transverse pitches, where a shop would use one.")
            yield _warning(Kind.NUMBER, count, 1, finding, _cause(plant, _WIDTH_KEYS + _TIP_KEYS, full))


def _sizes(sections: Sequence[RatedSection], key: str) -> list[float]:
    sizes: list[float] = []
    for each in sections:
        if not _is_among(size := getattr(each.bank, key), sizes):
            sizes.append(size)
    return sizes


def _stock(plant: SolvedPlant) -> Iterator[Criterion]:
    """One warning for all the sizes that are not in stock. The value is how many lists they are outside."""
    clauses, keys, sections = [], [], list[RatedSection]()
    for key, rule in _STOCK.items():
        if not _holds(plant, rule):
            continue
        stock = getattr(plant.case.shop, rule)
        stock = stock if isinstance(stock, tuple) else (stock,)
        sized = [(getattr(each.bank, key), each) for each in plant.rated]
        if odd := [(size, each) for size, each in sized if size and not _is_among(size, stock)]:
            sizes = _joined([Measure(size, Kind.SMALL_LENGTH) for size in sorted({s for s, _ in odd})], ", ")
            clauses.append(
                Phrase(
                    "<{name}|{key}> {sizes}<| (shop.{rule})>",
                    name=key_name(key),
                    key=key,
                    sizes=sizes,
                    rule=rule,
                )
            )
            keys.append(key)
            sections += [each for _, each in odd]
    if clauses:
        finding = Phrase("Not in the shop's stock: {sizes}.", sizes=_joined(clauses, "; "))
        yield _warning(Kind.NUMBER, len(clauses), 0, finding, _cause(plant, keys, sections))


def _metals(plant: SolvedPlant, section: RatedSection) -> Iterator[Criterion]:
    """Carbon steel that is too hot, a low alloy in very hot steam, and austenitic fins on a ferritic tube."""
    bank, name = section.bank, section.spec.name
    family = MATERIALS[bank.tube_material].family
    cases = plant.design_conditions or DesignConditions({})
    temperatures: list[tuple[str, str, Values]] = []
    if family == "carbon steel":
        midwall = np.maximum(
            section.transfer.max_midwall_temperature, cases.midwall_temperatures.get(name, 0.0)
        )
        temperatures.append(("max_carbon_steel_temperature", "a mid-wall of", midwall))
    if section.spec.superheats and family not in ("T91", "austenitic"):
        steam = np.maximum(or_nan(section.result.fluid_out), cases.fluid_temperatures.get(name, 0.0))
        temperatures.append(("t91_steam_temperature", "steam at", steam))
    for rule, words, value in temperatures:
        limit = getattr(plant.case.shop, rule)
        if _holds(plant, rule) and np.any(is_beyond := above(value, limit + _SAME_TEMPERATURE)):
            finding = Phrase(
                'The {grade} of "{name}" has {words} {value}, '
                "and <the shop's limit|shop.{rule}> is {limit}.",
                grade=bank.tube_material, name=name, words=words, rule=rule,
            )  # fmt: skip
            cause = _cause(plant, ("tube_material",), [section])
            yield replace(
                _warning(Kind.TEMPERATURE, 0, limit, finding, cause), value=value, applies=is_beyond
            )
    fin = MATERIALS[bank.fin_material].family if bank.fin_material else None
    if plant.sized and fin == "austenitic" and family != "austenitic":
        finding = Phrase('"{name}" has austenitic fins on ferritic tubes, which expand less.', name=name)
        yield _warning(
            Kind.NUMBER, 1, 0, finding, _cause(plant, ("fin_material", "tube_material"), [section])
        )


def _screen(plant: SolvedPlant) -> Iterator[Criterion]:
    """Serrated, high or dense fins in the first rows behind a burner that fires hot."""
    if plant.unsized is not None:  # the firing may be in another operating case than the design
        plant = replace(plant, sized=True, given=plant.unsized)
    shop, burner = plant.case.shop, plant.performance.burner
    behind = (each for each in plant.rated if plant.case.is_behind_burner(each.spec))
    if burner is None or not shop.screen_rows or (first := next(behind, None)) is None:
        return
    if not any(_holds(plant, rule) for rule in _SCREEN_RULES) or is_low_finned(shop, first.bank):
        return
    gas, limit = first.result.gas_in, shop.screen_gas_temperature
    if np.any(is_hot := above(gas, limit) & above(burner.heat_input, 0.0)):
        finding = Phrase(
            "The fins face the burner in gas at {value}. Above {limit}<| (shop.screen_gas_temperature)>, "
            "the first rows should be bare or low-finned."
        )
        cause = _cause(plant, ("rows", "fin_type", *FIN_KEYS), [first])
        warning = _warning(Kind.TEMPERATURE, 0, limit, finding, cause)
        yield replace(warning, section=first.spec.name, value=gas, applies=is_hot)


def _is_among(size: float, stock: Sequence[float]) -> bool:
    return any(abs(size - each) <= _SAME_SIZE * each for each in stock)


def _cause(
    plant: SolvedPlant,
    keys: Sequence[str],
    sections: Sequence[RatedSection],
    casing: Sequence[RatedSection] = (),
) -> Phrase:
    """What the rule gave way to: whichever of these bank keys the user gave.

    One bank's tube length or width is the whole casing's, so those are looked for in all of `casing`.
    """
    if not plant.sized:
        return Phrase("Ask whether the shop can build it.")
    own, shared = [each.spec for each in sections], [key for key in keys if key in _DUCT_KEYS]
    pinned = plant.given_bank_keys(own, keys) or plant.given_bank_keys([e.spec for e in casing], shared)
    if pinned:
        return Phrase("The rule gave way to {pinned}. Leave that open, or change the rule.", pinned=pinned)
    return Phrase("The rule gave way to the duty, its limits and the other rules.")


def _names(sections: Sequence[RatedSection], plant: SolvedPlant) -> str:
    if len(sections) == len(plant.rated) > 1:
        return "the banks"
    return ", ".join(f'"{each.spec.name}"' for each in sections)


def _joined(parts: Sequence[Phrase | Measure], separator: str) -> Phrase:
    fields = {f"part{place}": part for place, part in enumerate(parts)}
    return Phrase(separator.join(f"{{{name}}}" for name in fields), **fields)


def _warning(kind: Kind, value: float, limit: float, finding: Phrase, remedy: Phrase) -> Criterion:
    return Criterion(
        code=_CODE, kind=kind, value=value, limit=limit, breached=True, finding=finding, remedy=remedy
    )
