"""A picture of each starter, drawn by the engine in a process of its own, so that no edit waits for it.

Run as a module, it prints a line of JSON for each kind that it is given. It then ends, or when no one reads.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

import hrsgkit

_SVG = '<svg xmlns="http://www.w3.org/2000/svg" font-family="Source Sans Pro, Calibri, Arial, sans-serif"'


class Pictures:
    def __init__(self) -> None:
        self.drawn: list[dict[str, str]] = []
        self.is_done = False
        self._thread: threading.Thread | None = None

    def draw(self, kinds: list[str]) -> None:
        """Once, and in this order."""
        if self._thread is None:
            self._thread = threading.Thread(target=self._collect, args=(kinds,), daemon=True)
            self._thread.start()

    def _collect(self, kinds: list[str]) -> None:
        command = [sys.executable, "-m", __name__, *kinds]
        # Python imports from where it is started, which must not be the user's folder.
        ours, quiet = Path(__file__).parents[2], subprocess.DEVNULL
        with (
            suppress(OSError),
            subprocess.Popen(command, cwd=ours, stdin=quiet, stdout=subprocess.PIPE, stderr=quiet) as process,
        ):
            for line in process.stdout or ():
                with suppress(ValueError):  # CoolProp prints there too
                    self.drawn.append(json.loads(line))
        self.is_done = True


def picture(kind: str) -> str:
    """As SVG: the flow diagram of a plant to size, the curves of a process, or else a temperature profile."""
    job = hrsgkit.starters()[kind].job
    with tempfile.TemporaryDirectory() as folder:
        file = hrsgkit.new(kind, Path(folder, f"{kind}.toml"))[0]
        if job == "integrate":
            report = hrsgkit.integrate(hrsgkit.load_study(file)).html()
        else:
            case = hrsgkit.load(file)
            try:
                report = hrsgkit.balance(case).html(view="overview")
            except hrsgkit.InputError:  # it has hardware in place of targets
                report = hrsgkit.rate(case).html(view="overview")
    found = re.findall(r"<svg(\b.*?</svg>)", report, re.DOTALL)
    return _SVG + str(found[0 if job in ("size", "integrate") else -1])


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)
    for each in sys.argv[1:]:
        with suppress(hrsgkit.HrsgkitError):
            print(json.dumps({"kind": each, "svg": picture(each)}), flush=True)
