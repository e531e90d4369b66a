"""`confined_to`: each way of naming a file, tried on one that lies outside."""

import re
from pathlib import Path

import pytest

import hrsgkit

ROOT = Path(__file__).parents[2]
STARTERS = ROOT / "templates" / "cases"
PAST = {"price": 1e6, "year": 2020, "scope": "installed"}
NAMED = {
    "logo": lambda name: {"project": {"logo": name}},
    "performance": lambda name: {"source": {"performance": name}},
    "rules": lambda name: {"shop": {"rules": name}},
    "book": lambda name: {"prices": {"book": name}},
    "case": lambda name: {"prices": {"past": [PAST | {"case": name}]}},
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "private.csv").write_text("confidential,1\n")
    (inside := tmp_path / "inside").mkdir()
    (inside / "link.csv").symlink_to(tmp_path / "private.csv")
    return inside


def refusal(folder, work):
    with (
        hrsgkit.confined_to(folder),
        pytest.raises(hrsgkit.InputError, match="outside the working") as caught,
    ):
        work()
    assert "confidential" not in str(caught.value) and "Did you mean" not in str(caught.value)


def test_every_key_that_names_a_file_is_tried_here():
    keys = re.findall(
        r"^\| `(\w+)` .*relative to the", (ROOT / "docs/input-keys.md").read_text("utf-8"), re.M
    )
    assert set(keys) == {*NAMED, "streams"}


@pytest.mark.parametrize("name", ["../private.csv", "../private.cs", "link.csv"])
def test_no_input_file_names_one_outside(folder, name):
    values = hrsgkit.load(STARTERS / "turbine.toml").to_dict()
    for tables in NAMED.values():
        refusal(folder, lambda tables=tables: hrsgkit.Case.from_dict(values | tables(name), folder=folder))
    study = (STARTERS / "process.toml").read_text("utf-8").replace('"process.csv"', f'"{name}"')
    (folder / "study.toml").write_text(study, "utf-8")
    refusal(folder, lambda: hrsgkit.load_study(folder / "study.toml"))


def test_a_loop_of_links_is_no_way_out(folder):
    (folder / "loop").symlink_to("loop")
    (folder / "up").symlink_to(folder.parent)
    case = hrsgkit.load(STARTERS / "utp.toml")
    refusal(folder, lambda: case.save(folder / "loop/../up/saved.toml"))
    with pytest.raises(hrsgkit.InputError, match="cannot be opened"):
        hrsgkit.Case.from_dict(case.to_dict() | NAMED["book"]("loop"), folder=folder)


def test_the_folder_must_exist(folder):
    for name in ("", folder / "nothing"):
        with pytest.raises(hrsgkit.InputError, match="no folder"), hrsgkit.confined_to(name):
            pass


def test_no_job_reads_or_writes_outside(folder):
    case, table = hrsgkit.load(STARTERS / "built.toml"), folder / "link.csv"
    for load in (hrsgkit.load, hrsgkit.load_bid, hrsgkit.load_study):
        refusal(folder, lambda load=load: load(table))
    refusal(folder, lambda: hrsgkit.rate(case, points=table))
    refusal(folder, lambda: hrsgkit.size(case, points=table))
    refusal(folder, lambda: hrsgkit.fit(case, table))
    refusal(folder, lambda: case.save(table))
    refusal(folder, lambda: hrsgkit.rate(case).to_csv(table))
    assert table.read_text() == "confidential,1\n"


def test_files_inside_are_free_and_the_limit_ends_with_the_block(folder):
    case = hrsgkit.load(STARTERS / "utp.toml")
    with hrsgkit.confined_to(folder):
        case.save(folder / "a.toml")
        assert hrsgkit.load(folder / "a.toml") == case
    case.save(folder.parent / "b.toml")
