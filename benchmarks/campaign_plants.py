"""The campaign's plain boilers, and what all its plants are drawn with. A seed always gives the same file."""

import json
from dataclasses import dataclass, field
from math import exp, log
from random import Random

import numpy as np

from correlations import gas_side, water

ZERO = 273.15
LOADS = np.arange(10, 121, 10) / 100  # of the gas flow
# Gas in kg/s and °C. Most plants are drawn from the ordinary part of the whole range.
WHOLE, ORDINARY, ORDINARY_SHARE = ((1, 800), (250, 1000)), ((5, 500), (420, 640)), 0.6
PRESSURES = (2, 180)  # bar
EDGES = ("no approach", "barely subcooled", "barely superheated", "0 degC", "one row", "200 rows")
EDGE_SHARE = 0.18
METHODS = ("escoa", "escoa", "escoa", "escoa-revised", "kern", "esdu", "briggs-young")


@dataclass(frozen=True)
class Plant:
    text: str
    heat_loss: float
    edge: str | None = None
    edge_section: str = ""  # whose rows are changed once it is sized
    parts: frozenset[str] = frozenset()  # what it has beyond a plain boiler
    points: dict[str, list[float]] = field(default_factory=dict)  # to rate at, beside any gas flows


def boiler(seed: int) -> Plant:
    draw = Random(seed)
    flows, temperatures = ORDINARY if draw.random() < ORDINARY_SHARE else WHOLE
    edge = draw.choice(EDGES) if draw.random() < EDGE_SHARE else None
    hot, loss = draw.uniform(*temperatures), draw.choice((0, 0.5, 1, 2))
    gas = {
        "flow": f"{log_uniform(draw, *flows):.2f} kg/s",
        "temperature": celsius(hot),
        "composition": gas_analysis(draw),
        "heat_loss": f"{loss} %",
    }
    sour = draw.random() < 0.15
    if sour:
        gas["so2"] = f"{log_uniform(draw, 0.0001, 0.01):.5f} %"
    if draw.random() < 0.3:
        gas["max_pressure_drop"] = f"{draw.uniform(20, 45):.0f} mbar"
    circuits, sections = water_side(draw, hot, edge, sour)
    site = {"ambient_temperature": celsius(0 if edge == "0 degC" else draw.uniform(-10, 40))}
    tables = [("[site]", site), ("[gas]", gas), ("[bank]", bank_keys(draw))]
    tables += [("[[circuit]]", each) for each in circuits] + [("[[section]]", each) for each in sections]
    return Plant(case_text(seed, tables), loss / 100, edge, draw.choice(sections)["name"])


def case_text(seed, tables):
    return f'format = 1\ntitle = "Plant {seed}"\n' + "".join(_table(*each) for each in tables)


def log_uniform(draw, low, high):
    return exp(draw.uniform(log(low), log(high)))


def celsius(value):
    return f"{value:.3f} degC"


def boiling_point(bar):
    return float(water.saturation(bar * 1e5).temperature) - ZERO


def _table(header, keys):
    def named(key):
        return json.dumps(key) if "." in key else key

    def written(value):
        if isinstance(value, dict):
            return "{ " + ", ".join(f"{named(key)} = {written(each)}" for key, each in value.items()) + " }"
        return json.dumps(value)

    return f"\n{header}\n" + "".join(f"{key} = {written(value)}\n" for key, value in keys.items())


def gas_analysis(draw):
    """From a lean turbine's exhaust to a boiler's."""
    carbon = round(draw.uniform(2.5, 9), 1)
    steam, oxygen = round(2 * carbon + draw.uniform(0, 2), 1), round(20.7 - 2.1 * carbon, 1)
    nitrogen = round(99.1 - carbon - steam - oxygen, 1)
    return {"N2": nitrogen, "O2": oxygen, "H2O": steam, "CO2": carbon, "Ar": 0.9}


