"""Thermal checks: steaming, dry-out, stack temperature, pinch, approach, and a rating against its targets."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from correlations.arrays import Array, Mask, Values
from sizing.case.hardware import missing_bank_keys
from sizing.case.plant import Circuit, Section
from sizing.checks.criterion import (
    Criterion,
    RatedSection,
    SolvedCircuit,
    SolvedPlant,
    Wording,
    above,
    below,
    either,
    measure_at,
    number_at,
    or_nan,
)
from sizing.checks.limits import STEAM_FLOW_WINDOW, STEAM_TEMPERATURE_WINDOW
from sizing.input_names import cause_of
from sizing.results.plant import DirtFactor, Performance, SectionResult
from sizing.units import RANKINE, Kind, Phrase

SUGGESTION_SOURCE = "Ganapathy, Understanding HRSG temperature profiles"

# Ganapathy's table, in °F: the edges of its two bands of gas inlet temperature, and each band's range.
_GAS_BANDS = tuple(Kind.TEMPERATURE.us.to_si(edge) for edge in (700.0, 1200.0, 1800.0))
_SUGGESTED = {
    "bare": ((80, 130), (130, 150)),
    "finned": ((10, 30), (30, 60)),
    "approach": ((10, 40), (40, 70)),
}
# An approach of exactly zero leaves a quality of rounding error.
_QUALITY_ROUNDING = 1e-9
# In K: a pinch that comes back from the property tables is not quite the one that was typed.
_SUGGESTION_ROUNDING = 0.01
# Assumed. The quality at which a wall really dries depends on pressure, mass flux and heat flux.
_MAX_EXIT_QUALITY = 0.25

# As a share of 1/U. Targets typed to five or six figures from a rating of the same bank must pass.
_DIRT_ROUNDING = 1e-4
_SURFACE_KEYS = ("rows", "tube_length", "tubes_per_row", "fin_type", "fin_height", "fin_density")


def economizer_steaming(plant: SolvedPlant) -> Iterator[Criterion]:
    """Steam quality at each economizer's outlet, for a fluid that can boil."""
    for result in plant.performance.sections:
        circuit = plant.circuits[result.circuit]
        if result.heats_liquid and circuit.spec.tube_fluid.boils:
            yield _steaming(result, circuit, plant.is_given_hardware)


def _steaming(result: SectionResult[Array], circuit: SolvedCircuit, is_built: bool) -> Criterion:
    quality = np.maximum(or_nan(result.outlet_quality), 0.0)
    steams = np.greater(quality, _QUALITY_ROUNDING)

    def subcooled(index: int) -> Phrase:
        approach = measure_at(or_nan(result.approach), index, Kind.TEMPERATURE_DIFFERENCE)
        return Phrase("The water leaves {approach} below saturation.", approach=approach)

    return Criterion(
        code="economizer_steaming",
        subject="" if circuit.has_drum else "boiling",
        section=result.name,
        kind=Kind.FRACTION,
        value=quality,
        limit=0.0,
        breached=steams,
        # A drum separates the steam; a water circuit has nowhere to put it.
        fatal=not circuit.has_drum,
        applies=~np.isnan(quality) & np.logical_not(circuit.result.dry),
        finding=either(steams, Phrase("The water boils: {value} of it leaves as vapour."), subcooled),
        remedy=Phrase(
            "Design for a larger approach (less economizer surface), or feed colder water."
            if circuit.has_drum
            else "Raise <the circuit's pressure|circuit.{name}.pressure> or its flow, or take out surface.",
            name=circuit.spec.name,
        ),
        # A built bank's approach is a result.
        inputs=(f"circuit.{circuit.spec.name}.inlet_temperature", "rows") if is_built else (),
    )


def subcooled_boiling(plant: SolvedPlant) -> Iterator[Criterion]:
    """The hottest wetted wall of a liquid heater against saturation, for a fluid that can boil."""
    for section in plant.rated:
        if section.circuit.is_liquid and section.circuit.spec.tube_fluid.boils:
            yield _subcooled_boiling(section)


def _subcooled_boiling(section: RatedSection) -> Criterion:
    wall = section.transfer.max_wetted_temperature
    boiling = section.circuit.spec.tube_fluid.at(section.result.fluid_pressure).boiling_point
    hot = above(wall, boiling)
    found = "The hottest wetted wall is at {value}, and the water boils at {limit}"
    return Criterion(
        code="subcooled_boiling",
        section=section.spec.name,
        kind=Kind.TEMPERATURE,
        value=wall,
        limit=boiling,
        breached=hot,
        # Where the bulk boils too, economizer_steaming says so.
        applies=~np.isnan(wall) & np.less_equal(or_nan(section.result.outlet_quality), _QUALITY_ROUNDING),
        finding=either(
            hot, Phrase(found + ": bubbles may form on the wall, which is not modelled."), Phrase(found + ".")
        ),
        remedy=Phrase(
            "Raise the circuit's pressure, speed the water up with fewer streams, or use fewer or lower fins."
        ),
    )


