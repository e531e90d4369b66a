"""How often the fit's 95 % intervals hold the truth, on made-up readings with known faults, bias and noise.

    python benchmarks/fit_coverage.py [--seeds N] [--only NAME]

The readings come from hrsgkit's own rating, so this tests the statistics and not the heat transfer. They
have every error that docs/methods/fit.md says the fit allows for. The sizes are copied from that page, and
not imported, so that a mistake in the fit's own cannot cancel.
"""

import argparse
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

import hrsgkit
from costing.economics import running_costs
from costing.loss import price_loss
from hrsgkit.case import case_model
from sizing.case.case import CaseModel
from sizing.fit.job import fit_readings
from sizing.fit.model import read_result
from sizing.fit.readings import Measured, Observations
from sizing.plant.points import Points
from sizing.plant.readings import PlantReadings
from sizing.rating.rate import solve_rating
from sizing.results.fit import Fit
from sizing.units import ZERO_CELSIUS, Kind

STARTERS = Path(__file__).resolve().parent.parent / "templates/cases"
EVERY = (
    "circuits.steam.flow",
    "circuits.steam.outlet_temperature",
    "sections.evaporator.gas_out",
    "sections.economizer.fluid_out",
    "summary.stack_temperature",
)
Z = 1.96  # standard deviations in a ± for 95 %
CHANGING_VARIANCE, CHANGING_FACTOR = 0.1, 0.04
_WAVES = 100


@dataclass(frozen=True)
class Scenario:
    rows: int = 24
    measured: tuple[str, ...] = EVERY
    flows: tuple[float, float] = (0.7, 1.05)  # of the case's
    temperatures: tuple[float, float] = (-45.0, 5.0)  # K from the case's
    rising: bool = False  # the rows are in order of load
    bias: float = 1.0  # times that stated
    changing: float = 1.0  # the part of it that changes with load, times that stated
    noise: float = 1.0
    wrong: float = 0.0  # K added to one temperature, chosen by lot
    faulty: float = 0.5  # the chance that a factor is not 1
    plant: Mapping[str, float] = field(default_factory=dict)


SCENARIOS = {
    "One test point": Scenario(rows=1),
    "A day": Scenario(),
    "500 hours of rising load": Scenario(rows=500, rising=True),
    "500 hours at one load": Scenario(rows=500, flows=(1.0, 1.0), temperatures=(0.0, 0.0)),
    "A sound plant": Scenario(faulty=0.0),
    "Three times the noise": Scenario(noise=3.0),
    "No inner temperatures": Scenario(measured=(*EVERY[:2], EVERY[-1])),
    "Steam flow alone": Scenario(measured=EVERY[:1]),
    "A very large economizer": Scenario(
        plant={"section.economizer.bank.rows": 40, "circuit.steam.pressure": 8e5}
    ),
    "No error changes with load": Scenario(changing=0.0),
    "Twice the bias": Scenario(bias=2.0),
    "One temperature 20 K out": Scenario(wrong=20.0),
}


def starter(name: str) -> CaseModel:
    return case_model(hrsgkit.load(STARTERS / f"{name}.toml"))


def priced_boiler() -> CaseModel:
    return starter("built").model_copy(update={"economics": starter("fit").economics})


