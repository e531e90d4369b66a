"""`hrsgkit app`: starts the workbench, and opens it in the user's browser."""

import os
import signal
import socket
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path
from threading import Thread

from hrsgkit.app.guard import LOOPBACK
from hrsgkit.app.server import serve
from hrsgkit.cli.streams import discard_standard_output, write_standard_output
from sizing.errors import InputError, Problem, file_error

# A browser keeps unsaved edits by address, so the workbench comes back to the same port if it can.
_USUAL_PORT = 8471


def run_workbench(folder: str, port: int | None, browser: bool) -> None:
    def ready(address: str) -> None:
        write_standard_output(f"{address}\n".encode())
        discard_standard_output()  # CoolProp announces itself there
        print(f"The workbench is at that address, on the files of {root}. Ctrl-C stops it.", file=sys.stderr)
        if browser and _has_screen():
            Thread(target=webbrowser.open, args=[address], daemon=True).start()

    if not os.path.isdir(folder):  # noqa: PTH112, as Path("") is a folder
        raise file_error(folder, "there is no such folder. Name the one that your cases are kept in.")
    root = Path(folder).resolve()
    if hasattr(signal, "SIGPIPE"):
        # A command ends when its reader goes. A server must outlive a closed tab.
        signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        # Closing the terminal stops it in good order too.
        signal.signal(signal.SIGHUP, lambda *_: signal.raise_signal(signal.SIGTERM))
    with _listen(port) as listener, suppress(KeyboardInterrupt):
        serve(root, listener, ready)


def _listen(port: int | None) -> socket.socket:
    for each in [*range(_USUAL_PORT, _USUAL_PORT + 20), 0] if port is None else [port]:
        try:
            return socket.create_server((LOOPBACK, each))
        except OSError as error:
            cause = os.strerror(error.errno or 0)
            if port is None and each == _USUAL_PORT:
                print(
                    f"Port {each} is in use, perhaps by another workbench. Trying the next.", file=sys.stderr
                )
    remedy = "If another workbench has it, stop that one. Or leave --port out, to take a free one."
    raise InputError(Problem("--port", f"port {each} cannot be used ({cause}). {remedy}"))


def _has_screen() -> bool:
    """Without one, Python would start a text browser over the terminal."""
    return sys.platform != "linux" or not os.environ.keys().isdisjoint(
        ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    )