def circulation(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each evaporator's own exit quality against dry-out."""
    for section in plant.rated:
        if section.spec.boils:
            quality, circuit = or_nan(section.transfer.exit_quality), section.circuit
            words = "The exit steam quality is {value}; the tube walls are assumed wet up to {limit}."
            if sum(each.boils for each in circuit.sections) > 1:
                words += " The drum's circulation is taken as shared evenly by tube"
                is_pumped = circuit.spec.drum.circulation == "pumped"
                words += "." if is_pumped else "; buoyancy gives the most heated bank more than that."
            yield Criterion(
                code="circulation",
                section=section.spec.name,
                kind=Kind.FRACTION,
                value=quality,
                limit=_MAX_EXIT_QUALITY,
                breached=above(quality, _MAX_EXIT_QUALITY),
                applies=np.logical_not(section.circuit.result.dry),
                finding=Phrase(words),
                remedy=_more_circulation(section.circuit.spec, quality),
            )


def _more_circulation(circuit: Circuit, quality: Values) -> Wording:
    def words(index: int) -> Phrase:
        ratio = circuit.circulation_ratio * number_at(quality, index) / _MAX_EXIT_QUALITY
        return Phrase(
            "Dry-out is not modelled, so the duty may read high and the metal cool. "
            "Raise <the circulation ratio|circuit.{name}.circulation_ratio> to {ratio} or more.",
            name=circuit.name,
            ratio=f"{np.ceil(10 * ratio - 1e-6) / 10:g}",
        )

    return words


def dry_circuit(plant: SolvedPlant) -> Iterator[Criterion]:
    """Whether each drum makes steam."""
    for name, circuit in plant.circuits.items():
        if circuit.has_drum and not plant.is_balance:
            dry = np.not_equal(circuit.result.dry, 0)
            yield Criterion(
                code="dry_circuit",
                kind=Kind.MASS_FLOW,
                value=or_nan(circuit.result.drum_steam_flow),
                limit=0.0,
                breached=dry,
                fatal=plant.sized,
                finding=either(
                    dry,
                    Phrase("Circuit {name} is dry: its drum makes no steam.", name=name),
                    Phrase("The drum of circuit {name} makes {value} of steam.", name=name),
                ),
                remedy=Phrase(
                    "Lower <the pressure of circuit {name}|circuit.{name}.pressure>, or bring hotter gas to "
                    "its evaporator.",
                    name=name,
                ),
            )


def stack_temperature(plant: SolvedPlant) -> Iterator[Criterion]:
    """The stack temperature against the user's minimum."""
    if (limit := plant.case.gas.min_stack_temperature) is not None:
        stack = plant.performance.summary.stack_temperature
        yield Criterion(
            code="stack_temperature",
            kind=Kind.TEMPERATURE,
            value=stack,
            limit=limit,
            breached=below(stack, limit),
            fatal=True,
            finding=Phrase("The stack temperature is {value}; the minimum is {limit}."),
            remedy=Phrase(
                "Recover less heat (warmer feedwater, or a larger pinch or approach and so less surface), "
                "or lower <the minimum stack temperature|gas.min_stack_temperature>."
                if plant.case.holds_water
                else (
                    "Recover less heat (a warmer inlet, less surface), or lower <the minimum stack "
                    "temperature|gas.min_stack_temperature>."
                )
            ),
        )


def suggested_pinch(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each design pinch against Ganapathy's range, for gas at 700 to 1,800 °F."""
    for section, result, gas in _at_drums(plant, lambda each: each.boils, -1):
        surface = "bare" if plant.case.bank_spec(section).fin_type == "none" else "finned"
        yield _suggested("pinch", surface, section, or_nan(result.pinch), gas)


def suggested_approach(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each design approach against Ganapathy's range, for gas at 700 to 1,800 °F."""
    for section, result, gas in _at_drums(plant, lambda each: each.heats_liquid, 0):
        yield _suggested("approach", "approach", section, or_nan(result.approach), gas)


def _at_drums(
    plant: SolvedPlant, chosen: Callable[[Section], bool], place: int
) -> Iterator[tuple[Section, SectionResult[Any], Values]]:
    """One chosen section for each drum, its result in the design balance, and the inlet or fired gas."""
    design: Performance[Any] | None = plant.performance if plant.is_balance else plant.targets
    if design is None or not (plant.is_balance or plant.sized):
        return
    results = {result.name: result for result in design.sections}
    fired = 0
    if (burner := design.burner) is not None and np.any(burner.heat_input):
        fired = burner.tube_sections_ahead
    for circuit in plant.circuits.values():
        sections = list(filter(chosen, circuit.sections))
        if circuit.has_drum and sections:
            yield sections[place], results[sections[place].name], design.sections[fired].gas_in


def _suggested(name: str, column: str, section: Section, value: Values, gas: Values) -> Criterion:
    coolest, middle, hottest = _GAS_BANDS
    hot = above(gas, middle)
    low, high = (
        np.where(hot, of_hot, of_cool) * RANKINE for of_cool, of_hot in zip(*_SUGGESTED[column], strict=True)
    )
    small = value < low - _SUGGESTION_ROUNDING

    def finding(index: int) -> Phrase:
        return Phrase(
            "The design {name} is {value}; Ganapathy suggests {low} to {high} for {tubes}gas at {gas}.",
            name=name,
            low=measure_at(low, index, Kind.TEMPERATURE_DIFFERENCE),
            high=measure_at(high, index, Kind.TEMPERATURE_DIFFERENCE),
            tubes=f"{column} tubes and " if name == "pinch" else "",
            gas=measure_at(gas, index, Kind.TEMPERATURE),
        )

    def remedy(index: int) -> Phrase:
        if not number_at(small, index):
            return Phrase("A smaller one would recover more heat.")
        gain = "needs much less surface" if name == "pinch" else "guards against steaming at part load"
        return Phrase("A larger one {gain}.", gain=gain)

    return Criterion(
        code=f"suggested_{name}",
        section=section.name,
        kind=Kind.TEMPERATURE_DIFFERENCE,
        value=value,
        limit=np.where(small, low, high),
        breached=small | (value > high + _SUGGESTION_ROUNDING),
        applies=~(below(gas, coolest) | above(gas, hottest) | np.isnan(value)),
        finding=finding,
        remedy=remedy,
    )


class _Window(NamedTuple):
    """A result, its target, and the lowest and highest values that count as meeting it."""

    value: Array
    target: Values
    low: Values
    high: Values

    @property
    def missed(self) -> Mask:
        return below(self.value, self.low) | above(self.value, self.high)


_WindowFunction = Callable[[SolvedPlant, SolvedCircuit], _Window | None]


def targets_unchecked(plant: SolvedPlant) -> Iterator[Criterion]:
    """A warning that the thermal targets have no heat balance to check the rating against."""
    if plant.no_balance is not None:
        problem = plant.no_balance.problems[0]
        yield Criterion(
            code="targets_unchecked",
            kind=Kind.NUMBER,
            value=np.nan,
            limit=np.nan,
            breached=True,
            applies=True,
            finding=Phrase(
                "The rating stands, but its thermal targets have no heat balance here, so it is checked "
                "only against a flow or outlet temperature that the case states."
            ),
            remedy=Phrase("The cause is at {cause}", cause=cause_of(problem)),
            inputs=(problem.path or "section",),
        )


def steam_flow(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each drum circuit's steam flow against its target."""
    for circuit in plant.circuits.values():
        yield from _on_target("steam_flow", None, Kind.MASS_FLOW, "makes", plant, circuit, _flow_window)


def outlet_temperature(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each circuit's outlet temperature against its target."""
    for circuit in plant.circuits.values():
        last = circuit.sections[0].name
        yield from _on_target(
            "outlet_temperature", last, Kind.TEMPERATURE, "leaves at", plant, circuit, _temperature_window
        )


def dirt_factor(section: RatedSection) -> DirtFactor[Array] | None:
    """Kern's dirt factor in m²·K/W: 1/U_required − 1/U_clean, with U_required = Q/(A·F·LMTD) at the target.

    The one required is 1/U − 1/U_clean: both fouling resistances, as they act on the outside area.
    Boiling in an economizer bends its temperature curve and lowers the rated F. The target does not boil,
    so F is then that of cross-flow alone.
    """
    if section.target is None:
        return None
    transfer = section.transfer
    steams = np.greater(or_nan(section.result.outlet_quality), 0)
    factor = np.where(steams, transfer.crossflow_factor, or_nan(transfer.correction_factor))
    with np.errstate(divide="ignore", invalid="ignore"):
        required_u = or_nan(section.target.ua) / (section.bank.area * factor)
        required_u = np.where(np.isfinite(required_u) & (required_u > 0), required_u, np.nan * transfer.u)
        return DirtFactor(
            u_required=required_u,
            dirt_factor_achieved=1 / required_u - 1 / transfer.u_clean,
            dirt_factor_required=1 / transfer.u - 1 / transfer.u_clean,
        )


def fouling_margin(plant: SolvedPlant) -> Iterator[Criterion]:
    """Each bank's dirt factor achieved, against that required."""
    for section in plant.rated:
        if (dirt := section.result.dirt) is None:
            continue
        achieved, required = or_nan(dirt.dirt_factor_achieved), dirt.dirt_factor_required
        missed = _circuit_missed(plant, section.circuit)
        # An area margin gives the first circuit more heat, and may leave the later ones less.
        gains = plant.sized and section.spec.circuit == plant.case.tube_sections[0].circuit
        more = Phrase("a larger <area margin|design.area_margin>" if gains else "more surface here")
        yield Criterion(
            code="fouling_margin",
            section=section.spec.name,
            kind=Kind.RESISTANCE,
            value=achieved,
            limit=required,
            breached=(required - achieved) * section.transfer.u > _DIRT_ROUNDING,
            fatal=missed & plant.sized,
            finding=either(
                np.less(achieved, 0),
                Phrase(
                    "Even clean, the surface is short of its target: the dirt factor is {value}, not {limit}."
                ),
                Phrase("The surface meets its target up to a dirt factor of {value}; {limit} is required."),
            ),
            remedy=either(
                missed,
                _more_surface(plant, section.circuit),
                Phrase(
                    "Its circuit is not short of its targets; {more} would restore the margin.", more=more
                ),
            ),
        )


def _flow_window(plant: SolvedPlant, circuit: SolvedCircuit) -> _Window | None:
    if plant.is_balance or not circuit.has_drum:
        return None
    if circuit.spec.flow is not None:
        return _share_window(circuit.result.flow, plant.points.values(f"circuit.{circuit.spec.name}.flow"))
    return _share_window(circuit.result.flow, circuit.target.flow) if circuit.target else None


def _temperature_window(plant: SolvedPlant, circuit: SolvedCircuit) -> _Window | None:
    last = circuit.sections[0]
    if plant.is_balance or last.boils:
        return None
    if circuit.target is None and plant.case.value("deaerator.preheater") == circuit.spec.name:
        return None  # away from the design point, the pegging steam makes up any shortfall
    if last.outlet_temperature is not None:
        target = plant.points.values(f"section.{last.name}.outlet_temperature")
    elif circuit.target is not None:
        target = circuit.target.outlet_temperature
    else:
        return None
    if circuit.is_liquid:
        return _liquid_window(circuit, target)
    low, high = target - STEAM_TEMPERATURE_WINDOW, target + STEAM_TEMPERATURE_WINDOW
    return _Window(circuit.result.outlet_temperature, target, low, high)


def _liquid_window(circuit: SolvedCircuit, target: Values) -> _Window:
    """The outlet temperatures between which the duty is as near its target as a steam flow must be."""
    result = circuit.result
    with np.errstate(invalid="ignore"):  # a faulted point is NaN
        fluid = circuit.spec.tube_fluid.at(result.pressure)
        rise = fluid.enthalpy(target) - result.inlet_enthalpy
        low, high = (
            fluid.temperature(result.inlet_enthalpy + rise * (1 + share)) for share in STEAM_FLOW_WINDOW
        )
    return _Window(result.outlet_temperature, target, low, high)


def _share_window(value: Array, target: Values) -> _Window:
    under, over = STEAM_FLOW_WINDOW
    return _Window(value, target, target * (1 + under), target * (1 + over))


def _circuit_missed(plant: SolvedPlant, circuit: SolvedCircuit) -> Mask:
    """Whether the circuit's steam, or for a liquid its duty, is off target once any margin is taken off."""
    judged = plant.without_margin
    circuit = judged.circuits[circuit.spec.name]
    windows = [_flow_window(judged, circuit), _temperature_window(judged, circuit)]
    if circuit.is_liquid and circuit.target is not None:
        windows = [_share_window(circuit.result.duty, circuit.target.duty)]
    missed = np.zeros(len(plant.points), dtype=bool)
    for window in filter(None, windows):
        missed |= window.missed
    return missed


def _on_target(
    code: str,
    section: str | None,
    kind: Kind,
    verb: str,
    plant: SolvedPlant,
    circuit: SolvedCircuit,
    find_window: _WindowFunction,
) -> Iterator[Criterion]:
    """A sized plant fails by its result without the area margin. As built, it can only warn."""
    built = find_window(plant, circuit)
    judged = find_window(plant.without_margin, plant.without_margin.circuits[circuit.spec.name])
    if built is None or judged is None:
        return
    missed = judged.missed
    value = np.where(missed, judged.value, built.value)

    def finding(index: int) -> Phrase:
        return Phrase(
            "{circuit} {name} {verb} {value}; its target is {target}, and {low} to {high} meets it.",
            circuit="Without the area margin, circuit"
            if plant.derated is not None and missed[index]
            else "Circuit",
            name=circuit.spec.name,
            verb=verb,
            target=measure_at(built.target, index, kind),
            low=measure_at(built.low, index, kind),
            high=measure_at(built.high, index, kind),
        )

    under = np.less(value, built.target)
    less = {Kind.TEMPERATURE: _cooler_outlet, Kind.MASS_FLOW: _less_steam}.get(kind, _less_surface)
    yield Criterion(
        code=code,
        section=section,
        kind=kind,
        value=value,
        limit=np.where(under, built.low, built.high),
        breached=missed | built.missed,
        fatal=missed & plant.sized,
        finding=finding,
        remedy=either(
            missed,
            either(under, _more_surface(plant, circuit), less(plant, circuit)),
            Phrase(
                "It is on target without <the area margin|design.area_margin>: lower that if this cannot be "
                "accepted."
            ),
        ),
        inputs=(f"section.{circuit.sections[0].name}",),
    )


def _more_surface(plant: SolvedPlant, circuit: SolvedCircuit) -> Wording:
    if not plant.rated:
        return Phrase("If this point must reach it, fire a burner, or design for this point instead.")
    limits = [
        "gas.max_pressure_drop",
        *(f"section.{section.name}.max_fluid_pressure_drop" for section in circuit.sections),
        *(f"design.max_{fluid}_velocity" for fluid in ("gas", "water", "oil", "glycol", "steam")),
    ]
    given = [each for each in plant.given.tube_sections if each.circuit == circuit.spec.name]
    if not any(missing_bank_keys(plant.given.bank_spec(each)) for each in given):
        limits = []  # they steer only what is left to choose
    advice = "Add surface (rows or fins), or ease the thermal targets."
    return plant.remedy(advice, circuit.sections, _SURFACE_KEYS, limits)


def _less_surface(plant: SolvedPlant, circuit: SolvedCircuit) -> Wording:
    if not plant.rated:
        valve = "a bypass" if circuit.is_liquid else "a spray or a bypass"
        return Phrase(f"If the excess cannot be accepted, add {valve}, or design for this point.")
    advice = "If the excess cannot be accepted, take out surface (rows or fins)."
    return plant.remedy(advice, circuit.sections, _SURFACE_KEYS)


def _less_steam(plant: SolvedPlant, circuit: SolvedCircuit) -> Wording:
    """One row of tubes may be too much for gas that comes little above the pinch."""
    boiling = [each for each in plant.rated if each.spec.boils and each.spec.circuit == circuit.spec.name]
    is_one_row = plant.sized and sum(each.bank.rows for each in boiling) == 1
    if not is_one_row or boiling[0].spec.pinch is None:
        return _less_surface(plant, circuit)
    pinch = Phrase("lower <its pinch|section.{name}.pinch>", name=boiling[0].spec.name)
    if fixed := plant.given_bank_keys(circuit.sections, _SURFACE_KEYS):
        return Phrase(
            "Leave {fixed} <to the sizing|for size to choose>, or {pinch}.", fixed=fixed, pinch=pinch
        )
    return Phrase(
        "No smaller evaporator of stock tubes was found: {pinch}, or leave the circuit out.", pinch=pinch
    )


def _cooler_outlet(plant: SolvedPlant, circuit: SolvedCircuit) -> Wording:
    """The tubes that pass the steam may be too much surface for slight superheat. A spray takes the rest."""
    last = circuit.sections[0]
    if not (plant.sized and last.superheats) or any(each.spray for each in circuit.sections):
        return _less_surface(plant, circuit)
    spray = Phrase('add <a spray at the outlet|section.{name}.spray><| = "outlet">', name=last.name)
    if fixed := plant.given_bank_keys(circuit.sections, _SURFACE_KEYS):
        return Phrase(
            "Leave {fixed} <to the sizing|for size to choose>, or {spray}.", fixed=fixed, spray=spray
        )
    return Phrase(
        "No smaller bank of stock tubes was found to pass this steam: {spray}, or raise <its outlet "
        "temperature|section.{name}.outlet_temperature>.",
        spray=spray,
        name=last.name,
    )
