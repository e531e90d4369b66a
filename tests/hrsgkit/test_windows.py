"""What Windows does otherwise, by mocks. None of this has been run there."""

import errno
import os
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest

import hrsgkit
from hrsgkit import files
from hrsgkit.app.folder import Folder
from hrsgkit.cli import streams
from hrsgkit.reading.tables.points import from_table
from tests.support import case_model


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(files, "sys", SimpleNamespace(platform="win32"))


@pytest.fixture
def no_inodes(monkeypatch):
    def blank(real):
        def stat(*arguments, **keywords):
            fields, extra = real(*arguments, **keywords).__reduce__()[1]
            return os.stat_result((fields[0], 0, 0, *fields[3:]), extra)

        return stat

    for name in ("stat", "fstat"):
        monkeypatch.setattr(os, name, blank(getattr(os, name)))


def test_a_drive_with_no_inodes_takes_outputs_again_and_guards_its_inputs(run, utp_file, windows, no_inodes):
    assert os.path.samefile(utp_file, sys.executable)  # noqa: PTH121
    for name in ("u.json", "u.csv"):
        Path(name).write_text("old")
    done = run("balance", "utp.toml", "--json", "u.json", "--csv", "u.csv")
    assert (done.status, done.out.splitlines()[-1]) == (0, "Wrote u.csv, u.json")
    assert Path("u.json").read_text(encoding="utf-8").startswith("{")
    assert "is an input" in run("balance", "utp.toml", "--save", "UTP.toml").err
    assert "writes there too" in run("balance", "utp.toml", "--json", "u.csv", "--csv", "./U.csv").err
    Path("other drive").mkdir()
    Path("other drive/utp.toml").hardlink_to(utp_file)
    assert "is an input" in run("balance", "utp.toml", "--save", "other drive/utp.toml").err


@pytest.mark.parametrize("other", ["NUL", "nul:", r"C:\none\Nul", r"\\.\NUL"])
def test_nul_takes_any_number_of_outputs(run, utp_file, windows, no_inodes, other):
    done = run("balance", "utp.toml", "--json", "NUL", "--csv", other)
    assert done.status == 0 and "Wrote" in done.out and "{" not in done.out
    assert list(Path().iterdir()) == [Path("utp.toml")]


@pytest.mark.parametrize("name", ["aux.toml", "CON", "nul.toml", r"cases\com1.toml"])
def test_the_name_of_a_device_is_refused(run, windows, name):
    done = run("new", "utp", name)
    assert done.status == 2 and "for a device" in done.err
    assert run("new", "utp", "auxiliary.toml").status == 0


def test_the_workbench_says_that_a_name_is_a_devices(tmp_path, monkeypatch):
    folder = Folder(tmp_path)
    with monkeypatch.context() as patch, pytest.raises(hrsgkit.InputError, match="for a device"):
        patch.setattr(os.path, "realpath", lambda _: r"\\.\aux")
        folder.path("aux.toml")


@pytest.mark.parametrize("kind", ["price-book", "shop-rules"])
def test_a_hint_is_toml_that_names_the_file(run, windows, kind):
    hint = run("new", kind, r"team\new.toml").out.rpartition("]: ")[2]
    assert list(tomllib.loads(hint).values()) == ["team/new.toml"]


def test_a_historians_tag_is_hinted_as_toml(tmp_path, starter_case):
    (file := tmp_path / "a.csv").write_text("\\\\pi\\time,gas.flow [kg/s]\n2025-01-20,30\n2025-01-27,31\n")
    [note] = (each for each in from_table(file, case_model(starter_case("built"))).notes if " set " in each)
    assert tomllib.loads(note.partition(" set ")[2].rstrip(".")) == {"readings": {"time": r"\\pi\time"}}


@pytest.mark.parametrize(
    ("name", "word"),
    [
        (r"jobs\a.toml", "jobs/a.toml"),
        ("O'Neil & Co.toml", '"O\'Neil & Co.toml"'),
        ("Łódź.toml", "Łódź.toml"),
    ],
)
def test_a_command_is_quoted_for_cmd_exe(run, windows, name, word):
    assert f"hrsgkit size {word} --pdf" in run("new", "utp", name).out


def test_a_closed_pipe_which_windows_calls_an_invalid_argument_ends_quietly(run, windows, monkeypatch):
    def fail():
        raise OSError(errno.EINVAL, "Invalid argument")

    closed = SimpleNamespace(buffer=SimpleNamespace(writelines=list), flush=fail)
    monkeypatch.setattr(streams, "sys", SimpleNamespace(stdout=closed, stderr=sys.stderr))
    monkeypatch.setattr(streams, "discard_standard_output", lambda: None)
    assert run("new", "utp", "-") == (141, "", "")
