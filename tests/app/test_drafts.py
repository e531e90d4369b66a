"""Changes to TOML text: it must then hold just the intended data, and every comment."""

import copy
import re
import tomllib
from pathlib import Path

import pytest

import hrsgkit
from hrsgkit.app.drafts import CIRCUIT_KEYS, apply, kind_of
from hrsgkit.reading.document.tree import type_shape
from sizing.case.case import CaseModel
from sizing.case.table import Vocabulary

ROOT = Path(__file__).parents[2]
STARTERS = sorted((ROOT / "templates" / "cases").rglob("*.toml"))
AWKWARD = '''\
# head
"a key" = 'literal # no remark'  # one
when = 1979-05-27 07:32:00Z
gas . flow = "1 kg/s"  # two
gas.fuel.CH4 = 90
notes = [  # three
  # four
  "a, b]",  # five
  """long
# no remark
[text]""",
  { x.y = 1, z = [1, 2], x.w = {} }  # six
  # seven
]
pairs = [[1, 2], [3, true]]

# eight
[[section]]  # nine
  name = "a"  # ten
  bank.rows = 2
[deep.er."est.one"]
k = 1
[section.extra]  # eleven
j = 2
# twelve
[[section]]
name = "b"
[[section.part]]
n = 1
[[section.part]]
n = 2  # thirteen'''


def remarks(text):
    return [each.strip() for each in re.findall(r"(?:^|\s)#(.*)", text) if "no remark" not in each]


def places(value, at=()):
    children = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for step, child in children:
        yield (*at, step), child
        yield from places(child, (*at, step))


def find(data, path):
    for step in path:
        data = data[step]
    return data


def intended(data, change):
    data = copy.deepcopy(data)
    (verb, path), *_ = change.items()
    holder = find(data, path[:-1])
    if verb == "set":
        holder[path[-1]] = change["value"]
    elif verb == "add":
        holder[path[-1]].insert(change["at"], change["entry"])
    elif verb == "move":
        holder.insert(path[-1] + change["by"], holder.pop(path[-1]))
    else:
        del holder[path[-1]]
        if not holder and len(path) > 1 and isinstance(path[-2], str):
            return intended(data, {"remove": path[:-1]})
    return data


def every_change(data):
    for path, value in places(data):
        if path[-1] == "name":
            continue
        yield {"remove": path}
        if isinstance(value, dict):
            yield {"set": (*path, "new.key"), "value": {"inner": [1.5, 'a "°" \\ \n']}}
        elif isinstance(value, list):
            for at in (0, len(value)):
                yield {"add": path, "at": at, "entry": {"name": "new", "bank": {"rows": 2}}}
            yield from ({"move": (*path, at), "by": -at} for at in range(1, len(value)))
        else:
            yield {"set": path, "value": "7 K"}


def check(text, changes):
    data = tomllib.loads(text)
    for change in changes:
        edited = apply(text, [change])
        assert tomllib.loads(edited) == intended(data, change), change
        assert [each for each in remarks(text) if each not in edited] == [], change


def test_every_kind_of_line_of_every_starter_can_be_changed():
    seen = set()
    for starter in STARTERS:
        text = starter.read_text("utf-8")
        # Starters share most of their keys. Each is tried once, and each list in every file.
        new = [x for x in every_change(tomllib.loads(text)) if "move" in x or repr(x) not in seen]
        seen.update(map(repr, new))
        check(text, new)
    assert len(seen) > 500


def test_every_form_of_toml_can_be_changed():
    data = tomllib.loads(AWKWARD)
    check(AWKWARD, every_change(data))
    values = ("text", {}, [], {"k": {"j": 1}}, [{"name": "b"}, {"name": "c"}, {"name": "a"}])
    check(AWKWARD, ({"set": at, "value": x} for at, _ in places(data) if at[-1] != "name" for x in values))


def test_a_new_value_changes_nothing_else():
    text = (ROOT / "templates/cases/cogen.toml").read_text("utf-8")
    limit = ["gas", "max_pressure_drop"]
    assert apply(text, [{"set": limit, "value": "30 mbar"}]) == text.replace('"25 mbar"', '"30 mbar"')
    cleared = apply(text, [{"set": limit, "value": None}])
    assert "\n# max_pressure_drop: the turbine maker's limit\n" in cleared
    assert apply(cleared, [{"set": limit, "value": "25 mbar"}]) == text.replace('mbar"   #', 'mbar"  #')


