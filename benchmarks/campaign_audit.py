"""The campaign's own test of a result, from its case and its figures. Each function yields what is wrong.

It shares the property tables with the engine, and none of the solver.
"""

import numpy as np
from campaign_figures import columns_of, has_nan

from correlations import air, water, wet_gas
from correlations.gas import FlueGas
from correlations.gas_tables import MOLAR_MASSES, SPECIES
from hrsgkit.case import case_model

CLOSURE = 1e-5  # of the plant's duty
TOUCH = 0.02  # K
FLOW_WINDOW, TEMPERATURE_WINDOW = (-0.015, 0.03), 5.0
RATING_ACCURACY = 0.0005  # of a duty: what doubling the cells may move it by
# The causes that physics gives for there being no result.
CAUSES = (
    "temperature cross",
    "makes no steam",
    "cool its fluid",
    "boils dry",
    "would condense",
    "would freeze",
    "end of the steam tables",
    "faster than sound",
    "boiling point",
    "all the gas gives only",
    "cannot heat the loop",
    "runs out of oxygen",
    "properties end",
    "end of its properties",
    "would boil",
    "would flash",
    "it freezes",
    "past any drum",
    "none is left",
    "gives no heat",
    "arrives too hot",
    "jumps across",  # of a control's value
    "and lacks",  # of a deaerator's steam
    "no steam can flow into the deaerator",  # once its drum's pressure has slid below it
    "its condensate freezes",
    "cannot fire wet gas",
    "its tubes cannot pass",
    "the temperatures cross",
)
_WATER = np.array(SPECIES) == "H2O"
_ALONG = np.linspace(0, 1, 41)[:, None]


def cause_of(message):
    """None if it names no physical cause, or holds a number that is none."""
    return None if has_nan(message) else next((each for each in CAUSES if each in message), None)


class Numbers:
    """Part of a result or a batch as SI arrays, at the points that have a result. NaN stands for none."""

    def __init__(self, columns, ok, steps=()):
        self._columns, self._ok, self._steps = columns, ok, steps

    def __getitem__(self, name):
        return Numbers(self._columns, self._ok, (*self._steps, name))

    def __getattr__(self, name):
        value = self._columns.get((*self._steps, name))
        values = np.broadcast_to(np.array(value, dtype=float), self._ok.shape)[self._ok]
        setattr(self, name, values)
        return values


class Gas:
    """A stream, as the kg/s of each species at each point."""

    def __init__(self, masses):
        self.masses, self.flow = masses, masses.sum(axis=1)
        moles = np.maximum(np.nan_to_num(masses, nan=1.0), 0.0) / MOLAR_MASSES
        moles /= moles.sum(axis=1, keepdims=True)
        self.tables = FlueGas(moles[:1] if np.allclose(moles, moles[0], rtol=1e-12, atol=0) else moles)

    def heat(self, temperature):
        return self.flow * self.tables.enthalpy(temperature)

    def with_fuel(self, fuel, flow):
        return Gas(self.masses + flow[:, None] * fuel.combustion.products * MOLAR_MASSES)

    def without_water(self, flow):
        return Gas(self.masses - flow[:, None] * _WATER) if flow.any() else self

    def part(self, flow):
        return Gas(self.masses * (flow / self.flow)[:, None])


def audit(result, plan, heat_loss):
    """`plan` is a single result of the same plant, for its case."""
    ok = getattr(result, "ok", np.array([True]))
    if not ok.any():
        return
    numbers, case = Numbers(columns_of(result), ok), case_model(plan.case)
    summary = numbers["summary"]
    allowed = CLOSURE * np.abs(summary.duty) + 1e-2 * numbers["gas"].flow
    yield from _gas_path(numbers, case, _supplied(numbers, case), heat_loss, allowed)
    duties = {
        each.name: sum(numbers["sections"][section.name].duty for section in case.sections_in(each.name))
        for each in case.circuit
    }
    yield from _unless(abs(sum(duties.values()) - summary.duty) <= allowed, "the duties do not add up")
    for each in case.circuit:
        yield from _circuit(each, numbers["circuits"], case, duties[each.name], allowed)
    if case.deaerator:
        yield from _deaerator(numbers["deaerator"], numbers["circuits"], case, allowed)
    if case.loop:
        delivered = numbers["consumer"].duty + numbers["loop"].heat_loss
        yield from _unless(abs(duties[case.loop.circuit] - delivered) <= allowed, "the loop's energy is open")


