"""Time hrsgkit beside TESPy. Linux or macOS.

    pip install ".[benchmark]"
    python benchmarks/speed.py [--only ROW ...] [--rounds N] [--built CASE] [--unsized CASE] [--large CASE]

The unit is one off-design point of TESPy, timed just before and just after each row, so that a busy machine
slows both alike. Each row is processor time in a new process. It ends with status 1 if a ratio or a peak
memory is past its limit. docs/performance.md has the method.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import cached_property, partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from statistics import median
from typing import NamedTuple

from timing import CASES, HRSGKIT, YEAR, Usage, machine, measure

PEER_POINTS, MOST_MEGABYTES = 12, 500
PEER = [sys.executable, str(Path(__file__).resolve().with_name("tespy_boiler.py"))]
WARM = [sys.executable, str(Path(__file__).resolve().with_name("warm.py"))]
# Both start from CoolProp's defaults and from compiled modules, as installed packages do.
UNSET = ("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "PYTHONDONTWRITEBYTECODE")


class Timing(NamedTuple):
    seconds: float
    against: float
    """The seconds that it is compared with."""
    megabytes: float


class Bench:
    """A folder to work in, and a TESPy that waits with its boiler designed."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self.environment = {name: value for name, value in os.environ.items() if name not in UNSET}

    def run(self, *command: str) -> Usage:
        return measure(list(command), self.folder, self.environment)

    @cached_property
    def peer(self) -> subprocess.Popen:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        return subprocess.Popen([*PEER, "-"], cwd=self.folder, env=self.environment, text=True, **pipes)

    def peer_point(self) -> float:
        print(PEER_POINTS, file=self.peer.stdin, flush=True)
        return float(self.peer.stdout.readline() or sys.exit("TESPy gave no time"))

    def close(self) -> None:
        if "peer" in vars(self):
            self.peer.communicate()


def warm(work: str, case: Path, bench: Bench) -> Timing:
    before = bench.peer_point()
    usage = bench.run(*WARM, work, str(case))
    return Timing(float(usage.output.splitlines()[-1]), (before + bench.peer_point()) / 2, usage.megabytes)


def cold(case: Path, bench: Bench) -> Timing:
    size = [*HRSGKIT, "size", str(case), "--pdf", "sized.pdf"]
    if not Path(bench.folder, "sized.pdf").exists():  # compiles the modules of both
        bench.run(*size)
        bench.run(*PEER)
    ours = bench.run(*size)
    return Timing(ours.processor_seconds, bench.run(*PEER).processor_seconds, ours.megabytes)


def start(flag: str, bench: Bench) -> Timing:
    usage = min((bench.run(*HRSGKIT, flag) for _ in range(2)), key=lambda each: each.processor_seconds)
    return Timing(usage.processor_seconds, 1.0, usage.megabytes)


def decade(case: Path, bench: Bench) -> Timing:
    bench.run(*WARM, "tables", str(case))
    one, ten = (
        bench.run(*HRSGKIT, "rate", str(case), "--points", table, "--csv", "results.csv")
        for table in ("year.csv", "decade.csv")
    )
    return Timing(ten.processor_seconds, one.processor_seconds, ten.megabytes)


class Row(NamedTuple):
    work: str
    time: Callable[[Bench], Timing]
    limit: float
    unit: str

    @property
    def is_speed(self) -> bool:
        return self.unit == "× as fast"

    def report(self, timings: list[Timing]) -> bool:
        """Prints its line, and says if it is within its limits."""
        seconds, against, megabytes = zip(*timings, strict=True)
        share = median(each.seconds / each.against for each in timings)
        ratio = 1 / share if self.is_speed else share
        is_fast = ratio >= self.limit if self.is_speed else ratio <= self.limit
        is_small = max(megabytes) <= MOST_MEGABYTES
        _print_line(
            self.work,
            _duration(median(seconds)),
            "" if self.unit == "s" else _duration(median(against)),
            f"{ratio:,.0f} {self.unit}" if ratio >= 100 else f"{ratio:.3g} {self.unit}",
            f"{self.limit:,g} {'met' if is_fast else 'MISSED'}",
            f"{max(megabytes):.0f}{'' if is_small else ' MISSED'}",
        )
        return is_fast and is_small


def _duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def _print_line(*cells: str) -> None:
    print("{:38}{:>10}{:>9}{:>19}{:>14}{:>11}".format(*cells), flush=True)


def rows(built: Path, unsized: Path, large: Path) -> dict[str, Row]:
    """By the name that --only takes."""
    fast, points, tuned = "× as fast", "points", CASES / "optimize.toml"
    return {
        "year": Row("A year of hours, warm, each", partial(warm, "year", built), 1000, fast),
        "source": Row("A year of load and ambient, warm, each", partial(warm, "source", built), 500, fast),
        "rating": Row("One rating, warm", partial(warm, "rating", built), 10, fast),
        "size": Row(f"size {large.name}, warm", partial(warm, "size", large), 10, points),
        "optimize": Row(f"optimize {unsized.name}", partial(warm, "optimize", unsized), 30, points),
        "optimize-starter": Row(f"optimize {tuned.name}", partial(warm, "optimize", tuned), 30, points),
        "optimize-large": Row(f"optimize {large.name}", partial(warm, "optimize", large), 300, points),
        "cold": Row(f"size {unsized.name} --pdf, cold", partial(cold, unsized), 0.5, "of the time"),
        "help": Row("--help", partial(start, "--help"), 0.3, "s"),
        "version": Row("--version", partial(start, "--version"), 0.3, "s"),
        "decade": Row(f"rate --points --csv, {10 * YEAR:,} points", partial(decade, built), 11, "× a year"),
    }


def main() -> None:
    cases = {"built": "built.toml", "unsized": "cogen.toml", "large": "triple-pressure.toml"}
    names = list(rows(*(CASES / file for file in cases.values())))
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", choices=names, default=names, help="the rows to run")
    parser.add_argument("--rounds", type=int, default=1, help="each figure is the median of so many")
    for name, file in cases.items():
        parser.add_argument(f"--{name}", type=Path, default=CASES / file, help=f"a case in place of {file}")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    try:
        print(f"{machine()}; TESPy {version('tespy')}, CoolProp {version('CoolProp')}")
    except PackageNotFoundError:
        sys.exit('TESPy is not installed. Run: pip install ".[benchmark]"')
    table = rows(*(getattr(options, name).resolve() for name in cases))
    _print_line(f"median of {options.rounds}", "hrsgkit", "against", "ratio", "limit", "peak MB")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(folder)
        try:
            chosen = (table[name] for name in options.only)
            held = [row.report([row.time(bench) for _ in range(options.rounds)]) for row in chosen]
        finally:
            bench.close()
    sys.exit(not all(held))


if __name__ == "__main__":
    main()