def test_comments_move_with_their_entry():
    a, b = (
        '# of a\n[[section]]\nname = "a"  # A\n\n[section.bank]\nrows = 1\n',
        '# of b\n[[section]]\nname = "b"\n',
    )
    text = f"format = 1\n\n{a}\n{b}\n# money\n[economics]\n"
    assert (
        apply(text, [{"move": ["section", 0], "by": 1}]) == f"format = 1\n\n{b}\n{a}\n# money\n[economics]\n"
    )


def test_missing_tables_are_made_and_emptied_ones_go():
    text = 'format = 1\n\n[[section]]\nname = "a"\n'
    paths = ["section", 0, "bank", "rows"], ["readings", "inputs", "FT 1.PV"]
    made = apply(text, [{"set": path, "value": 2} for path in paths])
    assert made == f'{text}bank = {{ rows = 2 }}\n\n[readings.inputs]\n"FT 1.PV" = 2\n'
    assert apply(made, [{"set": path, "value": None} for path in paths]) == text


@pytest.mark.parametrize("name", ["triple-pressure", "deaerator", "boiler-and-loop", "fit", "controls"])
def test_a_case_still_reads_with_everything_renamed(name):
    text = (ROOT / f"templates/cases/{name}.toml").read_text("utf-8")
    data = tomllib.loads(text)
    names = [(table, at) for table in ("section", "circuit") for at in range(len(data[table]))]
    renamed = apply(text, [{"set": [*at, "name"], "value": f"No. {at[1]}"} for at in names])
    hrsgkit.loads(renamed)
    back = apply(renamed, [{"set": [*at, "name"], "value": find(data, at)["name"]} for at in names])
    assert tomllib.loads(back) == data


def test_a_new_name_reaches_paths_and_keys():
    text = """\
circuit = [{ name = "NAME" }, { name = "hp.2", steam_from = ["lp", "NAME"] }]
section = [{ name = "hp", circuit = "NAME" }]
[economics.steam.NAME]  # priced
price = 1
[readings]
inputs = { "circuit.hp.flow" = "circuit.NAME.flow", b = "circuit.hp.2.flow", c = "section.hp.pinch" }
measured = { d = "circuits.NAME.flow" }
off_below = { "circuit.NAME.flow" = 1 }
[[operating_case]]
set = { "circuit.NAME.flow" = 1, circuit.NAME.pressure = 2 }
[[operating_case]]
set = { "burner.circuit" = "NAME", "economics.steam.NAME.price" = 3 }
"""
    change = {"set": ["circuit", 0, "name"], "value": "main"}
    assert apply(text.replace("NAME", "hp"), [change]) == text.replace("NAME", "main")


def test_every_key_that_names_a_circuit_follows_its_name():
    def keys(shape, key=""):
        if shape.vocabulary in (Vocabulary.CIRCUIT, Vocabulary.SECTION):
            yield key
        for name, inner in shape.keys.items() if shape.form == "table" else ():
            yield from keys(inner, name)
        for part in shape.parts:
            yield from keys(part, key)

    assert set(keys(type_shape(CaseModel))) == {*CIRCUIT_KEYS, "steam"}  # economics.steam.NAME


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"set": ["circuit", 0, "name"], "value": "b"}, "Another circuit is named b"),
        ({"set": ["circuit", 0, "name"], "value": None}, "refer to this circuit"),
        ({"set": ["circuit", 5, "flow"], "value": 1}, "not in this list"),
        ({"move": ["circuit", 2], "by": -1}, "not in this list"),
        ({"set": []}, "cannot make this change"),
    ],
)
def test_a_change_that_would_lose_something_is_refused(change, words):
    with pytest.raises(hrsgkit.InputError, match=words):
        apply('circuit = [{ name = "a" }, { name = "b", feed_from = "a" }]', [change])


def test_a_files_kind_is_known_even_if_it_is_broken():
    for starter in STARTERS:
        kind = "bid" if starter.stem.startswith("bid-") else "study" if starter.stem == "process" else "case"
        text = starter.read_text("utf-8")
        assert (kind_of(text), kind_of(f"{text}\n= =")) == (kind, kind), starter
    assert kind_of((ROOT / "costing/data/price_book.toml").read_text("utf-8")) == "text"
