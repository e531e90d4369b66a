"""What a plant does. `V` is float for one point, or an array with one value a point.

Field names, with their kind's suffix, are the public result keys: they are never renamed or removed.
"""

from dataclasses import dataclass
from typing import Annotated, Any, Generic

from correlations.arrays import Array
from sizing.case.hardware import Bank
from sizing.case.plant import SectionKind, TubeService
from sizing.records import Show, V
from sizing.results.deaerator import DeaeratorResult
from sizing.results.source import SourceResult
from sizing.results.water_loop import ConsumerResult, FanResult, LoopResult
from sizing.units import Kind


@dataclass(frozen=True, kw_only=True)
class Transfer(Generic[V]):
    """How a bank passes heat. U and the resistances are means over its total outside area, and on it."""

    u: Annotated[V, Kind.COEFFICIENT]
    """Overall coefficient U, fouled and times the performance factor, on the total outside area."""
    u_clean: Annotated[V, Kind.COEFFICIENT]
    """Overall coefficient with no fouling and no performance factor, on the total outside area."""
    correction_factor: Annotated[V | None, Kind.NUMBER]
    """F in Q = U·A·F·LMTD: cross-flow, properties that change along the bank, and any gas leakage."""
    crossflow_factor: Annotated[V, Kind.NUMBER]
    """The part of F that is due to cross-flow."""
    h_gas: Annotated[V, Kind.COEFFICIENT]
    """Gas-side convective coefficient on the total outside area, clean, before fin efficiency."""
    h_radiation: Annotated[V, Kind.COEFFICIENT]
    """Gas radiation coefficient, on the total outside area."""
    h_tube: Annotated[V, Kind.COEFFICIENT]
    """Tube-side coefficient, on the inside area."""
    fin_efficiency: Annotated[V, Kind.NUMBER]
    """Fin efficiency."""
    gas_film_resistance: Annotated[V, Kind.RESISTANCE]
    """Gas film. It and the next six are on the total outside area, and add up to 1/U."""
    gas_fouling_resistance: Annotated[V, Kind.RESISTANCE]
    """Gas-side fouling."""
    fin_resistance: Annotated[V, Kind.RESISTANCE]
    """Conduction along the fins."""
    wall_resistance: Annotated[V, Kind.RESISTANCE]
    """Tube wall."""
    tube_fouling_resistance: Annotated[V, Kind.RESISTANCE]
    """Tube-side fouling."""
    tube_film_resistance: Annotated[V, Kind.RESISTANCE]
    """Tube-side film."""
    performance_resistance: Annotated[V, Kind.RESISTANCE]
    """What the performance factor adds to 1/U. Negative for a factor above 1."""
    bank_gas_flow: Annotated[V, Kind.MASS_FLOW]
    """Gas that enters between the tubes: the section's, less any leakage."""
    gas_pressure_drop: Annotated[V, Kind.GAS_PRESSURE_DROP]
    """Gas-side pressure drop."""
    gas_velocity: Annotated[V, Kind.VELOCITY]
    """Gas velocity between the tubes, at the hot face."""
    gas_reynolds: Annotated[V, Kind.NUMBER]
    """Gas Reynolds number, on the tube's outside diameter."""
    fluid_velocity: Annotated[V, Kind.VELOCITY]
    """Highest velocity in the tubes; in an evaporator, that of the water entering them."""
    circulation_flow: Annotated[V | None, Kind.MASS_FLOW] = None
    """Water that enters an evaporator's tubes: its share of the drum's circulation, by its tubes."""
    exit_quality: Annotated[V | None, Kind.FRACTION] = None
    """An evaporator's own steam over that water. None with no steam."""
    fluid_mach: Annotated[V | None, Kind.NUMBER]
    """Mach number of the steam at the outlet. Superheaters only."""
    tube_reynolds: Annotated[V, Kind.NUMBER]
    """Lowest tube-side Reynolds number, with all the flow as its own phase."""
    max_inside_heat_flux: Annotated[V, Kind.HEAT_FLUX]
    """Peak heat flux on the tubes' inner surface: the highest of any row, fouled."""
    max_wetted_temperature: Annotated[V, Kind.TEMPERATURE]
    """Hottest surface that the fluid touches."""
    film_temperature: Annotated[V | None, Kind.TEMPERATURE] = None
    """An oil or a glycol at its hottest wall, with the tubes clean. None for water."""
    max_tube_temperature: Annotated[V, Kind.TEMPERATURE]
    """Outside surface of the hottest row, fouled."""
    max_midwall_temperature: Annotated[V, Kind.TEMPERATURE]
    """Mid-wall of the hottest row, fouled."""
    min_tube_temperature: Annotated[V, Kind.TEMPERATURE]
    """Outside surface of the coldest row."""
    max_fin_tip_temperature: Annotated[V | None, Kind.TEMPERATURE]
    """Hottest fin tip. None for bare tubes."""
    # Of the liquid that enters the tubes. The still water of a dry circuit is taken as boiling.
    inlet_density: Annotated[V, Show.HIDDEN]


