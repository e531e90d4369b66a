"""Checks of the inputs against usual practice, and of the correlations against their ranges.

The usual ranges are assumed, and wide: they are there to catch a wrong unit or a lost decimal mark, not to
judge a design. Values are SI, and prices are in US dollars.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from math import inf
from typing import Any, NamedTuple, get_args

import numpy as np

from correlations import gas_side
from correlations.arrays import Array, Mask, Values
from correlations.caching import cached_by_identity
from correlations.gas import GasState
from sizing.case.bid import Offer
from sizing.case.case import DesignSpec
from sizing.case.deaerator import Deaerator
from sizing.case.economics import Economics, Prices, Rates, SteamValue
from sizing.case.firing_duct import FiringDuct
from sizing.case.gas import GasSpec, OwnSpecificHeat, Site, TurbineFuel
from sizing.case.plant import BankSpec, Burner, Circuit, DrumSpec, MechanicalSpec, Section, SteamTurbine
from sizing.case.shop import Shop
from sizing.case.source import Source
from sizing.case.study import (
    AfterburnerLimits,
    Process,
    Stream,
    StudyEconomics,
    StudyPrices,
    Turbine,
    Utility,
)
from sizing.case.table import Table
from sizing.case.water_loop import ExchangerSpec, Loop
from sizing.checks.criterion import (
    Criterion,
    RatedSection,
    SolvedPlant,
    above,
    below,
    either,
    measure_at,
    number_at,
)
from sizing.input_names import choice_name, input_name
from sizing.results.checks import Check
from sizing.units import HOUR, ZERO_CELSIUS, Kind, Measure, Phrase, Price, Unrounded

Range = tuple[float, float]

_MM, _BAR, _MWH, _PERCENT = 1e-3, 1e5, 1e6 * HOUR, 0.01

# Near enough to a US dollar for ranges this wide.
_AT_PAR = dict.fromkeys(("USD", "EUR", "GBP", "CHF", "CAD", "AUD", "NZD", "SGD"), 1.0)
_ROUNDING = 1e-9
_MOST_CO2_IN_AIR = 0.002
# Each operating case is reviewed as a case of its own, and a past order is not this plant.
_SKIPPED = ("operating_case", "case")

_KINDS = {"none": Kind.NUMBER, "length": Kind.SMALL_LENGTH, "per_length": Kind.PER_LENGTH}
# Below it the tube side is not Gnielinski's, but developed laminar flow or a blend of the two.
_MIN_TURBULENT_REYNOLDS = 4000.0


def _celsius(low: float, high: float) -> Range:
    return low + ZERO_CELSIUS, high + ZERO_CELSIUS


def _up_to(percent: float) -> Range:
    return -inf, percent * _PERCENT


def _by_key(**ranges: Range) -> dict[str, Range]:
    """Ranges by key. Two underscores join the keys that share a range."""
    return {key: span for keys, span in ranges.items() for key in keys.split("__")}


_MACHINE_EFFICIENCY, _CYCLE_EFFICIENCY = (0.3, 1.0), (0.1, 0.7)
_TUBES = _by_key(
    tube_od=(6 * _MM, 170 * _MM), tube_wall=(0.4 * _MM, 20 * _MM), tube_length=(0.3, 40),
    corrosion_allowance=(0.02 * _MM, 7 * _MM),
)  # fmt: skip
_MONEY = _by_key(
    hours=(100, inf), displaced_boiler_efficiency=(0.4, 1), discount_rate=(0.005, 0.4),
    power_price=(2 / _MWH, 2000 / _MWH),
)  # fmt: skip
_EXCHANGE = (0.05, 1e7)

# For a key that its table does not list below.
_BY_KIND: dict[Kind, Range] = {
    Kind.TEMPERATURE: _celsius(-60, 1700),
    Kind.TEMPERATURE_DIFFERENCE: (-inf, 250),
    Kind.PRESSURE: (0.1 * _BAR, 350 * _BAR),
    Kind.GAS_PRESSURE_DROP: (5, 20e3),
    Kind.FLUID_PRESSURE_DROP: (100, 50 * _BAR),
    Kind.STRESS: (5e6, 500e6),
    Kind.MASS_FLOW: (1e-3, 2000),
    Kind.POWER: (1e3, 3e9),
    Kind.SHAFT_POWER: (20e3, 3e9),
    Kind.SPECIFIC_HEAT: (100, 20e3),
    Kind.COEFFICIENT: (2, 50e3),
    Kind.RESISTANCE: (2e-6, 0.012),
    Kind.CONDUCTIVITY: (8, 450),
    Kind.VELOCITY: (0.2, 150),
    Kind.ENERGY_PRICE: (0.5 / _MWH, 500 / _MWH),
    Kind.MASS_PRICE: (0.1, 300),  # of metal
    Kind.MONEY: (500, 5e9),
}

BY_KEY: dict[type[Table], dict[str, Range]] = {
    Site: _by_key(ambient_temperature=_celsius(-60, 60), ambient_pressure=(0.5 * _BAR, 1.15 * _BAR)),
    GasSpec: _by_key(
        flow=(0.05, 2000), temperature=_celsius(60, 1500), heat_loss=_up_to(15), so2=_up_to(2),
        so3=_up_to(0.05), moisture=_up_to(60), dust=(-inf, 1.5),
        so3_conversion=_up_to(30), dew_point_margin=(-inf, 80), max_pressure_drop=(20, 20e3),
        min_stack_temperature=_celsius(20, 400), flow_factor=(0.5, 1.5),
    ),
    Source: _by_key(
        load=(0.05, 1.3), heat_rate=(1 / 0.6, 1 / 0.1), efficiency=(0.1, 1), fuel_flow=(1e-4, 200),
        oxygen=(0.002, 0.19), excess_air=(0.01, 10), blowdown=_up_to(25), radiation_loss=_up_to(15),
        sulphur=_up_to(8),
    ),
    OwnSpecificHeat: _by_key(points=(500, 3000)),
    TurbineFuel: _by_key(flow=(5e-4, 50), sulphur=_up_to(8)),
    Burner: _by_key(
        min_oxygen=_up_to(18), outlet_temperature__max_temperature=_celsius(150, 1700),
        max_heat_flux=(2e4, 2e6),
    ),
    FiringDuct: _by_key(cavity_length=(1, 20), gas_pressure_drop=(1, 1500)),
    Circuit: _by_key(
        inlet_temperature=_celsius(1, 600), blowdown=_up_to(25), circulation_ratio=(1.2, 100),
        drum_extraction=(1e-4, 500),
    ),
    Section: _by_key(
        pinch=(0.5, 500), outlet_temperature=_celsius(10, 700), recirculation=(-inf, 20),
    ),
    BankSpec: _TUBES | _by_key(
        transverse_pitch__longitudinal_pitch=(8 * _MM, 500 * _MM), fin_height=(1 * _MM, 50 * _MM),
        fin_thickness=(0.15 * _MM, 6 * _MM), fin_density=(30, 800), fin_segment_width=(1.5 * _MM, 25 * _MM),
        tubes_per_row=(1, 500), rows=(1, 150), tube_fouling=(2e-6, 0.005), mill_tolerance=_up_to(25),
        strouhal_number=(0.05, 1.5), performance_factor=(0.3, 1.5), gas_leakage=_up_to(30),
    ),
    DesignSpec: _by_key(
        area_margin=_up_to(60), max_gas_velocity=(3, 80), max_water_velocity=(0.2, 8),
        max_steam_velocity=(3, 100),
    ),
    Shop: _by_key(
        max_tube_length=(1, 40), min_tube_length=(0.1, 20), tube_diameters=_TUBES["tube_od"],
        tube_walls__min_tube_wall=(0.4 * _MM, 30 * _MM), fin_heights=(1 * _MM, 50 * _MM),
        min_transverse_pitch__max_transverse_pitch=(8 * _MM, 500 * _MM),
        min_longitudinal_pitch__max_longitudinal_pitch=(8 * _MM, 500 * _MM),
        min_economizer_pitch=(8 * _MM, 500 * _MM),
        min_boiler_tube_diameter__max_water_tube_diameter=_TUBES["tube_od"],
        min_tip_clearance=(1 * _MM, 100 * _MM), fin_thickness=(0.15 * _MM, 6 * _MM),
        fin_segment_width=(1.5 * _MM, 25 * _MM), fin_density_step=(0.9, 100),
        min_fin_density__max_fin_density__max_superheater_fin_density=(15, 800),
        max_module_width__max_module_depth=(1, 40), max_module_weight=(2e3, 5e6),
    ),
    Loop: _by_key(
        supply_temperature=_celsius(20, 300), pipe_length=(1, 30e3), max_velocity=(0.2, 8),
        insulation=(5 * _MM, 400 * _MM), insulation_conductivity=(0.01, 0.3), duct_diameter=(0.05, 10),
        duct_length=(0.5, 500), fan_efficiency=_MACHINE_EFFICIENCY,
    ),
    ExchangerSpec: _TUBES | _by_key(
        shell_id=(50 * _MM, 4), pitch=(7 * _MM, 250 * _MM), shell_wall=(1.5 * _MM, 150 * _MM),
        tube_fouling__shell_fouling=(2e-6, 0.005),
    ),
    Deaerator: _by_key(
        pressure=(0.05 * _BAR, 20 * _BAR), makeup_temperature=_celsius(1, 150), vent=_up_to(5),
        condensate_temperature=_celsius(10, 250), storage_time=(60, inf),
    ),
    SteamTurbine: _by_key(
        isentropic_efficiency=_MACHINE_EFFICIENCY, exhaust_pressure=(0.01 * _BAR, 100 * _BAR),
        max_wetness=_up_to(30),
    ),
    MechanicalSpec: _by_key(frequency_margin=(0.02, inf), max_downcomer_velocity=(0.2, 8)),
    DrumSpec: _by_key(hold_up_time=(15, inf), inside_diameter=(0.2, 5), length=(0.5, 40), height=(0.2, 50)),
    Economics: _MONEY | _by_key(
        carbon_price=(0.5e-3, 2), back_pressure_loss=(2e-4, 0.03), plant_efficiency=_CYCLE_EFFICIENCY,
        pump_efficiency__fan_efficiency=_MACHINE_EFFICIENCY, upkeep=(1e-3, 0.2), tax_rate=(0.01, 0.7),
        fuel_escalation__power_escalation__carbon_escalation__upkeep_escalation=(-0.2, 0.2),
    ),
    SteamValue: _by_key(mass_price=(0.5e-3, 0.5)),
    Rates: _by_key(
        weld=(1, 5000), finning=(0.002, 50), motor=(100, 1e6),
        casing__lining__duct__insulation__slipstream_duct=(3, 10e3), freight__contingency=_up_to(100),
        erection=_up_to(300),
    ),
    Prices: _by_key(exchange=_EXCHANGE, location_factor=(0.2, 5), quotes=(50, 5e9)),
    Offer: _by_key(price=(5000, 5e9), adjustments=(-inf, 5e9)),
    Turbine: _by_key(
        efficiency=_CYCLE_EFFICIENCY, pressure_ratio=(1.5, 60), inlet_temperature=_celsius(500, 1800),
        compressor_efficiency__turbine_efficiency__generator_efficiency=(0.5, 1), pressure_loss=_up_to(25),
        max_effectiveness=(0.1, 1),
    ),
    AfterburnerLimits: _by_key(min_oxygen=_up_to(18)),
    StudyEconomics: _MONEY | _by_key(cooling_price=(0.02 / _MWH, 300 / _MWH)),
    StudyPrices: _by_key(
        turbine=(1e5, 5e8), recuperator__burner__boiler=(5000, 1e8), exchanger_fixed=(100, 1e7),
        exchanger_area=(1, 1e6), largest_exchanger=(5, 1e5), installation_factor=(1, 15), exchange=_EXCHANGE,
    ),
    Process: _by_key(dt_min=(0.5, 150)),
    # A process may be cryogenic, and of any size.
    Stream: _by_key(supply__target=_celsius(-200, 1700), duty=(10, 3e9), dt_contribution=(0.05, 150)),
    Utility: _by_key(supply__target=_celsius(-200, 2200), dt_contribution=(0.05, 150)),
}  # fmt: skip


class _Input(NamedTuple):
    path: str
    value: float | Price
    kind: Kind
    usual: Range


def unusual_inputs(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each input that lies outside its usual range."""
    return _criteria(plant.given, "", plant.given.prices.exchange, plant.points.varied)


