"""Starts the command line. Settings that affect the whole process are made here, never in the library."""

import atexit
import gc
import os
import signal
import sys

_OBJECTS_AT_START, _OBJECTS_A_COLLECTION = 300_000, 20_000


def _collect_garbage_seldom() -> None:
    """Nearly all that a command makes lives until it ends, and what it makes first are the modules."""

    def pass_over_modules(*_: object) -> None:
        gc.callbacks.remove(pass_over_modules)
        gc.freeze()
        gc.set_threshold(min(gc.get_threshold()[0], _OBJECTS_A_COLLECTION))

    gc.set_threshold(_OBJECTS_AT_START)
    gc.callbacks.append(pass_over_modules)
    atexit.register(gc.freeze)


def main() -> None:
    # CoolProp loads in a fifth of the time without these saturation curves, which hrsgkit never asks for.
    os.environ.setdefault("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "1")
    # The linear systems are small: more threads would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # pydantic would search every installed package for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    _collect_garbage_seldom()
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
