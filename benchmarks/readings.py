"""Time a plant's readings: inputs that vary by row, a fit, and a year of minutes. Linux or macOS.

    python benchmarks/readings.py [--only columns|fit|minutes] [--rounds N] [--minutes ROWS]

Every time is processor time, and every ratio is from one run. It ends with status 1 if a figure is past its
limit. docs/performance.md has the method.
"""

import argparse
import json
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
from timing import CASES, HRSGKIT, machine, measure

HOURS, MINUTES, POINTS = 8760, 525_600, 2048
THIS = [sys.executable, str(Path(__file__).resolve())]
FLOW = "gas.flow [kg/s]"
# Each is rated beside the same gas flows, between these values.
COLUMNS = {
    "section.evaporator.bank.gas_fouling [m2 K/W]": (0.0, 0.002),
    "section.economizer.bank.tube_fouling [m2 K/W]": (0.0, 0.0006),
    "section.evaporator.bank.performance_factor": (0.6, 1.1),
    "section.evaporator.bank.gas_leakage": (0.0, 0.1),
    "site.ambient_pressure [kPa]": (98.0, 104.0),
}
# By tag: its unit, its path, and the standard deviation of its noise.
MEASURED = {
    "FT201": ("kg/s", "circuits.steam.flow", 0.03),
    "TT202": ("degC", "circuits.steam.outlet_temperature", 1.0),
    "TT103": ("degC", "sections.evaporator.gas_out", 1.5),
    "TT104": ("degC", "summary.stack_temperature", 1.5),
}
READINGS = """
[readings]
time = "Time"
inputs = { FT101 = "gas.flow", TT101 = "gas.temperature", PT001 = "site.ambient_pressure" }
"""


class Row(NamedTuple):
    work: str
    value: float
    unit: str
    limit: float | None = None

    @property
    def holds(self) -> bool:
        return self.limit is None or self.value <= self.limit

    def text(self) -> str:
        limit = "" if self.limit is None else f"limit {self.limit:g} {'met' if self.holds else 'MISSED'}"
        return f"{self.work:62}{self.value:9.3g} {self.unit:6}{limit}"


def case_text() -> str:
    """The built starter, with its steam pressure in gauge."""
    text = (CASES / "built.toml").read_text(encoding="utf-8")
    assert text.count('"45 bar"') == 1
    return text.replace('"45 bar"', '"44 barg"')


def time_columns(rounds: int) -> dict[str, list[float]]:
    """Seconds for a batch with each column, in each round. Runs in a process of its own."""
    import hrsgkit

    case, draw = hrsgkit.loads(case_text()), np.random.default_rng(0).uniform
    flows = {FLOW: draw(30, 55, POINTS)}
    batches = {FLOW: flows} | {path: flows | {path: draw(*ends, POINTS)} for path, ends in COLUMNS.items()}
    hrsgkit.rate(case, at=flows)
    seconds: dict[str, list[float]] = {path: [] for path in batches}
    for _ in range(rounds):
        for path, at in batches.items():
            start = time.process_time()
            if not hrsgkit.rate(case, at=at).ok.all():
                sys.exit(f"some point with {path} has no result")
            seconds[path].append(time.process_time() - start)
    return seconds


def write_export(folder: Path, rows: int, step: int, *, measured: bool) -> None:
    """A seeded export with a row each `step` minutes, and its case. Runs in a process of its own."""
    draw = np.random.default_rng(0)
    minutes = step * np.arange(rows)
    days = 2 * np.pi * minutes / 1440
    columns = {
        "FT101 [kg/s]": 44 + 7 * np.sin(days / 30) + 1.5 * np.sin(days) + draw.normal(0, 0.1, rows),
        "TT101 [degC]": 510 + 20 * np.sin(days / 23) + draw.normal(0, 0.5, rows),
        "PT001 [kPa]": 101 + 2 * np.sin(days / 9) + draw.normal(0, 0.02, rows),
    }
    text = case_text() + READINGS
    if measured:
        import hrsgkit

        at = dict(
            zip(
                (FLOW, "gas.temperature [degC]", "site.ambient_pressure [kPa]"), columns.values(), strict=True
            )
        )
        at["section.evaporator.bank.performance_factor"] = np.full(rows, 0.8)
        fouled = hrsgkit.rate(hrsgkit.loads(case_text()), at=at)
        for tag, (unit, path, noise) in MEASURED.items():
            values = fouled
            for name in path.split("."):
                values = getattr(values, name)
            columns[f"{tag} [{unit}]"] = values.m_as(unit) + draw.normal(0, noise, rows)
        text += "measured = { " + ", ".join(f'{tag} = "{each[1]}"' for tag, each in MEASURED.items()) + " }\n"
    (folder / "plant.toml").write_text(text, encoding="utf-8")
    times = (np.datetime64("2025-01-01T00:00") + minutes).astype(str)
    with (folder / "export.csv").open("w", encoding="utf-8") as file:
        print("Time", *columns, sep=",", file=file)
        for when, *numbers in zip(times, *columns.values(), strict=True):
            print(when.replace("T", " "), *(f"{number:.4f}" for number in numbers), sep=",", file=file)