def _supplied(numbers, case):
    """A source's gas is its fuel burnt in its air."""
    if case.source:
        source, site = numbers["source"], case.site
        vapour = site.relative_humidity * air.vapour_pressure(numbers["gas"].dead_state_temperature)
        humid = Gas(air.humid_air(vapour / site.ambient_pressure) * MOLAR_MASSES)
        return humid.part(source.air_flow).with_fuel(case.source.fired_fuel, source.fuel_flow)
    analysis = FlueGas.from_analysis(case.gas.composition, case.gas.basis)
    return Gas(numbers["gas"].flow[:, None] * analysis.mass_fractions)


def _gas_path(numbers, case, supplied, heat_loss, allowed):
    """Follows the gas from its inlet to the stack, through the damper, the burner and each section."""
    inlet, summary, burner = numbers["gas"], numbers["summary"], numbers["burner"]
    yield from _unless(_is_flow(supplied.flow, inlet.flow, inlet.flow), "the source loses mass")
    gas = supplied.part(inlet.flow - inlet.bypass_flow) if case.bypass else supplied
    arriving, condensed, whole = inlet.temperature, 0 * inlet.flow, supplied
    # No result gives the condensate's temperature, which lies between freezing and the dew point.
    span = np.nan_to_num(inlet.water_dew_point - water.MIN_TEMPERATURE)
    liquid = wet_gas.condensate_enthalpy(water.MIN_TEMPERATURE + span / 2)
    doubt = wet_gas.CONDENSATE_SPECIFIC_HEAT * span
    for place, each in enumerate(case.tube_sections):
        section = numbers["sections"][each.name]
        if case.burner and place == case.banks_ahead_of_burner:
            fuel, heat = case.burner.fired_fuel, gas.heat(arriving) + burner.heat_input
            gas, whole = (stream.with_fuel(fuel, burner.fuel_flow) for stream in (gas, whole))
            arriving = summary.firing_temperature
            yield from _unless(abs(gas.heat(arriving) - heat) <= allowed, "the burner's energy is open")
        if each.in_slipstream:
            gas = whole.without_water(condensed).part(inlet.slipstream)
            arriving = section.gas_in if case.bypass else arriving
        yield from _unless(_is_flow(gas.flow, section.gas_flow, inlet.flow), f"{each.name}: gas is lost")
        # Gas that is given under its dew point fogs ahead of the first section, which warms it.
        fogs = (place == 0) & (arriving < inlet.water_dew_point)
        warmest = np.where(fogs, inlet.water_dew_point, arriving)
        joined = (section.gas_in > arriving - TOUCH) & (section.gas_in < warmest + TOUCH)
        yield from _unless(joined, f"{each.name}: the gas jumps ahead of it")
        leaving = gas.without_water(section.condensate)
        given_up = gas.heat(np.where(fogs, arriving, section.gas_in)) - leaving.heat(section.gas_out)
        error = (1 - heat_loss) * (given_up - section.condensate * liquid) - section.duty
        closed = abs(error) <= allowed + (condensed + section.condensate / 2) * doubt
        yield from _unless(closed, f"{each.name}: gas energy is open")
        yield from _section(each, case.section_circuit(each).liquid, section, gas.tables, allowed)
        gas, arriving, condensed = leaving, section.gas_out, condensed + section.condensate
    stack = whole.without_water(condensed)
    yield from _unless(_is_flow(stack.flow, summary.stack_flow, inlet.flow), "gas is lost")
    given_up = supplied.heat(inlet.temperature) + np.nan_to_num(burner.heat_input) - condensed * liquid
    error = given_up - stack.heat(summary.stack_temperature) - summary.duty - summary.heat_loss
    yield from _unless(abs(error) <= allowed + condensed / 2 * doubt, "the plant's energy is open")


def _is_flow(flow, expected, scale):
    return abs(flow - expected) <= CLOSURE * scale + 1e-9


def _unless(holds, finding):
    """A comparison with NaN is false, so a NaN is a finding too."""
    if not np.all(holds):
        yield f"{finding} at {np.count_nonzero(~holds)} of {holds.size} points"