class _Draws:
    """The errors of one made-up plant. Each size is a ± for 95 %."""

    def __init__(self, scenario: Scenario, random: np.random.Generator, loads: Sequence[np.ndarray]) -> None:
        self.scenario, self.random = scenario, random
        moving = [(each - each.mean()) / each.std() for each in loads if np.ptp(each) > 0]
        self.loads = np.transpose(moving or [np.zeros(scenario.rows)]) / max(len(moving), 1) ** 0.5

    def with_load(self, size: np.ndarray | float) -> np.ndarray:
        """Two rows a distance d apart in load correlate by exp(−d/2), as waves of Cauchy's frequencies do."""
        normal, scenario = self.random.standard_normal, self.scenario
        frequencies = normal((self.loads.shape[1], _WAVES)) / np.abs(normal(_WAVES)) / 2
        waves = np.cos(self.loads @ frequencies + self.random.uniform(0, 2 * np.pi, _WAVES))
        return waves @ normal(_WAVES) * (2 / _WAVES) ** 0.5 * size / Z * scenario.bias * scenario.changing

    def systematic(self, size: np.ndarray | float) -> np.ndarray:
        offset = self.random.standard_normal() * size / Z * self.scenario.bias
        return offset + self.with_load(size * CHANGING_VARIANCE**0.5)

    def noise(self, size: np.ndarray | float) -> np.ndarray:
        return self.random.standard_normal(self.scenario.rows) * size / Z * self.scenario.noise

    def reading(self, path: str, values: np.ndarray) -> np.ndarray:
        if path == "gas.flow":  # this meter's offset is the factor on gas flow
            return values * (1 + self.with_load(0.03 * CHANGING_VARIANCE**0.5) + self.noise(0.01))
        if path.endswith("flow"):
            return values * (1 + self.systematic(0.02) + self.noise(0.01))
        least, share, noise = (3.0, 0.01, 2.0) if "gas" in path or "stack" in path else (1.0, 0.005, 1.0)
        size = np.maximum(least, share * (values - ZERO_CELSIUS))
        return values + self.systematic(size) + self.noise(noise)

    def unread(self, case: CaseModel) -> dict[str, np.ndarray]:
        """What no column gives is not quite as the case states it, either."""
        sizes = {"gas.heat_loss": 0.005, "gas.composition.H2O": 0.1 * case.value("gas.composition.H2O")}
        for circuit in case.circuit:
            path = f"circuit.{circuit.name}"
            sizes |= {f"{path}.inlet_temperature": 5.0, f"{path}.flow": 0.1 * (circuit.flow or 0.0)}
            sizes |= {f"{path}.pressure": 0.03 * circuit.pressure, f"{path}.blowdown": 0.01}
        stated = {path: value for path in sizes if (value := case.value(path))}
        return {path: np.maximum(value + self.systematic(sizes[path]), 0.0) for path, value in stated.items()}


def _factor_paths(case: CaseModel) -> list[str]:
    return [f"section.{each.name}.bank.performance_factor" for each in case.tube_sections]


def _plant(
    case: CaseModel, scenario: Scenario, truth: Mapping[str, object], seed: int
) -> tuple[Points, _Draws]:
    random, rows = np.random.default_rng(seed), scenario.rows
    flow = case.gas.flow * random.uniform(*scenario.flows, rows)
    temperature = case.gas.temperature + random.uniform(*scenario.temperatures, rows)
    if scenario.rising:
        flow, temperature = np.sort(flow), np.sort(temperature)
    draws = _Draws(scenario, random, (flow, temperature))
    true = {"gas.flow": flow, "gas.temperature": temperature, **draws.unread(case)}
    true |= {path: np.broadcast_to(values, rows).astype(float) for path, values in truth.items()}
    for path in _factor_paths(case):
        true[path] = true.get(path, case.value(path) or 1.0) * np.exp(draws.with_load(CHANGING_FACTOR))
    return Points(case, true), draws


def made_up(case: CaseModel, scenario: Scenario, truth: Mapping[str, object], seed: int) -> Observations:
    """Hourly readings of `case` with the inputs of `truth`, which are numbers or hold one a row."""
    points, draws = _plant(case, scenario, truth, seed)
    rated = solve_rating(points).performance
    read = {path: draws.reading(path, points.varied[path]) for path in ("gas.flow", "gas.temperature")}
    columns = {
        path: draws.reading(path, read_result(rated, tuple(path.split(".")))) for path in scenario.measured
    }
    if scenario.wrong:
        temperatures = [each for path, each in (read | columns).items() if not path.endswith("flow")]
        temperatures[draws.random.integers(len(temperatures))] += (
            draws.random.choice([-1, 1]) * scenario.wrong
        )
    measured = tuple(
        Measured(
            path,
            tuple(path.split(".")),
            Kind.MASS_FLOW if path.endswith("flow") else Kind.TEMPERATURE,
            values,
        )
        for path, values in columns.items()
    )
    rows = np.arange(scenario.rows)
    times = np.datetime64("2025-01-01T00:00") + rows * np.timedelta64(1, "h")
    return Observations(Points(case, read), measured, rows + 2, {path: path for path in read}, times)