@dataclass(frozen=True, kw_only=True)
class Wall(Generic[V]):
    """The wall that a bank's tubes need."""

    design_pressure: Annotated[V, Kind.GAUGE_PRESSURE]
    """Design pressure of the tubes."""
    design_temperature: Annotated[V, Kind.TEMPERATURE]
    """Design metal temperature of the tubes."""
    allowable_stress: Annotated[V | None, Kind.STRESS]
    """Allowable stress at that temperature. None where the grade is too hot to have one."""
    min_wall: Annotated[V | None, Kind.SMALL_LENGTH]
    """Minimum required thickness, with corrosion allowance and mill tolerance."""
    code_min_wall: Annotated[V | None, Kind.SMALL_LENGTH]
    """The same by the code and the case's own figures, with no assumed margin. A thinner wall fails."""


@dataclass(frozen=True, kw_only=True)
class DirtFactor(Generic[V]):
    """Kern's comparison at the section's thermal target, on the total outside area."""

    u_required: Annotated[V | None, Kind.COEFFICIENT]
    """U that the section's thermal target needs, on the total outside area."""
    dirt_factor_achieved: Annotated[V | None, Kind.RESISTANCE]
    """Kern's dirt factor, 1/U required − 1/U clean: the fouling that the bank can bear."""
    dirt_factor_required: Annotated[V, Kind.RESISTANCE]
    """The fouling allowed for, 1/U − 1/U clean."""


@dataclass(frozen=True, kw_only=True)
class Scaling(Generic[V]):
    """What stands for a section's surface in a rating with no banks."""

    design_ua: Annotated[V | None, Kind.CONDUCTANCE]
    """With no banks, duty over LMTD at the design point."""
    ua_scale: Annotated[V, Kind.NUMBER]
    """With no banks, the factor on the design UA at this point."""
    design_fluid_in: Annotated[V, Show.HIDDEN]


@dataclass(frozen=True, kw_only=True)
class Profile:
    """Temperatures along a section's gas path, hot face first, against the heat passed since that face."""

    heat: Array
    gas: Array
    fluid: Array
    condensate: Array  # from the plant's gas inlet