def _section(plan, liquid, section, gas, allowed):
    hot, cold = gas.enthalpy(section.gas_in), gas.enthalpy(section.gas_out)
    yield from _unless(section.fluid_flow >= 0, f"{plan.name}: its flow is negative or NaN")
    if np.isfinite(section.area).any():
        numbers = section.u + section.gas_pressure_drop + section.fluid_pressure_drop
        yield from _unless(np.isfinite(numbers) | (section.fluid_flow == 0), f"{plan.name}: NaN in its bank")
    idle = (section.fluid_flow == 0) & (abs(section.duty) <= allowed)
    fluid = section.fluid_out + 0 * _ALONG
    if plan.kind != "evaporator":
        fluid = _fluid_profile(plan.kind, liquid, section)
        ends = np.maximum(abs(fluid[0] - section.fluid_out), abs(fluid[-1] - section.fluid_in))
        yield from _unless((ends < TOUCH) | idle, f"{plan.name}: fluid energy is open")
    gases = gas.temperature((hot + _ALONG * (cold - hot)).T).T
    lead = (gases - fluid) * np.where(section.duty < 0, -1, 1)
    passive = abs(section.duty) <= allowed
    yield from _unless((lead.min(axis=0) > -TOUCH) | passive, f"{plan.name}: temperature cross")


def _fluid_profile(kind, liquid, section):
    """From the outlet back to the inlet, by taking the duty out of the fluid."""
    pressure = section.fluid_pressure
    leaving = np.nan_to_num(section.fluid_out, nan=400.0)  # an idle section has none, and is not judged
    rise = section.duty / np.where(section.fluid_flow > 0, section.fluid_flow, np.inf)
    if liquid:
        isobar = liquid.at(pressure)
        return isobar.temperature(isobar.enthalpy(leaving) - _ALONG * rise)
    if kind == "superheater":
        outlet = water.steam_enthalpy(pressure, leaving)
        pressure = pressure + _ALONG * section.fluid_pressure_drop
    else:
        boiling, quality = water.saturation(pressure), section.outlet_quality
        steaming = boiling.liquid_enthalpy + quality * (boiling.vapour_enthalpy - boiling.liquid_enthalpy)
        outlet = np.where(quality > 0, steaming, water.liquid_enthalpy(pressure, leaving))
    return water.temperature(water.saturation(pressure + 0 * _ALONG), outlet - _ALONG * rise)


def _circuit(plan, circuits, case, duty, allowed):
    """Blowdown and other circuits' feed leave the drum as boiling water, and extractions as steam."""
    name, circuit = plan.name, circuits[plan.name]
    drum = water.saturation(np.fmax(circuit.drum_pressure, circuit.pressure))
    fed = circuit.inlet_flow * circuit.inlet_enthalpy
    spray = np.nan_to_num(circuit.spray_flow) * (plan.spray_water_temperature is not None)
    if spray.any():
        fed += spray * water.liquid_enthalpy(circuit.inlet_pressure, plan.spray_water_temperature)
    extracted = np.nan_to_num(circuit.extraction_flow) + np.nan_to_num(circuit.pegging_flow)
    drained = circuit.inlet_flow + spray - circuit.flow - extracted
    delivered = np.where(circuit.flow == 0, 0, circuit.flow * circuit.outlet_enthalpy)
    taken_up = delivered + drained * drum.liquid_enthalpy + extracted * drum.vapour_enthalpy - fed
    # A dry drum may pass on water that does not boil. Its sections are still judged one by one.
    passes_on = (circuit.dry == 1) & (drained > 0)
    yield from _unless((abs(taken_up - duty) <= allowed) | passes_on, f"{name}: the circuit's energy is open")
    scale = sum(circuits[each.name].inlet_flow for each in case.circuit)
    passed_on = sum(circuits[each.name].inlet_flow for each in case.circuit if each.feed_from == name)
    expected = circuit.blowdown_flow + passed_on if case.has_drum(name) else 0
    yield from _unless(_is_flow(drained, expected, scale), f"{name}: water is lost")
    if plan.steam_from:
        returned = sum(circuits[each].flow for each in (*plan.steam_from, *plan.joined_by))
        yield from _unless(_is_flow(circuit.inlet_flow, returned, scale), f"{name}: steam is lost")


