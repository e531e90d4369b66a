"""The assumptions behind a result: the defaults and the methods that a job used."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, Literal, get_args

from correlations import (
    condensation,
    dew_points,
    fuel,
    fuel_gas,
    fuel_transport,
    gas_side,
    materials,
    pipes,
    radiation,
    shell_and_tube,
    tube_side,
    turbines,
    ua_scaling,
    wet_gas,
)
from correlations.caching import cached_by_identity
from sizing.case.case import CaseModel
from sizing.case.catalyst import DROP_SOURCE
from sizing.case.firing_duct import FiringDuct
from sizing.case.hardware import Bank, bank_defaults
from sizing.case.operating_cases import operating_cases
from sizing.case.plant import BankSpec, Section
from sizing.case.shop import Shop
from sizing.case.source import Source
from sizing.case.splits import open_splits
from sizing.case.table import Table
from sizing.case.water_loop import Consumer
from sizing.checks import limits
from sizing.checks.steam_turbine import USUAL_WETNESS
from sizing.checks.thermal import SUGGESTION_SOURCE
from sizing.input_names import key_names, remark_on, the_choice
from sizing.jobs.source import source_defaults, source_methods
from sizing.mechanical.design_conditions import (
    DESIGN_PRESSURE_FACTOR,
    MIN_OIL_DESIGN_PRESSURE,
    given_design_pressure,
    holds_feedwater,
)
from sizing.mechanical.walls import wall_rule
from sizing.plant import deaerator, sliding_pressure, steam_turbine
from sizing.plant.gas_side import gives_sulphur
from sizing.plant.points import Points
from sizing.results.checks import Default, MethodUsed
from sizing.results.plant import Performance, SectionResult
from sizing.results.water_loop import ConsumerResult
from sizing.units import Kind, Measure, Phrase
from sizing.water_loop.demand import USUAL_WATER_PRESSURE

_EXCHANGER_DEFAULTS = ("layout", "tube_material", "corrosion_allowance", "tube_fouling", "shell_fouling")

Job = Literal["balance", "rate", "size"]
# A key, the circuit or section that left it out, and the value that it took.
_Use = tuple[str, str, Phrase]

_LOOP_DEFAULTS = (
    "max_velocity",
    "insulation_conductivity",
    "fittings",
    "valve_pressure_drop",
    "fan_efficiency",
)
_CHOSEN_BY_SIZE = ("tube_material", "fin_material", "streams")


def defaults_used(case: CaseModel, performance: Performance[float], job: Job) -> tuple[Default, ...]:
    """`case` is as the user gave it, before any hardware was chosen."""
    sections = list(zip(case.tube_sections, performance.sections, strict=True))
    section_uses = (use for pair in sections for use in _section_uses(case, *pair))
    bank_uses = (
        use
        for spec, result in sections
        if result.bank
        for use in _bank_uses(spec, result.bank, case.bank_spec(spec), bank_defaults(case, spec))
    )
    return (
        *_plant_defaults(case, job, hardware=performance.summary.area is not None),
        *_catalyst_defaults(case, performance, job),
        *_shop_defaults(case.shop, hardware=performance.summary.area is not None),
        *_grouped("circuit.{}", _circuit_uses(case, performance), len(case.circuit)),
        *_grouped("section.{}", section_uses, len(sections)),
        *_grouped(
            "section.{}.bank",
            (use for use in bank_uses if job != "size" or use[0] not in _CHOSEN_BY_SIZE),
            len(sections),
            shared_table="bank",
        ),
    )


def _shop_defaults(shop: Shop, *, hardware: bool) -> Iterator[Default]:
    """One line for all the rules, which are too many to list."""
    if not hardware:
        return
    if not (own := shop.model_fields_set - {"rules"}):
        yield Default("shop.rules", Phrase("the built-in rules, mostly assumed"))
    elif len(left := [key for key in Shop.model_fields if key not in own and key != "rules"]) > len(own):
        yield Default("shop.*", Phrase("the built-in rules, but for {own}", own=key_names(sorted(own))))
    elif left:
        yield Default("shop.*", Phrase("the built-in rules for {left}", left=key_names(left)))


def _catalyst_defaults(case: CaseModel, performance: Performance[float], job: Job) -> Iterator[Default]:
    for each in case.catalysts:
        for key, kind in (
            ("min_temperature", Kind.TEMPERATURE),
            ("max_temperature", Kind.TEMPERATURE),
            ("gas_pressure_drop", Kind.GAS_PRESSURE_DROP),
            ("cavity_length", Kind.LENGTH),
        ):
            if getattr(each, key) is None:
                value = Measure(getattr(each.usual, key), kind)
                words = Phrase("{value}, assumed: ask the catalyst's supplier", value=value)
                yield Default(f"section.{each.name}.{key}", words)
    if job != "rate" or performance.sections[0].scaling is not None:
        for split in open_splits(case):
            names = " and ".join(f'"{each.name}"' for each in split.catalysts)
            gas = next(each.gas_out for each in performance.sections if each.name == split.evaporator.name)
            placed = "{value}, which centres the cases in the window of {names}"
            yield Default(split.path, Phrase(placed, value=Measure(gas, Kind.TEMPERATURE), names=names))


def _plant_defaults(case: CaseModel, job: Job, *, hardware: bool) -> Iterator[Default]:
    used = {
        "site.ambient_temperature": True,
        "site.ambient_pressure": True,
        "gas.basis": True,
        "gas.heat_loss": True,
        "gas.so3_conversion": gives_sulphur(case),
        "gas.acid_dew_point_method": gives_sulphur(case),
        "gas.dew_point_margin": True,
        "gas.specific_heat.at": job == "balance" and case.gas.specific_heat is not None,
        "gas.other_pressure_drop": hardware,
        "shop.design_temperature_margin": hardware,
        "design.area_margin": job == "size",
        "design.max_gas_velocity": hardware,
        **{
            f"design.{limits.fluid_velocity_key(case, each)}": hardware
            for each in case.tube_sections
            if each.heats_liquid
        },
        "design.max_steam_velocity": hardware and any(each.superheats for each in case.tube_sections),
    }
    if case.loop is not None:
        used |= dict.fromkeys((f"loop.{key}" for key in _LOOP_DEFAULTS), True)
    if case.consumer is not None and (job == "size" or (job == "rate" and case.consumer.exchanger.tubes)):
        used |= dict.fromkeys((f"consumer.exchanger.{key}" for key in _EXCHANGER_DEFAULTS), True)
    if case.deaerator is not None:
        used |= dict.fromkeys((f"deaerator.{key}" for key in ("makeup", "vent", "storage_time")), True)
    for path in filter(used.get, used):
        table, _, key = path.rpartition(".")
        if key not in case.value(table).model_fields_set:
            yield Default(path, _written(case.value(table), key))
    yield from source_defaults(case)
    yield from _consumer_defaults(case.consumer)
    if not gives_sulphur(case):
        yield Default("gas.so2", Phrase("no sulphur given, so the acid dew point was not checked"))
    if case.burner is not None and "fuel" not in case.burner.model_fields_set:
        yield Default("burner.fuel", Phrase("methane"))
    if hardware:
        yield from _firing_defaults(case)
    if case.deaerator is not None and case.deaerator.steam_from is None:
        yield Default("deaerator.steam_from", Phrase("the lowest drum that can supply it"))
    if case.steam_turbine is not None and case.steam_turbine.max_wetness is None:
        wetness = Measure(USUAL_WETNESS, Kind.FRACTION)
        yield Default("steam_turbine.max_wetness", Phrase("a warning above {usual}", usual=wetness))
    if hardware and case.gas.max_pressure_drop is None:
        usual = Measure(limits.usual_gas_pressure_drop(case), Kind.GAS_PRESSURE_DROP)
        yield Default("gas.max_pressure_drop", Phrase("a warning above {usual}", usual=usual))


def notes_on_firing_duct(case: CaseModel) -> Iterator[str]:
    if (place := case.burner_place) is None:
        return
    if not case.burner and not any(each.case.burner for each in operating_cases(case)):
        note = Phrase(
            "nothing is fired here, and only its empty duct is counted.<| To fire, give burner.heat_input, "
            "burner.outlet_temperature or burner.steam_flow.>"
        )
        yield remark_on(f"section.{case.section[place].name}", note)


def _firing_defaults(case: CaseModel) -> Iterator[Default]:
    if case.burner is not None and case.burner.max_heat_flux is None:
        usual = Measure(limits.USUAL_HEAT_FLUX, Kind.HEAT_FLUX)
        yield Default("burner.max_heat_flux", Phrase("a warning above {usual}, assumed", usual=usual))
    for duct in (each for each in case.section if isinstance(each, FiringDuct)):
        if duct.cavity_length is None:
            length = Phrase("{length}, assumed", length=Measure(duct.casing_length, Kind.LENGTH))
            yield Default(f"section.{duct.name}.cavity_length", length)
        if "gas_pressure_drop" not in duct.model_fields_set:
            yield Default(f"section.{duct.name}.gas_pressure_drop", _written(duct, "gas_pressure_drop"))


def _circuit_uses(case: CaseModel, performance: Performance[float]) -> Iterator[_Use]:
    for circuit in case.circuit:
        results = [result for result in performance.sections if result.circuit == circuit.name]
        drum = case.has_drum(circuit.name)
        wall = next((result.wall for result in results if result.wall), None)
        used = {"blowdown": drum, "drum_extraction": drum, "circulation_ratio": drum and wall is not None}
        for key in filter(used.get, used):
            if key not in circuit.model_fields_set:
                yield key, circuit.name, _written(circuit, key)
        if circuit.sliding_pressure and circuit.min_pressure is None:
            floor = Measure(sliding_pressure.floor_pressure(Points(case), circuit).item(), Kind.PRESSURE)
            yield "min_pressure", circuit.name, Phrase("{floor}, assumed", floor=floor)
        by_default = [
            result.wall
            for spec, result in zip(case.sections_in(circuit.name), results, strict=True)
            if result.wall and given_design_pressure(case, spec) is None and not holds_feedwater(case, spec)
        ]
        if by_default:
            value = Phrase(
                "{pressure}, {factor} × the highest gauge pressure",
                pressure=Measure(by_default[0].design_pressure, Kind.GAUGE_PRESSURE),
                factor=Measure(DESIGN_PRESSURE_FACTOR, Kind.NUMBER),
            )
            if circuit.liquid and by_default[0].design_pressure == MIN_OIL_DESIGN_PRESSURE:
                value = Phrase("{pressure}, the least assumed for an oil", pressure=value.fields["pressure"])
            yield "design_pressure", circuit.name, value
        if circuit.liquid and not wall:
            yield "max_film_temperature", circuit.name, Phrase("not checked, since there are no banks")
        if wall and circuit.liquid and circuit.max_film_temperature is None:
            film = limits.max_film_temperature(circuit, circuit.liquid)
            limit = Measure(film.temperature, Kind.TEMPERATURE)
            yield (
                "max_film_temperature",
                circuit.name,
                Phrase("{limit} ({source})", limit=limit, source=film.source),
            )


def _section_uses(case: CaseModel, section: Section, result: SectionResult[float]) -> Iterator[_Use]:
    if result.wall and holds_feedwater(case, section) and given_design_pressure(case, section) is None:
        shut_off = Phrase(
            "{pressure}, the feed pump's shut-off at {factor} × the highest gauge pressure",
            pressure=Measure(result.wall.design_pressure, Kind.GAUGE_PRESSURE),
            factor=Measure(case.shop.feed_pump_shut_off, Kind.NUMBER),
        )
        yield "design_pressure", section.name, shut_off
    if section.boils:
        return
    if result.bank is None and section.fluid_pressure_drop is None:
        yield "fluid_pressure_drop", section.name, Phrase("{zero}", zero=Measure(0, Kind.FLUID_PRESSURE_DROP))
    if result.bank is not None and section.max_fluid_pressure_drop is None:
        share = Measure(limits.USUAL_STEAM_PRESSURE_DROP_SHARE, Kind.FRACTION)
        drop = Measure(limits.USUAL_WATER_PRESSURE_DROP, Kind.FLUID_PRESSURE_DROP)
        limit = "{share} of the pressure" if section.superheats else "{drop}"
        usual = Phrase("a warning above " + limit, share=share, drop=drop)
        yield "max_fluid_pressure_drop", section.name, usual


@cached_by_identity
def _bank_uses(section: Section, bank: Bank, given: BankSpec, defaults: BankSpec) -> tuple[_Use, ...]:
    uses = []
    for key, default in vars(defaults).items():
        unread = key == "method" and bank.fin_type == "none"
        if (
            default is not None
            and getattr(given, key) is None
            and getattr(bank, key) == default
            and not unread
        ):
            uses.append((key, section.name, _written(defaults, key)))
    if given.streams is None and not section.boils:
        words = Phrase("{streams}, one for each tube of a row", streams=bank.streams)
        uses.append(("streams", section.name, words))
    return tuple(uses)


def _grouped(table: str, uses: Iterable[_Use], count: int, shared_table: str = "") -> Iterator[Default]:
    """One line for the entries that share a default. It names them, unless they are all `count` of them."""
    groups: dict[str, list[tuple[Phrase, list[str]]]] = {}
    for key, name, value in uses:
        values = groups.setdefault(key, [])
        # Words are compared by writing them out, which most need not be.
        same = (
            names
            for other, names in values
            if other.template == value.template and (other.fields == value.fields or other == value)
        )
        if (names := next(same, None)) is None:
            values.append((value, [name]))
        else:
            names.append(name)
    for key, values in groups.items():
        for value, names in values:
            path = f"{shared_table or table.format('*')}.{key}"
            if len(names) == 1:
                yield Default(f"{table.format(names[0])}.{key}", value)
            elif len(names) == count:
                yield Default(path, value)
            else:
                yield Default(path, Phrase("{value} ({names})", value=value, names=", ".join(names)))


@cached_by_identity
def _written(table: Table, key: str) -> Phrase:
    value, kind = getattr(table, key), _kind_of(type(table), key)
    return Phrase("{value}", value=Measure(value, kind)) if kind else the_choice(str(value))


@cache
def _kind_of(table: type[Table], key: str) -> Kind | None:
    field = table.model_fields[key]
    return _kind_among([*field.metadata, field.annotation])


def _kind_among(marks: Sequence[Any]) -> Kind | None:
    """An optional key has its kind inside its annotation, not among its metadata."""
    kinds = (mark if isinstance(mark, Kind) else _kind_among(get_args(mark)) for mark in marks)
    return next(filter(None, kinds), None)


def methods_used(case: CaseModel, performance: Performance[float], job: Job) -> tuple[MethodUsed, ...]:
    liquids = dict.fromkeys(circuit.liquid for circuit in case.circuit if circuit.liquid)
    methods = [
        *[MethodUsed("Water and steam" if case.has_steam else "Water", "IAPWS-IF97, tabulated from CoolProp")]
        * case.holds_water,
        *(MethodUsed(f"Properties of {liquid.description}", liquid.source) for liquid in liquids),
        MethodUsed("Flue gas", "Ideal mixture of CoolProp's pure gases"),
    ]
    methods += source_methods(case.source)
    methods.append(MethodUsed("Water dew point", dew_points.WATER_SOURCE))
    if job == "balance" and performance.summary.condensate > 0:
        methods.append(MethodUsed("Latent heat", wet_gas.SOURCE))
    if performance.gas.acid_dew_point is not None:
        has_okkes = performance.gas.acid_dew_point_okkes is not None
        method = case.gas.acid_dew_point_method if has_okkes else "verhoff-banchero"
        methods.append(MethodUsed("Acid dew point, as checked", dew_points.ACID_SOURCES[method]))
    if case.source is not None and case.source.has_curves:
        methods += _machine_methods(case.source)
    if case.shop.rules and performance.summary.area is not None:
        methods.append(MethodUsed("Shop rules", f"Your own, from {case.shop.rules}"))
    if case.burner is not None:
        methods.append(MethodUsed("Duct burner", fuel.SOURCE))
    if case.catalysts:
        methods.append(MethodUsed("Catalyst's pressure drop off design", DROP_SOURCE))
    if case.loop is not None:
        methods.append(
            MethodUsed("Loop pipe", f"{pipes.SIZES_SOURCE}; losses at fittings and surface assumed")
        )
    methods += [MethodUsed(*each) for each in _consumer_methods(performance.consumer).items()]
    if sliding_pressure.slides(case):
        methods.append(MethodUsed("Sliding pressure", sliding_pressure.SOURCE))
    if case.deaerator is not None:
        methods.append(MethodUsed("Deaerator", deaerator.SOURCE))
    if case.steam_turbine is not None:
        methods.append(MethodUsed("Steam turbine", steam_turbine.SOURCE))
    if job == "balance" and case.gas.specific_heat is not None:
        methods.append(MethodUsed("Heat given up by the gas", "The case's own specific heat"))
    if job != "rate" and any(section.boils for section in case.tube_sections):
        methods.append(MethodUsed("Heat balance; suggested pinch and approach", SUGGESTION_SOURCE))
    if performance.sections[0].scaling is not None:
        methods.append(MethodUsed("Surfaces, with no banks", ua_scaling.SOURCE))
    elif job != "balance":
        methods += _bank_methods(case, performance.sections)
    return tuple(methods)


def _machine_methods(source: Source) -> Iterator[MethodUsed]:
    machine, rating = source.machine.capitalize(), source.rating
    if source.runs is not None:
        yield MethodUsed(f"{machine}'s runs", f"{source.credit}, interpolated linearly")
    elif rating is not None:
        yield MethodUsed(f"{machine}, {rating.name}", source.credit or "")
    if source.machine == "turbine" and (source.runs is None or source.runs.is_one_line):
        yield MethodUsed(
            "Turbine's curves, for what its runs lack" if source.runs else "Turbine's curves",
            turbines.CURVES_SOURCE,
        )


def _bank_methods(case: CaseModel, sections: Sequence[SectionResult[float]]) -> Iterator[MethodUsed]:
    banks = {section.name: section.bank for section in sections if section.bank}
    finned = {name: bank for name, bank in banks.items() if bank.fin_type != "none"}
    yield from _by_source(
        "Gas side", {name: gas_side.source(b.method, b.fin_type) for name, b in banks.items()}
    )
    yield from _by_source("Fin efficiency", {name: _fin_source(bank) for name, bank in finned.items()})
    yield MethodUsed("Gas radiation", radiation.SOURCE)
    if any(section.bank and section.condensate for section in sections):
        yield MethodUsed("Condensing on tubes", condensation.SOURCE)
    if case.holds_water:
        yield MethodUsed("Tube side, one phase", tube_side.SINGLE_PHASE_SOURCE)
    if any(circuit.liquid for circuit in case.circuit):
        yield MethodUsed("Tube side, oil or glycol", tube_side.LIQUID_SOURCE)
    yield MethodUsed("Tube-side friction", tube_side.FRICTION_SOURCE)
    if any(section.boils or (section.outlet_quality or 0) > 0 for section in sections):
        yield MethodUsed("Boiling", tube_side.BOILING_SOURCE)
        yield MethodUsed("Two-phase friction", tube_side.TWO_PHASE_FRICTION_SOURCE)
    if any(section.dirt for section in sections):
        yield MethodUsed("Dirt factor", "Kern, Process Heat Transfer (1950), second-hand")
    rule, caveat = wall_rule(case), "a screening check, not a code calculation"
    yield from _by_source(
        "Tube wall", {name: f"{rule.tube_clause(bank.tube_od)}: {caveat}" for name, bank in banks.items()}
    )
    own_metal = all(case.bank_spec(section).allowable_stress for section in case.tube_sections) and all(
        bank.tube_conductivity and (bank.fin_conductivity or name not in finned)
        for name, bank in banks.items()
    )
    if not own_metal:
        yield MethodUsed("Stress and conductivity of metals", materials.SOURCE)
    yield MethodUsed("Limits on metal temperature, velocity and pressure drop", "Usual practice, unconfirmed")


def _fin_source(bank: Bank) -> str:
    return (
        "ESCOA (1979), second-hand"
        if bank.method.startswith("escoa")
        else "Annular fin, exact (Bessel functions)"
    )


def _by_source(topic: str, sources: dict[str, str]) -> Iterator[MethodUsed]:
    """One line for each source. Where there are several, each names its sections."""
    distinct = dict.fromkeys(sources.values())
    for source in distinct:
        names = ", ".join(name for name in sources if sources[name] == source)
        yield MethodUsed(topic if len(distinct) == 1 else f"{topic} ({names})", source)


def _consumer_methods(result: ConsumerResult[float] | None) -> dict[str, str]:
    """Sources by topic."""
    if result is None:
        return {}
    methods = {"Fuel gas": fuel_gas.SOURCE} if result.kind == "fuel_gas" else {}
    if result.exchanger is None:
        return methods
    if result.kind == "fuel_gas":
        methods["Viscosity and conductivity of fuel gas"] = fuel_transport.SOURCE
    return methods | {
        "Consumer's exchanger": shell_and_tube.SOURCE,
        "Consumer's exchanger, in the tubes": "The lower of Kern and Gnielinski (1976); Churchill's friction",
        "Consumer's exchanger, tube count": shell_and_tube.TUBE_COUNT_SOURCE,
        "Consumer's exchanger, walls": shell_and_tube.WALL_SOURCE,
    }


def _consumer_defaults(spec: Consumer | None) -> Iterator[Default]:
    if spec is None:
        return
    if spec.kind == "fuel_gas" and "composition" not in spec.model_fields_set:
        yield Default("consumer.composition", Phrase("methane"))
    if spec.inlet_pressure is None:
        yield Default(
            "consumer.inlet_pressure", Phrase("{usual}", usual=Measure(USUAL_WATER_PRESSURE, Kind.PRESSURE))
        )