@dataclass(frozen=True, kw_only=True)
class SectionResult(TubeService, Generic[V]):
    name: str
    """The section's name."""
    kind: SectionKind
    """`superheater`, `evaporator` or `economizer`."""
    circuit: str
    """The circuit in its tubes."""
    duty: Annotated[V, Kind.POWER]
    """Heat absorbed, Q."""
    gas_in: Annotated[V, Kind.TEMPERATURE]
    """Gas inlet temperature."""
    gas_out: Annotated[V, Kind.TEMPERATURE]
    """Gas outlet temperature."""
    fluid_in: Annotated[V, Kind.TEMPERATURE]
    """Fluid entering the tubes; saturation in an evaporator."""
    fluid_out: Annotated[V, Kind.TEMPERATURE]
    """Fluid leaving the tubes; saturation in an evaporator."""
    gas_flow: Annotated[V, Kind.MASS_FLOW]
    """Gas that enters it."""
    fluid_flow: Annotated[V, Kind.MASS_FLOW]
    """Flow in the tubes; in an evaporator, its own share of the drum's steam, by duty."""
    fluid_pressure: Annotated[V, Kind.PRESSURE]
    """Pressure of the fluid's properties: at the outlet, or for economizers at the last one's."""
    fluid_outlet_pressure: Annotated[V, Kind.PRESSURE]
    """Fluid pressure at the outlet, with the drops of the economizers that follow it."""
    fluid_pressure_drop: Annotated[V, Kind.FLUID_PRESSURE_DROP]
    """Tube-side pressure drop."""
    lmtd: Annotated[V | None, Kind.TEMPERATURE_DIFFERENCE]
    """Counterflow LMTD, step by step where gas condenses. None with no duty, or no difference at an end."""
    ua: Annotated[V | None, Kind.CONDUCTANCE]
    """Duty over LMTD, so U·A·F."""
    pinch: Annotated[V | None, Kind.TEMPERATURE_DIFFERENCE]
    """Gas outlet less saturation. Evaporators only."""
    approach: Annotated[V | None, Kind.TEMPERATURE_DIFFERENCE]
    """Saturation less the water outlet. Economizers only."""
    outlet_quality: Annotated[V | None, Kind.FRACTION]
    """Steam quality at the outlet, above zero when steaming. Economizers only."""
    exergy_loss: Annotated[V, Kind.POWER]
    """Thermal exergy given up by the gas, less the fluid's gain."""
    condensate: Annotated[V, Kind.MASS_FLOW]
    """Water that condenses from the gas in it."""
    latent_heat: Annotated[V, Kind.POWER]
    """The part of the duty that comes from condensing that water."""
    sensible_heat: Annotated[V, Kind.POWER]
    """The rest of the duty."""
    bypass_flow: Annotated[V | None, Kind.MASS_FLOW] = None
    """Water through the economizer bypass. None without one."""
    recirculation_flow: Annotated[V | None, Kind.MASS_FLOW] = None
    """Water returned from the outlet to the inlet. None with no recirculation."""
    profile: Annotated[Profile, Show.HIDDEN]
    bank: Annotated[Bank | None, Show.FLAT] = None
    transfer: Annotated[Transfer[V] | None, Show.FLAT] = None
    wall: Annotated[Wall[V] | None, Show.FLAT] = None
    dirt: Annotated[DirtFactor[V] | None, Show.FLAT] = None
    scaling: Annotated[Scaling[V] | None, Show.FLAT] = None


@dataclass(frozen=True, kw_only=True)
class ElementResult(Generic[V]):
    """A section of the gas path that has no tubes."""

    name: str
    """As the case names it."""
    kind: str
    """What it is."""
    gas_in: Annotated[V, Kind.TEMPERATURE]
    """Gas temperature at its inlet."""
    gas_out: Annotated[V, Kind.TEMPERATURE]
    """Gas temperature at its outlet."""
    gas_flow: Annotated[V, Kind.MASS_FLOW]
    """Gas flow that leaves it."""
    gas_pressure_drop: Annotated[V, Kind.GAS_PRESSURE_DROP]
    """Gas pressure drop across it."""
    casing_length: Annotated[V, Kind.LENGTH]
    """Length of casing that a catalyst or a burner takes. Such a section has no duty and no bank."""
    tube_sections_ahead: Annotated[int, Show.HIDDEN]


@dataclass(frozen=True, kw_only=True)
class Expansion(Generic[V]):
    """A circuit's steam in the turbine, from its outlet to a reheater or the exhaust."""

    turbine_power: Annotated[V, Kind.SHAFT_POWER]
    """Power of its own expansion. The circuits' add up to the steam turbine's."""
    turbine_work: Annotated[V | None, Kind.SPECIFIC_ENERGY]
    """Work of its steam down to the exhaust, with that after any reheat: value the steam by this."""
    turbine_exhaust_pressure: Annotated[V | None, Kind.PRESSURE]
    """Where its own expansion ends. None for steam that joins a reheater unexpanded."""
    turbine_exhaust_temperature: Annotated[V | None, Kind.TEMPERATURE]
    """Temperature at the end of its own expansion."""