def columns(folder: str, rounds: int) -> Iterator[Row]:
    output = measure([*THIS, "--time-columns", "--rounds", str(rounds)], folder).output
    # CoolProp prints a line of its own.
    seconds = json.loads(next(line for line in output.splitlines() if line.startswith("{")))
    plain = seconds.pop(FLOW)
    yield Row("Gas flow alone, a point", 1e3 * median(plain) / POINTS, "ms")
    for path, own in seconds.items():
        ratio = median(mine / its for mine, its in zip(own, plain, strict=True))
        yield Row(f"With {path.partition(' ')[0]}", ratio, "×", 1.5)


def fit(folder: str) -> Iterator[Row]:
    measure([*THIS, "--write-hours"], folder)
    rated = measure([*HRSGKIT, "rate", "plant.toml", "--points", "export.csv"], folder)
    fitted = measure([*HRSGKIT, "fit", "plant.toml", "export.csv"], folder)
    yield Row(f"Rating {HOURS:,} hours", rated.processor_seconds, "s")
    yield Row("Fitting them, over that", fitted.processor_seconds / rated.processor_seconds, "×", 30)
    yield Row("Fitting them, peak memory", fitted.megabytes, "MB", 500)


def minutes(folder: str, rows: int) -> Iterator[Row]:
    measure([*THIS, "--write-minutes", "--minutes", str(rows)], folder)
    outputs = ["--csv", "out.csv", "--json", "out.json", "--pdf", "out.pdf"]
    rated = measure([*HRSGKIT, "rate", "plant.toml", "--points", "export.csv", *outputs], folder)
    with Path(folder, "out.csv").open(encoding="utf-8") as file:
        if (solved := sum(",ok," in line for line in file)) != rows:
            sys.exit(f"only {solved:,} of {rows:,} rows have a result")
    yield Row(f"Rating {rows:,} minutes to CSV, JSON and PDF", rated.processor_seconds, "s")
    yield Row("Its peak memory", rated.megabytes, "MB", 1000)
    for name in ("out.csv", "out.json"):
        yield Row(f"Its {name}", Path(folder, name).stat().st_size / 1e9, "GB")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--only", choices=("columns", "fit", "minutes"))
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--minutes", type=int, default=MINUTES, help="rows of the longest table")
    for step in ("--time-columns", "--write-hours", "--write-minutes"):
        parser.add_argument(step, action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    # A child starts with its parent's peak memory, so this process does no work of its own.
    if options.time_columns:
        print(json.dumps(time_columns(options.rounds)))
    elif options.write_hours:
        write_export(Path(), HOURS, 60, measured=True)
    elif options.write_minutes:
        write_export(Path(), options.minutes, 1, measured=False)
    else:
        return report(options)
    return 0


def report(options: argparse.Namespace) -> int:
    os.environ.setdefault("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "1")  # as the command does
    print(machine())
    holds = True
    with tempfile.TemporaryDirectory() as folder:
        parts = {
            "columns": columns(folder, options.rounds),
            "fit": fit(folder),
            "minutes": minutes(folder, options.minutes),
        }
        for name in [options.only] if options.only else parts:
            for row in parts[name]:
                print(row.text(), flush=True)
                holds &= row.holds
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
