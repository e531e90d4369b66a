"""An engineer can look up what each function computes, and check it against its source."""

import ast
from pathlib import Path

import pytest

import correlations

MODULES = {
    path.stem: ast.parse(path.read_text(encoding="utf-8"))
    for path in sorted(Path(correlations.__file__).parent.glob("[!_]*.py"))
}
# These hold types, numerical methods, tables and definitions, not empirical equations.
NO_CORRELATIONS = {
    "arrays",
    "bank_flow",
    "caching",
    "fluid",
    "gas_tables",
    "geometry",
    "roots",
    "water_tables",
}
NOT_EQUATIONS = {"ranges", "enthalpy", "temperature_at"}


def public(node, *kinds):
    return [each for each in node.body if isinstance(each, kinds) and not each.name.startswith("_")]


def has_range_and_source(node):
    lines = (ast.get_docstring(node) or "").splitlines()
    return all(any(line.startswith(label) for line in lines) for label in ("Range: ", "Source: "))


@pytest.mark.parametrize("name", MODULES)
def test_everything_public_has_a_docstring(name):
    """A protocol's docstring serves for its members, and for the methods that implement them."""
    module = MODULES[name]
    classes = public(module, ast.ClassDef)
    protocols = [each for each in classes if "Protocol" in map(ast.unparse, each.bases)]
    declared = {member.name for each in protocols for member in public(each, ast.FunctionDef)}
    methods = [m for each in classes for m in public(each, ast.FunctionDef) if m.name not in declared]
    assert ast.get_docstring(module)
    everything = [*public(module, ast.FunctionDef), *classes, *methods]
    assert [each.name for each in everything if not ast.get_docstring(each)] == []


@pytest.mark.parametrize("name", sorted(MODULES.keys() - NO_CORRELATIONS))
def test_each_equation_states_its_range_and_source(name):
    """A module of properties from one source may state them once, for all its functions."""
    module = MODULES[name]
    functions = [each for each in public(module, ast.FunctionDef) if each.name not in NOT_EQUATIONS]
    lacking = [each.name for each in functions if not has_range_and_source(each)]
    assert has_range_and_source(module) or lacking == []
