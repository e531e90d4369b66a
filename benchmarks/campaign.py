"""Random plants, each balanced, sized, saved and read again, then rated at 12 loads.

    python benchmarks/campaign.py [--count 2000] [--first 0] [--jobs 1] [--limit 60]
    python benchmarks/campaign.py --seeds 17 342 [--show] [--plain]
    python benchmarks/campaign.py --steady [--steps 80] [--count 10 | --seeds 17 342 | --starters [utp cogen]]

Seeds under 1,000 give plain boilers, as all do with --plain. The others add sources, burners and the rest.
Each step must end in a named physical cause, or in a result that closes its mass and energy, has no cross
and lacks no figure. A saved design must rate as it was sized, and a point alone as it does in a batch.
Each ordinary duty must be sized on target with no failed check, unless it is shown to be beyond stock
hardware and its checks' advice mends it. All hardware must keep the shop's rules.
With --steady, each plant is instead sized again and again, in steps of 0.1 % of its gas flow. The tube size
may change 3 times, and no step may move the cost by over 2 %. Any finding makes the exit code 1.
A plant that passes the limit of processor time is a finding too. Windows has no timer for that limit.
"""

import argparse
import os
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from pathlib import Path

os.environ.setdefault("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from campaign_audit import audit, cause_of, is_ordinary, off_target
from campaign_figures import differences, missing_figures, missing_in_batch, report_of
from campaign_parts import DEMANDING, plant
from campaign_plants import LOADS, boiler
from campaign_shop import STEP, STEPS, cost_steps, own_failures, shop_faults, tube_changes, unsteady
from campaign_stock import advice, with_pitch_restored, without_margin
from timing import CASES

import hrsgkit
from templates.fields import plain

ROWS = {"one row": 1, "200 rows": 200}
HOTTEST_ORDINARY = 640  # °C. Some grade serves in gas up to this.
FULL_EVERY = 5  # plants, for the spread and the risk, which on all would double the time
LIMIT = 60  # s of processor time for a plant. Most take under 2.


class OutOfTime(BaseException):
    """Not an Exception, so that no handler in the engine takes it."""


@dataclass
class Outcome:
    seed: int | str  # or a starter's name
    step: str = "load"
    findings: list[str] = field(default_factory=list)
    counts: Counter = field(default_factory=Counter)
    figures: str = ""

    def add(self, findings):
        self.findings += [f"{self.step}: {each}" for each in findings]

    def no_result(self, message):
        if cause := cause_of(message):
            self.counts[f"{self.step} has no result: {cause}"] += 1
        else:
            self.add([f"no physical cause: {message}"])


def run(seed: int, draw=plant, limit: float = LIMIT) -> Outcome:
    return _guarded(seed, partial(_steps, draw(seed)), limit)


def run_steady(seed: int | str, steps: int = STEPS, limit: float = LIMIT) -> Outcome:
    return _guarded(seed, partial(_flow_steps, steps), limit * (steps + 1))


@contextmanager
def _within(seconds):
    if not hasattr(signal, "setitimer"):
        yield
        return

    def stop(*_):
        raise OutOfTime

    before = signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


def _guarded(seed, work, limit):
    outcome = Outcome(seed)
    try:
        with _within(limit), warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            work(outcome)
    except OutOfTime:
        outcome.add([f"stopped after {limit:g} s of processor time"])
    except hrsgkit.HrsgkitError as error:
        outcome.no_result(str(error))
        if outcome.counts["ordinary duties"]:
            outcome.add([f"an ordinary duty has no result: {error}"])
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        outcome.add([f"traceback: {error!r} at {Path(place.filename).name}:{place.lineno}"])
    return outcome


def load(text: str) -> hrsgkit.Case:
    return hrsgkit.loads(text)


def _steps(drawn, outcome):
    case, counts = load(drawn.text), outcome.counts
    outcome.step = "balance"
    balanced = hrsgkit.balance(case)
    outcome.add(audit(balanced, balanced, drawn.heat_loss))
    outcome.add(missing_figures(balanced))
    ordinary = not drawn.parts & DEMANDING and is_ordinary(balanced)
    counts.update({"plants with a balance": 1, "ordinary duties": int(ordinary)})

    outcome.step = "size"
    sized = hrsgkit.size(case)
    outcome.add(audit(sized, sized, drawn.heat_loss))
    outcome.add(missing_figures(sized, "overview" if outcome.seed % FULL_EVERY else "full"))
    _judge(case, sized, balanced, drawn, ordinary, outcome)

    outcome.step = "save and reload"
    built = _reloaded(sized.case)
    outcome.add(["the case is another"] * (built != sized.case))
    outcome.add(differences(sized, hrsgkit.rate(built)))

    outcome.step = "rate"
    points = drawn.points
    if "source" not in drawn.parts:
        points = points | {"gas.flow [kg/s]": LOADS * balanced.gas.flow.m_as("kg/s")}
    rated = _rate(built, points, sized, drawn, outcome)
    outcome.step = "single against batch"
    _rate_alone(built, points, rated, outcome.seed % len(LOADS), outcome)
    if "no banks" in drawn.parts:
        outcome.step = "rate with no banks"
        _rate(case, points, balanced, drawn, outcome)
    if rows := ROWS.get(drawn.edge):
        outcome.step = f"rate with {drawn.edge}"
        bank, section = f"section.{drawn.edge_section}.bank", sized.sections[drawn.edge_section]
        streams = {} if section.kind == "evaporator" else {f"{bank}.streams": section.tubes_per_row}
        _rate(built.replace({f"{bank}.rows": rows} | streams), points, sized, drawn, outcome)


def _shortfalls(sized, balanced, drawn):
    """The targets that it misses, and the checks that it fails."""
    missed = list(off_target(sized, balanced, has_margin="margin" in drawn.parts))
    if missed and {"margin", "gas bypass"} <= drawn.parts:
        # A damper that holds the steam opens for the spare surface, and takes the later circuits' gas.
        missed = list(off_target(hrsgkit.rate(without_margin(sized.case)), balanced))
    return missed, [
        f"{each.code} ({each.section or 'plant'})" for each in sized.checks if each.status == "fail"
    ]


def _judge_ordinary(case, sized, faults, balanced, drawn, outcome):
    """It may miss only what is beyond stock hardware, and its checks' advice must then mend it."""
    is_advised = False
    while any(faults):
        if not (changes := advice(case, balanced, sized)):
            cause = "with its checks' advice taken, an ordinary duty" if is_advised else "an ordinary duty"
            outcome.add([f"{cause} fails: {', '.join(chain(*faults))}"])
            return
        case, is_advised = case.replace(changes), True
        balanced, sized = hrsgkit.balance(case), hrsgkit.size(case)
        faults = _shortfalls(sized, balanced, drawn)
    met = (
        "beyond stock hardware, and met as their checks advise"
        if is_advised
        else "sized on target with no failed check"
    )
    outcome.counts[f"ordinary duties {met}"] += 1


def _troubles(result):
    """Its failed checks, and its economizers that steam."""
    breached = (each for each in result.checks if each.status != "pass")
    return {
        (each.code, each.section)
        for each in breached
        if each.status == "fail" or each.code == "economizer_steaming"
    }


def _judge_hardware(sized, balanced, chosen, outcome):
    """A bank may leave the casing's pitch only with a warning, where on it a target or a check would go."""
    if (faults := list(shop_faults(chosen))) and (restored := with_pitch_restored(sized)):
        rated = hrsgkit.rate(without_margin(restored))
        if any(off_target(rated, balanced)) or _troubles(hrsgkit.rate(restored)) - _troubles(sized):
            faults = list(shop_faults(plain(report_of(rated))))
            outcome.counts["plants that need a bank off the casing's pitch"] += 1
    outcome.add(faults)


def _judge(case, sized, balanced, drawn, ordinary, outcome):
    """Whether the design meets its targets and the shop's rules, or says that it does not."""
    chosen, counts = plain(report_of(sized)), outcome.counts
    failures = [each for each in chosen["checks"] if each["status"] == "fail"]
    missed, failed = _shortfalls(sized, balanced, drawn)
    if missed and not failed:
        outcome.add([f"off target with no failed check: {', '.join(missed)}"])
    elif ordinary:
        _judge_ordinary(case, sized, (missed, failed), balanced, drawn, outcome)
    _judge_hardware(sized, balanced, chosen, outcome)
    runs = (chosen, *(chosen.get("operating_cases") or ()))
    hottest = max(each["gas_in_C"] for run in runs for each in run.get("sections") or ())
    if not ordinary and hottest <= HOTTEST_ORDINARY:
        outcome.add(own_failures(chosen))
    counts.update(f"plants sized with {each}" for each in drawn.parts)
    counts.update({f"plants sized that fail {each['code']}" for each in failures})
    counts["plants sized"] += 1
    counts["plants sized on target with no failed check"] += not (missed or failed)


def _reloaded(case):
    with tempfile.TemporaryDirectory() as folder:
        case.save(file := Path(folder, "built.toml"))
        return hrsgkit.load(file)


def _rate(built, points, plan, drawn, outcome):
    rated = hrsgkit.rate(built, at=points)
    outcome.add(audit(rated, plan, drawn.heat_loss))
    outcome.add(missing_in_batch(rated, plan))
    outcome.counts["points rated"] += int(rated.ok.sum())
    for place, status in enumerate(rated.status, 1):
        if status != "ok":
            outcome.no_result(f"at point {place}: {status}")
    return rated


def _rate_alone(built, points, rated, place, outcome):
    point = {}
    for header, values in points.items():
        path, unit = header.removesuffix("]").split(" [")
        point[path] = f"{float(values[place])!r} {unit}"
    try:
        alone = hrsgkit.rate(built, at=point)
    except hrsgkit.HrsgkitError as error:
        if rated.ok[place] or cause_of(str(error)) != cause_of(rated.status[place]):
            outcome.add([f"point {place + 1} is {rated.status[place]!r}, but alone: {error}"])
        return
    if not rated.ok[place]:
        outcome.add([f"point {place + 1} has a result alone, but not in the batch"])
        return
    outcome.add(missing_figures(alone))
    outcome.add(differences(alone, rated, place))


def starters():
    """The names of those that are run by `size`."""
    files = sorted(CASES.glob("*.toml"))
    return [each.stem for each in files if "# Run: hrsgkit size" in each.read_text(encoding="utf-8")]


def _flow_steps(steps, outcome):
    seed = outcome.seed
    case = hrsgkit.load(CASES / f"{seed}.toml") if isinstance(seed, str) else load(boiler(seed).text)
    outcome.step = "balance"
    flow = hrsgkit.balance(case).gas.flow.m_as("kg/s")
    run = []
    for step in range(steps + 1):
        outcome.step = f"size at step {step}"
        run.append(hrsgkit.size(case.replace({"gas.flow": f"{flow * (1 + STEP * step):.7g} kg/s"})).to_dict())
    outcome.step = "steady"
    outcome.add(unsteady(run))
    outcome.counts["plants stepped"] += 1
    largest = max(map(abs, cost_steps(run)))
    outcome.figures = (
        f"{len(tube_changes(run))} changes of tube size; largest step in cost {100 * largest:.1f} %"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, help="how many plants: 2000, or 10 with --steady")
    parser.add_argument("--first", type=int, default=0, help="the first one's seed")
    parser.add_argument("--seeds", type=int, nargs="+", help="these plants alone")
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--limit", type=int, default=LIMIT, help="seconds of processor time for a plant")
    parser.add_argument("--show", action="store_true", help="print the case files, and run nothing")
    parser.add_argument("--plain", action="store_true", help="plain boilers, whatever the seed")
    parser.add_argument("--steady", action="store_true", help="size each plant in small steps of gas flow")
    parser.add_argument("--steps", type=int, default=STEPS, help="with --steady, how many")
    parser.add_argument(
        "--starters",
        nargs="*",
        choices=starters(),
        metavar="NAME",
        help="with --steady, these or all starters",
    )
    given = parser.parse_args()
    count = (10 if given.steady else 2000) if given.count is None else given.count
    if min(count, given.jobs, given.steps, given.limit) < 1:
        parser.error("--count, --jobs, --steps and --limit must be 1 or more.")
    seeds = given.seeds or range(given.first, given.first + count)
    if given.starters is not None:
        if given.show or given.seeds or not given.steady:
            parser.error("--starters needs --steady, and goes with neither --seeds nor --show.")
        seeds = given.starters or starters()
    draw = boiler if given.plain or given.steady else plant
    job = partial(run_steady, steps=given.steps) if given.steady else partial(run, draw=draw)
    job = partial(job, limit=given.limit)
    if given.show:
        print(*(draw(seed).text for seed in seeds), sep="\n")
        return 0

    start, counts, faulty = time.perf_counter(), Counter(), []
    with ProcessPoolExecutor(given.jobs) as pool:
        for done, outcome in enumerate((pool.map if given.jobs > 1 else map)(job, seeds), 1):
            counts += outcome.counts
            faulty += [outcome.seed] * bool(outcome.findings)
            name = outcome.seed if given.starters is not None else f"seed {outcome.seed}"
            for line in filter(None, (outcome.figures, *outcome.findings)):
                print(f"{name}: {line}", flush=True)
            if done % 50 == 0:
                print(f"{done} of {len(seeds)} done: {counts['ordinary duties']} ordinary", file=sys.stderr)
    print(f"\n{len(seeds):,} plants in {time.perf_counter() - start:.0f} s")
    for what, count in sorted(counts.items()):
        print(f"{count:8,}  {what}")
    print(f"{len(faulty):8,}  plants with a finding", *faulty)
    return int(bool(faulty))


if __name__ == "__main__":
    sys.exit(main())
