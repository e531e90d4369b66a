"""Plants for tests, and the only way from a public case or result to the records inside it."""

from dataclasses import dataclass, replace
from io import StringIO

import numpy as np
from rich.console import Console

from correlations import water
from correlations.materials import MATERIALS
from hrsgkit.bids import comparison_record as comparison_record
from hrsgkit.case import case_model as case_model
from hrsgkit.result import full_report as full_report
from hrsgkit.result import result_report as result_report
from sizing.balance import solve_balance
from sizing.case.case import CaseModel
from sizing.case.plant import BankSpec
from sizing.checks.run import review
from sizing.plant.points import Points
from sizing.rating.rate import solve_rating
from templates.fields import plain
from templates.render.pdf import render_pdf
from templates.render.terminal import print_blocks
from templates.reports.plant import datasheet, summary

CELSIUS = 273.15
GAS = {
    "flow": 60.0,
    "temperature": 540 + CELSIUS,
    "composition": {"N2": 0.75, "O2": 0.15, "H2O": 0.07, "CO2": 0.03},
}
BANK = {
    "tube_od": 0.0508, "tube_wall": 0.003, "tube_length": 7.0, "tubes_per_row": 30,
    "transverse_pitch": 0.102, "longitudinal_pitch": 0.102, "fin_type": "serrated", "fin_height": 0.019,
    "fin_thickness": 0.0012, "fin_segment_width": 0.004, "fin_density": 200.0,
}  # fmt: skip
SUPERHEATER_BANK = {
    "rows": 3, "streams": 15, "fin_type": "solid", "fin_height": 0.013, "fin_density": 120.0,
    "tube_material": "SA-213-T11", "fin_material": "409",
}  # fmt: skip

C, BAR = 273.15, 1e5
EXHAUST = {"N2": 0.75, "O2": 0.15, "H2O": 0.07, "CO2": 0.03}
_PER_KG = {"carbon steel": 3, "T11": 6, "T22": 7, "T91": 12, "409": 6, "austenitic": 16, "aluminium": 8}


def as_dict(result):
    """`result.to_dict()` without working out the risk, or the spread with its rating for each method."""
    return dict(plain(result_report(result)))


def datasheet_pdf(report, units="si"):
    return render_pdf(datasheet(report, units))


def terminal_text(blocks, width=80):
    console = Console(file=StringIO(), width=width, color_system=None)
    print_blocks(blocks, console)
    return console.file.getvalue()


def printed(report, units="si", width=80):
    """What a terminal shows of one plant."""
    return terminal_text(summary(report, units), width)


def boiler(values=None, *, built=True):
    """A 42 bar boiler whose hardware about meets its targets."""
    sections = [
        ("superheater", {"outlet_temperature": 420 + CELSIUS}, SUPERHEATER_BANK),
        ("evaporator", {"pinch": 12.0}, {"rows": 14}),
        ("economizer", {"approach": 8.0}, {"rows": 8, "streams": 5}),
    ]
    return CaseModel(
        format=1,
        gas=GAS,
        circuit=[{"name": "steam", "pressure": 42e5, "inlet_temperature": 105 + CELSIUS}],
        section=[
            {"name": kind, "kind": kind, "circuit": "steam", **target, "bank": bank if built else {}}
            for kind, target, bank in sections
        ],
        bank=BANK if built else {},
    ).replace_values(values or {})


def heater(values=None):
    """One bank that heats water."""
    section = {"name": "coil", "kind": "economizer", "circuit": "water", "outlet_temperature": 100 + CELSIUS}
    return CaseModel(
        format=1,
        gas=GAS | {"temperature": 200 + CELSIUS},
        circuit=[{"name": "water", "pressure": 6e5, "inlet_temperature": 70 + CELSIUS, "flow": 30.0}],
        section=[section],
        bank=BANK | {"rows": 3, "streams": 15},
    ).replace_values(values or {})


def rating(case):
    return solve_rating(Points(case))


def targets_of(case):
    return solve_balance(Points(case)).at()


def with_transfer(solution, name, **figures):
    """The solution with these figures in place of one section's own."""
    arrays = {key: np.array([figure]) for key, figure in figures.items()}
    sections = tuple(
        replace(section, transfer=replace(section.transfer, **arrays)) if section.name == name else section
        for section in solution.performance.sections
    )
    return replace(solution, performance=replace(solution.performance, sections=sections))


