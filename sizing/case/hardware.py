"""A section's hardware with nothing left open, and the refusal of hardware that cannot be built."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Annotated, Any

from correlations import gas_side, kern
from correlations.caching import cached_property
from correlations.gas_side import Method
from correlations.geometry import BankGeometry, FinType, Layout
from sizing.case.case import AS_NEW, CaseModel
from sizing.case.dirty_gas import DirtyGas, dirty_gas
from sizing.case.plant import BankSpec, Section
from sizing.errors import InputError, Problem
from sizing.units import Kind, Measure, Phrase

TUBE_KEYS = (
    "tube_od", "tube_wall", "tube_length", "tubes_per_row", "rows", "transverse_pitch", "longitudinal_pitch",
)  # fmt: skip
FIN_KEYS = ("fin_height", "fin_thickness", "fin_density", "fin_segment_width")
_LIQUID_FOULING = 0.00035  # m²·K/W, assumed: the usual allowance for thermal oils and glycols
_FIN_KEYS_NEEDED = {"none": (), "solid": FIN_KEYS[:3], "serrated": FIN_KEYS}


@dataclass(frozen=True, kw_only=True)
class Bank:
    """The keys of `BankSpec`. Fin keys that its fins do not have, and overrides not given, are None."""

    SAME_AT_ALL_POINTS = True

    method: Method
    """Gas-side correlation."""
    layout: Layout
    """`staggered` or `inline`."""
    tube_od: Annotated[float, Kind.SMALL_LENGTH]
    """Tube outside diameter."""
    tube_wall: Annotated[float, Kind.SMALL_LENGTH]
    """Tube wall thickness."""
    tube_length: Annotated[float, Kind.LENGTH]
    """Heated length of a tube."""
    tubes_per_row: int
    """Tubes in a row."""
    rows: int
    """Rows along the gas flow."""
    streams: int
    """Tubes that the fluid passes through in parallel."""
    transverse_pitch: Annotated[float, Kind.SMALL_LENGTH]
    """Tube to tube, within a row."""
    longitudinal_pitch: Annotated[float, Kind.SMALL_LENGTH]
    """Row to row."""
    tube_material: str
    """Tube grade."""
    tube_conductivity: Annotated[float | None, Kind.CONDUCTIVITY]
    """Tube conductivity, if the case gives one in place of the grade's."""
    fin_type: FinType
    """`solid`, `serrated` or `none`."""
    fin_height: Annotated[float | None, Kind.SMALL_LENGTH]
    """Fin height. None for bare tubes, as are the other fin keys."""
    fin_thickness: Annotated[float | None, Kind.SMALL_LENGTH]
    """Fin thickness."""
    fin_density: Annotated[float | None, Kind.PER_LENGTH]
    """Fins per length of tube."""
    fin_segment_width: Annotated[float | None, Kind.SMALL_LENGTH]
    """Width of a segment. Serrated fins only."""
    fin_material: str | None
    """Fin metal."""
    fin_conductivity: Annotated[float | None, Kind.CONDUCTIVITY]
    """Fin conductivity, if the case gives one in place of the metal's."""
    gas_fouling: Annotated[float, Kind.RESISTANCE]
    """Gas-side fouling factor, on the outside area."""
    tube_fouling: Annotated[float, Kind.RESISTANCE]
    """Tube-side fouling factor, on the inside area."""
    performance_factor: Annotated[float, Kind.NUMBER] = 1.0
    """Multiplies the fouled U."""
    gas_leakage: Annotated[float, Kind.FRACTION] = 0.0
    """Share of the gas that passes round the bank."""
    corrosion_allowance: Annotated[float, Kind.SMALL_LENGTH]
    """Added to the wall that pressure needs."""
    mill_tolerance: Annotated[float, Kind.FRACTION]
    """Share of the wall that a tube may lack as delivered."""
    area: Annotated[float, Kind.AREA]
    """Total outside area A, fins included."""
    width: Annotated[float, Kind.LENGTH]
    """Across the gas flow: tubes per row × transverse pitch."""
    depth: Annotated[float, Kind.LENGTH]
    """Along the gas flow: rows × longitudinal pitch."""
    equivalent_diameter: Annotated[float | None, Kind.SMALL_LENGTH]
    """Kern's equivalent diameter. With his method only."""

    @cached_property
    def geometry(self) -> BankGeometry:
        return _geometry(vars(self))


