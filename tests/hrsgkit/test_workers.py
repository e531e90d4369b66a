"""A sweep gives the same rows however its points are shared out."""

import os
import pickle
import shutil
import socket
import subprocess
import sys
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from threading import Timer

import dask
import distributed
import pytest
from PIL import Image

import hrsgkit
from hrsgkit.cli import cluster

# The last pinch leaves no steam, so an error has to come back too.
VARY = {"section.evaporator.pinch": ["10 K", "20 K", "400 K"]}


@pytest.fixture(scope="module")
def alone(starter_case):
    result = hrsgkit.sweep(starter_case("utp"), VARY, run="size")
    assert [each == "ok" for each in result.status] == [True, True, False]
    return result


def test_jobs_on_the_command_line(alone, starter_folder, tmp_path):
    words = ["sweep", str(starter_folder / "utp.toml"), "--run", "size", "--jobs", "2", "--csv", "-"]
    vary = ["--vary", "section.evaporator.pinch=10 K|20 K|400 K"]
    run = subprocess.run([sys.executable, "-m", "hrsgkit", *words, *vary], capture_output=True, check=True)
    alone.to_csv(tmp_path / "alone.csv")
    assert run.stdout.splitlines() == (tmp_path / "alone.csv").read_bytes().splitlines()


def test_threads(alone, starter_case):
    with ThreadPoolExecutor(3) as executor:
        assert (
            hrsgkit.sweep(starter_case("utp"), VARY, run="size", executor=executor).to_dict()
            == alone.to_dict()
        )