@dataclass(frozen=True, kw_only=True)
class SteamTurbineResult(Generic[V]):
    """The exhaust is all the streams, mixed. It has no state where no steam reaches it."""

    power: Annotated[V, Kind.SHAFT_POWER]
    """Shaft power."""
    exhaust_flow: Annotated[V, Kind.MASS_FLOW]
    """All the steam that reaches the exhaust."""
    exhaust_pressure: Annotated[V, Kind.PRESSURE]
    """Exhaust pressure."""
    exhaust_temperature: Annotated[V | None, Kind.TEMPERATURE]
    """Temperature of the mixed exhaust. None where no steam reaches it."""
    exhaust_enthalpy: Annotated[V | None, Kind.SPECIFIC_ENERGY]
    """Specific enthalpy of the mixed exhaust."""
    exhaust_wetness: Annotated[V | None, Kind.FRACTION]
    """Water in the mixed exhaust, by mass."""


@dataclass(frozen=True, kw_only=True)
class CircuitResult(Generic[V]):
    name: str
    """The circuit's name."""
    flow: Annotated[V, Kind.MASS_FLOW]
    """Flow at the outlet, with any spray. It is what is left once a deaerator has its steam."""
    outlet_temperature: Annotated[V, Kind.TEMPERATURE]
    """Temperature at the outlet. None with no flow."""
    pressure: Annotated[V, Kind.PRESSURE]
    """Pressure at the outlet."""
    inlet_flow: Annotated[V, Kind.MASS_FLOW]
    """Feedwater, or a reheater's incoming steam."""
    inlet_temperature: Annotated[V, Kind.TEMPERATURE]
    """Temperature at the inlet."""
    inlet_pressure: Annotated[V, Kind.PRESSURE]
    """Pressure at the inlet, its highest."""
    duty: Annotated[V, Kind.POWER]
    """Heat absorbed in its sections."""
    useful_heat: Annotated[V, Kind.POWER]
    """Duty less the heat that leaves with the blowdown. Behind a deaerator, the export's alone."""
    inlet_enthalpy: Annotated[V, Kind.SPECIFIC_ENERGY]
    """Specific enthalpy at the inlet."""
    outlet_enthalpy: Annotated[V, Kind.SPECIFIC_ENERGY]
    """Specific enthalpy at the outlet."""
    drum_pressure: Annotated[V | None, Kind.PRESSURE]
    """Drum pressure. None with no drum."""
    saturation_temperature: Annotated[V | None, Kind.TEMPERATURE]
    """Saturation temperature in the drum. None with no drum."""
    drum_steam_flow: Annotated[V | None, Kind.MASS_FLOW]
    """Steam that the drum makes. None with no drum."""
    blowdown_flow: Annotated[V | None, Kind.MASS_FLOW]
    """Blowdown from the drum. None with no drum."""
    ganapathy_k: Annotated[V | None, Kind.NUMBER]
    """Ganapathy's K: (h steam − h drum feed)/(h steam − h feedwater). None with no drum."""
    dry: V
    """Whether it has a drum that makes no steam."""
    extraction_flow: Annotated[V | None, Kind.MASS_FLOW] = None
    """Saturated steam taken from the drum. None with no drum."""
    approach: Annotated[V | None, Kind.TEMPERATURE_DIFFERENCE] = None
    """Saturation less the water behind the last economizer, once any bypass has rejoined."""
    spray_flow: Annotated[V | None, Kind.MASS_FLOW] = None
    """Spray water. None with no spray."""
    superheat_after_spray: Annotated[V | None, Kind.TEMPERATURE_DIFFERENCE] = None
    """Steam's margin above saturation behind the spray. None with no spray."""
    pegging_flow: Annotated[V | None, Kind.MASS_FLOW] = None
    """Saturated steam from its drum to the deaerator. None with no drum or no deaerator."""
    expansion: Annotated[Expansion[V] | None, Show.FLAT] = None