def bank_defaults(case: CaseModel, section: Section) -> BankSpec:
    """What a bank is taken to have where neither the user nor the sizer says."""
    defaults = _defaults(section.superheats, section.slipstream, dirty_gas(case, section))
    if case.section_circuit(section).liquid:
        return defaults.model_copy(update={"tube_fouling": _LIQUID_FOULING})
    return defaults


@cache
def _defaults(steam: bool, slipstream: bool, dirty: DirtyGas | None) -> BankSpec:
    return BankSpec(
        method="esdu" if slipstream else "escoa",
        layout="staggered",
        tube_material="SA-192",
        fin_material="carbon steel",
        gas_fouling=(dirty and dirty.fouling) or 0.00018,  # turbine exhaust on natural gas
        tube_fouling=0.00009 if steam else 0.00018,  # steam; feedwater
        corrosion_allowance=0.5e-3,
        mill_tolerance=0.0,
    )


def has_hardware(case: CaseModel) -> bool:
    """Whether the case describes banks to be rated, as against choices that only steer the sizer."""
    return any(bank.rows is not None for section in case.tube_sections for bank in (section.bank, case.bank))


def build_banks(case: CaseModel) -> tuple[Bank, ...]:
    """Every section's bank. Raises InputError with all that is missing or cannot be built."""
    specs: list[BankSpec] = []
    problems: list[Problem] = []
    for section in case.tube_sections:
        given = case.bank_spec(section)
        specs.append(given.over(bank_defaults(case, section)))
        problems += [*_missing_keys(section, specs[-1]), *_conflicts(case, section, given)]
    if problems:
        raise InputError(dict.fromkeys(problems))
    return tuple(_bank(section.boils, spec) for section, spec in zip(case.tube_sections, specs, strict=True))


def _geometry(keys: dict[str, Any]) -> BankGeometry:
    sizes = {key: float(keys[key] or 0.0) for key in TUBE_KEYS + FIN_KEYS}
    return BankGeometry(layout=keys["layout"], fin_type=keys["fin_type"], **sizes)


@lru_cache(maxsize=256)  # the same hardware, rated at one point after another, keeps its worked-out geometry
def _bank(boils: bool, spec: BankSpec) -> Bank:
    keys = dict(spec)
    for key in ("allowable_stress", "tube_supports", "baffles", "strouhal_number"):
        del keys[key]
    keys |= {key: value for key, value in AS_NEW.items() if keys[key] is None}
    keys |= {key: None for key in FIN_KEYS if key not in _FIN_KEYS_NEEDED[keys["fin_type"]]}
    if spec.fin_type == "none":
        keys |= {"fin_material": None, "fin_conductivity": None}
    if boils:
        keys["streams"] = keys["tubes_per_row"] * keys["rows"]
    keys["streams"] = keys["streams"] or keys["tubes_per_row"]
    geometry = _geometry(keys)
    by_kern = spec.method == "kern" and spec.fin_type != "none"
    return Bank(
        **keys,
        area=float(geometry.area),
        width=float(geometry.width),
        depth=float(geometry.depth),
        equivalent_diameter=float(kern.equivalent_diameter(geometry)) if by_kern else None,
    )


def missing_bank_keys(spec: BankSpec) -> list[str]:
    needed = (*TUBE_KEYS, "fin_type", *_FIN_KEYS_NEEDED[spec.fin_type or "none"])
    return [key for key in needed if getattr(spec, key) is None]


def _missing_keys(section: Section, spec: BankSpec) -> Iterator[Problem]:
    if missing := missing_bank_keys(spec):
        yield Problem(
            f"section.{section.name}.bank",
            f"rating needs {', '.join(missing)}. Give them here or in [bank], or let size choose them.",
        )


