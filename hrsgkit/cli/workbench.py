"""`hrsgkit app`: starts the workbench, and opens it in the user's browser."""

import signal
import webbrowser
from pathlib import Path

from hrsgkit.app.server import serve


def run_workbench(folder: str, port: int, browser: bool) -> None:
    def ready(address: str) -> None:
        print(address, flush=True)
        if browser:
            webbrowser.open(address)

    if hasattr(signal, "SIGPIPE"):
        # A command ends when its reader goes. A server must outlive a closed tab.
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    serve(Path(folder), port, ready)
