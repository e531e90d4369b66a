"""What a new case asks of its user, and what it assumes where there is no answer.

The assumed figures are usual ones, from no source. Each is shown in its field, and marked in the file.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import hrsgkit

HAVE, WANT, MONEY = "What you have", "What you want", "What it is worth"
SOURCES = {"turbine": "Gas turbine", "engine": "Engine", "boiler": "Boiler", "gas": "Known gas"}

# The first is offered in SI, and the second in US units.
_TEMPERATURE = ("°C", "°F", "K")
_DIFFERENCE = ("K", "°F")
_PRESSURE = ("barg", "psig", "bara", "psia")
_DRAUGHT = ("mbar", "in WC", "Pa", "kPa")
_GAS_FLOW = ("kg/s", "lb/h", "kg/h", "t/h", "lb/s", "Nm³/h", "scfm")
_WATER_FLOW = ("t/h", "lb/h", "kg/h", "kg/s")
_PERCENT = ("%", "%")

_FUELS = {"natural-gas": "Natural gas", "no2-oil": "Light oil (No. 2)", "propane": "Propane"}
_GASES = {
    "turbine": ("Gas turbine exhaust", {"N2": 74.9, "O2": 13.9, "H2O": 7.1, "CO2": 3.2, "Ar": 0.9}),
    "engine": ("Gas engine exhaust", {"N2": 73.8, "O2": 9.9, "H2O": 10.4, "CO2": 5.0, "Ar": 0.9}),
    "boiler": ("Gas boiler flue gas", {"N2": 71.4, "O2": 2.6, "H2O": 16.8, "CO2": 8.4, "Ar": 0.8}),
}
_EXCHANGE = {"EUR": "0.92", "GBP": "0.79"}


class Plant(NamedTuple):
    """What the user may want: one circuit, through these sections, each by its name and kind."""

    label: str
    title: str
    circuit: str
    sections: dict[str, str]


_DRUM = {"evaporator": "evaporator", "economizer": "economizer"}
PLANTS = {
    "steam": Plant("Saturated steam", "HRSG", "steam", _DRUM),
    "superheated": Plant("Superheated steam", "HRSG", "steam", {"superheater": "superheater"} | _DRUM),
    "water": Plant("Hot water", "water heater", "hot water", {"heater": "economizer"}),
    "oil": Plant("Hot thermal oil", "thermal-oil heater", "oil", {"heater": "economizer"}),
    "feedwater": Plant("Hotter feedwater", "economizer", "feedwater", {"economizer": "economizer"}),
    "make-up": Plant(
        "Warm make-up water, by condensing", "condensing economizer", "make-up", {"condenser": "economizer"}
    ),
}


@dataclass(frozen=True)
class Question:
    """`name` holds the answer while other choices change. `paths` are the inputs that it sets."""

    name: str
    label: str
    paths: tuple[str, ...] = ()
    units: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()  # in SI, and then in US units if that differs
    help: str = ""
    choices: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)  # of choices that the file does not take by name
    is_optional: bool = False
    group: str = ""

    def assumption(self, system: str) -> str:
        return self.assumed[-1 if system == "us" else 0] if self.assumed else ""

    def chosen(self, answers: Mapping[str, str]) -> str:
        """The answer, if it is still on offer; or else the first choice."""
        return answers[self.name] if answers.get(self.name) in self.choices else next(iter(self.choices))


def questions(source: str, answers: Mapping[str, str]) -> list[Question]:
    """Those that follow from the choices so far, in order."""
    about = {"turbine": _machine, "engine": _machine, "boiler": _boiler, "gas": _gas}[source]
    have = list(about(source, answers))
    choices = {each.name: each.chosen(answers) for each in have if each.choices}
    want = _want(source, choices)
    groups = {
        HAVE: have,
        WANT: [want, *_targets(source, want.chosen(answers), choices)],
        MONEY: list(_money(source, answers)),
    }
    return [replace(each, group=group) for group, asked in groups.items() for each in asked]


def _figure(
    name: str, label: str, path: str, units: tuple[str, ...], *assumed: str, help: str = ""
) -> Question:
    return Question(name, label, (path,), units, assumed, help)


def _machine(kind: str, answers: Mapping[str, str]) -> Iterator[Question]:
    known = Question("known", "Known by", choices={"model": "Its model", "sheet": "Its data sheet"})
    yield known
    fuels = _FUELS | ({"biogas": "Clean biogas (60 % methane)"} if kind == "engine" else {})
    if known.chosen(answers) == "model":
        # A model's first rating is on its usual fuel.
        usual = {each["name"]: each for each in reversed(hrsgkit.turbines()) if each["kind"] == kind}
        ratings = sorted(usual.values(), key=lambda each: each["power_kW"])
        names = {each["name"]: f"{each['name']}, {each['power_kW']:,.0f} kW" for each in ratings}
        note = "Indicative figures. If yours is not here, choose “Its data sheet” above."
        model = Question("model", "Model", ("source.model",), choices={"": "Choose…"} | names, help=note)
        yield model
        if rating := usual.get(model.chosen(answers)):
            fuels = {rating["fuel"]: fuels[rating["fuel"]]} | fuels
    else:
        yield _figure("power", "Power", "source.power", ("kW", "kW", "MW"))
        rates = ("kJ/kWh", "Btu/kWh", "%") if kind == "turbine" else ("%", "%", "kJ/kWh", "Btu/kWh")
        yield _figure("heat_rate", "Heat rate or efficiency, on LHV", "source.heat_rate", rates)
        yield _figure("gas_flow", "Exhaust flow, wet", "gas.flow", _GAS_FLOW)
        yield _figure("gas_temperature", "Exhaust temperature", "gas.temperature", _TEMPERATURE)
    yield Question("fuel", "Fuel", ("source.fuel",), choices=fuels, values={"biogas": {"CH4": 60, "CO2": 40}})
    yield _figure(
        "ambient", "Ambient temperature", "site.ambient_temperature", _TEMPERATURE, "15 °C", "59 °F"
    )
    limit = ("25 mbar", "10 in WC") if kind == "turbine" else ("15 mbar", "6 in WC")
    yield _figure("draught", "Back-pressure allowed", "gas.max_pressure_drop", _DRAUGHT, *limit)


def _boiler(_: str, answers: Mapping[str, str]) -> Iterator[Question]:
    meters = {"steam": "Its steam flow", "hhv": "Its firing rate, on HHV", "lhv": "Its firing rate, on LHV"}
    meter = Question("meter", "Known by", choices=meters)
    fuel = Question("fuel", "Fuel", ("source.fuel",), choices=_FUELS | {"no6-oil": "Heavy oil (No. 6)"})
    yield from (meter, fuel)
    if meter.chosen(answers) == "steam":
        yield _figure("steam_flow", "Steam flow", "source.steam_flow", _WATER_FLOW)
        yield _figure("boiler", "Steam pressure", "source.steam_pressure", _PRESSURE, "10 barg", "150 psig")
        over_acid = {"no2-oil": ("130 °C", "266 °F"), "no6-oil": ("150 °C", "302 °F")}
        feed = over_acid.get(fuel.chosen(answers), ("105 °C", "220 °F"))
        note = "Colder water lets the oil's acid attack the tubes." if feed in over_acid.values() else ""
        path = "source.feedwater_temperature"
        yield _figure("boiler_feed", "Feedwater temperature", path, _TEMPERATURE, *feed, help=note)
    else:
        yield _figure("firing", "Firing rate", "source.heat_input", ("MW", "MMBtu/h", "kW"))
    yield _figure("gas_temperature", "Stack temperature now", "gas.temperature", _TEMPERATURE)
    yield _figure("oxygen", "Stack oxygen, dry", "source.oxygen", _PERCENT, "3 %")
    yield _figure("draught", "Fan's spare draught", "gas.max_pressure_drop", _DRAUGHT, "4 mbar", "1.6 in WC")


def _gas(_: str, answers: Mapping[str, str]) -> Iterator[Question]:
    yield _figure("gas_flow", "Gas flow, wet", "gas.flow", _GAS_FLOW)
    yield _figure("gas_temperature", "Gas temperature", "gas.temperature", _TEMPERATURE)
    choices = {key: f"{label} (assumed)" for key, (label, _) in _GASES.items()} | {"own": "My own"}
    analysis = Question("analysis", "Analysis, wet, by volume", choices=choices)
    if typical := _GASES.get(chosen := analysis.chosen(answers)):
        listed = ", ".join(f"{name.replace('2', '₂')} {share} %" for name, share in typical[1].items())
        yield replace(
            analysis,
            paths=("gas.composition",),
            values={chosen: typical[1]},
            assumed=(chosen,),
            help=f"{listed}; no sulphur.",
        )
    else:
        yield analysis
        for species in ("N2", "O2", "H2O", "CO2", "Ar"):
            share = _figure(species, f"{species.replace('2', '₂')}, in %", f"gas.composition.{species}", ())
            yield replace(share, is_optional=species == "Ar")
        yield replace(_figure("so2", "SO₂", "gas.so2", ("ppm", "ppm")), is_optional=True)
    yield _figure("draught", "Pressure drop allowed", "gas.max_pressure_drop", _DRAUGHT, "15 mbar", "6 in WC")


def _want(source: str, choices: Mapping[str, str]) -> Question:
    """Only what suits the source: an oil's acid would attack a heater of cool water."""
    suited = {
        "turbine": ["steam", "superheated", "water", "oil"],
        "engine": ["water", "steam", "oil"],
        "boiler": ["feedwater", "water", "make-up"]
        if choices.get("meter") == "steam"
        else ["water", "make-up"],
        "gas": ["steam", "superheated", "water", "oil"],
    }[source]
    if _burns_oil(choices):
        suited = [each for each in suited if each not in ("water", "make-up")] or ["water"]
    return Question("want", "To make", choices={each: PLANTS[each].label for each in suited})


