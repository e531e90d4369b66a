"""The processes that run jobs, so that the pages stay quick and any job can be stopped at once.

To cancel is to end the process: an engine that was interrupted half-way could not be trusted again.
"""

import asyncio
import gc
import multiprocessing
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

import hrsgkit

Value = TypeVar("Value")
Progress = Callable[[int, int], None]
WarmUp = Callable[[], Iterable[object]]  # in steps, since a job must not wait for all of it

_WAIT_FOR_BUSY = 1.5  # s. A new worker would take longer than this to load the engine.
_BETWEEN_REPORTS = 0.1  # s
# Python seldom gives memory back, so a worker is replaced after much work.
_MOST_CALLS, _LONG_CALL = 200, 30.0  # s
_CRASHED = (
    "The job stopped without an answer, perhaps for want of memory. Your inputs are safe. "
    "Run it again, with fewer points if it had many."
)
_NO_FILE = "A file could not be read or written ({cause}). See that the disk has room, and run it again."
_OUR_FAULT = (
    "hrsgkit failed on these inputs, through a fault of its own ({error}). Your inputs are safe. "
    "Please report it, with the case and what the workbench's terminal shows."
)

_server: Connection | None = None
_last_report = 0.0


def report_progress(done: int, total: int) -> None:
    """Within a worker: the `progress` of any job."""
    global _last_report
    if _server is not None and time.monotonic() - _last_report > _BETWEEN_REPORTS:
        _last_report = time.monotonic()
        _server.send(("progress", (int(done), int(total))))


def _serve(server: Connection, warm_up: WarmUp) -> None:
    global _server
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CoolProp announces itself there
    threading.Thread(target=_end_with_server, daemon=True).start()
    _server = server
    with suppress(EOFError, ConnectionError):
        for _ in warm_up():
            if server.poll():
                break
        gc.freeze()
        while True:
            function, arguments = server.recv()
            server.send(_outcome(function, arguments))


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[str, Any]:
    try:
        return "value", function(*arguments)
    except hrsgkit.HrsgkitError as error:
        return "error", error
    except MemoryError:
        return "fault", _CRASHED
    except OSError as error:
        return "fault", _NO_FILE.format(cause=error.strerror or error)
    except Exception as error:
        traceback.print_exc()
        return "fault", _OUR_FAULT.format(error=f"{type(error).__name__}: {error}")


def _end_with_server() -> None:
    """Even if the server is killed in the middle of a job."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


class _Worker:
    def __init__(self, warm_up: WarmUp) -> None:
        # A forked process would inherit the server's threads' locks, and its socket.
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, warm_up), daemon=True)
        self.process.start()
        far_end.close()
        self.calls = 0

    def call(self, message: tuple[Any, ...], progress: Progress | None) -> tuple[str, Any]:
        self.calls += 1
        try:
            self._pipe.send(message)
            while True:
                kind, content = self._pipe.recv()
                if kind != "progress":
                    return kind, content
                if progress:
                    progress(*content)
        except (EOFError, OSError):
            return "fault", _CRASHED

    def end(self) -> None:
        self.process.kill()
        self.process.join()


class Workers:
    """One is kept ready. Another is started for as long as a long job holds that one."""

    def __init__(self, warm_up: WarmUp) -> None:
        self._warm_up = warm_up
        self._idle: _Worker | None = None
        self._busy = 0
        self._is_closed = False

    def prepare(self) -> None:
        if self._idle is None and not self._busy and not self._is_closed:
            self._idle = _Worker(self._warm_up)

    def close(self) -> None:
        """The busy ones end when their calls are cancelled."""
        self._is_closed = True
        if self._idle:
            self._idle.end()

    async def call(
        self, function: Callable[..., Value], *arguments: Any, progress: Progress | None = None
    ) -> Value:
        """`function` is called in a worker, so it must be importable. Cancelling the task ends the worker."""
        worker = await self._take()
        started, is_fit = time.monotonic(), False
        try:
            kind, content = await asyncio.to_thread(worker.call, (function, arguments), progress)
            is_spent = worker.calls >= _MOST_CALLS or time.monotonic() - started > _LONG_CALL
            is_fit = kind != "fault" and not is_spent
        finally:
            self._busy -= 1
            if is_fit and self._idle is None:
                self._idle = worker
            else:
                worker.end()
                self.prepare()
        if kind == "fault":
            raise hrsgkit.HrsgkitError(hrsgkit.Problem("", content))
        if kind == "error":
            raise content
        value: Value = content
        return value

    async def _take(self) -> _Worker:
        patience = time.monotonic() + _WAIT_FOR_BUSY
        while self._idle is None and self._busy and time.monotonic() < patience:
            await asyncio.sleep(0.02)
        worker, self._idle = self._idle, None
        if worker is None or not worker.process.is_alive():
            worker = _Worker(self._warm_up)
        self._busy += 1
        return worker