def find(checks, code, section=None):
    """The one check with this code, in this section if one is named; None if there is none."""
    found = [check for check in checks if check.code == code and section in (None, check.section)]
    assert len(found) <= 1
    return found[0] if found else None


def check_of(solution, code, section=None, *, targets=None, sized=False, given=None):
    return find(review(solution, targets, sized=sized, given=given).checks_at(0), code, section)


@dataclass(frozen=True)
class ByWeight:
    """Made-up rates: metal by the kilogram, welds, and casing by the square metre."""

    pressure_drop_cost: float = 0.0

    def enclosure_cost(self, duct_area, stack_weight):
        return 0 * duct_area

    def bank_cost(self, geometry, tube_material, fin_material, streams):
        def metal(name, volume):
            return 0 if name is None else _PER_KG[MATERIALS[name].family] * MATERIALS[name].density * volume

        per_metre = metal(tube_material, geometry.wall_volume_per_length)
        per_metre = per_metre + metal(fin_material, geometry.fin_volume_per_length)
        casing = 2 * (geometry.tube_length + geometry.width) * (geometry.depth + 0.6)
        return (
            per_metre * geometry.total_tube_length
            + 80 * geometry.rows * geometry.tubes_per_row
            + 900 * casing
        )


def section(kind, circuit, **target):
    return {"name": f"{circuit} {kind}", "kind": kind, "circuit": circuit, **target}


def plant(gas, circuits, sections, **tables):
    gas = {"composition": EXHAUST, **gas}
    return CaseModel.model_validate(
        {"format": 1, "gas": gas, "circuit": circuits, "section": sections, **tables}
    )


def unsized_boiler(gas=None, approach=8.0, **tables):
    return plant(
        {"flow": 60.0, "temperature": 540 + C, "max_pressure_drop": 2000.0, **(gas or {})},
        [{"name": "HP", "pressure": 42 * BAR, "inlet_temperature": 105 + C, "blowdown": 0.02}],
        [
            section("superheater", "HP", outlet_temperature=420 + C),
            section("evaporator", "HP", pinch=12.0),
            section("economizer", "HP", approach=approach),
        ],
        **tables,
    )


def stack_heater(gas=None, **tables):
    return plant(
        {"flow": 49.3, "temperature": 165 + C, **(gas or {})},
        [{"name": "loop", "pressure": 6 * BAR, "inlet_temperature": 70 + C, "flow": 10.7}],
        [section("economizer", "loop", gas_outlet_temperature=140 + C)],
        **tables,
    )


def ordinary_plant(seed, drums):
    """A random plant whose balance leaves 8 K or more at each end of each section."""
    random = np.random.default_rng([seed, drums])
    while True:
        case = _random_plant(random, drums)
        solution = solve_balance(Points(case))
        if not solution.faults and all(
            min(each.gas_in - each.fluid_out, each.gas_out - each.fluid_in) >= 8 and each.duty > 0
            for each in solution.at().sections
        ):
            return case


def _random_plant(random, drums):
    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    ranges = {1: [(2, 180)], 2: [(40, 180), (2, 12)], 3: [(80, 180), (15, 40), (2, 7)]}[drums]
    inlet = random.uniform(420, 640) + C
    circuits, sections, hottest = [], [], min(inlet - 15, 580 + C)
    for number, bars in enumerate(ranges):
        name, pressure = f"P{number + 1}", spread(*bars)
        boiling = 100 * pressure**0.25 + C  # Duperray's rule
        feed = random.uniform(55 + C, min(boiling - 25, 150 + C))
        circuits.append({"name": name, "pressure": pressure * BAR, "inlet_temperature": feed})
        if random.random() < 0.8 and hottest > boiling + 15:
            sections.append(
                section("superheater", name, outlet_temperature=random.uniform(boiling + 15, hottest))
            )
        sections.append(section("evaporator", name, pinch=random.uniform(8, 30)))
        sections.append(section("economizer", name, approach=random.uniform(3, 20)))
        hottest = boiling - 40
    layout, method = [
        ("staggered", "escoa"), ("inline", "escoa"), ("staggered", "escoa-revised"),
        ("staggered", "kern"), ("staggered", "esdu"), ("staggered", "briggs-young"),
    ][random.choice(6, p=[0.4, 0.2, 0.1, 0.1, 0.1, 0.1])]  # fmt: skip
    gas = {"flow": spread(5, 500), "temperature": inlet, "heat_loss": 0.01}
    if random.random() < 0.7:
        gas["max_pressure_drop"] = random.uniform(1200, 2500) + 600 * (drums - 1)
    return plant(gas, circuits, sections, bank={"layout": layout, "method": method})


