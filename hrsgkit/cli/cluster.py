"""The Dask cluster of `sweep --scheduler`."""

import logging
import pkgutil
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import ExitStack, contextmanager
from typing import Any

from hrsgkit._version import __version__
from hrsgkit.workers import other_version
from sizing.errors import InputError, Problem

_LOOK_FOR_WORKERS = 5  # s
_ADDRESS = "Give the address that `dask scheduler` printed, as tcp://HOST:8786."


@contextmanager
def cluster_at(address: str) -> Iterator[Executor]:
    """Raises InputError if it cannot be reached, cannot run this hrsgkit, or is lost."""
    try:
        import distributed
    except ImportError:
        raise _error('it needs Dask. In hrsgkit\'s folder, run: pip install ".[dask]"') from None
    if not address.strip():
        raise _error(f"the address is empty. {_ADDRESS}")
    with ExitStack() as stack:
        # Dask logs a traceback for each fault that is reported here.
        logging.disable(logging.ERROR)
        stack.callback(logging.disable, logging.NOTSET)
        if hasattr(signal, "SIGPIPE"):  # or a lost connection would end the command without a word
            stack.callback(signal.signal, signal.SIGPIPE, signal.signal(signal.SIGPIPE, signal.SIG_IGN))
        try:
            client = stack.enter_context(distributed.Client(address.strip(), set_as_default=False))
        except OSError:
            raise _error(f"no scheduler answers at {address}. Check that it runs. {_ADDRESS}") from None
        except Exception as error:  # Dask has no one class for a bad address or a failed handshake
            raise _error(f"{address} cannot be used ({error}). {_ADDRESS}") from None
        try:
            _check_versions(client)
            yield _Cluster(client)
        except distributed.KilledWorker:
            cause = "worker after worker stopped at one point, perhaps for want of memory. Give each 500 MB."
            raise _error(cause) from None
        except ImportError as error:
            raise _error(f"a worker lacks a module ({error}). Install hrsgkit {__version__} there.") from None
        except (CancelledError, OSError):
            raise _error(f"the scheduler at {address} was lost. Start it, and run the sweep again.") from None


def _check_versions(client: Any) -> None:
    """Before any work. The scheduler unpickles each task, so it needs hrsgkit too."""
    ask = pkgutil.resolve_name, "hrsgkit:__version__"
    try:
        found = {"The scheduler": client.run_on_scheduler(*ask)}
    except ImportError:
        found = {"The scheduler": None}
    for address, answer in client.run(*ask, on_error="return").items():
        if not isinstance(answer, OSError):  # a worker that has just gone takes no part
            found[f"The worker at {address}"] = answer if isinstance(answer, str) else None
    if others := {machine: version for machine, version in found.items() if version != __version__}:
        raise InputError(
            Problem("", other_version(machine, version, __version__), "--scheduler")
            for machine, version in others.items()
        )


class _Cluster(Executor):
    """Unlike Dask's own executor, it says when there is no worker, and frees each result once it has it."""

    def __init__(self, client: Any) -> None:
        self._client = client

    def map(self, fn: Callable[..., Any], *iterables: Iterable[Any], **_: Any) -> Iterator[Any]:
        waiting = deque(self._client.map(fn, *iterables, pure=False))
        had_workers = True
        while waiting:
            try:
                outcome = waiting[0].result(timeout=_LOOK_FOR_WORKERS)
            except TimeoutError:
                has_workers = bool(self._client.nthreads())
                # Not an error: a cluster that scales starts its workers only once it has tasks.
                if had_workers and not has_workers:
                    print("The cluster has no workers. Waiting for one; Ctrl-C stops.", file=sys.stderr)
                had_workers = has_workers
            else:
                waiting.popleft()
                yield outcome


def _error(message: str) -> InputError:
    return InputError(Problem("--scheduler", message))
