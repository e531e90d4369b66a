"""Names, arguments, commands, flags, input keys, errors and exit statuses. More may be added; none may go."""

import pytest

import hrsgkit
from tests.contract import observe

THIN_WALL = '--set "bank.tube_wall=0.5 mm"'


@pytest.mark.parametrize("name", observe.INTERFACES)
def test_all_that_was_released_is_still_offered(name):
    released = observe.recorded(f"recorded/{name}")
    assert released
    assert observe.missing(released, observe.INTERFACES[name]()) == []


@pytest.mark.parametrize(
    ("changed", "lost"),
    [
        (lambda case, *, at=None, points=None, progress=None, needed: None, "() needs at most 1 arguments"),
        (lambda plant, *, at=None, points=None, progress=None: None, "(case) by name"),
        (lambda case, /, *, at=None, points=None, progress=None: None, "(case) by name"),
        (lambda units="si", case=None, *, at=None, points=None, progress=None: None, "(case) at position 0"),
        (lambda case, *, at=(), points=None, progress=None: None, "(at) defaults to None"),
        (lambda case, *, points=None, progress=None: None, "(at) by name"),
    ],
)
def test_a_change_that_would_break_a_caller_is_seen(changed, lost, monkeypatch):
    monkeypatch.setattr(hrsgkit, "rate", changed)
    assert f"rate{lost}" in observe.missing(observe.recorded("recorded/python-names"), observe.python_names())


def test_a_new_argument_with_a_default_breaks_nothing(monkeypatch):
    monkeypatch.setattr(
        hrsgkit, "rate", lambda case, units="si", *, at=None, points=None, progress=None, quick=False: None
    )
    assert observe.missing(observe.recorded("recorded/python-names"), observe.python_names()) == []


@pytest.fixture
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for kind in ("utp", "built", "bids", "process"):
        observe.output(f"new {kind}")


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("--version", 0),
        ("balance utp.toml --strict", 0),
        (f"rate built.toml {THIN_WALL}", 0),
        (f"rate built.toml {THIN_WALL} --strict", 1),
        ('sweep utp.toml --vary "gas.temperature=150 degC|500 degC"', 0),
        ('sweep utp.toml --vary "gas.temperature=150 degC|500 degC" --strict', 1),
        ("compare bids.toml bid-west.toml missing.toml", 0),
        ("compare bids.toml bid-west.toml missing.toml --strict", 1),
        ("balance missing.toml", 2),
        ("balance utp.toml --no-such-flag", 2),
        ("size utp.toml --set gas.flow=20", 2),
        ("balance utp.toml --json missing/result.json", 2),
        ("new utp", 2),
        ("compare bids.toml missing.toml", 2),
        ("integrate utp.toml", 2),
        ('balance utp.toml --set "gas.temperature=150 degC"', 3),
        ('size utp.toml --set "gas.temperature=150 degC"', 3),
        ('sweep utp.toml --vary "gas.temperature=140 degC|150 degC"', 3),
    ],
)
def test_exit_status(in_folder, command, status):
    assert observe.run(command).status == status


def test_an_error_has_its_kind_and_its_problems(in_folder):
    case = hrsgkit.load("utp.toml")
    with pytest.raises(hrsgkit.InputError) as raised:
        case.replace({"gas.flow": "20 furlongs"})
    (problem,) = raised.value.problems
    assert problem.path == "gas.flow"
    assert problem.place in problem.text() and str(problem.message) in problem.text("si")
    with pytest.raises(hrsgkit.NoSolutionError):
        hrsgkit.balance(case.replace({"gas.temperature": "150 degC"}))
