"""What there is to start from: the starter cases, a price book, shop rules, and the library of turbines."""

import json
import os
import re
import shlex
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from correlations.turbines import LIBRARY, Rating
from hrsgkit.files import AnyPath, check_target, on_windows, write_together
from sizing.errors import InputError, Problem, file_error
from sizing.units import Kind
from templates.export.workbook import names_workbook
from templates.starters import Starter, price_book_text, shop_rules_text, starters


class Included(NamedTuple):
    """A file that a case names under `key`."""

    kind: str
    it_is: str
    holds: str
    key: str
    text: Callable[[str], str]


INCLUDED = (
    Included("price-book", "the price book is", "rates and past prices", "[prices]: book", price_book_text),
    Included(
        "shop-rules", "the shop rules are", "stock, limits and margins", "[shop]: rules", shop_rules_text
    ),
)


def new(kind: str, path: AnyPath | None = None) -> list[Path]:
    """Write a starter, a "price-book" or "shop-rules", and list the files: `path`, then any that it needs.

    With no `path` it is KIND.toml, and a name that ends in .xlsx makes a workbook. Nothing is overwritten.
    """
    found = find_starter(kind)
    files, _ = write_new(found, f"{found.kind}.toml" if path is None else os.fspath(path))
    return [Path(each) for each in files]


def turbines() -> list[dict[str, Any]]:
    """The library's turbines and engines, once for each fuel, under keys that end in their unit.

    The figures are indicative: full load at 15 °C and sea level, on the LHV.
    """
    return [_listed(each) for each in LIBRARY.ratings]


def _listed(rating: Rating) -> dict[str, Any]:
    kinds = {
        "power": Kind.SHAFT_POWER,
        "heat_rate": Kind.HEAT_RATE,
        "exhaust_flow": Kind.MASS_FLOW,
        "exhaust_temperature": Kind.TEMPERATURE,
    }
    # Not by `plain`, whose module loads the engine.
    figures = {
        kind.key(name): round(kind.key_unit.from_si(getattr(rating, name)), 6) for name, kind in kinds.items()
    }
    named = {"name": rating.name, "kind": rating.kind, "fuel": rating.fuel}
    return named | figures | {"has_curves": rating.has_curves, "source": rating.source}


def find_starter(kind: str) -> Starter | Included:
    kinds: dict[str, Starter | Included] = {**starters(), **{each.kind: each for each in INCLUDED}}
    if found := kinds.get(str(kind).lower().removesuffix(".toml").replace("_", "-")):
        return found
    raise InputError(Problem("", f"there is no starter case {kind!r}. The kinds are {', '.join(kinds)}."))


def write_new(found: Starter | Included, file: str) -> tuple[list[str], str]:
    """The files that were written, and the command that runs them, if any does."""
    if isinstance(found, Included) and names_workbook(file):
        raise file_error(file, f"{found.it_is} a commented TOML file. Name it FILE.toml.")
    check_target(file)
    if isinstance(found, Included):
        texts, command = {file: found.text(Path(file).name)}, ""
    else:
        texts, command = _starter_texts(found, file)
    for name in filter(os.path.lexists, texts):
        message = f"it exists, and new never overwrites. Name another: hrsgkit new {found.kind} FILE"
        raise file_error(name, message)
    write_together([(name, _content(name, text)) for name, text in texts.items()])
    return list(texts), command


def _starter_texts(starter: Starter, file: str) -> tuple[dict[str, str], str]:
    """The case, its table and its companions by their new names, and its command with those names."""
    command = starter.command.replace(starter.file_name, _shell_word(file))
    text, tables, is_workbook = starter.text, {}, names_workbook(file)
    if starter.table is not None:
        name = f"{file[: -len('.xlsx')] if is_workbook else file.removesuffix('.toml')}.csv"
        command = command.replace(f" {starter.kind}.csv", f" {_shell_word(name)}")
        tables[name] = starter.table
        quoted_table = json.dumps(Path(name).name, ensure_ascii=False)
        text = text.replace(f'= "{starter.kind}.csv"', f"= {quoted_table}")
    for name, companion in starter.companions.items():
        beside = str(Path(file).with_name(name).with_suffix(".xlsx" if is_workbook else ".toml"))
        if Path(beside) == Path(file):
            message = f"new {starter.kind} writes another file of that name. Choose another."
            raise file_error(file, message)
        command, tables[beside] = command.replace(f" {name}", f" {_shell_word(beside)}"), companion
    # The file may be sent to someone else, so it names no folder of this machine.
    own = _starter_texts(starter, Path(file).name)[1] if Path(file).is_absolute() else command
    return {file: text.replace(starter.command, own, 1)} | tables, command


def with_slashes(file: str) -> str:
    """Windows takes / between folders too, and neither TOML nor any shell takes that for an escape."""
    return file.replace("\\", "/") if on_windows() else file


def _shell_word(file: str) -> str:
    """In double quotes if it needs any, as cmd.exe keeps single ones."""
    name = with_slashes(file)
    if re.fullmatch(r"[\w./:+-]+", name):
        return name
    return f'"{name}"' if on_windows() or not re.search(r'["$`\\!]', name) else shlex.quote(name)


def _content(file: str, text: str) -> bytes:
    if not names_workbook(file):
        return text.encode(errors="replace")  # it holds its own name, which may be any bytes
    # Here, so that writing TOML does not load the engine.
    from hrsgkit.forms import input_file
    from sizing.case.bid import BidModel
    from sizing.case.case import CaseModel
    from sizing.case.study import StudyModel

    tables = tomllib.loads(text)
    model = BidModel if "bid" in tables else StudyModel if "process" in tables else CaseModel
    return input_file(text, model, file, "us" if " lb/h" in text else "si")