def draw_faults(case: CaseModel, scenario: Scenario, seed: int) -> dict[str, float]:
    random = np.random.default_rng([seed, 1])
    ranges = dict.fromkeys(_factor_paths(case), (0.55, 1.0)) | {"gas.flow_factor": (0.9, 1.08)}
    return {
        path: random.uniform(*ends) if random.random() < scenario.faulty else 1.0
        for path, ends in ranges.items()
    }


def intervals(fit: Fit) -> list[tuple[float, float, str]]:
    own = [(each.low, each.high, each.finding) for each in fit.sections]
    return [*own, (fit.gas_flow_low, fit.gas_flow_high, fit.gas_flow_finding)]


def scores(truth: np.ndarray, factors: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Each logarithm's error in the standard deviations that its interval claims on that side."""
    return Z * (factors - truth) / np.maximum(np.where(truth < factors, factors - low, high - factors), 1e-9)


class Trial(NamedTuple):
    """The first four are by factor."""

    held: np.ndarray
    determined: np.ndarray
    scores: np.ndarray
    blamed: np.ndarray  # of those that are truly 1: whether each is called lower or higher
    money_held: bool
    warnings: set[str]


def trial(case: CaseModel, scenario: Scenario, seed: int) -> Trial:
    case = case.replace_values(scenario.plant)
    truth = draw_faults(case, scenario, seed)
    readings = made_up(case, scenario, truth, seed)
    found, running = fit_readings(case, readings), np.ones(scenario.rows, dtype=bool)
    table = PlantReadings(case, readings.points.varied, (), running, ~running, None, readings.rows)
    loss, fit = price_loss(case, table, found), found.fit
    faulty, restored = (
        running_costs(
            case, solve_rating(_plant(case, scenario, each, seed)[0]).performance, loss.hours
        ).saving
        for each in (truth, truth | dict.fromkeys(_factor_paths(case), 1.0))
    )
    true, (low, high, findings) = (
        np.array([*truth.values()]),
        map(np.array, zip(*intervals(fit), strict=True)),
    )
    ends = (loss.annual_loss_low, loss.annual_loss_high)
    return Trial(
        (low <= true) & (true <= high),
        findings != "undetermined",
        scores(*np.log([true, [*found.settings.values()], low, high])),
        np.isin(findings, ("lower", "higher"))[true == 1],
        None not in ends and ends[0] <= np.mean(restored - faulty) <= ends[1],
        {each.code for each in fit.checks if each.status != "pass"},
    )


def summary(trials: Sequence[Trial]) -> dict[str, str]:
    def share(flags: Sequence[bool] | np.ndarray) -> str:
        return f"{100 * np.mean(flags):.0f} %" if len(flags) else "–"

    held, fixed, errors, blamed = map(np.concatenate, list(zip(*trials, strict=True))[:4])
    return {
        "Seeds": str(len(trials)),
        "Determined": share(fixed),
        "Held, of those": share(held[fixed]),
        "Error over claimed": f"{np.mean(errors[fixed] ** 2) ** 0.5:.2f}" if fixed.any() else "–",
        "Held, of the rest": f"{held[~fixed].sum()} of {(~fixed).sum()}" if not fixed.all() else "–",
        "Sound, called changed": share(blamed),
        "Money held": share([each.money_held for each in trials]),
    } | {
        f"`{code}`": share([code in each.warnings for each in trials])
        for code in ("fit_residuals", "fit_one_instrument", "fit_shift")
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--only", choices=SCENARIOS, action="append")
    options, case = parser.parse_args(), priced_boiler()
    for count, name in enumerate(options.only or SCENARIOS):
        first = 10_000 * list(SCENARIOS).index(name)
        row = summary([trial(case, SCENARIOS[name], first + seed) for seed in range(options.seeds)])
        if not count:
            print("| Readings |", " | ".join(row), "|\n" + "|---" * (len(row) + 1) + "|")
        print(f"| {name} |", " | ".join(row.values()), "|", flush=True)


if __name__ == "__main__":
    main()