def unusual_input_warnings(table: Table, exchange: Mapping[str, float], path: str = "") -> tuple[Check, ...]:
    """The warnings for a table that is not part of a case. `exchange` is what one US dollar buys."""
    return tuple(check for criterion in _criteria(table, path, exchange, {}) if (check := criterion.at(0)))


def _criteria(
    table: Table, start: str, exchange: Mapping[str, float], varied: Mapping[str, Array]
) -> Iterator[Criterion]:
    if isinstance(gas := getattr(table, "gas", None), GasSpec):
        yield from _looks_dry(gas, varied)
    rates = {**exchange, **_AT_PAR}
    for path, given, kind, (low, high) in _inputs(table, start, every=bool(varied)):
        value: Values
        if isinstance(given, Price):
            if given.currency not in rates:
                continue
            value, currency = given.amount, f"{given.currency} "
            low, high = low * rates[given.currency], high * rates[given.currency]
        else:
            value, currency = varied.get(path, given), ""
        # Zero is the same in any unit, and so is meant.
        is_low = (value < low - _ROUNDING * abs(low)) & (value != 0)
        is_unusual = is_low | (value > high + _ROUNDING * abs(high))
        if is_unusual is not False and np.any(is_unusual):
            yield _warning(path, value, np.where(is_low, low, high), is_unusual, kind, currency)


