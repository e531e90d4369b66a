"""What the installed hrsgkit offers its users, as lines of text, seen through its public API and its command.

It imports nothing of the tests, so that it runs beside any release.
"""

import csv
import gc
import inspect
import json
import re
import shlex
import signal
import sys
import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import hrsgkit
from hrsgkit.__main__ import main

FOLDER = Path(__file__).resolve().parent
# The figures that are pinned. A list's entry stands in a path by its name.
PINNED = re.compile(
    r"""(bids\.[^.]+\.|columns\.)?(
        summary\.(duty_kW|stack_temperature_C|gas_pressure_drop_Pa|area_m2|firing_temperature_C)
      | circuits\.[^.]+\.(flow_kg_s|outlet_temperature_C)
      | sections\.[^.]+\.(duty_kW|rows|u_W_m2K|min_wall_mm)
      | gas\.(acid_dew_point_C|slipstream_kg_s) | consumer\.duty_kW | loop\.pipe_dn | steam_turbine\.power_kW
      | mechanical\.weights\.\w+ | cost\.installed | economics\.(annual_saving|npv) | risk\.npv\.p\d+
      | options\.[^.]+\.(installed|annual_saving|npv|incremental_payback_years)
      | fit\.(gas_flow_factor|sections\.[^.]+\.performance_factor) | loss\.annual_loss
      | optimization\.npv_gain | rank | evaluated_cost | targets\.\w+ | match\.\w+
      | (comparison\.schemes|steam\.levels)\.[^.]+\.\w+
    )|operating_cases\.[^.]+\.summary\.duty_kW|spread\.variants\.[^.]+\.duty_kW""",
    re.VERBOSE,
)
_TYPES = {bool: "boolean", int: "number", float: "number", str: "text", list: "list", dict: "table"}


class Ending(NamedTuple):
    status: int
    out: str
    err: str


def run(line):
    """The command, in this process, which saves a second of imports each time."""
    handlers = {number: signal.getsignal(number) for number in signal.Signals}
    arguments, threshold, status = sys.argv, gc.get_threshold(), 0
    sys.argv = ["hrsgkit", *shlex.split(line)]
    with (
        tempfile.TemporaryFile("w+", encoding="utf-8") as out,
        tempfile.TemporaryFile("w+", encoding="utf-8") as err,
    ):
        try:
            with redirect_stdout(out), redirect_stderr(err):
                main()
        except SystemExit as ending:
            status = ending.code or 0
        finally:
            sys.argv = arguments
            gc.set_threshold(*threshold)
            for number, handler in handlers.items():
                if signal.getsignal(number) != handler:
                    signal.signal(number, handler)
        out.seek(0), err.seek(0)
        return Ending(status, out.read(), err.read())


def output(line):
    ending = run(line)
    assert ending.status == 0, f"hrsgkit {line}\n{ending.err}"
    return ending.out


def python_names():
    for name in hrsgkit.__all__:
        thing = getattr(hrsgkit, name)
        yield from _signature(name, thing)
        if inspect.isclass(thing):
            bases = [base for base in thing.__mro__[1:-1] if _is_public(base)]
            yield from (f"{name} derives from {base.__name__}" for base in bases)
            for member in set(dir(thing)) - set(dir(Exception)):
                if not member.startswith("_") or member == "__len__":
                    yield from _signature(f"{name}.{member}", getattr(thing, member))


def _is_public(kind):
    return kind.__module__ == "builtins" or getattr(hrsgkit, kind.__name__, None) is kind


def _signature(name, thing):
    yield name
    if not inspect.isroutine(thing):
        return
    parameters = [each for each in inspect.signature(thing).parameters.values() if each.name != "self"]
    for position, each in enumerate(parameters):
        if each.kind is not each.POSITIONAL_ONLY:
            yield f"{name}({each.name}) by name"
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{name}({each.name}) at position {position}"
        if each.default is not each.empty:
            yield f"{name}({each.name}) defaults to {each.default!r}"
    # A new argument with no default takes the first of these lines away.
    required = sum(each.default is each.empty for each in parameters)
    yield from (f"{name}() needs at most {count} arguments" for count in range(required, len(parameters) + 1))


