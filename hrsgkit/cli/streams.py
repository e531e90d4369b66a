"""Exit statuses, error messages and the standard streams."""

import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Literal

import typer

FAILED_CHECK = 1
BAD_INPUT = 2
NO_SOLUTION = 3
_CLOSED_PIPE = 141  # as a shell reports SIGPIPE
_STANDARD_OUTPUT, _STANDARD_ERROR = 1, 2
_BUFFER = 2**16  # bytes: more than any help


@contextmanager
def standard_streams() -> Iterator[None]:
    """For a whole command. However they were left to it, output that is lost never ends in status 0."""
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            # The next file to be opened would take its number. Read-only, so that output still fails.
            os.open(os.devnull, os.O_WRONLY if descriptor == _STANDARD_ERROR else os.O_RDONLY)
    if sys.stderr is None:
        sys.stderr = open(_STANDARD_ERROR, "w", closefd=False)  # noqa: SIM115
    if sys.stdout is sys.__stdout__:
        # Unbuffered, as under PYTHONUNBUFFERED, Python drops the rest of a short write with no error.
        encoding = sys.stdout.encoding if sys.stdout else None
        sys.stdout = open(_STANDARD_OUTPUT, "w", _BUFFER, encoding, closefd=False)  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would give a file or a pipe its local code page, which lacks most alphabets.
            is_chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=stream.encoding if is_chosen else "utf-8", errors="replace")
    try:
        yield
    finally:
        try:
            sys.stdout.flush()  # what could not be written is still in the buffer
        except OSError as error:
            sys.exit(_report_lost_output(error))
        finally:
            try:
                sys.stderr.flush()
            except OSError:
                _discard(_STANDARD_ERROR)


def tell(*lines: str) -> None:
    """On standard error. If that is lost too, the exit status must still be the command's own."""
    with suppress(OSError):
        print(*lines, sep="\n", file=sys.stderr)


@contextmanager
def errors_reported(units: Literal["si", "us"] = "si") -> Iterator[None]:
    """Turn hrsgkit's own errors into lines on standard error and an exit status."""
    from sizing.errors import HrsgkitError, NoSolutionError
    from templates.formatting import printable

    try:
        yield
    except HrsgkitError as error:
        for problem in error.problems:
            tell(f"error: {printable(problem.text(units))}")
            if problem.paste:
                tell("", *map(printable, problem.paste.split("\n")))
        raise typer.Exit(NO_SOLUTION if isinstance(error, NoSolutionError) else BAD_INPUT) from None
    except MemoryError:
        tell("error: there is not enough memory for this. Give fewer points or columns at a time.")
        raise typer.Exit(BAD_INPUT) from None


@contextmanager
def standard_output_muted() -> Iterator[None]:
    """CoolProp announces its start-up switch from C++, past `sys.stdout`, which would spoil `--json -`."""
    import ctypes

    c_library = ctypes.CDLL("ucrtbase" if os.name == "nt" else None)
    sys.stdout.flush()
    kept = os.dup(_STANDARD_OUTPUT)
    try:
        discard_standard_output()
        yield
    finally:
        # What C has buffered would otherwise come out at exit.
        c_library.fflush(None)
        os.dup2(kept, _STANDARD_OUTPUT)
        os.close(kept)


def discard_standard_output() -> None:
    _discard(_STANDARD_OUTPUT)


def _discard(descriptor: int) -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, descriptor)
    os.close(nowhere)


def is_standard_output(target: str) -> bool:
    """Whether it is `-`, or another name for where standard output goes, such as /dev/stdout."""
    from hrsgkit.files import is_null_device, same_inode

    if target == "-" or is_null_device(target):
        return target == "-"
    try:
        return same_inode(os.stat(target), os.fstat(_STANDARD_OUTPUT))  # noqa: PTH116
    except (OSError, ValueError):
        return False


@contextmanager
def writing_standard_output() -> Iterator[None]:
    """Report a full disk as for any other output. A closed pipe ends the command quietly."""
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        raise typer.Exit(_report_lost_output(error)) from None


def _report_lost_output(error: OSError) -> int:
    """Gives the exit status."""
    from hrsgkit.files import on_windows

    discard_standard_output()  # or Python tries again at exit
    if error.errno == errno.EPIPE or (error.errno == errno.EINVAL and on_windows()):
        return _CLOSED_PIPE
    cause = "it is closed" if error.errno == errno.EBADF else error.strerror
    tell(f"error: standard output: cannot be written ({cause}). What it holds is not whole.")
    return BAD_INPUT


def write_standard_output(content: bytes | Iterable[bytes]) -> None:
    with writing_standard_output():
        sys.stdout.buffer.writelines([content] if isinstance(content, bytes) else content)
