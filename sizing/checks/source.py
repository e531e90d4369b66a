"""Whether a source's figures agree with each other, and with what the case states of its gas."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from correlations.air import dry_oxygen
from correlations.arrays import Array
from correlations.turbines import ISO_TEMPERATURE
from sizing.case.source import AIR_KEYS, Source
from sizing.checks.criterion import Criterion, SolvedPlant, above, below, number_at
from sizing.input_names import key_name
from sizing.plant.source import supplied_gas
from sizing.results.source import SourceResult
from sizing.units import BTU, HOUR, POUND, RANKINE, ZERO_CELSIUS, Kind, Measure, Phrase


class _Band(NamedTuple):
    """Output plus exhaust heat, over the fuel's LHV: where sound figures lie, and where the check warns."""

    sound: tuple[float, float]
    limits: tuple[float, float]


# A turbine's sound range is that of published data sheets. The rest are assumed.
_BANDS = {
    "turbine": _Band((0.94, 0.99), (0.925, 1.01)),
    "engine": _Band((0.62, 0.82), (0.55, 0.90)),
    "boiler": _Band((0.95, 1.00), (0.925, 1.01)),
}
# Assumed: no rounding or difference of reference state makes this much energy.
_IMPOSSIBLE = 1.05
_MOST_SLIPS = 2
# A slip is weighed with the analysis that it has itself spoilt.
_SLACK = 0.01
# Assumed: how closely a measured flow and a measured oxygen agree with a balance.
_FLOW_TOLERANCE, _OXYGEN_TOLERANCE = 0.05, 0.01

_HORSEPOWER = 745.7
# What a figure may really be in, what it was then typed as, and the true value over that typed.
_HEAT_RATE_SLIPS = (
    ("Btu/kWh", "kJ/kWh", BTU / 1e3),
    ("kJ/kWh", "Btu/kWh", 1e3 / BTU),
    ("Btu/(hp·h)", "Btu/kWh", 1e3 / _HORSEPOWER),
    ("kcal/kWh", "kJ/kWh", 4.1868),
)
_MASS_SLIPS = (("lb", "kg", POUND), ("kg", "lb", 1 / POUND))
_FLOW_SLIPS = (
    *_MASS_SLIPS,
    ("t/h", "kg/s", 1e3 / HOUR),
    ("kg/s", "t/h", HOUR / 1e3),
    ("kg/s", "kg/h", HOUR),
    ("kg/h", "kg/s", 1 / HOUR),
)
_FUEL_SLIPS = {
    "heat_rate": _HEAT_RATE_SLIPS,
    "heat_input": (("MMBtu/h", "MW", BTU / HOUR), ("MW", "MMBtu/h", HOUR / BTU), ("GJ/h", "MW", 1e3 / HOUR)),
    "fuel_flow": _FLOW_SLIPS,
}


def energy_balance(plant: SolvedPlant) -> Iterator[Criterion]:
    """The share of the fuel's heat that the output and the exhaust account for."""
    source, result = plant.case.source, plant.performance.source
    if source is None or result is None or not _has_balance(plant, source):
        return
    heat = result.gross_heat_input if source.basis == "hhv" else result.heat_input
    output = np.asarray(result.efficiency) * heat
    share = (output + result.exhaust_heat) / result.heat_input
    band = _BANDS[source.machine]
    low, high = band.limits
    is_low = below(share, low)

    def remedy(index: int) -> Phrase:
        slips = [
            words
            for words, mended in _slips(plant, source, result, output, index)
            if band.sound[0] - _SLACK <= mended <= band.sound[1] + _SLACK
        ]
        if not slips:
            return Phrase(
                "Check the units of the {kind}'s figures and of the gas's, and that all are for one load "
                "and ambient.",
                kind=source.machine,
            )
        return Phrase(
            "If the source and the gas are given for the same load, most likely {slips}.",
            slips=Phrase("; or else ".join(slips[:_MOST_SLIPS])),
        )

    yield Criterion(
        code="source_energy_balance",
        kind=Kind.FRACTION,
        value=share,
        limit=np.where(is_low, low, high),
        breached=is_low | above(share, high),
        fatal=above(share, _IMPOSSIBLE),
        finding=Phrase(
            "The {kind}'s output and the heat in its exhaust are {value} of its fuel's lower heating value; "
            "{low} to {high} is usual.",
            kind=source.machine,
            low=Measure(band.sound[0], Kind.FRACTION),
            high=Measure(band.sound[1], Kind.FRACTION),
        ),
        remedy=remedy,
    )


def _has_balance(plant: SolvedPlant, source: Source) -> bool:
    """A boiler's efficiency by its losses balances by itself, and the library answers for its own figures."""
    if source.is_boiler:
        return source.efficiency is not None
    if source.has_curves and source.performance is None:
        return plant.case.gas.flow is not None or plant.case.gas.temperature is not None
    return True


