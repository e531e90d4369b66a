"""Standard streams that are closed, full or cut short."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="needs sh and /dev/full")


@pytest.fixture
def shell(tmp_path):
    def run(line):
        environment = os.environ | {"PYTHONUNBUFFERED": "1", "PYTHON": sys.executable}
        command = ["sh", "-c", line.replace("hrsgkit", '"$PYTHON" -B -m hrsgkit')]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ulimit -f 1; hrsgkit new triple-pressure - > f", "File too large"),
        ("hrsgkit new utp - >&-", "it is closed"),
        ("hrsgkit new <&- >&-", "it is closed"),
        ("hrsgkit sweep --help > /dev/full", "No space left"),
    ],
)
def test_output_that_is_lost_is_one_line_and_status_2(shell, line, cause):
    done = shell(line)
    assert done.returncode == 2
    assert cause in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.parametrize("stream", ["2>&-", "2>/dev/full"])
def test_a_message_that_is_lost_leaves_the_status_and_the_output_alone(shell, stream):
    done = shell(f"hrsgkit new nothing - {stream}")
    assert (done.returncode, done.stdout) == (2, "")
