"""Starts the command line. Settings that affect the whole process are made here, never in the library."""

import atexit
import gc
import os
import signal
import sys


def main() -> None:
    # CoolProp loads in a fifth of the time without these saturation curves, which hrsgkit never asks for.
    os.environ.setdefault("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "1")
    # The linear systems are small: more threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Nearly all that a command makes lives until it ends, so looking for garbage often, or at exit, is waste.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    for name in ("SIGTERM", "SIGHUP"):
        # As an exception, so that a half-written file is removed. Under nohup one stays ignored.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    try:
        from hrsgkit.cli.app import app
        from hrsgkit.cli.streams import standard_streams

        with standard_streams():
            app(prog_name="hrsgkit")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)


if __name__ == "__main__":
    main()
