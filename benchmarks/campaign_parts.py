"""The campaign's plants with a source, a burner, controls and the rest. Most are ones that might be built."""

from collections import defaultdict
from random import Random

import numpy as np
from campaign_plants import (
    LOADS,
    Plant,
    bank_keys,
    boiler,
    boiling_point,
    case_text,
    celsius,
    gas_analysis,
    log_uniform,
    water_side,
)

PLAIN_SEEDS = 1000  # those below it give plain boilers
HEATER_SHARE = 0.25
# A plant with one of these may ask for what no hardware gives, though its heat balance looks ordinary.
DEMANDING = frozenset({"burner", "catalyst", "dirty fuel", "operating cases", "oil", "glycol", "loop"})
# With their exhaust in kg/s and °C. All have curves for load and ambient.
TURBINES = {
    "Solar Centaur 40": (19, 446),
    "Solar Taurus 60": (22, 514),
    "Solar Taurus 70": (27, 523),
    "Solar Mars 100": (43, 483),
    "Solar Titan 130": (49, 506),
    "Solar Titan 350 53000": (106, 491),
}
BIOGAS = {"CH4": 60, "CO2": 39.9, "H2S": 0.1}
REFINERY_GAS = {"CH4": 45, "H2": 30, "C2H6": 10, "C2H4": 7, "C3H8": 5, "N2": 3}
GASES = ("natural-gas", "natural-gas", "natural-gas", "methane", "propane", "hydrogen", REFINERY_GAS)
WOOD = {"C": 25, "H": 3, "O": 21, "moisture": 50, "ash": 1}
COAL = {"C": 64, "H": 4.5, "O": 7, "N": 1.3, "S": 1.2, "moisture": 12, "ash": 10}
# With the hottest supply that each is drawn at, in °C.
OILS = {
    "therminol-66": 300,
    "therminol-vp1": 330,
    "dowtherm-q": 270,
    "syltherm-800": 300,
    "paratherm-nf": 250,
}


def plant(seed: int) -> Plant:
    return boiler(seed) if seed < PLAIN_SEEDS else _Draft(seed).plant()


def _kelvin(value):
    return f"{value:.1f} K"


def _percent(value):
    return f"{value:.1f} %"


def _number(text):
    return float(text.split()[0])


