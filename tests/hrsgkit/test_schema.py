import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator
from typer.testing import CliRunner

from hrsgkit import InputError
from hrsgkit import schema as json_schema
from hrsgkit.cli.app import app
from hrsgkit.form_hints import value_hints
from hrsgkit.forms import MODELS
from hrsgkit.reading.document.tree import type_shape
from hrsgkit.reading.document.walk import read_leaf
from hrsgkit.reading.values.quantities import Context

CASES = Path(__file__).resolve().parents[2] / "templates/cases"


@pytest.fixture(scope="module")
def schemas():
    return {kind: json_schema(kind) for kind in MODELS}


def faults(schema, data):
    return [error.json_path for error in Draft7Validator(schema).iter_errors(data)]


@pytest.mark.parametrize("kind", MODELS)
def test_the_command_prints_a_valid_schema(kind):
    printed = json.loads(CliRunner().invoke(app, ["schema", kind]).stdout)
    Draft7Validator.check_schema(printed)
    assert list(printed["properties"]) == list(MODELS[kind].model_fields)


@pytest.mark.parametrize("file", sorted(CASES.rglob("*.toml")), ids=lambda file: file.stem)
def test_every_starter_is_valid(schemas, file):
    data = tomllib.loads(file.read_text(encoding="utf-8"))
    kind = "bid" if "bid" in data else "study" if "process" in data else "case"
    assert faults(schemas[kind], data) == []


@pytest.mark.parametrize(
    ("table", "key", "value", "where"),
    [
        ("gas", "flow", 20, "$.gas.flow"),
        ("gas", "flow", "20", "$.gas.flow"),
        ("gas", "flwo", "20 kg/s", "$.gas"),
        ("gas", "basis", "weigth", "$.gas.basis"),
        ("gas", "heat_loss", 2, "$.gas.heat_loss"),
        ("bank", "rows", 0, "$.bank.rows"),
    ],
)
def test_a_slip_is_marked(schemas, table, key, value, where):
    data = tomllib.loads((CASES / "utp.toml").read_text(encoding="utf-8"))
    data.setdefault(table, {})[key] = value
    assert faults(schemas["case"], data) == [where]


def test_a_quantity_is_described_as_it_is_typed(schemas):
    gas = schemas["case"]["properties"]["gas"]
    assert "pressure" in schemas["case"]["properties"]["circuit"]["items"]["required"]
    assert "°F" in gas["properties"]["temperature"]["description"]
    assert "CO2" in gas["properties"]["composition"]["properties"]


def numeric_defaults(schema, shape):
    if shape.form == "list":
        yield from numeric_defaults(schema["items"], shape.parts[0])
    for key, inner in shape.keys.items() if shape.form == "table" else ():
        own, default = schema["properties"][key], shape.type.model_fields[key].default
        if isinstance(default, float):
            yield own, inner, default
        yield from numeric_defaults(own, inner)


@pytest.mark.parametrize("kind", ["case", "study"])
def test_a_default_that_the_editor_fills_in_changes_nothing(schemas, kind):
    found = list(numeric_defaults(schemas[kind], type_shape(MODELS[kind])))
    assert found
    for schema, shape, default in found:
        assert faults(schema, schema["default"]) == []
        value = read_leaf(schema["default"], shape, Context(frozenset())).value
        assert getattr(value, "stand_in", value) == pytest.approx(default)


def tables_under(shape):
    for inner in (*shape.parts, *(shape.keys.values() if shape.form == "table" else ())):
        yield from tables_under(inner)
    if shape.form == "table":
        yield shape


@pytest.mark.parametrize("kind", MODELS)
def test_a_form_names_real_keys_and_offers_units_that_are_read(kind):
    for table in tables_under(type_shape(MODELS[kind])):
        form = table.type.form
        named = {*" ".join([form.common, *form.by_kind.values()]).split(), *form.labels, *form.refers}
        assert named <= set(table.keys), table.type
        for key, shape in table.keys.items():
            offers = value_hints(shape).get("units", {})
            for unit in {*offers.get("si", ()), *offers.get("us", ())}:
                text = f"12 {unit.replace('¤', 'EUR')}"
                assert read_leaf(text, shape, Context(basis="mole")).value, (key, text)


def test_a_key_has_its_label_and_its_default_in_both_systems():
    key = json_schema("case")["properties"]["site"]["properties"]["ambient_temperature"]
    assert key["title"] == "Ambient temperature"
    assert key["x-form"]["default"] == {"si": "15 °C", "us": "59 °F"}


def test_an_unknown_kind_of_file_is_refused():
    with pytest.raises(InputError, match='Give "case", "bid" or "study"'):
        json_schema("plant")
