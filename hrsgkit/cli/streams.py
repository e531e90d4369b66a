"""Exit statuses, error messages and the standard streams."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal

import typer

FAILED_CHECK = 1
BAD_INPUT = 2
NO_SOLUTION = 3
_STANDARD_OUTPUT = 1


@contextmanager
def errors_reported(units: Literal["si", "us"] = "si") -> Iterator[None]:
    """Turn hrsgkit's own errors into lines on standard error and an exit status."""
    from sizing.errors import HrsgkitError, NoSolutionError
    from templates.formatting import printable

    try:
        yield
    except HrsgkitError as error:
        for problem in error.problems:
            print(f"error: {printable(problem.text(units))}", file=sys.stderr)
            if problem.paste:
                print("", *map(printable, problem.paste.split("\n")), sep="\n", file=sys.stderr)
        raise typer.Exit(NO_SOLUTION if isinstance(error, NoSolutionError) else BAD_INPUT) from None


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
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, _STANDARD_OUTPUT)
    os.close(nowhere)


def is_standard_output(target: str) -> bool:
    """Whether it is `-`, or another name for where standard output goes, such as /dev/stdout."""
    try:
        return target == "-" or os.path.samestat(os.stat(target), os.fstat(_STANDARD_OUTPUT))  # noqa: PTH116
    except OSError:
        return False


@contextmanager
def writing_standard_output() -> Iterator[None]:
    """Report a full disk as for any other output. A closed pipe is left to end quietly."""
    from sizing.errors import InputError, Problem

    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        discard_standard_output()  # or Python tries again at exit
        raise InputError(Problem("standard output", f"cannot be written ({error.strerror}).")) from None


def write_standard_output(content: bytes | Iterable[bytes]) -> None:
    with writing_standard_output():
        sys.stdout.buffer.writelines([content] if isinstance(content, bytes) else content)
