"""Time a year of hours behind a named turbine, beside the same year at a fixed composition.

Run: python benchmarks/source.py [--built CASE] [--rounds N]    (Linux or macOS)

Load, ambient and humidity differ in every hour, and so does the gas. The other year has the same hardware,
ambients, gas flows and gas temperatures, with one typed analysis. It ends with status 1 if the source takes
over twice the processor time or memory.
"""

import argparse
import json
import random
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from statistics import median

from timing import CASES, HRSGKIT, YEAR, machine, measure

MOST_RATIO = 2.0
TURBINE = "Solar Titan 130"
AMBIENT = "site.ambient_temperature [degC]"
YEARS = ("fixed", "source")
THIS = [sys.executable, str(Path(__file__).resolve())]


def turbine_hours(count: int, seed: int = 0) -> dict[str, list[float]]:
    draw = random.Random(seed).uniform
    ranges = {AMBIENT: (-5, 35), "source.load [%]": (60, 100), "site.relative_humidity [%]": (30, 95)}
    return {header: [round(draw(*ends), 4) for _ in range(count)] for header, ends in ranges.items()}


def behind_turbine(case):
    left_out = dict.fromkeys(("gas.flow", "gas.temperature", "gas.composition"))
    return case.replace(left_out | {"source.model": TURBINE})


def write_years(built: str) -> None:
    """Writes each year's case and table of points, and the table again as arrays."""
    import hrsgkit

    hours, typed = turbine_hours(YEAR), hrsgkit.load(built)
    derived = behind_turbine(typed)
    year = hrsgkit.rate(derived, at=hours)
    if not year.ok.all():
        sys.exit(f"some hours have no result: {next(each for each in year.status if each != 'ok')}")
    gas = {
        AMBIENT: hours[AMBIENT],
        "gas.flow [kg/s]": year.gas.flow.m_as("kg/s").round(4).tolist(),
        "gas.temperature [degC]": year.gas.temperature.m_as("degC").round(4).tolist(),
    }
    for name, case, columns in zip(YEARS, (typed, derived), (gas, hours), strict=True):
        case.save(f"{name}.toml")
        rows = [columns, *zip(*columns.values(), strict=True)]
        Path(f"{name}.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        Path(f"{name}.json").write_text(json.dumps(columns))


def rate_warm(name: str) -> None:
    """Prints the time of a year's second rating, and the most memory that a third allocates."""
    import hrsgkit

    case, at = hrsgkit.load(f"{name}.toml"), json.loads(Path(f"{name}.json").read_text())
    hrsgkit.rate(case, at=at)
    start = time.process_time()
    hrsgkit.rate(case, at=at)
    seconds = time.process_time() - start
    tracemalloc.start()
    hrsgkit.rate(case, at=at)
    print(json.dumps([seconds, tracemalloc.get_traced_memory()[1] / 1e6]))


def one_year(name: str, folder: str) -> dict[str, float]:
    whole = measure([*HRSGKIT, "rate", f"{name}.toml", "--points", f"{name}.csv", "--csv", "out.csv"], folder)
    seconds, megabytes = json.loads(measure([*THIS, "--warm", name], folder).output.splitlines()[-1])
    return {
        "rate --points --csv, s": whole.processor_seconds,
        "rate --points --csv, peak MB": whole.megabytes,
        "hrsgkit.rate, warm, s": seconds,
        "hrsgkit.rate, MB allocated": megabytes,
    }


def compare(built: str, count: int) -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as folder:
        # In a process of its own, since a child's peak memory starts from its parent's.
        measure([*THIS, "--write", "--built", built], folder)
        rounds = [[one_year(name, folder) for name in YEARS] for _ in range(count)]
    print(f"{f'{YEAR:,} points, median of {count}':30}{'fixed':>8}{'source':>8}{'ratio':>8}")
    ratios = {work: median(source[work] / fixed[work] for fixed, source in rounds) for work in rounds[0][0]}
    for work, ratio in ratios.items():
        fixed, source = (median(each[work] for each in year) for year in zip(*rounds, strict=True))
        print(f"{work:30}{fixed:8.3g}{source:8.3g}{ratio:8.2f}")
    if max(ratios.values()) > MOST_RATIO:
        sys.exit(f"a year with a source takes over {MOST_RATIO:g} times as much")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "--built", type=Path, default=CASES / "built.toml", help="hardware for 50 kg/s of gas"
    )
    parser.add_argument("--rounds", type=int, default=3, help="each figure is the median of so many")
    parser.add_argument("--write", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--warm", help=argparse.SUPPRESS)
    options = parser.parse_args()
    built = str(options.built.resolve())
    if options.write:
        write_years(built)
    elif options.warm:
        rate_warm(options.warm)
    elif options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    else:
        compare(built, options.rounds)


if __name__ == "__main__":
    main()