@dataclass(frozen=True, kw_only=True)
class Summary(Generic[V]):
    duty: Annotated[V, Kind.POWER]
    """Heat absorbed in all sections."""
    heat_loss: Annotated[V, Kind.POWER]
    """Heat lost through the casing."""
    stack_temperature: Annotated[V, Kind.TEMPERATURE]
    """Gas at the stack, once any bypassed gas or slipstream has rejoined."""
    temperature_efficiency: Annotated[V | None, Kind.FRACTION]
    """(Inlet − stack)/(inlet − ambient), of the gas's temperatures, as if any firing came first."""
    efficiency: Annotated[V | None, Kind.FRACTION]
    """Sensible heat recovered, over the gas's heat above ambient with its water as vapour."""
    exergy_loss: Annotated[V, Kind.POWER]
    """Sum of the sections' exergy losses."""
    gas_pressure_drop: Annotated[V | None, Kind.GAS_PRESSURE_DROP]
    """Of the banks, with `gas.other_pressure_drop`. None with no banks."""
    area: Annotated[V | None, Kind.AREA]
    """Total outside area of the banks, fins included. None with no banks."""
    condensate: Annotated[V, Kind.MASS_FLOW]
    """Water that condenses from the gas, and must be drained."""
    latent_heat: Annotated[V, Kind.POWER]
    """The part of the duty that comes from condensing that water."""
    sensible_heat: Annotated[V, Kind.POWER]
    """The rest of the duty."""
    stack_flow: Annotated[V, Kind.MASS_FLOW]
    """Gas at the stack: all that was supplied, with any burner's fuel, less the condensate."""
    stack_water_by_mole: Annotated[V, Kind.FRACTION]
    """Water in the gas at the stack, by mole."""
    stack_dew_point: Annotated[V | None, Kind.TEMPERATURE]
    """Water dew point of the gas at the stack. None under 0 °C."""
    gross_heat_above_ambient: Annotated[V | None, Kind.POWER]
    """Sensible and latent heat of the gas, down to saturation at ambient. None where nothing condenses."""
    gross_efficiency: Annotated[V | None, Kind.FRACTION]
    """Duty over that heat. None where nothing condenses."""
    latent_exergy: Annotated[V | None, Kind.POWER]
    """Exergy of that latent heat, which `gas.exergy` leaves out. None where nothing condenses."""
    gain_on_hhv: Annotated[V | None, Kind.FRACTION] = None
    """Rise in the source's efficiency on HHV that the useful heat gives. None without a source."""
    firing_temperature: Annotated[V | None, Kind.TEMPERATURE] = None
    """Gas behind the duct burner. None without one."""


@dataclass(frozen=True, kw_only=True)
class GasResult(Generic[V]):
    flow: Annotated[V, Kind.MASS_FLOW]
    """Gas supplied, ahead of any bypass or burner."""
    temperature: Annotated[V, Kind.TEMPERATURE]
    """Temperature of the gas supplied."""
    molar_mass: Annotated[V, Show.HIDDEN]
    # Of the gas that crosses the banks; the last axis follows `correlations.gas.SPECIES`.
    mole_fractions: Annotated[Array, Show.HIDDEN]
    exergy: Annotated[V, Kind.POWER]
    """Thermal exergy of the gas supplied, against the dead state."""
    dead_state_temperature: Annotated[V, Kind.TEMPERATURE]
    """Dead state for exergy: the ambient temperature."""
    by_mole: Annotated[dict[str, V], Kind.FRACTION]
    """Wet mole fractions of the gas that crosses the banks, so after any firing, by species."""
    by_mass: Annotated[dict[str, V], Kind.FRACTION]
    """Wet mass fractions of that gas, by species."""
    so2_by_mole: Annotated[V | None, Kind.FRACTION]
    """All the SO₂ in that gas, however given. None where the case says nothing of sulphur."""
    water_dew_point: Annotated[V | None, Kind.TEMPERATURE]
    """Water dew point of that gas. None under 0 °C."""
    acid_dew_point: Annotated[V | None, Kind.TEMPERATURE]
    """The acid dew point that is checked. None with no SO₃ or no water."""
    acid_dew_point_okkes: Annotated[V | None, Kind.TEMPERATURE]
    """Acid dew point by Okkes. None under 1e-8 atm of SO₃."""
    acid_dew_point_verhoff_banchero: Annotated[V | None, Kind.TEMPERATURE]
    """Acid dew point by Verhoff and Banchero."""
    safe_temperature: Annotated[V, Kind.TEMPERATURE]
    """Highest of either dew point plus its margin, the minimum stack temperature and ambient."""
    available_heat: Annotated[V, Kind.POWER]
    """Heat of all the gas, with any firing, down to the safe temperature."""
    bypass_flow: Annotated[V | None, Kind.MASS_FLOW] = None
    """Gas through the bypass damper. None without one."""
    slipstream: Annotated[V | None, Kind.MASS_FLOW] = None
    """Gas through the stack exchanger. None with no slipstream."""


