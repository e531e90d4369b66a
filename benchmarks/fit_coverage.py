"""How often the fit's 95 % intervals hold the truth, on made-up readings with known faults, bias and noise.

    python benchmarks/fit_coverage.py [--seeds N] [--only NAME]

The readings come from hrsgkit's own rating, so this tests the statistics and not the heat transfer.
"""

import argparse
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import hrsgkit
from hrsgkit.case import case_model
from sizing.case.case import CaseModel
from sizing.fit.job import fit_readings
from sizing.fit.model import read_result
from sizing.fit.readings import Measured, Observations
from sizing.plant.points import Points
from sizing.rating.rate import solve_rating
from sizing.results.fit import Fit
from sizing.units import Kind

BUILT = Path(__file__).resolve().parent.parent / "templates/cases/built.toml"
# Standard deviations of bias and of noise: K, or shares of a flow. They are about the fit's own defaults.
INSTRUMENTS = {
    "circuits.steam.flow": (0.01, 0.005),
    "circuits.steam.outlet_temperature": (1.05, 0.5),
    "sections.evaporator.gas_out": (1.5, 1.0),
    "sections.economizer.fluid_out": (0.6, 0.5),
    "summary.stack_temperature": (1.5, 1.0),
}
EVERY = tuple(INSTRUMENTS)


@dataclass(frozen=True)
class Scenario:
    rows: int = 24
    measured: tuple[str, ...] = EVERY
    flows: tuple[float, float] = (0.7, 1.05)  # of the case's
    temperatures: tuple[float, float] = (-45.0, 5.0)  # K from the case's
    bias: float = 1.0  # times the usual
    noise: float = 1.0
    wrong: float = 0.0  # K added to one temperature, chosen by lot
    plant: Mapping[str, float] = field(default_factory=dict)


SCENARIOS = {
    "one test point": Scenario(rows=1),
    "a day": Scenario(),
    "2,000 hours": Scenario(rows=2000),
    "2,000 hours at one load": Scenario(rows=2000, flows=(1.0, 1.0), temperatures=(0.0, 0.0)),
    "three times the noise": Scenario(rows=200, noise=3.0),
    "no inner temperatures": Scenario(rows=200, measured=(*EVERY[:2], EVERY[-1])),
    "steam flow alone": Scenario(rows=200, measured=EVERY[:1]),
    "a very large economizer": Scenario(
        plant={"section.economizer.bank.rows": 40, "circuit.steam.pressure": 8e5}
    ),
    "twice the bias": Scenario(bias=2.0),
    "one temperature 20 K out": Scenario(wrong=20.0),
}


def built_boiler() -> CaseModel:
    return case_model(hrsgkit.load(BUILT))


def made_up(case: CaseModel, scenario: Scenario, truth: Mapping[str, object], seed: int) -> Observations:
    """Hourly readings of `case` with the inputs of `truth`, which are numbers or hold one a row."""
    random, rows = np.random.default_rng(seed), scenario.rows

    def error(bias: float, noise: float) -> np.ndarray:
        return random.normal(0, bias * scenario.bias) + random.normal(0, noise * scenario.noise, rows)

    flow = case.gas.flow * random.uniform(*scenario.flows, rows)
    temperature = case.gas.temperature + random.uniform(*scenario.temperatures, rows)
    true = {"gas.flow": flow, "gas.temperature": temperature}
    # What no column gives is not quite as the case states it, either.
    for circuit in case.circuit:
        true[f"circuit.{circuit.name}.inlet_temperature"] = circuit.inlet_temperature + error(2.5, 0)
        true[f"circuit.{circuit.name}.pressure"] = circuit.pressure * (1 + error(0.015, 0))
    true |= {path: np.broadcast_to(values, rows).astype(float) for path, values in truth.items()}
    rated = solve_rating(Points(case, true)).performance
    read = {"gas.flow": flow * (1 + error(0, 0.005)), "gas.temperature": temperature + error(2.6, 1.0)}
    columns = {}
    for path in scenario.measured:
        values, off = read_result(rated, tuple(path.split("."))), error(*INSTRUMENTS.get(path, (0.3, 0.3)))
        columns[path] = values * (1 + off) if path.endswith("flow") else values + off
    if scenario.wrong:
        temperatures = [each for path, each in (read | columns).items() if not path.endswith("flow")]
        temperatures[random.integers(len(temperatures))] += random.choice([-1, 1]) * scenario.wrong
    measured = tuple(
        Measured(
            path,
            tuple(path.split(".")),
            Kind.MASS_FLOW if path.endswith("flow") else Kind.TEMPERATURE,
            values,
        )
        for path, values in columns.items()
    )
    times = np.datetime64("2025-01-01T00:00") + np.arange(rows) * np.timedelta64(1, "h")
    return Observations(
        Points(case, read), measured, np.arange(rows) + 2, {path: path for path in read}, times
    )


def intervals(fit: Fit) -> list[tuple[float, float, str]]:
    own = [(each.low, each.high, each.finding) for each in fit.sections]
    return [*own, (fit.gas_flow_low, fit.gas_flow_high, fit.gas_flow_finding)]


def trial(case: CaseModel, scenario: Scenario, seed: int) -> list[tuple[bool, bool, bool]]:
    """For each factor: whether its interval holds the truth, it is determined, and a sound bank is blamed."""
    random, case = np.random.default_rng([seed, 1]), case.replace_values(scenario.plant)
    paths = [f"section.{each.name}.bank.performance_factor" for each in case.tube_sections]
    truth = {path: random.choice([1.0, random.uniform(0.55, 1.0)]) for path in paths}
    truth["gas.flow_factor"] = random.choice([1.0, random.uniform(0.9, 1.08)])
    fit = fit_readings(case, made_up(case, scenario, truth, seed)).fit
    return [
        (low <= true <= high, finding != "undetermined", true == 1 and finding == "lower")
        for true, (low, high, finding) in zip(truth.values(), intervals(fit), strict=True)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--only", choices=SCENARIOS, action="append")
    options, case = parser.parse_args(), built_boiler()
    print("| Readings | Intervals that hold the truth | Determined | Held, of those | Sound, called lower |")
    print("|---|---|---|---|---|")
    for place, (name, scenario) in enumerate(SCENARIOS.items()):
        if options.only and name not in options.only:
            continue
        seeds = range(10_000 * place, 10_000 * place + options.seeds)
        held, determined, blamed = np.concatenate([trial(case, scenario, seed) for seed in seeds]).T
        of_those = f"{100 * held[determined].mean():.0f} %" if determined.any() else "–"
        shares = f"{100 * held.mean():.0f} % | {100 * determined.mean():.0f} % | {of_those}"
        print(f"| {name} | {shares} | {blamed.sum()} of {len(blamed)} |", flush=True)


if __name__ == "__main__":
    main()
