"""The stock, limits and margins of a shop, which steer `size`. data/shop_rules.toml has the built-in ones."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, field_validator

from sizing.case.table import (
    Count,
    Form,
    Fouling,
    Length,
    Share,
    SmallLength,
    Table,
    Temperature,
    TemperatureDifference,
    Velocity,
    Vocabulary,
)
from sizing.errors import Problem
from sizing.units import Kind, Measure, Phrase

BUILT_IN_FILE = Path(__file__).parents[1] / "data" / "shop_rules.toml"
# The built-in file keeps to the units that SI reports show. A user's file goes through the whole reader.
_UNITS = {kind.si.symbol.removeprefix("1"): kind.si for kind in Kind}
# Of an SI value, so that a size is the same number in whatever unit it was typed.
_DECIMALS = 12


def _si(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_si, value))
    if isinstance(value, str):
        number, symbol = value.split()
        return round(_UNITS[symbol].to_si(float(number)), _DECIMALS)
    return value


_BUILT_IN = tomllib.loads(BUILT_IN_FILE.read_text(encoding="utf-8"))


def _rule(key: str, description: str) -> Any:
    return Field(_si(_BUILT_IN[key]), description=description)


_Ratio = Annotated[float, Kind.NUMBER, Field(gt=0)]
_FinDensity = Annotated[float, Kind.PER_LENGTH, Field(gt=0)]
_Stock = Annotated[tuple[SmallLength, ...], Field(min_length=1, max_length=40)]


class Shop(Table):
    rules: Annotated[str, Vocabulary.INCLUDE] | None = Field(
        None, description="A file of the keys below, in place of the built-in values"
    )

    @field_validator("*")
    @classmethod
    def _tidied(cls, value: Any) -> Any:
        """A list of stock runs from its smallest size up."""
        if isinstance(value, tuple):
            return tuple(sorted({round(each, _DECIMALS) for each in value}))
        return round(value, _DECIMALS) if isinstance(value, float) else value

    # Casing
    max_tube_length: Length = _rule("max_tube_length", "Longest tube")
    min_tube_length: Length = _rule("min_tube_length", "Shortest tube")
    min_height_to_width: _Ratio = _rule("min_height_to_width", "Least tube length over the duct's width")
    max_height_to_width: _Ratio = _rule("max_height_to_width", "Greatest tube length over the duct's width")
    usual_height_to_width: _Ratio = _rule("usual_height_to_width", "The ratio that size aims at")
    min_transverse_pitch: SmallLength = _rule("min_transverse_pitch", "Closest tubes within a row")
    max_transverse_pitch: SmallLength = _rule("max_transverse_pitch", "Widest tubes within a row")
    min_longitudinal_pitch: SmallLength = _rule("min_longitudinal_pitch", "Closest rows")
    max_longitudinal_pitch: SmallLength = _rule("max_longitudinal_pitch", "Widest rows")
    min_economizer_pitch: SmallLength = _rule(
        "min_economizer_pitch", "Closest tubes and rows in a casing with no evaporator"
    )
    min_tip_clearance: SmallLength = _rule("min_tip_clearance", "Between the fin tips of neighbouring tubes")
    max_water_diameters: Count = _rule("max_water_diameters", "Tube sizes in economizers and evaporators")
    max_steam_diameters: Count = _rule("max_steam_diameters", "Further tube sizes in superheaters")
    tube_size_premium: Annotated[float, Kind.FRACTION, Field(ge=0, le=1)] = _rule(
        "tube_size_premium", "Share of the banks' cost that one more tube size must save"
    )
    low_pressure_steam: Annotated[float, Kind.PRESSURE, Field(gt=0)] = _rule(
        "low_pressure_steam", "Steam up to this pressure is low-pressure steam"
    )
    max_low_pressure_steam_velocity: Velocity = _rule(
        "max_low_pressure_steam_velocity", "Of low-pressure and reheat steam"
    )

    # Modules
    max_module_width: Length = _rule("max_module_width", "Across the duct, of a module that can be shipped")
    max_module_depth: Length = _rule("max_module_depth", "Along the gas path, of such a module")
    max_module_weight: Annotated[float, Kind.MASS, Field(gt=0)] = _rule(
        "max_module_weight", "Of such a module's tubes, fins and headers"
    )

    # Tube stock
    tube_diameters: _Stock = _rule("tube_diameters", "Outside diameters in stock")
    min_boiler_tube_diameter: SmallLength = _rule(
        "min_boiler_tube_diameter", "Smallest tube in a casing with an evaporator"
    )
    max_water_tube_diameter: SmallLength = _rule(
        "max_water_tube_diameter", "Largest tube in economizers and evaporators"
    )
    tube_walls: Annotated[
        tuple[Annotated[SmallLength, Vocabulary.WALL], ...], Field(min_length=1, max_length=40)
    ] = _rule("tube_walls", "Walls in stock")
    min_tube_wall: Annotated[SmallLength, Vocabulary.WALL] = _rule(
        "min_tube_wall", "Thinnest wall in carbon and alloy steel"
    )

    # Fin stock
    fin_heights: _Stock = _rule("fin_heights", "Fin heights in stock")
    max_fin_height_ratio: _Ratio = _rule("max_fin_height_ratio", "Highest fin over its tube's diameter")
    fin_thickness: SmallLength = _rule("fin_thickness", "Of the fin strip")
    fin_segment_width: SmallLength = _rule("fin_segment_width", "Of a serrated fin's segment")
    fin_density_step: _FinDensity = _rule("fin_density_step", "Between one fin density and the next")
    min_fin_density: _FinDensity = _rule("min_fin_density", "Fewest fins on a finned tube")
    max_fin_density: _FinDensity = _rule("max_fin_density", "Most fins, in clean gas")
    max_superheater_fin_density: _FinDensity = _rule(
        "max_superheater_fin_density", "Most fins in a superheater"
    )

    # Dirty gas
    max_oil_fin_density: _FinDensity = _rule("max_oil_fin_density", "Most fins in the gas of an oil")
    max_dust_fin_density: _FinDensity = _rule("max_dust_fin_density", "Most fins in gas with ash or dust")
    max_clean_so2: Share = _rule(
        "max_clean_so2", "By mole; a gas with more, and no source, is finned as an oil's"
    )
    dirty_gas_fouling: Fouling = _rule(
        "dirty_gas_fouling", "A gas_fouling from here up is finned as an oil's"
    )
    max_ash_gas_velocity: Velocity = _rule("max_ash_gas_velocity", "Of gas with ash or light dust")
    max_finned_dust: Annotated[float, Kind.CONCENTRATION, Field(ge=0)] = _rule(
        "max_finned_dust", "Heavier dust takes bare tubes in line"
    )
    min_dust_gas_velocity: Velocity = _rule("min_dust_gas_velocity", "Below it, heavy dust settles")
    max_dust_gas_velocity: Velocity = _rule("max_dust_gas_velocity", "Above it, heavy dust wears the tubes")

    # Metal
    design_temperature_margin: TemperatureDifference = _rule(
        "design_temperature_margin", "Over a tube's hottest mid-wall"
    )
    max_carbon_steel_temperature: Temperature = _rule(
        "max_carbon_steel_temperature", "Hottest mid-wall of a carbon steel tube"
    )
    t91_steam_temperature: Temperature = _rule("t91_steam_temperature", "Hotter steam takes T91 or better")

    # Economizers
    feed_pump_shut_off: Annotated[float, Kind.NUMBER, Field(ge=1, le=3)] = _rule(
        "feed_pump_shut_off", "An economizer's design pressure over its highest feed pressure, both gauge"
    )

    # Headers
    rows_per_header: Count = _rule("rows_per_header", "Most rows that share a pair of headers")
    max_serpentine_length: Length = _rule(
        "max_serpentine_length", "Longest tube of a bank built with return bends, and not of harps"
    )
    header_temperature_margin: TemperatureDifference = _rule(
        "header_temperature_margin", "Of a header's design temperature over its hottest fluid"
    )

    # Behind a burner
    screen_rows: Annotated[int, Field(ge=0, le=10)] = _rule(
        "screen_rows", "Bare rows of an evaporator that faces a burner; 0 turns the rule off"
    )
    screen_gas_temperature: Temperature = _rule(
        "screen_gas_temperature", "Hotter firing takes bare or low-finned first rows"
    )
    max_screen_fin_height: SmallLength = _rule("max_screen_fin_height", "Of a low-finned bank")
    max_screen_fin_density: _FinDensity = _rule("max_screen_fin_density", "Of a low-finned bank")

    # Cold end
    max_recirculation: Annotated[float, Kind.NUMBER, Field(ge=0, le=9)] = _rule(
        "max_recirculation", "Most water that size returns round an economizer, over the water fed"
    )
    min_cold_end_difference: TemperatureDifference = _rule(
        "min_cold_end_difference", "Least by which the gas leaves above a recirculated inlet"
    )
    dew_point_tolerance: TemperatureDifference = _rule(
        "dew_point_tolerance", "Feed this far short of the default dew-point margin gets no pump"
    )

    form = Form(
        common="rules max_tube_length tube_diameters max_module_width", labels={"rules": "File of rules"}
    )


# The first of each may not be above the second.
_RANGES = (
    ("min_tube_length", "max_tube_length", Kind.LENGTH),
    ("min_height_to_width", "max_height_to_width", Kind.NUMBER),
    ("min_transverse_pitch", "max_transverse_pitch", Kind.SMALL_LENGTH),
    ("min_longitudinal_pitch", "max_longitudinal_pitch", Kind.SMALL_LENGTH),
    ("min_economizer_pitch", "max_longitudinal_pitch", Kind.SMALL_LENGTH),
    ("max_transverse_pitch", "max_module_width", Kind.LENGTH),
    ("min_fin_density", "max_fin_density", Kind.PER_LENGTH),
    ("min_fin_density", "max_superheater_fin_density", Kind.PER_LENGTH),
    ("fin_density_step", "max_fin_density", Kind.PER_LENGTH),
    ("min_dust_gas_velocity", "max_dust_gas_velocity", Kind.VELOCITY),
)


def shop_problems(shop: Shop) -> Iterator[Problem]:
    """Rules that no hardware could keep together. Each is laid to a key that the user gave."""
    given = shop.model_fields_set
    if not given:
        return

    def problem(keys: tuple[str, ...], words: str, **fields: Measure | str) -> Problem:
        own = [key for key in keys if key in given]
        built_in = " and ".join(key for key in keys if key not in own)
        remedy = f"Correct it, or give your own {built_in}." if built_in else "Correct one of them."
        return Problem(f"shop.{(own or keys)[0]}", Phrase(f"{words} {remedy}", **fields))

    for low, high, kind in _RANGES:
        least, most = Measure(getattr(shop, low), kind), Measure(getattr(shop, high), kind)
        if least.value > most.value:
            yield problem(
                (low, high), f"{low}, {{least}}, is above {high}, {{most}}.", least=least, most=most
            )

    def size(length: float) -> Measure:
        return Measure(length, Kind.SMALL_LENGTH)

    wall = next((each for each in shop.tube_walls if each >= shop.min_tube_wall), None)
    if wall is None:
        words = "min_tube_wall, {least}, is above the thickest of tube_walls, {most}."
        least, most = size(shop.min_tube_wall), size(shop.tube_walls[-1])
        yield problem(("min_tube_wall", "tube_walls"), words, least=least, most=most)
    elif 2 * wall >= shop.tube_diameters[0]:
        words = "a tube of {tube} has no bore with the thinnest wall allowed, {wall}."
        keys = ("tube_diameters", "tube_walls", "min_tube_wall")
        yield problem(keys, words, tube=size(shop.tube_diameters[0]), wall=size(wall))
    if shop.tube_diameters[0] + shop.min_tip_clearance > shop.max_transverse_pitch:
        yield problem(
            ("tube_diameters", "min_tip_clearance", "max_transverse_pitch"),
            "the smallest tube, {tube}, and a clearance of {gap} do not fit the widest pitch, {pitch}.",
            tube=size(shop.tube_diameters[0]),
            gap=size(shop.min_tip_clearance),
            pitch=size(shop.max_transverse_pitch),
        )
    if shop.fin_thickness * shop.min_fin_density >= 1:
        yield problem(
            ("fin_thickness", "min_fin_density"),
            "fins {thickness} thick leave no gap, even at {density}.",
            thickness=size(shop.fin_thickness),
            density=Measure(shop.min_fin_density, Kind.PER_LENGTH),
        )