def _looks_dry(gas: GasSpec, varied: Mapping[str, Array]) -> Iterator[Criterion]:
    """An analyser dries its sample, and nearly every fuel that makes CO₂ makes water too."""
    if gas.composition is None or gas.moisture is not None:
        return
    carbon_dioxide, water = (
        varied.get(f"gas.composition.{name}", gas.composition.get(name, 0.0)) for name in ("CO2", "H2O")
    )
    looks_dry = np.logical_and(np.greater(carbon_dioxide, _MOST_CO2_IN_AIR), np.equal(water, 0))
    if looks_dry.any():
        yield Criterion(
            code="unusual_input",
            kind=Kind.FRACTION,
            value=water,
            limit=np.nan,
            breached=looks_dry,
            applies=looks_dry,
            finding=Phrase(
                "<The gas analysis|gas.composition> has CO2 and no water, so it looks like a dry analysis. "
                "Taken as it stands, the gas has no water or acid dew point, and the cold end is not "
                "checked."
            ),
            remedy=Phrase('Give its water by volume<| as gas.moisture>, or "0 %" if the gas truly has none.'),
        )


def _warning(path: str, value: Values, limit: Array, is_unusual: Any, kind: Kind, currency: str) -> Criterion:
    def finding(index: int) -> Phrase:
        found, bound = number_at(value, index), number_at(limit, index)
        return Phrase(
            "<The {name}|{path}> is {found}, far from practice: it is seldom {side} {bound}.",
            name=input_name(path),
            path=path,
            found=_unrounded(found, kind, currency),
            side="below" if found < bound else "above",
            bound=_unrounded(bound, kind, currency),
        )

    return Criterion(
        code="unusual_input",
        kind=kind,
        value=value,
        limit=limit,
        breached=is_unusual,
        applies=is_unusual,
        finding=finding,
        remedy=Phrase("Check its unit and its decimal mark."),
    )


