"""One piece of hrsgkit's work for speed.py, in a process that has done its like before.

    python benchmarks/warm.py year|source|rating|size|optimize|tables CASE

Prints its processor time in seconds, for each point if it has several. The work that warms the process has
other inputs than the work that is timed. `tables` only writes the points of a year and a decade as CSV.
"""

import random
import sys
import time
from collections.abc import Callable
from pathlib import Path

from source import behind_turbine, turbine_hours
from timing import YEAR

import hrsgkit

SINGLES, WARMING_POINTS = 100, 600
FLOW, TEMPERATURE = "gas.flow [kg/s]", "gas.temperature [degC]"
# For a case that has none: those of the cogen starter, behind a large turbine.
PRICES = {
    "economics.hours": 8000,
    "economics.fuel_price": "7 USD/GJ",
    "economics.power_price": "90 USD/MWh",
    "economics.turbine_power": "230 MW",
    "economics.discount_rate": "8 %",
    "economics.life": 20,
    "economics.year": 2026,
}


def timed(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def loads(case, count: int, seed: int = 0) -> dict[str, list[float]]:
    """Seeded and all different: 60 to 110 % of the gas, from 60 K colder to 15 K hotter."""
    gas, draw = hrsgkit.rate(case).gas, random.Random(seed).uniform
    flow, temperature = gas.flow.m_as("kg/s"), gas.temperature.m_as("degC")
    return {
        FLOW: [round(flow * draw(0.6, 1.1), 4) for _ in range(count)],
        TEMPERATURE: [round(temperature + draw(-60, 15), 4) for _ in range(count)],
    }


def an_hour(case, hours: Callable[[int, int], dict]) -> float:
    hrsgkit.rate(case, at=hours(WARMING_POINTS, 1))
    at, rated = hours(YEAR, 0), []
    seconds = timed(lambda: rated.append(hrsgkit.rate(case, at=at)))
    if not rated[0].ok.all():
        sys.exit("some hours have no result")
    return seconds / YEAR


def year(case) -> float:
    return an_hour(case, lambda count, seed: loads(case, count, seed))


def source(case) -> float:
    return an_hour(behind_turbine(case), turbine_hours)


def rating(case) -> float:
    """With its checks, mechanical design and cost."""
    first, *points = (
        {"gas.flow": f"{flow} kg/s", "gas.temperature": f"{temperature} degC"}
        for flow, temperature in zip(*loads(case, SINGLES + 1).values(), strict=True)
    )
    hrsgkit.rate(case, at=first)
    return sum(timed(lambda at=at: hrsgkit.rate(case, at=at)) for at in points) / SINGLES


def _size_another(case) -> None:
    hrsgkit.size(case.replace({"gas.flow_factor": 0.97}))


def size(case) -> float:
    _size_another(case)
    return timed(lambda: hrsgkit.size(case))


def optimize(case) -> float:
    if "economics" not in case.to_dict():
        case = case.replace(PRICES)
    _size_another(case)
    return timed(lambda: hrsgkit.optimize(case))


def tables(case) -> float:
    for file, count in (("year.csv", YEAR), ("decade.csv", 10 * YEAR)):
        columns = loads(case, count)
        lines = [columns, *zip(*columns.values(), strict=True)]
        Path(file).write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    return 0.0


if __name__ == "__main__":
    works = {work.__name__: work for work in (year, source, rating, size, optimize, tables)}
    if len(sys.argv) != 3 or sys.argv[1] not in works:
        sys.exit(__doc__)
    print(works[sys.argv[1]](hrsgkit.load(sys.argv[2])))