LOCAL = {"host": "127.0.0.1", "protocol": "tcp", "threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
WORKER = [sys.executable, "-m", "dask", "worker", "--no-nanny", "--nthreads", "1", "--host", "127.0.0.1"]
WORKER += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
FILES = {
    "runs.csv": "ambient [degC],load [%],power [kW],heat rate [kJ/kWh],exhaust flow [kg/s],"
    "exhaust temperature [degC]\n15,100,15000,10200,49,500\n",
    "shop.toml": 'tube_diameters = ["44,5 mm"]\n',
    "book.toml": '[[past]]\ncase = "past.toml"\nprice = "900000 USD"\nyear = 2019\nscope = "equipment"\n',
    "dear.toml": '[rates]\ntube_carbon_steel = "40 USD/kg"\n',
}
NAMES = """
[project]
logo = "logo.png"
[shop]
rules = "shop.toml"
[prices]
book = "book.toml"
"""


@pytest.fixture
def with_files(starter_folder, tmp_path):
    """A case that names a file of every kind, in a folder of their own."""
    (folder := tmp_path / "plant").mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    Image.new("RGB", (8, 4)).save(folder / "logo.png")
    shutil.copy(starter_folder / "built.toml", folder / "past.toml")
    text = (starter_folder / "turbine.toml").read_text("utf-8")
    text = text.replace('model = "Solar Titan 130"', 'performance = "runs.csv"')
    (folder / "case.toml").write_text(text + NAMES, "utf-8")
    return folder / "case.toml"


class Elsewhere(Executor):
    """Does the work once the case's folder has gone, and another price book has its book's name."""

    def __init__(self, folder):
        self.folder = folder

    def map(self, *work):
        self.sent = pickle.dumps(work)
        shutil.rmtree(self.folder)
        self.folder.mkdir()
        (self.folder / "book.toml").write_text(FILES["dear.toml"])
        return map(*pickle.loads(self.sent))


def test_files_that_only_the_points_name_go_too_and_no_path_is_of_one_system(with_files):
    case, vary = hrsgkit.load(with_files), {"prices.book": ["dear.toml", "absent.toml", "book.toml"]}
    here, executor = hrsgkit.sweep(case, vary, run="size"), Elsewhere(with_files.parent)
    assert here.ok.tolist() == [True, False, True]
    assert here.cost.installed[0] != here.cost.installed[2]
    assert hrsgkit.sweep(case, vary, run="size", executor=executor).to_dict() == here.to_dict()
    assert type(with_files).__name__.encode() not in executor.sent


def test_a_case_outlasts_its_files(with_files):
    case = hrsgkit.load(with_files)
    shutil.rmtree(with_files.parent)
    assert case.replace({"title": case.title}) == case


def sweep(run, case, *more):
    vary = "section.evaporator.pinch=10 K|20 K|400 K"
    return run("sweep", str(case), "--run", "size", "--vary", vary, "--csv", "rows.csv", *more)


def test_a_cluster_needs_no_folder_and_may_lose_a_worker(run, with_files, tmp_path, monkeypatch):
    send, lost, rows = cluster._Cluster.map, tmp_path / "lost", tmp_path / "rows.csv"
    sweep(run, with_files)
    here = rows.rename("here.csv").read_bytes()
    assert here.count(b",ok,") == 2

    class DieOnce(distributed.WorkerPlugin):
        def transition(self, key, start, finish, **_):
            if finish == "executing":
                with suppress(FileExistsError):
                    lost.touch(exist_ok=False)
                    os._exit(1)

    def send_without_folder(*work):
        shutil.rmtree(with_files.parent)
        return send(*work)

    monkeypatch.setattr(cluster._Cluster, "map", send_without_folder)
    with ExitStack() as stack:
        local = stack.enter_context(distributed.LocalCluster(n_workers=0, **LOCAL))
        for _ in range(2):
            worker = stack.enter_context(subprocess.Popen([*WORKER, local.scheduler_address]))
            stack.callback(worker.kill)
        with distributed.Client(local) as client:
            client.register_plugin(DieOnce())
            client.wait_for_workers(2, timeout=120)
        (watchdog := Timer(180, local.close)).start()  # with no worker left, the command would wait for ever
        stack.callback(watchdog.cancel)
        there = sweep(run, with_files, "--scheduler", local.scheduler_address)
    assert lost.exists()
    assert (there.status, rows.read_bytes()) == (0, here)


@pytest.fixture
def in_threads():
    with distributed.LocalCluster(n_workers=1, processes=False, **LOCAL) as local:
        yield local


def test_dasks_own_executor(alone, starter_case, in_threads):
    with distributed.Client(in_threads) as client:
        shared = hrsgkit.sweep(starter_case("utp"), VARY, run="size", executor=client.get_executor())
    assert shared.to_dict() == alone.to_dict()


def test_another_version_is_named_before_any_work(run, utp_file, in_threads, monkeypatch):
    monkeypatch.setattr(hrsgkit, "__version__", "0.0.1")
    done = sweep(run, utp_file, "--scheduler", in_threads.scheduler_address)
    assert done.status == 2
    assert "The scheduler has hrsgkit 0.0.1" in done.err
    assert f"The worker at {in_threads.workers[0].address} has hrsgkit 0.0.1" in done.err


def test_a_worker_of_another_version_that_joins_later_does_no_work(starter_case, monkeypatch):
    class Older(Executor):
        def map(self, *work):
            monkeypatch.setattr("hrsgkit.workers.__version__", "0.0.1")
            return map(*work)

    with pytest.raises(hrsgkit.InputError, match=r"A worker has hrsgkit 0\.0\.1"):
        hrsgkit.sweep(starter_case("utp"), VARY, run="size", executor=Older())


def test_a_scheduler_that_does_not_answer(run, utp_file):
    with socket.socket() as held, dask.config.set({"distributed.comm.timeouts.connect": "0.1s"}):
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        done = sweep(run, utp_file, "--scheduler", address)
    assert done.status == 2
    assert done.err.startswith(f"error: --scheduler: no scheduler answers at {address}.")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--scheduler", ""], "the address is empty"),
        (["--scheduler", "post://nowhere"], "cannot be used"),
        (["--scheduler", "post://nowhere", "--jobs", "2"], "Remove it, or --scheduler"),
        (["--scheduler", "post://nowhere", "--run", "rate"], "shares out --run size or optimize"),
    ],
)
def test_a_scheduler_that_cannot_be_meant(run, utp_file, words, cause):
    done = sweep(run, utp_file, *words)
    assert done.status == 2
    assert cause in done.err


def test_without_dask(run, utp_file, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = sweep(run, utp_file, "--scheduler", "post://nowhere")
    assert done.status == 2
    assert 'pip install ".[dask]"' in done.err
