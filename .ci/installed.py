"""Run every starter and the workbench of the hrsgkit that is installed, in an empty folder.

With --quick, only the first starter of each job writes its PDF, which takes longer than the job.
"""

import contextlib
import json
import shlex
import subprocess
import sys
import sysconfig
import tempfile
import time
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import hrsgkit
from hrsgkit.__main__ import main as command_line

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(sysconfig.get_path("scripts"), "hrsgkit")
SECONDS_A_JOB = 120


def run(*words: str) -> None:
    """In this process, so that the engine loads once."""
    sys.argv = ["hrsgkit", *words]
    with Path("printed.txt").open("w", encoding="utf-8") as printed, contextlib.redirect_stdout(printed):
        try:
            command_line()
        except SystemExit as ending:
            assert not ending.code, f"Exit status {ending.code}: {shlex.join(words)}"


def run_starters(quick: bool) -> None:
    kinds, jobs = sorted(file.stem for file in ROOT.glob("templates/cases/*.toml")), set()
    assert kinds == sorted(hrsgkit.starters()), "The installed starters are not the checkout's"
    for kind in kinds:
        run("new", kind)
        job, *words = shlex.split(hrsgkit.starters()[kind].command)[1:]
        at = words.index("--pdf")
        if quick and job in jobs:
            run(job, *words[:at], *words[at + 2 :])
        else:
            run(job, *words)
            assert Path(words[at + 1]).read_bytes().startswith(b"%PDF"), kind
        jobs.add(job)
    print(f"{len(kinds)} starters ran")


def use_workbench(address: str) -> None:
    """Fetches its pages and every static file of the checkout, and sizes a plant in a worker."""
    opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
    origin = address.partition("/?")[0]

    def fetch(route: str, body: object = None) -> bytes:
        data = None if body is None else json.dumps(body).encode()
        with opener.open(origin + route, data, SECONDS_A_JOB) as response:
            return response.read()

    fetch(address.removeprefix(origin))
    for route in ("/", "/edit?file=utp.toml", "/report.css", "/start/starters"):
        assert fetch(route), route
    app = ROOT / "hrsgkit" / "app"
    for file in app.glob("static/**/*.*"):
        assert fetch(f"/{file.relative_to(app).as_posix()}"), file
    job = {"job": "size", "file": "utp.toml", "text": Path("utp.toml").read_text("utf-8"), "arguments": {}}
    started, end = json.loads(fetch("/jobs/start", job))["id"], time.monotonic() + SECONDS_A_JOB
    while (answer := json.loads(fetch(f"/jobs/state?id={started}"))).get("state") in ("waiting", "running"):
        assert time.monotonic() < end, "The workbench's job did not end"
        time.sleep(0.2)
    assert answer.get("state") == "done", answer
    print("The workbench served its files and sized a plant")


def main() -> None:
    assert Path(hrsgkit.__file__).is_relative_to(sys.prefix), f"{hrsgkit.__file__} is not an installed one"
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for words in (["--help"], ["sweep", "--help"]):
            assert "--help" in subprocess.check_output([PROGRAM, *words], encoding="utf-8")
        run_starters("--quick" in sys.argv)
        start = [PROGRAM, "app", ".", "--port", "0", "--no-browser"]
        with subprocess.Popen(start, stdout=subprocess.PIPE, text=True) as server:
            try:
                use_workbench(server.stdout.readline().strip())
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
