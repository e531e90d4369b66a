"""Keeps the engine to one folder, for a program that runs cases which someone else wrote."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from sizing.errors import InputError, Problem, file_error

OUTSIDE = "It is outside the working folder, or is a link that leads out of it. Copy it into the folder."
_folders: ContextVar[tuple[tuple[Path, set[Path]], ...]] = ContextVar("folders", default=())


@contextmanager
def confined_to(folder: str | os.PathLike[str]) -> Iterator[set[Path]]:
    """Within it, this thread reads and writes no user's file outside `folder`, by whatever name or link.

    It gives a set, which gathers the files within the folder that were asked for.
    """
    if not os.path.isdir(os.fspath(folder)):  # noqa: PTH112, as Path("") is a folder
        raise InputError(
            Problem("folder", f"there is no folder {os.fspath(folder)!r}. Name one that exists.")
        )
    used: set[Path] = set()
    token = _folders.set((*_folders.get(), (Path(os.path.realpath(folder)), used)))
    try:
        yield used
    finally:
        _folders.reset(token)


def is_outside(path: str | os.PathLike[str]) -> bool:
    if not (folders := _folders.get()):
        return False
    name = os.fspath(path)
    # Windows would log on to another machine just to resolve a name on its drive.
    if "\0" in name or any(Path(name).absolute().drive.lower() != each.drive.lower() for each, _ in folders):
        return True
    real = Path(os.path.realpath(name))
    # After a loop of links, realpath leaves the rest of a name unresolved.
    if real != Path(os.path.realpath(real)) or not all(real.is_relative_to(each) for each, _ in folders):
        return True
    for _, used in folders:
        used.add(real)
    return False


def require_inside(path: str | os.PathLike[str]) -> None:
    """Call it before anything else looks at the file, so that no message tells what lies outside."""
    if is_outside(path):
        raise file_error(path, OUTSIDE)