def _unrounded(value: float, kind: Kind, currency: str) -> Phrase:
    # Rounded as a result is, a fin of 0.001 mm would read as 0 mm.
    return Unrounded("{currency}{amount}", currency=currency, amount=Measure(value, kind))


@cached_by_identity
def _is_usual(table: Table) -> bool:
    """Whether all is plainly within range. A price may not be, as its range follows the exchange rate."""
    return all(
        not isinstance(value, Price) and (value == 0 or low <= value <= high)
        for _, value, _, (low, high) in _inputs(table, "", every=False)
    )


def _inputs(table: Table, start: str, *, every: bool) -> Iterator[_Input]:
    """Those that have a usual range. Unless `every` is wanted, usual inner tables are passed over."""

    def inside(inner: Table, path: str) -> Iterable[_Input]:
        return _inputs(inner, path, every=every) if every or not _is_usual(inner) else ()

    ranges = _ranges(type(table))
    if isinstance(table, Circuit) and table.liquid:  # it may well come below 0 °C, and has its own range
        ranges = {key: each for key, each in ranges.items() if key != "inlet_temperature"}
    if isinstance(table, Shop):  # the built-in rules need no review
        ranges = {key: ranges[key] for key in table.model_fields_set & ranges.keys()}
    for key, value in vars(table).items():
        if value is None or key in _SKIPPED:
            continue
        path = f"{start}.{key}" if start else key
        if isinstance(value, Table):
            yield from inside(value, path)
        elif isinstance(value, tuple):
            for number, entry in enumerate(value, start=1):
                if isinstance(entry, Table):
                    yield from inside(entry, f"{path}.{getattr(entry, 'name', '') or number}")
                elif key in ranges and isinstance(entry, tuple):  # a temperature, and the value there
                    yield _Input(f"{path}.{number}", entry[-1], *ranges[key])
                elif key in ranges and isinstance(entry, float):
                    yield _Input(path, entry, *ranges[key])
        elif isinstance(value, dict):
            for name, entry in value.items():
                if isinstance(entry, Table):
                    yield from inside(entry, f"{path}.{name}")
                elif key in ranges:
                    yield _Input(f"{path}.{name}", entry, *ranges[key])
        elif key in ranges and not isinstance(value, str):
            yield _Input(path, value, *ranges[key])