def _slips(
    plant: SolvedPlant, source: Source, result: SourceResult[Array], output: Array, index: int
) -> Iterator[tuple[str, float]]:
    """Likely mistakes, the likeliest first, each with the share that there would be without it."""
    work, exhaust, fuel = (
        number_at(each, index) for each in (output, result.exhaust_heat, result.heat_input)
    )
    gross = number_at(result.gross_heat_input, index) / fuel
    supplied = supplied_gas(plant.points.take([index]))
    gas, flow = supplied.exhaust, supplied.nominal_flow[0]
    ambient = plant.points.values("site.ambient_temperature")[index]

    def exhaust_heat(hot: float, cold: float) -> float:
        return float(flow * np.diff(gas.gas.enthalpy(np.array([[cold, hot]]))).item())

    if not source.is_boiler and not source.has_curves:
        words = (
            "the figures are for ISO conditions: give those at <the site's ambient "
            "temperature|site.ambient_temperature>"
        )
        yield words, (work + exhaust_heat(gas.temperature[0], ISO_TEMPERATURE)) / fuel
    other, factor = ("hhv", 1 / gross) if source.basis == "lhv" else ("lhv", gross)
    stated = (
        source.given("efficiency")
        if source.is_boiler
        else source.given("heat_rate", "efficiency", "heat_input")
    )
    if stated or source.performance is not None:
        what = f"<the {key_name(stated[0])}|source.{stated[0]}>" if stated else "the table's fuel"
        remedy = f'<state that basis|set source.heating_value = "{other}">'
        words = f"{what} is on {other.upper()}, not {source.basis.upper()}: {remedy}"
        yield (
            words,
            (work / factor + exhaust) / fuel if source.is_boiler else (work + exhaust) / (fuel * factor),
        )
    if source.is_boiler:
        return
    for key in source.given(*_FUEL_SLIPS):
        for meant, typed, scale in _FUEL_SLIPS[key]:
            yield (
                f"<the {key_name(key)}|source.{key}> was meant in {meant}, not {typed}",
                (work + exhaust) / (fuel * scale),
            )
    if plant.case.gas.flow is not None:
        for meant, typed, scale in _FLOW_SLIPS:
            yield (
                f"<the gas flow|gas.flow> was meant in {meant}, not {typed}",
                (work + exhaust * scale) / fuel,
            )
    if plant.case.gas.temperature is not None:
        celsius = plant.points.values("gas.temperature")[index] - ZERO_CELSIUS
        for meant, typed, true in (
            ("°F", "°C", (celsius - 32) * RANKINE),
            ("°C", "°F", celsius / RANKINE + 32),
            ("K", "°C", celsius - ZERO_CELSIUS),
        ):
            heat = exhaust_heat(true + ZERO_CELSIUS, ambient)
            yield (
                f"<the gas temperature|gas.temperature> was meant in {meant}, not {typed}",
                (work + heat) / fuel,
            )
    if source.power is not None:
        scale = _HORSEPOWER / 1e3
        burnt = fuel * scale if source.given("heat_rate", "efficiency") else fuel
        yield "<the power|source.power> was meant in hp, not kW", (work * scale + exhaust) / burnt


def stated_gas_agrees(plant: SolvedPlant) -> Iterator[Criterion]:
    """A flow or an analysis that the case gives stands over the source's, and should be close to it."""
    source, result, gas = plant.case.source, plant.performance.source, plant.case.gas
    if source is None or result is None:
        return
    if gas.flow is not None and source.given(*AIR_KEYS):
        given = plant.points.values("gas.flow")
        made = result.air_flow + result.fuel_flow * (1 - source.fired_fuel.ash)
        differs = above(np.abs(given / made - 1), _FLOW_TOLERANCE)
        yield Criterion(
            code="source_gas_flow",
            kind=Kind.MASS_FLOW,
            value=given,
            limit=made,
            breached=differs,
            applies=differs,
            finding=Phrase(
                "<The gas flow given|gas.flow> is {value}, and is used, but the source's fuel and air make "
                "{limit}."
            ),
            remedy=Phrase("Remove <the gas flow|gas.flow>, or correct the firing rate or the oxygen."),
        )
    if gas.composition is not None:
        analysis = supplied_gas(plant.points).exhaust.gas.mole_fractions
        oxygen = np.broadcast_to(dry_oxygen(analysis), len(plant.points))
        differs = above(np.abs(oxygen - result.oxygen), _OXYGEN_TOLERANCE)
        yield Criterion(
            code="source_gas_analysis",
            kind=Kind.FRACTION,
            value=oxygen,
            limit=result.oxygen,
            breached=differs,
            applies=differs,
            finding=Phrase(
                "<The gas analysis given|gas.composition> is used, and has {value} of dry oxygen; the source "
                "leaves {limit}."
            ),
            remedy=Phrase("Remove <the gas analysis|gas.composition>, or correct the source's figures."),
        )