def _burns_oil(choices: Mapping[str, str]) -> bool:
    return choices.get("fuel", "").endswith("-oil")


def _targets(source: str, want: str, choices: Mapping[str, str]) -> Iterator[Question]:
    plant = PLANTS[want]
    circuit, section = f"circuit.{plant.circuit}", f"section.{next(iter(plant.sections))}"

    def temperature(key: str, label: str, path: str, celsius: int, fahrenheit: int) -> Question:
        return _figure(
            f"{plant.circuit} {key}", label, path, _TEMPERATURE, f"{celsius} °C", f"{fahrenheit} °F"
        )

    def pressure(label: str, *assumed: str) -> Question:
        return _figure(f"{plant.circuit} pressure", label, f"{circuit}.pressure", _PRESSURE, *assumed)

    def inlet(label: str, *assumed: int) -> Question:
        return temperature("inlet", label, f"{circuit}.inlet_temperature", *assumed)

    def outlet(label: str, *assumed: int) -> Question:
        return temperature("outlet", label, f"{section}.outlet_temperature", *assumed)

    def stack(*assumed: int) -> Question:
        asked = temperature("stack", "Cool the gas to", f"{section}.gas_outlet_temperature", *assumed)
        return replace(asked, help="Keep it above the liquid's inlet. Colder recovers more heat.")

    if plant.circuit == "steam":
        is_saturated = want == "steam"
        yield pressure(
            "Steam pressure", *(("10 barg", "150 psig") if is_saturated else ("20 barg", "300 psig"))
        )
        if not is_saturated:
            yield outlet("Steam temperature", 300, 570)
        yield inlet("Feedwater temperature", 105, 220)
        note = "Gas over boiling. Less gives more steam, from more surface."
        yield _figure("pinch", "Pinch", "section.evaporator.pinch", _DIFFERENCE, "12 K", "22 °F", help=note)
        note, path = "Water under boiling, as it enters the drum.", "section.economizer.approach"
        yield _figure("approach", "Approach", path, _DIFFERENCE, "10 K", "18 °F", help=note)
    elif want == "water" and _burns_oil(choices):
        yield pressure("Water pressure", "20 barg", "300 psig")
        yield replace(inlet("Water in", 160, 320), help="Colder water lets the oil's acid attack the tubes.")
        yield from (outlet("Water out", 175, 345), stack(190, 375))
    elif want == "water":
        yield pressure("Water pressure", "6 barg", "90 psig")
        yield from (inlet("Water in", 70, 160), outlet("Water out", 95, 200), stack(120, 250))
    elif want == "oil":
        oils = {"therminol-66": "Therminol 66", "dowtherm-q": "Dowtherm Q", "paratherm-nf": "Paratherm NF"}
        yield Question("oil", "Oil", (f"{circuit}.fluid",), choices=oils)
        yield pressure("Oil pressure", "5 barg", "75 psig")
        yield from (inlet("Oil in", 180, 355), outlet("Oil out", 230, 445), stack(220, 430))
    elif want == "feedwater":
        asked = stack(*{"no2-oil": (170, 340), "no6-oil": (195, 385)}.get(choices["fuel"], (140, 285)))
        note = "The feedwater's flow is set to the steam's. If you change one later, change the other."
        yield replace(asked, help=f"{asked.help} {note}")
    else:
        yield pressure("Water pressure", "4 barg", "60 psig")
        yield _figure("make-up flow", "Make-up flow", f"{circuit}.flow", _WATER_FLOW)
        yield from (inlet("Water in", 15, 60), outlet("Water out", 65, 150))
    yield _figure("loss", "Heat lost through the casing", "gas.heat_loss", _PERCENT, "1 %")


