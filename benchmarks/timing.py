"""Time and memory of a command in a new process. Linux or macOS."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

CASES = Path(__file__).resolve().parent.parent / "templates/cases"
HRSGKIT = [sys.executable, "-m", "hrsgkit"]
YEAR = 8760


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    processor_seconds: float
    output: str


def measure(command: list[str], folder: str, environment: Mapping[str, str] | None = None) -> Usage:
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE) as process:
        output = process.stdout.read().decode(errors="replace")
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    seconds = time.perf_counter() - start
    if process.returncode:
        sys.exit(f"{' '.join(command)[:200]} ended with status {process.returncode}")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Usage(seconds, megabytes, usage.ru_utime + usage.ru_stime, output)


def machine() -> str:
    return f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores"