def starters():
    return re.findall(r"^  ([\w-]+)  ", output("new"), re.MULTILINE)


def commands():
    yield from (f"hrsgkit new {kind}" for kind in starters())
    listed = re.findall(r"^  (\w+)  ", output("--help").partition("Commands")[2], re.MULTILINE)
    for words in ["", *listed]:
        command = f"hrsgkit {words}".strip()
        yield command
        options = output(f"{words} --help").partition("Options:")[2].partition("Commands:")[0]
        for entry in re.split(r"\n  (?=-)", options)[1:]:
            flags, value = re.match(r"(-[\w-]+(?:, -[\w-]+)*)(?: (\S+))?", entry).groups()
            for flag in flags.split(", "):
                yield f"{command} {flag}{' VALUE' if value else ''}"
                if value and "|" in value:
                    yield from (f"{command} {flag} {choice}" for choice in value.strip("<>[]").split("|"))
                if default := re.search(r"\[default:\s+(\w+)", entry):
                    yield f"{command} {flag} defaults to {default[1]}"


def input_keys():
    for kind in ("case", "bid", "study"):
        yield from (f"{kind} {line}" for line in _schema_keys(json.loads(output(f"schema {kind}")), ""))


def _schema_keys(schema, path):
    yield from (f"{path} = {choice}" for choice in schema.get("enum", ()))
    for key, inner in schema.get("properties", {}).items():
        yield (inner_path := f"{path}.{key}".lstrip("."))
        yield from _schema_keys(inner, inner_path)
    for inner, step in ((schema.get("items"), "[]"), (schema.get("additionalProperties"), ".*")):
        if isinstance(inner, dict):
            yield from _schema_keys(inner, path + step)
    for inner in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        yield from _schema_keys(inner, path)


def other_runs():
    """By name, the starter and the command of each run of runs.txt."""
    lines = (FOLDER / "runs.txt").read_text(encoding="utf-8").replace("\\\n", "").splitlines()
    fields = (line.split(maxsplit=1) for line in lines if line and not line.startswith("#"))
    return {name: (Path(shlex.split(command)[1]).stem, command) for name, command in fields}


class Outcome(NamedTuple):
    job: str
    json: dict
    csv_header: list
    # Of a starter alone.
    ending: Ending | None = None
    pdf: bytes = b""


def outcome(name):
    """Of a starter, by the command at its head and with --strict, or of one of `other_runs`."""
    kind, command = other_runs().get(name, (name, None))
    ending, pdf = None, b""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        if kind in starters():
            output(f"new {kind}")
        if command is None:
            command = re.search(r"# Run: hrsgkit (.*)", Path(f"{kind}.toml").read_text(encoding="utf-8"))[1]
            ending = run(f"{re.sub(r' --csv [^ ]+', '', command)} --strict --json out.json --csv out.csv")
            assert Path("out.json").exists(), f"hrsgkit {command}\n{ending.err}"
            pdf = Path(re.search(r" --pdf (\S+)", command)[1]).read_bytes()
        else:
            command = command.replace("STORED", shlex.quote(str(FOLDER / "stored")))
            Path("out.json").write_text(output(f"{command} --json - --csv out.csv"), encoding="utf-8")
        result = json.loads(Path("out.json").read_text(encoding="utf-8"))
        with Path("out.csv").open(encoding="utf-8", newline="") as file:
            header = next(csv.reader(file))
    job = command.split()[0]
    return Outcome(f"batch-{result['job']}" if "columns" in result else job, result, header, ending, pdf)


def _values(node, path=""):
    """Every value by its path, tables and lists included."""
    if path:
        yield path, node
    if isinstance(node, dict):
        for key, inner in node.items():
            yield from _values(inner, f"{path}.{key}".lstrip("."))
    elif isinstance(node, list):
        for inner in node:
            yield from _values(inner, f"{path}[]")


def _unnamed(column):
    return re.sub(
        r"\b(sections|circuits|drums|circulation|operating_cases|variants)\.[^.]+\.", r"\1.*.", column
    )