def _deaerator(vessel, circuits, case, allowed):
    drums = [each for each in case.circuit if case.has_drum(each.name)]
    fed = [each for each in drums if each.inlet_temperature is None and not each.feed_from]
    supplied, scale = vessel.makeup + vessel.condensate, vessel.feedwater
    closed = (
        _is_flow(supplied + vessel.steam, vessel.feedwater + vessel.vent, scale)
        & _is_flow(sum(circuits[each.name].inlet_flow for each in fed), vessel.feedwater, scale)
        & _is_flow(sum(circuits[each.name].pegging_flow for each in drums), vessel.steam, scale)
    )
    yield from _unless(closed, "the deaerator loses water")
    heat = supplied * vessel.supply_enthalpy
    for circuit in (circuits[each.name] for each in drums):
        heat += circuit.pegging_flow * water.saturation(circuit.drum_pressure).vapour_enthalpy
    if case.deaerator.preheater:
        heat += circuits[case.deaerator.preheater].duty
    boiling = water.saturation(vessel.pressure)
    leaving = vessel.feedwater * boiling.liquid_enthalpy + vessel.vent * boiling.vapour_enthalpy
    yield from _unless(abs(heat - leaving) <= allowed, "the deaerator's energy is open")


def off_target(sized, balanced, has_margin=False):
    """Surface beyond the duty may pass a target, and take a later circuit's heat: so only the sum counts."""
    if has_margin:
        if (duty := float(sized.summary.duty / balanced.summary.duty) - 1) < FLOW_WINDOW[0]:
            yield f"the duty is {100 * duty:+.1f} % off"
        return
    for aim, got in zip(balanced.circuits, sized.circuits, strict=True):
        # A drum that gives a deaerator all its steam has none to deliver.
        delivers = aim.flow.magnitude > 0
        flow = float((got.flow - aim.flow) / (aim.flow if delivers else aim.drum_steam_flow))
        if not FLOW_WINDOW[0] <= flow <= FLOW_WINDOW[1]:
            yield f"{aim.name}: flow is {100 * flow:+.1f} % off"
        elif not delivers:
            continue
        elif abs(miss := (got.outlet_temperature - aim.outlet_temperature).magnitude) > TEMPERATURE_WINDOW:
            yield f"{aim.name}: steam is {miss:+.1f} K off"


def has_slight_superheat(section):
    """Whether the steam is to gain under 2 % of the gas's lead, about what one sparse row gives."""
    if section.kind != "superheater":
        return False
    return section.fluid_out - section.fluid_in < 0.02 * (section.gas_in - section.fluid_in)


def has_slight_steam(circuit, sections):
    """Whether a drum's heat goes so nearly all elsewhere that its steam's window is finer than a rating."""
    duty = sum(
        each.duty.m_as("W") for each in sections if (each.circuit, each.kind) == (circuit.name, "evaporator")
    )
    if not (duty and (flow := circuit.flow.m_as("kg/s"))):
        return False
    boiling = water.saturation(circuit.drum_pressure.m_as("Pa"))
    latent = flow * (boiling.vapour_enthalpy - boiling.liquid_enthalpy)
    return bool(-FLOW_WINDOW[0] * latent < RATING_ACCURACY * duty)


def is_ordinary(balanced):
    def kelvin(quantity):
        return -np.inf if quantity is None else quantity.m_as("K")

    gas, slack = balanced.gas, 1e-6
    dew_point = max(kelvin(gas.water_dew_point), kelvin(gas.acid_dew_point))
    return (
        5 <= gas.flow.m_as("kg/s") <= 500
        and 420 <= gas.temperature.m_as("degC") <= 640
        and not any(map(has_slight_superheat, balanced.sections))
        and not any(has_slight_steam(each, balanced.sections) for each in balanced.circuits)
        and all(kelvin(each.outlet_temperature) <= 580 + 273.15 for each in balanced.circuits)
        and all(kelvin(each.inlet_temperature) >= dew_point + 10 for each in balanced.circuits)
        and all(
            min(kelvin(each.gas_in) - kelvin(each.fluid_out), kelvin(each.gas_out) - kelvin(each.fluid_in))
            >= 8 - slack
            for each in balanced.sections
        )
    )