def _money(source: str, answers: Mapping[str, str]) -> Iterator[Question]:
    codes = {each: each for each in ("USD", *_EXCHANGE)}
    currency = Question("currency", "Currency", ("economics.currency",), choices=codes)
    yield currency
    code = currency.chosen(answers)
    if code in _EXCHANGE:
        yield _figure(code, f"{code} for one US dollar", f"prices.exchange.{code}", (), _EXCHANGE[code])
    units = tuple(f"{code}/{each}" for each in ("GJ", "MMBtu", "MWh", "kWh", "therm"))
    note = "Of the boiler fuel that the recovered heat saves."
    prices = f"8 {code}/GJ", f"8 {code}/MMBtu"
    yield _figure("fuel_price", "Fuel price, on HHV", "economics.fuel_price", units, *prices, help=note)
    note = "In which all of that heat is used."
    yield _figure("hours", "Running hours a year", "economics.hours", (), "8000", help=note)
    units, note = (f"{code}/MWh", f"{code}/kWh"), "Charged for back-pressure, pumps and fans."
    prices = f"100 {code}/MWh", f"0.10 {code}/kWh"
    yield _figure("power_price", "Power price", "economics.power_price", units, *prices, help=note)
    if source != "boiler":  # whose own efficiency the engine finds
        path = "economics.displaced_boiler_efficiency"
        yield _figure("displaced", "Efficiency of the boiler relieved", path, _PERCENT, "85 %")