def result_keys(outcome):
    """Each JSON key alone, and again with each type that it takes; and each CSV column."""
    types = defaultdict(set)
    for path, value in _values(outcome.json):
        types[_unnamed(path)] |= set() if value is None else {type(value)}
    for path, kinds in types.items():
        yield f"json {path}"
        yield from (f"json {path}: {_TYPES[kind]}" for kind in kinds)
        if kinds == {int}:
            yield f"json {path}: whole number"
    yield from (f"csv {_unnamed(column)}" for column in outcome.csv_header)


def check_codes(outcome):
    return {value for path, value in _values(outcome.json) if path.endswith("checks[].code")}


def figures(outcome):
    """The pinned figures by path. A batch gives its first, middle and last point."""
    found = {}

    def gather(node, path):
        if isinstance(node, dict):
            for key, inner in node.items():
                gather(inner, f"{path}.{key}".lstrip("."))
        elif isinstance(node, list) and path.startswith("columns.") and PINNED.fullmatch(path):
            places = (0, len(node) // 2, len(node) - 1)
            found.update({f"{path}[{at}]": node[at] for at in places if node[at] is not None})
        elif isinstance(node, list):
            for inner in node:
                if isinstance(inner, dict) and "name" in inner:
                    gather(inner, f"{path}.{inner['name']}")
        elif type(node) in (int, float) and PINNED.fullmatch(path):
            found[path] = node

    gather(outcome.json, "")
    return found


def attributes():
    """The attributes of each kind of result in Python, with the unit or the type of each."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for kind in ("built", "bids", "process"):
            output(f"new {kind}")
        case = hrsgkit.load("built.toml").replace({"economics.fuel_price": "7 USD/GJ"})
        results = {
            "Result": hrsgkit.rate(case),
            "BatchResult": hrsgkit.rate(case, at={"gas.flow [kg/s]": [35, 40]}),
            "ComparisonResult": hrsgkit.compare(hrsgkit.load("bids.toml"), ["bid-north.toml"]),
            "IntegrationResult": hrsgkit.integrate(hrsgkit.load_study("process.toml")),
        }
    for name, result in results.items():
        yield from map(_unnamed, _attributes(result, name))


def _attributes(value, path):
    yield path
    if hasattr(value, "magnitude"):
        yield f"{path}: {value.units:D}"
    elif hasattr(value, "dtype") and value.ndim:
        yield f"{path}: array"
    elif isinstance(value, str | bool | int | float):
        yield f"{path}: {_TYPES.get(type(value), 'text' if isinstance(value, str) else 'number')}"
    elif isinstance(value, Mapping):
        yield f"{path}: mapping"
    elif isinstance(value, Sequence):
        for inner in value:
            yield from _attributes(inner, f"{path}[]")
    elif value is not None and not isinstance(value, hrsgkit.Case):
        for name in dir(value):
            if not name.startswith("_") and not inspect.isroutine(inner := getattr(value, name)):
                yield from _attributes(inner, f"{path}.{name}")


INTERFACES = {
    "python-names": python_names,
    "python-attributes": attributes,
    "commands": commands,
    "input-keys": input_keys,
}


def recorded(name):
    """The lines of a file of recorded/ or pins/, without its comments."""
    file = FOLDER / f"{name}.txt"
    lines = file.read_text(encoding="utf-8").splitlines() if file.exists() else []
    return [line for line in lines if not line.startswith("#")]


def recorded_keys():
    """By run, the result keys and check codes that it is held to."""
    lines = defaultdict(list)
    for file in sorted(FOLDER.glob("recorded/results-*.txt")):
        for line in recorded(f"recorded/{file.stem}"):
            if line.startswith("["):
                name = line.strip("[]")
            else:
                lines[name].append(line)
    return lines


def offered_by(outcome):
    return {*result_keys(outcome), *(f"check {code}" for code in check_codes(outcome))}


def pins(name):
    return {
        path: float(value) for path, _, value in (line.rpartition(" ") for line in recorded(f"pins/{name}"))
    }


def missing(released, offered):
    return sorted(set(released) - set(offered))