def random_plant(seed):
    rng = np.random.default_rng(seed)
    flow = float(np.exp(rng.uniform(0, np.log(800))))
    count = int(rng.integers(1, 4))
    pressures = np.sort(np.exp(rng.uniform(np.log(2e5), np.log(180e5), count)))[::-1]
    side = (flow / rng.uniform(1.5, 4)) ** 0.5
    per_row = max(2, round(side / 0.1))
    linked = count > 1 and rng.random() < 0.4

    def section(circuit, kind, most_rows):
        rows = round(float(np.exp(rng.uniform(0, np.log(most_rows)))))
        streams = per_row * rows if kind == "superheater" and rng.random() < 0.5 else per_row
        bank = {
            "rows": rows,
            "streams": streams if kind == "superheater" else max(1, per_row // int(rng.integers(1, 6))),
            "fin_type": str(rng.choice(["solid", "serrated", "serrated", "none"])),
            "layout": str(rng.choice(["staggered", "inline"])),
        }
        if kind == "evaporator":
            del bank["streams"]
        return {
            "name": f"{circuit} {kind} {rng.integers(1e6)}",
            "kind": kind,
            "circuit": circuit,
            "bank": bank,
        }

    circuits, sections, late = [], [], []
    for place, pressure in enumerate(pressures.tolist()):
        name = f"P{place}"
        boiling = float(water.saturation(pressure).temperature)
        inlet = {"inlet_temperature": float(rng.uniform(273.15, min(boiling - 0.01, 430)))}
        if linked and place < count - 1:
            inlet = {"feed_from": f"P{count - 1}"}
        circuits.append(
            {"name": name, "pressure": pressure, "blowdown": float(rng.choice([0, 0.03])), **inlet}
        )
        sections += [section(name, "superheater", 12) for _ in range(rng.integers(0, 3))]
        sections += [section(name, "evaporator", 200), *late]
        sections += [
            section(name, "economizer", 200) for _ in range(rng.integers(0, 2) + (place == count - 1))
        ]
        late = [section(name, "economizer", 30)] if rng.random() < 0.5 else []
    bank = {
        "tube_od": 0.0445, "tube_wall": 0.003, "tube_length": side, "tubes_per_row": per_row,
        "transverse_pitch": 0.1, "longitudinal_pitch": 0.1,
        "fin_height": 0.016, "fin_thickness": 0.001, "fin_density": 200, "fin_segment_width": 0.004,
    }  # fmt: skip
    gas = {
        "flow": flow,
        "temperature": 800.0,
        "composition": EXHAUST,
        "heat_loss": float(rng.choice([0, 0.02])),
    }
    return CaseModel.model_validate(
        {"format": 1, "gas": gas, "circuit": circuits, "section": sections, "bank": bank}
    )


def random_points(seed, count):
    """From 10 to 120 % of the gas flow, at 200 to 1,000 °C."""
    case, rng = random_plant(seed), np.random.default_rng(seed + 1)
    varied = {
        "gas.flow": case.gas.flow * rng.uniform(0.1, 1.2, count),
        "gas.temperature": 273.15 + 200 * 5 ** rng.random(count),
    }
    return Points(case, varied)


def random_design(seed):
    """`random_plant` with no banks, and as targets the gas temperatures that they give, if they give any."""
    case = random_plant(seed)
    rating = solve_rating(Points(case))
    if rating.faults:
        return None
    values = {"bank": BankSpec()}
    for section in rating.at().sections:
        path = f"section.{section.name}"
        values |= {f"{path}.bank": BankSpec(), f"{path}.gas_outlet_temperature": section.gas_out}
        values[f"{path}.fluid_pressure_drop"] = section.fluid_pressure_drop
    return case.replace_values(values)