def usual_range(table: type[Table], key: str) -> Range | None:
    """In SI, and for a price in US dollars. None for a key that has none."""
    found = _ranges(table).get(key)
    return found[1] if found else None


@cache
def _ranges(table: type[Table]) -> dict[str, tuple[Kind, Range]]:
    own = {key: span for base in reversed(table.__mro__) for key, span in BY_KEY.get(base, {}).items()}
    found = {}
    for key, field in table.model_fields.items():
        kind = [Kind.NUMBER, *_kinds((*field.metadata, field.annotation))][-1]
        if usual := own.get(key) or _BY_KIND.get(kind):
            found[key] = kind, usual
    return found


def _kinds(annotations: tuple[Any, ...]) -> Iterator[Kind]:
    for annotation in annotations:
        if isinstance(annotation, Kind):
            yield annotation
        else:
            yield from _kinds(get_args(annotation))


def correlation_range(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each bank against its correlations' ranges. The value is the number of them exceeded."""
    return (_correlation_range(section) for section in plant.rated)


def _correlation_range(section: RatedSection) -> Criterion:
    ranges = correlation_ranges(section)
    outside = [below(each.value, each.low) | above(each.value, each.high) for each in ranges]
    exceeded = (out.astype(float) for out in outside if np.count_nonzero(out))
    count = sum(exceeded, start=0.0 * section.transfer.gas_reynolds)
    laminar = _is_not_turbulent(section)
    name = "bare-tube" if section.bank.fin_type == "none" else choice_name(section.bank.method)

    def gas_finding(index: int) -> Phrase:
        excursions = [
            _out_of_range(each, index)
            for each, out in zip(ranges, outside, strict=True)
            if number_at(out, index)
        ]
        if not excursions:
            return Phrase("The bank is within the range of the {name} correlation.", name=name)
        fields = {f"excursion{place}": excursion for place, excursion in enumerate(excursions)}
        listed = "; ".join(f"{{{field}}}" for field in fields)
        return Phrase("The {name} correlation is extrapolated: " + listed + ".", name=name, **fields)

    gas_remedy = Phrase(
        "Allow a margin, or change the bank or its duct to bring it within range."
        if section.bank.fin_type == "none"
        else "Allow a margin, compare with another method, or bring the bank within range."
    )

    def laminar_finding(index: int) -> Phrase:
        tube = _laminar_finding(section, index)
        if not number_at(count, index):
            return tube
        return Phrase("{gas} {tube}", gas=gas_finding(index), tube=tube)

    faster = "Use fewer <streams|streams> or a smaller <tube diameter|tube_od>."
    laminar_remedy = either(np.greater(count, 0), Phrase("{gas} " + faster, gas=gas_remedy), Phrase(faster))
    return Criterion(
        code="correlation_range",
        section=section.spec.name,
        kind=Kind.NUMBER,
        value=count + laminar,
        limit=0.0,
        breached=np.greater(count, 0) | laminar,
        finding=either(laminar, laminar_finding, gas_finding),
        remedy=either(laminar, laminar_remedy, gas_remedy),
    )


def _is_not_turbulent(section: RatedSection) -> Mask:
    """Where the fluid flows in one phase, and is laminar or in transition."""
    flows = np.greater(section.result.fluid_flow, 0) & (not section.spec.boils)
    return np.logical_and(flows, below(section.transfer.tube_reynolds, _MIN_TURBULENT_REYNOLDS))


def _laminar_finding(section: RatedSection, index: int) -> Phrase:
    return Phrase(
        "The flow in the tubes is laminar or in transition (Reynolds number {reynolds}, below {minimum}); "
        "its coefficient {basis}.",
        basis="is uncertain, and leaves out buoyancy"
        if section.circuit.spec.liquid
        else "is that of developed flow, with no entry or buoyancy effect",
        reynolds=measure_at(section.transfer.tube_reynolds, index, Kind.NUMBER),
        minimum=Measure(_MIN_TURBULENT_REYNOLDS, Kind.NUMBER),
    )


def correlation_ranges(section: RatedSection) -> list[gas_side.Range]:
    """The gas-side correlation's ranges. They need only the viscosity, which Re gives back."""
    geometry = section.bank.geometry
    mass_flux = section.transfer.bank_gas_flow / geometry.free_area
    viscosity = mass_flux * section.bank.tube_od / section.transfer.gas_reynolds
    unread = np.array([np.nan])
    gas = GasState(specific_heat=unread, viscosity=viscosity, conductivity=unread, density=unread)
    return gas_side.ranges(section.bank.method, geometry, mass_flux, gas)


def _out_of_range(limits: gas_side.Range, index: int) -> Phrase:
    kind = _KINDS[limits.dimension]
    return Phrase(
        "the {quantity} is {value}, "
        + ("below {low}" if np.isinf(limits.high) else "outside {low} to {high}"),
        quantity=limits.quantity,
        value=measure_at(limits.value, index, kind),
        low=Measure(limits.low, kind),
        high=Measure(limits.high, kind),
    )


def own_specific_heat(plant: SolvedPlant) -> Iterator[Criterion]:
    """A warning that a rating does not use gas.specific_heat."""
    if plant.given.gas.specific_heat is not None and not plant.is_balance:
        yield Criterion(
            code="own_specific_heat",
            kind=Kind.SPECIFIC_HEAT,
            value=np.nan,
            limit=np.nan,
            breached=True,
            applies=True,
            finding=Phrase(
                "<The specific heat given|gas.specific_heat> is for <a heat balance|balance> only: this "
                "result and its targets use the enthalpy of the gas analysis."
            ),
            remedy=Phrase("Remove it, and <the heat balance|balance> will agree with them."),
        )