def bank_keys(draw):
    layout, fins = draw.choice(("staggered", "inline")), draw.choice((None, "serrated", "solid", "none"))
    method = draw.choice([each for each in METHODS if gas_side.covers(each, layout, fins or "solid")])
    bank = {"layout": layout, "method": method} | ({"fin_type": fins} if fins else {})
    if (dirt := draw.choice((None, None, 0, 0.0002, 0.0005))) is not None:
        bank |= {"gas_fouling": f"{dirt} m2*K/W", "tube_fouling": f"{dirt / 2} m2*K/W"}
    return bank


def _pressures(draw):
    """Falling, each at most half the one before."""
    count, (low, high) = draw.choice((1, 1, 2, 2, 3)), PRESSURES
    if count == 1:
        return [round(log_uniform(draw, low, high), 1)]
    found = [draw.uniform(low * 3**count, high)]
    for left in reversed(range(count - 1)):
        found.append(log_uniform(draw, low * 2.5**left, found[-1] / 2.5))
    return [round(each, 1) for each in found]


def water_side(draw, hot, edge, sour):
    """Circuits, and their sections in gas order. Nothing here makes sure that the targets can be met."""
    pressures = _pressures(draw)
    names = {1: ["steam"], 2: ["HP", "LP"], 3: ["HP", "IP", "LP"]}[len(pressures)]
    boiling = [boiling_point(each) for each in pressures]
    feed = min(draw.uniform(*((110, 150) if sour else (50, 130))), boiling[-1] - draw.uniform(20, 40))
    feed = 0 if edge == "0 degC" else feed
    from_last_drum = draw.random() < 0.6
    circuits, sections, cold_end = [], [], []

    def section(circuit, kind, suffix="", **target):
        return {"name": f"{circuit} {kind}{suffix}", "kind": kind, "circuit": circuit, **target}

    gas = hot
    for name, pressure, boils in zip(names, pressures, boiling, strict=True):
        first, last = name == names[0], name == names[-1]
        circuit = {"name": name, "pressure": f"{pressure} bar", "blowdown": f"{draw.choice((0, 1, 3))} %"}
        fed = (
            {"feed_from": names[-1]} if from_last_drum and not last else {"inlet_temperature": celsius(feed)}
        )
        circuits.append(circuit | fed)
        hottest = min(gas - 15, 620) if first else min(gas - 15, boils + 100)
        if first and edge == "barely superheated":
            sections.append(section(name, "superheater", outlet_temperature=celsius(boils + 0.008)))
        elif draw.random() < (0.85 if first else 0.5) and hottest > boils + 5:
            steam = draw.uniform(boils + 5, hottest)
            stages = [steam, boils + draw.uniform(0.4, 0.7) * (steam - boils)]
            for number, outlet in enumerate(stages[: 1 + (first and draw.random() < 0.3)]):
                suffix = " first stage" * number
                sections.append(section(name, "superheater", suffix, outlet_temperature=celsius(outlet)))
            if first and not last and steam > boils + 120 and draw.random() < 0.3:
                cold = max(steam - draw.uniform(120, 200), boiling_point(pressure / 4) + 20)
                reheat = {"name": "reheat", "pressure": f"{pressure / 4:.1f} bar", "steam_from": [name]}
                circuits.append(reheat | {"inlet_temperature": celsius(cold)})
                outlet = celsius(min(steam, cold + draw.uniform(60, 150)))
                sections.append(section("reheat", "superheater", outlet_temperature=outlet))
        pinch = log_uniform(draw, 6, 60 if last else 30)
        sections.append(section(name, "evaporator", pinch=f"{pinch:.1f} K"))
        gas = boils + pinch
        approach = {"no approach": 0, "barely subcooled": 0.005}.get(edge, round(draw.uniform(2, 20), 1))
        if not last or draw.random() < 0.93:
            sections.append(section(name, "economizer", approach=f"{approach} K"))
        if not last and not from_last_drum:
            outlet = feed + draw.uniform(0.3, 0.7) * (boiling[-1] - feed) / (len(cold_end) + 1)
            cold_end.append(section(name, "economizer", " first stage", outlet_temperature=celsius(outlet)))
    return circuits, sections + cold_end