def bank_problems(case: CaseModel, section: Section) -> Iterator[Problem]:
    """What cannot be built or rated among the bank keys that are given, however few they are."""
    return _conflicts(case, section, case.bank_spec(section))


def _conflicts(case: CaseModel, section: Section, spec: BankSpec) -> Iterator[Problem]:
    for key, message in (*_tube_conflicts(section, spec), *_pitch_conflicts(spec)):
        own = getattr(section.bank, key) is not None or getattr(case.bank, key) is None
        yield Problem(f"section.{section.name}.bank.{key}" if own else f"bank.{key}", message)


def _small(length: float) -> Measure:
    return Measure(length, Kind.SMALL_LENGTH)


def _tube_conflicts(section: Section, spec: BankSpec) -> Iterator[tuple[str, Phrase]]:
    if spec.tube_od and spec.tube_wall and 2 * spec.tube_wall >= spec.tube_od:
        message = "a wall of {wall} leaves no bore in a tube of {od}. Make the wall thinner."
        yield "tube_wall", Phrase(message, wall=_small(spec.tube_wall), od=_small(spec.tube_od))
    if spec.fin_type != "none" and (spec.fin_density or 0) * (spec.fin_thickness or 0) >= 1:
        yield "fin_density", Phrase("the fins leave no gap between them. Lower it, or the fin_thickness.")
    if spec.baffles and spec.tubes_per_row and spec.baffles >= spec.tubes_per_row:
        message = "{baffles} baffles do not fit between the {tubes} tubes of a row. Use fewer."
        yield "baffles", Phrase(message, baffles=spec.baffles, tubes=spec.tubes_per_row)
    tubes = (spec.rows or 0) * (spec.tubes_per_row or 0)
    if not section.boils and 0 < tubes < (spec.streams or 0):
        message = "{streams} streams need as many tubes, and {name} has {tubes}. Lower it, or add rows."
        yield "streams", Phrase(message, streams=spec.streams or 0, name=section.name, tubes=tubes)
    # Only the section's own: the case's streams are for its other banks.
    if section.boils and section.bank.streams not in (None, tubes):
        message = "every tube of an evaporator is a stream, and {name} has {tubes}, not {streams}. Remove it."
        if not tubes:
            message = "every tube of an evaporator is a stream, so rows and tubes_per_row set it. Remove it."
        yield "streams", Phrase(message, streams=spec.streams or 0, name=section.name, tubes=tubes)
    layout, fins = spec.layout or "staggered", spec.fin_type or "solid"
    if spec.method and not gas_side.covers(spec.method, layout, fins):
        message = "{method} does not cover {layout} banks of {fins} fins. Use escoa, which covers them all."
        yield "method", Phrase(message, method=spec.method, layout=layout, fins=fins)


def _pitch_conflicts(spec: BankSpec) -> Iterator[tuple[str, Phrase]]:
    if spec.tube_od is None:
        return
    fin_height = 0.0 if spec.fin_type == "none" else spec.fin_height or 0.0
    envelope = spec.tube_od + 2 * fin_height
    across, along = spec.transverse_pitch, spec.longitudinal_pitch
    spacings = {"transverse_pitch": across}
    if spec.layout == "inline":
        spacings["longitudinal_pitch"] = along
    elif across and along:
        spacings["longitudinal_pitch"] = min((along**2 + across**2 / 4) ** 0.5, 2 * along)
    for key, spacing in spacings.items():
        # Fin tips may touch; bare tubes that touch would close the gas path.
        if spacing and spacing < envelope * (1 - 1e-9 if fin_height else 1 + 1e-9):
            yield (
                key,
                Phrase(
                    "tubes {spacing} apart overlap, being {envelope} across{fins}. Widen the pitch{lower}.",
                    spacing=_small(spacing),
                    envelope=_small(envelope),
                    fins=" the fins" if fin_height else "",
                    lower=" or lower the fin_height" if fin_height else "",
                ),
            )
