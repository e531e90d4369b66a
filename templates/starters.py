"""The files that `hrsgkit new` writes: the starter cases in `cases/`, a price book and the shop rules."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

_FOLDER = Path(__file__).parent / "cases"

_RATE = re.compile(r'(\w+) = \{ value = (\S+), unit = "(.+)", basis = "(\w+)" \}')
_HEAD = """\
# Your price book. Name it in a case, whose own [prices] keys stand over it:
#
#   [prices]
#   book = {file}
#
# As written it changes nothing. Remove the # before a key and give your own figure, in any currency and unit.
# The result's currency and year are the case's economics.currency and economics.year.

# Of your rates and quotes; with none, the year of the result. The rates shown below are of {year}.
# year = {year}

# What one US dollar buys.
# exchange = {{ EUR = 0.92, GBP = 0.79 }}

# The index that moves prices between years, "plant" or "us-boiler", and your own values to carry it on.
# index = "plant"
# index_values = {{ 2026 = 100, 2028 = 107 }}

# Multiplies the built-in rates, which are for the USA.
# location_factor = 1.0

# A maker's selling prices, with overheads and margin. Each says whether it is published or assumed.
[rates]
"""
_PAST = """
# What you have paid before, one table a purchase. The built-in rates are scaled to fit them.
# [[past]]
# name = "Mill boiler"
# duty = "20 MW"  # or, closer, its own file: case = "mill.toml"
# price = "1900000 USD"
# year = 2021
# scope = "equipment"  # or "erected", or "installed"
"""


@dataclass(frozen=True)
class Starter:
    kind: str
    text: str
    table: str | None = None  # of points, from the CSV file of the same name
    companions: dict[str, str] = field(default_factory=dict)  # by file name, from the folder of its name

    @property
    def summary(self) -> str:
        return self.text.splitlines()[0].removeprefix("# ")

    @property
    def file_name(self) -> str:
        return f"{self.kind}.toml"

    @property
    def command(self) -> str:
        return self.text.splitlines()[1].removeprefix("# Run: ")

    @property
    def job(self) -> str:
        return self.command.split()[1]


def starters() -> dict[str, Starter]:
    """The cases that `new` writes, by kind. Each has a `summary`, its `text`, and a `command` to run it."""
    files = sorted(_FOLDER.glob("*.toml"), key=lambda file: file.stem)
    return {file.stem: _read(file) for file in files}


def _read(file: Path) -> Starter:
    table = file.with_suffix(".csv")
    points = table.read_text(encoding="utf-8") if table.exists() else None
    others = sorted(file.with_suffix("").glob("*.toml"))
    companions = {each.name: each.read_text(encoding="utf-8") for each in others}
    return Starter(file.stem, file.read_text(encoding="utf-8"), points, companions)


def price_book_text(file: str) -> str:
    """The built-in rates, commented out, for users to replace."""
    # Here, so that writing a starter case does not load the engine.
    from costing.prices import BUILT_IN_FILE, built_in_book
    from sizing.case.economics import Rates

    lines = []
    for line in BUILT_IN_FILE.read_text(encoding="utf-8").partition("\n[rates]\n")[2].splitlines():
        if rate := _RATE.fullmatch(line):
            key, value, unit, basis = rate.groups()
            lines.append(f'# {key} = "{value} {unit}"  # {basis}. {Rates.model_fields[key].description}')
        elif not line:
            lines.append("")
    head = _HEAD.format(file=json.dumps(file, ensure_ascii=False), year=built_in_book().year)
    return head + "\n".join(lines) + "\n" + _PAST


def shop_rules_text(file: str) -> str:
    """The built-in rules as they stand, for a shop to edit."""
    from sizing.case.shop import BUILT_IN_FILE

    named = json.dumps(file, ensure_ascii=False)
    return BUILT_IN_FILE.read_text(encoding="utf-8").replace('"our-shop.toml"', named, 1)