@dataclass(frozen=True, kw_only=True)
class BurnerResult(Generic[V]):
    heat_input: Annotated[V, Kind.POWER]
    """Heat input on the lower heating value."""
    gross_heat_input: Annotated[V, Kind.POWER]
    """Heat input on the higher heating value."""
    fuel_flow: Annotated[V, Kind.MASS_FLOW]
    """Fuel burnt."""
    carbon_dioxide: Annotated[V, Kind.MASS_FLOW]
    """CO₂ that the fuel adds."""
    oxygen: Annotated[V, Kind.FRACTION]
    """Oxygen left in the wet gas, by mole."""
    inlet_temperature: Annotated[V, Kind.TEMPERATURE]
    """Gas that reaches it."""
    tube_sections_ahead: Annotated[int, Show.HIDDEN] = 0
    # The gas with the analysis and the dew points that it has in those sections.
    unfired: Annotated[GasResult[V] | None, Show.HIDDEN] = None


@dataclass(frozen=True, kw_only=True)
class Performance(Generic[V]):
    summary: Summary[V]
    """Totals of the plant."""
    source: SourceResult[V] | None = None
    """The turbine, engine or boiler that makes the gas. None without a source."""
    gas: GasResult[V]
    """The gas as supplied, its analysis and its dew points."""
    burner: BurnerResult[V] | None = None
    """The duct burner. None without one."""
    steam_turbine: SteamTurbineResult[V] | None = None
    """The steam turbine. None without one."""
    deaerator: DeaeratorResult[V] | None = None
    """The deaerator. None without one."""
    circuits: tuple[CircuitResult[V], ...]
    """Each water or steam circuit."""
    sections: tuple[SectionResult[V], ...]
    """Each section, in gas order."""
    consumer: ConsumerResult[V] | None = None
    """What the water loop heats. None with no loop."""
    loop: LoopResult[V] | None = None
    """The water loop. None without one."""
    fan: FanResult[V] | None = None
    """The slipstream's fan. None with no loop."""
    # The sections that have no tubes. `sections` holds the others, and `gas_path` both.
    elements: Annotated[tuple[ElementResult[V], ...], Show.HIDDEN] = ()

    def gas_at(self, section: int) -> GasResult[V]:
        """With the analysis and dew points at a tube section: ahead of a burner, the unfired gas's."""
        if self.burner and self.burner.unfired and section < self.burner.tube_sections_ahead:
            return self.burner.unfired
        return self.gas

    @property
    def gas_path(self) -> tuple[SectionResult[V] | ElementResult[V], ...]:
        """Every section in gas order, as in the case. The public result shows these as its sections."""
        path: list[SectionResult[V] | ElementResult[V]] = list(self.sections)
        for element in reversed(self.elements):
            path.insert(element.tube_sections_ahead, element)
        return tuple(path)


def passes_no_heat(performance: Performance[Any]) -> Any:
    """Whether the duty is under 100 J a kg of gas, which cools it by about 0.1 K. By point, for a batch."""
    return abs(performance.summary.duty) < 100.0 * performance.gas.flow
