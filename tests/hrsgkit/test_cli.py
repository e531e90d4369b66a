import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import hrsgkit
from templates.starters import starters

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")


def start(*words, stdout):
    """Runs the command line in its own process, with buffered output as users have it."""
    environment = os.environ | {"PYTHONUNBUFFERED": ""}
    return subprocess.run(
        [sys.executable, "-m", "hrsgkit", *words], stdout=stdout, stderr=subprocess.PIPE, env=environment
    )


def test_version(run):
    assert run("--version") == (0, f"hrsgkit {hrsgkit.__version__}\n", "")


def test_new_lists_every_file_of_the_folder(run, starter_folder):
    listed = [line.split()[0] for line in run("new").out.splitlines() if line.startswith("  ")]
    assert listed == sorted(file.stem for file in starter_folder.glob("*.toml"))


@pytest.mark.parametrize("starter", starters().values(), ids=starters())
def test_new_says_how_to_run_a_starter(run, starter):
    """tests/contract/test_results.py runs each as it says."""
    assert starter.command.startswith("hrsgkit ")
    assert starter.command in run("new", starter.kind).out


def test_new_names_the_users_file_in_the_command(run):
    assert 'size "my plant.toml"' in run("new", "utp", "my plant.toml").out
    assert 'size "my plant.toml"' in Path("my plant.toml").read_text(encoding="utf-8")


def test_new_never_overwrites(run):
    Path("utp.toml").write_text("mine")
    done = run("new", "utp")
    assert (done.status, Path("utp.toml").read_text()) == (2, "mine")
    assert "never overwrites" in done.err


def test_an_unknown_kind_gets_the_list(run):
    done = run("new", "boiler")
    assert done.status == 2
    assert "cogen" in done.err


def test_json_is_the_apis_dict_whatever_the_units(run, utp_file):
    done = run("balance", "utp.toml", "--set", "gas.flow=25 kg/s", "--units", "us", "--json", "-")
    assert (
        json.loads(done.out)
        == hrsgkit.balance(hrsgkit.load(utp_file).replace({"gas.flow": "25 kg/s"})).to_dict()
    )


def test_set_is_the_operating_point_of_rate(run):
    run("new", "built")
    result = json.loads(run("rate", "built.toml", "--set", "gas.flow=30 kg/s", "--json", "-").out)
    assert result["gas"]["flow_kg_s"] == 30
    assert result == hrsgkit.rate(hrsgkit.load("built.toml"), at={"gas.flow": "30 kg/s"}).to_dict()


def test_save_writes_a_case_that_rate_reproduces(run, utp_file):
    sized = json.loads(
        run("size", "utp.toml", "--set", "gas.flow=25 kg/s", "--save", "built.toml", "--json", "-").out
    )
    rated = json.loads(run("rate", "built.toml", "--json", "-").out)
    # The file's text rounds the inputs.
    assert rated["summary"]["duty_kW"] == pytest.approx(sized["summary"]["duty_kW"], rel=1e-6)


@pytest.mark.parametrize(
    ("words", "status", "says"),
    [
        (["missing.toml"], 2, "missing.toml"),
        (["utp.toml", "--set", "gas.flow=20 bar"], 2, "gas.flow"),
        (["utp.toml", "--set", "gas.flow"], 2, "PATH=VALUE"),
        (["utp.toml", "--set", "[/red]=1"], 2, "[/red]"),
        (["utp.toml", "--units", "imperial"], 2, "imperial"),
        (["utp.toml", "--save", "./utp.toml"], 2, "is an input"),
        (["utp.toml", "--pdf", ""], 2, "name is empty"),
        (["utp.toml", "--json", "same", "--pdf", "./same"], 2, "its own file"),
        (["utp.toml", "--json", "-", "--save", "-"], 2, "its own file"),
        (["utp.toml", "--set", "gas.temperature=150 degC", "--json", "out.json"], 3, "evaporator"),
        # Status 2, not 3: the folder is looked at before the work.
        (["utp.toml", "--set", "gas.temperature=150 degC", "--pdf", "missing/out.pdf"], 2, "no folder"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(run, utp_file, words, status, says):
    before = utp_file.read_bytes()
    done = run("balance", *words)
    assert (done.status, done.out) == (status, "")
    assert says in done.err
    assert [file.read_bytes() for file in utp_file.parent.iterdir()] == [before]


def test_the_price_book_is_an_input_too(run, utp_file):
    Path("book.toml").write_text("location_factor = 1.2")
    done = run("balance", "utp.toml", "--set", "prices.book=book.toml", "--save", "book.toml")
    assert (done.status, Path("book.toml").read_text()) == (2, "location_factor = 1.2")


def test_a_failed_check_is_a_result_unless_strict(run):
    run("new", "built")
    words = ["rate", "built.toml", "--set", "gas.max_pressure_drop=1 mbar"]
    assert run(*words).status == 0
    strict = run(*words, "--strict", "--json", "-")
    assert strict.status == 1
    assert "gas_pressure_drop" in strict.err
    assert json.loads(strict.out)["job"] == "rate"


def test_text_is_not_markup(run, utp_file):
    assert "[red]Unit[/b] :smile:" in run("balance", "utp.toml", "--set", "title=[red]Unit[/b] :smile:").out


@posix_only
@pytest.mark.parametrize("target", ["-", "/dev/stdout"])
def test_standard_output_holds_the_json_alone(target, utp_file):
    redirected = utp_file.with_suffix(".json")
    with redirected.open("wb") as file:
        done = start("balance", utp_file, "--json", target, stdout=file)
    assert (json.loads(redirected.read_bytes())["job"], done.stderr) == ("balance", b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_behind_standard_output_is_one_line():
    with Path("/dev/full").open("wb") as full:
        done = start("new", "utp", "-", stdout=full)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)


@posix_only
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = start("new", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")


def test_ctrl_c_ends_quietly(run, utp_file, monkeypatch):
    def interrupted(case):
        raise KeyboardInterrupt

    monkeypatch.setattr("hrsgkit.api.size", interrupted)
    assert run("size", "utp.toml", "--pdf", "utp.pdf") == (130, "", "")
    assert not Path("utp.pdf").exists()