class _Draft:
    """A case as it is drawn, part by part. Flows are in kg/s, temperatures in °C and heat in kW."""

    def __init__(self, seed):
        self.seed, self.draw = seed, Random(seed)
        self.tables, self.parts, self.points = defaultdict(dict), set(), {}
        self.circuits, self.sections, self.cases = [], [], []
        self.flow = self.hot = 0.0
        self.is_sour = False

    def has(self, part, chance):
        """Draws whether the plant has a part."""
        found = self.draw.random() < chance
        self.parts |= {part} if found else set()
        return found

    def between(self, low, high):
        """A value for each point that is rated."""
        return [round(self.draw.uniform(low, high), 2) for _ in LOADS]

    def plant(self):
        draw, loss = self.draw, self.draw.choice((0, 0.5, 1, 2))
        self.tables["site"]["ambient_temperature"] = celsius(draw.uniform(0, 35))
        self.tables["gas"]["heat_loss"] = f"{loss} %"
        if self.has("no drum", HEATER_SHARE):
            self._heater()
        else:
            self._boiler()
        if draw.random() < 0.5:
            self.tables["bank"] = bank_keys(draw)
        if draw.random() < 0.25:
            self.tables["gas"]["max_pressure_drop"] = f"{draw.uniform(25, 45):.0f} mbar"
        if self.has("margin", 0.2):
            self.tables["design"]["area_margin"] = _percent(draw.uniform(3, 20))
        if self.has("economics", 0.5):
            self.tables["economics"] = {"fuel_price": "8 USD/GJ", "power_price": "90 USD/MWh"}
        self.has("no banks", 0.25)  # to be rated by its design UA values too
        self._vary_controls()
        tables = [(f"[{name}]", keys) for name, keys in self.tables.items()]
        lists = {"circuit": self.circuits, "section": self.sections, "operating_case": self.cases}
        tables += [(f"[[{name}]]", each) for name, entries in lists.items() for each in entries]
        return Plant(
            case_text(self.seed, tables), loss / 100, parts=frozenset(self.parts), points=self.points
        )

    def _vary_controls(self):
        """Half the plants are rated with a burner's or a consumer's demand that follows the load."""
        if self.draw.random() < 0.5:
            for table, key in (("burner", "heat_input"), ("burner", "steam_flow"), ("consumer", "duty")):
                if stated := self.tables.get(table, {}).get(key):
                    value, unit = stated.split()
                    self.points[f"{table}.{key} [{unit}]"] = (float(value) * LOADS).tolist()

    def _stated_gas(self, flows, temperatures):
        draw = self.draw
        self.flow, self.hot = log_uniform(draw, *flows), draw.uniform(*temperatures)
        self.tables["gas"] |= {"flow": f"{self.flow:.2f} kg/s", "temperature": celsius(self.hot)}
        self.tables["gas"]["composition"] = gas_analysis(draw)
        self.points["gas.temperature [degC]"] = self.between(0.85 * self.hot, 1.03 * self.hot)
        if self.has("sulphur", 0.1):
            self.is_sour = True
            self.tables["gas"]["so2"] = f"{log_uniform(draw, 0.0001, 0.01):.5f} %"

    def _source(self, kind, fuels, **keys):
        self.parts |= {"source", kind}
        fuel = self.draw.choice(fuels)
        self.is_sour = fuel in ("no2-oil", "no6-oil", BIOGAS, COAL)
        if fuel not in GASES:
            self.parts.add("dirty fuel")
        self.tables["source"] = keys | {"ultimate_analysis" if fuel in (WOOD, COAL) else "fuel": fuel}
        self.tables["site"]["relative_humidity"] = _percent(self.draw.uniform(20, 95))
        self.points["site.ambient_temperature [degC]"] = self.between(-5, 38)

    def _turbine(self):
        model = self.draw.choice(list(TURBINES))
        self.flow, self.hot = TURBINES[model]
        self._source("turbine", (*GASES, "no2-oil"), model=model)
        self.points["source.load [%]"] = np.linspace(50, 100, len(LOADS)).round(1).tolist()

    def _data_sheet(self, kind):
        """The exhaust holds the heat that is not power, less an engine's cooling."""
        draw, is_engine = self.draw, kind == "engine"
        self.flow = log_uniform(draw, *((1, 30) if is_engine else (10, 500)))
        self.hot = draw.uniform(*((350, 500) if is_engine else (450, 630)))
        efficiency = draw.uniform(*((0.38, 0.46) if is_engine else (0.28, 0.4)))
        fired = 1.1 * self.flow * (self.hot - 15) / ((0.72 if is_engine else 0.98) - efficiency)
        keys = {"power": f"{efficiency * fired:.0f} kW", "efficiency": _percent(100 * efficiency)}
        self._source(kind, (*GASES, "no2-oil", BIOGAS), **keys)
        self.tables["source"]["kind"] = kind
        self.tables["gas"] |= {"flow": f"{self.flow:.3f} kg/s", "temperature": celsius(self.hot)}
        self.points["gas.flow [kg/s]"] = (LOADS * self.flow).tolist()
        self.points["source.power [kW]"] = (LOADS * efficiency * fired).tolist()

    def _fired_boiler(self, temperatures):
        draw = self.draw
        fired, self.hot = log_uniform(draw, 2e3, 1e5), draw.uniform(*temperatures)
        self.flow = fired / 2300
        air = draw.choice(({"oxygen": _percent(draw.uniform(2, 7))}, {"excess_air": "20 %"}))
        keys = {"heat_input": f"{fired:.0f} kW", "heating_value": draw.choice(("lhv", "hhv"))} | air
        self._source("fired boiler", (*GASES, "no2-oil", "no6-oil", WOOD, COAL), **keys)
        self.tables["source"]["kind"] = "boiler"
        self.tables["gas"]["temperature"] = celsius(self.hot)
        self.points["source.load [%]"] = np.linspace(25, 100, len(LOADS)).round(1).tolist()

    def _heater(self):
        """Water, an oil, a glycol or a loop, alone in the gas."""
        draw = self.draw
        kind = draw.choice(("hot water", "condensing", "condensing", "oil", "glycol", "loop"))
        temperatures = {"oil": (380, 550), "condensing": (110, 260)}.get(kind, (170, 330))
        gas = draw.random()
        if gas < 0.2:
            self._data_sheet("engine")
        elif gas < 0.65:
            self._fired_boiler(temperatures)
        else:
            self._stated_gas((1, 200), temperatures)
        self._liquid(kind, self.hot)
        if kind != "loop" and self.has("gas bypass", 0.15):
            self.tables["bypass"]["share"] = _percent(draw.uniform(0, 30))

    def _liquid(self, kind, gas):
        """The last circuit, in gas that arrives at about `gas`."""
        self.parts.add(kind)
        if kind == "loop":
            return self._loop(gas)
        draw, circuit = self.draw, {"name": kind, "pressure": f"{self.draw.uniform(5, 16):.1f} bar"}
        if kind == "oil":
            circuit["fluid"] = draw.choice(list(OILS))
            supply = draw.uniform(180, min(OILS[circuit["fluid"]], gas - 60))
            cold = supply - draw.uniform(25, 70)
        elif kind == "glycol":
            circuit["fluid"] = self._glycol()
            cold = draw.uniform(20, 65)
            supply = cold + draw.uniform(10, 25)
        else:
            cold = draw.uniform(*((8, 40) if kind == "condensing" else (60, 85)))
            supply = cold + draw.uniform(10, 30)
        stack = cold + (
            draw.uniform(10, 35) if kind == "condensing" else draw.uniform(0.2, 0.7) * (gas - cold)
        )
        section = {"name": f"{kind} heater", "kind": "economizer", "circuit": kind}
        section["outlet_temperature"] = celsius(supply)
        if draw.random() < 0.6:
            section["gas_outlet_temperature"] = celsius(stack)
        else:
            heat = 1.05 * self.flow * (gas - stack)
            circuit["flow"] = f"{heat / (2.4 if kind == 'oil' else 4.2) / (supply - cold):.4g} kg/s"
        self.circuits.append(circuit | {"inlet_temperature": celsius(cold)})
        self.sections.append(section)
        return None

    def _glycol(self):
        glycol, basis = self.draw.choice(("ethylene", "propylene")), self.draw.choice(("mass", "volume"))
        return f"{glycol}-glycol {self.draw.randint(20, 50)} % by {basis}"

    def _loop(self, gas):
        draw = self.draw
        circuit, cold = {"name": "loop", "pressure": f"{draw.uniform(6, 12):.1f} bar"}, draw.uniform(55, 75)
        if self.has("glycol", 0.2):
            circuit["fluid"] = self._glycol()
        supply, stack = cold + draw.uniform(12, 22), cold + draw.uniform(15, 35)
        self.circuits.append(circuit | {"inlet_temperature": celsius(cold)})
        section = {"name": "stack exchanger", "kind": "economizer", "circuit": "loop", "slipstream": True}
        self.sections.append(section | {"gas_outlet_temperature": celsius(stack)})
        length = f"{log_uniform(draw, 30, 400):.0f} m"
        self.tables["loop"] = {
            "circuit": "loop",
            "supply_temperature": celsius(supply),
            "pipe_length": length,
        }
        duty = draw.uniform(0.15, 0.7) * self.flow * max(gas - stack, 20)
        inlet, outlet = draw.uniform(5, 20), draw.uniform(30, 48)
        consumer = {"inlet_temperature": celsius(inlet), "outlet_temperature": celsius(outlet)}
        if draw.random() < 0.5:
            consumer |= {"kind": "water", "duty": f"{duty:.1f} kW"}
        else:
            pressure, flow = draw.uniform(20, 50), min(duty / 2.4 / (outlet - inlet + 5), 20)
            consumer |= {
                "kind": "fuel_gas",
                "flow": f"{flow:.4g} kg/s",
                "inlet_pressure": f"{pressure:.1f} bar",
            }
            consumer["delivery_pressure"] = f"{pressure * draw.uniform(0.6, 0.95):.1f} bar"
        self.tables["consumer"] = consumer

    def _boiler(self):
        draw, gas = self.draw, self.draw.random()
        if gas < 0.3:
            self._turbine()
        elif gas < 0.55:
            self._data_sheet("turbine" if gas < 0.47 else "engine")
        else:
            self._stated_gas((5, 500), (420, 640))
        # The highest drum leaves the gas something to give.
        while not self.circuits or boiling_point(_number(self.circuits[0]["pressure"])) > self.hot - 130:
            self.circuits, self.sections = water_side(draw, self.hot - 15, None, self.is_sour)
        drums = [each for each in self.circuits if "blowdown" in each]
        first, lowest = drums[0], _number(drums[-1]["pressure"])
        steam = self.flow * (self.hot - boiling_point(_number(first["pressure"]))) / 2100
        if self.has("burner", 0.3):
            self._burner(steam)
        if self.has("gas bypass", 0.12):
            fired = _number(self.tables.get("burner", {}).get("steam_flow", "0"))
            most = max(1.6 * steam, 1.25 * fired)  # never under what the burner is asked for
            fixed, held = {"share": _percent(draw.uniform(0, 25))}, {"steam_flow": f"{most:.4g} kg/s"}
            self.tables["bypass"] = draw.choice((fixed, held))
        self._valves(first, steam)
        if self.has("catalyst", 0.2):
            self._catalyst(first)
        if self.has("deaerator", 0.25):
            self._deaerator(drums, lowest)
        elif draw.random() < 0.25:
            kinds = ("loop", "loop", "hot water", "condensing", "glycol")
            self._liquid(draw.choice(kinds), boiling_point(lowest) - 15)
        if self.has("steam turbine", 0.15):
            self.tables["steam_turbine"] = {"isentropic_efficiency": "85 %", "exhaust_pressure": "0.1 bar"}
        if self.has("sliding pressure", 0.12):
            for each in self.circuits:
                if each is first or "steam_from" in each:
                    each["sliding_pressure"] = True
        if self.has("operating cases", 0.1):
            self._operating_cases()

    def _of(self, circuit, kind):
        return [
            each for each in self.sections if (each.get("circuit"), each["kind"]) == (circuit["name"], kind)
        ]

    def _burner(self, steam):
        draw = self.draw
        rise, fuel = draw.uniform(30, 280), draw.choice((*GASES, "no2-oil"))
        key, value = draw.choice(
            (
                ("heat_input", f"{1.2 * self.flow * rise:.0f} kW"),
                ("outlet_temperature", celsius(self.hot + rise)),
                ("steam_flow", f"{steam + self.flow * rise / 2100:.4g} kg/s"),
            )
        )
        self.tables["burner"] = {"fuel": fuel, key: value}
        if self.has("firing duct", 0.5):
            kinds = [each["kind"] for each in self.sections]
            place = int(kinds[1:2] == ["superheater"] and draw.random() < 0.7)
            self.sections.insert(place, {"name": "burner", "kind": "burner"})

    def _valves(self, first, steam):
        draw = self.draw
        superheaters, economizers = self._of(first, "superheater"), self._of(first, "economizer")
        if superheaters and self.has("spray", 0.3):
            superheaters[0]["spray"] = "inlet" if len(superheaters) > 1 else "outlet"
        for circuit in self.circuits:
            if "steam_from" in circuit and self.has("spray", 0.3):
                circuit["spray_water_temperature"] = "120 degC"
                self._of(circuit, "superheater")[0]["spray"] = "inlet"
        if economizers and self.has("economizer bypass", 0.15):
            held = {"min_approach": _kelvin(0.8 * _number(economizers[0]["approach"]))}
            economizers[0] |= draw.choice((held, held, {"bypass": _percent(draw.uniform(0, 5))}))
        if economizers and "inlet_temperature" in first and self.has("recirculation", 0.15):
            held = {
                "min_inlet_temperature": celsius(_number(first["inlet_temperature"]) + draw.uniform(2, 12))
            }
            economizers[-1] |= draw.choice((held, {"recirculation": round(draw.uniform(0.05, 0.4), 2)}))
        if self.has("extraction", 0.08):
            first["drum_extraction"] = f"{steam * draw.uniform(0.02, 0.2):.4g} kg/s"

    def _catalyst(self, first):
        """An SCR within or behind the first evaporator, or a CO catalyst ahead of it."""
        evaporator = self._of(first, "evaporator")[0]
        place, kind = self.sections.index(evaporator), self.draw.choice(("scr", "scr", "co"))
        catalyst = {"name": kind.upper(), "kind": "catalyst", "catalyst": kind}
        if kind == "co":
            self.sections.insert(place, catalyst)
        elif boiling_point(_number(first["pressure"])) > 310:
            self.sections.insert(place + 1, catalyst)
        else:
            ahead = {"name": f"{evaporator['name']} front", "kind": "evaporator", "circuit": first["name"]}
            self.sections[place:place] = [ahead, catalyst]

    def _deaerator(self, drums, lowest):
        draw = self.draw
        pressure = draw.uniform(1.1, max(1.2, min(3, lowest / 2)))
        boils = boiling_point(pressure)
        vessel = {"pressure": f"{pressure:.2f} bar", "makeup": _percent(draw.uniform(10, 100))}
        vessel |= {"makeup_temperature": celsius(draw.uniform(8, 25)), "condensate_temperature": "70 degC"}
        for each in drums:
            each.pop("inlet_temperature", None)
        # The first stages of economizers were drawn for a colder feed.
        self.sections = [each for each in self.sections if "economizer first stage" not in each["name"]]
        if self.has("preheater", 0.4):
            vessel["preheater"] = "makeup"
            self.circuits.append({"name": "makeup", "pressure": f"{pressure + 3:.1f} bar"})
            section = {"name": "preheater", "kind": "economizer", "circuit": "makeup"}
            self.sections.append(section | {"outlet_temperature": celsius(boils - draw.uniform(15, 45))})
        self.tables["deaerator"] = vessel
        self.points["deaerator.makeup [%]"] = self.between(10, 100)

    def _operating_cases(self):
        """The design point, and one of the points that are rated."""
        place = self.draw.randrange(4, len(LOADS))
        values = {"gas.flow [kg/s]": LOADS * self.flow} if "source" not in self.parts else {}
        settings = {}
        for header, column in (values | self.points).items():
            path, unit = header.removesuffix("]").split(" [")
            settings[path] = f"{column[place]:.5g} {unit}"
        self.cases = [{"name": "design", "hours": 5000}, {"name": "other", "hours": 3000, "set": settings}]
